//! Changes of sign of the unknowns that fix every equation, such as q ↦ -q for a quaternion. Each gives a
//! root for free. A change is a set of unknowns, held as bits.

use num_complex::Complex64;

use crate::poly::Support;

/// A basis of all such changes.
#[derive(Debug)]
pub(super) struct Signs(Vec<u64>);

/// A basis of the span, in which each vector's lowest bit is in no other.
fn echelon(vectors: impl Iterator<Item = u64>) -> Vec<u64> {
    let mut basis: Vec<u64> = Vec::new();
    let reduced = |vector: u64, by: &u64| vector ^ (by * (vector >> by.trailing_zeros() & 1));
    for vector in vectors {
        let vector = basis.iter().fold(vector, reduced);
        if vector != 0 {
            basis.iter_mut().for_each(|other| *other = reduced(*other, &vector));
            basis.push(vector);
        }
    }
    basis
}

impl Signs {
    /// A change must give all terms of an equation the same sign. Only the first 64 unknowns take part.
    pub fn new(variables: usize, supports: &[Support]) -> Self {
        let odd = |m: &[i32]| m.iter().zip(0..64).fold(0, |bits, (e, j)| bits | ((e & 1) as u64) << j);
        let rules = echelon(
            supports.iter().flat_map(|support| support.iter().map(move |m| odd(m) ^ odd(&support[0]))),
        );
        let free =
            (0..variables.min(64) as u32).filter(|&j| rules.iter().all(|rule| rule.trailing_zeros() != j));
        let change =
            |j: u32| rules.iter().fold(1 << j, |bits, rule| bits | (rule >> j & 1) << rule.trailing_zeros());
        Self(free.map(change).collect())
    }

    /// The changes that give the distinct images of a point, for just one point of each orbit.
    pub fn orbit(&self, point: &[Complex64]) -> Option<Vec<u64>> {
        /// Any half plane serves whose edge no coordinate is likely to lie on.
        const SLOPE: f64 = 0.618_033_988_749_895;
        let moved =
            point.iter().zip(0..64).fold(0, |bits, (x, j)| bits | u64::from(*x != Complex64::ZERO) << j);
        let basis = echelon(self.0.iter().map(|change| change & moved));
        let mut leading = basis.iter().map(|change| point[change.trailing_zeros() as usize]);
        let doubled =
            |all: Vec<u64>, change: &u64| all.iter().flat_map(|&other| [other, other ^ change]).collect();
        leading.all(|x| x.re + SLOPE * x.im > 0.0).then(|| basis.iter().fold(vec![0], doubled))
    }
}

/// The image of a point in so many unknowns, which may be a sum of several.
pub(super) fn changed(parts: &[Complex64], variables: usize, change: u64) -> Vec<Complex64> {
    let is_changed = |k: usize| change.checked_shr((k % variables) as u32).is_some_and(|bits| bits & 1 == 1);
    parts.iter().enumerate().map(|(k, &x)| if is_changed(k) { Complex64::ZERO - x } else { x }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_point_of_each_orbit_gives_all() {
        // x y + z², x² + 1 and z³ + z.
        let supports = [[[1, 1, 0], [0, 0, 2]], [[2, 0, 0], [0, 0, 0]], [[0, 0, 3], [0, 0, 1]]];
        let signs = Signs::new(3, &supports.map(|points| Support::from_points(3, points)));
        for (point, size) in [([1.0, -2.0, 3.0], 4), ([1.0, 0.0, 0.0], 2), ([0.0; 3], 1)] {
            let images =
                [0b000, 0b011, 0b100, 0b111].map(|change| changed(&point.map(Complex64::from), 3, change));
            let mut chosen: Vec<_> =
                images.iter().filter_map(|image| Some((image, signs.orbit(image)?))).collect();
            chosen.dedup();
            assert_eq!((chosen.len(), chosen[0].1.len()), (1, size));
            assert!(chosen[0].1.iter().all(|&change| images.contains(&changed(chosen[0].0, 3, change))));
        }
    }
}
