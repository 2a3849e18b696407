//! The eigenvectors of a matrix in long floats, at a tenth of the cost of its Schur form: Gauss's reduction to
//! Hessenberg form, Aberth's iteration on the characteristic polynomial, and Hyman's recurrence. Each of them
//! gives up digits for that, which the long floats can spare.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Field, Matrix, Real, Scalar};

/// One step of the reduction: the place that was swapped with its own, and the multiples of that for those below.
type Step<C> = (usize, Vec<C>);

/// One for each eigenvalue, in no particular scale.
pub(super) fn eigenvectors<C: Scalar>(mut a: Matrix<C>, budget: &Budget) -> Result<Vec<Vec<C>>> {
    let (n, steps) = (a.rows(), reduce(&mut a, budget)?);
    let least = C::from_double(C::Real::epsilon().size().max(1e-300));
    let scale = |i: usize| if a[(i, i - 1)] == C::ZERO { least } else { a[(i, i - 1)] }.inverse();
    let scales: Vec<C> = (1..n).map(scale).collect();
    let vector = |value: C| {
        budget.check()?;
        let (mut vector, mut sums) = (vec![C::ONE; n], vec![C::ZERO; n]);
        for i in (1..n).rev() {
            C::subtract_multiple(&mut sums[..=i], vector[i], &a.column(i)[..=i]);
            vector[i - 1] = (value * vector[i] + sums[i]) * scales[i - 1];
        }
        for (k, (other, multiples)) in steps.iter().enumerate().rev() {
            let factor = -vector[k];
            C::subtract_multiple(&mut vector[k + 1..], factor, multiples);
            vector.swap(k, *other);
        }
        Ok(vector)
    };
    roots(&characteristic_polynomial(&a, budget)?, budget)?.into_iter().map(vector).collect()
}

/// The first step is arbitrary, so that the first unit vector has a share of every eigenvector.
fn reduce<C: Scalar>(a: &mut Matrix<C>, budget: &Budget) -> Result<Vec<Step<C>>> {
    let (n, rng, mut steps) = (a.rows(), &mut fastrand::Rng::with_seed(0), Vec::new());
    for k in 0..n - 1 {
        budget.check()?;
        let (other, multiples) = match k.checked_sub(1) {
            None => (0, Vec::from_iter((1..n).map(|_| C::from_double(f64::random(rng))))),
            Some(j) => {
                let other =
                    (k..n).max_by(|&p, &q| a[(p, j)].size().total_cmp(&a[(q, j)].size())).unwrap_or(k);
                a.swap_rows(k, other);
                a.swap_columns(k, other);
                let scale = if a[(k, j)] == C::ZERO { C::ZERO } else { a[(k, j)].inverse() };
                (other, a.column(j)[k + 1..].iter().map(|&entry| entry * scale).collect())
            }
        };
        for j in k..n {
            let factor = a[(k, j)];
            C::subtract_multiple(&mut a.column_mut(j)[k + 1..], factor, &multiples);
        }
        for (j, &multiple) in (k + 1..).zip(&multiples) {
            let (own, later) = a.column_pair(k, j);
            C::subtract_multiple(own, -multiple, later);
        }
        steps.push((other, multiples));
    }
    Ok(steps)
}

/// From the constant term up. Entries below the subdiagonal are not read.
fn characteristic_polynomial<C: Scalar>(a: &Matrix<C>, budget: &Budget) -> Result<Vec<C>> {
    let mut leading = vec![vec![C::ONE]];
    for k in 0..a.rows() {
        budget.check()?;
        let (mut next, mut subdiagonal) = ([&[C::ZERO], &leading[k][..]].concat(), C::ONE);
        for i in (0..=k).rev() {
            C::subtract_multiple(&mut next[..=i], a[(i, k)] * subdiagonal, &leading[i]);
            subdiagonal = subdiagonal * if i > 0 { a[(i, i - 1)] } else { C::ZERO };
        }
        leading.push(next);
    }
    Ok(leading.swap_remove(a.rows()))
}

