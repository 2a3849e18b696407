//! A basis of Qⁿ with its dual basis, kept in integers by fraction-free exchange steps.

use super::vector::{dot, identity, narrow, negate};
use crate::error::Result;

/// Slot `k` holds one of the given vectors, or else the unit vector `e_k`.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    /// The number of the vector in each slot.
    pub members: Vec<Option<usize>>,
    /// `dual[k]` pairs to `determinant` with the vector in slot `k`, and to 0 with the others.
    pub dual: Vec<Vec<i64>>,
    /// The absolute value of the determinant of the basis.
    pub determinant: i64,
}

impl Frame {
    /// Takes each of the numbered vectors that is independent of those before it.
    pub fn of<'a>(dimension: usize, vectors: impl IntoIterator<Item = (usize, &'a [i64])>) -> Result<Self> {
        let mut frame = Self { members: vec![None; dimension], dual: identity(dimension), determinant: 1 };
        for (number, vector) in vectors {
            for slot in 0..dimension {
                if frame.members[slot].is_none() && dot(&frame.dual[slot], vector)? != 0 {
                    frame.exchange(slot, number, vector)?;
                    break;
                }
            }
        }
        Ok(frame)
    }

    /// Puts into a slot a vector on which the dual vector of that slot does not vanish.
    pub fn exchange(&mut self, slot: usize, number: usize, vector: &[i64]) -> Result<()> {
        let mut pivot_row = std::mem::take(&mut self.dual[slot]);
        let signed = dot(&pivot_row, vector)?;
        if signed < 0 {
            negate(&mut pivot_row);
        }
        let pivot = signed.abs();
        let start = vector.iter().position(|&x| x != 0).unwrap_or(0);
        let end = vector.iter().rposition(|&x| x != 0).map_or(0, |last| last + 1);
        for row in self.dual.iter_mut().filter(|row| !row.is_empty()) {
            let value = dot(&row[start..end], &vector[start..end])?;
            if value == 0 && pivot == self.determinant {
                continue;
            }
            for (x, &y) in row.iter_mut().zip(&pivot_row) {
                // The division is exact: by Sylvester's identity the quotient is a minor.
                let wide = i128::from(pivot) * i128::from(*x) - i128::from(value) * i128::from(y);
                let minor = if self.determinant == 1 { wide } else { wide / i128::from(self.determinant) };
                *x = narrow::<i64, _>(minor.abs())? * minor.signum() as i64;
            }
        }
        self.dual[slot] = pivot_row;
        self.members[slot] = Some(number);
        self.determinant = pivot;
        Ok(())
    }

    pub fn rank(&self) -> usize {
        self.members.iter().flatten().count()
    }

    /// The numbers of the chosen vectors, each with its dual vector.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, &[i64])> {
        self.members.iter().zip(&self.dual).filter_map(|(member, dual)| Some(((*member)?, dual.as_slice())))
    }
}
