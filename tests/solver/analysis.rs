//! Stability, derivatives, branches, ranges and optima.

use std::time::Duration;

use toricsolve::EventKind::{self, *};
use toricsolve::{Analyses, Batch, Complex64, Diagram, Family, Filter, Options, Plan, Root, Status};
use toricsolve::{count, range, solve};

use crate::support::{complete, parse, with};

fn is_close(found: impl Into<Complex64>, known: impl Into<Complex64>) -> bool {
    let (found, known) = (found.into(), known.into());
    (found - known).norm() <= 1e-10 * if known == Complex64::ZERO { 1e-5 } else { known.norm() }
}

fn stabilities(text: &str) -> Vec<Option<bool>> {
    complete(&parse(text), &Options::default()).roots().iter().map(Root::is_stable).collect()
}

#[test]
fn signs_are_decided_and_not_rounded() {
    for (damping, stable) in [("1e-30", Some(true)), ("0", None), ("-1e-30", Some(false))] {
        assert_eq!(stabilities(&format!("x' = y; y' = 2 - x^3 - {damping}*y; x > 0")), [stable], "{damping}");
    }
    assert_eq!(stabilities("x' = y; y' = x"), [Some(false)]);
    assert_eq!(stabilities("x' = -x^3; y' = -y"), [None]);
    assert_eq!(stabilities("x' = x^2; y' = y"), [Some(false)]);
    assert_eq!(stabilities("x' = y - x; y' = -y"), [Some(true)]);
    assert_eq!(stabilities("x' = 1 - x^3"), [Some(true), None, None]);
}

#[test]
fn the_motion_keeps_totals_definitions_and_constraints() {
    for (text, known) in [
        ("a' = b - 2*a; b' = 2*a - b; a + b = 3", vec![-3.0]),
        ("x' = 8 - y; y = x^3; x > 0", vec![-12.0]),
        // A damped pendulum on a rod, whose tension is m.
        ("x' = u; y' = v; u' = -m*x - 5*u; v' = -m*y - 4 - 5*v; x^2 + y^2 = 1; y < 0", vec![-1.0, -4.0]),
    ] {
        let solution = complete(&parse(text), &Options::default());
        let values = solution.roots()[0].eigenvalues().unwrap();
        assert!(
            values.len() == known.len() && values.iter().zip(known).all(|(&a, b)| is_close(a, b)),
            "{text}: {values:?}"
        );
    }
}

#[test]
fn a_batch_describes_its_rows_as_single_solves_do() {
    let text = "parameters s, r\nx' = s*(y - x); y' = x*(r - z) - y; z' = x*y - 8/3*z";
    let family = Family::parse(text).unwrap().set("s", "10").unwrap();
    let options = with(|options| options.derivatives = true);
    let (plan, values) =
        (Plan::from_family(&family, &options).unwrap(), [0.5, 1.0, 10.0, 28.0].map(Complex64::from));
    let (mut stable, mut eigenvalues) = ([None; 12], [Complex64::ZERO; 36]);
    let mut analyses = Analyses::default();
    (analyses.stable, analyses.eigenvalues) = (&mut stable, &mut eigenvalues);
    plan.analyse_batch_into(&values, Batch { capacity: 3, ..Batch::default() }, analyses).unwrap();
    assert_eq!(stable[6..], [true, false, true, false, false, false].map(Some));
    for (k, row) in plan.solve_batch(&values).unwrap().iter().enumerate() {
        let alone = complete(&family.at(&values[k..=k]).unwrap(), &options);
        assert_eq!(row.parameters(), ["s", "r"]);
        for (j, (a, b)) in row.roots().iter().zip(alone.roots()).enumerate() {
            let numbers = |root: &Root| {
                [root.eigenvalues().unwrap(), &root.derivatives().unwrap_or_default().concat()].concat()
            };
            assert_eq!((a.is_stable(), numbers(a).len()), (b.is_stable(), numbers(b).len()));
            assert!(numbers(a).iter().zip(numbers(b)).all(|(&a, b)| is_close(a, b)), "{a:?} {b:?}");
            assert_eq!(&eigenvalues[9 * k + 3 * j..][..3], a.eigenvalues().unwrap());
        }
    }
}

#[test]
fn derivatives_follow_the_implicit_function_theorem() {
    let options = with(|options| options.derivatives = true);
    let system = Family::parse("parameters a, m\nx^m = exp(a); x > 0").unwrap().at_text(&["1", "2"]).unwrap();
    let (solution, x) = (complete(&system, &options), 0.5f64.exp());
    let slopes = solution.roots()[0].derivatives().unwrap();
    assert!(is_close(slopes[0][0], x / 2.0) && is_close(slopes[1][0], -x / 4.0), "{slopes:?}");
    assert!(solve(&parse("x = 1"), &options).unwrap_err().to_string().contains("parameters"));
}

