//! From a model to a tape. A range is exact where each unknown occurs once, so the common forms that repeat
//! one become single operations: `q·|q|^p`, `x + x²`, `x·log x` and `x/(k + x)`.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::enclosure::elementary;
use super::operation::Operation::{self, *};
use super::tape::{Node, Sum, Tape};
use crate::arith::interval::{Bound, Elementary, Interval};
use crate::model::{Model, Relation};
use crate::program::{Binary, Function, Step};

impl<B: Bound> Sum<B> {
    fn of(constant: Interval<B>) -> Self {
        Self { constant, terms: Vec::new() }
    }

    fn node(k: usize) -> Self {
        Self { constant: Interval::of(0.0), terms: vec![(k, Interval::of(1.0))] }
    }

    fn times(mut self, factor: &Interval<B>) -> Self {
        self.constant = factor.times(&self.constant);
        for (_, own) in &mut self.terms {
            *own = if is(own, 1.0) { factor.clone() } else { factor.times(own) };
        }
        self
    }

    fn negated(self) -> Self {
        self.times(&Interval::of(-1.0))
    }

    fn plus(mut self, mut other: Self) -> Self {
        if other.terms.len() > self.terms.len() {
            std::mem::swap(&mut self, &mut other);
        }
        self.terms.append(&mut other.terms);
        Self { constant: self.constant.plus(&other.constant), ..self }
    }

    /// With each node once, in order.
    fn collected(mut self) -> Self {
        self.terms.sort_by_key(|term| term.0);
        self.terms.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                kept.1 = kept.1.plus(&next.1);
            }
            next.0 == kept.0
        });
        self.terms.retain(|term| !is(&term.1, 0.0));
        self
    }

    /// Its one term, if that is all of it.
    fn single(&self) -> Option<&(usize, Interval<B>)> {
        self.terms.first().filter(|_| self.terms.len() == 1 && is(&self.constant, 0.0))
    }

    /// Equal keys mean equal sums. Inexact numbers have none, as their intervals do not identify them.
    fn key(&self) -> Option<Vec<(usize, u64)>> {
        let entry = |k: usize, x: &Interval<B>| {
            Some(x.doubles()).filter(Interval::is_point).map(|x| (k, (x.high + 0.0).to_bits()))
        };
        self.terms.iter().map(|(k, factor)| entry(*k, factor)).chain([entry(0, &self.constant)]).collect()
    }
}

fn is<B: Bound>(x: &Interval<B>, value: f64) -> bool {
    x.is_point() && x.low == B::of(value)
}

struct Flattener<B> {
    bits: usize,
    nodes: Vec<Node<B>>,
    sums: FxHashMap<Vec<(usize, u64)>, usize>,
    operations: FxHashMap<(Operation, usize, usize), usize>,
    /// The nodes under a root or a real power.
    nonnegative: Vec<bool>,
    nonzero: Vec<bool>,
}

impl<B: Bound> Flattener<B> {
    fn number(&self, x: f64) -> Interval<B> {
        Interval::of(x).with_bits(self.bits)
    }

    fn push(&mut self, node: Node<B>) -> usize {
        self.nodes.push(node);
        self.nonnegative.push(false);
        self.nonzero.push(false);
        self.nodes.len() - 1
    }

    fn node(&mut self, sum: Sum<B>) -> usize {
        let sum = self.with_parabolas(sum.collected());
        if let Some(&(k, _)) = sum.single().filter(|term| is(&term.1, 1.0)) {
            return k;
        }
        let Some(key) = sum.key() else { return self.push(Node::Sum(sum)) };
        let k = self.sums.get(&key).copied().unwrap_or_else(|| self.push(Node::Sum(sum)));
        *self.sums.entry(key).or_insert(k)
    }

    /// A sum that has several users: one node, unless it is one term once it is collected.
    fn shared(&mut self, sum: Sum<B>) -> Sum<B> {
        let sum = self.with_parabolas(sum.collected());
        match sum.terms.first() {
            Some(first) if sum.terms.len() > 1 && first.1.high.is_below_zero() => {
                Sum::node(self.node(sum.negated())).negated()
            }
            Some(_) if sum.terms.len() > 1 => Sum::node(self.node(sum)),
            _ => sum,
        }
    }

