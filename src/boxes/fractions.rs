//! Equations without their denominators. They have a root where `sin(x)/x` has a gap, which can then be
//! isolated and left out, as no interval can exclude it.

use crate::model::Model;
use crate::program::{Builder, Program, Step};

/// The numerators of the equations. None if they have no denominators that vary.
pub(super) fn cleared(model: &Model) -> Option<Model> {
    let program = model.program.restricted(&model.program.outputs[..model.equations]);
    let mut builder = Builder::default();
    let whole =
        builder.include(&Program { outputs: (0..program.steps.len() as u32).collect(), ..program.clone() });
    let one = builder.integer(1);
    let times = |builder: &mut Builder, a: u32, b: u32| match (a == one, b == one) {
        (true, _) => b,
        (_, true) => a,
        _ => builder.step(Step::Multiply(a, b)),
    };
    let (mut parts, mut varies): (Vec<[u32; 2]>, Vec<bool>) = Default::default();
    for (&step, &own) in program.steps.iter().zip(&whole) {
        varies.push(matches!(step, Step::Input(_)) || step.operands().any(|k| varies[k as usize]));
        let (of, builder) = (|k: u32| parts[k as usize], &mut builder);
        parts.push(match step {
            Step::Power(a, exponent @ -64..=-1) if varies[a as usize] => [of(a)[1], of(a)[0]]
                .map(|k| if k == one { k } else { builder.step(Step::Power(k, -exponent)) }),
            _ if step.operands().all(|k| of(k)[1] == one) => {
                let is_same = step.operands().all(|k| of(k)[0] == whole[k as usize]);
                [if is_same { own } else { builder.step(step.with_operands(|k| of(k)[0])) }, one]
            }
            Step::Power(a, exponent @ 1..) => of(a).map(|k| builder.step(Step::Power(k, exponent))),
            Step::Negate(a) => [builder.step(Step::Negate(of(a)[0])), of(a)[1]],
            Step::Multiply(a, b) => [0, 1].map(|k| times(builder, of(a)[k], of(b)[k])),
            Step::Add(a, b) | Step::Subtract(a, b) => {
                let ([p, q], [r, s]) = (of(a), of(b));
                let [left, right, below] = if q == s {
                    [p, r, q]
                } else {
                    [(p, s), (r, q), (q, s)].map(|(a, b)| times(builder, a, b))
                };
                let join = if matches!(step, Step::Add(..)) { Step::Add } else { Step::Subtract };
                [builder.step(join(left, right)), below]
            }
            _ => [own, one],
        });
    }
    let [above, below] =
        [0, 1].map(|k| program.outputs.iter().map(|&step| parts[step as usize][k]).collect::<Vec<_>>());
    let (unknowns, equations) = (model.unknowns, model.equations);
    below.iter().any(|&k| k != one).then(|| Model {
        program: builder.program.restricted(&above),
        unknowns,
        equations,
        ..Model::default()
    })
}
