//! Newton's method and Krawczyk's test on fixed supports, for coefficients that are already long floats.

use num_complex::Complex64;

use super::enclosure::point_of;
use super::newton::{Newton, Outcome};
use super::terms::Terms;
use super::{Attempt, Enclosure};
use crate::linalg::Real;
use crate::poly::Support;

#[derive(Debug)]
pub(crate) struct Bare {
    variables: usize,
    terms: Terms,
}

/// The equations with their coefficients, which are good to the last digit.
pub(crate) struct Filled<'a, R: Real> {
    bare: &'a Bare,
    newton: Newton<R>,
}

impl Bare {
    pub fn new(variables: usize, supports: &[Support]) -> Self {
        Self { variables, terms: Terms::new(variables, supports) }
    }

    pub fn filled<R: Real>(&self, coefficients: impl Iterator<Item = R::Complex>) -> Filled<'_, R> {
        let mut newton = Newton::default();
        newton.at.load(&self.terms, coefficients);
        Filled { bare: self, newton }
    }
}

impl<R: Real> Filled<'_, R> {
    /// The simple root near `start`, with all the digits of an answer unless it `may_be_rough`.
    pub fn enclose(
        &mut self,
        start: &[Complex64],
        real: bool,
        may_be_rough: &dyn Fn(&Enclosure) -> bool,
    ) -> Attempt {
        let (Bare { variables, terms }, newton) = (self.bare, &mut self.newton);
        newton.point = point_of(start, *variables);
        match newton.run(terms, real) {
            outcome @ (Outcome::Accurate | Outcome::Rough) => {
                let at = newton.enclosure(terms);
                if outcome == Outcome::Rough && !may_be_rough(&at) {
                    return Attempt::Doubtful;
                }
                newton.at.evaluate(terms, &point_of(at.point(), *variables));
                Attempt::Enclosed(Enclosure { residual: newton.at.residual(), ..at })
            }
            Outcome::IllConditioned => Attempt::Doubtful,
            Outcome::Slow if start.len() > *variables => Attempt::Doubtful,
            _ => Attempt::NoRoot,
        }
    }
}
