//! Exact values of a program at points whose coordinates are fractions, or fractions times π. They decide what
//! no interval can: that a root lies on a bound, at a pole, or at zero.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::arith::interval::{Bound, Interval};
use crate::program::{Arithmetic, Binary, Computed, Function, Program};

/// Longer fractions count as unknown numbers.
const MOST_BITS: u64 = 1 << 16;
/// A double tells a fraction with a denominator up to this.
const LARGEST_DENOMINATOR: f64 = 1e7;

/// `ratio · π^pis`, times a number of which only the name is known, if there is one. Zero has neither.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Exact {
    pub ratio: BigRational,
    pub pis: i32,
    name: Option<usize>,
}

impl Exact {
    pub fn new(ratio: BigRational, pis: i32) -> Self {
        Self { pis: if ratio.is_zero() { 0 } else { pis }, ratio, name: None }
    }

    fn fraction(numerator: i64, denominator: i64, pis: i32) -> Self {
        Self::new(BigRational::new(numerator.into(), denominator.into()), pis)
    }

    pub fn is_zero(&self) -> bool {
        self.ratio.is_zero()
    }

    pub fn is_known(&self) -> bool {
        self.name.is_none()
    }

    fn rational(&self) -> Option<&BigRational> {
        (self.is_known() && self.pis == 0).then_some(&self.ratio)
    }

    fn bits(&self) -> u64 {
        self.ratio.numer().bits() + self.ratio.denom().bits() + u64::from(self.pis.unsigned_abs())
    }

    /// Of a known value.
    pub fn range<B: Bound>(&self, bits: usize) -> Interval<B> {
        let ratio = B::rational(&self.ratio, bits);
        if self.pis == 0 {
            ratio
        } else {
            B::pi(bits).power(self.pis).map_or_else(Interval::whole, |pi| pi.times(&ratio))
        }
    }

    /// A short fraction that may be in a narrow interval, or else such a multiple of π.
    pub fn guess(side: &Interval) -> Option<Self> {
        let simplest = |side: Interval, pis: i32| {
            let (mut rest, mut last, mut before) = (side.middle(), [1.0, 0.0], [0.0, 1.0]);
            loop {
                let next = [0, 1].map(|k| rest.floor() * last[k] + before[k]);
                // Any number is within 1/q² of some p/q, so only a much nearer one means anything.
                if !(next[1] <= LARGEST_DENOMINATOR
                    && next[1] * next[1] * side.width() < 1e-2
                    && next[0].abs() < 1e15)
                {
                    return None;
                }
                if Interval::of(next[0]).over(&Interval::of(next[1])).meet(&side).is_some() {
                    return Some(Self::fraction(next[0] as i64, next[1] as i64, pis));
                }
                (rest, last, before) = ((rest - rest.floor()).recip(), next, last);
            }
        };
        if side.has_zero() {
            return Some(Self::fraction(0, 1, 0));
        }
        let guesses = [simplest(*side, 0), simplest(side.over(&f64::pi(0)), 1)];
        guesses.into_iter().flatten().min_by_key(Self::bits)
    }

    /// The sine, `twelfths` of a turn further on, where it is rational.
    fn sine(&self, twelfths: i64) -> Option<Self> {
        let turns =
            (self.is_known() && (self.pis == 1 || self.is_zero())).then(|| &self.ratio * BigInt::from(6))?;
        let k = (turns.is_integer().then(|| turns.to_integer())? + twelfths) % BigInt::from(12);
        let k = k.to_i64()?.rem_euclid(12);
        let halves = [Some(0), Some(1), None, Some(2), None, Some(1)][k as usize % 6]?;
        Some(Self::fraction(if k < 6 { halves } else { -halves }, 2, 0))
    }

    fn power(&self, exponent: i32) -> Option<Self> {
        let fits = self.is_known() && self.bits() * u64::from(exponent.unsigned_abs()) <= MOST_BITS;
        (fits && (exponent >= 0 || !self.is_zero()))
            .then(|| Self::new(self.ratio.pow(exponent), self.pis * exponent))
    }

    fn root(&self, index: u32) -> Option<Self> {
        let value = self.rational().filter(|value| !value.is_negative())?;
        let root = |x: &BigInt| Some(x.nth_root(index)).filter(|root| root.pow(index) == *x);
        Some(Self::new(BigRational::new(root(value.numer())?, root(value.denom())?), 0))
    }

