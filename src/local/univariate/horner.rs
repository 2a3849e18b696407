//! Horner's rule with a bound on its error, at points that are doubles: in vector lanes, and where that
//! leaves no digits, in as many words as it takes. A step of the second is linear in the words.

use num_bigint::{BigInt, Sign};
use num_complex::Complex64;
use pulp::Simd;

use super::rough::{ROUNDING, Rough};
use crate::arith::lanes::{Arithmetic, Row, dispatched};
use crate::arith::{Long, Size};

dispatched!(pub(super) fn in_lanes = horner(coefficients: &'a [Complex64], at: [&'a Row; 2]) -> [Row; 3]);

/// The real and the imaginary part of the value, and its error, at points of the unit disc that may be off
/// by a few roundings. The coefficients run from the highest down, and have been rounded once.
#[inline(always)]
fn horner<S: Simd>(simd: S, coefficients: &[Complex64], at: [&Row; 2]) -> [Row; 3] {
    let at = [simd.load(at[0]), simd.load(at[1])];
    let (opposite, modulus) = (simd.minus(simd.constant(0.0, 0.0), at), simd.sqrt_f64s(simd.square(at)));
    let (mut value, mut partial_sums) = (simd.constant(0.0, 0.0), simd.splat_f64s(0.0));
    for c in coefficients {
        value = simd.minus_product(simd.constant(c.re, c.im), value, opposite);
        partial_sums = simd.mul_add_e_f64s(partial_sums, modulus, simd.size(value));
    }
    let error = simd.mul_f64s(partial_sums, simd.splat_f64s(12.0 * ROUNDING));
    [simd.unload(value[0]), simd.unload(value[1]), simd.unload(error)]
}

/// The bits of a limb, which leave room in a word for a sign and for carries that wait.
const LIMB: i64 = 56;
const MASK: i64 = (1 << LIMB) - 1;

/// A real number as limbs from the lowest up, between two zeros.
struct Limbs {
    limbs: Vec<i64>,
    sign: i64,
    exponent: i64,
}

impl Limbs {
    fn new(mantissa: &BigInt, exponent: i64) -> Self {
        let (sign, bytes) = mantissa.to_bytes_le();
        let limb = |bytes: &[u8]| bytes.iter().rev().fold(0, |limb, &byte| limb << 8 | i64::from(byte));
        let inner = bytes.chunks(LIMB as usize / 8).map(limb);
        let limbs =
            if sign == Sign::NoSign { Vec::new() } else { [0].into_iter().chain(inner).chain([0]).collect() };
        Self { limbs, sign: if sign == Sign::Minus { -1 } else { 1 }, exponent: exponent - LIMB }
    }

    /// Adds it to limbs whose unit is `2^unit`, and drops what is below that.
    #[inline(always)]
    fn add_to(&self, sum: &mut [i64], unit: i64) {
        let (skip, bits) = ((unit - self.exponent).div_euclid(LIMB), (unit - self.exponent).rem_euclid(LIMB));
        let targets = sum.iter_mut().skip((-skip).max(0) as usize);
        let own = self.limbs.get(skip.max(0) as usize..).unwrap_or_default();
        for (target, pair) in targets.zip(own.windows(2)) {
            *target += self.sign * ((pair[0] >> bits | pair[1] << (LIMB - bits)) & MASK);
        }
    }
}

/// Coefficients, from the constant term up, for sums of up to `bits` bits.
#[derive(Default)]
pub(super) struct InLimbs {
    pub bits: u64,
    coefficients: Vec<[Limbs; 2]>,
}

impl InLimbs {
    pub fn new(coefficients: impl Iterator<Item = Long>, bits: u64) -> Self {
        let parts = |c: Long| [Limbs::new(&c.re, c.exponent), Limbs::new(&c.im, c.exponent)];
        Self { bits, coefficients: coefficients.map(parts).collect() }
    }

    /// At a point of no more than 54 bits, where the moduli of the terms add up to less than `2^majorant`.
    /// Each partial sum is in fixed point, and its unit adds at most `2^(majorant - bits)` to the value.
    pub fn at(&self, point: &Long, majorant: f64, bits: u64) -> Rough {
        let [a, b] = [&point.re, &point.im].map(|part| i128::from(i64::try_from(part).unwrap_or_default()));
        let (growth, count) = (Rough::near(point).log2(), (bits as usize + 4).div_ceil(LIMB as usize) + 1);
        let (mut re, mut im) = (vec![0; count], vec![0; count]);
        let allowed = |k: usize| majorant - bits as f64 - k as f64 * growth;
        let mut unit = allowed(self.coefficients.len()).floor() as i64;
        for (k, c) in self.coefficients.iter().enumerate().rev() {
            unit += point.exponent;
            let drops = usize::from((unit + LIMB) as f64 <= allowed(k));
            unit += LIMB * drops as i64;
            let (mut x, mut y) = (0, 0);
            for j in 0..count {
                let (p, q) = (i128::from(re[j]), i128::from(im[j]));
                (x, y) = ((x >> LIMB) + p * a - q * b, (y >> LIMB) + p * b + q * a);
                let place = j.saturating_sub(drops);
                (re[place], im[place]) = (x as i64 & MASK, y as i64 & MASK);
            }
            // The highest limb has the sign.
            let top = LIMB * drops as i64;
            (re[count - 1], im[count - 1]) = ((x >> top) as i64, (y >> top) as i64);
            c[0].add_to(&mut re, unit);
            c[1].add_to(&mut im, unit);
        }
        let whole = |limbs: &[i64]| limbs.iter().rev().fold(BigInt::ZERO, |sum, &limb| (sum << LIMB) + limb);
        let value = Rough::near(&Long { re: whole(&re), im: whole(&im), exponent: unit });
        let units = 4.0 * (self.coefficients.len() + 1) as f64;
        Rough { radius: 4.0 * ROUNDING * value.centre.l1_norm(), ..value }
            .widened(Size::new(units, majorant.ceil() as i64 - bits as i64))
    }
}
