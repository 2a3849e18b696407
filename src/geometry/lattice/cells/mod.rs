//! The mixed cells of a random lifting, and so the mixed volume, without the Minkowski sum.
//!
//! This is Jensen's tropical regeneration. It starts from the one cell of n simplices and replaces them
//! by the supports, one at each level. The other n - 1 tropical hypersurfaces of a level meet in a curve.
//! On it, take the tropical polynomial of the simplex, times the degree, less that of the support. This
//! function is bounded below and has its minima at the cells of the level before, so climbing from those
//! reaches every corner of the support's polynomial, and these are the new cells. Each edge of the curve
//! is walked once, and nothing is stored but a stack.

mod corners;
mod lifted;
mod shared;
#[cfg(test)]
mod tests;
mod walk;

use fastrand::Rng;

use self::lifted::Lifted;
pub(crate) use self::shared::SharedCells;
use self::walk::{Failure, Vertex, Walker};
use super::bezout::evident_mixed_volume;
use super::vector::{narrow, overflow};
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::in_parallel;
use crate::poly::Support;

/// The vertices are dealt to this many walkers whatever the number of threads, so the result is the same.
const WALKERS: usize = 16;
/// What a walker does before the vertices are dealt again: half a millisecond.
const ROUND: f64 = 5e5;
/// A round of fewer steps does not pay for starting a thread.
const WORTH_THREADS: f64 = 1e6;
/// A lifting ties rarely unless the exponents are so large that all do.
const LIFTINGS: usize = 8;
/// Seeing at once that the polytopes are products of simplices is worth ten milliseconds.
const EVIDENCE_STEPS: f64 = 1e7;
/// The lifting of a point that is no vertex. Those of the others are at most 1.
const ABOVE_THE_HULL: f64 = 1.5;

/// An edge of each support, such that one linear form is least on all of them once they are lifted.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MixedCell {
    /// The places of two points in each support.
    pub edges: Vec<[u32; 2]>,
    /// The number of roots of a binomial system on the edges.
    pub volume: u64,
    /// `<point, normal> + lifting` is least on each edge.
    pub normal: Vec<f64>,
}

/// All mixed cells of one lifting.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MixedCells {
    /// The mixed volume: the sum of the cells' volumes.
    pub volume: u64,
    /// For each point of each support.
    pub lifting: Vec<Vec<f64>>,
    /// Points of each support that have the same hull, and hold every edge.
    pub corners: Vec<Vec<usize>>,
    pub cells: Vec<MixedCell>,
}

/// The supports with the origin last in each that lacked it. Their mixed volume bounds the isolated roots
/// in affine space, by the theorem of Li and Wang.
pub(crate) fn with_origin(supports: &[Support]) -> Vec<Support> {
    let mut supports = supports.to_vec();
    for support in &mut supports {
        let origin = vec![0; support.dimension()];
        if !support.iter().any(|point| point == origin) {
            support.push(&origin);
        }
    }
    supports
}

/// An enumeration of mixed cells that can be paused.
pub(crate) struct CellSearch {
    sizes: Vec<usize>,
    corners: Vec<Vec<usize>>,
    lifted: Lifted,
    rng: Rng,
    liftings: usize,
    waiting: Vec<Vertex>,
    walkers: Vec<Walker>,
    keeps_cells: bool,
}

impl CellSearch {
    /// There are as many supports as variables, at least one, and the points of each are distinct.
    pub fn new(supports: &[Support], rng: &mut Rng) -> Self {
        Self::of_lowered(&lowered(supports), rng.fork(), true)
    }

    fn of_lowered(supports: &[Support], rng: Rng, keeps_cells: bool) -> Self {
        debug_assert!(supports.iter().all(|support| support.dimension() == supports.len()));
        let corners: Vec<_> = supports.iter().map(corners::corners).collect();
        let lifted = Lifted::new(supports, &corners);
        let sizes = supports.iter().map(Support::len).collect();
        let (waiting, walkers) = Default::default();
        let mut search = Self { sizes, corners, lifted, rng, liftings: 0, waiting, walkers, keeps_cells };
        search.start();
        search
    }

