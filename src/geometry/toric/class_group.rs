//! The class group: divisors modulo those of characters, the cokernel of the matrix of rays.
//!
//! The Smith form splits it into a free and a finite part. The free part is then put in Hermite
//! form, which gives the usual degrees on (weighted) projective spaces and their products.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::Variety;
use crate::error::{Error, Result};
use crate::geometry::lattice::vector::narrow;
use crate::geometry::lattice::{Frame, Hermite, Smith};

/// The transformations are square in the number of rays, and take its cube to compute.
const MAX_RAYS_FOR_CLASSES: usize = 600;

/// The group `Z^rank × Z/t1 × Z/t2 × ...` of divisor classes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClassGroup {
    rank: usize,
    torsion: Vec<i64>,
}

impl ClassGroup {
    pub(super) fn of(rays: &[Vec<i64>], charts: &[Frame]) -> Result<Self> {
        let dimension = rays.first().map_or(0, Vec::len);
        let mut torsion = Vec::new();
        // The order of the torsion divides every maximal minor.
        if charts.iter().fold(0, |divisor, chart| chart.determinant.gcd(&divisor)) != 1 {
            let mut lattice = Hermite::<BigInt>::new(dimension);
            for ray in rays {
                lattice.insert(&mut ray.iter().map(|&x| x.into()).collect::<Vec<_>>())?;
            }
            let orders = Smith::of(&lattice.into_basis(), dimension).diagonal;
            torsion = orders.iter().filter(|order| !order.is_one()).map(narrow).collect::<Result<_>>()?;
        }
        Ok(Self { rank: rays.len() - dimension, torsion })
    }

    /// The rank of the free part: the number of rays less the dimension.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// The orders of the finite cyclic factors. Each is at least 2 and divides the next.
    pub fn torsion(&self) -> &[i64] {
        &self.torsion
    }
}

/// The linear forms that give the coordinates of a class, each with its modulus or 0.
pub(super) struct ClassMap {
    forms: Vec<(Vec<BigInt>, BigInt)>,
}

impl Variety {
    fn class_map(&self) -> Result<&ClassMap> {
        self.fan.class_map.get_or_try_init(|| {
            let (n, count) = (self.dimension(), self.rays().len());
            if count > MAX_RAYS_FOR_CLASSES {
                return Err(Error::limit(format!(
                    "classes have coordinates on fans with up to {MAX_RAYS_FOR_CLASSES} rays, and this one has {count}"
                )));
            }
            let Smith { diagonal, mut left, .. } = Smith::of(self.rays(), n);
            let mut relations = Hermite::new(count);
            left[n..].iter_mut().rev().try_for_each(|row| relations.insert(row))?;
            let free = relations.into_basis().into_iter().map(|form| (form, BigInt::zero()));
            let finite = left.into_iter().zip(diagonal).filter(|(_, order)| !order.is_one());
            Ok(ClassMap { forms: free.chain(finite).collect() })
        })
    }

    /// The class of a divisor: its free coordinates, then one residue for each order of the torsion.
    ///
    /// On projective space this is the degree, on a weighted one the weighted degree, and on a product
    /// of projective spaces the degree in each group of variables.
    pub fn class_of(&self, divisor: &[i64]) -> Result<Vec<i64>> {
        self.check_divisor(divisor)?;
        let coordinate = |(form, modulus): &(Vec<BigInt>, BigInt)| {
            let value: BigInt = form.iter().zip(divisor).map(|(x, &a)| x * a).sum();
            narrow(if modulus.is_zero() { value } else { value.mod_floor(modulus) })
        };
        self.class_map()?.forms.iter().map(coordinate).collect()
    }

    /// A divisor in a class that is given as `class_of` returns it.
    pub fn divisor_of(&self, class: &[i64]) -> Result<Vec<i64>> {
        let forms = &self.class_map()?.forms;
        if class.len() != forms.len() {
            let (given, needed) = (class.len(), forms.len());
            return Err(Error::argument(format!(
                "a class has {given} coordinates, but this class group has {needed}"
            )));
        }
        // One more unknown for each residue takes up the multiples of its modulus.
        let (count, rank) = (self.rays().len(), self.class_group().rank());
        let equation = |(k, (form, modulus)): (usize, &(Vec<BigInt>, BigInt))| {
            let multiples = (rank..forms.len()).map(|i| modulus * u8::from(i == k));
            form.iter().cloned().chain(multiples).collect::<Vec<_>>()
        };
        let equations: Vec<_> = forms.iter().enumerate().map(equation).collect();
        let solution = Smith::of(&equations, count + forms.len() - rank).solve(class);
        let divisor = solution.ok_or_else(|| Error::argument("no divisor has this class"))?;

        // Moving the polytope so that a corner is near the origin keeps the coefficients small.
        let chart = &self.fan.charts[0];
        let corner = |i: usize| {
            chart.pairs().map(|(j, dual)| &divisor[j] * dual[i]).sum::<BigInt>() / chart.determinant
        };
        let shift: Vec<BigInt> = (0..self.dimension()).map(corner).collect();
        let moved = |(a, ray): (&BigInt, &Vec<i64>)| {
            narrow(a - shift.iter().zip(ray).map(|(x, &u)| x * u).sum::<BigInt>())
        };
        divisor.iter().zip(self.rays()).map(moved).collect()
    }
}
