//! More equations than unknowns, with exact and with noisy coefficients.

use fastrand::Rng;
use toricsolve::{Complex64, Domain, Evidence, Options, Status, System, solve};

use crate::support::*;

/// Three random cubics through one point, with each coefficient then changed by up to `noise`.
fn through(rng: &mut Rng, point: &[Complex64], noise: f64) -> System {
    let cubic = simplex(2, 3);
    let mut coefficients = random_coefficients(rng, 3 * cubic.len(), true);
    for equation in coefficients.chunks_mut(cubic.len()) {
        let value: Complex64 = equation.iter().zip(&cubic).map(|(c, m)| c * monomial(m, point)).sum();
        equation[0] -= value;
        equation.iter_mut().for_each(|c| *c *= 1.0 + noise * (2.0 * rng.f64() - 1.0));
    }
    from_supports(&[cubic.clone(), cubic.clone(), cubic], &coefficients)
}

#[test]
fn repeated_dependent_and_inconsistent_equations_work_in_every_domain() {
    for domain in [Domain::Affine, Domain::Torus, Domain::Toric] {
        let count = |more: &str| {
            let solution =
                complete(&parse(&format!("x^2 + y^2 - 4.25; x*y - 1; {more}")), &in_domain(domain));
            assert_eq!(solution.evidence(), Some(Evidence::Modular));
            length(&solution)
        };
        assert_eq!(["x*y - 1", "(x + y)^2 - 6.25", "x + y - 2.5", "x + y - 3"].map(count), [4, 4, 2, 0]);
    }
}

#[test]
fn three_generic_conics_have_no_root_although_two_dimensions_agree() {
    let conics = parse(
        "x^2 + 2*x*y - 3*y^2 + x + 5*y - 7; 2*x^2 - x*y + y^2 - 4*x + y + 3; x^2 + x*y + 6*y^2 + x - y - 2",
    );
    for noise in [None, Some(1e-10)] {
        assert_eq!(length(&complete(&conics, &with(|options| options.noise = noise))), 0);
    }
}

#[test]
fn a_planted_root_is_found_to_within_the_noise() {
    let mut rng = Rng::with_seed(1);
    for domain in [Domain::Affine, Domain::Torus, Domain::Toric] {
        for noise in [1e-14, 1e-10, 1e-6] {
            let point = random_coefficients(&mut rng, 2, true);
            let options = with(|options| (options.noise, options.domain) = (Some(noise), Some(domain)));
            let solution = complete(&through(&mut rng, &point, noise), &options);
            assert_eq!(solution.evidence(), Some(Evidence::Gap));
            assert_same_points(&points(&solution), &[point], 1e3 * noise);
        }
    }
}

#[test]
fn rounded_decimals_get_a_hint_whose_noise_works() {
    let system = load("tests/cases/cubics-through-12-points-noisy.poly");
    let exact = complete(&system, &Options::default());
    assert_eq!(exact.roots().len(), 0);
    let noise = exact.hint().unwrap().split("`noise` = ").nth(1).unwrap().parse().ok();
    assert_eq!(complete(&system, &with(|options| options.noise = noise)).roots().len(), 12);
}

#[test]
fn without_a_gap_the_answer_is_unverified() {
    let mut rng = Rng::with_seed(2);
    let point = random_coefficients(&mut rng, 2, true);
    let solution =
        solve(&through(&mut rng, &point, 0.05), &with(|options| options.noise = Some(0.05))).unwrap();
    assert_eq!(solution.status(), Status::Unverified);
    assert!(solution.reason().unwrap().contains("gap"));
}

#[test]
fn a_curve_is_reported_under_noise_too() {
    let system = parse("(x*y - z)*(x - 1); (x*y - z)*(y - 2); (x*y - z)*(z - 3); (x*y - z)*(x + y - z)");
    let solution = solve(&system, &with(|options| options.noise = Some(1e-12))).unwrap();
    assert_eq!(solution.status(), Status::PositiveDimensional);
    assert_same_points(&points(&solution), &[[1.0, 2.0, 3.0].map(Complex64::from).into()], 1e-12);
}

#[test]
fn rounding_does_not_split_a_double_root() {
    let solution = complete(&parse("x^2 - 2*sqrt(2)*x + 2"), &Options::default());
    assert_eq!((solution.roots().len(), length(&solution)), (1, 2));
}
