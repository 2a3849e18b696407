//! The equations as they were written. Expanding `(1 + q)^360` would lose all the digits of a double.

use super::Target;
use super::graph::{Graph, ONE, Precise, Slot, Term};
use crate::arith::Gaussian;
use crate::linalg::{Field, Scalar};
use crate::program::{Arithmetic, Binary, Computed, Function};

/// The arithmetic that adds nodes to a graph. It fails where a constant leaves the range of doubles.
struct Nodes<'a> {
    graph: &'a mut Graph,
    numbers: &'a [Gaussian],
    scaling: &'a [i64],
}

fn held(term: Term) -> Result<Term, ()> {
    if term.0.size().is_normal() { Ok(term) } else { Err(()) }
}

impl Arithmetic for Nodes<'_> {
    type Value = Term;
    type Error = ();

    fn number(&mut self, index: usize) -> Computed<Self> {
        held((Precise::from_exact(&self.numbers[index], 0), ONE))
    }

    fn input(&mut self, index: usize) -> Computed<Self> {
        held((Precise::ONE.shifted(self.scaling[index]), self.graph.variables[index]))
    }

    fn add(&mut self, a: &Term, b: &Term) -> Computed<Self> {
        held(self.graph.collect(vec![*a, *b]))
    }

    fn multiply(&mut self, a: &Term, b: &Term) -> Computed<Self> {
        held((a.0 * b.0, self.graph.product(a.1, b.1)))
    }

    fn negate(&mut self, a: &Term) -> Computed<Self> {
        Ok((-a.0, a.1))
    }

    fn power(&mut self, a: &Term, exponent: i32) -> Computed<Self> {
        let base = self.graph.sum(vec![*a]);
        Ok((Precise::ONE, self.graph.power(base, exponent)))
    }

    fn apply(&mut self, _: Function, _: &Term) -> Computed<Self> {
        Err(())
    }

    fn join(&mut self, _: Binary, _: &Term, _: &Term) -> Computed<Self> {
        Err(())
    }
}

/// The node of each equation, scaled as its terms are. None if there is no such form.
pub(super) fn values(target: &Target<'_>, graph: &mut Graph) -> Option<Vec<Slot>> {
    let ((circuit, scaling), mut terms) = (target.written?, Vec::new());
    circuit.run(&mut Nodes { graph, numbers: &circuit.numbers, scaling }, &mut terms).ok()?;
    let mut first_term = 0;
    let scaled = |(&output, support): (&u32, &crate::poly::Support)| {
        let of_variables: i64 = support[0].iter().zip(scaling).map(|(&e, shift)| i64::from(e) * shift).sum();
        let (factor, slot) = terms[output as usize];
        let factor = factor.shifted(target.coefficients[first_term].1 - of_variables);
        first_term += support.len();
        Some(graph.sum(vec![held((factor, slot)).ok()?]))
    };
    circuit.outputs.iter().zip(target.supports).map(scaled).collect()
}
