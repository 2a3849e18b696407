//! The irreducible factors of a square-free polynomial over the integers.
//!
//! Its factors modulo a prime are lifted to a power of that prime, and a lattice shows which of them belong
//! together (van Hoeij). No subsets are tried, so a sum of square roots, whose polynomial has only tiny
//! factors modulo every prime, is no harder than another number.

mod hensel;
mod knapsack;
mod local;

use dashu_int::IBig;
use fixedbitset::FixedBitSet;

use super::{IntegerPolynomial, ModularPolynomial, Primes};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::linalg::Prime;
use hensel::Adic;
use knapsack::Knapsack;
use local::Splitting;

/// Primes are tried until so many in a row have excluded no degree of a factor.
const IDLE_PRIMES: usize = 3;
/// The precision is doubled at most this often. The first has sufficed in every test.
const DOUBLINGS: usize = 6;

impl IntegerPolynomial {
    /// For a primitive, square-free polynomial. The factors are primitive, and ascend in degree.
    pub fn factors(&self, budget: &Budget) -> Result<Vec<Self>> {
        let Some((prime, local)) = self.local_factors(budget)? else {
            return Ok(Vec::from_iter((self.degree() > 0).then(|| self.clone())));
        };
        // Mignotte's bound on the coefficients of a factor, and room for the lattice.
        let bits = self.bits() + self.degree() + 128;
        for doubling in 0..DOUBLINGS {
            let adic = Adic::with_bits(prime, bits << doubling);
            let bytes = self.degree() * (bits << doubling) * 8;
            budget.reserve(bytes as f64, || "factoring the polynomial".into())?;
            let lifted = adic.lift(self, &local, budget)?;
            let mut knapsack = Knapsack::new(self, &lifted, &adic);
            while let Some(classes) = knapsack.next_partition(budget)? {
                if let Some(mut factors) = self.combine(&classes, &lifted, &adic, budget)? {
                    factors
                        .sort_by(|a, b| (a.degree(), a.coefficients()).cmp(&(b.degree(), b.coefficients())));
                    return Ok(factors);
                }
            }
        }
        Err(Error::limit("factoring the polynomial passes the limit on precision"))
    }

    /// The fewest factors modulo any of some primes. None if their degrees show that there are no true ones.
    fn local_factors(&self, budget: &Budget) -> Result<Option<(Prime, Vec<ModularPolynomial>)>> {
        let (degree, mut primes, mut idle) = (self.degree(), Primes::largest(), 0);
        let (mut possible, mut best) = (FixedBitSet::from_iter(0..=degree), None::<(Prime, Splitting)>);
        while possible.count_ones(..) > 2 && idle < IDLE_PRIMES {
            budget.check()?;
            let prime = primes.next()?;
            let split = || {
                let image = self.image();
                (image.degree() == degree && image.is_square_free())
                    .then(|| Splitting::of(image.monic(), budget))
            };
            let Some(splitting) = prime.enter(split).transpose()? else { continue };
            let (mut sums, before) = (FixedBitSet::from_iter([0]), possible.count_ones(..));
            for part in splitting.degrees() {
                sums.extend(sums.clone().ones().map(|sum| sum + part));
            }
            possible.intersect_with(&sums);
            idle = if possible.count_ones(..) < before { 0 } else { idle + 1 };
            if best.as_ref().is_none_or(|(_, best)| splitting.degrees().count() < best.degrees().count()) {
                best = Some((prime, splitting));
            }
        }
        let best = best.filter(|_| possible.count_ones(..) > 2);
        best.map(|(prime, splitting)| Ok((prime, prime.enter(|| splitting.factors(budget))?))).transpose()
    }

    /// None unless the product of each class is a true factor.
    fn combine(
        &self,
        classes: &[Vec<usize>],
        lifted: &[Self],
        adic: &Adic,
        budget: &Budget,
    ) -> Result<Option<Vec<Self>>> {
        let (mut rest, mut factors) = (self.clone(), Vec::new());
        for class in &classes[1..] {
            budget.check()?;
            let lead = Self::constant(IBig::clone(rest.leading()));
            let factor = class.iter().fold(lead, |product, &k| adic.times(&product, &lifted[k])).primitive();
            let Some(quotient) = rest.exact_quotient(&factor) else { return Ok(None) };
            factors.push(factor);
            rest = quotient;
        }
        factors.push(rest);
        Ok(Some(factors))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With Eisenstein's criterion at 2.
    fn irreducible(degree: usize, rng: &mut fastrand::Rng) -> IntegerPolynomial {
        let mut coefficients: Vec<i64> = (0..degree).map(|_| 2 * rng.i64(-1 << 40..1 << 40)).collect();
        coefficients[0] = 4 * rng.i64(-1000..1000) + 2;
        coefficients.push(2 * rng.i64(0..1000) + 1);
        IntegerPolynomial::new(coefficients.into_iter().map(IBig::from).collect()).primitive()
    }

    #[test]
    fn planted_factors_come_back() {
        let (mut rng, budget) = (fastrand::Rng::with_seed(1), Budget::default());
        for degrees in [&[1, 2][..], &[12], &[1, 3, 4, 9], &[2, 5, 6, 7, 8]] {
            let planted: Vec<_> = degrees.iter().map(|&degree| irreducible(degree, &mut rng)).collect();
            let product = planted
                .iter()
                .fold(IntegerPolynomial::constant(IBig::ONE), |product, factor| product.times(factor));
            assert_eq!(product.factors(&budget).unwrap(), planted);
            let [common, ..] = product
                .times(&planted[0])
                .gcd(&planted[0].times(&planted[0]).scaled(&6.into()), &budget)
                .unwrap();
            assert_eq!(common, planted[0].times(&planted[0]));
        }
    }
}
