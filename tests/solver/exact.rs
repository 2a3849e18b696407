//! Exact answers, and proofs of counts.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use toricsolve::{Complex64, Domain, ErrorKind, Exactness, Filter, Options, Solution, Status, count, solve};

use crate::support::{complete, is_close, katsura, load, parse, with};

type Polynomial = Vec<BigRational>;

fn exactly() -> Options {
    with(|options| options.exact = Exactness::Full)
}

fn certifying() -> Options {
    with(|options| options.certify = true)
}

fn read(coefficients: &[String]) -> Polynomial {
    coefficients.iter().map(|c| c.parse().unwrap()).collect()
}

/// Modulo `w`, with as many coefficients as `w` has roots.
fn times(a: &[BigRational], b: &[BigRational], w: &[BigRational]) -> Polynomial {
    let mut product = vec![BigRational::zero(); a.len() + b.len() + w.len()];
    for (i, x) in a.iter().enumerate() {
        product[i..].iter_mut().zip(b).for_each(|(sum, y)| *sum += x * y);
    }
    while product.len() >= w.len() {
        let (factor, start) = (&product[product.len() - 1] / &w[w.len() - 1], product.len() - w.len());
        product[start..].iter_mut().zip(w).for_each(|(sum, c)| *sum -= &factor * c);
        product.pop();
    }
    product
}

/// Whether `Σ c·xᵐ` vanishes at all points of the parametrization, by arithmetic in the rationals.
fn vanishes(solution: &Solution, terms: &[(Vec<i32>, BigRational)]) -> bool {
    let given = solution.parametrization().unwrap();
    let w = read(given.polynomial());
    let slope: Polynomial = w.iter().enumerate().skip(1).map(|(k, c)| c * BigInt::from(k)).collect();
    let coordinates: Vec<Polynomial> = given.numerators().iter().map(|v| read(v)).chain([slope]).collect();
    let degree: i32 = terms.iter().map(|(m, _)| m.iter().sum()).max().unwrap();
    let mut sum = vec![BigRational::zero(); w.len() - 1];
    for (m, c) in terms {
        let powers = coordinates.iter().zip(m.iter().copied().chain([degree - m.iter().sum::<i32>()]));
        let factors = powers.flat_map(|(x, e)| std::iter::repeat_n(x, e as usize));
        let term = factors.fold(vec![c.clone()], |product, x| times(&product, x, &w));
        sum.iter_mut().zip(term).for_each(|(sum, c)| *sum += c);
    }
    sum.iter().all(Zero::is_zero)
}

fn texts(solution: &Solution) -> Vec<String> {
    let row = |root: &toricsolve::Root| {
        Vec::from_iter(root.exact().unwrap().iter().map(|value| value.text().unwrap_or("?"))).join(", ")
    };
    let mut rows: Vec<String> = solution.roots().iter().map(row).collect();
    rows.sort();
    rows
}

/// Those of the distinct minimal polynomials of one variable. Each is checked at its root.
fn degrees(solution: &Solution, variable: usize) -> Vec<usize> {
    let mut polynomials = Vec::new();
    for root in solution.roots() {
        let (value, x) = (&root.exact().unwrap()[variable], root.point().unwrap()[variable]);
        let own = read(&solution.minimal_polynomials().unwrap()[value.polynomial()]);
        let largest = own.iter().map(Signed::abs).max().unwrap();
        let terms = || own.iter().zip(0..).map(|(c, k)| (c / &largest).to_f64().unwrap() * x.powi(k));
        assert!(terms().sum::<Complex64>().norm() <= 1e-11 * terms().map(Complex64::norm).sum::<f64>());
        polynomials.push((own.len() - 1, value.polynomial()));
    }
    polynomials.sort_unstable();
    polynomials.dedup();
    polynomials.into_iter().map(|(degree, _)| degree).collect()
}

