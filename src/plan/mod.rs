//! One shape of system, or one family, solved for many rows.
//!
//! A plan is a source of roots. [`analysis`] prepares a count and the sources, [`fast`] runs them in
//! vector lanes, and [`crate::judge::batch`] decides. A row that it leaves open goes to the whole solver.

mod alone;
mod analysis;
mod batch;
mod consistent;
mod count;
mod described;
mod direct;
mod eigenvectors;
mod family;
mod fast;
mod functions;
mod generic_trace;
mod homotopy;
mod kernel;
mod long;
mod qr;
mod recount;
mod residue;
mod rows;
mod signs;
mod spectrum;
mod start;
mod tally;
mod template;

use std::sync::Arc;

use fastrand::Rng;
use num_complex::Complex64;
use once_cell::sync::OnceCell;

use crate::analysis::Description;
use crate::api::solve;
use crate::arith::{Gaussian, exact};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::family::Family;
use crate::judge::Solution;
use crate::judge::batch::{View, failure};
use crate::linalg::{Field, Prime, Residue};
use crate::model::{System, check_coefficients};
use crate::options::{Domain, Exactness, Filter, Method, Options};
use crate::problem::{Problem, Shape, noise_of};
use crate::solve::solve_problem;
use analysis::{Fast, Origin};
pub use batch::Batch;
pub use described::Analyses;
use fast::Run;
use kernel::Kernel;
use rows::Rows;

/// All the work that does not depend on the coefficients, or on the parameters of a family.
///
/// A plan never changes, is cheap to clone, and may be shared between threads. Rows that are generic
/// for it are solved in one pass; for any others it falls back on all that [`crate::solve`] does.
///
/// ```
/// use toricsolve::{Family, Options, Plan};
///
/// let plan = Plan::from_family(&Family::parse("parameters a\na*x^2 + x = 1")?, &Options::default())?;
/// assert_eq!(plan.solve(&[2.0.into()])?.roots().len(), 2);
/// assert_eq!(plan.solve(&[0.0.into()])?.roots().len(), 1);
/// # Ok::<(), toricsolve::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plan {
    tables: Arc<Tables>,
    options: Options,
}

#[derive(Debug)]
struct Tables {
    instances: Instances,
    /// The values in a row.
    width: usize,
    names: Arc<[String]>,
    domain: Domain,
    fast: Option<Fast>,
    description: Option<Description>,
    /// How many unknowns have one.
    rates: usize,
}

/// What the whole solver is given for a row.
#[derive(Debug)]
enum Instances {
    /// With a typical one.
    Arrays(Box<Shape>, Box<System>),
    /// With what tells, once a row has had no root, whether it has some within its rounding.
    Family(Box<Family>, OnceCell<Option<Box<Fast>>>),
}

/// Whether the options ask for more than a list of roots, or for another way to them.
fn needs_whole_solver(options: &Options) -> bool {
    options.certify
        || options.digits.is_some()
        || options.components
        || options.exact != Exactness::None
        || options.method == Method::Boxes
        || !options.candidates.is_empty()
}

impl Plan {
    /// Plans for the supports of `system`, terms with a zero coefficient included.
    ///
    /// Its coefficients matter in two cases, and should then be typical: with more equations than
    /// unknowns the ranks are learnt from them, and a pair chosen in `options` is tested on them.
    pub fn new(system: &System, options: &Options) -> Result<Self> {
        if !system.is_polynomial() {
            return Err(Error::argument(
                "a system with denominators, roots, angles or conditions has no coefficients to vary: \
                 give it parameters, and plan for that family",
            ));
        }
        let (budget, mut rng) = (options.budget(), Rng::with_seed(options.seed));
        let description = Description::new(None, options, &budget)?;
        let mut shape = Shape::of(system, options, &budget)?;
        if shape.domain == Domain::Toric || options.pair.is_some() {
            shape.given = Some(shape.grading(&budget)?);
        }
        let (width, names, domain) = (system.values.len(), shape.names.clone(), shape.domain);
        let row: Vec<Complex64> =
            (0..width).map(|_| ((0.5 + rng.f64()) * if rng.bool() { 1.0 } else { -1.0 }).into()).collect();
        let generic = system.with_coefficients(&row)?;
        let typical = if shape.supports.len() > shape.variables { system } else { &generic }.clone();
        let origin = Origin {
            program: Kernel::identity(width),
            family: None,
            generic: &generic,
            row,
            sample: system,
            residues: &|rng| {
                let prime = Prime::random(rng);
                Some((prime, prime.enter(|| (0..width).map(|_| Residue::random(rng)).collect())))
            },
            is_structured: false,
            is_rational: false,
            needs_every_term: false,
        };
        let view = View {
            shape: shape.clone(),
            names: names.clone(),
            domain,
            filter: options.filter,
            rewriting: None,
        };
        let fast = Fast::new(view, origin, noise_of(options, true), options, &budget)?;
        let tables = Tables {
            instances: Instances::Arrays(Box::new(shape), Box::new(typical)),
            width,
            names,
            domain,
            fast,
            description,
            rates: 0,
        };
        Ok(Self { tables: Arc::new(tables), options: options.clone() })
    }

