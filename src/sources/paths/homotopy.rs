//! What the tracker needs of a homotopy, and the places on its paths.

use num_complex::Complex64;
use pulp::Arch;

use super::lanes::{Lanes, Row};

/// How far each lane has come, and how far it has to go. Both are kept, so that steps can be tiny at
/// either end.
#[derive(Default)]
pub(super) struct Times {
    pub done: Row,
    pub left: Row,
}

impl Times {
    /// An idle lane has no length.
    pub fn is_busy(&self, lane: usize) -> bool {
        self.done[lane] + self.left[lane] > 0.0
    }
}

/// Coordinates that follow a path's exponential growth: x = y · exp(offset − drift · left).
#[derive(Clone, Debug, Default)]
pub(super) struct Chart {
    pub offsets: Vec<f64>,
    pub drifts: Vec<f64>,
}

/// A point on a path, from which it can be tracked.
#[derive(Clone, Debug, Default)]
pub(super) struct Position {
    pub point: Vec<Complex64>,
    pub done: f64,
    pub left: f64,
    /// Empty where the coordinates are the problem's own.
    pub chart: Chart,
}

impl Position {
    /// At the start of a homotopy of length one.
    pub fn start(point: Vec<Complex64>) -> Self {
        Self { point, done: 0.0, left: 1.0, chart: Chart::default() }
    }
}

pub(super) trait Homotopy: Sync {
    fn variables(&self) -> usize;

    /// Its estimated processor cycles for one evaluation in all lanes.
    fn cycles(&self) -> f64;

    /// The memory that the other methods work in.
    fn workspace(&self, arch: Arch) -> Lanes;

    /// If paths run in charts: how far the logarithm of a coordinate may stray from zero. The Jacobian
    /// then holds derivatives by the logarithms.
    fn chart_radius(&self) -> Option<f64> {
        None
    }

    /// Told when a lane takes the path of this number, if paths have parameters of their own.
    fn begin(&self, _work: &mut Lanes, _lane: usize, _path: usize) {}

    fn set_chart(&self, _work: &mut Lanes, _lane: usize, _chart: &Chart, _left: f64) {}

    /// Fills the rows of the Jacobian and the values. The first call at these times may leave out the
    /// derivatives along the homotopy, and the second must not.
    fn evaluate(&self, arch: Arch, at: Evaluation<'_>);
}

pub(super) struct Evaluation<'a> {
    pub work: &'a mut Lanes,
    pub matrix: &'a mut Lanes,
    pub point: &'a Lanes,
    pub times: &'a Times,
    pub first: bool,
    /// Take the values in double-double.
    pub precise: bool,
}
