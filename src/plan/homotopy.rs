//! A parameter homotopy: the roots of one solved row, followed to another, one path in each lane.
//!
//! The parameters move on an arc through complex values, which avoids the special rows. Each lane has
//! its own time and step, and takes the next path when its own ends. A step extrapolates the last four
//! points and corrects twice, and the ratio of the corrections sets its length.

use num_complex::Complex64;

use super::kernel::Kernel;
use crate::budget::Budget;
use crate::error::Result;
use crate::judge::batch::{Complex, Equations, Isa, Lanes, Number, Points, WIDTH, eliminate, sized};

/// The points that a prediction rests on.
const ORDER: usize = 4;
/// The relative change of the parameters in the first step.
const FIRST_STEP: f64 = 3e-3;
/// The ratio of the corrections that is aimed at, and the largest that keeps to the path.
const CONTRACTION: [f64; 2] = [0.01, 0.06];
/// A relative correction this small is rounding, and one this large may have left the path.
const CORRECTION: [f64; 2] = [1e-11, 0.1];
/// A point with this backward error is on its path, however far rounding moves an ill-conditioned one.
const SETTLED: f64 = 1e-14;
/// A path that takes more steps is heading for a multiple root or for infinity.
const STEPS: usize = 1500;
/// The steps of Newton's method at the end of a path, beyond those of its last step.
const POLISH: usize = 1;

/// One way to a row.
#[derive(Clone, Copy)]
pub(super) struct Route {
    /// How far the arc bulges, relative to its chord.
    bulge: f64,
    /// Corrections are relative to each coordinate, but to no less than this share of the whole point.
    floor: f64,
    /// The share of the usual contraction that is allowed.
    care: f64,
}

/// Each is tried where the one before lost a path, as on passing close to infinity, or mixed up two that
/// differ in small coordinates.
pub(super) const ROUTES: [Route; 4] = [
    Route { bulge: 0.83, floor: 1.0, care: 1.0 },
    Route { bulge: 0.37, floor: 1e-4, care: 0.5 },
    Route { bulge: 1.71, floor: 1e-12, care: 0.2 },
    Route { bulge: -0.59, floor: 1.0, care: 0.02 },
];

#[derive(Clone, Copy, Default)]
struct Path {
    number: usize,
    /// The times of the last points, the latest first.
    times: [f64; ORDER],
    known: usize,
    step: f64,
    steps: usize,
    at_end: usize,
}

#[derive(Default)]
pub(super) struct Tracker<S> {
    /// For each variable, the divided differences of the last points.
    differences: Vec<[Points<S>; ORDER]>,
    point: Vec<Points<S>>,
    slots: Vec<Points<S>>,
    /// The first row and the last.
    chord: Vec<[Points<S>; 2]>,
    coefficients: Vec<Points<S>>,
    powers: Vec<Points<S>>,
    rows: Vec<Points<S>>,
    weights: Vec<Lanes<S>>,
}

/// The largest relative difference of two rows, which is at most one.
pub(super) fn distance(first: &[Complex64], last: &[Complex64]) -> f64 {
    let gaps = first.iter().zip(last).map(|(a, b)| (a - b).l1_norm() / (a.l1_norm() + b.l1_norm()));
    gaps.fold(0.0, f64::max)
}

