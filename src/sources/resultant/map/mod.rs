//! The map Res: (q₁, …, q_s) ↦ Σ qᵢ fᵢ into one degree of the Cox ring, and its cokernel.
//!
//! Where the Koszul relations fᵢ fⱼ = fⱼ fᵢ explain every dependence among the columns, the multipliers
//! of fᵢ need only span the quotient by f₁, …, fᵢ₋₁ in their degree. That quotient comes from a smaller
//! Res of the same kind, and what is left is a matrix with independent columns. In a suitable order they
//! form a staircase, which is eliminated from the low degrees up.

mod front;
mod staircase;
#[cfg(test)]
mod tests;

use self::front::Front;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::toric::{Degree, Grading};
use crate::linalg::{Field, Lu, Matrix};
use crate::poly::{MonomialIndex, Support};

/// The index tables of Res, which depend on the supports alone.
#[derive(Clone, Debug)]
pub(crate) struct Resultant {
    pub index: MonomialIndex,
    blocks: Vec<Block>,
    /// The rows in the order of the staircase, and the place of each row in it.
    order: Vec<u32>,
    places: Vec<u32>,
}

/// The columns of one equation.
#[derive(Clone, Debug)]
struct Block {
    coefficients: std::ops::Range<usize>,
    multipliers: usize,
    /// For each multiplier, the place of each term's row.
    places: Vec<u32>,
    /// Res of the earlier equations in the multipliers' degree. Its pivots are the redundant columns.
    earlier: Option<Resultant>,
}

impl Block {
    fn kept(&self) -> usize {
        self.multipliers - self.earlier.as_ref().map_or(0, Resultant::kept)
    }

    fn places(&self, multiplier: usize) -> &[u32] {
        &self.places[multiplier * self.coefficients.len()..][..self.coefficients.len()]
    }

    fn entries<T: Field>(&self, multiplier: usize, coefficients: &[T]) -> impl Iterator<Item = (usize, T)> {
        let places = self.places(multiplier).iter().map(|&place| place as usize);
        places.zip(coefficients[self.coefficients.clone()].iter().copied())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Column {
    /// It has no entry from this place on.
    reach: usize,
    block: usize,
    multiplier: usize,
}

/// The buffers of one elimination, kept between solves.
#[derive(Clone, Debug)]
pub(crate) struct Elimination<T> {
    front: Front<T>,
    /// The columns kept, for each Res that is under way.
    kept: Vec<Column>,
}

impl<T> Default for Elimination<T> {
    fn default() -> Self {
        Self { front: Front::default(), kept: Vec::new() }
    }
}

impl<T> Elimination<T> {
    /// The LU of the last Res, if that was eliminated in one panel.
    pub fn whole_factors(&self) -> Option<&Lu<T>> {
        self.front.only_panel()
    }
}

impl Resultant {
    /// With `koszul`, also the tables that drop redundant columns. They suit complete intersections.
    pub fn new(
        grading: &Grading,
        supports: &[Support],
        degree: &Degree,
        koszul: bool,
        budget: &Budget,
    ) -> Result<Self> {
        Self::on(grading, supports, degree, grading.variety.monomials(degree, budget)?, koszul, budget)
    }

    fn on(
        grading: &Grading,
        supports: &[Support],
        degree: &Degree,
        monomials: Support,
        koszul: bool,
        budget: &Budget,
    ) -> Result<Self> {
        let order = staircase::order(&grading.variety, degree, &monomials);
        let mut places = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&row, place)| places[row as usize] = place);
        let index = MonomialIndex::new(monomials);
        let (mut blocks, mut start) = (Vec::new(), 0);
        for (i, support) in supports.iter().enumerate() {
            let lower = degree - &grading.degrees[i];
            let multipliers = grading.variety.monomials(&lower, budget)?;
            let (count, entries) = (multipliers.len(), multipliers.len() * support.len());
            budget.reserve(4.0 * (entries * supports.len()) as f64, || {
                format!("the {entries} entries of one equation in Res")
            })?;
            let mut rows = index.products(&multipliers, support);
            rows.iter_mut().for_each(|row| *row = places[*row as usize]);
            let earlier = (koszul && i > 0 && count > 0)
                .then(|| Self::on(grading, &supports[..i], &lower, multipliers, koszul, budget))
                .transpose()?
                .filter(|earlier| (1..=count).contains(&earlier.kept()));
            blocks.push(Block {
                coefficients: start..start + support.len(),
                multipliers: count,
                places: rows,
                earlier,
            });
            start += support.len();
        }
        Ok(Self { index, blocks, order, places })
    }

