//! A user's list of approximate roots: where the search starts, and what became of each.

use num_complex::Complex64;

use crate::error::{Error, Result};
use crate::judge::{CandidateReport, Root};
use crate::linalg::Field;
use crate::model::{System, rewrite};
use crate::problem::Problem;

/// A point is a simple root if it is this near to one, relative to its size. Solvers lose the digits of
/// a multiple root by the power of its multiplicity.
const NEAR: f64 = 1e-5;

pub(super) fn check_lengths(system: &System, candidates: &[Vec<Complex64>]) -> Result<()> {
    let variables = system.variables().len();
    if let Some(k) = candidates.iter().position(|point| point.len() != variables) {
        let given = candidates[k].len();
        return Err(Error::argument(format!(
            "candidate {} has {given} coordinates, and the system {variables} variables",
            k + 1
        )));
    }
    Ok(())
}

/// In the variables of the problem, before scaling.
pub(super) fn starting_points(
    system: &System,
    problem: &Problem,
    candidates: &[Vec<Complex64>],
) -> Result<Vec<Vec<Complex64>>> {
    check_lengths(system, candidates)?;
    let characters = |cox: &Vec<Complex64>| {
        let rays = problem.shape.given.as_ref()?.variety.rays();
        let character = |i: usize| cox.iter().zip(rays).map(|(x, ray)| x.powi(ray[i] as i32)).product();
        Some((0..problem.shape.variables).map(character).collect())
    };
    Ok(match &system.rewriting {
        Some(rewriting) => {
            candidates.iter().filter_map(|point| rewrite::lift(rewriting, system, point)).collect()
        }
        None if problem.shape.homogeneous => candidates.iter().filter_map(characters).collect(),
        None => candidates.to_vec(),
    })
}

fn size(point: &[Complex64]) -> f64 {
    point.iter().fold(0.0, |most, x| x.size().max(most))
}

/// It moves by less than the points do, relative to their size or to one.
fn place(point: &[Complex64]) -> f64 {
    let along = point.iter().enumerate().map(|(j, x)| (x.re + 0.577 * x.im) / (j as f64 + 2.0).sqrt());
    along.sum::<f64>() / (2.0 * point.len() as f64 * size(point).max(1.0))
}

pub(super) fn compare(candidates: &[Vec<Complex64>], roots: &[Root]) -> CandidateReport {
    let inside = roots.iter().enumerate().filter_map(|(k, root)| Some((place(root.point()?), k)));
    let (multiple, mut simple): (Vec<_>, Vec<_>) = inside.partition(|&(_, k)| roots[k].multiplicity() > 1);
    simple.sort_by(|a, b| a.0.total_cmp(&b.0));
    let tolerance = |root: &Root| {
        let scale = root.point().map(size).filter(|&size| size > 0.0).unwrap_or(1.0);
        NEAR.powf(1.0 / root.multiplicity().min(3) as f64) * scale
    };
    let tolerances: Vec<f64> = roots.iter().map(tolerance).collect();
    let (mut report, mut given) = (CandidateReport::default(), vec![false; roots.len()]);
    for point in candidates {
        let place = place(point);
        let beside = simple[simple.partition_point(|root| root.0 < place - NEAR)..]
            .iter()
            .take_while(|root| root.0 <= place + NEAR);
        let distance = |&(_, k): &(f64, usize)| {
            let mut gaps = roots[k].point()?.iter().zip(point).map(|(x, y)| (x - y).size());
            Some((gaps.try_fold(0.0, |most, gap| (gap <= tolerances[k]).then(|| gap.max(most)))?, k))
        };
        match beside.chain(&multiple).filter_map(distance).min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, k)) if std::mem::replace(&mut given[k], true) => report.repeats += 1,
            Some(_) => report.roots += 1,
            None => report.not_roots += 1,
        }
    }
    CandidateReport { added: roots.len() - report.roots, ..report }
}
