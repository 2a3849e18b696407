//! From homogeneous equations in the Cox ring to Laurent polynomials on the torus.
//!
//! Two monomials have the same degree exactly when their quotient is a character `m`, that is, when
//! their exponents differ by the numbers `<u_j, m>`.

use super::{Degree, Variety};
use crate::error::{Error, Result};
use crate::geometry::lattice::Frame;
use crate::geometry::lattice::vector::{combine, dot, to_point, widen};
use crate::poly::Support;

impl Variety {
    /// The supports on the torus, term by term, and the degrees in which they homogenize back.
    /// Where the unit vectors span a cone, this sets the variables of the other rays to 1.
    pub(crate) fn dehomogenize(&self, supports: &[Support]) -> Result<(Vec<Support>, Vec<Degree>)> {
        let is_unit = |j: usize| self.rays()[j].iter().filter(|&&x| x != 0).eq([&1]);
        let standard = self.fan.charts.iter().find(|chart| chart.pairs().all(|(j, _)| is_unit(j)));
        let chart = standard.unwrap_or(&self.fan.charts[0]);
        let equations =
            supports.iter().zip(1..).map(|(support, number)| self.dehomogenize_one(chart, support, number));
        equations.collect()
    }

    fn dehomogenize_one(&self, chart: &Frame, terms: &Support, equation: usize) -> Result<(Support, Degree)> {
        let (variables, rays) = (terms.dimension(), self.rays().len());
        if variables != rays {
            return Err(Error::argument(format!(
                "the equations have {variables} variables, but the Cox ring has {rays}, one for each ray"
            )));
        }
        let mut support = Support::new(self.dimension());
        let mut degree = None;
        for (exponents, term) in terms.iter().zip(1..) {
            if exponents.iter().any(|&e| e < 0) {
                return Err(Error::argument(format!(
                    "term {term} of equation {equation}, with exponents {exponents:?}, is not in the Cox ring: an exponent is negative"
                )));
            }
            let (m, rest) = self.split_off_character(chart, widen(exponents))?;
            if *degree.get_or_insert_with(|| rest.clone()) != rest {
                let (first, class) = (&terms[0], |exponents| self.class_of(&widen(exponents)));
                return Err(Error::argument(format!(
                    "equation {equation} is not homogeneous: term 1, with exponents {first:?}, has class {:?}, \
                     but term {term}, with exponents {exponents:?}, has class {:?}",
                    class(first)?,
                    class(exponents)?
                )));
            }
            support.push(&to_point(&m)?);
        }
        Ok((support, degree.unwrap_or_else(|| Degree::zero(rays))))
    }

    /// Writes a divisor as that of a character plus a rest that depends on its class alone.
    fn split_off_character(&self, chart: &Frame, mut divisor: Vec<i64>) -> Result<(Vec<i64>, Degree)> {
        let mut m = vec![0; self.dimension()];
        chart.pairs().try_for_each(|(j, dual)| combine(1, &mut m, divisor[j], dual))?;
        m.iter_mut().for_each(|x| *x = x.div_euclid(chart.determinant));
        let principal = self.rays().iter().map(|ray| dot(ray, &m)).collect::<Result<Vec<_>>>()?;
        combine(1, &mut divisor, -1, &principal)?;
        Ok((m, Degree(divisor)))
    }
}