    pub fn rows(&self) -> usize {
        self.index.monomials.len()
    }

    pub fn columns(&self) -> usize {
        self.blocks.iter().map(|block| block.multipliers).sum()
    }

    fn kept(&self) -> usize {
        self.blocks.iter().map(Block::kept).sum()
    }

    /// Res with all its columns.
    pub fn matrix<T: Field>(&self, coefficients: &[T]) -> Matrix<T> {
        let mut matrix = Matrix::zeros(self.rows(), self.columns());
        let columns = self.blocks.iter().flat_map(|block| (0..block.multipliers).map(move |k| (block, k)));
        for (j, (block, multiplier)) in columns.enumerate() {
            for (place, c) in block.entries(multiplier, coefficients) {
                let entry = &mut matrix[(self.order[place] as usize, j)];
                *entry = *entry + c;
            }
        }
        matrix
    }

    /// The normal forms, if the cokernel has the given dimension, and then the ratio of the smallest
    /// pivot to the largest. If it is larger, the forms are meaningless and that ratio is tiny or None.
    pub fn cokernel<T: Field>(
        &self,
        coefficients: &[T],
        dimension: usize,
        work: &mut Elimination<T>,
        forms: &mut Matrix<T>,
        budget: &Budget,
    ) -> Result<Option<f64>> {
        work.kept.clear();
        let Some(rank) = self.rows().checked_sub(dimension).filter(|&rank| rank <= self.kept()) else {
            return Ok(None);
        };
        if !self.factor(coefficients, rank, work, budget)? {
            return Ok(None);
        }
        work.front.update(budget)?;
        work.front.finish(&self.places, forms);
        Ok(Some(work.front.pivot_ratio()))
    }

    /// Factors `rank` columns that span the image, up to the update after the last panel.
    fn factor<T: Field>(
        &self,
        coefficients: &[T],
        rank: usize,
        work: &mut Elimination<T>,
        budget: &Budget,
    ) -> Result<bool> {
        let first = work.kept.len();
        for (i, block) in self.blocks.iter().enumerate() {
            let column = |multiplier: usize| Column { reach: self.rows(), block: i, multiplier };
            match &block.earlier {
                Some(earlier) if !earlier.factor(coefficients, earlier.kept(), work, budget)? => {
                    return Ok(false);
                }
                Some(earlier) => {
                    work.kept
                        .extend(work.front.free.iter().map(|&place| column(earlier.order[place] as usize)));
                }
                None => work.kept.extend((0..block.multipliers).map(column)),
            }
        }
        let (columns, surplus) = work.kept[first..].split_at_mut(rank);
        // No known relation explains a surplus column, so it is mixed at random into all others, and
        // that leaves no staircase.
        let is_staircase = surplus.is_empty() && rank >= staircase::TWO_PANELS;
        if is_staircase {
            for column in columns.iter_mut() {
                let places = self.blocks[column.block].places(column.multiplier);
                column.reach = places.iter().max().map_or(0, |&last| last as usize + 1);
            }
            columns.sort_unstable();
        }
        let steps = staircase::panels([self.rows(), rank], |k| columns[k].reach);
        let panels = steps.filter(|&[end, _]| is_staircase || end == rank);
        let forms = panels.clone().map(|[end, reach]| reach.saturating_sub(end)).max().unwrap_or(0);

        let (front, mut start, mut rng) = (&mut work.front, 0, fastrand::Rng::with_seed(rank as u64));
        let entries = |column: &Column| self.blocks[column.block].entries(column.multiplier, coefficients);
        front.start(self.rows(), forms);
        for [end, reach] in panels {
            if start > 0 {
                budget.advance(start, rank)?;
                front.update(budget)?;
            }
            front.open(reach, end - start);
            columns[start..end].iter().enumerate().for_each(|(j, column)| front.add(j, entries(column)));
            for column in surplus.iter() {
                budget.check()?;
                for j in 0..rank {
                    let factor = T::random(&mut rng);
                    front.add(j, entries(column).map(|(place, c)| (place, -(factor * c))));
                }
            }
            if !front.factor(budget)? {
                return Ok(false);
            }
            start = end;
        }
        work.kept.truncate(first);
        Ok(true)
    }
}
