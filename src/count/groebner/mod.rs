//! Multiplication matrices without Res, for systems in many variables or with much at infinity.
//!
//! Faugère's F4 runs modulo a prime, in the graded reverse lexicographic order. It gives the exact
//! dimension and number of roots, and leaves a [`Trace`]: the rows that mattered and where their pivots
//! fell. Replaying the trace in floating point takes no rank decision and reduces nothing to zero.
//! The pivots are not chosen for stability, so the replay may need more than double precision.

mod audit;
mod border;
mod echelon;
mod f4;
mod lanes;
mod monomials;
mod pairs;
mod reduction;
mod symbolic;
#[cfg(test)]
mod tests;
mod trace;

pub(crate) use border::Border;
pub(crate) use f4::Run;
pub(crate) use reduction::{Reduction, Row};
pub(crate) use trace::{Step, Trace};
