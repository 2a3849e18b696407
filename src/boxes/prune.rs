//! What is done to one box: the parts of the search, composed.

use super::newton::{self, Finding};
use super::propagation::{OPERATION_WORK, Propagator};
use super::region::Region;
use super::relaxation::Relaxation;
use super::tape::Tape;
use super::{cut, growth, shaving};
use crate::arith::interval::Interval;
use crate::budget::Budget;
use crate::error::Result;

/// The relaxation is repeated while the sides keep no more than this share of their length, on average.
const WORTH_A_ROUND: f64 = 0.85;
/// Newton's method is tried once every side is down to this share, and at every so many cuts.
const COLLAPSE: f64 = 0.25;
const NEWTON_PERIOD: u32 = 8;
/// With more entries than this for each node of the tape, a linear program costs more than shaving a side.
const CHEAP_TABLEAU: usize = 64;
/// Once the region is cut, shaving goes on while the sides keep no more than this share. It works alone until
/// they are this narrow for their size.
const WORTH_A_SHAVE: f64 = 0.75;
const NARROW: f64 = 0.02;

/// A box of the search.
#[derive(Clone)]
pub(super) struct Cell {
    /// One for each node of the tape.
    pub ranges: Vec<Interval>,
    /// The unknown that was cut last.
    pub cut: usize,
    pub depth: u32,
    /// Its place in the queue.
    pub rank: u32,
    /// Until shaving has once been in vain, here or in a box that this was cut from.
    pub shaves: bool,
}

pub(super) enum Fate {
    Empty,
    /// Any root in the box is the one that this form of the equations has in there.
    Root(usize, Vec<Interval>),
    /// Doubles cannot tell.
    Blurred,
    Cut(usize, f64),
}

pub(super) struct Pruner<'r> {
    region: &'r Region,
    tape: &'r Tape,
    propagator: Propagator<'r>,
    relaxation: Relaxation<'r>,
    trial: Vec<Interval>,
    newton_work: u64,
}

/// What share of each side is left.
fn shares<'a>(before: &'a [Interval], after: &'a [Interval]) -> impl Iterator<Item = f64> + 'a {
    before.iter().zip(after).map(|(before, after)| match (before.high - before.low, after.high - after.low) {
        (before, after) if after < before => after / before,
        _ => 1.0,
    })
}

fn has_progress(before: &[Interval], after: &[Interval]) -> bool {
    let lost: f64 = shares(before, after).map(|share| 1.0 - share).sum();
    // Along a chain of many unknowns, a front that moves is progress too.
    lost > (1.0 - WORTH_A_ROUND) * (before.len() as f64).min(8.0)
}

impl<'r> Pruner<'r> {
    pub fn new(region: &'r Region) -> Self {
        let tape = &region.forms[0].tape;
        let (propagator, relaxation) = (Propagator::new(tape), Relaxation::new(tape, &region.layout));
        Self { region, tape, propagator, relaxation, trial: Vec::new(), newton_work: 0 }
    }

    /// In rough nanoseconds, and the same on every machine.
    pub fn work(&self) -> u64 {
        self.propagator.work + self.relaxation.work() + self.newton_work
    }

    pub fn prune(&mut self, cell: &mut Cell, budget: &Budget) -> Result<Fate> {
        let (n, ranges) = (self.tape.unknowns, &mut cell.ranges[..]);
        self.propagator.clear();
        self.propagator.touch(cell.cut);
        let given = ranges[..n].to_vec();
        let mut is_due = cell.depth % NEWTON_PERIOD == NEWTON_PERIOD - 1;
        // Sides that creep towards zero would go on for a thousand rounds.
        for _ in 0..20 + n {
            budget.check()?;
            if self.propagator.run(ranges).is_none() || growth::excludes(self.tape, ranges) {
                return Ok(Fate::Empty);
            }
            let before = ranges[..n].to_vec();
            let is_relaxed = self.relaxation.prepare(ranges);
            let is_costly = !is_relaxed || self.relaxation.entries() > CHEAP_TABLEAU * ranges.len();
            if cell.shaves && is_costly {
                if !self.shave(ranges, budget)? {
                    return Ok(Fate::Empty);
                }
                cell.shaves = shares(&before, ranges).sum::<f64>() < WORTH_A_SHAVE * n as f64
                    || (cell.depth == 0 && has_progress(&before, ranges));
            }
            if is_relaxed && !(cell.shaves && is_costly) && self.relax(ranges).is_none() {
                return Ok(Fate::Empty);
            }
            let is_short =
                |(share, side): (f64, &Interval)| share < COLLAPSE || side.width() <= 1e-6 * side.magnitude();
            let has_collapsed = shares(&given, ranges).zip(&*ranges).all(is_short);
            let is_stalled = !has_progress(&before, ranges);
            let is_open = !is_relaxed || !ranges[..n].iter().all(Interval::is_bounded);
            // Newton's method is costly where the linear programs are, and waits until shaving has slowed.
            let is_shaving = cell.shaves
                && is_costly
                && ranges[..n].iter().any(|side| side.width() > NARROW * side.magnitude());
            if ((has_collapsed && !is_shaving) || (is_stalled && (std::mem::take(&mut is_due) || is_open)))
                && let Some(fate) = self.newton(ranges, budget)?
            {
                return Ok(fate);
            }
            if !has_progress(&before, ranges) {
                break;
            }
        }
        if self.propagator.run(ranges).is_none() {
            return Ok(Fate::Empty);
        }
        match cut::choose(self.tape, ranges, &mut self.relaxation.blame, cell.depth) {
            Some((unknown, at)) => Ok(Fate::Cut(unknown, at)),
            None => Ok(self.newton(ranges, budget)?.unwrap_or(Fate::Blurred)),
        }
    }

    /// False if the box has no root.
    fn shave(&mut self, ranges: &mut [Interval], budget: &Budget) -> Result<bool> {
        for j in 0..self.tape.unknowns {
            budget.check()?;
            if shaving::shave(&mut self.propagator, ranges, j, &mut self.trial).is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn relax(&mut self, ranges: &mut [Interval]) -> Option<()> {
        self.relaxation.narrow(ranges, &mut self.propagator)?;
        self.propagator.run(ranges)
    }

    /// At a pole, the equations without their denominators have a turn.
    fn newton(&mut self, ranges: &mut [Interval], budget: &Budget) -> Result<Option<Fate>> {
        let n = self.tape.unknowns;
        let mut sides = ranges[..n].to_vec();
        for (k, form) in self.region.forms.iter().enumerate() {
            self.newton_work += 4 * OPERATION_WORK * form.tape.nodes.len() as u64 + (n * n * (n + 40)) as u64;
            match newton::examine(&form.tape, &mut sides, budget)? {
                Finding::Empty => return Ok(Some(Fate::Empty)),
                Finding::Root(mut root) => {
                    let stays = newton::tighten(&form.tape, &mut root, budget)?;
                    return Ok(Some(if stays { Fate::Root(k, root) } else { Fate::Empty }));
                }
                Finding::Blurred => {
                    ranges[..n].copy_from_slice(&sides);
                    return Ok(Some(Fate::Blurred));
                }
                Finding::Rough => {}
                Finding::Open => break,
            }
        }
        let is_left =
            sides.iter().enumerate().all(|(j, side)| self.propagator.narrow(ranges, j, side).is_some());
        Ok((!is_left).then_some(Fate::Empty))
    }
}
