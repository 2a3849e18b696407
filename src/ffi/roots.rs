//! The roots of an answer, one at a time and in bulk.

use std::ffi::{CString, c_char};

use super::error::{Failure, Outcome, toric_code};
use super::pointers::{copy_out, element, interleaved, query, write_out};
use super::solution::toric_solution;
use crate::Root;

impl toric_solution {
    pub(super) fn root(&self, index: usize) -> Outcome<&Root> {
        element(self.inner.roots(), index, "root")
    }

    fn ray_count(&self) -> usize {
        self.inner.variety().map_or(0, |variety| variety.rays().len())
    }
}

fn texts<'a>(
    decimals: Option<&'a [CString]>,
    absent: &str,
) -> Outcome<impl Iterator<Item = *const c_char> + Clone + use<'a>> {
    Ok(decimals.ok_or_else(|| Failure::absent(absent))?.iter().map(|decimal| decimal.as_ptr()))
}

/// The number of distinct roots that pass the filter. Real ones come first, those on the boundary last.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_count(solution: Option<&toric_solution>) -> usize {
    query(solution, |solution| solution.inner.roots().len())
}

/// The number of Cox coordinates of a root, which is 0 outside the toric domain.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_ray_count(solution: Option<&toric_solution>) -> usize {
    query(solution, toric_solution::ray_count)
}

/// Copies the coordinates of a root: 2 * variables doubles. A coordinate that is zero is exactly zero,
/// as are a real root's imaginary parts. `TORIC_ERROR_ABSENT` on the boundary of the toric variety.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_point(
    solution: Option<&toric_solution>,
    index: usize,
    buffer: *mut f64,
    capacity: usize,
) -> toric_code {
    let absent = || Failure::absent("a root on the boundary has Cox coordinates only");
    unsafe {
        copy_out(solution, buffer, capacity, |solution| {
            solution.root(index)?.point().map(interleaved).ok_or_else(absent)
        })
    }
}

/// Copies the Cox coordinates of a root: 2 * rays doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_cox_point(
    solution: Option<&toric_solution>,
    index: usize,
    buffer: *mut f64,
    capacity: usize,
) -> toric_code {
    unsafe { copy_out(solution, buffer, capacity, |solution| Ok(interleaved(solution.root(index)?.cox()))) }
}

/// The number of a root's Cox coordinates that are zero. It is above 0 exactly on the boundary.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_divisor_count(
    solution: Option<&toric_solution>,
    index: usize,
    result: *mut usize,
) -> toric_code {
    unsafe { write_out(solution, result, |solution| Ok(solution.root(index)?.divisors().len())) }
}

/// Copies the indices of those coordinates: all the rays of the root's cone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_divisors(
    solution: Option<&toric_solution>,
    index: usize,
    buffer: *mut usize,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| Ok(solution.root(index)?.divisors().iter().copied()))
    }
}

/// The multiplicity of a root, which is 1 for a simple one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_multiplicity(
    solution: Option<&toric_solution>,
    index: usize,
    result: *mut usize,
) -> toric_code {
    unsafe { write_out(solution, result, |solution| Ok(solution.root(index)?.multiplicity())) }
}

/// Whether conjugation fixes a root.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_is_real(
    solution: Option<&toric_solution>,
    index: usize,
    result: *mut bool,
) -> toric_code {
    unsafe { write_out(solution, result, |solution| Ok(solution.root(index)?.is_real())) }
}

/// Whether a change of the coefficients within the noise could move a root by more than 1% of its size,
/// or it exists only through terms below the noise. False for exact input.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_is_fragile(
    solution: Option<&toric_solution>,
    index: usize,
    result: *mut bool,
) -> toric_code {
    unsafe { write_out(solution, result, |solution| Ok(solution.root(index)?.is_fragile())) }
}

