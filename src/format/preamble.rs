//! The lines of plain text that are not equations: declarations, definitions and titles.

use super::characters::{first_line, indentation};
use super::lexer::{Kind, Lexer, Token};
use super::names::{Meaning, canonical};
use super::parser::Parser;
use super::vocabulary::{self, LET, PARAMETERS};
use crate::model::limits::TERM_BYTES;
use crate::model::{Fault, Operation, Parsed, Relation, Role};

/// Reads the declarations and definitions at the top.
pub(super) fn read(parser: &mut Parser) -> Parsed<()> {
    declarations(parser, true)?;
    refuse_bare_names(parser)
}

/// Without `declares`, `variables` lines have no effect.
pub(super) fn declarations(parser: &mut Parser, declares: bool) -> Parsed<()> {
    loop {
        if at_declaration(parser) && parser.names.get(parser.spelling()).is_none() {
            let (is_matlab, mut names) = (parser.spelling() == "syms", Vec::new());
            each_name(parser, &mut |parser, name, at| {
                if is_matlab && !names.is_empty() && assume(parser, &names, name, at)? {
                    return Ok(());
                }
                names.push(canonical(name).map_err(|fault| fault.or_at(at))?.into_owned());
                if declares { parser.names.declare(name, at) } else { Ok(()) }
            })?;
        } else if !definition(parser)? {
            return Ok(());
        }
    }
}

/// Makes a condition of the word after the names of a `syms` line, if it is one of MATLAB's assumptions.
fn assume(parser: &mut Parser, names: &[String], word: &str, at: usize) -> Parsed<bool> {
    let (sides, relation) = match word {
        "positive" => {
            let variable = |name: &String| match parser.names.get(name)? {
                Meaning::Variable(index) => Some(Operation::Variable(index)),
                _ => None,
            };
            (names.iter().filter_map(variable).collect(), Relation::Greater)
        }
        // Any comparison makes the unknowns real.
        "real" => (vec![Operation::Integer(0)], Relation::GreaterOrEqual),
        "integer" | "rational" => {
            return Err(Fault::syntax(
                at,
                format!("the assumption `{word}` is not read; only `real` and `positive` are"),
            ));
        }
        _ => return Ok(word == "clear"),
    };
    for side in sides {
        parser.emit(side, at)?;
        parser.conclude(Role::Condition(relation), true, at)?;
    }
    Ok(true)
}

/// Reads a `let` or `parameters` line, if one is at hand.
pub(super) fn definition(parser: &mut Parser) -> Parsed<bool> {
    let Some(keyword) = keyword_at(parser.token, parser.lexer) else { return Ok(false) };
    // With `@` before it, the word is a keyword whatever else it is.
    let usage = parser.usage(keyword);
    if !parser.eat(Kind::At) && (usage.openings < usage.total || parser.names.get(keyword).is_some()) {
        return Ok(false);
    }
    if keyword == PARAMETERS {
        each_name(parser, &mut |parser, name, at| {
            let meaning = Meaning::Parameter(parser.source.parameters.len() as u32);
            parser.meter.hold(TERM_BYTES).map_err(|fault| fault.or_at(at))?;
            parser.source.parameters.push(parser.names.introduce(name, meaning, at)?);
            Ok(())
        })?;
        return Ok(true);
    }
    let (first, name) = (parser.advance(), parser.advance());
    parser.advance();
    let varies = parser.expression_in_lines(&mut |_| false)?;
    let (next, text) = (parser.token, parser.lexer.text());
    if matches!(next.kind, Kind::Plus | Kind::Minus)
        && indentation(text, next.start) > indentation(text, first.start)
    {
        return Err(Fault::syntax(
            next.start,
            "a `let` ends at its line break; to go on, end the line with the sign",
        ));
    }
    if !parser.eat(Kind::Semicolon) && !next.starts_line && next.kind != Kind::End {
        return Err(parser.unexpected("an operator, or the end of the `let` line"));
    }
    parser.define(name, varies).map(|()| true)
}

/// `let` or `parameters`, if the line has their form.
pub(super) fn keyword_at<'t>(mut token: Token, mut lexer: Lexer<'t>) -> Option<&'t str> {
    if token.kind == Kind::At {
        token = lexer.next();
    }
    let keyword = Some(lexer.spelling(token)).filter(|&word| matches!(word, LET | PARAMETERS))?;
    let mut line = std::iter::repeat_with(|| lexer.next())
        .take_while(|token| !token.starts_line && !matches!(token.kind, Kind::End | Kind::Semicolon))
        .map(|token| token.kind);
    let fits = match (keyword, line.next()?) {
        (LET, first) => first == Kind::Name && matches!(line.next()?, Kind::Equals | Kind::Colon),
        (_, first) => {
            let in_list = |kind| matches!(kind, Kind::Name | Kind::Comma | Kind::Colon | Kind::Number);
            matches!(first, Kind::Name | Kind::Colon)
                && line.all(|kind| in_list(kind) || matches!(kind, Kind::Open(b']') | Kind::Close(b']')))
        }
    };
    fits.then_some(keyword)
}

type Take<'a> = dyn FnMut(&mut Parser, &str, usize) -> Parsed<()> + 'a;

