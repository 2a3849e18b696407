//! Exponents of Laurent polynomials.

mod keys;
mod support;

pub(crate) use keys::{MonomialIndex, MonomialKeys};
pub(crate) use support::Support;

/// The largest exponent, in absolute value. Sums of a thousand of them still fit in 32 bits.
pub(crate) const MAX_EXPONENT: i32 = 1_000_000;
/// The most variables in one system.
pub(crate) const MAX_VARIABLES: usize = 1000;
