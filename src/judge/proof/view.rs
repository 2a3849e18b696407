//! The user's unknowns, among those of a system that was rewritten with helpers.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::terms::Terms;
use crate::arith::{Ball, Long, LongBall, Size, rounded};
use crate::budget::Budget;
use crate::error::Result;
use crate::local::certify::{BallSystem, ProvedBox, angle, determines};
use crate::model::rewrite::{Unit, Unknown};

pub(super) struct View {
    /// Each has its first column at its own place.
    unknowns: Vec<Unknown>,
    units: Vec<(usize, Unit)>,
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
        let is_second = |j: usize| unknowns.iter().any(|&unknown| unknown.second_column() == Some(j));
        let helpers: Vec<usize> = (unknowns.len()..terms.variables()).filter(|&j| !is_second(j)).collect();
        let defines = |&i: &usize| {
            terms.origins[i].0 >= own && terms.supports[i].iter().any(|m| helpers.iter().any(|&j| m[j] != 0))
        };
        let definitions = (0..terms.supports.len()).filter(defines).collect();
        let units = terms.system.rewriting.iter().flat_map(|rewriting| rewriting.units.clone()).collect();
        Self { unknowns, units, helpers, definitions }
    }

    /// Whether the system's unknowns are the user's.
    pub fn is_plain(&self) -> bool {
        self.helpers.is_empty() && self.unknowns.iter().all(|&unknown| unknown == Unknown::Plain)
    }

    /// Which of the user's coordinates are zero at a point with exact zeros.
    pub fn zeros(&self, point: &[Long], near: &[Complex64]) -> Vec<bool> {
        let is_zero = |(j, &unknown): (usize, &Unknown)| match unknown {
            Unknown::Plain => point[j].is_zero(),
            Unknown::Angle { sine } => point[sine].is_zero() && near.get(j) == Some(&Complex64::ZERO),
            Unknown::Complex { imaginary } => point[j].is_zero() && point[imaginary].is_zero(),
            Unknown::Exponential { excess } => point[excess].is_zero(),
        };
        self.unknowns.iter().enumerate().map(is_zero).collect()
    }

    fn unit(&self, unknown: usize) -> Option<&Unit> {
        self.units.iter().find(|(j, _)| *j == unknown).map(|(_, unit)| unit)
    }

    /// Balls around the user's coordinates, with each angle in the turn that is `near`.
    pub fn seen(&self, balls: &[LongBall], near: &[Complex64], bits: u64) -> Option<Vec<LongBall>> {
        let (i, zero) = (LongBall::point(Long { im: 1.into(), ..Long::default() }), LongBall::whole(0));
        let coordinate = |(j, (&unknown, x)): (usize, (&Unknown, &LongBall))| {
            let value = match unknown {
                Unknown::Plain => x.clone(),
                Unknown::Complex { imaginary } => x.plus(&balls[imaginary].times(&i, bits), bits),
                // The logarithm of a number is i times the angle with that cosine and no sine.
                Unknown::Exponential { excess } => match balls[excess].is_nothing() {
                    true => zero.clone(),
                    false => angle(x, &zero, bits)?.times(&i, bits),
                },
                Unknown::Angle { sine } => {
                    let (own, unit) = (angle(x, &balls[sine], bits)?, self.unit(j));
                    let wanted = near.get(j)?.re * unit.map_or(1.0, |unit| rounded(&unit.value).re);
                    match ((wanted - rounded(&own.centre.to_exact()).re) / TAU).round() as i64 {
                        0 => own,
                        turns => {
                            let pi = angle(&LongBall::whole(-1), &zero, bits)?;
                            own.plus(&pi.times(&LongBall::point(Long::whole(2 * turns)), bits), bits)
                        }
                    }
                }
            };
            Some(self.unit(j).map_or(value.clone(), |unit| value.times(&reciprocal(unit, bits), bits)))
        };
        self.unknowns.iter().zip(balls).enumerate().map(coordinate).collect()
    }

    /// An enclosure in the user's unknowns, from `sharp` balls around the root that `whole` isolates.
    ///
    /// It isolates the root too if all its points lead into `whole`: their own columns do by continuity, and
    /// their helpers by Krawczyk's test on the definitions.
    pub fn enclosure(
        &self,
        equations: &BallSystem,
        (whole, sharp, near): (&ProvedBox, &[LongBall], &[Complex64]),
        bits: u64,
        budget: &Budget,
    ) -> Result<Option<ProvedBox>> {
        let Some(seen) = self.seen(sharp, near, bits) else { return Ok(None) };
        let discs = whole.outer_balls();
        let mut region = discs.clone();
        let mut outer = Vec::new();
        for (j, (&unknown, ball)) in self.unknowns.iter().zip(&seen).enumerate() {
            let radius = if ball.radius.is_zero() {
                whole.outer[j].shifted(-(bits as i64))
            } else {
                ball.radius.shifted(2)
            };
            let unit = self.unit(j).map_or(Size::power_of_two(0), |unit| {
                LongBall::from_exact(&unit.value, 64).upper().shifted(1)
            });
            let distance = (radius + ball.radius) * unit;
            let reach = match unknown {
                Unknown::Plain => radius,
                // Parts that are not real belong to no value of the user's unknown.
                Unknown::Complex { .. } if whole.real => distance,
                // Within 1/2 of an angle, both slopes are below 2(|cos| + |sin|) at that angle.
                Unknown::Angle { sine } if distance < Size::power_of_two(-1) => {
                    distance * (sharp[j].upper() + sharp[sine].upper()).shifted(1)
                }
                // And the slope of an exponential is below twice its value.
                Unknown::Exponential { .. } if distance < Size::power_of_two(-1) => {
                    distance * sharp[j].upper().shifted(1)
                }
                _ => return Ok(None),
            };
            for column in [j].into_iter().chain(unknown.second_column()) {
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

/// One over a unit.
fn reciprocal(unit: &Unit, bits: u64) -> LongBall {
    let longer = unit.constants.as_ref().and_then(|constants| constants.values(bits as u32).pop());
    let ball = LongBall::from_exact(&longer.as_ref().unwrap_or(&unit.value).inv(), bits);
    let error = if longer.is_some() { ball.upper().shifted(2 - bits as i64) } else { Size::ZERO };
    ball.widened(error)
}
