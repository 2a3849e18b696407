//! From the boxes of a complete instance to the answer, in the user's unknowns.

use std::cmp::Ordering;
use std::mem::take;
use std::sync::Arc;

use num_complex::Complex64;

use super::{Bound, Coefficient, Facts, Isa, Judge};
use crate::error::Error;
use crate::judge::conditions::{self, Part, Seen};
use crate::judge::report::describe_torus_point;
use crate::judge::{Root, Solution, rulebook};
use crate::linalg::Scalar;
use crate::model::rewrite::Rewriting;
use crate::options::{Domain, Filter};
use crate::poly::Support;
use crate::problem::Shape;

/// What a plan solves, and how the user sees it.
#[derive(Clone, Debug)]
pub(crate) struct View {
    pub shape: Shape,
    pub names: Arc<[String]>,
    pub domain: Domain,
    pub filter: Filter,
    pub rewriting: Option<Arc<Rewriting>>,
}

impl View {
    /// The coordinates that are real in every root that is listed.
    pub fn real_columns(&self) -> Vec<usize> {
        match &self.rewriting {
            Some(rewriting) if rewriting.split => (0..self.shape.variables).collect(),
            Some(rewriting) if rewriting.real_only || self.filter != Filter::All => {
                rewriting.own_columns().collect()
            }
            None if self.filter != Filter::All => (0..self.shape.variables).collect(),
            _ => Vec::new(),
        }
    }
}

/// The sign of a part of a polynomial on a box, if it has one sign there.
fn sign(
    (support, coefficients): (&Support, &[Coefficient]),
    (point, radii): (&[Complex64], &[f64]),
    (real, noise): (bool, f64),
    part: Part,
) -> Option<Ordering> {
    if part == Part::Im && real && coefficients.iter().all(Coefficient::is_real) {
        return Some(Ordering::Equal);
    }
    let (mut value, mut at_centre, mut on_box, mut vanishes) = (Complex64::ZERO, 0.0, 0.0, true);
    for (m, c) in support.iter().zip(coefficients) {
        let (head, factors) = (Complex64::new(c.head[0], c.head[1]), || m.iter().zip(point).zip(radii));
        let term = factors().fold(head, |term, ((&e, x), _)| term * x.powi(e));
        (value, at_centre) = (value + term, at_centre + term.norm());
        on_box += factors().fold(head.norm() + c.error, |term, ((&e, x), r)| term * (x.norm() + r).powi(e));
        vanishes &= head.norm() + c.error == 0.0 || factors().any(|((&e, _), &r)| e > 0 && r == 0.0);
    }
    let roundings = 8.0 * (support.total_degree() as f64 + support.len() as f64) * f64::EPSILON;
    let value = if part == Part::Re { value.re } else { value.im };
    let is_clear = value.is_normal() && value.abs() > on_box * (1.0 + roundings + noise) - at_centre;
    if vanishes { Some(Ordering::Equal) } else { is_clear.then(|| value.total_cmp(&0.0)) }
}

impl<S: Isa> Judge<S> {
    /// False if a box leaves a condition open. The answer is then no longer valid.
    pub(super) fn write(
        &self,
        view: &View,
        probes: &[Coefficient],
        bound: &Bound,
        solution: &mut Solution,
    ) -> bool {
        let shape = &view.shape;
        let variety = shape.given.as_ref().map(|grading| &grading.variety);
        let (roots, mut listed) = (&mut solution.roots, 0);
        roots.resize_with(roots.len().max(bound.roots), Root::default);
        for (&Facts { real, fragile, residual, error }, own) in
            self.facts.iter().zip(self.boxes.chunks(shape.variables))
        {
            let root = &mut roots[listed];
            let mut point = take(&mut root.point);
            point.clear();
            point.extend(own.iter().map(|(x, _)| *x));
            point.iter_mut().zip(&self.scaling).for_each(|(x, &shift)| *x = x.shifted(shift));
            *root = Root { point, multiplicity: 1, real, fragile, residual, error, ..Root::default() };
            if let Some(rewriting) = &view.rewriting {
                let mut radii: Vec<f64> = own.iter().map(|(_, radius)| *radius).collect();
                radii
                    .iter_mut()
                    .zip(&self.scaling)
                    .for_each(|(radius, &shift)| *radius = radius.shifted(shift));
                let sign = &mut |probe: usize, part| {
                    let start = rewriting.probes[..probe].iter().map(Support::len).sum();
                    let support = &rewriting.probes[probe];
                    sign(
                        (support, &probes[start..][..support.len()]),
                        (&root.point, &radii),
                        (real, self.noise),
                        part,
                    )
                };
                let coefficient = |index: usize| Complex64::new(probes[index].head[0], probes[index].head[1]);
                let Some(copies) = conditions::root(rewriting, (&root.point, &radii), &coefficient, sign)
                else {
                    return false;
                };
                roots.resize_with(roots.len().max(listed + copies.len() + bound.roots), Root::default);
                for Seen { point, real, error } in copies {
                    roots[listed] =
                        Root { point, multiplicity: 1, real, fragile, residual, error, ..Root::default() };
                    listed += 1;
                }
                continue;
            }
            describe_torus_point(shape, variety, root);
            listed += 1;
        }
        solution.method.clone_from(&bound.method);
        // Threads would contend for the count of references.
        let names = solution.variables.take().filter(|names| Arc::ptr_eq(names, &view.names));
        *solution = Solution {
            method: take(&mut solution.method),
            domain: Some(view.domain),
            variables: names.or_else(|| Some(view.names.clone())),
            roots: take(&mut solution.roots),
            listed,
            variety: variety.filter(|_| shape.domain == Domain::Toric).cloned(),
            pair: bound.pair.clone(),
            matrix: bound.matrix,
            ..Solution::default()
        };
        rulebook::decide(solution, bound.evidence.into());
        solution.filter_and_sort(view.filter);
        true
    }
}

/// An unverified answer with no roots, for an instance that ended in an error.
pub(crate) fn failure(error: &Error, domain: Domain, names: &Arc<[String]>) -> Solution {
    Solution {
        reason: Some(error.to_string()),
        domain: Some(domain),
        variables: Some(names.clone()),
        ..Solution::default()
    }
}
