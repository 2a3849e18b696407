//! Roots as elements of a tower, each either proved new or written in terms of earlier elements.
//!
//! Roots of rationals are products of roots of coprime integers. By Mordell's theorem those have full
//! degree, except that the square root of a prime that divides the order is a Gauss sum. Any other
//! root is new if its radicand is no power modulo some prime, and otherwise is searched for among the
//! earlier elements by its digits.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::relation::{coordinates, short_fraction};
use super::tower::{Element, Nature, Tower, is_power, prime_factors};
use crate::arith::float::{Approximation, Float, Outcome, Precision};

/// More coprime integers than this have no prime in reach for their square roots.
const MAX_BASE: usize = 64;
/// A new square root passes for an old one with each prime at a chance of one half.
const WITNESSES: usize = 20;
/// The largest degree in which a root is searched for. Each coordinate then has 18 bits.
const MAX_DEGREE: usize = 32;
/// How many of the latest constants a root may be a multiple of, as in `sqrt(pi^2)`.
const RECENT: usize = 64;

/// An element of the tower with its value.
#[derive(Clone)]
pub(super) struct Known {
    pub element: usize,
    pub value: Approximation,
}

pub(super) struct Radicals {
    pub tower: Tower,
    precision: Precision,
    /// Coprime integers, each with the index and the element of the finest root that is taken of it.
    base: Vec<(BigInt, u32, usize)>,
    /// The roots in the tower, with their degrees.
    generators: Vec<(Known, usize)>,
    pub recent: Vec<Known>,
    rng: fastrand::Rng,
}

impl Radicals {
    /// A tower with the roots of unity of this order, and these roots of positive rationals.
    pub fn new(order: u32, roots: &[(BigRational, u32)], precision: Precision) -> Outcome<Self> {
        let (tower, rng) = (Tower::new(order), fastrand::Rng::with_seed(0));
        let mut field =
            Self { tower, precision, base: Vec::new(), generators: Vec::new(), recent: Vec::new(), rng };
        let mut base: Vec<BigInt> = Vec::new();
        prime_factors(order).filter(|_| order > 4).for_each(|prime| refine(&mut base, prime.into()));
        let mut covered = 0;
        for (radicand, _) in roots {
            if base.len() > MAX_BASE {
                break;
            }
            refine(&mut base, radicand.numer().clone());
            refine(&mut base, radicand.denom().clone());
            covered += 1;
        }
        let roots = &roots[..covered];
        let mut primes: Vec<u32> = roots.iter().flat_map(|&(_, index)| prime_factors(index)).collect();
        primes.sort_unstable();
        primes.dedup();
        for mut integer in base {
            for &prime in &primes {
                while let Some(root) = Some(integer.nth_root(prime)).filter(|root| root.pow(prime) == integer)
                {
                    integer = root;
                }
            }
            let finest = roots.iter().try_fold(1u32, |finest, (radicand, index)| {
                let power = valuation(radicand.numer(), &integer).0 + valuation(radicand.denom(), &integer).0;
                let index = index / index.gcd(&power);
                finest.checked_mul(index / index.gcd(&finest))
            });
            if let Some(index) = finest {
                let element = field.root_of_integer(&integer, index)?;
                field.base.push((integer, index, element));
            }
        }
        Ok(field)
    }

    fn root_of_integer(&mut self, integer: &BigInt, index: u32) -> Outcome<usize> {
        let order = self.tower.order;
        let mut element = self.rational(BigRational::from_integer(integer.clone()));
        let mut value = self.precision.integer(integer.clone())?;
        let mut cyclotomic =
            u32::try_from(integer).ok().filter(|&q| order.is_multiple_of(if q == 2 { 8 } else { q }));
        for prime in prime_factors(index) {
            value = self.precision.root(&value, prime)?;
            element = match cyclotomic.take().filter(|&q| prime == 2 && prime_factors(q).count() == 1) {
                Some(q) => self.tower.push(Element::GaussSum(q)),
                None => self.adjoin(element, prime, &value, true),
            };
        }
        Ok(element)
    }

    pub fn rational(&mut self, value: BigRational) -> usize {
        self.tower.push(Element::Number(value.into()))
    }

    /// `Σ coordinate · element`.
    pub fn combination(&mut self, terms: impl IntoIterator<Item = (BigRational, usize)>) -> usize {
        let mut sum = self.rational(BigRational::zero());
        for (coordinate, element) in terms.into_iter().filter(|(coordinate, _)| !coordinate.is_zero()) {
            let factor = self.rational(coordinate);
            let term = self.tower.push(Element::Multiply(factor, element));
            sum = self.tower.push(Element::Add(sum, term));
        }
        sum
    }

    /// The positive root of a positive rational, if it is among those that the tower was made for.
    pub fn root_of_rational(&mut self, radicand: &BigRational, index: u32) -> Option<usize> {
        let (mut numerator, mut denominator) = (radicand.numer().clone(), radicand.denom().clone());
        let mut product = self.rational(BigRational::one());
        for (integer, finest, element) in &self.base {
            let (above, below);
            (above, numerator) = valuation(&numerator, integer);
            (below, denominator) = valuation(&denominator, integer);
            let (exponent, rest) =
                ((i64::from(above) - i64::from(below)) * i64::from(*finest)).div_rem(&index.into());
            if rest != 0 {
                return None;
            }
            if exponent != 0 {
                let power = self.tower.push(Element::Power(*element, exponent.into()));
                product = self.tower.push(Element::Multiply(product, power));
            }
        }
        (numerator.is_one() && denominator.is_one()).then_some(product)
    }

