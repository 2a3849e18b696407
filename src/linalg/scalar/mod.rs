//! The scalars that algorithms are generic over: real and complex floats of five widths, and
//! residues modulo a prime.

mod complex;
mod double;
mod double_double;
mod residue;
mod wide;

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::Zero;

pub(crate) use complex::ComplexOver;
pub(crate) use double_double::DoubleDouble;
pub(crate) use residue::{Prime, Residue};
pub(crate) use wide::{Float256, Float512, Float768, Float1536};

use super::{Matrix, Native, portable};
use crate::arith::Gaussian;
use crate::budget::Budget;
use crate::error::Result;

/// Runs `work` compiled for the widest vector instructions of this processor. Only what is inlined
/// into it gains, hence `#[inline(always)]` on the closure and on the scalars' arithmetic.
#[inline(always)]
pub(crate) fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

/// About log₂ of the size of a nonzero coefficient.
pub(crate) fn exact_exponent(value: &Gaussian) -> i64 {
    let exponent = |part: &BigRational| part.numer().bits() as i64 - part.denom().bits() as i64;
    [&value.re, &value.im].into_iter().filter(|part| !part.is_zero()).map(exponent).max().unwrap_or(0)
}

/// What elimination needs. The matrix routines default to portable code; doubles replace them.
pub(crate) trait Field:
    Copy
    + Debug
    + PartialEq
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
{
    const ZERO: Self;
    const ONE: Self;

    /// The inverse of zero is not finite, or zero modulo a prime. It does not panic.
    fn inverse(self) -> Self;
    /// The absolute value to within √2, for choosing pivots. A nonzero residue has size one.
    fn size(self) -> f64;
    fn from_double(value: f64) -> Self;
    /// `value · 2^shift`. A real scalar takes the real part.
    fn from_exact(value: &Gaussian, shift: i64) -> Self;

    /// A coefficient for a generic linear combination. In floating point it keeps away from zero.
    fn random(rng: &mut fastrand::Rng) -> Self {
        let size = 0.25 + 0.75 * rng.f64();
        Self::from_double(if rng.bool() { size } else { -size })
    }

    /// The loop of `subtract_multiple`, for callers that are already vectorized.
    #[inline(always)]
    fn subtract_multiple_inline(target: &mut [Self], factor: Self, source: &[Self]) {
        for (entry, &term) in target.iter_mut().zip(source) {
            *entry = *entry - factor * term;
        }
    }

    /// `target -= factor · source`.
    #[inline]
    fn subtract_multiple(target: &mut [Self], factor: Self, source: &[Self]) {
        vectorized(
            #[inline(always)]
            move || Self::subtract_multiple_inline(target, factor, source),
        );
    }

    /// Subtracts `factors[k] · source` from column `columns[k]` of `target`, for each `k`.
    fn subtract_outer(target: &mut Matrix<Self>, columns: &[u32], factors: &[Self], source: &[Self]) {
        vectorized(
            #[inline(always)]
            move || {
                for (&column, &factor) in columns.iter().zip(factors) {
                    Self::subtract_multiple_inline(target.column_mut(column as usize), factor, source);
                }
            },
        );
    }

    /// `product = a · b`.
    fn multiply(
        product: &mut Matrix<Self>,
        a: &Matrix<Self>,
        b: &Matrix<Self>,
        budget: &Budget,
    ) -> Result<()> {
        portable::multiply(product, a, b, budget)
    }

    /// LU with row pivoting of a matrix that is at least as tall as wide, in place. Row `k` of the
    /// factors is row `order[k]` of the input. False if a pivot is zero or not finite.
    fn factor(a: &mut Matrix<Self>, order: &mut Vec<usize>, budget: &Budget) -> Result<bool> {
        let columns = a.columns();
        Ok(portable::eliminate(a, order, budget)?.len() == columns && portable::has_pivots(a))
    }

    /// Replaces the part `L₂` of tall factors below their top square by `L₂ L₁⁻¹`.
    fn divide_by_lower(factors: &mut Matrix<Self>, budget: &Budget) -> Result<()> {
        portable::divide_by_lower(factors, budget)
    }

    /// `rhs = (L₁ U)⁻¹ rhs`, with the top square of `factors`.
    fn substitute(factors: &Matrix<Self>, rhs: &mut Matrix<Self>, budget: &Budget) -> Result<()> {
        portable::substitute(factors, rhs, budget)
    }
}

