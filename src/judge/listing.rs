//! The user's roots that one root of a rewritten system stands for: one for each turn of its angles.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::conditions::{Part, Root, Seen, all};
use crate::model::rewrite::{Condition, Unknown};

/// In turns, how far outside its bounds an angle in doubles is still examined.
const MARGIN: f64 = 0.01;

impl Root<'_> {
    /// All that meet the bounds on the angles. None if that cannot be told.
    pub(super) fn listed(&mut self, errors: &[f64]) -> Option<Vec<Seen>> {
        let rewriting = self.rewriting;
        let spans = rewriting.spans(self.coefficient).ok()?;
        let mut copies = vec![self.around_zero(errors)?];
        for (j, span) in spans.iter().enumerate() {
            let (Some([low, high]), Some(first)) = (span, copies.first()) else { continue };
            let (period, own) = (TAU / rewriting.unit(j), first.point[j].re);
            let turns =
                (low - own / period - MARGIN).ceil() as i64..=(high - own / period + MARGIN).floor() as i64;
            let turned = |(seen, turn): (&Seen, i64)| {
                let mut copy = seen.clone();
                copy.point[j].re = period.mul_add(turn as f64, own);
                copy.error +=
                    if turn == 0 { 0.0 } else { 2.0 * f64::EPSILON * (copy.point[j].re.abs() + period) };
                copy
            };
            copies =
                copies.iter().flat_map(|seen| turns.clone().map(move |turn| turned((seen, turn)))).collect();
        }
        let mut is_known = true;
        copies.retain(|seen| {
            let meets =
                all(rewriting.conditions.iter().map(|condition| self.meets_bound(condition, &seen.point)));
            is_known &= meets.is_some();
            meets == Some(true)
        });
        is_known.then_some(copies)
    }

    /// A combination of angles that is near zero has the sign of its sine, which is a probe.
    fn meets_bound(&mut self, condition: &Condition, point: &[Complex64]) -> Option<bool> {
        let Condition::Angles { ref multiples, shift, sine, relation } = *condition else {
            return Some(!matches!(*condition, Condition::Turned(j) if point[j] == Complex64::ZERO));
        };
        let shift = TAU * self.rewriting.constant(shift, self.coefficient);
        let term = |&(j, multiple): &(usize, i32)| f64::from(multiple) * self.rewriting.unit(j) * point[j].re;
        let sum = multiples.iter().map(term).sum::<f64>() + shift.re;
        if shift.im != 0.0 {
            return Some(false);
        }
        Some(relation.holds(if sum.abs() > 1.0 { sum.total_cmp(&0.0) } else { self.sign(sine, Part::Re)? }))
    }

    /// The point with each angle in the turn around zero.
    fn around_zero(&mut self, errors: &[f64]) -> Option<Seen> {
        let real = self.is_real()?;
        let (mut point, mut error) = (Vec::with_capacity(self.rewriting.unknowns.len()), 0.0f64);
        for (j, unknown) in self.rewriting.unknowns.iter().enumerate() {
            let (value, own_error) = match *unknown {
                Unknown::Plain => (self.point[j], errors[j]),
                Unknown::Complex { imaginary } => (
                    Complex64::new(self.point[j].re, self.point[imaginary].re),
                    errors[j].hypot(errors[imaginary]),
                ),
                Unknown::Angle { sine } => {
                    let (c, s) = (self.point[j], self.point[sine]);
                    let mut re = s.re.atan2(c.re);
                    if c.re < -s.re.abs() {
                        // A complex angle is often on the cut itself. Either side is as true, and only a count
                        // could tell them apart.
                        let below = if real {
                            self.coordinate(sine, Part::Re)?.is_lt()
                        } else {
                            s.re < -errors[sine]
                        };
                        re = if below { (-re.abs()).max((-PI).next_up()) } else { re.abs() };
                    }
                    let im =
                        if self.rewriting.split { 0.0 } else { (s.im * re.cos() - c.im * re.sin()).asinh() };
                    let value = Complex64::new(re, im);
                    (value, (errors[j] + errors[sine]) / im.cosh() + f64::EPSILON * value.norm())
                }
                Unknown::Exponential { excess } => {
                    let (e, d) = (self.point[j].re, self.point[excess].re);
                    let (value, error) =
                        if e < 0.5 { (e.ln(), errors[j]) } else { (d.ln_1p(), errors[excess]) };
                    (value.into(), error / e + f64::EPSILON * value.abs())
                }
            };
            let unit = self.rewriting.unit(j);
            let rounding = if unit == 1.0 { 0.0 } else { f64::EPSILON * value.norm() };
            point.push(Complex64::new(value.re, if real { 0.0 } else { value.im }) / unit + Complex64::ZERO);
            error = error.max((own_error + rounding) / unit);
        }
        Some(Seen { point, real, error })
    }
}
