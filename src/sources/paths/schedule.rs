//! What to do next, by estimated time. No clock is read, so the same seed gives the same rounds anywhere.
//!
//! Before the first sweep, the search for a cheaper start system and monodromy take turns, in rounds that
//! double, for as long as either could still save more than it has cost. After it, the cheapest way to mend
//! goes first.

use super::Paths;
use super::outcomes::Mending;
use super::tracker::{TYPICAL_STEPS, step_seconds};
use crate::poly::Support;

/// A sweep that is over this soon is not worth planning.
const TRIFLING: f64 = 3e-4;
/// The first look for a product of degrees costs as much as this many paths.
const GLANCE: f64 = 4.0;
/// A sample has this share of the paths, within these limits.
const SAMPLE: (u64, [u64; 2]) = (32, [16, 64]);
/// Monodromy takes about this many paths for each root.
const PATHS_PER_POINT: f64 = 7.0;
/// The paths of the first round of monodromy.
const FIRST_LOOPS: usize = 256;
const MOST_SWEEPS: usize = 9;
const MOST_MONODROMIES: usize = 2;
/// A second sweep from the mixed cells, which are the better start for roots of very different sizes, may
/// cost this many times one from the same start as the first.
const WORTH_A_CHANGE: f64 = 8.0;
/// More paths than this would take years.
const MOST_PATHS: u64 = 1 << 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Products,
    Cells,
    CellsAndSegment,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Task {
    Search {
        seconds: f64,
        cells: bool,
    },
    Sample(Kind, u64),
    Sweep(Kind),
    Mend(Mending),
    /// So many paths of monodromy.
    Loops(usize),
    MendLoops(Mending),
}

impl Task {
    pub fn stage(self) -> &'static str {
        match self {
            Self::Search { .. } => "a start system",
            Self::Sample(..) | Self::Sweep(_) => "paths",
            Self::Mend(_) | Self::MendLoops(_) => "doubtful paths",
            Self::Loops(_) => "monodromy",
        }
    }
}

/// Seconds, from the supports alone.
pub(super) struct Costs {
    setup: f64,
    segment_path: f64,
    polyhedral_path: f64,
}

impl Costs {
    pub fn of(supports: &[Support]) -> Self {
        let n = supports.len();
        let terms = supports.iter().map(Support::len).sum::<usize>() as f64;
        let powers = supports.iter().flat_map(Support::iter).flatten().filter(|&&e| e != 0).count() as f64;
        let entries = powers.min((n * n) as f64);
        let degree = supports.iter().map(Support::total_degree).max().unwrap_or(1).max(1) as f64;
        // Roots of a high degree crowd each other.
        let steps = TYPICAL_STEPS * (degree / 4.0).powf(0.25);
        Self {
            setup: 2e-5 + 4e-7 * terms + 1e-7 * powers,
            segment_path: steps * step_seconds(n, 3.0 * terms + 1.5 * powers + 7.0 * entries),
            polyhedral_path: 1.5 * steps * step_seconds(n, 18.0 * terms + 1.5 * powers + 7.0 * entries),
        }
    }
}

fn cheapest<T>(options: impl IntoIterator<Item = Option<(T, f64)>>) -> Option<(T, f64)> {
    options.into_iter().flatten().min_by(|a, b| a.1.total_cmp(&b.1))
}

