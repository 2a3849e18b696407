//! Systems that fall into smaller ones, and systems with curves of roots.

use toricsolve::{Domain, Options, Solution, Status, solve};

use crate::support::*;

fn solved_by(how: &str, text: &str, options: &Options) -> Solution {
    let system = parse(text);
    let solution = complete(&system, options);
    assert!(solution.method().starts_with(how), "{text}: {}", solution.method());
    for root in solution.roots() {
        assert!(residual(&system, root.point().unwrap()) < 1e-13, "{text}: {root:?}");
    }
    solution
}

#[test]
fn a_sublattice_divides_the_work_by_its_index() {
    let text = "x^60 + 2*x^20*y^30 - 3*y^60 + 1; x^40*y^30 - 5*y^30 + x^20 - 7";
    let solution = solved_by("a sublattice of index 600", text, &Options::default());
    assert_eq!(solution.roots().len(), 7 * 600);

    let skew = "x^7*y^4 + 2*x^-3*y^9 - 3; x^14*y^8 - x^4*y^13 + 5";
    assert_eq!(solved_by("a sublattice of index 75", skew, &Options::default()).roots().len(), 2 * 75);
}

#[test]
fn a_zero_coordinate_multiplies_the_multiplicity_on_a_sublattice() {
    let solution = complete(&parse("x^12 + y^5 - x^6*y^5; y^10 - 4*y^5 + x^6"), &Options::default());
    let multiple: Vec<usize> =
        solution.roots().iter().map(|root| root.multiplicity()).filter(|&m| m > 1).collect();
    assert_eq!((length(&solution), multiple), (120, vec![30]));
}

#[test]
fn a_triangular_system_is_solved_block_by_block() {
    let text = "a^7 - a - 1; b^7 + a*b^2 - 3; c^3 + d^3 - b*c - 1; c^2*d - a*d^2 + c - 2; e^5 - e*d + b - 4";
    assert_eq!(solved_by("4 blocks", text, &Options::default()).roots().len(), 7 * 7 * 9 * 5);
}

#[test]
fn a_block_that_degenerates_is_left_to_the_exact_count() {
    let loses_roots = complete(&parse("x^11 - x; (x - 1)*y^11 + y - 2"), &Options::default());
    assert_eq!(length(&loses_roots), 10 * 11 + 1);
    let holds_a_line = solve(&parse("x^11 - x; (x - 1)*(y^11 + y - 3)"), &Options::default()).unwrap();
    assert_eq!((holds_a_line.status(), length(&holds_a_line)), (Status::PositiveDimensional, 110));
    assert_eq!(length(&complete(&parse("x^11 - x; y^11 + y - x"), &in_domain(Domain::Torus))), 110);
}

#[test]
fn linear_equations_are_eliminated() {
    let supports = [simplex(4, 11), simplex(4, 1), simplex(4, 10), simplex(4, 1)];
    let text = random_system(&mut fastrand::Rng::with_seed(1), &supports, true).to_string();
    assert_eq!(solved_by("linear equations", &text, &Options::default()).roots().len(), 110);
}

#[test]
fn points_that_only_the_last_decimals_isolate_are_roots_of_the_text() {
    // But for the last digit, the first two factors would be one line. The line y = 5 is exact.
    let system = parse("(y - 5)*(x + y - 1)*(x - 3); (y - 5)*(x + 1.000000000000001*y - 1)*(y - 2)");
    let solution = solve(&system, &Options::default()).unwrap();
    assert_eq!((solution.status(), solution.missing()), (Status::PositiveDimensional, Some(0)));
    let expected = [[3.0, 2.0], [1.0, 0.0], [-1.0, 2.0], [3.0, -2.0]];
    assert_same_points(&points(&solution), &expected.map(|point| point.map(Into::into).into()), 1e-14);
}

#[test]
fn a_zero_coordinate_beside_a_curve_is_found() {
    let text = "z*x*(x - 2); z*(y - 2); z^2*(z + 1); (y - 1)*x*(x - 2); (y - 1)*(y - 2); (y - 1)*z*(z + 1)";
    let expected = [[0.0, 2.0, 0.0], [2.0, 2.0, 0.0], [0.0, 2.0, -1.0], [2.0, 2.0, -1.0]];
    let found = points(&solve(&parse(text), &Options::default()).unwrap());
    assert_same_points(&found, &expected.map(|point| point.map(Into::into).into()), 1e-14);
}

#[test]
fn a_surface_has_its_dimension_its_degree_and_a_hint() {
    let sums = [1, 2, 5, 7]
        .iter()
        .enumerate()
        .map(|(k, v)| format!("(a*p^{k} + b*q^{k} + c*r^{k} + d*s^{k} - {v})^2;"));
    for (text, dimension, degree, hint) in [
        (sums.collect(), 4, 384, "8 unknowns"),
        ("x^2 + y^2 + z^2 = 1; x = y; x^2 = x*y".to_owned(), 1, 2, "equation 3 follows"),
        ("variables x, y; x^3 = 2; x^6 = 4".to_owned(), 1, 3, "y is free"),
    ] {
        let solution = solve(&parse(&text), &Options::default()).unwrap();
        assert_eq!((solution.dimension(), solution.degree()), (Some(dimension), Some(degree)), "{text}");
        assert!(solution.hint().unwrap().contains(hint), "{text}: {:?}", solution.hint());
    }
}
