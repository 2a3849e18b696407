//! Multiple roots, the paper's method alone, and one variable.

use std::f64::consts::{PI, SQRT_2};

use num_bigint::BigInt;
use toricsolve::{Complex64, Counting, Domain, Evidence, Method, Options, Root, Solution, Status, solve};

use crate::support::{complete, is_close, length, load, parse, points, with};

/// Each root with its multiplicity.
type Roots = Vec<(Vec<Complex64>, usize)>;

fn real(roots: &[(&[f64], usize)]) -> Roots {
    roots
        .iter()
        .map(|(point, multiplicity)| (point.iter().map(Complex64::from).collect(), *multiplicity))
        .collect()
}

#[track_caller]
fn assert_roots(solution: &Solution, expected: &Roots, tolerance: f64) {
    assert_eq!(solution.roots().len(), expected.len(), "{:?}", solution.roots());
    for (point, multiplicity) in expected {
        let is_it = |root: &Root| {
            is_close(root.point().unwrap(), point, tolerance)
                && root.multiplicity() == *multiplicity
                && root.is_real() == point.iter().all(|x| x.im == 0.0)
        };
        assert!(
            solution.roots().iter().any(is_it),
            "no {multiplicity}-fold root {point:?} in {:?}",
            solution.roots()
        );
    }
}

fn multiplicities(solution: &Solution) -> Vec<usize> {
    let mut all: Vec<usize> = solution.roots().iter().map(Root::multiplicity).collect();
    all.sort_unstable();
    all
}

fn by(method: Method, count: Counting) -> Options {
    with(|options| (options.method, options.count) = (method, count))
}

fn by_default(text: &str) -> Solution {
    complete(&parse(text), &Options::default())
}

/// It has 2ⁿ roots, most of them at the point where all coordinates are one.
fn sum_and_squares(n: usize) -> String {
    let sum = Vec::from_iter((0..n).map(|j| format!("x{j}"))).join(" + ");
    (0..n).map(|j| format!("x{j}^2 - 2*x{j} + {sum} = {};", n - 1)).collect()
}

#[test]
fn every_method_lists_multiple_roots_without_a_count() {
    let y = 2.0 * SQRT_2;
    for (text, roots) in [
        ("x^2 + y^2 = 2; x*y = 1", real(&[(&[1.0, 1.0], 2), (&[-1.0, -1.0], 2)])),
        ("(x - 1)^3*(x + 2)", real(&[(&[1.0], 3), (&[-2.0], 1)])),
        ("(x^2 - 2)^3; (y - x^3 - 1)^2", real(&[(&[SQRT_2, 1.0 + y], 6), (&[-SQRT_2, 1.0 - y], 6)])),
        ("(x - 1)^2; y^2; (x - 1)*y", real(&[(&[1.0, 0.0], 3)])),
    ] {
        for (method, seed) in [Method::Auto, Method::Resultant, Method::Paths, Method::Groebner]
            .into_iter()
            .flat_map(|m| [(m, 0), (m, 3)])
        {
            let mut options = by(method, Counting::None);
            options.seed = seed;
            let solution = solve(&parse(text), &options).unwrap();
            assert_roots(&solution, &roots, 1e-15);
            // A Gröbner basis is a count.
            assert_eq!(
                solution.status() == Status::Unverified,
                method != Method::Groebner,
                "{text}: {method:?}"
            );
        }
    }
}

#[test]
fn two_schur_forms_agree_on_a_root_too_multiple_for_its_local_algebra() {
    let system = parse("(x - 1/3)^9*(x + 2); (y - 2*x)^6 + (x - 1/3)^9*(x + 2)*y");
    for count in [Counting::None, Counting::Auto] {
        let solution = solve(&system, &by(Method::Resultant, count)).unwrap();
        assert_roots(&solution, &real(&[(&[1.0 / 3.0, 2.0 / 3.0], 54), (&[-2.0, -4.0], 6)]), 1e-12);
        assert!(solution.method().contains("Schur"), "{}", solution.method());
        assert_eq!(solution.status() == Status::Complete, count == Counting::Auto);
    }
}

#[test]
fn close_roots_are_not_taken_for_a_multiple_one_without_a_count() {
    for text in ["(x - 1)^2 - 1e-20", "y - (x - 1)^2 - 1; y - 1 - 1e-24", "(x - 1)^12 - 1e-30"] {
        let solution = complete(&parse(text), &by(Method::Resultant, Counting::None));
        assert_eq!(solution.evidence(), Some(Evidence::MixedVolume), "{text}");
        assert_eq!(solution.roots().len(), length(&solution), "{text}");
    }
}

