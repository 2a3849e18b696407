//! The whole toric variety: the roots in the torus, and those on each orbit of the boundary.
//!
//! Roots in the torus that attain the mixed volume leave nothing for the boundary. The matrices of Res may give
//! the rest, each point with the size of its block: the orbits' equations and counts then only confirm them.
//! Otherwise each orbit is solved as a smaller torus, and each of its points gets the length of its local algebra
//! in the chart. Where all is finite, these lengths are upper bounds that must add up to the mixed volume.

use num_complex::Complex64;

use super::means::BRIEF_WORK;
use super::noise::{FRAGILE, displacement};
use super::roots::{Entry, RootSet};
use super::signs::{Decisions, is_settled};
use super::verdict::errors;
use super::{Evidence, Judge, Purpose, Root, Solver, Verdict};
use crate::budget::Budget;
use crate::count::{ALLOWANCE, Count, Orbit, orbits};
use crate::error::Result;
use crate::geometry::lattice::Sublattice;
use crate::geometry::toric::Grading;
use crate::linalg::{Field, Scalar};
use crate::local::{Attempt, Length, Reach, Refiner, level};
use crate::problem::Problem;
use crate::sources::BoundaryPoint;

/// The multiplications for a point that is known to be isolated, and for one that may lie on a curve.
const LOCAL_WORK: [f64; 2] = [3e7, 2e5];

/// The roots on one orbit. A fixed point has no equations, and is its one root.
struct Stratum<'o> {
    orbit: &'o Orbit<'o>,
    face: Option<(Problem, Verdict)>,
}

/// The points that the matrices of Res have on the boundary, each checked on the equations of its orbit.
pub(super) struct Traced {
    roots: Vec<Root>,
    /// Of all the points on the variety.
    length: usize,
    /// Whether a count may confirm them.
    is_counted: bool,
}

/// Without its multiplicity. A fixed point has no equations and no coordinates.
fn root_on(orbit: &Orbit, grading: &Grading, place: Option<(&Problem, &Entry)>) -> Root {
    let point = place.map_or(Vec::new(), |(face, entry)| face.unscaled_point(entry.at.point()));
    let cox = grading.variety.cox_coordinates(&orbit.cone, &orbit.characters, &point);
    let root = Root { cox, divisors: orbit.cone.clone(), real: true, ..Root::default() };
    let Some((face, entry @ &Entry { real, fragile, .. })) = place else { return root };
    let error = errors(entry, face).into_iter().fold(0.0, f64::max);
    Root { real, fragile, error, residual: entry.at.residual, ..root }
}

/// The root of an orbit's equations, or of some within the noise, that is where the matrices put it.
fn on_face(face: &Problem, orbit: &Orbit, seen: &BoundaryPoint, budget: &Budget) -> Result<Option<Entry>> {
    let (lattice, noise) = (Sublattice::from_basis(seen.characters.clone())?, face.noise);
    let value = |m: &Vec<i32>| {
        Some(seen.point.iter().zip(lattice.coordinates(m)?).map(|(x, e)| x.power(e)).product())
    };
    let point: Option<Vec<Complex64>> = orbit.characters.iter().map(value).collect();
    let Some(start) =
        point.map(|point| face.scaled_point(&point)).filter(|point| point.iter().all(|x| x.is_finite()))
    else {
        return Ok(None);
    };
    if face.shape.supports.len() < face.shape.variables {
        return Ok(None);
    }
    let count = Count::new(face, 0.0, face.random_numbers(0), budget);
    let mut judge = Judge::new(face, &count, budget);
    let refiner = &mut judge.refiners[0];
    let mut found = match noise > 0.0 {
        true => refiner.fit(&start, 0.0),
        false => match refiner.enclose(&start, level::DOUBLE..=level::DOUBLE_DOUBLE) {
            Attempt::Enclosed(at) => Some(at),
            Attempt::Doubtful | Attempt::NoRoot => None,
        },
    }
    .map(|at| (at, 1));
    if found.is_none() && seen.multiplicity > 1 {
        let radius: Vec<f64> = start.iter().map(|x| seen.error * x.size()).collect();
        let (level, reach) = (
            refiner.decisive().min(level::BITS_768),
            Reach { multiplicity: seen.multiplicity, work: 4.0 * BRIEF_WORK },
        );
        found = refiner.enclose_multiple(&start, &radius, level, noise, reach, budget)?;
    }
    let is_here = |point: &[Complex64]| {
        point.iter().zip(&start).all(|(x, y)| (x - y).size() <= seen.error.sqrt() * y.size())
    };
    let Some((mut at, multiplicity)) = found.filter(|found| is_here(found.0.point())) else {
        return Ok(None);
    };
    if noise > 0.0 {
        let mut decisions =
            Decisions { judge: &mut judge, entries: Vec::new(), all_found: false, noise, guessed: None };
        return Ok(decisions.tidied(at, multiplicity));
    }
    at.residual = refiner.rounded_residual(at.point(), usize::MAX);
    let mut alone = RootSet::new(face.real);
    alone.add(at, multiplicity);
    Ok(alone.into_entries().into_iter().next().filter(is_settled))
}

