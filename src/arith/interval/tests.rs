use num_rational::BigRational;

use super::Elementary::*;
use super::{Big, Bound, Elementary, Interval};

const FUNCTIONS: [Elementary; 15] =
    [Sqrt, Exp, Log, Sin, Cos, Tan, Sinh, Cosh, Tanh, Asin, Acos, Atan, Asinh, Acosh, Atanh];

/// Ordinary numbers, the edges of domains, multiples of π/2, and numbers that overflow or underflow.
fn number(random: &mut fastrand::Rng) -> f64 {
    let size = match random.u8(..10) {
        0 => [0.0, 1.0, 1e-300, 1e300, 709.9, 745.2][random.usize(..6)],
        1 => 1.0 + f64::from(random.i8(..)) * f64::EPSILON,
        2 => f64::from(random.u8(..9)) * std::f64::consts::FRAC_PI_2,
        3 => (80.0 * random.f64() - 40.0).exp(),
        4..7 => random.f64(),
        _ => 8.0 * random.f64(),
    };
    if random.bool() { size } else { -size }
}

/// An interval, and a member of it.
fn sample(random: &mut fastrand::Rng) -> (Interval, f64) {
    let x = number(random);
    let mut end = |infinity: f64| match random.u8(..8) {
        0..3 => x,
        3 => infinity,
        _ => x + number(random).copysign(infinity),
    };
    (Interval { low: end(f64::NEG_INFINITY), high: end(f64::INFINITY) }, x)
}

/// Doubles and 100 bits must both hold the value at the members, which is known to 300 bits.
macro_rules! assert_encloses {
    ($name:expr, $cases:expr, |$a:ident, $b:ident| $result:expr) => {{
        let (mut random, mut defined) = (fastrand::Rng::with_seed(7), 0);
        for _ in 0..$cases {
            let ((first, x), (second, y)) = (sample(&mut random), sample(&mut random));
            let long = |$a: Interval<Big>, $b: Interval<Big>| -> Option<Interval<Big>> { $result };
            let short = |$a: Interval, $b: Interval| -> Option<Interval> { $result };
            let point = |x: f64| Interval::<Big>::of(x).with_bits(300);
            let Some(value) = long(point(x), point(y)) else { continue };
            defined += 1;
            let ranges = [
                short(first, second).map(|range| range.lengthened(0)),
                long(first.lengthened(100), second.lengthened(100)),
            ];
            for range in ranges {
                let holds = range.as_ref().is_some_and(|range| range.meet(&value).is_some());
                assert!(holds, "{:?} at {x:e}, {y:e} on {first:?}, {second:?}: {range:?}", $name);
            }
        }
        assert!(defined > $cases / 10, "{:?} was seldom defined", $name);
    }};
}

#[test]
fn functions_hold_their_values() {
    for function in FUNCTIONS {
        assert_encloses!(function, 400, |a, _b| a.apply(function));
    }
    assert_encloses!("raised", 400, |a, b| a.raised(&b));
    assert_encloses!("direction", 400, |a, b| a.direction(&b));
}

#[test]
fn operations_hold_their_values() {
    assert_encloses!("sum", 3000, |a, b| Some(a.plus(&b)));
    assert_encloses!("product", 3000, |a, b| Some(a.times(&b)));
    assert_encloses!("quotient", 3000, |a, b| Some(a.times(&b.reciprocal()?)));
    assert_encloses!("max", 300, |a, b| Some(a.max(&b.abs())));
    for exponent in [-3, -2, 2, 3, 10] {
        assert_encloses!(exponent, 500, |a, _b| a.power(exponent));
    }
}

#[test]
fn long_ends_round_outward_and_keep_their_bits() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..300 {
        let [a, b] = [(); 2].map(|()| BigRational::new(random.i64(..).into(), random.i64(1..).into()));
        let [x, y] = [&a, &b].map(|x| Big::rational(x, 120));
        for (range, exact) in [(x.plus(&y), &a + &b), (x.times(&y), &a * &b), (x.over(&y), &a / &b)] {
            let [low, high] =
                [&range.low, &range.high].map(|end| Interval::point(end.clone()).disc().centre.to_exact().re);
            assert!(low <= exact && exact <= high && range.width() < 1e-30 * range.magnitude());
            assert!(f64::rational(&exact, 0).lengthened::<Big>(0).meet(&range).is_some());
        }
    }
}

#[test]
fn edges_of_domains_are_kept() {
    let unit = Interval::<f64>::between(0.0, 1.0);
    assert_eq!(Interval::of(1.0).minus(&unit), unit);
    assert_eq!(unit.apply(Sqrt).map(|root| root.low), Some(0.0));
    assert_eq!(unit.negated().apply(Log), None);
    assert_eq!(Interval::<f64>::of(0.0).reciprocal(), None);
    assert_eq!(unit.reciprocal(), Some(Interval::between(1.0, f64::INFINITY)));
    assert_eq!(
        Interval::between(-0.5, 0.5).solving(&Interval::between(-1.0, 1.0), &Interval::<f64>::of(1.0)),
        None
    );
}
