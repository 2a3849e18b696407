//! The elementary functions of balls in lanes.
//!
//! `exp` is a Taylor series. Roots and `log` correct their values in doubles by one step of Newton's
//! method, whose square bounds what is left. The rest are the reader's formulas in those.

use smallvec::SmallVec;

use super::kernel::{Enclosure, Operand};
use super::rows::Value;
use crate::judge::batch::{Ball, Complex, Isa, Lanes, Mask, Number, Points, WIDTH};
use crate::program::{Function, Step};

/// The argument of `exp` is halved this often, so that the series has every digit up to about 64.
const HALVINGS: u32 = 10;
const TERMS: u32 = 18;

type Balls<S> = Complex<Ball<S>>;

#[derive(Debug)]
pub(super) struct Applied {
    function: Function,
    /// Empty for a primitive.
    formula: Vec<Step>,
    numbers: Vec<Value>,
}

/// `sum + a b`. One copy of it serves all that follows.
fn plus<S: Isa>(sum: Balls<S>, a: Balls<S>, b: Balls<S>) -> Balls<S> {
    S::run(
        #[inline(always)]
        || sum.plus(a, b).settled(),
    )
}

fn inverse<S: Isa>(z: Balls<S>) -> Balls<S> {
    S::run(
        #[inline(always)]
        || z.inverse(),
    )
}

fn constant<S: Isa>(value: f64) -> Balls<S> {
    Balls::of_real(Ball::exact(Lanes::splat(value)))
}

fn power<S: Isa>(z: Balls<S>, exponent: u32) -> Balls<S> {
    (0..u32::BITS - exponent.leading_zeros()).rev().fold(Balls::ONE, |power, bit| {
        let square = plus(Balls::ZERO, power, power);
        if exponent >> bit & 1 == 1 { plus(Balls::ZERO, square, z) } else { square }
    })
}

/// At least the modulus.
fn reach<S: Isa>(z: Balls<S>) -> Lanes<S> {
    z.size() + z.re.radius + z.im.radius
}

/// Where `z` is exactly real, so is the remainder of a series in it.
fn with_remainder<S: Isa>(mut sum: Balls<S>, z: Balls<S>, remainder: Lanes<S>) -> Balls<S> {
    let remainder = reach(z).below(Lanes::splat(0.5)).choose(remainder, Lanes::splat(f64::INFINITY));
    sum.re.radius = sum.re.radius + remainder;
    sum.im.radius = sum.im.radius + is_real(z).choose(Lanes::ZERO, remainder);
    sum
}

fn is_real<S: Isa>(z: Balls<S>) -> Mask<S> {
    (z.im.head.abs() + z.im.radius).equals(Lanes::ZERO)
}

fn exp<S: Isa>(z: Balls<S>) -> Balls<S> {
    let small = plus(Balls::ZERO, z, constant(1.0 / f64::from(1 << HALVINGS)));
    let (mut sum, mut remainder) = (Balls::ONE, reach(small));
    for k in (1..=TERMS).rev() {
        sum = plus(Balls::ONE, plus(Balls::ZERO, small, inverse(constant(k.into()))), sum);
        remainder = remainder * reach(small) / f64::from(k);
    }
    power(with_remainder(sum, small, remainder), 1 << HALVINGS)
}

fn in_doubles<S: Isa>(function: Function, z: &Points<S>) -> Points<S> {
    let mut values = Points::ZERO;
    (0..WIDTH).for_each(|lane| values.set_lane(lane, function.at(z.lane(lane))));
    values
}

/// Near the cut, where it is not known on which side `z` lies, the radius is infinite.
fn primitive<S: Isa>(function: Function, z: Balls<S>) -> Balls<S> {
    match function {
        Function::Conjugate => return Complex { im: z.im.negated(), ..z },
        Function::Exp => return exp(z),
        _ => {}
    }
    let near = in_doubles(function, &z.rounded());
    let function = if function == Function::Cbrt { Function::Root(3) } else { function };
    let near = Complex { re: Ball::exact(near.re), im: Ball::exact(near.im) }.settled();
    let undone = if let Function::Root(index) = function { power(near, index) } else { exp(near) };
    let excess = plus(constant(-1.0), z, inverse(undone));
    let off_the_cut = z.im.is_unit() | (z.re.is_unit() & (Lanes::ZERO.below(z.re.head) | is_real(z)));
    let remainder = off_the_cut.choose(reach(excess) * reach(excess), Lanes::splat(f64::INFINITY));
    let correction = with_remainder(excess, excess, remainder);
    match function {
        Function::Root(index) => {
            plus(near, plus(Balls::ZERO, near, inverse(constant(index.into()))), correction)
        }
        _ => plus(near, Balls::ONE, correction),
    }
}

impl Applied {
    pub fn new(function: Function) -> Self {
        let formula = function.formula().unwrap_or_default();
        Self {
            function,
            numbers: formula.numbers.iter().map(Value::of_exact).collect(),
            formula: formula.steps,
        }
    }

    pub fn on_points<S: Isa>(&self, z: &Points<S>) -> Points<S> {
        in_doubles(self.function, z)
    }

    /// The value, and where it is known.
    pub fn on_balls<S: Isa>(&self, z: Balls<S>) -> (Balls<S>, Mask<S>) {
        let mut values = SmallVec::<[Balls<S>; 16]>::new();
        for &step in &self.formula {
            let at = |k: u32| values[k as usize];
            let value = match step {
                Step::Input(_) => z,
                Step::Number(k) => Balls::of([&self.numbers[k as usize]; WIDTH]).settled(),
                Step::Add(a, b) => plus(at(a), Balls::ONE, at(b)),
                Step::Subtract(a, b) => plus(at(a), constant(-1.0), at(b)),
                Step::Multiply(a, b) => plus(Balls::ZERO, at(a), at(b)),
                Step::Negate(a) => at(a).negated(),
                Step::Power(a, exponent @ ..0) => power(inverse(at(a)), exponent.unsigned_abs()),
                Step::Power(a, exponent) => power(at(a), exponent.unsigned_abs()),
                Step::Apply(function, a) => primitive(function, at(a)),
                Step::Join(..) => constant(f64::NAN),
            };
            values.push(value);
        }
        let value = values.pop().unwrap_or_else(|| primitive(self.function, z));
        (value, reach(value).below(Lanes::splat(f64::INFINITY)))
    }

    /// The same where the value is real. Each function is real on one interval, whose ends are doubles.
    pub fn on_reals<S: Isa>(&self, x: Ball<S>) -> (Ball<S>, Mask<S>) {
        let (value, mut known) = self.on_balls(Balls::of_real(x));
        let margin = (x.radius * 2.0).plus(x.head.abs(), Lanes::splat(2.0 * f64::EPSILON));
        for end in [x.head - margin, x.head + margin] {
            known = known & self.on_points(&Points::real(end)).im.equals(Lanes::ZERO);
        }
        (value.re, known)
    }
}
