//! One step along a tropical curve, which is a pivot of the simplex method.
//!
//! Directions and determinants are integers held in doubles, and are exact or refused. Positions are
//! rounded, with a bound on their error, and a comparison that the bound leaves open is a tie.

use std::ops::Range;

use super::MixedCell;
use super::lifted::Lifted;
use crate::linalg::vectorized;

/// Sums of integers below this are exact, and a quotient of this size is computed to within a half.
const EXACT: f64 = (1u64 << 48) as f64;
/// Adding this and taking it away rounds to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Failure {
    /// Another lifting will probably do.
    Tie,
    Overflow,
}

/// A point of a level's curve, and the edge by which to leave it.
#[derive(Clone, Default)]
pub(super) struct Vertex {
    level: usize,
    /// Two points for each level that tie here. This level's own pair comes apart along the edge.
    pairs: Vec<[u32; 2]>,
    /// Row `k` has the product `determinant` with the difference of pair `k`, and zero with the others.
    /// This level's row is the direction of the edge.
    adjugate: Vec<f64>,
    determinant: f64,
    /// The highest points of this level's simplex and support, along the edge. There are none yet at a
    /// cell of the level before.
    tops: Option<[u32; 2]>,
}

impl Vertex {
    /// The only cell of the simplices: each pairs its last variable with the highest point before it.
    pub fn first(lifted: &Lifted) -> Self {
        let n = lifted.levels.len();
        let (mut pairs, mut adjugate, mut values) = (Vec::new(), vec![0.0; n * n], vec![0.0]);
        for (j, level) in lifted.levels.iter().enumerate() {
            let point = |k: usize| (level.simplex.start + k) as u32;
            let value = |k: usize| values[k] + lifted.height(point(k));
            let top = (0..=j).max_by(|&a, &b| value(a).total_cmp(&value(b))).unwrap_or(0);
            values.push(value(top) - lifted.height(point(j + 1)));
            pairs.push([point(top), point(j + 1)]);
            if top > 0 {
                (0..j).for_each(|k| adjugate[k * n + j] = adjugate[k * n + top - 1]);
            }
            adjugate[j * n + j] = 1.0;
        }
        Self { level: 0, pairs, adjugate, determinant: 1.0, tops: None }
    }

    #[inline(always)]
    fn row(&self, k: usize) -> &[f64] {
        &self.adjugate[k * self.pairs.len()..][..self.pairs.len()]
    }

    /// Gives level `j` the pair that this level had, and this level the direction `a·old + b·row j`.
    #[inline(always)]
    fn turn(&mut self, j: usize, kept: [u32; 2], parting: [u32; 2], [a, b]: [f64; 2]) {
        let n = self.pairs.len();
        let (i, j_first) = (self.level, j < self.level);
        let (low, high) = self.adjugate.split_at_mut(i.max(j) * n);
        let (low, high) = (&mut low[i.min(j) * n..][..n], &mut high[..n]);
        let (direction, other) = if j_first { (high, low) } else { (low, high) };
        direction.iter_mut().zip(other).for_each(|(u, v)| (*u, *v) = (a * *u + b * *v, *u));
        (self.pairs[j], self.pairs[i]) = (kept, parting);
    }
}

/// The point that first catches up with the highest of its group.
struct Catch {
    level: usize,
    point: u32,
    /// Bounds on its speed, which is the inverse of the distance.
    speed: [f64; 2],
    /// A bound on the speed of the others.
    rival: f64,
}

/// A depth-first search from some vertices.
#[derive(Default)]
pub(super) struct Walker {
    pub stack: Vec<Vertex>,
    pub steps: f64,
    pub volume: u128,
    /// Filled only if it is there.
    pub cells: Option<Vec<MixedCell>>,
    pub failure: Option<Failure>,
    spare: Vec<Vertex>,
    position: Vec<f64>,
    /// The product of each node with the position and with the direction.
    values: Vec<[f64; 2]>,
    /// No difference of two heights at the position is off by this much.
    error: f64,
    largest_entry: f64,
    /// The products of a new pair's difference with the rows.
    products: Vec<f64>,
    direction: Vec<f64>,
}