    /// The root of an element that has the given value.
    pub fn root(&mut self, mut element: usize, mut index: u32, value: &Approximation) -> Outcome<usize> {
        for prime in prime_factors(index) {
            index /= prime;
            let value = self.precision.power(value, index as i32)?;
            element = if !self.tower.has_room(prime) {
                self.tower.push(Element::Free(Nature::Unknown))
            } else if self.is_no_power(element, prime) {
                self.adjoin(element, prime, &value, true)
            } else {
                self.find(element, &value)?.unwrap_or_else(|| self.adjoin(element, prime, &value, false))
            };
        }
        Ok(element)
    }

    fn adjoin(&mut self, radicand: usize, index: u32, value: &Approximation, proved: bool) -> usize {
        if !self.tower.has_room(index) {
            return self.tower.push(Element::Free(Nature::Unknown));
        }
        let element = self.tower.push_root(radicand, index, proved);
        self.generators.push((Known { element, value: value.clone() }, index as usize));
        element
    }

    fn is_no_power(&mut self, element: usize, index: u32) -> bool {
        let roots = self.generators.iter().map(|(root, _)| root.element);
        let needed = self.tower.needed_by(roots.chain([element]));
        (0..WITNESSES)
            .map_while(|_| self.tower.images(&needed, index, &mut self.rng))
            .any(|(prime, images)| prime.enter(|| !is_power(images[element], index)))
    }

    /// The element that has this value, if its digits give it away.
    fn find(&mut self, radicand: usize, value: &Approximation) -> Outcome<Option<usize>> {
        let (precision, basis) = (self.precision, self.basis(radicand, value)?);
        let values: Vec<_> = basis.iter().map(|known| known.value.clone()).collect();
        if let Some(coordinates) = coordinates(value, &values, precision) {
            return Ok(Some(self.combination(coordinates.into_iter().zip(basis.iter().map(|b| b.element)))));
        }
        for recent in self.recent.iter().rev().take(RECENT) {
            for monomial in &basis {
                let product = precision.multiply(&recent.value, &monomial.value)?;
                let Ok(inverse) = precision.power(&product, -1) else { continue };
                if let Some(ratio) = precision.multiply(value, &inverse).ok().and_then(|r| short_fraction(&r))
                {
                    let ratio = self.tower.push(Element::Number(ratio));
                    let product = self.tower.push(Element::Multiply(recent.element, monomial.element));
                    return Ok(Some(self.tower.push(Element::Multiply(ratio, product))));
                }
            }
        }
        Ok(None)
    }

    /// The monomials in as many generators as fit, those of the radicand first.
    fn basis(&mut self, radicand: usize, target: &Approximation) -> Outcome<Vec<Known>> {
        let (precision, order) = (self.precision, self.tower.order);
        let mut generators = self.generators.clone();
        let is_complex =
            generators.iter().map(|(root, _)| &root.value).chain([target]).any(|[_, im]| !im.is_zero());
        if order > 4 || is_complex {
            let [turns, _] = precision.integer(order / 2)?;
            let value = precision.exp(&[Float::ZERO, precision.ratio(&precision.pi()?, &turns)?])?;
            let degree = (1..order).filter(|k| k.gcd(&order) == 1).count();
            generators.insert(0, (Known { element: Tower::UNITY, value }, degree));
        }
        let own = self.tower.needed_by([radicand]);
        generators.sort_by_key(|(root, _)| own.binary_search(&root.element).is_err());
        let mut basis =
            vec![Known { element: self.rational(BigRational::one()), value: precision.integer(1)? }];
        for (root, degree) in generators {
            let size = basis.len();
            for k in (0..size * (degree - 1)).take_while(|_| size * degree <= MAX_DEGREE) {
                let element = self.tower.push(Element::Multiply(basis[k].element, root.element));
                basis.push(Known { element, value: precision.multiply(&basis[k].value, &root.value)? });
            }
        }
        Ok(basis)
    }
}

/// Makes the positive integer a product of members of the base, which stay coprime.
fn refine(base: &mut Vec<BigInt>, integer: BigInt) {
    let mut pending = vec![integer];
    while let Some(next) = pending.pop() {
        if next.is_one() {
            continue;
        }
        let shared = base
            .iter()
            .enumerate()
            .map(|(k, member)| (k, (&next % member).gcd(member)))
            .find(|(_, g)| !g.is_one());
        match shared {
            Some((k, shared)) => {
                let member = base.swap_remove(k);
                pending.extend([valuation(&member, &shared).1, valuation(&next, &shared).1, shared]);
            }
            None => base.push(next),
        }
    }
}

/// How often the factor divides `n`, and what is left.
fn valuation(n: &BigInt, factor: &BigInt) -> (u32, BigInt) {
    let (mut count, mut rest) = (0, n.clone());
    while rest.is_multiple_of(factor) {
        (count, rest) = (count + 1, rest / factor);
    }
    (count, rest)
}
