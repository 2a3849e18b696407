//! The roots of each multiplicity as the simple roots of a polynomial in one variable, with exact coefficients.
//!
//! The [classes](super::radical) are found modulo one prime after the other, and each is lifted by itself. A
//! multiple root has few conjugates, so it takes few primes however long its local algebra is. What is lifted
//! must agree with a prime that had no part in it.

use num_rational::BigRational;
use num_traits::{One, Zero};

use super::Exact;
use super::radical::{Class, Radical, Traces};
use crate::arith::Gaussian;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::linalg::{Field, Prime, Residue};
use crate::poly::integer::to_input;
use crate::poly::{Fractions, Lift, ModularPolynomial, Primes};
use crate::problem::Problem;

/// Even small integers need this many primes to be believed.
const FIRST_PRIMES: usize = 4;

/// The operations that a prime costs beside its algebra.
const PRIME_OPERATIONS: f64 = 5e4;

/// So many primes in a row are not unlucky. The first one was.
const UNLUCKY_PRIMES: usize = 8;

/// Some roots of one multiplicity. Polynomials run from the constant term up.
pub(crate) struct Eliminant {
    pub multiplicity: usize,
    /// Square-free, with one root for each of them. Zero is a root only if it is the only one.
    pub polynomial: Vec<Gaussian>,
    /// Each coordinate times the derivative of the polynomial. It vanishes at no root, or else is empty. With one
    /// variable there are none, and the roots are those of the polynomial.
    pub numerators: Vec<Vec<Gaussian>>,
}

/// The one equation in one variable, with all its terms.
pub(super) fn dense<T: Clone>(problem: &Problem, coefficients: &[T], zero: T) -> Vec<T> {
    let support = &problem.shape.supports[0];
    let mut dense = vec![zero; support.total_degree() as usize + 1];
    support.iter().zip(coefficients).for_each(|(m, c)| dense[m[0] as usize] = c.clone());
    dense
}

/// Where the classes come from.
enum Ring<'e, 'a> {
    Polynomial,
    /// With a linear form that tells the roots apart.
    Quotient(&'e Exact<'a>, Vec<u32>),
}

/// A class on its way from the primes to the rationals.
enum Progress {
    Lifting(Box<Lift>),
    Lifted(Eliminant),
    Given,
}

pub(crate) struct Eliminants<'e, 'a> {
    problem: &'a Problem,
    ring: Ring<'e, 'a>,
    rng: fastrand::Rng,
    /// The prime that checks the others, and its classes.
    witness: (Prime, Vec<Class>),
    progress: Vec<Progress>,
    primes: Primes,
    used: usize,
    /// For one prime.
    operations: f64,
}

impl Class {
    fn shape(&self) -> (usize, usize, Vec<bool>) {
        (
            self.multiplicity,
            self.eliminant.degree(),
            self.numerators.iter().map(ModularPolynomial::is_zero).collect(),
        )
    }

    fn numbers(&self) -> Vec<Residue> {
        let numerators = self.numerators.iter().flat_map(|own| own.padded(self.eliminant.degree()));
        self.eliminant.coefficients().iter().copied().chain(numerators).collect()
    }

    /// From its numbers, with the imaginary parts after the real ones. None if they are not those of this class.
    fn lifted(&self, fractions: &Fractions) -> Option<Eliminant> {
        let (expected, residues) = (self.numbers(), fractions.residues()?);
        let (count, degree, unit) =
            (expected.len(), self.eliminant.degree(), Prime::current().imaginary_unit());
        let image = |k: usize| residues[k] + residues.get(count + k).map_or(Residue::ZERO, |&im| unit * im);
        let part =
            |k: usize| fractions.numerators.get(k).map_or_else(BigRational::zero, |n| to_input(n).into());
        let polynomial = |start: usize, terms: usize| {
            let mut own: Vec<_> =
                (start..start + terms).map(|k| Gaussian::new(part(k), part(count + k))).collect();
            while own.pop_if(|last| last.is_zero()).is_some() {}
            own
        };
        (0..count).map(image).eq(expected).then(|| Eliminant {
            multiplicity: self.multiplicity,
            polynomial: polynomial(0, degree + 1),
            numerators: (1..=self.numerators.len()).map(|j| polynomial(j * degree + 1, degree)).collect(),
        })
    }
}

