//! The two passes over a sparse matrix modulo a prime, each for sixteen vectors at once.

use super::reduction::{Reduction, Row};
use crate::linalg::{Prime, Residue};
use crate::poly::quads::{Portable, Words};

pub(super) const LANES: usize = 16;

/// A word for each lane.
#[derive(Clone, Copy, Default, PartialEq)]
#[repr(align(64))]
struct Sums([u64; LANES]);

/// Half a word for each lane. The lower halves are the first lanes.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Packed([u64; LANES / 2]);

/// A prime for Montgomery's reduction, which vector registers can do where they cannot divide.
#[derive(Clone, Copy)]
pub(super) struct Modulus {
    prime: u64,
    /// `-1 / prime` modulo 2³².
    inverse: u64,
    /// 2⁶⁴ and 2⁹⁶ modulo the prime.
    powers: [u64; 2],
}

/// What a pass works out.
#[derive(Clone, Copy)]
pub(super) enum Pass<'a> {
    /// For each of `LANES` random linear forms on the free columns, its value at every row's remainder.
    Sketch { seed: u64 },
    /// What is left of up to `LANES` rows, in the free columns.
    Remainders(&'a [Row]),
}

impl Modulus {
    pub fn of(prime: Prime) -> Self {
        let prime = u64::from(prime.modulus());
        // Newton's iteration doubles the three bits that an odd number has of its own inverse.
        let inverse = (0..4).fold(prime, |x, _| x.wrapping_mul(2u64.wrapping_sub(prime.wrapping_mul(x))));
        let square = (u64::MAX % prime + 1) % prime;
        Self { prime, inverse: inverse.wrapping_neg(), powers: [square, (square << 32) % prime] }
    }

    pub fn pass(self, pass: Pass, matrix: &Reduction, polynomials: &[Vec<Residue>]) -> Vec<Vec<Residue>> {
        #[cfg(target_arch = "x86_64")]
        if let Some(words) = pulp::x86::V4::try_new() {
            return words.vectorize(
                #[inline(always)]
                move || Kernel { words, modulus: self }.pass(pass, matrix, polynomials),
            );
        } else if let Some(words) = pulp::x86::V3::try_new() {
            return words.vectorize(
                #[inline(always)]
                move || Kernel { words, modulus: self }.pass(pass, matrix, polynomials),
            );
        }
        self.portable_pass(pass, matrix, polynomials)
    }

    pub fn portable_pass(
        self,
        pass: Pass,
        matrix: &Reduction,
        polynomials: &[Vec<Residue>],
    ) -> Vec<Vec<Residue>> {
        Kernel::<_, 4> { words: Portable, modulus: self }.pass(pass, matrix, polynomials)
    }
}

#[derive(Clone, Copy)]
struct Kernel<W, const N: usize> {
    words: W,
    modulus: Modulus,
}

impl<W: Words<N>, const N: usize> Kernel<W, N> {
    #[inline(always)]
    fn pass(self, pass: Pass, matrix: &Reduction, polynomials: &[Vec<Residue>]) -> Vec<Vec<Residue>> {
        match pass {
            Pass::Sketch { seed } => self.sketch(seed, matrix, polynomials),
            Pass::Remainders(rows) => self.remainders(rows, matrix, polynomials),
        }
    }

    /// Numbers that are congruent to `words / 2³²`, and less than that plus the prime.
    #[inline(always)]
    fn shrink(self, words: [u64; N]) -> [u64; N] {
        let (q, Modulus { prime, inverse, .. }) = (self.words, self.modulus);
        q.upper(q.add(words, q.multiply(q.multiply(words, [inverse; N]), [prime; N])))
    }

    /// The residues of `words · power / 2⁶⁴`, for words below 2⁶³.
    #[inline(always)]
    fn reduce(self, words: [u64; N], power: u64) -> [u64; N] {
        let q = self.words;
        let small = self.shrink(q.multiply(self.shrink(words), [power; N]));
        q.least_halves(small, q.subtract(small, [self.modulus.prime; N]))
    }

    #[inline(always)]
    fn residues(self, mut sums: Sums) -> Sums {
        for words in sums.registers() {
            *words = self.reduce(*words, self.modulus.powers[0]);
        }
        sums
    }

    /// Adds up to four coefficients times the values of their columns, whose sum fits in a word, to a word
    /// that wraps and to a sum of upper halves.
    #[inline(always)]
    fn add_short_dot(
        self,
        [wrapped, upper]: &mut [Sums; 2],
        columns: &[u32],
        coefficients: &[Residue],
        values: &[Packed],
    ) {
        let (q, mut sums) = (self.words, Sums::default());
        let (first, last) = sums.registers().split_at_mut(LANES / N / 2);
        for (&column, c) in columns.iter().zip(coefficients) {
            let (packed, c) = (values[column as usize].0.as_chunks().0, q.splat_halves(c.0));
            for k in 0..LANES / N / 2 {
                first[k] = q.add(first[k], q.multiply(packed[k], c));
                last[k] = q.add(last[k], q.multiply(q.upper(packed[k]), c));
            }
        }
        let (sums, wrapped, upper) = (sums.registers(), wrapped.registers(), upper.registers());
        for k in 0..LANES / N {
            (wrapped[k], upper[k]) = (q.add(wrapped[k], sums[k]), q.add(upper[k], q.upper(sums[k])));
        }
    }

