//! Linear equations beside dense ones of high degree, which leave few variables once they are solved.

use indexmap::IndexMap;
use num_complex::Complex64;
use rustc_hash::FxBuildHasher;

use super::{FEW_VARIABLES, Point, Reductions};
use crate::arith::exact;
use crate::error::Result;
use crate::linalg::Field;
use crate::options::Domain;
use crate::poly::Support;
use crate::problem::{Problem, Shape, by_equation};
use crate::sources::Context;

type Polynomial = IndexMap<Vec<i32>, Complex64, FxBuildHasher>;

/// `polynomial` with `value` in place of a variable, by Horner's rule.
fn substitute(polynomial: &Polynomial, variable: usize, value: &Polynomial) -> Polynomial {
    let mut result = Polynomial::default();
    for power in (0..=polynomial.keys().map(|m| m[variable]).max().unwrap_or(0)).rev() {
        for (m, c) in std::mem::take(&mut result) {
            for (step, factor) in value {
                *result.entry(m.iter().zip(step).map(|(a, b)| a + b).collect()).or_default() += c * factor;
            }
        }
        for (m, c) in polynomial.iter().filter(|(m, _)| m[variable] == power) {
            let mut rest = m.clone();
            rest[variable] = 0;
            *result.entry(rest).or_default() += c;
        }
    }
    result
}

/// Solves a linear equation for the variable with the largest coefficient.
fn isolate(mut equation: Polynomial) -> Option<(usize, Polynomial)> {
    let pivots = equation.iter().filter_map(|(m, c)| Some((m.iter().position(|&e| e == 1)?, c.size())));
    let (variable, _) = pivots.max_by(|a, b| a.1.total_cmp(&b.1))?;
    let pivot = equation.extract_if(.., |m, _| m[variable] == 1).next()?.1;
    equation.values_mut().for_each(|c| *c /= -pivot);
    Some((variable, equation))
}

impl Reductions<'_> {
    pub(super) fn by_linear_equations(&mut self) -> Result<Option<Vec<Point>>> {
        let Context { problem, budget, .. } = self.context;
        let shape = &problem.shape;
        let nonlinear = || shape.supports.iter().filter(|support| support.total_degree() > 1);
        let left = nonlinear().count();
        let dense_terms =
            |degree: i64| (1..=left).map(|k| (degree as f64 + k as f64) / k as f64).product::<f64>();
        if problem.is_overdetermined()
            || left >= FEW_VARIABLES.min(shape.variables)
            || nonlinear().any(|support| dense_terms(support.total_degree()) > 2.0 * support.len() as f64)
        {
            return Ok(None);
        }
        let coefficients = problem.coefficients::<Complex64>();
        let mut equations: Vec<_> = by_equation(&shape.supports, &coefficients).collect();
        equations.sort_by_key(|(support, _)| support.total_degree() <= 1);
        let mut equations: Vec<Polynomial> = (equations.into_iter())
            .map(|(support, values)| {
                support.iter().map(<[i32]>::to_vec).zip(values.iter().copied()).collect()
            })
            .collect();
        let mut eliminated = Vec::new();
        while equations.len() > left {
            budget.check()?;
            let Some((variable, value)) = equations.pop().and_then(isolate) else { return Ok(None) };
            equations.iter_mut().for_each(|equation| *equation = substitute(equation, variable, &value));
            eliminated.push((variable, value));
        }

        let kept: Vec<usize> =
            (0..shape.variables).filter(|j| eliminated.iter().all(|gone| gone.0 != *j)).collect();
        let project = |m: &Vec<i32>| kept.iter().map(|&j| m[j]).collect::<Vec<_>>();
        let supports =
            equations.iter().map(|terms| Support::from_points(left, terms.keys().map(project))).collect();
        let values = equations.iter().flat_map(Polynomial::values).map(|c| c.is_finite().then(|| exact(c)));
        let Some(values) = values.collect::<Option<Vec<_>>>() else { return Ok(None) };
        let part = Problem::new(Shape::plain(Domain::Affine, left, supports), &values, 0.0, budget)?;
        let lift = |(root, multiplicity): Point| {
            let mut point = vec![Complex64::ZERO; shape.variables];
            kept.iter().zip(root).for_each(|(&j, x)| point[j] = x);
            for (variable, value) in eliminated.iter().rev() {
                let term = |(m, c): (&Vec<i32>, &Complex64)| {
                    m.iter().position(|&e| e == 1).map_or(*c, |j| c * point[j])
                };
                point[*variable] = value.iter().map(term).sum();
            }
            (problem.unscaled_point(&point), multiplicity)
        };
        Ok(Some(self.solve_part("linear equations", part)?.into_iter().map(lift).collect()))
    }
}
