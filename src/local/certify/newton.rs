//! Newton's method in long floats: towards a point that Krawczyk's test accepts, and on from there.

use super::equations::{points, scales};
use super::inverse::{apply, left_inverse};
use super::{BallSystem, Certificate};
use crate::arith::{Ball, Long, LongBall, Size};
use crate::budget::Budget;
use crate::error::Result;

/// Bits beyond those that a step is expected to make correct.
const GUARD: i64 = 24;
/// A fresh inverse doubles the correct bits, and costs about as much as this many steps with the old one.
const STEPS_PER_INVERSE: i64 = 3;
/// Refinement gives up after this many steps that gain nothing.
const IDLE_STEPS: usize = 3;

fn inverse_at(
    equations: &BallSystem,
    point: &[Long],
    bits: u64,
    budget: &Budget,
) -> Result<Option<Vec<LongBall>>> {
    let coefficients = equations.at(bits, budget)?;
    let jacobian = equations.jacobian(&coefficients, &points(point, coefficients.bits));
    left_inverse(&jacobian, &equations.weights(&scales(point)), coefficients.bits, budget)
}

fn subtract(point: &mut [Long], step: Vec<LongBall>, bits: u64) {
    point.iter_mut().zip(step).for_each(|(x, dx)| *x = x.sum(&dx.centre.negated(), bits).0);
}

/// Iterates at one precision until the steps drown in their rounding errors. Zeros stay zero.
pub(super) fn polish(
    equations: &BallSystem,
    start: &[Long],
    bits: u64,
    budget: &Budget,
) -> Result<Vec<Long>> {
    let coefficients = equations.at(bits, budget)?;
    let mut point = start.to_vec();
    for _ in 0..bits.ilog2() {
        let Some(inverse) = inverse_at(equations, &point, bits, budget)? else { break };
        let mut step = apply(&inverse, &equations.values(&coefficients, &points(&point, bits)), bits);
        step.iter_mut().zip(start).filter(|(_, x)| x.is_zero()).for_each(|(dx, _)| *dx = LongBall::whole(0));
        let settled = step
            .iter()
            .zip(&point)
            .all(|(dx, x)| !dx.excludes_zero() || dx.centre.top() + bits as i64 - GUARD < x.top());
        subtract(&mut point, step, bits);
        if settled {
            break;
        }
    }
    Ok(point)
}

impl Certificate {
    /// Balls around the root, with `bits` correct bits in each coordinate that is known not to be zero.
    /// They are wider if the coefficients are not known that well.
    ///
    /// For any x in X, the distance to the root is at most `|Y f(x)| / (1 − contraction)` in the norm of X.
    /// So only the values of the equations need the full precision, and only they need to be rigorous.
    pub fn sharpen(&self, equations: &BallSystem, bits: u64, budget: &Budget) -> Result<Vec<LongBall>> {
        let (outer, mut best) = (self.enclosure.outer_balls(), self.enclosure.inner_balls());
        // Progress is counted in bits below the radii of X.
        let nonzero = outer.iter().filter(|x| x.excludes_zero());
        let wanted =
            nonzero.map(|x| x.radius.exponent() - x.centre.top() + bits as i64 + 2).max().unwrap_or(0);
        let proved = (self.inverse)();
        let first_gain = (-self.contraction.exponent()).clamp(1, self.bits as i64);
        let (mut point, mut fresh) = (self.enclosure.centre.clone(), None);
        let (mut gained, mut expected, mut gain, mut idle) = (0, 0, first_gain, 0);
        while gained < wanted && idle < IDLE_STEPS {
            let precision = |gained: i64| self.bits + (gained + GUARD * (1 + idle as i64)) as u64;
            if wanted - expected > STEPS_PER_INVERSE * gain && expected + first_gain > gain {
                fresh = inverse_at(equations, &point, precision(expected), budget)?;
                gain = expected + first_gain;
            }
            let aim = (expected + gain).min(wanted);
            let coefficients = equations.at(precision(aim), budget)?;
            let exact: Vec<LongBall> = point.iter().cloned().map(LongBall::point).collect();
            if !outer.iter().zip(&exact).all(|(disc, x)| disc.holds(x)) {
                break;
            }
            let values = equations.values(&coefficients, &exact);
            let step = apply(&proved, &values, coefficients.bits);
            let ratios = step.iter().zip(&outer).map(|(dx, disc)| dx.upper() / disc.radius);
            let distance = ratios.fold(Size::ZERO, Size::max).shifted(1);
            if -distance.exponent() > gained {
                gained = (-distance.exponent()).min(wanted);
                for ((ball, x), disc) in
                    best.iter_mut().zip(exact).zip(&outer).filter(|((x, _), _)| !x.is_nothing())
                {
                    *ball = x.widened(distance * disc.radius);
                }
            } else {
                idle += 1;
            }
            let step = fresh.as_ref().map_or(step, |inverse| apply(inverse, &values, coefficients.bits));
            subtract(&mut point, step, coefficients.bits);
            point
                .iter_mut()
                .zip(&best)
                .filter(|(_, x)| x.is_nothing())
                .for_each(|(x, _)| *x = Long::default());
            expected = (gained + gain).min(aim).max(gained);
        }
        Ok(best)
    }
}
