//! The part of a system that its coefficients do not change.

use std::sync::Arc;

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::toric::{Degree, Grading};
use crate::model::System;
use crate::options::{Domain, Options};
use crate::poly::Support;

/// What does not depend on the coefficients.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub domain: Domain,
    pub names: Arc<[String]>,
    pub variables: usize,
    /// With no negative exponent: outside the affine domain each equation is divided by a monomial.
    pub supports: Vec<Support>,
    /// The variety and degrees, if the user or a plan has fixed them.
    pub given: Option<Grading>,
    /// The user's variables are Cox coordinates.
    pub homogeneous: bool,
}

impl Shape {
    pub fn of(system: &System, options: &Options, budget: &Budget) -> Result<Self> {
        Self::in_domain(system, options.domain, options, budget)
    }

    pub(super) fn in_domain(
        system: &System,
        domain: Option<Domain>,
        options: &Options,
        budget: &Budget,
    ) -> Result<Self> {
        options.validate()?;
        let laurent = system.supports.iter().flat_map(Support::iter).flatten().any(|&e| e < 0);
        let natural = if laurent { Domain::Torus } else { Domain::Affine };
        let domain = domain.unwrap_or(if system.setting.is_some() { Domain::Toric } else { natural });
        if domain == Domain::Affine && system.setting.is_some() {
            return Err(Error::argument(
                "a system on a given variety has the domains toric and torus, not affine",
            ));
        }
        if domain == Domain::Affine && laurent {
            return Err(Error::argument(
                "a negative exponent has no value where its variable is zero: use the domain torus",
            ));
        }
        let homogeneous = system.setting.as_ref().is_some_and(|setting| setting.homogeneous);
        let (mut supports, mut given) = (system.supports.clone(), None);
        match &system.setting {
            Some(setting) if homogeneous => {
                let degrees;
                (supports, degrees) = setting.variety.dehomogenize(&supports)?;
                given = Some(Grading::new(setting.variety.clone(), degrees, budget)?);
            }
            Some(setting) => given = Some(Grading::on(setting.variety.clone(), &supports, budget)?),
            None => {}
        }
        let variables = given.as_ref().map_or(system.names.len(), |grading| grading.variety.dimension());
        let mut shape =
            Self { domain, names: system.names.as_slice().into(), variables, supports, given, homogeneous };
        shape.lower();
        Ok(shape)
    }

    /// Divides each equation by the largest monomial that divides it, where that changes no root.
    pub(super) fn lower(&mut self) {
        for (i, support) in self.supports.iter_mut().enumerate().filter(|_| self.domain != Domain::Affine) {
            let divisor;
            (*support, divisor) = support.lowered();
            if let Some(Grading { variety, degrees, .. }) = &mut self.given {
                degrees[i] = Degree(
                    (0..variety.rays().len())
                        .map(|ray| variety.cox_exponent(&degrees[i], &divisor, ray))
                        .collect(),
                );
            }
        }
    }

    /// The variety on which the domain is solved, and the degree of each equation.
    pub fn grading(&self, budget: &Budget) -> Result<Grading> {
        budget.enter("the toric variety")?;
        match &self.given {
            Some(grading) => Ok(grading.clone()),
            None if self.supports.is_empty() => {
                Grading::new(crate::Variety::projective(self.variables)?, Vec::new(), budget)
            }
            None if self.domain == Domain::Affine => Grading::affine(&self.supports, budget),
            None => Grading::of(&self.supports, budget),
        }
    }

    /// Other equations, on no given variety.
    pub fn plain(domain: Domain, variables: usize, supports: Vec<Support>) -> Self {
        Self { domain, names: [].into(), variables, supports, given: None, homogeneous: false }
    }

    /// What every method holds: the exponents, again with the origin where that is not among them, the exact
    /// and the compiled terms, and the matrices of Newton's method.
    pub(super) fn working_bytes(&self) -> f64 {
        const TERM_BYTES: usize = 640;
        // Extra equations are decided in 256 bits, after doubles and double-doubles.
        let entry_bytes = 3 * if self.supports.len() > self.variables { 16 + 32 + 80 } else { 16 };
        let earlier = [None].into_iter().chain(self.supports.iter().map(Some));
        let bytes = |(support, earlier): (&Support, _)| {
            let has_origin = support.iter().any(|m| m.iter().all(|&e| e == 0));
            let copy = if has_origin { 0 } else { support.bytes_beside(None) };
            support.bytes_beside(earlier) + copy + TERM_BYTES * support.len()
        };
        let matrices = entry_bytes * self.variables * self.variables.max(self.supports.len());
        (self.supports.iter().zip(earlier).map(bytes).sum::<usize>() + matrices) as f64
    }

    pub fn is_square(&self) -> bool {
        self.supports.len() == self.variables
    }

    /// Whether it is one equation in one variable, which has a root.
    pub fn is_univariate(&self) -> bool {
        self.variables == 1 && self.is_square() && self.bezout_number() > 0.0
    }

    pub fn bezout_number(&self) -> f64 {
        self.supports.iter().map(|support| support.total_degree() as f64).product()
    }
}
