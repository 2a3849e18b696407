//! Recognizes a variety as a product, in any coordinates.
//!
//! Rays that take part in a common circuit belong to one factor. Such a group of rays splits off when
//! the projection onto its span preserves the lattice and the cones combine freely with the others.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::{Degree, Variety};
use crate::error::Result;
use crate::geometry::lattice::vector::{combine, dot, identity, make_primitive, negate, unit};
use crate::geometry::lattice::{Work, restrict, split};

/// A factor of the variety. Its divisors are those of the product that vanish on all other rays.
#[derive(Clone, Debug)]
pub(crate) struct Factor {
    pub rays: Vec<usize>,
    pub dimension: usize,
}

impl Factor {
    /// Whether it is a weighted projective space, or a quotient of one by a finite group.
    pub fn is_simplex(&self) -> bool {
        self.rays.len() == self.dimension + 1
    }
}

impl Variety {
    /// The factors, which partition the rays. A variety that is no product has one.
    pub(crate) fn factors(&self) -> Result<&[Factor]> {
        self.fan.factors.get_or_try_init(|| self.find_factors()).map(Vec::as_slice)
    }

    fn find_factors(&self) -> Result<Vec<Factor>> {
        let (chart, count) = (&self.fan.charts[0], self.rays().len());
        let mut labels: Vec<usize> = (0..count).collect();
        for (j, ray) in self.rays().iter().enumerate() {
            for (member, dual) in chart.pairs() {
                let (kept, merged) = (labels[j].min(labels[member]), labels[j].max(labels[member]));
                if kept != merged && dot(dual, ray)? != 0 {
                    labels.iter_mut().filter(|label| **label == merged).for_each(|label| *label = kept);
                }
            }
        }
        let mut factors = Vec::new();
        let mut rest = Factor { rays: Vec::new(), dimension: 0 };
        for label in (0..count).filter(|&j| labels[j] == j) {
            let rays: Vec<usize> = (0..count).filter(|&j| labels[j] == label).collect();
            let dimension = chart.pairs().filter(|&(j, _)| labels[j] == label).count();
            if rays.len() < count && self.splits_off(|j| labels[j] == label)? {
                factors.push(Factor { rays, dimension });
            } else {
                rest.rays.extend(rays);
                rest.dimension += dimension;
            }
        }
        if rest.dimension > 0 {
            rest.rays.sort_unstable();
            factors.push(rest);
        }
        Ok(factors)
    }

    fn splits_off(&self, inside: impl Fn(usize) -> bool) -> Result<bool> {
        let chart = &self.fan.charts[0];
        for axis in 0..self.dimension() {
            let mut projection = vec![0; self.dimension()];
            for (j, dual) in chart.pairs().filter(|&(j, _)| inside(j)) {
                combine(1, &mut projection, dual[axis], &self.rays()[j])?;
            }
            if projection.iter().any(|x| x % chart.determinant != 0) {
                return Ok(false);
            }
        }
        let parts = |side: bool| {
            let part =
                |cone: &Vec<usize>| cone.iter().copied().filter(|&j| inside(j) == side).collect::<Vec<_>>();
            self.maximal_cones().iter().map(part).collect::<FxHashSet<_>>().len()
        };
        Ok(parts(true) * parts(false) == self.maximal_cones().len())
    }

    /// A factor as a variety of its own, with its rays in the same order.
    pub(super) fn factor_variety(&self, factor: &Factor, work: &Work) -> Result<Self> {
        if factor.dimension == self.dimension() {
            return Ok(self.clone());
        }
        let rays = factor.rays.iter().map(|&j| &self.rays()[j]);
        let characters = split(self.dimension(), rays.clone())?.complement;
        let rays = rays.map(|ray| characters.iter().map(|m| dot(m, ray)).collect()).collect::<Result<_>>()?;
        work.spend(self.maximal_cones().len() * (10 * self.dimension() + 100))?;
        let part =
            |cone: &Vec<usize>| cone.iter().filter_map(|j| factor.rays.binary_search(j).ok()).collect();
        let cones: BTreeSet<Vec<usize>> = self.maximal_cones().iter().map(part).collect();
        Self::assemble(rays, cones.into_iter().collect(), Vec::new(), work)
    }

    /// The weights of the rays of a factor that is a simplex, and a divisor on it of weight 1.
    pub(crate) fn weights(&self, factor: &Factor) -> Result<(Vec<i64>, Degree)> {
        let (chart, count) = (&self.fan.charts[0], factor.rays.len());
        let outer = factor.rays.iter().position(|&j| !chart.members.contains(&Some(j))).unwrap_or(0);
        let mut weights = vec![chart.determinant; count];
        for (member, dual) in chart.pairs() {
            if let Ok(k) = factor.rays.binary_search(&member) {
                weights[k] = -dot(dual, &self.rays()[factor.rays[outer]])?;
            }
        }
        make_primitive(&mut weights);
        let bezout = if weights[outer] == 1 { None } else { restrict(&mut identity(count), &weights)? };
        let mut coefficients = bezout.unwrap_or_else(|| unit(count, outer));
        if dot(&coefficients, &weights)? < 0 {
            negate(&mut coefficients);
        }
        let mut generator = Degree::zero(self.rays().len());
        factor.rays.iter().zip(coefficients).for_each(|(&j, a)| generator.0[j] = a);
        Ok((weights, generator))
    }
}
