//! What has been established of one problem. Its fields are private to the judge.

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::boundary::Traced;
use super::conditions::{self, Part, Seen};
use super::roots::{Entry, RootSet};
use super::signs::{Decisions, Question, is_settled};
use super::{Evidence, Judge, Root};
use crate::count::{Mirror, Probe};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::toric::Variety;
use crate::linalg::{Field, Scalar};
use crate::model::rewrite::Rewriting;
use crate::problem::Problem;
use crate::sources::Route;

/// Why the judge, or a source, has another problem solved.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    /// The user's own.
    Main,
    /// The user's own, as far as the cheapest steps go.
    Glance,
    /// Something that the answer to the user's needs.
    Part,
    /// Something that the answer can do without.
    Extra,
}

/// The ladder. It can only return what a judge has concluded.
pub(crate) trait Solver {
    fn solve(&self, problem: &Problem, purpose: Purpose) -> Result<Verdict>;

    /// The error if it is a limit, after which the roots so far are still worth an answer.
    fn tolerate(&self, error: Error) -> Result<Error>;
}

/// How the search ended.
#[derive(Default)]
pub(crate) struct Ending {
    pub route: Route,
    /// A limit that ended it, or that ruled out a step.
    pub obstacle: Option<Error>,
    /// What else stopped it, with what to try.
    pub cause: Option<String>,
}

#[derive(Default)]
pub(crate) struct Verdict {
    pub(super) entries: Vec<Entry>,
    /// For a rewritten system, the user's roots that each entry stands for.
    pub(super) seen: Vec<Vec<Seen>>,
    /// Set if the entries are all the isolated roots, and all that is said of them is established.
    pub(super) evidence: Option<Evidence>,
    pub(super) missing: Option<usize>,
    /// Zero unless there are known to be infinitely many roots.
    pub(super) dimension: usize,
    pub(super) degree: Option<usize>,
    pub(super) bound: Option<usize>,
    /// Why there is no evidence.
    pub(super) doubts: Vec<String>,
    pub(super) obstacle: Option<Error>,
    pub(super) route: Route,
    pub(super) variety: Option<Variety>,
    pub(super) boundary: Vec<Root>,
    pub(super) traced: Option<Traced>,
}

impl Verdict {
    pub fn route(&self) -> &Route {
        &self.route
    }

    /// In the scaled variables, with their multiplicities.
    pub fn points(&self) -> impl Iterator<Item = (&[Complex64], usize)> {
        self.entries.iter().map(|entry| (entry.at.point(), entry.multiplicity))
    }

    pub(super) fn length(&self) -> usize {
        self.entries.iter().map(|entry| entry.multiplicity).sum()
    }

    pub(super) fn doubt(&mut self, cause: impl ToString) {
        let cause = cause.to_string();
        self.evidence = None;
        if !self.doubts.contains(&cause) {
            self.doubts.push(cause);
        }
    }

    /// Keeps the value, or else the limit as a doubt.
    pub(super) fn within_limits<T>(&mut self, outcome: Result<T>, solver: &dyn Solver) -> Result<Option<T>> {
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(error) => {
                let limit = solver.tolerate(error)?;
                self.doubt(&limit);
                self.obstacle.get_or_insert(limit);
                Ok(None)
            }
        }
    }
}

/// An estimate of each coordinate's distance to the true root, in the user's units.
pub(super) fn errors(entry: &Entry, problem: &Problem) -> Vec<f64> {
    let Entry { at, .. } = entry;
    let rounding = f64::EPSILON / 2.0;
    let own = |j: usize| if at.level == 0 { rounding * at.sensitivity[j] } else { at.radius[j] };
    let error = |j: usize| own(j).max(problem.noise * at.sensitivity[j]).max(rounding * at.parts[j].size());
    problem.scaling.iter().enumerate().map(|(j, &shift)| error(j).shifted(shift)).collect()
}

