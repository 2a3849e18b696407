//! Exact polynomials for the systems that are derived from the user's. Irrational coefficients keep how
//! they were made, so the count sees their relations.

use std::cell::RefCell;
use std::sync::Arc;

use indexmap::IndexMap;
use num_complex::Complex64;
use num_rational::BigRational;
use rustc_hash::FxBuildHasher;

use crate::arith::{Gaussian, rounded};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::linalg::exact_exponent;
use crate::model::rewrite::{Rewriting, filled};
use crate::model::{Coefficient, Meter, Parsed, Provenance, Ring, System};
use crate::options::Domain;
use crate::poly::Support;

/// What a product of two terms costs, in the steps of a [`Meter`].
const TERM_STEPS: u64 = 100;

/// Exponents end with one that is not zero, so a polynomial belongs to any number of variables.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Polynomial(IndexMap<Vec<i32>, Coefficient, FxBuildHasher>);

fn trimmed(mut exponents: Vec<i32>) -> Vec<i32> {
    exponents.truncate(exponents.iter().rposition(|&e| e != 0).map_or(0, |last| last + 1));
    exponents
}

/// `mantissa · 2^shift`.
pub(super) fn dyadic(mantissa: i64, shift: i64) -> BigRational {
    let two = BigRational::from_integer(2.into());
    BigRational::from_integer(mantissa.into()) * two.pow(shift.clamp(-4000, 4000) as i32)
}

impl Polynomial {
    /// A multiple of each of distinct variables, or of one.
    pub fn linear(terms: impl IntoIterator<Item = (Option<usize>, BigRational)>) -> Self {
        let monomial = |j: usize| Vec::from_iter((0..=j).map(|i| i32::from(i == j)));
        let terms = (terms.into_iter())
            .map(|(j, value)| (j.map_or(Vec::new(), monomial), Coefficient::exact(value.into())));
        Self(terms.filter(|term| !term.1.is_zero()).collect())
    }

    pub fn number(value: BigRational) -> Self {
        Self::linear([(None, value)])
    }

    pub fn integer(value: i64) -> Self {
        Self::number(dyadic(value, 0))
    }

    pub fn imaginary_unit() -> Self {
        Self([(Vec::new(), Coefficient::gaussian(0, 1, 1))].into_iter().collect())
    }

    pub fn variable(j: usize) -> Self {
        Self::linear([(Some(j), dyadic(1, 0))])
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self) -> i32 {
        self.0.keys().map(|m| m.iter().sum()).max().unwrap_or(0)
    }

    pub fn has_variable(&self, j: usize) -> bool {
        self.0.keys().any(|m| m.get(j).is_some_and(|&e| e != 0))
    }

    /// The variable that it is a power of.
    pub fn only_variable(&self) -> Option<usize> {
        let (m, _) = self.0.first().filter(|_| self.0.len() == 1)?;
        m.iter().position(|&e| e != 0).filter(|&j| j + 1 == m.len())
    }

    pub fn negated(&self) -> Self {
        Self(self.0.iter().map(|(m, c)| (m.clone(), c.clone().negated())).collect())
    }

    /// The same in the variables from `first` on.
    pub fn moved_to(&self, first: usize) -> Self {
        Self(self.0.iter().map(|(m, c)| (trimmed([&vec![0; first], &m[..]].concat()), c.clone())).collect())
    }

    fn support(&self, columns: usize) -> Support {
        let padded = |m: &Vec<i32>| [m, &vec![0; columns - m.len()][..]].concat();
        Support::from_points(columns, self.0.keys().map(padded))
    }
}

/// A polynomial in doubles, in scaled variables, with its largest coefficient near one.
pub(super) struct Rounded(Vec<(Vec<i32>, Complex64)>);

impl Rounded {
    /// Its value, and `Σ|c zᵐ|` where each `|z|` is larger by `margin`.
    pub fn at(&self, point: &[Complex64], margin: f64) -> (Complex64, f64) {
        self.0.iter().fold((Complex64::ZERO, 0.0), |(sum, size), (m, c)| {
            let powers = || m.iter().zip(point).filter(|(e, _)| **e != 0);
            let term = powers().fold(*c, |term, (&e, x)| term * x.powi(e));
            (sum + term, size + powers().fold(c.norm(), |term, (&e, x)| term * (x.norm() + margin).powi(e)))
        })
    }

    pub fn derivative(&self, j: usize) -> Self {
        let lowered = |(m, c): &(Vec<i32>, Complex64)| {
            let (mut m, power) = (m.clone(), *m.get(j).filter(|&&power| power != 0)?);
            m[j] -= 1;
            Some((m, c * f64::from(power)))
        };
        Self(self.0.iter().filter_map(lowered).collect())
    }
}

pub(super) struct Algebra<'a> {
    ring: RefCell<Ring>,
    budget: &'a Budget,
}

