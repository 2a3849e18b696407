//! Systems to which no formula for a pair applies, above all those with more equations than unknowns:
//! the degree is raised until the multiplication matrices exist and commute.
//!
//! If `h0` maps the quotient in one degree onto that in the next, it does so in all higher ones, and
//! the dimension bounds the number of roots. If the matrices also commute, it is that number. Equal
//! dimensions alone prove nothing: three generic conics have the dimensions 1, 3, 3, 1, 0.

use super::{Resultant, Template};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::regularity::{Justification, RegularityPair};
use crate::geometry::toric::{Degree, Grading};
use crate::linalg::{Matrix, Pencil, Ranked, Shifts, Split, random_weights};
use crate::problem::Shape;

/// Matrices commute if their defect is within this many times the noise of the forms.
const DEFECT_MARGIN: f64 = 1e3;
/// Under noise, raising ends at a decomposition of this many operations, a few seconds' worth.
const LARGEST_DECOMPOSITION: f64 = 2e10;

/// Coefficients, with their relative error, in a scalar that can decide ranks.
pub(super) struct Instance<'a, T> {
    pub shape: &'a Shape,
    pub grading: &'a Grading,
    pub coefficients: Vec<T>,
    pub noise: f64,
    pub budget: &'a Budget,
}

impl<T: Ranked> Instance<'_, T> {
    /// The cokernel of Res. None if its rank has no clear gap.
    pub fn split(&self, resultant: &Resultant) -> Result<Option<Split<T>>> {
        let (rows, columns) = (resultant.rows(), resultant.columns());
        let scalars = 3.0 * rows as f64 * (rows + columns) as f64;
        self.budget.reserve(scalars * size_of::<T>() as f64, || format!("a matrix of {rows} x {columns}"))?;
        T::split(resultant.matrix(&self.coefficients), self.noise, self.budget)
    }

    pub fn rank(&self, matrix: Matrix<T>, noise: f64) -> Result<Option<usize>> {
        Ok(T::split(matrix, noise, self.budget)?.map(|split| split.image.columns()))
    }

    fn commute(
        &self,
        forms: &Matrix<T>,
        shifts: &Shifts,
        noise: f64,
        rng: &mut fastrand::Rng,
    ) -> Result<bool> {
        let h0 = random_weights(shifts.multipliers(), rng);
        if self.rank(shifts.combine(forms, &h0), noise)? != Some(forms.columns()) {
            return Ok(false);
        }
        let Some(pencil) = Pencil::new(forms, shifts, &h0, self.budget)? else { return Ok(false) };
        Ok(pencil.defect(forms, shifts, &h0, rng, self.budget)?
            <= (DEFECT_MARGIN * noise / pencil.denominator.pivot_ratio()).min(0.01))
    }

    pub fn template(&self, pair: RegularityPair) -> Result<Template> {
        Template::new(self.shape, self.grading, pair, 0, self.budget)
    }

    /// The pair with the length of its quotient, if its matrices commute.
    fn at(&self, pair: RegularityPair, rng: &mut fastrand::Rng) -> Result<Option<Template>> {
        let template = self.template(pair)?;
        let Some(Split { cokernel: forms, noise, .. }) = self.split(&template.resultant)? else {
            return Ok(None);
        };
        let length = forms.columns();
        Ok(self.commute(&forms, &template.shifts, noise, rng)?.then_some(Template { length, ..template }))
    }

    /// The pairs `(k A, A)` for a very ample `A`, from the first whose sum has room for every equation.
    /// Under noise they end, since no rank may ever be clear.
    fn rising_pairs(&self) -> Result<impl Iterator<Item = Result<RegularityPair>>> {
        let (grading, variety) = (self.grading, &self.grading.variety);
        let ample = variety.very_ample_degree(self.budget)?;
        let fits = |k: i64, degree: &Degree| {
            let room = &ample.scaled(k + 1) - degree;
            if variety.is_cartier(degree) {
                variety.is_nef(&room)
            } else {
                variety.count_monomials(&room, self.budget).is_ok_and(|count| count > 0)
            }
        };
        let first = |degree: &Degree| {
            (0..1 << 20)
                .find(|&k| fits(k, degree))
                .ok_or_else(|| Error::limit("an equation's degree passes the limit"))
        };
        let firsts = grading.degrees.iter().map(first).collect::<Result<Vec<i64>>>()?;
        let start = firsts.iter().copied().max().unwrap_or(0);
        // Twice Macaulay's bound leaves room for roots at infinity to move out of the way.
        let end = 2 * (start + 1) * variety.dimension() as i64 + 4;
        let pairs = (start..=end).map(move |k| {
            RegularityPair::describe(
                grading,
                ample.scaled(k),
                ample.clone(),
                Justification::HilbertFunction,
                self.budget,
            )
        });
        let affordable = |pair: &RegularityPair| {
            self.noise == 0.0 || (pair.rows as f64).powi(2) * pair.columns as f64 <= LARGEST_DECOMPOSITION
        };
        Ok(pairs
            .enumerate()
            .take_while(move |(k, pair)| *k == 0 || pair.as_ref().map_or(true, affordable))
            .map(|(_, pair)| pair))
    }

    /// The first rising pair at which the matrices commute. The multiples of an equation whose degree
    /// is not Cartier may cut out too much in a low degree, so then the next pair must agree.
    pub fn raise(&self, rng: &mut fastrand::Rng) -> Result<Option<Template>> {
        self.budget.enter("raising the degree")?;
        let cartier = self.grading.degrees.iter().all(|degree| self.grading.variety.is_cartier(degree));
        let mut previous: Option<Template> = None;
        for pair in self.rising_pairs()? {
            let current = self.at(pair?, rng)?;
            match (&previous, &current) {
                (_, Some(_)) if cartier => return Ok(current),
                (Some(lower), Some(higher)) if lower.length == higher.length => {
                    return Ok(current);
                }
                _ => previous = current,
            }
        }
        Ok(None)
    }
}
