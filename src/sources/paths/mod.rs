//! Roots as the ends of homotopy paths. Each costs a fixed amount in doubles, and lanes, threads and
//! machines share them freely. The judge and the count make up for what paths cannot know: a path that
//! diverges is simply left, and one that jumps is mended when a root is missed.
//!
//! `schedule` says what to do next, and this file does it.

mod control;
mod elimination;
mod endgame;
mod equations;
mod family;
mod fibre;
mod graph;
mod homotopy;
mod kernel;
mod monodromy;
mod outcomes;
mod polyhedral;
mod products;
mod schedule;
mod segment;
mod slices;
mod step;
mod sweep;
mod symmetry;
#[cfg(test)]
mod tests;
mod tracker;
mod written;

use std::borrow::Cow;
use std::rc::Rc;

use fastrand::Rng;
use pulp::Arch;

use self::control::Care;
use self::equations::{Equations, square_supports};
use self::family::Family;
use self::monodromy::Monodromy;
pub(crate) use self::outcomes::Goal;
use self::polyhedral::Polyhedral;
use self::products::Products;
use self::schedule::{Costs, Kind, Task};
pub(crate) use self::slices::{Arrival, Slice, Sliding};
use self::sweep::{Course, Sample, Start, Sweep};
use self::tracker::Tracker;
use crate::arith::Gaussian;
use crate::arith::lanes;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::lattice::{ProductBound, SharedCells, with_origin};
use crate::options::Share;
use crate::poly::Support;
use crate::program::Program;

/// A system in its scaled variables.
pub(crate) struct Target<'a> {
    pub variables: usize,
    /// The variables from this one on are helpers, which an equation may give in terms of the earlier ones.
    pub unknowns: usize,
    /// With distinct points and no negative exponent.
    pub supports: &'a [Support],
    /// The monomials by which the equations were multiplied for that, if they were.
    pub origins: &'a [Vec<i32>],
    /// For each term, a nonzero number and the power of two that multiplies it.
    pub coefficients: Vec<(&'a Gaussian, i64)>,
    /// Roots with zero coordinates are wanted too.
    pub affine: bool,
    /// The same equations as they were written, and the power of two in each of that circuit's variables.
    pub written: Option<(&'a Program, &'a [i64])>,
}

/// Which paths may be tracked.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    Any,
    Monodromy,
    Share(Share),
}

pub(crate) struct Paths<'a> {
    target: Target<'a>,
    share: Option<Share>,
    only_loops: bool,
    rng: Rng,
    arch: Arch,
    /// Of the square system.
    supports: Cow<'a, [Support]>,
    equations: Option<Rc<Equations>>,
    costs: Costs,
    /// The best product of degrees so far, if the system can have isolated roots.
    product: Option<ProductBound>,
    cells: Rc<SharedCells>,
    /// What a sample of each kind of start has shown.
    samples: [Option<Sample>; 3],
    /// The estimated seconds that have gone into the search for a start system.
    searched: f64,
    /// And into samples.
    sampled: f64,
    /// The latest start system, and how many have been tracked to their end.
    sweep: Option<(Kind, Sweep)>,
    sweeps: usize,
    monodromy: Option<Monodromy>,
    monodromies: usize,
    next: Option<Task>,
    /// Whether the count says that roots are missing.
    missing: bool,
    /// The ways that have been tried, for a person.
    methods: Vec<&'static str>,
}

