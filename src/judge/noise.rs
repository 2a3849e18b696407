//! From the roots of the given numbers to those of a system within their noise.
//!
//! The given numbers are first solved exactly, and their clusters merged. With extra equations, a root of a
//! nearby system is near one of a square combination of them, which is solved as well. A point is listed
//! only with a backward error within the [`tolerance`], and passed over only if that is [`clearly_out`].

use num_complex::Complex64;

use super::backward::step_within;
use super::clusters::WIDEST_CLUSTER;
use super::roots::Entry;
pub(super) use super::rulebook::FRAGILE;
use super::rulebook::{NEIGHBOURS, clearly_out, is_faint, tolerance};
use super::signs::Decisions;
use super::{Purpose, Solver, Verdict};
use crate::error::Result;
use crate::linalg::{Field, Float256, Scalar, exact_exponent};
use crate::local::{Attempt, Enclosure, Reach, Refiner, level};
use crate::poly::Support;
use crate::problem::{Problem, Shape, by_equation, same_term};

/// The multiplications for a local algebra under noise, a second's worth.
pub(super) const LOCAL_WORK: f64 = 2e6;

/// How far the noise can move a coordinate.
pub(super) fn displacement(entry: &Entry, noise: f64, j: usize) -> f64 {
    noise * entry.at.sensitivity[j]
}

/// The largest of some numbers, one for each scaled variable, in the user's units.
pub(super) fn unscaled_size(scaling: &[i64], size: impl Fn(usize) -> f64) -> f64 {
    scaling.iter().enumerate().fold(0.0, |most, (j, &shift)| size(j).shifted(shift).max(most))
}

/// Past its own size in the balanced variables a root can go anywhere, however small their units are.
fn is_adrift(entry: &Entry, noise: f64) -> bool {
    (0..entry.at.radius.len()).any(|j| displacement(entry, noise, j) > entry.at.size())
}

/// Whether the noise can move a root by more than [`FRAGILE`] of its size. The origin is a root only where
/// there are no constant terms, so it stays.
fn moves(entry: &Entry, problem: &Problem) -> bool {
    // Extra equations may take more than the noise to hold, and that much then counts as noise.
    let noise = problem.noise.max(if problem.is_overdetermined() { entry.at.residual } else { 0.0 });
    let (at, distance) = (&entry.at, |j: usize| displacement(entry, noise, j));
    let size = unscaled_size(&problem.scaling, |j| at.parts[j].size());

    size > 0.0 && (is_adrift(entry, noise) || unscaled_size(&problem.scaling, distance) > FRAGILE * size)
}

/// The equations without the terms that are below the noise. None if there are no such terms.
fn without_tiny_terms(decisions: &Decisions) -> Result<Option<Problem>> {
    let (problem, mut numbers) = (decisions.judge.problem, 0..);
    let (mut supports, mut terms) = (Vec::new(), Vec::new());
    for (support, values) in by_equation(&problem.shape.supports, &problem.scaled()) {
        let [own, balanced] = [0, 1].map(|scaled| {
            let top = values.iter().map(|&(c, shift)| exact_exponent(c) + scaled * shift).max().unwrap_or(0);
            let sizes =
                values.iter().map(|&(c, shift)| Complex64::from_exact(c, scaled * shift - top).norm());
            let largest = sizes.clone().fold(0.0, f64::max);
            Vec::from_iter(sizes.map(|size| size / largest))
        });
        let is_faint =
            own.into_iter().zip(balanced).map(|(own, balanced)| is_faint(own, balanced, problem.noise));
        let kept: Vec<_> =
            support.iter().zip(is_faint).zip(&mut numbers).filter(|((_, faint), _)| !faint).collect();
        supports.push(Support::from_points(problem.shape.variables, kept.iter().map(|((m, _), _)| m)));
        terms.extend(kept.iter().map(|&(_, k)| same_term(k)));
    }
    if terms.len() == problem.values.len() {
        return Ok(None);
    }
    let shape = Shape::plain(crate::Domain::Affine, problem.shape.variables, supports);
    Ok(Some(Problem {
        scaling: problem.scaling.clone(),
        ..problem.derived(shape, &terms, decisions.judge.budget)?
    }))
}

impl Decisions<'_, '_> {
    fn tolerance(&self) -> f64 {
        let problem = self.judge.problem;
        tolerance(
            problem.noise,
            problem.shape.supports.iter().map(Support::total_degree).max().unwrap_or(0) as f64,
        )
    }

    /// Least squares leaves at most this many times the least backward error.
    fn excess(&self) -> f64 {
        (self.judge.problem.shape.supports.len() as f64).sqrt()
    }

