//! The solver: a count, sources of roots, and a judge.
//!
//! The [`Count`] knows exact facts and no coordinates. The sources propose points and claim nothing. The
//! [`Judge`] alone decides what is true. The [`ladder`] lets them take turns, the cheapest first.

mod hints;
mod ladder;
pub(crate) mod race;
mod survey;
mod table;

use crate::budget::Budget;
use crate::error::Result;
use crate::judge::{Purpose, Solution, Solver};
use crate::local::Enclosure;
use crate::model::System;
use crate::options::Options;
use crate::problem::Problem;
use table::Ladder;

/// By the polynomials of the system.
pub(crate) fn algebraic(system: &System, options: &Options, budget: &Budget) -> Result<Solution> {
    let prepared = system.prepared(options.domain)?;
    let system = &*prepared.system;
    let problem = Problem::of(system, prepared.domain, options, budget)?;
    budget.note_unknowns(problem.shape.variables);
    let listed = survey::starting_points(system, &problem, &options.candidates)?;
    let mut solution =
        Ladder::new(options, system.rewriting.as_deref(), &listed, budget).answer(&problem, Some(system))?;
    let survey =
        (!options.candidates.is_empty()).then(|| survey::compare(&options.candidates, solution.roots()));
    let hint = hints::hint(system, &problem, &solution, options, budget);
    solution.annotate(hint, survey, prepared.shown);
    solution.filter_and_sort(options.filter);
    Ok(solution)
}

/// The isolated roots alone, neither filtered nor sorted, and their enclosures. `complete` says that they are all.
pub(crate) fn isolated(
    system: &System,
    problem: &Problem,
    options: &Options,
    budget: &Budget,
) -> Result<(Solution, Vec<(Enclosure, usize)>)> {
    let ladder = Ladder::new(options, system.rewriting.as_deref(), &[], budget);
    let mut verdict = ladder.solve(problem, Purpose::Main)?;
    let enclosures = verdict.keep_isolated();
    Ok((verdict.into_solution(problem, Some(system), options, &ladder, budget)?, enclosures))
}

/// All the roots, neither filtered nor sorted.
pub(crate) fn solve_problem(problem: &Problem, options: &Options, budget: &Budget) -> Result<Solution> {
    Ladder::new(options, None, &[], budget).answer(problem, None)
}
