//! The distinct roots, from traces.
//!
//! The trace of multiplication by `f` is `Σ μ f(z)` over the roots `z`, so it is blind to everything that makes
//! a local algebra long. For a linear form `t`, the traces of its powers follow the recurrence whose
//! polynomial has each value of `t` once, and those of `x tᵏ` give the coordinate `x` as a function of `t`.

use super::Exact;
use super::groebner::Border;
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Field, Matrix, Residue, Shifts, random_weights};
use crate::poly::{Dots, ModularPolynomial};

/// A recurrence that holds for this many terms more than it needs is no accident.
const SPARE_TERMS: usize = 4;

/// A term of a sparse form takes about as long as this many of a dense one.
const SPARSE_COST: usize = 8;

/// The roots of one multiplicity that have their zeros in the same places.
#[derive(Clone, PartialEq)]
pub(super) struct Class {
    pub multiplicity: usize,
    /// Monic and square-free. Its roots are the values of `t`.
    pub eliminant: ModularPolynomial,
    /// Each coordinate times the derivative of the eliminant. Empty if `t` is the only variable.
    pub numerators: Vec<ModularPolynomial>,
}

/// `Σ μ / (T - t)`, and then `Σ μ x / (T - t)` for each coordinate `x`, over their common denominator.
pub(super) struct Radical {
    length: usize,
    pub eliminant: ModularPolynomial,
    weights: ModularPolynomial,
    sums: Vec<ModularPolynomial>,
}

/// Monic. Unlike the polynomials' own it polls the budget, as the degree may be a million.
fn gcd(a: &ModularPolynomial, b: &ModularPolynomial, budget: &Budget) -> Result<ModularPolynomial> {
    let (mut a, mut b) = (a.clone(), b.clone());
    while !b.is_zero() {
        budget.check()?;
        (b, a) = (a.remainder(&b), b);
    }
    Ok(a.monic())
}

impl Radical {
    /// Of one polynomial, whose logarithmic derivative is the first of those sums.
    pub fn of_polynomial(polynomial: &ModularPolynomial, budget: &Budget) -> Result<Self> {
        let (monic, derivative) = (polynomial.monic(), polynomial.monic().derivative());
        let common = gcd(&monic, &derivative, budget)?;
        let [eliminant, weights] = [monic, derivative].map(|own| own.divided_by(&common).0);
        Ok(Self { length: polynomial.degree(), eliminant, weights, sums: Vec::new() })
    }

    /// The factor of the eliminant for each multiplicity that occurs.
    pub fn factors(&self, budget: &Budget) -> Result<Vec<(usize, ModularPolynomial)>> {
        let (mut rest, mut slope) = (self.eliminant.clone(), self.eliminant.derivative());
        let (mut excess, mut factors) = (self.weights.clone(), Vec::new());
        for multiplicity in 1..=self.length {
            if rest.degree() == 0 {
                break;
            }
            budget.check()?;
            excess = excess.minus_multiple(Residue::ONE, &slope);
            let factor = gcd(&rest, &excess, budget)?;
            if factor.degree() > 0 {
                rest = rest.divided_by(&factor).0;
                (excess, slope) = (excess.remainder(&rest), slope.remainder(&rest));
                factors.push((multiplicity, factor));
            }
        }
        Ok(factors)
    }

    /// In an order that does not depend on the prime.
    pub fn classes(&self, budget: &Budget) -> Result<Vec<Class>> {
        let (variable, mut classes) = (ModularPolynomial::variable(), Vec::new());
        for (multiplicity, factor) in self.factors(budget)? {
            let mut parts = vec![factor];
            for vanishing in self.sums.iter().chain([&variable]) {
                budget.check()?;
                let split = |part: ModularPolynomial| {
                    let zero = part.gcd(vanishing);
                    [part.divided_by(&zero).0, zero]
                };
                parts = parts.into_iter().flat_map(split).filter(|part| part.degree() > 0).collect();
            }
            for eliminant in parts {
                let inverse = || self.weights.inverse_modulo(&eliminant).unwrap_or_default();
                let scale = (!self.sums.is_empty())
                    .then(|| inverse().times(&eliminant.derivative()).remainder(&eliminant));
                let numerator =
                    |sum: &ModularPolynomial| Some(sum.times(scale.as_ref()?).remainder(&eliminant));
                let numerators = self.sums.iter().filter_map(numerator).collect();
                classes.push(Class { multiplicity, eliminant, numerators });
            }
        }
        Ok(classes)
    }
}

