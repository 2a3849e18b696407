//! The equations of a plan, evaluated at one point in each lane.

use std::ops::Range;

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::lanes::{Isa, Lanes};
use super::numbers::{Ball, Complex, Number, Points, sized};
use crate::linalg::{Field, Float256, Real, Scalar};
use crate::poly::Support;

/// The shortest precision in which the judge lets an extra equation hold.
pub(crate) type Long = <Float256 as Real>::Complex;

/// What the coefficients do not change.
#[derive(Debug)]
pub(crate) struct Equations {
    pub variables: usize,
    /// The monomials are 1, the variables, and then these products of earlier ones.
    products: Vec<[u32; 2]>,
    /// The monomial of each term.
    monomials: Vec<u32>,
    /// The terms of each equation.
    pub terms: Vec<Range<usize>>,
    /// The terms of all derivatives, and those of each entry of the Jacobian, row after row.
    slopes: Vec<Slope>,
    entries: Vec<Range<usize>>,
    /// For each equation, the relative error of evaluating it or its derivatives in doubles.
    pub(super) rounding: Vec<f64>,
    pub(super) degree: f64,
    /// A root is listed only if these coordinates are real, and needs no digits once one is shown not to be.
    pub real_columns: Vec<usize>,
}

#[derive(Debug)]
struct Slope {
    term: u32,
    monomial: u32,
    exponent: f64,
}

struct Products {
    known: FxHashMap<Vec<i32>, u32>,
    list: Vec<[u32; 2]>,
}

impl Products {
    /// The depth of the recursion is at most the variables plus the bits of an exponent.
    fn number(&mut self, monomial: &[i32]) -> u32 {
        if let Some(&number) = self.known.get(monomial) {
            return number;
        }
        let used = || (0..monomial.len()).filter(|&j| monomial[j] > 0);
        let split = |j: usize, power: i32| {
            let mut factors = [monomial.to_vec(), vec![0; monomial.len()]];
            (factors[0][j], factors[1][j]) = (monomial[j] - power, power);
            factors
        };
        let last = used().next_back().unwrap_or(0);
        let factors = (used().map(|j| split(j, 1)).find(|[rest, _]| self.known.contains_key(rest)))
            .unwrap_or_else(|| split(last, monomial[last] / if used().count() == 1 { 2 } else { 1 }));
        let product = factors.map(|factor| self.number(&factor));
        let number = self.known.len() as u32;
        self.list.push(product);
        self.known.insert(monomial.to_vec(), number);
        number
    }
}

impl Equations {
    /// No exponent may be negative.
    pub fn new(variables: usize, supports: &[Support], real_columns: Vec<usize>) -> Self {
        let unit = |k: usize| ((0..variables).map(|j| i32::from(j + 1 == k)).collect(), k as u32);
        let mut products = Products { known: (0..=variables).map(unit).collect(), list: Vec::new() };
        let mut all: Vec<&[i32]> = supports.iter().flat_map(Support::iter).collect();
        all.sort_by_key(|m| m.iter().sum::<i32>());
        all.into_iter().for_each(|m| _ = products.number(m));
        let (mut monomials, mut terms, mut slopes, mut entries) = (vec![], vec![], vec![], vec![]);
        for support in supports {
            let first = monomials.len();
            monomials.extend(support.iter().map(|m| products.number(m)));
            terms.push(first..monomials.len());
            for j in 0..variables {
                let start = slopes.len();
                for (term, m) in (first as u32..).zip(support.iter()).filter(|(_, m)| m[j] > 0) {
                    let mut lower = m.to_vec();
                    lower[j] -= 1;
                    slopes.push(Slope { term, monomial: products.number(&lower), exponent: m[j].into() });
                }
                entries.push(start..slopes.len());
            }
        }
        let roundings = |s: &Support| (2 * s.total_degree() as usize + s.len() + supports.len() + 2) as f64;
        Self {
            variables,
            real_columns,
            products: products.list,
            monomials,
            terms,
            slopes,
            entries,
            rounding: supports.iter().map(|support| roundings(support) * f64::EPSILON).collect(),
            degree: supports.iter().map(Support::total_degree).max().unwrap_or(0).max(1) as f64,
        }
    }

    pub fn term_count(&self) -> usize {
        self.monomials.len()
    }

    /// The multiplications in one step of Newton's method.
    pub fn operations(&self) -> f64 {
        (self.products.len()
            + self.monomials.len()
            + self.slopes.len()
            + self.entries.len() * self.variables / 2) as f64
    }

    pub fn is_square(&self) -> bool {
        self.terms.len() == self.variables
    }

    #[inline(always)]
    fn powers<S: Isa, T: Number<S>>(&self, powers: &mut [T]) {
        powers[0] = T::ONE;
        for (k, &[a, b]) in self.products.iter().enumerate() {
            powers[1 + self.variables + k] = powers[a as usize].times(powers[b as usize]);
        }
    }

