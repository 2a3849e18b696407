//! Exponentials and hyperbolic functions of real unknowns.

use super::form::Form;
use super::helpers::Rewriter;
use super::substitution::{Combination, Curve};
use crate::model::{Call, Coefficient, Parsed};
use crate::program::Function;

impl Rewriter {
    /// The exponential of a combination, as a numerator and a denominator.
    pub fn exponential_sides(&mut self, combination: &Combination) -> Parsed<(Form, Form)> {
        let factor = self.algebra.ring.apply(Function::Exp, &combination.shift)?;
        let (mut rising, mut falling) = (self.algebra.constant(factor)?, self.algebra.integer(1)?);
        for &(unknown, multiple) in &combination.multiples {
            let symbol = self.substitution(unknown as u32).map_or(0, |known| known.symbol);
            let mut power = self.algebra.symbol(symbol)?;
            self.algebra.raise(&mut power, multiple.abs())?;
            self.algebra.multiply(if multiple > 0 { &mut rising } else { &mut falling }, power)?;
        }
        Ok((rising, falling))
    }

    /// `exp`, `sinh`, `cosh` or `tanh` of a settled form that is not constant, as a numerator and a denominator.
    pub fn hyperbolic(&mut self, function: Function, argument: Form, call: Call) -> Parsed<[Form; 2]> {
        let combination = self.combination(argument, Curve::Exponential, call)?;
        self.mode.real = true;
        let (mut a, mut b) = self.exponential_sides(&combination)?;
        if function == Function::Exp {
            return Ok([a, b]);
        }
        let algebra = &mut self.algebra;
        let mut twice = algebra.product(&a, &b)?;
        algebra.scale(&mut twice, Coefficient::integer(2))?;
        algebra.raise(&mut a, 2).and_then(|()| algebra.raise(&mut b, 2))?;
        let copies = (algebra.copy(&a)?, algebra.copy(&b)?);
        let (even, odd) = (algebra.sum(copies.0, copies.1)?, algebra.difference(a, b)?);
        Ok(match function {
            Function::Sinh => [odd, twice],
            Function::Cosh => [even, twice],
            _ => [odd, even],
        })
    }
}
