//! What arithmetic on coefficients needs, and the functions of coefficients.

use std::cmp::Ordering;
use std::sync::Arc;

use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use super::coefficient::Coefficient::{self, Derived, Long, Short};
use super::derivation::Derivation;
use super::fault::{Fault, Parsed};
use super::fraction;
use super::limits::{MAX_DIGITS, Meter, too_many_digits};
use super::polynomial::checked_exponent;
use super::source::Source;
use crate::arith::Gaussian;
use crate::poly::MAX_EXPONENT;
use crate::program::{
    Arithmetic, Binary, Computed, Constants, Function, Program, STORED_BITS, Step, short_fraction,
};

/// What the search for a short fraction in a long float costs.
const RECOGNITION_STEPS: u64 = 200;

pub(crate) struct Ring {
    pub meter: Meter,
    pub derivation: Derivation,
    /// What steps turned out to be. A text repeats the same few constants in many terms.
    settled: FxHashMap<u32, Coefficient>,
    applied: FxHashMap<(Function, u32), Coefficient>,
}

impl Ring {
    pub fn new(meter: Meter) -> Self {
        Self::seeded(meter, 0)
    }

    pub fn for_source(source: &Source) -> Self {
        Self::seeded(Meter::new(source.bytes), source.hash)
    }

    fn seeded(meter: Meter, seed: u64) -> Self {
        Self {
            meter,
            derivation: Derivation::new(seed),
            settled: FxHashMap::default(),
            applied: FxHashMap::default(),
        }
    }

    pub fn record(&mut self, step: Step) -> Parsed<u32> {
        self.derivation.record(step, &mut self.meter)
    }

    pub fn is_parametric(&self, value: &Coefficient) -> bool {
        matches!(*value, Derived(_, step) if self.derivation.is_parametric(step))
    }

    /// The same number, as an exact one if it is zero or a short fraction to all its digits.
    pub fn settle(&mut self, value: &Coefficient) -> Parsed<Coefficient> {
        let Derived(multiple, step) = *value else { return Ok(value.clone()) };
        if self.derivation.is_parametric(step) {
            return Ok(if self.derivation.vanishes(step) { Coefficient::ZERO } else { value.clone() });
        }
        if !self.settled.contains_key(&step) {
            self.meter.spend(RECOGNITION_STEPS)?;
            let digits = self.derivation.value(step, &mut self.meter)?;
            let is_extreme = |size: f64| size.is_finite() && size.abs() > MAX_DIGITS as f64 * 10f64.log2();
            if digits.iter().any(|part| is_extreme(part.magnitude())) {
                return Err(too_many_digits());
            }
            self.settled.insert(step, short_fraction(digits).map_or(Derived(1, step), Coefficient::exact));
        }
        self.settled[&step].clone().multiply(&Coefficient::integer(multiple), self)
    }

    /// The sign of a real number. None if it is not real, or depends on a parameter.
    pub fn sign(&mut self, value: &Coefficient) -> Parsed<Option<Ordering>> {
        Ok(match self.settle(value)? {
            Short(value) => Some(value.numer().cmp(&0)),
            Long(value) => value.im.is_zero().then(|| value.re.cmp(&Zero::zero())),
            Derived(_, step) if self.derivation.is_parametric(step) => None,
            Derived(multiple, step) => {
                let [re, im] = self.derivation.value(step, &mut self.meter)?;
                im.is_zero().then(|| if re.is_negative() { 0.cmp(&multiple) } else { multiple.cmp(&0) })
            }
        })
    }

    pub fn conjugate(&mut self, value: &Coefficient) -> Parsed<Coefficient> {
        Ok(match *value {
            Short(_) => value.clone(),
            Long(ref value) => Long(Box::new(value.conj())),
            Derived(multiple, step) => {
                self.derivation.assumes_real |= self.derivation.is_parametric(step);
                match self.derivation.is_real(step) || self.sign(value)?.is_some() {
                    true => value.clone(),
                    false => Derived(multiple, self.record(Step::Apply(Function::Conjugate, step))?),
                }
            }
        })
    }

    pub fn pi(&mut self) -> Parsed<Coefficient> {
        self.apply(Function::Acos, &Coefficient::integer(-1))
    }

