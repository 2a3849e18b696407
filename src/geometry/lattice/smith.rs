//! The Smith normal form, in big integers because its transformations can grow quickly.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

type Matrix = Vec<Vec<BigInt>>;

/// Unimodular `U` and `V` for which `U A V` is diagonal.
#[derive(Clone, Debug)]
pub(crate) struct Smith {
    /// The nonzero diagonal entries: positive, and each divides the next.
    pub diagonal: Vec<BigInt>,
    /// The rows of `U`.
    pub left: Matrix,
    /// The columns of `V`.
    pub right: Matrix,
}

impl Smith {
    pub fn of<T: Clone + Into<BigInt>>(rows: &[Vec<T>], columns: usize) -> Self {
        let mut a: Matrix = rows.iter().map(|row| row.iter().cloned().map(Into::into).collect()).collect();
        let mut smith = Self { diagonal: Vec::new(), left: identity(rows.len()), right: identity(columns) };
        loop {
            let k = smith.diagonal.len();
            let rest = (k..a.len()).flat_map(|i| (k..columns).map(move |j| (i, j)));
            let smallest =
                rest.filter(|&(i, j)| !a[i][j].is_zero()).min_by_key(|&(i, j)| a[i][j].magnitude());
            let Some((i, j)) = smallest else { return smith };
            a.swap(k, i);
            smith.left.swap(k, i);
            a.iter_mut().for_each(|row| row.swap(k, j));
            smith.right.swap(k, j);
            if a[k][k].is_negative() {
                a[k].iter_mut().chain(&mut smith.left[k]).for_each(|x| *x = -&*x);
            }
            if smith.isolate(&mut a, k) {
                smith.diagonal.push(a[k][k].clone());
            }
        }
    }

    /// Reduces the pivot's row and column. False if that leaves an entry smaller than the pivot.
    fn isolate(&mut self, a: &mut Matrix, k: usize) -> bool {
        let pivot = a[k][k].clone();
        for i in k + 1..a.len() {
            let quotient = &a[i][k] / &pivot;
            subtract_row(a, i, k, &quotient);
            subtract_row(&mut self.left, i, k, &quotient);
        }
        if a[k + 1..].iter().any(|row| !row[k].is_zero()) {
            return false;
        }
        // A row with an entry that the pivot does not divide is brought up to shrink the pivot.
        if let Some(i) = (k..a.len()).find(|&i| a[i].iter().any(|x| !x.is_multiple_of(&pivot)))
            && i != k
        {
            self.clear_row(a, k);
            subtract_row(a, k, i, &BigInt::from(1));
            subtract_row(&mut self.left, k, i, &BigInt::from(1));
        }
        self.clear_row(a, k)
    }

    /// Column operations, for a pivot that is alone in its column.
    fn clear_row(&mut self, a: &mut Matrix, k: usize) -> bool {
        for j in k + 1..self.right.len() {
            let (quotient, remainder) = a[k][j].div_rem(&a[k][k]);
            a[k][j] = remainder;
            subtract_row(&mut self.right, j, k, &quotient);
        }
        a[k][k + 1..].iter().all(Zero::is_zero)
    }

    /// An integer solution of `A x = target`, if there is one.
    pub fn solve(&self, target: &[i64]) -> Option<Vec<BigInt>> {
        let mut solution = vec![BigInt::zero(); self.right.len()];
        for (k, row) in self.left.iter().enumerate() {
            let value: BigInt = row.iter().zip(target).map(|(x, &y)| x * y).sum();
            if value.is_zero() {
                continue;
            }
            let (quotient, remainder) = value.div_rem(self.diagonal.get(k)?);
            if !remainder.is_zero() {
                return None;
            }
            solution.iter_mut().zip(&self.right[k]).for_each(|(x, y)| *x += y * &quotient);
        }
        Some(solution)
    }
}

fn identity(size: usize) -> Matrix {
    (0..size).map(|i| (0..size).map(|j| BigInt::from(u8::from(i == j))).collect()).collect()
}

fn subtract_row(matrix: &mut Matrix, target: usize, source: usize, factor: &BigInt) {
    if !factor.is_zero() {
        let mut row = std::mem::take(&mut matrix[target]);
        row.iter_mut().zip(&matrix[source]).filter(|(_, y)| !y.is_zero()).for_each(|(x, y)| *x -= factor * y);
        matrix[target] = row;
    }
}