impl Walker {
    pub fn new(keeps_cells: bool) -> Self {
        Self { cells: keeps_cells.then(Vec::new), ..Self::default() }
    }

    /// Walks until the stack is empty or the steps are taken.
    pub fn run(&mut self, lifted: &Lifted, steps: f64) {
        let n = lifted.levels.len();
        self.values.resize(lifted.nodes.len(), [0.0; 2]);
        [&mut self.position, &mut self.products, &mut self.direction]
            .into_iter()
            .for_each(|v| v.resize(n, 0.0));
        vectorized(
            #[inline(always)]
            move || {
                while self.steps < steps && self.failure.is_none() {
                    let Some(vertex) = self.stack.pop() else { break };
                    self.failure = self.step(vertex, lifted).err();
                }
            },
        );
    }

    #[inline(always)]
    fn copy(&mut self, vertex: &Vertex) -> Vertex {
        let mut copy = self.spare.pop().unwrap_or_default();
        copy.pairs.clone_from(&vertex.pairs);
        copy.adjugate.clone_from(&vertex.adjugate);
        (copy.level, copy.determinant, copy.tops) = (vertex.level, vertex.determinant, vertex.tops);
        copy
    }

    #[inline(always)]
    fn locate(&mut self, vertex: &Vertex, lifted: &Lifted) -> Result<(), Failure> {
        let n = vertex.pairs.len();
        let inverse = 1.0 / vertex.determinant;
        self.position.fill(0.0);
        for (row, &[p, q]) in vertex.adjugate.chunks_exact(n).zip(&vertex.pairs) {
            let drop = (lifted.height(p) - lifted.height(q)) * inverse;
            self.position.iter_mut().zip(row).for_each(|(x, u)| *x += drop * u);
        }
        // The upper halves of doubles are ordered as their sizes are, and integers are compared in lanes.
        let top = vertex.adjugate.iter().map(|u| (u.to_bits() >> 32) as u32 & (u32::MAX >> 1)).max();
        self.largest_entry = f64::from_bits((u64::from(top.unwrap_or(0)) + 1) << 32);
        if self.largest_entry * lifted.degree > EXACT {
            return Err(Failure::Overflow);
        }
        // A height is a sum of 2n + 4 rounded operations on numbers below `size`. Two are subtracted, and
        // the rest of the factor covers the rounding in the comparison itself.
        let size = lifted.degree * n as f64 * self.largest_entry * inverse + 1.0;
        self.error = (2 * n + 12) as f64 * f64::EPSILON * size;
        Ok(())
    }

    #[inline(always)]
    fn evaluate(&mut self, vertex: &Vertex, lifted: &Lifted) {
        let (n, values) = (vertex.pairs.len(), self.values.as_mut_slice());
        let units = values[1..=n].iter_mut().zip(&self.position).zip(vertex.row(vertex.level));
        units.for_each(|((value, &x), &u)| *value = [x, u]);
        for (k, node) in lifted.nodes[..lifted.levels[vertex.level].nodes].iter().enumerate().skip(n + 1) {
            let (parent, unit) = (values[node.parent as usize], values[node.variable as usize + 1]);
            values[k] = [parent[0] + node.exponent * unit[0], parent[1] + node.exponent * unit[1]];
        }
    }

    /// A point's height at the position, and how fast it rises along the edge.
    #[inline(always)]
    fn value(&self, point: u32, lifted: &Lifted) -> [f64; 2] {
        let point = lifted.points[point as usize];
        let [value, rate] = self.values[point.node as usize];
        [value + point.height, rate]
    }

