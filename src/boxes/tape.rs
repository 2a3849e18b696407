//! A model as the search sees it: sums, and nonlinear operations on them. Wherever the model has a value, the
//! tape has the same. It may have one elsewhere too, so a root of the tape is checked against the model.

use super::operation::{Operation, Smoothness};
use crate::arith::interval::{Bound, Interval};

/// Nodes, each with a factor.
pub(super) type Terms<B = f64> = Vec<(usize, Interval<B>)>;

#[derive(Clone, Debug)]
pub(super) struct Sum<B = f64> {
    pub constant: Interval<B>,
    pub terms: Terms<B>,
}

#[derive(Clone, Debug)]
pub(super) enum Node<B = f64> {
    Unknown,
    Sum(Sum<B>),
    Apply(Operation, usize, usize),
}

pub(super) struct Tape<B = f64> {
    /// The unknowns come first, and operands before their users.
    pub nodes: Vec<Node<B>>,
    pub unknowns: usize,
    pub equations: Vec<usize>,
    /// Where nodes lie at every root, by the equations, the conditions and the domains of functions.
    pub limits: Vec<(usize, Interval)>,
    /// Which nodes vanish at no root.
    pub nonzero: Vec<bool>,
    /// The nodes that have each as an operand.
    pub users: Vec<Vec<usize>>,
}

impl<B: Bound> Sum<B> {
    #[inline]
    pub fn range(&self, ranges: &[Interval<B>]) -> Interval<B> {
        self.terms.iter().fold(self.constant.clone(), |sum, (k, factor)| sum.plus(&factor.times(&ranges[*k])))
    }
}

impl<B> Node<B> {
    /// Those that vary.
    pub fn operands(&self) -> impl Iterator<Item = usize> {
        let (terms, pair) = match *self {
            Self::Unknown => (&[][..], [None, None]),
            Self::Sum(ref sum) => (&sum.terms[..], [None, None]),
            Self::Apply(operation, a, b) => (&[][..], [Some(a), (!operation.is_univariate()).then_some(b)]),
        };
        terms.iter().map(|term| term.0).chain(pair.into_iter().flatten())
    }
}

impl<B: Bound> Tape<B> {
    /// The range of each node on a box, and the worst behaviour of any. None if one has no value there.
    pub fn evaluate(&self, sides: &[Interval<B>]) -> Option<(Vec<Interval<B>>, Smoothness)> {
        let (mut ranges, mut worst) = (Vec::with_capacity(self.nodes.len()), Smoothness::Smooth);
        for (k, node) in self.nodes.iter().enumerate() {
            ranges.push(match *node {
                Node::Unknown => sides[k].clone(),
                Node::Sum(ref sum) => sum.range(&ranges),
                Node::Apply(operation, a, b) => {
                    let range = operation.range(&ranges[a], &ranges[b])?;
                    worst = worst.max(operation.smoothness(&ranges[a], &ranges[b], &range));
                    range
                }
            });
        }
        Some((ranges, worst))
    }

    /// Whether these ranges leave room for a root.
    pub fn admits(&self, ranges: &[Interval<B>]) -> bool {
        self.limits.iter().all(|(k, limit)| ranges[*k].meet(&limit.lengthened(0)).is_some())
    }

    /// The nodes that each of these depends on, itself included, from the last to the first.
    pub fn cones(&self, tops: &[usize]) -> Vec<Vec<usize>> {
        let mut seen = vec![usize::MAX; self.nodes.len()];
        let cone = |(i, &top): (usize, &usize)| {
            let (mut cone, mut next) = (vec![top], 0);
            while let Some(&k) = cone.get(next) {
                cone.extend(self.nodes[k].operands().filter(|&k| std::mem::replace(&mut seen[k], i) != i));
                next += 1;
            }
            cone.sort_unstable_by(|a, b| b.cmp(a));
            cone
        };
        tops.iter().enumerate().map(cone).collect()
    }

    /// For each equation, its slopes by the unknowns that it has, between any two points with these ranges.
    pub fn jacobian(&self, ranges: &[Interval<B>]) -> Vec<Terms<B>> {
        let cones = self.cones(&self.equations);
        let mut slopes: Vec<Option<[Interval<B>; 2]>> = vec![None; self.nodes.len()];
        let mut adjoints: Vec<Option<Interval<B>>> = vec![None; self.nodes.len()];
        let row = |cone: &Vec<usize>| {
            let mut row = Vec::new();
            for &k in cone {
                let adjoint = adjoints[k].take().unwrap_or_else(|| Interval::of(1.0));
                let mut pass = |operand: usize, slope: &Interval<B>| {
                    let (part, sum) = (adjoint.times(slope), &mut adjoints[operand]);
                    *sum = Some(sum.as_ref().map_or_else(|| part.clone(), |sum| sum.plus(&part)));
                };
                match self.nodes[k] {
                    Node::Unknown => row.push((k, adjoint)),
                    Node::Sum(ref sum) => sum.terms.iter().for_each(|(k, factor)| pass(*k, factor)),
                    Node::Apply(operation, a, b) => {
                        let slopes = slopes[k]
                            .get_or_insert_with(|| operation.slopes(&ranges[a], &ranges[b], &ranges[k]));
                        self.nodes[k].operands().zip(slopes).for_each(|(k, slope)| pass(k, slope));
                    }
                }
            }
            row
        };
        cones.iter().map(row).collect()
    }
}
