//! Forms with noise. The planted system lies within it and its roots are far apart, so the answer must
//! list just those, and beside them only fragile ones.

use std::collections::BTreeMap;

use toricsolve::{Complex64, Plan, Solution, Status, System, solve};

use super::claims::{self, Verdict, describe, require};
use super::{Trial, begin, options};
use crate::planted::{self, Kind, Planted, Values, plant};
use crate::support::parse;

/// Far below the distance between planted roots, and far above what the noise does to them.
const NEAR: f64 = 1e-2;
/// The parts of a multiple root lie further out than their mean, and still nearer than another root.
const SPLIT: f64 = 0.1;
/// Fragile parts may lie as far out as the planted roots lie apart. Those from infinity are further still.
const SCATTERED: f64 = 1.0;
/// A simple root that is worse conditioned must say so by its error.
const CONDITION: f64 = 1e7;

/// Those of the same seed and another `structure` differ in their multiplicities, zeros and numbers of roots.
fn instance(seed: u64, structure: u64) -> (Planted, String) {
    let (mut rng, mut kinds) = begin(seed);
    for kind in &mut kinds {
        *kind = match *kind {
            Kind::Clustered | Kind::NearlyReal => Kind::Multiple,
            Kind::NearInfinity => Kind::Overdetermined,
            other => other,
        };
    }
    let planted = plant(&mut rng, &kinds, Values::Tame(seed ^ (structure << 40)), false);
    let text = planted::text(planted.scales.len(), &planted.plain());
    (planted, text)
}

/// Gives one more of the `parts` to the planted root `whole`, and moves others to make room. `owners` has
/// the root that each part stands for.
fn assign(whole: usize, parts: &[Vec<usize>], owners: &mut [Option<usize>], tried: &mut [bool]) -> bool {
    (0..parts.len()).filter(|&k| parts[k].contains(&whole)).any(|k| {
        let is_free = !std::mem::replace(&mut tried[k], true)
            && owners[k].is_none_or(|other| assign(other, parts, owners, tried));
        owners[k] = if is_free { Some(whole) } else { owners[k] };
        is_free
    })
}

/// Each planted root is listed as it is, or else it is multiple and is listed in parts. Those are fragile, with
/// errors that reach it, or the answer is unverified. In a complete answer they add up to its multiplicity.
fn check(solution: &Solution, planted: &Planted, noise: f64) -> Verdict {
    let scales = claims::rounded(&planted.scales);
    let known: Vec<_> =
        planted.roots.iter().map(|(point, multiplicity)| (claims::rounded(point), *multiplicity)).collect();
    let mut lacking: Vec<usize> = known.iter().map(|root| root.1).collect();
    let is_unverified = solution.status() == Status::Unverified;
    // For each unit of a fragile root's multiplicity, the planted roots that it may be a part of.
    let mut parts = Vec::new();
    for root in solution.roots() {
        let (point, multiplicity) = (root.point().ok_or("a root on the boundary")?, root.multiplicity());
        let gaps = |k: usize| known[k].0.iter().zip(point).map(|(a, b)| a - b);
        let distance =
            |k: usize| gaps(k).zip(&scales).map(|(gap, scale)| (gap * scale).norm()).fold(0.0, f64::max);
        let is_stated = |k: usize| gaps(k).all(|gap| gap.norm() <= root.error());
        let larger = || (0..known.len()).filter(|&k| known[k].1 > multiplicity);
        let wholes: Vec<usize> = larger().filter(|&k| is_stated(k) && distance(k) < SCATTERED).collect();
        if root.is_fragile() && !wholes.is_empty() {
            parts.extend(vec![wholes; multiplicity]);
        } else if let Some(k) = larger().find(|&k| is_unverified && distance(k) < SPLIT) {
            require(lacking[k] >= multiplicity, || format!("{} is a part too many", describe(root)))?;
            lacking[k] -= multiplicity;
        } else if let Some(k) = (0..known.len()).find(|&k| distance(k) < NEAR) {
            let (error, whole) = (distance(k), known[k].1);
            let right = multiplicity == whole && std::mem::take(&mut lacking[k]) == whole && root.is_real();
            require(right && (whole > 1 || error <= CONDITION * noise || is_stated(k)), || {
                format!("{} is {error:.0e} from a real root of multiplicity {whole}", describe(root))
            })?;
        } else {
            require(root.is_fragile(), || format!("{} is neither planted nor fragile", describe(root)))?;
        }
    }
    let mut owners = vec![None; parts.len()];
    for (whole, lacking) in lacking.iter_mut().enumerate() {
        while *lacking > 0 && assign(whole, &parts, &mut owners, &mut vec![false; parts.len()]) {
            *lacking -= 1;
        }
    }
    // An unverified answer may have counted fragile roots, or those of another system within the noise.
    if is_unverified { Ok(()) } else { claims::totals(solution, lacking.iter().sum(), None) }
}

fn arrays(system: &System, coefficients: &[Complex64]) -> System {
    System::from_arrays(system.variables().len(), &system.term_counts(), &system.exponents(), coefficients)
        .unwrap()
}

pub fn doubles(seed: u64) -> Trial {
    let (planted, text) = instance(seed, 0);
    let system = parse(&text);
    let answer = solve(&arrays(&system, &system.coefficients()), &options());
    Trial::new(format!("# rounded to doubles\n{text}"), answer, |solution| {
        check(solution, &planted, f64::EPSILON)
    })
}

pub fn noise(seed: u64) -> Trial {
    let ((planted, text), (mut rng, _)) = (instance(seed, 1), begin(seed));
    let (system, noise) = (parse(&text), 10f64.powi(-rng.i32(11..=14)));
    let moved: Vec<Complex64> =
        system.coefficients().iter().map(|c| c * (1.0 + noise * (rng.f64() - 0.5))).collect();
    let (system, mut options) = (arrays(&system, &moved), options());
    options.noise = Some(noise);
    let description = format!("# --noise {noise:e}, from {}\n{system}", text.replace('\n', " "));
    Trial::new(description, solve(&system, &options), |solution| check(solution, &planted, noise))
}

/// The plan and the instance share the union of their terms.
pub fn planned(seed: u64) -> Trial {
    let [(_, model), (planted, text)] = [2, 3].map(|structure| instance(seed, structure));
    let n = planted.scales.len();
    let mut terms = BTreeMap::<(usize, Vec<i32>), [Complex64; 2]>::new();
    for (which, system) in [&model, &text].map(|text| parse(text)).iter().enumerate() {
        let rows = system.term_counts().into_iter().enumerate().flat_map(|(i, count)| vec![i; count]);
        for ((i, m), c) in rows.zip(system.exponents().chunks(n)).zip(system.coefficients()) {
            terms.entry((i, m.to_vec())).or_default()[which] = c;
        }
    }
    let keys: Vec<_> = terms.keys().collect();
    let counts: Vec<usize> = keys.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len).collect();
    let exponents: Vec<i32> = keys.iter().flat_map(|key| key.1.clone()).collect();
    let [first, second] = [0, 1].map(|which| terms.values().map(|pair| pair[which]).collect::<Vec<_>>());
    let plan = Plan::new(&System::from_arrays(n, &counts, &exponents, &first).unwrap(), &options());
    let answer = plan.and_then(|plan| match seed % 2 {
        0 => plan.solve(&second),
        _ => Ok(plan.solve_batch(&[&first[..], &second].concat().repeat(5))?.swap_remove(7)),
    });
    let description = format!("# planned from {}\n{text}", model.replace('\n', " "));
    Trial::new(description, answer, |solution| check(solution, &planted, f64::EPSILON))
}
