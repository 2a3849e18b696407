//! An upper bound on the roots that no unlucky prime can spoil.
//!
//! Where a trace holds modulo a prime, its staircase bounds the roots that the prime does not send to
//! infinity. The logarithms of the primes that send one there add up to at most the height of the solution
//! set, which the arithmetic Bézout theorem bounds. So among more primes than that, one loses no root.
//! `docs/proofs.md` has the argument.

use dashu_int::IBig;

use super::IntegerSystem;
use super::lanes::PRIMES;
use super::replay::Replay;
use super::ring::{Batch, Staircase, in_batches, is_refuted};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::lattice::Work;
use crate::poly::Primes;
use crate::poly::lift::{PRIME_BITS, bits};

/// Traces that are learned before the count is given up.
const ATTEMPTS: usize = 4;
/// The nanoseconds of one round of batches, and those that finding one batch of primes takes.
const ROUND: usize = 20_000_000;
const FINDING: usize = 20_000;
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

/// Whether the roots are proved to be finitely many, and at most `length` with multiplicity.
pub(crate) fn prove_length(system: &IntegerSystem, length: usize, work: &Work) -> Result<bool> {
    if system.supports.is_empty() {
        return Ok(false);
    }
    let (needed, mut primes) = ((height(system) / PRIME_BITS).floor() + 1.0, Primes::largest());
    let too_dear = || {
        Error::limit(format!(
            "a proof over the rationals takes {needed:.2e} primes, which passes the limit on work"
        ))
    };
    if needed > Primes::COUNT as f64 {
        return Err(too_dear());
    }
    work.budget().enter("proving the count")?;
    let mut rng = fastrand::Rng::with_seed(system.coefficients.iter().map(bits).sum::<usize>() as u64);
    for attempt in 0..ATTEMPTS {
        let trace =
            system.learn(&mut if attempt == 0 { primes.clone() } else { Primes::random(&mut rng) }, work)?;
        let staircase = Staircase::of(&trace, system.variables, work)?;
        if staircase.is_none_or(|staircase| staircase.len() != length) || !trace.is_sound(&system.supports) {
            continue;
        }
        let replay = Replay::new(&trace, &system.coefficients, None, work.budget())?;
        let steps = replay.steps() + FINDING;
        if steps as f64 * needed / PRIMES as f64 > (work.allowance() - work.spent()) as f64 {
            return Err(too_dear());
        }
        let job = |batch: &Batch, budget: &Budget| {
            replay.run(batch, budget).map(|outcome| (0..PRIMES).map(|lane| outcome.holds(lane)).collect())
        };
        // The trace of a random prime is believed, however many others fail.
        let (needed, mut held, mut failed) = (needed as usize, 0, 0);
        while held < needed && !is_refuted(failed, if attempt == 0 { held } else { needed }) {
            work.budget().advance(held, needed)?;
            let count = (needed - held).div_ceil(PRIMES).min((ROUND / steps).max(2));
            for (_, holds) in in_batches(&mut primes, (Some(count), steps), job, work)? {
                *if holds { &mut held } else { &mut failed } += 1;
            }
        }
        if held >= needed {
            return Ok(true);
        }
    }
    Ok(false)
}
