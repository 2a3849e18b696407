//! Finds every isolated root of a sparse polynomial system, and says whether it found them all.
//!
//! The method is that of Bender and Telen, *Toric Eigenvalue Methods for Solving Sparse Polynomial
//! Systems*: the roots are the joint eigenvalues of multiplication matrices on a toric variety.
//!
//! ```
//! use toricsolve::{Options, Status, System, solve};
//!
//! let system = System::parse("x^2 + y^2 - 4.25; x*y - 1")?;
//! let solution = solve(&system, &Options::default())?;
//! assert_eq!(solution.status(), Status::Complete);
//! assert_eq!(solution.roots().len(), 4);
//! # Ok::<(), toricsolve::Error>(())
//! ```
//!
//! A [`Plan`] solves one shape of system for many coefficients. A [`Compactification`] lists and
//! tests regularity pairs, and gives the multiplication matrices.
#![warn(missing_docs)]

mod analysis;
mod api;
mod arith;
mod boxes;
mod budget;
mod coefficients;
mod compactification;
mod count;
mod error;
mod exact;
mod family;
mod ffi;
mod format;
mod geometry;
mod judge;
mod linalg;
mod local;
mod model;
mod options;
mod plan;
mod poly;
mod problem;
mod program;
mod rational;
mod sets;
mod solve;
mod sources;

pub use analysis::{Branches, Diagram, Event, EventKind, Interval, range};
pub use api::solve;
pub use budget::Progress;
pub use compactification::{Compactification, MultiplicationMatrices, PairInfo};
pub use count::{ExactValue, Parametrization};
pub use error::{Error, ErrorKind, Location, Result};
pub use exact::{RootCount, count};
pub use family::Family;
pub use format::Format;
pub use geometry::toric::{ClassGroup, Variety};
pub use judge::{CandidateReport, Component, Evidence, Root, Solution, Status};
pub use model::System;
pub use num_complex::Complex64;
pub use options::{Counting, Domain, Exactness, Filter, Method, Options, Pair, Share};
pub use plan::{Analyses, Batch, Plan};

#[cfg(doctest)]
#[doc = include_str!("../docs/install.md")]
struct Manual;

/// The library that factors matrices of doubles in this build: `faer` or `lapack`.
pub const BACKEND: &str = linalg::BACKEND;
