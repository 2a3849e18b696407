//! Independent parts of a long computation in an extended precision, spread over threads. Each part does
//! the same arithmetic on any thread, so the result does not depend on their number.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::Field;
use crate::budget::Budget;
use crate::error::Result;

/// Multiplications, weighted by the square of the scalar's bytes, that take a few milliseconds.
const WORTH_A_THREAD: f64 = 4e9;

/// How many threads to use for this many multiplications. Residues stay on the thread that has their prime.
pub(crate) fn threads_for<T: Field>(multiplications: f64, budget: &Budget) -> usize {
    let bytes = size_of::<T>() as f64;
    if bytes < 16.0 || multiplications * bytes * bytes < WORTH_A_THREAD { 1 } else { budget.threads() }
}

/// Runs `work` on every part. The calling thread takes its share, and stops the others when its budget ends.
pub(crate) fn in_parallel<Part>(
    parts: impl Iterator<Item = Part> + Send,
    threads: usize,
    budget: &Budget,
    work: impl Fn(Part, &Budget) -> Result<()> + Sync,
) -> Result<()> {
    let parts = Mutex::new(parts);
    let drain = |budget: &Budget| {
        std::iter::from_fn(|| parts.lock().ok()?.next()).try_for_each(|part| work(part, budget))
    };
    if threads < 2 {
        return drain(budget);
    }
    let stopped = Arc::new(AtomicBool::new(false));
    std::thread::scope(|scope| {
        let spawn = |_| {
            let (stopped, drain) = (stopped.clone(), &drain);
            let own = Budget::new(None, None, Some(1), Some(Arc::new(move |_| !stopped.load(Relaxed))));
            let own = own.with_time_of(budget);
            // Without a thread to spare, the parts are left to the others.
            std::thread::Builder::new().spawn_scoped(scope, move || drain(&own)).ok()
        };
        let helpers: Vec<_> = (1..threads).filter_map(spawn).collect();
        let own = drain(budget).inspect_err(|_| stopped.store(true, Relaxed));
        helpers.into_iter().fold(own, |outcome, helper| {
            let helped = helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            // Only the caller's budget knows the stage.
            outcome.and(helped.or_else(|error| budget.check().and(Err(error))))
        })
    })
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::time::Duration;

    use super::*;
    use crate::error::ErrorKind;

    #[test]
    fn a_helper_stops_at_the_time_limit_when_the_caller_has_no_more_to_do() {
        let (budget, both) = (Budget::new(Some(Duration::ZERO), None, None, None), Barrier::new(2));
        let caller = std::thread::current().id();
        let outcome = in_parallel(0..2, 2, &budget, |_, budget| {
            both.wait();
            if std::thread::current().id() == caller { Ok(()) } else { budget.check() }
        });
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Timeout);
    }
}
