//! The settings of a solve, and its progress callback.

use std::time::Duration;

use once_cell::sync::Lazy;

use super::error::{Failure, Outcome, guard, toric_code};
use super::pair::toric_pair;
use super::pointers::{complex_slice, create, free, required};
use crate::{Counting, Domain, Exactness, Filter, Method, Options, Share};

/// Where roots are looked for: one of the `TORIC_DOMAIN_` constants.
pub type toric_domain = i32;
/// Toric for a system on a given variety, else the torus if an exponent is negative, else affine.
pub const TORIC_DOMAIN_DEFAULT: toric_domain = 0;
/// All of C^n, zero coordinates included.
pub const TORIC_DOMAIN_AFFINE: toric_domain = 1;
/// The points with no zero coordinate.
pub const TORIC_DOMAIN_TORUS: toric_domain = 2;
/// The whole toric variety, with its boundary. Roots come with Cox coordinates.
pub const TORIC_DOMAIN_TORIC: toric_domain = 3;

/// Which roots are asked for: one of the `TORIC_FILTER_` constants. The status speaks of these.
pub type toric_filter = i32;
/// Every root.
pub const TORIC_FILTER_ALL: toric_filter = 0;
/// The real roots.
pub const TORIC_FILTER_REAL: toric_filter = 1;
/// The real roots whose coordinates are all above zero.
pub const TORIC_FILTER_POSITIVE: toric_filter = 2;

/// Where the roots come from: one of the `TORIC_METHOD_` constants. The checks on them are the same.
pub type toric_method = i32;
/// Whatever is estimated to be fastest, then the others as needed.
pub const TORIC_METHOD_AUTO: toric_method = 0;
/// The cokernel of Res at a regularity pair, alone. A chosen pair implies it.
pub const TORIC_METHOD_RESULTANT: toric_method = 1;
/// A Groebner basis modulo a prime, replayed in floating point, alone.
pub const TORIC_METHOD_GROEBNER: toric_method = 2;
/// Path tracking alone.
pub const TORIC_METHOD_PATHS: toric_method = 3;
/// An interval search for the real roots alone.
pub const TORIC_METHOD_BOXES: toric_method = 4;
/// Monodromy alone.
pub const TORIC_METHOD_MONODROMY: toric_method = 5;

/// Which exact descriptions of the isolated roots are made: one of the `TORIC_EXACT_` constants.
pub type toric_exact = i32;
/// The roots are given in floating point alone.
pub const TORIC_EXACT_NONE: toric_exact = 0;
/// The parametrization, and the minimal polynomial of each coordinate of each root.
pub const TORIC_EXACT_FULL: toric_exact = 1;
/// A rational parametrization alone.
pub const TORIC_EXACT_PARAMETRIZATION: toric_exact = 2;

/// How much work the exact count of the roots may take: one of the `TORIC_COUNT_` constants.
pub type toric_count = i32;
/// Once the search for roots has ended, a fixed number of operations, some two minutes' worth.
pub const TORIC_COUNT_AUTO: toric_count = 0;
/// The count never gives up.
pub const TORIC_COUNT_FULL: toric_count = 1;
/// No count modulo a prime. Roots that attain a bound are still complete.
pub const TORIC_COUNT_NONE: toric_count = 2;

/// The settings of a solve. Wherever they are read, NULL stands for the defaults.
pub struct toric_options(Options);

pub(super) fn or_defaults(options: Option<&toric_options>) -> &Options {
    static DEFAULTS: Lazy<Options> = Lazy::new(Options::default);
    options.map_or_else(|| &*DEFAULTS, |options| &options.0)
}

/// A change that is refused leaves the options as they were.
pub(super) fn update(
    options: Option<&mut toric_options>,
    change: impl FnOnce(&mut Options) -> Outcome<()>,
) -> toric_code {
    guard(|| {
        let options = required(options, "options")?;
        let mut changed = options.0.clone();
        change(&mut changed)?;
        changed.validate()?;
        options.0 = changed;
        Ok(())
    })
}

pub(super) fn set(options: Option<&mut toric_options>, change: impl FnOnce(&mut Options)) -> toric_code {
    update(options, |options| {
        change(options);
        Ok(())
    })
}

