//! The search for a Gröbner basis that can be believed: in the right domain, and not owed to its prime.

use super::Exact;
use super::quotient::{Ideal, Quotient};
use crate::budget::Budget;
use crate::count::groebner::{Run, Trace};
use crate::error::{Error, Result};
use crate::linalg::{Field, Float256, Float768, Real, Scalar};
use crate::options::Domain;
use crate::problem::{Images, Problem};

/// So many primes that disagree mean a fault, not bad luck.
const PRIMES: usize = 6;

/// With more roots than this, saturating costs less than looking for zero coordinates.
const MOST_TO_INSPECT: usize = 1500;

/// In more variables than this, dense hyperplanes cost more than they save.
const MOST_TO_SLICE: usize = 100;

/// Two precisions agree on a number that is not zero to this much, and on one that is to nothing.
const AGREEMENT: f64 = 1e-6;

/// A complex multiplication in 768 bits takes as long as this many modulo a prime.
const WIDE_COST: f64 = 300.0;

pub(super) struct BasisSearch<'a> {
    problem: &'a Problem,
    ideal: Ideal<'a>,
    allowance: f64,
    rng: fastrand::Rng,
    running: Option<(Run, Images)>,
    primes: usize,
}

impl<'a> BasisSearch<'a> {
    pub fn new(problem: &'a Problem, allowance: f64, rng: fastrand::Rng) -> Self {
        let shape = &problem.shape;
        // F4 needs an equation, and saturation supplies one without changing the dimension.
        let ideal = Ideal {
            variables: shape.variables,
            supports: &shape.supports,
            saturated: shape.supports.is_empty(),
            slicing: None,
        };
        Self { problem, ideal, allowance, rng, running: None, primes: 0 }
    }

    /// The same search among the points on random hyperplanes, if there are fewer equations than unknowns.
    pub fn sliced(&mut self) -> Option<Self> {
        let ideal = Ideal { slicing: Some(self.rng.u64(..)), ..self.ideal };
        let suits = (1..ideal.variables).contains(&ideal.supports.len()) && ideal.variables <= MOST_TO_SLICE;
        suits.then(|| Self { ideal, rng: self.rng.fork(), running: None, ..*self })
    }

    /// None if each run of F4 needs more than `operations`. Attaining the `bound` needs no second prime,
    /// as no unlucky one can have lost a root.
    pub fn advance(
        &mut self,
        operations: f64,
        bound: Option<usize>,
        budget: &Budget,
    ) -> Result<Option<Exact<'a>>> {
        while self.primes < PRIMES {
            let (mut run, images) = match self.running.take() {
                Some(running) => running,
                None => {
                    let (images, ideal) = (self.problem.images(&mut self.rng)?, self.ideal);
                    let start = || {
                        Run::new(
                            &ideal.generators(),
                            &ideal.coefficients(images.residues(false)),
                            &mut self.rng,
                        )
                    };
                    (images.prime.enter(start), images)
                }
            };
            let Some(trace) = images.prime.enter(|| run.advance(operations, budget))? else {
                self.running = Some((run, images));
                return Ok(None);
            };
            drop(run);
            let quotient = Quotient::new(trace, self.ideal, self.allowance, budget)?;
            if self.problem.shape.domain != Domain::Affine
                && !self.ideal.saturated
                && (quotient.dimension > 0
                    || quotient.degree > MOST_TO_INSPECT
                    || quotient.has_zero_coordinate(budget)?)
            {
                self.ideal.saturated = true;
                continue;
            }
            let attains = quotient.dimension == 0 && quotient.degree > 0 && Some(quotient.degree) == bound;
            if attains || self.second_prime_agrees(&quotient.trace, budget)? {
                self.check_constants(&quotient.trace, budget)?;
                return Ok(Some(Exact::new(self.problem, quotient, images, self.rng.fork(), budget)));
            }
            self.primes += 1;
        }
        Err(Error::limit(format!(
            "no two of {PRIMES} primes, which is the limit, agree on the number of roots"
        )))
    }

    fn second_prime_agrees(&mut self, trace: &Trace, budget: &Budget) -> Result<bool> {
        let images = self.problem.images(&mut self.rng)?;
        images.prime.enter(|| trace.holds_for(&self.ideal.coefficients(images.residues(false)), budget))
    }

    /// Constants whose images may lack a relation, or have one too many, must follow the same elimination
    /// in long floats: no pivot vanishes, and all that was dropped does.
    fn check_constants(&self, trace: &Trace, budget: &Budget) -> Result<()> {
        type Long = <Float768 as Real>::Complex;
        if self.problem.irrational.as_ref().is_none_or(|irrational| irrational.constants.is_assured()) {
            return Ok(());
        }
        if WIDE_COST * trace.operations() > self.allowance {
            return Err(Error::limit(
                "checking the count for these constants passes the limit on work; try the option `count` = full",
            ));
        }
        budget.enter("checking the count for the constants")?;
        let long = trace.check::<Long>(&self.ideal.coefficients(self.problem.coefficients()), budget)?;
        let short = trace.check::<<Float256 as Real>::Complex>(
            &self.ideal.coefficients(self.problem.coefficients()),
            budget,
        )?;
        let is_nonzero = |(&long, short): (&Long, &<Float256 as Real>::Complex)| {
            let gap = long - Long::from_parts(short.re().widened(), short.im().widened());
            gap.bound() < long.bound() * Float768::from_double(AGREEMENT)
        };
        let follows = long.zip(short).is_some_and(|(long, short)| {
            long.pivots.iter().zip(&short.pivots).all(is_nonzero)
                && !long.dropped.iter().zip(&short.dropped).any(is_nonzero)
        });
        follows.then_some(()).ok_or_else(|| {
            Error::limit("the constants satisfy a relation that is beyond the limit of the exact count; write them more simply")
        })
    }
}
