//! The known roots of a generic member of a family, one of each orbit of its symmetries.

use num_complex::Complex64;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::symmetry::{Symmetry, invariant};

/// The invariants of the points of one orbit agree to this.
const SAME: f64 = 2e-6;

#[derive(Default)]
pub(super) struct Fibre {
    pub points: Vec<Vec<Complex64>>,
    /// The points, and their invariants, by the real part of that.
    buckets: FxHashMap<i64, SmallVec<[(usize, Complex64); 1]>>,
}

impl Fibre {
    /// The number of the point that stands for this one, which is added if there is none. `is_symmetry` is
    /// asked about each map that takes a known point to it.
    pub fn insert(&mut self, point: Vec<Complex64>, mut is_symmetry: impl FnMut(Symmetry) -> bool) -> usize {
        let key = invariant(&point);
        let bucket = (key.re / SAME).floor() as i64;
        let near = (bucket - 1..=bucket + 1).filter_map(|bucket| self.buckets.get(&bucket)).flatten();
        let known = near
            .filter(|(_, other)| (key - other).l1_norm() < SAME)
            .find(|&&(k, _)| Symmetry::between(&self.points[k], &point).is_some_and(&mut is_symmetry));
        if let Some(&(k, _)) = known {
            return k;
        }
        self.buckets.entry(bucket).or_default().push((self.points.len(), key));
        self.points.push(point);
        self.points.len() - 1
    }
}
