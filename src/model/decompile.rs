//! From a model back to a text, so that a system that was derived from another is read like any other.

use std::sync::Arc;

use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::source::Statement;
use super::{Call, Coefficient, Instruction, Model, Operation, Role, Source, System, Text};
use crate::arith::Gaussian;
use crate::error::Result;
use crate::program::{Binary, Program, Step};

impl System {
    /// The system of a model that has no open parameters, with a name for each unknown.
    pub(crate) fn of_model(model: &Model, variables: Vec<String>) -> Result<Self> {
        Text::of_model(model, variables, Source::default(), 0)
            .system()
            .map_err(|fault| fault.into_unplaced_error())
    }
}

impl Text {
    /// `source` has the names of the open parameters, and no code. Every fault is placed `at` one offset.
    pub fn of_model(model: &Model, variables: Vec<String>, source: Source, at: usize) -> Self {
        let program = &model.program;
        let mut uses = vec![0usize; program.steps.len()];
        program.outputs.iter().for_each(|&step| uses[step as usize] += 1);
        for k in (0..uses.len()).rev() {
            if uses[k] > 0 {
                program.steps[k].operands().for_each(|operand| uses[operand as usize] += 1);
            }
        }
        let defined = vec![None; uses.len()];
        let mut writer = Writer { source, program, unknowns: model.unknowns as u32, defined, at };
        for k in (0..uses.len()).filter(|&k| uses[k] > 1 && program.steps[k].operands().next().is_some()) {
            writer.defined[k] = Some(writer.source.statements.len() as u32);
            writer.statement(Role::Definition, k as u32, true);
        }
        let rate = |k: usize| model.rates.iter().find(|rate| rate.1 == k).map(|rate| rate.0 as u32);
        let roles = (0..model.equations)
            .map(|k| rate(k).map_or(Role::Equation, Role::Rate))
            .chain(model.conditions.iter().map(|&relation| Role::Condition(relation)))
            .chain(model.objective.map(Role::Objective));
        roles.zip(&program.outputs).for_each(|(role, &step)| writer.statement(role, step, false));
        let mut source = writer.source;
        source.bytes = source.bytes.max(source.code.len());
        let (columns, values) = ((0..variables.len() as u32).collect(), vec![None; source.parameters.len()]);
        let (mode, compiled) = Default::default();
        Self { source: Arc::new(source), variables, columns, values, mode, compiled }
    }
}

struct Writer<'a> {
    source: Source,
    program: &'a Program,
    unknowns: u32,
    /// The statement of each step that is used more than once.
    defined: Vec<Option<u32>>,
    at: usize,
}

impl Writer<'_> {
    fn emit(&mut self, operations: &[Operation]) {
        let at = self.at as u32;
        self.source.code.extend(operations.iter().map(|&operation| Instruction { operation, at }));
    }

    fn real(&mut self, value: &BigRational) {
        self.emit(&[Operation::Number(self.source.numbers.len() as u32)]);
        self.source.numbers.push(Coefficient::exact(value.abs().into()));
        if value.is_negative() {
            self.emit(&[Operation::Negate]);
        }
    }

    fn number(&mut self, value: &Gaussian) {
        self.real(&value.re);
        if !value.im.is_zero() {
            self.real(&value.im);
            self.emit(&[Operation::ImaginaryUnit, Operation::Multiply, Operation::Add]);
        }
    }

    /// The operation of a step whose operands have been written.
    fn finish(&mut self, step: Step) {
        match step {
            Step::Number(index) => self.number(&self.program.numbers[index as usize]),
            Step::Input(k) if k < self.unknowns => self.emit(&[Operation::Variable(k)]),
            Step::Input(k) => self.emit(&[Operation::Parameter(k - self.unknowns)]),
            Step::Add(..) => self.emit(&[Operation::Add]),
            Step::Subtract(..) => self.emit(&[Operation::Subtract]),
            Step::Multiply(..) => self.emit(&[Operation::Multiply]),
            Step::Negate(_) => self.emit(&[Operation::Negate]),
            Step::Power(_, exponent) => self.emit(&[Operation::Integer(exponent), Operation::Power]),
            Step::Apply(function, _) => self.emit(&[Operation::Call(Call::Plain(function))]),
            Step::Join(Binary::Raise, ..) => self.emit(&[Operation::Power]),
            Step::Join(Binary::Max, ..) => self.emit(&[Operation::Call(Call::Max)]),
            Step::Join(Binary::Direction, ..) => self.emit(&[Operation::Call(Call::Direction)]),
        }
    }

    fn statement(&mut self, role: Role, value: u32, defines: bool) {
        let start = self.source.code.len();
        // Each step with whether its operands have been written.
        let mut pending = vec![(value, false)];
        while let Some((k, is_ready)) = pending.pop() {
            let step = self.program.steps[k as usize];
            match self.defined[k as usize].filter(|_| !(defines && k == value)) {
                Some(statement) => self.emit(&[Operation::Recall(statement)]),
                None if is_ready => self.finish(step),
                None => {
                    let below = pending.len() + 1;
                    pending.push((k, true));
                    pending.extend(step.operands().map(|operand| (operand, false)));
                    pending[below..].reverse();
                }
            }
        }
        self.source.statements.push(Statement { role, code: start..self.source.code.len(), at: self.at });
    }
}
