//! Linear relations with rational coefficients among long floats.
//!
//! A relation is proposed from the leading bits and accepted only if it holds to the last one.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::arith::Gaussian;
use crate::arith::float::{Approximation, Float, Precision, to_double};

/// A number is taken for a fraction only if this many bits beyond those that chose it agree.
const CONFIRMING_BITS: u32 = 400;
/// The denominators that are searched for in machine words.
const SHORT_BITS: u32 = 40;
/// The fixed point of the lattice search, and how many of its bits may choose a relation.
const LATTICE_BITS: i64 = 760;
const CHOOSING_BITS: i64 = 600;
/// The bits fed to a reduced basis at a time, which leave it well within the reach of doubles.
const FED_BITS: usize = 10;

/// The denominator of the last convergent of `numerator / denominator` that stays below the bound.
fn convergent<N: Integer + Clone>(mut numerator: N, mut denominator: N, bound: &N) -> N {
    let (mut last, mut before) = (N::one(), N::zero());
    while !numerator.is_zero() {
        let (quotient, rest) = denominator.div_rem(&numerator);
        if quotient >= *bound || quotient.clone() * last.clone() >= *bound {
            break;
        }
        (last, before) = (quotient * last.clone() + before, last);
        (numerator, denominator) = (rest, numerator);
    }
    last
}

/// The fraction that it is, if that has a denominator of at most `bits` bits.
pub(super) fn fraction(x: &Float, bits: u32) -> Option<BigRational> {
    if x.is_zero() {
        return Some(BigRational::zero());
    }
    if x.error() > -f64::from(2 * bits + CONFIRMING_BITS) || x.magnitude() < -f64::from(bits + 2) {
        return None;
    }
    let scale = 2 * bits + SHORT_BITS;
    let leading = x.fixed(scale.into()) - (x.fixed(0) << scale);
    let denominator: BigInt = match leading.to_u128().filter(|_| bits <= SHORT_BITS) {
        Some(leading) => convergent(leading, 1 << scale, &(1 << bits)).into(),
        None => convergent(leading, BigInt::from(1) << scale, &(BigInt::from(1) << bits)),
    };
    // In these units the error of x is below one.
    let scale = -x.error() as i64;
    let product = x.fixed(scale) * &denominator;
    let numerator: BigInt = ((&product >> (scale - 1)) + 1) >> 1;
    let gap: BigInt = product - (&numerator << scale);
    (gap.abs() <= &denominator * 4).then(|| BigRational::new(numerator, denominator))
}

/// The number that it is, if both parts are fractions with short denominators.
pub(crate) fn short_fraction([re, im]: &Approximation) -> Option<Gaussian> {
    Some(Gaussian::new(fraction(re, SHORT_BITS)?, fraction(im, SHORT_BITS)?))
}

/// The rational coordinates of `target` in the span of `basis`, by the LLL algorithm.
pub(super) fn coordinates(
    target: &Approximation,
    basis: &[Approximation],
    precision: Precision,
) -> Option<Vec<BigRational>> {
    let numbers = || basis.iter().chain([target]);
    let largest = numbers().flatten().map(Float::magnitude).fold(f64::MIN, f64::max);
    let shift = LATTICE_BITS - largest as i64;
    // A random weight makes one real relation stand for those of both parts.
    let mut rng = fastrand::Rng::with_seed(0);
    let weight = (0..LATTICE_BITS).fold(BigInt::ZERO, |weight, _| 2 * weight + u8::from(rng.bool()));
    let column: Vec<BigInt> =
        numbers().map(|[re, im]| re.fixed(shift) + ((im.fixed(shift) * &weight) >> LATTICE_BITS)).collect();
    let relation = shortest_relation(&column)?;
    let (&last, others) = relation.split_last().filter(|(last, _)| **last != 0)?;
    let mut sum = [Float::ZERO, Float::ZERO];
    for (number, &factor) in numbers().zip(&relation) {
        let term = precision.multiply(number, &precision.integer(factor).ok()?).ok()?;
        sum = precision.add(&sum, &term).ok()?;
    }
    let solved = others.iter().map(|&factor| BigRational::new((-factor).into(), last.into()));
    sum.iter().all(Float::is_zero).then(|| solved.collect())
}

fn shortest_relation(column: &[BigInt]) -> Option<Vec<i128>> {
    let n = column.len();
    let mut rows: Vec<Vec<i128>> = (0..n).map(|i| (0..n).map(|j| i128::from(i == j)).collect()).collect();
    for fed in (0..CHOOSING_BITS).step_by(FED_BITS) {
        let mut lattice = Vec::with_capacity(n);
        for row in &rows {
            let residual: BigInt = row.iter().zip(column).map(|(&factor, x)| x * factor).sum();
            // Each entry of the column is off by a few units.
            if residual.abs() <= row.iter().map(|factor| BigInt::from(factor.unsigned_abs()) * 8).sum() {
                return Some(row.clone());
            }
            let last = to_double(&residual, fed - LATTICE_BITS);
            lattice.push(row.iter().map(|&factor| factor as f64).chain([last]).collect());
        }
        reduce(&mut lattice, &mut rows)?;
    }
    None
}

/// Reduces the lattice and does the same to the rows. None if they overflow or it does not converge.
fn reduce(lattice: &mut [Vec<f64>], rows: &mut [Vec<i128>]) -> Option<()> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let subtract =
        |a: &mut [f64], factor: f64, b: &[f64]| a.iter_mut().zip(b).for_each(|(a, b)| *a -= factor * b);
    let n = lattice.len();
    // The Gram-Schmidt vectors of the rows that are done, with their squared lengths.
    let mut done: Vec<(Vec<f64>, f64)> = Vec::with_capacity(n);
    for _ in 0..100 * n * n {
        let k = done.len();
        if k == n {
            return Some(());
        }
        let ((above, row), (exact_above, exact_row)) = (lattice.split_at_mut(k), rows.split_at_mut(k));
        for (j, (vector, length)) in done.iter().enumerate().rev() {
            let factor = (dot(&row[0], vector) / length).round();
            if factor != 0.0 {
                subtract(&mut row[0], factor, &above[j]);
                for (entry, other) in exact_row[0].iter_mut().zip(&exact_above[j]) {
                    *entry = entry.checked_sub(other.checked_mul(factor.to_i128()?)?)?;
                }
            }
        }
        let (mut vector, mut projected) = (row[0].clone(), 0.0);
        for (other, length) in &done {
            projected = dot(&vector, &vector);
            let factor = dot(&vector, other) / length;
            subtract(&mut vector, factor, other);
        }
        if done.last().is_some_and(|(_, length)| projected < 0.9 * length) {
            done.pop();
            lattice.swap(k, k - 1);
            rows.swap(k, k - 1);
        } else {
            let length = dot(&vector, &vector);
            done.push((vector, length));
        }
    }
    None
}
