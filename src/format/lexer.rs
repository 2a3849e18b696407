//! Splits text into tokens, and skips comments.
//!
//! It never fails: text that is no token becomes `Kind::Invalid`, which only matters if a reader gets
//! that far. A lexer is a position, so looking ahead is copying it.

use super::characters::{
    continues_name, is_blank, is_letter, is_line_break, is_pi, is_subscript, plain_sign, superscript,
};
use super::comment::{self, Slashes};
use super::{Format, vocabulary};
use crate::model::source::Relation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    Name,
    Superscript,
    Plus,
    Minus,
    Times,
    Divide,
    /// Julia's `//`, which binds tighter than `*` and `/`.
    Over,
    Power,
    /// A root sign, with its index.
    Radical(u8),
    /// Either bracket holds the closing character.
    Open(u8),
    Close(u8),
    /// `=`, `==` or `~`.
    Equals,
    Compare(Relation),
    /// Either side of `|x|`.
    Bar,
    Comma,
    Semicolon,
    And,
    /// `:` or `:=`.
    Colon,
    Quote,
    At,
    Invalid(Flaw),
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    Character,
    OpenComment,
    CommentOrArithmetic,
    DoubleMinus,
    ExponentOrName,
    Mojibake,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
    /// Space or a comment comes before it.
    pub spaced: bool,
    /// It is the first on its line, and the line above does not end in a continuation mark.
    pub starts_line: bool,
}

impl Kind {
    pub fn starts_operand(self) -> bool {
        matches!(self, Kind::Number | Kind::Name | Kind::Open(_) | Kind::Radical(_))
    }

    pub fn ends_operand(self) -> bool {
        matches!(self, Kind::Number | Kind::Name | Kind::Close(_) | Kind::Superscript)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Lexer<'t> {
    text: &'t str,
    position: usize,
    previous: Kind,
    /// Whose rules apply to comments, names and numbers.
    dialect: Format,
    /// The first word of a `//` comment just skipped, which is a divisor if that word is a variable.
    pub possible_divisor: Option<(usize, &'t str)>,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, position: 0, previous: Kind::End, dialect: Format::Plain, possible_divisor: None }
    }

    pub fn in_dialect(self, dialect: Format) -> Self {
        Self { dialect, ..self }
    }

    /// Goes back into the name just read, to where its index starts.
    pub fn retreat(&mut self, position: usize) {
        self.position = position;
    }

    pub fn text(&self) -> &'t str {
        self.text
    }

