//! Propagation: each node narrows its own range from its operands', and theirs from its own.

use super::operation::Operation;
use super::tape::{Node, Sum, Tape};
use crate::arith::interval::Interval;

/// A range that keeps more of its width than this is not worth a visit to its neighbours.
const NOTICED: f64 = 0.9;
/// Ranges that creep towards zero or infinity would go on for thousands of sweeps.
const MOST_SWEEPS: usize = 24;
/// Rough nanoseconds for a term of a sum, and for an operation.
pub(super) const TERM_WORK: u64 = 12;
pub(super) const OPERATION_WORK: u64 = 100;

pub(super) struct Propagator<'t> {
    tape: &'t Tape,
    /// The nodes whose operands have narrowed.
    stale: Vec<bool>,
    /// The nodes that are narrower than their operands make them.
    binding: Vec<bool>,
    /// For each term of a sum: its range, and that of the later ones.
    parts: Vec<[Interval; 2]>,
    is_pending: bool,
    pub work: u64,
}

/// Whether a range has become notably narrower. An end that moves by orders of magnitude counts too.
fn is_notable(old: &Interval, new: &Interval) -> bool {
    let jumps = |old: f64, new: f64| new > old && (old * new <= 0.0 || new / old > 16.0 || old / new > 16.0);
    let width = old.high - old.low;
    if width.is_finite() {
        new.high - new.low < NOTICED * width
    } else {
        jumps(old.low, new.low) || jumps(-old.high, -new.high)
    }
}

impl<'t> Propagator<'t> {
    pub fn new(tape: &'t Tape) -> Self {
        let flags = vec![false; tape.nodes.len()];
        Self { tape, stale: flags.clone(), binding: flags, parts: Vec::new(), is_pending: false, work: 0 }
    }

    /// The ranges that the limits of the tape allow.
    pub fn start(&mut self) -> Option<Vec<Interval>> {
        let mut ranges = vec![Interval::whole(); self.tape.nodes.len()];
        for (k, limit) in &self.tape.limits {
            ranges[*k] = ranges[*k].meet(limit)?;
        }
        self.stale.fill(true);
        self.is_pending = true;
        self.run(&mut ranges).map(|()| ranges)
    }

    /// Notes that a range was narrowed from outside.
    #[inline]
    pub fn touch(&mut self, k: usize) {
        self.tape.users[k].iter().for_each(|&user| self.stale[user] = true);
        (self.binding[k], self.is_pending) = (true, true);
    }

    /// None if nothing is left of the range.
    #[inline]
    pub fn narrow(&mut self, ranges: &mut [Interval], k: usize, to: &Interval) -> Option<()> {
        let new = self.meet(&ranges[k], k, to)?;
        if is_notable(&std::mem::replace(&mut ranges[k], new), &new) {
            self.touch(k);
        }
        Some(())
    }

    #[inline]
    fn meet(&self, range: &Interval, k: usize, to: &Interval) -> Option<Interval> {
        range.meet(to).filter(|new| !(new.low == 0.0 && new.high == 0.0 && self.tape.nonzero[k]))
    }

    /// Forgets what was pending, before another box.
    pub fn clear(&mut self) {
        self.stale.fill(false);
        self.binding.fill(false);
        self.is_pending = false;
    }

    /// None if the box has no root.
    pub fn run(&mut self, ranges: &mut [Interval]) -> Option<()> {
        self.sweep(ranges, MOST_SWEEPS + self.tape.unknowns)
    }

    /// The same, going through the tape at most so often.
    pub fn sweep(&mut self, ranges: &mut [Interval], most: usize) -> Option<()> {
        let tape = self.tape;
        for _ in 0..most {
            if !self.is_pending {
                break;
            }
            self.work += 2 * ranges.len() as u64;
            for k in tape.unknowns..ranges.len() {
                if self.stale[k] {
                    self.forward(ranges, k)?;
                }
            }
            self.is_pending = false;
            for k in (tape.unknowns..ranges.len()).rev() {
                if std::mem::take(&mut self.binding[k]) {
                    self.backward(ranges, k)?;
                }
            }
        }
        Some(())
    }

    #[inline]
    fn forward(&mut self, ranges: &mut [Interval], k: usize) -> Option<()> {
        self.stale[k] = false;
        let image = match self.tape.nodes[k] {
            Node::Unknown => return Some(()),
            Node::Sum(ref sum) => {
                self.work += TERM_WORK * sum.terms.len() as u64;
                sum.range(ranges)
            }
            Node::Apply(operation, a, b) => {
                self.work += OPERATION_WORK;
                // An operand that leaves the domain is narrowed, whatever the range.
                self.binding[k] |=
                    matches!(operation, Operation::Function(f) if !f.domain().0.holds(&ranges[a]));
                operation.range(&ranges[a], &ranges[b])?
            }
        };
        let new = self.meet(&ranges[k], k, &image)?;
        self.binding[k] |= new != image && (!image.is_bounded() || is_notable(&image, &new));
        if is_notable(&std::mem::replace(&mut ranges[k], new), &new) {
            self.tape.users[k].iter().for_each(|&user| self.stale[user] = true);
        }
        Some(())
    }

    #[inline]
    fn backward(&mut self, ranges: &mut [Interval], k: usize) -> Option<()> {
        let (tape, was_stale, zero) = (self.tape, self.stale[k], Interval::of(0.0));
        match tape.nodes[k] {
            Node::Unknown => {}
            Node::Sum(ref sum) => self.spread(ranges, sum, ranges[k])?,
            Node::Apply(Operation::Product, a, b)
                if ranges[k] == zero && (tape.nonzero[a] || tape.nonzero[b]) =>
            {
                self.narrow(ranges, if tape.nonzero[a] { b } else { a }, &zero)?;
            }
            Node::Apply(operation, a, b) => {
                self.work += OPERATION_WORK;
                let [first, second] = operation.project(&ranges[a], &ranges[b], &ranges[k])?;
                self.narrow(ranges, a, &first)?;
                if !operation.is_univariate() {
                    return self.narrow(ranges, b, &second);
                }
            }
        }
        // What a sum or a function of one operand has just told its operands is no news to it.
        self.stale[k] = was_stale;
        Some(())
    }

    /// Each term is the value less the other terms.
    #[inline]
    fn spread(&mut self, ranges: &mut [Interval], sum: &Sum, value: Interval) -> Option<()> {
        self.work += 2 * TERM_WORK * sum.terms.len() as u64;
        self.parts.clear();
        let mut total = sum.constant;
        for (k, factor) in sum.terms.iter().rev() {
            let term = factor.times(&ranges[*k]);
            self.parts.push([term, total]);
            total = total.plus(&term);
        }
        let (room, mut rest) = ((value.high - total.low).min(total.high - value.low), value);
        total.meet(&value)?;
        for (k, factor) in &sum.terms {
            let [term, later] = self.parts.pop()?;
            if term.high - term.low >= room {
                let range = ranges[*k].solving(factor, &rest.minus(&later))?;
                self.narrow(ranges, *k, &range)?;
            }
            rest = rest.minus(&term);
        }
        Some(())
    }
}
