//! An upper bound on the roots that no unlucky prime can spoil.
//!
//! Where a trace holds over the rationals, its staircase bounds the roots. That can take very long numbers.
//!
//! Where it holds modulo a prime, the staircase bounds the roots that the prime does not send to
//! infinity. The logarithms of the primes that send one there add up to at most the height of the solution
//! set, which the arithmetic Bézout theorem bounds. So among more primes than that, one loses no root.
//! `docs/proofs.md` has the argument.

use dashu_int::IBig;

use super::IntegerSystem;
use super::integers::follow;
use super::lanes::PRIMES;
use super::replay::Replay;
use super::ring::{Batch, Staircase, in_batches, is_refuted};
use crate::budget::Budget;
use crate::count::groebner::Trace;
use crate::error::{Error, Result};
use crate::geometry::lattice::{Work, unless_limit};
use crate::poly::Primes;
use crate::poly::lift::{PRIME_BITS, bits};

/// The share of the work that the replay in the integers is tried for.
const TRIAL: f64 = 0.15;
/// The nanoseconds of one round of batches, and those that finding one batch of primes takes.
const ROUND: usize = 20_000_000;
const FINDING: usize = 40_000;
/// Far more than all the roundings in the bound.
const SLACK: f64 = 1.0 + 1e-6;

/// No less than log₂ of the sum of the coefficients' sizes, which bounds a form on the unit sphere.
fn norm_bits(coefficients: &[IBig]) -> f64 {
    bits(&coefficients.iter().map(|c| c * c.signum()).sum()) as f64
}

/// No less than the Faltings height, in bits, of all components of the solution set together.
fn height(system: &IntegerSystem) -> f64 {
    let n = system.variables;
    let mut equations: Vec<(f64, f64)> =
        system.equations().map(|(support, c)| (support.total_degree().max(1) as f64, norm_bits(c))).collect();
    equations.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.total_cmp(&b.1)));
    // The equations that are still to come turn a variety of dimension r, height h and degree d into
    // varieties whose heights add up to at most a·h + b·d, where [a, b] is entry r.
    let mut growth = vec![[1.0, 0.0f64]; n + 1];
    for (degree, norm) in equations {
        for r in (1..=n).rev() {
            let ([a, b], [own_a, own_b]) = (growth[r - 1], growth[r]);
            growth[r] = [f64::max(own_a, degree * a), own_b.max(a * norm + degree * b)];
        }
    }
    let of_space: f64 = (1..=n).map(|j| (n + 1 - j) as f64 / (2 * j) as f64).sum();
    (growth[n][0] * of_space / std::f64::consts::LN_2 + growth[n][1]) * SLACK
}

/// Whether the trace holds modulo so many primes. That of a random prime is not given up for a bad start.
fn holds_modulo(replay: &Replay, needed: usize, is_random: bool, work: &Work) -> Result<bool> {
    let job = |batch: &Batch, budget: &Budget| {
        replay.run(batch, budget).map(|outcome| (0..PRIMES).map(|lane| outcome.holds(lane)).collect())
    };
    let (mut primes, steps, mut held, mut failed) = (Primes::largest(), replay.steps() + FINDING, 0, 0);
    while held < needed && !is_refuted(failed, if is_random { needed } else { held }) {
        work.budget().advance(held, needed)?;
        let count = (needed - held).div_ceil(PRIMES).min((ROUND / steps).max(2));
        for (_, holds) in in_batches(&mut || primes.next(), (Some(count), steps), job, work)? {
            *if holds { &mut held } else { &mut failed } += 1;
        }
    }
    Ok(held >= needed)
}

/// The primes that are more than can be unlucky.
fn enough_primes(system: &IntegerSystem) -> f64 {
    (height(system) / PRIME_BITS).floor() + 1.0
}

