//! The roots from one small multiplication matrix in each lane.
//!
//! The matrix is balanced and reduced to Hessenberg form, the QR iteration finds its eigenvalues, and
//! Hyman's recurrence their vectors. A real matrix stays real throughout.

use num_complex::Complex64;

use super::qr::Entry;
use super::template::Basis;
use crate::judge::batch::{Isa, Lanes, Number, Points, WIDTH, sized};

/// Steps of balancing, after which the result is taken as it is.
const PATIENCE: usize = 30;
/// An eigenvector that grows past this is scaled down.
const LARGE: f64 = 1e50;

#[derive(Default)]
pub(super) struct Spectrum<S, T> {
    size: usize,
    /// Row after row: the matrix, then the normal forms of the variables that are not standard.
    pub matrix: Vec<T>,
    work: Vec<T>,
    /// Row `k` is the vector `u` of a reflection `I - u uᴴ`, from its entry `k`.
    reflections: Vec<T>,
    scales: Vec<Lanes<S>>,
    /// The eigenvectors, as its first columns.
    vectors: Vec<Points<S>>,
    sums: Vec<Points<S>>,
    lengths: Vec<Lanes<S>>,
    /// The eigenvalues that are wanted: with real coefficients, one of each conjugate pair.
    values: Vec<Points<S>>,
    counts: [usize; WIDTH],
    /// For each eigenvalue, the coordinates in the order of the basis.
    coordinates: Vec<Points<S>>,
}

/// Multiplies the first `sums.len()` columns of the rows by `I - u uᴴ`. `plus` adds a product to its last argument.
#[inline(always)]
fn reflect_rows<S: Isa, T: Entry<S>, X: Number<S>>(
    u: &[T],
    (rows, stride): (&mut [X], usize),
    sums: &mut [X],
    plus: impl Fn(T, X, X) -> X,
) {
    sums.fill(X::ZERO);
    for (row, entry) in rows.chunks(stride).zip(u) {
        let factor = entry.conjugated();
        for (sum, &x) in sums.iter_mut().zip(row) {
            *sum = plus(factor, x, *sum);
        }
    }
    for (row, entry) in rows.chunks_mut(stride).zip(u) {
        let factor = entry.negated();
        for (x, &sum) in row.iter_mut().zip(&*sums) {
            *x = plus(factor, sum, *x);
        }
    }
}

impl<S: Isa, T: Entry<S>> Spectrum<S, T> {
    /// Destroys the matrix, which is `real` or complex.
    pub fn solve(&mut self, basis: &Basis, real: bool) {
        let n = basis.size;
        self.size = n;
        sized(&mut self.vectors, n * n);
        sized(&mut self.reflections, n * n);
        sized(&mut self.lengths, n);
        sized(&mut self.sums, n);
        sized(&mut self.values, n);
        sized(&mut self.coordinates, n * basis.places.len());
        sized(&mut self.scales, n).fill(Lanes::ONE);
        S::run(
            #[inline(always)]
            || self.balance(),
        );
        S::run(
            #[inline(always)]
            || self.reduce(),
        );
        S::run(
            #[inline(always)]
            || T::eigenvalues(&self.matrix, &mut self.work, &mut self.sums),
        );
        let count = self.choose(real);
        S::run(
            #[inline(always)]
            || self.find_vectors(count),
        );
        S::run(
            #[inline(always)]
            || self.read(basis, count),
        );
    }

    /// The points of one lane. With real coefficients, each stands for its conjugate too.
    pub fn points(
        &self,
        basis: &Basis,
        lane: usize,
    ) -> impl Iterator<Item = impl Iterator<Item = Complex64>> {
        let all = self.coordinates.chunks_exact(basis.places.len()).take(self.counts[lane]);
        all.map(move |coordinates| {
            basis.places.iter().map(move |&place| coordinates[place].lane(lane) + Complex64::ZERO)
        })
    }

    /// Osborne's iteration, as the monomials at a root differ by many orders.
    #[inline(always)]
    fn balance(&mut self) {
        let (n, matrix) = (self.size, &mut self.matrix[..]);
        for _ in 0..PATIENCE {
            let mut changed = false;
            for i in 0..n {
                let (mut row, mut column) = (Lanes::ZERO, Lanes::ZERO);
                for j in (0..n).filter(|&j| j != i) {
                    (row, column) = (row + matrix[i * n + j].size(), column + matrix[j * n + i].size());
                }
                let uneven = ((row * 8.0).below(column) | (column * 8.0).below(row))
                    & row.is_unit()
                    & column.is_unit();
                if uneven.any() {
                    let factor = uneven.choose((row / column).sqrt(), Lanes::ONE);
                    let inverse = factor.inverse();
                    for j in (0..n).filter(|&j| j != i) {
                        matrix[i * n + j] = matrix[i * n + j].times_real(inverse);
                        matrix[j * n + i] = matrix[j * n + i].times_real(factor);
                    }
                    (self.scales[i], changed) = (self.scales[i] * factor, true);
                }
            }
            if !changed {
                break;
            }
        }
    }

