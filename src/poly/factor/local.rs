//! The irreducible factors modulo the current prime, by Cantor and Zassenhaus's method.

use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Field, Prime, Residue};
use crate::poly::{Dots, ModularPolynomial, ModularRing};

/// A monic, square-free polynomial, split by the degrees of its factors.
pub(super) struct Splitting {
    degree: usize,
    /// The matrix of raising to the power of the prime, row after row.
    frobenius: Vec<Residue>,
    /// A degree, and the product of the factors that have it.
    parts: Vec<(usize, ModularPolynomial)>,
}

impl Splitting {
    pub fn of(polynomial: ModularPolynomial, budget: &Budget) -> Result<Self> {
        let (degree, variable) = (polynomial.degree(), ModularPolynomial::variable());
        budget.reserve(8.0 * (degree as f64).powi(2), || "factoring the polynomial".into())?;
        let (ring, mut frobenius) =
            (ModularRing::new(polynomial.clone()), vec![Residue::ZERO; degree * degree]);
        let (base, mut power) = (ring.power(&variable, Prime::current().modulus()), ModularPolynomial::one());
        for j in 0..degree {
            budget.check()?;
            power.coefficients().iter().enumerate().for_each(|(i, &c)| frobenius[i * degree + j] = c);
            power = ring.times(&power, &base);
        }
        let (mut splitting, mut rest) = (Self { degree, frobenius, parts: Vec::new() }, polynomial);
        let mut conjugate = variable.clone();
        for own in 1.. {
            if 2 * own > rest.degree() {
                break;
            }
            budget.check()?;
            conjugate = splitting.conjugate(&conjugate);
            let part = rest.gcd(&conjugate.clone().minus_multiple(Residue::ONE, &variable));
            if part.degree() > 0 {
                rest = rest.divided_by(&part).0;
                splitting.parts.push((own, part));
            }
        }
        splitting.parts.extend((rest.degree() > 0).then(|| (rest.degree(), rest)));
        Ok(splitting)
    }

    fn conjugate(&self, element: &ModularPolynomial) -> ModularPolynomial {
        let mut image = vec![Residue::ZERO; self.degree];
        Dots::current().rows(&self.frobenius, self.degree, element.coefficients(), &mut image);
        ModularPolynomial::new(image)
    }

    /// That of each irreducible factor.
    pub fn degrees(&self) -> impl Iterator<Item = usize> {
        self.parts.iter().flat_map(|(degree, part)| std::iter::repeat_n(*degree, part.degree() / degree))
    }

    /// The trace of a random element is a number modulo each factor, and a square modulo half of them.
    pub fn factors(&self, budget: &Budget) -> Result<Vec<ModularPolynomial>> {
        let (mut rng, mut factors) = (fastrand::Rng::with_seed(0), Vec::new());
        for (degree, part) in &self.parts {
            let mut pieces = vec![part.clone()];
            loop {
                factors.extend(pieces.extract_if(.., |piece| piece.degree() == *degree));
                if pieces.is_empty() {
                    break;
                }
                let element =
                    ModularPolynomial::new((0..self.degree).map(|_| Residue::random(&mut rng)).collect());
                let trace = (1..*degree).fold(element.clone(), |sum, _| {
                    self.conjugate(&sum).minus_multiple(-Residue::ONE, &element)
                });
                for piece in std::mem::take(&mut pieces) {
                    budget.check()?;
                    let (value, half) = (trace.clone().remainder(&piece), Prime::current().modulus() / 2);
                    let sign = ModularRing::new(piece.clone()).power(&value, half);
                    let squares = piece.gcd(&sign.minus_multiple(Residue::ONE, &ModularPolynomial::one()));
                    let halves = [piece.divided_by(&squares).0, squares];
                    pieces.extend(halves.into_iter().filter(|half| half.degree() > 0));
                }
            }
        }
        Ok(factors)
    }
}
