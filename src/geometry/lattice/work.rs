//! A count of elementary steps, so that giving up does not depend on the speed of the machine.

use std::cell::Cell;

use crate::budget::Budget;
use crate::error::{Error, ErrorKind, Result};

/// A step takes about a nanosecond, so this is about two seconds.
const FULL_ALLOWANCE: u64 = 2_000_000_000;
/// The user's budget is consulted about once in a millisecond.
const CHECK_INTERVAL: u64 = 1 << 20;

/// What one computation may still spend.
pub(crate) struct Work<'a> {
    budget: &'a Budget,
    task: &'static str,
    allowance: u64,
    spent: Cell<u64>,
}

impl<'a> Work<'a> {
    /// `task` is a noun phrase for the message.
    pub fn new(budget: &'a Budget, task: &'static str) -> Self {
        Self::limited(budget, task, FULL_ALLOWANCE)
    }

    pub fn limited(budget: &'a Budget, task: &'static str, allowance: u64) -> Self {
        Self { budget, task, allowance, spent: Cell::new(0) }
    }

    #[inline]
    pub fn spend(&self, steps: usize) -> Result<()> {
        let before = self.spent.get();
        let after = before.saturating_add(steps as u64);
        self.spent.set(after);
        if after > self.allowance {
            return Err(self.exhausted());
        }
        if before / CHECK_INTERVAL == after / CHECK_INTERVAL { Ok(()) } else { self.budget.check() }
    }

    #[cold]
    fn exhausted(&self) -> Error {
        Error::limit(format!("{} would take more than {:.0e} steps", self.task, self.allowance as f64))
    }

    pub fn budget(&self) -> &'a Budget {
        self.budget
    }

    pub fn allowance(&self) -> u64 {
        self.allowance
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// Asks for room for `count` vectors of `words` machine words each.
    pub fn reserve(&self, count: usize, words: usize) -> Result<()> {
        self.budget.reserve(count as f64 * (words as f64 + 6.0) * 8.0, || self.task.to_owned())
    }
}

/// For optional work: running out of steps, or out of the range of the integers, gives None.
pub(crate) fn unless_limit<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
        result => result.map(Some),
    }
}