/// The default settings. Free them with `toric_options_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_options_new(result: *mut *mut toric_options) -> toric_code {
    unsafe { toric_options_clone(None, result) }
}

/// An independent copy. Free it with `toric_options_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_options_clone(
    options: Option<&toric_options>,
    result: *mut *mut toric_options,
) -> toric_code {
    unsafe { create(result, || Ok(toric_options(or_defaults(options).clone()))) }
}

/// Sets where roots are looked for.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_set_domain(
    options: Option<&mut toric_options>,
    domain: toric_domain,
) -> toric_code {
    update(options, |options| {
        options.domain = match domain {
            TORIC_DOMAIN_DEFAULT => None,
            TORIC_DOMAIN_AFFINE => Some(Domain::Affine),
            TORIC_DOMAIN_TORUS => Some(Domain::Torus),
            TORIC_DOMAIN_TORIC => Some(Domain::Toric),
            _ => return Err(Failure::argument(format!("{domain} is not a TORIC_DOMAIN_ constant"))),
        };
        Ok(())
    })
}

/// Sets which roots are listed.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_set_filter(
    options: Option<&mut toric_options>,
    filter: toric_filter,
) -> toric_code {
    update(options, |options| {
        options.filter = match filter {
            TORIC_FILTER_ALL => Filter::All,
            TORIC_FILTER_REAL => Filter::Real,
            TORIC_FILTER_POSITIVE => Filter::Positive,
            _ => return Err(Failure::argument(format!("{filter} is not a TORIC_FILTER_ constant"))),
        };
        Ok(())
    })
}

/// Sets the relative error of the coefficients, from 0 to 0.1. Zero takes even doubles as exact.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_set_noise(options: Option<&mut toric_options>, noise: f64) -> toric_code {
    set(options, |options| options.noise = Some(noise))
}

/// Restores the default: numbers in text are exact, while doubles carry the noise of rounding.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_clear_noise(options: Option<&mut toric_options>) -> toric_code {
    set(options, |options| options.noise = None)
}

/// Sets the seed, 0 by default. The same input and seed give the same roots in the same order.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_set_seed(options: Option<&mut toric_options>, seed: u64) -> toric_code {
    set(options, |options| options.seed = seed)
}

/// Sets the most threads to use. The default, 0, is one for each core.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_set_threads(
    options: Option<&mut toric_options>,
    threads: usize,
) -> toric_code {
    set(options, |options| options.threads = (threads > 0).then_some(threads))
}

/// Sets the memory limit in bytes. The default, 0, is half of what the process may use.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_set_max_memory(
    options: Option<&mut toric_options>,
    bytes: u64,
) -> toric_code {
    set(options, |options| options.max_memory = (bytes > 0).then_some(bytes))
}

/// Sets the time after which a solve returns the roots verified so far. The default is INFINITY.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_set_timeout(options: Option<&mut toric_options>, seconds: f64) -> toric_code {
    update(options, |options| {
        if seconds.is_nan() || seconds < 0.0 {
            return Err(Failure::argument(format!("the time limit cannot be {seconds} seconds")));
        }
        options.timeout = Duration::try_from_secs_f64(seconds).ok();
        Ok(())
    })
}

/// Solves with a copy of this regularity pair. With NULL, the default, the solver chooses.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_set_pair(
    options: Option<&mut toric_options>,
    pair: Option<&toric_pair>,
) -> toric_code {
    set(options, |options| options.pair = pair.map(|pair| pair.degrees.clone()))
}

/// Sets where the roots come from.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_set_method(
    options: Option<&mut toric_options>,
    method: toric_method,
) -> toric_code {
    update(options, |options| {
        options.method = match method {
            TORIC_METHOD_AUTO => Method::Auto,
            TORIC_METHOD_RESULTANT => Method::Resultant,
            TORIC_METHOD_GROEBNER => Method::Groebner,
            TORIC_METHOD_PATHS => Method::Paths,
            TORIC_METHOD_BOXES => Method::Boxes,
            TORIC_METHOD_MONODROMY => Method::Monodromy,
            _ => return Err(Failure::argument(format!("{method} is not a TORIC_METHOD_ constant"))),
        };
        Ok(())
    })
}

