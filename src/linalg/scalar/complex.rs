//! Complex numbers over the extended precisions. `num_complex::Complex` would need remainders and
//! parsing from its parts, and does not inline into vectorized loops.

use std::ops::{Add, Mul, Neg, Sub};

use num_complex::Complex64;

use super::{Field, Real, Scalar};
use crate::arith::Gaussian;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ComplexOver<R> {
    re: R,
    im: R,
}

/// Scales first, so that the squared modulus stays in range.
#[inline(always)]
pub(super) fn inverse<C: Scalar>(value: C) -> C {
    let shrink = value.bound().inverse();
    let unit = value.scaled(shrink);
    unit.conjugate().scaled(shrink / unit.squared_modulus())
}

impl<R: Real> Add for ComplexOver<R> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<R: Real> Sub for ComplexOver<R> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<R: Real> Mul for ComplexOver<R> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}

impl<R: Real> Neg for ComplexOver<R> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

impl<R: Real> Field for ComplexOver<R> {
    const ZERO: Self = Self { re: R::ZERO, im: R::ZERO };
    const ONE: Self = Self { re: R::ONE, im: R::ZERO };

    fn inverse(self) -> Self {
        inverse(self)
    }

    #[inline(always)]
    fn size(self) -> f64 {
        self.re.size() + self.im.size()
    }

    #[inline(always)]
    fn from_double(value: f64) -> Self {
        Self::from_real(R::from_double(value))
    }

    fn from_exact(value: &Gaussian, shift: i64) -> Self {
        Self { re: R::from_exact(value, shift), im: R::from_exact(&value.im.clone().into(), shift) }
    }

    fn random(rng: &mut fastrand::Rng) -> Self {
        Self { re: R::random(rng), im: R::random(rng) }
    }
}

impl<R: Real> Scalar for ComplexOver<R> {
    type Real = R;
    type Double = Complex64;
    const REAL: bool = false;

    #[inline(always)]
    fn re(self) -> R {
        self.re
    }

    #[inline(always)]
    fn im(self) -> R {
        self.im
    }

    #[inline(always)]
    fn from_parts(re: R, im: R) -> Self {
        Self { re, im }
    }

    #[inline(always)]
    fn scaled(self, factor: R) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }
}
