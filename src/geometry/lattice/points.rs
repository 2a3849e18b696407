//! The lattice points of a polytope given by inequalities.
//!
//! Coordinates are fixed one after another. Each inequality bounds the next coordinate by what the
//! later ones can add within a bounding box, and the last coordinate comes as a whole interval.
//! Nearly all the time goes into those intervals, so they are found in vectorized floating point, in a
//! range where that is exact.

use num_integer::Integer;

use super::vector::{dot, narrow, overflow};
use super::{Cone, Work};
use crate::error::{Error, Result};
use crate::poly::Support;

/// No matrix with more rows could be factored, so beyond this a count is only good for a message.
const USEFUL_COUNT: u64 = 1 << 20;
/// The steps spent on such a count: about 30 ms.
const COURTESY_STEPS: u64 = 30_000_000;
/// While the terms of an inequality add up to less than this, the few roundings in `Side` stay below a
/// quarter, and the values of the inequality are integers.
const EXACT_RANGE: i64 = 1 << 48;
const LANES: usize = 4;
const EMPTY_RANGE: (i64, i64) = (i32::MAX as i64, i32::MIN as i64);

/// The bounded set of `m` with `<normals[j], m> + offsets[j] >= 0`.
pub(crate) struct Region {
    offsets: Vec<i64>,
    /// The least and greatest value of each coordinate, or None if the region is known to be empty.
    bounds: Option<Vec<(i64, i64)>>,
    /// For each coordinate and inequality: its coefficient, and the most that later coordinates add.
    levels: Vec<(i64, i64)>,
    dimension: usize,
}

impl Region {
    /// Finds a bounding box from the vertices.
    pub fn new(normals: &[Vec<i64>], offsets: &[i64], work: &Work) -> Result<Self> {
        let n = normals.first().map_or(0, Vec::len);
        let cone = Cone::over(normals.iter().map(Vec::as_slice).zip(offsets.iter().copied()), n, work)?;
        let vertices = cone.rays.iter().map(|ray| (&ray.vector[..n], ray.vector[n]));
        if vertices.clone().all(|(_, denominator)| denominator == 0) {
            return Self::around(normals, offsets, std::iter::empty());
        }
        if !cone.lines.is_empty() || vertices.clone().any(|(_, denominator)| denominator == 0) {
            return Err(Error::argument("the inequalities describe an unbounded region"));
        }
        Self::around(normals, offsets, vertices)
    }

    /// For a region inside the hull of known rational points, each with a positive denominator.
    pub fn around<'a>(
        normals: &[Vec<i64>],
        offsets: &[i64],
        corners: impl Iterator<Item = (&'a [i64], i64)>,
    ) -> Result<Self> {
        let mut bounds = vec![(i64::MAX, i64::MIN); normals.first().map_or(0, Vec::len)];
        for (corner, denominator) in corners {
            for ((low, high), x) in bounds.iter_mut().zip(corner) {
                *low = (*low).min(Integer::div_ceil(x, &denominator));
                *high = (*high).max(Integer::div_floor(x, &denominator));
            }
        }
        Self::within(normals, offsets, bounds)
    }

    /// The part of the region inside a box.
    pub fn within(normals: &[Vec<i64>], offsets: &[i64], bounds: Vec<(i64, i64)>) -> Result<Self> {
        let (dimension, count) = (bounds.len(), normals.len());
        let mut region = Self { offsets: offsets.to_vec(), bounds: None, levels: Vec::new(), dimension };
        if bounds.iter().any(|(low, high)| low > high) {
            return Ok(region);
        }
        for &(low, high) in &bounds {
            narrow::<i32, _>(low).and(narrow::<i32, _>(high))?;
        }
        region.levels.resize(dimension * count, (0, 0));
        for (j, normal) in normals.iter().enumerate() {
            // `size` bounds every partial sum of the walk, which then needs no checks.
            let (mut later, mut size) = (0, offsets[j].checked_abs().ok_or_else(overflow)?);
            for (i, (&coefficient, &(low, high))) in normal.iter().zip(&bounds).enumerate().rev() {
                size = dot(&[size, coefficient.abs()], &[1, low.abs().max(high.abs())])?;
                region.levels[i * count + j] = (coefficient, later);
                later += coefficient * if coefficient > 0 { high } else { low };
            }
            if size > EXACT_RANGE {
                return Err(overflow());
            }
        }
        region.bounds = Some(bounds);
        Ok(region)
    }