    pub fn spelling(&self, token: Token) -> &'t str {
        &self.text[token.start..token.end]
    }

    pub fn peek(mut self) -> Token {
        self.next()
    }

    pub fn next(&mut self) -> Token {
        let origin = self.position;
        let mut starts_line = origin == 0;
        loop {
            let start = self.position;
            if let Some(kind) = self.scan(&mut starts_line) {
                self.previous = kind;
                return Token { kind, start, end: self.position, spaced: start > origin, starts_line };
            }
        }
    }

    fn rest(&self) -> &'t str {
        &self.text[self.position..]
    }

    fn byte(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.position + ahead).copied().unwrap_or(0)
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.text.as_bytes()[self.position..].starts_with(prefix.as_bytes());
        self.position += if found { prefix.len() } else { 0 };
        found
    }

    fn eat_while(&mut self, wanted: impl Fn(char) -> bool) {
        let rest = self.rest();
        self.position += rest.find(|c| !wanted(c)).unwrap_or(rest.len());
    }

    /// Consumes a token, or else one piece of space or comment.
    fn scan(&mut self, starts_line: &mut bool) -> Option<Kind> {
        let Some(c) = self.rest().chars().next() else { return Some(Kind::End) };
        match c {
            '0'..='9' => return Some(self.number()),
            '.' if self.byte(1).is_ascii_digit() => return Some(self.number()),
            'a'..='z' | 'A'..='Z' => return Some(self.name()),
            _ => self.position += c.len_utf8(),
        }
        let follows_operand = self.previous.ends_operand() && !*starts_line;
        Some(match plain_sign(c) {
            ' ' => return None,
            '+' => Kind::Plus,
            '-' if self.eat("- ") => Kind::Invalid(Flaw::DoubleMinus),
            '-' => Kind::Minus,
            '*' if self.eat("*") => Kind::Power,
            '*' => Kind::Times,
            '^' => Kind::Power,
            '/' if self.eat("*") => return self.block_comment("*/", starts_line),
            '/' if self.eat("/") => return self.slashes(follows_operand),
            '/' => Kind::Divide,
            '(' if self.eat("*") => return self.block_comment("*)", starts_line),
            '(' => Kind::Open(b')'),
            '[' => Kind::Open(b']'),
            '{' => Kind::Open(b'}'),
            closer @ (')' | ']' | '}') => Kind::Close(closer as u8),
            sign @ ('=' | ':') => {
                self.eat("=");
                if sign == '=' { Kind::Equals } else { Kind::Colon }
            }
            '!' | '~' if self.eat("=") => Kind::Compare(Relation::NotEqual),
            '<' if self.eat(">") => Kind::Compare(Relation::NotEqual),
            '<' if self.eat("=") => Kind::Compare(Relation::LessOrEqual),
            '>' if self.eat("=") => Kind::Compare(Relation::GreaterOrEqual),
            '<' => Kind::Compare(Relation::Less),
            '>' => Kind::Compare(Relation::Greater),
            '≤' | '⩽' | '≦' => Kind::Compare(Relation::LessOrEqual),
            '≥' | '⩾' | '≧' => Kind::Compare(Relation::GreaterOrEqual),
            '≠' => Kind::Compare(Relation::NotEqual),
            '~' => Kind::Equals,
            '|' | '∣' => Kind::Bar,
            ',' => Kind::Comma,
            ';' => Kind::Semicolon,
            '$' if follows_operand => Kind::Semicolon,
            '`' => self.quoted_name(),
            '_' if (!follows_operand || self.follows_keyword())
                && self.rest().starts_with(continues_name) =>
            {
                self.position -= c.len_utf8();
                self.name()
            }
            '&' if self.eat("&") => Kind::And,
            '∧' => Kind::And,
            '\'' | '′' => Kind::Quote,
            '@' => Kind::At,
            '√' => Kind::Radical(2),
            '∛' => Kind::Radical(3),
            '∜' => Kind::Radical(4),
            '#' if self.byte(0) == b'=' && self.byte(1) != b'=' => {
                return self.block_comment("=#", starts_line);
            }
            '#' => return self.line_comment(),
            '%' => return self.percent(follows_operand, *starts_line),
            '.' if self.eat("*") => Kind::Times,
            '.' if self.eat("/") => Kind::Divide,
            '.' if self.eat("^") => Kind::Power,
            '.' if self.eat("..") => return self.continuation(),
            '\\' => return self.continuation(),
            _ if is_line_break(c) => {
                *starts_line = true;
                return None;
            }
            _ if is_blank(c) => return None,
            _ if superscript(c).is_some() => {
                self.eat_while(|c| superscript(c).is_some());
                Kind::Superscript
            }
            _ if is_pi(c)
                && !self.rest().starts_with(|c: char| c.is_ascii_digit() || c == '_' || is_subscript(c)) =>
            {
                Kind::Name
            }
            _ if is_letter(c) => {
                self.position -= c.len_utf8();
                self.name()
            }
            _ => Kind::Invalid(Flaw::Character),
        })
    }

    fn digits(&mut self) {
        while self.byte(0).is_ascii_digit() {
            self.position += if self.byte(1) == b'_' && self.byte(2).is_ascii_digit() { 2 } else { 1 };
            // msolve drops line breaks, even inside a number.
            if self.dialect == Format::Msolve && matches!(self.byte(0), b'\\' | b'\r' | b'\n') {
                let mut ahead = *self;
                ahead.eat("\\");
                if (ahead.eat("\r\n") || ahead.eat("\n") || ahead.eat("\r")) && ahead.byte(0).is_ascii_digit()
                {
                    self.position = ahead.position;
                }
            }
        }
    }

    fn number(&mut self) -> Kind {
        self.digits();
        // In MATLAB's `x.^2.*y` the point belongs to the operator.
        let elementwise = matches!((self.byte(1), self.byte(2)), (b'/' | b'^', _) | (b'*', ..=b']' | b'_'..));
        let has_point = self.byte(0) == b'.' && self.byte(1) != b'.' && !elementwise;
        if has_point {
            self.position += 1;
            self.digits();
        }
        let marker = self.byte(0);
        let mut ahead = *self;
        match marker {
            b'e' | b'E' => ahead.position += 1,
            b'd' | b'D' | b'f' if has_point => ahead.position += 1,
            b'*' if self.byte(1) == b'^' => ahead.position += 2,
            _ => return Kind::Number,
        }
        // Fortran may print a space for the plus sign.
        let spaced = self.dialect == Format::Phcpack && has_point && ahead.eat(" ");
        let _ = spaced || ahead.eat("+") || ahead.eat("-") || ahead.eat("−") || ahead.eat("–");
        let first_digit = ahead.position;
        ahead.eat_while(|c| c.is_ascii_digit());
        let exponent = &self.text[first_digit..ahead.position];
        if exponent.is_empty() {
            return Kind::Number;
        }
        self.position = ahead.position;
        // Fortran's `1.5D+00` is a number; `1.5d+1` may be a sum.
        let doubtful = matches!(marker, b'd' | b'D' | b'f') && !exponent.starts_with('0');
        if doubtful { Kind::Invalid(Flaw::ExponentOrName) } else { Kind::Number }
    }

    /// After a backtick, which encloses a name that only another format allows.
    fn quoted_name(&mut self) -> Kind {
        let mut ahead = self.in_dialect(Format::Phcpack);
        let is_name = ahead.rest().starts_with(|c| is_letter(c) || c == '_') && ahead.name() == Kind::Name;
        if !is_name || !ahead.eat("`") {
            return Kind::Invalid(Flaw::Character);
        }
        self.position = ahead.position;
        Kind::Name
    }

    fn name(&mut self) -> Kind {
        let kind = self.common_name();
        // To PHCpack, these signs are letters.
        while self.dialect == Format::Phcpack && kind == Kind::Name {
            let inside = |c: char| continues_name(c) || c == ',';
            let index = self.rest().strip_prefix('[').map(|rest| rest.trim_start_matches(inside));
            match self.byte(0) {
                b'#' | b'\'' => self.position += 1,
                b'.' if self.byte(1).is_ascii_alphanumeric() => self.position += 1,
                b'[' if self.byte(1) != b']' && index.is_some_and(|rest| rest.starts_with(']')) => {
                    self.position = self.text.len() - index.unwrap_or_default().len() + 1;
                }
                _ => break,
            }
            self.eat_while(continues_name);
        }
        kind
    }

    fn common_name(&mut self) -> Kind {
        let start = self.position;
        self.position += self.rest().chars().next().map_or(0, char::len_utf8);
        while self.byte(0).is_ascii_alphanumeric() {
            self.position += 1;
        }
        if !matches!(self.byte(0), b'_' | b'.' | b'(' | b'[' | 0x80..) {
            return if &self.text[start..self.position] == "and" { Kind::And } else { Kind::Name };
        }
        self.eat_while(continues_name);
        let stem = &self.text[start..self.position];
        // UTF-8 that was decoded as Windows-1252 turns `x²` into `xÂ²`.
        if stem.ends_with('Â') && self.rest().starts_with(|c| ('\u{a0}'..='¿').contains(&c)) {
            return Kind::Invalid(Flaw::Mojibake);
        }
        match self.byte(0) {
            b'.' if self.byte(1).is_ascii_alphabetic() && vocabulary::is_module(stem) => {
                self.position += 1;
                self.eat_while(continues_name);
            }
            b'{' if stem.ends_with('_') => self.index(b'}'),
            b'(' | b'[' if vocabulary::root_index(stem).is_some() => {}
            b'(' => self.index(b')'),
            b'[' => {
                while self.byte(0) == b'[' {
                    let before = self.position;
                    self.index(b']');
                    if self.position == before {
                        break;
                    }
                }
            }
            _ => self.eat_while(is_subscript),
        }
        Kind::Name
    }

    /// Takes brackets into the name if they hold whole numbers between commas.
    fn index(&mut self, closer: u8) {
        let mut ahead = *self;
        loop {
            ahead.position += 1;
            ahead.eat_while(|c| c == ' ');
            if !ahead.byte(0).is_ascii_digit() {
                return;
            }
            ahead.eat_while(|c| c.is_ascii_digit());
            ahead.eat_while(|c| c == ' ');
            if ahead.byte(0) != b',' {
                break;
            }
        }
        if ahead.byte(0) == closer {
            self.position = ahead.position + 1;
        }
    }

    fn line_comment(&mut self) -> Option<Kind> {
        self.eat_while(|c| !is_line_break(c));
        None
    }

    fn block_comment(&mut self, closer: &str, starts_line: &mut bool) -> Option<Kind> {
        let Some(length) = self.rest().find(closer) else {
            self.position = self.text.len();
            return Some(Kind::Invalid(Flaw::OpenComment));
        };
        *starts_line |= self.rest()[..length].contains(is_line_break);
        self.position += length + closer.len();
        None
    }

    /// After `\` or `...`, which join a line to the next one.
    fn continuation(&mut self) -> Option<Kind> {
        let mut ahead = *self;
        ahead.eat_while(is_blank);
        if matches!(ahead.byte(0), b'%' | b'#') {
            ahead.line_comment();
        }
        if ahead.eat("\r\n") || ahead.eat("\n") || ahead.eat("\r") {
            self.position = ahead.position;
            return None;
        }
        Some(Kind::Invalid(Flaw::Character))
    }

    /// After `_`, which would be a stray subscript behind any other name.
    fn follows_keyword(&self) -> bool {
        let word = self.text[..self.position - 1].trim_end().rsplit(|c| !continues_name(c)).next();
        word.is_some_and(|word| {
            vocabulary::declares_variables(word) || matches!(word, vocabulary::LET | vocabulary::PARAMETERS)
        })
    }

    /// After `//`.
    fn slashes(&mut self, follows_operand: bool) -> Option<Kind> {
        if !follows_operand {
            return self.line_comment();
        }
        let before = &self.text[..self.position - 1];
        let before = before.strip_suffix(|c| plain_sign(c) == '/').unwrap_or(before);
        match comment::after_slashes(before, self.rest()) {
            Slashes::Fraction => Some(Kind::Over),
            Slashes::Ambiguous => Some(Kind::Invalid(Flaw::CommentOrArithmetic)),
            Slashes::Comment => self.line_comment(),
            Slashes::CommentUnlessVariable(word) => {
                self.possible_divisor = Some((before.len(), word));
                self.line_comment()
            }
        }
    }

    /// After `%`: a comment, unless it may be a remainder, a percentage, or Maxima's `%i` or `%pi`.
    fn percent(&mut self, follows_operand: bool, starts_line: bool) -> Option<Kind> {
        if self.dialect == Format::Bertini {
            return self.line_comment();
        }
        let rest = self.rest();
        if let Some(word) = comment::maxima_constant(rest) {
            let in_formula = if starts_line {
                rest[word.len()..].starts_with(['*', '^'])
            } else {
                !follows_operand && !matches!(self.previous, Kind::Semicolon | Kind::Comma)
            };
            if in_formula {
                self.position += word.len();
                return Some(Kind::Name);
            }
        }
        let before = &self.text.as_bytes()[..self.position - 1];
        if follows_operand
            && comment::percent_may_be_arithmetic(before.last().is_some_and(u8::is_ascii_digit), rest)
        {
            return Some(Kind::Invalid(Flaw::CommentOrArithmetic));
        }
        self.line_comment()
    }
}
