//! Pairs from closed formulas.
//!
//! The sum of the degrees of the equations is regular, and stays so when a nef degree is added: that is
//! the general pair. Less will do in two cases, by the vanishing theorem of Batyrev and Borisov.
//!
//! - If all degrees are multiples of one polytope of codegree `c`, then `c - 1` copies of it can be
//!   taken off. On projective space this is Macaulay's bound.
//! - On a weighted projective space, the sum of the weights less one can be taken off.
//!
//! By the Künneth formula, each factor of a product makes its own saving.

use super::multipliers;
use super::pair::both_free;
use super::{Justification, RegularityPair};
use crate::budget::Budget;
use crate::error::{ErrorKind, Result};
use crate::geometry::toric::{Degree, Factor, Grading};

/// What can be taken off the sum of the degrees on one factor.
struct Saving<'a> {
    factor: &'a Factor,
    amount: Degree,
    /// The direction that α0 must have on this factor, unless it vanishes there. None allows any.
    direction: Option<Degree>,
    justification: Justification,
}

/// The general pair and those of the closed formulas, for each choice of α0, by increasing rows.
///
/// On a projective variety one of them is safe: free of base points, with a very ample α0. Pairs with
/// too many monomials to count are left out, except for a safe one, whose size is then `u64::MAX`.
pub(crate) fn formula_pairs(grading: &Grading, budget: &Budget) -> Result<Vec<RegularityPair>> {
    let roots = super::root_count(grading)?;
    let variety = &grading.variety;
    let total = grading.total_degree();
    let (mut cartier, mut weil) = (Vec::new(), Vec::new());
    // Without roots the polytopes may be flat, and then their interiors say nothing.
    for factor in variety.factors()?.iter().filter(|_| roots > 0) {
        cartier.extend(codegree_saving(grading, factor, budget)?);
        weil.extend(weighted_saving(grading, factor)?);
    }

    let mut candidates = Vec::new();
    for alpha0 in multipliers::choices(variety, budget)? {
        let mut options = vec![apply(grading, &total, &alpha0, cartier.iter())?];
        if !weil.is_empty() {
            let others =
                cartier.iter().filter(|saving| weil.iter().all(|w| w.factor.rays != saving.factor.rays));
            let (alpha, justification) = apply(grading, &total, &alpha0, weil.iter().chain(others))?;
            // With fewer monomials than roots, some root is bound to be a base point.
            if variety.count_monomials(&alpha, budget)? >= roots {
                options.push((alpha, justification));
            }
        }
        options.push((total.clone(), Justification::General));
        for (alpha, justification) in options {
            if !candidates.iter().any(|(a, a0, _)| (a, a0) == (&alpha, &alpha0)) {
                candidates.push((alpha, alpha0.clone(), justification));
            }
        }
    }

    let mut pairs: Vec<RegularityPair> = Vec::new();
    for (alpha, alpha0, justification) in candidates {
        match RegularityPair::describe(grading, alpha.clone(), alpha0.clone(), justification, budget) {
            Ok(pair) => pairs.push(pair),
            Err(error) if error.kind() == ErrorKind::Limit && !pairs.is_empty() => {
                if pairs.iter().any(|pair| pair.very_ample && pair.base_point_free) {
                    continue;
                }
                if both_free(variety, &alpha, &alpha0) && variety.is_very_ample(&alpha0, budget)? {
                    let (rows, columns) = (u64::MAX, u64::MAX);
                    let (spans, very_ample, base_point_free) = (true, true, true);
                    pairs.push(RegularityPair {
                        alpha,
                        alpha0,
                        rows,
                        columns,
                        justification,
                        spans,
                        very_ample,
                        base_point_free,
                    });
                }
            }
            Err(error) => return Err(error),
        }
    }
    pairs.sort_by_key(|pair| (pair.rows, !pair.base_point_free, !pair.very_ample, !pair.spans, pair.columns));
    Ok(pairs)
}

/// Takes off the savings that go with this α0.
fn apply<'a>(
    grading: &Grading,
    total: &Degree,
    alpha0: &Degree,
    savings: impl Iterator<Item = &'a Saving<'a>>,
) -> Result<(Degree, Justification)> {
    let variety = &grading.variety;
    let (mut alpha, mut justification) = (total.clone(), Justification::General);
    for saving in savings {
        let direction = variety.direction(&alpha0.restricted(&saving.factor.rays))?;
        if direction.is_zero() || saving.direction.as_ref().is_none_or(|needed| *needed == direction) {
            alpha = &alpha - &saving.amount;
            justification =
                if variety.factors()?.len() > 1 { Justification::Kunneth } else { saving.justification };
        }
    }
    Ok((alpha, justification))
}

fn codegree_saving<'a>(grading: &Grading, factor: &'a Factor, budget: &Budget) -> Result<Option<Saving<'a>>> {
    let variety = &grading.variety;
    let parts = grading.degrees.iter().map(|degree| variety.direction(&degree.restricted(&factor.rays)));
    let mut directions = parts.collect::<Result<Vec<_>>>()?;
    directions.retain(|direction| !direction.is_zero());
    directions.dedup();
    let Ok([direction]) = <[Degree; 1]>::try_from(directions) else { return Ok(None) };

    let polytope = variety.primitive_cartier(&direction)?;
    let boundary = Degree::of_rays(variety.rays().len(), &factor.rays);
    // The largest dilate without an interior point. The one by dimension + 1 always has one.
    let mut hollow = 0;
    while hollow < factor.dimension as i64
        && variety.count_monomials(&(&polytope.scaled(hollow + 1) - &boundary), budget)? == 0
    {
        hollow += 1;
    }
    let projective = factor.is_simplex() && hollow == factor.dimension as i64;
    Ok((hollow > 0).then(|| Saving {
        factor,
        amount: polytope.scaled(hollow),
        direction: (!factor.is_simplex()).then_some(direction),
        justification: if projective { Justification::Macaulay } else { Justification::Codegree },
    }))
}

/// On a simplex only the top cohomology can fail to vanish, and it does vanish above the canonical degree.
fn weighted_saving<'a>(grading: &Grading, factor: &'a Factor) -> Result<Option<Saving<'a>>> {
    if !factor.is_simplex() {
        return Ok(None);
    }
    let variety = &grading.variety;
    let (weights, generator) = variety.weights(factor)?;
    if weights.iter().all(|&weight| weight == 1) && variety.is_cartier(&generator) {
        return Ok(None);
    }
    let amount = &Degree::of_rays(variety.rays().len(), &factor.rays) - &generator;
    Ok(Some(Saving { factor, amount, direction: None, justification: Justification::Weighted }))
}
