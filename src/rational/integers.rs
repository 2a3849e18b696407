//! A trace of F4, replayed in the integers. It is cheap where the matrices are small, however many the variables.

use std::mem::take;

use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};

use crate::count::groebner::{Reduction, Row, Step, Trace};
use crate::error::{Error, Result};
use crate::geometry::lattice::Work;
use crate::poly::integer::content;

/// A greatest common divisor takes about as long as this many products.
const GCD: usize = 8;

fn words(n: &IBig) -> usize {
    n.as_sign_words().1.len()
}

/// About the nanoseconds of adding a product of numbers with so many words. Long ones are Karatsuba's.
fn steps_for(a: usize, b: usize) -> usize {
    40 + a.max(b) * a.min(b).min(6 * a.min(b).isqrt())
}

pub(super) fn product_steps(a: &IBig, b: &IBig) -> usize {
    steps_for(words(a), words(b))
}

/// Clears the place of a polynomial's first term in a multiple of the vector. False if it was clear.
fn eliminate<'a>(
    vector: &mut [IBig],
    mut terms: impl Iterator<Item = (usize, &'a IBig)>,
    work: &Work,
) -> Result<bool> {
    let Some((place, lead)) = terms.next().filter(|(place, _)| !vector[*place].is_zero()) else {
        return Ok(false);
    };
    let entry = take(&mut vector[place]);
    work.spend(GCD * product_steps(&entry, lead))?;
    let common = IBig::from((&entry).gcd(lead));
    let (scale, factor) = (lead / &common, entry / common);
    if !scale.is_one() {
        work.spend(vector.len())?;
        for entry in vector.iter_mut().filter(|entry| !entry.is_zero()) {
            work.spend(product_steps(entry, &scale))?;
            *entry *= &scale;
        }
    }
    for (place, c) in terms {
        work.spend(product_steps(c, &factor))?;
        vector[place] -= c * &factor;
    }
    Ok(true)
}

fn make_primitive(vector: &mut [IBig], work: &Work) -> Result<()> {
    let longest = vector.iter().map(words).max().unwrap_or(0);
    work.spend((2 * GCD + 2 * vector.len()) * steps_for(longest, longest / 2))?;
    let common = IBig::from(content(UBig::ZERO, &*vector));
    if common > IBig::ONE {
        vector.iter_mut().for_each(|entry| *entry /= &common);
    }
    Ok(())
}

fn terms(vector: &[IBig]) -> impl Iterator<Item = (usize, &IBig)> {
    vector.iter().enumerate().filter(|(_, c)| !c.is_zero())
}

/// The reduced echelon form of the remainders, up to a factor in each row.
fn echelon(matrix: &Reduction, polynomials: &[Vec<IBig>], work: &Work) -> Result<Vec<Vec<IBig>>> {
    let mut basis: Vec<Vec<IBig>> = Vec::new();
    for row in &matrix.rows {
        work.spend(10 * matrix.monomials.len())?;
        let mut vector = vec![IBig::ZERO; matrix.monomials.len()];
        let own = row.columns.iter().zip(&polynomials[row.polynomial as usize]);
        own.for_each(|(&column, c)| vector[column as usize] = c.clone());
        for Row { polynomial, columns } in &matrix.reducers {
            let columns = columns.iter().map(|&column| column as usize);
            eliminate(&mut vector, columns.zip(&polynomials[*polynomial as usize]), work)?;
        }
        let mut rest: Vec<IBig> =
            matrix.free.iter().map(|&column| take(&mut vector[column as usize])).collect();
        make_primitive(&mut rest, work)?;
        for earlier in &basis {
            eliminate(&mut rest, terms(earlier), work)?;
        }
        make_primitive(&mut rest, work)?;
        for earlier in &mut basis {
            if eliminate(earlier, terms(&rest), work)? {
                make_primitive(earlier, work)?;
            }
        }
        basis.push(rest);
    }
    basis.sort_by_key(|row| terms(row).next().map(|(place, _)| place));
    Ok(basis)
}

/// Whether the equations follow the trace over the rationals. The limit comes as soon as it is foreseen.
pub(super) fn follow(trace: &Trace, coefficients: &[IBig], work: &Work) -> Result<bool> {
    let inputs = trace.inputs.iter().map(|terms| terms.iter().map(|&k| coefficients[k].clone()).collect());
    let mut polynomials: Vec<Vec<IBig>> = [vec![IBig::ONE]].into_iter().chain(inputs).collect();
    // Most rows meet only some of the reducers.
    let products = |Step { reduction, .. }: &Step| reduction.rows.len() * reduction.entries() / 8;
    let (mut left, mut stored, mut typical) = (trace.steps.iter().map(products).sum::<usize>(), 0, 1);
    for (done, step) in trace.steps.iter().enumerate() {
        work.budget().advance(done, trace.steps.len())?;
        if left.saturating_mul(steps_for(typical, typical)) as u64 > work.allowance() - work.spent() {
            return Err(Error::limit("the numbers grow too long"));
        }
        let Reduction { monomials, rows, free, .. } = &step.reduction;
        work.reserve(stored + 8 * (monomials.len() + rows.len() * free.len()), typical)?;
        let (mut length, mut count) = (0, 0);
        for (mut row, places) in echelon(&step.reduction, &polynomials, work)?.into_iter().zip(&step.outputs)
        {
            let polynomial: Vec<IBig> = places.iter().map(|&place| take(&mut row[place as usize])).collect();
            if polynomial[0].is_zero() || terms(&row).next().is_some() {
                return Ok(false);
            }
            (length, count) =
                (length + polynomial.iter().map(words).sum::<usize>(), count + polynomial.len());
            polynomials.push(polynomial);
        }
        (left, stored, typical) = (left - products(step), stored + count, length / count.max(1) + 1);
    }
    Ok(true)
}
