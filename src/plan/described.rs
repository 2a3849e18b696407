//! What a batch says of its roots beyond their places: stability, derivatives, branches and optima.

use num_complex::Complex64;

use super::batch::{Answers, fill, front};
use super::rows::Rows;
use super::{Batch, Instances, Plan};
use crate::analysis::Branches;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::family::Family;
use crate::judge::{Root, Solution};

/// With branches, so many answers are held at a time.
const NUMBERED_ROWS: usize = 4096;
const NAN: Complex64 = Complex64::new(f64::NAN, f64::NAN);

/// Further arrays for [`Plan::analyse_batch_into`], with the capacity of its [`Batch`]. Start from the
/// default, in which all are empty and none is filled.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Analyses<'a> {
    /// Instances × capacity, padded with None.
    pub stable: &'a mut [Option<bool>],
    /// Instances × capacity × [`Family::rate_count`], padded with NaN.
    pub eigenvalues: &'a mut [Complex64],
    /// Instances × capacity × [`Family::all_parameters`] × variables, padded with NaN.
    pub derivatives: &'a mut [Complex64],
    /// Instances × capacity, padded with zero.
    pub branches: &'a mut [usize],
    /// One for each instance, and NaN where there is none.
    pub optima: &'a mut [f64],
}

impl Answers for (Batch<'_>, Analyses<'_>) {
    fn split_off(&mut self, rows: usize, plan: &Plan) -> Self {
        let (roots, [rates, slopes], own) =
            (rows.saturating_mul(self.0.capacity), plan.widths(), &mut self.1);
        let analyses = Analyses {
            stable: front(&mut own.stable, roots),
            eigenvalues: front(&mut own.eigenvalues, roots.saturating_mul(rates)),
            derivatives: front(&mut own.derivatives, roots.saturating_mul(slopes)),
            branches: front(&mut own.branches, roots),
            optima: front(&mut own.optima, rows),
        };
        (self.0.split_off(rows, plan), analyses)
    }

    fn put(&mut self, row: usize, answer: Result<&mut Solution>, plan: &Plan) {
        let (capacity, [rates, slopes], own) = (self.0.capacity, plan.widths(), &mut self.1);
        let roots = answer.as_ref().map_or(&[][..], |solution| solution.roots());
        fill(own.stable, row, capacity, roots.iter().map(Root::is_stable), None);
        fill(own.branches, row, capacity, roots.iter().map(|root| root.branch().unwrap_or(0)), 0);
        fill(own.optima, row, 1, answer.iter().filter_map(|solution| solution.optimum()), f64::NAN);
        for k in 0..capacity {
            let (place, root) = (row * capacity + k, roots.get(k));
            fill(
                own.eigenvalues,
                place,
                rates,
                root.and_then(Root::eigenvalues).into_iter().flatten().copied(),
                NAN,
            );
            let columns = root.and_then(Root::derivatives).unwrap_or_default();
            fill(own.derivatives, place, slopes, columns.iter().flatten().copied(), NAN);
        }
        self.0.put(row, answer, plan);
    }
}

impl<'a> Rows<'a> {
    fn doubles(self) -> Result<std::borrow::Cow<'a, [Complex64]>> {
        let read =
            |cell: &&str| cell.parse::<f64>().map(Complex64::from).or_else(|_| Family::parse_value(cell));
        match self {
            Self::Doubles(values) => Ok(values.into()),
            Self::Text(cells) => cells.iter().map(read).collect(),
        }
    }
}

impl Plan {
    /// That which it was made from, if any.
    pub fn family(&self) -> Option<&Family> {
        match &self.tables.instances {
            Instances::Arrays(..) => None,
            Instances::Family(family, _) => Some(family),
        }
    }

    /// The most eigenvalues and derivatives of one root.
    pub(crate) fn widths(&self) -> [usize; 2] {
        let parameters = self.family().map_or(0, |family| family.all_parameters().len());
        [self.tables.rates, parameters * self.variables().len()]
    }

    /// As [`Self::solve_batch_into`], with arrays for what rates, an objective, [`crate::Options::derivatives`]
    /// and [`crate::Options::branches`] add.
    pub fn analyse_batch_into(&self, values: &[Complex64], batch: Batch, analyses: Analyses) -> Result<()> {
        let (rows, [rates, slopes]) = (self.rows_in(values.len())?, self.widths());
        let roots = rows.saturating_mul(batch.capacity);
        let further = [
            ("stabilities", analyses.stable.len(), roots),
            ("eigenvalues", analyses.eigenvalues.len(), roots.saturating_mul(rates)),
            ("derivatives", analyses.derivatives.len(), roots.saturating_mul(slopes)),
            ("branches", analyses.branches.len(), roots),
            ("optima", analyses.optima.len(), rows),
        ];
        self.check_lengths(rows, &batch, &further)?;
        self.solve_rows(Rows::Doubles(values), rows, (batch, analyses))
    }

    /// Completes the answer of the fast path. False if the row needs the whole solver after all.
    pub(super) fn describe(&self, row: Rows, solution: &mut Solution, budget: &Budget) -> bool {
        self.tables.description.as_ref().is_none_or(|description| {
            row.doubles().is_ok_and(|values| description.describe_row(solution, &values, budget))
        })
    }

    /// Branches are numbered in the order of the rows, once these are solved.
    pub(super) fn solve_rows(&self, rows: Rows, total: usize, mut answers: impl Answers) -> Result<()> {
        if !self.options.branches {
            return self.in_parallel(rows, total, answers);
        }
        let family = self
            .family()
            .ok_or_else(|| Error::argument("the option `branches` needs a family with parameters"))?;
        let (mut branches, width) = (Branches::new(family, &self.options)?, self.coefficient_count());
        for start in (0..total).step_by(NUMBERED_ROWS) {
            let mut solved = vec![Ok(Solution::default()); NUMBERED_ROWS.min(total - start)];
            self.in_parallel(
                rows.part(start * width, solved.len() * width),
                solved.len(),
                solved.as_mut_slice(),
            )?;
            for (row, mut answer) in (start..).zip(solved) {
                if let Ok(solution) = &mut answer {
                    branches.number(&rows.part(row * width, width).doubles()?, solution)?;
                }
                answers.put(row, answer.as_mut().map_err(|error| error.clone()), self);
            }
        }
        Ok(())
    }
}
