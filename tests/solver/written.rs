//! An answer is true of the text as it was written.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use toricsolve::{Complex64, Counting, Options, System};

use crate::support::*;

/// The real roots are exactly these, also after the system has been printed and read again.
#[track_caller]
fn assert_roots<const N: usize>(text: &str, expected: &[[f64; N]]) {
    let system = parse(text);
    for system in [parse(&system.to_string()), system] {
        let found = points(&complete(&system, &Options::default()));
        assert_eq!(found.len(), expected.len(), "{system}: {found:?}");
        for point in expected {
            let is_there = |other: &Vec<Complex64>| {
                other.iter().zip(point).all(|(x, y)| (x - y).norm() <= 1e-12 * y.abs().max(1.0))
            };
            assert!(found.iter().any(is_there), "{system}: no root at {point:?} in {found:?}");
        }
    }
}

#[track_caller]
fn assert_refused(text: &str, cause: &str) {
    let message = System::parse(text).expect_err(text).to_string();
    assert!(message.contains(cause), "{text}: {message}");
}

#[test]
fn an_angle_is_listed_in_every_turn_between_its_bounds() {
    let sixths = |multiples: &[f64]| Vec::from_iter(multiples.iter().map(|k| [k * PI / 6.0]));
    assert_roots("sin(t) = -1/2", &sixths(&[-5.0, -1.0]));
    assert_roots("sin(t) = -1/2; 0 <= t < 2*pi", &sixths(&[7.0, 11.0]));
    assert_roots("sin(t) = -1/2; 0 < t < 20", &sixths(&[7.0, 11.0, 19.0, 23.0, 31.0, 35.0]));
    assert_roots("sin(t) = 0; 0 <= t < 2*pi", &[[0.0], [PI]]);
    assert_roots("sin(t) = 0; 0 < t <= 2*pi", &[[PI], [TAU]]);
    let arm = "cos(a) + cos(a + b) = -1; sin(a) + sin(a + b) = 1";
    assert_roots(&format!("{arm}; -3.9 < a < 0.8; 0 < b < 2*pi"), &[[-PI, 1.5 * PI]]);
    assert_refused("sin(t) = 0.3; t > 4", "bound");
}

#[test]
fn angles_between_random_bounds_are_all_listed() {
    let mut rng = Rng::with_seed(19);
    for _ in 0..20 {
        let [value, low] = [rng.i32(-99..100), rng.i32(-3000..3000)].map(|n| f64::from(n) / 100.0);
        let high = low + f64::from(rng.i32(1..20));
        let turns = (-10..10).map(|turn| TAU * f64::from(turn));
        let all = turns.flat_map(|turn| [[turn + value.acos()], [turn - value.acos()]]);
        let expected: Vec<_> = all.filter(|&[t]| low < t && t < high).collect();
        assert_roots(&format!("cos(t) = {value}; {low} < t < {high}"), &expected);
    }
}

#[test]
fn a_complex_angle_on_the_cut_needs_no_count() {
    let solution = complete(&parse("cos(t) = -2"), &with(|options| options.count = Counting::None));
    let expected = [1.0, -1.0].map(|sign| vec![Complex64::new(PI, sign * 2f64.acosh())]);
    assert_same_points(&points(&solution), &expected, 1e-15);
}

#[test]
fn a_real_coordinate_of_a_complex_root_needs_no_count() {
    let text = "cos(a) = 2*cos(b); cos(b)^2 + cos(b)/3 = 1; sin(c) = 3*cos(a)*sin(b)";
    let solution = complete(&parse(text), &with(|options| options.count = Counting::None));
    assert_eq!(solution.roots().len(), 16);
}

#[test]
fn each_turn_gets_its_own_proof_and_digits() {
    let options = with(|options| (options.certify, options.digits) = (true, Some(30)));
    let solution = complete(&parse("sin(t) = -1/2; 0 <= t < 2*pi"), &options);
    assert!(solution.is_proved());
    let digits = ["3.66519142918809211153975061382", "5.75958653158128760384817953601"];
    assert_eq!(solution.roots().len(), 2);
    for (root, digits) in solution.roots().iter().zip(digits) {
        assert_eq!(root.precise().unwrap()[0][0][..28], digits[..28]);
        let [low, high] = root.proved_box().unwrap()[0][0].clone().map(|end| end.parse::<f64>().unwrap());
        assert!((low..=high).contains(&digits.parse().unwrap()));
    }
}

