//! Interval Newton: Gauss-Seidel steps that narrow a box, and Krawczyk's test, which shows one root in it.
//!
//! With more equations than unknowns, the test is for as many as there are unknowns. Slopes stand for
//! derivatives, so both hold across kinks.

use super::operation::Smoothness;
use super::tape::{Tape, Terms};
use crate::arith::interval::{Bound, Interval, TINY};
use crate::budget::Budget;
use crate::error::Result;

/// A box that is at most this many times as wide as rounding makes the Newton step needs more precision.
const BLUR: f64 = 32.0;
/// How often a box is widened for Krawczyk's test.
const INFLATIONS: usize = 4;
/// At a kink the steps converge only linearly.
const MOST_STEPS: usize = 64;

pub(super) enum Finding<B> {
    Empty,
    /// Any root in the box is the one in here.
    Root(Vec<Interval<B>>),
    /// Rounding hides what is in it.
    Blurred,
    /// There is a pole in it, or the edge of a domain.
    Rough,
    Open,
}

/// Equations as `values + slopes · (x - centre)`, on a box.
struct Linear<B> {
    centre: Vec<Interval<B>>,
    values: Vec<Interval<B>>,
    slopes: Vec<Terms<B>>,
}

/// Near a left inverse of the middle of a matrix with `n` columns, by rows.
pub(super) fn left_inverse<B: Bound>(
    matrix: &[Terms<B>],
    n: usize,
    budget: &Budget,
) -> Result<Option<Vec<Vec<B>>>> {
    let is_zero = |x: &B| !x.is_above_zero() && !x.is_below_zero();
    let size = |x: &B| x.double_above().abs();
    let augmented = |(i, terms): (usize, &Terms<B>)| {
        let mut row = vec![B::of(0.0); n + matrix.len()];
        terms.iter().for_each(|(j, entry)| row[*j] = entry.middle());
        row[n + i] = B::of(1.0);
        (row[..n].iter().map(size).fold(TINY, f64::max), row)
    };
    let mut rows: Vec<(f64, Vec<B>)> = matrix.iter().enumerate().map(augmented).collect();
    for j in 0..n {
        budget.check()?;
        let merit = |i: &usize| size(&rows[*i].1[j]) / rows[*i].0;
        let best = (j..rows.len()).max_by(|a, b| merit(a).total_cmp(&merit(b))).filter(|i| merit(i) > 0.0);
        let Some(best) = best else { return Ok(None) };
        rows.swap(j, best);
        let mut pivot = std::mem::take(&mut rows[j].1);
        let inverse = pivot[j].reciprocal_above();
        pivot[j..].iter_mut().for_each(|x| *x = B::of(0.0).plus_product(x, &inverse));
        let end = pivot.iter().rposition(|x| !is_zero(x)).map_or(j, |last| last + 1).max(j);
        for (_, row) in rows.iter_mut().filter(|(_, row)| row.get(j).is_some_and(|x| !is_zero(x))) {
            let factor = row[j].negated();
            row[j..end].iter_mut().zip(&pivot[j..end]).for_each(|(x, y)| *x = x.plus_product(&factor, y));
        }
        rows[j].1 = pivot;
    }
    let inverse: Vec<Vec<B>> = rows.into_iter().take(n).map(|(_, mut row)| row.split_off(n)).collect();
    Ok(inverse.iter().flatten().all(B::is_finite).then_some(inverse))
}

/// The product with a matrix of `n` columns. Its rows are full.
fn product<B: Bound>(left: &[Vec<B>], right: &[Terms<B>], n: usize) -> Vec<Terms<B>> {
    let row = |factors: &Vec<B>| {
        let mut row: Terms<B> = (0..n).map(|j| (j, Interval::of(0.0))).collect();
        for (factor, terms) in
            factors.iter().zip(right).filter(|(x, _)| x.is_above_zero() || x.is_below_zero())
        {
            terms.iter().for_each(|(j, entry)| row[*j].1 = row[*j].1.plus(&entry.scaled(factor)));
        }
        row
    };
    left.iter().map(row).collect()
}

