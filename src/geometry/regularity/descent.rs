//! Pairs below Künneth's on a product of projective spaces.
//!
//! A line bundle there has no cohomology at all if it has none on one factor. So where that holds for the
//! lowest terms of the Koszul complex, the degree on another factor may fall below Macaulay's bound.

use super::{Justification, RegularityPair, vanishing};
use crate::error::Result;
use crate::geometry::lattice::{Work, unless_limit};
use crate::geometry::toric::{Cohomology, Degree, Grading};

/// Pairs with fewer rows than `to_beat`, by increasing rows: the best found, and the best that spans.
pub(super) fn pairs(grading: &Grading, to_beat: &RegularityPair, work: &Work) -> Result<Vec<RegularityPair>> {
    let variety = &grading.variety;
    let hyperplanes: Vec<Degree> = variety
        .factors()?
        .iter()
        .map(|factor| Degree::of_rays(variety.rays().len(), &factor.rays[..1]))
        .collect();
    let ample = hyperplanes.iter().fold(Degree::zero(variety.rays().len()), |sum, step| &sum + step);
    let mut pairs = Vec::new();
    let mut search = || -> Result<()> {
        let mut cohomology = Cohomology::new(variety, work)?;
        let mut is_regular =
            |degree: &Degree| Ok(vanishing::obstruction(grading, degree, &mut cohomology, work)?.is_none());
        for alpha0 in hyperplanes.iter().chain([&ample]) {
            let mut alpha = to_beat.alpha.clone();
            for step in &hyperplanes {
                while let lower = &alpha - step
                    && is_regular(&lower)?
                    && is_regular(&(&lower + alpha0))?
                {
                    alpha = lower;
                }
            }
            if alpha != to_beat.alpha {
                let justification = Justification::Vanishing;
                pairs.push(RegularityPair::describe(
                    grading,
                    alpha,
                    alpha0.clone(),
                    justification,
                    work.budget(),
                )?);
            }
        }
        Ok(())
    };
    unless_limit(search())?;
    pairs.retain(|pair| pair.rows < to_beat.rows);
    pairs.sort_by_key(|pair| (pair.rows, !pair.spans));
    let spanning = pairs.iter().skip(1).find(|pair| pair.spans).cloned();
    Ok(pairs.into_iter().take(1).chain(spanning).collect())
}