/// Whether the ideal is proved to have the leading monomials of the trace, or else no more roots than those leave.
fn is_proved(system: &IntegerSystem, trace: &Trace, is_random: bool, work: &Work) -> Result<bool> {
    let (replay, needed) =
        (Replay::new(trace, &system.coefficients, None, work.budget())?, enough_primes(system));
    let (steps, left) = (
        (replay.steps() + FINDING) as f64 * needed / PRIMES as f64,
        (work.allowance() - work.spent()) as f64,
    );
    let is_affordable = needed <= Primes::COUNT as f64 && steps <= left;
    // What the primes take is known beforehand, and what the integers take is not.
    let trial =
        Work::limited(work.budget(), "a proof", (if is_affordable { steps } else { left } * TRIAL) as u64);
    match unless_limit(follow(trace, &system.coefficients, &trial))? {
        Some(follows) => Ok(follows),
        None if is_affordable => holds_modulo(&replay, needed as usize, is_random, work),
        None => Err(Error::limit(
            "a proof over the rationals passes the limit on work; try the option `count` = full",
        )),
    }
}

/// Whether the roots are proved to be finitely many, and at most `length` with multiplicity.
pub(crate) fn prove_length(
    system: &IntegerSystem,
    length: usize,
    rng: &mut fastrand::Rng,
    work: &Work,
) -> Result<bool> {
    work.budget().enter("proving the count")?;
    for is_random in [false, true].into_iter().filter(|_| !system.supports.is_empty()) {
        let trace =
            system.learn(&mut if is_random { Primes::random(rng) } else { Primes::largest() }, work)?;
        if Staircase::of(&trace, system.variables, work)?.is_some_and(|staircase| staircase.len() == length)
            && trace.is_sound(&system.supports)
            && is_proved(system, &trace, is_random, work)?
        {
            return Ok(true);
        }
    }
    Ok(false)
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use num_rational::BigRational;

    use super::*;

    /// `x + y = 1` and `x + (1 + p) y = 2`, where `p` is the product of the first primes.
    fn hidden_root(primes: usize) -> IntegerSystem {
        let mut first = Primes::largest();
        let p: BigInt = (0..primes).map(|_| BigInt::from(first.next().unwrap().modulus())).product();
        let rows = [[1.into(), 1.into(), (-1).into()], [1.into(), p + 1, (-2).into()]];
        let (rows, monomials) =
            (rows.map(|row| row.map(BigRational::from_integer)), [[1, 0], [0, 1], [0, 0]]);
        IntegerSystem::new(2, rows.iter().map(|row| monomials.iter().map(|m| &m[..]).zip(row)))
    }

    #[test]
    fn no_number_of_unlucky_primes_hides_a_root() {
        let (budget, mut rng) = (Budget::default(), fastrand::Rng::with_seed(1));
        for primes in [1, 8, 9, 64, 500] {
            let (system, work) = (hidden_root(primes), Work::new(&budget, "a test"));
            let unlucky = system.learn(&mut Primes::largest(), &work).unwrap();
            assert_eq!(Staircase::of(&unlucky, 2, &work).unwrap().unwrap().len(), 0);
            let lucky = system.learn(&mut Primes::random(&mut rng), &work).unwrap();
            for (trace, is_true) in [(unlucky, false), (lucky, true)] {
                let replay = Replay::new(&trace, &system.coefficients, None, &budget).unwrap();
                let needed = enough_primes(&system) as usize;
                assert!(needed > primes);
                assert_eq!(holds_modulo(&replay, needed, true, &work).unwrap(), is_true);
                assert_eq!(follow(&trace, &system.coefficients, &work).unwrap(), is_true);
            }
            assert_eq!(
                [0, 1].map(|length| prove_length(&system, length, &mut rng, &work).unwrap()),
                [false, true]
            );
        }
    }

    #[test]
    fn a_trace_with_a_wrong_column_is_not_sound() {
        let (system, budget) = (hidden_root(0), Budget::default());
        let mut trace = system.learn(&mut Primes::largest(), &Work::new(&budget, "a test")).unwrap();
        assert!(trace.is_sound(&system.supports));
        trace.steps[0].reduction.rows[0].columns[1] = 0;
        assert!(!trace.is_sound(&system.supports));
    }
}
