//! Where fans come from: names, polytopes, and lists of cones that have to be checked.

use std::collections::BTreeMap;

use super::degree::NefDegree;
use super::variety::check_length;
use super::{Degree, Variety};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::lattice::vector::{content, dot, identity, make_primitive, to_point, unit};
use crate::geometry::lattice::{Cone, Frame, Metric, Polytope, Work, split};
use crate::poly::Support;

/// Even projective space passes the allowance of steps in more dimensions than this.
const MAX_DIMENSION: usize = 150;
const TASK: &str = "building the fan";

impl Variety {
    /// Projective space of dimension `n`. The torus has the coordinates `x1/x0, ..., xn/x0`.
    pub fn projective(n: usize) -> Result<Self> {
        Self::multiprojective(&[n])
    }

    /// The product of projective spaces of these dimensions, with the variables of one after another.
    pub fn multiprojective(dimensions: &[usize]) -> Result<Self> {
        let total = dimensions.iter().fold(0usize, |sum, &n| sum.saturating_add(n));
        check_dimension(dimensions.iter().copied().min().unwrap_or(0))?;
        check_dimension(total)?;
        let budget = Budget::default();
        let work = Work::new(&budget, TASK);
        let count = dimensions.iter().fold(1usize, |count, n| count.saturating_mul(n + 1));
        work.spend(count.saturating_mul(total.pow(3)))?;
        let (mut rays, mut cones, mut axes) = (Vec::new(), vec![Vec::new()], 0..0);
        for &n in dimensions {
            axes = axes.end..axes.end + n;
            let facets = all_but_one(rays.len()..rays.len() + n + 1);
            cones = cones
                .iter()
                .flat_map(|cone| facets.iter().map(move |new| [&cone[..], new].concat()))
                .collect();
            rays.push((0..total).map(|i| -i64::from(axes.contains(&i))).collect());
            rays.extend(axes.clone().map(|i| unit(total, i)));
        }
        Self::assemble(rays, cones, Vec::new(), &work)
    }

    /// The projective space whose variables have these positive weights. With any one weight left
    /// out, the others must have no common divisor.
    pub fn weighted_projective(weights: &[i64]) -> Result<Self> {
        let count = weights.len();
        check_dimension(count.saturating_sub(1))?;
        if let Some(weight) = weights.iter().find(|&&weight| weight < 1) {
            return Err(Error::argument(format!("the weight {weight} is not positive")));
        }
        let cones = all_but_one(0..count);
        for cone in &cones {
            let others: Vec<i64> = cone.iter().map(|&j| weights[j]).collect();
            if let divisor @ 2.. = content(&others) {
                return Err(Error::argument(format!(
                    "the weights {others:?} have the common divisor {divisor}; dividing them by it gives the same variety"
                )));
            }
        }
        // The characters are the Laurent monomials of weight zero.
        let characters = match weights.iter().position(|&weight| weight == 1) {
            Some(plain) => {
                let mut basis = identity(count);
                basis.iter_mut().zip(weights).for_each(|(row, weight)| row[plain] -= weight);
                basis.remove(plain);
                basis
            }
            None => {
                let mut basis = split(count, [&weights.to_vec()])?.kernel;
                Metric::euclidean().reduce(&mut basis)?;
                basis
            }
        };
        let rays = (0..count).map(|j| characters.iter().map(|row| row[j]).collect()).collect();
        Self::assemble(rays, cones, Vec::new(), &Work::new(&Budget::default(), TASK))
    }

    /// The variety of the normal fan of the hull of these points, which must have full dimension.
    /// Unit vectors come first among the rays, and the others follow in decreasing lexicographic order.
    pub fn from_polytope(points: &[Vec<i64>]) -> Result<Self> {
        let dimension = common_length(points, "point")?;
        let points = points.iter().map(|point| to_point(point)).collect::<Result<Vec<_>>>()?;
        let budget = Budget::default();
        let work = Work::new(&budget, TASK);
        let polytope = Polytope::of(&Support::from_points(dimension, points), &work)?;
        if !polytope.equations.is_empty() {
            let actual = dimension - polytope.equations.len();
            return Err(Error::argument(format!(
                "the polytope has dimension {actual} in a space of dimension {dimension}, so its normal fan has no rays"
            )));
        }
        let summands = [polytope.vertices.clone()];
        Self::normal_fan(polytope, &summands, &work)
    }