#[test]
fn a_real_branch_ends_at_a_fold() {
    let options = with(|options| (options.branches, options.filter) = (true, Filter::Real));
    let plan = Plan::from_family(&Family::parse("parameters a\nx^3 - x = a").unwrap(), &options).unwrap();
    let numbers = |values: &[f64]| -> Vec<Vec<usize>> {
        let rows = plan.solve_batch(&values.iter().map(Into::into).collect::<Vec<_>>()).unwrap();
        rows.iter().map(|row| row.roots().iter().flat_map(Root::branch).collect()).collect()
    };
    assert_eq!(numbers(&[-1.0, 0.1, 1.0]), [vec![1], vec![1, 2, 3], vec![3]]);
    assert_eq!(numbers(&[-1.0, 1.0]), [[1], [2]]);
}

#[track_caller]
fn diagram(family: &Family, [low, high]: [f64; 2], options: &Options) -> Diagram {
    let diagram = range(family, &family.parameters()[0], low, high, options).unwrap();
    assert_eq!(diagram.status, Status::Complete, "{family}: {:?}", diagram.reason);
    diagram
}

#[test]
fn a_range_has_every_kind_of_event() {
    type Case = (&'static str, &'static [(f64, EventKind)], &'static [usize]);
    let cases: [Case; 8] = [
        ("x^2 + (a - 0.5)^2 = 1e-12", &[(0.499999, Fold), (0.500001, Fold)], &[0, 2, 0]),
        ("x' = a*x - x^3", &[(0.0, Fold)], &[1, 3]),
        ("x' = 1 + x^2*y - (a + 1)*x; y' = a*x - x^2*y", &[(2.0, Hopf)], &[1, 1]),
        ("(a - 1)*x = a - 2; x > 0", &[(1.0, Infinity), (2.0, Border)], &[1, 0, 1]),
        ("sqrt(x) = a - 1", &[(1.0, Border)], &[0, 1]),
        ("abs(x) = a", &[(0.0, Kink)], &[0, 2]),
        ("sin(x) = a/2", &[(2.0, Fold)], &[2, 0]),
        (
            "exp(x) = a*x; 0 <= x <= 1.5",
            &[(std::f64::consts::E, Fold), (2.98779271355871, Border)],
            &[0, 2, 1],
        ),
    ];
    for (text, events, roots) in cases {
        let found = diagram(
            &Family::parse(&format!("parameters a\n{text}")).unwrap(),
            [-1.0, 3.0],
            &Options::default(),
        );
        let is_same = |(event, &(value, kind)): (&toricsolve::Event, _)| {
            is_close(event.value, value) && event.kind == kind
        };
        assert!(
            found.events.len() == events.len() && found.events.iter().zip(events).all(is_same),
            "{text}: {found:?}"
        );
        assert_eq!(
            found.intervals.iter().flat_map(|interval| interval.roots).collect::<Vec<_>>(),
            roots,
            "{text}"
        );
    }
}

#[test]
fn the_folds_of_the_examples_agree_with_fine_sweeps() {
    for (name, [low, high], filter) in
        [("oscillator", [0.5, 2.5], Filter::Real), ("phosphorylation", [10.0, 200.0], Filter::Positive)]
    {
        let family =
            Family::parse(&std::fs::read_to_string(format!("examples/{name}.poly")).unwrap()).unwrap();
        let options = with(|options| options.filter = filter);
        let Diagram { events, intervals, .. } = diagram(&family, [low, high], &options);
        assert_eq!(events.iter().map(|event| event.kind).collect::<Vec<_>>(), [Fold, Fold], "{name}");
        assert_eq!((intervals[1].roots, intervals[1].stable), (Some(3), Some(2)));
        let beside =
            events.iter().flat_map(|event| [1.0 - 1e-12, 1.0 + 1e-12].map(|side| side * event.value));
        let even = (0..300).map(|k| low + (high - low) * (f64::from(k) + 0.5) / 300.0);
        let values: Vec<Complex64> = even.chain(beside).map(Into::into).collect();
        let rows = Plan::from_family(&family, &options).unwrap().solve_batch(&values).unwrap();
        for (value, row) in values.iter().zip(rows) {
            let interval = intervals.iter().find(|interval| value.re < interval.to).unwrap();
            let stable = row.roots().iter().filter(|root| root.is_stable() == Some(true)).count();
            assert_eq!(
                (interval.roots, interval.stable),
                (Some(row.roots().len()), Some(stable)),
                "{name} at {value}"
            );
        }
    }
}

#[test]
fn an_optimum_has_all_its_points() {
    for (text, optimum, points) in [
        ("minimize (x^2 - 2)^2", 0.0, 2),
        ("maximize x*y*z; x^2 + y^2 + z^2 = 3", 1.0, 4),
        ("minimize x; y^2 = x^3; x <= 4", 0.0, 1),
        ("maximize x + 2*y; x >= 0; y >= 0; x + y <= 3; y <= 2", 5.0, 1),
        ("minimize abs(x - 1) + x^2/4; -5 <= x <= 5", 0.25, 1),
        ("minimize sin(t/2); sin(t) = 1", -std::f64::consts::FRAC_1_SQRT_2, 1),
        ("minimize x + 1/x; x > 0", 2.0, 1),
        ("maximize x*exp(-x); 0 <= x <= 10", (-1.0f64).exp(), 1),
        ("minimize (x^2 - 1)^2 + 1e-30*x; -2 <= x <= 2", -1e-30, 1),
    ] {
        let solution = complete(&parse(text), &Options::default());
        assert!(is_close(solution.optimum().unwrap(), optimum), "{text}: {:?}", solution.optimum());
        assert_eq!(solution.roots().len(), points, "{text}");
    }
}

#[test]
fn a_local_optimum_is_never_complete() {
    for text in [
        "minimize x^3 - 3*x",
        "minimize x^2 + (x*y - 1)^2",
        "minimize x^3 - 3*x; x > -3",
        "minimize x^2 + 1/x; -2 <= x <= 2",
        "minimize x; x^2 + y^2 = -1",
    ] {
        let solution = complete(&parse(text), &Options::default());
        assert!(solution.roots().is_empty() && solution.optimum().is_none(), "{text}");
    }
}

#[test]
fn an_angle_in_an_objective_has_every_turn() {
    let solution = solve(&parse("minimize t; sin(t) = 1/2; t >= -10"), &Options::default()).unwrap();
    assert!(is_close(solution.optimum().unwrap(), -19.0 * std::f64::consts::PI / 6.0), "{solution:?}");
    let brief = with(|options| options.timeout = Some(Duration::from_secs(1)));
    let tied = solve(&parse("minimize cos(t); t <= 0"), &brief).unwrap();
    assert!(tied.status() == Status::Unverified && tied.roots().len() <= 200);
    let endless = solve(
        &parse("minimize t/10 + sin(t)"),
        &with(|options| options.timeout = Some(Duration::from_secs(1))),
    );
    assert!(
        endless.is_ok_and(|solution| solution.status() == Status::Unverified || solution.optimum().is_none())
    );
}

#[test]
fn a_curve_of_best_points_has_samples() {
    for (text, optimum) in [("minimize (x^2 + y^2 - 1)^2", 0.0), ("minimize abs(x - 1) + abs(x + 1)", 2.0)] {
        let solution = solve(&parse(text), &Options::default()).unwrap();
        assert_eq!(
            (solution.status(), solution.optimum()),
            (Status::PositiveDimensional, Some(optimum)),
            "{text}"
        );
        assert!(solution.roots().is_empty() && solution.samples()[0].iter().all(|x| x.norm() <= 1.0));
    }
}

#[test]
fn an_unverified_range_still_shows_where_its_roots_change() {
    let family = Family::parse("parameters a\nx' = tanh(a*x) - x; -2 <= x <= 2").unwrap();
    let Diagram { status, events, intervals, .. } =
        range(&family, "a", 0.0, 3.0, &Options::default()).unwrap();
    assert!(
        status == Status::Unverified && events[0].kind == Unknown && (events[0].value - 1.0).abs() < 1e-4
    );
    assert_eq!((intervals[0].roots, intervals[1].roots), (Some(1), Some(3)));
}

#[test]
fn a_large_system_has_its_eigenvalues() {
    let rate = |k: usize| format!("u{k}' = u{} + u{} - 3*u{k} + 1\n", (k + 1) % 40, (k + 39) % 40);
    let solution = complete(&parse(&(0..40).map(rate).collect::<String>()), &Options::default());
    let (root, second) = (&solution.roots()[0], 2.0 * (std::f64::consts::TAU / 40.0).cos() - 3.0);
    let values = root.eigenvalues().unwrap();
    assert!(root.is_stable() == Some(true) && is_close(values[2], second) && is_close(values[39], -5.0));
}

#[test]
fn an_objective_is_never_dropped() {
    let (system, options) = (parse("minimize x; x^2 = 1"), Options::default());
    assert!(count(&system, &options).is_err() && Plan::new(&system, &options).is_err());
    let family = Family::parse("parameters a\nminimize a*x; x^2 = 1").unwrap();
    assert!(range(&family, "a", 0.0, 1.0, &options).is_err());
    let rows =
        Plan::from_family(&family, &options).unwrap().solve_batch(&[2.0.into(), (-3.0).into()]).unwrap();
    assert_eq!(
        rows.iter().map(|row| (row.optimum(), row.roots().len())).collect::<Vec<_>>(),
        [(Some(-2.0), 1), (Some(-3.0), 1)]
    );
}
