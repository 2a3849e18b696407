//! The point with the least backward error, to first order. Least squares can leave √m times as much in m
//! equations, so it cannot tell whether a system within the noise has a root.

use num_complex::Complex64;

/// Lawson's iteration converges linearly. One that needs longer is too close to call.
const ITERATIONS: usize = 200;

/// A step within `reach` after which no row `[J f]` leaves more than `goal`. None if there is none.
///
/// Lawson's iteration is least squares, with each weight multiplied by its residual. The weighted mean of
/// the squares is never above the least maximum, and rises to it.
pub(super) fn step_within(rows: &[Vec<Complex64>], reach: &[f64], goal: f64) -> Option<Vec<Complex64>> {
    let n = reach.len();
    // In units of the reach and the goal, the bounds on the step are further rows.
    let column = |j: usize| -> Vec<Complex64> {
        let own = rows.iter().map(|row| row[j] * (reach.get(j).unwrap_or(&1.0) / goal));
        own.chain((0..n).map(|k| f64::from(k == j).into())).collect()
    };
    let columns: Vec<_> = (0..=n).map(column).collect();
    let mut weights = vec![1.0; rows.len() + n];
    for _ in 0..ITERATIONS {
        let residuals = orthogonal_part(columns.clone(), &weights);
        if residuals.iter().all(|residual| residual.norm() <= 1.0) {
            return Some(
                residuals[rows.len()..].iter().zip(reach).map(|(share, reach)| share * reach).collect(),
            );
        }
        let total: f64 = weights.iter().sum();
        if product(&residuals, &residuals, &weights).re > total {
            return None;
        }
        for (weight, residual) in weights.iter_mut().zip(residuals) {
            *weight = (*weight / total * residual.norm()).max(f64::EPSILON);
        }
    }
    None
}

fn product(a: &[Complex64], b: &[Complex64], weights: &[f64]) -> Complex64 {
    a.iter().zip(b).zip(weights).map(|((a, b), weight)| a.conj() * b * weight).sum()
}

/// What Gram-Schmidt leaves of the last column.
fn orthogonal_part(mut columns: Vec<Vec<Complex64>>, weights: &[f64]) -> Vec<Complex64> {
    for k in 1..columns.len() {
        let (done, rest) = columns.split_at_mut(k);
        let (pivot, length) = (&done[k - 1], product(&done[k - 1], &done[k - 1], weights));
        for column in rest {
            let factor = product(pivot, column, weights) / length;
            column.iter_mut().zip(pivot).for_each(|(entry, own)| *entry -= factor * own);
        }
    }
    columns.pop().unwrap_or_default()
}
