//! Ends of any length. Their operations and functions are correctly rounded.

use dashu_float::round::mode::{HalfEven, Up};
use dashu_float::{Context, FBig, FpResult, Repr};
use dashu_int::IBig;
use num_bigint::BigInt;
use num_rational::BigRational;

use super::{Bound, Elementary, Interval};
use crate::arith::{Long, LongBall};

pub(crate) type Big = FBig<Up>;

/// Beyond this size a function that grows exponentially is bounded by doubles, as its value would be too long.
const LARGE_ARGUMENT: f64 = 1e6;

fn long_integer(x: &BigInt) -> IBig {
    IBig::from_le_bytes(&x.to_signed_bytes_le())
}

fn context(a: &Big, b: &Big) -> Context<Up> {
    Context::new(a.bits().max(b.bits()))
}

/// Infinity bounds a result whose exponent is out of range.
fn above(result: FpResult<Big>) -> Big {
    result.ok().map(|rounded| rounded.value()).filter(Bound::is_finite).unwrap_or(Big::INFINITY)
}

/// Around a value that was rounded to more than `bits` bits.
fn around(value: FBig<HalfEven>, bits: usize) -> Interval<Big> {
    let value = Big::from_repr(value.repr().clone(), Context::new(value.precision().max(bits)));
    let error = Repr::new(value.repr().significand().clone(), value.repr().exponent() - bits as isize);
    let error = if value.is_below_zero() { -error } else { error };
    let end = |x: &Big| above(Context::new(bits).add(x.repr(), &error));
    Interval { low: end(&value.negated()).negated(), high: end(&value) }
}

impl Bound for Big {
    fn of(x: f64) -> Self {
        if x.is_infinite() {
            return if x > 0.0 { Self::INFINITY } else { Self::NEG_INFINITY };
        }
        let (fraction, exponent) = libm::frexp(x);
        let mantissa = (fraction * (1u64 << 53) as f64) as i64;
        Self::from_repr(Repr::new(mantissa.into(), exponent as isize - 53), Context::new(53))
    }

    fn rational(x: &BigRational, bits: usize) -> Interval<Self> {
        let [numerator, denominator] = [x.numer(), x.denom()].map(|part| Repr::new(long_integer(part), 0));
        let end = |numerator: &Repr<2>| above(Context::new(bits).div(numerator, &denominator));
        Interval { high: end(&numerator), low: end(&-numerator).negated() }.with_bits(bits)
    }

    fn pi(bits: usize) -> Interval<Self> {
        around(FBig::pi(bits + 4), bits)
    }

    fn bits(&self) -> usize {
        self.precision().max(53)
    }

    fn with_bits(&self, bits: usize) -> Self {
        Self::from_repr(self.repr().clone(), Context::new(bits.max(self.precision())))
    }

    fn double_above(&self) -> f64 {
        if !Bound::is_finite(self) {
            return if self.is_above_zero() { f64::INFINITY } else { f64::NEG_INFINITY };
        }
        let near = self.to_f64().value();
        if Self::of(near) < *self { near.next_up() } else { near }
    }

    fn is_finite(&self) -> bool {
        self.repr().is_finite()
    }

    fn is_above_zero(&self) -> bool {
        *self > Self::ZERO
    }

    fn is_below_zero(&self) -> bool {
        *self < Self::ZERO
    }

    fn negated(&self) -> Self {
        match Bound::is_finite(self) {
            true if self.repr().significand().is_zero() => self.clone(),
            true => -self,
            false if self.is_above_zero() => Self::NEG_INFINITY,
            false => Self::INFINITY,
        }
    }

    fn sum_above(&self, other: &Self) -> Self {
        match Bound::is_finite(self) && Bound::is_finite(other) {
            true => above(context(self, other).add(self.repr(), other.repr())),
            false => Self::INFINITY,
        }
    }

    fn product_above(&self, other: &Self) -> Self {
        if Bound::is_finite(self) && Bound::is_finite(other) {
            return above(context(self, other).mul(self.repr(), other.repr()));
        }
        match self.cmp(&Self::ZERO) as i8 * other.cmp(&Self::ZERO) as i8 {
            0 => Self::of(0.0),
            1.. => Self::INFINITY,
            _ => Self::NEG_INFINITY,
        }
    }

    fn reciprocal_above(&self) -> Self {
        if Bound::is_finite(self) { above(context(self, self).inv(self.repr())) } else { Self::of(0.0) }
    }

    fn value(&self, function: Elementary) -> Interval<Self> {
        use Elementary::*;
        let (bits, x, rough) = (self.bits(), self.repr(), Interval::point(self.clone()).doubles());
        if rough.is_point() && function.is_exact_at(rough.low) {
            return Interval::of(function.at(rough.low)).with_bits(bits);
        }
        let in_doubles = || rough.low.value(function).hull(&rough.high.value(function)).lengthened(bits);
        if !Bound::is_finite(self)
            || (matches!(function, Exp | Sinh | Cosh | Tanh) && rough.magnitude() > LARGE_ARGUMENT)
        {
            return in_doubles();
        }
        let context = Context::<HalfEven>::new(bits + 4);
        let result = match function {
            Sqrt => context.sqrt(x),
            Exp => context.exp(x, None),
            Log => context.ln(x, None),
            Sin => context.sin(x, None),
            Cos => context.cos(x, None),
            Tan => context.tan(x, None),
            Sinh => context.sinh(x, None),
            Cosh => context.cosh(x, None),
            Tanh => context.tanh(x, None),
            Asin => context.asin(x, None),
            Acos => context.acos(x, None),
            Atan => context.atan(x, None),
            Asinh => context.asinh(x, None),
            Acosh => context.acosh(x, None),
            Atanh => context.atanh(x, None),
        };
        match result.map(|rounded| rounded.value()) {
            Ok(value) if value.repr().is_finite() => around(value, bits),
            // The logarithm of zero, and the like.
            _ if rough.is_point() => in_doubles(),
            _ => Interval::whole(),
        }
    }
}

impl Interval<Big> {
    /// A disc that holds a bounded interval.
    pub fn disc(&self) -> LongBall {
        let exactly = |x: &Big| {
            let mantissa = BigInt::from_signed_bytes_le(&x.repr().significand().to_le_bytes());
            Long::from_parts((mantissa, x.repr().exponent() as i64), (BigInt::ZERO, 0))
        };
        let (low, high) = (exactly(&self.low), exactly(&self.high));
        LongBall {
            radius: high.exact_difference(&low).upper().shifted(-1),
            centre: low.exact_sum(&high).shifted(-1),
        }
    }

    /// The double that is nearest to its middle.
    pub fn nearest(&self) -> f64 {
        self.middle().with_rounding::<HalfEven>().to_f64().value()
    }
}
