//! Floats with a significand of `N` machine words and an exponent that does not overflow.
//!
//! The big-float crates allocate for every result or are copyleft. Matrices of these are flat
//! arrays. Results are truncated, not rounded.

use std::cmp::Ordering;
use std::hint::select_unpredictable;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_traits::{Signed, Zero};

use super::complex::ComplexOver;
use super::{Field, Real, Scalar, real_scalar};
use crate::arith::Gaussian;

pub(crate) type Float256 = Wide<4>;
pub(crate) type Float512 = Wide<8>;
pub(crate) type Float768 = Wide<12>;
pub(crate) type Float1536 = Wide<24>;

/// Exponents stop here, far past any double, so that an infinity stays huge without wrapping.
const EXPONENT_LIMIT: i32 = 1 << 29;

/// `±0.words · 2^exponent`, with the most significant word last and its top bit set, unless zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wide<const N: usize> {
    words: [u64; N],
    exponent: i32,
    negative: bool,
}

impl<const N: usize> Wide<N> {
    const NOTHING: Self = Self { words: [0; N], exponent: 0, negative: false };
    /// Newton's method from a double doubles its 50 good bits this often.
    const NEWTON_STEPS: u32 = (64 * N as u32 / 50).ilog2() + 1;

    #[inline]
    fn is_nothing(&self) -> bool {
        self.words[N - 1] == 0
    }

    #[inline(always)]
    fn normalized(mut words: [u64; N], mut exponent: i64, negative: bool) -> Self {
        if words[N - 1] == 0 {
            let Some(top) = words.iter().rposition(|&word| word != 0) else { return Self::NOTHING };
            words.rotate_right(N - 1 - top);
            exponent -= 64 * (N - 1 - top) as i64;
        }
        let bits = words[N - 1].leading_zeros();
        for k in (0..N).rev() {
            words[k] = raised([if k > 0 { words[k - 1] } else { 0 }, words[k]], bits);
        }
        let exponent =
            (exponent - i64::from(bits)).clamp(-i64::from(EXPONENT_LIMIT), i64::from(EXPONENT_LIMIT));
        Self { words, exponent: exponent as i32, negative }
    }

    #[inline]
    fn compare_size(&self, other: &Self) -> Ordering {
        (!self.is_nothing(), self.exponent)
            .cmp(&(!other.is_nothing(), other.exponent))
            .then_with(|| self.words.iter().rev().cmp(other.words.iter().rev()))
    }

    fn shift(self, shift: i64) -> Self {
        Self::normalized(self.words, i64::from(self.exponent).saturating_add(shift), self.negative)
    }

    /// The significand, between 1/2 and 1, with its sign.
    #[inline]
    fn fraction(self) -> f64 {
        let size = (self.words[N - 1] | u64::from(self.words[N - 2] != 0)) as f64 / 2f64.powi(64);
        if self.negative { -size } else { size }
    }

    fn resized<const M: usize>(self) -> Wide<M> {
        let words = std::array::from_fn(|k| (k + N).checked_sub(M).map_or(0, |k| self.words[k]));
        Wide { words, exponent: self.exponent, negative: self.negative }
    }
}

/// The upper word, after a shift up by fewer than 64 bits.
#[inline(always)]
fn raised([low, high]: [u64; 2], bits: u32) -> u64 {
    (((u128::from(high) << 64 | u128::from(low)) << (bits % 64)) >> 64) as u64
}

/// The lower word, after a shift down by fewer than 64 bits.
#[inline(always)]
fn lowered([low, high]: [u64; 2], bits: u32) -> u64 {
    ((u128::from(high) << 64 | u128::from(low)) >> (bits % 64)) as u64
}

impl<const N: usize> Wide<N> {
    /// Of two numbers that are not zero. Order, signs and carries are as good as random, so none is branched on.
    #[inline(never)]
    fn sum(&self, other: &Self) -> Self {
        let lead = |x: &Self| i128::from(x.exponent) << 64 | i128::from(x.words[N - 1]);
        let is_less = if lead(self) == lead(other) {
            self.compare_size(other).is_lt()
        } else {
            lead(self) < lead(other)
        };
        let (large, small) = select_unpredictable(is_less, (other, self), (self, other));
        let (gap, mut words) = (large.exponent.abs_diff(small.exponent), small.words);
        if gap >= 64 {
            if gap as usize >= 64 * N {
                return *large;
            }
            words = std::array::from_fn(|k| small.words.get(k + gap as usize / 64).map_or(0, |&word| word));
        }
        let differ = large.negative != small.negative;
        let (complement, mut carry) = (u64::from(differ).wrapping_neg(), u128::from(differ));
        for k in 0..N {
            let aligned = lowered([words[k], if k + 1 < N { words[k + 1] } else { 0 }], gap);
            let sum = u128::from(large.words[k]) + u128::from(aligned ^ complement) + carry;
            (words[k], carry) = (sum as u64, sum >> 64);
        }
        let carry = carry as u32 - u32::from(differ);
        for k in 0..N {
            words[k] = lowered([words[k], if k + 1 < N { words[k + 1] } else { 1 }], carry);
        }
        Self::normalized(words, i64::from(large.exponent) + i64::from(carry), large.negative)
    }

