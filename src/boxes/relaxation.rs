//! The linear relaxation: every operation is replaced by its envelope, and linear programs narrow the unknowns
//! and the arguments of functions.
//!
//! The programs are solved in plain doubles. Any multipliers give a valid bound, which is then computed in
//! intervals on the tape itself (Neumaier and Shcherbina).

use super::envelope::Envelope;
use super::propagation::{OPERATION_WORK, Propagator, TERM_WORK};
use super::simplex::{Outcome, Tableau};
use super::tape::{Node, Tape};
use crate::arith::interval::Interval;

/// A larger tableau costs more than it gains.
const MOST_ENTRIES: usize = 1 << 22;
/// A node's range is a row if its envelope alone would leave it this many times as wide.
const WORTH_A_ROW: f64 = 1.35;
/// A bound must gain this share of the width.
const WORTH_A_PROOF: f64 = 0.03;
const NO_COLUMN: usize = usize::MAX;

/// What is the same for all boxes.
pub(super) struct Layout {
    /// The nodes that can be rows: the equations, and then the others. Each has its cone.
    tops: Vec<usize>,
    cones: Vec<Vec<usize>>,
    /// The sums of several terms that are operands of operations.
    is_argument: Vec<bool>,
    /// The unknowns that some operation depends on.
    is_nonlinear: Vec<bool>,
    is_limited: Vec<bool>,
}

impl Layout {
    pub fn of(tape: &Tape) -> Self {
        let count = tape.nodes.len();
        let [mut is_argument, mut is_nonlinear, mut is_limited] = [(); 3].map(|()| vec![false; count]);
        tape.limits.iter().for_each(|limit| is_limited[limit.0] = true);
        for (k, node) in tape.nodes.iter().enumerate().rev() {
            let is_operation = matches!(node, Node::Apply(..));
            for operand in node.operands() {
                is_nonlinear[operand] |= is_operation || is_nonlinear[k];
                is_argument[operand] |=
                    is_operation && matches!(&tape.nodes[operand], Node::Sum(sum) if sum.terms.len() > 1);
            }
        }
        let can_bind = |k: &usize| match &tape.nodes[*k] {
            Node::Sum(sum) => sum.terms.len() > 1 && (is_argument[*k] || is_limited[*k]),
            _ => true,
        };
        let mut tops = tape.equations.clone();
        if count * count <= 8 * MOST_ENTRIES {
            tops.extend((tape.unknowns..count).filter(can_bind).filter(|k| !tape.equations.contains(k)));
        }
        Self { cones: tape.cones(&tops), tops, is_argument, is_nonlinear, is_limited }
    }
}

/// A node as `centre + scale · (its variable in the tableau)`, give or take `loose`.
struct Row {
    node: usize,
    entries: std::ops::Range<usize>,
    centre: f64,
    scale: f64,
    loose: f64,
}

pub(super) struct Relaxation<'t> {
    tape: &'t Tape,
    layout: &'t Layout,
    envelopes: Vec<Envelope>,
    rows: Vec<Row>,
    /// A node, whose unknown or rest is meant, and what it adds to the row at its upper end.
    entries: Vec<(usize, f64)>,
    /// For each node: in how many rows it is, and its column.
    counts: Vec<usize>,
    columns: Vec<usize>,
    width: usize,
    /// How many of the rows are equations.
    equations: usize,
    tableau: Tableau,
    weights: Vec<f64>,
    adjoints: Vec<Interval>,
    /// By name in the tableau: the extreme values at feasible points.
    seen: Vec<[f64; 2]>,
    /// For each node, the share of the equations' slack that its envelope has.
    pub blame: Vec<f64>,
    work: u64,
}

