//! Exchanges of unknowns, with changes of sign and reciprocals, that fix a system.
//!
//! Nothing is searched for. If one point of a generic fibre is such an image of another, then, the total space
//! being irreducible, the same map takes every fibre to itself. So the loops reveal the symmetries, and only one
//! point of each orbit is ever tracked. The group is kept as a chain of stabilizers, after Sims and Knuth.

use num_complex::Complex64;

/// Coordinates that agree to this are the same.
const SAME: f64 = 1e-5;
/// Smaller coordinates are compared absolutely.
const FLOOR: f64 = 0.1;

/// x, −x, 1/x and −1/x, numbered so that composing them is the exclusive or.
const VARIANTS: u32 = 4;

fn variant(x: Complex64, number: u32) -> Complex64 {
    let x = if number & 2 == 0 { x } else { x.finv() };
    if number & 1 == 0 { x } else { -x }
}

/// For each coordinate of the image, `VARIANTS` times the one that it comes from, plus its variant.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Symmetry(Vec<u32>);

impl Symmetry {
    fn identity(variables: usize) -> Self {
        Self((0..variables as u32).map(|j| VARIANTS * j).collect())
    }

    /// The one that takes a point to another, if there is one.
    pub fn between(from: &[Complex64], to: &[Complex64]) -> Option<Self> {
        let (n, mut used) = (from.len(), vec![false; from.len()]);
        let source = |(j, &y): (usize, &Complex64)| {
            let mut codes = (j..n).chain(0..j).flat_map(|k| (0..VARIANTS).map(move |number| (k, number)));
            let is_near = |x: Complex64| (x - y).l1_norm() < SAME * (y.l1_norm() + FLOOR);
            let (k, number) = codes.find(|&(k, number)| !used[k] && is_near(variant(from[k], number)))?;
            used[k] = true;
            Some(VARIANTS * k as u32 + number)
        };
        to.iter().enumerate().map(source).collect::<Option<_>>().map(Self)
    }

    pub fn apply(&self, point: &[Complex64]) -> Vec<Complex64> {
        self.0.iter().map(|code| variant(point[(code / VARIANTS) as usize], code % VARIANTS)).collect()
    }

    fn after(&self, first: &Self) -> Self {
        Self(first.0.iter().map(|code| self.0[(code / VARIANTS) as usize] ^ (code % VARIANTS)).collect())
    }

    fn inverse(&self) -> Self {
        let mut inverse = self.clone();
        for (code, j) in self.0.iter().zip(0..) {
            inverse.0[(code / VARIANTS) as usize] = VARIANTS * j + code % VARIANTS;
        }
        inverse
    }
}

/// A number that no symmetry changes, and that moves by about as much as the coordinates do.
pub(super) fn invariant(point: &[Complex64]) -> Complex64 {
    let of_coordinate = |x: &Complex64| {
        let square = if x.l1_norm() > 1.0 { x.finv() } else { *x }.powu(2);
        let other = square * square + 1.0;
        square * other.conj() / (square.norm_sqr() + other.norm_sqr())
    };
    point.iter().map(of_coordinate).sum::<Complex64>() / point.len() as f64
}

/// The subgroup that fixes the earlier coordinates.
#[derive(Clone, Default)]
struct Stabilizer {
    generators: Vec<Symmetry>,
    /// A member for each place, but its own, to which it takes its first coordinate.
    cosets: Vec<Symmetry>,
}

pub(super) struct Group {
    chain: Vec<Stabilizer>,
}

impl Group {
    pub fn trivial(variables: usize) -> Self {
        Self { chain: vec![Stabilizer::default(); variables] }
    }

    pub fn order(&self) -> f64 {
        self.chain.iter().map(|level| (level.cosets.len() + 1) as f64).product()
    }

    /// The member of a number below the order. That of zero is the identity.
    pub fn member(&self, mut number: usize) -> Symmetry {
        let mut member = Symmetry::identity(self.chain.len());
        for Stabilizer { cosets, .. } in &self.chain {
            if let Some(k) = (number % (cosets.len() + 1)).checked_sub(1) {
                member = member.after(&cosets[k]);
            }
            number /= cosets.len() + 1;
        }
        member
    }

    pub fn contains(&self, symmetry: &Symmetry) -> bool {
        (0..self.chain.len()).try_fold(symmetry.clone(), |rest, k| self.reduce(k, rest).ok()).is_some()
    }

    /// What is left of it once coordinate `k` is put back, or itself if no member does that.
    fn reduce(&self, k: usize, symmetry: Symmetry) -> Result<Symmetry, Symmetry> {
        match self.chain[k].cosets.iter().find(|coset| coset.0[k] == symmetry.0[k]) {
            Some(coset) => Ok(coset.inverse().after(&symmetry)),
            None if symmetry.0[k] == VARIANTS * k as u32 => Ok(symmetry),
            None => Err(symmetry),
        }
    }

    pub fn insert(&mut self, symmetry: Symmetry) {
        let mut waiting = Vec::new();
        self.generate(0, symmetry, &mut waiting);
        while let Some((k, product)) = waiting.pop() {
            match self.reduce(k, product) {
                Ok(rest) => self.generate(k + 1, rest, &mut waiting),
                Err(coset) => {
                    waiting.extend(self.chain[k].generators.iter().map(|known| (k, known.after(&coset))));
                    self.chain[k].cosets.push(coset);
                }
            }
        }
    }

    /// Makes it a generator at level `k`, unless it is a member, and lists the products that are new.
    fn generate(&mut self, k: usize, symmetry: Symmetry, waiting: &mut Vec<(usize, Symmetry)>) {
        if !self.contains(&symmetry) {
            waiting.extend(self.chain[k].cosets.iter().map(|coset| (k, symmetry.after(coset))));
            waiting.push((k, symmetry.clone()));
            self.chain[k].generators.push(symmetry);
        }
    }
}
