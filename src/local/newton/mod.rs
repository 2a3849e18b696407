//! Newton's method in one precision, ending in Krawczyk's test that a box holds exactly one root.
//!
//! With more equations than unknowns it is Gauss-Newton. All bounds are by coordinate and relative to
//! `Σ|c zᵐ|`, so no scaling of equations or variables changes a decision, and a root near infinity or
//! near zero keeps its digits. The test bounds rounding errors but does not round outwards.

mod krawczyk;

use num_complex::Complex64;

use super::Enclosure;
use super::enclosure::{parts_of, point_of};
use super::terms::{Evaluation, Terms};
use crate::budget::Deadline;
use crate::linalg::{Field, Matrix, Real, Scalar, invert_until, vectorized};

/// A step that leaves this little of a coordinate is taking it to zero. If the coordinate is only
/// tiny, the next step restores it, with all its digits.
const COLLAPSE: f64 = 1e-6;

/// From a source's point, a simple root needs a few steps. More would be a search.
const STEPS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Outcome {
    /// Enclosed, with all the digits that an answer needs.
    Accurate,
    /// Enclosed, with fewer.
    Rough,
    /// This precision cannot tell whether the root is simple.
    IllConditioned,
    /// The steps did not end, as happens near a multiple root.
    Slow,
    OutOfRange,
    NoRoot,
}

pub(super) struct Newton<R: Real> {
    pub point: Vec<R::Complex>,
    /// Once certified, the root is the only one within this of `point`, in each coordinate.
    radius: Vec<R>,
    pub(super) at: Evaluation<R>,
    /// The inverse of the Jacobian, or a weighted pseudo-inverse.
    inverse: Matrix<R::Complex>,
    normal: Matrix<R::Complex>,
    swaps: Vec<usize>,
    weights: Vec<R>,
    step: Vec<R::Complex>,
    /// The likely error of each coordinate from rounding.
    floor: Vec<R>,
    offsets: Vec<R>,
    growth: Vec<R>,
    bounds: Vec<[R; 2]>,
    /// At the start, rounding alone could undo a coordinate, so a failure says nothing of the root.
    blurred: bool,
    /// Past it, every Jacobian seems singular.
    pub deadline: Deadline,
}

impl<R: Real> Default for Newton<R> {
    fn default() -> Self {
        Self {
            point: Vec::new(),
            radius: Vec::new(),
            at: Evaluation::default(),
            inverse: Matrix::default(),
            normal: Matrix::default(),
            swaps: Vec::new(),
            weights: Vec::new(),
            step: Vec::new(),
            floor: Vec::new(),
            offsets: Vec::new(),
            growth: Vec::new(),
            bounds: Vec::new(),
            blurred: false,
            deadline: Deadline::default(),
        }
    }
}

/// The residual below which an extra equation holds in a wide precision: three quarters of its digits.
fn vanishing<R: Real>() -> R {
    R::ONE.shifted(-i64::from(3 * (R::BITS - 5) / 4))
}

/// `result = |matrix| · vector`.
#[inline(always)]
fn bound_product<R: Real>(matrix: &Matrix<R::Complex>, vector: impl Iterator<Item = R>, result: &mut Vec<R>) {
    result.clear();
    result.resize(matrix.rows(), R::ZERO);
    for (i, factor) in vector.enumerate() {
        for (sum, entry) in result.iter_mut().zip(matrix.column(i)) {
            *sum = *sum + entry.bound() * factor;
        }
    }
}

impl<R: Real> Newton<R> {
    /// Refines `point`, for a system that is `real` or not.
    pub fn run(&mut self, program: &Terms, real: bool) -> Outcome {
        // The wide floats gain nothing from vector instructions.
        if R::LEVEL >= 2 {
            return self.converge_and_test(program, real);
        }
        vectorized(
            #[inline(always)]
            || self.converge_and_test(program, real),
        )
    }

    #[inline(always)]
    fn converge_and_test(&mut self, program: &Terms, real: bool) -> Outcome {
        match self.converge(program, real, R::epsilon()) {
            Ok(()) => self.test(program),
            Err(_) if self.blurred => Outcome::IllConditioned,
            Err(outcome) => outcome,
        }
    }

    /// What `run` has enclosed.
    pub fn enclosure(&mut self, program: &Terms) -> Enclosure {
        // Zeros are proved if as many equations vanish term by term: the others then have this root.
        let zeros = self.point.iter().filter(|&&x| x == R::Complex::ZERO).count();
        let vanishing = self.at.majorants.iter().filter(|&&size| size == R::ZERO).count();
        let proved = zeros <= vanishing && program.equations.len() == self.point.len();
        bound_product(&self.inverse, self.at.majorants.iter().copied(), &mut self.offsets);
        let is_zero = |j: usize| proved && self.point[j] == R::Complex::ZERO;
        let enclosure = Enclosure::new(&self.point, &self.radius, &self.offsets, is_zero);
        Enclosure {
            residual: if R::LEVEL == 0 && self.at.written.is_none() { self.at.residual() } else { f64::NAN },
            ..enclosure
        }
    }

