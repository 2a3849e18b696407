//! Tracks paths in the lanes of vector registers, on all threads. A lane whose path ends takes the next.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use num_complex::Complex64;
use pulp::Arch;

use super::control::{Aim, Care, Outcome, Pace};
use super::endgame::{Approach, Look, Trend};
use super::homotopy::{Chart, Evaluation, Homotopy, Position, Times};
use super::lanes::{Lanes, Row, width};
use super::step::{Orders, State, accept, correct, predict};
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::in_parallel;

/// Four lanes at 3 GHz. Estimates are the same on every machine, so that shares choose alike.
const LANE_CYCLES_PER_SECOND: f64 = 4.0 * 3e9;
/// Steps of a typical path, before any has been tracked.
pub(super) const TYPICAL_STEPS: f64 = 40.0;
/// Less work than this does not pay for starting a thread.
const WORTH_A_THREAD: f64 = 5e-4;
/// The budget is consulted about this often, in seconds.
const CHECK_INTERVAL: f64 = 1e-3;

/// The estimated time of one step of one path, from the cycles of an evaluation in all lanes.
pub(super) fn step_seconds(variables: usize, evaluation: f64) -> f64 {
    let n = variables as f64;
    let elimination = n * n * (0.8 * n + 12.0) + 80.0 * n;
    (2.0 * (evaluation + elimination) + 400.0) / LANE_CYCLES_PER_SECOND
}

#[derive(Clone, Debug)]
pub(super) enum End {
    /// A regular root, in the problem's coordinates.
    Root(Vec<Complex64>),
    /// It was left on its way.
    Parked(Box<Parked>),
    Lost,
}

impl End {
    /// The start of the next homotopy.
    pub fn onward(&self) -> Option<Position> {
        if let Self::Root(point) = self { Some(Position::start(point.clone())) } else { None }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Parked {
    pub position: Position,
    /// For a path that converges.
    pub approach: Option<Approach>,
    /// It cannot go on at this precision.
    pub stalled: bool,
}

/// Gives the start of a path by its number, or None if it has none.
pub(super) type Starts<'a> = &'a (dyn Fn(usize) -> Option<Position> + Sync);

pub(super) struct Tracker<'a> {
    pub arch: Arch,
    pub affine: bool,
    pub budget: &'a Budget,
    /// The paths that have ended in this round, and how many it has.
    pub progress: [usize; 2],
    /// The steps taken so far.
    pub steps: usize,
}

impl Tracker<'_> {
    /// The ends of `count` paths, in order.
    pub fn track(
        &mut self,
        homotopy: &dyn Homotopy,
        care: Care,
        count: usize,
        starts: Starts,
    ) -> Result<Vec<End>> {
        let step = step_seconds(homotopy.variables(), homotopy.cycles());
        let worthwhile = (step * TYPICAL_STEPS * count as f64 / WORTH_A_THREAD) as usize;
        let threads = worthwhile.min(count.div_ceil(width(self.arch)));
        let threads = if threads > 1 { threads.min(self.budget.threads()) } else { 1 };
        let batch = Batch {
            arch: self.arch,
            affine: self.affine,
            homotopy,
            care,
            starts,
            ends: (0..count).map(|_| OnceLock::new()).collect(),
            started: AtomicUsize::new(0),
            ended: AtomicUsize::new(0),
            steps: AtomicUsize::new(0),
            progress: self.progress,
            steps_per_check: (CHECK_INTERVAL / step / if care.precise { 80.0 } else { 4.0 }) as usize + 1,
        };
        in_parallel(0..threads, threads, self.budget, |_, budget| Worker::new(&batch).run(budget))?;
        self.steps += batch.steps.into_inner();
        Ok(batch.ends.into_iter().map(|end| end.into_inner().unwrap_or(End::Lost)).collect())
    }
}

struct Batch<'a> {
    arch: Arch,
    affine: bool,
    homotopy: &'a dyn Homotopy,
    care: Care,
    starts: Starts<'a>,
    ends: Vec<OnceLock<End>>,
    started: AtomicUsize,
    ended: AtomicUsize,
    steps: AtomicUsize,
    progress: [usize; 2],
    steps_per_check: usize,
}

