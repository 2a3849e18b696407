//! From an approximate point to an enclosure of a root, at any of five precisions.
//!
//! A simple root gets Newton's method and Krawczyk's test. A multiple one gets its local algebra, which
//! gives both its multiplicity and a step that converges as fast as Newton's.

mod algebra;
mod bare;
pub(crate) mod certify;
mod enclosure;
pub(crate) mod groups;
mod newton;
mod parametrized;
mod refiner;
mod terms;
pub(crate) mod univariate;
mod written;

pub(crate) use algebra::{Length, Reach};
pub(crate) use bare::{Bare, Filled};
pub(crate) use enclosure::{Disc, Enclosure, parts_of};
pub(crate) use parametrized::Parametrized;
pub(crate) use refiner::{Attempt, Refiner};

/// The places of the precisions, as [`crate::linalg::Real::LEVEL`] numbers them.
pub(crate) mod level {
    pub const DOUBLE: usize = 0;
    pub const DOUBLE_DOUBLE: usize = 1;
    pub const BITS_256: usize = 2;
    pub const BITS_768: usize = 3;
    pub const BITS_1536: usize = 4;
}
