//! From equations as people write them to polynomials.
//!
//! Denominators, roots, absolute values and angles all become helper unknowns with equations of their
//! own. The roots of the user's text are those roots of the rewritten system that meet its conditions,
//! and each condition is decided by the signs of *probes*: polynomials in all the unknowns.

mod angles;
mod assemble;
mod domain;
mod expand;
mod exponentials;
mod form;
mod helpers;
mod lift;
mod substitution;
mod turns;

pub(crate) use assemble::{Expansion, constant, filled};
pub(crate) use lift::lift;

use std::sync::Arc;

use super::Relation;
use crate::arith::{Gaussian, rounded};
use crate::poly::Support;
use crate::program::Constants;

/// How a text is read. Expansion starts with the weakest mode, and strengthens it as needed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mode {
    /// Every denominator has a helper. Otherwise all are single terms, and give negative exponents.
    poles: bool,
    /// A negative exponent remains, which makes the torus the default domain.
    torus: bool,
    /// An absolute value makes the unknowns real.
    real: bool,
    /// So does a comparison, but only as a filter.
    compares: bool,
    /// A conjugate makes each unknown a pair of real ones.
    complex: bool,
    /// Complex helpers and equations are pairs of real ones too.
    split: bool,
    /// The text is too large to expand whole, so each long definition is a helper.
    lifts: bool,
}

/// What the user's unknown `j` is in the rewritten system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unknown {
    /// Column `j` itself.
    Plain,
    /// Column `j` is its cosine.
    Angle { sine: usize },
    /// Column `j` is its real part.
    Complex { imaginary: usize },
    /// It is real. Column `j` is its exponential, and the other column is one less.
    Exponential { excess: usize },
}

impl Unknown {
    pub fn second_column(self) -> Option<usize> {
        match self {
            Self::Plain => None,
            Self::Angle { sine: column }
            | Self::Complex { imaginary: column }
            | Self::Exponential { excess: column } => Some(column),
        }
    }
}

/// The positive factor of an unknown under its cosine and sine, or its exponential.
#[derive(Clone, Debug)]
pub(crate) struct Unit {
    pub value: Gaussian,
    /// How it was made, if it is irrational.
    pub constants: Option<Arc<Constants>>,
}

impl PartialEq for Unit {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

/// What a root must meet. The numbers are those of probes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    /// The probe is real, and compares so with zero.
    Sign(usize, Relation),
    /// `r` is the principal `n`-th root. The probes are `r`, `r²`, `r⁴`, … below `rⁿ`, and then `rⁿ`.
    Principal(Vec<usize>),
    /// The same probes for a cube root that is real wherever its cube is.
    CubeRoot(Vec<usize>),
    Real(usize),
    /// A sum of angles, each in its unit and times a whole number, and of a constant compares so with zero.
    /// `shift` is that constant in turns, and `sine` the sine of the sum.
    Angles {
        multiples: Vec<(usize, i32)>,
        shift: usize,
        sine: usize,
        relation: Relation,
    },
    /// This angle is not zero, though it may be a whole turn.
    Turned(usize),
}

/// How the roots of a rewritten system become the user's.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Rewriting {
    pub unknowns: Vec<Unknown>,
    /// Each unknown whose unit is not 1.
    pub units: Vec<(usize, Unit)>,
    /// The first so many equations are the user's.
    pub equations: usize,
    pub probes: Vec<Support>,
    /// One for each point of each probe.
    pub values: Vec<Gaussian>,
    /// The probe that is a column itself, for the columns that need one.
    pub coordinates: Vec<Option<usize>>,
    pub conditions: Vec<Condition>,
    /// Only roots that are real in the user's unknowns count.
    pub real_only: bool,
    /// Only roots that are real in all columns count.
    pub split: bool,
}

impl Rewriting {
    /// Whether every root of the rewritten system is one of the user's, so that their dimensions agree.
    pub fn keeps_dimension(&self) -> bool {
        self.conditions.is_empty() && !self.real_only && !self.split
    }

    /// The columns that the user's unknowns are made of.
    pub fn own_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.unknowns.len()).chain(self.unknowns.iter().filter_map(|unknown| unknown.second_column()))
    }

    pub fn unit(&self, unknown: usize) -> f64 {
        self.units.iter().find(|(j, _)| *j == unknown).map_or(1.0, |(_, unit)| rounded(&unit.value).re)
    }

    /// Adds the probes that are coordinates, and returns how many. Each has the coefficient one.
    fn probe_coordinates(&mut self, width: usize) -> usize {
        let columns: Vec<usize> =
            if self.split { (0..width).collect() } else { self.own_columns().collect() };
        self.coordinates = vec![None; width];
        for &column in &columns {
            let point: Vec<i32> = (0..width).map(|j| i32::from(j == column)).collect();
            self.coordinates[column] = Some(self.probes.len());
            self.probes.push(Support::from_points(width, [point]));
        }
        columns.len()
    }

    /// No text can have this name.
    fn name_of_helper(column: usize) -> String {
        format!("helper {}", column + 1)
    }
}
