//! The exact descriptions of an answer. A polynomial is a list of strings, from the constant term up.

use std::ffi::{CStr, CString, c_char};
use std::ptr;

use super::error::{Failure, Outcome, toric_code};
use super::pointers::{c_string, c_strings, copy_out, element, query};
use super::solution::{known, toric_solution};
use crate::{ExactValue, Root, Solution};

/// The strings of an answer's exact part.
pub(super) struct ExactStrings {
    /// The polynomial, and then the numerators.
    parametrization: Vec<Vec<CString>>,
    minimal_polynomials: Vec<Vec<CString>>,
    /// For each root and variable.
    texts: Vec<Vec<Option<CString>>>,
}

impl ExactStrings {
    pub(super) fn of(solution: &Solution) -> Self {
        let parametrization = solution.parametrization().into_iter().flat_map(|given| {
            [given.polynomial()].into_iter().chain(given.numerators().iter().map(Vec::as_slice))
        });
        let texts =
            |root: &Root| root.exact().unwrap_or_default().iter().map(|x| x.text().map(c_string)).collect();
        Self {
            parametrization: parametrization.map(c_strings).collect(),
            minimal_polynomials: solution
                .minimal_polynomials()
                .into_iter()
                .flatten()
                .map(|p| c_strings(p))
                .collect(),
            texts: solution.roots().iter().map(texts).collect(),
        }
    }
}

fn coefficients(all: &[Vec<CString>], index: usize) -> Outcome<impl Iterator<Item = *const c_char> + Clone> {
    Ok(element(all, index, "polynomial")?.iter().map(|coefficient| coefficient.as_ptr()))
}

fn values(solution: &toric_solution, index: usize) -> Outcome<&[ExactValue]> {
    solution.root(index)?.exact().ok_or_else(|| Failure::absent("this root has no exact values"))
}

/// With `toric_options_set_exact`: copies an integer a_i for each variable, such that t = sum a_i x_i tells the
/// isolated roots apart. `TORIC_ERROR_ABSENT` if there is no parametrization.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_form(
    solution: Option<&toric_solution>,
    buffer: *mut i64,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| {
            let given = solution.inner.parametrization();
            Ok(given.ok_or_else(|| Failure::absent("there is no parametrization"))?.form().iter().copied())
        })
    }
}

/// The number of coefficients that `toric_solution_parametrization` gives for this index, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_parametrization_length(
    solution: Option<&toric_solution>,
    index: usize,
) -> usize {
    query(solution, |solution| solution.exact().parametrization.get(index).map_or(0, Vec::len))
}

/// Copies coefficients from the constant term up, as integers or fractions in strings that the solution owns.
/// Index 0 is the square-free w whose roots are the values of t. Index 1 + i is v_i, with x_i = v_i(t) / w'(t).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_parametrization(
    solution: Option<&toric_solution>,
    index: usize,
    buffer: *mut *const c_char,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| {
            coefficients(&solution.exact().parametrization, index)
        })
    }
}

/// With `TORIC_EXACT_FULL`, the number of distinct minimal polynomials. -1 if they are not known.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_minimal_polynomial_count(solution: Option<&toric_solution>) -> i32 {
    known(solution, |solution: &Solution| solution.minimal_polynomials().map(<[_]>::len))
}

/// The number of coefficients of one of them, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_minimal_polynomial_length(
    solution: Option<&toric_solution>,
    index: usize,
) -> usize {
    query(solution, |solution| solution.exact().minimal_polynomials.get(index).map_or(0, Vec::len))
}

/// Copies its coprime integer coefficients from the constant term up, as strings that the solution owns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_minimal_polynomial(
    solution: Option<&toric_solution>,
    index: usize,
    buffer: *mut *const c_char,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |this| coefficients(&this.exact().minimal_polynomials, index))
    }
}

/// Copies, for each coordinate of a root, the index of its minimal polynomial. `TORIC_ERROR_ABSENT` if the root
/// has no exact values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_exact_polynomials(
    solution: Option<&toric_solution>,
    index: usize,
    buffer: *mut usize,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |this| {
            Ok(values(this, index)?.iter().map(ExactValue::polynomial))
        })
    }
}

/// Copies, for each coordinate of a root, a text such as "(1 + sqrt(5))/2", which the solution owns. It may be
/// NULL above degree 2. `TORIC_ERROR_ABSENT` if the root has no exact values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_exact_texts(
    solution: Option<&toric_solution>,
    index: usize,
    buffer: *mut *const c_char,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| {
            values(solution, index)?;
            Ok(solution.exact().texts[index]
                .iter()
                .map(|text| text.as_deref().map_or(ptr::null(), CStr::as_ptr)))
        })
    }
}
