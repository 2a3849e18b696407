//! A trace of F4, laid out to be replayed modulo sixteen primes at once.
//!
//! Each column gathers what the reducers subtract from it, so that the sums stay in registers.

use dashu_int::IBig;

use super::lanes::{Lanes, PRIMES, Residues};
use crate::budget::Budget;
use crate::count::groebner::{Reduction, Step, Trace};
use crate::error::Result;
use crate::linalg::Prime;
use crate::poly::quads::{WordWork, Words, with_words};

/// Rows, or columns, that share each load of a coefficient.
const BLOCK: usize = 4;
/// In place of a value's number: the trace has no such term.
const DROPPED: u32 = u32::MAX;
/// The nanoseconds of a product in all lanes, and the products that a reduction and an inverse are worth.
const PRODUCT: f64 = 0.5;
const REDUCTION: usize = 6;
const INVERSE: usize = 800;

/// One matrix. The coefficients of all polynomials are numbered in one list of values.
struct Sweep {
    /// Where each column's entries start, and where the last end.
    starts: Vec<usize>,
    /// A reducer's first column, ascending, and the number of its coefficient in this one.
    entries: Vec<[u32; 2]>,
    /// The number, the first value and the columns of each row, in the order of their first columns.
    rows: Vec<(usize, usize, Vec<u32>)>,
    free: Vec<u32>,
}

struct Stage {
    sweep: Sweep,
    pivots: Vec<usize>,
    /// The other free columns.
    others: Vec<usize>,
    /// The value that each new polynomial has in each free column.
    targets: Vec<u32>,
}

pub(super) struct Replay {
    /// The equations' coefficients, in the order of their values.
    coefficients: Vec<IBig>,
    values: usize,
    stages: Vec<Stage>,
    last: Option<Sweep>,
}

/// What is left of a replay.
#[derive(Default)]
pub(super) struct Outcome {
    /// A bit for each prime at which a pivot vanished, or a dropped entry did not.
    failed: u32,
    /// Of the last matrix, row after row, modulo each prime.
    pub remainders: Vec<[u32; PRIMES]>,
}

impl Outcome {
    pub fn holds(&self, lane: usize) -> bool {
        self.failed >> lane & 1 == 0
    }
}

impl Sweep {
    /// `firsts` are the numbers of the polynomials' first values.
    fn new(matrix: &Reduction, firsts: &[usize]) -> Self {
        let mut starts = vec![0; matrix.monomials.len() + 1];
        matrix.reducers.iter().flat_map(|row| &row.columns[1..]).for_each(|&c| starts[c as usize + 1] += 1);
        (1..starts.len()).for_each(|c| starts[c] += starts[c - 1]);
        let (mut entries, mut next) = (vec![[0; 2]; starts[starts.len() - 1]], starts.clone());
        for row in &matrix.reducers {
            for (&column, value) in row.columns.iter().zip(firsts[row.polynomial as usize]..).skip(1) {
                entries[next[column as usize]] = [row.columns[0], value as u32];
                next[column as usize] += 1;
            }
        }
        let rows = matrix.rows.iter().enumerate();
        let mut rows: Vec<_> =
            rows.map(|(i, row)| (i, firsts[row.polynomial as usize], row.columns.clone())).collect();
        rows.sort_by_key(|row| row.2[0]);
        Self { starts, entries, rows, free: matrix.free.clone() }
    }

    fn products(&self) -> usize {
        self.rows.len().next_multiple_of(BLOCK) * (self.entries.len() + REDUCTION * self.starts.len())
    }

    #[inline(always)]
    fn remainders<W: Words<N>, const N: usize>(
        &self,
        lanes: &Lanes<W, N>,
        values: &[Residues<W, N>],
        budget: &Budget,
    ) -> Result<Vec<Residues<W, N>>> {
        let mut remainders = vec![Residues::ZERO; self.rows.len() * self.free.len()];
        let mut work = vec![[Residues::ZERO; BLOCK]; self.starts.len() - 1];
        for (block, rows) in self.rows.chunks(BLOCK).enumerate() {
            if block > 0 {
                budget.check()?;
                work.fill([Residues::ZERO; BLOCK]);
            }
            for (k, (_, first, columns)) in rows.iter().enumerate() {
                columns.iter().zip(&values[*first..]).for_each(|(&c, &value)| work[c as usize][k] = value);
            }
            let first = rows[0].2[0];
            for column in first as usize + 1..work.len() {
                let entries = &self.entries[self.starts[column]..self.starts[column + 1]];
                let is_late = entries.first().is_none_or(|entry| entry[0] >= first);
                let skipped = if is_late { 0 } else { entries.partition_point(|entry| entry[0] < first) };
                let known = work.as_slice();
                let term = |k: usize| (&values[entries[k][1] as usize], &known[entries[k][0] as usize]);
                work[column] = lanes.minus_dot(known[column], skipped..entries.len(), term);
            }
            for (k, (number, ..)) in rows.iter().enumerate() {
                let row = remainders[number * self.free.len()..].iter_mut();
                row.zip(&self.free).for_each(|(entry, &c)| *entry = work[c as usize][k]);
            }
        }
        Ok(remainders)
    }
}

