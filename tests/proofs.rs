//! Boxes and digits through the public interface. The stress test checks them on planted roots too.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use toricsolve::{Domain, Filter, Options, Root, Solution, Status, System, solve};

const PI: &str = "3.14159265358979323846264338327950288419716939937510582097494459230781640628620899862803";

fn decimal(text: &str) -> BigRational {
    let (significand, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let places = significand.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    let digits: BigInt = significand.replace('.', "").parse().unwrap();
    BigRational::from(digits)
        * BigRational::from(BigInt::from(10)).pow(exponent.parse::<i32>().unwrap() - places)
}

/// To within `10^-places`, from integers alone.
fn square_root(square: u32, places: u32) -> BigRational {
    let unit = BigInt::from(10).pow(places);
    BigRational::new((&unit * &unit * square).sqrt(), unit)
}

fn solved(text: &str, change: impl FnOnce(&mut Options)) -> Solution {
    let mut options = Options::default();
    change(&mut options);
    solve(&System::parse(text).unwrap(), &options).unwrap()
}

fn certified(text: &str) -> Solution {
    solved(text, |options| options.certify = true)
}

fn with_digits(text: &str, digits: u32) -> Solution {
    solved(text, |options| options.digits = Some(digits))
}

fn boxes(solution: &Solution) -> usize {
    solution.roots().iter().filter_map(Root::proved_box).count()
}

/// Whether the box holds the real point.
fn holds(root: &Root, point: &[BigRational]) -> bool {
    let between = |[low, high]: &[String; 2], x: &BigRational| decimal(low) <= *x && *x <= decimal(high);
    let sides = root.proved_box().unwrap();
    let zero = BigRational::zero();
    sides.len() == point.len()
        && sides.iter().zip(point).all(|([re, im], x)| between(re, x) && between(im, &zero))
}

#[track_caller]
fn assert_digits(text: &str, expected: &BigRational, digits: u32) {
    assert!(
        (decimal(text) - expected).abs() <= expected.abs() * decimal(&format!("1e{}", 1 - digits as i32)),
        "{text}"
    );
}

#[track_caller]
fn assert_hint(solution: &Solution, words: &str) {
    assert!(solution.hint().is_some_and(|hint| hint.contains(words)), "{:?}", solution.hint());
}

#[test]
fn roots_that_doubles_cannot_tell_apart_get_disjoint_real_boxes() {
    let solution = certified("(x - 3)^2 - y; y - 1e-40");
    assert!(solution.is_proved() && solution.hint().is_none());
    for x in ["2.99999999999999999999", "3.00000000000000000001"] {
        let point = [decimal(x), decimal("1e-40")];
        assert_eq!(solution.roots().iter().filter(|root| holds(root, &point)).count(), 1);
    }
    assert!(
        solution.roots().iter().flat_map(|root| root.proved_box().unwrap()).all(|[_, im]| *im == ["0", "0"])
    );
}

#[test]
fn a_nearly_real_root_is_proved_not_to_be_real() {
    let solution = certified("(x - 1)^2 + 1e-60");
    assert!(solution.is_proved() && solution.roots().len() == 2);
    for root in solution.roots() {
        let [low, high] = &root.proved_box().unwrap()[0][1];
        assert!((decimal(low) * decimal(high)).is_positive());
    }
}

#[test]
fn only_finitely_many_roots_are_proved() {
    for (text, count, proved) in [
        ("x*y - 1; x*y + x - 3", 1, true),
        ("x + 1/x = 3; y/x = 1e-200", 2, true),
        ("x^2 - x; y*(x + y - 3)", 4, true),
        ("x + y - 1; (x + y)^2 + x - 3", 1, true),
        ("x*(y - 1); x*(x - 2)", 1, false),
        ("x*(x - 1); x*y", 1, false),
        ("(x - 1)^2*(x + 2)", 2, true),
        ("x = 1; x = 2", 0, true),
        ("x*y - 1; x*y - 1", 0, false),
    ] {
        let solution = certified(text);
        assert_eq!((boxes(&solution), solution.is_proved()), (count, proved), "{text}");
        assert_eq!(solution.hint().is_some_and(|hint| hint.contains("not proved")), !proved, "{text}");
    }
}

#[test]
fn a_filter_hides_roots_and_keeps_the_proof() {
    let solution = solved("x^5 = 2", |options| (options.certify, options.filter) = (true, Filter::Real));
    assert!(solution.is_proved() && boxes(&solution) == 1 && solution.roots().len() == 1);
}

#[test]
fn extra_equations_need_an_exact_reason() {
    let dependent = certified("x^2 = 2; y = x; y + x^2 = x + 2");
    assert!(dependent.is_proved() && boxes(&dependent) == 2);
    let rational = certified("x + y = 3; x - y = 1/3; x*y = 20/9");
    assert!(holds(&rational.roots()[0], &[5, 4].map(|k| BigRational::new(k.into(), 3.into()))));
    assert!(certified("x^2 = 2; y^2 = 2; x*y = 2").is_proved());
    let numerical = certified("x^2 = pi; y^2 = pi; x*y = pi");
    assert!(numerical.status() == Status::Complete && boxes(&numerical) == 0 && !numerical.is_proved());
    assert_hint(&numerical, "extra equations");
}

#[test]
fn a_point_on_the_boundary_has_no_box() {
    let toric =
        |text| solved(text, |options| (options.certify, options.domain) = (true, Some(Domain::Toric)));
    assert!(toric("x*y - 1; x*y + x - 3").is_proved());
    let solution = toric("x^2 + y^2 - 1; x^2 + y^2 + x + 2*y - 3");
    assert!(!solution.is_proved() && solution.roots().len() == 4);
    assert!(solution.roots().iter().all(|root| root.proved_box().is_some() == root.point().is_some()));
    assert_hint(&solution, "boundary");
}

#[test]
fn under_noise_a_box_holds_for_every_system_and_digits_are_fewer() {
    let solution = solved("x - 2", |options| {
        (options.certify, options.digits, options.noise) = (true, Some(30), Some(1e-6))
    });
    let root = &solution.roots()[0];
    assert!(holds(root, &[decimal("2.0000039")]) && holds(root, &[decimal("1.9999961")]));
    assert!(["2.0000", "2.000"].contains(&root.precise().unwrap()[0][0].as_str()));
    assert_hint(&solution, "the noise supports only");
}

#[test]
fn ten_thousand_digits_are_right() {
    let solution = with_digits("x^2 = 2; y*x = 6", 10_000);
    let precise = solution.roots()[1].precise().unwrap();
    assert_digits(&precise[0][0], &square_root(2, 10_020), 10_000);
    assert_digits(&precise[1][0], &square_root(18, 10_020), 10_000);
    assert_eq!((precise[0][0].len(), precise[0][1].as_str()), (10_001, "0"));
}

#[test]
fn a_small_imaginary_part_has_its_own_digits() {
    let solution = with_digits("(x - 1)^2 + 2e-60", 25);
    let [re, im] = &solution.roots()[0].precise().unwrap()[0];
    assert_digits(re, &decimal("1"), 25);
    assert_digits(im.trim_start_matches('-'), &(square_root(2, 40) * decimal("1e-30")), 25);
}

#[test]
fn multiple_roots_have_all_their_digits() {
    for (text, multiplicity) in [
        ("(x^2 - 2)^3; (y - x^3 - 1)^2", 6),
        ("(x^2 - 2)^9; y - x", 9),
        ("(x^2 - 2)^2 + (y - x)^3; (y - x)^2*x", 4),
        ("y - x^3; y - x^3 + (x^2 - 2)^4", 4),
        ("(x^2 - 2)^2; y^2; y*(x^2 - 2)", 3),
        ("(x^2 - 2)^7; (y - x)^8", 56),
        ("x^2 - 2*sqrt(2)*x + 2", 2),
        ("(x^2 - 2)^2 + (y - x)^3; (y - x)^2*x*pi", 4),
    ] {
        let solution = with_digits(text, 400);
        let root = solution.roots().iter().find(|root| root.point().unwrap()[0].re > 1.0).unwrap();
        assert_eq!((root.multiplicity(), solution.hint()), (multiplicity, None), "{text}");
        assert_digits(&root.precise().unwrap()[0][0], &square_root(2, 420), 400);
    }
}

#[test]
fn constants_carry_as_many_digits_as_are_asked() {
    let solution =
        solved("x - sqrt(2) - sqrt(3)", |options| (options.certify, options.digits) = (true, Some(1000)));
    let (root, sum) = (&solution.roots()[0], square_root(2, 1020) + square_root(3, 1020));
    assert_digits(&root.precise().unwrap()[0][0], &sum, 1000);
    assert!(solution.is_proved() && holds(root, &[sum]));
}

#[test]
fn boxes_and_digits_speak_of_the_unknowns_as_written() {
    let sixth = decimal(PI) / decimal("6");
    for (text, expected) in [
        ("sin(a) = 1/2", vec![sixth.clone(), sixth * decimal("5")]),
        ("sin(a) = 0", vec![decimal("0"), decimal(PI)]),
        ("x/(1 + x) = 3/4", vec![decimal("3")]),
        ("sqrt(x + 2) = x", vec![decimal("2")]),
        ("z + 2*conj(z) = 6", vec![decimal("2")]),
    ] {
        let solution = solved(text, |options| (options.certify, options.digits) = (true, Some(70)));
        assert!(
            solution.is_proved() && solution.roots().len() == expected.len(),
            "{text}: {:?}",
            solution.hint()
        );
        for (root, x) in solution.roots().iter().zip(expected) {
            assert_eq!(root.precise().unwrap().len(), 1);
            assert_digits(&root.precise().unwrap()[0][0], &x, 70);
            assert!(holds(root, &[x]), "{text}: {:?}", root.proved_box());
        }
    }
}
