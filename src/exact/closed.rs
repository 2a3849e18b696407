//! Closed forms for numbers of degree one and two.

use dashu_int::ops::{Gcd, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// Squares of numbers below this are taken out of a root.
const TRIAL_DIVISORS: u32 = 10_000;

/// In lowest terms. The denominator is positive.
pub(super) fn fraction(numerator: &IBig, denominator: &IBig) -> String {
    if denominator.is_one() {
        return numerator.to_string();
    }
    let common = IBig::from(numerator.gcd(denominator));
    over(&(numerator / &common).to_string(), &(denominator / common))
}

fn over(numerator: &str, denominator: &IBig) -> String {
    if denominator.is_one() { numerator.to_owned() } else { format!("{numerator}/{denominator}") }
}

pub(super) fn discriminant([c, b, a]: &[IBig; 3]) -> IBig {
    b * b - IBig::from(4) * a * c
}

/// `s` and `d` such that a positive number is `s² d`.
fn split_square(mut rest: UBig) -> (UBig, UBig) {
    let (mut outside, mut inside) = (UBig::ONE, UBig::ONE);
    for divisor in 2..TRIAL_DIVISORS {
        if rest.is_one() {
            break;
        }
        if &rest % divisor == 0 {
            let power = rest.remove(&divisor.into()).unwrap_or(0);
            outside *= UBig::from(divisor).pow(power / 2);
            inside *= UBig::from(divisor).pow(power % 2);
        }
    }
    let root = rest.sqrt();
    if &root * &root == rest { (outside * root, inside) } else { (outside, inside * rest) }
}

/// The roots of an irreducible quadratic polynomial. The second has the larger real or imaginary part.
pub(super) fn quadratic(coefficients: &[IBig; 3]) -> [String; 2] {
    let ([_, b, a], discriminant) = (coefficients, discriminant(coefficients));
    let (outside, inside) = split_square((&discriminant).unsigned_abs());
    let common = IBig::from(b.gcd(a << 1).gcd(&outside));
    let (middle, outside, denominator) = (-b / &common, IBig::from(outside) / &common, (a << 1) / &common);
    let factors = [
        (!outside.is_one()).then(|| outside.to_string()),
        (!inside.is_one()).then(|| format!("sqrt({inside})")),
        (discriminant < IBig::ZERO).then(|| "I".to_owned()),
    ];
    let radical = factors.into_iter().flatten().collect::<Vec<_>>().join("*");
    ["-", "+"].map(|sign| match (middle.is_zero(), denominator.is_one()) {
        (true, _) => over(&format!("{}{radical}", sign.trim_matches('+')), &denominator),
        (false, true) => format!("{middle} {sign} {radical}"),
        (false, false) => format!("({middle} {sign} {radical})/{denominator}"),
    })
}
