//! Gaussian elimination that touches only the entries that are not zero, in Markowitz's order: the column
//! with the fewest entries, and in it the shortest row whose entry is large enough.

use super::{Field, Matrix};
use crate::budget::Deadline;

/// A pivot is at least this part of the largest entry in its column.
const THRESHOLD: f64 = 0.1;

/// An operation here takes about as long as this many on a dense matrix.
const OVERHEAD: usize = 16;

/// The entries that are not zero, with their columns in ascending order.
pub(crate) type SparseRow<T> = Vec<(usize, T)>;

pub(crate) struct Pivot<T> {
    row: usize,
    pub column: usize,
    inverse: T,
    /// The other entries of its row, times `inverse`.
    pub rest: SparseRow<T>,
    /// The rows that had an entry in its column, and those entries.
    below: Vec<(usize, T)>,
}

pub(crate) struct Elimination<T> {
    /// A row that has been a pivot's is empty.
    rows: Vec<SparseRow<T>>,
    /// For each column, how many rows have an entry in it, and the rows that may.
    counts: Vec<usize>,
    holders: Vec<Vec<usize>>,
    /// A difference is zero if it is no more than this part of its terms.
    cancellation: f64,
    pub pivots: Vec<Pivot<T>>,
    operations: usize,
}

impl<T: Field> Elimination<T> {
    pub fn new(rows: Vec<SparseRow<T>>, columns: usize, cancellation: f64) -> Self {
        let mut holders = vec![Vec::new(); columns];
        for (i, row) in rows.iter().enumerate() {
            row.iter().for_each(|&(j, _)| holders[j].push(i));
        }
        let counts = holders.iter().map(Vec::len).collect();
        Self { rows, counts, holders, cancellation, pivots: Vec::new(), operations: 0 }
    }

    /// Eliminates one of these columns. False if they are all empty, or an entry is not finite.
    pub fn step(&mut self, columns: impl Iterator<Item = usize>) -> bool {
        let Some(column) = columns.filter(|&j| self.counts[j] > 0).min_by_key(|&j| self.counts[j]) else {
            return false;
        };
        let take = |i: usize| {
            let at = self.rows[i].binary_search_by_key(&column, |entry| entry.0).ok()?;
            Some((i, self.rows[i].remove(at).1))
        };
        let mut below: Vec<(usize, T)> =
            std::mem::take(&mut self.holders[column]).into_iter().filter_map(take).collect();
        self.counts[column] = 0;
        let least = THRESHOLD * below.iter().fold(0.0, |most, entry| entry.1.size().max(most));
        let usable = (0..below.len()).filter(|&k| below[k].1.size() >= least && least.is_finite());
        let Some(best) = usable.min_by_key(|&k| self.rows[below[k].0].len()) else { return false };
        let (row, pivot) = below.swap_remove(best);
        let (inverse, mut rest) = (pivot.inverse(), std::mem::take(&mut self.rows[row]));
        for (j, entry) in &mut rest {
            *entry = *entry * inverse;
            self.counts[*j] -= 1;
        }
        below.iter().for_each(|&(i, factor)| self.subtract(i, factor, &rest));
        self.pivots.push(Pivot { row, column, inverse, rest, below });
        true
    }

    fn subtract(&mut self, i: usize, factor: T, source: &[(usize, T)]) {
        let mut own = std::mem::take(&mut self.rows[i]).into_iter().peekable();
        let mut merged = Vec::with_capacity(own.len() + source.len());
        self.operations += merged.capacity();
        for &(j, entry) in source {
            merged.extend(std::iter::from_fn(|| own.next_if(|(k, _)| *k < j)));
            let term = factor * entry;
            let Some((_, old)) = own.next_if(|(k, _)| *k == j) else {
                self.counts[j] += 1;
                self.holders[j].push(i);
                merged.push((j, -term));
                continue;
            };
            let difference = old - term;
            if difference == T::ZERO || difference.size() < self.cancellation * term.size() {
                self.counts[j] -= 1;
            } else {
                merged.push((j, difference));
            }
        }
        merged.extend(own);
        self.rows[i] = merged;
    }

    /// The rows that gave no pivot and have not vanished.
    pub fn remainder(&self) -> impl Iterator<Item = &SparseRow<T>> {
        self.rows.iter().filter(|row| !row.is_empty())
    }

    /// Sets the pivots' coordinates of `x` so that each row times `x` is its entry of `right`, which is used up.
    pub fn solve(&self, right: &mut [T], x: &mut [T]) {
        for pivot in &self.pivots {
            if right[pivot.row] != T::ZERO {
                let value = right[pivot.row] * pivot.inverse;
                right[pivot.row] = value;
                pivot.below.iter().for_each(|&(i, entry)| right[i] = right[i] - entry * value);
            }
        }
        for pivot in self.pivots.iter().rev() {
            x[pivot.column] = pivot.rest.iter().fold(right[pivot.row], |sum, &(j, entry)| sum - entry * x[j]);
        }
    }
}

/// Inverts a square matrix in place, and says whether it is regular. None, with the matrix unchanged, if it
/// or its factors have so many entries that dense elimination is faster.
#[inline(never)]
pub(super) fn invert<T: Field>(a: &mut Matrix<T>, deadline: Deadline) -> Option<bool> {
    let size = a.rows();
    let (mut rows, mut entries) = (vec![Vec::new(); size], 0);
    for j in 0..size {
        for (i, &entry) in a.column(j).iter().enumerate().filter(|(_, entry)| **entry != T::ZERO) {
            rows[i].push((j, entry));
            entries += 1;
        }
        (OVERHEAD * entries <= size * size).then_some(())?;
    }
    let mut elimination = Elimination::new(rows, size, 0.0);
    for _ in 0..size {
        if !elimination.step(0..size) || deadline.has_passed() {
            return Some(false);
        }
        (OVERHEAD * elimination.operations <= size.pow(3)).then_some(())?;
    }
    let mut unit = vec![T::ZERO; size];
    for j in 0..size {
        if deadline.has_passed() {
            return Some(false);
        }
        unit.fill(T::ZERO);
        unit[j] = T::ONE;
        elimination.solve(&mut unit, a.column_mut(j));
    }
    Some(a.entries().iter().all(|entry| entry.size().is_finite()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;

    #[test]
    fn a_sparse_matrix_times_its_inverse_is_the_identity() {
        let (size, mut rng) = (120, fastrand::Rng::with_seed(3));
        let mut order: Vec<usize> = (0..size).collect();
        rng.shuffle(&mut order);
        let mut a = Matrix::<f64>::zeros(size, size);
        for i in 0..size {
            a[(i, rng.usize(..size))] = f64::random(&mut rng);
            a[(i, order[0])] = f64::random(&mut rng);
            a[(i, order[i])] = 3.0;
        }
        let (mut inverse, invert) = (a.clone(), |a: &mut Matrix<f64>| invert(a, Deadline::default()));
        assert_eq!(invert(&mut inverse), Some(true));
        for (i, j) in (0..size).flat_map(|i| (0..size).map(move |j| (i, j))) {
            let product: f64 = (0..size).map(|k| a[(i, k)] * inverse[(k, j)]).sum();
            assert!((product - f64::from(u8::from(i == j))).abs() < 1e-12);
        }
        let late = Budget::new(Some(std::time::Duration::ZERO), None, None, None).deadline();
        assert_eq!(super::invert(&mut a.clone(), late), Some(false));
        a.column_mut(7).fill(0.0);
        assert_eq!(invert(&mut a), Some(false));
        assert_eq!(invert(&mut Matrix::from_fn(size, size, |_, _| f64::random(&mut rng))), None);
    }
}
