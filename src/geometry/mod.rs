//! Exact integer geometry: lattices and polytopes, toric varieties, and which pairs of degrees are regular.

pub(crate) mod lattice;
pub(crate) mod regularity;
pub(crate) mod toric;
