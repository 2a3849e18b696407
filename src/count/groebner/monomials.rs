//! Every monomial that F4 meets, stored once and known by its number.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

pub(crate) type Monomial = u32;

#[derive(Clone, Default)]
pub(super) struct Monomials {
    variables: usize,
    exponents: Vec<i32>,
    facts: Vec<Facts>,
    /// A monomial's key is its product with these random numbers, so that keys add as monomials multiply.
    /// Two of a million monomials share one with a probability below 10⁻⁷, and do as an unlucky prime does.
    unit_keys: Vec<u64>,
    numbers: FxHashMap<u64, Monomial>,
}

#[derive(Clone, Copy)]
struct Facts {
    key: u64,
    mask: u64,
    rank: u64,
    degree: i32,
}

/// Some bits for each variable, set as its exponent passes 0, 1, 2, …. A divisor's bits are a subset.
pub(super) fn mask_of(exponents: &[i32]) -> u64 {
    let width = (64 / exponents.len()).clamp(1, 16);
    exponents
        .iter()
        .enumerate()
        .fold(0, |mask, (j, &e)| mask | ((1u64 << e.min(width as i32)) - 1) << (j * width % 64))
}

/// The last exponents packed into a word, up to the first that does not fit. Of two monomials of one
/// degree, that of lower rank is the larger.
fn rank_of(exponents: &[i32]) -> u64 {
    let width = (64 / exponents.len()).clamp(3, 16);
    let (full, mut rank) = ((1 << width) - 1, 0);
    for (k, &e) in exponents.iter().rev().take(64 / width).enumerate() {
        rank |= (e.min(full) as u64) << (64 - width * (k + 1));
        if e >= full {
            break;
        }
    }
    rank
}

#[inline]
pub(super) fn divides(divisor: &[i32], multiple: &[i32]) -> bool {
    divisor.iter().zip(multiple).all(|(a, b)| a <= b)
}

impl Monomials {
    pub const ONE: Monomial = 0;

    pub fn new(variables: usize, rng: &mut fastrand::Rng) -> Self {
        let unit_keys = (0..variables).map(|_| rng.u64(..) | 1).collect();
        let mut table = Self { variables, unit_keys, ..Self::default() };
        table.intern(&vec![0; variables]);
        table
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    pub fn len(&self) -> usize {
        self.facts.len()
    }

    pub fn bytes(&self) -> f64 {
        (self.len() * (4 * self.variables + 64)) as f64
    }

    #[inline]
    pub fn exponents(&self, m: Monomial) -> &[i32] {
        &self.exponents[m as usize * self.variables..][..self.variables]
    }

    #[inline]
    pub fn degree(&self, m: Monomial) -> i32 {
        self.facts[m as usize].degree
    }

    #[inline]
    pub fn key(&self, m: Monomial) -> u64 {
        self.facts[m as usize].key
    }

    #[inline]
    pub fn mask(&self, m: Monomial) -> u64 {
        self.facts[m as usize].mask
    }

    #[inline]
    fn find_or_add(&mut self, key: u64, exponent: impl Fn(&Self, usize) -> i32) -> Monomial {
        if let Some(&known) = self.numbers.get(&key) {
            return known;
        }
        let number = self.facts.len() as Monomial;
        for j in 0..self.variables {
            self.exponents.push(exponent(self, j));
        }
        let exponents = self.exponents(number);
        let (mask, rank, degree) = (mask_of(exponents), rank_of(exponents), exponents.iter().sum());
        self.facts.push(Facts { key, mask, rank, degree });
        self.numbers.insert(key, number);
        number
    }

    pub fn intern(&mut self, exponents: &[i32]) -> Monomial {
        let parts = exponents.iter().zip(&self.unit_keys).map(|(&e, unit)| unit.wrapping_mul(e as u64));
        self.find_or_add(parts.fold(0, u64::wrapping_add), |_, j| exponents[j])
    }

    #[inline]
    pub fn product(&mut self, a: Monomial, b: Monomial) -> Monomial {
        let key = self.facts[a as usize].key.wrapping_add(self.facts[b as usize].key);
        self.find_or_add(key, |table, j| table.exponents(a)[j] + table.exponents(b)[j])
    }

    pub fn quotient(&mut self, multiple: Monomial, divisor: Monomial) -> Monomial {
        let key = self.facts[multiple as usize].key.wrapping_sub(self.facts[divisor as usize].key);
        self.find_or_add(key, |table, j| table.exponents(multiple)[j] - table.exponents(divisor)[j])
    }

    pub fn variable(&mut self, variable: usize) -> Monomial {
        self.find_or_add(self.unit_keys[variable], |_, j| i32::from(j == variable))
    }

    #[inline]
    pub fn divides(&self, divisor: Monomial, multiple: Monomial) -> bool {
        self.mask(divisor) & !self.mask(multiple) == 0
            && divides(self.exponents(divisor), self.exponents(multiple))
    }

    /// The graded reverse lexicographic order.
    #[inline]
    pub fn compare(&self, a: Monomial, b: Monomial) -> Ordering {
        let (first, second) = (&self.facts[a as usize], &self.facts[b as usize]);
        (first.degree, second.rank)
            .cmp(&(second.degree, first.rank))
            .then_with(|| self.exponents(b).iter().rev().cmp(self.exponents(a).iter().rev()))
    }
}
