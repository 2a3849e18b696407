//! The kinks and the poles of expressions.

use super::symbols::Symbols;
use crate::error::{Error, Result};
use crate::model::Relation;
use crate::program::Function::*;
use crate::program::{Binary, Step};

/// Where an expression vanishes, a step has a value and no derivative.
#[derive(Clone, Copy)]
pub(super) struct Kink {
    pub zero: u32,
    /// Whether a function's domain ends there.
    pub is_edge: bool,
    step: u32,
    there: There,
}

/// What the step is on its kink.
#[derive(Clone, Copy)]
enum There {
    Zero,
    /// A power of zero, where the sign of the exponent decides.
    Itself,
    FirstOperand,
    ValueAt(f64),
}

/// The places where some expressions are not smooth.
#[derive(Default)]
pub(super) struct Singularities {
    pub kinks: Vec<Kink>,
    /// Expressions near whose zeros some step grows without bound, or has no limit.
    pub poles: Vec<u32>,
    /// Where every step has a real value.
    pub domain: Vec<(u32, Relation)>,
}

impl Singularities {
    fn pole(&mut self, zero: u32, side: Relation) {
        self.poles.push(zero);
        self.domain.push((zero, side));
    }

    fn kink(&mut self, zero: u32, side: Option<Relation>, step: u32, there: There) {
        self.kinks.push(Kink { zero, is_edge: side.is_some(), step, there });
        self.domain.extend(side.map(|side| (zero, side)));
    }
}

impl Symbols {
    pub(super) fn singularities(&mut self, outputs: &[u32]) -> Result<Singularities> {
        use Relation::{Greater, GreaterOrEqual, LessOrEqual, NotEqual};
        let mut found = Singularities::default();
        for (step, operation) in self.parts(outputs) {
            let first = operation.operands().next().filter(|_| operation.can_fail());
            let uses_both = matches!(operation, Step::Join(Binary::Max | Binary::Direction, ..));
            let Some(a) = first.filter(|&a| self.constant(if uses_both { step } else { a }).is_none()) else {
                continue;
            };
            match operation {
                Step::Power(..) => found.pole(a, NotEqual),
                Step::Apply(Log, _) => found.pole(a, Greater),
                Step::Apply(Tan, _) => found.pole(self.make(Step::Apply(Cos, a)), NotEqual),
                Step::Apply(Atanh, _) => {
                    found.pole(self.minus(a, -1.0), Greater);
                    found.pole(self.minus(a, 1.0), Relation::Less);
                }
                Step::Apply(Abs | Cbrt, _) => found.kink(a, None, step, There::Zero),
                Step::Apply(Root(_), _) => found.kink(a, Some(GreaterOrEqual), step, There::Zero),
                Step::Apply(Acosh, _) => {
                    found.kink(self.minus(a, 1.0), Some(GreaterOrEqual), step, There::ValueAt(1.0))
                }
                Step::Apply(Asin | Acos, _) => {
                    found.kink(self.minus(a, -1.0), Some(GreaterOrEqual), step, There::ValueAt(-1.0));
                    found.kink(self.minus(a, 1.0), Some(LessOrEqual), step, There::ValueAt(1.0));
                }
                Step::Join(Binary::Max, _, b) => {
                    found.kink(self.subtract(a, b), None, step, There::FirstOperand)
                }
                Step::Join(Binary::Raise, _, b) => match self.constant(b) {
                    Some(exponent) if exponent.re > 0.0 => {
                        found.kink(a, Some(GreaterOrEqual), step, There::Zero)
                    }
                    Some(_) => found.pole(a, Greater),
                    None => {
                        found.kink(a, Some(GreaterOrEqual), step, There::Itself);
                        found.poles.push(a);
                    }
                },
                Step::Join(Binary::Direction, ..) | Step::Apply(Conjugate, _) => {
                    return Err(Error::argument(
                        "optima and ranges take no `atan2`, `arg`, `conj`, `real` or `imag` of an unknown",
                    ));
                }
                _ => {}
            }
        }
        found.poles.sort_unstable();
        found.poles.dedup();
        Ok(found)
    }

    /// The outputs where these kinks are met. They are smooth along them. None if they have a pole there.
    pub(super) fn on_kinks(&mut self, outputs: &[u32], kinks: &[Kink]) -> Option<Vec<u32>> {
        let mut has_pole = false;
        let moved = self.rewritten(outputs, |symbols, at, step| {
            has_pole |= matches!(step, Step::Power(a, ..0) | Step::Apply(Log, a) if symbols.is_zero(a));
            Some(match kinks.iter().find(|kink| kink.step == at)?.there {
                There::Zero => symbols.double(0.0),
                There::Itself => return None,
                There::FirstOperand => step.operands().next()?,
                There::ValueAt(x) => {
                    let x = symbols.double(x);
                    symbols.make(step.with_operands(|_| x))
                }
            })
        });
        (!has_pole).then_some(moved)
    }
}