impl<'e, 'a> Eliminants<'e, 'a> {
    fn new(
        problem: &'a Problem,
        ring: Ring<'e, 'a>,
        witness: (Prime, Vec<Class>),
        operations: f64,
        mut rng: fastrand::Rng,
    ) -> Self {
        let progress = witness.1.iter().map(|_| Progress::Lifting(Box::default())).collect();
        let operations = PRIME_OPERATIONS + operations * if problem.real { 1.0 } else { 2.0 };
        Self { problem, ring, primes: Primes::random(&mut rng), rng, witness, progress, used: 0, operations }
    }

    /// The square-free parts of one equation in one variable. None if they have irrational coefficients.
    pub fn of_polynomial(
        problem: &'a Problem,
        mut rng: fastrand::Rng,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        budget.enter("the square-free parts")?;
        let (images, mut rest) =
            (problem.images(&mut rng)?, dense(problem, &problem.values, Gaussian::zero()));
        let image = ModularPolynomial::new(dense(problem, &images.residues(false), Residue::ZERO));
        let classes = images.prime.enter(|| Radical::of_polynomial(&image, budget)?.classes(budget))?;
        let mut this =
            Self::new(problem, Ring::Polynomial, (images.prime, classes), (rest.len() as f64).powi(2), rng);
        // No prime that keeps the degree hides a multiple root, so the polynomial may be its own eliminant.
        let zeros = rest.iter().take_while(|c| c.is_zero()).count();
        let is_origin = |class: &Class| class.eliminant == ModularPolynomial::variable();
        if this.witness.1.iter().any(|class| class.multiplicity > 1 && !is_origin(class)) {
            return Ok(problem.irrational.is_none().then_some(this));
        }
        rest.drain(..zeros);
        for (class, progress) in this.witness.1.iter().zip(&mut this.progress) {
            let polynomial = if is_origin(class) {
                vec![Gaussian::zero(), Gaussian::one()]
            } else {
                std::mem::take(&mut rest)
            };
            *progress = Progress::Lifted(Eliminant {
                multiplicity: class.multiplicity,
                polynomial,
                numerators: Vec::new(),
            });
        }
        Ok(Some(this))
    }

    /// For finitely many roots, and coefficients that are not irrational.
    pub fn of_quotient(exact: &'e Exact<'a>, budget: &Budget) -> Result<Option<Self>> {
        /// Each has weights that are four times as large, and the first may already do.
        const FORMS: u32 = 10;
        let (problem, quotient, mut rng) = (exact.problem, &exact.quotient, exact.rng.borrow_mut().fork());
        let Some(border) = quotient.border(budget)? else { return Ok(None) };
        let distinct: usize = exact.multiplicities(budget)?.values().sum();
        budget.enter("the eliminants")?;
        exact.images.prime.enter(|| {
            let mut traces = Traces::new(border, quotient.value_counts(budget)?.forms, budget)?;
            for attempt in 0..FORMS {
                let largest = ((distinct as u64) << (2 * attempt)).min(1 << 28) as u32;
                let form: Vec<u32> = (0..problem.shape.variables).map(|_| rng.u32(1..=largest)).collect();
                let radical =
                    traces.radical(&Vec::from_iter(form.iter().copied().map(Residue)), &mut rng, budget)?;
                if radical.eliminant.degree() == distinct {
                    let operations = quotient.trace.operations() + traces.operations as f64;
                    let witness = (exact.images.prime, radical.classes(budget)?);
                    return Ok(Some(Self::new(
                        problem,
                        Ring::Quotient(exact, form),
                        witness,
                        operations,
                        rng.fork(),
                    )));
                }
            }
            Ok(None)
        })
    }

    /// The numbers of each class modulo the current prime, unless it is unlucky.
    fn image(&mut self, conjugate: bool, budget: &Budget) -> Result<Option<Vec<Vec<Residue>>>> {
        let residue =
            |c: &Gaussian| if conjugate { Residue::of_unit(&c.conj()) } else { Residue::of_unit(c) };
        let Some(residues) = self.problem.values.iter().map(residue).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let radical = match &self.ring {
            Ring::Polynomial => Radical::of_polynomial(
                &ModularPolynomial::new(dense(self.problem, &residues, Residue::ZERO)),
                budget,
            )?,
            Ring::Quotient(Exact { quotient, .. }, form) => {
                let (Some(border), Some((forms, _))) =
                    (quotient.border(budget)?, quotient.replay(residues, budget)?)
                else {
                    return Ok(None);
                };
                let form = Vec::from_iter(form.iter().copied().map(Residue));
                Traces::new(border, forms, budget)?.radical(&form, &mut self.rng, budget)?
            }
        };
        let classes = radical.classes(budget)?;
        let is_alike = classes.iter().map(Class::shape).eq(self.witness.1.iter().map(Class::shape));
        Ok(is_alike.then(|| classes.iter().map(Class::numbers).collect()))
    }

