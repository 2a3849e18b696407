//! What a number or a name in an expression stands for: a function, a constant, an unknown or a definition.

use super::lexer::{Kind, Token};
use super::names::{Meaning, stem, unqualified};
use super::parser::{Parser, note};
use super::usage::bracket_after;
use super::{Format, literal, vocabulary};
use crate::model::source::{Call, Operation};
use crate::model::{Fault, Parsed, quote};
use crate::program::Function;

impl Parser<'_> {
    /// The function that the name at hand calls. A word that the text uses as a variable calls none.
    pub(super) fn function(&mut self) -> Option<Call> {
        let spelling = self.spelling();
        let (name, indexed) = (stem(spelling), stem(spelling).len() < spelling.len());
        let word = unqualified(name);
        let call = vocabulary::call(word)
            .or(vocabulary::call_in_degrees(word).map(|(call, _)| call))
            .filter(|_| self.names.get(name).or(self.names.get(spelling)).is_none())?;
        let is_reserved =
            word.len() < name.len() || (vocabulary::is_function(word) && self.format != Format::Phcpack);
        let is_call = match call {
            _ if !indexed && bracket_after(self.lexer).is_none() => false,
            _ if is_reserved => true,
            // `Re(1)` and `arg[2]` are likelier variables with an index.
            Call::Real | Call::Imaginary | Call::Argument | Call::Derivative if indexed => false,
            Call::Max | Call::Min if indexed && !spelling.contains(',') => false,
            _ => {
                let usage = self.usage(name);
                usage.calls == usage.total && (indexed || bracket_after(self.lexer)?.0.is_none())
            }
        };
        if is_call && indexed {
            self.token.end = self.token.start + name.len();
            self.lexer.retreat(self.token.end);
        }
        is_call.then_some(call)
    }

    pub(super) fn number(&mut self) -> Parsed<()> {
        let spelling = self.spelling();
        let (value, digits) = literal::evaluate(spelling, &mut self.meter)?;
        if digits.is_some() {
            self.source.decimal_digits = self.source.decimal_digits.max(digits);
            let (mantissa, exponent) = literal::split(spelling);
            if let Some(name) = exponent.split(|c: char| !c.is_ascii_alphanumeric()).next()
                && !name.is_empty()
            {
                note(&mut self.suspects.exponents, name, self.token.start + mantissa.len());
            }
        }
        let operation = match value.as_integer().and_then(|n| i32::try_from(n).ok()) {
            Some(n) => Operation::Integer(n),
            None => {
                self.meter.hold(size_of_val(&value) + value.extra_bytes())?;
                self.source.numbers.push(value);
                Operation::Number(self.source.numbers.len() as u32 - 1)
            }
        };
        let at = self.advance().start;
        self.emit(operation, at)
    }

    pub(super) fn name(&mut self, meaning: Meaning, suffix: bool) -> Parsed<bool> {
        let before = self.previous;
        let token = self.advance();
        let spelling = self.lexer.spelling(token);
        let called = !self.token.spaced && self.token.kind == Kind::Open(b')');
        if !self.token.spaced && self.token.kind == Kind::Open(b']') {
            return Err(Fault::unplaced(format!(
                "{} is not a known function, and an index must be a whole number; write * for a product",
                quote(spelling)
            )));
        }
        let operation = match meaning {
            Meaning::Variable(index) => {
                let function_call = called && !self.looks_like_factor(spelling);
                let touch = |left: Token, right: Token| {
                    left.kind.ends_operand()
                        && right.kind.starts_operand()
                        && right.spaced
                        && !right.starts_line
                };
                let variable = &mut self.names.variables[index as usize];
                variable.uses += 1;
                variable.calls += usize::from(called);
                if function_call {
                    variable.function_call.get_or_insert(token.start);
                }
                if touch(before, token) || touch(token, self.token) {
                    variable.juxtaposed.get_or_insert(token.start);
                }
                self.suspects.omits_times |= suffix;
                Operation::Variable(index)
            }
            Meaning::Definition(_)
                if called && (self.format != Format::Plain || !self.looks_like_factor(spelling)) =>
            {
                return Err(Fault::unplaced(format!(
                    "{} takes no arguments; write * for a product",
                    quote(spelling)
                )));
            }
            Meaning::Definition(index) => Operation::Recall(index as u32),
            Meaning::Parameter(index) => {
                self.suspects.omits_times |= suffix;
                Operation::Parameter(index)
            }
            Meaning::ImaginaryUnit => {
                self.suspects.units.entry(spelling).or_insert((token.start, false)).1 |= !suffix;
                Operation::ImaginaryUnit
            }
            Meaning::Euler => {
                self.emit(Operation::Integer(1), token.start)?;
                Operation::Call(Call::Plain(Function::Exp))
            }
            Meaning::Pi | Meaning::Root(_) => Operation::Pi,
        };
        self.emit(operation, token.start)?;
        Ok(match meaning {
            Meaning::Definition(index) => self.varies[index],
            _ => matches!(meaning, Meaning::Variable(_)),
        })
    }

    /// With the parenthesis at hand: true for `x(y + 1)`, false for `f(y + 1)`, `foo(y + 1)` and `x(t)`.
    fn looks_like_factor(&self, name: &str) -> bool {
        let mut ahead = self.lexer;
        let lone_name = ahead.next().kind == Kind::Name && matches!(ahead.next().kind, Kind::Close(_));
        name.chars().filter(|c| c.is_alphabetic()).count() == 1 && !vocabulary::is_label(name) && !lone_name
    }
}
