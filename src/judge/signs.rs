//! Whether a value at a root is zero, real or imaginary.
//!
//! No precision shows that something small is zero. An enclosure shows that it is not, the count says how
//! many are, and the precision rises until the two meet. A value lies on an axis if it is its own
//! reflection: once the enclosures of all values and their reflections fall into as many groups as the count
//! has distinct numbers, each group is one number.

use std::cmp::Ordering::{self, Equal, Greater};

use num_complex::Complex64;
use num_traits::{One, Zero};

use super::Judge;
use super::groups::groups;
use super::roots::Entry;
use crate::arith::{Ball, Gaussian, LongBall, Size, exact};
use crate::count::{Mirror, Probe};
use crate::error::{Error, ErrorKind, Result};
use crate::linalg::{Field, Float768, Float1536 as Long, Real, Scalar};
use crate::local::certify::rational::rational_root;
use crate::local::{Disc, level};
use crate::poly::Support;
use crate::problem::by_equation;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Question {
    /// `Greater` stands for any value but zero.
    IsZero,
    /// The sign of the part that the reflection negates.
    Side(Mirror),
}

/// The roots, once the search has ended.
pub(super) struct Decisions<'j, 'a> {
    pub judge: &'j mut Judge<'a>,
    pub entries: Vec<Entry>,
    /// They are all the isolated roots, so the count's tallies are of them.
    pub all_found: bool,
    /// By how much the coefficients may change when a sign is asked for.
    pub noise: f64,
    /// Why something that vanishes to 768 bits was taken for zero without the count's word.
    pub guessed: Option<String>,
}

fn reflection(disc: &Disc, mirror: Mirror) -> Disc {
    let conjugate = disc.centre.conjugate();
    Disc { centre: if mirror == Mirror::RealAxis { conjugate } else { -conjugate }, ..*disc }
}

fn may_be_zero(disc: &Disc) -> bool {
    disc.meets(&Disc { centre: Field::ZERO, radius: Long::ZERO })
}

fn distinct_numbers(discs: &[Disc]) -> usize {
    let place = |k: usize| {
        let centre = discs[k].centre.to_complex64();
        (
            centre.re + 0.577 * centre.im,
            2.0 * discs[k].radius.to_double() + 4.0 * f64::EPSILON * centre.size(),
        )
    };
    groups(discs.len(), place, |a, b| discs[a].meets(&discs[b])).len()
}

impl Decisions<'_, '_> {
    fn discs(&self, probe: Probe) -> Vec<Disc> {
        let problem = self.judge.problem;
        let shift = |m: &[i32]| m.iter().zip(&problem.scaling).map(|(&e, s)| i64::from(e) * s).sum();
        // Most probes are coordinates, which need no long products.
        if let [c] = probe.values
            && c.is_one()
            && (self.noise, probe.support.total_degree()) == (0.0, 1)
            && let Some(j) = probe.support[0].iter().position(|&e| e == 1)
            && problem.irrational.is_none()
        {
            let unscaled = |Disc { centre, radius }| Disc {
                centre: centre.shifted(problem.scaling[j]),
                radius: radius.shifted(problem.scaling[j]),
            };
            return self.entries.iter().map(|entry| unscaled(entry.at.disc(j))).collect();
        }
        let coefficients: Vec<<Long as Real>::Complex> =
            probe.support.iter().zip(probe.values).map(|(m, c)| Field::from_exact(c, shift(m))).collect();
        let digits =
            if problem.irrational.is_some() { Float768::epsilon().widened() } else { Long::epsilon() };
        let rounding =
            digits * Long::from_double(3.0 * probe.support.total_degree() as f64 + probe.values.len() as f64);
        let disc = |entry: &Entry| {
            let mut sum = Disc { centre: Field::ZERO, radius: Long::ZERO };
            for (m, &c) in probe.support.iter().zip(&coefficients) {
                let (mut term, mut inner, mut outer) = (c, c.bound(), c.bound());
                for (j, &e) in m.iter().enumerate().filter(|(_, e)| **e > 0) {
                    let Disc { centre, radius } = entry.at.disc(j);
                    let radius = radius + Long::from_double(self.noise * entry.at.sensitivity[j]);
                    (term, inner) = (term * centre.power(e), inner * centre.bound().power(e));
                    outer = outer * (centre.bound() + radius).power(e);
                }
                let error = outer - inner + outer * (rounding + Long::from_double(self.noise));
                sum = Disc { centre: sum.centre + term, radius: sum.radius + error };
            }
            sum
        };
        self.entries.iter().map(disc).collect()
    }

