//! Real sets that are made from a model, and the doubts that solving them leaves.

use fastrand::Rng;

use super::solved::{Solved, tolerate};
use super::symbols::Symbols;
use crate::arith::interval::Interval;
use crate::boxes::{self, MILLISECOND, Region, Search};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::judge::{Evidence, Status};
use crate::model::{Model, Relation, System};
use crate::options::{Domain, Exactness, Filter, Options};
use crate::program::{Function, Step};

/// The work of a brief interval search, which is less than a solve takes.
const GLANCE: u64 = MILLISECOND / 2;
/// Bounds pass along a chain of so many linear equations.
const ROUNDS: usize = 8;

/// Equations and conditions, as steps of some [`Symbols`].
#[derive(Clone)]
pub(super) struct Set {
    pub names: Vec<String>,
    pub equations: Vec<u32>,
    pub conditions: Vec<(u32, Relation)>,
}

impl Set {
    pub fn with(&self, equations: &[u32], conditions: &[(u32, Relation)]) -> Self {
        let (equations, conditions) =
            ([&self.equations, equations].concat(), [&self.conditions, conditions].concat());
        Self { names: self.names.clone(), equations, conditions }
    }

    /// The equations, and then the conditions.
    pub fn steps(&self) -> Vec<u32> {
        self.equations.iter().copied().chain(self.conditions.iter().map(|&(step, _)| step)).collect()
    }

    /// The same set with other [`Self::steps`].
    pub fn with_steps(&self, steps: &[u32]) -> Self {
        let (equations, sides) = steps.split_at(self.equations.len());
        let conditions = sides.iter().zip(&self.conditions).map(|(&step, &(_, sign))| (step, sign)).collect();
        Self { names: self.names.clone(), equations: equations.to_vec(), conditions }
    }

    /// With weak comparisons for strict ones.
    pub fn closed(&self) -> Self {
        let weak = |&(step, relation): &(u32, Relation)| match relation {
            Relation::Less | Relation::LessOrEqual => Some((step, Relation::LessOrEqual)),
            Relation::Greater | Relation::GreaterOrEqual => Some((step, Relation::GreaterOrEqual)),
            Relation::NotEqual => None,
        };
        Self { conditions: self.conditions.iter().filter_map(weak).collect(), ..self.clone() }
    }
}

pub(super) fn is_strict(relation: Relation) -> bool {
    !relation.holds(std::cmp::Ordering::Equal)
}

/// Makes sets and solves them.
pub(super) struct Inquiry<'a> {
    pub symbols: Symbols,
    pub options: Options,
    pub budget: &'a Budget,
    pub rng: Rng,
    /// The weakest of any solve.
    pub evidence: Option<Evidence>,
    pub doubts: Vec<String>,
    pub hint: Option<String>,
    /// Every system gets a last unknown that equals this step, which has the periods of the whole text.
    mark: Option<u32>,
}

impl<'a> Inquiry<'a> {
    /// With the real set of the model, and all its outputs. `what` names the question in errors.
    pub fn new(
        model: &Model,
        names: Vec<String>,
        what: &str,
        options: &Options,
        budget: &'a Budget,
    ) -> Result<(Self, Set, Vec<u32>)> {
        let unfit = [
            ("noise", options.noise.is_some_and(|noise| noise > 0.0)),
            ("domain", options.domain.is_some_and(|domain| domain != Domain::Affine)),
            ("pair", options.pair.is_some()),
            ("share", options.share.is_some()),
            ("candidates", !options.candidates.is_empty()),
            ("components", options.components),
            ("exact", options.exact != Exactness::None),
            ("derivatives", options.derivatives),
        ];
        if let Some((name, _)) = unfit.iter().find(|(_, is_given)| *is_given) {
            return Err(Error::argument(format!("the option `{name}` does not apply to {what}")));
        }
        let (mut symbols, outputs) = Symbols::of(&model.program);
        let (equations, sides) = outputs.split_at(model.equations);
        let mut conditions: Vec<_> = sides.iter().copied().zip(model.conditions.iter().copied()).collect();
        if options.filter == Filter::Positive {
            conditions.extend((0..model.unknowns).map(|j| (symbols.input(j), Relation::Greater)));
        }
        let set = Set { names, equations: equations.to_vec(), conditions };
        let options = Options { filter: Filter::Real, domain: Some(Domain::Affine), ..super::plain(options) };
        let rng = Rng::with_seed(options.seed);
        Ok((
            Self {
                symbols,
                options,
                budget,
                rng,
                evidence: None,
                doubts: Vec::new(),
                hint: None,
                mark: None,
            },
            set,
            outputs,
        ))
    }

