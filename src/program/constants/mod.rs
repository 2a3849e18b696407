//! Irrational coefficients, known by how they were made: to any precision, and modulo primes.
//!
//! `evaluation` gives their digits. `model` places them in a `tower` of field extensions, so that
//! they enter a prime field with all the relations that they have.

mod evaluation;
mod model;
mod radicals;
mod relation;
#[cfg(test)]
mod tests;
mod tower;

use once_cell::sync::OnceCell;

use super::{Program, Step};
use crate::arith::Gaussian;
use crate::arith::float::Precision;
use crate::linalg::{Field, Prime, Residue};
pub(crate) use evaluation::Evaluation;
use model::Model;
use num_traits::Zero;
pub(crate) use relation::short_fraction;
pub(crate) use tower::modular_root;

/// The bits to which an irrational coefficient is rounded, and how many a result must keep for that.
pub(crate) const STORED_BITS: u32 = 776;
pub(crate) const GOOD_BITS: u32 = STORED_BITS + GUARD_BITS;
/// They cover the terms of second order that error bounds leave out, and the final rounding.
const GUARD_BITS: u32 = 8;
/// A prime that makes a coefficient vanish is rare, unless the model is not faithful.
const UNLUCKY_PRIMES: usize = 16;

#[derive(Debug)]
pub(crate) struct Constants {
    /// It has no input, and an output for each coefficient.
    circuit: Program,
    stored: Vec<Gaussian>,
    /// The length of the mantissas with which it was decided what vanishes.
    bits: u32,
    model: OnceCell<Option<Model>>,
}

impl Constants {
    pub fn new(circuit: Program, stored: Vec<Gaussian>, bits: u32) -> Self {
        Self { circuit, stored, bits, model: OnceCell::new() }
    }

    /// The same with exact coefficients inserted at a position.
    pub fn with_inserted(&self, position: usize, values: &[Gaussian]) -> Self {
        let (mut circuit, mut stored) = (self.circuit.clone(), self.stored.clone());
        let steps: Vec<u32> = values.iter().map(|value| circuit.push_number(value.clone())).collect();
        circuit.outputs.splice(position..position, steps);
        stored.splice(position..position, values.iter().cloned());
        Self::new(circuit, stored, self.bits)
    }

    pub fn circuit(&self) -> &Program {
        &self.circuit
    }

    pub fn outputs(&self) -> usize {
        self.stored.len()
    }

    fn is_exact(&self, output: usize) -> bool {
        matches!(self.circuit.steps[self.circuit.outputs[output] as usize], Step::Number(_))
    }

    /// Each real and imaginary part with a relative error of at most `2^-bits`. Rationals are exact.
    pub fn values(&self, bits: u32) -> Vec<Gaussian> {
        let mut values = self.stored.clone();
        if bits + 2 <= STORED_BITS {
            return values;
        }
        let good = bits + 2 * GUARD_BITS;
        let mut evaluation = Evaluation::new(Precision { bits: self.bits + good - GOOD_BITS, good });
        for (k, value) in values.iter_mut().enumerate().filter(|&(k, _)| !self.is_exact(k)) {
            let longer = evaluation.value(&self.circuit, &[], self.circuit.outputs[k]);
            // Only a part that was taken for zero can turn out to have no value, and it stays zero.
            for (part, longer) in [&mut value.re, &mut value.im].into_iter().zip(longer.into_iter().flatten())
            {
                if !part.is_zero() {
                    *part = longer.rounded(bits + GUARD_BITS);
                }
            }
        }
        values
    }

    fn model(&self) -> Option<&Model> {
        let precision = Precision { bits: self.bits, good: GOOD_BITS };
        self.model.get_or_init(|| Model::new(&self.circuit, precision).ok()).as_ref()
    }

    /// Whether a theorem says that the images have exactly the relations of the true numbers.
    pub fn is_assured(&self) -> bool {
        self.model().is_some_and(|model| model.tower.is_faithful(&model.needed))
    }

    /// The real and imaginary part of each coefficient, modulo a fresh prime at which all exist, and
    /// at which no coefficient that is not zero vanishes, nor its conjugate.
    pub fn images(&self, rng: &mut fastrand::Rng) -> (Prime, Vec<[Residue; 2]>) {
        for _ in 0..UNLUCKY_PRIMES {
            let Some(model) = self.model() else { break };
            let Some((prime, images)) = model.tower.images(&model.needed, 1, rng) else { break };
            let pairs = model.outputs.iter().map(|pair| pair.map(|element| images[element]));
            if let Some(parts) = prime.enter(|| self.parts(pairs)) {
                return (prime, parts);
            }
        }
        // With no model, the irrational coefficients are taken to be generic.
        loop {
            let prime = Prime::random(rng);
            let parts = prime.enter(|| {
                let pairs =
                    self.stored.iter().map(|value| Some([Residue::of(value)?, Residue::of(&value.conj())?]));
                self.parts(pairs.collect::<Option<Vec<_>>>()?.into_iter())
            });
            if let Some(parts) = parts {
                return (prime, parts);
            }
        }
    }

    /// From the images of each coefficient and its conjugate, unless one vanishes and should not.
    fn parts(&self, pairs: impl Iterator<Item = [Residue; 2]>) -> Option<Vec<[Residue; 2]>> {
        let half = Residue(2).inverse();
        let turn = -half * Prime::current().imaginary_unit();
        (pairs.zip(&self.stored))
            .map(|([z, mirror], value)| match value.is_zero() {
                true => Some([Residue::ZERO; 2]),
                false => (z * mirror != Residue::ZERO).then(|| [(z + mirror) * half, (z - mirror) * turn]),
            })
            .collect()
    }
}
