//! Real and complex doubles as scalars. Their matrices go to the back end.

use num_complex::Complex64;
use num_traits::{ToPrimitive, Zero};

use super::{DoubleDouble, Field, Float256, Real, Scalar, real_scalar};
use crate::arith::Gaussian;
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Matrix, native};

macro_rules! tuned_matrices {
    () => {
        fn multiply(
            product: &mut Matrix<Self>,
            a: &Matrix<Self>,
            b: &Matrix<Self>,
            budget: &Budget,
        ) -> Result<()> {
            native::multiply(product, a, b, budget)
        }

        fn factor(a: &mut Matrix<Self>, order: &mut Vec<usize>, budget: &Budget) -> Result<bool> {
            native::factor(a, order, budget)
        }

        fn divide_by_lower(factors: &mut Matrix<Self>, budget: &Budget) -> Result<()> {
            native::divide_by_lower(factors, budget)
        }

        fn substitute(factors: &Matrix<Self>, rhs: &mut Matrix<Self>, budget: &Budget) -> Result<()> {
            native::substitute(factors, rhs, budget)
        }
    };
}

impl Field for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    #[inline(always)]
    fn inverse(self) -> Self {
        1.0 / self
    }

    #[inline(always)]
    fn size(self) -> f64 {
        self.abs()
    }

    #[inline(always)]
    fn from_double(value: f64) -> Self {
        value
    }

    fn from_exact(value: &Gaussian, shift: i64) -> Self {
        let short = |part: &num_bigint::BigInt| part.to_f64().filter(|_| part.bits() <= 53);
        match (short(value.re.numer()), short(value.re.denom())) {
            (Some(numerator), Some(denominator)) => (numerator / denominator).times_power_of_two(shift),
            _ => Float256::from_exact(value, shift).to_double(),
        }
    }

    tuned_matrices!();
}

impl Scalar for f64 {
    real_scalar!();
}

impl Real for f64 {
    type Complex = Complex64;
    type Finer = DoubleDouble;
    const LEVEL: usize = 0;
    const BITS: u32 = 53;

    #[inline(always)]
    fn epsilon() -> Self {
        f64::EPSILON / 2.0
    }

    #[inline(always)]
    fn to_double(self) -> f64 {
        self
    }

    #[inline(always)]
    fn absolute(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn square_root(self) -> Self {
        self.sqrt()
    }

    #[inline(always)]
    fn times_power_of_two(self, shift: i64) -> Self {
        match shift {
            -1022..=1023 => self * f64::from_bits(((shift + 1023) as u64) << 52),
            _ => libm::scalbn(self, shift.clamp(-4000, 4000) as i32),
        }
    }

    fn widened(self) -> DoubleDouble {
        DoubleDouble::from_double(self)
    }
}

impl Field for Complex64 {
    const ZERO: Self = Self::new(0.0, 0.0);
    const ONE: Self = Self::new(1.0, 0.0);

    #[inline(always)]
    fn inverse(self) -> Self {
        super::complex::inverse(self)
    }

    #[inline(always)]
    fn size(self) -> f64 {
        self.re.abs() + self.im.abs()
    }

    #[inline(always)]
    fn from_double(value: f64) -> Self {
        Self::new(value, 0.0)
    }

    fn from_exact(value: &Gaussian, shift: i64) -> Self {
        let im = if value.im.is_zero() { 0.0 } else { f64::from_exact(&value.im.clone().into(), shift) };
        Self::new(f64::from_exact(value, shift), im)
    }

    fn random(rng: &mut fastrand::Rng) -> Self {
        Self::new(f64::random(rng), f64::random(rng))
    }

    tuned_matrices!();
}

impl Scalar for Complex64 {
    type Real = f64;
    type Double = Self;
    const REAL: bool = false;

    #[inline(always)]
    fn re(self) -> f64 {
        self.re
    }

    #[inline(always)]
    fn im(self) -> f64 {
        self.im
    }

    #[inline(always)]
    fn from_parts(re: f64, im: f64) -> Self {
        Self::new(re, im)
    }

    #[inline(always)]
    fn scaled(self, factor: f64) -> Self {
        self * factor
    }

    fn hessenberg(a: &mut Matrix<Self>, budget: &Budget) -> Result<Matrix<Self>> {
        native::hessenberg(a, budget)
    }
}