impl Judge<'_> {
    /// What the count says, and why the roots fall short of it if they do.
    fn against_count(&self, Ending { route, obstacle, cause }: Ending) -> Verdict {
        let (found, counted) = (self.found(), self.count.length());
        let mut verdict =
            Verdict { route, evidence: self.evidence(), bound: self.count.bound(), ..Verdict::default() };
        if let Some(exact) = self.count.exact() {
            (verdict.dimension, verdict.degree) = (exact.dimension(), exact.degree());
            if verdict.route.method.is_empty() {
                verdict.route = Route {
                    method: "exact count modulo primes".into(),
                    pair: None,
                    matrix: exact.quotient.trace.largest,
                };
            }
        }
        if verdict.evidence.is_some() {
            verdict.missing = Some(0);
            return verdict;
        }
        if let Some(counted) = counted {
            let kind = if verdict.dimension > 0 { "isolated roots" } else { "roots" };
            verdict.doubt(format!("{found} {kind} were verified where the count is {counted}"));
            verdict.missing = counted.checked_sub(found).filter(|&missing| missing > 0);
        }
        let of_count = self.count.outcome().and_then(|outcome| {
            outcome.as_ref().map_err(Error::clone).and_then(|exact| exact.length()).err()
        });
        let ends_all = |error: &Error| matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Cancelled);
        verdict.obstacle =
            if obstacle.as_ref().is_some_and(ends_all) { obstacle } else { of_count.or(obstacle) };
        let cause = match &verdict.obstacle {
            Some(limit) => limit.to_string(),
            None if self.count.is_skipped() => "the roots were not counted".into(),
            None => cause
                .unwrap_or_else(|| "the rest are too ill-conditioned for every source and precision".into()),
        };
        verdict.doubt(cause);
        let outside = self.traced.as_ref().map_or(0, Traced::outside);
        if counted.is_none() && verdict.bound != Some(found + outside) && self.has_open_clusters() {
            verdict.doubt("some points are left out, which are very multiple roots or lie on curves");
        }
        verdict
    }

    pub fn conclude(
        mut self,
        mut ending: Ending,
        rewriting: Option<&Rewriting>,
        solver: &dyn Solver,
    ) -> Result<Verdict> {
        let problem = self.problem;
        if problem.is_overdetermined() && self.count.length().is_some_and(|length| self.found() > length) {
            ending.obstacle = self
                .drop_spurious(1)
                .err()
                .map(|error| solver.tolerate(error))
                .transpose()?
                .or(ending.obstacle);
        }
        let mut verdict = self.against_count(ending);
        verdict.traced = self.traced.take();
        let entries = std::mem::replace(&mut self.known, RootSet::new(problem.real)).into_entries();
        let mut decisions = Decisions {
            judge: &mut self,
            entries,
            all_found: verdict.evidence.is_some(),
            noise: 0.0,
            guessed: None,
        };
        verdict.within_limits(decisions.settle(), solver)?;
        let unsettled: usize = decisions
            .entries
            .extract_if(.., |entry| !is_settled(entry))
            .map(|entry| entry.multiplicity)
            .sum();
        if unsettled > 0 {
            (decisions.all_found, verdict.missing) =
                (false, verdict.missing.map(|missing| missing + unsettled));
            verdict.doubt(format!(
                "{unsettled} roots are left out, as their zeros or their realness could not be settled"
            ));
        }
        if problem.noise > 0.0 {
            let outcome = decisions.allow_for_noise(&mut verdict, solver);
            verdict.within_limits(outcome, solver)?;
            decisions.mark_fragile()?;
        }
        if let Some(rewriting) = rewriting {
            decisions.apply_conditions(rewriting, &mut verdict, solver)?;
        }
        if let Some(guess) = decisions.guessed.take().filter(|_| verdict.missing == Some(0)) {
            verdict.missing = None;
            verdict.doubt(guess);
        }
        verdict.entries = decisions.entries;
        let equations = rewriting.map_or(usize::MAX, |rewriting| rewriting.equations);
        for Entry { at, .. } in
            verdict.entries.iter_mut().filter(|entry| entry.at.residual.is_nan() || rewriting.is_some())
        {
            at.residual = self.refiners[0].rounded_residual(at.point(), equations);
        }
        Ok(verdict)
    }
}

