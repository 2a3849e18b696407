//! The distinct roots modulo a prime, from traces.
//!
//! The trace of multiplication by `f` is `Σ μ f(z)` over the roots `z`, so it is blind to everything that makes
//! a local algebra long. For a linear form `t`, the traces of its powers follow the recurrence whose
//! polynomial has each value of `t` once, and those of `x tᵏ` give the coordinate `x` as a function of `t`.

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

impl Radical {
    /// Of one polynomial, whose logarithmic derivative is the first of those sums.
    pub fn of_polynomial(polynomial: &ModularPolynomial) -> Self {
        let (monic, derivative) = (polynomial.monic(), polynomial.monic().derivative());
        let common = monic.gcd(&derivative);
        let [eliminant, weights] = [monic, derivative].map(|own| own.divided_by(&common).0);
        Self { length: polynomial.degree(), eliminant, weights, sums: Vec::new() }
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
            let factor = rest.gcd(&excess);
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
enum Form {
    Dense(Vec<Residue>),
    Sparse(Vec<(u32, Residue)>),
}

impl Form {
    fn new(coefficients: &[Residue]) -> Self {
        let terms = || (0..).zip(coefficients.iter().copied()).filter(|term| term.1 != Residue::ZERO);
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
    fn under(&self, functional: &[Residue], dots: Dots) -> Residue {
        match self {
            Self::Dense(coefficients) => dots.dot(coefficients, functional),
            Self::Sparse(terms) => {
                let terms = terms.iter().map(|&(k, c)| (c, functional[k as usize]));
                terms.filter(|term| term.1 != Residue::ZERO).fold(Residue::ZERO, |sum, (c, x)| sum + c * x)
            }
        }
    }

    fn add_to(&self, sum: &mut [Residue], factor: Residue) {
        match self {
            Self::Dense(coefficients) => Residue::subtract_multiple(sum, -factor, coefficients),
            Self::Sparse(terms) => {
                terms.iter().for_each(|&(k, c)| sum[k as usize] = sum[k as usize] + factor * c)
            }
        }
    }
}

/// The trace on a quotient ring. Every call needs its prime to be current.
pub(super) struct Traces<'b> {
    shifts: &'b Shifts,
    forms: Vec<Form>,
    /// That of each standard monomial.
    traces: Vec<Residue>,
    /// The multiplications so far.
    pub operations: usize,
}

impl<'b> Traces<'b> {
    /// The trace of `f` is the sum over the standard monomials `b` of the coefficient of `b` in `b f`. Each `b`
    /// is a variable times another, so Horner's rule runs down their tree.
    pub fn new(border: &'b Border, forms: Matrix<Residue>, budget: &Budget) -> Result<Self> {
        let (length, dots, mut operations) = (forms.columns(), Dots::current(), 4 * forms.entries().len());
        let forms = forms.transposed();
        let forms: Vec<Form> = (0..forms.columns()).map(|row| Form::new(forms.column(row))).collect();
        let (mut below, mut traces) = (vec![Vec::new(); length], Vec::new());
        for k in (0..length).rev() {
            budget.advance(length - k, length)?;
            traces = std::mem::take(&mut below[k]);
            traces.resize(length, Residue::ZERO);
            traces[k] = traces[k] + Residue::ONE;
            let Some(&(variable, parent)) = k.checked_sub(1).map(|k| &border.parents[k]) else { break };
            below[parent].resize(length, Residue::ZERO);
            for (sum, &row) in below[parent].iter_mut().zip(border.shifts.of(variable + 1)) {
                *sum = *sum + forms[row as usize].under(&traces, dots);
                operations += forms[row as usize].cost();
            }
        }
        Ok(Self { shifts: &border.shifts, forms, traces, operations })
    }

    /// For the linear form with these weights on the first variables.
    pub fn radical(&mut self, form: &[Residue], rng: &mut fastrand::Rng, budget: &Budget) -> Result<Radical> {
        let (length, dots) = (self.traces.len(), Dots::current());
        let product = |variable: usize, k: usize| &self.forms[self.shifts.of(variable + 1)[k] as usize];
        let times_form = |k: usize| {
            let mut sum = vec![Residue::ZERO; length];
            form.iter().enumerate().for_each(|(j, &weight)| product(j, k).add_to(&mut sum, weight));
            Form::new(&sum)
        };
        let rows: Vec<Form> = (0..length).map(times_form).collect();
        // Symmetric roots let many power sums vanish, but not those with the weights of a random polynomial.
        let random = Form::Dense(random_weights(length, rng));
        let factors = Vec::from_iter(
            [&self.forms[0], &random].into_iter().chain((0..form.len()).map(|j| product(j, 0))),
        );
        let (mut functional, mut sequences) = (self.traces.clone(), vec![Vec::new(); factors.len()]);
        let mut eliminant = ModularPolynomial::one();
        while sequences[0].len() < 2 * eliminant.degree() + SPARE_TERMS {
            for _ in 0..SPARE_TERMS + eliminant.degree() / 4 {
                budget.check()?;
                for (sequence, factor) in sequences.iter_mut().zip(&factors) {
                    sequence.push(factor.under(&functional, dots));
                }
                functional = rows.iter().map(|row| row.under(&functional, dots)).collect();
            }
            eliminant = ModularPolynomial::recurrence(&sequences[..2]);
        }
        self.operations += sequences[0].len() * (rows.iter().map(Form::cost).sum::<usize>() + length);
        let sums = sequences[2..].iter().map(|sequence| eliminant.numerator(sequence)).collect();
        Ok(Radical { length, weights: eliminant.numerator(&sequences[0]), sums, eliminant })
    }
}
