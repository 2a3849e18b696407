//! Newton's method with one root in each lane, ending in Krawczyk's test.
//!
//! If `z ↦ z - Y f(z)` maps a box into itself and contracts it, for every system within the errors of
//! the coefficients, each such system has exactly one root there. With more equations than unknowns it
//! is a root of `Y f`, and the residuals are tested too. All bounds are by coordinate, so no scaling
//! of equations or variables changes a decision. They allow for rounding but are not rounded outwards.

use num_complex::Complex64;

use super::equations::{Equations, Evaluation, Long};
use super::lanes::{Isa, Lanes, Mask};
use super::numbers::{Number, Points, eliminate, sized};
use crate::judge::rulebook::{SHORT_RESIDUAL, VANISHING_BITS, tolerance};
use crate::linalg::Scalar;

/// Starting from an eigenvector, a simple root needs a few steps. More would be a search.
const STEPS: usize = 12;
/// After a relative step this small, the next would be lost in rounding, so a box is worth trying.
const LAST_STEP: f64 = 1e-9;
/// After a relative step this small, the inverse of the Jacobian serves again.
const SAME_INVERSE: f64 = 1e-11;
/// A step that leaves this little of a coordinate is taking it to zero. If the coordinate is only
/// tiny, the next step restores it.
const COLLAPSE: f64 = 1e-6;
/// Coordinates and monomials stay within these powers of two, so that no bound underflows.
const RANGE: [f64; 2] = [150.0, 300.0];
/// Far below any size in that range, for what must not be zero.
const NEXT_TO_NOTHING: f64 = 1e-70;

#[derive(Default)]
pub(super) struct Newton<S> {
    pub at: Evaluation<S>,
    /// The coefficients in long floats, or none.
    pub long: Vec<Long>,
    pub point: Vec<Points<S>>,
    /// Once refined, the root is within this of `point`, in each coordinate.
    pub radii: Vec<Lanes<S>>,
    /// Likely errors, which are smaller.
    pub errors: Vec<Lanes<S>>,
    pub residual: Lanes<S>,
    /// Row `j` of `Y` follows the first `variables` entries of row `j`.
    inverse: Vec<Points<S>>,
    weights: Vec<Lanes<S>>,
    step: Vec<Points<S>>,
    /// How far rounding alone, and then the errors of the coefficients too, put the step in doubt.
    floors: Vec<[Lanes<S>; 2]>,
    /// `|I - Y J|`.
    defect: Vec<Lanes<S>>,
    growth: Vec<Lanes<S>>,
}

impl<S: Isa> Newton<S> {
    /// The lanes of `point` that led to a simple root, each of whose coordinates is either shown to be zero
    /// or left to its radius. Unless it is `patient`, it gives up all with the first. `noise` is zero for
    /// exact coefficients.
    pub fn refine(&mut self, equations: &Equations, noise: f64, patient: bool) -> Mask<S> {
        let (variables, exact) = (equations.variables, noise == 0.0);
        sized(&mut self.radii, variables);
        sized(&mut self.errors, variables);
        sized(&mut self.step, variables);
        sized(&mut self.floors, variables);
        sized(&mut self.growth, variables);
        sized(&mut self.defect, variables * variables);
        let limit = f64::from_bits((1023 + RANGE[0].min(RANGE[1] / equations.degree) as u64) << 52);
        S::run(
            #[inline(always)]
            || {
                let (mut usable, mut has_inverse) = (Mask::ALL, false);
                for left in (0..STEPS).rev() {
                    self.at.evaluate(equations, &self.point);
                    self.at.differentiate(equations);
                    // Extra equations ask for a centre with nearly all digits, which a first step in doubles gives.
                    let is_rough = exact && !equations.is_square() && left + 1 == STEPS;
                    let sharp = exact && !is_rough;
                    if sharp {
                        self.at.sharpen(equations, &self.point);
                    }
                    if !has_inverse {
                        usable = usable & self.invert(equations, exact);
                    }
                    usable = usable & self.is_within(limit);
                    if !(if patient { usable.any() } else { usable.all() }) {
                        break;
                    }
                    let (zeros_hold, is_last) = (self.zeros_hold(equations), patient && left == 0);
                    let mut holds = usable & self.take_aim(equations, sharp, zeros_hold);
                    let mut done = !is_rough && (is_last || (holds | !usable).all());
                    if done {
                        holds = holds & self.encloses(equations, holds);
                        if exact {
                            holds = holds & self.is_accurate(equations, zeros_hold);
                        }
                        done = is_last || (holds | !usable).all();
                    }
                    let mut is_close = Mask::ALL;
                    for (j, (x, step)) in self.point.iter_mut().zip(&mut self.step).enumerate() {
                        let (before, stays, moved) = (*x, zeros_hold & !x.is_unit(), x.difference(*step));
                        let collapses = moved.size().below(step.size() * COLLAPSE);
                        *x =
                            Points::select(if done { stays } else { stays | collapses }, Points::ZERO, moved);
                        let radius =
                            (self.growth[j] + self.floors[j][1]).plus(x.size(), Lanes::splat(f64::EPSILON));
                        self.radii[j] = stays.choose(Lanes::ZERO, radius);
                        *step = before.difference(*x);
                        is_close = is_close & step.size().at_most(x.size() * SAME_INVERSE);
                    }
                    has_inverse = !has_inverse && is_close.all();
                    if done {
                        return holds & self.fits(equations, noise);
                    }
                }
                Mask::NONE
            },
        )
    }

