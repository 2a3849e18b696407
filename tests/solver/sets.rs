//! Components and real sets.

mod planted;

use std::f64::consts::{PI, SQRT_2, TAU};

use toricsolve::{Complex64, Component, Domain, ErrorKind, Filter, Method, Options, Solution, Status, solve};

use crate::support::{assert_same_points, in_domain, length, parse, points, with};

fn real(point: &[f64]) -> Vec<Complex64> {
    point.iter().map(Complex64::from).collect()
}

fn decomposed(text: &str) -> Solution {
    solve(&parse(text), &with(|options| options.components = true)).unwrap()
}

fn facts(component: &Component) -> [usize; 3] {
    [component.dimension(), component.degree(), component.multiplicity()]
}

#[track_caller]
fn components(solution: &Solution) -> &[Component] {
    solution.components().unwrap_or_else(|| panic!("{:?}", solution.hint()))
}

#[test]
fn components_have_their_dimension_degree_and_multiplicity() {
    let cases: [(&str, &[[usize; 3]]); 15] = [
        ("x^2 = 1", &[]),
        ("x*y; x*z", &[[2, 1, 1], [1, 1, 1]]),
        ("x^2 + y^2", &[[1, 1, 1]; 2]),
        ("x^2 - 2*y^2", &[[1, 1, 1]; 2]),
        ("x*y = 1e-30", &[[1, 2, 1]]),
        ("x*y = 1e-100", &[[1, 2, 1]]),
        ("(x - 1)*(y - 1) = b^16; b = c^16; c + d = 1; c = d", &[[1, 2, 1]]),
        ("(x - 1)*(y - 1) = (b - 1)^2; b - 1 = (c - 1)^2; c - 1 = (d - 1)^2; d - 1 = 1e-10", &[[1, 2, 1]]),
        ("(x - 1)*(y - 1) = b^8; b = c^8; c = d^4; d = 1/2", &[[1, 2, 1]]),
        ("(x^2 + y^2 - 1)^2*(x - y)^3", &[[1, 2, 2], [1, 1, 3]]),
        ("x^2; x*y", &[[1, 1, 1]]),
        ("(x - z^2)^2; (x - z^2)*(y - z); (y - z)^2", &[[1, 2, 3]]),
        ("x*(y - 1)/(x + z) = 0; z*(y - 1) = 0", &[[2, 1, 1]]),
        ("(sqrt(x) + 1)*(y - 2)", &[[1, 1, 1]]),
        ("a + b + c + d; (a + c)*(b + d); a*b*c + b*c*d + c*d*a + d*a*b; a*b*c*d = 1", &[[1, 2, 1]; 2]),
    ];
    for (text, expected) in cases {
        assert_eq!(Vec::from_iter(components(&decomposed(text)).iter().map(facts)), expected, "{text}");
    }
}

#[test]
fn the_torus_has_no_component_in_a_coordinate_plane() {
    let mut options = in_domain(Domain::Torus);
    options.components = true;
    let solution = solve(&parse("x*(x*y - 1)"), &options).unwrap();
    assert_eq!(Vec::from_iter(components(&solution).iter().map(facts)), [[1, 2, 1]]);
}

#[test]
fn a_component_knows_its_points() {
    let solution = decomposed("(x^2 + y^2 - 25)^2*(x - 3)");
    let [circle, line] = components(&solution) else { panic!() };
    let lies = |point: &[f64]| [circle, line].map(|component| component.contains(&real(point)).unwrap());
    assert_eq!(lies(&[0.0, 5.0]), [true, false]);
    assert_eq!(lies(&[3.0, 7.0]), [false, true]);
    assert_eq!(lies(&[3.0, 4.0]), [true, true]);
    assert_eq!(lies(&[0.0, 5.001]), [false, false]);
    assert_eq!(circle.contains(&real(&[1.0])).unwrap_err().kind(), ErrorKind::Argument);
    assert_eq!(circle.contains(&real(&[1.0, f64::NAN])).unwrap_err().kind(), ErrorKind::Argument);
    let samples = circle.sample(5, 1).unwrap();
    assert_eq!((samples.len(), &samples), (5, &circle.sample(5, 1).unwrap()));
    assert!(samples.iter().all(|z| (z[0] * z[0] + z[1] * z[1] - 25.0).norm() < 1e-9));
}

#[test]
fn components_that_cannot_be_known_are_null_with_a_hint() {
    for text in ["sin(a) = cos(b)", "x*y = 1; x > 0"] {
        let solution = decomposed(text);
        assert!(solution.components().is_none(), "{text}");
        assert!(solution.hint().unwrap().contains("the components are not known"), "{text}");
    }
}

#[test]
fn every_method_finds_the_roots_beside_a_line_with_embedded_points() {
    for method in [Method::Auto, Method::Groebner, Method::Paths] {
        let system = parse("x^2*(x - 1)*(x^2 - 3); x*y*(y^2 - 2 - x)");
        let solution = solve(&system, &with(|options| options.method = method)).unwrap();
        assert_eq!((length(&solution), solution.missing()), (9, Some(0)), "{method:?}");
    }
}

#[track_caller]
fn real_set(text: &str, filter: Filter) -> Solution {
    let solution = solve(&parse(text), &with(|options| options.filter = filter)).unwrap();
    assert_eq!(solution.missing(), Some(0), "{text}: {:?}", solution.reason());
    assert!(solution.samples().iter().flatten().all(|x| x.im == 0.0), "{text}");
    solution
}

