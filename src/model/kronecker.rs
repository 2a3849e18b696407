//! The product of two long polynomials in one variable, as one product of integers.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::{Coefficient, Meter, Parsed, Term, checked_exponent, fraction};

/// Fewer pairs of terms are quicker one by one.
const LEAST_PAIRS: usize = 10_000;

/// Whole coefficients over one denominator, each with its exponent.
struct Dense {
    terms: Vec<(usize, BigInt)>,
    denominator: BigInt,
}

impl Dense {
    /// None unless the terms are real and exact, in `symbol` alone, and fill half of their degrees.
    fn of(terms: &[Term], symbol: u32, meter: &mut Meter) -> Parsed<Option<Self>> {
        let term = |(monomial, value): &Term| {
            let exponent = match monomial[..] {
                [] => 0,
                [(own, power @ 1..)] if own == symbol && (power as usize) < 2 * terms.len() => power as usize,
                _ => return None,
            };
            value.as_exact().filter(|value| value.im.is_zero()).map(|value| (exponent, value.re.clone()))
        };
        let Some(terms) = terms.iter().map(term).collect::<Option<Vec<_>>>() else { return Ok(None) };
        let mut common = BigRational::one();
        for (_, value) in &terms {
            let rest = fraction::multiply(value, &common, meter)?.denom().clone();
            common = fraction::multiply(&common, &rest.into(), meter)?;
        }
        let denominator = common.to_integer();
        let whole = |(exponent, value): (usize, BigRational)| {
            (exponent, &denominator / value.denom() * value.numer())
        };
        Ok(Some(Self { terms: terms.into_iter().map(whole).collect(), denominator }))
    }

    fn bits(&self) -> u64 {
        self.terms.iter().map(|(_, value)| value.bits()).max().unwrap_or(0)
    }

    fn degree(&self) -> usize {
        self.terms.iter().map(|&(exponent, _)| exponent).max().unwrap_or(0)
    }

    /// Its value at 2 to the power of `32 · words`.
    fn packed(&self, words: usize) -> BigInt {
        let mut parts = [(); 2].map(|()| vec![0; words * (self.degree() + 1)]);
        for (exponent, value) in &self.terms {
            let slot = &mut parts[usize::from(value.is_negative())][words * exponent..];
            slot.iter_mut().zip(value.iter_u32_digits()).for_each(|(word, digit)| *word = digit);
        }
        let [positive, negative] = parts.map(|digits| BigInt::from(BigUint::new(digits)));
        positive - negative
    }
}

/// The terms of the product of merged polynomials, in the order in which their monomials first appear.
/// None where this way does not apply, or does not pay.
pub(super) fn product(left: &[Term], right: &[Term], meter: &mut Meter) -> Parsed<Option<Vec<Term>>> {
    let symbol = left.iter().find_map(|(monomial, _)| monomial.first()).map(|&(symbol, _)| symbol);
    let is_long = left.len() * right.len() >= LEAST_PAIRS && left.len().min(right.len()) > 8;
    let Some(symbol) = symbol.filter(|_| is_long) else { return Ok(None) };
    let Some(a) = Dense::of(left, symbol, meter)? else { return Ok(None) };
    let Some(b) = Dense::of(right, symbol, meter)? else { return Ok(None) };
    let length = checked_exponent((a.degree() + b.degree()) as i64)? as usize + 1;
    let words = (a.bits() + b.bits() + u64::from(length.ilog2()) + 2).div_ceil(32) as usize;
    // Toom's multiplication, and then the search for the order of the terms.
    meter.spend(((words * length) as f64 / 2.0).powf(1.47) as u64 + (left.len() * right.len() / 4) as u64)?;
    let packed = a.packed(words) * b.packed(words);
    let (mut digits, base) = (packed.magnitude().to_u32_digits(), BigInt::one() << (32 * words));
    digits.resize(words * length, 0);
    let (mut values, mut carry) = (Vec::with_capacity(length), false);
    for slot in digits.chunks(words) {
        let mut value = BigInt::from(BigUint::from_slice(slot)) + u8::from(carry);
        carry = value.bits() >= 32 * words as u64;
        if carry {
            value -= &base;
        }
        values.push(Some(if packed.is_negative() { -value } else { value }));
    }
    let (scale, mut terms) = (BigRational::new_raw(One::one(), &a.denominator * &b.denominator), Vec::new());
    for exponent in a.terms.iter().flat_map(|(i, _)| b.terms.iter().map(move |(j, _)| i + j)) {
        if let Some(value) = values[exponent].take() {
            let value = Coefficient::exact(fraction::multiply(&value.into(), &scale, meter)?.into());
            terms.push(((exponent > 0).then_some((symbol, exponent as i32)).into_iter().collect(), value));
        }
    }
    Ok(Some(terms))
}
