//! Runs the instructions of a text on polynomials.

use num_traits::Zero;

use super::form::Form;
use super::helpers::Rewriter;
use super::substitution::Curve;
use crate::model::{
    Call, Coefficient, Fault, Instruction, Operation, Parsed, Source, checked_exponent, name_of,
};
use crate::program::{Binary, Function};

/// What the names of a text stand for.
pub(super) struct Scope<'a> {
    pub source: &'a Source,
    pub columns: &'a [u32],
    pub parameters: Vec<Coefficient>,
    /// For each statement, its value if it is a definition, and how often that is still needed.
    pub definitions: Vec<(Form, usize)>,
    pub stack: Vec<Form>,
}

impl Rewriter {
    pub fn expand(&mut self, scope: &mut Scope, mut code: &[Instruction]) -> Parsed<Form> {
        while let Some(first) = code.first() {
            let used = self.execute(scope, code).map_err(|fault| fault.or_at(first.at as usize))?;
            code = &code[used..];
        }
        Ok(scope.stack.pop().unwrap_or_default())
    }

    /// Executes the first instruction, or the first few together, and returns how many.
    fn execute(&mut self, scope: &mut Scope, code: &[Instruction]) -> Parsed<usize> {
        let operation = |k: usize| code.get(k).map(|instruction| instruction.operation);
        let (stack, algebra) = (&mut scope.stack, &mut self.algebra);
        let value = match code[0].operation {
            Operation::Integer(n) if n > 0 && operation(1) == Some(Operation::Power) => {
                // The poles of `a/b^n` are those of `b`.
                let divides = operation(2) == Some(Operation::Divide);
                let (n, at) = (i64::from(n), code[1].at as usize);
                let base = stack.last_mut().ok_or_else(malformed)?;
                self.raise(base, if divides { -n } else { n }).map_err(|fault| fault.or_at(at))?;
                if divides {
                    let right = stack.pop().ok_or_else(malformed)?;
                    self.algebra.multiply(stack.last_mut().ok_or_else(malformed)?, right)?;
                }
                return Ok(2 + usize::from(divides));
            }
            Operation::Integer(n) => algebra.integer(n.into())?,
            Operation::Number(k) => algebra.constant(scope.source.numbers[k as usize].clone())?,
            Operation::ImaginaryUnit => algebra.constant(Coefficient::gaussian(0, 1, 1))?,
            Operation::Pi => algebra.ring.pi().and_then(|pi| algebra.constant(pi))?,
            Operation::Variable(k) => self.unknown(scope.columns[k as usize])?,
            Operation::Parameter(k) => algebra.constant(scope.parameters[k as usize].clone())?,
            Operation::Recall(k) => {
                let (value, uses) = &mut scope.definitions[k as usize];
                *uses -= 1;
                if *uses == 0 { std::mem::take(value) } else { algebra.copy(value)? }
            }
            Operation::Negate => return algebra.negate(stack.last_mut().ok_or_else(malformed)?).map(|()| 1),
            Operation::Call(Call::Derivative) => {
                return Err(Fault::unplaced("`diff` needs an unknown or a parameter"));
            }
            Operation::Call(call @ (Call::Max | Call::Min)) => {
                let (right, left) = (stack.pop().ok_or_else(malformed)?, stack.pop().ok_or_else(malformed)?);
                self.extreme(left, right, call == Call::Max)?
            }
            Operation::Call(call) => {
                let mut argument = stack.pop().ok_or_else(malformed)?;
                if call == Call::Direction {
                    let mut ordinate = stack.pop().ok_or_else(malformed)?;
                    algebra.scale(&mut ordinate, Coefficient::gaussian(0, 1, 1))?;
                    algebra.add(&mut argument, ordinate)?;
                }
                match (algebra.as_constant(&mut argument)?, operation(1), operation(2)) {
                    (Some(value), ..) => {
                        algebra.release(argument);
                        let value = self.call_on_constant(call, &value)?;
                        self.algebra.constant(value)?
                    }
                    // An even power of a modulus needs no helper.
                    (_, Some(Operation::Integer(n)), Some(Operation::Power))
                        if call == Call::Plain(Function::Abs) && n % 2 == 0 =>
                    {
                        let mut square = self.squared_modulus(argument)?;
                        self.raise(&mut square, (n / 2).into())?;
                        stack.push(square);
                        return Ok(3);
                    }
                    _ => self.call(call, argument)?,
                }
            }
            binary => {
                let right = stack.pop().ok_or_else(malformed)?;
                let left = stack.last_mut().ok_or_else(malformed)?;
                match binary {
                    Operation::Add => algebra.add(left, right)?,
                    Operation::Subtract => algebra.subtract(left, right)?,
                    Operation::Multiply => algebra.multiply(left, right)?,
                    Operation::Divide => {
                        self.reciprocal(right).and_then(|right| self.algebra.multiply(left, right))?
                    }
                    _ => self.power(left, right)?,
                }
                return Ok(1);
            }
        };
        stack.push(value);
        Ok(1)
    }

    fn raise(&mut self, base: &mut Form, exponent: i64) -> Parsed<()> {
        let exponent = checked_exponent(exponent)?;
        if exponent < 0 {
            *base = self.reciprocal(std::mem::take(base))?;
        }
        self.algebra.raise(base, exponent.abs())
    }

