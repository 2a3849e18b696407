//! Unknowns that occur only in periodic functions, or only in exponentials, and what stands for them.
//!
//! | unknown | symbols | equation |
//! |---|---|---|
//! | angle `t` | `c = cos ut`, `s = sin ut` | `c² + s² = 1` |
//! | exponent `t` | `e = exp ut`, `d = e - 1`, which keeps the digits of a small `t` | `d = e - 1` |
//!
//! The unit `u` is 1 if all multiples of `t` are whole, and otherwise the largest number that divides them.

use num_integer::Integer;

use super::Condition;
use super::form::Form;
use super::helpers::Rewriter;
use crate::model::{Call, Coefficient, Fault, MAX_ROOT_INDEX, Parsed, Relation, checked_exponent, name_of};
use crate::program::Function;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Curve {
    Circle,
    Exponential,
}

#[derive(Clone)]
pub(super) struct Substitution {
    pub curve: Curve,
    /// Its first symbol. The second is the next.
    pub symbol: u32,
    pub unit: Coefficient,
    /// The first function that was taken of it, and the size of its multiple there.
    pub call: Call,
    first: Coefficient,
    /// The least common denominator of all its multiples over the first, and whether they are all whole.
    divisor: i64,
    whole: bool,
}

/// A sum of whole multiples of substituted unknowns, each in its unit, and a constant.
pub(super) struct Combination {
    /// Each unknown with its multiple, in ascending order.
    pub multiples: Vec<(usize, i32)>,
    pub shift: Coefficient,
}

fn not_linear(call: Call) -> Box<Fault> {
    Fault::not_algebraic(format!(
        "`{}` is algebraic only in simple multiples of unknowns, their sums and added constants",
        name_of(call)
    ))
}

impl Rewriter {
    /// Of the unknown that a symbol is, or is a part of.
    pub fn substitution(&self, symbol: u32) -> Option<&Substitution> {
        let parts = if self.mode.complex { 2 } else { 1 };
        let unknown = (symbol as usize)
            .checked_rem(self.unknowns)
            .filter(|_| (symbol as usize) < parts * self.unknowns);
        self.substitutions.get(unknown?)?.as_ref()
    }

    /// For each unknown, what its first multiple is divided by to give its unit. None for the unit 1.
    /// A reading holds only if it began with those that it ends with.
    pub fn divisors_needed(&self) -> Vec<Option<i64>> {
        let needed = |known: &Option<Substitution>| known.as_ref().filter(|s| !s.whole).map(|s| s.divisor);
        let mut divisors: Vec<_> = self.substitutions.iter().map(needed).collect();
        divisors.resize(self.unknowns, None);
        // A reading that failed has not seen every multiple.
        for (divisor, &before) in divisors.iter_mut().zip(&self.divisors) {
            *divisor = before.max(*divisor);
        }
        divisors
    }

    /// The terms of a settled form, without the imaginary parts of unknowns, since an angle has none
    /// where unknowns are split. None unless it is linear in the user's unknowns.
    fn linear(&self, form: &Form) -> Option<(Vec<(usize, Coefficient)>, Coefficient)> {
        let (mut multiples, mut shift) = (Vec::new(), Coefficient::ZERO);
        for (monomial, value) in form.polynomial.terms() {
            match monomial[..] {
                [] => shift = value.clone(),
                [(symbol, 1)] if (symbol as usize) < self.unknowns => {
                    multiples.push((symbol as usize, value.clone()))
                }
                [(symbol, 1)] if self.mode.complex && (symbol as usize) < 2 * self.unknowns => {}
                _ => return None,
            }
        }
        multiples.sort_by_key(|&(unknown, _)| unknown);
        Some((multiples, shift)).filter(|(multiples, _)| !multiples.is_empty())
    }

    /// `a/b` as a numerator and a denominator, if it is a short fraction.
    fn ratio(&mut self, a: &Coefficient, b: &Coefficient) -> Parsed<Option<(i64, i64)>> {
        let ring = &mut self.algebra.ring;
        let quotient = b.power(-1, ring)?.multiply(a, ring)?;
        Ok(match ring.settle(&quotient)? {
            Coefficient::Short(fraction) => Some(fraction.into_raw()),
            _ => None,
        })
    }

