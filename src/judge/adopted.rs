//! Roots that come from an exact eliminant. They are all those of their multiplicity, and distinct however near.

use super::Judge;
use super::roots::Entry;
use crate::count::Eliminant;
use crate::error::Result;
use crate::local::{Enclosure, Parametrized, level};

/// The residual that the manual promises at a multiple root. Rounding an exact root leaves far less.
pub(super) const MULTIPLE_RESIDUAL: f64 = 1e-9;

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
        Ok(())
    }

    pub(super) fn sharpened_adopted(&mut self, label: [usize; 2], level: usize) -> Result<Option<Enclosure>> {
        let finer = self.adopted[label[0]].enclosure(label[1], level, self.budget)?;
        Ok(finer.map(|finer| Enclosure { label: Some(label), ..finer }))
    }
}
