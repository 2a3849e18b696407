//! Branch and prune. The boxes are taken in rounds, and each gets a fixed amount of work, so the result is the
//! same on any number of threads.

use std::collections::BTreeMap;

use super::isolated::Isolated;
use super::newton::{self, Finding};
use super::prune::{Cell, Fate, Pruner};
use super::region::Region;
use super::sharpen::sharpen;
use crate::arith::interval::Interval;
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::in_parallel;
use crate::options::Share;

/// Work is counted in rough nanoseconds.
pub(crate) const MILLISECOND: u64 = 1_000_000;
/// A round takes this many boxes, and follows each for a millisecond.
const ROUND: usize = 32;
/// With more boxes waiting, only the deepest are taken, which bounds the memory.
const CROWDED_QUEUE: usize = 2048;
/// More blurred boxes than this lie along a curve, or where roots pile up.
const MOST_BLURRED: usize = 512;
/// Higher precision is given up after failing at so many places.
const MOST_FAILURES: usize = 6;
const MOST_ROOTS: usize = 100_000;
/// Once the answer cannot be complete, the largest boxes get this much more work, for the roots in them.
const LAST_LOOK: u64 = 300 * MILLISECOND;
/// The far part of an unbounded side waits as if it had been cut this often.
const FAR_PENALTY: u32 = 8;
/// The region is cut into this many boxes for each share, so that the shares take about as long.
const BOXES_PER_SHARE: usize = 32;
/// The boxes around a candidate, as shares of each coordinate and of the largest. The first covers the error of
/// our own roots, and the second that of other solvers'.
const NEAR: [[f64; 2]; 2] = [[1e-9, 0.0], [1e-5, 1e-8]];

/// Why a search is not whole.
#[derive(Clone, Debug)]
pub(crate) enum Doubt {
    /// The part where this unknown is huge could not be excluded.
    Far(usize),
    /// No precision settled the box around this point.
    Touching(Vec<f64>),
    /// Many boxes like the one around this point stayed open.
    Crowd(Vec<f64>),
    /// With the last that was found.
    TooManyRoots(Vec<f64>),
}

/// One box, and all that came of it in a round.
#[derive(Default)]
struct Task {
    stack: Vec<Cell>,
    roots: Vec<Isolated>,
    blurred: Vec<Vec<Interval>>,
    settled: f64,
    work: u64,
}

impl Task {
    fn run(&mut self, region: &Region, quota: u64, budget: &Budget) -> Result<()> {
        let mut pruner = Pruner::new(region);
        while let Some(mut cell) = self.stack.pop_if(|_| self.work <= quota) {
            match pruner.prune(&mut cell, budget) {
                Err(error) => {
                    self.stack.push(cell);
                    return Err(error);
                }
                Ok(Fate::Cut(unknown, at)) => self.split(cell, unknown, at),
                Ok(fate) => {
                    self.settled += 0.5f64.powi(cell.depth as i32);
                    match fate {
                        Fate::Root(form, sides) => self.roots.push(Isolated::new(form, &sides)),
                        Fate::Blurred => self.blurred.push(cell.ranges[..region.unknowns()].to_vec()),
                        _ => {}
                    }
                }
            }
            self.work = pruner.work() + 1;
        }
        Ok(())
    }

    /// An unbounded half comes first, so that a hopeless search ends early.
    fn split(&mut self, mut cell: Cell, unknown: usize, at: f64) {
        let mut halves = cell.ranges[unknown].cut(at);
        if halves[1].is_bounded() {
            halves.reverse();
        }
        (cell.cut, cell.depth, cell.rank) = (unknown, cell.depth + 1, cell.rank + 1);
        for (mut cell, half) in [cell.clone(), cell].into_iter().zip(halves) {
            cell.ranges[unknown] = half;
            cell.rank += if half.is_bounded() || half.mignitude() < 50.0 { 0 } else { FAR_PENALTY };
            self.stack.push(cell);
        }
    }
}

pub(crate) struct Search {
    pub region: Region,
    /// By rank, and then by age.
    queue: BTreeMap<(u32, u64), Cell>,
    serial: u64,
    blurred: Vec<Vec<Interval>>,
    /// The work at which a search that cannot be whole ends.
    end: Option<u64>,
    /// Some may repeat, or lie outside the region.
    pub roots: Vec<Isolated>,
    pub doubts: Vec<Doubt>,
    /// The share of the region that is done, with each cut counted as a half.
    pub settled: f64,
    pub work: u64,
}

impl Search {
    pub fn new(region: Region, budget: &Budget) -> Result<Self> {
        let (n, nodes) = (region.unknowns() as f64, region.forms[0].tape.nodes.len() as f64);
        let matrices = 64.0 * n * n.max(region.model.equations as f64) * budget.threads() as f64;
        budget.reserve(matrices + 16.0 * nodes * 2.0 * ROUND as f64, || "the interval search".into())?;
        let first = region
            .start
            .clone()
            .map(|ranges| ((0, 0), Cell { ranges, cut: 0, depth: 0, rank: 0, shaves: true }));
        let (blurred, roots, doubts) = Default::default();
        let queue = first.into_iter().collect();
        Ok(Self { region, queue, serial: 1, blurred, end: None, roots, doubts, settled: 0.0, work: 0 })
    }

    /// Whether more work can add nothing.
    pub fn is_over(&self) -> bool {
        self.blurred.is_empty() && !self.has_boxes()
    }

    fn has_boxes(&self) -> bool {
        !self.queue.is_empty() && self.end.is_none_or(|end| self.work < end)
    }

