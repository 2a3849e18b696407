//! Where a parametrization meets floating point: its form at known points, and its points as simple roots.

use dashu_int::IBig;

use super::{BallSystem, FIRST_LONG_BITS, crowded};
use crate::arith::{Ball, Long, LongBall};
use crate::budget::Budget;
use crate::error::Result;
use crate::poly::Support;
use crate::poly::integer::to_input;
use crate::rational::{Numerator, Univariate};

pub(crate) fn ball_of(n: &IBig, bits: u64) -> LongBall {
    LongBall::enclosing(&LongBall::point(Long { re: to_input(n), ..Long::default() }), bits)
}

pub(crate) fn value_of_form(form: &[i64], point: &[LongBall]) -> LongBall {
    let bits = 128 + point.iter().map(|x| x.centre.bits()).max().unwrap_or(0);
    let terms = form.iter().zip(point).filter(|(a, _)| **a != 0);
    let products = terms.map(|(&a, x)| x.times(&LongBall::point(Long::whole(a)), bits));
    products.fold(LongBall::whole(0), |sum, product| sum.plus(&product, bits))
}

/// Points that a linear form should keep apart.
pub(crate) struct Separation {
    points: Vec<Vec<LongBall>>,
    /// Those that meet another already.
    crowded: usize,
}

impl Separation {
    /// The bits of room that the values of a form must have, so that Newton's method finds the right one.
    const ROOM: i64 = 6;

    pub fn new(mut points: Vec<Vec<LongBall>>, budget: &Budget) -> Result<Self> {
        points.iter_mut().flatten().for_each(|ball| ball.radius = ball.radius.shifted(Self::ROOM));
        let crowded = crowded(&Vec::from_iter(points.iter().map(Vec::as_slice)), budget)?.len();
        Ok(Self { points, crowded })
    }

    pub fn is_kept_by(&self, form: &[i64], budget: &Budget) -> Result<bool> {
        let values: Vec<LongBall> = self.points.iter().map(|point| value_of_form(form, point)).collect();
        Ok(crowded(&Vec::from_iter(values.chunks(1)), budget)?.len() <= self.crowded)
    }
}

/// The equations `w′(t)·xᵢ = vᵢ(t)`, then `w′(t)·m = u(t)`, and `w(t) = 0`, in the unknowns `x`, `m` and `t`.
/// Their roots are simple, and are the points with their multiplicities `m`.
pub(crate) fn equations<'a>(
    points: &Univariate,
    multiplicity: &Numerator,
    budget: &Budget,
) -> Result<BallSystem<'a>> {
    let (n, slope) = (points.numerators.len() + 2, points.polynomial.derivative());
    let (mut supports, mut coefficients) = (vec![Support::new(n); n], Vec::new());
    let mut add = |equation: usize, polynomial: &[IBig], factor: Option<usize>| {
        for (power, c) in (0..).zip(polynomial).filter(|(_, c)| !c.is_zero()) {
            let monomial = (0..n).map(|j| if j == n - 1 { power } else { i32::from(factor == Some(j)) });
            supports[equation].push(&Vec::from_iter(monomial));
            coefficients.push(c.clone());
        }
    };
    for (j, v) in points.numerators.iter().chain([multiplicity]).enumerate() {
        add(j, slope.scaled(&-&v.denominator).coefficients(), Some(j));
        add(j, v.polynomial.coefficients(), None);
    }
    add(n - 1, points.polynomial.coefficients(), None);
    let enclose = move |bits: u64, _: &Budget| Ok(coefficients.iter().map(|c| ball_of(c, bits)).collect());
    BallSystem::new(n, supports, true, Box::new(enclose), FIRST_LONG_BITS, budget)
}
