//! An order of the rows of Res in which its columns form a staircase, and the panels of that.

use crate::geometry::toric::{Degree, Variety};
use crate::poly::Support;

/// The columns in a panel. Wider ones cost more in their LU, and narrower ones in passes over the forms.
const PANEL: std::ops::Range<usize> = 100..200;
/// Fewer columns than these are one panel, so that the last is not too narrow.
pub(super) const TWO_PANELS: usize = PANEL.end + PANEL.start / 2;

/// The monomials of a degree by falling order of vanishing on one divisor, and then on another. On
/// projective space that is by degree, and then by the degree in all variables but one. Multiplication keeps
/// this order, so the columns that lie among the first rows are those of Res in a lower degree.
pub(super) fn order(variety: &Variety, degree: &Degree, monomials: &Support) -> Vec<u32> {
    let mut order: Vec<u32> = (0..monomials.len() as u32).collect();
    let mut levels = vec![monomials.len()];
    for _ in (0..2).filter(|_| monomials.len() >= TWO_PANELS) {
        let exponents =
            |ray: usize| Vec::from_iter(monomials.iter().map(|m| variety.cox_exponent(degree, m, ray)));
        let splits =
            (0..variety.rays().len()).map(exponents).filter_map(|e| Some((split(&order, &levels, &e)?, e)));
        // The thinner the levels, the fewer rows wait for their columns. It is better if they start thin.
        let thickness = |sizes: &[usize]| (sizes.iter().map(|size| size * size).sum::<usize>(), sizes[0]);
        let Some((finer, exponents)) = splits.min_by_key(|split| thickness(&split.0)) else { break };
        let mut start = 0;
        for size in std::mem::replace(&mut levels, finer) {
            order[start..start + size].sort_by_key(|&row| -exponents[row as usize]);
            start += size;
        }
    }
    order
}

/// The sizes of the parts into which falling exponents split some runs of rows. None if they are so far
/// apart that most levels would be empty.
fn split(order: &[u32], runs: &[usize], exponents: &[i64]) -> Option<Vec<usize>> {
    let (least, most) = (*exponents.iter().min()?, *exponents.iter().max()?);
    let mut counts = vec![0; Some((most - least) as usize + 1).filter(|&range| range <= order.len())?];
    let (mut rows, mut sizes) = (order.iter(), Vec::new());
    for &run in runs {
        rows.by_ref().take(run).for_each(|&row| counts[(most - exponents[row as usize]) as usize] += 1);
        sizes.extend(counts.iter_mut().map(std::mem::take).filter(|&count| count > 0));
    }
    Some(sizes)
}

/// Where each panel ends: after how many columns, and how many rows. `reach` gives the rows that the
/// columns up to one of them need. A panel ends where it leaves the fewest forms.
pub(super) fn panels(
    [rows, columns]: [usize; 2],
    reach: impl Fn(usize) -> usize + Clone,
) -> impl Iterator<Item = [usize; 2]> + Clone {
    let after = move |start: usize| {
        let ends = PANEL.take_while(|_| columns >= start + TWO_PANELS).map(|width| start + width);
        let ends = ends.map(|end| [end, reach(end - 1)]);
        ends.min_by_key(|&[end, reach]| reach as i64 - end as i64).unwrap_or([columns, rows])
    };
    std::iter::successors(Some(after(0)), move |&[end, _]| (end < columns).then(|| after(end)))
}
