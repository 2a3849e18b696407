//! Small nef, ample and very ample degrees.
//!
//! The building blocks are the polytopes that the fan came from and, where it is cheap to find, the
//! edges of the nef cone. A sum of nef degrees is ample once its corners are all distinct.

use num_integer::Integer;
use rustc_hash::FxHashSet;

use super::degree::NefDegree;
use super::{Degree, Variety};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::lattice::vector::{content, dot};
use crate::geometry::lattice::{Work, unless_limit};

/// A nef cone of larger dimension has many edges, and their polytopes are seldom small.
const MAX_NEF_CONE_DIMENSION: usize = 4;
/// The test for normality pairs the points of a polytope with those of its dilates, so it is for
/// small ones only.
const MAX_POINTS_FOR_NORMALITY: u64 = 40;
const MAX_DILATE_FOR_NORMALITY: u64 = 3000;
const TASK: &str = "finding an ample degree";

pub(super) struct Positivity {
    /// Primitive nef Cartier degrees, the narrowest first.
    generators: Vec<NefDegree>,
    ample: Option<Degree>,
}

impl Variety {
    /// A small ample Cartier degree, or None if the fan is not projective.
    pub(crate) fn ample_degree(&self) -> Option<Degree> {
        self.positivity(&Budget::default()).ok()?.ample.clone()
    }

    /// The least multiple of `ample_degree` that is known to be very ample.
    pub(crate) fn very_ample_degree(&self, budget: &Budget) -> Result<Degree> {
        let Some(ample) = &self.positivity(budget)?.ample else {
            return Err(Error::argument("the fan is not projective, so no degree is very ample"));
        };
        let mut multiple = 1;
        while !self.multiple_is_very_ample(ample, multiple, budget)? {
            multiple += 1;
        }
        Ok(ample.scaled(multiple))
    }

    /// Whether the degree is known to be very ample.
    pub(crate) fn is_very_ample(&self, degree: &Degree, budget: &Budget) -> Result<bool> {
        let corners = self.corners(degree)?;
        if !(corners.is_cartier() && corners.distinct() == self.fan.charts.len() && corners.is_nef()) {
            return Ok(false);
        }
        let primitive = self.primitive_cartier(degree)?;
        let work = Work::new(budget, TASK);
        let multiple = self.with_vertices(degree.clone(), &work)?.width()
            / self.with_vertices(primitive.clone(), &work)?.width();
        self.multiple_is_very_ample(&primitive, multiple, budget)
    }

    /// Ample is very ample on a smooth variety, and so is the degree of a normal polytope. Dilates by
    /// n - 1 or more are normal (Cox, Little and Schenck, Theorems 6.1.15 and 2.2.12).
    fn multiple_is_very_ample(&self, ample: &Degree, multiple: i64, budget: &Budget) -> Result<bool> {
        let always = self.dimension() as i64 - 1;
        if multiple >= always || self.is_smooth() {
            return Ok(true);
        }
        let small =
            |degree: &Degree, limit| self.count_monomials(degree, budget).is_ok_and(|count| count <= limit);
        if !small(ample, MAX_POINTS_FOR_NORMALITY) {
            return budget.check().map(|()| false);
        }
        // It is enough that each point of a dilate up to n - 1 is a point of the polytope plus one of
        // the dilate before.
        let points = self.monomials(ample, budget)?;
        let mut previous = points.clone();
        for k in 2..=always {
            if !small(&ample.scaled(k), MAX_DILATE_FOR_NORMALITY) {
                return budget.check().map(|()| false);
            }
            let dilate = self.monomials(&ample.scaled(k), budget)?;
            let known = previous.positions();
            let mut rest = Vec::new();
            let mut splits = |m: &[i32], p: &[i32]| {
                rest.clear();
                rest.extend(m.iter().zip(p).map(|(x, y)| x - y));
                known.contains_key(rest.as_slice())
            };
            if !dilate.iter().all(|m| points.iter().any(|p| splits(m, p))) {
                return Ok(false);
            }
            previous = dilate;
        }
        Ok(true)
    }

    /// Small nef Cartier degrees, each on a single factor, the narrowest first.
    pub(crate) fn nef_generators(&self, budget: &Budget) -> Result<&[NefDegree]> {
        Ok(&self.positivity(budget)?.generators)
    }

