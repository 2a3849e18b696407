//! Systems that fall into smaller ones: block-triangular, on a sublattice, or with linear equations.
//!
//! The roots of the smaller systems are only proposals. Each is judged on the whole system, against the
//! whole system's count.

mod blocks;
mod covering;
mod linear;

use super::{Candidate, Context, Parts, Point, Route, Sink, Source};
use crate::error::Result;
use crate::problem::Problem;

/// Up to this Bézout number the whole system is solved sooner than its parts.
const SMALL: f64 = 100.0;

/// In more variables than this, a reduction by lattices or by substitution can cost more than it saves.
const FEW_VARIABLES: usize = 4;

/// From this many on, linear equations are most of the cost of any other source.
const MANY_LINEAR: usize = 32;

pub(crate) struct Reductions<'a> {
    context: Context<'a>,
    solver: &'a dyn Parts,
    /// That of the largest part.
    route: Route,
    /// Whether an attempt is still to be made.
    is_due: bool,
    has_many_linear: bool,
}

impl<'a> Reductions<'a> {
    pub fn new(context: Context<'a>, solver: &'a dyn Parts) -> Self {
        let shape = &context.problem.shape;
        let has_many_linear = shape.supports.len() >= MANY_LINEAR
            && shape.supports.iter().filter(|support| support.total_degree() <= 1).count() >= MANY_LINEAR;
        let is_due =
            shape.supports.len() >= shape.variables && (has_many_linear || shape.bezout_number() > SMALL);
        Self { context, solver, route: Route::default(), is_due, has_many_linear }
    }

    /// Solves a smaller system exactly, and names it in the method after `how`.
    fn solve_part(&mut self, how: &str, part: Problem) -> Result<Vec<Point>> {
        let part = Problem { noise: 0.0, ..part };
        let (points, Route { method, matrix, .. }) = self.solver.solve_part(&part)?;
        if matrix >= self.route.matrix {
            (self.route.method, self.route.matrix) = (format!("{how}, then {method}"), matrix);
        }
        Ok(points)
    }
}

impl Source for Reductions<'_> {
    /// Seeing whether one applies takes no time to speak of, and then nothing else is as fast.
    fn seconds(&mut self, _: usize) -> Option<f64> {
        self.is_due.then_some(0.0)
    }

    fn attempt(&mut self, sink: &mut dyn Sink) -> Result<Option<Route>> {
        self.is_due = false;
        let mut reductions = [Self::by_blocks, Self::by_covering, Self::by_linear_equations];
        reductions.rotate_right(usize::from(self.has_many_linear));
        for reduction in reductions {
            let Some(points) = reduction(self)? else { continue };
            let candidate = |(point, multiplicity): &Point| Candidate {
                multiplicity: *multiplicity,
                ..Candidate::simple(self.context.problem.scaled_point(point))
            };
            for batch in points.chunks(4096) {
                sink.propose(&batch.iter().map(candidate).collect::<Vec<_>>())?;
            }
            return Ok(Some(self.route.clone()));
        }
        Ok(None)
    }
}
