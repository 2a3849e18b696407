//! The steps of a circuit in long floats, each computed when it is first needed.

use crate::arith::Gaussian;
use crate::arith::float::{Approximation, Failure, Outcome, Precision, conjugate, negated};
use crate::program::{Arithmetic, Binary, Computed, Function, Program};

/// The costs of an operation on 1,024 bits, in steps of a few nanoseconds. They grow with the square.
const ARITHMETIC_STEPS: u64 = 100;
const ROOT_STEPS: u64 = 1500;
const FUNCTION_STEPS: u64 = 50_000;

#[derive(Debug)]
pub(crate) struct Evaluation {
    precision: Precision,
    values: Vec<Option<Box<Approximation>>>,
    /// The work that may still be done.
    pub allowance: u64,
}

impl Evaluation {
    pub fn new(precision: Precision) -> Self {
        Self { precision, values: Vec::new(), allowance: u64::MAX }
    }

    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// From now on, mantissas have at least this length.
    pub fn lengthen(&mut self, bits: u32) {
        if bits > self.precision.bits {
            self.precision.bits = bits;
            self.values.clear();
        }
    }

    /// The value of a step, at a doubled precision for as long as too much cancels.
    pub fn value(&mut self, circuit: &Program, inputs: &[Gaussian], step: u32) -> Outcome<&Approximation> {
        loop {
            match self.compute(circuit, inputs, step) {
                Ok(()) => return Ok(self.known(step)),
                Err(Failure::Imprecise) => {
                    self.lengthen(self.precision.bits.checked_mul(2).ok_or(Failure::TooCostly)?);
                }
                Err(failure) => return Err(failure),
            }
        }
    }

    fn known(&self, step: u32) -> &Approximation {
        self.values[step as usize].as_ref().expect("operands are computed first")
    }

    fn compute(&mut self, circuit: &Program, inputs: &[Gaussian], target: u32) -> Outcome<()> {
        self.values.resize(circuit.steps.len(), None);
        let mut pending = vec![target];
        while let Some(&k) = pending.last() {
            let step = circuit.steps[k as usize];
            if self.values[k as usize].is_some() {
                pending.pop();
            } else if let Some(operand) = step.operands().find(|&a| self.values[a as usize].is_none()) {
                pending.push(operand);
            } else {
                let (precision, allowance) = (self.precision, self.allowance);
                let mut digits =
                    Digits { precision, allowance, numbers: &circuit.numbers, inputs, argument: None };
                let value = step.compute(&mut digits, |a| self.known(a));
                self.allowance = digits.allowance;
                self.values[k as usize] = Some(Box::new(value?));
            }
        }
        Ok(())
    }
}

/// Long floats at one precision, within an allowance of work.
struct Digits<'a> {
    precision: Precision,
    allowance: u64,
    numbers: &'a [Gaussian],
    inputs: &'a [Gaussian],
    /// The input of a function's formula.
    argument: Option<&'a Approximation>,
}

impl Digits<'_> {
    fn paying(&mut self, steps: u64) -> Outcome<Precision> {
        let cost = steps.saturating_mul(u64::from(self.precision.bits / 128).pow(2)) / 64;
        self.allowance = self.allowance.checked_sub(cost).ok_or(Failure::TooCostly)?;
        Ok(self.precision)
    }
}

impl Arithmetic for Digits<'_> {
    type Value = Approximation;
    type Error = Failure;

    fn number(&mut self, index: usize) -> Computed<Self> {
        self.paying(ARITHMETIC_STEPS / 2)?.number(&self.numbers[index])
    }

    fn input(&mut self, index: usize) -> Computed<Self> {
        self.argument.cloned().map_or_else(|| self.precision.number(&self.inputs[index]), Ok)
    }

    fn add(&mut self, a: &Approximation, b: &Approximation) -> Computed<Self> {
        self.paying(ARITHMETIC_STEPS / 2)?.add(a, b)
    }

    fn multiply(&mut self, a: &Approximation, b: &Approximation) -> Computed<Self> {
        self.paying(ARITHMETIC_STEPS)?.multiply(a, b)
    }

    fn negate(&mut self, a: &Approximation) -> Computed<Self> {
        Ok(negated(a))
    }

    fn power(&mut self, a: &Approximation, exponent: i32) -> Computed<Self> {
        let products = u64::from(2 + exponent.unsigned_abs().max(1).ilog2());
        self.paying(ARITHMETIC_STEPS * products)?.power(a, exponent)
    }

    fn apply(&mut self, function: Function, a: &Approximation) -> Computed<Self> {
        match function {
            Function::Root(index) if Precision::is_quick_root(a, index) => {
                self.paying(ROOT_STEPS * u64::from(index))?.root(a, index)
            }
            Function::Root(index) => self.paying(FUNCTION_STEPS)?.root(a, index),
            Function::Cbrt if a[0].is_negative() && a[1].is_zero() => {
                self.apply(Function::Root(3), &negated(a)).map(|root| negated(&root))
            }
            Function::Cbrt => self.apply(Function::Root(3), a),
            Function::Conjugate => Ok(conjugate(a)),
            Function::Exp => self.paying(FUNCTION_STEPS)?.exp(a),
            Function::Log => self.paying(FUNCTION_STEPS)?.log(a),
            _ => {
                let (formula, mut values) = (function.formula().ok_or(Failure::Undefined)?, Vec::new());
                let mut inner = Digits { numbers: &formula.numbers, argument: Some(a), ..*self };
                let outcome = formula.run(&mut inner, &mut values);
                self.allowance = inner.allowance;
                outcome.and_then(|()| values.pop().ok_or(Failure::Undefined))
            }
        }
    }

    fn join(&mut self, _: Binary, _: &Approximation, _: &Approximation) -> Computed<Self> {
        Err(Failure::Undefined)
    }
}