    fn power(&mut self, base: &mut Form, mut exponent: Form) -> Parsed<()> {
        let Some(value) = self.algebra.as_constant(&mut exponent)? else {
            let constant = self.algebra.as_constant(base)?.unwrap_or_default();
            if self.algebra.ring.sign(&constant)? != Some(std::cmp::Ordering::Greater) || constant.is_one() {
                return Err(Fault::not_algebraic(
                    "this power with an unknown in its exponent is not algebraic",
                ));
            }
            let logarithm = self.algebra.ring.apply(Function::Log, &constant)?;
            self.algebra.scale(&mut exponent, logarithm)?;
            self.algebra.as_constant(&mut exponent)?;
            let power = self.call(Call::Plain(Function::Exp), exponent)?;
            self.algebra.release(std::mem::replace(base, power));
            return Ok(());
        };
        self.algebra.release(exponent);
        match (self.algebra.as_constant(base)?, &value) {
            (Some(constant), _) => {
                let power = self.algebra.ring.raise(&constant, &value)?;
                let power = self.algebra.constant(power)?;
                self.algebra.release(std::mem::replace(base, power));
                Ok(())
            }
            (_, Coefficient::Short(fraction)) => {
                if !fraction.is_integer() {
                    *base = self.root(std::mem::take(base), *fraction.denom())?;
                }
                self.raise(base, *fraction.numer())
            }
            _ if self.algebra.ring.is_parametric(&value) => {
                Err(Fault::not_algebraic("a parameter in the exponent of an unknown is not algebraic"))
            }
            (_, Coefficient::Long(long)) if long.im.is_zero() && long.re.is_integer() => {
                self.raise(base, i64::MAX)
            }
            _ if self.algebra.ring.sign(&value)?.is_some() => {
                Err(Fault::not_algebraic("an exponent that is no short fraction is not algebraic"))
            }
            _ => Err(Fault::unplaced("the exponent of an unknown must be real")),
        }
    }

    fn call_on_constant(&mut self, call: Call, z: &Coefficient) -> Parsed<Coefficient> {
        let ring = &mut self.algebra.ring;
        match call {
            Call::Plain(function) => ring.apply(function, z),
            Call::Reciprocal(Function::Tan) => {
                ring.apply(Function::Sin, z)?.power(-1, ring)?.multiply(&ring.apply(Function::Cos, z)?, ring)
            }
            Call::Reciprocal(function) => ring.apply(function, z)?.power(-1, ring),
            Call::Logarithm(base) => {
                let unit = ring.apply(Function::Log, &Coefficient::integer(base.into()))?.power(-1, ring)?;
                ring.apply(Function::Log, z)?.multiply(&unit, ring)
            }
            Call::Real | Call::Imaginary => ring.part(z, call == Call::Real),
            Call::Argument | Call::Direction => ring.join(Binary::Direction, &Coefficient::ZERO, z),
            Call::Power | Call::Max | Call::Min | Call::Derivative => Err(malformed()),
        }
    }

    /// A function of a settled form that is not constant.
    fn call(&mut self, call: Call, argument: Form) -> Parsed<Form> {
        use Function::{Abs, Cbrt, Conjugate, Cos, Cosh, Exp, Root, Sin, Sinh, Tan, Tanh};
        match call {
            Call::Plain(Root(index)) => self.root(argument, index.into()),
            Call::Plain(Cbrt) => self.cube_root(argument),
            Call::Plain(Abs) => self.absolute(argument),
            Call::Plain(Conjugate) | Call::Real | Call::Imaginary => {
                self.make_complex()?;
                let value = match call {
                    Call::Plain(_) => self.algebra.conjugate(&argument),
                    _ => self.algebra.part(&argument, call == Call::Real),
                };
                self.algebra.release(argument);
                value
            }
            Call::Plain(function @ (Cos | Sin | Tan)) | Call::Reciprocal(function @ (Cos | Sin | Tan)) => {
                let angles = self.combination(argument, Curve::Circle, call)?;
                let [cosine, sine] = self.turn(&angles)?;
                let (mut value, other) = match function == Cos || call == Call::Reciprocal(Tan) {
                    true => (cosine, sine),
                    false => (sine, cosine),
                };
                if function == Tan {
                    let factor = self.reciprocal(other)?;
                    return self.algebra.multiply(&mut value, factor).map(|()| value);
                }
                self.algebra.release(other);
                if call == Call::Plain(function) { Ok(value) } else { self.reciprocal(value) }
            }
            Call::Plain(function @ (Exp | Sinh | Cosh | Tanh))
            | Call::Reciprocal(function @ (Sinh | Cosh | Tanh)) => {
                let mut sides = self.hyperbolic(function, argument, call)?;
                sides.rotate_left(usize::from(call != Call::Plain(function)));
                let [mut value, denominator] = sides;
                let factor = self.reciprocal(denominator)?;
                self.algebra.multiply(&mut value, factor).map(|()| value)
            }
            _ => Err(Fault::not_algebraic(format!("`{}` of an unknown is not algebraic", name_of(call)))),
        }
    }
}

/// The parser emits no such code.
fn malformed() -> Box<Fault> {
    Fault::unplaced("an operand is missing")
}
