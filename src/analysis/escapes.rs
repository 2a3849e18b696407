//! Roots that leave for infinity or for a pole, as the parameter tends to some value.
//!
//! A random linear form in the far unknowns, the reciprocals of the poles and the parameter is a *height* that
//! grows without bound on every such way. Take a level beyond its critical values on the curve, and beyond its
//! values at all events and at the ends of the range. Then each escape crosses that level once, and each crossing
//! goes on to escape. The value is the limit of the crossings as the level rises.

use super::diagram::EventKind;
use super::events::{Curve, Place, points};
use crate::error::Result;

/// The level rises by these factors.
const RISES: [f64; 5] = [1.0, 1e9, 1e18, 1e36, 1e72];
/// Each rise squares the error, so a value that moved less than this has the accuracy of a double.
const SETTLED: f64 = 1e-8;
/// A root whose size grew so much in the last rise goes to infinity.
const GROWTH: f64 = 10.0;

impl Curve<'_> {
    /// `ends` are the equations of the ends of the range.
    pub fn find_escapes(&mut self, coordinates: &[u32], ends: [u32; 2], width: f64) -> Result<()> {
        let (size, inquiry) = (self.set.names.len(), &mut self.inquiry);
        let parameter = inquiry.symbols.input(size - 1);
        let height = inquiry.symbols.combination(&[coordinates, &[parameter]].concat(), &mut inquiry.rng);
        let rows =
            [self.jacobian.clone(), inquiry.symbols.jacobian(&[height], size, inquiry.budget)?].concat();
        let slope = inquiry.symbols.minor(&rows, &(0..size).collect::<Vec<_>>(), inquiry.budget)?;
        let mut landmarks: Vec<Vec<f64>> = self.places.iter().map(|place| place.point.clone()).collect();
        for equation in [slope, ends[0], ends[1]] {
            let outcome = inquiry.solve(&self.set.with(&[equation], &[]))?;
            inquiry.require("the roots that may go to infinity", &outcome);
            landmarks.extend(outcome.iter().flat_map(|solved| points(solved, size)));
        }
        let program = inquiry.symbols.program(&[height]);
        let at = |point: &Vec<f64>| program.at(&point.iter().map(Into::into).collect::<Vec<_>>())[0].norm();
        let highest = landmarks.iter().map(at).filter(|x| x.is_finite()).fold(1.0, f64::max);
        [4.0, -4.0].into_iter().try_for_each(|side| self.follow(height, side * highest, width))
    }

    fn follow(&mut self, height: u32, level: f64, width: f64) -> Result<()> {
        let (size, mut before) = (self.set.names.len(), Vec::<Vec<f64>>::new());
        for rise in RISES {
            let level = (level * rise).abs().log2().ceil().min(1000.0).exp2().copysign(level);
            let equation = self.inquiry.symbols.minus(height, level);
            let outcome = self.inquiry.solve(&self.set.with(&[equation], &[]))?;
            self.inquiry.require("the roots that go to infinity", &outcome);
            let mut now: Vec<Vec<f64>> = outcome.iter().flat_map(|solved| points(solved, size)).collect();
            now.sort_by(|a, b| a[size - 1].total_cmp(&b[size - 1]));
            if rise > 1.0 && now.len() != before.len() {
                break;
            }
            let limits = now.iter().zip(&before).map(|(now, before)| limit(now, before, width));
            match limits.collect::<Option<Vec<_>>>() {
                Some(places) if now.is_empty() || rise > RISES[1] => {
                    self.places.extend(places);
                    return Ok(());
                }
                _ => before = now,
            }
        }
        self.inquiry
            .doubt("a root goes to infinity or to a pole, at a value that could not be located".into());
        Ok(())
    }
}

fn limit(now: &[f64], before: &[f64], width: f64) -> Option<Place> {
    let last = now.len() - 1;
    let size = |point: &[f64]| point[..last].iter().fold(0.0, |size, x| x.abs().max(size));
    let kind = if size(now) > GROWTH * size(before) { EventKind::Infinity } else { EventKind::Pole };
    let vanishes = |x: f64, earlier: f64| x.abs() <= SETTLED * earlier.abs();
    let point: Vec<f64> =
        now.iter().zip(before).map(|(&x, &y)| if vanishes(x, y) { 0.0 } else { x }).collect();
    let moved = (now[last] - before[last]).abs();
    (moved <= SETTLED * if point[last] == 0.0 { width } else { now[last].abs() }).then_some(Place {
        kind,
        point,
        is_outside: false,
    })
}
