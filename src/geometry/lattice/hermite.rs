//! Lattices from generators (Hermite form) and from equations (kernels), by Euclid's algorithm.

use num_integer::Integer;
use num_traits::{CheckedMul, CheckedSub, Signed};

use super::vector::{combine, dot, identity, overflow};
use crate::error::Result;
use crate::poly::Support;

/// The Hermite form of the lattice spanned by the vectors inserted so far.
pub(crate) struct Hermite<T> {
    /// `rows[k]` begins with a positive entry in column `k`.
    rows: Vec<Option<Vec<T>>>,
}

impl<T: Integer + Signed + CheckedMul + CheckedSub + Clone> Hermite<T> {
    pub fn new(dimension: usize) -> Self {
        Self { rows: vec![None; dimension] }
    }

    /// Leaves `vector` in an unspecified state.
    pub fn insert(&mut self, vector: &mut [T]) -> Result<()> {
        let mut changed = false;
        for (k, slot) in self.rows.iter_mut().enumerate() {
            if vector[k].is_zero() {
                continue;
            }
            let Some(row) = slot else {
                let sign = vector[k].signum();
                let row = vector.iter().map(|x| x.checked_mul(&sign).ok_or_else(overflow));
                *slot = Some(row.collect::<Result<_>>()?);
                changed = true;
                break;
            };
            reduce(vector, row, k)?;
            while !vector[k].is_zero() {
                row.swap_with_slice(vector);
                reduce(vector, row, k)?;
                changed = true;
            }
        }
        if changed { self.reduce_above_pivots() } else { Ok(()) }
    }

    fn reduce_above_pivots(&mut self) -> Result<()> {
        for k in 1..self.rows.len() {
            if let (above, [Some(pivot_row), ..]) = self.rows.split_at_mut(k) {
                above.iter_mut().flatten().try_for_each(|row| reduce(row, pivot_row, k))?;
            }
        }
        Ok(())
    }

    pub fn is_whole_lattice(&self) -> bool {
        self.rows.iter().enumerate().all(|(k, row)| row.as_ref().is_some_and(|row| row[k].is_one()))
    }

    pub fn into_basis(self) -> Vec<Vec<T>> {
        self.rows.into_iter().flatten().collect()
    }
}

/// Brings `vector[k]` into `0..row[k]` by subtracting a multiple of `row`.
fn reduce<T: Integer + Signed + CheckedMul + CheckedSub>(
    vector: &mut [T],
    row: &[T],
    k: usize,
) -> Result<()> {
    if vector[k].is_negative() || vector[k] >= row[k] {
        let quotient = vector[k].div_floor(&row[k]);
        for (x, y) in vector[k..].iter_mut().zip(&row[k..]) {
            *x = quotient.checked_mul(y).and_then(|product| x.checked_sub(&product)).ok_or_else(overflow)?;
        }
    }
    Ok(())
}

/// How much of the lattice the differences of some points span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub rank: usize,
    pub whole: bool,
}

impl Span {
    pub fn of(points: &Support) -> Result<Self> {
        let hermite = Hermite::<i64>::of_differences(points.dimension(), std::slice::from_ref(points))?;
        Ok(Self { whole: hermite.is_whole_lattice(), rank: hermite.rows.iter().flatten().count() })
    }
}

impl<T: Integer + Signed + CheckedMul + CheckedSub + Clone + From<i64>> Hermite<T> {
    /// The lattice spanned by the differences within each support.
    pub fn of_differences(dimension: usize, supports: &[Support]) -> Result<Self> {
        let mut hermite = Self::new(dimension);
        let mut difference = Vec::with_capacity(dimension);
        for (p, q) in supports.iter().flat_map(|support| support.iter().zip(support.iter().skip(1))) {
            difference.clear();
            difference.extend(p.iter().zip(q).map(|(&x, &y)| T::from(i64::from(y) - i64::from(x))));
            hermite.insert(&mut difference)?;
            if hermite.is_whole_lattice() {
                break;
            }
        }
        Ok(hermite)
    }
}

/// Shrinks a lattice basis to one of the kernel of `form`. Returns the vector that left it, on which
/// the form takes its least positive value up to sign, or None if the form vanishes on the lattice.
pub(crate) fn restrict(basis: &mut Vec<Vec<i64>>, form: &[i64]) -> Result<Option<Vec<i64>>> {
    let mut values = basis.iter().map(|vector| dot(vector, form)).collect::<Result<Vec<_>>>()?;
    loop {
        let nonzero = (0..values.len()).rev().filter(|&k| values[k] != 0);
        let Some(pivot) = nonzero.min_by_key(|&k| values[k].abs()) else { return Ok(None) };
        let (vector, value) = (basis.remove(pivot), values.remove(pivot));
        for (other, remainder) in basis.iter_mut().zip(&mut values).filter(|(_, value)| **value != 0) {
            combine(1, other, -(*remainder / value), &vector)?;
            *remainder %= value;
        }
        if values.iter().all(|&remainder| remainder == 0) {
            return Ok(Some(vector));
        }
        basis.insert(pivot, vector);
        values.insert(pivot, value);
    }
}

/// A basis of Zⁿ in two parts.
pub(crate) struct Splitting {
    /// Spans the lattice points at which all the forms vanish.
    pub kernel: Vec<Vec<i64>>,
    pub complement: Vec<Vec<i64>>,
}

pub(crate) fn split<'a>(
    dimension: usize,
    forms: impl IntoIterator<Item = &'a Vec<i64>>,
) -> Result<Splitting> {
    let (mut kernel, mut complement) = (identity(dimension), Vec::new());
    for form in forms {
        complement.extend(restrict(&mut kernel, form)?);
    }
    Ok(Splitting { kernel, complement })
}
