//! Many rows, spread over threads.

use std::mem::take;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use num_complex::Complex64;

use super::Plan;
use super::fast::{Open, Run};
use super::rows::Rows;
use crate::budget::{Budget, Callback};
use crate::error::{Error, Result};
use crate::judge::batch::WIDTH;
use crate::judge::{Solution, Status};
use crate::options::Options;

/// Each thread comes back for work at least this often, so that they finish together.
const SHARES_PER_THREAD: usize = 8;

/// The caller's arrays for the answers of [`Plan::solve_batch_into`]. One that is empty is not filled.
#[derive(Debug, Default)]
pub struct Batch<'a> {
    /// How many roots there is room for in each instance, such as [`Plan::most_roots`].
    pub capacity: usize,
    /// Instances × capacity × variables, padded with NaN. A root on the toric boundary is NaN too.
    pub points: &'a mut [Complex64],
    /// How many roots each instance lists. Those beyond the capacity are left out of the other arrays.
    pub counts: &'a mut [usize],
    /// One for each instance.
    pub statuses: &'a mut [Status],
    /// Instances × capacity, padded with false.
    pub real: &'a mut [bool],
    /// Instances × capacity, padded with zero.
    pub multiplicities: &'a mut [usize],
    /// Instances × capacity, padded with false.
    pub fragile: &'a mut [bool],
}

/// Where the answers of consecutive rows go.
pub(super) trait Answers: Send {
    /// Takes off the part for the first rows.
    fn split_off(&mut self, rows: usize, plan: &Plan) -> Self;
    fn put(&mut self, row: usize, answer: Result<&mut Solution>, plan: &Plan);
}

/// Nothing if `slice` is empty.
pub(super) fn front<'a, T>(slice: &mut &'a mut [T], length: usize) -> &'a mut [T] {
    slice.split_off_mut(..length).unwrap_or_default()
}

/// Writes one row of an array that is wanted.
pub(super) fn fill<T: Copy>(
    all: &mut [T],
    row: usize,
    width: usize,
    values: impl Iterator<Item = T>,
    padding: T,
) {
    if !all.is_empty() {
        let own = &mut all[row * width..][..width];
        own.fill(padding);
        own.iter_mut().zip(values).for_each(|(slot, value)| *slot = value);
    }
}

impl Answers for &mut [Result<Solution>] {
    fn split_off(&mut self, rows: usize, _: &Plan) -> Self {
        front(self, rows)
    }

    fn put(&mut self, row: usize, answer: Result<&mut Solution>, _: &Plan) {
        self[row] = answer.map(take);
    }
}

impl Answers for Batch<'_> {
    fn split_off(&mut self, rows: usize, plan: &Plan) -> Self {
        let roots = rows.saturating_mul(self.capacity);
        Self {
            capacity: self.capacity,
            points: front(&mut self.points, roots.saturating_mul(plan.variables().len())),
            counts: front(&mut self.counts, rows),
            statuses: front(&mut self.statuses, rows),
            real: front(&mut self.real, roots),
            multiplicities: front(&mut self.multiplicities, roots),
            fragile: front(&mut self.fragile, roots),
        }
    }

    fn put(&mut self, row: usize, answer: Result<&mut Solution>, plan: &Plan) {
        let (status, roots) =
            answer.as_ref().map_or((Status::Unverified, &[][..]), |s| (s.status(), s.roots()));
        let (capacity, variables) = (self.capacity, plan.variables().len());
        fill(self.counts, row, 1, std::iter::empty(), roots.len());
        fill(self.statuses, row, 1, std::iter::empty(), status);
        fill(self.real, row, capacity, roots.iter().map(|root| root.is_real()), false);
        fill(self.multiplicities, row, capacity, roots.iter().map(|root| root.multiplicity()), 0);
        fill(self.fragile, row, capacity, roots.iter().map(|root| root.is_fragile()), false);
        for k in 0..if self.points.is_empty() { 0 } else { capacity } {
            let point = roots.get(k).and_then(|root| root.point()).unwrap_or_default();
            let padding = Complex64::new(f64::NAN, f64::NAN);
            fill(self.points, row * capacity + k, variables, point.iter().copied(), padding);
        }
    }
}

impl Plan {
    /// Solves for each set of [`Self::coefficient_count`] values in turn, on all threads.
    ///
    /// The time limit holds for each solve. A set that fails on its own, at a limit or a NaN, gets
    /// an unverified answer with the cause as its reason, and the others are kept.
    pub fn solve_batch(&self, coefficients: &[Complex64]) -> Result<Vec<Solution>> {
        let mut answers = vec![Ok(Solution::default()); self.rows_in(coefficients.len())?];
        self.solve_rows(Rows::Doubles(coefficients), answers.len(), answers.as_mut_slice())?;
        Ok(answers.into_iter().map(|answer| answer.unwrap_or_else(|error| self.failure(&error))).collect())
    }

    /// As [`Self::solve_batch`], into the caller's arrays. Nothing is allocated for an instance that
    /// the plan solves by itself. One that fails is unverified and has no roots.
    pub fn solve_batch_into(&self, coefficients: &[Complex64], batch: Batch) -> Result<()> {
        let rows = self.rows_in(coefficients.len())?;
        self.check_lengths(rows, &batch, &[])?;
        self.solve_rows(Rows::Doubles(coefficients), rows, batch)
    }

