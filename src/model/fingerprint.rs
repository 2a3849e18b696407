//! Residues that tell whether two ways of making a number give the same one, for all parameters.
//!
//! A parameter has a random residue, and so has the value of a function, but for the relations that follow
//! from `exp(-a) = 1/exp(a)`. So zero is a proof, up to a chance of one in 2⁶⁰, and no size decides it.

use std::hash::{BuildHasher, Hash};

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};
use rustc_hash::FxBuildHasher;

use crate::arith::Gaussian;
use crate::program::{Function, Step, by_squaring};

/// The residues of a number and of its conjugate.
pub(super) type Fingerprint = [u64; 2];

/// A prime that is 5 modulo 8. It is drawn from the text, so no text can be written to defeat it.
#[derive(Clone, Copy)]
pub(super) struct Modulus {
    prime: u64,
    imaginary_unit: u64,
}

impl Modulus {
    pub fn new(seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        loop {
            let modulus = Self { prime: rng.u64(1 << 60..1 << 61) & !7 | 5, imaginary_unit: 0 };
            if [3, 5, 7, 11, 13, 17, 19, 23].into_iter().any(|small| modulus.prime.is_multiple_of(small)) {
                continue;
            }
            // Two is no square modulo such a prime. A random composite passes once in 10¹⁰ times.
            let imaginary_unit = modulus.raise(2, modulus.prime / 4);
            if modulus.times(imaginary_unit, imaginary_unit) == modulus.prime - 1 {
                return Self { imaginary_unit, ..modulus };
            }
        }
    }

    pub fn of_number(self, value: &Gaussian) -> Fingerprint {
        let reduced = |n: &BigInt| {
            let size = (n.magnitude() % self.prime).to_u64().unwrap_or_default();
            if n.is_negative() { self.negative(size) } else { size }
        };
        let [re, im] =
            [&value.re, &value.im].map(|part| self.over(reduced(part.numer()), reduced(part.denom())));
        let im = self.times(im, self.imaginary_unit);
        [self.plus(re, im), self.minus(re, im)]
    }

    pub fn of_step(self, step: Step, of: impl Fn(u32) -> Fingerprint) -> Fingerprint {
        [0, 1].map(|side| match step {
            Step::Number(k) | Step::Input(k) => self.random(k),
            Step::Add(a, b) => self.plus(of(a)[side], of(b)[side]),
            Step::Subtract(a, b) => self.minus(of(a)[side], of(b)[side]),
            Step::Multiply(a, b) => self.times(of(a)[side], of(b)[side]),
            Step::Negate(a) => self.negative(of(a)[side]),
            Step::Power(a, exponent) => {
                let base = if exponent < 0 { self.over(1, of(a)[side]) } else { of(a)[side] };
                self.raise(base, exponent.unsigned_abs().into())
            }
            Step::Apply(Function::Conjugate, a) => of(a)[1 - side],
            // On a branch cut, conjugation does not commute with the function.
            Step::Apply(function, a) => (self.meromorphic(function, of(a)[side]))
                .unwrap_or_else(|| self.random((function, of(a)[side], side))),
            Step::Join(binary, a, b) => self.random((binary, of(a), of(b), side)),
        })
    }

    fn meromorphic(self, function: Function, z: u64) -> Option<u64> {
        use Function::{Cos, Cosh, Exp, Sin, Sinh, Tan, Tanh};
        let turn = match function {
            Sin | Cos | Tan => self.imaginary_unit,
            Exp | Sinh | Cosh | Tanh => 1,
            _ => return None,
        };
        let z = self.times(z, turn);
        let drawn = self.random((Exp, z.min(self.negative(z))));
        let mut pair = [drawn, self.over(1, drawn)];
        pair.rotate_left(usize::from(z > self.negative(z)));
        let (even, odd) = (self.plus(pair[0], pair[1]), self.minus(pair[0], pair[1]));
        Some(match function {
            Exp => pair[0],
            Cos | Cosh => self.over(even, 2),
            Sin | Sinh => self.over(odd, self.times(2, turn)),
            _ => self.over(odd, self.times(even, turn)),
        })
    }

    fn random(self, key: impl Hash) -> u64 {
        fastrand::Rng::with_seed(FxBuildHasher.hash_one((self.prime, key))).u64(1..self.prime)
    }

    fn plus(self, a: u64, b: u64) -> u64 {
        (a + b) % self.prime
    }

    fn minus(self, a: u64, b: u64) -> u64 {
        self.plus(a, self.negative(b))
    }

    fn negative(self, a: u64) -> u64 {
        (self.prime - a) % self.prime
    }

    fn times(self, a: u64, b: u64) -> u64 {
        (u128::from(a) * u128::from(b) % u128::from(self.prime)) as u64
    }

    fn over(self, a: u64, b: u64) -> u64 {
        if b == 1 { a } else { self.times(a, self.raise(b, self.prime - 2)) }
    }

    fn raise(self, base: u64, exponent: u64) -> u64 {
        let Ok(power) =
            by_squaring(&base, exponent, 1, |&a, &b| Ok::<_, std::convert::Infallible>(self.times(a, b)));
        power
    }
}
