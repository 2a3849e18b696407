//! A system of equations as the user gave it, with exact coefficients.

use std::sync::Arc;

use num_complex::Complex64;

use super::Text;
use crate::arith::{Gaussian, exact, rounded};
use crate::error::{Error, Result};
use crate::geometry::toric::Variety;
use crate::model::rewrite::Rewriting;
use crate::poly::{MAX_EXPONENT, MAX_VARIABLES, Support};
use crate::program::{Constants, Program};

/// How far the stored coefficients are the ones that the user means.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Provenance {
    /// Some coefficient came from a double, and carries the noise of rounding.
    pub rounded: bool,
    /// The most significant digits in any number that was written with a decimal point or exponent.
    pub decimal_digits: Option<u32>,
}

/// Equations in some variables: Laurent polynomials that are each set equal to zero, or a text with
/// denominators, roots, angles or conditions.
#[derive(Clone, Debug)]
pub struct System {
    /// The user's unknowns, then any helpers.
    pub(crate) names: Vec<String>,
    pub(crate) supports: Vec<Support>,
    /// One for each point of each support, in that order. Irrational parts have 768 correct bits.
    pub(crate) values: Vec<Gaussian>,
    pub(crate) provenance: Provenance,
    pub(crate) setting: Option<Setting>,
    /// If some coefficient is irrational: how `values` were made, and then those of the probes.
    pub(crate) constants: Option<Arc<Constants>>,
    /// The same polynomials as they were written, where that is cheaper to evaluate.
    pub(crate) circuit: Option<Arc<Program>>,
    pub(crate) rewriting: Option<Arc<Rewriting>>,
    /// What was read, where the terms do not say it all, or there were parameters.
    pub(crate) text: Option<Arc<Text>>,
    /// Why it has no terms at all, so that only its model can be solved.
    pub(crate) unexpanded: Option<Error>,
    /// The text, or its family, has a negative exponent.
    pub(crate) on_torus: bool,
    /// The unknowns in denominators of one term. No root makes them vanish, though they may have cancelled.
    pub(crate) poles: Vec<usize>,
}

impl PartialEq for System {
    fn eq(&self, other: &Self) -> bool {
        (&self.names, &self.supports, &self.values) == (&other.names, &other.supports, &other.values)
            && (self.provenance, &self.setting, &self.rewriting)
                == (other.provenance, &other.setting, &other.rewriting)
            && self.constants.is_some() == other.constants.is_some()
            && (self.is_algebraic() && other.is_algebraic() || self.to_string() == other.to_string())
    }
}

/// A toric variety that the user named.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub variety: Variety,
    /// The variables are its Cox coordinates, not those of its torus.
    pub homogeneous: bool,
}

impl PartialEq for Setting {
    fn eq(&self, other: &Self) -> bool {
        let facts = |s: &Self| (s.homogeneous, s.variety.rays().to_vec(), s.variety.maximal_cones().to_vec());
        facts(self) == facts(other)
    }
}

impl System {
    /// An equation with no terms is `0 = 0`.
    pub(crate) fn from_terms(
        names: Vec<String>,
        equations: impl IntoIterator<Item = Vec<(Vec<i32>, Gaussian)>>,
        provenance: Provenance,
    ) -> Self {
        let mut system = Self {
            names,
            supports: Vec::new(),
            values: Vec::new(),
            provenance,
            setting: None,
            constants: None,
            circuit: None,
            rewriting: None,
            text: None,
            unexpanded: None,
            on_torus: false,
            poles: Vec::new(),
        };
        for terms in equations {
            system.supports.push(Support::from_points(system.names.len(), terms.iter().map(|term| &term.0)));
            system.values.extend(terms.into_iter().map(|term| term.1));
        }
        system
    }

    /// A system in the variables `x1`, `x2`, … from flat arrays.
    ///
    /// Equation `i` has `term_counts[i]` terms. The terms of all equations follow one another, each
    /// with one coefficient and `variables` exponents. The coefficients carry the noise of rounding.
    pub fn from_arrays(
        variables: usize,
        term_counts: &[usize],
        exponents: &[i32],
        coefficients: &[Complex64],
    ) -> Result<Self> {
        if variables == 0 || term_counts.is_empty() {
            return Err(Error::argument("a system needs at least one variable and one equation"));
        }
        if variables > MAX_VARIABLES {
            return Err(Error::limit(format!("{variables} variables pass the limit of {MAX_VARIABLES}")));
        }
        let terms = term_counts.iter().fold(0usize, |sum, &count| sum.saturating_add(count));
        check_coefficients(coefficients, terms)?;
        if exponents.len() != terms * variables {
            return Err(Error::argument(format!(
                "{terms} terms in {variables} variables need {} exponents, not {}",
                terms * variables,
                exponents.len()
            )));
        }
        if let Some(exponent) = exponents.iter().find(|e| e.unsigned_abs() > MAX_EXPONENT.unsigned_abs()) {
            return Err(Error::limit(format!("the exponent {exponent} passes the limit of {MAX_EXPONENT}")));
        }
        let mut points = exponents.chunks(variables);
        let names = (1..=variables).map(|j| format!("x{j}")).collect();
        Ok(Self {
            supports: term_counts
                .iter()
                .map(|&k| Support::from_points(variables, points.by_ref().take(k)))
                .collect(),
            values: coefficients.iter().map(exact).collect(),
            ..Self::from_terms(names, [], Provenance { rounded: true, decimal_digits: None })
        })
    }

    /// The same equations as homogeneous polynomials in the Cox ring of a variety: variable `j` belongs
    /// to ray `j`. Equations that are not homogeneous are refused.
    pub fn in_cox_ring(self, variety: &Variety) -> Result<Self> {
        self.require_polynomials("a Cox ring")?;
        variety.dehomogenize(&self.supports)?;
        Ok(Self { setting: Some(Setting { variety: variety.clone(), homogeneous: true }), ..self })
    }