    /// Of two numbers that are not zero. Only the upper half is kept, summed by columns from one word below it.
    #[inline(never)]
    fn product(&self, other: &Self) -> Self {
        let (mut words, mut below, mut column, mut overflow) = ([0; N], 0, 0u128, 0u64);
        for k in 0..N {
            for i in k..N {
                let (sum, carried) = column
                    .overflowing_add(u128::from(self.words[i]) * u128::from(other.words[N - 1 + k - i]));
                (column, overflow) = (sum, overflow + u64::from(carried));
            }
            *k.checked_sub(1).map_or(&mut below, |k| &mut words[k]) = column as u64;
            (column, overflow) = (column >> 64 | u128::from(overflow) << 64, 0);
        }
        words[N - 1] = column as u64;
        let short = u32::from(words[N - 1] >> 63 == 0);
        for k in (0..N).rev() {
            words[k] = raised([if k > 0 { words[k - 1] } else { below }, words[k]], short);
        }
        let exponent = (self.exponent + other.exponent - short as i32).clamp(-EXPONENT_LIMIT, EXPONENT_LIMIT);
        Self { words, exponent, negative: self.negative != other.negative }
    }
}

impl<const N: usize> Add for Wide<N> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        match (self.is_nothing(), other.is_nothing()) {
            (_, true) => self,
            (true, _) => other,
            _ => self.sum(&other),
        }
    }
}

impl<const N: usize> Sub for Wide<N> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<const N: usize> Mul for Wide<N> {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        if self.is_nothing() || other.is_nothing() { Self::NOTHING } else { self.product(&other) }
    }
}

impl<const N: usize> Div for Wide<N> {
    type Output = Self;

    #[expect(clippy::suspicious_arithmetic_impl)]
    fn div(self, other: Self) -> Self {
        self * other.inverse()
    }
}

impl<const N: usize> Neg for Wide<N> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { negative: !self.negative && !self.is_nothing(), ..self }
    }
}

impl<const N: usize> PartialOrd for Wide<N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let by_size = if self.negative { other.compare_size(self) } else { self.compare_size(other) };
        Some(other.negative.cmp(&self.negative).then(by_size))
    }
}

impl<const N: usize> Field for Wide<N> {
    const ZERO: Self = Self::NOTHING;
    const ONE: Self = {
        let mut words = [0; N];
        words[N - 1] = 1 << 63;
        Self { words, exponent: 1, negative: false }
    };

    fn inverse(self) -> Self {
        let guess = Self::from_double(1.0 / self.fraction()).shift(-i64::from(self.exponent));
        (0..Self::NEWTON_STEPS).fold(guess, |x, _| x + x * (Self::ONE - self * x))
    }

    #[inline]
    fn size(self) -> f64 {
        self.fraction().abs().times_power_of_two(self.exponent.into())
    }

    fn from_double(value: f64) -> Self {
        if !value.is_finite() {
            return Self { exponent: EXPONENT_LIMIT, ..Self::ONE };
        }
        let (fraction, exponent) = libm::frexp(value);
        let mut words = [0; N];
        words[N - 1] = (fraction.abs() * 2f64.powi(64)) as u64;
        Self::normalized(words, exponent.into(), value < 0.0)
    }

    fn from_exact(value: &Gaussian, shift: i64) -> Self {
        if value.re.is_zero() {
            return Self::NOTHING;
        }
        let (numerator, denominator) = (value.re.numer().magnitude(), value.re.denom().magnitude());
        let raise = 64 * N as i64 + 1 + denominator.bits() as i64 - numerator.bits() as i64;
        let quotient =
            if raise >= 0 { (numerator << raise) / denominator } else { numerator / (denominator << -raise) };
        let excess = quotient.bits() as i64 - 64 * N as i64;
        let digits = (quotient >> excess).to_u64_digits();
        let exponent = 64 * N as i64 + excess - raise + shift;
        Self::normalized(std::array::from_fn(|k| digits[k]), exponent, value.re.is_negative())
    }

    fn subtract_multiple_inline(target: &mut [Self], factor: Self, source: &[Self]) {
        let factor = -factor;
        for (entry, &term) in target.iter_mut().zip(source).filter(|(_, term)| !term.is_nothing()) {
            *entry = *entry + factor * term;
        }
    }
}

macro_rules! precision {
    ($words:literal, level $level:literal, finer $finer:ty) => {
        impl Scalar for Wide<$words> {
            real_scalar!();
        }

        impl Real for Wide<$words> {
            type Complex = ComplexOver<Self>;
            type Finer = $finer;
            const LEVEL: usize = $level;
            const BITS: u32 = 64 * $words;

            fn epsilon() -> Self {
                Self::ONE.shift(5 - 64 * $words)
            }

            fn to_double(self) -> f64 {
                self.fraction().times_power_of_two(self.exponent.into())
            }

            fn absolute(self) -> Self {
                Self { negative: false, ..self }
            }

            fn square_root(self) -> Self {
                if self.is_nothing() {
                    return self;
                }
                let half = i64::from(self.exponent) / 2;
                let guess = Self::from_double(1.0 / self.shift(-2 * half).size().sqrt()).shift(-half);
                self * (0..Self::NEWTON_STEPS)
                    .fold(guess, |x, _| x + (x * (Self::ONE - self * x * x)).shift(-1))
            }

            fn times_power_of_two(self, shift: i64) -> Self {
                self.shift(shift)
            }

            fn widened(self) -> $finer {
                self.resized()
            }

            fn is_in_range(self) -> bool {
                self.exponent.abs() < EXPONENT_LIMIT / 8
            }
        }
    };
}

precision!(4, level 2, finer Float768);
precision!(8, level 2, finer Float768);
precision!(12, level 3, finer Float1536);
precision!(24, level 4, finer Float1536);
