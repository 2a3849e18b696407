//! The minimal polynomials of the coordinates, on each irreducible factor of a parametrization.

use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::Prime;
use crate::poly::{IntegerPolynomial, Lift, ModularPolynomial, ModularRing, Primes};
use crate::rational::{Numerator, Univariate};

/// One polynomial on its way. No prime gives too high a degree.
#[derive(Default)]
struct Search {
    degree: usize,
    lift: Lift,
    lifted: Option<IntegerPolynomial>,
    /// A further prime has confirmed it.
    is_done: bool,
}

impl Search {
    fn take(&mut self, image: ModularPolynomial, budget: &Budget) -> Result<()> {
        if image.degree() > self.degree {
            *self = Self { degree: image.degree(), ..Self::default() };
        }
        if image.degree() < self.degree {
            return Ok(());
        }
        self.is_done = self.lifted.as_ref().is_some_and(|lifted| lifted.image().monic() == image);
        if !self.is_done {
            self.lift.push(Prime::current(), vec![image.coefficients().to_vec()]);
            let lists = self.lift.advance(budget)?;
            self.lifted =
                lists.map(|mut lists| IntegerPolynomial::new(lists.swap_remove(0).numerators).primitive());
        }
        Ok(())
    }
}

/// For each factor, that of each coordinate. They are irreducible, since a factor's quotient ring is a field.
pub(super) fn minimal_polynomials(
    points: &Univariate,
    factors: &[IntegerPolynomial],
    rng: &mut fastrand::Rng,
    budget: &Budget,
) -> Result<Vec<Vec<IntegerPolynomial>>> {
    let is_form = |j: usize| points.form.iter().enumerate().all(|(i, &a)| a == i64::from(i == j));
    let search = |factor: &IntegerPolynomial, j: usize| Search {
        lifted: is_form(j).then(|| factor.clone()),
        is_done: is_form(j),
        ..Search::default()
    };
    let mut searches: Vec<Vec<Search>> =
        factors.iter().map(|factor| (0..points.form.len()).map(|j| search(factor, j)).collect()).collect();
    let (mut primes, total) = (Primes::random(rng), factors.len() * points.form.len());
    loop {
        let done = searches.iter().flatten().filter(|search| search.is_done).count();
        if done == total {
            let polynomials = |own: Vec<Search>| own.into_iter().filter_map(|search| search.lifted).collect();
            return Ok(searches.into_iter().map(polynomials).collect());
        }
        budget.advance(done, total)?;
        primes.next()?.enter(|| {
            let w = points.polynomial.image();
            let numerators: Option<Vec<_>> = points.numerators.iter().map(Numerator::image).collect();
            let Some(numerators) = numerators.filter(|_| w.degree() == points.polynomial.degree()) else {
                return Ok(());
            };
            for (factor, own) in
                factors.iter().zip(&mut searches).filter(|(_, own)| own.iter().any(|s| !s.is_done))
            {
                let ring = ModularRing::new(factor.image().monic());
                let modulus = ring.modulus();
                let Some(inverse) = w.derivative().remainder(modulus).inverse_modulo(modulus) else {
                    continue;
                };
                for (search, v) in own.iter_mut().zip(&numerators).filter(|(search, _)| !search.is_done) {
                    budget.check()?;
                    let coordinate = ring.times(&v.clone().remainder(modulus), &inverse);
                    search.take(ring.minimal_polynomial(&coordinate, rng), budget)?;
                }
            }
            Result::Ok(())
        })?;
    }
}
