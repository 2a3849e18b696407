//! Exact coefficients for the terms of a system.

use crate::error::{Error, Result};
use crate::family::exact_value;
use crate::model::{Provenance, System};

impl System {
    /// As [`Self::with_coefficients`], for rational numbers that are written as in an equation, such as `1/3`
    /// or `0.1 + 2*I`. They are exact, and carry no noise.
    pub fn with_coefficients_text(&self, coefficients: &[impl AsRef<str>]) -> Result<Self> {
        let mut system = self.with_coefficients(&vec![0.0.into(); coefficients.len()])?;
        for (k, (value, text)) in system.values.iter_mut().zip(coefficients).enumerate() {
            let refused =
                |why: &dyn std::fmt::Display| Error::argument(format!("coefficient {k} (from 0): {why}"));
            let read = exact_value(text.as_ref()).map_err(|error| refused(&error))?;
            *value = read.ok_or_else(|| refused(&"it is not rational; write the equations as text"))?;
        }
        system.provenance = Provenance::default();
        Ok(system)
    }
}
