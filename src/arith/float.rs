//! Long floats that carry a bound on their error, and complex numbers made of two.
//!
//! A result that is smaller than its own error is zero: that is how `sqrt(2)*sqrt(2) - 2` vanishes.
//! Any other result keeps [`Precision::good`] correct bits or fails, which also makes first-order
//! error bounds valid.

use dashu_float::FBig;
use dashu_float::round::mode::HalfEven;
use dashu_int::IBig;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::Gaussian;

/// The largest binary exponent of a result, in size. It is far beyond what a coefficient may have.
const MAX_MAGNITUDE: f64 = (1 << 20) as f64;
/// Up to this index, Newton's method on integers is quicker than `exp` and `log`.
const SMALL_INDEX: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// Too many bits cancelled. A higher precision helps.
    Imprecise,
    /// A division by zero, or its logarithm.
    Undefined,
    OutOfRange,
    TooCostly,
}

pub(crate) type Outcome<T> = Result<T, Failure>;

/// `mantissa · 2^exponent`.
#[derive(Clone, Debug)]
pub(crate) struct Float {
    mantissa: BigInt,
    exponent: i64,
    /// The base-2 logarithm of a bound on the absolute error, since the bound itself may underflow.
    error: f64,
}

/// Real and imaginary parts.
pub(crate) type Approximation = [Float; 2];

impl Float {
    pub const ZERO: Self = Self { mantissa: BigInt::ZERO, exponent: 0, error: f64::NEG_INFINITY };

    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }

    pub fn is_negative(&self) -> bool {
        self.mantissa.is_negative()
    }

    pub fn negated(&self) -> Self {
        Self { mantissa: -&self.mantissa, ..*self }
    }

    pub fn error(&self) -> f64 {
        self.error
    }

    /// log₂ of its size.
    pub fn magnitude(&self) -> f64 {
        let mut digits = self.mantissa.iter_u64_digits().rev();
        let (high, low) = (digits.next().unwrap_or(0), digits.next().unwrap_or(0));
        let words = self.mantissa.bits().div_ceil(64) as i64;
        (high as f64 + low as f64 / 2f64.powi(64)).log2() + (64 * (words - 1) + self.exponent) as f64
    }

    fn relative_error(&self) -> f64 {
        self.error - self.magnitude()
    }

    /// The integer below `self · 2^shift`.
    pub fn fixed(&self, shift: i64) -> BigInt {
        let shift = shift + self.exponent;
        if shift >= 0 { &self.mantissa << shift } else { &self.mantissa >> -shift }
    }

    /// The nearest number of `bits` binary digits.
    pub fn rounded(&self, bits: u32) -> BigRational {
        if self.is_zero() {
            return BigRational::zero();
        }
        let shift = i64::from(bits) - self.mantissa.bits() as i64 - self.exponent;
        let nearest: BigInt = (self.fixed(shift + 1) + 1) >> 1;
        let twos = shift.min(nearest.trailing_zeros().unwrap_or(0) as i64);
        let numerator = if twos >= 0 { nearest >> twos } else { nearest << -twos };
        BigRational::new_raw(numerator, BigInt::one() << (shift - twos))
    }
}

