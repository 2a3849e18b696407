//! Expressions as steps of one growing program, from which derived systems are made.

use num_complex::Complex64;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use crate::arith::{Gaussian, exact};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::linalg::{Field, Prime, Residue};
use crate::program::{Builder, InField, Program, Step};

/// A determinant may have so many minors at a time.
const MOST_MINORS: usize = 20_000;

/// Zeros, ones and operations on numbers are folded, so that a sparse matrix has a short determinant.
#[derive(Default)]
pub(super) struct Symbols(Builder);

impl Symbols {
    /// With the outputs of the program.
    pub fn of(program: &Program) -> (Self, Vec<u32>) {
        let mut builder = Builder::default();
        let outputs = builder.include(program);
        (Self(builder), outputs)
    }

    pub fn program(&self, outputs: &[u32]) -> Program {
        self.0.program.restricted(outputs)
    }

    /// All that these are made of, in order.
    pub fn parts(&self, outputs: &[u32]) -> Vec<(u32, Step)> {
        let needed = self.0.program.needed_by(outputs.iter().copied());
        (0..).zip(self.0.program.steps.iter().copied()).filter(|&(k, _)| needed[k as usize]).collect()
    }

    pub fn step(&self, at: u32) -> Step {
        self.0.program.steps[at as usize]
    }

    pub fn value(&self, at: u32) -> Option<&Gaussian> {
        self.0.value(at)
    }

    pub fn is_zero(&self, at: u32) -> bool {
        self.value(at).is_some_and(Gaussian::is_zero)
    }

    /// In doubles, unless it depends on an input.
    pub fn constant(&self, at: u32) -> Option<Complex64> {
        let program = self.program(&[at]);
        (!program.steps.iter().any(|step| matches!(step, Step::Input(_)))).then(|| program.at(&[])[0])
    }

    pub fn number(&mut self, value: Gaussian) -> u32 {
        self.0.number(value)
    }

    pub fn double(&mut self, value: f64) -> u32 {
        self.number(exact(&value.into()))
    }

    pub fn input(&mut self, index: usize) -> u32 {
        self.0.step(Step::Input(index as u32))
    }

    pub fn make(&mut self, step: Step) -> u32 {
        let is_one = |at: u32| self.value(at).is_some_and(Gaussian::is_one);
        let mut operands = step.operands().map(|at| self.value(at));
        let value = match (step, operands.next().flatten(), operands.next().flatten()) {
            (Step::Add(..), Some(a), Some(b)) => a + b,
            (Step::Subtract(..), Some(a), Some(b)) => a - b,
            (Step::Multiply(..), Some(a), Some(b)) => a * b,
            (Step::Negate(_), Some(a), _) => -a,
            (Step::Power(_, 0), ..) => Gaussian::one(),
            (Step::Subtract(a, b), ..) if a == b => Gaussian::zero(),
            (Step::Add(a, b) | Step::Subtract(a, b), ..) if self.is_zero(b) => return a,
            (Step::Add(a, b), ..) if self.is_zero(a) => return b,
            (Step::Subtract(a, b), ..) if self.is_zero(a) => return self.make(Step::Negate(b)),
            (Step::Multiply(a, b), ..) if self.is_zero(a) || is_one(b) => return a,
            (Step::Multiply(a, b), ..) if self.is_zero(b) || is_one(a) => return b,
            (Step::Power(a, 1..), ..) if self.is_zero(a) => return a,
            _ => return self.0.step(step),
        };
        self.number(value)
    }

    pub fn add(&mut self, a: u32, b: u32) -> u32 {
        self.make(Step::Add(a, b))
    }

    pub fn subtract(&mut self, a: u32, b: u32) -> u32 {
        self.make(Step::Subtract(a, b))
    }

    pub fn multiply(&mut self, a: u32, b: u32) -> u32 {
        self.make(Step::Multiply(a, b))
    }

    pub fn power(&mut self, a: u32, exponent: i32) -> u32 {
        self.make(Step::Power(a, exponent))
    }

    pub fn minus(&mut self, a: u32, value: f64) -> u32 {
        let value = self.double(value);
        self.subtract(a, value)
    }

    pub fn dot(&mut self, a: &[u32], b: &[u32]) -> u32 {
        let zero = self.double(0.0);
        a.iter().zip(b).fold(zero, |sum, (&a, &b)| {
            let term = self.multiply(a, b);
            self.add(sum, term)
        })
    }

    /// A combination with random weights from 1 to 2, which are long enough to be generic.
    pub fn combination(&mut self, terms: &[u32], rng: &mut fastrand::Rng) -> u32 {
        let mut weight = || self.double(f64::from(rng.u32(1 << 30..1 << 31)) / f64::from(1 << 30));
        let weights: Vec<u32> = terms.iter().map(|_| weight()).collect();
        self.dot(&weights, terms)
    }

    /// The outputs, where `new` may replace each part. It gets the part, and its step on the new operands.
    pub fn rewritten(
        &mut self,
        outputs: &[u32],
        mut new: impl FnMut(&mut Self, u32, Step) -> Option<u32>,
    ) -> Vec<u32> {
        let mut moved = FxHashMap::default();
        for (at, step) in self.parts(outputs) {
            let step = step.with_operands(|k| moved[&k]);
            let made = new(self, at, step);
            let is_number = matches!(step, Step::Number(_));
            moved.insert(at, made.unwrap_or_else(|| if is_number { at } else { self.make(step) }));
        }
        outputs.iter().map(|at| moved[at]).collect()
    }

