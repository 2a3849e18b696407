//! The exact value of each coordinate of each root.

use dashu_int::IBig;
use indexmap::IndexSet;
use num_rational::BigRational;

use super::closed::{discriminant, fraction, quadratic};
use super::minimal::minimal_polynomials;
use crate::arith::{Ball, Disc, Gaussian, Long, LongBall};
use crate::budget::Budget;
use crate::count::ExactValue;
use crate::error::{Error, Result};
use crate::local::certify::points::{ball_of, value_of_form};
use crate::local::univariate::{Polynomial, Zeros};
use crate::poly::IntegerPolynomial;
use crate::poly::integer::to_input;
use crate::rational::Univariate;

/// The precisions at which a value of the form is compared with the roots of `w`.
const PRECISIONS: std::ops::RangeInclusive<u32> = 6..=16;

/// A root of `w`.
struct Place {
    factor: usize,
    /// Among the roots of that factor.
    number: usize,
    /// Around it, so that doubles rule out most places.
    disc: Disc,
}

pub(super) struct Values<'a> {
    points: &'a Univariate,
    factors: Vec<IntegerPolynomial>,
    /// None for a linear factor.
    zeros: Vec<Option<Zeros>>,
    places: Vec<Place>,
    polynomials: IndexSet<IntegerPolynomial>,
    /// The closed forms of each polynomial's roots.
    texts: Vec<Vec<String>>,
    /// For each factor, the number of each coordinate's polynomial.
    numbers: Vec<Vec<usize>>,
    budget: &'a Budget,
}

fn rational(n: &IBig) -> BigRational {
    BigRational::from_integer(to_input(n))
}

fn value(polynomial: &IntegerPolynomial, at: &LongBall, bits: u64) -> LongBall {
    let step = |sum: LongBall, c: &IBig| sum.times(at, bits).plus(&ball_of(c, bits), bits);
    polynomial.coefficients().iter().rev().fold(LongBall::whole(0), step)
}

impl<'a> Values<'a> {
    pub fn new(points: &'a Univariate, rng: &mut fastrand::Rng, budget: &'a Budget) -> Result<Self> {
        budget.enter("factoring")?;
        let factors = points.polynomial.factors(budget)?;
        budget.enter("the minimal polynomials")?;
        let mut polynomials = IndexSet::new();
        let numbers: Vec<Vec<usize>> = (minimal_polynomials(points, &factors, rng, budget)?.into_iter())
            .map(|own| own.into_iter().map(|polynomial| polynomials.insert_full(polynomial).0).collect())
            .collect();
        let closed_forms = |polynomial: &IntegerPolynomial| {
            budget.check().map(|()| match polynomial.coefficients() {
                [c, b] => vec![fraction(&-c, b)],
                coefficients => coefficients.try_into().map_or(Vec::new(), |three| quadratic(three).to_vec()),
            })
        };
        let texts = polynomials.iter().map(closed_forms).collect::<Result<_>>()?;
        Ok(Self {
            points,
            factors,
            zeros: Vec::new(),
            places: Vec::new(),
            polynomials,
            texts,
            numbers,
            budget,
        })
    }

    pub fn polynomials(&self) -> Vec<Vec<String>> {
        self.polynomials.iter().map(super::decimals).collect()
    }

    fn isolate(&mut self) -> Result<()> {
        self.budget.enter("the exact values")?;
        for factor in 0..self.factors.len() {
            let own = &self.factors[factor];
            let isolate = || {
                let coefficients = own.coefficients().iter().map(|c| Gaussian::from(rational(c))).collect();
                let zeros = Zeros::isolate(Polynomial::new(coefficients, None, None), self.budget)?;
                zeros.ok_or_else(|| {
                    Error::limit("the roots of a minimal polynomial pass the limit on precision")
                })
            };
            self.zeros.push((own.degree() > 1).then(isolate).transpose()?);
            for number in 0..self.factors[factor].degree() {
                let disc = Disc::enclosing(&self.ball(factor, number, 0)?, Disc::BITS);
                self.places.push(Place { factor, number, disc });
            }
        }
        Ok(())
    }

