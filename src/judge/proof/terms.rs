//! The polynomials that a proof speaks of. In the domain they have the same roots as the system.

use num_traits::Zero;

use super::Claims;
use crate::arith::{Ball, Gaussian, LongBall, Size};
use crate::budget::Budget;
use crate::error::Result;
use crate::local::certify::BallSystem;
use crate::local::certify::rational::{Polynomial, independent};
use crate::model::System;
use crate::options::Domain;
use crate::poly::Support;

pub(super) struct Terms<'a> {
    pub system: &'a System,
    pub claims: Claims<'a>,
    /// With no negative exponent, and no term that is zero.
    pub supports: Vec<Support>,
    /// The number in the system of each equation, and of each of its terms.
    pub origins: Vec<(usize, Vec<usize>)>,
    /// The unknowns that the domain keeps from zero.
    pub nonzero: Vec<bool>,
    /// If there are extra equations and all coefficients are rational: the equations as exact polynomials.
    pub exact: Option<Vec<Polynomial>>,
    /// A linear combination of the equations is 1.
    pub contradictory: bool,
}

impl<'a> Terms<'a> {
    /// With `reduce`, equations that are linear combinations of others are left out.
    pub fn new(system: &'a System, claims: Claims<'a>, reduce: bool, budget: &Budget) -> Result<Self> {
        let n = system.names.len();
        let mut nonzero = vec![claims.domain != Domain::Affine; n];
        let (mut supports, mut origins, mut first) = (Vec::new(), Vec::new(), 0);
        for (i, support) in system.supports.iter().enumerate() {
            let kept: Vec<usize> =
                (first..first + support.len()).filter(|&k| !system.values[k].is_zero()).collect();
            let points = || kept.iter().map(|&k| &support[k - first]);
            let mut divisor: Vec<i32> = (0..n).map(|j| points().map(|m| m[j]).min().unwrap_or(0)).collect();
            for (e, nonzero) in divisor.iter_mut().zip(&mut nonzero) {
                *nonzero |= *e < 0;
                *e = if *nonzero { *e } else { 0 };
            }
            if !kept.is_empty() {
                let lowered =
                    points().map(|m| m.iter().zip(&divisor).map(|(e, low)| e - low).collect::<Vec<_>>());
                supports.push(Support::from_points(n, lowered));
                origins.push((i, kept));
            }
            first += support.len();
        }
        let mut terms =
            Self { system, claims, supports, origins, nonzero, exact: None, contradictory: false };
        if reduce && terms.supports.len() > n && terms.is_rational() {
            terms.drop_dependent(budget)?;
        }
        Ok(terms)
    }

    pub fn variables(&self) -> usize {
        self.system.names.len()
    }

    pub fn is_rational(&self) -> bool {
        self.claims.noise == 0.0 && self.system.constants.is_none()
    }

    /// Those of low degree are kept first, since they give the smaller bound.
    fn drop_dependent(&mut self, budget: &Budget) -> Result<()> {
        let mut order: Vec<usize> = (0..self.supports.len()).collect();
        order.sort_by_key(|&i| self.supports[i].total_degree());
        let polynomial = |&i: &usize| {
            let mut sum = Polynomial::new();
            for (m, &k) in self.supports[i].iter().zip(&self.origins[i].1) {
                *sum.entry(m.to_vec()).or_default() += &self.system.values[k];
            }
            sum.retain(|_, c| !c.is_zero());
            sum
        };
        let polynomials: Vec<Polynomial> = order.iter().map(polynomial).collect();
        let Some(kept) = independent(&polynomials, budget)? else {
            self.contradictory = true;
            return Ok(());
        };
        self.supports = kept.iter().map(|&k| self.supports[order[k]].clone()).collect();
        self.origins = kept.iter().map(|&k| self.origins[order[k]].clone()).collect();
        self.exact = Some(polynomials);
        Ok(())
    }

    /// Each ball holds the exact coefficient, and all that lie within its noise.
    pub fn equations(&self, bits: u64, budget: &Budget) -> Result<BallSystem<'_>> {
        let numbers = || self.origins.iter().flat_map(|(_, terms)| terms).copied();
        let real = numbers().all(|k| self.system.values[k].im.is_zero());
        let enclose = move |bits: u64, _: &Budget| {
            let longer = self.system.constants.as_ref().map(|constants| constants.values(bits as u32));
            let (values, error): (&[Gaussian], _) = match &longer {
                Some(values) => (values, Size::power_of_two(1 - bits as i64)),
                None => (&self.system.values, Size::ZERO),
            };
            let relative = error + Size::new(self.claims.noise, 0);
            let ball = |k: usize| {
                let ball = LongBall::from_exact(&values[k], bits);
                let spread = ball.upper() * relative;
                ball.widened(spread)
            };
            Ok(numbers().map(ball).collect())
        };
        BallSystem::new(self.variables(), self.supports.clone(), real, Box::new(enclose), bits, budget)
    }
}
