//! The events on the curve of roots, each kind as the roots of a system in which the parameter is an unknown.
//!
//! Where the Jacobian is regular, a root moves smoothly with the parameter. So it can end only at a fold, on a
//! border or a kink, or by an [`super::escapes`]. It can change its stability only there, or where an eigenvalue
//! is imaginary or infinite.

use super::derived::{Inquiry, Set, is_strict};
use super::diagram::EventKind;
use super::discs::enclose;
use super::linear::Entry;
use super::pencil::Pencil;
use super::singularities::Kink;
use super::solved::{BITS, Solved};
use crate::error::Result;
use crate::judge::Status;
use crate::model::Relation;

/// A point of the curve: the unknowns, and then the parameter.
pub(super) struct Place {
    pub kind: EventKind,
    pub point: Vec<f64>,
    /// It breaks a strict condition, so it matters only if roots come near it.
    pub is_outside: bool,
}

pub(super) struct Curve<'a> {
    pub inquiry: Inquiry<'a>,
    /// With as many equations as there are unknowns beside the parameter.
    pub set: Set,
    /// By those unknowns, and then by the parameter.
    pub jacobian: Vec<Vec<u32>>,
    pub places: Vec<Place>,
}

/// The real points of an answer, in their first so many coordinates.
pub(super) fn points(solved: &Solved, size: usize) -> impl Iterator<Item = Vec<f64>> {
    solved.solution.roots().iter().map(move |root| {
        let precise = |j: usize| root.precise()?[j][0].parse().ok();
        (0..size).map(|j| precise(j).unwrap_or(root.point[j].re)).collect()
    })
}

impl Curve<'_> {
    fn size(&self) -> usize {
        self.set.equations.len()
    }

    /// Adds the roots of a set as places of a kind.
    fn add(&mut self, kind: EventKind, set: &Set, may_have_curves: bool) -> Result<()> {
        let outcome = self.inquiry.solve(set)?;
        let has_all_isolated = |solved: &Solved| {
            solved.solution.status() == Status::PositiveDimensional && solved.solution.missing() == Some(0)
        };
        if !(may_have_curves && outcome.as_ref().is_ok_and(has_all_isolated)) {
            self.inquiry.require(&format!("the events of the kind {}", kind.as_str()), &outcome);
        }
        let Ok(solved) = outcome else { return Ok(()) };
        let strict = self.set.conditions.iter().filter(|c| is_strict(c.1) && !set.conditions.contains(c));
        let sides = self.inquiry.symbols.program(&strict.map(|c| c.0).collect::<Vec<_>>());
        for (k, point) in points(&solved, self.size() + 1).enumerate() {
            let mut is_outside = true;
            for (level, &bits) in BITS[..2].iter().enumerate() {
                let discs = if is_outside { solved.enclosure(k, level, self.inquiry.budget)? } else { None };
                let values = discs.and_then(|discs| enclose(&sides, &discs, bits));
                is_outside &= !values.is_some_and(|values| values.iter().all(Entry::is_nonzero));
            }
            let kind = if is_outside && kind == EventKind::Fold { EventKind::Border } else { kind };
            self.places.push(Place { kind, point, is_outside });
        }
        Ok(())
    }

    pub fn find_folds(&mut self) -> Result<()> {
        let columns: Vec<usize> = (0..self.size()).collect();
        let determinant = self.inquiry.symbols.minor(&self.jacobian, &columns, self.inquiry.budget)?;
        self.add(EventKind::Fold, &self.set.closed().with(&[determinant], &[]), false)
    }

    /// A branch may lie in a border. It meets the others at singular points, which are among the folds.
    pub fn find_borders(&mut self, sides: &[u32], kinks: &[Kink]) -> Result<()> {
        let closed = self.set.closed();
        let mut zeros: Vec<u32> = sides.iter().copied().chain(kinks.iter().map(|kink| kink.zero)).collect();
        zeros.sort_unstable();
        zeros.dedup();
        for zero in zeros {
            let met: Vec<Kink> = kinks.iter().filter(|kink| kink.zero == zero).copied().collect();
            let is_border = sides.contains(&zero) || met.iter().any(|kink| kink.is_edge);
            let mut set = closed.with(&[zero], &[]);
            set.conditions.retain(|&(step, _)| step != zero);
            if self.inquiry.symbols.constant(zero).is_none()
                && let Some(steps) = self.inquiry.symbols.on_kinks(&set.steps(), &met)
            {
                let kind = if is_border { EventKind::Border } else { EventKind::Kink };
                self.add(kind, &set.with_steps(&steps), met.is_empty())?;
            }
        }
        Ok(())
    }

    /// At λ = iω, the even and the odd part of the pencil's polynomial are polynomials in ω².
    pub fn find_changes_of_stability(&mut self, pencil: &Pencil) -> Result<()> {
        let (size, symbols) = (self.size(), &mut self.inquiry.symbols);
        let polynomial = pencil.polynomial(symbols, self.inquiry.budget)?;
        let (square, leading) = (symbols.input(size + 1), polynomial[polynomial.len() - 1]);
        let parts = [0, 1].map(|first| {
            let descending = polynomial.iter().skip(first).step_by(2).rev().copied();
            let horner = |sum, coefficient| {
                let term = symbols.multiply(sum, square);
                symbols.subtract(coefficient, term)
            };
            descending.reduce(horner).unwrap_or(leading)
        });
        if polynomial.len() > 1 && symbols.constant(leading).is_none() {
            self.add(EventKind::Impasse, &self.set.with(&[leading], &[]), false)?;
        }
        if polynomial.len() > 2 {
            let mut set = self.set.with(&parts, &[(square, Relation::Greater)]);
            set.names.push("squared frequency".into());
            self.add(EventKind::Hopf, &set, false)?;
        }
        Ok(())
    }
}
