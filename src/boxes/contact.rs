//! A multiple root of one equation, at a point where everything is exact, such as that of `tan(x) = x` at zero.
//!
//! If a function and its first `m - 1` derivatives vanish at a point of an interval, and the next one nowhere in
//! it, then by Taylor's theorem that point is its only root there.

use super::enclosure::enclose;
use super::exact::{self, Exact};
use super::operation::Smoothness;
use crate::arith::interval::Interval;
use crate::model::Model;
use crate::program::Builder;

/// Each derivative may multiply the steps.
const HIGHEST_ORDER: usize = 8;
const MOST_STEPS: usize = 20_000;

/// The only root in or near a side, with its multiplicity.
pub(super) fn multiple_root(model: &Model, side: &Interval) -> Option<(Exact, usize)> {
    // A root of multiplicity m blurs what is within the m-th root of the rounding error.
    let mut guesses =
        [1e-7, 1e-5, 1e-3, 5e-3].into_iter().filter_map(|reach| Exact::guess(&side.widened(reach)));
    guesses.find_map(|point| order(model, side, &point).map(|order| (point, order)))
}

fn order(model: &Model, side: &Interval, point: &Exact) -> Option<usize> {
    let (mut builder, hull) = (Builder::default(), side.hull(&point.range(0)));
    let mut step = builder.include(&model.program)[0];
    for order in 0..=HIGHEST_ORDER {
        let program =
            Some(builder.program.restricted(&[step])).filter(|program| program.steps.len() <= MOST_STEPS)?;
        let (ranges, _) = enclose(&program, &[hull], 0).filter(|on| on.1 == Smoothness::Smooth)?;
        let output = program.outputs[0] as usize;
        if !exact::evaluate(&program, &[Some(point.clone())]).0[output].is_zero() {
            return (order > 0 && !ranges[output].has_zero()).then_some(order);
        }
        step = builder.derivatives(&[step], 0)[0];
    }
    None
}
