//! Counts and solves of derived systems, and the random choices that make them generic.

use std::cell::RefCell;

use num_complex::Complex64;
use num_rational::BigRational;

use super::algebra::{Algebra, Polynomial, dyadic};
use crate::budget::Budget;
use crate::count::groebner::Trace;
use crate::count::{self, Count};
use crate::error::{Error, Result};
use crate::judge::{Root, Status};
use crate::linalg::{Field, Scalar, in_parallel};
use crate::local::{Attempt, Enclosure, Reach, Refiner};
use crate::model::System;
use crate::options::{Domain, Exactness, Options};
use crate::problem::Problem;

/// A random weight has about so many bits. A special choice is then as unlikely as an unlucky prime.
pub(super) const WEIGHT_BITS: i64 = 30;

/// The multiplications for one local algebra.
const LOCAL_WORK: f64 = 2e7;

/// Scalings beyond this would take slices out of the range of doubles.
const LARGEST_SHIFT: i64 = 900;

pub(super) struct Solves<'a> {
    pub algebra: Algebra<'a>,
    /// The power of two that is typical of each column.
    pub scaling: Vec<i64>,
    pub domain: Domain,
    pub budget: &'a Budget,
    pub rng: RefCell<fastrand::Rng>,
    options: Options,
}

/// What the exact count says of a derived system.
pub(super) struct Counted {
    pub dimension: usize,
    /// The isolated roots, with multiplicity.
    pub length: Result<usize>,
    /// Of its Gröbner basis. More equations leave them alone exactly if they follow from these.
    pub leading: Vec<Vec<i32>>,
}

/// All the isolated roots of a derived system.
pub(super) struct Isolated {
    pub problem: Problem,
    /// In the problem's scaled variables, with their multiplicities.
    pub enclosures: Vec<(Enclosure, usize)>,
    /// Those that meet the system's conditions, in the user's unknowns.
    roots: Vec<Root>,
}

impl Isolated {
    /// Every column of a root, unscaled.
    pub fn point(&self, k: usize) -> Vec<Complex64> {
        self.problem.unscaled_point(self.enclosures[k].0.point())
    }

    /// The user's roots that a root stands for.
    pub fn roots_of(&self, k: usize) -> impl Iterator<Item = &Root> {
        self.roots.iter().filter(move |root| root.start == Some(k))
    }

    /// The first columns of one of its enclosures, in another scaling.
    pub fn rescaled(&self, at: &Enclosure, scaling: &[i64]) -> Enclosure {
        let shifts = || self.problem.scaling.iter().zip(scaling).map(|(own, wanted)| own - wanted);
        let parts = at.parts.chunks(at.radius.len()).flat_map(|part| part.iter().zip(shifts()));
        let sizes = |own: &[f64]| own.iter().zip(shifts()).map(|(size, shift)| size.shifted(shift)).collect();
        Enclosure {
            parts: parts.map(|(x, shift)| x.shifted(shift)).collect(),
            radius: sizes(&at.radius),
            sensitivity: sizes(&at.sensitivity),
            ..*at
        }
    }
}

/// Between scaled points, relative to each coordinate that is above one.
pub(super) fn distance(a: &[Complex64], b: &[Complex64]) -> f64 {
    a.iter().zip(b).fold(0.0, |most, (a, b)| ((a - b).l1_norm() / a.l1_norm().max(1.0)).max(most))
}

/// The largest difference of coordinates, with as many digits as that takes.
pub(super) fn gap(a: &Enclosure, b: &Enclosure) -> f64 {
    let rough = a.point().iter().zip(b.point()).fold(0.0, |most, (a, b)| (a - b).size().max(most));
    if rough > 1e-12 * a.size() {
        return rough;
    }
    (0..a.radius.len()).fold(0.0, |most, j| (a.disc(j).centre - b.disc(j).centre).size().max(most))
}

/// Names for so many columns, of which the first are these.
pub(super) fn names(own: &[String], columns: usize) -> Vec<String> {
    own.iter().cloned().chain((own.len()..columns).map(|j| format!("helper {}", j + 1))).collect()
}

impl<'a> Solves<'a> {
    /// For systems that are derived from this problem.
    pub fn new(problem: &Problem, options: &Options, budget: &'a Budget) -> Self {
        let Options { seed, threads, count, .. } = *options;
        Self {
            algebra: Algebra::new(budget),
            scaling: problem
                .scaling
                .iter()
                .map(|&shift| shift.clamp(-LARGEST_SHIFT, LARGEST_SHIFT))
                .collect(),
            domain: problem.shape.domain,
            budget,
            rng: problem.random_numbers(!seed).into(),
            // Roots that are fit for exact answers know their enclosures.
            options: Options {
                seed,
                threads,
                count,
                exact: Exactness::Parametrization,
                ..Options::default()
            },
        }
    }

    /// A random positive weight, times a power of two.
    pub fn positive(&self, shift: i64) -> BigRational {
        dyadic(self.rng.borrow_mut().i64(1 << (WEIGHT_BITS - 2)..1 << WEIGHT_BITS), shift)
    }

