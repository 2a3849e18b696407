//! The judge of a plan's fast path: the rulebook in vector lanes, with no allocation and one verdict.
//!
//! An instance is complete if the proposed points lead to disjoint boxes, as many as a count that
//! holds for this instance, and the boxes settle every zero and every real flag and show that no root
//! is fragile. At the first doubt it says nothing, and the instance goes to the whole solver.

mod answer;
mod equations;
mod lanes;
mod newton;
mod numbers;
mod written;

use std::mem::take;
use std::sync::Arc;

use num_complex::Complex64;

pub(crate) use answer::{View, failure};
pub(crate) use equations::{Coefficient, Equations, Long};
pub(crate) use lanes::{Isa, Lanes, Mask, OnLanes, Portable, WIDTH, dispatch};
pub(crate) use numbers::{Ball, Complex, Number, Points, eliminate, sized};
pub(crate) use written::{Check, Written};

use super::rulebook::{FRAGILE, is_faint};
use super::{Evidence, Solution};
use crate::linalg::Scalar;
use crate::local::Enclosure;
use crate::options::{Domain, Pair};
use newton::Newton;

/// In a point that a source proposes, imaginary parts below this share of a coordinate are taken for errors.
const NEARLY_REAL: f64 = 1e-7;
/// A part of a coordinate below this share of it is what rounding left of zero, and depends on the start.
const DUST: f64 = 1e-22;
/// With the range of the monomials, this keeps terms and their rounding errors from underflowing.
const COEFFICIENTS: std::ops::Range<f64> = 1e-60..1e60;

/// A number that the roots of one instance in the domain, with multiplicity, are known not to pass, and
/// that leaves no room for a curve once they attain it. The rest describes the source.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub roots: usize,
    pub evidence: Evidence,
    pub method: String,
    pub matrix: [usize; 2],
    pub pair: Option<Arc<Pair>>,
}

#[derive(Clone, Copy)]
struct Facts {
    real: bool,
    fragile: bool,
    residual: f64,
    error: f64,
}

/// Takes the coefficients of one instance, then its points, then a bound.
#[derive(Default)]
pub(crate) struct Judge<S> {
    newton: Newton<S>,
    noise: f64,
    /// Under noise, how far each coefficient moves for a relative change of one in every parameter, or nothing.
    pub swings: Vec<f64>,
    /// The power of two that turns each coordinate into the user's. Empty for none.
    scaling: Vec<i64>,
    /// How many lanes hold a point that is not yet refined.
    waiting: usize,
    /// The coordinates of the roots so far, each with its radius.
    boxes: Vec<(Complex64, f64)>,
    facts: Vec<Facts>,
    /// A box in long floats left something open, which no other source would settle.
    unsettled: bool,
}

impl<S: Isa> Judge<S> {
    /// Starts on an instance. Points will be the user's divided by `2^scaling`, for which the
    /// coefficients are multiplied by `2^shifts`; both may be empty. False if it is not one to judge here.
    pub fn begin(
        &mut self,
        equations: &Equations,
        coefficients: impl Iterator<Item = Coefficient>,
        noise: f64,
        [scaling, shifts]: [&[i64]; 2],
    ) -> bool {
        let at = &mut self.newton.at;
        at.coefficients.clear();
        at.coefficients.extend(coefficients);
        at.real = at.coefficients.iter().all(Coefficient::is_real);
        at.moduli.clear();
        let modulus =
            |&Coefficient { head: [re, im], .. }: &_| if im == 0.0 { f64::abs(re) } else { re.hypot(im) };
        at.moduli.extend(at.coefficients.iter().map(modulus));
        // A root that exists only through a term below the noise is fragile. It has no box once all of
        // that term is in doubt.
        for terms in equations.terms.iter().filter(|_| noise > 0.0) {
            let moduli = &at.moduli[terms.clone()];
            let scale = moduli.iter().fold(0.0, |most, &c| if c > most { c } else { most }).recip();
            for (c, &modulus) in at.coefficients[terms.clone()].iter_mut().zip(moduli) {
                c.error += if is_faint(modulus * scale, 0.0, noise) { modulus } else { 0.0 };
            }
        }
        for (modulus, &swing) in
            at.moduli.iter_mut().zip(&self.swings).filter(|(modulus, _)| noise > 0.0 && **modulus > 0.0)
        {
            // A swing that is no number leaves the instance out of range.
            *modulus = if swing <= *modulus { *modulus } else { swing };
        }
        let mut in_range = true;
        for (k, (c, modulus)) in at.coefficients.iter_mut().zip(&mut at.moduli).enumerate() {
            let vanishes = *modulus + c.error == 0.0;
            if let Some(&shift) = shifts.get(k) {
                let parts = c.head.iter_mut().chain(&mut c.tail).chain([&mut c.error, &mut *modulus]);
                parts.for_each(|part| *part = part.shifted(shift));
            }
            c.error += noise * *modulus;
            in_range &= vanishes || COEFFICIENTS.contains(&(*modulus + c.error));
        }
        self.newton.long.clear();
        self.scaling.clear();
        self.scaling.extend_from_slice(scaling);
        self.boxes.clear();
        self.facts.clear();
        (self.noise, self.waiting, self.unsettled) = (noise, 0, false);
        sized(&mut self.newton.point, equations.variables);
        in_range
    }

