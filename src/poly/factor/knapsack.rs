//! Which factors modulo a power of a prime belong together.
//!
//! The polynomial `f·g′/g` is additive in the factor `g`, and has short coefficients if `g` is a true factor.
//! So the true factors' vectors of zeros and ones are short in a lattice that has those coefficients as further
//! columns. They are fed in a few bits at a time, as Hart, van Hoeij and Novocin do, so that doubles suffice.

use dashu_int::IBig;
use indexmap::IndexMap;

use super::hensel::Adic;
use crate::budget::Budget;
use crate::error::Result;
use crate::poly::IntegerPolynomial;
use crate::poly::lattice::Lattice;

/// The bits by which one column lengthens the vectors that are not true.
const GAIN: usize = 28;
/// A vector is dropped if its Gram-Schmidt length squared passes the bound by this factor, far beyond rounding.
const MARGIN: f64 = 1.5;

pub(super) struct Knapsack<'a> {
    polynomial: &'a IntegerPolynomial,
    factors: &'a [IntegerPolynomial],
    adic: &'a Adic,
    /// The power sums of each factor's roots, as far as they have been needed.
    sums: Vec<Vec<IBig>>,
    /// Each factor's current coefficient over the modulus, in fixed point, and its bits that are yet to be fed.
    coefficients: Vec<IBig>,
    unfed: usize,
    /// Each row has a weighted multiple of each factor, and then the columns that were fed.
    lattice: Lattice,
    /// A power of two above the rounding errors in a true vector's column.
    weight: usize,
    /// The number of classes in the last partition.
    tried: usize,
}

impl<'a> Knapsack<'a> {
    pub fn new(polynomial: &'a IntegerPolynomial, factors: &'a [IntegerPolynomial], adic: &'a Adic) -> Self {
        let (count, weight) = (factors.len(), (factors.len() + 2).next_power_of_two());
        let rows =
            (0..count).map(|i| (0..count).map(|j| f64::from(i == j) * weight as f64).collect()).collect();
        let sums = factors.iter().map(|factor| vec![factor.degree().into()]).collect();
        let lattice = Lattice { rows, measured: count, whole: 0 };
        Self {
            polynomial,
            factors,
            adic,
            sums,
            coefficients: Vec::new(),
            unfed: 0,
            lattice,
            weight,
            tried: 0,
        }
    }

    /// Classes of factors that no true factor divides up. None if the precision is used up.
    pub fn next_partition(&mut self, budget: &Budget) -> Result<Option<Vec<Vec<usize>>>> {
        loop {
            let mut classes = IndexMap::<Vec<i64>, Vec<usize>>::new();
            for k in 0..self.factors.len() {
                classes
                    .entry(self.lattice.rows.iter().map(|row| row[k] as i64).collect())
                    .or_default()
                    .push(k);
            }
            if classes.len() <= self.lattice.rows.len() && classes.len() != self.tried {
                self.tried = classes.len();
                return Ok(Some(classes.into_values().collect()));
            }
            if !self.feed(budget)? {
                return Ok(None);
            }
        }
    }

    /// The next coefficient from the top, by Newton's identities. False if there is none.
    fn next_coefficient(&mut self) -> bool {
        let (power, degree) = (self.sums[0].len(), self.polynomial.degree());
        // Each root adds at most the sum of the coefficients' sizes.
        let bound = self.polynomial.bits() + 2 * (degree + 1).next_power_of_two().ilog2() as usize;
        self.unfed = self.adic.bits().saturating_sub(bound + 1);
        self.coefficients.clear();
        for (factor, sums) in self.factors.iter().zip(&mut self.sums) {
            let lower = factor.coefficients().iter().rev().skip(1);
            let earlier: IBig = lower.clone().zip(sums[1..].iter().rev()).map(|(c, sum)| c * sum).sum();
            let own = lower.clone().nth(power - 1).map_or(IBig::ZERO, |c| c * IBig::from(power));
            sums.push(self.adic.least(&-(earlier + own)));
            let terms = self.polynomial.coefficients().iter().rev().zip(sums.iter().rev());
            let coefficient = self.adic.least(&terms.map(|(c, sum)| c * sum).sum());
            self.coefficients.push((coefficient << self.unfed) / &self.adic.modulus);
        }
        power < degree
    }

    /// Adds a column that tells something, and drops the vectors that it has made too long.
    fn feed(&mut self, budget: &Budget) -> Result<bool> {
        let width = GAIN + self.weight.ilog2() as usize;
        let (modulus, weight) = (1i128 << width, self.weight as i128);
        let column = loop {
            budget.check()?;
            if self.unfed < width && !self.next_coefficient() {
                return Ok(false);
            }
            let Some(unfed) = self.unfed.checked_sub(width) else { continue };
            let window: Vec<i128> = self.coefficients.iter().map(|c| (c >> unfed) % modulus).collect();
            let entry = |row: &Vec<f64>| {
                let sum: i128 =
                    row.iter().zip(&window).map(|(&multiple, c)| multiple as i128 / weight * c).sum();
                ((sum + modulus / 2).rem_euclid(modulus) - modulus / 2) as f64
            };
            let column: Vec<f64> = self.lattice.rows.iter().map(entry).collect();
            // A coefficient that all vectors satisfy has nothing more to tell.
            let tells = column.iter().any(|entry| entry.abs() > (modulus >> (GAIN / 2)) as f64);
            self.unfed = if tells { unfed } else { 0 };
            if tells {
                break column;
            }
        };
        let Lattice { rows, measured, .. } = &mut self.lattice;
        budget.reserve(24.0 * (rows.len() * *measured) as f64, || "factoring the polynomial".into())?;
        rows.iter_mut().zip(column).for_each(|(row, entry)| row.push(entry));
        rows.insert(0, [vec![0.0; *measured], vec![modulus as f64]].concat());
        *measured += 1;
        let bound = MARGIN * (*measured * self.weight * self.weight) as f64;
        if let Some(squares) = self.lattice.reduce(budget)? {
            self.lattice.rows.truncate(squares.iter().rposition(|&square| square <= bound).unwrap_or(0) + 1);
        }
        Ok(true)
    }
}