impl<'a> Paths<'a> {
    /// A square system shares the `cells` of its count. All shares of one solve need the same seed.
    pub fn new(target: Target<'a>, cells: Option<Rc<SharedCells>>, scope: Scope, seed: u64) -> Self {
        let supports = square_supports(&target);
        let own_cells = || {
            SharedCells::new(if target.affine { with_origin(&supports) } else { supports.to_vec() }, seed)
                .into()
        };
        let solvable = target.variables > 0
            && supports.len() == target.variables
            && target.supports.iter().all(|support| support.total_degree() > 0);
        Self {
            share: if let Scope::Share(share @ Share { parts: 2.., .. }) = scope {
                Some(share)
            } else {
                None
            },
            only_loops: scope == Scope::Monodromy,
            rng: Rng::with_seed(seed),
            arch: Arch::new(),
            equations: None,
            costs: Costs::of(&supports),
            product: solvable.then(|| ProductBound::search(&supports, 0.0)),
            cells: cells.unwrap_or_else(own_cells),
            samples: [None; 3],
            searched: 0.0,
            sampled: 0.0,
            sweep: None,
            sweeps: 0,
            monodromy: None,
            monodromies: 0,
            next: None,
            missing: false,
            methods: Vec::new(),
            supports,
            target,
        }
    }

    /// The estimated time of the next round on one thread, or None if there is nothing left to try.
    /// `found` and `wanted`, the exact count, are with multiplicity.
    pub fn next_seconds(&mut self, found: usize, wanted: Option<usize>) -> Option<f64> {
        self.missing = wanted.is_some();
        let next = self.choose(found, wanted);
        self.next = next.map(|(task, _)| task);
        next.map(|(_, seconds)| seconds)
    }

    /// Does what [`Self::next_seconds`] last estimated. That may be only to look for a start system.
    pub fn round(&mut self, goal: &mut dyn Goal, budget: &Budget) -> Result<()> {
        let Some(task) = self.next.take() else { return Ok(()) };
        budget.enter(task.stage())?;
        let tracker =
            &mut Tracker { arch: self.arch, affine: self.target.affine, budget, progress: [0; 2], steps: 0 };
        match task {
            Task::Search { seconds, cells } => self.search(seconds, cells, budget),
            Task::Sample(kind, paths) => {
                let sample = self.sweep_of(kind).sample(paths, tracker, goal)?;
                self.sampled += paths as f64 * sample.path_seconds;
                self.samples[kind as usize] = Some(sample);
                Ok(())
            }
            Task::Sweep(kind) => {
                self.sweep_of(kind).finish(tracker, goal)?;
                self.sweeps += 1;
                Ok(())
            }
            Task::Mend(how) => match &mut self.sweep {
                Some((_, sweep)) => sweep.outcomes.mend(how, &sweep.course, tracker, goal),
                None => Ok(()),
            },
            Task::Family => {
                // Weights can miss a root at which the numerators vanish together, so they get one try.
                let may_weigh = self.monodromy.as_ref().is_none_or(|earlier| !earlier.is_weighted());
                self.monodromy = [may_weigh, false].into_iter().find_map(|weights| {
                    Monodromy::new(Family::new(&self.target, weights, &mut self.rng), self.rng.fork())
                });
                self.monodromies += 1;
                Ok(())
            }
            Task::Loops(seconds) => {
                let Some(monodromy) = &mut self.monodromy else { return Ok(()) };
                let before = goal.roots();
                let outcome = monodromy.advance((seconds, self.missing), tracker, goal);
                if goal.roots() > before {
                    self.note("monodromy");
                }
                outcome
            }
        }
    }

    /// The least bound on the isolated roots in the domain that is known so far, for a square system.
    fn bound(&self) -> Option<usize> {
        let product = self.product.as_ref().filter(|_| self.is_square())?.count;
        let least = self.cells.found().map_or(product, |cells| cells.volume.min(product));
        usize::try_from(least).ok().filter(|_| least < u64::MAX)
    }

    /// The roots that the samples and the loops promise, until a sweep has shown them.
    pub fn outlook(&self) -> Option<f64> {
        let sampled = self.samples.iter().flatten().map(|sample| sample.roots);
        let growing = self.monodromy.as_ref().filter(|monodromy| monodromy.is_growing());
        let looped = growing.map(|monodromy| monodromy.points() as f64 * monodromy.symmetries());
        sampled.chain(looped).filter(|_| self.sweeps == 0 && self.next.is_some()).reduce(f64::max)
    }

