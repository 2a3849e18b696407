use fastrand::Rng;
use num_bigint::BigInt;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::*;
use crate::arith::Ball;
use crate::arith::Gaussian;
use crate::poly::Support;

fn ratio(numerator: i64, denominator: i64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

fn power(base: i64, exponent: i32) -> BigRational {
    ratio(base, 1).pow(exponent)
}

fn value(size: Size) -> BigRational {
    Long::from_size(size).to_exact().re
}

fn parse(text: &str) -> BigRational {
    let (significand, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let places = significand.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    let digits: BigInt = significand.replace('.', "").parse().unwrap();
    BigRational::from(digits) * power(10, exponent.parse::<i32>().unwrap() - places)
}

fn holds(ball: &LongBall, x: &Gaussian) -> bool {
    !ball.radius.is_bounded() || (ball.centre.to_exact() - x).norm_sqr() <= value(ball.radius).pow(2)
}

/// Of any size from underflow to overflow, and often near 1.
fn draw(rng: &mut Rng) -> Gaussian {
    let exponent = [0, 0, 0, 1020, 512, -500, -530, -1060][rng.usize(..8)];
    let mut part = || {
        let denominator = if rng.bool() { 1 << 20 } else { rng.i64(1..1 << 20) };
        ratio(rng.i64(-(1 << 20)..1 << 20) * i64::from(rng.u8(..5) > 0), denominator)
            * power(2, exponent + rng.i32(-9..9))
    };
    Gaussian::new(part(), part())
}

/// The operands are points on the rims of the balls, or rounded numbers, and often nearly cancel.
fn operations_enclose<B: Ball>(bits: u64, as_long: impl Fn(&B) -> LongBall) {
    let mut rng = Rng::with_seed(bits);
    let mut bounded = 0;
    for _ in 0..300 {
        let a = draw(&mut rng);
        let b = if rng.bool() { draw(&mut rng) } else { &a * (power(2, -rng.i32(1..200)) - ratio(1, 1)) };
        let [(x, a), (y, b)] = [a, b].map(|exact| {
            let ball = LongBall::from_exact(&exact, 2 * bits);
            let radius = if rng.bool() { Size::ZERO } else { ball.upper().shifted(-rng.i64(0..70)) };
            let rim = Gaussian::new(ratio(3, 5), ratio(-4, 5)).powu(rng.u32(..6)) * value(radius);
            (B::enclosing(&ball, bits).widened(radius), exact + rim)
        });
        let (sum, product) = (x.plus(&y, bits), x.times(&y, bits));
        let both = product.plus(&sum.clone().negated(), bits);
        for (ball, exact) in [(x, a.clone()), (sum, &a + &b), (product, &a * &b), (both, &a * &b - &a - &b)] {
            assert!(holds(&as_long(&ball), &exact));
            assert!(!ball.upper().is_bounded() || exact.norm_sqr() <= value(ball.upper()).pow(2));
            bounded += usize::from(ball.upper().is_bounded());
        }
    }
    assert!(bounded > 900);
}

#[test]
fn discs_in_doubles_hold_the_exact_results() {
    operations_enclose(Disc::BITS, |disc: &Disc| LongBall {
        centre: if disc.centre.is_finite() { disc.to_long() } else { Long::default() },
        radius: Size::new(disc.radius, 0),
    });
}

#[test]
fn long_balls_hold_the_exact_results() {
    [10, 64, 200].into_iter().for_each(|bits| operations_enclose(bits, LongBall::clone));
}

#[test]
fn an_overflow_bounds_nothing_and_an_underflow_is_not_zero() {
    let disc = |x: f64| Disc { centre: x.into(), radius: 0.0 };
    let huge = disc(1e200).times(&disc(1e200), 0);
    for spoilt in
        [huge, huge.plus(&huge.negated(), 0), huge.times(&disc(0.0), 0), huge.times(&disc(1e-300), 0)]
    {
        assert!(!spoilt.upper().is_bounded());
    }
    assert!(value(disc(1e-200).times(&disc(1e-200), 0).upper()) >= power(10, -400));
}

#[test]
fn sizes_round_up_and_moduli_lie_between_their_bounds() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let [a, b] =
            [(); 2].map(|()| Size::new(rng.f64() + 0.01, rng.i64(-70..70) * [1, 40][rng.usize(..2)]));
        let (x, y) = (value(a), value(b));
        for (size, exact) in [(a + b, &x + &y), (a * b, &x * &y), (a / b, &x / &y)] {
            assert!(exact <= value(size) && value(size) <= exact * (power(2, -50) + ratio(1, 1)));
        }
        assert_eq!(a < b, x < y);
        let z = Long::from_exact(&draw(&mut rng), rng.u64(1..300)).0;
        let norm = z.to_exact().norm_sqr();
        assert!(value(z.lower()).pow(2) <= norm && norm <= value(z.upper()).pow(2));
    }
}

