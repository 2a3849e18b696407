//! Systems from text and back: plain equations, and the files of PHCpack, Bertini and msolve.
//!
//! `encoding` turns bytes into text and `lexer` turns that into tokens. One module for each layout
//! finds the statements, which `expression` translates to the postfix form of a `Source`.
//! Text that could mean two things is refused, never guessed. `docs/input.md` is the user's manual.

mod ambiguity;
mod bertini;
mod characters;
mod comment;
mod dynamics;
mod encoding;
mod expression;
mod layout;
mod lexer;
mod literal;
mod msolve;
mod names;
mod order;
mod parser;
mod phcpack;
mod plain;
mod preamble;
mod print;
mod script;
mod usage;
mod value;
mod vocabulary;
mod words;

use std::str::FromStr;
use std::sync::Arc;

pub(crate) use encoding::decode;
pub(crate) use names::canonical;
pub(crate) use order::{declared, renamed};

use crate::error::{Error, Result};
use crate::model::{MAX_EXPONENT_ENTRIES, System, Text, limits, quote};
use crate::poly::Support;
use crate::program::Step;

/// The layout of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Equations on lines, between separators or in a list, after an optional `variables` line.
    Plain,
    /// The number of equations, then polynomials that end in semicolons.
    Phcpack,
    /// Bertini's input file, with its constants and subfunctions.
    Bertini,
    /// The variables, the characteristic 0, then polynomials between commas.
    Msolve,
}

impl Format {
    fn detect(text: &str) -> Self {
        if phcpack::matches(text) {
            Self::Phcpack
        } else if bertini::matches(text) {
            Self::Bertini
        } else if msolve::matches(text) {
            Self::Msolve
        } else {
            Self::Plain
        }
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "plain" => Ok(Self::Plain),
            "phcpack" | "phc" => Ok(Self::Phcpack),
            "bertini" => Ok(Self::Bertini),
            "msolve" => Ok(Self::Msolve),
            _ => Err(Error::argument(format!(
                "{} is not a format; choose plain, phcpack, bertini or msolve",
                quote(name)
            ))),
        }
    }
}

impl System {
    /// The longest input that is read. A caller with a stream need not take more than one byte past it.
    pub const MAX_INPUT_BYTES: usize = limits::MAX_TEXT_BYTES;

    /// Reads a system from text in any [`Format`], which it recognizes by content.
    ///
    /// Numbers are exact. Variables are in declared order, or else in natural order. Like terms are
    /// merged, and terms stand in the order in which their monomials first appear.
    ///
    /// ```
    /// let system = toricsolve::System::parse("x^2 + y^2 = 4.25; x*y = 1")?;
    /// assert_eq!(system.variables(), ["x", "y"]);
    /// assert_eq!(system.term_counts(), [3, 2]);
    /// # Ok::<(), toricsolve::Error>(())
    /// ```
    pub fn parse(text: &str) -> Result<Self> {
        read_system(text, None)
    }

    /// Reads the contents of a file: UTF-8, UTF-16, UTF-32 or a legacy code page, with any line ending.
    ///
    /// Without a `format` it recognizes one, as [`Self::parse`] does.
    pub fn read(bytes: &[u8], format: Option<Format>) -> Result<Self> {
        check_length(bytes.len())?;
        read_system(&decode(bytes), format)
    }

    /// The same equations with the variables renamed, in the order of [`Self::variables`].
    ///
    /// The names must be distinct, and each one that a `variables` line could declare.
    pub fn with_variables(mut self, names: &[impl AsRef<str>]) -> Result<Self> {
        let names = renamed(self.variables(), names)?;
        self.names[..names.len()].clone_from_slice(&names);
        if let Some(text) = &mut self.text {
            Arc::make_mut(text).rename(names)?;
        }
        Ok(self)
    }

