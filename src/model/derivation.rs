//! The record of how coefficients are made from irrational constants and parameters.
//!
//! Such a coefficient is a step of one circuit. Whether it vanishes is told by its digits, and with
//! parameters by its residue at a random point.

use std::hash::BuildHasher;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::fault::{Fault, Parsed};
use super::limits::{Meter, too_costly, too_many_digits};
use crate::arith::{Approximation, Failure, Float, Gaussian, Precision};
use crate::program::{Evaluation, Function, GOOD_BITS, Program, Step};

/// The mantissas are this long, and longer by twice the longest rational, so that no term as small
/// as its square is lost.
const BASE_BITS: u32 = 1024;
const MAX_EXTRA_BITS: u64 = 8192;
/// What a step takes with its place in the tables, and what its digits take.
const STEP_BYTES: usize = 80;
const DIGITS_BYTES: usize = 400;
const RECORDING_STEPS: u64 = 20;
/// A prime that nobody writes, and a square root of -1 modulo it.
const MODULUS: u64 = 0x249a8792cc11d355;
const IMAGINARY_UNIT: u64 = 0x26cd4b12ec029b0;

#[derive(Clone, Copy, Default)]
struct Facts {
    /// The residues of the value and its conjugate. Parameters and functions have random ones.
    residues: [u64; 2],
    parametric: bool,
    irrational: bool,
    /// It takes a root or a logarithm of a parameter, so one point says nothing of the others.
    branched: bool,
}

pub(crate) struct Derivation {
    pub circuit: Program,
    facts: Vec<Facts>,
    steps: FxHashMap<Step, u32>,
    numbers: FxHashMap<[BigInt; 4], u32>,
    evaluation: Evaluation,
    /// The values of the parameters at which digits are computed.
    sample: Vec<Gaussian>,
    /// A parameter was taken to be its own conjugate.
    pub assumes_real: bool,
}

impl Derivation {
    pub fn new(sample: Vec<Gaussian>) -> Self {
        Self {
            circuit: Program::default(),
            facts: Vec::new(),
            steps: FxHashMap::default(),
            numbers: FxHashMap::default(),
            evaluation: Evaluation::new(Precision { bits: BASE_BITS, good: GOOD_BITS }),
            sample,
            assumes_real: false,
        }
    }

    pub fn bits(&self) -> u32 {
        self.evaluation.precision().bits
    }

    pub fn is_parametric(&self, step: u32) -> bool {
        self.facts[step as usize].parametric
    }

    /// Whether it is real by the way it was made, with real parameters.
    pub fn is_real(&self, step: u32) -> bool {
        let [value, conjugate] = self.facts[step as usize].residues;
        value == conjugate
    }

    pub fn number(&mut self, value: Gaussian, meter: &mut Meter) -> Parsed<u32> {
        let key = [value.re.numer(), value.re.denom(), value.im.numer(), value.im.denom()].map(BigInt::clone);
        let bits: u64 = key.iter().map(BigInt::bits).sum();
        meter.spend(2 * RECORDING_STEPS + bits / 32)?;
        if let Some(&step) = self.numbers.get(&key) {
            return Ok(step);
        }
        meter.hold(2 * STEP_BYTES + DIGITS_BYTES + bits as usize / 4)?;
        let extra = (2 * bits.saturating_sub(128)).next_multiple_of(512).min(MAX_EXTRA_BITS);
        self.evaluation.lengthen(BASE_BITS + extra as u32);
        let [a, b, c, d] = key.each_ref().map(|n| {
            let size = (n.magnitude() % MODULUS).to_u64().unwrap_or_default();
            if n.is_negative() { negative(size) } else { size }
        });
        let (re, im) = (times(a, power(b, -1)), times(times(c, power(d, -1)), IMAGINARY_UNIT));
        self.facts.push(Facts { residues: [plus(re, im), plus(re, negative(im))], ..Facts::default() });
        let step = self.circuit.push_number(value);
        self.numbers.insert(key, step);
        Ok(step)
    }