/// Res comes before the count, and 768 bits see one triple root.
#[test]
fn the_count_refutes_a_cluster_that_was_taken_for_one_root() {
    let solution =
        solve(&parse("(x - 1)^3 - 1e-260; y - x"), &by(Method::Resultant, Counting::Auto)).unwrap();
    assert!(solution.roots().iter().all(|root| root.multiplicity() == 1), "{:?}", solution.roots());
}

#[test]
fn a_far_root_is_not_taken_for_a_point_of_the_boundary() {
    let system = parse("-1 + x + x^2 + y + x*y; -2 + 2*x + (5 - 2e-22)*x^2 + 4*y + 5*x*y");
    let solution = complete(&system, &by(Method::Resultant, Counting::None));
    assert!(points(&solution).iter().any(|point| is_close(point, &[(-1e22).into(), 1e22.into()], 1e-12)));
}

#[test]
fn the_matrices_give_the_boundary_exact_or_with_noise() {
    for (path, noise, inside, outside) in [
        ("tests/cases/double-pillow.poly", None, 0, vec![2, 2]),
        ("tests/cases/27-lines.poly", None, 27, vec![6, 6, 6]),
        ("tests/cases/27-lines-rounded.poly", Some(1e-15), 27, vec![6, 6, 6]),
    ] {
        for count in [Counting::None, Counting::Auto] {
            let mut options = by(Method::Resultant, count);
            (options.domain, options.noise) = (Some(Domain::Toric), noise);
            let solution = solve(&load(path), &options).unwrap();
            assert_eq!(multiplicities(&solution), [vec![1; inside], outside.clone()].concat(), "{path}");
            assert_eq!(points(&solution).len(), inside);
            assert_eq!(solution.status() == Status::Complete, count == Counting::Auto, "{path}");
            assert!(solution.method().contains("Schur"), "{}", solution.method());
        }
    }
}

#[test]
fn a_curve_on_the_boundary_is_named_as_what_defeats_res() {
    // The leading forms share a conic.
    let text = "(x^2 + y^2 + z^2)*(x + 2*y) + x*z - 3; (x^2 + y^2 + z^2)*(y - z) + x^2 + y - 1; (x^2 + y^2 + z^2)*(x + z) + y*z + z - 2";
    let message = match solve(&parse(text), &by(Method::Resultant, Counting::Auto)) {
        Ok(solution) => solution.reason().unwrap().to_owned(),
        Err(error) => error.to_string(),
    };
    assert!(message.contains("a curve of roots on the boundary"), "{message}");
}

#[test]
fn high_multiplicities_have_all_their_digits() {
    let tiny = |sign: f64| (vec![Complex64::new(5.0, sign * 1e-20), Complex64::ZERO], 50);
    for (text, roots) in [
        ("(x - 3)^14; (y + x)^9", real(&[(&[3.0, -3.0], 126)])),
        ("(x^2 - 2)^8; (y - x/3)^7", real(&[(&[SQRT_2, SQRT_2 / 3.0], 56), (&[-SQRT_2, -SQRT_2 / 3.0], 56)])),
        ("(x - 2 - i)^9; (y - i*x)^8", vec![(vec![Complex64::new(2.0, 1.0), Complex64::new(-1.0, 2.0)], 72)]),
        ("(x - 5)^2 + 1e-40; y^50", vec![tiny(1.0), tiny(-1.0)]),
        ("(x - 1)^9; (y - x + 1 - 1e-200)^5", real(&[(&[1.0, 1e-200], 45)])),
    ] {
        assert_roots(&by_default(text), &roots, 3e-16);
    }
    assert!(points(&by_default("(x - 5)^2 + 1e-40; y^50")).iter().all(|point| point[0].im.abs() == 1e-20));
    assert_eq!(multiplicities(&by_default(&sum_and_squares(6))), [vec![1; 22], vec![42]].concat());
}

#[test]
fn high_multiplicities_with_irrational_coefficients() {
    assert_roots(&by_default("(x - sqrt(2))^9; (y - pi*x)^7"), &real(&[(&[SQRT_2, PI * SQRT_2], 63)]), 3e-16);
    assert_roots(&by_default("(x - pi)^30*(x + 1)^2"), &real(&[(&[PI], 30), (&[-1.0], 2)]), 3e-16);
}

/// The power sums of roots of unity vanish for long, as those of the origin do.
#[test]
fn symmetric_multiple_roots_are_not_taken_for_the_origin() {
    let solution = by_default("(x^12 - 1)^3; (y - 2*x)^2");
    assert_eq!(multiplicities(&solution), [6; 12]);
}

