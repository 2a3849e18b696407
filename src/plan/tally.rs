//! How a source has fared on the rows that a plan has seen. It changes the order of the sources, and so the
//! time of a row: one that is put off is still tried on whatever the others leave.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

/// For a row that a later source had to solve. One that is put off tries again after so many rows.
const MISS: u32 = 32;
/// A source is several times cheaper than the next, so it pays if it solves one row in eight.
const HIT: u32 = 7 * MISS;
const PATIENCE: u32 = 8 * MISS;

/// A debt. Threads may lose each other's entries, which does no harm.
#[derive(Debug, Default)]
pub(super) struct Tally(AtomicU32);

impl Tally {
    pub fn is_put_off(&self) -> bool {
        self.0.load(Relaxed) >= PATIENCE
    }

    /// Takes the rows that the source solved, those that it missed, and those that it was spared.
    pub fn note(&self, [hits, misses, spared]: [u32; 3]) {
        let debt = self.0.load(Relaxed);
        let new = (debt + MISS * misses).saturating_sub(HIT * hits + spared).min(PATIENCE + MISS * u64::BITS);
        if new != debt {
            // A miss puts it off for some rows at least.
            self.0.store(if debt < PATIENCE && new >= PATIENCE { new + PATIENCE } else { new }, Relaxed);
        }
    }
}
