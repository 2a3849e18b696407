//! What the user asks of a solve.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use num_complex::Complex64;

use crate::budget::{Budget, Callback, Progress};
use crate::error::{Error, Result};

/// Where roots are looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Domain {
    /// All of Cⁿ, zero coordinates included.
    Affine,
    /// The points with no zero coordinate.
    Torus,
    /// The whole toric variety, with its boundary. Roots come with Cox coordinates.
    Toric,
}

/// Which roots are asked for. The status speaks of these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filter {
    /// Every root.
    #[default]
    All,
    /// The real roots.
    Real,
    /// The real roots whose coordinates are all above zero.
    Positive,
}

/// Where the roots come from. The checks on them are the same for all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Whatever is estimated to be fastest, then the others as needed.
    #[default]
    Auto,
    /// The paper's method alone: the cokernel of Res at a regularity pair.
    Resultant,
    /// A Gröbner basis modulo a prime, replayed in floating point.
    Groebner,
    /// Path tracking.
    Paths,
    /// An interval search for the real roots.
    Boxes,
    /// Path tracking from a random member of a family, whose roots loops permute. It needs no bound.
    Monodromy,
}

/// Which exact descriptions of the isolated roots are made. They need rational coefficients.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exactness {
    /// The roots are given in floating point alone.
    #[default]
    None,
    /// A rational parametrization.
    Parametrization,
    /// The parametrization, and the minimal polynomial of each coordinate of each root.
    Full,
}

/// How much work the exact count of the roots may take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Counting {
    /// Once the search for roots has ended, a fixed number of operations, some two minutes' worth.
    #[default]
    Auto,
    /// The count never gives up.
    Full,
    /// No count modulo a prime. Roots that attain a bound are still complete.
    None,
}

/// One of several parts of the paths or of the region, which need no communication.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Share {
    /// Which part, from 1.
    pub part: usize,
    /// How many parts there are.
    pub parts: usize,
}

/// The most digits that a solve gives.
pub(crate) const MAX_DIGITS: u32 = 10_000;

/// Two degrees of the Cox ring, each as the coefficients of a divisor: one for each ray.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pair {
    /// The degree in which the quotient ring gets its basis.
    pub alpha: Vec<i64>,
    /// The degree of the monomials that multiply it.
    pub alpha0: Vec<i64>,
}

/// Settings of a solve. Start from `Options::default()` and set fields.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// By default toric for a system on a given variety, else the torus if an exponent is negative,
    /// else affine.
    pub domain: Option<Domain>,
    /// The relative error of the coefficients, from 0 to 0.1. Zero takes even doubles as exact. By
    /// default, numbers in text are exact while doubles carry the noise of rounding.
    pub noise: Option<f64>,
    /// Which roots are listed.
    pub filter: Filter,
    /// The same input and seed give the same roots in the same order.
    pub seed: u64,
    /// The most threads to use. By default, one for each core.
    pub threads: Option<usize>,
    /// In bytes. By default, half of what the process may use.
    pub max_memory: Option<u64>,
    /// When it passes, the roots verified so far are returned.
    pub timeout: Option<Duration>,
    /// Solve with this regularity pair, on the variety that [`crate::Compactification`] shows.
    pub pair: Option<Pair>,
    /// Where the roots come from. A chosen `pair` implies [`Method::Resultant`].
    pub method: Method,
    /// How much work the exact count may take.
    pub count: Counting,
    /// Prove a box around each root: see [`crate::Root::proved_box`].
    pub certify: bool,
    /// Also give each root with this many digits, up to 10,000: see [`crate::Root::precise`].
    pub digits: Option<u32>,
    /// Also find the irreducible components of positive dimension.
    pub components: bool,
    /// Also describe the isolated roots exactly.
    pub exact: Exactness,
    /// Also differentiate each simple root by the parameters: see [`crate::Root::derivatives`].
    pub derivatives: bool,
    /// In a batch, number the simple roots so that each keeps its number from row to row: see
    /// [`crate::Root::branch`]. A single solve has no branches.
    pub branches: bool,
    /// Approximate roots to check first, each with a coordinate for each variable.
    pub candidates: Vec<Vec<Complex64>>,
    /// Search only this part of the paths or of the region, and skip the count. The roots of all parts,
    /// as `candidates`, give the whole answer.
    pub share: Option<Share>,
    /// The caller's word that `candidates` has the roots of all shares of an interval search, and that each
    /// share was settled. They are checked, and the region is not searched again.
    pub settled: bool,
    /// When the progress callback cancels, return the roots verified so far, as at the time limit.
    pub keep_roots_on_cancel: bool,
    /// The time limit counts from here, and not from each call.
    pub started: Option<std::time::Instant>,
    pub(crate) progress: Option<Callback>,
}

