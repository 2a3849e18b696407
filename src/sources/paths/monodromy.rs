//! Roots by monodromy, for systems with far fewer roots than any start system has paths.
//!
//! The family is F(x) = b. Its total space is the graph of F, which is irreducible, so loops of b permute
//! a generic fibre transitively, and any point x seeds the fibre over F(x). Every isolated root of F = 0 is
//! the end of a path from that fibre. Only constants move, so what makes F deficient is kept.

use std::f64::consts::TAU;
use std::rc::Rc;

use fastrand::Rng;
use num_complex::Complex64;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::control::Care;
use super::equations::Equations;
use super::homotopy::Position;
use super::outcomes::{Outcomes, Route};
use super::segment::Detour;
use super::tracker::{End, Tracker};
use crate::error::Result;
use crate::linalg::Scalar;
use crate::sources::Sink;

/// Points of a generic fibre that agree to this are the same.
const SAME: f64 = 1e-6;
/// The fibre is taken to be whole when this many new loops in a row add nothing to it.
const BARREN_LOOPS: usize = 2;
/// A loop often fixes each of a few points, so those loops must also have had this many paths.
const BARREN_PATHS: usize = 100;
const MOST_BARREN_LOOPS: usize = 16;
const BATCH: usize = 1024;

/// From the hub to another value and back, on different arcs.
struct Loop {
    far: Vec<Complex64>,
    bulges: [Complex64; 2],
    /// The points before this one have been round it.
    sent: usize,
}

/// The known points over the hub, and the way from them to the target.
pub(super) struct Fibre {
    target: Rc<Equations>,
    hub: Vec<Complex64>,
    zero: Vec<Complex64>,
    bulge: Complex64,
    points: Vec<Vec<Complex64>>,
    buckets: FxHashMap<i64, SmallVec<[usize; 2]>>,
}

impl Fibre {
    fn detour<'a>(&'a self, from: &'a [Complex64], to: &'a [Complex64], bulge: Complex64) -> Detour<'a> {
        Detour { target: &self.target.system, from, to, bulge }
    }

    /// Adds a point and, the hub of a real system being real, its conjugate.
    fn insert(&mut self, point: Vec<Complex64>) {
        let conjugate = self.target.real.then(|| point.iter().map(Complex64::conj).collect());
        for point in std::iter::once(point).chain(conjugate) {
            let key = point.iter().zip(1..).map(|(&x, j)| x / (x.l1_norm() + 1.0) * f64::from(j).sin());
            let key = key.sum::<Complex64>() / (2 * point.len()) as f64;
            let bucket = ((key.re + key.im / 2.0) / SAME / 4.0) as i64;
            let mut near = (bucket - 1..=bucket + 1).filter_map(|bucket| self.buckets.get(&bucket)).flatten();
            let same = |other: &[Complex64]| {
                point
                    .iter()
                    .zip(other)
                    .all(|(&a, &b)| (a - b).l1_norm() < SAME * (a.l1_norm() + Care::BOLD.floor))
            };
            if !near.any(|&k| same(&self.points[k])) {
                self.buckets.entry(bucket).or_default().push(self.points.len());
                self.points.push(point);
            }
        }
    }

    fn insert_ends(&mut self, ends: Vec<End>) {
        for end in ends {
            if let End::Root(point) = end {
                self.insert(point);
            }
        }
    }
}

impl Route for Fibre {
    fn follow(&self, tracker: &mut Tracker, care: Care, paths: &[u64]) -> Result<Vec<End>> {
        let (way, points) = (self.detour(&self.hub, &self.zero, self.bulge), &self.points);
        tracker.track(&way, care, paths.len(), &|k| Some(Position::start(points[paths[k] as usize].clone())))
    }

    fn resume(&self, tracker: &mut Tracker, care: Care, positions: &[Position]) -> Result<Vec<End>> {
        let way = self.detour(&self.hub, &self.zero, self.bulge);
        tracker.track(&way, care, positions.len(), &|k| Some(positions[k].clone()))
    }

    fn is_precise(&self) -> bool {
        true
    }
}

pub(super) struct Monodromy {
    pub fibre: Fibre,
    pub outcomes: Outcomes,
    rng: Rng,
    loops: Vec<Loop>,
    /// The points before this one have gone to the target.
    delivered: usize,
    /// How many loops there were when the last point was found.
    fertile: usize,
    /// The paths tracked so far.
    pub paths: usize,
    pub finished: bool,
}

/// A phase within this share of the whole turn.
fn phase(share: f64, rng: &mut Rng) -> Complex64 {
    Complex64::cis(TAU * share * (rng.f64() - 0.5))
}

fn value_at(target: &Equations, point: &[Complex64]) -> Vec<Complex64> {
    target.system.values_at(point).into_iter().map(Scalar::to_complex64).collect()
}

