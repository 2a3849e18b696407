//! The way in. Each layer adds its part to the answer of the one below.

use crate::error::Result;
use crate::judge::Solution;
use crate::model::System;
use crate::options::Options;

/// Finds the isolated roots of a system.
///
/// An answer that may lack roots is no error: see [`Solution::status`]. A limit is an error only if it
/// was reached before any root was found.
pub fn solve(system: &System, options: &Options) -> Result<Solution> {
    crate::analysis::solve(system, options, &options.budget())
}
