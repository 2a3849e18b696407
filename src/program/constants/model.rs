//! A circuit of constants, translated into a tower.
//!
//! `exp` and `log` act on real and imaginary parts apart. The real parts of their exponents span one
//! vector space over the rationals, and the imaginary parts another. By Schanuel's conjecture all
//! their relations follow from the linear ones there, which are found by their digits.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::evaluation::Evaluation;
use super::radicals::{Known, Radicals};
use super::relation::{coordinates, fraction, short_fraction};
use super::tower::{Element, MAX_SCARCITY, Nature, Tower};
use crate::arith::Gaussian;
use crate::arith::float::{Approximation, Failure, Float, Outcome, Precision, conjugate};
use crate::poly::MAX_EXPONENT;
use crate::program::{Function, Program, Step};

/// The denominators in a ratio of two exponents: those of a product of three doubles.
const RATIO_BITS: u32 = 170;
/// An exponent is compared with this many directions one by one, and with fewer all together.
const MAX_COMPARED: usize = 32;
const MAX_COMBINED: usize = 12;

/// Where a basis vector of exponents comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    One,
    Pi,
    /// It is a part of this step, which is the argument of `exp`.
    Argument(u32),
    /// It is a part of the logarithm of this step.
    Logarithm(u32),
}

struct Direction {
    value: Float,
    origin: Origin,
    /// The common denominator of its coordinates in the arguments of `exp`.
    denominator: BigInt,
    /// Its own element, and that of the exponential of its share `1 / denominator`.
    element: Option<usize>,
    exponential: Option<usize>,
}

/// Directions with their coordinates, none of them zero.
type Vector = Vec<(usize, BigRational)>;

/// Each output with its conjugate, as elements of a tower.
#[derive(Debug)]
pub(super) struct Model {
    pub tower: Tower,
    pub outputs: Vec<[usize; 2]>,
    pub needed: Vec<usize>,
}

impl Model {
    pub fn new(circuit: &Program, precision: Precision) -> Outcome<Self> {
        let circuit = in_primitives(circuit);
        let mut evaluation = Evaluation::new(precision);
        let values: Vec<Approximation> = (0..circuit.steps.len() as u32)
            .map(|k| evaluation.value(&circuit, &[], k).cloned())
            .collect::<Outcome<_>>()?;
        let precision = Precision { good: precision.good / 2, ..evaluation.precision() };
        let exact: Vec<Option<Gaussian>> = (circuit.steps.iter().zip(&values))
            .map(|(step, value)| match step {
                Step::Number(k) => Some(circuit.numbers[*k as usize].clone()),
                _ => short_fraction(value),
            })
            .collect();

        let one = precision.real(&BigRational::one())?;
        let mut spans = [
            vec![Direction::new(one.clone(), Origin::One)],
            vec![Direction::new(precision.pi()?, Origin::Pi), Direction::new(one, Origin::One)],
        ];
        let (mut vectors, mut roots) = (vec![[Vector::new(), Vector::new()]; values.len()], Vec::new());
        for (k, &step) in circuit.steps.iter().enumerate().filter(|&(k, _)| exact[k].is_none()) {
            let (exponent, origin) = match step {
                Step::Apply(Function::Exp, a) => (&values[a as usize], Origin::Argument(a)),
                Step::Apply(Function::Log, a) => (&values[k], Origin::Logarithm(a)),
                Step::Apply(Function::Root(index), a) => {
                    roots.extend(real_radicand(&exact[a as usize], index).map(|q| (q.abs(), index)));
                    continue;
                }
                _ => continue,
            };
            vectors[k] = [0, 1].map(|part| express(&mut spans[part], &exponent[part], origin, precision));
        }

        // π's share is a root of unity, unless its order leaves too few primes.
        let pi = &mut spans[1][0];
        let order = (&pi.denominator * 2u8).lcm(&4.into()).to_u32().filter(|&n| u64::from(n) <= MAX_SCARCITY);
        if let Some(order) = order {
            (pi.denominator, pi.exponential) = ((order / 2).into(), Some(Tower::UNITY));
        }
        let field = Radicals::new(order.unwrap_or(4), &roots, precision)?;
        let mut translation = Translation { field, precision, spans, values, exact, pairs: Vec::new() };
        for (&step, vector) in circuit.steps.iter().zip(&vectors) {
            translation.push(step, vector)?;
        }
        let outputs: Vec<_> = circuit.outputs.iter().map(|&k| translation.pairs[k as usize]).collect();
        let tower = translation.field.tower;
        Ok(Self { needed: tower.needed_by(outputs.iter().flatten().copied()), tower, outputs })
    }
}

