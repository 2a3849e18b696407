//! Generators of a cone given by inequalities, by Motzkin's double description method.
//!
//! By duality the same steps give the facets of a cone from its generators. Two rays are adjacent
//! exactly when no third one is tight on all that they share, so no rank is ever computed.

use fixedbitset::FixedBitSet;

use super::Work;
use super::vector::{combine, dot, identity, make_primitive, negate, unit};
use crate::error::Result;

/// A primitive generator of an extreme ray.
pub(crate) struct Ray {
    pub vector: Vec<i64>,
    /// The kept inequalities that hold with equality, numbered in the order of their arrival.
    pub tight: FixedBitSet,
}

/// The sum of the span of `lines` and the nonnegative span of `rays`.
pub(crate) struct Cone {
    pub lines: Vec<Vec<i64>>,
    pub rays: Vec<Ray>,
    dimension: usize,
    kept: usize,
    values: Vec<i64>,
}

impl Cone {
    /// The whole space.
    pub fn new(dimension: usize) -> Self {
        Self { lines: identity(dimension), rays: Vec::new(), dimension, kept: 0, values: Vec::new() }
    }

    /// The cone over the polyhedron of all `<normal, m> + offset >= 0`, with the height as the last
    /// coordinate. Its rays of positive height are the vertices.
    pub fn over<'a>(
        inequalities: impl Iterator<Item = (&'a [i64], i64)>,
        dimension: usize,
        work: &Work,
    ) -> Result<Self> {
        let mut cone = Self::new(dimension + 1);
        let mut lifted = unit(dimension + 1, dimension);
        work.spend(100 * dimension)?;
        cone.cut(&lifted, work)?;
        for (normal, offset) in inequalities {
            lifted[..dimension].copy_from_slice(normal);
            lifted[dimension] = offset;
            cone.cut(&lifted, work)?;
        }
        Ok(cone)
    }

    /// Intersects with `<normal, x> >= 0`. An inequality that already holds is not kept: then false.
    pub fn cut(&mut self, normal: &[i64], work: &Work) -> Result<bool> {
        work.spend((self.lines.len() + self.rays.len() + 2) * (self.dimension + 2))?;
        self.values.clear();
        for ray in &self.rays {
            self.values.push(dot(normal, &ray.vector)?);
        }
        let mut crossing = None;
        for (k, line) in self.lines.iter().enumerate() {
            if dot(normal, line)? != 0 {
                crossing = Some(k);
                break;
            }
        }
        match crossing {
            Some(k) => self.halve_line(k, normal, work)?,
            None if self.values.iter().any(|&value| value < 0) => self.replace_rays(work)?,
            None => return Ok(false),
        }
        self.kept += 1;
        Ok(true)
    }

    /// Half of the line becomes a ray, and all else slides along it into the hyperplane.
    fn halve_line(&mut self, k: usize, normal: &[i64], work: &Work) -> Result<()> {
        work.spend(4 * (self.lines.len() + self.rays.len()) * self.dimension)?;
        let mut vector = self.lines.remove(k);
        let height = dot(normal, &vector)?;
        if height < 0 {
            negate(&mut vector);
        }
        for other in self.lines.iter_mut().chain(self.rays.iter_mut().map(|ray| &mut ray.vector)) {
            let value = dot(normal, other)?;
            if value != 0 {
                combine(height.abs(), other, -value, &vector)?;
                make_primitive(other);
            }
        }
        self.rays.iter_mut().for_each(|ray| ray.tight.grow_and_insert(self.kept));
        let mut tight = FixedBitSet::with_capacity(self.kept + 1);
        tight.insert_range(..self.kept);
        self.rays.push(Ray { vector, tight });
        Ok(())
    }

    fn replace_rays(&mut self, work: &Work) -> Result<()> {
        let words = self.kept / usize::BITS as usize + 1;
        let needed = (self.dimension - self.lines.len()).saturating_sub(2);
        let mut created = Vec::new();
        let mut neighbours: Vec<(usize, &Ray)> = Vec::new();
        for (i, outside) in self.rays.iter().enumerate().filter(|&(i, _)| self.values[i] < 0) {
            // Both a partner and a ray that rules one out share this many inequalities with `outside`.
            neighbours.clear();
            let close = |ray: &Ray| shared_count(&ray.tight, &outside.tight) >= needed;
            neighbours.extend(self.rays.iter().enumerate().filter(|&(j, ray)| j != i && close(ray)));
            work.spend(self.rays.len() * (2 * words + 3))?;
            for &(j, inside) in neighbours.iter().filter(|&&(j, _)| self.values[j] > 0) {
                work.spend(neighbours.len() * (words + 3) + 30)?;
                let mut tight = outside.tight.clone();
                tight.intersect_with(&inside.tight);
                if neighbours.iter().any(|&(k, third)| k != j && tight.is_subset(&third.tight)) {
                    continue;
                }
                work.spend(100 + 10 * self.dimension)?;
                let mut vector = outside.vector.clone();
                combine(self.values[j], &mut vector, -self.values[i], &inside.vector)?;
                make_primitive(&mut vector);
                tight.grow_and_insert(self.kept);
                created.push(Ray { vector, tight });
            }
            work.reserve(self.rays.len() + created.len(), self.dimension + words + 6)?;
        }
        let mut values = self.values.iter();
        self.rays.retain_mut(|ray| {
            let value = values.next().copied().unwrap_or(0);
            if value == 0 {
                ray.tight.grow_and_insert(self.kept);
            }
            value >= 0
        });
        self.rays.append(&mut created);
        Ok(())
    }
}

fn shared_count(a: &FixedBitSet, b: &FixedBitSet) -> usize {
    let shared = a.as_slice().iter().zip(b.as_slice()).map(|(x, y)| x & y);
    shared.filter(|&word| word != 0).map(|word| word.count_ones() as usize).sum()
}
