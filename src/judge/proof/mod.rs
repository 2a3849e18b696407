//! What `certify` and `digits` add to an answer: `box`, `precise` and `proved` are set here alone.
//!
//! The roots that the judge has accepted serve only as starting points. Boxes and the bound are worked out
//! anew from the system as it was given.

mod bound;
mod exact;
mod examine;
mod terms;
mod view;

use std::collections::BTreeMap;

use exact::Bounded;
use examine::{Examiner, Finding, Obstacle};
use terms::Terms;

use super::Root;
use super::conditions::Seen;
use crate::arith::LongBall;
use crate::budget::Budget;
use crate::error::{Error, ErrorKind, Result};
use crate::linalg::in_parallel;
use crate::local::certify::{Start, crowded};
use crate::model::System;
use crate::options::{Domain, Options};

/// Boxes that meet are computed again at twice the precision, at most this often.
const SEPARATIONS: usize = 6;
/// Boxes in doubles for fewer terms than this, over all roots, take less time than starting a thread.
const WORTH_A_THREAD: usize = 2000;

/// What the judge knows beside the roots.
#[derive(Clone, Copy)]
pub(crate) struct Claims<'a> {
    pub domain: Domain,
    /// Zero for exact coefficients.
    pub noise: f64,
    /// A Bézout number or mixed volume that holds in the domain.
    pub bound: Option<usize>,
    /// Which roots pass the conditions and the filter. The others only count towards the bound.
    pub listed: &'a [bool],
    /// For a rewritten system, where each root is in the user's unknowns.
    pub seen: &'a [Option<Seen>],
    /// The roots after so many repeat earlier ones in other turns of their angles.
    pub distinct: usize,
    /// The judge holds that there are no other roots.
    pub is_complete: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Proof {
    pub proved: bool,
    /// Why there is no proof, or why there are fewer digits.
    pub hint: Option<String>,
}

/// Gives the roots their boxes and digits, in the user's unknowns. `roots` are all that were found, and
/// `starts` their places in the unknowns of `system`.
pub(crate) fn attach(
    system: &System,
    roots: &mut [Root],
    starts: &[Start],
    claims: Claims,
    options: &Options,
    budget: &Budget,
) -> Result<Proof> {
    if system.setting.as_ref().is_some_and(|setting| setting.homogeneous) {
        let hint =
            "Cox coordinates are fixed only up to scale: for boxes and digits, solve in those of the torus";
        return Ok(Proof { proved: false, hint: Some(hint.to_owned()) });
    }
    budget.enter(if options.certify { "certificates" } else { "digits" })?;
    let printed = claims.listed.iter().filter(|&&listed| listed).count() * system.names.len();
    let bytes = 4.0 * printed as f64 * f64::from(options.digits.unwrap_or(0));
    budget.reserve(bytes, || "the list of digits".to_owned())?;
    let terms = Terms::new(system, claims, options.certify, budget)?;
    let mut examiner = Examiner::new(&terms, options, budget)?;

    let quick = options.digits.is_none() && roots.len() * system.values.len() < WORTH_A_THREAD;
    let threads = if quick { 1 } else { budget.threads() };
    let examine =
        |examiner: &Examiner| examine_all(examiner, roots, starts, (claims.distinct, threads), budget);
    let distinct = claims.distinct;
    let length: usize = roots[..distinct].iter().map(|root| root.multiplicity).sum();
    if options.digits.is_some() && length > distinct && claims.is_complete {
        // On the parametrization a multiple root is simple, however long its local ring.
        let bounded = Bounded::briefly(&terms, length, options, budget);
        examiner.points = bounded.and_then(|bounded| bounded.points(&starts[..distinct], options.seed)).ok();
    }
    let mut findings = examine(&examiner)?;
    if examiner.points.take().is_some() && missing_boxes(&findings).is_some() {
        findings = examine(&examiner)?;
    }

    let mut hints = Vec::new();
    let mut proved = false;
    if options.certify {
        let missing = missing_boxes(&findings);
        let mut doubt =
            if missing.is_some() { missing.clone() } else { bound::doubt(&terms, distinct, budget)? };
        let mut prove_exactly = || {
            let bounded = Bounded::new(&terms, length, options, budget)?;
            if missing.is_some() {
                examiner.points = Some(bounded.points(&starts[..distinct], options.seed)?);
                // Such a box holds some root. It holds no second one only if all the others have theirs.
                let exact = examine(&examiner)?;
                missing_boxes(&exact)
                    .map_or(Ok(()), |_| Err(Error::limit("the exact roots could not be enclosed")))?;
                findings = exact;
            }
            Result::Ok(())
        };
        if let Some(reason) = doubt.take_if(|_| claims.is_complete) {
            doubt = match prove_exactly() {
                Ok(()) => None,
                Err(error) if error.kind() == ErrorKind::Cancelled && !options.keep_roots_on_cancel => {
                    return Err(error);
                }
                Err(error) => Some(format!("{reason}; {error}")),
            };
        }
        proved = doubt.is_none();
        hints.extend(doubt);
    }
    if let Some(digits) = options.digits {
        let listed = findings.iter().zip(claims.listed).filter(|(_, listed)| **listed);
        hints.extend(missing_digits(listed.map(|(finding, _)| finding), digits, claims.noise));
    }
    for (root, finding) in roots.iter_mut().zip(findings) {
        (root.proved_box, root.precise) = (finding.sides, finding.precise);
    }
    Ok(Proof { proved, hint: (!hints.is_empty()).then(|| hints.join("; ")) })
}

