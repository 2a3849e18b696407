//! Expressions as sums and products of earlier ones, with shared parts, and their derivatives.

use std::collections::BTreeMap;

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use crate::linalg::{DoubleDouble, Field, Real, Scalar, vectorized};
use crate::poly::Support;

pub(super) type Precise = <DoubleDouble as Real>::Complex;
/// The number of a node.
pub(super) type Slot = u32;
/// A constant times a node.
pub(super) type Term = (Precise, Slot);

pub(super) const ZERO: Slot = 0;
pub(super) const ONE: Slot = 1;
/// The inputs follow the two constants.
pub(super) const INPUTS: usize = 2;

pub(super) enum Node {
    Given,
    Product(Slot, Slot),
    Reciprocal(Slot),
    Sum(Vec<Term>),
}

pub(super) struct Graph {
    pub nodes: Vec<Node>,
    /// What monomials are made of. At first these are the inputs.
    pub variables: Vec<Slot>,
    /// The reciprocal of a node is filed as its product with zero.
    products: FxHashMap<(Slot, Slot), Slot>,
    monomials: FxHashMap<Vec<i32>, Slot>,
}

pub(super) fn input(number: usize) -> Slot {
    (INPUTS + number) as Slot
}

impl Graph {
    pub fn new(inputs: usize) -> Self {
        let nodes = (0..INPUTS + inputs).map(|_| Node::Given).collect();
        let variables = (0..inputs).map(input).collect();
        Self { nodes, variables, products: FxHashMap::default(), monomials: FxHashMap::default() }
    }

    pub fn product(&mut self, a: Slot, b: Slot) -> Slot {
        match (a.min(b), a.max(b)) {
            (ZERO, _) => ZERO,
            (ONE, other) => other,
            factors => *self.products.entry(factors).or_insert_with(|| {
                self.nodes.push(Node::Product(a, b));
                self.nodes.len() as Slot - 1
            }),
        }
    }

    pub fn reciprocal(&mut self, a: Slot) -> Slot {
        if a == ONE {
            return ONE;
        }
        *self.products.entry((ZERO, a)).or_insert_with(|| {
            self.nodes.push(Node::Reciprocal(a));
            self.nodes.len() as Slot - 1
        })
    }

    pub fn power(&mut self, base: Slot, exponent: i32) -> Slot {
        let (base, exponent) = match exponent {
            0 => return ONE,
            1.. => (base, exponent),
            _ => (self.reciprocal(base), -exponent),
        };
        let half = self.power(base, exponent / 2);
        let square = self.product(half, half);
        self.product(square, if exponent % 2 == 1 { base } else { ONE })
    }

    /// The sum as a single term, which needs no node if all terms are multiples of one.
    pub fn collect(&mut self, mut terms: Vec<Term>) -> Term {
        terms.sort_by_key(|term| term.1);
        terms.dedup_by(|later, first| {
            let same = later.1 == first.1;
            if same {
                first.0 = first.0 + later.0;
            }
            same
        });
        terms.retain(|term| term.0 != Precise::ZERO && term.1 != ZERO);
        match terms[..] {
            [] => (Precise::ONE, ZERO),
            [only] => only,
            _ => (Precise::ONE, self.push_sum(terms)),
        }
    }

    pub fn sum(&mut self, terms: Vec<Term>) -> Slot {
        match self.collect(terms) {
            (factor, slot) if factor == Precise::ONE => slot,
            term => self.push_sum(vec![term]),
        }
    }

    fn push_sum(&mut self, terms: Vec<Term>) -> Slot {
        self.nodes.push(Node::Sum(terms));
        self.nodes.len() as Slot - 1
    }

    /// A monomial in the variables. It costs one product if a divisor of one degree less is there.
    pub fn monomial(&mut self, exponents: &[i32]) -> Slot {
        if let Some(&slot) = self.monomials.get(exponents) {
            return slot;
        }
        let Some(last) = exponents.iter().rposition(|&e| e != 0) else { return ONE };
        let mut rest = exponents.to_vec();
        let neighbour = (0..=last).filter(|&j| exponents[j] != 0).find_map(|j| {
            rest[j] -= exponents[j].signum();
            let found = self.monomials.get(&rest).map(|&slot| (slot, j, exponents[j].signum()));
            rest[j] = exponents[j];
            found
        });
        let (a, j, exponent) = neighbour.unwrap_or_else(|| {
            rest[last] = 0;
            (self.monomial(&rest), last, exponents[last])
        });
        let b = self.power(self.variables[j], exponent);
        let slot = self.product(a, b);
        self.monomials.insert(exponents.to_vec(), slot);
        slot
    }

