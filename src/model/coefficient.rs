//! Complex coefficients. The usual ones, short real fractions, stay in machine words.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::{BigRational, Rational64};
use num_traits::{CheckedAdd, CheckedMul, ToPrimitive, Zero};

use super::fault::{Fault, Parsed};
use super::fraction;
use super::ring::Ring;
use crate::arith::Gaussian;
use crate::program::{Step, by_squaring};

/// What reducing a fraction of machine words costs.
const FRACTION_STEPS: u64 = 20;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Coefficient {
    /// The numerator is never `i64::MIN`, so it can be negated.
    Short(Rational64),
    /// An exact number that does not fit in `Short`.
    Long(Box<Gaussian>),
    /// A whole multiple of a step of the derivation. It may turn out to be zero, or rational.
    Derived(i64, u32),
}

use Coefficient::{Derived, Long, Short};

impl Default for Coefficient {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Coefficient {
    pub const ZERO: Self = Self::integer(0);
    pub const ONE: Self = Self::integer(1);

    pub const fn integer(n: i64) -> Self {
        Short(Rational64::new_raw(n, 1))
    }

    /// `(re + im·i) / denominator`.
    pub fn gaussian(re: i64, im: i64, denominator: i64) -> Self {
        let part = |n: i64| widen(&Rational64::new(n, denominator));
        Self::exact(Gaussian::new(part(re), part(im)))
    }

    pub fn exact(value: Gaussian) -> Self {
        let short = Some(&value.re).filter(|_| value.im.is_zero()).and_then(|value| {
            let numerator = value.numer().to_i64().filter(|&n| n != i64::MIN)?;
            Some(Rational64::new_raw(numerator, value.denom().to_i64()?))
        });
        short.map_or_else(|| Long(Box::new(value)), Short)
    }

    pub fn as_exact(&self) -> Option<Cow<'_, Gaussian>> {
        match self {
            Short(value) => Some(Cow::Owned(widen(value).into())),
            Long(value) => Some(Cow::Borrowed(value)),
            Derived(..) => None,
        }
    }

    pub fn as_integer(&self) -> Option<i64> {
        match self {
            Short(value) if value.is_integer() => Some(*value.numer()),
            _ => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Short(value) if value.is_zero())
    }

    pub fn is_one(&self) -> bool {
        matches!(self, Short(value) if *value.numer() == 1 && *value.denom() == 1)
    }

    /// The memory of its digits, beyond what a short coefficient takes.
    pub fn extra_bytes(&self) -> usize {
        match self {
            Long(value) => 8 * (fraction::length(&value.re) + fraction::length(&value.im)) as usize,
            _ => 0,
        }
    }

    pub fn negate(&mut self) {
        match self {
            Short(value) => *value = -*value,
            Long(value) => **value = -std::mem::take(&mut **value),
            Derived(multiple, _) => *multiple = -*multiple,
        }
    }

    pub fn negated(mut self) -> Self {
        self.negate();
        self
    }

    /// The step of the derivation that has its value.
    pub fn step(&self, ring: &mut Ring) -> Parsed<u32> {
        match *self {
            Derived(1, step) => Ok(step),
            Derived(-1, step) => ring.record(Step::Negate(step)),
            Derived(multiple, step) => {
                let factor = Self::integer(multiple).step(ring)?;
                ring.record(Step::Multiply(factor, step))
            }
            _ => ring.derivation.number(self.as_exact().unwrap_or_default().into_owned(), &mut ring.meter),
        }
    }

    /// A whole multiple of a step that has its value.
    fn multiple(&self, ring: &mut Ring) -> Parsed<(i64, u32)> {
        match *self {
            Derived(multiple, step) => Ok((multiple, step)),
            _ => Ok((1, self.step(ring)?)),
        }
    }

    pub fn add(&self, other: &Self, ring: &mut Ring) -> Parsed<Self> {
        if let (Short(a), Short(b)) = (self, other) {
            let sum = if a.is_integer() && b.is_integer() {
                i64::checked_add(*a.numer(), *b.numer()).map(Rational64::from_integer)
            } else {
                ring.meter.spend(FRACTION_STEPS)?;
                a.checked_add(b)
            };
            if let Some(sum) = sum.filter(|sum| *sum.numer() != i64::MIN) {
                return Ok(Short(sum));
            }
        }
        if self.is_zero() || other.is_zero() {
            return Ok(if self.is_zero() { other } else { self }.clone());
        }
        if let (Some(a), Some(b)) = (self.as_exact(), other.as_exact()) {
            let meter = &mut ring.meter;
            let (re, im) = (fraction::add(&a.re, &b.re, meter)?, fraction::add(&a.im, &b.im, meter)?);
            return Ok(Self::exact(Gaussian::new(re, im)));
        }
        let ((m, a), (n, b)) = (self.multiple(ring)?, other.multiple(ring)?);
        if let Some(sum) = m.checked_add(n).filter(|&sum| a == b && sum != i64::MIN) {
            return Ok(if sum == 0 { Self::ZERO } else { Derived(sum, a) });
        }
        let shared = m.gcd(&n);
        let (a, b) = (Derived(m.abs() / shared, a).step(ring)?, Derived(n.abs() / shared, b).step(ring)?);
        let step = if (m < 0) == (n < 0) { Step::Add(a, b) } else { Step::Subtract(a, b) };
        Ok(Derived(m.signum() * shared, ring.record(step)?))
    }

