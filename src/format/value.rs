//! The value of a parameter, from text.

use std::sync::Arc;

use super::Format;
use super::lexer::{Kind, Lexer};
use super::parser::Parser;
use crate::model::{Coefficient, Fault, Operation, Parsed, Value, quote};

impl Value {
    /// Reads a number as it may stand in an equation.
    pub fn read(text: &str) -> Parsed<Self> {
        let mut parser = Parser::new(Lexer::new(text), Format::Plain);
        if parser.token.kind == Kind::End {
            return Err(Fault::unplaced("it is empty"));
        }
        parser.expression()?;
        parser.expect(Kind::End, "an operator or the end of the value")?;
        if let Some(variable) = parser.names.variables.first() {
            return Err(Fault::unplaced(format!("{} is not a number", quote(&variable.name))));
        }
        let operations = |k: usize| parser.source.code.get(k).map(|instruction| instruction.operation);
        let literal = match (operations(0), operations(1), operations(2)) {
            (Some(Operation::Integer(n)), None | Some(Operation::Negate), None) => {
                Some(Coefficient::integer(n.into()))
            }
            (Some(Operation::Number(_)), None | Some(Operation::Negate), None) => {
                parser.source.numbers.first().cloned()
            }
            _ => None,
        };
        let literal = literal.map(|value| if operations(1).is_some() { value.negated() } else { value });
        Ok(match literal.as_ref().and_then(|value| value.as_exact()) {
            Some(value) => Self::Exact(value.into_owned()),
            None => Self::Written(Arc::new(parser.source)),
        })
    }
}
