//! Systems with few roots beside their bounds: monodromy, symmetries, isotropic coordinates and memory.

use std::sync::{Arc, Mutex};

use fastrand::Rng;
use toricsolve::{Complex64, Counting, ErrorKind, Evidence, Filter, Method, Options, Status, System, solve};

use crate::support::*;

fn sum(terms: impl Iterator<Item = String>) -> String {
    Vec::from_iter(terms).join(" + ")
}

fn lines(equations: impl Iterator<Item = String>) -> System {
    parse(&Vec::from_iter(equations).join("\n"))
}

/// It has n! roots.
fn scattering(n: usize, rng: &mut Rng) -> System {
    let s = Vec::from_iter((0..(n + 2) * (n + 2)).map(|_| rng.i32(-999..999) * 2 + 1));
    let place = |k: usize| if k < n { format!("x{k}") } else { (k - n).to_string() };
    let term = |a: usize, b: usize| format!("({})/(x{a} - {})", s[a.min(b) * (n + 2) + a.max(b)], place(b));
    lines((0..n).map(|a| sum((0..n + 2).filter(|&b| b != a).map(|b| term(a, b)))))
}

/// The moments of the weights 1, 2, … at the nodes 2, −3, 4, …, which the n! roots permute.
fn moments(n: u32) -> System {
    let node = |k: u32| i64::from(k + 2) * (-1i64).pow(k);
    let moment = |d: u32| (0..n).map(|k| i64::from(k + 1) * node(k).pow(d)).sum::<i64>();
    lines((0..2 * n).map(|d| format!("{} = {}", sum((0..n).map(|k| format!("w{k}*a{k}^{d}"))), moment(d))))
}

/// A ring of n oscillators, with a lag on each link. It has n·C(n − 1, ⌊(n − 1)/2⌋) roots.
fn ring(n: usize, lag: &str, rng: &mut Rng) -> System {
    let couplings = Vec::from_iter((0..n).map(|_| rng.u32(100..999)));
    let angle = |k: usize| if k.is_multiple_of(n) { "0".into() } else { format!("t{k}") };
    let link = |j: usize, k: usize| format!("{}*sin(t{j} - {}{lag})", couplings[j.min(k)], angle(k));
    lines((1..n).map(|j| format!("{} + {} = {}", link(j, j - 1), link(j, j + 1), rng.i32(-99..99))))
}

fn by_monodromy(count: Counting) -> Options {
    with(|options| (options.method, options.count) = (Method::Monodromy, count))
}

#[track_caller]
fn assert_distinct_roots(system: &System, roots: &[Vec<Complex64>], count: usize) {
    assert_eq!(roots.len(), count);
    for (k, root) in roots.iter().enumerate() {
        assert!(system.evaluate(root).unwrap().iter().all(|value| value.norm() < 1e-5), "{root:?}");
        assert!(!roots[..k].iter().any(|other| is_close(other, root, 1e-9)), "{root:?} twice");
    }
}

#[test]
fn monodromy_finds_the_roots_of_fractions_without_a_count() {
    for seed in 0..3 {
        let system = scattering(4, &mut Rng::with_seed(seed));
        let solution = solve(&system, &by_monodromy(Counting::None)).unwrap();
        assert_eq!((solution.status(), solution.method()), (Status::Unverified, "paths from monodromy"));
        assert_distinct_roots(&system, &points(&solution), 24);
    }
}

#[test]
fn weights_of_very_different_sizes_hide_no_root() {
    let system = parse(
        "-111/(x1 - x2) - 428/(x1 - x3) - 116/(x1 - x4) - 268763/x1 + 909/(x1 - 1)
        111/(x1 - x2) + 7333/(x2 - x3) + 1325/(x2 - x4) + 2384/x2 - 314869/(x2 - 1)
        428/(x1 - x3) + 7333/(x3 - x2) + 782/(x3 - x4) + 842/x3 + 230519/(x3 - 1)
        116/(x1 - x4) + 1325/(x4 - x2) + 782/(x4 - x3) + 206/x4 + 5717/(x4 - 1)",
    );
    assert_eq!(solve(&system, &by_monodromy(Counting::None)).unwrap().roots().len(), 24);
}

