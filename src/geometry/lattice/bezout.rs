//! Bézout's bound in a product of projective spaces, and a search for the product that makes it small.

use crate::poly::Support;

/// The count keeps a table with a place for each way to fill the groups in part. This is 32 MiB.
const MAX_STATES: f64 = (1 << 22) as f64;

/// A bound on the isolated roots in affine space of a square system with no negative exponent. It is
/// the number of roots of a start system whose equations are products of linear forms in the groups.
#[derive(Clone, Debug)]
pub(crate) struct ProductBound {
    /// A partition of the variables.
    pub groups: Vec<Vec<usize>>,
    /// The degree of each equation in each group.
    pub degrees: Vec<Vec<u32>>,
    /// `u64::MAX` stands for that much or more.
    pub count: u64,
}

impl ProductBound {
    /// The best partition that about `steps` nanoseconds find. It is never worse than a single group.
    pub fn search(supports: &[Support], steps: f64) -> Self {
        let n = supports.len();
        let mut search = Search { supports, steps };
        let whole = Self::counted(supports, vec![(0..n).collect()]);
        let starts = [search.unmixed_groups(), Some((0..n).map(|j| vec![j]).collect())];
        let mut starts: Vec<Self> = starts.into_iter().filter_map(|groups| search.bound(groups?)).collect();
        starts.insert(0, whole.clone());
        starts.sort_by_key(|start| start.count);
        starts.dedup_by(|a, b| a.groups == b.groups);
        let improved = starts.into_iter().map(|start| search.descend(start));
        improved.fold(whole, |best, other| if other.count < best.count { other } else { best })
    }

    fn counted(supports: &[Support], groups: Vec<Vec<usize>>) -> Self {
        let degrees: Vec<Vec<u32>> =
            supports.iter().map(|support| groups.iter().map(|g| degree_in(support, g)).collect()).collect();
        Self { count: count(&groups, &degrees), groups, degrees }
    }

    /// Whether each Newton polytope is the whole product of simplices.
    fn is_filled_by(&self, supports: &[Support]) -> bool {
        supports.iter().zip(&self.degrees).all(|(support, degrees)| {
            let factors = || self.groups.iter().zip(degrees).filter(|factor| *factor.1 > 0);
            let is_vertex = |point: &&[i32]| {
                factors()
                    .all(|(group, &degree)| group.iter().all(|&j| point[j] == 0 || point[j] as u32 == degree))
            };
            let vertices: f64 = factors().map(|(group, _)| group.len() as f64 + 1.0).product();
            support.iter().filter(is_vertex).count() as f64 == vertices
        })
    }
}

/// The mixed volume where a Bézout number is seen to equal it. The points of a support are distinct,
/// and no exponent is negative.
pub(super) fn evident_mixed_volume(supports: &[Support], steps: f64) -> Option<u64> {
    let bound = if has_a_power_on_each_axis(supports) {
        ProductBound::counted(supports, vec![(0..supports.len()).collect()])
    } else {
        let mut search = Search { supports, steps };
        let groups = search.unmixed_groups()?;
        search.bound(groups).filter(|bound| bound.is_filled_by(supports))?
    };
    Some(bound.count).filter(|&count| count < u64::MAX)
}

/// Whether each polytope holds the segment from the origin to its full degree on an axis of its own.
/// The mixed volume of the segments is then the product of the degrees already.
fn has_a_power_on_each_axis(supports: &[Support]) -> bool {
    fn assign(i: usize, axes: &[Vec<usize>], owners: &mut [Option<usize>], tried: &mut [bool]) -> bool {
        let free = axes[i].iter().copied().find(|&j| owners[j].is_none());
        let axis = free.or_else(|| {
            axes[i].iter().copied().find(|&j| {
                !std::mem::replace(&mut tried[j], true)
                    && owners[j].is_some_and(|owner| assign(owner, axes, owners, tried))
            })
        });
        axis.map(|j| owners[j] = Some(i)).is_some()
    }
    let n = supports.len();
    let full_axes = |support: &Support| {
        let degree = support.total_degree();
        let axes = support.iter().filter_map(|point| point.iter().position(|&e| i64::from(e) == degree));
        support.iter().any(|point| point.iter().all(|&e| e == 0)).then(|| axes.collect())
    };
    let Some(axes) = supports.iter().map(full_axes).collect::<Option<Vec<Vec<usize>>>>() else {
        return false;
    };
    let mut owners = vec![None; n];
    (0..n).all(|i| assign(i, &axes, &mut owners, &mut vec![false; n]))
}

