//! The paper's method.
//!
//! 1. Compactify the torus by the system's polytopes, and choose a regularity pair.
//! 2. Take the cokernel of Res, and from it a multiplication matrix.
//! 3. Read the points from its eigenvectors or its Schur form.

mod map;
mod pair_test;
mod raising;
mod template;

use std::cell::RefCell;
use std::sync::Arc;

use num_complex::Complex64;

pub(crate) use map::{Elimination, Resultant};
pub(crate) use pair_test::{Scheme, hilbert_function, scheme, test_pair};
pub(crate) use template::{Template, cheapest_pair, resultant_bytes};

use super::eigen::{Ratios, Reading, Rung, Rungs, eigenvector_seconds, in_precision};
use super::{Context, Route, Sink, Source};
use crate::error::{Error, Result};
use crate::geometry::regularity::RegularityPair;
use crate::geometry::toric::Grading;
use crate::linalg::{Matrix, Real, Scalar};
use crate::options::Pair;
use pair_test::Examined;
use template::resultant_work;

/// The eigenvectors that gave no root in the torus, as values of the monomials of one degree.
pub(crate) struct Leftovers {
    template: Arc<Template>,
    scaling: Vec<i64>,
    values: Vec<Vec<Complex64>>,
}

impl Leftovers {
    /// The characters of an orbit at each of them. The monomials of a point's own face outweigh the others.
    pub fn on_orbit(&self, characters: &[Vec<i32>]) -> Vec<Vec<Complex64>> {
        let ratios = Ratios::of_characters(&self.template.resultant.index, characters);
        let shift = |m: &Vec<i32>| m.iter().zip(&self.scaling).map(|(&e, s)| i64::from(e) * s).sum();
        let point = |values: &Vec<Complex64>| {
            let mut point = Vec::new();
            ratios.point(values, &mut point);
            point.iter().zip(characters).map(|(x, m)| x.shifted(shift(m))).collect()
        };
        self.values.iter().map(point).collect()
    }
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
    leftovers: Option<&'a RefCell<Option<Leftovers>>>,
    rng: fastrand::Rng,
}

impl<'a> Res<'a> {
    pub fn new(
        context: Context<'a>,
        chosen: Option<&'a Pair>,
        leftovers: Option<&'a RefCell<Option<Leftovers>>>,
    ) -> Self {
        let rng = fastrand::Rng::with_seed(context.seed);
        Self { context, chosen, untested: None, geometry: None, pairs: Vec::new(), leftovers, rng }
    }

    fn choose_pairs(&mut self) -> Result<()> {
        let Context { problem, budget, .. } = self.context;
        let grading = problem.shape.grading(budget)?;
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
        let rungs = |pair: &RegularityPair| Rungs::new(resultant_work(pair, length, problem.real), false);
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

    fn climb<T: Scalar>(&mut self, template: &Arc<Template>, rung: Rung, sink: &mut dyn Sink) -> Result<()> {
        let (context @ Context { problem, budget, .. }, mut forms) = (self.context, Matrix::<T>::default());
        let Template { resultant, shifts, ratios, length, .. } = &**template;
        budget.enter("the cokernel of Res")?;
        if resultant
            .cokernel(&problem.coefficients(), *length, &mut Elimination::default(), &mut forms, budget)?
            .is_none()
        {
            return Ok(());
        }
        let mut values = Vec::new();
        let leftovers = self.leftovers.map(|_| &mut values);
        Reading { context, rung, shifts, ratios, sizes: None, leftovers, rng: &mut self.rng, sink }
            .read(forms)?;
        if let Some(kept) = self.leftovers.filter(|_| !values.is_empty()) {
            kept.replace(Some(Leftovers {
                template: template.clone(),
                scaling: problem.scaling.clone(),
                values,
            }));
        }
        Ok(())
    }
}

impl Source for Res<'_> {
    fn seconds(&mut self, _: usize) -> Option<f64> {
        if self.geometry.is_some() {
            return self.cheapest().map(|(_, seconds)| seconds);
        }
        // The fan and the search for a pair grow about eightfold with each variable. The eigenvalues
        // count too, as the geometry is of no use without them.
        let Context { problem, count, .. } = self.context;
        let geometry = (1e-4 * 8f64.powi(problem.shape.variables as i32 - 2)).min(20.0);
        Some(geometry + eigenvector_seconds(count.bound().unwrap_or(0) as f64))
    }

    fn attempt(&mut self, sink: &mut dyn Sink) -> Result<Option<Route>> {
        let Context { problem, count, budget, .. } = self.context;
        let (Some((grading, length)), Some((k, _))) = (self.geometry.clone(), self.cheapest()) else {
            return self.choose_pairs().map(|()| None);
        };
        let at = &mut self.pairs[k];
        let template = match &at.template {
            Some(template) => template.clone(),
            None => at
                .template
                .insert(Template::new(&problem.shape, &grading, at.pair.clone(), length, budget)?.into())
                .clone(),
        };
        let Some(rung) = at.rungs.take(count, budget)? else { return Ok(None) };
        in_precision!(rung.forms, R => if problem.real {
            self.climb::<R>(&template, rung, sink)
        } else {
            self.climb::<<R as Real>::Complex>(&template, rung, sink)
        })?;
        if let Some(examined) = self.untested.take().filter(|_| sink.roots() as u64 != length) {
            examined.test(problem, &grading, &mut self.rng, budget)?;
        }
        let method = format!("Res ({}) {rung}", template.pair.justification.as_str());
        Ok(Some(Route { method, pair: Some(Arc::new((&template.pair).into())), matrix: template.matrix() }))
    }
}
