//! Coordinates on the torus orbits.
//!
//! The orbit of a cone is the torus whose characters are the lattice points orthogonal to the cone.
//! The character `m` is the Laurent monomial with exponents `<u_j, m>` in the Cox coordinates, so
//! Cox coordinates come from the values of characters by solving binomial equations.

use fixedbitset::FixedBitSet;
use num_complex::Complex64;

use super::Variety;
use crate::error::Result;
use crate::geometry::lattice::vector::{dot, to_point, widen};
use crate::geometry::lattice::{Frame, Metric, Sublattice, split};
use crate::poly::Support;

/// The plain basis is easier to read, and is kept unless it is this much longer than a reduced one.
const PLAIN_BASIS_ALLOWANCE: f64 = 1.25;
/// A logarithm of a coordinate below this counts as a coordinate of modulus at most 1.
const BOUNDED: f64 = 1e-9;

impl Variety {
    /// A basis of the characters of a cone's orbit that is short for the shape of `spread`, so that
    /// many points of `spread` differ by each of them.
    pub(crate) fn characters(&self, cone: &[usize], spread: &Support) -> Result<Vec<Vec<i32>>> {
        let mut plain = split(self.dimension(), cone.iter().map(|&j| &self.rays()[j]))?.kernel;
        Metric::euclidean().reduce(&mut plain)?;
        let metric = Metric::fitted(std::slice::from_ref(spread));
        let mut reduced = plain.clone();
        metric.reduce(&mut reduced)?;
        let longest = |basis: &[Vec<i64>]| basis.iter().map(|m| metric.length(m)).fold(0.0, f64::max);
        let basis =
            if longest(&plain) <= PLAIN_BASIS_ALLOWANCE * longest(&reduced) { plain } else { reduced };
        basis.iter().map(|m| to_point(m)).collect()
    }

    /// Cox coordinates of the point on a cone's orbit at which a basis of its characters takes these
    /// nonzero values. They are 0 on the cone, at most 1 in modulus on the rest of one maximal cone, and
    /// ±1 elsewhere. They are real if they can be. For characters that are no such basis, those off the cone are NaN.
    pub(crate) fn cox_coordinates(
        &self,
        cone: &[usize],
        characters: &[Vec<i32>],
        values: &[Complex64],
    ) -> Vec<Complex64> {
        let mut coordinates = vec![Complex64::ONE; self.rays().len()];
        match self.bounded_chart(cone, characters, values) {
            Ok(Some(chart)) => {
                for (j, dual) in chart.pairs() {
                    let powers = values.iter().copied().zip(dual.iter().copied());
                    coordinates[j] = Sublattice::power_product(powers, chart.determinant);
                }
            }
            _ => coordinates.fill(f64::NAN.into()),
        }
        cone.iter().for_each(|&j| coordinates[j] = Complex64::ZERO);
        if values.iter().all(|value| value.im == 0.0)
            && coordinates.iter().any(|x| x.im != 0.0)
            && let Some(negative) = self.signs(cone, characters, values)
        {
            for (j, x) in coordinates.iter_mut().enumerate() {
                *x = (if negative[j] { -x.norm() } else { x.norm() }).into();
            }
        }
        coordinates
    }

    /// Which Cox coordinates to make negative so that real characters get their signs: a linear system
    /// modulo two. With torsion in the class group, it may have no solution.
    fn signs(&self, cone: &[usize], characters: &[Vec<i32>], values: &[Complex64]) -> Option<FixedBitSet> {
        let rays = self.rays().len();
        let mut rows: Vec<FixedBitSet> = Vec::new();
        for (m, value) in characters.iter().zip(values) {
            let is_odd = |&j: &usize| dot(&widen(m), &self.rays()[j]).is_ok_and(|exponent| exponent % 2 != 0);
            let mut row = FixedBitSet::with_capacity(rays + 1);
            row.extend((0..rays).filter(|j| !cone.contains(j)).filter(is_odd));
            row.set(rays, value.re < 0.0);
            for earlier in &rows {
                if row[earlier.minimum()?] {
                    row ^= earlier;
                }
            }
            match row.minimum() {
                Some(pivot) if pivot == rays => return None,
                Some(pivot) => {
                    rows.iter_mut().filter(|earlier| earlier[pivot]).for_each(|earlier| *earlier ^= &row);
                    rows.push(row);
                }
                None => {}
            }
        }
        let mut negative = FixedBitSet::with_capacity(rays);
        negative.extend(rows.iter().filter(|row| row[rays]).filter_map(FixedBitSet::minimum));
        Some(negative)
    }

    /// Rays of one maximal cone that form a basis modulo `cone`, in which the point is bounded.
    fn bounded_chart(
        &self,
        cone: &[usize],
        characters: &[Vec<i32>],
        values: &[Complex64],
    ) -> Result<Option<Frame>> {
        let characters: Vec<_> = characters.iter().map(|m| widen(m)).collect();
        let project = |ray: &Vec<i64>| characters.iter().map(|m| dot(m, ray)).collect::<Result<Vec<_>>>();
        let images = self.rays().iter().map(project).collect::<Result<Vec<_>>>()?;
        let logarithms: Vec<f64> = values.iter().map(|value| value.norm().ln()).collect();
        let growth = |chart: &Frame, slot: usize| {
            let terms = chart.dual[slot].iter().zip(&logarithms).map(|(&power, log)| power as f64 * log);
            terms.sum::<f64>() / chart.determinant as f64
        };
        let rank = characters.len();
        let mut best: Option<(f64, Frame)> = None;
        for k in self.star(cone).ones() {
            let rays = &self.maximal_cones()[k];
            let mut chart = Frame::of(rank, rays.iter().map(|&j| (j, images[j].as_slice())))?;
            if chart.rank() < rank {
                continue;
            }
            // A cone that is not simplicial has several bases. Bland's rule walks to the right one.
            for _ in 0..=rays.len().pow(2) {
                let large = (0..rank).filter(|&slot| growth(&chart, slot) > BOUNDED);
                let Some(slot) = large.min_by_key(|&slot| chart.members[slot]) else {
                    return Ok(Some(chart));
                };
                let beyond = |&&j: &&usize| dot(&chart.dual[slot], &images[j]).is_ok_and(|value| value < 0);
                let Some(&j) = rays.iter().find(beyond) else { break };
                chart.exchange(slot, j, &images[j])?;
            }
            let largest = (0..rank).map(|slot| growth(&chart, slot)).fold(0.0, f64::max);
            if best.as_ref().is_none_or(|(known, _)| largest < *known) {
                best = Some((largest, chart));
            }
        }
        Ok(best.map(|(_, chart)| chart))
    }
}