    /// `c·x + d·x²` is `c²/d` times the parabola of `d·x/c`.
    fn with_parabolas(&mut self, mut sum: Sum<B>) -> Sum<B> {
        for square in 0..sum.terms.len() {
            let Node::Apply(Power(2), x, _) = self.nodes[sum.terms[square].0] else { continue };
            let Some(linear) = sum.terms.iter().position(|term| term.0 == x) else { continue };
            let [c, d] = [linear, square].map(|k| sum.terms[k].1.with_bits(self.bits));
            let (inner, outer) = (d.over(&c), c.times(&c).over(&d));
            if [&inner, &outer].iter().all(|factor| factor.is_bounded() && !factor.has_zero()) {
                let argument = self.node(Sum::node(x).times(&inner));
                sum.terms[square] = (self.apply(Parabola, argument, argument), outer);
                sum.terms[linear].1 = Interval::of(0.0);
            }
        }
        sum.collected()
    }

    fn apply(&mut self, operation: Operation, a: usize, b: usize) -> usize {
        self.nonzero[a] |= matches!(operation, Power(..0) | Real | Function(Elementary::Log));
        let known = self.operations.get(&(operation, a, b)).copied();
        let k = known.unwrap_or_else(|| self.push(Node::Apply(operation, a, b)));
        *self.operations.entry((operation, a, b)).or_insert(k)
    }

    /// None where constants have no value.
    fn operate(&mut self, operation: Operation, a: Sum<B>, b: Option<Sum<B>>) -> Option<Sum<B>> {
        let other = b.as_ref().unwrap_or(&a);
        if a.terms.is_empty() && other.terms.is_empty() {
            return operation.range(&a.constant.with_bits(self.bits), &other.constant).map(Sum::of);
        }
        let a = self.node(a);
        let b = b.map_or(a, |b| self.node(b));
        Some(Sum::node(self.apply(operation, a, b)))
    }

    /// An even or odd function gets an argument that starts with a plus, so that `sin(a - b)` and
    /// `sin(b - a)` are one node.
    fn unary(&mut self, operation: Operation, a: Sum<B>) -> Option<Sum<B>> {
        use Elementary::*;
        let parity = match operation {
            Abs | Function(Cos | Cosh) => 1.0,
            Function(Sin | Tan | Sinh | Tanh | Asin | Atan | Asinh | Atanh) => -1.0,
            Power(exponent) => f64::from(1 - 2 * (exponent & 1)),
            _ => 0.0,
        };
        if parity != 0.0 && a.terms.first().is_some_and(|term| term.1.high.is_below_zero()) {
            return Some(self.operate(operation, a.negated(), None)?.times(&Interval::of(parity)));
        }
        self.operate(operation, a, None)
    }

    /// A node as a whole power of another.
    fn as_power(&self, k: usize) -> (usize, i32) {
        if let Node::Apply(Power(exponent), base, _) = self.nodes[k] { (base, exponent) } else { (k, 1) }
    }

    /// A node as a constant power of one that is never negative.
    fn as_real_power(&self, k: usize) -> Option<(usize, Interval<B>)> {
        match self.nodes[k] {
            Node::Apply(Odd | Real, base, exponent) if self.nonnegative[base] => {
                let Node::Sum(exponent) = &self.nodes[exponent] else { return None };
                Some((base, exponent.constant.clone()))
            }
            _ => Some(self.as_power(k))
                .filter(|&(base, _)| self.nonnegative[base])
                .map(|(base, exponent)| (base, self.number(exponent.into()))),
        }
    }

    /// A positive power goes on below zero as an odd function, so that a root at zero is in the interior.
    fn real_power(&mut self, base: usize, exponent: Interval<B>) -> usize {
        self.nonnegative[base] = true;
        let operation = if exponent.low.is_above_zero() { Odd } else { Real };
        let exponent = self.node(Sum::of(exponent));
        self.apply(operation, base, exponent)
    }

