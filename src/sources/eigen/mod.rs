//! From normal forms to points, by the eigenvalues of a multiplication matrix. Res and the replay share it.
//!
//! Both end in the same two tables. `forms` has a row for each monomial, its coordinates in a basis of the
//! quotient ring; it is the transpose of the paper's `N`. `Shifts` says which row is the product of which.

mod clusters;
mod eigenvectors;
mod ratios;
mod rungs;

pub(crate) use eigenvectors::Eigenvectors;
pub(crate) use ratios::Ratios;
pub(crate) use rungs::{Precision, Rung, Rungs, Work, eigenvector_seconds, in_precision, product_seconds};

use super::{Candidate, Sink};
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Field, Matrix, Pencil, Real, Scalar, Shifts};

/// Points are proposed this many at a time.
const BATCH: usize = 128;

/// Multiplication by `h / h0`, for random `h` and `h0`.
pub(crate) struct Multiplication<'m, T> {
    forms: Matrix<T>,
    shifts: &'m Shifts,
    /// For multipliers that are 1 and the variables: the sizes of the variables, and then `h0` is 1.
    sizes: Option<&'m [f64]>,
    h0: Vec<T>,
    pencil: Pencil<T>,
    matrix: Matrix<T>,
}

/// The weights of a random combination of the multipliers. Complex ones spread real roots over the plane.
fn random_form<T: Scalar>(shifts: &Shifts, sizes: Option<&[f64]>, rng: &mut fastrand::Rng) -> Vec<T> {
    let weight = |b: usize| {
        let scale = sizes.map_or(1.0, |sizes| b.checked_sub(1).map_or(0.0, |j| 1.0 / sizes[j]));
        let re = T::Real::random(rng);
        T::from_parts(re, if T::REAL { re } else { T::Real::random(rng) }) * T::from_double(scale)
    };
    (0..shifts.multipliers()).map(weight).collect()
}

impl<'m, T: Scalar> Multiplication<'m, T> {
    /// None if `h0` is found to vanish at a point.
    pub fn new(
        forms: Matrix<T>,
        shifts: &'m Shifts,
        sizes: Option<&'m [f64]>,
        rng: &mut fastrand::Rng,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        budget.enter("the multiplication matrix")?;
        let h = random_form(shifts, sizes, rng);
        let h0 = if sizes.is_some() { shifts.unit(0) } else { random_form(shifts, None, rng) };
        let Some(pencil) = Pencil::new(&forms, shifts, &h0, budget)? else { return Ok(None) };
        let matrix = pencil.matrix(&forms, shifts, &h, budget)?;
        Ok(Some(Self { forms, shifts, sizes, h0, pencil, matrix }))
    }

    /// Proposes a point for each eigenvector.
    pub fn by_eigenvectors(
        self,
        ratios: &Ratios,
        rung: Rung,
        rng: &mut fastrand::Rng,
        sink: &mut dyn Sink,
        budget: &Budget,
    ) -> Result<()> {
        let Self { forms, mut matrix, pencil, .. } = self;
        let ((ratios, mut sums), mut work) =
            (ratios.sketched(&forms, rng), Eigenvectors::<T::Double>::default());
        drop((forms, pencil));
        if T::Real::LEVEL > 0 {
            work.polish(&mut matrix, &mut sums, rung.spectrum.polishing_passes(), budget)?;
        }
        work.matrix = matrix.converted();
        let (mut batch, mut outcome) = (Vec::new(), Ok(()));
        work.visit(&sums.converted(), budget, |values| {
            let mut point = Vec::new();
            ratios.point(values, &mut point);
            batch.push(Candidate::simple(point));
            if batch.len() == BATCH {
                outcome = sink.propose(&std::mem::take(&mut batch)).map(drop);
            }
            outcome.is_ok()
        })?;
        outcome.and_then(|()| sink.propose(&batch).map(drop))
    }
}
