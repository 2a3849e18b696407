//! A cheap way to drop most of the points that are not vertices of their hull.

use std::cmp::Ordering;

use crate::poly::Support;

/// A point inside a large support has its two neighbours this near it in lexicographic order, as a
/// rule. The bound keeps the time linear, and a point that stays in needlessly only costs time.
const REACH: usize = 256;

/// The points, ascending, that were not found to lie midway between two others.
pub(super) fn corners(support: &Support) -> Vec<usize> {
    let mut order: Vec<usize> = (0..support.len()).collect();
    order.sort_unstable_by_key(|&k| &support[k]);
    let is_midpoint = |place: usize| {
        let (middle, mut below, mut above) = (&support[order[place]], place, place + 1);
        while below > 0 && above < order.len() && above - below < REACH {
            let ends = support[order[below - 1]].iter().zip(&support[order[above]]);
            let sums = ends.map(|(&a, &b)| i64::from(a) + i64::from(b));
            match sums.cmp(middle.iter().map(|&e| 2 * i64::from(e))) {
                Ordering::Less => above += 1,
                Ordering::Greater => below -= 1,
                Ordering::Equal => return true,
            }
        }
        false
    };
    let mut corners: Vec<usize> = (0..order.len()).filter(|&k| !is_midpoint(k)).map(|k| order[k]).collect();
    corners.sort_unstable();
    corners
}