/// log₂(2ᵃ + 2ᵇ).
fn log_sum(a: f64, b: f64) -> f64 {
    let (low, high) = (a.min(b), a.max(b));
    if low == f64::NEG_INFINITY { high } else { high + (1.0 + (low - high).exp2()).log2() }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Precision {
    /// The length of a mantissa.
    pub bits: u32,
    /// How many of them are correct, at least.
    pub good: u32,
}

impl Precision {
    fn settle(self, mantissa: BigInt, exponent: i64, error: f64) -> Outcome<Float> {
        let excess = mantissa.bits().saturating_sub(self.bits.into()) as i64;
        let mut value = Float { mantissa: mantissa >> excess, exponent: exponent + excess, error };
        let size = value.magnitude();
        if value.is_zero() || size <= error + 2.0 {
            return Ok(Float::ZERO);
        }
        value.error = log_sum(error, size + 2.0 - f64::from(self.bits));
        if size.abs() > MAX_MAGNITUDE {
            Err(Failure::OutOfRange)
        } else if size < value.error + f64::from(self.good) {
            Err(Failure::Imprecise)
        } else {
            Ok(value)
        }
    }

    fn settle_relative(self, mantissa: BigInt, exponent: i64, relative: f64) -> Outcome<Float> {
        let value = Float { mantissa, exponent, error: 0.0 };
        let error = relative + value.magnitude();
        self.settle(value.mantissa, exponent, error)
    }

    fn quotient(self, a: &BigInt, b: &BigInt, exponent: i64, relative: f64) -> Outcome<Float> {
        let shift = (i64::from(self.bits) + 2 + b.bits() as i64 - a.bits() as i64).max(0);
        self.settle_relative((a << shift) / b, exponent - shift, relative)
    }

    pub fn real(self, value: &BigRational) -> Outcome<Float> {
        self.quotient(value.numer(), value.denom(), 0, f64::NEG_INFINITY)
    }

    pub fn sum(self, a: &Float, b: &Float) -> Outcome<Float> {
        if a.is_zero() || b.is_zero() {
            return Ok(if a.is_zero() { b } else { a }.clone());
        }
        // What lies below both errors need not be kept.
        let error = log_sum(a.error, b.error);
        let exponent = a.exponent.min(b.exponent).max(error as i64 - 32);
        self.settle(a.fixed(-exponent) + b.fixed(-exponent), exponent, log_sum(error, exponent as f64 + 1.0))
    }

    pub fn product(self, a: &Float, b: &Float) -> Outcome<Float> {
        if a.is_zero() || b.is_zero() {
            return Ok(Float::ZERO);
        }
        let relative = log_sum(a.relative_error(), b.relative_error());
        self.settle_relative(&a.mantissa * &b.mantissa, a.exponent + b.exponent, relative)
    }

    pub fn ratio(self, a: &Float, b: &Float) -> Outcome<Float> {
        if a.is_zero() || b.is_zero() {
            return if b.is_zero() { Err(Failure::Undefined) } else { Ok(Float::ZERO) };
        }
        let relative = log_sum(a.relative_error(), b.relative_error());
        self.quotient(&a.mantissa, &b.mantissa, a.exponent - b.exponent, relative)
    }

    /// The positive root of a positive number.
    fn small_root(self, a: &Float, index: u32) -> Outcome<Float> {
        let shift = i64::from(self.bits) + 4 - a.magnitude() as i64 / i64::from(index);
        let root = a.fixed(shift * i64::from(index)).nth_root(index);
        self.settle_relative(root, -shift, a.relative_error())
    }

    fn export(self, a: &Float) -> FBig<HalfEven> {
        let mantissa = IBig::from_le_bytes(&a.mantissa.to_signed_bytes_le());
        FBig::from_parts(mantissa, a.exponent as isize).with_precision(self.bits as usize + 2).value()
    }

    /// A correctly rounded result, with the error that its argument hands on as a function of its size.
    fn import(self, value: FBig<HalfEven>, error: impl Fn(f64) -> f64) -> Outcome<Float> {
        let (mantissa, exponent) = value.into_repr().into_parts();
        let mantissa = BigInt::from_signed_bytes_le(&mantissa.to_le_bytes());
        let value = Float { mantissa, exponent: exponent as i64, error: 0.0 };
        let error = error(value.magnitude());
        self.settle(value.mantissa, value.exponent, error)
    }

    pub fn pi(self) -> Outcome<Float> {
        self.import(FBig::pi(self.bits as usize + 2), |_| f64::NEG_INFINITY)
    }

    pub fn number(self, value: &Gaussian) -> Outcome<Approximation> {
        Ok([self.real(&value.re)?, self.real(&value.im)?])
    }

    pub fn integer(self, value: impl Into<BigInt>) -> Outcome<Approximation> {
        Ok([self.real(&BigRational::from_integer(value.into()))?, Float::ZERO])
    }

    pub fn add(self, a: &Approximation, b: &Approximation) -> Outcome<Approximation> {
        Ok([self.sum(&a[0], &b[0])?, self.sum(&a[1], &b[1])?])
    }

    pub fn multiply(self, [a, b]: &Approximation, [c, d]: &Approximation) -> Outcome<Approximation> {
        let re = self.sum(&self.product(a, c)?, &self.product(b, d)?.negated())?;
        Ok([re, self.sum(&self.product(a, d)?, &self.product(b, c)?)?])
    }

    fn norm(self, [a, b]: &Approximation) -> Outcome<Float> {
        self.sum(&self.product(a, a)?, &self.product(b, b)?)
    }

    pub fn power(self, base: &Approximation, exponent: i32) -> Outcome<Approximation> {
        let mut power = if exponent == 0 { self.integer(1)? } else { base.clone() };
        for bit in (0..exponent.unsigned_abs().max(1).ilog2()).rev() {
            power = self.multiply(&power, &power)?;
            if exponent.unsigned_abs() >> bit & 1 == 1 {
                power = self.multiply(&power, base)?;
            }
        }
        if exponent >= 0 {
            return Ok(power);
        }
        let norm = self.norm(&power)?;
        Ok([self.ratio(&power[0], &norm)?, self.ratio(&power[1], &norm)?.negated()])
    }

    /// Whether the root takes no `exp` and `log`.
    pub fn is_quick_root([re, im]: &Approximation, index: u32) -> bool {
        im.is_zero() && (index == 2 || (index <= SMALL_INDEX && !re.is_negative()))
    }

    pub fn root(self, a: &Approximation, index: u32) -> Outcome<Approximation> {
        if a.iter().all(Float::is_zero) {
            Ok(a.clone())
        } else if !Self::is_quick_root(a, index) {
            let ([re, im], [index, _]) = (self.log(a)?, self.integer(index)?);
            self.exp(&[self.ratio(&re, &index)?, self.ratio(&im, &index)?])
        } else if a[0].is_negative() {
            Ok([Float::ZERO, self.small_root(&a[0].negated(), index)?])
        } else {
            Ok([self.small_root(&a[0], index)?, Float::ZERO])
        }
    }

    pub fn exp(self, [re, im]: &Approximation) -> Outcome<Approximation> {
        if re.magnitude() > MAX_MAGNITUDE.log2() {
            return Err(Failure::OutOfRange);
        }
        if im.error > -f64::from(self.good) {
            return Err(Failure::Imprecise);
        }
        let size = match re.is_zero() {
            true => self.real(&BigRational::one())?,
            false => self.import(self.export(re).exp(), |size| size + re.error)?,
        };
        if im.is_zero() {
            return Ok([size, Float::ZERO]);
        }
        let (sine, cosine) = self.export(im).sin_cos();
        let part = |value| self.product(&size, &self.import(value, |_| im.error)?);
        Ok([part(cosine)?, part(sine)?])
    }

    pub fn log(self, a: &Approximation) -> Outcome<Approximation> {
        let ([re, im], norm) = (a, self.norm(a)?);
        if norm.is_zero() {
            return Err(Failure::Undefined);
        }
        let mut log = self.import(self.export(&norm).ln(), |_| norm.relative_error())?;
        (log.exponent, log.error) = (log.exponent - 1, log.error - 1.0);
        let angle = match (re.is_zero(), im.is_zero()) {
            (_, true) if re.is_negative() => self.pi()?,
            (_, true) => Float::ZERO,
            (true, _) => {
                let pi = if im.is_negative() { self.pi()?.negated() } else { self.pi()? };
                Float { exponent: pi.exponent - 1, ..pi }
            }
            _ => {
                let relative = log_sum(re.relative_error(), im.relative_error());
                self.import(self.export(im).atan2(&self.export(re)), |size| size + relative)?
            }
        };
        Ok([log, angle])
    }
}

pub(crate) fn negated(a: &Approximation) -> Approximation {
    [a[0].negated(), a[1].negated()]
}

pub(crate) fn conjugate(a: &Approximation) -> Approximation {
    [a[0].clone(), a[1].negated()]
}

/// The nearest double of a long integer times a power of two.
pub(crate) fn to_double(mantissa: &BigInt, exponent: i64) -> f64 {
    let excess = mantissa.bits().saturating_sub(64);
    libm::ldexp((mantissa >> excess).to_f64().unwrap_or(0.0), (exponent + excess as i64) as i32)
}
