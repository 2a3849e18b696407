//! From the parameters to the coefficients, one row in each lane.
//!
//! A family's circuit is compiled to sums of products, on slots that are used again. The same program
//! runs on real balls, complex balls and residues.

use std::mem::take;

use indexmap::IndexSet;

use super::functions::Applied;
use super::residue::{LONGEST_SUM, Residues};
use super::rows::Value;
use crate::judge::batch::{Ball, Coefficient, Complex, Isa, Lanes, Mask, Number, Points, WIDTH, sized};
use crate::problem::NUDGE;
use crate::program::{Program, Step};

/// The slot of 1. The inputs follow, then the constants, then what is computed.
const ONE: u32 = 0;

#[derive(Clone, Copy, Debug)]
struct Term {
    factors: [u32; 2],
    negative: bool,
}

#[derive(Debug)]
enum Operation {
    Sum(Vec<Term>),
    Inverse(u32),
    Apply(Box<Applied>, u32),
}

impl Operation {
    fn operands(&mut self) -> Vec<&mut u32> {
        match self {
            Self::Sum(terms) => terms.iter_mut().flat_map(|term| &mut term.factors).collect(),
            Self::Inverse(operand) | Self::Apply(_, operand) => vec![operand],
        }
    }
}

#[derive(Debug)]
pub(super) struct Kernel {
    pub inputs: usize,
    constants: Vec<Value>,
    /// Each with the slot of its result.
    operations: Vec<(u32, Operation)>,
    /// The slot of each coefficient.
    pub outputs: Vec<u32>,
    pub slots: usize,
}

/// A step that has a slot, or terms that the step's only user will take over.
#[derive(Clone)]
enum Node {
    Slot(u32),
    Terms(Vec<Term>),
}

impl Kernel {
    /// Each input is a coefficient.
    pub fn identity(inputs: usize) -> Self {
        let outputs = (1..=inputs as u32).collect();
        Self { inputs, constants: Vec::new(), operations: Vec::new(), outputs, slots: 1 + inputs }
    }

    pub fn new(circuit: &Program, inputs: usize) -> Self {
        let numbers: IndexSet<_> = circuit.numbers.iter().collect();
        let mut program = Self::identity(inputs);
        program.constants = numbers.iter().map(|number| Value::of_exact(number)).collect();
        program.slots += numbers.len();
        let (fixed, mut uses) = (program.slots, vec![0; circuit.steps.len()]);
        let users =
            circuit.steps.iter().flat_map(|step| step.operands()).chain(circuit.outputs.iter().copied());
        users.for_each(|step| uses[step as usize] += 1);

        let mut nodes: Vec<Node> = Vec::new();
        for (&step, uses) in circuit.steps.iter().zip(uses) {
            let mut terms = |k: u32, negative: bool| {
                let mut terms = match &mut nodes[k as usize] {
                    Node::Slot(slot) => vec![Term { factors: [ONE, *slot], negative: false }],
                    Node::Terms(terms) => take(terms),
                };
                terms.iter_mut().take_while(|_| negative).for_each(|term| term.negative ^= true);
                terms
            };
            let mut node = match step {
                Step::Input(k) => Node::Slot(1 + k),
                Step::Number(k) => {
                    let place = numbers.get_index_of(&circuit.numbers[k as usize]).unwrap_or_default();
                    Node::Slot((1 + inputs + place) as u32)
                }
                Step::Negate(a) => Node::Terms(terms(a, true)),
                Step::Add(a, b) | Step::Subtract(a, b) => {
                    let mut sum = terms(a, false);
                    sum.extend(terms(b, matches!(step, Step::Subtract(..))));
                    Node::Terms(sum)
                }
                Step::Multiply(a, b) => {
                    let factors = [a, b].map(|k| program.slot(&mut nodes[k as usize]));
                    Node::Terms(vec![Term { factors, negative: false }])
                }
                Step::Power(a, exponent) => {
                    let base = program.slot(&mut nodes[a as usize]);
                    Node::Slot(program.power(base, exponent))
                }
                Step::Join(..) => unreachable!("coefficients are made without functions of two numbers"),
                Step::Apply(function, a) => {
                    let argument = program.slot(&mut nodes[a as usize]);
                    Node::Slot(program.push(Operation::Apply(Box::new(Applied::new(function)), argument)))
                }
            };
            if uses > 1 || matches!(&node, Node::Terms(terms) if 2 * terms.len() >= LONGEST_SUM) {
                program.slot(&mut node);
            }
            nodes.push(node);
        }
        program.outputs =
            circuit.outputs.iter().map(|&step| program.slot(&mut nodes[step as usize])).collect();
        program.share_slots(fixed);
        program
    }