    /// The rows `[J f]` of a system that has other coefficients in each lane, and the inverse of each
    /// equation's size.
    pub fn linearize<S: Isa>(
        &self,
        coefficients: &[Points<S>],
        point: &[Points<S>],
        powers: &mut Vec<Points<S>>,
        rows: &mut [Points<S>],
        weights: &mut [Lanes<S>],
    ) {
        let (n, powers) = (self.variables, sized(powers, self.monomial_count()));
        powers[1..=n].copy_from_slice(point);
        S::run(
            #[inline(always)]
            move || {
                self.powers::<S, _>(powers);
                for (i, row) in rows.chunks_exact_mut(n + 1).enumerate() {
                    for (entry, slopes) in row.iter_mut().zip(&self.entries[i * n..][..n]) {
                        let mut sum = Points::ZERO;
                        for slope in &self.slopes[slopes.clone()] {
                            let c = coefficients[slope.term as usize].scaled(Lanes::splat(slope.exponent));
                            sum = sum.plus(c, powers[slope.monomial as usize]);
                        }
                        *entry = sum;
                    }
                    let (mut sum, mut size) = (Points::ZERO, Lanes::splat(f64::MIN_POSITIVE.sqrt()));
                    for k in self.terms[i].clone() {
                        let term = coefficients[k].times(powers[self.monomials[k] as usize]);
                        (sum, size) = (sum.sum(term), size + term.size());
                    }
                    (row[n], weights[i]) = (sum, size.inverse());
                }
            },
        );
    }

    /// The equations at one point, rounded.
    pub(super) fn long_values(&self, coefficients: &[Long], point: &[Long]) -> Vec<Complex64> {
        let mut powers = [&[Long::ONE], point].concat();
        for &[a, b] in &self.products {
            powers.push(powers[a as usize] * powers[b as usize]);
        }
        let term = |k: usize| coefficients[k] * powers[self.monomials[k] as usize];
        self.terms
            .iter()
            .map(|terms| terms.clone().fold(Long::ZERO, |sum, k| sum + term(k)).to_complex64())
            .collect()
    }

    fn monomial_count(&self) -> usize {
        1 + self.variables + self.products.len()
    }
}

/// A coefficient, which is within `error` of the sum of `head` and `tail`. Real parts come first.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Coefficient {
    pub head: [f64; 2],
    pub tail: [f64; 2],
    pub error: f64,
    /// Whether the error may hide an imaginary part.
    pub may_be_complex: bool,
}

impl Coefficient {
    pub fn is_real(&self) -> bool {
        self.head[1] == 0.0 && !self.may_be_complex
    }

    pub fn may_vanish(&self) -> bool {
        self.head[0].abs() + self.head[1].abs() <= 2.0 * self.error
    }
}

#[derive(Default)]
pub(super) struct Evaluation<S> {
    pub coefficients: Vec<Coefficient>,
    pub moduli: Vec<f64>,
    pub real: bool,
    pub values: Vec<Points<S>>,
    /// `Σ|c zᵐ|` for each equation.
    pub sizes: Vec<Lanes<S>>,
    /// How far each value is in doubt through the errors of the coefficients, and in double-double
    /// through rounding too.
    pub doubts: Vec<Lanes<S>>,
    pub jacobian: Vec<Points<S>>,
    /// For each equation, how far its derivative along the box may differ from the Jacobian's.
    pub changes: Vec<Lanes<S>>,
    powers: Vec<Points<S>>,
    magnitudes: Vec<Lanes<S>>,
    balls: Vec<Complex<Ball<S>>>,
    jets: Vec<[Lanes<S>; 3]>,
}

/// The sum for the imaginary parts of the coefficients, added to that for their real parts.
#[inline(always)]
fn plus_i_times<S: Isa>(first: Points<S>, second: Points<S>) -> Points<S> {
    Complex { re: first.re - second.im, im: first.im + second.re }
}

impl<S: Isa> Evaluation<S> {
    #[inline(always)]
    fn sum(&self, part: usize, terms: impl Iterator<Item = (usize, u32, f64)>) -> Points<S> {
        let mut sum = Points::ZERO;
        for (term, monomial, factor) in terms {
            let (c, power) =
                (Lanes::splat(factor * self.coefficients[term].head[part]), &self.powers[monomial as usize]);
            sum = Complex { re: sum.re.plus(c, power.re), im: sum.im.plus(c, power.im) };
        }
        sum
    }

    #[inline(always)]
    fn combine(&self, terms: impl Iterator<Item = (usize, u32, f64)> + Clone) -> Points<S> {
        let sum = self.sum(0, terms.clone());
        if self.real { sum } else { plus_i_times(sum, self.sum(1, terms)) }
    }

