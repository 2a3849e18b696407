//! From a verdict to the answer, in the user's variables.

use num_complex::Complex64;

use super::conditions::{self, Seen};
use super::extent::{Extent, extent};
use super::proof::{self, Claims};
use super::roots::Entry;
use super::verdict::errors;
use super::{Root, Solution, Solver, Status, Verdict};
use crate::arith::Long;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::toric::Variety;
use crate::linalg::Field;
use crate::local::certify::Start;
use crate::model::System;
use crate::model::rewrite::Rewriting;
use crate::options::{Domain, Exactness, Options};
use crate::problem::{Problem, Shape};
use crate::sources::eigen::Ratios;

/// An answer has at most this many samples.
const SAMPLES: usize = 4;

/// Adds to a point of the torus what its domain and variables ask for.
pub(super) fn describe_torus_point(shape: &Shape, variety: Option<&Variety>, root: &mut Root) {
    if let Some(variety) = variety.filter(|_| shape.domain == Domain::Toric || shape.homogeneous) {
        let cox = variety.cox_coordinates(&[], &Ratios::units(shape.variables), &root.point);
        if shape.homogeneous {
            root.point.clone_from(&cox);
        }
        if shape.domain == Domain::Toric {
            root.cox = cox;
        }
    }
}

fn start(entry: &Entry, problem: &Problem) -> Start {
    let scaling = || problem.scaling.iter().enumerate();
    Start {
        centre: scaling().map(|(j, &shift)| Long::from_doubles(entry.at.parts_at(j), shift)).collect(),
        log2_radii: scaling().map(|(j, &shift)| entry.at.radius[j].log2() + shift as f64).collect(),
    }
}

impl Verdict {
    /// The variety whose Cox coordinates the answer has, or its points are.
    fn cox_variety<'v>(&'v self, problem: &'v Problem) -> Option<&'v Variety> {
        self.variety.as_ref().or(problem.shape.given.as_ref().map(|grading| &grading.variety))
    }

    /// None if a coordinate is beyond the range of doubles.
    fn root(&self, entry: &Entry, problem: &Problem) -> Option<Root> {
        let point = problem.unscaled_point(entry.at.point());
        let fits = |(x, scaled): (&Complex64, &Complex64)| x.size().is_normal() || *scaled == Complex64::ZERO;
        point.iter().zip(entry.at.point()).all(fits).then(|| {
            let Entry { multiplicity, real, fragile, .. } = *entry;
            let error = errors(entry, problem).into_iter().fold(0.0, f64::max);
            let mut root = Root {
                point,
                multiplicity,
                real,
                fragile,
                error,
                residual: entry.at.residual,
                ..Root::default()
            };
            describe_torus_point(&problem.shape, self.cox_variety(problem), &mut root);
            root
        })
    }

    /// Sets the dimension, the degree and the samples. A curve of a rewritten system need not be the user's.
    fn describe_extent(
        &mut self,
        solution: &mut Solution,
        problem: &Problem,
        rewriting: Option<&Rewriting>,
        solver: &dyn Solver,
        budget: &Budget,
    ) -> Result<()> {
        let seen = |point: &[Complex64], real: bool| match rewriting {
            Some(rewriting) => conditions::sample(rewriting, point, real),
            None => Some(Seen { point: point.to_vec(), real, error: 0.0 }),
        };
        let suffices = |point: &[Complex64], real: bool| seen(point, real).is_some_and(|seen| seen.real);
        let Extent { points, degree } = match extent(problem, self.dimension, suffices, solver, budget) {
            Err(error) => solver.tolerate(error).map(|_| Extent::default())?,
            extent => extent?,
        };
        let mut samples: Vec<Seen> = points.iter().filter_map(|(point, real)| seen(point, *real)).collect();
        if rewriting.is_some_and(|rewriting| !rewriting.keeps_dimension()) && samples.is_empty() {
            self.doubt(
                "the rewritten equations have infinitely many roots, and none was found that solves these",
            );
            solution.status = Status::Unverified;
            self.missing = None;
            return Ok(());
        }
        samples.sort_by_key(|sample| !sample.real);
        for sample in samples.into_iter().take(SAMPLES) {
            let mut root = Root { point: sample.point, ..Root::default() };
            describe_torus_point(&problem.shape, self.cox_variety(problem), &mut root);
            solution.samples.push(root.point);
        }
        solution.dimension = rewriting.is_none_or(Rewriting::keeps_dimension).then_some(self.dimension);
        // A toric variety has no one degree.
        solution.degree =
            self.degree.or(degree).filter(|_| rewriting.is_none() && problem.shape.domain != Domain::Toric);
        Ok(())
    }

