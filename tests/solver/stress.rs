//! No false claim on systems with planted answers, in every form that a system can take.
//!
//! `TORICSOLVE_STRESS` sets how many seeds each form tries, or a range such as `5000..6000`.

mod claims;
mod exact;
mod inexact;
mod powers;
mod toric;

use std::ops::Range;
use std::sync::Mutex;
use std::time::Duration;

use fastrand::Rng;
use toricsolve::{Method, Options, Solution, Status};

use crate::planted::{KINDS, Kind};
use crate::support::with;

/// A solve that takes longer counts as unsettled.
const PATIENCE: Duration = Duration::from_secs(10);
/// Failures of each sort that are printed, shortest first.
const SHOWN: usize = 10;

/// A system, its answer, and what that claims that is not so.
struct Trial {
    description: String,
    answer: toricsolve::Result<Solution>,
    false_claim: Option<String>,
}

impl Trial {
    fn new(
        description: String,
        answer: toricsolve::Result<Solution>,
        check: impl FnOnce(&Solution) -> Result<(), String>,
    ) -> Self {
        let false_claim = answer.as_ref().ok().and_then(|solution| check(solution).err());
        Self { description, answer, false_claim }
    }

    fn doubt(&self) -> Option<String> {
        match &self.answer {
            Ok(answer) if answer.status() != Status::Unverified && answer.missing() == Some(0) => None,
            Ok(answer) => Some(answer.reason().unwrap_or("no count").to_owned()),
            Err(error) => Some(error.to_string()),
        }
    }
}

/// The generator of a seed, and one or two kinds of difficulty.
fn begin(seed: u64) -> (Rng, Vec<Kind>) {
    let mut rng = Rng::with_seed(seed);
    let mut kinds = vec![KINDS[seed as usize % KINDS.len()]];
    kinds.extend((rng.u8(..3) == 0).then(|| KINDS[rng.usize(..KINDS.len())]));
    (rng, kinds)
}

fn options() -> Options {
    with(|options| (options.threads, options.timeout) = (Some(1), Some(PATIENCE)))
}

pub fn seeds(default: u64) -> Range<u64> {
    let Ok(text) = std::env::var("TORICSOLVE_STRESS") else { return 0..default };
    let (first, end) = text.split_once("..").unwrap_or(("0", &text));
    first.parse().unwrap()..end.parse().unwrap()
}

/// Fails at any false claim or panic, and unless so many percent of the answers are settled.
fn run(form: &str, default: u64, percent: usize, trial: fn(u64) -> Trial) {
    let count = seeds(default).count();
    let (seeds, failures) = (Mutex::new(seeds(default)), Mutex::new([Vec::new(), Vec::new()]));
    let work = || {
        for seed in std::iter::from_fn(|| seeds.lock().unwrap().next()) {
            let (sort, why, description) = match std::panic::catch_unwind(|| trial(seed)) {
                Err(_) => (0, Some("a panic".to_owned()), String::new()),
                Ok(Trial { false_claim: Some(claim), description, .. }) => (0, Some(claim), description),
                Ok(trial) => (1, trial.doubt(), trial.description),
            };
            let report = why.map(|why| format!("{form}, seed {seed}: {why}\n{description}"));
            failures.lock().unwrap()[sort].extend(report);
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(work);
        }
    });
    let [mut false_claims, mut doubts] = failures.into_inner().unwrap();
    for (title, reports) in [("unsettled", &mut doubts), ("FALSE", &mut false_claims)] {
        reports.sort_by_key(String::len);
        reports.iter().take(SHOWN).for_each(|report| println!("{title}: {report}"));
    }
    println!("{form}: {count} systems, {} unsettled, {} false claims", doubts.len(), false_claims.len());
    assert!(false_claims.is_empty());
    assert!(100 * (count - doubts.len()) >= percent * count);
}

#[test]
fn exact_text() {
    run("text", 500, 99, exact::text);
}

