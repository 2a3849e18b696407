//! Real roots by interval search.

use std::f64::consts::{E, LN_2, PI};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use toricsolve::{
    Complex64, Domain, ErrorKind, Evidence, Family, Filter, Method, Options, Plan, Share, Solution, Status,
    solve,
};

use crate::models::{banded, gene_ring, ignition, neurons, pipe_grid, switching_angles};
use crate::support::{assert_same_points, complete, parse, points, with};

fn by_boxes() -> Options {
    with(|options| options.method = Method::Boxes)
}

fn searched(text: &str) -> Solution {
    let solution = complete(&parse(text), &by_boxes());
    assert_eq!(solution.evidence(), Some(Evidence::Exclusion));
    solution
}

fn first_coordinates(solution: &Solution) -> Vec<f64> {
    points(solution).iter().map(|point| point[0].re).collect()
}

/// The first coordinate of each root, in order. A zero must be exact.
#[track_caller]
fn assert_roots(cases: &[(&str, &[f64])]) {
    for (text, expected) in cases {
        let found = first_coordinates(&searched(text));
        let is_near = |(x, y): (&f64, &f64)| (x - y).abs() <= 1e-10 * y.abs();
        assert!(
            found.len() == expected.len() && found.iter().zip(*expected).all(is_near),
            "{text}: {found:?}"
        );
    }
}

#[test]
fn every_function_is_inverted() {
    let at = 0.6f64;
    let values = [
        ("exp", at.exp()),
        ("log", at.ln()),
        ("sqrt", at.sqrt()),
        ("cbrt", at.cbrt()),
        ("sin", at.sin()),
        ("cos", at.cos()),
        ("tan", at.tan()),
        ("sinh", at.sinh()),
        ("cosh", at.cosh()),
        ("tanh", at.tanh()),
        ("asin", at.asin()),
        ("acos", at.acos()),
        ("atan", at.atan()),
        ("asinh", at.asinh()),
        ("atanh", at.atanh()),
    ];
    for (name, value) in values {
        assert_roots(&[(&format!("{name}(x) = {value}; -0.5 < x < 1.5"), &[at])]);
    }
    assert_roots(&[
        ("acosh(x) = 1", &[1f64.cosh()]),
        ("atan2(x, -1) = -3", &[(3.0 - PI).tan()]),
        ("x^x = 27; x > 0", &[3.0]),
        ("x*abs(x)^0.852 = -2", &[-(2f64.powf(1.0 / 1.852))]),
        ("x^x = 4", &[2.0]),
        ("(-2)^x = 4; 0 < x < 5", &[2.0]),
        ("x = cos(x)", &[0.739_085_133_215_160_7]),
    ]);
}

#[test]
fn poles_and_gaps_are_no_roots() {
    assert_roots(&[
        ("tan(x) = x; 1 < x < 8", &[4.493_409_457_909_064, 7.725_251_836_937_707]),
        ("sin(x)/x = 0.5", &[-1.895_494_267_033_981, 1.895_494_267_033_981]),
        ("(exp(x) - 1)/x = 2", &[1.256_431_208_626_169_7]),
        ("x*log(x) = -log(2)/2", &[0.25, 0.5]),
        ("x*log(x) = 0", &[1.0]),
        ("x + y + z = 1; -x*log(x) - y*log(y) - z*log(z) > 1.09; x < 1/6", &[]),
        ("sin(x) + 0*log(x) = 0; -4 < x < 4", &[PI]),
        ("1/(exp(x) - 2) = 0; -5 < x < 5", &[]),
    ]);
}

#[test]
fn roots_on_bounds_kinks_and_edges_are_decided() {
    assert_roots(&[
        ("exp(x) = 1 - x; 0 <= x <= 1", &[0.0]),
        ("exp(x) = 1 - x; 0 < x <= 1", &[]),
        ("exp(x) = 1 - x + 1e-40; 0 < x <= 1", &[5e-41]),
        ("exp(x) = 1 - x - 1e-40; 0 <= x <= 1", &[]),
        ("log(10*x) = x - 0.1; 0.1 <= x <= 1", &[0.1]),
        ("exp(x)*sin(x) = 0; 0 < x <= pi", &[PI]),
        ("x*(y - 3) = 0; exp(y) = 2 + x; 0 <= x <= 1", &[0.0]),
        ("exp(x) + abs(x)/2 = 1; x > -1", &[0.0]),
        ("max(exp(x), 2) = x + 2; x < 1", &[0.0]),
        ("x = 2*x^2.37/(1 + x^2.37); x < 1.1", &[0.0, 1.0]),
        ("sqrt(x)*exp(x) = 2*x; x < 0.2", &[0.0]),
        ("x*sin(x) = x; 0 < x < 1", &[]),
    ]);
}

