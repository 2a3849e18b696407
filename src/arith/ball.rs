//! Discs in the complex plane. The result of an operation holds every result on members of its operands.

use num_complex::Complex64;

use super::{Gaussian, Long, Size};

/// `bits` is the precision of a result's centre. Doubles ignore it.
pub(crate) trait Ball: Clone + Send + Sync + 'static {
    fn whole(value: i32) -> Self;
    fn enclosing(ball: &LongBall, bits: u64) -> Self;
    /// The centre, if it is finite.
    fn to_long(&self) -> Long;
    /// Whether zero is the only member.
    fn is_nothing(&self) -> bool;
    fn plus(&self, other: &Self, bits: u64) -> Self;
    fn times(&self, other: &Self, bits: u64) -> Self;
    fn negated(self) -> Self;
    /// The centre alone.
    fn collapsed(self) -> Self;
    fn widened(self, by: Size) -> Self;
    /// A point near the inverse of the centre. It encloses nothing.
    fn near_inverse(&self, bits: u64) -> Self;
    /// No less than the modulus of any member.
    fn upper(&self) -> Size;

    /// The sum of the products of the pairs.
    #[inline]
    fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)>, bits: u64) -> Self {
        let products =
            pairs.filter(|(a, b)| !a.is_nothing() && !b.is_nothing()).map(|(a, b)| a.times(b, bits));
        products.reduce(|sum, product| sum.plus(&product, bits)).unwrap_or_else(|| Self::whole(0))
    }
}

/// A disc with a centre of any length.
#[derive(Clone, Debug)]
pub(crate) struct LongBall {
    pub centre: Long,
    pub radius: Size,
}

impl LongBall {
    pub fn point(centre: Long) -> Self {
        Self { centre, radius: Size::ZERO }
    }

    pub fn from_exact(value: &Gaussian, bits: u64) -> Self {
        let (centre, radius) = Long::from_exact(value, bits);
        Self { centre, radius }
    }

    pub fn excludes_zero(&self) -> bool {
        self.radius < self.centre.lower()
    }

    pub fn excludes_reals(&self) -> bool {
        self.radius < self.centre.imaginary_part().lower()
    }

    /// True only if the two have no common point.
    pub fn avoids(&self, other: &Self) -> bool {
        self.radius + other.radius < self.centre.exact_difference(&other.centre).lower()
    }

    /// True only if `other` lies inside.
    pub fn holds(&self, other: &Self) -> bool {
        self.centre.exact_difference(&other.centre).upper() + other.radius <= self.radius
    }
}

impl Ball for LongBall {
    fn whole(value: i32) -> Self {
        Self::point(Long::whole(value.into()))
    }

    fn enclosing(ball: &LongBall, bits: u64) -> Self {
        let (centre, error) = ball.centre.clone().rounded(bits);
        Self { centre, radius: ball.radius + error }
    }

    fn to_long(&self) -> Long {
        self.centre.clone()
    }

    fn is_nothing(&self) -> bool {
        self.radius.is_zero() && self.centre.is_zero()
    }

    fn plus(&self, other: &Self, bits: u64) -> Self {
        let (centre, error) = self.centre.sum(&other.centre, bits);
        Self { centre, radius: self.radius + other.radius + error }
    }

    fn times(&self, other: &Self, bits: u64) -> Self {
        let (centre, mut radius) = self.centre.product(&other.centre, bits);
        if !other.radius.is_zero() {
            radius = radius + self.upper() * other.radius;
        }
        if !self.radius.is_zero() {
            radius = radius + other.centre.upper() * self.radius;
        }
        Self { centre, radius }
    }

    fn negated(self) -> Self {
        Self { centre: self.centre.negated(), ..self }
    }

    fn collapsed(self) -> Self {
        Self::point(self.centre)
    }

    fn widened(self, by: Size) -> Self {
        Self { radius: self.radius + by, ..self }
    }

    fn near_inverse(&self, bits: u64) -> Self {
        Self::point(self.centre.near_inverse(bits))
    }

    fn upper(&self) -> Size {
        self.centre.upper() + self.radius
    }
}

/// The relative error of one operation on doubles that rounds to nearest.
const ROUNDING: f64 = f64::EPSILON / 2.0;
/// Covers the roundings in the computation of a radius, of which there are fewer than twenty.
const INFLATION: f64 = 1.0 + 64.0 * ROUNDING;
/// Covers every underflow, also where the processor flushes to zero. Its square is still a normal number,
/// which keeps the arithmetic fast.
const UNDERFLOW: f64 = 1e-150;

/// A disc in doubles. After an overflow its radius is infinite or NaN, and it bounds nothing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Disc {
    pub centre: Complex64,
    pub radius: f64,
}

impl Disc {
    pub const BITS: u64 = f64::MANTISSA_DIGITS as u64;

    #[inline]
    fn around(centre: Complex64, radius: f64) -> Self {
        Self { centre, radius: radius * INFLATION + UNDERFLOW }
    }
}

impl Ball for Disc {
    fn whole(value: i32) -> Self {
        Self { centre: f64::from(value).into(), radius: 0.0 }
    }

    fn enclosing(ball: &LongBall, _: u64) -> Self {
        let (leading, exponent) = ball.centre.leading();
        let part = |x: f64| libm::ldexp(x, exponent.clamp(-4000, 4000) as i32);
        let centre = Complex64::new(part(leading.re), part(leading.im));
        Self::around(centre, ball.radius.to_double() + 2.0 * ROUNDING * centre.l1_norm())
    }

    fn to_long(&self) -> Long {
        Long::from_double(self.centre)
    }

    #[inline]
    fn is_nothing(&self) -> bool {
        self.radius == 0.0 && self.centre == Complex64::ZERO
    }

    #[inline]
    fn plus(&self, other: &Self, _: u64) -> Self {
        let centre = self.centre + other.centre;
        Self::around(centre, self.radius + other.radius + ROUNDING * centre.l1_norm())
    }

    /// Each of the four products is rounded, and each of the two sums.
    #[inline]
    fn times(&self, other: &Self, _: u64) -> Self {
        let (a, b) = (self.centre.l1_norm(), other.centre.l1_norm());
        let spread = (a + self.radius) * other.radius + b * self.radius;
        Self::around(self.centre * other.centre, spread + 2.0 * ROUNDING * (a * b))
    }

    #[inline]
    fn negated(self) -> Self {
        Self { centre: -self.centre, ..self }
    }

    #[inline]
    fn collapsed(self) -> Self {
        Self { radius: 0.0, ..self }
    }

    fn widened(self, by: Size) -> Self {
        Self::around(self.centre, self.radius + by.to_double())
    }

    fn near_inverse(&self, _: u64) -> Self {
        Self { centre: self.centre.inv(), radius: 0.0 }
    }

    #[inline]
    fn upper(&self) -> Size {
        Size::new((self.centre.l1_norm() + self.radius) * INFLATION, 0)
    }
}
