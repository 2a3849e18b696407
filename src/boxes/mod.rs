//! The interval search: every real root in a region, and the proof that the rest of it is empty.
//!
//! A [`Region`] turns a model into a [`tape`]. The [`Search`] cuts it into boxes, and [`prune`] narrows each by
//! [`propagation`], [`shaving`], a linear [`relaxation`] and interval [`newton`], until it is empty or [`Isolated`].

mod contact;
mod cut;
mod enclosure;
mod envelope;
mod exact;
mod flatten;
mod fractions;
mod growth;
mod isolated;
mod monomials;
mod newton;
mod operation;
mod periods;
mod projection;
mod propagation;
mod prune;
mod region;
mod relaxation;
mod search;
mod sharpen;
mod shaving;
mod simplex;
mod tape;
#[cfg(test)]
mod tests;

pub(crate) use enclosure::enclose;
pub(crate) use isolated::{DOUBLE_BITS, Isolated, Membership};
pub(crate) use operation::Smoothness;
pub(crate) use region::Region;
pub(crate) use search::{Doubt, MILLISECOND, Search};
