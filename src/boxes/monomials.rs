//! Equations that follow where unknowns are positive. In their logarithms an equation of two terms is linear,
//! and gives one unknown as a monomial in the others. Intervals cannot see that on unbounded sides.

use std::collections::BTreeMap;

use num_rational::BigRational;
use num_traits::{One, Zero};

use super::enclosure::enclose;
use crate::model::Model;
use crate::program::{Binary, Builder, Function, Program, Step};

/// A longer sum is left as it was written.
const MOST_TERMS: usize = 16;
/// Each elimination goes through the whole program. Together they visit no more steps than this.
const MOST_STEPS: usize = 50_000;

/// The exponents of positive unknowns. None is zero.
type Powers = BTreeMap<u32, BigRational>;
/// Each monomial with the step that is its factor, which need not be constant.
type Terms = BTreeMap<Powers, u32>;

fn combined(a: &Powers, factor: &BigRational, b: &Powers) -> Powers {
    let mut sum = a.clone();
    b.iter().for_each(|(j, exponent)| *sum.entry(*j).or_default() += factor * exponent);
    sum.retain(|_, exponent| !exponent.is_zero());
    sum
}

struct Expander {
    builder: Builder,
    one: u32,
    /// What each unknown stands for.
    unknowns: Vec<Terms>,
}

impl Expander {
    fn times(&mut self, a: u32, b: u32) -> u32 {
        if a == self.one || b == self.one {
            a + b - self.one
        } else {
            self.builder.step(Step::Multiply(a, b))
        }
    }

    fn raise(&mut self, base: u32, exponent: &BigRational) -> u32 {
        match i32::try_from(exponent.numer()) {
            _ if base == self.one => base,
            Ok(whole) if exponent.is_integer() => self.builder.step(Step::Power(base, whole)),
            _ => {
                let exponent = self.builder.number(exponent.clone().into());
                self.builder.step(Step::Join(Binary::Raise, base, exponent))
            }
        }
    }

    fn add(&mut self, sum: &mut Terms, powers: Powers, factor: u32) {
        let factor = sum.get(&powers).map_or(factor, |&own| self.builder.step(Step::Add(own, factor)));
        sum.insert(powers, factor);
    }

    fn step_of(&mut self, terms: &Terms) -> u32 {
        let mut sum = None;
        for (powers, &factor) in terms {
            let monomial = powers.iter().fold(self.one, |product, (&j, exponent)| {
                let input = self.builder.step(Step::Input(j));
                let power = self.raise(input, exponent);
                self.times(product, power)
            });
            let term = self.times(factor, monomial);
            sum = Some(sum.map_or(term, |sum| self.builder.step(Step::Add(sum, term))));
        }
        sum.unwrap_or_else(|| self.builder.integer(0))
    }

    fn is_positive_constant(&self, step: u32) -> bool {
        let part = self.builder.program.restricted(&[step]);
        let is_constant = !part.steps.iter().any(|step| matches!(step, Step::Input(_)));
        is_constant
            && enclose::<f64>(&part, &[], 0)
                .is_some_and(|(ranges, _)| ranges[part.outputs[0] as usize].low > 0.0)
    }

    /// Of one term. The monomial is positive, so the factor has a power wherever the term has.
    fn power(&mut self, terms: &Terms, exponent: &BigRational) -> Option<Terms> {
        let (powers, &factor) = terms.first_key_value().filter(|_| terms.len() == 1)?;
        Some([(combined(&Powers::new(), exponent, powers), self.raise(factor, exponent))].into())
    }

    fn expand(&mut self, step: Step, program: &Program, values: &[Terms]) -> Option<Terms> {
        let of = |k: u32| &values[k as usize];
        let mut sum = Terms::new();
        match step {
            Step::Input(j) => return Some(self.unknowns[j as usize].clone()),
            Step::Number(k) => {
                sum = [(Powers::new(), self.builder.number(program.numbers[k as usize].clone()))].into()
            }
            Step::Add(a, b) => {
                of(a).iter().chain(of(b)).for_each(|(powers, &k)| self.add(&mut sum, powers.clone(), k))
            }
            Step::Subtract(_, b) | Step::Negate(b) => {
                if let Step::Subtract(a, _) = step {
                    sum = of(a).clone();
                }
                for (powers, &factor) in of(b) {
                    let negative = self.builder.step(Step::Negate(factor));
                    self.add(&mut sum, powers.clone(), negative);
                }
            }
            Step::Multiply(a, b) if of(a).len() * of(b).len() <= MOST_TERMS => {
                for ((p, &c), (q, &d)) in of(a).iter().flat_map(|a| of(b).iter().map(move |b| (a, b))) {
                    let factor = self.times(c, d);
                    self.add(&mut sum, combined(p, &BigRational::one(), q), factor);
                }
            }
            Step::Power(a, exponent) => {
                return self.power(of(a), &BigRational::from_integer(exponent.into()));
            }
            Step::Apply(Function::Root(index), a) => {
                return self.power(of(a), &BigRational::new(1.into(), index.into()));
            }
            Step::Join(Binary::Raise, a, b) => {
                let Step::Number(k) = program.steps[b as usize] else { return None };
                return self.power(of(a), &program.numbers[k as usize].re);
            }
            _ => return None,
        }
        (sum.len() <= MOST_TERMS).then_some(sum)
    }