/// A polynomial in the basis of standard monomials.
enum Form<T> {
    Dense(Vec<T>),
    Sparse(Vec<(u32, T)>),
}

type Dot<T> = fn(&[T], &[T]) -> T;

impl<T: Field> Form<T> {
    fn new(coefficients: &[T]) -> Self {
        let terms = || (0..).zip(coefficients.iter().copied()).filter(|term| term.1 != T::ZERO);
        if SPARSE_COST * terms().count() > coefficients.len() {
            Self::Dense(coefficients.to_vec())
        } else {
            Self::Sparse(terms().collect())
        }
    }

    fn cost(&self) -> usize {
        match self {
            Self::Dense(coefficients) => coefficients.len() / SPARSE_COST,
            Self::Sparse(terms) => terms.len() + 1,
        }
    }

    /// A linear functional at it, from its values on the basis.
    fn under(&self, functional: &[T], dot: Dot<T>) -> T {
        match self {
            Self::Dense(coefficients) => dot(coefficients, functional),
            Self::Sparse(terms) => sum_of_products(terms.iter().map(|&(k, c)| (c, functional[k as usize]))),
        }
    }

    fn add_to(&self, sum: &mut [T], factor: T) {
        match self {
            Self::Dense(coefficients) => T::subtract_multiple(sum, -factor, coefficients),
            Self::Sparse(terms) => {
                terms.iter().for_each(|&(k, c)| sum[k as usize] = sum[k as usize] + factor * c)
            }
        }
    }
}

/// Most values of a functional are zero until it has been through many products.
fn sum_of_products<T: Field>(terms: impl Iterator<Item = (T, T)>) -> T {
    terms.filter(|term| term.1 != T::ZERO).fold(T::ZERO, |sum, (c, x)| sum + c * x)
}

/// The trace on a quotient ring. Modulo a prime, every call needs that to be current.
pub(super) struct Traces<'b, T> {
    shifts: &'b Shifts,
    forms: Vec<Form<T>>,
    /// That of each standard monomial.
    traces: Vec<T>,
    dot: Dot<T>,
    /// The multiplications so far.
    pub operations: usize,
}

impl<'b, T: Field> Traces<'b, T> {
    /// The trace of `f` is the sum over the standard monomials `b` of the coefficient of `b` in `b f`. Each `b`
    /// is a variable times another, so Horner's rule runs down their tree.
    fn with(dot: Dot<T>, border: &'b Border, matrix: Matrix<T>, budget: &Budget) -> Result<Self> {
        let (length, mut operations) = (matrix.columns(), 2 * matrix.entries().len());
        let rows = matrix.transposed();
        drop(matrix);
        let forms: Vec<Form<T>> = (0..rows.columns()).map(|row| Form::new(rows.column(row))).collect();
        let (mut below, mut traces) = (vec![Vec::new(); length], Vec::new());
        for k in (0..length).rev() {
            budget.advance(length - k, length)?;
            traces = std::mem::take(&mut below[k]);
            traces.resize(length, T::ZERO);
            traces[k] = traces[k] + T::ONE;
            let Some(&(variable, parent)) = k.checked_sub(1).map(|k| &border.parents[k]) else { break };
            below[parent].resize(length, T::ZERO);
            for (sum, &row) in below[parent].iter_mut().zip(border.shifts.of(variable + 1)) {
                *sum = *sum + forms[row as usize].under(&traces, dot);
                operations += forms[row as usize].cost();
            }
        }
        Ok(Self { shifts: &border.shifts, forms, traces, dot, operations })
    }

