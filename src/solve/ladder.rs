//! The ladder: take the cheapest step until nothing is missing.

use crate::count::Count;
use crate::error::{ErrorKind, Result};
use crate::judge::{Ending, Judge, Pursuit, Solver};
use crate::sources::{Context, Sink, Source};

/// A step may take this many times as long as the first whole attempt.
const FURTHER_EFFORT: f64 = 8.0;

/// The seconds for showing that the roots are few, where their bound would not fit in memory.
const SECOND_LOOK: f64 = 2.0;

/// A source that goes ahead in spite of such a bound lets the count have these seconds first.
const FIRST_LOOK: f64 = 0.01;

/// The roots of a source that has settled seldom attain the mixed volume, but a slice this short is worth the chance.
const LAST_LOOK: f64 = 2e-3;

pub(super) enum Step<'a> {
    Source(Box<dyn Source + 'a>),
    /// A slice of the mixed volume.
    Volume,
    /// A slice of the count modulo a prime.
    Basis,
    /// Another look at candidates that were left in doubt.
    Doubts(Pursuit),
}

/// When to stop trying.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// No step is taken that needs more seconds than this, unless the first attempt needed about as many.
    pub patience: f64,
    /// Whether the first attempt of a source is made whatever it takes.
    pub insists: bool,
    /// Whether that attempt comes before the count, even one that finds no roots.
    pub source_first: bool,
}

/// What the time of the mixed volume and of the count modulo a prime weighs. Roots that attain a bound need
/// neither, while roots that fall short need the count anyway, and the sooner the better.
fn weights(count: &Count, found: usize, outlook: Option<f64>, attempted: bool) -> [f64; 2] {
    let is_near = |roots: f64| count.bound().is_some_and(|bound| roots >= 0.85 * bound as f64);
    match outlook {
        _ if count.cells().is_some() && !attempted => [16.0, 16.0],
        Some(roots) if is_near(roots) => [16.0, 16.0],
        _ if is_near(found as f64) => [1.0, 4.0],
        // Paths look for the mixed cells themselves, as long as they can gain by them.
        Some(_) => [8.0, 1.0],
        _ if count.volume_seconds().is_some() => [1.0, 1.0],
        _ => [1.0, 0.25],
    }
}

pub(super) fn climb(
    context: Context,
    judge: &mut Judge,
    mut steps: Vec<Step>,
    effort: Effort,
    solver: &dyn Solver,
) -> Result<Ending> {
    let Context { problem, count, budget, .. } = context;
    let (mut ending, mut patience, mut attempted) = (Ending::default(), effort.patience, false);
    while !judge.is_satisfied() {
        let found = judge.found();
        let offer =
            |step: &mut Step| if let Step::Source(source) = step { source.seconds(found) } else { None };
        let offers: Vec<_> = steps.iter_mut().map(offer).collect();
        let sources = || {
            steps.iter().filter_map(|step| if let Step::Source(source) = step { Some(source) } else { None })
        };
        let outlook = sources().find_map(|source| source.outlook());
        // Until the count says otherwise, the roots of a source that has settled are taken to be all.
        let settled = sources().find_map(|source| source.settled());
        let [of_volume, of_basis] = weights(count, found, outlook, attempted);
        let most = count.length().or(settled.map(|_| found)).or(count.bound());
        let fits = problem.reserve_roots(most.unwrap_or(0) as f64, budget);
        let price = |(step, offer): (&Step, Option<f64>)| match step {
            Step::Source(_) if settled.is_some() => None,
            Step::Source(_) if fits.is_ok() => offer,
            Step::Source(_) if count.length().is_some() => None,
            Step::Source(source) if source.follows_the_roots() => offer.map(|seconds| seconds + FIRST_LOOK),
            Step::Source(_) => offer.filter(|&seconds| seconds == 0.0),
            Step::Volume => count
                .volume_seconds()
                .filter(|&seconds| fits.is_ok() || seconds < SECOND_LOOK / 2.0)
                .filter(|&seconds| settled.is_none_or(|spent| seconds < (spent / 8.0).max(LAST_LOOK)))
                .map(|seconds| of_volume * seconds),
            Step::Basis if effort.source_first && !attempted => None,
            Step::Basis => count
                .basis_seconds()
                .filter(|&seconds| fits.is_ok() || seconds < effort.patience.min(SECOND_LOOK))
                .map(|seconds| of_basis * seconds),
            Step::Doubts(pursuit) => judge.doubt_seconds(*pursuit),
        };
        count.set_last(
            found > 0 && outlook.is_none() && (settled.is_some() || offers.iter().all(Option::is_none)),
        );
        // A bound that is out of reach promises no end.
        let insists = effort.insists && fits.is_ok() && (!attempted || outlook.is_some());
        let cheapest = steps
            .iter()
            .zip(offers)
            .map(price)
            .enumerate()
            .filter_map(|(k, seconds)| Some((k, seconds?)))
            .min_by(|a, b| a.1.total_cmp(&b.1));
        let outcome = match cheapest {
            Some((k, seconds)) if seconds <= patience || insists => {
                if insists {
                    patience = patience.max(FURTHER_EFFORT * seconds);
                }
                let outcome = budget.announce(seconds).and_then(|()| match &mut steps[k] {
                    Step::Source(source) => source.attempt(judge),
                    Step::Volume => count.advance_volume().map(|()| None),
                    Step::Basis => count.advance_basis().map(|()| None),
                    Step::Doubts(pursuit) => judge.pursue(*pursuit).map(|()| None),
                });
                outcome.inspect_err(|_| drop(steps.remove(k)))
            }
            _ if fits.is_err() && (count.length().is_some() || !count.is_unlimited()) => {
                // A bound says nothing against the roots that have been found.
                ending.obstacle = match count.length() {
                    Some(_) => fits.err(),
                    None => ending.obstacle.or(fits.err()),
                };
                break;
            }
            _ if count.outcome().is_none() && !count.is_skipped() => count.finish().map(|_| None),
            too_slow => {
                ending.cause = too_slow.map(|(_, seconds)| {
                    format!("the next attempt would take some {seconds:.0} s; raising the option `timeout` allows it")
                });
                break;
            }
        };
        match outcome {
            Ok(None) => {}
            // The answer names the last route that gave roots, or else the first.
            Ok(Some(route)) => {
                if !std::mem::replace(&mut attempted, true) || judge.found() > found || judge.has_new_doubts()
                {
                    ending.route = route;
                }
            }
            Err(error) if matches!(error.kind(), ErrorKind::Memory | ErrorKind::Limit) => {
                ending.obstacle.get_or_insert(error);
            }
            Err(error) => return Ok(Ending { obstacle: Some(solver.tolerate(error)?), ..ending }),
        }
    }
    Ok(ending)
}
