//! Krawczyk's test, on a product X of discs with centre c and radii R.
//!
//! For any matrix Y, let `g(x) = x − Y f(x)`, and let M bound `|I − Y J(x)|` on X entry by entry. If
//! `|Y f(c)| + M R < R`, then g maps X into itself and contracts it in the norm `max |x_j| / R_j`. So `Y f`
//! has exactly one zero in X, and it is simple. For a square system Y is invertible, and that zero is the
//! root. With more equations, it is a root of those that Y uses.

use super::BallSystem;
use super::equations::{Coefficients, points, scales};
use super::inverse::{apply, left_inverse};
use crate::arith::{Ball, Long, LongBall, Size};
use crate::budget::Budget;
use crate::error::Result;

/// The root must lie within `R / 2^MARGIN` of the centre, which leaves room in X for a box in decimals.
const MARGIN: i64 = 2;
/// The first radii know only the Newton step. Later ones also follow how the coordinates move each other.
const INFLATIONS: usize = 4;

/// The root is in `inner`, and there is no other in `outer`, which has the same centre.
#[derive(Clone, Debug)]
pub(crate) struct ProvedBox {
    pub centre: Vec<Long>,
    /// At most a quarter of `outer`, and zero where the root is proved to have a zero.
    pub inner: Vec<Size>,
    pub outer: Vec<Size>,
    /// The root is proved to be real.
    pub real: bool,
}

impl ProvedBox {
    fn balls(&self, radii: &[Size]) -> Vec<LongBall> {
        self.centre.iter().zip(radii).map(|(x, &radius)| LongBall { centre: x.clone(), radius }).collect()
    }

    /// Its shadow in the first coordinates.
    pub fn first(&self, count: usize) -> Self {
        let (inner, outer) = (self.inner[..count].to_vec(), self.outer[..count].to_vec());
        Self { centre: self.centre[..count].to_vec(), inner, outer, real: self.real }
    }

    pub fn inner_balls(&self) -> Vec<LongBall> {
        self.balls(&self.inner)
    }

    pub fn outer_balls(&self) -> Vec<LongBall> {
        self.balls(&self.outer)
    }
}

/// An enclosure, with what it takes to bound the distance from any of its points to the root.
pub(crate) struct Certificate {
    pub enclosure: ProvedBox,
    pub bits: u64,
    /// Y. Most certificates are never asked for it in long floats.
    pub(super) inverse: Box<dyn Fn() -> Vec<LongBall>>,
    /// The factor by which g contracts: at most a quarter.
    pub(super) contraction: Size,
}

/// Encloses a root near `point`, if the precision and the point suffice.
pub(super) fn enclose<B: Ball>(
    equations: &BallSystem,
    coefficients: &Coefficients<B>,
    point: &[Long],
    budget: &Budget,
) -> Result<Option<Certificate>> {
    let (bits, n) = (coefficients.bits, equations.variables);
    let (centre, scales) = (points::<B>(point, bits), scales(point));
    let jacobian = equations.jacobian(coefficients, &centre);
    let inverse = left_inverse(&jacobian, &equations.weights(&scales), bits, budget)?;
    let Some(mut inverse) = inverse.filter(|_| centre.iter().all(|x| x.upper().is_bounded())) else {
        return Ok(None);
    };
    let zeros = confine_to_planes(equations, point, &mut inverse);
    let step = apply(&inverse, &equations.values(coefficients, &centre), bits);
    let step: Vec<Size> = step.iter().map(Ball::upper).collect();
    // Exact arithmetic can make a step vanish, but a disc needs a radius.
    let least = |j: usize| scales[j].shifted(-(bits as i64) * if point[j].is_zero() { 2 } else { 1 });
    let mut outer: Vec<Size> = (0..n).map(|j| step[j].max(least(j)).shifted(MARGIN + 1)).collect();
    for _ in 0..INFLATIONS {
        budget.check()?;
        let discs: Vec<B> = centre.iter().zip(&outer).map(|(x, &radius)| x.clone().widened(radius)).collect();
        let moves = drift(&inverse, &equations.jacobian(coefficients, &discs), &outer, bits, budget)?;
        let mut inner: Vec<Size> = step.iter().zip(&moves).map(|(&step, &drift)| step + drift).collect();
        if !inner.iter().all(|radius| radius.is_bounded()) {
            break;
        }
        if inner.iter().zip(&outer).all(|(inner, outer)| inner.shifted(MARGIN) <= *outer) {
            let ratios = moves.iter().zip(&outer).map(|(&drift, &radius)| drift / radius);
            let contraction = ratios.fold(Size::ZERO, Size::max);
            let centre: Vec<Long> = centre.iter().map(Ball::to_long).collect();
            // Conjugation maps X to itself, and a root to a root.
            let real = equations.real && centre.iter().all(|x| x.imaginary_part().is_zero());
            zeros.iter().for_each(|&j| inner[j] = Size::ZERO);
            let enclosure = ProvedBox { centre, inner, outer, real };
            let inverse = Box::new(move || inverse.iter().map(|y| LongBall::point(y.to_long())).collect());
            return Ok(Some(Certificate { enclosure, bits, inverse, contraction }));
        }
        outer.iter_mut().zip(inner).for_each(|(outer, inner)| *outer = outer.max(inner.shifted(MARGIN + 1)));
    }
    Ok(None)
}

