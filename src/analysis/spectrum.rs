//! The eigenvalues of a matrix of discs, and the signs of their real parts.
//!
//! The signs hold for every matrix in the discs. Gershgorin's theorem gives them where the eigenvectors are well
//! apart, at any size. Routh's table of the characteristic polynomial serves for the rest.

use std::cmp::Ordering;

use num_complex::Complex64;

use super::linear::{Entry, Rows};
use crate::arith::{Ball, Disc, Long, LongBall, Size};
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Field, Float768, Matrix, Real, Scalar, Schur, balancing_exponents, invert_small};

/// A bound on the error of an eigenvalue may be this part of its size. The true error is far smaller.
pub(super) const WIDEST_DISC: f64 = 1e-8;

/// The eigenvalues in doubles, the largest real part first. None unless each is accurate, with the right sign.
///
/// With approximate eigenvectors X and Y near their inverse, the matrix A is similar to Λ + (YX)⁻¹ Y (AX - XΛ).
pub(super) fn located<B: Entry>(matrix: &Rows<B>, budget: &Budget) -> Result<Option<Vec<Complex64>>> {
    let (size, bits) = (matrix.len(), Disc::BITS);
    let centres = Matrix::from_fn(size, size, |i, j| matrix[i][j].centre());
    let scales = balancing_exponents(centres.map(Field::size));
    let balanced = |i: usize, j: usize| Disc {
        centre: centres[(i, j)].shifted(scales[j] - scales[i]),
        radius: matrix[i][j].radius().to_double().shifted(scales[j] - scales[i]),
    };
    let Some(schur) = Schur::of(Matrix::from_fn(size, size, |i, j| balanced(i, j).centre), budget)? else {
        return Ok(None);
    };
    let (mut values, vectors) = (schur.values(), schur.vectors(budget)?);
    let mut inverse = vectors.clone();
    if !invert_small(&mut inverse, &mut Vec::new()) {
        return Ok(None);
    }
    let point = |centre| Disc { centre, radius: 0.0 };
    let table = |entry: &dyn Fn(usize, usize) -> Disc| -> Rows<Disc> {
        (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect()
    };
    let dot = |a: &[Disc], b: &[Disc]| Disc::dot(a.iter().zip(b), bits);
    let (rows, left, right) =
        (table(&balanced), table(&|i, j| point(inverse[(i, j)])), table(&|j, i| point(vectors[(i, j)])));
    let residuals =
        table(&|j, i| dot(&rows[i], &right[j]).minus(&right[j][i].times(&point(values[j]), bits), bits));
    let row_sums = |entries: Rows<Disc>| -> Vec<Size> {
        entries.iter().map(|row| row.iter().map(Disc::upper).sum()).collect()
    };
    let errors = row_sums(table(&|i, j| dot(&left[i], &residuals[j])));
    let defects =
        row_sums(table(&|i, j| dot(&left[i], &right[j]).minus(&Disc::whole((i == j).into()), bits)));
    let largest = errors.iter().copied().fold(Size::ZERO, Size::max).shifted(1);
    let is_located = |k: usize| {
        let radius = (errors[k] + defects[k] * largest).to_double();
        defects[k] < Size::new(0.5, 0)
            && radius < values[k].re.abs().min(WIDEST_DISC * values[k].l1_norm()) / 4.0
    };
    let is_located = (0..size).all(is_located);
    if centres.entries().iter().all(|x| x.im == 0.0) {
        pair_conjugates(&mut values);
    }
    sort(&mut values);
    Ok(is_located.then_some(values))
}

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
