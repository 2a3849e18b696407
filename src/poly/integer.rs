//! Dense polynomials in one variable over the integers.

use dashu_int::ops::{DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};
use num_bigint::BigInt;

use super::lift::bits;
use super::{Lift, ModularPolynomial, Primes};
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Prime, Residue};

/// Modulo the current prime.
pub(crate) fn residue(n: &IBig) -> Residue {
    let prime = i64::from(Prime::current().modulus());
    let rest: i64 = n % prime;
    Residue(rest.rem_euclid(prime) as u32)
}

/// Exact input has one kind of long integers, and heavy work another.
pub(crate) fn from_input(n: &BigInt) -> IBig {
    IBig::from_le_bytes(&n.to_signed_bytes_le())
}

pub(crate) fn to_input(n: &IBig) -> BigInt {
    BigInt::from_signed_bytes_le(&n.to_le_bytes())
}

/// The greatest common divisor of `first` and all the others. It is zero if they all are.
pub(crate) fn content<'a>(first: UBig, others: impl IntoIterator<Item = &'a IBig>) -> UBig {
    let nonzero = others.into_iter().filter(|n| !n.is_zero());
    nonzero.fold(first, |common, n| if common.is_one() { common } else { common.gcd(n.unsigned_abs()) })
}

/// Coefficients from the constant term up. The last one is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct IntegerPolynomial(Vec<IBig>);

impl IntegerPolynomial {
    pub fn new(mut coefficients: Vec<IBig>) -> Self {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        Self(coefficients)
    }

    pub fn constant(value: IBig) -> Self {
        Self::new(vec![value])
    }

    pub fn coefficients(&self) -> &[IBig] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Zero for a constant, and for zero.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn leading(&self) -> &IBig {
        static ZERO: IBig = IBig::ZERO;
        self.0.last().unwrap_or(&ZERO)
    }

    /// Those of the longest coefficient.
    pub fn bits(&self) -> usize {
        self.0.iter().map(bits).max().unwrap_or(0)
    }

    /// Modulo the current prime.
    pub fn image(&self) -> ModularPolynomial {
        ModularPolynomial::new(self.0.iter().map(residue).collect())
    }

    /// The multiple with coprime coefficients and a positive leading one.
    pub fn primitive(self) -> Self {
        let divisor = IBig::from_parts(self.leading().sign(), content(UBig::ZERO, &self.0));
        if divisor.is_one() { self } else { Self(self.0.into_iter().map(|c| c / &divisor).collect()) }
    }

    pub fn derivative(&self) -> Self {
        Self(self.0.iter().enumerate().skip(1).map(|(k, c)| c * IBig::from(k)).collect())
    }

    /// `self + factor · other`.
    pub fn plus_multiple(mut self, factor: &IBig, other: &Self) -> Self {
        self.0.resize(self.0.len().max(other.0.len()), IBig::ZERO);
        self.0.iter_mut().zip(&other.0).for_each(|(sum, c)| *sum += factor * c);
        Self::new(self.0)
    }

    pub fn scaled(&self, factor: &IBig) -> Self {
        Self::default().plus_multiple(factor, self)
    }

    /// The value at `2^width`.
    fn packed(&self, width: usize) -> IBig {
        let part = |sign: Sign| {
            let size = |c: &IBig| if c.sign() == sign { c.unsigned_abs() } else { UBig::ZERO };
            IBig::from(UBig::from_chunks(self.0.iter().map(size).collect::<Vec<_>>().iter(), width))
        };
        part(Sign::Positive) - part(Sign::Negative)
    }

    /// The polynomial with that value at `2^width`, and no coefficient beyond `2^(width - 1)`.
    fn unpacked(value: IBig, width: usize) -> Self {
        let ((sign, size), mut carry) = (value.into_parts(), IBig::ZERO);
        let digit = |chunk: UBig| {
            let digit = IBig::from(chunk) + &carry;
            carry = IBig::from(u8::from(bits(&digit) >= width));
            (digit - (&carry << width)) * sign
        };
        Self::new(size.to_chunks(width).into_iter().chain([UBig::ZERO]).map(digit).collect())
    }

    /// More bits than any coefficient of the product has.
    fn product_bits(&self, other: &Self) -> usize {
        self.bits() + other.bits() + self.0.len().min(other.0.len()).max(1).ilog2() as usize + 2
    }

    /// By Kronecker's substitution: one product of long integers.
    pub fn times(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::default();
        }
        let width = self.product_bits(other);
        Self::unpacked(self.packed(width) * other.packed(width), width)
    }

    /// None unless the divisor, which is not zero, divides this over the integers.
    pub fn exact_quotient(&self, divisor: &Self) -> Option<Self> {
        if self.is_zero() || self.degree() < divisor.degree() {
            return self.is_zero().then(Self::default);
        }
        // Mignotte's bound on a factor decides. Most factors are far below it, and are found sooner.
        let slack = 2 * self.0.len().ilog2() as usize + 8;
        let likely = self.bits().max(divisor.bits()) + slack + 64;
        for width in [likely, likely + divisor.bits() + self.degree()] {
            let (quotient, rest) = self.packed(width).div_rem(divisor.packed(width));
            if !rest.is_zero() {
                return None;
            }
            // Polynomials with such short coefficients are equal if their values are.
            let quotient = Self::unpacked(quotient, width);
            if quotient.product_bits(divisor) <= width || quotient.times(divisor) == *self {
                return Some(quotient);
            }
        }
        None
    }

    /// The primitive greatest common divisor, and what it leaves of each. `self` is not zero.
    ///
    /// No prime gives too low a degree, so a lifted polynomial that divides both is the right one.
    pub fn gcd(&self, other: &Self, budget: &Budget) -> Result<[Self; 3]> {
        let (mut primes, mut lift, mut degree) = (Primes::largest(), Lift::default(), usize::MAX);
        loop {
            let prime = primes.next()?;
            let (own, common) = prime.enter(|| {
                let own = self.image();
                (own.coefficients().len(), own.gcd(&other.image()))
            });
            budget.check()?;
            if own < self.0.len() || common.degree() > degree {
                continue;
            }
            if common.degree() == 0 {
                return Ok([Self::constant(IBig::ONE), self.clone(), other.clone()]);
            }
            if common.degree() < degree {
                (lift, degree) = (Lift::default(), common.degree());
            }
            lift.push(prime, vec![common.coefficients().to_vec()]);
            if let Some(mut lifted) = lift.advance(budget)? {
                let common = Self::new(lifted.swap_remove(0).numerators).primitive();
                if let Some(own) = self.exact_quotient(&common)
                    && let Some(others) = other.exact_quotient(&common)
                {
                    return Ok([common, own, others]);
                }
            }
        }
    }
}
