//! The cones of a complete fan as a cell complex, and the cohomology that a set of rays gives.
//!
//! In one weight, the sections of a divisor over the chart of a cone are a line if the weight satisfies
//! the inequalities of all its rays, and zero otherwise. So `H^p` in that weight is the homology, in
//! codimension `p`, of the cones with no violated ray. This is dual to the description by convex hulls
//! in Theorem 9.1.3 of Cox, Little and Schenck, and needs no triangulation. The cones that do have a
//! violated ray are usually fewer, and give the same numbers by the exact sequence of the pair.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::Variety;
use crate::error::Result;
use crate::geometry::lattice::{Frame, Work};

#[derive(Default)]
struct Cell {
    dimension: usize,
    /// The facets of the cone, with their signs in its boundary.
    boundary: Vec<(usize, i64)>,
    /// The cones of which it is a facet.
    cofaces: Vec<usize>,
}

pub(super) struct Cells {
    cells: Vec<Cell>,
    /// The cells that contain each ray.
    containing: Vec<FixedBitSet>,
    dimension: usize,
}

impl Cells {
    pub fn of(variety: &Variety, work: &Work) -> Result<Self> {
        let faces = variety.faces();
        let mut stars = vec![faces.whole()];
        let mut numbers = FxHashMap::default();
        let mut cells = vec![Cell::default()];
        let mut next = 0;
        // Cells come in order of dimension, so each has its whole boundary when its turn comes.
        while next < cells.len() {
            orient(&mut cells, next, work)?;
            for (_, star) in faces.facets_of(&stars[next], work)? {
                work.spend(100)?;
                let coface = *numbers.entry(star).or_insert_with_key(|star| {
                    stars.push(star.clone());
                    cells.push(Cell { dimension: cells[next].dimension + 1, ..Cell::default() });
                    cells.len() - 1
                });
                cells[next].cofaces.push(coface);
                cells[coface].boundary.push((next, 0));
            }
            work.reserve(cells.len(), stars[0].len() / 32 + 6 * variety.dimension() + 20)?;
            next += 1;
        }
        let mut containing = vec![FixedBitSet::with_capacity(cells.len()); variety.rays().len()];
        for (cell, star) in stars.iter().enumerate() {
            work.spend(100)?;
            variety.common_rays(star).into_iter().flatten().for_each(|j| containing[j].insert(cell));
        }
        Ok(Self { cells, containing, dimension: variety.dimension() })
    }

    /// The dimensions of `H^0, ..., H^n` in a weight that violates these rays, at least one.
    pub fn cohomology(&self, violated: &FixedBitSet, work: &Work) -> Result<Vec<u64>> {
        let mut alive = FixedBitSet::with_capacity(self.cells.len());
        violated.ones().for_each(|j| alive.union_with(&self.containing[j]));
        work.spend(self.cells.len() / 4 + alive.count_ones(..) * 12 * self.dimension + 200)?;
        self.cancel_pairs(&mut alive);

        let mut levels = vec![Vec::new(); self.dimension + 1];
        alive.ones().for_each(|cell| levels[self.cells[cell].dimension].push(cell));
        let mut homology: Vec<u64> = levels.iter().map(|level| level.len() as u64).collect();
        for d in 2..=self.dimension {
            let rank = self.boundary_rank(&levels[d], &levels[d - 1], work)?;
            homology[d] -= rank;
            homology[d - 1] -= rank;
        }
        // One class in the top dimension is that of the whole fan.
        homology[self.dimension] -= 1;
        homology[1..].reverse();
        Ok(homology)
    }

    /// Removes a cell together with its only facet, or its only coface, as long as there is one. That
    /// changes neither the homology nor the boundaries of the others.
    fn cancel_pairs(&self, alive: &mut FixedBitSet) {
        let mut queue: Vec<usize> = alive.ones().collect();
        let mut queued = alive.clone();
        let mut next = 0;
        while let Some(&cell) = queue.get(next) {
            next += 1;
            queued.remove(cell);
            if !alive.contains(cell) {
                continue;
            }
            let facets = |cell: usize| self.cells[cell].boundary.iter().map(|&(facet, _)| facet);
            let cofaces = |cell: usize| self.cells[cell].cofaces.iter().copied();
            let Some(partner) = only(facets(cell), alive).or_else(|| only(cofaces(cell), alive)) else {
                continue;
            };
            alive.remove(cell);
            alive.remove(partner);
            for removed in [cell, partner] {
                let neighbours = facets(removed).chain(cofaces(removed));
                queue.extend(neighbours.filter(|&other| alive.contains(other) && !queued.put(other)));
            }
        }
    }

    fn boundary_rank(&self, cells: &[usize], facets: &[usize], work: &Work) -> Result<u64> {
        if cells.is_empty() || facets.is_empty() {
            return Ok(0);
        }
        work.spend(cells.len().saturating_mul(3 * facets.len() * facets.len() + 50))?;
        work.reserve(cells.len() + facets.len(), facets.len())?;
        let row = |&cell: &usize| {
            let mut row = vec![0; facets.len()];
            for (facet, sign) in &self.cells[cell].boundary {
                if let Ok(k) = facets.binary_search(facet) {
                    row[k] = *sign;
                }
            }
            row
        };
        let rows: Vec<Vec<i64>> = cells.iter().map(row).collect();
        Ok(Frame::of(facets.len(), rows.iter().map(Vec::as_slice).enumerate())?.rank() as u64)
    }
}

fn only(cells: impl Iterator<Item = usize>, alive: &FixedBitSet) -> Option<usize> {
    let mut living = cells.filter(|&cell| alive.contains(cell));
    living.next().filter(|_| living.next().is_none())
}

/// Signs the facets of a cell so that each ridge, which lies in two of them, cancels.
fn orient(cells: &mut [Cell], cell: usize, work: &Work) -> Result<()> {
    let mut boundary = std::mem::take(&mut cells[cell].boundary);
    let mut pending = Vec::new();
    if let Some((_, sign)) = boundary.first_mut() {
        *sign = 1;
        pending.push(0);
    }
    while let Some(k) = pending.pop() {
        let (facet, sign) = boundary[k];
        let ridges = &cells[facet].boundary;
        work.spend(boundary.len() * (ridges.len() * ridges.len() + 2))?;
        for (i, (other, unknown)) in boundary.iter_mut().enumerate().filter(|(_, (_, sign))| *sign == 0) {
            let mut pairs = ridges.iter().flat_map(|a| cells[*other].boundary.iter().map(move |b| (a, b)));
            if let Some((a, b)) = pairs.find(|(a, b)| a.0 == b.0) {
                *unknown = -sign * a.1 * b.1;
                pending.push(i);
            }
        }
    }
    cells[cell].boundary = boundary;
    Ok(())
}
