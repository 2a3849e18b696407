//! The polytope of a degree: its monomials, and whether it is Cartier, nef or ample.
//!
//! A divisor is Q-Cartier when on each maximal cone its hyperplanes meet in a point, the corner of
//! that cone. It is Cartier when the corners are lattice points, nef when they lie in its polytope, and
//! ample when they are also distinct (Cox, Little and Schenck, sections 4.2 and 6.1).

use rustc_hash::FxHashSet;

use super::{Degree, Variety};
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::lattice::vector::{combine, dot, make_primitive, narrow};
use crate::geometry::lattice::{Frame, Region, Work};
use crate::poly::Support;

const TASK: &str = "listing the monomials of a degree";

/// For each maximal cone, the point at which the hyperplanes of its chart meet.
pub(super) struct Corners<'a> {
    variety: &'a Variety,
    degree: &'a Degree,
    /// Each corner times the determinant of its chart.
    numerators: Vec<i64>,
}

impl Corners<'_> {
    /// Each corner as numerators and a denominator.
    pub fn iter(&self) -> impl Iterator<Item = (&[i64], i64)> {
        let denominators = self.variety.fan.charts.iter().map(|chart| chart.determinant);
        self.numerators.chunks_exact(self.variety.dimension()).zip(denominators)
    }

    /// The value of a ray's inequality at a corner, times the denominator of that corner.
    #[inline]
    pub fn slack(&self, cone: usize, ray: usize) -> i128 {
        let n = self.variety.dimension();
        let pairing = self.variety.rays()[ray].iter().zip(&self.numerators[cone * n..][..n]);
        let offset = i128::from(self.degree.0[ray]) * i128::from(self.variety.fan.charts[cone].determinant);
        pairing.fold(offset, |sum, (&u, &m)| sum + i128::from(u) * i128::from(m))
    }

    pub fn is_q_cartier(&self) -> bool {
        let mut cones = self.variety.maximal_cones().iter().enumerate();
        cones.all(|(k, cone)| {
            cone.len() == self.variety.dimension() || cone.iter().all(|&j| self.slack(k, j) == 0)
        })
    }

    pub fn is_cartier(&self) -> bool {
        self.iter().all(|(corner, d)| d == 1 || corner.iter().all(|x| x % d == 0)) && self.is_q_cartier()
    }

    pub fn is_nef(&self) -> bool {
        self.is_q_cartier()
            && self.variety.fan.walls.iter().all(|&(k, j)| self.slack(k as usize, j as usize) >= 0)
    }

    pub fn distinct(&self) -> usize {
        let in_lowest_terms = |(corner, denominator): (&[i64], i64)| {
            let mut point = [&[denominator], corner].concat();
            make_primitive(&mut point);
            point
        };
        self.iter().map(in_lowest_terms).collect::<FxHashSet<_>>().len()
    }
}

impl Variety {
    pub(super) fn corners<'a>(&'a self, degree: &'a Degree) -> Result<Corners<'a>> {
        self.check_divisor(&degree.0)?;
        let mut numerators = vec![0; self.fan.charts.len() * self.dimension()];
        for (chart, corner) in self.fan.charts.iter().zip(numerators.chunks_exact_mut(self.dimension())) {
            add_corner(chart, degree, corner)?;
        }
        Ok(Corners { variety: self, degree, numerators })
    }

    /// The steps that it takes to find the corners of a degree and to test them.
    pub(crate) fn cost_of_nef_test(&self) -> usize {
        let n = self.dimension();
        self.fan.charts.len() * (2 * n * n + 10) + self.fan.walls.len() * (n + 3) + 100
    }

    /// The vertices of the polytope of a nef Cartier degree.
    pub(crate) fn vertices(&self, degree: &Degree, work: &Work) -> Result<Support> {
        if let Some(summand) = self.fan.summands.iter().find(|summand| summand.degree == *degree) {
            return Ok(summand.vertices.clone());
        }
        work.spend(self.cost_of_nef_test())?;
        let corners = self.corners(degree)?;
        let mut coordinates: Vec<i32> = Vec::with_capacity(corners.numerators.len());
        for (corner, denominator) in corners.iter() {
            corner.iter().try_for_each(|x| narrow(x / denominator).map(|x| coordinates.push(x)))?;
        }
        let mut seen = FxHashSet::with_capacity_and_hasher(self.fan.charts.len(), Default::default());
        let points = coordinates.chunks_exact(self.dimension());
        Ok(Support::from_points(self.dimension(), points.filter(|&point| seen.insert(point))))
    }