impl Paths<'_> {
    /// The number of paths of a start system that is at hand, and the seconds of each.
    pub(super) fn estimate(&self, kind: Kind) -> Option<(u64, f64)> {
        let Costs { segment_path, polyhedral_path, .. } = self.costs;
        let (paths, guess) = match kind {
            Kind::Products => (self.product.as_ref()?.count, segment_path),
            Kind::Cells => (self.cells.found()?.volume, polyhedral_path),
            Kind::CellsAndSegment => (self.cells.found()?.volume, polyhedral_path + 2.0 * segment_path),
        };
        (paths <= MOST_PATHS)
            .then_some((paths, self.samples[kind as usize].map_or(guess, |sample| sample.path_seconds)))
    }

    fn sweep_seconds(&self, kind: Kind) -> Option<(Kind, f64)> {
        let (paths, each) = self.estimate(kind)?;
        let begun = self.sweep.as_ref().is_some_and(|(own, sweep)| *own == kind && sweep.remaining() > 0);
        Some((kind, paths as f64 * each + if begun { 0.0 } else { self.costs.setup }))
    }

    /// Where the expansion loses the digits, only a segment can use the written form.
    fn polyhedral_kind(&self) -> Kind {
        if self.target.written.is_some_and(|(circuit, _)| circuit.expansion_loses_digits()) {
            Kind::CellsAndSegment
        } else {
            Kind::Cells
        }
    }

    pub(super) fn choose(&self, found: usize, wanted: Option<usize>) -> Option<(Task, f64)> {
        let wanted = wanted.filter(|_| self.share.is_none());
        let empty =
            self.product.as_ref()?.count == 0 || self.cells.found().is_some_and(|cells| cells.volume == 0);
        let most = wanted.or(self.bound().filter(|_| self.share.is_none()));
        if empty || most.is_some_and(|most| found >= most) {
            return None;
        }
        if self.sweeps == 0 {
            self.before_the_sweep(found, wanted)
        } else {
            self.after_a_sweep(found, wanted.is_some())
        }
    }

    fn before_the_sweep(&self, found: usize, wanted: Option<usize>) -> Option<(Task, f64)> {
        let best = cheapest([Kind::Products, self.polyhedral_kind()].map(|kind| self.sweep_seconds(kind)));
        let seconds = best.map_or(f64::INFINITY, |best| best.1);
        let parts = self.share.map_or(1, |share| share.parts) as f64;
        let sweep = best.map(|(kind, seconds)| (Task::Sweep(kind), seconds / parts));
        if seconds < TRIFLING {
            return sweep;
        }
        if self.searched == 0.0 {
            let seconds = GLANCE * self.costs.segment_path;
            return Some((Task::Search { seconds, cells: false }, seconds));
        }
        let mut roots = wanted.unwrap_or(if self.share.is_some() { 0 } else { found }) as f64;
        if let Some((kind, _)) = best.filter(|_| wanted.is_none()) {
            let (paths, each) = self.estimate(kind)?;
            let size = (paths / SAMPLE.0).clamp(SAMPLE.1[0], SAMPLE.1[1]);
            match self.samples[kind as usize] {
                Some(sample) => roots = roots.max(sample.roots),
                None if paths > 2 * size => {
                    return Some((Task::Sample(kind, size), size as f64 * each + self.costs.setup));
                }
                None => {}
            }
        }
        let saving = seconds - roots * self.costs.polyhedral_path - self.costs.setup;
        let search = self.search_within(saving / 2.0).map(|search| (search, self.searched));
        let points = self.monodromy.as_ref().map_or(0, |monodromy| monodromy.points()) as f64;
        let promising = 2.0 * self.loop_seconds(roots.max(points)) < seconds;
        let spent = self.monodromy.as_ref().map_or(0, |monodromy| monodromy.paths) + FIRST_LOOPS;
        let loops = self.loops(wanted.is_some(), if wanted.is_some() { MOST_MONODROMIES } else { 1 });
        let loops = loops.filter(|loops| promising && 2.0 * loops.1 < seconds);
        let loops = loops.map(|loops| (loops, spent as f64 * self.costs.segment_path));
        cheapest([search, loops]).map(|(next, _)| next).or(sweep)
    }

    fn after_a_sweep(&self, found: usize, missing: bool) -> Option<(Task, f64)> {
        let (last, sweep) = self.sweep.as_ref().filter(|(_, sweep)| !sweep.is_clean())?;
        let mending = sweep.outcomes.next_mending(&sweep.course, missing);
        let mending = mending.map(|(how, paths)| (Task::Mend(how), paths * sweep.path_seconds));
        // Without a count, only paths that stay in doubt suggest that a root is missing.
        if self.share.is_some() || !(missing || (mending.is_none() && sweep.outcomes.is_inconclusive())) {
            return mending;
        }
        let same = cheapest([Kind::Products, self.polyhedral_kind()].map(|kind| self.sweep_seconds(kind)))?;
        let another = match self.sweeps {
            1 if missing => self.search_within(WORTH_A_CHANGE * same.1 / 2.0).or_else(|| {
                let cells = self.sweep_seconds(Kind::Cells).filter(|cells| cells.1 < WORTH_A_CHANGE * same.1);
                let products = self.sweep_seconds(Kind::Products).filter(|other| other.1 < 2.0 * same.1);
                let (kind, seconds) = if *last == Kind::Cells { products } else { cells }.unwrap_or(same);
                Some((Task::Sweep(kind), seconds))
            }),
            1 => Some((Task::Sweep(same.0), same.1)),
            sweeps if missing && sweeps < MOST_SWEEPS => {
                let kinds = [
                    Kind::Products,
                    if sweeps % 2 == 0 { Kind::CellsAndSegment } else { self.polyhedral_kind() },
                ];
                // Each further one is less likely to help, so other sources go first.
                cheapest(kinds.map(|kind| self.sweep_seconds(kind)))
                    .map(|(kind, seconds)| (Task::Sweep(kind), 2.5 * seconds * (sweeps - 1) as f64))
            }
            _ => None,
        };
        // A new sweep forgets the last one's doubts, so only the dearest mending may give way to it.
        if let Some((Task::Mend(how), seconds)) = mending
            && (how < Mending::Precise || another.is_none_or(|another| seconds < another.1))
        {
            return mending;
        }
        // The whole fibre is at least as large as the roots, and may be as large as the start system.
        let points = self.monodromy.as_ref().map_or(0, |monodromy| monodromy.points());
        let whole = self.loop_seconds(found.max(points) as f64);
        let loops = self.loops(missing, MOST_MONODROMIES).filter(|_| missing && found > 0);
        loops
            .filter(|_| whole < another.map_or(4.0 * PATHS_PER_POINT * same.1, |another| another.1))
            .or(another)
    }

    /// The next round of the search for mixed cells, if the search as a whole stays within these seconds.
    fn search_within(&self, limit: f64) -> Option<(Task, f64)> {
        let seconds = self.searched.max(TRIFLING / 3.0);
        (self.cells.spent().is_some() && self.searched + seconds < limit)
            .then_some((Task::Search { seconds, cells: true }, seconds))
    }

    fn loop_seconds(&self, points: f64) -> f64 {
        PATHS_PER_POINT * points * self.costs.segment_path
    }

    /// The next round of monodromy, which starts afresh until it has run `most` times.
    fn loops(&self, missing: bool, most: usize) -> Option<(Task, f64)> {
        let each = self.costs.segment_path;
        let more = |paths: usize| (Task::Loops(paths), paths as f64 * each);
        match &self.monodromy {
            _ if self.share.is_some() => None,
            None => Some(more(FIRST_LOOPS)),
            Some(monodromy) if !monodromy.finished => Some(more(monodromy.paths.max(FIRST_LOOPS))),
            Some(monodromy) => (monodromy.outcomes.next_mending(&monodromy.fibre, missing))
                .map(|(how, paths)| (Task::MendLoops(how), paths * each))
                .or((self.monodromies < most).then(|| more(monodromy.paths.max(FIRST_LOOPS)))),
        }
    }
}