    /// The same plan with the threads, memory limit, time limit and progress callback of `options`.
    pub fn with_limits(&self, options: &Options) -> Result<Self> {
        options.validate()?;
        let Options { threads, max_memory, timeout, .. } = *options;
        let options = Options {
            threads,
            max_memory,
            timeout,
            progress: options.progress.clone(),
            ..self.options.clone()
        };
        Ok(Self { tables: self.tables.clone(), options })
    }

    /// How many values a solve takes: the coefficients in the order of [`System::coefficients`], or
    /// the [`Self::parameters`] of a family.
    pub fn coefficient_count(&self) -> usize {
        self.tables.width
    }

    /// The name of each value in a row of a family. Empty for a plan from a system.
    pub fn parameters(&self) -> &[String] {
        match &self.tables.instances {
            Instances::Arrays(..) => &[],
            Instances::Family(family, _) => family.parameters(),
        }
    }

    /// The name of each coordinate of a point.
    pub fn variables(&self) -> &[String] {
        &self.tables.names
    }

    /// Room enough for the roots of a typical instance, which this may have to solve. Only with more
    /// equations than unknowns, or beside curves, can a special instance have more.
    pub fn most_roots(&self) -> Result<usize> {
        if let Some(fast) = &self.tables.fast {
            return Ok(fast.roots());
        }
        let (filter, candidates) = (Filter::All, Vec::new());
        let options = Options { filter, candidates, share: None, ..crate::analysis::plain(&self.options) };
        let solution = match &self.tables.instances {
            Instances::Arrays(_, typical) => {
                self.solve_slowly(Rows::Doubles(&typical.coefficients()), &options, &options.budget())
            }
            // Conditions and branches drop other roots in each row.
            Instances::Family(family, _) => {
                // What is not algebraic has no generic count, so one row must stand for the others.
                let Some(generic) = family.generic()?.filter(|_| !family.has_objective()) else {
                    let solution = family
                        .at(&vec![Complex64::ONE; self.tables.width])
                        .and_then(|row| solve(&row, &options));
                    return Ok(solution.map_or(0, |solution| solution.roots().len()).max(1));
                };
                let prepared = generic.system.prepared(options.domain)?;
                let system = System { rewriting: None, text: None, ..prepared.system.into_owned() };
                solve(&system, &Options { domain: prepared.domain, ..options })
            }
        }?;
        Ok(solution.roots().iter().map(|root| root.multiplicity()).sum::<usize>()
            + solution.missing().unwrap_or(0))
    }

    /// Solves for one row. Coefficients carry the noise of rounding unless the options say otherwise;
    /// the parameters of a family are exact.
    pub fn solve(&self, coefficients: &[Complex64]) -> Result<Solution> {
        let mut solution = Solution::default();
        self.solve_into(coefficients, &mut solution)?;
        Ok(solution)
    }

    /// As [`Self::solve`], reusing the memory of an earlier answer: a small generic system in the affine
    /// space or the torus is then solved without allocating. After an error the answer holds no roots.
    pub fn solve_into(&self, coefficients: &[Complex64], solution: &mut Solution) -> Result<()> {
        let outcome = match &self.tables.instances {
            Instances::Family(family, _)
                if coefficients.len() != self.tables.width || !coefficients.iter().all(|x| x.is_finite()) =>
            {
                family.at(coefficients).map(drop)
            }
            _ => Ok(()),
        };
        (outcome.and_then(|()| check_coefficients(coefficients, self.tables.width)))
            .and_then(|()| self.solve_alone(Rows::Doubles(coefficients), solution, &self.options))
            .inspect_err(|error| *solution = self.failure(error))
    }

    fn solve_alone(&self, row: Rows, solution: &mut Solution, options: &Options) -> Result<()> {
        let (open, budget) = (&mut 1, &options.budget());
        if let Some(fast) = &self.tables.fast {
            Run { fast, rows: row, noise: fast.noise, open, solution, solved: &mut |_, _| {}, budget }
                .go()?;
        }
        if *open != 0 || !self.describe(row, solution, budget) {
            *solution = self.solve_slowly(row, options, budget)?;
        }
        Ok(())
    }

    /// By the whole solver.
    fn solve_slowly(&self, row: Rows, options: &Options, budget: &Budget) -> Result<Solution> {
        let (shape, typical, values) = match (&self.tables.instances, row) {
            (Instances::Family(family, measured), _) => {
                return self.solve_member(family, measured, row, options, budget);
            }
            (Instances::Arrays(shape, typical), Rows::Doubles(values)) => (shape, typical, values.to_vec()),
            (Instances::Arrays(shape, typical), Rows::Text(cells)) => {
                (shape, typical, cells.iter().map(|cell| Family::parse_value(cell)).collect::<Result<_>>()?)
            }
        };
        check_coefficients(&values, self.tables.width)?;
        if needs_whole_solver(options) {
            return solve(&typical.with_coefficients(&values)?, options);
        }
        let values: Vec<Gaussian> = values.iter().map(exact).collect();
        let problem = Problem::new(Shape::clone(shape), &values, noise_of(options, true), budget)?;
        let mut solution = solve_problem(&problem, options, budget)?;
        solution.filter_and_sort(options.filter);
        Ok(solution)
    }

    fn failure(&self, error: &Error) -> Solution {
        failure(error, self.tables.domain, &self.tables.names)
    }
}
