//! What is searched: a model, with every condition that its options and its periods add.

use std::sync::{Arc, Mutex};

use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::enclosure::{elementary, enclose};
use super::exact::Exact;
use super::propagation::Propagator;
use super::relaxation::Layout;
use super::tape::Tape;
use super::{fractions, monomials, periods};
use crate::arith::interval::{Big, Interval};
use crate::error::{Error, Result};
use crate::model::{Model, Relation, quote};
use crate::program::{Binary, Builder, Function, Program, Step};

/// Equations that hold at every root.
pub(super) struct Form {
    pub model: Model,
    pub tape: Tape,
    long: Mutex<FxHashMap<usize, Option<Arc<Tape<Big>>>>>,
}

impl Form {
    fn new(model: Model) -> Option<Self> {
        Some(Self { tape: Tape::of(&model, 0)?, model, long: Mutex::default() })
    }

    /// None if this precision shows that there is no root.
    pub fn long(&self, bits: usize) -> Option<Arc<Tape<Big>>> {
        let mut known = self.long.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        known.entry(bits).or_insert_with(|| Tape::of(&self.model, bits).map(Arc::new)).clone()
    }
}

pub(crate) struct Region {
    pub model: Model,
    /// The equations, and then the same without denominators if they have any.
    pub(super) forms: Vec<Form>,
    pub(super) layout: Layout,
    /// The range of each node of the first form. None if there is plainly no root.
    pub(super) start: Option<Vec<Interval>>,
}

/// With a condition more for each step that `add` makes.
fn with_conditions(model: &Model, add: impl FnOnce(&mut Builder) -> Vec<(u32, Relation)>) -> Model {
    let (mut builder, mut conditions) = (Builder::default(), model.conditions.clone());
    let mut outputs = builder.include(&model.program);
    outputs.truncate(model.equations + conditions.len());
    for (step, relation) in add(&mut builder) {
        outputs.push(step);
        conditions.push(relation);
    }
    let (unknowns, equations) = (model.unknowns, model.equations);
    Model {
        program: builder.program.restricted(&outputs),
        unknowns,
        equations,
        conditions,
        ..Model::default()
    }
}

/// The box that the conditions alone allow. Unless `uses_domains`, those with a root in them are left out.
fn bounds(model: &Model, uses_domains: bool) -> Option<Vec<Interval>> {
    let is_plain =
        |step: u32| !model.program.restricted(&[step]).steps.iter().any(|&step| can_be_complex(step));
    let conditions = model.program.outputs[model.equations..].iter().zip(&model.conditions);
    let (steps, conditions): (Vec<u32>, _) =
        conditions.filter(|pair| uses_domains || is_plain(*pair.0)).unzip();
    let program = model.program.restricted(&steps);
    let tape = Tape::of(&Model { program, unknowns: model.unknowns, conditions, ..Model::default() }, 0)?;
    Propagator::new(&tape).start().map(|ranges| ranges[..model.unknowns].to_vec())
}

/// Whether real operands can give it a value that is not real.
fn can_be_complex(step: Step) -> bool {
    use Function::*;
    matches!(
        step,
        Step::Join(Binary::Raise, ..) | Step::Apply(Root(_) | Log | Asin | Acos | Acosh | Atanh, _)
    )
}

/// Half the period of each angle that lacks a bound. It is listed in the period around zero.
fn free_angles(model: &Model, names: &[String]) -> Result<Vec<(u32, Exact)>> {
    let is_wave = |step: &Step| matches!(step, Step::Apply(Function::Sin | Function::Cos | Function::Tan, _));
    let sides =
        model.program.steps.iter().any(is_wave).then(|| bounds(model, true)).flatten().unwrap_or_default();
    let angle = |(j, side): (usize, &Interval)| {
        let half = (!side.is_bounded()).then(|| periods::half_period(model, j)).flatten()?;
        Some(match side.mignitude() < half.range::<f64>(0).high {
            true => Ok((j as u32, half)),
            false => Err(Error::argument(format!(
                "the angle {} has one bound, which excludes the turn around zero that it is listed in; \
                 give it a second bound",
                quote(&names[j])
            ))),
        })
    };
    sides.iter().enumerate().filter_map(angle).collect()
}

