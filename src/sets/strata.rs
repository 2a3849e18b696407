//! Finitely many points among which a function has all its local extrema on a real set.
//!
//! The walls cut the set into cells. Where a cell is smooth, an extremum solves Lagrange's equations. Where it
//! is not, the minors of its Jacobian vanish, and they define a smaller set or a less multiple one.

use super::algebra::Polynomial;
use super::region::{Kind, Wall};
use super::solves::{Counted, Solves, linear};
use crate::error::Result;

/// The components of one dimension, without their singular points.
#[derive(Clone, Default)]
pub(super) struct Stratum {
    pub dimension: usize,
    pub equations: Vec<Polynomial>,
    /// None of these vanishes. Their reciprocals are the columns after the region's.
    pub barriers: Vec<Polynomial>,
    /// How many of the equations are walls.
    pub walls: usize,
    /// Some of the equations are minors.
    pub is_singular: bool,
}

impl Stratum {
    fn with(&self, equations: impl IntoIterator<Item = Polynomial>) -> Self {
        Self { equations: self.equations.iter().cloned().chain(equations).collect(), ..self.clone() }
    }

    /// Its equations and those of the reciprocals, where the region has so many columns.
    pub fn lifted(&self, columns: usize, solves: &Solves) -> Result<Vec<Polynomial>> {
        let reciprocals = self.barriers.iter().zip(columns..).map(|(barrier, j)| {
            solves.algebra.product_less(barrier, &Polynomial::variable(j), &Polynomial::integer(1))
        });
        self.equations.iter().cloned().map(Ok).chain(reciprocals).collect()
    }

    /// Lagrange's equations for a function with this gradient, and the number of columns with the multipliers,
    /// which start at `first`.
    pub fn lagrange(
        &self,
        gradient: &[Polynomial],
        first: usize,
        solves: &Solves,
    ) -> Result<(Vec<Polynomial>, usize)> {
        if self.dimension == 0 {
            return Ok((Vec::new(), first));
        }
        let (columns, one) = (gradient.len(), Polynomial::integer(1));
        let normals = solves.reduced_to(columns - self.dimension, &self.equations)?;
        let normals = solves.algebra.jacobian(&normals, columns)?;
        let multipliers = Vec::from_iter((first..first + normals.len()).map(Polynomial::variable));
        let equation = |(j, slope)| {
            solves.algebra.dot(normals.iter().map(|row| &row[j]).zip(&multipliers).chain([(slope, &one)]))
        };
        Ok((gradient.iter().enumerate().map(equation).collect::<Result<_>>()?, first + normals.len()))
    }
}

struct Stratification<'s, 'a> {
    solves: &'s Solves<'a>,
    columns: usize,
    strata: Vec<Stratum>,
}

impl Stratification<'_, '_> {
    fn count(&self, cell: &Stratum) -> Result<Counted> {
        self.solves.count(self.columns + cell.barriers.len(), &cell.lifted(self.columns, self.solves)?)
    }

    /// A cell on each wall, and one beside it. The latter keeps its limits on a closed wall.
    fn cut(&mut self, cell: Stratum, counted: Counted, walls: &[&Wall]) -> Result<()> {
        let Some((wall, rest)) = walls.split_first().filter(|_| counted.dimension > 0) else {
            return self.add(&cell, &counted, counted.dimension);
        };
        let on = Stratum { walls: cell.walls + 1, ..cell.with([wall.polynomial.clone()]) };
        let counted_on = self.count(&on)?;
        if counted_on.leading == counted.leading {
            return self.cut(cell, counted, rest);
        }
        self.cut(on, counted_on, rest)?;
        if wall.kind == Kind::Closed {
            return self.cut(cell, counted, rest);
        }
        let mut beside = cell;
        beside.barriers.push(wall.polynomial.clone());
        let counted = self.count(&beside)?;
        self.cut(beside, counted, rest)
    }

    /// The strata for the points at which the cell has at most the dimension `top`.
    fn add(&mut self, cell: &Stratum, counted: &Counted, top: usize) -> Result<()> {
        let (solves, columns) = (self.solves, self.columns);
        for dimension in (columns.saturating_sub(cell.equations.len())..=top.min(counted.dimension)).rev() {
            let occurs = match dimension {
                0 => counted.length.clone()? > 0,
                _ if dimension == counted.dimension => true,
                _ => {
                    self.count(&cell.with((0..dimension).map(|_| linear(&solves.hyperplane(columns)))))?
                        .length?
                        > 0
                }
            };
            if occurs {
                self.strata.push(Stratum { dimension, ..cell.clone() });
            }
            if occurs && (1..columns).contains(&dimension) {
                let singular = self.where_rank_is_below(columns - dimension, cell)?;
                self.add(&singular, &self.count(&singular)?, dimension)?;
            }
        }
        Ok(())
    }

    /// Of many minors only those are taken that add something, or else the next minors would be far more.
    fn where_rank_is_below(&self, rank: usize, cell: &Stratum) -> Result<Stratum> {
        let (solves, columns) = (self.solves, self.columns);
        let mut minors = solves.algebra.minors(&solves.algebra.jacobian(&cell.equations, columns)?, rank)?;
        let mut singular = Stratum { is_singular: true, ..cell.clone() };
        if minors.len() <= columns {
            return Ok(singular.with(minors));
        }
        minors.sort_by_key(Polynomial::degree);
        let leading = |cell: &Stratum| {
            solves.leading_monomials(columns + cell.barriers.len(), &cell.lifted(columns, solves)?)
        };
        let mut known = leading(cell)?;
        for alike in minors.chunk_by(|a, b| a.degree() == b.degree()) {
            // So many general combinations have the same zeros as all.
            for minor in solves.reduced_to(columns + 1, alike)? {
                let larger = singular.with([minor]);
                if std::mem::replace(&mut known, leading(&larger)?) != known {
                    singular = larger;
                }
            }
        }
        Ok(singular)
    }
}

/// Of the set with these equations and walls in so many columns.
pub(super) fn strata(
    columns: usize,
    equations: Vec<Polynomial>,
    walls: &[Wall],
    solves: &Solves,
) -> Result<Vec<Stratum>> {
    let (open, others): (Vec<_>, Vec<_>) = walls.iter().partition(|wall| wall.kind == Kind::Open);
    let barriers = open.into_iter().map(|wall| wall.polynomial.clone()).collect();
    let whole = Stratum { equations, barriers, ..Stratum::default() };
    let mut stratification = Stratification { solves, columns, strata: Vec::new() };
    let counted = stratification.count(&whole)?;
    stratification.cut(whole, counted, &others)?;
    Ok(stratification.strata)
}