    /// The least-squares point near `point`, within how far the noise could move it. A coordinate that a
    /// residual of `slack` accounts for becomes zero.
    pub fn fit(&mut self, program: &Terms, real: bool, noise: f64, slack: f64) -> Option<Enclosure> {
        self.converge(program, real, R::from_double(slack.max(noise * COLLAPSE))).ok()?;
        bound_product(&self.inverse, self.at.majorants.iter().copied(), &mut self.offsets);
        let radius: Vec<R> =
            self.offsets.iter().map(|&sensitivity| sensitivity * R::from_double(noise.max(slack))).collect();
        let enclosure =
            Enclosure::new(&self.point, &radius, &self.offsets, |j| self.point[j] == R::Complex::ZERO);
        Some(Enclosure { residual: self.at.residual(), ..enclosure })
    }

    /// The relative residual that the tangents at `point` leave at best. None where they do not fix a point.
    pub fn least_linear_residual(&mut self, program: &Terms) -> Option<f64> {
        self.at.evaluate(program, &self.point);
        self.at.differentiate(program);
        self.invert_jacobian(program).then(|| {
            self.aim();
            for (j, &step) in self.step.iter().enumerate() {
                R::Complex::subtract_multiple(&mut self.at.values, step, self.at.jacobian.column(j));
            }
            self.at.residual()
        })
    }

    /// The inverse from the last run, as sums of doubles.
    pub fn inverse_parts(&self) -> Vec<Complex64> {
        parts_of(self.inverse.entries())
    }

    /// Whether the extra equations vanish at the root near `point`. With the inverse from 256 bits, each step
    /// gains most of those, and needs no Jacobian.
    pub fn vanishes_with(&mut self, program: &Terms, inverse: &[Complex64]) -> bool {
        let (n, equations) = (self.point.len(), program.equations.len());
        let entries: Vec<R::Complex> = point_of(inverse, n * equations);
        self.inverse = Matrix::from_fn(n, equations, |j, i| entries[i * n + j]);
        (0..R::BITS / 128).any(|_| {
            self.at.evaluate(program, &self.point);
            self.aim();
            let moving = self.point.iter_mut().zip(&self.step).filter(|(x, _)| **x != R::Complex::ZERO);
            moving.for_each(|(x, &step)| *x = *x - step);
            self.at.values.iter().zip(&self.at.majorants).all(|(f, &size)| f.bound() <= size * vanishing())
        })
    }

    /// More digits of a root that a shorter precision has enclosed with this inverse. Its test showed that the
    /// step contracts the box by half, so the root is within twice the next step, in units of the box.
    pub fn sharpen(
        &mut self,
        program: &Terms,
        inverse: &[Complex64],
        coarse: &Enclosure,
    ) -> Option<Enclosure> {
        let (n, centre) = (self.point.len(), self.point.clone());
        let entries: Vec<R::Complex> = point_of(inverse, n * n);
        self.inverse = Matrix::from_fn(n, n, |j, i| entries[i * n + j]);
        let uncertainty = |i: usize| R::from_double(program.equations[i].roundings) * R::epsilon();
        let (moving, side) =
            (|| (0..n).filter(|&j| !coarse.is_zero(j)), |j: usize| R::from_double(coarse.radius[j]));
        (0..R::BITS / 32).find(|_| {
            self.at.evaluate(program, &self.point);
            let is_root = (0..n).all(|i| self.at.values[i].bound() <= self.at.majorants[i] * uncertainty(i));
            if !is_root {
                self.aim();
                moving().for_each(|j| self.point[j] = self.point[j] - self.step[j]);
            }
            is_root
        })?;
        let misfit =
            self.at.majorants.iter().enumerate().map(|(i, &size)| (size * uncertainty(i)).shifted(1));
        bound_product(&self.inverse, misfit, &mut self.offsets);
        let share =
            moving().fold(R::ZERO, |most, j| most.larger(self.offsets[j] * side(j).inverse())).shifted(1);
        let radius = Vec::from_iter((0..n).map(|j| side(j) * share));
        moving().all(|j| (self.point[j] - centre[j]).bound() <= side(j)).then(|| Enclosure {
            sensitivity: coarse.sensitivity.clone(),
            ..Enclosure::new(&self.point, &radius, &[], |j| coarse.is_zero(j))
        })
    }

