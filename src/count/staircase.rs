//! What the leading monomials of a Gröbner basis say of the roots.

use std::collections::BTreeMap;

use crate::error::{Error, Result};
use crate::geometry::lattice::Work;

/// A polynomial in one variable, by degree.
type Numerator = BTreeMap<i64, i128>;

fn divides(divisor: &[i32], multiple: &[i32]) -> bool {
    divisor.iter().zip(multiple).all(|(a, b)| a <= b)
}

fn degree(monomial: &[i32]) -> i64 {
    monomial.iter().map(|&e| i64::from(e)).sum()
}

fn minimal(mut monomials: Vec<Vec<i32>>) -> Vec<Vec<i32>> {
    monomials.sort_by_key(|m| degree(m));
    let mut kept: Vec<Vec<i32>> = Vec::new();
    for m in monomials {
        if !kept.iter().any(|divisor| divides(divisor, &m)) {
            kept.push(m);
        }
    }
    kept
}

fn too_many() -> Error {
    Error::limit("the number of roots passes the limit of 64 bits")
}

/// The numerator of the Hilbert series, by Bigatti's splitting at a power of one variable.
fn numerator(generators: Vec<Vec<i32>>, work: &Work) -> Result<Numerator> {
    let (mut total, mut waiting) = (Numerator::new(), vec![(0, generators)]);
    while let Some((shift, mut ideal)) = waiting.pop() {
        let n = ideal.first().map_or(0, Vec::len);
        work.spend(100 + ideal.len() * (ideal.len() / 8 + n))?;
        let uses = |j: usize| ideal.iter().filter(|m| m[j] > 0).count();
        let Some(j) = (0..n).max_by_key(|&j| uses(j)).filter(|&j| uses(j) > 1) else {
            let mut product = Numerator::from([(shift, 1)]);
            for m in &ideal {
                work.spend(50 * product.len())?;
                for (power, c) in product.clone() {
                    let entry = product.entry(power + degree(m)).or_default();
                    *entry = entry.checked_sub(c).ok_or_else(too_many)?;
                }
            }
            product.into_iter().for_each(|(power, c)| *total.entry(power).or_default() += c);
            continue;
        };
        let mixed = ideal.iter().filter(|m| m[j] > 0 && i64::from(m[j]) < degree(m));
        let mut exponents: Vec<i32> = mixed.map(|m| m[j]).collect();
        exponents.sort_unstable();
        let power = exponents[exponents.len() / 2];
        let lowered =
            |m: &Vec<i32>| (0..n).map(|i| if i == j { (m[i] - power).max(0) } else { m[i] }).collect();
        waiting.push((shift + i64::from(power), minimal(ideal.iter().map(lowered).collect())));
        ideal.retain(|m| m[j] < power);
        ideal.push((0..n).map(|i| if i == j { power } else { 0 }).collect());
        waiting.push((shift, ideal));
    }
    Ok(total)
}

/// The dimension and the degree of the roots. No roots have the dimension and the degree zero.
pub(super) fn dimension_and_degree(leading: &[&[i32]], variables: usize, work: &Work) -> Result<[usize; 2]> {
    // A variable that leads is in no other generator. It would only add a factor 1 - t, and many overflow.
    let others = Vec::from_iter(leading.iter().filter(|m| degree(m) != 1).map(|m| m.to_vec()));
    let variables = variables - (leading.len() - others.len());
    let numerator = numerator(others, work)?;
    // The first coefficient about 1 that is not zero is ± the degree, and its place the codimension.
    let mut terms: Vec<(i64, num_bigint::BigInt)> =
        numerator.into_iter().map(|(k, c)| (k, c.into())).collect();
    for codimension in 0..=variables {
        let sum: num_bigint::BigInt = terms.iter().map(|term| &term.1).sum();
        if sum.bits() > 0 {
            return Ok([variables - codimension, sum.magnitude().try_into().map_err(|_| too_many())?]);
        }
        let next = codimension as i64;
        terms.iter_mut().for_each(|(k, c)| *c = &*c * (*k - next) / (next + 1));
    }
    Ok([0, 0])
}

/// The largest degree of a standard monomial whose product with each variable is not standard. An element
/// of the quotient ring that vanishes off finitely many points has no leading monomial of a higher degree.
/// None if there is no such monomial, and so no isolated root.
pub(super) fn corner_degree(leading: &[&[i32]], variables: usize, work: &Work) -> Result<Option<usize>> {
    /// The first exponents of a corner, the generators that may still divide it, and for each of those
    /// exponents the generators that may divide it once that exponent is raised.
    struct Partial<'a> {
        degree: usize,
        dividing: Vec<&'a [i32]>,
        walls: Vec<Vec<&'a [i32]>>,
    }
    let (mut deepest, mut waiting) =
        (None, vec![Partial { degree: 0, dividing: leading.to_vec(), walls: Vec::new() }]);
    while let Some(Partial { degree, dividing, walls }) = waiting.pop() {
        let j = walls.len();
        if dividing.iter().any(|m| m[j..].iter().all(|&e| e == 0)) {
            continue;
        }
        if j == variables {
            deepest = deepest.max(Some(degree));
            continue;
        }
        let mut heights: Vec<i32> = dividing.iter().map(|m| m[j]).filter(|&e| e > 0).collect();
        heights.sort_unstable();
        heights.dedup();
        for height in heights {
            work.spend(50 * (j + 1) + 2 * (dividing.len() + walls.iter().map(Vec::len).sum::<usize>()))?;
            let below =
                |set: &Vec<_>| set.iter().copied().filter(|m: &&[i32]| m[j] < height).collect::<Vec<_>>();
            let mut walls: Vec<_> = walls.iter().map(below).collect();
            walls.push(dividing.iter().copied().filter(|m| m[j] == height).collect());
            if walls.iter().all(|wall| !wall.is_empty()) {
                waiting.push(Partial {
                    degree: degree + height as usize - 1,
                    dividing: below(&dividing),
                    walls,
                });
            }
        }
    }
    Ok(deepest)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;

    fn facts(leading: &[&[i32]]) -> ([usize; 2], Option<usize>) {
        let budget = Budget::default();
        let (work, n) = (Work::new(&budget, "a test"), leading[0].len());
        (dimension_and_degree(leading, n, &work).unwrap(), corner_degree(leading, n, &work).unwrap())
    }

    #[test]
    fn staircases_have_their_dimension_degree_and_corners() {
        assert_eq!(facts(&[&[0, 0]]), ([0, 0], None));
        assert_eq!(facts(&[&[3, 0], &[1, 1], &[0, 4]]), ([0, 6], Some(3)));
        assert_eq!(facts(&[&[2, 0, 0], &[1, 1, 0], &[0, 2, 0]]), ([1, 3], None));
        assert_eq!(facts(&[&[3, 0], &[1, 2]]), ([1, 1], Some(3)));
        assert_eq!(facts(&[&[100_000, 0], &[0, 100_000]]).0, [0, 10_000_000_000]);
    }
}
