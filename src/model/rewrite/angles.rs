//! Unknown angles. Each becomes a cosine and a sine on the unit circle.

use super::Condition;
use super::form::Form;
use super::helpers::Rewriter;
use crate::model::{Call, Coefficient, Fault, Parsed, Relation, checked_exponent, name_of};
use crate::program::Function;

#[derive(Clone, Copy)]
pub(super) struct Angle {
    /// The symbol of its cosine. That of its sine is the next.
    pub cosine: u32,
    /// The first function that was taken of it, and where.
    pub call: Call,
    pub at: usize,
}

/// A cosine and a sine.
type Turn = [Form; 2];

impl Rewriter {
    pub fn angle_of(&self, symbol: u32) -> Option<Angle> {
        let is_part = self.mode.complex && (symbol as usize) < 2 * self.unknowns;
        *self.angles.get(
            symbol as usize - if is_part && symbol as usize >= self.unknowns { self.unknowns } else { 0 },
        )?
    }

    /// The terms of a settled form, without the imaginary parts of unknowns, since an angle has none
    /// where unknowns are split. None unless it is linear in the user's unknowns.
    fn linear(&self, form: &Form) -> Option<(Vec<(u32, Coefficient)>, Coefficient)> {
        let (mut multiples, mut shift) = (Vec::new(), Coefficient::ZERO);
        for (monomial, value) in form.polynomial.terms() {
            match monomial[..] {
                [] => shift = value.clone(),
                [(symbol, 1)] if (symbol as usize) < self.unknowns => multiples.push((symbol, value.clone())),
                [(symbol, 1)] if self.mode.complex && (symbol as usize) < 2 * self.unknowns => {}
                _ => return None,
            }
        }
        Some((multiples, shift)).filter(|(multiples, _)| !multiples.is_empty())
    }

    /// The cosine and the sine of a settled form that is not constant.
    pub fn turn(&mut self, argument: Form, call: Call, at: usize) -> Parsed<Turn> {
        let whole = |(multiples, _): &(Vec<(u32, Coefficient)>, _)| {
            multiples.iter().all(|m| m.1.as_integer().is_some())
        };
        let Some((mut multiples, shift)) = self.linear(&argument).filter(whole) else {
            return Err(Fault::not_algebraic(format!(
                "`{}` is algebraic only in multiples of unknowns, their sums and added constants",
                name_of(call)
            )));
        };
        self.algebra.release(argument);
        multiples.sort_by_key(|&(symbol, _)| symbol);
        let mut turn = None;
        if !shift.is_zero() {
            let [cosine, sine] = [Function::Cos, Function::Sin].map(|f| self.algebra.ring.apply(f, &shift));
            turn = Some([self.algebra.constant(cosine?)?, self.algebra.constant(sine?)?]);
        }
        for (symbol, multiple) in multiples {
            let cosine = self.circle(symbol as usize, call, at)?;
            let next = self.multiple(cosine, checked_exponent(multiple.as_integer().unwrap_or_default())?)?;
            turn = Some(match turn {
                Some(turn) => self.compose(turn, next)?,
                None => next,
            });
        }
        Ok(turn.unwrap_or_default())
    }

    /// The symbol of the cosine of an unknown.
    fn circle(&mut self, unknown: usize, call: Call, at: usize) -> Parsed<u32> {
        self.angles.resize(self.unknowns, None);
        if let Some(angle) = self.angles[unknown] {
            return Ok(angle.cosine);
        }
        let (cosine, sine) = (self.new_symbol(0, true)?, self.new_symbol(0, true)?);
        let mut equation = self.algebra.integer(-1)?;
        for symbol in [cosine, sine] {
            let mut square = self.algebra.symbol(symbol)?;
            self.algebra.raise(&mut square, 2)?;
            self.algebra.add(&mut equation, square)?;
        }
        self.equations.push(equation);
        self.angles[unknown] = Some(Angle { cosine, call, at });
        Ok(cosine)
    }