    /// The least Cartier degree on the ray of a Q-Cartier one, with its first corner at the origin.
    pub(crate) fn primitive_cartier(&self, degree: &Degree) -> Result<Degree> {
        let direction = self.direction(degree)?;
        let mut index = 1;
        for (corner, denominator) in self.corners(&direction)?.iter().filter(|&(_, d)| d != 1) {
            let needed = denominator / denominator.gcd(&content(corner));
            index = dot(&[index], &[needed / needed.gcd(&index)])?;
        }
        Ok(direction.scaled(index))
    }

    fn with_vertices(&self, degree: Degree, work: &Work) -> Result<NefDegree> {
        Ok(NefDegree { vertices: self.vertices(&degree, work)?, degree })
    }

    /// The least Cartier degree on the ray of each nonzero one.
    fn primitive_polytopes(
        &self,
        nef: impl IntoIterator<Item = Degree>,
        work: &Work,
    ) -> Result<Vec<NefDegree>> {
        let mut polytopes = Vec::new();
        for degree in nef.into_iter().filter(|degree| !degree.is_zero()) {
            work.spend(self.cost_of_nef_test())?;
            let primitive = self.primitive_cartier(&degree)?;
            if !primitive.is_zero() {
                polytopes.push(self.with_vertices(primitive, work)?);
            }
        }
        Ok(polytopes)
    }

    fn positivity(&self, budget: &Budget) -> Result<&Positivity> {
        self.fan.positivity.get_or_try_init(|| {
            let work = Work::new(budget, TASK);
            let mut generators: Vec<NefDegree> = Vec::new();
            for factor in self.factors()? {
                let parts = self.fan.summands.iter().map(|summand| summand.degree.restricted(&factor.rays));
                let mut found = self.primitive_polytopes(parts, &work)?;
                if found.is_empty() {
                    found = self.primitive_polytopes(self.spanning_nef_degrees(factor, &work)?, &work)?;
                } else if (2..=MAX_NEF_CONE_DIMENSION).contains(&(factor.rays.len() - factor.dimension)) {
                    // An edge of the nef cone may become Cartier only at a huge multiple.
                    let widest: i64 = found.iter().map(NefDegree::width).sum();
                    for edge in unless_limit(self.spanning_nef_degrees(factor, &work))?.unwrap_or_default() {
                        let polytope =
                            unless_limit(self.primitive_polytopes([edge], &work))?.unwrap_or_default();
                        found.extend(polytope.into_iter().filter(|polytope| polytope.width() <= widest));
                    }
                }
                let mut seen = FxHashSet::default();
                generators.extend(found.into_iter().filter(|polytope| seen.insert(polytope.degree.clone())));
            }
            generators.sort_by_cached_key(NefDegree::width);
            Ok(Positivity { ample: self.small_ample_sum(&generators, &work)?, generators })
        })
    }

    /// Adds the generators that separate more corners, then drops those that were not needed.
    fn small_ample_sum(&self, generators: &[NefDegree], work: &Work) -> Result<Option<Degree>> {
        let all = self.fan.charts.len();
        let distinct = |degree: &Degree| -> Result<usize> {
            work.spend(all * (100 + 2 * self.dimension().pow(2)))?;
            Ok(self.corners(degree)?.distinct())
        };
        let (mut sum, mut separated, mut used) = (Degree::zero(self.rays().len()), 1, Vec::new());
        for NefDegree { degree: generator, .. } in generators {
            let larger = &sum + generator;
            if separated < all
                && let count = distinct(&larger)?
                && count > separated
            {
                (sum, separated) = (larger, count);
                used.push(generator);
            }
        }
        if separated < all {
            return Ok(None);
        }
        for generator in used.into_iter().rev().skip(1) {
            let smaller = &sum - generator;
            if distinct(&smaller)? == all {
                sum = smaller;
            }
        }
        let sum = self.with_vertices(self.primitive_cartier(&sum)?, work)?;
        let singles = generators.iter().filter(|generator| generator.vertices.len() == all);
        Ok([&sum]
            .into_iter()
            .chain(singles)
            .min_by_key(|ample| ample.width())
            .map(|ample| ample.degree.clone()))
    }
}
