//! Limits that a host relies on, and linear parts that cost what they need.

use std::time::{Duration, Instant};

use toricsolve::{Complex64, ErrorKind, Options, System, solve};

use crate::support::*;

/// Equations that make x(k) the first unknown plus k - 1.
fn chain(unknowns: usize) -> String {
    (2..=unknowns).map(|k| format!("x{k} = x{} + 1;", k - 1)).collect()
}

fn chained(firsts: &[f64], unknowns: usize) -> Vec<Vec<Complex64>> {
    firsts.iter().map(|first| (0..unknowns).map(|k| (first + k as f64).into()).collect()).collect()
}

#[test]
fn a_chain_of_linear_equations_is_eliminated() {
    const N: usize = 200;
    let root = 2f64.sqrt();
    for (head, firsts) in [
        ("x1^2 = 2".into(), vec![root, -root]),
        (format!("x1*x{N} = {}", (N + 1) * 2), vec![2.0, -(N as f64) - 1.0]),
        ("2*x1 = 1".into(), vec![0.5]),
    ] {
        let solution = complete(&parse(&format!("{head}; {}", chain(N))), &Options::default());
        assert!(solution.method().contains("linear equations"), "{head}: {}", solution.method());
        assert_same_points(&points(&solution), &chained(&firsts, N), 1e-12);
    }
}

#[test]
fn a_chain_keeps_a_multiple_root_and_a_contradiction() {
    // With so many, the count's Hilbert series would overflow if it had a factor for each.
    let solved = |head: &str| complete(&parse(&format!("{head}; {}", chain(140))), &Options::default());
    let double = solved("(x1 - 3)^2 = 0");
    assert_eq!(length(&double), 2);
    assert_same_points(&points(&double), &chained(&[3.0], 140), 1e-12);
    assert!(solved("x40 = x1 + 39 + 1e-20").roots().is_empty());
    assert_same_points(&points(&solved("x1^2 = 9; x1*x2 = 12")), &chained(&[3.0], 140), 1e-12);
}

#[test]
fn dense_linear_equations_are_refused_where_their_terms_pass_the_limit() {
    let system = random_system(&mut fastrand::Rng::with_seed(1), &vec![simplex(60, 1); 60], true);
    let error = solve(&system, &with(|options| options.max_memory = Some(1 << 20))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Memory);
    let solution = complete(&system, &with(|options| options.max_memory = Some(8 << 20)));
    assert!(residual(&system, &points(&solution)[0]) < 1e-14);
}

#[test]
fn a_reading_stops_at_a_limit() {
    for (options, kind) in [
        (with(|options| options.timeout = Some(Duration::ZERO)), ErrorKind::Timeout),
        (with(|options| options.max_memory = Some(1 << 20)), ErrorKind::Memory),
    ] {
        let error = options.limit_reading(|| System::parse("(x + y + z + 1)^90; y; z")).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains("reading"), "{error}");
    }
    assert!(System::parse("(x + y + z + 1)^20; y; z").is_ok());
}

#[test]
fn the_time_that_the_reading_took_counts() {
    let limit = Duration::from_secs(5);
    let options =
        with(|options| (options.timeout, options.started) = (Some(limit), Some(Instant::now() - limit)));
    assert_eq!(solve(&parse("x^2 = 2"), &options).unwrap_err().kind(), ErrorKind::Timeout);
}

#[test]
fn coefficients_as_text_are_exact() {
    let cubic = parse("x^3 + x^2 + x + 1");
    let cube = cubic.with_coefficients_text(&["1", "-1", "1/3", "-1/27"]).unwrap();
    assert_eq!(complete(&cube, &Options::default()).roots()[0].multiplicity(), 3);
    for bad in [&["1", "1", "1"][..], &["1", "1", "1", "sqrt(2)"], &["1", "1", "1", "y"]] {
        assert_eq!(cubic.with_coefficients_text(bad).unwrap_err().kind(), ErrorKind::Argument);
    }
}
