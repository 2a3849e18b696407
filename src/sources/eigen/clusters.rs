//! The blocks of the reordered Schur form, one for each point.
//!
//! An error ε scatters the eigenvalues of a multiple point by up to ε^(1/μ), so no distance tells them from those
//! of close simple points. But their symmetric functions move only by about ε: the mean is accurate, and the power
//! sums about the mean nearly vanish. Groups from single linkage are put to that test, from the largest down. A
//! true group's subspace is also invariant under a second form, which has one eigenvalue on it as well.

use std::ops::Range;

use num_complex::Complex64;

use super::rungs::jitter;
use super::{Multiplication, Ratios, random_form};
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Field, Lu, Matrix, Pencil, Real, Scalar, Schur, Shifts};
use crate::sources::{Candidate, Fate, Sink};

/// What vanishes keeps this share of the digits that the matrices have. The rest allow for its condition.
const KEPT_DIGITS: f64 = 2.0 / 3.0;

/// One point.
pub(crate) struct Block<C> {
    /// Its eigenvalues, in the order of the linkage.
    run: Range<usize>,
    /// Its invariant subspace, as functionals on the monomials.
    dual: Matrix<C>,
    /// A generous bound on the relative error of its traces.
    pub error: f64,
}

pub(crate) struct Blocks<'m, C> {
    forms: Matrix<C>,
    shifts: &'m Shifts,
    h0: Vec<C>,
    second_form: Vec<C>,
    schur: Schur<C>,
    values: Vec<C>,
    vectors: Matrix<C>,
    linkage: Linkage,
    /// The groups that are still to be examined.
    runs: Vec<Range<usize>>,
    /// The relative error of the matrices.
    defect: f64,
    rng: fastrand::Rng,
}

impl<'m, C: Scalar> Multiplication<'m, C> {
    /// For complex forms, of a system whose coefficients are off by the `noise`.
    pub fn blocks(
        mut forms: Matrix<C>,
        shifts: &'m Shifts,
        sizes: Option<&'m [f64]>,
        noise: f64,
        rng: &mut fastrand::Rng,
        budget: &Budget,
    ) -> Result<Option<Blocks<'m, C>>> {
        jitter(forms.entries_mut(), rng);
        let Some(Self { forms, shifts, sizes, h0, pencil, matrix }) =
            Self::new(forms, shifts, sizes, rng, budget)?
        else {
            return Ok(None);
        };
        let rounding = C::Real::epsilon().size() * matrix.rows() as f64;
        let defect = pencil.defect(&forms, shifts, &h0, rng, budget)?.max(noise).max(rounding);
        budget.enter("the Schur form")?;
        let Some(schur) = Schur::of(matrix, budget)? else { return Ok(None) };
        let (values, vectors) = (schur.values(), schur.vectors(budget)?);
        let (linkage, runs) =
            (Linkage::new(&values), Vec::from_iter((!values.is_empty()).then_some(0..values.len())));
        let second_form = random_form(shifts, sizes, rng);
        budget.enter("grouping the roots")?;
        Ok(Some(Blocks {
            forms,
            shifts,
            h0,
            second_form,
            schur,
            values,
            vectors,
            linkage,
            runs,
            defect,
            rng: rng.fork(),
        }))
    }
}

impl<C: Scalar> Blocks<'_, C> {
    pub fn next(&mut self, budget: &Budget) -> Result<Option<Block<C>>> {
        while let Some(run) = self.runs.pop() {
            budget.advance(self.values.len() - run.end, self.values.len())?;
            match self.block(run.clone(), budget)? {
                Some(block) => return Ok(Some(block)),
                None => self.split_run(run),
            }
        }
        Ok(None)
    }

    /// Has the parts of a block examined, as it was not one point after all.
    pub fn split(&mut self, block: &Block<C>) {
        self.split_run(block.run.clone());
    }

    fn split_run(&mut self, run: Range<usize>) {
        if run.len() > 1 {
            let middle = self.linkage.split(run.clone());
            self.runs.extend([run.start..middle, middle..run.end]);
        }
    }

    /// None unless these eigenvalues are those of one point.
    fn block(&mut self, run: Range<usize>, budget: &Budget) -> Result<Option<Block<C>>> {
        let members = &self.linkage.members[run.clone()];
        if members.len() == 1 {
            let dual = self.forms.times(&self.vectors.select_columns(members), budget)?;
            return Ok(Some(Block { run, dual, error: self.defect.powf(KEPT_DIGITS) }));
        }
        let group: Vec<C> = members.iter().map(|&k| self.values[k]).collect();
        let scale = group.iter().fold(1.0, |most, value| value.size().max(most));
        if !look_equal(&group, scale, self.defect.powf(KEPT_DIGITS / 2.0)) {
            return Ok(None);
        }
        let dual = self.forms.times(&self.schur.subspace(members, budget)?, budget)?;
        let Some(pencil) = Pencil::new(&dual, self.shifts, &self.h0, budget)? else { return Ok(None) };
        let defect = pencil.defect(&dual, self.shifts, &self.h0, &mut self.rng, budget)?.max(self.defect);
        let (second, error) =
            (pencil.matrix(&dual, self.shifts, &self.second_form, budget)?, defect.powf(KEPT_DIGITS));
        let is_one_point = defect <= self.defect.sqrt()
            && look_equal(&group, scale, error)
            && variance(&second).size() <= error * second.largest().max(1.0).powi(2);
        Ok(is_one_point.then_some(Block { run, dual, error }))
    }

    /// The one eigenvalue that each multiplier, divided by `h0`, has on a block.
    pub fn traces(&self, block: &Block<C>, budget: &Budget) -> Result<Vec<Complex64>> {
        let Some(pencil) = Pencil::new(&block.dual, self.shifts, &self.h0, budget)? else {
            return Ok(Vec::new());
        };
        let (rows, mut inverse) = (pencil.denominator.pivot_rows(), Matrix::identity(block.size()));
        pencil.denominator.substitute(&mut inverse, budget)?;
        let trace = |b: usize| {
            let product = |j: usize| self.shifts.of(b)[rows[j]] as usize;
            let diagonal = |i: usize| {
                (0..rows.len()).fold(C::ZERO, |sum, j| sum + inverse[(i, j)] * block.dual[(product(j), i)])
            };
            mean((0..rows.len()).map(diagonal)).to_complex64()
        };
        Ok((0..self.shifts.multipliers()).map(trace).collect())
    }
}

