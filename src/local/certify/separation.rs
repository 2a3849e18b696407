//! Which products of discs meet, without comparing all pairs.

use crate::arith::{Ball, Disc, LongBall};
use crate::budget::Budget;
use crate::error::Result;

/// The members, ascending, that are not shown to be disjoint from all others.
///
/// A sweep along each real axis in turn splits them into groups whose shadows are apart. Only what doubles
/// cannot separate is compared in pairs.
pub(crate) fn crowded(regions: &[&[LongBall]], budget: &Budget) -> Result<Vec<usize>> {
    let mut groups = vec![(0..regions.len()).collect::<Vec<_>>()];
    for axis in 0..2 * regions.first().map_or(0, |region| region.len()) {
        budget.check()?;
        groups = groups
            .iter()
            .flat_map(|group| split(group, |k| shadow(&regions[k][axis / 2], axis % 2)))
            .collect();
    }
    let mut found = Vec::new();
    for group in &groups {
        for &a in group {
            budget.check()?;
            let meets = |&b: &usize| a != b && !regions[a].iter().zip(regions[b]).any(|(x, y)| x.avoids(y));
            found.extend(group.iter().any(meets).then_some(a));
        }
    }
    found.sort_unstable();
    Ok(found)
}

fn shadow(ball: &LongBall, part: usize) -> [f64; 2] {
    let Disc { centre, radius } = Disc::enclosing(ball, Disc::BITS);
    let middle = [centre.re, centre.im][part];
    if radius.is_finite() {
        [(middle - radius).next_down(), (middle + radius).next_up()]
    } else {
        [f64::NEG_INFINITY, f64::INFINITY]
    }
}

/// The chains of overlapping intervals that have more than one member.
fn split(group: &[usize], interval: impl Fn(usize) -> [f64; 2]) -> Vec<Vec<usize>> {
    let mut sorted: Vec<([f64; 2], usize)> = group.iter().map(|&k| (interval(k), k)).collect();
    sorted.sort_unstable_by(|a, b| a.0[0].total_cmp(&b.0[0]));
    let mut reach = f64::NEG_INFINITY;
    let chains = sorted.chunk_by(|before, next| {
        reach = reach.max(before.0[1]);
        next.0[0] <= reach
    });
    chains
        .filter(|chain| chain.len() > 1)
        .map(|chain| chain.iter().map(|member| member.1).collect())
        .collect()
}
