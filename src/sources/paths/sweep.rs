//! All paths of one start system, or a share of them, in an order that makes any first few a fair sample.

use std::rc::Rc;

use num_integer::Integer;

use super::control::Care;
use super::equations::Equations;
use super::homotopy::{Homotopy, Position};
use super::outcomes::{Goal, Outcomes, Route};
use super::polyhedral::Polyhedral;
use super::products::Products;
use super::segment::{Compiled, Segment};
use super::tracker::{End, TYPICAL_STEPS, Tracker, step_seconds};
use crate::error::Result;
use crate::options::Share;

/// A batch lasts about this long on one thread: what an interruption loses, against lanes that idle at its end.
const BATCH_SECONDS: f64 = 0.5;
const BATCH_PATHS: [usize; 2] = [256, 16_384];

/// So many regular ends in a sample leave no doubt that the roots are half as many as it promises.
const TELLING_ARRIVALS: usize = 16;

pub(super) enum Start {
    Products(Products),
    Cells(Polyhedral),
    /// From the cells to a random system, and from there to the target as it is written, at any precision.
    CellsAndSegment(Polyhedral, Compiled),
}

pub(super) struct Course {
    pub start: Start,
    pub target: Rc<Equations>,
}

impl Course {
    fn with_last_leg<R>(&self, work: impl FnOnce(&dyn Homotopy) -> R) -> R {
        match &self.start {
            Start::Products(Products { system: start, .. }) | Start::CellsAndSegment(_, start) => {
                work(&Segment { start, target: &self.target.system })
            }
            Start::Cells(polyhedral) => work(polyhedral),
        }
    }
}

impl Route for Course {
    fn follow(&self, tracker: &mut Tracker, care: Care, paths: &[u64]) -> Result<Vec<End>> {
        let count = paths.len();
        self.with_last_leg(|leg| match &self.start {
            Start::Products(products) => tracker.track(leg, care, count, &|k| products.start(paths[k])),
            Start::Cells(cells) => tracker.track(leg, care, count, &|k| cells.start(paths[k])),
            Start::CellsAndSegment(cells, _) => {
                let halfway = tracker.track(cells, care.throughout(), count, &|k| cells.start(paths[k]))?;
                tracker.track(leg, care, count, &|k| halfway[k].onward())
            }
        })
    }

    fn resume(&self, tracker: &mut Tracker, care: Care, positions: &[Position]) -> Result<Vec<End>> {
        self.with_last_leg(|leg| tracker.track(leg, care, positions.len(), &|k| Some(positions[k].clone())))
    }
}

pub(super) struct Sweep {
    pub course: Course,
    pub outcomes: Outcomes,
    care: Care,
    paths: u64,
    stride: u64,
    share: Share,
    /// The paths of the share that have been tracked.
    done: u64,
    /// The estimated time of a path.
    pub path_seconds: f64,
}

/// What the first paths of a sweep promise for all.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub path_seconds: f64,
    /// The regular ends.
    pub roots: f64,
}

impl Sweep {
    pub fn new(course: Course, care: Care, paths: u64, share: Option<Share>, path_seconds: f64) -> Self {
        let golden = (paths as f64 * 0.618_033_988_749_895) as u64;
        let stride = (golden.max(1)..).find(|stride| stride.gcd(&paths) == 1).unwrap_or(1);
        let share = share.unwrap_or(Share { part: 1, parts: 1 });
        Self { course, outcomes: Outcomes::default(), care, paths, stride, share, done: 0, path_seconds }
    }

    fn path(&self, place: u64) -> u64 {
        (u128::from(place) * u128::from(self.stride) % u128::from(self.paths)) as u64
    }

    fn own(&self) -> u64 {
        self.paths.saturating_sub(self.share.part as u64 - 1).div_ceil(self.share.parts as u64)
    }

    pub fn remaining(&self) -> u64 {
        self.own() - self.done
    }

    /// Whether every path has led to a root of its own, so that there are no others.
    pub fn is_clean(&self) -> bool {
        self.outcomes.roots() as u64 == self.own()
    }

    /// Tracks the first paths to learn what they cost and yield. Every share takes the same, so that all
    /// go on to choose the same start system.
    pub fn sample(&mut self, count: u64, tracker: &mut Tracker, goal: &mut dyn Goal) -> Result<Sample> {
        let paths: Vec<u64> = (0..count.min(self.paths)).map(|place| self.path(place)).collect();
        (tracker.progress, tracker.steps) = ([0, self.own() as usize], 0);
        let ends = self.course.follow(tracker, self.care, &paths)?;
        let arrivals = ends.iter().filter(|end| matches!(end, End::Root(_))).count();
        let step = self.course.with_last_leg(|leg| step_seconds(leg.variables(), leg.cycles()));
        self.path_seconds = step * (tracker.steps as f64 / paths.len() as f64).max(TYPICAL_STEPS / 4.0);
        let roots = arrivals as f64 / paths.len() as f64 * self.paths as f64;
        if self.share.parts == 1 {
            if arrivals >= TELLING_ARRIVALS {
                goal.expect((roots / 2.0).floor())?;
            }
            self.done = paths.len() as u64;
            self.outcomes.record(&paths, ends, goal)?;
        }
        Ok(Sample { path_seconds: self.path_seconds, roots })
    }

    pub fn finish(&mut self, tracker: &mut Tracker, goal: &mut dyn Goal) -> Result<()> {
        let batch = ((BATCH_SECONDS / self.path_seconds) as usize).clamp(BATCH_PATHS[0], BATCH_PATHS[1]);
        let (first, parts) = (self.share.part as u64 - 1, self.share.parts as u64);
        while self.remaining() > 0 && !goal.is_satisfied() {
            let paths: Vec<u64> =
                (self.done..self.own()).take(batch).map(|k| self.path(first + k * parts)).collect();
            tracker.progress = [self.done as usize, self.own() as usize];
            let ends = self.course.follow(tracker, self.care, &paths)?;
            self.done += paths.len() as u64;
            self.outcomes.record(&paths, ends, goal)?;
            tracker.budget.note_roots(goal.roots());
        }
        self.outcomes.conclude(goal)
    }
}
