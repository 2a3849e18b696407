//! The ends of intervals. Operations round up, and a lower end is the negative of an upper one.
//!
//! Doubles keep the processor's rounding to nearest, and step outward afterwards.

use std::fmt::Debug;

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::{Elementary, Interval};

/// A product below this counts as underflow. It keeps subnormal numbers, which are slow, out of the results.
pub(crate) const TINY: f64 = 1e-290;

/// At least four units in the last place. The functions of `libm` are the same on all machines, and err by
/// less than one unit, the hyperbolic ones and their inverses by less than three.
const FUNCTION_ERROR: f64 = 4.0 * f64::EPSILON;

/// A real number or an infinity. A result has the precision of its longest operand.
pub(crate) trait Bound: Clone + PartialOrd + Debug + Send + Sync + 'static {
    fn of(x: f64) -> Self;
    fn rational(x: &BigRational, bits: usize) -> Interval<Self>;
    fn pi(bits: usize) -> Interval<Self>;
    fn bits(&self) -> usize;
    /// The same number, with a precision of at least `bits` if it can have one.
    fn with_bits(&self, bits: usize) -> Self;
    fn double_above(&self) -> f64;
    fn is_finite(&self) -> bool;
    fn is_above_zero(&self) -> bool;
    fn is_below_zero(&self) -> bool;
    fn negated(&self) -> Self;
    /// Neither is minus infinity.
    fn sum_above(&self, other: &Self) -> Self;
    /// Zero times infinity is zero.
    fn product_above(&self, other: &Self) -> Self;
    /// Of a number other than zero.
    fn reciprocal_above(&self) -> Self;
    /// At a point of the function's domain, or its limit at an end of that.
    fn value(&self, function: Elementary) -> Interval<Self>;

    /// Near a half of it.
    fn halved(&self) -> Self {
        self.product_above(&Self::of(0.5))
    }

    /// Near `self + a · b`.
    fn plus_product(&self, a: &Self, b: &Self) -> Self {
        self.sum_above(&a.product_above(b))
    }
}

/// No less than any real number whose nearest double is `x`, and of the same sign as `x`, even a zero.
#[inline(always)]
fn step_up(x: f64) -> f64 {
    match x.abs() {
        size if (TINY..=f64::MAX).contains(&size) => x + size * f64::EPSILON,
        f64::INFINITY => x.max(f64::MIN),
        _ if x.is_sign_negative() => 0.0,
        _ => TINY,
    }
}

impl Bound for f64 {
    #[inline(always)]
    fn of(x: f64) -> Self {
        x
    }

    fn rational(x: &BigRational, _: usize) -> Interval {
        let nearest = x.to_f64().unwrap_or(f64::NAN);
        let is_short = x.numer().bits() <= 53 && x.denom().bits() <= 900;
        if is_short && x.denom().magnitude().count_ones() == 1 {
            return Interval::of(nearest);
        }
        let nearest = nearest.copysign(if x.numer().sign() == num_bigint::Sign::Minus { -1.0 } else { 1.0 });
        Interval { low: -step_up(-nearest), high: step_up(nearest) }
    }

    fn pi(_: usize) -> Interval {
        Interval { low: std::f64::consts::PI, high: std::f64::consts::PI.next_up() }
    }

    fn bits(&self) -> usize {
        f64::MANTISSA_DIGITS as usize
    }

    #[inline(always)]
    fn with_bits(&self, _: usize) -> Self {
        *self
    }

    #[inline(always)]
    fn double_above(&self) -> f64 {
        *self
    }

    #[inline(always)]
    fn is_finite(&self) -> bool {
        f64::is_finite(*self)
    }

    #[inline(always)]
    fn is_above_zero(&self) -> bool {
        *self > 0.0
    }

    #[inline(always)]
    fn is_below_zero(&self) -> bool {
        *self < 0.0
    }

    #[inline(always)]
    fn negated(&self) -> Self {
        -self
    }

    /// An exact sum stays exact, so that `1 - x` does not leave a domain where `x` is at most one.
    #[inline(always)]
    fn sum_above(&self, other: &Self) -> Self {
        let sum = self + other;
        // The difference from the larger summand is exact.
        let is_enough = (sum - self >= *other) & (sum - other >= *self);
        let step = if is_enough { 0.0 } else { sum.abs() * f64::EPSILON };
        if f64::is_finite(sum) { sum + step } else { sum.max(f64::MIN) }
    }

    #[inline(always)]
    fn product_above(&self, other: &Self) -> Self {
        let product = self * other;
        if (TINY..=f64::MAX).contains(&product.abs()) {
            product + if self.abs() == 1.0 { 0.0 } else { product.abs() * f64::EPSILON }
        } else if *self == 0.0 || *other == 0.0 {
            0.0
        } else {
            step_up(product)
        }
    }

    #[inline(always)]
    fn reciprocal_above(&self) -> Self {
        if self.abs() == 1.0 { *self } else { step_up(self.recip()) }
    }

    #[inline]
    fn value(&self, function: Elementary) -> Interval {
        let (x, y) = (*self, function.at(*self));
        if (TINY..=f64::MAX).contains(&y.abs()) && x != 0.0 {
            let error = y.abs() * FUNCTION_ERROR;
            return Interval { low: y - error, high: y + error };
        }
        if function.is_exact_at(x) {
            return Interval::of(y);
        }
        // An overflow, an underflow, or the arccosine of zero.
        let size = match y.abs() {
            f64::INFINITY => Interval { low: f64::MAX / 2.0, high: f64::INFINITY },
            size if size < TINY => Interval { low: 0.0, high: 2.0 * TINY },
            size => Interval::of(size).widened(size * FUNCTION_ERROR),
        };
        if y.is_sign_negative() { size.negated() } else { size }
    }

    #[inline(always)]
    fn halved(&self) -> Self {
        0.5 * self
    }

    #[inline(always)]
    fn plus_product(&self, a: &Self, b: &Self) -> Self {
        self + a * b
    }
}
