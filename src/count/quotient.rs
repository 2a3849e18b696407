//! The quotient ring modulo a prime: its size, and its multiplication in any scalar.

use std::cell::OnceCell;

use super::isolated::IsolatedPart;
use super::staircase::{corner_degree, dimension_and_degree};
use super::values::ValueCounts;
use crate::budget::Budget;
use crate::count::groebner::{Border, Trace};
use crate::error::{Error, Result};
use crate::geometry::lattice::Work;
use crate::linalg::{Field, Lu, Matrix, Shifts};
use crate::poly::Support;

/// Equations as F4 takes them. With `saturated` there is one more variable `t`, and the equation
/// `t x₁ ⋯ xₙ = 1`, which leaves the roots in the torus.
#[derive(Clone, Copy)]
pub(super) struct Ideal<'a> {
    pub variables: usize,
    pub supports: &'a [Support],
    pub saturated: bool,
    /// The seed of random hyperplanes that make up for missing equations. They meet every component, and
    /// leave its degree.
    pub slicing: Option<u64>,
}

impl Ideal<'_> {
    fn hyperplanes(&self) -> usize {
        self.slicing.map_or(0, |_| self.variables - self.supports.len())
    }

    pub fn generators(&self) -> Vec<Support> {
        let n = self.variables;
        let plane =
            || Support::from_points(n, (0..=n).map(|i| Vec::from_iter((0..n).map(|j| i32::from(i == j)))));
        let supports =
            self.supports.iter().cloned().chain(std::iter::repeat_with(plane).take(self.hyperplanes()));
        if !self.saturated {
            return supports.collect();
        }
        let widen =
            |support: Support| Support::from_points(n + 1, support.iter().map(|m| [m, &[0]].concat()));
        supports.map(widen).chain([Support::from_points(n + 1, [vec![1; n + 1], vec![0; n + 1]])]).collect()
    }

    /// Modulo a prime, this needs it to be current.
    pub fn coefficients<T: Field>(&self, mut own: Vec<T>) -> Vec<T> {
        let mut rng = fastrand::Rng::with_seed(self.slicing.unwrap_or(0));
        own.extend(
            (0..self.hyperplanes() * (self.variables + 1))
                .map(|_| T::from_double(rng.u32(1..1 << 30).into())),
        );
        own.extend([T::ONE, -T::ONE].into_iter().filter(|_| self.saturated));
        own
    }
}

/// The way from the Gröbner basis to the multiplication matrices of the isolated roots.
enum Part {
    Finite(Border),
    Isolated(IsolatedPart),
}

pub(crate) struct Quotient<'a> {
    pub trace: Trace,
    pub(super) ideal: Ideal<'a>,
    /// Zero for finitely many roots.
    pub dimension: usize,
    /// Of the part of that dimension. Saturation changes it, unless the roots are finite.
    pub(super) degree: usize,
    /// The operations that its matrices may take.
    allowance: f64,
    part: OnceCell<Result<Option<(Part, Shifts)>>>,
}

/// The size of a replay, in scalars of any precision.
pub(crate) struct ReplayWork {
    pub dense: f64,
    pub sparse: f64,
    pub scalars: f64,
}

impl<'a> Quotient<'a> {
    pub(super) fn new(trace: Trace, ideal: Ideal<'a>, allowance: f64, budget: &Budget) -> Result<Self> {
        let (leading, variables) =
            (Vec::from_iter(trace.leading_exponents()), ideal.variables + usize::from(ideal.saturated));
        let [dimension, degree] =
            dimension_and_degree(&leading, variables, &Work::new(budget, "the Hilbert series"))?;
        let dimension = if degree > 0 { dimension + ideal.hyperplanes() } else { 0 };
        Ok(Self { trace, ideal, dimension, degree, allowance, part: OnceCell::new() })
    }

    /// Refuses dense elimination on matrices of this size if it passes the allowance.
    pub(super) fn afford(&self, size: usize, what: &str) -> Result<()> {
        if (size as f64).powi(3) > 2.0 * self.allowance {
            return Err(Error::limit(format!(
                "{what} needs exact matrices of size {size}, which passes the limit on work; try the option `count` = full"
            )));
        }
        Ok(())
    }

