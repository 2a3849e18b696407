//! Dot products modulo the current prime. Products are summed as words, and reduced seldom.

use super::quads::{Quad, QuadWork, Quads, with_quads};
use crate::linalg::{Prime, Residue};

/// The residues in a quad.
const WIDTH: usize = 8;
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
        if vector.len() >= WIDTH {
            return with_quads(Rows { dots: self, entries, stride, vector, products });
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

impl QuadWork for Rows<'_> {
    type Output = ();

    #[inline(always)]
    fn run<Q: Quads>(self, q: Q) {
        let Self { dots, entries, stride, vector, products } = self;
        let length = vector.len();
        // The last load overlaps the others, so what they have covered is masked.
        let mut tail = [Residue(0); WIDTH];
        tail[WIDTH - length % WIDTH..].copy_from_slice(&vector[length - length % WIDTH..]);
        let (blocks, rest) = products.as_chunks_mut::<BLOCK>();
        let row = |i: usize| &entries[i * stride..][..length];
        for (k, block) in blocks.iter_mut().enumerate() {
            let i = k * BLOCK;
            *block = block_of_dots(q, dots, [row(i), row(i + 1), row(i + 2), row(i + 3)], vector, &tail);
        }
        for (k, product) in rest.iter_mut().enumerate() {
            [*product] = block_of_dots(q, dots, [row(blocks.len() * BLOCK + k)], vector, &tail);
        }
    }
}

#[inline(always)]
fn load(r: &[Residue; WIDTH]) -> Quad {
    pulp::cast([r[0].0, r[1].0, r[2].0, r[3].0, r[4].0, r[5].0, r[6].0, r[7].0])
}

#[inline(always)]
fn accumulate<Q: Quads>(q: Q, sums: &mut [Quad; 2], a: Quad, [even, odd]: [Quad; 2]) {
    *sums = [q.add(sums[0], q.multiply(a, even)), q.add(sums[1], q.multiply(q.upper(a), odd))];
}

#[inline(always)]
#[allow(clippy::needless_range_loop)]
fn block_of_dots<Q: Quads, const N: usize>(
    q: Q,
    dots: Dots,
    rows: [&[Residue]; N],
    vector: &[Residue],
    tail: &[Residue; WIDTH],
) -> [Residue; N] {
    let (whole, excess) = (vector.as_chunks::<WIDTH>().0, [(1 << 32) - dots.carry; 4]);
    let (mut sums, mut chunks) = ([[[0; 4]; 2]; N], [whole; N]);
    for i in 0..N {
        chunks[i] = &rows[i].as_chunks::<WIDTH>().0[..whole.len()];
        let (last, v) = (rows[i].last_chunk().unwrap_or(tail), load(tail));
        accumulate(q, &mut sums[i], load(last), [v, q.upper(v)]);
    }
    let (mut start, mut end) = (0, dots.room - 1);
    loop {
        for k in start..end.min(whole.len()) {
            let v = load(&whole[k]);
            for i in 0..N {
                accumulate(q, &mut sums[i], load(&chunks[i][k]), [v, q.upper(v)]);
            }
        }
        if end >= whole.len() {
            break;
        }
        for sum in sums.as_flattened_mut() {
            *sum = q.subtract(*sum, q.multiply(q.upper(*sum), excess));
        }
        (start, end) = (end, end + dots.room);
    }
    let mut products = [Residue(0); N];
    for i in 0..N {
        let [even, odd] = sums[i];
        let (u, w) = (q.add(q.upper(even), q.upper(odd)), q.add(even, odd));
        let upper = u[0] + u[1] + u[2] + u[3];
        let wrapped = w[0].wrapping_add(w[1]).wrapping_add(w[2]).wrapping_add(w[3]);
        let lower = wrapped.wrapping_sub(upper << 32);
        products[i] = Residue(dots.reduce(dots.reduce(upper) * dots.carry + lower) as u32);
    }
    products
}
