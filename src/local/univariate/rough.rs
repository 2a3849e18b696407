//! A disc in doubles with an exponent of its own, for products of thousands of factors.

use num_complex::Complex64;

use crate::arith::{Long, LongBall, Size};
use crate::linalg::Scalar;

pub(super) const ROUNDING: f64 = f64::EPSILON / 2.0;

/// Covers the roundings in the computation of a radius, and what a far smaller summand loses.
const INFLATION: f64 = 1.0 + 16.0 * ROUNDING;

/// The numbers within `radius · 2^exponent` of `centre · 2^exponent`. The largest of the three doubles is
/// between one and two, unless all are zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rough {
    pub centre: Complex64,
    pub radius: f64,
    pub exponent: i64,
}

/// That of a normal double.
#[inline(always)]
pub(super) fn exponent_of(size: f64) -> i64 {
    (size.to_bits() >> 52) as i64 - 1023
}

#[inline(always)]
pub(super) fn modulus(z: Complex64) -> f64 {
    z.norm_sqr().sqrt()
}

impl Rough {
    pub const ZERO: Self = Self { centre: Complex64::ZERO, radius: 0.0, exponent: -(1 << 59) };
    pub const ONE: Self = Self { centre: Complex64::ONE, radius: 0.0, exponent: 0 };

    #[inline(always)]
    pub fn new(centre: Complex64, radius: f64, exponent: i64) -> Self {
        let size = centre.re.abs().max(centre.im.abs()).max(radius);
        if size == 0.0 {
            return Self::ZERO;
        }
        let own = exponent_of(size);
        Self { centre: centre.shifted(-own), radius: radius.shifted(-own), exponent: exponent + own }
    }

    pub fn of(ball: &LongBall) -> Self {
        let (centre, exponent) = ball.centre.leading();
        let lost = if ball.centre.bits() <= 53 { 0.0 } else { 2.0 * ROUNDING * modulus(centre) };
        Self::new(centre, lost, exponent).widened(ball.radius)
    }

    /// Near a number, with no claim to hold it.
    pub fn near(value: &Long) -> Self {
        let (centre, exponent) = value.leading();
        Self::new(centre, 0.0, exponent)
    }

    pub fn widened(self, by: Size) -> Self {
        if by.is_zero() { self } else { self.plus(Self::new(Complex64::ZERO, by.fraction(), by.exponent())) }
    }

    pub fn to_long(self) -> Long {
        Long::from_double(self.centre).shifted(self.exponent)
    }

    /// The modulus of the centre.
    pub fn size(self) -> Size {
        Size::new(modulus(self.centre), self.exponent)
    }

    pub fn error(self) -> Size {
        Size::new(self.radius, self.exponent)
    }

    /// No less than the modulus of any member.
    pub fn upper(self) -> Size {
        Size::new((modulus(self.centre) + self.radius) * INFLATION, self.exponent)
    }

    pub fn log2(self) -> f64 {
        modulus(self.centre).log2() + self.exponent as f64
    }

    pub fn negated(self) -> Self {
        Self { centre: -self.centre, ..self }
    }

    pub fn conjugate(self) -> Self {
        Self { centre: self.centre.conj(), ..self }
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        let (large, small) = if self.exponent < other.exponent { (other, self) } else { (self, other) };
        if small.exponent == Self::ZERO.exponent {
            return large;
        }
        let gap = (small.exponent - large.exponent).max(-900);
        let centre = large.centre + small.centre.shifted(gap);
        let radius = large.radius + small.radius.shifted(gap) + ROUNDING * centre.l1_norm();
        Self::new(centre, radius * INFLATION, large.exponent)
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        let (a, b) = (modulus(self.centre), modulus(other.centre));
        let radius = (a + self.radius) * other.radius + b * self.radius + 3.0 * ROUNDING * a * b;
        Self::new(self.centre * other.centre, radius * INFLATION, self.exponent + other.exponent)
    }

    /// Divided by the centre of `other`.
    pub fn over(self, other: Self) -> Self {
        self.times(Self::new(other.centre.inv(), 0.0, -other.exponent))
    }
}
