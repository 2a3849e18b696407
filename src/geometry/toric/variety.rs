//! The toric variety of a complete fan, and the combinatorics of its cones.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use once_cell::sync::OnceCell;
use rustc_hash::FxHashSet;

use super::ClassGroup;
use super::ample::Positivity;
use super::class_group::ClassMap;
use super::degree::{MAX_COEFFICIENT, NefDegree};
use super::product::Factor;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::lattice::vector::overflow;
use crate::geometry::lattice::{FaceLattice, Frame, Work};

/// With rays this short, the pairing with any exponent vector fits in 64 bits with room to spare.
pub(super) const MAX_RAY_LENGTH: u64 = 1 << 30;

/// A complete toric variety. Clones share their data.
///
/// Each ray of the fan belongs to a variable of the Cox ring and to a prime divisor. A divisor is
/// given by its coefficients, in the order of the rays.
#[derive(Clone)]
pub struct Variety {
    pub(super) fan: Arc<Fan>,
}

pub(super) struct Fan {
    dimension: usize,
    rays: Vec<Vec<i64>>,
    cones: Vec<Vec<usize>>,
    /// The maximal cones that contain each ray.
    pub stars: Vec<FixedBitSet>,
    /// A basis among the rays of each maximal cone.
    pub charts: Vec<Frame>,
    class_group: ClassGroup,
    /// For a normal fan, the polytopes whose sum it came from.
    pub summands: Vec<NefDegree>,
    /// Pairs of a maximal cone and a ray, enough to test that a divisor is convex across every wall.
    pub walls: Vec<(u32, u32)>,
    pub class_map: OnceCell<ClassMap>,
    pub factors: OnceCell<Vec<Factor>>,
    pub positivity: OnceCell<Positivity>,
}

impl Variety {
    /// Takes on trust that the cones, as sorted lists, are the maximal ones of a complete fan.
    pub(super) fn assemble(
        rays: Vec<Vec<i64>>,
        cones: Vec<Vec<usize>>,
        summands: Vec<NefDegree>,
        work: &Work,
    ) -> Result<Self> {
        let dimension = rays.first().map_or(0, Vec::len);
        rays.iter().try_for_each(|ray| check_length(ray))?;
        work.spend(cones.len().saturating_mul(dimension.saturating_pow(3).saturating_mul(4) + 200))?;
        work.reserve(cones.len(), dimension * (dimension + 8) + rays.len() / 64)?;
        let mut stars = vec![FixedBitSet::with_capacity(cones.len()); rays.len()];
        let mut charts = Vec::with_capacity(cones.len());
        for (k, cone) in cones.iter().enumerate() {
            work.spend(cone.len() * dimension)?;
            cone.iter().for_each(|&j| stars[j].insert(k));
            charts.push(Frame::of(dimension, cone.iter().map(|&j| (j, rays[j].as_slice())))?);
        }
        let class_group = ClassGroup::of(&rays, &charts)?;
        let walls = convexity_tests(dimension, &cones, &stars, work)?;
        let (class_map, factors, positivity) = Default::default();
        let fan = Fan {
            dimension,
            rays,
            cones,
            stars,
            charts,
            class_group,
            summands,
            walls,
            class_map,
            factors,
            positivity,
        };
        Ok(Self { fan: Arc::new(fan) })
    }

    /// The dimension of the variety and of its torus.
    pub fn dimension(&self) -> usize {
        self.fan.dimension
    }

    /// The primitive generators of the rays.
    pub fn rays(&self) -> &[Vec<i64>] {
        &self.fan.rays
    }

    /// The maximal cones, each as the increasing list of its rays, counted from 0.
    pub fn maximal_cones(&self) -> &[Vec<usize>] {
        &self.fan.cones
    }

    /// The group of divisors up to linear equivalence, which grades the Cox ring.
    pub fn class_group(&self) -> &ClassGroup {
        &self.fan.class_group
    }

    pub(crate) fn is_smooth(&self) -> bool {
        let mut charts = self.fan.charts.iter().zip(&self.fan.cones);
        charts.all(|(chart, cone)| chart.determinant == 1 && cone.len() == self.dimension())
    }

