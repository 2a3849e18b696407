//! Nonnegative numbers for error bounds. Every operation rounds up, and the exponent does not overflow.

use std::ops::{Add, Div, Mul};

/// Far beyond the exponent of any monomial at any root, and small enough to add to itself.
const EXPONENT_LIMIT: i64 = 1 << 58;
/// A smaller summand counts as if it were this many bits below the larger.
const WIDEST_GAP: i64 = 60;

/// `fraction · 2^exponent`, with the fraction in [1/2, 1) unless it is zero.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Size {
    exponent: i64,
    fraction: f64,
}

impl Size {
    pub const ZERO: Self = Self { exponent: -2 * EXPONENT_LIMIT, fraction: 0.0 };
    pub const ONE: Self = Self { exponent: 1, fraction: 0.5 };
    const UNBOUNDED: Self = Self { exponent: EXPONENT_LIMIT, fraction: 0.5 };

    /// `|value| · 2^shift`. What is not a finite number bounds nothing.
    #[inline]
    pub fn new(value: f64, shift: i64) -> Self {
        if value == 0.0 {
            return Self::ZERO;
        }
        if !value.is_finite() {
            return Self::UNBOUNDED;
        }
        let (fraction, exponent) = libm::frexp(value.abs());
        let exponent = shift.saturating_add(exponent.into()).clamp(-EXPONENT_LIMIT, EXPONENT_LIMIT);
        Self { exponent, fraction }
    }

    pub fn power_of_two(exponent: i64) -> Self {
        Self::new(1.0, exponent)
    }

    pub fn is_zero(self) -> bool {
        self.fraction == 0.0
    }

    /// False for whatever an overflow or a NaN went into.
    pub fn is_bounded(self) -> bool {
        self.exponent < EXPONENT_LIMIT / 2
    }

    /// The least `e` such that this is below `2^e`, and hugely negative for zero.
    pub fn exponent(self) -> i64 {
        self.exponent
    }

    pub fn fraction(self) -> f64 {
        self.fraction
    }

    pub fn shifted(self, shift: i64) -> Self {
        Self::new(self.fraction, self.exponent.saturating_add(shift))
    }

    pub fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    /// A double that is no smaller.
    pub fn to_double(self) -> f64 {
        if self.is_zero() { 0.0 } else { libm::ldexp(self.fraction, self.exponent.clamp(-1000, 2000) as i32) }
    }

    pub fn log10(self) -> f64 {
        self.fraction.log10() + self.exponent as f64 * std::f64::consts::LOG10_2
    }
}

impl Add for Size {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) = if self < other { (other, self) } else { (self, other) };
        if small.is_zero() {
            return large;
        }
        let gap = (large.exponent - small.exponent).min(WIDEST_GAP);
        Self::new((large.fraction + small.fraction / (1u64 << gap) as f64).next_up(), large.exponent)
    }
}

impl Mul for Size {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        Self::new((self.fraction * other.fraction).next_up(), self.exponent + other.exponent)
    }
}

impl Div for Size {
    type Output = Self;

    /// For an upper bound on a quotient, the divisor must be a lower bound.
    #[inline]
    fn div(self, other: Self) -> Self {
        if other.is_zero() {
            return Self::UNBOUNDED;
        }
        if self.is_zero() {
            return self;
        }
        Self::new((self.fraction / other.fraction).next_up(), self.exponent - other.exponent)
    }
}

impl std::iter::Sum for Size {
    fn sum<I: Iterator<Item = Self>>(sizes: I) -> Self {
        sizes.fold(Self::ZERO, Add::add)
    }
}
