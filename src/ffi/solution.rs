//! Solving, and what an answer says as a whole.

use std::ffi::{CStr, CString, c_char};
use std::{mem, ptr};

use once_cell::sync::OnceCell;

use super::error::{Failure, Outcome, toric_code};
use super::exact::ExactStrings;
use super::options::{
    TORIC_DOMAIN_AFFINE, TORIC_DOMAIN_TORIC, TORIC_DOMAIN_TORUS, or_defaults, toric_domain, toric_options,
};
use super::pair::toric_pair;
use super::pointers::{c_string, c_strings, copy_out, create, free, interleaved, name_at, query, required};
use super::system::toric_system;
use super::variety::toric_variety;
use crate::{Domain, Evidence, Root, Solution, Status};

/// What the list of roots is worth: one of the `TORIC_STATUS_` constants.
pub type toric_status = i32;
/// Each listed root was checked, but some may be missing.
pub const TORIC_STATUS_UNVERIFIED: toric_status = 0;
/// These are all the roots in the domain, with their multiplicities.
pub const TORIC_STATUS_COMPLETE: toric_status = 1;
/// There are infinitely many roots. Only isolated ones are listed.
pub const TORIC_STATUS_POSITIVE_DIMENSIONAL: toric_status = 2;

/// What shows that no root is missing: one of the `TORIC_EVIDENCE_` constants.
pub type toric_evidence = i32;
/// Nothing does.
pub const TORIC_EVIDENCE_NONE: toric_evidence = 0;
/// The roots are as many as the mixed volume allows.
pub const TORIC_EVIDENCE_MIXED_VOLUME: toric_evidence = 1;
/// They were counted in exact arithmetic modulo large primes.
pub const TORIC_EVIDENCE_MODULAR: toric_evidence = 2;
/// Under noise, the ranks that count them have a clear gap.
pub const TORIC_EVIDENCE_GAP: toric_evidence = 3;
/// The rest of the real region was proved empty, by intervals.
pub const TORIC_EVIDENCE_EXCLUSION: toric_evidence = 4;

/// The roots of a system, and how far they can be trusted to be all. Only `toric_plan_solve_into`
/// changes it.
pub struct toric_solution {
    pub(super) inner: Solution,
    /// Made on demand, so that a planned solve does not pay for them.
    strings: OnceCell<Strings>,
    decimals: OnceCell<Vec<Decimals>>,
    exact: OnceCell<ExactStrings>,
}

pub(super) struct Strings {
    method: CString,
    reason: Option<CString>,
    hint: Option<CString>,
    variables: Vec<CString>,
    pub parameters: Vec<CString>,
}

/// The decimals of one root, flat.
pub(super) struct Decimals {
    pub proved_box: Option<Vec<CString>>,
    pub precise: Option<Vec<CString>>,
}

impl From<Solution> for toric_solution {
    fn from(inner: Solution) -> Self {
        Self { inner, strings: OnceCell::new(), decimals: OnceCell::new(), exact: OnceCell::new() }
    }
}

impl toric_solution {
    /// A failure or a panic leaves an empty answer, never an old or a partial one.
    pub(super) fn overwrite(&mut self, solve: impl FnOnce(&mut Solution) -> Outcome<()>) -> Outcome<()> {
        self.strings.take();
        self.decimals.take();
        self.exact.take();
        let mut solution = mem::take(&mut self.inner);
        solve(&mut solution)?;
        self.inner = solution;
        Ok(())
    }

    pub(super) fn decimals(&self) -> &[Decimals] {
        let of_root = |root: &Root| Decimals {
            proved_box: root.proved_box().map(|sides| c_strings(sides.as_flattened().as_flattened())),
            precise: root.precise().map(|parts| c_strings(parts.as_flattened())),
        };
        self.decimals.get_or_init(|| self.inner.roots().iter().map(of_root).collect())
    }

    pub(super) fn exact(&self) -> &ExactStrings {
        self.exact.get_or_init(|| ExactStrings::of(&self.inner))
    }

