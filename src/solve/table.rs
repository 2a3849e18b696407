//! Which sources a problem gets, and how much effort.

use num_complex::Complex64;

use super::ladder::{Effort, Step, climb};
use crate::budget::Budget;
use crate::count::{self, Count};
use crate::error::{Error, ErrorKind, Result};
use crate::judge::{self, Judge, Purpose, Pursuit, Solution, Solver, Verdict};
use crate::model::System;
use crate::model::rewrite::Rewriting;
use crate::options::{Counting, Domain, Filter, Method, Options};
use crate::problem::Problem;
use crate::sources::paths::Scope;
use crate::sources::resultant::{Res, Task};
use crate::sources::{
    Context, Elimination, Listed, Parts, Point, PowerSums, Reductions, Replay, Route, Source, Tracking, Wish,
    propose_origin,
};

/// Without a time limit, the search ends before a step that would take longer than this many seconds.
const PATIENCE: f64 = 300.0;

/// Under noise, what a step of so many seconds would find is nearly always fragile.
const NOISY_PATIENCE: f64 = 0.05;

/// The seconds of a step, and the operations of the count, for what the answer can do without.
const EXTRA_WORK: (f64, f64) = (0.02, 2e7);

pub(super) struct Ladder<'a> {
    options: &'a Options,
    rewriting: Option<&'a Rewriting>,
    /// The user's candidates.
    listed: &'a [Vec<Complex64>],
    budget: &'a Budget,
    /// Whether the user's domain has a boundary.
    toric: std::cell::Cell<bool>,
}

impl<'a> Ladder<'a> {
    pub fn new(
        options: &'a Options,
        rewriting: Option<&'a Rewriting>,
        listed: &'a [Vec<Complex64>],
        budget: &'a Budget,
    ) -> Self {
        Self { options, rewriting, listed, budget, toric: false.into() }
    }

    pub fn answer(&self, problem: &Problem, system: Option<&System>) -> Result<Solution> {
        self.toric.set(problem.shape.domain == Domain::Toric);
        let verdict = if self.toric.get() {
            judge::on_variety(problem, self, self.budget)?
        } else {
            self.solve(problem, Purpose::Main)?
        };
        verdict.into_solution(problem, system, self.options, self, self.budget)
    }

    fn method(&self) -> Method {
        match self.options {
            Options { pair: Some(_), .. } => Method::Resultant,
            Options { share: Some(_), .. } => Method::Paths,
            Options { method, .. } => *method,
        }
    }

    /// The table of sources.
    fn sources<'s>(&'s self, context: Context<'s>, purpose: Purpose) -> Vec<Box<dyn Source + 's>> {
        let (method, is_main) = (self.method(), matches!(purpose, Purpose::Main | Purpose::Glance));
        let listed = if is_main { self.listed.to_vec() } else { Vec::new() };
        let task = match method {
            Method::Resultant if is_main && self.toric.get() => Task::Variety,
            Method::Resultant => Task::Domain,
            _ => Task::Help,
        };
        let mut sources: Vec<Box<dyn Source>> = vec![Box::new(Listed::new(context, listed))];
        if matches!(method, Method::Auto | Method::Groebner) {
            sources.push(Box::new(Elimination::new(context)));
        }
        if method == Method::Auto {
            sources.push(Box::new(Reductions::new(context, self)));
        }
        if matches!(method, Method::Auto | Method::Paths | Method::Monodromy) {
            let scope = match self.options.share.filter(|_| is_main) {
                Some(share) => Scope::Share(share),
                None if method == Method::Monodromy => Scope::Monodromy,
                None => Scope::Any,
            };
            let rewriting = self.rewriting.filter(|_| is_main);
            let unknowns = rewriting.map_or(context.problem.shape.variables, |own| own.unknowns.len());
            // A time limit asks for the roots found so far, and a filter or a condition for a few of them.
            let needs_all = self.options.timeout.is_none()
                && self.options.filter == Filter::All
                && rewriting.is_none_or(Rewriting::keeps_dimension);
            let only_real =
                (is_main && self.options.filter != Filter::All && !context.problem.shape.homogeneous)
                    || rewriting.is_some_and(|own| own.real_only);
            sources.push(Box::new(Tracking::new(context, scope, Wish { unknowns, needs_all, only_real })));
        }
        if matches!(method, Method::Auto | Method::Groebner) {
            sources.push(Box::new(Replay::new(context)));
            sources.push(Box::new(PowerSums::new(context)));
        }
        if method == Method::Resultant || (method == Method::Auto && context.problem.shape.is_square()) {
            sources.push(Box::new(Res::new(context, self.options.pair.as_ref().filter(|_| is_main), task)));
        }
        sources
    }
}

impl Parts for Ladder<'_> {
    fn solve_part(&self, part: &Problem) -> Result<(Vec<Point>, Route)> {
        let verdict = self.solve(part, Purpose::Part)?;
        let points = verdict.points().map(|(point, multiplicity)| (part.unscaled_point(point), multiplicity));
        Ok((points.collect(), verdict.route().clone()))
    }
}

impl Solver for Ladder<'_> {
    fn solve(&self, problem: &Problem, purpose: Purpose) -> Result<Verdict> {
        let is_main = matches!(purpose, Purpose::Main | Purpose::Glance);
        let allowance = match (self.method(), self.options.count) {
            _ if self.options.share.is_some() => 0.0,
            // This method is the count's own elimination.
            (Method::Groebner, Counting::None) => count::ALLOWANCE,
            (_, counting) => count::allowance(counting),
        };
        let (patience, allowance) = match purpose {
            Purpose::Extra | Purpose::Glance => (EXTRA_WORK.0, allowance.min(EXTRA_WORK.1)),
            _ if problem.noise > 0.0 => {
                (self.budget.remaining_seconds().unwrap_or(NOISY_PATIENCE), allowance)
            }
            _ => (self.budget.remaining_seconds().unwrap_or(0.0).max(PATIENCE), allowance),
        };
        let source_first = is_main
            && self.method() == Method::Resultant
            && (problem.shape.is_square() || self.options.pair.is_some());
        let effort = Effort { patience, insists: !matches!(purpose, Purpose::Extra), source_first };
        let mut rng = problem.random_numbers(self.options.seed);
        let count = Count::new(problem, allowance, rng.fork(), self.budget);
        let context = Context { problem, count: &count, budget: self.budget, seed: rng.u64(..) };
        let mut steps =
            vec![Step::Volume, Step::Basis, Step::Doubts(Pursuit::Simple), Step::Doubts(Pursuit::Multiple)];
        steps.extend(self.sources(context, purpose).into_iter().map(Step::Source));
        let mut judge = Judge::new(problem, &count, self.budget);
        if self.method() == Method::Auto {
            propose_origin(problem, &mut judge)?;
        }
        let ending = climb(context, &mut judge, steps, effort, self)?;
        judge.conclude(ending, self.rewriting.filter(|_| is_main), self)
    }

    fn tolerate(&self, error: Error) -> Result<Error> {
        match error.kind() {
            ErrorKind::Memory | ErrorKind::Timeout | ErrorKind::Limit => Ok(error),
            ErrorKind::Cancelled if self.options.keep_roots_on_cancel => Ok(error),
            _ => Err(error),
        }
    }
}

#[cfg(test)]
mod tests;
