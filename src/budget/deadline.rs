//! The time limit alone, for kernels that cannot return an error.

use std::time::Instant;

use super::Budget;

/// A kernel that finds it passed gives up. Its caller must look too, and then drop the result.
#[derive(Clone, Copy, Default)]
pub(crate) struct Deadline(Option<Instant>);

impl Deadline {
    #[inline]
    pub fn has_passed(self) -> bool {
        self.0.is_some_and(|end| Instant::now() >= end)
    }
}

impl Budget {
    pub fn deadline(&self) -> Deadline {
        Deadline(self.end().map(|(end, _)| end))
    }

    /// The same time limit, for a thread that helps.
    pub fn with_time_of(self, other: &Self) -> Self {
        Self { deadline: other.end(), ..self }
    }
}
