//! About 31 digits as the unevaluated sum of two doubles. The arithmetic has no branches, so loops
//! over it vectorize.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::complex::ComplexOver;
use super::{Field, Float256, Real, Scalar, real_scalar};
use crate::arith::Gaussian;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct DoubleDouble {
    high: f64,
    low: f64,
}

impl DoubleDouble {
    #[inline(always)]
    fn normalized(large: f64, small: f64) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }
}

impl Add for DoubleDouble {
    type Output = Self;

    /// The error is relative to the operands, which is all that backward stability asks.
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let sum = self.high + other.high;
        let taken = sum - self.high;
        let lost = (self.high - (sum - taken)) + (other.high - taken);
        Self::normalized(sum, lost + (self.low + other.low))
    }
}

impl Sub for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let product = self.high * other.high;
        let lost = self.high.mul_add(other.high, -product);
        Self::normalized(product, self.high.mul_add(other.low, self.low.mul_add(other.high, lost)))
    }
}

impl Div for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let guess = self.high / other.high;
        let remainder = self - other * Self::from_double(guess);
        Self::normalized(guess, remainder.high / other.high)
    }
}

impl Neg for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl Field for DoubleDouble {
    const ZERO: Self = Self { high: 0.0, low: 0.0 };
    const ONE: Self = Self { high: 1.0, low: 0.0 };

    #[inline(always)]
    fn inverse(self) -> Self {
        Self::ONE / self
    }

    #[inline(always)]
    fn size(self) -> f64 {
        self.high.abs()
    }

    #[inline(always)]
    fn from_double(high: f64) -> Self {
        Self { high, low: 0.0 }
    }

    fn from_exact(value: &Gaussian, shift: i64) -> Self {
        let wide = Float256::from_exact(value, shift);
        let high = wide.to_double();
        Self { high, low: (wide - Float256::from_double(high)).to_double() }
    }
}

impl Scalar for DoubleDouble {
    real_scalar!();
}

impl Real for DoubleDouble {
    type Complex = ComplexOver<Self>;
    type Finer = Float256;
    const LEVEL: usize = 1;
    const BITS: u32 = 104;

    #[inline(always)]
    fn epsilon() -> Self {
        Self::from_double(f64::EPSILON * f64::EPSILON)
    }

    #[inline(always)]
    fn to_double(self) -> f64 {
        self.high
    }

    #[inline(always)]
    fn absolute(self) -> Self {
        if self.high < 0.0 { -self } else { self }
    }

    fn square_root(self) -> Self {
        let guess = Self::from_double(self.high.sqrt());
        if self.high == 0.0 {
            self
        } else {
            Self::normalized(guess.high, (self - guess * guess).high / (2.0 * guess.high))
        }
    }

    fn times_power_of_two(self, shift: i64) -> Self {
        Self { high: self.high.times_power_of_two(shift), low: self.low.times_power_of_two(shift) }
    }

    fn widened(self) -> Float256 {
        Float256::from_double(self.high) + Float256::from_double(self.low)
    }
}
