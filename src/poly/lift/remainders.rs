//! The Chinese remainder theorem, for many numbers and one list of primes.

use dashu_int::UBig;

use crate::linalg::{Field, Prime, Residue};
use crate::poly::integer::residue;

/// The primes of 31 bits whose product, and sums over it, fit in 128 bits.
const GROUP: usize = 4;

/// A tree of the products of the primes.
pub(super) struct Remainders {
    /// The groups' products, then those of pairs of them, and so on up to the modulus.
    levels: Vec<Vec<UBig>>,
    leaves: Vec<Leaf>,
}

struct Leaf {
    prime: u64,
    /// The scale over the product of all other primes, modulo this one.
    weight: u64,
    /// The product of the other primes of its group.
    cofactor: u128,
}

impl Remainders {
    /// Every number will be multiplied by `scale`.
    pub fn new(primes: &[Prime], scale: &UBig) -> Self {
        let word = |prime: &Prime| u128::from(prime.modulus());
        let products: Vec<u128> =
            primes.chunks(GROUP).map(|group| group.iter().map(word).product()).collect();
        let mut levels = vec![products.iter().map(|&product| UBig::from(product)).collect::<Vec<_>>()];
        while let Some(level) = levels.last().filter(|level| level.len() > 1) {
            levels.push(level.chunks(2).map(|pair| pair.iter().product()).collect());
        }
        // At each node, the scale and the product of the primes outside it, modulo its own.
        let mut outside = vec![[scale.clone(), UBig::ONE]];
        for level in levels.iter().rev() {
            let reduce = |(k, own): (usize, &UBig)| {
                let [scale, others] = &outside[k / 2];
                [scale % own, (others % own * level.get(k ^ 1).unwrap_or(&UBig::ONE)) % own]
            };
            outside = level.iter().enumerate().map(reduce).collect();
        }
        let leaf = |(k, prime): (usize, &Prime)| {
            let ([scale, others], cofactor) = (&outside[k / GROUP], products[k / GROUP] / word(prime));
            let weight = prime.enter(|| {
                let others = residue(others.as_ibig()) * Residue((cofactor % word(prime)) as u32);
                residue(scale.as_ibig()) * others.inverse()
            });
            Leaf { prime: prime.modulus().into(), weight: weight.0.into(), cofactor }
        };
        Self { leaves: primes.iter().enumerate().map(leaf).collect(), levels }
    }

    pub fn modulus(&self) -> &UBig {
        &self.levels[self.levels.len() - 1][0]
    }

    /// The scale times the number with these residues, from 0 up to the modulus.
    pub fn combine(&self, mut residues: impl Iterator<Item = Residue>) -> UBig {
        let term = |(leaf, r): (&Leaf, Residue)| {
            u128::from(u64::from(r.0) * leaf.weight % leaf.prime) * leaf.cofactor
        };
        let group = |leaves: &[Leaf]| UBig::from(leaves.iter().zip(&mut residues).map(term).sum::<u128>());
        let mut sums: Vec<UBig> = self.leaves.chunks(GROUP).map(group).collect();
        for level in &self.levels[..self.levels.len() - 1] {
            let join = |pair: (&[UBig], &[UBig])| match pair {
                ([a, b], [left, right]) => a * right + b * left,
                (alone, _) => alone[0].clone(),
            };
            sums = sums.chunks(2).zip(level.chunks(2)).map(join).collect();
        }
        &sums[0] % self.modulus()
    }
}