    /// What the enclosures alone show.
    pub fn evident(&self, probe: Probe, question: Question) -> (Vec<Disc>, Vec<Option<Ordering>>) {
        let (discs, is_real) = (self.discs(probe), probe.values.iter().all(|c| c.im.is_zero()));
        let sign = |(disc, entry): (&Disc, &Entry)| {
            let part = match question {
                Question::IsZero if may_be_zero(disc) => Long::ZERO,
                Question::IsZero => return Some(Greater),
                Question::Side(Mirror::RealAxis) if entry.real && is_real => return Some(Equal),
                Question::Side(Mirror::RealAxis) => disc.centre.im(),
                Question::Side(Mirror::ImaginaryAxis) => disc.centre.re(),
            };
            if part.absolute() > disc.radius || disc.radius == Long::ZERO {
                part.partial_cmp(&Long::ZERO)
            } else {
                (self.noise > 0.0).then_some(Equal)
            }
        };
        let signs = discs.iter().zip(&self.entries).map(sign).collect();
        (discs, signs)
    }

    /// Raises an entry to a level, and keeps what was settled of it.
    fn sharpen(&mut self, k: usize, level: usize) -> Result<()> {
        let Entry { at, multiplicity, real, .. } = &mut self.entries[k];
        if at.level < level
            && let Some(mut finer) = self.judge.sharpened(at, *multiplicity, level)?
        {
            (0..at.radius.len()).filter(|&j| at.is_zero(j)).for_each(|j| finer.pin_to_zero(j));
            if *real {
                finer.centre_on_reals();
            }
            *at = finer;
        }
        Ok(())
    }

    /// One of the count's tallies, which is asked for once. None, with the cause, if it cannot be had.
    fn tally(
        &self,
        known: &mut Option<Result<usize>>,
        probe: Probe,
        question: Question,
    ) -> Result<Option<usize>> {
        let (count, budget) = (self.judge.count, self.judge.budget);
        let ask = || match question {
            _ if !self.all_found => Err(Error::limit("not all roots were found")),
            Question::IsZero => count.finish()?.length_where_zero(
                probe,
                self.entries.iter().all(|entry| entry.multiplicity == 1),
                budget,
            ),
            Question::Side(mirror) => count.finish()?.values_and_reflections(probe, mirror, budget),
        };
        match known.get_or_insert_with(ask) {
            Err(error) if !matches!(error.kind(), ErrorKind::Limit | ErrorKind::Memory) => Err(error.clone()),
            outcome => Ok(outcome.as_ref().ok().copied()),
        }
    }

    /// The answer at each root, where there is one.
    pub fn signs(&mut self, probe: Probe, question: Question) -> Result<Vec<Option<Ordering>>> {
        let (mut signs, mut zeros, mut numbers) = (self.evident(probe, question).1, None, None);
        for level in level::BITS_256..=self.judge.refiners[0].finest() {
            let has_tally = [&zeros, &numbers].iter().any(|tally| matches!(tally, Some(Ok(_))));
            if !signs.contains(&None) || (level > level::BITS_768 && !has_tally) {
                break;
            }
            // Any two values may be what keeps the groups from being enough.
            for k in (0..signs.len()).filter(|&k| signs[k].is_none() || matches!(numbers, Some(Ok(_)))) {
                self.sharpen(k, level)?;
            }
            let mut discs;
            (discs, signs) = self.evident(probe, question);
            let small: Vec<usize> = (0..discs.len()).filter(|&k| may_be_zero(&discs[k])).collect();
            if small.iter().any(|&k| signs[k].is_none())
                && self.tally(&mut zeros, probe, Question::IsZero)?
                    == Some(small.iter().map(|&k| self.entries[k].multiplicity).sum())
            {
                small.iter().for_each(|&k| signs[k] = Some(Equal));
            }
            if let (Question::Side(mirror), true) = (question, signs.contains(&None)) {
                discs.extend(discs.iter().map(|disc| reflection(disc, mirror)).collect::<Vec<_>>());
                if self
                    .tally(&mut numbers, probe, question)?
                    .is_some_and(|numbers| numbers == distinct_numbers(&discs))
                {
                    signs.iter_mut().for_each(|sign| *sign = sign.or(Some(Equal)));
                }
            }
        }
        // Irrational constants have no more digits, and what vanishes to them is zero.
        let cause = zeros
            .or(numbers)
            .and_then(Result::err)
            .map_or("the finest precision was reached".into(), |error| error.to_string());
        for (sign, _) in signs
            .iter_mut()
            .zip(&self.entries)
            .filter(|(sign, entry)| sign.is_none() && entry.at.level >= level::BITS_768)
        {
            *sign = Some(Equal);
            if self.judge.problem.irrational.is_none() {
                self.guessed =
                    Some(format!("a value that vanishes to 768 bits could not be shown to be zero: {cause}"));
            }
        }
        Ok(signs)
    }

