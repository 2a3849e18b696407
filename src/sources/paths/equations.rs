//! The square system whose roots the paths lead to.

use std::borrow::Cow;
use std::f64::consts::LN_2;

use fastrand::Rng;
use indexmap::{IndexMap, IndexSet};
use num_complex::Complex64;
use rustc_hash::FxBuildHasher;

use super::Target;
use super::graph::{Graph, Precise};
use super::segment::Compiled;
use super::written;
use crate::linalg::{Field, Scalar, exact_exponent};
use crate::poly::Support;

pub(super) struct Equations {
    pub supports: Vec<Support>,
    /// Each coefficient as the logarithm of its modulus, and its phase. Neither can underflow.
    pub polar: Vec<Vec<(f64, Complex64)>>,
    pub system: Compiled,
}

/// For each equation of the square system, those of the target that it combines: one of the highest
/// degrees, and all that are left over. The roots then include the target's isolated ones.
pub(super) fn members(supports: &[Support], variables: usize) -> Vec<Vec<usize>> {
    let mut order: Vec<usize> = (0..supports.len()).collect();
    order.sort_by_cached_key(|&i| std::cmp::Reverse((supports[i].total_degree(), supports[i].len())));
    let (leading, others) = order.split_at_mut(variables);
    leading.sort_unstable();
    leading.iter().map(|own| [&[*own], &*others].concat()).collect()
}

/// The supports of the square system.
pub(super) fn square_supports<'a>(target: &Target<'a>) -> Cow<'a, [Support]> {
    let Target { supports, variables, .. } = *target;
    if supports.len() <= variables {
        return Cow::Borrowed(supports);
    }
    let union = |members: Vec<usize>| {
        let points: IndexSet<_, FxBuildHasher> = members.iter().flat_map(|&i| supports[i].iter()).collect();
        Support::from_points(variables, points)
    };
    members(supports, variables).into_iter().map(union).collect()
}

impl Equations {
    pub fn new(target: &Target<'_>, supports: Vec<Support>, rng: &mut Rng) -> Self {
        let mut given = target.coefficients.iter().map(|&(value, shift)| {
            let exponent = exact_exponent(value);
            (Precise::from_exact(value, -exponent), exponent + shift)
        });
        let mut split: Vec<Vec<_>> =
            target.supports.iter().map(|support| given.by_ref().take(support.len()).collect()).collect();
        let is_square = split.len() == target.variables;
        if !is_square {
            let combine = |members: Vec<usize>| {
                let mut terms = IndexMap::<_, Precise, FxBuildHasher>::default();
                for i in members {
                    let weight = Precise::from_double(f64::random(rng));
                    for (exponents, &(value, exponent)) in target.supports[i].iter().zip(&split[i]) {
                        let sum = terms.entry(exponents).or_insert(Precise::ZERO);
                        *sum = *sum + weight * value.shifted(exponent);
                    }
                }
                terms.into_values().map(|value| (value, 0)).collect()
            };
            split = members(target.supports, target.variables).into_iter().map(combine).collect();
        }
        let polar = |&(value, exponent): &(Precise, i64)| {
            let modulus = value.to_complex64().norm().max(f64::MIN_POSITIVE);
            (modulus.ln() + exponent as f64 * LN_2, value.to_complex64() / modulus)
        };
        let polar: Vec<Vec<_>> = split.iter().map(|own| own.iter().map(polar).collect()).collect();
        let as_written = || {
            let mut graph = Graph::new(target.variables);
            written::values(target, &mut graph).map(|values| Compiled::differentiating(graph, values))
        };
        let system = is_square.then(as_written).flatten().unwrap_or_else(|| {
            let whole = |own: &Vec<(Precise, i64)>| own.iter().map(|(value, e)| value.shifted(*e)).collect();
            Compiled::of_polynomials(&supports, &split.iter().map(whole).collect::<Vec<_>>())
        });
        Self { supports, polar, system }
    }

    /// The typical size of an equation's value where the coordinates have modulus one.
    pub fn size(&self, equation: usize) -> f64 {
        self.polar[equation].iter().map(|polar| (2.0 * polar.0).exp()).sum::<f64>().sqrt()
    }
}
