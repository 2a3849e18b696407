//! A family that holds the target, and in which monodromy is transitive.
//!
//! The helpers of denominators and of long definitions are put back, so paths run on the fractions and names
//! as they were written. The parameters enter linearly, so the total space is a vector bundle over the
//! unknowns. That makes it irreducible, and lets any point start a fibre.
//!
//! | parameters | where |
//! |---|---|
//! | the constant terms | anywhere. Every isolated root is the end of a path, and what makes a system deficient is kept |
//! | a weight for each denominator | if every term has one, as for the critical points of a sum of logarithms. Constants would bring in many more roots |

use std::f64::consts::TAU;

use fastrand::Rng;
use indexmap::IndexMap;
use num_complex::Complex64;
use pulp::{Arch, Simd};
use rustc_hash::FxBuildHasher;

use super::elimination::{EXTRA_COLUMNS, SLOPE, VALUE};
use super::equations::members;
use super::graph::{Graph, INPUTS, Precise, Slot, Term, input};
use super::homotopy::{Evaluation, Homotopy, Times};
use super::lanes::{Arithmetic, Lanes, dispatched};
use super::segment::Compiled;
use super::{Target, written};
use crate::linalg::{Field, Matrix, Scalar, exact_exponent, invert_small};
use crate::poly::Support;
use crate::problem::by_equation;

/// What rounding leaves of an equation at a random root, relative to its value in another member.
const ROUNDING: f64 = 1e-9;
/// A start is the best conditioned of so many random points.
const TRIED_STARTS: usize = 6;

pub(super) type Parameters = Vec<Complex64>;

/// An equation, with negative exponents where it has angles.
struct Polynomial {
    support: Support,
    coefficients: Vec<Precise>,
    /// Their binary exponents before scaling.
    sizes: Vec<i64>,
}

/// How an equation gives its last variable.
#[derive(Clone, Copy, PartialEq)]
enum Helper {
    Reciprocal,
    Definition,
}

impl Polynomial {
    fn helper(&self) -> Option<(usize, Helper)> {
        let column = self.support.iter().filter_map(|m| m.iter().rposition(|&e| e != 0)).max()?;
        let (with, without): (Vec<&[i32]>, Vec<_>) = self.support.iter().partition(|m| m[column] != 0);
        let is_alone = |terms: &[&[i32]]| matches!(terms, [m] if m[..column].iter().all(|&e| e == 0));
        match () {
            () if with.iter().any(|m| m[column] != 1) => None,
            () if is_alone(&with) => Some((column, Helper::Definition)),
            () => is_alone(&without).then_some((column, Helper::Reciprocal)),
        }
    }

    /// The last variable u for which it reads `u·a + constant`, where `a` is a sum. Users write denominators so.
    fn reciprocal(&self) -> Option<usize> {
        let varying = || self.support.iter().filter(|m| m.iter().any(|&e| e != 0));
        let is_shaped = self.support.len() > 2 && varying().count() + 1 == self.support.len();
        (0..self.support.dimension()).rev().find(|&j| is_shaped && varying().all(|m| m[j] == 1))
    }

    fn variables(&self) -> impl Iterator<Item = usize> {
        (0..self.support.dimension()).filter(|&j| self.support.iter().any(|m| m[j] != 0))
    }

    fn terms(&self) -> impl Iterator<Item = (&[i32], Precise)> {
        self.support.iter().zip(self.coefficients.iter().copied())
    }

    /// The value of a helper, from the other variables.
    fn solved_for(&self, column: usize, graph: &mut Graph) -> Slot {
        let [factor, rest] = [1, 0].map(|power| {
            let term = |(m, c): (&[i32], Precise)| {
                let mut others = m.to_vec();
                others[column] = 0;
                (c, graph.monomial(&others))
            };
            let terms = self.terms().filter(|(m, _)| m[column] == power).map(term).collect();
            graph.collect(terms)
        });
        let reciprocal = graph.reciprocal(factor.1);
        let quotient = graph.product(rest.1, reciprocal);
        graph.sum(vec![(-rest.0 * factor.0.inverse(), quotient)])
    }
}

