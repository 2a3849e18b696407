//! The sources that take one row at a time, the paths and the template in long floats. Their points go to
//! the judge's lanes, and only those that fail there get more digits.

use num_complex::Complex64;

use super::analysis::Fast;
use super::homotopy::{ROUTES, Tracker, distance};
use super::long::{Bits, Exact, LongRow};
use super::signs::changed;
use super::start::{Paths, Start};
use crate::budget::Budget;
use crate::error::Result;
use crate::judge::batch::{Coefficient, Isa, Judge};
use crate::local::Enclosure;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    /// The judge has as many roots as the count.
    Attained,
    Missed,
    /// No source would do better.
    Hopeless,
}

/// The last row that a thread followed paths to, and their ends.
#[derive(Default)]
pub(super) struct Neighbour {
    plan: u64,
    row: Vec<Complex64>,
    points: Vec<Vec<Complex64>>,
}

pub(super) struct Alone<'a, S> {
    fast: &'a Fast,
    own: &'a [Coefficient],
    noise: f64,
    /// Whether the long coefficients are true to their digits, and Newton's method may use them.
    may_climb: bool,
    pub long: LongRow<'a>,
    pub judge: &'a mut Judge<S>,
    budget: &'a Budget,
}

impl<'a, S: Isa> Alone<'a, S> {
    pub fn new(
        fast: &'a Fast,
        (own, noise): (&'a [Coefficient], f64),
        exact: Exact<'a>,
        judge: &'a mut Judge<S>,
        budget: &'a Budget,
    ) -> Self {
        let is_known = |c: &Coefficient| c.error == 0.0 || !c.may_vanish();
        let may_climb = !matches!(exact, Exact::Unknown) && own.iter().all(is_known);
        Self { fast, own, noise, may_climb, long: LongRow::new(fast, exact), judge, budget }
    }

    /// Whether the count holds at this row, modulo a large prime.
    pub fn recounts(&self) -> Result<bool> {
        self.long.row().map_or(Ok(false), |(recount, row)| recount.holds(row, self.budget))
    }

    fn is_simple(&self) -> Result<Option<bool>> {
        self.long.row().map_or(Ok(None), |(recount, row)| recount.is_simple(self.fast, row, self.budget))
    }

    /// Gives the judge some points, and roots that have their boxes. Returns the boxes of the points that needed
    /// long floats, each with its precision, or None if one led to no root.
    pub fn settle(
        &mut self,
        points: &[Vec<Complex64>],
        known: &[Enclosure],
    ) -> Result<Option<Vec<(Enclosure, usize)>>> {
        let (equations, judge) = (&self.fast.equations, &mut *self.judge);
        if !judge.begin(equations, self.own.iter().copied(), self.noise, [&[], &[]]) {
            return Ok(None);
        }
        if !equations.is_square() && self.fast.recount.is_some() {
            let Some(coefficients) = self.long.short_coefficients() else { return Ok(None) };
            judge.lengthen(coefficients);
        }
        // Under noise, a root that fails in the lanes may be part of a cluster.
        let Some(deferred) = judge.propose_all(equations, points, self.may_climb && self.noise == 0.0) else {
            return Ok(None);
        };
        let mut enclosed = Vec::new();
        for (k, is_pair) in deferred {
            self.budget.check()?;
            let Some((at, level)) = self.long.enclose(&points[k], judge.is_real(), 0) else {
                return Ok(None);
            };
            enclosed.extend(is_pair.then(|| (at.conjugate(), level)));
            enclosed.push((at, level));
        }
        let mut boxes = enclosed.iter().map(|(at, _)| at).chain(known);
        Ok(boxes.all(|at| judge.accept(at)).then_some(enclosed))
    }

    fn attains(&mut self, points: &[Vec<Complex64>], known: &[Enclosure]) -> Result<bool> {
        Ok(self.settle(points, known)?.is_some()
            && self.judge.attains(&self.fast.equations, self.fast.roots()))
    }

    pub fn by_template(&mut self, bits: Bits) -> Result<Outcome> {
        if !self.may_climb {
            return Ok(Outcome::Missed);
        }
        Ok(match self.is_simple()? {
            Some(false) => Outcome::Hopeless,
            None => Outcome::Missed,
            Some(true) => match super::analysis::optional(self.long.points(bits, self.budget))? {
                Some(points) if self.attains(&points, &[])? => Outcome::Attained,
                Some(_) if self.judge.is_unsettled() => Outcome::Hopeless,
                _ => Outcome::Missed,
            },
        })
    }

    /// The stiff roots of the start, at this row.
    fn stiff_roots(&mut self, start: &Start) -> Result<Option<Vec<Enclosure>>> {
        let (mut roots, real) = (Vec::new(), self.own.iter().all(Coefficient::is_real));
        for stiff in &start.stiff {
            self.budget.check()?;
            let found = self.may_climb.then(|| self.long.enclose(&stiff.parts, real, stiff.level)).flatten();
            let Some((at, _)) = found else { return Ok(None) };
            let image =
                |&change| Enclosure { parts: changed(&at.parts, at.radius.len(), change), ..at.clone() };
            roots.extend(stiff.orbit.iter().map(image));
        }
        Ok(Some(roots))
    }

    /// From the neighbour first, if that is nearer than the start. Either way leads to the same roots.
    pub fn by_paths(
        &mut self,
        (paths, target): (&Paths, Vec<Complex64>),
        tracker: &mut Tracker<S>,
        neighbour: &mut Neighbour,
    ) -> Result<Outcome> {
        let (Fast { equations, program, .. }, budget) = (self.fast, self.budget);
        let Some(start) = paths.start(self.fast, self.judge, budget)? else { return Ok(Outcome::Missed) };
        let Some(stiff) = self.stiff_roots(start)? else { return Ok(Outcome::Missed) };
        let kernel = paths.further.as_ref().map_or(program, |(_, kernel)| kernel);
        let is_near = neighbour.plan == paths.number
            && 2.0 * distance(&neighbour.row, &target) < distance(&paths.row, &target);
        let near = is_near.then_some((&neighbour.row, &neighbour.points, ROUTES[0]));
        let routes = near.into_iter().chain(ROUTES.map(|route| (&paths.row, &start.points, route)));
        budget.enter("following the paths")?;
        let mut arrived = None;
        for (tries, (row, points, route)) in routes.enumerate() {
            if tries == 1 && self.is_simple()? == Some(false) {
                return Ok(Outcome::Hopeless);
            }
            let ends = tracker.follow((kernel, equations), [row, &target], (points, route), budget)?;
            let Some(ends) = ends else { continue };
            let orbits = ends.iter().zip(&start.orbits);
            let images =
                orbits.flat_map(|(end, orbit)| orbit.iter().map(|&change| changed(end, end.len(), change)));
            if self.attains(&Vec::from_iter(images), &stiff)? {
                arrived = Some(ends);
                break;
            }
            if self.judge.is_unsettled() {
                return Ok(Outcome::Hopeless);
            }
        }
        let Some(points) = arrived else { return Ok(Outcome::Missed) };
        *neighbour = Neighbour { plan: paths.number, row: target, points };
        Ok(Outcome::Attained)
    }
}