    /// The first reflection is arbitrary. It gives the first unit vector, from which Hyman's recurrence
    /// is one step of inverse iteration, a share of every eigenvector.
    #[inline(always)]
    fn reduce(&mut self) {
        let (n, matrix) = (self.size, &mut self.matrix[..self.size * self.size]);
        self.work.resize(self.work.len().max(n), T::ZERO);
        let sums = &mut self.work[..n];
        for k in 0..n - 1 {
            let (u, mut norm) = (&mut self.reflections[k * n + k..(k + 1) * n], Lanes::ZERO);
            for (i, entry) in (k..).zip(u.iter_mut()) {
                let arbitrary = ((i as u32 + 1).wrapping_mul(0x9e37_79b9) as i32) as f64;
                *entry = if k == 0 { T::of_real(Lanes::splat(arbitrary)) } else { matrix[i * n + k - 1] };
                norm = norm + entry.square();
            }
            let (length, first) = (norm.sqrt(), u[0].square().sqrt());
            let image = T::select(first.is_unit(), u[0].times_real(length / first), T::of_real(length));
            u[0] = u[0].plus(T::ONE, image);
            let scale = norm.plus(length, first).sqrt().inverse();
            for entry in u.iter_mut() {
                *entry = entry.times_real(scale);
            }
            if k > 0 {
                matrix[k * n + k - 1] = image.negated();
            }
            reflect_rows(
                u,
                (&mut matrix[k * n + k..], n),
                &mut sums[k..],
                #[inline(always)]
                |a: T, x: T, sum: T| sum.plus(a, x),
            );
            for row in matrix.chunks_exact_mut(n) {
                let mut sum = T::ZERO;
                for (&x, &entry) in row[k..].iter().zip(&*u) {
                    sum = sum.plus(x, entry);
                }
                for (x, entry) in row[k..].iter_mut().zip(&*u) {
                    *x = x.minus(sum, entry.conjugated());
                }
            }
        }
    }

    /// Gathers the wanted eigenvalues. Returns the most that any lane has.
    fn choose(&mut self, real: bool) -> usize {
        self.counts = [0; WIDTH];
        for value in &self.sums {
            for (lane, count) in self.counts.iter_mut().enumerate() {
                self.values[*count].set_lane(lane, value.lane(lane));
                *count += usize::from(!real || value.im.0[lane] >= 0.0);
            }
        }
        self.counts.into_iter().max().unwrap_or(0)
    }

    #[inline(always)]
    fn find_vectors(&mut self, count: usize) {
        let (n, vectors) = (self.size, &mut self.vectors[..]);
        vectors[(n - 1) * n..].fill(Points::ONE);
        for i in (1..n).rev() {
            let (row, (above, known)) = (&self.matrix[i * n..][..n], vectors.split_at_mut(i * n));
            let next = &mut above[(i - 1) * n..][..count];
            for ((x, &value), &own) in next.iter_mut().zip(&self.values).zip(&*known) {
                *x = value.times(own);
            }
            for (&entry, below) in row[i..].iter().zip(known.chunks_exact(n)) {
                let factor = entry.negated();
                for (x, &y) in next.iter_mut().zip(below) {
                    *x = factor.applied(y, *x);
                }
            }
            let scale = row[i - 1].inverse();
            for (e, x) in next.iter_mut().enumerate() {
                *x = scale.applied(*x, Points::ZERO);
                let large = Lanes::splat(LARGE).below(x.size());
                if large.any() {
                    let shrink = large.choose(x.size().inverse(), Lanes::ONE);
                    *x = x.scaled(shrink);
                    for y in known[e..].iter_mut().step_by(n) {
                        *y = y.scaled(shrink);
                    }
                }
            }
        }
        for k in (0..n - 1).rev() {
            let u = &self.reflections[k * n + k..(k + 1) * n];
            reflect_rows(
                u,
                (&mut vectors[k * n..], n),
                &mut self.sums[..count],
                #[inline(always)]
                |a: T, x, sum| a.applied(x, sum),
            );
        }
    }

    /// A standard variable is the ratio of the values of `x m` and `m`, fitted over all such pairs, so
    /// that no root is favoured. The others are linear in those.
    #[inline(always)]
    fn read(&mut self, basis: &Basis, count: usize) {
        let (n, variables, free) = (self.size, basis.places.len(), basis.pairs.len());
        for (j, pairs) in basis.pairs.iter().enumerate() {
            let (sums, lengths) = (&mut self.sums[..count], &mut self.lengths[..count]);
            sums.fill(Points::ZERO);
            lengths.fill(Lanes::ZERO);
            for &[lower, upper] in pairs {
                let (lower, upper) = (lower as usize, upper as usize);
                let (ratio, values) = (
                    self.scales[upper] / self.scales[lower],
                    self.vectors[lower * n..].iter().zip(&self.vectors[upper * n..]),
                );
                for ((sum, length), (x, y)) in sums.iter_mut().zip(&mut *lengths).zip(values) {
                    (*sum, *length) =
                        (sum.plus(x.conjugate(), y.scaled(ratio)), *length + x.squared_modulus());
                }
            }
            for (e, (sum, length)) in sums.iter().zip(&*lengths).enumerate() {
                self.coordinates[e * variables + j] = sum.scaled(length.inverse());
            }
        }
        for (j, form) in self.matrix[n * n..].chunks_exact(n).enumerate() {
            for point in self.coordinates.chunks_exact_mut(variables).take(count) {
                let mut sum = form[0].applied(Points::ONE, Points::ZERO);
                for (&weight, &x) in form[1..].iter().zip(&point[..free]) {
                    sum = weight.applied(x, sum);
                }
                point[free + j] = sum;
            }
        }
    }
}
