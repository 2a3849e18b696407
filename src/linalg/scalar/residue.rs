//! Integers modulo a 31-bit prime that is chosen at run time.
//!
//! The prime is held by the thread for the length of [`Prime::enter`], so that a residue is a bare
//! word with ordinary operators, and one generic algorithm serves residues and floats.

use std::cell::Cell;
use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::Field;
use crate::arith::Gaussian;

thread_local! {
    static CURRENT: Cell<Prime> = const { Cell::new(Prime { modulus: 5, imaginary_unit: 2 }) };
}

/// A prime `p ≡ 1 (mod 4)` between 2²⁹ and 2³¹, so that Gaussian rationals reduce modulo it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Prime {
    modulus: u32,
    imaginary_unit: u32,
}

fn power(base: u32, mut exponent: u32, modulus: u32) -> u32 {
    let (mut base, mut result, modulus) = (u64::from(base), 1, u64::from(modulus));
    while exponent > 0 {
        if exponent & 1 == 1 {
            result = result * base % modulus;
        }
        (base, exponent) = (base * base % modulus, exponent >> 1);
    }
    result as u32
}

/// Miller-Rabin, which these three bases make exact for odd numbers from 63 to 2³².
fn is_prime(n: u32) -> bool {
    let twos = (n - 1).trailing_zeros();
    [2, 7, 61].into_iter().all(|base| {
        let first = power(base, (n - 1) >> twos, n);
        first == 1
            || std::iter::successors(Some(first), |&x| Some(power(x, 2, n)))
                .take(twos as usize)
                .any(|x| x == n - 1)
    })
}

impl Prime {
    /// None unless it is a prime that is 5 modulo 8. Two is then no square, so 2^((p-1)/4) squares to -1.
    pub fn new(modulus: u32) -> Option<Self> {
        (modulus % 8 == 5 && is_prime(modulus))
            .then(|| Self { modulus, imaginary_unit: power(2, modulus / 4, modulus) })
    }

    pub fn random(rng: &mut fastrand::Rng) -> Self {
        loop {
            if let Some(prime) = Self::new(rng.u32(1 << 30..1 << 31) & !7 | 5) {
                return prime;
            }
        }
    }

    /// A random prime that is 1 modulo `order`, a multiple of four far below 2³⁰.
    pub fn with_roots_of_unity(order: u32, rng: &mut fastrand::Rng) -> Self {
        loop {
            let modulus = order * rng.u32((1u32 << 30).div_ceil(order)..=(i32::MAX as u32) / order) + 1;
            if [3, 5, 7, 11, 13].into_iter().all(|small| !modulus.is_multiple_of(small)) && is_prime(modulus)
            {
                let mut candidates = (2..).map(|base| power(base, modulus / 4, modulus));
                if let Some(imaginary_unit) = candidates.find(|&i| power(i, 2, modulus) == modulus - 1) {
                    return Self { modulus, imaginary_unit };
                }
            }
        }
    }

    pub fn current() -> Self {
        CURRENT.get()
    }

    pub fn modulus(self) -> u32 {
        self.modulus
    }

    /// The image of `i`.
    pub fn imaginary_unit(self) -> Residue {
        Residue(self.imaginary_unit)
    }

    /// Runs `work` with residues taken modulo this prime.
    pub fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        /// Puts the outer prime back, also when `work` panics.
        struct Restore(Prime);
        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(self.0);
            }
        }
        let _outer = Restore(CURRENT.replace(self));
        work()
    }
}

/// A number from 0 to `p - 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Residue(pub u32);

impl Residue {
    /// The image of a coefficient, unless it is zero or the prime divides a denominator.
    pub fn of_unit(value: &Gaussian) -> Option<Self> {
        Self::of(value).filter(|&image| image != Self::ZERO)
    }

    /// The image of a number, unless the prime divides a denominator.
    pub fn of(value: &Gaussian) -> Option<Self> {
        let defined =
            [value.re.denom(), value.im.denom()].into_iter().all(|d| Self::from_integer(d) != Self::ZERO);
        defined.then(|| Self::from_exact(value, 0))
    }

    pub fn pow(self, exponent: u32) -> Self {
        Self(power(self.0, exponent, Prime::current().modulus))
    }

    pub fn from_integer(value: &BigInt) -> Self {
        let modulus = u64::from(Prime::current().modulus);
        let size =
            value.iter_u32_digits().rev().fold(0, |rest, digit| (rest << 32 | u64::from(digit)) % modulus);
        if value.is_negative() { -Self(size as u32) } else { Self(size as u32) }
    }

    fn shifted(self, shift: i64) -> Self {
        let modulus = Prime::current().modulus;
        self * Self(power(2, shift.rem_euclid(i64::from(modulus) - 1) as u32, modulus))
    }
}

impl Add for Residue {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let sum = self.0 + other.0;
        Self(sum.min(sum.wrapping_sub(Prime::current().modulus)))
    }
}

impl Sub for Residue {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        let difference = self.0.wrapping_sub(other.0);
        Self(difference.min(difference.wrapping_add(Prime::current().modulus)))
    }
}

impl Mul for Residue {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self((u64::from(self.0) * u64::from(other.0) % u64::from(Prime::current().modulus)) as u32)
    }
}

impl Neg for Residue {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl Field for Residue {
    const ZERO: Self = Self(0);
    const ONE: Self = Self(1);

    fn inverse(self) -> Self {
        let modulus = Prime::current().modulus;
        if self.0 <= 1 { self } else { Self(power(self.0, modulus - 2, modulus)) }
    }

    #[inline]
    fn size(self) -> f64 {
        f64::from(u8::from(self.0 != 0))
    }

    fn from_double(value: f64) -> Self {
        let (fraction, exponent) = libm::frexp(value);
        Self::from_integer(&BigInt::from((fraction * 2f64.powi(53)) as i64)).shifted(i64::from(exponent) - 53)
    }

    fn from_exact(value: &Gaussian, shift: i64) -> Self {
        let part = |part: &num_rational::BigRational| {
            Self::from_integer(part.numer()) * Self::from_integer(part.denom()).inverse()
        };
        let mut image = part(&value.re);
        if !value.im.is_zero() {
            image = image + part(&value.im) * Self(Prime::current().imaginary_unit);
        }
        if shift == 0 { image } else { image.shifted(shift) }
    }

    fn random(rng: &mut fastrand::Rng) -> Self {
        Self(rng.u32(1..Prime::current().modulus))
    }

    /// Shoup's multiplication: one precomputed quotient replaces every division.
    #[inline(always)]
    fn subtract_multiple_inline(target: &mut [Self], factor: Self, source: &[Self]) {
        let modulus = Prime::current().modulus;
        let ratio = ((u64::from(factor.0) << 32) / u64::from(modulus)) as u32;
        for (entry, term) in target.iter_mut().zip(source) {
            let quotient = ((u64::from(ratio) * u64::from(term.0)) >> 32) as u32;
            let product = factor.0.wrapping_mul(term.0).wrapping_sub(quotient.wrapping_mul(modulus));
            let difference = entry.0.wrapping_sub(product.min(product.wrapping_sub(modulus)));
            entry.0 = difference.min(difference.wrapping_add(modulus));
        }
    }
}
