//! The lattice that supports span, and the covering of tori that belongs to it.
//!
//! A system on a sublattice of index `k` is a system in the monomials of a basis. Each of its roots
//! in the torus has `k` preimages, which differ by the roots of unity that the Smith form lists.

use std::f64::consts::TAU;

use num_bigint::BigInt;
use num_complex::Complex64;
use num_integer::Integer;

use super::vector::{dot, narrow, to_point, widen};
use super::{Frame, Hermite, Metric, Smith};
use crate::error::{Error, Result};
use crate::poly::Support;

/// A subgroup of Zⁿ with a chosen basis.
#[derive(Clone, Debug)]
pub(crate) struct Sublattice {
    pub basis: Vec<Vec<i32>>,
    frame: Frame,
}

/// The lattice spanned by the differences within each support, with a short basis. The basis of the
/// whole lattice is the standard one.
pub(crate) fn spanned_lattice(supports: &[Support]) -> Result<Sublattice> {
    let dimension = supports.first().map_or(0, Support::dimension);
    let mut basis = match Hermite::<i64>::of_differences(dimension, supports) {
        Ok(hermite) => hermite.into_basis(),
        Err(_) => {
            let rows = Hermite::<BigInt>::of_differences(dimension, supports)?.into_basis();
            rows.iter().map(|row| row.iter().map(narrow).collect()).collect::<Result<_>>()?
        }
    };
    // Multiples of unit vectors are as short as can be, and keep the order of the variables.
    if basis.iter().any(|row| row.iter().filter(|&&x| x != 0).count() > 1) {
        Metric::euclidean().reduce(&mut basis)?;
    }
    Sublattice::new(dimension, basis.iter().map(|row| to_point(row)).collect::<Result<_>>()?)
}

impl Sublattice {
    pub fn from_basis(basis: Vec<Vec<i32>>) -> Result<Self> {
        Self::new(basis.first().map_or(0, Vec::len), basis)
    }

    fn new(dimension: usize, basis: Vec<Vec<i32>>) -> Result<Self> {
        if basis.iter().any(|row| row.len() != dimension) {
            return Err(Error::argument("the vectors of a lattice basis differ in length"));
        }
        let rows: Vec<_> = basis.iter().map(|row| widen(row)).collect();
        let frame = Frame::of(dimension, rows.iter().map(Vec::as_slice).enumerate())?;
        if frame.rank() < basis.len() {
            return Err(Error::argument("the vectors of a lattice basis are dependent"));
        }
        Ok(Self { basis, frame })
    }

    /// The index in Zⁿ, or None if the rank is less than n.
    pub fn index(&self) -> Option<u64> {
        (self.basis.len() == self.frame.dual.len()).then_some(self.frame.determinant.unsigned_abs())
    }

    /// The coordinates in the basis, or None for a point outside of the sublattice.
    pub fn coordinates(&self, point: &[i32]) -> Option<Vec<i32>> {
        if self.basis.is_empty() {
            return point.iter().all(|&x| x == 0).then(Vec::new);
        }
        let point = widen(point);
        let mut coordinates = vec![0; self.basis.len()];
        for (member, dual) in self.frame.members.iter().zip(&self.frame.dual) {
            match (member, dot(dual, &point).ok()?.div_rem(&self.frame.determinant)) {
                (Some(k), (quotient, 0)) => coordinates[*k] = quotient.try_into().ok()?,
                (None, (0, 0)) => {}
                _ => return None,
            }
        }
        Some(coordinates)
    }

    /// All `index` points `t` with `t^basis[k] = values[k]`, or none if the index is infinite.
    pub fn preimages(&self, values: &[Complex64]) -> Vec<Vec<Complex64>> {
        if self.index().is_none() {
            return Vec::new();
        }
        let (n, determinant) = (self.basis.len(), self.frame.determinant);
        let principal = |i: usize| {
            let powers = self.frame.pairs().map(|(k, dual)| (values[k], dual[i]));
            Self::power_product(powers, determinant)
        };
        let mut points = vec![(0..n).map(principal).collect::<Vec<_>>()];
        if determinant == 1 {
            return points;
        }
        let smith = Smith::of(&self.basis, n);
        for (order, column) in smith.diagonal.iter().zip(&smith.right) {
            // These are at most the determinant, so they fit.
            let fit = |x: &BigInt| i128::try_from(x).unwrap_or(1);
            let steps: Vec<i128> = column.iter().map(|x| fit(&x.mod_floor(order))).collect();
            let (order, known) = (fit(order), points.len());
            for power in 1..order {
                let unity: Vec<_> =
                    steps.iter().map(|s| turn((s * power % order) as f64 / order as f64)).collect();
                for k in 0..known {
                    points.push(points[k].iter().zip(&unity).map(|(t, root)| t * root).collect());
                }
            }
        }
        points
    }

    /// The product of the `value^(exponent / denominator)`, on the principal branch of each logarithm.
    pub fn power_product(powers: impl Iterator<Item = (Complex64, i64)>, denominator: i64) -> Complex64 {
        let (mut product, mut log_modulus, mut turns) = (Complex64::ONE, 0.0, 0.0);
        for (value, exponent) in powers.filter(|&(_, exponent)| exponent != 0) {
            let fraction = exponent as f64 / denominator as f64;
            log_modulus += fraction * value.norm().ln();
            turns += fraction * (value.arg() / TAU);
            product *= match u32::try_from((exponent / denominator).unsigned_abs()) {
                Ok(power) if exponent % denominator == 0 => {
                    (if exponent < 0 { value.finv() } else { value }).powu(power)
                }
                _ => value.norm().powf(fraction) * turn(fraction * (value.arg() / TAU)),
            };
        }
        // Logarithms lose a few digits, so they serve only where a partial product left the range.
        if product.norm().is_normal() { product } else { log_modulus.exp() * turn(turns) }
    }
}

/// `exp(2πi fraction)`, exact at the quarter turns so that real points stay real.
fn turn(fraction: f64) -> Complex64 {
    let quarters = (4.0 * fraction).round();
    Complex64::cis(TAU * (fraction - quarters / 4.0)) * Complex64::I.powu(quarters.rem_euclid(4.0) as u32)
}