    /// Each `further` array has its name, its length and the length that it needs.
    pub(super) fn check_lengths(
        &self,
        rows: usize,
        batch: &Batch,
        further: &[(&str, usize, usize)],
    ) -> Result<()> {
        let roots = rows.saturating_mul(batch.capacity);
        let own = [
            ("points", batch.points.len(), roots.saturating_mul(self.variables().len())),
            ("counts", batch.counts.len(), rows),
            ("statuses", batch.statuses.len(), rows),
            ("real flags", batch.real.len(), roots),
            ("multiplicities", batch.multiplicities.len(), roots),
            ("fragile flags", batch.fragile.len(), roots),
        ];
        for &(name, length, needed) in own.iter().chain(further) {
            if length != 0 && length != needed {
                return Err(Error::argument(format!(
                    "{rows} instances of up to {} roots need {needed} entries for the {name}, not {length}",
                    batch.capacity
                )));
            }
        }
        Ok(())
    }

    /// As [`Self::solve_batch`], for values that are written like numbers in an equation, so that `0.1`
    /// and `1/3` are exact. The cells come row after row, and a row that fails has its own error.
    pub fn solve_text(&self, cells: &[impl AsRef<str>]) -> Result<Vec<Result<Solution>>> {
        let cells: Vec<&str> = cells.iter().map(AsRef::as_ref).collect();
        let mut answers = vec![Ok(Solution::default()); self.rows_in(cells.len())?];
        self.solve_rows(Rows::Text(&cells), answers.len(), answers.as_mut_slice())?;
        Ok(answers)
    }

    pub(super) fn rows_in(&self, values: usize) -> Result<usize> {
        let width = self.coefficient_count();
        if !values.is_multiple_of(width) {
            let what = if self.parameters().is_empty() { "coefficients" } else { "values" };
            return Err(Error::argument(format!(
                "{values} {what} are not a whole number of sets of {width}"
            )));
        }
        Ok(values / width.max(1))
    }

    pub(super) fn in_parallel<A: Answers>(&self, rows: Rows, total: usize, mut answers: A) -> Result<()> {
        let (options, width) = (&self.options, self.coefficient_count());
        let watch = Budget::new(None, options.max_memory, options.threads, options.progress.clone());
        let threads = watch.threads().min(total).max(1);
        let in_lanes = self.tables.fast.as_ref().is_some_and(|fast| fast.template.is_some());
        let share = total.div_ceil(threads * SHARES_PER_THREAD).clamp(1, Open::BITS as usize);
        let share = share.next_multiple_of(if in_lanes { WIDTH } else { 1 });
        let queue = Mutex::new((0..total).step_by(share).map(move |start| {
            let count = share.min(total - start);
            (rows.part(start * width, count * width), count, answers.split_off(count, self))
        }));
        let (done, cancelled) = (AtomicUsize::new(0), Arc::new(AtomicBool::new(false)));
        let keep_going = watch.can_end().then(|| {
            let cancelled = cancelled.clone();
            Arc::new(move |_| !cancelled.load(Relaxed)) as Callback
        });
        let memory = (watch.memory() / threads as f64) as u64;
        let options =
            &Options { max_memory: Some(memory), threads: Some(1), progress: keep_going, ..options.clone() };
        let work = || {
            let next = || queue.lock().ok()?.next().filter(|_| !cancelled.load(Relaxed));
            let solution = &mut Solution::default();
            while let Some((rows, count, mut answers)) = next() {
                let mut open = Open::MAX >> (Open::BITS as usize - count);
                let mut undescribed: Open = 0;
                let interrupted = self.tables.fast.as_ref().is_some_and(|fast| {
                    let budget = &options.budget();
                    let solved = &mut |row: usize, solution: &mut Solution| match self.describe(
                        rows.part(row * width, width),
                        solution,
                        budget,
                    ) {
                        true => answers.put(row, Ok(solution), self),
                        false => undescribed |= 1 << row,
                    };
                    Run { fast, rows, noise: fast.noise, open: &mut open, solution, solved, budget }
                        .go()
                        .is_err()
                });
                open |= undescribed;
                done.fetch_add(count - open.count_ones() as usize, Relaxed);
                for row in (0..count).filter(|row| open >> row & 1 == 1 && !cancelled.load(Relaxed)) {
                    let own = rows.part(row * width, width);
                    let outcome = match interrupted {
                        // Rows that shared one time limit in vain each get their own.
                        true => self.solve_alone(own, solution, options),
                        false => self
                            .solve_slowly(own, options, &options.budget())
                            .map(|answer| *solution = answer),
                    };
                    answers.put(row, outcome.map(|()| &mut *solution), self);
                    done.fetch_add(1, Relaxed);
                }
            }
        };

        watch.enter("solving the batch")?;
        std::thread::scope(|scope| {
            // With a callback the calling thread only watches, as the callback must run on it.
            let caller = std::thread::current();
            let spawn = |_| {
                let caller = caller.clone();
                std::thread::Builder::new().spawn_scoped(scope, move || (work(), caller.unpark())).ok()
            };
            let workers: Vec<_> = (usize::from(!watch.can_end())..threads).filter_map(spawn).collect();
            while watch.can_end()
                && done.load(Relaxed) < total
                && !workers.iter().all(|worker| worker.is_finished())
            {
                std::thread::park_timeout(Duration::from_millis(10));
                watch.advance(done.load(Relaxed), total).inspect_err(|_| cancelled.store(true, Relaxed))?;
            }
            work();
            Ok(())
        })
    }
}