#[test]
fn rectangles_lie_between_the_two_discs() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..200 {
        let centre = Long::from_exact(&draw(&mut rng), 100).0;
        let outer = Size::new(rng.f64() + 0.01, centre.top().max(-2000) - rng.i64(-9..120));
        let (inner, exact) = (outer.shifted(-rng.i64(2..5)), centre.to_exact());
        let mut corner = BigRational::zero();
        for (side, part) in decimal::rectangle(&centre, inner, outer, false).iter().zip([exact.re, exact.im])
        {
            let (below, above) = (&part - parse(&side[0]), parse(&side[1]) - &part);
            assert!(below >= value(inner) && above >= value(inner));
            corner += below.max(above).pow(2);
        }
        assert!(corner <= value(outer).pow(2));
    }
}

#[test]
fn digits_are_rounded_and_end_where_the_radius_begins() {
    let written = |x: BigRational, log2_radius: i64, most: u32| {
        let ball = LongBall::from_exact(&x.into(), 400).widened(Size::power_of_two(log2_radius));
        let ([re, im], digits) = decimal::significant(&ball, most);
        assert_eq!(im, "0");
        (re, digits)
    };
    assert_eq!(written(ratio(-2, 3), -200, 5), ("-0.66667".into(), 5));
    assert_eq!(written(ratio(1, 1) - power(10, -30), -200, 4), ("1.000".into(), 4));
    assert_eq!(written(power(10, -20), -200, 3), ("1.00e-20".into(), 3));
    assert_eq!(written(ratio(987_654, 1), -200, 2), ("9.9e5".into(), 2));
    assert_eq!(written(ratio(123, 1), -200, 3), ("123".into(), 3));
    assert_eq!(written(ratio(1, 700), -200, 1), ("0.001".into(), 1));
    assert_eq!(written(ratio(1, 3), -14, 30), ("0.333".into(), 3));
    assert_eq!(written(ratio(1, 3), 0, 30), ("0".into(), 0));
}

fn equations<const N: usize>(polynomials: &[&[([i32; N], BigRational)]]) -> BallSystem<'static> {
    let supports = polynomials.iter().map(|f| Support::from_points(N, f.iter().map(|term| term.0))).collect();
    let values: Vec<Gaussian> =
        polynomials.iter().flat_map(|f| f.iter().map(|term| term.1.clone().into())).collect();
    let enclose = move |bits, _: &Budget| Ok(values.iter().map(|c| LongBall::from_exact(c, bits)).collect());
    BallSystem::new(N, supports, true, Box::new(enclose), 64, &Budget::default()).unwrap()
}

/// `(x − 3)² = gap²` and `y = x/3`.
fn close_roots(gap: &BigRational) -> BallSystem<'static> {
    equations(&[
        &[([2, 0], ratio(1, 1)), ([1, 0], ratio(-6, 1)), ([0, 0], ratio(9, 1) - gap * gap)],
        &[([0, 1], ratio(1, 1)), ([1, 0], ratio(-1, 3))],
    ])
}

fn on_the_line(x: BigRational) -> Vec<Long> {
    [x.clone(), x / ratio(3, 1)].map(|x| Long::from_exact(&x.into(), 300).0).into()
}

