//! A number computed twice: at the point, and at a random neighbour within its uncertainty.
//!
//! What vanishes at the true root comes out differently each time, and anything else nearly the same.
//! So the test for zero needs no scale, and no rescaling of equations or variables changes it.

use std::ops::{Add, Mul, Neg, Sub};

use num_complex::Complex64;

use crate::linalg::{Field, Real, Scalar};

/// A number is not zero if it is this many times the difference of its two values. A zero passes only
/// if the random neighbour happens to be that much nearer than the uncertainty allows.
const SIGNIFICANT: f64 = 16.0;

/// The neighbour is computed with this many bits fewer.
const SPARE_BITS: i64 = 16;

/// The relative uncertainty of every input, which is far more than any rounding that follows.
pub(crate) fn least_uncertainty<R: Real>() -> R {
    R::epsilon().shifted(SPARE_BITS)
}

/// Rounds away the spare bits. What cancels for all coefficients leaves only rounding, however much that has
/// grown on the way, so the neighbour must have far more of it, or the two could agree by chance.
fn coarsened<C: Scalar>(value: C) -> C {
    let large = value.shifted(SPARE_BITS);
    (value + large) - large
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Twin<C> {
    pub value: C,
    other: C,
}

impl<C: Scalar> Twin<C> {
    pub const ZERO: Self = Self { value: C::ZERO, other: C::ZERO };
    pub const ONE: Self = Self { value: C::ONE, other: C::ONE };

    pub fn uncertain(value: C, radius: C::Real, rng: &mut fastrand::Rng) -> Self {
        let direction = C::from_complex64(Complex64::cis(std::f64::consts::TAU * rng.f64()));
        Self { value, other: value + direction.scaled(radius) }
    }

    pub fn error(self) -> C::Real {
        (self.value - self.other).bound()
    }

    pub fn is_significant(self) -> bool {
        self.value.bound() > self.error() * C::Real::from_double(SIGNIFICANT)
    }

    pub fn relative_error(self) -> C::Real {
        self.error() / self.value.bound()
    }

    pub fn inverse(self) -> Self {
        Self { value: self.value.inverse(), other: self.other.inverse() }
    }

    pub fn scaled(self, factor: C::Real) -> Self {
        Self { value: self.value.scaled(factor), other: self.other.scaled(factor) }
    }
}

impl<C: Scalar> Add for Twin<C> {
    type Output = Self;

    #[inline(never)]
    fn add(self, second: Self) -> Self {
        Self { value: self.value + second.value, other: self.other + second.other }
    }
}

impl<C: Scalar> Sub for Twin<C> {
    type Output = Self;

    fn sub(self, second: Self) -> Self {
        self + -second
    }
}

impl<C: Scalar> Mul for Twin<C> {
    type Output = Self;

    #[inline(never)]
    fn mul(self, second: Self) -> Self {
        Self { value: self.value * second.value, other: coarsened(self.other * second.other) }
    }
}

impl<C: Scalar> Neg for Twin<C> {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: -self.value, other: -self.other }
    }
}
