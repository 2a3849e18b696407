//! Decimal strings, by integer arithmetic alone.

use std::f64::consts::{LOG2_10, LOG10_2};

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::Zero;

use crate::arith::{Long, LongBall, Size};

/// A number with more zeros than this after the point is written with an exponent.
const LEADING_ZEROS: i64 = 4;

/// The bits that leave an error far below the last of so many digits.
pub(crate) fn bits_for(digits: u32) -> u64 {
    (f64::from(digits) * LOG2_10) as u64 + 8
}

/// Multiplies by `10^places`.
struct Scale {
    places: i64,
    fives: BigInt,
}

impl Scale {
    fn new(places: i64) -> Self {
        Self { places, fives: BigInt::from(5).pow(places.unsigned_abs() as u32) }
    }

    /// `⌊mantissa · 2^exponent · 10^places⌋`.
    fn floor(&self, mantissa: &BigInt, exponent: i64) -> BigInt {
        let shift = |x: BigInt| match exponent + self.places {
            up @ 0.. => x << up,
            down => x >> -down,
        };
        if self.places >= 0 {
            shift(mantissa * &self.fives)
        } else {
            shift(mantissa.clone()).div_floor(&self.fives)
        }
    }

    /// `units / 10^places`, with every digit of `units`.
    fn write(&self, units: &BigInt) -> String {
        let digits = match u64::try_from(units.magnitude()) {
            Ok(0) => return "0".to_owned(),
            Ok(short) => short.to_string(),
            Err(_) => units.magnitude().to_string(),
        };
        let sign = if units.sign() == Sign::Minus { "-" } else { "" };
        let before_point = digits.len() as i64 - self.places;
        match before_point {
            _ if self.places == 0 => [sign, &digits].concat(),
            1.. if self.places > 0 => {
                let (whole, fraction) = digits.split_at(before_point as usize);
                [sign, whole, ".", fraction].concat()
            }
            ..=0 if -before_point <= LEADING_ZEROS => {
                [sign, "0.", &"0".repeat(-before_point as usize), &digits].concat()
            }
            _ => {
                let point = if digits.len() > 1 { "." } else { "" };
                format!("{sign}{}{point}{}e{}", &digits[..1], &digits[1..], before_point - 1)
            }
        }
    }
}

/// The sides of a rectangle that holds the disc of radius `inner`, and lies in that of radius `outer`,
/// which is at least four times as large. If `real`, it holds only the real points of the disc.
pub(crate) fn rectangle(centre: &Long, inner: Size, outer: Size, real: bool) -> [[String; 2]; 2] {
    let zero = || ["0".to_owned(), "0".to_owned()];
    if inner.is_zero() && centre.is_zero() {
        return [zero(), zero()];
    }
    // With a unit of at most outer/8, a side reaches at most inner + 2 units = outer/2 from the centre.
    let scale = Scale::new(((4 - outer.exponent()) as f64 * LOG10_2).ceil() as i64);
    let radius = Long::from_size(inner);
    let reach: BigInt = scale.floor(&radius.re, radius.exponent) + 1;
    let side = |part: &BigInt| {
        let below = scale.floor(part, centre.exponent);
        [scale.write(&(&below - &reach)), scale.write(&(below + &reach + 1))]
    };
    [side(&centre.re), if real { zero() } else { side(&centre.im) }]
}

/// The size of each part that the ball shows not to be zero.
fn known_parts(ball: &LongBall) -> [Option<Size>; 2] {
    let parts = [ball.centre.real_part(), ball.centre.imaginary_part()];
    parts.map(|part| Some(part.lower()).filter(|&size| size > ball.radius.shifted(1)))
}

/// By how many bits the ball must shrink to give `digits` digits of each part that is known not to be zero.
pub(crate) fn shortfall(ball: &LongBall, digits: u32) -> u64 {
    let correct =
        known_parts(ball).into_iter().flatten().map(|size| size.exponent() - ball.radius.exponent());
    correct.map(|bits| (bits_for(digits) as i64 - bits).max(0) as u64).max().unwrap_or(0)
}

/// Both parts, each within one unit of its last digit, and how many digits the larger has: at most `most`,
/// and 0 if nothing is known. A part of which no digit is known is written 0.
pub(crate) fn significant(ball: &LongBall, most: u32) -> ([String; 2], u32) {
    let [re, im] = known_parts(ball);
    let part = |mantissa: &BigInt, size: Option<Size>| {
        let Some(size) = size else { return ("0".to_owned(), 0) };
        // The radius must stay below half a unit. A third leaves room for the error of the logarithm.
        let supported = (-(ball.radius * Size::new(3.0, 0)).log10()).floor();
        // `size` is a little low, so this may give one digit too many, as may rounding up.
        let mut places = (f64::from(most) - 1.0 - (size.log10() - 1e-9).floor()).min(supported) as i64;
        loop {
            let scale = Scale::new(places);
            let units: BigInt = (scale.floor(mantissa, ball.centre.exponent + 1) + 1) >> 1;
            let text = scale.write(&units);
            let significand = text.split('e').next().unwrap_or_default().trim_start_matches(['-', '0', '.']);
            let digits = significand.bytes().filter(u8::is_ascii_digit).count() as u32;
            if digits <= most || units.is_zero() {
                return (text, digits);
            }
            places -= 1;
        }
    };
    let (re, im) = (part(&ball.centre.re, re), part(&ball.centre.im, im));
    ([re.0, im.0], re.1.max(im.1))
}
