//! All the roots of a square-free polynomial in one variable, each in a disc that holds no other.
//!
//! The polynomial is evaluated at one node for each root, in whatever precision its value there needs.
//! Aberth's iteration on the [`secular`] form of those values gives better nodes, and so on.
//!
//! Let `aᵢ` be Weierstrass's corrections, `dᵢ` the distance from node `i` to the next, and `σ = Σ|aᵢ|/dᵢ`. If
//! `σ < 1/4`, Rouché's theorem puts one root within `|aᵢ| / (1 - 2σ)` of each node, and it is then within
//! `2σ` times that of the node less `aᵢ`.

mod frame;
mod horner;
mod polynomial;
mod rough;
mod secular;

use num_complex::Complex64;

pub(crate) use polynomial::Polynomial;

use crate::arith::{Ball, Long, LongBall, Size};
use crate::budget::Budget;
use crate::error::Result;
use frame::{Frame, RESOLUTION};
use rough::Rough;

/// A node is final once it has this many bits of its root, and its share of `σ` is less than `2^-ISOLATION`.
const NODE_BITS: i64 = 44;
const ISOLATION: i64 = 8;

/// A value needs this many bits, unless its error is too small to move the root.
const VALUE_BITS: i64 = 30;

/// Up to this degree it costs little to get the last bit of a double right.
const LOW_DEGREE: usize = 256;

/// Each round gains at least a bit on a cluster, or moves all nodes by a share that falls with the degree.
const ROUNDS: usize = 20_000;

/// One root.
#[derive(Clone, Debug)]
pub(crate) struct Zero {
    /// It holds the root and no other.
    pub disc: LongBall,
    /// Exactly decided if the polynomial is real, and otherwise false.
    pub real: bool,
    /// Within this of the first centre, the polynomial is `slope · (x - root)` to a few percent.
    reach: Size,
    slope: Rough,
    /// The precision that its value has needed.
    bits: u64,
}

pub(crate) struct Zeros {
    polynomial: Polynomial,
    roots: Vec<Zero>,
}

/// What is known at a node.
#[derive(Clone, Copy)]
struct Sample {
    value: Option<Rough>,
    /// Zero for doubles.
    bits: u64,
    /// The leading coefficient times the differences from the other nodes.
    slope: Rough,
    gap: Size,
}

fn least(a: Size, b: Size) -> Size {
    if a < b { a } else { b }
}

/// On circles whose radii are the slopes of the Newton polygon, as many on each as its edge is long.
fn first_nodes(coefficients: &[Rough]) -> Vec<Long> {
    let mut hull: Vec<(f64, f64)> = Vec::new();
    let slope = |a: (f64, f64), b: (f64, f64)| (a.1 - b.1) / (b.0 - a.0);
    for (k, c) in coefficients.iter().enumerate().filter(|(_, c)| !c.size().is_zero()) {
        let next = (k as f64, c.log2());
        while matches!(hull[..], [.., a, b] if slope(a, b) >= slope(b, next) - 1e-6) {
            hull.pop();
        }
        hull.push(next);
    }
    let circle = |edge: &[(f64, f64)]| {
        let (first, count, radius) = (edge[0].0, edge[1].0 - edge[0].0, slope(edge[0], edge[1]));
        (0..count as usize).map(move |j| {
            // No two circles start alike, and none is its own mirror image.
            let turn = (j as f64 + 0.11) / count + 0.381_966 * first;
            let point = Complex64::from_polar(radius.fract().exp2(), std::f64::consts::TAU * turn);
            Long::from_double(point).shifted(radius as i64).rounded(53).0
        })
    };
    hull.windows(2).flat_map(circle).collect()
}

