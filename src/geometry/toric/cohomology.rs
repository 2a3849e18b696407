//! The cohomology of a Weil divisor on a complete fan.
//!
//! It is a sum over weights, and in each weight it depends only on which inequalities of the divisor
//! fail there. Weights outside the hull of the vertices of the local polyhedra, one polyhedron for each
//! maximal cone, give nothing. Products go through the Künneth formula, nef divisors through
//! Demazure's vanishing theorem, and on a simplex only the first and the last group can be nonzero.

use fixedbitset::FixedBitSet;
use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::cells::Cells;
use super::{Degree, Variety};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::lattice::vector::dot;
use crate::geometry::lattice::{Cone, Region, Work};

impl Variety {
    /// The dimensions `h^0, ..., h^n` of the cohomology of the sheaf of a Weil divisor.
    ///
    /// It gives up with an error of kind `Limit` after a fixed amount of work, a few seconds' worth.
    pub fn cohomology(&self, divisor: &[i64]) -> Result<Vec<u64>> {
        self.check_divisor(divisor)?;
        let budget = Budget::default();
        let work = Work::new(&budget, "the cohomology");
        Cohomology::new(self, &work)?.dimensions(&Degree(divisor.to_vec()), &work)
    }
}

/// Computes cohomology on one variety, and remembers what is the same for all divisors.
pub(crate) struct Cohomology {
    /// Each factor, with the positions of its rays in the product.
    factors: Vec<(Vec<usize>, Weights)>,
}

impl Cohomology {
    pub fn new(variety: &Variety, work: &Work) -> Result<Self> {
        let mut factors = Vec::new();
        for factor in variety.factors()? {
            factors.push((factor.rays.clone(), Weights::new(variety.factor_variety(factor, work)?)));
        }
        Ok(Self { factors })
    }

    pub fn dimensions(&mut self, degree: &Degree, work: &Work) -> Result<Vec<u64>> {
        let mut product = vec![1];
        for (rays, weights) in &mut self.factors {
            let factor = weights.dimensions(&part(degree, rays), work)?;
            let mut next = vec![0; product.len() + factor.len() - 1];
            for (p, &count) in product.iter().enumerate() {
                add_multiple(&mut next[p..], count, &factor)?;
            }
            product = next;
        }
        Ok(product)
    }

    /// Some `p > 0` for which `H^p` is not zero. It stops at the first weight that shows one.
    pub fn higher_group(&mut self, degree: &Degree, work: &Work) -> Result<Option<usize>> {
        let mut groups = Vec::new();
        for (rays, weights) in &mut self.factors {
            groups.push(weights.higher_group(&part(degree, rays), work)?);
        }
        let Some(sum) = groups.iter().flatten().copied().reduce(|p, q| p + q) else { return Ok(None) };
        // A factor without any cohomology cancels that of the others.
        for ((rays, weights), group) in self.factors.iter().zip(groups) {
            if group.is_none() && weights.variety.region(&part(degree, rays), work)?.is_empty(work)? {
                return Ok(None);
            }
        }
        Ok(Some(sum))
    }
}

fn part(degree: &Degree, rays: &[usize]) -> Degree {
    Degree(rays.iter().map(|&j| degree.0[j]).collect())
}

fn add_multiple(sums: &mut [u64], count: u64, terms: &[u64]) -> Result<()> {
    for (sum, term) in sums.iter_mut().zip(terms) {
        let total = count.checked_mul(*term).and_then(|product| sum.checked_add(product));
        *sum = total.ok_or_else(|| Error::limit("a dimension of the cohomology does not fit in 64 bits"))?;
    }
    Ok(())
}

/// The sum over weights, on a variety that is not split any further.
pub(super) struct Weights {
    variety: Variety,
    cells: Option<Cells>,
    known: FxHashMap<FixedBitSet, Vec<u64>>,
}

impl Weights {
    pub fn new(variety: Variety) -> Self {
        Self { variety, cells: None, known: FxHashMap::default() }
    }

    /// On a simplex, the top cohomology is dual to the sections of this degree, and there is no other.
    fn dual_on_simplex(&self, degree: &Degree) -> Option<Degree> {
        (self.variety.class_group().rank() == 1).then(|| &Degree(vec![-1; degree.0.len()]) - degree)
    }

    fn dimensions(&mut self, degree: &Degree, work: &Work) -> Result<Vec<u64>> {
        let n = self.variety.dimension();
        let mut dimensions = vec![0; n + 1];
        if let Some(dual) = self.dual_on_simplex(degree) {
            dimensions[n] = self.variety.region(&dual, work)?.count(work)?;
        } else if !self.variety.is_nef(degree) {
            dimensions = self.higher_dimensions(degree, work)?;
        }
        dimensions[0] = self.variety.region(degree, work)?.count(work)?;
        Ok(dimensions)
    }

