//! Approximate inverses. Nothing rests on their accuracy: Krawczyk's test measures it.

use crate::arith::{Ball, Size};
use crate::budget::Budget;
use crate::error::Result;

/// Below this many columns an inverse is too quick to be worth a look at the clock.
const LONG_INVERSE: usize = 32;

/// A left inverse, row after row, of the centres of a matrix with a row for each weight. It inverts the
/// rows with the largest pivots, relative to their weights, and is zero on the others.
pub(super) fn left_inverse<B: Ball>(
    matrix: &[B],
    weights: &[Size],
    bits: u64,
    budget: &Budget,
) -> Result<Option<Vec<B>>> {
    let (m, n) = (weights.len(), matrix.len() / weights.len().max(1));
    let mut rows: Vec<Vec<B>> = (0..m)
        .map(|i| matrix[i * n..][..n].iter().map(|entry| entry.clone().collapsed()).collect())
        .collect();
    let mut order: Vec<usize> = (0..m).collect();
    // Gauss-Jordan in place: once column k is cleared, it holds the inverse's column for row `order[k]`.
    for k in 0..n {
        if n >= LONG_INVERSE {
            budget.check()?;
        }
        let sizes = (k..m).map(|i| (rows[i][k].upper() / weights[order[i]], i));
        let largest = sizes.reduce(|best, next| if next.0 > best.0 { next } else { best });
        let Some((_, best)) = largest.filter(|(size, _)| !size.is_zero() && size.is_bounded()) else {
            return Ok(None);
        };
        rows.swap(k, best);
        order.swap(k, best);
        let mut pivot = std::mem::take(&mut rows[k]);
        let inverse = std::mem::replace(&mut pivot[k], B::whole(1)).near_inverse(bits);
        pivot.iter_mut().for_each(|entry| *entry = entry.times(&inverse, bits).collapsed());
        for row in rows.iter_mut().filter(|row| row.get(k).is_some_and(|entry| !entry.is_nothing())) {
            let factor = std::mem::replace(&mut row[k], B::whole(0)).negated();
            for (entry, term) in row.iter_mut().zip(&pivot) {
                *entry = entry.plus(&factor.times(term, bits), bits).collapsed();
            }
        }
        rows[k] = pivot;
    }
    let mut inverse = vec![B::whole(0); n * m];
    for (j, row) in rows.into_iter().take(n).enumerate() {
        row.into_iter().zip(&order).for_each(|(entry, &i)| inverse[j * m + i] = entry);
    }
    Ok(Some(inverse))
}

pub(super) fn apply<B: Ball>(matrix: &[B], vector: &[B], bits: u64) -> Vec<B> {
    matrix.chunks(vector.len().max(1)).map(|row| B::dot(row.iter().zip(vector), bits)).collect()
}
