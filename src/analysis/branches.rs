//! Which root continues which, from one row of values to the next.
//!
//! The parameters move on the straight line between the rows. A root continues another if each one's tangent
//! points at the other, and at no third. Where that leaves a root open, the line is cut and solved there too.

use num_complex::Complex64;

use super::linearization::Linearization;
use super::solved::tolerate;
use crate::budget::Budget;
use crate::error::Result;
use crate::family::Family;
use crate::judge::{Solution, Status};
use crate::options::Options;

/// Off the middle, so that no cut falls on a round value at which roots meet.
const CUT: f64 = 0.4837;
/// A root that is still open on so short a part of the line ends its branch there.
const SHORTEST: f64 = 1e-9;
/// Between two rows.
const MOST_SOLVES: usize = 2000;
/// How far a tangent may miss: as a part of the way to the next root, of the step, and of the roots' size.
const MISS: [f64; 3] = [0.25, 0.1, 0.01];

/// Numbers the simple roots of a family so that each keeps its number while it moves with the parameters.
///
/// ```
/// use toricsolve::{Branches, Family, Options};
///
/// let mut branches = Branches::new(&Family::parse("parameters a\ny^2 = 1; x = a*y")?, &Options::default())?;
/// let numbers = |row: toricsolve::Solution| row.roots().iter().flat_map(|root| root.branch()).collect::<Vec<_>>();
/// assert_eq!(numbers(branches.solve(&[(-1.0).into()])?), [1, 2]);
/// assert_eq!(numbers(branches.solve(&[1.0.into()])?), [2, 1]);
/// # Ok::<(), toricsolve::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Branches {
    family: Family,
    options: Options,
    linearization: Linearization,
    last: Option<(Vec<Complex64>, Solution)>,
    count: usize,
}

/// The roots at one place on the line.
struct Stop {
    at: f64,
    /// None for a root that has no tangent.
    roots: Vec<Option<Moving>>,
    points: Vec<Vec<Complex64>>,
    is_whole: bool,
}

struct Moving {
    real: bool,
    tangent: Vec<Complex64>,
}

impl Branches {
    /// Starts before the first row.
    pub fn new(family: &Family, options: &Options) -> Result<Self> {
        options.validate()?;
        let model = super::model_of(family, "branches")?;
        let linearization = Linearization::new(&model, family.parameters().len(), &options.budget())?;
        Ok(Self { family: family.clone(), options: options.clone(), linearization, last: None, count: 0 })
    }

    /// Solves the next row, which has a value for each parameter. See [`crate::Root::branch`].
    pub fn solve(&mut self, values: &[Complex64]) -> Result<Solution> {
        let mut solution = super::solve(&self.family.at(values)?, &self.options, &self.options.budget())?;
        self.number(values, &mut solution)?;
        Ok(solution)
    }

    /// As [`Self::solve`], for a row that was solved already with the same options, such as by a plan.
    pub fn number(&mut self, values: &[Complex64], solution: &mut Solution) -> Result<()> {
        if values.len() != self.family.parameters().len() || solution.variables() != self.family.variables() {
            return Err(crate::error::Error::argument(
                "the values and the answer are not those of this family",
            ));
        }
        let mut numbers = vec![None; solution.roots().len()];
        if let Some((start, before)) = &self.last {
            let direction = values.iter().zip(start).map(|(to, from)| to - from).collect();
            let (budget, solves) = (self.options.budget(), 0);
            let mut line = Line { branches: self, start, direction, scales: Vec::new(), budget, solves };
            let ends = [line.stop(0.0, before), line.stop(1.0, solution)];
            let size =
                |j: usize| ends.iter().flat_map(|end| &end.points).map(|x| x[j].norm()).fold(0.0, f64::max);
            line.scales = (0..solution.variables().len()).map(size).collect();
            for (root, next) in before.roots().iter().zip(line.link(&ends[0], &ends[1])?) {
                next.inspect(|&next| numbers[next] = root.branch);
            }
        }
        for (root, number) in solution.roots.iter_mut().zip(numbers) {
            root.branch = (root.multiplicity == 1 && root.point().is_some()).then(|| {
                self.count += usize::from(number.is_none());
                number.unwrap_or(self.count)
            });
        }
        self.last = Some((values.to_vec(), solution.clone()));
        Ok(())
    }
}

