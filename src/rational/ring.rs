//! The quotient ring of finitely many roots, modulo many primes.

use rustc_hash::FxHashMap;

use super::IntegerSystem;
use super::lanes::PRIMES;
use super::replay::Replay;
use crate::budget::Budget;
use crate::count::groebner::Trace;
use crate::error::Result;
use crate::geometry::lattice::Work;
use crate::linalg::{Field, Prime, Residue, in_parallel};
use crate::poly::{Fractions, Lift};

/// Batches of primes that take fewer nanoseconds are over before a thread has started.
const WORTH_A_THREAD: usize = 500_000;

/// The monomials that no leading one divides, by degree. Each but 1 is a variable times an earlier one.
pub(super) struct Staircase {
    pub monomials: Vec<Vec<i32>>,
    pub places: FxHashMap<Vec<i32>, usize>,
}

impl Staircase {
    /// None if they are infinitely many.
    pub fn of(trace: &Trace, variables: usize, work: &Work) -> Result<Option<Self>> {
        if !trace.is_finite() {
            return Ok(None);
        }
        let leading: Vec<&[i32]> = trace.leading_exponents().collect();
        let is_standard = |m: &Vec<i32>| !leading.iter().any(|lead| lead.iter().zip(m).all(|(a, b)| a <= b));
        let (mut monomials, mut layer) = (Vec::new(), vec![vec![0; variables]]);
        while !layer.is_empty() {
            work.spend(layer.len() * (100 + 4 * leading.len()))?;
            work.reserve(monomials.len() + layer.len(), 2 * variables)?;
            layer.retain(is_standard);
            layer.sort_unstable_by(|a, b| b.iter().rev().cmp(a.iter().rev()));
            let raise = |m: &Vec<i32>| {
                let m = m.clone();
                (m.iter().rposition(|&e| e > 0).unwrap_or(0)..variables).map(move |j| raised(&m, j))
            };
            let next = layer.iter().flat_map(raise).collect();
            monomials.extend(std::mem::replace(&mut layer, next));
        }
        Ok(Some(Self { places: monomials.iter().cloned().zip(0..).collect(), monomials }))
    }

    pub fn len(&self) -> usize {
        self.monomials.len()
    }
}

pub(super) fn raised(monomial: &[i32], variable: usize) -> Vec<i32> {
    monomial.iter().enumerate().map(|(j, e)| e + i32::from(j == variable)).collect()
}

/// The normal forms of some monomials.
pub(super) struct NormalForms {
    replay: Replay,
    /// The place in the staircase of each column of the replay's remainders.
    columns: Vec<usize>,
    shape: [usize; 2],
}

impl NormalForms {
    pub fn new(
        system: &IntegerSystem,
        (trace, staircase): (&Trace, &Staircase),
        monomials: &[Vec<i32>],
        budget: &Budget,
    ) -> Result<Self> {
        let (matrix, free) = trace.normal_forms(monomials, budget)?;
        let shape = [monomials.len(), staircase.len()];
        let bytes = 4 * (2 * PRIMES + 1) * budget.threads() * shape[0] * shape[1];
        budget.reserve(bytes as f64, || format!("a matrix for {} roots", shape[1]))?;
        let columns = free.iter().map(|m| staircase.places[m]).collect();
        Ok(Self { replay: Replay::new(trace, &system.coefficients, Some(&matrix), budget)?, columns, shape })
    }

    pub fn steps(&self) -> usize {
        self.replay.steps() + PRIMES * self.shape[0] * self.shape[1]
    }

    /// What `then` makes of the forms, row after row, modulo each prime that follows the trace.
    pub fn images<T>(
        &self,
        primes: &Batch,
        then: impl Fn(Vec<Residue>) -> Result<Option<T>>,
        budget: &Budget,
    ) -> Result<Vec<Option<T>>> {
        let (outcome, [rows, size]) = (self.replay.run(primes, budget)?, self.shape);
        let image = |lane: usize| {
            let mut forms = vec![Residue::ZERO; rows * size];
            for (i, row) in outcome.remainders.chunks(self.columns.len().max(1)).enumerate() {
                row.iter()
                    .zip(&self.columns)
                    .for_each(|(entry, j)| forms[i * size + j] = Residue(entry[lane]));
            }
            primes[lane].enter(|| then(forms))
        };
        (0..PRIMES).map(|lane| if outcome.holds(lane) { image(lane) } else { Ok(None) }).collect()
    }
}

pub(super) type Batch = [Prime; PRIMES];
pub(super) type Source<'a> = &'a mut dyn FnMut() -> Result<Prime>;

pub(super) fn next_batch(primes: Source) -> Result<Batch> {
    let mut batch = [Prime::current(); PRIMES];
    batch.iter_mut().try_for_each(|prime| primes().map(|next| *prime = next))?;
    Ok(batch)
}

/// Does a job of so many steps for `count` batches, or for one in each thread. It gives a value for each prime.
pub(super) fn in_batches<T: Send>(
    primes: Source,
    (count, steps): (Option<usize>, usize),
    job: impl Fn(&Batch, &Budget) -> Result<Vec<T>> + Sync,
    work: &Work,
) -> Result<Vec<(Prime, T)>> {
    let threads = if count.unwrap_or(1) * steps < WORTH_A_THREAD { 1 } else { work.budget().threads() };
    let batches = (0..count.unwrap_or(threads)).map(|_| Ok((next_batch(primes)?, Vec::new())));
    let mut batches = batches.collect::<Result<Vec<_>>>()?;
    // The threads must not decide whether the allowance suffices.
    work.spend(count.unwrap_or(1) * steps)?;
    in_parallel(batches.iter_mut(), threads, work.budget(), |(batch, values), budget| {
        job(batch, budget).map(|found| *values = found)
    })?;
    Ok(batches.into_iter().flat_map(|(batch, values)| batch.into_iter().zip(values)).collect())
}

/// Whether so many primes have failed that the first one must have been unlucky.
pub(super) fn is_refuted(failed: usize, held: usize) -> bool {
    failed >= held + PRIMES
}

/// Lists of rational numbers from the images that `round` gives. None if most primes have none.
pub(super) fn lift(
    mut round: impl FnMut() -> Result<Vec<(Prime, Option<Vec<Vec<Residue>>>)>>,
    budget: &Budget,
) -> Result<Option<Vec<Fractions>>> {
    let (mut lift, mut failed) = (Lift::default(), 0);
    while !is_refuted(failed, lift.primes()) {
        for (prime, image) in round()? {
            match image {
                Some(lists) => lift.push(prime, lists),
                None => failed += 1,
            }
        }
        if let Some(lists) = lift.advance(budget)? {
            return Ok(Some(lists));
        }
    }
    Ok(None)
}
