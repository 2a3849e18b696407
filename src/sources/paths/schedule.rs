//! What to do next, by estimated time. No clock is read, so the same seed gives the same rounds anywhere.
//!
//! Before the first sweep, the search for a cheaper start system and monodromy take turns, in rounds that
//! double, for as long as either could still save more than it has cost. After it, the cheapest way to mend
//! goes first.

use super::Paths;
use super::monodromy::Monodromy;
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
const PATHS_PER_POINT: f64 = 6.0;
/// The paths of the first round of monodromy.
const FIRST_LOOPS: f64 = 24.0;
/// A whole monodromy seldom has fewer.
const LEAST_LOOPS: f64 = 256.0;
/// Where it has an advantage, monodromy may take this many times as long as the search for a start system.
const FAVOUR: f64 = 8.0;
const MOST_SWEEPS: usize = 9;
const MOST_MONODROMIES: usize = 2;
/// Unless the count asks for it, a sweep confirms a monodromy only if it costs no more than this many times as much.
const WORTH_CONFIRMING: f64 = 2.0;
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
    /// Prepare a new monodromy.
    Family,
    /// Go on with it for so many seconds.
    Loops(f64),
}

impl Task {
    pub fn stage(self) -> &'static str {
        match self {
            Self::Search { .. } => "a start system",
            Self::Sample(..) | Self::Sweep(_) => "paths",
            Self::Mend(_) => "doubtful paths",
            Self::Family | Self::Loops(_) => "monodromy",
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
        if self.only_loops {
            self.loops(wanted.is_some())
        } else if self.sweeps == 0 {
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
        let (loops, looped) =
            (self.loops(wanted.is_some()), self.monodromy.as_ref().map_or(0.0, |m| m.seconds));
        if wanted.is_none() && self.conclusive_monodromy().is_some() {
            return loops.or(sweep.filter(|_| seconds < WORTH_CONFIRMING * looped));
        }
        if self.searched == 0.0 {
            let seconds = GLANCE * self.costs.segment_path;
            return Some((Task::Search { seconds, cells: false }, seconds));
        }
        let least = LEAST_LOOPS * self.loop_path_seconds();
        let loops = loops.filter(|loops| 2.0 * loops.1.max(least) < seconds);
        let mut roots = wanted.unwrap_or(if self.share.is_some() { 0 } else { found }) as f64;
        // A few loops show the symmetries, which change every estimate.
        if self.monodromies <= 1 && looped == 0.0 && loops.is_some() {
            return loops;
        }
        let mut sample = None;
        if let Some((kind, _)) = best.filter(|_| wanted.is_none()) {
            let (paths, each) = self.estimate(kind)?;
            let size = (paths / SAMPLE.0).clamp(SAMPLE.1[0], SAMPLE.1[1]);
            roots = self.samples[kind as usize].map_or(roots, |sample| roots.max(sample.roots));
            sample = (self.samples[kind as usize].is_none() && paths > 2 * size)
                .then_some((Task::Sample(kind, size), size as f64 * each + self.costs.setup));
        }
        let saving = seconds - roots * self.costs.polyhedral_path - self.costs.setup;
        let search = sample.or_else(|| self.search_within(saving / 2.0));
        let search =
            search.map(|next| (next, self.searched + self.sampled + sample.map_or(0.0, |own| own.1)));
        let is_favoured = self.monodromy.as_ref().is_some_and(Monodromy::is_favoured);
        let spent = if is_favoured { looped / FAVOUR } else { looped + least };
        let loops = loops.filter(|_| 2.0 * self.loop_seconds(roots) < seconds).map(|loops| (loops, spent));
        cheapest([search, loops]).map(|(next, _)| next).or(sweep)
    }

    fn after_a_sweep(&self, found: usize, missing: bool) -> Option<(Task, f64)> {
        let (last, sweep) = self.sweep.as_ref().filter(|(_, sweep)| !sweep.is_clean())?;
        let mending = sweep.outcomes.next_mending(missing);
        // Unless the count says so, a doubt on a polyhedral path is settled sooner by other phases than by more digits.
        let mending = mending.filter(|&(how, _)| missing || how < Mending::Precise || *last != Kind::Cells);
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
        let whole = self.loop_seconds(found as f64);
        let loops = self.loops(missing).filter(|_| missing && found > 0);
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

    fn loop_path_seconds(&self) -> f64 {
        self.monodromy.as_ref().map_or(self.costs.segment_path, Monodromy::path_seconds)
    }

    /// The time of a whole monodromy, if there are at least so many roots.
    fn loop_seconds(&self, roots: f64) -> f64 {
        let points =
            self.monodromy.as_ref().map_or(roots, |m| (roots / m.symmetries()).max(m.points() as f64));
        PATHS_PER_POINT * points * self.loop_path_seconds()
    }

    /// The next round of monodromy, which starts afresh if roots are `missing` at its end, or it has lost many paths.
    fn loops(&self, missing: bool) -> Option<(Task, f64)> {
        let first_round = self.loop_path_seconds() * FIRST_LOOPS;
        let is_doubted = self.monodromy.as_ref().is_some_and(|monodromy| !monodromy.is_trusted());
        let afresh =
            (self.monodromies < if missing || is_doubted { MOST_MONODROMIES } else { 1 }).then(|| {
                (Task::Family, self.monodromy.as_ref().map_or(self.costs.setup, |earlier| earlier.seconds))
            });
        let onward =
            self.monodromy.as_ref().and_then(|monodromy| monodromy.next_seconds(first_round, missing));
        onward.map(|seconds| (Task::Loops(seconds), seconds)).or(afresh).filter(|_| self.share.is_none())
    }
}
