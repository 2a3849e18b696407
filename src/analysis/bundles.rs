//! A disc for each of several roots, laid out so that the compiler can put them in vector lanes.

use std::convert::Infallible;

use num_complex::Complex64;

use super::discs::Discs;
use super::solved::radius_of;
use crate::arith::lanes::Row;
use crate::arith::{Ball, Disc};
use crate::judge::Root;
use crate::program::{Arithmetic, Binary, Computed, Function, by_squaring};

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Bundle {
    re: Row,
    im: Row,
    pub radius: Row,
}

/// The bundle of a disc for each lane.
macro_rules! lanewise {
    ($lane:ident => $disc:expr) => {{
        let mut bundle = Bundle::default();
        for $lane in 0..crate::arith::lanes::MOST_LANES {
            bundle.set($lane, $disc);
        }
        bundle
    }};
}
pub(super) use lanewise;

impl Bundle {
    #[inline(always)]
    pub fn centre(&self, lane: usize) -> Complex64 {
        Complex64::new(self.re[lane], self.im[lane])
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> Disc {
        Disc { centre: self.centre(lane), radius: self.radius[lane] }
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, Disc { centre, radius }: Disc) {
        (self.re[lane], self.im[lane], self.radius[lane]) = (centre.re, centre.im, radius);
    }
}

/// The inputs are the coordinates of some roots, and then the parameters. Where a step has no value, the radius
/// is NaN.
pub(super) struct Bundles<'a> {
    pub numbers: &'a [Disc],
    pub roots: &'a [Root],
    pub parameters: &'a [Disc],
    /// Whether a coordinate's disc holds the true root, or only allows for rounding.
    pub encloses: bool,
}

impl Bundles<'_> {
    /// For what has no vector instruction.
    fn one_by_one(&self, step: impl Fn(&mut Discs<Disc>, usize) -> Result<Disc, ()>) -> Bundle {
        let (mut bundle, none) = (Bundle::default(), Disc { centre: Complex64::ZERO, radius: f64::NAN });
        let discs = &mut Discs { numbers: &[], inputs: &[], bits: Disc::BITS };
        (0..self.roots.len()).for_each(|lane| bundle.set(lane, step(discs, lane).unwrap_or(none)));
        bundle
    }
}

impl Arithmetic for Bundles<'_> {
    type Value = Bundle;
    type Error = Infallible;

    #[inline(always)]
    fn number(&mut self, index: usize) -> Computed<Self> {
        Ok(lanewise!(_lane => self.numbers[index]))
    }

    #[inline(always)]
    fn input(&mut self, index: usize) -> Computed<Self> {
        let radius = |root: &Root, x: Complex64| {
            if self.encloses { radius_of(root, x) } else { f64::EPSILON * x.l1_norm() }
        };
        let coordinate =
            |root: &Root| root.point.get(index).map(|&centre| Disc { centre, radius: radius(root, centre) });
        Ok(match index.checked_sub(self.roots[0].point.len()) {
            Some(parameter) => lanewise!(_lane => self.parameters[parameter]),
            None => self.one_by_one(|_, lane| coordinate(&self.roots[lane]).ok_or(())),
        })
    }

    #[inline(always)]
    fn add(&mut self, a: &Bundle, b: &Bundle) -> Computed<Self> {
        Ok(lanewise!(lane => a.get(lane).plus(&b.get(lane), Disc::BITS)))
    }

    #[inline(always)]
    fn multiply(&mut self, a: &Bundle, b: &Bundle) -> Computed<Self> {
        Ok(lanewise!(lane => a.get(lane).times(&b.get(lane), Disc::BITS)))
    }

    #[inline(always)]
    fn negate(&mut self, a: &Bundle) -> Computed<Self> {
        Ok(lanewise!(lane => a.get(lane).negated()))
    }

    #[inline(always)]
    fn power(&mut self, a: &Bundle, exponent: i32) -> Computed<Self> {
        let base =
            if exponent < 0 { self.one_by_one(|discs, lane| discs.power(&a.get(lane), -1)) } else { *a };
        by_squaring(&base, exponent.unsigned_abs(), lanewise!(_lane => Disc::whole(1)), |a, b| {
            self.multiply(a, b)
        })
    }

    fn apply(&mut self, function: Function, a: &Bundle) -> Computed<Self> {
        Ok(self.one_by_one(|discs, lane| discs.apply(function, &a.get(lane))))
    }

    fn join(&mut self, binary: Binary, a: &Bundle, b: &Bundle) -> Computed<Self> {
        Ok(self.one_by_one(|discs, lane| discs.join(binary, &a.get(lane), &b.get(lane))))
    }
}
