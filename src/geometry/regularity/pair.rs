//! A pair of degrees, with the size of its matrix and what it can tell about the roots.

use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::lattice::Span;
use crate::geometry::toric::{Degree, Grading, Variety};

/// The result by which a pair is regular.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Justification {
    General,
    Macaulay,
    Codegree,
    Weighted,
    Kunneth,
    Vanishing,
    HilbertFunction,
}

impl Justification {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::General => "general pair",
            Self::Macaulay => "Macaulay bound",
            Self::Codegree => "codegree",
            Self::Weighted => "weighted projective",
            Self::Kunneth => "Künneth",
            Self::Vanishing => "vanishing criterion",
            Self::HilbertFunction => "Hilbert function",
        }
    }
}

/// Multiplication by the monomials of `alpha0` maps the quotient in degree `alpha` to that in the sum.
#[derive(Clone, Debug)]
pub(crate) struct RegularityPair {
    pub alpha: Degree,
    pub alpha0: Degree,
    /// The rows of Res: the monomials of degree `alpha + alpha0`.
    pub rows: u64,
    /// The columns of Res: the multiples of the equations in that degree.
    pub columns: u64,
    pub justification: Justification,
    /// The lattice points of `alpha0` span the lattice affinely, so they separate points of the torus.
    pub spans: bool,
    /// `alpha0` is known to be very ample, so it separates all points.
    pub very_ample: bool,
    /// Neither degree, nor their sum, has a base point anywhere on the variety.
    pub base_point_free: bool,
}

impl RegularityPair {
    /// Measures a pair. It does not test that the pair is regular.
    pub fn describe(
        grading: &Grading,
        alpha: Degree,
        alpha0: Degree,
        justification: Justification,
        budget: &Budget,
    ) -> Result<Self> {
        let variety = &grading.variety;
        variety.check_divisor(&alpha.0)?;
        let very_ample = variety.is_very_ample(&alpha0, budget)?;
        let (rows, columns) =
            matrix_size(grading, &(&alpha + &alpha0), |d| variety.count_monomials(d, budget))?;
        let spans = very_ample || Span::of(&variety.monomials(&alpha0, budget)?)?.whole;
        let base_point_free = both_free(variety, &alpha, &alpha0);
        Ok(Self { alpha, alpha0, rows, columns, justification, spans, very_ample, base_point_free })
    }
}

pub(super) fn both_free(variety: &Variety, alpha: &Degree, alpha0: &Degree) -> bool {
    variety.is_base_point_free(alpha) && variety.is_base_point_free(alpha0)
}

/// The rows and columns of Res in a degree.
pub(super) fn matrix_size(
    grading: &Grading,
    degree: &Degree,
    count: impl Fn(&Degree) -> Result<u64>,
) -> Result<(u64, u64)> {
    let rows = count(degree)?;
    let (mut columns, mut block) = (0u64, 0);
    for (i, equation) in grading.degrees.iter().enumerate() {
        if i == 0 || grading.degrees[i - 1] != *equation {
            block = count(&(degree - equation))?;
        }
        columns = columns.saturating_add(block);
    }
    Ok((rows, columns))
}
