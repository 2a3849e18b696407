//! Roots by monodromy, at a cost that follows their number and no bound.
//!
//! Two generic members of a [`Family`] are joined by several curves. Each curve pairs the roots of one member
//! with those of the other, and is tracked once for each pair, from whichever end is known. When that finds
//! nothing new, further curves test the result. The roots of the first member then go on to the target. A root of
//! the target that is known in any other way, as a candidate or as a conjugate, comes back as a seed.

use fastrand::Rng;
use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::control::Care;
use super::family::{Curve, Curves, Family, Parameters};
use super::fibre::Fibre;
use super::homotopy::Position;
use super::outcomes::{FEW_PRECISE_PATHS, Goal, Mending, Outcomes, Route};
use super::symmetry::Group;
use super::tracker::{End, TYPICAL_STEPS, Tracker, step_seconds};
use crate::error::Result;
use crate::sources::{Candidate, Fate};

/// Two curves make one loop, and two loops nearly always reach most of a fibre.
const LASTING_CURVES: usize = 3;
/// The fibres are taken to be whole when this many new curves in a row add no point and no symmetry. Where a
/// system is triangular, one loop moves whole blocks of points or none, so many are needed however large it is.
const BARREN_CURVES: usize = 24;
/// So many of them, with so many paths, carry every point, as a loop often fixes a few. The rest carry one.
const FULL_CURVES: usize = 2;
const FULL_PATHS: usize = 200;
/// Curves are added several at a time while one alone has fewer paths than this, which fill the lanes.
const FEW_PATHS: usize = 8;
/// A root beside a pole is reached only in short steps, and few paths come to need double-double.
const PRECISE_STEPS: u32 = 8_000;
/// A generic member has no singular root to tell a regular one from, so its roots need fewer digits.
const SHARP: f64 = 1e-7;
const BATCH: usize = 2048;
/// Fewer points than this wait for others before they go to the target.
const WORTH_A_DELIVERY: usize = 32;
/// The most ways to the target that are tried.
const DELIVERIES: usize = 3;

/// A curve between the two members.
struct Edge {
    via: Parameters,
    /// In each fibre: the points before this one have been looked at, and those that are paired.
    next: [usize; 2],
    paired: [Vec<bool>; 2],
    /// How many points were known when it was added.
    born: usize,
}

/// The generic members, and the way from the first to the target.
pub(super) struct Hub {
    family: Family,
    members: [Parameters; 2],
    fibres: [Fibre; 2],
    /// The root of the first member with which it began.
    seed: Vec<Complex64>,
    via: Parameters,
}

impl Hub {
    fn track<'a>(
        &'a self,
        tracker: &mut Tracker,
        care: Care,
        count: usize,
        curve: &'a (dyn Fn(usize) -> Curve<'a> + Sync),
        start: &(dyn Fn(usize) -> Position + Sync),
    ) -> Result<Vec<End>> {
        let care = if care.precise { Care { most_steps: PRECISE_STEPS, ..care } } else { care };
        tracker.track(&Curves { family: &self.family, curve }, care, count, &|k| Some(start(k)))
    }

    fn to_target(&self) -> Curve<'_> {
        [&self.members[0], &self.via, &self.family.target]
    }
}

impl Route for Hub {
    fn follow(&self, tracker: &mut Tracker, care: Care, paths: &[u64]) -> Result<Vec<End>> {
        let start = |k: usize| Position::start(self.fibres[0].points[paths[k] as usize].clone());
        self.track(tracker, care, paths.len(), &|_| self.to_target(), &start)
    }

    fn resume(&self, tracker: &mut Tracker, care: Care, positions: &[Position]) -> Result<Vec<End>> {
        self.track(tracker, care, positions.len(), &|_| self.to_target(), &|k| positions[k].clone())
    }
}

/// The judge, as it is seen from the family: a candidate stands for its orbit, and so does a root.
struct Orbits<'a> {
    goal: &'a mut dyn Goal,
    family: &'a Family,
    group: &'a Group,
    /// The root that stands for each.
    leaders: &'a mut FxHashMap<usize, usize>,
}