    /// Leaves only one share of the region. What is found on the way belongs to the first.
    pub fn keep(&mut self, Share { part, parts }: Share, budget: &Budget) -> Result<()> {
        let wanted = BOXES_PER_SHARE.saturating_mul(parts).min(16 * CROWDED_QUEUE);
        // A search that stays narrow is not followed to its end.
        for _ in 0..4 * wanted {
            if self.queue.len() >= wanted || !self.has_boxes() {
                break;
            }
            let largest = self.queue.pop_first().map(|entry| entry.1);
            self.round(largest.into_iter().collect(), 0, budget)?;
        }
        let mut numbers = 0..;
        self.queue.retain(|_, _| numbers.next().is_some_and(|k| k % parts == part - 1));
        self.settled = 1.0 - self.queue.values().map(|cell| 0.5f64.powi(cell.depth as i32)).sum::<f64>();
        if part > 1 {
            (self.roots, self.blurred) = Default::default();
        }
        Ok(())
    }

    /// Adds the root near a point, if Krawczyk's test shows that there is just one.
    pub fn look_near(&mut self, point: &[f64], budget: &Budget) -> Result<bool> {
        let (tape, size) = (&self.region.forms[0].tape, point.iter().fold(0.0, |most, x| x.abs().max(most)));
        for [own, common] in NEAR.into_iter().filter(|_| point.iter().all(|x| x.is_finite())) {
            let side = |&x: &f64| Interval::of(x).widened(own * x.abs() + common * size);
            if let Finding::Root(mut root) =
                newton::examine(tape, &mut Vec::from_iter(point.iter().map(side)), budget)?
            {
                self.roots.extend(newton::tighten(tape, &mut root, budget)?.then(|| Isolated::new(0, &root)));
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// For a region that others have searched.
    pub fn skip(&mut self) {
        self.queue.clear();
    }

    /// Does a few milliseconds of work.
    pub fn advance(&mut self, budget: &Budget) -> Result<()> {
        if !self.has_boxes() {
            return self.sharpen(budget);
        }
        let bytes = size_of::<Interval>() * self.region.forms[0].tape.nodes.len();
        budget.reserve((2 * bytes * self.queue.len()) as f64, || "the list of boxes".into())?;
        let is_crowded = self.queue.len() > CROWDED_QUEUE || (8 * bytes * self.queue.len()) as f64 > 1e8;
        // Deep boxes show early what cannot be settled, and large ones keep such a place from taking all the time.
        let take = |k: usize| match self.end {
            None if is_crowded || k.is_multiple_of(2) => self.queue.pop_last(),
            _ => self.queue.pop_first(),
        };
        let cells = (0..ROUND).map_while(take).map(|entry| entry.1).collect();
        self.round(cells, if self.end.is_some() { MILLISECOND / 50 } else { MILLISECOND }, budget)
    }

    fn round(&mut self, cells: Vec<Cell>, quota: u64, budget: &Budget) -> Result<()> {
        let mut tasks: Vec<Task> =
            cells.into_iter().map(|cell| Task { stack: vec![cell], ..Task::default() }).collect();
        let threads = if quota < MILLISECOND { 1 } else { budget.threads().min(tasks.len()) };
        let outcome = in_parallel(tasks.iter_mut(), threads, budget, |task, budget| {
            task.run(&self.region, quota, budget)
        });
        for task in tasks {
            for cell in task.stack {
                self.serial += 1;
                self.queue.insert((cell.rank, self.serial), cell);
            }
            self.roots.extend(task.roots);
            (self.settled, self.work) = (self.settled + task.settled, self.work + task.work);
            task.blurred.into_iter().for_each(|sides| self.postpone(sides));
        }
        if let Some(last) = self.roots.last().filter(|_| self.roots.len() > MOST_ROOTS) {
            self.doubts.push(Doubt::TooManyRoots(last.sides.iter().map(Interval::nearest).collect()));
            (self.end, self.blurred) = (Some(0), Vec::new());
        }
        outcome
    }

    fn postpone(&mut self, sides: Vec<Interval>) {
        let start = self.region.start.as_deref().unwrap_or_default();
        let is_far =
            |&j: &usize| !sides[j].is_bounded() || (sides[j].magnitude() > 1e15 && !start[j].is_bounded());
        let doubt = match (0..sides.len()).find(is_far) {
            Some(unknown) => Doubt::Far(unknown),
            None if self.doubts.iter().any(|doubt| matches!(doubt, Doubt::Crowd(_))) => return,
            None if self.blurred.len() < MOST_BLURRED => return self.blurred.push(sides),
            None => {
                self.blurred.clear();
                Doubt::Crowd(sides.iter().map(Interval::middle).collect())
            }
        };
        if self.end.is_none() || matches!(doubt, Doubt::Crowd(_)) {
            self.doubts.push(doubt);
        }
        // With too few equations, no root can be isolated.
        let has_enough = self.region.model.equations >= sides.len();
        self.end.get_or_insert(if has_enough { 2 * self.work + LAST_LOOK } else { 0 });
    }

    fn sharpen(&mut self, budget: &Budget) -> Result<()> {
        let Some(sides) = self.blurred.last() else { return Ok(()) };
        let place = sharpen(&self.region, sides, &mut self.roots, &mut self.work, budget)?;
        self.blurred.pop();
        self.doubts.extend(place.map(Doubt::Touching));
        if self.doubts.len() >= MOST_FAILURES {
            self.blurred.clear();
        }
        Ok(())
    }
}
