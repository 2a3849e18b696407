//! An answer whose roots can be enclosed ever more tightly, by asking the solver for more digits.

use std::cell::OnceCell;

use crate::arith::{Long, LongBall, Size};
use crate::budget::Budget;
use crate::error::{Error, ErrorKind, Result};
use crate::family::exact_value;
use crate::judge::{Root, Solution};
use crate::model::System;
use crate::options::{Exactness, Options};

/// The digits of the roots at each level after doubles. What vanishes at the last counts as zero, as it does
/// for constants.
const DIGITS: [u32; 2] = [64, 240];
/// The bits of the arithmetic at each level.
pub(super) const BITS: [u64; 3] = [96, 256, 864];
pub(super) const LAST: usize = DIGITS.len();

pub(super) struct Solved {
    pub system: System,
    pub solution: Solution,
    options: Options,
    longer: [OnceCell<Option<Solution>>; LAST],
}

impl Solved {
    pub fn new(system: System, options: &Options, budget: &Budget) -> Result<Self> {
        let solution = crate::exact::solve(&system, options, budget)?;
        let options =
            Options { exact: Exactness::None, components: false, certify: false, ..options.clone() };
        Ok(Self { system, solution, options, longer: Default::default() })
    }

    /// Discs around the coordinates of root `k`. None if it cannot be had at this level.
    pub fn enclosure(&self, k: usize, level: usize, budget: &Budget) -> Result<Option<Vec<LongBall>>> {
        let Some(level) = level.checked_sub(1) else {
            let root = &self.solution.roots()[k];
            let ball = |(x, radius)| LongBall { centre: Long::from_double(x), radius: Size::new(radius, 0) };
            return Ok(Some(in_doubles(root).map(ball).collect()));
        };
        if self.longer[level].get().is_none() {
            let options = Options { digits: Some(DIGITS[level]), ..self.options.clone() };
            let longer = tolerate(crate::sets::solve(&self.system, &options, budget), &options)?;
            self.longer[level].get_or_init(|| longer.ok());
        }
        let longer = self.longer[level].get().and_then(Option::as_ref);
        let precise = longer.and_then(|longer| self.twin(k, longer)?.precise());
        Ok(precise.and_then(|precise| in_decimals(precise, DIGITS[level])))
    }

    /// Root `k` in another answer for the same system.
    pub fn twin<'a>(&self, k: usize, other: &'a Solution) -> Option<&'a Root> {
        let (own, others) = (self.solution.roots(), other.roots());
        let is_near = |root: &&Root| {
            in_doubles(root).zip(in_doubles(&own[k])).all(|((x, r), (y, s))| (x - y).norm() <= r + s)
        };
        let same_place = others.get(k).filter(|_| own.len() == others.len()).filter(is_near);
        let mut near = others.iter().filter(is_near);
        same_place.or_else(|| near.next().filter(|_| near.next().is_none()))
    }
}

/// Each coordinate with a radius that is generous beside the root's error.
pub(super) fn in_doubles(root: &Root) -> impl Iterator<Item = (num_complex::Complex64, f64)> {
    root.point.iter().map(|&x| (x, radius_of(root, x)))
}

pub(super) fn radius_of(root: &Root, coordinate: num_complex::Complex64) -> f64 {
    4.0 * root.error + 2.0 * f64::EPSILON * coordinate.l1_norm()
}

/// A part is within a unit of its last digit. One that is written 0 is no larger than the others' errors.
fn in_decimals(precise: &[[String; 2]], digits: u32) -> Option<Vec<LongBall>> {
    let part = |text: &String| {
        let (centre, error) = Long::from_exact(&exact_value(text).ok()??, 4 * u64::from(digits) + 64);
        let significand = text.split('e').next()?.trim_start_matches(['-', '0', '.']);
        let given = significand.bytes().filter(u8::is_ascii_digit).count() as f64;
        let unit = centre.upper().shifted(((1.0 - given) * std::f64::consts::LOG2_10).ceil() as i64);
        Some((centre, (unit + error).shifted(1)))
    };
    let ball = |[re, im]: &[String; 2]| {
        let ((re, first), (im, second)) = (part(re)?, part(im)?);
        let centre = Long::from_parts((re.re, re.exponent), (im.re, im.exponent));
        Some(LongBall { centre, radius: first + second })
    };
    let mut balls: Vec<LongBall> = precise.iter().map(ball).collect::<Option<_>>()?;
    let least = Size::power_of_two(-(f64::from(digits) * std::f64::consts::LOG2_10) as i64);
    let widest = balls.iter().map(|ball| ball.radius).fold(least, Size::max);
    balls.iter_mut().filter(|ball| ball.centre.is_zero()).for_each(|ball| ball.radius = widest);
    Some(balls)
}

/// The failure of one part leaves that part open. Only a cancellation ends the whole.
pub(super) fn tolerate<T>(result: Result<T>, options: &Options) -> Result<std::result::Result<T, Error>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Cancelled && !options.keep_roots_on_cancel => Err(error),
        other => Ok(other),
    }
}
