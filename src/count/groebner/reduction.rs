//! One matrix of F4, as a pattern that any scalar's coefficients can be put into.

use super::monomials::Monomial;
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Field, Matrix, in_parallel, threads_for};

/// A polynomial times a monomial: the column of each of its terms, ascending.
#[derive(Clone, Default)]
pub(crate) struct Row {
    pub polynomial: u32,
    pub columns: Vec<u32>,
}

/// Rows to reduce, and a monic reducer for each column that is not free.
pub(crate) struct Reduction {
    /// The monomial of each column, descending.
    pub monomials: Vec<Monomial>,
    /// In the order of their first columns.
    pub reducers: Vec<Row>,
    pub rows: Vec<Row>,
    pub free: Vec<u32>,
}

impl Reduction {
    /// Keeps the chosen rows, and the reducers and columns that they reach. Returns the old place of each
    /// free column that is left.
    pub(super) fn keep_rows(&mut self, chosen: &[usize]) -> Vec<u32> {
        if chosen.len() == self.rows.len() {
            return (0..self.free.len() as u32).collect();
        }
        self.rows = chosen.iter().map(|&k| std::mem::take(&mut self.rows[k])).collect();
        let mut reached = vec![false; self.monomials.len()];
        self.rows.iter().flat_map(|row| &row.columns).for_each(|&column| reached[column as usize] = true);
        self.reducers.retain(|row| {
            let needed = reached[row.columns[0] as usize];
            if needed {
                row.columns.iter().for_each(|&column| reached[column as usize] = true);
            }
            needed
        });
        let places =
            (0..self.free.len() as u32).filter(|&k| reached[self.free[k as usize] as usize]).collect();
        self.free.retain(|&column| reached[column as usize]);
        let (mut renumbered, mut count) = (vec![0; reached.len()], 0);
        for old in (0..reached.len()).filter(|&old| reached[old]) {
            (renumbered[old], self.monomials[count]) = (count as u32, self.monomials[old]);
            count += 1;
        }
        self.monomials.truncate(count);
        let rows = self.reducers.iter_mut().chain(&mut self.rows).map(|row| &mut row.columns);
        for columns in rows.chain([&mut self.free]) {
            columns.iter_mut().for_each(|column| *column = renumbered[*column as usize]);
        }
        places
    }

    pub(super) fn bytes(&self) -> f64 {
        (4 * (self.entries() + self.monomials.len()) + 48 * (self.reducers.len() + self.rows.len())) as f64
    }

    pub fn entries(&self) -> usize {
        self.reducers.iter().chain(&self.rows).map(|row| row.columns.len()).sum()
    }

    /// What is left of each row, in the free columns.
    pub fn remainders<T: Field>(&self, polynomials: &[Vec<T>], budget: &Budget) -> Result<Matrix<T>> {
        /// Rows reduced together, so that each entry of a reducer is one vector operation.
        const LANES: usize = 64;
        let threads = threads_for::<T>(self.rows.len() as f64 * self.entries() as f64, budget);
        let batches = self.rows.len().div_ceil(LANES * threads) * threads;
        let lanes = self.rows.len().div_ceil(batches.max(1)).max(1);
        let mut parts = vec![Matrix::default(); batches];
        in_parallel(self.rows.chunks(lanes).zip(&mut parts), threads, budget, |(rows, part), budget| {
            self.reduce(rows, polynomials, budget).map(|remainders| *part = remainders)
        })?;
        Ok(Matrix::from_fn(self.rows.len(), self.free.len(), |i, k| parts[i / lanes][(i % lanes, k)]))
    }

    fn reduce<T: Field>(&self, rows: &[Row], polynomials: &[Vec<T>], budget: &Budget) -> Result<Matrix<T>> {
        let (mut work, mut leading) = (Matrix::<T>::zeros(rows.len(), self.monomials.len()), Vec::new());
        for (lane, row) in rows.iter().enumerate() {
            for (&column, &c) in row.columns.iter().zip(&polynomials[row.polynomial as usize]) {
                work[(lane, column as usize)] = c;
            }
        }
        for reducer in &self.reducers {
            leading.clear();
            leading.extend_from_slice(work.column(reducer.columns[0] as usize));
            if leading.iter().any(|&entry| entry != T::ZERO) {
                budget.check()?;
                let tail = &polynomials[reducer.polynomial as usize][1..];
                T::subtract_outer(&mut work, &reducer.columns[1..], tail, &leading);
            }
        }
        Ok(Matrix::from_fn(rows.len(), self.free.len(), |lane, k| work[(lane, self.free[k] as usize)]))
    }
}