impl Direction {
    fn new(value: Float, origin: Origin) -> Self {
        Self { value, origin, denominator: BigInt::one(), element: None, exponential: None }
    }
}

/// The same circuit with the formula of each function that has one.
fn in_primitives(circuit: &Program) -> Program {
    fn append(whole: &mut Program, part: &Program, input: u32) -> Vec<u32> {
        let mut moved: Vec<u32> = Vec::with_capacity(part.steps.len());
        for step in &part.steps {
            let step = step.with_operands(|operand| moved[operand as usize]);
            moved.push(match step {
                Step::Number(k) => whole.push_number(part.numbers[k as usize].clone()),
                Step::Input(_) => input,
                Step::Apply(function, a) => match function.formula() {
                    Some(formula) => append(whole, &formula, a)[0],
                    None => whole.push(step),
                },
                _ => whole.push(step),
            });
        }
        part.outputs.iter().map(|&output| moved[output as usize]).collect()
    }
    let mut whole = Program::default();
    whole.outputs = append(&mut whole, circuit, 0);
    whole
}

/// A rational radicand whose root is that of its size, or that times `i`.
fn real_radicand(value: &Option<Gaussian>, index: u32) -> Option<&BigRational> {
    let value = value.as_ref().filter(|value| value.im.is_zero())?;
    (value.re.is_positive() || (value.re.is_negative() && index == 2)).then_some(&value.re)
}

/// The coordinates of `x` in the span, which gains `x` as a direction if it has none.
fn express(span: &mut Vec<Direction>, x: &Float, origin: Origin, precision: Precision) -> Vector {
    if x.is_zero() {
        return Vector::new();
    }
    let multiple = span.iter().take(MAX_COMPARED).enumerate().find_map(|(k, direction)| {
        Some(vec![(k, fraction(&precision.ratio(x, &direction.value).ok()?, RATIO_BITS)?)])
    });
    let combination = || {
        let on_axis = |x: &Float| [x.clone(), Float::ZERO];
        let basis: Vec<_> =
            span.iter().take(MAX_COMBINED).map(|direction| on_axis(&direction.value)).collect();
        let coordinates = (basis.len() > 1).then(|| coordinates(&on_axis(x), &basis, precision))??;
        Some(coordinates.into_iter().enumerate().filter(|(_, q)| !q.is_zero()).collect())
    };
    let vector = multiple.or_else(combination).unwrap_or_else(|| {
        span.push(Direction::new(x.clone(), origin));
        vec![(span.len() - 1, BigRational::one())]
    });
    for (k, coordinate) in vector.iter().filter(|_| matches!(origin, Origin::Argument(_))) {
        span[*k].denominator = span[*k].denominator.lcm(coordinate.denom());
    }
    vector
}

struct Translation {
    field: Radicals,
    precision: Precision,
    /// For real and for imaginary parts.
    spans: [Vec<Direction>; 2],
    values: Vec<Approximation>,
    exact: Vec<Option<Gaussian>>,
    /// The steps so far, each with its conjugate.
    pairs: Vec<[usize; 2]>,
}

impl Translation {
    fn push(&mut self, step: Step, vector: &[Vector; 2]) -> Outcome<()> {
        let k = self.pairs.len();
        let element = self.side(k, step, vector, 0)?;
        let mirror = match &self.values[k] {
            [_, im] if im.is_zero() => element,
            [re, _] if re.is_zero() => self.scaled(element, -1, 0),
            _ => self.side(k, step, vector, 1)?,
        };
        self.pairs.push([element, mirror]);
        if self.exact[k].is_none() {
            self.field.recent.push(Known { element, value: self.values[k].clone() });
        }
        Ok(())
    }

    fn element(&mut self, element: Element) -> usize {
        self.field.tower.push(element)
    }

    fn scaled(&mut self, element: usize, re: i32, im: i32) -> usize {
        let part = |n: i32| BigRational::from_integer(n.into());
        let factor = self.element(Element::Number(Gaussian::new(part(re), part(im))));
        self.element(Element::Multiply(factor, element))
    }

