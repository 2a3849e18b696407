//! The paper's method as a source: it chooses a regularity pair, and runs the [`algorithm`] at a rising precision.

mod algorithm;
mod map;
mod pair_test;
mod raising;
mod template;

use std::sync::Arc;

pub(crate) use map::{Elimination, Resultant};
pub(crate) use pair_test::{Scheme, hilbert_function, scheme, test_pair};
pub(crate) use template::{Template, cheapest_pair, resultant_bytes};

use super::eigen::{Precision, Rungs, eigenvector_seconds, in_precision};
use super::{Context, Route, Sink, Source};
use crate::error::{Error, Result};
use crate::geometry::regularity::RegularityPair;
use crate::geometry::toric::Grading;
use crate::linalg::{Matrix, Real};
use crate::options::Pair;
use algorithm::{Algorithm, Outcome};
use pair_test::{Examined, finite_scheme};
use template::resultant_work;

/// What is asked of Res.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Task {
    /// The roots that other sources have not found sooner.
    Help,
    /// All the roots in the domain.
    Domain,
    /// The boundary of the variety too.
    Variety,
}

struct AtPair {
    pair: RegularityPair,
    template: Option<Arc<Template>>,
    rungs: Rungs,
}

pub(crate) struct Res<'a> {
    context: Context<'a>,
    chosen: Option<&'a Pair>,
    /// A chosen pair that a theorem makes regular if the roots are finite. All the roots confirm it.
    untested: Option<Examined>,
    /// The variety, and the length of the roots on it.
    geometry: Option<(Grading, u64)>,
    pairs: Vec<AtPair>,
    task: Task,
    /// Whether its points add up to that length.
    has_all: bool,
    /// Whether Res has the rank that this length needs, once that has been in doubt.
    has_rank: Option<bool>,
    rng: fastrand::Rng,
}

impl<'a> Res<'a> {
    pub fn new(context: Context<'a>, chosen: Option<&'a Pair>, task: Task) -> Self {
        let rng = fastrand::Rng::with_seed(context.seed);
        Self {
            context,
            chosen,
            untested: None,
            geometry: None,
            pairs: Vec::new(),
            task,
            has_all: false,
            has_rank: None,
            rng,
        }
    }

    fn choose_pairs(&mut self) -> Result<()> {
        let Context { problem, count, budget, .. } = self.context;
        let (grading, scheme) =
            (problem.shape.grading(budget)?, if count.is_skipped() { finite_scheme } else { scheme });
        let (mut pairs, length) = match (self.chosen, grading.mixed_volume) {
            (Some(pair), volume) => match (Examined::of(&grading, pair, budget)?, volume) {
                (examined, Some(length @ 2..)) if examined.is_proved() => {
                    (vec![self.untested.insert(examined).pair.clone()], length)
                }
                (examined, _) => {
                    (vec![examined.pair.clone()], examined.test(problem, &grading, &mut self.rng, budget)?)
                }
            },
            (None, Some(length)) => (cheapest_pair(&grading, length, budget)?.into(), length),
            (None, None) => match scheme(problem, &grading, &mut self.rng, budget)? {
                Scheme::Finite { pair, length } => (vec![pair], length),
                Scheme::Infinite | Scheme::Unclear => {
                    return Err(Error::limit(
                        "no pair is regular, as the roots on the toric variety are not clearly finite; that limits the method resultant, so try another",
                    ));
                }
            },
        };
        pairs.dedup_by(|a, b| a.alpha == b.alpha && a.alpha0 == b.alpha0);
        // Res loses few digits, so finer forms than eigenvalues would gain nothing.
        let rungs = |pair: &RegularityPair| {
            Rungs::new(resultant_work(pair, length, problem.real), false, self.task != Task::Help)
        };
        self.pairs =
            pairs.into_iter().map(|pair| AtPair { rungs: rungs(&pair), pair, template: None }).collect();
        self.geometry = Some((grading, length));
        Ok(())
    }

