//! Multiple roots that are the means of clusters of eigenvalues.
//!
//! A short local algebra confirms such a root, and gives it all its digits. Of a long one only the first orders
//! are examined, which can refute it. The root is then believed once two computations with different roundings
//! agree on it, and their difference is its radius. Clusters that are as many as the count's roots are those.

use num_complex::Complex64;

use super::Judge;
use super::adopted::MULTIPLE_RESIDUAL;
use crate::error::Result;
use crate::linalg::Field;
use crate::local::{Enclosure, Length, Reach, level};
use crate::options::Domain;
use crate::sources::{Candidate, Fate};

/// The multiplications for a local algebra that a cluster can do without.
pub(super) const BRIEF_WORK: f64 = 3e4;

/// The error of a mean is taken to be at most this many times its distance from the other computation's.
const MARGIN: f64 = 16.0;

impl Judge<'_> {
    fn local_length(&mut self, parts: &[Complex64], radius: &[f64], multiplicity: usize) -> Result<Length> {
        self.refiners[0].length(parts, radius, &[], Reach { multiplicity, work: BRIEF_WORK }, self.budget)
    }

    /// None while it waits for a second computation.
    pub(super) fn judge_mean(&mut self, mean: &Candidate, error: f64) -> Result<Option<Fate>> {
        let Candidate { point, tail, multiplicity } = mean;
        let (multiplicity, parts) = (*multiplicity, [&point[..], tail].concat());
        let radius = vec![error * point.iter().fold(1.0, |most, x| x.size().max(most)); point.len()];
        let is_near = |other: &[Complex64]| point.iter().zip(other).all(|(x, y)| (x - y).size() <= radius[0]);
        let mut known = self.known.entries().iter();
        if let Some(k) =
            known.position(|entry| entry.multiplicity == multiplicity && is_near(entry.at.point()))
        {
            return Ok(Some(Fate::Known(k)));
        }
        if !point.iter().all(|x| x.is_finite())
            || self.classes().is_some_and(|classes| !classes.contains_key(&multiplicity))
        {
            return Ok(Some(Fate::Rejected));
        }
        let found = match self.local_length(&parts, &radius, multiplicity)? {
            Length::Exactly(length) => self.by_local_algebra(&parts, &radius, multiplicity, length)?,
            // Only the local algebra tells how far the noise can move a multiple root.
            Length::Excessive | Length::Unknown if self.problem.noise > 0.0 => None,
            Length::Excessive | Length::Unknown => {
                let is_same =
                    |other: &&Candidate| other.multiplicity == multiplicity && is_near(&other.point);
                let earlier =
                    self.means.iter().rfind(is_same).map(|other| [&other.point[..], &other.tail].concat());
                let between =
                    earlier.map(|other| Enclosure::around_mean(&parts, &other, point.len(), MARGIN));
                self.means.push(mean.clone());
                let Some(at) = between.filter(Enclosure::has_digits) else { return Ok(None) };
                self.confirmed(at, multiplicity)?
            }
        };
        if found.is_none() && self.problem.noise > 0.0 {
            self.doubts.add(mean.clone());
        }
        Ok(Some(found.map_or(Fate::Rejected, |at| self.known.add(at, multiplicity))))
    }

    /// For a point whose local algebra is short, and at most this long.
    fn by_local_algebra(
        &mut self,
        parts: &[Complex64],
        radius: &[f64],
        multiplicity: usize,
        length: usize,
    ) -> Result<Option<Enclosure>> {
        if length < multiplicity {
            return Ok(None);
        }
        let refiner = &mut self.refiners[0];
        let (level, reach) =
            (refiner.decisive().min(level::BITS_768), Reach { multiplicity, work: 4.0 * BRIEF_WORK });
        let found = refiner.enclose_multiple(parts, radius, level, 0.0, reach, self.budget)?;
        Ok(found.filter(|found| found.1 == multiplicity).map(|found| found.0))
    }

    fn confirmed(&mut self, mut at: Enclosure, multiplicity: usize) -> Result<Option<Enclosure>> {
        if let Length::Exactly(length) = self.local_length(&at.parts, &at.radius, multiplicity)? {
            return self.by_local_algebra(&at.parts, &at.radius, multiplicity, length);
        }
        let small: Vec<usize> = (0..at.radius.len()).filter(|&j| at.may_be_zero(j)).collect();
        if !small.is_empty() && self.problem.shape.domain != Domain::Affine {
            return Ok(None);
        }
        let mut tidy = at.clone();
        small.into_iter().for_each(|j| tidy.pin_to_zero(j));
        let holds = self.refiners[0].rounded_residual(tidy.point(), usize::MAX) <= MULTIPLE_RESIDUAL;
        // With no count to ask, zeros and realness are as numerical as the multiplicity.
        if self.count.is_skipped() {
            at = tidy;
            if at.may_be_real() {
                at.centre_on_reals();
            }
        }
        Ok(holds.then_some(at))
    }
}