    /// The variety of the normal fan of the Minkowski sum of the Newton polytopes. A sum of lower
    /// dimension is first completed with segments that span a complementary lattice.
    pub(crate) fn normal_to(supports: &[Support], budget: &Budget) -> Result<Self> {
        let dimension = supports.first().map_or(0, Support::dimension);
        check_dimension(dimension)?;
        budget.check()?;
        let work = Work::new(budget, "the Minkowski sum of the Newton polytopes");
        let mut sum = Polytope::of(&supports[0], &work)?;
        let mut summands = vec![sum.vertices.clone()];
        let mut shapes = vec![shape(&sum.vertices)];
        for support in &supports[1..] {
            // A dilate of an earlier summand would not change the fan.
            let vertices = Polytope::of(support, &work)?.vertices;
            let shape = shape(&vertices);
            work.spend(10 * shapes.len())?;
            if !shapes.contains(&shape) {
                sum = sum.plus(&vertices, &work)?;
                summands.push(vertices);
                shapes.push(shape);
            }
        }
        for direction in split(dimension, &sum.equations)?.complement {
            let segment = vec![vec![0; dimension], direction];
            sum = sum.plus(&segment, &work)?;
            summands.push(segment);
        }
        Self::normal_fan(sum, &summands, &work)
    }

    fn normal_fan(polytope: Polytope, summands: &[Vec<Vec<i64>>], work: &Work) -> Result<Self> {
        let mut facets = polytope.facets;
        let is_unit = |u: &[i64]| u.iter().filter(|&&x| x != 0).eq([&1]);
        facets.sort_by(|a, b| (is_unit(&b.normal), &b.normal).cmp(&(is_unit(&a.normal), &a.normal)));
        let mut cones = vec![Vec::new(); polytope.vertices.len()];
        for (j, facet) in facets.iter().enumerate() {
            facet.vertices.iter().for_each(|&vertex| cones[vertex].push(j));
        }
        cones.sort_unstable();
        let rays: Vec<_> = facets.into_iter().map(|facet| facet.normal).collect();
        let degree = |vertices: &Vec<Vec<i64>>| {
            let depth = |u: &Vec<i64>| vertices.iter().try_fold(i64::MIN, |a, m| Ok(a.max(-dot(u, m)?)));
            let degree = Degree(rays.iter().map(depth).collect::<Result<_>>()?);
            let points = vertices.iter().map(|vertex| to_point(vertex)).collect::<Result<Vec<_>>>()?;
            Ok(NefDegree { degree, vertices: Support::from_points(vertices[0].len(), points) })
        };
        let summands = summands.iter().map(degree).collect::<Result<_>>()?;
        Self::assemble(rays, cones, summands, work)
    }

    /// The variety of a complete fan, from its primitive rays and its maximal cones, each a list of
    /// rays counted from 0. Anything else is refused with the cause.
    pub fn from_fan(rays: &[Vec<i64>], cones: &[Vec<usize>]) -> Result<Self> {
        let dimension = common_length(rays, "ray")?;
        let mut seen = BTreeMap::new();
        for (j, ray) in rays.iter().enumerate() {
            check_length(ray)?;
            if content(ray) != 1 {
                return Err(Error::argument(format!("ray {j}, {ray:?}, is not a primitive vector")));
            }
            if let Some(i) = seen.insert(ray, j) {
                return Err(Error::argument(format!("rays {i} and {j} are the same")));
            }
        }
        let mut cones = cones.to_vec();
        let mut used = vec![false; rays.len()];
        for cone in &mut cones {
            cone.sort_unstable();
            cone.dedup();
            if let Some(j) = cone.last().filter(|&&j| j >= rays.len()) {
                let last = rays.len() - 1;
                return Err(Error::argument(format!(
                    "the cone {cone:?} names ray {j}, but the rays are 0 to {last}"
                )));
            }
            cone.iter().for_each(|&j| used[j] = true);
        }
        if let Some(j) = used.iter().position(|used| !used) {
            return Err(Error::argument(format!("ray {j} lies in no cone")));
        }
        let budget = Budget::default();
        let work = Work::new(&budget, "checking the fan");
        check_tiling(dimension, rays, &cones, &work)?;
        Self::assemble(rays.to_vec(), cones, Vec::new(), &work)
    }
}