    pub fn apply(&mut self, function: Function, argument: &Coefficient) -> Parsed<Coefficient> {
        match function {
            Function::Conjugate => return self.conjugate(argument),
            Function::Abs => return self.absolute(argument),
            Function::Cbrt if self.sign(argument)? == Some(Ordering::Less) => {
                return self.apply(Function::Root(3), &argument.clone().negated()).map(Coefficient::negated);
            }
            Function::Cbrt if !self.is_parametric(argument) => {
                return self.apply(Function::Root(3), argument);
            }
            _ => {}
        }
        let argument = self.settle(argument)?;
        let step = argument.step(self)?;
        if let Some(known) = self.applied.get(&(function, step)) {
            return Ok(known.clone());
        }
        let rational = match function {
            Function::Root(index) => self.rational_root(&argument, index)?,
            _ => None,
        };
        let value = match rational {
            Some(root) => root,
            None => {
                let applied = self.record(Step::Apply(function, step))?;
                self.settle(&Derived(1, applied))?
            }
        };
        self.applied.insert((function, step), value.clone());
        Ok(value)
    }

    fn absolute(&mut self, z: &Coefficient) -> Parsed<Coefficient> {
        match self.sign(z)? {
            Some(sign) => Ok(if sign.is_lt() { z.clone().negated() } else { z.clone() }),
            None => {
                let square = self.conjugate(z)?.multiply(z, self)?;
                self.apply(Function::Root(2), &square)
            }
        }
    }

    /// The real or else the imaginary part.
    pub fn part(&mut self, z: &Coefficient, real: bool) -> Parsed<Coefficient> {
        let mirror = self.conjugate(z)?;
        if mirror == *z {
            return Ok(if real { mirror } else { Coefficient::ZERO });
        }
        let (mirror, factor) = match real {
            true => (mirror, Coefficient::gaussian(1, 0, 2)),
            false => (mirror.negated(), Coefficient::gaussian(0, -1, 2)),
        };
        let part = z.add(&mirror, self)?.multiply(&factor, self)?;
        self.settle(&part)
    }

    pub fn join(&mut self, binary: Binary, a: &Coefficient, b: &Coefficient) -> Parsed<Coefficient> {
        match binary {
            Binary::Raise => self.raise(a, b),
            Binary::Max => {
                let gap = a.add(&b.clone().negated(), self)?;
                match self.sign(&gap)? {
                    Some(sign) => Ok(if sign.is_lt() { b } else { a }.clone()),
                    None if self.is_parametric(&gap) => {
                        let twice = self.absolute(&gap)?.add(a, self)?.add(b, self)?;
                        twice.multiply(&Coefficient::gaussian(1, 0, 2), self)
                    }
                    None => Err(Fault::unplaced("`max` and `min` compare real numbers only")),
                }
            }
            Binary::Direction => {
                let z = a.multiply(&Coefficient::gaussian(0, 1, 1), self)?.add(b, self)?;
                let log = self.apply(Function::Log, &z)?;
                self.part(&log, false)
            }
        }
    }

    fn rational_root(&mut self, radicand: &Coefficient, index: u32) -> Parsed<Option<Coefficient>> {
        if index != 2 {
            self.refuse_negative(radicand)?;
        }
        let Some(value) = radicand.as_exact().filter(|value| value.im.is_zero()) else { return Ok(None) };
        let root = fraction::root(&value.re.abs(), index, &mut self.meter)?.map(Gaussian::from);
        Ok(root
            .map(|root| Coefficient::exact(if value.re.is_negative() { root * Gaussian::i() } else { root })))
    }

    /// Some take the real root of a negative number, and some the principal one.
    fn refuse_negative(&mut self, base: &Coefficient) -> Parsed<()> {
        match self.sign(base)? {
            Some(Ordering::Less) => Err(Fault::unplaced(
                "this root of a negative number has several values; write the one you mean as a + b*I",
            )),
            _ => Ok(()),
        }
    }

    /// The principal value of `base ^ exponent`.
    pub fn raise(&mut self, base: &Coefficient, exponent: &Coefficient) -> Parsed<Coefficient> {
        if let Short(fraction) = exponent {
            let (numerator, index) = fraction.into_raw();
            if index == 1 {
                return base.power(checked_exponent(numerator)?, self);
            }
            // The power of a root is exact where it is rational, but may be too long on the way.
            if index.max(numerator.abs()) <= MAX_EXPONENT.into() {
                return self.apply(Function::Root(index as u32), base)?.power(numerator as i32, self);
            }
        }
        if exponent.as_exact().is_some_and(|exponent| exponent.im.is_zero() && exponent.re.is_integer()) {
            checked_exponent(i64::MAX)?;
        }
        if self.settle(base)?.is_zero() && self.sign(exponent)? == Some(Ordering::Greater) {
            return Ok(Coefficient::ZERO);
        }
        self.refuse_negative(base)?;
        let product = self.apply(Function::Log, base)?.multiply(exponent, self)?;
        self.apply(Function::Exp, &product)
    }

