//! Homotopies with fixed programs: from a start system to the target, and between two fibres of the
//! target's map.

use num_complex::Complex64;
use pulp::{Arch, Simd};

use super::elimination::{EXTRA_COLUMNS, SLOPE, VALUE};
use super::graph::{Graph, Precise, Slot, ZERO};
use super::homotopy::{Evaluation, Homotopy, Times};
use super::kernel::{Kernel, run};
use super::lanes::{Arithmetic, Lanes, dispatched};
use crate::linalg::{DoubleDouble, Field, Scalar};
use crate::poly::Support;

/// A square system with its Jacobian, ready to run.
pub(super) struct Compiled {
    graph: Graph,
    program: Kernel,
    values: Vec<Slot>,
    for_values: Vec<bool>,
    /// Row after row.
    jacobian: Vec<Slot>,
    /// Where each entry that is not always zero goes in the matrix.
    entries: Vec<(u32, Slot)>,
}

impl Compiled {
    pub fn new(graph: Graph, values: Vec<Slot>, jacobian: Vec<Slot>) -> Self {
        let program = Kernel::new(&graph, &graph.needed_by(values.iter().chain(&jacobian).copied()));
        let (n, for_values) = (values.len(), graph.needed_by(values.iter().copied()));
        let place = |k: usize| (k / n * (n + EXTRA_COLUMNS) + k % n) as u32;
        let entries = (0..n * n).map(|k| (place(k), jacobian[k])).filter(|entry| entry.1 != ZERO).collect();
        Self { graph, program, values, for_values, jacobian, entries }
    }

    pub fn of_polynomials(supports: &[Support], coefficients: &[Vec<Precise>]) -> Self {
        let mut graph = Graph::new(supports.len());
        let (values, rows): (Vec<_>, Vec<_>) =
            supports.iter().zip(coefficients).map(|(support, own)| graph.polynomial(support, own)).unzip();
        Self::new(graph, values, rows.concat())
    }

    pub fn differentiating(mut graph: Graph, values: Vec<Slot>) -> Self {
        let jacobian = values.iter().flat_map(|&value| graph.gradient(value, values.len())).collect();
        Self::new(graph, values, jacobian)
    }

    pub fn variables(&self) -> usize {
        self.values.len()
    }

    pub fn cycles(&self) -> f64 {
        self.program.cycles + 2.0 * self.entries.len() as f64
    }

    pub fn values_at(&self, point: &[Complex64]) -> Vec<Precise> {
        let all = self.graph.precisely(&self.for_values, point);
        self.values.iter().map(|&slot| all[slot as usize]).collect()
    }

    fn run(&self, arch: Arch, work: &mut Lanes, offset: usize, point: &Lanes) {
        run(arch, &self.program, work, offset, point);
    }
}

/// done · target + left · start. The start system carries the random factors that make it generic.
pub(super) struct Segment<'a> {
    pub start: &'a Compiled,
    pub target: &'a Compiled,
}

impl Homotopy for Segment<'_> {
    fn variables(&self) -> usize {
        self.target.variables()
    }

    fn cycles(&self) -> f64 {
        self.start.cycles() + self.target.cycles()
    }

    fn workspace(&self, arch: Arch) -> Lanes {
        Lanes::new(arch, self.target.graph.nodes.len() + self.start.graph.nodes.len())
    }

    fn evaluate(&self, arch: Arch, mut at: Evaluation<'_>) {
        self.target.run(arch, at.work, 0, at.point);
        self.start.run(arch, at.work, self.target.graph.nodes.len(), at.point);
        blend(arch, self, at.work, at.matrix, at.times);
        replace_values(&mut at, |point, done, left| {
            let [done, left] = [done, left].map(DoubleDouble::from_double);
            let both = self.target.values_at(point).into_iter().zip(self.start.values_at(point));
            both.map(|(target, start)| target.scaled(done) + start.scaled(left)).collect()
        });
    }
}

/// With `precise`, takes the values again, lane by lane.
fn replace_values(at: &mut Evaluation<'_>, values: impl Fn(&[Complex64], f64, f64) -> Vec<Precise>) {
    for lane in 0..if at.precise { at.point.width() } else { 0 } {
        let values = values(&at.point.lane(lane), at.times.done[lane], at.times.left[lane]);
        let n = values.len();
        for (i, value) in values.into_iter().enumerate() {
            at.matrix.set(i * (n + EXTRA_COLUMNS) + n + VALUE, lane, value.to_complex64());
        }
    }
}

