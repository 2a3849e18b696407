//! What exact work over the rationals adds to the boxes: that there are no further roots, that extra equations
//! hold, and what the multiplicities are.

use dashu_int::IBig;
use num_traits::Zero;

use super::terms::Terms;
use crate::arith::{Long, LongBall};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::lattice::Work;
use crate::judge::Root;
use crate::local::certify::points::{Separation, equations, value_of_form};
use crate::local::certify::{BallSystem, Start};
use crate::options::{Counting, Domain, Options};
use crate::rational::{
    IntegerSystem, Numerator, Request, Univariate, multiplicities, parametrize, prove_length,
};

/// The steps, of about a nanosecond, that a proof may take unless the user lifts the limit.
const ALLOWANCE: u64 = 100_000_000_000;
/// Those that it may take where only digits are at stake, which have another source.
const FOR_DIGITS: u64 = 3_000_000_000;

/// The roots are proved to be at most `length`, with multiplicity.
pub(super) struct Bounded<'a> {
    equations: IntegerSystem,
    /// The same, or with one variable more if there are roots outside the torus.
    counted: IntegerSystem,
    length: usize,
    work: Work<'a>,
}

/// All the roots of the system are among the distinct points of a parametrization, whose multiplicities are known.
pub(super) struct Points<'a> {
    parametrization: Univariate,
    pub equations: BallSystem<'a>,
}

fn disagreement() -> Error {
    Error::limit("the exact work does not bear out the roots")
}

impl<'a> Bounded<'a> {
    /// A limit says why there is no bound.
    pub fn new(terms: &Terms, length: usize, options: &Options, budget: &'a Budget) -> Result<Self> {
        let allowance = if options.count == Counting::Full { u64::MAX } else { ALLOWANCE };
        Self::within(allowance, terms, length, options, budget)
    }

    /// The same, if it is cheap.
    pub fn briefly(terms: &Terms, length: usize, options: &Options, budget: &'a Budget) -> Result<Self> {
        Self::within(FOR_DIGITS, terms, length, options, budget)
    }

    fn within(
        allowance: u64,
        terms: &Terms,
        length: usize,
        options: &Options,
        budget: &'a Budget,
    ) -> Result<Self> {
        if !terms.is_rational() || terms.system.values.iter().any(|c| !c.im.is_zero()) {
            return Err(Error::limit("a proof below the bounds needs rational coefficients without noise"));
        }
        if terms.claims.domain == Domain::Toric || options.count == Counting::None {
            return Err(Error::limit(
                "a proof below the bounds needs a count, in the domain affine or torus",
            ));
        }
        let work = Work::limited(budget, "a proof over the rationals", allowance);
        let polynomials = terms.supports.iter().zip(&terms.origins);
        let equations = IntegerSystem::new(
            terms.variables(),
            polynomials.map(|(support, (_, own))| {
                support.iter().zip(own.iter().map(|&k| &terms.system.values[k].re))
            }),
        );
        let in_torus = (terms.claims.domain == Domain::Torus).then(|| equations.saturated());
        for counted in [equations.clone()].into_iter().chain(in_torus) {
            if prove_length(&counted, length, &mut fastrand::Rng::with_seed(options.seed), &work)? {
                return Ok(Self { equations, counted, length, work });
            }
        }
        Err(disagreement())
    }

    /// The roots are the distinct ones, and there is at least one.
    pub fn points(&self, starts: &[Start], seed: u64) -> Result<Points<'a>> {
        let (work, budget, rng) = (&self.work, self.work.budget(), &mut fastrand::Rng::with_seed(seed));
        let separation = Separation::new(starts.iter().map(Start::balls).collect(), budget)?;
        let (coordinates, separates) =
            (self.equations.variables, &|form: &[i64]| separation.is_kept_by(form, budget));
        let found =
            parametrize(&Request { system: &self.counted, coordinates, separates, count: None }, rng, work)?;
        let points =
            found.filter(|points| points.polynomial.degree() == starts.len()).ok_or_else(disagreement)?;
        budget.enter("proving the roots")?;
        let multiplicity = match points.has_distinct_points(work)? {
            false => None,
            true if starts.len() < self.length => {
                multiplicities(&self.counted, self.length, &points, rng, work)?
            }
            true => (points.solves(&self.equations, work)?)
                .then(|| Numerator { polynomial: points.polynomial.derivative(), denominator: IBig::ONE }),
        };
        let equations = equations(&points, &multiplicity.ok_or_else(disagreement)?, budget)?;
        Ok(Points { parametrization: points, equations })
    }
}

impl Points<'_> {
    /// Where a root should be in the unknowns of `equations`.
    pub fn start(&self, root: &Root, start: &Start) -> Vec<Long> {
        let Univariate { form, polynomial, .. } = &self.parametrization;
        let LongBall { centre, radius } = value_of_form(form, &start.balls());
        // Newton's method leaves a zero as it is.
        let t = match (polynomial.coefficients()[0].is_zero(), centre.lower() <= radius) {
            (true, true) => Long::default(),
            (false, _) if centre.is_zero() => Long::from_size(radius),
            _ => centre,
        };
        [&start.centre[..], &[Long::whole(root.multiplicity as i64), t]].concat()
    }

    /// The cancellation in the polynomials is less than so many bits, unless the roots are very close.
    pub fn bits(&self) -> u64 {
        (self.parametrization.polynomial.bits() + 4 * self.parametrization.polynomial.degree()) as u64
    }
}
