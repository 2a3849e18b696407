//! From a root of a rewritten system to one of the user's text.
//!
//! Every decision rests on exact signs of probes. A sign is asked for only where it matters, because
//! a part that is exactly zero is costly to tell, and may not be told at all.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::f64::consts::PI;

use num_complex::Complex64;

use crate::arith::rounded;
use crate::model::rewrite::{Condition, Rewriting, Unknown};

/// At a sample, which is refined in doubles, a part this far below its probe's terms counts as zero.
const SAMPLE_ZERO: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Re,
    Im,
}

/// A point in the user's unknowns.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Seen {
    pub point: Vec<Complex64>,
    pub real: bool,
    pub error: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Verdict {
    Kept(Seen),
    Dropped,
    Undecided,
}

/// Judges a root by its coordinates, their errors, and the sign of a part of a probe, if that can be told.
pub(crate) fn root(
    rewriting: &Rewriting,
    point: &[Complex64],
    errors: &[f64],
    sign: &mut dyn FnMut(usize, Part) -> Option<Ordering>,
) -> Verdict {
    let mut root = Root { rewriting, point, sign };
    match root.is_kept() {
        Some(true) => root.seen(errors).map_or(Verdict::Undecided, Verdict::Kept),
        Some(false) => Verdict::Dropped,
        None => Verdict::Undecided,
    }
}

/// A point on a curve of the rewritten system, if it solves the user's text as far as doubles tell.
pub(crate) fn sample(rewriting: &Rewriting, point: &[Complex64]) -> Option<Seen> {
    let mut values = rewriting.values.iter().map(rounded);
    let signs: Vec<[Ordering; 2]> = (rewriting.probes.iter())
        .map(|probe| {
            let (sum, size) =
                probe.iter().zip(&mut values).fold((Complex64::ZERO, 0.0), |(sum, size), (m, c)| {
                    let term = m.iter().zip(point).fold(c, |term, (&power, x)| term * x.powi(power));
                    (sum + term, size + term.norm())
                });
            [sum.re, sum.im]
                .map(|part| if part.abs() > SAMPLE_ZERO * size { part.total_cmp(&0.0) } else { Equal })
        })
        .collect();
    match root(rewriting, point, &vec![0.0; point.len()], &mut |probe, part| {
        Some(signs[probe][part as usize])
    }) {
        Verdict::Kept(seen) => Some(seen),
        _ => None,
    }
}

/// Conjunction in the logic of true, false and unknown. It stops at the first that is false.
fn all(truths: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let mut known = true;
    for truth in truths {
        if truth == Some(false) {
            return truth;
        }
        known &= truth.is_some();
    }
    known.then_some(true)
}

struct Root<'a> {
    rewriting: &'a Rewriting,
    point: &'a [Complex64],
    sign: &'a mut dyn FnMut(usize, Part) -> Option<Ordering>,
}

