//! Elimination on discs. A pivot is proved not to be zero, so each result holds the true one.

use std::cmp::Ordering;

use num_complex::Complex64;

use crate::arith::{Ball, Disc, LongBall, Size, rounded};

pub(super) type Rows<B> = Vec<Vec<B>>;

/// A disc that can be looked into.
pub(super) trait Entry: Ball {
    fn centre(&self) -> Complex64;
    fn radius(&self) -> Size;
    /// That of the real part, if all members have the same.
    fn sign(&self) -> Option<Ordering>;
    /// With room to spare, so that [`Self::inverse`] exists.
    fn is_nonzero(&self) -> bool;
    fn conjugate(&self) -> Self;

    fn minus(&self, other: &Self, bits: u64) -> Self {
        if other.is_nothing() { self.clone() } else { self.plus(&other.clone().negated(), bits) }
    }

    /// Keeps an exact zero exact.
    fn scaled(&self, factor: &Self, bits: u64) -> Self {
        Self::dot([(self, factor)].into_iter(), bits)
    }

    fn inverse(&self, bits: u64) -> Option<Self> {
        let near = self.is_nonzero().then(|| self.near_inverse(bits))?;
        // 1/x = y/(1 - e), with e = 1 - xy.
        let defect = Self::whole(1).minus(&self.times(&near, bits), bits).upper();
        let reach = (near.upper() * defect).shifted(2);
        (defect < Size::new(0.75, 0)).then(|| near.widened(reach))
    }
}

impl Entry for Disc {
    fn centre(&self) -> Complex64 {
        self.centre
    }

    fn radius(&self) -> Size {
        Size::new(self.radius, 0)
    }

    fn sign(&self) -> Option<Ordering> {
        (self.radius < self.centre.re.abs()).then(|| self.centre.re.total_cmp(&0.0))
    }

    fn is_nonzero(&self) -> bool {
        8.0 * self.radius < self.centre.l1_norm()
    }

    fn conjugate(&self) -> Self {
        Self { centre: self.centre.conj(), ..*self }
    }
}

impl Entry for LongBall {
    fn centre(&self) -> Complex64 {
        rounded(&self.centre.to_exact())
    }

    fn radius(&self) -> Size {
        self.radius
    }

    fn sign(&self) -> Option<Ordering> {
        (self.radius < self.centre.real_part().lower()).then(|| self.centre.re.cmp(&0.into()))
    }

    fn is_nonzero(&self) -> bool {
        self.radius.shifted(2) < self.centre.lower()
    }

    fn conjugate(&self) -> Self {
        let mut image = self.clone();
        image.centre.im = -image.centre.im;
        image
    }
}

/// Gauss-Jordan elimination with pivots in the first `width` columns. Row `k` of the result has its one in
/// the `k`-th column that is returned. In the other rows, none of those columns is known not to be zero.
pub(super) fn reduce<B: Entry>(rows: &mut Rows<B>, width: usize, bits: u64) -> Vec<usize> {
    let mut pivots = Vec::new();
    loop {
        let done = pivots.len();
        let places = (done..rows.len()).flat_map(|i| (0..width).map(move |j| (i, j)));
        let sized = places.filter(|&(i, j)| rows[i][j].is_nonzero()).map(|(i, j)| (rows[i][j].upper(), i, j));
        let Some((_, i, j)) = sized.reduce(|best, next| if next.0 > best.0 { next } else { best }) else {
            return pivots;
        };
        let Some(inverse) = rows[i][j].inverse(bits) else { return pivots };
        rows.swap(done, i);
        let mut pivot: Vec<B> = rows[done].iter().map(|entry| entry.scaled(&inverse, bits)).collect();
        pivot[j] = B::whole(1);
        for (k, row) in rows.iter_mut().enumerate() {
            let factor = row[j].clone();
            if k != done && !factor.is_nothing() {
                row.iter_mut().zip(&pivot).for_each(|(x, y)| *x = x.minus(&y.scaled(&factor, bits), bits));
                row[j] = B::whole(0);
            }
        }
        rows[done] = pivot;
        pivots.push(j);
    }
}

/// The matrix of the linear motion that keeps the `constraints`, where each of the `rates` is an unknown with
/// the row of its speed. None if there is no such motion, or if a rank is open. At the `last` precision, what
/// may be zero is zero.
///
/// A speed that would leave the constraints is a hidden constraint, as the velocity of a pendulum on a rod
/// is. These are added until none is left: Wong's sequence of the pencil.
pub(super) fn motion<B: Entry>(
    unknowns: usize,
    rates: &[(usize, Vec<B>)],
    mut constraints: Rows<B>,
    bits: u64,
    last: bool,
) -> Option<Rows<B>> {
    let vanish = |rows: &[Vec<B>]| last || rows.iter().flatten().all(B::is_nothing);
    loop {
        let bound = reduce(&mut constraints, unknowns, bits);
        vanish(&constraints.split_off(bound.len())).then_some(())?;
        let free: Vec<usize> = (0..unknowns).filter(|j| !bound.contains(j)).collect();
        let direction = |&j: &usize| {
            let mut vector = vec![B::whole(0); unknowns];
            vector[j] = B::whole(1);
            bound.iter().zip(&constraints).for_each(|(&k, row)| vector[k] = row[j].clone().negated());
            vector
        };
        let directions: Rows<B> = free.iter().map(direction).collect();
        let equation = |(unknown, speed): &(usize, Vec<B>)| {
            let places = directions.iter().map(|vector| vector[*unknown].clone());
            places.chain(directions.iter().map(|vector| B::dot(speed.iter().zip(vector), bits))).collect()
        };
        let (mut rows, size): (Rows<B>, _) = (rates.iter().map(equation).collect(), free.len());
        let moved = reduce(&mut rows, size, bits);
        let rest = rows.split_off(moved.len());
        (moved.len() == size || rest.iter().all(|row| vanish(&[row[..size].to_vec()]))).then_some(())?;
        let hidden: Vec<_> = rest.iter().filter(|row| row[size..].iter().any(B::is_nonzero)).collect();
        if hidden.is_empty() {
            let row_of = |j| moved.iter().position(|&k| k == j).map(|k| rows[k][size..].to_vec());
            return (0..size).map(row_of).collect();
        }
        for row in hidden {
            let mut lifted = vec![B::whole(0); unknowns];
            free.iter().zip(&row[size..]).for_each(|(&j, entry)| lifted[j] = entry.clone());
            constraints.push(lifted);
        }
    }
}

/// For the rows `[J | P]` with so many `unknowns` in J, the columns of X in `J X = -P`. None unless J has full
/// rank and the further rows agree.
pub(super) fn responses<B: Entry>(mut rows: Rows<B>, unknowns: usize, bits: u64) -> Option<Rows<B>> {
    let pivots = reduce(&mut rows, unknowns, bits);
    let agree = !rows[pivots.len()..].iter().flatten().any(B::is_nonzero);
    (pivots.len() == unknowns && agree).then(|| {
        let mut columns = vec![vec![B::whole(0); unknowns]; rows[0].len() - unknowns];
        for (&j, row) in pivots.iter().zip(&rows) {
            columns.iter_mut().zip(&row[unknowns..]).for_each(|(column, x)| column[j] = x.clone().negated());
        }
        columns
    })
}
