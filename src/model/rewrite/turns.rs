//! In which turns an angle is listed: in all between two bounds, and otherwise in the one around zero.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::{Condition, Rewriting, Unknown};
use crate::arith::rounded;
use crate::model::{Fault, Parsed, Relation, quote};
use crate::poly::Support;

/// All angles together may take this many combinations of turns.
const MAX_TURNS: f64 = 1e5;
/// Beyond this many turns from zero, doubles keep too little of an angle.
const FURTHEST_TURN: f64 = 1e9;

/// The lower and upper bound of an angle, in turns. Either may be infinite.
pub(crate) type Span = [f64; 2];

/// Bounds that ask for what cannot be listed.
pub(crate) enum Unlisted {
    /// The one bound of this unknown excludes the turn around zero.
    Excluded(usize),
    TooMany,
}

impl Rewriting {
    /// The value of a constant probe, from the coefficients of all probes.
    pub fn constant(&self, probe: usize, coefficient: &dyn Fn(usize) -> Complex64) -> Complex64 {
        let first = self.probes[..probe].iter().map(Support::len).sum();
        if self.probes[probe].is_empty() { Complex64::ZERO } else { coefficient(first) }
    }

    pub fn coefficient(&self, index: usize) -> Complex64 {
        rounded(&self.values[index])
    }

    /// The span of each unknown that has two bounds, its own or through others as in `0 < a < b < 7`.
    pub fn spans(&self, coefficient: &dyn Fn(usize) -> Complex64) -> Result<Vec<Option<Span>>, Unlisted> {
        let mut bounds = Vec::new();
        for condition in &self.conditions {
            if let Condition::Angles { multiples, shift, relation, .. } = condition {
                let sign =
                    if matches!(relation, Relation::Less | Relation::LessOrEqual) { -1.0 } else { 1.0 };
                // An angle that must pass half a turn is outside, and one that may equal it is not.
                let is_strict = matches!(relation, Relation::Less | Relation::Greater);
                bounds.push((multiples, sign, self.constant(*shift, coefficient).re, is_strict));
            }
        }
        if bounds.is_empty() {
            return Ok(Vec::new());
        }
        let mut spans = vec![[f64::NEG_INFINITY, f64::INFINITY]; self.unknowns.len()];
        let mut is_past_half = vec![false; spans.len()];
        for _ in 0..bounds.len() {
            let before = spans.clone();
            for &(multiples, sign, shift, is_strict) in &bounds {
                for &(j, k) in multiples {
                    let largest = |&(i, k): &(usize, i32)| {
                        let weight = sign * f64::from(k);
                        weight * spans[i][usize::from(weight > 0.0)]
                    };
                    let others: f64 = multiples.iter().filter(|other| other.0 != j).map(largest).sum();
                    let (weight, [low, high]) = (sign * f64::from(k), spans[j]);
                    let end = -(sign * shift + others) / weight;
                    spans[j] = if weight > 0.0 { [low.max(end), high] } else { [low, high.min(end)] };
                    is_past_half[j] |= weight > 0.0 && is_strict && end == 0.5;
                }
            }
            if spans == before {
                break;
            }
        }
        let mut turns = 1.0;
        let mut checked = |(j, [low, high]): (usize, Span)| match low.is_finite() && high.is_finite() {
            true => {
                turns *= (high - low).max(1.0).ceil();
                let fits = turns <= MAX_TURNS && (low > high || low.abs().max(high.abs()) <= FURTHEST_TURN);
                fits.then_some(Some([low, high])).ok_or(Unlisted::TooMany)
            }
            false if low > 0.5 || is_past_half[j] || high <= -0.5 => Err(Unlisted::Excluded(j)),
            false => Ok(None),
        };
        spans.into_iter().enumerate().map(&mut checked).collect()
    }

    /// Refuses bounds that ask for what cannot be listed.
    pub(super) fn check_spans(&self, names: &[String]) -> Parsed<()> {
        match self.spans(&|index| self.coefficient(index)) {
            Ok(_) => Ok(()),
            Err(Unlisted::Excluded(j)) => Err(Fault::unplaced(format!(
                "the angle {} has one bound, which excludes the turn around zero that it is listed in; \
                 give it a second bound",
                quote(&names[j])
            ))),
            Err(Unlisted::TooMany) => Err(Fault::limit(format!(
                "the bounds of the angles pass the limit of {MAX_TURNS} turns, or lie too far from zero"
            ))),
        }
    }

    /// For each unknown that is listed in the period around zero alone, that period.
    pub fn periods(&self) -> Vec<Option<f64>> {
        let spans = self.spans(&|index| self.coefficient(index)).unwrap_or_default();
        let is_free = |j: usize| spans.get(j).is_none_or(Option::is_none);
        let period = |(j, unknown): (usize, &Unknown)| {
            (matches!(unknown, Unknown::Angle { .. }) && is_free(j)).then(|| TAU / self.unit(j))
        };
        self.unknowns.iter().enumerate().map(period).collect()
    }
}
