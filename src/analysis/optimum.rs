//! The global minimum of an objective over a real set.
//!
//! If the minimum is attained, it is the least value at the critical points of the [`super::strata`]. It is
//! attained if the points that are nearly as low stay away from infinity, the poles and the strict conditions,
//! since they then form a compact set. It is not if some point is lower.

use std::cmp::Ordering;
use std::collections::VecDeque;

use num_complex::Complex64;
use num_rational::BigRational;

use super::derived::{Inquiry, Set, is_strict};
use super::discs::enclose;
use super::linear::Entry;
use super::solved::{BITS, LAST, Solved, tolerate};
use super::strata::{Stratum, borders};
use crate::arith::interval::Interval;
use crate::arith::{Ball, LongBall, exact};
use crate::budget::Budget;
use crate::error::Result;
use crate::judge::rulebook::{Findings, decide};
use crate::judge::{Evidence, Root, Solution, Status};
use crate::model::{Goal, Relation, System};
use crate::options::{Domain, Filter, Options};
use crate::program::{Program, Step};

const MOST_STRATA: usize = 20_000;
/// Of critical points that are not all known, and may be endless, only so many of the best are kept.
const MOST_UNSETTLED: usize = 100;
const BRIEF_SECONDS: f64 = 0.2;
/// A best value is tried as a fraction with a denominator up to this.
const LARGEST_DENOMINATOR: i32 = 10_000;
/// The part of the best value by which a point may be higher and still be nearly as low.
const MARGIN: f64 = 1.0 / 1024.0;
/// How far beyond the optimal points the nearly optimal ones are allowed to reach, on each try.
const REACHES: [f64; 3] = [4.0, 1024.0, 1e9];
/// Values at samples, which are doubles, count as equal to this part of their size.
const SAMPLE_ACCURACY: f64 = 1e-12;
/// The optimum is refined until it has so many bits.
const VALUE_BITS: i64 = 44;

/// The critical points of one stratum.
struct Critical {
    solved: Solved,
    objective: Program,
    number: usize,
}

/// Each is for the strata that the one before left open.
#[derive(Clone, Copy, PartialEq)]
enum Attempt {
    /// Until there is a best value, a stratum may have critical points that take long and do not matter.
    Brief,
    Whole,
    /// Without multipliers, which need not be unique.
    ByMinors,
}

#[derive(Clone)]
struct Candidate {
    stratum: usize,
    root: usize,
    point: Vec<LongBall>,
    /// None while the discs are too wide for the objective.
    value: Option<LongBall>,
}

struct Search<'a> {
    inquiry: Inquiry<'a>,
    set: Set,
    objective: u32,
    is_for_intervals: bool,
    strata: Vec<Critical>,
    /// Those that no other is known to beat.
    best: Vec<Candidate>,
    /// From curves of critical points, each with its value.
    samples: Vec<(f64, Vec<Complex64>)>,
}

