//! Text that was pasted with its call, such as `solve([...], x, y)` or `NSolve[{...}, {x, y}]`.
//!
//! The call's unknowns are the variables, and its other arguments the equations. What is assigned
//! above it is a definition, as in the language that it came from.

use rustc_hash::FxHashSet;

use super::characters::first_line;
use super::layout::{List, enclosed, list_at, second_sign};
use super::lexer::{Kind, Lexer, Token};
use super::names::unqualified;
use super::parser::Parser;
use super::plain::Reader;
use super::{preamble, vocabulary};
use crate::model::source::{Operation, Relation, Role};
use crate::model::{Fault, Parsed, quote};

/// A script names no more equations and lists than this.
const MAX_NAMED: usize = 2000;

#[derive(Default)]
pub(super) struct Script {
    /// Where the statement with the call starts, and where the call's closing bracket is.
    start: usize,
    end: usize,
    /// Where each argument with equations starts, and whether it is a list.
    equations: Vec<(usize, Option<List>)>,
    declares: bool,
    /// It asks for real roots only.
    real: bool,
}

impl Script {
    /// Finds the call, if the text has one, and declares its unknowns.
    pub fn find(parser: &mut Parser) -> Parsed<Option<Self>> {
        let text = parser.lexer.text();
        if !["olve", "algsys", "Reduce", "System"].iter().any(|word| text.contains(word)) {
            return Ok(None);
        }
        let (mut lexer, mut token, mut previous) = (parser.lexer, parser.token, Kind::Semicolon);
        let (mut depth, mut start, mut assigned) = (0usize, 0, FxHashSet::default());
        while token.kind != Kind::End {
            let (spelling, next) = (lexer.spelling(token), lexer.next());
            let is_value = matches!(previous, Kind::Equals | Kind::Colon);
            if depth == 0 && (previous == Kind::Semicolon || (token.starts_line && !is_value)) {
                start = token.start;
            }
            match (token.kind, next.kind) {
                (Kind::Open(_), _) => depth += 1,
                (Kind::Close(_), _) => depth = depth.saturating_sub(1),
                (Kind::Name, Kind::Equals | Kind::Colon) if start == token.start => {
                    assigned.insert(spelling);
                }
                (Kind::Name, Kind::Open(_))
                    if depth == 0 && (is_value || start == token.start) && !next.spaced =>
                {
                    let usage = vocabulary::is_solver(unqualified(spelling)).then(|| parser.usage(spelling));
                    if usage.is_some_and(|usage| usage.calls == usage.total) {
                        let script = Self { start, ..Self::default() };
                        return script.with_arguments(parser, next, lexer, &assigned).map(Some);
                    }
                }
                _ => {}
            }
            (previous, token) = (token.kind, next);
        }
        Ok(None)
    }

    fn with_arguments(
        mut self,
        parser: &mut Parser,
        opener: Token,
        mut lexer: Lexer,
        assigned: &FxHashSet<&str>,
    ) -> Parsed<Self> {
        let mut past_equations = false;
        loop {
            let (mut ahead, mut tokens, mut depth) = (lexer, Vec::new(), 0usize);
            let last = loop {
                let token = lexer.next();
                match token.kind {
                    Kind::End => return Err(Fault::syntax(opener.start, "this bracket is never closed")),
                    Kind::Comma | Kind::Semicolon | Kind::Close(_) if depth == 0 => break token,
                    Kind::Open(_) => depth += 1,
                    Kind::Close(_) => depth -= 1,
                    _ => {}
                }
                // An argument that is longer is neither an option nor the unknowns.
                if tokens.len() < 4 * MAX_NAMED {
                    tokens.push(token);
                }
            };
            if let Some(first) = tokens.first() {
                if !self.equations.is_empty() && self.option(parser, &tokens, assigned)? {
                    past_equations = true;
                } else if past_equations || matches!(self.equations[..], [(_, Some(_))]) {
                    return Err(Fault::syntax(
                        first.start,
                        "this argument is not read; give the equations and the unknowns only",
                    ));
                } else {
                    let list =
                        enclosed(ahead.next(), &mut ahead).filter(|_| ahead.next().start == last.start);
                    self.equations.push((first.start, list));
                }
            }
            if let Kind::Close(_) = last.kind {
                return Ok(Self { end: last.start, ..self });
            }
        }
    }

    /// Takes an argument that names unknowns, or that does not change the equations.
    fn option(&mut self, parser: &mut Parser, tokens: &[Token], assigned: &FxHashSet<&str>) -> Parsed<bool> {
        let lexer = parser.lexer;
        let names = match (lexer.spelling(tokens[0]), tokens.get(1).map(|token| token.kind)) {
            ("dict" | "set", Some(Kind::Equals)) | ("Complexes", None) => return Ok(true),
            ("Reals", None) => {
                self.real = true;
                return Ok(true);
            }
            ("variables", Some(Kind::Equals)) => &tokens[2..],
            (_, None) | ("[" | "(" | "{", _) => tokens,
            _ => return Ok(false),
        };
        let lists_names = names.iter().all(|&token| match token.kind {
            Kind::Name => !assigned.contains(lexer.spelling(token)),
            kind => matches!(kind, Kind::Comma | Kind::Open(_) | Kind::Close(_)),
        });
        for &name in names.iter().filter(|token| lists_names && token.kind == Kind::Name) {
            parser.names.declare(lexer.spelling(name), name.start)?;
            self.declares = true;
        }
        Ok(lists_names)
    }
}

