//! One plan, many coefficients.

#[path = "plans/families.rs"]
mod families;
#[path = "plans/machines.rs"]
mod machines;
#[path = "plans/written.rs"]
mod written;

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;

use fastrand::Rng;
use toricsolve::{Complex64, Domain, ErrorKind, Options, Plan, Solution, Status};

use crate::support::*;

struct Counting;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

// SAFETY: the system's allocator does all the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { std::alloc::System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { std::alloc::System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn three_quadrics(rng: &mut Rng) -> Plan {
    Plan::new(&random_system(rng, &vec![simplex(3, 2); 3], true), &Options::default()).unwrap()
}

#[test]
fn a_plan_finds_what_a_solve_finds() {
    let mut rng = Rng::with_seed(1);
    for domain in [Domain::Affine, Domain::Torus, Domain::Toric].repeat(8) {
        let n = rng.usize(1..=3);
        let supports: Vec<_> =
            (0..n).map(|_| [simplex(n, 1), vec![vec![rng.i32(2..=3); n]]].concat()).collect();
        let plan = Plan::new(&random_system(&mut rng, &supports, true), &in_domain(domain)).unwrap();
        for real in [true, false] {
            let system = random_system(&mut rng, &supports, real);
            let planned = plan.solve(&system.coefficients()).unwrap();
            assert_eq!(planned.status(), Status::Complete);
            assert_same_points(&points(&planned), &points(&complete(&system, &in_domain(domain))), 1e-9);
        }
    }
}

#[test]
fn coefficients_that_do_not_suit_the_plan_still_get_the_truth() {
    let supports = [vec![vec![2, 0], vec![0, 2], vec![0, 0]], vec![vec![1, 1], vec![1, 0], vec![0, 0]]];
    let plan = Plan::new(&from_supports(&supports, &[Complex64::ONE; 6]), &Options::default()).unwrap();
    let answer = |coefficients: [f64; 6]| {
        let solution = plan.solve(&coefficients.map(Complex64::from)).unwrap();
        (solution.status(), solution.roots().len(), length(&solution))
    };
    assert_eq!(answer([1.0, 1.0, -2.0, 1.0, 0.0, -1.0]), (Status::Complete, 2, 4));
    assert_eq!(answer([1.0, 1.0, -2.0, 0.0, 1.0, -1.0]), (Status::Complete, 2, 2));
    assert_eq!(answer([0.0, 0.0, 1.0, 1.0, 1.0, 1.0]), (Status::Complete, 0, 0));
    assert_eq!(answer([0.0, 1.0, -1.0, 1.0, -1.0, 0.0]), (Status::PositiveDimensional, 1, 1));
    assert_eq!(answer([1e-150, 1e150, -4.25, 1.0, 0.0, -1.0]), (Status::Complete, 4, 4));
    for bad in [vec![Complex64::ONE; 5], vec![f64::NAN.into(); 6]] {
        assert_eq!(plan.solve(&bad).unwrap_err().kind(), ErrorKind::Argument);
    }
}

#[test]
fn a_plan_for_more_equations_learns_its_ranks_from_the_sample() {
    let (mut rng, system) = (Rng::with_seed(2), load("tests/cases/five-point-pose.poly"));
    let plan = Plan::new(&system, &Options::default()).unwrap();
    let planned = plan.solve(&system.coefficients()).unwrap();
    assert!(planned.method().starts_with("planned"));
    assert_same_points(&points(&planned), &points(&complete(&system, &Options::default())), 1e-9);
    let generic = plan.solve(&random_coefficients(&mut rng, plan.coefficient_count(), true)).unwrap();
    assert_eq!((generic.status(), generic.roots().len()), (Status::Complete, 0));
}

/// Three conics through one point, or two. With short binary fractions, nothing is rounded.
fn conics_through(rng: &mut Rng, points: &[[f64; 2]]) -> Vec<Complex64> {
    let (support, mut coefficients) = (simplex(2, 2), Vec::new());
    let place = |m: [i32; 2]| support.iter().position(|point| *point == m).unwrap();
    for _ in 0..3 {
        let mut c: Vec<f64> = support.iter().map(|_| rng.i32(-3..=3).into()).collect();
        (c[place([0, 0])], c[place([1, 0])]) = (0.0, 0.0);
        let value = |[x, y]: [f64; 2]| {
            support.iter().zip(&c).map(|(m, c)| c * x.powi(m[0]) * y.powi(m[1])).sum::<f64>()
        };
        let (p, first) = (points[0], value(points[0]));
        let slope = points.get(1).map_or(rng.f64(), |&q| (first - value(q)) / (q[0] - p[0]));
        (c[place([0, 0])], c[place([1, 0])]) = (-first - slope * p[0], slope);
        coefficients.extend(c.into_iter().map(Complex64::from));
    }
    coefficients
}

#[test]
fn ranks_from_the_sample_are_tested_at_each_instance() {
    let mut rng = Rng::with_seed(5);
    let sample = from_supports(&vec![simplex(2, 2); 3], &conics_through(&mut rng, &[[0.5, -0.75]]));
    let plan = Plan::new(&sample, &Options::default()).unwrap();
    let mut planned = 0;
    for _ in 0..2000 {
        let point = [0.25 + rng.f64(), -0.25 - rng.f64()];
        planned += usize::from(
            plan.solve(&conics_through(&mut rng, &[point])).unwrap().method().starts_with("planned"),
        );
        let mut draw = |most: i32| f64::from(rng.i32(-most..=most) | 1) * 2f64.powi(rng.i32(-8..=8));
        let (x, step) = (draw(4), draw(0));
        let points = [[x, draw(4)], [x + step, draw(4)]];
        let two = plan.solve(&conics_through(&mut rng, &points)).unwrap();
        assert!(two.status() != Status::Complete || length(&two) >= 2, "{points:?}: {two:?}");
    }
    assert!(planned > 1800, "{planned}");
}

#[test]
fn a_batch_and_eight_threads_get_the_answers_of_one() {
    let mut rng = Rng::with_seed(3);
    let (plan, coefficients) = (three_quadrics(&mut rng), random_coefficients(&mut rng, 30 * 100, true));
    let in_turn = || coefficients.chunks(30).map(|set| points(&plan.solve(set).unwrap())).collect::<Vec<_>>();
    let expected = in_turn();
    assert!(expected.iter().all(|roots| roots.len() == 8));
    assert_eq!(plan.solve_batch(&coefficients).unwrap().iter().map(points).collect::<Vec<_>>(), expected);
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| assert_eq!(in_turn(), expected));
        }
    });
}

/// LAPACK's routines want workspaces of their own.
#[test]
#[cfg_attr(feature = "lapack", ignore)]
fn a_planned_solve_allocates_nothing() {
    let mut rng = Rng::with_seed(4);
    let (plan, coefficients) = (three_quadrics(&mut rng), random_coefficients(&mut rng, 30 * 50, true));
    let mut solution = Solution::default();
    plan.solve_into(&coefficients[..30], &mut solution).unwrap();
    let before = ALLOCATIONS.get();
    coefficients.chunks(30).for_each(|set| plan.solve_into(set, &mut solution).unwrap());
    assert_eq!((ALLOCATIONS.get() - before, solution.roots().len()), (0, 8));
}