pub(super) fn solve(system: &System, goal: Goal, options: &Options, budget: &Budget) -> Result<Solution> {
    let (names, model, maximize) = (system.variables().to_vec(), system.model()?, goal == Goal::Maximize);
    let (mut inquiry, set, outputs) = Inquiry::new(&model, names.clone(), "an optimum", options, budget)?;
    let written = outputs[outputs.len() - 1];
    let objective = if maximize { inquiry.symbols.make(Step::Negate(written)) } else { written };
    let singularities = inquiry.symbols.singularities(&outputs)?;
    let set = set.with(&[], &singularities.domain);
    let bounds = inquiry.bounds(&set)?;
    let far = inquiry.far_unknowns(&[set.steps(), vec![objective]].concat(), &bounds)?;
    let is_for_intervals = far.is_empty() || !inquiry.system(&set.with(&[objective], &[]))?.is_algebraic();
    let mut search = Search {
        inquiry,
        set,
        objective,
        is_for_intervals,
        strata: Vec::new(),
        best: Vec::new(),
        samples: Vec::new(),
    };

    let borders = borders(&search.inquiry, &search.set, &singularities.kinks);
    let (mut queue, mut open, mut visited) = (VecDeque::from([Vec::<usize>::new()]), Vec::new(), 0);
    while let Some(met) = queue.pop_front() {
        let chosen: Vec<_> = met.iter().map(|&k| &borders[k]).collect();
        let stratum = Stratum::new(&mut search.inquiry, &search.set, objective, &chosen);
        let stratum = match tolerate(budget.check().and(stratum), options)? {
            Ok(None) => continue,
            Ok(Some(stratum)) if visited + queue.len() < MOST_STRATA => stratum,
            Err(error) if search.best.is_empty() => return Err(error),
            failed => {
                let why = failed.err().map_or("they are too many".into(), |error| error.to_string());
                search.inquiry.doubt(format!("not all sets of active conditions were tried: {why}"));
                break;
            }
        };
        // No stratum inside one that has no good point has any.
        let good = search.below(&stratum.set, stratum.objective, 1.0);
        if search.inquiry.is_plainly_empty(&good) {
            continue;
        }
        visited += 1;
        let further = met.last().map_or(0, |k| k + 1)..if stratum.is_discrete() { 0 } else { borders.len() };
        queue.extend(further.map(|k| [&met[..], &[k]].concat()));
        if !search.visit(&stratum, visited, Attempt::Brief)? {
            open.push((stratum, visited));
        }
    }
    // The best value may by now cut away what was left open.
    for (stratum, number) in &open {
        if !search.visit(stratum, *number, Attempt::Whole)? {
            search.visit(stratum, *number, Attempt::ByMinors)?;
        }
    }
    search.break_ties()?;
    if search.inquiry.doubts.is_empty() && !search.best.is_empty() {
        let strict = search.set.conditions.iter().filter(|c| is_strict(c.1)).map(|c| c.0);
        let edges: Vec<u32> = strict.chain(singularities.poles).collect();
        search.confirm(&far, edges, &bounds)?;
    }
    let mut solution = match search.at_short_value(options)? {
        Some(solution) => solution,
        None => search.answer(options)?,
    };
    (solution.variables, solution.has_objective) = (Some(names.into()), true);
    solution.optimum = solution.optimum.map(|value| if maximize { 0.0 - value } else { value });
    solution.filter_and_sort(Filter::All);
    Ok(solution)
}

