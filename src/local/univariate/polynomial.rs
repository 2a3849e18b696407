//! A polynomial in one variable, and the cheapest way to its value in each precision.

use std::sync::Arc;

use num_complex::Complex64;
use num_traits::Zero;
use pulp::bytemuck::cast_slice;
use pulp::{Arch, Simd};

use super::horner::{InLimbs, in_lanes};
use super::rough::Rough;
use crate::arith::lanes::{Arithmetic as _, Row, dispatched, width};
use crate::arith::{Ball, Gaussian, Long, LongBall, Size};
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::Scalar;
use crate::program::{Arithmetic, Binary, Computed, Function, Program, Step, by_squaring};

/// A step of a program takes about as long as this many of Horner's rule.
const STEP_COST: usize = 8;

/// Doubles this many powers of two apart are still multiplied and added with all their digits.
const RANGE: i64 = 900;

pub(crate) struct Polynomial {
    /// From the constant term up. Neither the first nor the last is zero.
    coefficients: Vec<Gaussian>,
    /// The relative error of every number.
    uncertainty: Size,
    program: Arc<Program>,
    /// Whether the program serves at doubles too, in place of Horner's rule.
    prefers_program: bool,
    rough: Vec<Rough>,
    /// The exponent of each term, and the logarithm of its coefficient's modulus.
    logarithms: [Vec<Row>; 2],
    limbs: InLimbs,
    /// The program's numbers, and their bits.
    numbers: (Vec<LongBall>, u64),
}

/// Horner's rule, which steps over the missing terms.
fn horner_program(coefficients: &[Gaussian]) -> Program {
    let (mut program, mut sum) = (Program::default(), None);
    let x = program.push(Step::Input(0));
    for (k, c) in coefficients.iter().enumerate().rev().filter(|(_, c)| !c.is_zero()) {
        let mut value = program.push_number(c.clone());
        if let Some((higher, power)) = sum {
            let factor = if power - k == 1 { x } else { program.push(Step::Power(x, (power - k) as i32)) };
            let product = program.push(Step::Multiply(higher, factor));
            value = program.push(Step::Add(product, value));
        }
        sum = Some((value, k));
    }
    program.outputs.extend(sum.map(|sum| sum.0));
    program
}

impl Polynomial {
    /// `written` computes the same polynomial. Its numbers and the coefficients have `good_bits`, if they are
    /// not exact.
    pub fn new(coefficients: Vec<Gaussian>, written: Option<Arc<Program>>, good_bits: Option<u32>) -> Self {
        let (horner, is_short) = (horner_program(&coefficients), |program: &Program| {
            STEP_COST * program.steps.len() < coefficients.len()
        });
        let is_polynomial = |program: &Arc<Program>| !program.steps.iter().any(|step| step.can_fail());
        let written = written.filter(is_polynomial).filter(|program| {
            program.expansion_loses_digits()
                || (is_short(program) && program.steps.len() < horner.steps.len())
        });
        let prefers_program = written.is_some() || is_short(&horner);
        let rough: Vec<Rough> =
            coefficients.iter().map(|c| Rough::of(&LongBall::from_exact(c, 64))).collect();
        let terms: Vec<(f64, f64)> = (rough.iter().enumerate())
            .filter(|(_, c)| !c.size().is_zero())
            .map(|(k, c)| (k as f64, c.log2() * std::f64::consts::LN_2))
            .collect();
        let rows = |part: fn(&(f64, f64)) -> f64| {
            let row =
                |terms: &[(f64, f64)]| std::array::from_fn(|j| part(terms.get(j).unwrap_or(&(0.0, -1e300))));
            terms.chunks(Row::default().len()).map(row).collect()
        };
        Self {
            uncertainty: good_bits.map_or(Size::ZERO, |bits| Size::power_of_two(-i64::from(bits))),
            program: written.unwrap_or_else(|| horner.into()),
            logarithms: [rows(|term| term.0), rows(|term| term.1)],
            coefficients,
            prefers_program,
            rough,
            limbs: InLimbs::default(),
            numbers: (Vec::new(), 0),
        }
    }

    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    pub(super) fn is_real(&self) -> bool {
        self.coefficients.iter().all(|c| c.im.is_zero())
    }

