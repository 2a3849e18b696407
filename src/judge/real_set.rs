//! The answer about the real points of a system whose complex roots are infinitely many.

use super::rulebook::{Findings, decide};
use super::{Evidence, Root, Solution};
use crate::error::{Error, Result};
use crate::options::Options;

/// Roots of derived systems, each of which was found whole.
#[derive(Default)]
pub(crate) struct RealSet {
    /// All its isolated points.
    pub isolated: Vec<Root>,
    /// At least one on each other connected piece.
    pub samples: Vec<Root>,
}

impl Root {
    /// A root of a derived system as a point in its first unknowns.
    pub(crate) fn restricted(&self, unknowns: usize) -> Self {
        let (point, precise) =
            (self.point[..unknowns].to_vec(), self.precise().map(|own| own[..unknowns].into()));
        Self { point, precise, multiplicity: 1, start: None, ..self.clone() }
    }

    fn distance(&self, other: &Self) -> f64 {
        self.point.iter().zip(&other.point).fold(0.0, |most, (a, b)| (a - b).norm().max(most))
    }
}

impl Solution {
    /// Leaves the isolated points that lie on complex curves. The others are listed already.
    fn without_listed(&self, mut set: RealSet) -> Result<RealSet> {
        for root in self.roots() {
            let distance = |k: &usize| root.distance(&set.isolated[*k]);
            let nearest = (0..set.isolated.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let same = nearest.filter(|k| distance(k) <= 16.0 * (root.error + set.isolated[*k].error));
            set.isolated
                .swap_remove(same.ok_or_else(|| Error::limit("an isolated root was not found again"))?);
        }
        Ok(set)
    }

    /// Unless it `is_real`, the set is that of complex unknowns with conjugates, which only their parts describe.
    pub(crate) fn take_real_set(&mut self, set: Result<RealSet>, is_real: bool, options: &Options) {
        let RealSet { isolated, samples } = match set.and_then(|set| self.without_listed(set)) {
            Ok(set) => set,
            Err(cause) => {
                let reasons =
                    self.reason.take().into_iter().chain([format!("the real set was not decided: {cause}")]);
                (self.reason, self.missing) = (Some(Vec::from_iter(reasons).join("; ")), None);
                return;
            }
        };
        decide(self, Findings { infinite: !samples.is_empty(), ..Evidence::Modular.into() });
        if samples.is_empty() {
            (self.dimension, self.degree, self.hint) = (None, None, None);
        }
        if options.certify {
            self.hint = Some("not proved: the complex roots are infinitely many".into());
        }
        (self.real_set, self.proved) = (is_real, false);
        self.method += ", then critical points of a distance";
        self.listed += isolated.len();
        self.roots.splice(..0, isolated);
        self.filter_and_sort(options.filter);
        let mut sorted = Self { listed: samples.len(), roots: samples, ..Self::default() };
        sorted.filter_and_sort(options.filter);
        self.samples = sorted.roots.into_iter().map(|root| root.point).collect();
        self.samples.dedup();
    }
}