dispatched!(fn blend = blend_in(segment: &'a Segment<'a>, work: &'a Lanes, matrix: &'a mut Lanes, times: &'a Times));

#[inline(always)]
fn blend_in<S: Simd>(simd: S, segment: &Segment<'_>, work: &Lanes, matrix: &mut Lanes, times: &Times) {
    let (Segment { start, target }, n) = (segment, segment.variables());
    let (done, left) = (simd.load(&times.done), simd.load(&times.left));
    let (of_target, of_start) = work.pairs::<S>().split_at(target.graph.nodes.len());
    let matrix = matrix.pairs_mut::<S>();
    for (i, row) in matrix.chunks_exact_mut(n + EXTRA_COLUMNS).enumerate() {
        for (entry, &slot) in row.iter_mut().zip(&target.jacobian[i * n..][..n]) {
            *entry = simd.scale(done, of_target[slot as usize]);
        }
        let (f, g) = (of_target[target.values[i] as usize], of_start[start.values[i] as usize]);
        row[n + VALUE] = simd.plus_multiple(simd.scale(done, f), left, g);
        row[n + SLOPE] = simd.minus(f, g);
    }
    for &(place, slot) in &start.entries {
        matrix[place as usize] = simd.plus_multiple(matrix[place as usize], left, of_start[slot as usize]);
    }
}

/// target = b, where b runs on a circular arc in the complex line through two values.
pub(super) struct Detour<'a> {
    pub target: &'a Compiled,
    pub from: &'a [Complex64],
    pub to: &'a [Complex64],
    /// Of modulus one. The arc is straight for 1, and passes through infinity for −1.
    pub bulge: Complex64,
}

impl Homotopy for Detour<'_> {
    fn variables(&self) -> usize {
        self.target.variables()
    }

    fn cycles(&self) -> f64 {
        self.target.cycles()
    }

    fn workspace(&self, arch: Arch) -> Lanes {
        Lanes::new(arch, self.target.graph.nodes.len())
    }

    fn evaluate(&self, arch: Arch, mut at: Evaluation<'_>) {
        self.target.run(arch, at.work, 0, at.point);
        shift(arch, self, at.work, at.matrix, at.times);
        replace_values(&mut at, |point, done, left| {
            let left = self.bulge * left;
            let fibre =
                self.from.iter().zip(self.to).map(|(from, to)| (to * done + from * left) / (left + done));
            let both = self.target.values_at(point).into_iter().zip(fibre);
            both.map(|(value, b)| value - Precise::from_complex64(b)).collect()
        });
    }
}

dispatched!(fn shift = shift_in(detour: &'a Detour<'a>, work: &'a Lanes, matrix: &'a mut Lanes, times: &'a Times));

#[inline(always)]
fn shift_in<S: Simd>(simd: S, detour: &Detour<'_>, work: &Lanes, matrix: &mut Lanes, times: &Times) {
    let (target, n, slots) = (detour.target, detour.variables(), work.pairs::<S>());
    let (done, bulge) = (simd.load(&times.done), simd.constant(detour.bulge.re, detour.bulge.im));
    let left = simd.scale(simd.load(&times.left), bulge);
    let inverse = simd.inverse([simd.add_f64s(left[0], done), left[1]]);
    let (of_from, of_to) = (simd.times(left, inverse), simd.scale(done, inverse));
    let rate = simd.times(bulge, simd.times(inverse, inverse));
    for (i, row) in matrix.pairs_mut::<S>().chunks_exact_mut(n + EXTRA_COLUMNS).enumerate() {
        for (entry, &slot) in row.iter_mut().zip(&target.jacobian[i * n..][..n]) {
            *entry = slots[slot as usize];
        }
        let (from, to) = (
            simd.constant(detour.from[i].re, detour.from[i].im),
            simd.constant(detour.to[i].re, detour.to[i].im),
        );
        let value = simd.minus_product(slots[target.values[i] as usize], of_from, from);
        row[n + VALUE] = simd.minus_product(value, of_to, to);
        row[n + SLOPE] = simd.times(rate, simd.minus(from, to));
    }
}
