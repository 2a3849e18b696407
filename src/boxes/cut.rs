//! Where a box is cut in two.

use super::tape::{Node, Tape};
use crate::arith::interval::Interval;

/// Off the middle, since roots like round numbers and a root on a cut is found twice.
pub(super) const SHARE: f64 = 0.487;
/// Between this size and its reciprocal, a side is cut by its length. Outside, by its orders of magnitude.
const ORDINARY: f64 = 1024.0;
/// Sides are not cut beyond these sizes, nor below this share of their own.
const LARGEST: f64 = 1e100;
const SMALLEST: f64 = 1e-250;
const FINEST: f64 = 1e-13;

/// A member between the ends, unless the side is too short or too far out.
pub(super) fn place(side: &Interval) -> Option<f64> {
    let Interval { low, high } = *side;
    if -low > high {
        return place(&side.negated()).map(|at| -at);
    }
    let at = match low.max(1.0) {
        _ if low < -ORDINARY => 1.0 - SHARE,
        start if high.is_infinite() => (7.3 * start).max(start * start),
        start if high > ORDINARY && high > 64.0 * start => start.sqrt() * high.sqrt(),
        _ if high < ORDINARY.recip() && low.abs() < high / 64.0 => {
            (low.abs().sqrt() * high.sqrt()).max(high * high.powf(0.25))
        }
        _ => low + SHARE * (high - low),
    };
    let is_worth_it =
        if high.is_finite() { high - low > FINEST * high && high > SMALLEST } else { low < LARGEST };
    (is_worth_it && low < at && at < high).then_some(at)
}

/// The unknown to cut, and where. `blame` has each operation's share of the slack of the relaxation, and is
/// passed down to the unknowns that cause it.
pub(super) fn choose(
    tape: &Tape,
    ranges: &[Interval],
    blame: &mut [f64],
    depth: u32,
) -> Option<(usize, f64)> {
    let width = |k: usize| (ranges[k].high - ranges[k].low).min(1e150);
    for (k, node) in tape.nodes.iter().enumerate().rev() {
        let own = blame[k];
        let mut share = |parts: &mut dyn Iterator<Item = (usize, f64)>, total: f64| {
            parts.filter(|_| total > 0.0).for_each(|(k, part)| blame[k] += own * part / total);
        };
        match *node {
            Node::Sum(ref sum) if own > 0.0 => {
                let mut parts =
                    sum.terms.iter().map(|(k, factor)| (*k, factor.high.abs().min(1e150) * width(*k)));
                let total = parts.clone().map(|part| part.1).sum();
                share(&mut parts, total);
            }
            Node::Apply(operation, a, _) if operation.is_univariate() => blame[a] += own,
            Node::Apply(_, a, b) if own > 0.0 => {
                let parts = [a, b].map(|k| (k, width(k) / ranges[k].magnitude().clamp(SMALLEST, 1e150)));
                share(&mut parts.into_iter(), parts[0].1 + parts[1].1);
            }
            _ => {}
        }
    }
    // An unbounded side has its turn at every other cut, the nearest first. Blame can starve a side, so
    // the longest for its size has a turn too.
    let merit = |k: usize| match ranges[k].is_bounded() {
        false => {
            (if depth.is_multiple_of(2) { 2 } else { 0 } + u8::from(blame[k] > 0.0), -ranges[k].mignitude())
        }
        true if depth % 16 == 15 => (1, width(k) / (1.0 + ranges[k].magnitude())),
        true => (u8::from(blame[k] > 0.0), blame[k]),
    };
    let cuts = (0..tape.unknowns).rev().filter_map(|k| Some((merit(k), k, place(&ranges[k])?)));
    cuts.max_by(|(a, ..), (b, ..)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(_, k, at)| (k, at))
}
