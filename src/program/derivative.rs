//! Derivatives as further steps of a program, by the chain rule from the inputs up.

use super::{Binary, Builder, Function, Program, Step};

impl Builder {
    /// Adds the steps of a program, and returns its outputs.
    pub fn include(&mut self, program: &Program) -> Vec<u32> {
        let mut moved: Vec<u32> = Vec::with_capacity(program.steps.len());
        for &step in &program.steps {
            moved.push(match step {
                Step::Number(index) => self.number(program.numbers[index as usize].clone()),
                _ => self.step(step.with_operands(|operand| moved[operand as usize])),
            });
        }
        program.outputs.iter().map(|&step| moved[step as usize]).collect()
    }

    /// The derivatives of some steps by an input. That of a step which does not use the input is the number
    /// zero. Those of `abs`, `max` and `conj` are along the real axis, and have no value at a kink.
    pub fn derivatives(&mut self, steps: &[u32], input: u32) -> Vec<u32> {
        let needed = self.program.needed_by(steps.iter().copied());
        let mut slopes: Vec<Option<u32>> = vec![None; needed.len()];
        for k in (0..needed.len()).filter(|&k| needed[k]) {
            slopes[k] = match self.program.steps[k] {
                Step::Input(index) if index == input => Some(self.integer(1)),
                _ => self.slope(k as u32, &slopes),
            };
        }
        steps.iter().map(|&step| slopes[step as usize].unwrap_or_else(|| self.integer(0))).collect()
    }

    /// None stands for zero.
    fn slope(&mut self, value: u32, slopes: &[Option<u32>]) -> Option<u32> {
        let of = |k: u32| slopes[k as usize];
        match self.program.steps[value as usize] {
            Step::Number(_) | Step::Input(_) | Step::Power(_, 0) => None,
            Step::Add(a, b) => self.sum(of(a), of(b)),
            Step::Subtract(a, b) => self.difference(of(a), of(b)),
            Step::Negate(a) => self.difference(None, of(a)),
            Step::Multiply(a, b) => {
                let (left, right) = (self.chain(of(a), |_| b), self.chain(of(b), |_| a));
                self.sum(left, right)
            }
            Step::Power(a, exponent) => self.chain(of(a), |builder| {
                let (factor, power) =
                    (builder.integer(exponent.into()), builder.step(Step::Power(a, exponent - 1)));
                builder.step(Step::Multiply(factor, power))
            }),
            Step::Apply(Function::Conjugate, a) => Some(self.step(Step::Apply(Function::Conjugate, of(a)?))),
            Step::Apply(function, a) => self.chain(of(a), |builder| builder.outer(function, a, value)),
            Step::Join(Binary::Raise, a, b) => {
                let by_base = self.chain(of(a), |builder| {
                    let one = builder.integer(1);
                    let less = builder.step(Step::Subtract(b, one));
                    let power = builder.step(Step::Join(Binary::Raise, a, less));
                    builder.step(Step::Multiply(b, power))
                });
                let by_exponent = self.chain(of(b), |builder| {
                    let log = builder.step(Step::Apply(Function::Log, a));
                    builder.step(Step::Multiply(value, log))
                });
                self.sum(by_base, by_exponent)
            }
            Step::Join(Binary::Max, a, b) => {
                // (max(a, b) - b)/(a - b) is one where a is the larger, and zero where b is.
                let gain = self.difference(of(a), of(b));
                let gain = self.chain(gain, |builder| {
                    let [excess, gap] = [value, a].map(|k| builder.step(Step::Subtract(k, b)));
                    builder.quotient(excess, gap)
                });
                self.sum(of(b), gain)
            }
            Step::Join(Binary::Direction, y, x) => {
                let (left, right) = (self.chain(of(y), |_| x), self.chain(of(x), |_| y));
                let turn = self.difference(left, right)?;
                let [x, y] = [x, y].map(|k| self.step(Step::Power(k, 2)));
                let norm = self.step(Step::Add(x, y));
                Some(self.quotient(turn, norm))
            }
        }
    }