    fn power(&mut self, a: Sum<B>, exponent: i32) -> Option<Sum<B>> {
        let Some((k, factor)) = a.single().filter(|_| exponent != 0).cloned() else {
            return if exponent == 0 {
                Some(Sum::of(self.number(1.0)))
            } else {
                self.unary(Power(exponent), a)
            };
        };
        let (base, inner) = self.as_power(k);
        let power = match (self.as_real_power(k), inner.checked_mul(exponent)) {
            (Some((under, own)), _) if under != base => {
                self.real_power(under, own.times(&self.number(exponent.into())))
            }
            (_, Some(product @ (..0 | 2..))) => self.apply(Power(product), base, base),
            _ => self.apply(Power(exponent), k, k),
        };
        Some(Sum::node(power).times(&factor.with_bits(self.bits).power(exponent)?))
    }

    fn raise(&mut self, a: Sum<B>, b: Sum<B>) -> Option<Sum<B>> {
        if a.terms.is_empty() && !b.terms.is_empty() && a.constant.low.is_above_zero() {
            let log = a.constant.with_bits(self.bits).apply(Elementary::Log)?;
            return self.unary(Function(Elementary::Exp), b.times(&log));
        }
        if a.terms.is_empty() || !b.terms.is_empty() || b.constant.doubles().integers().is_some() {
            return self.operate(Raise, a, Some(b));
        }
        let base = self.node(a);
        Some(Sum::node(self.real_power(base, b.constant)))
    }

    /// The product as one operation, where that takes no pole away.
    fn merged(&mut self, a: usize, b: usize) -> Option<usize> {
        let ((base, i), (other, j)) = (self.as_power(a), self.as_power(b));
        if base == other {
            return i
                .checked_add(j)
                .filter(|_| (i > 0) == (j > 0))
                .map(|sum| self.apply(Power(sum), base, base));
        }
        if matches!(self.nodes[a.max(b)], Node::Apply(Function(Elementary::Log), k, _) if k == a.min(b)) {
            self.nonnegative[a.min(b)] = true;
            return Some(self.apply(Entropy, a.min(b), a.min(b)));
        }
        for (signed, size) in [(a, b), (b, a)] {
            let (base, exponent) = self.as_real_power(size).unwrap_or_else(|| (size, self.number(1.0)));
            if matches!(self.nodes[base], Node::Apply(Abs, k, _) if k == signed)
                && exponent.low.is_above_zero()
            {
                let exponent = self.node(Sum::of(exponent.plus(&self.number(1.0))));
                return Some(self.apply(Odd, signed, exponent));
            }
        }
        let ((base, p), (other, q)) = (self.as_real_power(a)?, self.as_real_power(b)?);
        (base == other && p.times(&q).low.is_above_zero()).then(|| self.real_power(base, p.plus(&q)))
    }

    /// `(p + q·x)/(c + d·x)` is `p/c + (q/d - p/c)·s`, with `s` the saturation of `d·x/c`.
    fn saturated(&mut self, above: &Sum<B>, reciprocal: &Sum<B>) -> Option<Sum<B>> {
        let (k, factor) = reciprocal.single()?;
        let Node::Apply(Power(-1), below, _) = self.nodes[*k] else { return None };
        let Node::Sum(below) = &self.nodes[below] else { return None };
        let ([(x, q)], [(y, d)]) = (&above.terms[..], &below.terms[..]) else { return None };
        let (c, d) = (below.constant.with_bits(self.bits), d.with_bits(self.bits));
        if x != y || c.has_zero() || d.has_zero() {
            return None;
        }
        let start = above.constant.over(&c);
        let rise = Some(q.over(&d).minus(&start)).filter(|rise| !rise.has_zero())?;
        let curve = self.operate(Saturation, Sum::node(*x).times(&d.over(&c)), None)?;
        Some(curve.times(&rise).plus(Sum::of(start)).times(factor))
    }