impl Options {
    /// Calls `callback` at each stage and about fifty times a second, always on the thread that called
    /// the solver. Returning false cancels the solve.
    pub fn set_progress(&mut self, callback: impl Fn(Progress) -> bool + Send + Sync + 'static) {
        self.progress = Some(Arc::new(callback));
    }

    /// Removes the callback.
    pub fn clear_progress(&mut self) {
        self.progress = None;
    }

    /// Checks the settings that make sense or not whatever the system.
    pub fn validate(&self) -> Result<()> {
        if let Some(noise) = self.noise.filter(|noise| !(0.0..=0.1).contains(noise)) {
            return Err(Error::argument(format!("the noise is a relative error from 0 to 0.1, not {noise}")));
        }
        if self.threads == Some(0) {
            return Err(Error::argument("the number of threads must be at least 1"));
        }
        if let Some(digits) = self.digits.filter(|digits| !(1..=MAX_DIGITS).contains(digits)) {
            return Err(Error::argument(format!("the digits go from 1 to {MAX_DIGITS}, not {digits}")));
        }
        if let Some(Share { part, parts }) =
            self.share.filter(|share| !(1..=share.parts).contains(&share.part))
        {
            return Err(Error::argument(format!("the share {part}/{parts} is not K/N with K from 1 to N")));
        }
        if self.pair.is_some() && !matches!(self.method, Method::Auto | Method::Resultant) {
            return Err(Error::argument("a regularity pair belongs to the method resultant"));
        }
        if self.share.is_some()
            && (self.pair.is_some() || !matches!(self.method, Method::Auto | Method::Paths | Method::Boxes))
        {
            return Err(Error::argument("only the methods paths and boxes can be split into shares"));
        }
        Ok(())
    }

    /// Starts the clock.
    pub(crate) fn budget(&self) -> Budget {
        Budget::new(self.timeout, self.max_memory, self.threads, self.progress.clone()).since(self.started)
    }

    /// Runs `read`, in which [`crate::System`]s or [`crate::Family`]s are made from text, under the limits on
    /// time and memory. With [`Self::started`], the reading and the solve share one time limit.
    pub fn limit_reading<T>(&self, read: impl FnOnce() -> Result<T>) -> Result<T> {
        self.budget().govern(read)
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Options")
            .field("domain", &self.domain)
            .field("noise", &self.noise)
            .field("filter", &self.filter)
            .field("seed", &self.seed)
            .field("threads", &self.threads)
            .field("max_memory", &self.max_memory)
            .field("timeout", &self.timeout)
            .field("pair", &self.pair)
            .field("method", &self.method)
            .field("count", &self.count)
            .field("certify", &self.certify)
            .field("digits", &self.digits)
            .field("components", &self.components)
            .field("exact", &self.exact)
            .field("derivatives", &self.derivatives)
            .field("branches", &self.branches)
            .field("candidates", &self.candidates.len())
            .field("share", &self.share)
            .field("settled", &self.settled)
            .field("keep_roots_on_cancel", &self.keep_roots_on_cancel)
            .finish_non_exhaustive()
    }
}