struct Path {
    number: usize,
    pace: Pace,
    approach: Approach,
    chart: Chart,
    /// What was left when the chart was set.
    chart_left: f64,
}

struct Worker<'a> {
    batch: &'a Batch<'a>,
    paths: Vec<Option<Path>>,
    state: State,
    work: Lanes,
}

impl<'a> Worker<'a> {
    fn new(batch: &'a Batch<'a>) -> Self {
        let Batch { arch, homotopy, .. } = *batch;
        let state = State::new(arch, homotopy.variables(), homotopy.chart_radius().is_some());
        Self { batch, paths: (0..width(arch)).map(|_| None).collect(), state, work: homotopy.workspace(arch) }
    }

    fn run(&mut self, budget: &Budget) -> Result<()> {
        let Batch { arch, homotopy, care, progress: [before, total], .. } = *self.batch;
        let squared_radius = homotopy.chart_radius().map(|radius| (2.0 * radius).exp());
        let floor = if squared_radius.is_some() { 0.0 } else { care.floor };
        let (mut orders, mut times) = (Orders::default(), Times::default());
        (0..self.paths.len()).for_each(|lane| self.refill(lane));
        while self.paths.iter().any(Option::is_some) {
            budget.advance_paths((before + self.batch.ended.load(Relaxed)).min(total), total)?;
            for _ in 0..self.batch.steps_per_check {
                let mut busy = false;
                for (lane, path) in self.paths.iter().enumerate() {
                    let Some(Path { pace, .. }) = path else {
                        // In double-double a lane costs time, so an idle one is marked.
                        if care.precise {
                            (times.done[lane], times.left[lane]) = (0.0, 0.0);
                        }
                        continue;
                    };
                    (times.done[lane], times.left[lane]) = pace.destination();
                    (orders.step[lane], orders.last_step[lane]) = (pace.step, pace.last_step);
                    (orders.polish[lane], busy) = (f64::from(pace.aim == Aim::Polish), true);
                }
                if !busy {
                    break;
                }
                predict(arch, &mut self.state, &orders, floor);
                let [[first, _], [second, speeds]] = [true, false].map(|first| {
                    let (work, State { matrix, trial, .. }) = (&mut self.work, &mut self.state);
                    let (point, precise) = (&trial.point, care.precise);
                    homotopy
                        .evaluate(arch, Evaluation { work, matrix, point, times: &times, first, precise });
                    correct(arch, &mut self.state, !first)
                });
                self.conclude_step(&[first, second, speeds], squared_radius);
            }
        }
        Ok(())
    }

    fn conclude_step(&mut self, [first, second, speeds]: &[Row; 3], squared_radius: Option<f64>) {
        let Batch { arch, affine, care, .. } = *self.batch;
        let (mut accepted, mut outcomes) =
            (Row::default(), Row::default().map(|_| (Outcome::Again, Aim::Onward)));
        for (lane, path) in self.paths.iter_mut().enumerate() {
            let Some(Path { pace, .. }) = path else { continue };
            let aim = pace.aim;
            let outcome = pace.judge([first[lane].sqrt(), second[lane].sqrt()], speeds[lane], &care);
            accepted[lane] = f64::from(matches!(outcome, Outcome::Accepted | Outcome::Arrived));
            let exhausted = outcome != Outcome::Arrived && pace.steps >= care.most_steps;
            outcomes[lane] = (if exhausted { Outcome::Stalled } else { outcome }, aim);
        }
        let [least, largest] = accept(arch, &mut self.state, &accepted);
        for lane in 0..self.paths.len() {
            let Some(path) = &mut self.paths[lane] else { continue };
            let (outcome, aim) = outcomes[lane];
            let strays =
                squared_radius.is_some_and(|radius| largest[lane] > radius || least[lane] * radius < 1.0);
            if outcome == Outcome::Accepted && strays {
                path.recentre(&mut self.state, lane);
                self.batch.homotopy.set_chart(&mut self.work, lane, &path.chart, path.pace.left);
            }
            let end = match outcome {
                Outcome::Arrived => End::Root(path.look(&self.state, lane, 0.0).point),
                Outcome::Stalled => {
                    let look = path.look(&self.state, lane, path.pace.left);
                    let trend = path.approach.conclude(look, affine);
                    trend.map_or(End::Lost, |trend| path.park(&self.state, lane, trend, true))
                }
                Outcome::Accepted if aim == Aim::Mark => {
                    let look = path.look(&self.state, lane, path.pace.left);
                    let Some(trend) = path.approach.observe(look, care.depth, affine) else { continue };
                    path.park(&self.state, lane, trend, false)
                }
                _ => continue,
            };
            self.batch.steps.fetch_add(path.pace.steps as usize, Relaxed);
            self.batch.ended.fetch_add(1, Relaxed);
            self.batch.ends[path.number].get_or_init(|| end);
            self.refill(lane);
        }
    }

