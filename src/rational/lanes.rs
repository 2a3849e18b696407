//! Arithmetic modulo eight primes at once, in Montgomery's form. The primes are below 2³⁰.

use std::array::from_fn;

use dashu_int::{IBig, Sign};

use crate::linalg::{Prime, Residue};
use crate::poly::quads::{Quad, Quads};

pub(super) const PRIMES: usize = 8;
/// The products that a folded word has room for.
const ROOM: usize = 12;

/// A residue modulo each prime, times 2³².
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Eight(Quad);

impl Eight {
    #[inline(always)]
    fn of(halves: [u32; PRIMES]) -> Self {
        Self(pulp::cast(halves))
    }

    #[inline(always)]
    fn halves(self) -> [u32; PRIMES] {
        pulp::cast(self.0)
    }

    /// A bit for each lane that is zero.
    #[inline(always)]
    pub fn zeros(self) -> u8 {
        let halves = self.halves();
        (0..PRIMES).fold(0, |bits, lane| bits | u8::from(halves[lane] == 0) << lane)
    }

    /// For a number that has left Montgomery's form.
    pub fn residue(self, lane: usize) -> Residue {
        Residue(self.halves()[lane])
    }
}

/// Products are made for the lower halves of the words, and then for the upper ones.
#[derive(Clone, Copy)]
pub(super) struct Lanes<Q> {
    q: Q,
    primes: [Quad; 2],
    /// `-1 / prime` modulo 2³².
    inverses: [Quad; 2],
    /// The largest multiple of the prime below 2³².
    excesses: [Quad; 2],
    pub one: Eight,
    /// The form of 2³².
    base: Eight,
}

impl<Q: Quads> Lanes<Q> {
    #[inline(always)]
    pub fn new(q: Q, primes: &[Prime; PRIMES]) -> Self {
        let each =
            |value: fn(u64) -> u64| Eight::of(primes.map(|prime| value(prime.modulus().into()) as u32));
        let both = |Eight(quad)| [quad, quad.map(|word| word >> 32)];
        // Newton's iteration doubles the three bits that an odd number has of its own inverse.
        let inverse = |p: u64| (0..4).fold(p, |x, _| x.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(x))));
        let inverses = Eight::of(primes.map(|prime| inverse(prime.modulus().into()).wrapping_neg() as u32));
        Self {
            q,
            primes: both(each(|p| p)),
            inverses: both(inverses),
            excesses: both(each(|p| (1 << 32) / p * p)),
            one: each(|p| (1 << 32) % p),
            base: each(|p| (u64::MAX % p + 1) % p),
        }
    }

    /// From below twice the prime.
    #[inline(always)]
    fn least(&self, halves: Quad) -> Eight {
        Eight(self.q.least_halves(halves, self.q.subtract_halves(halves, self.primes[0])))
    }

    /// The residues of `words / 2³²`, for words below 2³² times the prime.
    #[inline(always)]
    fn reduce(&self, mut words: [Quad; 2]) -> Eight {
        let q = self.q;
        for (k, word) in words.iter_mut().enumerate() {
            *word = q.add(*word, q.multiply(q.multiply(*word, self.inverses[k]), self.primes[k]));
        }
        self.least(q.add(q.upper(words[0]), words[1]))
    }

    #[inline(always)]
    pub fn add(&self, a: Eight, b: Eight) -> Eight {
        self.least(self.q.add(a.0, b.0))
    }

    #[inline(always)]
    pub fn subtract(&self, a: Eight, b: Eight) -> Eight {
        self.least(self.q.subtract(self.q.add(a.0, self.primes[0]), b.0))
    }

    /// One of the two may have any halves.
    #[inline(always)]
    pub fn multiply(&self, a: Eight, b: Eight) -> Eight {
        let q = self.q;
        self.reduce([q.multiply(a.0, b.0), q.multiply(q.upper(a.0), q.upper(b.0))])
    }

    /// Leaves Montgomery's form.
    #[inline(always)]
    pub fn plain(&self, a: Eight) -> Eight {
        self.multiply(a, Eight::of([1; PRIMES]))
    }

    /// By Fermat's theorem. Zero stays zero.
    #[inline(always)]
    pub fn inverse(&self, a: Eight) -> Eight {
        let (primes, one) = (Eight(self.primes[0]).halves(), self.one.halves());
        let (mut square, mut power) = (a, self.one);
        for bit in 0..30 {
            let halves = square.halves();
            let factor = from_fn(|k| if (primes[k] - 2) >> bit & 1 == 1 { halves[k] } else { one[k] });
            (power, square) = (self.multiply(power, Eight::of(factor)), self.multiply(square, square));
        }
        power
    }

    #[inline(always)]
    pub fn integer(&self, n: &IBig) -> Eight {
        let ((sign, words), mut sum) = (n.as_sign_words(), Eight::default());
        for word in words.iter().rev() {
            for half in (0..dashu_int::Word::BITS / 32).rev() {
                let digit = Eight::of([(word >> (32 * half)) as u32; PRIMES]);
                sum = self.add(self.multiply(sum, self.base), self.multiply(digit, self.base));
            }
        }
        if sign == Sign::Negative { self.subtract(Eight::default(), sum) } else { sum }
    }

    /// `from` minus the sum of each term's factor times its numbers.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    pub fn minus_dot<'a, const WIDTH: usize>(
        &self,
        mut from: [Eight; WIDTH],
        terms: std::ops::Range<usize>,
        term: impl Fn(usize) -> (&'a Eight, &'a [Eight; WIDTH]),
    ) -> [Eight; WIDTH] {
        if terms.is_empty() {
            return from;
        }
        let (q, mut sums, mut start) = (self.q, [[[0; 4]; 2]; WIDTH], terms.start);
        while start < terms.end {
            for k in start..terms.end.min(start + ROOM) {
                let (factor, numbers) = term(k);
                let (lower, upper) = (factor.0, q.upper(factor.0));
                for i in 0..WIDTH {
                    sums[i][0] = q.add(sums[i][0], q.multiply(numbers[i].0, lower));
                    sums[i][1] = q.add(sums[i][1], q.multiply(q.upper(numbers[i].0), upper));
                }
            }
            for i in 0..WIDTH {
                for k in 0..2 {
                    sums[i][k] = q.subtract(sums[i][k], q.multiply(q.upper(sums[i][k]), self.excesses[k]));
                }
            }
            start += ROOM;
        }
        for i in 0..WIDTH {
            from[i] = self.subtract(from[i], self.reduce(sums[i]));
        }
        from
    }
}