    /// Around a root of a factor, with at least so many bits.
    fn ball(&mut self, factor: usize, number: usize, bits: u64) -> Result<LongBall> {
        let Some(zeros) = &mut self.zeros[factor] else {
            let [c, b] = [0, 1].map(|k| rational(&self.factors[factor].coefficients()[k]));
            return Ok(LongBall::from_exact(&(-c / b).into(), bits.max(Disc::BITS)));
        };
        zeros.refine(number, bits, self.budget)?;
        Ok(zeros.roots()[number].disc.clone())
    }

    /// The one root of `w` that can be the value of the form in these balls.
    fn place_of(&mut self, point: &[LongBall]) -> Result<Option<(usize, usize)>> {
        if self.zeros.is_empty() {
            self.isolate()?;
        }
        let t = value_of_form(&self.points.form, point);
        let own = Disc::enclosing(&t, Disc::BITS);
        let is_far = |disc: &Disc| (disc.centre - own.centre).l1_norm() > 2.0 * (disc.radius + own.radius);
        let mut near: Vec<_> = self
            .places
            .iter()
            .filter(|place| !is_far(&place.disc))
            .map(|place| (place.factor, place.number))
            .collect();
        for bits in PRECISIONS.map(|k| 1 << k) {
            if near.len() < 2 {
                break;
            }
            for (factor, number) in std::mem::take(&mut near) {
                near.extend((!self.ball(factor, number, bits)?.avoids(&t)).then_some((factor, number)));
            }
        }
        Ok(near.pop().filter(|_| near.is_empty()))
    }

    /// Whether coordinate `j` is the second root of its quadratic polynomial, by the sign of its slope there.
    fn is_second(&mut self, point: &[LongBall], j: usize, coefficients: &[IBig; 3]) -> Result<Option<bool>> {
        let ([_, b, a], is_real) = (coefficients, discriminant(coefficients) > IBig::ZERO);
        // The slope at x / y, times the square of the size of y.
        let sign = |x: &LongBall, y: &LongBall, bits: u64| {
            let slope =
                x.times(&ball_of(&(a << 1), bits), bits).plus(&y.times(&ball_of(b, bits), bits), bits);
            let conjugate = LongBall { centre: Long { im: -&y.centre.im, ..y.centre.clone() }, ..*y };
            let LongBall { centre, radius } = slope.times(&conjugate, bits);
            let part = if is_real { centre.real_part() } else { centre.imaginary_part() };
            (radius.shifted(1) < part.lower()).then(|| part.re.sign() == num_bigint::Sign::Plus)
        };
        if let Some(is_second) = sign(&point[j], &LongBall::whole(1), 128 + point[j].centre.bits()) {
            return Ok(Some(is_second));
        }
        let Some((factor, number)) = self.place_of(point)? else { return Ok(None) };
        let (v, w) = (&self.points.numerators[j], &self.points.polynomial);
        for bits in PRECISIONS.map(|k| 4 << k) {
            let t = self.ball(factor, number, bits)?;
            let below = value(&w.derivative().scaled(&v.denominator), &t, bits);
            if let Some(is_second) = sign(&value(&v.polynomial, &t, bits), &below, bits) {
                return Ok(Some(is_second));
            }
        }
        Ok(None)
    }

    /// Of the isolated root in these balls. None if they do not tell which it is.
    pub fn of(&mut self, point: &[LongBall]) -> Result<Option<Box<[ExactValue]>>> {
        self.budget.check()?;
        let factor =
            if self.factors.len() == 1 { Some(0) } else { self.place_of(point)?.map(|place| place.0) };
        let Some(numbers) = factor.map(|factor| self.numbers[factor].clone()) else { return Ok(None) };
        let exact = |(j, polynomial): (usize, usize)| {
            let which = match <&[IBig; 3]>::try_from(self.polynomials[polynomial].coefficients()).cloned() {
                Ok(coefficients) => self.is_second(point, j, &coefficients)?.map(usize::from),
                Err(_) => Some(0),
            };
            Ok(which.map(|k| ExactValue { polynomial, text: self.texts[polynomial].get(k).cloned() }))
        };
        numbers.into_iter().enumerate().map(exact).collect()
    }
}
