//! A field of constants as a tower of extensions, and its homomorphisms to prime fields.
//!
//! The tower starts from the roots of unity of one order. Each further element is free, or a root of
//! prime index, or a rational expression in earlier ones. Where every root raises the degree, any
//! choice of roots modulo a prime is a homomorphism.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::arith::Gaussian;
use crate::linalg::{Field, Prime, Residue};

/// Primes are drawn until all roots exist. This many trials on average take about 50 ms.
const MAX_RARITY: u64 = 1 << 13;
/// The most that the order times the rarity may be: thousands of primes of 31 bits then qualify.
pub(super) const MAX_SCARCITY: u64 = 1 << 18;
/// Roots of odd index cost no primes, but each is tested against all before it.
const MAX_ROOTS: usize = 100;
/// A search that takes this many times its expected trials has met a tower with no such primes.
const PATIENCE: u64 = 64;

/// What is known of a number that the tower takes to be transcendental.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Nature {
    /// `exp(q)` or `exp(iq)` for a rational q. By Lindemann and Weierstrass, these two are independent.
    Exponential,
    /// π or a logarithm of an algebraic number, which by Lindemann is transcendental.
    Logarithm,
    Unknown,
}

#[derive(Clone, Debug)]
pub(super) enum Element {
    Number(Gaussian),
    Free(Nature),
    /// `exp(2πi / order)`.
    Unity,
    /// The square root of a prime, as a sum of roots of unity.
    GaussSum(u32),
    /// A root of prime index, and whether its degree is proved to be that index.
    Root(usize, u32, bool),
    Add(usize, usize),
    Multiply(usize, usize),
    Power(usize, BigInt),
}

impl Element {
    fn operands(&self) -> impl Iterator<Item = usize> {
        let operands = match *self {
            Self::Add(a, b) | Self::Multiply(a, b) => [Some(a), Some(b)],
            Self::Root(a, ..) | Self::Power(a, _) => [Some(a), None],
            Self::GaussSum(_) => [Some(Tower::UNITY), None],
            _ => [None, None],
        };
        operands.into_iter().flatten()
    }
}

#[derive(Debug)]
pub(super) struct Tower {
    pub elements: Vec<Element>,
    /// A multiple of four.
    pub order: u32,
    /// One in about this many primes that have the roots of unity has all the roots.
    rarity: u64,
    indices: Vec<u32>,
}

impl Tower {
    pub const UNITY: usize = 0;

    pub fn new(order: u32) -> Self {
        Self { elements: vec![Element::Unity], order, rarity: 1, indices: Vec::new() }
    }

    pub fn push(&mut self, element: Element) -> usize {
        self.elements.push(element);
        self.elements.len() - 1
    }

    fn rarity_with(&self, index: u32) -> u64 {
        // Unless the index divides p - 1, every residue has a root.
        let factor = match self.order.is_multiple_of(index) {
            true => index,
            false => 1 + u32::from(!self.indices.contains(&index)),
        };
        self.rarity * u64::from(factor)
    }

    /// Whether one more root of this prime index leaves enough primes.
    pub fn has_room(&self, index: u32) -> bool {
        let rarity = self.rarity_with(index);
        rarity <= MAX_RARITY
            && rarity * u64::from(self.order) <= MAX_SCARCITY
            && self.indices.len() < MAX_ROOTS
    }

    pub fn push_root(&mut self, radicand: usize, index: u32, proved: bool) -> usize {
        self.rarity = self.rarity_with(index);
        self.indices.push(index);
        self.push(Element::Root(radicand, index, proved))
    }

    /// The elements that these are made of, themselves included, in order.
    pub fn needed_by(&self, elements: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut needed = vec![false; self.elements.len()];
        elements.into_iter().for_each(|element| needed[element] = true);
        for (k, element) in self.elements.iter().enumerate().rev() {
            if needed[k] {
                element.operands().for_each(|operand| needed[operand] = true);
            }
        }
        (0..needed.len()).filter(|&k| needed[k]).collect()
    }

    /// Whether a theorem says that these elements have no relations but those of the tower.
    pub fn is_faithful(&self, needed: &[usize]) -> bool {
        let mut free = Vec::new();
        for &k in needed {
            match self.elements[k] {
                Element::Root(_, _, false) => return false,
                Element::Free(nature) => free.push(nature),
                _ => {}
            }
        }
        free == [Nature::Logarithm] || free.iter().all(|&nature| nature == Nature::Exponential)
    }