    fn push(&mut self, operation: Operation) -> u32 {
        self.operations.push((self.slots as u32, operation));
        self.slots += 1;
        self.slots as u32 - 1
    }

    fn slot(&mut self, node: &mut Node) -> u32 {
        let slot = match node {
            Node::Slot(slot) => *slot,
            Node::Terms(terms) => self.push(Operation::Sum(take(terms))),
        };
        *node = Node::Slot(slot);
        slot
    }

    fn power(&mut self, base: u32, exponent: i32) -> u32 {
        let (base, size) =
            (if exponent < 0 { self.push(Operation::Inverse(base)) } else { base }, exponent.unsigned_abs());
        let Some(top) = size.checked_ilog2() else { return ONE };
        let mut product = |a, b| self.push(Operation::Sum(vec![Term { factors: [a, b], negative: false }]));
        (0..top).rev().fold(base, |power, bit| {
            let square = product(power, power);
            if size >> bit & 1 == 1 { product(square, base) } else { square }
        })
    }

    /// Frees each computed slot after its last use, which keeps the slots in the cache.
    fn share_slots(&mut self, fixed: usize) {
        let mut last_use = vec![0; self.slots];
        for (k, (_, operation)) in self.operations.iter_mut().enumerate() {
            operation.operands().into_iter().for_each(|slot| last_use[*slot as usize] = k);
        }
        (0..fixed)
            .chain(self.outputs.iter().map(|&slot| slot as usize))
            .for_each(|slot| last_use[slot] = usize::MAX);
        let (mut moved, mut free) = (Vec::from_iter(0..self.slots as u32), Vec::new());
        self.slots = fixed;
        for (k, (result, operation)) in self.operations.iter_mut().enumerate() {
            for slot in operation.operands() {
                let old = *slot as usize;
                *slot = moved[old];
                if last_use[old] == k {
                    last_use[old] = usize::MAX;
                    free.push(*slot);
                }
            }
            self.slots += usize::from(free.is_empty());
            moved[*result as usize] = free.pop().unwrap_or(self.slots as u32 - 1);
            *result = moved[*result as usize];
        }
        self.outputs.iter_mut().for_each(|slot| *slot = moved[*slot as usize]);
    }

    pub fn is_real(&self) -> bool {
        self.constants.iter().all(Value::is_real)
    }

    /// Makes room, and sets the constants. Returns the slots of the inputs.
    pub fn prepare<'a, S: Isa, T: Operand<S>>(&self, slots: &'a mut Vec<T>) -> &'a mut [T] {
        let (variable, constant) = sized(slots, self.slots).split_at_mut(1 + self.inputs);
        constant.iter_mut().zip(&self.constants).for_each(|(slot, value)| *slot = T::of([value; WIDTH]));
        variable[0] = T::ONE;
        &mut variable[1..]
    }

    /// Runs on the values of a row in each lane.
    pub fn run_on<S: Isa, T: Operand<S>>(&self, rows: [&[Value]; WIDTH], slots: &mut Vec<T>) -> Mask<S> {
        for (k, slot) in self.prepare(slots).iter_mut().enumerate() {
            *slot = T::of(rows.map(|row| &row[k]));
        }
        self.run(slots)
    }

    /// How far each output moves for a relative change of one in every value of a row, to first order. Each
    /// lane but the last nudges one value.
    pub fn swings<S: Isa>(&self, row: &[Value], slots: &mut Vec<Points<S>>, swings: &mut Vec<f64>) {
        sized(swings, self.outputs.len()).fill(0.0);
        for first in (0..row.len()).step_by(WIDTH - 1) {
            let inputs = self.prepare(slots);
            inputs.iter_mut().zip(row).for_each(|(slot, value)| *slot = Points::of([value; WIDTH]));
            for (lane, slot) in inputs[first..].iter_mut().take(WIDTH - 1).enumerate() {
                slot.set_lane(lane, slot.lane(lane) * (1.0 + NUDGE));
            }
            self.run(slots);
            for (swing, &slot) in swings.iter_mut().zip(&self.outputs) {
                let at = |lane: usize| slots[slot as usize].lane(lane);
                *swing +=
                    (0..WIDTH - 1).map(|lane| (at(lane) - at(WIDTH - 1)).norm_sqr().sqrt()).sum::<f64>()
                        / NUDGE;
            }
        }
    }

    /// Returns where no denominator can be zero and every function has a value.
    pub fn run<S: Isa, T: Operand<S>>(&self, slots: &mut [T]) -> Mask<S> {
        S::run(
            #[inline(always)]
            move || {
                let mut defined = Mask::ALL;
                for slot in &mut slots[1..1 + self.inputs + self.constants.len()] {
                    *slot = slot.settled();
                }
                for (result, operation) in &self.operations {
                    slots[*result as usize] = match operation {
                        Operation::Sum(terms) => {
                            let mut sum = T::ZERO;
                            for &Term { factors: [a, b], negative } in terms {
                                let (a, b) = (slots[a as usize], slots[b as usize]);
                                sum = if negative { sum.minus(a, b) } else { sum.plus(a, b) };
                            }
                            sum.settled()
                        }
                        Operation::Inverse(operand) => {
                            defined = defined & slots[*operand as usize].is_unit();
                            slots[*operand as usize].inverse()
                        }
                        Operation::Apply(function, operand) => {
                            let (value, known) = slots[*operand as usize].apply(function);
                            defined = defined & known;
                            value
                        }
                    };
                }
                defined
            },
        )
    }
}

