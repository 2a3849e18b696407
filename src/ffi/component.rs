//! The irreducible components of an answer.

use super::error::{Failure, toric_code};
use super::pointers::{
    check_capacity, complex_slice, copy_out, create, element, free, interleaved, query, required, write_out,
};
use super::solution::{known, toric_solution};
use crate::{Component, Solution};

/// An irreducible complex component of positive dimension, with a witness set. It never changes.
pub struct toric_component(Component);

/// With `toric_options_set_components`, their number. -1 unless the list is known to be whole.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_component_count(solution: Option<&toric_solution>) -> i32 {
    known(solution, |solution: &Solution| solution.components().map(<[_]>::len))
}

/// One of them. The highest dimension comes first. Free it with `toric_component_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_component(
    solution: Option<&toric_solution>,
    index: usize,
    result: *mut *mut toric_component,
) -> toric_code {
    let make = || {
        let all = required(solution, "solution")?.inner.components();
        let all = all.ok_or_else(|| Failure::absent("the components are not known"))?;
        Ok(toric_component(element(all, index, "component")?.clone()))
    };
    unsafe { create(result, make) }
}

/// 1 for a curve, 2 for a surface.
#[unsafe(no_mangle)]
pub extern "C" fn toric_component_dimension(component: Option<&toric_component>) -> usize {
    query(component, |component| component.0.dimension())
}

/// The degree of the set, without multiplicity.
#[unsafe(no_mangle)]
pub extern "C" fn toric_component_degree(component: Option<&toric_component>) -> usize {
    query(component, |component| component.0.degree())
}

/// The length of the given equations' local ring at its general point.
#[unsafe(no_mangle)]
pub extern "C" fn toric_component_multiplicity(component: Option<&toric_component>) -> usize {
    query(component, |component| component.0.multiplicity())
}

/// The number of coordinates of a point.
#[unsafe(no_mangle)]
pub extern "C" fn toric_component_variable_count(component: Option<&toric_component>) -> usize {
    query(component, |component| component.0.witness().first().map_or(0, Vec::len))
}

/// Copies one linear equation after another, each as a coefficient for every variable and then a constant:
/// 2 * (variables + 1) * dimension doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_component_slice(
    component: Option<&toric_component>,
    buffer: *mut f64,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(component, buffer, capacity, |this| Ok(this.0.slice().iter().flat_map(|x| interleaved(x))))
    }
}

/// Copies its points on that slice: 2 * variables * degree doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_component_witness(
    component: Option<&toric_component>,
    buffer: *mut f64,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(component, buffer, capacity, |this| Ok(this.0.witness().iter().flat_map(|x| interleaved(x))))
    }
}

/// Whether a point of 2 * variables doubles lies on it, to about eight digits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_component_contains(
    component: Option<&toric_component>,
    point: *const f64,
    length: usize,
    result: *mut bool,
) -> toric_code {
    unsafe {
        write_out(component, result, |this| Ok(this.0.contains(complex_slice(point, length, "point")?)?))
    }
}

/// Copies `count` further points on it: 2 * variables * count doubles. The same seed gives the same points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_component_sample(
    component: Option<&toric_component>,
    count: usize,
    seed: u64,
    buffer: *mut f64,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(component, buffer, capacity, |this| {
            check_capacity(buffer, capacity, count.saturating_mul(2 * this.0.witness()[0].len()))?;
            Ok(this.0.sample(count, seed)?.concat().into_iter().flat_map(|x| [x.re, x.im]))
        })
    }
}

/// Frees a component.
#[unsafe(no_mangle)]
pub extern "C" fn toric_component_free(component: Option<Box<toric_component>>) {
    free(component);
}