    /// The time of a monodromy that has ended with roots, if nothing else is worth tracking.
    pub fn settled(&self) -> Option<f64> {
        let monodromy = self.conclusive_monodromy()?;
        (self.next.is_none() && self.sweeps == 0 && !self.missing).then_some(monodromy.seconds)
    }

    fn conclusive_monodromy(&self) -> Option<&Monodromy> {
        self.monodromy.as_ref().filter(|own| !own.is_growing() && own.has_roots() && own.is_trusted())
    }

    /// Such as "paths from mixed cells and monodromy".
    pub fn description(&self) -> String {
        if self.methods.is_empty() {
            "paths".into()
        } else {
            format!("paths from {}", self.methods.join(" and "))
        }
    }

    /// The rows and columns of the Jacobian.
    pub fn matrix(&self) -> [usize; 2] {
        [self.target.variables; 2]
    }

    fn is_square(&self) -> bool {
        self.target.supports.len() == self.target.variables
    }

    fn note(&mut self, method: &'static str) {
        if !self.methods.contains(&method) {
            self.methods.push(method);
        }
    }

    fn equations(&mut self) -> Rc<Equations> {
        let new = || Rc::new(Equations::new(&self.target, self.supports.to_vec(), &mut self.rng));
        self.equations.get_or_insert_with(new).clone()
    }

    /// Looks for a better product of degrees, and with `cells` goes on with the mixed cells.
    fn search(&mut self, seconds: f64, cells: bool, budget: &Budget) -> Result<()> {
        self.searched += seconds;
        let steps = seconds * 1e9;
        if cells {
            self.cells.advance(steps, budget)?;
        }
        let product = ProductBound::search(&self.supports, if cells { steps / 4.0 } else { steps });
        if self.product.as_ref().is_some_and(|old| product.count < old.count) {
            self.product = Some(product);
            // A sample of the old one says nothing of the new.
            self.sweep.take_if(|(kind, sweep)| *kind == Kind::Products && sweep.remaining() > 0);
            self.samples[Kind::Products as usize] = None;
        }
        Ok(())
    }

    /// The sweep of this kind that has been begun, or else a new one with random numbers of its own.
    fn sweep_of(&mut self, kind: Kind) -> &mut Sweep {
        let begun = self.sweep.take().filter(|(own, sweep)| *own == kind && sweep.remaining() > 0);
        let sweep = begun.unwrap_or_else(|| {
            let (target, (paths, seconds)) = (self.equations(), self.estimate(kind).unwrap_or_default());
            let start = match self.cells.found().filter(|_| kind != Kind::Products).cloned() {
                Some(cells) => {
                    let (supports, generic) = (self.cells.supports(), kind == Kind::CellsAndSegment);
                    let first = Polyhedral::new(&target, supports, cells, generic, &mut self.rng);
                    match generic.then(|| first.end(supports)) {
                        Some(system) => Start::CellsAndSegment(first, system),
                        None => Start::Cells(first),
                    }
                }
                None => {
                    let bound =
                        self.product.clone().unwrap_or_else(|| ProductBound::search(&self.supports, 0.0));
                    Start::Products(Products::new(&target, bound, &mut self.rng))
                }
            };
            let care = [Care::BOLD, Care::DEEP, Care::CAREFUL]
                [if self.sweeps == 0 { 0 } else { 2 - self.sweeps % 2 }];
            (kind, Sweep::new(Course { start, target }, care, paths, self.share, seconds))
        });
        let method = match &sweep.1.course.start {
            Start::Products(products) if products.groups() == 1 => "the total degree",
            Start::Products(_) => "a product of degrees",
            _ => "mixed cells",
        };
        // Only sampled ones are dropped unfinished, and they are not worth a mention.
        if self.sweeps == 0 {
            self.methods.retain(|&method| method == "monodromy");
        }
        self.note(method);
        &mut self.sweep.insert(sweep).1
    }
}
