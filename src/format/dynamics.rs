//! The statements that ask for more than roots: rates of change, and what to minimize or maximize.

use super::lexer::Kind;
use super::names::{Meaning, stem};
use super::parser::Parser;
use super::plain::Reader;
use super::vocabulary;
use crate::model::source::Role;
use crate::model::{Fault, Parsed, quote};

impl Parser<'_> {
    /// It acts as its optional colon does, so the name after it is not taken for a factor.
    fn pass_keyword(&mut self) {
        self.advance();
        self.eat(Kind::Colon);
        self.previous.kind = Kind::Colon;
    }
}

impl Reader<'_> {
    /// Reads `x' = ...` or `dx/dt = ...`, if that is at hand.
    pub fn rate(&mut self) -> Parsed<bool> {
        let parser = &mut self.parser;
        let (first, spelling, mut ahead) = (parser.token, parser.spelling(), parser.lexer);
        if first.kind != Kind::Name {
            return Ok(false);
        }
        let (second, third) = (ahead.next(), ahead.next());
        let (name, sign) = match (second.kind, third.kind) {
            (Kind::Quote, Kind::Equals) if !second.spaced => (spelling, third),
            (Kind::Divide, Kind::Name) if ahead.spelling(third) == vocabulary::TIME_STEP => {
                let (sign, name) =
                    (ahead.next(), spelling.strip_prefix('d').filter(|name| !stem(name).is_empty()));
                // Names that stand anywhere else are unknowns, and this is their quotient.
                let mut is_head = |word: &str| {
                    let usage = parser.usage(stem(word));
                    usage.in_rates == usage.total && parser.names.get(word).is_none()
                };
                match name.filter(|_| {
                    sign.kind == Kind::Equals && is_head(spelling) && is_head(vocabulary::TIME_STEP)
                }) {
                    Some(name) => (name, sign),
                    None => return Ok(false),
                }
            }
            _ => return Ok(false),
        };
        let Meaning::Variable(index) = parser.names.resolve(name, first.start, false, true)? else {
            let message = format!(
                "{} has a rate, so it must be an unknown; list it in a `variables` line",
                quote(name)
            );
            return Err(Fault::syntax(first.start, message));
        };
        let variable = &mut parser.names.variables[index as usize];
        variable.uses += 1;
        if std::mem::replace(&mut variable.has_rate, true) {
            return Err(Fault::syntax(first.start, format!("{} has two rates", quote(name))));
        }
        while parser.advance().start != sign.start {}
        let varies = self.side(first, true, false)?;
        self.parser.conclude(Role::Rate(index), varies, first.start).map(|_| true)
    }

    /// Reads `minimize ...` or `maximize ...`, if that is at hand.
    pub fn objective(&mut self) -> Parsed<bool> {
        let parser = &mut self.parser;
        let (first, word, next) = (parser.token, parser.spelling(), parser.lexer.peek());
        let Some(goal) = vocabulary::goal(word).filter(|_| parser.names.get(word).is_none()) else {
            return Ok(false);
        };
        // In `minimize - x = 1` the word is an unknown, and in `minimize: 2*x = 1` a label.
        let mut ahead = parser.lexer;
        let is_equation = std::iter::repeat_with(|| ahead.next())
            .take_while(|token| {
                !token.starts_line && !matches!(token.kind, Kind::End | Kind::Semicolon | Kind::Comma)
            })
            .any(|token| token.kind == Kind::Equals);
        let opens = match next.kind {
            Kind::Colon | Kind::Minus => !is_equation,
            kind => kind.starts_operand() || kind == Kind::Bar,
        };
        if !opens || parser.usage(word).total > 1 && parser.usage(word).openings < parser.usage(word).total {
            return Ok(false);
        }
        if parser.source.objective().is_some() {
            return Err(Fault::syntax(first.start, "a text has one thing to minimize or maximize"));
        }
        parser.pass_keyword();
        let varies = self.side(first, true, false)?;
        self.parser.conclude(Role::Objective(goal), varies, first.start).map(|_| true)
    }

    /// Passes `subject to` after an objective.
    pub fn passes_subject_to(&mut self) -> bool {
        let parser = &mut self.parser;
        let words = [parser.spelling(), parser.lexer.spelling(parser.lexer.peek())];
        let passes = vocabulary::opens_constraints(words) && parser.source.objective().is_some();
        if passes {
            parser.advance();
            parser.pass_keyword();
        }
        passes
    }
}
