//! The whole solver's evidence at one row, for rows on which the template loses its digits: the
//! elimination modulo a large prime, and coefficients long enough to test extra equations.

use std::fmt;

use fastrand::Rng;

use super::family::{evaluated, images};
use super::generic_trace::follows;
use crate::arith::Gaussian;
use crate::budget::Budget;
use crate::count::groebner::Trace;
use crate::error::Result;
use crate::judge::batch::Long;
use crate::linalg::{Field, Prime, Residue};
use crate::model::Generic;
use crate::program::Program;

pub(super) struct Recount {
    trace: Trace,
    circuit: Program,
    terms: usize,
    prime: Prime,
    /// The circuit's numbers, modulo the prime and in long floats.
    images: Vec<Residue>,
    numbers: Vec<Long>,
}

impl Recount {
    /// None unless the coefficients of a rational row have true images modulo a prime.
    pub fn new(family: &Generic, trace: Trace, rng: &mut Rng) -> Option<Self> {
        let is_faithful = family.constants.as_ref().is_none_or(|constants| constants.is_assured());
        let (prime, images) =
            (is_faithful && family.circuit.is_rational()).then(|| images(family, rng))??;
        let numbers = family.circuit.numbers.iter().map(|number| Long::from_exact(number, 0)).collect();
        Some(Self {
            trace,
            circuit: family.circuit.clone(),
            terms: family.system.values.len(),
            prime,
            images,
            numbers,
        })
    }

    /// Whether the row has the generic number of roots, and no curve.
    pub fn holds(&self, row: &[Gaussian], budget: &Budget) -> Result<bool> {
        self.prime.enter(|| {
            let row: Option<Vec<Residue>> = row.iter().map(Residue::of).collect();
            match row.and_then(|row| evaluated(&self.circuit, &self.images, &row, self.terms)) {
                Some(residues) => follows(&self.trace, residues, budget),
                None => Ok(false),
            }
        })
    }

    pub fn coefficients(&self, row: &[Gaussian]) -> Option<Vec<Long>> {
        let row: Vec<Long> = row.iter().map(|value| Long::from_exact(value, 0)).collect();
        evaluated(&self.circuit, &self.numbers, &row, self.terms)
    }
}

impl fmt::Debug for Recount {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Recount").field("prime", &self.prime).finish_non_exhaustive()
    }
}
