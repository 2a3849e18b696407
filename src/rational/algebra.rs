//! The multiplicities of the roots, proved in the quotient ring over the rationals.
//!
//! Its matrices are lifted, and then believed only because they commute and satisfy the equations. The
//! ring that they generate is a quotient of the true one, so an upper bound of their size makes it the true
//! one. Its trace is the sum over the roots, with their multiplicities, and it kills the multiples of a
//! polynomial only if that vanishes at every root.

use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};
use indexmap::IndexSet;

use super::equations::Module;
use super::integers::product_steps;
use super::ring::{NormalForms, Staircase, in_batches, lift, raised};
use super::{IntegerSystem, Numerator, Univariate};
use crate::error::Result;
use crate::geometry::lattice::Work;
use crate::poly::integer::content;
use crate::poly::{Fractions, IntegerPolynomial, Primes};

/// Lifts that are tried before the multiplicities are given up.
const ATTEMPTS: usize = 3;

/// The side on which a matrix acts.
#[derive(Clone, Copy)]
enum On {
    Element,
    Functional,
}

/// Matrices over one denominator.
struct Algebra<'a> {
    staircase: Staircase,
    /// For each variable: a standard monomial, one in their product, and its coefficient there.
    entries: Vec<Vec<(usize, usize, IBig)>>,
    denominator: UBig,
    work: &'a Work<'a>,
}

fn reduced(mut numerators: Vec<IBig>, denominator: UBig) -> Fractions {
    let common = content(denominator.clone(), &numerators);
    if !common.is_one() {
        numerators.iter_mut().for_each(|n| *n /= common.as_ibig());
    }
    Fractions { numerators, denominator: denominator / common }
}

/// `a + factor · b`, over the least common denominator.
fn plus_multiple(a: Fractions, factor: &IBig, b: &Fractions) -> Fractions {
    let common = (&a.denominator).gcd(&b.denominator);
    let (left, right) = (&b.denominator / &common, IBig::from(&a.denominator / common) * factor);
    let sums = a.numerators.into_iter().zip(&b.numerators).map(|(a, b)| a * left.as_ibig() + b * &right);
    Fractions { numerators: sums.collect(), denominator: a.denominator * left }
}

fn is_zero(vector: &Fractions) -> bool {
    vector.numerators.iter().all(IBig::is_zero)
}

impl<'a> Algebra<'a> {
    /// None if the first prime was unlucky.
    fn lift(
        system: &IntegerSystem,
        length: usize,
        mut primes: Primes,
        work: &'a Work,
    ) -> Result<Option<Self>> {
        let (trace, n, budget) = (system.learn(&mut primes, work)?, system.variables, work.budget());
        let staircase = Staircase::of(&trace, n, work)?;
        let Some(staircase) = staircase.filter(|staircase| staircase.len() == length) else {
            return Ok(None);
        };
        let products = staircase.monomials.iter().flat_map(|m| (0..n).map(move |j| raised(m, j)));
        let border: IndexSet<Vec<i32>> = products.filter(|m| !staircase.places.contains_key(m)).collect();
        let forms = NormalForms::new(system, (&trace, &staircase), &Vec::from_iter(border.clone()), budget)?;
        let mut rounds = 0;
        let round = || {
            // Each number is put together from all its residues.
            rounds += 1;
            let steps = forms.steps() + border.len() * length * (1000 + 80 * rounds);
            let job = |batch: &_, budget: &_| forms.images(batch, |forms| Ok(Some(vec![forms])), budget);
            in_batches(&mut || primes.next(), (None, steps), job, work)
        };
        let Some(Fractions { numerators, denominator }) =
            lift(round, budget)?.and_then(|mut lists| lists.pop())
        else {
            return Ok(None);
        };
        let mut entries = vec![Vec::new(); n];
        for (from, monomial) in staircase.monomials.iter().enumerate() {
            for (j, entries) in entries.iter_mut().enumerate() {
                let product = raised(monomial, j);
                entries
                    .extend(staircase.places.get(&product).map(|&to| (from, to, denominator.clone().into())));
                let row =
                    border.get_index_of(&product).map_or(&[][..], |k| &numerators[k * length..][..length]);
                let terms = row.iter().enumerate().filter(|(_, c)| !c.is_zero());
                entries.extend(terms.map(|(to, c)| (from, to, c.clone())));
            }
        }
        Ok(Some(Self { staircase, entries, denominator, work }))
    }

    fn unit(&self, place: usize, value: IBig) -> Fractions {
        let mut numerators = vec![IBig::ZERO; self.staircase.len()];
        numerators[place] = value;
        Fractions { numerators, denominator: UBig::ONE }
    }

    fn zero(&self) -> Fractions {
        self.unit(0, IBig::ZERO)
    }

    fn apply(&self, variable: usize, on: On, vector: &Fractions) -> Result<Fractions> {
        let (mut sums, entries) = (self.zero().numerators, &self.entries[variable]);
        self.work.spend(4 * entries.len())?;
        for (from, to, c) in entries {
            let (source, target) = if matches!(on, On::Element) { (from, to) } else { (to, from) };
            let factor = &vector.numerators[*source];
            if !factor.is_zero() {
                self.work.spend(product_steps(c, factor))?;
                sums[*target] += c * factor;
            }
        }
        Ok(Fractions { numerators: sums, denominator: &vector.denominator * &self.denominator })
    }