    /// A power of `x` times a polynomial in `x`, expanded.
    fn distributed(&mut self, monomial: &Sum<B>, sum: &Sum<B>) -> Option<Sum<B>> {
        let &(k, ref factor) = monomial.single()?;
        let base = self.as_power(k).0;
        let fits = |k: usize| matches!(self.as_power(k), (own, 1..) if own == base);
        if !fits(k) || !sum.terms.iter().all(|term| fits(term.0)) {
            return None;
        }
        let mut product = Sum::node(k).times(&sum.constant);
        for (other, own) in &sum.terms {
            product.terms.push((self.merged(k, *other)?, own.clone()));
        }
        Some(product.times(factor))
    }

    fn multiply(&mut self, a: Sum<B>, b: Sum<B>) -> Sum<B> {
        match (a.terms.is_empty(), b.terms.is_empty()) {
            (true, _) => return b.times(&a.constant),
            (_, true) => return a.times(&b.constant),
            _ => {}
        }
        for (a, b) in [(&a, &b), (&b, &a)] {
            if let Some(product) = self.saturated(a, b).or_else(|| self.distributed(a, b)) {
                return product;
            }
        }
        let [(a, c), (b, d)] =
            [a, b].map(|sum| sum.single().cloned().unwrap_or_else(|| (self.node(sum), Interval::of(1.0))));
        let product = self.merged(a, b).unwrap_or_else(|| self.apply(Product, a.min(b), a.max(b)));
        Sum::node(product).times(&c).times(&d)
    }

    fn root(&self, index: u32) -> Sum<B> {
        Sum::of(B::rational(&num_rational::BigRational::new(1.into(), index.into()), self.bits))
    }

    /// `value` gives those of the operands.
    fn step(&mut self, step: Step, model: &Model, mut value: impl FnMut(u32) -> Sum<B>) -> Option<Sum<B>> {
        let mut operand = |k: u32| value(k).collected();
        match step {
            Step::Number(k) => Some(Sum::of(B::rational(&model.program.numbers[k as usize].re, self.bits))),
            Step::Input(k) => Some(Sum::node(k as usize)),
            Step::Add(a, b) => Some(value(a).plus(value(b))),
            Step::Subtract(a, b) => Some(value(a).plus(value(b).negated())),
            Step::Negate(a) => Some(value(a).negated()),
            Step::Multiply(a, b) => Some(self.multiply(operand(a), operand(b))),
            Step::Power(a, exponent) => self.power(operand(a), exponent),
            Step::Apply(function, a) => match (function, elementary(function), operand(a)) {
                (Function::Acos, _, a) if a.terms.is_empty() && is(&a.constant, -1.0) => {
                    Some(Sum::of(B::pi(self.bits)))
                }
                (_, Some(function), a) => self.unary(Operation::Function(function), a),
                (Function::Root(index), _, a) => self.raise(a, self.root(index)),
                (Function::Cbrt, _, a) => self.operate(Odd, a, Some(self.root(3))),
                (Function::Abs, _, a) => self.unary(Abs, a),
                (.., a) => Some(a),
            },
            Step::Join(Binary::Raise, a, b) => self.raise(operand(a), operand(b)),
            Step::Join(Binary::Max, a, b) => self.operate(Max, operand(a), Some(operand(b))),
            Step::Join(Binary::Direction, a, b) => self.operate(Direction, operand(a), Some(operand(b))),
        }
    }

    /// The limits that a condition sets. A bound on one node needs no other, unless it is strict.
    fn limits(&mut self, side: Sum<B>, relation: Relation) -> Option<(usize, Interval)> {
        let end = |sign, infinity| if relation.holds(sign) { infinity } else { 0.0 };
        let limit =
            Interval::between(end(Ordering::Less, f64::NEG_INFINITY), end(Ordering::Greater, f64::INFINITY));
        let is_strict = !relation.holds(Ordering::Equal);
        if let ([(k, factor)], false) = (&side.terms[..], is_strict) {
            let bound =
                Interval::whole().solving(&factor.doubles(), &limit.minus(&side.constant.doubles()))?;
            return Some((*k, bound));
        }
        let k = self.node(side);
        self.nonzero[k] |= is_strict;
        Some((k, limit))
    }