    /// The same root, at a point of its box that has a backward error within the tolerance.
    fn within_noise(&mut self, mut at: Enclosure) -> Option<Enclosure> {
        /// Of the tolerance, for what a step to first order leaves out.
        const SHARE: f64 = 0.99;
        let (tolerance, n, real) = (self.tolerance(), at.radius.len(), at.has_real_centre());
        let refiner = &mut self.judge.refiners[0];
        at.residual = refiner.residual(at.point(), usize::MAX);
        if at.residual > tolerance {
            let reach = |j: usize| {
                if at.is_zero(j) { 0.0 } else { at.radius[j].max(2.0 * tolerance * at.sensitivity[j]) }
            };
            let reach: Vec<f64> = (0..n).map(reach).collect();
            let step = step_within(&refiner.relative_tangents(at.point()), &reach, SHARE * tolerance)?;
            at.parts.truncate(n);
            at.parts
                .iter_mut()
                .zip(step)
                .for_each(|(x, step)| *x += if real { step.re.into() } else { step });
            at.residual = refiner.residual(at.point(), usize::MAX);
        }
        (at.residual <= tolerance).then_some(at)
    }

    /// A root of a system within the noise, with the zeros and the realness that it can have there.
    pub(super) fn tidied(&mut self, at: Enclosure, multiplicity: usize) -> Option<Entry> {
        let (mut tidy, real) = (at.clone(), at.may_be_real());
        if real {
            tidy.centre_on_reals();
        }
        let plain = tidy.clone();
        if self.judge.problem.shape.domain == crate::Domain::Affine {
            (0..at.radius.len()).filter(|&j| at.may_be_zero(j)).for_each(|j| tidy.pin_to_zero(j));
        }
        let at = [tidy, plain, at].into_iter().find_map(|at| self.within_noise(at))?;
        Some(Entry { real: at.has_real_centre(), at, multiplicity, fragile: false })
    }

    /// The least-squares point near `point`. The other equations pull a close fit off a zero that one equation
    /// needs exactly, so a looser one starts from the zeros within `radius`.
    fn best_fit(&mut self, point: &[Complex64], radius: &[f64]) -> Option<Enclosure> {
        let (allowed, mut start) = (self.excess() * self.tolerance(), point.to_vec());
        let plain = self.judge.refiners[0].fit(point, 0.0);
        if self.judge.problem.shape.domain == crate::Domain::Affine {
            start.iter_mut().zip(radius).filter(|(x, r)| x.size() <= **r).for_each(|(x, _)| *x = Field::ZERO);
        }
        if !start.contains(&Field::ZERO) || plain.as_ref().is_some_and(|at| at.residual <= allowed) {
            return plain;
        }
        self.judge.refiners[0]
            .fit(&start, allowed)
            .filter(|at| at.residual <= allowed && at.point().contains(&Field::ZERO))
            .or(plain)
    }

    /// Adds the points at which the extra equations hold within the noise. Returns the verdict on the square
    /// system, and whether the noise left each of its roots clearly in or out.
    pub fn add_near_roots(&mut self, solver: &dyn Solver) -> Result<(Verdict, bool)> {
        let (problem, budget) = (self.judge.problem, self.judge.budget);
        let square =
            solver.solve(&problem.squared_up(&mut problem.random_numbers(1), budget)?, Purpose::Part)?;
        let (allowed, out, mut is_clear) =
            (self.excess() * self.tolerance(), clearly_out(problem.noise), true);
        let mut seeds: Vec<&Entry> = square.entries.iter().collect();
        seeds.sort_by_key(|seed| seed.fragile);
        for seed in seeds {
            budget.check()?;
            let (point, size) = (seed.at.point(), seed.at.size());
            let split =
                if seed.multiplicity > 1 { problem.noise.powf(1.0 / seed.multiplicity as f64) } else { 0.0 };
            let moved = |j: usize| 2.0 * displacement(seed, out, j) + NEIGHBOURS * split * point[j].size();
            let radius: Vec<f64> =
                (0..point.len()).map(|j| moved(j).min(size) + f64::EPSILON * point[j].size()).collect();
            let is_out =
                |&[value, terms, change]: &[Float256; 3]| value > terms * Float256::from_double(out) + change;
            let is_here = |at: &Enclosure, cap: f64| {
                (0..point.len()).all(|j| (at.parts[j] - point[j]).size() <= 2.0 * radius[j].min(cap))
            };
            if self.judge.refiners[0].sizes(point, &radius).iter().any(is_out) {
                continue;
            }
            let is_beside = |entry: &Entry| is_here(&entry.at, FRAGILE * size);
            let weight = |entries: &[Entry]| -> usize {
                entries.iter().filter(|entry| is_beside(entry)).map(|entry| entry.multiplicity).sum()
            };
            // A random combination has the tangents of the system, so a crowd of seeds means a multiple root.
            let (beside, listed) = (weight(&square.entries), weight(&self.entries));
            let crowd = if seed.fragile { seed.multiplicity } else { beside };
            if listed >= crowd {
                continue;
            }
            let (reach, admits) = (Reach { multiplicity: crowd, work: LOCAL_WORK }, |m: usize| m > 1);
            let multiple = match crowd {
                1 => None,
                _ => self.judge.refiners[0].search_multiple(point, problem.noise, reach, &admits, budget)?,
            };
            if listed > 0 && multiple.as_ref().is_none_or(|found| found.1 <= listed) {
                is_clear &= listed > 1 || seed.fragile;
                continue;
            }
            // A seed at the origin has no radius, but the centre of a multiple root has its own.
            let is_own = |at: &Enclosure| {
                is_here(at, size) || (size == 0.0 && (0..point.len()).all(|j| at.may_be_zero(j)))
            };
            let nearest = multiple
                .or_else(|| Some((self.best_fit(point, &radius)?, 1)))
                .filter(|found| is_own(&found.0));
            // The tangents tell how far a simple point is from a root, also where the fit stops short or leaves it.
            let (last, multiplicity) =
                nearest.as_ref().map_or((point, seed.multiplicity), |(at, m)| (at.point(), *m));
            let least =
                (multiplicity == 1).then(|| self.judge.refiners[0].least_linear_residual(last)).flatten();
            let is_far = least.is_some_and(|residual| residual > self.excess() * out);
            match nearest.and_then(|(at, multiplicity)| self.tidied(at, multiplicity)) {
                Some(root)
                    if listed == 0 && self.entries.iter().any(|entry| are_one(entry, &root, allowed)) => {}
                Some(root) => {
                    is_clear &=
                        beside == 1 || root.multiplicity > 1 || (seed.fragile && moves(&root, problem));
                    self.entries.retain(|entry| !is_beside(entry));
                    self.entries.push(root);
                }
                None => is_clear &= is_far || seed.fragile,
            }
        }
        is_clear &= !self.has_lost_parts(&square.entries, self.excess() * out);
        // Past this noise every root is fragile, and as a backward error is at most one, none is clearly out.
        Ok((square, is_clear && problem.noise <= FRAGILE && self.excess() * out < 1.0))
    }