    /// Whether every term at `point` is sure to be in this precision's range.
    pub fn is_in_range(&self, program: &Terms) -> bool {
        let limit = (600.0 / program.degree.max(1.0)).exp2();
        let moderate = |x: &R::Complex| {
            *x == R::Complex::ZERO || (1.0 / limit..=limit).contains(&x.modulus().to_double())
        };
        let representable = |x: &R::Complex| *x == R::Complex::ZERO || (1e-306..1e308).contains(&x.size());
        if R::LEVEL < 2 && self.at.written.is_none() {
            self.at.in_range && self.point.iter().all(moderate)
        } else {
            self.point.iter().all(representable)
        }
    }

    #[inline(always)]
    fn converge(&mut self, program: &Terms, real: bool, epsilon: R) -> Result<(), Outcome> {
        self.blurred = false;
        // An inverse is kept while the steps since have changed it so little that five more would end.
        let (mut drift, most_drift) = (f64::INFINITY, (-f64::from(R::BITS) / 5.0).exp2());
        for steps in 0..=STEPS + 2 * R::LEVEL {
            if !self.point.iter().all(|x| x.size().is_finite()) {
                return Err(Outcome::NoRoot);
            }
            if !self.is_in_range(program) {
                return Err(Outcome::OutOfRange);
            }
            self.at.evaluate(program, &self.point);
            self.at.differentiate(program);
            if drift > most_drift {
                self.invert_jacobian(program).then_some(()).ok_or(Outcome::IllConditioned)?;
                drift = 0.0;
            }
            let rounding = program.equations.iter().zip(&self.at.majorants);
            let rounding =
                rounding.map(|(equation, &size)| size * epsilon * R::from_double(equation.roundings.sqrt()));
            bound_product(&self.inverse, rounding, &mut self.floor);
            self.blurred |= steps == 0
                && self
                    .point
                    .iter()
                    .zip(&self.floor)
                    .any(|(x, &floor)| *x != R::Complex::ZERO && floor.shifted(10) > x.bound());
            let size = self.point.iter().fold(R::ZERO, |most, x| most.larger(x.bound()));
            if steps == 0 && size > R::ZERO && self.floor.iter().any(|&floor| floor > size) {
                return Err(Outcome::IllConditioned);
            }
            self.aim();

            let mut coordinates = self.point.iter().zip(&self.step).zip(&self.floor);
            let settled =
                coordinates.all(|((x, step), &floor)| step.bound() <= floor + floor + x.bound() * epsilon);
            // A small step alone does not make the residual small, but one step taken does.
            let polished = settled && steps > 0;
            if !polished {
                drift += self.change_of_inverse(epsilon);
                let is_fit = program.equations.len() > self.point.len();
                if is_fit {
                    self.hold_zeros(epsilon);
                }
                self.take_step((steps == 0 && is_fit).then_some(size));
            }
            if self.clear_noise(real) {
                drift = f64::INFINITY;
            } else if polished {
                return Ok(());
            }
        }
        Err(Outcome::Slow)
    }

    /// How much the step changes the inverse, relatively: its length times the condition number.
    #[inline(always)]
    fn change_of_inverse(&self, epsilon: R) -> f64 {
        let (mut length, mut floor) = (0.0f64, 0.0f64);
        for ((x, step), own) in self.point.iter().zip(&self.step).zip(&self.floor) {
            if *step != R::Complex::ZERO {
                length = length.max(step.size() / x.size());
                floor = floor.max((*own / epsilon).size() / x.size());
            }
        }
        length * floor.max(1.0)
    }

    #[inline(always)]
    fn aim(&mut self) {
        self.step.clear();
        self.step.resize(self.point.len(), R::Complex::ZERO);
        for (i, &value) in self.at.values.iter().enumerate() {
            R::Complex::subtract_multiple_inline(&mut self.step, -value, self.inverse.column(i));
        }
    }

    /// A step that is tiny beside those of coordinates that still move is their doing. It must not restore a
    /// zero, as an equation that has that zero twice would then pull least squares far away.
    #[inline(always)]
    fn hold_zeros(&mut self, epsilon: R) {
        let coordinates = self.point.iter().zip(&self.step).zip(&self.floor);
        let moving = coordinates.filter(|&((x, step), &floor)| {
            *x != R::Complex::ZERO && step.bound() > floor + floor + x.bound() * epsilon
        });
        let least =
            moving.fold(R::ZERO, |most, ((_, step), _)| most.larger(step.bound())) * R::from_double(COLLAPSE);
        for (x, step) in self.point.iter().zip(&mut self.step) {
            if *x == R::Complex::ZERO && step.bound() <= least {
                *step = R::Complex::ZERO;
            }
        }
    }