#[test]
fn closed_forms_are_the_roots_and_read_back() {
    for (text, expected) in [
        ("21*x = 1; y = x + 1/3", &["1/21, 8/21"][..]),
        ("x^2 = x + 1", &["(1 + sqrt(5))/2", "(1 - sqrt(5))/2"]),
        ("x*(x^2 + 1)*(9*x^2 - 8)", &["-2*sqrt(2)/3", "-I", "0", "2*sqrt(2)/3", "I"]),
        ("x^2 + 2*x + 13", &["-1 + 2*sqrt(3)*I", "-1 - 2*sqrt(3)*I"]),
        ("(x^2 - 2)^3; (y - x^3 - 1)^2", &["-sqrt(2), 1 - 2*sqrt(2)", "sqrt(2), 1 + 2*sqrt(2)"]),
        ("x^2; y^2; z = 7", &["0, 0, 7"]),
        ("x^2*(x - 1); y^2 - y*x", &["0, 0", "1, 0", "1, 1"]),
        ("1/x + 1/(x - 1) = 3", &["(5 + sqrt(13))/6", "(5 - sqrt(13))/6"]),
        ("sqrt(x) = x - 1", &["(3 + sqrt(5))/2"]),
        ("x + 1/x = 5/2; x*y = 1", &["1/2, 2", "2, 1/2"]),
        ("x*y = 1; x*y = 2", &[]),
    ] {
        let solution = complete(&parse(text), &exactly());
        assert_eq!(texts(&solution), expected, "{text}");
        for root in solution.roots() {
            for (value, x) in root.exact().unwrap().iter().zip(root.point().unwrap()) {
                let again = complete(&parse(&format!("u = {}", value.text().unwrap())), &Options::default());
                assert!(is_close(again.roots()[0].point().unwrap(), &[*x], 1e-14), "{text}");
            }
        }
    }
}

#[test]
fn roots_that_doubles_cannot_tell_apart_get_their_own_values() {
    let solution =
        complete(&parse("(x - 1)*(x - 1 - 1e-30)*((x - 1)^2 - 2e-60); y = 1e30*(x - 1)"), &exactly());
    let y = |k: usize| solution.roots()[k].point().unwrap()[1].re;
    for (k, root) in solution.roots().iter().enumerate() {
        let [x, own] = [0, 1].map(|j| root.exact().unwrap()[j].text().unwrap());
        let known = [(-1.4, "-sqrt(2)", " - "), (0.0, "0", "1"), (1.0, "1", "01/1"), (1.4, "sqrt(2)", " + ")];
        let (_, text, mark) = known.into_iter().find(|known| (known.0 - y(k)).abs() < 0.1).unwrap();
        assert!(own == text && x.contains(mark), "{x}, {own}");
    }
}

#[test]
fn the_parametrization_solves_random_systems_exactly() {
    let mut rng = fastrand::Rng::with_seed(26);
    for (variables, degree) in [(1, 9), (2, 2), (2, 3), (3, 2)] {
        let monomials = crate::support::simplex(variables, degree);
        let mut coefficient = || BigRational::new((2 * rng.i32(-20..20) + 1).into(), rng.i32(1..4).into());
        let equations: Vec<Vec<_>> =
            (0..variables).map(|_| monomials.iter().map(|m| (m.clone(), coefficient())).collect()).collect();
        let term = |(m, c): &(Vec<i32>, BigRational)| {
            m.iter().enumerate().fold(format!("({c})"), |text, (j, e)| format!("{text}*x{j}^{e}"))
        };
        let lines = equations.iter().map(|terms| Vec::from_iter(terms.iter().map(term)).join(" + "));
        let solution = complete(&parse(&Vec::from_iter(lines).join(";\n")), &exactly());
        let roots = degree.pow(variables as u32) as usize;
        assert_eq!(solution.parametrization().unwrap().polynomial().len(), roots + 1);
        assert!(equations.iter().all(|terms| vanishes(&solution, terms)));
        assert!(!vanishes(&solution, &equations[0][1..]));
        assert_eq!(degrees(&solution, 0), [roots]);
    }
}

#[test]
fn each_root_gets_the_polynomial_of_its_own_field() {
    let solution = complete(&parse("(x^2 - 2)*(x^3 - x - 1)*(3*x - 1)*(x^4 + 1); y = x^2"), &exactly());
    assert_eq!((degrees(&solution, 0), degrees(&solution, 1)), (vec![1, 2, 3, 4], vec![1, 1, 2, 3]));
    // The cyclotomic polynomials of the divisors of 60.
    let unity = complete(&parse("x^60 = 1"), &exactly());
    assert_eq!(degrees(&unity, 0), [1, 1, 2, 2, 2, 4, 4, 4, 8, 8, 8, 16]);
    assert_eq!(degrees(&complete(&katsura(4), &exactly()), 0), [1, 1, 2, 12]);
}

#[test]
fn sums_of_square_roots_are_factored_without_trying_subsets() {
    // Modulo every prime there are 32 factors or more.
    let text =
        "a^2 = 2; b^2 = 3; c^2 = 5; d^2 = 7; f^2 = 11; (s - a - b - c - d - f)*(s - a - b - c - d - 2*f)";
    let solution = complete(&parse(text), &exactly());
    let s = solution.variables().iter().position(|name| name == "s").unwrap();
    assert_eq!(degrees(&solution, s), [32, 32]);
}

