//! The eigenvalues of one Hessenberg matrix in each lane, by the shifted QR iteration. A lane that has
//! converged is only multiplied by one, so no lane's result depends on the others.

use num_complex::Complex64;

use crate::judge::batch::{Complex, Isa, Lanes, Number, Points, WIDTH, sized};

/// Newton's method has the last word, so an eigenvalue may split off a little early.
const NEGLIGIBLE: f64 = 1e-13;
/// Sweeps for one eigenvalue, after which it is taken as it is.
const PATIENCE: usize = 30;
/// An entry below the diagonal keeps this share of its neighbour, or the shifts would underflow on their way down.
const LEAST_COUPLING: f64 = 1e-30;

/// A real or a complex entry of a matrix.
pub(super) trait Entry<S: Isa>: Number<S> {
    fn of_real(re: Lanes<S>) -> Self;
    fn conjugated(self) -> Self;
    fn times_real(self, factor: Lanes<S>) -> Self;
    fn square(self) -> Lanes<S>;
    /// `sum + self x`.
    fn applied(self, x: Points<S>, sum: Points<S>) -> Points<S>;
    /// Of the first rows of `matrix`, one for each value. Entries below the subdiagonal are not read.
    fn eigenvalues(matrix: &[Self], work: &mut Vec<Self>, values: &mut [Points<S>]);
}

impl<S: Isa> Entry<S> for Lanes<S> {
    #[inline(always)]
    fn of_real(re: Self) -> Self {
        re
    }

    #[inline(always)]
    fn conjugated(self) -> Self {
        self
    }

    #[inline(always)]
    fn times_real(self, factor: Self) -> Self {
        self * factor
    }

    #[inline(always)]
    fn square(self) -> Self {
        self * self
    }

    #[inline(always)]
    fn applied(self, x: Points<S>, sum: Points<S>) -> Points<S> {
        Complex { re: sum.re.plus(self, x.re), im: sum.im.plus(self, x.im) }
    }

    /// By Francis's double shifts. Each lane splits off its own blocks, so a value is exactly real or one of a pair.
    #[inline(always)]
    fn eigenvalues(matrix: &[Self], work: &mut Vec<Self>, values: &mut [Points<S>]) {
        // A further row and column of zeros make the last reflection like the others.
        let (n, stride) = (values.len(), values.len() + 1);
        let h = sized(work, stride * stride);
        h.fill(Self::ZERO);
        for (i, first) in (0..n).map(|i| (i, i.saturating_sub(1))) {
            h[i * stride + first..i * stride + n].copy_from_slice(&matrix[i * n + first..(i + 1) * n]);
        }
        let mut blocks = [Block { end: n, sweeps: 0 }; WIDTH];
        loop {
            let [mut trace, mut determinant, mut ends] = [Self::ZERO; 3];
            let mut end = 0;
            for (lane, block) in blocks.iter_mut().enumerate() {
                [trace.0[lane], determinant.0[lane]] = block.shifts(h, lane, values);
                (ends.0[lane], end) = (block.end as f64, end.max(block.end));
            }
            if end == 0 {
                return;
            }
            chase(h, stride, [trace, determinant], (ends, end));
        }
    }
}

/// The leading part of one lane's real matrix whose eigenvalues are still open.
#[derive(Clone, Copy)]
struct Block {
    end: usize,
    sweeps: usize,
}

