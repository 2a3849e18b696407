//! Orders of growth, which exclude the far end of one side where intervals give `∞ - ∞` or `0 · ∞`.
//!
//! The unknown is `±t` or `±1/t`, for all `t` from some start on. Each node is then `c · t^p · e^(qt)`, with
//! `c`, `p` and `q` in intervals.

use super::operation::Operation::*;
use super::tape::{Node, Tape};
use crate::arith::interval::Elementary::{Cosh, Exp, Log, Sinh, Tanh};
use crate::arith::interval::Interval;

/// From here on, `log log t / log t` falls.
const EARLIEST: f64 = 16.0;

#[derive(Clone, Copy)]
struct Order {
    factor: Interval,
    power: Interval,
    rate: Interval,
}

impl Order {
    fn plain(factor: Interval) -> Self {
        Self { factor, power: Interval::of(0.0), rate: Interval::of(0.0) }
    }

    fn of_t(factor: f64, power: f64) -> Self {
        Self { power: Interval::of(power), ..Self::plain(Interval::of(factor)) }
    }

    fn times(&self, other: &Self) -> Self {
        let (power, rate) = (self.power.plus(&other.power), self.rate.plus(&other.rate));
        Self { factor: self.factor.times(&other.factor), power, rate }
    }

    /// `factor` is the power of its own.
    fn raised(&self, factor: Interval, exponent: &Interval) -> Self {
        Self { factor, power: exponent.times(&self.power), rate: exponent.times(&self.rate) }
    }

    fn range(&self, t: &Interval) -> Option<Interval> {
        // With `q ≤ 0`, `p log t + qt` falls from `p/|q|` on.
        let most = |power: f64, rate: f64| {
            let start = Interval::<f64>::of(t.low);
            let (power, slope) =
                (Interval::<f64>::between(f64::MIN, power), Interval::between(f64::MIN, rate).times(&start));
            let falls = power.high.is_finite() && rate <= 0.0 && power.plus(&slope).high <= 0.0;
            Some(if falls { power.times(&start.apply(Log)?).plus(&slope).high } else { f64::INFINITY })
        };
        let high = most(self.power.high.max(f64::MIN), self.rate.high.max(f64::MIN))?;
        let low = -most((-self.power.low).max(f64::MIN), (-self.rate.low).max(f64::MIN))?;
        Some(self.factor.times(&Interval { low, high }.apply(Exp)?))
    }

    /// In the order of the larger.
    fn plus(&self, other: &Self, t: &Interval) -> Option<Self> {
        let key =
            |x: &Self| (x.factor != Interval::of(0.0), x.rate.low, x.power.low, x.rate.high, x.power.high);
        let (large, small) = if key(self) < key(other) { (other, self) } else { (self, other) };
        let ratio =
            Self { power: small.power.minus(&large.power), rate: small.rate.minus(&large.rate), ..*small };
        Some(Self { factor: large.factor.plus(&ratio.range(t)?), ..*large })
    }

    fn exp(&self, t: &Interval) -> Option<Self> {
        Some(Self { rate: self.times(&Self::of_t(1.0, -1.0)).range(t)?, ..Self::of_t(1.0, 0.0) })
    }

    fn log(&self, t: &Interval) -> Option<Self> {
        let log = Interval::<f64>::of(t.low).apply(Log)?;
        let power = Interval::between(0.0, log.apply(Log)?.over(&log).high);
        let sum = Self::plain(self.factor.apply(Log)?).plus(&Self { power, ..Self::plain(self.power) }, t)?;
        sum.plus(&Self { factor: self.rate, ..Self::of_t(1.0, 1.0) }, t)
    }
}

fn order(node: &Node, orders: &[Order], ranges: &[Interval], t: &Interval) -> Option<Order> {
    let (operation, a, b, range) = match *node {
        Node::Unknown => return None,
        Node::Sum(ref sum) => {
            let mut terms = sum.terms.iter().map(|(k, factor)| orders[*k].times(&Order::plain(*factor)));
            return terms.try_fold(Order::plain(sum.constant), |sum, term| sum.plus(&term, t));
        }
        Node::Apply(operation, a, b) => (operation, &orders[a], b, &ranges[a]),
    };
    let size = || Order { factor: a.factor.abs(), ..*a };
    let one_more = || a.plus(&Order::of_t(1.0, 0.0), t);
    match operation {
        Product => Some(a.times(&orders[b])),
        Power(exponent) => Some(a.raised(a.factor.power(exponent)?, &Interval::of(exponent.into()))),
        Real | Odd => Some(a.raised(operation.range(&a.factor, &ranges[b])?, &ranges[b])),
        Abs => Some(size()),
        Parabola => Some(a.times(&one_more()?)),
        Saturation => {
            one_more().and_then(|b| Some(a.times(&b.raised(b.factor.reciprocal()?, &Interval::of(-1.0)))))
        }
        Function(Log) => a.log(t),
        Entropy => Some(a.times(&a.log(t)?)),
        _ if range.is_bounded() => None,
        Function(Exp) => a.exp(t),
        Function(Cosh) => Some(Order { factor: Interval::between(0.5, 1.0), ..size().exp(t)? }),
        Function(Sinh) => {
            Some(Order { factor: Interval::between(0.5, 1.0).times(&range.apply(Tanh)?), ..size().exp(t)? })
        }
        _ => None,
    }
}

fn excludes_along(tape: &Tape, ranges: &[Interval], unknown: usize, own: Order, t: &Interval) -> bool {
    let mut orders: Vec<Order> = ranges.iter().map(|&range| Order::plain(range)).collect();
    let mut varies = vec![false; ranges.len()];
    (orders[unknown], varies[unknown]) = (own, true);
    for (k, node) in tape.nodes.iter().enumerate().skip(tape.unknowns) {
        varies[k] = node.operands().any(|operand| varies[operand]);
        let Some(order) = varies[k].then(|| order(node, &orders, ranges, t)).flatten() else { continue };
        let must_vanish = ranges[k] == Interval::of(0.0);
        if (must_vanish && !order.factor.has_zero())
            || order.range(t).is_some_and(|own| own.meet(&ranges[k]).is_none())
        {
            return true;
        }
        if !ranges[k].is_bounded() || (ranges[k].has_zero() && !must_vanish) {
            orders[k] = order;
        }
    }
    false
}

/// Whether the orders of growth along some side show that the box has no root.
pub(super) fn excludes(tape: &Tape, ranges: &[Interval]) -> bool {
    let is_overflowing = || !ranges.iter().all(Interval::is_bounded);
    (0..tape.unknowns).any(|j| {
        let (size, sign) = (ranges[j].abs(), if ranges[j].high > 0.0 { 1.0 } else { -1.0 });
        let is_small =
            size.high < EARLIEST.recip() && size.low < 1e-9 * size.high && !ranges[j].straddles_zero();
        let (t, power) = match size.reciprocal() {
            _ if size.low >= EARLIEST && is_overflowing() => (size, 1.0),
            Some(t) if is_small && t.low >= EARLIEST && (tape.nonzero[j] || size.low > 0.0) => (t, -1.0),
            _ => return false,
        };
        excludes_along(tape, ranges, j, Order::of_t(sign, power), &t)
    })
}