pub(super) struct Family {
    /// Its inputs are the unknowns, the parameters, and their rates.
    system: Compiled,
    slopes: Vec<Slot>,
    /// The parameters of the target.
    pub target: Parameters,
    pub is_weighted: bool,
    degree: f64,
    /// The target's variable for each unknown.
    kept: Vec<usize>,
    /// The nodes of all the target's variables, and those that they need.
    columns: (Vec<Slot>, Vec<bool>),
}

fn polynomials(target: &Target<'_>) -> Vec<Polynomial> {
    let equation = |(i, (support, values)): (usize, (&Support, &[crate::problem::Coefficient]))| {
        let origin = |j: usize| target.origins.get(i).map_or(0, |origin| origin[j]);
        let lowered = |m: &[i32]| Vec::from_iter(m.iter().enumerate().map(|(j, e)| e - origin(j)));
        Polynomial {
            support: Support::from_points(target.variables, support.iter().map(lowered)),
            coefficients: values.iter().map(|&(value, shift)| Precise::from_exact(value, shift)).collect(),
            sizes: values.iter().map(|(value, _)| exact_exponent(value)).collect(),
        }
    };
    by_equation(target.supports, &target.coefficients).enumerate().map(equation).collect()
}

/// For each variable that is put back, the equation that gives it from the unknowns and the helpers before it.
fn helpers(equations: &[Polynomial], target: &Target<'_>) -> Vec<Option<(usize, Helper)>> {
    let (mut helpers, mut is_needed) = (vec![None; target.variables], vec![false; target.variables]);
    for (i, equation) in equations.iter().enumerate() {
        let is_free = |j: usize| j < target.unknowns && helpers[j].is_none();
        if let Some(j) = equation.reciprocal().filter(|&j| !is_needed[j] && equation.variables().all(is_free))
        {
            equation.variables().for_each(|j| is_needed[j] = true);
            helpers[j] = Some((i, Helper::Reciprocal));
        }
    }
    // One alone saves little, and is more likely an unknown like the others, with which it may change places.
    if helpers.iter().flatten().count() == 1 {
        helpers.fill(None);
    }
    for (i, equation) in equations.iter().enumerate().rev() {
        if let Some((j, kind)) = equation.helper().filter(|&(j, _)| j >= target.unknowns) {
            helpers[j].get_or_insert((i, kind));
        }
    }
    helpers
}

/// A point whose coordinates have about this modulus.
fn random_point(len: usize, radius: f64, rng: &mut Rng) -> Vec<Complex64> {
    (0..len).map(|_| Complex64::from_polar(radius * (0.6 * rng.f64() - 0.3).exp(), TAU * rng.f64())).collect()
}

