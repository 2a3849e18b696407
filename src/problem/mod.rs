//! A system made ready to solve: in torus coordinates, free of zero terms, and scaled.

mod images;
mod scaling;
mod shape;
mod spread;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use indexmap::IndexMap;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{One, Zero};
use rustc_hash::{FxBuildHasher, FxHasher};

pub(crate) use images::{Images, Irrational};
pub(crate) use scaling::{Scaler, by_equation};
pub(crate) use shape::Shape;
pub(crate) use spread::NUDGE;

use crate::arith::Gaussian;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::toric::Grading;
use crate::linalg::{Field, Scalar, exact_exponent};
use crate::model::System;
use crate::options::{Domain, Options};
use crate::poly::Support;
use crate::program::Program;

/// An exact coefficient, and the power of two that scaling multiplies it by.
pub(crate) type Coefficient<'a> = (&'a Gaussian, i64);

/// A coefficient of a derived problem: a weight times that of the term with this number, or times one.
pub(crate) type Term = (Option<usize>, BigRational);

pub(crate) fn same_term(number: usize) -> Term {
    (Some(number), BigRational::one())
}

/// The relative error of the coefficients: what the user says, but no less than their rounding.
pub(crate) fn noise_of(options: &Options, rounded: bool) -> f64 {
    let rounding = f64::EPSILON / 2.0;
    options.noise.map_or(if rounded { rounding } else { 0.0 }, |noise| {
        if noise > 0.0 { noise.max(rounding) } else { 0.0 }
    })
}

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub shape: Shape,
    /// One for each term. None is zero.
    pub values: Vec<Gaussian>,
    /// Present if the values are long approximations.
    pub irrational: Option<Irrational>,
    /// The equations as they were written, if that is shorter and they are still these.
    pub circuit: Option<Arc<Program>>,
    /// The solver's variables are the user's divided by these powers of two.
    pub scaling: Vec<i64>,
    pub noise: f64,
    /// How many times the noise each value is in doubt by. Empty where that is once.
    pub spreads: Vec<f64>,
    pub real: bool,
}

impl Problem {
    pub fn of(system: &System, domain: Option<Domain>, options: &Options, budget: &Budget) -> Result<Self> {
        let (shape, noise) = (
            Shape::in_domain(system, domain, options, budget)?,
            noise_of(options, system.provenance.rounded),
        );
        let irrational =
            system.constants.clone().map(|constants| Irrational::new(constants, system.values.len()));
        let spreads = if noise > 0.0 { spread::spreads(system, options.domain, budget)? } else { Vec::new() };
        let mut problem = Self::collected(shape, &system.values, irrational, (noise, &spreads), budget)?;
        problem.circuit = system.circuit.clone().filter(|_| problem.shape.supports == system.supports);
        Ok(problem)
    }

    pub fn new(shape: Shape, coefficients: &[Gaussian], noise: f64, budget: &Budget) -> Result<Self> {
        Self::collected(shape, coefficients, None, (noise, &[]), budget)
    }

    /// Other equations whose coefficients come from these, with the same noise.
    pub fn derived(&self, shape: Shape, terms: &[Term], budget: &Budget) -> Result<Self> {
        let value = |(term, weight): &Term| match term {
            Some(k) if weight.is_one() => self.values[*k].clone(),
            Some(k) => &self.values[*k] * weight,
            None => weight.clone().into(),
        };
        let irrational = self.irrational.as_ref().map(|irrational| irrational.derived(terms));
        let spread = |(term, _): &Term| term.map_or(1.0, |k| self.spreads[k]);
        let spreads = Vec::from_iter(terms.iter().take_while(|_| !self.spreads.is_empty()).map(spread));
        Self::collected(
            shape,
            &terms.iter().map(value).collect::<Vec<_>>(),
            irrational,
            (self.noise, &spreads),
            budget,
        )
    }

    fn collected(
        mut shape: Shape,
        coefficients: &[Gaussian],
        irrational: Option<Irrational>,
        (noise, given): (f64, &[f64]),
        budget: &Budget,
    ) -> Result<Self> {
        budget.reserve(shape.working_bytes(), || {
            format!("a system of {} terms in {} unknowns", coefficients.len(), shape.variables)
        })?;
        let (mut supports, mut values, mut kept, mut origins) =
            (Vec::new(), Vec::with_capacity(coefficients.len()), Vec::new(), Vec::new());
        let (mut numbers, mut spreads) = (0.., Vec::new());
        for (i, (support, own)) in by_equation(&shape.supports, coefficients).enumerate() {
            let mut terms =
                IndexMap::<&[i32], (Gaussian, smallvec::SmallVec<[usize; 2]>), _>::with_capacity_and_hasher(
                    support.len(),
                    FxBuildHasher,
                );
            for ((m, c), k) in support.iter().zip(own).zip(&mut numbers) {
                terms
                    .entry(m)
                    .and_modify(|sum| sum.0 += c)
                    .or_insert_with(|| (c.clone(), Default::default()))
                    .1
                    .push(k);
            }
            terms.retain(|_, sum| !sum.0.is_zero());
            if !terms.is_empty() {
                supports.push(match terms.len() == support.len() {
                    true => support.clone(),
                    false => Support::from_points(shape.variables, terms.keys()),
                });
                for (value, summands) in terms.into_values() {
                    if !given.is_empty() {
                        spreads.push(spread::of_sum(
                            &value,
                            summands.iter().map(|&k| (&coefficients[k], given[k])),
                        ));
                    }
                    values.push(value);
                    origins.extend(irrational.as_ref().map(|_| summands.into_vec()));
                }
                kept.push(i);
            }
        }
        if let Some(grading) = shape.given.take_if(|grading| grading.degrees.len() > kept.len()) {
            let degrees = kept.iter().map(|&i| grading.degrees[i].clone()).collect();
            shape.given = Some(Grading::new(grading.variety, degrees, budget)?);
        }
        shape.supports = supports;
        shape.lower();
        let (real, irrational) =
            (values.iter().all(|c| c.im.is_zero()), irrational.map(|parts| parts.summed(&origins)));
        let mut problem =
            Self { shape, values, irrational, circuit: None, scaling: Vec::new(), noise, spreads, real };
        let (supports, sizes) = (&problem.shape.supports, problem.sizes());
        Scaler::new(problem.shape.variables, supports).fit(
            supports,
            &sizes,
            &mut Vec::new(),
            &mut problem.scaling,
        );
        Ok(problem)
    }