#[test]
fn the_parametrization_has_the_isolated_roots_of_the_domain_whatever_the_filter() {
    let degree = |solution: &Solution| solution.parametrization().unwrap().polynomial().len() - 1;
    let beside = solve(&parse("x*(x^2 - 2); x*(y - x - 1)"), &exactly()).unwrap();
    assert_eq!((beside.status(), degree(&beside)), (Status::PositiveDimensional, 2));
    assert_eq!(texts(&beside), ["-sqrt(2), 1 - sqrt(2)", "sqrt(2), 1 + sqrt(2)"]);
    assert_eq!(degree(&solve(&parse("x^2 + y^2 = 1"), &exactly()).unwrap()), 0);
    let mut options = exactly();
    options.domain = Some(Domain::Torus);
    assert_eq!(texts(&complete(&parse("x*y*(x - 1); y*(y - 2*x)"), &options)), ["1, 2"]);
    (options.domain, options.filter, options.exact) = (None, Filter::Real, Exactness::Parametrization);
    let real = complete(&parse("x^3 = 2"), &options);
    assert_eq!(real.parametrization().unwrap().polynomial(), ["-2", "0", "0", "1"]);
    assert!(
        real.roots().len() == 1 && real.roots()[0].exact().is_none() && real.minimal_polynomials().is_none()
    );
}

#[test]
fn what_is_not_rational_is_refused_by_name() {
    let refusal = |text: &str, options: &Options| {
        let error = solve(&parse(text), options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Argument);
        error.to_string()
    };
    for (text, cause) in [
        ("x = sqrt(2)", "irrational"),
        ("x = pi", "irrational"),
        ("x^2 = I", "complex"),
        ("sin(x) = 1/3", "sine"),
    ] {
        assert!(refusal(text, &exactly()).contains(cause), "{text}");
    }
    let mut noisy = exactly();
    noisy.noise = Some(1e-9);
    assert!(refusal("x = 1", &noisy).contains("noise"));
}

#[test]
fn a_limit_in_the_exact_work_keeps_the_roots() {
    let mut options = exactly();
    options.keep_roots_on_cancel = true;
    options.set_progress(|progress| progress.stage != "lifting the parametrization");
    let solution = complete(&katsura(3), &options);
    assert!(solution.roots().len() == 8 && solution.parametrization().is_none());
    assert!(solution.hint().unwrap().contains("cancelled"));
}

/// Of a proved answer, ascending. Each root has a box.
#[track_caller]
fn proved_multiplicities(text: &str, options: &Options) -> Vec<usize> {
    let solution = complete(&parse(text), options);
    assert!(solution.is_proved() && solution.hint().is_none(), "{text}: {:?}", solution.hint());
    let mut multiplicities = Vec::new();
    for root in solution.roots() {
        for (sides, x) in root.proved_box().unwrap().iter().zip(root.point().unwrap()) {
            for (side, part) in sides.iter().zip([x.re, x.im]) {
                let [low, high] = side.each_ref().map(|end| end.parse::<f64>().unwrap());
                assert!(low - root.error() <= part && part <= high + root.error(), "{text}: {side:?}");
            }
        }
        multiplicities.push(root.multiplicity());
    }
    multiplicities.sort_unstable();
    multiplicities
}

#[test]
fn counts_are_proved_below_every_bound() {
    for (text, expected) in [
        ("x + y - 1; (x + y)^2 + x - 3", &[1][..]),
        ("x^2 + y^2 = 1; x^2 + y^2 + x + 2*y = 3", &[1, 1]),
        ("x^2 = 2; y^2 = 2; x*y = 2", &[1, 1]),
        ("x^3 = 2; y = x^2; x*y = 2; y^2 = 2*x", &[1, 1, 1]),
        ("(x - 1)^2*(x + 2)", &[1, 2]),
        ("x^3*(x^2 - 3); y^2*(y - x)", &[1, 1, 2, 2, 9]),
        ("(x^2 + 2)^2; y^2; y*(x^2 + 2)", &[3, 3]),
        ("(x - 1)^2*(x - 1 - 1e-30)^3", &[2, 3]),
        ("(1/x - 2)^2; y^2 = x", &[2, 2]),
        ("(sin(t) - 1/2)^2", &[2, 2]),
        ("x^2 + y^2 - 1; (x^2 + y^2)*x - x - y; x*y - 1", &[]),
        ("x*y = 1; x^2*y = 0", &[]),
    ] {
        assert_eq!(proved_multiplicities(text, &certifying()), expected, "{text}");
    }
    let mut in_torus = certifying();
    in_torus.domain = Some(Domain::Torus);
    assert_eq!(proved_multiplicities("x + y = 1; (x - 1)*(x - 3)^2", &in_torus), [2]);
}

