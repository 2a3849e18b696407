//! The search for pairs that are cheaper than those of the formulas.
//!
//! Any two regular degrees whose difference has two monomials form a pair. The first round takes α from
//! a translate of the Minkowski sum, and α + α0 from a slightly larger real polytope that has room for
//! one more lattice segment; both are regular by construction. If effort remains, the second round tries
//! degrees that differ by nothing but that segment, and proves them regular by their cohomology.
//!
//! One character separates generic roots, but often not those of a system with symmetry. So the search
//! is repeated with a unimodular simplex in place of the segment, which makes α0 span the lattice.
//!
//! Every degree here has monomials, so its base points lie outside of the torus.

use fastrand::Rng;

use super::directions::{Directions, directions};
use super::pair::both_free;
use super::shifted::{Boxed, Shifts};
use super::{Justification, RegularityPair, descent, vanishing};
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::lattice::vector::to_point;
use crate::geometry::lattice::{Span, Work, unless_limit};
use crate::geometry::toric::{Cohomology, Degree, Grading, Variety};
use crate::poly::Support;

/// The part of the expected time of Res that the search may take, and of the rest, which it cannot shorten.
const SHARES: [f64; 2] = [0.1, 0.025];
/// The steps for a listing, and the most for any solve: about a second.
const FULL_EFFORT: u64 = 1_000_000_000;
/// With fewer steps than these, not even the first trial would end.
const LEAST_EFFORT: u64 = 5_000;
/// With more steps than these, a quarter of them goes to a pair that spans.
const EFFORT_FOR_TWO: u64 = 200_000;
/// More translations than this seldom find a smaller degree.
const MAX_TRIALS: usize = 200;
/// Each candidate of the second round costs far more.
const MAX_COHOMOLOGY_TRIALS: usize = 100;
/// The cohomology of a degree costs roughly this many tests for being nef.
const COHOMOLOGY_THRESHOLD: f64 = 100.0;
/// Only the narrowest nef generators enter the linear programs.
const MAX_GENERATORS: usize = 12;
const TASK: &str = "the search for a regularity pair";

/// Pairs with fewer rows than `to_beat`, by increasing rows: the best found, and the best that spans.
///
/// It takes a small share of the time of a solve with `to_beat`. The effort is counted, so the result
/// is the same on every machine.
pub(crate) fn searched_pairs(
    grading: &Grading,
    to_beat: &RegularityPair,
    budget: &Budget,
) -> Result<Vec<RegularityPair>> {
    let (rows, roots) = (to_beat.rows as f64, super::root_count(grading)? as f64);
    let nanoseconds = [rows.powi(3) / 60.0, 30e3 + roots.powi(3) + 300.0 * roots.powi(2)];
    let effort = SHARES[0] * nanoseconds[0] + SHARES[1] * nanoseconds[1];
    search(grading, to_beat, (effort as u64).min(FULL_EFFORT), budget)
}

/// The same search with a generous fixed effort, for listing pairs.
pub(crate) fn searched_pairs_in_full(
    grading: &Grading,
    to_beat: &RegularityPair,
    budget: &Budget,
) -> Result<Vec<RegularityPair>> {
    search(grading, to_beat, FULL_EFFORT, budget)
}

fn search(
    grading: &Grading,
    to_beat: &RegularityPair,
    effort: u64,
    budget: &Budget,
) -> Result<Vec<RegularityPair>> {
    let variety = &grading.variety;
    let is_product = variety.factors()?.iter().all(|factor| factor.is_simplex()) && variety.is_smooth();
    // On projective space Macaulay's bound is sharp.
    let sharp = is_product && variety.factors()?.len() == 1;
    let (n, rays) = (variety.dimension() as u64, variety.rays().len() as u64);
    // Measuring the result takes a few counts of monomials.
    let closing = to_beat.rows.saturating_mul(rays * (n + 2) / 16) + 250 * n * n + 1500;
    if super::root_count(grading)? == 0 || sharp || effort < closing.saturating_add(LEAST_EFFORT) {
        return Ok(Vec::new());
    }
    budget.check()?;
    if is_product {
        return descent::pairs(grading, to_beat, &Work::limited(budget, TASK, effort - closing));
    }
    let reserved = if effort > EFFORT_FOR_TWO.max(8 * closing) { effort / 4 } else { 0 };
    let work = Work::limited(budget, TASK, effort - reserved - closing);
    let Some(mut search) = unless_limit(Search::new(grading, &work))? else { return Ok(Vec::new()) };
    let mut pairs = Vec::from_iter(search.best_pair(search.segments()?, to_beat.rows, &work)?);
    let rest = effort.saturating_sub(work.spent() + 2 * closing);
    if reserved > 0 && !pairs.iter().any(|pair| pair.spans) {
        let simplices = search.simplices()?;
        pairs.extend(search.best_pair(simplices, to_beat.rows, &Work::limited(budget, TASK, rest))?);
    }
    pairs.sort_by_key(|pair| (pair.rows, !pair.spans));
    pairs.truncate(pairs.iter().position(|pair| pair.spans).map_or(1, |k| k + 1));
    Ok(pairs)
}