#[test]
fn an_angle_may_have_any_unit() {
    assert_roots("sind(g) = 1/2", &[[30.0], [150.0]]);
    assert_roots("f*cosd(g) = 30; f*sin(g*pi/180) = 40; f > 0", &[[50.0, 4f64.atan2(3.0).to_degrees()]]);
    assert_roots("sin(w/2) + cos(w) = 1/2; 0 < w < pi", &[[0.6 * PI]]);
    assert_roots("x = acosd(1/2) + atan2d(1, 1)", &[[105.0]]);
    assert_roots("sin(u) + sin(v) = 1; cos(u) + cos(v) = 1; u < v", &[[0.0, PI / 2.0]]);
}

#[test]
fn a_polynomial_in_an_exponential_keeps_its_count() {
    let roots = [1.0, -1.0].map(|sign| [((4.0 + sign * 13f64.sqrt()) / 3.0).ln()]);
    assert_roots("2*cosh(s) + sinh(s) = 4", &roots);
    assert_roots("2^x = 8", &[[3.0]]);
    assert_roots("exp(2*x) + exp(x) = 6", &[[2f64.ln()]]);
}

#[test]
fn no_root_makes_a_written_denominator_vanish() {
    assert_roots::<1>("(x^2 + x)/x = 1", &[]);
    assert_roots("x^3/x = x", &[[1.0]]);
    assert_roots("x = 1; y*(y - 1) = 0; 1/x > 0", &[[1.0, 0.0], [1.0, 1.0]]);
}

#[test]
fn a_comparison_of_parts_keeps_complex_roots() {
    let found = points(&complete(&parse("z^2 = -1; imag(z) > 0"), &Options::default()));
    assert_same_points(&found, &[vec![Complex64::I]], 1e-15);
}

#[test]
fn a_cube_root_of_a_real_number_is_real() {
    assert_roots("cbrt(x) = -2", &[[-8.0]]);
    assert_roots("x = ∛(-27)", &[[-3.0]]);
    assert_roots::<1>("x^(1/3) = -2", &[]);
}

#[test]
fn the_largest_and_least_of_any_number_of_terms() {
    assert_roots("max(x, 1, -x) = 3", &[[-3.0], [3.0]]);
    assert_roots("p + q = 7; min(p^2, 3*q) = 9", &[[3.0, 4.0], [-3.0, 10.0], [4.0, 3.0]]);
}

#[test]
fn matlab_s_assumptions_are_conditions() {
    assert_roots("syms h w positive\nw*h == 12;\nw - h == 1;", &[[3.0, 4.0]]);
    assert_roots("syms m real\nm^3 == 8;", &[[2.0]]);
    assert_refused("syms m integer\nm^3 == 8;", "assumption");
}

#[test]
fn derivatives_and_rates_are_read() {
    assert_roots("diff(x^3 - 3*x*y, x) = 0; y = 4", &[[-2.0, 4.0], [2.0, 4.0]]);
    assert_roots("diff(diff(x^4, x), x) = 3", &[[-0.5], [0.5]]);
    assert_roots("x' = 1 - x^2", &[[-1.0], [1.0]]);
    assert_roots("dx/dt = x - y\ndy/dt = x^2 - 4", &[[-2.0, -2.0], [2.0, 2.0]]);
    // Names that stand elsewhere too are unknowns.
    assert_roots("dx/dt = 3; dt = 2", &[[2.0, 6.0]]);
    assert_refused("x' = 1; x' = x", "two rates");
    assert_refused("diff(x^2, 2*x) = 1", "second argument");
}

#[test]
fn a_word_may_follow_the_keywords_of_an_objective() {
    let system = parse("minimize length + width\nsubject to length*width = 4; width > 0");
    assert_eq!(system.variables(), ["length", "width"]);
}

#[test]
fn the_keyword_of_an_objective_is_still_a_name_in_an_equation() {
    assert_roots("minimize - x = 1; x = 2", &[[3.0, 2.0]]);
    assert_roots("minimize: 2*x = 1", &[[0.5]]);
    assert_roots("minimize -x; x^2 = 4", &[[2.0]]);
}

#[test]
fn an_unknown_function_is_named() {
    assert_refused("besselj(0, x) = 0.5", "`besselj` is not a known function");
}

#[test]
fn names_too_deep_to_expand_are_solved_as_written() {
    // Each line doubles the degree, and x = 2, y = 1 is the only root.
    let line = |k: usize| format!("let s{} = s{k}^2 + (x - y - 1)*s{k}\n", k + 1);
    let text = format!("let s0 = y\n{}z = s12; x = 2; y = 1", String::from_iter((0..12).map(line)));
    assert_roots(&text, &[[2.0, 1.0, 1.0]]);
}