    fn start(&mut self) {
        self.lifted.lift(&mut self.rng);
        self.liftings += 1;
        self.walkers.clear();
        self.waiting.clear();
        if self.sizes.iter().all(|&size| size > 1) {
            self.waiting.push(Vertex::first(&self.lifted));
        }
    }

    /// Takes about this many more steps, of a nanosecond each. None means that there is more to do.
    pub fn advance(&mut self, steps: f64, budget: &Budget) -> Result<Option<MixedCells>> {
        let Some(volume) = self.walk(steps, budget)? else { return Ok(None) };
        let mut lifting: Vec<_> = self.sizes.iter().map(|&size| vec![ABOVE_THE_HULL; size]).collect();
        for level in &self.lifted.levels {
            for point in &self.lifted.points[level.points.clone()] {
                lifting[level.support][point.source as usize] = 1.0 - point.height;
            }
        }
        let cells = self.walkers.iter().flat_map(|walker| &walker.cells).flatten().cloned().collect();
        Ok(Some(MixedCells { volume, lifting, corners: self.corners.clone(), cells }))
    }

    fn walk(&mut self, mut steps: f64, budget: &Budget) -> Result<Option<u64>> {
        loop {
            match self.walkers.iter().filter_map(|walker| walker.failure).max() {
                Some(Failure::Tie) if self.liftings < LIFTINGS => self.start(),
                Some(_) => return Err(overflow()),
                None => {}
            }
            if self.waiting.is_empty() {
                return narrow(self.walkers.iter().map(|walker| walker.volume).sum::<u128>()).map(Some);
            }
            if steps <= 0.0 {
                return Ok(None);
            }
            steps -= self.round(steps, budget)?;
        }
    }

    /// Returns the steps taken.
    fn round(&mut self, steps: f64, budget: &Budget) -> Result<f64> {
        let (n, busy) = (self.sizes.len(), self.waiting.len().min(WALKERS));
        let cells: usize = self.walkers.iter().flat_map(|walker| &walker.cells).map(Vec::len).sum();
        let words = 2 * (self.waiting.len() + busy) * (n * n + n + 12) + 2 * cells * (2 * n + 12);
        budget.check()?;
        budget.reserve(8.0 * words as f64, || "the search for mixed cells".into())?;
        self.walkers.resize_with(self.walkers.len().max(busy), || Walker::new(self.keeps_cells));
        let walkers = &mut self.walkers[..busy];
        self.waiting.drain(..).enumerate().for_each(|(k, vertex)| walkers[k % busy].stack.push(vertex));
        let (share, lifted) = (ROUND.min(steps / busy as f64), &self.lifted);
        let threads = if share * (busy as f64) < WORTH_THREADS { 1 } else { budget.threads().min(busy) };
        in_parallel(walkers.iter_mut(), threads, budget, |walker, _| {
            walker.run(lifted, share);
            Ok(())
        })?;
        walkers.iter_mut().for_each(|walker| self.waiting.append(&mut walker.stack));
        Ok(walkers.iter_mut().map(|walker| std::mem::take(&mut walker.steps)).sum())
    }
}

/// A computation of the mixed volume that can be paused.
pub(crate) struct MixedVolume(Method);

enum Method {
    Evident(u64),
    Cells(Box<CellSearch>),
}

impl MixedVolume {
    /// The volume, if it can be seen without cells.
    pub fn evident(supports: &[Support]) -> Option<u64> {
        evident_mixed_volume(&lowered(supports), EVIDENCE_STEPS)
    }

    /// The supports are as for `CellSearch`.
    pub fn new(supports: &[Support]) -> Self {
        Self(match Self::evident(supports) {
            Some(volume) => Method::Evident(volume),
            // The volume does not depend on the lifting.
            None => {
                Method::Cells(Box::new(CellSearch::of_lowered(&lowered(supports), Rng::with_seed(0), false)))
            }
        })
    }

    /// Takes about this many more steps, of a nanosecond each. None means that there is more to do.
    pub fn advance(&mut self, steps: f64, budget: &Budget) -> Result<Option<u64>> {
        match &mut self.0 {
            Method::Evident(volume) => Ok(Some(*volume)),
            Method::Cells(search) => search.walk(steps, budget),
        }
    }
}

fn lowered(supports: &[Support]) -> Vec<Support> {
    supports.iter().map(|support| support.lowered().0).collect()
}
