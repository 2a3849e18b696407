//! Stability, derivatives, branches and optima.

use std::ffi::c_char;

use super::error::{Failure, Outcome, toric_code};
use super::pointers::{copy_out, interleaved, name_at, query, write_out};
use super::solution::toric_solution;
use crate::{Complex64, Root};

/// What the eigenvalues say of a root: one of the `TORIC_STABILITY_` constants.
pub type toric_stability = i32;
/// A real part is positive.
pub const TORIC_STABILITY_UNSTABLE: toric_stability = -1;
/// The largest real part is zero or not known, the root is not real, or there are no rates.
pub const TORIC_STABILITY_NONE: toric_stability = 0;
/// All real parts are negative.
pub const TORIC_STABILITY_STABLE: toric_stability = 1;

pub(super) fn stability_code(stable: Option<bool>) -> toric_stability {
    match stable {
        Some(true) => TORIC_STABILITY_STABLE,
        Some(false) => TORIC_STABILITY_UNSTABLE,
        None => TORIC_STABILITY_NONE,
    }
}

fn eigenvalues(solution: &toric_solution, index: usize) -> Outcome<&[Complex64]> {
    solution.root(index)?.eigenvalues().ok_or_else(|| Failure::absent("this root has no eigenvalues"))
}

/// Whether any root has eigenvalues, derivatives or a branch. It spares a wrapper those questions.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_has_analysis(solution: Option<&toric_solution>) -> bool {
    let has_any =
        |root: &Root| root.eigenvalues().is_some() || root.derivatives().is_some() || root.branch().is_some();
    query(solution, |solution| solution.inner.roots().iter().any(has_any))
}

/// Whether the text has rates of change, such as "x' = -x", so that the roots have eigenvalues.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_has_rates(solution: Option<&toric_solution>) -> bool {
    query(solution, |solution| solution.inner.has_rates())
}

/// The number of a root's eigenvalues. `TORIC_ERROR_ABSENT` without rates, and where they define no motion.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_eigenvalue_count(
    solution: Option<&toric_solution>,
    index: usize,
    result: *mut usize,
) -> toric_code {
    unsafe { write_out(solution, result, |solution| Ok(eigenvalues(solution, index)?.len())) }
}

/// Copies the eigenvalues of the linearized motion that keeps the other equations, the largest real part first:
/// two doubles for each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_eigenvalues(
    solution: Option<&toric_solution>,
    index: usize,
    buffer: *mut f64,
    capacity: usize,
) -> toric_code {
    unsafe { copy_out(solution, buffer, capacity, |solution| Ok(interleaved(eigenvalues(solution, index)?))) }
}

/// Copies the stability of each root.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_stabilities(
    solution: Option<&toric_solution>,
    buffer: *mut toric_stability,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| {
            Ok(solution.inner.roots().iter().map(|root| stability_code(root.is_stable())))
        })
    }
}

/// With `toric_options_set_derivatives`, the number of the text's parameters, those with a value included.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_parameter_count(solution: Option<&toric_solution>) -> usize {
    query(solution, |solution| solution.inner.parameters().len())
}

/// The name of one of them, which the solution owns, or NULL if there is none at this index.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_parameter(solution: Option<&toric_solution>, index: usize) -> *const c_char {
    name_at(solution, index, |solution| &solution.strings().parameters)
}

/// Copies the derivatives of a root's coordinates by one parameter after another: 2 * variables * parameters
/// doubles. `TORIC_ERROR_ABSENT` without `toric_options_set_derivatives`, and at a multiple root.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_derivatives(
    solution: Option<&toric_solution>,
    index: usize,
    buffer: *mut f64,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| {
            let columns = solution.root(index)?.derivatives();
            let columns = columns.ok_or_else(|| Failure::absent("this root has no derivatives"))?;
            Ok(columns.iter().flat_map(|column| interleaved(column)))
        })
    }
}

/// Whether the text says `minimize` or `maximize`, so that the roots are the points of the optimum.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_has_objective(solution: Option<&toric_solution>) -> bool {
    query(solution, |solution| solution.inner.has_objective())
}

/// The value of the objective at the roots: the global optimum if the answer is complete, and otherwise the best
/// that was found. NaN if there is none, and for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_optimum(solution: Option<&toric_solution>) -> f64 {
    query(solution, |solution| solution.inner.optimum()).unwrap_or(f64::NAN)
}

/// Copies the branch of each root. In a batch with `toric_options_set_branches`, that is a number from 1 which a
/// simple root keeps while it moves. Otherwise it is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_branches(
    solution: Option<&toric_solution>,
    buffer: *mut usize,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| {
            Ok(solution.inner.roots().iter().map(|root| root.branch().unwrap_or(0)))
        })
    }
}