    /// The least degree whose polytope contains the support.
    pub(crate) fn degree_of(&self, support: &Support) -> Degree {
        Degree(
            self.rays()
                .iter()
                .map(|ray| -support.iter().map(|m| pairing(ray, m)).min().unwrap_or(0))
                .collect(),
        )
    }

    /// The exponent of a Cox variable in the monomial `m` of a degree.
    pub(crate) fn cox_exponent(&self, degree: &Degree, m: &[i32], ray: usize) -> i64 {
        pairing(&self.rays()[ray], m).saturating_add(degree.0[ray])
    }

    /// The lattice points of the polytope of a degree, in lexicographic order.
    pub(crate) fn monomials(&self, degree: &Degree, budget: &Budget) -> Result<Support> {
        budget.check()?;
        let work = Work::new(budget, TASK);
        self.region(degree, &work)?.points(&work)
    }

    /// Counts of more than a million end in an error unless they are quick to finish.
    pub(crate) fn count_monomials(&self, degree: &Degree, budget: &Budget) -> Result<u64> {
        budget.check()?;
        let work = Work::new(budget, TASK);
        self.region(degree, &work)?.count(&work)
    }

    pub(crate) fn region(&self, degree: &Degree, work: &Work) -> Result<Region> {
        work.spend(self.cost_of_nef_test())?;
        let corners = self.corners(degree)?;
        if corners.is_nef() {
            Region::around(self.rays(), &degree.0, corners.iter())
        } else {
            Region::new(self.rays(), &degree.0, work)
        }
    }

    /// Nef and Q-Cartier. Like the tests below, it says no for a degree too large to be used.
    pub(crate) fn is_nef(&self, degree: &Degree) -> bool {
        self.corners(degree).is_ok_and(|corners| corners.is_nef())
    }

    pub(crate) fn is_cartier(&self, degree: &Degree) -> bool {
        self.corners(degree).is_ok_and(|corners| corners.is_cartier())
    }

    /// Whether some multiple is ample and Cartier.
    #[cfg(test)]
    pub(crate) fn is_ample(&self, degree: &Degree) -> bool {
        self.corners(degree)
            .is_ok_and(|corners| corners.is_nef() && corners.distinct() == self.fan.charts.len())
    }

    /// A base locus would contain a fixed point, so this is the same as nef and Cartier.
    pub(crate) fn is_base_point_free(&self, degree: &Degree) -> bool {
        // The first few singular charts give most degrees away.
        let integral = |chart: &Frame| {
            let mut corner = vec![0; self.dimension()];
            add_corner(chart, degree, &mut corner).is_ok()
                && corner.iter().all(|x| x % chart.determinant == 0)
        };
        self.check_divisor(&degree.0).is_ok()
            && self.fan.charts.iter().filter(|chart| chart.determinant > 1).take(4).all(integral)
            && self.corners(degree).is_ok_and(|corners| corners.is_cartier() && corners.is_nef())
    }

    /// The primitive divisor that vanishes on the first chart and whose class is a positive multiple
    /// of the given one, up to torsion. Two classes are proportional when these are equal.
    pub(crate) fn direction(&self, degree: &Degree) -> Result<Degree> {
        let chart = &self.fan.charts[0];
        let mut corner = vec![0; self.dimension()];
        add_corner(chart, degree, &mut corner)?;
        let mut moved = self.rays().iter().map(|ray| dot(ray, &corner)).collect::<Result<Vec<_>>>()?;
        combine(1, &mut moved, chart.determinant, &degree.0)?;
        make_primitive(&mut moved);
        Ok(Degree(moved))
    }
}

fn add_corner(chart: &Frame, degree: &Degree, corner: &mut [i64]) -> Result<()> {
    let mut terms = chart.pairs().filter(|&(j, _)| degree.0[j] != 0);
    terms.try_for_each(|(j, dual)| combine(1, corner, degree.0[j].saturating_neg(), dual))
}

/// The bound on the length of rays rules out overflow.
fn pairing(ray: &[i64], m: &[i32]) -> i64 {
    ray.iter().zip(m).map(|(&u, &x)| u * i64::from(x)).sum()
}