    /// Coordinates that collapse become zero. So do those without a correct digit that are far below what
    /// collapsed, or else two zeros could keep restoring each other.
    ///
    /// Least squares only creeps towards a zero that one equation has twice, so its first step counts the
    /// size of the point as collapsed.
    #[inline(always)]
    fn take_step(&mut self, first_fit: Option<R>) {
        let (collapse, mut collapsed) = (R::from_double(COLLAPSE), first_fit.unwrap_or(R::ZERO));
        for (x, &step) in self.point.iter_mut().zip(&self.step) {
            *x = *x - step;
            if x.bound() <= step.bound() * collapse {
                collapsed = collapsed.larger(step.bound());
            }
        }
        for (x, step) in self.point.iter_mut().zip(&self.step) {
            if x.bound() <= step.bound().shifted(3) && x.bound() <= collapsed * collapse {
                *x = R::Complex::ZERO;
            }
        }
    }

    /// Sets to zero the coordinates, or all imaginary parts, that rounding cannot tell from zero. The
    /// steps that follow undo this where it was wrong. True if anything changed.
    #[inline(always)]
    fn clear_noise(&mut self, real_system: bool) -> bool {
        let slack = R::from_double(if real_system { 4.0 } else { 1.0 });
        let real = self.point.iter().zip(&self.floor).all(|(x, &floor)| x.im().absolute() <= floor * slack);
        let mut changed = false;
        for (x, &floor) in self.point.iter_mut().zip(&self.floor) {
            let cleared = match *x {
                x if x.bound() <= floor + floor => R::Complex::ZERO,
                x if real => R::Complex::from_real(x.re()),
                x => x,
            };
            changed |= cleared != *x;
            *x = cleared;
        }
        changed
    }

    #[inline(always)]
    fn invert_jacobian(&mut self, program: &Terms) -> bool {
        /// The terms of a slope are summed over this distance, which is too short for higher orders to count.
        const SLOPE_PROBE: f64 = 1e-60;
        let (equations, variables) = (program.equations.len(), self.point.len());
        // An equation whose terms all vanish is weighted to be a pivot, which keeps zeros exact.
        let vanishing = R::from_double(if equations == variables { 1e9 } else { 1.0 });
        if self.at.majorants.contains(&R::ZERO) {
            let probe = R::from_double(SLOPE_PROBE);
            self.radius.clear();
            self.radius
                .extend(self.point.iter().map(|&x| if x == R::Complex::ZERO { probe } else { R::ZERO }));
            self.at.derivative_bounds(program, &self.radius, &mut self.bounds);
        }
        self.weights.clear();
        for (i, &size) in self.at.majorants.iter().enumerate() {
            let size = if size == R::ZERO {
                self.bounds[i][0] / (R::from_double(SLOPE_PROBE) * vanishing)
            } else {
                size
            };
            self.weights.push(if size == R::ZERO { R::ONE } else { size.inverse() });
        }
        let jacobian = &self.at.jacobian;
        self.inverse.reset(variables, equations);
        if equations == variables {
            for j in 0..variables {
                (0..equations).for_each(|i| self.inverse[(i, j)] = jacobian[(i, j)].scaled(self.weights[i]));
            }
            if !invert_until(&mut self.inverse, &mut self.swaps, self.deadline) {
                return false;
            }
            for (i, &weight) in self.weights.iter().enumerate() {
                self.inverse.column_mut(i).iter_mut().for_each(|entry| *entry = entry.scaled(weight));
            }
            return true;
        }
        self.normal.reset(variables, variables);
        let mut row = Vec::with_capacity(variables);
        let weighted = |row: &mut Vec<_>, i: usize| {
            row.clear();
            let used = (0..variables).filter(|&k| jacobian[(i, k)] != R::Complex::ZERO);
            row.extend(used.map(|k| (k, jacobian[(i, k)].scaled(self.weights[i]))));
        };
        for i in 0..equations {
            weighted(&mut row, i);
            for &(k, entry) in &row {
                for &(j, other) in &row {
                    self.normal[(j, k)] = self.normal[(j, k)] + other.conjugate() * entry;
                }
            }
        }
        if !invert_until(&mut self.normal, &mut self.swaps, self.deadline) {
            return false;
        }
        for (i, &weight) in self.weights.iter().enumerate() {
            weighted(&mut row, i);
            for &(k, entry) in &row {
                let factor = -entry.conjugate().scaled(weight);
                R::Complex::subtract_multiple_inline(
                    self.inverse.column_mut(i),
                    factor,
                    self.normal.column(k),
                );
            }
        }
        true
    }
}
