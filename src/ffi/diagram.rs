//! The real roots for every value of one parameter.

use std::ffi::{CString, c_char};

use super::error::toric_code;
use super::family::toric_family;
use super::options::{or_defaults, toric_options};
use super::pointers::{c_string, copy_out, create, element, free, name_at, query, required, text};
use super::solution::{or_null, status_code, toric_status};
use crate::Diagram;

/// The events of a range and the intervals between them, both in ascending order. It never changes.
pub struct toric_diagram {
    inner: Diagram,
    reason: Option<CString>,
    hint: Option<CString>,
    kinds: Vec<CString>,
}

/// Describes the real roots for every value from `low` to `high` of the family's one parameter that has no value.
/// Free the result with `toric_diagram_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_range(
    family: Option<&toric_family>,
    parameter: *const c_char,
    low: f64,
    high: f64,
    options: Option<&toric_options>,
    result: *mut *mut toric_diagram,
) -> toric_code {
    let make = || {
        let (family, parameter) = (required(family, "family")?, unsafe { text(parameter, "parameter") }?);
        let inner = crate::range(&family.inner, &parameter, low, high, or_defaults(options))?;
        let [reason, hint] = [&inner.reason, &inner.hint].map(|text| text.as_deref().map(c_string));
        let kinds = inner.events.iter().map(|event| c_string(event.kind.as_str())).collect();
        Ok(toric_diagram { inner, reason, hint, kinds })
    };
    unsafe { create(result, make) }
}

/// Complete if no event is missing, and each interval has its numbers.
#[unsafe(no_mangle)]
pub extern "C" fn toric_diagram_status(diagram: Option<&toric_diagram>) -> toric_status {
    query(diagram, |diagram| status_code(diagram.inner.status))
}

/// Why it is not complete, or NULL. The diagram owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn toric_diagram_reason(diagram: Option<&toric_diagram>) -> *const c_char {
    query(diagram, |diagram| or_null(&diagram.reason))
}

/// Advice, or NULL. The diagram owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn toric_diagram_hint(diagram: Option<&toric_diagram>) -> *const c_char {
    query(diagram, |diagram| or_null(&diagram.hint))
}

/// The number of events. There is one for each value and kind.
#[unsafe(no_mangle)]
pub extern "C" fn toric_diagram_event_count(diagram: Option<&toric_diagram>) -> usize {
    query(diagram, |diagram| diagram.inner.events.len())
}

/// Copies the parameter's value at each event.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_diagram_event_values(
    diagram: Option<&toric_diagram>,
    buffer: *mut f64,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(diagram, buffer, capacity, |this| Ok(this.inner.events.iter().map(|event| event.value)))
    }
}

/// "fold", "hopf", "border", "infinity", "pole", "kink", "impasse" or "unknown", which the diagram owns. A later
/// version may have more. NULL if there is no event at this index.
#[unsafe(no_mangle)]
pub extern "C" fn toric_diagram_event_kind(diagram: Option<&toric_diagram>, index: usize) -> *const c_char {
    name_at(diagram, index, |diagram| &diagram.kinds)
}

/// The number of points at which an event happens. It is 0 at infinity, and if there is no such event.
#[unsafe(no_mangle)]
pub extern "C" fn toric_diagram_event_point_count(diagram: Option<&toric_diagram>, index: usize) -> usize {
    query(diagram, |diagram| diagram.inner.events.get(index).map_or(0, |event| event.points.len()))
}

/// Copies those points, which are real: variables * points doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_diagram_event_points(
    diagram: Option<&toric_diagram>,
    index: usize,
    buffer: *mut f64,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(diagram, buffer, capacity, |diagram| {
            Ok(element(&diagram.inner.events, index, "event")?.points.iter().flatten().copied())
        })
    }
}

/// The number of intervals, which together make up the range.
#[unsafe(no_mangle)]
pub extern "C" fn toric_diagram_interval_count(diagram: Option<&toric_diagram>) -> usize {
    query(diagram, |diagram| diagram.inner.intervals.len())
}

/// Copies the lower and the upper end of each interval.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_diagram_interval_ends(
    diagram: Option<&toric_diagram>,
    buffer: *mut f64,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(diagram, buffer, capacity, |this| {
            Ok(this.inner.intervals.iter().flat_map(|x| [x.from, x.to]))
        })
    }
}

/// Copies two numbers for each interval: its real roots, and how many of them are stable. Each is -1 if it is not
/// known, and the second also without rates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_diagram_interval_roots(
    diagram: Option<&toric_diagram>,
    buffer: *mut i64,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(diagram, buffer, capacity, |diagram| {
            let counts =
                diagram.inner.intervals.iter().flat_map(|interval| [interval.roots, interval.stable]);
            Ok(counts.map(|count| count.map_or(-1, |count| count as i64)))
        })
    }
}

/// Frees a diagram and its strings.
#[unsafe(no_mangle)]
pub extern "C" fn toric_diagram_free(diagram: Option<Box<toric_diagram>>) {
    free(diagram);
}
