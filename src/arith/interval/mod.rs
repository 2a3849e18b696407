//! Closed intervals of real numbers, with ends in doubles or in long floats.
//!
//! A result holds the value of the operation at all members of the operands at which it has one. An interval
//! is never empty, and an infinite end is no member: where nothing is left, the result is `None`.

mod bound;
mod functions;
mod long;
#[cfg(test)]
mod tests;

pub(crate) use bound::{Bound, TINY};
pub(crate) use functions::Elementary;
pub(crate) use long::Big;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval<B = f64> {
    pub low: B,
    pub high: B,
}

#[inline(always)]
fn least<B: Bound>(a: &B, b: &B) -> B {
    if b < a { b } else { a }.clone()
}

#[inline(always)]
fn greatest<B: Bound>(a: &B, b: &B) -> B {
    if b > a { b } else { a }.clone()
}

impl<B: Bound> Interval<B> {
    #[inline(always)]
    pub fn point(x: B) -> Self {
        Self { low: x.clone(), high: x }
    }

    #[inline(always)]
    pub fn of(x: f64) -> Self {
        Self::point(B::of(x))
    }

    #[inline(always)]
    pub fn between(low: f64, high: f64) -> Self {
        Self { low: B::of(low), high: B::of(high) }
    }

    #[inline(always)]
    pub fn whole() -> Self {
        Self::between(f64::NEG_INFINITY, f64::INFINITY)
    }

    #[inline(always)]
    pub fn nonnegative() -> Self {
        Self::between(0.0, f64::INFINITY)
    }

    /// The same ends, from which results have this precision.
    pub fn with_bits(&self, bits: usize) -> Self {
        Self { low: self.low.with_bits(bits), high: self.high.with_bits(bits) }
    }

    pub fn bits(&self) -> usize {
        self.low.bits().max(self.high.bits())
    }

    #[inline(always)]
    pub fn doubles(&self) -> Interval {
        Interval { low: -self.low.negated().double_above(), high: self.high.double_above() }
    }

