//! The last word on a row's roots: the model as it was written, at the row's own values. A fault in the
//! expansion, or in what a plan made of it, then costs time and never truth.

use std::convert::Infallible;
use std::sync::Arc;

use num_complex::Complex64;

use super::lanes::{Isa, Lanes, WIDTH};
use super::numbers::{Number, Points, sized};
use crate::arith::rounded;
use crate::judge::Root;
use crate::judge::rulebook::{CLEAR_GAP, clearly_out};
use crate::model::Model;
use crate::program::{Arithmetic, Binary, Computed, Function, by_squaring};

#[derive(Debug)]
pub(crate) struct Written {
    model: Arc<Model>,
    numbers: Vec<Complex64>,
    /// At a real row, the conjugate of a root is one too.
    is_real: bool,
}

/// A value, and how far it can move while every number and input moves by a small share of itself. That
/// share is far above rounding, which is therefore not counted.
#[derive(Clone, Copy, Default)]
struct Loose<S> {
    value: Points<S>,
    slack: Lanes<S>,
}

#[derive(Default)]
pub(crate) struct Check<S> {
    inputs: Vec<Loose<S>>,
    values: Vec<Loose<S>>,
}

struct Loosely<'a, S> {
    numbers: &'a [Complex64],
    inputs: &'a [Loose<S>],
    share: f64,
}

impl Written {
    pub fn new(model: Arc<Model>) -> Self {
        let numbers: Vec<Complex64> = model.program.numbers.iter().map(rounded).collect();
        let is_real = model.program.is_rational() && numbers.iter().all(|number| number.im == 0.0);
        Self { model, numbers, is_real }
    }
}

impl<S: Isa> Loose<S> {
    #[inline(always)]
    fn constant(value: Complex64, share: f64) -> Self {
        let slack = Lanes::splat(share * value.l1_norm());
        Self { value: Points { re: Lanes::splat(value.re), im: Lanes::splat(value.im) }, slack }
    }
}

impl<S: Isa> Check<S> {
    /// False if some root clearly fails an equation or a condition, or if doubles cannot tell.
    pub fn passes(
        &mut self,
        Written { model, numbers, is_real }: &Written,
        roots: &[Root],
        row: impl ExactSizeIterator<Item = Complex64>,
        noise: f64,
    ) -> bool {
        let (share, mut is_real) = (clearly_out(noise), *is_real);
        for (input, value) in
            sized(&mut self.inputs, model.unknowns + row.len())[model.unknowns..].iter_mut().zip(row)
        {
            (*input, is_real) = (Loose::constant(value, share), is_real && value.im == 0.0);
        }
        let is_mirrored = |root: &Root| root.point.iter().find(|x| x.im != 0.0).is_some_and(|x| x.im < 0.0);
        let mut roots = roots.iter().filter(|root| !(is_real && is_mirrored(root))).peekable();
        while let Some(&first) = roots.peek() {
            for lane in 0..WIDTH {
                let root = roots.next().unwrap_or(first);
                for (input, &x) in self.inputs.iter_mut().zip(&root.point) {
                    input.value.set_lane(lane, x);
                    input.slack.0[lane] = share * x.l1_norm() + (CLEAR_GAP * root.error).min(share);
                }
            }
            let mut arithmetic = Loosely { numbers, inputs: &self.inputs, share };
            let Ok(()) = S::run(
                #[inline(always)]
                || model.program.run(&mut arithmetic, &mut self.values),
            );
            let holds = |(k, &step): (usize, &u32)| {
                let Loose { value, slack } = &self.values[step as usize];
                let relation = k.checked_sub(model.equations).map(|k| model.conditions[k]);
                (0..WIDTH).all(|lane| {
                    let (value, slack) = (value.lane(lane), slack.0[lane]);
                    let meets = || relation.is_some_and(|relation| relation.holds(value.re.total_cmp(&0.0)));
                    slack.is_finite() && (value.l1_norm() <= slack || meets())
                })
            };
            if !model.program.outputs.iter().enumerate().all(holds) {
                return false;
            }
        }
        true
    }
}

impl<S: Isa> Loosely<'_, S> {
    /// A function of each lane. Constants and parameters are the same in all.
    #[inline(never)]
    fn each(&self, [a, b]: [&Loose<S>; 2], function: &dyn Fn(Complex64, Complex64) -> Complex64) -> Loose<S> {
        let (mut result, mut last) = (Loose::default(), (None, Complex64::ZERO, 0.0));
        for lane in 0..WIDTH {
            let operands @ [(x, dx), (y, dy)] = [a, b].map(|z| (z.value.lane(lane), z.slack.0[lane]));
            if last.0 != Some(operands) {
                let value = function(x, y);
                // Inwards, so that it stays on its side of the end of a cut.
                let change = |x, y| (function(x, y) - value).l1_norm();
                let second = if std::ptr::eq(a, b) { 0.0 } else { change(x, y - dy.copysign(y.re)) };
                last = (
                    Some(operands),
                    value,
                    change(x - dx.copysign(x.re), y) + second + self.share * value.l1_norm(),
                );
            }
            result.value.set_lane(lane, last.1);
            result.slack.0[lane] = last.2;
        }
        result
    }
}

impl<S: Isa> Arithmetic for Loosely<'_, S> {
    type Value = Loose<S>;
    type Error = Infallible;

    #[inline(always)]
    fn number(&mut self, index: usize) -> Computed<Self> {
        Ok(Loose::constant(self.numbers[index], self.share))
    }

    #[inline(always)]
    fn input(&mut self, index: usize) -> Computed<Self> {
        Ok(self.inputs[index])
    }

    #[inline(always)]
    fn add(&mut self, a: &Loose<S>, b: &Loose<S>) -> Computed<Self> {
        Ok(Loose { value: a.value.sum(b.value), slack: a.slack + b.slack })
    }

    #[inline(always)]
    fn multiply(&mut self, a: &Loose<S>, b: &Loose<S>) -> Computed<Self> {
        let slack = (a.slack * (b.value.size() + b.slack)).plus(b.slack, a.value.size());
        Ok(Loose { value: a.value.times(b.value), slack })
    }

    #[inline(always)]
    fn negate(&mut self, a: &Loose<S>) -> Computed<Self> {
        Ok(Loose { value: a.value.negated(), ..*a })
    }

    #[inline(always)]
    fn power(&mut self, a: &Loose<S>, exponent: i32) -> Computed<Self> {
        let mut base = *a;
        if exponent < 0 {
            let value = a.value.inverse();
            let spread = a.slack * value.size();
            base =
                Loose { value, slack: value.size() * spread / (Lanes::ONE - spread).at_least(Lanes::ZERO) };
        }
        by_squaring(
            &base,
            exponent.unsigned_abs(),
            Loose::constant(Complex64::ONE, self.share),
            #[inline(always)]
            |a, b| self.multiply(a, b),
        )
    }

    fn apply(&mut self, function: Function, a: &Loose<S>) -> Computed<Self> {
        // The formulas of the commonest two are too slow for every root.
        Ok(self.each([a, a], &|z, _| match function {
            Function::Cos => z.cos(),
            Function::Sin => z.sin(),
            _ => function.at(z),
        }))
    }

    fn join(&mut self, binary: Binary, a: &Loose<S>, b: &Loose<S>) -> Computed<Self> {
        Ok(self.each([a, &b.clone()], &|x, y| binary.at(x, y)))
    }
}
