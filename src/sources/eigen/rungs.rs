//! The precisions and readings of an eigenvalue source, and what each one costs.

use std::fmt;

use Precision::{Bits256, Bits768, Double, DoubleDouble};

use crate::budget::Budget;
use crate::count::{Count, Exact};
use crate::error::Result;
use crate::linalg::{Field, Real, Scalar};
use crate::problem::Problem;

/// Matrices this far from commuting are not worth an eigendecomposition.
const HOPELESS_DEFECT: f64 = 1e-3;

/// Forms are as good as a precision can hold when their defect is within this many of its roundings.
const ROUNDINGS: f64 = 1e3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precision {
    Double,
    DoubleDouble,
    Bits256,
    Bits768,
}

/// Evaluates `$work` with the type `$real` standing for a precision.
macro_rules! in_precision {
    ($precision:expr, $real:ident => $work:expr) => {{
        use $crate::linalg as scalars;
        use $crate::sources::eigen::Precision;
        match $precision {
            Precision::Double => {
                type $real = f64;
                $work
            }
            Precision::DoubleDouble => {
                type $real = scalars::DoubleDouble;
                $work
            }
            Precision::Bits256 => {
                type $real = scalars::Float256;
                $work
            }
            Precision::Bits768 => {
                type $real = scalars::Float768;
                $work
            }
        }
    }};
}
pub(crate) use in_precision;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rung {
    /// The precision in which the normal forms are computed.
    pub forms: Precision,
    /// The precision in which the eigenvalues are.
    pub spectrum: Precision,
    /// From the reordered Schur form. Otherwise from eigenvectors, which beyond doubles come from
    /// repeated changes of basis.
    pub clusters: bool,
}

/// Changes the last bits at random, so that two computations share no rounding error.
pub(super) fn jitter<T: Scalar>(numbers: &mut [T], rng: &mut fastrand::Rng) {
    for number in numbers {
        *number = *number + number.scaled(T::Real::epsilon() * T::Real::from_double(4.0 * rng.f64() - 2.0));
    }
}

/// The rungs that have not been tried.
#[derive(Default)]
pub(crate) struct Rungs {
    /// With their time and memory, the fastest first.
    waiting: Vec<(Rung, f64, f64)>,
    /// By precision, how far the forms were from commuting.
    defects: [Option<f64>; 4],
    /// Whether no other source would find the multiple roots.
    alone: bool,
    /// The last one taken, unless it was a repetition.
    last: Option<(Rung, f64, f64)>,
}

impl Rungs {
    /// With `mixed`, the forms may be finer than the eigenvalues.
    pub fn new(work: Work, mixed: bool, alone: bool) -> Self {
        const PRECISIONS: [Precision; 4] = [Double, DoubleDouble, Bits256, Bits768];
        let pairs = PRECISIONS.into_iter().flat_map(|forms| PRECISIONS.map(|spectrum| (forms, spectrum)));
        let rungs = (pairs.filter(|(forms, spectrum)| spectrum == forms || (mixed && spectrum < forms)))
            .flat_map(|(forms, spectrum)| [false, true].map(|clusters| Rung { forms, spectrum, clusters }));
        let mut waiting: Vec<_> = rungs.map(|rung| (rung, rung.seconds(&work), rung.bytes(&work))).collect();
        waiting.sort_by(|a, b| a.1.total_cmp(&b.1));
        Self { waiting, defects: [None; 4], alone, last: None }
    }

    /// Whether forms in the rung's precision have digits that its eigenvalues can use, and that cheaper
    /// ones lack. The defect understates the error where few relations test it, so the rungs with one
    /// precision throughout are kept.
    fn has_digits(&self, rung: Rung) -> bool {
        let defect = |precision: Precision| self.defects[precision as usize];
        let needed = rung.spectrum.coarser().map_or(HOPELESS_DEFECT, |coarser| coarser.epsilon() * ROUNDINGS);
        let coarser = std::iter::successors(rung.forms.coarser(), |precision| precision.coarser());
        let mut cheaper = coarser.filter(|&precision| precision >= rung.spectrum).filter_map(defect);
        defect(rung.forms).is_none_or(|own| own <= needed)
            && cheaper.all(|cheaper| cheaper > rung.spectrum.epsilon() * ROUNDINGS)
    }

    fn is_useful(&self, rung: Rung, count: &Count) -> bool {
        let suits = match count.exact().and_then(|exact| exact.known_multiplicities()) {
            Some(Ok(known)) if known.keys().any(|&multiplicity| multiplicity > 1) => {
                let is_left = self.alone || count.exact().and_then(Exact::radical_operations).is_none();
                if rung.clusters { is_left } else { rung.spectrum == Double }
            }
            Some(Ok(_)) => !rung.clusters || rung.spectrum > Double,
            Some(Err(_)) | None => !rung.clusters || self.alone || rung.spectrum <= DoubleDouble,
        };
        suits && self.has_digits(rung)
    }

