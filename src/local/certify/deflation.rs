//! A multiple root to any precision, by an iteration that converges quadratically.
//!
//! At a point within ε of the root, the equations whose gradients are independent are solved for as many
//! unknowns, as power series in the others. The remaining equations and their multiples, cut off one degree
//! above the depth of the root, leave a quotient whose dimension is the multiplicity. Multiplication by an
//! unknown has a single eigenvalue on it, the offset of the root, and the trace gives that to within ε².
//!
//! This is no proof. A result counts if a further step, at another precision, does not move it.

use super::equations::{Coefficients, points, scales};
use super::inverse::left_inverse;
use super::series::{Series, Truncation, add_multiple};
use super::{BallSystem, Start};
use crate::arith::{Long, LongBall, Size};
use crate::budget::Budget;
use crate::error::Result;

/// Each step carries this many more spare bits than the one before, so that no two round alike.
const GUARD: i64 = 64;
/// The most multiplications that one elimination may need: about a minute's worth, if it is dense.
const MOST_WORK: f64 = 5e7;

/// Balls with `bits` correct bits in each coordinate, around a root of this multiplicity.
pub(crate) fn deflate(
    equations: &BallSystem,
    start: &Start,
    multiplicity: usize,
    bits: u64,
    budget: &Budget,
) -> Result<Option<Vec<LongBall>>> {
    let deflation = Deflation::new(equations, start, multiplicity, budget)?;
    let (free, rest) = (deflation.free.len(), deflation.rest.len());
    for degree in 2..=multiplicity {
        let pivots = Truncation::count(free, degree) - multiplicity as f64;
        let rows = rest as f64 * Truncation::count(free, degree - 1);
        if rows * Truncation::count(free, degree) * pivots > MOST_WORK {
            break;
        }
        if pivots >= 1.0
            && let Some(point) = deflation.converge(start, &Truncation::new(free, degree), bits as i64 + 2)?
        {
            let ball = |x: Long| LongBall { radius: x.lower().shifted(-(bits as i64)), centre: x };
            return Ok(Some(point.into_iter().map(ball).collect()));
        }
    }
    Ok(None)
}

struct Deflation<'a> {
    equations: &'a BallSystem<'a>,
    multiplicity: usize,
    budget: &'a Budget,
    /// The exponent of each unknown's size, and each equation's size.
    scales: Vec<i64>,
    weights: Vec<Size>,
    /// BallSystem, each with the unknown that it is solved for.
    regular: Vec<Pivot>,
    /// The other equations and the other unknowns.
    rest: Vec<usize>,
    free: Vec<usize>,
}

struct Step {
    point: Vec<Long>,
    /// How many bits lie between the last pivot and what remained.
    gap: i64,
    /// How many bits small pivots cost.
    loss: i64,
}

impl<'a> Deflation<'a> {
    fn new(
        equations: &'a BallSystem,
        start: &Start,
        multiplicity: usize,
        budget: &'a Budget,
    ) -> Result<Self> {
        let (n, accuracy) = (equations.variables, start.accuracy());
        let sizes = scales(&start.centre);
        let weights = equations.weights(&sizes);
        let scales: Vec<i64> = sizes.iter().map(|size| size.exponent()).collect();
        let coefficients = equations.at((accuracy + GUARD) as u64, budget)?;
        let jacobian = equations.jacobian(&coefficients, &points(&start.centre, coefficients.bits));
        let scaled = |(row, weight): (&[LongBall], &Size)| {
            row.iter()
                .zip(&scales)
                .map(|(x, scale)| x.centre.clone().shifted(scale - weight.exponent()))
                .collect()
        };
        let mut rows: Vec<Vec<Long>> = jacobian.chunks(n).zip(&weights).map(scaled).collect();
        // To miss a true pivot costs only time, so this stays far above the error of the start.
        let (regular, _) = eliminate(&mut rows, n - 1, -accuracy / 4, coefficients.bits, budget)?;
        let rest = (0..rows.len()).filter(|&i| regular.iter().all(|pivot| pivot.row != i)).collect();
        let free = (0..n).filter(|&j| regular.iter().all(|pivot| pivot.column != j)).collect();
        Ok(Self { equations, multiplicity, budget, scales, weights, regular, rest, free })
    }

