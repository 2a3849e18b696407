//! Exact reasons why equations hold at a point. No interval can show that.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::arith::{Gaussian, Long, LongBall, Size};
use crate::budget::Budget;
use crate::error::Result;

/// The most products of rationals in a search for dependent equations: some seconds' worth.
const MOST_PRODUCTS: usize = 1_000_000;
/// The most bits in the value of a monomial at a rational point.
const MOST_BITS: u64 = 100_000;

/// Coefficients by their exponents. None is zero.
pub(crate) type Polynomial = BTreeMap<Vec<i32>, Gaussian>;

/// The equations that are no linear combination of earlier ones. None if 1 is a combination of all.
pub(crate) fn independent(equations: &[Polynomial], budget: &Budget) -> Result<Option<Vec<usize>>> {
    let (mut kept, mut echelon, mut products) = (Vec::new(), BTreeMap::<Vec<i32>, Polynomial>::new(), 0);
    for (i, equation) in equations.iter().enumerate() {
        let mut rest = equation.clone();
        while let Some((lead, factor)) = rest.last_key_value()
            && let Some(reducer) = echelon.get(lead).filter(|_| products < MOST_PRODUCTS)
        {
            budget.check()?;
            products += reducer.len();
            let factor = factor / &reducer[lead];
            for (m, c) in reducer {
                *rest.entry(m.clone()).or_default() -= c * &factor;
            }
            rest.retain(|_, c| !c.is_zero());
        }
        let Some(lead) = rest.keys().next_back().cloned() else { continue };
        if rest.len() == 1 && lead.iter().all(|&e| e == 0) {
            return Ok(None);
        }
        kept.push(i);
        echelon.insert(lead, rest);
    }
    Ok(Some(kept))
}

/// The simplest rational point in the balls, if it lies in `region` and solves all equations exactly. No
/// exponent is negative.
pub(crate) fn rational_root(
    equations: &[Polynomial],
    balls: &[LongBall],
    region: &[LongBall],
    budget: &Budget,
) -> Result<Option<Vec<Gaussian>>> {
    let mut point = Vec::new();
    for (ball, disc) in balls.iter().zip(region) {
        let centre = ball.centre.to_exact();
        let (Some(re), Some(im)) = (convergent(&centre.re, ball.radius), convergent(&centre.im, ball.radius))
        else {
            return Ok(None);
        };
        let x = Gaussian::new(re, im);
        let exact_radius = |radius: Size| Long::from_size(radius).to_exact().re;
        if (&x - disc.centre.to_exact()).norm_sqr() > exact_radius(disc.radius).pow(2) {
            return Ok(None);
        }
        point.push(x);
    }
    let height =
        |x: &Gaussian| [&x.re, &x.im].map(|part| part.numer().bits() + part.denom().bits() - 1).iter().sum();
    let heights: Vec<u64> = point.iter().map(height).collect();
    for equation in equations {
        let mut value = Gaussian::zero();
        for (m, c) in equation {
            budget.check()?;
            if m.iter().zip(&heights).map(|(&e, bits)| e as u64 * bits).sum::<u64>() > MOST_BITS {
                return Ok(None);
            }
            let powers = point.iter().zip(m).filter(|(_, e)| **e > 0).map(|(x, &e)| x.powu(e as u32));
            value += powers.fold(c.clone(), |product, power| product * power);
        }
        if !value.is_zero() {
            return Ok(None);
        }
    }
    Ok(Some(point))
}

/// The first convergent of the continued fraction within `radius`, if it is too short to be a coincidence.
fn convergent(value: &BigRational, radius: Size) -> Option<BigRational> {
    /// Every number has a convergent within 1/q² of it. A rational one is closer by far more bits than this.
    const SURPRISE: i64 = 16;
    if radius.is_zero() {
        return Some(value.clone());
    }
    let tolerance = Long::from_size(radius).to_exact().re;
    let (mut numerator, mut denominator) = (value.numer().abs(), value.denom().clone());
    let (mut p, mut q) = ([BigInt::ZERO, BigInt::one()], [BigInt::one(), BigInt::ZERO]);
    while 2 * q[1].bits() as i64 + SURPRISE < -radius.exponent() {
        let whole = &numerator / &denominator;
        (numerator, denominator) = (denominator.clone(), numerator - &whole * denominator);
        p = [p[1].clone(), &whole * &p[1] + &p[0]];
        q = [q[1].clone(), &whole * &q[1] + &q[0]];
        // The distance to p/q is the remainder over both denominators.
        if &denominator * tolerance.denom() <= tolerance.numer() * value.denom() * &q[1] {
            return Some(BigRational::new(&p[1] * value.numer().signum(), q[1].clone()));
        }
    }
    None
}
