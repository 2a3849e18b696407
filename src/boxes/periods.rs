//! The unknowns in which the equations are periodic, because they occur only in multiples under `sin`, `cos`
//! and `tan`.

use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Zero;

use super::exact::{self, Exact};
use crate::model::Model;
use crate::program::{Function, Step};

/// The period is a whole turn if all multiples are whole, and otherwise the shortest that they share.
pub(super) fn half_period(model: &Model, unknown: usize) -> Option<Exact> {
    let program = &model.program;
    let needed = program.needed_by(program.outputs[..model.equations].iter().copied());
    let (constants, _) = exact::evaluate(program, &vec![None; model.unknowns]);
    // Each step is a periodic function plus its slope times the unknown.
    let (mut slopes, mut multiples): (Vec<Exact>, Vec<Exact>) = Default::default();
    let zero = || Exact::new(BigRational::zero(), 0);
    for (&step, needed) in program.steps.iter().zip(needed) {
        let of = |k: u32| &slopes[k as usize];
        let sum = |a: &Exact, b: &Exact, ratio| {
            (a.pis == b.pis || a.is_zero() || b.is_zero())
                .then(|| Exact::new(ratio, if a.is_zero() { b.pis } else { a.pis }))
        };
        let slope = match step {
            Step::Input(k) if k as usize == unknown => {
                Some(Exact::new(BigRational::from_integer(1.into()), 0))
            }
            _ if step.operands().all(|k| of(k).is_zero()) => Some(zero()),
            Step::Add(a, b) => sum(of(a), of(b), &of(a).ratio + &of(b).ratio),
            Step::Subtract(a, b) => sum(of(a), of(b), &of(a).ratio - &of(b).ratio),
            Step::Negate(a) => Some(Exact::new(-&of(a).ratio, of(a).pis)),
            Step::Multiply(a, b) => {
                let (slope, factor) = if of(a).is_zero() { (of(b), a) } else { (of(a), b) };
                let factor = &constants[factor as usize];
                factor.is_known().then(|| Exact::new(&slope.ratio * &factor.ratio, slope.pis + factor.pis))
            }
            Step::Apply(Function::Sin | Function::Cos | Function::Tan, a) => {
                multiples.push(of(a).clone());
                Some(zero())
            }
            _ => None,
        };
        // A condition need not be periodic: it selects within the period.
        slopes.push(slope.or_else(|| (!needed).then(zero))?);
    }
    let pis = multiples.first()?.pis;
    let is_periodic = program.outputs[..model.equations].iter().all(|&k| slopes[k as usize].is_zero());
    if !is_periodic || multiples.iter().any(|multiple| multiple.pis != pis) {
        return None;
    }
    let common = multiples.iter().fold(BigRational::zero(), |common, Exact { ratio, .. }| {
        BigRational::new(common.numer().gcd(ratio.numer()), common.denom().lcm(ratio.denom()))
    });
    let unit = if pis == 0 && common.is_integer() { BigRational::from_integer(1.into()) } else { common };
    Some(Exact::new(unit.recip(), 1 - pis))
}