    fn converge(&self, start: &Start, truncation: &Truncation, wanted: i64) -> Result<Option<Vec<Long>>> {
        let mut point = start.centre.clone();
        // The bits in which the last two points agreed. A step must add to them.
        let (mut agreed, mut loss) = (start.accuracy().min(wanted) / 2, 0);
        for round in 1..=2 * i64::from(wanted.ilog2()) {
            let aim = (4 * agreed).min(wanted);
            let bits = (aim.max(start.accuracy()) + round * GUARD + 2 * loss) as u64;
            let Some(mut step) = self.step(&point, truncation, &*self.equations.at(bits, self.budget)?)?
            else {
                break;
            };
            let moves = step.point.iter().zip(&point).zip(&self.scales);
            let unmoved =
                moves.map(|((new, old), scale)| scale - new.exact_difference(old).top()).fold(aim, i64::min);
            if unmoved <= agreed || step.gap < unmoved.max(start.accuracy()) / 2 {
                break;
            }
            let zeros = step.point.iter_mut().zip(&start.centre).filter(|(_, x)| x.is_zero());
            zeros.for_each(|(x, _)| *x = Long::default());
            if unmoved == wanted {
                return Ok(Some(step.point));
            }
            (point, agreed, loss) = (step.point, unmoved, step.loss.min(wanted));
        }
        Ok(None)
    }

    /// None if the series end too early for this root.
    fn step(
        &self,
        point: &[Long],
        truncation: &Truncation,
        coefficients: &Coefficients<LongBall>,
    ) -> Result<Option<Step>> {
        let bits = coefficients.bits;
        let Some(unknowns) = self.solve_regular(point, truncation, coefficients)? else { return Ok(None) };
        let mut rows = Vec::new();
        for (g, &i) in self.values(&unknowns, &self.rest, truncation, coefficients)?.iter().zip(&self.rest) {
            for places in truncation.products.iter().filter(|places| places.len() > 1) {
                let mut row = truncation.constant(Long::default());
                g.iter()
                    .zip(places)
                    .for_each(|(c, &k)| row[k] = c.clone().shifted(-self.weights[i].exponent()));
                rows.push(row);
            }
        }
        let rank = truncation.len() - self.multiplicity;
        let (pivots, remainder) = eliminate(&mut rows, rank, Size::ZERO.exponent(), bits, self.budget)?;
        let mut row_of = vec![None; truncation.len()];
        pivots.iter().for_each(|pivot| row_of[pivot.column] = Some(&rows[pivot.row]));
        let basis: Vec<usize> = (0..truncation.len()).filter(|&k| row_of[k].is_none()).collect();
        if pivots.len() < rank || basis.iter().any(|&k| truncation.products[k].len() == 1) {
            return Ok(None);
        }
        let share = Long::whole(-(self.multiplicity as i64)).near_inverse(bits);
        let mut next: Vec<Long> = unknowns.iter().map(|x| x[0].clone()).collect();
        for j in 1..=truncation.variables {
            let mut offset = Long::default();
            for (k, row) in basis.iter().filter_map(|&k| Some((k, row_of[truncation.products[k][j]]?))) {
                offset.add_product(&row[k], &share, bits);
            }
            next.iter_mut().zip(&unknowns).for_each(|(x, series)| x.add_product(&series[j], &offset, bits));
        }
        let least = |pivots: &[Pivot]| pivots.iter().map(|pivot| pivot.top).min().unwrap_or(0);
        let loss = -least(&pivots).min(0) - least(&self.regular).min(0);
        Ok(Some(Step { point: next, gap: least(&pivots) - remainder, loss }))
    }

