//! Points of any length, seen in doubles from near enough to tell them apart.
//!
//! The first frame holds all the points. Each cluster that its doubles blur gets a frame of its own, around
//! one of its members and as wide as the cluster, and so on.

use num_complex::Complex64;
use pulp::{Arch, Simd};

use super::rough::{Rough, exponent_of};
use crate::arith::lanes::{Arithmetic, Row, dispatched};
use crate::arith::{Long, Size};
use crate::error::Result;
use crate::linalg::Scalar;
use crate::local::groups::groups;

/// Two places are told apart if they differ within this many leading bits.
pub(super) const RESOLUTION: i64 = 20;

/// Places are kept within this many powers of two of the frame's width, so that their squares are doubles.
const RANGE: i64 = 200;

/// Complex numbers with their real and imaginary parts apart, filled up to whole vectors.
#[derive(Clone)]
pub(super) struct Column(pub [Vec<f64>; 2]);

impl Column {
    pub fn new(values: impl ExactSizeIterator<Item = Complex64>, filling: Complex64) -> Self {
        let len = values.len().next_multiple_of(Row::default().len());
        let (re, im) = values.chain(std::iter::repeat(filling)).take(len).map(|z| (z.re, z.im)).unzip();
        Self([re, im])
    }

    pub fn get(&self, k: usize) -> Complex64 {
        Complex64::new(self.0[0][k], self.0[1][k])
    }

    pub fn set(&mut self, k: usize, value: Complex64) {
        (self.0[0][k], self.0[1][k]) = (value.re, value.im);
    }

    #[inline(always)]
    pub fn vectors<S: Simd>(&self) -> [&[S::f64s]; 2] {
        [S::as_simd_f64s(&self.0[0]).0, S::as_simd_f64s(&self.0[1]).0]
    }
}

pub(super) struct Frame {
    /// Each point less the origin, divided by two to the power of its exponent.
    pub places: Vec<Complex64>,
    /// That of the frame, but larger for a point that is out of range.
    pub exponents: Vec<i64>,
    pub exponent: i64,
    /// The points that it tells apart from all others.
    pub members: Vec<usize>,
}

impl Frame {
    /// Calls `work` on every frame. Each point is a member of one, unless it equals another point.
    pub fn visit(points: &[Long], work: &mut dyn FnMut(&Self) -> Result<()>) -> Result<()> {
        Self::around(points, points.iter().map(Rough::near).collect(), &Vec::from_iter(0..points.len()), work)
    }

    fn around(
        points: &[Long],
        offsets: Vec<Rough>,
        inside: &[usize],
        work: &mut dyn FnMut(&Self) -> Result<()>,
    ) -> Result<()> {
        let exponent = inside.iter().map(|&k| offsets[k].exponent).max().unwrap_or(0);
        if exponent == Rough::ZERO.exponent {
            return Ok(());
        }
        let exponents: Vec<i64> = offsets.iter().map(|z| exponent.max(z.exponent - RANGE)).collect();
        let places: Vec<Complex64> =
            offsets.iter().zip(&exponents).map(|(z, e)| z.centre.shifted(z.exponent - e)).collect();
        let reach = |i: usize| places[inside[i]].l1_norm().max(1.0.shifted(-RANGE)).shifted(-RESOLUTION);
        let place = |i: usize| (places[inside[i]].re + 0.577 * places[inside[i]].im, reach(i));
        let linked =
            |i: usize, j: usize| (places[inside[i]] - places[inside[j]]).l1_norm() <= reach(i).max(reach(j));
        let (alone, clusters): (Vec<_>, Vec<_>) =
            groups(inside.len(), place, linked).into_iter().partition(|group| group.len() == 1);
        let frame =
            Self { places, exponents, exponent, members: alone.iter().map(|own| inside[own[0]]).collect() };
        if !frame.members.is_empty() {
            work(&frame)?;
        }
        for cluster in clusters {
            let cluster: Vec<usize> = cluster.into_iter().map(|i| inside[i]).collect();
            // The smallest is the origin, which keeps the digits of points that cluster around zero.
            let origin = cluster.iter().copied().min_by_key(|&k| points[k].top()).unwrap_or_default();
            let moved = |(place, &exponent): (&Complex64, &i64)| {
                Rough::new(place - frame.places[origin], 0.0, exponent)
            };
            let mut offsets: Vec<Rough> = frame.places.iter().zip(&frame.exponents).map(moved).collect();
            cluster
                .iter()
                .for_each(|&k| offsets[k] = Rough::near(&points[k].exact_difference(&points[origin])));
            Self::around(points, offsets, &cluster, work)?;
        }
        Ok(())
    }

    /// For each member, the product of its differences from all other points, and no more than the least.
    pub fn differences(&self) -> impl Iterator<Item = (usize, Rough, Size)> {
        /// Stands in for a factor that is left out.
        const FILLER: f64 = 4.0;
        let (arch, count) = (Arch::new(), self.places.len());
        let mut column = Column::new(self.places.iter().copied(), Complex64::ZERO);
        let fillers = count..column.0[0].len();
        let exponent = self.exponents.iter().sum::<i64>() - self.exponent - 2 * (fillers.len() as i64 + 1);
        let widest = self.places.iter().map(|z| exponent_of(z.l1_norm()) + 2).fold(3, i64::max);
        self.members.iter().map(move |&k| {
            let at = self.places[k];
            fillers.clone().chain([k]).for_each(|j| column.set(j, at - FILLER));
            let narrowest = RESOLUTION + 1 - exponent_of(at.l1_norm()).max(-RANGE);
            let (product, gap) = product_of(arch, &column, at, (900 / widest.max(narrowest)) as usize);
            column.set(k, at);
            (
                k,
                Rough { exponent: product.exponent + exponent, ..product },
                Size::new(0.99 * gap, self.exponent),
            )
        })
    }
}

dispatched!(fn product_of = product(places: &'a Column, at: Complex64, run: usize) -> (Rough, f64));

/// The product of the differences, and the least of them. Each `run` of factors stays in the range of doubles.
#[inline(always)]
fn product<S: Simd>(simd: S, places: &Column, at: Complex64, run: usize) -> (Rough, f64) {
    let ([re, im], at, lanes) =
        (places.vectors::<S>(), simd.constant(at.re, at.im), size_of::<S::f64s>() / 8);
    let (mut product, mut least, mut exponent) = (simd.constant(1.0, 0.0), simd.splat_f64s(f64::MAX), 0);
    for (re, im) in re.chunks(run).zip(im.chunks(run)) {
        for k in 0..re.len().min(im.len()) {
            let difference = simd.minus(at, [re[k], im[k]]);
            (product, least) =
                (simd.times(product, difference), simd.min_f64s(least, simd.square(difference)));
        }
        let mut scales = simd.unload(simd.size(product));
        for scale in &mut scales[..lanes] {
            exponent += exponent_of(*scale);
            *scale = 1.0.shifted(-exponent_of(*scale));
        }
        product = simd.scale(simd.load(&scales), product);
    }
    let (re, im) = (simd.unload(product[0]), simd.unload(product[1]));
    let product = (0..lanes).map(|lane| Complex64::new(re[lane], im[lane])).product();
    (Rough::new(product, 0.0, exponent), simd.reduce_min_f64s(least).sqrt())
}