#[test]
fn a_box_that_is_moved_off_its_root_or_holds_two_fails() {
    let gap = power(2, -40);
    let equations = close_roots(&gap);
    let passes = |offset: BigRational, log2_radius: i64| {
        let ball = |centre| LongBall { centre, radius: Size::power_of_two(log2_radius) };
        let region: Vec<LongBall> = on_the_line(ratio(3, 1) + offset).into_iter().map(ball).collect();
        determines(&equations, (&[0, 1], &[0, 1]), &region, 256, &Budget::default()).unwrap()
    };
    assert!(passes(gap.clone(), -50) && passes(&gap + power(2, -51), -50));
    assert!(!passes(&gap + power(2, -50) * ratio(101, 100), -50));
    for log2_radius in -39..5 {
        assert!(!passes(gap.clone(), log2_radius) && !passes(BigRational::zero(), log2_radius));
    }
}

#[test]
fn an_enclosure_holds_one_of_two_close_roots_wherever_it_starts() {
    let (mut rng, budget, mut found) = (Rng::with_seed(3), Budget::default(), [0; 2]);
    for _ in 0..300 {
        let gap = power(2, -rng.i32(1..60));
        let equations = close_roots(&gap);
        let start =
            on_the_line(ratio(3, 1) + &gap + &gap * power(2, -rng.i32(0..20)) * ratio(rng.i64(-99..99), 33));
        let long = equations.at(128, &budget).unwrap();
        let tiers = [
            krawczyk::enclose(&equations, &equations.doubles, &start, &budget),
            krawczyk::enclose(&equations, &long, &start, &budget),
        ];
        for (count, certificate) in found.iter_mut().zip(tiers) {
            let Some(Certificate { enclosure, .. }) = certificate.unwrap() else { continue };
            let roots = [ratio(3, 1) + &gap, ratio(3, 1) - &gap].map(|x| [x.clone(), x / ratio(3, 1)]);
            for balls in [enclosure.inner_balls(), enclosure.outer_balls()] {
                let inside =
                    |root: &&[BigRational; 2]| balls.iter().zip(*root).all(|(b, x)| holds(b, &x.into()));
                assert_eq!(roots.iter().filter(inside).count(), 1);
            }
            assert!(enclosure.real);
            *count += 1;
        }
    }
    assert!(found[0] > 30 && found[1] > 150, "{found:?}");
}

#[test]
fn a_double_root_has_no_enclosure_at_any_precision() {
    let equations = close_roots(&BigRational::zero());
    for offset in [BigRational::zero(), power(2, -30), power(2, -200)] {
        let start = on_the_line(ratio(3, 1) + offset);
        assert!(certify(&equations, &start, 0..=1024, |_| true, &Budget::default()).unwrap().is_none());
    }
}

#[test]
fn sharpened_balls_hold_the_root() {
    let budget = Budget::default();
    for (gap, bits) in [(ratio(1, 7), 70), (ratio(1, 7), 3000), (power(10, -30), 1000)] {
        let (equations, x) = (close_roots(&gap), ratio(3, 1) + gap);
        let certificate =
            certify(&equations, &on_the_line(x.clone()), 0..=1024, |_| true, &budget).unwrap().unwrap();
        let balls = certificate.sharpen(&equations, bits, &budget).unwrap();
        for (ball, x) in balls.iter().zip([x.clone(), x / ratio(3, 1)]) {
            assert!(value(ball.radius) <= &x * power(2, -(bits as i32)) && holds(ball, &x.into()));
        }
    }
}

#[test]
fn a_zero_is_proved_only_where_an_equation_vanishes_with_it() {
    let radius_of_y = |constant: BigRational| {
        let mut second = vec![([0, 1], ratio(1, 3)), ([1, 1], ratio(1, 7))];
        second.extend((!constant.is_zero()).then_some(([0, 0], constant)));
        let equations =
            equations(&[&[([1, 0], ratio(3, 1)), ([0, 1], ratio(5, 1)), ([0, 0], ratio(-1, 1))], &second]);
        let start = [Long::from_double((1.0 / 3.0).into()), Long::default()];
        certify(&equations, &start, 0..=128, |_| true, &Budget::default()).unwrap().unwrap().enclosure.inner
            [1]
    };
    assert!(radius_of_y(BigRational::zero()).is_zero());
    assert!(value(radius_of_y(power(10, -400))) > power(10, -400));
}