    /// The next lucky prime, with the real and then the imaginary parts of each class's numbers.
    fn next_prime(&mut self, budget: &Budget) -> Result<(Prime, Vec<Vec<Residue>>)> {
        for _ in 0..UNLUCKY_PRIMES {
            let prime = self.primes.next()?;
            let lists = prime.enter(|| -> Result<_> {
                let own = self.image(false, budget)?;
                if self.problem.real {
                    return Ok(own);
                }
                let half = Residue(2).inverse();
                let parts = |(own, other): (Vec<Residue>, Vec<Residue>)| {
                    let pairs = || own.iter().zip(&other);
                    let imaginary = pairs().map(|(&a, &b)| (b - a) * half * prime.imaginary_unit());
                    pairs().map(|(&a, &b)| (a + b) * half).chain(imaginary).collect()
                };
                let both = own.zip(self.image(true, budget)?);
                Ok(both.map(|(own, other)| own.into_iter().zip(other).map(parts).collect()))
            })?;
            if let Some(lists) = lists {
                return Ok((prime, lists));
            }
        }
        Err(Error::limit(format!(
            "{UNLUCKY_PRIMES} primes, which is the limit, disagree with the first on the multiplicities"
        )))
    }

    fn slice(&self) -> usize {
        self.used.max(FIRST_PRIMES)
    }

    /// Those of the next slice of primes, while some class needs them. Each doubles what has been done.
    pub fn operations(&self) -> Option<f64> {
        let lifting =
            self.witness.1.iter().zip(&self.progress).filter(|(_, own)| matches!(own, Progress::Lifting(_)));
        let numbers = lifting
            .map(|(class, _)| class.eliminant.degree() * (class.numerators.len() + 1))
            .reduce(|a, b| a + b)?;
        Some(self.slice() as f64 * (self.operations + (numbers * self.used) as f64))
    }

    /// Runs that slice, or as much of it as completes a multiplicity.
    pub fn advance(&mut self, budget: &Budget) -> Result<()> {
        for _ in 0..self.slice() {
            if self.operations().is_none() || !self.ready().is_empty() {
                break;
            }
            let (prime, lists) = self.next_prime(budget)?;
            budget.enter("lifting the eliminants")?;
            self.used += 1;
            for ((class, progress), list) in self.witness.1.iter().zip(&mut self.progress).zip(lists) {
                let Progress::Lifting(lift) = progress else { continue };
                lift.push(prime, vec![list]);
                if let Some(lifted) = lift.advance(budget)? {
                    let lifted = self.witness.0.enter(|| class.lifted(&lifted[0]));
                    *progress = Progress::Lifted(lifted.ok_or_else(|| {
                        Error::limit("an eliminant fails modulo another prime, and one attempt is the limit")
                    })?);
                }
            }
        }
        Ok(())
    }

    fn of_multiplicity(&self, multiplicity: usize) -> impl Iterator<Item = (&Class, &Progress)> {
        self.witness.1.iter().zip(&self.progress).filter(move |(class, _)| class.multiplicity == multiplicity)
    }

    /// All the roots of the highest multiplicity whose eliminants are lifted, and not yet taken.
    pub fn ready(&self) -> Vec<&Eliminant> {
        let all = |class: &Class| -> Option<Vec<_>> {
            let own = self.of_multiplicity(class.multiplicity);
            own.map(|(_, own)| if let Progress::Lifted(lifted) = own { Some(lifted) } else { None }).collect()
        };
        self.witness.1.iter().rev().find_map(all).unwrap_or_default()
    }

    /// Hands over what is lifted of a multiplicity, and works on it no further.
    pub fn take(&mut self, multiplicity: usize) -> Vec<Eliminant> {
        let own = self
            .witness
            .1
            .iter()
            .zip(&mut self.progress)
            .filter(|(class, _)| class.multiplicity == multiplicity);
        let lifted = own.map(|(_, progress)| std::mem::replace(progress, Progress::Given));
        lifted
            .filter_map(|own| if let Progress::Lifted(lifted) = own { Some(lifted) } else { None })
            .collect()
    }
}
