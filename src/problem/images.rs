//! The coefficients modulo a prime.

use std::sync::Arc;

use num_rational::BigRational;

use super::{Problem, Term, same_term};
use crate::arith::Gaussian;
use crate::error::{Error, Result};
use crate::linalg::{Field, Prime, Residue};
use crate::program::Constants;

/// How coefficients with irrational constants were made.
#[derive(Clone, Debug)]
pub(crate) struct Irrational {
    pub constants: Arc<Constants>,
    /// Each coefficient as a sum of multiples of the constants' outputs.
    sums: Vec<Vec<Term>>,
}

impl Irrational {
    pub(super) fn new(constants: Arc<Constants>, terms: usize) -> Self {
        Self { constants, sums: (0..terms).map(|k| vec![same_term(k)]).collect() }
    }

    pub(super) fn derived(&self, terms: &[Term]) -> Self {
        let sum = |(term, weight): &Term| match term {
            Some(k) => self.sums[*k].iter().map(|(output, inner)| (*output, inner * weight)).collect(),
            None => vec![(None, weight.clone())],
        };
        Self { constants: self.constants.clone(), sums: terms.iter().map(sum).collect() }
    }

    pub(super) fn summed(self, origins: &[Vec<usize>]) -> Self {
        let sum = |summands: &Vec<usize>| summands.iter().flat_map(|&k| self.sums[k].clone()).collect();
        Self { sums: origins.iter().map(sum).collect(), constants: self.constants }
    }
}

/// A prime that keeps every term, of the system and of its conjugate.
#[derive(Clone, Debug)]
pub(crate) struct Images {
    pub prime: Prime,
    /// The real and imaginary part of each coefficient.
    parts: Vec<[Residue; 2]>,
    /// Those of all the constants' outputs.
    outputs: Vec<[Residue; 2]>,
}

/// Modulo the current prime. Zero if it divides the denominator.
fn rational(value: &BigRational) -> Residue {
    Residue::from_exact(&value.clone().into(), 0)
}

fn parts_of(value: &Gaussian) -> [Residue; 2] {
    [&value.re, &value.im].map(rational)
}

impl Images {
    fn join(&self, [re, im]: [Residue; 2], conjugate: bool) -> Residue {
        let im = im * self.prime.imaginary_unit();
        if conjugate { re - im } else { re + im }
    }

    pub fn residues(&self, conjugate: bool) -> Vec<Residue> {
        self.prime.enter(|| self.parts.iter().map(|&parts| self.join(parts, conjugate)).collect())
    }

    /// A number beside the equations, which is that output of the constants if there are any.
    pub fn of_number(&self, value: &Gaussian, output: Option<usize>, conjugate: bool) -> Residue {
        let known = output.and_then(|k| self.outputs.get(k).copied());
        self.prime.enter(|| self.join(known.unwrap_or_else(|| parts_of(value)), conjugate))
    }
}

impl Problem {
    /// Modulo a fresh random prime.
    pub fn images(&self, rng: &mut fastrand::Rng) -> Result<Images> {
        /// A prime loses a given term by chance less than once in a million times.
        const PRIMES: usize = 64;
        let images = (0..PRIMES).find_map(|_| {
            let (prime, outputs) = match &self.irrational {
                Some(irrational) => irrational.constants.images(rng),
                None => (Prime::random(rng), Vec::new()),
            };
            let sum = |terms: &Vec<Term>| {
                terms.iter().fold([Residue::ZERO; 2], |sum, (output, weight)| {
                    let parts = output.map_or([Residue::ONE, Residue::ZERO], |k| outputs[k]);
                    [0, 1].map(|part| sum[part] + parts[part] * rational(weight))
                })
            };
            let parts = prime.enter(|| match &self.irrational {
                Some(irrational) => Some(irrational.sums.iter().map(sum).collect()),
                None => self.values.iter().map(|c| Residue::of_unit(c).map(|_| parts_of(c))).collect(),
            })?;
            let images = Images { prime, parts, outputs };
            [false, true]
                .iter()
                .all(|&conjugate| !images.residues(conjugate).contains(&Residue::ZERO))
                .then_some(images)
        });
        images.ok_or_else(|| {
            Error::limit("a coefficient is zero modulo every prime, up to the limit on their number")
        })
    }
}
