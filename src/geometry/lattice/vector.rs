//! Checked arithmetic on integer vectors.

use num_integer::Integer;

use crate::error::{Error, Result};

#[cold]
pub fn overflow() -> Error {
    Error::limit("the exponents are too large for the integer geometry of their polytopes")
}

/// Moves to a narrower type.
pub fn narrow<T: TryFrom<S>, S>(value: S) -> Result<T> {
    T::try_from(value).map_err(|_| overflow())
}

pub fn widen(point: &[i32]) -> Vec<i64> {
    point.iter().map(|&x| x.into()).collect()
}

pub fn to_point(vector: &[i64]) -> Result<Vec<i32>> {
    vector.iter().map(|&x| narrow(x)).collect()
}

pub fn unit(dimension: usize, axis: usize) -> Vec<i64> {
    (0..dimension).map(|k| i64::from(k == axis)).collect()
}

pub fn identity(dimension: usize) -> Vec<Vec<i64>> {
    (0..dimension).map(|axis| unit(dimension, axis)).collect()
}

/// The result can always be negated.
#[inline]
pub fn dot(a: &[i64], b: &[i64]) -> Result<i64> {
    let (mut sum, mut wrapped) = (0i64, false);
    for (x, y) in a.iter().zip(b) {
        let (product, in_product) = x.overflowing_mul(*y);
        let (next, in_sum) = sum.overflowing_add(product);
        (sum, wrapped) = (next, wrapped | in_product | in_sum);
    }
    if wrapped || sum == i64::MIN { Err(overflow()) } else { Ok(sum) }
}

/// Replaces `x` by `a x + b y`.
pub fn combine(a: i64, x: &mut [i64], b: i64, y: &[i64]) -> Result<()> {
    for (x, &y) in x.iter_mut().zip(y) {
        *x = dot(&[a, b], &[*x, y])?;
    }
    Ok(())
}

pub fn negate(vector: &mut [i64]) {
    vector.iter_mut().for_each(|x| *x = -*x);
}

/// The greatest common divisor of the entries, which is 0 for the zero vector.
pub fn content(vector: &[i64]) -> i64 {
    vector.iter().fold(0, |divisor, x| if divisor == 1 { 1 } else { divisor.gcd(x) })
}

pub fn make_primitive(vector: &mut [i64]) {
    let divisor = content(vector);
    if divisor > 1 {
        vector.iter_mut().for_each(|x| *x /= divisor);
    }
}
