//! Limits on memory and time, and cancelling.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use toricsolve::{ErrorKind, Method, Options, Status, solve};

use crate::support::*;

fn two_curves(degree: i32) -> toricsolve::System {
    random_system(&mut fastrand::Rng::with_seed(1), &[simplex(2, degree), simplex(2, degree)], true)
}

#[test]
fn a_matrix_past_the_memory_limit_is_refused_with_its_size() {
    let error = solve(
        &two_curves(30),
        &with(|options| (options.max_memory, options.method) = (Some(1 << 20), Method::Resultant)),
    )
    .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Memory);
    assert!(
        ["needs", "1.0 MiB", "`max_memory`"].iter().all(|part| error.to_string().contains(part)),
        "{error}"
    );
}

#[test]
fn more_roots_than_memory_can_list_are_refused() {
    for text in ["x^100000 - 2; y^100000 - 3", "x^100000*y - 2; x*y^100000 - 3", "x^1000000 - 2; y^9 - x"] {
        let error = solve(&parse(text), &with(|options| options.max_memory = Some(1 << 30))).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Memory, "{text}");
    }
}

#[test]
fn no_time_at_all_is_an_error() {
    let error = solve(&two_curves(5), &with(|options| options.timeout = Some(Duration::ZERO))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Timeout);
}

#[test]
fn the_time_limit_keeps_the_roots_found_so_far() {
    const LIMIT: Duration = Duration::from_secs(2);
    let mut options = with(|options| (options.timeout, options.method) = (Some(LIMIT), Method::Paths));
    // The simple roots come first. The time runs out on the way to the double one.
    options.set_progress(|progress| {
        if progress.stage == "the exact multiplicities" {
            std::thread::sleep(LIMIT);
        }
        true
    });
    let solution = solve(&parse("(x - 1)^2*(x - 2)*(x + 3)"), &options).unwrap();
    assert_eq!((solution.status(), solution.roots().len()), (Status::Unverified, 2));
    assert!(solution.reason().unwrap().contains("time limit"));
}

#[test]
fn a_solve_can_be_cancelled_at_every_stage() {
    let system = load("tests/cases/triple-root.poly");
    let is_cancelled = |allowed: usize| {
        let (mut options, calls) = (Options::default(), AtomicUsize::new(0));
        options.set_progress(move |_| calls.fetch_add(1, Relaxed) < allowed);
        solve(&system, &options).inspect_err(|error| assert_eq!(error.kind(), ErrorKind::Cancelled)).is_err()
    };
    assert!((0..).take_while(|&allowed| is_cancelled(allowed)).count() > 8);
}
