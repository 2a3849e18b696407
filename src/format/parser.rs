//! The state that every layout shares: the place in the text, the names, and the statements so far.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Format;
use super::lexer::{Flaw, Kind, Lexer, Token};
use super::names::{Meaning, Names};
use super::usage::{Usage, survey};
use crate::model::limits::{MAX_INSTRUCTIONS, Meter, TERM_BYTES};
use crate::model::source::{Instruction, Operation, Role, Source, Statement};
use crate::model::{Fault, Parsed, Text, quote};

/// How many distinct words of comments and exponents are kept for comparison with the variables.
const MAX_SUSPECTS: usize = 100_000;

/// Readings that are wrong if certain names turn out to be variables. Each has its first offset.
#[derive(Default)]
pub(super) struct Suspects<'t> {
    /// `x` in the comment `// x`.
    pub divisors: FxHashMap<&'t str, usize>,
    /// `e` in `2e-1`, and `e1` in `2e1`.
    pub exponents: FxHashMap<&'t str, usize>,
    /// The text leaves out `*` after a number somewhere, so it may do so before `e`.
    pub omits_times: bool,
    /// The first product with only space for an operator, and the first with a tab or a wide gap.
    pub spaced_product: Option<usize>,
    pub wide_product: Option<usize>,
    pub writes_times: bool,
    /// Each spelling of the imaginary unit, and whether it ever stands apart from a number.
    pub units: FxHashMap<&'t str, (usize, bool)>,
}

pub(super) fn note<'t>(words: &mut FxHashMap<&'t str, usize>, word: &'t str, at: usize) {
    if words.len() < MAX_SUSPECTS {
        words.entry(word).or_insert(at);
    }
}

pub(super) struct Parser<'t> {
    /// It stands just after `token`.
    pub lexer: Lexer<'t>,
    /// The next token to be used.
    pub token: Token,
    pub previous: Token,
    pub names: Names,
    pub format: Format,
    pub source: Source,
    /// Whether each statement depends on a variable.
    pub varies: Vec<bool>,
    pub equations: usize,
    pub meter: Meter,
    /// It is filled when it is first needed.
    usages: Option<FxHashMap<&'t str, Usage>>,
    pub suspects: Suspects<'t>,
}

impl<'t> Parser<'t> {
    pub fn new(mut lexer: Lexer<'t>, format: Format) -> Self {
        let token = lexer.next();
        Self {
            lexer,
            token,
            previous: Token { kind: Kind::End, end: token.start, ..token },
            names: Names::new(format),
            format,
            source: Source {
                bytes: lexer.text().len(),
                hash: FxBuildHasher.hash_one(lexer.text()),
                ..Source::default()
            },
            varies: Vec::new(),
            equations: 0,
            meter: Meter::new(lexer.text().len()),
            usages: None,
            suspects: Suspects::default(),
        }
    }

    /// Moves on, and returns the token that it passed.
    pub fn advance(&mut self) -> Token {
        self.previous = self.token;
        self.token = self.lexer.next();
        if let Some((at, word)) = self.lexer.possible_divisor.take() {
            note(&mut self.suspects.divisors, word, at);
        }
        self.previous
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        let found = self.token.kind == kind;
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, kind: Kind, wanted: &str) -> Parsed<Token> {
        if self.token.kind == kind { Ok(self.advance()) } else { Err(self.unexpected(wanted)) }
    }

