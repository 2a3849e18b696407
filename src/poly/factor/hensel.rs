//! Polynomials modulo a power of a prime, and Hensel's lifting of factors to it.

use dashu_int::IBig;

use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Field, Prime};
use crate::poly::integer::residue;
use crate::poly::lift::{PRIME_BITS, bits};
use crate::poly::{IntegerPolynomial, ModularPolynomial};

pub(super) struct Adic {
    prime: Prime,
    exponent: usize,
    pub modulus: IBig,
    half: IBig,
}

/// A monic divisor, with the first terms of the series of its reversal's reciprocal.
struct Divisor<'a>(&'a IntegerPolynomial, IntegerPolynomial);

fn whole(polynomial: &ModularPolynomial) -> IntegerPolynomial {
    IntegerPolynomial::new(polynomial.coefficients().iter().map(|c| c.0.into()).collect())
}

fn first(polynomial: &IntegerPolynomial, terms: usize) -> IntegerPolynomial {
    IntegerPolynomial::new(polynomial.coefficients().iter().take(terms).cloned().collect())
}

/// The first so many coefficients, in the opposite order.
fn reversed(coefficients: &[IBig], terms: usize) -> IntegerPolynomial {
    IntegerPolynomial::new(
        (0..terms).rev().map(|k| coefficients.get(k).cloned().unwrap_or_default()).collect(),
    )
}

impl Adic {
    fn new(prime: Prime, exponent: usize) -> Self {
        let modulus = IBig::from(prime.modulus()).pow(exponent);
        Self { prime, exponent, half: &modulus >> 1, modulus }
    }

    pub fn with_bits(prime: Prime, bits: usize) -> Self {
        Self::new(prime, (bits as f64 / PRIME_BITS).ceil() as usize)
    }

    pub fn bits(&self) -> usize {
        bits(&self.modulus)
    }

    /// The representative that is nearest to zero.
    pub fn least(&self, n: &IBig) -> IBig {
        match n % &self.modulus {
            rest if rest > self.half => rest - &self.modulus,
            rest if -&rest > self.half => rest + &self.modulus,
            rest => rest,
        }
    }

    fn reduced(&self, terms: &[IBig]) -> IntegerPolynomial {
        IntegerPolynomial::new(terms.iter().map(|c| self.least(c)).collect())
    }

    pub fn times(&self, a: &IntegerPolynomial, b: &IntegerPolynomial) -> IntegerPolynomial {
        self.series_product(a, b, usize::MAX)
    }

    fn series_product(
        &self,
        a: &IntegerPolynomial,
        b: &IntegerPolynomial,
        terms: usize,
    ) -> IntegerPolynomial {
        let product = first(a, terms).times(&first(b, terms));
        self.reduced(&product.coefficients()[..terms.min(product.coefficients().len())])
    }

    /// For quotients of up to so many terms, by Newton's iteration.
    fn divisor<'a>(&self, monic: &'a IntegerPolynomial, terms: usize) -> Divisor<'a> {
        let (reversal, mut series) =
            (reversed(monic.coefficients(), monic.degree() + 1), IntegerPolynomial::constant(IBig::ONE));
        for known in (0..terms.next_power_of_two().ilog2()).rev().map(|k| terms.div_ceil(1 << k)) {
            series = self.series_product(
                &series,
                &two_minus(&self.series_product(&reversal, &series, known)),
                known,
            );
        }
        Divisor(monic, series)
    }

    /// The quotient and the remainder.
    fn divide(
        &self,
        dividend: &IntegerPolynomial,
        Divisor(monic, series): &Divisor,
    ) -> [IntegerPolynomial; 2] {
        let (degree, top) =
            (monic.degree(), dividend.coefficients().get(monic.degree()..).unwrap_or_default());
        let quotient = reversed(
            self.series_product(&reversed(top, top.len()), series, top.len()).coefficients(),
            top.len(),
        );
        let rest = first(dividend, degree)
            .plus_multiple(&IBig::NEG_ONE, &self.series_product(&quotient, monic, degree));
        [quotient, rest]
    }

    /// Monic factors whose product is the polynomial over its leading coefficient, from those modulo the prime.
    pub fn lift(
        &self,
        polynomial: &IntegerPolynomial,
        factors: &[ModularPolynomial],
        budget: &Budget,
    ) -> Result<Vec<IntegerPolynomial>> {
        let mut scale = IBig::from(self.prime.enter(|| residue(polynomial.leading()).inverse().0));
        for _ in 0..self.exponent.next_power_of_two().ilog2() {
            scale = self.least(&(&scale * (IBig::from(2) - &scale * polynomial.leading())));
        }
        self.split(self.reduced(polynomial.scaled(&scale).coefficients()), factors, budget)
    }

    /// Lifts the product `g` of half the factors by Newton's method, beside the inverse of its cofactor modulo `g`.
    fn split(
        &self,
        monic: IntegerPolynomial,
        factors: &[ModularPolynomial],
        budget: &Budget,
    ) -> Result<Vec<IntegerPolynomial>> {
        if factors.len() == 1 {
            return Ok(vec![monic]);
        }
        let (left, right) = factors.split_at(factors.len() / 2);
        let (mut g, mut inverse) = self.prime.enter(|| {
            let [g, h] = [left, right]
                .map(|half| half.iter().fold(ModularPolynomial::one(), |product, f| product.times(f)));
            (whole(&g), whole(&h.remainder(&g).inverse_modulo(&g).unwrap_or_default()))
        });
        let terms = g.degree().max(monic.degree() - g.degree() + 1);
        for exponent in
            (0..self.exponent.next_power_of_two().ilog2()).rev().map(|k| self.exponent.div_ceil(1 << k))
        {
            budget.check()?;
            let (ring, coarse) =
                (Self::new(self.prime, exponent), Self::new(self.prime, exponent.div_ceil(2)));
            let divisor = ring.divisor(&g, terms);
            let [cofactor, error] = ring.divide(&ring.reduced(monic.coefficients()), &divisor);
            // The error is a multiple of the coarse modulus, so the step needs half the digits.
            let short = coarse.reduced(g.coefficients());
            let divisor = Divisor(&short, coarse.reduced(divisor.1.coefficients()));
            let remainder = |a: &IntegerPolynomial| coarse.divide(a, &divisor)[1].clone();
            let times = |a: &IntegerPolynomial, b: &IntegerPolynomial| remainder(&coarse.times(a, b));
            let cofactor = remainder(&coarse.reduced(cofactor.coefficients()));
            budget.check()?;
            inverse = times(&inverse, &two_minus(&times(&inverse, &cofactor)));
            let error =
                IntegerPolynomial::new(error.coefficients().iter().map(|c| c / &coarse.modulus).collect());
            let step = times(&error, &inverse);
            g = ring.reduced(g.plus_multiple(&coarse.modulus, &step).coefficients());
        }
        let [h, _] = self.divide(&monic, &self.divisor(&g, monic.degree() - g.degree() + 1));
        Ok([self.split(g, left, budget)?, self.split(h, right, budget)?].concat())
    }
}

fn two_minus(polynomial: &IntegerPolynomial) -> IntegerPolynomial {
    IntegerPolynomial::constant(2.into()).plus_multiple(&IBig::NEG_ONE, polynomial)
}