impl<S: Isa> Tracker<S> {
    /// The end of each path. None if one fails.
    pub fn follow(
        &mut self,
        (program, equations): (&Kernel, &Equations),
        [first, last]: [&[Complex64]; 2],
        (roots, route): (&[Vec<Complex64>], Route),
        budget: &Budget,
    ) -> Result<Option<Vec<Vec<Complex64>>>> {
        let n = equations.variables;
        sized(&mut self.differences, n).fill([Points::ZERO; ORDER]);
        sized(&mut self.point, n);
        sized(&mut self.rows, equations.terms.len() * (n + 1));
        sized(&mut self.weights, equations.terms.len());
        self.chord.clear();
        let splat = |x: &Complex64| Complex { re: Lanes::splat(x.re), im: Lanes::splat(x.im) };
        self.chord.extend(first.iter().zip(last).map(|(from, to)| [from, to].map(splat)));
        program.prepare(&mut self.slots);
        let (mut waiting, mut paths) = (roots.iter().enumerate(), [None::<Path>; WIDTH]);
        let (step, mut ends) = ((FIRST_STEP / distance(first, last)).min(1.0), vec![Vec::new(); roots.len()]);
        loop {
            for (lane, path) in paths.iter_mut().enumerate().filter(|(_, path)| path.is_none()) {
                let Some((number, root)) = waiting.next() else { break };
                for (differences, &x) in self.differences.iter_mut().zip(root) {
                    differences.iter_mut().for_each(|difference| difference.set_lane(lane, Complex64::ZERO));
                    differences[0].set_lane(lane, x);
                }
                *path = Some(Path { number, known: 1, step, ..Path::default() });
            }
            if paths.iter().all(Option::is_none) {
                return Ok(Some(ends));
            }
            budget.check()?;
            let times = paths.map(|path| path.map_or(1.0, |path| (path.times[0] + path.step).min(1.0)));
            let spans: [_; ORDER] = std::array::from_fn(|k| {
                Lanes::new(std::array::from_fn(|lane| {
                    paths[lane].map_or(0.0, |path| times[lane] - path.times[k])
                }))
            });
            let [first, second, residual] = self.step((program, equations), route, Lanes::new(times), &spans);
            // For each lane, how many divided differences take in the new point.
            let (mut taken, mut ended) = (Lanes::ZERO, [false; WIDTH]);
            for (lane, path) in paths.iter_mut().enumerate() {
                let Some(path) = path else { continue };
                let (first, second) = (first.0[lane], second.0[lane]);
                let is_settled = second < CORRECTION[0] || residual.0[lane] < SETTLED;
                let ratio = if is_settled { 0.0 } else { second / first / route.care };
                let excess = (ratio / CONTRACTION[0]).max(4.0 * first / CORRECTION[1]);
                path.step = spans[0].0[lane] * excess.sqrt().sqrt().recip().clamp(0.25, 2.0);
                path.steps += 1;
                if path.times[0] == 1.0 {
                    (path.at_end, taken.0[lane]) = (path.at_end + 1, 1.0);
                    ended[lane] = path.at_end >= POLISH;
                } else if ratio <= CONTRACTION[1] && first <= CORRECTION[1] {
                    path.known = if times[lane] == 1.0 { 1 } else { ORDER.min(path.known + 1) };
                    path.times.rotate_right(1);
                    (path.times[0], taken.0[lane]) = (times[lane], path.known as f64);
                } else if path.steps > STEPS || !path.step.is_normal() {
                    return Ok(None);
                }
            }
            S::run(
                #[inline(always)]
                || self.remember(taken, &spans),
            );
            for lane in (0..WIDTH).filter(|&lane| ended[lane]) {
                if let Some(path) = paths[lane].take() {
                    ends[path.number].extend(self.point.iter().map(|x| x.lane(lane)));
                }
            }
            if paths.iter().flatten().any(|path| path.steps > STEPS) {
                return Ok(None);
            }
        }
    }

    /// Predicts and corrects `point`. Returns the relative sizes of the two corrections, and the backward
    /// error between them.
    fn step(
        &mut self,
        (program, equations): (&Kernel, &Equations),
        route: Route,
        time: Lanes<S>,
        spans: &[Lanes<S>; ORDER],
    ) -> [Lanes<S>; 3] {
        let n = equations.variables;
        S::run(
            #[inline(always)]
            || {
                // Each end has its own weight, so that a tiny value at either keeps its digits.
                let along = Complex { re: time, im: time * (Lanes::ONE - time) * route.bulge };
                let back = Points::ONE.difference(along);
                for (slot, &[from, to]) in self.slots[1..].iter_mut().zip(&self.chord) {
                    *slot = from.times(back).plus(along, to);
                }
                program.run(&mut self.slots);
                self.coefficients.clear();
                self.coefficients.extend(program.outputs.iter().map(|&slot| self.slots[slot as usize]));
                for (x, differences) in self.point.iter_mut().zip(&self.differences) {
                    *x = Points::ZERO;
                    for k in (0..ORDER).rev() {
                        *x = differences[k].sum(x.scaled(spans[k]));
                    }
                }
                let (mut corrections, mut residual) = ([Lanes::ZERO; 2], Lanes::ZERO);
                for correction in &mut corrections {
                    equations.linearize(
                        &self.coefficients,
                        &self.point,
                        &mut self.powers,
                        &mut self.rows,
                        &mut self.weights,
                    );
                    residual = Lanes::ZERO;
                    for (row, &weight) in self.rows.chunks_exact(n + 1).zip(&self.weights) {
                        residual = residual.plus(row[n].size(), weight);
                    }
                    eliminate(&mut self.rows, &mut self.weights, n);
                    let mut floor = Lanes::splat(f64::MIN_POSITIVE);
                    for (x, row) in self.point.iter_mut().zip(self.rows.chunks_exact(n + 1)) {
                        *x = x.difference(row[n]);
                        floor = floor.plus(x.size(), Lanes::splat(route.floor));
                    }
                    for (x, row) in self.point.iter().zip(self.rows.chunks_exact(n + 1)) {
                        *correction = *correction + row[n].size() / floor.at_least(x.size());
                    }
                }
                [corrections[0], corrections[1], residual]
            },
        )
    }

    #[inline(always)]
    fn remember(&mut self, taken: Lanes<S>, spans: &[Lanes<S>; ORDER]) {
        for (&x, differences) in self.point.iter().zip(&mut self.differences) {
            let mut new = x;
            for (k, old) in differences.iter_mut().enumerate() {
                let kept = Points::select(Lanes::splat(k as f64).below(taken), new, Points::ZERO);
                new = new.difference(*old).scaled(spans[k].inverse());
                *old = Points::select(taken.is_unit(), kept, *old);
            }
        }
    }
}
