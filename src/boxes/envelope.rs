//! An operation between two parallel planes.

use std::f64::consts::TAU;

use super::operation::Operation::{self, *};
use super::operation::Smoothness;
use crate::arith::interval::Elementary::*;
use crate::arith::interval::{Bound, Interval};

/// The result is `slopes · operands + rest`.
#[derive(Clone, Copy)]
pub(super) struct Envelope {
    pub slopes: [f64; 2],
    pub rest: Interval,
}

impl Envelope {
    pub fn flat(rest: Interval) -> Self {
        Self { slopes: [0.0; 2], rest }
    }
}

impl Operation {
    /// It holds wherever the operands are in `a` and `b`, and the result in `value`.
    pub fn envelope(self, a: &Interval, b: &Interval, value: &Interval) -> Envelope {
        let tilted = match self {
            _ if !a.is_bounded() || !b.is_bounded() => None,
            Product => {
                let ((x, r), (y, s)) = (a.ball(), b.ball());
                Some(Envelope {
                    slopes: [y, x],
                    rest: Interval::of(-x).scaled(&y).widened(r.product_above(&s)),
                })
            }
            Raise | Max | Direction | Function(Sqrt | Tan | Asin | Acos | Asinh | Acosh | Atanh) => {
                self.centred(a, b)
            }
            _ => self.along_chord(a, b, value),
        };
        let is_better = |tilted: &Envelope| tilted.rest.high - tilted.rest.low < value.high - value.low;
        tilted.filter(is_better).unwrap_or(Envelope::flat(*value))
    }

    /// By the mean value theorem.
    fn centred(self, a: &Interval, b: &Interval) -> Option<Envelope> {
        let range = self.range(a, b).filter(|range| self.smoothness(a, b, range) <= Smoothness::Edge)?;
        let centre = [a, b].map(|side| Interval::of(side.middle()));
        let mut envelope = Envelope::flat(self.range(&centre[0], &centre[1])?);
        for (k, (slopes, side)) in self.slopes(a, b, &range).iter().zip([a, b]).enumerate() {
            let slope = slopes.middle();
            let bend = slopes.minus(&Interval::of(slope)).times(&side.minus(&centre[k]));
            envelope.slopes[k] = slope;
            envelope.rest = envelope.rest.plus(&bend).minus(&centre[k].scaled(&slope));
        }
        Some(envelope)
    }

    /// The distance from the chord is extreme at the ends, at a kink, or where the tangent is parallel to it.
    fn along_chord(self, a: &Interval, b: &Interval, value: &Interval) -> Option<Envelope> {
        let is_wave = matches!(self, Function(Sin | Cos));
        if self.smoothness(a, b, value) > Smoothness::Kink || (is_wave && a.high - a.low > 0.7 * TAU) {
            return None;
        }
        let [low, high] = [a.low, a.high].map(|x| self.range(&Interval::of(x), b));
        let slope = (high?.high - low?.high) / (a.high - a.low);
        if !slope.is_normal() {
            return None;
        }
        let less_chord = |x: &Interval, y: Interval| y.minus(&x.scaled(&slope));
        let mut rest = less_chord(&Interval::of(a.low), low?).hull(&less_chord(&Interval::of(a.high), high?));
        let mut visit = |x: Option<Interval>, y: Option<Interval>| {
            if let Some(x) = x.and_then(|x| x.meet(a)) {
                let y = y.or_else(|| self.range(&x, b)).unwrap_or_else(Interval::whole);
                rest = rest.hull(&less_chord(&x, y));
            }
        };
        let (s, one) = (Interval::of(slope), Interval::of(1.0));
        let mut mirrored = |centre: f64, size: Option<Interval>| {
            for size in [size, size.map(|size| size.negated())] {
                visit(size.map(|size| size.plus(&Interval::of(centre))), None);
            }
        };
        let inverse_root = || s.reciprocal()?.apply(Sqrt);
        let of_power = |p: Interval| s.over(&p).abs().raised(&one.over(&p.minus(&one)));
        match self {
            Power(2) => visit(Some(s.scaled(&0.5)), None),
            Power(exponent) => mirrored(0.0, of_power(Interval::of(exponent.into()))),
            Real | Odd if b.has_zero() || b.holds(&one) => return None,
            Real | Odd => mirrored(0.0, of_power(*b)),
            Abs => visit(Some(Interval::of(0.0)), None),
            Saturation => mirrored(-1.0, inverse_root()),
            Parabola => visit(Some(s.minus(&one).scaled(&0.5)), None),
            Entropy => visit(s.minus(&one).apply(Exp), None),
            Function(Exp) => visit(s.apply(Log), Some(s)),
            Function(Log) => visit(s.reciprocal(), None),
            Function(Sinh) => mirrored(0.0, s.apply(Acosh)),
            Function(Cosh) => visit(s.apply(Asinh), None),
            Function(Tanh) => mirrored(0.0, inverse_root().and_then(|x| x.apply(Acosh))),
            Function(Atan) => mirrored(0.0, s.reciprocal().and_then(|x| x.minus(&one).apply(Sqrt))),
            Function(function @ (Sin | Cos)) if a.magnitude() < 1e14 => {
                // The slope is the cosine of the distance from where the wave rises through zero.
                let (angle, height) = (s.apply(Acos)?, one.minus(&s.power(2)?).apply(Sqrt)?);
                let phase = if function == Sin { 0.0 } else { -0.5 };
                let first = ((a.low / TAU - phase / 2.0) + 0.45).floor();
                for turn in [first, first + 1.0] {
                    let rise = f64::pi(0).scaled(&(2.0 * turn + phase));
                    visit(Some(rise.plus(&angle)), Some(height));
                    visit(Some(rise.minus(&angle)), Some(height.negated()));
                }
            }
            _ => return None,
        }
        Some(Envelope { slopes: [slope, 0.0], rest })
    }
}
