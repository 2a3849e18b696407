//! From a root of a rewritten system to one of the user's text.
//!
//! Every decision rests on exact signs of probes. A sign is asked for only where it matters, because
//! a part that is exactly zero is costly to tell, and may not be told at all.

use std::cmp::Ordering::{self, Equal, Greater};

use num_complex::Complex64;

use crate::arith::rounded;
use crate::model::rewrite::{Condition, Rewriting, Unknown};

/// At a sample, which is refined in doubles, a part this far below its probe's terms has no known sign.
const SAMPLE_DOUBT: f64 = 1e-9;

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

/// The user's roots that a root stands for, or None if that cannot be told. It is judged by its coordinates,
/// their errors, the coefficients of the probes, and the sign of a part of a probe, where that is known.
pub(crate) fn root(
    rewriting: &Rewriting,
    (point, errors): (&[Complex64], &[f64]),
    coefficient: &dyn Fn(usize) -> Complex64,
    sign: &mut dyn FnMut(usize, Part) -> Option<Ordering>,
) -> Option<Vec<Seen>> {
    let mut root = Root { rewriting, point, coefficient, sign };
    if root.is_kept()? { root.listed(errors) } else { Some(Vec::new()) }
}

/// A point on a curve of the rewritten system, if doubles show that it solves the user's text.
pub(crate) fn sample(rewriting: &Rewriting, point: &[Complex64], real: bool) -> Option<Seen> {
    let mut values = rewriting.values.iter().map(rounded);
    let signs: Vec<[Option<Ordering>; 2]> = (rewriting.probes.iter())
        .map(|probe| {
            let (mut sum, mut size, mut is_real) = (Complex64::ZERO, 0.0, real);
            for (m, c) in probe.iter().zip(&mut values) {
                let term = m.iter().zip(point).fold(c, |term, (&power, x)| term * x.powi(power));
                (sum, size, is_real) = (sum + term, size + term.norm(), is_real && c.im == 0.0);
            }
            let sign = |part: f64| (part.abs() > SAMPLE_DOUBT * size).then(|| part.total_cmp(&0.0));
            [sign(sum.re), if is_real { Some(Equal) } else { sign(sum.im) }]
        })
        .collect();
    let (errors, coefficient) = (vec![0.0; point.len()], |index| rewriting.coefficient(index));
    root(rewriting, (point, &errors), &coefficient, &mut |probe, part| signs[probe][part as usize])?.pop()
}

/// Conjunction in the logic of true, false and unknown. It stops at the first that is false.
pub(super) fn all(truths: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let mut known = true;
    for truth in truths {
        if truth == Some(false) {
            return truth;
        }
        known &= truth.is_some();
    }
    known.then_some(true)
}

pub(super) struct Root<'a> {
    pub rewriting: &'a Rewriting,
    pub point: &'a [Complex64],
    pub coefficient: &'a dyn Fn(usize) -> Complex64,
    sign: &'a mut dyn FnMut(usize, Part) -> Option<Ordering>,
}

impl Root<'_> {
    pub fn sign(&mut self, probe: usize, part: Part) -> Option<Ordering> {
        if self.rewriting.probes[probe].is_empty() { Some(Equal) } else { (self.sign)(probe, part) }
    }

    pub fn coordinate(&mut self, column: usize, part: Part) -> Option<Ordering> {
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
    pub fn is_real(&mut self) -> Option<bool> {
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
            // These speak of each turn by itself.
            Condition::Angles { .. } | Condition::Turned(_) => Some(true),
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
}
