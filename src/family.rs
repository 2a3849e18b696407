//! Systems with parameters.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use num_complex::Complex64;
use once_cell::sync::OnceCell;

use crate::arith::{Gaussian, exact, rounded};
use crate::error::{Error, Result};
use crate::format::{self, Format};
use crate::model::rewrite::{self, Expansion};
use crate::model::{Fault, Generic, Model, System, Text, Value, quote};

/// An error names at most this many of the parameters that led to it.
const NAMED_PARAMETERS: usize = 6;

/// Equations with parameters, which are known at each solve.
///
/// ```
/// let family = toricsolve::Family::parse("parameters r, c\nx^2 + y^2 = r^2; x*y = c")?.set("c", "1/2")?;
/// assert_eq!(family.parameters(), ["r"]);
/// assert_eq!(family.at_text(&["2"])?.to_string(), "variables x, y\nx^2 + y^2 - 4;\nx*y - 1/2;");
/// # Ok::<(), toricsolve::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Family {
    pub(crate) text: Text,
    /// What was read, for the places of errors.
    input: Arc<str>,
    /// Those without a value.
    parameters: Vec<String>,
    generic: OnceCell<Option<Arc<Generic>>>,
}

impl Family {
    /// Reads text as [`System::parse`] does, with or without a `parameters` line.
    pub fn parse(text: &str) -> Result<Self> {
        Self::new(text, None, &[])
    }

    /// Reads the contents of a file as [`System::read`] does.
    pub fn read(bytes: &[u8], format: Option<Format>) -> Result<Self> {
        Self::read_in(bytes, format, &[""; 0])
    }

    /// Reads a file in these variables, as if a `variables` line stood above it. An empty list has no effect.
    pub fn read_in(bytes: &[u8], format: Option<Format>, variables: &[impl AsRef<str>]) -> Result<Self> {
        format::check_length(bytes.len())?;
        Self::new(&format::decode(bytes), format, &format::declared(variables, &[])?)
    }

    fn new(input: &str, format: Option<Format>, variables: &[String]) -> Result<Self> {
        let input = format::trimmed(input)?;
        let mut text = format::read_text(input, format, variables)?;
        let parameters = text.source.parameters.clone();
        if !parameters.is_empty() {
            let mode = match Expansion::of(&text) {
                Err(fault) if text.can_do_without_terms(&fault) => Model::of(&text, &[]).map(|_| text.mode),
                expansion => expansion.map(|expansion| expansion.mode),
            };
            text.mode = mode.map_err(|fault| fault.into_error(input))?;
        }
        Ok(Self { text, input: input.into(), parameters, generic: OnceCell::new() })
    }

    /// The parameters that have no value yet, in the order in which values are given.
    pub fn parameters(&self) -> &[String] {
        &self.parameters
    }

    /// Every parameter of the text, set or not, in the order of [`crate::Root::derivatives`].
    pub fn all_parameters(&self) -> &[String] {
        &self.text.source.parameters
    }

    /// How many unknowns have a rate of change. No root has more eigenvalues.
    pub fn rate_count(&self) -> usize {
        let statements = self.text.source.statements.iter();
        statements.filter(|statement| matches!(statement.role, crate::model::Role::Rate(_))).count()
    }

    /// Whether the text says `minimize` or `maximize`.
    pub fn has_objective(&self) -> bool {
        self.text.source.objective().is_some()
    }

    /// The names of the variables, in the order of every point.
    pub fn variables(&self) -> &[String] {
        &self.text.variables
    }

    /// Gives a parameter a value, written like any number in an equation.
    pub fn set(mut self, name: &str, value: &str) -> Result<Self> {
        let name = format::canonical(name.trim()).unwrap_or(name.into());
        let known = &self.text.source.parameters;
        let Some(k) = known.iter().position(|parameter| *parameter == name) else {
            let advice = match known.len() {
                0 => "the text has no `parameters` line".to_owned(),
                _ => format!("the text has {}", listed(known.iter())),
            };
            return Err(Error::argument(format!("{} is not a parameter; {advice}", quote(&name))));
        };
        if self.text.values[k].replace(value_of(&name, value)?).is_some() {
            return Err(Error::argument(format!("the parameter {} is set twice", quote(&name))));
        }
        self.parameters.retain(|parameter| *parameter != name);
        Ok(Self { generic: OnceCell::new(), ..self })
    }

    /// The system, once every parameter is set.
    pub fn system(&self) -> Result<System> {
        self.text.system().map_err(|fault| self.blame(fault))
    }

