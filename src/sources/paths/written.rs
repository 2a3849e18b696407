//! The equations as they were written. Expanding `(1 + q)^360` would lose all the digits of a double.

use super::Target;
use super::graph::{Graph, ONE, Precise, Term, input};
use super::segment::Compiled;
use crate::linalg::{Field, Scalar};
use crate::program::Step;

/// Of a square system. None if there is no such form, or if its constants leave the range of doubles.
pub(super) fn compile(target: &Target<'_>) -> Option<Compiled> {
    let (circuit, scaling) = target.written?;
    let (mut graph, mut terms) =
        (Graph::new(target.variables), Vec::<Term>::with_capacity(circuit.steps.len()));
    let is_held = |factor: Precise| factor.size().is_normal();
    for &step in &circuit.steps {
        let at = |k: u32| terms[k as usize];
        let term = match step {
            Step::Number(k) => (Precise::from_exact(&circuit.numbers[k as usize], 0), ONE),
            Step::Input(j) => (Precise::ONE.shifted(scaling[j as usize]), input(j as usize)),
            Step::Add(a, b) => graph.collect(vec![at(a), at(b)]),
            Step::Subtract(a, b) => graph.collect(vec![at(a), (-at(b).0, at(b).1)]),
            Step::Multiply(a, b) => (at(a).0 * at(b).0, graph.product(at(a).1, at(b).1)),
            Step::Negate(a) => (-at(a).0, at(a).1),
            Step::Power(a, exponent @ 0..) => {
                let base = graph.sum(vec![at(a)]);
                (Precise::ONE, graph.power(base, exponent as u32))
            }
            Step::Power(..) | Step::Apply(..) | Step::Join(..) => return None,
        };
        terms.push(Some(term).filter(|term| is_held(term.0))?);
    }
    let mut first_term = 0;
    let scaled = |(&output, support): (&u32, &crate::poly::Support)| {
        let of_variables: i64 = support[0].iter().zip(scaling).map(|(&e, shift)| i64::from(e) * shift).sum();
        let (factor, slot) = terms[output as usize];
        let factor = factor.shifted(target.coefficients[first_term].1 - of_variables);
        first_term += support.len();
        is_held(factor).then(|| graph.sum(vec![(factor, slot)]))
    };
    let values = circuit.outputs.iter().zip(target.supports).map(scaled).collect::<Option<_>>()?;
    Some(Compiled::differentiating(graph, values))
}
