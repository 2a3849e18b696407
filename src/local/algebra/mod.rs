//! The local algebra of a system at a point that is known to within a radius.
//!
//! The variables that the Jacobian determines are solved for, as power series in the others. What is
//! left has few variables, and its quotient ring is as long as the root is multiple. An entry that
//! cannot be told from zero counts as zero, so the length is an upper bound, and sharp for a small radius.

mod echelon;
mod series;
mod twin;

use super::terms::Terms;
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Real, Scalar};
use echelon::Echelon;
use series::{Monoid, Series, coefficient, collect, scaled};
use twin::Twin;
pub(super) use twin::least_uncertainty;

/// More monomials than this would take minutes to eliminate.
const MOST_MONOMIALS: usize = 6000;

/// When to give up on a point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    /// The largest multiplicity that a root can have.
    pub multiplicity: usize,
    /// Multiplications, of about half a microsecond each.
    pub work: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Length {
    /// Zero where the point is no root.
    Exactly(usize),
    /// More than a root can have, so the point is on a curve or the radius is too large.
    Excessive,
    Unknown,
}

pub(super) struct Germ<'a, R: Real> {
    program: &'a Terms,
    coefficients: Vec<Twin<R::Complex>>,
    /// The last variables stand for these generators of a cone's monoid, and are zero at the point.
    generators: &'a [Vec<i32>],
    reach: Reach,
    budget: &'a Budget,
    rng: fastrand::Rng,
    /// The order that sufficed last time.
    depth: usize,
    work: f64,
}

/// The variables that some equations determine, and the rows that turn all equations into their corrections.
struct Smooth<C> {
    variables: Vec<usize>,
    equations: Vec<usize>,
    inverse: Vec<Vec<Twin<C>>>,
}

fn units(count: usize, dimension: usize) -> impl Iterator<Item = Vec<i32>> {
    (0..count).map(move |i| (0..dimension).map(|j| i32::from(i == j)).collect())
}

impl<'a, R: Real> Germ<'a, R> {
    /// The coefficients are uncertain by the `noise`, and a little even without.
    pub fn new(
        program: &'a Terms,
        coefficients: &[R::Complex],
        generators: &'a [Vec<i32>],
        noise: f64,
        reach: Reach,
        seed: u64,
        budget: &'a Budget,
    ) -> Self {
        let (mut rng, relative) =
            (fastrand::Rng::with_seed(seed), R::from_double(noise) + least_uncertainty());
        let coefficients =
            coefficients.iter().map(|&c| Twin::uncertain(c, c.bound() * relative, &mut rng)).collect();
        Self { program, coefficients, generators, reach, budget, rng, depth: 2, work: 0.0 }
    }

