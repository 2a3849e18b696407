//! From equations as people write them to polynomials.
//!
//! Denominators, roots, absolute values and angles all become helper unknowns with equations of their
//! own. The roots of the user's text are those roots of the rewritten system that meet its conditions,
//! and each condition is decided by the signs of *probes*: polynomials in all the unknowns.

mod angles;
mod assemble;
mod domain;
mod expand;
mod form;
mod helpers;
mod lift;

pub(crate) use assemble::{Expansion, constant, filled};
pub(crate) use lift::lift;

use super::Relation;
use crate::arith::Gaussian;
use crate::poly::Support;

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
    /// An angle compares so with a bound. `ends` are the bound plus and minus π, and `side` has the
    /// sign of the angle minus the bound where both lie strictly between -π and π.
    Angle {
        unknown: usize,
        side: usize,
        ends: [usize; 2],
        relation: Relation,
    },
}

/// How the roots of a rewritten system become the user's.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Rewriting {
    pub unknowns: Vec<Unknown>,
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
        let second = self.unknowns.iter().filter_map(|unknown| match *unknown {
            Unknown::Plain => None,
            Unknown::Angle { sine: column } | Unknown::Complex { imaginary: column } => Some(column),
        });
        (0..self.unknowns.len()).chain(second)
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