impl Block {
    /// Takes off the eigenvalues that have converged. Returns the sum and the product of the next shifts.
    #[inline(always)]
    fn shifts<S: Isa>(&mut self, h: &[Lanes<S>], lane: usize, values: &mut [Points<S>]) -> [f64; 2] {
        let stride = values.len() + 1;
        let at = |i: usize, j: usize| h[i * stride + j].0[lane];
        let is_coupled =
            |k: usize| k > 0 && at(k, k - 1).abs() > NEGLIGIBLE * (at(k, k).abs() + at(k - 1, k - 1).abs());
        while let Some(k) = self.end.checked_sub(1) {
            if !is_coupled(k) {
                values[k].set_lane(lane, at(k, k).into());
                *self = Self { end: k, sweeps: 0 };
                continue;
            }
            let (a, d, product) = (at(k - 1, k - 1), at(k, k), at(k - 1, k) * at(k, k - 1));
            if is_coupled(k - 1) && self.sweeps < PATIENCE {
                self.sweeps += 1;
                // Now and then another pair breaks a cycle.
                let kick = if self.sweeps.is_multiple_of(10) {
                    at(k, k - 1).abs() + at(k - 1, k - 2).abs()
                } else {
                    0.0
                };
                return [a + d + 2.0 * kick, (a + kick) * (d + kick) - product];
            }
            let (half, square) = ((a - d) / 2.0, (a - d) * (a - d) / 4.0 + product);
            let pair = if square < 0.0 {
                [1.0, -1.0].map(|sign| Complex64::new(d + half, sign * (-square).sqrt()))
            } else {
                let far = half + square.sqrt().copysign(half);
                [d + far, if far == 0.0 { d } else { d - product / far }].map(Complex64::from)
            };
            values[k - 1].set_lane(lane, pair[0]);
            values[k].set_lane(lane, pair[1]);
            *self = Self { end: k - 1, sweeps: 0 };
        }
        [0.0; 2]
    }
}

/// One sweep, which chases a bulge down each lane's block. `end` is the largest of the `ends`.
#[inline(always)]
fn chase<S: Isa>(
    h: &mut [Lanes<S>],
    stride: usize,
    [trace, determinant]: [Lanes<S>; 2],
    (ends, end): (Lanes<S>, usize),
) {
    let (corner, below) = (h[0], h[stride]);
    let mut bulge = [
        determinant.plus(corner, corner - trace).plus(h[1], below),
        below * (corner + h[stride + 1] - trace),
        below * h[2 * stride + 1],
    ];
    for k in 0..end - 1 {
        if k > 0 {
            bulge = [h[k * stride + k - 1], h[(k + 1) * stride + k - 1], h[(k + 2) * stride + k - 1]];
        }
        let [x, y, z] = bulge;
        let z = Lanes::splat(k as f64 + 2.0).below(ends).choose(z, Lanes::ZERO);
        let length = (x * x).plus(y, y).plus(z, z).sqrt();
        let active = Lanes::splat(k as f64 + 1.0).below(ends) & length.is_unit();
        let length = x.below(Lanes::ZERO).choose(-length, length);
        let scale = active.choose((x + length).inverse(), Lanes::ZERO);
        let (weight, u, v) = (active.choose((x + length) / length, Lanes::ZERO), y * scale, z * scale);
        let (weight_u, weight_v) = (weight * u, weight * v);
        let (first, rest) = h[k * stride..].split_at_mut(stride);
        let (second, third) = rest.split_at_mut(stride);
        if k > 0 {
            let least = first[k].abs() * LEAST_COUPLING;
            first[k - 1] = active.choose(length.abs().below(least).choose(least, -length), x);
            (second[k - 1], third[k - 1]) = (Lanes::ZERO, Lanes::ZERO);
        }
        for ((a, b), c) in first[k..end].iter_mut().zip(&mut second[k..]).zip(&mut third[k..]) {
            let sum = a.plus(u, *b).plus(v, *c);
            (*a, *b, *c) = (a.minus(weight, sum), b.minus(weight_u, sum), c.minus(weight_v, sum));
        }
        for row in h.chunks_exact_mut(stride).take(end.min(k + 4)) {
            let [a, b, c] = [row[k], row[k + 1], row[k + 2]];
            let sum = a.plus(u, b).plus(v, c);
            (row[k], row[k + 1], row[k + 2]) =
                (a.minus(weight, sum), b.minus(weight_u, sum), c.minus(weight_v, sum));
        }
    }
}

