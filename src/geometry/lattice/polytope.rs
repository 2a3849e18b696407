//! Convex hulls of lattice points, and their Minkowski sums.
//!
//! The facets of a polytope are the extreme rays of the cone of affine functions that are
//! nonnegative on it.

use fixedbitset::FixedBitSet;

use super::vector::overflow;
use super::{Cone, Work};
use crate::error::Result;
use crate::poly::Support;

pub(crate) struct Facet {
    /// The inner normal, primitive if the polytope has full dimension.
    pub normal: Vec<i64>,
    /// Positions in the polytope's list of vertices.
    pub vertices: Vec<usize>,
}

/// A lattice polytope, described from both sides.
pub(crate) struct Polytope {
    pub vertices: Vec<Vec<i64>>,
    pub facets: Vec<Facet>,
    /// A basis of the linear forms that are constant on the polytope.
    pub equations: Vec<Vec<i64>>,
    dimension: usize,
}

impl Polytope {
    /// The Newton polytope. That of an empty support is taken to be the origin.
    pub fn of(support: &Support, work: &Work) -> Result<Self> {
        let n = support.dimension();
        work.reserve(support.len(), n)?;
        let mut coordinates: Vec<i64> = support.iter().flatten().map(|&x| x.into()).collect();
        coordinates.resize(coordinates.len().max(n), 0);
        Self::hull(n, &coordinates, work)
    }

    /// The hull of at least one point, each given by `dimension > 0` consecutive coordinates.
    pub fn hull(dimension: usize, coordinates: &[i64], work: &Work) -> Result<Self> {
        work.spend(4 * coordinates.len() + 60 * coordinates.len() / dimension)?;
        let mut cone = Cone::new(dimension + 1);
        let mut kept = Vec::new();
        let mut lifted = vec![1; dimension + 1];
        for (_, point) in outermost_first(dimension, coordinates) {
            lifted[..dimension].copy_from_slice(point);
            if cone.cut(&lifted, work)? {
                kept.push(point);
            }
        }

        // A point is a vertex when the facets through it have no other point in common.
        work.reserve(kept.len(), kept.len() / 64)?;
        let mut everything = FixedBitSet::with_capacity(kept.len());
        everything.insert_range(..);
        let mut faces = vec![everything; kept.len()];
        for ray in &cone.rays {
            work.spend(ray.tight.count_ones(..) * (kept.len() / 64 + 8))?;
            ray.tight.ones().for_each(|k| faces[k].intersect_with(&ray.tight));
        }
        let mut vertices = Vec::new();
        let mut positions = vec![None; kept.len()];
        for k in (0..kept.len()).filter(|&k| faces[k].count_ones(..) == 1) {
            positions[k] = Some(vertices.len());
            vertices.push(kept[k].to_vec());
        }

        let linear_part = |mut form: Vec<i64>| {
            form.pop();
            form
        };
        let facets = cone.rays.into_iter().filter(|ray| !ray.tight.is_clear()).map(|ray| Facet {
            vertices: ray.tight.ones().filter_map(|k| positions[k]).collect(),
            normal: linear_part(ray.vector),
        });
        let equations = cone.lines.into_iter().map(linear_part).collect();
        Ok(Self { vertices, facets: facets.collect(), equations, dimension })
    }

    /// The Minkowski sum with the hull of some points.
    pub fn plus(&self, points: &[Vec<i64>], work: &Work) -> Result<Self> {
        let count = self.vertices.len().saturating_mul(points.len());
        work.spend(count.saturating_mul(self.dimension))?;
        work.reserve(count, self.dimension)?;
        let mut sums = Vec::with_capacity(count * self.dimension);
        for (p, q) in self.vertices.iter().flat_map(|p| points.iter().map(move |q| (p, q))) {
            for (x, y) in p.iter().zip(q) {
                sums.push(x.checked_add(*y).ok_or_else(overflow)?);
            }
        }
        Self::hull(self.dimension, &sums, work)
    }
}

/// Far points are likely vertices, and once those are in, each other point costs a single test.
fn outermost_first(dimension: usize, coordinates: &[i64]) -> Vec<(f64, &[i64])> {
    let points = coordinates.chunks_exact(dimension);
    let mean = |i: usize| points.clone().map(|point| point[i] as f64).sum::<f64>() / points.len() as f64;
    let centre: Vec<f64> = (0..dimension).map(mean).collect();
    let distance =
        |point: &[i64]| point.iter().zip(&centre).map(|(&x, c)| (x as f64 - c) * (x as f64 - c)).sum();
    let mut sorted: Vec<(f64, &[i64])> = points.map(|point| (distance(point), point)).collect();
    sorted.sort_by(|a, b| b.0.total_cmp(&a.0));
    sorted
}