impl Judge<'_> {
    /// None unless each point holds, and is unlike the others.
    pub(super) fn trace_boundary(
        &self,
        grading: &Grading,
        points: &[BoundaryPoint],
        length: usize,
    ) -> Result<Option<Traced>> {
        if points.is_empty() {
            return Ok(None);
        }
        let (orbits, mut roots) = (orbits(self.problem, grading, self.budget)?, Vec::new());
        for orbit in orbits.iter().filter(|orbit| points.iter().any(|seen| seen.cone == orbit.cone)) {
            let (face, mut entries) = (orbit.face(self.budget)?, Vec::<Option<Entry>>::new());
            for seen in points.iter().filter(|seen| seen.cone == orbit.cone) {
                self.budget.check()?;
                let entry =
                    face.as_ref().map(|face| on_face(face, orbit, seen, self.budget)).transpose()?.flatten();
                let is_same = |other: &Option<Entry>| {
                    entry.as_ref().zip(other.as_ref()).is_none_or(|(a, b)| a.at.meets(&b.at))
                };
                if entry.is_some() != face.is_some() || entries.iter().any(is_same) {
                    return Ok(None);
                }
                let root = root_on(orbit, grading, face.as_ref().zip(entry.as_ref()));
                roots.push(Root { multiplicity: seen.multiplicity, ..root });
                entries.push(entry);
            }
        }
        Ok((roots.len() == points.len()).then(|| Traced {
            roots,
            length,
            is_counted: !self.count.is_skipped(),
        }))
    }
}

impl Traced {
    pub fn outside(&self) -> usize {
        self.roots.iter().map(|root| root.multiplicity).sum()
    }

    /// The boundary's part of a verdict, if the points make up the length with those `inside` the torus. Without
    /// noise each orbit must have as many as its count says, and then no block holds two.
    fn verdict(
        self,
        problem: &Problem,
        grading: &Grading,
        inside: usize,
        budget: &Budget,
    ) -> Result<Option<Verdict>> {
        if inside + self.outside() != self.length {
            return Ok(None);
        }
        if !self.is_counted {
            let doubts = vec!["the roots were not counted".into()];
            return Ok(Some(Verdict { boundary: self.roots, doubts, ..Verdict::default() }));
        }
        for orbit in if problem.noise > 0.0 { Vec::new() } else { orbits(problem, grading, budget)? } {
            let distinct = |face: Problem| -> Result<Option<usize>> {
                let count = Count::new(&face, ALLOWANCE, face.random_numbers(0), budget);
                let exact = count.finish()?;
                Ok((exact.dimension() == 0).then_some(exact.multiplicities(budget)?.values().sum()))
            };
            let listed = self.roots.iter().filter(|root| root.divisors == orbit.cone).count();
            if orbit.face(budget)?.map_or(Ok(Some(1)), distinct)? != Some(listed) {
                return Ok(None);
            }
        }
        let evidence = Some(if problem.noise > 0.0 { Evidence::Gap } else { Evidence::Modular });
        Ok(Some(Verdict { boundary: self.roots, evidence, missing: Some(0), ..Verdict::default() }))
    }
}

