//! What a source sees of the judge.

use num_complex::Complex64;

use crate::count::Eliminant;
use crate::error::Result;
use crate::geometry::toric::Grading;
use crate::linalg::Scalar;
use crate::local::parts_of;

/// An approximate root, in the scaled variables of the problem.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub point: Vec<Complex64>,
    /// What rounding to `point` lost, if the source knows more digits. Otherwise empty.
    pub tail: Vec<Complex64>,
    /// A guess: how many eigenvalues or paths met here.
    pub multiplicity: usize,
}

impl Candidate {
    /// With all the digits of its precision.
    pub fn precise<C: Scalar>(point: &[C], multiplicity: usize) -> Self {
        let mut parts = parts_of(point);
        Self { tail: parts.split_off(point.len()), point: parts, multiplicity }
    }

    pub fn simple(point: Vec<Complex64>) -> Self {
        Self { point, tail: Vec::new(), multiplicity: 1 }
    }

    /// The same guess of the multiplicity, at another point.
    pub fn at(&self, point: Vec<Complex64>) -> Self {
        Self { multiplicity: self.multiplicity, ..Self::simple(point) }
    }
}

/// An approximate point of a toric variety, on the orbit of a cone.
pub(crate) struct BoundaryPoint {
    pub cone: Vec<usize>,
    /// A basis of the orbit's characters, and their values in the user's units.
    pub characters: Vec<Vec<i32>>,
    pub point: Vec<Complex64>,
    /// The size of its block of eigenvalues.
    pub multiplicity: usize,
    /// A generous bound on its relative error.
    pub error: f64,
}

/// What became of a candidate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    /// It led to a root that was not known, which now has this number.
    New(usize),
    /// It led to the root of this number. The conjugate of a root of a real system is known at once.
    Known(usize),
    /// It led to no isolated root.
    Rejected,
}

impl Fate {
    pub fn root(self) -> Option<usize> {
        if let Self::New(number) | Self::Known(number) = self { Some(number) } else { None }
    }
}

pub(crate) trait Sink {
    /// Refines and checks the candidates, on all threads. Batches of hundreds cost least.
    fn propose(&mut self, candidates: &[Candidate]) -> Result<Vec<Fate>>;

    /// Checks the mean of a block of eigenvalues, with a generous bound on its relative error, as a root whose
    /// multiplicity is the size of the block. None if it takes a second computation to confirm it.
    fn propose_mean(&mut self, mean: &Candidate, error: f64) -> Result<Option<Fate>>;

    /// A simple point or such a mean, as its multiplicity says.
    fn propose_point(&mut self, point: Candidate, error: f64) -> Result<Option<Fate>> {
        if point.multiplicity == 1 {
            Ok(self.propose(&[point])?.pop())
        } else {
            self.propose_mean(&point, error)
        }
    }

    /// Checks the points outside the domain, of `length` on the whole variety. Their multiplicities, if all hold.
    fn propose_boundary(
        &mut self,
        grading: &Grading,
        points: &[BoundaryPoint],
        length: usize,
    ) -> Result<usize>;

    /// Takes all the roots of one multiplicity from their eliminants. It changes the numbers of the known roots.
    fn adopt(&mut self, eliminants: Vec<Eliminant>) -> Result<()>;

    /// Whether the roots have met a count, so that the source can stop.
    fn is_satisfied(&self) -> bool;

    /// How many distinct roots are known.
    fn roots(&self) -> usize;

    /// The root of a number below [`Self::roots`], and its multiplicity.
    fn root(&self, number: usize) -> (&[Complex64], usize);
}
