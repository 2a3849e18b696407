//! Multiplication matrices from normal forms: `M = N_h0⁻¹ N_h` on a well-conditioned basis. By the
//! toric eigenvalue theorem its eigenvalues are `h / h0` at the roots, with their multiplicities.

use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::balance::balancing_exponents_until;
use crate::linalg::{Field, Lu, Matrix, Scalar};

/// The row of each product of a multiplier, of degree α0, and a source, of degree α.
#[derive(Clone, Debug)]
pub(crate) struct Shifts {
    sources: usize,
    multipliers: usize,
    rows: Vec<u32>,
}

impl Shifts {
    /// `rows` lists the products of the first multiplier, then those of the second, and so on.
    pub fn new(multipliers: usize, sources: usize, rows: Vec<u32>) -> Self {
        debug_assert_eq!(rows.len(), multipliers * sources);
        Self { sources, multipliers, rows }
    }

    /// For forms that are the multiplication matrices themselves, one above the other.
    pub fn stacked(multipliers: usize, sources: usize) -> Self {
        Self::new(multipliers, sources, (0..(multipliers * sources) as u32).collect())
    }

    pub fn sources(&self) -> usize {
        self.sources
    }

    pub fn multipliers(&self) -> usize {
        self.multipliers
    }

    pub fn of(&self, multiplier: usize) -> &[u32] {
        &self.rows[multiplier * self.sources..(multiplier + 1) * self.sources]
    }

    pub fn first_multipliers(&self, count: usize) -> Self {
        Self::new(count, self.sources, self.rows[..count * self.sources].to_vec())
    }

    /// The weights of one multiplier alone.
    pub fn unit<T: Field>(&self, multiplier: usize) -> Vec<T> {
        (0..self.multipliers).map(|b| if b == multiplier { T::ONE } else { T::ZERO }).collect()
    }

    /// `N_h` for the combination `h` of the multipliers: a row for each of `sources`.
    fn combine_into<T: Field>(
        &self,
        forms: &Matrix<T>,
        h: &[T],
        sources: impl ExactSizeIterator<Item = usize> + Clone,
        result: &mut Matrix<T>,
    ) {
        result.reset(sources.len(), forms.columns());
        for j in 0..forms.columns() {
            let (column, sums) = (forms.column(j), result.column_mut(j));
            for (b, &weight) in h.iter().enumerate().filter(|(_, weight)| **weight != T::ZERO) {
                let rows = self.of(b);
                for (sum, source) in sums.iter_mut().zip(sources.clone()) {
                    *sum = *sum + weight * column[rows[source] as usize];
                }
            }
        }
    }

    pub fn combine<T: Field>(&self, forms: &Matrix<T>, h: &[T]) -> Matrix<T> {
        let mut result = Matrix::default();
        self.combine_into(forms, h, 0..self.sources, &mut result);
        result
    }
}

impl Shifts {
    /// For a balanced basis that is the sources: how far two random multiplications are from commuting,
    /// relative to the terms that were summed. It estimates the relative error of the forms.
    pub fn commutator<T: Scalar>(
        &self,
        forms: &Matrix<T>,
        exponents: &[i64],
        rng: &mut fastrand::Rng,
        budget: &Budget,
    ) -> Result<f64> {
        fn twice<T: Scalar>(
            shifts: &Shifts,
            forms: &Matrix<T>,
            exponents: &[i64],
            factors: [&[T]; 2],
            budget: &Budget,
        ) -> Result<Matrix<T>> {
            let start =
                Matrix::from_fn(shifts.sources, 1, |k, _| T::from_double(1.0 + (k as f64).sin() / 2.0));
            factors.into_iter().try_fold(start, |v, h| {
                let image = shifts.combine(&forms.times(&v, budget)?, h);
                Ok(Matrix::from_fn(shifts.sources, 1, |k, _| image[(k, 0)].shifted(-exponents[k])))
            })
        }
        let [g, h] = [(); 2].map(|()| random_weights::<T>(self.multipliers, rng));
        let mut difference = twice(self, forms, exponents, [&g, &h], budget)?;
        T::subtract_multiple(
            difference.entries_mut(),
            T::ONE,
            twice(self, forms, exponents, [&h, &g], budget)?.entries(),
        );
        let ones = vec![0.5; self.multipliers];
        let defect = difference.largest()
            / twice(self, &forms.map(T::size), exponents, [&ones, &ones], budget)?.largest();
        Ok(if defect.is_nan() { f64::INFINITY } else { defect })
    }
}

