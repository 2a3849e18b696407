//! Candidates that two doubles could not settle. Most lead to no isolated root, so they are pursued only
//! while roots are missing, and in turn with the sources.

use std::collections::BTreeMap;

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::roots::Entry;
use super::{Judge, for_each};
use crate::error::Result;
use crate::linalg::Field;
use crate::local::{Attempt, Enclosure, Reach, level};
use crate::sources::{Candidate, Sink};

/// More doubts than this could not all be pursued anyway.
const MOST_DOUBTS: usize = 20_000;

/// The time for one multiplication in a step of Newton's method, over all the steps of a pursuit.
const SECONDS_PER_OPERATION: [f64; 2] = [1e-6, 1e-5];

/// With no count to say that a root is missing, each pursuit gets this many seconds.
const BLIND_SECONDS: f64 = 0.5;

/// The error in doubles whose m-th root is how far the candidates of an m-fold root scatter.
const SCATTER: f64 = 1e-10;

/// The side of a cell that holds both ends of the paths to a double root, but for a small chance.
const CELL: f64 = 1e-3;

/// The multiplications for one local algebra, some ten seconds' worth.
const LOCAL_WORK: f64 = 2e7;

/// The time of one multiplication in a local algebra.
const LOCAL_SECONDS: f64 = 5e-7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pursuit {
    /// As simple roots, in the wide precisions.
    Simple,
    /// As multiple roots, by their local algebra.
    Multiple,
}

#[derive(Default)]
pub(super) struct Doubts {
    /// For each pursuit, the candidates that have not had it, and how many have had it in vain.
    waiting: [Vec<Candidate>; 2],
    pursued: [usize; 2],
    /// How many candidates have come to each cell of a fine grid.
    crowds: FxHashMap<Vec<[i32; 2]>, usize>,
    /// The groups that were too multiple for a local algebra.
    too_long: Vec<Candidate>,
}

impl Doubts {
    pub fn add(&mut self, candidate: Candidate) {
        for waiting in self.waiting.iter_mut().skip(usize::from(candidate.multiplicity > 1)) {
            waiting.push(candidate.clone());
            if waiting.len() > MOST_DOUBTS {
                sort_by_promise(waiting);
                waiting.drain(..MOST_DOUBTS / 2);
            }
        }
    }

    /// With no count, only a crowd of candidates says that a root may be multiple.
    pub fn add_uncounted(&mut self, candidate: Candidate) {
        self.add(candidate.clone());
        if candidate.multiplicity == 1 && self.crowds.len() < MOST_DOUBTS {
            // The offset keeps round numbers off the grid's lines.
            let cell = |x: &Complex64| [x.re, x.im].map(|part| (part.asinh() / CELL + 0.382).floor() as i32);
            let crowd = self.crowds.entry(candidate.point.iter().map(cell).collect()).or_default();
            *crowd += 1;
            if let multiplicity @ 2.. = *crowd {
                self.add(Candidate { multiplicity, ..candidate });
            }
        }
    }

    /// Each slice doubles what has been done in vain.
    fn slice(&self, pursuit: Pursuit) -> usize {
        self.pursued[pursuit as usize].max(2).min(self.waiting[pursuit as usize].len())
    }
}

/// The best come last: the origin, the centres of groups, those with more digits, and those far from infinity.
fn sort_by_promise(candidates: &mut [Candidate]) {
    let size =
        |candidate: &Candidate| candidate.point.iter().fold(1.0, |most, x| x.size().max(most)).log2() as i64;
    candidates.sort_by_cached_key(|candidate| {
        (
            candidate.point.iter().all(|x| x.size() == 0.0),
            candidate.multiplicity > 1,
            candidate.tail.len(),
            -size(candidate),
        )
    });
}

