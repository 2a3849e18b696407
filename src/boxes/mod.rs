//! The interval search.

mod enclosure;
mod operation;

pub(crate) use enclosure::enclose;
pub(crate) use operation::Smoothness;