    pub fn count(&self, work: &Work) -> Result<u64> {
        let (mut count, start) = (0, work.spent());
        self.lines(work, &mut |_, low, high| {
            count += high.abs_diff(low) + 1;
            if count > USEFUL_COUNT && work.spent() - start > COURTESY_STEPS {
                return Err(Error::limit(format!("a degree has too many monomials: more than {count}")));
            }
            Ok(true)
        })?;
        Ok(count)
    }

    /// Whether it has no lattice point.
    pub fn is_empty(&self, work: &Work) -> Result<bool> {
        let mut empty = true;
        self.lines(work, &mut |_, _, _| {
            empty = false;
            Ok(false)
        })?;
        Ok(empty)
    }

    /// A box around the lattice points. In an empty box each range ends before it begins.
    pub fn bounds(&self) -> Vec<(i64, i64)> {
        self.bounds.clone().unwrap_or_else(|| vec![EMPTY_RANGE; self.dimension])
    }

    /// The smallest box around the lattice points.
    pub fn extent(&self, work: &Work) -> Result<Vec<(i64, i64)>> {
        let mut extent = vec![EMPTY_RANGE; self.dimension];
        self.lines(work, &mut |point, low, high| {
            let ranges =
                point[..self.dimension - 1].iter().map(|&x| (x.into(), x.into())).chain([(low, high)]);
            extent.iter_mut().zip(ranges).for_each(|(all, new)| *all = (all.0.min(new.0), all.1.max(new.1)));
            Ok(true)
        })?;
        Ok(extent)
    }

    /// In lexicographic order.
    pub fn points(&self, work: &Work) -> Result<Support> {
        let count: usize = narrow(self.count(work)?)?;
        work.reserve(count, self.dimension)?;
        work.spend(count.saturating_mul(4))?;
        let mut points = Support::new(self.dimension);
        self.lines(work, &mut |point, low, high| {
            for last in low..=high {
                point[self.dimension - 1] = last as i32;
                points.push(point);
            }
            Ok(true)
        })?;
        Ok(points)
    }

    /// Visits each nonempty line along the last axis: a point with its other coordinates, and its ends.
    /// The walk stops when `visit` returns false.
    pub fn lines(
        &self,
        work: &Work,
        visit: &mut impl FnMut(&mut [i32], i64, i64) -> Result<bool>,
    ) -> Result<()> {
        let Some(bounds) = &self.bounds else { return Ok(()) };
        let count = self.offsets.len();
        let mut slacks = self.offsets.clone();
        slacks.resize(count * self.dimension, 0);
        let last_two = self.levels.split_at((self.dimension.max(2) - 2) * count).1.split_at(count);
        let sides = [1, -1].map(|sign| Side::new(last_two.0, last_two.1, sign));
        let mut walk = Walk { region: self, point: vec![0; self.dimension], sides, work, visit };
        walk.descend(bounds, &mut slacks).map(drop)
    }
}

struct Walk<'a, V> {
    region: &'a Region,
    point: Vec<i32>,
    /// The inequalities that bound the last coordinate from below, and from above.
    sides: [Side; 2],
    work: &'a Work<'a>,
    visit: &'a mut V,
}

