//! The eigenvalues as the roots of one polynomial, p(λ) = det(J - λE), where E marks the rates.

use fastrand::Rng;

use super::symbols::Symbols;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::Model;

/// The equations of a model, without those that are combinations of others.
pub(super) struct Pencil {
    /// Those with a rate come last, so that a conserved total takes the place of one.
    pub equations: Vec<u32>,
    /// Each rate that is left, as its unknown and its row.
    pub rates: Vec<(usize, usize)>,
    /// There is an equation for each unknown, and a linear conserved total for each rate that was dropped.
    pub is_square: bool,
}

impl Pencil {
    /// `all` are the model's equations.
    pub fn new(
        symbols: &mut Symbols,
        all: &[u32],
        model: &Model,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<Self> {
        let unknown_of = |k: usize| model.rates.iter().find(|rate| rate.1 == k).map(|rate| rate.0);
        let mut order: Vec<usize> = (0..all.len()).collect();
        order.sort_by_key(|&k| unknown_of(k).is_some());
        let is_new = symbols.independent(&order.iter().map(|&k| vec![all[k]]).collect::<Vec<_>>(), rng);
        let kept: Vec<usize> = order.iter().zip(is_new).filter(|x| x.1).map(|x| *x.0).collect();
        let dropped = model.rates.iter().filter(|rate| !kept.contains(&rate.1)).count();
        let (gradients, mut totals) = (symbols.jacobian(all, model.unknowns, budget)?, 0);
        for gradient in kept.iter().filter(|&&k| unknown_of(k).is_none()).map(|&k| &gradients[k]) {
            let (weights, rates): (Vec<u32>, Vec<u32>) =
                model.rates.iter().map(|&(j, k)| (gradient[j], all[k])).unzip();
            let is_fit = |(j, &at): (usize, &u32)| {
                symbols.is_zero(at)
                    || (symbols.value(at).is_some() && model.rates.iter().any(|rate| rate.0 == j))
            };
            let is_linear = gradient.iter().enumerate().all(is_fit);
            let change = symbols.dot(&weights, &rates);
            totals += usize::from(is_linear && !symbols.independent(&[vec![change]], rng)[0]);
        }
        Ok(Self {
            equations: kept.iter().map(|&k| all[k]).collect(),
            rates: kept.iter().enumerate().filter_map(|(row, &k)| Some((unknown_of(k)?, row))).collect(),
            is_square: kept.len() == model.unknowns && totals >= dropped,
        })
    }

    /// The coefficients of p, from the constant term up.
    pub fn polynomial(&self, symbols: &mut Symbols, budget: &Budget) -> Result<Vec<u32>> {
        let (size, minus_one) = (self.equations.len(), symbols.double(-1.0));
        let jacobian = symbols.jacobian(&self.equations, size, budget)?;
        let entry = |i: usize, j: usize| {
            [jacobian[i][j]].into_iter().chain(self.rates.contains(&(j, i)).then_some(minus_one)).collect()
        };
        let matrix: Vec<Vec<_>> = (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect();
        symbols.determinant(&matrix, budget)
    }
}