impl Family {
    /// With `weights`, those are the parameters if they can be. More equations than unknowns are combined.
    pub fn new(target: &Target<'_>, weights: bool, rng: &mut Rng) -> Self {
        let equations = polynomials(target);
        let helpers = helpers(&equations, target);
        let mut own = Vec::from_iter(0..equations.len());
        own.retain(|&i| helpers.iter().flatten().all(|helper| helper.0 != i));
        let kept = Vec::from_iter((0..target.variables).filter(|&j| helpers[j].is_none()));
        let n = kept.len();
        let denominator = |m: &[i32]| {
            let is_pole = |&j: &usize| m[j] != 0 && matches!(helpers[j], Some((_, Helper::Reciprocal)));
            Vec::from_iter((0..m.len()).filter(is_pole))
        };
        // The size of each denominator's largest coefficient, as a power of two, is its weight in the target.
        // Scaling would pass its differences on to the generic members, where small weights keep roots apart.
        let mut sizes = IndexMap::<_, i64, FxBuildHasher>::default();
        for (m, &size) in own.iter().flat_map(|&i| equations[i].support.iter().zip(&equations[i].sizes)) {
            sizes.entry(denominator(m)).and_modify(|most| *most = size.max(*most)).or_insert(size);
        }
        let largest = sizes.values().copied().max().unwrap_or(0);
        sizes.values_mut().for_each(|size| *size -= largest);
        let is_weighted = weights && own.len() == n && sizes.len() > n && !sizes.contains_key(&Vec::new());
        let parameters = if is_weighted { sizes.len() } else { n };

        let mut graph = Graph::new(n + 2 * parameters);
        graph.variables = vec![0; target.variables];
        kept.iter().enumerate().for_each(|(k, &j)| graph.variables[j] = input(k));
        for (j, helper) in helpers.iter().enumerate() {
            if let Some((i, _)) = *helper {
                graph.variables[j] = equations[i].solved_for(j, &mut graph);
            }
        }
        let (values, slopes, rows): (Vec<_>, Vec<_>, Vec<_>) = if is_weighted {
            let row = |&i: &usize| {
                let [value, slope] = [n, n + parameters].map(|first| {
                    let term = |(m, c): (&[i32], Precise)| {
                        let (k, monomial) =
                            (sizes.get_index_of(&denominator(m)).unwrap_or_default(), graph.monomial(m));
                        (k, (c.shifted(-sizes[k]), monomial))
                    };
                    let terms = Vec::from_iter(equations[i].terms().map(term));
                    weighted_sum(&mut graph, terms, first)
                });
                (value, slope, graph.gradient(value, n))
            };
            own.iter().map(row).collect()
        } else {
            let rows = square_system(target, &equations, &own, n, &mut graph, rng);
            let less = |((value, partials), i): ((Slot, Vec<Slot>), usize)| {
                let value = graph.sum(vec![(Precise::ONE, value), (-Precise::ONE, input(n + i))]);
                (value, graph.sum(vec![(-Precise::ONE, input(2 * n + i))]), partials)
            };
            rows.into_iter().zip(0..).map(less).collect()
        };
        let degree = graph.degree(&values);
        let columns = (graph.variables.clone(), graph.needed_by(graph.variables.iter().copied()));
        let system = Compiled::with_outputs(graph, values, rows.concat(), &slopes);
        let at_target = match is_weighted {
            true => sizes.values().map(|&size| Complex64::ONE.shifted(size)).collect(),
            false => vec![Complex64::ZERO; n],
        };
        Self { system, slopes, target: at_target, is_weighted, degree, kept, columns }
    }

    pub fn unknowns(&self) -> usize {
        self.kept.len()
    }

    pub fn has_helpers(&self) -> bool {
        self.kept.len() < self.columns.0.len()
    }

    pub fn cycles(&self) -> f64 {
        self.system.cycles() + 10.0 * self.target.len() as f64
    }

    fn values(&self, point: &[Complex64], parameters: &[Complex64]) -> Vec<Complex64> {
        self.system.values_at(&[point, parameters].concat()).into_iter().map(Scalar::to_complex64).collect()
    }

    /// Whether a point is a root of the first of two generic members.
    pub fn holds(&self, point: &[Complex64], members: [&[Complex64]; 2]) -> bool {
        let [values, others] = members.map(|parameters| self.values(point, parameters));
        values.iter().zip(others).all(|(value, other)| value.size() < ROUNDING * other.size())
    }

    /// A generic member. Only large constants move a large root, so `reach` says how far, as a logarithm,
    /// the point that gives them is from the unit torus. Weights spread as far.
    pub fn member(&self, reach: f64, rng: &mut Rng) -> Parameters {
        if self.is_weighted {
            let weights = random_point(self.target.len(), 1.0, rng).into_iter();
            return weights.map(|weight| weight * (reach * (rng.f64() - 0.5)).exp()).collect();
        }
        let most = 16.0 / self.degree;
        self.values(&random_point(self.unknowns(), reach.clamp(-most, most).exp(), rng), &self.target)
    }

