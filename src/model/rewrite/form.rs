//! Polynomials together with the way they were written.
//!
//! Only a product or a power of sums is recorded, so expanded text records nothing.

use rustc_hash::FxHashMap;

use crate::model::{Coefficient, Parsed, Polynomial, Ring};
use crate::program::{Program, Step};

/// Evaluating an expanded polynomial takes about this many operations for each term.
const OPERATIONS_PER_TERM: usize = 2;

#[derive(Debug, Default)]
pub(super) struct Form {
    pub polynomial: Polynomial,
    /// Its step in the record, unless the polynomial's own terms are how it was written.
    written: Option<u32>,
}

impl From<Polynomial> for Form {
    fn from(polynomial: Polynomial) -> Self {
        Self { polynomial, written: None }
    }
}

impl Form {
    fn is_compound(&self) -> bool {
        self.written.is_some() || self.polynomial.len() > 1
    }
}

pub(super) struct Algebra {
    pub ring: Ring,
    /// Its inputs are symbols, and its numbers are those of `numbers`.
    record: Program,
    numbers: Vec<Coefficient>,
    steps: FxHashMap<Step, u32>,
    short_numbers: FxHashMap<(i64, i64), u32>,
    recording: bool,
}

impl Algebra {
    pub fn new(ring: Ring, recording: bool) -> Self {
        let (record, numbers, steps, short_numbers) = Default::default();
        Self { ring, record, numbers, steps, short_numbers, recording }
    }

    pub fn stop_recording(&mut self) {
        self.recording = false;
    }

    fn record(&mut self, step: Step) -> u32 {
        *self.steps.entry(step).or_insert_with(|| self.record.push(step))
    }

    fn record_number(&mut self, value: &Coefficient) -> u32 {
        let next = self.numbers.len() as u32;
        let index = match value {
            Coefficient::Short(short) => *self.short_numbers.entry(short.into_raw()).or_insert(next),
            _ => next,
        };
        if index == next {
            self.numbers.push(value.clone());
        }
        self.record(Step::Number(index))
    }

    fn step(&mut self, form: &Form) -> u32 {
        if let Some(step) = form.written {
            return step;
        }
        let mut sum = None;
        for (monomial, value) in form.polynomial.terms() {
            let mut product = None;
            for &(symbol, power) in monomial {
                let input = self.record(Step::Input(symbol));
                let factor = if power == 1 { input } else { self.record(Step::Power(input, power)) };
                product =
                    Some(product.map_or(factor, |product| self.record(Step::Multiply(product, factor))));
            }
            sum = Some(match (sum, product) {
                (Some(sum), Some(product)) if value.as_integer() == Some(-1) => {
                    self.record(Step::Subtract(sum, product))
                }
                _ => {
                    let term = product.filter(|_| value.is_one()).unwrap_or_else(|| {
                        let number = self.record_number(value);
                        product.map_or(number, |product| self.record(Step::Multiply(number, product)))
                    });
                    sum.map_or(term, |sum| self.record(Step::Add(sum, term)))
                }
            });
        }
        sum.unwrap_or_else(|| self.record_number(&Coefficient::ZERO))
    }

    fn combine(&mut self, wanted: bool, left: &mut Form, right: &Form, operation: fn(u32, u32) -> Step) {
        if wanted && self.recording {
            let step = operation(self.step(left), self.step(right));
            left.written = Some(self.record(step));
        }
    }

    pub fn constant(&mut self, value: Coefficient) -> Parsed<Form> {
        Polynomial::constant(value, &mut self.ring).map(Form::from)
    }

    pub fn integer(&mut self, n: i64) -> Parsed<Form> {
        self.constant(Coefficient::integer(n))
    }

    pub fn symbol(&mut self, symbol: u32) -> Parsed<Form> {
        Polynomial::variable(symbol, &mut self.ring).map(Form::from)
    }

    /// Makes its copies share one step.
    pub fn share(&mut self, form: &mut Form) -> Parsed<()> {
        form.polynomial.merge(&mut self.ring)?;
        if self.recording && form.polynomial.len() > 1 {
            form.written = Some(self.step(form));
        }
        Ok(())
    }

    pub fn copy(&mut self, form: &Form) -> Parsed<Form> {
        Ok(Form { polynomial: form.polynomial.duplicate(&mut self.ring)?, written: form.written })
    }

    pub fn release(&mut self, form: Form) {
        form.polynomial.release(&mut self.ring);
    }

    /// Settles it, and gives its value unless it depends on an unknown.
    pub fn as_constant(&mut self, form: &mut Form) -> Parsed<Option<Coefficient>> {
        form.polynomial.settle(&mut self.ring)?;
        if form.polynomial.len() <= 1 {
            form.written = None;
        }
        Ok(form.polynomial.as_constant())
    }

