//! Systems from text and from arrays.

use std::ffi::{CString, c_char};

use once_cell::sync::OnceCell;

use super::error::{Failure, Outcome, guard, toric_code};
use super::host::create_by_reading;
use super::pointers::{
    bytes, c_string, c_strings, coefficient_slice, copy_out, create, fill, free, interleaved, name_at, query,
    required, slice, texts,
};
use super::variety::toric_variety;
use crate::{Format, System};

/// The layout of a text: one of the `TORIC_FORMAT_` constants.
pub type toric_format = i32;
/// Recognize the layout by content.
pub const TORIC_FORMAT_DETECT: toric_format = 0;
/// Equations on lines, between separators or in a list.
pub const TORIC_FORMAT_PLAIN: toric_format = 1;
/// PHCpack's input file.
pub const TORIC_FORMAT_PHCPACK: toric_format = 2;
/// Bertini's input file.
pub const TORIC_FORMAT_BERTINI: toric_format = 3;
/// msolve's input file.
pub const TORIC_FORMAT_MSOLVE: toric_format = 4;

pub(super) fn layout(format: toric_format) -> Outcome<Option<Format>> {
    match format {
        TORIC_FORMAT_DETECT => Ok(None),
        TORIC_FORMAT_PLAIN => Ok(Some(Format::Plain)),
        TORIC_FORMAT_PHCPACK => Ok(Some(Format::Phcpack)),
        TORIC_FORMAT_BERTINI => Ok(Some(Format::Bertini)),
        TORIC_FORMAT_MSOLVE => Ok(Some(Format::Msolve)),
        _ => Err(Failure::argument(format!("{format} is not a TORIC_FORMAT_ constant"))),
    }
}

/// Equations in some variables. It never changes.
pub struct toric_system {
    pub(super) inner: System,
    names: Vec<CString>,
    text: OnceCell<CString>,
}

pub(super) fn wrap(system: crate::Result<System>) -> Outcome<toric_system> {
    let inner = system?;
    Ok(toric_system { names: c_strings(inner.variables()), inner, text: OnceCell::new() })
}

/// Reads a system from a string in any format, such as "x^2 + y^2 - 4.25; x*y - 1". Its numbers are
/// exact. Free the result with `toric_system_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_system_parse(
    text: *const c_char,
    result: *mut *mut toric_system,
) -> toric_code {
    unsafe { create_by_reading(result, || wrap(System::read(bytes(text, "text")?, None))) }
}

/// Reads the `length` bytes of a file, in UTF-8, UTF-16, UTF-32 or a legacy code page. They need no
/// terminating zero. Free the result with `toric_system_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_system_read(
    contents: *const c_char,
    length: usize,
    format: toric_format,
    result: *mut *mut toric_system,
) -> toric_code {
    unsafe {
        create_by_reading(result, || {
            wrap(System::read(slice(contents.cast(), length, "contents")?, layout(format)?))
        })
    }
}

/// The longest text that is read, in bytes.
#[unsafe(no_mangle)]
pub extern "C" fn toric_system_max_input_bytes() -> usize {
    System::MAX_INPUT_BYTES
}

/// Builds a system in the variables x1, x2, ... Equation `i` has `term_counts[i]` terms. The terms of
/// all equations follow one another, each with `variables` exponents and one complex coefficient, which
/// carries the noise of rounding. Free the result with `toric_system_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_system_from_arrays(
    variables: usize,
    term_counts: *const usize,
    equations: usize,
    exponents: *const i32,
    exponents_length: usize,
    coefficients: *const f64,
    coefficients_length: usize,
    result: *mut *mut toric_system,
) -> toric_code {
    unsafe {
        create(result, || {
            wrap(System::from_arrays(
                variables,
                slice(term_counts, equations, "term_counts")?,
                slice(exponents, exponents_length, "exponents")?,
                coefficient_slice(coefficients, coefficients_length)?,
            ))
        })
    }
}

/// A new system with the same equations as homogeneous polynomials in the Cox ring of a variety:
/// variable `j` belongs to ray `j`. Free it with `toric_system_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_system_in_cox_ring(
    system: Option<&toric_system>,
    variety: Option<&toric_variety>,
    result: *mut *mut toric_system,
) -> toric_code {
    let make =
        || wrap(required(system, "system")?.inner.clone().in_cox_ring(&required(variety, "variety")?.0));
    unsafe { create(result, make) }
}

/// A new system with the same equations on the torus of a variety, which replaces that of their own
/// polytopes. Free it with `toric_system_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_system_on_variety(
    system: Option<&toric_system>,
    variety: Option<&toric_variety>,
    result: *mut *mut toric_system,
) -> toric_code {
    let make =
        || wrap(required(system, "system")?.inner.clone().on_variety(&required(variety, "variety")?.0));
    unsafe { create(result, make) }
}