/// Gives every sample a value that is good enough. False if the coefficients lack the digits.
fn evaluate(
    polynomial: &mut Polynomial,
    nodes: &[Long],
    samples: &mut [Sample],
    budget: &Budget,
) -> Result<bool> {
    let fresh = |&k: &usize| samples[k].value.is_none() && samples[k].bits == 0 && nodes[k].bits() <= 54;
    let fresh: Vec<usize> = (0..nodes.len()).filter(fresh).collect();
    let values =
        polynomial.in_doubles(&Vec::from_iter(fresh.iter().map(|&k| Rough::near(&nodes[k]))), budget)?;
    fresh.iter().zip(values).for_each(|(&k, value)| samples[k].value = Some(value));
    let root_bits = if nodes.len() <= LOW_DEGREE { 60 } else { NODE_BITS + 2 };
    for (node, sample) in nodes.iter().zip(samples) {
        let harmless = least(node.lower().shifted(-root_bits), sample.gap.shifted(-31)) * sample.slope.size();
        loop {
            if let Some(value) = sample.value {
                if value.error() <= harmless.max(value.size().shifted(-VALUE_BITS)) {
                    break;
                }
                // A value that is all noise does not show how many bits it lacks.
                let (bits, lacks) =
                    (sample.bits.max(53), |goal: Size| (value.error() / goal).exponent().max(0) as u64);
                let for_digits = if value.size() > value.error().shifted(2) {
                    lacks(value.size()) + 56
                } else {
                    bits + 56
                };
                sample.bits = bits + for_digits.min(lacks(harmless) + 16);
            }
            sample.bits = sample.bits.max(node.bits() + 16);
            if !polynomial.has_bits(sample.bits) {
                return Ok(false);
            }
            budget.check()?;
            sample.value = Some(polynomial.in_bits(node, sample.bits));
        }
    }
    Ok(true)
}

/// A node keeps 53 bits, but in a cluster it needs as many of its distance to the next.
fn moved(node: &Long, step: Rough, gap: Size) -> Long {
    let sum = node.exact_sum(&step.to_long());
    if sum.is_zero() {
        return node.clone().shifted(-53);
    }
    let shared = sum.top() - gap.exponent();
    sum.rounded(53 + if shared < RESOLUTION - 2 { 0 } else { shared as u64 }).0
}

impl Zeros {
    /// None if the roots could not be told apart, as happens to a polynomial that is not square-free.
    pub fn isolate(mut polynomial: Polynomial, budget: &Budget) -> Result<Option<Self>> {
        let (degree, mut nodes) = (polynomial.degree(), first_nodes(polynomial.rough_coefficients()));
        let lead = polynomial.rough_coefficients()[degree];
        let mut samples = vec![Sample { value: None, bits: 0, slope: Rough::ONE, gap: Size::ZERO }; degree];
        let mut rng = fastrand::Rng::with_seed(degree as u64);
        for _ in 0..ROUNDS {
            samples.iter_mut().for_each(|sample| sample.gap = Size::ZERO);
            Frame::visit(&nodes, &mut |frame| {
                frame.differences().try_for_each(|(k, product, gap)| {
                    (samples[k].slope, samples[k].gap) = (product.times(lead), gap);
                    budget.check()
                })
            })?;
            // Rounding may have merged two nodes.
            if let Some(k) = samples.iter().position(|sample| sample.gap.is_zero()) {
                let nudge = Long::from_double(Complex64::cis(7.0 * rng.f64())).shifted(nodes[k].exponent);
                (nodes[k], samples[k].value) = (nodes[k].exact_sum(&nudge), None);
                continue;
            }
            if !evaluate(&mut polynomial, &nodes, &mut samples, budget)? {
                break;
            }
            let weights: Vec<Rough> =
                samples.iter().map(|at| at.value.unwrap_or(Rough::ZERO).over(at.slope)).collect();
            let share = Size::new(1.0 / degree as f64, -ISOLATION);
            let is_open = |&k: &usize| {
                weights[k].upper() > least(nodes[k].lower().shifted(-NODE_BITS), samples[k].gap * share)
            };
            let open = (0..degree).filter(is_open).count();
            budget.advance(degree - open, degree)?;
            if open == 0 {
                return Ok(Self::at_nodes(polynomial, &nodes, &samples, &weights));
            }
            let mut steps = Vec::new();
            Frame::visit(&nodes, &mut |frame| {
                let moving: Vec<usize> = frame.members.iter().copied().filter(is_open).collect();
                if !moving.is_empty() {
                    steps.extend(secular::steps(frame, &weights, &moving, budget)?);
                }
                Ok(())
            })?;
            if steps.is_empty() {
                break;
            }
            for (k, step) in steps {
                (nodes[k], samples[k].value) = (moved(&nodes[k], step, samples[k].gap), None);
            }
        }
        Ok(None)
    }