impl<V: FnMut(&mut [i32], i64, i64) -> Result<bool>> Walk<'_, V> {
    /// `bounds` are those of the free coordinates. `slacks` begins with the values of the
    /// inequalities on the fixed ones, and the rest of it is scratch space.
    fn descend(&mut self, bounds: &[(i64, i64)], slacks: &mut [i64]) -> Result<bool> {
        let [range, ref later_bounds @ ..] = *bounds else { return Ok(true) };
        let (axis, count) = (self.region.dimension - bounds.len(), self.region.offsets.len());
        self.work.spend(3 * count + 20)?;
        let level = &self.region.levels[axis * count..][..count];
        let (slacks, scratch) = slacks.split_at_mut(count);
        let Some((low, high)) = tighten(range, level, slacks) else { return Ok(true) };
        match *later_bounds {
            [] => (self.visit)(&mut self.point, low, high),
            [last] => self.sweep((low, high), last, slacks),
            _ => {
                for x in low..=high {
                    self.point[axis] = x as i32;
                    for ((next, slack), (coefficient, _)) in scratch.iter_mut().zip(&*slacks).zip(level) {
                        *next = slack + coefficient * x;
                    }
                    if !self.descend(later_bounds, scratch)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
        }
    }

    /// The lines of a plane in which only the last two coordinates are free.
    fn sweep(&mut self, range: (i64, i64), last: (i64, i64), slacks: &[i64]) -> Result<bool> {
        self.sides.iter_mut().for_each(|side| side.move_to(slacks));
        for x in range.0..=range.1 {
            self.work.spend(slacks.len() / 3 + 10)?;
            let (low, high) = (-self.sides[0].reach(x, -last.0), self.sides[1].reach(x, last.1));
            self.point[self.region.dimension - 2] = x as i32;
            if low <= high && !(self.visit)(&mut self.point, low, high)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The part of a coordinate's range in which each inequality can still be met.
fn tighten((mut low, mut high): (i64, i64), level: &[(i64, i64)], slacks: &[i64]) -> Option<(i64, i64)> {
    for (&(coefficient, later), slack) in level.iter().zip(slacks) {
        // Dividing is slow, so first see whether the inequality cuts the range at all.
        let room = slack + later;
        if room + (coefficient * low).min(coefficient * high) < 0 {
            match coefficient.signum() {
                1 => low = -room.div_euclid(coefficient),
                -1 => high = room.div_euclid(-coefficient),
                _ => return None,
            }
            if low > high {
                return None;
            }
        }
    }
    Some((low, high))
}

/// Inequalities `s + c x - d y >= 0` with `d > 0`, held as `y <= (s + 1/2) / d + (c / d) x`. The half
/// admits no further integer, and keeps rounding errors from deciding anything.
struct Side {
    /// The number of each inequality, and `1 / d`.
    members: Vec<(usize, f64)>,
    /// `(s + 1/2) / d` and `c / d`, padded to whole groups.
    groups: Vec<([f64; LANES], [f64; LANES])>,
}

impl Side {
    /// Those with `d = sign` times their coefficient in `last`, where `y` is `-sign` times that coordinate.
    fn new(before_last: &[(i64, i64)], last: &[(i64, i64)], sign: i64) -> Self {
        let mut members = Vec::with_capacity(last.len());
        let divisors = last.iter().map(|(coefficient, _)| sign * coefficient).enumerate();
        members.extend(divisors.filter(|&(_, d)| d > 0).map(|(j, d)| (j, 1.0 / d as f64)));
        let mut groups = vec![([f64::MAX; LANES], [0.0; LANES]); members.len().div_ceil(LANES)];
        for (k, &(j, inverse)) in members.iter().enumerate() {
            groups[k / LANES].1[k % LANES] = before_last[j].0 as f64 * inverse;
        }
        Self { members, groups }
    }

    fn move_to(&mut self, slacks: &[i64]) {
        for (k, &(j, inverse)) in self.members.iter().enumerate() {
            self.groups[k / LANES].0[k % LANES] = (slacks[j] as f64 + 0.5) * inverse;
        }
    }

    /// The largest integer `y`, up to `limit`, that satisfies them all.
    fn reach(&self, x: i64, limit: i64) -> i64 {
        let smaller = |a: f64, b: f64| if a < b { a } else { b };
        let mut least = [limit as f64; LANES];
        for (heights, slopes) in &self.groups {
            least = std::array::from_fn(|k| smaller(least[k], heights[k] + slopes[k] * x as f64));
        }
        let least = least.into_iter().fold(f64::MAX, smaller);
        let truncated = least as i64;
        truncated - i64::from(truncated as f64 > least)
    }
}
