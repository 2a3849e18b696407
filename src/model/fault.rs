//! Faults at a byte offset, and their translation to a line, a column and an excerpt.

use unicode_width::UnicodeWidthChar;

use crate::error::{Error, ErrorKind, Location};

/// Characters shown on each side of the caret.
const EXCERPT_RADIUS: usize = 40;
/// Characters of the input that a message quotes.
const QUOTE_LENGTH: usize = 40;

pub(crate) type Parsed<T> = Result<T, Box<Fault>>;

#[derive(Debug)]
pub(crate) struct Fault {
    kind: ErrorKind,
    message: String,
    offset: Option<usize>,
    /// The text has a meaning, but no polynomials give it.
    beyond_algebra: bool,
}

impl Fault {
    /// Arithmetic does not know where in the text it is; its caller adds that with `or_at`.
    pub fn unplaced(message: impl Into<String>) -> Box<Self> {
        Box::new(Self {
            kind: ErrorKind::Syntax,
            message: message.into(),
            offset: None,
            beyond_algebra: false,
        })
    }

    pub fn syntax(offset: usize, message: impl Into<String>) -> Box<Self> {
        Self::unplaced(message).or_at(offset)
    }

    pub fn limit(message: impl Into<String>) -> Box<Self> {
        Box::new(Self { kind: ErrorKind::Limit, ..*Self::unplaced(message) })
    }

    pub fn not_algebraic(message: impl Into<String>) -> Box<Self> {
        Box::new(Self { beyond_algebra: true, ..*Self::unplaced(message) })
    }

    pub fn is_beyond_algebra(&self) -> bool {
        self.beyond_algebra
    }

    pub fn is_limit(&self) -> bool {
        self.kind == ErrorKind::Limit
    }

    pub fn or_at(mut self: Box<Self>, offset: usize) -> Box<Self> {
        self.offset.get_or_insert(offset);
        self
    }

    /// The error for a text that is not at hand.
    pub fn into_unplaced_error(self) -> Error {
        Error::new(self.kind, self.message)
    }

    pub fn without_place(mut self: Box<Self>) -> Box<Self> {
        self.offset = None;
        self
    }

    pub fn offset(&self) -> Option<usize> {
        self.offset
    }

    /// The same fault as a consequence of something else, such as the value of a parameter.
    pub fn caused_by(mut self: Box<Self>, cause: &str) -> Box<Self> {
        self.message = format!("{cause}{}", self.message);
        if self.kind == ErrorKind::Syntax {
            self.kind = ErrorKind::Argument;
        }
        self
    }

    pub fn into_error(self, text: &str) -> Error {
        let error = Error::new(self.kind, self.message);
        match self.offset {
            Some(offset) => error.at(locate(text, offset)),
            None => error,
        }
    }
}

/// A piece of the input in backticks, short and safe to print.
pub(crate) fn quote(text: &str) -> String {
    let shown: String = text.chars().take(QUOTE_LENGTH).map(printable).collect();
    format!("`{shown}{}`", if text.chars().nth(QUOTE_LENGTH).is_some() { "..." } else { "" })
}

/// Keeps the input from moving a terminal's cursor or reversing its direction.
fn printable(c: char) -> char {
    match c {
        '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' => ' ',
        '\u{61c}' | '\u{feff}' => ' ',
        _ if c.is_whitespace() => ' ',
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}

fn locate(text: &str, offset: usize) -> Location {
    let (before, after) = text.split_at(offset);
    let line = 1 + before.matches(is_line_break).count() - before.matches("\r\n").count();
    let head = before.rsplit(is_line_break).next().unwrap_or_default();
    let tail = after.split(is_line_break).next().unwrap_or_default();
    let preceding = head.chars().count();

    let mut excerpt = String::from(if preceding > EXCERPT_RADIUS { "..." } else { "" });
    excerpt.extend(head.chars().skip(preceding.saturating_sub(EXCERPT_RADIUS)).map(printable));
    let indent: usize = excerpt.chars().filter_map(UnicodeWidthChar::width).sum();
    excerpt.extend(tail.chars().take(EXCERPT_RADIUS).map(printable));
    if tail.chars().nth(EXCERPT_RADIUS).is_some() {
        excerpt.push_str("...");
    }
    Location { line, column: preceding + 1, excerpt: format!("{excerpt}\n{}^", " ".repeat(indent)) }
}

pub(crate) fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}
