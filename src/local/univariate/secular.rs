//! Aberth's iteration on a polynomial that is known by its values at as many nodes as it has roots.
//!
//! With Weierstrass's corrections `aⱼ` as weights, it is a multiple of `Π(x - bⱼ) (1 + Σ aⱼ / (x - bⱼ))`.
//! This secular form is the better conditioned the nearer the nodes `bⱼ` are to the roots, so doubles serve
//! however the coefficients cancel.

use num_complex::Complex64;
use pulp::{Arch, Simd};

use super::frame::{Column, Frame};
use super::rough::{ROUNDING, Rough, exponent_of, modulus};
use crate::arith::lanes::{Arithmetic, dispatched};
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::Scalar;

/// A cluster shrinks by a constant factor in each sweep, and reaches the noise in fewer than these.
const SWEEPS: usize = 100;

/// Where a node stands while it is left out of a sum. No place is beyond it.
const FAR: Complex64 = Complex64::new(1e100, 0.0);

/// A weight that is this many powers of two below the frame's width is no number to the frame.
const NEGLIGIBLE: i64 = 400;

struct Secular {
    nodes: Column,
    weights: Column,
    /// How far each weight may be off.
    errors: Vec<f64>,
    /// The approximations of the roots.
    points: Column,
}

/// The steps that take the `moving` members of a frame as near to the roots as the weights can tell.
pub(super) fn steps(
    frame: &Frame,
    weights: &[Rough],
    moving: &[usize],
    budget: &Budget,
) -> Result<Vec<(usize, Rough)>> {
    let (small, mut active): (Vec<usize>, Vec<usize>) =
        moving.iter().partition(|&&k| weights[k].exponent < frame.exponent - NEGLIGIBLE);
    let relative = |k: usize| weights[k].exponent - frame.exponents[k];
    // Poor nodes have weights beyond the range of doubles, so the whole is divided by the largest term.
    let largest = (0..weights.len())
        .map(|k| relative(k) - exponent_of(frame.places[k].l1_norm()).max(0))
        .fold(0, i64::max);
    let scale =
        |k: usize| if relative(k) - largest < -NEGLIGIBLE { 0.0 } else { 1.0.shifted(relative(k) - largest) };
    let (nodes, roundings) =
        (Column::new(frame.places.iter().copied(), FAR), 4.0 + (weights.len() as f64).sqrt());
    let error = |k: usize| {
        weights.get(k).map_or(0.0, |a| (a.radius + roundings * ROUNDING * modulus(a.centre)) * scale(k))
    };
    let mut secular = Secular {
        weights: Column::new((0..weights.len()).map(|k| weights[k].centre * scale(k)), Complex64::ZERO),
        errors: (0..nodes.0[0].len()).map(error).collect(),
        points: nodes.clone(),
        nodes,
    };
    let (arch, one, mut offsets) = (Arch::new(), 1.0.shifted(-largest), vec![Complex64::ZERO; weights.len()]);
    for sweep in 0..SWEEPS {
        // Real points of a real polynomial would never leave the axis.
        let turn = Complex64::new(1.0, if sweep < SWEEPS / 2 { 0.0 } else { 0.01 });
        for (done, k) in std::mem::take(&mut active).into_iter().enumerate() {
            if done % 64 == 0 {
                budget.check()?;
            }
            let Some(step) = secular.step(arch, k, offsets[k], one) else { continue };
            offsets[k] -= step * turn;
            secular.points.set(k, frame.places[k] + offsets[k]);
            active.extend((step.l1_norm() > 4.0 * ROUNDING * secular.points.get(k).l1_norm()).then_some(k));
        }
    }
    let moved = moving.iter().filter(|&&k| offsets[k] != Complex64::ZERO);
    let moved = moved.map(|&k| (k, Rough::new(offsets[k], 0.0, frame.exponent)));
    Ok(moved.chain(small.into_iter().map(|k| (k, weights[k].negated()))).collect())
}

impl Secular {
    /// Aberth's correction of the point that is `offset` from its node. None if the value there is noise.
    fn step(&mut self, arch: Arch, k: usize, offset: Complex64, one: f64) -> Option<Complex64> {
        let (node, weight, at) = (self.nodes.get(k), self.weights.get(k), self.points.get(k));
        self.nodes.set(k, FAR);
        self.points.set(k, FAR);
        self.weights.set(k, Complex64::ZERO);
        let ([sum, slope, repulsion], noise) = sums_at(arch, self, at);
        self.nodes.set(k, node);
        self.points.set(k, at);
        self.weights.set(k, weight);
        // The own pole is multiplied out.
        let value = offset * (one + sum) + weight;
        let step = value.fdiv(one + sum + offset * slope + value * repulsion);
        let is_noise = value.l1_norm() <= self.errors[k] + offset.l1_norm() * (noise + 2.0 * ROUNDING * one);
        (!is_noise && (at - step).l1_norm() < FAR.re.sqrt()).then_some(step)
    }
}

dispatched!(fn sums_at = sums(secular: &'a Secular, at: Complex64) -> ([Complex64; 3], f64));

/// `Σ aⱼ / (x - bⱼ)`, its derivative, `Σ 1 / (x - bⱼ) - 1 / (x - xⱼ)`, and the error of the first.
#[inline(always)]
fn sums<S: Simd>(simd: S, secular: &Secular, at: Complex64) -> ([Complex64; 3], f64) {
    let errors = S::as_simd_f64s(&secular.errors).0;
    let [b, a, x] = [&secular.nodes, &secular.weights, &secular.points]
        .map(|column| column.vectors::<S>().map(|part| &part[..errors.len()]));
    let (at, zero) = (simd.constant(at.re, at.im), simd.constant(0.0, 0.0));
    let (mut sum, mut slope, mut repulsion, mut noise) = (zero, zero, zero, zero[0]);
    for k in 0..errors.len() {
        // The conjugates of the differences, which are their inverses but for a real factor.
        let to_node = [simd.sub_f64s(at[0], b[0][k]), simd.sub_f64s(b[1][k], at[1])];
        let to_point = [simd.sub_f64s(x[0][k], at[0]), simd.sub_f64s(at[1], x[1][k])];
        let inverse = simd.scale(simd.reciprocal(simd.square(to_node)), to_node);
        let term = simd.times([a[0][k], a[1][k]], inverse);
        (sum, slope) = (simd.plus(sum, term), simd.minus_product(slope, term, inverse));
        let pair = simd.plus_multiple(inverse, simd.reciprocal(simd.square(to_point)), to_point);
        (repulsion, noise) =
            (simd.plus(repulsion, pair), simd.mul_add_e_f64s(errors[k], simd.size(inverse), noise));
    }
    let mut totals = [Complex64::ZERO; 3];
    for (total, [re, im]) in totals.iter_mut().zip([sum, slope, repulsion]) {
        *total = Complex64::new(simd.reduce_sum_f64s(re), simd.reduce_sum_f64s(im));
    }
    (totals, simd.reduce_sum_f64s(noise))
}