/// The boundary's part of a verdict, orbit by orbit.
fn boundary(
    problem: &Problem,
    grading: &Grading,
    torus: &Verdict,
    inside: usize,
    solver: &dyn Solver,
    budget: &Budget,
) -> Result<Verdict> {
    let mut verdict = Verdict { evidence: Some(Evidence::Modular), missing: Some(0), ..Verdict::default() };
    let orbits = orbits(problem, grading, budget)?;
    let (mut strata, mut infinite) = (Vec::new(), Vec::from_iter((torus.dimension > 0).then_some(&[][..])));
    for (done, orbit) in orbits.iter().enumerate() {
        budget.advance(done, orbits.len())?;
        let solve = |face: Problem| solver.solve(&face, Purpose::Part).map(|verdict| (face, verdict));
        let face = orbit.face(budget)?.map(solve).transpose()?;
        if let Some((_, own)) = &face {
            verdict.dimension = verdict.dimension.max(own.dimension);
            infinite.extend((own.dimension > 0).then_some(&orbit.cone[..]));
            if own.evidence.is_none() {
                verdict.missing = None;
                verdict.doubt(format!("on the boundary, {}", own.doubts.join("; ")));
                verdict.obstacle = verdict.obstacle.take().or(own.obstacle.clone());
            }
        }
        strata.extend(
            face.as_ref().is_none_or(|(_, own)| !own.entries.is_empty()).then_some(Stratum { orbit, face }),
        );
    }
    let may_be_on_curve = |stratum: &Stratum| {
        infinite.iter().any(|cone| cone.iter().all(|ray| stratum.orbit.cone.contains(ray)))
    };
    strata.sort_by_key(may_be_on_curve);
    budget.enter("the multiplicities on the boundary")?;
    let mut room =
        grading.mixed_volume.map_or(usize::MAX / 2, |volume| (volume as usize).saturating_sub(inside));
    let mut unknown = Vec::new();
    for stratum in &strata {
        let work = LOCAL_WORK[usize::from(may_be_on_curve(stratum))];
        for (root, length) in stratum.roots(grading, Reach { multiplicity: room, work }, budget)? {
            match length {
                Length::Exactly(multiplicity @ 1..) => {
                    room = room.saturating_sub(multiplicity);
                    verdict.boundary.push(Root { multiplicity, ..root });
                }
                Length::Excessive if may_be_on_curve(stratum) => {}
                _ => unknown.push(root),
            }
        }
    }
    if let Some(volume) = grading
        .mixed_volume
        .filter(|_| infinite.is_empty() && torus.evidence.is_some() && verdict.evidence.is_some())
    {
        // One point alone has what the others leave.
        if let Some(root) = (room > 0 && unknown.len() == 1).then(|| unknown.remove(0)) {
            verdict.boundary.push(Root { multiplicity: room, ..root });
        }
        let total = inside + verdict.boundary.iter().map(|root| root.multiplicity).sum::<usize>();
        verdict.missing = (volume as usize).checked_sub(total);
        if verdict.missing != Some(0) {
            // Unless some point is left to explain the difference, one of the lengths is wrong.
            verdict.boundary.retain(|_| total < volume as usize && !unknown.is_empty());
            verdict.missing =
                (volume as usize).checked_sub(if verdict.boundary.is_empty() { inside } else { total });
            verdict.doubt(format!(
                "the multiplicities that could be found add up to {total}, and the mixed volume is {volume}"
            ));
        }
    } else if !unknown.is_empty() {
        verdict.missing = None;
        verdict.doubt(format!("{} points on the boundary are left out, as it passes the limit on work to tell how multiple they are, or whether they are isolated", unknown.len()));
    }
    Ok(verdict)
}

impl Stratum<'_> {
    /// Each point, and its length on the variety.
    fn roots(&self, grading: &Grading, reach: Reach, budget: &Budget) -> Result<Vec<(Root, Length)>> {
        let chart = match self.orbit.chart(self.face.as_ref().map_or(&[], |(face, _)| &face.scaling), budget)
        {
            Err(error) if error.kind() == crate::ErrorKind::Limit => None,
            chart => Some(chart?),
        };
        let mut refiner = chart.as_ref().map(|chart| (Refiner::new(&chart.problem), chart));
        let mut length = |parts: &[Complex64], radius: &[f64]| {
            let Some((refiner, chart)) = &mut refiner else { return Ok(Length::Unknown) };
            // The Cox variables of a smooth cone are coordinates like the others, and exactly zero.
            let zeros = chart.problem.shape.variables - chart.generators.len() - radius.len();
            let parts = parts
                .chunks(radius.len().max(1))
                .flat_map(|part| [part, &vec![Complex64::ZERO; zeros]].concat());
            let parts: Vec<Complex64> =
                if radius.is_empty() { vec![Complex64::ZERO; zeros] } else { parts.collect() };
            refiner.length(&parts, &[radius, &vec![0.0; zeros]].concat(), &chart.generators, reach, budget)
        };
        let Some((face, verdict)) = &self.face else {
            return Ok(vec![(root_on(self.orbit, grading, None), length(&[], &[])?)]);
        };
        let mut on_face = Refiner::new(face);
        let point = |entry: &Entry| {
            let finer = (face.noise == 0.0 && entry.at.level < level::BITS_256)
                .then(|| on_face.enclose(&entry.at.parts, level::BITS_256..=level::BITS_768));
            let at = if let Some(Attempt::Enclosed(finer)) = &finer { finer } else { &entry.at };
            let radius: Vec<f64> =
                (0..at.radius.len()).map(|j| at.radius[j] + displacement(entry, face.noise, j)).collect();
            Ok((root_on(self.orbit, grading, Some((face, entry))), length(&at.parts, &radius)?))
        };
        verdict.entries.iter().map(point).collect()
    }
}

/// Whether the noise could take a coordinate far towards zero or infinity.
fn drifts(entry: &Entry, noise: f64) -> bool {
    (0..entry.at.radius.len()).any(|j| displacement(entry, noise, j) > FRAGILE * entry.at.parts[j].modulus())
}

