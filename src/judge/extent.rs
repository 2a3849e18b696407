//! Points on a curve or a surface of roots, and its degree, from slices by random real hyperplanes.

use num_complex::Complex64;
use num_rational::BigRational;

use super::{Purpose, Solver, Verdict};
use crate::budget::Budget;
use crate::error::Result;
use crate::local::Enclosure;
use crate::options::Domain;
use crate::poly::Support;
use crate::problem::{Problem, Shape, same_term};

/// Slices are tried until one has a real point, but no more than these.
const SLICES: usize = 4;

/// In more variables than this, the hyperplanes alone cost more than samples are worth.
const MOST_VARIABLES: usize = 40;

#[derive(Default)]
pub(super) struct Extent {
    /// In the user's units, with whether each is real.
    pub points: Vec<(Vec<Complex64>, bool)>,
    pub degree: Option<usize>,
}

fn sliced(problem: &Problem, dimension: usize, rng: &mut fastrand::Rng, budget: &Budget) -> Result<Problem> {
    let n = problem.shape.variables;
    let plane = Support::from_points(n, (0..=n).map(|i| Vec::from_iter((0..n).map(|j| i32::from(i == j)))));
    let mut terms: Vec<_> = (0..problem.values.len()).map(same_term).collect();
    for shift in std::iter::repeat_n(problem.scaling.iter().chain(&[0]), dimension).flatten() {
        // So many digits that a special hyperplane is as unlikely as an unlucky prime.
        let weight =
            BigRational::from_integer((rng.i64(1 << 28..1 << 30) * if rng.bool() { 1 } else { -1 }).into());
        terms.push((
            None,
            weight * BigRational::from_integer(2.into()).pow(-(*shift).clamp(-4000, 4000) as i32),
        ));
    }
    let supports =
        problem.shape.supports.iter().cloned().chain(std::iter::repeat_n(plane, dimension)).collect();
    let domain = if problem.shape.domain == Domain::Affine { Domain::Affine } else { Domain::Torus };
    Ok(Problem { noise: 0.0, ..problem.derived(Shape::plain(domain, n, supports), &terms, budget)? })
}

/// Of the part that has this dimension, which no slice may lower further. `suffices` tells a good point.
pub(super) fn extent(
    problem: &Problem,
    dimension: usize,
    suffices: impl Fn(&[Complex64], bool) -> bool,
    solver: &dyn Solver,
    budget: &Budget,
) -> Result<Extent> {
    let (mut extent, mut rng) = (Extent::default(), problem.random_numbers(2));
    for _ in 0..if problem.shape.variables > MOST_VARIABLES { 0 } else { SLICES } {
        let slice = sliced(problem, dimension, &mut rng, budget)?;
        let verdict = solver.solve(&slice, Purpose::Extra)?;
        let degree = verdict.missing.map(|missing| missing + verdict.length());
        extent.degree = extent.degree.or(degree.filter(|&degree| degree > 0 && verdict.dimension == 0));
        extent
            .points
            .extend(verdict.entries.iter().map(|entry| (slice.unscaled_point(entry.at.point()), entry.real)));
        let is_small = verdict.evidence.is_some() && (1..=16).contains(&verdict.length());
        if !is_small || extent.points.iter().any(|(point, real)| suffices(point, *real)) {
            break;
        }
    }
    Ok(extent)
}

impl Verdict {
    /// Forgets the curves, so that the answer speaks of the isolated roots alone. Returns those, with
    /// their multiplicities.
    pub fn keep_isolated(&mut self) -> Vec<(Enclosure, usize)> {
        (self.dimension, self.degree) = (0, None);
        self.entries.iter().map(|entry| (entry.at.clone(), entry.multiplicity)).collect()
    }
}
