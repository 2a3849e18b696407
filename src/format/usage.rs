//! How the whole text uses a name, which tells a word of the language from a variable of that name.

use rustc_hash::FxHashMap;

use super::lexer::{Kind, Lexer, Token};
use super::names::stem;
use super::vocabulary::TIME_STEP;

/// Names past this many distinct ones count as unused.
const MAX_NAMES: usize = 200_000;

#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    pub total: usize,
    /// Directly before a bracket.
    pub calls: usize,
    /// Before any operand on its line, as a function would stand.
    pub applications: usize,
    /// At the start of a statement, with a name or a colon after it, as a keyword would stand.
    pub openings: usize,
    /// As either name in `dx/dt =` at the start of a statement.
    pub in_rates: usize,
}

pub(super) fn survey(mut lexer: Lexer<'_>) -> FxHashMap<&str, Usage> {
    let (mut usages, mut previous) = (FxHashMap::<&str, Usage>::default(), Kind::Semicolon);
    let mut time_step = None;
    let mut token = lexer.next();
    while token.kind != Kind::End {
        let (after_name, next) = (lexer, lexer.next());
        let spelling = lexer.spelling(token);
        if token.kind == Kind::Name && (usages.len() < MAX_NAMES || usages.contains_key(stem(spelling))) {
            let usage = usages.entry(stem(spelling)).or_default();
            let indexed = stem(spelling).len() < spelling.len();
            let bracket = bracket_after(after_name).map(|(_, bracket)| bracket);
            let opens = token.starts_line || matches!(previous, Kind::Semicolon | Kind::At);
            if next.kind == Kind::Divide && (opens || matches!(previous, Kind::Comma | Kind::Open(_))) {
                let mut ahead = lexer;
                let (below, sign) = (ahead.next(), ahead.next());
                if ahead.spelling(below) == TIME_STEP && sign.kind == Kind::Equals {
                    (time_step, usage.in_rates) = (Some(below.start), usage.in_rates + 1);
                }
            }
            usage.in_rates += usize::from(time_step == Some(token.start));
            usage.total += 1;
            usage.calls += usize::from(indexed || bracket.is_some_and(|bracket| !bracket.spaced));
            usage.applications += usize::from(
                indexed || bracket.is_some() || (next.kind.starts_operand() && !next.starts_line),
            );
            usage.openings +=
                usize::from(opens && !next.starts_line && matches!(next.kind, Kind::Name | Kind::Colon));
        }
        (previous, token) = (token.kind, next);
    }
    usages
}

/// The bracket that follows on the same line, and the exponent before it as in `sin^2(x)`.
pub(super) fn bracket_after(mut lexer: Lexer) -> Option<(Option<Token>, Token)> {
    let first = lexer.next();
    let (exponent, bracket) = match first.kind {
        Kind::Superscript => (Some(first), lexer.next()),
        Kind::Power => (Some(Some(lexer.next()).filter(|token| token.kind == Kind::Number)?), lexer.next()),
        _ => (None, first),
    };
    (matches!(bracket.kind, Kind::Open(_)) && !bracket.starts_line).then_some((exponent, bracket))
}
