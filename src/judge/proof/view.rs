//! The user's unknowns, among those of a system that was rewritten with helpers.

use super::terms::Terms;
use crate::arith::{Ball, Long, LongBall, Size};
use crate::budget::Budget;
use crate::error::Result;
use crate::local::certify::{BallSystem, ProvedBox, angle, determines};
use crate::model::rewrite::Unknown;

pub(super) struct View {
    /// Each has its first column at its own place.
    unknowns: Vec<Unknown>,
    /// The other columns, such as inverses and radicals, and the equations that define them.
    helpers: Vec<usize>,
    definitions: Vec<usize>,
}

impl View {
    pub fn new(terms: &Terms) -> Self {
        let (unknowns, own) = match &terms.system.rewriting {
            Some(rewriting) => (rewriting.unknowns.clone(), rewriting.equations),
            None => (vec![Unknown::Plain; terms.variables()], terms.system.supports.len()),
        };
        let is_second = |j: usize| unknowns.iter().any(|&unknown| second_column(unknown) == Some(j));
        let helpers: Vec<usize> = (unknowns.len()..terms.variables()).filter(|&j| !is_second(j)).collect();
        let defines = |&i: &usize| {
            terms.origins[i].0 >= own && terms.supports[i].iter().any(|m| helpers.iter().any(|&j| m[j] != 0))
        };
        let definitions = (0..terms.supports.len()).filter(defines).collect();
        Self { unknowns, helpers, definitions }
    }

    /// Whether the system's unknowns are the user's.
    pub fn is_plain(&self) -> bool {
        self.helpers.is_empty() && self.unknowns.iter().all(|&unknown| unknown == Unknown::Plain)
    }

    /// Which of the user's coordinates are zero at a point with exact zeros.
    pub fn zeros(&self, point: &[Long]) -> Vec<bool> {
        let is_zero = |(&unknown, x): (&Unknown, &Long)| match unknown {
            Unknown::Plain => x.is_zero(),
            Unknown::Angle { sine } => point[sine].is_zero() && x.re > 0.into(),
            Unknown::Complex { imaginary } => x.is_zero() && point[imaginary].is_zero(),
        };
        self.unknowns.iter().zip(point).map(is_zero).collect()
    }

    /// Balls around the user's coordinates.
    pub fn seen(&self, balls: &[LongBall], bits: u64) -> Option<Vec<LongBall>> {
        let i = LongBall::point(Long { im: 1.into(), ..Long::default() });
        let coordinate = |(&unknown, x): (&Unknown, &LongBall)| match unknown {
            Unknown::Plain => Some(x.clone()),
            Unknown::Angle { sine } => angle(x, &balls[sine], bits),
            Unknown::Complex { imaginary } => Some(x.plus(&balls[imaginary].times(&i, bits), bits)),
        };
        self.unknowns.iter().zip(balls).map(coordinate).collect()
    }

    /// An enclosure in the user's unknowns, from `sharp` balls around the root that `whole` isolates.
    ///
    /// It isolates the root too if all its points lead into `whole`: their own columns do by continuity, and
    /// their helpers by Krawczyk's test on the definitions.
    pub fn enclosure(
        &self,
        equations: &BallSystem,
        (whole, sharp): (&ProvedBox, &[LongBall]),
        bits: u64,
        budget: &Budget,
    ) -> Result<Option<ProvedBox>> {
        let Some(seen) = self.seen(sharp, bits) else { return Ok(None) };
        let discs = whole.outer_balls();
        let mut region = discs.clone();
        let mut outer = Vec::new();
        for (j, (&unknown, ball)) in self.unknowns.iter().zip(&seen).enumerate() {
            let radius = if ball.radius.is_zero() {
                whole.outer[j].shifted(-(bits as i64))
            } else {
                ball.radius.shifted(2)
            };
            let distance = radius + ball.radius;
            let reach = match unknown {
                Unknown::Plain => radius,
                // Parts that are not real belong to no value of the user's unknown.
                Unknown::Complex { .. } if whole.real => distance,
                // Within 1/2 of an angle, both slopes are below 2(|cos| + |sin|) at that angle.
                Unknown::Angle { sine } if distance < Size::power_of_two(-1) => {
                    distance * (sharp[j].upper() + sharp[sine].upper()).shifted(1)
                }
                _ => return Ok(None),
            };
            for column in [j].into_iter().chain(second_column(unknown)) {
                region[column] = sharp[column].clone().widened(reach);
                if !discs[column].holds(&region[column]) {
                    return Ok(None);
                }
            }
            outer.push(radius);
        }
        let block = (self.definitions.as_slice(), self.helpers.as_slice());
        if !self.helpers.is_empty() && !determines(equations, block, &region, bits, budget)? {
            return Ok(None);
        }
        // The parts of a complex unknown are real at every root that is listed.
        let parts = self.unknowns.iter().any(|unknown| matches!(unknown, Unknown::Complex { .. }));
        let (centre, inner) = seen.into_iter().map(|ball| (ball.centre, ball.radius)).unzip();
        Ok(Some(ProvedBox { centre, inner, outer, real: whole.real && !parts }))
    }
}

fn second_column(unknown: Unknown) -> Option<usize> {
    match unknown {
        Unknown::Plain => None,
        Unknown::Angle { sine: column } | Unknown::Complex { imaginary: column } => Some(column),
    }
}
