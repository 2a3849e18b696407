//! A text as it was read: statements in postfix form, with nothing expanded yet.

use std::cmp::Ordering;
use std::ops::Range;

use super::coefficient::Coefficient;
use crate::program::Function::{self, *};

/// A function that the text may call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Call {
    Plain(Function),
    /// One over a function, such as the secant.
    Reciprocal(Function),
    /// The logarithm to a base.
    Logarithm(u8),
    Real,
    Imaginary,
    Argument,
    /// `atan2(y, x)`.
    Direction,
    /// Of two arguments. The reader nests those of more.
    Max,
    Min,
    /// `diff(f, x)`, which the reader replaces by its value.
    Derivative,
    /// `pow(a, b)`, which is read as `a^b`.
    Power,
}

/// Each function with its spellings, in any case. The first is printed.
pub(crate) const CALLS: [(&str, Call); 33] = [
    ("sqrt", Call::Plain(Root(2))),
    ("cbrt cuberoot", Call::Plain(Cbrt)),
    ("conj conjugate", Call::Plain(Conjugate)),
    ("exp", Call::Plain(Exp)),
    ("log ln", Call::Plain(Log)),
    ("sin", Call::Plain(Sin)),
    ("cos", Call::Plain(Cos)),
    ("tan", Call::Plain(Tan)),
    ("sinh", Call::Plain(Sinh)),
    ("cosh", Call::Plain(Cosh)),
    ("tanh", Call::Plain(Tanh)),
    ("asin arcsin", Call::Plain(Asin)),
    ("acos arccos", Call::Plain(Acos)),
    ("atan arctan", Call::Plain(Atan)),
    ("asinh arcsinh arsinh", Call::Plain(Asinh)),
    ("acosh arccosh arcosh", Call::Plain(Acosh)),
    ("atanh arctanh artanh", Call::Plain(Atanh)),
    ("csc", Call::Reciprocal(Sin)),
    ("sec", Call::Reciprocal(Cos)),
    ("cot", Call::Reciprocal(Tan)),
    ("csch", Call::Reciprocal(Sinh)),
    ("sech", Call::Reciprocal(Cosh)),
    ("coth", Call::Reciprocal(Tanh)),
    ("log2", Call::Logarithm(2)),
    ("log10", Call::Logarithm(10)),
    ("abs fabs", Call::Plain(Abs)),
    ("real re", Call::Real),
    ("imag im", Call::Imaginary),
    ("arg", Call::Argument),
    ("atan2 arctan2", Call::Direction),
    ("max maximum fmax", Call::Max),
    ("min minimum fmin", Call::Min),
    ("diff", Call::Derivative),
];

pub(crate) fn name_of(call: Call) -> &'static str {
    let spellings =
        CALLS.iter().find(|&&(_, known)| known == call).map_or("pow", |&(spellings, _)| spellings);
    spellings.split(' ').next().unwrap_or_default()
}

impl Call {
    /// What a root sign with this index means.
    pub fn radical(index: u8) -> Self {
        Self::Plain(if index == 3 { Cbrt } else { Root(index.into()) })
    }