    /// Every unknown as a series in the scaled offsets of the free ones. Each pass gains one order.
    fn solve_regular(
        &self,
        point: &[Long],
        truncation: &Truncation,
        coefficients: &Coefficients<LongBall>,
    ) -> Result<Option<Vec<Series>>> {
        let (bits, n) = (coefficients.bits, point.len());
        let mut unknowns: Vec<Series> = point.iter().map(|x| truncation.constant(x.clone())).collect();
        for (k, &j) in self.free.iter().enumerate() {
            unknowns[j][1 + k] = Long::whole(1).shifted(self.scales[j]);
        }
        if self.regular.is_empty() {
            return Ok(Some(unknowns));
        }
        let jacobian = self.equations.jacobian(coefficients, &points(point, bits));
        let rows: Vec<usize> = self.regular.iter().map(|pivot| pivot.row).collect();
        let entries = rows.iter().flat_map(|i| self.regular.iter().map(move |pivot| i * n + pivot.column));
        let block: Vec<LongBall> = entries.map(|k| jacobian[k].clone()).collect();
        let weights: Vec<Size> = rows.iter().map(|&i| self.weights[i]).collect();
        let Some(inverse) = left_inverse(&block, &weights, bits, self.budget)? else { return Ok(None) };
        for _ in 0..=truncation.degree {
            let values = self.values(&unknowns, &rows, truncation, coefficients)?;
            for (pivot, row) in self.regular.iter().zip(inverse.chunks(rows.len())) {
                for (y, value) in row.iter().zip(&values) {
                    add_multiple(&mut unknowns[pivot.column], &y.centre.clone().negated(), value, bits);
                }
            }
        }
        Ok(Some(unknowns))
    }

    fn values(
        &self,
        unknowns: &[Series],
        rows: &[usize],
        truncation: &Truncation,
        coefficients: &Coefficients<LongBall>,
    ) -> Result<Vec<Series>> {
        let (monomial_table, bits) = (&self.equations.monomial_table, coefficients.bits);
        let mut ended = Ok(());
        let monomials =
            monomial_table.monomials(truncation.constant(Long::whole(1)), unknowns, false, |a, b| {
                if ended.is_ok() {
                    ended = self.budget.check();
                }
                if ended.is_ok() { truncation.multiply(a, b, bits) } else { Series::new() }
            });
        ended?;
        let value = |&i: &usize| {
            let mut sum = truncation.constant(Long::default());
            for k in monomial_table.equations[i].clone() {
                add_multiple(
                    &mut sum,
                    &coefficients.terms[k].centre,
                    &monomials[monomial_table.slots[k]],
                    bits,
                );
            }
            sum
        };
        Ok(rows.iter().map(value).collect())
    }
}

struct Pivot {
    row: usize,
    column: usize,
    top: i64,
}

/// Gauss-Jordan with complete pivoting, for at most `most` pivots above `2^floor`, which become 1. Also
/// gives the exponent of the largest entry in the other rows.
fn eliminate(
    rows: &mut [Vec<Long>],
    most: usize,
    floor: i64,
    bits: u64,
    budget: &Budget,
) -> Result<(Vec<Pivot>, i64)> {
    let (mut pivots, mut open) = (Vec::new(), (0..rows.len()).collect::<Vec<_>>());
    loop {
        let entries = open.iter().flat_map(|&i| rows[i].iter().zip(0..).map(move |(x, j)| (x.top(), i, j)));
        let (top, row, column) = entries.max().unwrap_or((floor, 0, 0));
        if top <= floor || pivots.len() == most {
            return Ok((pivots, top));
        }
        let mut source = std::mem::take(&mut rows[row]);
        let inverse = source[column].near_inverse(bits);
        source.iter_mut().for_each(|x| *x = x.product(&inverse, bits).0);
        for target in rows.iter_mut().filter(|target| target.get(column).is_some_and(|x| !x.is_zero())) {
            budget.check()?;
            let factor = target[column].clone().negated();
            add_multiple(target, &factor, &source, bits);
            target[column] = Long::default();
        }
        rows[row] = source;
        open.retain(|&i| i != row);
        pivots.push(Pivot { row, column, top });
    }
}
