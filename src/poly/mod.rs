//! Exponents of Laurent polynomials, and polynomials in one variable over the integers and modulo primes.

mod dots;
mod factor;
pub(crate) mod integer;
mod keys;
mod lattice;
pub(crate) mod lift;
mod modular;
pub(crate) mod quads;
mod support;

pub(crate) use dots::Dots;
pub(crate) use integer::IntegerPolynomial;
pub(crate) use keys::{MonomialIndex, MonomialKeys};
pub(crate) use lift::{Fractions, Lift, Primes};
pub(crate) use modular::{ModularPolynomial, ModularRing};
pub(crate) use support::Support;

/// The largest exponent, in absolute value. Sums of a thousand of them still fit in 32 bits.
pub(crate) const MAX_EXPONENT: i32 = 1_000_000;
/// The most variables in one system.
pub(crate) const MAX_VARIABLES: usize = 1000;
