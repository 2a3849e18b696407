//! The search in long floats, for the boxes that doubles leave blurred: where two roots nearly touch, or two
//! sides nearly meet.

use super::cut::SHARE;
use super::isolated::Isolated;
use super::newton::{self, Finding};
use super::region::Region;
use super::search::MILLISECOND;
use crate::arith::interval::{Big, Bound, Interval};
use crate::budget::Budget;
use crate::error::Result;

const FIRST_BITS: usize = 128;
const MOST_BITS: usize = 512;
/// Enough to follow one place down to the last bit, with a few boxes beside it at each cut.
const MOST_BOXES: usize = 3 * MOST_BITS;

/// Adds the roots in a box. Returns a point near which it could not be settled, if there is one.
pub(super) fn sharpen(
    region: &Region,
    given: &[Interval],
    roots: &mut Vec<Isolated>,
    work: &mut u64,
    budget: &Budget,
) -> Result<Option<Vec<f64>>> {
    if let Some(root) = region.exact_root(given, budget)? {
        roots.push(root);
        return Ok(None);
    }
    let first: Vec<Interval<Big>> = given.iter().map(|side| side.lengthened(FIRST_BITS)).collect();
    let (mut stack, mut boxes) = (vec![(first, FIRST_BITS)], 0);
    'boxes: while let Some((mut sides, bits)) = stack.pop() {
        (boxes, *work) = (boxes + 1, *work + MILLISECOND / 5);
        budget.check()?;
        let place = |sides: &[Interval<Big>]| Ok(Some(sides.iter().map(Interval::nearest).collect()));
        for (k, form) in region.forms.iter().enumerate() {
            let Some(tape) = form.long(bits) else { continue 'boxes };
            match newton::examine(&tape, &mut sides, budget)? {
                Finding::Empty => continue 'boxes,
                Finding::Root(mut root) => {
                    if newton::tighten(&tape, &mut root, budget)? {
                        roots.push(Isolated::long(k, root, bits));
                    }
                    continue 'boxes;
                }
                Finding::Blurred if bits >= MOST_BITS => return place(&sides),
                Finding::Blurred => {
                    stack.push((sides.iter().map(|side| side.with_bits(2 * bits)).collect(), 2 * bits));
                    continue 'boxes;
                }
                Finding::Rough => {}
                Finding::Open => break,
            }
        }
        let left = |j: &usize| if sides[*j].is_point() { 0.0 } else { sides[*j].width() / given[*j].width() };
        let longest = (0..sides.len()).max_by(|a, b| left(a).total_cmp(&left(b))).filter(|j| left(j) > 0.0);
        let Some(j) = longest.filter(|_| boxes < MOST_BOXES) else { return place(&sides) };
        let Interval { low, high } = &sides[j];
        let at = low.plus_product(&high.sum_above(&low.negated()), &Big::of(SHARE));
        if !(*low < at && at < *high) {
            return place(&sides);
        }
        for half in sides[j].cut(at) {
            sides[j] = half;
            stack.push((sides.clone(), bits));
        }
    }
    Ok(None)
}