    pub fn multiply(&self, other: &Self, ring: &mut Ring) -> Parsed<Self> {
        if self.is_one() || other.is_one() {
            let product = if self.is_one() { other } else { self };
            ring.meter.spend(product.extra_bytes() as u64 / 4)?;
            return Ok(product.clone());
        }
        if let (Short(a), Short(b)) = (self, other) {
            let product = if a.is_integer() && b.is_integer() {
                i64::checked_mul(*a.numer(), *b.numer()).map(Rational64::from_integer)
            } else {
                ring.meter.spend(FRACTION_STEPS)?;
                a.checked_mul(b)
            };
            if let Some(product) = product.filter(|product| *product.numer() != i64::MIN) {
                return Ok(Short(product));
            }
        }
        if self.is_zero() || other.is_zero() {
            return Ok(Self::ZERO);
        }
        if let (Some(a), Some(b)) = (self.as_exact(), other.as_exact()) {
            let meter = &mut ring.meter;
            let [rr, ii, ri, ir] = [(&a.re, &b.re), (&a.im, &b.im), (&a.re, &b.im), (&a.im, &b.re)]
                .map(|(a, b)| fraction::multiply(a, b, meter));
            if a.im.is_zero() && b.im.is_zero() {
                return Ok(Self::exact(rr?.into()));
            }
            let (re, im) = (fraction::add(&rr?, &-ii?, meter)?, fraction::add(&ri?, &ir?, meter)?);
            return Ok(Self::exact(Gaussian::new(re, im)));
        }
        let product = |m: i64, n: i64| m.checked_mul(n).filter(|&product| product != i64::MIN);
        if let (&Derived(m, step), factor) | (factor, &Derived(m, step)) = (self, other)
            && let Some(multiple) = factor.as_integer().and_then(|n| product(m, n))
        {
            return Ok(Derived(multiple, step));
        }
        let ((m, a), (n, b)) = (self.multiple(ring)?, other.multiple(ring)?);
        let (multiple, a) = match product(m, n) {
            Some(multiple) => (multiple, a),
            None => (n, self.step(ring)?),
        };
        Ok(Derived(multiple, ring.record(Step::Multiply(a, b))?))
    }

    pub fn power(&self, exponent: i32, ring: &mut Ring) -> Parsed<Self> {
        if exponent == 1 || self.is_one() {
            return Ok(self.clone());
        }
        let base = match if exponent < 0 { ring.settle(self)? } else { self.clone() } {
            base @ Derived(..) if exponent != 0 => {
                let step = base.step(ring)?;
                return Ok(Derived(1, ring.record(Step::Power(step, exponent))?));
            }
            base if exponent >= 0 => base,
            Short(value) if value.is_zero() => return Err(Fault::unplaced("this divides by zero")),
            Short(value) => Short(value.recip()),
            Long(value) if value.im.is_zero() => Self::exact(value.re.recip().into()),
            base => {
                let conjugate = ring.conjugate(&base)?;
                base.multiply(&conjugate, ring)?.power(-1, ring)?.multiply(&conjugate, ring)?
            }
        };
        by_squaring(&base, exponent.unsigned_abs(), Self::ONE, |a, b| a.multiply(b, ring))
    }

    /// `digits · 10^exponent`. Only twos and fives can cancel, so this needs no gcd.
    pub fn decimal<N: Integer + Clone + From<u8> + Into<BigInt>>(mut digits: N, exponent: i32) -> Self {
        let places = exponent.unsigned_abs();
        if digits.is_zero() {
            return Self::ZERO;
        }
        if exponent >= 0 {
            let value = digits.into() * BigInt::from(10).pow(places);
            return Self::exact(BigRational::from_integer(value).into());
        }
        let [twos, fives] = [2, 5].map(N::from).map(|prime| {
            let mut left = places;
            while left > 0 && digits.is_multiple_of(&prime) {
                digits = digits.div_floor(&prime);
                left -= 1;
            }
            left
        });
        let numerator: BigInt = digits.into();
        let fifth = 5i64.checked_pow(fives);
        if let (Some(numerator), Some(denominator)) =
            (numerator.to_i64(), fifth.and_then(|fifth| fifth.checked_mul(2i64.checked_pow(twos)?)))
        {
            return Short(Rational64::new_raw(numerator, denominator));
        }
        let denominator = fifth.map_or_else(|| BigInt::from(5).pow(fives), BigInt::from) << twos;
        Self::exact(BigRational::new_raw(numerator, denominator).into())
    }
}

fn widen(value: &Rational64) -> BigRational {
    BigRational::new_raw((*value.numer()).into(), (*value.denom()).into())
}