    /// The length at `point`, which is within `radius` of the root. Both are improved if it is positive.
    pub fn examine(&mut self, point: &mut [R::Complex], radius: &mut [R]) -> Result<Length> {
        self.work = 0.0;
        let centre: Vec<_> =
            point.iter().zip(&*radius).map(|(&x, &r)| Twin::uncertain(x, r, &mut self.rng)).collect();
        let Some(smooth) = self.smooth_part(&centre, radius) else { return Ok(Length::Unknown) };
        let free: Vec<usize> = (0..centre.len()).filter(|j| !smooth.variables.contains(j)).collect();
        loop {
            let Some(monoid) = self.monoid(free.len(), self.depth) else { return Ok(Length::Unknown) };
            let mut variables = self.variables(&centre, &free, &monoid);
            let passes = if smooth.variables.is_empty() { 0 } else { self.depth + 1 };
            let mut values = self.evaluate(&variables, &monoid, if passes == 0 { self.depth } else { 1 });
            // Each pass settles one more order, and the last squares the error of the centre.
            for pass in 0..passes {
                self.budget.check()?;
                for (&j, row) in smooth.variables.iter().zip(&smooth.inverse) {
                    let step = smooth.equations.iter().flat_map(|&i| scaled(&values[i], -row[i]));
                    variables[j] = collect(variables[j].iter().copied().chain(step));
                }
                if self.is_exhausted() {
                    return Ok(Length::Unknown);
                }
                values = self.evaluate(&variables, &monoid, self.depth.min(pass + 2));
            }
            smooth.equations.iter().for_each(|&i| values[i].clear());
            let Reach { multiplicity, work } = self.reach;
            let echelon = Echelon::of(&values, &monoid, multiplicity, (&mut self.work, work), self.budget)?;
            let length = echelon.basis.len();
            match echelon.closed_at {
                _ if self.work > work => return Ok(Length::Unknown),
                _ if length > multiplicity => return Ok(Length::Excessive),
                _ if length == 0 => return Ok(Length::Exactly(0)),
                None => {
                    self.depth = (self.depth + self.depth.div_ceil(2)).min(multiplicity.max(self.depth + 1))
                }
                Some(order) => {
                    self.depth = order;
                    let offsets = echelon.mean_offsets(&monoid);
                    for (j, series) in variables.iter().enumerate().take(point.len()) {
                        let steps =
                            monoid.generators.iter().zip(&offsets).map(|(&m, &t)| coefficient(series, m) * t);
                        let moved = steps.fold(coefficient(series, 0), |sum, step| sum + step);
                        (point[j], radius[j]) = (moved.value, moved.error().shifted(3));
                    }
                    return Ok(Length::Exactly(length));
                }
            }
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.work > self.reach.work
    }

    /// For this many free variables beside the cone's generators.
    fn monoid(&self, free: usize, depth: usize) -> Option<Monoid> {
        let cone = self.generators.iter().map(|generator| [&vec![0; free], &generator[..]].concat());
        let dimension = free + self.generators.first().map_or(0, Vec::len);
        Monoid::new(&units(free, dimension).chain(cone).collect::<Vec<_>>(), depth, MOST_MONOMIALS)
    }

    fn variables(
        &self,
        centre: &[Twin<R::Complex>],
        free: &[usize],
        monoid: &Monoid,
    ) -> Vec<Series<R::Complex>> {
        let mut variables: Vec<Series<R::Complex>> = centre.iter().map(|&x| collect(vec![(0, x)])).collect();
        variables.resize(centre.len() + self.generators.len(), Vec::new());
        let moving = free.iter().copied().chain(centre.len()..variables.len());
        for (j, &generator) in moving.zip(&monoid.generators) {
            variables[j].push((generator, Twin::ONE));
        }
        variables
    }

    fn evaluate(
        &mut self,
        variables: &[Series<R::Complex>],
        monoid: &Monoid,
        order: usize,
    ) -> Vec<Series<R::Complex>> {
        let mut monomials = vec![vec![(0, Twin::ONE)]];
        monomials.extend_from_slice(variables);
        for &[a, b] in self.program.term_products() {
            monomials.push(monoid.multiply(
                &monomials[a as usize],
                &monomials[b as usize],
                order,
                &mut self.work,
            ));
        }
        let value = |terms: std::ops::Range<usize>| {
            let term =
                |k: usize| scaled(&monomials[self.program.term_monomials[k] as usize], self.coefficients[k]);
            collect(terms.flat_map(term).inspect(|_| self.work += 1.0))
        };
        self.program.equations.iter().map(|equation| equation.terms.clone()).map(value).collect()
    }

    /// Gauss-Jordan on the Jacobian. A pivot is the entry whose variable's radius matters most to its
    /// row, so that no variable inherits a larger error than it had.
    fn smooth_part(&mut self, centre: &[Twin<R::Complex>], radius: &[R]) -> Option<Smooth<R::Complex>> {
        let (n, monoid) = (centre.len(), self.monoid(centre.len(), 1)?);
        let values = self.evaluate(&self.variables(centre, &Vec::from_iter(0..n), &monoid), &monoid, 1);
        let row = |i: usize| {
            let gradient = monoid.generators[..n].iter().map(|&m| coefficient(&values[i], m));
            gradient.chain((0..values.len()).map(|k| if k == i { Twin::ONE } else { Twin::ZERO })).collect()
        };
        let mut rows: Vec<Vec<Twin<R::Complex>>> = (0..values.len()).map(row).collect();
        let mut smooth = Smooth { variables: Vec::new(), equations: Vec::new(), inverse: Vec::new() };
        loop {
            let mut best = None;
            for (i, row) in rows.iter().enumerate().filter(|(i, _)| !smooth.equations.contains(i)) {
                let weight = |j: usize| row[j].value.bound() * radius[j];
                let total = (0..n).fold(R::ZERO, |sum, j| sum + weight(j));
                for j in (0..n).filter(|&j| row[j].is_significant()) {
                    let share = if total == R::ZERO { 1.0 } else { (weight(j) / total).to_double() };
                    let score = (share + f64::EPSILON) / (row[j].relative_error().to_double() + f64::EPSILON);
                    if best.is_none_or(|(most, _, _)| score > most) {
                        best = Some((score, i, j));
                    }
                }
            }
            let Some((_, i, j)) = best else { break };
            let scale = rows[i][j].inverse();
            let pivot: Vec<_> = rows[i].iter().map(|&entry| entry * scale).collect();
            for row in rows.iter_mut().filter(|row| row[j] != Twin::ZERO) {
                let factor = row[j];
                let changed = row.iter_mut().zip(&pivot).filter(|(_, term)| **term != Twin::ZERO);
                changed.for_each(|(entry, &term)| *entry = *entry - factor * term);
                row[j] = Twin::ZERO;
            }
            rows[i] = pivot;
            smooth.equations.push(i);
            smooth.variables.push(j);
        }
        smooth.inverse = smooth.equations.iter().map(|&i| rows[i][n..].to_vec()).collect();
        Some(smooth)
    }

    /// Repeats `examine` until the radius stops shrinking. The multiplicity, if it is above one, was the
    /// same twice, and every radius is then at most `accuracy` times its coordinate or one.
    pub fn converge(
        &mut self,
        point: &mut [R::Complex],
        radius: &mut [R],
        accuracy: R,
    ) -> Result<Option<usize>> {
        /// Doubling the digits, this many steps reach any precision.
        const STEPS: usize = 14;
        let (fine, mut previous) = (R::epsilon().square_root(), None);
        for _ in 0..STEPS {
            let (start, before) = (point.to_vec(), radius.to_vec());
            let Length::Exactly(length @ 2..) = self.examine(point, radius)? else { break };
            let gains = |j: usize| {
                let size = if point[j].bound() <= before[j] { R::ONE } else { point[j].bound() };
                before[j] > fine * size && radius[j].shifted(2) < before[j]
            };
            // A point that leaves its radius is still on its way, and the length there is not the root's.
            let strays = |j: usize| (point[j] - start[j]).bound() > (before[j] + radius[j]).shifted(2);
            if previous.replace(length) == Some(length)
                && !(0..point.len()).any(strays)
                && !(0..point.len()).any(gains)
            {
                let is_accurate = |(x, &r): (&R::Complex, &R)| r <= accuracy * x.bound().larger(R::ONE);
                return Ok(point.iter().zip(&*radius).all(is_accurate).then_some(length));
            }
        }
        Ok(None)
    }
}
