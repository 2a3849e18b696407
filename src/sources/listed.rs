//! Points that cost nothing: the user's candidates and the origin.

use num_complex::Complex64;

use super::{Candidate, Context, Route, Sink, Source};
use crate::error::Result;
use crate::options::Domain;
use crate::poly::Support;
use crate::problem::{Problem, Shape};

pub(crate) struct Listed<'a> {
    context: Context<'a>,
    /// In the user's units.
    points: Vec<Vec<Complex64>>,
}

impl<'a> Listed<'a> {
    pub fn new(context: Context<'a>, points: Vec<Vec<Complex64>>) -> Self {
        Self { context, points }
    }
}

impl Source for Listed<'_> {
    fn seconds(&mut self, _: usize) -> Option<f64> {
        (!self.points.is_empty()).then_some(0.0)
    }

    fn attempt(&mut self, sink: &mut dyn Sink) -> Result<Option<Route>> {
        let (Context { problem, budget, .. }, points) = (self.context, std::mem::take(&mut self.points));
        budget.enter("checking the candidates")?;
        for (done, batch) in points.chunks(1024).enumerate() {
            budget.advance(done * 1024, points.len())?;
            sink.propose(
                &batch.iter().map(|point| Candidate::simple(problem.scaled_point(point))).collect::<Vec<_>>(),
            )?;
        }
        let n = problem.shape.variables;
        Ok(Some(Route {
            method: "the given candidates".into(),
            pair: None,
            matrix: [problem.shape.supports.len(), n],
        }))
    }
}

/// With no constant terms the origin is a root, and often so multiple that eigenvalues and paths scatter
/// far from it.
pub(crate) fn propose_origin(problem: &Problem, sink: &mut dyn Sink) -> Result<()> {
    let Shape { domain, variables, supports, .. } = &problem.shape;
    let has_constant = supports.iter().flat_map(Support::iter).any(|m| m.iter().all(|&e| e == 0));
    if *domain == Domain::Affine && !has_constant && supports.len() >= *variables {
        sink.propose(&[Candidate::simple(vec![Complex64::ZERO; *variables])])?;
    }
    Ok(())
}
