//! Exact integer geometry: normal forms, hulls, Minkowski sums, lattice points, mixed cells and volumes.
//!
//! Machine integers are used with checks, so that overflow is an error and never a wrong answer.

mod bezout;
mod cells;
mod cone;
mod frame;
mod hermite;
mod linear_program;
mod mixed_volume;
mod points;
mod polytope;
mod reduce;
mod smith;
mod sublattice;
#[cfg(test)]
mod tests;
pub(crate) mod vector;
mod work;

pub(crate) use bezout::ProductBound;
pub(crate) use cells::{MixedCell, MixedCells, MixedVolume, SharedCells, with_origin};
pub(crate) use cone::Cone;
pub(crate) use frame::Frame;
pub(crate) use hermite::{Hermite, Span, restrict, split};
pub(crate) use linear_program::minimize;
pub(crate) use mixed_volume::{FaceLattice, mixed_volume};
pub(crate) use points::Region;
pub(crate) use polytope::Polytope;
pub(crate) use reduce::Metric;
pub(crate) use smith::Smith;
pub(crate) use sublattice::{Sublattice, spanned_lattice};
pub(crate) use work::{Work, unless_limit};