fn degree_in(support: &Support, group: &[usize]) -> u32 {
    let degree = |point: &[i32]| group.iter().fold(0u32, |sum, &j| sum.saturating_add(point[j] as u32));
    support.iter().map(degree).max().unwrap_or(0)
}

fn states(groups: &[Vec<usize>]) -> f64 {
    groups.iter().map(|group| group.len() as f64 + 1.0).product()
}

/// The ways to choose a linear factor of each equation so that each group has as many as variables.
fn count(groups: &[Vec<usize>], degrees: &[Vec<u32>]) -> u64 {
    let mut ways = vec![0u64; states(groups) as usize];
    ways[0] = 1;
    // A state's digits say how many equations each group has had.
    let (mut digits, mut equation) = (vec![0; groups.len()], 0);
    for state in 0..ways.len() - 1 {
        let (here, mut stride) = (ways[state], 1);
        if here > 0 {
            for ((group, &digit), &degree) in groups.iter().zip(&digits).zip(&degrees[equation]) {
                if digit < group.len() {
                    let next = &mut ways[state + stride];
                    *next = next.saturating_add(here.saturating_mul(degree.into()));
                }
                stride *= group.len() + 1;
            }
        }
        for (digit, group) in digits.iter_mut().zip(groups) {
            if *digit < group.len() {
                (*digit, equation) = (*digit + 1, equation + 1);
                break;
            }
            equation -= std::mem::take(digit);
        }
    }
    ways[ways.len() - 1]
}

struct Search<'a> {
    supports: &'a [Support],
    steps: f64,
}

impl Search<'_> {
    fn terms(&self) -> f64 {
        self.supports.iter().map(|support| support.len() as f64 + 20.0).sum()
    }

    fn afford(&mut self, steps: f64) -> Option<()> {
        (steps <= self.steps).then(|| self.steps -= steps)
    }

    fn bound(&mut self, groups: Vec<Vec<usize>>) -> Option<ProductBound> {
        let states = Some(states(&groups)).filter(|&states| states <= MAX_STATES)?;
        self.afford(
            states * groups.len() as f64 + self.terms() * (self.supports.len() + groups.len()) as f64,
        )?;
        Some(ProductBound::counted(self.supports, groups))
    }

    /// Each variable joins the first group with which it raises no equation's degree.
    fn unmixed_groups(&mut self) -> Option<Vec<Vec<usize>>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let terms = self.terms();
        for j in 0..self.supports.len() {
            self.afford(2.0 * terms * (j + 1) as f64).filter(|()| states(&groups) <= MAX_STATES)?;
            let fits = |group: &&mut Vec<usize>| {
                let joined = [group.as_slice(), &[j]].concat();
                (self.supports.iter())
                    .all(|s| degree_in(s, &joined) == degree_in(s, group).max(degree_in(s, &[j])))
            };
            match groups.iter_mut().find(fits) {
                Some(group) => group.push(j),
                None => groups.push(vec![j]),
            }
        }
        Some(groups)
    }

    /// Moves single variables and joins groups for as long as that lowers the count.
    fn descend(&mut self, mut best: ProductBound) -> ProductBound {
        loop {
            let size = best.groups.len();
            let places = best.groups.iter().enumerate().flat_map(|(g, group)| {
                let singles = (0..group.len()).map(|k| k..k + 1);
                singles.chain((group.len() > 1).then_some(0..group.len())).map(move |part| (g, part))
            });
            let mut moves = places.flat_map(|(g, part)| (0..=size).map(move |to| (g, part.clone(), to)));
            let better = loop {
                let Some((from, part, to)) = moves.next() else { break None };
                if to == from || (to == size && part.len() == best.groups[from].len()) {
                    continue;
                }
                if self.afford(50.0 * size as f64).is_none() {
                    break None;
                }
                let mut groups = best.groups.clone();
                groups.push(Vec::new());
                let moved: Vec<usize> = groups[from].drain(part).collect();
                groups[to].extend(moved);
                groups[to].sort_unstable();
                groups.retain(|group| !group.is_empty());
                if let Some(bound) = self.bound(groups).filter(|bound| bound.count < best.count) {
                    break Some(bound);
                }
            };
            drop(moves);
            let Some(better) = better else { return best };
            best = better;
        }
    }
}
