//! A program on discs, which serve real and complex roots alike. Functions go through real intervals.

use num_complex::Complex64;
use num_traits::{ToPrimitive, Zero};

use super::linear::Entry;
use crate::arith::interval::{Big, Bound, Interval};
use crate::arith::{Disc, Gaussian, LongBall, rounded};
use crate::boxes::{self, Smoothness};
use crate::program::{Arithmetic, Binary, Computed, Function, Program, Step, by_squaring};

/// A disc that numbers and functions can give.
pub(super) trait Value: Entry {
    fn number(value: &Gaussian, bits: u64) -> Self;
    /// The output of a program of one function.
    fn function(program: &Program, operands: &[&Self], bits: u64) -> Option<Self>;
}

/// The outputs. None if some step may have a pole in the discs.
pub(super) fn enclose<B: Value>(program: &Program, inputs: &[B], bits: u64) -> Option<Vec<B>> {
    let mut values = Vec::with_capacity(program.steps.len());
    program.run(&mut Discs { numbers: &numbers(program, bits), inputs, bits }, &mut values).ok()?;
    Some(program.outputs.iter().map(|&step| values[step as usize].clone()).collect())
}

pub(super) fn numbers<B: Value>(program: &Program, bits: u64) -> Vec<B> {
    let number = |value: &Gaussian| {
        let whole = value.re.numer().to_i32().filter(|_| value.re.is_integer() && value.im.is_zero());
        whole.map_or_else(|| B::number(value, bits), B::whole)
    };
    program.numbers.iter().map(number).collect()
}

fn on_intervals<B: Bound>(program: &Program, operands: &[Interval<B>], bits: u64) -> Option<Interval<B>> {
    let (mut values, smoothness) = boxes::enclose(program, operands, bits as usize)?;
    values.pop().filter(|value| value.is_bounded() && smoothness < Smoothness::Broken)
}

/// A point stays one, as the argument of `acos(-1)` must.
fn widened<B: Bound>(interval: Interval<B>, radius: f64) -> Interval<B> {
    if radius == 0.0 { interval } else { interval.widened(radius) }
}

impl Value for Disc {
    fn number(value: &Gaussian, _: u64) -> Self {
        let centre = rounded(value);
        Self { centre, radius: f64::EPSILON * centre.l1_norm() + f64::MIN_POSITIVE }
    }

    /// Off the real axis the radius is an estimate. No sign is asked of a root there.
    fn function(program: &Program, operands: &[&Self], bits: u64) -> Option<Self> {
        let real = |x: &&Self| (x.centre.im == 0.0).then(|| widened(Interval::of(x.centre.re), x.radius));
        let intervals: Option<Vec<Interval>> = operands.iter().map(real).collect();
        let at = |side: f64| {
            program.at(&operands.iter().map(|x| x.centre + side * x.radius).collect::<Vec<_>>())[0]
        };
        if let Some(intervals) = intervals.filter(|_| at(0.0).im == 0.0 || at(1.0).im == 0.0) {
            return on_intervals(program, &intervals, bits)
                .map(|value| value.ball())
                .map(|(centre, radius)| Self { centre: centre.into(), radius });
        }
        let is_analytic = !matches!(program.steps[2], Step::Apply(Function::Abs, _));
        let centre: Complex64 = at(0.0);
        let radius = 4.0 * (at(1.0) - centre).l1_norm() + 64.0 * f64::EPSILON * centre.l1_norm();
        (is_analytic && radius.is_finite()).then_some(Self { centre, radius })
    }
}

impl Value for LongBall {
    fn number(value: &Gaussian, bits: u64) -> Self {
        Self::from_exact(value, bits)
    }

    fn function(program: &Program, operands: &[&Self], bits: u64) -> Option<Self> {
        let real = |x: &&Self| {
            let centre =
                x.centre.im.is_zero().then(|| Big::rational(&x.centre.to_exact().re, bits as usize))?;
            Some(widened(centre, x.radius.to_double()))
        };
        Some(on_intervals(program, &operands.iter().map(real).collect::<Option<Vec<_>>>()?, bits)?.disc())
    }
}

pub(super) struct Discs<'a, B> {
    pub numbers: &'a [B],
    pub inputs: &'a [B],
    pub bits: u64,
}

impl<B: Value> Discs<'_, B> {
    fn function(&self, step: Step, a: &B, b: &B) -> Computed<Self> {
        (a.radius() + b.radius()).is_bounded().then_some(()).ok_or(())?;
        let steps = vec![Step::Input(0), Step::Input(1), step];
        B::function(&Program { steps, numbers: Vec::new(), outputs: vec![2] }, &[a, b], self.bits).ok_or(())
    }
}

impl<B: Value> Arithmetic for Discs<'_, B> {
    type Value = B;
    type Error = ();

    fn number(&mut self, index: usize) -> Computed<Self> {
        Ok(self.numbers[index].clone())
    }

    fn input(&mut self, index: usize) -> Computed<Self> {
        self.inputs.get(index).cloned().ok_or(())
    }

    fn add(&mut self, a: &B, b: &B) -> Computed<Self> {
        Ok(a.plus(b, self.bits))
    }

    fn multiply(&mut self, a: &B, b: &B) -> Computed<Self> {
        Ok(a.scaled(b, self.bits))
    }

    fn negate(&mut self, a: &B) -> Computed<Self> {
        Ok(a.clone().negated())
    }

    fn power(&mut self, a: &B, exponent: i32) -> Computed<Self> {
        let base = if exponent < 0 { a.inverse(self.bits).ok_or(())? } else { a.clone() };
        by_squaring(&base, exponent.unsigned_abs(), B::whole(1), |a, b| self.multiply(a, b))
    }

    /// With a conjugate the unknowns are complex, and no Jacobian by them exists.
    fn apply(&mut self, function: Function, a: &B) -> Computed<Self> {
        if function == Function::Conjugate { Err(()) } else { self.function(Step::Apply(function, 0), a, a) }
    }

    fn join(&mut self, binary: Binary, a: &B, b: &B) -> Computed<Self> {
        self.function(Step::Join(binary, 0, 1), a, b)
    }
}
