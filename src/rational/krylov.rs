//! A parametrization modulo the current prime, from the matrix of the linear form `t`.
//!
//! For a random functional λ, the sequence `λ(tᵏ)` has the minimal polynomial μ of `t`. The numerators of
//! the series of `λ(xᵢ tᵏ)` and of `λ(tᵏ)` have the ratio `xᵢ` at each root of μ, if `t` tells the roots
//! apart and is as far from nilpotent at each as a random form is (Bostan, Salvy and Schost).

use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Field, Prime, Residue};
use crate::poly::{Dots, ModularPolynomial, ModularRing};

/// Terms beyond those that determine the recurrence, so that a wrong one shows.
const SPARE_TERMS: usize = 4;
/// Rows that are cut off at one length.
const STRIP: usize = 8;
/// With more sequences the recurrence costs more than the terms that they save.
const MOST_SEQUENCES: usize = 10;

pub(super) struct Image {
    /// That of the minimal polynomial, and the number of its distinct roots.
    pub degrees: [usize; 2],
    /// The monic, square-free `w`, and then each `vᵢ = xᵢ w′`.
    pub lists: Vec<Vec<Residue>>,
}

/// Multiplication by `t` on a basis. Its `rows` are the dense products, then 1, and then the coordinates.
pub(super) struct Multiplication {
    /// The product with each element of the basis: another of them or, counting on, a row.
    pub products: Vec<usize>,
    pub dense: usize,
    pub coordinates: usize,
}

impl Multiplication {
    /// About the nanoseconds of one image.
    pub fn steps(&self) -> usize {
        self.products.len().pow(2) * (self.dense + 4 * self.coordinates + 20) / 10 + 10_000
    }

    /// `degree` bounds that of the minimal polynomial. None if the functional was unlucky.
    pub fn image(&self, mut rows: Vec<Residue>, degree: usize, budget: &Budget) -> Result<Option<Image>> {
        let (size, dots) = (self.products.len(), Dots::current());
        let mut rng = fastrand::Rng::with_seed(Prime::current().modulus().into());
        // The sequences of random elements have a common recurrence that few terms determine.
        let (given, random) = (self.coordinates + 1, (self.dense / 2).isqrt().clamp(1, MOST_SEQUENCES));
        rows.extend((0..random * size).map(|_| Residue::random(&mut rng)));
        let length = |strip: &[Residue]| {
            let ends = strip.chunks(size).filter_map(|row| row.iter().rposition(|&c| c != Residue::ZERO));
            ends.max().map_or(0, |last| last + 1)
        };
        let strips: Vec<_> = rows.chunks(STRIP * size.max(1)).map(|strip| (strip, length(strip))).collect();
        let mut functional: Vec<Residue> = (0..size).map(|_| Residue::random(&mut rng)).collect();
        let mut values = vec![Residue::ZERO; size + self.dense + given + random];
        let mut sequences = vec![Vec::new(); given + random];
        for _ in 0..degree + degree / random + SPARE_TERMS {
            budget.check()?;
            values[..size].copy_from_slice(&functional);
            for ((strip, length), products) in strips.iter().zip(values[size..].chunks_mut(STRIP)) {
                dots.rows(strip, size, &functional[..*length], products);
            }
            sequences
                .iter_mut()
                .zip(&values[size + self.dense..])
                .for_each(|(terms, &term)| terms.push(term));
            functional.iter_mut().zip(&self.products).for_each(|(value, &product)| *value = values[product]);
        }
        let minimal = ModularPolynomial::recurrence(&sequences[given..]);
        if minimal.degree() > degree {
            return Ok(None);
        }
        let ring = ModularRing::new(minimal.clone().divided_by(&minimal.gcd(&minimal.derivative())).0);
        let w = ring.modulus();
        let numerator = |sequence: &[Residue]| minimal.numerator(sequence).remainder(w);
        let Some(inverse) = numerator(&sequences[0]).inverse_modulo(w) else { return Ok(None) };
        let scale = ring.times(&inverse, &w.derivative());
        let numerators =
            sequences[1..given].iter().map(|s| ring.times(&numerator(s), &scale).padded(w.degree()));
        let lists = [w.coefficients().to_vec()].into_iter().chain(numerators).collect();
        Ok(Some(Image { degrees: [minimal.degree(), w.degree()], lists }))
    }
}