/// Two regular degrees.
struct Candidate {
    lower: Boxed,
    upper: Boxed,
    /// The position of the shape that fits between them.
    shape: usize,
}

struct Search<'a> {
    grading: &'a Grading,
    variety: &'a Variety,
    equations: Vec<Boxed>,
    shifts: Shifts<'a>,
    directions: Directions,
    /// The degrees of the point sets of which α0 has to contain one.
    shapes: Vec<Boxed>,
    best: Option<Candidate>,
    /// The rows of the best pair so far.
    rows: u64,
    rng: Rng,
}

impl<'a> Search<'a> {
    fn new(grading: &'a Grading, work: &Work) -> Result<Self> {
        let (variety, n) = (&grading.variety, grading.variety.dimension());
        let polytopes = grading.degrees.iter().map(|degree| variety.vertices(degree, work));
        let polytopes = polytopes.collect::<Result<Vec<_>>>()?;
        let equations: Vec<_> =
            grading.degrees.iter().zip(&polytopes).map(|(d, p)| Boxed::new(d.clone(), p)).collect();
        let origin = Boxed { degree: Degree::zero(variety.rays().len()), bounds: vec![(0, 0); n] };
        let sum = equations.iter().fold(origin, |sum, equation| sum.plus(equation));
        let generators =
            variety.nef_generators(work.budget())?.iter().take(if n > 2 { MAX_GENERATORS } else { 0 });
        let generators = generators.map(|g| Boxed::new(g.degree.clone(), &g.vertices)).collect();
        work.spend(10 * n * variety.rays().len() + 400 * n)?;
        let (directions, shifts) = (directions(&polytopes, work)?, Shifts::new(variety, sum, generators));
        let rng = Rng::with_seed(0);
        Ok(Self {
            grading,
            variety,
            equations,
            shifts,
            directions,
            shapes: Vec::new(),
            best: None,
            rows: 0,
            rng,
        })
    }

    /// The segments from the origin to the best separating characters.
    fn segments(&self) -> Result<Vec<Support>> {
        let n = self.variety.dimension();
        let segment = |v: &Vec<i64>| Ok(Support::from_points(n, [vec![0; n], to_point(v)?]));
        self.directions.separating.iter().take(2 * n).map(segment).collect()
    }

    /// Simplices on the origin and the basis: as it is, reflected, and with random signs.
    fn simplices(&mut self) -> Result<Vec<Support>> {
        let n = self.variety.dimension();
        let mut simplices = vec![Support::from_points(n, [vec![0; n]]); 2 * n];
        for vector in &self.directions.basis {
            for (k, simplex) in simplices.iter_mut().enumerate() {
                let sign = if k == 1 || (k > 1 && self.rng.bool()) { -1 } else { 1 };
                simplex.push(&to_point(&vector.iter().map(|x| sign * x).collect::<Vec<_>>())?);
            }
        }
        Ok(simplices)
    }

    /// The best pair found with fewer rows than these whose α0 contains one of the shapes.
    fn best_pair(&mut self, shapes: Vec<Support>, rows: u64, work: &Work) -> Result<Option<RegularityPair>> {
        self.rows = rows;
        unless_limit(self.run(shapes, work))?;
        match self.best.take() {
            Some(best) => unless_limit(self.describe(&best, &Work::new(work.budget(), TASK))),
            None => Ok(None),
        }
    }

    fn run(&mut self, shapes: Vec<Support>, work: &Work) -> Result<()> {
        let Some(shape) = shapes.first() else { return Ok(()) };
        work.spend(shapes.len() * (2 * self.variety.rays().len() * shape.len() * shape.dimension() + 150))?;
        self.shapes = shapes.iter().map(|shape| Boxed::new(self.variety.degree_of(shape), shape)).collect();
        // The second round is of no use unless it can afford some degrees, of 2ⁿ terms each.
        let one_degree =
            (self.variety.cost_of_nef_test() as f64) * 2f64.powi(self.variety.dimension() as i32);
        let first_round = if work.allowance() as f64 > COHOMOLOGY_THRESHOLD * one_degree {
            work.allowance() / 4
        } else {
            u64::MAX
        };
        for trial in 0..MAX_TRIALS {
            if trial > 0 && work.spent() > first_round {
                break;
            }
            self.try_by_construction(trial, work)?;
        }
        let mut cohomology = Cohomology::new(self.variety, work)?;
        for trial in 0..MAX_COHOMOLOGY_TRIALS {
            self.try_by_cohomology(trial, &mut cohomology, work)?;
        }
        Ok(())
    }