/// Whether the diagonal of a full square matrix dominates in some scaling, so that no member is singular.
fn is_dominant<B: Bound>(matrix: &[Terms<B>]) -> bool {
    let diagonal: Vec<f64> = matrix.iter().enumerate().map(|(i, row)| row[i].1.mignitude()).collect();
    if diagonal.contains(&0.0) {
        return false;
    }
    let sizes: Vec<Vec<f64>> =
        matrix.iter().map(|row| row.iter().map(|entry| entry.1.magnitude()).collect()).collect();
    let others = |i: usize, scales: &[f64]| {
        let terms = sizes[i].iter().zip(scales).enumerate().filter(|&(j, _)| j != i);
        terms.map(|(_, (size, scale))| size * scale).sum::<f64>() / diagonal[i]
    };
    let mut scales = vec![1.0; matrix.len()];
    (0..8).any(|_| {
        (0..scales.len()).for_each(|i| scales[i] = 1.0 + 1.01 * others(i, &scales));
        // The margin is far above the rounding of these sums.
        (0..scales.len()).all(|i| others(i, &scales) < 0.999 * scales[i] && scales[i].is_finite())
    })
}

/// Whether every member of a matrix with `n` columns has full column rank.
pub(super) fn is_regular<B: Bound>(matrix: &[Terms<B>], n: usize, budget: &Budget) -> Result<bool> {
    Ok(left_inverse(matrix, n, budget)?.is_some_and(|inverse| is_dominant(&product(&inverse, matrix, n))))
}

impl<B: Bound> Linear<B> {
    /// `ranges` are those of the tape on a box that holds `sides`.
    fn of(tape: &Tape<B>, ranges: &[Interval<B>], sides: &[Interval<B>]) -> Option<Self> {
        let centre: Vec<_> = sides.iter().map(|side| Interval::point(side.middle())).collect();
        let (at, _) = tape.evaluate(&centre).filter(|at| at.1 <= Smoothness::Kink)?;
        let values = tape.equations.iter().map(|&k| at[k].clone()).collect();
        Some(Self { centre, values, slopes: tape.jacobian(ranges) })
    }

    /// Combined, so that the slopes are near the identity.
    fn preconditioned(&self, budget: &Budget) -> Result<Option<Self>> {
        let n = self.centre.len();
        let Some(inverse) = left_inverse(&self.slopes, n, budget)? else { return Ok(None) };
        let value = |row: &Vec<B>| {
            row.iter().zip(&self.values).fold(Interval::of(0.0), |sum, (c, f)| sum.plus(&f.scaled(c)))
        };
        let values = inverse.iter().map(value).collect();
        Ok(Some(Self { centre: self.centre.clone(), values, slopes: product(&inverse, &self.slopes, n) }))
    }

    /// Solves each equation for each of its unknowns, or only for its own.
    fn narrow(&self, sides: &mut [Interval<B>], diagonal: bool) -> Option<()> {
        let mut offsets: Vec<_> =
            sides.iter().zip(&self.centre).map(|(side, centre)| side.minus(centre)).collect();
        for (i, (row, value)) in self.slopes.iter().zip(&self.values).enumerate() {
            let mut later = vec![value.clone()];
            for (j, slope) in row.iter().rev() {
                later.push(later.last()?.plus(&slope.times(&offsets[*j])));
            }
            later.pop().filter(Interval::has_zero)?;
            let mut earlier = Interval::of(0.0);
            for (j, slope) in row {
                let others = later.pop()?.plus(&earlier);
                if !diagonal || i == *j {
                    offsets[*j] = offsets[*j].solving(slope, &others.negated())?;
                    sides[*j] = sides[*j].meet(&offsets[*j].plus(&self.centre[*j]))?;
                }
                earlier = earlier.plus(&slope.times(&offsets[*j]));
            }
        }
        Some(())
    }

    /// Krawczyk's operator, for preconditioned equations.
    fn image(&self, sides: &[Interval<B>]) -> Vec<Interval<B>> {
        let offsets: Vec<_> =
            sides.iter().zip(&self.centre).map(|(side, centre)| side.minus(centre)).collect();
        let side = |(i, row): (usize, &Terms<B>)| {
            let step = row.iter().fold(self.values[i].clone(), |sum, (j, slope)| {
                sum.plus(
                    &if i == *j { slope.minus(&Interval::of(1.0)) } else { slope.clone() }
                        .times(&offsets[*j]),
                )
            });
            self.centre[i].minus(&step)
        };
        self.slopes.iter().enumerate().map(side).collect()
    }
}

