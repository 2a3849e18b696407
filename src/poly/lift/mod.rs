//! Lists of rational numbers, from their images modulo many primes.
//!
//! A list is lifted over one denominator. A lattice finds that from a quarter more primes than the
//! numerators need, where a continued fraction takes twice as many. What is lifted is a guess, with 64 bits
//! to spare: a caller that needs certainty checks it.

mod denominator;
mod remainders;

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::Dots;
use super::integer::residue;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::linalg::{Field, Prime, Residue};
use denominator::{COMBINATIONS, DenominatorSearch};
use remainders::Remainders;

/// A numerator is believed if it is this many bits shorter than the product of the primes.
const SPARE_BITS: usize = 64;
/// A factor of the denominator that cancels from all the random combinations has at most this many bits.
const CANCELLED_BITS: usize = 24;
/// Every prime here has more bits.
pub(crate) const PRIME_BITS: f64 = 29.8;

/// Primes just below 2³⁰, descending. A word has room for fourteen products of their residues.
#[derive(Clone)]
pub(crate) struct Primes(u32);

impl Primes {
    const RANGE: u32 = 1 << 27;
    /// Somewhat more follow the largest.
    pub const COUNT: usize = 1_500_000;

    pub fn largest() -> Self {
        Self(1 << 30 | 5)
    }

    /// From a random place on. Some 800,000 or more follow it.
    pub fn random(rng: &mut fastrand::Rng) -> Self {
        Self(Self::largest().0 - 8 * rng.u32(..Self::RANGE / 16))
    }

    pub fn next(&mut self) -> Result<Prime> {
        while self.0 > (1 << 30) - Self::RANGE + 8 {
            self.0 -= 8;
            if let Some(prime) = Prime::new(self.0) {
                return Ok(prime);
            }
        }
        Err(Error::limit("the exact numbers pass the limit of twenty million bits"))
    }
}

/// Rational numbers over a common denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fractions {
    pub numerators: Vec<IBig>,
    pub denominator: UBig,
}

impl Fractions {
    /// Modulo the current prime, unless it divides the denominator.
    pub fn residues(&self) -> Option<Vec<Residue>> {
        let scale = residue(self.denominator.as_ibig()).inverse();
        (scale != Residue::ZERO).then(|| self.numerators.iter().map(|n| residue(n) * scale).collect())
    }

    /// Those of the longest numerator.
    pub fn bits(&self) -> usize {
        self.numerators.iter().map(bits).max().unwrap_or(0)
    }
}

/// Those of the absolute value.
pub(crate) fn bits(n: &IBig) -> usize {
    let words = n.as_sign_words().1;
    words.last().map_or(0, |top| words.len() * dashu_int::Word::BITS as usize - top.leading_zeros() as usize)
}

/// Several lists, which are lifted one after the other. Each tries the denominator of the one before it.
#[derive(Default)]
pub(crate) struct Lift {
    primes: Vec<Prime>,
    /// For each list, its image modulo each prime. Those of lifted lists are dropped.
    images: Vec<Vec<Vec<Residue>>>,
    lifted: Vec<Fractions>,
    search: Option<DenominatorSearch>,
    /// The same for every prime.
    weights: Vec<Residue>,
}

impl Lift {
    /// The lists have the same lengths for every prime, and no prime comes twice.
    pub fn push(&mut self, prime: Prime, lists: Vec<Vec<Residue>>) {
        if self.primes.is_empty() {
            let (mut rng, longest) = (fastrand::Rng::with_seed(0), lists.iter().map(Vec::len).max());
            self.weights =
                (0..longest.unwrap_or(0) + COMBINATIONS).map(|_| Residue(rng.u32(1..1 << 12))).collect();
            self.images.resize(lists.len(), Vec::new());
        }
        self.primes.push(prime);
        for (images, list) in self.images.iter_mut().zip(lists).skip(self.lifted.len()) {
            images.push(list);
        }
    }

    pub fn primes(&self) -> usize {
        self.primes.len()
    }

