//! Regular degrees from polytopes with real coordinates.
//!
//! Demazure's vanishing theorem holds for the rounding down of any nef divisor with rational
//! coefficients (Cox, Little and Schenck, Theorem 9.3.5). So the sum of the degrees of the equations,
//! plus such a rounding, passes the vanishing criterion without any computation. A mere translation of
//! the Minkowski sum sheds lattice points, and a fraction of a Newton polytope makes room for α0.

use crate::error::Result;
use crate::geometry::lattice::vector::{narrow, overflow};
use crate::geometry::lattice::{Region, Work, minimize};
use crate::geometry::toric::{Degree, Variety};
use crate::poly::Support;

/// Real numbers are rounded to multiples of its inverse, after which all is exact.
const DENOMINATOR: i128 = 1 << 32;
/// Added to the bounds of the linear program, so that its rounded solution still meets them.
const MARGIN: f64 = 1e-4;

/// A degree with a box around its monomials, which spares finding the vertices of its polytope.
#[derive(Clone)]
pub(super) struct Boxed {
    pub degree: Degree,
    pub bounds: Vec<(i64, i64)>,
}

impl Boxed {
    /// A nef Cartier degree with the vertices of its polytope.
    pub fn new(degree: Degree, vertices: &Support) -> Self {
        let range = |i: usize| {
            let values = vertices.iter().map(|vertex| i64::from(vertex[i]));
            (values.clone().min().unwrap_or(0), values.max().unwrap_or(0))
        };
        Self { degree, bounds: (0..vertices.dimension()).map(range).collect() }
    }

    /// For two nef Cartier degrees, whose polytopes add.
    pub fn plus(&self, other: &Self) -> Self {
        let bounds = self.bounds.iter().zip(&other.bounds).map(|(a, b)| (a.0 + b.0, a.1 + b.1)).collect();
        Self { degree: &self.degree + &other.degree, bounds }
    }

    /// The box of `other` must be touched by its monomials on all sides.
    pub fn minus(&self, other: &Self) -> Self {
        let bounds = self.bounds.iter().zip(&other.bounds).map(|(a, b)| (a.0 - b.0, a.1 - b.1)).collect();
        Self { degree: &self.degree - &other.degree, bounds }
    }

    pub fn region(&self, variety: &Variety, work: &Work) -> Result<Region> {
        work.spend(self.degree.0.len() * (4 * self.bounds.len() + 6) + 350)?;
        Region::within(variety.rays(), &self.degree.0, self.bounds.clone())
    }

    pub fn count(&self, variety: &Variety, work: &Work) -> Result<u64> {
        self.region(variety, work)?.count(work)
    }
}

/// The Minkowski sum of a system, and the nef polytopes of which fractions may be added to it.
pub(super) struct Shifts<'a> {
    variety: &'a Variety,
    sum: Boxed,
    generators: Vec<Boxed>,
    /// The linear program: a multiple of each generator, and a translation as a difference of two.
    costs: Vec<f64>,
    rows: Vec<f64>,
}

impl<'a> Shifts<'a> {
    pub fn new(variety: &'a Variety, sum: Boxed, generators: Vec<Boxed>) -> Self {
        // To first order, a summand adds to the volume in proportion to its relative width.
        let width = |&(low, high): &(i64, i64)| (high - low) as f64;
        let cost =
            |g: &Boxed| g.bounds.iter().zip(&sum.bounds).map(|(a, b)| width(a) / width(b).max(1.0)).sum();
        let costs = generators.iter().map(cost).chain(vec![0.0; 2 * variety.dimension()]).collect();
        let mut rows = Vec::new();
        for (j, ray) in variety.rays().iter().enumerate() {
            rows.extend(generators.iter().map(|generator| generator.degree.0[j] as f64));
            rows.extend(ray.iter().flat_map(|&u| [-u as f64, u as f64]));
        }
        Self { variety, sum, generators, costs, rows }
    }

    /// The degree of the lattice points of the translated Minkowski sum.
    pub fn translated(&self, translation: &[f64], work: &Work) -> Result<Boxed> {
        self.rounded(&[], translation, work)
    }

    /// A small regular degree with no coefficient below that of `least`, if one is found.
    pub fn above(&self, least: &Degree, work: &Work) -> Result<Option<Boxed>> {
        let bounds: Vec<f64> = (least - &self.sum.degree).0.iter().map(|&a| a as f64 + MARGIN).collect();
        let Some(solution) = minimize(&self.costs, &self.rows, &bounds, work)? else { return Ok(None) };
        let (multiples, parts) = solution.split_at(self.generators.len());
        let translation: Vec<f64> = parts.chunks_exact(2).map(|part| part[0] - part[1]).collect();
        let found = self.rounded(multiples, &translation, work)?;
        Ok(found.degree.0.iter().zip(&least.0).all(|(a, b)| a >= b).then_some(found))
    }

    /// Rounds down the sum, plus multiples of the generators, translated.
    fn rounded(&self, multiples: &[f64], translation: &[f64], work: &Work) -> Result<Boxed> {
        work.spend(self.sum.degree.0.len() * 2 * (multiples.len() + translation.len() + 2) + 150)?;
        // Each numerator fits in 63 bits and each coefficient in 51, so the sums below cannot overflow.
        let fix = |x: f64| if x.abs() < 1e9 { Ok((x * DENOMINATOR as f64) as i64) } else { Err(overflow()) };
        let multiples = multiples.iter().map(|&x| fix(x.max(0.0))).collect::<Result<Vec<_>>>()?;
        let translation = translation.iter().map(|&x| fix(x)).collect::<Result<Vec<_>>>()?;
        let floor = |value: &dyn Fn(&Boxed) -> i64, shift: i128| {
            let terms =
                self.generators.iter().zip(&multiples).map(|(g, &x)| i128::from(value(g)) * i128::from(x));
            narrow::<i64, _>(
                i128::from(value(&self.sum)) + (terms.sum::<i128>() + shift).div_euclid(DENOMINATOR),
            )
        };
        let coefficient = |(j, ray): (usize, &Vec<i64>)| {
            let pairing: i128 =
                ray.iter().zip(&translation).map(|(&u, &x)| i128::from(u) * i128::from(x)).sum();
            floor(&|polytope| polytope.degree.0[j], -pairing)
        };
        let range = |(i, &x): (usize, &i64)| {
            let low = -floor(&|polytope| -polytope.bounds[i].0, -i128::from(x))?;
            Ok((low, floor(&|polytope| polytope.bounds[i].1, x.into())?))
        };
        Ok(Boxed {
            degree: Degree(self.variety.rays().iter().enumerate().map(coefficient).collect::<Result<_>>()?),
            bounds: translation.iter().enumerate().map(range).collect::<Result<_>>()?,
        })
    }
}