    /// The values, sizes and doubts, in doubles.
    pub fn evaluate(&mut self, equations: &Equations, point: &[Points<S>]) {
        let (count, rows) = (equations.monomial_count(), equations.terms.len());
        sized(&mut self.powers, count)[1..=point.len()].copy_from_slice(point);
        sized(&mut self.magnitudes, count);
        sized(&mut self.values, rows);
        sized(&mut self.sizes, rows);
        sized(&mut self.doubts, rows);
        S::run(
            #[inline(always)]
            || {
                for (magnitude, x) in self.magnitudes[1..].iter_mut().zip(point) {
                    *magnitude = x.squared_modulus().sqrt();
                }
                equations.powers::<S, _>(&mut self.powers);
                equations.powers::<S, _>(&mut self.magnitudes);
                for (i, terms) in equations.terms.iter().enumerate() {
                    self.values[i] = self.combine(terms.clone().map(|k| (k, equations.monomials[k], 1.0)));
                    let (mut size, mut doubt) = (Lanes::ZERO, Lanes::ZERO);
                    for k in terms.clone() {
                        let magnitude = self.magnitudes[equations.monomials[k] as usize];
                        size = size.plus(Lanes::splat(self.moduli[k]), magnitude);
                        doubt = doubt.plus(Lanes::splat(self.coefficients[k].error), magnitude);
                    }
                    (self.sizes[i], self.doubts[i]) = (size, doubt);
                }
            },
        );
    }

    /// After `evaluate`, replaces the values and doubts by those of double-double.
    pub fn sharpen(&mut self, equations: &Equations, point: &[Points<S>]) {
        sized(&mut self.balls, equations.monomial_count());
        S::run(
            #[inline(always)]
            || {
                for (ball, x) in self.balls[1..].iter_mut().zip(point) {
                    *ball = Complex { re: Ball::exact(x.re), im: Ball::exact(x.im) }.settled();
                }
                equations.powers::<S, _>(&mut self.balls);
                for (i, terms) in equations.terms.iter().enumerate() {
                    let mut sum = Complex::<Ball<S>>::ZERO;
                    for part in 0..2 - usize::from(self.real) {
                        for k in terms.clone() {
                            let Coefficient { head, tail, .. } = self.coefficients[k];
                            let (head, tail) = (Lanes::splat(head[part]), Lanes::splat(tail[part]));
                            let (c, power) = (
                                Ball { head, tail, ..Ball::ZERO },
                                &self.balls[equations.monomials[k] as usize],
                            );
                            sum = Complex { re: sum.re.plus(c, power.re), im: sum.im.plus(c, power.im) };
                        }
                        if !self.real {
                            // Times -i before the imaginary parts are added, and times i after.
                            sum = Complex { re: sum.im, im: sum.re.negated() };
                            sum = if part == 0 { sum } else { sum.negated() };
                        }
                    }
                    let Complex { re, im } = sum.settled();
                    self.values[i] = Complex { re: re.head, im: im.head };
                    self.doubts[i] = self.doubts[i] + re.radius + im.radius;
                }
            },
        );
    }

    /// The Jacobian at the point of `evaluate`.
    pub fn differentiate(&mut self, equations: &Equations) {
        sized(&mut self.jacobian, equations.entries.len());
        S::run(
            #[inline(always)]
            || {
                for (k, entry) in equations.entries.iter().enumerate() {
                    let slopes = equations.slopes[entry.clone()].iter();
                    self.jacobian[k] =
                        self.combine(slopes.map(|s| (s.term as usize, s.monomial, s.exponent)));
                }
            },
        );
    }

    /// The changes within `radii` of that point, from the first two derivatives of `Σ|c| (|z| + t r)ᵐ` at `t = 1`.
    pub fn vary(&mut self, equations: &Equations, radii: &[Lanes<S>]) {
        let jets = sized(&mut self.jets, equations.monomial_count());
        let changes = sized(&mut self.changes, equations.terms.len());
        S::run(
            #[inline(always)]
            || {
                jets[0] = [Lanes::ONE, Lanes::ZERO, Lanes::ZERO];
                for (j, &radius) in radii.iter().enumerate() {
                    jets[1 + j] = [self.magnitudes[1 + j] + radius, radius, Lanes::ZERO];
                }
                for (k, &[a, b]) in equations.products.iter().enumerate() {
                    let ([a0, a1, a2], [b0, b1, b2]) = (jets[a as usize], jets[b as usize]);
                    jets[1 + radii.len() + k] =
                        [a0 * b0, (a0 * b1).plus(a1, b0), (a0 * b2).plus(a1 + a1, b1).plus(a2, b0)];
                }
                for (i, terms) in equations.terms.iter().enumerate() {
                    let (mut doubtful, mut curved) = (Lanes::ZERO, Lanes::ZERO);
                    for k in terms.clone() {
                        let (modulus, error) = (self.moduli[k], self.coefficients[k].error);
                        let [_, first, second] = &jets[equations.monomials[k] as usize];
                        doubtful =
                            doubtful.plus(Lanes::splat(error + equations.rounding[i] * modulus), *first);
                        curved = curved.plus(Lanes::splat(modulus + error), *second);
                    }
                    changes[i] = doubtful + curved;
                }
            },
        );
    }
}
