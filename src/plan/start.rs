//! The start of a plan's parameter homotopy: the roots of one generic row, found when they are first needed.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use num_complex::Complex64;
use once_cell::sync::OnceCell;

use super::alone::Alone;
use super::analysis::{Fast, MOST_SECONDS, Origin, optional};
use super::kernel::Kernel;
use super::long::{Bits, Exact};
use super::rows::Value;
use super::signs::Signs;
use crate::budget::Budget;
use crate::error::Result;
use crate::judge::batch::{Isa, Judge};
use crate::model::System;
use crate::options::{Domain, Options};
use crate::problem::Problem;
use crate::program::Program;
use crate::solve::solve_problem;

#[derive(Debug)]
pub(super) struct Paths {
    /// No other plan has it.
    pub number: u64,
    /// If the family has functions of its parameters: their values, which move along a path as further
    /// parameters, and the coefficients from all of these.
    pub further: Option<(Program, Kernel)>,
    pub row: Vec<Complex64>,
    system: System,
    options: Options,
    roots: OnceCell<Option<Start>>,
}

/// One root of each orbit under the changes of sign.
#[derive(Debug, Default)]
pub(super) struct Start {
    pub points: Vec<Vec<Complex64>>,
    /// For each point, the changes that give its orbit.
    pub orbits: Vec<Vec<u64>>,
    pub stiff: Vec<Stiff>,
}

/// A root that doubles can neither hold nor follow. Close to a special geometry, such roots come from infinity
/// through the tiny defect of the constants. They then hardly move, and Newton's method alone finds them.
#[derive(Debug)]
pub(super) struct Stiff {
    pub parts: Vec<Complex64>,
    pub orbit: Vec<u64>,
    /// The precision that it needs.
    pub level: usize,
}

impl Paths {
    pub fn new(origin: &Origin, domain: Domain, seed: u64) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(1);
        let family = origin.family.filter(|family| !family.further.outputs.is_empty());
        Self {
            number: MADE.fetch_add(1, Relaxed),
            further: family
                .map(|family| (family.further.clone(), Kernel::new(&family.rational, origin.row.len()))),
            row: origin.row.clone(),
            system: System { rewriting: None, ..origin.generic.clone() },
            options: Options { domain: Some(domain), noise: Some(0.0), seed, ..Options::default() },
            roots: OnceCell::new(),
        }
    }

    /// Where the paths to a row end.
    pub fn target(&self, row: &[Value]) -> Vec<Complex64> {
        let mut target: Vec<Complex64> = row.iter().map(Value::rounded).collect();
        if let Some((further, _)) = &self.further {
            target.extend(further.at(&target));
        }
        target
    }

    /// None if the roots are not as many as the plan's count.
    pub fn start<S: Isa>(
        &self,
        fast: &Fast,
        judge: &mut Judge<S>,
        budget: &Budget,
    ) -> Result<Option<&Start>> {
        let signs = || Signs::new(fast.equations.variables, &fast.view.shape.supports);
        let mut solve = || match optional(self.by_template(fast, judge, &signs(), budget))? {
            Some(start) => Ok(Some(start)),
            None => self.by_whole_solver(fast, &signs(), budget),
        };
        Ok(self.roots.get_or_try_init(|| optional(solve()))?.as_ref())
    }

    fn by_template<S: Isa>(
        &self,
        fast: &Fast,
        judge: &mut Judge<S>,
        signs: &Signs,
        budget: &Budget,
    ) -> Result<Option<Start>> {
        let (Some(template), Some(_)) = (&fast.template, &fast.recount) else { return Ok(None) };
        let own: Vec<_> = self.system.values.iter().map(|c| Value::of_exact(c).near).collect();
        let mut row = Alone::new(fast, (&own, 0.0), Exact::Given(&self.system.values), judge, budget);
        for bits in Bits::ALL.into_iter().filter(|bits| bits.seconds(template) < MOST_SECONDS) {
            let Some(points) = row.long.points(bits, budget)? else { continue };
            let Some(stiff) = row.settle(&points, &[])? else { continue };
            let Some(mut roots) = row.judge.roots(&fast.equations, fast.roots()) else { continue };
            roots.truncate(roots.len() - stiff.len());
            let mut start = Start::of(roots, signs);
            for (at, level) in stiff {
                start.stiff.extend(signs.orbit(at.point()).map(|orbit| Stiff {
                    parts: at.parts,
                    orbit,
                    level,
                }));
            }
            return Ok(Some(start));
        }
        Ok(None)
    }

    fn by_whole_solver(&self, fast: &Fast, signs: &Signs, budget: &Budget) -> Result<Option<Start>> {
        let problem = Problem::of(&self.system, self.options.domain, &self.options, budget)?;
        let solution = solve_problem(&problem, &self.options, budget)?;
        let simple = solution.roots().iter().filter(|root| root.multiplicity() == 1);
        let roots: Vec<_> = simple.filter_map(|root| Some(root.point()?.to_vec())).collect();
        // Roots that a time limit cut short say nothing of the next row.
        budget.check()?;
        Ok((roots.len() == fast.roots()).then(|| Start::of(roots, signs)))
    }
}

impl Start {
    fn of(roots: Vec<Vec<Complex64>>, signs: &Signs) -> Self {
        let (orbits, points) = roots.into_iter().filter_map(|root| Some((signs.orbit(&root)?, root))).unzip();
        Self { points, orbits, stiff: Vec::new() }
    }
}
