//! The choices of α0: small nef degrees whose monomials multiply the quotient.
//!
//! Two monomials may already separate the roots. Monomials that span the lattice separate all points
//! of the torus, and a very ample degree separates all points of the variety.

use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::lattice::{Span, unless_limit};
use crate::geometry::toric::{Degree, Variety};
use crate::poly::Support;

/// Of the nef generators, only the narrowest few are tried.
const MAX_GENERATORS: usize = 12;
/// On a weighted projective space, degrees are tried one by one up to this weight.
const MAX_WEIGHT: i64 = 64;
/// A degree with more monomials is no small choice, and is not worth listing them.
const MAX_MONOMIALS: u64 = 100_000;

#[derive(Clone)]
struct Multiplier {
    degree: Degree,
    monomials: usize,
    span: Span,
}

impl Multiplier {
    /// None for a degree with too few monomials to be of use, or too many.
    fn new(variety: &Variety, degree: Degree, budget: &Budget) -> Result<Option<Self>> {
        let count = unless_limit(variety.count_monomials(&degree, budget))?;
        if count.is_none_or(|count| !(2..=MAX_MONOMIALS).contains(&count)) {
            return Ok(None);
        }
        let points = variety.monomials(&degree, budget)?;
        Ok(Some(Self { degree, monomials: points.len(), span: Span::of(&points)? }))
    }
}

/// The nef degrees with the fewest monomials but at least two, the smallest found that span the
/// lattice, and last a very ample one if the variety is projective.
pub(super) fn choices(variety: &Variety, budget: &Budget) -> Result<Vec<Degree>> {
    let mut pool = building_blocks(variety, budget)?;
    pool.sort_by_key(|block| block.monomials);
    let fewest = pool.iter().take_while(|block| block.monomials == pool[0].monomials);
    let mut chosen: Vec<Degree> = fewest.map(|block| block.degree.clone()).collect();
    // Each factor of a product has its own smallest degree, and may be the one that separates.
    for factor in variety.factors()? {
        let on_factor = pool.iter().find(|block| block.degree == block.degree.restricted(&factor.rays));
        chosen.extend(on_factor.map(|block| block.degree.clone()));
    }
    let single = pool.iter().find(|block| block.span.whole).cloned();
    let spanning = single.into_iter().chain(spanning_sum(variety, &pool, budget)?);
    chosen.extend(spanning.min_by_key(|multiplier| multiplier.monomials).map(|multiplier| multiplier.degree));
    if variety.ample_degree().is_some() {
        chosen.push(variety.very_ample_degree(budget)?);
    }
    let mut distinct = Vec::new();
    for degree in chosen {
        if !distinct.contains(&degree) {
            distinct.push(degree);
        }
    }
    Ok(distinct)
}

fn building_blocks(variety: &Variety, budget: &Budget) -> Result<Vec<Multiplier>> {
    let (n, factors) = (variety.dimension(), variety.factors()?);
    let generators = variety.nef_generators(budget)?.iter().take(MAX_GENERATORS.max(factors.len()));
    let mut degrees: Vec<Degree> = generators.map(|generator| generator.degree.clone()).collect();
    let corners = (0..=n).map(|k| (0..n).map(|i| i32::from(i == k)).collect::<Vec<_>>());
    let simplex = variety.degree_of(&Support::from_points(n, corners));
    if !degrees.contains(&simplex) && factors.len() == 1 && variety.is_nef(&simplex) {
        degrees.push(simplex);
    }
    let mut pool = Vec::new();
    for degree in degrees {
        pool.extend(Multiplier::new(variety, degree, budget)?);
    }
    // On a singular simplex, degrees below the least Cartier one are nef too.
    for factor in factors.iter().filter(|factor| factor.is_simplex()) {
        let (_, generator) = variety.weights(factor)?;
        for degree in (1..=MAX_WEIGHT).map(|weight| generator.scaled(weight)) {
            if variety.is_cartier(&degree) {
                break;
            }
            pool.extend(Multiplier::new(variety, degree, budget)?);
        }
    }
    Ok(pool)
}

/// Adds up blocks, the smallest first, as long as each adds a dimension or completes the lattice.
fn spanning_sum(variety: &Variety, pool: &[Multiplier], budget: &Budget) -> Result<Option<Multiplier>> {
    let Some(mut sum) = pool.first().cloned() else { return Ok(None) };
    for block in pool[1..].iter().chain(pool) {
        if sum.span.whole {
            break;
        }
        if let Some(larger) = Multiplier::new(variety, &sum.degree + &block.degree, budget)?
            && (larger.span.whole || larger.span.rank > sum.span.rank)
        {
            sum = larger;
        }
    }
    Ok(sum.span.whole.then_some(sum))
}