    /// A polynomial and its partial derivatives, as combinations of shared monomials.
    pub fn polynomial(&mut self, support: &Support, coefficients: &[Precise]) -> (Slot, Vec<Slot>) {
        let (mut value, mut partials) = (Vec::new(), vec![Vec::new(); support.dimension()]);
        let mut terms: Vec<_> = support.iter().zip(coefficients).collect();
        terms.sort_by_cached_key(|(exponents, _)| exponents.iter().map(|&e| i64::from(e).abs()).sum::<i64>());
        let mut lowered = Vec::new();
        for (exponents, &coefficient) in terms {
            exponents.clone_into(&mut lowered);
            for (j, &e) in exponents.iter().enumerate().filter(|(_, e)| **e != 0) {
                lowered[j] -= 1;
                let factor = coefficient.scaled(DoubleDouble::from_double(e.into()));
                partials[j].push((factor, self.monomial(&lowered)));
                lowered[j] += 1;
            }
            value.push((coefficient, self.monomial(exponents)));
        }
        (self.sum(value), partials.into_iter().map(|terms| self.sum(terms)).collect())
    }

    /// The derivatives of a node by the first inputs, by reverse accumulation.
    pub fn gradient(&mut self, of: Slot, variables: usize) -> Vec<Slot> {
        let mut adjoints = BTreeMap::from([(of, vec![(Precise::ONE, ONE)])]);
        let mut partials = vec![ZERO; variables];
        while let Some((slot, terms)) = adjoints.pop_last().filter(|(slot, _)| *slot > ONE) {
            let parts = match &self.nodes[slot as usize] {
                Node::Given => {
                    partials[slot as usize - INPUTS] = self.sum(terms);
                    continue;
                }
                &Node::Product(a, b) => vec![(a, Precise::ONE, b), (b, Precise::ONE, a)],
                &Node::Reciprocal(a) => vec![(a, -Precise::ONE, self.product(slot, slot))],
                Node::Sum(terms) => terms.iter().map(|&(factor, operand)| (operand, factor, ONE)).collect(),
            };
            let (constant, adjoint) = self.collect(terms);
            for (operand, factor, cofactor) in parts {
                // The later inputs are parameters.
                if operand >= input(variables) && matches!(self.nodes[operand as usize], Node::Given) {
                    continue;
                }
                let term = (constant * factor, self.product(adjoint, cofactor));
                adjoints.entry(operand).or_default().push(term);
            }
        }
        partials
    }

    /// The highest degree of these nodes, where a denominator counts as a factor.
    pub fn degree(&self, of: &[Slot]) -> f64 {
        let mut degrees: Vec<f64> = Vec::with_capacity(self.nodes.len());
        for (slot, node) in self.nodes.iter().enumerate() {
            let mut degree = f64::from(slot >= INPUTS && matches!(node, Node::Given));
            self.for_operands(slot, |k| {
                degree =
                    if let Node::Product(..) = node { degree + degrees[k] } else { degrees[k].max(degree) }
            });
            degrees.push(degree);
        }
        of.iter().fold(1.0, |most, &slot| degrees[slot as usize].max(most))
    }

    /// Marks the nodes that these depend on.
    pub fn needed_by(&self, outputs: impl IntoIterator<Item = Slot>) -> Vec<bool> {
        let mut needed = vec![false; self.nodes.len()];
        outputs.into_iter().for_each(|slot| needed[slot as usize] = true);
        for slot in (0..self.nodes.len()).rev() {
            if needed[slot] {
                self.for_operands(slot, |operand| needed[operand] = true);
            }
        }
        needed
    }

    pub fn for_operands(&self, slot: usize, mut visit: impl FnMut(usize)) {
        match &self.nodes[slot] {
            Node::Given => {}
            &Node::Product(a, b) => [a, b].into_iter().for_each(|operand| visit(operand as usize)),
            &Node::Reciprocal(a) => visit(a as usize),
            Node::Sum(terms) => terms.iter().for_each(|term| visit(term.1 as usize)),
        }
    }

    /// The marked nodes at one point, in double-double.
    pub fn precisely(&self, needed: &[bool], point: &[Complex64]) -> Vec<Precise> {
        let mut values = vec![Precise::ZERO; self.nodes.len()];
        values[ONE as usize] = Precise::ONE;
        values[INPUTS..].iter_mut().zip(point).for_each(|(value, &x)| *value = Precise::from_complex64(x));
        vectorized(
            #[inline(always)]
            || {
                for (slot, node) in self.nodes.iter().enumerate() {
                    match node {
                        &Node::Product(a, b) if needed[slot] => {
                            values[slot] = values[a as usize] * values[b as usize];
                        }
                        &Node::Reciprocal(a) if needed[slot] => values[slot] = values[a as usize].inverse(),
                        Node::Sum(terms) if needed[slot] => {
                            for &(factor, operand) in terms {
                                values[slot] = values[slot] + factor * values[operand as usize];
                            }
                        }
                        _ => {}
                    }
                }
            },
        );
        values
    }
}
