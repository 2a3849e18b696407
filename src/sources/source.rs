//! What the ladder sees of a source.

use std::sync::Arc;

use num_complex::Complex64;

use super::Sink;
use crate::budget::Budget;
use crate::count::Count;
use crate::error::Result;
use crate::options::Pair;
use crate::problem::Problem;

/// What every source may read.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub problem: &'a Problem,
    pub count: &'a Count<'a>,
    pub budget: &'a Budget,
    /// Drawn from the user's seed and the coefficients.
    pub seed: u64,
}

/// How some points were found, for the answer to tell.
#[derive(Clone, Debug, Default)]
pub(crate) struct Route {
    pub method: String,
    pub pair: Option<Arc<Pair>>,
    pub matrix: [usize; 2],
}

/// A root in the user's variables, and its multiplicity.
pub(crate) type Point = (Vec<Complex64>, usize);

/// Whoever solves the smaller systems that a source derives.
pub(crate) trait Parts {
    fn solve_part(&self, part: &Problem) -> Result<(Vec<Point>, Route)>;
}

pub(crate) trait Source {
    /// The time of its next attempt on one core, when this many roots are known with multiplicity. None if
    /// it has nothing to try, for now or for good.
    fn seconds(&mut self, found: usize) -> Option<f64>;

    /// How many roots it expects to have, if it is in the middle of a search.
    fn outlook(&self) -> Option<f64> {
        None
    }

    /// Whether its memory follows the roots that it finds, whatever their bound.
    fn follows_the_roots(&self) -> bool {
        false
    }

    /// The seconds that it has taken, if it has reason to think that no root is left to find.
    fn settled(&self) -> Option<f64> {
        None
    }

    /// Makes that attempt. None if it only prepared another.
    fn attempt(&mut self, sink: &mut dyn Sink) -> Result<Option<Route>>;
}