    /// Records a step that is not a number, unless it is there already.
    pub fn record(&mut self, step: Step, meter: &mut Meter) -> Parsed<u32> {
        let step = match step {
            Step::Add(a, b) => Step::Add(a.min(b), a.max(b)),
            Step::Multiply(a, b) => Step::Multiply(a.min(b), a.max(b)),
            _ => step,
        };
        meter.spend(RECORDING_STEPS)?;
        if let Some(&known) = self.steps.get(&step) {
            return Ok(known);
        }
        let operands = || step.operands().map(|operand| self.facts[operand as usize]);
        let parametric = matches!(step, Step::Input(_)) || operands().any(|facts| facts.parametric);
        let branches = matches!(step, Step::Apply(f, _) if !f.is_single_valued() && f != Function::Conjugate);
        let facts = Facts {
            residues: [0, 1].map(|side| self.residue(step, side)),
            parametric,
            irrational: matches!(step, Step::Apply(..)) || operands().any(|facts| facts.irrational),
            branched: (parametric && branches) || operands().any(|facts| facts.branched),
        };
        meter.hold(STEP_BYTES + if facts.irrational { DIGITS_BYTES } else { 0 })?;
        self.facts.push(facts);
        let index = self.circuit.push(step);
        self.steps.insert(step, index);
        if branches && !parametric && self.value(index, meter)?[1].is_zero() {
            self.facts[index as usize].residues = [facts.residues[0]; 2];
        }
        Ok(index)
    }

    fn residue(&self, step: Step, side: usize) -> u64 {
        let of = |operand: u32| self.facts[operand as usize].residues[side];
        let random = |seed: u64| fastrand::Rng::with_seed(seed).u64(1..MODULUS);
        match step {
            Step::Number(k) | Step::Input(k) => random(k.into()),
            Step::Add(a, b) => plus(of(a), of(b)),
            Step::Subtract(a, b) => plus(of(a), negative(of(b))),
            Step::Multiply(a, b) => times(of(a), of(b)),
            Step::Negate(a) => negative(of(a)),
            Step::Power(a, exponent) => power(of(a), exponent),
            Step::Apply(Function::Conjugate, a) => self.facts[a as usize].residues[1 - side],
            Step::Join(binary, a, b) => random(FxBuildHasher.hash_one((binary, of(a), of(b), side))),
            // On a branch cut, conjugation does not commute with the function.
            Step::Apply(f, a) => {
                random(FxBuildHasher.hash_one((f, of(a), side == 1 && !f.is_single_valued())))
            }
        }
    }

    /// Its digits, at the sample of the parameters.
    pub fn value(&mut self, step: u32, meter: &mut Meter) -> Parsed<&Approximation> {
        let allowance = meter.steps_left();
        self.evaluation.allowance = allowance;
        let outcome = self.evaluation.value(&self.circuit, &self.sample, step).map(drop);
        meter.spend(allowance - self.evaluation.allowance)?;
        outcome.and_then(|()| self.evaluation.value(&self.circuit, &self.sample, step)).map_err(|failure| {
            match failure {
                Failure::Undefined => Fault::unplaced("this has no finite value, as if it divided by zero"),
                Failure::OutOfRange => too_many_digits(),
                Failure::Imprecise | Failure::TooCostly => too_costly(),
            }
        })
    }

    /// Whether it is zero for all values of the parameters.
    pub fn vanishes(&mut self, step: u32, meter: &mut Meter) -> Parsed<bool> {
        let facts = self.facts[step as usize];
        if facts.residues == [0, 0] || !facts.irrational || facts.branched {
            return Ok(facts.residues == [0, 0]);
        }
        Ok(self.value(step, meter)?.iter().all(Float::is_zero))
    }
}

fn plus(a: u64, b: u64) -> u64 {
    (a + b) % MODULUS
}

fn negative(a: u64) -> u64 {
    (MODULUS - a) % MODULUS
}

fn times(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(MODULUS)) as u64
}

fn power(base: u64, exponent: i32) -> u64 {
    let exponent = if base == 1 { 0 } else { i64::from(exponent).rem_euclid(MODULUS as i64 - 1) };
    (0..i64::BITS - exponent.leading_zeros())
        .rev()
        .fold(1, |power, bit| times(times(power, power), if exponent >> bit & 1 == 1 { base } else { 1 }))
}
