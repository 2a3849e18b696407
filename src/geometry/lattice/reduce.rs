//! Short lattice bases by the method of Lenstra, Lenstra and Lovász.
//!
//! Floating point only chooses the steps. The steps are unimodular and exact, so rounding can cost
//! shortness but never changes the lattice.

use super::vector::{combine, negate};
use crate::error::Result;
use crate::poly::Support;

/// Lovász's constant, close to 1 for the shortest bases.
const SWAP_THRESHOLD: f64 = 0.99;
/// Just above a half, so that ties such as those of a simplex leave the basis alone.
const SIZE_THRESHOLD: f64 = 0.51;
/// The variance given to directions in which a point set is flat.
const FLAT_VARIANCE: f64 = 1e-4;

/// The norm `|L⁻¹ v|` for a lower triangular `L`, or the Euclidean norm when there is none.
pub(crate) struct Metric {
    factor: Vec<Vec<f64>>,
}

impl Metric {
    pub fn euclidean() -> Self {
        Self { factor: Vec::new() }
    }

    /// The norm in which the Minkowski sum of the point sets looks round: the inverse of the sum of
    /// their covariances.
    pub fn fitted(summands: &[Support]) -> Self {
        let n = summands.first().map_or(0, Support::dimension);
        let mut factor = vec![vec![0.0; n]; n];
        for points in summands.iter().filter(|points| !points.is_empty()) {
            let count = points.len() as f64;
            let mean: Vec<f64> =
                (0..n).map(|i| points.iter().map(|m| f64::from(m[i])).sum::<f64>() / count).collect();
            for (i, j) in (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                let products =
                    points.iter().map(|m| (f64::from(m[i]) - mean[i]) * (f64::from(m[j]) - mean[j]));
                factor[i][j] += products.sum::<f64>() / count;
            }
        }
        for i in 0..n {
            for j in 0..=i {
                let rest = factor[i][j] - inner(&factor[i][..j], &factor[j][..j]);
                factor[i][j] = if i == j { rest.max(FLAT_VARIANCE).sqrt() } else { rest / factor[j][j] };
            }
        }
        Self { factor }
    }

    fn embed(&self, vector: &[i64]) -> Vec<f64> {
        let mut image: Vec<f64> = vector.iter().map(|&x| x as f64).collect();
        for (i, row) in self.factor.iter().enumerate() {
            image[i] = (image[i] - inner(&row[..i], &image[..i])) / row[i];
        }
        image
    }

    pub fn length(&self, vector: &[i64]) -> f64 {
        let image = self.embed(vector);
        inner(&image, &image).sqrt()
    }

    /// Shortens a basis in place, and makes the first nonzero entry of each vector positive.
    pub fn reduce(&self, basis: &mut [Vec<i64>]) -> Result<()> {
        // The vectors before the current one, made orthogonal, with their squared lengths.
        let mut orthogonal: Vec<(Vec<f64>, f64)> = Vec::new();
        // Exact arithmetic would end by itself; the bound guards against a cycle made by rounding.
        for _ in 0..200 * basis.len() * basis.len() {
            let k = orthogonal.len();
            let (earlier, [current, ..]) = basis.split_at_mut(k) else { break };
            let mut image = self.embed(current);
            for (vector, (direction, square)) in earlier.iter().zip(&orthogonal).rev() {
                let coefficient = inner(&image, direction) / square;
                if coefficient.abs() > SIZE_THRESHOLD {
                    combine(1, current, (-coefficient).round() as i64, vector)?;
                    image = self.embed(current);
                }
            }
            let mut last = 0.0;
            for (direction, square) in &orthogonal {
                last = inner(&image, direction) / square;
                image.iter_mut().zip(direction).for_each(|(x, y)| *x -= last * y);
            }
            let square = inner(&image, &image);
            if orthogonal.last().is_some_and(|(_, before)| square < (SWAP_THRESHOLD - last * last) * before) {
                basis.swap(k - 1, k);
                orthogonal.pop();
            } else {
                orthogonal.push((image, square));
            }
        }
        for vector in basis {
            if vector.iter().find(|&&x| x != 0).is_some_and(|&x| x < 0) {
                negate(vector);
            }
        }
        Ok(())
    }
}

fn inner(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}