fn inflated<B: Bound>(side: &Interval<B>, share: f64) -> Interval<B> {
    let rounding = libm::ldexp(side.magnitude(), 2 - side.bits() as i32);
    side.widened(share * side.width() + rounding + TINY)
}

/// Narrows a box, and tells what it holds.
pub(super) fn examine<B: Bound>(
    tape: &Tape<B>,
    sides: &mut [Interval<B>],
    budget: &Budget,
) -> Result<Finding<B>> {
    let mut around: Vec<_> = sides.iter().map(|side| inflated(side, 1.0 / 16.0)).collect();
    let mut finding = Finding::Open;
    for attempt in 0..INFLATIONS {
        let mut evaluated = tape.evaluate(&around);
        let can_prove = evaluated.as_ref().is_some_and(|on| on.1 <= Smoothness::Kink)
            && around.iter().all(Interval::is_bounded);
        if !can_prove {
            evaluated = tape.evaluate(sides);
        }
        let Some((ranges, smoothness)) = evaluated.filter(|on| tape.admits(&on.0)) else {
            return Ok(Finding::Empty);
        };
        if smoothness > Smoothness::Kink {
            finding = Finding::Rough;
        }
        let Some(linear) =
            (smoothness <= Smoothness::Edge).then(|| Linear::of(tape, &ranges, sides)).flatten()
        else {
            break;
        };
        if linear.narrow(sides, false).is_none() {
            return Ok(Finding::Empty);
        }
        let Some(linear) = linear.preconditioned(budget)? else { break };
        if linear.narrow(sides, true).is_none() {
            return Ok(Finding::Empty);
        }
        let is_noise = |(side, step): (&Interval<B>, &Interval<B>)| side.width() <= BLUR * step.width();
        if attempt == 0
            && sides.iter().all(Interval::is_bounded)
            && sides.iter().zip(&linear.values).all(is_noise)
        {
            finding = Finding::Blurred;
        }
        if !can_prove {
            break;
        }
        let image = linear.image(&around);
        if around.iter().zip(&image).all(|(outer, inner)| outer.surrounds(inner)) {
            return Ok(Finding::Root(image));
        }
        if !is_dominant(&linear.slopes) {
            break;
        }
        around = sides.iter().zip(&image).map(|(side, image)| inflated(&side.hull(image), 0.25)).collect();
    }
    Ok(finding)
}

/// Narrows a box around a root as far as its precision allows. False if further equations exclude the root.
pub(super) fn tighten<B: Bound>(tape: &Tape<B>, sides: &mut [Interval<B>], budget: &Budget) -> Result<bool> {
    let length = |side: &Interval<B>| side.high.sum_above(&side.low.negated());
    for step in 0..MOST_STEPS {
        let before: Vec<B> = sides.iter().map(length).collect();
        let Some((ranges, smoothness)) = tape.evaluate(sides) else { return Ok(false) };
        let Some(linear) = Linear::of(tape, &ranges, sides).filter(|_| smoothness <= Smoothness::Edge) else {
            break;
        };
        if tape.equations.len() > sides.len() && linear.narrow(sides, false).is_none() {
            return Ok(false);
        }
        let Some(linear) = linear.preconditioned(budget)? else { break };
        if linear.narrow(sides, true).is_none() {
            return Ok(false);
        }
        // Towards a coordinate that is zero, the steps can go on for ever.
        let goes_on = |((side, before), newton): ((&Interval<B>, B), &Interval<B>)| {
            let now = length(side);
            let is_noise = now <= length(newton).product_above(&B::of(2.0));
            now < before.product_above(&B::of(0.9)) && !is_noise && (step < 8 || !side.has_zero())
        };
        if !sides.iter().zip(before).zip(&linear.values).any(goes_on) {
            break;
        }
    }
    Ok(true)
}
