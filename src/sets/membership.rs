//! What a witness set can tell of its component, by moving its slice.

use num_complex::Complex64;

use super::motion::Motion;
use super::solves::{Solves, distance};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::judge::Component;
use crate::linalg::Scalar;
use crate::model::rewrite::lift;
use crate::options::{Domain, Options};
use crate::problem::Problem;
use crate::sources::paths::Arrival;

/// How near a path must end to a point of the component. A singular end keeps fewer digits.
const NEAR: f64 = 1e-7;
const NEAR_IF_SINGULAR: f64 = 1e-4;

/// So many slices may be tried in vain.
const ATTEMPTS: usize = 12;

const MOST_SAMPLES: usize = 1_000_000;

fn lost() -> Error {
    Error::limit("the component's points could not be followed within the limits of double precision")
}

fn shifted(point: &[Complex64], scaling: &[i64], sign: i64) -> Vec<Complex64> {
    point.iter().zip(scaling).map(|(x, shift)| x.shifted(sign * shift)).collect()
}

impl Component {
    /// `work` gets the scaling, and the witness points in scaled variables.
    fn in_motion<T>(
        &self,
        seed: u64,
        work: impl FnOnce(&Motion, &[i64], &[&[Complex64]]) -> Result<T>,
    ) -> Result<T> {
        let (budget, options) = (Budget::default(), Options { seed, ..Options::default() });
        let problem = Problem::of(&self.system, Some(self.domain), &options, &budget)?;
        let solves = Solves::new(&problem, &options, &budget);
        // The witness set's own slice may have come from this seed.
        solves.rng.replace_with(fastrand::Rng::fork);
        let [equations, _] = solves.algebra.read(&self.system, self.domain)?;
        let points = Vec::from_iter(self.lifted.iter().map(|point| shifted(point, &solves.scaling, -1)));
        let motion = Motion::new(&solves, &equations, &self.slice, (&points[0], self.multiplicity))?;
        work(&motion, &solves.scaling, &Vec::from_iter(points.iter().map(Vec::as_slice)))
    }

    /// With its helper coordinates. None outside the domain.
    fn lift(&self, point: &[Complex64]) -> Option<Vec<Complex64>> {
        match &self.system.rewriting {
            Some(rewriting) => lift(rewriting, &self.system, point),
            None => {
                (self.domain == Domain::Affine || !point.contains(&Complex64::ZERO)).then(|| point.to_vec())
            }
        }
    }

    /// Whether a point lies on it, to about eight digits. The point has a coordinate for each variable.
    pub fn contains(&self, point: &[Complex64]) -> Result<bool> {
        let (needed, given) = (self.system.variables().len(), point.len());
        if needed != given {
            return Err(Error::argument(format!(
                "{needed} variables need {needed} coordinates, not {given}"
            )));
        }
        if !point.iter().all(|x| x.is_finite()) {
            return Err(Error::argument("a coordinate of the point is NaN or infinite"));
        }
        let Some(point) = self.lift(point) else { return Ok(false) };
        self.in_motion(0, |motion, scaling, witness| {
            let point = shifted(&point, scaling, -1);
            let is_the_point = |arrival: &Arrival| match arrival {
                Arrival::Regular(end) => distance(&point, end) <= NEAR,
                Arrival::Singular(end) => distance(&point, end) <= NEAR_IF_SINGULAR,
                Arrival::Infinite | Arrival::Lost => false,
            };
            for _ in 0..ATTEMPTS {
                let arrivals = motion.to(&motion.random_slice(Some(&point)), witness)?;
                if arrivals.iter().any(is_the_point) {
                    return Ok(true);
                }
                // A path that was lost, or that jumped to another, may be the one that leads to the point.
                let is_own = |(k, arrival): (usize, &Arrival)| match arrival {
                    Arrival::Regular(end) => !arrivals[..k].iter().any(
                        |other| matches!(other, Arrival::Regular(other) if distance(end, other) <= NEAR),
                    ),
                    Arrival::Singular(_) => true,
                    Arrival::Infinite | Arrival::Lost => false,
                };
                if arrivals.iter().enumerate().all(is_own) {
                    return Ok(false);
                }
            }
            Err(lost())
        })
    }

    /// So many further points on it. The same seed gives the same points.
    pub fn sample(&self, count: usize, seed: u64) -> Result<Vec<Vec<Complex64>>> {
        if count > MOST_SAMPLES {
            return Err(Error::limit(format!("{count} samples pass the limit of {MOST_SAMPLES}")));
        }
        let unknowns = self.system.variables().len();
        self.in_motion(seed, |motion, scaling, witness| {
            let (mut samples, mut in_vain) = (Vec::new(), 0);
            while samples.len() < count {
                let before = samples.len();
                for arrival in motion.to(&motion.random_slice(None), witness)? {
                    let Arrival::Regular(end) = arrival else { continue };
                    let point = shifted(&end[..unknowns], scaling, 1);
                    // Another branch of a root is no solution of the text.
                    let is_own =
                        |lifted: Vec<Complex64>| distance(&end, &shifted(&lifted, scaling, -1)) <= NEAR;
                    samples.extend(self.lift(&point).is_some_and(is_own).then_some(point));
                }
                in_vain = if samples.len() > before { 0 } else { in_vain + 1 };
                if in_vain > 4 * ATTEMPTS {
                    return Err(lost());
                }
            }
            samples.truncate(count);
            Ok(samples)
        })
    }
}