    /// The system at a value for each of [`Self::parameters`]. Each double is taken to be exact.
    pub fn at(&self, values: &[Complex64]) -> Result<System> {
        self.with_values(values, |name, value| match value.is_finite() {
            true => Ok(Value::Exact(exact(value))),
            false => Err(Error::argument(format!("the value of {} is NaN or infinite", quote(name)))),
        })
    }

    /// The system at values that are written like numbers in an equation, so that `0.1` is one tenth.
    pub fn at_text(&self, values: &[impl AsRef<str>]) -> Result<System> {
        self.with_values(values, |name, value| value_of(name, value.as_ref()))
    }

    /// The double nearest to a value as [`Self::set`] and [`Self::at_text`] read it.
    pub fn parse_value(text: &str) -> Result<Complex64> {
        Ok(rounded(&number(text)?.1))
    }

    /// The same family with its variables renamed, as by [`System::with_variables`].
    pub fn with_variables(mut self, names: &[impl AsRef<str>]) -> Result<Self> {
        self.text.rename(format::renamed(self.variables(), names)?)?;
        Ok(Self { generic: OnceCell::new(), ..self })
    }

    /// The same family with its variables in this order, as by [`System::with_variable_order`].
    pub fn with_variable_order(mut self, names: &[impl AsRef<str>]) -> Result<Self> {
        self.text.reorder(names)?;
        Ok(Self { generic: OnceCell::new(), ..self })
    }

    /// None if it has no polynomials that serve for all values, as with a parameter in an exponent.
    pub(crate) fn generic(&self) -> Result<Option<&Generic>> {
        let generic = || match Generic::of(&self.text) {
            Err(fault) if self.text.can_do_without_terms(&fault) => Ok(None),
            generic => generic.map(|generic| Some(Arc::new(generic))).map_err(|fault| self.blame(fault)),
        };
        self.generic.get_or_try_init(generic).map(Option::as_deref)
    }

    pub(crate) fn with_values<T>(
        &self,
        values: &[T],
        read: impl Fn(&str, &T) -> Result<Value>,
    ) -> Result<System> {
        let (needed, given) = (self.parameters.len(), values.len());
        if needed != given {
            let names =
                if needed == 0 { String::new() } else { format!(": {}", listed(self.parameters.iter())) };
            return Err(Error::argument(format!("{given} values are given for {needed} parameters{names}")));
        }
        let mut text = self.text.clone();
        let free = text.values.iter_mut().filter(|value| value.is_none());
        for (slot, (name, value)) in free.zip(self.parameters.iter().zip(values)) {
            *slot = Some(read(name, value)?);
        }
        text.system().map_err(|fault| self.blame(fault))
    }

    /// The error of a fault that the text has only at some values.
    fn blame(&self, fault: Box<Fault>) -> Error {
        let source = &self.text.source;
        let involved = fault.offset().map(|offset| source.parameters_at(offset)).unwrap_or_default();
        let names = listed(involved.iter().map(|&k| &source.parameters[k]));
        match involved.len() {
            0 => fault,
            1 => fault.caused_by(&format!("at this value of {names}, ")),
            _ => fault.caused_by(&format!("at these values of {names}, ")),
        }
        .into_error(&self.input)
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

/// Plain text that reads back to the same family. A parameter that is set becomes a `let` line.
impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.text.fmt(f)
    }
}

fn listed<'a>(names: impl ExactSizeIterator<Item = &'a String>) -> String {
    let rest = if names.len() > NAMED_PARAMETERS { ", ..." } else { "" };
    names.take(NAMED_PARAMETERS).map(|name| quote(name)).collect::<Vec<_>>().join(", ") + rest
}

fn value_of(name: &str, text: &str) -> Result<Value> {
    let named = |error: Error| Error::new(error.kind(), format!("the value of {}: {error}", quote(name)));
    number(text).map(|(value, _)| value).map_err(named)
}

/// A value, and the number that it is. That is rounded unless the value is [`Value::Exact`].
fn number(text: &str) -> Result<(Value, Gaussian)> {
    format::check_length(text.len())?;
    let read = Value::read(text).and_then(|value| match value {
        Value::Exact(ref number) => Ok((value.clone(), number.clone())),
        Value::Written(ref source) => rewrite::constant(source).map(|(number, is_exact)| {
            (if is_exact { Value::Exact(number.clone()) } else { value.clone() }, number)
        }),
    });
    read.map_err(|fault| fault.caused_by(&format!("{} is not read: ", quote(text))).into_unplaced_error())
}

/// The number in a cell of a table, unless it is irrational.
pub(crate) fn exact_value(text: &str) -> Result<Option<Gaussian>> {
    number(text).map(|(value, number)| matches!(value, Value::Exact(_)).then_some(number))
}
