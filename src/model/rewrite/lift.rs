//! From a point in the user's unknowns to one of the rewritten system.

use num_complex::Complex64;

use super::{Rewriting, Unknown};
use crate::model::System;

/// The point with its helper coordinates, in doubles. None at a pole.
pub(crate) fn lift(rewriting: &Rewriting, system: &System, point: &[Complex64]) -> Option<Vec<Complex64>> {
    let mut lifted = vec![Complex64::ZERO; system.names.len()];
    for (j, (unknown, &value)) in rewriting.unknowns.iter().zip(point).enumerate() {
        let value = value * rewriting.unit(j);
        match *unknown {
            Unknown::Exponential { excess } => {
                (lifted[j], lifted[excess]) = (value.re.exp().into(), value.re.exp_m1().into())
            }
            Unknown::Plain => lifted[j] = value,
            Unknown::Angle { sine } => (lifted[j], lifted[sine]) = (value.cos(), value.sin()),
            Unknown::Complex { imaginary } => {
                (lifted[j], lifted[imaginary]) = (value.re.into(), value.im.into())
            }
        }
    }
    let mut known = vec![false; lifted.len()];
    rewriting.own_columns().for_each(|column| known[column] = true);
    // A helper first occurs in its own equation, `e·h - 1` or `hⁿ - e`, or in the two parts of that.
    let equations: Vec<_> = system.equations().skip(rewriting.equations).collect();
    for (k, (support, _)) in equations.iter().enumerate() {
        let occurs =
            |j: usize, k: usize| equations.get(k).is_some_and(|(own, _)| own.iter().any(|m| m[j] != 0));
        let Some(column) = (0..known.len()).find(|&j| !known[j] && occurs(j, k)) else { continue };
        let is_pair = rewriting.split && known.get(column + 1) == Some(&false) && occurs(column + 1, k);
        let mut value_at = |helper: f64| {
            lifted[column] = helper.into();
            let part = |k: usize| System::value_of(equations[k], &lifted);
            if is_pair { part(k) + Complex64::I * part(k + 1) } else { part(k) }
        };
        let (at_zero, at_one) = (value_at(0.0), value_at(1.0));
        let helper = match support.iter().map(|m| m[column]).max()? {
            1 => at_zero / (at_zero - at_one),
            index => (Complex64::ZERO - at_zero).powf(f64::from(index).recip()),
        };
        (lifted[column], known[column]) = (helper, true);
        if is_pair {
            (lifted[column], lifted[column + 1], known[column + 1]) =
                (helper.re.into(), helper.im.into(), true);
        }
    }
    lifted.iter().all(|x| x.is_finite()).then_some(lifted)
}
