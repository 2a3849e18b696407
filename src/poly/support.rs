//! Lists of exponent vectors.

use std::sync::Arc;

use rustc_hash::FxHashMap;

/// Points of Zⁿ in a fixed order: the exponents of a polynomial, or the monomials of a degree. Clones
/// share their memory, which in many variables is most of a system's.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Support {
    dimension: usize,
    len: usize,
    coordinates: Arc<Vec<i32>>,
}

impl Support {
    pub fn new(dimension: usize) -> Self {
        Self { dimension, len: 0, coordinates: Arc::default() }
    }

    pub fn from_points<P: AsRef<[i32]>>(dimension: usize, points: impl IntoIterator<Item = P>) -> Self {
        let (mut len, mut coordinates) = (0, Vec::new());
        for point in points {
            debug_assert_eq!(point.as_ref().len(), dimension);
            coordinates.extend_from_slice(point.as_ref());
            len += 1;
        }
        Self { dimension, len, coordinates: coordinates.into() }
    }

    pub fn push(&mut self, point: &[i32]) {
        debug_assert_eq!(point.len(), self.dimension);
        Arc::make_mut(&mut self.coordinates).extend_from_slice(point);
        self.len += 1;
    }

    pub fn dimension(&self) -> usize {
        self.dimension
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// The memory of its points, unless it shares that with `other`.
    pub fn bytes_beside(&self, other: Option<&Self>) -> usize {
        let is_shared = other.is_some_and(|other| Arc::ptr_eq(&self.coordinates, &other.coordinates));
        if is_shared { 0 } else { self.coordinates.capacity() * size_of::<i32>() }
    }

    /// The same points in no more memory than they need: that of `other`, if it has them too.
    pub fn compact(mut self, other: Option<&Self>) -> Self {
        other.filter(|other| **other == self).cloned().unwrap_or_else(|| {
            Arc::get_mut(&mut self.coordinates).into_iter().for_each(Vec::shrink_to_fit);
            self
        })
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[i32]> + ExactSizeIterator + Clone {
        (0..self.len).map(|k| &self[k])
    }

    /// The position of each point.
    pub fn positions(&self) -> FxHashMap<&[i32], u32> {
        self.iter().zip(0..).collect()
    }

    /// The points moved until the least value of each coordinate is zero, and what was subtracted.
    pub fn lowered(&self) -> (Self, Vec<i32>) {
        let least: Vec<i32> =
            (0..self.dimension).map(|j| self.iter().map(|m| m[j]).min().unwrap_or(0)).collect();
        if least.iter().all(|&low| low == 0) {
            return (self.clone(), least);
        }
        let coordinates = self.coordinates.iter().zip(least.iter().cycle()).map(|(e, low)| e - low).collect();
        (Self { coordinates: Arc::new(coordinates), ..*self }, least)
    }

    /// The largest sum of a point's coordinates.
    pub fn total_degree(&self) -> i64 {
        self.iter().map(|point| point.iter().map(|&e| i64::from(e)).sum()).max().unwrap_or(0)
    }
}

impl std::ops::Index<usize> for Support {
    type Output = [i32];

    fn index(&self, k: usize) -> &[i32] {
        &self.coordinates[k * self.dimension..(k + 1) * self.dimension]
    }
}