/// The roots after the `distinct` ones are their copies.
fn examine_all(
    examiner: &Examiner,
    roots: &[Root],
    starts: &[Start],
    (distinct, threads): (usize, usize),
    budget: &Budget,
) -> Result<Vec<Finding>> {
    let mut findings: Vec<Finding> = roots.iter().map(|_| Finding::default()).collect();
    let mut pending: Vec<usize> = (0..roots.len()).collect();
    for round in 0..=SEPARATIONS {
        let jobs = findings.iter_mut().enumerate().filter(|(k, _)| pending.binary_search(k).is_ok());
        in_parallel(jobs, threads.min(pending.len()), budget, |(k, finding), budget| {
            budget.advance(k, roots.len())?;
            *finding = examiner.examine(&roots[k], &starts[k], k, finding.bits + 1, budget)?;
            if k >= distinct {
                finding.regions[0].clear();
            }
            Ok(())
        })?;
        pending = meeting(&findings, budget)?;
        if pending.is_empty() || round == SEPARATIONS {
            break;
        }
    }
    pending.into_iter().for_each(|k| findings[k].deny(Obstacle::Crowded));
    Ok(findings)
}

/// The roots whose regions meet another's, in the system's unknowns or in the user's.
fn meeting(findings: &[Finding], budget: &Budget) -> Result<Vec<usize>> {
    let mut found = Vec::new();
    for side in 0..2 {
        let regions = findings.iter().map(|finding| finding.regions[side].as_slice()).enumerate();
        let (numbers, regions): (Vec<usize>, Vec<&[LongBall]>) =
            regions.filter(|(_, r)| !r.is_empty()).unzip();
        found.extend(crowded(&regions, budget)?.into_iter().map(|k| numbers[k]));
    }
    found.sort_unstable();
    found.dedup();
    Ok(found)
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn missing_boxes(findings: &[Finding]) -> Option<String> {
    let mut counts = BTreeMap::new();
    for obstacle in findings.iter().filter_map(|finding| finding.obstacle) {
        *counts.entry(obstacle).or_insert(0) += 1;
    }
    let reason = |(obstacle, count): (Obstacle, usize)| {
        let roots = counted(count, "root");
        match obstacle {
            Obstacle::Multiple => counted(count, "multiple root"),
            Obstacle::Boundary => format!("{roots} on the boundary"),
            Obstacle::ExtraEquations => format!("{roots} where the extra equations hold only numerically"),
            Obstacle::Noise => {
                format!(
                    "{roots} that the noise moves too far (the option `noise` = 0 takes the numbers as exact)"
                )
            }
            Obstacle::Crowded => format!("{roots} too close to another"),
            Obstacle::Failed => format!("{roots} where Krawczyk's test fails"),
        }
    };
    let reasons: Vec<String> = counts.into_iter().map(reason).collect();
    (!reasons.is_empty()).then(|| format!("not proved: there is no box for {}", reasons.join(", nor for ")))
}

fn missing_digits<'a>(
    findings: impl Iterator<Item = &'a Finding>,
    wanted: u32,
    noise: f64,
) -> Option<String> {
    let short: Vec<&Finding> = findings.filter(|finding| finding.digits < wanted).collect();
    let fewest = short.iter().map(|finding| finding.digits).min()?;
    let most = short.iter().map(|finding| finding.digits).max()?;
    let digits = match (fewest, most) {
        (_, 0) => "no digits".to_owned(),
        _ if fewest == most => format!("only {}", counted(most as usize, "digit")),
        _ => format!("only {fewest} to {most} digits"),
    };
    let roots = counted(short.len(), "root");
    Some(if short.iter().all(|finding| finding.obstacle == Some(Obstacle::Boundary)) {
        format!("`precise` has no coordinates for {roots} on the boundary")
    } else if noise > 0.0 {
        format!("the noise supports {digits} for {roots}: the option `noise` = 0 takes the numbers as exact")
    } else {
        format!("{digits} could be confirmed for {roots}")
    })
}
