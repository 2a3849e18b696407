//! Numbers: exact ones, long floats, and balls around them.

mod ball;
pub(crate) mod float;
mod gaussian;
pub(crate) mod interval;
pub(crate) mod lanes;
mod long;
mod size;

pub(crate) use ball::{Ball, Disc, LongBall};
pub(crate) use float::{Approximation, Failure, Precision};
pub(crate) use gaussian::{Gaussian, exact, rounded};
pub(crate) use long::Long;
pub(crate) use size::Size;