    pub(super) fn rough_coefficients(&self) -> &[Rough] {
        &self.rough
    }

    /// Whether so many bits would tell more than fewer.
    pub(super) fn has_bits(&self, bits: u64) -> bool {
        self.uncertainty < Size::power_of_two(64 - bits as i64 / 2)
    }

    /// The binary logarithm of `Σ|c zᵐ|`.
    pub(super) fn majorant(&self, point: Rough) -> f64 {
        let [powers, sizes] = &self.logarithms;
        sum_of_terms(Arch::new(), powers, sizes, point.log2() * std::f64::consts::LN_2)
            * std::f64::consts::LOG2_E
    }

    fn ball(&self, number: &Gaussian, bits: u64) -> LongBall {
        let ball = LongBall::from_exact(number, bits);
        let error = ball.upper() * self.uncertainty;
        ball.widened(error)
    }

    /// The values at points of 53 bits.
    pub(super) fn in_doubles(&self, points: &[Rough], budget: &Budget) -> Result<Vec<Rough>> {
        if self.prefers_program {
            let numbers: Vec<Rough> =
                self.program.numbers.iter().map(|c| Rough::of(&self.ball(c, 64))).collect();
            let mut steps = Vec::new();
            let value = |&input: &Rough| {
                budget
                    .check()
                    .map(|()| self.run(&mut Balls { numbers: &numbers, input, bits: 0 }, &mut steps))
            };
            return points.iter().map(value).collect();
        }
        let (arch, top) = (Arch::new(), self.rough.iter().map(|c| c.exponent).max().unwrap_or(0));
        let scaled = |c: &Rough| {
            if c.exponent < top - RANGE { Complex64::ZERO } else { c.centre.shifted(c.exponent - top) }
        };
        let mut coefficients: Vec<Complex64> = self.rough.iter().map(scaled).collect();
        let (dropped, mut values) =
            (Size::new(self.rough.len() as f64, top - RANGE + 4), vec![Rough::ZERO; points.len()]);
        // Outside the unit circle the reversed polynomial is taken at the inverse.
        for outside in [true, false] {
            let own =
                Vec::from_iter((0..points.len()).filter(|&k| (points[k].size() > Size::ONE) == outside));
            for batch in own.chunks(width(arch)) {
                budget.check()?;
                let mut at = [Row::default(); 2];
                for (lane, &k) in batch.iter().enumerate() {
                    let point = if outside { Rough::ONE.over(points[k]) } else { points[k] };
                    let point = point.centre.shifted(point.exponent);
                    (at[0][lane], at[1][lane]) = (point.re, point.im);
                }
                let [re, im, error] = in_lanes(arch, &coefficients, [&at[0], &at[1]]);
                for (lane, &k) in batch.iter().enumerate() {
                    values[k] =
                        Rough::new(Complex64::new(re[lane], im[lane]), error[lane], top).widened(dropped);
                    if outside {
                        values[k] = values[k].times(points[k].power(self.degree() as u32, 0));
                    }
                }
            }
            coefficients.reverse();
        }
        Ok(values)
    }

    /// The value with an error of about `2^-bits` of the terms.
    pub(super) fn in_bits(&mut self, point: &Long, bits: u64) -> Rough {
        if self.prefers_program || point.bits() > 54 {
            return Rough::of(&self.in_long_balls(point, bits));
        }
        if self.limbs.bits < bits {
            let rounded = |c: &Gaussian| Long::from_exact(c, 2 * bits + 2).0;
            self.limbs = InLimbs::new(self.coefficients.iter().map(rounded), 2 * bits);
        }
        let majorant = self.majorant(Rough::near(point)) + 1.0;
        self.limbs.at(point, majorant, bits).widened(self.uncertainty.shifted(majorant as i64))
    }

    pub(super) fn in_long_balls(&mut self, point: &Long, bits: u64) -> LongBall {
        if !(bits..4 * bits).contains(&self.numbers.1) {
            self.numbers = (self.program.numbers.iter().map(|c| self.ball(c, 2 * bits)).collect(), 2 * bits);
        }
        let input = LongBall::point(point.clone());
        self.run(&mut Balls { numbers: &self.numbers.0, input, bits }, &mut Vec::new())
    }

