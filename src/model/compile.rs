//! The model: a text as one program, with nothing expanded.

use std::sync::Arc;

use num_traits::{One, ToPrimitive, Zero};

use super::{
    Call, Coefficient, Fault, Goal, Instruction, Operation, Parsed, Relation, Ring, Role, Source, System,
    Text, Value, checked_exponent,
};
use crate::arith::Gaussian;
use crate::error::Result;
use crate::program::{Binary, Builder, Function, Program, Step};

/// Equations and conditions as they were written. A point at which any step has no value is no root.
#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    /// Its inputs are the unknowns and then the open parameters. Its outputs are the equations and then
    /// the conditions, each as its left side minus its right side, and last any objective. Its only root is the
    /// square root.
    pub program: Program,
    pub unknowns: usize,
    pub equations: usize,
    /// How each condition compares with zero.
    pub conditions: Vec<Relation>,
    /// Each unknown that has a rate of change, with the equation that is that rate.
    pub rates: Vec<(usize, usize)>,
    pub objective: Option<Goal>,
}

impl Model {
    /// A parameter that has no entry in `values`, or an empty one, is open.
    pub fn of(text: &Text, values: &[Option<Value>]) -> Parsed<Self> {
        let (source, unknowns) = (&*text.source, text.variables.len());
        let mut compiler = Compiler::new(source);
        let variables = text.columns.iter().map(|&column| compiler.step(Step::Input(column))).collect();
        let (mut names, mut open) = (Names { variables, ..Names::default() }, unknowns as u32..);
        for k in 0..source.parameters.len() {
            names.parameters.push(match values.get(k).and_then(Option::as_ref) {
                Some(value) => compiler.value(value)?,
                None => compiler.step(Step::Input(open.next().unwrap_or_default())),
            });
        }
        let (mut outputs, mut sides, mut conditions, mut rates, mut goal) =
            <(Vec<_>, Vec<_>, Vec<_>, Vec<_>, _)>::default();
        for (statement, uses) in source.statements.iter().zip(source.uses()) {
            let code = if uses > 0 { source.code_of(statement) } else { &[] };
            let step = compiler.expression(source, code, &names)?;
            names.statements.push(step);
            match statement.role {
                Role::Definition => {}
                Role::Equation => outputs.push(step),
                Role::Rate(variable) => {
                    rates.push((text.columns[variable as usize] as usize, outputs.len()));
                    outputs.push(step);
                }
                Role::Objective(_) => goal = Some(step),
                Role::Condition(relation) => {
                    sides.push(step);
                    conditions.push(relation);
                }
            }
        }
        let equations = outputs.len();
        outputs.extend(sides.into_iter().chain(goal));
        let program = compiler.builder.program.restricted(&outputs);
        Ok(Self { program, unknowns, equations, conditions, rates, objective: source.objective() })
    }

    fn of_terms(system: &System) -> Self {
        let mut builder = Builder::default();
        let mut outputs = Vec::new();
        for (support, values) in system.equations() {
            let mut sum = None;
            for (point, value) in support.iter().zip(values) {
                let mut term = (!value.is_one()).then(|| builder.number(value.clone()));
                for (&power, j) in point.iter().zip(0..).filter(|(power, _)| **power != 0) {
                    let input = builder.step(Step::Input(j));
                    let factor = builder.step(Step::Power(input, power));
                    term = Some(term.map_or(factor, |term| builder.step(Step::Multiply(term, factor))));
                }
                let term = term.unwrap_or_else(|| builder.integer(1));
                sum = Some(sum.map_or(term, |sum| builder.step(Step::Add(sum, term))));
            }
            outputs.push(sum.unwrap_or_else(|| builder.integer(0)));
        }
        Self::of_equations(Program { outputs, ..builder.program }, system.names.len())
    }

    fn of_equations(program: Program, unknowns: usize) -> Self {
        Self { equations: program.outputs.len(), program, unknowns, ..Self::default() }
    }
}

impl Text {
    /// The same text with each `diff` replaced by its value.
    pub fn differentiated(self) -> Parsed<Self> {
        let is_derivative =
            |instruction: &&Instruction| instruction.operation == Operation::Call(Call::Derivative);
        let Some(first) = self.source.code.iter().find(is_derivative) else { return Ok(self) };
        let Source { ref parameters, decimal_digits, bytes, hash, .. } = *self.source;
        let empty =
            Source { parameters: parameters.clone(), decimal_digits, bytes, hash, ..Source::default() };
        Ok(Self::of_model(&Model::of(&self, &[])?, self.variables.clone(), empty, first.at as usize))
    }