/// Reads a keyword and the list of names after it.
fn each_name(parser: &mut Parser, take: &mut Take) -> Parsed<()> {
    parser.eat(Kind::At);
    parser.advance();
    let _ = parser.eat(Kind::Colon) || parser.eat(Kind::Equals);
    let bracket = parser.token.kind;
    if matches!(bracket, Kind::Open(_)) {
        parser.advance();
    }
    array(parser, take)?;
    while parser.eat(Kind::Comma) || (parser.token.kind == Kind::Name && !parser.token.starts_line) {
        array(parser, take)?;
    }
    if let Kind::Open(closer) = bracket {
        parser.expect(Kind::Close(closer), "the end of the list of variables")?;
    }
    if !parser.eat(Kind::Semicolon) && !parser.token.starts_line && parser.token.kind != Kind::End {
        return Err(parser.unexpected("the name of a variable, or the end of the line"));
    }
    Ok(())
}

/// A name, or Julia's `a[1:2, 1:3]`, whose first index runs fastest.
fn array(parser: &mut Parser, take: &mut Take) -> Parsed<()> {
    let token = parser.expect(Kind::Name, "the name of a variable")?;
    let name = parser.lexer.spelling(token);
    if parser.token.spaced || !parser.eat(Kind::Open(b']')) {
        return take(parser, name, token.start);
    }
    let mut ranges = Vec::new();
    while ranges.is_empty() || parser.eat(Kind::Comma) {
        let bound = |parser: &mut Parser| {
            let bound: u16 =
                parser.spelling().parse().map_err(|_| parser.unexpected("a range such as 1:3"))?;
            parser.advance();
            Parsed::Ok(bound)
        };
        let first = bound(parser)?;
        let last = if parser.eat(Kind::Colon) { bound(parser)? } else { first };
        if last < first {
            return Err(Fault::syntax(parser.previous.start, "this range is empty"));
        }
        ranges.push((first, last));
    }
    parser.expect(Kind::Close(b']'), "the `]` of the range")?;
    let mut index: Vec<u16> = ranges.iter().map(|range| range.0).collect();
    loop {
        let digits: Vec<String> = index.iter().map(u16::to_string).collect();
        parser.meter.spend(100 * digits.len() as u64).map_err(|fault| fault.or_at(token.start))?;
        take(parser, &format!("{name}[{}]", digits.join(",")), token.start)?;
        let Some(k) = index.iter().zip(&ranges).position(|(&i, range)| i < range.1) else { return Ok(()) };
        index[k] += 1;
        index[..k].iter_mut().zip(&ranges).for_each(|(i, range)| *i = range.0);
    }
}

/// Whether a keyword such as `variables` or `@var` is at hand, with names after it.
fn at_declaration(parser: &Parser) -> bool {
    let mut ahead = parser.lexer;
    let keyword = if parser.token.kind == Kind::At { ahead.next() } else { parser.token };
    if keyword.kind != Kind::Name || !vocabulary::declares_variables(ahead.spelling(keyword)) {
        return false;
    }
    let next = ahead.next();
    match next.kind {
        Kind::Name | Kind::Open(_) => !next.starts_line,
        Kind::Colon => true,
        Kind::Equals => {
            matches!(ahead.next().kind, Kind::Open(b']' | b'}')) || ahead.next().kind == Kind::Comma
        }
        _ => false,
    }
}

/// A first line `x, y` or `x y` is more likely a list of the variables than equations.
fn refuse_bare_names(parser: &Parser) -> Parsed<()> {
    let (mut lexer, mut token, mut names) = (parser.lexer, parser.token, 0);
    let mut words = false;
    while matches!(token.kind, Kind::Name | Kind::Comma | Kind::Open(b']' | b'}') | Kind::Close(b']' | b'}'))
    {
        names += usize::from(token.kind == Kind::Name);
        words |= vocabulary::is_word(lexer.spelling(token));
        let last = token.kind;
        token = lexer.next();
        if token.starts_line {
            if names < 2 || words || last == Kind::Comma || token.kind == Kind::End || parser.names.declared {
                break;
            }
            return Err(Fault::syntax(
                parser.token.start,
                "this line could be a title, the variables or equations; start it with # or `variables`, or end it with `= 0`",
            ));
        }
    }
    Ok(())
}

/// At the start of a statement, refuses a late declaration, and a line of words with no arithmetic.
pub(super) fn refuse_stray_line(parser: &Parser) -> Parsed<()> {
    let token = parser.token;
    let known = parser.names.get(parser.spelling()).is_some();
    if !known && at_declaration(parser) {
        return Err(Fault::syntax(token.start, "the variables must be declared before the first equation"));
    }
    if known || !token.starts_line || token.kind != Kind::Name {
        return Ok(());
    }
    let line = first_line(&parser.lexer.text()[token.start..]);
    let code = line.split(['#', '%']).next().unwrap_or_default().trim_end();
    let is_heading = code.strip_suffix(':').is_some_and(|label| label.trim_end() == parser.spelling());
    let is_text = !is_heading
        && code
            .chars()
            .all(|c| c.is_alphabetic() || c.is_ascii_digit() || " \t-.,:'\"()_!?\u{fffd}".contains(c))
        && !code.contains(" -")
        && !code.contains("- ")
        && !code.ends_with('-');
    let is_prose = |word: &str| {
        vocabulary::is_word(word)
            && !vocabulary::is_function(word)
            && !vocabulary::is_not_finite(word)
            && parser.names.built_in(word).is_none()
    };
    let names = code.split(|c: char| !c.is_alphanumeric() && !"_(".contains(c));
    let mut words = names
        .filter(|name| parser.names.get(name).is_none())
        .flat_map(|name| name.split(|c: char| c == '_' || c.is_ascii_digit()));
    if is_text && words.any(is_prose) {
        return Err(Fault::syntax(
            token.start,
            "this line looks like a title; start it with # to make it a comment, or end it with `= 0` if it is an equation",
        ));
    }
    Ok(())
}