    /// A random translate of the Minkowski sum, and a shape: each in turn, and then mostly the best.
    fn draw(&mut self, trial: usize, work: &Work) -> Result<(Boxed, usize)> {
        // A tiny translation drops whole facets, which is best where they hold many points.
        let size = if trial % 4 == 1 { 1e-5 } else { 1.0 };
        let translation: Vec<f64> =
            (0..self.variety.dimension()).map(|_| size * (self.rng.f64() - 0.5)).collect();
        let shape = match &self.best {
            Some(best) if trial >= self.shapes.len() && !trial.is_multiple_of(3) => best.shape,
            _ if trial < self.shapes.len() => trial,
            _ => self.rng.usize(..self.shapes.len()),
        };
        Ok((self.shifts.translated(&translation, work)?, shape))
    }

    fn try_by_construction(&mut self, trial: usize, work: &Work) -> Result<()> {
        let (lower, shape) = self.draw(trial, work)?;
        let least = &lower.degree + &self.shapes[shape].degree;
        // On a surface the degree of any polygon is nef, that of a segment too.
        let upper = match self.variety.dimension() {
            ..=2 => Some(self.boxed(least, work)?),
            _ => self.shifts.above(&least, work)?,
        };
        if let Some(upper) = upper
            && let rows = upper.count(self.variety, work)?
            && rows < self.rows
        {
            (self.rows, self.best) = (rows, Some(Candidate { lower, upper, shape }));
        }
        Ok(())
    }

    /// Takes the shape off a translate, or else adds it.
    fn try_by_cohomology(&mut self, trial: usize, cohomology: &mut Cohomology, work: &Work) -> Result<()> {
        let (middle, shape) = self.draw(trial, work)?;
        let rows = middle.count(self.variety, work)?;
        if rows >= self.rows {
            return Ok(());
        }
        let lower = middle.minus(&self.shapes[shape]);
        if self.is_regular(&lower, cohomology, work)? {
            (self.rows, self.best) = (rows, Some(Candidate { lower, upper: middle, shape }));
        } else if self.variety.dimension() > 2 {
            let upper = self.boxed(&middle.degree + &self.shapes[shape].degree, work)?;
            let rows = upper.count(self.variety, work)?;
            if rows < self.rows && self.is_regular(&upper, cohomology, work)? {
                (self.rows, self.best) = (rows, Some(Candidate { lower: middle, upper, shape }));
            }
        }
        Ok(())
    }

    fn boxed(&self, degree: Degree, work: &Work) -> Result<Boxed> {
        Ok(Boxed { bounds: self.variety.region(&degree, work)?.bounds(), degree })
    }

    fn is_regular(&self, degree: &Boxed, cohomology: &mut Cohomology, work: &Work) -> Result<bool> {
        // Counting monomials is much cheaper than cohomology, and rules out most degrees.
        let plausible =
            Some(self.euler_sum(degree, &self.equations, work)?) == self.grading.mixed_volume.map(i128::from);
        Ok(plausible && vanishing::obstruction(self.grading, &degree.degree, cohomology, work)?.is_none())
    }

    /// The alternating sum of the dimensions in the Koszul complex: the number of roots, if it is exact.
    fn euler_sum(&self, degree: &Boxed, equations: &[Boxed], work: &Work) -> Result<i128> {
        match equations {
            [] => degree.count(self.variety, work).map(i128::from),
            [first, rest @ ..] => {
                Ok(self.euler_sum(degree, rest, work)? - self.euler_sum(&degree.minus(first), rest, work)?)
            }
        }
    }

    /// As `RegularityPair::describe`, but with the boxes at hand.
    fn describe(&self, Candidate { lower, upper, .. }: &Candidate, work: &Work) -> Result<RegularityPair> {
        let variety = self.variety;
        let blocks = self.equations.iter().map(|equation| upper.minus(equation).count(variety, work));
        let touched =
            Boxed { degree: lower.degree.clone(), bounds: lower.region(variety, work)?.extent(work)? };
        let difference = upper.minus(&touched);
        let base_point_free = both_free(variety, &lower.degree, &difference.degree);
        Ok(RegularityPair {
            rows: self.rows,
            columns: blocks.sum::<Result<u64>>()?,
            justification: Justification::Vanishing,
            spans: Span::of(&difference.region(variety, work)?.points(work)?)?.whole,
            very_ample: base_point_free && variety.is_very_ample(&difference.degree, work.budget())?,
            base_point_free,
            alpha: touched.degree,
            alpha0: difference.degree,
        })
    }
}