    /// The argument of a function, which is settled and not constant. Its unknowns get their symbols.
    pub fn combination(&mut self, argument: Form, curve: Curve, call: Call) -> Parsed<Combination> {
        let (terms, shift) = self.linear(&argument).ok_or_else(|| not_linear(call))?;
        self.algebra.release(argument);
        self.substitutions.resize(self.unknowns, None);
        let mut multiples = Vec::with_capacity(terms.len());
        for (unknown, multiple) in terms {
            self.algebra.ring.sign(&multiple)?.ok_or_else(|| not_linear(call))?;
            let mut known = match self.substitutions[unknown].take() {
                Some(known) => known,
                None => self.substitute(unknown, &multiple, curve, call)?,
            };
            let (_, denominator) = self.ratio(&multiple, &known.first)?.ok_or_else(|| not_linear(call))?;
            known.whole &= multiple.as_integer().is_some();
            known.divisor = (known.divisor / known.divisor.gcd(&denominator)).saturating_mul(denominator);
            // With a unit that is too large, this reading only gathers what the next one needs.
            let count = self.ratio(&multiple, &known.unit)?.map_or(1, |(numerator, _)| numerator);
            if known.curve != curve
                || (!known.whole && known.divisor.max(count.abs()) > MAX_ROOT_INDEX.into())
            {
                return Err(not_linear(call));
            }
            self.substitutions[unknown] = Some(known);
            multiples.push((unknown, checked_exponent(count)?));
        }
        Ok(Combination { multiples, shift })
    }

    fn substitute(
        &mut self,
        unknown: usize,
        multiple: &Coefficient,
        curve: Curve,
        call: Call,
    ) -> Parsed<Substitution> {
        let ring = &mut self.algebra.ring;
        let first = ring.apply(Function::Abs, multiple)?;
        if first.as_integer().is_none() {
            self.divisors[unknown].get_or_insert(1);
        }
        let unit = match self.divisors[unknown] {
            Some(divisor) => {
                let unit = first.multiply(&Coefficient::gaussian(1, 0, divisor), ring)?;
                ring.settle(&unit)?
            }
            None => Coefficient::ONE,
        };
        let (symbol, second) = (self.new_symbol(0, true)?, self.new_symbol(0, true)?);
        let algebra = &mut self.algebra;
        let (mut a, mut b, mut equation) =
            (algebra.symbol(symbol)?, algebra.symbol(second)?, algebra.integer(-1)?);
        match curve {
            Curve::Circle => algebra.raise(&mut a, 2).and_then(|()| algebra.raise(&mut b, 2))?,
            Curve::Exponential => algebra.negate(&mut b)?,
        }
        algebra.add(&mut equation, a)?;
        algebra.add(&mut equation, b)?;
        self.equations.push(equation);
        if curve == Curve::Exponential {
            let value = self.algebra.symbol(symbol)?;
            let probe = self.probe(value)?;
            self.conditions.push(Condition::Sign(probe, Relation::Greater));
        }
        Ok(Substitution { curve, symbol, unit, call, first, divisor: 1, whole: true })
    }

    /// A positive multiple of a settled form, if that is a combination of unknowns on one kind of curve.
    fn bounded(&mut self, form: &Form) -> Parsed<Option<(Curve, Combination)>> {
        let Some((terms, shift)) = self.linear(form) else { return Ok(None) };
        let Some(curve) = self.substitution(terms[0].0 as u32).map(|known| known.curve) else {
            return Ok(None);
        };
        let (mut scale, mut fractions) = (None, Vec::new());
        for (unknown, multiple) in &terms {
            let unit = self.substitution(*unknown as u32).filter(|known| known.curve == curve);
            let (unit, ring) = (unit.map(|known| known.unit.clone()), &mut self.algebra.ring);
            let (Some(unit), Some(_)) = (unit, ring.sign(multiple)?) else { return Ok(None) };
            let weight = unit.power(-1, ring)?.multiply(multiple, ring)?;
            let scale = scale.get_or_insert(ring.apply(Function::Abs, &weight)?).clone();
            let is_simple = |&(p, q): &(i64, i64)| p.abs().max(q) <= MAX_ROOT_INDEX.into();
            let Some(fraction) = self.ratio(&weight, &scale)?.filter(is_simple) else { return Ok(None) };
            fractions.push(fraction);
        }
        let common = fractions.iter().try_fold(1, |common: i64, (_, q)| {
            Some(common.lcm(q)).filter(|&common| common <= MAX_ROOT_INDEX.into())
        });
        let (Some(common), Some(scale), ring) = (common, scale, &mut self.algebra.ring) else {
            return Ok(None);
        };
        let shift =
            scale.power(-1, ring)?.multiply(&shift, ring)?.multiply(&Coefficient::integer(common), ring)?;
        let multiples =
            terms.iter().zip(fractions).map(|(term, (p, q))| (term.0, (p * common / q) as i32)).collect();
        Ok(Some((curve, Combination { multiples, shift: ring.settle(&shift)? })))
    }

    /// The condition that compares a settled form with zero.
    pub fn comparison(&mut self, form: Form, relation: Relation) -> Parsed<Condition> {
        let form = match self.bounded(&form)? {
            Some((Curve::Circle, combination)) => return self.bound_on_angles(combination, relation),
            Some((Curve::Exponential, combination)) => {
                let (rising, falling) = self.exponential_sides(&combination)?;
                self.algebra.difference(rising, falling)?
            }
            None => form,
        };
        Ok(Condition::Sign(self.probe(form)?, relation))
    }
}