#[test]
fn deflation_reaches_roots_that_no_derivative_of_one_equation_gives() {
    // With p = 3x − 1: y − x² and y − x² + p³ meet three times at (1/3, 1/9).
    let parabola = [([0, 1], ratio(1, 1)), ([2, 0], ratio(-1, 1))];
    let cube = [(3, 27), (2, -28), (1, 9), (0, -1)].map(|(e, c)| ([e, 0], ratio(c, 1)));
    let equations = equations(&[&parabola, &[&cube[..], &parabola[..1]].concat()]);
    let root = [ratio(1, 3), ratio(1, 9)].map(Gaussian::from);
    let start = Start {
        centre: root.iter().map(|x| Long::from_exact(x, 200).0).collect(),
        log2_radii: vec![-198.0; 2],
    };
    let deflated =
        |multiplicity| deflate(&equations, &start, multiplicity, 2000, &Budget::default()).unwrap();
    for (ball, x) in deflated(3).unwrap().iter().zip(&root) {
        assert!(ball.radius < Size::power_of_two(-2000) && holds(ball, x));
    }
    assert!(deflated(2).is_none() && deflated(4).is_none());
}

#[test]
fn the_sweep_finds_what_all_pairs_do() {
    let mut rng = Rng::with_seed(4);
    // Some differences are below doubles, and some coordinates beyond them.
    let mut ball = |offset: f64, shift: i64| {
        let small = Complex64::new(f64::from(rng.u8(..9)), f64::from(rng.u8(..3)));
        let centre = Long::from_doubles([offset.into(), small], shift);
        LongBall { centre, radius: Size::new(0.6 * rng.f64(), shift) }
    };
    let regions: Vec<[LongBall; 2]> =
        (0..120).map(|k| [ball(0.0, [0, 2000][k % 2]), ball([0.0, 1e30][k % 3 / 2], 0)]).collect();
    let meet = |a: usize, b: usize| a != b && !regions[a].iter().zip(&regions[b]).any(|(x, y)| x.avoids(y));
    let expected: Vec<usize> = (0..120).filter(|&a| (0..120).any(|b| meet(a, b))).collect();
    let slices: Vec<&[LongBall]> = regions.iter().map(|region| &region[..]).collect();
    assert_eq!(crowded(&slices, &Budget::default()).unwrap(), expected);
    assert!((2..100).contains(&expected.len()));
}

#[test]
fn angles_come_back_from_cosines_and_sines() {
    let pi = parse("3.14159265358979323846264338327950288419716939937510582097494459");
    let ln_2 = parse("0.69314718055994530941723212145817656807550013436025525412068001");
    let ball = |re: BigRational, im: BigRational| {
        LongBall::from_exact(&Gaussian::new(re, im), 150).widened(Size::power_of_two(-150))
    };
    let zero = BigRational::zero;
    for (cosine, sine, expected) in [
        (ball(-BigRational::one(), zero()), ball(-power(2, -160), zero()), Gaussian::from(pi.clone())),
        (ball(zero(), zero()), ball(-BigRational::one(), zero()), Gaussian::from(-&pi / ratio(2, 1))),
        (ball(ratio(5, 4), zero()), ball(zero(), ratio(3, 4)), Gaussian::new(zero(), ln_2.clone())),
        (ball(ratio(-5, 4), zero()), ball(zero(), ratio(3, 4)), Gaussian::new(pi.clone(), -ln_2)),
    ] {
        let theta = angle(&cosine, &sine, 160).unwrap();
        assert!(holds(&theta, &expected) && value(theta.radius).abs() < power(2, -140));
    }
}