    /// Asks of each coordinate for which `is_open` holds at some root, and tells `settle` where it is equal.
    fn ask_of_coordinates(
        &mut self,
        question: Question,
        is_open: impl Fn(&Entry, usize) -> bool,
        mut settle: impl FnMut(usize, &mut Entry, usize),
    ) -> Result<()> {
        let (n, values) = (self.judge.problem.shape.variables, [exact(&Complex64::ONE)]);
        for j in 0..n {
            if self.entries.iter().any(|entry| is_open(entry, j)) {
                let support = Support::from_points(n, [Vec::from_iter((0..n).map(|i| i32::from(i == j)))]);
                let signs =
                    self.signs(Probe { support: &support, values: &values, first_output: None }, question)?;
                let equal = self.entries.iter_mut().enumerate().filter(|(k, _)| signs[*k] == Some(Equal));
                equal.for_each(|(k, entry)| settle(k, entry, j));
            }
        }
        Ok(())
    }

    /// A simple root that is a rational point shows its zeros by substitution, which needs no count.
    fn settle_rational_roots(&mut self) -> Result<()> {
        let (problem, mut equations) = (self.judge.problem, None);
        let is_open = |entry: &&mut Entry| {
            entry.multiplicity == 1 && problem.irrational.is_none() && !is_settled(entry)
        };
        for Entry { at, real, .. } in self.entries.iter_mut().filter(is_open) {
            let ball = |(j, &shift): (usize, &i64)| {
                LongBall::point(crate::arith::Long::from_doubles(at.parts_at(j), shift))
                    .widened(Size::new(at.radius[j], shift))
            };
            let balls: Vec<LongBall> = problem.scaling.iter().enumerate().map(ball).collect();
            let equations = equations.get_or_insert_with(|| {
                let polynomial = |(support, values): (&Support, &[Gaussian])| {
                    support.iter().map(<[i32]>::to_vec).zip(values.to_vec()).collect()
                };
                by_equation(&problem.shape.supports, &problem.values).map(polynomial).collect::<Vec<_>>()
            });
            let Some(point) = rational_root(equations, &balls, &balls, self.judge.budget)? else { continue };
            (0..point.len()).filter(|&j| point[j].is_zero()).for_each(|j| at.pin_to_zero(j));
            if point.iter().all(|x| x.im.is_zero()) {
                *real = true;
                at.centre_on_reals();
            }
        }
        Ok(())
    }

    /// Settles every zero and every real flag, and gives every other coordinate its digits.
    pub fn settle(&mut self) -> Result<()> {
        self.settle_rational_roots()?;
        self.ask_of_coordinates(Question::IsZero, has_open_zero, |_, entry, j| entry.at.pin_to_zero(j))?;
        let mut real_coordinates = vec![0; self.entries.len()];
        let is_open = |entry: &Entry, _| !entry.real && entry.at.may_be_real();
        let n = self.judge.problem.shape.variables;
        self.ask_of_coordinates(Question::Side(Mirror::RealAxis), is_open, |k, entry, _| {
            real_coordinates[k] += 1;
            if real_coordinates[k] == n {
                entry.real = true;
                entry.at.centre_on_reals();
            }
        })?;
        for k in 0..self.entries.len() {
            for level in level::BITS_256..=self.judge.refiners[0].finest() {
                if !is_settled(&self.entries[k]) {
                    self.sharpen(k, level)?;
                }
            }
        }
        Ok(())
    }
}

fn has_open_zero(entry: &Entry, j: usize) -> bool {
    entry.at.may_be_zero(j) && !entry.at.is_zero(j)
}

pub(super) fn is_settled(entry: &Entry) -> bool {
    !(0..entry.at.radius.len()).any(|j| has_open_zero(entry, j))
        && (entry.real || !entry.at.may_be_real())
        && entry.at.is_accurate()
}
