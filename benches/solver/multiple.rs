//! Multiple roots, one variable beside MPSolve, and the paper's method as the degrees grow.

use std::fs;
use std::process::Command;

use num_bigint::BigInt;
use toricsolve::{Method, Root};

use crate::families::system;
use crate::measure::{one_thread, scratch, seconds};
use crate::peers::time;
use crate::support::{complete, length, parse, simplex};

fn sum_and_squares(n: usize) -> String {
    let sum = Vec::from_iter((0..n).map(|j| format!("x{j}"))).join(" + ");
    (0..n).map(|j| format!("x{j}^2 - 2*x{j} + {sum} = {};", n - 1)).collect()
}

pub fn high_multiplicities() {
    println!("| system | roots | distinct | highest multiplicity | s |\n|---|--:|--:|--:|--:|");
    let written = [
        "(x^2 + y^2 + z^2 - 5)^3; (x*y - z - 1)^3; (x + y*z - 2)^2",
        "(x - 3)^24; (y + x)^17",
        "(x - sqrt(2))^24; (y + pi*x)^17",
        "(x - 5)^2 + 1e-40; y^50",
    ];
    let quadrics =
        [6, 8].map(|n| (format!("xᵢ² − 2xᵢ + Σxⱼ = {}, in {n} variables", n - 1), sum_and_squares(n)));
    for (name, text) in written.map(|text| (format!("`{text}`"), text.into())).into_iter().chain(quadrics) {
        let (system, options) = (parse(&text), one_thread());
        let solution = complete(&system, &options);
        let highest = solution.roots().iter().map(Root::multiplicity).max().unwrap();
        let time = seconds(1.0, || complete(&system, &options));
        println!("| {name} | {} | {} | {highest} | {time:.3} |", length(&solution), solution.roots().len());
    }
}

/// From the constant term up.
type Polynomial = Vec<BigInt>;

fn product(a: &[BigInt], b: &[BigInt]) -> Polynomial {
    let mut product = vec![BigInt::ZERO; a.len() + b.len() - 1];
    for (i, factor) in a.iter().enumerate() {
        product[i..].iter_mut().zip(b).for_each(|(sum, c)| *sum += factor * c);
    }
    product
}

fn expanded(polynomial: &[BigInt]) -> String {
    let terms = polynomial.iter().enumerate().filter(|(_, c)| **c != BigInt::ZERO);
    Vec::from_iter(terms.map(|(k, c)| format!("({c})*x^{k}"))).join(" + ")
}

/// Each with its coefficients, and with its text where that is not expanded.
fn polynomials() -> [(&'static str, Polynomial, Option<String>); 6] {
    let of = |coefficients: &[i32]| -> Polynomial { coefficients.iter().map(|&c| c.into()).collect() };
    let wilkinson = (1..=200).fold(of(&[1]), |own, k| product(&own, &of(&[-k, 1])));
    let (chebyshev, _) = (1..500).fold((of(&[0, 1]), of(&[1])), |(now, before), _| {
        let mut next = product(&now, &of(&[0, 2]));
        next.iter_mut().zip(before).for_each(|(c, lower)| *c -= lower);
        (next, now)
    });
    let exponential = (0..=400).map(|k| (k + 1..=400).map(BigInt::from).product()).collect();
    let close = of(&[&[-2, 4000, -2_000_000][..], &[0; 253], &[1]].concat());
    let mandelbrot = (0..10).fold(of(&[1]), |own, _| [of(&[1]), product(&own, &own)].concat());
    let steps: String = (0..10).map(|k| format!("let p{} = x*p{k}^2 + 1\n", k + 1)).collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let random = (0..=5000).map(|_| (rng.i32(1..1000) * if rng.bool() { 1 } else { -1 }).into()).collect();
    [
        ("Wilkinson's, 200", wilkinson, None),
        ("Chebyshev's, 500", chebyshev, None),
        ("exponential series, 400", exponential, None),
        ("x²⁵⁶ − 2(1000x − 1)²", close, None),
        ("Mandelbrot's, 1023", mandelbrot, Some(format!("let p0 = 1\n{steps}p10"))),
        ("random, 5000", random, None),
    ]
}

/// Whole processes on one thread.
pub fn beside_mpsolve() {
    println!("| polynomial and degree | toricsolve, s | MPSolve, s |\n|---|--:|--:|");
    let (ours, theirs) = (scratch().join("one.poly"), scratch().join("one.pol"));
    for (name, polynomial, text) in polynomials() {
        let lines = Vec::from_iter(polynomial.iter().map(BigInt::to_string)).join("\n");
        fs::write(&ours, text.unwrap_or_else(|| expanded(&polynomial))).unwrap();
        fs::write(
            &theirs,
            format!("Degree={};\nMonomial;\nReal;\nInteger;\n\n{lines}\n", polynomial.len() - 1),
        )
        .unwrap();
        let [ours, theirs] = [
            time(
                Command::new(env!("CARGO_BIN_EXE_toricsolve")).arg(&ours).args(["--json", "--threads=1"]),
                || (),
            ),
            time(Command::new("mpsolve").args(["-Ga", "-o16", "-j1"]).arg(&theirs), || ()),
        ]
        .map(|time| time.map_or("-".into(), |time| format!("{time:.3}")));
        println!("| {name} | {ours} | {theirs} |");
    }
}

pub fn growing_degrees() {
    println!(
        "| variables | degree | roots | rows of Res | s | largest residual |\n|--:|--:|--:|--:|--:|--:|"
    );
    let mut options = one_thread();
    options.method = Method::Resultant;
    for (n, degree) in [
        (2, 5),
        (2, 10),
        (2, 20),
        (2, 30),
        (2, 40),
        (3, 3),
        (3, 5),
        (3, 7),
        (3, 9),
        (4, 2),
        (4, 3),
        (4, 4),
        (4, 5),
    ] {
        let system = system(&vec![simplex(n, degree); n], 1);
        let (solution, time) = (complete(&system, &options), seconds(0.5, || complete(&system, &options)));
        let residual = solution.roots().iter().map(Root::residual).fold(0.0, f64::max);
        println!(
            "| {n} | {degree} | {} | {} | {time:.4} | {residual:.0e} |",
            solution.roots().len(),
            solution.matrix()[0]
        );
    }
}