    /// All the lists, once the primes suffice.
    pub fn advance(&mut self, budget: &Budget) -> Result<Option<Vec<Fractions>>> {
        let numbers: usize = self.images.iter().filter_map(|images| Some(images.first()?.len())).sum();
        // The images, the numbers, and their decimal digits.
        let bytes = 18.0 * numbers as f64 * self.primes.len() as f64;
        budget.reserve(bytes, || format!("a list of {numbers} exact numbers"))?;
        while self.lifted.len() < self.images.len() {
            let Some(fractions) = self.next_list(budget)? else { return Ok(None) };
            (self.images[self.lifted.len()], self.search) = (Vec::new(), None);
            self.lifted.push(fractions);
        }
        Ok((!self.primes.is_empty()).then(|| std::mem::take(self).lifted))
    }

    /// Random combinations of the current list, modulo one of the primes.
    fn combinations(&self, prime: usize) -> [Residue; COMBINATIONS] {
        let (mut sums, image) = ([Residue::ZERO; COMBINATIONS], &self.images[self.lifted.len()][prime]);
        self.primes[prime].enter(|| Dots::current().rows(&self.weights, 1, image, &mut sums));
        sums
    }

    fn next_list(&mut self, budget: &Budget) -> Result<Option<Fractions>> {
        if self.search.is_none() {
            let earlier = self.lifted.last().map_or(UBig::ONE, |earlier| earlier.denominator.clone());
            if let Some(fractions) = self.over(earlier, budget)? {
                return Ok(Some(fractions));
            }
        }
        let (mut search, mut tried) = (self.search.take().unwrap_or_default(), None);
        while let Some(&prime) = self.primes.get(search.primes()) {
            budget.check()?;
            let combinations = self.combinations(search.primes());
            let found = prime.enter(|| search.absorb(combinations, budget))?;
            if let Some(denominator) = found.filter(|found| tried.as_ref() != Some(found)) {
                if let Some(fractions) = self.over(denominator.clone(), budget)? {
                    return Ok(Some(fractions));
                }
                tried = Some(denominator);
            }
        }
        self.search = Some(search);
        Ok(None)
    }

    /// The current list, if this denominator or a small multiple makes all its numerators short.
    fn over(&self, denominator: UBig, budget: &Budget) -> Result<Option<Fractions>> {
        let all = Remainders::new(&self.primes, &denominator);
        let combination = all.combine((0..self.primes.len()).map(|prime| self.combinations(prime)[0]));
        let Some((numerator, _)) = short_fraction(combination, all.modulus()) else { return Ok(None) };
        let needed = (bits(&numerator) + 2 * SPARE_BITS) as f64 / PRIME_BITS;
        let fewer = (needed.ceil() as usize).min(self.primes.len());
        match self.with_primes(fewer, denominator.clone(), budget)? {
            None if fewer < self.primes.len() => self.with_primes(self.primes.len(), denominator, budget),
            fractions => Ok(fractions),
        }
    }

    fn with_primes(&self, count: usize, mut denominator: UBig, budget: &Budget) -> Result<Option<Fractions>> {
        let (primes, images) = (&self.primes[..count], &self.images[self.lifted.len()][..count]);
        let (mut remainders, mut numerators) = (Remainders::new(primes, &denominator), Vec::<IBig>::new());
        for k in 0..images[0].len() {
            budget.check()?;
            let value = remainders.combine(images.iter().map(|image| image[k]));
            let Some((numerator, factor)) = short_fraction(value, remainders.modulus()) else {
                return Ok(None);
            };
            if !factor.is_one() {
                numerators.iter_mut().for_each(|earlier| *earlier *= factor.as_ibig());
                denominator *= factor;
                remainders = Remainders::new(primes, &denominator);
            }
            numerators.push(numerator);
        }
        Ok(Some(Fractions { numerators, denominator }))
    }
}

/// A short numerator and a small denominator of a residue, by the first steps of Euclid's algorithm.
fn short_fraction(value: UBig, modulus: &UBig) -> Option<(IBig, UBig)> {
    let longest = modulus.bit_len().checked_sub(SPARE_BITS)?;
    let (mut above, mut rest, mut factors) = (modulus.clone(), value, [IBig::ZERO, IBig::ONE]);
    while rest.bit_len() > longest {
        let (quotient, next) = above.div_rem(&rest);
        (above, rest) = (rest, next);
        factors = [factors[1].clone(), &factors[0] - IBig::from(quotient) * &factors[1]];
        if bits(&factors[1]) > CANCELLED_BITS {
            return None;
        }
    }
    let [_, factor] = factors;
    Some((IBig::from_parts(factor.sign(), rest), factor.unsigned_abs()))
}
