//! From normal forms to points, by the eigenvalues of a multiplication matrix. Res and the replay share it.
//!
//! Both end in the same two tables. `forms` has a row for each monomial, its coordinates in a basis of the
//! quotient ring; it is the transpose of the paper's `N`. `Shifts` says which row is the product of which.

mod clusters;
mod eigenvectors;
mod ratios;
mod rungs;

use num_complex::Complex64;

pub(crate) use eigenvectors::Eigenvectors;
pub(crate) use ratios::Ratios;
pub(crate) use rungs::{Precision, Rung, Rungs, Work, eigenvector_seconds, in_precision, product_seconds};

use super::{Candidate, Context, Fate, Sink};
use crate::error::Result;
use crate::linalg::{Field, Matrix, Native, Pencil, Real, Scalar, Schur, Shifts, random_weights};
use crate::local::parts_of;
use clusters::{Linkage, look_equal};

/// Points are proposed this many at a time.
const BATCH: usize = 128;

/// One reading of normal forms.
pub(crate) struct Reading<'r, 'a> {
    pub context: Context<'a>,
    pub rung: Rung,
    pub shifts: &'r Shifts,
    pub ratios: &'r Ratios,
    /// For multipliers that are 1 and the variables: the sizes of the variables, and then `h0` is 1.
    pub sizes: Option<&'r [f64]>,
    /// Takes the values of the monomials wherever they gave no root, as they do on the boundary.
    pub leftovers: Option<&'r mut Vec<Vec<Complex64>>>,
    pub rng: &'r mut fastrand::Rng,
    pub sink: &'r mut dyn Sink,
}

fn candidate<C: Scalar>(point: &[C], multiplicity: usize) -> Candidate {
    let mut parts = parts_of(point);
    Candidate { tail: parts.split_off(point.len()), point: parts, multiplicity }
}

impl Reading<'_, '_> {
    pub fn read<T: Scalar>(mut self, forms: Matrix<T>) -> Result<()> {
        in_precision!(self.rung.spectrum, R => if T::REAL {
            self.read_in::<R>(forms.converted())
        } else {
            self.read_in::<<R as Real>::Complex>(forms.converted())
        })
    }

    fn read_in<T: Scalar>(&mut self, mut forms: Matrix<T>) -> Result<()> {
        let (budget, shifts) = (self.context.budget, self.shifts);
        budget.enter("the multiplication matrix")?;
        let mut h: Vec<T> = random_weights(shifts.multipliers(), self.rng);
        let h0 = match self.sizes {
            Some(sizes) => {
                h[0] = T::ZERO;
                h[1..]
                    .iter_mut()
                    .zip(sizes)
                    .for_each(|(weight, size)| *weight = *weight * T::from_double(1.0 / size));
                shifts.unit(0)
            }
            None => random_weights(shifts.multipliers(), self.rng),
        };
        let Some(pencil) = Pencil::new(&forms, shifts, &h0, budget)? else { return Ok(()) };
        let mut matrix = pencil.matrix(&forms, shifts, &h, budget)?;
        drop(pencil);
        if self.rung.clusters {
            return self.by_clusters::<T::Real>(matrix.map(T::to_complex), &forms.map(T::to_complex));
        }
        let (mut eigenvectors, mut sketch) = (Eigenvectors::<T::Double>::default(), None);
        // Only the leftovers need every monomial, and polishing cannot afford them.
        if T::Real::LEVEL > 0 || self.leftovers.is_none() {
            let (ratios, sums) = self.ratios.sketched(&forms, self.rng);
            (sketch, forms, self.leftovers) = (Some(ratios), sums, None);
        }
        if T::Real::LEVEL > 0 {
            eigenvectors.polish(&mut matrix, &mut forms, self.rung.spectrum.polishing_passes(), budget)?;
        }
        eigenvectors.matrix = matrix.converted();
        self.by_eigenvectors(&mut eigenvectors, &forms.converted(), sketch.as_ref().unwrap_or(self.ratios))
    }

    fn by_eigenvectors<T: Native>(
        &mut self,
        work: &mut Eigenvectors<T>,
        forms: &Matrix<T>,
        ratios: &Ratios,
    ) -> Result<()> {
        let (mut batch, mut monomials, mut outcome) = (Vec::new(), Vec::new(), Ok(()));
        work.visit(forms, self.context.budget, |values| {
            let mut point = Vec::new();
            ratios.point(values, &mut point);
            batch.push(Candidate::simple(point));
            monomials.extend(self.leftovers.as_ref().map(|_| values.to_vec()));
            if batch.len() == BATCH {
                outcome = self.propose(&mut batch, &mut monomials);
            }
            outcome.is_ok()
        })?;
        outcome.and_then(|()| self.propose(&mut batch, &mut monomials))
    }

    fn propose(&mut self, batch: &mut Vec<Candidate>, monomials: &mut Vec<Vec<Complex64>>) -> Result<()> {
        let fates = self.sink.propose(&std::mem::take(batch))?;
        let rejected = monomials.drain(..).zip(fates).filter(|(_, fate)| *fate == Fate::Rejected);
        self.leftovers
            .iter_mut()
            .zip([rejected])
            .for_each(|(kept, rejected)| kept.extend(rejected.map(|pair| pair.0)));
        Ok(())
    }

    /// From the reordered Schur form. A group of eigenvalues is one point if its size is a multiplicity
    /// that occurs, and half the digits cannot tell it from one.
    fn by_clusters<R: Real>(&mut self, matrix: Matrix<R::Complex>, forms: &Matrix<R::Complex>) -> Result<()> {
        let Context { budget, count, .. } = self.context;
        let Some(multiplicities) = count.exact().map(|exact| exact.multiplicities(budget)).transpose()?
        else {
            return Ok(());
        };
        budget.enter("the Schur form")?;
        let Some(mut schur) = Schur::of(matrix, budget)? else { return Ok(()) };
        let (values, vectors) = (schur.values(), schur.vectors(budget)?);
        budget.enter("grouping the roots")?;
        let (linkage, mut batch) = (Linkage::new(&values), Vec::new());
        let mut runs = Vec::from_iter((!values.is_empty()).then_some(0..values.len()));
        while let Some(run) = runs.pop() {
            budget.advance(values.len() - run.end, values.len())?;
            let (members, mut point) = (&linkage.members[run.clone()], Vec::new());
            if let [k] = *members {
                self.ratios.point(forms.times(&vectors.select_columns(&[k]), budget)?.entries(), &mut point);
                batch.push(candidate(&point, 1));
                continue;
            }
            let group: Vec<R::Complex> = members.iter().map(|&k| values[k]).collect();
            let scale = group.iter().fold(1.0, |most, value| value.size().max(most));
            if multiplicities.contains_key(&members.len())
                && look_equal(&group, scale, R::epsilon().size().sqrt())
            {
                let dual = forms.times(&schur.subspace(members, budget)?, budget)?;
                batch.extend(
                    self.ratios.centre(&dual, budget)?.map(|centre| candidate(&centre, members.len())),
                );
                // Close roots can pass for one, so a group is split as well where its parts could be roots.
                if members.len() > 4 {
                    continue;
                }
            }
            let middle = linkage.split(run.clone());
            runs.extend([run.start..middle, middle..run.end]);
        }
        self.sink.propose(&batch).map(drop)
    }
}
