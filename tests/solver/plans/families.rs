//! A plan for a family gives each row the answer of that row alone.

use fastrand::Rng;
use toricsolve::{
    Batch, Complex64, Domain, Evidence, Family, Method, Options, Plan, Solution, Status, solve,
};

use crate::support::*;

pub fn planned(text: &str, options: &Options) -> (Family, Plan) {
    let family = Family::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    let plan = Plan::from_family(&family, options).unwrap_or_else(|error| panic!("{text}: {error}"));
    (family, plan)
}

pub fn is_fast(solution: &Solution) -> bool {
    solution.method().starts_with("planned")
}

#[track_caller]
pub fn assert_agree(planned: &Solution, alone: &Solution, context: &str) {
    let facts = |s: &Solution| (s.status(), s.missing(), s.domain(), s.variables().to_vec(), s.roots().len());
    assert_eq!(facts(planned), facts(alone), "{context}");
    for expected in alone.roots() {
        let same = |root: &&toricsolve::Root| {
            is_close(root.point().unwrap(), expected.point().unwrap(), 1e-10)
                && (root.multiplicity(), root.is_real()) == (expected.multiplicity(), expected.is_real())
        };
        assert!(planned.roots().iter().any(|root| same(&root)), "{context}: {expected:?} in {planned:?}");
    }
}

/// Returns how many rows took the fast path.
#[track_caller]
pub fn compare(text: &str, options: &Options, rows: &[Complex64]) -> usize {
    let (family, plan) = planned(text, options);
    let answers = plan.solve_batch(rows).unwrap();
    for (row, answer) in rows.chunks(plan.coefficient_count()).zip(&answers) {
        match family.at(row).and_then(|system| solve(&system, options)) {
            Ok(alone) if alone.status() == Status::Unverified => {}
            Ok(alone) => assert_agree(answer, &alone, &format!("{text}\nat {row:?}")),
            Err(error) => assert_eq!(answer.reason(), Some(&*error.to_string()), "{text}\nat {row:?}"),
        }
    }
    answers.iter().filter(|answer| is_fast(answer)).count()
}

/// A family in `a` and `b` that is special where either is zero or they are equal.
fn planted_family(rng: &mut Rng) -> String {
    let mut k = || rng.i32(1..=9) * if rng.bool() { 1 } else { -1 };
    let [u, v] = [format!("(x + {}*y)", k()), format!("({}*x + y/3 + {})", k(), k())];
    let (c, d) = (k(), k());
    let mut sparse = |terms: usize| {
        let mut term = |_| {
            let factor = ["a", "b", "(a - b)", "a*b", "1", "2", "(a + 1)"][rng.usize(..7)];
            format!("{factor}*x^{}*y^{}", rng.u8(..3), rng.u8(..3))
        };
        Vec::from_iter((0..terms).map(&mut term)).join(" + ")
    };
    let kinds = [
        // Roots merge, leave, or become real.
        format!("({u} - a)*({u} - b)\n{v}^2 = {c}*a + b"),
        format!("a*{u}^2 + {u} = {c}\n(a - b)*{v}^2 + b*{v} = {u}"),
        // A curve appears, with or without a change in the number of isolated roots.
        format!("{u}*({u} - 1)\n{u}*{v} + a*({u} - 1)"),
        format!("({u}^2 - a)*({v} - b)\n({u}^2 - b)*({v} + {c}*{u})"),
        // An extra equation gains a root.
        format!("({u} - 1)*({u} - {c})\n({u} - 1)*({u} - {c} + a)\n{v}^2 = b + {u}"),
        format!("({u} - a)*({v} - {d})\n({u} - a)*({u} - b)\n({v} - {c})*({v} - {d} + a - b)"),
        // Coordinates are zero in every row, or in some.
        format!("x*({c} - a*x - y)\ny*(b*x + {d} - y)"),
        format!("x + y = a\nx*y = b*(a - b) + {c}*x^2*a"),
        // Poles in the parameters and in the unknowns, and conditions.
        format!("x^2 + y/a = {c}\nx*y = {d}/(a - b)"),
        format!("(x - a)/(x - b) = y\nx*y^2 = {c}*a + y"),
        format!("x^2 + y^2 = {c}^2\ny = a*x + b\nx > a"),
        format!("x + a/y = {c}\ny*x^2 + b*y = {d}*x"),
        format!("{}\n{}", sparse(4), sparse(4)),
        format!("{}\n{}", sparse(3), sparse(5)),
    ];
    format!("parameters a, b\n{}", kinds[rng.usize(..kinds.len())])
}