impl Stage {
    /// Crout's factors of the pivot columns, with the inverses on the diagonal, and the order of the rows.
    #[inline(always)]
    fn factor<W: Words<N>, const N: usize>(
        &self,
        lanes: &Lanes<W, N>,
        remainders: &[Residues<W, N>],
        failed: &mut u32,
        budget: &Budget,
    ) -> Result<(Vec<Residues<W, N>>, Vec<usize>)> {
        let (rank, width) = (self.pivots.len(), self.sweep.free.len());
        let (mut lu, mut order) = (vec![Residues::ZERO; rank * rank], Vec::from_iter(0..rank));
        let mut x = vec![[Residues::ZERO]; rank];
        for (k, pivot) in self.pivots.iter().enumerate() {
            if k % 64 == 63 {
                budget.check()?;
            }
            for i in 0..rank {
                let (row, known) = (&lu[i * rank..], x.as_slice());
                let entry = [remainders[order[i] * width + pivot]];
                x[i] = lanes.minus_dot(entry, 0..i.min(k), |j| (&row[j], &known[j]));
            }
            let lost = |i: &usize| (x[*i][0].lanes_where(true) & !*failed).count_ones();
            let best = (k..rank).find(|i| lost(i) == 0).or_else(|| (k..rank).min_by_key(lost)).unwrap_or(k);
            x.swap(k, best);
            order.swap(k, best);
            (0..k).for_each(|j| lu.swap(k * rank + j, best * rank + j));
            *failed |= x[k][0].lanes_where(true);
            let inverse = lanes.inverse(x[k][0]);
            x[k] = [inverse];
            for (i, &[entry]) in x.iter().enumerate() {
                lu[i * rank + k] = if i > k { lanes.multiply(entry, inverse) } else { entry };
            }
        }
        Ok((lu, order))
    }

    /// Makes the new polynomials, and returns the lanes that do not follow the trace.
    #[inline(always)]
    fn run<W: Words<N>, const N: usize>(
        &self,
        lanes: &Lanes<W, N>,
        values: &mut [Residues<W, N>],
        budget: &Budget,
    ) -> Result<u32> {
        let (rank, width, mut failed) = (self.pivots.len(), self.sweep.free.len(), 0);
        let remainders = self.sweep.remainders(lanes, values, budget)?;
        let (lu, order) = self.factor(lanes, &remainders, &mut failed, budget)?;
        for (i, pivot) in self.pivots.iter().enumerate() {
            values[self.targets[i * width + pivot] as usize] = lanes.one;
        }
        let mut x = vec![[Residues::ZERO; BLOCK]; rank];
        for (block, columns) in self.others.chunks(BLOCK).enumerate() {
            if block % 16 == 15 {
                budget.check()?;
            }
            for i in 0..rank {
                let (row, known, mut entries) = (&lu[i * rank..], x.as_slice(), [Residues::ZERO; BLOCK]);
                entries.iter_mut().zip(columns).for_each(|(x, j)| *x = remainders[order[i] * width + j]);
                x[i] = lanes.minus_dot(entries, 0..i, |j| (&row[j], &known[j]));
            }
            for i in (0..rank).rev() {
                let (row, known) = (&lu[i * rank..], x.as_slice());
                x[i] = lanes.minus_dot(known[i], i + 1..rank, |j| (&row[j], &known[j]));
                for (entry, j) in x[i].iter_mut().zip(columns) {
                    *entry = lanes.multiply(*entry, row[i]);
                    match self.targets[i * width + j] {
                        DROPPED => failed |= entry.lanes_where(false),
                        target => values[target as usize] = *entry,
                    }
                }
            }
        }
        Ok(failed)
    }
}

impl Replay {
    /// `last` is a matrix whose remainders are wanted at the end.
    pub fn new(
        trace: &Trace,
        coefficients: &[IBig],
        last: Option<&Reduction>,
        budget: &Budget,
    ) -> Result<Self> {
        let outputs = trace.steps.iter().flat_map(|step| &step.outputs).map(Vec::len);
        let mut firsts = vec![0, 1];
        for length in trace.inputs.iter().map(Vec::len).chain(outputs) {
            firsts.push(firsts[firsts.len() - 1] + length);
        }
        let values = firsts[firsts.len() - 1];
        let matrices = || trace.steps.iter().map(|step| &step.reduction).chain(last);
        let dense = |matrix: &Reduction| matrix.rows.len() * (matrix.free.len() + matrix.rows.len());
        let laid_out: usize = matrices().map(|matrix| 12 * matrix.entries() + 4 * dense(matrix)).sum();
        let widest = matrices().map(|matrix| dense(matrix) + BLOCK * matrix.monomials.len()).max();
        let each = size_of::<[u32; PRIMES]>() * (values + 2 * widest.unwrap_or(0));
        budget
            .reserve((laid_out + budget.threads() * each) as f64, || "the work modulo many primes".into())?;
        let mut made = firsts[trace.inputs.len() + 1] as u32..;
        let stage = |Step { reduction, outputs }: &Step| {
            let width = reduction.free.len();
            let mut targets = vec![DROPPED; outputs.len() * width];
            for (row, places) in targets.chunks_mut(width).zip(outputs) {
                places.iter().zip(&mut made).for_each(|(&place, value)| row[place as usize] = value);
            }
            let pivots: Vec<usize> = outputs.iter().map(|places| places[0] as usize).collect();
            let others = (0..width).filter(|j| !pivots.contains(j)).collect();
            Stage { sweep: Sweep::new(reduction, &firsts), pivots, others, targets }
        };
        Ok(Self {
            coefficients: trace.inputs.iter().flatten().map(|&k| coefficients[k].clone()).collect(),
            values,
            stages: trace.steps.iter().map(stage).collect(),
            last: last.map(|matrix| Sweep::new(matrix, &firsts)),
        })
    }

