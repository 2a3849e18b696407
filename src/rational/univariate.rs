//! Finitely many points as rational functions of the roots of one polynomial, and whether they are roots.

use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};

use super::IntegerSystem;
use super::equations::Module;
use crate::error::Result;
use crate::geometry::lattice::Work;
use crate::linalg::{Field, Residue};
use crate::poly::integer::{content, residue};
use crate::poly::{Fractions, IntegerPolynomial, ModularPolynomial, ModularRing};

/// A polynomial with rational coefficients. Over `w′`, it is a function on the roots of `w`.
#[derive(Clone)]
pub(crate) struct Numerator {
    pub polynomial: IntegerPolynomial,
    pub denominator: IBig,
}

impl Numerator {
    pub(super) fn new(coefficients: Vec<IBig>, denominator: UBig) -> Self {
        let common = IBig::from(content(denominator.clone(), &coefficients));
        let coefficients = if common.is_one() {
            coefficients
        } else {
            coefficients.into_iter().map(|c| c / &common).collect()
        };
        Self {
            polynomial: IntegerPolynomial::new(coefficients),
            denominator: IBig::from(denominator) / common,
        }
    }

    /// None if the current prime divides the denominator.
    pub fn image(&self) -> Option<ModularPolynomial> {
        let scale = residue(&self.denominator).inverse();
        (scale != Residue::ZERO).then(|| self.polynomial.image().scaled(scale))
    }
}

/// The points `xᵢ = vᵢ(t) / w′(t)` at the roots of `w`, where `t` is the value of the form.
pub(crate) struct Univariate {
    pub form: Vec<i64>,
    /// `w`, primitive and square-free.
    pub polynomial: IntegerPolynomial,
    pub numerators: Vec<Numerator>,
}

impl Univariate {
    /// From the monic `w`, and the numerators that belong to it.
    pub(super) fn new(form: Vec<i64>, mut lists: Vec<Fractions>) -> Self {
        let polynomial = IntegerPolynomial::new(lists.remove(0).numerators).primitive();
        let scaled = |Fractions { numerators, denominator }| {
            let common: UBig = polynomial.leading().gcd(denominator.as_ibig());
            let factor = polynomial.leading() / common.as_ibig();
            Numerator::new(numerators.into_iter().map(|c| c * &factor).collect(), denominator / common)
        };
        Self { numerators: lists.into_iter().map(scaled).collect(), polynomial, form }
    }

    /// Whether the form has the value `t` at the points, so that they are distinct.
    fn is_consistent(&self, cleared: &[IntegerPolynomial]) -> bool {
        let slope = cleared[self.numerators.len()].coefficients();
        let shifted = IntegerPolynomial::new([&[IBig::ZERO], slope].concat());
        let gap =
            self.form.iter().zip(cleared).fold(shifted, |gap, (&a, v)| gap.plus_multiple(&(-a).into(), v));
        gap.exact_quotient(&self.polynomial).is_some()
    }

    /// Homogeneous coordinates of the points: the numerators, and then the denominator.
    pub(super) fn cleared(&self) -> Vec<IntegerPolynomial> {
        let denominators = self.numerators.iter().map(|v| &v.denominator);
        let scale = denominators.fold(IBig::ONE, |scale, d| d / IBig::from((&scale).gcd(d)) * scale);
        let numerators = self.numerators.iter().map(|v| v.polynomial.scaled(&(&scale / &v.denominator)));
        numerators.chain([self.polynomial.derivative().scaled(&scale)]).collect()
    }

    /// Whether the points solve the system modulo the current prime.
    pub(super) fn solves_modulo(&self, system: &IntegerSystem, work: &Work) -> Result<bool> {
        let w = self.polynomial.image();
        let (Some(inverse), true) =
            (w.derivative().inverse_modulo(&w), w.degree() == self.polynomial.degree())
        else {
            return Ok(false);
        };
        let ring = ModularRing::new(w.monic());
        let coordinate = |v: &Numerator| Some(ring.times(&v.image()?, &inverse));
        let Some(coordinates) = self.numerators.iter().map(coordinate).collect() else { return Ok(false) };
        let point = ModularPoint { ring, coordinates, work };
        for (support, coefficients) in system.equations() {
            let value = point.value(support.iter().map(<[i32]>::to_vec).zip(coefficients).collect())?;
            if !value.remainder(&w).is_zero() {
                return Ok(false);
            }
        }
        Ok(self.is_consistent(&self.cleared()))
    }

    /// Whether there are as many distinct points as `w` has roots, by arithmetic in the integers.
    pub fn has_distinct_points(&self, work: &Work) -> Result<bool> {
        let [common, ..] = self.polynomial.gcd(&self.polynomial.derivative(), work.budget())?;
        Ok(common.degree() == 0 && self.is_consistent(&self.cleared()))
    }

    /// Whether the points solve the system, by arithmetic in the integers.
    pub fn solves(&self, system: &IntegerSystem, work: &Work) -> Result<bool> {
        let point = ExactPoint { coordinates: self.cleared(), work };
        for (number, (support, coefficients)) in system.equations().enumerate() {
            work.budget().advance(number, system.supports.len())?;
            let degree = support.total_degree() as i32;
            let homogeneous = support.iter().map(|m| [m, &[degree - m.iter().sum::<i32>()]].concat());
            let value = point.value(homogeneous.zip(coefficients).collect())?;
            charge(&value, &value, work)?;
            if value.exact_quotient(&self.polynomial).is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

struct ModularPoint<'a> {
    ring: ModularRing,
    coordinates: Vec<ModularPolynomial>,
    work: &'a Work<'a>,
}

impl Module for ModularPoint<'_> {
    type Element = ModularPolynomial;

    fn constant(&self, value: &IBig) -> Self::Element {
        ModularPolynomial::new(vec![residue(value)])
    }

    fn sum(&self, a: Self::Element, b: Self::Element) -> Self::Element {
        a.minus_multiple(-Residue::ONE, &b)
    }

    fn times_variable(&self, element: Self::Element, variable: usize) -> Result<Self::Element> {
        self.work.spend(500 + element.degree() * self.ring.modulus().degree() / 4)?;
        Ok(self.ring.times(&element, &self.coordinates[variable]))
    }
}

struct ExactPoint<'a> {
    coordinates: Vec<IntegerPolynomial>,
    work: &'a Work<'a>,
}

/// Asks for the time and the memory of a product.
fn charge(a: &IntegerPolynomial, b: &IntegerPolynomial, work: &Work) -> Result<()> {
    let words = (a.degree() + b.degree() + 1) * ((a.bits() + b.bits()) / 64 + 1);
    work.reserve(16, words)?;
    work.spend(words * if a.degree() == 0 { a.bits() / 64 + 10 } else { 200 })
}

impl Module for ExactPoint<'_> {
    type Element = IntegerPolynomial;

    fn constant(&self, value: &IBig) -> Self::Element {
        IntegerPolynomial::constant(value.clone())
    }

    fn sum(&self, a: Self::Element, b: Self::Element) -> Self::Element {
        a.plus_multiple(&IBig::ONE, &b)
    }

    fn times_variable(&self, element: Self::Element, variable: usize) -> Result<Self::Element> {
        charge(&element, &self.coordinates[variable], self.work)?;
        Ok(element.times(&self.coordinates[variable]))
    }
}