#[test]
fn tiny_coordinates_keep_their_digits() {
    let solution = by_default("x = 3; y^3 = x - 3 + 1e-270");
    assert_eq!(solution.roots().len(), 3);
    assert!(
        points(&solution)
            .iter()
            .all(|point| point[0] == 3.0.into() && (point[1].norm() / 1e-90 - 1.0).abs() < 1e-15)
    );
}

#[test]
fn a_condition_is_decided_at_a_very_multiple_root() {
    assert_roots(&by_default("(x^2 - 4)^7; (y - x + 2)^6; y >= 0"), &real(&[(&[2.0, 0.0], 42)]), 0.0);
    assert_eq!(by_default("(x - 2)^7; (y - x + 1)^6; y > 1").roots().len(), 0);
}

#[test]
fn one_variable_as_a_product_and_expanded() {
    let product = Vec::from_iter((1..=60).map(|k| format!("(x - {k})"))).join("*");
    let integers: Roots = (1..=60).map(|k| (vec![f64::from(k).into()], 1)).collect();
    assert_roots(&by_default(&product), &integers, 0.0);

    // Chebyshev's recurrence, on the coefficients.
    let (mut before, mut now) = (vec![BigInt::from(1)], vec![0.into(), BigInt::from(1)]);
    for _ in 1..80 {
        let mut next: Vec<BigInt> = [0.into()].into_iter().chain(now.iter().map(|c| c * 2)).collect();
        next.iter_mut().zip(&before).for_each(|(c, lower)| *c -= lower);
        (before, now) = (now, next);
    }
    let text = Vec::from_iter(now.iter().enumerate().map(|(k, c)| format!("({c})*x^{k}"))).join(" + ");
    let nodes = (0..80).map(|k| (vec![(f64::from(2 * k - 79) * PI / 160.0).sin().into()], 1));
    assert_roots(&by_default(&text), &nodes.collect(), 1e-15);
}

#[test]
fn one_variable_with_square_free_parts() {
    let solution = by_default("x^5*(x - 1/3)^40*(x^2 - 2)^11*(x^2 + 1)");
    let mut roots = real(&[(&[0.0], 5), (&[1.0 / 3.0], 40), (&[SQRT_2], 11), (&[-SQRT_2], 11)]);
    roots.extend([(vec![Complex64::I], 1), (vec![-Complex64::I], 1)]);
    assert_roots(&solution, &roots, 0.0);
    assert_roots(
        &by_default("(x - i)^3*(x - 2)*(x - 3)^3"),
        &vec![(vec![Complex64::I], 3), (vec![2.0.into()], 1), (vec![3.0.into()], 3)],
        0.0,
    );
}

#[test]
fn a_rational_root_is_real_only_if_its_imaginary_part_is_zero() {
    for exponent in [21, 60] {
        let root = vec![Complex64::new(1.0, 10f64.powi(-exponent))];
        assert_roots(&by_default(&format!("(x - 1 - 1e-{exponent}*i)^2")), &vec![(root, 2)], 1e-16);
    }
}

/// The two near 1/1000 differ by 1e-387, or have imaginary parts of 1e-51.
#[test]
fn one_variable_with_roots_closer_than_doubles_tell() {
    for (text, roots, real) in [("x^256 - 2*(1000*x - 1)^2", 256, 4), ("x^32 + 2*(1000*x - 1)^2", 32, 0)] {
        let solution = by_default(text);
        assert_eq!(
            (solution.roots().len(), solution.roots().iter().filter(|root| root.is_real()).count()),
            (roots, real)
        );
    }
}

#[test]
fn random_polynomials_have_the_sum_and_product_of_their_roots() {
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..40 {
        let degree = rng.usize(2..40);
        let spread = [1, 30][rng.usize(..2)];
        let mut draw = || (f64::from(rng.i32(1..100) * [1, -1][rng.usize(..2)]), rng.i32(..) % spread);
        let terms: Vec<(f64, i32)> = (0..=degree).map(|_| draw()).collect();
        let text = Vec::from_iter(terms.iter().enumerate().map(|(k, (c, e))| format!("({c}e{e})*x^{k}")))
            .join(" + ");
        let roots: Vec<Complex64> = points(&by_default(&text)).concat();
        let ratio = |k: usize| terms[k].0 / terms[degree].0 * 10f64.powi(terms[k].1 - terms[degree].1);
        let size: f64 = roots.iter().map(|x| x.norm()).sum();
        assert!((roots.iter().sum::<Complex64>() + ratio(degree - 1)).norm() <= 1e-14 * size, "{text}");
        assert!(
            (roots.iter().map(|x| x.norm().ln()).sum::<f64>() - ratio(0).abs().ln()).abs() <= 1e-12,
            "{text}"
        );
    }
}