/// Copies the bounds of a box that is proved to hold exactly this root and meets no other box:
/// 4 * variables decimal strings, which the solution owns. Each variable has the low and the high bound of
/// its real part, then those of its imaginary part. `TORIC_ERROR_ABSENT` without
/// `toric_options_set_certify`, and where there is no proof.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_box(
    solution: Option<&toric_solution>,
    index: usize,
    buffer: *mut *const c_char,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| {
            texts(element(solution.decimals(), index, "root")?.proved_box.as_deref(), "this root has no box")
        })
    }
}

/// Copies the real and the imaginary part of each coordinate of a root, with the digits of
/// `toric_options_set_digits`: 2 * variables decimal strings, which the solution owns.
/// `TORIC_ERROR_ABSENT` if the root has doubles only.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_precise(
    solution: Option<&toric_solution>,
    index: usize,
    buffer: *mut *const c_char,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| {
            texts(
                element(solution.decimals(), index, "root")?.precise.as_deref(),
                "this root has doubles only",
            )
        })
    }
}

/// Whether any root has a box or more digits. It spares a wrapper two questions for each root.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_has_decimals(solution: Option<&toric_solution>) -> bool {
    let has_decimals = |root: &Root| root.proved_box().is_some() || root.precise().is_some();
    query(solution, |solution| solution.inner.roots().iter().any(has_decimals))
}

/// The largest |f(z)| / sum |c z^m| over the equations, homogenized for a root on the boundary.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_residual(
    solution: Option<&toric_solution>,
    index: usize,
    result: *mut f64,
) -> toric_code {
    unsafe { write_out(solution, result, |solution| Ok(solution.root(index)?.residual())) }
}

/// An estimate of the distance to the true root, in the coordinate where it is largest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_error(
    solution: Option<&toric_solution>,
    index: usize,
    result: *mut f64,
) -> toric_code {
    unsafe { write_out(solution, result, |solution| Ok(solution.root(index)?.error())) }
}

/// Copies one point after another: 2 * variables * count doubles. A root on the boundary gives NaNs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_points(
    solution: Option<&toric_solution>,
    buffer: *mut f64,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| {
            let doubles = 2 * solution.inner.variables().len();
            let padded = move |root| {
                let point = Root::point(root).unwrap_or_default();
                interleaved(point).chain(std::iter::repeat_n(f64::NAN, doubles - 2 * point.len()))
            };
            Ok(solution.inner.roots().iter().flat_map(padded))
        })
    }
}

/// Copies the Cox coordinates of one root after another: 2 * rays * count doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_cox_points(
    solution: Option<&toric_solution>,
    buffer: *mut f64,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| {
            Ok(solution.inner.roots().iter().flat_map(|root| interleaved(root.cox())))
        })
    }
}

/// Copies, for one root after another, whether it lies on the divisor of each ray: rays * count flags.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_divisor_flags(
    solution: Option<&toric_solution>,
    buffer: *mut bool,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| {
            let rays = solution.ray_count();
            Ok(solution
                .inner
                .roots()
                .iter()
                .flat_map(move |root| (0..rays).map(|ray| root.divisors().contains(&ray))))
        })
    }
}

/// Copies the multiplicity of each root.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_multiplicities(
    solution: Option<&toric_solution>,
    buffer: *mut usize,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| {
            Ok(solution.inner.roots().iter().map(Root::multiplicity))
        })
    }
}

/// Copies whether each root is real.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_real_flags(
    solution: Option<&toric_solution>,
    buffer: *mut bool,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| Ok(solution.inner.roots().iter().map(Root::is_real)))
    }
}

/// Copies whether each root is fragile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_fragile_flags(
    solution: Option<&toric_solution>,
    buffer: *mut bool,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| {
            Ok(solution.inner.roots().iter().map(Root::is_fragile))
        })
    }
}

/// Copies the residual of each root.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_residuals(
    solution: Option<&toric_solution>,
    buffer: *mut f64,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| Ok(solution.inner.roots().iter().map(Root::residual)))
    }
}

/// Copies the error estimate of each root.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_errors(
    solution: Option<&toric_solution>,
    buffer: *mut f64,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| Ok(solution.inner.roots().iter().map(Root::error)))
    }
}
