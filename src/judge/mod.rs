//! From candidates and exact facts to an answer. Nothing outside this module can make a root or a status.
//!
//! The judge encloses what the sources propose, on the user's own equations, and keeps a set of
//! distinct roots until they meet the count. It then raises the precision until enclosures and count agree
//! on every zero and every real flag ([`signs`]), allows for the [`noise`], and gives its [`Verdict`].

mod adopted;
mod answer;
mod backward;
pub(crate) mod batch;
mod boundary;
pub(crate) mod clusters;
mod component;
mod conditions;
mod doubts;
mod exclusion;
mod extent;
mod listing;
mod means;
mod noise;
pub(crate) mod proof;
mod real_set;
mod report;
mod roots;
pub(crate) mod rulebook;
mod signs;
mod verdict;

use num_complex::Complex64;

pub use answer::{CandidateReport, Evidence, Root, Solution, Status};
pub(crate) use boundary::on_variety;
pub use component::Component;
pub(crate) use doubts::Pursuit;
pub(crate) use exclusion::Exclusion;
pub(crate) use real_set::RealSet;
pub(crate) use verdict::{Ending, Purpose, Solver, Verdict};

use crate::budget::Budget;
use crate::count::{Count, Eliminant};
use crate::error::Result;
use crate::geometry::toric::Grading;
use crate::linalg::in_parallel;
use crate::local::{Attempt, Parametrized, Refiner, groups, level};
use crate::problem::Problem;
use crate::sources::{BoundaryPoint, Candidate, Fate, Sink};
use boundary::Traced;
use doubts::Doubts;
use roots::RootSet;

/// A candidate with a larger rough residual is near no root that more work would find.
const WORTH_A_DOUBT: f64 = 1e-4;

/// Most of what a squared-up system proposes is further than this from the extra equations.
const WORTH_A_STEP: f64 = 1e-2;

/// With fewer multiplications in a step for each candidate, a second thread costs more than it saves.
const WORTH_A_THREAD: f64 = 1e5;

pub(crate) struct Judge<'a> {
    problem: &'a Problem,
    count: &'a Count<'a>,
    budget: &'a Budget,
    /// One for each thread that has been used.
    refiners: Vec<Refiner<'a>>,
    known: RootSet,
    doubts: Doubts,
    adopted: Vec<Parametrized<'a>>,
    /// The means of clusters whose local algebras are too long to examine.
    means: Vec<Candidate>,
    traced: Option<Traced>,
}

/// Does `work` for every job. A result does not depend on which thread had it.
fn for_each<'a, J: Sync, T: Send>(
    refiners: &mut Vec<Refiner<'a>>,
    jobs: &[J],
    cost: f64,
    budget: &Budget,
    work: impl Fn(&mut Refiner<'a>, &J, &Budget) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let operations = cost * refiners[0].operations() * jobs.len() as f64;
    let threads = if operations < WORTH_A_THREAD { 1 } else { budget.threads().min(jobs.len()) };
    while refiners.len() < threads {
        refiners.push(refiners[0].fork());
    }
    let mut results: Vec<Vec<T>> = (0..threads).map(|_| Vec::new()).collect();
    let parts = jobs.chunks(jobs.len().div_ceil(threads).max(1)).zip(refiners).zip(&mut results);
    in_parallel(parts, threads, budget, |((jobs, refiner), results), budget| {
        jobs.iter().try_for_each(|job| {
            refiner.within(budget, |refiner| work(refiner, job, budget)).map(|done| results.push(done))
        })
    })?;
    Ok(results.into_iter().flatten().collect())
}

impl<'a> Judge<'a> {
    pub fn new(problem: &'a Problem, count: &'a Count<'a>, budget: &'a Budget) -> Self {
        let (refiners, known) = (vec![Refiner::new(problem)], RootSet::new(problem.real));
        Self {
            problem,
            count,
            budget,
            refiners,
            known,
            doubts: Doubts::default(),
            adopted: Vec::new(),
            means: Vec::new(),
            traced: None,
        }
    }