/// `M R`.
fn drift<B: Ball>(
    inverse: &[B],
    jacobian: &[B],
    radii: &[Size],
    bits: u64,
    budget: &Budget,
) -> Result<Vec<Size>> {
    let n = radii.len();
    let column =
        |j: usize| jacobian[j..].iter().step_by(n).enumerate().filter(|(_, x)| !x.is_nothing()).collect();
    let columns: Vec<Vec<(usize, &B)>> = (0..n).map(column).collect();
    let entry = |i: usize, row: &[B], j: usize| {
        let product = B::dot(columns[j].iter().map(|&(k, x)| (&row[k], x)), bits);
        if i == j { product.plus(&B::whole(-1), bits).upper() } else { product.upper() }
    };
    let rows = inverse.chunks(jacobian.len() / n).enumerate();
    rows.map(|(i, row)| budget.check().map(|()| (0..n).map(|j| entry(i, row, j) * radii[j]).sum())).collect()
}

/// The coordinates in which the root will be exactly zero. If k equations vanish identically where k
/// coordinates do, the Jacobian there is block-triangular. With Y made so too, g maps that subspace into
/// itself, and its fixed point lies in it.
fn confine_to_planes<B: Ball>(equations: &BallSystem, point: &[Long], inverse: &mut [B]) -> Vec<usize> {
    let zeros: Vec<usize> = (0..point.len()).filter(|&j| point[j].is_zero()).collect();
    if zeros.is_empty() || !equations.is_square() {
        return Vec::new();
    }
    let vanishing = equations.vanishing(&point.iter().map(Long::is_zero).collect::<Vec<_>>());
    if vanishing.iter().filter(|&&vanishes| vanishes).count() < zeros.len() {
        return Vec::new();
    }
    for &j in &zeros {
        let row = inverse[j * point.len()..].iter_mut().zip(&vanishing);
        row.filter(|(_, vanishes)| !**vanishes).for_each(|(entry, _)| *entry = B::whole(0));
    }
    zeros
}

/// Whether the equations `rows` have one solution in the discs `columns` of `region`, and none on their
/// rim, for every value of the other unknowns in theirs. It is the same test, with those as parameters.
pub(crate) fn determines(
    equations: &BallSystem,
    (rows, columns): (&[usize], &[usize]),
    region: &[LongBall],
    bits: u64,
    budget: &Budget,
) -> Result<bool> {
    let coefficients = equations.at(bits, budget)?;
    let (bits, n) = (coefficients.bits, region.len());
    let jacobian = equations.jacobian(&coefficients, region);
    let block: Vec<LongBall> = rows
        .iter()
        .flat_map(|i| columns.iter().map(move |j| i * n + j))
        .map(|k| jacobian[k].clone())
        .collect();
    let square = rows.len() == columns.len();
    let inverse =
        if square { left_inverse(&block, &vec![Size::ONE; rows.len()], bits, budget)? } else { None };
    let Some(inverse) = inverse else { return Ok(false) };
    let mut middle = region.to_vec();
    columns.iter().for_each(|&j| middle[j].radius = Size::ZERO);
    let values = equations.values(&coefficients, &middle);
    let step = apply(&inverse, &rows.iter().map(|&i| values[i].clone()).collect::<Vec<_>>(), bits);
    let radii: Vec<Size> = columns.iter().map(|&j| region[j].radius).collect();
    let moves = drift(&inverse, &block, &radii, bits, budget)?;
    Ok(step.iter().zip(moves).zip(radii).all(|((step, drift), radius)| step.upper() + drift < radius))
}
