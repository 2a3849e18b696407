//! Exact eliminants, whose roots the solver for one variable finds.
//!
//! One equation in one variable goes this way at once. A system does when the count has had to tell its
//! multiplicities, as it has once a candidate was not a simple root or doubles have failed.

use super::{Context, Route, Sink, Source};
use crate::count::{Eliminant, Eliminants};
use crate::error::Result;

const SECONDS_PER_OPERATION: f64 = 1e-9;

/// Simple roots have long eliminants, which a finer precision nearly always spares. So their time weighs more.
const SIMPLE_WEIGHT: f64 = 16.0;

/// Isolating all roots takes about this long for each pair of them, and a path for itself and for each term.
const PAIR_SECONDS: f64 = 1e-8;
const PATH_SECONDS: [f64; 2] = [2e-5, 2e-7];

/// A step of Horner's rule on long floats takes this long, and as long again for every so many bits.
const HORNER_SECONDS: (f64, f64) = (5e-7, 500.0);

enum State<'a> {
    Waiting,
    Under(Box<Eliminants<'a, 'a>>),
    Inapplicable,
}

pub(crate) struct Elimination<'a> {
    context: Context<'a>,
    state: State<'a>,
}

fn solving_seconds(eliminant: &&Eliminant) -> f64 {
    let bits = eliminant.polynomial.iter().map(|c| c.re.numer().bits()).max().unwrap_or(0) as f64;
    let steps = (eliminant.polynomial.len().pow(2) * (eliminant.numerators.len() + 4)) as f64;
    steps * HORNER_SECONDS.0 * (1.0 + bits / HORNER_SECONDS.1)
}

impl<'a> Elimination<'a> {
    pub fn new(context: Context<'a>) -> Self {
        Self { context, state: State::Waiting }
    }

    /// Nothing else is as fast, but for paths on a long polynomial with few terms.
    fn polynomial_seconds(&self) -> f64 {
        let (degree, terms) = (self.context.problem.shape.bezout_number(), self.context.problem.values.len());
        let for_each = PAIR_SECONDS * degree;
        if for_each < PATH_SECONDS[0] + PATH_SECONDS[1] * terms as f64 { 0.0 } else { for_each * degree }
    }

    fn solve_polynomial(&mut self, sink: &mut dyn Sink) -> Result<Option<Route>> {
        let Context { problem, count, budget, seed } = self.context;
        let Some(mut parts) = Eliminants::of_polynomial(problem, fastrand::Rng::with_seed(seed), budget)?
        else {
            return Ok(None);
        };
        // Under noise a multiple root needs its local algebra, which tells how far it can move.
        if problem.noise > 0.0 && parts.operations().is_some() {
            return Ok(None);
        }
        let mut is_reduced = true;
        while parts.operations().is_some() || !parts.ready().is_empty() {
            parts.advance(budget)?;
            if let Some(multiplicity) = parts.ready().first().map(|first| first.multiplicity) {
                is_reduced &= multiplicity == 1;
                sink.adopt(parts.take(multiplicity))?;
            }
        }
        if !is_reduced && !count.is_skipped() {
            count.finish()?.multiplicities(budget)?;
        }
        let method =
            if is_reduced { "Aberth's iteration" } else { "square-free parts, then Aberth's iteration" };
        Ok(Some(Route { method: method.into(), pair: None, matrix: [1, 1] }))
    }
}

impl Source for Elimination<'_> {
    fn seconds(&mut self, _: usize) -> Option<f64> {
        let Context { problem, count, .. } = self.context;
        let classes = count.exact().and_then(|exact| exact.known_multiplicities()?.as_ref().ok());
        let is_reduced = classes.is_some_and(|classes| classes.keys().all(|&multiplicity| multiplicity == 1));
        let each = SECONDS_PER_OPERATION * if is_reduced { SIMPLE_WEIGHT } else { 1.0 };
        match &self.state {
            State::Waiting if problem.shape.is_univariate() => Some(self.polynomial_seconds()),
            State::Waiting if problem.irrational.is_none() => {
                Some(each * count.exact()?.radical_operations()?)
            }
            State::Under(eliminants) => match eliminants.ready()[..] {
                [] => Some(each * eliminants.operations()?),
                ref ready => Some(ready.iter().map(solving_seconds).sum()),
            },
            State::Waiting | State::Inapplicable => None,
        }
    }

    fn attempt(&mut self, sink: &mut dyn Sink) -> Result<Option<Route>> {
        let Context { problem, count, budget, .. } = self.context;
        let State::Under(eliminants) = &mut self.state else {
            self.state = State::Inapplicable;
            if problem.shape.is_univariate() {
                return self.solve_polynomial(sink);
            }
            if let Some(eliminants) = Eliminants::of_quotient(count.finish()?, budget)? {
                self.state = State::Under(eliminants.into());
            }
            return Ok(None);
        };
        let Some(multiplicity) = eliminants.ready().first().map(|first| first.multiplicity) else {
            return eliminants.advance(budget).map(|()| None);
        };
        sink.adopt(eliminants.take(multiplicity))?;
        let method = "Gröbner bases modulo primes, eliminants from traces, then Aberth's iteration".into();
        Ok(Some(Route { method, pair: None, matrix: count.finish()?.quotient.trace.largest }))
    }
}
