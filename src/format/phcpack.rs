//! PHCpack's layout: the number of equations, that of variables if it differs, and polynomials that
//! end in semicolons. PHCpack keeps titles and solutions after them, so the rest is not read.

use super::lexer::{Kind, Lexer, Token};
use super::parser::Parser;
use super::{Format, vocabulary};
use crate::model::source::{Operation, Role};
use crate::model::{Fault, Parsed, Text};

/// Whether the first line holds one or two whole numbers, and at most a remark after them.
pub(super) fn matches(text: &str) -> bool {
    let mut lexer = Lexer::new(text);
    for numbers in 0..3 {
        let token = lexer.next();
        if numbers > 0 && token.starts_line {
            return token.kind != Kind::End;
        }
        if numbers > 0 && token.kind == Kind::Name && token.spaced {
            return is_remark(token, lexer);
        }
        if token.kind != Kind::Number || !lexer.spelling(token).bytes().all(|b| b.is_ascii_digit()) {
            break;
        }
    }
    false
}

/// Whether the line goes on with words only, such as `equations`, and polynomials follow that do not use them.
fn is_remark(first: Token, mut lexer: Lexer) -> bool {
    let word = lexer.spelling(first);
    let mut token = lexer.next();
    while !token.starts_line && matches!(token.kind, Kind::Name | Kind::Number | Kind::Comma) {
        token = lexer.next();
    }
    let body = &lexer.text()[token.start..];
    let is_used = body.split(';').next().is_some_and(|polynomial| polynomial.contains(word));
    token.starts_line && body.contains(';') && !is_used && vocabulary::is_word(word)
}

pub(super) fn read(text: &str) -> Parsed<Text> {
    let mut parser = Parser::new(Lexer::new(text).in_dialect(Format::Phcpack), Format::Phcpack);
    let header = parser.token.start;
    let equations = count(&mut parser, "the number of equations")?;
    let same_line = !parser.token.starts_line && !matches!(parser.token.kind, Kind::End | Kind::Name);
    let variables = same_line.then(|| count(&mut parser, "the number of variables")).transpose()?;
    if parser.token.kind == Kind::Name && !parser.token.starts_line && is_remark(parser.token, parser.lexer) {
        while !parser.token.starts_line {
            parser.advance();
        }
    }

    while parser.equations < equations {
        if parser.token.kind == Kind::End
            || (parser.spelling() == "TITLE" && parser.lexer.peek().kind == Kind::Colon)
        {
            let found = parser.equations;
            return Err(Fault::syntax(
                header,
                format!("the header announces {equations} equations, and the text has {found}"),
            ));
        }
        let start = parser.token.start;
        parser.expression()?;
        if parser.token.kind == Kind::Equals {
            let at = parser.advance().start;
            parser.expression()?;
            parser.emit(Operation::Subtract, at)?;
        }
        if parser.token.starts_line && parser.token.kind.starts_operand() {
            return Err(Fault::syntax(
                parser.previous.end,
                format!(
                    "a `;` or an operator is missing: under a header that announces {equations} equations, each ends in `;`"
                ),
            ));
        }
        if parser.token.kind != Kind::End {
            parser.expect(Kind::Semicolon, "an operator or `;`")?;
        }
        parser.conclude(Role::Equation, true, start)?;
    }

    let found = parser.names.variables.len();
    if another_polynomial_follows(&parser) {
        return Err(Fault::syntax(
            parser.token.start,
            format!(
                "the header announces {equations} equations, and this is one more; correct the header or remove it"
            ),
        ));
    }
    if found > variables.unwrap_or(equations) {
        let advice = match parser.names.variable("pi").or(parser.names.variable("Pi")) {
            Some(_) => "pi is a variable to PHCpack, so write its value or remove the header",
            None => "write products as x*y",
        };
        let names: Vec<_> =
            parser.names.variables.iter().take(12).map(|variable| variable.name.as_str()).collect();
        return Err(Fault::syntax(
            header,
            format!(
                "the header announces {} variables, and the text has {found} ({}{}); \
                 {advice}, or make the header `{equations} {found}`",
                variables.unwrap_or(equations),
                names.join(", "),
                if found > names.len() { ", ..." } else { "" },
            ),
        ));
    }
    super::ambiguity::check_calls(&parser.names)?;
    parser.finish()
}

fn count(parser: &mut Parser, wanted: &str) -> Parsed<usize> {
    let count = parser.spelling().parse().map_err(|_| parser.unexpected(wanted))?;
    parser.advance();
    Ok(count)
}

/// Whether the text goes on with arithmetic in the same variables, which a stale header would cut off.
fn another_polynomial_follows(parser: &Parser) -> bool {
    let (mut lexer, mut token, mut has_variable) = (parser.lexer, parser.token, false);
    loop {
        match token.kind {
            Kind::Semicolon if lexer.spelling(token) == "$" => return false,
            Kind::Equals if lexer.spelling(token) == "~" => return false,
            Kind::Compare(_) | Kind::Bar => return false,
            Kind::Semicolon | Kind::End => return has_variable,
            Kind::Name if parser.names.variable(lexer.spelling(token)).is_some() => has_variable = true,
            Kind::Name if parser.names.built_in(lexer.spelling(token)).is_some() => {}
            Kind::Name | Kind::Invalid(_) | Kind::Colon | Kind::Comma | Kind::Open(b'}') => return false,
            _ => {}
        }
        token = lexer.next();
    }
}