    /// About the nanoseconds of one run.
    pub fn steps(&self) -> usize {
        let solve = |stage: &Stage| {
            let rank = stage.pivots.len();
            rank * ((rank + 3 * REDUCTION) * stage.sweep.free.len() + INVERSE)
        };
        let sweeps = self.stages.iter().map(|stage| &stage.sweep).chain(&self.last).map(Sweep::products);
        let reading = self.coefficients.iter().map(|c| 8 * REDUCTION * c.as_sign_words().1.len());
        (sweeps.chain(self.stages.iter().map(solve)).chain(reading).sum::<usize>() as f64 * PRODUCT) as usize
    }

    pub fn run(&self, primes: &[Prime; PRIMES], budget: &Budget) -> Result<Outcome> {
        with_words(Run { replay: self, primes, budget })
    }
}

struct Run<'a> {
    replay: &'a Replay,
    primes: &'a [Prime; PRIMES],
    budget: &'a Budget,
}

impl WordWork for Run<'_> {
    type Output = Result<Outcome>;

    #[inline(always)]
    fn run<W: Words<N>, const N: usize>(self, words: W) -> Self::Output {
        let (Self { replay, primes, budget }, mut outcome) = (self, Outcome::default());
        let mut values = vec![Residues::ZERO; replay.values];
        for first in (0..PRIMES).step_by(2 * N) {
            let lanes = Lanes::new(words, &primes[first..]);
            values[0] = lanes.one;
            for (value, coefficient) in values[1..].iter_mut().zip(&replay.coefficients) {
                *value = lanes.integer(coefficient);
            }
            for stage in &replay.stages {
                outcome.failed |= stage.run(&lanes, &mut values, budget)? << first;
            }
            let Some(last) = &replay.last else { continue };
            let remainders = last.remainders(&lanes, &values, budget)?;
            outcome.remainders.resize(remainders.len(), [0; PRIMES]);
            for (plain, &entry) in outcome.remainders.iter_mut().zip(&remainders) {
                plain[first..first + 2 * N].copy_from_slice(lanes.plain(entry).halves());
            }
        }
        Ok(outcome)
    }
}

#[cfg(test)]
mod tests {
    use num_rational::BigRational;

    use super::*;
    use crate::geometry::lattice::Work;
    use crate::poly::Primes;
    use crate::poly::quads::Portable;
    use crate::rational::IntegerSystem;
    use crate::rational::ring::next_batch;

    #[test]
    fn each_lane_of_any_width_agrees_with_the_replay_modulo_its_prime() {
        let (budget, mut rng, mut primes) =
            (Budget::default(), fastrand::Rng::with_seed(1), Primes::largest());
        let cube: Vec<[i32; 3]> =
            (0..27).map(|k| [k % 3, k / 3 % 3, k / 9]).filter(|m| m.iter().sum::<i32>() < 4).collect();
        let numbers = [0; 3]
            .map(|_| Vec::from_iter(cube.iter().map(|_| BigRational::from_integer(rng.i128(..).into()))));
        let system = IntegerSystem::new(3, numbers.iter().map(|own| cube.iter().map(|m| &m[..]).zip(own)));
        let trace = system.learn(&mut primes, &Work::new(&budget, "a test")).unwrap();
        let leading: Vec<Vec<i32>> = trace.leading_exponents().map(<[i32]>::to_vec).collect();
        let last = trace.normal_forms(&leading, &budget).unwrap().0;
        let replay = Replay::new(&trace, &system.coefficients, Some(&last), &budget).unwrap();
        let batch = next_batch(&mut || primes.next()).unwrap();
        let run = || Run { replay: &replay, primes: &batch, budget: &budget };
        for outcome in [with_words(run()), run().run::<_, 4>(Portable)].map(Result::unwrap) {
            for (lane, prime) in batch.into_iter().enumerate() {
                let residues =
                    || Vec::from_iter(system.coefficients.iter().map(crate::poly::integer::residue));
                let forms = prime.enter(|| trace.replay(&residues(), &budget)).unwrap().unwrap().transposed();
                assert!(outcome.holds(lane));
                assert!(
                    outcome.remainders.iter().map(|all| all[lane]).eq(forms.entries().iter().map(|c| c.0))
                );
            }
        }
    }
}