    fn apply(&self, function: Function) -> Option<Self> {
        use Function::*;
        let whole = self.rational().filter(|value| value.is_integer()).and_then(ToPrimitive::to_i64);
        match (function, whole) {
            (Conjugate, _) => Some(self.clone()),
            (Abs, _) => self.is_known().then(|| Self::new(self.ratio.abs(), self.pis)),
            (Root(index), _) => self.root(index),
            (Cbrt, _) => self.apply(Abs)?.root(3).map(|size| Self::new(size.ratio * self.ratio.signum(), 0)),
            (Sin, _) => self.sine(0),
            (Cos, _) => self.sine(3),
            (Tan, _) => self.sine(0).filter(Self::is_zero),
            (Exp | Cosh, Some(0)) => Some(Self::fraction(1, 1, 0)),
            (Sinh | Tanh | Asinh | Atanh, Some(0)) | (Log | Acosh, Some(1)) => Some(Self::fraction(0, 1, 0)),
            (Asin, Some(k @ -1..=1)) => Some(Self::fraction(k, 2, 1)),
            (Acos, Some(k @ -1..=1)) => Some(Self::fraction(1 - k, 2, 1)),
            (Atan, Some(k @ -1..=1)) => Some(Self::fraction(k, 4, 1)),
            _ => None,
        }
    }

    fn raised(&self, exponent: &Self) -> Option<Self> {
        match self.rational() {
            Some(base) if base.is_one() => return Some(self.clone()),
            Some(base) if base.is_zero() => {
                return (exponent.is_known() && exponent.ratio.is_positive()).then(|| self.clone());
            }
            _ => {}
        }
        let exponent = exponent.rational()?;
        let base =
            if exponent.is_integer() { self.clone() } else { self.root(exponent.denom().to_u8()?.into())? };
        base.power(exponent.numer().to_i32()?)
    }
}

struct Values<'a> {
    program: &'a Program,
    inputs: &'a [Option<Exact>],
    names: usize,
    has_pole: bool,
}

impl Values<'_> {
    fn or_named(&mut self, value: Option<Exact>) -> Computed<Self> {
        self.names += 1;
        let named = || Exact { ratio: BigRational::one(), pis: 0, name: Some(self.names) };
        Ok(value.filter(|value| value.bits() <= MOST_BITS).unwrap_or_else(named))
    }
}

fn product(ratio: BigRational, pis: i32, name: Option<usize>) -> Exact {
    Exact { name: name.filter(|_| !ratio.is_zero()), ..Exact::new(ratio, pis) }
}

impl Arithmetic for Values<'_> {
    type Value = Exact;
    type Error = std::convert::Infallible;

    fn number(&mut self, index: usize) -> Computed<Self> {
        Ok(Exact::new(self.program.numbers[index].re.clone(), 0))
    }

    fn input(&mut self, index: usize) -> Computed<Self> {
        self.or_named(self.inputs[index].clone())
    }

    fn add(&mut self, a: &Exact, b: &Exact) -> Computed<Self> {
        self.or_named(match () {
            () if a.is_zero() => Some(b.clone()),
            () if b.is_zero() => Some(a.clone()),
            () => ((a.pis, a.name) == (b.pis, b.name)).then(|| product(&a.ratio + &b.ratio, a.pis, a.name)),
        })
    }

    fn multiply(&mut self, a: &Exact, b: &Exact) -> Computed<Self> {
        let is_simple = a.is_known() || b.is_known();
        self.or_named(is_simple.then(|| product(&a.ratio * &b.ratio, a.pis + b.pis, a.name.or(b.name))))
    }

    fn negate(&mut self, a: &Exact) -> Computed<Self> {
        Ok(Exact { ratio: -&a.ratio, ..*a })
    }

    fn power(&mut self, a: &Exact, exponent: i32) -> Computed<Self> {
        self.has_pole |= a.is_zero() && exponent < 0;
        self.or_named(a.power(exponent))
    }

    fn apply(&mut self, function: Function, a: &Exact) -> Computed<Self> {
        self.or_named(a.apply(function))
    }

    fn join(&mut self, binary: Binary, a: &Exact, b: &Exact) -> Computed<Self> {
        self.or_named(match binary {
            Binary::Raise => a.raised(b),
            Binary::Max => a.rational().zip(b.rational()).map(|(a, b)| Exact::new(a.max(b).clone(), 0)),
            Binary::Direction => None,
        })
    }
}

/// What is known of each step, wherever the program has a value and the given inputs are these. The flag tells
/// that it divides by zero there.
pub(super) fn evaluate(program: &Program, inputs: &[Option<Exact>]) -> (Vec<Exact>, bool) {
    let (mut arithmetic, mut values) = (Values { program, inputs, names: 0, has_pole: false }, Vec::new());
    let Ok(()) = program.run(&mut arithmetic, &mut values);
    (values, arithmetic.has_pole)
}
