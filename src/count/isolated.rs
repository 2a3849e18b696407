//! Multiplication matrices for the isolated roots of a system that also has curves of roots.
//!
//! The elements of the quotient ring that vanish outside finitely many points are its largest
//! subspace `U` of finite dimension that multiplication keeps. `U` is a sum over the isolated roots
//! and the embedded points. Its elements are nilpotent at the latter, so the powers of a random one
//! leave the isolated roots alone. Every rank is learnt modulo a prime and reused in floating point.

use crate::budget::Budget;
use crate::count::groebner::{Border, Trace};
use crate::error::Result;
use crate::linalg::{Field, Lu, Matrix, Residue, Shifts, random_weights};

/// Picks independent columns of a matrix.
type Choose<'a, T> = &'a mut dyn FnMut(&Matrix<T>) -> Result<Vec<usize>>;

pub(super) struct IsolatedPart {
    pub border: Border,
    /// The standard monomials that occur in `U`.
    support: Vec<usize>,
    /// The independent columns at each rank decision.
    columns: Vec<Vec<usize>>,
    has_embedded_points: bool,
}

impl IsolatedPart {
    /// Also returns the stacked multiplication matrices modulo the trace's prime, the current one.
    /// The sources of `border` must span `U`.
    pub fn learn(trace: &Trace, border: Border, budget: &Budget) -> Result<(Self, Matrix<Residue>)> {
        let independent = &mut |matrix: &Matrix<Residue>| Ok(Lu::of_independent(matrix.clone(), budget)?.1);
        let [rows, columns] = border.shape().map(|size| size as f64);
        budget.reserve(8.0 * (rows + 6.0 * columns) * columns, || "the search for isolated roots".into())?;
        let forms = border.forms(&trace.exact_leads(budget)?, budget)?;
        let all: Vec<usize> = (0..border.shifts.sources()).collect();
        let finite = finite_part(&forms, &border.shifts, &all, independent, budget)?.unwrap_or_default();
        let support = (0..finite.rows())
            .filter(|&i| (0..finite.columns()).any(|j| finite[(i, j)] != Residue::ZERO))
            .collect();
        let mut part = Self { border, support, columns: Vec::new(), has_embedded_points: true };
        let mut columns = Vec::new();
        let record = &mut |matrix: &Matrix<Residue>| {
            independent(matrix).inspect(|chosen| columns.push(chosen.clone()))
        };
        let matrices = part.restrict(&forms, record, budget)?.unwrap_or_default();
        (part.columns, part.has_embedded_points) = (columns, matrices.columns() < finite.columns());
        Ok((part, matrices))
    }

    /// About how many multiplications `matrices` takes.
    pub fn operations(&self) -> f64 {
        self.columns.iter().map(|chosen| 3.0 * (chosen.len() as f64).powi(3)).sum()
    }

    /// The identity and the matrix of each variable, stacked. None if a pivot is lost to rounding.
    pub fn matrices<T: Field>(&self, forms: &Matrix<T>, budget: &Budget) -> Result<Option<Matrix<T>>> {
        let mut recorded = self.columns.iter().cloned();
        self.restrict(forms, &mut |_| Ok(recorded.next().unwrap_or_default()), budget)
    }

    fn restrict<T: Field>(
        &self,
        forms: &Matrix<T>,
        choose: Choose<T>,
        budget: &Budget,
    ) -> Result<Option<Matrix<T>>> {
        let shifts = &self.border.shifts;
        let Some(finite) = finite_part(forms, shifts, &self.support, choose, budget)? else {
            return Ok(None);
        };
        let images =
            (0..shifts.multipliers()).map(|b| multiply(forms, shifts, &shifts.unit(b), &finite, budget));
        let Some(mut matrices) = in_basis(&finite, images, budget)? else { return Ok(None) };
        if self.has_embedded_points {
            let mut rng = fastrand::Rng::with_seed(1);
            let mut random =
                |rows: usize, columns: usize| Matrix::from_fn(rows, columns, |_, _| T::random(&mut rng));
            let element = finite.times(&random(finite.columns(), 1), budget)?;
            let unit = self.evaluate(element.column(0), &matrices, budget)?;
            // The random start makes the first columns the independent ones, in any scalar and basis.
            let mut isolated = random(finite.columns(), finite.columns());
            loop {
                let image = unit.times(&isolated, budget)?;
                let chosen = choose(&image)?;
                if chosen.len() == isolated.columns() {
                    break;
                }
                isolated = image.select_columns(&chosen);
            }
            let images = matrices.iter().map(|matrix| matrix.times(&isolated, budget));
            let Some(restricted) = in_basis(&isolated, images, budget)? else { return Ok(None) };
            matrices = restricted;
        }
        let size = matrices[0].rows();
        Ok(Some(Matrix::from_fn(matrices.len() * size, size, |i, j| matrices[i / size][(i % size, j)])))
    }

