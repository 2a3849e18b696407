//! Curves and surfaces of roots: their irreducible [`components`], and their [`real`] points.
//!
//! Both come from derived systems with finitely many roots, which are counted and judged like the user's own.

mod algebra;
mod components;
mod membership;
mod motion;
mod real;
mod region;
mod solves;
mod strata;
mod trace;

use crate::budget::Budget;
use crate::error::{Error, ErrorKind, Result};
use crate::judge::{Component, Evidence, RealSet, Solution};
use crate::local::level;
use crate::model::System;
use crate::model::rewrite::Unknown;
use crate::options::{Counting, Domain, Filter, Options};
use crate::problem::Problem;
use region::Region;
use solves::Solves;

/// The seconds for the real set, unless the user has set a limit or asked for the full count.
const REAL_SECONDS: f64 = 30.0;

pub(crate) fn solve(system: &System, options: &Options, budget: &Budget) -> Result<Solution> {
    let mut solution = crate::solve::race::solve(system, options, budget)?;
    let is_split = system.rewriting.as_ref().is_some_and(|rewriting| rewriting.split);
    let is_real = options.filter != Filter::All || system.is_real();
    if solution.curves.is_some() && solution.evidence.is_none() && (is_real || is_split) {
        let set = within_limits(real_set(system, &solution, options, budget), options)?;
        solution.take_real_set(set, is_real, options);
    }
    if options.components {
        match within_limits(components(system, &solution, options, budget), options)? {
            Ok(components) => solution.components = Some(components),
            Err(cause) => {
                let hints = solution
                    .hint
                    .take()
                    .into_iter()
                    .chain([format!("the components are not known: {cause}")]);
                solution.hint = Some(Vec::from_iter(hints).join("; "));
            }
        }
    }
    Ok(solution)
}

/// The answer stands whatever stops the work on its sets, unless the user wants none.
fn within_limits<T>(outcome: Result<T>, options: &Options) -> Result<Result<T>> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::Cancelled && !options.keep_roots_on_cancel => Err(error),
        outcome => Ok(outcome),
    }
}

/// Does `work` for the system as the solver takes it.
fn with_problem<T>(
    system: &System,
    options: &Options,
    budget: &Budget,
    work: impl FnOnce(&System, &Problem) -> Result<T>,
) -> Result<T> {
    let prepared = system.prepared(options.domain)?;
    let problem = Problem::of(&prepared.system, prepared.domain, options, budget)?;
    if problem.shape.domain == Domain::Toric || problem.shape.homogeneous {
        return Err(Error::argument("this needs the domain affine or torus, and no Cox coordinates"));
    }
    if problem.noise > f64::EPSILON {
        return Err(Error::argument(
            "this needs exact coefficients: the option `noise` = 0 takes them as exact",
        ));
    }
    work(&prepared.system, &problem)
}

fn real_set(system: &System, solution: &Solution, options: &Options, budget: &Budget) -> Result<RealSet> {
    if solution.curves.is_some_and(|(_, all_found)| !all_found) {
        return Err(Error::limit("not all isolated roots were found"));
    }
    let brief = budget.for_at_most(REAL_SECONDS);
    let budget = if options.timeout.is_some() || options.count == Counting::Full { budget } else { &brief };
    with_problem(system, options, budget, |system, problem| {
        let mut solves = Solves::new(problem, options, budget);
        let region = Region::new(system, options.filter, &mut solves)?;
        let is_short = problem.irrational.is_some() || trace::decisive_bits(problem) < 200.0;
        real::find(&region, &solves, if is_short { level::BITS_256 } else { level::BITS_768 }, options.digits)
    })
}

fn components(
    system: &System,
    solution: &Solution,
    options: &Options,
    budget: &Budget,
) -> Result<Vec<Component>> {
    if solution.curves.is_none() && solution.evidence.is_some_and(|evidence| evidence != Evidence::Exclusion)
    {
        return Ok(Vec::new());
    }
    let is_plain = |unknown: &Unknown| *unknown == Unknown::Plain;
    if system.is_real()
        || system.rewriting.as_ref().is_some_and(|own| own.split || !own.unknowns.iter().all(is_plain))
    {
        return Err(Error::argument("they need complex unknowns, with no angles, comparisons or conjugates"));
    }
    with_problem(system, options, budget, |system, problem| {
        components::find(system, problem, solution.curves.map(|curves| curves.0), options, budget)
    })
}