impl Goal for Orbits<'_> {
    fn propose(&mut self, candidates: &[Candidate]) -> Result<Vec<Fate>> {
        let (family, order) = (self.family, self.group.order());
        if candidates.iter().any(|candidate| candidate.multiplicity == 1) {
            self.goal.expect(order)?;
        }
        let lifted = candidates.iter().map(|candidate| candidate.at(family.lift(candidate.point.clone())));
        let mut fates = self.goal.propose(&Vec::from_iter(lifted))?;
        let mut fresh = Vec::new();
        for (candidate, fate) in candidates.iter().zip(&mut fates) {
            match fate.root().map(|root| (root, self.leaders.get(&root))) {
                Some((_, Some(&leader))) => *fate = Fate::Known(leader),
                _ => {
                    self.leaders.extend(fate.root().map(|root| (root, root)));
                    fresh.push((candidate, fate.root()));
                }
            }
        }
        let mut images = fresh.iter().flat_map(|own| (1..order as usize).map(move |member| (own, member)));
        while !self.goal.is_satisfied() {
            let image = |(&(candidate, leader), member): (&(&Candidate, Option<usize>), usize)| {
                (candidate.at(family.lift(self.group.member(member).apply(&candidate.point))), leader)
            };
            let mut batch = Vec::from_iter(images.by_ref().take(BATCH).map(image));
            if batch.is_empty() {
                break;
            }
            batch.retain(|(candidate, _)| self.goal.wants(&candidate.point));
            let (batch, leaders): (Vec<_>, Vec<_>) = batch.into_iter().unzip();
            let roots = self.goal.propose(&batch)?.into_iter().map(Fate::root);
            self.leaders.extend(roots.zip(leaders).filter_map(|(root, leader)| root.zip(leader)));
        }
        Ok(fates)
    }

    fn expect(&self, roots: f64) -> Result<()> {
        self.goal.expect(roots)
    }

    fn wants(&self, point: &[Complex64]) -> bool {
        self.goal.wants(&self.family.lift(point.to_vec()))
    }

    fn is_satisfied(&self) -> bool {
        self.goal.is_satisfied()
    }

    fn roots(&self) -> usize {
        self.goal.roots()
    }

    fn multiplicity(&self, root: usize) -> usize {
        self.goal.multiplicity(root)
    }

    fn point(&self, root: usize) -> Vec<Complex64> {
        self.family.project(&self.goal.point(root))
    }
}

pub(super) struct Monodromy {
    hub: Hub,
    group: Group,
    rng: Rng,
    edges: Vec<Edge>,
    /// How many curves there have been, and how many since the last discovery.
    curves: usize,
    barren: usize,
    /// The paths along the curves that arrived, and those that did not.
    crossings: [usize; 2],
    outcomes: Outcomes,
    leaders: FxHashMap<usize, usize>,
    /// The points before this one have gone to the target.
    delivered: usize,
    deliveries: usize,
    /// The target's roots before this one have been considered as seeds.
    seeded: usize,
    /// The estimated time so far.
    pub seconds: f64,
    is_whole: bool,
}

/// The control point of the parabola that passes through `through` halfway.
fn control(from: &[Complex64], through: &[Complex64], to: &[Complex64]) -> Parameters {
    from.iter().zip(through).zip(to).map(|((from, through), to)| 2.0 * through - (from + to) / 2.0).collect()
}

impl Monodromy {
    /// None if the family has no start.
    pub fn new(family: Family, mut rng: Rng) -> Option<Self> {
        let (parameters, seed) = family.start(&mut rng)?;
        let via = parameters.iter().zip(&family.target).map(|(from, to)| (from + to) / 2.0).collect();
        let other = if family.is_weighted { family.member(0.0, &mut rng) } else { family.start(&mut rng)?.0 };
        let mut fibres: [Fibre; 2] = Default::default();
        fibres[0].insert(seed.clone(), |_| false);
        Some(Self {
            group: Group::trivial(family.unknowns()),
            hub: Hub { family, members: [parameters, other], fibres, seed, via },
            rng,
            edges: Vec::new(),
            curves: 0,
            barren: 0,
            crossings: [0; 2],
            outcomes: Outcomes::default(),
            leaders: FxHashMap::default(),
            delivered: 0,
            deliveries: 1,
            seeded: 0,
            seconds: 0.0,
            is_whole: false,
        })
    }

    /// One for each orbit.
    pub fn points(&self) -> usize {
        self.hub.fibres[0].points.len()
    }

    pub fn symmetries(&self) -> f64 {
        self.group.order()
    }

    pub fn has_roots(&self) -> bool {
        self.outcomes.roots() > 0
    }

    /// Loops that lose most of their paths say nothing of what they have not reached.
    pub fn is_trusted(&self) -> bool {
        self.crossings[0] >= self.crossings[1]
    }

    /// Whether it has an advantage over start systems, which see neither the symmetries nor past the helpers.
    pub fn is_favoured(&self) -> bool {
        self.symmetries() > 1.0 || self.hub.family.has_helpers()
    }

    pub fn is_weighted(&self) -> bool {
        self.hub.family.is_weighted
    }

    fn step_seconds(&self) -> f64 {
        step_seconds(self.hub.family.unknowns(), self.hub.family.cycles())
    }

    pub fn path_seconds(&self) -> f64 {
        TYPICAL_STEPS * self.step_seconds()
    }