    /// The derivative of a function at `a`, where its value is `value`.
    fn outer(&mut self, function: Function, a: u32, value: u32) -> u32 {
        use Function::*;
        let one = self.integer(1);
        let mut beside_one = |step: fn(u32, u32) -> Step, k: u32| {
            let square = self.step(Step::Power(k, 2));
            self.step(step(one, square))
        };
        let reciprocal = match function {
            Conjugate => return one,
            Exp => return value,
            Tan => return beside_one(Step::Add, value),
            Tanh => return beside_one(Step::Subtract, value),
            Atan => beside_one(Step::Add, a),
            Atanh => beside_one(Step::Subtract, a),
            Abs => return self.quotient(value, a),
            Sin => return self.step(Step::Apply(Cos, a)),
            Sinh => return self.step(Step::Apply(Cosh, a)),
            Cosh => return self.step(Step::Apply(Sinh, a)),
            Cos | Acos => {
                let sine = self.step(Step::Apply(Sin, if function == Cos { a } else { value }));
                let negative = self.step(Step::Negate(sine));
                return self.step(Step::Power(negative, if function == Cos { 1 } else { -1 }));
            }
            Log => a,
            Asin => self.step(Step::Apply(Cos, value)),
            Asinh => self.step(Step::Apply(Cosh, value)),
            Acosh => self.step(Step::Apply(Sinh, value)),
            Root(_) | Cbrt => {
                let index = if let Root(index) = function { index } else { 3 };
                let (factor, power) =
                    (self.integer(index.into()), self.step(Step::Power(value, index as i32 - 1)));
                self.step(Step::Multiply(factor, power))
            }
        };
        self.step(Step::Power(reciprocal, -1))
    }

    fn chain(&mut self, inner: Option<u32>, outer: impl FnOnce(&mut Self) -> u32) -> Option<u32> {
        let (inner, outer, one) = (inner?, outer(self), self.integer(1));
        Some(if inner == one { outer } else { self.step(Step::Multiply(outer, inner)) })
    }

    fn sum(&mut self, a: Option<u32>, b: Option<u32>) -> Option<u32> {
        a.zip(b).map(|(a, b)| self.step(Step::Add(a, b))).or(a).or(b)
    }

    fn difference(&mut self, a: Option<u32>, b: Option<u32>) -> Option<u32> {
        b.map(|b| self.step(a.map_or(Step::Negate(b), |a| Step::Subtract(a, b)))).or(a)
    }
}

#[cfg(test)]
mod tests {
    use super::Function::*;
    use super::*;

    #[test]
    fn derivatives_match_differences() {
        let mut builder = Builder::default();
        let [x, y] = [0, 1].map(|k| builder.step(Step::Input(k)));
        let (product, sum) = (builder.step(Step::Multiply(x, y)), builder.step(Step::Add(x, y)));
        let functions = [
            Root(2),
            Root(5),
            Cbrt,
            Conjugate,
            Abs,
            Exp,
            Log,
            Sin,
            Cos,
            Tan,
            Sinh,
            Cosh,
            Tanh,
            Asin,
            Acos,
            Atan,
            Asinh,
            Atanh,
        ];
        let mut steps: Vec<Step> = functions.map(|function| Step::Apply(function, product)).into();
        steps.extend(
            [Binary::Raise, Binary::Max, Binary::Direction].map(|binary| Step::Join(binary, sum, product)),
        );
        steps.extend([
            Step::Apply(Acosh, sum),
            Step::Power(sum, -3),
            Step::Subtract(y, product),
            Step::Negate(y),
        ]);
        let values: Vec<u32> = steps.iter().map(|&step| builder.step(step)).collect();
        let slopes = builder.derivatives(&values, 0);
        let at = |steps: &[u32], x: f64| builder.program.restricted(steps).at(&[x.into(), 0.7.into()]);
        let (below, above) = (at(&values, 0.6 - 1e-6), at(&values, 0.6 + 1e-6));
        for (k, slope) in at(&slopes, 0.6).into_iter().enumerate() {
            assert!((slope - (above[k] - below[k]) / 2e-6).norm() < 1e-8, "{:?}", steps[k]);
        }
    }
}