impl Decisions<'_, '_> {
    fn allow_for_noise(&mut self, verdict: &mut Verdict, solver: &dyn Solver) -> Result<()> {
        let problem = self.judge.problem;
        self.noise = problem.noise;
        // Until the square system has been solved, the count of the given numbers says too little.
        let missing = verdict.missing.take_if(|_| problem.is_overdetermined());
        let distinct = self.entries.len();
        self.weigh_sensitivities()?;
        if !self.merge_clusters()? {
            verdict.doubt("at this noise some roots can be neither told apart nor merged");
        }
        if self.entries.len() < distinct || problem.is_overdetermined() {
            verdict.evidence = verdict.evidence.and(Some(Evidence::Gap));
        }
        if !problem.is_overdetermined() {
            return Ok(());
        }
        let (square, is_clear) = self.add_near_roots(solver)?;
        if !is_clear {
            verdict.doubt("at this noise there is no clear gap between what is zero and what is not");
        } else if square.evidence.is_some() {
            verdict.missing = missing;
        } else {
            verdict.doubt(format!("for a square combination of the equations, {}", square.doubts.join("; ")));
            verdict.obstacle = verdict.obstacle.take().or(square.obstacle);
        }
        if verdict.route.pair.is_none() {
            verdict.route = Route { pair: None, ..square.route };
        }
        Ok(())
    }

    fn apply_conditions(
        &mut self,
        rewriting: &Rewriting,
        verdict: &mut Verdict,
        solver: &dyn Solver,
    ) -> Result<()> {
        let (problem, mut known, mut failure) = (self.judge.problem, FxHashMap::default(), None);
        let first_output = problem
            .irrational
            .as_ref()
            .map(|irrational| irrational.constants.outputs() - rewriting.values.len());
        let (mut evident, mut listed) = (FxHashMap::default(), 0);
        for k in 0..self.entries.len() {
            let (point, errors) =
                (problem.unscaled_point(self.entries[k].at.point()), errors(&self.entries[k], problem));
            let mut sign = |probe: usize, part: Part| {
                let mirror = if part == Part::Re { Mirror::ImaginaryAxis } else { Mirror::RealAxis };
                let (key, question, support) =
                    ((probe, mirror), Question::Side(mirror), &rewriting.probes[probe]);
                let start: usize = rewriting.probes[..probe].iter().map(|probe| probe.len()).sum();
                let values = &rewriting.values[start..][..support.len()];
                let probe = Probe { support, values, first_output: first_output.map(|first| first + start) };
                // An exact zero at a root that never asks must not call for the count.
                evident.entry(key).or_insert_with(|| self.evident(probe, question).1)[k].or_else(|| {
                    let settled = || self.signs(probe, question).map_err(|error| failure = Some(error)).ok();
                    known.entry(key).or_insert_with(settled).as_ref()?[k]
                })
            };
            let seen = conditions::root(
                rewriting,
                (&point, &errors),
                &|index| rewriting.coefficient(index),
                &mut sign,
            );
            if seen.is_none() {
                verdict.missing = None;
                verdict.doubt("a root is left out, as it could not be told whether it meets the conditions");
            }
            listed += seen.as_ref().map_or(0, Vec::len);
            let bytes = listed * (size_of::<Root>() + 3 * size_of_val(&point[..]));
            self.judge.budget.reserve(bytes as f64, || format!("a list of {listed} roots"))?;
            verdict.seen.push(seen.unwrap_or_default());
        }
        verdict.within_limits(failure.map_or(Ok(()), Err), solver).map(drop)
    }
}
