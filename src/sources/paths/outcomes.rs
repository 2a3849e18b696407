//! What became of the paths of one homotopy: it passes their ends to the judge, and mends those in doubt.

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::control::Care;
use super::endgame::gather;
use super::homotopy::Position;
use super::tracker::{End, Parked, Tracker};
use crate::error::Result;
use crate::sources::{Candidate, Fate};

/// Parked paths beyond this many are forgotten, which bounds the memory. Another homotopy makes up for them.
const MOST_PARKED: usize = 100_000;
/// Paths are mended this many at a time, so that the roots come in while it lasts.
const MENDED_AT_ONCE: usize = 2048;
/// Singular ends are dear to judge, so few are proposed before asking whether the count is met.
const SINGULAR_AT_ONCE: usize = 64;

/// A path in double-double costs as much as this many others: it has more steps, and they use no lanes.
const PRECISE_PATH: f64 = 300.0;

/// What a few of those cost.
pub(super) const FEW_PRECISE_PATHS: f64 = 4.0 * PRECISE_PATH;

/// The judge, in the variables of the paths.
pub(crate) trait Goal {
    fn propose(&mut self, candidates: &[Candidate]) -> Result<Vec<Fate>>;

    /// Told that there are at least so many roots, before they are proposed. It may refuse them.
    fn expect(&self, roots: f64) -> Result<()>;

    /// False for a root that neither the user nor the count has any use for.
    fn wants(&self, point: &[Complex64]) -> bool;

    fn is_satisfied(&self) -> bool;

    /// How many distinct roots are known.
    fn roots(&self) -> usize;

    fn multiplicity(&self, root: usize) -> usize;

    fn point(&self, root: usize) -> Vec<Complex64>;
}

/// A homotopy with numbered start points.
pub(super) trait Route {
    fn follow(&self, tracker: &mut Tracker, care: Care, paths: &[u64]) -> Result<Vec<End>>;

    fn resume(&self, tracker: &mut Tracker, care: Care, positions: &[Position]) -> Result<Vec<End>>;
}

/// The ways to mend, in the order in which they are tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mending {
    /// Track the lost and the colliding paths again, in shorter steps.
    Careful,
    /// Take the parked paths further: a large root looks like infinity for a while, and two close ones
    /// like a double root.
    Deeper,
    /// Both, in double-double.
    Precise,
}

#[derive(Default)]
pub(super) struct Outcomes {
    /// The path that led to each root.
    owners: FxHashMap<usize, u64>,
    /// Paths that were lost, or that share a simple root, so that one of them has jumped.
    doubtful: Vec<u64>,
    /// Regular ends that the judge did not take.
    rejected: usize,
    parked: Vec<(u64, Box<Parked>)>,
    /// The parked paths before this one have been through the endgame.
    concluded: usize,
    mended: Option<Mending>,
}

impl Outcomes {
    /// How many roots the paths have led to.
    pub fn roots(&self) -> usize {
        self.owners.len()
    }

    fn has_doubts(&self) -> bool {
        !self.doubtful.is_empty()
    }

    /// Whether it leaves reason to think that another homotopy would find more.
    pub fn is_inconclusive(&self) -> bool {
        self.has_doubts() || self.rejected > 0
    }

    pub fn record(&mut self, paths: &[u64], ends: Vec<End>, goal: &mut dyn Goal) -> Result<()> {
        let (mut arrived, mut candidates) = (Vec::new(), Vec::new());
        for (&path, end) in paths.iter().zip(ends) {
            match end {
                End::Root(point) => {
                    arrived.push(path);
                    candidates.push(Candidate::simple(point));
                }
                End::Parked(parked) if self.parked.len() < MOST_PARKED => self.parked.push((path, parked)),
                End::Parked(_) => {}
                End::Lost => self.doubtful.push(path),
            }
        }
        if candidates.is_empty() {
            return Ok(());
        }
        for (path, fate) in arrived.into_iter().zip(goal.propose(&candidates)?) {
            if let Some(root) = fate.root() {
                let owner = *self.owners.entry(root).or_insert(path);
                if owner != path && goal.multiplicity(root) == 1 {
                    self.doubtful.extend([owner, path]);
                }
            } else {
                self.rejected += 1;
            }
        }
        Ok(())
    }