pub(crate) fn random_weights<T: Field>(count: usize, rng: &mut fastrand::Rng) -> Vec<T> {
    (0..count).map(|_| T::random(rng)).collect()
}

/// `N_h0`, factored.
#[derive(Clone, Debug)]
pub(crate) struct Pencil<T> {
    pub denominator: Lu<T>,
}

impl<T> Default for Pencil<T> {
    fn default() -> Self {
        Self { denominator: Lu::default() }
    }
}

impl<T: Field> Pencil<T> {
    /// None if `N_h0` is found to lack full rank.
    pub fn new(forms: &Matrix<T>, shifts: &Shifts, h0: &[T], budget: &Budget) -> Result<Option<Self>> {
        let mut pencil = Self::default();
        Ok(pencil.divide_by(forms, shifts, h0, budget)?.then_some(pencil))
    }

    pub fn divide_by(
        &mut self,
        forms: &Matrix<T>,
        shifts: &Shifts,
        h0: &[T],
        budget: &Budget,
    ) -> Result<bool> {
        shifts.combine_into(forms, h0, 0..shifts.sources, &mut self.denominator.matrix);
        self.denominator.factor(budget)
    }

    /// The matrix of `h / h0`. For an eigenvector `v`, `forms · v` holds the monomials at a root.
    pub fn matrix_into(
        &self,
        forms: &Matrix<T>,
        shifts: &Shifts,
        h: &[T],
        matrix: &mut Matrix<T>,
        budget: &Budget,
    ) -> Result<()> {
        shifts.combine_into(forms, h, self.denominator.pivot_rows().iter().copied(), matrix);
        self.denominator.substitute(matrix, budget)
    }

    pub fn matrix(&self, forms: &Matrix<T>, shifts: &Shifts, h: &[T], budget: &Budget) -> Result<Matrix<T>> {
        let mut matrix = Matrix::default();
        self.matrix_into(forms, shifts, h, &mut matrix, budget)?;
        Ok(matrix)
    }

    /// How far two random multiplications are from being well defined on all sources and commuting,
    /// relative to their size. It is zero exactly when the forms describe a finite scheme.
    pub fn defect(
        &self,
        forms: &Matrix<T>,
        shifts: &Shifts,
        h0: &[T],
        rng: &mut fastrand::Rng,
        budget: &Budget,
    ) -> Result<f64> {
        let distance = |a: &Matrix<T>, b: &Matrix<T>| {
            let difference = Matrix::from_fn(a.rows(), 1, |i, _| a[(i, 0)] - b[(i, 0)]);
            difference.largest() / a.largest().max(b.largest()).max(f64::MIN_POSITIVE)
        };
        let numerator = |h: &[T], v: &Matrix<T>| Ok(shifts.combine(&forms.times(v, budget)?, h));
        let apply = |h: &[T], v: &Matrix<T>| self.denominator.solve(&numerator(h, v)?, budget);
        let [g, h] = [(); 2].map(|()| random_weights::<T>(shifts.multipliers, rng));
        let v = Matrix::from_fn(forms.columns(), 1, |_, _| T::random(rng));
        let (gv, hv) = (apply(&g, &v)?, apply(&h, &v)?);
        let defects = [
            distance(&numerator(h0, &gv)?, &numerator(&g, &v)?),
            distance(&apply(&h, &gv)?, &apply(&g, &hv)?),
        ];
        Ok(if defects.iter().all(|defect| defect.is_finite()) {
            defects[0].max(defects[1])
        } else {
            f64::INFINITY
        })
    }
}

/// Rescales a basis of monomials, whose values at the roots differ by many orders, so that the rows
/// and columns of the multiplication matrices are of one size. The basis is the
/// sources, and multiplier 0 is the constant. Returns the exponent by which each was divided.
pub(crate) fn balance<T: Scalar>(
    forms: &mut Matrix<T>,
    shifts: &Shifts,
    sizes: &[f64],
    budget: &Budget,
) -> Vec<i64> {
    let weights: Vec<f64> = [0.0].into_iter().chain(sizes.iter().map(|size| 1.0 / size)).collect();
    let combined = shifts.combine(&forms.map(|x| x.size().min(1e300)), &weights);
    let exponents = balancing_exponents_until(combined, budget.deadline());
    for (j, &exponent) in exponents.iter().enumerate() {
        forms.column_mut(j).iter_mut().for_each(|entry| *entry = entry.shifted(exponent));
    }
    exponents
}