#[test]
fn roots_beside_a_pole_are_reached_in_more_precision() {
    // The critical points of a weighted sum of the logarithms of the minors of six points. The weights nearly cancel.
    let system = load("tests/solver/six-points.poly");
    assert_eq!(solve(&system, &by_monodromy(Counting::None)).unwrap().roots().len(), 26);
}

#[test]
fn monodromy_agrees_with_the_count() {
    for text in [
        "x^2 + y^2 = 4.25; x*y = 1",
        "x*y - x; x^2 + y^2 - 4",
        "(x - 1)^2*(x + 2); y - x^2",
        "x + 1/y = 3; y + 2/(x + y) = 5",
        "sqrt(x + 3) + y = 4; x*y = 2",
        "cos(a) + cos(a + b) = 1.2; sin(a) + sin(a + b) = 0.4",
        "x^2 + y^2 = 5; x*y = 2; x^3 - y^3 = 7",
        "u*(x + y) = 1; v*(x - 2*y + 1) = 3; w*(y - 1) = 2; u + v + w = 0; u - 5*v^2 + x*w = 0",
        // The origin is a root whatever the weights of the denominators.
        "x/(x + 1) + 3*x/(x + 2) + 5*x/(x - 7)",
    ] {
        let system = parse(text);
        let [ours, theirs] =
            [by_monodromy(Counting::Auto), Options::default()].map(|how| complete(&system, &how));
        assert_eq!(length(&ours), length(&theirs), "{text}");
        assert_same_points(&points(&ours), &points(&theirs), 1e-7);
    }
}

#[test]
fn the_roots_do_not_depend_on_the_threads() {
    let system = scattering(4, &mut Rng::with_seed(7));
    let [one, two] = [1, 2].map(|threads| {
        let mut options = by_monodromy(Counting::None);
        options.threads = Some(threads);
        points(&solve(&system, &options).unwrap())
    });
    assert_eq!(one, two);
}

#[test]
fn a_bound_past_the_memory_limit_refuses_no_roots_that_fit() {
    // Bézout's number is 9!, and a list of so many roots would take 500 MB.
    let system = moments(4);
    let options = with(|options| (options.max_memory, options.count) = (Some(16 << 20), Counting::None));
    let roots = points(&solve(&system, &options).unwrap());
    assert_distinct_roots(&system, &roots, 24);
    assert!(roots.iter().flatten().all(|x| x.im == 0.0 && (x.re - x.re.round()).abs() < 1e-9));
}

#[test]
fn roots_that_symmetries_multiply_past_the_limit_are_refused_unless_some_will_do() {
    let system =
        lines((1..=8).map(|d| format!("{} = {}", sum((0..8).map(|k| format!("x{k}^{d}"))), 3 * d - 7)));
    let mut options = by_monodromy(Counting::None);
    options.max_memory = Some(1 << 20);
    assert_eq!(solve(&system, &options).unwrap_err().kind(), ErrorKind::Memory);
    options.timeout = Some(std::time::Duration::from_secs(600));
    let solution = solve(&system, &options).unwrap();
    assert!(solution.status() == Status::Unverified && solution.roots().len() > 100);
    assert!(solution.reason().unwrap().contains("memory"), "{:?}", solution.reason());
}

#[test]
fn real_roots_are_found_among_more_complex_ones_than_would_fit() {
    // The 4,096 roots are 64 orbits under changes of sign, of which one is real.
    let system = parse(
        "a^4 = 1; b^4 - a^4 = 15; c^8 + b^4 = 6577; d^8 + c^4 = 65617; e^2 + d^4 = 260; f^2 = -1 + 2*a^4",
    );
    let mut options = by_monodromy(Counting::None);
    (options.max_memory, options.filter) = (Some(1 << 20), Filter::Real);
    let roots = points(&solve(&system, &options).unwrap());
    assert_distinct_roots(&system, &roots, 64);
}