    pub(super) fn faces(&self) -> FaceLattice<'_> {
        FaceLattice { normals: &self.fan.rays, facets_at: &self.fan.cones, vertices_of: &self.fan.stars }
    }

    /// The maximal cones that contain all these rays.
    pub(super) fn star(&self, rays: &[usize]) -> FixedBitSet {
        let mut star = self.faces().whole();
        rays.iter().for_each(|&j| star.intersect_with(&self.fan.stars[j]));
        star
    }

    /// The rays that some maximal cones have in common, or None if there are no cones.
    pub(super) fn common_rays(&self, star: &FixedBitSet) -> Option<Vec<usize>> {
        let first = &self.fan.cones[star.minimum()?];
        Some(first.iter().copied().filter(|&j| star.is_subset(&self.fan.stars[j])).collect())
    }

    /// Whether these, in any order, are exactly the rays of one cone.
    #[cfg(test)]
    pub(crate) fn is_cone(&self, rays: &[usize]) -> bool {
        rays.iter().all(|&j| j < self.fan.rays.len())
            && self.common_rays(&self.star(rays)).is_some_and(|cone| cone.iter().all(|j| rays.contains(j)))
    }

    /// Cones as sorted lists of rays, by increasing dimension. The first is empty. Where `keep` fails, it
    /// must fail on all larger cones too.
    pub(crate) fn cones(&self, keep: impl Fn(&[usize]) -> bool, budget: &Budget) -> Result<Vec<Vec<usize>>> {
        let work = Work::new(budget, "listing the cones of the fan");
        let faces = self.faces();
        let mut cones = Vec::new();
        let mut level = FxHashSet::from_iter([faces.whole()]);
        while !level.is_empty() {
            let start = cones.len();
            let mut next = FxHashSet::default();
            for star in &level {
                let Some(cone) = self.common_rays(star).filter(|cone| keep(cone)) else { continue };
                cones.push(cone);
                next.extend(faces.facets_of(star, &work)?.into_iter().map(|(_, smaller)| smaller));
                work.spend(300 + 40 * self.dimension())?;
                work.reserve(cones.len() + next.len(), self.dimension() + star.len() / 64)?;
            }
            cones[start..].sort_unstable();
            level = next;
        }
        Ok(cones)
    }

    /// Refuses a list of coefficients that does not fit the fan.
    pub(crate) fn check_divisor(&self, divisor: &[i64]) -> Result<()> {
        let (given, rays) = (divisor.len(), self.fan.rays.len());
        if given != rays {
            return Err(Error::argument(format!(
                "a divisor has {given} coefficients, but the fan has {rays} rays"
            )));
        }
        if divisor.iter().any(|a| a.unsigned_abs() > MAX_COEFFICIENT) {
            return Err(Error::limit("a coefficient of a divisor passes the limit of 2^50"));
        }
        Ok(())
    }
}

/// For each wall, one of its cones and a ray of the other. Where finding the neighbours of the cones
/// would cost more than it saves, each cone with every ray outside of it.
fn convexity_tests(
    dimension: usize,
    cones: &[Vec<usize>],
    stars: &[FixedBitSet],
    work: &Work,
) -> Result<Vec<(u32, u32)>> {
    let all_pairs = cones.len() * stars.len();
    let meetings: usize = stars.iter().map(|star| star.count_ones(..).pow(2)).sum();
    let by_walls = stars.len() > 3 * dimension && meetings < 8 * dimension * all_pairs;
    work.spend(if by_walls { 2 * meetings + cones.len().pow(2) / 4 } else { 2 * all_pairs })?;
    let mut tests = Vec::new();
    let mut shared = vec![0u32; cones.len()];
    for (k, cone) in cones.iter().enumerate() {
        let outside = |j: &usize| !stars[*j].contains(k);
        if by_walls {
            shared[..k].fill(0);
            for other in cone.iter().flat_map(|&j| stars[j].ones().take_while(|&other| other < k)) {
                shared[other] += 1;
                if shared[other] as usize + 1 == dimension {
                    tests.extend(cones[other].iter().copied().find(outside).map(|j| (k as u32, j as u32)));
                }
            }
        } else {
            tests.extend((0..stars.len()).filter(outside).map(|j| (k as u32, j as u32)));
        }
        work.reserve(1, 2 * tests.len())?;
    }
    Ok(tests)
}

pub(super) fn check_length(ray: &[i64]) -> Result<()> {
    let length = ray.iter().fold(0u64, |sum, x| sum.saturating_add(x.unsigned_abs()));
    if length > MAX_RAY_LENGTH { Err(overflow()) } else { Ok(()) }
}

impl std::fmt::Debug for Variety {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Variety")
            .field("rays", &self.fan.rays)
            .field("maximal_cones", &self.fan.cones)
            .finish()
    }
}
