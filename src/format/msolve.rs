//! msolve's layout: a line of variables, a line with the characteristic, and polynomials between commas.

use super::Format;
use super::lexer::{Kind, Lexer};
use super::parser::{Parser, decimal_comma};
use crate::model::source::Role;
use crate::model::{Fault, Parsed, Text, quote};

/// Whether a line of names between commas is followed by a line with one number.
pub(super) fn matches(text: &str) -> bool {
    let mut lexer = Lexer::new(text);
    let mut token = lexer.next();
    let mut names = 0;
    while token.kind == Kind::Name {
        names += 1;
        token = lexer.next();
        if token.kind != Kind::Comma {
            break;
        }
        token = lexer.next();
    }
    // One name above a number other than 0 is more often a title above PHCpack's header.
    let plausible = names > 1 || (names == 1 && (lexer.spelling(token) == "0" || !text.contains(';')));
    plausible && token.kind == Kind::Number && token.starts_line && lexer.next().starts_line
}

pub(super) fn read(text: &str) -> Parsed<Text> {
    let mut parser = Parser::new(Lexer::new(text), Format::Msolve);
    parser.declare()?;
    while parser.eat(Kind::Comma) && parser.token.kind != Kind::Number {
        parser.declare()?;
    }
    // Only past the characteristic do numbers run over line breaks.
    parser.lexer = parser.lexer.in_dialect(Format::Msolve);
    let characteristic = parser.expect(Kind::Number, "the characteristic of the field")?;
    let spelling = parser.lexer.spelling(characteristic);
    if spelling.bytes().any(|digit| digit != b'0') {
        return Err(Fault::syntax(
            characteristic.start,
            format!(
                "the characteristic is {}; roots are found over the complex numbers, so it must be 0",
                quote(spelling)
            ),
        ));
    }
    let (body, mut tight_comma, mut has_constant) = (parser.token.start, None, false);
    loop {
        while parser.eat(Kind::Comma) {}
        if parser.token.kind == Kind::End {
            break;
        }
        let start = parser.token.start;
        let varies = parser.expression()?;
        parser.conclude(Role::Equation, varies, start)?;
        has_constant |= !varies;
        if parser.at_decimal_comma() {
            tight_comma.get_or_insert(parser.token.start);
        }
        if parser.token.kind != Kind::Comma {
            parser.eat(Kind::Semicolon);
            parser.expect(Kind::End, "an operator, or the `,` that msolve puts between polynomials")?;
        }
    }
    let (equations, variables) = (parser.equations, parser.names.variables.len());
    if let Some(at) = tight_comma.filter(|_| has_constant && equations > variables) {
        return Err(decimal_comma(at));
    }
    match (equations < variables).then(|| wrapped_number(&text[body..])).flatten() {
        Some(at) => Err(Fault::syntax(
            body + at,
            "this number could go on in the next line, or a `,` is missing; join the lines or add it",
        )),
        None => parser.finish(),
    }
}

/// The first number that runs over a line break with no backslash before it.
fn wrapped_number(text: &str) -> Option<usize> {
    let mut lexer = Lexer::new(text).in_dialect(Format::Msolve);
    let mut tokens = std::iter::repeat_with(|| lexer.next()).take_while(|token| token.kind != Kind::End);
    let wraps = |spelling: &str| spelling.contains(['\r', '\n']) && !spelling.contains('\\');
    tokens
        .find(|token| token.kind == Kind::Number && wraps(&text[token.start..token.end]))
        .map(|token| token.start)
}