    /// If so, a point stands for its conjugate too, and one near a real root must be proposed as real.
    pub fn is_real(&self) -> bool {
        self.newton.at.real
    }

    /// Gives the same exact coefficients in long floats, in which extra equations are then tested. Without
    /// them the count must allow for what double-double cannot show.
    pub fn lengthen(&mut self, coefficients: Vec<Long>) {
        self.newton.long = coefficients;
    }

    /// For a source that gives both roots of a conjugate pair. If it `may_defer`, returns the points that need
    /// more digits, each with whether it stands for its conjugate too. None if the instance is given up.
    pub fn propose_all(
        &mut self,
        equations: &Equations,
        points: &[Vec<Complex64>],
        may_defer: bool,
    ) -> Option<Vec<(usize, bool)>> {
        let (n, real) = (equations.variables, self.is_real());
        let choose = |(k, point): (usize, &Vec<Complex64>)| {
            let least = f64::EPSILON * point[..n].iter().map(|x| x.l1_norm()).sum::<f64>() / NEARLY_REAL;
            let slopes = || point[..n].iter().map(|x| x.im / (x.l1_norm() + least));
            let is_pair = real && slopes().any(|slope| slope.abs() > NEARLY_REAL);
            let side: f64 = slopes().zip(2..).map(|(slope, k)| slope / f64::from(k).sqrt()).sum();
            (!is_pair || side >= 0.0).then_some((k, is_pair))
        };
        let (chosen, mut deferred) =
            (Vec::from_iter(points.iter().enumerate().filter_map(choose)), Vec::new());
        for group in chosen.chunks(WIDTH) {
            for (lane, &(k, is_pair)) in group.iter().cycle().take(WIDTH).enumerate() {
                for (lanes, &x) in self.newton.point.iter_mut().zip(&points[k]) {
                    lanes.set_lane(lane, if real && !is_pair { x.re.into() } else { x });
                }
            }
            let holds = self.newton.refine(equations, self.noise, may_defer);
            for (lane, &own) in group.iter().enumerate() {
                if !(holds.has(lane) && self.newton.vanishes(equations, lane) && self.keep(lane)) {
                    deferred.push(may_defer.then_some(own)?);
                }
            }
        }
        Some(deferred)
    }

    /// False once the instance is given up.
    pub fn propose(&mut self, equations: &Equations, point: impl Iterator<Item = Complex64>) -> bool {
        self.newton.point.iter_mut().zip(point).for_each(|(lanes, x)| lanes.set_lane(self.waiting, x));
        self.waiting += 1;
        self.waiting < WIDTH || self.refine(equations)
    }

    fn refine(&mut self, equations: &Equations) -> bool {
        let waiting = take(&mut self.waiting);
        for lanes in &mut self.newton.point {
            (waiting..WIDTH).for_each(|lane| lanes.set_lane(lane, lanes.lane(0)));
        }
        waiting == 0
            || (self.newton.refine(equations, self.noise, false).all()
                && (0..waiting).all(|lane| self.keep(lane)))
    }

    /// Records the root of one lane, and its conjugate, if its box settles all that is said of it.
    fn keep(&mut self, lane: usize) -> bool {
        let (Newton { point, radii, errors, residual, .. }, start) = (&self.newton, self.boxes.len());
        self.boxes.extend(point.iter().zip(radii).map(|(x, radius)| (x.lane(lane), radius.0[lane])));
        let error = (0..point.len()).fold(0.0, |most, j| self.unscaled(j, errors[j].0[lane]).max(most));
        let Some(facts) = self.record(start, residual.0[lane], error) else { return false };
        if self.is_real() && !facts.real {
            let end = self.boxes.len();
            self.boxes.extend_from_within(start..);
            self.boxes[end..].iter_mut().for_each(|(x, _)| x.im = 0.0 - x.im);
            self.facts.push(facts);
        }
        true
    }

