//! Coordinates from the values of monomials: a character `tᵉ` is the ratio of the values of `m + e`
//! and `m`, fitted over every such pair. No monomial is favoured, so no root is.

use super::clusters::mean_eigenvalue;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::lattice::Sublattice;
use crate::linalg::{Field, Matrix, Scalar, Shifts};
use crate::poly::MonomialIndex;

/// One random sum may nearly vanish at a root, but not this many.
const SUMS: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Ratios {
    /// For each character, the rows of `m` and `m + e`.
    pairs: Vec<Vec<(u32, u32)>>,
    /// By the row of `m`, the power of two that brings its error to the common size. Empty for none.
    row_shifts: Vec<i64>,
    /// The exponents of the characters in each coordinate. Empty if they are the coordinates.
    powers: Vec<Vec<i32>>,
}

impl Ratios {
    pub fn of_characters(index: &MonomialIndex, characters: &[Vec<i32>]) -> Self {
        Self {
            pairs: characters.iter().map(|e| index.steps(e)).collect(),
            row_shifts: Vec::new(),
            powers: Vec::new(),
        }
    }

    /// The coordinates of the torus, through a basis of its characters.
    pub fn of_torus(index: &MonomialIndex, characters: Vec<Vec<i32>>) -> Result<Self> {
        let (ratios, units) = (Self::of_characters(index, &characters), Self::units(characters.len()));
        if characters == units {
            return Ok(ratios);
        }
        let lattice = Sublattice::from_basis(characters)?;
        Ok(Self { powers: units.iter().filter_map(|unit| lattice.coordinates(unit)).collect(), ..ratios })
    }

    pub fn units(variables: usize) -> Vec<Vec<i32>> {
        (0..variables).map(|i| (0..variables).map(|j| i32::from(i == j)).collect()).collect()
    }

    /// For multipliers that are 1 and then the variables, and a basis divided by `2^exponents`.
    pub fn of_variables(shifts: &Shifts, variables: usize, exponents: &[i64]) -> Self {
        let pairs = |j: usize| shifts.of(0).iter().copied().zip(shifts.of(j + 1).iter().copied()).collect();
        Self {
            pairs: (0..variables).map(pairs).collect(),
            row_shifts: exponents.iter().map(|e| -e).collect(),
            powers: Vec::new(),
        }
    }

    /// Replaces the pairs of each character by a few random sums of them, which have the same ratio and still
    /// favour no monomial. Returns the forms of those sums too.
    pub fn sketched<T: Scalar>(&self, forms: &Matrix<T>, rng: &mut fastrand::Rng) -> (Self, Matrix<T>) {
        let mut sketch = Matrix::zeros(2 * SUMS * self.pairs.len(), forms.columns());
        for (pairs, first) in self.pairs.iter().zip((0..).step_by(2 * SUMS)) {
            let weight = |&(lower, _): &(u32, u32)| {
                T::random(rng).shifted(self.row_shifts.get(lower as usize).copied().unwrap_or(0))
            };
            let weights: Vec<T> = pairs.iter().map(weight).collect();
            for j in 0..forms.columns() {
                let (column, mut sums) = (forms.column(j), [[T::ZERO; 2]; SUMS]);
                for (pairs, weights) in pairs.chunks(SUMS).zip(weights.chunks(SUMS)) {
                    for ((sum, &(lower, upper)), &weight) in sums.iter_mut().zip(pairs).zip(weights) {
                        *sum = [
                            sum[0] + weight * column[lower as usize],
                            sum[1] + weight * column[upper as usize],
                        ];
                    }
                }
                sketch.column_mut(j)[first..][..2 * SUMS].copy_from_slice(sums.as_flattened());
            }
        }
        let own =
            |k: usize| (k * SUMS..(k + 1) * SUMS).map(|sum| (2 * sum as u32, 2 * sum as u32 + 1)).collect();
        let pairs = (0..self.pairs.len()).map(own).collect();
        (Self { pairs, row_shifts: Vec::new(), powers: self.powers.clone() }, sketch)
    }

    #[inline]
    fn weighted<C: Scalar>(&self, (lower, upper): (u32, u32), values: &[C]) -> (C, C) {
        let pair = (values[lower as usize], values[upper as usize]);
        self.row_shifts
            .get(lower as usize)
            .map_or(pair, |&shift| (pair.0.shifted(shift), pair.1.shifted(shift)))
    }

    /// The simple root at which the monomials have these values, up to a common factor.
    pub fn point<C: Scalar>(&self, values: &[C], point: &mut Vec<C>) {
        point.clear();
        for pairs in &self.pairs {
            let (mut numerator, mut denominator) = (C::ZERO, C::Real::ZERO);
            for &pair in pairs {
                let (lower, upper) = self.weighted(pair, values);
                (numerator, denominator) =
                    (numerator + lower.conjugate() * upper, denominator + lower.squared_modulus());
            }
            point.push(numerator.scaled(denominator.inverse()));
        }
        self.to_coordinates(point);
    }

    fn to_coordinates<C: Scalar>(&self, values: &mut Vec<C>) {
        for powers in &self.powers {
            values.push(
                powers
                    .iter()
                    .zip(values.iter())
                    .fold(C::ONE, |product, (&e, value)| product * value.power(e)),
            );
        }
        values.drain(..if self.powers.is_empty() { 0 } else { self.pairs.len() });
    }

    /// The multiple root whose dual space has these values on the monomials, one column each.
    pub(super) fn centre<C: Scalar>(&self, dual: &Matrix<C>, budget: &Budget) -> Result<Option<Vec<C>>> {
        let mut point = Vec::new();
        for pairs in &self.pairs {
            let entry = |i: usize, j: usize| self.weighted(pairs[i], dual.column(j));
            let lower = Matrix::from_fn(pairs.len(), dual.columns(), |i, j| entry(i, j).0);
            let upper = Matrix::from_fn(pairs.len(), dual.columns(), |i, j| entry(i, j).1);
            let Some(value) = mean_eigenvalue(lower, &upper, budget)? else { return Ok(None) };
            point.push(value);
        }
        self.to_coordinates(&mut point);
        Ok(Some(point))
    }
}
