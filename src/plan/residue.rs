//! Integers modulo one small prime, held in doubles, one in each lane.
//!
//! They only ever show that a number is not zero, for which any prime will do. A small one lets
//! thousands of products be summed exactly before one reduction. NaN stands for a number with no image.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::arith::Gaussian;
use crate::judge::batch::{Isa, Lanes, Mask, Number};

/// It is 5 modulo 8, so 2 is no square and `2^((p-1)/4)` squares to -1.
const PRIME: u64 = 2_097_133;
/// So many products of settled residues sum to less than 2⁵³.
pub(super) const LONGEST_SUM: usize = 8000;
/// Adding this rounds a small double to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;

const fn power(mut base: u64, mut exponent: u64) -> u64 {
    let mut result = 1;
    while exponent > 0 {
        if exponent & 1 == 1 {
            result = result * base % PRIME;
        }
        (base, exponent) = (base * base % PRIME, exponent >> 1);
    }
    result
}

const IMAGINARY_UNIT: u64 = power(2, PRIME / 4);

/// The weight of a double's last bit, for each value of its exponent's field.
static LAST_BITS: [u32; 2048] = {
    let (mut table, mut field) = ([power(2, PRIME - 1 - 1074) as u32; 2048], 2);
    while field < 2048 {
        table[field] = table[field - 1] * 2 % PRIME as u32;
        field += 1;
    }
    table
};

/// Between `-p/2` and `p/2`.
fn balanced(residue: u64) -> f64 {
    ((residue + PRIME / 2) % PRIME) as i32 as f64 - (PRIME / 2) as f64
}

pub(super) fn of_doubles(parts: [f64; 2]) -> f64 {
    let [re, im] = parts.map(|x| {
        let (field, fraction) = ((x.to_bits() >> 52) as usize & 2047, x.to_bits() & ((1 << 52) - 1));
        let size = (fraction | u64::from(field > 0) << 52) % PRIME * u64::from(LAST_BITS[field]) % PRIME;
        if x < 0.0 { PRIME - size } else { size }
    });
    balanced(re + im * IMAGINARY_UNIT)
}

pub(super) fn of_decimal(digits: u64, exponent: i32) -> f64 {
    const TENTH: u64 = power(10, PRIME - 2);
    balanced(digits % PRIME * power(if exponent < 0 { TENTH } else { 10 }, exponent.unsigned_abs().into()))
}

pub(super) fn of_exact(value: &Gaussian) -> f64 {
    let reduced = |integer: &BigInt| integer.mod_floor(&PRIME.into()).to_u64();
    let [re, im] = [&value.re, &value.im].map(|part| {
        let denominator = reduced(part.denom()).filter(|&residue| residue != 0)?;
        Some(reduced(part.numer())? * power(denominator, PRIME - 2) % PRIME)
    });
    re.zip(im).map_or(f64::NAN, |(re, im)| balanced(re + im * IMAGINARY_UNIT))
}

#[derive(Clone, Copy, Default)]
pub(super) struct Residues<S>(pub Lanes<S>);

impl<S: Isa> Number<S> for Residues<S> {
    const ZERO: Self = Self(Lanes::ZERO);
    const ONE: Self = Self(Lanes::ONE);

    #[inline(always)]
    fn plus(self, a: Self, b: Self) -> Self {
        Self(self.0.plus(a.0, b.0))
    }

    #[inline(always)]
    fn minus(self, a: Self, b: Self) -> Self {
        Self(self.0.minus(a.0, b.0))
    }

    #[inline(always)]
    fn negated(self) -> Self {
        Self(-self.0)
    }

    /// By Fermat's theorem.
    #[inline(always)]
    fn inverse(self) -> Self {
        let (mut result, mut square, mut exponent) = (Self::ONE, self, std::hint::black_box(PRIME - 2));
        while exponent > 0 {
            if exponent & 1 == 1 {
                result = result.times(square);
            }
            (square, exponent) = (square.times(square), exponent >> 1);
        }
        Self(self.is_unit().choose(result.0, Lanes::splat(f64::NAN)))
    }

    #[inline(always)]
    fn select(mask: Mask<S>, set: Self, clear: Self) -> Self {
        Self(mask.choose(set.0, clear.0))
    }

    /// All pivots are equally good, so the first is taken and rows are rarely swapped.
    #[inline(always)]
    fn size(self) -> Lanes<S> {
        Lanes::ZERO.below(self.0.abs()).choose(Lanes::ONE, Lanes::ZERO)
    }

    #[inline(always)]
    fn settled(self) -> Self {
        let quotient = Lanes::splat(ROUNDER).plus(self.0, Lanes::splat(1.0 / PRIME as f64)) - ROUNDER;
        Self(self.0.minus(quotient, Lanes::splat(PRIME as f64)))
    }
}
