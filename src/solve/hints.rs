//! Advice to go with an answer. It claims nothing.

use super::solve_problem;
use crate::budget::Budget;
use crate::count::Count;
use crate::error::Result;
use crate::judge::{Solution, Status};
use crate::model::System;
use crate::options::{Domain, Options};
use crate::problem::{Problem, Shape, by_equation, same_term};

/// Decimals with fewer digits than this are taken to be meant exactly.
const MEASURED_DIGITS: u32 = 4;

/// The seconds for trying noises.
const NOISE_SECONDS: f64 = 10.0;

/// The operations for all the counts that look for an equation that follows from the others.
const REDUNDANCY_WORK: f64 = 2e7;

pub(super) fn hint(
    system: &System,
    problem: &Problem,
    solution: &Solution,
    options: &Options,
    budget: &Budget,
) -> Option<String> {
    match solution.status() {
        _ if system.rewriting.is_some() || options.share.is_some() => None,
        Status::PositiveDimensional => why_infinite(system, problem, budget).ok()?,
        _ => rounded_decimals(system, problem, solution, options, budget),
    }
}

/// For more equations than unknowns, written in decimals: whether their last digits hide roots.
fn rounded_decimals(
    system: &System,
    problem: &Problem,
    exact: &Solution,
    options: &Options,
    budget: &Budget,
) -> Option<String> {
    let digits = system.provenance.decimal_digits.filter(|&digits| digits >= MEASURED_DIGITS)?;
    if options.noise.is_some() || options.pair.is_some() || !problem.is_overdetermined() {
        return None;
    }
    let brief = budget.for_at_most(NOISE_SECONDS);
    // The last digit may be the only wrong one, or the data may be coarser than it is written.
    let levels = (2..digits.min(16) as i32).rev().step_by(2).take(3).map(|exponent| format!("1e-{exponent}"));
    levels.into_iter().find_map(|level| {
        let noisy =
            solve_problem(&Problem { noise: level.parse().ok()?, ..problem.clone() }, options, &brief)
                .ok()?;
        let (nearly, exactly) =
            (noisy.roots().iter().filter(|root| !root.is_fragile()).count(), exact.roots().len());
        let have = if exactly == 0 { "no exact root".into() } else { format!("{exactly} exact roots") };
        (nearly > exactly).then(|| {
            format!("the system has {have}, but {nearly} if its decimals are rounded: try the option `noise` = {level}")
        })
    })
}

fn why_infinite(system: &System, problem: &Problem, budget: &Budget) -> Result<Option<String>> {
    let (shape, equations) = (&problem.shape, problem.shape.supports.len());
    if shape.domain == Domain::Toric || shape.homogeneous {
        return Ok(None);
    }
    if let Some(j) =
        (0..shape.variables).find(|&j| shape.supports.iter().all(|support| support.iter().all(|m| m[j] == 0)))
    {
        return Ok(Some(format!("{} is free: no equation constrains it", shape.names[j])));
    }
    if let Some(i) = system.supports.iter().position(|support| support.is_empty()) {
        return Ok(Some(format!("equation {} cancels to 0 = 0", i + 1)));
    }
    if equations < shape.variables {
        return Ok(Some(format!(
            "{} unknowns need as many equations, and the system has {equations}",
            shape.variables
        )));
    }
    let numbers: Vec<usize> = (0..problem.values.len()).collect();
    let leading_without = |left_out: usize| -> Result<Vec<Vec<i32>>> {
        let kept = || {
            by_equation(&shape.supports, &numbers)
                .enumerate()
                .filter(|(i, _)| *i != left_out)
                .map(|(_, equation)| equation)
        };
        let rest =
            Shape::plain(shape.domain, shape.variables, kept().map(|(support, _)| support.clone()).collect());
        let rest = problem.derived(
            rest,
            &Vec::from_iter(kept().flat_map(|(_, own)| own).map(|&k| same_term(k))),
            budget,
        )?;
        Count::new(&rest, REDUNDANCY_WORK / (equations + 1) as f64, problem.random_numbers(0), budget)
            .leading_monomials()
    };
    let whole = leading_without(equations)?;
    let follows = (0..equations).rev().find(|&i| leading_without(i).is_ok_and(|rest| rest == whole));
    Ok(follows
        .filter(|_| equations == system.supports.len())
        .map(|i| format!("equation {} follows from the others", i + 1)))
}