struct Line<'a> {
    branches: &'a Branches,
    start: &'a [Complex64],
    direction: Vec<Complex64>,
    /// The size of each coordinate at the two rows.
    scales: Vec<f64>,
    budget: Budget,
    solves: usize,
}

impl Line<'_> {
    fn values(&self, at: f64) -> Vec<Complex64> {
        self.start.iter().zip(&self.direction).map(|(from, by)| from + by * at).collect()
    }

    fn stop(&self, at: f64, solution: &Solution) -> Stop {
        let values = self.values(at);
        let inner = || solution.roots().iter().filter(|root| root.point().is_some());
        let roots = inner().map(|root| {
            let tangent = self.branches.linearization.tangent(root, &values, &self.direction);
            Some(Moving { real: root.real, tangent: tangent.filter(|_| root.multiplicity == 1)? })
        });
        let is_whole = solution.status() == Status::Complete || solution.missing() == Some(0);
        Stop {
            at,
            roots: roots.collect(),
            points: inner().map(|root| root.point.clone()).collect(),
            is_whole,
        }
    }

    /// For each root of `from`, the one of `to` that continues it.
    fn link(&mut self, from: &Stop, to: &Stop) -> Result<Vec<Option<usize>>> {
        let forward = (0..from.roots.len()).map(|k| self.target(from, k, to));
        let mutual =
            |(k, next): (usize, Option<usize>)| next.filter(|&j| self.target(to, j, from) == Some(k));
        let links: Vec<_> = forward.enumerate().map(mutual).collect();
        let linked = links.iter().flatten().count();
        let is_done = [from, to].iter().any(|stop| stop.roots.iter().flatten().count() == linked);
        let is_blind = !from.is_whole && !to.is_whole;
        if is_done || is_blind || to.at - from.at < SHORTEST || self.solves == MOST_SOLVES {
            return Ok(links);
        }
        self.solves += 1;
        let (at, Branches { family, options, .. }) = (from.at + CUT * (to.at - from.at), self.branches);
        let solved = (family.at(&self.values(at)))
            .and_then(|system| crate::sets::solve(&system, &super::plain(options), &self.budget));
        let Ok(solution) = tolerate(solved, options)? else { return Ok(links) };
        let middle = self.stop(at, &solution);
        let (first, second) = (self.link(from, &middle)?, self.link(&middle, to)?);
        Ok(first.into_iter().map(|next| second[next?]).collect())
    }

    /// The root of `to` at which the tangent of root `k` of `from` points.
    fn target(&self, from: &Stop, k: usize, to: &Stop) -> Option<usize> {
        let (root, point) = (from.roots[k].as_ref()?, &from.points[k]);
        let aim: Vec<_> = point.iter().zip(&root.tangent).map(|(x, t)| x + t * (to.at - from.at)).collect();
        let misses = to.points.iter().map(|other| self.distance(&aim, other));
        let (j, miss) = misses.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        let others = to.points.iter().enumerate().filter(|&(i, _)| i != j);
        let room = others.map(|(_, other)| self.distance(&to.points[j], other)).fold(f64::INFINITY, f64::min);
        let is_real_line = self.start.iter().chain(&self.direction).all(|x| x.im == 0.0);
        let keeps_kind = to.roots[j].as_ref()?.real == root.real || !is_real_line;
        (keeps_kind && miss <= MISS[0] * room && miss <= MISS[1] * self.distance(&aim, point) + MISS[2])
            .then_some(j)
    }

    fn distance(&self, a: &[Complex64], b: &[Complex64]) -> f64 {
        let part = |((x, y), &scale): ((&Complex64, &Complex64), &f64)| {
            (x - y).norm() / if scale > 0.0 { scale } else { 1.0 }
        };
        a.iter().zip(b).zip(&self.scales).map(part).fold(0.0, f64::max)
    }
}
