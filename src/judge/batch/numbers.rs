//! Fields in lanes, and one elimination for all of them.

use num_complex::Complex64;

use super::lanes::{Isa, Lanes, Mask};

/// A sum of products may be left unsettled. Whatever is multiplied or inverted must be settled.
pub(crate) trait Number<S: Isa>: Copy + Default {
    const ZERO: Self;
    const ONE: Self;

    fn plus(self, a: Self, b: Self) -> Self;
    fn minus(self, a: Self, b: Self) -> Self;
    fn negated(self) -> Self;
    fn inverse(self) -> Self;
    fn select(mask: Mask<S>, set: Self, clear: Self) -> Self;
    /// For the choice of a pivot.
    fn size(self) -> Lanes<S>;

    /// Where it is known not to be zero.
    #[inline(always)]
    fn is_unit(self) -> Mask<S> {
        Lanes::ZERO.below(self.size())
    }

    /// Whether it is zero, for numbers so slow that it pays to ask.
    #[inline(always)]
    fn is_nothing(&self) -> bool {
        false
    }

    #[inline(always)]
    fn settled(self) -> Self {
        self
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self::ZERO.plus(self, other).settled()
    }
}

impl<S: Isa> Number<S> for Lanes<S> {
    const ZERO: Self = Self::splat(0.0);
    const ONE: Self = Self::splat(1.0);

    #[inline(always)]
    fn plus(self, a: Self, b: Self) -> Self {
        Lanes::plus(self, a, b)
    }

    #[inline(always)]
    fn minus(self, a: Self, b: Self) -> Self {
        Lanes::minus(self, a, b)
    }

    #[inline(always)]
    fn negated(self) -> Self {
        -self
    }

    #[inline(always)]
    fn inverse(self) -> Self {
        Self::ONE / self
    }

    #[inline(always)]
    fn select(mask: Mask<S>, set: Self, clear: Self) -> Self {
        mask.choose(set, clear)
    }

    #[inline(always)]
    fn size(self) -> Self {
        self.abs()
    }
}

/// A double-double, and a bound on its distance from the true value.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ball<S> {
    pub head: Lanes<S>,
    pub tail: Lanes<S>,
    pub radius: Lanes<S>,
}

/// The relative error of a product or an inverse of double-doubles. Each settled factor carries it.
const DOUBLE_DOUBLE: f64 = 4.0 * f64::EPSILON * f64::EPSILON;
/// No ball but the exact zero is smaller, so that underflow in a product loses nothing.
const SMALLEST_RADIUS: f64 = 1e-130;

#[inline(always)]
fn exact_sum<S: Isa>(a: Lanes<S>, b: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    let sum = a + b;
    let part = sum - a;
    (sum, (a - (sum - part)) + (b - part))
}

impl<S: Isa> Ball<S> {
    #[inline(always)]
    pub fn exact(head: Lanes<S>) -> Self {
        Self { head, ..Self::ZERO }
    }
}

impl<S: Isa> Number<S> for Ball<S> {
    const ZERO: Self = Self { head: Lanes::ZERO, tail: Lanes::ZERO, radius: Lanes::ZERO };
    const ONE: Self = Self { head: Lanes::ONE, ..Self::ZERO };

    #[inline(always)]
    fn plus(self, a: Self, b: Self) -> Self {
        let product = a.head * b.head;
        let excess = product.minus(a.head, b.head).minus(a.head, b.tail).minus(a.tail, b.head);
        let (head, lost) = exact_sum(self.head, product);
        let tail = self.tail + (lost - excess);
        let radius = self.radius.plus(a.head.abs() + a.radius, b.radius).plus(a.radius, b.head.abs());
        Self { head, tail, radius: radius.plus(tail.abs(), Lanes::splat(2.0 * f64::EPSILON)) }
    }

    #[inline(always)]
    fn minus(self, a: Self, b: Self) -> Self {
        self.plus(a.negated(), b)
    }

    #[inline(always)]
    fn negated(self) -> Self {
        Self { head: -self.head, tail: -self.tail, ..self }
    }

    #[inline(always)]
    fn inverse(self) -> Self {
        let head = self.head.inverse();
        let tail = head * Lanes::ONE.minus(head, self.head).minus(head, self.tail);
        let spread = self.radius * head.abs();
        let radius = head.abs() * spread / (Lanes::ONE - spread).at_least(Lanes::ZERO);
        Self { head, tail, radius }.settled()
    }

    #[inline(always)]
    fn select(mask: Mask<S>, set: Self, clear: Self) -> Self {
        Self {
            head: mask.choose(set.head, clear.head),
            tail: mask.choose(set.tail, clear.tail),
            radius: mask.choose(set.radius, clear.radius),
        }
    }

    #[inline(always)]
    fn size(self) -> Lanes<S> {
        self.head.abs()
    }

    #[inline(always)]
    fn is_unit(self) -> Mask<S> {
        (self.radius * 2.0).below(self.head.abs())
    }