#[test]
fn a_cubic_surface_is_proved_to_have_27_lines() {
    let found = count(&load("examples/27-lines.poly"), &certifying()).unwrap();
    assert!(found.is_proved(), "{:?}", found.hint());
    assert_eq!((found.distinct(), found.with_multiplicity()), (Some(27), Some(27)));
}

#[test]
fn a_large_bezout_number_does_not_stop_a_proof() {
    let chain: String = (1..40).map(|k| format!("x{k}*x{} = {k};", k + 1)).collect();
    assert_eq!(
        proved_multiplicities(&format!("{chain} x1 + x40 = 5; x1^2 + x1*x40 = 5*x1"), &certifying()),
        [1, 1]
    );
}

#[test]
fn where_there_is_no_proof_the_boxes_stay_and_the_hint_says_why() {
    let irrational = complete(&parse("x + y = sqrt(2); (x + y)^2 + x = 3"), &certifying());
    assert!(!irrational.is_proved() && irrational.roots()[0].proved_box().is_some());
    assert!(irrational.hint().unwrap().contains("rational coefficients"));
    let mut options = certifying();
    options.keep_roots_on_cancel = true;
    options.set_progress(|progress| progress.stage != "proving the count");
    let stopped = complete(&parse("x + y = 1; (x + y)^2 + x = 3"), &options);
    assert!(!stopped.is_proved() && stopped.roots()[0].proved_box().is_some());
    assert!(stopped.hint().unwrap().contains("cancelled"));
}

/// The product of the primes that exact work takes first: the largest below 2³⁰ that are 5 modulo 8.
fn first_primes(count: usize) -> BigInt {
    let is_prime = |n: &u32| (3..1 << 15).step_by(2).all(|divisor| !n.is_multiple_of(divisor));
    (0..(1 << 30) - 2).rev().step_by(8).filter(is_prime).take(count).map(BigInt::from).product()
}

#[test]
fn primes_that_are_unlucky_on_purpose_spoil_neither_the_answer_nor_the_proof() {
    let mut options = exactly();
    options.certify = true;
    for p in [1, 5, 20].map(first_primes) {
        let (more, less) = (&p + BigInt::one(), &p - BigInt::one());
        // Modulo each factor of p: no root, no root, a line, a lost root, a root too many, and a double root.
        for (text, expected) in [
            (format!("{p}*x = 1; x^2*{p} = x"), vec![format!("1/{p}")]),
            (format!("x + y = 1; x + {more}*y = 2; x*y*{p} = x"), vec![format!("{less}/{p}, 1/{p}")]),
            (format!("x + y = 1; x + {more}*y = 1; x*y = 0"), vec!["1, 0".into()]),
            (
                format!("y = x^2; {more}*x^2 - y - {more}*x + 1; y^2 = x^2*y"),
                vec!["1, 1".into(), format!("1/{p}, 1/{}", &p * &p)],
            ),
            (format!("x^2 = 1; y = x; (x - 1)*(y + {more})"), vec!["1, 1".into()]),
            (format!("(x - 1)^2*(x - {more})"), vec!["1".into(), more.to_string()]),
        ] {
            if p.bits() > 500 && text.starts_with("y = x^2") {
                // The square of 1/p is beyond the range of doubles.
                continue;
            }
            let solution = complete(&parse(&text), &options);
            assert_eq!(texts(&solution), expected, "{text}");
            assert!(solution.is_proved(), "{text}: {:?}", solution.hint());
        }
    }
}

#[test]
fn a_count_needs_no_roots() {
    let facts = |text: &str, options: &Options| {
        let found = count(&parse(text), options).unwrap();
        (found.distinct(), found.with_multiplicity(), found.dimension(), found.degree())
    };
    let mut options = Options::default();
    options.set_progress(|progress| progress.roots == 0);
    assert_eq!(facts("(x^2 - 2)^3; y^2 = x", &options), (Some(4), Some(12), None, None));
    assert_eq!(facts("x*y = 1; x*y = 2", &options), (Some(0), Some(0), None, None));
    assert_eq!(facts("y = x^2; z = x^3", &options), (Some(0), Some(0), Some(1), Some(3)));
    assert_eq!(facts("x*(x - 1); x*y", &options), (Some(1), Some(1), Some(1), Some(1)));
    let real = with(|options| options.filter = Filter::Real);
    assert_eq!(facts("(x^2 - 2)^3; y^2 = x", &real), (Some(2), Some(6), None, None));
}