    fn cheapest(&self) -> Option<(usize, f64)> {
        let times = self
            .pairs
            .iter()
            .enumerate()
            .filter_map(|(k, at)| Some((k, at.rungs.seconds(self.context.count)?)));
        times.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The cheapest rung.
    fn climb(&mut self, sink: &mut dyn Sink) -> Result<Option<Route>> {
        let context @ Context { problem, count, budget, .. } = self.context;
        let (Some((k, _)), Some((grading, length))) = (self.cheapest(), &self.geometry) else {
            return Ok(None);
        };
        let at = &mut self.pairs[k];
        let template = match &at.template {
            Some(template) => template.clone(),
            None => at
                .template
                .insert(Template::new(&problem.shape, grading, at.pair.clone(), *length, budget)?.into())
                .clone(),
        };
        let Some(rung) = at.rungs.take(count, budget)? else { return Ok(None) };
        let algorithm =
            Algorithm { context, grading, template: &template, rng: &mut self.rng, sink: &mut *sink };
        let outcome = in_precision!(rung.forms, R => if problem.real {
            algorithm.run::<R>(rung)
        } else {
            algorithm.run::<<R as Real>::Complex>(rung)
        })?;
        if outcome == Outcome::Unconfirmed {
            at.rungs.repeat();
        }
        self.has_all |= outcome == Outcome::AllPoints;
        if let Some(examined) = self.untested.take().filter(|_| !self.has_all) {
            examined.test(problem, grading, &mut self.rng, budget)?;
        }
        if outcome == Outcome::LowRank && self.has_rank.is_none() && !sink.is_satisfied() {
            self.check_rank(&template)?;
        }
        let method = format!("Res ({}) {rung}", template.pair.justification.as_str());
        Ok(Some(Route { method, pair: Some(Arc::new((&template.pair).into())), matrix: template.matrix() }))
    }

    /// Modulo a prime, a small pivot is zero or it is not. If it is, no precision would help.
    fn check_rank(&mut self, Template { resultant, length, .. }: &Template) -> Result<()> {
        let Context { problem, budget, .. } = self.context;
        let (images, work, forms) =
            (problem.images(&mut self.rng)?, &mut Elimination::default(), &mut Matrix::default());
        let cokernel = || resultant.cokernel(&images.residues(false), *length, work, forms, budget);
        self.has_rank = Some(problem.is_overdetermined() || images.prime.enter(cokernel)?.is_some());
        self.pairs.retain(|_| self.has_rank == Some(true));
        Ok(())
    }

    /// Why Res has too low a rank.
    fn defeat(&self) -> Error {
        let place = match self.context.count.finish().map(|exact| exact.dimension()) {
            Ok(0) => "on the boundary of the toric variety",
            Ok(_) => "in the domain",
            Err(_) => "in the domain or on the boundary of its toric variety",
        };
        Error::limit(format!(
            "there is a curve of roots {place}, so no pair is regular; that limits the method resultant, so try another"
        ))
    }
}

impl Source for Res<'_> {
    fn seconds(&mut self, _: usize) -> Option<f64> {
        if self.has_rank == Some(false) {
            return (self.task != Task::Help).then_some(0.0);
        }
        if self.geometry.is_some() {
            // Only the count can say that there is more to find.
            let is_wanted = !self.has_all || self.context.count.length().is_some();
            return self.cheapest().filter(|_| is_wanted).map(|(_, seconds)| seconds);
        }
        // The fan and the search for a pair grow about eightfold with each variable. The eigenvalues
        // count too, as the geometry is of no use without them.
        let Context { problem, count, .. } = self.context;
        let geometry = (1e-4 * 8f64.powi(problem.shape.variables as i32 - 2)).min(20.0);
        Some(geometry + eigenvector_seconds(count.bound().unwrap_or(0) as f64))
    }

    fn attempt(&mut self, sink: &mut dyn Sink) -> Result<Option<Route>> {
        if self.geometry.is_none() {
            return self.choose_pairs().map(|()| None);
        }
        if self.has_rank == Some(false) {
            return Err(self.defeat());
        }
        let mut route = self.climb(sink)?;
        // The ladder ends with the roots in the torus, so it would not ask for the boundary. That takes a
        // multiplier which tells all points apart. What two doubles leave of it is for the orbits' own equations.
        if self.task == Task::Variety && self.pairs.iter().any(|at| at.pair.very_ample) && !self.has_all {
            self.pairs.retain(|at| at.pair.very_ample);
            let precision = |this: &Self| this.pairs[this.cheapest()?.0].rungs.precision(this.context.count);
            while !self.has_all && precision(self).is_some_and(|next| next <= Precision::DoubleDouble) {
                let before = sink.roots();
                let next = self.climb(sink)?;
                route = next.filter(|_| self.has_all || sink.roots() > before).or(route);
            }
        }
        Ok(route)
    }
}