impl Root<'_> {
    fn sign(&mut self, probe: usize, part: Part) -> Option<Ordering> {
        if self.rewriting.probes[probe].is_empty() { Some(Equal) } else { (self.sign)(probe, part) }
    }

    fn coordinate(&mut self, column: usize, part: Part) -> Option<Ordering> {
        self.sign(self.rewriting.coordinates[column]?, part)
    }

    /// The coordinate that looks least real is asked first, since it usually settles the matter.
    fn are_real(&mut self, columns: impl Iterator<Item = usize>) -> Option<bool> {
        let slope = |&j: &usize| self.point[j].im.abs() / self.point[j].l1_norm().max(f64::MIN_POSITIVE);
        let mut columns: Vec<usize> = columns.collect();
        columns.sort_by(|a, b| slope(b).total_cmp(&slope(a)));
        all(columns.into_iter().map(|j| self.coordinate(j, Part::Im).map(Ordering::is_eq)))
    }

    /// Whether it is real in the user's unknowns, given that the parts of split ones are real.
    fn is_real(&mut self) -> Option<bool> {
        let rewriting = self.rewriting;
        if !rewriting.split {
            return self.are_real(rewriting.own_columns());
        }
        all(rewriting.unknowns.iter().map(|unknown| match *unknown {
            Unknown::Complex { imaginary } => self.coordinate(imaginary, Part::Re).map(Ordering::is_eq),
            _ => Some(true),
        }))
    }

    fn is_kept(&mut self) -> Option<bool> {
        let rewriting = self.rewriting;
        all((0..rewriting.conditions.len() + 2).map(|k| match k {
            0 if rewriting.split => self.are_real(0..rewriting.coordinates.len()),
            1 if rewriting.real_only => self.is_real(),
            0 | 1 => Some(true),
            _ => self.meets(&rewriting.conditions[k - 2]),
        }))
    }

    fn meets(&mut self, condition: &Condition) -> Option<bool> {
        match *condition {
            Condition::Sign(probe, relation) => all([Part::Im, Part::Re].into_iter().map(|part| {
                self.sign(probe, part)
                    .map(|sign| if part == Part::Im { sign.is_eq() } else { relation.holds(sign) })
            })),
            Condition::Principal(ref powers) => self.is_principal(powers),
            Condition::CubeRoot(ref powers) => match self.sign(*powers.last()?, Part::Im)? {
                Equal => self.meets(&Condition::Real(powers[0])),
                _ => self.is_principal(powers),
            },
            Condition::Real(probe) => self.sign(probe, Part::Im).map(Ordering::is_eq),
            Condition::Angle { unknown, side, ends: [below, above], relation } => {
                let Unknown::Angle { sine } = self.rewriting.unknowns[unknown] else { return None };
                if self.sign(above, Part::Im)?.is_ne() {
                    return Some(false);
                }
                let sign = match (self.sign(below, Part::Re)?, self.sign(above, Part::Re)?) {
                    (Less | Equal, _) => Greater,
                    (_, Greater) => Less,
                    (_, end) if self.is_half_turn(unknown, sine)? => end.reverse(),
                    _ => self.sign(side, Part::Re)?,
                };
                Some(relation.holds(sign))
            }
        }
    }

    /// Whether `-π/n < arg r ≤ π/n`. Each power with a positive real part halves the sector that holds `r`.
    fn is_principal(&mut self, powers: &[usize]) -> Option<bool> {
        let (&radicand, powers) = powers.split_last()?;
        for (k, &power) in powers.iter().enumerate() {
            let is_last = k + 1 == powers.len();
            match self.sign(power, Part::Re)? {
                Greater => {}
                // It is zero or on the imaginary axis, whose upper half belongs to the square root.
                Equal if k == 0 => {
                    let side = self.sign(power, Part::Im)?;
                    return Some(side.is_eq() || (is_last && side.is_gt()));
                }
                _ if k == 0 || !is_last => return Some(false),
                // Now π/2n < |arg r| < 2π/n, and the radicand's side of the cut decides.
                _ => {
                    return Some(
                        self.sign(radicand, Part::Im)?.is_ge() == self.sign(powers[0], Part::Im)?.is_gt(),
                    );
                }
            }
        }
        Some(true)
    }

    /// Whether the real part of an angle is π.
    fn is_half_turn(&mut self, cosine: usize, sine: usize) -> Option<bool> {
        let (c, s) = (self.point[cosine].re, self.point[sine].re);
        // The real parts are the cosine and sine of the real part of the angle, times at least one.
        if c > -s.abs() { Some(false) } else { self.coordinate(sine, Part::Re).map(Ordering::is_eq) }
    }

    fn seen(&mut self, errors: &[f64]) -> Option<Seen> {
        let real = self.is_real()?;
        let (mut point, mut error) = (Vec::with_capacity(self.rewriting.unknowns.len()), 0.0f64);
        for (j, unknown) in self.rewriting.unknowns.iter().enumerate() {
            let (value, own_error) = match *unknown {
                Unknown::Plain => (self.point[j], errors[j]),
                Unknown::Complex { imaginary } => (
                    Complex64::new(self.point[j].re, self.point[imaginary].re),
                    errors[j].hypot(errors[imaginary]),
                ),
                Unknown::Angle { sine } => {
                    let (c, s) = (self.point[j], self.point[sine]);
                    let mut re = s.re.atan2(c.re);
                    if c.re < -s.re.abs() {
                        let below = self.coordinate(sine, Part::Re)? == Less;
                        re = if below { (-re.abs()).max((-PI).next_up()) } else { re.abs() };
                    }
                    let im =
                        if self.rewriting.split { 0.0 } else { (s.im * re.cos() - c.im * re.sin()).asinh() };
                    let value = Complex64::new(re, im);
                    (value, (errors[j] + errors[sine]) / im.cosh() + f64::EPSILON * value.norm())
                }
            };
            point.push(Complex64::new(value.re, if real { 0.0 } else { value.im }) + Complex64::ZERO);
            error = error.max(own_error);
        }
        Some(Seen { point, real, error })
    }
}
