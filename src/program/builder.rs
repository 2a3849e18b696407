//! A program that grows, in which no step stands twice.

use num_bigint::BigInt;
use num_rational::BigRational;
use rustc_hash::FxHashMap;

use super::{Program, Step};
use crate::arith::Gaussian;

#[derive(Default)]
pub(crate) struct Builder {
    pub program: Program,
    steps: FxHashMap<Step, u32>,
    /// By their parts, since a fraction hashes slowly.
    numbers: FxHashMap<[BigInt; 4], u32>,
}

impl Builder {
    /// A step that is not a number.
    pub fn step(&mut self, step: Step) -> u32 {
        let step = match step {
            Step::Add(a, b) => Step::Add(a.min(b), a.max(b)),
            Step::Multiply(a, b) if a == b => Step::Power(a, 2),
            Step::Multiply(a, b) => Step::Multiply(a.min(b), a.max(b)),
            Step::Power(a, 1) => return a,
            _ => step,
        };
        *self.steps.entry(step).or_insert_with(|| self.program.push(step))
    }

    pub fn number(&mut self, value: Gaussian) -> u32 {
        let key = [value.re.numer(), value.re.denom(), value.im.numer(), value.im.denom()].map(BigInt::clone);
        *self.numbers.entry(key).or_insert_with(|| self.program.push_number(value))
    }

    pub fn integer(&mut self, value: i64) -> u32 {
        self.number(BigRational::from_integer(value.into()).into())
    }

    pub fn quotient(&mut self, a: u32, b: u32) -> u32 {
        let reciprocal = self.step(Step::Power(b, -1));
        self.step(Step::Multiply(a, reciprocal))
    }

    /// The value of a step that is a number.
    pub fn value(&self, step: u32) -> Option<&Gaussian> {
        match self.program.steps[step as usize] {
            Step::Number(index) => Some(&self.program.numbers[index as usize]),
            _ => None,
        }
    }
}
