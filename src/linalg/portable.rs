//! Products, elimination and the Hessenberg form for the scalars that no back end supports. All of
//! the work is in `Field::subtract_multiple` on columns.

use super::{Field, Matrix, Real, Scalar, in_parallel, threads_for};
use crate::budget::{Budget, Deadline};
use crate::error::Result;

/// This many columns are updated together, so that each column read serves them all from the cache.
const PANEL: usize = 16;

/// A smaller matrix is inverted as a dense one, whatever its zeros.
const SPARSE_FROM: usize = 64;

fn panels(columns: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    (0..columns).step_by(PANEL).map(move |start| start..columns.min(start + PANEL))
}

#[inline]
fn subtract_unless_zero<T: Field>(target: &mut [T], factor: T, source: &[T]) {
    if factor != T::ZERO {
        T::subtract_multiple(target, factor, source);
    }
}

pub(super) fn multiply<T: Field>(
    product: &mut Matrix<T>,
    a: &Matrix<T>,
    b: &Matrix<T>,
    budget: &Budget,
) -> Result<()> {
    product.reset(a.rows(), b.columns());
    let (rows, threads) =
        (a.rows().max(1), threads_for::<T>(a.entries().len() as f64 * b.columns() as f64, budget));
    let parts = panels(b.columns()).zip(product.entries_mut().chunks_mut(PANEL * rows));
    in_parallel(parts, threads, budget, |(panel, entries), budget| {
        budget.advance(panel.start, b.columns())?;
        for k in 0..a.columns() {
            for (j, column) in panel.clone().zip(entries.chunks_mut(rows)) {
                subtract_unless_zero(column, -b[(k, j)], a.column(k));
            }
        }
        Ok(())
    })
}

/// LU with row pivoting that drops each column whose remainder is exactly zero. Returns the columns
/// kept, whose factors `a` then holds.
pub(super) fn eliminate<T: Field>(
    a: &mut Matrix<T>,
    order: &mut Vec<usize>,
    budget: &Budget,
) -> Result<Vec<usize>> {
    fn update<T: Field>(a: &mut Matrix<T>, pivot: usize, column: usize) {
        let (source, target) = a.column_pair(pivot, column);
        let factor = target[pivot];
        subtract_unless_zero(&mut target[pivot + 1..], factor, &source[pivot + 1..]);
    }
    order.clear();
    order.extend(0..a.rows());
    let mut kept = Vec::new();
    for panel in panels(a.columns()) {
        budget.advance(panel.start, a.columns())?;
        let earlier = kept.len();
        for pivot in 0..earlier {
            panel.clone().for_each(|j| update(a, pivot, j));
        }
        for j in panel {
            let rank = kept.len();
            (earlier..rank).for_each(|pivot| update(a, pivot, j));
            let Some(best) = largest_entry(&a.column(j)[rank..]) else { continue };
            a.swap_rows(rank, rank + best);
            order.swap(rank, rank + best);
            a.swap_columns(rank, j);
            let scale = a[(rank, rank)].inverse();
            a.column_mut(rank)[rank + 1..].iter_mut().for_each(|entry| *entry = *entry * scale);
            kept.push(j);
        }
    }
    a.truncate_columns(kept.len());
    Ok(kept)
}

#[inline]
fn largest_entry<T: Field>(entries: &[T]) -> Option<usize> {
    let mut best = (None, 0.0);
    for (k, entry) in entries.iter().enumerate() {
        if entry.size() > best.1 {
            best = (Some(k), entry.size());
        }
    }
    best.0
}

pub(super) fn has_pivots<T: Field>(factors: &Matrix<T>) -> bool {
    (0..factors.columns()).map(|k| factors[(k, k)].size()).all(|size| size > 0.0 && size.is_finite())
}

pub(super) fn divide_by_lower<T: Field>(factors: &mut Matrix<T>, budget: &Budget) -> Result<()> {
    let rank = factors.columns();
    for j in (0..rank).rev() {
        budget.check()?;
        for k in j + 1..rank {
            let (target, source) = factors.column_pair(j, k);
            let factor = target[k];
            subtract_unless_zero(&mut target[rank..], factor, &source[rank..]);
        }
    }
    Ok(())
}