    #[inline(always)]
    pub fn is_bounded(&self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    #[inline(always)]
    pub fn is_point(&self) -> bool {
        self.low == self.high
    }

    #[inline(always)]
    pub fn has_zero(&self) -> bool {
        !self.low.is_above_zero() && !self.high.is_below_zero()
    }

    /// Whether it has members of both signs.
    #[inline(always)]
    pub fn straddles_zero(&self) -> bool {
        self.low.is_below_zero() && self.high.is_above_zero()
    }

    #[inline(always)]
    pub fn holds(&self, other: &Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    /// Whether `other` lies in its interior.
    pub fn surrounds(&self, other: &Self) -> bool {
        self.low < other.low && other.high < self.high
    }

    /// No less than the length.
    #[inline(always)]
    pub fn width(&self) -> f64 {
        self.high.sum_above(&self.low.negated()).double_above()
    }

    /// No less than the size of any member.
    #[inline(always)]
    pub fn magnitude(&self) -> f64 {
        greatest(&self.low.negated(), &self.high).double_above()
    }

    /// No more than the size of any member.
    #[inline(always)]
    pub fn mignitude(&self) -> f64 {
        self.abs().doubles().low
    }

    /// A member: near the middle if there is one, or else the finite end, or else zero.
    #[inline(always)]
    pub fn middle(&self) -> B {
        match (self.low.is_finite(), self.high.is_finite()) {
            (true, true) => {
                let middle = self.low.halved().sum_above(&self.high.halved());
                least(&greatest(&middle, &self.low), &self.high)
            }
            (true, false) => self.low.clone(),
            (false, true) => self.high.clone(),
            (false, false) => B::of(0.0),
        }
    }

    #[inline(always)]
    pub fn meet(&self, other: &Self) -> Option<Self> {
        let (low, high) = (greatest(&self.low, &other.low), least(&self.high, &other.high));
        (low <= high).then_some(Self { low, high })
    }

    #[inline(always)]
    pub fn hull(&self, other: &Self) -> Self {
        Self { low: least(&self.low, &other.low), high: greatest(&self.high, &other.high) }
    }

    /// The hull of two sets that may be empty.
    #[inline(always)]
    pub fn either(a: Option<Self>, b: Option<Self>) -> Option<Self> {
        match (a, b) {
            (Some(a), Some(b)) => Some(a.hull(&b)),
            (a, b) => a.or(b),
        }
    }

    #[inline(always)]
    pub fn widened(&self, by: f64) -> Self {
        self.plus(&Self::between(-by, by))
    }

    #[inline(always)]
    pub fn negated(&self) -> Self {
        Self { low: self.high.negated(), high: self.low.negated() }
    }

    #[inline(always)]
    pub fn plus(&self, other: &Self) -> Self {
        let low = self.low.negated().sum_above(&other.low.negated()).negated();
        Self { low, high: self.high.sum_above(&other.high) }
    }

    #[inline(always)]
    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    #[inline(always)]
    pub fn times(&self, other: &Self) -> Self {
        let below = |a: &B, b: &B| a.negated().product_above(b).negated();
        let (Self { low: a, high: b }, Self { low: c, high: d }) = (self, other);
        if !a.is_below_zero() {
            let high = if d.is_below_zero() { a } else { b }.product_above(d);
            Self { low: below(if c.is_below_zero() { b } else { a }, c), high }
        } else if !b.is_above_zero() {
            let high = if c.is_below_zero() { a } else { b }.product_above(c);
            Self { low: below(if d.is_below_zero() { b } else { a }, d), high }
        } else {
            let high = greatest(&a.product_above(c), &b.product_above(d));
            Self { low: least(&below(a, d), &below(b, c)), high }
        }
    }

    /// The product with a finite number.
    #[inline(always)]
    pub fn scaled(&self, factor: &B) -> Self {
        let (low, high) =
            if factor.is_below_zero() { (&self.high, &self.low) } else { (&self.low, &self.high) };
        Self { low: factor.negated().product_above(low).negated(), high: factor.product_above(high) }
    }

    #[inline(always)]
    pub fn reciprocal(&self) -> Option<Self> {
        let above = |x: &B| {
            if x.is_above_zero() || x.is_below_zero() { x.reciprocal_above() } else { B::of(f64::INFINITY) }
        };
        if self.straddles_zero() {
            return Some(Self::whole());
        }
        (self.high.is_above_zero() || self.low.is_below_zero())
            .then(|| Self { low: above(&self.high.negated()).negated(), high: above(&self.low) })
    }

    /// The quotient, which is anything for a divisor of zero.
    #[inline(always)]
    pub fn over(&self, divisor: &Self) -> Self {
        divisor.reciprocal().map_or_else(Self::whole, |reciprocal| self.times(&reciprocal))
    }

    /// The members `x` for which `factor · x = product` can hold.
    #[inline(always)]
    pub fn solving(&self, factor: &Self, product: &Self) -> Option<Self> {
        let by = |factor: &Self| self.meet(&product.times(&factor.reciprocal()?));
        if factor.has_zero() && product.has_zero() {
            Some(self.clone())
        } else if factor.straddles_zero() {
            let [below, above] = factor.cut(B::of(0.0));
            Self::either(by(&below), by(&above))
        } else {
            by(factor)
        }
    }

    /// The parts below and above a member.
    #[inline(always)]
    pub fn cut(&self, at: B) -> [Self; 2] {
        [Self { low: self.low.clone(), high: at.clone() }, Self { low: at, high: self.high.clone() }]
    }

    #[inline(always)]
    pub fn abs(&self) -> Self {
        let low = greatest(&greatest(&self.low, &self.high.negated()), &B::of(0.0));
        Self { low, high: greatest(&self.low.negated(), &self.high) }
    }

    pub fn max(&self, other: &Self) -> Self {
        Self { low: greatest(&self.low, &other.low), high: greatest(&self.high, &other.high) }
    }
}

impl Interval {
    /// With ends of another kind, from which results have this precision.
    pub fn lengthened<B: Bound>(&self, bits: usize) -> Interval<B> {
        Interval::between(self.low, self.high).with_bits(bits)
    }

    /// The hull of its integers.
    #[inline(always)]
    pub fn integers(&self) -> Option<Self> {
        let (low, high) = (self.low.ceil(), self.high.floor());
        (low <= high).then_some(Self { low, high })
    }

    /// A centre and a radius that cover it.
    #[inline(always)]
    pub fn ball(&self) -> (f64, f64) {
        let centre = self.middle();
        (centre, self.minus(&Self::of(centre)).magnitude())
    }
}
