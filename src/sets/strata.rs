//! Finitely many points among which a function has all its local extrema on a real set.
//!
//! The walls cut the set into cells. Where a cell is smooth, an extremum solves Lagrange's equations. Where it
//! is not, the minors of its Jacobian vanish, and they define a smaller set or a less multiple one.

use super::algebra::Polynomial;
use super::region::{Kind, Wall};
use super::solves::{Counted, Solves, linear};
use crate::error::Result;

/// So many minors of one degree are tried one by one.
const MOST_MINORS: usize = 40;

/// The components of one dimension, without their singular points.
#[derive(Clone, Default)]
pub(super) struct Stratum {
    pub dimension: usize,
    pub equations: Vec<Polynomial>,
    /// None of these vanishes. Their reciprocals are the columns after the region's.
    pub barriers: Vec<Polynomial>,
    /// So many of the last barriers are random, and no part of the function. No extremum lies on one.
    pub charts: usize,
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

    pub fn minors(&self, size: usize, columns: usize, solves: &Solves) -> Result<Vec<Polynomial>> {
        solves.algebra.minors(&solves.algebra.jacobian(&self.equations, columns)?, size)
    }

    /// Of many minors only those are taken that add something, or else the next minors would be far more.
    pub fn with_minors(&self, mut minors: Vec<Polynomial>, columns: usize, solves: &Solves) -> Result<Self> {
        let mut singular = Self { is_singular: true, ..self.clone() };
        if minors.len() <= columns {
            return Ok(singular.with(minors));
        }
        minors.sort_by_key(Polynomial::degree);
        let leading = |cell: &Self| {
            solves.leading_monomials(columns + cell.barriers.len(), &cell.lifted(columns, solves)?)
        };
        let mut known = leading(self)?;
        for alike in minors.chunk_by(|a, b| a.degree() == b.degree()) {
            // One general combination more than the columns has the same zeros as all, but long coefficients.
            let taken = if alike.len() > MOST_MINORS { columns + 1 } else { alike.len() };
            for minor in solves.reduced_to(taken, alike)? {
                let larger = singular.with([minor]);
                if std::mem::replace(&mut known, leading(&larger)?) != known {
                    singular = larger;
                }
            }
        }
        Ok(singular)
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

    /// Whether the cell has a component of this dimension.
    fn occurs(&self, dimension: usize, cell: &Stratum, counted: &Counted) -> Result<bool> {
        Ok(match dimension {
            0 => counted.length.clone()? > 0,
            _ if dimension >= counted.dimension => dimension == counted.dimension,
            _ => {
                let planes = (0..dimension).map(|_| linear(&self.solves.hyperplane(self.columns)));
                self.count(&cell.with(planes))?.length? > 0
            }
        })
    }

    /// The strata for the points at which the cell has at most the dimension `top`.
    fn add(&mut self, cell: &Stratum, counted: &Counted, top: usize) -> Result<()> {
        for dimension in (self.columns.saturating_sub(cell.equations.len())..=top).rev() {
            if self.occurs(dimension, cell, counted)? {
                self.strata.push(Stratum { dimension, ..cell.clone() });
                if (1..self.columns).contains(&dimension) {
                    self.add_singular(cell, dimension)?;
                }
            }
        }
        Ok(())
    }

    /// The same for the singular points of that dimension. Only the least minors that vanish on a multiple
    /// component lower its multiplicity, so the components of each rank are taken apart from the others.
    fn add_singular(&mut self, cell: &Stratum, dimension: usize) -> Result<()> {
        let (solves, columns) = (self.solves, self.columns);
        let mut singular =
            cell.with_minors(cell.minors(columns - dimension, columns, solves)?, columns, solves)?;
        let mut counted = self.count(&singular)?;
        for size in (1..columns - dimension).rev() {
            if !self.occurs(dimension, &singular, &counted)? {
                break;
            }
            let minors = cell.minors(size, columns, solves)?;
            let smaller = cell.with_minors(minors.clone(), columns, solves)?;
            let counted_smaller = self.count(&smaller)?;
            if !self.occurs(dimension, &smaller, &counted_smaller)? {
                break;
            }
            if !minors.is_empty() {
                singular.barriers.push(solves.combination(&minors)?);
                singular.charts += 1;
                self.add(&singular, &self.count(&singular)?, dimension)?;
            }
            (singular, counted) = (smaller, counted_smaller);
        }
        self.add(&singular, &counted, dimension)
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
