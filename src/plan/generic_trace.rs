//! The elimination at a generic member of a family, from which all rows take their count.

use fastrand::Rng;

use super::analysis::Origin;
use crate::budget::Budget;
use crate::count::groebner::{Run, Trace};
use crate::error::Result;
use crate::linalg::{Field, Residue};
use crate::options::Domain;
use crate::poly::Support;
use crate::problem::Shape;

/// The steps of F4, of about a nanosecond, that a plan spends on a system and on a family.
const STEPS: [f64; 2] = [2e7, 3e9];

/// Whether coefficients follow a trace modulo the current prime. One for the torus has two terms more.
pub(super) fn follows(trace: &Trace, mut residues: Vec<Residue>, budget: &Budget) -> Result<bool> {
    residues.extend([Residue::ONE, -Residue::ONE]);
    trace.holds_for(&residues, budget)
}

/// With the number of roots, if those are finitely many and some. In the torus, where roots with a zero
/// coordinate would be counted, it has one more variable and the equation `t x₁ ⋯ xₙ = 1`.
pub(super) fn generic_trace(
    shape: &Shape,
    origin: &Origin,
    volume: Option<usize>,
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Option<(Trace, usize)>> {
    budget.enter("analysing the family modulo a prime")?;
    let Some((prime, mut residues)) = (origin.residues)(rng) else { return Ok(None) };
    residues.extend(prime.enter(|| [Residue::ONE, -Residue::ONE]));
    let steps = STEPS[usize::from(origin.family.is_some())];
    let mut learn = |supports: &[Support]| -> Result<Option<(Trace, usize)>> {
        let trace = prime.enter(|| Run::new(supports, &residues, rng).advance(steps, budget))?;
        let Some(trace) = trace.filter(Trace::is_finite) else { return Ok(None) };
        let roots = trace.standard_monomials(budget)?.len();
        Ok((roots > 0).then_some((trace, roots)))
    };
    let count = |learnt: &Option<(Trace, usize)>| learnt.as_ref().map(|learnt| learnt.1);
    let mut learnt = learn(&shape.supports)?;
    if shape.domain != Domain::Affine && (origin.family.is_some() || count(&learnt) != volume) {
        let n = shape.variables;
        let widen =
            |support: &Support| Support::from_points(n + 1, support.iter().map(|m| [m, &[0]].concat()));
        let product = Support::from_points(n + 1, [vec![1; n + 1], vec![0; n + 1]]);
        let saturated = learn(&Vec::from_iter(shape.supports.iter().map(widen).chain([product])))?;
        if count(&learnt) != count(&saturated) {
            learnt = saturated;
        }
    }
    // A row's own test only shows that no pivot vanishes, so what the trace drops must be zero in all rows.
    let Some((trace, roots)) = learnt else { return Ok(None) };
    let agrees = Some(roots) == volume
        || match (origin.residues)(rng) {
            Some((prime, residues)) => prime.enter(|| follows(&trace, residues, budget))?,
            None => false,
        };
    Ok(agrees.then_some((trace, roots)))
}
