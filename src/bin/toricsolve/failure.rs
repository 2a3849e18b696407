//! Exit codes, and all that goes to standard error apart from the progress bar.

use std::io::{self, Write, stderr};
use std::path::Path;

use serde::Serialize;
use toricsolve::{Error, ErrorKind};

use crate::flags::with_flags;
use crate::words::display_name;

/// Of several, the process ends with the largest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Success = 0,
    Incomplete = 1,
    BadInput = 2,
    Limit = 3,
}

impl Exit {
    pub fn raise(&mut self, to: Self) {
        *self = to.max(*self);
    }
}

/// Why there is no answer. It serializes to the `error` object of the JSON.
#[derive(Clone, Debug, Serialize)]
pub struct Failure {
    kind: Kind,
    message: String,
    line: Option<usize>,
    column: Option<usize>,
    #[serde(skip)]
    excerpt: String,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Io,
    Syntax,
    Argument,
    Pair,
    Memory,
    Timeout,
    Limit,
    Cancelled,
}

impl Failure {
    fn new(kind: Kind, message: String) -> Self {
        Self { kind, message, line: None, column: None, excerpt: String::new() }
    }

    pub fn io(message: String) -> Self {
        Self::new(Kind::Io, message)
    }

    pub fn timeout(message: String) -> Self {
        Self::new(Kind::Timeout, message)
    }

    pub fn unreadable(error: io::Error) -> Self {
        Self::io(format!("cannot read it: {error}"))
    }

    pub fn syntax(message: impl Into<String>) -> Self {
        Self::new(Kind::Syntax, message.into())
    }

    pub fn argument(message: impl Into<String>) -> Self {
        Self::new(Kind::Argument, message.into())
    }

    /// Names the option that is at fault.
    pub fn of_option(self, option: &str) -> Self {
        Self { message: format!("{option}: {}", self.message), ..self }
    }

    /// Names a file other than that of the equations.
    pub fn in_file(self, file: &Path) -> Self {
        self.of_option(&display_name(file))
    }

    /// Names a line of a table or a list.
    pub fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), column: None, ..self.of_option(&format!("line {line}")) }
    }

    /// Names a row of a table. Any place that the failure had is one in the equations, and stays in the words.
    pub fn in_row(self, row: usize, line: usize) -> Self {
        let named = self.of_option(&format!("row {row} (line {line})"));
        Self { line: Some(line), column: None, excerpt: String::new(), ..named }
    }

    /// A fault in a value that is no part of any file, so that a line and a column would mislead.
    pub fn in_value(error: &Error) -> Self {
        let whole = Self::from(error.clone());
        let placed = error.location().and(whole.message.split_once(": "));
        Self::new(whole.kind, placed.map_or(whole.message.as_str(), |(_, cause)| cause).into())
    }

    pub fn is_cancellation(&self) -> bool {
        matches!(self.kind, Kind::Cancelled)
    }

    pub fn message(&self) -> &str {
        &self.message
    }

    pub fn report(&self, file: Option<&Path>, exit: &mut Exit) {
        let excerpt: String = self.excerpt.lines().map(|line| format!("\n  {line}")).collect();
        tell("error", file, &format!("{}{excerpt}", self.message));
        exit.raise(self.exit());
    }

    pub fn exit(&self) -> Exit {
        match self.kind {
            Kind::Io | Kind::Syntax | Kind::Argument | Kind::Pair => Exit::BadInput,
            Kind::Memory | Kind::Timeout | Kind::Limit | Kind::Cancelled => Exit::Limit,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let kind = match error.kind() {
            ErrorKind::Syntax => Kind::Syntax,
            ErrorKind::Argument => Kind::Argument,
            ErrorKind::Pair => Kind::Pair,
            ErrorKind::Memory => Kind::Memory,
            ErrorKind::Timeout => Kind::Timeout,
            ErrorKind::Cancelled => Kind::Cancelled,
            _ => Kind::Limit,
        };
        let at = error.location();
        Self {
            kind,
            message: with_flags(&error.to_string()),
            line: at.map(|at| at.line),
            column: at.map(|at| at.column),
            excerpt: at.map(|at| at.excerpt.clone()).unwrap_or_default(),
        }
    }
}

/// Writes a message in one piece. If standard error is closed, there is nobody left to tell.
pub fn tell(label: &str, file: Option<&Path>, message: &str) {
    let place = file.map(|file| format!("{}: ", display_name(file))).unwrap_or_default();
    let _ = stderr().write_all(format!("{label}: {place}{}\n", with_flags(message)).as_bytes());
}