/// Typical, special, nearly special and complex rows, in no order.
fn planted_rows(rng: &mut Rng) -> Vec<Complex64> {
    let [a, b, c, d]: [f64; 4] = std::array::from_fn(|_| 6.0 * rng.f64() - 3.0);
    let (tiny, whole) = (10f64.powi(-rng.i32(8..45)), f64::from(rng.i32(-3..=3)));
    let real = [
        [a, b],
        [c, d],
        [b, c],
        [0.0, b],
        [a, 0.0],
        [a, a],
        [0.0, 0.0],
        [tiny, b],
        [c, -tiny],
        [a, a.next_up()],
        [whole, 1.0],
        [-1.0, whole],
    ];
    let mut rows = Vec::from(real.map(|row| row.map(Complex64::from)));
    rows.extend([[Complex64::new(a, b), c.into()], [Complex64::new(c, d); 2]]);
    rng.shuffle(&mut rows);
    rows.concat()
}

/// `TORICSOLVE_FAMILIES` sets how many are drawn.
#[test]
fn planted_special_rows_get_the_answer_of_the_row_alone() {
    let count = std::env::var("TORICSOLVE_FAMILIES").map_or(60, |count| count.parse().unwrap());
    let mut fast = 0;
    for seed in 0..count {
        let rng = &mut Rng::with_seed(seed);
        let domain = (rng.u8(..5) == 0).then_some(Domain::Torus);
        fast += compare(&planted_family(rng), &with(|options| options.domain = domain), &planted_rows(rng));
    }
    assert!(fast as u64 >= 3 * count, "{fast}");
}

#[test]
fn functions_angles_and_constants_stay_on_the_fast_path() {
    let rows = random_coefficients(&mut Rng::with_seed(1), 2 * 12, true);
    for text in [
        "x^2 + y^2 = exp(a)\nx*cos(b) + y*sin(b) = tan(a/2)",
        "(x - cos(a))^2 + (y - sin(a))^2 = 2 + atan(b)\nx^2 + y^2 = sqrt(2) + pi*b",
        "x^2 + log(a)*x = sqrt(b) + 1\ny*x = acos(a) + cosh(b)",
        "2*cos(s) + cos(s + t) = a + 2\n2*sin(s) + sin(s + t) = b",
        "x^2 + I*a*y = 1\nx*y = b",
    ] {
        let fast = compare(&format!("parameters a, b\n{text}"), &Options::default(), &rows);
        assert!(fast >= 11, "{text}: {fast}");
    }
    // A function may have a special value too.
    let special = [0.0, 1.0, 4.0].map(Complex64::from);
    for text in ["sin(p)", "log(p)", "(sqrt(p) - 2)"] {
        compare(&format!("parameters p\nx*(x - 1)\nx*y + {text}*(x - 1)"), &Options::default(), &special);
    }
}

const CIRCLES: &str = "parameters a, r\nx^2 + y^2 = 1\n(x - a)^2 + (y - 1/2)^2 = r^2";

#[test]
fn each_method_is_honoured() {
    let rows = random_coefficients(&mut Rng::with_seed(2), 2 * 10, true);
    let conics = "parameters a, b\nx^2 + a*y^2 + x = 2\nx*y + b*y^2 + y = 1";
    for (text, method, name) in [
        (conics, Method::Resultant, "planned Res"),
        (conics, Method::Groebner, "planned elimination"),
        (conics, Method::Paths, "planned parameter homotopy"),
        (CIRCLES, Method::Paths, "planned parameter homotopy"),
    ] {
        let options = with(|options| options.method = method);
        assert_eq!(compare(text, &options, &rows), 10);
        assert!(planned(text, &options).1.solve(&rows[..2]).unwrap().method().starts_with(name));
    }
    let answer = |options: Options| planned(CIRCLES, &options).1.solve(&rows[..2]).unwrap();
    assert_eq!(answer(Options::default()).evidence(), Some(Evidence::Modular));
    assert!(answer(with(|options| options.certify = true)).roots()[0].proved_box().is_some());
    assert!(answer(with(|options| options.digits = Some(40))).roots()[0].precise().is_some());
    assert_eq!(compare(CIRCLES, &with(|options| options.noise = Some(1e-10)), &rows), 10);
}

