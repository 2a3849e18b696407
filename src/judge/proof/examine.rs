//! The box and the digits of one root.

use num_complex::Complex64;

use super::exact::Points;
use super::terms::Terms;
use super::view::View;
use crate::arith::{Ball, Long, LongBall, Size};
use crate::budget::Budget;
use crate::error::Result;
use crate::judge::Root;
use crate::local::certify::rational::rational_root;
use crate::local::certify::{
    BallSystem, Certificate, FIRST_LONG_BITS, ProvedBox, Start, certify, decimal, deflate,
};
use crate::options::Options;

/// Krawczyk's test goes up to this precision, or to four times that of the start.
const MOST_BITS: u64 = 4096;
/// Rational coordinates are recognized up to about half as many bits.
const RATIONAL_BITS: u64 = 512;
/// Bits beyond the digits, so that a small real or imaginary part seldom needs a second refinement.
const SPARE_BITS: u64 = 24;
/// Each further refinement meets the need that the last one showed, or doubles the precision.
const REFINEMENTS: usize = 8;

/// Why a root has no box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Obstacle {
    Multiple,
    Boundary,
    ExtraEquations,
    Noise,
    Crowded,
    Failed,
}

#[derive(Default)]
pub(super) struct Finding {
    /// The precision of Krawczyk's test.
    pub bits: u64,
    /// Where there is no other root: in the system's unknowns, and in the user's if those differ.
    pub regions: [Vec<LongBall>; 2],
    pub sides: Option<Box<[[[String; 2]; 2]]>>,
    pub obstacle: Option<Obstacle>,
    pub precise: Option<Box<[[String; 2]]>>,
    /// In the coordinate that has fewest.
    pub digits: u32,
    /// The point in the user's unknowns, which tells the turns of its angles.
    near: Vec<Complex64>,
}

impl Finding {
    pub fn deny(&mut self, obstacle: Obstacle) {
        (self.regions, self.sides, self.obstacle) = (Default::default(), None, Some(obstacle));
    }
}

pub(super) struct Examiner<'a> {
    terms: &'a Terms<'a>,
    equations: BallSystem<'a>,
    /// If it is known, Krawczyk's test is made on the parametrization, where every root is simple.
    pub points: Option<Points<'a>>,
    view: View,
    noisy: bool,
    certify: bool,
    digits: Option<u32>,
}

impl<'a> Examiner<'a> {
    pub fn new(terms: &'a Terms, options: &Options, budget: &Budget) -> Result<Self> {
        let noisy = terms.claims.noise > 0.0;
        let wanted = options.digits.filter(|_| !noisy).map_or(0, decimal::bits_for);
        let equations = terms.equations(wanted + 2 * FIRST_LONG_BITS, budget)?;
        Ok(Self {
            terms,
            equations,
            points: None,
            view: View::new(terms),
            noisy,
            certify: options.certify,
            digits: options.digits,
        })
    }

    /// Krawczyk's test starts at `least_bits`.
    pub fn examine(
        &self,
        root: &Root,
        start: &Start,
        index: usize,
        least_bits: u64,
        budget: &Budget,
    ) -> Result<Finding> {
        let (listed, seen) = (self.terms.claims.listed[index], self.terms.claims.seen.get(index));
        let near = seen.and_then(Option::as_ref).map(|seen| seen.point.clone()).unwrap_or_default();
        let mut finding = Finding { near, ..Finding::default() };
        let digits = self.digits.filter(|_| listed);
        if !root.divisors.is_empty() {
            finding.deny(Obstacle::Boundary);
            return Ok(finding);
        }
        if digits.is_none() && !self.certify {
            return Ok(finding);
        }
        let mut start = start.clone();
        if root.real && self.equations.real {
            start.centre.iter_mut().for_each(|x| *x = x.real_part());
        }
        if root.multiplicity > 1 && self.points.is_none() {
            finding.deny(Obstacle::Multiple);
            if let Some(digits) = digits.filter(|_| !self.noisy) {
                let refine = |bits| self.multiple_root(&start, root.multiplicity, bits, budget);
                self.write_digits(&mut finding, &start, digits, refine)?;
            }
            return Ok(finding);
        }
        let Some(certificate) = self.certificate(root, &start, least_bits, budget)? else {
            finding.deny(if self.noisy { Obstacle::Noise } else { Obstacle::Failed });
            return Ok(finding);
        };
        finding.bits = certificate.bits;
        if self.certify {
            self.write_box(&mut finding, &certificate, listed, budget)?;
        }
        if let Some(digits) = digits {
            self.write_digits(&mut finding, &start, digits, |bits| self.sharpen(&certificate, bits, budget))?;
        }
        Ok(finding)
    }

    /// The enclosure must be of this root, lie in the domain, and bear out what the judge says of the root.
    fn certificate(
        &self,
        root: &Root,
        start: &Start,
        least_bits: u64,
        budget: &Budget,
    ) -> Result<Option<Certificate>> {
        let believed = start.balls();
        let good = |enclosure: &ProvedBox| {
            let mut discs = enclosure.outer_balls();
            // The multiplicity that follows the coordinates is a whole number.
            let near = LongBall::whole(root.multiplicity as i32).widened(Size::power_of_two(-1));
            if discs.split_off(believed.len()).first().is_some_and(|multiplicity| !near.holds(multiplicity)) {
                return false;
            }
            let agrees = |((disc, ball), &nonzero): ((&LongBall, &LongBall), &bool)| {
                let must_avoid_zero = nonzero || !(self.noisy || ball.centre.is_zero());
                !disc.avoids(ball) && (!must_avoid_zero || disc.excludes_zero())
            };
            discs.iter().zip(&believed).zip(&self.terms.nonzero).all(agrees)
                && (root.real || discs.iter().any(LongBall::excludes_reals))
        };
        // Under noise, long floats help only with their range of exponents.
        let most = if self.noisy { FIRST_LONG_BITS } else { MOST_BITS.max(4 * start.accuracy() as u64) };
        if let Some(points) = &self.points {
            let bits = least_bits..=most + 4 * points.bits();
            return certify(&points.equations, &points.start(root, start), bits, good, budget);
        }
        if self.equations.supports.len() < self.equations.variables {
            return Ok(None);
        }
        certify(&self.equations, &start.centre, least_bits..=most, good, budget)
    }

