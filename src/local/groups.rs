//! The connected parts of a set of points that links join.

/// The groups of the points below `count`, each ascending. Only points whose `place` on a line differs by
/// no more than their two reaches are tested for a link.
pub(crate) fn groups(
    count: usize,
    place: impl Fn(usize) -> (f64, f64),
    linked: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<usize>> {
    fn leader(parents: &mut [usize], mut k: usize) -> usize {
        while parents[k] != k {
            parents[k] = parents[parents[k]];
            k = parents[k];
        }
        k
    }
    let mut spans: Vec<(f64, f64, usize)> =
        (0..count).map(|k| (place(k), k)).map(|((at, reach), k)| (at - reach, at + reach, k)).collect();
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut parents: Vec<usize> = (0..count).collect();
    for (position, &(_, end, k)) in spans.iter().enumerate() {
        for &(_, _, other) in spans[position + 1..].iter().take_while(|span| span.0 <= end) {
            let (a, b) = (leader(&mut parents, k), leader(&mut parents, other));
            if a != b && linked(k, other) {
                parents[a] = b;
            }
        }
    }
    let mut members: Vec<(usize, usize)> = (0..count).map(|k| (leader(&mut parents, k), k)).collect();
    members.sort_unstable();
    members.chunk_by(|a, b| a.0 == b.0).map(|group| group.iter().map(|member| member.1).collect()).collect()
}
