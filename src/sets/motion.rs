//! Witness points in motion. The equations of a multiple component are deflated until it is a simple one.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::algebra::Polynomial;
use super::solves::{Solves, distance, names};
use crate::error::{Error, Result};
use crate::linalg::{Field, Scalar};
use crate::problem::Problem;
use crate::sources::paths::{Arrival, Slice, Sliding};

/// At a witness point, a value or a pivot this far below its terms is rounding. A wrong rank loses paths.
const NEGLIGIBLE: f64 = 1e-11;

/// Ends this near are the same point, unless another is within the second distance.
const SAME: f64 = 1e-8;
const CROWDED: f64 = 1e-4;

/// The arcs to one other slice. Any two make a loop.
const ARCS: usize = 3;

pub(super) struct Motion<'s, 'a> {
    solves: &'s Solves<'a>,
    equations: Vec<Polynomial>,
    sliding: Sliding,
    /// The witness points' own.
    slice: Slice,
    /// So many columns are the user's, and only those occur in a slice.
    unknowns: usize,
}

/// The rows and columns of a largest regular submatrix, by complete pivoting.
fn pivots(mut matrix: Vec<Vec<Complex64>>, most: usize) -> Vec<(usize, usize)> {
    let mut pivots = Vec::new();
    while pivots.len() < most {
        let places = (0..matrix.len()).flat_map(|i| (0..matrix[i].len()).map(move |j| (i, j)));
        let best = places.max_by(|a, b| matrix[a.0][a.1].size().total_cmp(&matrix[b.0][b.1].size()));
        let Some((i, j)) = best.filter(|&(i, j)| matrix[i][j].size() > NEGLIGIBLE) else { break };
        let pivot = std::mem::take(&mut matrix[i]);
        for row in matrix.iter_mut().filter(|row| !row.is_empty()) {
            let factor = row[j] / pivot[j];
            Complex64::subtract_multiple(row, factor, &pivot);
        }
        pivots.push((i, j));
    }
    pivots
}

/// Equations of the component through a point, with independent gradients there. A derivative along a field
/// that is tangent to the regular equations lowers the order to which any other vanishes on it.
fn deflated(
    solves: &Solves,
    equations: &[Polynomial],
    point: &[Complex64],
    codimension: usize,
    multiplicity: usize,
) -> Result<Vec<Polynomial>> {
    let (algebra, n) = (&solves.algebra, point.len());
    let slopes = |equation: &Polynomial| {
        let rounded = algebra.rounded(equation, &solves.scaling)?;
        let size = rounded.at(point, 1.0).1;
        let slope = |j: usize| rounded.derivative(j).at(point, 0.0).0 * (point[j].norm() + 1.0) / size;
        Ok((0..n).map(slope).collect())
    };
    let (mut equations, mut rank, mut derived) = (equations.to_vec(), 0, 0);
    for _ in 0..multiplicity {
        let pivots = pivots(equations.iter().map(slopes).collect::<Result<_>>()?, codimension);
        let regular = Vec::from_iter(pivots.iter().map(|&(i, _)| equations[i].clone()));
        if pivots.len() == codimension {
            return Ok(regular);
        }
        let first = if std::mem::replace(&mut rank, pivots.len()) == pivots.len() { derived } else { 0 };
        let direction =
            Vec::from_iter(solves.scaling.iter().map(|&shift| Polynomial::number(solves.weight(shift))));
        let row = |equation: &Polynomial| {
            let gradient = algebra.gradient(equation, n)?;
            let along = algebra.dot(gradient.iter().zip(&direction))?;
            Ok(pivots.iter().map(|&(_, j)| gradient[j].clone()).chain([along]).collect())
        };
        let rows = regular.iter().map(row).collect::<Result<Vec<Vec<_>>>>()?;
        derived = equations.len();
        for i in (first..derived).filter(|i| pivots.iter().all(|pivot| pivot.0 != *i)) {
            let bordered = [&rows[..], &[row(&equations[i])?]].concat();
            equations.extend(algebra.minors(&bordered, rank + 1)?);
        }
    }
    Err(Error::limit("the equations of a multiple component could not be deflated"))
}

