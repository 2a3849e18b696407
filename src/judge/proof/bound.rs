//! Upper bounds on the number of roots that involve no prime and no chance.
//!
//! For a square system these are Bézout's number, and the mixed volume: of the Newton polytopes in the
//! torus (Bernstein), and of their hulls with the origin in affine space (Li and Wang). If simple roots
//! attain a positive bound, there is nothing else in the domain, not even a curve.

use indexmap::IndexSet;

use super::counted;
use super::terms::Terms;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::lattice::{MixedVolume, unless_limit, with_origin};
use crate::options::Domain;
use crate::poly::Support;

/// The steps, of about a nanosecond, that the mixed volume may take in any case, and for each root.
const STEPS: [f64; 2] = [2e9, 1e5];

/// Why so many disjoint boxes need not be all the roots. None if they are.
pub(super) fn doubt(terms: &Terms, boxes: usize, budget: &Budget) -> Result<Option<String>> {
    let nonzero = never_zero(terms);
    let is_unit = |support: &Support| support.len() == 1 && involves_only(&support[0], &nonzero);
    // On a given variety, the boundary may have roots whatever happens in the torus.
    let given = terms.claims.domain == Domain::Toric && terms.system.setting.is_some();
    let bounded = terms.supports.len() == terms.variables();
    let empty =
        terms.claims.domain != Domain::Toric && (terms.contradictory || terms.supports.iter().any(is_unit));
    let attains = |bound: u64| boxes > 0 && bound == boxes as u64;
    let bezout =
        terms.supports.iter().fold(1u64, |product, s| product.saturating_mul(s.total_degree() as u64));
    let claimed = terms.claims.bound.map(|bound| bound as u64);
    let mut least = claimed.into_iter().chain((!given).then_some(bezout)).min().filter(|_| bounded);
    if bounded && !given && !empty && boxes > 0 && !least.is_some_and(attains) {
        let distinct = |s: &Support| Support::from_points(s.dimension(), s.iter().collect::<IndexSet<_>>());
        let mut supports: Vec<Support> = terms.supports.iter().map(distinct).collect();
        if nonzero.contains(&false) {
            supports = with_origin(&supports);
        }
        let volume = MixedVolume::new(&supports).advance(STEPS[0] + STEPS[1] * boxes as f64, budget);
        least = least.into_iter().chain(unless_limit(volume)?.flatten()).min();
    }
    if (empty && boxes == 0) || least.is_some_and(attains) {
        return Ok(None);
    }
    let known = match least.filter(|&bound| bound > boxes as u64 && bound < u64::MAX) {
        Some(bound) => format!("the least bound that needs no prime is {bound}"),
        None => "no bound without a prime applies".to_owned(),
    };
    Ok(Some(match boxes {
        0 => format!("not proved that there is no root: {known}"),
        _ => format!(
            "not proved that there is no root beside the {} in boxes: {known}",
            counted(boxes, "root")
        ),
    }))
}

fn involves_only(monomial: &[i32], unknowns: &[bool]) -> bool {
    monomial.iter().zip(unknowns).all(|(&e, &allowed)| e == 0 || allowed)
}

/// The unknowns that vanish at no root: where one did, an equation would be a product of others.
fn never_zero(terms: &Terms) -> Vec<bool> {
    let mut nonzero = terms.nonzero.clone();
    let excluded = |j: usize, nonzero: &[bool]| {
        terms.supports.iter().any(|support| {
            let mut left = support.iter().filter(|m| m[j] == 0);
            left.next().is_some_and(|m| involves_only(m, nonzero)) && left.next().is_none()
        })
    };
    loop {
        let found: Vec<usize> =
            (0..nonzero.len()).filter(|&j| !nonzero[j] && excluded(j, &nonzero)).collect();
        if found.is_empty() {
            return nonzero;
        }
        found.into_iter().for_each(|j| nonzero[j] = true);
    }
}
