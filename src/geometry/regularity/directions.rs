//! Characters that separate the roots of a generic system, the cheapest first.
//!
//! Multiplying by the character `v` widens a polytope by the segment from 0 to `v`, which costs least
//! along its long directions. A primitive `v` takes distinct values at generic roots, unless some `k`
//! equations depend on only `k` characters that also give `v`: those fix it before the others are solved.

use crate::error::Result;
use crate::geometry::lattice::vector::{combine, dot, identity, make_primitive};
use crate::geometry::lattice::{Metric, Work, restrict};
use crate::poly::Support;

/// A basis of the lattice along the long directions of the Minkowski sum, and good characters.
pub(super) struct Directions {
    pub basis: Vec<Vec<i64>>,
    pub separating: Vec<Vec<i64>>,
}

/// `polytopes` holds the vertices for each equation of a square system.
pub(super) fn directions(polytopes: &[Support], work: &Work) -> Result<Directions> {
    let n = polytopes.len();
    work.spend(n * n * (polytopes.iter().map(Support::len).sum::<usize>() + 60 * n) + 500)?;
    let metric = Metric::fitted(polytopes);
    let mut basis = identity(n);
    metric.reduce(&mut basis)?;
    let mut candidates = basis.clone();
    for (i, j) in (0..n).flat_map(|i| (0..i).map(move |j| (i, j))) {
        for sign in [1, -1] {
            let mut diagonal = basis[i].clone();
            combine(1, &mut diagonal, sign, &basis[j])?;
            candidates.push(diagonal);
        }
    }
    let mut subsystems = Vec::new();
    find_subsystems(polytopes, 0, &identity(n), &mut subsystems, work)?;
    if !subsystems.is_empty() {
        // Points of the moment curve: any n of them are independent, so few lie in one subspace.
        for t in [1, -1, 2, -2] {
            let mut skew = vec![0; n];
            basis.iter().try_for_each(|vector| combine(t, &mut skew, 1, vector))?;
            make_primitive(&mut skew);
            candidates.push(skew);
        }
        work.spend(candidates.len() * subsystems.len() * n * n)?;
    }
    let escapes = |v: &[i64], equations: &Vec<Vec<i64>>| {
        equations.iter().any(|form| dot(form, v).is_ok_and(|x| x != 0))
    };
    candidates.retain(|v| subsystems.iter().all(|equations| escapes(v, equations)));
    let mut measured: Vec<_> = candidates.into_iter().map(|v| (metric.length(&v), v)).collect();
    measured.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(Directions { basis, separating: measured.into_iter().map(|(_, v)| v).collect() })
}

/// Extends a set of `size` polytopes, on which `constant` are the constant forms, by those of `rest`.
/// Records the forms of each proper subset that spans no more dimensions than it has members.
fn find_subsystems(
    rest: &[Support],
    size: usize,
    constant: &[Vec<i64>],
    found: &mut Vec<Vec<Vec<i64>>>,
    work: &Work,
) -> Result<()> {
    for (k, vertices) in rest.iter().enumerate() {
        let n = vertices.dimension();
        let mut forms = constant.to_vec();
        for vertex in vertices.iter().skip(1) {
            if forms.is_empty() {
                break;
            }
            work.spend(forms.len() * (3 * n + 20) + 60)?;
            let edge: Vec<i64> =
                vertex.iter().zip(&vertices[0]).map(|(&x, &y)| i64::from(x) - i64::from(y)).collect();
            restrict(&mut forms, &edge)?;
        }
        if !forms.is_empty() {
            find_subsystems(&rest[k + 1..], size + 1, &forms, found, work)?;
            if n - forms.len() == size + 1 {
                found.push(forms);
            }
        }
    }
    Ok(())
}
