//! The record of how coefficients are made from irrational constants and parameters.
//!
//! Such a coefficient is a step of one circuit. Whether it vanishes is told by its digits, and with
//! parameters by its fingerprint: a value that is tiny at one point need not be at another.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::fault::{Fault, Parsed};
use super::fingerprint::{Fingerprint, Modulus};
use super::limits::{Meter, too_costly, too_many_digits};
use crate::arith::{Approximation, Failure, Gaussian, Precision};
use crate::program::{Evaluation, Function, GOOD_BITS, Program, Step};

/// The mantissas are this long, and longer by twice the longest rational, so that no term as small
/// as its square is lost.
const BASE_BITS: u32 = 1024;
const MAX_EXTRA_BITS: u64 = 8192;
/// What a step takes with its place in the tables, and what its digits take.
const STEP_BYTES: usize = 80;
const DIGITS_BYTES: usize = 400;
const RECORDING_STEPS: u64 = 20;

#[derive(Clone, Copy, Default)]
struct Facts {
    residues: Fingerprint,
    parametric: bool,
    irrational: bool,
}

pub(crate) struct Derivation {
    pub circuit: Program,
    facts: Vec<Facts>,
    steps: FxHashMap<Step, u32>,
    numbers: FxHashMap<[BigInt; 4], u32>,
    evaluation: Evaluation,
    seed: u64,
    /// It is drawn when it is first needed.
    modulus: Option<Modulus>,
    /// A parameter was taken to be its own conjugate.
    pub assumes_real: bool,
}

impl Derivation {
    pub fn new(seed: u64) -> Self {
        Self {
            circuit: Program::default(),
            facts: Vec::new(),
            steps: FxHashMap::default(),
            numbers: FxHashMap::default(),
            evaluation: Evaluation::new(Precision { bits: BASE_BITS, good: GOOD_BITS }),
            seed,
            modulus: None,
            assumes_real: false,
        }
    }

    fn modulus(&mut self) -> Modulus {
        *self.modulus.get_or_insert_with(|| Modulus::new(self.seed))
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
        let residues = self.modulus().of_number(&value);
        self.facts.push(Facts { residues, ..Facts::default() });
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
        let modulus = self.modulus();
        let operands = || step.operands().map(|operand| self.facts[operand as usize]);
        let parametric = matches!(step, Step::Input(_)) || operands().any(|facts| facts.parametric);
        let branches = matches!(step, Step::Apply(f, _) if !f.is_single_valued() && f != Function::Conjugate);
        let facts = Facts {
            residues: modulus.of_step(step, |operand| self.facts[operand as usize].residues),
            parametric,
            irrational: matches!(step, Step::Apply(..)) || operands().any(|facts| facts.irrational),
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

    /// The digits of a step that depends on no parameter.
    pub fn value(&mut self, step: u32, meter: &mut Meter) -> Parsed<&Approximation> {
        let allowance = meter.steps_left();
        self.evaluation.allowance = allowance;
        let outcome = self.evaluation.value(&self.circuit, &[], step).map(drop);
        meter.spend(allowance - self.evaluation.allowance)?;
        outcome.and_then(|()| self.evaluation.value(&self.circuit, &[], step)).map_err(
            |failure| match failure {
                Failure::Undefined => Fault::unplaced("this has no finite value, as if it divided by zero"),
                Failure::OutOfRange => too_many_digits(),
                Failure::Imprecise | Failure::TooCostly => too_costly(),
            },
        )
    }

    /// True only if it is zero for all values of the parameters.
    pub fn vanishes(&self, step: u32) -> bool {
        self.facts[step as usize].residues == [0, 0]
    }
}
