//! Huber and Sturmfels' homotopy from the binomial systems of the mixed cells, straight to the target:
//! a term's coefficient is (c + u(τ)·(c′ − c))·exp(−lifting·τ), with τ falling to zero. The c′ have the
//! sizes of the c and random phases, so a badly scaled system is as easy as any, and each path runs in a
//! chart of its own, so none leaves the range of doubles.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use fastrand::Rng;
use num_complex::Complex64;
use pulp::{Arch, Simd};

use super::elimination::{EXTRA_COLUMNS, SLOPE, VALUE};
use super::equations::Equations;
use super::graph::{Graph, INPUTS, Precise, Slot, input};
use super::homotopy::{Chart, Evaluation, Homotopy, Position, Times};
use super::kernel::{Kernel, run};
use super::lanes::{Arithmetic, Lanes, dispatched};
use super::segment::{Compiled, replace_values};
use crate::geometry::lattice::{Hermite, MixedCell, MixedCells};
use crate::linalg::{Field, Matrix, Scalar, invert_small};
use crate::poly::Support;

/// Logarithms of coefficients are clamped to this, so that no product overflows or is subnormal.
const LOG_RANGE: f64 = 300.0;
/// The logarithm of a monomial stays below this within a chart.
const MONOMIAL_RANGE: f64 = 100.0;
const COEFFICIENT_CYCLES: f64 = 12.0;

struct Term {
    /// The variables that occur, with their exponents.
    powers: Vec<(usize, f64)>,
    lifting: f64,
    log_size: f64,
    /// The coefficient at the end, and its change to the start, divided by the size.
    phase: Complex64,
    twist: Complex64,
}

impl Term {
    fn along(&self, direction: &[f64]) -> f64 {
        self.powers.iter().map(|&(j, e)| e * direction[j]).sum()
    }

    fn coefficient(&self, left: f64) -> Complex64 {
        self.phase + self.twist * (left / (left + 0.5))
    }
}

pub(super) struct Polyhedral {
    cells: Arc<MixedCells>,
    /// The number of paths before each cell.
    firsts: Vec<u64>,
    equations: Vec<Vec<Term>>,
    terms: usize,
    degree: f64,
    /// The Jacobian with the values, and then the derivatives along the homotopy.
    programs: [Kernel; 2],
    /// The source of each entry of the matrix.
    outputs: Vec<Slot>,
    slots: usize,
    /// For double-double: the program's nodes, and those that the values need.
    graph: Graph,
    for_values: Vec<bool>,
}

impl Polyhedral {
    /// `supports` are those of the cells. With `generic`, it ends at the random coefficients.
    pub fn new(
        target: &Equations,
        supports: &[Support],
        cells: Arc<MixedCells>,
        generic: bool,
        rng: &mut Rng,
    ) -> Self {
        let (n, terms) = (supports.len(), supports.iter().map(Support::len).sum());
        let mut equations = Vec::new();
        for ((support, known), lifting) in supports.iter().zip(&target.polar).zip(&cells.lifting) {
            let typical = known.iter().map(|polar| polar.0).sum::<f64>() / known.len() as f64;
            let term = |(k, exponents): (usize, &[i32])| {
                // An added origin has a coefficient only before the end.
                let (log_size, phase) = known.get(k).copied().unwrap_or((typical, Complex64::ZERO));
                let turn = if generic || phase == Complex64::ZERO { PI } else { 2.0 };
                let start = Complex64::cis(phase.arg() + turn * (2.0 * rng.f64() - 1.0));
                let phase = if generic { start } else { phase };
                let powers =
                    exponents.iter().map(|&e| f64::from(e)).enumerate().filter(|power| power.1 != 0.0);
                Term { powers: powers.collect(), lifting: lifting[k], log_size, phase, twist: start - phase }
            };
            equations.push(support.iter().enumerate().map(term).collect());
        }
        let (mut graph, mut outputs, mut number) = (Graph::new(n + 2 * terms), Vec::new(), 0);
        let mut monomials: Vec<&[i32]> = supports.iter().flat_map(Support::iter).collect();
        monomials.sort_by_cached_key(|exponents| exponents.iter().map(|&e| i64::from(e)).sum::<i64>());
        monomials.into_iter().for_each(|exponents| _ = graph.monomial(exponents));
        for support in supports {
            let mut row = vec![Vec::new(); n + EXTRA_COLUMNS];
            for exponents in support.iter() {
                let monomial = graph.monomial(exponents);
                let [value, slope] = [0, 1].map(|k| graph.product(input(n + 2 * number + k), monomial));
                for (sum, &e) in row.iter_mut().zip(exponents).filter(|(_, e)| **e != 0) {
                    sum.push((Precise::from_double(e.into()), value));
                }
                row[n + VALUE].push((Precise::ONE, value));
                row[n + SLOPE].push((Precise::ONE, slope));
                number += 1;
            }
            outputs.extend(row.into_iter().map(|sum| graph.sum(sum)));
        }
        let of_slopes = |wanted: bool| {
            let chosen = (0..outputs.len()).filter(|k| (k % (n + EXTRA_COLUMNS) == n + SLOPE) == wanted);
            graph.needed_by(chosen.map(|k| outputs[k]))
        };
        let (always, mut later) = (of_slopes(false), of_slopes(true));
        later.iter_mut().zip(&always).for_each(|(later, &always)| *later &= !always);
        let firsts = cells.cells.iter().scan(0, |sum, cell| Some(std::mem::replace(sum, *sum + cell.volume)));
        Self {
            firsts: firsts.collect(),
            cells,
            equations,
            terms,
            degree: supports.iter().map(Support::total_degree).max().unwrap_or(1) as f64,
            programs: [Kernel::new(&graph, &always), Kernel::new(&graph, &later)],
            slots: graph.nodes.len(),
            for_values: graph.needed_by(outputs.chunks(n + EXTRA_COLUMNS).map(|row| row[n + VALUE])),
            outputs,
            graph,
        }
    }