    /// A program with no input, whose outputs are the parameters that have values.
    pub fn parameter_values(&self) -> Parsed<Program> {
        let mut compiler = Compiler::new(&self.source);
        let steps = self.values.iter().flatten().map(|value| compiler.value(value));
        let outputs = steps.collect::<Parsed<_>>()?;
        Ok(Program { outputs, ..compiler.builder.program })
    }
}

impl System {
    /// The model, with every parameter at its value.
    pub(crate) fn model(&self) -> Result<Arc<Model>> {
        Ok(match (&self.text, &self.circuit) {
            (Some(text), _) => text.model().map_err(|fault| fault.into_unplaced_error())?.clone(),
            (_, Some(circuit)) => Arc::new(Model::of_equations(Program::clone(circuit), self.names.len())),
            _ => Arc::new(Model::of_terms(self)),
        })
    }
}

/// The steps that the names of a text stand for.
#[derive(Default)]
struct Names {
    variables: Vec<u32>,
    parameters: Vec<u32>,
    statements: Vec<u32>,
}

/// Exact numbers are combined on the way, under the reader's meter.
struct Compiler {
    builder: Builder,
    ring: Ring,
    /// Whether each step depends on an input.
    varies: Vec<bool>,
}

impl Compiler {
    fn new(source: &Source) -> Self {
        Self { builder: Builder::default(), ring: Ring::for_source(source), varies: Vec::new() }
    }

    fn step(&mut self, step: Step) -> u32 {
        self.builder.step(step)
    }

    fn number(&mut self, value: &Coefficient) -> u32 {
        self.builder.number(value.as_exact().unwrap_or_default().into_owned())
    }

    fn value(&mut self, value: &Value) -> Parsed<u32> {
        match value {
            Value::Exact(value) => Ok(self.builder.number(value.clone())),
            Value::Written(source) => {
                self.expression(source, &source.code, &Names::default()).map_err(Fault::without_place)
            }
        }
    }

    fn exact(&self, step: u32) -> Option<Coefficient> {
        self.builder.value(step).cloned().map(Coefficient::exact)
    }

    /// An operation of a field, which is carried out if its operands are numbers.
    fn fold(&mut self, step: Step) -> Parsed<u32> {
        if step.operands().any(|operand| self.builder.value(operand).is_none()) {
            return Ok(match step {
                Step::Add(a, b) | Step::Subtract(a, b)
                    if self.builder.value(b).is_some_and(Gaussian::is_zero) =>
                {
                    a
                }
                Step::Multiply(a, b) if self.builder.value(a).is_some_and(Gaussian::is_one) => b,
                _ => self.step(step),
            });
        }
        let operands: Vec<_> = step.operands().map(|k| (k, self.exact(k).unwrap_or_default())).collect();
        let at = |k: u32| &operands[usize::from(operands[0].0 != k)].1;
        let value = step.compute(&mut self.ring.over(&[], &[]), at)?;
        Ok(self.number(&value))
    }

    fn quotient(&mut self, a: u32, b: u32) -> Parsed<u32> {
        let reciprocal = self.fold(Step::Power(b, -1))?;
        self.fold(Step::Multiply(a, reciprocal))
    }

    /// The value of a step that depends on no input. It is a number where it is rational, as `sqrt(4)` is.
    fn constant(&mut self, step: u32) -> Parsed<Option<Coefficient>> {
        for step in &self.builder.program.steps[self.varies.len()..] {
            let varies = matches!(step, Step::Input(_)) || step.operands().any(|k| self.varies[k as usize]);
            self.varies.push(varies);
        }
        if self.varies[step as usize] || self.builder.value(step).is_some() {
            return Ok(self.exact(step));
        }
        self.ring.meter.spend(self.varies.len() as u64)?;
        Ok(self.ring.replay(&self.builder.program.restricted(&[step]), &[])?.pop())
    }

    fn power(&mut self, base: u32, exponent: u32) -> Parsed<u32> {
        let value = self.constant(exponent)?;
        let Some(value) = value.as_ref().and_then(Coefficient::as_exact) else {
            return Ok(self.step(Step::Join(Binary::Raise, base, exponent)));
        };
        if !value.im.is_zero() || value.re.denom().to_u8().is_none_or(|index| index > 2) {
            let exponent = self.builder.number(value.into_owned());
            return Ok(self.step(Step::Join(Binary::Raise, base, exponent)));
        }
        let base = if value.re.is_integer() { base } else { self.step(Step::Apply(Function::Root(2), base)) };
        self.fold(Step::Power(base, checked_exponent(value.re.numer().to_i64().unwrap_or(i64::MAX))?))
    }