    /// A generic member and one of its roots. None if there is no regular one.
    pub fn start(&self, rng: &mut Rng) -> Option<(Parameters, Vec<Complex64>)> {
        let pairs = (0..TRIED_STARTS).filter_map(|_| self.random_start(rng));
        let rated = pairs.map(|pair| (self.system.condition_at(&[&pair.1[..], &pair.0].concat()), pair));
        rated.filter(|rated| rated.0.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0)).map(|rated| rated.1)
    }

    fn random_start(&self, rng: &mut Rng) -> Option<(Parameters, Vec<Complex64>)> {
        // The powers of a high degree must stay in range.
        let shrink = |x: Complex64| x / x.norm().powf((1.0 - 30.0 / self.degree).max(0.0));
        let point = Vec::from_iter(random_point(self.unknowns(), 1.0, rng).into_iter().map(shrink));
        if !self.is_weighted {
            return Some((self.values(&point, &self.target), point));
        }
        // The nearest weights to random ones.
        let (n, mut weights) = (point.len(), self.member(0.0, rng));
        let unit = |k: usize| Vec::from_iter((0..weights.len()).map(|j| Complex64::from(f64::from(j == k))));
        let columns = Vec::from_iter((0..weights.len()).map(|k| self.values(&point, &unit(k))));
        let mut gram = Matrix::from_fn(n, n, |i, j| columns.iter().map(|a| a[i] * a[j].conj()).sum());
        invert_small::<Complex64>(&mut gram, &mut Vec::new()).then_some(())?;
        for _ in 0..2 {
            let values = self.values(&point, &weights);
            let dual = Vec::from_iter((0..n).map(|i| (0..n).map(|j| gram[(i, j)] * values[j]).sum()));
            for (weight, column) in weights.iter_mut().zip(&columns) {
                *weight -=
                    column.iter().zip(&dual).map(|(a, y): (_, &Complex64)| a.conj() * y).sum::<Complex64>();
            }
        }
        self.holds(&point, [&weights, &self.member(0.0, rng)]).then_some((weights, point))
    }

    /// Replaces the rows of a lane by their solution in double-double. Beside a pole the Jacobian's condition is
    /// the square of the root's, so more digits in the values alone would not do.
    fn solve_precisely(&self, inputs: &[Complex64], matrix: &mut Lanes, lane: usize) {
        let (Compiled { graph, values, jacobian, .. }, n) = (&self.system, self.unknowns());
        let all = graph.precisely(&vec![true; graph.nodes.len()], inputs);
        let mut inverse = Matrix::from_fn(n, n, |i, j| all[jacobian[i * n + j] as usize]);
        if !invert_small(&mut inverse, &mut Vec::new()) {
            return;
        }
        for (i, row) in (0..n).map(|i| (i, i * (n + EXTRA_COLUMNS))) {
            (0..n).for_each(|j| matrix.set(row + j, lane, f64::from(i == j).into()));
            for (column, slots) in [(VALUE, values), (SLOPE, &self.slopes)] {
                let sum = (0..n).fold(Precise::ZERO, |sum, j| sum + inverse[(i, j)] * all[slots[j] as usize]);
                matrix.set(row + n + column, lane, sum.to_complex64());
            }
        }
    }

    /// With the helpers, as the target has it.
    pub fn lift(&self, point: Vec<Complex64>) -> Vec<Complex64> {
        let (columns, needed) = &self.columns;
        if columns.len() == point.len() {
            return point;
        }
        let values = self.system.graph.precisely(needed, &point);
        columns.iter().map(|&slot| values[slot as usize].to_complex64()).collect()
    }

    pub fn project(&self, point: &[Complex64]) -> Vec<Complex64> {
        self.kept.iter().map(|&j| point[j]).collect()
    }
}

/// The sum of the terms, each times the input whose number comes with it, counted from `first`.
fn weighted_sum(graph: &mut Graph, mut terms: Vec<(usize, Term)>, first: usize) -> Slot {
    terms.sort_by_key(|term| term.0);
    let part = |same: &[(usize, Term)]| {
        let (factor, slot) = graph.collect(same.iter().map(|term| term.1).collect());
        (factor, graph.product(input(first + same[0].0), slot))
    };
    let parts = terms.chunk_by(|a, b| a.0 == b.0).map(part).collect();
    graph.sum(parts)
}

/// The values and the derivatives of `n` combinations of the equations that give no helper.
fn square_system(
    target: &Target<'_>,
    equations: &[Polynomial],
    own: &[usize],
    n: usize,
    graph: &mut Graph,
    rng: &mut Rng,
) -> Vec<(Slot, Vec<Slot>)> {
    let as_written = written::values(target, graph);
    let row = |&i: &usize| {
        let Polynomial { support, coefficients, .. } = &equations[i];
        let value = match &as_written {
            Some(values) => values[i],
            None if n == target.variables => return graph.polynomial(support, coefficients),
            None => {
                let terms = equations[i].terms().map(|(m, c)| (c, graph.monomial(m))).collect();
                graph.sum(terms)
            }
        };
        (value, graph.gradient(value, n))
    };
    let rows = Vec::from_iter(own.iter().map(row));
    let supports = Vec::from_iter(own.iter().map(|&i| target.supports[i].clone()));
    let combine = |members: Vec<usize>| {
        let weight = |k: usize| if k == 0 { Precise::ONE } else { Precise::from_double(f64::random(rng)) };
        let weights = Vec::from_iter((0..members.len()).map(weight));
        let mut sum = |part: &dyn Fn(usize) -> Slot| {
            graph.sum(weights.iter().zip(&members).map(|(&weight, &k)| (weight, part(k))).collect())
        };
        (sum(&|k| rows[k].0), (0..n).map(|j| sum(&|k| rows[k].1[j])).collect())
    };
    members(&supports, n).into_iter().map(combine).collect()
}