impl Verdict {
    fn steady_length(&self, noise: f64) -> usize {
        self.entries.iter().filter(|entry| !drifts(entry, noise)).map(|entry| entry.multiplicity).sum()
    }

    /// The torus together with the boundary.
    fn joined(mut self, outer: Self) -> Self {
        outer.doubts.iter().for_each(|doubt| self.doubt(doubt));
        Self {
            // Roots that attain the mixed volume of the supports may fall short of the variety's.
            evidence: self
                .evidence
                .map(|evidence| if evidence == Evidence::Gap { evidence } else { Evidence::Modular }),
            missing: self.missing.zip(outer.missing).map(|(inner, outer)| inner + outer),
            dimension: self.dimension.max(outer.dimension),
            obstacle: self.obstacle.or(outer.obstacle),
            boundary: outer.boundary,
            ..self
        }
    }
}

/// Under noise, roots that drift or were not found may be points of the boundary that the rounding has
/// moved. The boundary of a nearby system, if it makes up the mixed volume with the roots that stay.
fn accounts_for_the_rest(
    problem: &Problem,
    grading: &Grading,
    torus: &Verdict,
    solver: &dyn Solver,
    budget: &Budget,
) -> Result<Option<Verdict>> {
    let as_if_all = Verdict { evidence: Some(Evidence::Gap), ..Verdict::default() };
    match boundary(problem, grading, &as_if_all, torus.steady_length(problem.noise), solver, budget) {
        Ok(near) => Ok(Some(near)
            .filter(|near| near.evidence.is_some() && near.dimension == 0 && !near.boundary.is_empty())),
        Err(error) => solver.tolerate(error).map(|_| None),
    }
}

pub(crate) fn on_variety(problem: &Problem, solver: &dyn Solver, budget: &Budget) -> Result<Verdict> {
    let (grading, noise) = (problem.shape.grading(budget)?, problem.noise);
    let in_torus = |purpose: Purpose| {
        let verdict = solver.solve(&problem.on_torus_of(grading.clone()), purpose)?;
        Ok(Verdict { variety: Some(grading.variety.clone()), bound: None, ..verdict })
    };
    let is_volume = |length: usize| length > 0 && grading.mixed_volume == Some(length as u64);
    let may_account = noise > 0.0 && grading.mixed_volume.is_some();
    let mut torus = in_torus(if may_account { Purpose::Glance } else { Purpose::Main })?;
    let is_settled = torus.evidence.is_some() && torus.steady_length(noise) == torus.length();
    let traced = |torus: &mut Verdict, inside: usize| {
        let outcome =
            torus.traced.take().map_or(Ok(None), |traced| traced.verdict(problem, &grading, inside, budget));
        outcome.or_else(|error| solver.tolerate(error).map(|_| None))
    };
    let with_near = |mut torus: Verdict, near: Verdict| {
        torus.entries.retain(|entry| !drifts(entry, noise));
        let Verdict { entries, route, variety, .. } = torus;
        Verdict { entries, route, variety, evidence: near.evidence.and(Some(Evidence::Gap)), ..near }
    };
    if may_account && !is_settled && torus.dimension == 0 {
        let (inside, has_matrices) = (torus.steady_length(noise), torus.traced.is_some());
        if let Some(near) = traced(&mut torus, inside)? {
            return Ok(with_near(torus, near));
        }
        // The matrices may only lack some roots in the torus.
        if has_matrices && torus.evidence.is_none() {
            let mut whole = in_torus(Purpose::Main)?;
            let inside = whole.steady_length(noise);
            if let Some(near) = traced(&mut whole, inside)? {
                return Ok(with_near(whole, near));
            }
        }
        if let Some(near) = accounts_for_the_rest(problem, &grading, &torus, solver, budget)? {
            return Ok(with_near(torus, near));
        }
    }
    if may_account && torus.evidence.is_none() {
        torus = in_torus(Purpose::Main)?;
    }
    if torus.evidence.is_some() && is_volume(torus.length()) {
        return Ok(torus);
    }
    let inside = torus.length();
    if (noise == 0.0 || problem.is_overdetermined())
        && let Some(outer) = traced(&mut torus, inside)?
    {
        return Ok(torus.joined(outer));
    }
    // A square system is true to its given numbers. Extra equations need only hold within the noise.
    let given = Problem { noise: if problem.is_overdetermined() { noise } else { 0.0 }, ..problem.clone() };
    let outer = boundary(&given, &grading, &torus, torus.length(), solver, budget);
    let outer = torus.within_limits(outer, solver)?.unwrap_or_default();
    if !outer.boundary.is_empty() {
        torus.entries.retain(|entry| !(entry.fragile && drifts(entry, given.noise)));
    }
    Ok(torus.joined(outer))
}
