//! The path tracker as a step of the ladder.

use num_complex::Complex64;

use super::paths::{Goal, Paths, Scope, Target};
use super::{Candidate, Context, Fate, Route, Sink, Source};
use crate::error::Result;
use crate::options::Domain;

/// What the user has asked for.
#[derive(Clone, Copy)]
pub(crate) struct Wish {
    /// The variables from this one on are helpers.
    pub unknowns: usize,
    /// A part of the roots is no answer.
    pub needs_all: bool,
    pub only_real: bool,
}

pub(crate) struct Tracking<'a> {
    context: Context<'a>,
    scope: Scope,
    wish: Wish,
    paths: Option<Paths<'a>>,
}

/// The end of a path with larger imaginary parts, in the scaled variables, is no real root.
const NEARLY_REAL: f64 = 1e-3;

/// Setting up the tracker takes about this long for each term.
const SECONDS_PER_TERM: f64 = 2e-6;

impl<'a> Tracking<'a> {
    pub fn new(context: Context<'a>, scope: Scope, wish: Wish) -> Self {
        Self { context, scope, wish, paths: None }
    }

    /// The equations in the formulation that the count has chosen.
    fn target(&self) -> Target<'a> {
        let Context { problem, count, .. } = self.context;
        let affine = problem.shape.domain == Domain::Affine;
        match count.isotropic() {
            Some(isotropic) => Target {
                variables: isotropic.columns.len(),
                unknowns: isotropic.columns.partition_point(|&j| j < self.wish.unknowns),
                supports: &isotropic.supports,
                origins: &isotropic.origins,
                coefficients: isotropic.scaled(),
                affine,
                written: None,
            },
            None => Target {
                variables: problem.shape.variables,
                unknowns: self.wish.unknowns,
                supports: &problem.shape.supports,
                origins: &[],
                coefficients: problem.scaled(),
                affine,
                written: problem.circuit.as_deref().map(|circuit| (circuit, &problem.scaling[..])),
            },
        }
    }
}

impl Source for Tracking<'_> {
    fn seconds(&mut self, found: usize) -> Option<f64> {
        let Context { problem, count, .. } = self.context;
        match &mut self.paths {
            Some(paths) => paths.next_seconds(found, count.length()),
            None => (problem.shape.supports.len() >= problem.shape.variables)
                .then_some(SECONDS_PER_TERM * problem.values.len() as f64),
        }
    }

    fn outlook(&self) -> Option<f64> {
        self.paths.as_ref()?.outlook()
    }

    fn follows_the_roots(&self) -> bool {
        true
    }

    fn settled(&self) -> Option<f64> {
        self.paths.as_ref()?.settled()
    }

    fn attempt(&mut self, sink: &mut dyn Sink) -> Result<Option<Route>> {
        let Context { problem, count, budget, seed } = self.context;
        let Some(paths) = &mut self.paths else {
            self.paths = Some(Paths::new(self.target(), count.cells().cloned(), self.scope, seed));
            return Ok(None);
        };
        let is_in_reach = |most: usize| problem.reserve_roots(most as f64, budget).is_ok();
        let spares_complex =
            self.wish.only_real && !count.length().or(count.bound()).is_some_and(is_in_reach);
        let before = sink.roots();
        paths.round(
            &mut Formulated { sink, context: self.context, wish: self.wish, spares_complex },
            budget,
        )?;
        Ok((sink.roots() > before).then(|| Route {
            method: paths.description(),
            pair: None,
            matrix: paths.matrix(),
        }))
    }
}

/// The judge, as it is seen in the variables of the target.
struct Formulated<'s, 'a> {
    sink: &'s mut dyn Sink,
    context: Context<'a>,
    wish: Wish,
    /// Whether only real roots are of use, as no count can be met.
    spares_complex: bool,
}

impl Goal for Formulated<'_, '_> {
    fn propose(&mut self, candidates: &[Candidate]) -> Result<Vec<Fate>> {
        let Context { problem, count, budget, .. } = self.context;
        budget.check()?;
        let Some(isotropic) = count.isotropic() else { return self.sink.propose(candidates) };
        let lifted = |candidate: &Candidate| {
            let [point, tail] = isotropic.lift(&candidate.point, problem);
            Candidate { tail, ..candidate.at(point) }
        };
        self.sink.propose(&Vec::from_iter(candidates.iter().map(lifted)))
    }

    fn expect(&self, roots: f64) -> Result<()> {
        let Context { problem, budget, .. } = self.context;
        if self.wish.needs_all { problem.reserve_roots(roots, budget) } else { Ok(()) }
    }

    fn wants(&self, point: &[Complex64]) -> bool {
        if !self.spares_complex {
            return true;
        }
        let Context { problem, count, .. } = self.context;
        let lifted = count.isotropic().map(|isotropic| isotropic.lift(point, problem));
        let own = &lifted.as_ref().map_or(point, |parts| &parts[0][..])[..self.wish.unknowns];
        own.iter().all(|x| x.im.abs() <= NEARLY_REAL * (1.0 + x.re.abs()))
    }

    fn is_satisfied(&self) -> bool {
        self.sink.is_satisfied()
    }

    fn roots(&self) -> usize {
        self.sink.roots()
    }

    fn multiplicity(&self, root: usize) -> usize {
        self.sink.root(root).1
    }

    fn point(&self, root: usize) -> Vec<Complex64> {
        let (Context { problem, count, .. }, point) = (self.context, self.sink.root(root).0);
        count.isotropic().map_or_else(|| point.to_vec(), |isotropic| isotropic.project(point, problem))
    }
}