    /// The system at the end.
    pub fn end(&self, supports: &[Support]) -> Compiled {
        let coefficient = |term: &Term| Precise::from_complex64(term.phase * term.log_size.exp());
        let coefficients: Vec<_> =
            self.equations.iter().map(|own| own.iter().map(coefficient).collect()).collect();
        Compiled::of_polynomials(supports, &coefficients)
    }

    /// The start of the path of this number: a root of its cell's binomials, so far back that the other
    /// terms are negligible.
    pub fn start(&self, path: u64) -> Option<Position> {
        let place = self.firsts.partition_point(|&first| first <= path) - 1;
        let (cell, n) = (&self.cells.cells[place], self.equations.len());
        let edges: Vec<[&Term; 2]> = self
            .equations
            .iter()
            .zip(&cell.edges)
            .map(|(own, edge)| edge.map(|k| &own[k as usize]))
            .collect();
        let mut matrix = Matrix::<f64>::zeros(n, n);
        for (i, [a, b]) in edges.iter().enumerate() {
            a.powers.iter().for_each(|&(j, e)| matrix[(i, j)] += e);
            b.powers.iter().for_each(|&(j, e)| matrix[(i, j)] -= e);
        }
        let turns = turns(&matrix, cell, path - self.firsts[place])?;
        invert_small(&mut matrix, &mut Vec::new()).then_some(())?;
        let solve = |side: &dyn Fn(usize) -> f64| {
            let mut solution = vec![0.0; n];
            for i in 0..n {
                let value = side(i);
                solution.iter_mut().zip(matrix.column(i)).for_each(|(sum, entry)| *sum += entry * value);
            }
            solution
        };
        let drifts = solve(&|i| edges[i][1].lifting - edges[i][0].lifting);
        let offsets = solve(&|i| edges[i][1].log_size - edges[i][0].log_size);
        let mut left: f64 = 1.0;
        for (own, [a, b]) in self.equations.iter().zip(&edges) {
            let (size, power) = (a.log_size + a.along(&offsets), a.lifting + a.along(&drifts));
            for term in own.iter().filter(|&term| !std::ptr::eq(term, *a) && !std::ptr::eq(term, *b)) {
                let excess = term.log_size + term.along(&offsets) - size + 9.0;
                left = left.max(excess / (term.lifting + term.along(&drifts) - power));
            }
        }
        let ratios: Vec<_> =
            edges.iter().map(|[a, b]| (-b.coefficient(left) / a.coefficient(left)).ln()).collect();
        let (moduli, angles) = (solve(&|i| ratios[i].re), solve(&|i| ratios[i].im + TAU * turns[i]));
        let offsets = offsets.iter().zip(moduli).map(|(a, b)| a + b).collect();
        let point = angles.into_iter().map(Complex64::cis).collect();
        left.is_finite().then_some(Position { point, done: 0.0, left, chart: Chart { offsets, drifts } })
    }
}

/// The whole turns to add to the binomials' angles for the root of this number. They run through the
/// classes of Zⁿ modulo the columns of the exponents.
fn turns(exponents: &Matrix<f64>, cell: &MixedCell, mut root: u64) -> Option<Vec<f64>> {
    let n = exponents.rows();
    if cell.volume == 1 || root == 0 {
        return Some(vec![0.0; n]);
    }
    let mut lattice = Hermite::<i128>::new(n);
    for j in 0..n {
        lattice.insert(&mut exponents.column(j).iter().map(|&e| e as i128).collect::<Vec<_>>()).ok()?;
    }
    let digits = lattice.into_basis().into_iter().enumerate().map(|(i, row)| {
        let (radix, rest) = (row[i].max(1) as u64, root);
        root /= radix;
        (rest % radix) as f64
    });
    Some(digits.collect::<Vec<_>>()).filter(|digits| digits.len() == n)
}

