//! The questions that the count modulo a prime answers. Each is worked out when it is first asked.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;

use super::eliminants::dense;
use super::quotient::{Ideal, Quotient};
use super::radical::{Radical, Traces};
use super::values::ValueCounts;
use crate::arith::Gaussian;
use crate::budget::Budget;
use crate::count::groebner::Trace;
use crate::error::{Error, Result};
use crate::linalg::{CharacteristicPolynomial, Field, Matrix, Residue, Shifts, random_weights};
use crate::poly::{ModularPolynomial, Support};
use crate::problem::{Images, Problem};

/// With more simple roots than this, a second run of F4 counts those on a hypersurface sooner than
/// their matrices do.
const MANY_ROOTS: usize = 300;

/// A polynomial in the user's variables, with no negative exponent.
#[derive(Clone, Copy)]
pub(crate) struct Probe<'p> {
    pub support: &'p Support,
    pub values: &'p [Gaussian],
    /// Where its coefficients start among the outputs of the system's constants.
    pub first_output: Option<usize>,
}

/// A reflection of the complex plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mirror {
    RealAxis,
    ImaginaryAxis,
}

pub(crate) struct Exact<'a> {
    pub(super) problem: &'a Problem,
    pub quotient: Quotient<'a>,
    pub(super) images: Images,
    pub(super) rng: RefCell<fastrand::Rng>,
    length: Result<usize>,
    /// Of the system, and of its conjugate.
    value_counts: [OnceCell<Result<ValueCounts>>; 2],
    multiplicities: OnceCell<Result<BTreeMap<usize, usize>>>,
    radical_operations: Cell<Option<f64>>,
}

