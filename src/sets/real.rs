//! The real set, where the complex roots are infinitely many.
//!
//! The square of the distance to a random point, less the logarithm of each barrier, grows towards every end of
//! a cell. So it has a least value on each connected piece, and the critical points meet them all. One on a
//! stratum of positive dimension is not isolated. Any other is isolated exactly if a small enough sphere about
//! it misses the set, and the critical points of the distance to it say what is small enough.

use std::cell::RefCell;

use num_rational::BigRational;

use super::algebra::{Polynomial, dyadic};
use super::region::{Kind, Region, Wall};
use super::solves::{Isolated, Solves, WEIGHT_BITS, gap, names};
use super::strata::{Stratum, strata};
use crate::arith::{Ball, Long, LongBall, Size};
use crate::error::{Error, Result};
use crate::judge::{RealSet, Root};
use crate::linalg::Field;
use crate::local::Enclosure;
use crate::local::certify::rational::rational_root;

/// A value in doubles that is this far below its terms may be zero.
const ROUNDING: f64 = 1e-11;

/// A critical point that lies in the set.
struct Point<'s> {
    /// In the region's columns, scaled.
    at: Enclosure,
    /// One for each turn of its angles.
    roots: Vec<Root>,
    stratum: &'s Stratum,
    is_simple: bool,
}

struct Search<'s, 'a> {
    region: &'s Region,
    solves: &'s Solves<'a>,
    /// The gradient of half the square of the distance.
    outward: Vec<Polynomial>,
    /// The precision in which two points that meet are the same.
    level: usize,
    digits: Option<u32>,
    /// For the irrational roots of some equations, and the walls near them.
    clearances: RefCell<Vec<Clearance>>,
}

type Clearance = (Vec<Polynomial>, Vec<Wall>, f64);

fn too_close() -> Error {
    Error::limit("two critical points are too close to be told apart")
}

impl Search<'_, '_> {
    fn critical_points(&self, stratum: &Stratum, digits: Option<u32>) -> Result<Isolated> {
        let Self { region, solves, .. } = *self;
        let (columns, barriers) = (region.columns, &stratum.barriers);
        let slopes = solves.algebra.jacobian(&barriers[..barriers.len() - stratum.charts], columns)?;
        let factors =
            Vec::from_iter((columns..).take(barriers.len()).map(|j| Polynomial::variable(j).negated()));
        let one = Polynomial::integer(1);
        let slope = |(j, outward)| {
            solves.algebra.dot(slopes.iter().map(|row| &row[j]).zip(&factors).chain([(outward, &one)]))
        };
        let gradient = self.outward.iter().enumerate().map(slope).collect::<Result<Vec<_>>>()?;
        let (lagrange, all) = stratum.lagrange(&gradient, columns + barriers.len(), solves)?;
        let equations = [stratum.lifted(columns, solves)?, lagrange].concat();
        solves.isolated(&region.system(all, &equations, solves)?, digits)
    }

    /// The user's roots that a critical point stands for.
    fn roots(&self, found: &Isolated, k: usize) -> Vec<Root> {
        let is_real = found.enclosures[k].0.may_be_real();
        let roots =
            found.roots_of(k).filter(|_| is_real).map(|root| root.restricted(self.region.variables.len()));
        roots.filter(|root| root.passes(self.region.filter)).collect()
    }

    /// In the region's columns, and in the precision that tells points apart.
    fn refined(&self, found: &Isolated, k: usize) -> Result<Enclosure> {
        let start = &found.enclosures[k..=k];
        let finer = match start[0].0.level < self.level {
            true => self.solves.enclosed(&found.problem, start, self.level)?.ok_or_else(too_close)?.pop(),
            false => None,
        };
        Ok(found.rescaled(finer.as_ref().unwrap_or(&start[0].0), &self.solves.scaling))
    }