    pub fn negate(&mut self, form: &mut Form) -> Parsed<()> {
        form.written = form.written.map(|step| self.record(Step::Negate(step)));
        form.polynomial.negate(&mut self.ring)
    }

    pub fn add(&mut self, left: &mut Form, right: Form) -> Parsed<()> {
        self.combine(left.written.or(right.written).is_some(), left, &right, Step::Add);
        left.polynomial.add(right.polynomial, &mut self.ring)
    }

    pub fn subtract(&mut self, left: &mut Form, mut right: Form) -> Parsed<()> {
        self.combine(left.written.or(right.written).is_some(), left, &right, Step::Subtract);
        right.polynomial.negate(&mut self.ring)?;
        left.polynomial.add(right.polynomial, &mut self.ring)
    }

    pub fn multiply(&mut self, left: &mut Form, mut right: Form) -> Parsed<()> {
        if self.recording && (left.is_compound() || right.is_compound()) {
            left.polynomial.merge(&mut self.ring)?;
            right.polynomial.merge(&mut self.ring)?;
            self.combine(left.is_compound() || right.is_compound(), left, &right, Step::Multiply);
        }
        left.polynomial.multiply(right.polynomial, &mut self.ring)
    }

    /// Only a single term has negative powers.
    pub fn raise(&mut self, form: &mut Form, exponent: i32) -> Parsed<()> {
        form.polynomial.merge(&mut self.ring)?;
        if exponent != 1 {
            form.written = (self.recording && form.is_compound() && exponent > 0).then(|| {
                let base = self.step(form);
                self.record(Step::Power(base, exponent))
            });
        }
        form.polynomial.raise(exponent, &mut self.ring)
    }

    pub fn scale(&mut self, form: &mut Form, factor: Coefficient) -> Parsed<()> {
        if factor.is_one() {
            return Ok(());
        }
        let factor = self.constant(factor)?;
        self.multiply(form, factor)
    }

    pub fn product(&mut self, left: &Form, right: &Form) -> Parsed<Form> {
        let (mut left, right) = (self.copy(left)?, self.copy(right)?);
        self.multiply(&mut left, right).map(|()| left)
    }

    pub fn power(&mut self, base: &Form, exponent: i32) -> Parsed<Form> {
        let mut power = self.copy(base)?;
        self.raise(&mut power, exponent).map(|()| power)
    }

    pub fn sum(&mut self, mut left: Form, right: Form) -> Parsed<Form> {
        self.add(&mut left, right).map(|()| left)
    }

    pub fn difference(&mut self, mut left: Form, right: Form) -> Parsed<Form> {
        self.subtract(&mut left, right).map(|()| left)
    }

    /// The conjugate, where all its symbols are real.
    pub fn conjugate(&mut self, form: &Form) -> Parsed<Form> {
        let conjugate = form.polynomial.map(&mut self.ring, Ring::conjugate)?;
        let written = form.written.filter(|_| conjugate.terms() == form.polynomial.terms());
        Ok(Form { polynomial: conjugate, written })
    }

    /// The real or else the imaginary part, where all its symbols are real.
    pub fn part(&mut self, form: &Form, real: bool) -> Parsed<Form> {
        form.polynomial.map(&mut self.ring, |ring, value| ring.part(value, real)).map(Form::from)
    }

    /// The equations as they were written, over the columns of their symbols, if that is cheaper.
    pub fn written(&mut self, equations: &[Form], columns: &[Option<usize>]) -> Parsed<Option<Program>> {
        if !self.recording || equations.iter().all(|equation| equation.written.is_none()) {
            return Ok(None);
        }
        let outputs: Vec<u32> = equations.iter().map(|equation| self.step(equation)).collect();
        let needed = self.record.needed_by(outputs.iter().copied());
        let steps =
            || self.record.steps.iter().zip(&needed).filter_map(|(step, &needed)| needed.then_some(step));
        let operations = steps().filter(|step| step.operands().next().is_some()).count();
        let terms: usize = equations.iter().map(|equation| equation.polynomial.len()).sum();
        let is_lost =
            |step: &Step| matches!(*step, Step::Input(symbol) if columns[symbol as usize].is_none());
        if operations >= OPERATIONS_PER_TERM * terms || steps().any(is_lost) {
            return Ok(None);
        }
        for number in &self.numbers {
            self.record.numbers.push(self.ring.value(number)?);
        }
        let mut circuit = self.record.restricted(&outputs);
        for step in &mut circuit.steps {
            if let Step::Input(symbol) = step {
                *symbol = columns[*symbol as usize].unwrap_or_default() as u32;
            }
        }
        Ok(Some(circuit))
    }
}