pub(super) fn substitute<T: Field>(factors: &Matrix<T>, rhs: &mut Matrix<T>, budget: &Budget) -> Result<()> {
    let size = factors.columns();
    let inverses: Vec<T> = (0..size).map(|k| factors[(k, k)].inverse()).collect();
    let (rows, columns) = (rhs.rows().max(1), rhs.columns());
    let threads = threads_for::<T>((size * size) as f64 * columns as f64, budget);
    in_parallel(
        panels(columns).zip(rhs.entries_mut().chunks_mut(PANEL * rows)),
        threads,
        budget,
        |(panel, entries), budget| {
            budget.advance(panel.start, columns)?;
            for k in 0..size {
                for column in entries.chunks_mut(rows) {
                    let (solved, rest) = column.split_at_mut(k + 1);
                    subtract_unless_zero(rest, solved[k], &factors.column(k)[k + 1..size]);
                }
            }
            for k in (0..size).rev() {
                for column in entries.chunks_mut(rows) {
                    let (rest, solved) = column.split_at_mut(k);
                    solved[0] = solved[0] * inverses[k];
                    subtract_unless_zero(rest, solved[0], &factors.column(k)[..k]);
                }
            }
            Ok(())
        },
    )
}

/// Inverts a Jacobian in place by Gauss-Jordan with row pivoting. At these sizes a call into a back
/// end costs more than the arithmetic. False if it is singular.
#[inline(always)]
pub(crate) fn invert_small<T: Field>(a: &mut Matrix<T>, swaps: &mut Vec<usize>) -> bool {
    invert_until(a, swaps, Deadline::default())
}

/// As [`invert_small`], but false also once the deadline has passed.
#[inline(always)]
pub(crate) fn invert_until<T: Field>(a: &mut Matrix<T>, swaps: &mut Vec<usize>, deadline: Deadline) -> bool {
    let size = a.rows();
    if size >= SPARSE_FROM
        && let Some(is_regular) = super::sparse::invert(a, deadline)
    {
        return is_regular;
    }
    swaps.clear();
    for k in 0..size {
        let Some(best) = largest_entry(&a.column(k)[k..]).filter(|_| !deadline.has_passed()) else {
            return false;
        };
        a.swap_rows(k, k + best);
        swaps.push(k + best);
        let scale = a[(k, k)].inverse();
        for j in (0..size).filter(|&j| j != k) {
            let (pivots, column) = a.column_pair(k, j);
            if column[k] == T::ZERO {
                continue;
            }
            let factor = column[k] * scale;
            for (entry, &pivot) in column.iter_mut().zip(pivots.iter()) {
                *entry = *entry - factor * pivot;
            }
            column[k] = factor;
        }
        a.column_mut(k).iter_mut().for_each(|entry| *entry = -(*entry * scale));
        a[(k, k)] = scale;
    }
    for (k, &other) in swaps.iter().enumerate().rev() {
        a.swap_columns(k, other);
    }
    true
}

/// Householder's reduction.
pub(super) fn hessenberg<T: Scalar>(a: &mut Matrix<T>, budget: &Budget) -> Result<Matrix<T>> {
    let size = a.rows();
    let mut q = Matrix::identity(size);
    for k in 0..size.saturating_sub(2) {
        budget.advance(k, size)?;
        let mut normal = a.column(k)[k + 1..].to_vec();
        let length = normal.iter().fold(T::Real::ZERO, |sum, x| sum + x.squared_modulus()).square_root();
        if length == T::Real::ZERO {
            continue;
        }
        let head = normal[0].modulus();
        let phase = if head == T::Real::ZERO { T::ONE } else { normal[0].scaled(head.inverse()) };
        normal[0] = normal[0] + phase.scaled(length);
        let weight = (length * (length + head)).inverse();
        for j in k..size {
            let column = &mut a.column_mut(j)[k + 1..];
            let along = super::vectorized(
                #[inline(always)]
                || normal.iter().zip(column.iter()).fold(T::ZERO, |sum, (v, &x)| sum + v.conjugate() * x),
            );
            T::subtract_multiple(column, along.scaled(weight), &normal);
        }
        a.column_mut(k)[k + 2..].fill(T::ZERO);
        for matrix in [&mut *a, &mut q] {
            let mut image = vec![T::ZERO; size];
            for (j, &v) in normal.iter().enumerate() {
                T::subtract_multiple(&mut image, -v, matrix.column(k + 1 + j));
            }
            for (j, v) in normal.iter().enumerate() {
                T::subtract_multiple(matrix.column_mut(k + 1 + j), v.conjugate().scaled(weight), &image);
            }
        }
    }
    Ok(q)
}