    /// Keeps the unknowns and what the limits need.
    fn finish(self, unknowns: usize, equations: &[usize], mut limits: Vec<(usize, Interval)>) -> Tape<B> {
        let Self { nodes, nonnegative, mut nonzero, .. } = self;
        let mut needed: Vec<bool> = (0..nodes.len()).map(|k| k < unknowns).collect();
        limits.iter().for_each(|limit| needed[limit.0] = true);
        for (k, node) in nodes.iter().enumerate().rev() {
            match *node {
                Node::Apply(_, a, b) if needed[k] => (needed[a], needed[b]) = (true, true),
                Node::Sum(ref sum) if needed[k] => {
                    sum.terms.iter().for_each(|term| needed[term.0] = true);
                    sum.single().into_iter().for_each(|term| nonzero[term.0] |= nonzero[k]);
                }
                _ => {}
            }
        }
        limits.extend(
            (0..nodes.len()).filter(|&k| needed[k] && nonnegative[k]).map(|k| (k, Interval::nonnegative())),
        );
        let mut tape = Tape {
            nodes: Vec::new(),
            unknowns,
            equations: Vec::new(),
            limits,
            nonzero: Vec::new(),
            users: Vec::new(),
        };
        let mut moved = vec![0; nodes.len()];
        for (k, mut node) in nodes.into_iter().enumerate().filter(|&(k, _)| needed[k]) {
            let follows = match &mut node {
                Node::Unknown => false,
                Node::Sum(sum) => {
                    sum.terms.iter_mut().for_each(|term| term.0 = moved[term.0]);
                    sum.single().is_some_and(|(k, factor)| tape.nonzero[*k] && !factor.has_zero())
                }
                Node::Apply(operation, a, b) => {
                    (*a, *b) = (moved[*a], moved[*b]);
                    match operation {
                        Product => tape.nonzero[*a] && tape.nonzero[*b],
                        Power(_) | Odd | Real | Raise | Abs | Saturation => tape.nonzero[*a],
                        _ => *operation == Function(Elementary::Exp),
                    }
                }
            };
            moved[k] = tape.nodes.len();
            node.operands().for_each(|operand| tape.users[operand].push(moved[k]));
            tape.nodes.push(node);
            tape.nonzero.push(nonzero[k] || follows);
            tape.users.push(Vec::new());
        }
        tape.equations = equations.iter().map(|&k| moved[k]).collect();
        tape.limits.iter_mut().for_each(|limit| limit.0 = moved[limit.0]);
        tape
    }
}

impl<B: Bound> Tape<B> {
    /// Outputs after the conditions are equations that follow from the others. None if there is plainly no root.
    pub fn of(model: &Model, bits: usize) -> Option<Self> {
        let program = &model.program;
        let (nodes, sums, operations, nonnegative, nonzero) = Default::default();
        let mut flattener = Flattener { bits, nodes, sums, operations, nonnegative, nonzero };
        for _ in 0..model.unknowns {
            flattener.push(Node::Unknown);
        }
        let mut uses = vec![0; program.steps.len()];
        let operands = program.steps.iter().flat_map(|step| step.operands());
        operands.chain(program.outputs.iter().copied()).for_each(|k| uses[k as usize] += 1);
        let mut values: Vec<Sum<B>> = Vec::with_capacity(uses.len());
        for &step in &program.steps {
            let value = flattener.step(step, model, |k| {
                let value = &mut values[k as usize];
                uses[k as usize] -= 1;
                if uses[k as usize] > 0 {
                    value.clone()
                } else {
                    std::mem::replace(value, Sum::of(Interval::whole()))
                }
            })?;
            let is_shared = uses[values.len()] > 1 && value.terms.len() > 1;
            values.push(if is_shared { flattener.shared(value) } else { value });
        }
        let (mut equations, mut limits) = (Vec::new(), Vec::new());
        for (i, &output) in program.outputs.iter().enumerate() {
            let side = values[output as usize].clone().collected();
            if let Some(&relation) = i.checked_sub(model.equations).and_then(|i| model.conditions.get(i)) {
                limits.push(flattener.limits(side, relation)?);
            } else {
                let k = flattener.node(side);
                equations.extend((i < model.equations).then_some(k));
                limits.push((k, Interval::of(0.0)));
            }
        }
        Some(flattener.finish(model.unknowns, &equations, limits))
    }
}
