//! The whole solver's evidence at one row, for rows on which the lanes lose their digits: the elimination
//! modulo a large prime, and the coefficients in long floats.

use std::fmt;

use fastrand::Rng;

use super::analysis::Fast;
use super::family::{evaluated, images};
use super::generic_trace::follows;
use super::long::multiplication;
use crate::arith::Gaussian;
use crate::budget::Budget;
use crate::count::groebner::Trace;
use crate::error::Result;
use crate::linalg::{
    CharacteristicPolynomial, ComplexOver, Field, Float768, Float1536, Matrix, Prime, Residue,
};
use crate::model::Generic;
use crate::program::Program;

pub(super) struct Recount {
    trace: Trace,
    circuit: Program,
    terms: usize,
    prime: Prime,
    /// The circuit's numbers, modulo the prime and in long floats.
    images: Vec<Residue>,
    numbers: Vec<ComplexOver<Float768>>,
    /// Irrational numbers are stored with no more digits than those.
    is_rational: bool,
}

impl Recount {
    /// None unless the coefficients of a rational row have true images modulo a prime.
    pub fn new(family: &Generic, trace: Trace, rng: &mut Rng) -> Option<Self> {
        let is_faithful = family.constants.as_ref().is_none_or(|constants| constants.is_assured());
        let (prime, images) =
            (is_faithful && family.circuit.is_rational()).then(|| images(family, rng))??;
        Some(Self {
            trace,
            circuit: family.circuit.clone(),
            terms: family.system.values.len(),
            prime,
            images,
            numbers: converted(&family.circuit.numbers),
            is_rational: family.constants.is_none(),
        })
    }

    fn residues(&self, row: &[Gaussian]) -> Option<Vec<Residue>> {
        let row: Vec<Residue> = row.iter().map(Residue::of).collect::<Option<_>>()?;
        evaluated(&self.circuit, &self.images, &row, self.terms)
    }

    /// Whether the row has the generic number of roots, and no curve.
    pub fn holds(&self, row: &[Gaussian], budget: &Budget) -> Result<bool> {
        self.prime.enter(|| self.residues(row).map_or(Ok(false), |terms| follows(&self.trace, terms, budget)))
    }

    /// Whether the row's roots are distinct, which no precision can make them otherwise. None if the
    /// template does not hold for it.
    pub fn is_simple(&self, fast: &Fast, row: &[Gaussian], budget: &Budget) -> Result<Option<bool>> {
        self.prime.enter(|| {
            let Some((template, terms)) = fast.template.as_ref().zip(self.residues(row)) else {
                return Ok(None);
            };
            let ((rows, holds), size) =
                (multiplication(fast, template, &terms, budget)?, template.basis.size);
            if !holds {
                return Ok(None);
            }
            let polynomial =
                CharacteristicPolynomial::of(Matrix::from_fn(size, size, |i, j| rows[(i, j)]), budget)?;
            Ok(Some(polynomial.multiplicities().keys().all(|&multiplicity| multiplicity == 1)))
        })
    }

    pub fn coefficients(&self, row: &[Gaussian]) -> Option<Vec<ComplexOver<Float768>>> {
        evaluated(&self.circuit, &self.numbers, &converted(row), self.terms)
    }

    /// They are true to all those digits only if the second value says so.
    pub fn longest_coefficients(&self, row: &[Gaussian]) -> Option<(Vec<ComplexOver<Float1536>>, bool)> {
        let terms = evaluated(&self.circuit, &converted(&self.circuit.numbers), &converted(row), self.terms)?;
        Some((terms, self.is_rational))
    }
}

pub(super) fn converted<F: Field>(numbers: &[Gaussian]) -> Vec<F> {
    numbers.iter().map(|number| F::from_exact(number, 0)).collect()
}

impl fmt::Debug for Recount {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Recount").field("prime", &self.prime).finish_non_exhaustive()
    }
}
