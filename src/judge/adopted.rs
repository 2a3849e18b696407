//! Roots that come from an exact eliminant. They are all those of their multiplicity, and distinct however near.

use super::Judge;
use super::roots::Entry;
use crate::count::Eliminant;
use crate::error::Result;
use crate::linalg::Field;
use crate::local::groups::groups;
use crate::local::{Enclosure, Parametrized, level};

/// The residual that the manual promises at a multiple root. Rounding an exact root leaves far less.
pub(super) const MULTIPLE_RESIDUAL: f64 = 1e-9;

/// Roots that are this near, relative to their size, get all the digits that an enclosure holds.
const CROWDED: f64 = 1e-12;

impl Judge<'_> {
    /// They take the place of what was known of that multiplicity.
    pub(super) fn adopt_all(&mut self, eliminants: Vec<Eliminant>) -> Result<()> {
        self.budget.enter("the roots of the eliminants")?;
        let mut entries = Vec::new();
        for eliminant in eliminants {
            self.problem
                .reserve_roots((self.known.length() + eliminant.polynomial.len()) as f64, self.budget)?;
            let Some(mut roots) = Parametrized::new(self.problem, eliminant, self.budget)? else {
                return Ok(());
            };
            for k in 0..roots.len() {
                self.budget.advance(k, roots.len())?;
                let Some(mut at) = roots.enclosure(k, level::DOUBLE_DOUBLE, self.budget)? else { continue };
                if at.residual.is_nan() {
                    at.residual = self.refiners[0].rounded_residual(at.point(), usize::MAX);
                }
                if at.residual <= MULTIPLE_RESIDUAL {
                    at.label = Some([self.adopted.len(), k]);
                    entries.push(Entry {
                        at,
                        multiplicity: roots.multiplicity,
                        real: roots.is_real(k),
                        fragile: false,
                    });
                }
            }
            self.adopted.push(roots);
        }
        self.known.replace(entries);
        self.budget.note_roots(self.known.entries().len());
        self.sharpen_crowds()
    }

    /// Whatever starts from an enclosure, as a proof does, must be nearer to its root than to any other.
    fn sharpen_crowds(&mut self) -> Result<()> {
        let (entries, finest) = (self.known.entries(), self.refiners[0].finest());
        let reach = |k: usize| CROWDED * entries[k].at.size();
        let place = |k: usize| {
            let terms =
                entries[k].at.point().iter().zip(2..).map(|(x, j)| (x.re + 0.577 * x.im) / f64::from(j * j));
            (terms.sum(), 2.0 * reach(k))
        };
        let is_near = |a: usize, b: usize| {
            entries[a].at.point().iter().zip(entries[b].at.point()).all(|(x, y)| (x - y).size() <= reach(a))
        };
        for k in groups(entries.len(), place, is_near).into_iter().filter(|group| group.len() > 1).flatten() {
            let at = &self.known.entries()[k].at;
            if let Some(label) = at.label.filter(|_| at.level < finest)
                && let Some(finer) = self.sharpened_adopted(label, finest)?
            {
                self.known.sharpen(k, finer);
            }
        }
        Ok(())
    }

    pub(super) fn sharpened_adopted(&mut self, label: [usize; 2], level: usize) -> Result<Option<Enclosure>> {
        let finer = self.adopted[label[0]].enclosure(label[1], level, self.budget)?;
        Ok(finer.map(|finer| Enclosure { label: Some(label), ..finer }))
    }
}