#[test]
fn text_is_exact_and_a_bad_row_fails_alone() {
    let (_, plan) = planned("parameters a, b\nx^2 = (a - 3*b)/b", &Options::default());
    let cells = ["0.3", "0.1", "1", "1/3", "1", "0", "one", "2", "0.7", "1e-1", "sqrt(18)", "sqrt(2)"];
    let answers = plan.solve_text(&cells).unwrap();
    let counts: Vec<_> = answers.iter().map(|answer| answer.as_ref().ok().map(|s| s.roots().len())).collect();
    assert_eq!(counts, [Some(1), Some(1), None, None, Some(2), Some(1)]);
    assert_eq!(points(answers[4].as_ref().unwrap()), [[Complex64::from(-2.0)], [2.0.into()]]);
    assert_eq!(plan.solve(&[0.3.into(), 0.1.into()]).unwrap().roots().len(), 2);
    assert!(plan.solve_text(&cells[..3]).is_err() && plan.solve(&[1.0.into()]).is_err());
}

#[test]
fn a_batch_fills_the_callers_arrays() {
    let (_, plan) = planned("parameters a\na*x^2 + x = 1\ny*(a - 1) = x", &Options::default());
    let (rows, capacity) = ([2.0, 0.0, -0.25, -1.0, 1.0].map(Complex64::from), plan.most_roots().unwrap());
    let (mut points, mut counts, mut statuses) = ([Complex64::ZERO; 20], [9; 5], [Status::Unverified; 5]);
    let (mut real, mut multiplicities) = ([true; 10], [9; 10]);
    let batch = Batch {
        capacity,
        points: &mut points,
        counts: &mut counts,
        statuses: &mut statuses,
        real: &mut real,
        multiplicities: &mut multiplicities,
        ..Batch::default()
    };
    plan.solve_batch_into(&rows, batch).unwrap();
    assert_eq!((counts, statuses), ([2, 1, 1, 2, 0], [Status::Complete; 5]));
    assert_eq!(multiplicities, [1, 1, 1, 0, 2, 0, 1, 1, 0, 0]);
    assert_eq!(real.map(u8::from), [1, 1, 1, 0, 1, 0, 0, 0, 0, 0]);
    assert_eq!(points[..6], [-1.0, -1.0, 0.5, 0.5, 1.0, -1.0].map(Complex64::from));
    assert!(points[6..8].iter().chain(&points[16..]).all(|x| x.is_nan()));
    let short = Batch { capacity, counts: &mut counts[1..], ..Batch::default() };
    assert!(plan.solve_batch_into(&rows, short).unwrap_err().to_string().contains("counts"));
}

#[test]
fn a_batch_allocates_nothing_for_each_row() {
    let (_, plan) = planned(CIRCLES, &with(|options| options.threads = Some(1)));
    let rows = random_coefficients(&mut Rng::with_seed(3), 2 * 1000, true);
    let mut points = vec![Complex64::ZERO; 4 * 1000];
    let [_, few, many] = [1000, 100, 1000].map(|count| {
        let (before, batch) = (
            super::ALLOCATIONS.get(),
            Batch { capacity: 2, points: &mut points[..4 * count], ..Batch::default() },
        );
        plan.solve_batch_into(&rows[..2 * count], batch).unwrap();
        super::ALLOCATIONS.get() - before
    });
    // Either call may happen to read the free memory anew, which takes two allocations.
    assert!(many.abs_diff(few) <= 2, "{few}, {many}");
    // A row's answer does not depend on the rows in the other lanes.
    assert_eq!(crate::support::points(&plan.solve(&rows[1998..]).unwrap()).concat(), points[3996..]);
}
