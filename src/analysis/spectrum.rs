//! The eigenvalues of a matrix of discs, and the signs of their real parts.
//!
//! The signs come from the characteristic polynomial and Routh's table, so they hold for every matrix in the
//! discs, multiple eigenvalues included. The computed eigenvalues decide nothing.

use std::cmp::Ordering;

use num_complex::Complex64;

use super::linear::{Entry, Rows};
use crate::arith::{Disc, Long, LongBall};
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Field, Float768, Matrix, Real, Scalar, Schur, balancing_exponents};

/// Those of the centres, the largest real part first. None if the iteration fails.
pub(super) fn eigenvalues<B: Entry>(
    matrix: &Rows<B>,
    bits: u64,
    budget: &Budget,
) -> Result<Option<Vec<Complex64>>> {
    let size = matrix.len();
    let centres = Matrix::from_fn(size, size, |i, j| matrix[i][j].centre());
    let scales = balancing_exponents(centres.map(Field::size));
    let values = if bits == Disc::BITS {
        let entry = |i: usize, j: usize| centres[(i, j)].shifted(scales[j] - scales[i]);
        Schur::of(Matrix::from_fn(size, size, entry), budget)?.map(|schur| schur.values())
    } else {
        let entry = |i: usize, j: usize| {
            <Float768 as Real>::Complex::from_exact(&matrix[i][j].to_long().to_exact(), scales[j] - scales[i])
        };
        let schur = Schur::of(Matrix::from_fn(size, size, entry), budget)?;
        schur.map(|schur| schur.values().into_iter().map(Scalar::to_complex64).collect())
    };
    Ok(values.map(|mut values| {
        if centres.entries().iter().all(|x| x.im == 0.0) {
            pair_conjugates(&mut values);
        }
        sort(&mut values);
        values
    }))
}

pub(super) fn sort(values: &mut [Complex64]) {
    // Adding zero turns -0 into 0.
    values.iter_mut().for_each(|x| *x += Complex64::ZERO);
    values.sort_by(|a, b| b.re.total_cmp(&a.re).then(b.im.total_cmp(&a.im)));
}

/// Gives the eigenvalues of a real matrix the symmetry that rounding took.
pub(super) fn pair_conjugates(mut values: &mut [Complex64]) {
    while let Some(&first) = values.first() {
        let gap = |k: &usize| (values[*k] - first.conj()).l1_norm();
        let mirror = (0..values.len()).min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0);
        let mean = (first + values[mirror].conj()) / 2.0;
        (values[0], values[mirror]) = (mean, mean.conj());
        values.swap(mirror.min(1), mirror);
        values = &mut values[mirror.min(1) + 1..];
    }
}

/// True if all real parts are negative, false if one is positive. `rightmost` is a guess at the largest.
pub(super) fn is_stable<B: Entry>(
    matrix: &Rows<B>,
    rightmost: f64,
    bits: u64,
    budget: &Budget,
) -> Result<Option<bool>> {
    let mut polynomial = characteristic(matrix, bits, budget)?;
    if matrix.iter().flatten().any(|x| x.centre().im != 0.0) {
        let mirrored: Vec<B> = polynomial.iter().map(B::conjugate).collect();
        polynomial = product(&polynomial, &mirrored, 2 * polynomial.len() - 1, bits);
    }
    Ok(routh(&mut polynomial.clone(), bits).or_else(|| {
        // A zero in the table, as at a saddle with opposite eigenvalues, goes when the axis moves right.
        let shift =
            (rightmost > 0.0).then(|| LongBall::point(Long::from_double((0.45 * rightmost).into())))?;
        let shift = B::enclosing(&shift, bits);
        for end in (1..polynomial.len()).rev() {
            for k in 1..=end {
                polynomial[k] = polynomial[k].plus(&polynomial[k - 1].times(&shift, bits), bits);
            }
        }
        routh(&mut polynomial, bits).filter(|stable| !stable)
    }))
}

/// The first `length` coefficients.
fn product<B: Entry>(a: &[B], b: &[B], length: usize, bits: u64) -> Vec<B> {
    let pairs =
        |k: usize| b.iter().enumerate().filter_map(move |(j, y)| Some((a.get(k.checked_sub(j)?)?, y)));
    (0..length).map(|k| B::dot(pairs(k), bits)).collect()
}

/// From the leading one down, by Berkowitz's method, which needs no pivots.
fn characteristic<B: Entry>(matrix: &Rows<B>, bits: u64, budget: &Budget) -> Result<Vec<B>> {
    let mut polynomial = vec![B::whole(1)];
    for (k, row) in matrix.iter().enumerate() {
        budget.check()?;
        let mut factor = vec![B::whole(1), row[k].clone().negated()];
        let mut vector: Vec<B> = matrix[..k].iter().map(|row| row[k].clone()).collect();
        for remaining in (0..k).rev() {
            factor.push(B::dot(row.iter().zip(&vector), bits).negated());
            if remaining > 0 {
                vector = matrix[..k].iter().map(|row| B::dot(row.iter().zip(&vector), bits)).collect();
            }
        }
        polynomial = product(&factor, &polynomial, k + 2, bits);
    }
    Ok(polynomial)
}

/// With no root right of the axis, no coefficient and no Hurwitz determinant is negative. The polynomial starts
/// with a positive coefficient, and is overwritten by the table, of which two rows alternate in it.
pub(super) fn routh<B: Entry>(polynomial: &mut [B], bits: u64) -> Option<bool> {
    if polynomial.iter().any(|c| c.sign() == Some(Ordering::Less)) {
        return Some(false);
    }
    for top in 1..polynomial.len() {
        if polynomial[top].sign()? == Ordering::Less {
            return Some(false);
        }
        if top + 2 < polynomial.len() {
            let ratio = polynomial[top - 1].times(&polynomial[top].inverse(bits)?, bits);
            for k in (top + 1..polynomial.len() - 1).step_by(2) {
                polynomial[k] = polynomial[k].minus(&polynomial[k + 1].times(&ratio, bits), bits);
            }
        }
    }
    Some(true)
}
