//! A row of a table, a plan and a value that is set all give the roots of the text, as doubles compute them.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use toricsolve::{Complex64, Family, Options, Plan, Solution, Status, solve};

use crate::support::*;

/// Positive functions of positive parameters, with formulas that lose no digits.
type Formula = (&'static str, fn(f64, f64) -> f64);

const FORMULAS: [Formula; 14] = [
    ("a", |a, _| a),
    ("a/b", |a, b| a / b),
    ("1 - tanh(20*a/(a + b))", |a, b| 2.0 / ((40.0 * a / (a + b)).exp() + 1.0)),
    ("1 - 1/(1 + exp(-30/(1 + b)))", |_, b| 1.0 / (1.0 + (30.0 / (1.0 + b)).exp())),
    ("1e13*exp(-60*b/(a + b))", |a, b| 1e13 * (-60.0 * b / (a + b)).exp()),
    ("sqrt(a*b)", |a, b| (a * b).sqrt()),
    ("cbrt(b)", |_, b| b.cbrt()),
    ("log(1 + a)", |a, _| a.ln_1p()),
    ("(a - 1e-7)^0.8", |a, _| (a - 1e-7).powf(0.8)),
    ("atan(b)", |_, b| b.atan()),
    ("2 + cos(a)*sin(a)", |a, _| 2.0 + a.cos() * a.sin()),
    ("cos(b)^2 + sin(b)^2", |_, _| 1.0),
    ("cos(1.5702)*b", |_, b| 1.5702f64.cos() * b),
    ("a^(b/(1 + b))", |a, b| a.powf(b / (1.0 + b))),
];

type Roots = Box<dyn Fn([f64; 3]) -> Vec<[f64; 2]>>;

/// Equations in x and y with three numbers p, q and r, and their roots.
fn equations(rng: &mut Rng) -> (String, Roots) {
    let quadratic = |[p, q, r]: [f64; 3]| {
        let far = -(1.0 + (1.0 + 4.0 * p * q).sqrt()) / 2.0;
        [far / p, -q / far].map(|x| [x, r / x]).to_vec()
    };
    let low = f64::from(rng.i32(-900..600)) / 100.0;
    let (high, multiple) = (low + f64::from(rng.i32(50..1200)) / 100.0, f64::from(rng.u8(1..=2)));
    let turns = move |[p, q, r]: [f64; 3]| {
        let first = (p / (2.0 + 2.0 * p)).asin();
        let all = (-9..9).flat_map(|k| [first, PI - first].map(|x| (x + TAU * f64::from(k)) / multiple));
        all.filter(|&x| low < x && x < high).map(|x| [x, q * (2.0 + x.cos()) / r]).collect()
    };
    match rng.u8(..4) {
        0 => ("p*x^2 + x = q; x*y = r".into(), Box::new(quadratic)),
        1 => (
            "x^2 = p; y/(x + q) = r; x > 0".into(),
            Box::new(|[p, q, r]| vec![[p.sqrt(), r * (p.sqrt() + q)]]),
        ),
        _ => {
            let bounds = format!("{low:.2} < x < {high:.2}");
            (format!("sin({multiple}*x) = p/(2 + 2*p); r*y = q*(2 + cos(x)); {bounds}"), Box::new(turns))
        }
    }
}

/// `TORICSOLVE_FAMILIES` sets how many are drawn.
#[test]
fn a_table_a_plan_and_a_set_value_agree_with_the_text() {
    let count = std::env::var("TORICSOLVE_FAMILIES").map_or(60, |count| count.parse().unwrap());
    let (options, mut fast) = (with(|options: &mut Options| options.threads = Some(1)), 0);
    for seed in 0..count {
        let rng = &mut Rng::with_seed(seed);
        let formulas: [Formula; 3] = std::array::from_fn(|_| FORMULAS[rng.usize(..FORMULAS.len())]);
        let ((equations, roots), [p, q, r]) = (equations(rng), formulas.map(|formula| formula.0));
        let text =
            format!("parameters a, b\nvariables x, y\nlet p = {p}\nlet q = {q}\nlet r = {r}\n{equations}");
        let family = Family::parse(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
        let plan = Plan::from_family(&family, &options).unwrap_or_else(|error| panic!("{text}: {error}"));
        // From 1e-6 to 1e6, and short enough for the cells to be the doubles exactly.
        let values: Vec<f64> =
            (0..8).map(|_| f64::from(rng.u8(17..32)) * 2f64.powi(rng.i32(-24..=15))).collect();
        let cells: Vec<String> = values.iter().map(|value| format!("{value:.24}")).collect();
        for (k, row) in plan.solve_text(&cells).unwrap().into_iter().enumerate() {
            let [a, b] = [values[2 * k], values[2 * k + 1]];
            let set =
                family.clone().set("a", &cells[2 * k]).and_then(|family| family.set("b", &cells[2 * k + 1]));
            let alone = set.and_then(|family| solve(&family.system()?, &options));
            let expected = roots(formulas.map(|formula| formula.1(a, b)));
            for (way, answer) in [("table", row), ("plan", plan.solve(&[a.into(), b.into()])), ("set", alone)]
            {
                let context = format!("{way}, seed {seed}, a = {a}, b = {b}\n{text}");
                let answer: Solution = answer.unwrap_or_else(|error| panic!("{context}\n{error}"));
                let found = points(&answer);
                let is_found = |root: &[f64; 2]| {
                    found.iter().any(|own| is_close(own, &root.map(Complex64::from), 1e-10))
                };
                assert_eq!(answer.status(), Status::Complete, "{context}\n{:?}", answer.reason());
                assert!(
                    found.len() == expected.len() && expected.iter().all(is_found),
                    "{context}\n{found:?}\n{expected:?}"
                );
                fast += u64::from(answer.method().starts_with("planned"));
            }
        }
    }
    assert!(fast >= 4 * count, "{fast}");
}
