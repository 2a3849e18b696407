//! The model as it was written, and its view as polynomials.

mod coefficient;
mod compile;
mod decompile;
mod derivation;
pub(crate) mod fault;
mod fingerprint;
mod fraction;
mod generic;
mod kronecker;
pub(crate) mod limits;
mod polynomial;
pub(crate) mod rewrite;
mod ring;
pub(crate) mod source;
mod system;
mod text;

pub(crate) use coefficient::Coefficient;
pub(crate) use compile::Model;
pub(crate) use fault::{Fault, Parsed, quote};
pub(crate) use generic::Generic;
pub(crate) use limits::{MAX_EXPONENT_ENTRIES, MAX_HELPER_DEPTH, MAX_ROOT_INDEX, Meter, TERM_BYTES};
pub(crate) use polynomial::{Polynomial, Term, checked_exponent};
pub(crate) use ring::Ring;
pub(crate) use source::{Call, Goal, Instruction, Operation, Relation, Role, Source, name_of};
pub use system::System;
pub(crate) use system::{Provenance, check_coefficients};
pub(crate) use text::{Text, Value};