    /// By Chebyshev's polynomials, which are sparse in the sine: cos kt = T(cos t), sin kt = U(cos t) sin t.
    fn multiple(&mut self, cosine: u32, multiple: i32) -> Parsed<Turn> {
        let algebra = &mut self.algebra;
        let (c, one, count) = (algebra.symbol(cosine)?, algebra.integer(1)?, multiple.unsigned_abs());
        let (mut t, mut u) = (algebra.copy(&c)?, algebra.integer(multiple.signum().into())?);
        for bit in (0..count.max(1).ilog2()).rev() {
            u = algebra.product(&u, &t)?;
            algebra.scale(&mut u, Coefficient::integer(2))?;
            algebra.raise(&mut t, 2)?;
            algebra.scale(&mut t, Coefficient::integer(2))?;
            let unit = algebra.copy(&one)?;
            algebra.subtract(&mut t, unit)?;
            if count >> bit & 1 == 1 {
                // U' = U c ± T and T' = T c ± U (c² - 1), with the sign of the multiple.
                let (square, unit) = (algebra.power(&c, 2)?, algebra.copy(&one)?);
                let mut gain = algebra.difference(square, unit)?;
                let (factor, uc, tc) =
                    (algebra.copy(&u)?, algebra.product(&u, &c)?, algebra.product(&t, &c)?);
                algebra.multiply(&mut gain, factor)?;
                (u, t) = match multiple > 0 {
                    true => (algebra.sum(uc, t)?, algebra.sum(tc, gain)?),
                    false => (algebra.difference(uc, t)?, algebra.difference(tc, gain)?),
                };
            }
        }
        let sine = algebra.symbol(cosine + 1)?;
        algebra.multiply(&mut u, sine)?;
        [c, one].into_iter().for_each(|form| algebra.release(form));
        Ok([t, u])
    }

    fn compose(&mut self, [mut a, mut b]: Turn, [c, d]: Turn) -> Parsed<Turn> {
        let algebra = &mut self.algebra;
        let (ad, bc) = (algebra.product(&a, &d)?, algebra.product(&b, &c)?);
        algebra.multiply(&mut a, c)?;
        algebra.multiply(&mut b, d)?;
        Ok([algebra.difference(a, b)?, algebra.sum(bc, ad)?])
    }

    /// The condition that compares a settled form with zero, if the form is `k·t + c` for an angle `t`.
    pub fn bound_on_angle(&mut self, form: &Form, relation: Relation) -> Parsed<Option<Condition>> {
        let Some((multiples, shift)) = self.linear(form) else { return Ok(None) };
        let [(unknown, multiple)] = &multiples[..] else { return Ok(None) };
        let (angle, ring) = (self.angle_of(*unknown), &mut self.algebra.ring);
        let (Some(angle), Some(sign)) = (angle, ring.sign(multiple)?) else { return Ok(None) };
        let bound = shift.negated().multiply(&multiple.power(-1, ring)?, ring)?;
        let (pi, half) = (ring.pi()?, bound.multiply(&Coefficient::gaussian(1, 0, 2), ring)?);
        let (above, below) = (bound.add(&pi.clone().negated(), ring)?, bound.add(&pi, ring)?);
        let (cosine, sine) = (ring.apply(Function::Cos, &half)?, ring.apply(Function::Sin, &half)?);
        // 2 cos(t/2) sin((t - bound)/2) has the sign of t - bound between -π and π.
        let algebra = &mut self.algebra;
        let (mut rising, c, one) =
            (algebra.symbol(angle.cosine + 1)?, algebra.symbol(angle.cosine)?, algebra.integer(1)?);
        let mut falling = algebra.sum(c, one)?;
        algebra.scale(&mut rising, cosine)?;
        algebra.scale(&mut falling, sine)?;
        let (side, above, below) =
            (algebra.difference(rising, falling)?, algebra.constant(above)?, algebra.constant(below)?);
        Ok(Some(Condition::Angle {
            unknown: *unknown as usize,
            side: self.probe(side)?,
            ends: [self.probe(below)?, self.probe(above)?],
            relation: if sign.is_lt() { relation.reversed() } else { relation },
        }))
    }
}
