//! Everything about one regularity pair that the coefficients do not change, and the choice of pair.

use super::Resultant;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::regularity::{Justification, RegularityPair, formula_pairs, searched_pairs};
use crate::geometry::toric::{Degree, Grading};
use crate::linalg::Shifts;
use crate::options::{Domain, Pair};
use crate::poly::Support;
use crate::problem::Shape;
use crate::sources::eigen::{Ratios, Work, eigenvector_seconds, product_seconds};

/// A multiplier that spans the lattice separates any roots in the torus, and is worth this much time.
const SPANNING_PREMIUM: f64 = 1.15;

#[derive(Clone, Debug)]
pub(crate) struct Template {
    pub pair: RegularityPair,
    pub resultant: Resultant,
    /// The monomials of degree `alpha0`.
    pub multipliers: Support,
    pub shifts: Shifts,
    pub ratios: Ratios,
    /// The number of roots on the variety, with multiplicity.
    pub length: usize,
}

/// The scalars that a solve with a pair holds at once, at its peak.
fn resultant_scalars(pair: &RegularityPair, length: f64) -> f64 {
    let rows = pair.rows as f64;
    (rows * rows).max(2.0 * rows * length + 6.0 * length * length)
}

/// The memory of a solve in real doubles.
pub(crate) fn resultant_bytes(pair: &RegularityPair, length: u64) -> f64 {
    8.0 * resultant_scalars(pair, length as f64)
}

/// The multiplications from Res to a multiplication matrix.
fn resultant_operations(pair: &RegularityPair, length: f64) -> f64 {
    let (rows, rank) = (pair.rows as f64, pair.rows as f64 - length);
    rank * rank * (rows - rank / 3.0 + length) / 2.0 + 1.5 * rows * length * length
}

pub(super) fn resultant_work(pair: &RegularityPair, length: u64, real: bool) -> Work {
    let length = length as f64;
    let (dense, scalars) = (resultant_operations(pair, length), resultant_scalars(pair, length));
    Work { length, real, dense, sparse: (pair.rows as f64).powi(2), scalars }
}

fn seconds(pair: &RegularityPair, length: f64) -> f64 {
    product_seconds(resultant_operations(pair, length)) + eigenvector_seconds(length)
}

/// The pair to try first on a square system, and one that cannot fail if the roots are finite.
pub(crate) fn cheapest_pair(grading: &Grading, length: u64, budget: &Budget) -> Result<[RegularityPair; 2]> {
    budget.enter("choosing a regularity pair")?;
    let mut pairs = formula_pairs(grading, budget)?;
    let safe = pairs.iter().find(|pair| pair.very_ample && pair.base_point_free).cloned();
    let safe = safe.ok_or_else(|| {
        Error::limit("no very ample degree of the variety was found within the limit on work")
    })?;
    if budget.reserve(8.0 * (length as f64).powi(2), String::new).is_ok() {
        budget.enter("searching for a smaller pair")?;
        pairs.extend(searched_pairs(grading, &pairs[0], budget)?);
    }
    let price = |pair: &RegularityPair| {
        seconds(pair, length as f64) * if pair.spans { 1.0 } else { SPANNING_PREMIUM }
    };
    let cheapest = pairs.into_iter().min_by(|a, b| price(a).total_cmp(&price(b)));
    Ok([cheapest.unwrap_or_else(|| safe.clone()), safe])
}

impl Template {
    /// Refuses a matrix that would pass the memory limit, before any of it is allocated.
    pub fn new(
        shape: &Shape,
        grading: &Grading,
        pair: RegularityPair,
        length: u64,
        budget: &Budget,
    ) -> Result<Self> {
        budget.reserve(resultant_bytes(&pair, length), || {
            format!("a matrix of {} x {} for {length} roots", pair.rows, pair.columns)
        })?;
        budget.enter("the index tables of Res")?;
        let (variety, koszul) = (&grading.variety, pair.justification != Justification::HilbertFunction);
        let resultant =
            Resultant::new(grading, &shape.supports, &(&pair.alpha + &pair.alpha0), koszul, budget)?;
        let (multipliers, sources) =
            (variety.monomials(&pair.alpha0, budget)?, variety.monomials(&pair.alpha, budget)?);
        let index = &resultant.index;
        budget.reserve(4.0 * (multipliers.len() * sources.len()) as f64, || {
            "the table of products of monomials".into()
        })?;
        let shifts = Shifts::new(multipliers.len(), sources.len(), index.products(&multipliers, &sources));
        // Only the variables themselves are regular where some of them are zero.
        let characters = if shape.domain == Domain::Affine {
            Ratios::units(shape.variables)
        } else {
            variety.characters(&[], &index.monomials)?
        };
        let ratios = Ratios::of_torus(index, characters)?;
        Ok(Self { pair, resultant, multipliers, shifts, ratios, length: length as usize })
    }

    pub fn degree(&self) -> Degree {
        &self.pair.alpha + &self.pair.alpha0
    }

    pub fn matrix(&self) -> [usize; 2] {
        [self.resultant.rows(), self.resultant.columns()]
    }
}

impl From<&RegularityPair> for Pair {
    fn from(pair: &RegularityPair) -> Self {
        Self { alpha: pair.alpha.0.clone(), alpha0: pair.alpha0.0.clone() }
    }
}
