//! The algorithm of Bender and Telen, at a regularity pair `(α, α0)` and in one precision.
//!
//! 1. `N` is the cokernel of Res in degree `α + α0`.
//! 2. For random `h0` and `h` of degree `α0`, `M = N_h0⁻¹ N_h` multiplies by `h / h0`.
//! 3. The reordered Schur form of `M` has a block for each point, as large as the point is multiple.
//! 4. On a block, multiplication by `xᵇ / h0` has the one eigenvalue `λ_b`, which is its trace over its size.
//! 5. The binomial equations `xᵇ = λ_b` give the point. The `λ_b` that vanish say which Cox coordinates do.
//!
//! Where all points are simple and in the domain, the eigenvectors of `M` give them sooner than steps 3 to 5.

use num_complex::Complex64;

use super::{Elimination, Template};
use crate::error::Result;
use crate::geometry::toric::Grading;
use crate::linalg::{Field, Matrix, Scalar};
use crate::options::Domain;
use crate::poly::{MonomialIndex, Support};
use crate::sources::eigen::{Multiplication, Ratios, Rung};
use crate::sources::{BoundaryPoint, Context, Fate, Sink};

pub(super) struct Algorithm<'r, 'a> {
    pub context: Context<'a>,
    pub grading: &'r Grading,
    pub template: &'r Template,
    pub rng: &'r mut fastrand::Rng,
    pub sink: &'r mut dyn Sink,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    /// Every eigenvalue belongs to a point that the judge has accepted, in the domain or on the boundary.
    AllPoints,
    SomePoints,
    /// The judge wants a second computation of a point of high multiplicity.
    Unconfirmed,
    /// Res may lack the rank that finitely many points give it.
    LowRank,
}

impl Algorithm<'_, '_> {
    pub fn run<T: Scalar>(self, rung: Rung) -> Result<Outcome> {
        let (Context { problem, budget, .. }, Template { resultant, shifts, ratios, length, .. }) =
            (self.context, self.template);

        budget.enter("the cokernel of Res")?;
        let (coefficients, mut forms) = (rung.coefficients(problem, self.rng), Matrix::<T>::default());
        let Some(pivots) =
            resultant.cokernel(&coefficients, *length, &mut Elimination::default(), &mut forms, budget)?
        else {
            return Ok(Outcome::LowRank);
        };
        let mut short =
            if pivots < rung.forms.epsilon().sqrt() { Outcome::LowRank } else { Outcome::SomePoints };

        if !rung.clusters {
            if let Some(multiplication) = Multiplication::new(forms, shifts, None, self.rng, budget)? {
                multiplication.by_eigenvectors(ratios, rung, self.rng, self.sink, budget)?;
            }
            return Ok(if self.sink.roots() == *length { Outcome::AllPoints } else { short });
        }

        let Some(mut blocks) =
            Multiplication::blocks(forms.map(T::to_complex), shifts, None, problem.noise, self.rng, budget)?
        else {
            return Ok(short);
        };
        let (mut boundary, mut accepted) = (Vec::new(), Vec::new());
        while let Some(block) = blocks.next(budget)? {
            let values = blocks.traces(&block, budget)?;
            let outside = self.on_boundary(&values, block.size(), block.error)?;
            // The judge may have the digits to tell that a simple point is only near the boundary.
            let fate = if outside.is_none() || block.size() == 1 {
                block.propose(ratios, self.sink, budget)?
            } else {
                None
            };
            match (fate, outside) {
                (Some(Fate::New(root) | Fate::Known(root)), outside)
                    if outside.is_none() || problem.noise == 0.0 =>
                {
                    accepted.push((root, block.size()))
                }
                (_, Some(point)) => boundary.push(point),
                (Some(_), None) => blocks.split(&block),
                (None, None) => short = Outcome::Unconfirmed,
            }
        }

        accepted.sort_unstable();
        accepted.dedup();
        let inside: usize = accepted.iter().map(|root| root.1).sum();
        let outside = self.sink.propose_boundary(self.grading, &boundary, *length)?;
        Ok(if inside + outside == *length { Outcome::AllPoints } else { short })
    }

    /// The point at which the monomials of `α0` have these values, unless it is in the domain.
    fn on_boundary(
        &self,
        values: &[Complex64],
        multiplicity: usize,
        error: f64,
    ) -> Result<Option<BoundaryPoint>> {
        let (Template { pair, multipliers, .. }, variety) = (self.template, &self.grading.variety);
        let (problem, largest) =
            (self.context.problem, values.iter().fold(0.0, |most, x| x.size().max(most)));
        let has = |m: &[i32], ray: usize| variety.cox_exponent(&pair.alpha0, m, ray) > 0;
        let nonzero = || multipliers.iter().zip(values).filter(|(_, value)| value.size() > error * largest);
        let vanishes =
            |&ray: &usize| multipliers.iter().any(|m| has(m, ray)) && !nonzero().any(|(m, _)| has(m, ray));
        let cone: Vec<usize> = (0..variety.rays().len()).filter(vanishes).collect();
        let is_in_domain = match problem.shape.domain {
            // The affine space is where a monomial without the variables themselves is not zero.
            Domain::Affine => {
                let is_variable = |&ray: &usize| variety.rays()[ray].iter().filter(|&&x| x != 0).eq([&1]);
                let is_constant =
                    |m: &[i32]| !(0..variety.rays().len()).filter(is_variable).any(|ray| has(m, ray));
                !multipliers.iter().any(is_constant) || nonzero().any(|(m, _)| is_constant(m))
            }
            _ => cone.is_empty(),
        };
        if is_in_domain || nonzero().next().is_none() {
            return Ok(None);
        }

        let is_on_face = |(m, _): &(&[i32], &Complex64)| !cone.iter().any(|&ray| has(m, ray));
        let (face, values): (Vec<_>, Vec<Complex64>) =
            multipliers.iter().zip(values).filter(is_on_face).unzip();
        let face = Support::from_points(multipliers.dimension(), face);
        let (characters, mut point) = (variety.characters(&cone, &face)?, Vec::new());
        Ratios::of_characters(&MonomialIndex::new(face), &characters).point(&values, &mut point);
        for (x, m) in point.iter_mut().zip(&characters) {
            *x = x.shifted(m.iter().zip(&problem.scaling).map(|(&e, s)| i64::from(e) * s).sum());
        }
        Ok(Some(BoundaryPoint { cone, characters, point, multiplicity, error }))
    }
}
