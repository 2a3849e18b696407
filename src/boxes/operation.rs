//! The nonlinear operations: their ranges and slopes on intervals, and where they are well behaved.

use crate::arith::interval::Elementary::{self, *};
use crate::arith::interval::{Bound, Interval};

/// Its operands are `a` and `b`. One that has a single operand ignores `b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Product,
    Power(i32),
    /// `a^b`, for `a ≥ 0` and a constant `b`.
    Real,
    /// `sign(a)·|a|^b`, for a constant `b > 0`.
    Odd,
    /// `a^b`. A negative `a` has a value only where `b` is an integer.
    Raise,
    Abs,
    /// `a/(1 + a)`.
    Saturation,
    /// `a(1 + a)`.
    Parabola,
    /// `a·log a`, which is zero at zero.
    Entropy,
    Function(Elementary),
    Max,
    /// `atan2(a, b)`.
    Direction,
}

use Operation::*;

/// The worst that can happen on a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Smoothness {
    Smooth,
    /// There is a value everywhere, and it is continuous.
    Kink,
    /// Some points have no value. Between any two that have one, the mean value theorem holds.
    Edge,
    /// A pole or a jump.
    Broken,
}

/// The range of `a/(1 + a)`, which rises on both sides of its pole.
pub(super) fn saturation<B: Bound>(a: &Interval<B>) -> Option<Interval<B>> {
    let one = Interval::of(1.0);
    let at = |x: &B| {
        let point = Interval::point(x.clone());
        if x.is_finite() { point.over(&one.plus(&point)) } else { one.clone() }
    };
    let shifted = one.plus(a);
    shifted.reciprocal()?;
    Some(if shifted.straddles_zero() {
        Interval::whole()
    } else {
        Interval { low: at(&a.low).low, high: at(&a.high).high }
    })
}

fn signs<B: Bound>(a: &Interval<B>) -> Interval<B> {
    Interval::between(
        if a.low.is_above_zero() { 1.0 } else { -1.0 },
        if a.high.is_below_zero() { -1.0 } else { 1.0 },
    )
}

/// The integer exponents that a negative base may have.
pub(super) fn integer_exponents<B: Bound>(a: &Interval<B>, b: &Interval<B>) -> Option<Interval<B>> {
    b.doubles().integers().filter(|_| a.low.is_below_zero())?.lengthened(b.bits()).meet(b)
}

impl Operation {
    /// Whether only `a` varies.
    pub fn is_univariate(self) -> bool {
        !matches!(self, Product | Raise | Max | Direction)
    }

    #[inline]
    pub fn range<B: Bound>(self, a: &Interval<B>, b: &Interval<B>) -> Option<Interval<B>> {
        match self {
            Product => Some(a.times(b)),
            Power(exponent) => a.power(exponent),
            Real => a.raised(b),
            Odd => Interval::either(a.raised(b), a.negated().raised(b).map(|size| size.negated())),
            Raise => {
                let negative = integer_exponents(a, b).and_then(|exponents| a.negated().raised(&exponents));
                Interval::either(a.raised(b), negative.map(|size| size.hull(&size.negated())))
            }
            Abs => Some(a.abs()),
            Saturation => saturation(a),
            Parabola => {
                let at = |x: &B| {
                    let point = Interval::point(x.clone());
                    if x.is_finite() {
                        point.times(&point.plus(&Interval::of(1.0)))
                    } else {
                        Interval::between(f64::MAX, f64::INFINITY)
                    }
                };
                let vertex = a.holds(&Interval::of(-0.5)).then(|| Interval::of(-0.25));
                Interval::either(Some(at(&a.low).hull(&at(&a.high))), vertex)
            }
            Entropy => {
                let a = a.meet(&Interval::nonnegative())?;
                let at = |x: &B| match Interval::point(x.clone()) {
                    _ if !x.is_finite() => Some(Interval::between(f64::MAX, f64::INFINITY)),
                    point if x.is_above_zero() => Some(point.times(&point.apply(Log)?)),
                    zero => Some(zero),
                };
                let has_vertex = a.meet(&Interval::between(0.367, 0.368)).is_some();
                let vertex = has_vertex.then(|| Interval::of(-1.0).with_bits(a.bits()).apply(Exp)).flatten();
                let least = vertex.filter(|vertex| vertex.meet(&a).is_some()).map(|vertex| vertex.negated());
                Interval::either(Some(at(&a.low)?.hull(&at(&a.high)?)), least)
            }
            Function(function) => a.apply(function),
            Max => Some(a.max(b)),
            Direction => a.direction(b),
        }
    }