    /// The element of step `k`, or for `side` 1 that of its conjugate.
    fn side(&mut self, k: usize, step: Step, vector: &[Vector; 2], side: usize) -> Outcome<usize> {
        if let Some(value) = &self.exact[k] {
            return Ok(self.element(Element::Number(if side == 0 { value.clone() } else { value.conj() })));
        }
        let sign = 1 - 2 * side as i32;
        Ok(match step.with_operands(|a| self.pairs[a as usize][side] as u32) {
            Step::Add(a, b) => self.element(Element::Add(a as usize, b as usize)),
            Step::Subtract(a, b) => {
                let negated = self.scaled(b as usize, -1, 0);
                self.element(Element::Add(a as usize, negated))
            }
            Step::Multiply(a, b) => self.element(Element::Multiply(a as usize, b as usize)),
            Step::Negate(a) => self.scaled(a as usize, -1, 0),
            Step::Power(a, exponent) => self.element(Element::Power(a as usize, exponent.into())),
            Step::Apply(Function::Exp, _) => {
                let mut product = self.field.rational(BigRational::one());
                for (part, sign) in [(0, 1), (1, sign)] {
                    for (direction, coordinate) in &vector[part] {
                        let exponent = (coordinate * &self.spans[part][*direction].denominator).to_integer();
                        let base = self.exponential(part, *direction)?;
                        let power = self.element(Element::Power(base, exponent * sign));
                        product = self.element(Element::Multiply(product, power));
                    }
                }
                product
            }
            Step::Apply(Function::Log, _) => {
                let [re, im] = [0, 1].map(|part| {
                    let terms: Vec<_> =
                        vector[part].iter().map(|(k, q)| (q.clone(), self.direction(part, *k))).collect();
                    self.field.combination(terms)
                });
                let im = self.scaled(im, 0, sign);
                self.element(Element::Add(re, im))
            }
            Step::Apply(function, element) => {
                let operand = step.operands().next().unwrap_or_default() as usize;
                let Function::Root(index) = function else { return Ok(self.pairs[operand][1 - side]) };
                let rational = real_radicand(&self.exact[operand], index)
                    .and_then(|q| Some((self.field.root_of_rational(&q.abs(), index)?, q.is_negative())));
                match rational {
                    Some((root, true)) => self.scaled(root, 0, sign),
                    Some((root, false)) => root,
                    None if side == 0 => self.field.root(element as usize, index, &self.values[k])?,
                    None => self.field.root(element as usize, index, &conjugate(&self.values[k]))?,
                }
            }
            Step::Number(_) | Step::Input(_) | Step::Join(..) => return Err(Failure::Undefined),
        })
    }

    fn direction(&mut self, part: usize, k: usize) -> usize {
        let element = match (self.spans[part][k].element, self.spans[part][k].origin) {
            (Some(element), _) => element,
            (_, Origin::One) => self.field.rational(BigRational::one()),
            (_, Origin::Pi) => self.element(Element::Free(Nature::Logarithm)),
            (_, Origin::Logarithm(a)) => {
                let tower = &self.field.tower;
                let made_of = tower.needed_by(self.pairs[a as usize]);
                let algebraic = !made_of.iter().any(|&k| matches!(tower.elements[k], Element::Free(_)));
                self.element(Element::Free(if algebraic { Nature::Logarithm } else { Nature::Unknown }))
            }
            (_, Origin::Argument(a)) => {
                let half = |sign: i32| BigRational::new(sign.into(), 2.into());
                let [z, mirror] = self.pairs[a as usize];
                let sum = self.field.combination([(half(1), z), (half(1 - 2 * part as i32), mirror)]);
                if part == 0 { sum } else { self.scaled(sum, 0, -1) }
            }
        };
        *self.spans[part][k].element.insert(element)
    }

    fn exponential(&mut self, part: usize, k: usize) -> Outcome<usize> {
        let direction = &self.spans[part][k];
        let index = direction.denominator.to_u32().filter(|&index| index <= MAX_EXPONENT as u32);
        let element = match (direction.exponential, direction.origin, index) {
            (Some(element), ..) => element,
            (_, Origin::One, _) => self.element(Element::Free(Nature::Exponential)),
            (_, Origin::Logarithm(a), Some(index)) => {
                let mut exponent = [Float::ZERO, Float::ZERO];
                exponent[part] =
                    self.precision.ratio(&direction.value, &self.precision.integer(index)?[0])?;
                let value = self.precision.exp(&exponent)?;
                // With z = r exp(it), z z̄ is r², z / z̄ is exp(2it), and for real z, r is ±z.
                let ([z, mirror], [re, im]) = (self.pairs[a as usize], &self.values[a as usize]);
                if im.is_zero() {
                    let size = self.scaled(z, if re.is_negative() { -1 } else { 1 }, 0);
                    self.field.root(size, index, &value)?
                } else {
                    let other = self.element(Element::Power(mirror, (1 - 2 * part as i32).into()));
                    let square = self.element(Element::Multiply(z, other));
                    self.field.root(square, 2 * index, &value)?
                }
            }
            _ => self.element(Element::Free(Nature::Unknown)),
        };
        Ok(*self.spans[part][k].exponential.insert(element))
    }
}