    /// Proposes the limits of the paths that converge to no regular point.
    pub fn conclude(&mut self, goal: &mut dyn Goal) -> Result<()> {
        let fresh = &self.parked[std::mem::replace(&mut self.concluded, self.parked.len())..];
        let (stalled, approaches): (Vec<bool>, Vec<_>) =
            fresh.iter().filter_map(|(_, parked)| Some((parked.stalled, parked.approach.as_ref()?))).unzip();
        let mut groups = gather(&approaches);
        // A path that stalls alone most likely ends on a curve.
        groups.sort_by_key(|(_, paths)| (paths.len() == 1 && stalled[paths[0]], paths.len()));
        let candidates: Vec<_> = groups.into_iter().map(|(candidate, _)| candidate).collect();
        for some in candidates.chunks(SINGULAR_AT_ONCE) {
            if goal.is_satisfied() {
                break;
            }
            goal.propose(some)?;
        }
        Ok(())
    }

    /// The next way to mend, and its cost in ordinary paths. Unless a root is known to be `missing`, the
    /// paths that stalled on their way to infinity are believed.
    pub fn next_mending(&self, missing: bool) -> Option<(Mending, f64)> {
        let (doubtful, parked) = (self.doubtful.len() as f64, self.parked.len() as f64);
        let moving = self.parked.iter().filter(|(_, parked)| !parked.stalled).count() as f64;
        let precise = if missing || self.has_doubts() { PRECISE_PATH * (doubtful + parked) } else { 0.0 };
        [(Mending::Careful, 2.5 * doubtful), (Mending::Deeper, moving), (Mending::Precise, precise)]
            .into_iter()
            .find(|&(mending, cost)| Some(mending) > self.mended && cost > 0.0)
    }

    pub fn mend(
        &mut self,
        how: Mending,
        route: &dyn Route,
        tracker: &mut Tracker,
        goal: &mut dyn Goal,
    ) -> Result<()> {
        self.mended = Some(how);
        let care = match how {
            Mending::Careful => Care::CAREFUL,
            Mending::Deeper => Care::DEEP,
            Mending::Precise => Care::PRECISE,
        };
        let mut again = if how == Mending::Deeper { Vec::new() } else { std::mem::take(&mut self.doubtful) };
        again.sort_unstable();
        again.dedup();
        self.owners.retain(|_, path| again.binary_search(path).is_err());
        let resumes =
            |parked: &Parked| how == Mending::Precise || (how == Mending::Deeper && !parked.stalled);
        let (paths, positions): (Vec<u64>, Vec<Position>) = self
            .parked
            .extract_if(.., |(_, parked)| resumes(parked))
            .map(|(path, p)| (path, p.position))
            .unzip();
        self.concluded = self.parked.len();
        tracker.progress = [0, again.len() + paths.len()];
        let restarts = again.chunks(MENDED_AT_ONCE).map(|paths| (paths, None));
        let resumptions = paths.chunks(MENDED_AT_ONCE).zip(positions.chunks(MENDED_AT_ONCE).map(Some));
        for (paths, positions) in restarts.chain(resumptions) {
            let mut ends = match positions {
                None => route.follow(tracker, care, paths)?,
                Some(positions) => route.resume(tracker, care, positions)?,
            };
            // A parked path that gets no further is as it was.
            for (end, position) in ends.iter_mut().zip(positions.unwrap_or_default()) {
                if matches!(end, End::Lost) {
                    *end = End::Parked(Box::new(Parked {
                        position: position.clone(),
                        approach: None,
                        stalled: true,
                    }));
                }
            }
            tracker.progress[0] += paths.len();
            self.record(paths, ends, goal)?;
            if goal.is_satisfied() {
                return Ok(());
            }
        }
        self.conclude(goal)
    }
}
