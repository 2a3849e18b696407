//! The choice between algebra and the interval search. Where both apply, they take turns until one has the
//! whole answer.

use std::sync::{Arc, Mutex, PoisonError};

use super::survey;
use crate::boxes::{MILLISECOND, Region, Search};
use crate::budget::Budget;
use crate::error::{Error, ErrorKind, Result};
use crate::judge::{Exclusion, Solution, Status};
use crate::model::{Relation, System};
use crate::options::{Counting, Domain, Exactness, Filter, Method, Options, Share};
use crate::poly::Support;
use crate::problem::noise_of;

/// The work after which a search ends, unless the user has set a time limit or asked for the full count.
const MOST_WORK: u64 = 120_000 * MILLISECOND;
/// Algebra settles a system with at most this Bézout number at once, and knows multiplicities too.
const FEW_ROOTS: f64 = 64.0;
/// For the others, the search goes first with this much work times the square root of that number, which can
/// be far above the roots, and with no more than a fair trial.
const HEAD_START: f64 = 0.1 * MILLISECOND as f64;
/// Algebra goes on alone until it has announced this much work.
const BRIEF: u64 = 20 * MILLISECOND;
/// The work for a search that follows an answer that algebra left unverified.
const SECOND_TRY: u64 = 1000 * MILLISECOND;
/// After a fair trial, a search that has settled less than one part in so many gets that share of the work.
const FAIR_TRIAL: u64 = 500 * MILLISECOND;
const LONG_SHOT: u64 = 8;

pub(crate) fn solve(system: &System, options: &Options, budget: &Budget) -> Result<Solution> {
    if options.method == Method::Boxes || (options.method == Method::Auto && !system.is_algebraic()) {
        return by_boxes(system, options, budget);
    }
    if !can_race(system, options) {
        return super::algebraic(system, options, budget);
    }
    let shared = Arc::new(Mutex::new(Rival::new(system, options)));
    let rival = || shared.lock().unwrap_or_else(PoisonError::into_inner);
    let degree = |support: &Support| {
        support.iter().map(|m| m.iter().map(|&e| f64::from(e).abs()).sum()).fold(1.0, f64::max)
    };
    let bezout: f64 = system.supports.iter().map(degree).product();
    let head_start = FAIR_TRIAL.min((HEAD_START * bezout.sqrt()) as u64);
    if bezout > FEW_ROOTS {
        rival().run(budget, |search| search.work < head_start);
    }
    if let Some(search) = rival().winner.take() {
        return answer(&search, system, None, options, budget);
    }
    let other = shared.clone();
    let turns =
        move |seconds, budget: &Budget| other.lock().is_ok_and(|mut rival| rival.take_turn(seconds, budget));
    let racing = budget.with_rival(turns);
    let outcome = super::algebraic(system, options, &racing);
    let most = match &outcome {
        Ok(solution) if solution.status() == Status::Unverified && solution.curves.is_none() => SECOND_TRY,
        Err(error) if matches!(error.kind(), ErrorKind::Memory | ErrorKind::Limit) => MOST_WORK,
        _ => 0,
    };
    if most > 0 {
        rival().run(&racing, |search| search.work < most);
    }
    let winner = rival().winner.take();
    winner.map_or(outcome, |search| answer(&search, system, None, options, budget))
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

/// The search in a race. Its turns follow estimates and not the clock, so the same route wins on every run.
struct Rival {
    system: System,
    options: Options,
    has_started: bool,
    /// While it may still win.
    search: Option<Search>,
    winner: Option<Search>,
    /// The work that algebra has announced.
    algebra: u64,
}

impl Rival {
    fn new(system: &System, options: &Options) -> Self {
        let (system, options) = (system.clone(), options.clone());
        Self { system, options, has_started: false, search: None, winner: None, algebra: 0 }
    }

    /// It drops out at the first doubt or limit.
    fn run(&mut self, budget: &Budget, goes_on: impl Fn(&Search) -> bool) {
        if !std::mem::replace(&mut self.has_started, true) {
            let region = region(&self.system, &self.options).ok().filter(Region::stays_real);
            self.search = region.and_then(|region| Search::new(region, budget).ok());
        }
        while let Some(mut search) = self.search.take_if(|search| goes_on(search)) {
            if search.advance(budget).is_err() || !search.doubts.is_empty() {
                break;
            } else if !search.is_over() {
                self.search = Some(search);
            } else if Exclusion::of(&search, self.system.variables(), None, &self.options, budget)
                .is_complete()
            {
                self.winner = Some(search);
            }
        }
    }

    /// Catches up with algebra and its next step. Returns whether it has won.
    fn take_turn(&mut self, seconds: f64, budget: &Budget) -> bool {
        self.algebra = self.algebra.saturating_add((1e3 * seconds * MILLISECOND as f64) as u64);
        let algebra = self.algebra.min(MOST_WORK);
        if algebra > BRIEF {
            self.run(budget, |search| {
                let is_hopeful = search.work < FAIR_TRIAL || search.settled * LONG_SHOT as f64 > 1.0;
                search.work < if is_hopeful { algebra } else { algebra / LONG_SHOT }
            });
        }
        self.winner.is_some()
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
    let mut exclusion = Exclusion::of(search, system.variables(), stop, options, budget);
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
