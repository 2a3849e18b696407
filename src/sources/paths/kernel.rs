//! A graph laid out as a straight-line program for the lanes. Operations that do not depend on each
//! other are adjacent, and sums of the same nodes run together, so that each is loaded once.

use pulp::Simd;

use super::graph::{Graph, INPUTS, Node, ONE, Slot, Term};
use super::lanes::{Arithmetic, Lanes, Pair, dispatched};
use crate::linalg::Scalar;

/// Rough processor cycles: of a product, of a reciprocal, of starting a sum, and of a term of one, two and four sums.
const PRODUCT_CYCLES: f64 = 3.0;
const RECIPROCAL_CYCLES: f64 = 16.0;
const SUM_CYCLES: f64 = 5.0;
const TERM_CYCLES: [(usize, f64); 3] = [(1, 2.0), (2, 2.7), (4, 4.2)];

/// Sums of the same nodes, `ROWS` at a time, with real weights.
#[derive(Default)]
struct Sums<const ROWS: usize> {
    /// The number of terms, and where each row goes.
    heads: Vec<(u32, [Slot; ROWS])>,
    terms: Vec<(Slot, [f64; ROWS])>,
}

/// Operations that need only earlier levels.
#[derive(Default)]
struct Level {
    /// The result and its factors.
    products: Vec<[Slot; 3]>,
    reciprocals: Vec<[Slot; 2]>,
    singles: Sums<1>,
    doubles: Sums<2>,
    quadruples: Sums<4>,
    /// The rows are the real and the imaginary parts of the weights of one sum.
    complex: Sums<2>,
}

pub(super) struct Kernel {
    levels: Vec<Level>,
    /// Its estimated time for all lanes.
    pub cycles: f64,
}

impl Kernel {
    /// Computes the marked nodes.
    pub fn new(graph: &Graph, wanted: &[bool]) -> Self {
        let slots = || (0..wanted.len()).filter(|&slot| wanted[slot]);
        let (mut depths, mut used) = (vec![0; wanted.len()], vec![false; wanted.len()]);
        for slot in slots() {
            graph.for_operands(slot, |operand| {
                depths[slot] = depths[slot].max(depths[operand] + 1);
                used[operand] = true;
            });
        }
        let deepest = depths.iter().copied().max().unwrap_or(0);
        let mut levels: Vec<Level> = (0..deepest).map(|_| Level::default()).collect();
        let (mut sums, mut cycles) = (vec![Vec::new(); deepest], 0.0);
        for slot in slots() {
            match &graph.nodes[slot] {
                Node::Given => {}
                &Node::Product(a, b) => {
                    levels[depths[slot] - 1].products.push([slot as Slot, a, b]);
                    cycles += PRODUCT_CYCLES;
                }
                &Node::Reciprocal(a) => {
                    levels[depths[slot] - 1].reciprocals.push([slot as Slot, a]);
                    cycles += RECIPROCAL_CYCLES;
                }
                // Results wait for the last level, where they find the most partners.
                Node::Sum(terms) => {
                    sums[if used[slot] { depths[slot] } else { deepest } - 1].push((slot as Slot, &terms[..]))
                }
            }
        }
        cycles += levels.iter_mut().zip(sums).map(|(level, sums)| level.arrange(sums)).sum::<f64>();
        Self { levels, cycles }
    }
}