    /// All dimensions but the first, without any shortcut.
    pub fn higher_dimensions(&mut self, degree: &Degree, work: &Work) -> Result<Vec<u64>> {
        let mut dimensions = vec![0; self.variety.dimension() + 1];
        self.runs(degree, work, |length, groups| {
            add_multiple(&mut dimensions, length, groups).map(|()| true)
        })?;
        Ok(dimensions)
    }

    fn higher_group(&mut self, degree: &Degree, work: &Work) -> Result<Option<usize>> {
        if let Some(dual) = self.dual_on_simplex(degree) {
            return Ok(
                (!self.variety.region(&dual, work)?.is_empty(work)?).then_some(self.variety.dimension())
            );
        }
        work.spend(self.variety.cost_of_nef_test())?;
        let mut found = None;
        if !self.variety.is_nef(degree) {
            self.runs(degree, work, |_, groups| {
                found = groups.iter().position(|&dimension| dimension > 0);
                Ok(found.is_none())
            })?;
        }
        Ok(found)
    }

    /// Visits runs of weights along the last axis that violate the same rays, each with its length
    /// and the cohomology of one weight, until `visit` returns false.
    fn runs(
        &mut self,
        degree: &Degree,
        work: &Work,
        mut visit: impl FnMut(u64, &[u64]) -> Result<bool>,
    ) -> Result<()> {
        let region = self.possible_weights(degree, work)?;
        let Self { variety, cells, known } = self;
        let (n, rays) = (variety.dimension(), variety.rays());
        let mut violated = FixedBitSet::with_capacity(rays.len());
        let mut changes: Vec<(i64, usize)> = Vec::new();
        region.lines(work, &mut |point, low, high| {
            work.spend(rays.len() * (n + 4))?;
            point[n - 1] = low as i32;
            changes.clear();
            for (j, ray) in rays.iter().enumerate() {
                let (value, slope) = (variety.cox_exponent(degree, point, j), ray[n - 1]);
                violated.set(j, value < 0);
                if (value < 0) != (value.saturating_add(slope * (high - low)) < 0) {
                    let steps =
                        if value < 0 { Integer::div_ceil(&-value, &slope) } else { value / -slope + 1 };
                    changes.push((low + steps, j));
                }
            }
            changes.sort_unstable();
            let mut start = low;
            for change in changes.iter().map(Some).chain([None]) {
                let end = change.map_or(high + 1, |&(position, _)| position);
                work.spend(30)?;
                if end > start && !violated.is_clear() && !in_one_cone(variety, &violated) {
                    if !known.contains_key(&violated) {
                        let cells = match cells {
                            Some(cells) => cells,
                            None => cells.insert(Cells::of(variety, work)?),
                        };
                        work.reserve(known.len(), n + rays.len() / 64 + 10)?;
                        known.insert(violated.clone(), cells.cohomology(&violated, work)?);
                    }
                    if !visit(end.abs_diff(start), &known[&violated])? {
                        return Ok(false);
                    }
                }
                change.into_iter().for_each(|&(_, j)| violated.toggle(j));
                start = end;
            }
            Ok(true)
        })
    }

    /// A region that contains the hull of the vertices of the local polyhedra.
    fn possible_weights(&self, degree: &Degree, work: &Work) -> Result<Region> {
        let (variety, n) = (&self.variety, self.variety.dimension());
        let corners = variety.corners(degree)?;
        let mut vertices: Vec<(Vec<i64>, i64)> = Vec::new();
        for (k, (cone, (corner, denominator))) in
            variety.maximal_cones().iter().zip(corners.iter()).enumerate()
        {
            if cone.iter().all(|&j| corners.slack(k, j) == 0) {
                vertices.push((corner.to_vec(), denominator));
                continue;
            }
            let local =
                Cone::over(cone.iter().map(|&j| (variety.rays()[j].as_slice(), degree.0[j])), n, work)?;
            let finite = local.rays.iter().filter(|ray| ray.vector[n] > 0);
            vertices.extend(finite.map(|ray| (ray.vector[..n].to_vec(), ray.vector[n])));
        }
        work.spend(vertices.len() * (variety.rays().len() * (n + 2) + 50))?;
        let mut offsets = degree.0.clone();
        for (ray, offset) in variety.rays().iter().zip(&mut offsets) {
            for (vertex, denominator) in &vertices {
                let depth = -dot(ray, vertex)?;
                if i128::from(depth) > i128::from(*offset) * i128::from(*denominator) {
                    *offset = depth.div_euclid(*denominator);
                }
            }
        }
        Region::around(variety.rays(), &offsets, vertices.iter().map(|(vertex, d)| (vertex.as_slice(), *d)))
    }
}

/// Then the violated rays span a convex set, which has no cohomology.
fn in_one_cone(variety: &Variety, rays: &FixedBitSet) -> bool {
    let stars = &variety.fan.stars;
    let shared = |word: usize| {
        rays.ones().try_fold(!0, |all, j| Some(all & stars[j].as_slice()[word]).filter(|&all| all != 0))
    };
    (0..stars[0].as_slice().len()).any(|word| shared(word).is_some())
}
