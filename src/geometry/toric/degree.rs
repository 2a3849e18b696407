//! Degrees of the Cox ring, each represented by a torus-invariant divisor.

use std::ops::{Add, Sub};

use crate::poly::Support;

/// Larger coefficients are refused wherever a degree is used. The margin to 64 bits keeps sums of
/// accepted degrees exact, and arithmetic saturates, so an overflow ends in that refusal.
pub(super) const MAX_COEFFICIENT: u64 = 1 << 50;

/// The coefficients of a divisor, one for each ray.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Degree(pub Vec<i64>);

impl Degree {
    pub fn zero(rays: usize) -> Self {
        Self(vec![0; rays])
    }

    /// The sum of the prime divisors of the chosen rays.
    pub fn of_rays(rays: usize, chosen: &[usize]) -> Self {
        let mut degree = Self::zero(rays);
        chosen.iter().for_each(|&j| degree.0[j] = 1);
        degree
    }

    pub fn scaled(&self, factor: i64) -> Self {
        Self(self.0.iter().map(|a| a.saturating_mul(factor)).collect())
    }

    pub fn is_zero(&self) -> bool {
        self.0.iter().all(|&a| a == 0)
    }

    /// The part on the chosen rays.
    pub fn restricted(&self, chosen: &[usize]) -> Self {
        let mut part = Self::zero(self.0.len());
        chosen.iter().for_each(|&j| part.0[j] = self.0[j]);
        part
    }
}

/// A nef Cartier degree with the vertices of its polytope.
#[derive(Clone)]
pub(crate) struct NefDegree {
    pub degree: Degree,
    pub vertices: Support,
}

impl NefDegree {
    /// The sum of the sides of the box around the polytope.
    pub fn width(&self) -> i64 {
        let side = |i: usize| {
            let values = self.vertices.iter().map(|vertex| i64::from(vertex[i]));
            values.clone().max().unwrap_or(0) - values.min().unwrap_or(0)
        };
        (0..self.vertices.dimension()).map(side).sum()
    }
}

impl Add for &Degree {
    type Output = Degree;

    fn add(self, other: Self) -> Degree {
        Degree(self.0.iter().zip(&other.0).map(|(a, b)| a.saturating_add(*b)).collect())
    }
}

impl Sub for &Degree {
    type Output = Degree;

    fn sub(self, other: Self) -> Degree {
        Degree(self.0.iter().zip(&other.0).map(|(a, b)| a.saturating_sub(*b)).collect())
    }
}
