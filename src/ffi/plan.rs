//! One shape of system, or one family, solved for many rows.

use std::ffi::c_char;
use std::ptr::null_mut;

use super::analysis::{stability_code, toric_stability};
use super::error::{Failure, guard, toric_code};
use super::family::toric_family;
use super::options::{or_defaults, toric_options};
use super::pointers::{
    check_capacity, coefficient_slice, create, fill, free, into_handle, optional_buffer,
    optional_complex_buffer, query, required, texts, write_out,
};
use super::solution::{status_code, toric_solution, toric_status};
use super::system::toric_system;
use crate::{Analyses, Batch, Plan, Status};

/// All the work that does not depend on the coefficients or parameters. It never changes, so threads may share it.
pub struct toric_plan(Plan);

/// Plans for the terms of a system, those with a zero coefficient included, and keeps a copy of the
/// options. The coefficients should be typical if there are more equations than unknowns, or the options
/// have a pair. Free the result with `toric_plan_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_plan_new(
    system: Option<&toric_system>,
    options: Option<&toric_options>,
    result: *mut *mut toric_plan,
) -> toric_code {
    let make = || Ok(toric_plan(Plan::new(&required(system, "system")?.inner, or_defaults(options))?));
    unsafe { create(result, make) }
}

/// Plans for a family, and keeps a copy of the options. The plan takes a value for each parameter where
/// one from a system takes coefficients, and each is exact. Free it with `toric_plan_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_plan_from_family(
    family: Option<&toric_family>,
    options: Option<&toric_options>,
    result: *mut *mut toric_plan,
) -> toric_code {
    let make =
        || Ok(toric_plan(Plan::from_family(&required(family, "family")?.inner, or_defaults(options))?));
    unsafe { create(result, make) }
}

/// A new plan that shares the tables of this one, but has the threads, memory limit, time limit and
/// progress callback of `options`. Free it with `toric_plan_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_plan_with_limits(
    plan: Option<&toric_plan>,
    options: Option<&toric_options>,
    result: *mut *mut toric_plan,
) -> toric_code {
    unsafe { create(result, || Ok(toric_plan(required(plan, "plan")?.0.with_limits(or_defaults(options))?))) }
}

/// The number of complex coefficients in one set. Its length in doubles is twice that.
#[unsafe(no_mangle)]
pub extern "C" fn toric_plan_coefficient_count(plan: Option<&toric_plan>) -> usize {
    query(plan, |plan| plan.0.coefficient_count())
}

/// The number of eigenvalues that `toric_plan_analyse_batch_into` writes for each root.
#[unsafe(no_mangle)]
pub extern "C" fn toric_plan_eigenvalue_count(plan: Option<&toric_plan>) -> usize {
    query(plan, |plan| plan.0.widths()[0])
}

/// The number of derivatives that it writes for each root.
#[unsafe(no_mangle)]
pub extern "C" fn toric_plan_derivative_count(plan: Option<&toric_plan>) -> usize {
    query(plan, |plan| plan.0.widths()[1])
}

/// The number of coordinates of a point.
#[unsafe(no_mangle)]
pub extern "C" fn toric_plan_variable_count(plan: Option<&toric_plan>) -> usize {
    query(plan, |plan| plan.0.variables().len())
}

/// Room enough for the roots of a typical instance, which this may have to solve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_plan_most_roots(plan: Option<&toric_plan>, result: *mut usize) -> toric_code {
    unsafe { write_out(plan, result, |plan| Ok(plan.0.most_roots()?)) }
}

/// Solves for one set of complex coefficients, in the order of `toric_system_coefficients`. Free the
/// result with `toric_solution_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_plan_solve(
    plan: Option<&toric_plan>,
    coefficients: *const f64,
    length: usize,
    result: *mut *mut toric_solution,
) -> toric_code {
    unsafe {
        create(result, || {
            Ok(required(plan, "plan")?.0.solve(coefficient_slice(coefficients, length)?)?.into())
        })
    }
}

/// As `toric_plan_solve`, for values that are written like numbers in an equation, such as "1/3".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_plan_solve_text(
    plan: Option<&toric_plan>,
    values: *const *const c_char,
    count: usize,
    result: *mut *mut toric_solution,
) -> toric_code {
    unsafe {
        create(result, || {
            let (plan, values) = (&required(plan, "plan")?.0, texts(values, count, "values")?);
            let needed = plan.coefficient_count();
            if count != needed {
                return Err(Failure::argument(format!("the plan takes {needed} values, not {count}")));
            }
            Ok(plan.solve_text(&values)?.pop().unwrap_or_else(|| plan.solve(&[]))?.into())
        })
    }
}

/// As `toric_plan_solve`, but overwrites a solution and reuses its memory, so that a small generic
/// system is solved without allocating. Strings taken from the solution end here. After a failure it
/// is unverified and has no roots.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_plan_solve_into(
    plan: Option<&toric_plan>,
    coefficients: *const f64,
    length: usize,
    solution: Option<&mut toric_solution>,
) -> toric_code {
    guard(|| {
        required(solution, "solution")?.overwrite(|solution| {
            let coefficients = unsafe { coefficient_slice(coefficients, length) }?;
            Ok(required(plan, "plan")?.0.solve_into(coefficients, solution)?)
        })
    })
}