    fn refill(&mut self, lane: usize) {
        let Batch { homotopy, starts, ends, started, .. } = self.batch;
        let mut numbers =
            std::iter::repeat_with(|| started.fetch_add(1, Relaxed)).take_while(|&k| k < ends.len());
        self.paths[lane] = numbers.find_map(|number| {
            let Position { point, done, left, chart } = starts(number)?;
            for motion in [&mut self.state.earlier, &mut self.state.current] {
                for (j, &x) in point.iter().enumerate() {
                    motion.point.set(j, lane, x);
                    motion.tangent.set(j, lane, Complex64::ZERO);
                }
            }
            homotopy.begin(&mut self.work, lane, number);
            homotopy.set_chart(&mut self.work, lane, &chart, left);
            Some(Path {
                number,
                pace: Pace::new(done, left),
                approach: Approach::default(),
                chart,
                chart_left: left,
            })
        });
    }
}

impl Path {
    /// The current point in the problem's coordinates.
    fn look(&self, state: &State, lane: usize, left: f64) -> Look {
        let (mut point, mut rate) = (state.current.point.lane(lane), state.current.tangent.lane(lane));
        for (j, (&offset, &drift)) in self.chart.offsets.iter().zip(&self.chart.drifts).enumerate() {
            let factor = (offset - drift * left).exp();
            (point[j], rate[j]) = (point[j] * factor, (rate[j] + point[j] * drift) * factor);
        }
        rate.iter_mut().for_each(|rate| *rate *= -left);
        Look { left, point, rate }
    }

    fn park(&mut self, state: &State, lane: usize, trend: Trend, stalled: bool) -> End {
        let (point, chart) = (state.current.point.lane(lane), std::mem::take(&mut self.chart));
        let position = Position { point, done: self.pace.done, left: self.pace.left, chart };
        let approach = (trend == Trend::Converging).then(|| std::mem::take(&mut self.approach));
        End::Parked(Box::new(Parked { position, approach, stalled }))
    }

    /// Takes the chart in which the point has modulus one and its growth since the last chart is gone.
    fn recentre(&mut self, state: &mut State, lane: usize) {
        let (left, travelled) = (self.pace.left, self.chart_left - self.pace.left);
        for (j, (offset, drift)) in self.chart.offsets.iter_mut().zip(&mut self.chart.drifts).enumerate() {
            let size = state.current.point.get(j, lane).norm_sqr().ln() / 2.0;
            // With more behind than ahead, the growth is rather that of a power of what is left.
            let growth = if travelled > 0.0 && travelled < left * 4.0 { size / travelled } else { 0.0 };
            (*offset, *drift) = (*offset + size + growth * left, *drift + growth);
            for (motion, ago) in [(&mut state.earlier, self.pace.last_step), (&mut state.current, 0.0)] {
                let (factor, x) = ((growth * ago - size).exp(), motion.point.get(j, lane));
                motion.point.set(j, lane, x * factor);
                motion.tangent.set(j, lane, (motion.tangent.get(j, lane) - x * growth) * factor);
            }
        }
        self.chart_left = left;
    }
}
