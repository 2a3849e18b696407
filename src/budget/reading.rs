//! The limits that govern a reading on this thread. The reader's functions take no options, and its errors
//! have places in the text, so the limits reach it from the side.

use std::cell::RefCell;

use super::Budget;
use crate::error::{Error, Result};

thread_local! {
    /// With the limit that was reached.
    static GOVERNING: RefCell<Option<(Budget, Option<Error>)>> = const { RefCell::new(None) };
}

/// Puts back what governed before, also after a panic.
struct Outer(Option<(Budget, Option<Error>)>);

impl Drop for Outer {
    fn drop(&mut self) {
        GOVERNING.set(self.0.take());
    }
}

impl Budget {
    /// Runs `read` with these limits behind [`allows_reading`]. One that was reached is the error, whatever
    /// the reader made of it.
    pub fn govern<T>(self, read: impl FnOnce() -> Result<T>) -> Result<T> {
        let _outer = Outer(GOVERNING.replace(Some((Self { callback: None, ..self }, None))));
        let outcome = read();
        GOVERNING.take().and_then(|(_, reached)| reached).map_or(outcome, Err)
    }
}

/// Whether a reading that holds so many bytes may go on.
pub(crate) fn allows_reading(bytes: usize) -> bool {
    let consult = |governing: &RefCell<Option<(Budget, Option<Error>)>>| {
        let Some((budget, reached)) = &mut *governing.borrow_mut() else { return true };
        let fits = || budget.reserve(bytes as f64, || "reading the system this far".into());
        *reached = reached.take().or_else(|| budget.enter("reading").and_then(|()| fits()).err());
        reached.is_none()
    };
    GOVERNING.try_with(consult).unwrap_or(true)
}
