//! A family for all values at once: its supports, and its coefficients as functions of the parameters.

use std::sync::Arc;

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::{Coefficient, Meter, Parsed, Ring, System, Text};
use crate::arith::{Gaussian, exact};
use crate::model::rewrite::{Expansion, filled};
use crate::program::{Constants, Function, Program, Step};

#[derive(Debug)]
pub(crate) struct Generic {
    /// Its inputs are the parameters that are not set, and its outputs the coefficients of `system`,
    /// then those of its probes. It also has the steps that no output needs but that must have a value.
    pub circuit: Program,
    /// If some of the circuit's numbers are irrational: how all of them were made.
    pub constants: Option<Arc<Constants>>,
    /// The value of each function in the circuit, from the parameters. A cosine and a sine share one: the
    /// tangent of half their angle.
    pub further: Program,
    /// The circuit with those values as further inputs. Every true row is a member of this wider family,
    /// whose structure no special value of a function and no range of a formula can hide.
    pub rational: Program,
    /// The member of the wider family at `sample`.
    pub system: System,
    pub sample: Vec<Complex64>,
    /// The circuit holds for real parameters only.
    pub real_only: bool,
}

/// Random parameters.
fn sample(parameters: usize) -> Vec<Complex64> {
    let mut rng = fastrand::Rng::with_seed(parameters as u64);
    (0..parameters).map(|_| (0.25 + 0.75 * rng.f64()).into()).collect()
}

impl Generic {
    pub(crate) fn of(text: &Text) -> Parsed<Self> {
        let parameters = text.values.iter().filter(|value| value.is_none()).count();
        let Expansion { skeleton, coefficients, mut ring, .. } = Expansion::of(text)?;
        let mut needed =
            coefficients.iter().map(|value| value.step(&mut ring)).collect::<Parsed<Vec<u32>>>()?;
        let derivation = &ring.derivation;
        let steps = derivation.circuit.steps.iter().zip(0..);
        needed.extend(
            steps.filter(|&(step, k)| step.can_fail() && derivation.is_parametric(k)).map(|(_, k)| k),
        );
        let mut unfolded = derivation.circuit.restricted(&needed);
        unfolded.outputs.truncate(coefficients.len());

        // Each step that depends on no parameter becomes a number, and only the needed ones are kept.
        let folded = (derivation.circuit.steps.iter().zip(0..))
            .map(|(&step, k)| if derivation.is_parametric(k) { step } else { Step::Number(k) });
        let whole = Program { steps: folded.collect(), ..Program::default() };
        let (mut circuit, mut numbers, mut moved) =
            (Program::default(), Vec::new(), vec![0; whole.steps.len()]);
        for (k, is_needed) in whole.needed_by(needed.iter().copied()).into_iter().enumerate() {
            moved[k] = match (whole.steps[k], ring.derivation.circuit.steps[k]) {
                _ if !is_needed => continue,
                (Step::Number(step), own) => {
                    numbers.push(match own {
                        Step::Number(index) => {
                            Coefficient::exact(ring.derivation.circuit.numbers[index as usize].clone())
                        }
                        _ => ring.settle(&Coefficient::Derived(1, step))?,
                    });
                    circuit.push(Step::Number(numbers.len() as u32 - 1))
                }
                (step, _) => circuit.push(step.with_operands(|operand| moved[operand as usize])),
            };
        }
        circuit.outputs = needed[..coefficients.len()].iter().map(|&step| moved[step as usize]).collect();
        let constants;
        (circuit.numbers, constants) = ring.finish(&numbers)?;
        let (real_only, bytes) = (ring.derivation.assumes_real, text.source.bytes);
        let (rational, further) = widened(&circuit, parameters);
        let sample = sample(parameters + further.outputs.len());
        let row: Vec<Gaussian> = sample.iter().map(exact).collect();
        let system = instance(skeleton, &widened(&unfolded, parameters).0, &row, bytes)?;
        Ok(Self { circuit, constants, further, rational, system, sample, real_only })
    }
}

/// The circuit in which each function of the parameters is a further input, and the program for those.
fn widened(circuit: &Program, parameters: usize) -> (Program, Program) {
    let mut rational = Program { numbers: circuit.numbers.clone(), ..Program::default() };
    let mut further = Program { outputs: Vec::new(), ..circuit.clone() };
    let (mut moved, mut varies, mut circles) = (Vec::<u32>::new(), Vec::<bool>::new(), FxHashMap::default());
    for (&step, k) in circuit.steps.iter().zip(0..) {
        varies.push(matches!(step, Step::Input(_)) || step.operands().any(|a| varies[a as usize]));
        let input = Step::Input((parameters + further.outputs.len()) as u32);
        moved.push(match step {
            Step::Apply(function @ (Function::Cos | Function::Sin), angle) if varies[k as usize] => {
                let [cosine, sine] = *circles.entry(angle).or_insert_with(|| {
                    let half = further.push_number(exact(&0.5.into()));
                    let half = further.push(Step::Multiply(half, angle));
                    let tangent = further.push(Step::Apply(Function::Tan, half));
                    further.outputs.push(tangent);
                    let t = rational.push(input);
                    let [one, square] = [0, 2].map(|exponent| rational.push(Step::Power(t, exponent)));
                    let norm = rational.push(Step::Add(one, square));
                    let scale = rational.push(Step::Power(norm, -1));
                    [Step::Subtract(one, square), Step::Add(t, t)].map(|numerator| {
                        let numerator = rational.push(numerator);
                        rational.push(Step::Multiply(numerator, scale))
                    })
                });
                if function == Function::Cos { cosine } else { sine }
            }
            Step::Apply(..) if varies[k as usize] => {
                further.outputs.push(k);
                rational.push(input)
            }
            _ => rational.push(step.with_operands(|a| moved[a as usize])),
        });
    }
    rational.outputs = circuit.outputs.iter().map(|&step| moved[step as usize]).collect();
    (rational, further.restricted(&further.outputs))
}

fn instance(skeleton: System, circuit: &Program, row: &[Gaussian], bytes: usize) -> Parsed<System> {
    let mut ring = Ring::new(Meter::new(bytes));
    let coefficients = ring.replay(circuit, row)?;
    filled(System { circuit: None, ..skeleton }, &coefficients, &mut ring)
}
