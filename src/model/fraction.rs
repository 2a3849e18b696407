//! Arithmetic on rationals of any size, under the meter.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use once_cell::sync::Lazy;

use super::fault::Parsed;
use super::limits::{MAX_DIGITS, Meter, too_many_digits};

/// The allocations of one operation.
const OPERATION_STEPS: u64 = 20;

pub(super) fn length(x: &BigRational) -> u64 {
    words(x.numer()) + words(x.denom())
}

pub(super) fn add(a: &BigRational, b: &BigRational, meter: &mut Meter) -> Parsed<BigRational> {
    if a.is_zero() || b.is_zero() {
        return Ok(if a.is_zero() { b } else { a }.clone());
    }
    meter.spend(OPERATION_STEPS + length(a) * length(b) / 2)?;
    if a.is_integer() && b.is_integer() {
        return checked(a.numer() + b.numer(), BigInt::one());
    }
    // Only a factor that the denominators share can cancel.
    let shared = gcd(a.denom(), b.denom(), meter)?;
    let (a_rest, b_rest) = (a.denom() / &shared, b.denom() / &shared);
    let numerator = a.numer() * &b_rest + b.numer() * &a_rest;
    if numerator.is_zero() {
        return Ok(BigRational::zero());
    }
    let common = gcd(&numerator, &shared, meter)?;
    checked(numerator / &common, a_rest * (b.denom() / common))
}

pub(super) fn multiply(a: &BigRational, b: &BigRational, meter: &mut Meter) -> Parsed<BigRational> {
    if a.is_zero() || b.is_zero() {
        return Ok(BigRational::zero());
    }
    meter.spend(OPERATION_STEPS + length(a) * length(b) / 2)?;
    if a.is_integer() && b.is_integer() {
        return checked(a.numer() * b.numer(), BigInt::one());
    }
    let (g, h) = (gcd(a.numer(), b.denom(), meter)?, gcd(b.numer(), a.denom(), meter)?);
    checked((a.numer() / &g) * (b.numer() / &h), (a.denom() / h) * (b.denom() / g))
}

/// The positive root of a positive number, if it is rational.
pub(super) fn root(x: &BigRational, index: u32, meter: &mut Meter) -> Parsed<Option<BigRational>> {
    meter.spend(10 * OPERATION_STEPS + 8 * length(x) * length(x))?;
    let whole = |n: &BigInt| Some(n.nth_root(index)).filter(|root| root.pow(index) == *n);
    Ok(whole(x.numer()).zip(whole(x.denom())).map(|(a, b)| BigRational::new_raw(a, b)))
}

fn checked(numerator: BigInt, denominator: BigInt) -> Parsed<BigRational> {
    if is_too_long(&numerator) || is_too_long(&denominator) {
        return Err(too_many_digits());
    }
    Ok(BigRational::new_raw(numerator, denominator))
}

fn is_too_long(n: &BigInt) -> bool {
    static BOUND: Lazy<BigUint> = Lazy::new(|| BigUint::from(10u32).pow(MAX_DIGITS as u32));
    n.bits() > 3 * MAX_DIGITS as u64 && *n.magnitude() >= *BOUND
}

fn words(n: &BigInt) -> u64 {
    n.bits().div_ceil(64)
}

/// The library's binary method is quadratic in the longer operand, even against 1 or a power of two.
fn gcd(a: &BigInt, b: &BigInt, meter: &mut Meter) -> Parsed<BigInt> {
    let (a_twos, b_twos) = (a.trailing_zeros().unwrap_or(0), b.trailing_zeros().unwrap_or(0));
    let (a, b) = (a.magnitude() >> a_twos, b.magnitude() >> b_twos);
    let (short, long) = if a < b { (a, b) } else { (b, a) };
    let rest = long % &short;
    let size = short.bits().div_ceil(64);
    meter.spend(2 * OPERATION_STEPS)?;
    let odd = match (short.to_u128(), rest.to_u128()) {
        (_, Some(0)) => short,
        (Some(short), Some(rest)) => short.gcd(&rest).into(),
        _ => {
            meter.spend(size * (150 + 10 * size))?;
            short.gcd(&rest)
        }
    };
    Ok((odd << a_twos.min(b_twos)).into())
}