/// What a program runs on.
pub(super) trait Operand<S: Isa>: Number<S> {
    /// Not yet settled.
    fn of(values: [&Value; WIDTH]) -> Self;

    /// The value, and where it is known.
    fn apply(&self, function: &Applied) -> (Self, Mask<S>);
}

/// What coefficients are computed in.
pub(super) trait Enclosure<S: Isa>: Operand<S> {
    fn of_real(ball: Ball<S>) -> Self;
    /// With a radius that is larger by a share of the value, and moved by `shift` times that radius.
    fn widened(self, relative: f64, shift: f64) -> Self;
    fn rounded(&self) -> Points<S>;
    fn coefficient(&self, lane: usize) -> Coefficient;
}

fn ball<S: Isa>(values: [&Value; WIDTH], part: usize) -> Ball<S> {
    Ball {
        head: Lanes::new(values.map(|value| value.near.head[part])),
        tail: Lanes::new(values.map(|value| value.near.tail[part])),
        radius: Lanes::new(
            values.map(|value| if part == 1 && value.is_real() { 0.0 } else { value.near.error }),
        ),
    }
}

impl<S: Isa> Operand<S> for Ball<S> {
    fn of(values: [&Value; WIDTH]) -> Self {
        ball(values, 0)
    }

    fn apply(&self, function: &Applied) -> (Self, Mask<S>) {
        function.on_reals(*self)
    }
}

impl<S: Isa> Enclosure<S> for Ball<S> {
    fn of_real(ball: Self) -> Self {
        ball
    }

    fn widened(self, relative: f64, shift: f64) -> Self {
        S::run(
            #[inline(always)]
            || {
                let radius = self.radius.plus(self.head.abs(), Lanes::splat(relative));
                Self { radius, tail: self.tail.plus(radius, Lanes::splat(shift)), ..self }.settled()
            },
        )
    }

    fn rounded(&self) -> Points<S> {
        Points::real(self.head)
    }

    fn coefficient(&self, lane: usize) -> Coefficient {
        let (head, tail) = ([self.head.0[lane], 0.0], [self.tail.0[lane], 0.0]);
        Coefficient { head, tail, error: self.radius.0[lane], may_be_complex: false }
    }
}

impl<S: Isa> Operand<S> for Complex<Ball<S>> {
    fn of(values: [&Value; WIDTH]) -> Self {
        Self { re: ball(values, 0), im: ball(values, 1) }
    }

    fn apply(&self, function: &Applied) -> (Self, Mask<S>) {
        function.on_balls(*self)
    }
}

impl<S: Isa> Enclosure<S> for Complex<Ball<S>> {
    fn of_real(re: Ball<S>) -> Self {
        Self { re, im: Ball::ZERO }
    }

    fn widened(self, relative: f64, shift: f64) -> Self {
        Self { re: self.re.widened(relative, shift), im: self.im.widened(relative, shift) }
    }

    fn rounded(&self) -> Points<S> {
        Complex { re: self.re.head, im: self.im.head }
    }

    fn coefficient(&self, lane: usize) -> Coefficient {
        let (re, im) = (self.re.coefficient(lane), self.im.coefficient(lane));
        let (head, tail) = ([re.head[0], im.head[0]], [re.tail[0], im.tail[0]]);
        Coefficient { head, tail, error: re.error + im.error, may_be_complex: true }
    }
}

impl<S: Isa> Operand<S> for Points<S> {
    fn of(values: [&Value; WIDTH]) -> Self {
        Complex::<Ball<S>>::of(values).rounded()
    }

    fn apply(&self, function: &Applied) -> (Self, Mask<S>) {
        (function.on_points(self), Mask::ALL)
    }
}

impl<S: Isa> Operand<S> for Residues<S> {
    fn of(values: [&Value; WIDTH]) -> Self {
        Self(Lanes::new(values.map(|value| value.residue)))
    }

    fn apply(&self, _: &Applied) -> (Self, Mask<S>) {
        (Self(Lanes::splat(f64::NAN)), Mask::NONE)
    }
}