#[test]
fn unbounded_sides_are_searched_to_the_end() {
    assert_roots(&[
        ("2^x = x^2", &[-0.766_664_695_962_123, 2.0, 4.0]),
        ("x*exp(-x) = log(2)/2", &[LN_2, 2.0 * LN_2]),
        ("log(x) = x/exp(2)*2; x > 5", &[E * E]),
        ("x^2.5 = 4*x^1.5 + log(x/4); x > 1", &[4.0]),
        ("1e-30*x = log(2)", &[1e30 * LN_2]),
    ]);
    let growth = "0.33*k^-0.67*h^0.67 = 0.07; c + 0.05*k = k^0.33*h^0.67; 2*c/(1 - h) = 0.67*k^0.33*h^-0.33";
    assert_eq!(complete(&parse(growth), &with(|options| options.filter = Filter::Positive)).roots().len(), 1);
}

#[test]
fn precision_rises_where_roots_nearly_touch() {
    let gap = 2e-40f64.sqrt();
    assert_roots(&[
        ("exp(x) = 1 + x + 1e-40; -1 < x < 1", &[-gap, gap]),
        ("exp(x) = 1 + x - 1e-40; -1 < x < 1", &[]),
        ("exp(x) = y + 1e-40; y = 1 + x; -1 < x < 1", &[-gap, gap]),
    ]);
}

#[test]
fn a_multiple_root_at_an_exact_point_has_its_multiplicity() {
    let cases = [
        ("exp(x) = 1 + x", 0.0, 2),
        ("sin(x) = x", 0.0, 3),
        ("x = exp(x - 1)", 1.0, 2),
        ("x*cos(x) = -x; 3 < x < 4", PI, 2),
    ];
    for (text, at, multiplicity) in cases {
        let solution = searched(text);
        assert_eq!(
            (first_coordinates(&solution), solution.roots()[0].multiplicity()),
            (vec![at], multiplicity)
        );
    }
}

#[test]
fn an_angle_without_bounds_is_listed_in_one_period() {
    assert_roots(&[
        ("sin(t)*exp(cos(t)) = 0", &[0.0, PI]),
        ("exp(sind(g)) = exp(1/2)", &[30.0, 150.0]),
        ("exp(sin(w/2)) = exp(-1/2)", &[-5.0 * PI / 3.0, -PI / 3.0]),
        ("sin(t)*exp(cos(t)) = 0; 1 < t < 10", &[PI, 2.0 * PI, 3.0 * PI]),
    ]);
    let error = solve(&parse("exp(sin(t)) = 2; t > 4"), &Options::default()).unwrap_err();
    assert!(error.to_string().contains("second bound"), "{error}");
}

#[test]
fn extra_equations_must_hold() {
    assert_roots(&[
        ("exp(x) = 2; x*exp(2*x) = 4*x", &[LN_2]),
        ("exp(x) = 2; x*exp(2*x) = 4*x + 1e-100", &[]),
        ("exp(x) + y^2 = x - 1; -9 < x < 9", &[]),
    ]);
}

#[test]
fn what_is_not_settled_is_named() {
    let cases = [
        ("(exp(x) - 2)^2*(x - 1.5) = 0; -1 < x < 2", "near x = 0.693147 ", 1),
        ("sin(x*y) = x*y*cos(x); x*y*exp(x) = 0; -1 < x < 1; 1 < y < 2", "curve of roots", 0),
        ("exp(x) + y = 2; 0 < x < 1", "curve of roots", 0),
        ("x*sin(x) = 1; x > 0", "`x` a lower and an upper bound", 10),
        ("exp(x) = 2; x*x <= log(2)^2", "on a bound", 0),
    ];
    for (text, hint, roots) in cases {
        let solution = solve(&parse(text), &by_boxes()).unwrap();
        assert_eq!((solution.status(), solution.missing()), (Status::Unverified, None), "{text}");
        assert!(solution.hint().unwrap().contains(hint), "{text}: {:?}", solution.hint());
        assert!(solution.roots().len() >= roots, "{text}");
    }
}

#[test]
fn what_intervals_cannot_do_is_refused() {
    let toric = with(|options| options.domain = Some(Domain::Toric));
    for (text, options) in [("exp(x) = I*x", Options::default()), ("x = cos(x)", toric)] {
        assert_eq!(solve(&parse(text), &options).unwrap_err().kind(), ErrorKind::Argument);
    }
    let hurried = with(|options| options.timeout = Some(Duration::ZERO));
    assert_eq!(solve(&parse("x = cos(x)"), &hurried).unwrap_err().kind(), ErrorKind::Timeout);
}

