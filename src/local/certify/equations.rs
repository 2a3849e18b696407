//! Polynomials whose coefficients can be enclosed at any precision, and their evaluation on balls.

use std::sync::{Arc, Mutex, PoisonError};

use super::monomial_table::MonomialTable;
use crate::arith::{Ball, Disc, Long, LongBall, Size};
use crate::budget::Budget;
use crate::error::Result;
use crate::poly::Support;

/// Gives a ball of about so many bits around the coefficient of each term.
pub(crate) type Enclose<'a> = Box<dyn Fn(u64, &Budget) -> Result<Vec<LongBall>> + Sync + 'a>;

/// The coefficients at one precision.
pub(crate) struct Coefficients<B> {
    pub bits: u64,
    pub(super) terms: Vec<B>,
    slopes: Vec<B>,
}

impl<B: Ball> Coefficients<B> {
    fn new(monomial_table: &MonomialTable, finer: &[LongBall], bits: u64) -> Self {
        let terms: Vec<B> = finer.iter().map(|c| B::enclosing(c, bits)).collect();
        let slopes = monomial_table.slopes.iter().map(|slope| match slope.factor {
            1 => terms[slope.term].clone(),
            factor => terms[slope.term].times(&B::whole(factor as i32), bits),
        });
        Self { bits, slopes: slopes.collect(), terms }
    }
}

pub(crate) struct BallSystem<'a> {
    pub variables: usize,
    /// With no negative exponent.
    pub supports: Vec<Support>,
    /// Every coefficient is known to be real.
    pub real: bool,
    pub doubles: Coefficients<Disc>,
    pub(super) monomial_table: MonomialTable,
    sizes: Vec<Size>,
    enclose: Enclose<'a>,
    /// Ascending in precision.
    known: Mutex<Vec<Arc<Coefficients<LongBall>>>>,
}

impl<'a> BallSystem<'a> {
    /// `bits` is the precision that will probably be the highest, so that constants are computed once.
    pub fn new(
        variables: usize,
        supports: Vec<Support>,
        real: bool,
        enclose: Enclose<'a>,
        bits: u64,
        budget: &Budget,
    ) -> Result<Self> {
        let monomial_table = MonomialTable::new(variables, &supports);
        let bits = on_grid(bits);
        let terms = enclose(bits, budget)?;
        let doubles = Coefficients::new(&monomial_table, &terms, Disc::BITS);
        let sizes = terms.iter().map(Ball::upper).collect();
        let known = Mutex::new(vec![Arc::new(Coefficients::new(&monomial_table, &terms, bits))]);
        Ok(Self { variables, supports, real, doubles, monomial_table, sizes, enclose, known })
    }

    pub fn is_square(&self) -> bool {
        self.supports.len() == self.variables
    }

    /// The coefficients to at least `bits` bits.
    pub fn at(&self, bits: u64, budget: &Budget) -> Result<Arc<Coefficients<LongBall>>> {
        budget.check()?;
        let bits = on_grid(bits);
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let place = known.partition_point(|level| level.bits < bits);
        let level = match known.get(place) {
            Some(level) if level.bits == bits => return Ok(level.clone()),
            Some(finer) => Coefficients::new(&self.monomial_table, &finer.terms, bits),
            None => Coefficients::new(&self.monomial_table, &(self.enclose)(bits, budget)?, bits),
        };
        known.insert(place, Arc::new(level));
        Ok(known[place].clone())
    }

    pub(super) fn values<B: Ball>(&self, coefficients: &Coefficients<B>, point: &[B]) -> Vec<B> {
        let (monomial_table, bits) = (&self.monomial_table, coefficients.bits);
        let monomials = monomial_table.monomials(B::whole(1), point, false, |a, b| a.times(b, bits));
        let term = |k: usize| (&coefficients.terms[k], &monomials[monomial_table.slots[k]]);
        monomial_table.equations.iter().map(|terms| B::dot(terms.clone().map(term), bits)).collect()
    }

    /// Row after row.
    pub(super) fn jacobian<B: Ball>(&self, coefficients: &Coefficients<B>, point: &[B]) -> Vec<B> {
        let (monomial_table, bits) = (&self.monomial_table, coefficients.bits);
        let monomials = monomial_table.monomials(B::whole(1), point, true, |a, b| a.times(b, bits));
        let slope = |k: usize| (&coefficients.slopes[k], &monomials[monomial_table.slopes[k].slot]);
        monomial_table.entries.iter().map(|slopes| B::dot(slopes.clone().map(slope), bits)).collect()
    }

    /// `Σ|c|·sᵐ` for each equation: the size beside which its value and its slopes count as small.
    pub(super) fn weights(&self, scales: &[Size]) -> Vec<Size> {
        let monomials = self.monomial_table.monomials(Size::ONE, scales, false, |a, b| *a * *b);
        let term = |k: usize| self.sizes[k] * monomials[self.monomial_table.slots[k]];
        self.monomial_table.equations.iter().map(|terms| terms.clone().map(term).sum()).collect()
    }

    /// For each equation, whether it vanishes identically where these coordinates do.
    pub(super) fn vanishing(&self, zeros: &[bool]) -> Vec<bool> {
        let vanishes = self.monomial_table.monomials(false, zeros, false, |a, b| *a || *b);
        let slots = &self.monomial_table.slots;
        self.monomial_table.equations.iter().map(|terms| terms.clone().all(|k| vanishes[slots[k]])).collect()
    }
}

/// Rounds a precision up to whole words, and to one of eight values in each octave.
fn on_grid(bits: u64) -> u64 {
    bits.max(1).next_multiple_of((bits.next_power_of_two() / 16).max(64))
}

/// The size of each coordinate. One that is zero takes the largest.
pub(super) fn scales(point: &[Long]) -> Vec<Size> {
    let mut sizes: Vec<Size> = point.iter().map(Long::upper).collect();
    let largest = sizes.iter().copied().filter(|size| !size.is_zero()).reduce(Size::max);
    sizes.iter_mut().filter(|size| size.is_zero()).for_each(|size| *size = largest.unwrap_or(Size::ONE));
    sizes
}

/// The points that the coordinates round to.
pub(super) fn points<B: Ball>(point: &[Long], bits: u64) -> Vec<B> {
    point.iter().map(|x| B::enclosing(&LongBall::point(x.clone()), bits).collapsed()).collect()
}