    /// Whether the search goes on in the generic members.
    pub fn is_growing(&self) -> bool {
        !self.is_whole
    }

    /// The time of the next round, which is at least `least` while the fibres grow. None when it has ended.
    /// A root that is not known to be `missing` is worth no more precision than the search has cost.
    pub fn next_seconds(&self, least: f64, missing: bool) -> Option<f64> {
        if !self.is_whole {
            return Some(self.seconds.max(least));
        }
        let again = self.deliveries < DELIVERIES
            && self.outcomes.roots() < self.points()
            && (self.outcomes.is_inconclusive() || (missing && self.deliveries == 1));
        let paths = self.mending(missing).map(|(_, paths)| paths).or(again.then_some(self.points() as f64));
        paths.map(|paths| paths * self.path_seconds())
    }

    fn mending(&self, missing: bool) -> Option<(Mending, f64)> {
        let worth = (self.seconds / self.path_seconds()).max(FEW_PRECISE_PATHS);
        let cheap = self.outcomes.next_mending(true).filter(|&(_, paths)| paths <= worth);
        cheap.or_else(|| self.outcomes.next_mending(missing))
    }

    /// Does what [`Self::next_seconds`] estimated.
    pub fn advance(
        &mut self,
        (seconds, missing): (f64, bool),
        tracker: &mut Tracker,
        goal: &mut dyn Goal,
    ) -> Result<()> {
        if self.is_whole {
            if let Some((how, _)) = self.mending(missing) {
                let Self { hub, group, leaders, .. } = self;
                let orbits = &mut Orbits { goal, family: &hub.family, group, leaders };
                return self.outcomes.mend(how, hub, tracker, orbits);
            }
            let ([from, _, to], through) = (self.hub.to_target(), self.hub.family.member(0.0, &mut self.rng));
            self.hub.via = control(from, &through, to);
            (self.outcomes, self.delivered, self.is_whole) = (Outcomes::default(), 0, false);
            self.deliveries += 1;
        }
        let (before, steps) = (self.seconds, (seconds / self.step_seconds()) as usize);
        tracker.steps = 0;
        while tracker.steps <= steps && !self.is_whole && !goal.is_satisfied() {
            tracker.progress = [tracker.steps, steps].map(|steps| steps / TYPICAL_STEPS as usize);
            self.take_turn(tracker, goal)?;
            self.seconds = before + tracker.steps as f64 * self.step_seconds();
        }
        Ok(())
    }

    fn take_turn(&mut self, tracker: &mut Tracker, goal: &mut dyn Goal) -> Result<()> {
        let (points, waiting) = (self.points(), self.points() - self.delivered);
        if self.curves == 0 && self.seeded < goal.roots() {
            return self.seed(tracker, goal);
        }
        if waiting > (points / 8).max(WORTH_A_DELIVERY) {
            return self.deliver(tracker, goal);
        }
        if self.cross(tracker)? {
            return Ok(());
        }
        if waiting > 0 && self.curves > 0 {
            self.deliver(tracker, goal)
        } else if self.seeded < goal.roots() {
            self.seed(tracker, goal)
        } else if self.barren >= BARREN_CURVES {
            self.is_whole = true;
            let Self { hub, group, leaders, .. } = self;
            self.outcomes.conclude(&mut Orbits { goal, family: &hub.family, group, leaders })
        } else if self.barren >= FULL_CURVES && self.barren * points >= FULL_PATHS {
            let (kept, next) = (self.edges.len(), [points - 1, self.hub.fibres[1].points.len()]);
            (self.barren..BARREN_CURVES).for_each(|_| self.add_edge());
            self.edges[kept..].iter_mut().for_each(|edge| edge.next = next);
            self.cross(tracker).map(|_| self.edges.truncate(kept))
        } else {
            let least = LASTING_CURVES.saturating_sub(self.curves).max(1);
            (0..least.max(FEW_PATHS / points)).for_each(|_| self.add_edge());
            Ok(())
        }
    }

    /// Later curves go further in and out.
    fn add_edge(&mut self) {
        let Hub { family, members: [from, to], .. } = &self.hub;
        let spread = (0.5 * self.curves.saturating_sub(1) as f64).min(3.0);
        let reach = spread * if self.curves % 3 == 2 { -0.5 } else { 1.0 } * self.rng.f64().sqrt();
        let via = control(from, &family.member(reach, &mut self.rng), to);
        self.edges.push(Edge { via, next: [0; 2], paired: Default::default(), born: self.points() });
        (self.curves, self.barren) = (self.curves + 1, self.barren + 1);
    }