/// A new system with the same terms and other complex coefficients. Free it with `toric_system_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_system_with_coefficients(
    system: Option<&toric_system>,
    coefficients: *const f64,
    length: usize,
    result: *mut *mut toric_system,
) -> toric_code {
    unsafe {
        create(result, || {
            wrap(
                required(system, "system")?.inner.with_coefficients(coefficient_slice(coefficients, length)?),
            )
        })
    }
}

/// As `toric_system_with_coefficients`, for rational numbers that are written as in an equation, such as
/// "1/3". They are exact, and carry no noise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_system_with_coefficients_text(
    system: Option<&toric_system>,
    coefficients: *const *const c_char,
    count: usize,
    result: *mut *mut toric_system,
) -> toric_code {
    unsafe {
        create(result, || {
            let coefficients = texts(coefficients, count, "coefficients")?;
            wrap(required(system, "system")?.inner.with_coefficients_text(&coefficients))
        })
    }
}

/// A new system with the variables renamed, in their order. Free it with `toric_system_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_system_with_variables(
    system: Option<&toric_system>,
    names: *const *const c_char,
    count: usize,
    result: *mut *mut toric_system,
) -> toric_code {
    unsafe {
        create(result, || {
            wrap(required(system, "system")?.inner.clone().with_variables(&texts(names, count, "names")?))
        })
    }
}

/// A new system with the same variables in this order. Free it with `toric_system_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_system_with_variable_order(
    system: Option<&toric_system>,
    names: *const *const c_char,
    count: usize,
    result: *mut *mut toric_system,
) -> toric_code {
    unsafe {
        create(result, || {
            wrap(
                required(system, "system")?.inner.clone().with_variable_order(&texts(names, count, "names")?),
            )
        })
    }
}

/// Whether the equations are Laurent polynomials. With other denominators, roots, angles or conditions,
/// the system has no terms, exponents or coefficients.
#[unsafe(no_mangle)]
pub extern "C" fn toric_system_is_polynomial(system: Option<&toric_system>) -> bool {
    query(system, |system| system.inner.is_polynomial())
}

/// The number of variables.
#[unsafe(no_mangle)]
pub extern "C" fn toric_system_variable_count(system: Option<&toric_system>) -> usize {
    query(system, |system| system.names.len())
}

/// The name of a variable, which the system owns, or NULL if there is none at this index.
#[unsafe(no_mangle)]
pub extern "C" fn toric_system_variable(system: Option<&toric_system>, index: usize) -> *const c_char {
    name_at(system, index, |system| &system.names)
}

/// The number of equations.
#[unsafe(no_mangle)]
pub extern "C" fn toric_system_equation_count(system: Option<&toric_system>) -> usize {
    query(system, |system| system.inner.equation_count())
}

/// The number of terms in all equations together.
#[unsafe(no_mangle)]
pub extern "C" fn toric_system_term_count(system: Option<&toric_system>) -> usize {
    query(system, |system| system.inner.term_counts().iter().sum())
}

/// Copies the number of terms of each equation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_system_term_counts(
    system: Option<&toric_system>,
    buffer: *mut usize,
    capacity: usize,
) -> toric_code {
    unsafe { copy_out(system, buffer, capacity, |system| Ok(system.inner.term_counts().into_iter())) }
}

/// Copies the exponents of one term after another: terms * variables integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_system_exponents(
    system: Option<&toric_system>,
    buffer: *mut i32,
    capacity: usize,
) -> toric_code {
    unsafe { copy_out(system, buffer, capacity, |system| Ok(system.inner.exponents().into_iter())) }
}

/// Copies the coefficients, rounded, in the order that a plan takes them: 2 * terms doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_system_coefficients(
    system: Option<&toric_system>,
    buffer: *mut f64,
    capacity: usize,
) -> toric_code {
    guard(|| {
        let coefficients = required(system, "system")?.inner.coefficients();
        unsafe { fill(buffer, capacity, 2 * coefficients.len(), interleaved(&coefficients)) }
    })
}

/// Plain text with the names, terms and exact values of the system, which owns it.
#[unsafe(no_mangle)]
pub extern "C" fn toric_system_text(system: Option<&toric_system>) -> *const c_char {
    query(system, |system| system.text.get_or_init(|| c_string(&system.inner.to_string())).as_ptr())
}

/// Whether two systems have the same names, terms in the same order, values, precision and variety.
#[unsafe(no_mangle)]
pub extern "C" fn toric_system_equal(first: Option<&toric_system>, second: Option<&toric_system>) -> bool {
    query(first, |first| second.is_some_and(|second| first.inner == second.inner))
}

/// Frees a system and its strings.
#[unsafe(no_mangle)]
pub extern "C" fn toric_system_free(system: Option<Box<toric_system>>) {
    free(system);
}

/// Whether polynomials, with helper unknowns if need be, have its roots. If not, only intervals search for them.
#[unsafe(no_mangle)]
pub extern "C" fn toric_system_is_algebraic(system: Option<&toric_system>) -> bool {
    query(system, |system| system.inner.is_algebraic())
}
