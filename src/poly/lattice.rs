//! Lenstra, Lenstra and Lovász's reduction of a lattice basis, in doubles.

use crate::budget::Budget;
use crate::error::Result;

/// Lovász's constant.
const DELTA: f64 = 0.9;
/// A little over one half, so that rounding errors start no endless corrections.
const ETA: f64 = 0.51;
/// A component whose square is this small beside a vector's is lost in rounding, and does no harm.
const NEGLIGIBLE: f64 = 1e-18;
/// Whole doubles below this are exact.
const EXACT: f64 = (1u64 << 52) as f64;
/// Rounding errors could make vectors swap for ever. No lattice of ours needs this many steps for each pair.
const STEPS_PER_PAIR: usize = 2000;

/// Independent vectors. Their lengths are those of their first `measured` entries. The entries from
/// `whole` on are integers, and stay exact: an operation that they have no room for is left out.
pub(super) struct Lattice {
    pub rows: Vec<Vec<f64>>,
    pub measured: usize,
    pub whole: usize,
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_fours, a_rest), (b_fours, b_rest)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        sums = [sums[0] + a[0] * b[0], sums[1] + a[1] * b[1], sums[2] + a[2] * b[2], sums[3] + a[3] * b[3]];
    }
    a_rest.iter().zip(b_rest).fold(sums.iter().sum(), |sum, (a, b)| sum + a * b)
}

pub(super) fn subtract_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(entry, term)| *entry -= factor * term);
}

impl Lattice {
    /// Returns the squared lengths of the new basis's Gram-Schmidt vectors, if it was reduced to the end.
    pub fn reduce(&mut self, budget: &Budget) -> Result<Option<Vec<f64>>> {
        let (rank, width) = (self.rows.len(), self.measured);
        let (mut orthogonal, mut squares) = (vec![0.0; rank * width], vec![0.0; rank]);
        let (mut mu, mut k) = (vec![0.0; rank * rank], 0);
        for step in 1..=STEPS_PER_PAIR * rank * rank {
            if k == rank {
                return Ok(Some(squares));
            }
            if step % 1024 == 0 {
                budget.check()?;
            }
            let (earlier, own) = orthogonal[..(k + 1) * width].split_at_mut(k * width);
            let (earlier_mu, own_mu) = mu[..(k + 1) * rank].split_at_mut(k * rank);
            own.copy_from_slice(&self.rows[k][..width]);
            let square = dot(own, own);
            for (j, other) in earlier.chunks(width).enumerate() {
                own_mu[j] = dot(own, other) / squares[j];
                subtract_multiple(own, own_mu[j], other);
            }
            squares[k] = dot(own, own);
            for j in (0..k).rev() {
                let factor = own_mu[j].round_ties_even();
                let matters = own_mu[j].abs() > ETA && factor * factor * squares[j] > NEGLIGIBLE * square;
                if matters && self.subtract(k, factor, j) {
                    subtract_multiple(&mut own_mu[..j], factor, &earlier_mu[j * rank..]);
                    own_mu[j] -= factor;
                }
            }
            let row = &self.rows[k][..width];
            if dot(row, row) < square * NEGLIGIBLE.sqrt() {
                // What was worked out from the far longer vector has too few correct bits.
                continue;
            }
            if k > 0 && squares[k] < (DELTA - own_mu[k - 1].powi(2)) * squares[k - 1] {
                self.rows.swap(k, k - 1);
                k -= 1;
            } else {
                k += 1;
            }
        }
        Ok(None)
    }

    /// False if there is no room for it.
    fn subtract(&mut self, k: usize, factor: f64, j: usize) -> bool {
        let (earlier, later) = self.rows.split_at_mut(k);
        let pairs = later[0][self.whole..].iter().zip(&earlier[j][self.whole..]);
        let fits = pairs.fold(true, |fits, (a, b)| fits & (a.abs() + (factor * b).abs() < EXACT));
        if fits {
            subtract_multiple(&mut later[0], factor, &earlier[j]);
        }
        fits
    }
}