    fn call(&mut self, call: Call, a: u32, b: u32) -> Parsed<u32> {
        let mut apply = |function, a| self.builder.step(Step::Apply(function, a));
        match call {
            Call::Plain(Function::Root(index @ 3..)) => {
                let exponent = self.number(&Coefficient::gaussian(1, 0, index.into()));
                self.power(a, exponent)
            }
            Call::Plain(function) => Ok(apply(function, a)),
            Call::Reciprocal(Function::Tan) => {
                let (cosine, sine) = (apply(Function::Cos, a), apply(Function::Sin, a));
                self.quotient(cosine, sine)
            }
            Call::Reciprocal(function) => {
                let value = apply(function, a);
                self.fold(Step::Power(value, -1))
            }
            Call::Logarithm(base) => {
                let base = self.builder.integer(base.into());
                let [a, base] = [a, base].map(|z| self.step(Step::Apply(Function::Log, z)));
                self.quotient(a, base)
            }
            Call::Real | Call::Imaginary => {
                let mirror = apply(Function::Conjugate, a);
                let (sum, factor) = match call {
                    Call::Real => (Step::Add(a, mirror), Coefficient::gaussian(1, 0, 2)),
                    _ => (Step::Subtract(a, mirror), Coefficient::gaussian(0, -1, 2)),
                };
                let (sum, factor) = (self.step(sum), self.number(&factor));
                self.fold(Step::Multiply(factor, sum))
            }
            Call::Argument => {
                let zero = self.builder.integer(0);
                self.call(Call::Direction, zero, a)
            }
            Call::Direction => Ok(self.step(Step::Join(Binary::Direction, a, b))),
            Call::Max => Ok(self.step(Step::Join(Binary::Max, a, b))),
            Call::Min => {
                let (a, b) = (self.fold(Step::Negate(a))?, self.fold(Step::Negate(b))?);
                let largest = self.call(Call::Max, a, b)?;
                self.fold(Step::Negate(largest))
            }
            Call::Power => self.power(a, b),
            Call::Derivative => {
                let Step::Input(input) = self.builder.program.steps[b as usize] else {
                    return Err(Fault::unplaced(
                        "the second argument of `diff` must be an unknown or a parameter",
                    ));
                };
                // Each order may multiply the steps.
                self.ring.meter.spend(100 * self.builder.program.steps.len() as u64)?;
                Ok(self.builder.derivatives(&[a], input)[0])
            }
        }
    }

    fn operate(
        &mut self,
        source: &Source,
        operation: Operation,
        [a, b]: [u32; 2],
        names: &Names,
    ) -> Parsed<u32> {
        match operation {
            Operation::Integer(n) => Ok(self.builder.integer(n.into())),
            Operation::Number(k) => Ok(self.number(&source.numbers[k as usize])),
            Operation::ImaginaryUnit => Ok(self.builder.number(Gaussian::i())),
            Operation::Pi => {
                let minus_one = self.builder.integer(-1);
                Ok(self.step(Step::Apply(Function::Acos, minus_one)))
            }
            Operation::Variable(k) => Ok(names.variables[k as usize]),
            Operation::Parameter(k) => Ok(names.parameters[k as usize]),
            Operation::Recall(k) => Ok(names.statements[k as usize]),
            Operation::Negate => self.fold(Step::Negate(a)),
            Operation::Add => self.fold(Step::Add(a, b)),
            Operation::Subtract => self.fold(Step::Subtract(a, b)),
            Operation::Multiply => self.fold(Step::Multiply(a, b)),
            Operation::Divide => self.quotient(a, b),
            Operation::Power => self.power(a, b),
            Operation::Call(call) => self.call(call, a, b),
        }
    }

    fn expression(&mut self, source: &Source, code: &[Instruction], names: &Names) -> Parsed<u32> {
        let mut stack = Vec::new();
        for &Instruction { operation, at } in code {
            let mut operands = stack.drain(stack.len() - operation.operands()..);
            let pair = [(); 2].map(|()| operands.next().unwrap_or_default());
            drop(operands);
            stack.push(
                self.operate(source, operation, pair, names).map_err(|fault| fault.or_at(at as usize))?,
            );
        }
        Ok(stack.pop().unwrap_or_default())
    }
}
