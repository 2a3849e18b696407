//! The common denominator of a few rational numbers `cᵢ`, from one prime after the other.
//!
//! The vectors `(d, n₁, n₂, …)` with `nᵢ ≡ d cᵢ` modulo all the primes so far form a lattice, and the true one
//! lies in every such lattice. A basis is kept reduced. Its other vectors grow by `prime^(k/(k+1))` each
//! time, for `k` numbers, and once they have outgrown the true vector it is in the basis.

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};

use super::bits;
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Field, Prime, Residue};
use crate::poly::integer::residue;
use crate::poly::lattice::{Lattice, dot, subtract_multiple};

/// With more, the lattice costs more than the primes that it saves.
pub(super) const COMBINATIONS: usize = 4;
const RANK: usize = COMBINATIONS + 1;
/// Vectors further apart in length than this many bits do not act on each other, so doubles need not show it.
const WIDEST_GAP: usize = 90;
/// A transformation with larger entries would not stay exact when it is multiplied by a prime.
const LARGEST_FACTOR: f64 = (1 << 21) as f64;

pub(super) struct DenominatorSearch {
    basis: [[IBig; RANK]; RANK],
    primes: usize,
}

impl Default for DenominatorSearch {
    fn default() -> Self {
        let basis = std::array::from_fn(|i| std::array::from_fn(|j| IBig::from(u8::from(i == j))));
        Self { basis, primes: 0 }
    }
}

impl DenominatorSearch {
    pub fn primes(&self) -> usize {
        self.primes
    }

    /// Takes in the numbers modulo the current prime. Returns the `d` of a vector that fitted them already.
    pub fn absorb(&mut self, numbers: [Residue; COMBINATIONS], budget: &Budget) -> Result<Option<UBig>> {
        self.primes += 1;
        let mut misfits = self.misfits(numbers);
        let fitted = misfits.iter().position(|row| row.iter().all(|&misfit| misfit == Residue::ZERO));
        let found = fitted.map(|i| (&self.basis[i][0]).unsigned_abs()).filter(|d| !d.is_zero());
        let mut lattice = self.approximation();
        for number in 0..COMBINATIONS {
            if lattice.rows.iter().any(|row| row[RANK..].iter().any(|factor| factor.abs() > LARGEST_FACTOR)) {
                self.transform(&lattice);
                (lattice, misfits) = (self.approximation(), self.misfits(numbers));
            }
            restrict(&mut lattice.rows, misfits.map(|row| row[number]));
            lattice.reduce(budget)?;
        }
        self.transform(&lattice);
        Ok(found)
    }

    fn misfits(&self, numbers: [Residue; COMBINATIONS]) -> [[Residue; COMBINATIONS]; RANK] {
        self.basis.each_ref().map(|vector| {
            let denominator = residue(&vector[0]);
            std::array::from_fn(|k| residue(&vector[k + 1]) - denominator * numbers[k])
        })
    }

    /// The leading bits of each vector, and then its row of the identity.
    fn approximation(&self) -> Lattice {
        let lengths = self.basis.each_ref().map(|vector| vector.iter().map(bits).max().unwrap_or(0));
        let mut sorted = lengths;
        sorted.sort_unstable();
        let row = |i: usize| {
            let gaps = sorted.windows(2).filter(|pair| pair[1] <= lengths[i]);
            let height: usize = gaps.map(|pair| (pair[1] - pair[0]).min(WIDEST_GAP)).sum();
            let dropped = lengths[i].saturating_sub(60);
            let scale =
                libm::ldexp(1.0, height as i32 - (lengths[i] - dropped) as i32 - 2 * WIDEST_GAP as i32);
            let leading = |n: &IBig| i64::try_from(n >> dropped).unwrap_or(0) as f64 * scale;
            self.basis[i].iter().map(leading).chain((0..RANK).map(|j| f64::from(i == j))).collect()
        };
        Lattice { rows: (0..RANK).map(row).collect(), measured: RANK, whole: RANK }
    }

    fn transform(&mut self, lattice: &Lattice) {
        let entry = |i: usize, k: usize| {
            let terms = lattice.rows[i][RANK..].iter().zip(&self.basis);
            terms.map(|(&factor, vector)| &vector[k] * IBig::from(factor as i64)).sum()
        };
        self.basis = std::array::from_fn(|i| std::array::from_fn(|k| entry(i, k)));
    }
}

/// Passes to the vectors at which a linear form vanishes modulo the prime. `values` are its values at the
/// basis that the rows' factors refer to.
fn restrict(rows: &mut [Vec<f64>], values: [Residue; RANK]) {
    let prime = i64::from(Prime::current().modulus());
    let value = |row: &Vec<f64>| {
        let terms = row[RANK..].iter().zip(values).map(|(&factor, value)| factor as i64 * i64::from(value.0));
        Residue(terms.sum::<i64>().rem_euclid(prime) as u32)
    };
    let values: [Residue; RANK] = std::array::from_fn(|i| value(&rows[i]));
    let square = |i: &usize| dot(&rows[*i][..RANK], &rows[*i]);
    let misfits = (0..RANK).filter(|&i| values[i] != Residue::ZERO);
    let Some(pivot) = misfits.min_by(|a, b| square(a).total_cmp(&square(b))) else { return };
    let (shortest, scale) = (rows[pivot].clone(), values[pivot].inverse());
    for (i, row) in rows.iter_mut().enumerate() {
        let ratio = i64::from((values[i] * scale).0);
        let factor = if i == pivot { 1 - prime } else { ratio - prime * i64::from(2 * ratio > prime) };
        subtract_multiple(row, factor as f64, &shortest);
    }
}