impl<S: Isa> Entry<S> for Points<S> {
    #[inline(always)]
    fn of_real(re: Lanes<S>) -> Self {
        Self::real(re)
    }

    #[inline(always)]
    fn conjugated(self) -> Self {
        self.conjugate()
    }

    #[inline(always)]
    fn times_real(self, factor: Lanes<S>) -> Self {
        self.scaled(factor)
    }

    #[inline(always)]
    fn square(self) -> Lanes<S> {
        self.squared_modulus()
    }

    #[inline(always)]
    fn applied(self, x: Self, sum: Self) -> Self {
        sum.plus(self, x)
    }

    #[inline(always)]
    fn eigenvalues(matrix: &[Self], work: &mut Vec<Self>, values: &mut [Self]) {
        let n = values.len();
        let (h, rotations) = sized(work, n * (n + 2)).split_at_mut(n * n);
        let rotations = rotations.as_chunks_mut::<2>().0;
        h.copy_from_slice(&matrix[..n * n]);
        for last in (1..n).rev() {
            for _ in 0..PATIENCE {
                let corner = last * n + last;
                let block = [h[corner - n - 1], h[corner - n], h[corner - 1], h[corner]];
                let active = ((block[0].size() + block[3].size()) * NEGLIGIBLE).below(block[2].size());
                if !active.any() {
                    break;
                }
                let shift = Points::select(active, wilkinson_shift(block), Points::ZERO);
                for k in 0..=last {
                    h[k * n + k] = h[k * n + k].difference(shift);
                }
                for (k, rotation) in rotations[..last].iter_mut().enumerate() {
                    let (upper, lower) = h[k * n + k..(k + 1) * n + last + 1].split_at_mut(n);
                    let scale = (upper[0].squared_modulus() + lower[0].squared_modulus()).sqrt().inverse();
                    let c = Points::select(active, upper[0].scaled(scale), Points::ONE);
                    let s = Points::select(active, lower[0].scaled(scale), Points::ZERO);
                    *rotation = [c, s];
                    let (c_bar, s_bar) = (c.conjugate(), s.conjugate());
                    for (x, y) in upper.iter_mut().zip(lower) {
                        (*x, *y) = (c_bar.times(*x).plus(s_bar, *y), c.times(*y).minus(s, *x));
                    }
                }
                for (k, &[c, s]) in rotations[..last].iter().enumerate() {
                    let (c_bar, s_bar) = (c.conjugate(), s.conjugate());
                    for row in h.chunks_exact_mut(n).take(k + 2) {
                        let (x, y) = (row[k], row[k + 1]);
                        (row[k], row[k + 1]) = (c.times(x).plus(s, y), c_bar.times(y).minus(s_bar, x));
                    }
                }
                for k in 0..=last {
                    h[k * n + k] = h[k * n + k].sum(shift);
                }
            }
        }

        for (k, value) in values.iter_mut().enumerate() {
            *value = h[k * n + k];
        }
    }
}

/// The eigenvalue of `[[a, b], [c, d]]` that is nearer to `d`.
#[inline(always)]
fn wilkinson_shift<S: Isa>([a, b, c, d]: [Points<S>; 4]) -> Points<S> {
    let (half, product) = (a.difference(d).scaled(Lanes::splat(0.5)), b.times(c));
    let square = product.plus(half, half);
    let large = ((square.squared_modulus().sqrt() + square.re.abs()) * 0.5).sqrt();
    let small = square.im * 0.5 / large;
    let root = Points::select(
        square.re.below(Lanes::ZERO),
        Complex { re: small, im: large },
        Complex { re: large, im: small },
    );
    let opposed = (root.re * half.re).plus(root.im, half.im).below(Lanes::ZERO);
    let shift = d.minus(product, half.sum(Points::select(opposed, root.negated(), root)).inverse());
    Points::select(shift.size().below(Lanes::splat(f64::INFINITY)), shift, d)
}