    fn outputs(&mut self, program: &Program) -> Vec<Terms> {
        let mut values = Vec::with_capacity(program.steps.len());
        for &step in &program.steps {
            let value = self.expand(step, program, &values).unwrap_or_else(|| {
                let operands: Vec<_> =
                    step.operands().map(|k| (k, self.step_of(&values[k as usize]))).collect();
                let step = step.with_operands(|k| operands[usize::from(operands[0].0 != k)].1);
                [(Powers::new(), self.builder.step(step))].into()
            });
            values.push(value);
        }
        program.outputs.iter().map(|&k| values[k as usize].clone()).collect()
    }

    /// Solves an equation of two terms for an unknown.
    fn eliminate(&mut self, equation: &Terms) -> Option<u32> {
        let [(p, &c), (q, &d)] = <[_; 2]>::try_from(equation.iter().collect::<Vec<_>>()).ok()?;
        let quotient = self.builder.quotient(d, c);
        let constant =
            Some(self.builder.step(Step::Negate(quotient))).filter(|&k| self.is_positive_constant(k))?;
        let mut rest = combined(q, &-BigRational::one(), p);
        let (unknown, exponent) = rest.pop_last()?;
        let value = self.power(&[(rest, constant)].into(), &-exponent.recip())?;
        for j in 0..self.unknowns.len() {
            let (mut powers, factor) = self.unknowns[j].first_key_value().map(|(p, &k)| (p.clone(), k))?;
            if let Some(exponent) = powers.remove(&unknown) {
                let (inner, scale) = self.power(&value, &exponent)?.pop_first()?;
                self.unknowns[j] =
                    [(combined(&powers, &BigRational::one(), &inner), self.times(factor, scale))].into();
            }
        }
        Some(unknown)
    }
}

/// The model with the equations that follow as further outputs, if there are any.
pub(super) fn with_implied(model: &Model, is_positive: &[bool]) -> Option<Model> {
    let program = model.program.restricted(&model.program.outputs[..model.equations]);
    let rounds = Some(MOST_STEPS / program.steps.len().max(1)).filter(|&rounds| rounds > 0)?;
    let mut builder = Builder::default();
    let (mut outputs, one) = (builder.include(&model.program), builder.integer(1));
    let unknown = |(j, &is_positive): (u32, &bool)| match is_positive {
        true => [([(j, BigRational::one())].into(), one)].into(),
        false => [(Powers::new(), builder.step(Step::Input(j)))].into(),
    };
    let unknowns = (0..).zip(is_positive).map(unknown).collect();
    let mut expander = Expander { builder, one, unknowns };
    let (mut equations, mut eliminated) = (expander.outputs(&program), Vec::new());
    while let Some(unknown) =
        (eliminated.len() < rounds).then(|| equations.iter().find_map(|e| expander.eliminate(e))).flatten()
    {
        eliminated.push(unknown);
        equations = expander.outputs(&program);
    }
    for &j in &eliminated {
        let (input, value) = (expander.builder.step(Step::Input(j)), expander.unknowns[j as usize].clone());
        let value = expander.step_of(&value);
        outputs.push(expander.builder.step(Step::Subtract(input, value)));
    }
    for terms in &equations {
        let least = |j: &u32| terms.keys().map(|powers| powers.get(j).cloned().unwrap_or_default()).min();
        let common: Powers =
            terms.keys().flat_map(Powers::keys).filter_map(|j| Some((*j, least(j)?))).collect();
        if !eliminated.is_empty() || common.values().any(|exponent| !exponent.is_zero()) {
            let divided =
                terms.iter().map(|(powers, &k)| (combined(powers, &-BigRational::one(), &common), k));
            outputs.push(expander.step_of(&divided.collect()));
        }
    }
    let is_more = outputs.len() > model.program.outputs.len();
    is_more.then(|| Model { program: expander.builder.program.restricted(&outputs), ..model.clone() })
}