#[track_caller]
fn assert_isolated(solution: &Solution, expected: &[&[f64]]) {
    assert_same_points(&points(solution), &Vec::from_iter(expected.iter().map(|point| real(point))), 1e-12);
}

#[test]
fn finite_real_sets_are_complete() {
    let cases: [(&str, &[&[f64]]); 15] = [
        ("x^2 + y^2 + 1", &[]),
        ("x^2 + y^2", &[&[0.0, 0.0]]),
        ("(x^2 + y^2)^2", &[&[0.0, 0.0]]),
        ("(x - 1)^2 + (y - 1)^2 = -1e-60", &[]),
        ("x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1", &[&[1.0, 1.0], &[1.0, -1.0], &[-1.0, 1.0], &[-1.0, -1.0]]),
        ("(x^2 - 2)^2 + (y - x)^2", &[&[SQRT_2, SQRT_2], &[-SQRT_2, -SQRT_2]]),
        ("x + i*y = 1", &[&[1.0, 0.0]]),
        ("sqrt(x) + sqrt(y) = 0", &[&[0.0, 0.0]]),
        ("(s + t)*(s*t - 6); (s + t)*(s - t - 1); s > 0; t > 0", &[&[3.0, 2.0]]),
        ("x^2 + y^2 <= 1; (x - 2)^2 + y^2 <= 1", &[&[1.0, 0.0]]),
        ("x^2 + y^2 <= 1; (x - 2)^2 + y^2 < 1", &[]),
        ("x^2 + y^2 <= 4; x + y >= 2*sqrt(2)", &[&[SQRT_2, SQRT_2]]),
        ("x >= 0; y >= 0; x + y <= 0", &[&[0.0, 0.0]]),
        ("x >= 1; x <= 1", &[&[1.0]]),
        ("sin(a) >= 1; 0 < a < 10", &[&[PI / 2.0], &[2.5 * PI]]),
    ];
    for (text, expected) in cases {
        let solution = real_set(text, Filter::Real);
        assert_eq!((solution.status(), solution.samples().len()), (Status::Complete, 0), "{text}");
        assert_isolated(&solution, expected);
        assert_eq!(length(&solution), expected.len(), "{text}");
    }
    assert_eq!(real_set("x + y = -1", Filter::Positive).status(), Status::Complete);
}

#[test]
fn infinite_real_sets_list_their_isolated_points_alone() {
    let cases: [(&str, &[&[f64]]); 12] = [
        ("y^2 = x^3", &[]),
        ("y^2 = x^2*(x + 1)", &[]),
        ("y^2 = x^2*(x - 1)", &[&[0.0, 0.0]]),
        ("y^2 = (x^2 - 2)^2*(x - 1)", &[&[-SQRT_2, 0.0]]),
        ("x^2 = y^2*z", &[]),
        ("x^4 + (y - z)^4", &[]),
        ("(x^2 - 2)^3 = y^2", &[]),
        ("((x - 1)^2 + y^2)*(x - 1 - 1e-20)", &[&[1.0, 0.0]]),
        ("(x - 1)^2 + (y - 1)^2 = 1e-60", &[]),
        ("x^2*(x - 1) >= 0", &[&[0.0]]),
        ("1 <= x < 1.000000001", &[]),
        ("sin(a) >= 0; 0 <= a <= 2*pi", &[&[TAU]]),
    ];
    for (text, expected) in cases {
        let solution = real_set(text, Filter::Real);
        assert_eq!(
            (solution.status(), solution.is_real_set()),
            (Status::PositiveDimensional, true),
            "{text}"
        );
        assert!(!solution.samples().is_empty(), "{text}");
        assert_isolated(&solution, expected);
    }
}

#[test]
fn samples_meet_every_piece() {
    let quadrants = |text: &str| {
        let solution = real_set(text, Filter::Real);
        let signs = solution.samples().iter().map(|point| [point[0].re > 0.0, point[1].re > 0.0]);
        std::collections::BTreeSet::from_iter(signs).len()
    };
    assert_eq!(quadrants("x^2*y^2 = 1"), 4);
    assert_eq!(quadrants("x^2*y^2 > 0"), 4);
    assert_eq!(quadrants("x^2 + y^2 < 1; x*y > 0.499999"), 2);
}

#[test]
fn an_isolated_complex_root_keeps_its_multiplicity_and_a_real_point_gets_digits() {
    let options = with(|options| (options.filter, options.digits) = (Filter::Real, Some(30)));
    let system = parse("((x^2 - 2)^2 + y^2)*(x - 3); ((x^2 - 2)^2 + y^2)*(y - 2)^2");
    let solution = solve(&system, &options).unwrap();
    assert_eq!(Vec::from_iter(solution.roots().iter().map(|root| root.multiplicity())), [1, 1, 2]);
    assert!(solution.roots()[1].precise().unwrap()[0][0].starts_with("1.4142135623730950488016887242"));
}

#[test]
fn an_undecided_real_set_says_so() {
    let options: Options = with(|options| (options.filter, options.noise) = (Filter::Real, Some(1e-6)));
    let solution = solve(&parse("x^2 + y^2"), &options).unwrap();
    assert_eq!(solution.status(), Status::PositiveDimensional);
    assert_eq!((solution.missing(), solution.is_real_set()), (None, false));
    assert!(solution.reason().unwrap().contains("the real set was not decided"));
}