/// log₂ of the size of a number, which may be far beyond doubles.
pub(super) fn exponent<C: Scalar>(mut x: C) -> f64 {
    const STRIDE: i64 = 900;
    let mut shift = 0;
    while x != C::ZERO && !x.size().is_normal() && shift < 1 << 20 && shift > -1 << 20 {
        let step = if x.size() < 1.0 { STRIDE } else { -STRIDE };
        (x, shift) = (x.shifted(step), shift + step);
    }
    x.size().log2() - shift as f64
}

/// Points on the circles that the Newton polygon gives.
fn starts<C: Scalar>(polynomial: &[C]) -> Vec<C> {
    let (heights, mut starts) = (Vec::from_iter(polynomial.iter().map(|&c| exponent(c))), Vec::new());
    while starts.len() + 1 < heights.len() {
        let first = starts.len();
        let slope = |last: usize| (heights[last] - heights[first]) / (last - first) as f64;
        let is_zero = heights[first] == f64::NEG_INFINITY;
        let last =
            (first + 1..heights.len()).max_by(|&p, &q| slope(p).total_cmp(&slope(q))).filter(|_| !is_zero);
        let (count, radius) = last.map_or((1, 0.0), |last| (last - first, (-slope(last)).exp2()));
        let angle = |k: usize| TAU * k as f64 / count as f64 + 0.7 + first as f64;
        starts.extend((0..count).map(|k| C::from_complex64(Complex64::from_polar(radius, angle(k)))));
    }
    starts
}

/// Each moves until rounding hides the polynomial's value there.
fn roots<C: Scalar>(polynomial: &[C], budget: &Budget) -> Result<Vec<C>> {
    let mut roots = starts(polynomial);
    let rounding = C::Real::epsilon().times_power_of_two(4);
    let (sizes, mut open) =
        (Vec::from_iter(polynomial.iter().map(|c| c.bound() * rounding)), Vec::from_iter(0..roots.len()));
    // Two roots that are close come apart by a bit or so in each sweep.
    for _ in 0..C::Real::BITS / 2 {
        budget.check()?;
        open.retain(|&k| {
            let (z, modulus) = (roots[k], C::Real::from_double(roots[k].to_complex64().norm()));
            let (mut value, mut slope, mut doubt) = (C::ZERO, C::ZERO, C::Real::ZERO);
            for (&c, &size) in polynomial.iter().zip(&sizes).rev() {
                (slope, value, doubt) = (slope * z + value, value * z + c, doubt * modulus + size);
            }
            let is_open = value.bound() > doubt && slope != C::ZERO;
            if is_open {
                let others = roots.iter().filter(|&&other| other != z);
                let step = value * slope.inverse();
                let pull = step.to_complex64()
                    * others.map(|&other| (z - other).to_complex64().finv()).sum::<Complex64>();
                roots[k] = z - step - step * C::from_complex64(pull / (1.0 - pull));
            }
            is_open
        });
    }
    Ok(roots)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Float256;

    #[test]
    fn eigenvalues_of_very_different_sizes_all_get_their_vectors() {
        type C = <Float256 as Real>::Complex;
        let (values, rng) =
            ([1e15, -3e15, 2.0, 0.0, 2.000_000_001, -0.5, 1e-9], &mut fastrand::Rng::with_seed(1));
        let entry = |i: usize, j: usize| match j.cmp(&i) {
            std::cmp::Ordering::Greater => C::from_double(f64::random(rng)),
            order => C::from_double(if order.is_eq() { values[i] } else { 0.0 }),
        };
        let (a, mut found) = (Matrix::from_fn(7, 7, entry), Vec::new());
        for vector in eigenvectors(a.clone(), &Budget::default()).unwrap() {
            let image = |i: usize| (0..7).fold(C::ZERO, |sum, j| sum + a[(i, j)] * vector[j]);
            let k = (0..7).max_by(|&p, &q| vector[p].size().total_cmp(&vector[q].size())).unwrap();
            let value = image(k) * vector[k].inverse();
            assert!((0..7).all(|i| (image(i) - value * vector[i]).size() < 1e-20 * vector[k].size()));
            found.push(value.to_complex64());
        }
        assert!(
            values
                .iter()
                .all(|&value| found.iter().any(|own| (own - value).norm() <= 1e-15 * value.abs() + 1e-20))
        );
    }
}