#[test]
fn roots_get_boxes_and_digits() {
    let options = with(|options| (options.certify, options.digits) = (true, Some(50)));
    let solution = complete(&parse("x = cos(x); y*exp(x) = sin(y); -1 < y < 1"), &options);
    assert!(solution.is_proved());
    let [root] = solution.roots() else { panic!("{:?}", points(&solution)) };
    let precise = root.precise().unwrap();
    assert_eq!(precise[0][0], "0.73908513321516064165531208767387340401341175890076");
    assert_eq!(precise[1], ["0", "0"]);
    let [low, high] = root.proved_box().unwrap()[0][0].clone().map(|end| end.parse::<f64>().unwrap());
    assert!(low <= 0.739_085_133_215_160_7 && 0.739_085_133_215_160_7 <= high && high - low < 1e-13);
}

#[test]
fn models_have_their_known_numbers_of_roots() {
    let cases = [
        (ignition(12, 1.0), 2),
        (ignition(12, 3.6), 0),
        (banded(40), 1),
        (gene_ring(6), 3),
        (pipe_grid(3), 1),
        (switching_angles(5), 3),
    ];
    for (text, count) in cases {
        let system = parse(&text);
        let found = points(&complete(&system, &Options::default()));
        assert_eq!(found.len(), count, "{text}");
        assert!(
            found.iter().flat_map(|point| system.evaluate(point).unwrap()).all(|value| value.norm() < 1e-10)
        );
    }
}

#[test]
fn threads_and_shares_give_the_same_roots() {
    let system = parse(&neurons(6));
    let on = |threads| points(&complete(&system, &with(|options| options.threads = Some(threads))));
    let whole = on(1);
    assert!(whole.len() > 3);
    assert_eq!(whole, on(2));
    let mut candidates = Vec::new();
    for part in 1..=2 {
        let share = solve(&system, &with(|options| options.share = Some(Share { part, parts: 2 }))).unwrap();
        assert_eq!(share.reason(), Some(&*format!("only share {part}/2 of the region was settled")));
        candidates.extend(points(&share));
    }
    let mut options = with(|options| options.candidates = candidates);
    for settled in [false, true] {
        options.settled = settled;
        let report = complete(&system, &options).candidates().unwrap();
        assert_eq!((report.roots, report.added, report.not_roots), (whole.len(), 0, 0));
    }
    // A point that is no root shows that the list is not what the option says.
    options.candidates = vec![vec![9.0.into(); 6]];
    assert_eq!(complete(&system, &options).roots().len(), whole.len());
}

