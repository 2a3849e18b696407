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
        for _ in 1..threads {
            let stopped = stopped.clone();
            let helper = move || {
                drain(&Budget::new(None, None, Some(1), Some(Arc::new(move |_| !stopped.load(Relaxed)))))
            };
            // Without a thread to spare, the parts are left to the others.
            std::thread::Builder::new().spawn_scoped(scope, helper).ok();
        }
        drain(budget).inspect_err(|_| stopped.store(true, Relaxed))
    })
}
