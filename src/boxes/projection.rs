//! The operands that can give a value: the inverse of each operation, on intervals.

use super::operation::Operation::{self, *};
use super::operation::{integer_exponents, saturation};
use crate::arith::interval::Elementary::{self, *};
use crate::arith::interval::{Bound, Interval};

/// Further from zero, doubles are too coarse to tell in which half turn an angle lies.
const FURTHEST_ANGLE: f64 = 1e14;

/// The members of `a` whose size can be in `size`.
fn either_sign(a: &Interval, size: &Interval) -> Option<Interval> {
    Interval::either(a.meet(size), a.meet(&size.negated()))
}

/// The numbers that are not negative and have such a power.
fn root(value: &Interval, exponent: &Interval) -> Option<Interval> {
    if *exponent == Interval::of(2.0) { value.apply(Sqrt) } else { value.raised(&exponent.reciprocal()?) }
}

fn odd_root(a: &Interval, value: &Interval, exponent: &Interval) -> Option<Interval> {
    let below = root(&value.negated(), exponent).and_then(|size| a.meet(&size.negated()));
    Interval::either(root(value, exponent).and_then(|size| a.meet(&size)), below)
}

/// The hull of `a` within some pieces. Piece `k` holds what lies in `(k + phase)π + [0, π]`, and none is empty.
fn within_pieces(a: &Interval, phase: f64, piece: impl Fn(i64, Interval) -> Interval) -> Option<Interval> {
    let at = |k: i64| piece(k, f64::pi(0).scaled(&(k as f64 + phase)));
    // The margin covers the rounding of the quotient.
    let index = |x: f64, margin: f64| (x / std::f64::consts::PI - phase + margin).floor() as i64;
    let mut hull = *a;
    if a.low.abs() < FURTHEST_ANGLE {
        hull.low = (index(a.low, -0.1)..).map(at).find(|piece| piece.high >= a.low)?.low;
    }
    if a.high.abs() < FURTHEST_ANGLE {
        let last = index(a.high, 0.1);
        hull.high = (0..).map(|back| at(last - back)).find(|piece| piece.low <= a.high)?.high;
    }
    a.meet(&hull)
}

fn inverse(function: Elementary, a: &Interval, value: &Interval) -> Option<Interval> {
    let half_pi = f64::pi(0).scaled(&0.5);
    let under = |range: Interval, inverse| a.meet(&value.meet(&range)?.apply(inverse)?);
    match function {
        Sqrt => a.meet(&value.meet(&Interval::nonnegative())?.power(2)?),
        Exp => under(Interval::whole(), Log),
        Log => under(Interval::whole(), Exp),
        Sinh => under(Interval::whole(), Asinh),
        Tanh => under(Interval::whole(), Atanh),
        Asinh => under(Interval::whole(), Sinh),
        Atanh => under(Interval::whole(), Tanh),
        Acosh => under(Interval::whole(), Cosh),
        Asin => under(Interval::whole(), Sin),
        Acos => under(Interval::whole(), Cos),
        Cosh => either_sign(a, &value.apply(Acosh)?),
        Atan => {
            let is_inside = |x: f64| x.abs() < half_pi.low;
            let end = |x: f64| if is_inside(x) { x.value(Tan) } else { Interval::whole() };
            a.meet(&Interval { low: end(value.low).low, high: end(value.high).high })
        }
        Tan => {
            let angle = value.apply(Atan)?.plus(&half_pi);
            within_pieces(a, -0.5, |_, start| start.plus(&angle))
        }
        Sin | Cos => {
            let falling = value.apply(Acos)?;
            let rising = f64::pi(0).minus(&falling);
            let phase = if function == Sin { 0.5 } else { 0.0 };
            within_pieces(a, phase, |k, start| start.plus(if k % 2 == 0 { &falling } else { &rising }))
        }
    }
}

/// The whole exponents with which a negative base may give the value.
fn of_negative_base(a: &Interval, b: &Interval, value: &Interval) -> Option<Interval> {
    let exponents = integer_exponents(a, b)?;
    a.negated().raised(&exponents)?.meet(&value.abs()).map(|_| exponents)
}

impl Operation {
    /// What is left of `a` and `b`, if anything, where the result is in `value`.
    pub fn project(self, a: &Interval, b: &Interval, value: &Interval) -> Option<[Interval; 2]> {
        let first = match self {
            Product => {
                let a = a.solving(b, value)?;
                return Some([a, b.solving(&a, value)?]);
            }
            Raise if a.high < 0.0 => return Some([*a, of_negative_base(a, b, value)?]),
            Raise if of_negative_base(a, b, value).is_some() => *a,
            Raise if a.low <= 0.0 && (value.low <= 0.0 || b.has_zero()) => a.meet(&Interval::nonnegative())?,
            Raise => {
                let (base, product) = (a.apply(Log)?, value.apply(Log)?);
                let base = base.solving(b, &product)?;
                return Some([a.meet(&base.apply(Exp)?)?, b.solving(&base, &product)?]);
            }
            Max => {
                let no_larger = Interval::between(f64::NEG_INFINITY, value.high);
                let limit = |other: &Interval| if other.high < value.low { *value } else { no_larger };
                return Some([a.meet(&limit(b))?, b.meet(&limit(a))?]);
            }
            Direction => {
                let radius = a.power(2)?.plus(&b.power(2)?).apply(Sqrt)?;
                let [a, b] = [(a, Sin), (b, Cos)].map(|(x, part)| x.meet(&radius.times(&value.apply(part)?)));
                return Some([a?, b?]);
            }
            Power(0) => *a,
            Power(-1) => a.solving(value, &Interval::of(1.0))?,
            Power(exponent) if exponent % 2 == 0 => {
                either_sign(a, &root(value, &Interval::of(exponent.into()))?)?
            }
            Power(exponent) => odd_root(a, value, &Interval::of(exponent.into()))?,
            Real if b.has_zero() => a.meet(&Interval::nonnegative())?,
            Real => a.meet(&root(value, b)?)?,
            Odd => odd_root(a, value, b)?,
            Abs => either_sign(a, &value.meet(&Interval::nonnegative())?)?,
            Saturation => {
                let branch = |side: Interval| a.meet(&saturation(&value.meet(&side)?.negated())?.negated());
                let [below, above] = Interval::whole().cut(1.0);
                Interval::either(branch(below), branch(above))?
            }
            Parabola => {
                let reach = value.plus(&Interval::of(0.25)).apply(Sqrt)?.plus(&Interval::of(0.5));
                // The roots of `a² + a = value` have the product `-value`, which keeps the digits of a small one.
                let near = reach.minus(&Interval::of(1.0)).meet(&value.over(&reach));
                Interval::either(near.and_then(|near| a.meet(&near)), a.meet(&reach.negated()))?
            }
            Entropy => {
                let log = a.apply(Log)?.solving(a, value)?;
                a.solving(&log, value)?.meet(&log.apply(Exp)?)?
            }
            Function(function) => inverse(function, a, value)?,
        };
        Some([first, *b])
    }
}
