//! The shape of a system on a toric variety: the variety and the degree of each equation.
//!
//! For a square system of nef Cartier degrees, a finite set of roots on the variety has as many
//! points, with multiplicity, as the mixed volume says (the toric form of Bernstein's theorem).

use super::{Degree, Variety};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::lattice::vector::narrow;
use crate::geometry::lattice::{Work, mixed_volume};
use crate::poly::Support;

#[derive(Clone, Debug)]
pub(crate) struct Grading {
    pub variety: Variety,
    /// One for each equation.
    pub degrees: Vec<Degree>,
    /// Known when the system is square and all its degrees are nef and Cartier.
    pub mixed_volume: Option<u64>,
}

impl Grading {
    /// On the normal fan of the Minkowski sum of the Newton polytopes.
    pub fn of(supports: &[Support], budget: &Budget) -> Result<Self> {
        Self::on(Variety::normal_to(supports, budget)?, supports, budget)
    }

    /// For polynomials, on a variety with Cⁿ as a chart: its first n rays are the unit vectors, they
    /// form a cone, and every degree is zero on them.
    ///
    /// Each polytope gains the origin and nothing else. If none has an edge along some axis, that edge
    /// is added to the Minkowski sum alone, which refines the fan and keeps the mixed volume.
    pub fn affine(supports: &[Support], budget: &Budget) -> Result<Self> {
        let n = supports.first().map_or(0, Support::dimension);
        let origin = vec![0; n];
        let mut has_edge = vec![false; n];
        for m in supports.iter().flat_map(Support::iter) {
            if m.iter().any(|&e| e < 0) {
                return Err(Error::argument("a negative exponent has no meaning where a variable is zero"));
            }
            let mut axes = (0..n).filter(|&i| m[i] != 0);
            if let (Some(axis), None) = (axes.next(), axes.next()) {
                has_edge[axis] = true;
            }
        }
        let mut summands = supports.to_vec();
        for axis in (0..n).filter(|&axis| !has_edge[axis]) {
            summands
                .push(Support::from_points(n, [(0..n).map(|i| i32::from(i == axis)).collect::<Vec<_>>()]));
        }
        summands.iter_mut().for_each(|support| support.push(&origin));
        Self::on(Variety::normal_to(&summands, budget)?, &summands[..supports.len()], budget)
    }

    /// On a given variety, each equation in the least degree that contains its support.
    pub fn on(variety: Variety, supports: &[Support], budget: &Budget) -> Result<Self> {
        if let Some(support) = supports.iter().find(|support| support.dimension() != variety.dimension()) {
            let (variables, dimension) = (support.dimension(), variety.dimension());
            return Err(Error::argument(format!(
                "the system has {variables} variables, but the variety has dimension {dimension}"
            )));
        }
        let degrees = supports.iter().map(|support| variety.degree_of(support)).collect();
        Self::new(variety, degrees, budget)
    }

    pub fn new(variety: Variety, degrees: Vec<Degree>, budget: &Budget) -> Result<Self> {
        degrees.iter().try_for_each(|degree| variety.check_divisor(&degree.0))?;
        let mixed_volume = intersection_number(&variety, &degrees, budget)?;
        Ok(Self { variety, degrees, mixed_volume })
    }

    /// The sum of the degrees of the equations.
    pub fn total_degree(&self) -> Degree {
        self.degrees.iter().fold(Degree::zero(self.variety.rays().len()), |sum, degree| &sum + degree)
    }
}

fn intersection_number(variety: &Variety, degrees: &[Degree], budget: &Budget) -> Result<Option<u64>> {
    if degrees.len() != variety.dimension() {
        return Ok(None);
    }
    let work = Work::new(budget, "the mixed volume");
    let mut polytopes = Vec::new();
    for degree in degrees {
        work.spend(variety.cost_of_nef_test())?;
        let corners = variety.corners(degree)?;
        if !(corners.is_cartier() && corners.is_nef()) {
            return Ok(None);
        }
        polytopes.push(corners);
    }
    let distance = |i: usize, cone: usize, ray: usize| {
        narrow(polytopes[i].slack(cone, ray) / i128::from(variety.fan.charts[cone].determinant))
    };
    mixed_volume(variety.faces(), distance, &work).map(Some)
}
