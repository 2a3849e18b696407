//! The domains that need helper unknowns of their own: the affine space without the poles of negative
//! exponents, and the torus of the user's unknowns in a rewritten system.

use std::borrow::Cow;
use std::sync::Arc;

use num_traits::One;

use super::{Condition, Rewriting, Unknown};
use crate::arith::Gaussian;
use crate::error::{Error, Result};
use crate::model::System;
use crate::options::Domain;
use crate::poly::Support;

/// A system as the solver takes it.
pub(crate) struct Prepared<'a> {
    pub system: Cow<'a, System>,
    /// Where to solve it.
    pub domain: Option<Domain>,
    /// The domain of the user's unknowns, if the system is rewritten.
    pub shown: Option<Domain>,
}

impl System {
    pub(crate) fn prepared(&self, domain: Option<Domain>) -> Result<Prepared<'_>> {
        self.unexpanded.clone().map_or(Ok(()), Err)?;
        let domain = domain.or((self.on_torus && self.setting.is_none()).then_some(Domain::Torus));
        let domain = domain.or((!self.poles.is_empty() && self.setting.is_none()).then_some(Domain::Affine));
        if self.rewriting.is_none() && (domain != Some(Domain::Affine) || self.setting.is_some()) {
            return Ok(Prepared { system: Cow::Borrowed(self), domain, shown: None });
        }
        let shown = domain.unwrap_or(Domain::Affine);
        if shown == Domain::Toric {
            return Err(Error::argument(
                "the domain toric needs polynomials, with no denominators, roots, angles or conditions",
            ));
        }
        let probes = self.rewriting.iter().flat_map(|rewriting| &rewriting.probes);
        let points = || self.supports.iter().chain(probes.clone()).flat_map(Support::iter);
        let is_excluded = |j: usize| {
            shown == Domain::Torus || self.poles.contains(&j) || points().any(|point| point[j] < 0)
        };
        let excluded: Vec<usize> = (0..self.variables().len()).filter(|&j| is_excluded(j)).collect();
        let system =
            if excluded.is_empty() { Cow::Borrowed(self) } else { Cow::Owned(self.without_zeros(&excluded)) };
        Ok(Prepared {
            shown: system.rewriting.is_some().then_some(shown),
            system,
            domain: Some(Domain::Affine),
        })
    }

    /// The system in which these unknowns have reciprocals, which replace their negative powers.
    fn without_zeros(&self, excluded: &[usize]) -> Self {
        let (old, mut system) = (self.names.len(), self.clone());
        let mut rewriting = self.rewriting.as_deref().cloned().unwrap_or_else(|| {
            let (unknowns, equations) = (vec![Unknown::Plain; old], self.supports.len());
            let mut rewriting = Rewriting { unknowns, equations, ..Rewriting::default() };
            rewriting.values = vec![Gaussian::one(); rewriting.probe_coordinates(old)];
            system.constants = (self.constants.as_ref())
                .map(|constants| Arc::new(constants.with_inserted(self.values.len(), &rewriting.values)));
            rewriting
        });
        // A helper would also leave out the other turns of an angle that has bounds.
        let periods = rewriting.periods();
        let (turned, excluded): (Vec<usize>, Vec<usize>) = (excluded.iter())
            .partition(|&&j| matches!(rewriting.unknowns[j], Unknown::Angle { .. }) && periods[j].is_none());
        rewriting.conditions.extend(turned.into_iter().map(Condition::Turned));
        let width = old + excluded.len();
        for support in system.supports.iter_mut().chain(&mut rewriting.probes) {
            let widened = support.iter().map(|point| {
                let reciprocals = excluded.iter().map(|&j| -point[j]);
                point.iter().copied().chain(reciprocals).map(|power| power.max(0)).collect::<Vec<_>>()
            });
            *support = Support::from_points(width, widened);
        }
        let mut added = Vec::new();
        for (&j, helper) in excluded.iter().zip(old..) {
            // What must not vanish, as columns with their powers and signs. An angle is 0 where its cosine is 1.
            let terms = match rewriting.unknowns[j] {
                Unknown::Plain => vec![(j, 1, true)],
                Unknown::Exponential { excess } => vec![(excess, 1, true)],
                Unknown::Angle { .. } => vec![(j, 1, true), (j, 0, false)],
                Unknown::Complex { imaginary } => vec![(j, 2, true), (imaginary, 2, true)],
            };
            let mut support = Support::new(width);
            for (column, power, positive) in terms {
                let mut point = vec![0; width];
                (point[column], point[helper]) = (power, 1);
                support.push(&point);
                added.push(if positive { Gaussian::one() } else { -Gaussian::one() });
            }
            support.push(&vec![0; width]);
            added.push(-Gaussian::one());
            system.supports.push(support);
            system.names.push(Rewriting::name_of_helper(helper));
        }
        system.constants =
            system.constants.map(|constants| Arc::new(constants.with_inserted(self.values.len(), &added)));
        system.values.extend(added);
        Self {
            rewriting: Some(Arc::new(rewriting)),
            circuit: None,
            on_torus: false,
            poles: Vec::new(),
            ..system
        }
    }
}