fn within_period(builder: &mut Builder, (unknown, half): (u32, Exact)) -> [(u32, Relation); 2] {
    let (minus_one, ratio) = (builder.integer(-1), builder.number(half.ratio.into()));
    let pi = builder.step(Step::Apply(Function::Acos, minus_one));
    let power = builder.step(Step::Power(pi, half.pis));
    let (end, angle) = (builder.step(Step::Multiply(ratio, power)), builder.step(Step::Input(unknown)));
    [(Step::Add(angle, end), Relation::Greater), (Step::Subtract(angle, end), Relation::LessOrEqual)]
        .map(|(side, relation)| (builder.step(side), relation))
}

fn has_real_constants(program: &Program) -> bool {
    let mut varies: Vec<bool> = Vec::new();
    for step in &program.steps {
        varies.push(matches!(step, Step::Input(_)) || step.operands().any(|k| varies[k as usize]));
    }
    let constants: Vec<u32> = (0..)
        .zip(&program.steps)
        .filter(|(k, step)| !varies[*k as usize] && step.can_fail())
        .map(|(k, _)| k)
        .collect();
    program.numbers.iter().all(|number| number.im.is_zero())
        && enclose::<f64>(&program.restricted(&constants), &[], 0).is_some()
}

impl Region {
    /// `sign` is how every unknown compares with zero, if the options say so.
    pub fn new(model: &Model, names: &[String], sign: Option<Relation>) -> Result<Self> {
        let angles = free_angles(model, names)?;
        let model = with_conditions(model, |builder| {
            let mut conditions: Vec<_> =
                angles.into_iter().flat_map(|angle| within_period(builder, angle)).collect();
            let signs = (0..model.unknowns as u32).zip(sign.into_iter().cycle());
            conditions.extend(signs.map(|(j, sign)| (builder.step(Step::Input(j)), sign)));
            conditions
        });
        let first = has_real_constants(&model.program).then(|| Form::new(model.clone())).flatten();
        let mut first = first.filter(|_| model.unknowns > 0).ok_or_else(|| {
            Error::argument("an interval search needs unknowns, and constants that are all real")
        })?;
        let mut start = Propagator::new(&first.tape).start();
        if let Some(sides) = start.as_ref().map(|ranges| &ranges[..model.unknowns]) {
            let is_positive = |j: usize| sides[j].low > 0.0 || (sides[j].low == 0.0 && first.tape.nonzero[j]);
            let is_positive: Vec<bool> = (0..sides.len()).map(is_positive).collect();
            let is_open = |j: usize| {
                is_positive[j] && !sides[j].reciprocal().is_some_and(|r| r.times(&sides[j]).high < 1e50)
            };
            let implied =
                (0..sides.len()).any(is_open).then(|| monomials::with_implied(&model, &is_positive));
            if let Some(form) = implied.flatten().and_then(Form::new) {
                start = Propagator::new(&form.tape).start();
                first = form;
            }
        }
        let layout = Layout::of(&first.tape);
        let forms = [first].into_iter().chain(fractions::cleared(&model).and_then(Form::new)).collect();
        Ok(Self { model, forms, layout, start })
    }

    pub fn unknowns(&self) -> usize {
        self.model.unknowns
    }

    /// Whether no root or power has a negative base in the region. Algebra lets those be complex on the way to a
    /// real root, which the search would not see.
    pub fn stays_real(&self) -> bool {
        let program = &self.model.program;
        if !program.steps.iter().any(|&step| can_be_complex(step)) {
            return true;
        }
        let Some(sides) = bounds(&self.model, false) else { return true };
        let Some((ranges, _)) = enclose(program, &sides, 0) else { return false };
        program.steps.iter().filter(|&&step| can_be_complex(step)).all(|&step| match step {
            Step::Join(_, a, _) | Step::Apply(Function::Root(_), a) => ranges[a as usize].low >= 0.0,
            Step::Apply(function, a) => {
                elementary(function).is_some_and(|f| f.domain().0.holds(&ranges[a as usize]))
            }
            _ => false,
        })
    }
}