    fn apply_reduced(&self, variable: usize, on: On, vector: &Fractions) -> Result<Fractions> {
        self.apply(variable, on, vector).map(|product| reduced(product.numerators, product.denominator))
    }

    /// Whether the matrices commute, and the equations hold for them.
    fn is_quotient_of(&self, system: &IntegerSystem) -> Result<bool> {
        for place in 0..self.staircase.len() {
            self.work.budget().advance(place, self.staircase.len())?;
            let monomial = self.unit(place, IBig::ONE);
            let products = (0..system.variables).map(|j| self.apply_reduced(j, On::Element, &monomial));
            let products = products.collect::<Result<Vec<_>>>()?;
            for (i, j) in (0..system.variables).flat_map(|i| (0..i).map(move |j| (i, j))) {
                let one_way = self.apply(i, On::Element, &products[j])?;
                if !is_zero(&plus_multiple(
                    one_way,
                    &IBig::NEG_ONE,
                    &self.apply(j, On::Element, &products[i])?,
                )) {
                    return Ok(false);
                }
            }
        }
        for (support, coefficients) in system.equations() {
            if !is_zero(&self.value(support.iter().map(<[i32]>::to_vec).zip(coefficients).collect())?) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The trace of `a` is the sum of the coefficients of `b` in `b·a`, which Horner's rule collects.
    fn trace(&self) -> Result<Fractions> {
        let mut sums: Vec<Fractions> = (0..self.staircase.len()).map(|k| self.unit(k, IBig::ONE)).collect();
        for monomial in self.staircase.monomials[1..].iter().rev() {
            let (mut parent, variable) =
                (monomial.clone(), monomial.iter().rposition(|&e| e > 0).unwrap_or(0));
            parent[variable] -= 1;
            let (own, place) = (sums.pop().unwrap_or_else(|| self.zero()), self.staircase.places[&parent]);
            sums[place] =
                plus_multiple(self.apply_reduced(variable, On::Functional, &own)?, &IBig::ONE, &sums[place]);
        }
        Ok(sums.swap_remove(0))
    }

    /// None unless every root is among the points.
    fn multiplicities(&self, points: &Univariate) -> Result<Option<Numerator>> {
        // The functionals that take `a` to the trace of `tᵏ a`.
        let (w, mut powers) = (&points.polynomial, vec![self.trace()?]);
        for k in 0..w.degree() {
            let mut next = self.zero();
            for (j, &a) in points.form.iter().enumerate().filter(|(_, a)| **a != 0) {
                next = plus_multiple(next, &a.into(), &self.apply(j, On::Functional, &powers[k])?);
            }
            self.work.reserve(w.degree() * self.staircase.len(), next.bits() / 64)?;
            powers.push(reduced(next.numerators, next.denominator));
        }
        let at = |coefficients: &[IBig]| {
            coefficients.iter().zip(&powers).try_fold(self.zero(), |sum, (c, power)| {
                self.work.spend(self.staircase.len() * (100 + (sum.bits() / 64).pow(2)))?;
                Result::Ok(plus_multiple(sum, c, power))
            })
        };
        let cleared = points.cleared();
        let (slope, mut holds) =
            (at(cleared[points.form.len()].coefficients())?, is_zero(&at(w.coefficients())?));
        for (j, v) in cleared[..points.form.len()].iter().enumerate() {
            let left = self.apply(j, On::Functional, &slope)?;
            holds &= is_zero(&plus_multiple(left, &IBig::NEG_ONE, &at(v.coefficients())?));
        }
        // The power sums are the series of Σ m / (T − t), whose numerator over `w` is `m·w′` at each root.
        let scale =
            powers.iter().fold(UBig::ONE, |scale, p| &p.denominator / (&scale).gcd(&p.denominator) * scale);
        let sums =
            powers[..w.degree()].iter().rev().map(|p| &p.numerators[0] * IBig::from(&scale / &p.denominator));
        let product = IntegerPolynomial::new(sums.collect()).times(w);
        Ok(holds.then(|| {
            Numerator::new(product.coefficients().iter().skip(w.degree()).cloned().collect(), scale)
        }))
    }
}

impl Module for Algebra<'_> {
    type Element = Fractions;

    fn constant(&self, value: &IBig) -> Fractions {
        self.unit(0, value.clone())
    }

    fn sum(&self, a: Fractions, b: Fractions) -> Fractions {
        plus_multiple(a, &IBig::ONE, &b)
    }

    fn times_variable(&self, element: Fractions, variable: usize) -> Result<Fractions> {
        self.apply_reduced(variable, On::Element, &element)
    }
}

/// For a system with at most `length > 0` roots, and distinct points: a `u` such that the points have the
/// multiplicities `u / w′`, and there is no other root. None if that could not be shown.
pub(crate) fn multiplicities(
    system: &IntegerSystem,
    length: usize,
    points: &Univariate,
    random: &mut fastrand::Rng,
    work: &Work,
) -> Result<Option<Numerator>> {
    work.budget().enter("proving the multiplicities")?;
    for _ in 0..ATTEMPTS {
        if let Some(algebra) = Algebra::lift(system, length, Primes::random(random), work)?
            && algebra.is_quotient_of(system)?
        {
            return algebra.multiplicities(points);
        }
    }
    Ok(None)
}