    #[inline(always)]
    fn is_within(&self, limit: f64) -> Mask<S> {
        let mut within = Mask::ALL;
        for x in &self.point {
            let size = x.size();
            let large_enough = Lanes::splat(1.0 / limit).at_most(size) | size.equals(Lanes::ZERO);
            within = within & large_enough & size.at_most(Lanes::splat(limit));
        }
        within
    }

    /// Where as many equations of a square system vanish term by term as coordinates are zero. Those
    /// equations are `A(z)` times these coordinates, and `A` is regular on the box as the Jacobian is.
    #[inline(always)]
    fn zeros_hold(&self, equations: &Equations) -> Mask<S> {
        let mut balance = Lanes::splat(if equations.is_square() { 0.0 } else { f64::NAN });
        for (j, x) in self.point.iter().enumerate() {
            let vanishes = (self.at.sizes[j] + self.at.doubts[j]).equals(Lanes::ZERO);
            balance = balance + vanishes.choose(Lanes::ONE, Lanes::ZERO)
                - x.is_unit().choose(Lanes::ZERO, Lanes::ONE);
        }
        balance.equals(Lanes::ZERO)
    }

    /// `Y` inverts the best rows of the Jacobian or, where noise keeps extra equations from holding,
    /// all of them by least squares.
    #[inline(always)]
    fn invert(&mut self, equations: &Equations, exact: bool) -> Mask<S> {
        let (n, m, jacobian) = (equations.variables, equations.terms.len(), &self.at.jacobian);
        let rows = if exact { m } else { n };
        let (matrix, weights) = (sized(&mut self.inverse, rows * (n + m)), sized(&mut self.weights, m));
        for (weight, &size) in weights.iter_mut().zip(&self.at.sizes) {
            *weight = (size + NEXT_TO_NOTHING).inverse();
        }
        for (i, row) in matrix.chunks_exact_mut(n + m).enumerate() {
            let (left, right) = row.split_at_mut(n);
            if rows == m {
                for (entry, &slope) in left.iter_mut().zip(&jacobian[i * n..]) {
                    *entry = slope;
                }
                for (k, entry) in right.iter_mut().enumerate() {
                    *entry = Points::real(Lanes::splat(f64::from(u8::from(k == i))));
                }
                continue;
            }
            for (k, entry) in right.iter_mut().enumerate() {
                *entry = jacobian[k * n + i].conjugate().scaled(weights[k] * weights[k]);
            }
            for (j, entry) in left.iter_mut().enumerate() {
                *entry = Points::ZERO;
                for (k, &factor) in right.iter().enumerate() {
                    *entry = entry.plus(factor, jacobian[k * n + j]);
                }
            }
        }
        for i in (0..n).filter(|_| rows < m) {
            weights[i] = matrix[i * (n + m) + i].re.sqrt().inverse();
        }
        eliminate(matrix, &mut weights[..rows], n)
    }

    /// Finds the step and its floors. Returns where it is the last.
    #[inline(always)]
    fn take_aim(&mut self, equations: &Equations, exact: bool, zeros_hold: Mask<S>) -> Mask<S> {
        let (n, at, mut last) = (equations.variables, &self.at, Mask::ALL);

        for (j, row) in self.inverse.chunks_exact(n + at.values.len()).take(n).enumerate() {
            let (mut step, [mut rounding, mut doubt, mut reach]) = (Points::ZERO, [Lanes::ZERO; 3]);
            for (i, &entry) in row[n..].iter().enumerate() {
                let rounded = if exact { at.values[i].size() } else { at.sizes[i] };
                step = step.plus(entry, at.values[i]);
                rounding = rounding.plus(entry.size(), rounded * equations.rounding[i]);
                doubt = doubt.plus(entry.size(), at.doubts[i]);
                reach = reach.plus(entry.size(), at.sizes[i]);
            }
            let x = self.point[j];
            let lost = if exact { rounding + doubt } else { rounding };
            last = last
                & (step.size().at_most(lost.plus(x.size(), Lanes::splat(LAST_STEP)))
                    | (zeros_hold & !x.is_unit()));
            (self.step[j], self.floors[j]) = (step, [rounding, rounding + doubt]);
            self.errors[j] = doubt.plus(if exact { x.size() } else { reach }, Lanes::splat(f64::EPSILON));
        }
        last
    }