    #[inline]
    pub fn smoothness<B: Bound>(self, a: &Interval<B>, b: &Interval<B>, value: &Interval<B>) -> Smoothness {
        use Smoothness::*;
        let pole = |x: &Interval<B>| match x.has_zero() {
            true if x.straddles_zero() => Broken,
            true => Edge,
            false => Smooth,
        };
        match self {
            Product | Power(0..) | Parabola => Smooth,
            Power(_) => pole(a),
            Saturation => pole(&a.plus(&Interval::of(1.0))),
            Real | Raise | Entropy if a.low.is_above_zero() => Smooth,
            Entropy if a.low.is_below_zero() => Edge,
            Entropy => Kink,
            Raise if a.high.is_below_zero() && b.is_point() && b.doubles().is_point() => Kink,
            Raise if b.has_zero() || integer_exponents(a, b).is_some() => Broken,
            Real | Raise if a.low.is_below_zero() || !b.low.is_above_zero() => Edge,
            Real | Raise => Kink,
            Odd | Abs if a.has_zero() => Kink,
            Max if a.meet(b).is_some() => Kink,
            Odd | Abs | Max => Smooth,
            Direction if b.low.is_above_zero() || !a.has_zero() => Smooth,
            Direction if b.high.is_below_zero() && !a.low.is_below_zero() => Kink,
            Direction => Broken,
            Function(Tan) if !value.is_bounded() => Broken,
            Function(function) => {
                let (domain, closed) = function.domain();
                let (low, high) = (B::of(domain.low), B::of(domain.high));
                if (a.low > low || !low.is_finite()) && (a.high < high || !high.is_finite()) {
                    Smooth
                } else if closed && a.low >= low && a.high <= high {
                    Kink
                } else {
                    Edge
                }
            }
        }
    }

    /// What the derivatives by `a` and `b` can be, on either side of a kink. `value` holds the range.
    #[inline]
    pub fn slopes<B: Bound>(self, a: &Interval<B>, b: &Interval<B>, value: &Interval<B>) -> [Interval<B>; 2] {
        let one = || Interval::of(1.0);
        let of_power = |base: &Interval<B>| Some(b.times(&base.raised(&b.minus(&one()))?));
        let steep = |square: Interval<B>| square.apply(Sqrt)?.reciprocal();
        let by_a = || match self {
            Product => Some(b.clone()),
            Power(exponent) => Some(a.power(exponent.checked_sub(1)?)?.scaled(&B::of(exponent.into()))),
            Real | Raise => of_power(a),
            Odd => of_power(&a.abs()),
            Abs => Some(signs(a)),
            Saturation => one().plus(a).power(-2),
            Parabola => Some(one().plus(a).plus(a)),
            Entropy => Some(one().plus(&a.apply(Log)?)),
            Max => Some(signs(&a.minus(b)).max(&Interval::of(0.0))),
            Direction => Some(b.over(&a.power(2)?.plus(&b.power(2)?))),
            Function(Sqrt) => value.plus(value).reciprocal(),
            Function(Exp) => Some(value.clone()),
            Function(Log) => a.meet(&Interval::nonnegative())?.reciprocal(),
            Function(Sin) => a.apply(Cos),
            Function(Cos) => Some(a.apply(Sin)?.negated()),
            Function(Tan) => Some(one().plus(&value.power(2)?)),
            Function(Sinh) => a.apply(Cosh),
            Function(Cosh) => a.apply(Sinh),
            Function(Tanh) => a.apply(Cosh)?.power(-2),
            Function(Asin) => steep(one().minus(&a.power(2)?)),
            Function(Acos) => Some(steep(one().minus(&a.power(2)?))?.negated()),
            Function(Atan) => one().plus(&a.power(2)?).reciprocal(),
            Function(Asinh) => steep(one().plus(&a.power(2)?)),
            Function(Acosh) => steep(a.power(2)?.minus(&one())),
            Function(Atanh) => one().minus(&a.power(2)?).meet(&Interval::nonnegative())?.reciprocal(),
        };
        let by_b = || match self {
            Product => Some(a.clone()),
            Raise => Some(value.times(&a.apply(Log)?)),
            Max => Some(signs(&b.minus(a)).max(&Interval::of(0.0))),
            Direction => Some(a.negated().over(&a.power(2)?.plus(&b.power(2)?))),
            _ => Some(Interval::of(0.0)),
        };
        [by_a().unwrap_or_else(Interval::whole), by_b().unwrap_or_else(Interval::whole)]
    }
}
