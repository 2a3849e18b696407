//! Exact answers: a parametrization of the isolated roots, and their coordinates as algebraic numbers.
//!
//! They are lifted from many primes, apart from the search in floating point. The two meet only where the
//! roots are counted, and where each is given its polynomials.

mod closed;
mod count;
mod minimal;
mod values;

use dashu_int::IBig;
use num_traits::Zero;

pub use count::{RootCount, count};

use crate::arith::LongBall;
use crate::budget::Budget;
use crate::count::{Count, Parametrization};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::lattice::Work;
use crate::judge::{Evidence, Solution, Status};
use crate::local::certify::Start;
use crate::local::certify::points::Separation;
use crate::model::System;
use crate::model::rewrite::Unknown;
use crate::options::{Domain, Exactness, Options};
use crate::poly::IntegerPolynomial;
use crate::problem::{Problem, by_equation};
use crate::rational::{IntegerSystem, Numerator, Request, Univariate, parametrize};
use values::Values;

/// The judge's radii are estimates, and are trusted up to this many bits.
const DOUBT: i64 = 2;

pub(crate) fn solve(system: &System, options: &Options, budget: &Budget) -> Result<Solution> {
    if options.exact == Exactness::None {
        return crate::sets::solve(system, options, budget);
    }
    let problem = rational_problem(system, options, budget)?;
    let mut solution = crate::sets::solve(system, options, budget)?;
    let is_limit = |kind| match kind {
        ErrorKind::Cancelled => options.keep_roots_on_cancel,
        kind => matches!(kind, ErrorKind::Timeout | ErrorKind::Memory | ErrorKind::Limit),
    };
    match describe(&mut solution, &problem, options, budget) {
        Err(error) if is_limit(error.kind()) => {
            add_hint(&mut solution, format!("the exact answer is not whole: {error}"));
        }
        outcome => outcome?,
    }
    solution.starts = Vec::new();
    Ok(solution)
}

fn add_hint(solution: &mut Solution, hint: String) {
    solution.hint = Some(solution.hint.take().map_or(hint.clone(), |earlier| format!("{earlier}; {hint}")));
}

/// The polynomials whose first coordinates are the user's, or why the roots have no exact description.
fn rational_problem(system: &System, options: &Options, budget: &Budget) -> Result<Problem> {
    let refuse = |need: &str| Err(Error::argument(format!("the option `exact` needs {need}")));
    if !system.is_algebraic() {
        return refuse("equations that can be expanded into polynomials");
    }
    let prepared = system.prepared(options.domain)?;
    let mut unknowns = prepared.system.rewriting.iter().flat_map(|rewriting| &rewriting.unknowns);
    match unknowns.find(|&&unknown| unknown != Unknown::Plain) {
        Some(Unknown::Complex { .. }) => {
            return refuse("no conjugates: make the real and imaginary parts unknowns");
        }
        Some(_) => {
            return refuse("algebraic unknowns: replace each sine, cosine or exponential by an unknown");
        }
        None => {}
    }
    let problem = Problem::of(&prepared.system, prepared.domain, options, budget)?;
    if problem.irrational.is_some() {
        refuse(
            "rational coefficients, and a constant here is irrational: make it an unknown, as in `r^2 = 2`",
        )
    } else if problem.noise > 0.0 {
        refuse("rational coefficients without noise: the option `noise` = 0 takes the numbers as exact")
    } else if problem.values.iter().any(|c| !c.im.is_zero()) {
        refuse("rational coefficients, and one here is complex: make `i` an unknown, as in `j^2 = -1`")
    } else if problem.shape.domain == Domain::Toric || problem.shape.homogeneous {
        refuse("the domain affine or torus, and no Cox coordinates")
    } else {
        Ok(problem)
    }
}

/// Balls around the user's coordinates of a root.
fn balls(start: &Start, coordinates: usize) -> Vec<LongBall> {
    let widened = |ball: LongBall| LongBall { radius: ball.radius.shifted(DOUBT), ..ball };
    start.balls().into_iter().take(coordinates).map(widened).collect()
}