    /// Whether the noise has scattered a multiple root of the square system into fragile seeds that are not clearly
    /// out, and fewer roots are listed there. Least squares stops anywhere among those, and so cannot count them.
    fn has_lost_parts(&mut self, seeds: &[Entry], out: f64) -> bool {
        let (noise, refiner) = (self.judge.problem.noise, &mut self.judge.refiners[0]);
        // Those that are adrift came from infinity.
        let is_open = |seed: &&Entry| {
            seed.fragile && !is_adrift(seed, noise) && refiner.residual(seed.at.point(), usize::MAX) <= out
        };
        let open: Vec<&Entry> = seeds.iter().filter(is_open).collect();
        open.iter().any(|seed| {
            let is_near = |other: &&Entry| {
                let mut pairs = seed.at.point().iter().zip(other.at.point());
                pairs.all(|(a, b)| (a - b).size() <= WIDEST_CLUSTER * seed.at.size())
            };
            let listed: Vec<&Entry> = self.entries.iter().filter(is_near).collect();
            let crowd = open.iter().copied().filter(is_near).count();
            crowd > listed.len().max(1) && listed.iter().all(|entry| entry.multiplicity == 1)
        })
    }

    /// Roots that came with their boxes have not seen the noise of the parameters.
    pub fn weigh_sensitivities(&mut self) -> Result<()> {
        let problem = self.judge.problem;
        for entry in
            self.entries.iter_mut().filter(|entry| entry.multiplicity == 1 && !problem.spreads.is_empty())
        {
            self.judge.budget.check()?;
            if let Some(at) = self.judge.refiners[0].fit(entry.at.point(), 0.0) {
                entry.at.sensitivity = at.sensitivity;
            }
        }
        Ok(())
    }

    pub fn mark_fragile(&mut self) -> Result<()> {
        let problem = self.judge.problem;
        let pruned = without_tiny_terms(self)?;
        let mut refiner = pruned.as_ref().map(Refiner::new);
        for entry in &mut self.entries {
            let (point, size) =
                (entry.at.point(), unscaled_size(&problem.scaling, |j| entry.at.parts[j].size()));
            let stays = |refiner: &mut Refiner| {
                let simple = match refiner.enclose(point, level::DOUBLE..=level::DOUBLE_DOUBLE) {
                    Attempt::Enclosed(at) => Some(at),
                    _ => refiner.fit(point, 0.0).filter(|at| at.residual < FRAGILE),
                };
                // A tiny root that moves to zero is still there.
                simple.is_some_and(|at| {
                    unscaled_size(&problem.scaling, |j| (at.parts[j] - point[j]).size())
                        <= FRAGILE * size.max(1.0)
                }) || (entry.multiplicity > 1 && refiner.residual(point, usize::MAX) < FRAGILE)
            };
            entry.fragile = moves(entry, problem) || !refiner.as_mut().is_none_or(stays);
        }
        Ok(())
    }
}

/// Whether two least-squares points are one, as far as the noise tells. A fragile one swallows no other.
fn are_one(a: &Entry, b: &Entry, residual: f64) -> bool {
    // A coordinate that was set to zero has lost its radius.
    let radius = |entry: &Entry, j: usize| {
        if entry.at.is_zero(j) { 2.0 * displacement(entry, residual, j) } else { entry.at.radius[j] }
    };
    let reach = |j: usize| {
        (radius(a, j) + radius(b, j)).min(FRAGILE * a.at.size()) + f64::EPSILON * a.at.parts[j].size()
    };
    (0..a.at.radius.len()).all(|j| (a.at.parts[j] - b.at.parts[j]).size() <= reach(j))
}
