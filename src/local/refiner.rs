//! One system's equations at every precision, and the climb to the precision that a point needs.

use std::any::Any;
use std::ops::RangeInclusive;
use std::sync::Arc;

use num_complex::Complex64;

use super::algebra::{Germ, Length, Reach, least_uncertainty};
use super::enclosure::point_of;
use super::newton::{Newton, Outcome};
use super::terms::Terms;
use super::written::Written;
use super::{Enclosure, level};
use crate::budget::{Budget, Deadline};
use crate::error::Result;
use crate::linalg::{DoubleDouble, Field, Float256, Float768, Float1536, Real, Scalar, exact_exponent};
use crate::options::Domain;
use crate::problem::{Coefficient, Problem};
use crate::program::Program;

/// How far a candidate for a multiple root may be from it, relative to its size. The smallest that
/// explains it is used. The first two need more digits than a double has.
const DISTANCES: [f64; 9] = [1e-28, 1e-21, 4e-16, 1e-13, 1e-10, 1e-7, 1e-5, 1e-3, 2e-2];

/// How many doubles a number of each precision takes.
const PARTS: [usize; 5] = [1, 2, 5, 15, 29];

/// From this many unknowns on, one run of Newton's method may take a good part of a time limit.
const MANY_UNKNOWNS: usize = 64;

/// Under noise, the centre of a multiple root may be this uncertain.
const NOISY_ACCURACY: f64 = 0.05;

pub(crate) enum Attempt {
    Enclosed(Enclosure),
    /// Perhaps a multiple root, or a simple one at a finer precision.
    Doubtful,
    NoRoot,
}

pub(crate) struct Refiner<'a> {
    problem: &'a Problem,
    program: Arc<Terms>,
    coefficients: Arc<[Coefficient<'a>]>,
    /// A `Newton` for each precision that has been needed.
    stages: [Option<Box<dyn Any + Send>>; 5],
    /// Whether the last local algebra passed its limit on work.
    pub is_exhausted: bool,
    deadline: Deadline,
}

/// Evaluates `$work` with `$real` standing for the wide precision at a level.
macro_rules! in_wide_precision {
    ($level:expr, $real:ident => $work:expr) => {
        match $level {
            ..=level::BITS_256 => {
                type $real = Float256;
                $work
            }
            level::BITS_768 => {
                type $real = Float768;
                $work
            }
            _ => {
                type $real = Float1536;
                $work
            }
        }
    };
}

/// The seed of a local algebra. A draw may be unlucky, so an attempt with another radius gets another.
fn draw(radius: &[f64]) -> u64 {
    radius.iter().fold(0, |seed, r| seed.rotate_left(7) ^ r.to_bits())
}

