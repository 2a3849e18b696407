//! Sources of roots. Each states its cost, proposes approximate points, and claims nothing.

pub(crate) mod eigen;
mod elimination;
mod listed;
pub(crate) mod paths;
mod power_sums;
mod reductions;
mod replay;
pub(crate) mod resultant;
mod sink;
mod source;
mod tracking;

pub(crate) use elimination::Elimination;
pub(crate) use listed::{Listed, propose_origin};
pub(crate) use power_sums::PowerSums;
pub(crate) use reductions::Reductions;
pub(crate) use replay::Replay;
pub(crate) use sink::{BoundaryPoint, Candidate, Fate, Sink};
pub(crate) use source::{Context, Parts, Point, Route, Source};
pub(crate) use tracking::{Tracking, Wish};
