//! A program as it was written, in intervals.

use super::operation::{Operation, Smoothness};
use crate::arith::interval::{Bound, Elementary, Interval};
use crate::program::{Arithmetic, Binary, Computed, Function, Program};

/// The range of each step on a box, and the worst behaviour of any. None if some step has no real value
/// anywhere in the box. Doubles ignore `bits`.
pub(crate) fn enclose<B: Bound>(
    program: &Program,
    inputs: &[Interval<B>],
    bits: usize,
) -> Option<(Vec<Interval<B>>, Smoothness)> {
    enclose_knowing(program, inputs, bits, |_| None)
}

/// The same, where `known` has narrower ranges for some steps.
pub(super) fn enclose_knowing<B: Bound>(
    program: &Program,
    inputs: &[Interval<B>],
    bits: usize,
    known: impl Fn(usize) -> Option<Interval<B>>,
) -> Option<(Vec<Interval<B>>, Smoothness)> {
    let mut intervals = Intervals { program, inputs, bits, worst: Smoothness::Smooth };
    let mut values = Vec::with_capacity(program.steps.len());
    for (k, step) in program.steps.iter().enumerate() {
        let value = step.compute(&mut intervals, |k| &values[k as usize]).ok()?;
        values.push(known(k).unwrap_or(value));
    }
    Some((values, intervals.worst))
}

/// None for the functions that are no [`Elementary`].
pub(super) fn elementary(function: Function) -> Option<Elementary> {
    Some(match function {
        Function::Root(_) | Function::Cbrt | Function::Conjugate | Function::Abs => return None,
        Function::Exp => Elementary::Exp,
        Function::Log => Elementary::Log,
        Function::Sin => Elementary::Sin,
        Function::Cos => Elementary::Cos,
        Function::Tan => Elementary::Tan,
        Function::Sinh => Elementary::Sinh,
        Function::Cosh => Elementary::Cosh,
        Function::Tanh => Elementary::Tanh,
        Function::Asin => Elementary::Asin,
        Function::Acos => Elementary::Acos,
        Function::Atan => Elementary::Atan,
        Function::Asinh => Elementary::Asinh,
        Function::Acosh => Elementary::Acosh,
        Function::Atanh => Elementary::Atanh,
    })
}

struct Intervals<'a, B> {
    program: &'a Program,
    inputs: &'a [Interval<B>],
    bits: usize,
    worst: Smoothness,
}

impl<B: Bound> Intervals<'_, B> {
    fn operate(&mut self, operation: Operation, a: &Interval<B>, b: &Interval<B>) -> Computed<Self> {
        let value = operation.range(a, b).ok_or(())?;
        self.worst = self.worst.max(operation.smoothness(a, b, &value));
        Ok(value.with_bits(self.bits))
    }

    fn root(&mut self, operation: Operation, a: &Interval<B>, index: u32) -> Computed<Self> {
        self.operate(
            operation,
            a,
            &B::rational(&num_rational::BigRational::new(1.into(), index.into()), self.bits),
        )
    }
}

impl<B: Bound> Arithmetic for Intervals<'_, B> {
    type Value = Interval<B>;
    type Error = ();

    fn number(&mut self, index: usize) -> Computed<Self> {
        let number = &self.program.numbers[index];
        num_traits::Zero::is_zero(&number.im).then(|| B::rational(&number.re, self.bits)).ok_or(())
    }

    fn input(&mut self, index: usize) -> Computed<Self> {
        Ok(self.inputs[index].with_bits(self.bits))
    }

    fn add(&mut self, a: &Interval<B>, b: &Interval<B>) -> Computed<Self> {
        Ok(a.plus(b))
    }

    fn multiply(&mut self, a: &Interval<B>, b: &Interval<B>) -> Computed<Self> {
        Ok(a.times(b))
    }

    fn negate(&mut self, a: &Interval<B>) -> Computed<Self> {
        Ok(a.negated())
    }

    fn power(&mut self, a: &Interval<B>, exponent: i32) -> Computed<Self> {
        self.operate(Operation::Power(exponent), a, a)
    }

    fn apply(&mut self, function: Function, a: &Interval<B>) -> Computed<Self> {
        match (function, elementary(function)) {
            // This is how π is written. It is a constant, though the arccosine has an edge there.
            (Function::Acos, _) if *a == Interval::of(-1.0) => Ok(B::pi(self.bits)),
            (_, Some(function)) => self.operate(Operation::Function(function), a, a),
            (Function::Root(index), _) => self.root(Operation::Real, a, index),
            (Function::Cbrt, _) => self.root(Operation::Odd, a, 3),
            (Function::Abs, _) => self.operate(Operation::Abs, a, a),
            _ => Ok(a.clone()),
        }
    }

    fn join(&mut self, binary: Binary, a: &Interval<B>, b: &Interval<B>) -> Computed<Self> {
        let operation = match binary {
            Binary::Raise => Operation::Raise,
            Binary::Max => Operation::Max,
            Binary::Direction => Operation::Direction,
        };
        self.operate(operation, a, b)
    }
}
