//! A text with the order of its variables and the values of its parameters: all that makes a system.

use std::sync::Arc;

use num_complex::Complex64;

use super::System;
use super::fault::{Fault, Parsed, quote};
use super::source::{Call, Operation, Role, Source};
use crate::arith::{Gaussian, rounded};
use crate::error::{Error, Result};
use crate::model::rewrite::{Expansion, Mode};
use crate::program::Function;

/// The value of a parameter.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    Exact(Gaussian),
    /// Its code is one constant expression.
    Written(Arc<Source>),
}

#[derive(Clone, Debug)]
pub(crate) struct Text {
    pub source: Arc<Source>,
    pub variables: Vec<String>,
    /// The place among `variables` of each variable of the source.
    pub columns: Vec<u32>,
    /// One for each parameter of the source.
    pub values: Vec<Option<Value>>,
    /// A family's structure holds for all its instances, even where a value would allow a weaker mode.
    pub mode: Mode,
}

impl Text {
    /// The system, where every parameter has a value.
    pub fn system(&self) -> Parsed<System> {
        if let Some(k) = self.values.iter().position(Option::is_none) {
            let name = &self.source.parameters[k];
            return Err(Fault::unplaced(format!(
                "the parameter {} has no value; set it, or write `let {name} = ...` in the text",
                quote(name)
            ))
            .caused_by(""));
        }
        Expansion::of(self, &[])?.finish(self)
    }

    pub fn rename(&mut self, names: Vec<String>) -> Result<()> {
        self.refuse_parameters(&names)?;
        self.variables = names;
        Ok(())
    }

    fn refuse_parameters(&self, names: &[String]) -> Result<()> {
        match self.source.parameters.iter().find(|parameter| names.contains(parameter)) {
            Some(name) => Err(Error::argument(format!("{} is a parameter, not a variable", quote(name)))),
            None => Ok(()),
        }
    }

    /// The left minus the right side of each equation, in doubles.
    pub fn evaluate(&self, point: &[Complex64]) -> Vec<Complex64> {
        let variables: Vec<_> = self.columns.iter().map(|&column| point[column as usize]).collect();
        let parameters: Vec<_> = (self.values.iter())
            .map(|value| match value {
                Some(Value::Exact(value)) => rounded(value),
                Some(Value::Written(source)) => evaluate(source, &source.code, [&[]; 3]),
                None => f64::NAN.into(),
            })
            .collect();
        let mut values = Vec::with_capacity(self.source.statements.len());
        for statement in &self.source.statements {
            values.push(evaluate(
                &self.source,
                self.source.code_of(statement),
                [&variables, &parameters, &values],
            ));
        }
        let statements = values.into_iter().zip(&self.source.statements);
        statements.filter(|(_, statement)| statement.role == Role::Equation).map(|(value, _)| value).collect()
    }
}

fn evaluate(source: &Source, code: &[super::Instruction], names: [&[Complex64]; 3]) -> Complex64 {
    let ([variables, parameters, statements], mut stack) = (names, Vec::<Complex64>::new());
    for instruction in code {
        let mut operands = stack.drain(stack.len() - instruction.operation.operands()..);
        // Adding zero turns -0 into 0, which puts a point of a cut on its upper side.
        let [a, b] = [(); 2].map(|()| operands.next().unwrap_or_default() + Complex64::ZERO);
        drop(operands);
        stack.push(match instruction.operation {
            Operation::Integer(n) => f64::from(n).into(),
            Operation::Number(k) => rounded(&source.numbers[k as usize].as_exact().unwrap_or_default()),
            Operation::ImaginaryUnit => Complex64::I,
            Operation::Pi => std::f64::consts::PI.into(),
            Operation::Variable(k) => variables[k as usize],
            Operation::Parameter(k) => parameters[k as usize],
            Operation::Recall(k) => statements[k as usize],
            Operation::Negate => -a,
            Operation::Add => a + b,
            Operation::Subtract => a - b,
            Operation::Multiply => a * b,
            Operation::Divide => a / b,
            Operation::Power | Operation::Call(Call::Power) => {
                if b == f64::from(b.re as i32).into() {
                    a.powi(b.re as i32)
                } else {
                    a.powc(b)
                }
            }
            Operation::Call(Call::Plain(Function::Root(index @ 3..))) => a.powf(f64::from(index).recip()),
            Operation::Call(Call::Plain(function)) => function.at(a),
            Operation::Call(Call::Reciprocal(function)) => function.at(a).inv(),
            Operation::Call(Call::Logarithm(base)) => a.log(base.into()),
            Operation::Call(Call::Abs) => a.norm().into(),
            Operation::Call(Call::Real) => a.re.into(),
            Operation::Call(Call::Imaginary) => a.im.into(),
            Operation::Call(Call::Argument) => a.arg().into(),
            Operation::Call(Call::Direction) => (b + Complex64::I * a).arg().into(),
        });
    }
    stack.pop().unwrap_or_default()
}