/// The parameters at the start, the control point, and those at the end, of a parabola.
pub(super) type Curve<'a> = [&'a [Complex64]; 3];

/// Each path follows a curve of its own through the family.
pub(super) struct Curves<'a> {
    pub family: &'a Family,
    pub curve: &'a (dyn Fn(usize) -> Curve<'a> + Sync),
}

impl Homotopy for Curves<'_> {
    fn variables(&self) -> usize {
        self.family.unknowns()
    }

    fn cycles(&self) -> f64 {
        self.family.cycles()
    }

    /// The nodes, and then the curve.
    fn workspace(&self, arch: Arch) -> Lanes {
        Lanes::new(arch, self.family.system.graph.nodes.len() + 3 * self.family.target.len())
    }

    fn begin(&self, work: &mut Lanes, lane: usize, path: usize) {
        let first = self.family.system.graph.nodes.len();
        for (place, parameters) in (self.curve)(path).into_iter().enumerate() {
            parameters.iter().enumerate().for_each(|(k, &c)| work.set(first + 3 * k + place, lane, c));
        }
    }

    fn evaluate(&self, arch: Arch, at: Evaluation<'_>) {
        let Family { system, target, .. } = self.family;
        if at.first {
            advance(arch, self.family, at.work, at.times);
        }
        system.run(arch, at.work, 0, at.point);
        fill(arch, self.family, at.work, at.matrix);
        for lane in (0..at.point.width()).filter(|&lane| at.precise && at.times.is_busy(lane)) {
            let inputs = (0..system.variables() + 2 * target.len()).map(|k| at.work.get(INPUTS + k, lane));
            self.family.solve_precisely(&Vec::from_iter(inputs), at.matrix, lane);
        }
    }
}

dispatched!(fn advance = advance_in(family: &'a Family, work: &'a mut Lanes, times: &'a Times));
dispatched!(fn fill = fill_in(family: &'a Family, work: &'a Lanes, matrix: &'a mut Lanes));

/// Sets the parameters and their rates.
#[inline(always)]
fn advance_in<S: Simd>(simd: S, family: &Family, work: &mut Lanes, times: &Times) {
    let (done, left) = (simd.load(&times.done), simd.load(&times.left));
    let (nodes, curve) = work.pairs_mut::<S>().split_at_mut(family.system.graph.nodes.len());
    let (values, rates) = nodes[INPUTS + family.unknowns()..].split_at_mut(family.target.len());
    for ((&[from, via, to], value), rate) in curve.as_chunks::<3>().0.iter().zip(values).zip(rates) {
        let early = simd.plus_multiple(simd.scale(left, from), done, via);
        let late = simd.plus_multiple(simd.scale(left, via), done, to);
        *value = simd.plus_multiple(simd.scale(left, early), done, late);
        *rate = simd.scale(simd.splat_f64s(2.0), simd.minus(late, early));
    }
}

#[inline(always)]
fn fill_in<S: Simd>(_: S, family: &Family, work: &Lanes, matrix: &mut Lanes) {
    let (system, n, slots) = (&family.system, family.unknowns(), work.pairs::<S>());
    for (i, row) in matrix.pairs_mut::<S>().chunks_exact_mut(n + EXTRA_COLUMNS).enumerate() {
        for (entry, &slot) in row.iter_mut().zip(&system.jacobian[i * n..][..n]) {
            *entry = slots[slot as usize];
        }
        (row[n + VALUE], row[n + SLOPE]) =
            (slots[system.values[i] as usize], slots[family.slopes[i] as usize]);
    }
}
