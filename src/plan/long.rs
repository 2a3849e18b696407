//! One row in long floats: the template and its eigenvectors, and boxes for the roots that doubles cannot hold.

use std::cell::OnceCell;

use num_complex::Complex64;

use super::analysis::Fast;
use super::eigenvectors::{eigenvectors, exponent};
use super::recount::{Recount, converted};
use super::rows::Rows;
use super::template::{Form, Replay, Template};
use crate::arith::Gaussian;
use crate::budget::Budget;
use crate::error::Result;
use crate::judge::batch::{Isa, Lanes, Long, Mask, Number, Portable};
use crate::linalg::{
    ComplexOver, Field, Float256, Float512, Float768, Float1536, Matrix, Real, Scalar, balancing_exponents,
};
use crate::local::{Attempt, Enclosure, Filled, parts_of};

/// The precisions of a template beyond the lanes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Bits {
    Short = 256,
    Middle = 768,
    Longest = 1536,
}

impl Bits {
    pub const ALL: [Self; 3] = [Self::Short, Self::Middle, Self::Longest];

    /// Roughly, for the template and the eigenvectors of one row.
    pub fn seconds(self, template: &Template) -> f64 {
        let (product, size) = (5e-11 * f64::from(self as u32).powf(1.1), template.basis.size as f64);
        product * (template.operations + (4.0 * size + 200.0) * size * size)
    }
}

/// Where the exact coefficients come from.
#[derive(Clone, Copy)]
pub(super) enum Exact<'a> {
    Given(&'a [Gaussian]),
    Row(&'a Recount, Rows<'a>),
    Unknown,
}

/// Each part is made when it is first needed. Newton's method always has 256 bits fewer than the
/// coefficients, which is more than cancellation can take from one that double-double tells from zero.
pub(super) struct LongRow<'a> {
    fast: &'a Fast,
    exact: Exact<'a>,
    row: OnceCell<Option<Vec<Gaussian>>>,
    coefficients: OnceCell<Option<Vec<ComplexOver<Float768>>>>,
    short: Option<Filled<'a, Float256>>,
    middle: Option<Filled<'a, Float512>>,
    long: Option<Filled<'a, Float768>>,
}

fn narrowed<R: Real, C: Scalar>(values: &[C]) -> impl Iterator<Item = R::Complex> {
    values.iter().map(|c| R::Complex::from_parts(c.re().narrowed(), c.im().narrowed()))
}

impl<'a> LongRow<'a> {
    pub fn new(fast: &'a Fast, exact: Exact<'a>) -> Self {
        let (row, coefficients) = Default::default();
        Self { fast, exact, row, coefficients, short: None, middle: None, long: None }
    }

    /// The row's exact values, if they are rational and the family can use them.
    pub fn row(&self) -> Option<(&'a Recount, &[Gaussian])> {
        let Exact::Row(recount, row) = self.exact else { return None };
        Some((recount, self.row.get_or_init(|| row.exact()).as_deref()?))
    }

    fn coefficients(&self) -> Option<&[ComplexOver<Float768>]> {
        let compute = || match self.exact {
            Exact::Given(values) => Some(converted(values)),
            _ => self.row().and_then(|(recount, row)| recount.coefficients(row)),
        };
        self.coefficients.get_or_init(compute).as_deref()
    }

    fn longest_coefficients(&self) -> Option<(Vec<ComplexOver<Float1536>>, bool)> {
        match self.exact {
            Exact::Given(values) => Some((converted(values), true)),
            _ => self.row().and_then(|(recount, row)| recount.longest_coefficients(row)),
        }
    }

    /// For the test of extra equations.
    pub fn short_coefficients(&self) -> Option<Vec<Long>> {
        Some(narrowed::<Float256, _>(self.coefficients()?).collect())
    }

    /// The simple root near `start`, and the first of the three precisions from `least` on that encloses it.
    pub fn enclose(&mut self, start: &[Complex64], real: bool, least: usize) -> Option<(Enclosure, usize)> {
        let (bare, equations) = (self.fast.bare.as_ref()?, &self.fast.equations);
        let is_unwanted = &|at: &Enclosure| {
            equations.real_columns.iter().any(|&j| at.parts[j].im.abs() > 2.0 * at.radius[j])
        };
        for level in least..3 {
            match level {
                0 if self.short.is_none() => {
                    self.short = Some(bare.filled(narrowed::<Float256, _>(self.coefficients()?)));
                }
                1 if self.middle.is_none() => {
                    self.middle = Some(bare.filled(narrowed::<Float512, _>(self.coefficients()?)));
                }
                2 if self.long.is_none() => {
                    let (coefficients, _) = self.longest_coefficients().filter(|(_, are_true)| *are_true)?;
                    self.long = Some(bare.filled(narrowed::<Float768, _>(&coefficients)));
                }
                _ => {}
            }
            match match level {
                0 => self.short.as_mut()?.enclose(start, real, is_unwanted),
                1 => self.middle.as_mut()?.enclose(start, real, is_unwanted),
                _ => self.long.as_mut()?.enclose(start, real, is_unwanted),
            } {
                Attempt::Enclosed(at) => return Some((at, level)),
                Attempt::Doubtful => {}
                Attempt::NoRoot => break,
            }
        }
        None
    }