    pub fn spelling(&self) -> &'t str {
        self.lexer.spelling(self.token)
    }

    /// Declares the name at hand as the next variable.
    pub fn declare(&mut self) -> Parsed<()> {
        let token = self.expect(Kind::Name, "the name of a variable")?;
        self.names.declare(self.lexer.spelling(token), token.start)
    }

    /// Whether the token at hand is a comma with a digit on each side, as in `4,25`.
    pub fn at_decimal_comma(&self) -> bool {
        self.token.kind == Kind::Comma
            && self.previous.kind == Kind::Number
            && !self.token.spaced
            && self.lexer.text()[self.token.end..].starts_with(|c: char| c.is_ascii_digit())
    }

    /// The fault of finding the token at hand where something else belongs.
    pub fn unexpected(&self, wanted: &str) -> Box<Fault> {
        let shown = quote(self.spelling());
        let message = match self.token.kind {
            Kind::End => {
                return Fault::syntax(self.previous.end, format!("the text ends where {wanted} belongs"));
            }
            Kind::Invalid(flaw) => describe(flaw, self.spelling()),
            Kind::Close(_) if self.previous.kind.ends_operand() => format!("this {shown} closes no bracket"),
            _ if self.at_decimal_comma() => return decimal_comma(self.token.start),
            _ => format!("expected {wanted}, found {shown}"),
        };
        Fault::syntax(self.token.start, message)
    }

    pub fn usage(&mut self, name: &str) -> Usage {
        let lexer = Lexer::new(self.lexer.text()).in_dialect(self.format);
        self.usages.get_or_insert_with(|| survey(lexer)).get(name).copied().unwrap_or_default()
    }

    pub fn emit(&mut self, operation: Operation, at: usize) -> Parsed<()> {
        if self.source.code.len() >= MAX_INSTRUCTIONS {
            let message =
                format!("the text passes the limit of {MAX_INSTRUCTIONS} numbers, names and operators");
            return Err(Fault::limit(message).or_at(at));
        }
        self.source.code.push(Instruction { operation, at: at as u32 });
        Ok(())
    }

    /// Makes a statement of the code since the last one, and returns its number.
    pub fn conclude(&mut self, role: Role, varies: bool, at: usize) -> Parsed<usize> {
        self.meter.hold(TERM_BYTES).map_err(|fault| fault.or_at(at))?;
        let statements = &mut self.source.statements;
        let code = statements.last().map_or(0, |last| last.code.end)..self.source.code.len();
        statements.push(Statement { role, code, at });
        self.varies.push(varies);
        self.equations += usize::from(role.is_equation());
        Ok(statements.len() - 1)
    }

    /// Makes the code since the last statement the value of a name.
    pub fn define(&mut self, name: Token, varies: bool) -> Parsed<()> {
        let meaning = Meaning::Definition(self.conclude(Role::Definition, varies, name.start)?);
        self.names.introduce(self.lexer.spelling(name), meaning, name.start).map(drop)
    }

    fn check_suspects(&self) -> Parsed<()> {
        let first = |words: &FxHashMap<&'t str, usize>, applies: &dyn Fn(&str) -> bool| {
            words.iter().filter(|(word, _)| applies(word)).map(|(&word, &at)| (at, word)).min()
        };
        let is_variable = |word: &str| match self.names.get(word) {
            Some(Meaning::Definition(_)) => self.format == Format::Plain,
            meaning => meaning.is_some(),
        };
        let is_operand = |word: &str| {
            is_variable(word) || matches!(self.names.built_in(word), Some(Meaning::Pi | Meaning::Root(_)))
        };
        if let Some((at, _)) = first(&self.suspects.divisors, &is_operand) {
            return Err(Fault::syntax(at, describe(Flaw::CommentOrArithmetic, "//")));
        }
        match first(&self.suspects.exponents, &is_variable) {
            Some((at, name)) if self.suspects.omits_times => Err(Fault::syntax(
                at,
                format!("this could be a power of ten or the variable `{name}`; write *10^(...) or *{name}"),
            )),
            _ => Ok(()),
        }
    }

    pub fn finish(self) -> Parsed<Text> {
        if self.equations == 0 && !self.source.compares() && self.source.objective().is_none() {
            return Err(Fault::syntax(self.previous.end, "the input has no equations"));
        }
        self.check_suspects()?;
        let order = self.names.order();
        if order.is_empty() {
            return Err(Fault::syntax(
                self.previous.start,
                "the equations have no variables; to use I, i or pi as one, list it in a `variables` line",
            ));
        }
        let mut columns = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&variable, column)| columns[variable] = column);
        let variables = order.iter().map(|&variable| self.names.variables[variable].name.clone()).collect();
        let values = vec![None; self.source.parameters.len()];
        let (mode, compiled) = Default::default();
        Ok(Text { source: Arc::new(self.source), variables, columns, values, mode, compiled })
    }
}

pub(super) fn decimal_comma(at: usize) -> Box<Fault> {
    Fault::syntax(
        at,
        "this looks like a decimal comma; write a decimal point and no thousands separator, \
         or put a space after a comma that ends an equation",
    )
}

fn describe(flaw: Flaw, spelling: &str) -> String {
    let shown = quote(spelling);
    let c = spelling.chars().next().unwrap_or_default();
    match flaw {
        Flaw::OpenComment => "this comment is never closed".into(),
        Flaw::CommentOrArithmetic => {
            format!("{shown} could start a comment or be arithmetic; write # for a comment and / to divide")
        }
        Flaw::DoubleMinus => "`--` could start a comment or be two signs; write # or +".into(),
        Flaw::ExponentOrName => {
            format!(
                "{shown} could be one number or a product; write the exponent with e, or put * before the name"
            )
        }
        Flaw::Mojibake => {
            "the encoding of this text was garbled; type the sign again and save it as UTF-8".into()
        }
        Flaw::Character => match c {
            '!' => format!("{shown} is not read: write a factorial as its value, and `!=` for not equal"),
            '\\' => "LaTeX commands are not read; write plain text such as (a)/(b), sqrt(2) or x*y".into(),
            '∞' => "`∞` is not a finite number; coefficients cannot be NaN or infinite".into(),
            '.' => format!("{shown} is out of place; write * for a product"),
            char::REPLACEMENT_CHARACTER => {
                "the encoding of this character is unknown; save the file as UTF-8".into()
            }
            _ if c.is_control() => {
                format!("the control character U+{:04X} does not belong in text", u32::from(c))
            }
            _ => format!("the character {shown} (U+{:04X}) has no meaning in an equation", u32::from(c)),
        },
    }
}