    fn model(&mut self, set: &Set) -> (Model, Vec<String>) {
        let mut set = set.clone();
        if let Some(mark) = self.mark {
            let unknown = self.symbols.input(set.names.len());
            set.equations.push(self.symbols.subtract(unknown, mark));
            set.names.push("the sum of the angles".into());
        }
        set.equations.retain(|&step| !self.symbols.is_zero(step));
        let model = Model {
            program: self.symbols.program(&set.steps()),
            unknowns: set.names.len(),
            equations: set.equations.len(),
            conditions: set.conditions.iter().map(|&(_, relation)| relation).collect(),
            ..Model::default()
        };
        (model, set.names)
    }

    pub fn system(&mut self, set: &Set) -> Result<System> {
        let (model, names) = self.model(set);
        System::of_model(&model, names)
    }

    /// Whether a brief interval search shows that the set is empty.
    pub fn is_plainly_empty(&mut self, set: &Set) -> bool {
        let (model, names) = self.model(set);
        let region = Region::new(&model, &names, None);
        let Ok(mut search) = region.and_then(|region| Search::new(region, self.budget)) else { return false };
        while search.roots.is_empty() && search.doubts.is_empty() {
            if search.is_over() {
                return true;
            }
            if search.work >= GLANCE || search.advance(self.budget).is_err() {
                break;
            }
        }
        false
    }

    /// The real points of a set, or why there is no answer.
    pub fn solve(&mut self, set: &Set) -> Result<std::result::Result<Solved, Error>> {
        self.solve_within(set, self.budget)
    }

    pub fn solve_within(&mut self, set: &Set, budget: &Budget) -> Result<std::result::Result<Solved, Error>> {
        let solved = self.system(set).and_then(|system| Solved::new(system, &self.options, budget));
        let rank = |evidence: &Evidence| {
            [Evidence::Exclusion, Evidence::MixedVolume, Evidence::Modular].iter().position(|x| x == evidence)
        };
        let evidence = solved.as_ref().ok().and_then(|solved| solved.solution.evidence());
        self.evidence = self.evidence.into_iter().chain(evidence).max_by_key(rank);
        tolerate(solved, &self.options)
    }

    /// Records that `what` was not settled, unless the answer is complete.
    pub fn require(&mut self, what: &str, outcome: &std::result::Result<Solved, Error>) {
        let why = match outcome {
            Ok(solved) if solved.solution.status() == Status::Complete => return,
            Ok(solved) => {
                self.hint = self.hint.take().or_else(|| {
                    solved.solution.hint.clone().filter(|_| solved.solution.status() == Status::Unverified)
                });
                solved.solution.reason().unwrap_or_default().to_owned()
            }
            Err(error) => error.to_string(),
        };
        self.doubt(format!("{what} are not settled: {why}"));
    }

    pub fn doubt(&mut self, doubt: String) {
        const MOST_DOUBTS: usize = 3;
        if self.doubts.len() < MOST_DOUBTS && !self.doubts.contains(&doubt) {
            self.doubts.push(doubt);
        }
    }

    /// None if that is not settled.
    pub fn is_empty(&mut self, set: &Set) -> Result<Option<bool>> {
        if self.is_plainly_empty(set) {
            return Ok(Some(true));
        }
        Ok(self.solve(set)?.ok().and_then(|Solved { solution, .. }| match solution.status() {
            _ if !solution.roots().is_empty() => Some(false),
            Status::Complete => Some(true),
            Status::PositiveDimensional if solution.is_real_set() => Some(false),
            _ => None,
        }))
    }

