//! The one interpreter of programs, and the arithmetics that need no state of their own.

use std::convert::Infallible;

use num_complex::Complex64;

use super::{Binary, Function, Program, Step};
use crate::arith::{Gaussian, rounded};
use crate::linalg::Field;

pub(crate) type Computed<A> = Result<<A as Arithmetic>::Value, <A as Arithmetic>::Error>;

/// What the steps of a program mean for one kind of value.
pub(crate) trait Arithmetic {
    type Value;
    type Error;

    /// An entry of [`Program::numbers`], by its index, so that it may be converted ahead.
    fn number(&mut self, index: usize) -> Computed<Self>;
    fn input(&mut self, index: usize) -> Computed<Self>;
    fn add(&mut self, a: &Self::Value, b: &Self::Value) -> Computed<Self>;
    fn multiply(&mut self, a: &Self::Value, b: &Self::Value) -> Computed<Self>;
    fn negate(&mut self, a: &Self::Value) -> Computed<Self>;
    fn power(&mut self, a: &Self::Value, exponent: i32) -> Computed<Self>;
    fn apply(&mut self, function: Function, a: &Self::Value) -> Computed<Self>;
    fn join(&mut self, binary: Binary, a: &Self::Value, b: &Self::Value) -> Computed<Self>;

    #[inline(always)]
    fn subtract(&mut self, a: &Self::Value, b: &Self::Value) -> Computed<Self> {
        let negative = self.negate(b)?;
        self.add(a, &negative)
    }
}

impl Step {
    /// Its value, from those of earlier steps. It is inlined, so that it takes on a caller's vector features.
    #[inline(always)]
    pub fn compute<'v, A: Arithmetic<Value: 'v>>(
        self,
        arithmetic: &mut A,
        at: impl Fn(u32) -> &'v A::Value,
    ) -> Computed<A> {
        match self {
            Self::Number(k) => arithmetic.number(k as usize),
            Self::Input(k) => arithmetic.input(k as usize),
            Self::Add(a, b) => arithmetic.add(at(a), at(b)),
            Self::Subtract(a, b) => arithmetic.subtract(at(a), at(b)),
            Self::Multiply(a, b) => arithmetic.multiply(at(a), at(b)),
            Self::Negate(a) => arithmetic.negate(at(a)),
            Self::Power(a, exponent) => arithmetic.power(at(a), exponent),
            Self::Apply(function, a) => arithmetic.apply(function, at(a)),
            Self::Join(binary, a, b) => arithmetic.join(binary, at(a), at(b)),
        }
    }
}

impl Program {
    /// Leaves the value of each step in `values`, up to the first that has none.
    #[inline(always)]
    pub fn run<A: Arithmetic>(&self, arithmetic: &mut A, values: &mut Vec<A::Value>) -> Result<(), A::Error> {
        values.clear();
        for step in &self.steps {
            let value = step.compute(arithmetic, |k| &values[k as usize])?;
            values.push(value);
        }
        Ok(())
    }

    /// The outputs in doubles. They are not finite where a step has no value.
    pub fn at(&self, inputs: &[Complex64]) -> Vec<Complex64> {
        let mut values = Vec::with_capacity(self.steps.len());
        let Ok(()) = self.run(&mut Doubles { numbers: &self.numbers, inputs }, &mut values);
        self.outputs.iter().map(|&step| values[step as usize]).collect()
    }
}

/// A power by repeated squaring.
#[inline(always)]
pub(crate) fn by_squaring<V: Clone, E>(
    base: &V,
    exponent: impl Into<u64>,
    one: V,
    mut multiply: impl FnMut(&V, &V) -> Result<V, E>,
) -> Result<V, E> {
    let exponent: u64 = exponent.into();
    let mut power = if exponent == 0 { one } else { base.clone() };
    for bit in (0..exponent.max(1).ilog2()).rev() {
        power = multiply(&power, &power)?;
        if exponent >> bit & 1 == 1 {
            power = multiply(&power, base)?;
        }
    }
    Ok(power)
}

struct Doubles<'a> {
    numbers: &'a [Gaussian],
    inputs: &'a [Complex64],
}

impl Arithmetic for Doubles<'_> {
    type Value = Complex64;
    type Error = Infallible;

    fn number(&mut self, index: usize) -> Computed<Self> {
        Ok(rounded(&self.numbers[index]))
    }

    fn input(&mut self, index: usize) -> Computed<Self> {
        Ok(self.inputs[index])
    }

    fn add(&mut self, a: &Complex64, b: &Complex64) -> Computed<Self> {
        Ok(a + b)
    }

    fn multiply(&mut self, a: &Complex64, b: &Complex64) -> Computed<Self> {
        Ok(a * b)
    }

    fn negate(&mut self, a: &Complex64) -> Computed<Self> {
        Ok(-a)
    }

    fn power(&mut self, a: &Complex64, exponent: i32) -> Computed<Self> {
        Ok(if exponent < 0 { a.finv() } else { *a }.powu(exponent.unsigned_abs()))
    }

    fn apply(&mut self, function: Function, a: &Complex64) -> Computed<Self> {
        Ok(function.at(*a))
    }

    fn join(&mut self, binary: Binary, a: &Complex64, b: &Complex64) -> Computed<Self> {
        Ok(binary.at(*a, *b))
    }
}

/// Any field. It fails at a zero denominator, and where `apply` has no value.
pub(crate) struct InField<'a, F, G> {
    pub numbers: &'a [F],
    pub inputs: &'a [F],
    pub apply: G,
}

impl<F: Field, G: FnMut(Function, F) -> Option<F>> Arithmetic for InField<'_, F, G> {
    type Value = F;
    type Error = ();

    fn number(&mut self, index: usize) -> Computed<Self> {
        Ok(self.numbers[index])
    }

    fn input(&mut self, index: usize) -> Computed<Self> {
        Ok(self.inputs[index])
    }

    fn add(&mut self, a: &F, b: &F) -> Computed<Self> {
        Ok(*a + *b)
    }

    fn multiply(&mut self, a: &F, b: &F) -> Computed<Self> {
        Ok(*a * *b)
    }

    fn negate(&mut self, a: &F) -> Computed<Self> {
        Ok(-*a)
    }

    fn power(&mut self, a: &F, exponent: i32) -> Computed<Self> {
        let base = if exponent < 0 { (*a != F::ZERO).then(|| a.inverse()).ok_or(())? } else { *a };
        by_squaring(&base, exponent.unsigned_abs(), F::ONE, |a, b| Ok(*a * *b))
    }

    fn apply(&mut self, function: Function, a: &F) -> Computed<Self> {
        (self.apply)(function, *a).ok_or(())
    }

    fn join(&mut self, _: Binary, _: &F, _: &F) -> Computed<Self> {
        Err(())
    }
}