    pub fn seconds(&self, count: &Count) -> Option<f64> {
        self.waiting.iter().find(|entry| self.is_useful(entry.0, count)).map(|entry| entry.1)
    }

    /// The precision of the next rung's eigenvalues.
    pub fn precision(&self, count: &Count) -> Option<Precision> {
        self.waiting.iter().find(|entry| self.is_useful(entry.0, count)).map(|entry| entry.0.spectrum)
    }

    /// The next rung. Past the cheap ones the exact multiplicities are worth their cost, and they may
    /// show it to be of no use.
    pub fn take(&mut self, count: &Count, budget: &Budget) -> Result<Option<Rung>> {
        let Some(place) = self.waiting.iter().position(|entry| self.is_useful(entry.0, count)) else {
            return Ok(None);
        };
        let taken @ (rung, _, bytes) = self.waiting.remove(place);
        self.last = Some(taken).filter(|_| self.last.is_none_or(|last| last.0 != rung));
        budget.reserve(bytes, || format!("finding the roots {rung}"))?;
        if let Some(exact) = count.exact().filter(|_| rung.clusters || rung.spectrum > Double) {
            // A failure is kept, and is met again by whatever needs them.
            exact.multiplicities(budget).ok();
        }
        Ok(self.is_useful(rung, count).then_some(rung))
    }

    /// Has the last rung taken once more, as a second computation must confirm a high multiplicity.
    pub fn repeat(&mut self) {
        self.waiting.splice(..0, self.last);
    }

    /// False if the forms are of no use.
    pub fn note_defect(&mut self, rung: Rung, defect: f64) -> bool {
        self.defects[rung.forms as usize] = Some(defect);
        defect <= HOPELESS_DEFECT
    }
}

/// The work of a route, in scalars of any precision.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Work {
    pub length: f64,
    pub real: bool,
    /// Multiplications in dense factorizations.
    pub dense: f64,
    /// Multiplications in sparse elimination.
    pub sparse: f64,
    pub scalars: f64,
}

// The times are rough, for one core of a recent processor. Their ratios are what orders the rungs.

pub(crate) fn product_seconds(multiplications: f64) -> f64 {
    3e-11 * multiplications
}

pub(crate) fn eigenvector_seconds(length: f64) -> f64 {
    5e-10 * length.powi(3) + 2e-7 * length.powi(2)
}

impl Precision {
    /// Of one real multiplication and addition outside the back end.
    fn seconds(self) -> f64 {
        [2e-10, 6e-10, 1.5e-8, 6e-8][self as usize]
    }

    fn bytes(self) -> f64 {
        [8.0, 16.0, 40.0, 104.0][self as usize]
    }

    pub fn epsilon(self) -> f64 {
        in_precision!(self, R => R::epsilon().size())
    }

    fn coarser(self) -> Option<Self> {
        [None, Some(Double), Some(DoubleDouble), Some(Bits256)][self as usize]
    }

    /// How often the basis is improved, at most, in this precision.
    pub fn polishing_passes(self) -> usize {
        [0, 2, 6, 16][self as usize]
    }
}

impl Rung {
    /// The problem's. For clusters their last bits are drawn anew.
    pub fn coefficients<T: Scalar>(self, problem: &Problem, rng: &mut fastrand::Rng) -> Vec<T> {
        let mut coefficients = problem.coefficients();
        if self.clusters {
            jitter(&mut coefficients, rng);
        }
        coefficients
    }

    fn seconds(self, work: &Work) -> f64 {
        let dense = if self.forms == Double {
            product_seconds(work.dense)
        } else {
            self.forms.seconds() * work.dense
        };
        let (kind, eigenvectors) = (if work.real { 1.0 } else { 4.0 }, eigenvector_seconds(work.length));
        let forms = kind * (dense + self.forms.seconds() * work.sparse);
        let cube = self.spectrum.seconds() * work.length.powi(3);
        let polishing = self.spectrum.polishing_passes() as f64 / 2.0 * (3.0 * cube + eigenvectors);
        if self.clusters {
            forms + 5.0 * eigenvectors + cube * if self.spectrum == Double { 25.0 } else { 100.0 }
        } else {
            forms + kind * (eigenvectors + polishing)
        }
    }

    fn bytes(self, work: &Work) -> f64 {
        let complex = !work.real || self.clusters;
        work.scalars * self.forms.bytes() * if complex { 2.0 } else { 1.0 }
    }
}

impl fmt::Display for Precision {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(["doubles", "double-double", "256-bit floats", "768-bit floats"][*self as usize])
    }
}

impl fmt::Display for Rung {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let reading = if self.clusters { "reordered Schur form" } else { "eigenvectors" };
        write!(f, "in {}, {reading} in {}", self.forms, self.spectrum)
    }
}
