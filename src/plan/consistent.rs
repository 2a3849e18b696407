//! A random row, modulo a prime, at which a family with extra equations has a root.
//!
//! Measured rows lie near such rows and never on them, and the family's generic member has no root at all.
//! Unknowns and parameters are solved for together: all at once where enough of them enter linearly, and
//! until then one equation at a time, for a value that enters it at most squared.

use fastrand::Rng;

use crate::budget::Budget;
use crate::linalg::{Field, Lu, Matrix, Residue};
use crate::poly::Support;
use crate::problem::by_equation;
use crate::program::modular_root;

/// Each square root exists half of the time, so this serves up to about ten that must exist together.
const RESTARTS: usize = 4000;
/// The steps of the family's circuit that the search may take in all.
const WORK: usize = 50_000_000;

/// The coefficients at a row, unless it has a pole.
pub(super) type Coefficients<'a> = &'a dyn Fn(&[Residue]) -> Option<Vec<Residue>>;

struct Search<'a> {
    supports: &'a [Support],
    coefficients: Coefficients<'a>,
    parameters: usize,
    /// The parameters, then the unknowns.
    point: Vec<Residue>,
    evaluations_left: usize,
    rng: &'a mut Rng,
}

/// `steps` is the cost of the coefficients.
pub(super) fn consistent_row(
    supports: &[Support],
    (coefficients, steps): (Coefficients, usize),
    parameters: usize,
    rng: &mut Rng,
    budget: &Budget,
) -> Option<Vec<Residue>> {
    let width = parameters + supports[0].dimension();
    let point = (0..width).map(|_| Residue::random(rng)).collect();
    let evaluations_left = WORK / (steps + width * supports.iter().map(Support::len).sum::<usize>());
    let mut search = Search { supports, coefficients, parameters, point, evaluations_left, rng };
    let (here, mut occurring) = (search.values(&[], 0)?, vec![Vec::new(); supports.len()]);
    for v in 0..width {
        let moved = search.values(&[(v, Residue::ONE)], 1)?;
        (0..here.len()).filter(|&i| moved[i] != here[i]).for_each(|i| occurring[i].push(v));
    }
    (0..RESTARTS).take_while(|_| budget.check().is_ok()).find_map(|_| search.solve(&occurring, budget))?;
    Some(search.point[..parameters].to_vec())
}

impl Search<'_> {
    /// The equations after so many steps in a direction.
    fn values(&mut self, direction: &[(usize, Residue)], steps: u32) -> Option<Vec<Residue>> {
        self.evaluations_left = self.evaluations_left.checked_sub(1)?;
        let mut point = self.point.clone();
        direction.iter().for_each(|&(v, step)| point[v] = point[v] + step * Residue(steps));
        let (row, unknowns) = point.split_at(self.parameters);
        let term = |(m, &c): (&[i32], &Residue)| {
            m.iter().zip(unknowns).fold(c, |term, (&e, x)| term * x.pow(e as u32))
        };
        let sum = |(support, own): (&Support, &[Residue])| {
            support.iter().zip(own).map(term).fold(Residue::ZERO, |sum, term| sum + term)
        };
        Some(by_equation(self.supports, &(self.coefficients)(row)?).map(sum).collect())
    }

    /// The differences of the equations in a direction, from order zero to `order`.
    fn differences(&mut self, direction: &[(usize, Residue)], order: u32) -> Option<Vec<Vec<Residue>>> {
        let mut table: Vec<_> =
            (0..=order).map(|steps| self.values(direction, steps)).collect::<Option<_>>()?;
        for k in (1..table.len()).flat_map(|first| (first..=order as usize).rev()) {
            table[k] = table[k].iter().zip(&table[k - 1]).map(|(&a, &b)| a - b).collect();
        }
        Some(table)
    }

    /// `occurring` lists the values that each equation depends on.
    fn solve(&mut self, occurring: &[Vec<usize>], budget: &Budget) -> Option<()> {
        let (mut open, mut free) = (Vec::from_iter(0..occurring.len()), Vec::from_iter(0..self.point.len()));
        self.point.fill_with(|| Residue::random(self.rng));
        self.rng.shuffle(&mut open);
        while !open.is_empty() && !self.solve_linearly(&free, budget)? {
            let own = |i: usize| Vec::from_iter(occurring[i].iter().copied().filter(|v| free.contains(v)));
            // Equations without parameters come first, as those are best left to the linear step.
            let cost = |values: Vec<usize>| (values.iter().any(|&v| v < self.parameters), values.len());
            let i = open.remove((0..open.len()).min_by_key(|&k| cost(own(open[k])))?);
            self.solve_one(i, &own(i))?;
            free.retain(|v| !occurring[i].contains(v));
        }
        Some(())
    }

    /// False, and nothing moves, if the free values that enter linearly together cannot solve all equations.
    fn solve_linearly(&mut self, free: &[usize], budget: &Budget) -> Option<bool> {
        let is_zero = |values: &[Residue]| values.iter().all(|&value| value == Residue::ZERO);
        let (mut linear, mut slopes) = (Vec::new(), Vec::new());
        for &v in free {
            linear.push((v, Residue::random(self.rng)));
            match is_zero(&self.differences(&linear, 2)?[2]) {
                true => slopes.push(self.differences(&[(v, Residue::ONE)], 1)?.swap_remove(1)),
                false => linear.truncate(slopes.len()),
            }
        }
        let here = self.values(&[], 0)?;
        let (lu, columns) =
            Lu::of_independent(Matrix::from_fn(here.len(), slopes.len(), |i, j| slopes[j][i]), budget)
                .ok()?;
        let step = lu.solve(&Matrix::from_fn(here.len(), 1, |i, _| -here[i]), budget).ok()?;
        let step: Vec<_> = columns.iter().map(|&j| linear[j].0).zip(step.entries().iter().copied()).collect();
        let solves = is_zero(&self.values(&step, 1)?);
        step.iter().filter(|_| solves).for_each(|&(v, step)| self.point[v] = self.point[v] + step);
        Some(solves)
    }

    /// Makes one equation hold by moving these values.
    fn solve_one(&mut self, i: usize, own: &[usize]) -> Option<()> {
        const DRAWS: usize = 32;
        for &v in own.iter().cycle().take(if own.len() > 1 { DRAWS * own.len() } else { 1 }) {
            own.iter().for_each(|&v| self.point[v] = Residue::random(self.rng));
            let table = self.differences(&[(v, Residue::ONE)], 3)?;
            // In the step t, the equation is a t² + b t + c.
            let (a, c) = (table[2][i] * Residue(2).inverse(), table[0][i]);
            let b = table[1][i] - a;
            let step = match () {
                () if table[3][i] != Residue::ZERO => None,
                () if a == Residue::ZERO => (b != Residue::ZERO).then(|| -c * b.inverse()),
                () => modular_root(b * b - Residue(4) * a * c, 2, self.rng)
                    .map(|root| (root - b) * (a + a).inverse()),
            };
            if let Some(step) = step {
                self.point[v] = self.point[v] + step;
                return Some(());
            }
        }
        None
    }
}
