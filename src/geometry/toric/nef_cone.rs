//! The cone of nef divisors, which the fan gives by linear conditions.
//!
//! A divisor is nef when the corner of each maximal cone satisfies the inequalities of the rays across
//! its walls, and those of its own rays with equality. Up to linear equivalence it
//! vanishes on the first chart.

use std::collections::BTreeSet;

use super::product::Factor;
use super::{Degree, Variety};
use crate::error::Result;
use crate::geometry::lattice::vector::{combine, dot, make_primitive};
use crate::geometry::lattice::{Cone, Work, minimize, split, unless_limit};

/// The edges of the cone can be exponentially many, so they get this many steps: about 20 ms.
const STEPS_FOR_EDGES: u64 = 20_000_000;

impl Variety {
    /// Nef degrees on a factor whose sum is ample there if anything is: the edges of the nef cone, or
    /// one point of its interior when those are too many.
    pub(super) fn spanning_nef_degrees(&self, factor: &Factor, work: &Work) -> Result<Vec<Degree>> {
        let first = &self.fan.charts[0];
        let free: Vec<usize> =
            factor.rays.iter().copied().filter(|&j| !first.members.contains(&Some(j))).collect();
        let (mut equations, mut inequalities) = (BTreeSet::new(), BTreeSet::new());
        let own =
            self.maximal_cones().iter().enumerate().flat_map(|(k, cone)| cone.iter().map(move |&j| (k, j)));
        for (k, j) in own.chain(self.fan.walls.iter().map(|&(k, j)| (k as usize, j as usize))) {
            let chart = &self.fan.charts[k];
            work.spend(self.dimension() + 10)?;
            if factor.rays.binary_search(&j).is_err() || chart.members.contains(&Some(j)) {
                continue;
            }
            work.spend(self.dimension().pow(2) + 4 * free.len() + 200)?;
            work.reserve(2 * (equations.len() + inequalities.len()), free.len())?;
            let mut form: Vec<i64> =
                free.iter().map(|&i| if i == j { chart.determinant } else { 0 }).collect();
            for (member, dual) in chart.pairs() {
                if let Ok(i) = free.binary_search(&member) {
                    form[i] = -dot(dual, &self.rays()[j])?;
                }
            }
            make_primitive(&mut form);
            (if self.fan.stars[j].contains(k) { &mut equations } else { &mut inequalities }).insert(form);
        }

        // The equations leave the Q-Cartier divisors.
        work.spend((equations.len() + inequalities.len()).saturating_mul(free.len().pow(2)))?;
        let basis = split(free.len(), &equations)?.kernel;
        let in_basis = |form: &Vec<i64>| basis.iter().map(|divisor| dot(form, divisor)).collect();
        let forms: Vec<Vec<i64>> = inequalities.iter().map(in_basis).collect::<Result<_>>()?;
        let brief = Work::limited(work.budget(), "the nef cone", STEPS_FOR_EDGES);
        let points = match unless_limit(edges(basis.len(), &forms, &brief))? {
            Some(edges) => edges,
            None => Vec::from_iter(interior_point(basis.len(), &forms, work)?),
        };
        let degree = |point: &Vec<i64>| {
            let mut coefficients = vec![0; free.len()];
            point
                .iter()
                .zip(&basis)
                .try_for_each(|(&x, divisor)| combine(1, &mut coefficients, x, divisor))?;
            let mut degree = Degree::zero(self.rays().len());
            free.iter().zip(coefficients).for_each(|(&j, a)| degree.0[j] = a);
            Ok(degree)
        };
        points.iter().map(degree).collect()
    }
}

fn edges(dimension: usize, forms: &[Vec<i64>], work: &Work) -> Result<Vec<Vec<i64>>> {
    let mut cone = Cone::new(dimension);
    for form in forms {
        cone.cut(form, work)?;
    }
    // Each edge is examined again by the caller, at about the cost of all the forms.
    work.spend(cone.rays.len().saturating_mul(forms.len() * 50))?;
    Ok(cone.rays.into_iter().map(|ray| ray.vector).collect())
}

/// A lattice point at which all the forms are positive: a multiple of a real one, rounded.
fn interior_point(dimension: usize, forms: &[Vec<i64>], work: &Work) -> Result<Option<Vec<i64>>> {
    let rows: Vec<f64> = forms.iter().flatten().flat_map(|&x| [x as f64, -x as f64]).collect();
    let Some(parts) = minimize(&vec![1.0; 2 * dimension], &rows, &vec![1.0; forms.len()], work)? else {
        return Ok(None);
    };
    let rounded = |doublings: i32| -> Vec<i64> {
        parts
            .chunks_exact(2)
            .map(|part| ((part[0] - part[1]) * 2f64.powi(doublings)).round() as i64)
            .collect()
    };
    Ok((0..40)
        .map(rounded)
        .find(|point| forms.iter().all(|form| dot(form, point).is_ok_and(|value| value > 0))))
}
