//! The two passes over a sparse matrix modulo a prime, each for sixteen vectors at once.

use super::reduction::{Reduction, Row};
use crate::linalg::{Prime, Residue};
use crate::poly::quads::{Portable, Quad, Quads};

pub(super) const LANES: usize = 16;

/// A word for each lane.
#[derive(Clone, Copy, Default, PartialEq)]
#[repr(align(64))]
struct Sums([Quad; 4]);

/// Half a word for each lane.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Packed([Quad; 2]);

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
        if let Some(quads) = pulp::x86::V3::try_new() {
            return crate::linalg::vectorized(
                #[inline(always)]
                move || Kernel { quads, modulus: self }.pass(pass, matrix, polynomials),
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
        Kernel { quads: Portable, modulus: self }.pass(pass, matrix, polynomials)
    }
}

#[derive(Clone, Copy)]
struct Kernel<Q> {
    quads: Q,
    modulus: Modulus,
}

impl<Q: Quads> Kernel<Q> {
    #[inline(always)]
    fn pass(self, pass: Pass, matrix: &Reduction, polynomials: &[Vec<Residue>]) -> Vec<Vec<Residue>> {
        match pass {
            Pass::Sketch { seed } => self.sketch(seed, matrix, polynomials),
            Pass::Remainders(rows) => self.remainders(rows, matrix, polynomials),
        }
    }

    /// Numbers that are congruent to `words / 2³²`, and less than that plus the prime.
    #[inline(always)]
    fn shrink(self, words: Quad) -> Quad {
        let (q, Modulus { prime, inverse, .. }) = (self.quads, self.modulus);
        q.upper(q.add(words, q.multiply(q.multiply(words, [inverse; 4]), [prime; 4])))
    }

    /// The residues of `words · power / 2⁶⁴`, for words below 2⁶³.
    #[inline(always)]
    fn reduce(self, words: Quad, power: u64) -> Quad {
        let q = self.quads;
        let small = self.shrink(q.multiply(self.shrink(words), [power; 4]));
        q.least_halves(small, q.subtract(small, [self.modulus.prime; 4]))
    }

    #[inline(always)]
    fn residues(self, sums: &Sums) -> Sums {
        let mut residues = *sums;
        for quad in &mut residues.0 {
            *quad = self.reduce(*quad, self.modulus.powers[0]);
        }
        residues
    }

    /// The sum of up to four coefficients times the values of their columns, which fits in a word.
    #[inline(always)]
    fn short_dot(self, columns: &[u32], coefficients: &[Residue], values: &[Packed]) -> Sums {
        let (q, mut sums) = (self.quads, Sums::default());
        for (&column, c) in columns.iter().zip(coefficients) {
            let ([first, second], c) = (values[column as usize].0, q.splat_halves(c.0));
            let quads = [first, second, q.upper(first), q.upper(second)];
            for (sum, quad) in sums.0.iter_mut().zip(&quads) {
                *sum = q.add(*sum, q.multiply(*quad, c));
            }
        }
        sums
    }

    /// The residue of the sum of a row's coefficients times the values of their columns.
    #[inline(always)]
    fn dot(self, columns: &[u32], coefficients: &[Residue], values: &[Packed]) -> Sums {
        let q = self.quads;
        let ((column_fours, last_columns), (fours, last)) =
            (columns.as_chunks::<4>(), coefficients.as_chunks::<4>());
        // The sum of the short sums as a word that wraps, and the sum of their upper halves.
        let (mut wrapped, mut upper) = (self.short_dot(last_columns, last, values), Sums::default());
        for k in 0..4 {
            upper.0[k] = q.upper(wrapped.0[k]);
        }
        for (columns, coefficients) in column_fours.iter().zip(fours) {
            let sums = self.short_dot(columns, coefficients, values);
            for k in 0..4 {
                wrapped.0[k] = q.add(wrapped.0[k], sums.0[k]);
                upper.0[k] = q.add(upper.0[k], q.upper(sums.0[k]));
            }
        }
        for k in 0..4 {
            let lower = q.subtract(wrapped.0[k], q.raise(upper.0[k]));
            upper.0[k] = self.reduce(q.add(upper.0[k], self.shrink(lower)), self.modulus.powers[1]);
        }
        upper
    }

    /// Substituting backwards through the reducers extends the forms to all columns, so no row is reduced.
    #[inline(always)]
    fn sketch(self, seed: u64, matrix: &Reduction, polynomials: &[Vec<Residue>]) -> Vec<Vec<Residue>> {
        let (q, prime, mut rng) = (self.quads, self.modulus.prime, fastrand::Rng::with_seed(seed));
        let mut values = vec![Packed::default(); matrix.monomials.len()];
        for &column in &matrix.free {
            values[column as usize]
                .0
                .as_flattened_mut()
                .fill_with(|| rng.u64(..prime) << 32 | rng.u64(..prime));
        }
        for Row { polynomial, columns } in matrix.reducers.iter().rev() {
            let Sums(tail) = self.dot(&columns[1..], &polynomials[*polynomial as usize][1..], &values);
            for (k, packed) in values[columns[0] as usize].0.iter_mut().enumerate() {
                *packed = q.subtract([prime << 32 | prime; 4], q.add(tail[k], q.raise(tail[k + 2])));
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
                work[column as usize].0.as_flattened_mut()[lane] = c.0.into();
            }
        }
        // The sums stay between zero and this multiple of the prime.
        let (q, limit, work) = (self.quads, [self.modulus.prime << 32; 4], work.as_mut_slice());
        for Row { polynomial, columns } in &matrix.reducers {
            let leading = &work[columns[0] as usize];
            if leading.0.as_flattened().iter().fold(0, |any, sum| any | sum) == 0 {
                continue;
            }
            let Sums(factors) = self.residues(leading);
            for (&column, c) in columns[1..].iter().zip(&polynomials[*polynomial as usize][1..]) {
                let (Sums(sums), c) = (&mut work[column as usize], q.splat_halves(c.0));
                for k in 0..4 {
                    let sum = q.subtract(sums[k], q.multiply(factors[k], c));
                    sums[k] = q.least_halves(sum, q.add(sum, limit));
                }
            }
        }
        let mut remainders = vec![vec![Residue(0); matrix.free.len()]; rows.len()];
        for (k, &column) in matrix.free.iter().enumerate() {
            distribute(&self.residues(&work[column as usize]), &mut remainders, k);
        }
        remainders
    }
}

/// Gives each vector the residue in its lane.
#[inline(always)]
fn distribute(residues: &Sums, vectors: &mut [Vec<Residue>], place: usize) {
    for (vector, &residue) in vectors.iter_mut().zip(residues.0.as_flattened()) {
        vector[place] = Residue(residue as u32);
    }
}
