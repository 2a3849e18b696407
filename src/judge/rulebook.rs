//! The rules by which the judge and the batch decide, and the one function that makes an answer complete.
//!
//! | claim | test |
//! |---|---|
//! | a simple root | Krawczyk's test on a box that meets no other |
//! | a zero, a real root, a condition | the box settles it, or the exact count does |
//! | an extra equation holds | to [`VANISHING_BITS`] or more; under noise, within the [`tolerance`] |
//! | no root is missing | the roots attain a bound, or a count on which two primes agree |
//!
//! Every rule under noise is about one number. The *backward error* of a point is the least relative change
//! of the coefficients that makes it a root, which is the largest `|f| / Σ|c zᵐ|` of the equations.

use super::{Evidence, Solution, Status};

/// With exact coefficients, an extra equation holds if it vanishes to so many bits of its terms. The
/// judge asks for more where the coefficients are long.
pub(crate) const VANISHING_BITS: i32 = 188;

/// The backward error that double-double can show. It stands for [`VANISHING_BITS`] only where the count
/// is seen to survive a change of the coefficients this large, as it then brings in no other root.
pub(crate) const SHORT_RESIDUAL: f64 = 1e-26;

/// Coefficients that were computed in doubles have been rounded many times, and may leave this backward error.
pub(crate) const ROUNDING_RESIDUAL: f64 = 5e-14;

/// What is not zero must be this many times what counts as zero.
pub(crate) const CLEAR_GAP: f64 = 10.0;

/// A root that the noise can move by more than this share of its size is fragile.
pub(super) const FRAGILE: f64 = 0.01;

/// The noise splits a multiple root into roots that lie up to π of their own displacements apart.
pub(super) const NEIGHBOURS: f64 = 4.0;

/// The largest backward error of a root under noise: the noise itself, and what rounding the point adds in
/// equations of this degree. A noise of one rounding stands for doubles of unknown origin.
pub(crate) fn tolerance(noise: f64, degree: f64) -> f64 {
    (if noise <= f64::EPSILON / 2.0 { ROUNDING_RESIDUAL } else { noise }) + degree * f64::EPSILON
}

/// The backward error beyond which a point is clearly no root. Between the [`tolerance`] and this, an answer
/// is unverified.
pub(crate) fn clearly_out(noise: f64) -> f64 {
    CLEAR_GAP * noise.max(ROUNDING_RESIDUAL)
}

/// Whether a term is below the noise, from its ratio to its equation's largest in the user's units and in
/// balanced ones. Balancing shares the gap of `c x² + x + 1` between both ends, hence the square root.
pub(super) fn is_faint(ratio: f64, balanced: f64, noise: f64) -> bool {
    ratio < noise && balanced < noise.sqrt()
}

/// What has been established of a list of roots.
#[derive(Default)]
pub(crate) struct Findings {
    /// The count that the roots meet, or whatever else shows that there are no others.
    pub evidence: Option<Evidence>,
    /// The isolated roots that were counted and not found.
    pub missing: Option<usize>,
    /// There are known to be infinitely many roots.
    pub infinite: bool,
    /// Whatever was left open, in words for the user.
    pub doubts: Vec<String>,
}

/// Sets the status, the evidence, the reason and what is missing. An answer is complete if it has evidence,
/// nothing is missing and nothing is in doubt.
pub(crate) fn decide(
    solution: &mut Solution,
    Findings { evidence, missing, infinite, mut doubts }: Findings,
) {
    let evidence = evidence.filter(|_| !infinite && missing == Some(0) && doubts.is_empty());
    if infinite {
        doubts.insert(0, "there are infinitely many roots".into());
    } else if evidence.is_none() && doubts.is_empty() {
        doubts.push("the roots were not counted".into());
    }
    solution.status = match evidence {
        Some(_) => Status::Complete,
        None if infinite => Status::PositiveDimensional,
        None => Status::Unverified,
    };
    (solution.evidence, solution.missing) = (evidence, missing);
    solution.reason = evidence.is_none().then(|| doubts.join("; "));
}

/// Findings that leave nothing open.
impl From<Evidence> for Findings {
    fn from(evidence: Evidence) -> Self {
        Self { evidence: Some(evidence), missing: Some(0), ..Self::default() }
    }
}