impl Reader<'_> {
    pub fn script(&mut self, script: &Script) -> Parsed<()> {
        loop {
            while self.parser.eat(Kind::Semicolon) {}
            let before = self.parser.token.start;
            preamble::declarations(&mut self.parser, !script.declares)?;
            match self.parser.token {
                token if token.start >= script.start => break,
                token if token.start == before => self.assignment()?,
                _ => {}
            }
        }
        self.terminated = true;
        for &(start, list) in &script.equations {
            self.pass_to(start);
            match list {
                Some(list) => self.list(list)?,
                None => {
                    self.equation()?;
                    while self.parser.eat(Kind::And) {
                        self.equation()?;
                    }
                }
            }
            if !matches!(self.parser.token.kind, Kind::Comma | Kind::Semicolon)
                && self.parser.token.start != script.end
            {
                return Err(self.parser.unexpected("an operator or the end of the argument"));
            }
        }
        self.pass_to(script.end + 1);
        if script.real {
            self.parser.emit(Operation::Integer(0), script.end)?;
            self.parser.conclude(Role::Condition(Relation::GreaterOrEqual), false, script.end)?;
        }
        if let Some(&(name, _)) = self.named.iter().find(|(_, mentioned)| !mentioned) {
            let message = format!(
                "the call does not use {}; remove it or add it",
                quote(self.parser.lexer.spelling(name))
            );
            return Err(Fault::syntax(name.start, message));
        }
        self.pass_ending()
    }

    fn pass_to(&mut self, offset: usize) {
        while self.parser.token.start < offset && self.parser.token.kind != Kind::End {
            self.parser.advance();
        }
    }

    /// Reads a statement above the call.
    fn assignment(&mut self) -> Parsed<()> {
        let name = self.parser.token;
        let line = first_line(&self.parser.lexer.text()[name.start..]).split(';').next().unwrap_or_default();
        let imports = matches!(self.parser.spelling(), "from" | "import" | "using") && !line.contains('=');
        if imports || ["symbols(", "Symbol("].iter().any(|maker| line.contains(maker)) {
            self.pass_to(name.start + line.len());
            return Ok(());
        }
        if name.kind != Kind::Name || !matches!(self.parser.lexer.peek().kind, Kind::Equals | Kind::Colon) {
            return Err(Fault::syntax(
                name.start,
                "this is neither an assignment nor part of the call; move it into the call",
            ));
        }
        self.parser.advance();
        let value = self.parser.lexer;
        self.parser.advance();
        let list = list_at(self.parser.token, self.parser.lexer);
        if list.is_some() || second_sign(value).is_some() || self.parser.spelling() == "Eq" {
            if self.named.len() == MAX_NAMED {
                return Err(Fault::limit(format!("the named equations pass the limit of {MAX_NAMED}"))
                    .or_at(name.start));
            }
            self.terminated = true;
            match list {
                Some(list) => self.list(list)?,
                None => self.equation()?,
            }
            self.named.push((name, false));
        } else {
            let varies = self.parser.expression()?;
            self.parser.define(name, varies)?;
        }
        match self.parser.token {
            token if token.kind == Kind::Semicolon || token.starts_line => Ok(()),
            _ => Err(self.parser.unexpected("an operator or the end of the assignment")),
        }
    }

    /// Passes the name at hand if it stands for equations that were read above.
    pub fn passes_named(&mut self) -> bool {
        let (lexer, spelling) = (self.parser.lexer, self.parser.spelling());
        let Some((_, mentioned)) = self.named.iter_mut().find(|(name, _)| lexer.spelling(*name) == spelling)
        else {
            return false;
        };
        *mentioned = true;
        self.parser.advance();
        true
    }

    /// After `F = System(...)`, only `solve(F)` may follow.
    fn pass_ending(&mut self) -> Parsed<()> {
        let parser = &mut self.parser;
        while parser.eat(Kind::Semicolon) || parser.eat(Kind::Colon) {}
        let rest = parser.token.start;
        if parser.token.kind == Kind::Name && parser.lexer.peek().kind == Kind::Equals {
            parser.advance();
            parser.advance();
        }
        if parser.spelling() == "solve" {
            let _ = [Kind::Name, Kind::Open(b')'), Kind::Name, Kind::Close(b')'), Kind::Semicolon]
                .map(|kind| parser.eat(kind));
        }
        match parser.token.kind {
            Kind::End => Ok(()),
            _ => Err(Fault::syntax(rest, "the text goes on after the call; remove the rest")),
        }
    }
}
