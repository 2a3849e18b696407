use num_rational::BigRational;
use num_traits::Signed;

use crate::arith::Gaussian;
use crate::linalg::{Field, Residue};
use crate::model::System;

/// A system whose coefficients are these constants.
fn system(constants: &[&str]) -> System {
    let lines: Vec<String> = constants.iter().map(|constant| format!("({constant})*x")).collect();
    System::parse(&format!("variables x\n{}", lines.join(";"))).unwrap()
}

/// Checks a relation among the images of the constants, and tells whether they are assured.
fn check(constants: &[&str], relation: impl Fn(&[Residue]) -> Residue) -> bool {
    let (made, mut rng) = (system(constants).constants.unwrap(), fastrand::Rng::with_seed(1));
    for _ in 0..12 {
        let (prime, images) = made.images(&mut rng);
        prime.enter(|| {
            let joined: Vec<_> = images.iter().map(|&[re, im]| re + im * prime.imaginary_unit()).collect();
            assert_eq!(relation(&joined), Residue::ZERO, "{constants:?}");
        });
    }
    made.is_assured()
}

#[test]
fn equal_constants_have_equal_images() {
    for (left, right, assured) in [
        ("sqrt(6)", "sqrt(2)*sqrt(3)", true),
        ("sqrt(8/3)", "2*sqrt(6)/3", true),
        ("4^(1/4) + 12^(1/3)", "sqrt(2) + 2^(2/3)*3^(1/3)", true),
        ("sqrt(-2)", "I*sqrt(2)", true),
        ("sqrt(3 + 2*sqrt(2))", "1 + sqrt(2)", true),
        ("sqrt(3 - 2*sqrt(2))", "sqrt(2) - 1", true),
        ("sqrt(2 + sqrt(3))", "(sqrt(6) + sqrt(2))/2", true),
        ("sqrt(2 + sqrt(2))*sqrt(2 - sqrt(2))", "sqrt(2)", true),
        ("cbrt(2 + sqrt(5))", "(1 + sqrt(5))/2", true),
        ("sqrt(2*I)*sqrt(5)", "(1 + I)*sqrt(5)", true),
        ("sqrt(1 + I)^2*sqrt(3)", "(1 + I)*sqrt(3)", true),
        ("sin(pi/10)", "(sqrt(5) - 1)/4", true),
        ("cos(pi/10)", "sqrt(10 + 2*sqrt(5))/4", true),
        ("exp(2*pi*I/3)", "(-1 + I*sqrt(3))/2", true),
        ("cos(pi/12)", "(sqrt(6) + sqrt(2))/4", true),
        ("sin(2*pi/7) + sin(4*pi/7) + sin(8*pi/7)", "sqrt(7)/2", true),
        ("sin(0.3 + 0.4)", "sin(0.3)*cos(0.4) + cos(0.3)*sin(0.4)", true),
        ("cos(1 + pi/3)", "cos(1)/2 - sqrt(3)/2*sin(1)", true),
        ("exp(1)*exp(1/2)*sin(1)", "exp(1.5)*sin(1)", true),
        ("sin(atan(2))", "2/sqrt(5)", true),
        ("10^(-4.75)", "10^(1/4)/1e5", true),
        ("pi*sqrt(2)", "sqrt(2)*4*(atan(1/2) + atan(1/3))", false),
        ("log(6)", "log(2) + log(3)", false),
        ("sqrt(2*pi)", "sqrt(2)*sqrt(pi)", true),
        ("sqrt((1 - pi)^2)", "pi - 1", true),
        ("exp(sqrt(2) + 1)", "exp(sqrt(2))*exp(1)", false),
        ("2^sqrt(2)*3^sqrt(2)", "6^sqrt(2)", false),
    ] {
        let is_assured = check(&[left, right], |images| images[0] - images[1]);
        assert!(is_assured || !assured, "{left}");
    }
}

#[test]
fn images_keep_the_equations_of_their_constants() {
    assert!(check(&["sin(1)", "cos(1)"], |v| v[0] * v[0] + v[1] * v[1] - Residue::ONE));
    assert!(check(&["cosh(2)", "sinh(2)"], |v| v[0] * v[0] - v[1] * v[1] - Residue::ONE));
    assert!(check(&["7^(1/5)"], |v| v[0].pow(5) - Residue(7)));
    assert!(check(&["exp(2*pi*I/9)", "2^(1/3)"], |v| v[0].pow(6) + v[0].pow(3) + v[1].pow(3) - Residue::ONE));
}

#[test]
fn open_questions_are_not_assured() {
    for constants in [&["pi", "exp(1)"][..], &["log(2)", "log(3)"], &["sin(sqrt(2))"], &["pi", "sin(1)"]] {
        assert!(!system(constants).constants.unwrap().is_assured(), "{constants:?}");
    }
    let roots: Vec<String> = (2..200).map(|n| format!("sqrt({n})")).collect();
    let many = system(&roots.iter().map(String::as_str).collect::<Vec<_>>()).constants.unwrap();
    assert!(!many.is_assured());
    assert_eq!(many.images(&mut fastrand::Rng::with_seed(1)).1.len(), roots.len());
}

#[test]
fn parts_have_images_of_their_own() {
    let made = system(&["sqrt(1 + I)", "exp(I)"]).constants.unwrap();
    let (prime, images) = made.images(&mut fastrand::Rng::with_seed(3));
    let [[a, b], [c, s]] = images[..] else { panic!() };
    prime.enter(|| assert_eq!([a * a - b * b, (a + a) * b, c * c + s * s], [Residue::ONE; 3]));
}

#[test]
fn values_have_the_bits_that_are_asked_for() {
    let constants = ["sqrt(2)", "(sqrt(2) + 1e-300) - sqrt(2) + 1e-700*cbrt(3)", "sin(1)", "cos(1)", "1/3"];
    let made = system(&constants).constants.unwrap();
    let number = |text: &str| system(&[text]).values[0].re.clone();
    for bits in [768, 3000] {
        let values: Vec<BigRational> =
            made.values(bits).into_iter().map(|value: Gaussian| value.re).collect();
        let is_small = |x: BigRational| x.abs() < number(&format!("2^-{}", bits - 2));
        assert!(is_small(&values[0] * &values[0] - number("2")));
        assert!(is_small(&values[2] * &values[2] + &values[3] * &values[3] - number("1")));
        assert!(
            is_small(&values[1] * number("1e300") - number("1") - number("1e-400*cbrt(3)")) || bits > 2000
        );
        assert_eq!(values[4], number("1/3"));
    }
}
