//! The boundary of a toric variety, orbit by orbit.
//!
//! The points on the orbit of a cone are the roots, in a smaller torus, of the terms that have no Cox
//! variable of that cone. Their multiplicities are lengths in the cone's chart.

use fixedbitset::FixedBitSet;

use super::{ALLOWANCE, Count};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::lattice::vector::{dot, narrow, to_point, widen};
use crate::geometry::lattice::{Cone, Region, Sublattice, Work, split};
use crate::geometry::toric::Grading;
use crate::options::Domain;
use crate::poly::Support;
use crate::problem::{Problem, Shape, same_term};

pub(crate) struct Orbit<'a> {
    problem: &'a Problem,
    grading: &'a Grading,
    pub cone: Vec<usize>,
    /// Its coordinates, as exponents of the torus.
    pub characters: Vec<Vec<i32>>,
    /// What completes them to a basis of the lattice.
    complement: Vec<Vec<i64>>,
}

/// The equations near an orbit. The orbit's coordinates are the first variables, and the rest vanish on it.
pub(crate) struct Chart {
    pub problem: Problem,
    /// At a singular cone, the Cox exponents of each of the rest. At a smooth one there are no relations.
    pub generators: Vec<Vec<i32>>,
}

/// The orbits of the boundary that may hold a root, each after those whose closure it lies in. An
/// equation of which a single term is left excludes a cone.
pub(crate) fn orbits<'a>(
    problem: &'a Problem,
    grading: &'a Grading,
    budget: &Budget,
) -> Result<Vec<Orbit<'a>>> {
    budget.enter("the orbits of the boundary")?;
    let (variety, supports) = (&grading.variety, &problem.shape.supports);
    let terms = || {
        supports
            .iter()
            .zip(&grading.degrees)
            .flat_map(|(support, degree)| support.iter().map(move |m| (m, degree)))
    };
    let free_of = |ray: usize| {
        let mut set = FixedBitSet::with_capacity(problem.values.len());
        set.extend(
            terms()
                .enumerate()
                .filter(|(_, (m, degree))| variety.cox_exponent(degree, m, ray) == 0)
                .map(|(k, _)| k),
        );
        set
    };
    let free: Vec<FixedBitSet> = (0..variety.rays().len()).map(free_of).collect();
    let has_single_term = |cone: &[usize]| {
        let (mut left, mut start) = (FixedBitSet::with_capacity(problem.values.len()), 0);
        left.insert_range(..);
        cone.iter().for_each(|&ray| left.intersect_with(&free[ray]));
        supports.iter().any(|support| {
            start += support.len();
            left.count_ones(start - support.len()..start) == 1
        })
    };
    // Where an equation lacks a vertex of its degree, that last term can vanish on a larger cone.
    let is_tight = supports.iter().zip(&grading.degrees).all(|(support, degree)| {
        let on =
            |cone: &Vec<usize>, m: &[i32]| cone.iter().all(|&ray| variety.cox_exponent(degree, m, ray) == 0);
        variety.maximal_cones().iter().all(|cone| support.iter().any(|m| on(cone, m)))
    });
    let cones = variety.cones(|cone| !is_tight || !has_single_term(cone), budget)?;
    let orbit = |cone: Vec<usize>| {
        let characters = variety.characters(&cone, &Support::new(variety.dimension()))?;
        let complement = split(variety.dimension(), cone.iter().map(|&ray| &variety.rays()[ray]))?.complement;
        Ok(Orbit { problem, grading, cone, characters, complement })
    };
    cones.into_iter().filter(|cone| !cone.is_empty() && !has_single_term(cone)).map(orbit).collect()
}