    #[inline(always)]
    fn settled(self) -> Self {
        let (head, tail) = exact_sum(self.head, self.tail);
        let least =
            (head.abs() + self.radius).equals(Lanes::ZERO).choose(head, Lanes::splat(SMALLEST_RADIUS));
        Self { head, tail, radius: (self.radius + least).plus(head.abs(), Lanes::splat(DOUBLE_DOUBLE)) }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Complex<T> {
    pub re: T,
    pub im: T,
}

/// Complex doubles.
pub(crate) type Points<S> = Complex<Lanes<S>>;

impl<S: Isa, T: Number<S>> Number<S> for Complex<T> {
    const ZERO: Self = Self { re: T::ZERO, im: T::ZERO };
    const ONE: Self = Self { re: T::ONE, im: T::ZERO };

    #[inline(always)]
    fn plus(self, a: Self, b: Self) -> Self {
        Self { re: self.re.plus(a.re, b.re).minus(a.im, b.im), im: self.im.plus(a.re, b.im).plus(a.im, b.re) }
    }

    #[inline(always)]
    fn minus(self, a: Self, b: Self) -> Self {
        Self {
            re: self.re.minus(a.re, b.re).plus(a.im, b.im),
            im: self.im.minus(a.re, b.im).minus(a.im, b.re),
        }
    }

    #[inline(always)]
    fn negated(self) -> Self {
        Self { re: self.re.negated(), im: self.im.negated() }
    }

    #[inline(always)]
    fn inverse(self) -> Self {
        let scale = T::ZERO.plus(self.re, self.re).plus(self.im, self.im).settled().inverse();
        Self { re: self.re.times(scale), im: self.im.negated().times(scale) }
    }

    #[inline(always)]
    fn select(mask: Mask<S>, set: Self, clear: Self) -> Self {
        Self { re: T::select(mask, set.re, clear.re), im: T::select(mask, set.im, clear.im) }
    }

    #[inline(always)]
    fn size(self) -> Lanes<S> {
        self.re.size() + self.im.size()
    }

    #[inline(always)]
    fn is_unit(self) -> Mask<S> {
        self.re.is_unit() | self.im.is_unit()
    }

    #[inline(always)]
    fn settled(self) -> Self {
        Self { re: self.re.settled(), im: self.im.settled() }
    }
}

impl<S: Isa> Points<S> {
    #[inline(always)]
    pub fn real(re: Lanes<S>) -> Self {
        Self { re, im: Lanes::ZERO }
    }

    #[inline(always)]
    pub fn sum(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }

    #[inline(always)]
    pub fn difference(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }

    #[inline(always)]
    pub fn scaled(self, factor: Lanes<S>) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    #[inline(always)]
    pub fn conjugate(self) -> Self {
        Self { im: -self.im, ..self }
    }

    #[inline(always)]
    pub fn squared_modulus(self) -> Lanes<S> {
        (self.re * self.re).plus(self.im, self.im)
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Complex64 {
        Complex64::new(self.re.0[lane], self.im.0[lane])
    }

    #[inline(always)]
    pub fn set_lane(&mut self, lane: usize, value: Complex64) {
        (self.re.0[lane], self.im.0[lane]) = (value.re, value.im);
    }
}

/// Makes room for `length` entries, whatever they hold.
#[inline]
pub(crate) fn sized<T: Copy + Default>(buffer: &mut Vec<T>, length: usize) -> &mut [T] {
    if buffer.len() != length {
        buffer.resize(length, T::default());
    }
    buffer
}

/// Solves `A X = B` for the rows `[A B]` of `matrix`, where `A` has `pivots` columns, and leaves `X` in
/// the first rows of `B`. Each lane picks its own rows, by their sizes times their `weights`.
/// Returns where no pivot can be zero.
pub(crate) fn eliminate<S: Isa, T: Number<S>>(
    matrix: &mut [T],
    weights: &mut [Lanes<S>],
    pivots: usize,
) -> Mask<S> {
    let (rows, columns) = (weights.len(), matrix.len() / weights.len());
    S::run(
        #[inline(always)]
        || {
            let mut regular = Mask::ALL;
            for k in 0..pivots {
                let (mut largest, mut best) = (Lanes::ZERO, Lanes::splat(k as f64));
                for i in k..rows {
                    let entry = &mut matrix[i * columns + k];
                    *entry = entry.settled();
                    let size = entry.size() * weights[i];
                    let larger = largest.below(size);
                    (largest, best) =
                        (larger.choose(size, largest), larger.choose(Lanes::splat(i as f64), best));
                }
                let (above, below) = matrix.split_at_mut((k + 1) * columns);
                let pivot = &mut above[k * columns + k..];
                for i in k + 1..rows {
                    let chosen = best.equals(Lanes::splat(i as f64));
                    if chosen.any() {
                        weights[i] = chosen.choose(weights[k], weights[i]);
                        for (a, b) in pivot.iter_mut().zip(&mut below[(i - k - 1) * columns + k..]) {
                            (*a, *b) = (T::select(chosen, *b, *a), T::select(chosen, *a, *b));
                        }
                    }
                }
                regular = regular & pivot[0].is_unit();
                let scale = pivot[0].inverse();
                for entry in &mut pivot[1..] {
                    *entry = entry.settled().times(scale);
                }
                for row in
                    below.chunks_exact_mut(columns).filter(|row| k + 1 < pivots && !row[k].is_nothing())
                {
                    let factor = row[k];
                    for (entry, &term) in row[k + 1..].iter_mut().zip(&pivot[1..]) {
                        *entry = entry.minus(factor, term);
                    }
                }
            }
            for k in (0..pivots).rev() {
                let (above, rest) = matrix.split_at_mut(k * columns);
                for entry in &mut rest[pivots..columns] {
                    *entry = entry.settled();
                }
                for row in above.chunks_exact_mut(columns).filter(|row| !row[k].is_nothing()) {
                    let factor = row[k];
                    for (entry, &term) in row[pivots..].iter_mut().zip(&rest[pivots..]) {
                        *entry = entry.minus(factor, term);
                    }
                }
            }
            regular
        },
    )
}
