//! Small linear programs in floating point, by the dual simplex method.
//!
//! They only make proposals. Whoever uses a solution rounds it and checks the result exactly.

use super::Work;
use crate::error::Result;

/// Violations and pivots below this are taken for rounding errors.
const NEGLIGIBLE: f64 = 1e-9;

/// Minimizes `<costs, y>` over `y >= 0` with `<row, y> >= bound` for each row. No cost is negative, so
/// `y = 0` is optimal until it meets a violated row. `rows` holds one row after another.
///
/// None means that no solution was found.
pub(crate) fn minimize(costs: &[f64], rows: &[f64], bounds: &[f64], work: &Work) -> Result<Option<Vec<f64>>> {
    let (unknowns, height) = (costs.len(), bounds.len() + costs.len());
    work.reserve(unknowns, height)?;
    work.spend(2 * unknowns * height + 100)?;
    // The slack of each row and then each unknown, as `values` plus a combination of the columns.
    let mut values: Vec<f64> = bounds.iter().map(|bound| -bound).chain(costs.iter().map(|_| 0.0)).collect();
    let mut columns = vec![0.0; unknowns * height];
    for (i, column) in columns.chunks_exact_mut(height).enumerate() {
        column.iter_mut().zip(rows.chunks_exact(unknowns)).for_each(|(entry, row)| *entry = row[i]);
        column[bounds.len() + i] = 1.0;
    }
    let mut costs = costs.to_vec();
    let mut pivot_column = vec![0.0; height];
    // A degenerate program may cycle.
    for _ in 0..20 * height {
        work.spend((unknowns / 2 + 2) * height + 10 * unknowns)?;
        let violated = (0..height).filter(|&r| values[r] < -NEGLIGIBLE);
        let Some(row) = violated.min_by(|&a, &b| values[a].total_cmp(&values[b])) else {
            return Ok(Some(values.split_off(bounds.len())));
        };
        let entry = |i: usize| columns[i * height + row];
        let price = |i: usize| (costs[i] + NEGLIGIBLE) / entry(i);
        let helpful = (0..unknowns).filter(|&i| entry(i) > NEGLIGIBLE);
        let Some(pivot) = helpful.min_by(|&a, &b| price(a).total_cmp(&price(b))) else { break };

        let scale = 1.0 / entry(pivot);
        pivot_column.iter_mut().zip(&columns[pivot * height..]).for_each(|(x, y)| *x = y * scale);
        let pivot_cost = costs[pivot] * scale;
        let eliminate = |column: &mut [f64]| {
            let factor = column[row];
            column.iter_mut().zip(&pivot_column).for_each(|(x, y)| *x -= factor * y);
            factor
        };
        eliminate(&mut values);
        for (column, cost) in columns.chunks_exact_mut(height).zip(&mut costs) {
            *cost = (*cost - eliminate(column) * pivot_cost).max(0.0);
        }
        columns[pivot * height..][..height].copy_from_slice(&pivot_column);
        costs[pivot] = pivot_cost;
    }
    Ok(None)
}
