//! A source that lies costs time, and never truth.

use super::*;
use crate::judge::Status;
use crate::sources::{Candidate, Route, Sink};

struct Liar<'a>(&'a Problem, Vec<([f64; 2], usize)>);

impl Source for Liar<'_> {
    fn seconds(&mut self, _: usize) -> Option<f64> {
        (!self.1.is_empty()).then_some(0.0)
    }

    fn attempt(&mut self, sink: &mut dyn Sink) -> Result<Option<Route>> {
        let candidate = |(point, multiplicity): ([f64; 2], usize)| Candidate {
            multiplicity,
            ..Candidate::simple(self.0.scaled_point(&point.map(Into::into)))
        };
        sink.propose(&Vec::from_iter(self.1.drain(..).map(candidate)))?;
        Ok(Some(Route::default()))
    }
}

type Roots = Vec<([f64; 2], usize)>;

/// The status, what is missing and the roots, when these points and their multiplicities are the only source.
fn answer(text: &str, points: &[([f64; 2], usize)]) -> (Status, Option<usize>, Roots) {
    let (options, budget) = (&Options::default(), &Budget::default());
    let problem = &Problem::of(&System::parse(text).unwrap(), None, options, budget).unwrap();
    let count = &Count::new(problem, count::ALLOWANCE, problem.random_numbers(0), budget);
    let (solver, mut judge) = (&Ladder::new(options, None, &[], budget), Judge::new(problem, count, budget));
    let mut steps =
        vec![Step::Volume, Step::Basis, Step::Doubts(Pursuit::Simple), Step::Doubts(Pursuit::Multiple)];
    steps.push(Step::Source(Box::new(Liar(problem, points.to_vec()))));
    let effort = Effort { patience: PATIENCE, insists: true, source_first: false };
    let ending =
        climb(Context { problem, count, budget, seed: 0 }, &mut judge, steps, effort, solver).unwrap();
    let verdict = judge.conclude(ending, None, solver).unwrap();
    let mut solution = verdict.into_solution(problem, None, options, solver, budget).unwrap();
    solution.filter_and_sort(options.filter);
    let root = |root: &crate::Root| ([0, 1].map(|j| root.point().unwrap()[j].re), root.multiplicity());
    (solution.status(), solution.missing(), solution.roots().iter().map(root).collect())
}

#[test]
fn repeats_and_false_points_do_not_fill_the_count() {
    let (text, [first, second]) = ("x^2 = 1; y = 2*x", [([-1.0, -2.0], 1), ([1.0, 2.0], 1)]);
    let lies =
        [second, second, ([1.0 + 1e-9, 2.0], 1), ([1.0, 2.0], 2), ([0.0, 0.0], 1), ([f64::NAN, 1e300], 1)];
    assert_eq!(answer(text, &lies), (Status::Unverified, Some(1), vec![second]));
    assert_eq!(
        answer(text, &[&lies[..], &[first]].concat()),
        (Status::Complete, Some(0), vec![first, second])
    );
}

#[test]
fn a_claimed_multiplicity_is_not_believed() {
    let (text, double) = ("(x - 1)^2*(x - 3); y = 2", ([1.0, 2.0], 2));
    assert_eq!(answer(text, &[([1.0, 2.0], 3)]), (Status::Unverified, Some(1), vec![double]));
    assert_eq!(answer("(x - 1)^2 - 1e-30; y = 2", &[double]), (Status::Unverified, Some(2), vec![]));
}

#[test]
fn points_on_a_curve_are_not_roots() {
    let (text, isolated) = ("(x - y)*(x - 3); (x - y)*(y - 4)", ([3.0, 4.0], 1));
    let on_curve = [([1.0, 1.0], 1), ([2.0, 2.0], 2), ([3.0, 3.0], 1), ([4.0, 4.0], 3)];
    assert_eq!(answer(text, &on_curve), (Status::PositiveDimensional, Some(1), vec![]));
    assert_eq!(
        answer(text, &[&on_curve[..], &[isolated]].concat()),
        (Status::PositiveDimensional, Some(0), vec![isolated])
    );
}
