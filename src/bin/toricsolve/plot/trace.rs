//! What a picture needs to know of a sweep, in bounded memory.

use toricsolve::{Root, Status};

use crate::sweep::Solved;

/// More rows or coordinates than these add nothing to a picture, so a random half is then dropped.
const MOST_ROWS: usize = 1 << 18;
const MOST_COORDINATES: usize = 1 << 20;
/// So many unknowns get a diagram.
pub const MOST_UNKNOWNS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Unstable,
    /// Stable, or there are no rates.
    Plain,
    Multiple,
}

impl Kind {
    fn of(root: &Root) -> Self {
        match (root.multiplicity(), root.eigenvalues().is_some() && root.is_stable() != Some(true)) {
            (2.., _) => Self::Multiple,
            (_, true) => Self::Unstable,
            (_, false) => Self::Plain,
        }
    }
}

pub struct Sample {
    /// The values of the parameters that vary.
    pub at: [f64; 2],
    /// How many real roots there are, fragile ones aside. None if the answer is not complete.
    pub count: Option<usize>,
    /// While only one parameter varies: the first coordinates of each, and its kind.
    pub roots: Vec<([f64; MOST_UNKNOWNS], Kind)>,
    /// The sample stays through so many halvings.
    rank: u32,
}

#[derive(Default)]
pub struct Trace {
    /// The values in the first row.
    first: Vec<toricsolve::Complex64>,
    /// The parameters that have had another value since.
    pub varying: Vec<usize>,
    pub samples: Vec<Sample>,
    pub rows: usize,
    /// A parameter that has had a value that is not real.
    pub complex: Option<usize>,
    roots: usize,
    halvings: u32,
}

impl Trace {
    pub fn add(&mut self, row: &Solved) {
        self.rows += 1;
        let Some(values) = row.values.as_ref().filter(|values| values.iter().all(|z| z.is_finite())) else {
            return;
        };
        if self.first.is_empty() {
            self.first = values.to_vec();
        }
        for (j, z) in values.iter().enumerate() {
            if *z != self.first[j] && !self.varying.contains(&j) {
                self.vary(j);
            }
        }
        self.complex = self.complex.or(self
            .varying
            .iter()
            .copied()
            .find(|&j| values[j].im != 0.0 || self.first[j].im != 0.0));
        // Not every second row, which would strike whole lines out of a grid.
        let rank = fastrand::Rng::with_seed(row.number as u64).u64(..).leading_zeros();
        if self.varying.len() > 2 || rank < self.halvings {
            return;
        }
        let solution = row.answer.as_ref().ok();
        let listed = solution.iter().flat_map(|solution| solution.roots());
        let real = listed.filter(|root| root.is_real() && !root.is_fragile()).filter_map(|root| {
            let point = root.point()?;
            Some((std::array::from_fn(|j| point.get(j).map_or(0.0, |z| z.re)), Kind::of(root)))
        });
        let mut roots: Vec<_> = real.collect();
        let count = solution.filter(|solution| solution.status() == Status::Complete).map(|_| roots.len());
        if self.varying.len() == 2 {
            roots = Vec::new();
        }
        self.roots += roots.len();
        let at = [0, 1].map(|k| values[self.varying.get(k).copied().unwrap_or(0)].re);
        self.samples.push(Sample { at, count, roots, rank });
        if self.samples.len() > MOST_ROWS || self.roots * MOST_UNKNOWNS > MOST_COORDINATES {
            self.halvings += 1;
            self.samples.retain(|sample| sample.rank >= self.halvings);
            self.roots = self.samples.iter().map(|sample| sample.roots.len()).sum();
        }
    }

    fn vary(&mut self, parameter: usize) {
        if let axis @ 0..2 = self.varying.len() {
            self.samples.iter_mut().for_each(|sample| sample.at[axis] = self.first[parameter].re);
        }
        self.varying.push(parameter);
    }
}
