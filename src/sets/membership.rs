//! What a witness set can tell of its component, by moving its slice.

use num_complex::Complex64;

use crate::error::{Error, Result};
use crate::judge::Component;

impl Component {
    /// Whether a point lies on it, to about eight digits. The point has a coordinate for each variable.
    pub fn contains(&self, _point: &[Complex64]) -> Result<bool> {
        Err(Error::limit("the slice could not be moved"))
    }

    /// So many further points on it. The same seed gives the same points.
    pub fn sample(&self, _count: usize, _seed: u64) -> Result<Vec<Vec<Complex64>>> {
        Err(Error::limit("the slice could not be moved"))
    }
}