impl<C: Scalar> Block<C> {
    pub fn size(&self) -> usize {
        self.run.len()
    }

    /// What the judge makes of it as a point of the domain. None if it wants a second computation.
    pub fn propose(&self, ratios: &Ratios, sink: &mut dyn Sink, budget: &Budget) -> Result<Option<Fate>> {
        let mut point = Vec::new();
        if self.size() == 1 {
            ratios.point(self.dual.entries(), &mut point);
        } else if let Some(centre) = ratios.centre(&self.dual, budget)? {
            point = centre;
        } else {
            return Ok(Some(Fate::Rejected));
        }
        sink.propose_point(Candidate::precise(&point, self.size()), self.error)
    }
}

/// The mean square of the eigenvalues about their mean.
fn variance<C: Scalar>(matrix: &Matrix<C>) -> C {
    let (places, centre) = (0..matrix.rows(), mean((0..matrix.rows()).map(|k| matrix[(k, k)])));
    let entry = |i: usize, j: usize| if i == j { matrix[(i, j)] - centre } else { matrix[(i, j)] };
    mean(places.clone().map(|i| places.clone().fold(C::ZERO, |sum, j| sum + entry(i, j) * entry(j, i))))
}

/// The mean eigenvalue of the `X` with `lower · X = upper`.
pub(super) fn mean_eigenvalue<C: Scalar>(
    lower: Matrix<C>,
    upper: &Matrix<C>,
    budget: &Budget,
) -> Result<Option<C>> {
    let Some(lu) = Lu::of(lower, budget)? else { return Ok(None) };
    let x = lu.solve(upper, budget)?;
    Ok(Some(mean((0..x.rows()).map(|k| x[(k, k)]))))
}

fn mean<C: Scalar>(values: impl ExactSizeIterator<Item = C>) -> C {
    let share = C::Real::from_double(values.len() as f64).inverse();
    values.fold(C::ZERO, |sum, value| sum + value).scaled(share)
}

/// Whether the power sums about the mean are at most `tolerance`, relative to `scale`.
fn look_equal<C: Scalar>(values: &[C], scale: f64, tolerance: f64) -> bool {
    let (mean, shrink) = (mean(values.iter().copied()), C::Real::from_double(1.0 / scale));
    let offsets: Vec<C> = values.iter().map(|&value| (value - mean).scaled(shrink)).collect();
    let mut powers = offsets.clone();
    (2..=values.len()).all(|_| {
        powers.iter_mut().zip(&offsets).for_each(|(power, &offset)| *power = *power * offset);
        powers.iter().fold(C::ZERO, |sum, &power| sum + power).size() <= tolerance * values.len() as f64
    })
}

/// Eigenvalues in the order in which Prim's algorithm joins them. Every group of single linkage is a
/// run of this order, and splits at its longest link.
struct Linkage {
    members: Vec<usize>,
    links: Vec<f64>,
}

impl Linkage {
    fn new<C: Scalar>(values: &[C]) -> Self {
        let mut waiting: Vec<(usize, f64)> = (0..values.len()).map(|k| (k, f64::INFINITY)).collect();
        let mut linkage = Self { members: Vec::new(), links: Vec::new() };
        while let Some(nearest) = (0..waiting.len()).min_by(|&a, &b| waiting[a].1.total_cmp(&waiting[b].1)) {
            let (member, link) = waiting.swap_remove(nearest);
            linkage.members.push(member);
            linkage.links.push(link);
            for (other, distance) in &mut waiting {
                *distance = distance.min((values[*other] - values[member]).size());
            }
        }
        linkage
    }

    /// Where a run of two or more members splits.
    fn split(&self, run: Range<usize>) -> usize {
        (run.start + 1..run.end).max_by(|&a, &b| self.links[a].total_cmp(&self.links[b])).unwrap_or(run.end)
    }
}
