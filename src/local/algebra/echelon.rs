//! The quotient of the power series by some of them, from the echelon form of all their multiples.
//!
//! Columns are taken from the lowest order up, and only a significant entry is a pivot. Once a whole
//! order has pivots, every higher one lies in the ideal (Nakayama), and the rest are a basis.

use super::series::{Monoid, Series, coefficient, collect, scaled};
use super::twin::Twin;
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Field, Scalar};

pub(super) struct Echelon<C> {
    /// The monomials without a pivot.
    pub basis: Vec<u32>,
    /// The first order that has pivots throughout, if one was reached.
    pub closed_at: Option<usize>,
    /// The row of each monomial that has a pivot, which is one.
    pivots: Vec<Option<Series<C>>>,
}

impl<C: Scalar> Echelon<C> {
    /// Stops once the basis has more than `most` monomials, or `work` passes `limit`.
    pub fn of(
        equations: &[Series<C>],
        monoid: &Monoid,
        most: usize,
        (work, limit): (&mut f64, f64),
        budget: &Budget,
    ) -> Result<Self> {
        // Each row waits at its first column that has not had its turn.
        let mut waiting: Vec<Vec<Series<C>>> = vec![Vec::new(); monoid.len()];
        for equation in equations {
            let Some(lowest) = equation.iter().find(|term| term.1.is_significant()) else { continue };
            let room = monoid.depth - monoid.orders[lowest.0 as usize];
            for factor in (0..monoid.len() as u32).take_while(|&m| monoid.orders[m as usize] <= room) {
                let row =
                    collect(equation.iter().filter_map(|&(m, c)| Some((monoid.product(m, factor)?, c))));
                *work += row.len() as f64;
                if let Some(&(first, _)) = row.first().filter(|_| *work <= limit) {
                    waiting[first as usize].push(row);
                }
            }
        }
        let mut echelon = Self { basis: Vec::new(), closed_at: None, pivots: Vec::new() };
        for column in 0..monoid.len() as u32 {
            budget.check()?;
            if echelon.basis.len() > most || *work > limit {
                break;
            }
            let mut rows = std::mem::take(&mut waiting[column as usize]);
            let entries = rows.iter().map(|row| coefficient(row, column)).enumerate();
            let best = (entries.filter(|entry| entry.1.is_significant()))
                .map(|(k, entry)| (k, entry.relative_error()))
                .reduce(|best, next| if next.1 < best.1 { next } else { best });
            let pivot: Option<Series<C>> = best.map(|(k, _)| {
                let row = rows.swap_remove(k);
                let monic = scaled(&row, coefficient(&row, column).inverse());
                monic.map(|(m, c)| (m, if m == column { Twin::ONE } else { c })).collect()
            });
            for mut row in rows {
                if let Some(pivot) = &pivot {
                    *work += pivot.len() as f64;
                    row = collect(row.iter().copied().chain(scaled(pivot, -coefficient(&row, column))));
                }
                if let Some(&(next, _)) = row.iter().find(|term| term.0 > column) {
                    waiting[next as usize].push(row);
                }
            }
            echelon.basis.extend(pivot.is_none().then_some(column));
            echelon.pivots.push(pivot);
            let order = monoid.orders[column as usize];
            let has_basis = echelon.basis.last().is_some_and(|&m| monoid.orders[m as usize] == order);
            if monoid.orders.get(column as usize + 1) != Some(&order) && !has_basis {
                echelon.closed_at = Some(order);
                break;
            }
        }
        if monoid.generators.is_empty() {
            echelon.closed_at = Some(1);
        }
        Ok(echelon)
    }

    /// The mean eigenvalue of multiplication by each generator. The insignificant entries, which were
    /// carried along, make it the offset of the root to first order (Wu and Zhi).
    pub fn mean_offsets(&self, monoid: &Monoid) -> Vec<Twin<C>> {
        let mut forms: Vec<Series<C>> = vec![Vec::new(); monoid.len()];
        self.basis.iter().for_each(|&m| forms[m as usize] = vec![(m, Twin::ONE)]);
        for (column, row) in self.pivots.iter().enumerate().rev() {
            if let Some(row) = row {
                let others = row.iter().filter(|term| term.0 as usize != column);
                forms[column] = collect(others.flat_map(|&(m, c)| scaled(&forms[m as usize], -c)));
            }
        }
        let share = C::Real::from_double(self.basis.len() as f64).inverse();
        let trace = |&generator: &u32| {
            let diagonal = |&m: &u32| Some(coefficient(&forms[monoid.product(generator, m)? as usize], m));
            self.basis.iter().filter_map(diagonal).fold(Twin::ZERO, |sum, entry| sum + entry).scaled(share)
        };
        monoid.generators.iter().map(trace).collect()
    }
}