    /// Records a root of the given numbers that was enclosed in long floats. Under noise it is not merged with
    /// others, and so must be one that no row brings near them.
    pub fn accept(&mut self, at: &Enclosure) -> bool {
        let (start, rounded) =
            (self.boxes.len(), |(x, radius): (&Complex64, &f64)| (*x, radius + f64::EPSILON * x.l1_norm()));
        self.boxes.extend(at.point().iter().zip(&at.radius).map(rounded));
        let moves = self.noise * at.sensitivity.iter().fold(0.0, |most, &own| f64::max(own, most));
        let error = self.boxes[start..].iter().fold(moves, |most, own| own.1.max(most));
        self.unsettled = self.record(start, at.residual, error).is_none();
        if let Some(facts) = self.facts.last_mut().filter(|_| !self.unsettled) {
            facts.fragile = moves > FRAGILE * at.size();
        }
        !self.unsettled
    }

    pub fn is_unsettled(&self) -> bool {
        self.unsettled
    }

    fn unscaled(&self, j: usize, value: f64) -> f64 {
        self.scaling.get(j).map_or(value, |&shift| value.shifted(shift))
    }

    /// Keeps the last box, from `start` on, or takes it off again.
    #[inline]
    fn record(&mut self, start: usize, residual: f64, error: f64) -> Option<Facts> {
        let own = &self.boxes[start..];
        // A box around a real point is its own mirror image, and so is the one root of a real system in it.
        let real = self.is_real() && own.iter().all(|(x, _)| x.im == 0.0);
        let mut settled = real || own.iter().any(|(x, radius)| x.im.abs() > *radius);
        let [mut size, mut reach] = [0.0f64; 2];
        for (j, &(x, radius)) in own.iter().enumerate() {
            let magnitude = x.re.abs().max(x.im.abs());
            settled &= (magnitude > radius && self.unscaled(j, magnitude).is_normal()) || radius == 0.0;
            (size, reach) = (size.max(self.unscaled(j, magnitude)), reach.max(self.unscaled(j, radius)));
        }
        // Within a factor of two of being fragile, the whole judge decides.
        if !(settled && 2.0 * reach <= FRAGILE * size) {
            self.boxes.truncate(start);
            return None;
        }
        for (x, _) in self.boxes[start..].iter_mut().filter(|_| !real) {
            let dust = DUST * x.l1_norm();
            [x.re, x.im] = [x.re, x.im].map(|part| if part.abs() < dust { 0.0 } else { part });
        }
        let facts = Facts { real, fragile: false, residual, error };
        self.facts.push(facts);
        Some(facts)
    }

    fn are_disjoint(&self, variables: usize) -> bool {
        let apart = |(a, b): (&(Complex64, f64), &(Complex64, f64))| {
            ((a.0.re - b.0.re).abs() > a.1 + b.1) | ((a.0.im - b.0.im).abs() > a.1 + b.1)
        };
        self.boxes.chunks_exact(variables).enumerate().all(|(k, own)| {
            self.boxes[..k * variables].chunks_exact(variables).all(|other| own.iter().zip(other).any(apart))
        })
    }

    /// Whether the points have led to so many distinct roots.
    pub fn attains(&mut self, equations: &Equations, count: usize) -> bool {
        self.refine(equations) && self.facts.len() == count && self.are_disjoint(equations.variables)
    }

    /// The centres of the boxes, if they are so many distinct roots.
    pub fn roots(&mut self, equations: &Equations, count: usize) -> Option<Vec<Vec<Complex64>>> {
        let centre = |own: &[(Complex64, f64)]| own.iter().map(|(x, _)| *x).collect();
        self.attains(equations, count).then(|| self.boxes.chunks(equations.variables).map(centre).collect())
    }

    /// For roots that attain the bound. True if the instance is complete, and `solution` then holds the roots
    /// that the view lists. `probes` are the coefficients of the view's conditions.
    pub fn conclude(
        &mut self,
        view: &View,
        probes: &[Coefficient],
        bound: &Bound,
        solution: &mut Solution,
    ) -> bool {
        debug_assert_eq!(self.facts.len(), bound.roots);
        (view.shape.domain == Domain::Affine || self.boxes.iter().all(|(x, _)| *x != Complex64::ZERO))
            && self.write(view, probes, bound, solution)
    }
}
