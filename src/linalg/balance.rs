//! Osborne's balancing: a diagonal similarity that brings each row and its column to one size. No
//! back end does it in every precision, and an unbalanced matrix loses its small eigenvalues.

use super::Matrix;
use crate::budget::Deadline;

const SWEEPS: usize = 32;

/// For the sizes of a matrix's entries, the `e` that balances it as `2^(e[j] - e[i]) a[i, j]`.
pub(crate) fn balancing_exponents(columns: Matrix<f64>) -> Vec<i64> {
    balancing_exponents_until(columns, Deadline::default())
}

/// Past the deadline they are rougher.
pub(super) fn balancing_exponents_until(mut columns: Matrix<f64>, deadline: Deadline) -> Vec<i64> {
    let size = columns.rows();
    (0..size).for_each(|k| columns[(k, k)] = 0.0);
    let rows = columns.transposed();
    let (mut scales, mut inverses) = (vec![1.0; size], vec![1.0; size]);
    for _ in 0..SWEEPS {
        let mut settled = true;
        for k in 0..size {
            let wanted = dot(rows.column(k), &scales).sqrt() / dot(columns.column(k), &inverses).sqrt();
            if (1e-140..1e140).contains(&wanted) {
                settled &= (0.8..1.25).contains(&(wanted / scales[k]));
                (scales[k], inverses[k]) = (wanted, 1.0 / wanted);
            }
        }
        if settled || deadline.has_passed() {
            break;
        }
    }
    scales.iter().map(|scale| scale.log2().round() as i64).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(x, y)| x * y)).sum()
}
