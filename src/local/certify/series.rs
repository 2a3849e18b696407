//! Power series in a few variables, cut off above a total degree.

use rustc_hash::FxHashMap;

use crate::arith::Long;

/// A coefficient for each monomial of a [`Truncation`].
pub(super) type Series = Vec<Long>;

/// The monomials up to a degree, by ascending degree: 1, then the variables, and so on.
pub(super) struct Truncation {
    pub variables: usize,
    pub degree: usize,
    /// `products[a][b]` is the product of two monomials. Each list ends where the degree gets too high.
    pub products: Vec<Vec<usize>>,
}

impl Truncation {
    /// The number of monomials.
    pub fn count(variables: usize, degree: usize) -> f64 {
        (1..=variables).fold(1.0, |count, k| count * (degree + k) as f64 / k as f64).round()
    }

    pub fn new(variables: usize, degree: usize) -> Self {
        let mut monomials = vec![vec![0; variables]];
        let mut ends = vec![1];
        for d in 0..degree {
            for k in d.checked_sub(1).map_or(0, |below| ends[below])..ends[d] {
                for j in monomials[k].iter().rposition(|&e| e > 0).unwrap_or(0)..variables {
                    let mut next = monomials[k].clone();
                    next[j] += 1;
                    monomials.push(next);
                }
            }
            ends.push(monomials.len());
        }
        let places: FxHashMap<&[usize], usize> = monomials.iter().map(Vec::as_slice).zip(0..).collect();
        let products = monomials.iter().map(|a| {
            let partners = &monomials[..ends[degree - a.iter().sum::<usize>()]];
            let product = |b: &Vec<usize>| a.iter().zip(b).map(|(a, b)| a + b).collect::<Vec<_>>();
            partners.iter().map(|b| places[product(b).as_slice()]).collect()
        });
        Self { variables, degree, products: products.collect() }
    }

    pub fn len(&self) -> usize {
        self.products.len()
    }

    pub fn constant(&self, value: Long) -> Series {
        let mut series = vec![Long::default(); self.len()];
        series[0] = value;
        series
    }

    pub fn multiply(&self, a: &Series, b: &Series, bits: u64) -> Series {
        let mut product = self.constant(Long::default());
        for (a, places) in a.iter().zip(&self.products).filter(|(a, _)| !a.is_zero()) {
            b.iter().zip(places).for_each(|(b, &place)| product[place].add_product(a, b, bits));
        }
        product
    }
}

/// `target += factor · source`.
pub(super) fn add_multiple(target: &mut [Long], factor: &Long, source: &[Long], bits: u64) {
    target.iter_mut().zip(source).for_each(|(entry, term)| entry.add_product(factor, term, bits));
}
