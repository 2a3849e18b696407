//! Equations with parameters.

use std::ffi::{CString, c_char};

use once_cell::sync::OnceCell;

use super::error::{Outcome, toric_code};
use super::host::create_by_reading;
use super::pointers::{
    bytes, c_string, c_strings, complex_slice, create, free, name_at, query, required, slice, text, texts,
};
use super::system::{self, layout, toric_format, toric_system};
use crate::Family;

/// Equations with parameters, which are known at each solve. It never changes.
pub struct toric_family {
    pub(super) inner: Family,
    parameters: Vec<CString>,
    all_parameters: Vec<CString>,
    variables: Vec<CString>,
    text: OnceCell<CString>,
}

fn wrap(family: crate::Result<Family>) -> Outcome<toric_family> {
    let inner = family?;
    let (parameters, variables) = (c_strings(inner.parameters()), c_strings(inner.variables()));
    Ok(toric_family {
        all_parameters: c_strings(inner.all_parameters()),
        inner,
        parameters,
        variables,
        text: OnceCell::new(),
    })
}

/// Reads a string as `toric_system_parse` does, with or without a `parameters` line. Free the result with
/// `toric_family_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_family_parse(
    text: *const c_char,
    result: *mut *mut toric_family,
) -> toric_code {
    unsafe { create_by_reading(result, || wrap(Family::read(bytes(text, "text")?, None))) }
}

/// Reads a file as `toric_system_read` does. If `count` is not 0, these are its variables, in their
/// order. Free the result with `toric_family_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_family_read(
    contents: *const c_char,
    length: usize,
    format: toric_format,
    variables: *const *const c_char,
    count: usize,
    result: *mut *mut toric_family,
) -> toric_code {
    unsafe {
        create_by_reading(result, || {
            let contents = slice(contents.cast(), length, "contents")?;
            wrap(Family::read_in(contents, layout(format)?, &texts(variables, count, "variables")?))
        })
    }
}

/// A new family in which a parameter has a value, written like any number in an equation. Free it with
/// `toric_family_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_family_with_value(
    family: Option<&toric_family>,
    name: *const c_char,
    value: *const c_char,
    result: *mut *mut toric_family,
) -> toric_code {
    unsafe {
        create(result, || {
            wrap(required(family, "family")?.inner.clone().set(&text(name, "name")?, &text(value, "value")?))
        })
    }
}

/// The system, once every parameter has a value. Free it with `toric_system_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_family_system(
    family: Option<&toric_family>,
    result: *mut *mut toric_system,
) -> toric_code {
    unsafe { create_by_reading(result, || system::wrap(required(family, "family")?.inner.system())) }
}

/// The system at a complex value for each parameter, `length` doubles in all, which are taken to be exact.
/// Free it with `toric_system_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_family_at(
    family: Option<&toric_family>,
    values: *const f64,
    length: usize,
    result: *mut *mut toric_system,
) -> toric_code {
    unsafe {
        create_by_reading(result, || {
            system::wrap(required(family, "family")?.inner.at(complex_slice(values, length, "values")?))
        })
    }
}

/// As `toric_family_at`, for values that are written like numbers in an equation, such as "1/3".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_family_at_text(
    family: Option<&toric_family>,
    values: *const *const c_char,
    count: usize,
    result: *mut *mut toric_system,
) -> toric_code {
    unsafe {
        create_by_reading(result, || {
            system::wrap(required(family, "family")?.inner.at_text(&texts(values, count, "values")?))
        })
    }
}

/// The number of parameters that have no value yet.
#[unsafe(no_mangle)]
pub extern "C" fn toric_family_parameter_count(family: Option<&toric_family>) -> usize {
    query(family, |family| family.parameters.len())
}

/// The name of one of those, which the family owns, or NULL if there is none at this index.
#[unsafe(no_mangle)]
pub extern "C" fn toric_family_parameter(family: Option<&toric_family>, index: usize) -> *const c_char {
    name_at(family, index, |family| &family.parameters)
}

/// The number of all parameters of the text, those with a value included. Derivatives are by these.
#[unsafe(no_mangle)]
pub extern "C" fn toric_family_all_parameter_count(family: Option<&toric_family>) -> usize {
    query(family, |family| family.all_parameters.len())
}

/// The name of one of those, which the family owns, or NULL if there is none at this index.
#[unsafe(no_mangle)]
pub extern "C" fn toric_family_all_parameter(family: Option<&toric_family>, index: usize) -> *const c_char {
    name_at(family, index, |family| &family.all_parameters)
}

/// The number of unknowns that have a rate of change. No root has more eigenvalues.
#[unsafe(no_mangle)]
pub extern "C" fn toric_family_rate_count(family: Option<&toric_family>) -> usize {
    query(family, |family| family.inner.rate_count())
}

/// Whether the text says `minimize` or `maximize`.
#[unsafe(no_mangle)]
pub extern "C" fn toric_family_has_objective(family: Option<&toric_family>) -> bool {
    query(family, |family| family.inner.has_objective())
}

/// The number of variables.
#[unsafe(no_mangle)]
pub extern "C" fn toric_family_variable_count(family: Option<&toric_family>) -> usize {
    query(family, |family| family.variables.len())
}

/// The name of a variable, which the family owns, or NULL if there is none at this index.
#[unsafe(no_mangle)]
pub extern "C" fn toric_family_variable(family: Option<&toric_family>, index: usize) -> *const c_char {
    name_at(family, index, |family| &family.variables)
}

/// Plain text that reads back to the same family, which owns it.
#[unsafe(no_mangle)]
pub extern "C" fn toric_family_text(family: Option<&toric_family>) -> *const c_char {
    query(family, |family| family.text.get_or_init(|| c_string(&family.inner.to_string())).as_ptr())
}

/// Frees a family and its strings. Systems and plans made from it stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn toric_family_free(family: Option<Box<toric_family>>) {
    free(family);
}
