//! The reduced echelon form of a matrix of F4 modulo the current prime, a batch of lanes at a time.
//!
//! Most rows reduce to zero. So the first independent rows are found beforehand from the values of random
//! linear forms at the remainders, and only they are reduced. The forms miss a row once in 2³⁰ times.

use super::lanes::{LANES, Modulus, Pass};
use super::reduction::Reduction;
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Field, Prime, Residue, in_parallel};

/// A pass over fewer entries is over before a thread has started.
const WORTH_THREADS: usize = 200_000;
/// What an entry of a sparse pass costs in all its lanes, and one of a dense row, in operations.
const SPARSE_COST: f64 = 2.0;
const DENSE_COST: f64 = 0.2;

/// Independent monic vectors, each with the place of its first entry.
#[derive(Default)]
pub(super) struct Basis {
    pub rows: Vec<(usize, Vec<Residue>)>,
    /// The entries that have been updated.
    updates: usize,
}

impl Basis {
    /// Adds what is left of a vector. False if that is nothing.
    fn insert(&mut self, mut row: Vec<Residue>) -> bool {
        for (pivot, earlier) in &self.rows {
            self.updates += eliminate(&mut row, *pivot, earlier);
        }
        let Some(pivot) = row.iter().position(|&entry| entry != Residue::ZERO) else { return false };
        let mut monic = vec![Residue::ZERO; row.len()];
        Residue::subtract_multiple(&mut monic[pivot..], -row[pivot].inverse(), &row[pivot..]);
        self.updates += 2 * row.len() + 2000;
        self.rows.push((pivot, monic));
        true
    }

    /// Clears the newest vector's pivot in the others.
    fn reduce_by_last(&mut self) {
        let Some(((pivot, last), earlier)) = self.rows.split_last_mut() else { return };
        self.updates += earlier.iter_mut().map(|(_, row)| eliminate(row, *pivot, last)).sum::<usize>();
    }
}

fn eliminate(row: &mut [Residue], pivot: usize, monic: &[Residue]) -> usize {
    let factor = row[pivot];
    if factor == Residue::ZERO {
        return 5;
    }
    Residue::subtract_multiple(&mut row[pivot..], factor, &monic[pivot..]);
    row.len() - pivot + 80
}

/// An elimination that is under way.
pub(super) struct Echelon {
    modulus: Modulus,
    /// The seed of the random forms, until they have shown which rows matter.
    sketching: Option<u64>,
    /// The batches that were taken in, and the following ones, last first, that threads have worked out.
    taken: usize,
    ready: Vec<Vec<Vec<Residue>>>,
    pub basis: Basis,
    /// The rows that gave the basis.
    pub sources: Vec<usize>,
}

impl Echelon {
    /// Reduces every row.
    pub fn new() -> Self {
        let (ready, basis, sources) = Default::default();
        Self { modulus: Modulus::of(Prime::current()), sketching: None, taken: 0, ready, basis, sources }
    }

    /// Drops the dependent rows first, if there are enough rows for that to save a pass.
    pub fn sifting(reduction: &Reduction, rng: &mut fastrand::Rng) -> Self {
        Self { sketching: (reduction.rows.len() > 2 * LANES).then(|| rng.u64(..)), ..Self::new() }
    }

    pub fn is_done(&self, reduction: &Reduction) -> bool {
        self.sketching.is_none() && self.taken * LANES >= reduction.rows.len()
    }

    /// The memory that the next step needs.
    pub fn bytes(&self, reduction: &Reduction, budget: &Budget) -> f64 {
        let length = if self.sketching.is_some() { reduction.rows.len() } else { reduction.free.len() };
        let batch = LANES * (8 * reduction.monomials.len() + 4 * length);
        (4 * self.basis.rows.len() * length + threads(reduction, budget) * batch) as f64
    }

    /// Takes in one batch. Returns the operations done, which do not depend on the threads.
    pub fn step(
        &mut self,
        reduction: &mut Reduction,
        values: &[Vec<Residue>],
        budget: &Budget,
    ) -> Result<f64> {
        if self.sketching.is_none() {
            return self.reduce(reduction, values, budget);
        }
        let before = self.basis.rows.len();
        for sketch in self.next_batch(reduction, values, budget)? {
            if !self.basis.insert(sketch) {
                break;
            }
        }
        let (rank, operations) = (self.basis.rows.len(), self.operations(reduction));
        if rank < before + LANES || rank == reduction.rows.len().min(reduction.free.len()) {
            let mut independent: Vec<usize> = self.basis.rows.iter().map(|row| row.0).collect();
            independent.sort_unstable();
            reduction.keep_rows(&independent);
            *self = Self::new();
        }
        Ok(operations)
    }

    /// The step of an elimination that drops no rows.
    pub fn reduce(&mut self, reduction: &Reduction, values: &[Vec<Residue>], budget: &Budget) -> Result<f64> {
        let first = self.taken * LANES;
        for (row, source) in self.next_batch(reduction, values, budget)?.into_iter().zip(first..) {
            if self.basis.insert(row) {
                self.basis.reduce_by_last();
                self.sources.push(source);
            }
        }
        Ok(self.operations(reduction))
    }

    fn operations(&mut self, reduction: &Reduction) -> f64 {
        let sparse = reduction.entries() + 15 * reduction.monomials.len();
        SPARSE_COST * sparse as f64 + DENSE_COST * std::mem::take(&mut self.basis.updates) as f64
    }

    fn next_batch(
        &mut self,
        reduction: &Reduction,
        values: &[Vec<Residue>],
        budget: &Budget,
    ) -> Result<Vec<Vec<Residue>>> {
        if self.ready.is_empty() {
            let left = reduction.rows.len().div_ceil(LANES) - self.taken;
            let ahead = threads(reduction, budget).min(left);
            let batches = self.taken..self.taken + ahead;
            self.ready.resize(ahead, Vec::new());
            let (modulus, sketching) = (self.modulus, self.sketching);
            in_parallel(batches.rev().zip(&mut self.ready), ahead, budget, |(k, batch), _| {
                let rows = &reduction.rows[k * LANES..reduction.rows.len().min((k + 1) * LANES)];
                let sketch = |seed: u64| Pass::Sketch { seed: seed.wrapping_add(k as u64) };
                *batch = modulus.pass(sketching.map_or(Pass::Remainders(rows), sketch), reduction, values);
                Ok(())
            })?;
        }
        self.taken += 1;
        Ok(self.ready.pop().unwrap_or_default())
    }
}

fn threads(reduction: &Reduction, budget: &Budget) -> usize {
    if reduction.entries() < WORTH_THREADS { 1 } else { budget.threads() }
}