impl<'a> Refiner<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let program = Arc::new(Terms::new(problem.shape.variables, &problem.shape.supports));
        Self {
            problem,
            program,
            coefficients: problem.scaled().into(),
            stages: Default::default(),
            is_exhausted: false,
            deadline: Deadline::default(),
        }
    }

    /// One for another thread.
    pub fn fork(&self) -> Self {
        let (program, coefficients) = (self.program.clone(), self.coefficients.clone());
        Self { program, coefficients, stages: Default::default(), is_exhausted: false, ..*self }
    }

    /// Does `work`, which the time limit may cut short. Nothing of it is then kept.
    pub fn within<T>(&mut self, budget: &Budget, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        budget.check()?;
        if self.problem.shape.variables < MANY_UNKNOWNS {
            return work(self);
        }
        self.deadline = budget.deadline();
        let outcome = work(self);
        if std::mem::take(&mut self.deadline).has_passed() { Err(budget.timeout()) } else { outcome }
    }

    /// The complex multiplications in one step of Newton's method.
    pub fn operations(&self) -> f64 {
        self.program.operations() + (self.problem.shape.variables as f64).powi(3)
    }

    /// The finest precision that the coefficients have the digits for.
    pub fn finest(&self) -> usize {
        if self.problem.irrational.is_some() { level::BITS_768 } else { level::BITS_1536 }
    }

    /// The precision at which an extra equation that still vanishes is taken to vanish: several times
    /// the longest coefficient, so that products of a few cannot cancel to something smaller.
    pub fn decisive(&self) -> usize {
        match self.problem.longest_coefficient() {
            ..=90 => level::BITS_256,
            91..=270 => level::BITS_768,
            _ => self.finest(),
        }
    }

    fn with_newton<R: Real, T>(
        &mut self,
        parts: &[Complex64],
        work: impl FnOnce(&mut Newton<R>, &Terms) -> T,
    ) -> T {
        let stage = self.stages[R::LEVEL].take().and_then(|stage| stage.downcast::<Newton<R>>().ok());
        let mut newton = stage.unwrap_or_else(|| {
            let mut newton = Box::<Newton<R>>::default();
            newton
                .at
                .load(&self.program, self.coefficients.iter().map(|&(c, shift)| Field::from_exact(c, shift)));
            if self.problem.noise > 0.0 {
                newton.at.weigh(&self.problem.spreads);
            }
            newton.at.in_range &=
                self.coefficients.iter().all(|&(c, shift)| exact_exponent(c) + shift > -400);
            // Noise is a change of the expanded coefficients. The wide floats have digits to spare for those.
            let is_needed = |circuit: &&Program| {
                R::LEVEL < level::BITS_256 && self.problem.noise == 0.0 && circuit.expansion_loses_digits()
            };
            let circuit = self.problem.circuit.as_deref().filter(is_needed);
            newton.at.written = circuit.and_then(|circuit| Written::new(circuit, &self.problem.scaling));
            newton
        });
        (newton.point, newton.deadline) = (point_of(parts, self.problem.shape.variables), self.deadline);
        let result = work(&mut newton, &self.program);
        self.stages[R::LEVEL] = Some(newton);
        result
    }

    fn run<R: Real>(&mut self, start: &[Complex64]) -> (Outcome, Option<Enclosure>) {
        let real = self.problem.real;
        self.with_newton::<R, _>(start, |newton, program| {
            let outcome = newton.run(program, real);
            (
                outcome,
                matches!(outcome, Outcome::Accurate | Outcome::Rough).then(|| newton.enclosure(program)),
            )
        })
    }

    /// The simple root near `start`. A doubt is pursued through `levels`, and a root as far as it needs.
    /// What 256 bits leave open of its zeros and its realness is for the exact count to settle.
    pub fn enclose(&mut self, start: &[Complex64], levels: RangeInclusive<usize>) -> Attempt {
        let (mut start, mut last) = (std::borrow::Cow::Borrowed(start), *levels.end());
        for (level, parts) in PARTS.into_iter().enumerate().take(self.finest() + 1).skip(*levels.start()) {
            let (outcome, enclosure) = match level {
                level::DOUBLE => self.run::<f64>(&start),
                level::DOUBLE_DOUBLE => self.run::<DoubleDouble>(&start),
                _ => in_wide_precision!(level, R => self.run::<R>(&start)),
            };
            match (outcome, enclosure) {
                (_, Some(enclosure)) if self.is_final(&enclosure, outcome) => {
                    return self.in_domain(enclosure);
                }
                (_, Some(enclosure)) => (start, last) = (enclosure.parts.into(), self.finest()),
                (Outcome::OutOfRange, _) if level < level::BITS_256 => {}
                (Outcome::IllConditioned, _) if level < last => {}
                // Rounding the start may have lost the digits that tell it from a neighbour.
                (Outcome::Slow, _) if level < last && start.len() > parts * self.problem.shape.variables => {}
                (Outcome::IllConditioned | Outcome::Slow, _) => return Attempt::Doubtful,
                _ => break,
            }
        }
        Attempt::NoRoot
    }

    /// The simple root near `start`, in at least a wide precision. Where double-double encloses it, no
    /// Jacobian is inverted in that one.
    pub fn enclose_finely(&mut self, start: &[Complex64], level: usize) -> Attempt {
        if self.problem.shape.is_square()
            && let (_, Some(coarse)) = self.run::<DoubleDouble>(start)
            // A coordinate that may be zero has no width to measure the others by.
            && (0..coarse.radius.len()).all(|j| coarse.is_zero(j) || !coarse.may_be_zero(j))
        {
            let inverse = self.with_newton::<DoubleDouble, _>(start, |newton, _| newton.inverse_parts());
            let fine = in_wide_precision!(level, R => {
                self.with_newton::<R, _>(&coarse.parts, |newton, program| newton.sharpen(program, &inverse, &coarse))
            });
            if let Some(fine) = fine {
                return self.in_domain(fine);
            }
        }
        self.enclose(start, level..=self.finest())
    }

    fn is_final(&mut self, enclosure: &Enclosure, outcome: Outcome) -> bool {
        let open_zero =
            (0..enclosure.radius.len()).any(|j| enclosure.may_be_zero(j) && !enclosure.is_zero(j));
        let open_real = enclosure.may_be_real() && !(self.problem.real && enclosure.has_real_centre());
        let needed = match () {
            () if open_zero && self.problem.shape.domain != Domain::Affine => self.finest(),
            () if self.problem.is_overdetermined() => return self.is_decisive(enclosure),
            () if open_zero || open_real || outcome == Outcome::Rough => level::BITS_256,
            () => level::DOUBLE,
        };
        enclosure.level >= needed
    }

    /// Whether the extra equations have been seen to vanish at the root that was just enclosed.
    fn is_decisive(&mut self, Enclosure { parts, level, .. }: &Enclosure) -> bool {
        if *level >= self.decisive() || *level != level::BITS_256 {
            return *level >= self.decisive();
        }
        let inverse = self.with_newton::<Float256, _>(parts, |newton, _| newton.inverse_parts());
        in_wide_precision!(self.decisive(), R => {
            self.with_newton::<R, _>(parts, |newton, program| newton.vanishes_with(program, &inverse))
        })
    }

    fn in_domain(&self, enclosure: Enclosure) -> Attempt {
        if self.is_outside(&enclosure) { Attempt::NoRoot } else { Attempt::Enclosed(enclosure) }
    }

    fn is_outside(&self, enclosure: &Enclosure) -> bool {
        self.problem.shape.domain != Domain::Affine
            && (0..enclosure.radius.len()).any(|j| enclosure.may_be_zero(j))
    }

    /// The point near `start` that is nearest to being a root, with how far the noise could move it.
    pub fn fit(&mut self, start: &[Complex64], slack: f64) -> Option<Enclosure> {
        let (real, noise) = (self.problem.real, self.problem.noise);
        let fitted =
            self.with_newton::<Float256, _>(start, |newton, program| newton.fit(program, real, noise, slack));
        fitted.filter(|fitted| {
            self.problem.shape.domain == Domain::Affine || !fitted.point().contains(&Complex64::ZERO)
        })
    }

    pub fn relative_tangents(&mut self, point: &[Complex64]) -> Vec<Vec<Complex64>> {
        self.with_newton::<Float256, _>(point, |newton, program| {
            let at = &mut newton.at;
            at.evaluate(program, &newton.point);
            at.differentiate(program);
            let row = |i: usize| {
                let entries = (0..point.len()).map(|j| at.jacobian[(i, j)]).chain([at.values[i]]);
                entries.map(|entry| entry.scaled(at.majorants[i].inverse()).to_complex64()).collect()
            };
            (0..at.values.len()).filter(|&i| at.majorants[i] != Float256::ZERO).map(row).collect()
        })
    }

    /// The least residual near a point, to first order.
    pub fn least_linear_residual(&mut self, point: &[Complex64]) -> Option<f64> {
        self.with_newton::<Float256, _>(point, Newton::least_linear_residual)
    }

    /// For each equation, its modulus at a point, `Σ|c zᵐ|`, and how much it can change within `radius`.
    pub fn sizes(&mut self, point: &[Complex64], radius: &[f64]) -> Vec<[Float256; 3]> {
        let radius: Vec<Float256> = radius.iter().map(|&r| Float256::from_double(r)).collect();
        self.with_newton::<Float256, _>(point, |newton, program| {
            let mut bounds = Vec::new();
            newton.at.evaluate(program, &newton.point);
            newton.at.derivative_bounds(program, &radius, &mut bounds);
            (0..bounds.len())
                .map(|i| [newton.at.values[i].modulus(), newton.at.majorants[i], bounds[i][0]])
                .collect()
        })
    }

    /// A residual that small coordinates cannot inflate, as it takes each to be at least one. It tells
    /// cheaply whether a point is worth any effort. Zero where doubles overflow.
    pub fn rough_residual(&mut self, point: &[Complex64]) -> f64 {
        let outer: Vec<Complex64> = point.iter().map(|x| x.size().max(1.0).into()).collect();
        self.with_newton::<f64, _>(point, |newton, program| {
            let written = newton.at.written.take();
            newton.at.evaluate(program, &outer);
            let majorants = newton.at.majorants.clone();
            newton.at.evaluate(program, point);
            newton.at.written = written;
            newton.at.values.iter().zip(majorants).fold(0.0, |most, (f, size)| (f.size() / size).max(most))
        })
    }

    /// The largest `|f| / Σ|c zᵐ|` of the first `equations`.
    pub fn residual(&mut self, point: &[Complex64], equations: usize) -> f64 {
        let sizes = self.sizes(point, &vec![0.0; point.len()]);
        let ratios = sizes.iter().take(equations).filter(|sizes| sizes[1] != Float256::ZERO);
        ratios.fold(0.0, |most, &[value, majorant, _]| (value / majorant).to_double().max(most))
    }

    /// The same up to the rounding of doubles, where they have the range.
    pub fn rounded_residual(&mut self, point: &[Complex64], equations: usize) -> f64 {
        let in_doubles = self.with_newton::<f64, _>(point, |newton, program| {
            (newton.at.written.is_none() && newton.is_in_range(program)).then(|| {
                newton.at.evaluate(program, point);
                newton.at.values.truncate(equations);
                newton.at.residual()
            })
        });
        in_doubles.unwrap_or_else(|| self.residual(point, equations))
    }

    /// The multiple root near a candidate of unknown accuracy, if `admits` its multiplicity.
    pub fn search_multiple(
        &mut self,
        start: &[Complex64],
        noise: f64,
        reach: Reach,
        admits: &dyn Fn(usize) -> bool,
        budget: &Budget,
    ) -> Result<Option<(Enclosure, usize)>> {
        let point = &start[..self.problem.shape.variables];
        let has_small = point.iter().any(|x| x.size() < 1e-2);
        for &distance in &DISTANCES[if start.len() > point.len() { 0 } else { 2 }..] {
            // The error is relative, unless a small coordinate is only the noise of a zero.
            for least in [0.0, 1.0].into_iter().take(1 + usize::from(has_small)) {
                let radius: Vec<f64> = point.iter().map(|x| distance * x.size().max(least)).collect();
                let level = if noise > 0.0 { level::BITS_256 } else { self.decisive().min(level::BITS_768) };
                let found = self.enclose_multiple(start, &radius, level, noise, reach, budget)?;
                if let Some(found) = found.filter(|found| admits(found.1)) {
                    return Ok(Some(found));
                }
                // A larger radius only makes the algebra longer.
                if self.is_exhausted {
                    return Ok(None);
                }
            }
        }
        Ok(None)
    }

    /// The multiple root within `radius` of `start`, of a system within `noise` of this one.
    pub fn enclose_multiple(
        &mut self,
        start: &[Complex64],
        radius: &[f64],
        level: usize,
        noise: f64,
        reach: Reach,
        budget: &Budget,
    ) -> Result<Option<(Enclosure, usize)>> {
        let mut is_exhausted = false;
        let found = in_wide_precision!(level, R => self.with_newton::<R, _>(start, |newton, program| {
            let mut germ = Germ::<R>::new(program, &newton.at.coefficients, &[], noise, reach, draw(radius), budget);
            let mut radius: Vec<R> = radius.iter().map(|&r| R::from_double(r)).collect();
            let accuracy = if noise > 0.0 { R::from_double(NOISY_ACCURACY) } else { R::epsilon().square_root() };
            let found = germ.converge(&mut newton.point, &mut radius, accuracy)?;
            is_exhausted = germ.is_exhausted();
            let change = (R::from_double(noise) + least_uncertainty()).shifted(3).inverse();
            let sensitivity: Vec<R> = radius.iter().map(|&r| r * change).collect();
            // Only a coordinate that no change of the coefficients moves is left with no radius.
            let is_zero = |j: usize| radius[j] == R::ZERO && newton.point[j] == Field::ZERO;
            Ok(found.map(|multiplicity| (Enclosure::new(&newton.point, &radius, &sensitivity, is_zero), multiplicity)))
        }))?;
        self.is_exhausted = is_exhausted;
        match found {
            Some((rough, _)) if self.is_outside(&rough) => {
                let is_open = !rough.radius.contains(&0.0) && noise == 0.0 && level < level::BITS_768;
                if !is_open {
                    return Ok(None);
                }
                self.enclose_multiple(&rough.parts, &rough.radius, level + 1, noise, reach, budget)
            }
            found => Ok(found),
        }
    }

    /// The length at a point of a chart. The variables beyond `radius` stand for `generators`.
    pub fn length(
        &mut self,
        parts: &[Complex64],
        radius: &[f64],
        generators: &[Vec<i32>],
        reach: Reach,
        budget: &Budget,
    ) -> Result<Length> {
        let seed = draw(radius);
        let mut radius: Vec<Float256> = radius.iter().map(|&r| Float256::from_double(r)).collect();
        let coefficients: Vec<_> =
            self.coefficients.iter().map(|&(c, shift)| Field::from_exact(c, shift)).collect();
        let mut germ = Germ::<Float256>::new(
            &self.program,
            &coefficients,
            generators,
            self.problem.noise,
            reach,
            seed,
            budget,
        );
        germ.examine(&mut point_of(parts, radius.len()), &mut radius)
    }
}