/// Whether some orbit, the torus included, holds infinitely many roots.
pub(crate) fn is_infinite_on(
    problem: &Problem,
    grading: &Grading,
    rng: &mut fastrand::Rng,
    budget: &Budget,
) -> Result<bool> {
    let torus = problem.on_torus_of(grading.clone());
    let orbits = orbits(problem, grading, budget)?;
    for face in orbits.iter().map(|orbit| orbit.face(budget)).chain([Ok(Some(torus))]) {
        if let Some(face) = face?
            && Count::new(&face, ALLOWANCE, rng.fork(), budget).finish()?.dimension() > 0
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A term: its number, its exponents on the orbit, and those of the cone's Cox variables.
type Split = (usize, Vec<i32>, Vec<i32>);

impl Orbit<'_> {
    fn equations(&self) -> Result<Vec<Vec<Split>>> {
        let complement = self.complement.iter().map(|m| to_point(m));
        let lattice = Sublattice::from_basis(
            self.characters.iter().cloned().map(Ok).chain(complement).collect::<Result<_>>()?,
        )?;
        let (mut numbers, mut equations) = (0.., Vec::new());
        for (support, degree) in self.problem.shape.supports.iter().zip(&self.grading.degrees) {
            let term = |(m, k): (&[i32], usize)| {
                let too_large =
                    || Error::limit("the exponents on a boundary orbit pass the limit of 32 bits");
                let along = lattice.coordinates(m).ok_or_else(too_large)?[..self.characters.len()].to_vec();
                let across =
                    self.cone.iter().map(|&ray| narrow(self.grading.variety.cox_exponent(degree, m, ray)));
                Ok((k, along, across.collect::<Result<_>>()?))
            };
            equations.push(support.iter().zip(&mut numbers).map(term).collect::<Result<_>>()?);
        }
        Ok(equations)
    }

    /// Terms by their numbers, with exponents whose first are the orbit's.
    fn problem(
        &self,
        domain: Domain,
        variables: usize,
        equations: &[Vec<(usize, Vec<i32>)>],
        budget: &Budget,
    ) -> Result<Problem> {
        let support = |terms: &Vec<(usize, Vec<i32>)>| {
            let mut least = Support::from_points(variables, terms.iter().map(|term| &term.1)).lowered().1;
            least[self.characters.len()..].fill(0);
            Support::from_points(
                variables,
                terms.iter().map(|(_, m)| Vec::from_iter(m.iter().zip(&least).map(|(e, low)| e - low))),
            )
        };
        let terms: Vec<_> = equations.iter().flatten().map(|term| same_term(term.0)).collect();
        self.problem.derived(
            Shape::plain(domain, variables, equations.iter().map(support).collect()),
            &terms,
            budget,
        )
    }

    /// The equations on the orbit. None for a fixed point, which is a root.
    pub fn face(&self, budget: &Budget) -> Result<Option<Problem>> {
        let on_face = |terms: Vec<Split>| {
            terms
                .into_iter()
                .filter(|term| term.2.iter().all(|&e| e == 0))
                .map(|(k, along, _)| (k, along))
                .collect()
        };
        let (equations, rank): (Vec<_>, _) =
            (self.equations()?.into_iter().map(on_face).collect(), self.characters.len());
        (rank > 0).then(|| self.problem(Domain::Torus, rank, &equations, budget)).transpose()
    }

    /// In the variables of `face`, which have these `scaling` exponents.
    pub fn chart(&self, scaling: &[i64], budget: &Budget) -> Result<Chart> {
        let (variety, work) = (&self.grading.variety, Work::new(budget, "the chart of a singular cone"));
        let heights = |&ray: &usize| self.complement.iter().map(|m| dot(m, &variety.rays()[ray])).collect();
        let normals: Vec<Vec<i64>> = self.cone.iter().map(heights).collect::<Result<_>>()?;
        let generators = hilbert_basis(&normals, &work)?;
        let mut equations = Vec::new();
        for (terms, degree) in self.equations()?.iter().zip(&self.grading.degrees) {
            // Where its degree is not Cartier, an equation becomes functions by several multipliers.
            let multipliers = if variety.is_cartier(degree) {
                vec![vec![0; self.cone.len()]]
            } else {
                multipliers(&normals, &terms[0].2, &work)?
            };
            for multiplier in multipliers {
                let term = |(k, along, across): &Split| {
                    let product = across.iter().zip(&multiplier).map(|(a, b)| a + b).collect();
                    (*k, [along.clone(), factorization(product, &generators)].concat())
                };
                equations.push(terms.iter().map(term).collect());
            }
        }
        let variables = self.characters.len() + generators.len();
        let mut problem = self.problem(Domain::Affine, variables, &equations, budget)?;
        problem.scaling = [scaling, &vec![0; generators.len()]].concat();
        Ok(Chart {
            problem,
            generators: if generators.len() == self.complement.len() { Vec::new() } else { generators },
        })
    }
}

/// The values of the `normals` on the least generators of the lattice points where none is negative.
/// Each is in the parallelepiped of some extreme rays.
fn hilbert_basis(normals: &[Vec<i64>], work: &Work) -> Result<Vec<Vec<i32>>> {
    let dimension = normals[0].len();
    let values =
        |m: &[i64]| to_point(&normals.iter().map(|normal| dot(normal, m)).collect::<Result<Vec<_>>>()?);
    let weight = |values: &Vec<i32>| values.iter().map(|&e| i64::from(e)).sum::<i64>();
    let mut cone = Cone::new(dimension);
    normals.iter().try_for_each(|normal| cone.cut(normal, work).map(drop))?;
    let mut points = cone.rays.iter().map(|ray| values(&ray.vector)).collect::<Result<Vec<_>>>()?;
    points.sort_by_key(weight);
    if points.iter().any(|ray| weight(ray) > 1) {
        let lid: Vec<i64> =
            (0..dimension).map(|j| -normals.iter().map(|normal| normal[j]).sum::<i64>()).collect();
        let offsets =
            [vec![0; normals.len()], vec![points.iter().rev().take(dimension).map(weight).sum()]].concat();
        let region = Region::new(&[normals, &[lid]].concat(), &offsets, work)?;
        points = region.points(work)?.iter().map(|m| values(&widen(m))).collect::<Result<_>>()?;
        points.sort_by_key(weight);
    }
    let mut basis: Vec<Vec<i32>> = Vec::new();
    for point in points.into_iter().filter(|point| weight(point) > 0) {
        work.spend(10 + basis.len())?;
        if !basis.iter().any(|known| known.iter().zip(&point).all(|(a, b)| a <= b)) {
            basis.push(point);
        }
    }
    Ok(basis)
}

/// The least monomials that make the one with these Cox exponents a function on the chart.
fn multipliers(normals: &[Vec<i64>], exponents: &[i32], work: &Work) -> Result<Vec<Vec<i32>>> {
    let mut lifted: Vec<Vec<i64>> =
        normals.iter().zip(exponents).map(|(normal, &e)| [normal, &[-i64::from(e)][..]].concat()).collect();
    lifted.push([vec![0; normals[0].len()], vec![1]].concat());
    Ok(hilbert_basis(&lifted, work)?
        .into_iter()
        .filter_map(|mut values| (values.pop() == Some(1)).then_some(values))
        .collect())
}

/// The monoid is saturated, so whatever a generator leaves is in it again.
fn factorization(mut element: Vec<i32>, generators: &[Vec<i32>]) -> Vec<i32> {
    let take = |generator: &Vec<i32>| {
        let times = element.iter().zip(generator).filter_map(|(e, g)| e.checked_div(*g)).min().unwrap_or(0);
        element.iter_mut().zip(generator).for_each(|(e, g)| *e -= times * g);
        times
    };
    generators.iter().map(take).collect()
}
