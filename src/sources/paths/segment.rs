//! A system as a fixed program, and the homotopy from a start system to the target.

use num_complex::Complex64;
use pulp::{Arch, Simd};

use super::elimination::{EXTRA_COLUMNS, SLOPE, VALUE};
use super::graph::{Graph, Precise, Slot, ZERO};
use super::homotopy::{Evaluation, Homotopy, Times};
use super::kernel::{Kernel, run};
use super::lanes::{Arithmetic, Lanes, dispatched};
use crate::linalg::{DoubleDouble, Field, Matrix, Scalar, invert_small};
use crate::poly::Support;

/// A square system with its Jacobian, ready to run.
pub(super) struct Compiled {
    pub graph: Graph,
    program: Kernel,
    pub values: Vec<Slot>,
    for_values: Vec<bool>,
    /// Row after row.
    pub jacobian: Vec<Slot>,
    /// Where each entry that is not always zero goes in the matrix.
    entries: Vec<(u32, Slot)>,
}

impl Compiled {
    pub fn new(graph: Graph, values: Vec<Slot>, jacobian: Vec<Slot>) -> Self {
        Self::with_outputs(graph, values, jacobian, &[])
    }

    /// It computes these `others` too.
    pub fn with_outputs(graph: Graph, values: Vec<Slot>, jacobian: Vec<Slot>, others: &[Slot]) -> Self {
        let outputs = values.iter().chain(&jacobian).chain(others);
        let program = Kernel::new(&graph, &graph.needed_by(outputs.copied()));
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

    /// The largest entry of the inverse Jacobian, which is infinite at a singular point.
    pub fn condition_at(&self, point: &[Complex64]) -> f64 {
        let (n, all) = (self.variables(), self.graph.precisely(&vec![true; self.graph.nodes.len()], point));
        let mut matrix = Matrix::from_fn(n, n, |i, j| all[self.jacobian[i * n + j] as usize].to_complex64());
        if invert_small(&mut matrix, &mut Vec::new()) { matrix.largest() } else { f64::INFINITY }
    }

    pub fn run(&self, arch: Arch, work: &mut Lanes, offset: usize, point: &Lanes) {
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
        let (points, times) = (at.point, at.times);
        replace_values(&mut at, |_, lane| {
            let point = &points.lane(lane);
            let [done, left] = [times.done[lane], times.left[lane]].map(DoubleDouble::from_double);
            let both = self.target.values_at(point).into_iter().zip(self.start.values_at(point));
            both.map(|(target, start)| target.scaled(done) + start.scaled(left)).collect()
        });
    }
}

/// With `precise`, takes the values again, lane by lane, from the workspace and the lane.
pub(super) fn replace_values(at: &mut Evaluation<'_>, values: impl Fn(&Lanes, usize) -> Vec<Precise>) {
    for lane in 0..if at.precise { at.point.width() } else { 0 } {
        if !at.times.is_busy(lane) {
            continue;
        }
        let values = values(at.work, lane);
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