/// The parametrization, and whether there are curves beside it.
fn isolated_points(
    solution: &Solution,
    problem: &Problem,
    rng: &mut fastrand::Rng,
    budget: &Budget,
) -> Result<(Univariate, bool)> {
    let (shape, coordinates) = (&problem.shape, solution.variables().len());
    let equations = by_equation(&shape.supports, &problem.values);
    let system = IntegerSystem::new(
        shape.variables,
        equations.map(|(support, c)| support.iter().zip(c.iter().map(|c| &c.re))),
    );
    let known = solution.starts.iter().map(|start| balls(start, coordinates)).collect();
    let (separation, work) =
        (Separation::new(known, budget)?, Work::limited(budget, "the exact answer", u64::MAX));
    let separates = &|form: &[i64]| separation.is_kept_by(form, budget);
    if solution.curves.is_none() {
        let system = &if shape.domain == Domain::Torus { system.saturated() } else { system.clone() };
        if let Some(points) =
            parametrize(&Request { system, coordinates, separates, count: None }, rng, &work)?
        {
            return Ok((points, false));
        }
    }
    let counter = Count::new(problem, f64::INFINITY, rng.fork(), budget);
    let request = Request { system: &system, coordinates, separates, count: Some(counter.finish()?) };
    let points = parametrize(&request, rng, &work)?;
    Ok((points.ok_or_else(|| Error::limit("the isolated roots could not be set apart"))?, true))
}

fn describe(solution: &mut Solution, problem: &Problem, options: &Options, budget: &Budget) -> Result<()> {
    let rng = &mut problem.random_numbers(!options.seed);
    let (points, has_curves) = isolated_points(solution, problem, rng, budget)?;
    let (exact, found) = (points.polynomial.degree(), solution.starts.len());
    let is_counted =
        matches!(solution.evidence, Some(Evidence::MixedVolume | Evidence::Modular)) && !has_curves;
    // Helpers can make several roots of one.
    if is_counted && (found < exact || found > exact && points.form.len() == problem.shape.variables) {
        (solution.status, solution.evidence, solution.missing, solution.proved) =
            (Status::Unverified, None, None, false);
        solution.reason =
            Some(format!("{found} distinct roots were found where the parametrization has {exact}"));
    }
    solution.parametrization = Some(written(&points, budget)?);
    if options.exact != Exactness::Full {
        return Ok(());
    }
    let mut values = Values::new(&points, rng, budget)?;
    solution.minimal_polynomials = Some(values.polynomials());
    // A real root with no start lies on a complex curve.
    for root in &mut solution.roots[..solution.listed] {
        let Some(start) = root.start.and_then(|k| solution.starts.get(k)) else { continue };
        root.exact = values.of(&balls(start, points.form.len()))?;
    }
    let without = solution.roots().iter().filter(|root| root.exact.is_none()).count();
    if without > 0 {
        let hint = format!(
            "no exact values for {without} of the roots, which lie on complex curves or too close to others"
        );
        add_hint(solution, hint);
    }
    Ok(())
}

fn decimals(polynomial: &IntegerPolynomial) -> Vec<String> {
    polynomial.coefficients().iter().map(IBig::to_string).collect()
}

fn written(points: &Univariate, budget: &Budget) -> Result<Parametrization> {
    budget.enter("writing the parametrization")?;
    let numerator = |Numerator { polynomial, denominator }: &Numerator| {
        let coefficient = |k: usize| {
            budget.check()?;
            Ok(polynomial
                .coefficients()
                .get(k)
                .map_or_else(|| "0".into(), |c| closed::fraction(c, denominator)))
        };
        (0..points.polynomial.degree()).map(coefficient).collect::<Result<Vec<String>>>()
    };
    let numerators = points.numerators.iter().map(numerator).collect::<Result<_>>()?;
    Ok(Parametrization { form: points.form.clone(), polynomial: decimals(&points.polynomial), numerators })
}