/// Sets how much work the exact count may take.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_set_count(
    options: Option<&mut toric_options>,
    count: toric_count,
) -> toric_code {
    update(options, |options| {
        options.count = match count {
            TORIC_COUNT_AUTO => Counting::Auto,
            TORIC_COUNT_FULL => Counting::Full,
            TORIC_COUNT_NONE => Counting::None,
            _ => return Err(Failure::argument(format!("{count} is not a TORIC_COUNT_ constant"))),
        };
        Ok(())
    })
}

/// Sets whether a box is proved around each root: see `toric_solution_box`. Off by default.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_set_certify(
    options: Option<&mut toric_options>,
    certify: bool,
) -> toric_code {
    set(options, |options| options.certify = certify)
}

/// Asks for each root with this many digits, up to 10,000: see `toric_solution_precise`. The default, 0,
/// asks for doubles only.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_set_digits(options: Option<&mut toric_options>, digits: u32) -> toric_code {
    set(options, |options| options.digits = (digits > 0).then_some(digits))
}

/// Sets whether the irreducible components of positive dimension are found. Off by default.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_set_components(
    options: Option<&mut toric_options>,
    components: bool,
) -> toric_code {
    set(options, |options| options.components = components)
}

/// Sets which exact descriptions are made. They need rational coefficients. None by default.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_set_exact(
    options: Option<&mut toric_options>,
    exact: toric_exact,
) -> toric_code {
    update(options, |options| {
        options.exact = match exact {
            TORIC_EXACT_NONE => Exactness::None,
            TORIC_EXACT_FULL => Exactness::Full,
            TORIC_EXACT_PARAMETRIZATION => Exactness::Parametrization,
            _ => return Err(Failure::argument(format!("{exact} is not a TORIC_EXACT_ constant"))),
        };
        Ok(())
    })
}

/// Sets whether each simple root is differentiated by the parameters: see `toric_solution_derivatives`. Off by
/// default.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_set_derivatives(
    options: Option<&mut toric_options>,
    derivatives: bool,
) -> toric_code {
    set(options, |options| options.derivatives = derivatives)
}

/// Sets whether a batch gives each simple root a number that it keeps from row to row: see
/// `toric_solution_branches`. Off by default.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_set_branches(
    options: Option<&mut toric_options>,
    branches: bool,
) -> toric_code {
    set(options, |options| options.branches = branches)
}

/// Sets approximate roots to check first: one point after another, each with `variables` complex
/// coordinates, `length` doubles in all. The solver then looks for whatever is missing. A length of 0,
/// the default, is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toric_options_set_candidates(
    options: Option<&mut toric_options>,
    variables: usize,
    points: *const f64,
    length: usize,
) -> toric_code {
    update(options, |options| {
        let points = unsafe { complex_slice(points, length, "points") }?;
        if !points.len().is_multiple_of(variables) {
            let count = points.len();
            return Err(Failure::argument(format!(
                "{count} coordinates are not a whole number of points with {variables} each"
            )));
        }
        options.candidates = points.chunks(variables.max(1)).map(<[_]>::to_vec).collect();
        Ok(())
    })
}

/// Searches only part `part` of `parts` of the paths or of the region, from 1, and skips the count. The roots of
/// all parts, as candidates, give the whole answer. The default, 0 of 0, is the whole solve.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_set_share(
    options: Option<&mut toric_options>,
    part: usize,
    parts: usize,
) -> toric_code {
    set(options, |options| options.share = ((part, parts) != (0, 0)).then_some(Share { part, parts }))
}

/// Gives the caller's word that the candidates are the roots of all shares of an interval search, and that each
/// share's reason said that it was settled. The region is then not searched again. Off by default.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_set_settled(
    options: Option<&mut toric_options>,
    settled: bool,
) -> toric_code {
    set(options, |options| options.settled = settled)
}

/// Frees options. What was made with them stays valid.
#[unsafe(no_mangle)]
pub extern "C" fn toric_options_free(options: Option<Box<toric_options>>) {
    free(options);
}