    pub(super) fn strings(&self) -> &Strings {
        self.strings.get_or_init(|| Strings {
            method: c_string(self.inner.method()),
            reason: self.inner.reason().map(c_string),
            hint: self.inner.hint().map(c_string),
            variables: c_strings(self.inner.variables()),
            parameters: c_strings(self.inner.parameters()),
        })
    }
}

/// Finds the isolated roots of a system. An answer that may lack roots is no failure: see its status.
/// A limit is one only if it was reached before any root was found. Free the result with
/// `toric_solution_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solve(
    system: Option<&toric_system>,
    options: Option<&toric_options>,
    result: *mut *mut toric_solution,
) -> toric_code {
    unsafe {
        create(result, || Ok(crate::solve(&required(system, "system")?.inner, or_defaults(options))?.into()))
    }
}

/// An empty solution for `toric_plan_solve_into`. Free it with `toric_solution_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_new(result: *mut *mut toric_solution) -> toric_code {
    unsafe { create(result, || Ok(Solution::default().into())) }
}

/// An independent copy. Free it with `toric_solution_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_clone(
    solution: Option<&toric_solution>,
    result: *mut *mut toric_solution,
) -> toric_code {
    unsafe { create(result, || Ok(required(solution, "solution")?.inner.clone().into())) }
}

pub(super) fn status_code(status: Status) -> toric_status {
    match status {
        Status::Complete => TORIC_STATUS_COMPLETE,
        Status::Unverified => TORIC_STATUS_UNVERIFIED,
        Status::PositiveDimensional => TORIC_STATUS_POSITIVE_DIMENSIONAL,
    }
}

/// Whether the roots are all there are.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_status(solution: Option<&toric_solution>) -> toric_status {
    query(solution, |solution| status_code(solution.inner.status()))
}

/// What a complete answer rests on.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_evidence(solution: Option<&toric_solution>) -> toric_evidence {
    query(solution, |solution| evidence_code(solution.inner.evidence()))
}

pub(super) fn or_null(text: &Option<CString>) -> *const c_char {
    text.as_deref().map_or(ptr::null(), CStr::as_ptr)
}

pub(super) fn evidence_code(evidence: Option<Evidence>) -> toric_evidence {
    match evidence {
        None => TORIC_EVIDENCE_NONE,
        Some(Evidence::MixedVolume) => TORIC_EVIDENCE_MIXED_VOLUME,
        Some(Evidence::Modular) => TORIC_EVIDENCE_MODULAR,
        Some(Evidence::Gap) => TORIC_EVIDENCE_GAP,
        Some(Evidence::Exclusion) => TORIC_EVIDENCE_EXCLUSION,
    }
}

/// A count that may be unknown, which is -1.
pub(super) fn known(solution: Option<&toric_solution>, count: fn(&Solution) -> Option<usize>) -> i32 {
    query(solution, |solution| count(&solution.inner))
        .map_or(-1, |count| count.try_into().unwrap_or(i32::MAX))
}

/// How many isolated roots, with multiplicity, were counted and not found. 0 says that none is missing,
/// also beside curves. -1 if there is no count, and for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_missing(solution: Option<&toric_solution>) -> i32 {
    known(solution, Solution::missing)
}

/// The dimension of the solution set, where it is positive and known. Otherwise -1, also for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_dimension(solution: Option<&toric_solution>) -> i32 {
    known(solution, Solution::dimension)
}

/// The degree, with multiplicity, of the part that has this dimension, or -1 likewise.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_degree(solution: Option<&toric_solution>) -> i32 {
    known(solution, Solution::degree)
}

/// The number of sample points on that part, which may be 0.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_sample_count(solution: Option<&toric_solution>) -> usize {
    query(solution, |solution| solution.inner.samples().len())
}

/// Copies one sample after another, real ones first: 2 * variables * samples doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_samples(
    solution: Option<&toric_solution>,
    buffer: *mut f64,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| {
            Ok(solution.inner.samples().iter().flat_map(|sample| interleaved(sample)))
        })
    }
}

