//! The reader's limits, and the meter that bounds the time and memory of an expansion.

use super::fault::{Fault, Parsed};
use crate::budget::allows_reading;
use crate::poly::Support;

pub(crate) const MAX_TEXT_BYTES: usize = 128 << 20;
/// Brackets and operators that wait for an operand. Julia nests a sum once for each minus sign.
pub(crate) const MAX_NESTING: usize = 5000;
pub(crate) const MAX_NAME_BYTES: usize = 255;
/// The most digits in a numerator or a denominator, written or computed.
pub(crate) const MAX_DIGITS: usize = 10_000;
/// The largest denominator in the exponent of an unknown, as in `x^(1/3)`.
pub(crate) const MAX_ROOT_INDEX: u32 = 100;
/// Denominators, roots and absolute values of unknowns, one inside the other.
pub(crate) const MAX_HELPER_DEPTH: u8 = 20;
/// Numbers, names and operators in all equations. Each takes 16 bytes.
pub(crate) const MAX_INSTRUCTIONS: usize = 50_000_000;
/// Terms times variables: a system stores that many exponents.
pub(crate) const MAX_EXPONENT_ENTRIES: usize = 50_000_000;

/// What a term with a short coefficient takes at the peak, while it is copied into the system.
pub(crate) const TERM_BYTES: usize = 320;
const MAX_TERMS: usize = 1_500_000;
/// A step is a few nanoseconds of arithmetic, so any text may expand for about a second.
const BASE_STEPS: u64 = 200_000_000;
/// Expanded text needs fewer steps than this, unless it is full of fractions with hundreds of digits.
const STEPS_PER_BYTE: u64 = 16;

/// For each of its bytes, about what the copies of an expanded text and its instructions take.
const PARSED_BYTES: usize = 8;

/// The user's limits are consulted once in this many steps, or bytes.
const POLL_INTERVAL: u64 = 1 << 20;

/// Fails if the user's time is up, or their memory limit is below `bytes`.
pub(crate) fn poll(bytes: usize) -> Parsed<()> {
    if allows_reading(bytes) { Ok(()) } else { Err(Fault::limit("the limit on time or memory is reached")) }
}

/// Counts work rather than seconds, so that a text is read or refused alike on every machine, unless the
/// user has set a limit.
pub(crate) struct Meter {
    steps_left: u64,
    bytes_held: usize,
    /// Of the parsed text, and of the finished supports.
    bytes_kept: usize,
    /// The steps and bytes since the last poll.
    unpolled: u64,
}

impl Meter {
    pub fn new(text_bytes: usize) -> Self {
        let steps_left = BASE_STEPS + STEPS_PER_BYTE * text_bytes as u64;
        Self { steps_left, bytes_held: 0, bytes_kept: PARSED_BYTES * text_bytes, unpolled: 0 }
    }

    fn count(&mut self, amount: u64) -> Parsed<()> {
        self.unpolled += amount;
        if self.unpolled < POLL_INTERVAL {
            return Ok(());
        }
        self.unpolled = 0;
        self.room_for(0)
    }

    /// Fails if the user's limit has no room for so many exponents more.
    pub fn room_for(&self, exponents: usize) -> Parsed<()> {
        poll(self.bytes_held + self.bytes_kept + exponents * size_of::<i32>())
    }

    /// Adds a finished support to the others, and counts its memory.
    pub fn keep(&mut self, support: Support, supports: &mut Vec<Support>) {
        let support = support.compact(supports.last());
        self.bytes_kept += support.bytes_beside(supports.last());
        supports.push(support);
    }

    /// Fails if work of this size lies ahead and cannot be paid for.
    pub fn foresee(&self, steps: u64) -> Parsed<()> {
        if steps > self.steps_left { Err(too_costly()) } else { Ok(()) }
    }

    pub fn steps_left(&self) -> u64 {
        self.steps_left
    }

    pub fn spend(&mut self, steps: u64) -> Parsed<()> {
        self.foresee(steps)?;
        self.steps_left -= steps;
        self.count(steps)
    }

    pub fn hold(&mut self, bytes: usize) -> Parsed<()> {
        self.bytes_held += bytes;
        if self.bytes_held > MAX_TERMS * TERM_BYTES {
            return Err(Fault::limit(format!(
                "the expanded system passes the limit of {MAX_TERMS} terms, in which long terms count more"
            )));
        }
        self.count(bytes as u64)
    }

    pub fn release(&mut self, bytes: usize) {
        self.bytes_held -= bytes;
    }
}

pub(crate) fn too_many_digits() -> Box<Fault> {
    Fault::limit(format!("this number passes the limit of {MAX_DIGITS} digits"))
}

pub(crate) fn too_costly() -> Box<Fault> {
    Fault::limit(
        "expanding this passes the limit on work; name repeated parts with new variables and equations",
    )
}
