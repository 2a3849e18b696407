//! An irreducible curve or surface of roots, known by a witness set.

use std::sync::Arc;

use num_complex::Complex64;

use crate::model::System;
use crate::options::Domain;

/// An irreducible complex component of positive dimension.
#[derive(Clone, Debug)]
pub struct Component {
    pub(crate) multiplicity: usize,
    pub(crate) slice: Vec<Vec<Complex64>>,
    pub(crate) witness: Vec<Vec<Complex64>>,
    /// The equations as the solver takes them.
    pub(crate) system: Arc<System>,
    pub(crate) domain: Domain,
    /// The points over the witness set, with their helper coordinates.
    pub(crate) lifted: Vec<Vec<Complex64>>,
}

impl Component {
    /// One for a curve, two for a surface.
    pub fn dimension(&self) -> usize {
        self.slice.len()
    }

    /// The degree of the set, without multiplicity.
    pub fn degree(&self) -> usize {
        self.witness.len()
    }

    /// The length of the given equations' local ring at its general point.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// As many linear equations as its dimension. Each is a coefficient for every variable and then a
    /// constant, and its terms sum to zero.
    pub fn slice(&self) -> &[Vec<Complex64>] {
        &self.slice
    }

    /// All its points on the slice, as many as its degree.
    pub fn witness(&self) -> &[Vec<Complex64>] {
        &self.witness
    }
}
