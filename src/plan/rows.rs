//! The values of many instances, as doubles or as text, and their exact images for the lanes.

use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::residue;
use crate::arith::{Gaussian, exact};
use crate::family::exact_value;
use crate::judge::batch::Coefficient;

/// The relative error of a double-double after one operation, and the least that underflow leaves.
const ROUNDING: f64 = 2.0 * f64::EPSILON * f64::EPSILON;
const UNDERFLOW: f64 = 1e-300;

#[derive(Clone, Copy)]
pub(super) enum Rows<'a> {
    Doubles(&'a [Complex64]),
    Text(&'a [&'a str]),
}

/// One exact number, in double-double and modulo the prime.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Value {
    pub near: Coefficient,
    pub residue: f64,
}

impl Rows<'_> {
    pub fn part(self, start: usize, length: usize) -> Self {
        match self {
            Self::Doubles(values) => Self::Doubles(&values[start..][..length]),
            Self::Text(cells) => Self::Text(&cells[start..][..length]),
        }
    }

    /// None if one is not rational.
    pub fn exact(self) -> Option<Vec<Gaussian>> {
        match self {
            Self::Doubles(doubles) => Some(doubles.iter().map(exact).collect()),
            Self::Text(cells) => cells.iter().map(|cell| exact_value(cell).ok()?).collect(),
        }
    }

    /// Appends the values, with their residues if they are wanted. False if one is not rational.
    pub fn read(self, residues: bool, values: &mut Vec<Value>) -> bool {
        match self {
            Self::Doubles(doubles) => {
                values.extend(doubles.iter().map(|x| Value {
                    near: Coefficient { head: [x.re, x.im], ..Coefficient::default() },
                    residue: if residues { residue::of_doubles([x.re, x.im]) } else { f64::NAN },
                }));
                doubles.iter().all(|x| x.is_finite())
            }
            Self::Text(cells) => {
                let mut rational = true;
                for cell in cells {
                    let value =
                        Value::of_decimal(cell).or_else(|| Some(Value::of_exact(&exact_value(cell).ok()??)));
                    rational &= value.is_some();
                    values.push(value.unwrap_or_default());
                }
                rational
            }
        }
    }
}

impl Value {
    pub fn is_real(&self) -> bool {
        self.near.is_real()
    }

    pub fn rounded(&self) -> Complex64 {
        Complex64::new(self.near.head[0], self.near.head[1])
    }

    pub fn of_exact(value: &Gaussian) -> Self {
        let mut near = Coefficient { may_be_complex: !value.im.is_zero(), ..Coefficient::default() };
        for (k, part) in [&value.re, &value.im].into_iter().enumerate().filter(|(_, part)| !part.is_zero()) {
            let head = part.to_f64().unwrap_or(f64::NAN);
            let tail = BigRational::from_float(head).and_then(|head| (part - head).to_f64());
            (near.head[k], near.tail[k]) = (head, tail.unwrap_or(f64::NAN));
            near.error += ROUNDING * head.abs() + UNDERFLOW;
        }
        Self { near, residue: residue::of_exact(value) }
    }

    /// The cells that fill most tables, such as `-1.25e-3`, without long arithmetic.
    fn of_decimal(cell: &str) -> Option<Self> {
        let (sign, cell) = cell.strip_prefix('-').map_or((1.0, cell), |rest| (-1.0, rest));
        let (number, exponent) = cell.split_once(['e', 'E']).unwrap_or((cell, "0"));
        let (whole, fraction) = number.split_once('.').unwrap_or((number, "0"));
        let exponent =
            i32::from(exponent.parse::<i8>().ok()?) - i32::from(i8::try_from(fraction.len()).ok()?);
        let append = |digits: u64, byte: u8| {
            digits.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?.into())
        };
        let digits = whole.bytes().chain(fraction.bytes()).try_fold(0, append)?;
        if whole.is_empty() || fraction.is_empty() {
            return None;
        }
        let (mut head, mut steps, mut left) = (digits as f64, 0.0, exponent.unsigned_abs());
        let mut tail = (i128::from(digits) - head as i128) as f64;
        while left > 0 {
            // Powers of ten up to this are doubles.
            let power = 10u64.pow(left.min(19)) as f64;
            let rounded = if exponent < 0 { head / power } else { head * power };
            let rest = match exponent < 0 {
                true => ((-rounded).mul_add(power, head) + tail) / power,
                false => head.mul_add(power, -rounded) + tail * power,
            };
            head = rounded + rest;
            (tail, steps, left) = (rest - (head - rounded), steps + 1.0, left.saturating_sub(19));
        }
        let (error, residue) = (steps * ROUNDING * head, sign * residue::of_decimal(digits, exponent));
        let near =
            Coefficient { head: [sign * head, 0.0], tail: [sign * tail, 0.0], error, may_be_complex: false };
        Some(Self { near, residue })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_and_doubles_get_the_values_of_their_fractions() {
        for cell in
            ["0", "-7", "0.1", "-0.30000000000000004", "1.25e-3", "9007199254740993", "6.02E+23", "3e-100"]
        {
            let (quick, exact) =
                (Value::of_decimal(cell).unwrap(), Value::of_exact(&exact_value(cell).unwrap().unwrap()));
            assert_eq!((quick.near.head, quick.residue), (exact.near.head, exact.residue), "{cell}");
            assert!(
                (quick.near.tail[0] - exact.near.tail[0]).abs() <= quick.near.error + exact.near.error,
                "{cell}"
            );
        }
        for cell in ["", "-", ".", "1/3", "1e", "1e999", "--1", "1.2.3", "123456789012345678901234567890"] {
            assert!(Value::of_decimal(cell).is_none(), "{cell}");
        }
        for x in [Complex64::new(-0.1, 0.0), Complex64::new(5e-324, -1e300), Complex64::new(0.0, 3.0)] {
            assert_eq!(residue::of_doubles([x.re, x.im]), residue::of_exact(&exact(&x)));
        }
    }
}
