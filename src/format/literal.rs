//! The exact value of a number as it is written.

use num_bigint::BigInt;

use crate::model::limits::{MAX_DIGITS, Meter, too_many_digits};
use crate::model::{Coefficient, Parsed};

/// Any number of this many digits fits in an `i64`.
const WORD_DIGITS: usize = 18;

/// The value of a number token, and its significant digits if it has a point or an exponent.
pub(super) fn evaluate(text: &str, meter: &mut Meter) -> Parsed<(Coefficient, Option<u32>)> {
    if text.len() <= WORD_DIGITS
        && let Ok(n) = text.parse()
    {
        return Ok((Coefficient::integer(n), None));
    }
    if text.contains([' ', '\r', '\n']) {
        return evaluate(&text.replace([' ', '\r', '\n', '\\'], ""), meter);
    }
    let (mantissa, exponent) = split(text);
    let digits = || mantissa.bytes().filter(u8::is_ascii_digit).map(|d| d - b'0').skip_while(|&d| d == 0);
    let count = digits().count();
    let fraction = mantissa.split_once('.').map(|(_, fraction)| fraction);
    let places = fraction.map_or(0, |fraction| fraction.bytes().filter(u8::is_ascii_digit).count());
    let written: i32 =
        match exponent.trim_start_matches(|c: char| c.is_ascii_alphabetic() || "*^".contains(c)) {
            "" => 0,
            signed => signed.replace(['−', '–'], "-").parse().map_err(|_| too_many_digits())?,
        };
    let shift = i64::from(written) - places as i64;
    if count as i64 + shift.max(0) > MAX_DIGITS as i64 || -shift >= MAX_DIGITS as i64 {
        return Err(too_many_digits());
    }
    let length = count as u64 + shift.unsigned_abs();
    meter.spend(length + length * length / 1000)?;
    let value = if count <= WORD_DIGITS {
        Coefficient::decimal(digits().fold(0, |n, d| 10 * n + u64::from(d)), shift as i32)
    } else {
        let digits = BigInt::from_radix_be(num_bigint::Sign::Plus, &digits().collect::<Vec<_>>(), 10);
        // Each factor 2 or 5 that cancels costs a division.
        meter.spend(count as u64 * shift.min(0).unsigned_abs() / 20)?;
        Coefficient::decimal(digits.unwrap_or_default(), shift as i32)
    };
    let is_decimal = fraction.is_some() || !exponent.is_empty();
    Ok((value, is_decimal.then_some(count.max(1) as u32)))
}

/// The mantissa, and the exponent with its marker.
pub(super) fn split(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().position(|b| !matches!(b, b'0'..=b'9' | b'.' | b'_')).unwrap_or(text.len()))
}