#[test]
fn a_candidate_is_listed_where_all_roots_would_not_fit() {
    let system = lines((0..30).map(|k| format!("x{k}^2 + x{} = 2", (k + 1) % 30)));
    let options = with(|options| {
        (options.max_memory, options.candidates) = (Some(1 << 20), vec![vec![Complex64::from(1.001); 30]])
    });
    let solution = solve(&system, &options).unwrap();
    assert_eq!(solution.status(), Status::Unverified);
    assert!(points(&solution).iter().any(|root| is_close(root, &[Complex64::ONE; 30], 1e-12)));
}

#[test]
fn candidates_seed_monodromy() {
    let system = scattering(4, &mut Rng::with_seed(3));
    let (mut options, all) = (by_monodromy(Counting::None), points(&complete(&system, &Options::default())));
    options.candidates = all[..5].to_vec();
    assert_same_points(&points(&solve(&system, &options).unwrap()), &all, 1e-9);
}

#[test]
fn a_ring_of_oscillators_attains_its_mixed_volume() {
    let options = with(|options| options.count = Counting::None);
    for lag in ["", " + 0.3"] {
        let system = ring(5, lag, &mut Rng::with_seed(1));
        let solution = complete(&system, &options);
        assert_eq!(solution.evidence(), Some(Evidence::MixedVolume));
        assert_distinct_roots(&system, &points(&solution), 30);
    }
}

#[test]
fn an_angle_keeps_a_huge_imaginary_part() {
    let system = parse(
        "3*sin(t1 - 0) + 7*sin(t1 - t2) = 2
        7*sin(t2 - t1) + 11*sin(t2 - t3) = -5
        11*sin(t3 - t2) + 500000*sin(t3 - t4) = 17
        500000*sin(t4 - t3) + 900000*sin(t4 - t5) = 3
        900000*sin(t5 - t4) + 700000*sin(t5 - 0) = -8",
    );
    let options = with(|options| (options.method, options.count) = (Method::Paths, Counting::None));
    assert_eq!(complete(&system, &options).roots().len(), 60);
}

#[test]
fn a_power_flow_attains_its_mixed_volume() {
    let rng = &mut Rng::with_seed(1);
    let part =
        |k: usize, name: &str| if k == 0 { u8::from(name == "e").to_string() } else { format!("{name}{k}") };
    let equation = |number: usize| {
        let flow = |k: usize| {
            let [e, f, g, h] =
                [(number / 2, "e"), (number / 2, "f"), (k, "e"), (k, "f")].map(|(k, name)| part(k, name));
            format!("{}*({e}*{g} + {f}*{h}) + {}*({f}*{g} - {e}*{h})", rng.u32(1..999), rng.u32(1..999))
        };
        format!("{} = 77", sum((0..5).map(flow)))
    };
    let system = lines((2..10).map(equation));
    let solution = complete(&system, &with(|options| options.count = Counting::None));
    assert_distinct_roots(&system, &points(&solution), 70);
}

#[test]
fn terms_that_nearly_cancel_on_a_circle_are_kept() {
    // With the last factor at 1 the terms in e^(i(a + b)) would cancel, and there would be fewer roots.
    let text = |factor: &str| {
        format!(
            "cos(a)*cos(b) + {factor}*sin(a)*sin(b) + 2*cos(a) = 0.3; sin(a - b) + 3*sin(b) = 0.2; x^7 = 2"
        )
    };
    let count = |factor: &str| length(&complete(&parse(&text(factor)), &Options::default()));
    assert!(count("1") < count("1.5"));
    assert_eq!(count("(1 + exp(-20))"), count("1.5"));
}

#[test]
fn progress_says_when_only_the_count_is_left() {
    let (mut options, stages) = (by_monodromy(Counting::Auto), Arc::new(Mutex::new(Vec::new())));
    let seen = stages.clone();
    options.set_progress(move |progress| {
        seen.lock().unwrap().push((progress.stage, progress.roots));
        !progress.stage.starts_with("only the count is left")
    });
    assert_eq!(solve(&moments(5), &options).unwrap_err().kind(), ErrorKind::Cancelled);
    let (stage, roots) = *stages.lock().unwrap().last().unwrap();
    assert!(roots == 120 && stage.contains("`count` = none"), "{stage}: {roots}");
}