impl Monodromy {
    /// Seeded by a random point, and by the simple roots that are known.
    pub fn new(target: Rc<Equations>, mut rng: Rng, tracker: &mut Tracker, sink: &dyn Sink) -> Result<Self> {
        let n = target.supports.len();
        let coordinate = |_| Complex64::from((rng.f64() - 0.5).exp() * if rng.bool() { 1.0 } else { -1.0 });
        let seed: Vec<_> = (0..n).map(coordinate).collect();
        // The way to a real target must leave the real line, where roots collide.
        let bulge = phase(0.2, &mut rng) * Complex64::I;
        let (hub, zero) = (value_at(&target, &seed), vec![Complex64::ZERO; n]);
        let mut fibre = Fibre { target, hub, zero, bulge, points: Vec::new(), buckets: FxHashMap::default() };
        fibre.insert(seed);
        let known: Vec<_> = (0..sink.roots()).map(|k| sink.root(k)).filter(|root| root.1 == 1).collect();
        let back = fibre.detour(&fibre.zero, &fibre.hub, bulge.conj());
        tracker.progress = [0, known.len()];
        let start = |k: usize| Some(Position::start(known[k].0.to_vec()));
        let ends = tracker.track(&back, Care::BOLD.throughout(), known.len(), &start)?;
        fibre.insert_ends(ends);
        let (outcomes, loops) = Default::default();
        Ok(Self {
            fibre,
            outcomes,
            rng,
            loops,
            delivered: 0,
            fertile: 0,
            paths: known.len(),
            finished: false,
        })
    }

    pub fn points(&self) -> usize {
        self.fibre.points.len()
    }

    /// Goes on for about this many paths.
    pub fn advance(&mut self, paths: usize, tracker: &mut Tracker, sink: &mut dyn Sink) -> Result<()> {
        let (first, last) = (self.paths, self.paths + paths);
        while self.paths < last && !self.finished && !sink.is_satisfied() {
            tracker.progress = [self.paths - first, paths];
            let (points, barren) = (self.points(), self.loops.len() - self.fertile);
            let behind = (0..self.loops.len())
                .min_by_key(|&k| self.loops[k].sent)
                .filter(|&k| self.loops[k].sent < points);
            if self.delivered < points && (behind.is_none() || points - self.delivered > (points / 8).max(32))
            {
                self.deliver(tracker, sink)?;
            } else if let Some(number) = behind {
                self.go_round(number, tracker)?;
            } else if barren >= MOST_BARREN_LOOPS
                || (barren >= BARREN_LOOPS && barren * points >= BARREN_PATHS)
            {
                self.finished = true;
                self.outcomes.conclude(sink)?;
            } else {
                self.add_loop();
            }
        }
        Ok(())
    }

    /// Later loops go further in and out: only a large value moves a large root.
    fn add_loop(&mut self) {
        let (rng, number) = (&mut self.rng, self.loops.len());
        let degree =
            self.fibre.target.supports.iter().map(|support| support.total_degree()).max().unwrap_or(1);
        let spread = (0.5 * number as f64).min(3.0).min(30.0 / degree as f64);
        let radius = (spread * if number % 3 == 2 { -0.5 } else { 1.0 } * rng.f64().sqrt()).exp();
        let point: Vec<_> = self.fibre.hub.iter().map(|_| phase(1.0, rng) * radius).collect();
        // The two arcs leave on opposite sides, and so enclose a good part of the line.
        let bulges = [(); 2].map(|()| phase(0.2, rng) * Complex64::cis(1.57));
        self.loops.push(Loop { far: value_at(&self.fibre.target, &point), bulges, sent: 0 });
    }

    fn go_round(&mut self, number: usize, tracker: &mut Tracker) -> Result<()> {
        let (fibre, Loop { far, bulges, sent }) = (&self.fibre, &self.loops[number]);
        let (known, care) = (fibre.points.len(), Care::BOLD.throughout());
        let points = &fibre.points[*sent..known.min(sent + BATCH)];
        let (out, back) =
            (fibre.detour(&fibre.hub, far, bulges[0]), fibre.detour(far, &fibre.hub, bulges[1]));
        let there = tracker.track(&out, care, points.len(), &|k| Some(Position::start(points[k].clone())))?;
        let ends = tracker.track(&back, care, there.len(), &|k| there[k].onward())?;
        self.loops[number].sent += ends.len();
        self.paths += 2 * ends.len();
        self.fibre.insert_ends(ends);
        if self.points() > known {
            self.fertile = self.loops.len();
        }
        tracker
            .budget
            .reserve((self.points() * (self.fibre.hub.len() + 6) * 16) as f64, || "monodromy".into())
    }

    fn deliver(&mut self, tracker: &mut Tracker, sink: &mut dyn Sink) -> Result<()> {
        let paths: Vec<u64> = (self.delivered as u64..self.points() as u64).take(BATCH).collect();
        let ends = self.fibre.follow(tracker, Care::BOLD, &paths)?;
        self.delivered += paths.len();
        self.paths += paths.len();
        self.outcomes.record(&paths, ends, sink)?;
        tracker.budget.note_roots(sink.roots());
        Ok(())
    }
}