/// Whether the complex roots are infinitely many and their real set was decided. The status then says whether
/// that set is finite, and if it is not, the samples meet each of its connected pieces.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_is_real_set(solution: Option<&toric_solution>) -> bool {
    query(solution, |solution| solution.inner.is_real_set())
}

/// With `toric_options_set_certify`: whether every root has a box, and the boxes attain an upper bound
/// that involves no prime and no chance.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_is_proved(solution: Option<&toric_solution>) -> bool {
    query(solution, |solution| solution.inner.is_proved())
}

/// Copies four counts: the candidates that were distinct roots, those that repeated one, those that led
/// to no isolated root, and the roots found beyond them. `TORIC_ERROR_ABSENT` if none were given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_candidates(
    solution: Option<&toric_solution>,
    buffer: *mut usize,
    capacity: usize,
) -> toric_code {
    unsafe {
        copy_out(solution, buffer, capacity, |solution| {
            let report =
                solution.inner.candidates().ok_or_else(|| Failure::absent("no candidates were given"))?;
            Ok([report.roots, report.repeats, report.not_roots, report.added].into_iter())
        })
    }
}

/// Where the roots were looked for.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_domain(solution: Option<&toric_solution>) -> toric_domain {
    query(solution, |solution| match solution.inner.domain() {
        Domain::Affine => TORIC_DOMAIN_AFFINE,
        Domain::Torus => TORIC_DOMAIN_TORUS,
        Domain::Toric => TORIC_DOMAIN_TORIC,
    })
}

/// Why the answer is not complete, or NULL. The solution owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_reason(solution: Option<&toric_solution>) -> *const c_char {
    query(solution, |solution| or_null(&solution.strings().reason))
}

/// Advice, such as the noise at which a system with no exact root has some, or NULL. The solution owns
/// the string.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_hint(solution: Option<&toric_solution>) -> *const c_char {
    query(solution, |solution| or_null(&solution.strings().hint))
}

/// For a person: the route and precision that gave the answer. The solution owns the string.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_method(solution: Option<&toric_solution>) -> *const c_char {
    query(solution, |solution| solution.strings().method.as_ptr())
}

/// The number of coordinates of a point.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_variable_count(solution: Option<&toric_solution>) -> usize {
    query(solution, |solution| solution.inner.variables().len())
}

/// The name of a coordinate, which the solution owns, or NULL if there is none at this index.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_variable(solution: Option<&toric_solution>, index: usize) -> *const c_char {
    name_at(solution, index, |solution| &solution.strings().variables)
}

/// The variety whose rays the Cox coordinates belong to, or `TORIC_ERROR_ABSENT` outside the toric
/// domain. Free it with `toric_variety_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_variety(
    solution: Option<&toric_solution>,
    result: *mut *mut toric_variety,
) -> toric_code {
    let make = || {
        let variety = required(solution, "solution")?.inner.variety().cloned();
        variety.map(toric_variety).ok_or_else(|| Failure::absent("only the toric domain has a variety"))
    };
    unsafe { create(result, make) }
}

/// The regularity pair, or `TORIC_ERROR_ABSENT` if the roots did not come from Res on the system's
/// variety. Free it with `toric_pair_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_solution_pair(
    solution: Option<&toric_solution>,
    result: *mut *mut toric_pair,
) -> toric_code {
    let make = || {
        let pair = required(solution, "solution")?.inner.pair().cloned();
        pair.map(toric_pair::bare).ok_or_else(|| Failure::absent("the roots were found without a pair"))
    };
    unsafe { create(result, make) }
}

/// The rows of Res, or of the largest matrix that was eliminated.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_matrix_rows(solution: Option<&toric_solution>) -> usize {
    query(solution, |solution| solution.inner.matrix()[0])
}

/// The columns of that matrix.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_matrix_columns(solution: Option<&toric_solution>) -> usize {
    query(solution, |solution| solution.inner.matrix()[1])
}

/// Frees a solution and its strings.
#[unsafe(no_mangle)]
pub extern "C" fn toric_solution_free(solution: Option<Box<toric_solution>>) {
    free(solution);
}