impl<'t> Relaxation<'t> {
    pub fn new(tape: &'t Tape, layout: &'t Layout) -> Self {
        let count = tape.nodes.len();
        Self {
            tape,
            layout,
            envelopes: vec![Envelope::flat(Interval::whole()); count],
            rows: Vec::new(),
            entries: Vec::new(),
            counts: vec![0; count],
            columns: vec![NO_COLUMN; count],
            width: 0,
            equations: 0,
            tableau: Tableau::default(),
            weights: vec![0.0; count],
            adjoints: vec![Interval::of(0.0); count],
            seen: Vec::new(),
            blame: vec![0.0; count],
            work: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.work + 3 * self.tableau.work
    }

    /// Makes the envelopes and the rows. False if they are of no use.
    pub fn prepare(&mut self, ranges: &[Interval]) -> bool {
        let (tape, layout) = (self.tape, self.layout);
        for (k, node) in tape.nodes.iter().enumerate() {
            self.envelopes[k] = match *node {
                Node::Unknown => Envelope::flat(ranges[k]),
                Node::Sum(ref sum) => Envelope::flat(sum.constant),
                Node::Apply(operation, a, b) => {
                    self.work += 2 * OPERATION_WORK;
                    operation.envelope(&ranges[a], &ranges[b], &ranges[k])
                }
            };
        }
        self.rows.clear();
        self.entries.clear();
        self.counts.fill(0);
        self.blame.fill(0.0);
        self.equations = 0;
        for (i, (&top, cone)) in layout.tops.iter().zip(&layout.cones).enumerate() {
            let is_equation = i < tape.equations.len();
            if is_equation || self.can_bind(top, ranges) {
                self.add_row(cone, ranges, is_equation);
            }
        }
        // A rest that only one row has is that row's own slack, and needs no column.
        self.width = 0;
        for k in 0..ranges.len() {
            let is_column = k < tape.unknowns || self.counts[k] > 1;
            self.columns[k] = if is_column { self.width } else { NO_COLUMN };
            self.width += usize::from(is_column);
        }
        self.equations > 0 && self.entries() <= MOST_ENTRIES
    }

    /// After `prepare`, those of the tableau.
    pub fn entries(&self) -> usize {
        self.width * self.rows.len()
    }

    fn can_bind(&self, k: usize, ranges: &[Interval]) -> bool {
        let Node::Apply(_, a, b) = self.tape.nodes[k] else { return true };
        let (Envelope { slopes, rest }, width) = (self.envelopes[k], |x: &Interval| x.high - x.low);
        let relaxed =
            width(&rest) + slopes[0].abs() * width(&ranges[a]) + slopes[1].abs() * width(&ranges[b]);
        relaxed > if self.layout.is_limited[k] { 1.0 } else { WORTH_A_ROW } * width(&ranges[k])
    }

    fn add_row(&mut self, cone: &[usize], ranges: &[Interval], is_equation: bool) {
        let (node, first) = (cone[0], self.entries.len());
        let (mut centre, mut scale, mut slack) = (0.0, 0.0, 0.0);
        self.work += TERM_WORK * cone.len() as u64;
        self.weights[node] = 1.0;
        for &k in cone {
            let (weight, Envelope { slopes, rest }) =
                (std::mem::take(&mut self.weights[k]), self.envelopes[k]);
            if weight == 0.0 {
                continue;
            }
            centre += weight * 0.5 * (rest.low + rest.high);
            let entry = weight * 0.5 * (rest.high - rest.low);
            match self.tape.nodes[k] {
                Node::Unknown => {}
                Node::Sum(ref sum) => {
                    sum.terms.iter().for_each(|(k, factor)| self.weights[*k] += weight * factor.high);
                    continue;
                }
                Node::Apply(_, a, b) => {
                    self.weights[a] += weight * slopes[0];
                    self.weights[b] += if slopes[1] == 0.0 { 0.0 } else { weight * slopes[1] };
                    slack += entry.abs().min(1e300);
                }
            }
            scale += entry.abs();
            self.entries.push((k, entry));
        }
        let binds = !(ranges[node].low < centre - scale && centre + scale < ranges[node].high);
        if (is_equation || self.layout.is_limited[node]) && binds && slack > 0.0 {
            for &(k, entry) in self.entries[first..].iter().filter(|entry| entry.0 >= self.tape.unknowns) {
                self.blame[k] += entry.abs().min(1e300) / slack;
            }
        }
        let is_argument = self.layout.is_argument[node];
        if !(scale.is_normal() && centre.is_finite() && (binds || is_argument)) {
            return self.entries.truncate(first);
        }
        self.entries[first..].iter().for_each(|entry| self.counts[entry.0] += 1 + usize::from(is_argument));
        self.rows.push(Row { node, entries: first..self.entries.len(), centre, scale, loose: 0.0 });
        self.equations += usize::from(is_equation);
    }

    /// After `prepare`. None if the box has no root.
    pub fn narrow(&mut self, ranges: &mut [Interval], propagator: &mut Propagator) -> Option<()> {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                self.fill(ranges);
                self.optimize(ranges, propagator)
            },
        )
    }

    #[inline(always)]
    fn fill(&mut self, ranges: &[Interval]) {
        for row in &mut self.rows {
            let own =
                self.entries[row.entries.clone()].iter().filter(|entry| self.columns[entry.0] == NO_COLUMN);
            row.loose = own.map(|entry| entry.1.abs()).sum();
        }
        let bounds = |row: &Row| {
            let Interval { low, high } = ranges[row.node];
            [low - row.loose, high + row.loose].map(|end| ((end - row.centre) / row.scale).clamp(-2.0, 2.0))
        };
        self.tableau.reset(self.width, self.rows.iter().map(bounds));
        for (i, row) in self.rows.iter().enumerate() {
            for &(k, entry) in
                self.entries[row.entries.clone()].iter().filter(|e| self.columns[e.0] != NO_COLUMN)
            {
                self.tableau.set(i, self.columns[k], entry / row.scale);
            }
        }
        self.tableau.eliminate(self.equations, self.tape.unknowns);
        self.seen.clear();
        self.seen.resize(self.width + self.rows.len(), [f64::INFINITY, f64::NEG_INFINITY]);
    }

    #[inline(always)]
    fn optimize(&mut self, ranges: &mut [Interval], propagator: &mut Propagator) -> Option<()> {
        let most_steps = 10 + self.rows.len();
        for (side, sign) in [(0, 1.0), (1, -1.0)] {
            for name in (0..self.tape.unknowns).chain(self.width..self.seen.len()) {
                let (node, centre, scale) = match name.checked_sub(self.width).map(|i| &self.rows[i]) {
                    Some(row) if self.layout.is_argument[row.node] => (row.node, row.centre, row.scale),
                    None if self.layout.is_nonlinear[name] && self.counts[name] > 0 => {
                        let Interval { low, high } = self.envelopes[name].rest;
                        (name, 0.5 * (low + high), 0.5 * (high - low))
                    }
                    _ => continue,
                };
                let scaled = |range: &Interval| [range.low, range.high].map(|end| (end - centre) / scale);
                let ends = scaled(&ranges[node]);
                let gains = |value: f64| sign * (value - ends[side]) > WORTH_A_PROOF * (ends[1] - ends[0]);
                if !gains(self.seen[name][side]) {
                    continue;
                }
                match self.tableau.optimize(name, sign, most_steps) {
                    Some(Outcome::Infeasible(row)) => {
                        return self.enclose(row, None, ranges).has_zero().then_some(());
                    }
                    Some(Outcome::Bound(row, value, is_feasible)) => {
                        if is_feasible {
                            for (name, value) in self.tableau.point() {
                                let [low, high] = &mut self.seen[name];
                                (*low, *high) = (low.min(value), high.max(value));
                            }
                        }
                        if gains(value) {
                            let range = self.enclose(row, Some((node, scale)), ranges);
                            propagator.narrow(ranges, node, &range)?;
                            let [low, high] = scaled(&ranges[node]);
                            self.tableau.narrow(row, low, high);
                        }
                    }
                    None => {}
                }
            }
        }
        Some(())
    }

    /// What a row of the tableau proves: the range of its node, which has this scale, or else a range of zero.
    fn enclose(&mut self, row: usize, target: Option<(usize, f64)>, ranges: &[Interval]) -> Interval {
        let (zero, (own, combination)) = (Interval::of(0.0), self.tableau.row(row));
        let mut total = zero;
        let scale = target.map_or(1.0, |(node, scale)| {
            self.adjoints[node] = Interval::of(1.0);
            scale
        });
        for (name, factor) in combination.chain(target.is_none().then_some((own, -1.0))) {
            let Some(row) = name.checked_sub(self.width).map(|i| &self.rows[i]) else { continue };
            let multiplier = scale * factor / row.scale;
            if multiplier.is_normal() && factor.abs() > 1e-12 {
                total = total.plus(&ranges[row.node].scaled(&multiplier));
                self.adjoints[row.node] = self.adjoints[row.node].minus(&Interval::of(multiplier));
            }
        }
        for (k, node) in self.tape.nodes.iter().enumerate().rev() {
            let (adjoint, Envelope { slopes, rest }) =
                (std::mem::replace(&mut self.adjoints[k], zero), self.envelopes[k]);
            if adjoint == zero {
                continue;
            }
            self.work += 2 * TERM_WORK;
            total = total.plus(&adjoint.times(&rest));
            let mut pass = |k: usize, part: Interval| self.adjoints[k] = self.adjoints[k].plus(&part);
            match *node {
                Node::Unknown => {}
                Node::Sum(ref sum) => {
                    sum.terms.iter().for_each(|(k, factor)| pass(*k, adjoint.times(factor)))
                }
                Node::Apply(_, a, b) => {
                    for (k, slope) in
                        [(a, slopes[0]), (b, slopes[1])].into_iter().filter(|pair| pair.1 != 0.0)
                    {
                        pass(k, adjoint.scaled(&slope));
                    }
                }
            }
        }
        total
    }
}
