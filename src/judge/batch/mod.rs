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
use crate::options::{Domain, Pair};
use newton::Newton;

/// In a point that a source proposes, imaginary parts below this share of a coordinate are taken for errors.
const NEARLY_REAL: f64 = 1e-7;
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
    residual: f64,
    error: f64,
}

/// Takes the coefficients of one instance, then its points, then a bound.
#[derive(Default)]
pub(crate) struct Judge<S> {
    newton: Newton<S>,
    noise: f64,
    /// The power of two that turns each coordinate into the user's. Empty for none.
    scaling: Vec<i64>,
    /// How many lanes hold a point that is not yet refined.
    waiting: usize,
    /// The coordinates of the roots so far, each with its radius.
    boxes: Vec<(Complex64, f64)>,
    facts: Vec<Facts>,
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
        at.real = at.coefficients.iter().all(|c| c.head[1] == 0.0 && !c.may_be_complex);
        at.moduli.clear();
        let modulus =
            |&Coefficient { head: [re, im], .. }: &_| if im == 0.0 { f64::abs(re) } else { re.hypot(im) };
        at.moduli.extend(at.coefficients.iter().map(modulus));
        // A root may exist only through a term below the noise.
        let has_faint_term = |moduli: &[f64]| {
            let largest = moduli.iter().fold(0.0, |most, &c| if c > most { c } else { most });
            let least = moduli.iter().fold(largest, |least, &c| if c > 0.0 && c < least { c } else { least });
            is_faint(least / largest, 0.0, noise)
        };
        if noise > 0.0 && equations.terms.iter().any(|terms| has_faint_term(&at.moduli[terms.clone()])) {
            return false;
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
        (self.noise, self.waiting) = (noise, 0);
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

    /// As [`Self::propose`], for a source that gives both roots of a conjugate pair.
    pub fn propose_among_all(&mut self, equations: &Equations, point: &mut [Complex64]) -> bool {
        if self.is_real() {
            let least = f64::EPSILON * point.iter().map(|x| x.l1_norm()).sum::<f64>() / NEARLY_REAL;
            let slopes = || point.iter().map(|x| x.im / (x.l1_norm() + least));
            if !slopes().any(|slope| slope.abs() > NEARLY_REAL) {
                point.iter_mut().for_each(|x| x.im = 0.0);
            } else if slopes().zip(2..).map(|(slope, k)| slope / f64::from(k).sqrt()).sum::<f64>() < 0.0 {
                return true;
            }
        }
        self.propose(equations, point.iter().copied())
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
            || (self.newton.refine(equations, self.noise)
                && (0..waiting).all(|lane| self.keep(lane) && self.newton.vanishes(equations, lane)))
    }

    /// Records the root of one lane, if its box settles all that is said of it.
    fn keep(&mut self, lane: usize) -> bool {
        let (Newton { point, radii, errors, residual, at, .. }, start) = (&self.newton, self.boxes.len());
        self.boxes.extend(point.iter().zip(radii).map(|(x, radius)| (x.lane(lane), radius.0[lane])));
        let own = &self.boxes[start..];
        // A box around a real point is its own mirror image, and so is the one root of a real system in it.
        let real = at.real && own.iter().all(|(x, _)| x.im == 0.0);
        let mut settled = real || own.iter().any(|(x, radius)| x.im.abs() > *radius);
        let [mut size, mut reach, mut error] = [0.0f64; 3];
        for (j, &(x, radius)) in own.iter().enumerate() {
            let unscaled = |value: f64| self.scaling.get(j).map_or(value, |&shift| value.shifted(shift));
            let magnitude = x.re.abs().max(x.im.abs());
            settled &= (magnitude > radius && unscaled(magnitude).is_normal()) || radius == 0.0;
            (size, reach) = (size.max(unscaled(magnitude)), reach.max(unscaled(radius)));
            error = error.max(unscaled(errors[j].0[lane]));
        }
        let facts = Facts { real, residual: residual.0[lane], error };
        self.facts.push(facts);
        if at.real && !real {
            self.boxes.extend_from_within(start..);
            self.boxes[start..][..point.len()].iter_mut().for_each(|(x, _)| *x = x.conj());
            self.facts.push(facts);
        }
        // Within a factor of two of being fragile, the whole judge decides.
        settled && 2.0 * reach <= FRAGILE * size
    }

    fn are_disjoint(&self, variables: usize) -> bool {
        let apart = |(a, b): (&(Complex64, f64), &(Complex64, f64))| {
            ((a.0.re - b.0.re).abs() > a.1 + b.1) | ((a.0.im - b.0.im).abs() > a.1 + b.1)
        };
        self.boxes.chunks_exact(variables).enumerate().all(|(k, own)| {
            self.boxes[..k * variables].chunks_exact(variables).all(|other| own.iter().zip(other).any(apart))
        })
    }

    fn attains(&mut self, equations: &Equations, count: usize) -> bool {
        self.refine(equations) && self.facts.len() == count && self.are_disjoint(equations.variables)
    }

    /// The centres of the boxes, if they are so many distinct roots.
    pub fn roots(&mut self, equations: &Equations, count: usize) -> Option<Vec<Vec<Complex64>>> {
        let centre = |own: &[(Complex64, f64)]| own.iter().map(|(x, _)| *x).collect();
        self.attains(equations, count).then(|| self.boxes.chunks(equations.variables).map(centre).collect())
    }

    /// True if the instance is complete, and `solution` then holds the roots that the view lists.
    /// `probes` are the coefficients of the view's conditions.
    pub fn conclude(
        &mut self,
        equations: &Equations,
        view: &View,
        probes: &[Coefficient],
        bound: &Bound,
        solution: &mut Solution,
    ) -> bool {
        self.attains(equations, bound.roots)
            && (view.shape.domain == Domain::Affine || self.boxes.iter().all(|(x, _)| *x != Complex64::ZERO))
            && self.write(view, probes, bound, solution)
    }
}