/// Solves for one set of coefficients after another, `length` doubles in all, spread over threads. It
/// writes a new handle for each set to `solutions`: free each with `toric_solution_free`. The time limit
/// holds for each set. One that fails on its own is unverified, with the cause as its reason.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_plan_solve_batch(
    plan: Option<&toric_plan>,
    coefficients: *const f64,
    length: usize,
    solutions: *mut *mut toric_solution,
    capacity: usize,
) -> toric_code {
    guard(|| unsafe {
        let (plan, coefficients) = (&required(plan, "plan")?.0, coefficient_slice(coefficients, length)?);
        check_capacity(solutions, capacity, coefficients.len() / plan.coefficient_count().max(1))?;
        let answers = plan.solve_batch(coefficients)?;
        fill(solutions, capacity, answers.len(), answers.into_iter().map(|answer| into_handle(answer.into())))
    })
}

/// As `toric_plan_solve_batch`, into the caller's arrays, with places for `room` roots in each set. An
/// array that is NULL is skipped. A set that fails is unverified and has no roots.
///
/// `points` takes 2 * sets * room * variables doubles, padded with NaN. `counts` and `statuses` take one
/// entry for each set, and a count may pass `room`. `real`, `multiplicities` and `fragile` take
/// sets * room, padded with zeros.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_plan_solve_batch_into(
    plan: Option<&toric_plan>,
    values: *const f64,
    length: usize,
    room: usize,
    points: *mut f64,
    points_capacity: usize,
    counts: *mut usize,
    statuses: *mut toric_status,
    sets_capacity: usize,
    real: *mut bool,
    multiplicities: *mut usize,
    fragile: *mut bool,
    places_capacity: usize,
) -> toric_code {
    unsafe {
        toric_plan_analyse_batch_into(
            plan,
            values,
            length,
            room,
            points,
            points_capacity,
            counts,
            statuses,
            sets_capacity,
            real,
            multiplicities,
            fragile,
            places_capacity,
            null_mut(),
            null_mut(),
            null_mut(),
            0,
            null_mut(),
            0,
            null_mut(),
        )
    }
}

/// As `toric_plan_solve_batch_into`, with arrays for what rates, an objective and the options add.
///
/// `stabilities` and `branches` take sets * room entries, padded with zeros. For each of those places,
/// `eigenvalues` takes 2 * `toric_family_rate_count` doubles, and `derivatives` 2 * variables *
/// `toric_family_all_parameter_count`. `optima` takes one entry for each set. These three are padded with NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_plan_analyse_batch_into(
    plan: Option<&toric_plan>,
    values: *const f64,
    length: usize,
    room: usize,
    points: *mut f64,
    points_capacity: usize,
    counts: *mut usize,
    statuses: *mut toric_status,
    sets_capacity: usize,
    real: *mut bool,
    multiplicities: *mut usize,
    fragile: *mut bool,
    places_capacity: usize,
    stabilities: *mut toric_stability,
    branches: *mut usize,
    eigenvalues: *mut f64,
    eigenvalues_capacity: usize,
    derivatives: *mut f64,
    derivatives_capacity: usize,
    optima: *mut f64,
) -> toric_code {
    guard(|| unsafe {
        let (plan, values) = (&required(plan, "plan")?.0, coefficient_slice(values, length)?);
        let sets = values.len() / plan.coefficient_count().max(1);
        let places = sets.saturating_mul(room);
        let codes = optional_buffer(statuses, sets_capacity, sets)?;
        let statuses = &mut vec![Status::Unverified; codes.len()];
        let batch = Batch {
            capacity: room,
            points: optional_complex_buffer(
                points,
                points_capacity,
                places.saturating_mul(plan.variables().len()),
            )?,
            counts: optional_buffer(counts, sets_capacity, sets)?,
            statuses,
            real: optional_buffer(real, places_capacity, places)?,
            multiplicities: optional_buffer(multiplicities, places_capacity, places)?,
            fragile: optional_buffer(fragile, places_capacity, places)?,
        };
        let signs = optional_buffer(stabilities, places_capacity, places)?;
        let (stable, [rates, slopes]) = (&mut vec![None; signs.len()], plan.widths());
        let analyses = Analyses {
            stable,
            eigenvalues: optional_complex_buffer(
                eigenvalues,
                eigenvalues_capacity,
                places.saturating_mul(rates),
            )?,
            derivatives: optional_complex_buffer(
                derivatives,
                derivatives_capacity,
                places.saturating_mul(slopes),
            )?,
            branches: optional_buffer(branches, places_capacity, places)?,
            optima: optional_buffer(optima, sets_capacity, sets)?,
        };
        let outcome = plan.analyse_batch_into(values, batch, analyses);
        signs.iter_mut().zip(stable).for_each(|(code, stable)| *code = stability_code(*stable));
        codes.iter_mut().zip(statuses).for_each(|(code, status)| *code = status_code(*status));
        Ok(outcome?)
    })
}

/// Frees a plan. Its solutions, and plans made from it, stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn toric_plan_free(plan: Option<Box<toric_plan>>) {
    free(plan);
}