impl<'a> Exact<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        quotient: Quotient<'a>,
        images: Images,
        rng: fastrand::Rng,
        budget: &Budget,
    ) -> Self {
        let length = quotient.length(budget);
        Self {
            problem,
            quotient,
            images,
            rng: rng.into(),
            length,
            value_counts: Default::default(),
            multiplicities: OnceCell::new(),
            radical_operations: Cell::new(None),
        }
    }

    /// The isolated roots, with multiplicity. Beside curves it can pass a limit.
    pub fn length(&self) -> Result<usize> {
        self.length.clone()
    }

    pub fn dimension(&self) -> usize {
        self.quotient.dimension
    }

    /// Of the part that has the dimension, if the basis shows it.
    pub fn degree(&self) -> Option<usize> {
        (!self.quotient.ideal.saturated).then_some(self.quotient.degree)
    }

    /// The matrices of 1 and the variables on the isolated roots, for rational coefficients and modulo the
    /// current prime, which may be any. None if it divides a denominator or a pivot.
    pub fn replay_modulo_prime(&self, budget: &Budget) -> Result<Option<(Matrix<Residue>, &Shifts)>> {
        let residues = self.problem.values.iter().map(Residue::of).collect::<Option<Vec<_>>>();
        residues.map_or(Ok(None), |residues| self.quotient.replay(residues, budget))
    }

    /// The quotient by other equations, modulo the same prime, which must be current.
    fn other<'s>(
        &self,
        supports: &'s [Support],
        residues: Vec<Residue>,
        budget: &Budget,
    ) -> Result<Quotient<'s>> {
        let ideal = Ideal { supports, ..self.quotient.ideal };
        let trace = Trace::learn(
            &ideal.generators(),
            &ideal.coefficients(residues),
            &mut self.rng.borrow_mut(),
            budget,
        )?;
        Quotient::new(trace, ideal, f64::INFINITY, budget)
    }

    pub(super) fn value_counts(&self, conjugate: bool, budget: &Budget) -> Result<&ValueCounts> {
        let build = || {
            self.quotient.afford(self.length()?, "telling the roots apart")?;
            if !conjugate {
                return self.quotient.value_counts(budget);
            }
            self.other(self.quotient.ideal.supports, self.images.residues(true), budget)?.value_counts(budget)
        };
        self.value_counts[usize::from(conjugate)].get_or_init(build).as_ref().map_err(Error::clone)
    }

    /// The time that `multiplicities` still needs.
    pub fn value_count_seconds(&self) -> f64 {
        if self.multiplicities.get().is_some() {
            0.0
        } else {
            2e-10 * (self.length().unwrap_or(0) as f64).powi(3)
        }
    }

    /// What the traces take for one prime or precision. None until the multiplicities have come from them, and under
    /// noise, where a multiple root needs its local algebra to tell how far it can move.
    pub fn radical_operations(&self) -> Option<f64> {
        self.radical_operations.get().filter(|_| self.problem.noise == 0.0)
    }

    /// For a random linear form. None beside curves, where there is no basis of monomials.
    fn radical(&self, form: &[Residue], budget: &Budget) -> Result<Option<Radical>> {
        if self.problem.shape.is_univariate() {
            let coefficients = dense(self.problem, &self.images.residues(false), Residue::ZERO);
            self.radical_operations.set(Some((2.0 * coefficients.len() as f64).powi(2)));
            return Radical::of_polynomial(&ModularPolynomial::new(coefficients), budget).map(Some);
        }
        self.quotient.afford(self.length()?, "telling the roots apart")?;
        let Some(border) = self.quotient.border(budget)?.filter(|border| border.shape()[1] > 0) else {
            return Ok(None);
        };
        let mut traces = Traces::new(border, self.quotient.value_counts(budget)?.forms, budget)?;
        let radical = traces.radical(form, &mut self.rng.borrow_mut(), budget)?;
        self.radical_operations.set(Some(self.quotient.trace.operations() + traces.operations as f64));
        Ok(Some(radical))
    }

    pub fn known_multiplicities(&self) -> Option<&Result<BTreeMap<usize, usize>>> {
        self.multiplicities.get()
    }

    /// How many distinct isolated roots have each multiplicity.
    pub fn multiplicities(&self, budget: &Budget) -> Result<&BTreeMap<usize, usize>> {
        let n = self.problem.shape.variables;
        let of_random_form = || {
            let units =
                Support::from_points(n, (0..n).map(|i| Vec::from_iter((0..n).map(|j| i32::from(i == j)))));
            let weights = random_weights(n, &mut self.rng.borrow_mut());
            if let Some(radical) = self.radical(&weights, budget)? {
                return Ok(radical
                    .factors(budget)?
                    .iter()
                    .map(|(m, factor)| (*m, factor.degree()))
                    .collect());
            }
            Ok::<_, Error>(
                self.value_counts(false, budget)?.values(&units, &weights, budget)?.multiplicities(),
            )
        };
        let find = || {
            budget.enter("the exact multiplicities")?;
            let first = of_random_form()?;
            // Among many roots, one pair can share a value by chance.
            if self.length()? < MANY_ROOTS || first.get(&2) != Some(&1) {
                return Ok(first);
            }
            Ok(std::cmp::max_by_key(first, of_random_form()?, |found| found.values().sum::<usize>()))
        };
        self.multiplicities.get_or_init(|| self.images.prime.enter(find)).as_ref().map_err(Error::clone)
    }

    fn residues(&self, probe: Probe, conjugate: bool) -> Vec<Residue> {
        let output = |k: usize| probe.first_output.map(|first| first + k);
        probe.values.iter().enumerate().map(|(k, c)| self.images.of_number(c, output(k), conjugate)).collect()
    }

    fn values(&self, probe: Probe, conjugate: bool, budget: &Budget) -> Result<CharacteristicPolynomial> {
        self.value_counts(conjugate && !self.problem.real, budget)?.values(
            probe.support,
            &self.residues(probe, conjugate),
            budget,
        )
    }

    /// The isolated roots at which a probe vanishes, with multiplicity.
    pub fn length_where_zero(&self, probe: Probe, all_simple: bool, budget: &Budget) -> Result<usize> {
        budget.enter("counting the roots with a zero")?;
        self.images.prime.enter(|| {
            if !all_simple || self.dimension() > 0 || self.length()? < MANY_ROOTS {
                return Ok(self.values(probe, false, budget)?.multiplicity_of_zero());
            }
            let supports = [self.quotient.ideal.supports, std::slice::from_ref(probe.support)].concat();
            let residues = [self.images.residues(false), self.residues(probe, false)].concat();
            Ok(self.other(&supports, residues, budget)?.degree)
        })
    }

    /// How many distinct numbers there are among a probe's values at the isolated roots and their reflections.
    pub fn values_and_reflections(&self, probe: Probe, mirror: Mirror, budget: &Budget) -> Result<usize> {
        budget.enter("counting the values at the roots")?;
        self.images.prime.enter(|| {
            let conjugates = self.values(probe, true, budget)?;
            let reflections = if mirror == Mirror::RealAxis { conjugates } else { conjugates.negated() };
            Ok(self.values(probe, false, budget)?.distinct_with(&reflections))
        })
    }
}