    #[inline(always)]
    fn race(&self, level: usize, group: &Range<usize>, top: u32, lifted: &Lifted, catch: &mut Catch) {
        let [top_height, top_rate] = self.value(top, lifted);
        let lowest = top_height - self.error;
        for (point, k) in lifted.points[group.clone()].iter().zip(group.start as u32..) {
            let [value, rate] = self.values[point.node as usize];
            let (gap, rate) = (lowest - (value + point.height), rate - top_rate);
            let gap = if gap > 0.0 { gap } else { 0.0 };
            if rate > catch.speed[0] * gap {
                let speed = [rate / (gap + 2.0 * self.error), rate / gap];
                let loser = if speed[0] > catch.speed[0] {
                    (catch.level, catch.point) = (level, k);
                    std::mem::replace(&mut catch.speed, speed)
                } else {
                    speed
                };
                catch.rival = if loser[1] > catch.rival { loser[1] } else { catch.rival };
            }
        }
    }

    #[inline(always)]
    fn step(&mut self, mut vertex: Vertex, lifted: &Lifted) -> Result<(), Failure> {
        let (n, i) = (vertex.pairs.len(), vertex.level);
        let level = &lifted.levels[i];
        self.locate(&vertex, lifted)?;
        self.evaluate(&vertex, lifted);
        self.steps += (n * n + level.nodes + 60) as f64;
        let Some([corner, top]) = vertex.tops else { return self.set_out(vertex, lifted) };

        let mut catch = Catch { level: n, point: 0, speed: [0.0; 2], rival: 0.0 };
        let mut points = level.simplex.len();
        self.race(i, &level.simplex, corner, lifted, &mut catch);
        for (j, other) in lifted.levels.iter().enumerate() {
            let group = if j <= i { &other.points } else { &other.simplex };
            self.race(j, group, if j == i { top } else { vertex.pairs[j][0] }, lifted, &mut catch);
            points += group.len();
        }
        self.steps += (points + 10 * n) as f64;
        let Catch { level: j, point: new, speed, rival } = catch;
        if j < n && (rival >= speed[0] || speed[1] == f64::INFINITY) {
            return Err(Failure::Tie);
        }
        // The edge is a ray, or ends at a cell of the level before, from which the walk sets out anyway.
        if j == n || level.simplex.contains(&(new as usize)) {
            self.spare.push(vertex);
            return Ok(());
        }

        let rate = |point: u32| self.value(point, lifted)[1];
        if j == i {
            // If the walk falls after the cell, it also arrives from the other side. One of them counts.
            let slope = level.degree * rate(corner) - rate(new);
            if slope < 0.0 && new < top {
                self.spare.push(vertex);
                return Ok(());
            }
            self.pivot(&mut vertex, [top, new], lifted)?;
            if slope > 0.0 {
                let onward = Vertex { tops: Some([corner, new]), ..self.copy(&vertex) };
                self.stack.push(onward);
            }
            return self.found(vertex, lifted);
        }

        // Three edges meet, each named for the point that it leaves behind, and their slopes sum to zero.
        // Of two that climb to the vertex, only one goes on.
        let [p, q] = vertex.pairs[j];
        let dot = |point: u32| -> f64 {
            lifted.entries(point).iter().map(|&(t, e)| e * vertex.row(j)[t as usize]).sum()
        };
        let wide = |value: f64| i128::from(value as i64);
        let slope = wide(level.degree * rate(corner) - rate(top));
        let without_q = wide(dot(new) - dot(p)) * slope
            - wide(rate(new) - rate(p)) * wide(level.degree * dot(corner) - dot(top));
        let without_p = slope * wide(vertex.determinant) - without_q;
        if (without_q < 0 && q < new) || (without_p < 0 && p < new) {
            self.spare.push(vertex);
            return Ok(());
        }
        self.pivot(&mut vertex, [p, new], lifted)?;
        if without_q > 0 && without_p > 0 {
            let mut branch = self.copy(&vertex);
            branch.turn(j, [q, new], [p, q], [1.0, 1.0]);
            self.stack.push(branch);
        }
        if without_q > 0 {
            vertex.turn(j, [p, new], [q, p], [0.0, -1.0]);
        } else {
            vertex.turn(j, [q, new], [p, q], [1.0, 1.0]);
        }
        self.stack.push(vertex);
        Ok(())
    }

