//! Dot products modulo the current prime. Products are summed as words, and reduced seldom.

use pulp::bytemuck::cast_slice_mut;

use super::quads::{WordWork, Words, with_words};
use crate::linalg::{Prime, Residue};

/// The residues in the widest register.
const WIDEST: usize = 16;
/// Rows that share each load of the vector.
const BLOCK: usize = 4;

/// The constants of one prime.
#[derive(Clone, Copy)]
pub(crate) struct Dots {
    prime: u64,
    /// `⌊2⁶⁴ / prime⌋`.
    reciprocal: u64,
    /// 2³² modulo the prime.
    carry: u64,
    /// The products that a folded word has room for: 14 or more just below 2³⁰, and at least 2.
    room: usize,
}

impl Dots {
    pub fn current() -> Self {
        let prime = u64::from(Prime::current().modulus());
        let carry = (1 << 32) % prime;
        let room = (u64::MAX - u64::from(u32::MAX) * (carry + 1)) / (prime - 1).pow(2);
        Self { prime, reciprocal: u64::MAX / prime, carry, room: room as usize }
    }

    #[inline(always)]
    fn reduce(self, word: u64) -> u64 {
        let rest = word - ((u128::from(word) * u128::from(self.reciprocal)) >> 64) as u64 * self.prime;
        rest.min(rest.wrapping_sub(self.prime))
    }

    /// Over the length of `b`.
    pub fn dot(self, a: &[Residue], b: &[Residue]) -> Residue {
        let mut product = [Residue(0)];
        self.rows(a, 0, b, &mut product);
        product[0]
    }

    /// `products[i] = Σ entries[i · stride + j] · vector[j]`. With the stride 1 it is a correlation.
    pub fn rows(self, entries: &[Residue], stride: usize, vector: &[Residue], products: &mut [Residue]) {
        if vector.len() >= WIDEST {
            return with_words(Rows { dots: self, entries, stride, vector, products });
        }
        for (i, product) in products.iter_mut().enumerate() {
            let terms = entries[i * stride..].iter().zip(vector);
            let sum = terms.fold(0, |sum, (a, b)| self.reduce(sum + u64::from(a.0) * u64::from(b.0)));
            *product = Residue(sum as u32);
        }
    }
}

struct Rows<'a> {
    dots: Dots,
    entries: &'a [Residue],
    stride: usize,
    vector: &'a [Residue],
    products: &'a mut [Residue],
}

impl WordWork for Rows<'_> {
    type Output = ();

    #[inline(always)]
    fn run<W: Words<N>, const N: usize>(self, w: W) {
        let Self { dots, entries, stride, vector, products } = self;
        let (length, odd) = (vector.len(), vector.len() % (2 * N));
        // The last load overlaps the others, so what they have covered is masked.
        let mut tail = [Residue(0); WIDEST];
        tail[2 * N - odd..2 * N].copy_from_slice(&vector[length - odd..]);
        let ((blocks, rest), tail) = (products.as_chunks_mut::<BLOCK>(), load(&tail));
        let row = |i: usize| &entries[i * stride..][..length];
        for (k, block) in blocks.iter_mut().enumerate() {
            let i = k * BLOCK;
            *block = block_of_dots(w, dots, [row(i), row(i + 1), row(i + 2), row(i + 3)], vector, tail);
        }
        for (k, product) in rest.iter_mut().enumerate() {
            [*product] = block_of_dots(w, dots, [row(blocks.len() * BLOCK + k)], vector, tail);
        }
    }
}

/// The first residues, two in each word.
#[inline(always)]
fn load<const N: usize>(residues: &[Residue]) -> [u64; N] {
    let mut words = [0; N];
    for (half, residue) in cast_slice_mut::<_, u32>(&mut words).iter_mut().zip(&residues[..2 * N]) {
        *half = residue.0;
    }
    words
}

#[inline(always)]
fn registers<const N: usize>(residues: &[Residue]) -> &[[[Residue; 2]; N]] {
    residues.as_chunks().0.as_chunks().0
}

#[inline(always)]
fn accumulate<const N: usize>(w: impl Words<N>, sums: &mut [[u64; N]; 2], a: [u64; N], b: [u64; N]) {
    *sums = [w.add(sums[0], w.multiply(a, b)), w.add(sums[1], w.multiply(w.upper(a), w.upper(b)))];
}

#[inline(always)]
#[allow(clippy::needless_range_loop)]
fn block_of_dots<const N: usize, const ROWS: usize>(
    w: impl Words<N>,
    dots: Dots,
    rows: [&[Residue]; ROWS],
    vector: &[Residue],
    tail: [u64; N],
) -> [Residue; ROWS] {
    let (whole, excess) = (registers::<N>(vector), [(1 << 32) - dots.carry; N]);
    let (mut sums, mut chunks) = ([[[0; N]; 2]; ROWS], [whole; ROWS]);
    for i in 0..ROWS {
        chunks[i] = &registers(rows[i])[..whole.len()];
        accumulate(w, &mut sums[i], load(&rows[i][vector.len() - 2 * N..]), tail);
    }
    let (mut start, mut end) = (0, dots.room - 1);
    loop {
        for k in start..end.min(whole.len()) {
            let v = load(whole[k].as_flattened());
            for i in 0..ROWS {
                accumulate(w, &mut sums[i], load(chunks[i][k].as_flattened()), v);
            }
        }
        if end >= whole.len() {
            break;
        }
        for sum in sums.as_flattened_mut() {
            *sum = w.subtract(*sum, w.multiply(w.upper(*sum), excess));
        }
        (start, end) = (end, end + dots.room);
    }
    let mut products = [Residue(0); ROWS];
    for i in 0..ROWS {
        let [even, odd] = sums[i];
        let upper: u64 = w.add(w.upper(even), w.upper(odd)).iter().sum();
        let wrapped = w.add(even, odd).into_iter().fold(0, u64::wrapping_add);
        let lower = wrapped.wrapping_sub(upper << 32);
        products[i] = Residue(dots.reduce(dots.reduce(upper) * dots.carry + lower) as u32);
    }
    products
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Field;
    use crate::poly::Primes;
    use crate::poly::quads::Portable;

    #[test]
    fn sums_of_the_largest_residues_do_not_overflow_in_any_width() {
        let mut rng = fastrand::Rng::with_seed(1);
        for prime in [Primes::largest().next().unwrap(), Prime::new(2_147_483_629).unwrap()] {
            prime.enter(|| {
                for length in [16, 17, 31, 500] {
                    let entries: Vec<_> = (0..length + 4).map(|_| -Residue(rng.u32(1..9))).collect();
                    let (dots, vector) = (Dots::current(), &entries[..length]);
                    let dot = |i: usize| {
                        entries[i..].iter().zip(vector).fold(Residue::ZERO, |sum, (&a, &b)| sum + a * b)
                    };
                    let [mut best, mut narrow] = [[Residue::ZERO; 5]; 2];
                    dots.rows(&entries, 1, vector, &mut best);
                    Rows { dots, entries: &entries, stride: 1, vector, products: &mut narrow }
                        .run::<_, 4>(Portable);
                    assert_eq!([best, narrow], [std::array::from_fn(dot); 2]);
                }
            });
        }
    }
}