    pub fn weight(&self, shift: i64) -> BigRational {
        let weight = self.positive(shift);
        if self.rng.borrow_mut().bool() { weight } else { -weight }
    }

    /// A random linear equation in the first columns: their coefficients, and then the constant.
    pub fn hyperplane(&self, columns: usize) -> Vec<BigRational> {
        self.scaling[..columns].iter().chain(&[0]).map(|shift| self.weight(-shift)).collect()
    }

    /// A random combination, in which each polynomial has about the same size.
    pub fn combination<'p>(&self, members: impl IntoIterator<Item = &'p Polynomial>) -> Result<Polynomial> {
        let members = Vec::from_iter(members);
        let weight = |member: &&Polynomial| {
            Ok(Polynomial::number(self.weight(-self.algebra.exponent(member, &self.scaling)?)))
        };
        let weights = members.iter().map(weight).collect::<Result<Vec<_>>>()?;
        self.algebra.dot(weights.iter().zip(members))
    }

    /// So many equations whose gradients span those of these, at a general point where that is their rank.
    pub fn reduced_to(&self, count: usize, equations: &[Polynomial]) -> Result<Vec<Polynomial>> {
        if equations.len() <= count {
            return Ok(equations.to_vec());
        }
        let mut sorted = Vec::from_iter(equations);
        sorted.sort_by_key(|equation| std::cmp::Reverse(equation.degree()));
        let (leading, others) = sorted.split_at(count);
        leading.iter().map(|own| self.combination([own].into_iter().chain(others).copied())).collect()
    }

    pub fn problem(&self, system: &System) -> Result<Problem> {
        Problem::of(system, Some(self.domain), &self.options, self.budget)
    }

    fn problem_of(&self, columns: usize, equations: &[Polynomial]) -> Result<Problem> {
        self.problem(&self.algebra.system(names(&[], columns), equations, None)?)
    }

    pub fn count(&self, columns: usize, equations: &[Polynomial]) -> Result<Counted> {
        let (problem, allowance) =
            (self.problem_of(columns, equations)?, count::allowance(self.options.count));
        let count = Count::new(&problem, allowance, self.rng.borrow_mut().fork(), self.budget);
        let (leading, exact) = (count.leading_monomials()?, count.finish()?);
        Ok(Counted { dimension: exact.dimension(), length: exact.length(), leading })
    }

    /// Modulo one prime, for a choice that no claim rests on.
    pub fn leading_monomials(&self, columns: usize, equations: &[Polynomial]) -> Result<Vec<Vec<i32>>> {
        let (problem, mut rng) = (self.problem_of(columns, equations)?, self.rng.borrow_mut());
        let images = problem.images(&mut rng)?;
        let learn = || Trace::learn(&problem.shape.supports, &images.residues(false), &mut rng, self.budget);
        Ok(images.prime.enter(learn)?.leading_exponents().map(<[i32]>::to_vec).collect())
    }

    /// Encloses the roots near some starts in a precision. None if one is not found.
    pub fn enclosed(
        &self,
        problem: &Problem,
        starts: &[(Enclosure, usize)],
        level: usize,
    ) -> Result<Option<Vec<Enclosure>>> {
        let mut found = vec![None; starts.len()];
        let (first, size) = (Refiner::new(problem), starts.len().div_ceil(self.budget.threads()).max(16));
        let parts =
            Vec::from_iter(starts.chunks(size).zip(found.chunks_mut(size)).map(|part| (part, first.fork())));
        let threads = parts.len();
        in_parallel(parts.into_iter(), threads, self.budget, |((starts, found), mut refiner), budget| {
            for (&(ref start, multiplicity), found) in starts.iter().zip(found) {
                budget.check()?;
                if multiplicity > 1 {
                    let reach = Reach { multiplicity, work: LOCAL_WORK };
                    let root =
                        refiner.enclose_multiple(&start.parts, &start.radius, level, 0.0, reach, budget)?;
                    *found = root.filter(|root| root.1 == multiplicity).map(|root| root.0);
                } else if let Attempt::Enclosed(root) = refiner.enclose_finely(&start.parts, level) {
                    *found = Some(root);
                }
            }
            Ok(())
        })?;
        Ok(found.into_iter().collect())
    }

    /// Fails with a limit unless they are all found.
    pub fn isolated(&self, system: &System, digits: Option<u32>) -> Result<Isolated> {
        let (problem, options) = (self.problem(system)?, Options { digits, ..self.options.clone() });
        let (solution, enclosures) = crate::solve::isolated(system, &problem, &options, self.budget)?;
        self.budget.check()?;
        if solution.status() != Status::Complete {
            return Err(Error::limit(format!(
                "for a derived system, {}",
                solution.reason().unwrap_or_default()
            )));
        }
        Ok(Isolated { problem, enclosures, roots: solution.roots().to_vec() })
    }
}

/// The polynomial of [`Solves::hyperplane`].
pub(super) fn linear(plane: &[BigRational]) -> Polynomial {
    let columns = plane.len() - 1;
    Polynomial::linear(plane.iter().enumerate().map(|(j, c)| ((j < columns).then_some(j), c.clone())))
}
