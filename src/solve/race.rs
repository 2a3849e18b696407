//! The choice between algebra and the interval search. Where both apply, they take turns until one has the
//! whole answer.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::survey;
use crate::boxes::{MILLISECOND, Region, Search};
use crate::budget::Budget;
use crate::error::{Error, ErrorKind, Result};
use crate::judge::{Exclusion, Solution, Status};
use crate::model::{Relation, System};
use crate::options::{Counting, Domain, Exactness, Filter, Method, Options, Share};
use crate::problem::noise_of;

/// The work after which a search ends, unless the user has set a time limit or asked for the full count.
const MOST_WORK: u64 = 120_000 * MILLISECOND;
/// Algebra settles a system with at most this Bézout number at once, and knows multiplicities too.
const FEW_ROOTS: f64 = 64.0;
/// For the others, the search goes first with this much work.
const HEAD_START: u64 = 3 * MILLISECOND;
/// The work for a search that follows an answer that algebra left unverified.
const SECOND_TRY: u64 = 1000 * MILLISECOND;
/// A search that is this many times from its end gets one part in so many of the time.
const LONG_SHOT: u32 = 8;

pub(crate) fn solve(system: &System, options: &Options, budget: &Budget) -> Result<Solution> {
    if options.method == Method::Boxes || (options.method == Method::Auto && !system.is_algebraic()) {
        return by_boxes(system, options, budget);
    }
    if !can_race(system, options) {
        return super::algebraic(system, options, budget);
    }
    let rival = Arc::new(Mutex::new(Rival::new(system, options)));
    let lock = || rival.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    let degree = |support: &crate::poly::Support| {
        support.iter().map(|m| m.iter().map(|&e| f64::from(e).abs()).sum()).fold(1.0, f64::max)
    };
    let is_small = system.supports.iter().map(degree).product::<f64>() <= FEW_ROOTS;
    if is_small || !lock().run(budget, |search| search.work < HEAD_START) {
        let (other, left, started) = (rival.clone(), budget.remaining_seconds(), Instant::now());
        let (memory, threads) = (options.max_memory, options.threads);
        let watched = budget.watched(move || {
            let left = left.map(|left| Duration::from_secs_f64(left).saturating_sub(started.elapsed()));
            other
                .lock()
                .is_ok_and(|mut rival| !rival.take_turn(started, &Budget::new(left, memory, threads, None)))
        });
        let outcome = super::algebraic(system, options, &watched);
        let is_open = match &outcome {
            Ok(solution) => solution.status() == Status::Unverified && solution.curves.is_none(),
            Err(error) => matches!(error.kind(), ErrorKind::Memory | ErrorKind::Limit),
        };
        let (mut rival, most) = (lock(), if outcome.is_ok() { SECOND_TRY } else { MOST_WORK });
        if !rival.has_won
            && !(is_open && !watched.is_cancelled() && rival.run(budget, |search| search.work < most))
        {
            return outcome;
        }
    }
    let search = lock().search.take();
    search.map_or_else(
        || super::algebraic(system, options, budget),
        |search| answer(&search, system, None, options, budget),
    )
}

/// Whether only real roots are asked for, and nothing that algebra alone can give.
fn can_race(system: &System, options: &Options) -> bool {
    (options.filter != Filter::All || system.is_real())
        && (options.method, options.exact, options.share) == (Method::Auto, Exactness::None, None)
        && !options.components
        && options.pair.is_none()
        && options.candidates.is_empty()
        && system.equation_count() == system.variables().len()
        && noise_of(options, system.provenance.rounded) == 0.0
}

/// The search, while it may still win.
struct Rival {
    /// Until its first turn. Most answers come before that.
    waiting: Option<(System, Options)>,
    names: Vec<String>,
    search: Option<Search>,
    has_won: bool,
    spent: Duration,
}

impl Rival {
    fn new(system: &System, options: &Options) -> Self {
        let waiting = Some((system.clone(), options.clone()));
        Self {
            waiting,
            names: system.variables().into(),
            search: None,
            has_won: false,
            spent: Duration::ZERO,
        }
    }