    fn run<B: Ring>(&self, balls: &mut Balls<B>, steps: &mut Vec<B>) -> B {
        // `new` has kept no program with a step that can fail.
        self.program
            .run(balls, steps)
            .map_or_else(|()| B::one(), |()| steps.swap_remove(self.program.outputs[0] as usize))
    }
}

dispatched!(fn sum_of_terms = log_sum(powers: &'a [Row], sizes: &'a [Row], at: f64) -> f64);

/// The logarithm of `Σ exp(size + power · at)`.
#[inline(always)]
fn log_sum<S: Simd>(simd: S, powers: &[Row], sizes: &[Row], at: f64) -> f64 {
    let (at, mut largest, mut sum) = (simd.splat_f64s(at), simd.splat_f64s(f64::MIN), simd.splat_f64s(0.0));
    let (powers, sizes) = (S::as_simd_f64s(cast_slice(powers)).0, S::as_simd_f64s(cast_slice(sizes)).0);
    for (&power, &size) in powers.iter().zip(sizes) {
        largest = simd.max_f64s(largest, simd.mul_add_e_f64s(power, at, size));
    }
    let largest = simd.reduce_max_f64s(largest);
    for (&power, &size) in powers.iter().zip(sizes) {
        let below = simd.sub_f64s(simd.mul_add_e_f64s(power, at, size), simd.splat_f64s(largest));
        sum = simd.add_f64s(sum, simd.exp(simd.max_f64s(below, simd.splat_f64s(-100.0))));
    }
    largest + simd.reduce_sum_f64s(sum).ln()
}

/// Discs that can be added and multiplied.
trait Ring: Clone {
    fn one() -> Self;
    fn sum(&self, other: &Self, bits: u64) -> Self;
    fn product(&self, other: &Self, bits: u64) -> Self;
    fn opposite(&self) -> Self;

    fn power(&self, exponent: u32, bits: u64) -> Self {
        let product = |a: &Self, b: &Self| Ok::<_, std::convert::Infallible>(a.product(b, bits));
        let Ok(power) = by_squaring(self, exponent, Self::one(), product);
        power
    }
}

impl Ring for Rough {
    fn one() -> Self {
        Self::ONE
    }

    fn sum(&self, other: &Self, _: u64) -> Self {
        self.plus(*other)
    }

    fn product(&self, other: &Self, _: u64) -> Self {
        self.times(*other)
    }

    fn opposite(&self) -> Self {
        self.negated()
    }
}

impl Ring for LongBall {
    fn one() -> Self {
        Self::whole(1)
    }

    fn sum(&self, other: &Self, bits: u64) -> Self {
        self.plus(other, bits)
    }

    fn product(&self, other: &Self, bits: u64) -> Self {
        self.times(other, bits)
    }

    fn opposite(&self) -> Self {
        self.clone().negated()
    }
}

struct Balls<'a, B> {
    numbers: &'a [B],
    input: B,
    bits: u64,
}

impl<B: Ring> Arithmetic for Balls<'_, B> {
    type Value = B;
    type Error = ();

    fn number(&mut self, index: usize) -> Computed<Self> {
        Ok(self.numbers[index].clone())
    }

    fn input(&mut self, _: usize) -> Computed<Self> {
        Ok(self.input.clone())
    }

    fn add(&mut self, a: &B, b: &B) -> Computed<Self> {
        Ok(a.sum(b, self.bits))
    }

    fn multiply(&mut self, a: &B, b: &B) -> Computed<Self> {
        Ok(a.product(b, self.bits))
    }

    fn negate(&mut self, a: &B) -> Computed<Self> {
        Ok(a.opposite())
    }

    fn power(&mut self, a: &B, exponent: i32) -> Computed<Self> {
        Ok(a.power(exponent.try_into().map_err(drop)?, self.bits))
    }

    fn apply(&mut self, _: Function, _: &B) -> Computed<Self> {
        Err(())
    }

    fn join(&mut self, _: Binary, _: &B, _: &B) -> Computed<Self> {
        Err(())
    }
}