/// A real or complex floating-point number.
pub(crate) trait Scalar: Field {
    type Real: Real;
    /// The double of the same kind, real or complex.
    type Double: Native;
    const REAL: bool;

    fn re(self) -> Self::Real;
    fn im(self) -> Self::Real;
    /// A real scalar drops `im`.
    fn from_parts(re: Self::Real, im: Self::Real) -> Self;
    fn scaled(self, factor: Self::Real) -> Self;

    #[inline(always)]
    fn from_real(re: Self::Real) -> Self {
        Self::from_parts(re, Self::Real::ZERO)
    }

    #[inline(always)]
    fn conjugate(self) -> Self {
        Self::from_parts(self.re(), -self.im())
    }

    #[inline(always)]
    fn squared_modulus(self) -> Self::Real {
        self.re() * self.re() + self.im() * self.im()
    }

    /// An upper bound on the modulus, within √2 of it, that cannot overflow.
    #[inline(always)]
    fn bound(self) -> Self::Real {
        self.re().absolute() + self.im().absolute()
    }

    #[inline]
    fn modulus(self) -> Self::Real {
        let bound = self.bound();
        match bound.to_double() {
            _ if self.im() == Self::Real::ZERO => bound,
            1e-100..1e100 => self.squared_modulus().square_root(),
            _ => {
                // In two steps, as a subnormal number has no finite inverse.
                let half = bound.square_root().inverse();
                self.scaled(half).scaled(half).squared_modulus().square_root() * bound
            }
        }
    }

    /// `self · 2^shift`.
    #[inline]
    fn shifted(self, shift: i64) -> Self {
        Self::from_parts(self.re().times_power_of_two(shift), self.im().times_power_of_two(shift))
    }

    #[inline(always)]
    fn to_complex(self) -> <Self::Real as Real>::Complex {
        Scalar::from_parts(self.re(), self.im())
    }

    #[inline(always)]
    fn to_complex64(self) -> Complex64 {
        Complex64::new(self.re().to_double(), self.im().to_double())
    }

    #[inline(always)]
    fn from_complex64(value: Complex64) -> Self {
        Self::from_parts(Self::Real::from_double(value.re), Self::Real::from_double(value.im))
    }

    fn rounded(self) -> Self::Double {
        Scalar::from_complex64(self.to_complex64())
    }

    fn power(self, exponent: i32) -> Self {
        let (mut base, mut result) = (if exponent < 0 { self.inverse() } else { self }, Self::ONE);
        let mut remaining = exponent.unsigned_abs();
        while remaining > 0 {
            if remaining & 1 == 1 {
                result = result * base;
            }
            remaining >>= 1;
            base = base * base;
        }
        result
    }

    /// Reduces `a` to upper Hessenberg or triangular form `Qᴴ a Q`, in place, and returns `Q`.
    fn hessenberg(a: &mut Matrix<Self>, budget: &Budget) -> Result<Matrix<Self>> {
        portable::hessenberg(a, budget)
    }
}

/// A real floating-point number, and so a precision.
pub(crate) trait Real: Scalar<Real = Self> + Div<Output = Self> + PartialOrd {
    type Complex: Scalar<Real = Self>;
    /// The next precision up; the widest names itself.
    type Finer: Real;
    /// The position among the precisions, from 0 for doubles.
    const LEVEL: usize;
    const BITS: u32;

    /// A bound on the relative error of one operation.
    fn epsilon() -> Self;