    fn sharpen(&self, certificate: &Certificate, bits: u64, budget: &Budget) -> Result<Vec<LongBall>> {
        if self.noisy {
            return Ok(certificate.enclosure.inner_balls());
        }
        let equations = self.points.as_ref().map_or(&self.equations, |points| &points.equations);
        let mut balls = certificate.sharpen(equations, bits, budget)?;
        balls.truncate(self.equations.variables);
        Ok(balls)
    }

    /// The judge's own estimate stands where it has bits to spare, or where the deflation gives up.
    fn multiple_root(
        &self,
        start: &Start,
        multiplicity: usize,
        bits: u64,
        budget: &Budget,
    ) -> Result<Vec<LongBall>> {
        let suffices = start.accuracy() as u64 >= bits + SPARE_BITS || start.centre.iter().all(Long::is_zero);
        let deflated =
            if suffices { None } else { deflate(&self.equations, start, multiplicity, bits, budget)? };
        Ok(deflated.unwrap_or_else(|| start.balls()))
    }

    fn write_box(
        &self,
        finding: &mut Finding,
        certificate: &Certificate,
        listed: bool,
        budget: &Budget,
    ) -> Result<()> {
        let whole = &certificate.enclosure.first(self.equations.variables);
        let region = whole.outer_balls();
        let holds = self.equations.is_square()
            || self.points.is_some()
            || match &self.terms.exact {
                Some(exact) => {
                    rational_root(exact, &self.sharpen(certificate, RATIONAL_BITS, budget)?, &region, budget)?
                        .is_some()
                }
                None => false,
            };
        if !holds {
            finding.deny(Obstacle::ExtraEquations);
            return Ok(());
        }
        finding.regions[0] = region;
        if !listed {
            return Ok(());
        }
        let projected = if self.view.is_plain() {
            None
        } else {
            self.project(certificate, whole, &finding.near, budget)?
        };
        if let Some(enclosure) = &projected {
            finding.regions[1] = enclosure.outer_balls();
        } else if !self.view.is_plain() {
            finding.deny(if self.noisy { Obstacle::Noise } else { Obstacle::Failed });
            return Ok(());
        }
        let ProvedBox { centre, inner, outer, real } = projected.as_ref().unwrap_or(whole);
        let sides = (0..centre.len()).map(|j| decimal::rectangle(&centre[j], inner[j], outer[j], *real));
        finding.sides = Some(sides.collect());
        Ok(())
    }

    /// An enclosure in the user's unknowns must be far smaller than the one in all unknowns.
    fn project(
        &self,
        certificate: &Certificate,
        whole: &ProvedBox,
        near: &[Complex64],
        budget: &Budget,
    ) -> Result<Option<ProvedBox>> {
        for bits in (1..=REFINEMENTS).map(|k| certificate.bits << k).take_while(|&bits| bits <= 4 * MOST_BITS)
        {
            let sharp = self.sharpen(certificate, bits, budget)?;
            let found =
                self.view.enclosure(&self.equations, (whole, &sharp, near), bits + SPARE_BITS, budget)?;
            if found.is_some() || self.noisy {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// `refine` gives balls with so many correct bits in each of the system's coordinates, or its best.
    fn write_digits(
        &self,
        finding: &mut Finding,
        start: &Start,
        digits: u32,
        refine: impl Fn(u64) -> Result<Vec<LongBall>>,
    ) -> Result<()> {
        let zeros = self.view.zeros(&start.centre, &finding.near);
        let mut bits = decimal::bits_for(digits) + SPARE_BITS;
        let mut seen = None;
        for _ in 0..REFINEMENTS {
            let balls = refine(bits)?;
            let reached = |ball: &LongBall| {
                !ball.excludes_zero() || ball.radius.exponent() + bits as i64 <= ball.centre.top() + 2
            };
            let exhausted = self.noisy || !balls.iter().all(reached);
            seen = self.view.seen(&balls, &finding.near, bits + SPARE_BITS);
            let lack = |(ball, &zero): (&LongBall, &bool)| {
                if zero || ball.excludes_zero() { decimal::shortfall(ball, digits) } else { bits }
            };
            let lacking =
                seen.as_ref().map_or(bits, |seen| seen.iter().zip(&zeros).map(lack).max().unwrap_or(0));
            if lacking == 0 || exhausted {
                break;
            }
            bits += lacking + SPARE_BITS;
        }
        let Some(seen) = seen else { return Ok(()) };
        let (texts, counts): (Vec<_>, Vec<_>) =
            seen.iter().map(|ball| decimal::significant(ball, digits)).unzip();
        let known = counts.into_iter().zip(zeros).filter(|&(count, zero)| count > 0 || !zero);
        finding.digits = known.map(|(count, _)| count).min().unwrap_or(digits);
        finding.precise = (finding.digits > 0).then(|| texts.into());
        Ok(())
    }
}