    /// A point for each eigenvector of the template, as sums of doubles.
    pub fn points(&self, bits: Bits, budget: &Budget) -> Result<Option<Vec<Vec<Complex64>>>> {
        let Some((template, terms)) = self.fast.template.as_ref().zip(self.coefficients()) else {
            return Ok(None);
        };
        let numbers = template.scalars() + 4 * template.basis.size.pow(2);
        budget
            .reserve((numbers * (bits as usize / 4 + 16)) as f64, || "the template in long floats".into())?;
        budget.enter("the template in long floats")?;
        match bits {
            Bits::Short => {
                self.points_in::<Float256>(template, narrowed::<Float256, _>(terms).collect(), budget)
            }
            Bits::Middle => self.points_in::<Float768>(template, terms.to_vec(), budget),
            Bits::Longest => match self.longest_coefficients() {
                Some((terms, _)) => self.points_in::<Float1536>(template, terms, budget),
                None => Ok(None),
            },
        }
    }

    fn points_in<R: Real>(
        &self,
        template: &Template,
        terms: Vec<R::Complex>,
        budget: &Budget,
    ) -> Result<Option<Vec<Vec<Complex64>>>> {
        let rows: Matrix<R::Complex> = if terms.iter().all(|c| c.im() == R::ZERO) {
            let terms: Vec<R> = terms.iter().map(|c| c.re()).collect();
            multiplication(self.fast, template, &terms, budget)?.0.map(R::to_complex)
        } else {
            multiplication(self.fast, template, &terms, budget)?.0
        };
        let (basis, size) = (&template.basis, template.basis.size);
        let exponents = balancing_exponents(Matrix::from_fn(size, size, |i, j| rows[(i, j)].size()));
        let balanced = Matrix::from_fn(size, size, |i, j| rows[(i, j)].shifted(exponents[j] - exponents[i]));

        let point = |monomials: &Vec<R::Complex>| {
            let sizes: Vec<f64> = monomials.iter().map(|&value| exponent(value)).collect();
            // A standard variable is the ratio of the values of `x m` and `m`, for the `m` with the most digits.
            let ratio = |pairs: &Vec<[u32; 2]>| {
                let size = |pair: &[u32; 2]| sizes[pair[0] as usize];
                let best = pairs.iter().max_by(|a, b| size(a).total_cmp(&size(b)));
                let [lower, upper] = best.map_or([0, 0], |pair| pair.map(|k| k as usize));
                (monomials[upper] * monomials[lower].inverse()).shifted(exponents[upper] - exponents[lower])
            };
            let mut values: Vec<R::Complex> = basis.pairs.iter().map(ratio).collect();
            for i in size..rows.rows() {
                let free = 0..basis.pairs.len();
                values.push(free.fold(rows[(i, 0)], |sum, j| sum + rows[(i, 1 + j)] * values[j]));
            }
            let places = &basis.places[..self.fast.equations.variables];
            parts_of(&Vec::from_iter(places.iter().map(|&place| values[place])))
        };
        Ok(Some(eigenvectors(balanced, budget)?.iter().map(point).collect()))
    }
}

/// The matrix of the random form, with the variables that are not standard below it, and whether the
/// template holds in this field.
pub(super) fn multiplication<F: Field>(
    fast: &Fast,
    template: &Template,
    terms: &[F],
    budget: &Budget,
) -> Result<(Matrix<F>, bool)> {
    let (replay, size) = (&mut Replay::<Portable, Alone<F>>::default(), template.basis.size);
    let holds = template.replay(&|k| fast.term::<Portable, _>(k, |k| Alone(terms[k])), replay, budget)?;
    template.multiply(Form::Random, |weight| Alone(F::from_double(weight)), replay);
    Ok((Matrix::from_fn(replay.block.len() / size, size, |i, j| replay.block[i * size + j].0), holds.has(0)))
}

/// One number where the template expects lanes.
#[derive(Clone, Copy)]
struct Alone<F>(F);

impl<F: Field> Default for Alone<F> {
    fn default() -> Self {
        Self(F::ZERO)
    }
}

impl<S: Isa, F: Field> Number<S> for Alone<F> {
    const ZERO: Self = Self(F::ZERO);
    const ONE: Self = Self(F::ONE);

    fn plus(self, a: Self, b: Self) -> Self {
        Self(self.0 + a.0 * b.0)
    }

    fn minus(self, a: Self, b: Self) -> Self {
        Self(self.0 - a.0 * b.0)
    }

    fn negated(self) -> Self {
        Self(-self.0)
    }

    fn inverse(self) -> Self {
        Self(self.0.inverse())
    }

    fn select(mask: Mask<S>, set: Self, clear: Self) -> Self {
        if mask.has(0) { set } else { clear }
    }

    fn is_nothing(&self) -> bool {
        self.0 == F::ZERO
    }

    fn size(self) -> Lanes<S> {
        Lanes::splat(self.0.size())
    }
}
