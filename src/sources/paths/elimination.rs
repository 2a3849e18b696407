//! Gaussian elimination with a matrix in each lane. Each lane picks its own pivots, and rows are
//! exchanged under masks.

use pulp::Simd;
use pulp::bytemuck::cast_slice;

use super::lanes::{Arithmetic, Pair};

/// A row of the Jacobian is followed by the equation's value, its derivative along the homotopy, and
/// room for its scale.
pub(super) const VALUE: usize = 0;
pub(super) const SLOPE: usize = 1;
const SCALE: usize = 2;
pub(super) const EXTRA_COLUMNS: usize = 3;

/// Exchanging rows costs more than a bit of accuracy that Newton's method wins back, so the diagonal
/// stays the pivot unless another is this much larger.
const PIVOT_ADVANTAGE: f64 = 64.0;

/// Replaces the first `SIDES` columns after the square by their solutions. `sizes` has the size of each
/// unknown as its real part, which makes the rows comparable.
#[inline(always)]
pub(super) fn solve<S: Simd, const SIDES: usize>(simd: S, matrix: &mut [Pair<S>], sizes: &[Pair<S>]) {
    let n = sizes.len();
    let (stride, end) = (n + EXTRA_COLUMNS, n + SIDES);
    for row in matrix.chunks_exact_mut(stride) {
        let mut sums = simd.constant(f64::MIN_POSITIVE, 0.0);
        for (entry, size) in row.iter().zip(sizes) {
            sums = simd.plus_multiple(sums, size[0], [simd.abs_f64s(entry[0]), simd.abs_f64s(entry[1])]);
        }
        row[n + SCALE][0] = simd.reciprocal(simd.add_f64s(sums[0], sums[1]));
    }
    // Two columns at a time, which halves the passes over the rows below.
    for k in (0..n).step_by(2) {
        let (first, below) = matrix[k * stride..].split_at_mut(stride);
        exchange(simd, first, below, [k, k]);
        let inverse = simd.inverse(first[k]);
        for entry in &mut first[k + 1..end] {
            *entry = simd.times(*entry, inverse);
        }
        if below.is_empty() {
            break;
        }
        for row in below.chunks_exact_mut(stride) {
            row[k + 1] = simd.minus_product(row[k + 1], row[k], first[k + 1]);
        }
        let (second, below) = below.split_at_mut(stride);
        exchange(simd, second, below, [k, k + 1]);
        let (first, [factor, diagonal]) = (&first[k + 2..end], [second[k], second[k + 1]]);
        let (second, inverse) = (&mut second[k + 2..end], simd.inverse(diagonal));
        for (entry, &above) in second.iter_mut().zip(first) {
            *entry = simd.times(simd.minus_product(*entry, factor, above), inverse);
        }
        for row in below.chunks_exact_mut(stride) {
            let [a, b] = [row[k], row[k + 1]];
            if !(is_zero::<S>(&row[k]) && is_zero::<S>(&row[k + 1])) {
                for (entry, (&x, &y)) in row[k + 2..end].iter_mut().zip(first.iter().zip(&*second)) {
                    *entry = simd.minus_product(simd.minus_product(*entry, a, x), b, y);
                }
            }
        }
    }
    for k in (1..n).rev() {
        let (above, rest) = matrix.split_at_mut(k * stride);
        let known: [Pair<S>; SIDES] = std::array::from_fn(|side| rest[n + side]);
        for row in above.chunks_exact_mut(stride) {
            for (side, &unknown) in known.iter().enumerate() {
                row[n + side] = simd.minus_product(row[n + side], row[k], unknown);
            }
        }
    }
}

#[inline(always)]
fn is_zero<S: Simd>(entry: &Pair<S>) -> bool {
    let bits: &[u64] = cast_slice(entry);
    bits[0] << 1 == 0 && bits.iter().fold(0, |all, bits| all | bits) << 1 == 0
}

/// Brings each lane's pivot for column `k` into `top`. The columns before `from` stay.
#[inline(always)]
fn exchange<S: Simd>(simd: S, top: &mut [Pair<S>], below: &mut [Pair<S>], [from, k]: [usize; 2]) {
    let (stride, one) = (top.len(), simd.splat_f64s(1.0));
    let scale = stride - EXTRA_COLUMNS + SCALE;
    let own = simd.mul_f64s(simd.size(top[k]), top[scale][0]);
    let mut largest = simd.mul_f64s(own, simd.splat_f64s(PIVOT_ADVANTAGE));
    let (mut number, mut chosen) = (one, simd.splat_f64s(0.0));
    for row in below.chunks_exact(stride) {
        let size = simd.mul_f64s(simd.size(row[k]), row[scale][0]);
        chosen = simd.select_f64s(simd.greater_than_f64s(size, largest), number, chosen);
        largest = simd.max_f64s(size, largest);
        number = simd.add_f64s(number, one);
    }
    loop {
        let number = simd.reduce_max_f64s(chosen);
        if number == 0.0 {
            return;
        }
        let mask = simd.equal_f64s(chosen, simd.splat_f64s(number));
        chosen = simd.select_f64s(mask, simd.splat_f64s(0.0), chosen);
        let row = &mut below[(number as usize - 1) * stride..][from..stride];
        for (a, b) in top[from..].iter_mut().zip(row) {
            (*a, *b) = (simd.choose(mask, *b, *a), simd.choose(mask, *a, *b));
        }
    }
}
