//! Curves and surfaces of roots.

mod membership;

use crate::budget::Budget;
use crate::error::Result;
use crate::judge::Solution;
use crate::model::System;
use crate::options::Options;

pub(crate) fn solve(system: &System, options: &Options, budget: &Budget) -> Result<Solution> {
    crate::solve::race::solve(system, options, budget)
}