impl Homotopy for Polyhedral {
    fn variables(&self) -> usize {
        self.equations.len()
    }

    fn cycles(&self) -> f64 {
        let once_a_step = self.programs[1].cycles + COEFFICIENT_CYCLES * self.terms as f64;
        self.programs[0].cycles + 2.0 * self.outputs.len() as f64 + once_a_step / 2.0
    }

    /// After the program's slots comes each term's logarithmic size at the end, with its rate of decay as
    /// the imaginary part.
    fn workspace(&self, arch: Arch) -> Lanes {
        Lanes::new(arch, self.slots + self.terms)
    }

    fn chart_radius(&self) -> Option<f64> {
        Some((MONOMIAL_RANGE / self.degree).min(3.0))
    }

    fn set_chart(&self, work: &mut Lanes, lane: usize, chart: &Chart, left: f64) {
        let mut first = self.slots;
        for own in &self.equations {
            let mut largest = (f64::NEG_INFINITY, Complex64::ZERO);
            for (place, term) in (first..).zip(own) {
                let size = term.log_size + term.along(&chart.offsets);
                let both = Complex64::new(size, term.lifting + term.along(&chart.drifts));
                work.set(place, lane, both);
                if both.re - both.im * left > largest.0 {
                    largest = (both.re - both.im * left, both);
                }
            }
            (first..first + own.len())
                .for_each(|place| work.set(place, lane, work.get(place, lane) - largest.1));
            first += own.len();
        }
    }

    fn evaluate(&self, arch: Arch, mut at: Evaluation<'_>) {
        if at.first {
            set_coefficients(arch, self, at.work, at.times);
        }
        for program in &self.programs[..if at.first { 1 } else { 2 }] {
            run(arch, program, at.work, 0, at.point);
        }
        collect(arch, &self.outputs, at.work, at.matrix);
        // The coefficients stay doubles. Their rounding moves the path a little, but does not shake it.
        replace_values(&mut at, |work, lane| {
            let n = self.equations.len();
            let inputs = Vec::from_iter((0..n + 2 * self.terms).map(|k| work.get(INPUTS + k, lane)));
            let all = self.graph.precisely(&self.for_values, &inputs);
            self.outputs.chunks(n + EXTRA_COLUMNS).map(|row| all[row[n + VALUE] as usize]).collect()
        });
    }
}

dispatched!(fn set_coefficients = set_coefficients_in(homotopy: &'a Polyhedral, work: &'a mut Lanes, times: &'a Times));
dispatched!(fn collect = collect_in(outputs: &'a [Slot], work: &'a Lanes, matrix: &'a mut Lanes));

#[inline(always)]
fn set_coefficients_in<S: Simd>(simd: S, homotopy: &Polyhedral, work: &mut Lanes, times: &Times) {
    let (slots, charted) = work.pairs_mut::<S>().split_at_mut(homotopy.slots);
    let mut places =
        slots[INPUTS + homotopy.equations.len()..].as_chunks_mut::<2>().0.iter_mut().zip(&*charted);
    let (left, half_way) = (simd.load(&times.left), simd.splat_f64s(0.5));
    let inverse = simd.reciprocal(simd.add_f64s(left, half_way));
    let (twisted, untwisting) =
        (simd.mul_f64s(left, inverse), simd.mul_f64s(half_way, simd.mul_f64s(inverse, inverse)));
    let [lowest, highest] = simd.constant(-LOG_RANGE, LOG_RANGE);
    for own in &homotopy.equations {
        for (term, (place, &[log_size, decay])) in own.iter().zip(&mut places) {
            let exponent = simd.negate_mul_add_e_f64s(decay, left, log_size);
            let size = simd.exp(simd.min_f64s(simd.max_f64s(exponent, lowest), highest));
            let twist = simd.constant(term.twist.re, term.twist.im);
            let value = simd
                .scale(size, simd.plus_multiple(simd.constant(term.phase.re, term.phase.im), twisted, twist));
            let slope = simd.plus_multiple(
                simd.scale(decay, value),
                simd.neg_f64s(simd.mul_f64s(size, untwisting)),
                twist,
            );
            *place = [value, slope];
        }
    }
}

#[inline(always)]
fn collect_in<S: Simd>(_: S, outputs: &[Slot], work: &Lanes, matrix: &mut Lanes) {
    let slots = work.pairs::<S>();
    for (entry, &slot) in matrix.pairs_mut::<S>().iter_mut().zip(outputs) {
        *entry = slots[slot as usize];
    }
}
