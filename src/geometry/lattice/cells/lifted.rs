//! The supports and the start simplices, lifted at random, and laid out for the walk.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::poly::Support;

/// An exponent vector, as an earlier one plus a multiple of a unit vector.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub parent: u32,
    pub variable: u32,
    pub exponent: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub node: u32,
    /// Its place in the support that it came from.
    pub source: u32,
    /// From 0 to 1. The walk takes the upper hull.
    pub height: f64,
}

/// Level `i` puts a support in the place of the simplex on the first `i + 1` variables.
pub(super) struct Level {
    pub support: usize,
    pub degree: f64,
    pub points: Range<usize>,
    pub simplex: Range<usize>,
    /// The nodes that this level and those before it need.
    pub nodes: usize,
}

pub(super) struct Lifted {
    pub levels: Vec<Level>,
    /// The origin, the unit vectors, and the rest. A linear form takes one operation for each.
    pub nodes: Vec<Node>,
    pub points: Vec<Point>,
    /// The largest degree of a level.
    pub degree: f64,
    /// The variables and exponents of the nodes, one node after another.
    entries: Vec<(u32, f64)>,
    ends: Vec<usize>,
}

impl Lifted {
    /// The supports have no negative exponent. All heights are zero until `lift`.
    pub fn new(supports: &[Support], corners: &[Vec<usize>]) -> Self {
        let n = supports.len();
        let (levels, nodes, points, entries) = Default::default();
        let mut lifted = Self { levels, nodes, points, degree: 1.0, entries, ends: vec![0, 0] };
        lifted.nodes.push(Node { parent: 0, variable: 0, exponent: 0.0 });
        (0..n).for_each(|j| _ = lifted.add_node(0, j, 1));

        // The work is in the curves that the earlier supports cut out, so the simplest go first.
        let mut order: Vec<usize> = (0..n).collect();
        order.sort_by_cached_key(|&i| (supports[i].total_degree(), corners[i].len()));
        let mut known = FxHashMap::default();
        for (i, support) in order.into_iter().enumerate() {
            let start = lifted.points.len();
            lifted.points.extend((0..i as u32 + 2).map(|node| Point { node, source: 0, height: 0.0 }));
            let middle = lifted.points.len();
            for &k in &corners[support] {
                let node = lifted.node_of(&mut supports[support][k].to_vec(), &mut known);
                lifted.points.push(Point { node, source: k as u32, height: 0.0 });
            }
            let (degree, nodes) = (supports[support].total_degree() as f64, lifted.nodes.len());
            let (simplex, points) = (start..middle, middle..lifted.points.len());
            lifted.levels.push(Level { support, degree, points, simplex, nodes });
            lifted.degree = lifted.degree.max(degree);
        }
        lifted
    }

    pub fn lift(&mut self, rng: &mut fastrand::Rng) {
        self.points.iter_mut().for_each(|point| point.height = rng.f64());
    }

    fn add_node(&mut self, parent: u32, variable: usize, exponent: i32) -> u32 {
        let (variable, exponent) = (variable as u32, f64::from(exponent));
        self.entries.extend_from_within(self.ends[parent as usize]..self.ends[parent as usize + 1]);
        self.entries.push((variable, exponent));
        self.ends.push(self.entries.len());
        self.nodes.push(Node { parent, variable, exponent });
        self.nodes.len() as u32 - 1
    }

    fn node_of(&mut self, point: &mut [i32], known: &mut FxHashMap<Vec<i32>, u32>) -> u32 {
        let Some(last) = point.iter().rposition(|&e| e != 0) else { return 0 };
        if point[last] == 1 && point[..last].iter().all(|&e| e == 0) {
            return last as u32 + 1;
        }
        if let Some(&node) = known.get(point) {
            return node;
        }
        let mut has_parent_without = |j: &usize| {
            let exponent = std::mem::take(&mut point[*j]);
            let found = exponent != 0 && known.contains_key(point);
            point[*j] = exponent;
            found
        };
        let variable = (0..last).find(&mut has_parent_without).unwrap_or(last);
        let exponent = std::mem::take(&mut point[variable]);
        let parent = self.node_of(point, known);
        point[variable] = exponent;
        let node = self.add_node(parent, variable, exponent);
        known.insert(point.to_vec(), node);
        node
    }

    /// The variables that occur in a point, with their exponents.
    #[inline(always)]
    pub fn entries(&self, point: u32) -> &[(u32, f64)] {
        let node = self.points[point as usize].node as usize;
        &self.entries[self.ends[node]..self.ends[node + 1]]
    }

    #[inline(always)]
    pub fn height(&self, point: u32) -> f64 {
        self.points[point as usize].height
    }
}
