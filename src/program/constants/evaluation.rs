//! The steps of a circuit in long floats, each computed when it is first needed.

use crate::arith::Gaussian;
use crate::arith::float::{Approximation, Failure, Outcome, Precision, conjugate, negated};
use crate::program::{Function, Program, Step};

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
            match self.compute(circuit, &|precision, k| precision.number(&inputs[k as usize]), step) {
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

    fn compute(
        &mut self,
        circuit: &Program,
        input: &dyn Fn(Precision, u32) -> Outcome<Approximation>,
        target: u32,
    ) -> Outcome<()> {
        self.values.resize(circuit.steps.len(), None);
        let mut pending = vec![target];
        while let Some(&k) = pending.last() {
            let step = circuit.steps[k as usize];
            if self.values[k as usize].is_some() {
                pending.pop();
            } else if let Some(operand) = step.operands().find(|&a| self.values[a as usize].is_none()) {
                pending.push(operand);
            } else {
                let squared_length = u64::from(self.precision.bits / 128).pow(2);
                let cost = self.cost(step).saturating_mul(squared_length) / 64;
                self.allowance = self.allowance.checked_sub(cost).ok_or(Failure::TooCostly)?;
                let value = match step {
                    Step::Number(index) => self.precision.number(&circuit.numbers[index as usize]),
                    Step::Input(index) => input(self.precision, index),
                    _ => self.operate(step),
                };
                self.values[k as usize] = Some(Box::new(value?));
            }
        }
        Ok(())
    }

    fn cost(&self, step: Step) -> u64 {
        match step {
            Step::Apply(Function::Root(index), a) if Precision::is_quick_root(self.known(a), index) => {
                ROOT_STEPS * u64::from(index)
            }
            Step::Apply(Function::Root(_) | Function::Exp | Function::Log, _) => FUNCTION_STEPS,
            Step::Power(_, exponent) => {
                ARITHMETIC_STEPS * u64::from(2 + exponent.unsigned_abs().max(1).ilog2())
            }
            Step::Multiply(..) => ARITHMETIC_STEPS,
            _ => ARITHMETIC_STEPS / 2,
        }
    }

    fn operate(&mut self, step: Step) -> Outcome<Approximation> {
        let precision = self.precision;
        match step {
            Step::Add(a, b) => precision.add(self.known(a), self.known(b)),
            Step::Subtract(a, b) => precision.add(self.known(a), &negated(self.known(b))),
            Step::Multiply(a, b) => precision.multiply(self.known(a), self.known(b)),
            Step::Negate(a) => Ok(negated(self.known(a))),
            Step::Power(a, exponent) => precision.power(self.known(a), exponent),
            Step::Apply(Function::Root(index), a) => precision.root(self.known(a), index),
            Step::Apply(Function::Conjugate, a) => Ok(conjugate(self.known(a))),
            Step::Apply(Function::Exp, a) => precision.exp(self.known(a)),
            Step::Apply(Function::Log, a) => precision.log(self.known(a)),
            Step::Apply(function, a) => {
                let formula = function.formula().ok_or(Failure::Undefined)?;
                let mut inner = Self { precision, values: Vec::new(), allowance: self.allowance };
                let outcome = inner.compute(&formula, &|_, _| Ok(self.known(a).clone()), formula.outputs[0]);
                self.allowance = inner.allowance;
                outcome.map(|()| inner.known(formula.outputs[0]).clone())
            }
            Step::Number(_) | Step::Input(_) => Err(Failure::Undefined),
        }
    }
}