    fn at_nodes(
        polynomial: Polynomial,
        nodes: &[Long],
        samples: &[Sample],
        weights: &[Rough],
    ) -> Option<Self> {
        let (degree, is_real) = (nodes.len() as f64, polynomial.is_real());
        let sigma: Size =
            weights.iter().zip(samples).map(|(weight, sample)| weight.upper() / sample.gap).sum();
        // Each difference of nodes had all the bits of a double that the resolution leaves.
        let second_order = sigma * Size::new(2.1, 0) + Size::new(degree + 4.0, RESOLUTION - 50);
        let mut roots = Vec::with_capacity(nodes.len());
        for ((node, &Sample { bits, slope, gap, .. }), weight) in nodes.iter().zip(samples).zip(weights) {
            let (centre, lost) = node.sum(&weight.negated().to_long(), node.bits() + 75);
            let mut disc = LongBall { centre, radius: weight.upper() * second_order + weight.error() + lost };
            // The mirror image of the disc is far from all other discs.
            let real = is_real && !disc.excludes_reals();
            if real {
                disc.centre = disc.centre.real_part();
            }
            let root = Zero { disc, real, reach: gap * Size::new(1.0 / degree, 2 - ISOLATION), slope, bits };
            match root.disc.centre.im.sign() {
                num_bigint::Sign::Minus if is_real => {}
                num_bigint::Sign::Plus if is_real => roots.extend([root.conjugate(), root]),
                _ => roots.push(root),
            }
        }
        (roots.len() == nodes.len()).then_some(Self { polynomial, roots })
    }

    pub fn roots(&self) -> &[Zero] {
        &self.roots
    }

    /// To first order, how far a root moves for a relative change of one in the coefficients.
    pub fn sensitivity(&self, k: usize) -> Size {
        let majorant = self.polynomial.majorant(Rough::near(&self.roots[k].disc.centre));
        Size::new(majorant.fract().exp2(), majorant as i64) / self.roots[k].slope.size()
    }

    /// Shrinks a disc to `2^-bits` of its centre, by secants. False if the coefficients lack the digits.
    pub fn refine(&mut self, k: usize, bits: u64, budget: &Budget) -> Result<bool> {
        /// The digits grow by more than half with each.
        const STEPS: usize = 60;
        let Zero { disc, real, reach, slope, bits: needed } = &mut self.roots[k];
        let (goal, start) = (disc.centre.lower().shifted(-(bits as i64)), disc.centre.clone());
        let distance = |value: Size| value * Size::new(1.1, 0) / slope.size();
        let (mut at, mut working) = (start.clone(), bits + 32 + needed.saturating_sub(start.bits()));
        let (mut inverse, mut previous) = (Rough::ONE.over(*slope).to_long(), None::<(Long, Long)>);
        for _ in 0..STEPS {
            if disc.radius <= goal || !self.polynomial.has_bits(working) {
                break;
            }
            budget.check()?;
            let value = self.polynomial.in_long_balls(&at, working);
            if distance(value.radius).shifted(3) > goal {
                working += (distance(value.radius) / goal).exponent().max(0) as u64 + 16;
                continue;
            }
            let (radius, from_start) = (distance(value.upper()), at.exact_difference(&start).upper());
            if from_start <= *reach && radius < disc.radius {
                *disc = LongBall { centre: at.clone(), radius };
            }
            if let Some((point, there)) = previous.replace((at.clone(), value.centre.clone())) {
                let rise = value.centre.exact_difference(&there).near_inverse(bits);
                inverse = at.exact_difference(&point).product(&rise, bits).0;
            }
            at = at.sum(&value.centre.product(&inverse, bits).0.negated(), bits + 8).0;
            if *real {
                at = at.real_part();
            }
        }
        Ok(disc.radius <= goal)
    }
}

impl Zero {
    fn conjugate(&self) -> Self {
        let mut mirror = Self { slope: self.slope.conjugate(), ..self.clone() };
        mirror.disc.centre.im = -mirror.disc.centre.im;
        mirror
    }
}
