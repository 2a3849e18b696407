//! The equations as they were written, where their expansion would lose the digits. Sizes and rounding
//! errors follow the values of the steps, so `(1 + q)^360` is as accurate as `1 + q`.

use crate::linalg::{Field, Matrix, Real, Scalar};
use crate::program::{Program, Step};

enum Operation<C> {
    Number(C),
    /// A variable times a power of two.
    Input(usize, i64),
    Sum(usize, usize),
    Product(usize, usize),
    Negative(usize),
}

pub(super) struct Written<R: Real> {
    operations: Vec<Operation<R::Complex>>,
    outputs: Vec<usize>,
    /// The value of each operation, and a bound on its rounding error in units of ε.
    values: Vec<(R::Complex, R)>,
}

/// A product of two complex numbers is off by less than this many ε.
const ROUNDINGS: f64 = 3.0;

/// In units of ε, far above what a product loses when it underflows.
const UNDERFLOW: f64 = 1e-250;

impl<R: Real> Written<R> {
    /// None unless the circuit is a polynomial whose numbers this precision holds.
    pub fn new(circuit: &Program, scaling: &[i64]) -> Option<Self> {
        let (mut operations, mut places) = (vec![Operation::Number(R::Complex::ONE)], Vec::new());
        for &step in &circuit.steps {
            let at = |k: u32| places[k as usize];
            let mut push = |operation| {
                operations.push(operation);
                operations.len() - 1
            };
            places.push(match step {
                Step::Number(k) => {
                    let number = R::Complex::from_exact(&circuit.numbers[k as usize], 0);
                    push(number.bound().is_in_range().then_some(Operation::Number(number))?)
                }
                Step::Input(j) => push(Operation::Input(j as usize, scaling[j as usize])),
                Step::Add(a, b) => push(Operation::Sum(at(a), at(b))),
                Step::Subtract(a, b) => {
                    let negative = push(Operation::Negative(at(b)));
                    push(Operation::Sum(at(a), negative))
                }
                Step::Multiply(a, b) => push(Operation::Product(at(a), at(b))),
                Step::Negate(a) => push(Operation::Negative(at(a))),
                Step::Power(a, exponent @ 0..) => {
                    (0..i32::BITS - exponent.leading_zeros()).rev().fold(0, |power, bit| {
                        let square = push(Operation::Product(power, power));
                        if exponent >> bit & 1 == 1 {
                            push(Operation::Product(square, at(a)))
                        } else {
                            square
                        }
                    })
                }
                Step::Power(..) | Step::Apply(..) | Step::Join(..) => return None,
            });
        }
        let outputs = circuit.outputs.iter().map(|&step| places[step as usize]).collect();
        Some(Self { operations, outputs, values: Vec::new() })
    }

    /// Each equation's value and its error bound, which is zero only where a zero coordinate makes it vanish.
    pub fn evaluate(&mut self, point: &[R::Complex]) -> impl Iterator<Item = (R::Complex, R)> {
        let values = &mut self.values;
        values.clear();
        for operation in &self.operations {
            let (value, inherited) = match *operation {
                Operation::Number(number) => (number, R::ZERO),
                Operation::Input(j, shift) => (point[j].shifted(shift), R::ZERO),
                Operation::Sum(a, b) => (values[a].0 + values[b].0, values[a].1 + values[b].1),
                Operation::Negative(a) => (-values[a].0, values[a].1),
                Operation::Product(a, b) => {
                    let ((x, of_x), (y, of_y)) = (values[a], values[b]);
                    let underflow =
                        if of_x == R::ZERO || of_y == R::ZERO { R::ZERO } else { R::from_double(UNDERFLOW) };
                    (x * y, x.modulus() * of_y + y.modulus() * of_x + of_x * R::epsilon() * of_y + underflow)
                }
            };
            values.push((value, inherited + value.bound() * R::from_double(ROUNDINGS)));
        }
        self.outputs.iter().map(|&k| self.values[k])
    }

    /// At the last point.
    pub fn differentiate(&self, jacobian: &mut Matrix<R::Complex>) {
        let mut slopes: Vec<R::Complex> = Vec::with_capacity(self.operations.len());
        for column in 0..jacobian.columns() {
            slopes.clear();
            for operation in &self.operations {
                slopes.push(match *operation {
                    Operation::Input(j, shift) if j == column => R::Complex::ONE.shifted(shift),
                    Operation::Number(_) | Operation::Input(..) => R::Complex::ZERO,
                    Operation::Sum(a, b) => slopes[a] + slopes[b],
                    Operation::Negative(a) => -slopes[a],
                    Operation::Product(a, b) => slopes[a] * self.values[b].0 + self.values[a].0 * slopes[b],
                });
            }
            jacobian
                .column_mut(column)
                .iter_mut()
                .zip(&self.outputs)
                .for_each(|(entry, &k)| *entry = slopes[k]);
        }
    }

    /// Bounds on each equation's first and second derivatives, within `radius` of the last point.
    pub fn derivative_bounds(&self, radius: &[R]) -> Vec<[R; 2]> {
        let mut jets: Vec<[R; 2]> = Vec::with_capacity(self.operations.len());
        for operation in &self.operations {
            let size = |k: usize| self.values[k].0.modulus() + self.values[k].1 * R::epsilon() + jets[k][0];
            jets.push(match *operation {
                Operation::Number(_) => [R::ZERO; 2],
                Operation::Input(j, shift) => [radius[j].shifted(shift), R::ZERO],
                Operation::Sum(a, b) => [0, 1].map(|order| jets[a][order] + jets[b][order]),
                Operation::Negative(a) => jets[a],
                Operation::Product(a, b) => {
                    let leibniz = |order: usize| size(a) * jets[b][order] + jets[a][order] * size(b);
                    [leibniz(0), leibniz(1) + (jets[a][0] * jets[b][0]).shifted(1)]
                }
            });
        }
        self.outputs.iter().map(|&k| jets[k]).collect()
    }
}
