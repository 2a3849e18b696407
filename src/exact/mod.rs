//! Exact answers.

mod count;

pub use count::{RootCount, count};

use crate::budget::Budget;
use crate::error::Result;
use crate::judge::Solution;
use crate::model::System;
use crate::options::Options;

pub(crate) fn solve(system: &System, options: &Options, budget: &Budget) -> Result<Solution> {
    crate::sets::solve(system, options, budget)
}