    /// None if there is no isolated root.
    fn part(&self, budget: &Budget) -> Result<Option<&(Part, Shifts)>> {
        let multipliers = self.ideal.variables + 1;
        let build = || {
            if self.dimension == 0 {
                budget.reserve(8.0 * (self.degree as f64).powi(2), || {
                    format!("a matrix for {} roots", self.degree)
                })?;
                let border = self.trace.border(None, budget)?;
                let shifts = border.shifts.first_multipliers(multipliers);
                return Ok(Some((Part::Finite(border), shifts)));
            }
            let task = "separating the isolated roots";
            budget.enter(task)?;
            let leading = Vec::from_iter(self.trace.leading_exponents());
            let Some(degree) = corner_degree(&leading, leading[0].len(), &Work::new(budget, task))? else {
                return Ok(None);
            };
            let border = self.trace.border(Some(degree), budget)?;
            self.afford(border.shape()[1], task)?;
            let part = self.trace.prime.enter(|| IsolatedPart::learn(&self.trace, border, budget))?;
            let shifts = Shifts::stacked(multipliers, part.length);
            Ok((part.length > 0).then_some((Part::Isolated(part), shifts)))
        };
        self.part.get_or_init(build).as_ref().map(Option::as_ref).map_err(Error::clone)
    }

    /// None unless the roots are finite.
    pub(super) fn border(&self, budget: &Budget) -> Result<Option<&Border>> {
        Ok(self
            .part(budget)?
            .and_then(|(part, _)| if let Part::Finite(border) = part { Some(border) } else { None }))
    }

    /// The isolated roots, with multiplicity.
    pub(super) fn length(&self, budget: &Budget) -> Result<usize> {
        match self.dimension {
            0 => Ok(self.degree),
            // Each component has at least the dimension that the equations leave.
            _ if self.ideal.supports.len() < self.ideal.variables => Ok(0),
            _ => Ok(self.part(budget)?.map_or(0, |(_, shifts)| shifts.sources())),
        }
    }

    /// This needs the trace's prime to be current.
    pub(super) fn value_counts(&self, budget: &Budget) -> Result<ValueCounts> {
        let (forms, shifts) = match self.part(budget)? {
            Some((Part::Finite(border), shifts)) => {
                let [rows, columns] = border.shape();
                budget
                    .reserve(12.0 * rows as f64 * columns as f64, || format!("counting {columns} roots"))?;
                (border.forms(&self.trace.exact_leads(budget)?, budget)?, shifts.clone())
            }
            Some((Part::Isolated(part), shifts)) => {
                (part.exact_matrices(&self.trace, budget)?, shifts.clone())
            }
            None => (Matrix::default(), Shifts::stacked(self.ideal.variables + 1, 0)),
        };
        Ok(ValueCounts { forms, shifts })
    }

    pub(super) fn has_zero_coordinate(&self, budget: &Budget) -> Result<bool> {
        self.trace.prime.enter(|| {
            let counts = self.value_counts(budget)?;
            for j in 0..self.ideal.variables {
                if Lu::of(counts.variable(j), budget)?.is_none() {
                    return Ok(true);
                }
            }
            Ok(false)
        })
    }

    pub fn replay_work(&self, budget: &Budget) -> Result<Option<ReplayWork>> {
        let Some((part, _)) = self.part(budget)? else { return Ok(None) };
        let (border, dense) = match part {
            Part::Finite(border) => (border, 0.0),
            Part::Isolated(part) => (&part.border, part.operations()),
        };
        let [rows, columns] = border.shape().map(|size| size as f64);
        let scalars = self.trace.scalars() + (3.0 * rows + 6.0 * columns) * columns;
        Ok(Some(ReplayWork { dense, sparse: self.trace.operations() + border.operations(), scalars }))
    }

    /// The normal forms in floating point, for multipliers that are 1 and the variables. None if a
    /// pivot is lost to rounding.
    pub fn replay<T: Field>(
        &self,
        coefficients: Vec<T>,
        budget: &Budget,
    ) -> Result<Option<(Matrix<T>, &Shifts)>> {
        budget.enter("replaying the elimination")?;
        let Some((part, shifts)) = self.part(budget)? else { return Ok(None) };
        let Some(leads) = self.trace.replay(&self.ideal.coefficients(coefficients), budget)? else {
            return Ok(None);
        };
        let forms = match part {
            Part::Finite(border) => Some(border.forms(&leads, budget)?),
            Part::Isolated(part) => {
                part.matrices(&self.trace, &part.border.forms(&leads, budget)?, budget)?
            }
        };
        Ok(forms.map(|forms| (forms, shifts)))
    }
}
