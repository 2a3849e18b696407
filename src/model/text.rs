//! A text with the order of its variables and the values of its parameters: all that makes a system.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::fault::{Fault, Parsed, quote};
use super::source::Source;
use super::{Model, Provenance, System};
use crate::arith::Gaussian;
use crate::error::{Error, Result};
use crate::model::rewrite::{Expansion, Mode};

/// The value of a parameter.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    Exact(Gaussian),
    /// Its code is one constant expression.
    Written(Arc<Source>),
}

#[derive(Clone, Debug)]
pub(crate) struct Text {
    pub source: Arc<Source>,
    pub variables: Vec<String>,
    /// The place among `variables` of each variable of the source.
    pub columns: Vec<u32>,
    /// One for each parameter of the source.
    pub values: Vec<Option<Value>>,
    /// A family's structure holds for all its instances, even where a value would allow a weaker mode.
    pub mode: Mode,
    pub compiled: Compiled,
}

/// The model, once it was asked for. A copy of a text is made to be changed, so it starts with none.
#[derive(Debug, Default)]
pub(crate) struct Compiled(OnceCell<Arc<Model>>);

impl Clone for Compiled {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Text {
    /// The system, where every parameter has a value.
    pub fn system(&self) -> Parsed<System> {
        if let Some(k) = self.values.iter().position(Option::is_none) {
            let name = &self.source.parameters[k];
            return Err(Fault::unplaced(format!(
                "the parameter {} has no value; set it, or write `let {name} = ...` in the text",
                quote(name)
            ))
            .caused_by(""));
        }
        match Expansion::of(self) {
            Ok(expansion) => expansion.finish(self),
            Err(fault) if self.can_do_without_terms(&fault) => {
                let text = Arc::new(self.clone());
                text.model()?;
                let provenance = Provenance { rounded: false, decimal_digits: self.source.decimal_digits };
                Ok(System {
                    text: Some(text),
                    unexpanded: Some(fault.caused_by("").into_unplaced_error()),
                    ..System::from_terms(self.variables.clone(), [], provenance)
                })
            }
            Err(fault) => Err(fault),
        }
    }

    /// Whether a fault of the expansion leaves a text of real unknowns, whose roots intervals can find.
    pub fn can_do_without_terms(&self, fault: &Fault) -> bool {
        fault.is_beyond_algebra() || (fault.is_limit() && self.source.compares())
    }

    /// The model, whose open parameters are those without a value.
    pub fn model(&self) -> Parsed<&Arc<Model>> {
        self.compiled.0.get_or_try_init(|| Model::of(self, &self.values).map(Arc::new))
    }

    pub fn refuse_objective(&self, what: &str) -> Result<()> {
        match self.source.objective() {
            Some(_) => Err(Error::argument(format!("`minimize` and `maximize` do not go with {what}"))),
            None => Ok(()),
        }
    }

    pub fn rename(&mut self, names: Vec<String>) -> Result<()> {
        self.refuse_parameters(&names)?;
        self.variables = names;
        Ok(())
    }

    fn refuse_parameters(&self, names: &[String]) -> Result<()> {
        match self.source.parameters.iter().find(|parameter| names.contains(parameter)) {
            Some(name) => Err(Error::argument(format!("{} is a parameter, not a variable", quote(name)))),
            None => Ok(()),
        }
    }
}