    /// A row for each output, with its derivatives by the first so many inputs. They have no value at a kink.
    pub fn jacobian(&mut self, outputs: &[u32], inputs: usize, budget: &Budget) -> Result<Vec<Vec<u32>>> {
        let mut rows = vec![Vec::new(); outputs.len()];
        for input in 0..inputs as u32 {
            budget.check()?;
            let column = self.0.derivatives(outputs, input);
            rows.iter_mut().zip(self.rewritten(&column, |_, _, _| None)).for_each(|(row, at)| row.push(at));
        }
        Ok(rows)
    }

    /// The coefficients of the determinant of a matrix of polynomials, from the constant term up. Expansion by
    /// minors divides by nothing, and repeats no term that would have to cancel.
    pub fn determinant(&mut self, matrix: &[Vec<Vec<u32>>], budget: &Budget) -> Result<Vec<u32>> {
        let too_large = || Error::limit(format!("a determinant of size {} is too large", matrix.len()));
        if matrix.len() > u128::BITS as usize {
            return Err(too_large());
        }
        let [zero, one] = [0.0, 1.0].map(|x| self.double(x));
        let support = |row: &Vec<Vec<u32>>| {
            let used = (0..).zip(row).filter(|(_, entry)| entry.iter().any(|&c| c != zero));
            used.fold(0u128, |set, (j, _): (u32, _)| set | 1 << j)
        };
        let supports: Vec<u128> = matrix.iter().map(support).collect();
        let all = supports.iter().fold(0, |all, set| all | set);
        let mut minors = std::collections::BTreeMap::from([(0u128, vec![one])]);
        for (i, row) in matrix.iter().enumerate() {
            let ahead = supports[i + 1..].iter().fold(0, |all, set| all | set);
            for (used, minor) in std::mem::take(&mut minors) {
                budget.check()?;
                let fits = |j: usize| (supports[i] & !used) >> j & 1 == 1 && (used | 1 << j | ahead) == all;
                for (j, entry) in row.iter().enumerate().filter(|&(j, _)| fits(j)) {
                    let sum = minors.entry(used | 1 << j).or_default();
                    sum.resize(sum.len().max(minor.len() + entry.len() - 1), zero);
                    let sign = if (used >> j).count_ones() % 2 == 0 { Step::Add } else { Step::Subtract };
                    for (k, &a) in minor.iter().enumerate() {
                        for (slot, &b) in sum[k..].iter_mut().zip(entry) {
                            let term = self.multiply(a, b);
                            *slot = self.make(sign(*slot, term));
                        }
                    }
                }
                if minors.len() > MOST_MINORS {
                    return Err(too_large());
                }
            }
        }
        let mut coefficients = minors.into_values().next().unwrap_or(vec![zero]);
        coefficients.truncate(coefficients.iter().rposition(|&c| c != zero).unwrap_or(0) + 1);
        Ok(coefficients)
    }

    /// The determinant of some columns.
    pub fn minor(&mut self, rows: &[Vec<u32>], columns: &[usize], budget: &Budget) -> Result<u32> {
        let entries = |row: &Vec<u32>| columns.iter().map(|&j| vec![row[j]]).collect();
        Ok(self.determinant(&rows.iter().map(entries).collect::<Vec<_>>(), budget)?[0])
    }

    /// For each row of expressions, whether it is no constant combination of those before it. The test is at
    /// random points modulo a prime, where the value of each function is an unknown of its own.
    pub fn independent(&mut self, rows: &[Vec<u32>], rng: &mut fastrand::Rng) -> Vec<bool> {
        let mut inputs = 0;
        let opaque = self.rewritten(&rows.concat(), |symbols, _, step| {
            let is_opaque = matches!(step, Step::Input(_) | Step::Apply(..) | Step::Join(..));
            inputs += usize::from(is_opaque);
            is_opaque.then(|| symbols.input(inputs - 1))
        });
        let (program, width) = (self.program(&opaque), rows.first().map_or(1, Vec::len).max(1));
        Prime::random(rng).enter(|| {
            let numbers: Vec<Residue> = program.numbers.iter().map(|x| Residue::from_exact(x, 0)).collect();
            let (mut samples, mut values) = (vec![Vec::new(); rows.len()], Vec::new());
            for _ in 0..=rows.len() {
                let inputs: Vec<Residue> = (0..inputs).map(|_| Residue::random(rng)).collect();
                let field = &mut InField { numbers: &numbers, inputs: &inputs, apply: |_, _| None };
                if program.run(field, &mut values).is_err() {
                    return vec![true; rows.len()];
                }
                for (sample, outputs) in samples.iter_mut().zip(program.outputs.chunks(width)) {
                    sample.extend(outputs.iter().map(|&at| values[at as usize]));
                }
            }
            let mut basis: Vec<(usize, Vec<Residue>)> = Vec::new();
            let is_new = |mut sample: Vec<Residue>| {
                for (pivot, row) in &basis {
                    let factor = sample[*pivot] * row[*pivot].inverse();
                    Residue::subtract_multiple(&mut sample, factor, row);
                }
                let pivot = sample.iter().position(|&x| x != Residue::ZERO);
                pivot.map(|pivot| basis.push((pivot, sample))).is_some()
            };
            samples.into_iter().map(is_new).collect()
        })
    }
}
