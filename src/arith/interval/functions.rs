//! The ranges of the real functions: values at the ends, and at the turning points between them.

use super::{Bound, Interval};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Elementary {
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    Asin,
    Acos,
    Atan,
    Asinh,
    Acosh,
    Atanh,
}

use Elementary::*;

/// Doubles count this many half turns without a gap.
const MOST_TURNS: f64 = 1e15;

impl Elementary {
    #[inline]
    pub(super) fn at(self, x: f64) -> f64 {
        match self {
            Sqrt => x.sqrt(),
            Exp => libm::exp(x),
            Log => libm::log(x),
            Sin => libm::sin(x),
            Cos => libm::cos(x),
            Tan => libm::tan(x),
            Sinh => libm::sinh(x),
            Cosh => libm::cosh(x),
            Tanh => libm::tanh(x),
            Asin => libm::asin(x),
            Acos => libm::acos(x),
            Atan => libm::atan(x),
            Asinh => libm::asinh(x),
            Acosh => libm::acosh(x),
            Atanh => libm::atanh(x),
        }
    }

    /// Whether `x` is the one point at which the value is plainly zero or one.
    pub fn is_exact_at(self, x: f64) -> bool {
        x == if matches!(self, Log | Acos | Acosh) { 1.0 } else { 0.0 }
    }

    /// The ends of the domain, and whether they belong to it. The poles of the tangent are not told.
    #[inline]
    pub fn domain(self) -> (Interval, bool) {
        let closed = !matches!(self, Log | Atanh);
        match self {
            Sqrt | Log => (Interval::nonnegative(), closed),
            Asin | Acos | Atanh => (Interval::between(-1.0, 1.0), closed),
            Acosh => (Interval::between(1.0, f64::INFINITY), closed),
            _ => (Interval::whole(), closed),
        }
    }
}

impl<B: Bound> Interval<B> {
    #[inline]
    pub fn power(&self, exponent: i32) -> Option<Self> {
        let power = |x: &B| {
            let (base, exponent) = (Self::point(x.clone()), exponent.unsigned_abs());
            (0..exponent.ilog2()).rev().fold(base.clone(), |power, bit| {
                let square = power.times(&power);
                if exponent >> bit & 1 == 1 { square.times(&base) } else { square }
            })
        };
        if exponent == 0 {
            return Some(Self::of(1.0));
        }
        let base = if exponent % 2 == 0 { self.abs() } else { self.clone() };
        let base = if exponent < 0 { base.reciprocal()? } else { base };
        let end = |x: &B| if x.is_finite() { power(x) } else { Self::whole() };
        Some(Self { low: end(&base.low).low, high: end(&base.high).high })
    }

    /// A real power of the members that are not negative.
    #[inline]
    pub fn raised(&self, exponent: &Self) -> Option<Self> {
        let base = self.meet(&Self::nonnegative())?;
        if !base.high.is_above_zero() {
            let one = exponent.has_zero().then(|| Self::of(1.0));
            return Self::either(exponent.high.is_above_zero().then_some(base), one);
        }
        if exponent.is_point() && exponent.low == B::of(0.5) {
            return base.apply(Sqrt);
        }
        base.apply(Log)?.times(exponent).apply(Exp)
    }

    #[inline]
    pub fn apply(&self, function: Elementary) -> Option<Self> {
        let ends = |x: &Self| {
            let low = x.low.value(function);
            if x.is_point() { low } else { low.hull(&x.high.value(function)) }
        };
        let unit = || Self::between(-1.0, 1.0);
        match function {
            Exp | Sinh | Atan | Asinh => Some(ends(self)),
            Tanh => ends(self).meet(&unit()),
            Cosh => ends(&self.abs()).meet(&Self::between(1.0, f64::INFINITY)),
            Tan if self.half_turns(0.5) == [false; 2] => Some(ends(self)),
            Tan => Some(Self::whole()),
            Sin | Cos => {
                let [crest, trough] = self.half_turns(if function == Sin { 0.5 } else { 0.0 });
                let range = if crest && trough { unit() } else { ends(self).meet(&unit())? };
                let low = if trough { B::of(-1.0) } else { range.low };
                Some(Self { low, high: if crest { B::of(1.0) } else { range.high } })
            }
            Sqrt | Log | Asin | Acos | Acosh | Atanh => {
                let (domain, closed) = function.domain();
                let domain = Self::between(domain.low, domain.high);
                let inside = self.meet(&domain)?.with_bits(self.bits());
                (closed || (inside.high > domain.low && inside.low < domain.high)).then(|| ends(&inside))
            }
        }
    }

    /// Whether it may hold `(k + phase)π` for an even `k`, and for an odd one.
    #[inline]
    fn half_turns(&self, phase: f64) -> [bool; 2] {
        let turns = |x: Interval| x.over(&f64::pi(0)).minus(&Interval::of(phase));
        let Some(Interval { low, high }) = turns(self.doubles()).integers() else { return [false; 2] };
        if high > low || low.abs() > MOST_TURNS {
            return [true; 2];
        }
        let bits = self.bits();
        let is_met = bits <= low.bits() || self.meet(&B::pi(bits).scaled(&B::of(low + phase))).is_some();
        let is_even = low as i64 % 2 == 0;
        [is_met && is_even, is_met && !is_even]
    }

    /// The argument of `x + i·self`, in (−π, π].
    pub fn direction(&self, x: &Self) -> Option<Self> {
        let pi = B::pi(self.bits().max(x.bits()));
        let from_axis = |side: f64| Some(pi.scaled(&B::of(side)).minus(&x.over(self).apply(Atan)?));
        if x.low.is_above_zero() {
            self.over(x).apply(Atan)
        } else if self.low.is_above_zero() {
            from_axis(0.5)
        } else if self.high.is_below_zero() {
            from_axis(-0.5)
        } else if x.high.is_below_zero() && !self.low.is_below_zero() {
            Some(pi.plus(&self.over(x).apply(Atan)?))
        } else {
            Some(pi.hull(&pi.negated()))
        }
    }
}