    /// The roots so far, with multiplicity.
    pub fn found(&self) -> usize {
        self.known.length()
    }

    /// The count that the roots meet. With a multiple root, they must meet it for each multiplicity.
    fn evidence(&self) -> Option<Evidence> {
        let (found, all_simple) = (self.found(), self.found() == self.roots());
        if all_simple && found > 0 && self.count.bound() == Some(found) {
            return Some(Evidence::MixedVolume);
        }
        let has_classes = || self.missing().is_some_and(|mut missing| missing.next().is_none());
        (self.count.length() == Some(found) && (all_simple || has_classes())).then_some(Evidence::Modular)
    }
}

impl Sink for Judge<'_> {
    fn propose(&mut self, candidates: &[Candidate]) -> Result<Vec<Fate>> {
        self.problem.reserve_roots((self.roots() + 1) as f64, self.budget)?;
        let (known, overdetermined) = (&self.known, self.problem.is_overdetermined());
        let attempts =
            for_each(&mut self.refiners, candidates, 1.0, self.budget, |refiner, candidate, _| {
                let Candidate { point, tail, multiplicity } = candidate;
                if let Some(known) = known.holding(point).filter(|_| tail.is_empty()) {
                    return Ok(Err(known));
                }
                Ok(Ok(match () {
                    () if !point.iter().all(|x| x.is_finite()) => Attempt::NoRoot,
                    () if overdetermined && refiner.rough_residual(point) > WORTH_A_STEP => Attempt::NoRoot,
                    () if *multiplicity > 1 => Attempt::Doubtful,
                    () if tail.is_empty() => refiner.enclose(point, level::DOUBLE..=level::DOUBLE_DOUBLE),
                    () => refiner
                        .enclose(&[&point[..], tail].concat(), level::DOUBLE_DOUBLE..=level::DOUBLE_DOUBLE),
                }))
            })?;
        let mut fate = |(attempt, candidate): (std::result::Result<Attempt, usize>, &Candidate)| match attempt
        {
            Err(known) => Fate::Known(known),
            Ok(Attempt::Enclosed(enclosure)) => self.known.add(enclosure, 1),
            Ok(Attempt::Doubtful) if self.refiners[0].rough_residual(&candidate.point) <= WORTH_A_DOUBT => {
                let add = if self.count.length().is_some() { Doubts::add } else { Doubts::add_uncounted };
                add(&mut self.doubts, candidate.clone());
                Fate::Rejected
            }
            Ok(_) => Fate::Rejected,
        };
        let fates = attempts.into_iter().zip(candidates).map(&mut fate).collect();
        self.budget.note_roots(self.roots());
        Ok(fates)
    }

    fn propose_mean(&mut self, mean: &Candidate, error: f64) -> Result<Option<Fate>> {
        let fate = self.judge_mean(mean, error)?;
        self.budget.note_roots(self.roots());
        Ok(fate)
    }

    fn propose_boundary(
        &mut self,
        grading: &Grading,
        points: &[BoundaryPoint],
        length: usize,
    ) -> Result<usize> {
        let Some(traced) = self.trace_boundary(grading, points, length)? else { return Ok(0) };
        Ok(self.traced.insert(traced).outside())
    }

    fn adopt(&mut self, eliminants: Vec<Eliminant>) -> Result<()> {
        self.adopt_all(eliminants)
    }

    /// More roots than the count end the search too: the verdict looks into that.
    fn is_satisfied(&self) -> bool {
        let meets_bound =
            self.count.is_skipped() && self.found() > 0 && self.count.bound() == Some(self.found());
        self.evidence().is_some()
            || meets_bound
            || self.count.length().is_some_and(|length| self.found() > length && !self.has_unchecked())
    }

    fn roots(&self) -> usize {
        self.known.entries().len()
    }

    fn root(&self, number: usize) -> (&[Complex64], usize) {
        let entry = &self.known.entries()[number];
        (entry.at.point(), entry.multiplicity)
    }
}