    /// A polynomial on the standard monomials, at the matrices of 1 and the variables, by Horner's rule.
    fn evaluate<T: Field>(
        &self,
        polynomial: &[T],
        matrices: &[Matrix<T>],
        budget: &Budget,
    ) -> Result<Matrix<T>> {
        let size = matrices[0].rows();
        budget.reserve((polynomial.len() * size * size * size_of::<T>()) as f64 / 2.0, || {
            "the search for isolated roots".into()
        })?;
        let mut sums: Vec<Option<Matrix<T>>> = vec![None; polynomial.len()];
        for (k, &c) in polynomial.iter().enumerate().rev() {
            if k > 0 && c == T::ZERO && sums[k].is_none() {
                continue;
            }
            let mut sum = sums[k].take().unwrap_or_else(|| Matrix::zeros(size, size));
            (0..size).for_each(|i| sum[(i, i)] = sum[(i, i)] + c);
            let Some(&(variable, parent)) = k.checked_sub(1).map(|k| &self.border.parents[k]) else {
                return Ok(sum);
            };
            let product = matrices[variable + 1].times(&sum, budget)?;
            let total = sums[parent].get_or_insert_with(|| Matrix::zeros(size, size));
            T::subtract_multiple(total.entries_mut(), -T::ONE, product.entries());
        }
        Ok(Matrix::zeros(size, size))
    }
}

/// `h` times each column of `elements`, which lie in the span of the sources.
fn multiply<T: Field>(
    forms: &Matrix<T>,
    shifts: &Shifts,
    h: &[T],
    elements: &Matrix<T>,
    budget: &Budget,
) -> Result<Matrix<T>> {
    let on_sources = Matrix::from_fn(shifts.sources(), elements.columns(), |i, j| elements[(i, j)]);
    shifts.combine(forms, h).transposed().times(&on_sources, budget)
}

/// The coordinates of each matrix's columns in a basis that spans them.
fn in_basis<T: Field>(
    basis: &Matrix<T>,
    matrices: impl Iterator<Item = Result<Matrix<T>>>,
    budget: &Budget,
) -> Result<Option<Vec<Matrix<T>>>> {
    let Some(lu) = Lu::of(basis.clone(), budget)? else { return Ok(None) };
    matrices.map(|matrix| lu.solve(&matrix?, budget)).collect::<Result<_>>().map(Some)
}

/// A basis, as columns, of the largest subspace on `support` that multiplication keeps.
fn finite_part<T: Field>(
    forms: &Matrix<T>,
    shifts: &Shifts,
    support: &[usize],
    choose: Choose<T>,
    budget: &Budget,
) -> Result<Option<Matrix<T>>> {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut basis =
        Matrix::from_fn(
            forms.columns(),
            support.len(),
            |i, j| if i == support[j] { T::ONE } else { T::ZERO },
        );
    loop {
        // The same doubles in every scalar, so that the ranks carry over.
        let h: Vec<T> =
            random_weights(shifts.multipliers(), &mut rng).into_iter().map(T::from_double).collect();
        let (size, images) = (basis.columns(), multiply(forms, shifts, &h, &basis, budget)?);
        let both = Matrix::from_fn(2 * size, basis.rows(), |i, j| {
            if i < size { basis[(j, i)] } else { images[(j, i - size)] }
        });
        let chosen = choose(&both)?;
        if chosen.len() == size {
            return Ok(Some(basis));
        }
        let Some(lu) = Lu::of(both.select_columns(&chosen), budget)? else { return Ok(None) };
        let relations = lu.cokernel(budget)?;
        basis = basis
            .times(&Matrix::from_fn(size, relations.columns(), |i, j| relations[(size + i, j)]), budget)?;
    }
}
