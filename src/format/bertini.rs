//! Bertini's input file: settings, which are skipped, then declarations and assignments.
//!
//! The equations are the names declared with `function`, in that order. Any other assigned name is a
//! constant or a subfunction, and is substituted where it is used.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Format;
use super::lexer::{Kind, Lexer};
use super::names::{Meaning, canonical};
use super::parser::Parser;
use crate::model::limits::TERM_BYTES;
use crate::model::source::{Operation, Role};
use crate::model::{Fault, Parsed, Text, quote};

/// Whether the text opens with a statement that only Bertini has.
pub(super) fn matches(text: &str) -> bool {
    let mut lexer = Lexer::new(text).in_dialect(Format::Bertini);
    loop {
        let (keyword, mut next) = (lexer.next(), lexer.next());
        let word = lexer.spelling(keyword);
        if word.eq_ignore_ascii_case("CONFIG") || word.eq_ignore_ascii_case("INPUT") {
            return matches!(next.kind, Kind::Name | Kind::Semicolon);
        }
        if word != "variable" {
            let declarations =
                "variable_group hom_variable_group function constant pathvariable parameter random";
            return next.kind == Kind::Name && declarations.split(' ').any(|known| known == word);
        }
        // Plain text may open with `variable x, y;` too.
        while matches!(next.kind, Kind::Name | Kind::Comma) {
            next = lexer.next();
        }
    }
}

pub(super) fn read(text: &str) -> Parsed<Text> {
    let mut parser = Parser::new(Lexer::new(text).in_dialect(Format::Bertini), Format::Bertini);
    skip_settings(&mut parser)?;
    // Each name with the offset of its declaration.
    let mut functions = IndexMap::<String, usize, FxBuildHasher>::default();
    while parser.token.kind != Kind::End {
        if parser.eat(Kind::Semicolon) {
            continue;
        }
        let head = parser.expect(Kind::Name, "a declaration or an assignment")?;
        let word = parser.lexer.spelling(head);
        match word {
            _ if parser.eat(Kind::Equals) => assign(&mut parser, word, head.start)?,
            _ if word.eq_ignore_ascii_case("END") => break,
            "variable_group" | "variable" => each_name(&mut parser, Parser::declare)?,
            "function" => each_name(&mut parser, |parser| {
                let token = parser.expect(Kind::Name, "the name of a function")?;
                let name = canonical(parser.lexer.spelling(token))?;
                parser.meter.hold(TERM_BYTES + name.len())?;
                match functions.insert(name.to_string(), token.start) {
                    Some(_) => Err(Fault::syntax(token.start, format!("{} is declared twice", quote(&name)))),
                    None => Ok(()),
                }
            })?,
            "constant" | "subfunction" => {
                each_name(&mut parser, |parser| parser.expect(Kind::Name, "a name").map(drop))?
            }
            _ => return Err(unsupported(&parser, word, head.start)),
        }
        if parser.token.kind != Kind::End {
            parser.expect(Kind::Semicolon, "the `;` that ends the statement")?;
        }
    }
    if functions.is_empty() {
        return Err(Fault::syntax(
            parser.previous.start,
            "the input has no equations: no `function` is declared",
        ));
    }
    for (name, at) in functions {
        let Some(Meaning::Definition(index)) = parser.names.get(&name) else {
            return Err(Fault::syntax(
                at,
                format!("the function {} is declared but never defined", quote(&name)),
            ));
        };
        parser.emit(Operation::Recall(index as u32), at)?;
        parser.conclude(Role::Equation, true, at)?;
    }
    parser.finish()
}

/// Passes `CONFIG ... END;` and `INPUT`, each of which may be absent.
fn skip_settings(parser: &mut Parser) -> Parsed<()> {
    let at = |parser: &Parser, word: &str| parser.spelling().eq_ignore_ascii_case(word);
    if at(parser, "CONFIG") {
        let start = parser.token.start;
        while !at(parser, "END") && !at(parser, "INPUT") {
            if parser.advance().kind == Kind::End {
                return Err(Fault::syntax(start, "this CONFIG section has no `END;`"));
            }
        }
        if at(parser, "END") {
            parser.advance();
            parser.eat(Kind::Semicolon);
        }
    }
    if at(parser, "INPUT") {
        parser.advance();
    }
    Ok(())
}

fn each_name<'t>(parser: &mut Parser<'t>, mut take: impl FnMut(&mut Parser<'t>) -> Parsed<()>) -> Parsed<()> {
    loop {
        let at = parser.token.start;
        take(parser).map_err(|fault| fault.or_at(at))?;
        if !parser.eat(Kind::Comma) {
            return Ok(());
        }
    }
}

fn assign(parser: &mut Parser, spelling: &str, at: usize) -> Parsed<()> {
    let varies = parser.expression()?;
    let name = canonical(spelling).map_err(|fault| fault.or_at(at))?;
    let meaning = Meaning::Definition(parser.conclude(Role::Definition, varies, at)?);
    parser.names.define(&name, meaning, at)
}

fn unsupported(parser: &Parser, word: &str, at: usize) -> Box<Fault> {
    let advice = match word {
        "hom_variable_group" => {
            "projective variables are not read; use variable_group and add a linear equation as a chart"
        }
        "pathvariable" | "parameter" => {
            "homotopies are not read; make each parameter a constant with a value"
        }
        "random" | "random_real" => "random constants are not read; make each a constant with a value",
        "definedSubfunction" => "compiled subfunctions are not read; write the polynomial out",
        _ => return parser.unexpected(&format!("`=` after {}", quote(word))),
    };
    Fault::syntax(at, format!("{}: {advice}", quote(word)))
}
