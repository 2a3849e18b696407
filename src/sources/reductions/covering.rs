//! Systems whose exponents span a sublattice of index `k`. They are systems in the monomials of a basis,
//! with `k` times fewer roots.

use num_complex::Complex64;
use num_integer::Integer;

use super::{FEW_VARIABLES, Point, Reductions};
use crate::error::Result;
use crate::geometry::lattice::{Sublattice, spanned_lattice};
use crate::options::Domain;
use crate::poly::Support;
use crate::problem::{Shape, same_term};
use crate::sources::Context;

/// The powers of the variables that every monomial is a product of. They cover all of Cⁿ.
fn common_powers(variables: usize, supports: &[Support]) -> Vec<i32> {
    let power = |j: usize| supports.iter().flat_map(Support::iter).fold(0, |gcd, m| m[j].gcd(&gcd)).max(1);
    (0..variables).map(power).collect()
}

fn diagonal(powers: &[i32]) -> Result<Sublattice> {
    let row = |i: usize| (0..powers.len()).map(|j| if i == j { powers[i] } else { 0 }).collect();
    Sublattice::from_basis((0..powers.len()).map(row).collect())
}

impl Reductions<'_> {
    pub(super) fn by_covering(&mut self) -> Result<Option<Vec<Point>>> {
        let Context { problem, budget, .. } = self.context;
        let shape = &problem.shape;
        let powers = common_powers(shape.variables, &shape.supports);
        let is_diagonal = powers.iter().any(|&power| power > 1);
        let (lattice, domain) = match () {
            () if is_diagonal => (diagonal(&powers)?, shape.domain),
            () if shape.variables <= FEW_VARIABLES => (spanned_lattice(&shape.supports)?, Domain::Torus),
            () => return Ok(None),
        };
        let Some(index) = lattice.index().filter(|&index| index > 1) else { return Ok(None) };
        let reduce = |support: &Support| {
            let offset = |m: &[i32]| -> Vec<i32> {
                m.iter().zip(&support[0]).map(|(e, first)| if is_diagonal { *e } else { e - first }).collect()
            };
            let points: Option<Vec<_>> = support.iter().map(|m| lattice.coordinates(&offset(m))).collect();
            Some(Support::from_points(shape.variables, points?))
        };
        let Some(supports) = shape.supports.iter().map(reduce).collect() else { return Ok(None) };
        let terms = Vec::from_iter((0..problem.values.len()).map(same_term));
        let part = problem.derived(Shape::plain(domain, shape.variables, supports), &terms, budget)?;
        let (roots, mut points) =
            (self.solve_part(&format!("a sublattice of index {index}"), part)?, Vec::new());
        problem.reserve_roots(roots.len() as f64 * index as f64, budget)?;
        for (root, multiplicity) in roots {
            // Where a coordinate is zero, its roots of unity coincide and add to the multiplicity.
            let branches = |j: usize| if root[j] == Complex64::ZERO { 1 } else { powers[j] };
            let own: Vec<i32> = (0..shape.variables).map(branches).collect();
            let preimages =
                if is_diagonal { diagonal(&own)?.preimages(&root) } else { lattice.preimages(&root) };
            let multiplicity = multiplicity * index as usize / preimages.len().max(1);
            points.extend(preimages.into_iter().map(|point| (point, multiplicity)));
        }
        Ok(Some(points))
    }
}
