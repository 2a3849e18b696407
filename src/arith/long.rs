//! Complex floats of any length. An operation that rounds also returns a bound on what it lost.

use num_bigint::{BigInt, Sign};
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::Zero;

use super::{Gaussian, Size};

/// Covers the few roundings of doubles between a long number and its modulus.
const MODULUS_SLACK: f64 = 8.0 * f64::EPSILON;

/// `(re + i·im) · 2^exponent`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Long {
    pub re: BigInt,
    pub im: BigInt,
    pub exponent: i64,
}

impl Long {
    pub fn whole(value: i64) -> Self {
        Self { re: value.into(), ..Self::default() }
    }

    /// Each part as a mantissa and an exponent of two.
    pub fn from_parts(re: (BigInt, i64), im: (BigInt, i64)) -> Self {
        let exponents = [&re, &im].into_iter().filter(|part| !part.0.is_zero()).map(|part| part.1);
        let exponent = exponents.min().unwrap_or(0);
        let align = |(mantissa, own): (BigInt, i64)| mantissa << (own - exponent).max(0);
        Self { re: align(re), im: align(im), exponent }
    }

    /// The exact value of a finite double.
    pub fn from_double(value: Complex64) -> Self {
        let part = |x: f64| {
            let (fraction, exponent) = libm::frexp(x);
            (BigInt::from((fraction * (1u64 << 53) as f64) as i64), i64::from(exponent) - 53)
        };
        Self::from_parts(part(value.re), part(value.im))
    }

    /// The exact sum of finite doubles, times `2^shift`.
    pub fn from_doubles(parts: impl IntoIterator<Item = Complex64>, shift: i64) -> Self {
        let sum = parts.into_iter().map(Self::from_double).reduce(|sum, part| sum.exact_sum(&part));
        sum.unwrap_or_default().shifted(shift)
    }

    pub fn from_size(size: Size) -> Self {
        Self::from_double(size.fraction().into()).shifted(size.exponent())
    }

    pub fn from_exact(value: &Gaussian, bits: u64) -> (Self, Size) {
        let part = |x: &BigRational| {
            let (numerator, denominator) = (x.numer(), x.denom());
            if denominator.magnitude().count_ones() == 1 {
                return ((numerator.clone(), 1 - denominator.bits() as i64), Size::ZERO);
            }
            let raise = (bits + 1 + denominator.bits()).saturating_sub(numerator.bits()) as i64;
            (((numerator << raise) / denominator, -raise), Size::power_of_two(-raise))
        };
        let ((re, re_error), (im, im_error)) = (part(&value.re), part(&value.im));
        let (rounded, error) = Self::from_parts(re, im).rounded(bits);
        (rounded, error + re_error + im_error)
    }

    pub fn to_exact(&self) -> Gaussian {
        let (up, down) = (self.exponent.max(0), (-self.exponent).max(0));
        let part = |mantissa: &BigInt| BigRational::new(mantissa << up, BigInt::from(1) << down);
        Gaussian::new(part(&self.re), part(&self.im))
    }

    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    pub fn bits(&self) -> u64 {
        self.re.bits().max(self.im.bits())
    }

    /// The least `e` such that both parts are below `2^e`, and hugely negative for zero.
    pub fn top(&self) -> i64 {
        if self.is_zero() { Size::ZERO.exponent() } else { self.exponent + self.bits() as i64 }
    }

    pub fn real_part(&self) -> Self {
        Self { re: self.re.clone(), im: BigInt::ZERO, exponent: self.exponent }
    }

    /// As a real number.
    pub fn imaginary_part(&self) -> Self {
        Self { re: self.im.clone(), im: BigInt::ZERO, exponent: self.exponent }
    }

    pub fn shifted(self, shift: i64) -> Self {
        if self.is_zero() { Self::default() } else { Self { exponent: self.exponent + shift, ..self } }
    }

    pub fn negated(self) -> Self {
        Self { re: -self.re, im: -self.im, ..self }
    }

    /// `z` and `e` such that this is `z · 2^e`, to within `|z| · 2^-52`.
    pub fn leading(&self) -> (Complex64, i64) {
        let words = self.re.iter_u64_digits().len().max(self.im.iter_u64_digits().len());
        let skipped = words.saturating_sub(2);
        let part = |x: &BigInt| {
            let kept = x.iter_u64_digits().len().saturating_sub(skipped);
            let upper = x.iter_u64_digits().rev().take(kept);
            let size = upper.fold(0u128, |sum, word| sum << 64 | u128::from(word)) as f64;
            if x.sign() == Sign::Minus { -size } else { size }
        };
        (Complex64::new(part(&self.re), part(&self.im)), self.exponent + 64 * skipped as i64)
    }

    fn modulus_times(&self, factor: f64) -> Size {
        let (z, exponent) = self.leading();
        Size::new(z.norm_sqr().sqrt() * factor, exponent)
    }

    /// No less than the modulus.
    pub fn upper(&self) -> Size {
        self.modulus_times(1.0 + MODULUS_SLACK)
    }

    /// No more than the modulus.
    pub fn lower(&self) -> Size {
        self.modulus_times(1.0 - MODULUS_SLACK)
    }

    pub fn rounded(self, bits: u64) -> (Self, Size) {
        let excess = self.bits().saturating_sub(bits);
        if excess == 0 {
            return (self, Size::ZERO);
        }
        let exponent = self.exponent + excess as i64;
        (Self { re: self.re >> excess, im: self.im >> excess, exponent }, Size::power_of_two(exponent + 1))
    }

    /// As long as the gap between the exponents.
    pub fn exact_sum(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self }.clone();
        }
        let (high, low) = if self.exponent < other.exponent { (other, self) } else { (self, other) };
        let gap = high.exponent - low.exponent;
        Self { re: (&high.re << gap) + &low.re, im: (&high.im << gap) + &low.im, exponent: low.exponent }
    }

    pub fn exact_difference(&self, other: &Self) -> Self {
        self.exact_sum(&other.clone().negated())
    }

    pub fn sum(&self, other: &Self, bits: u64) -> (Self, Size) {
        let (large, small) = if self.top() < other.top() { (other, self) } else { (self, other) };
        if small.top() + (bits as i64) < large.top() {
            let (rounded, error) = large.clone().rounded(bits);
            return (rounded, error + small.upper());
        }
        self.exact_sum(other).rounded(bits)
    }

    pub fn product(&self, other: &Self, bits: u64) -> (Self, Size) {
        let re = &self.re * &other.re - &self.im * &other.im;
        let im = &self.re * &other.im + &self.im * &other.re;
        Self { re, im, exponent: self.exponent }.shifted(other.exponent).rounded(bits)
    }

    /// Adds `a · b`, with no bound on the error.
    pub fn add_product(&mut self, a: &Self, b: &Self, bits: u64) {
        if !a.is_zero() && !b.is_zero() {
            *self = self.sum(&a.product(b, bits).0, bits).0;
        }
    }

    /// The inverse to about `bits` bits, and zero for zero.
    pub fn near_inverse(&self, bits: u64) -> Self {
        if self.is_zero() {
            return Self::default();
        }
        let norm = &self.re * &self.re + &self.im * &self.im;
        let raise = bits + norm.bits() - self.bits();
        let exponent = -self.exponent - raise as i64;
        Self { re: (&self.re << raise) / &norm, im: -(&self.im << raise) / &norm, exponent }
    }
}