    /// `system` is the one that `problem` was made from. Without it there are no boxes and no digits.
    ///
    /// A limit is an error only if it came before anything was found.
    pub fn into_solution(
        mut self,
        problem: &Problem,
        system: Option<&System>,
        options: &Options,
        solver: &dyn Solver,
        budget: &Budget,
    ) -> Result<Solution> {
        let is_empty = self.evidence.is_none()
            && self.dimension == 0
            && self.entries.is_empty()
            && self.boundary.is_empty();
        if let Some(limit) = self.obstacle.take().filter(|_| is_empty) {
            return Err(limit);
        }
        let (shape, rewriting) = (&problem.shape, system.and_then(|system| system.rewriting.as_deref()));
        let mut solution = Solution { status: Status::PositiveDimensional, ..Solution::default() };
        if self.dimension > 0 {
            solution.curves = Some((self.dimension, self.evidence.is_some()));
            self.describe_extent(&mut solution, problem, rewriting, solver, budget)?;
        }
        let wants_proof = options.certify || options.digits.is_some();
        let is_exact = options.exact != Exactness::None;
        let (mut roots, mut starts, mut seen, mut unwritable) = (Vec::new(), Vec::new(), Vec::new(), 0);
        for (k, entry) in std::mem::take(&mut self.entries).into_iter().enumerate() {
            let Some(root) = self.root(&entry, problem) else {
                unwritable += entry.multiplicity;
                continue;
            };
            roots.push(Root { start: is_exact.then_some(starts.len()), ..root });
            starts.extend((wants_proof || is_exact).then(|| start(&entry, problem)));
            seen.extend(self.seen.get_mut(k).map(std::mem::take));
        }
        if unwritable > 0 {
            self.missing = self.missing.map(|missing| missing + unwritable);
            self.doubt(format!("{unwritable} roots have coordinates beyond the range of doubles"));
        }
        roots.append(&mut self.boundary);
        // Each further turn of a root's angles follows the distinct roots, as a copy.
        let (distinct, mut turns) = (roots.len(), Vec::new());
        let mut seen: Vec<Option<Seen>> = (seen.into_iter().enumerate())
            .map(|(k, copies): (usize, Vec<Seen>)| {
                let mut copies = copies.into_iter();
                let first = copies.next();
                turns.extend(copies.map(|copy| (k, copy)));
                first
            })
            .collect();
        for (k, copy) in turns {
            roots.push(roots[k].clone());
            starts.extend(starts.get(k).cloned());
            seen.push(Some(copy));
        }
        let in_users_terms = |k: usize, root: &Root| match seen.get(k) {
            Some(seen) => {
                seen.clone().map(|Seen { point, real, error }| Root { point, real, error, ..root.clone() })
            }
            None => Some(root.clone()),
        };
        if let Some(system) = system.filter(|_| wants_proof) {
            starts.resize_with(roots.len(), || Start { centre: Vec::new(), log2_radii: Vec::new() });
            let is_listed =
                |(k, root)| in_users_terms(k, root).is_some_and(|root| root.passes(options.filter));
            let listed: Vec<bool> = roots.iter().enumerate().map(is_listed).collect();
            let claims = Claims {
                domain: shape.domain,
                noise: problem.noise,
                bound: self.bound,
                listed: &listed,
                seen: &seen,
                distinct,
                is_complete: self.evidence.is_some() && self.dimension == 0,
            };
            match proof::attach(system, &mut roots, &starts, claims, options, budget) {
                Ok(proof) => {
                    (solution.proved, solution.hint) = (proof.proved && self.evidence.is_some(), proof.hint)
                }
                Err(error) => solution.hint = Some(solver.tolerate(error)?.to_string()),
            }
        }
        if rewriting.is_some() {
            roots = roots.iter().enumerate().filter_map(|(k, root)| in_users_terms(k, root)).collect();
        }
        let infinite = self.dimension > 0 && solution.status == Status::PositiveDimensional;
        let reasons =
            infinite.then(|| "there are infinitely many roots".to_string()).into_iter().chain(self.doubts);
        let evidence = self.evidence.filter(|_| self.dimension == 0);
        Ok(Solution {
            status: match evidence {
                _ if infinite => Status::PositiveDimensional,
                Some(_) => Status::Complete,
                None => Status::Unverified,
            },
            evidence,
            reason: evidence.is_none().then(|| reasons.collect::<Vec<_>>().join("; ")),
            missing: self.missing,
            method: self.route.method,
            pair: self.route.pair,
            matrix: self.route.matrix,
            domain: Some(shape.domain),
            variables: Some(system.map_or_else(|| shape.names.clone(), |system| system.variables().into())),
            listed: roots.len(),
            roots,
            variety: self.variety,
            starts: if is_exact { starts } else { Vec::new() },
            ..solution
        })
    }
}