    /// Leaves a cell of the level before along each of its two edges that climbs.
    fn set_out(&mut self, vertex: Vertex, lifted: &Lifted) -> Result<(), Failure> {
        let (n, i) = (vertex.pairs.len(), vertex.level);
        let level = &lifted.levels[i];
        let points = level.points.start as u32..level.points.end as u32;
        let height = |point: u32| self.value(point, lifted)[0];
        let top = points.clone().max_by(|&a, &b| height(a).total_cmp(&height(b))).ok_or(Failure::Tie)?;
        let is_clear = |mut group: Range<u32>, tops: [u32; 2]| {
            group.all(|point| tops.contains(&point) || height(point) < height(tops[0]) - self.error)
        };
        // Nothing has yet tested the first cell, which was found with rounding.
        let simplices = lifted.levels.iter().zip(&vertex.pairs).take(if i == 0 { n } else { 0 });
        let mut groups = simplices.map(|(l, &pair)| (l.simplex.start as u32..l.simplex.end as u32, pair));
        if !is_clear(points, [top; 2]) || !groups.all(|(group, pair)| is_clear(group, pair)) {
            return Err(Failure::Tie);
        }
        let [behind, ahead] = vertex.pairs[i];
        let [back, forth] = [behind, ahead]
            .map(|corner| level.degree * self.value(corner, lifted)[1] - self.value(top, lifted)[1]);
        if back < 0.0 {
            let mut reversed = Vertex { tops: Some([behind, top]), ..self.copy(&vertex) };
            reversed.pairs[i] = [ahead, behind];
            reversed.adjugate[i * n..][..n].iter_mut().for_each(|u| *u = -*u);
            self.stack.push(reversed);
        }
        let list = if forth > 0.0 { &mut self.stack } else { &mut self.spare };
        list.push(Vertex { tops: Some([ahead, top]), ..vertex });
        Ok(())
    }

    /// Makes `pair`, whose second point has caught up with its first, this level's pair.
    #[inline(always)]
    fn pivot(&mut self, vertex: &mut Vertex, pair: [u32; 2], lifted: &Lifted) -> Result<(), Failure> {
        let (n, i) = (vertex.pairs.len(), vertex.level);
        self.products.fill(0.0);
        for (point, sign) in pair.into_iter().zip([-1.0, 1.0]) {
            for &(t, e) in lifted.entries(point) {
                let column = vertex.adjugate[t as usize..].iter().step_by(n);
                self.products.iter_mut().zip(column).for_each(|(y, u)| *y += sign * e * u);
            }
        }
        let (determinant, inverse) = (self.products[i], 1.0 / vertex.determinant);
        self.direction.copy_from_slice(vertex.row(i));
        for (k, (row, &y)) in vertex.adjugate.chunks_exact_mut(n).zip(&self.products).enumerate() {
            if k == i || (y == 0.0 && determinant == vertex.determinant) {
                continue;
            }
            let (a, b) = (determinant * inverse, y * inverse);
            if (a + b.abs()) * self.largest_entry > EXACT {
                return Err(Failure::Overflow);
            }
            row.iter_mut().zip(&self.direction).for_each(|(v, u)| *v = a * *v - b * u + ROUNDER - ROUNDER);
        }
        (vertex.pairs[i], vertex.determinant) = (pair, determinant);
        Ok(())
    }

    /// Takes a cell of the vertex's level.
    fn found(&mut self, vertex: Vertex, lifted: &Lifted) -> Result<(), Failure> {
        if vertex.level + 1 < vertex.pairs.len() {
            self.stack.push(Vertex { level: vertex.level + 1, tops: None, ..vertex });
            return Ok(());
        }
        self.volume += vertex.determinant as u128;
        if self.cells.is_some() {
            self.locate(&vertex, lifted)?;
        }
        if let Some(cells) = &mut self.cells {
            let mut edges = vec![[0; 2]; vertex.pairs.len()];
            for (level, pair) in lifted.levels.iter().zip(&vertex.pairs) {
                edges[level.support] = pair.map(|point| lifted.points[point as usize].source);
            }
            let normal = self.position.iter().map(|x| -x).collect();
            cells.push(MixedCell { edges, volume: vertex.determinant as u64, normal });
        }
        self.spare.push(vertex);
        Ok(())
    }
}