    /// The images of the needed elements modulo a random prime `p` for which `divisor` divides `p - 1`.
    pub fn images(
        &self,
        needed: &[usize],
        divisor: u32,
        rng: &mut fastrand::Rng,
    ) -> Option<(Prime, Vec<Residue>)> {
        let step = u64::from(self.order).lcm(&divisor.into());
        if step > MAX_SCARCITY {
            return None;
        }
        let mut images = vec![Residue::ZERO; self.elements.len()];
        for _ in 0..PATIENCE * self.rarity {
            let prime = Prime::with_roots_of_unity(step as u32, rng);
            let all_exist = prime.enter(|| {
                needed.iter().all(|&k| self.image(k, &images, rng).map(|image| images[k] = image).is_some())
            });
            if all_exist {
                return Some((prime, images));
            }
        }
        None
    }

    fn image(&self, k: usize, images: &[Residue], rng: &mut fastrand::Rng) -> Option<Residue> {
        let prime = Prime::current();
        let units = prime.modulus() - 1;
        Some(match &self.elements[k] {
            Element::Number(value) => Residue::of(value)?,
            Element::Free(_) => Residue::random(rng),
            Element::Unity => loop {
                let root = Residue::random(rng).pow(units / self.order);
                let primitive = prime_factors(self.order).all(|q| root.pow(self.order / q) != Residue::ONE);
                if primitive && root.pow(self.order / 4) == prime.imaginary_unit() {
                    break root;
                }
            },
            Element::GaussSum(2) => {
                let eighth = images[Self::UNITY].pow(self.order / 8);
                eighth + eighth.inverse()
            }
            &Element::GaussSum(q) => {
                let root = images[Self::UNITY].pow(self.order / q);
                let squares = (0..u64::from(q)).map(|k| (k * k % u64::from(q)) as u32);
                let sum = squares.fold(Residue::ZERO, |sum, square| sum + root.pow(square));
                if q % 4 == 1 { sum } else { -sum * prime.imaginary_unit() }
            }
            &Element::Root(a, index, _) => modular_root(images[a], index, rng)?,
            &Element::Add(a, b) => images[a] + images[b],
            &Element::Multiply(a, b) => images[a] * images[b],
            Element::Power(a, exponent) if images[*a] == Residue::ZERO => {
                return (*exponent > BigInt::ZERO).then_some(Residue::ZERO);
            }
            Element::Power(a, exponent) => images[*a].pow(exponent.mod_floor(&units.into()).to_u32()?),
        })
    }
}

/// With repetition, in increasing order.
pub(super) fn prime_factors(mut n: u32) -> impl Iterator<Item = u32> {
    let mut factor = 2;
    std::iter::from_fn(move || {
        while n > 1 && !n.is_multiple_of(factor) {
            factor = if factor > n / factor { n } else { factor + 1 };
        }
        (n > 1).then(|| {
            n /= factor;
            factor
        })
    })
}

/// Whether a residue has a root of this prime index.
pub(super) fn is_power(a: Residue, index: u32) -> bool {
    let units = Prime::current().modulus() - 1;
    a == Residue::ZERO || !units.is_multiple_of(index) || a.pow(units / index) == Residue::ONE
}

/// A root of prime index. A power of `a` is one up to an element of the Sylow subgroup of that prime,
/// which is nearly always tiny, and is searched.
pub(crate) fn modular_root(a: Residue, index: u32, rng: &mut fastrand::Rng) -> Option<Residue> {
    if !is_power(a, index) {
        return None;
    }
    let mut rest = Prime::current().modulus() - 1;
    while rest.is_multiple_of(index) {
        rest /= index;
    }
    let inverse = i64::from(index).extended_gcd(&rest.into()).x.rem_euclid(rest.into());
    let mut root = if a == Residue::ZERO { a } else { a.pow(inverse as u32) };
    if root.pow(index) != a {
        let generator =
            std::iter::repeat_with(|| Residue::random(rng)).find(|&g| !is_power(g, index))?.pow(rest);
        while root.pow(index) != a {
            root = root * generator;
        }
    }
    Some(root)
}
