//! Regularity pairs: which degrees give multiplication matrices, and which do so most cheaply.
//!
//! The results are those of section 4 of Bender and Telen, *Toric Eigenvalue Methods for Solving Sparse
//! Polynomial Systems*. They hold for square systems with finitely many roots on the variety, none of
//! which is a base point of the degrees involved.

mod descent;
mod directions;
mod formulas;
mod multipliers;
mod pair;
mod search;
mod shifted;
#[cfg(test)]
mod tests;
mod vanishing;

pub(crate) use formulas::formula_pairs;
pub(crate) use pair::{Justification, RegularityPair};
pub(crate) use search::{searched_pairs, searched_pairs_in_full};
pub(crate) use vanishing::vanishing_criterion;

use crate::error::{Error, ErrorKind, Result};
use crate::geometry::toric::Grading;

/// The mixed volume, which is known exactly where the results apply.
fn root_count(grading: &Grading) -> Result<u64> {
    let cause = "the results on regularity need as many equations as dimensions, all of nef Cartier degree";
    grading.mixed_volume.ok_or_else(|| Error::new(ErrorKind::Pair, cause))
}