impl<'s, 'a> Motion<'s, 'a> {
    /// For the component through a witness point, which is in scaled variables. The slice is in the user's.
    pub fn new(
        solves: &'s Solves<'a>,
        equations: &[Polynomial],
        slice: &[Vec<Complex64>],
        (point, multiplicity): (&[Complex64], usize),
    ) -> Result<Self> {
        let (columns, unknowns) = (point.len(), slice[0].len() - 1);
        let equations = match multiplicity {
            1 => solves.reduced_to(columns - slice.len(), equations)?,
            _ => deflated(solves, equations, point, columns - slice.len(), multiplicity)?,
        };
        let problem = solves.problem(&solves.algebra.system(names(&[], columns), &equations, None)?)?;
        let sliding = Sliding::new(&Problem { scaling: solves.scaling.clone(), ..problem });
        let scaled = |plane: &Vec<Complex64>| {
            let own = plane[..unknowns].iter().zip(&solves.scaling).map(|(c, &shift)| c.shifted(shift));
            own.chain((unknowns..columns).map(|_| Complex64::ZERO)).chain([plane[unknowns]]).collect()
        };
        Ok(Self { solves, equations, sliding, slice: slice.iter().map(scaled).collect(), unknowns })
    }

    /// Whether the deflated equations hold at another witness point.
    pub fn carries(&self, point: &[Complex64]) -> Result<bool> {
        self.equations.iter().try_fold(true, |holds, equation| {
            let (value, size) = self.solves.algebra.rounded(equation, &self.solves.scaling)?.at(point, 1.0);
            Ok(holds && value.norm() <= NEGLIGIBLE * size)
        })
    }

    /// A random slice, through a point if one is given.
    pub fn random_slice(&self, through: Option<&[Complex64]>) -> Slice {
        let mut rng = self.solves.rng.borrow_mut();
        let mut plane = |own: &Vec<Complex64>| {
            let mut entry = || Complex64::from_polar(0.25 + 0.75 * rng.f64(), TAU * rng.f64());
            let mut plane =
                Vec::from_iter((1..own.len()).map(|j| if j <= self.unknowns { entry() } else { 0.0.into() }));
            let value = through.map(|point| plane.iter().zip(point).map(|(c, x)| c * x).sum::<Complex64>());
            plane.push(value.map_or_else(entry, |value| -value));
            plane
        };
        self.slice.iter().map(&mut plane).collect()
    }

    fn random_angle(&self) -> f64 {
        TAU * self.solves.rng.borrow_mut().f64()
    }

    /// Takes witness points to another slice, on a random arc.
    pub fn to(&self, slice: &Slice, points: &[&[Complex64]]) -> Result<Vec<Arrival>> {
        self.sliding.slide([&self.slice, slice], self.random_angle(), points, self.solves.budget)
    }

    /// Pairs of witness points that reach the same point of a random slice, and so lie on one component.
    pub fn joined(&self, points: &[&[Complex64]]) -> Result<Vec<[usize; 2]>> {
        let (far, first, mut ends) = (self.random_slice(None), self.random_angle(), Vec::new());
        for arc in 0..ARCS {
            let angle = first + TAU * arc as f64 / ARCS as f64;
            let arrivals = self.sliding.slide([&self.slice, &far], angle, points, self.solves.budget)?;
            for (k, arrival) in arrivals.into_iter().enumerate() {
                if let Arrival::Regular(end) = arrival {
                    // It moves by less than the distance does.
                    let place =
                        end.iter().map(|x| x.re / (1.0 + x.l1_norm())).sum::<f64>() / (2 * end.len()) as f64;
                    ends.push((place, arc, k, end));
                }
            }
        }
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut pairs, mut is_crowded) = (Vec::new(), vec![false; ends.len()]);
        for (a, (place, arc, _, end)) in ends.iter().enumerate() {
            for b in (a + 1..ends.len()).take_while(|&b| ends[b].0 - place <= CROWDED) {
                match distance(end, &ends[b].3) {
                    gap if gap <= CROWDED && *arc == ends[b].1 => {
                        (is_crowded[a], is_crowded[b]) = (true, true)
                    }
                    gap if gap <= SAME => pairs.push([a, b]),
                    _ => {}
                }
            }
        }
        pairs.retain(|pair| pair.iter().all(|&end| !is_crowded[end]));
        Ok(pairs.into_iter().map(|pair| pair.map(|end| ends[end].2)).collect())
    }
}