impl Search<'_> {
    /// A short number a little above the best value, or below it for a negative `side`.
    fn level(&self, side: f64) -> Option<f64> {
        let value = self.best.iter().find_map(|candidate| candidate.value.as_ref())?;
        let size =
            if value.is_nonzero() { value.centre().re.abs() } else { value.upper().to_double().max(1.0) };
        let unit = (MARGIN * size).max(value.radius.to_double()).log2().ceil().exp2();
        Some(((value.centre().re / unit).round() + 2.0 * side) * unit).filter(|level| level.is_finite())
    }

    fn below(&mut self, set: &Set, objective: u32, side: f64) -> Set {
        let excess =
            self.level(side).map(|level| (self.inquiry.symbols.minus(objective, level), Relation::Less));
        set.with(&[], excess.as_slice())
    }

    /// Adds the critical points of a stratum, which has its `number`. False if they are not settled, which the last
    /// attempt records.
    fn visit(&mut self, stratum: &Stratum, number: usize, attempt: Attempt) -> Result<bool> {
        let minors = match stratum.has_few_minors() || attempt == Attempt::ByMinors {
            true => tolerate(stratum.by_minors(&mut self.inquiry), &self.inquiry.options)?.ok().flatten(),
            false => None,
        };
        let critical =
            minors.unwrap_or_else(|| stratum.by_multipliers(&mut self.inquiry, self.is_for_intervals));
        let critical = self.below(&critical, stratum.objective, 1.0);
        if self.inquiry.is_plainly_empty(&critical) {
            return Ok(true);
        }
        let (whole, brief) = (self.inquiry.budget, self.inquiry.budget.for_at_most(BRIEF_SECONDS));
        let outcome =
            self.inquiry.solve_within(&critical, if attempt == Attempt::Brief { &brief } else { whole })?;
        let is_last = attempt == if stratum.has_few_minors() { Attempt::Whole } else { Attempt::ByMinors };
        if is_last {
            self.inquiry.require("the critical points", &outcome);
        }
        let Ok(solved) = outcome else { return Ok(is_last) };
        let (is_settled, count) =
            (solved.solution.status() == Status::Complete, solved.solution.roots().len());
        if is_settled {
            self.best.retain(|candidate| self.strata[candidate.stratum].number != number);
        }
        let objective = self.inquiry.symbols.program(&[stratum.objective]);
        for sample in solved.solution.samples().iter().filter(|_| solved.solution.is_real_set()) {
            let sample = sample[..self.set.names.len()].to_vec();
            let value = objective.at(&sample)[0].re;
            self.samples.extend(value.is_finite().then_some((value, sample)));
        }
        let mut roots: Vec<usize> = (0..count).collect();
        if !is_settled {
            let values: Vec<f64> =
                solved.solution.roots().iter().map(|root| objective.at(&root.point)[0].re).collect();
            roots.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
            roots.truncate(MOST_UNSETTLED);
        }
        if count > 0 {
            self.strata.push(Critical { solved, objective, number });
            for root in roots {
                let candidate =
                    Candidate { stratum: self.strata.len() - 1, root, point: Vec::new(), value: None };
                self.best.extend(self.refined(&candidate, 0)?);
            }
            self.drop_the_beaten();
        }
        Ok(is_settled || is_last)
    }

    fn refined(&self, candidate: &Candidate, level: usize) -> Result<Option<Candidate>> {
        let Critical { solved, objective, .. } = &self.strata[candidate.stratum];
        Ok(solved.enclosure(candidate.root, level, self.inquiry.budget)?.map(|mut point| {
            point.truncate(self.set.names.len());
            let value = enclose(objective, &point, BITS[level]).and_then(|mut values| values.pop());
            Candidate { point, value, ..*candidate }
        }))
    }

    fn drop_the_beaten(&mut self) {
        let values: Vec<LongBall> = self.best.iter().flat_map(|candidate| candidate.value.clone()).collect();
        let beats = |a: &LongBall, b: &LongBall| a.minus(b, BITS[LAST]).sign() == Some(Ordering::Less);
        self.best.retain(|candidate| !candidate.value.iter().any(|b| values.iter().any(|a| beats(a, b))));
    }

    /// Values and points that agree at the last level are the same.
    fn break_ties(&mut self) -> Result<()> {
        let is_accurate = |x: &LongBall| x.radius.shifted(VALUE_BITS) <= x.centre.lower();
        for level in 1..=LAST {
            if self.best.len() < 2
                && self.best.iter().all(|only| only.value.as_ref().is_some_and(is_accurate))
            {
                break;
            }
            let refined = self.best.iter().map(|candidate| self.refined(candidate, level));
            match refined.collect::<Result<Option<Vec<_>>>>()? {
                Some(refined) => self.best = refined,
                None if self.best.len() > 1 => {
                    self.inquiry.doubt("the best values could not be told apart".into())
                }
                None => {}
            }
            self.drop_the_beaten();
        }
        let mut distinct: Vec<Candidate> = Vec::new();
        for candidate in std::mem::take(&mut self.best) {
            let meets =
                |other: &Candidate| !other.point.iter().zip(&candidate.point).any(|(a, b)| a.avoids(b));
            if candidate.value.as_ref().is_none_or(|value| value.centre().im != 0.0) {
                self.inquiry.doubt("the objective has no real value at a critical point".into());
            } else if !distinct.iter().any(meets) {
                distinct.push(candidate);
            }
        }
        self.best = distinct;
        Ok(())
    }

    /// Shows that the best value is the minimum, or that there is none, or else records a doubt.
    fn confirm(&mut self, far: &[u32], mut edges: Vec<u32>, bounds: &[Interval]) -> Result<()> {
        edges.sort_unstable();
        edges.dedup();
        edges.retain(|&edge| self.inquiry.range(edge, bounds).is_none_or(|range| range.has_zero()));
        let symbols = &mut self.inquiry.symbols;
        let mut escapes: Vec<_> = edges.iter().map(|&edge| (symbols.power(edge, 2), false)).collect();
        escapes.extend((!far.is_empty()).then(|| (symbols.dot(far, far), true)));
        let near = self.below(&self.set.clone(), self.objective, 1.0);
        let mut has_looked_lower = false;
        for (square, is_far) in escapes {
            let program = self.inquiry.symbols.program(&[square]);
            let at = |candidate: &Candidate| program.at(&self.root(candidate).point)[0].re;
            let sizes = self.best.iter().map(at);
            let size = if is_far { sizes.fold(1.0, f64::max) } else { sizes.fold(1.0, f64::min) };
            let mut is_excluded = false;
            for reach in REACHES {
                let (limit, side) =
                    if is_far { (size * reach, Relation::Greater) } else { (size / reach, Relation::Less) };
                let beyond = self.inquiry.symbols.minus(square, limit.log2().round().exp2());
                is_excluded =
                    limit > 0.0 && self.inquiry.is_empty(&near.with(&[], &[(beyond, side)]))? == Some(true);
                if is_excluded {
                    break;
                }
                if !std::mem::replace(&mut has_looked_lower, true) {
                    let lower = self.below(&self.set.clone(), self.objective, -1.0);
                    if self.inquiry.is_empty(&lower)? == Some(false) {
                        self.best.clear();
                        return Ok(());
                    }
                }
            }
            if !is_excluded {
                let place = if is_far { "far away" } else { "near a pole or a strict condition" };
                self.inquiry.doubt(format!("better values {place} were not excluded"));
                self.inquiry.hint = Some("bound each unknown, with <= and >=".into());
                break;
            }
        }
        Ok(())
    }

    fn root(&self, candidate: &Candidate) -> &Root {
        &self.strata[candidate.stratum].solved.solution.roots()[candidate.root]
    }

    /// The least value that was found, and whether another is as low, to the accuracy of the samples.
    fn least(&self) -> Option<(f64, impl Fn(f64) -> bool + use<>)> {
        let own = self.best.iter().filter_map(Candidate::double);
        let least = self.samples.iter().map(|sample| sample.0).chain(own).reduce(f64::min)?;
        Some((least, move |value: f64| (value - least).abs() <= SAMPLE_ACCURACY * least.abs().max(1.0)))
    }

    /// Where doubts are left and the best value is a short fraction, two real sets can settle all: that of the lower
    /// points, and that of the points with this value, which may be infinite.
    fn at_short_value(&mut self, options: &Options) -> Result<Option<Solution>> {
        let Some((least, is_low)) = self.least().filter(|_| !self.inquiry.doubts.is_empty()) else {
            return Ok(None);
        };
        let mut fractions =
            (1..=LARGEST_DENOMINATOR).map(|below| ((least * f64::from(below)).round(), below));
        let Some((above, below)) = fractions.find(|&(above, below)| is_low(above / f64::from(below))) else {
            return Ok(None);
        };
        let value = self
            .inquiry
            .symbols
            .number((exact(&above.into()).re / BigRational::from_integer(below.into())).into());
        let excess = self.inquiry.symbols.subtract(self.objective, value);
        if self.inquiry.is_empty(&self.set.with(&[], &[(excess, Relation::Less)]))? != Some(true) {
            return Ok(None);
        }
        let Ok(solved) = self.inquiry.solve(&self.set.with(&[excess], &[]))? else { return Ok(None) };
        let (found, size) = (&solved.solution, self.set.names.len());
        let infinite = found.status() == Status::PositiveDimensional && found.is_real_set();
        if !infinite && (found.status() != Status::Complete || found.roots().is_empty()) {
            return Ok(None);
        }
        let roots = self.listed(&solved, 0..found.roots().len(), options)?;
        let mut solution = Solution {
            method: "the points with the best value, and those with a better one".into(),
            samples: found.samples().iter().map(|sample| sample[..size].to_vec()).collect(),
            real_set: infinite,
            optimum: Some(above / f64::from(below)),
            ..with_roots(roots)
        };
        decide(
            &mut solution,
            Findings { infinite, ..self.inquiry.evidence.unwrap_or(Evidence::Exclusion).into() },
        );
        Ok(Some(solution))
    }

    /// Some roots of a derived system, in the user's unknowns and with the digits and boxes that were asked for.
    fn listed(
        &self,
        solved: &Solved,
        chosen: impl Iterator<Item = usize>,
        options: &Options,
    ) -> Result<Vec<Root>> {
        let size = self.set.names.len();
        let detailed =
            Options { certify: options.certify, digits: options.digits, ..self.inquiry.options.clone() };
        let again = (options.certify || options.digits.is_some())
            .then(|| tolerate(crate::sets::solve(&solved.system, &detailed, self.inquiry.budget), options));
        let again = again.transpose()?.and_then(Result::ok);
        let shortened = |k: usize| {
            let root =
                again.as_ref().and_then(|again| solved.twin(k, again)).unwrap_or(&solved.solution.roots()[k]);
            Root {
                point: root.point[..size].to_vec(),
                multiplicity: 1,
                proved_box: root.proved_box().map(|sides| sides[..size].into()),
                precise: root.precise().map(|parts| parts[..size].into()),
                ..root.clone()
            }
        };
        Ok(chosen.map(shortened).collect())
    }

    fn answer(mut self, options: &Options) -> Result<Solution> {
        let (least, mut samples) = (self.least(), std::mem::take(&mut self.samples));
        if let Some((_, is_low)) = &least {
            samples.retain(|sample| is_low(sample.0) && !self.inquiry.doubts.is_empty());
            self.best.retain(|candidate| samples.is_empty() || candidate.double().is_some_and(is_low));
        }
        let mut roots = Vec::new();
        for candidates in self.best.chunk_by(|a, b| a.stratum == b.stratum) {
            let chosen = candidates.iter().map(|candidate| candidate.root);
            roots.extend(self.listed(&self.strata[candidates[0].stratum].solved, chosen, options)?);
        }
        let advice = match roots.is_empty() && self.inquiry.doubts.is_empty() {
            true if self.inquiry.is_plainly_empty(&self.set) => Some("no real point meets the constraints"),
            true => Some("the set is empty, or the objective improves without reaching a bound"),
            false => (!samples.is_empty())
                .then_some("infinitely many points have the best value, as the samples do"),
        };
        let Inquiry { evidence, doubts, hint, .. } = self.inquiry;
        let mut solution = Solution {
            hint: advice.map(String::from).or(hint.filter(|_| !doubts.is_empty())),
            method: "critical points, for each set of active conditions".into(),
            optimum: self.best.first().and_then(Candidate::double).or(samples.first().map(|sample| sample.0)),
            samples: samples.into_iter().map(|sample| sample.1).collect(),
            ..with_roots(roots)
        };
        let (evidence, missing) = (evidence.or(Some(Evidence::Exclusion)), doubts.is_empty().then_some(0));
        decide(&mut solution, Findings { evidence, missing, infinite: false, doubts });
        Ok(solution)
    }
}

impl Candidate {
    fn double(&self) -> Option<f64> {
        self.value.as_ref().map(|value| if value.is_nonzero() { value.centre().re } else { 0.0 })
    }
}

fn with_roots(roots: Vec<Root>) -> Solution {
    Solution { domain: Some(Domain::Affine), listed: roots.len(), roots, ..Solution::default() }
}