#[test]
fn progress_tells_the_part_that_is_settled() {
    let (mut options, stages) = (by_boxes(), Arc::new(Mutex::new(Vec::new())));
    let seen = stages.clone();
    options.set_progress(move |progress| {
        seen.lock().unwrap().push(progress.stage);
        progress.fraction.is_none_or(|fraction| fraction == 0.0)
    });
    assert_eq!(solve(&parse(&switching_angles(9)), &options).unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(stages.lock().unwrap().contains(&"interval search"));
}

#[test]
fn the_race_takes_the_faster_route_and_keeps_the_meaning() {
    let positive = with(|options| options.filter = Filter::Positive);
    let switch = complete(&parse("u = 10/(1 + v^2.37); v = 8/(1 + u^1.73)"), &positive);
    assert_eq!((switch.evidence(), switch.roots().len()), (Some(Evidence::Exclusion), 3));
    let angles = complete(&parse(&switching_angles(6)), &Options::default());
    assert_eq!(angles.evidence(), Some(Evidence::Exclusion));
    let double = complete(&parse("(x - 1)^2*(x^70 + 1); 0 < x < 2"), &positive);
    assert_eq!(double.roots()[0].multiplicity(), 2);
    // The roots are imaginary on the way, which intervals would take for no value.
    let through = complete(&parse("sqrt(x)*sqrt(y) = -1; x^33 = y^33; -2 < x < 0"), &Options::default());
    assert_eq!(first_coordinates(&through), [-1.0]);
}

#[test]
fn a_plan_takes_an_exponent_as_a_parameter() {
    let family = Family::parse("parameters m\n x^m = 2 + 0*exp(x); x > 0").unwrap();
    let plan = Plan::from_family(&family, &Options::default()).unwrap();
    for m in [1.0, 1.852, -0.3] {
        let solution = plan.solve(&[m.into()]).unwrap();
        assert_eq!(solution.status(), Status::Complete);
        assert_same_points(&points(&solution), &[vec![2f64.powf(1.0 / m).into()]], 1e-12);
    }
}

#[test]
fn boxes_agree_with_algebra_on_random_polynomials() {
    let (mut rng, mut total) = (fastrand::Rng::with_seed(22), 0);
    for case in 0..60 {
        let names = &["x", "y", "z"][..1 + case % 3];
        let mut text = String::new();
        for name in names {
            text += &format!("{name}^{}", rng.u8(2..4));
            for _ in 0..4 {
                text += &format!(" + ({})", rng.i32(-999..999) as f64 / 250.0);
                text.extend(names.iter().map(|name| format!("*{name}^{}", rng.u8(..3))));
            }
            text += &format!(" = {}; {} < {name} < {};", rng.f64(), -4.0 * rng.f64(), 4.0 * rng.f64());
        }
        let expected = points(&complete(&parse(&text), &with(|options| options.method = Method::Groebner)));
        assert_same_points(&points(&searched(&text)), &expected, 1e-9);
        total += expected.len();
    }
    assert!(total > 30);
}

fn expression(rng: &mut fastrand::Rng, depth: u32) -> String {
    const FUNCTIONS: [&str; 14] = [
        "exp", "log", "sqrt", "sin", "cos", "tan", "tanh", "atan", "abs", "sinh", "cosh", "asinh", "cbrt",
        "asin",
    ];
    if depth == 0 {
        return format!(
            "({}*{} + {})",
            rng.i8(1..30) as f64 / 10.0,
            ["x", "y"][rng.usize(..2)],
            rng.i8(-9..9) as f64 / 10.0
        );
    }
    let (a, b) = (expression(rng, depth - 1), expression(rng, depth - 1));
    match rng.u8(..10) {
        0 => format!("({a}*{b})"),
        1 => format!("({a}/{b})"),
        2 => format!("({a} - {b})"),
        3 => format!("({a}*(2 + {a}) + {a}/(3 + {a}))"),
        4 => format!("(abs({a})^{})", rng.i8(-20..30) as f64 / 10.0 + 0.013),
        5 => format!("max({a}, {b})"),
        _ => format!("{}({a})", FUNCTIONS[rng.usize(..FUNCTIONS.len())]),
    }
}

#[test]
fn a_planted_root_is_found_among_any_functions() {
    let (mut rng, mut settled) = (fastrand::Rng::with_seed(5), 0);
    for _ in 0..120 {
        let planted = [(); 2].map(|()| Complex64::from(rng.f64() - 0.5));
        let (f, g) = (expression(&mut rng, 2), expression(&mut rng, 2));
        let sides = [format!("x + 0*y + {f}"), format!("y + {g}")];
        let values = parse(&sides.join(";")).evaluate(&planted).unwrap();
        let real =
            format!("x = {}; y = {}; u = {}; v = {}", planted[0].re, planted[1].re, sides[0], sides[1]);
        if values.iter().any(|value| value.im != 0.0 || value.norm() > 1e3)
            || searched(&real).roots().is_empty()
        {
            continue;
        }
        let text = format!(
            "{} = {}; {} = {}; -1 < x < 1; -1 < y < 1",
            sides[0], values[0].re, sides[1], values[1].re
        );
        let mut options = by_boxes();
        options.timeout = Some(Duration::from_millis(300));
        if let Some(solution) =
            solve(&parse(&text), &options).ok().filter(|found| found.status() == Status::Complete)
        {
            let is_planted =
                |point: &Vec<Complex64>| point.iter().zip(planted).all(|(x, y)| (x - y).norm() < 1e-7);
            assert!(points(&solution).iter().any(is_planted), "{text}");
            settled += 1;
        }
    }
    assert!(settled > 50, "{settled}");
}

#[test]
fn a_multiple_root_that_propagation_finds_is_not_called_simple() {
    let system = parse("x^5 + 2 + x^15; x^5*y^2 = x^5 + 1");
    let raced = complete(&system, &with(|options| options.filter = Filter::Real));
    assert_eq!(Vec::from_iter(raced.roots().iter().map(|root| root.multiplicity())), [2]);
    for text in ["x = 1; y^2 = 0", "x = 1; y^3*exp(y) = 0", "x^10*exp(x) = 0"] {
        let alone = solve(&parse(text), &by_boxes()).unwrap();
        assert_eq!(alone.status(), Status::Unverified, "{text}");
    }
}
