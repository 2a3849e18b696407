//! The user's limits on time, memory and threads, which every long loop consults.

mod deadline;
mod memory;
mod reading;

use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use once_cell::sync::Lazy;

use crate::error::{Error, ErrorKind, Result};
pub(crate) use deadline::Deadline;
use memory::Room;
pub(crate) use memory::secure_workspace;
pub(crate) use reading::allows_reading;

/// The seconds that it takes to sort and print a root, and for each of its coordinates.
const LISTING: [f64; 2] = [1.5e-6, 0.75e-6];

/// Calling back more often would slow the hosts, and less often would delay Ctrl-C.
const CALLBACK_INTERVAL: Duration = Duration::from_millis(20);
/// Requests this small are granted without asking the operating system what is available.
const ALWAYS_AVAILABLE: f64 = (1 << 20) as f64;

/// What a running solve is doing.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// A few words for a person, such as `eigenvalues`.
    pub stage: &'static str,
    /// How much of this stage is done, from 0 to 1, where that is known.
    pub fraction: Option<f64>,
    /// While paths are tracked: how many have ended, and how many there are.
    pub paths: Option<[usize; 2]>,
    /// How many roots have been found so far.
    pub roots: usize,
}

/// Returns false to cancel.
pub(crate) type Callback = Arc<dyn Fn(Progress) -> bool + Send + Sync>;

/// Another way to the same answer. It is told the seconds of a step, and returns whether it has won.
type Rival = Arc<dyn Fn(f64, &Budget) -> bool + Send + Sync>;

/// The limits of one call. It stays on the calling thread, so the callback does too.
#[derive(Clone)]
pub(crate) struct Budget {
    deadline: Option<(Instant, Duration)>,
    max_memory: Option<u64>,
    threads: Option<usize>,
    callback: Option<Callback>,
    rival: Option<Rival>,
    progress: Cell<Progress>,
    last_call: Cell<Option<Instant>>,
    cancelled: Cell<bool>,
    unknowns: Cell<usize>,
    /// Read at the first large request, so that the call's own data does not count against it later.
    room: Cell<Option<Room>>,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(None, None, None, None)
    }
}

impl Budget {
    pub fn new(
        timeout: Option<Duration>,
        max_memory: Option<u64>,
        threads: Option<usize>,
        callback: Option<Callback>,
    ) -> Self {
        Self {
            deadline: timeout.and_then(|span| Some((Instant::now().checked_add(span)?, span))),
            max_memory,
            threads,
            callback,
            rival: None,
            progress: Cell::new(Progress { stage: "starting", fraction: None, paths: None, roots: 0 }),
            last_call: Cell::new(None),
            cancelled: Cell::new(false),
            unknowns: Cell::new(0),
            room: Cell::new(None),
        }
    }

    /// The same limits, with the time counted from `start`.
    pub fn since(self, start: Option<Instant>) -> Self {
        let Some(start) = start else { return self };
        Self { deadline: self.deadline.and_then(|(_, span)| Some((start.checked_add(span)?, span))), ..self }
    }

    /// Announces a stage, then does as `check`.
    pub fn enter(&self, stage: &'static str) -> Result<()> {
        self.progress.set(Progress { stage, fraction: None, paths: None, ..self.progress.get() });
        self.last_call.set(None);
        self.check()
    }

    /// Records how far the stage has come, then does as `check`.
    pub fn advance(&self, done: usize, total: usize) -> Result<()> {
        let fraction = Some(done as f64 / total.max(1) as f64);
        self.progress.set(Progress { fraction, ..self.progress.get() });
        self.check()
    }

    /// As `advance`, for paths.
    pub fn advance_paths(&self, done: usize, total: usize) -> Result<()> {
        self.progress.set(Progress { paths: Some([done, total]), ..self.progress.get() });
        self.advance(done, total)
    }

    pub fn note_roots(&self, roots: usize) {
        self.progress.set(Progress { roots, ..self.progress.get() });
    }

    pub fn note_unknowns(&self, unknowns: usize) {
        self.unknowns.set(unknowns);
    }

    /// When the work must stop, so that the roots found are listed within a tenth past the limit.
    fn end(&self) -> Option<(Instant, Duration)> {
        let (deadline, span) = self.deadline?;
        let listing =
            self.progress.get().roots as f64 * (LISTING[0] + LISTING[1] * self.unknowns.get() as f64);
        let early = Duration::from_secs_f64(listing).saturating_sub(span / 10);
        Some((deadline.checked_sub(early.min(span))?, span))
    }

    pub fn remaining_seconds(&self) -> Option<f64> {
        self.end().map(|(deadline, _)| deadline.saturating_duration_since(Instant::now()).as_secs_f64())
    }

