//! Roots that are known through an exact eliminant. There they are simple, so any number of digits is cheap.

use std::sync::Arc;

use num_complex::Complex64;
use num_traits::Zero;

use super::univariate::{Polynomial, Zeros};
use super::{Enclosure, level};
use crate::arith::{Ball, Gaussian, Long, LongBall, Size};
use crate::budget::Budget;
use crate::count::Eliminant;
use crate::error::Result;
use crate::linalg::Field;
use crate::problem::Problem;
use crate::program::STORED_BITS;

/// The bits of an enclosure at each level. A sum of doubles holds no more than the last.
const BITS: [u64; 5] = [53, 128, 256, 768, 1100];

/// The roots of the eliminant.
enum Values {
    Linear(Gaussian),
    Isolated(Box<Zeros>),
}

pub(crate) struct Parametrized<'a> {
    problem: &'a Problem,
    pub multiplicity: usize,
    values: Values,
    /// The derivative of the eliminant, and then the numerators. Empty if the values are the roots.
    polynomials: Vec<Vec<LongBall>>,
    /// The bits that the last evaluation lost.
    cancellation: u64,
}

fn relative_radius(ball: &LongBall) -> Size {
    ball.radius / ball.centre.lower()
}

/// For a denominator that has some bits.
fn quotient(numerator: &LongBall, denominator: &LongBall, bits: u64) -> LongBall {
    let inverse = denominator.centre.near_inverse(bits + 4);
    let radius =
        inverse.upper() * (relative_radius(denominator) + Size::power_of_two(-(bits as i64))).shifted(1);
    numerator.times(&LongBall { centre: inverse, radius }, bits + 4)
}

impl<'a> Parametrized<'a> {
    /// None if irrational coefficients lack the digits to tell the roots apart.
    pub fn new(problem: &'a Problem, eliminant: Eliminant, budget: &Budget) -> Result<Option<Self>> {
        let Eliminant { multiplicity, polynomial, numerators } = eliminant;
        let integer = |c: &Gaussian| {
            LongBall::point(Long { re: c.re.numer().clone(), im: c.im.numer().clone(), exponent: 0 })
        };
        let mut polynomials: Vec<Vec<_>> =
            numerators.iter().map(|own| own.iter().map(integer).collect()).collect();
        if !polynomials.is_empty() {
            let term = |(c, k): (&Gaussian, i32)| integer(c).times(&LongBall::whole(k), u64::MAX);
            polynomials.insert(0, polynomial.iter().zip(0..).skip(1).map(term).collect());
        }
        let values = match &polynomial[..] {
            [constant, lead] => Some(Values::Linear(-(constant / lead))),
            _ => {
                let is_whole =
                    polynomials.is_empty() && polynomial.len() as f64 > problem.shape.bezout_number();
                let written = problem.circuit.as_ref().filter(|_| is_whole).map(Arc::clone);
                let polynomial = Polynomial::new(
                    polynomial,
                    written,
                    problem.irrational.as_ref().map(|_| STORED_BITS - 2),
                );
                Zeros::isolate(polynomial, budget)?.map(|zeros| Values::Isolated(zeros.into()))
            }
        };
        Ok(values.map(|values| Self { problem, multiplicity, values, polynomials, cancellation: 0 }))
    }

    pub fn len(&self) -> usize {
        if let Values::Isolated(zeros) = &self.values { zeros.roots().len() } else { 1 }
    }

    /// Whether a root is known to be real. For a real system that is decided.
    pub fn is_real(&self, k: usize) -> bool {
        match &self.values {
            Values::Linear(value) => {
                value.im.is_zero() && self.polynomials.iter().flatten().all(|c| c.centre.im.is_zero())
            }
            Values::Isolated(zeros) => self.problem.real && zeros.roots()[k].real,
        }
    }

    fn value(&self, k: usize, bits: u64) -> LongBall {
        match &self.values {
            Values::Linear(value) => {
                let ball = LongBall::from_exact(value, bits);
                let error = self
                    .problem
                    .irrational
                    .as_ref()
                    .map(|_| ball.upper().shifted(2 - i64::from(STORED_BITS)));
                ball.widened(error.unwrap_or(Size::ZERO))
            }
            Values::Isolated(zeros) => zeros.roots()[k].disc.clone(),
        }
    }

    fn refined(&mut self, k: usize, bits: u64, budget: &Budget) -> Result<LongBall> {
        if let Values::Isolated(zeros) = &mut self.values {
            zeros.refine(k, bits, budget)?;
        }
        Ok(self.value(k, bits))
    }

    /// Each coordinate to this many bits. None if the eliminant's root cannot be refined.
    fn point(&mut self, k: usize, bits: u64, budget: &Budget) -> Result<Option<Vec<LongBall>>> {
        let mut spread = None;
        loop {
            let working = bits + self.cancellation + 16;
            let t = self.refined(k, working, budget)?;
            let horner = |own: &Vec<LongBall>| {
                budget.check()?;
                Ok(own
                    .iter()
                    .rev()
                    .fold(LongBall::whole(0), |sum, c| sum.times(&t, working).plus(c, working)))
            };
            let values = self.polynomials.iter().map(horner).collect::<Result<Vec<_>>>()?;
            let inexact = values.iter().filter(|value| !value.radius.is_zero());
            let worst = inexact.map(relative_radius).fold(Size::ZERO, Size::max).exponent();
            if worst <= -(bits as i64) {
                return Ok(Some(values[1..].iter().map(|value| quotient(value, &values[0], bits)).collect()));
            }
            let radii: Size = values.iter().map(|value| value.radius).sum();
            if spread.replace(radii).is_some_and(|before| before <= radii) {
                return Ok(None);
            }
            // A value that is all noise does not show how many bits it lacks.
            self.cancellation += if worst < 0 { (worst + bits as i64) as u64 + 16 } else { working };
        }
    }

    /// A root in the scaled variables. None if it is beyond the range of doubles.
    pub fn enclosure(&mut self, k: usize, level: usize, budget: &Budget) -> Result<Option<Enclosure>> {
        let point = match self.polynomials.len() {
            0 if level < level::BITS_256 => vec![self.value(k, BITS[level])],
            0 => vec![self.refined(k, BITS[level], budget)?],
            _ => match self.point(k, BITS[level], budget)? {
                Some(point) => point,
                None => return Ok(None),
            },
        };
        let Some(mut enclosure) = Enclosure::of_balls(&point, &self.problem.scaling, level) else {
            return Ok(None);
        };
        if let (Values::Isolated(zeros), 1, true) =
            (&self.values, self.multiplicity, self.polynomials.is_empty())
        {
            let sensitivity = zeros.sensitivity(k).shifted(-self.problem.scaling[0]);
            let rounding = Size::new(enclosure.parts.get(1).copied().unwrap_or(Complex64::ZERO).size(), 0);
            (enclosure.sensitivity[0], enclosure.residual) =
                (sensitivity.to_double().min(f64::MAX), (rounding / sensitivity).to_double());
        }
        Ok(Some(enclosure))
    }
}