    fn sizes(&self) -> Vec<Option<i64>> {
        self.values.iter().map(|c| Some(exact_exponent(c))).collect()
    }

    pub fn is_overdetermined(&self) -> bool {
        self.shape.supports.len() > self.shape.variables
    }

    /// The coefficients in the solver's variables.
    pub fn scaled(&self) -> Vec<Coefficient<'_>> {
        let mut shifts = Vec::new();
        Scaler::shifts(&self.shape.supports, &self.sizes(), &self.scaling, &mut shifts);
        self.values.iter().zip(shifts).collect()
    }

    pub fn coefficients<T: Field>(&self) -> Vec<T> {
        self.scaled().into_iter().map(|(value, shift)| T::from_exact(value, shift)).collect()
    }

    /// A point in the user's variables, in the solver's.
    pub fn scaled_point(&self, point: &[Complex64]) -> Vec<Complex64> {
        point.iter().zip(&self.scaling).map(|(x, shift)| x.shifted(-shift)).collect()
    }

    /// The inverse of `scaled_point`.
    pub fn unscaled_point(&self, point: &[Complex64]) -> Vec<Complex64> {
        point.iter().zip(&self.scaling).map(|(x, &shift)| x.shifted(shift)).collect()
    }

    /// Refuses a list of so many roots that it would pass the memory limit.
    pub fn reserve_roots(&self, count: f64, budget: &Budget) -> Result<()> {
        budget.reserve(count * (600.0 + 100.0 * self.shape.variables as f64), || {
            format!("a list of {count} roots")
        })
    }

    /// The bits of the longest coefficient.
    pub fn longest_coefficient(&self) -> u64 {
        let bits =
            |c: &Gaussian| [&c.re, &c.im].map(|part| part.numer().bits() + part.denom().bits()).iter().sum();
        self.values.iter().map(bits).max().unwrap_or(0)
    }

    /// As many equations as unknowns, in the same scaled variables, whose roots include this system's:
    /// the equations of highest degree, each plus a random combination of the others.
    pub fn squared_up(&self, rng: &mut fastrand::Rng, budget: &Budget) -> Result<Self> {
        let (n, terms) = (self.shape.variables, self.scaled().into_iter().map(|term| term.1).enumerate());
        let terms: Vec<(usize, i64)> = terms.collect();
        let mut equations: Vec<_> = by_equation(&self.shape.supports, &terms).collect();
        equations.sort_by_key(|(support, _)| std::cmp::Reverse(support.total_degree()));
        let (leading, others) = equations.split_at(n);
        let (mut supports, mut combined) = (Vec::new(), Vec::new());
        for own in leading {
            let members = || [own].into_iter().chain(others);
            supports.push(Support::from_points(n, members().flat_map(|(support, _)| support.iter())));
            for (support, terms) in members() {
                let of_variables: i64 =
                    support[0].iter().zip(&self.scaling).map(|(&e, s)| i64::from(e) * s).sum();
                let power = BigRational::from_integer(2.into())
                    .pow((terms[0].1 - of_variables).clamp(-4000, 4000) as i32);
                let weight = power * BigRational::from_integer(rng.i32(1000..1 << 16).into());
                let weight = if rng.bool() { weight } else { -weight };
                combined.extend(terms.iter().map(|term| (Some(term.0), weight.clone())));
            }
        }
        let square = self.derived(Shape::plain(self.shape.domain, n, supports), &combined, budget)?;
        Ok(Self { scaling: self.scaling.clone(), ..square })
    }

    /// The same equations on the torus of a variety.
    pub fn on_torus_of(&self, grading: Grading) -> Self {
        Self {
            shape: Shape { domain: Domain::Torus, given: Some(grading), ..self.shape.clone() },
            ..self.clone()
        }
    }

    /// Random numbers that depend on the coefficients, so that no input can be built around its primes.
    pub fn random_numbers(&self, seed: u64) -> fastrand::Rng {
        let mut hasher = FxHasher::with_seed(seed as usize);
        self.values
            .iter()
            .for_each(|c| [c.re.numer(), c.re.denom(), c.im.numer(), c.im.denom()].hash(&mut hasher));
        fastrand::Rng::with_seed(hasher.finish())
    }
}