/// Cones that meet in pairs along each wall, one on either side, cover space a constant number of
/// times. They form a complete fan when some interior point is covered once.
fn check_tiling(dimension: usize, rays: &[Vec<i64>], cones: &[Vec<usize>], work: &Work) -> Result<()> {
    let overlap =
        |a: usize, b: usize| Error::argument(format!("the cones {:?} and {:?} overlap", cones[a], cones[b]));
    let inner_point: Vec<i64> = (0..dimension).map(|i| cones[0].iter().map(|&j| rays[j][i]).sum()).collect();
    let mut sides: BTreeMap<Vec<usize>, Vec<(usize, Vec<i64>)>> = BTreeMap::new();
    for (k, cone) in cones.iter().enumerate() {
        let mut covers = k > 0;
        for (wall, normal) in walls(dimension, rays, cone, work)? {
            covers &= dot(&normal, &inner_point)? >= 0;
            let known = sides.entry(wall).or_default();
            if let Some((other, _)) = known.iter().find(|(_, other)| *other == normal) {
                return Err(overlap(*other, k));
            }
            known.push((k, normal));
        }
        if covers {
            return Err(overlap(0, k));
        }
    }
    match sides.iter().find(|(_, known)| known.len() == 1) {
        Some((wall, known)) => Err(Error::argument(format!(
            "the fan is not complete: no other cone meets the cone {:?} in its facet {wall:?}",
            cones[known[0].0]
        ))),
        None => Ok(()),
    }
}

/// The facets of a maximal cone, each with its rays and its inner normal.
fn walls(
    dimension: usize,
    rays: &[Vec<i64>],
    cone: &[usize],
    work: &Work,
) -> Result<Vec<(Vec<usize>, Vec<i64>)>> {
    let refusal = |cause: String| Err(Error::argument(format!("the cone {cone:?} {cause}")));
    let mut dual = Cone::new(dimension);
    for &j in cone {
        dual.cut(&rays[j], work)?;
    }
    if !dual.lines.is_empty() {
        return refusal(format!(
            "has dimension below {dimension}, unlike the maximal cones of a complete fan"
        ));
    }
    work.spend((dual.rays.len() + cone.len()) * (cone.len() + dimension) * (4 * dimension + 50))?;
    work.reserve(dual.rays.len(), cone.len())?;
    if Frame::of(dimension, dual.rays.iter().map(|ray| ray.vector.as_slice()).enumerate())?.rank() < dimension
    {
        return refusal("contains a line".into());
    }
    let mut walls = Vec::new();
    for normal in dual.rays {
        let heights = cone.iter().map(|&j| dot(&normal.vector, &rays[j])).collect::<Result<Vec<_>>>()?;
        let wall: Vec<usize> =
            cone.iter().zip(heights).filter(|&(_, height)| height == 0).map(|(&j, _)| j).collect();
        walls.push((wall, normal.vector));
    }
    for &j in cone {
        let through =
            walls.iter().filter(|(wall, _)| wall.contains(&j)).map(|(_, normal)| (0, normal.as_slice()));
        if Frame::of(dimension, through)?.rank() + 1 < dimension {
            return refusal(format!("lists ray {j}, which is not one of its edges"));
        }
    }
    Ok(walls)
}

/// The same for two polytopes exactly when one is a dilated translate of the other.
fn shape(vertices: &[Vec<i64>]) -> Vec<i64> {
    let mut sorted: Vec<_> = vertices.iter().collect();
    sorted.sort_unstable();
    let mut edges: Vec<i64> =
        sorted.iter().flat_map(|v| v.iter().zip(sorted[0]).map(|(x, y)| x - y)).collect();
    make_primitive(&mut edges);
    edges
}

fn all_but_one(rays: std::ops::Range<usize>) -> Vec<Vec<usize>> {
    rays.clone().map(|missing| rays.clone().filter(|&j| j != missing).collect()).collect()
}

fn check_dimension(dimension: usize) -> Result<()> {
    match dimension {
        0 => Err(Error::argument("a toric variety needs a dimension of at least 1")),
        1..=MAX_DIMENSION => Ok(()),
        _ => Err(Error::limit(format!("a fan of dimension {dimension} passes the limit of {MAX_DIMENSION}"))),
    }
}

fn common_length(vectors: &[Vec<i64>], noun: &str) -> Result<usize> {
    let length = vectors.first().ok_or_else(|| Error::argument(format!("no {noun} was given")))?.len();
    check_dimension(length)?;
    match vectors.iter().position(|vector| vector.len() != length) {
        Some(k) => Err(Error::argument(format!(
            "{noun} {k} has {} coordinates, but {noun} 0 has {length}",
            vectors[k].len()
        ))),
        None => Ok(length),
    }
}