    /// Tracks some of the points that a curve has not paired yet. False if there are none.
    fn cross(&mut self, tracker: &mut Tracker) -> Result<bool> {
        // The curves that tested a small part of the fibre need not carry all the rest.
        let (points, mut number) = (self.points(), 0);
        self.edges.retain(|edge| {
            number += 1;
            number <= LASTING_CURVES || points <= 2 * edge.born + FEW_PATHS
        });
        let (fibres, mut paths) = (&self.hub.fibres, Vec::new());
        for (number, edge) in self.edges.iter_mut().enumerate() {
            let behind = |side: &usize| fibres[*side].points.len() - edge.next[*side];
            let mut sides = [0, 1];
            sides.sort_by_key(|side| std::cmp::Reverse(behind(side)));
            let before = paths.len();
            // From both ends at once, a pair would be tracked twice.
            for side in sides {
                let known = fibres[side].points.len();
                edge.paired[side].resize(known, false);
                while edge.next[side] < known && paths.len() < BATCH {
                    paths.extend((!edge.paired[side][edge.next[side]]).then_some((
                        number,
                        side,
                        edge.next[side],
                    )));
                    edge.next[side] += 1;
                }
                if paths.len() > before {
                    break;
                }
            }
        }
        let tracked = paths.len();
        for care in [Care::BOLD, Care::CAREFUL] {
            let (hub, edges) = (&self.hub, &self.edges);
            let curve = |k: usize| -> Curve {
                let (number, side, _) = paths[k];
                [&hub.members[side], &edges[number].via, &hub.members[1 - side]]
            };
            let start = |k: usize| Position::start(hub.fibres[paths[k].1].points[paths[k].2].clone());
            let ends =
                hub.track(tracker, Care { sharp: SHARP, ..care.throughout() }, paths.len(), &curve, &start)?;
            for (path @ (number, side, _), end) in std::mem::take(&mut paths).into_iter().zip(ends) {
                let End::Root(point) = end else {
                    paths.push(path);
                    continue;
                };
                let (k, paired) = (self.insert(1 - side, point), &mut self.edges[number].paired[1 - side]);
                paired.resize(paired.len().max(k + 1), false);
                paired[k] = true;
            }
            // The other curves make up for a few lost paths.
            if paths.is_empty() || self.points() > FULL_PATHS * paths.len() {
                break;
            }
        }
        self.crossings = [self.crossings[0] + tracked - paths.len(), self.crossings[1] + paths.len()];
        let bytes = self.points() * (self.hub.family.unknowns() + 6) * 2 * size_of::<Complex64>();
        tracker.budget.reserve(bytes as f64, || "monodromy".into()).map(|()| tracked > 0)
    }

    /// Adds a point to a fibre, or else the symmetry that takes a known point to it.
    fn insert(&mut self, side: usize, point: Vec<Complex64>) -> usize {
        let (Hub { family, fibres, members, seed, .. }, group) = (&mut self.hub, &mut self.group);
        let (known, order) = (fibres[side].points.len(), group.order());
        let number = fibres[side].insert(point, |symmetry| {
            group.contains(&symmetry)
                || (family.holds(&symmetry.apply(seed), [&members[0], &members[1]]) && {
                    group.insert(symmetry);
                    true
                })
        });
        if group.order() > order {
            (self.outcomes, self.leaders, self.delivered) = Default::default();
        }
        // A point that only fills the smaller fibre is no news.
        if group.order() > order || (number == known && known >= fibres[1 - side].points.len()) {
            self.barren = 0;
        }
        number
    }

    fn deliver(&mut self, tracker: &mut Tracker, goal: &mut dyn Goal) -> Result<()> {
        let paths: Vec<u64> = (self.delivered as u64..self.points() as u64).take(BATCH).collect();
        let ends = self.hub.follow(tracker, Care::BOLD, &paths)?;
        self.delivered += paths.len();
        let Self { hub, group, leaders, .. } = self;
        self.outcomes.record(&paths, ends, &mut Orbits { goal, family: &hub.family, group, leaders })
    }

    /// Takes the simple roots of the target to which no path has led back to the first member.
    fn seed(&mut self, tracker: &mut Tracker, goal: &dyn Goal) -> Result<()> {
        let numbers = self.seeded..goal.roots().min(self.seeded + BATCH);
        self.seeded = numbers.end;
        let strangers = numbers.filter(|k| !self.leaders.contains_key(k) && goal.multiplicity(*k) == 1);
        let seeds = Vec::from_iter(strangers.map(|k| self.hub.family.project(&goal.point(k))));
        let ([to, via, from], care) =
            (self.hub.to_target(), Care { sharp: SHARP, ..Care::DEEP.throughout() });
        let start = |k: usize| Position::start(seeds[k].clone());
        for end in self.hub.track(tracker, care, seeds.len(), &|_| [from, via, to], &start)? {
            if let End::Root(point) = end {
                self.insert(0, point);
            }
        }
        Ok(())
    }
}