    /// Each point comes once.
    fn points<'p>(&self, strata: &'p [Stratum]) -> Result<Vec<Point<'p>>> {
        let mut points = Vec::<Point>::new();
        for stratum in strata {
            let is_vertex = stratum.dimension == 0;
            let found = self.critical_points(stratum, self.digits.filter(|_| is_vertex))?;
            let earlier = points.len();
            for (k, start) in found.enclosures.iter().enumerate() {
                let roots = self.roots(&found, k);
                if roots.is_empty() {
                    continue;
                }
                let at = match is_vertex {
                    true => self.refined(&found, k)?,
                    false => found.rescaled(&start.0, &self.solves.scaling),
                };
                let point = Point { at, roots, stratum, is_simple: start.1 == 1 };
                let is_same = |other: &&mut Point| {
                    (other.stratum.dimension == 0) == is_vertex && other.at.meets(&point.at)
                };
                let rank = |point: &Point| (point.stratum.is_singular, point.stratum.walls);
                match points[..earlier].iter_mut().filter(|_| is_vertex).find(is_same) {
                    Some(same) if rank(&point) < rank(same) => *same = point,
                    Some(_) => {}
                    None => points.push(point),
                }
            }
        }
        Ok(points)
    }

    /// The walls that may pass through a point, and a distance within which no other does.
    fn walls_near(&self, at: &Enclosure) -> Result<(Vec<Wall>, f64)> {
        // In this distance no angle makes half a turn.
        let (mut near, mut reach) = (Vec::new(), 1.0);
        let error = at.radius.iter().fold(0.0, |most, radius| radius.max(most));
        for wall in &self.region.walls {
            let rounded = self.solves.algebra.rounded(&wall.polynomial, &self.solves.scaling)?;
            let (value, size) = rounded.at(at.point(), 0.0);
            let keeps_sign = |reach: f64| {
                let wider = rounded.at(at.point(), reach + 2.0 * error).1;
                value.norm() > wider - size + ROUNDING * wider + f64::MIN_POSITIVE
            };
            if !keeps_sign(error) {
                near.push(wall.clone());
                continue;
            }
            while !keeps_sign(reach) {
                reach /= 2.0;
            }
        }
        Ok((near, reach))
    }

    /// For each turn of a point, whether the set meets a sphere that holds it, within a third of `reach`.
    fn meets_sphere(&self, point: &Point, near: &[Wall], reach: f64) -> Result<Vec<bool>> {
        let Self { region, solves, .. } = *self;
        let exponent = (reach / 4.0).log2().floor() as i64;
        let grid = exponent - 4 - i64::from(region.columns.ilog2());
        if !reach.is_normal() || point.at.radius.iter().any(|radius| radius.log2() > grid as f64) {
            return Err(too_close());
        }
        let offset = |(j, &shift): (usize, &i64)| {
            let centre = Long::from_doubles(point.at.parts_at(j), -grid).to_exact().re.round();
            Polynomial::linear([(Some(j), dyadic(1, -shift)), (None, -centre * dyadic(1, grid))])
        };
        let offsets = Vec::from_iter(solves.scaling.iter().enumerate().map(offset));
        // No round radius, at which the sphere would often touch something.
        let [square, one] = [dyadic(-107, 2 * exponent - 7), dyadic(1, 0)].map(Polynomial::number);
        let sphere = solves.algebra.dot(offsets.iter().zip(&offsets).chain([(&square, &one)]))?;
        let mut meets = vec![false; point.roots.len()];
        for stratum in strata(region.columns, [&region.equations[..], &[sphere]].concat(), near, solves)? {
            let found = self.critical_points(&stratum, None)?;
            for other in (0..found.enclosures.len()).flat_map(|k| self.roots(&found, k)) {
                for (meets, root) in meets.iter_mut().zip(&point.roots) {
                    *meets |= region.share_turns(&root.point, &other.point);
                }
            }
            if !meets.contains(&false) {
                break;
            }
        }
        Ok(meets)
    }

    /// Its coordinates, if they are rational.
    fn exactly(&self, point: &Point) -> Result<Option<Vec<Polynomial>>> {
        let ball = |(j, &shift): (usize, &i64)| {
            LongBall::point(Long::from_doubles(point.at.parts_at(j), shift))
                .widened(Size::new(point.at.radius[j], shift))
        };
        let balls = Vec::from_iter(self.solves.scaling.iter().enumerate().map(ball));
        let Some(simplest) = rational_root(&[], &balls, &balls, self.solves.budget)? else { return Ok(None) };
        let values = Vec::from_iter(simplest.into_iter().map(|x| Polynomial::number(x.re)));
        for equation in &point.stratum.equations {
            if !self.solves.algebra.substitute(equation, &values)?.is_zero() {
                return Ok(None);
            }
        }
        Ok(Some(values))
    }

    /// Equations of which the point is a simple root. The least minors that vanish lower its multiplicity.
    fn deflated(&self, point: &Point) -> Result<Stratum> {
        let (solves, columns) = (self.solves, self.region.columns);
        let (mut stratum, mut is_simple, mut size) = (point.stratum.clone(), point.is_simple, 1);
        while !is_simple && size <= columns {
            let smaller = stratum.with_minors(stratum.minors(size, columns, solves)?, columns, solves)?;
            let (found, mut same) = (self.critical_points(&smaller, None)?, None);
            for k in (0..found.enclosures.len()).filter(|&k| found.enclosures[k].0.may_be_real()) {
                same = same.or(self.refined(&found, k)?.meets(&point.at).then_some(k));
            }
            match same {
                Some(k) => (stratum, is_simple, size) = (smaller, found.enclosures[k].1 == 1, 1),
                None => size += 1,
            }
        }
        Ok(stratum)
    }

    /// A distance from a point within which every cell that comes near leads to the point.
    fn clearance(&self, point: &Point, near: &[Wall]) -> Result<f64> {
        let columns = self.region.columns;
        if let Some(centre) = self.exactly(point)? {
            return self.least_critical_distance(&centre, Vec::new(), columns + 1, near);
        }
        // An irrational point is solved for in further columns, and its conjugates with it.
        let own = self.deflated(point)?;
        let equations = own.lifted(columns, self.solves)?;
        if let Some(known) =
            self.clearances.borrow().iter().find(|known| known.0 == equations && known.1 == near)
        {
            return Ok(known.2);
        }
        let centre = Vec::from_iter((columns + 1..).take(columns).map(Polynomial::variable));
        let moved = equations.iter().map(|equation| equation.moved_to(columns + 1)).collect();
        let distance =
            self.least_critical_distance(&centre, moved, 2 * columns + 1 + own.barriers.len(), near)?;
        self.clearances.borrow_mut().push((equations, near.to_vec(), distance));
        Ok(distance)
    }

    /// Above zero, in a random metric that is at most twice the usual one. The column after the region's is the
    /// reciprocal of its square, and the `common` equations fix the centre in those before `first`.
    fn least_critical_distance(
        &self,
        centre: &[Polynomial],
        mut common: Vec<Polynomial>,
        first: usize,
        near: &[Wall],
    ) -> Result<f64> {
        let Self { region, solves, .. } = *self;
        let (columns, algebra, one) = (region.columns, &solves.algebra, Polynomial::integer(1));
        let (mut offsets, mut gradient) = (Vec::new(), Vec::new());
        for (j, (centre, shift)) in centre.iter().zip(&solves.scaling).enumerate() {
            let offset = algebra.product_less(&Polynomial::variable(j), &one, centre)?;
            let weight = Polynomial::number(solves.positive(2 - WEIGHT_BITS - 2 * shift));
            gradient.push(algebra.dot([(&weight, &offset)])?);
            offsets.push(offset);
        }
        let square = algebra.dot(gradient.iter().zip(&offsets))?;
        common.push(algebra.product_less(&square, &Polynomial::variable(columns), &one)?);
        let walls = Vec::from_iter(near.iter().map(|wall| Wall { kind: Kind::Closed, ..wall.clone() }));
        let mut largest = 0.0f64;
        for stratum in strata(columns, region.equations.clone(), &walls, solves)? {
            let (lagrange, all) = stratum.lagrange(&gradient, first, solves)?;
            let equations = [&stratum.equations[..], &common, &lagrange].concat();
            let found = solves.isolated(&algebra.system(names(&[], all), &equations, None)?, None)?;
            for k in (0..found.enclosures.len()).filter(|&k| found.enclosures[k].0.may_be_real()) {
                largest = largest.max(found.point(k)[columns].size());
            }
        }
        Ok(largest.sqrt().recip())
    }

    /// For each turn of one of the points, whether the set has others arbitrarily near.
    fn has_neighbours(&self, points: &[Point], k: usize) -> Result<Vec<bool>> {
        let (point @ Point { stratum, .. }, columns) = (&points[k], self.region.columns);
        if stratum.dimension > 0 || (stratum.walls == 0 && !stratum.is_singular) {
            return Ok(vec![stratum.dimension > 0; point.roots.len()]);
        }
        let (near, mut reach) = self.walls_near(&point.at)?;
        // Where walls cross like coordinate planes, an edge leaves the corner.
        if point.is_simple
            && !(stratum.is_singular || self.region.has_pairs)
            && (stratum.equations.len(), stratum.walls) == (columns, near.len())
        {
            return Ok(vec![true; point.roots.len()]);
        }
        let error = |at: &Enclosure| at.radius.iter().fold(0.0, |most, radius| radius.max(most));
        let others = points[..k].iter().chain(&points[k + 1..]);
        let room = others
            .fold(reach, |least, other| (gap(&point.at, &other.at) - 2.0 * error(&other.at)).min(least));
        // A larger closed piece within the sphere would have a second critical point.
        let first = (room > 0.0).then(|| self.meets_sphere(point, &near, room)).transpose()?;
        if let Some(meets) = &first {
            if !meets.contains(&true) && near.iter().all(|wall| wall.kind == Kind::Closed) {
                return Ok(meets.clone());
            }
            reach = room;
        }
        match (self.clearance(point, &near)?, first) {
            (clearance, Some(meets)) if clearance >= reach => Ok(meets),
            (clearance, _) => self.meets_sphere(point, &near, clearance.min(reach)),
        }
    }
}

/// `level` is the precision that tells different points apart.
pub(super) fn find(region: &Region, solves: &Solves, level: usize, digits: Option<u32>) -> Result<RealSet> {
    let outward = |(j, &shift): (usize, &i64)| {
        let centre: BigRational = solves.weight(-WEIGHT_BITS - shift);
        Polynomial::linear([(Some(j), dyadic(1, -2 * shift)), (None, centre)])
    };
    let outward = solves.scaling.iter().enumerate().map(outward).collect();
    let search = Search { region, solves, outward, level, digits, clearances: RefCell::default() };
    let strata = strata(region.columns, region.equations.clone(), &region.walls, solves)?;
    let (points, mut set) = (search.points(&strata)?, RealSet::default());
    for (k, point) in points.iter().enumerate() {
        for (root, has_neighbours) in point.roots.iter().zip(search.has_neighbours(&points, k)?) {
            if has_neighbours { &mut set.samples } else { &mut set.isolated }.push(root.clone());
        }
    }
    Ok(set)
}