    /// The residue of the sum of a row's coefficients times the values of their columns.
    #[inline(always)]
    fn dot(self, columns: &[u32], coefficients: &[Residue], values: &[Packed]) -> Sums {
        let (q, mut sums) = (self.words, [Sums::default(); 2]);
        let ((column_fours, last_columns), (fours, last)) =
            (columns.as_chunks::<4>(), coefficients.as_chunks::<4>());
        self.add_short_dot(&mut sums, last_columns, last, values);
        for (columns, coefficients) in column_fours.iter().zip(fours) {
            self.add_short_dot(&mut sums, columns, coefficients, values);
        }
        let [mut wrapped, mut upper] = sums;
        for (wrapped, upper) in wrapped.registers().iter().zip(upper.registers()) {
            let lower = q.subtract(*wrapped, q.raise(*upper));
            *upper = self.reduce(q.add(*upper, self.shrink(lower)), self.modulus.powers[1]);
        }
        upper
    }

    /// Substituting backwards through the reducers extends the forms to all columns, so no row is reduced.
    #[inline(always)]
    fn sketch(self, seed: u64, matrix: &Reduction, polynomials: &[Vec<Residue>]) -> Vec<Vec<Residue>> {
        let (q, prime, mut rng) = (self.words, self.modulus.prime, fastrand::Rng::with_seed(seed));
        let mut values = vec![Packed::default(); matrix.monomials.len()];
        for &column in &matrix.free {
            values[column as usize].0.fill_with(|| rng.u64(..prime) << 32 | rng.u64(..prime));
        }
        for Row { polynomial, columns } in matrix.reducers.iter().rev() {
            let mut tail = self.dot(&columns[1..], &polynomials[*polynomial as usize][1..], &values);
            let (first, last) = tail.registers().split_at(LANES / N / 2);
            for (k, packed) in values[columns[0] as usize].0.as_chunks_mut().0.iter_mut().enumerate() {
                *packed = q.subtract([prime << 32 | prime; N], q.add(first[k], q.raise(last[k])));
            }
        }
        let mut sketches = vec![vec![Residue(0); matrix.rows.len()]; LANES];
        for (i, Row { polynomial, columns }) in matrix.rows.iter().enumerate() {
            distribute(&self.dot(columns, &polynomials[*polynomial as usize], &values), &mut sketches, i);
        }
        sketches
    }

    #[inline(always)]
    fn remainders(self, rows: &[Row], matrix: &Reduction, polynomials: &[Vec<Residue>]) -> Vec<Vec<Residue>> {
        let mut work = vec![Sums::default(); matrix.monomials.len()];
        for (lane, row) in rows.iter().enumerate() {
            for (&column, c) in row.columns.iter().zip(&polynomials[row.polynomial as usize]) {
                work[column as usize].0[lane] = c.0.into();
            }
        }
        // The sums stay between zero and this multiple of the prime.
        let (q, limit, work) = (self.words, [self.modulus.prime << 32; N], work.as_mut_slice());
        for Row { polynomial, columns } in &matrix.reducers {
            let leading = work[columns[0] as usize];
            if leading.0.iter().fold(0, |any, sum| any | sum) == 0 {
                continue;
            }
            let mut factors = self.residues(leading);
            for (&column, c) in columns[1..].iter().zip(&polynomials[*polynomial as usize][1..]) {
                let c = q.splat_halves(c.0);
                for (sums, factors) in work[column as usize].registers().iter_mut().zip(factors.registers()) {
                    let sum = q.subtract(*sums, q.multiply(*factors, c));
                    *sums = q.least_halves(sum, q.add(sum, limit));
                }
            }
        }
        let mut remainders = vec![vec![Residue(0); matrix.free.len()]; rows.len()];
        for (k, &column) in matrix.free.iter().enumerate() {
            distribute(&self.residues(work[column as usize]), &mut remainders, k);
        }
        remainders
    }
}

impl Sums {
    #[inline(always)]
    fn registers<const N: usize>(&mut self) -> &mut [[u64; N]] {
        self.0.as_chunks_mut().0
    }
}

/// Gives each vector the residue in its lane.
#[inline(always)]
fn distribute(residues: &Sums, vectors: &mut [Vec<Residue>], place: usize) {
    for (vector, &residue) in vectors.iter_mut().zip(&residues.0) {
        vector[place] = Residue(residue as u32);
    }
}