impl Judge<'_> {
    /// How many roots the count has of each multiplicity, once it has told.
    pub(super) fn classes(&self) -> Option<&BTreeMap<usize, usize>> {
        self.count.exact()?.known_multiplicities()?.as_ref().ok()
    }

    /// The multiplicities that the count has room for, ascending. None if it does not say.
    pub(super) fn missing(&self) -> Option<impl Iterator<Item = usize>> {
        let missing = self.classes()?.iter().filter(|&(&m, &roots)| self.known.with_multiplicity(m) < roots);
        Some(missing.map(|class| *class.0))
    }

    fn largest_missing(&self) -> Option<usize> {
        Some(self.missing()?.last().unwrap_or(1))
    }

    /// A multiplicity above one that more roots have than the count allows.
    fn overfull(&self) -> Option<usize> {
        let (classes, own) = (self.classes()?, self.known.entries().iter().map(|entry| entry.multiplicity));
        own.filter(|&m| m > 1).find(|m| self.known.with_multiplicity(*m) > *classes.get(m).unwrap_or(&0))
    }

    /// Whether there are multiple roots that the count has yet to confirm or refute.
    pub(super) fn has_unchecked(&self) -> bool {
        let exact = self.count.exact().filter(|exact| exact.length().is_ok() && self.found() > self.roots());
        exact.is_some_and(|exact| exact.known_multiplicities().is_none() || self.overfull().is_some())
    }

    /// Whether some cluster of paths or eigenvalues was neither refuted nor listed.
    pub(super) fn has_open_clusters(&self) -> bool {
        let is_listed = |cluster: &Candidate| {
            let is_near = |(x, y): (&Complex64, &Complex64)| (x - y).size() <= CELL * y.size().max(1.0);
            self.known.entries().iter().any(|entry| cluster.point.iter().zip(entry.at.point()).all(is_near))
        };
        !self.doubts.too_long.iter().chain(&self.means).all(is_listed)
    }

    /// Whether any candidate waits to be pursued.
    pub fn has_new_doubts(&self) -> bool {
        self.doubts.waiting.iter().any(|waiting| !waiting.is_empty())
    }

    /// The time of the next slice of a pursuit.
    pub fn doubt_seconds(&self, pursuit: Pursuit) -> Option<f64> {
        let each = self.refiners[0].operations() * SECONDS_PER_OPERATION[pursuit as usize];
        if pursuit == Pursuit::Multiple && self.has_unchecked() {
            return Some(0.0);
        }
        let slice = Some(self.doubts.slice(pursuit)).filter(|&slice| slice > 0)? as f64;
        if self
            .missing()
            .is_some_and(|mut missing| !missing.any(|m| (m == 1) == (pursuit == Pursuit::Simple)))
        {
            return None;
        }
        let exact = self.count.exact().filter(|exact| exact.length().is_ok());
        let local =
            |length: usize| (each * (length as f64 / 2.0).powi(2)).min(LOCAL_WORK * LOCAL_SECONDS).max(each);
        match (pursuit, exact) {
            (Pursuit::Multiple, Some(exact)) => {
                // Under noise nothing else finds a multiple root.
                let length = self.largest_missing().filter(|_| self.problem.noise == 0.0).unwrap_or(2);
                Some(slice * local(length) + exact.value_count_seconds())
            }
            (Pursuit::Simple, Some(_)) => Some(slice * each),
            (Pursuit::Multiple, None) if self.count.outcome().is_none() && !self.count.is_skipped() => None,
            (Pursuit::Multiple, None) if self.problem.noise == 0.0 => {
                let waiting =
                    self.doubts.waiting[pursuit as usize].iter().map(|candidate| candidate.multiplicity);
                let length = waiting.max().filter(|&length| length > 1)?;
                (self.doubts.pursued[pursuit as usize] as f64 * each < BLIND_SECONDS)
                    .then_some(slice * local(length))
            }
            (_, None) => {
                (self.doubts.pursued[pursuit as usize] as f64 * each < BLIND_SECONDS).then_some(slice * each)
            }
        }
    }

    pub fn pursue(&mut self, pursuit: Pursuit) -> Result<()> {
        // The multiplicities say what the pursuit would cost, and open a cheaper way.
        if let Some(exact) = self.count.exact().filter(|exact| exact.length().is_ok())
            && pursuit == Pursuit::Multiple
            && (exact.known_multiplicities().is_none() || self.has_unchecked())
        {
            exact.multiplicities(self.budget)?;
            return self.overfull().map_or(Ok(()), |multiplicity| self.drop_spurious(multiplicity));
        }
        let (slice, waiting) = (self.doubts.slice(pursuit), &mut self.doubts.waiting[pursuit as usize]);
        sort_by_promise(waiting);
        let candidates: Vec<Candidate> = waiting.drain(waiting.len() - slice..).rev().collect();
        let before = self.roots();
        match pursuit {
            Pursuit::Simple => self.pursue_simple(candidates)?,
            Pursuit::Multiple => {
                candidates.iter().try_for_each(|candidate| self.pursue_multiple(candidate))?
            }
        }
        self.doubts.pursued[pursuit as usize] += if self.roots() > before { 0 } else { slice };
        Ok(())
    }

    fn pursue_simple(&mut self, mut candidates: Vec<Candidate>) -> Result<()> {
        candidates
            .retain(|candidate| !candidate.tail.is_empty() || self.known.holding(&candidate.point).is_none());
        self.budget.enter("refining in higher precision")?;
        let attempts =
            for_each(&mut self.refiners, &candidates, 100.0, self.budget, |refiner, candidate, _| {
                Ok(refiner.enclose(
                    &[&candidate.point[..], &candidate.tail].concat(),
                    level::BITS_256..=refiner.finest(),
                ))
            })?;
        for attempt in attempts {
            if let Attempt::Enclosed(enclosure) = attempt {
                self.known.add(enclosure, 1);
            }
        }
        Ok(())
    }

    /// Whether a point in doubles is about where the eigenvalues or paths of a known multiple root scatter.
    /// Another root that is so near needs a candidate with more digits.
    fn is_scatter(&self, candidate: &Candidate) -> bool {
        let scatters = |&Entry { ref at, multiplicity, .. }: &Entry| {
            let (reach, size) = (
                SCATTER.powf(1.0 / multiplicity as f64).min(1e-2),
                if at.size() == 0.0 { 1.0 } else { at.size() },
            );
            let scale =
                |j: usize| if at.may_be_zero(j) { size } else { at.parts[j].size().max(reach * size) };
            candidate.point.iter().enumerate().all(|(j, x)| (x - at.parts[j]).size() <= reach * scale(j))
        };
        candidate.tail.is_empty()
            && self.known.entries().iter().filter(|entry| entry.multiplicity > 1).any(scatters)
    }

    fn pursue_multiple(&mut self, candidate: &Candidate) -> Result<()> {
        let counted = self.count.exact().filter(|exact| exact.length().is_ok());
        let classes = counted.map(|exact| exact.multiplicities(self.budget)).transpose()?;
        let largest = self.largest_missing().unwrap_or(candidate.multiplicity);
        if largest == 1 || self.is_satisfied() || self.is_scatter(candidate) {
            return Ok(());
        }
        self.budget.enter("refining the multiple roots")?;
        let admits = |multiplicity: usize| classes.is_none_or(|classes| classes.contains_key(&multiplicity));
        let (start, reach) = (
            [&candidate.point[..], &candidate.tail].concat(),
            Reach { multiplicity: largest, work: LOCAL_WORK },
        );
        let Some((enclosure, multiplicity)) =
            self.refiners[0].search_multiple(&start, 0.0, reach, &admits, self.budget)?
        else {
            self.doubts
                .too_long
                .extend((self.refiners[0].is_exhausted && classes.is_none()).then(|| candidate.clone()));
            return Ok(());
        };
        self.known.add(enclosure, multiplicity);
        self.overfull().map_or(Ok(()), |multiplicity| self.drop_spurious(multiplicity))
    }

    /// The same root in a finer precision, unless it then turns out to be none, or of another multiplicity.
    pub(super) fn sharpened(
        &mut self,
        at: &Enclosure,
        multiplicity: usize,
        level: usize,
    ) -> Result<Option<Enclosure>> {
        self.budget.check()?;
        if let Some(label) = at.label {
            return self.sharpened_adopted(label, level);
        }
        let refiner = &mut self.refiners[0];
        if multiplicity > 1 {
            // What was too long when the mean was believed is so now.
            if at.level < level::BITS_256 {
                return Ok(None);
            }
            let found = refiner.enclose_multiple(
                &at.parts,
                &at.radius,
                level,
                0.0,
                Reach { multiplicity, work: LOCAL_WORK },
                self.budget,
            )?;
            return Ok(found.filter(|found| found.1 == multiplicity).map(|found| found.0));
        }
        Ok(match refiner.enclose(&at.parts, level..=refiner.finest()) {
            Attempt::Enclosed(enclosure) => Some(enclosure),
            Attempt::Doubtful | Attempt::NoRoot => None,
        })
    }

    /// The count has fewer roots of this multiplicity than the set of roots, so some are clusters or near misses.
    /// Keeps those that the finest precision bears out, and none if they are still too many.
    pub(super) fn drop_spurious(&mut self, multiplicity: usize) -> Result<()> {
        let suspects = self.known.entries().iter().filter(|entry| entry.multiplicity == multiplicity);
        let suspects: Vec<Enclosure> = suspects.map(|entry| entry.at.clone()).collect();
        self.known.retain(|entry| entry.multiplicity != multiplicity);
        if self.classes().is_some_and(|classes| !classes.contains_key(&multiplicity)) {
            return Ok(());
        }
        for suspect in suspects {
            if let Some(enclosure) = self.sharpened(&suspect, multiplicity, self.refiners[0].finest())? {
                self.known.add(enclosure, multiplicity);
            }
        }
        if self.overfull() == Some(multiplicity) {
            self.known.retain(|entry| entry.multiplicity != multiplicity);
        }
        Ok(())
    }
}