#[test]
fn differences_far_below_doubles() {
    run("extreme", 100, 95, exact::extreme);
}

/// One source alone need not settle everything.
#[test]
fn each_method_alone() {
    run("methods", 150, 80, |seed| {
        exact::by([Method::Resultant, Method::Groebner, Method::Paths][seed as usize % 3], seed)
    });
}

#[test]
fn irrational_constants() {
    run("constants", 150, 99, exact::constants);
}

#[test]
fn high_multiplicities_at_irrational_points() {
    run("powers", 30, 96, powers::at_irrational_points);
}

#[test]
fn isolated_roots_beside_a_hyperplane() {
    run("curves", 100, 99, exact::beside_a_hyperplane);
}

#[test]
fn doubles() {
    run("doubles", 200, 99, inexact::doubles);
}

#[test]
fn stated_noise() {
    run("noise", 200, 99, inexact::noise);
}

#[test]
fn plans_from_an_instance_of_another_structure() {
    run("plans", 400, 99, inexact::planned);
}

#[test]
fn points_on_divisors_and_deeper_orbits() {
    run("toric", 100, 99, toric::weighted);
}

/// Clusters of double roots, and clusters whose width depends on the units.
#[test]
fn the_clusters_that_need_the_most_care_are_merged() {
    for trial in [154, 195, 1492, 1675, 2383].map(inexact::doubles) {
        assert_eq!((trial.doubt(), trial.false_claim), (None, None), "{}", trial.description);
    }
}

/// Multiple roots that the noise splits unevenly, beside a forced zero or at the origin, or that extra
/// equations share. The far root that they almost share is fragile.
#[test]
fn noise_hides_no_root_and_no_multiplicity() {
    let rounded = [15554, 16972, 12757, 106878, 421973].map(inexact::doubles).into_iter();
    let planned = [13798, 17921, 13265, 14260].map(inexact::planned);
    let noisy = [
        11101, 13944, 13079, 10839, 14032, 11492, 12997, 14260, 12880, 16213, 13585, 17140, 210392, 211484,
        258079, 260791, 225315,
    ]
    .map(inexact::noise);
    let mut unsettled = 0;
    for trial in rounded.chain(planned).chain(noisy) {
        assert!(trial.answer.is_ok(), "{:?}\n{}", trial.doubt(), trial.description);
        assert_eq!(trial.false_claim, None, "{}", trial.description);
        unsettled += usize::from(trial.doubt().is_some());
    }
    assert!(unsettled <= 4, "{unsettled}");
}

#[test]
fn tight_clusters_within_reach_of_each_other_are_merged_apart() {
    for trial in [232086, 242242, 258077, 211825].map(inexact::doubles) {
        let roots = trial.answer.as_ref().unwrap().roots().iter();
        let mut near = roots.filter(|root| root.point().unwrap()[0].norm() < 100.0);
        assert!(near.all(|root| root.multiplicity() >= 3), "{}", trial.description);
        assert_eq!((trial.doubt(), trial.false_claim), (None, None), "{}", trial.description);
    }
}

/// With extra equations no mixed volume checks these lengths.
#[test]
fn rounding_that_has_grown_does_not_shorten_a_point_on_the_boundary() {
    for trial in [213444, 214724].map(toric::weighted) {
        assert_eq!((trial.doubt(), trial.false_claim), (None, None), "{}", trial.description);
    }
}

/// An ill-conditioned root with a zero coordinate, multiple roots beside close or distant ones, and real
/// roots of complex systems.
#[test]
fn the_seeds_that_need_the_most_care_are_complete() {
    for seed in [154, 297, 491, 735, 1712, 2790, 4393, 4614, 4645, 6587, 7987, 8358, 4016, 9721] {
        let trial = exact::text(seed);
        assert_eq!((trial.doubt(), trial.false_claim), (None, None), "{}", trial.description);
    }
}