impl<'a> Algebra<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self { ring: Ring::new(Meter::new(0)).into(), budget }
    }

    fn in_ring<T>(&self, work: impl FnOnce(&mut Ring) -> Parsed<T>) -> Result<T> {
        self.budget.check()?;
        work(&mut self.ring.borrow_mut())
            .map_err(|_| Error::limit("a derived system passes the limit on the work of expanding it"))
    }

    /// The equations of a system, and its probes. On the torus no monomial divides an equation.
    pub fn read(&self, system: &System, domain: Domain) -> Result<[Vec<Polynomial>; 2]> {
        let rewriting = system.rewriting.as_deref();
        let mut coefficients = match &system.constants {
            Some(constants) => self.in_ring(|ring| ring.replay(constants.circuit(), &[]))?,
            None => {
                let values = system.values.iter().chain(rewriting.into_iter().flat_map(|own| &own.values));
                values.cloned().map(Coefficient::exact).collect()
            }
        }
        .into_iter();
        let mut collect = |support: &Support| {
            let mut sum = Polynomial::default();
            self.in_ring(|ring| {
                let mut terms = support.iter().zip(&mut coefficients);
                terms.try_for_each(|(m, c)| add_term(&mut sum, m.to_vec(), c, ring))?;
                settled(sum, ring)
            })
        };
        let equations = (system.supports.iter())
            .map(|support| match domain {
                Domain::Affine => collect(support),
                _ => collect(&support.lowered().0),
            })
            .collect::<Result<Vec<_>>>()?;
        let probes = rewriting.into_iter().flat_map(|own| &own.probes).map(collect).collect::<Result<_>>()?;
        Ok([equations, probes])
    }

    /// The sum of the products.
    pub fn dot<'p>(
        &self,
        pairs: impl IntoIterator<Item = (&'p Polynomial, &'p Polynomial)>,
    ) -> Result<Polynomial> {
        let mut sum = Polynomial::default();
        for (a, b) in pairs {
            self.in_ring(|ring| {
                ring.meter.spend(TERM_STEPS * a.0.len() as u64 * b.0.len() as u64)?;
                for ((m, c), (k, d)) in a.0.iter().flat_map(|left| b.0.iter().map(move |right| (left, right)))
                {
                    let (mut product, short) =
                        if m.len() < k.len() { (k.clone(), m) } else { (m.clone(), k) };
                    product.iter_mut().zip(short).for_each(|(e, more)| *e += more);
                    add_term(&mut sum, product, c.multiply(d, ring)?, ring)?;
                }
                Ok(())
            })?;
        }
        self.in_ring(|ring| settled(sum, ring))
    }

    /// `a · b - c`.
    pub fn product_less(&self, a: &Polynomial, b: &Polynomial, c: &Polynomial) -> Result<Polynomial> {
        self.dot([(a, b), (c, &Polynomial::integer(-1))])
    }

    /// The derivative by each of the first `columns` variables.
    pub fn gradient(&self, polynomial: &Polynomial, columns: usize) -> Result<Vec<Polynomial>> {
        self.in_ring(|ring| {
            let mut gradient = vec![Polynomial::default(); columns];
            for (m, c) in &polynomial.0 {
                for (j, &power) in m.iter().enumerate().take(columns).filter(|(_, power)| **power != 0) {
                    let mut lowered = m.clone();
                    lowered[j] -= 1;
                    let value = c.multiply(&Coefficient::integer(power.into()), ring)?;
                    gradient[j].0.insert(trimmed(lowered), value);
                }
            }
            Ok(gradient)
        })
    }

    pub fn jacobian(&self, polynomials: &[Polynomial], columns: usize) -> Result<Vec<Vec<Polynomial>>> {
        polynomials.iter().map(|polynomial| self.gradient(polynomial, columns)).collect()
    }

    /// The minors of this size that are not zero, each from smaller ones by its last row.
    pub fn minors(&self, matrix: &[Vec<Polynomial>], size: usize) -> Result<Vec<Polynomial>> {
        type Place = [Vec<usize>; 2];
        let mut level = IndexMap::<Place, _, FxBuildHasher>::default();
        level.insert(Place::default(), Polynomial::integer(1));
        let negated =
            Vec::from_iter(matrix.iter().map(|row| Vec::from_iter(row.iter().map(Polynomial::negated))));
        for left in (0..size).rev() {
            let mut cofactors = IndexMap::<Place, Vec<_>, FxBuildHasher>::default();
            for ([rows, columns], minor) in &level {
                for i in rows.last().map_or(0, |last| last + 1)..matrix.len().saturating_sub(left) {
                    self.in_ring(|ring| ring.meter.spend(4 * TERM_STEPS * matrix[i].len() as u64))?;
                    for j in (0..matrix[i].len()).filter(|&j| !matrix[i][j].is_zero()) {
                        let Err(at) = columns.binary_search(&j) else { continue };
                        let place =
                            [[rows, &[i][..]].concat(), [&columns[..at], &[j], &columns[at..]].concat()];
                        let entry =
                            if (columns.len() - at) % 2 == 0 { &matrix[i][j] } else { &negated[i][j] };
                        cofactors.entry(place).or_default().push((minor, entry));
                    }
                }
            }
            let next = cofactors.into_iter().map(|(place, pairs)| Ok((place, self.dot(pairs)?)));
            level = next.collect::<Result<_>>()?;
            level.retain(|_, minor| !minor.is_zero());
        }
        Ok(level.into_values().collect())
    }

    /// With these polynomials in place of its variables.
    pub fn substitute(&self, polynomial: &Polynomial, values: &[Polynomial]) -> Result<Polynomial> {
        let mut terms = Vec::new();
        for (m, c) in &polynomial.0 {
            let mut term = Polynomial([(Vec::new(), c.clone())].into_iter().collect());
            for value in m.iter().zip(values).flat_map(|(&e, value)| std::iter::repeat_n(value, e as usize)) {
                term = self.dot([(&term, value)])?;
            }
            terms.push(term);
        }
        self.dot(terms.iter().zip(std::iter::repeat(&Polynomial::integer(1))))
    }

    /// Its real and its imaginary part, where the variables are real.
    pub fn parts(&self, polynomial: &Polynomial) -> Result<[Polynomial; 2]> {
        self.in_ring(|ring| {
            let mut parts = [Polynomial::default(), Polynomial::default()];
            for (m, c) in &polynomial.0 {
                let mirror = ring.conjugate(c)?;
                if mirror == *c {
                    parts[0].0.insert(m.clone(), mirror);
                    continue;
                }
                let re = c.add(&mirror, ring)?.multiply(&Coefficient::gaussian(1, 0, 2), ring)?;
                let im = c.add(&mirror.negated(), ring)?.multiply(&Coefficient::gaussian(0, -1, 2), ring)?;
                parts[0].0.insert(m.clone(), re);
                parts[1].0.insert(m.clone(), im);
            }
            let [re, im] = parts;
            Ok([settled(re, ring)?, settled(im, ring)?])
        })
    }

    /// Each coefficient, with the power of two that the scaling of the variables multiplies it by.
    fn scaled(&self, polynomial: &Polynomial, scaling: &[i64]) -> Result<Vec<(Gaussian, i64)>> {
        let shift = |m: &[i32]| m.iter().zip(scaling).map(|(&e, s)| i64::from(e) * s).sum();
        self.in_ring(|ring| polynomial.0.iter().map(|(m, c)| Ok((ring.value(c)?, shift(m)))).collect())
    }

    /// The binary exponent of its largest coefficient, in scaled variables.
    pub fn exponent(&self, polynomial: &Polynomial, scaling: &[i64]) -> Result<i64> {
        let terms = self.scaled(polynomial, scaling)?;
        Ok(terms.iter().map(|(value, shift)| exact_exponent(value) + shift).max().unwrap_or(0))
    }

    pub fn rounded(&self, polynomial: &Polynomial, scaling: &[i64]) -> Result<Rounded> {
        let (terms, top) = (self.scaled(polynomial, scaling)?, self.exponent(polynomial, scaling)?);
        let values = terms.into_iter().map(|(value, shift)| rounded(&(value * dyadic(1, shift - top))));
        Ok(Rounded(polynomial.0.keys().cloned().zip(values).collect()))
    }

    /// A system with a column for each name. With a rewriting, these are its probes. The limit on the work
    /// of expanding is for each system.
    pub fn system(
        &self,
        names: Vec<String>,
        equations: &[Polynomial],
        conditions: Option<(Rewriting, &[Polynomial])>,
    ) -> Result<System> {
        let (columns, probes) = (names.len(), conditions.as_ref().map_or(&[][..], |own| own.1));
        let supports = |all: &[Polynomial]| Vec::from_iter(all.iter().map(|one| one.support(columns)));
        let mut system = System::from_terms(names, [], Provenance::default());
        system.supports = supports(equations);
        system.rewriting = conditions.map(|(own, _)| Arc::new(Rewriting { probes: supports(probes), ..own }));
        let coefficients = equations.iter().chain(probes).flat_map(|one| one.0.values().cloned());
        self.in_ring(|ring| {
            ring.meter = Meter::new(0);
            filled(system, &Vec::from_iter(coefficients), ring)
        })
    }
}

fn add_term(sum: &mut Polynomial, exponents: Vec<i32>, value: Coefficient, ring: &mut Ring) -> Parsed<()> {
    let total = sum.0.entry(trimmed(exponents)).or_default();
    *total = total.add(&value, ring)?;
    Ok(())
}

fn settled(mut polynomial: Polynomial, ring: &mut Ring) -> Parsed<Polynomial> {
    for value in polynomial.0.values_mut().filter(|value| matches!(value, Coefficient::Derived(..))) {
        *value = ring.settle(value)?;
    }
    polynomial.0.retain(|_, value| !value.is_zero());
    Ok(polynomial)
}
