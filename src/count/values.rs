//! Exact facts about the values that polynomials take at the roots, from multiplication modulo a prime.

use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{CharacteristicPolynomial, Field, Matrix, Residue, Shifts};
use crate::poly::Support;

/// Normal forms whose multipliers are 1 and the variables. Every call needs their prime to be current.
pub(super) struct ValueCounts {
    pub forms: Matrix<Residue>,
    pub shifts: Shifts,
}

impl ValueCounts {
    pub fn variable(&self, j: usize) -> Matrix<Residue> {
        self.shifts.combine(&self.forms, &self.shifts.unit(j + 1))
    }

    /// Its roots are the values of a polynomial at the system's roots, with their multiplicities.
    pub fn values(
        &self,
        support: &Support,
        residues: &[Residue],
        budget: &Budget,
    ) -> Result<CharacteristicPolynomial> {
        let mut weights = vec![Residue::ZERO; self.shifts.multipliers()];
        let mut sum = Matrix::zeros(self.forms.columns(), self.forms.columns());
        for (m, &c) in support.iter().zip(residues) {
            if m.iter().sum::<i32>() <= 1 {
                weights[m.iter().position(|&e| e == 1).map_or(0, |j| j + 1)] = c;
            } else {
                Residue::subtract_multiple(sum.entries_mut(), -c, self.monomial(m, budget)?.entries());
            }
        }
        let linear = self.shifts.combine(&self.forms, &weights);
        Residue::subtract_multiple(sum.entries_mut(), -Residue::ONE, linear.entries());
        CharacteristicPolynomial::of(sum, budget)
    }

    fn monomial(&self, exponents: &[i32], budget: &Budget) -> Result<Matrix<Residue>> {
        let mut product = Matrix::identity(self.forms.columns());
        for bit in (0..=exponents.iter().max().map_or(0, |top| top.max(&1).ilog2())).rev() {
            product = product.times(&product, budget)?;
            for j in (0..exponents.len()).filter(|&j| exponents[j] >> bit & 1 == 1) {
                product = self.variable(j).times(&product, budget)?;
            }
        }
        Ok(product)
    }
}
