//! Unknown angles. Each becomes a cosine and a sine on the unit circle.

use super::Condition;
use super::form::Form;
use super::helpers::Rewriter;
use super::substitution::Combination;
use crate::model::{Coefficient, Parsed, Relation};
use crate::program::Function;

/// A cosine and a sine.
type Turn = [Form; 2];

impl Rewriter {
    /// The cosine and the sine of a combination of angles.
    pub fn turn(&mut self, Combination { multiples, shift }: &Combination) -> Parsed<Turn> {
        let mut turn = None;
        if !shift.is_zero() {
            let [cosine, sine] = [Function::Cos, Function::Sin].map(|f| self.algebra.ring.apply(f, shift));
            turn = Some([self.algebra.constant(cosine?)?, self.algebra.constant(sine?)?]);
        }
        for &(unknown, multiple) in multiples {
            let cosine = self.substitution(unknown as u32).map_or(0, |known| known.symbol);
            let next = self.multiple(cosine, multiple)?;
            turn = Some(match turn {
                Some(turn) => self.compose(turn, next)?,
                None => next,
            });
        }
        Ok(turn.unwrap_or_default())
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

    pub fn bound_on_angles(&mut self, combination: Combination, relation: Relation) -> Parsed<Condition> {
        let [cosine, sine] = self.turn(&combination)?;
        self.algebra.release(cosine);
        let ring = &mut self.algebra.ring;
        let per_turn = ring.pi()?.multiply(&Coefficient::integer(2), ring)?.power(-1, ring)?;
        let turns = combination.shift.multiply(&per_turn, ring)?;
        let turns = ring.settle(&turns)?;
        // Its size matters, which a probe that is made from a constant would lose.
        self.probes.push(self.algebra.constant(turns)?.polynomial);
        let shift = self.probes.len() - 1;
        Ok(Condition::Angles { multiples: combination.multiples, shift, sine: self.probe(sine)?, relation })
    }
}
