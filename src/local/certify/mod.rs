//! Rigorous arithmetic on discs, Krawczyk's test with it, and roots to any precision.
//!
//! Nothing here makes a claim about an answer: `judge::proof` does.

mod angle;
pub(crate) mod decimal;
mod deflation;
mod equations;
mod inverse;
mod krawczyk;
mod monomial_table;
mod newton;
pub(crate) mod points;
pub(crate) mod rational;
mod separation;
mod series;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

pub(crate) use angle::angle;
pub(crate) use deflation::deflate;
pub(crate) use equations::BallSystem;
pub(crate) use krawczyk::{Certificate, ProvedBox, determines};
pub(crate) use separation::crowded;

use crate::arith::{Disc, Long, LongBall, Size};
use crate::budget::Budget;
use crate::error::Result;

/// The first precision after doubles.
pub(crate) const FIRST_LONG_BITS: u64 = 128;
/// A start counts as no worse and no better than this. The upper end is for radii of zero.
const START_BITS: RangeInclusive<f64> = 16.0..=4096.0;

/// Where a root is believed to be. A proof does not rely on it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Start {
    /// Exactly zero where the root is.
    pub centre: Vec<Long>,
    pub log2_radii: Vec<f64>,
}

impl Start {
    /// The correct bits in the worst coordinate that is not zero.
    pub fn accuracy(&self) -> i64 {
        let nonzero = self.centre.iter().zip(&self.log2_radii).filter(|(x, _)| !x.is_zero());
        let bits = nonzero.map(|(x, radius)| x.top() as f64 - radius).fold(f64::INFINITY, f64::min);
        bits.clamp(*START_BITS.start(), *START_BITS.end()) as i64
    }

    pub fn balls(&self) -> Vec<LongBall> {
        let radius = |log2: f64| {
            if log2 == f64::NEG_INFINITY { Size::ZERO } else { Size::power_of_two(log2.ceil() as i64) }
        };
        let pairs = self.centre.iter().zip(&self.log2_radii);
        pairs.map(|(x, &log2)| LongBall { centre: x.clone(), radius: radius(log2) }).collect()
    }
}

/// Doubles the precision, within `bits`, until Krawczyk's test gives an enclosure that is `good`.
pub(crate) fn certify(
    equations: &BallSystem,
    start: &[Long],
    bits: RangeInclusive<u64>,
    good: impl Fn(&ProvedBox) -> bool,
    budget: &Budget,
) -> Result<Option<Certificate>> {
    let longer = std::iter::successors(Some(FIRST_LONG_BITS), |bits| Some(2 * bits));
    let ladder = [Disc::BITS].into_iter().chain(longer);
    for bits in ladder.skip_while(|level| level < bits.start()).take_while(|level| level <= bits.end()) {
        let certificate = if bits == Disc::BITS {
            krawczyk::enclose(equations, &equations.doubles, start, budget)?
        } else {
            let point = newton::polish(equations, start, bits, budget)?;
            krawczyk::enclose(equations, &*equations.at(bits, budget)?, &point, budget)?
        };
        if certificate.as_ref().is_some_and(|certificate| good(&certificate.enclosure)) {
            return Ok(certificate);
        }
    }
    Ok(None)
}