    /// Whether it has won.
    fn run(&mut self, budget: &Budget, goes_on: impl Fn(&Search) -> bool) -> bool {
        if let Some((system, options)) = self.waiting.take() {
            let region = region(&system, &options).ok().filter(Region::stays_real);
            self.search = region.and_then(|region| Search::new(region, budget).ok());
        }
        while let Some(search) = self.search.as_mut().filter(|search| !self.has_won && goes_on(search)) {
            let is_alive = search.advance(budget).is_ok() && search.doubts.is_empty();
            self.has_won = is_alive
                && search.is_over()
                && Exclusion::of(search, &self.names, None, budget).is_complete();
            if !self.has_won && (!is_alive || search.is_over()) {
                self.search = None;
            }
        }
        self.has_won
    }

    /// As much time as algebra has had since `started`, or less if there is little hope.
    fn take_turn(&mut self, started: Instant, budget: &Budget) -> bool {
        let (now, spent) = (Instant::now(), self.spent);
        let algebra = (now - started).saturating_sub(spent);
        if algebra < Duration::from_millis(15) {
            return false;
        }
        let has_won = self.run(budget, |search| {
            let is_hopeful = spent.as_secs_f64() < 0.1 || search.settled * f64::from(LONG_SHOT) > 1.0;
            spent + now.elapsed() < if is_hopeful { algebra } else { algebra / LONG_SHOT }
        });
        self.spent += now.elapsed();
        has_won
    }
}

fn domain(system: &System, options: &Options) -> Domain {
    options.domain.unwrap_or(if system.on_torus { Domain::Torus } else { Domain::Affine })
}

fn region(system: &System, options: &Options) -> Result<Region> {
    if options.domain == Some(Domain::Toric) || system.setting.is_some() || options.pair.is_some() {
        return Err(Error::argument("an interval search has no toric variety, and no regularity pair"));
    }
    let off_axes = (domain(system, options) == Domain::Torus).then_some(Relation::NotEqual);
    let sign = if options.filter == Filter::Positive { Some(Relation::Greater) } else { off_axes };
    Region::new(&*system.model()?, system.variables(), sign)
}

fn by_boxes(system: &System, options: &Options, budget: &Budget) -> Result<Solution> {
    if options.exact != Exactness::None {
        return Err(Error::argument("exact values need polynomials, and another method than boxes"));
    }
    survey::check_lengths(system, &options.candidates)?;
    let mut search = Search::new(region(system, options)?, budget)?;
    let stop = search_all(&mut search, options, budget).err();
    answer(&search, system, stop, options, budget)
}

fn search_all(search: &mut Search, options: &Options, budget: &Budget) -> Result<()> {
    budget.enter("interval search")?;
    if let Some(share) = options.share {
        search.keep(share, budget)?;
    }
    let mut is_settled = options.settled;
    for point in &options.candidates {
        is_settled &= search.look_near(&point.iter().map(|x| x.re).collect::<Vec<_>>(), budget)?;
    }
    if is_settled {
        search.skip();
    }
    while !search.is_over() {
        if search.work > MOST_WORK && options.timeout.is_none() && options.count != Counting::Full {
            return Err(Error::limit(format!(
                "the interval search gave up with {:.2}% of the region settled; narrow the bounds, or allow more time with the option `timeout`",
                100.0 * search.settled
            )));
        }
        search.advance(budget)?;
        budget.note_roots(search.roots.len());
        budget
            .advance((1e6 * search.settled) as usize, 1_000_000)
            .or_else(|limit| search.is_over().then_some(()).ok_or(limit))?;
    }
    Ok(())
}

fn answer(
    search: &Search,
    system: &System,
    stop: Option<Error>,
    options: &Options,
    budget: &Budget,
) -> Result<Solution> {
    let (noise, model) = (noise_of(options, system.provenance.rounded), &search.region.model);
    let mut exclusion = Exclusion::of(search, system.variables(), stop, budget);
    if noise > 0.0 && model.equations > model.unknowns {
        exclusion.doubt("the interval search takes the numbers as exact, and noise could let the extra equations hold elsewhere", None);
    }
    if let Some(Share { part, parts }) = options.share.filter(|share| share.parts > 1) {
        let state = if exclusion.is_complete() { "settled" } else { "searched" };
        exclusion.doubt(&format!("only share {part}/{parts} of the region was {state}"), None);
    }
    let mut solution = exclusion.into_solution(noise, options, budget)?;
    let survey =
        (!options.candidates.is_empty()).then(|| survey::compare(&options.candidates, solution.roots()));
    solution.annotate(None, survey, Some(domain(system, options)));
    solution.filter_and_sort(options.filter);
    Ok(solution)
}
