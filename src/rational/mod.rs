//! Exact work over the rationals, by many primes at once.
//!
//! One trace of F4 is replayed with a prime in each vector lane. From its images come a parametrization of
//! the roots, and from enough of them a bound on their number that no unlucky prime can spoil.

mod algebra;
mod bound;
mod equations;
mod integers;
mod krylov;
mod lanes;
mod parametrize;
mod replay;
mod ring;
mod univariate;

pub(crate) use algebra::multiplicities;
pub(crate) use bound::prove_length;
pub(crate) use equations::IntegerSystem;
pub(crate) use parametrize::{Request, parametrize};
pub(crate) use univariate::{Numerator, Univariate};
