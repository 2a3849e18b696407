//! The mixed volume of lattice polytopes, from a fan that refines their normal fans.
//!
//! Seen from a vertex of the first polytope, the mixed volume is a sum over the facets: the lattice
//! distance to the facet, times the mixed volume of the faces of the other polytopes there. No term is
//! negative, and each face is worked out once.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::vector::{dot, identity};
use super::{Work, restrict};
use crate::error::{Error, Result};

/// A complete fan read as a polytope: its maximal cones are the vertices and its rays the facets.
#[derive(Clone, Copy)]
pub(crate) struct FaceLattice<'a> {
    pub normals: &'a [Vec<i64>],
    /// The facets through each vertex.
    pub facets_at: &'a [Vec<usize>],
    /// The vertices of each facet.
    pub vertices_of: &'a [FixedBitSet],
}

impl FaceLattice<'_> {
    pub fn whole(&self) -> FixedBitSet {
        let mut face = FixedBitSet::with_capacity(self.facets_at.len());
        face.insert_range(..);
        face
    }

    /// The largest proper faces of a face, each with a facet that cuts it out.
    pub fn facets_of(&self, face: &FixedBitSet, work: &Work) -> Result<Vec<(usize, FixedBitSet)>> {
        let mut met = vec![0; self.normals.len()];
        face.ones().flat_map(|vertex| &self.facets_at[vertex]).for_each(|&j| met[j] += 1);
        let size = face.count_ones(..);
        let mut proper: Vec<usize> = (0..met.len()).filter(|&j| 0 < met[j] && met[j] < size).collect();
        proper.sort_by_key(|&j| std::cmp::Reverse(met[j]));
        let mut facets: Vec<(usize, FixedBitSet)> = Vec::new();
        work.spend(2 * met.len() + 2 * met.iter().sum::<usize>())?;
        for j in proper {
            work.spend((facets.len() + 2) * (face.len() / 128 + 4) + 40)?;
            let mut part = face.clone();
            part.intersect_with(&self.vertices_of[j]);
            if !facets.iter().any(|(_, larger)| part.is_subset(larger)) {
                facets.push((j, part));
            }
        }
        Ok(facets)
    }
}

/// `distance(i, v, j)` is the lattice distance from vertex `v` of polytope `i` to its supporting
/// hyperplane with normal `j`. There are as many polytopes as dimensions.
pub(crate) fn mixed_volume(
    faces: FaceLattice,
    distance: impl Fn(usize, usize, usize) -> Result<i64>,
    work: &Work,
) -> Result<u64> {
    let dimension = faces.normals.first().map_or(0, Vec::len);
    let mut recursion = Recursion { faces, distance, work, known: FxHashMap::default() };
    recursion.volume(&faces.whole(), &identity(dimension))
}

struct Recursion<'a, D> {
    faces: FaceLattice<'a>,
    distance: D,
    work: &'a Work<'a>,
    known: FxHashMap<FixedBitSet, u64>,
}

impl<D: Fn(usize, usize, usize) -> Result<i64>> Recursion<'_, D> {
    /// The mixed volume on a face, with the given lattice, of the first `lattice.len()` polytopes.
    fn volume(&mut self, face: &FixedBitSet, lattice: &[Vec<i64>]) -> Result<u64> {
        let (Some(polytope), Some(apex)) = (lattice.len().checked_sub(1), face.minimum()) else {
            return Ok(1);
        };
        if let Some(&volume) = self.known.get(face) {
            return Ok(volume);
        }
        let mut volume = 0u64;
        for (j, facet) in self.faces.facets_of(face, self.work)? {
            let (normal, distance) = (&self.faces.normals[j], (self.distance)(polytope, apex, j)?);
            if distance == 0 {
                continue;
            }
            self.work.spend(lattice.len() * (4 * normal.len() + 40) + 100)?;
            let mut inner = lattice.to_vec();
            let Some(step) = restrict(&mut inner, normal)? else { continue };
            let height = (distance / dot(&step, normal)?).unsigned_abs();
            let term = height.checked_mul(self.volume(&facet, &inner)?);
            let sum = term.and_then(|term| volume.checked_add(term));
            volume = sum.ok_or_else(|| Error::limit("the mixed volume does not fit in 64 bits"))?;
        }
        self.work.reserve(self.known.len(), face.len() / 64 + 4)?;
        self.known.insert(face.clone(), volume);
        Ok(volume)
    }
}
