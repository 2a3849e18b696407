//! The grammar of one expression, which it translates to postfix form.
//!
//! Operators wait on a stack in the heap, so deep nesting needs no call stack.

use smallvec::SmallVec;

use super::characters::{continues_name, is_letter, superscript};
use super::comment::is_equation_number;
use super::lexer::Kind;
use super::names::{Meaning, unqualified};
use super::parser::Parser;
use super::usage::bracket_after;
use super::vocabulary;
use super::vocabulary::Degrees;
use crate::model::checked_exponent;
use crate::model::limits::MAX_NESTING;
use crate::model::source::{Call, Operation};
use crate::model::{Fault, Parsed, quote};
use crate::program::Function;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Bracket {
    closer: u8,
    call: Option<Call>,
    /// The arguments that are still to begin.
    commas: u8,
    /// As in `sin^2(x)`.
    exponent: u8,
    degrees: Option<Degrees>,
}

impl Bracket {
    fn takes_more(self) -> bool {
        self.commas > 0 || matches!(self.call, Some(Call::Max | Call::Min))
    }

    fn new(closer: u8, call: Option<Call>) -> Self {
        Self { closer, call, commas: call.map_or(0, |call| call.arguments() - 1), exponent: 1, degrees: None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operator {
    Bracket(Bracket),
    Add,
    Subtract,
    Multiply,
    Divide,
    Over,
    Plus,
    Minus,
    Radical(u8),
    Power,
}

impl Operator {
    fn precedence(self) -> u8 {
        match self {
            Self::Bracket(..) => 0,
            Self::Add | Self::Subtract => 1,
            Self::Multiply | Self::Divide => 2,
            Self::Over => 3,
            Self::Plus | Self::Minus | Self::Radical(_) => 4,
            Self::Power => 5,
        }
    }
}

#[derive(Default)]
struct Stack {
    /// Each with its offset.
    operators: SmallVec<[(Operator, usize); 8]>,
    /// Whether the left operands of the binary operators, and last the one at hand, depend on a variable.
    operands: SmallVec<[bool; 16]>,
    /// Where the open brackets are among the operators.
    brackets: SmallVec<[usize; 4]>,
}

impl Stack {
    fn push(&mut self, operator: Operator, at: usize) -> Parsed<()> {
        if self.operators.len() == MAX_NESTING {
            return Err(
                Fault::limit(format!("the nesting passes the limit of {MAX_NESTING} levels")).or_at(at)
            );
        }
        if let Operator::Bracket(_) = operator {
            self.brackets.push(self.operators.len());
        }
        self.operators.push((operator, at));
        Ok(())
    }

    fn top(&self) -> Option<Operator> {
        self.operators.last().map(|&(operator, _)| operator)
    }

    /// The innermost open bracket, and its offset.
    fn bracket(&mut self) -> Option<(&mut Bracket, usize)> {
        match &mut self.operators[*self.brackets.last()?] {
            (Operator::Bracket(bracket), at) => Some((bracket, *at)),
            _ => None,
        }
    }

    /// Whether the operand at hand is an exponent.
    fn in_exponent(&self) -> bool {
        let mut operators = self.operators.iter().rev().map(|&(operator, _)| operator);
        operators.find(|operator| operator.precedence() != Operator::Minus.precedence())
            == Some(Operator::Power)
    }
}

impl Parser<'_> {
    /// Reads an expression that may run over several lines, and tells whether it depends on a variable.
    pub fn expression(&mut self) -> Parsed<bool> {
        self.expression_in_lines(&mut |_| true)
    }

    /// Reads up to the first token that cannot continue the expression. Outside brackets, a product
    /// with no `*` never spans lines, and `continues` decides for a line that starts with a sign.
    pub fn expression_in_lines(&mut self, continues: &mut dyn FnMut(&Self) -> bool) -> Parsed<bool> {
        let mut stack = Stack::default();
        loop {
            self.operand(&mut stack)?;
            self.postfixes(&mut stack)?;
            let token = self.token;
            let may_end = token.starts_line && stack.brackets.is_empty();
            let operator = match token.kind {
                Kind::Plus | Kind::Minus if may_end && !continues(self) => break,
                Kind::Plus => Operator::Add,
                Kind::Minus => Operator::Subtract,
                Kind::Times => {
                    self.suspects.writes_times = true;
                    Operator::Multiply
                }
                Kind::Divide => Operator::Divide,
                Kind::Over => Operator::Over,
                Kind::Power => {
                    self.refuse_tower(&stack)?;
                    Operator::Power
                }
                Kind::Number if token.starts_line => break,
                Kind::Comma if stack.bracket().is_some_and(|(bracket, _)| bracket.takes_more()) => {
                    self.reduce(&mut stack, Operator::Add.precedence())?;
                    match stack.bracket() {
                        Some((&mut Bracket { commas: 0, call: Some(call), .. }, at)) => {
                            self.operate(&mut stack, Operation::Call(call), at)?
                        }
                        open => open.into_iter().for_each(|(bracket, _)| bracket.commas -= 1),
                    }
                    self.advance();
                    continue;
                }
                kind if (kind.starts_operand() || kind == Kind::Bar) && !may_end => {
                    self.implicit_product(&mut stack)?;
                    continue;
                }
                _ => break,
            };
            self.reduce(&mut stack, operator.precedence())?;
            stack.push(operator, self.advance().start)?;
        }
        if !stack.brackets.is_empty() {
            return Err(self.unclosed(&mut stack));
        }
        self.reduce(&mut stack, Operator::Add.precedence())?;
        Ok(stack.operands.pop().unwrap_or_default())
    }

    /// Reads signs and open brackets, up to and including a number or a name.
    fn operand(&mut self, stack: &mut Stack) -> Parsed<()> {
        loop {
            let at = self.token.start;
            let prefix = match self.token.kind {
                Kind::Plus => Operator::Plus,
                Kind::Minus => Operator::Minus,
                Kind::Radical(index) => Operator::Radical(index),
                Kind::Open(closer) => Operator::Bracket(Bracket::new(closer, None)),
                Kind::Bar => Operator::Bracket(Bracket::new(b'|', Some(Call::Plain(Function::Abs)))),
                Kind::Number => {
                    stack.operands.push(false);
                    return self.number().map_err(|fault| fault.or_at(at));
                }
                Kind::Name => {
                    let suffix = self.previous.kind == Kind::Number && !self.token.spaced;
                    let spelling = self.spelling();
                    let meaning = match self.names.get(spelling).filter(|_| !suffix) {
                        Some(meaning) => Ok(meaning),
                        None => match self.function() {
                            Some(call) => Err(call),
                            None => {
                                let is_free = vocabulary::is_function(spelling)
                                    && self.usage(spelling).applications == 0;
                                Ok(self.names.resolve(spelling, at, suffix, is_free)?)
                            }
                        },
                    };
                    let call = match meaning {
                        Err(call) => call,
                        Ok(Meaning::Root(index)) => Call::radical(index),
                        Ok(meaning) => {
                            stack.operands.push(self.name(meaning, suffix).map_err(|fault| fault.or_at(at))?);
                            return Ok(());
                        }
                    };
                    stack.push(Operator::Bracket(self.open_call(call)?), at)?;
                    continue;
                }
                _ => return Err(self.unexpected("a number, a variable or `(`")),
            };
            stack.push(prefix, self.advance().start)?;
        }
    }

    /// Passes the name of a function and its opening bracket.
    fn open_call(&mut self, call: Call) -> Parsed<Bracket> {
        let written = bracket_after(self.lexer).and_then(|(exponent, _)| exponent);
        let degrees = vocabulary::call_in_degrees(unqualified(self.spelling())).map(|(_, degrees)| degrees);
        self.advance();
        let mut exponent = 1;
        if let Some(token) = written {
            let digits: String =
                self.lexer.spelling(token).chars().map(|c| superscript(c).unwrap_or(c)).collect();
            let fault = |_| {
                Fault::syntax(token.start, "this could be a power or the inverse; write it after the bracket")
            };
            exponent = digits.parse().map_err(fault)?;
            while self.advance().start != token.start {}
        }
        let Kind::Open(closer) = self.token.kind else { return Err(self.unexpected("the `(` of the root")) };
        self.advance();
        Ok(Bracket { exponent, degrees, ..Bracket::new(closer, Some(call)) })
    }

    /// Reads the closing brackets and superscripts after an operand.
    fn postfixes(&mut self, stack: &mut Stack) -> Parsed<()> {
        loop {
            let at = self.token.start;
            match self.token.kind {
                Kind::Superscript => {
                    self.refuse_tower(stack)?;
                    let digits: String = self.spelling().chars().filter_map(superscript).collect();
                    let exponent = match digits.parse::<i64>() {
                        Ok(exponent) => exponent,
                        Err(_) if digits.bytes().skip(1).all(|b| b.is_ascii_digit()) && digits.len() > 1 => {
                            i64::MAX
                        }
                        Err(_) => return Err(Fault::syntax(at, "this exponent is not a whole number")),
                    };
                    self.emit(
                        Operation::Integer(checked_exponent(exponent).map_err(|fault| fault.or_at(at))?),
                        at,
                    )?;
                    self.emit(Operation::Power, at)?;
                }
                Kind::Close(found) if !stack.brackets.is_empty() => self.close(stack, found)?,
                Kind::Bar if stack.bracket().is_some_and(|(bracket, _)| bracket.closer == b'|') => {
                    self.close(stack, b'|')?;
                    let next = self.lexer.peek();
                    if next.kind.starts_operand() && !next.starts_line {
                        return Err(Fault::syntax(
                            at,
                            "this `|` could open or close an absolute value; write * beside it",
                        ));
                    }
                }
                _ => return Ok(()),
            }
            self.advance();
        }
    }

    fn close(&mut self, stack: &mut Stack, closer: u8) -> Parsed<()> {
        self.reduce(stack, Operator::Add.precedence())?;
        match stack.bracket() {
            Some((bracket, at)) if bracket.commas > 0 => {
                Err(Fault::syntax(at, "this function takes two arguments"))
            }
            Some((bracket, _)) if bracket.closer == closer => {
                stack.brackets.pop();
                self.apply_top(stack)
            }
            _ => Err(self.unclosed(stack)),
        }
    }

    /// Python groups `a^b^c` from the right and MATLAB from the left.
    fn refuse_tower(&self, stack: &Stack) -> Parsed<()> {
        if stack.in_exponent() || self.previous.kind == Kind::Superscript {
            return Err(Fault::syntax(
                self.token.start,
                "a power of a power is ambiguous; write (a^b)^c or a^(b^c)",
            ));
        }
        Ok(())
    }

    /// Supplies the `*` between two operands, where nothing else can be meant.
    fn implicit_product(&mut self, stack: &mut Stack) -> Parsed<()> {
        let token = self.token;
        if token.kind == Kind::Number {
            let message = match self.previous.kind {
                Kind::Number => {
                    "two numbers follow each other; remove the separator, or put an operator between them"
                }
                _ => "an operator is missing before this number; write * for a product or ^ for a power",
            };
            return Err(Fault::syntax(token.start, message));
        }
        if token.spaced && token.kind == Kind::Open(b')') {
            let mut ahead = self.lexer;
            let (number, closer) = (ahead.next(), ahead.next());
            if number.kind == Kind::Number && is_equation_number(&ahead.text()[token.start..closer.end]) {
                return Err(equation_number(token.start));
            }
        }
        let gap = &self.lexer.text()[self.previous.end..token.start];
        if token.spaced && !token.starts_line {
            self.suspects.spaced_product.get_or_insert(token.start);
            if gap.contains('\t') || gap.contains("   ") {
                self.suspects.wide_product.get_or_insert(token.start);
            }
        }
        self.reduce(stack, Operator::Minus.precedence())?;
        let after_number = stack.operands.last() == Some(&false);
        if matches!(stack.top(), Some(Operator::Divide | Operator::Over)) && !(token.spaced && after_number) {
            return Err(Fault::syntax(
                token.start,
                "this factor could belong above or below the fraction bar; write (a/b)*c or a/(b*c)",
            ));
        }
        self.reduce(stack, Operator::Multiply.precedence())?;
        stack.push(Operator::Multiply, token.start)
    }

    fn unclosed(&self, stack: &mut Stack) -> Box<Fault> {
        if matches!(self.token.kind, Kind::Invalid(_)) || self.at_decimal_comma() {
            return self.unexpected("a closing bracket");
        }
        let (bracket, at) =
            stack.bracket().map_or((Bracket::new(b')', None), self.token.start), |(b, at)| (*b, at));
        if self.token.kind == Kind::Comma && bracket.call.is_some() {
            return Fault::syntax(self.token.start, "this is one argument more than the function takes");
        }
        let name =
            self.lexer.text()[..at].rsplit(|c| !continues_name(c) && c != '.').next().unwrap_or_default();
        if self.token.kind == Kind::Comma && name.starts_with(is_letter) {
            return Fault::syntax(at - name.len(), format!("{} is not a known function", quote(name)));
        }
        let closer = char::from(bracket.closer);
        let next =
            if self.token.kind == Kind::End { "the end of the text".into() } else { quote(self.spelling()) };
        Fault::syntax(at, format!("this bracket has no `{closer}` before {next}"))
    }

    /// Applies the waiting operators that bind at least this tightly.
    fn reduce(&mut self, stack: &mut Stack, precedence: u8) -> Parsed<()> {
        while stack.top().is_some_and(|operator| operator.precedence() >= precedence) {
            self.apply_top(stack)?;
        }
        Ok(())
    }

    fn operate(&mut self, stack: &mut Stack, operation: Operation, at: usize) -> Parsed<()> {
        if operation.operands() == 2 && stack.operands.pop() == Some(true) {
            stack.operands.last_mut().into_iter().for_each(|varies| *varies = true);
        }
        self.emit(operation, at)
    }

    fn apply_top(&mut self, stack: &mut Stack) -> Parsed<()> {
        let Some((operator, at)) = stack.operators.pop() else { return Ok(()) };
        let operation = match operator {
            Operator::Bracket(Bracket { call: None, .. }) | Operator::Plus => return Ok(()),
            Operator::Bracket(Bracket { call: Some(Call::Power), .. }) | Operator::Power => Operation::Power,
            Operator::Bracket(Bracket { call: Some(call), .. }) => Operation::Call(call),
            Operator::Radical(index) => Operation::Call(Call::radical(index)),
            Operator::Minus => Operation::Negate,
            Operator::Add => Operation::Add,
            Operator::Subtract => Operation::Subtract,
            Operator::Multiply => Operation::Multiply,
            Operator::Divide | Operator::Over => Operation::Divide,
        };
        let degrees = if let Operator::Bracket(bracket) = operator { bracket.degrees } else { None };
        let convert = |parser: &mut Self, side: Degrees, [above, below]: [Operation; 2]| {
            let operations = [above, Operation::Multiply, below, Operation::Divide];
            operations
                .into_iter()
                .filter(|_| degrees == Some(side))
                .try_for_each(|next| parser.emit(next, at))
        };
        convert(self, Degrees::Argument, [Operation::Pi, Operation::Integer(180)])?;
        self.operate(stack, operation, at)?;
        convert(self, Degrees::Value, [Operation::Integer(180), Operation::Pi])?;
        if let Operator::Bracket(Bracket { exponent: exponent @ (0 | 2..), .. }) = operator {
            self.emit(Operation::Integer(exponent.into()), at)?;
            self.emit(Operation::Power, at)?;
        }
        Ok(())
    }
}

pub(super) fn equation_number(at: usize) -> Box<Fault> {
    Fault::syntax(at, "this could be the number of the equation or a factor; remove it, or write *")
}