    /// The same equations with the variables in this order. The list has them all, and may add others.
    pub fn with_variable_order(mut self, names: &[impl AsRef<str>]) -> Result<Self> {
        if self.setting.is_some() {
            return Err(Error::argument(
                "the variables of a system on a variety have the order of that variety",
            ));
        }
        if let Some(mut text) = self.text.map(Arc::unwrap_or_clone) {
            text.reorder(names)?;
            return text.system().map_err(|fault| fault.into_unplaced_error());
        }
        let (names, places) = order::reordered(&self.names, names)?;
        if self.values.len() * names.len() > MAX_EXPONENT_ENTRIES {
            return Err(Error::limit(format!(
                "the terms times the variables pass the limit of {MAX_EXPONENT_ENTRIES}"
            )));
        }
        for support in &mut self.supports {
            let moved = support.iter().map(|old| {
                let mut point = vec![0; names.len()];
                old.iter().zip(&places).for_each(|(&power, &place)| point[place] = power);
                point
            });
            *support = Support::from_points(names.len(), moved);
        }
        for step in self.circuit.iter_mut().flat_map(|circuit| &mut Arc::make_mut(circuit).steps) {
            if let Step::Input(column) = step {
                *column = places[*column as usize] as u32;
            }
        }
        self.poles.iter_mut().for_each(|column| *column = places[*column]);
        Ok(Self { names, text: None, ..self })
    }
}

impl FromStr for System {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

pub(crate) fn check_length(bytes: usize) -> Result<()> {
    if bytes > System::MAX_INPUT_BYTES {
        return Err(Error::limit(format!(
            "the input passes the limit of {} MiB",
            System::MAX_INPUT_BYTES >> 20
        )));
    }
    Ok(())
}

/// Without the marks that files and buffers have at their ends: DOS has Ctrl-Z, and C has zeros.
pub(crate) fn trimmed(text: &str) -> Result<&str> {
    check_length(text.len())?;
    Ok(text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']))
}

/// Reads trimmed text. `given` are the variables, if the caller lists them.
pub(crate) fn read_text(text: &str, format: Option<Format>, given: &[String]) -> Result<Text> {
    let read = match format.unwrap_or_else(|| Format::detect(text)) {
        Format::Plain => plain::read(text, given),
        Format::Phcpack => phcpack::read(text),
        Format::Bertini => bertini::read(text),
        Format::Msolve => msolve::read(text),
    };
    let mut read = read.and_then(Text::differentiated).map_err(|fault| fault.into_error(text))?;
    if !given.is_empty() {
        read.reorder(given)?;
    }
    Ok(read)
}

fn read_system(text: &str, format: Option<Format>) -> Result<System> {
    let text = trimmed(text)?;
    read_text(text, format, &[])?.system().map_err(|fault| fault.into_error(text))
}

#[cfg(test)]
mod tests {
    use num_rational::BigRational;
    use num_traits::Signed;

    use super::*;

    fn value(text: &str) -> BigRational {
        System::parse(&format!("({text})*x")).unwrap().values[0].re.clone()
    }

    #[test]
    fn only_irrational_coefficients_have_constants() {
        let has_constants = |text| System::parse(text).unwrap().constants.is_some();
        assert!(has_constants("sqrt(2)*x") && has_constants("x - pi") && has_constants("x - 2^(1/3)"));
        assert!(
            !has_constants("sqrt(9/4)*x - sqrt(-1) + 8^(2/3)") && !has_constants("sin(pi/6)*x - sqrt(2)^2/3")
        );
        assert!(!System::parse("sqrt(2)*x").unwrap().provenance.rounded);
    }

    #[test]
    fn decimal_digits_are_the_most_significant_ones_written() {
        let digits = |text| System::parse(text).unwrap().provenance.decimal_digits;
        assert_eq!(digits("123456*x - 1/3"), None);
        assert_eq!(digits("0.00120*x - 4.5 + 123456"), Some(3));
        assert_eq!(digits("1e-13*x"), Some(1));
        assert_eq!(digits("-7.714285714285714e+00*x"), Some(16));
    }

    #[test]
    fn irrational_constants_have_their_known_digits() {
        let cases = [
            ("pi", "3.14159265358979323846264338327950288419716939937510"),
            ("sqrt(2)", "1.41421356237309504880168872420969807856967187537694"),
            ("2^(-2/3)", "0.62996052494743658238360530363911417528512573235075"),
            ("sqrt(2e-600)*1e300", "1.41421356237309504880168872420969807856967187537694"),
            ("sqrt(2e600)/1e300", "1.41421356237309504880168872420969807856967187537694"),
            ("(sqrt(2) + 1e-50) - sqrt(2)", "1e-50"),
            ("sqrt(3 + 2*sqrt(2)) - 1", "1.41421356237309504880168872420969807856967187537694"),
        ];
        for (text, expected) in cases {
            let relative = (value(text) - value(expected)) / value(expected);
            assert!(relative.abs() < value("2^-160"), "{text}");
        }
    }
}