    /// A box around the set, from its linear equations and conditions.
    pub fn bounds(&mut self, set: &Set) -> Result<Vec<Interval>> {
        let (size, steps) = (set.names.len(), set.steps());
        let target = |&(_, relation): &(u32, Relation)| match relation {
            Relation::Less | Relation::LessOrEqual => Interval::nonnegative().negated(),
            Relation::Greater | Relation::GreaterOrEqual => Interval::nonnegative(),
            Relation::NotEqual => Interval::whole(),
        };
        let targets =
            set.equations.iter().map(|_| Interval::of(0.0)).chain(set.conditions.iter().map(target));
        let (gradients, origin) =
            (self.symbols.jacobian(&steps, size, self.budget)?, vec![Interval::of(0.0); size]);
        let linear = |((&step, gradient), target): ((&u32, &Vec<u32>), Interval)| {
            let slope = |&at: &u32| self.symbols.constant(at).and_then(|_| self.range(at, &origin));
            let slopes: Vec<Interval> = gradient.iter().map(slope).collect::<Option<_>>()?;
            Some((slopes, target.minus(&self.range(step, &origin)?)))
        };
        let rows: Vec<_> = steps.iter().zip(&gradients).zip(targets).filter_map(linear).collect();
        let mut bounds = vec![Interval::whole(); size];
        for (slopes, target) in std::iter::repeat_n(&rows, ROUNDS).flatten() {
            for j in (0..size).filter(|&j| !slopes[j].has_zero()) {
                let others = (0..size).filter(|&k| k != j);
                let rest = others.fold(*target, |rest, k| rest.minus(&slopes[k].times(&bounds[k])));
                bounds[j] = bounds[j].solving(&slopes[j], &rest).unwrap_or(bounds[j]);
            }
        }
        Ok(bounds)
    }

    pub fn range(&self, step: u32, bounds: &[Interval]) -> Option<Interval> {
        let program = self.symbols.program(&[step]);
        Some(boxes::enclose(&program, bounds, 0)?.0[program.outputs[0] as usize])
    }

    /// The unknowns in which a point of the set can go far. An angle cannot, if only its turn matters.
    ///
    /// A derived system lacks some steps, so it might list an angle in a shorter period, or in one turn where all
    /// matter. The [`Self::mark`] that this makes prevents that.
    pub fn far_unknowns(&mut self, steps: &[u32], bounds: &[Interval]) -> Result<Vec<u32>> {
        let parts = self.symbols.parts(steps);
        let turns = parts.iter().filter_map(|&(at, step)| match step {
            Step::Apply(Function::Sin | Function::Cos | Function::Tan, angle) => Some((at, angle)),
            _ => None,
        });
        let (turns, angles): (Vec<u32>, Vec<u32>) = turns.unzip();
        let speeds = self.symbols.jacobian(&angles, bounds.len(), self.budget)?;
        let (mut far, mut marks) = (Vec::new(), Vec::new());
        for j in (0..bounds.len()).filter(|&j| !bounds[j].is_bounded()) {
            let input = self.symbols.input(j);
            let is_steady = |k: usize| self.symbols.constant(speeds[k][j]).is_some();
            let mut bare = rustc_hash::FxHashSet::from_iter([input]);
            for &(at, step) in &parts {
                let is_periodic = turns.iter().position(|&turn| turn == at).is_some_and(is_steady);
                if !is_periodic && step.operands().any(|operand| bare.contains(&operand)) {
                    bare.insert(at);
                }
            }
            let own: Vec<usize> =
                (0..angles.len()).filter(|&k| !self.symbols.is_zero(speeds[k][j])).collect();
            if own.is_empty() || steps.iter().any(|step| bare.contains(step)) {
                far.push(input);
                marks.extend((!own.is_empty()).then_some(input));
            } else if !own
                .iter()
                .all(|&k| self.symbols.value(speeds[k][j]).is_some_and(|x| x.re.is_integer()))
            {
                marks.extend(own.iter().map(|&k| self.symbols.make(Step::Apply(Function::Cos, angles[k]))));
            }
        }
        marks.sort_unstable();
        marks.dedup();
        self.mark = marks.into_iter().reduce(|sum, mark| self.symbols.add(sum, mark));
        Ok(far)
    }
}
