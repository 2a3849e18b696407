//! Polynomial equations with integer coefficients.

use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};
use indexmap::IndexMap;
use num_rational::BigRational;

use crate::count::groebner::{Run, Trace};
use crate::error::Result;
use crate::geometry::lattice::Work;
use crate::linalg::{Field, Residue};
use crate::poly::integer::{content, from_input, residue};
use crate::poly::{Primes, Support};

/// The operations of F4 between two looks at the allowance.
const SLICE: usize = 100_000;

/// No exponent is negative or comes twice, and no coefficient is zero.
#[derive(Clone)]
pub(crate) struct IntegerSystem {
    pub variables: usize,
    pub(super) supports: Vec<Support>,
    pub(super) coefficients: Vec<IBig>,
}

impl IntegerSystem {
    pub fn new<'a>(
        variables: usize,
        equations: impl Iterator<Item = impl Iterator<Item = (&'a [i32], &'a BigRational)>>,
    ) -> Self {
        let mut system = Self { variables, supports: Vec::new(), coefficients: Vec::new() };
        for terms in equations {
            let terms: Vec<_> =
                terms.map(|(m, c)| (m, from_input(c.numer()), from_input(c.denom()))).collect();
            let scale =
                terms.iter().fold(IBig::ONE, |scale, (.., d)| d / IBig::from((&scale).gcd(d)) * scale);
            let mut sums = IndexMap::<&[i32], IBig>::new();
            terms.into_iter().for_each(|(m, n, d)| *sums.entry(m).or_default() += &scale / d * n);
            let common = IBig::from(content(UBig::ZERO, sums.values()));
            system
                .push(sums.into_iter().filter(|(_, c)| !c.is_zero()).map(|(m, c)| (m.to_vec(), c / &common)));
        }
        system
    }

    fn push(&mut self, terms: impl IntoIterator<Item = (Vec<i32>, IBig)>) {
        let (points, coefficients): (Vec<_>, Vec<_>) = terms.into_iter().unzip();
        if !points.is_empty() {
            self.supports.push(Support::from_points(self.variables, points));
            self.coefficients.extend(coefficients);
        }
    }

    /// With a new last variable, and one more equation.
    fn extended(&self, terms: impl IntoIterator<Item = (Vec<i32>, IBig)>) -> Self {
        let variables = self.variables + 1;
        let widen =
            |support: &Support| Support::from_points(variables, support.iter().map(|m| [m, &[0]].concat()));
        let supports = self.supports.iter().map(widen).collect();
        let mut system = Self { variables, supports, coefficients: self.coefficients.clone() };
        system.push(terms);
        system
    }

    /// The roots in the torus, with the reciprocal of their coordinates' product.
    pub fn saturated(&self) -> Self {
        self.extended([
            (vec![1; self.variables + 1], IBig::ONE),
            (vec![0; self.variables + 1], IBig::NEG_ONE),
        ])
    }

    /// The same roots, with the value of a linear form in the first variables.
    pub(super) fn with_form(&self, form: &[i64]) -> Self {
        let terms = form.iter().copied().enumerate().chain([(self.variables, -1)]).filter(|term| term.1 != 0);
        self.extended(terms.map(|(j, a)| (unit(j, self.variables + 1), a.into())))
    }

    pub(super) fn equations(&self) -> impl Iterator<Item = (&Support, &[IBig])> {
        crate::problem::by_equation(&self.supports, &self.coefficients)
    }

    /// F4 modulo the next prime that keeps every term. There is at least one equation.
    pub(super) fn learn(&self, primes: &mut Primes, work: &Work) -> Result<Trace> {
        let mut run = loop {
            work.spend(20 * self.coefficients.len())?;
            let prime = primes.next()?;
            let start = || {
                let residues: Vec<Residue> = self.coefficients.iter().map(residue).collect();
                let mut rng = fastrand::Rng::with_seed(prime.modulus().into());
                (!residues.contains(&Residue::ZERO)).then(|| Run::new(&self.supports, &residues, &mut rng))
            };
            if let Some(run) = prime.enter(start) {
                break run;
            }
        };
        loop {
            work.spend(SLICE)?;
            if let Some(trace) = run.advance(SLICE as f64, work.budget())? {
                return Ok(trace);
            }
        }
    }
}

pub(super) fn unit(variable: usize, variables: usize) -> Vec<i32> {
    (0..variables).map(|j| i32::from(j == variable)).collect()
}

/// Where polynomials are evaluated.
pub(super) trait Module {
    type Element;
    fn constant(&self, value: &IBig) -> Self::Element;
    fn sum(&self, a: Self::Element, b: Self::Element) -> Self::Element;
    fn times_variable(&self, element: Self::Element, variable: usize) -> Result<Self::Element>;

    /// By Horner's rule in one variable after the other.
    fn value(&self, mut terms: Vec<(Vec<i32>, &IBig)>) -> Result<Self::Element> {
        terms.sort_unstable();
        // The sums that are still open, each with the monomial that it stands beside.
        let mut open: Vec<(Vec<i32>, Self::Element)> = Vec::new();
        for k in (0..terms.len()).rev() {
            let (mut monomial, mut sum) = (terms[k].0.clone(), self.constant(terms[k].1));
            // It is lowered in the lexicographic order, as far as the next term allows.
            loop {
                if let Some((_, other)) = open.pop_if(|(other, _)| *other == monomial) {
                    sum = self.sum(sum, other);
                }
                let Some(last) = monomial.iter().rposition(|&e| e > 0) else { break };
                if k > 0 && terms[k - 1].0[..=last] == monomial[..=last] {
                    break;
                }
                monomial[last] -= 1;
                sum = self.times_variable(sum, last)?;
            }
            open.push((monomial, sum));
        }
        Ok(open.pop().map_or_else(|| self.constant(&IBig::ZERO), |(_, sum)| sum))
    }
}
