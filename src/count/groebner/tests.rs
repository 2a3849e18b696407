use fastrand::Rng;

use super::lanes::{LANES, Modulus, Pass};
use super::trace::Check;
use super::*;
use crate::budget::Budget;
use crate::geometry::toric::samples::*;
use crate::linalg::{Field, Prime, Residue};
use crate::poly::Support;

fn generic(supports: &[Support], rng: &mut Rng) -> Vec<Residue> {
    supports.iter().flat_map(Support::iter).map(|_| Residue::random(rng)).collect()
}

fn small(values: &[i32]) -> Vec<Residue> {
    values.iter().map(|&value| Residue::from_double(value.into())).collect()
}

fn with_prime<R>(seed: u64, work: impl FnOnce(&mut Rng) -> R) -> R {
    let mut rng = Rng::with_seed(seed);
    Prime::random(&mut rng).enter(|| work(&mut rng))
}

#[test]
fn generic_systems_have_their_affine_mixed_volume_as_count() {
    let budget = Budget::default();
    for seed in 0..150 {
        with_prime(seed, |rng| {
            let (n, side) = (rng.usize(2..5), rng.i32(1..3));
            let supports: Vec<Support> = (0..n).map(|_| random_support(rng, n, 4, side)).collect();
            let supports = crate::geometry::lattice::with_origin(&supports);
            let trace = Trace::learn(&supports, &generic(&supports, rng), rng, &budget).unwrap();
            let volume = crate::geometry::lattice::MixedVolume::new(&supports)
                .advance(f64::INFINITY, &budget)
                .unwrap();
            if trace.is_finite() {
                assert_eq!(Some(trace.standard_monomials(&budget).unwrap().len() as u64), volume);
            }
        });
    }
}

#[test]
fn pauses_are_short_and_the_same_on_any_number_of_threads() {
    let supports = vec![simplex(8, 2); 8];
    let pauses = |threads: usize| {
        let budget = Budget::new(None, None, Some(threads), None);
        let mut run = with_prime(1, |rng| Run::new(&supports, &generic(&supports, rng), rng));
        let ended = |pauses: usize| Some((pauses, run.advance(1e5, &budget).unwrap()?));
        let (pauses, trace) = (0..).find_map(ended).unwrap();
        assert_eq!(trace.standard_monomials(&budget).unwrap().len(), 256);
        assert!(pauses > 5 * trace.steps.len());
        assert!(run.advance(1.0, &budget).is_err());
        pauses
    };
    assert_eq!(pauses(1), pauses(2));
}

#[test]
fn a_run_needs_no_room_for_multiplication_matrices() {
    // These are a Gröbner basis already, with 3¹⁰ roots, and their tails leave many monomials free.
    let tails = simplex(10, 2);
    let cube = |i: usize| (0..10).map(|j| 3 * i32::from(i == j)).collect::<Vec<_>>();
    let equation = |i: usize| Support::from_points(10, tails.iter().chain([cube(i).as_slice()]));
    let (supports, budget) =
        (Vec::from_iter((0..10).map(equation)), Budget::new(None, Some(1 << 20), None, None));
    let mut run = with_prime(2, |rng| Run::new(&supports, &generic(&supports, rng), rng));
    let trace = run.advance(f64::INFINITY, &budget).unwrap().unwrap();
    assert!(
        trace.leading_exponents().eq((0..10).rev().map(cube).collect::<Vec<_>>().iter().map(Vec::as_slice))
    );
}

#[test]
fn a_replay_tells_special_coefficients_from_generic_ones() {
    let (supports, budget) = (vec![simplex(2, 1); 2], Budget::default());
    let learn =
        |values: &[i32]| with_prime(3, |rng| Trace::learn(&supports, &small(values), rng, &budget).unwrap());
    let holds = |trace: &Trace, values: &[i32]| {
        let verdict = with_prime(4, |_| trace.holds_for(&small(values), &budget).unwrap());
        let doubles: Vec<f64> = values.iter().map(|&value| value.into()).collect();
        let check = trace.check(&doubles, &budget).unwrap();
        let is_met = |Check { pivots, dropped }: Check<f64>| {
            pivots.iter().all(|x| x.abs() > 1e-9) && dropped.iter().all(|x| x.abs() < 1e-9)
        };
        assert_eq!(check.is_some_and(is_met), verdict);
        verdict
    };
    let (crossing, parallel, on_an_axis) = ([1, 2, 3, 5, 7, 4], [1, 2, 3, 5, 4, 6], [1, 2, 3, 2, 4, 5]);
    assert!(holds(&learn(&crossing), &on_an_axis));
    assert!(!holds(&learn(&crossing), &parallel));
    assert!(!holds(&learn(&on_an_axis), &crossing));
    assert!(holds(&learn(&on_an_axis), &on_an_axis));
}

#[test]
fn normal_forms_of_a_replay_are_those_of_the_run() {
    let (supports, budget) = (vec![simplex(6, 2); 6], Budget::default());
    with_prime(5, |rng| {
        let coefficients = generic(&supports, rng);
        let trace = Trace::learn(&supports, &coefficients, rng, &budget).unwrap();
        let leads = trace.exact_leads(&budget).unwrap();
        assert_eq!(trace.replay(&coefficients, &budget).unwrap().as_ref(), Some(&leads));
        assert!(with_prime(6, |rng| trace.holds_for(&generic(&supports, rng), &budget).unwrap()));

        let monomials: Vec<Vec<i32>> = trace.leading_exponents().map(<[i32]>::to_vec).collect();
        let (matrix, mut free) = trace.normal_forms(&monomials, &budget).unwrap();
        assert_eq!(matrix.remainders(&trace.residues, &budget).unwrap(), leads);
        free.reverse();
        assert_eq!(free, trace.standard_monomials(&budget).unwrap());
    });
}

#[test]
fn vector_passes_agree_with_portable_ones_and_with_plain_residues() {
    let (supports, budget) = (vec![simplex(6, 2); 6], Budget::default());
    with_prime(7, |rng| {
        let trace = Trace::learn(&supports, &generic(&supports, rng), rng, &budget).unwrap();
        let (modulus, values) = (Modulus::of(trace.prime), &trace.residues);
        for Step { reduction, .. } in &trace.steps {
            let rows = Pass::Remainders(&reduction.rows[..reduction.rows.len().min(LANES)]);
            for pass in [Pass::Sketch { seed: 1 }, rows] {
                assert_eq!(
                    modulus.pass(pass, reduction, values),
                    modulus.portable_pass(pass, reduction, values)
                );
            }
            let plain = reduction.remainders(values, &budget).unwrap().transposed();
            let lanes = modulus.pass(rows, reduction, values);
            assert!(lanes.iter().enumerate().all(|(i, row)| row == plain.column(i)));
        }
    });
}