    /// The traces of `f tᵏ`, for `f` = 1, each variable of the linear form `t`, and each of `others`. They go on for
    /// as many more `k` as `wanted` says.
    fn power_sums(
        &mut self,
        form: &[T],
        others: &[Form<T>],
        mut wanted: impl FnMut(&[Vec<T>]) -> usize,
        budget: &Budget,
    ) -> Result<Vec<Vec<T>>> {
        let length = self.traces.len();
        let product = |variable: usize, k: usize| &self.forms[self.shifts.of(variable + 1)[k] as usize];
        let times_form = |k: usize| {
            let mut sum = vec![T::ZERO; length];
            form.iter().enumerate().for_each(|(j, &weight)| product(j, k).add_to(&mut sum, weight));
            Form::new(&sum)
        };
        let rows: Vec<Form<T>> = (0..length).map(times_form).collect();
        let variables = (0..form.len()).map(|j| product(j, 0));
        let factors = Vec::from_iter([&self.forms[0]].into_iter().chain(variables).chain(others));
        let (mut functional, mut sums) = (self.traces.clone(), vec![Vec::new(); factors.len()]);
        while let more @ 1.. = wanted(&sums) {
            for _ in 0..more {
                budget.check()?;
                sums.iter_mut()
                    .zip(&factors)
                    .for_each(|(own, factor)| own.push(factor.under(&functional, self.dot)));
                functional = rows.iter().map(|row| row.under(&functional, self.dot)).collect();
            }
        }
        self.operations += sums[0].len() * (rows.iter().map(Form::cost).sum::<usize>() + length);
        Ok(sums)
    }
}

impl<'b> Traces<'b, Residue> {
    pub fn new(border: &'b Border, forms: Matrix<Residue>, budget: &Budget) -> Result<Self> {
        Self::with(|a, b| Dots::current().dot(a, b), border, forms, budget)
    }

    /// For the linear form with these weights on the first variables.
    pub fn radical(&mut self, form: &[Residue], rng: &mut fastrand::Rng, budget: &Budget) -> Result<Radical> {
        // Symmetric roots let many power sums vanish, but not those with the weights of a random polynomial.
        let (length, mut eliminant) = (self.traces.len(), ModularPolynomial::one());
        let wanted = |sums: &[Vec<Residue>]| {
            eliminant = ModularPolynomial::recurrence(&[sums[0].clone(), sums[form.len() + 1].clone()]);
            let degree = eliminant.degree();
            if sums[0].len() < 2 * degree + SPARE_TERMS { SPARE_TERMS + degree / 4 } else { 0 }
        };
        let sums = self.power_sums(form, &[Form::Dense(random_weights(length, rng))], wanted, budget)?;
        let mut sums: Vec<_> = sums[..=form.len()].iter().map(|own| eliminant.numerator(own)).collect();
        Ok(Radical { length, weights: sums.remove(0), sums, eliminant })
    }
}

impl Exact<'_> {
    /// So many of `Σ μ tᵏ`, and then of `Σ μ x tᵏ` for each variable, in floating point. None if a pivot is lost.
    pub fn power_sums<T: Field>(
        &self,
        coefficients: Vec<T>,
        form: &[T],
        terms: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<Vec<T>>>> {
        let (Some(border), Some(work)) = (self.quotient.border(budget)?, self.quotient.replay_work(budget)?)
        else {
            return Ok(None);
        };
        budget.reserve(work.scalars * size_of::<T>() as f64, || {
            format!("the traces of {} roots", border.shape()[1])
        })?;
        let Some((forms, _)) = self.quotient.replay(coefficients, budget)? else { return Ok(None) };
        budget.enter("the traces")?;
        let dot: Dot<T> = |a, b| sum_of_products(a.iter().copied().zip(b.iter().copied()));
        Traces::with(dot, border, forms, budget)?
            .power_sums(form, &[], |sums| terms - sums[0].len(), budget)
            .map(Some)
    }
}
