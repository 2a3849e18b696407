//! Noise in the values of parameters, as it reaches the coefficients.
//!
//! The *spread* of a coefficient is its relative change for a relative change of one in every value, to first
//! order and at least one. It weighs that term in the backward error.

use num_complex::Complex64;

use crate::arith::{Gaussian, exact};
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Field, exact_exponent};
use crate::model::{System, Text, Value};
use crate::options::Domain;

/// The relative change of one value, from which slopes are taken.
pub(crate) const NUDGE: f64 = 1.0 / (1 << 24) as f64;

/// `|a| / |b|`, where doubles may hold neither.
fn ratio(a: &Gaussian, b: &Gaussian) -> f64 {
    let [a, b] = [a, b].map(|c| Complex64::from_exact(c, -exact_exponent(b)).norm());
    a / b
}

/// One for each term of a prepared system, or none if it has no parameters. A value whose change would
/// change the terms, as an exponent does, is exact.
pub(super) fn spreads(system: &System, domain: Option<Domain>, budget: &Budget) -> Result<Vec<f64>> {
    let coefficients = |text: &Text| {
        let other = text.system().ok()?;
        let other = other.prepared(domain).ok()?.system;
        (other.supports == system.supports).then(|| other.values.clone())
    };
    let is_source =
        |text: &&Text| !text.values.is_empty() && coefficients(text).as_ref() == Some(&system.values);
    let Some(text) = system.text.as_deref().filter(is_source) else { return Ok(Vec::new()) };
    let mut spreads = vec![0.0; system.values.len()];
    for (k, value) in text.values.iter().enumerate() {
        budget.check()?;
        let (Some(Value::Exact(value)), mut nudged) = (value, text.clone()) else { continue };
        nudged.values[k] = Some(Value::Exact(value * exact(&(1.0 + NUDGE).into())));
        for ((spread, old), new) in
            spreads.iter_mut().zip(&system.values).zip(coefficients(&nudged).unwrap_or_default())
        {
            *spread += ratio(&(new - old), old) / NUDGE;
        }
    }
    Ok(spreads.into_iter().map(|spread| spread.max(1.0)).collect())
}

/// That of a sum of coefficients, each with its own.
pub(super) fn of_sum<'a>(sum: &Gaussian, parts: impl Iterator<Item = (&'a Gaussian, f64)>) -> f64 {
    parts.map(|(part, spread)| spread * ratio(part, sum)).sum()
}
