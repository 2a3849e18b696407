//! Shaving: slices at the ends of a side are cut off for as long as propagation finds them empty. An unknown
//! that occurs several times is nearly constant on a slice, so that propagation loses little by it.

use super::propagation::Propagator;
use crate::arith::interval::Interval;

/// The first slice is this share of the side, and each that is empty doubles the next.
const FIRST_SLICE: f64 = 1.0 / 8.0;
/// A slice is refuted by the nearest equations or not at all.
const SWEEPS: usize = 2;

/// Shaves both ends of one side. None if the box has no root.
pub(super) fn shave(
    propagator: &mut Propagator,
    ranges: &mut [Interval],
    unknown: usize,
    trial: &mut Vec<Interval>,
) -> Option<()> {
    let given = ranges[unknown];
    let (mut left, width) = (given, given.high - given.low);
    for end in (0..2).filter(|_| width.is_normal()) {
        let mut length = FIRST_SLICE * width;
        loop {
            let at = if end == 0 { left.low + length } else { left.high - length };
            if !(left.low < at && at < left.high) {
                break;
            }
            let parts = left.cut(at);
            ranges.clone_into(trial);
            trial[unknown] = parts[end];
            propagator.clear();
            propagator.touch(unknown);
            if propagator.sweep(trial, SWEEPS).is_some() {
                left = trial[unknown].hull(&parts[1 - end]);
                break;
            }
            (left, length) = (parts[1 - end], 2.0 * length);
        }
    }
    propagator.clear();
    propagator.narrow(ranges, unknown, &left)?;
    propagator.sweep(ranges, SWEEPS)
}