    /// The arithmetic in which a program with these numbers and inputs gives coefficients.
    pub fn over<'a>(&'a mut self, numbers: &'a [Gaussian], inputs: &'a [Gaussian]) -> Exactly<'a> {
        Exactly { ring: self, numbers, inputs }
    }

    /// The outputs of a circuit.
    pub fn replay(&mut self, circuit: &Program, inputs: &[Gaussian]) -> Parsed<Vec<Coefficient>> {
        let mut values = Vec::with_capacity(circuit.steps.len());
        circuit.run(&mut self.over(&circuit.numbers, inputs), &mut values)?;
        circuit.outputs.iter().map(|&k| self.settle(&values[k as usize])).collect()
    }

    /// The value of a settled coefficient that depends on no parameter, rounded if it is irrational.
    pub fn value(&mut self, coefficient: &Coefficient) -> Parsed<Gaussian> {
        if let Some(value) = coefficient.as_exact() {
            return Ok(value.into_owned());
        }
        let step = coefficient.step(self)?;
        let [re, im] = self.derivation.value(step, &mut self.meter)?;
        Ok(Gaussian::new(re.rounded(STORED_BITS), im.rounded(STORED_BITS)))
    }

    /// The values of settled coefficients, and how they were made if some are irrational.
    pub fn finish(
        &mut self,
        coefficients: &[Coefficient],
    ) -> Parsed<(Vec<Gaussian>, Option<Arc<Constants>>)> {
        let (mut values, mut steps) = (Vec::with_capacity(coefficients.len()), Vec::new());
        for coefficient in coefficients {
            values.push(self.value(coefficient)?);
            if let Derived(..) = coefficient {
                steps.push(coefficient.step(self)?);
            }
        }
        if steps.is_empty() {
            return Ok((values, None));
        }
        let mut circuit = self.derivation.circuit.restricted(&steps);
        let mut derived = std::mem::take(&mut circuit.outputs).into_iter();
        for (coefficient, value) in coefficients.iter().zip(&values) {
            let step = matches!(coefficient, Derived(..)).then(|| derived.next()).flatten();
            let step = step.unwrap_or_else(|| circuit.push_number(value.clone()));
            circuit.outputs.push(step);
        }
        let constants = Constants::new(circuit, values.clone(), self.derivation.bits());
        Ok((values, Some(Arc::new(constants))))
    }
}

pub(crate) struct Exactly<'a> {
    ring: &'a mut Ring,
    numbers: &'a [Gaussian],
    inputs: &'a [Gaussian],
}

impl Arithmetic for Exactly<'_> {
    type Value = Coefficient;
    type Error = Box<Fault>;

    fn number(&mut self, index: usize) -> Computed<Self> {
        Ok(Coefficient::exact(self.numbers[index].clone()))
    }

    fn input(&mut self, index: usize) -> Computed<Self> {
        Ok(Coefficient::exact(self.inputs[index].clone()))
    }

    fn add(&mut self, a: &Coefficient, b: &Coefficient) -> Computed<Self> {
        a.add(b, self.ring)
    }

    fn multiply(&mut self, a: &Coefficient, b: &Coefficient) -> Computed<Self> {
        a.multiply(b, self.ring)
    }

    fn negate(&mut self, a: &Coefficient) -> Computed<Self> {
        Ok(a.clone().negated())
    }

    fn power(&mut self, a: &Coefficient, exponent: i32) -> Computed<Self> {
        a.power(exponent, self.ring)
    }

    fn apply(&mut self, function: Function, a: &Coefficient) -> Computed<Self> {
        self.ring.apply(function, a)
    }

    fn join(&mut self, binary: Binary, a: &Coefficient, b: &Coefficient) -> Computed<Self> {
        let b = self.ring.settle(b)?;
        self.ring.join(binary, a, &b)
    }
}