    fn to_double(self) -> f64;
    fn absolute(self) -> Self;
    fn square_root(self) -> Self;
    fn times_power_of_two(self, shift: i64) -> Self;
    fn widened(self) -> Self::Finer;

    /// Rounds to a precision that is no finer, one double's worth of digits at a time.
    fn narrowed<U: Real>(self) -> U {
        let (mut rest, mut sum) = (self, U::ZERO);
        for _ in 0..if U::LEVEL == 0 { 1 } else { U::BITS / 50 + 1 } {
            let part = rest.to_double();
            (rest, sum) = (rest - Self::from_double(part), sum + U::from_double(part));
        }
        sum
    }

    /// Whether products near this size keep all their digits.
    fn is_in_range(self) -> bool {
        (1e-270..1e290).contains(&self.to_double().abs())
    }

    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        if other > self { other } else { self }
    }
}

/// The `Scalar` methods that are the same for every real type.
macro_rules! real_scalar {
    () => {
        type Real = Self;
        type Double = f64;
        const REAL: bool = true;

        #[inline(always)]
        fn re(self) -> Self {
            self
        }

        #[inline(always)]
        fn im(self) -> Self {
            Self::ZERO
        }

        #[inline(always)]
        fn from_parts(re: Self, _: Self) -> Self {
            re
        }

        #[inline(always)]
        fn scaled(self, factor: Self) -> Self {
            self * factor
        }
    };
}
use real_scalar;

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;

    use super::*;

    fn exact(numerator: i64, denominator: i64) -> BigRational {
        BigRational::new(BigInt::from(numerator), BigInt::from(denominator))
    }

    fn agrees_with_rationals<R: Real>() {
        let mut rng = fastrand::Rng::with_seed(1);
        let convert = |value: BigRational| R::from_exact(&Gaussian::from(value), 0);
        for _ in 0..300 {
            let mut draw = || exact(rng.i64(..) >> rng.u32(0..60), (rng.i64(1..) >> rng.u32(0..60)).max(1));
            let (a, b) = (draw(), draw());
            if b.is_zero() {
                continue;
            }
            let (x, y) = (convert(a.clone()), convert(b.clone()));
            let close = |got: R, want: R, scale: f64| {
                assert!((got - want).absolute() <= R::epsilon() * R::from_double(4.0 * scale))
            };
            close(x + y, convert(&a + &b), x.size() + y.size());
            close(x - y, convert(&a - &b), x.size() + y.size());
            close(x * y, convert(&a * &b), (x * y).size());
            close(x / y, convert(&a / &b), (x / y).size());
            close((x * x).square_root(), x.absolute(), x.size());
            assert_eq!(x < y, a < b);
            assert_eq!(x.widened().to_double(), x.to_double());
        }
    }

    #[test]
    fn every_precision_agrees_with_rational_arithmetic() {
        agrees_with_rationals::<f64>();
        agrees_with_rationals::<DoubleDouble>();
        agrees_with_rationals::<Float256>();
        agrees_with_rationals::<Float768>();
        agrees_with_rationals::<Float1536>();
    }

    #[test]
    fn reduction_modulo_a_prime_is_a_ring_map() {
        let a = Gaussian::new(exact(-7, 3), exact(5, 11));
        let b = Gaussian::new(exact(i64::MAX, 13), exact(-1, 4));
        Prime::random(&mut fastrand::Rng::with_seed(2)).enter(|| {
            let reduce = |value: &Gaussian| Residue::from_exact(value, 0);
            assert_eq!(reduce(&a) * reduce(&b), reduce(&(&a * &b)));
            assert_eq!(reduce(&a) - reduce(&b), reduce(&(&a - &b)));
            assert_eq!(reduce(&a) * reduce(&b).inverse(), reduce(&(&a / &b)));
            assert_eq!(Residue::from_double(-0.375), reduce(&exact(-3, 8).into()));
        });
    }
}
