//! The few dense factorizations that the solver needs, over each of its scalars.
//!
//! Doubles go to a tuned back end, faer or LAPACK. The other scalars (double-double, wider floats,
//! residues modulo a prime) have no such library, and use the routines in `portable` and `schur`.

#[cfg_attr(feature = "lapack", path = "backend_lapack.rs")]
#[cfg_attr(not(feature = "lapack"), path = "backend_faer.rs")]
mod backend;
mod balance;
mod matrix;
mod native;
mod pencil;
mod portable;
mod rank;
mod scalar;
mod schur;
mod sparse;
mod spectrum_mod_p;
mod threads;

pub(crate) use backend::NAME as BACKEND;
pub(crate) use balance::balancing_exponents;
pub(crate) use matrix::Matrix;
pub(crate) use native::{Eigen, Native};
pub(crate) use pencil::{Pencil, Shifts, balance, random_weights};
pub(crate) use portable::{invert_small, invert_until};
pub(crate) use rank::{Lu, Ranked, Split};
pub(crate) use scalar::{
    ComplexOver, DoubleDouble, Field, Float256, Float512, Float768, Float1536, Prime, Real, Residue, Scalar,
    exact_exponent, vectorized,
};
pub(crate) use schur::Schur;
pub(crate) use sparse::{Elimination, SparseRow};
pub(crate) use spectrum_mod_p::CharacteristicPolynomial;
pub(crate) use threads::{in_parallel, threads_for};
