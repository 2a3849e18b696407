use super::operation::Operation::{self, *};
use super::operation::Smoothness;
use crate::arith::interval::Elementary::*;
use crate::arith::interval::{Big, Interval};

/// Each with its second operand, if that is a constant.
fn operations() -> Vec<(Operation, Option<f64>)> {
    let functions = [Sqrt, Exp, Log, Sin, Cos, Tan, Sinh, Cosh, Tanh, Asin, Acos, Atan, Asinh, Acosh, Atanh];
    let others = [Product, Raise, Abs, Saturation, Parabola, Entropy, Max, Direction];
    let plain = functions.map(Function).into_iter().chain(others).chain([-3, -2, -1, 2, 3, 6].map(Power));
    let powers = [(Real, -0.7), (Real, -2.5), (Odd, 0.5), (Odd, 0.3), (Odd, 1.852)];
    plain
        .map(|operation| (operation, None))
        .chain(powers.map(|(operation, p)| (operation, Some(p))))
        .collect()
}

/// A side, and a member of it. Whole numbers are where the poles, kinks and edges lie.
fn sample(rng: &mut fastrand::Rng) -> (Interval, f64) {
    let mut number = || match rng.u8(..6) {
        0 => f64::from(rng.i8(-2..=2)),
        1 => 1e-6 * (rng.f64() - 0.5),
        2 => 40.0 * (rng.f64() - 0.5),
        _ => 4.0 * (rng.f64() - 0.5),
    };
    let (x, below, above) = (number(), number().abs(), number().abs());
    let high = if rng.u8(..12) == 0 { f64::INFINITY } else { x + above };
    (Interval { low: x - below, high }, x)
}

#[test]
fn ranges_projections_envelopes_and_slopes_keep_every_point() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (operation, constant) in operations() {
        for _ in 0..400 {
            let (a, x) = sample(&mut rng);
            let (b, y) = match constant {
                Some(p) => (Interval::of(p), p),
                None if operation.is_univariate() => (a, x),
                None => sample(&mut rng),
            };
            let long = |x: f64| Interval::<Big>::of(x).with_bits(128);
            let Some(value) = operation.range(&long(x), &long(y)).map(|value| value.doubles()) else {
                continue;
            };
            if value.width() > 1e-12 * value.magnitude() {
                continue;
            }
            let case = format!("{operation:?} at {x}, {y} on {a:?}, {b:?}");
            let range = operation.range(&a, &b).filter(|range| range.meet(&value).is_some()).expect(&case);

            let wanted = value.hull(&value.plus(&sample(&mut rng).0));
            for wanted in [value, wanted] {
                let [first, second] = operation.project(&a, &b, &wanted).expect(&case);
                assert!(first.holds(&Interval::of(x)) && second.holds(&Interval::of(y)), "{case}");
            }

            let envelope = operation.envelope(&a, &b, &range);
            let plane = Interval::of(x)
                .scaled(&envelope.slopes[0])
                .plus(&Interval::of(y).scaled(&envelope.slopes[1]));
            assert!(plane.plus(&envelope.rest).meet(&value).is_some(), "{case}");

            let centre = [a, b].map(|side| Interval::of(side.middle()));
            let start = operation.range(&centre[0], &centre[1]);
            if let Some(start) = start.filter(|_| operation.smoothness(&a, &b, &range) <= Smoothness::Edge) {
                let [by_a, by_b] = operation.slopes(&a, &b, &range);
                let [dx, dy] = [Interval::of(x).minus(&centre[0]), Interval::of(y).minus(&centre[1])];
                assert!(start.plus(&by_a.times(&dx)).plus(&by_b.times(&dy)).meet(&value).is_some(), "{case}");
            }
        }
    }
}