    /// The same equations on the torus of a given variety, which replaces that of their own polytopes.
    pub fn on_variety(self, variety: &Variety) -> Result<Self> {
        self.require_polynomials("a variety")?;
        let (variables, dimension) = (self.names.len(), variety.dimension());
        if variables != dimension {
            return Err(Error::argument(format!(
                "the system has {variables} variables, but the variety has dimension {dimension}"
            )));
        }
        Ok(Self { setting: Some(Setting { variety: variety.clone(), homogeneous: false }), ..self })
    }

    /// The same supports and names with other coefficients, in the order of [`Self::coefficients`].
    pub fn with_coefficients(&self, coefficients: &[Complex64]) -> Result<Self> {
        self.require_polynomials("a list of coefficients")?;
        check_coefficients(coefficients, self.values.len())?;
        Ok(Self {
            values: coefficients.iter().map(exact).collect(),
            provenance: Provenance { rounded: true, decimal_digits: None },
            constants: None,
            circuit: None,
            text: None,
            poles: Vec::new(),
            ..self.clone()
        })
    }

    /// The names of the variables, in the order of every exponent vector and point.
    pub fn variables(&self) -> &[String] {
        &self.names[..self.rewriting.as_ref().map_or(self.names.len(), |rewriting| rewriting.unknowns.len())]
    }

    /// The number of equations. Conditions are none.
    pub fn equation_count(&self) -> usize {
        self.text.as_ref().map_or(self.supports.len(), |text| text.source.equation_count())
    }

    /// Whether the equations are Laurent polynomials with no conditions. Only those have terms:
    /// otherwise [`Self::term_counts`], [`Self::exponents`] and [`Self::coefficients`] are empty.
    pub fn is_polynomial(&self) -> bool {
        self.rewriting.is_none() && self.is_algebraic()
    }

    /// Whether polynomials, with helpers if need be, have its roots.
    pub(crate) fn is_algebraic(&self) -> bool {
        self.unexpanded.is_none()
    }

    /// Whether the text itself admits real roots only.
    pub(crate) fn is_real(&self) -> bool {
        !self.is_algebraic() || self.rewriting.as_ref().is_some_and(|rewriting| rewriting.real_only)
    }

    /// The text, if the terms do not say all that it does.
    pub(crate) fn written(&self) -> Option<&Text> {
        self.text.as_deref().filter(|text| self.needs_text(text))
    }

    pub(super) fn needs_text(&self, text: &Text) -> bool {
        let has_cancelled =
            |&j: &usize| self.supports.iter().flat_map(Support::iter).all(|point| point[j] >= 0);
        self.constants.is_some()
            || !self.is_polynomial()
            || self.poles.iter().any(has_cancelled)
            || text.source.has_rates()
            || text.source.objective().is_some()
    }

    pub(crate) fn require_polynomials(&self, what: &str) -> Result<()> {
        self.text.iter().try_for_each(|text| text.refuse_objective(what))?;
        if self.is_polynomial() {
            return Ok(());
        }
        Err(Error::argument(format!(
            "{what} needs polynomials, with no denominators, roots, functions or conditions"
        )))
    }

    /// The number of terms in each equation.
    pub fn term_counts(&self) -> Vec<usize> {
        self.supports.iter().filter(|_| self.is_polynomial()).map(Support::len).collect()
    }

    /// The exponents of all terms, laid out as for [`Self::from_arrays`].
    pub fn exponents(&self) -> Vec<i32> {
        self.supports
            .iter()
            .filter(|_| self.is_polynomial())
            .flat_map(Support::iter)
            .flatten()
            .copied()
            .collect()
    }

    /// The coefficients of all terms, rounded to doubles.
    pub fn coefficients(&self) -> Vec<Complex64> {
        self.values.iter().filter(|_| self.is_polynomial()).map(rounded).collect()
    }

    /// The left side minus the right side of each equation, in doubles. It is not finite at a pole.
    pub fn evaluate(&self, point: &[Complex64]) -> Result<Vec<Complex64>> {
        let (needed, given) = (self.variables().len(), point.len());
        if needed != given {
            return Err(Error::argument(format!(
                "{needed} variables need {needed} coordinates, not {given}"
            )));
        }
        Ok(match self.written() {
            Some(_) => self.model()?.program.at(point).into_iter().take(self.equation_count()).collect(),
            None => self.equations().map(|equation| Self::value_of(equation, point)).collect(),
        })
    }

    pub(crate) fn value_of((support, values): (&Support, &[Gaussian]), point: &[Complex64]) -> Complex64 {
        let term =
            |(m, c): (&[i32], _)| m.iter().zip(point).fold(rounded(c), |term, (&e, x)| term * x.powi(e));
        support.iter().zip(values).map(term).sum()
    }

    /// Each equation's support and coefficients.
    pub(crate) fn equations(&self) -> impl Iterator<Item = (&Support, &[Gaussian])> {
        let mut start = 0;
        self.supports.iter().map(move |support| {
            start += support.len();
            (support, &self.values[start - support.len()..start])
        })
    }
}

pub(crate) fn check_coefficients(coefficients: &[Complex64], terms: usize) -> Result<()> {
    if coefficients.len() != terms {
        let given = coefficients.len();
        return Err(Error::argument(format!("{terms} terms need {terms} coefficients, not {given}")));
    }
    match coefficients.iter().position(|c| !c.is_finite()) {
        Some(k) => Err(Error::argument(format!("coefficient {k} (from 0) is NaN or infinite"))),
        None => Ok(()),
    }
}