dispatched!(pub(super) fn run = run_in(program: &'a Kernel, work: &'a mut Lanes, offset: usize, point: &'a Lanes));

/// Runs on the slots from `offset` on, with `point` as the first inputs.
#[inline(always)]
fn run_in<S: Simd>(simd: S, program: &Kernel, work: &mut Lanes, offset: usize, point: &Lanes) {
    let slots = &mut work.pairs_mut::<S>()[offset..];
    slots[ONE as usize] = simd.constant(1.0, 0.0);
    for (slot, &x) in slots[INPUTS..].iter_mut().zip(point.pairs::<S>()) {
        *slot = x;
    }
    for level in &program.levels {
        for &[result, a, b] in &level.products {
            slots[result as usize] = simd.times(slots[a as usize], slots[b as usize]);
        }
        for &[result, a] in &level.reciprocals {
            slots[result as usize] = simd.inverse(slots[a as usize]);
        }
        level.singles.run::<S, false>(simd, slots);
        level.doubles.run::<S, false>(simd, slots);
        level.quadruples.run::<S, false>(simd, slots);
        level.complex.run::<S, true>(simd, slots);
    }
}

impl Level {
    /// Groups the sums, and returns their cycles.
    fn arrange(&mut self, mut sums: Vec<(Slot, &[Term])>) -> f64 {
        let cycles = |(rows, each): (usize, f64), terms: usize| (SUM_CYCLES + each * terms as f64, rows);
        let mut total = 0.0;
        sums.sort_by_key(|(_, terms)| (terms.len(), terms[terms.len() - 1].1, terms[0].1));
        sums.retain(|&(slot, terms)| {
            let real = terms.iter().all(|term| term.0.to_complex64().im == 0.0);
            if !real {
                let weights = terms.iter().map(|term| (term.1, term.0.to_complex64()));
                self.complex.heads.push((terms.len() as u32, [slot; 2]));
                self.complex.terms.extend(weights.map(|(operand, weight)| (operand, [weight.re, weight.im])));
                total += cycles(TERM_CYCLES[1], terms.len()).0;
            }
            real
        });
        let mut operands = Vec::new();
        while !sums.is_empty() {
            let mut best = (f64::NEG_INFINITY, 0.0, 0);
            for kind in TERM_CYCLES.into_iter().filter(|kind| kind.0 <= sums.len()) {
                let group = &sums[sums.len() - kind.0..];
                let apart: f64 = group.iter().map(|(_, terms)| cycles(TERM_CYCLES[0], terms.len()).0).sum();
                let (together, rows) = cycles(kind, gather(group, &mut operands));
                if apart - together > best.0 {
                    best = (apart - together, together, rows);
                }
            }
            let group = sums.split_off(sums.len() - best.2);
            gather(&group, &mut operands);
            total += best.1;
            match group.len() {
                1 => self.singles.push(&group, &operands),
                2 => self.doubles.push(&group, &operands),
                _ => self.quadruples.push(&group, &operands),
            }
        }
        total
    }
}

/// Lists the nodes that occur in any of the sums, in order, and counts them.
fn gather(group: &[(Slot, &[Term])], operands: &mut Vec<Slot>) -> usize {
    operands.clear();
    operands.extend(group.iter().flat_map(|(_, terms)| terms.iter().map(|term| term.1)));
    operands.sort();
    operands.dedup();
    operands.len()
}

impl<const ROWS: usize> Sums<ROWS> {
    fn push(&mut self, group: &[(Slot, &[Term])], operands: &[Slot]) {
        self.heads.push((operands.len() as u32, std::array::from_fn(|row| group[row].0)));
        let mut rows: [_; ROWS] = std::array::from_fn(|row| group[row].1.iter().peekable());
        for &operand in operands {
            let weight = |row: usize| rows[row].next_if(|term| term.1 == operand);
            let weights = std::array::from_fn(weight).map(|term| term.map_or(0.0, |t| t.0.to_complex64().re));
            self.terms.push((operand, weights));
        }
    }

    #[inline(always)]
    fn run<S: Simd, const COMPLEX: bool>(&self, simd: S, slots: &mut [Pair<S>]) {
        let mut rest = &self.terms[..];
        for (len, results) in &self.heads {
            let terms;
            (terms, rest) = rest.split_at(*len as usize);
            let mut sums = [simd.constant(0.0, 0.0); ROWS];
            for (operand, weights) in terms {
                let value = slots[*operand as usize];
                for (sum, &weight) in sums.iter_mut().zip(weights) {
                    *sum = simd.plus_multiple(*sum, simd.splat_f64s(weight), value);
                }
            }
            if COMPLEX {
                let (re, im) = (sums[0], sums[ROWS - 1]);
                slots[results[0] as usize] = [simd.sub_f64s(re[0], im[1]), simd.add_f64s(re[1], im[0])];
            } else {
                for (&result, sum) in results.iter().zip(sums) {
                    slots[result as usize] = sum;
                }
            }
        }
    }
}