    /// The same limits, ending sooner, for work that the answer can do without.
    pub fn for_at_most(&self, seconds: f64) -> Self {
        let span =
            Duration::from_secs_f64(self.remaining_seconds().map_or(seconds, |left| left.min(seconds)));
        Self {
            room: self.room.clone(),
            ..Self::new(Some(span), self.max_memory, self.threads, self.callback.clone())
        }
    }

    /// The same limits, which also end when the rival has won.
    pub fn with_rival(&self, rival: impl Fn(f64, &Self) -> bool + Send + Sync + 'static) -> Self {
        Self { rival: Some(Arc::new(rival)), ..self.clone() }
    }

    /// Gives any rival its turn before a step that is estimated to take so long, then does as `check`.
    pub fn announce(&self, seconds: f64) -> Result<()> {
        let Some(rival) = &self.rival else { return Ok(()) };
        if rival(seconds, self) {
            self.cancelled.set(true);
        }
        self.check()
    }

    /// Whether `check` can ever fail.
    pub fn can_end(&self) -> bool {
        self.deadline.is_some() || self.callback.is_some() || self.cancelled.get()
    }

    /// Fails once the time is up or the caller has cancelled. It costs one reading of the clock.
    pub fn check(&self) -> Result<()> {
        if !self.can_end() {
            return Ok(());
        }
        let now = Instant::now();
        if let Some(callback) = &self.callback
            && !self.cancelled.get()
            && self.last_call.get().is_none_or(|last| now - last >= CALLBACK_INTERVAL)
        {
            self.last_call.set(Some(now));
            self.cancelled.set(!callback(self.progress.get()));
        }
        if self.cancelled.get() {
            return Err(Error::new(ErrorKind::Cancelled, "the solve was cancelled"));
        }
        if self.end().is_some_and(|(end, _)| now >= end) { Err(self.timeout()) } else { Ok(()) }
    }

    pub fn timeout(&self) -> Error {
        let span = self.deadline.map_or(0.0, |(_, span)| span.as_secs_f64());
        let stage = self.progress.get().stage;
        Error::new(
            ErrorKind::Timeout,
            format!(
                "the time limit of {span} s passed in the stage \"{stage}\"; raise it with the option `timeout`"
            ),
        )
    }

    /// Refuses an allocation that would pass the memory limit. `what` is a noun phrase.
    pub fn reserve(&self, bytes: f64, what: impl FnOnce() -> String) -> Result<()> {
        if bytes <= self.max_memory.map_or(ALWAYS_AVAILABLE, |limit| ALWAYS_AVAILABLE.min(limit as f64)) {
            return Ok(());
        }
        self.room.set(Some(self.room.get().unwrap_or_else(Room::now)));
        if bytes <= self.memory() {
            return Ok(());
        }
        Err(Error::new(
            ErrorKind::Memory,
            format!(
                "{} needs {} of memory and the limit is {}; raise it with the option `max_memory`",
                what(),
                format_bytes(bytes),
                format_bytes(self.memory())
            ),
        ))
    }

    /// The memory limit in bytes. A limit above what the process can get would end in an abort.
    pub fn memory(&self) -> f64 {
        // A long factorization takes one thread more, so that it can be interrupted.
        let available = self.room().bytes(self.wanted_threads() + 1);
        self.max_memory.map_or(available / 2, |limit| limit.min(available / 10 * 9)) as f64
    }

    fn room(&self) -> Room {
        self.room.get().unwrap_or_else(Room::recent)
    }

    /// How many threads may work at once.
    pub fn threads(&self) -> usize {
        match self.wanted_threads() {
            1 => 1,
            wanted => wanted.min(self.room().threads().saturating_sub(1)).max(1),
        }
    }

    /// Whether the address space has room for a thread beside those.
    pub fn has_spare_thread(&self) -> bool {
        self.room().threads() > 0
    }

    fn wanted_threads(&self) -> usize {
        static CORES: Lazy<usize> = Lazy::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        match self.threads {
            Some(1) => 1,
            wanted => wanted.map_or(*CORES, |count| count.min(*CORES)),
        }
    }
}

pub(crate) fn format_bytes(bytes: f64) -> String {
    const UNITS: [&str; 7] = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    let step = (bytes.max(1.0).log2() / 10.0) as usize;
    match UNITS.get(step) {
        Some(unit) => format!("{:.1} {unit}", bytes / 1024f64.powi(step as i32)),
        None => format!("{bytes:.1e} B"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_work_ends_early_enough_to_list_many_roots() {
        let budget = Budget::new(Some(Duration::from_secs(100)), None, None, None);
        budget.note_unknowns(2);
        budget.note_roots(1_000_000);
        assert!(budget.end() == budget.deadline && budget.check().is_ok());
        budget.note_roots(100_000_000);
        assert_eq!(budget.check().unwrap_err().kind(), ErrorKind::Timeout);
    }
}