    /// Looks for radii that pass the test. A step from the centre then ends within `growth` of the root,
    /// and its floor.
    #[inline(always)]
    fn encloses(&mut self, equations: &Equations, wanted: Mask<S>) -> Mask<S> {
        let (n, columns) = (equations.variables, equations.variables + equations.terms.len());
        for (j, row) in self.inverse.chunks_exact(columns).take(n).enumerate() {
            for k in 0..n {
                let mut defect = Points::real(Lanes::splat(f64::from(u8::from(j == k))));
                for (i, &entry) in row[n..].iter().enumerate() {
                    defect = defect.minus(entry, self.at.jacobian[i * n + k]);
                }
                self.defect[j * n + k] = defect.size();
            }
            self.radii[j] = (self.step[j].size() + self.floors[j][1]) * 2.0 + NEXT_TO_NOTHING;
        }
        let mut contracts = Mask::NONE;
        for _ in 0..4 + n.min(8) {
            self.at.vary(equations, &self.radii);
            contracts = Mask::ALL;
            for (j, row) in self.inverse.chunks_exact(columns).take(n).enumerate() {
                let mut growth = Lanes::ZERO;
                for (entry, &change) in row[n..].iter().zip(&self.at.changes) {
                    growth = growth.plus(entry.size(), change);
                }
                for (&defect, &radius) in self.defect[j * n..].iter().zip(&self.radii) {
                    growth = growth.plus(defect, radius);
                }
                contracts = contracts & (growth + growth).below(self.radii[j]);
                self.growth[j] = growth;
            }
            if (contracts | !wanted).all() {
                break;
            }
            for (radius, &growth) in self.radii.iter_mut().zip(&self.growth) {
                *radius = radius.at_least(growth * 3.0);
            }
        }
        contracts
    }

    /// Exact coefficients get every digit of every root that may be listed, and extra equations must hold beyond them.
    #[inline(always)]
    fn is_accurate(&self, equations: &Equations, zeros_hold: Mask<S>) -> Mask<S> {
        let mut accurate = Mask::ALL;
        for (j, x) in self.point.iter().enumerate() {
            let close = (self.growth[j] + self.floors[j][1]).at_most(x.size() * f64::EPSILON);
            accurate = accurate & (close | (zeros_hold & !x.is_unit()));
        }
        for &j in &equations.real_columns {
            let radius = self.growth[j] + self.floors[j][1] + self.step[j].size();
            accurate = accurate
                | (radius * 2.0)
                    .plus(self.point[j].size(), Lanes::splat(4.0 * f64::EPSILON))
                    .below(self.point[j].im.abs());
        }
        let is_last_test = !equations.is_square() && self.long.is_empty();
        for i in (0..equations.terms.len()).filter(|_| is_last_test) {
            accurate = accurate
                & (self.misfit(i).size() + self.at.changes[i]).at_most(self.at.sizes[i] * SHORT_RESIDUAL);
        }
        accurate
    }

    /// An equation after the step, to first order. What that leaves out is within its change on the box.
    #[inline(always)]
    fn misfit(&self, i: usize) -> Points<S> {
        let mut misfit = self.at.values[i];
        for (&slope, &step) in self.at.jacobian[i * self.step.len()..].iter().zip(&self.step) {
            misfit = misfit.minus(slope, step);
        }
        misfit
    }

    /// With long coefficients, whether the extra equations vanish at the root in one lane's box. The map that
    /// contracts the box gains the digits.
    pub fn vanishes(&self, equations: &Equations, lane: usize) -> bool {
        if self.long.is_empty() {
            return true;
        }
        let (n, least) = (equations.variables, 2f64.powi(-VANISHING_BITS));
        let mut point: Vec<Long> = self.point.iter().map(|x| Long::from_complex64(x.lane(lane))).collect();
        (0..2 * STEPS).any(|_| {
            let values = equations.long_values(&self.long, &point);
            for (x, row) in point.iter_mut().zip(self.inverse.chunks_exact(n + values.len())) {
                let step: Complex64 = row[n..].iter().zip(&values).map(|(y, f)| y.lane(lane) * f).sum();
                *x = *x - Long::from_complex64(step);
            }
            values.iter().zip(&self.at.sizes).all(|(f, size)| f.l1_norm() <= least * size.0[lane])
        })
    }

    /// Whether the final point is a root of some system within the noise.
    #[inline(always)]
    fn fits(&mut self, equations: &Equations, noise: f64) -> Mask<S> {
        if noise > 0.0 && !equations.is_square() {
            // Here the noise makes the box far wider than the step, and so its change tells nothing.
            self.at.evaluate(equations, &self.point);
            self.step.fill(Points::ZERO);
        }
        self.residual = Lanes::ZERO;
        for (i, &size) in self.at.sizes.iter().enumerate() {
            let relative = self.misfit(i).scaled(size.inverse()).squared_modulus();
            self.residual = self.residual.at_least(size.equals(Lanes::ZERO).choose(size, relative));
        }
        self.residual = self.residual.sqrt();
        // A square system has a root in the box, so only rounding is left.
        let noise = if equations.is_square() { 0.0 } else { noise };
        self.residual.at_most(Lanes::splat(tolerance(noise, equations.degree)))
    }
}
