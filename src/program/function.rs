//! The functions of numbers, on their principal branches.
//!
//! These are primitive: roots, conjugation, `exp` and `log`. The others are formulas in those, which
//! fix their values on the branch cuts too.

use num_complex::Complex64;

use super::{Program, Step};
use crate::arith::exact;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    /// With its index.
    Root(u32),
    /// The real cube root of a real number, and the principal one of any other.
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
    Acosh,
    Atanh,
}

use Function::*;

/// A function of two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    /// The principal value of `a^b`. It is zero for `a = 0` and a positive `b`.
    Raise,
    /// The larger of two real numbers.
    Max,
    /// `atan2(a, b)`, which is the argument of `b + ia`.
    Direction,
}

impl Binary {
    /// The value in doubles, which is not finite where there is none.
    pub fn at(self, a: Complex64, b: Complex64) -> Complex64 {
        let (a, b) = (a + Complex64::ZERO, b + Complex64::ZERO);
        let are_real = a.im == 0.0 && b.im == 0.0;
        match self {
            Self::Raise if are_real && (a.re >= 0.0 || b.re.fract() == 0.0) => a.re.powf(b.re).into(),
            Self::Raise => a.powc(b),
            Self::Max if are_real && !(a - b).is_nan() => a.re.max(b.re).into(),
            Self::Max => f64::NAN.into(),
            Self::Direction => (b + Complex64::I * a).arg().into(),
        }
    }
}

impl Function {
    /// Whether it is meromorphic, so that it has no branch cut.
    pub fn is_single_valued(self) -> bool {
        matches!(self, Exp | Sin | Cos | Tan | Sinh | Cosh | Tanh)
    }

    /// The value in doubles, which is not finite where there is none. Conventions disagree on the
    /// roots of a negative number, so it has only a square root.
    pub fn at(self, z: Complex64) -> Complex64 {
        // Adding zero turns -0 into 0, which puts a point of a cut on its upper side.
        let z = z + Complex64::ZERO;
        let on_axis = self.on_real_axis(z.re);
        match self {
            _ if z.im == 0.0 && !on_axis.is_nan() => on_axis.into(),
            Root(2) => z.sqrt(),
            Root(_) if z.im == 0.0 => on_axis.into(),
            Root(index) => z.powf(f64::from(index).recip()),
            Cbrt => z.cbrt(),
            Conjugate => z.conj(),
            Abs => z.norm().into(),
            Exp => z.exp(),
            Log => z.ln(),
            _ => self.formula().map_or(f64::NAN.into(), |formula| formula.at(&[z])[0]),
        }
    }

    fn on_real_axis(self, x: f64) -> f64 {
        match self {
            Root(2) => x.sqrt(),
            Root(index) => x.powf(f64::from(index).recip()),
            Cbrt => x.cbrt(),
            Conjugate => x,
            Abs => x.abs(),
            Exp => x.exp(),
            Log => x.ln(),
            Sin => x.sin(),
            Cos => x.cos(),
            Tan => x.tan(),
            Sinh => x.sinh(),
            Cosh => x.cosh(),
            Tanh => x.tanh(),
            Asin => x.asin(),
            Acos => x.acos(),
            Atan => x.atan(),
            Asinh => x.asinh(),
            Acosh => x.acosh(),
            Atanh => x.atanh(),
        }
    }

    /// Unless it is primitive, a circuit of primitives with one input, whose last step is its value.
    pub fn formula(self) -> Option<Program> {
        if matches!(self, Root(_) | Cbrt | Conjugate | Exp | Log) {
            return None;
        }
        let mut circuit = Program::default();
        let z = circuit.push(Step::Input(0));
        let [one, half, i, minus_i] = [(1.0, 0.0), (0.5, 0.0), (0.0, 1.0), (0.0, -1.0)]
            .map(|(re, im)| circuit.push_number(exact(&Complex64::new(re, im))));
        let mut push = |step| circuit.push(step);
        // Each circular function but the cosine is its hyperbolic twin, turned: f(z) = -i g(iz).
        let turned = matches!(self, Sin | Tan | Asin | Atan);
        let w = if turned || self == Cos { push(Step::Multiply(i, z)) } else { z };
        let value = match self {
            Sin | Cos | Tan | Sinh | Cosh | Tanh => {
                let rising = push(Step::Apply(Exp, w));
                let falling = push(Step::Power(rising, -1));
                let numerator = match self {
                    Cos | Cosh => push(Step::Add(rising, falling)),
                    _ => push(Step::Subtract(rising, falling)),
                };
                let factor = if matches!(self, Tan | Tanh) {
                    let sum = push(Step::Add(rising, falling));
                    push(Step::Power(sum, -1))
                } else {
                    half
                };
                push(Step::Multiply(numerator, factor))
            }
            Asin | Asinh => {
                let square = push(Step::Power(w, 2));
                let radicand = push(Step::Add(one, square));
                let root = push(Step::Apply(Root(2), radicand));
                let sum = push(Step::Add(w, root));
                push(Step::Apply(Log, sum))
            }
            Acos => {
                let square = push(Step::Power(z, 2));
                let radicand = push(Step::Subtract(one, square));
                let root = push(Step::Apply(Root(2), radicand));
                let sine = push(Step::Multiply(i, root));
                let sum = push(Step::Add(z, sine));
                let log = push(Step::Apply(Log, sum));
                push(Step::Multiply(minus_i, log))
            }
            Abs => {
                let mirror = push(Step::Apply(Conjugate, z));
                let square = push(Step::Multiply(z, mirror));
                push(Step::Apply(Root(2), square))
            }
            Acosh => {
                let sides = [Step::Add(z, one), Step::Subtract(z, one)].map(&mut push);
                let [above, below] = sides.map(|side| push(Step::Apply(Root(2), side)));
                let product = push(Step::Multiply(above, below));
                let sum = push(Step::Add(z, product));
                push(Step::Apply(Log, sum))
            }
            _ => {
                let sides = [Step::Add(one, w), Step::Subtract(one, w)].map(&mut push);
                let [above, below] = sides.map(|side| push(Step::Apply(Log, side)));
                let difference = push(Step::Subtract(above, below));
                push(Step::Multiply(half, difference))
            }
        };
        let value = if turned { push(Step::Multiply(minus_i, value)) } else { value };
        circuit.outputs.push(value);
        Some(circuit)
    }
}
