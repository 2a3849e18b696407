//! The number of roots alone.

use std::ffi::{CString, c_char};

use super::error::toric_code;
use super::options::{or_defaults, toric_options};
use super::pointers::{c_string, create, free, query, required};
use super::solution::{evidence_code, or_null, status_code, toric_evidence, toric_status};
use super::system::toric_system;
use crate::RootCount;

/// How many roots a system has, and what that rests on. It never changes.
pub struct toric_root_count {
    inner: RootCount,
    reason: Option<CString>,
    hint: Option<CString>,
}

/// Counts the isolated roots, or gives the dimension and the degree, and computes no root that it does not
/// need. Free the result with `toric_root_count_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_count_roots(
    system: Option<&toric_system>,
    options: Option<&toric_options>,
    result: *mut *mut toric_root_count,
) -> toric_code {
    let make = || {
        let inner = crate::count(&required(system, "system")?.inner, or_defaults(options))?;
        Ok(toric_root_count { reason: inner.reason().map(c_string), hint: inner.hint().map(c_string), inner })
    };
    unsafe { create(result, make) }
}

fn known(count: Option<&toric_root_count>, number: fn(&RootCount) -> Option<usize>) -> i64 {
    query(count, |count| number(&count.inner)).map_or(-1, |number| number as i64)
}

/// Complete if there are finitely many roots and both numbers are known.
#[unsafe(no_mangle)]
pub extern "C" fn toric_root_count_status(count: Option<&toric_root_count>) -> toric_status {
    query(count, |count| status_code(count.inner.status()))
}

/// What the numbers rest on.
#[unsafe(no_mangle)]
pub extern "C" fn toric_root_count_evidence(count: Option<&toric_root_count>) -> toric_evidence {
    query(count, |count| evidence_code(count.inner.evidence()))
}

/// The distinct isolated roots that pass the filter. -1 if that is not known, and for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn toric_root_count_distinct(count: Option<&toric_root_count>) -> i64 {
    known(count, RootCount::distinct)
}

/// The same with multiplicity, or -1.
#[unsafe(no_mangle)]
pub extern "C" fn toric_root_count_with_multiplicity(count: Option<&toric_root_count>) -> i64 {
    known(count, RootCount::with_multiplicity)
}

/// As `toric_solution_dimension`.
#[unsafe(no_mangle)]
pub extern "C" fn toric_root_count_dimension(count: Option<&toric_root_count>) -> i64 {
    known(count, RootCount::dimension)
}

/// As `toric_solution_degree`.
#[unsafe(no_mangle)]
pub extern "C" fn toric_root_count_degree(count: Option<&toric_root_count>) -> i64 {
    known(count, RootCount::degree)
}

/// With `toric_options_set_certify`: whether the numbers are proved.
#[unsafe(no_mangle)]
pub extern "C" fn toric_root_count_is_proved(count: Option<&toric_root_count>) -> bool {
    query(count, |count| count.inner.is_proved())
}

/// Why the status is not complete, or NULL. The count owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn toric_root_count_reason(count: Option<&toric_root_count>) -> *const c_char {
    query(count, |count| or_null(&count.reason))
}

/// Advice, or NULL. The count owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn toric_root_count_hint(count: Option<&toric_root_count>) -> *const c_char {
    query(count, |count| or_null(&count.hint))
}

/// Frees a count and its strings.
#[unsafe(no_mangle)]
pub extern "C" fn toric_root_count_free(count: Option<Box<toric_root_count>>) {
    free(count);
}
