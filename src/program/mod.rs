//! Straight-line programs: equations as they were written, and how coefficients are computed.

mod builder;
mod constants;
mod derivative;
mod function;
mod interpreter;

pub(crate) use builder::Builder;
pub(crate) use constants::{Constants, Evaluation, GOOD_BITS, STORED_BITS, modular_root, short_fraction};
pub(crate) use function::{Binary, Function};
pub(crate) use interpreter::{Arithmetic, Computed, InField, by_squaring};

use crate::arith::Gaussian;

/// One operation. Its operands are earlier steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    /// An entry of [`Program::numbers`].
    Number(u32),
    /// A variable or a parameter.
    Input(u32),
    Add(u32, u32),
    Subtract(u32, u32),
    Multiply(u32, u32),
    Negate(u32),
    /// A negative exponent needs a base that is not zero.
    Power(u32, i32),
    Apply(Function, u32),
    /// Only a model has these. Coefficients are made without them.
    Join(Binary, u32, u32),
}

impl Step {
    pub fn operands(self) -> impl Iterator<Item = u32> + Clone {
        let operands = match self {
            Self::Number(_) | Self::Input(_) => [None, None],
            Self::Add(a, b) | Self::Subtract(a, b) | Self::Multiply(a, b) | Self::Join(_, a, b) => {
                [Some(a), Some(b)]
            }
            Self::Negate(a) | Self::Power(a, _) | Self::Apply(_, a) => [Some(a), None],
        };
        operands.into_iter().flatten()
    }

    /// The same operation on other steps.
    pub fn with_operands(self, new: impl Fn(u32) -> u32) -> Self {
        match self {
            Self::Number(_) | Self::Input(_) => self,
            Self::Add(a, b) => Self::Add(new(a), new(b)),
            Self::Subtract(a, b) => Self::Subtract(new(a), new(b)),
            Self::Multiply(a, b) => Self::Multiply(new(a), new(b)),
            Self::Negate(a) => Self::Negate(new(a)),
            Self::Power(a, exponent) => Self::Power(new(a), exponent),
            Self::Apply(function, a) => Self::Apply(function, new(a)),
            Self::Join(binary, a, b) => Self::Join(binary, new(a), new(b)),
        }
    }

    /// Whether some operands give it no value.
    pub fn can_fail(self) -> bool {
        matches!(self, Self::Power(_, ..0) | Self::Apply(..) | Self::Join(..))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Program {
    pub steps: Vec<Step>,
    pub numbers: Vec<Gaussian>,
    pub outputs: Vec<u32>,
}

impl Program {
    pub fn push(&mut self, step: Step) -> u32 {
        self.steps.push(step);
        self.steps.len() as u32 - 1
    }

    pub fn push_number(&mut self, value: Gaussian) -> u32 {
        self.numbers.push(value);
        self.push(Step::Number(self.numbers.len() as u32 - 1))
    }

    /// Whether it uses only the operations of a field.
    pub fn is_rational(&self) -> bool {
        !self.steps.iter().any(|step| matches!(step, Step::Apply(..) | Step::Join(..)))
    }

    /// Whether it multiplies so many sums that the terms of the product cancel to far less than their size.
    pub fn expansion_loses_digits(&self) -> bool {
        /// Each sum can cost a bit or two. Doubles can spare the loss from fewer than this.
        const MANY_SUMS: u32 = 12;
        let mut sums: Vec<u32> = Vec::new();
        for &step in &self.steps {
            let operands = step.operands().map(|k| sums[k as usize]);
            sums.push(match step {
                Step::Add(..) | Step::Subtract(..) => operands.fold(1, u32::max),
                Step::Power(_, exponent) => operands.fold(exponent.unsigned_abs(), u32::saturating_mul),
                _ => operands.fold(0, u32::saturating_add),
            });
        }
        sums.iter().any(|&sums| sums >= MANY_SUMS)
    }

    /// Marks the steps that these need, themselves included.
    pub fn needed_by(&self, steps: impl IntoIterator<Item = u32>) -> Vec<bool> {
        let mut needed = vec![false; self.steps.len()];
        steps.into_iter().for_each(|step| needed[step as usize] = true);
        for (k, step) in self.steps.iter().enumerate().rev() {
            if needed[k] {
                step.operands().for_each(|operand| needed[operand as usize] = true);
            }
        }
        needed
    }

    /// The part that computes these outputs.
    pub fn restricted(&self, outputs: &[u32]) -> Self {
        let needed = self.needed_by(outputs.iter().copied());
        let (mut part, mut moved) = (Self::default(), vec![0; self.steps.len()]);
        for (k, &step) in self.steps.iter().enumerate().filter(|&(k, _)| needed[k]) {
            moved[k] = match step {
                Step::Number(index) => part.push_number(self.numbers[index as usize].clone()),
                _ => part.push(step.with_operands(|operand| moved[operand as usize])),
            };
        }
        part.outputs = outputs.iter().map(|&step| moved[step as usize]).collect();
        part
    }
}