    pub fn arguments(self) -> u8 {
        if matches!(self, Self::Direction | Self::Power | Self::Max | Self::Min | Self::Derivative) {
            2
        } else {
            1
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Integer(i32),
    /// An entry of [`Source::numbers`].
    Number(u32),
    ImaginaryUnit,
    Pi,
    /// By the order of first appearance.
    Variable(u32),
    Parameter(u32),
    /// The value of an earlier statement, which is a definition.
    Recall(u32),
    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Call(Call),
}

impl Operation {
    pub fn operands(self) -> usize {
        match self {
            Self::Add | Self::Subtract | Self::Multiply | Self::Divide | Self::Power => 2,
            Self::Call(call) => call.arguments().into(),
            Self::Negate => 1,
            _ => 0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Instruction {
    pub operation: Operation,
    /// Its offset in the text.
    pub at: u32,
}

/// How an expression compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    NotEqual,
}

impl Relation {
    pub fn holds(self, sign: Ordering) -> bool {
        match self {
            Self::Less => sign.is_lt(),
            Self::LessOrEqual => sign.is_le(),
            Self::Greater => sign.is_gt(),
            Self::GreaterOrEqual => sign.is_ge(),
            Self::NotEqual => sign.is_ne(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Definition,
    Equation,
    /// An equation that is also the rate of change of this variable.
    Rate(u32),
    Condition(Relation),
    Objective(Goal),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Minimize,
    Maximize,
}

impl Role {
    pub fn is_equation(self) -> bool {
        matches!(self, Self::Equation | Self::Rate(_))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub role: Role,
    /// The instructions of its expression, which for two sides is left minus right.
    pub code: Range<usize>,
    pub at: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Source {
    pub code: Vec<Instruction>,
    pub numbers: Vec<Coefficient>,
    pub statements: Vec<Statement>,
    pub parameters: Vec<String>,
    /// The most significant digits in any number that was written with a decimal point or exponent.
    pub decimal_digits: Option<u32>,
    /// The length of the text, which sets the allowance for work.
    pub bytes: usize,
    /// Of the text, for random choices that it must not be able to foresee.
    pub hash: u64,
}

impl Source {
    pub fn code_of(&self, statement: &Statement) -> &[Instruction] {
        &self.code[statement.code.clone()]
    }

    /// How often each statement is needed: once for an equation or a condition, and for a definition
    /// as often as it is recalled by those.
    pub fn uses(&self) -> Vec<usize> {
        let mut uses: Vec<usize> =
            self.statements.iter().map(|s| usize::from(s.role != Role::Definition)).collect();
        let first = uses.iter().position(|&uses| uses == 0).unwrap_or(uses.len());
        for (k, statement) in self.statements.iter().enumerate().skip(first).rev() {
            for instruction in if uses[k] > 0 { self.code_of(statement) } else { &[] } {
                if let Operation::Recall(definition) = instruction.operation {
                    uses[definition as usize] += 1;
                }
            }
        }
        uses
    }

    /// The parameters that the operation at this offset depends on. For a quotient, those of the divisor.
    pub fn parameters_at(&self, offset: usize) -> Vec<usize> {
        let Some(last) = self.code.iter().position(|instruction| instruction.at as usize == offset) else {
            return Vec::new();
        };
        let (mut first, mut missing) = (last, self.code[last].operation.operands());
        missing -= usize::from(self.code[last].operation == Operation::Divide);
        while missing > 0 {
            first -= 1;
            missing = missing + self.code[first].operation.operands() - 1;
        }
        let (mut found, mut recalled) =
            (vec![false; self.parameters.len()], vec![false; self.statements.len()]);
        let mut pending = vec![&self.code[first..last]];
        while let Some(code) = pending.pop() {
            for instruction in code {
                match instruction.operation {
                    Operation::Parameter(k) => found[k as usize] = true,
                    Operation::Recall(k) if !std::mem::replace(&mut recalled[k as usize], true) => {
                        pending.push(self.code_of(&self.statements[k as usize]));
                    }
                    _ => {}
                }
            }
        }
        (0..found.len()).filter(|&k| found[k]).collect()
    }

    /// Whether it has a condition with an order, which makes the unknowns real.
    pub fn compares(&self) -> bool {
        let orders = |role| matches!(role, Role::Condition(relation) if relation != Relation::NotEqual);
        self.statements.iter().any(|statement| orders(statement.role))
    }

    pub fn objective(&self) -> Option<Goal> {
        let goal = |role| if let Role::Objective(goal) = role { Some(goal) } else { None };
        self.statements.iter().find_map(|statement| goal(statement.role))
    }

    pub fn has_rates(&self) -> bool {
        self.statements.iter().any(|statement| matches!(statement.role, Role::Rate(_)))
    }

    pub fn has_definitions(&self) -> bool {
        self.statements.iter().any(|statement| statement.role == Role::Definition)
    }

    pub fn equation_count(&self) -> usize {
        self.statements.iter().filter(|statement| statement.role.is_equation()).count()
    }
}
