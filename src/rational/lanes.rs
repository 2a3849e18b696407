//! Arithmetic modulo a prime in each half word of a register, in Montgomery's form. The primes are below 2³⁰.

use dashu_int::{IBig, Sign};
use pulp::bytemuck::{cast_slice, cast_slice_mut};

use crate::linalg::Prime;
use crate::poly::quads::Words;

/// The lanes of the widest register.
pub(super) const PRIMES: usize = 16;
/// The products that a folded word has room for.
const ROOM: usize = 12;

/// A residue modulo each prime, times 2³².
#[derive(Clone, Copy)]
pub(super) struct Residues<W: Words<N>, const N: usize>([u64; N], [W::Register; 0]);

impl<W: Words<N>, const N: usize> Residues<W, N> {
    pub const ZERO: Self = Self([0; N], []);

    #[inline(always)]
    fn from_fn(half: impl Fn(usize) -> u32) -> Self {
        let mut words = [0; N];
        for (lane, entry) in cast_slice_mut(&mut words).iter_mut().enumerate() {
            *entry = half(lane);
        }
        Self(words, [])
    }

    #[inline(always)]
    pub fn halves(&self) -> &[u32] {
        cast_slice(&self.0)
    }

    /// A bit for each lane that is zero, or else for each that is not.
    #[inline(always)]
    pub fn lanes_where(self, is_zero: bool) -> u32 {
        (0..2 * N).fold(0, |bits, lane| bits | u32::from((self.halves()[lane] == 0) == is_zero) << lane)
    }
}

/// Products are made for the lower halves of the words, and then for the upper ones.
#[derive(Clone, Copy)]
pub(super) struct Lanes<W: Words<N>, const N: usize> {
    w: W,
    primes: [[u64; N]; 2],
    /// `-1 / prime` modulo 2³².
    inverses: [[u64; N]; 2],
    /// The largest multiple of the prime below 2³².
    excesses: [[u64; N]; 2],
    pub one: Residues<W, N>,
    /// The form of 2³².
    base: Residues<W, N>,
}

impl<W: Words<N>, const N: usize> Lanes<W, N> {
    #[inline(always)]
    pub fn new(w: W, primes: &[Prime]) -> Self {
        let each =
            |value: fn(u64) -> u64| Residues::from_fn(|lane| value(primes[lane].modulus().into()) as u32);
        let both = |Residues(words, _): Residues<W, N>| [words, words.map(|word| word >> 32)];
        // Newton's iteration doubles the three bits that an odd number has of its own inverse.
        let inverse = |p: u64| {
            (0..4).fold(p, |x, _| x.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(x)))).wrapping_neg()
        };
        Self {
            w,
            primes: both(each(|p| p)),
            inverses: both(each(inverse)),
            excesses: both(each(|p| (1 << 32) / p * p)),
            one: each(|p| (1 << 32) % p),
            base: each(|p| (u64::MAX % p + 1) % p),
        }
    }

    /// From below twice the prime.
    #[inline(always)]
    fn least(&self, halves: [u64; N]) -> Residues<W, N> {
        Residues(self.w.least_halves(halves, self.w.subtract_halves(halves, self.primes[0])), [])
    }

    /// The residues of `words / 2³²`, for words below 2³² times the prime.
    #[inline(always)]
    fn reduce(&self, mut words: [[u64; N]; 2]) -> Residues<W, N> {
        let w = self.w;
        for (k, word) in words.iter_mut().enumerate() {
            *word = w.add(*word, w.multiply(w.multiply(*word, self.inverses[k]), self.primes[k]));
        }
        self.least(w.add(w.upper(words[0]), words[1]))
    }

    #[inline(always)]
    pub fn add(&self, a: Residues<W, N>, b: Residues<W, N>) -> Residues<W, N> {
        self.least(self.w.add(a.0, b.0))
    }

    #[inline(always)]
    pub fn subtract(&self, a: Residues<W, N>, b: Residues<W, N>) -> Residues<W, N> {
        self.least(self.w.subtract(self.w.add(a.0, self.primes[0]), b.0))
    }

    /// One of the two may have any halves.
    #[inline(always)]
    pub fn multiply(&self, a: Residues<W, N>, b: Residues<W, N>) -> Residues<W, N> {
        let w = self.w;
        self.reduce([w.multiply(a.0, b.0), w.multiply(w.upper(a.0), w.upper(b.0))])
    }

    /// Leaves Montgomery's form.
    #[inline(always)]
    pub fn plain(&self, a: Residues<W, N>) -> Residues<W, N> {
        self.multiply(a, Residues::from_fn(|_| 1))
    }

    /// By Fermat's theorem. Zero stays zero.
    #[inline(always)]
    pub fn inverse(&self, a: Residues<W, N>) -> Residues<W, N> {
        let (primes, mut square, mut power) = (Residues::<W, N>(self.primes[0], []), a, self.one);
        for bit in 0..30 {
            let [primes, squares, ones] = [primes.halves(), square.halves(), self.one.halves()];
            let factor =
                Residues::from_fn(|k| if (primes[k] - 2) >> bit & 1 == 1 { squares[k] } else { ones[k] });
            (power, square) = (self.multiply(power, factor), self.multiply(square, square));
        }
        power
    }

    #[inline(always)]
    pub fn integer(&self, n: &IBig) -> Residues<W, N> {
        let ((sign, words), mut sum) = (n.as_sign_words(), Residues::ZERO);
        for word in words.iter().rev() {
            for half in (0..dashu_int::Word::BITS / 32).rev() {
                let digit = Residues::from_fn(|_| (word >> (32 * half)) as u32);
                sum = self.add(self.multiply(sum, self.base), self.multiply(digit, self.base));
            }
        }
        if sign == Sign::Negative { self.subtract(Residues::ZERO, sum) } else { sum }
    }

    /// `from` minus the sum of each term's factor times its numbers.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    pub fn minus_dot<'a, const WIDTH: usize>(
        &self,
        mut from: [Residues<W, N>; WIDTH],
        terms: std::ops::Range<usize>,
        term: impl Fn(usize) -> (&'a Residues<W, N>, &'a [Residues<W, N>; WIDTH]),
    ) -> [Residues<W, N>; WIDTH] {
        if terms.is_empty() {
            return from;
        }
        let (w, mut sums, mut start) = (self.w, [[[0; N]; 2]; WIDTH], terms.start);
        while start < terms.end {
            for k in start..terms.end.min(start + ROOM) {
                let (factor, numbers) = term(k);
                let (lower, upper) = (factor.0, w.upper(factor.0));
                for i in 0..WIDTH {
                    sums[i][0] = w.add(sums[i][0], w.multiply(numbers[i].0, lower));
                    sums[i][1] = w.add(sums[i][1], w.multiply(w.upper(numbers[i].0), upper));
                }
            }
            for i in 0..WIDTH {
                for k in 0..2 {
                    sums[i][k] = w.subtract(sums[i][k], w.multiply(w.upper(sums[i][k]), self.excesses[k]));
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
