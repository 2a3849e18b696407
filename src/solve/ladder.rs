//! The ladder: take the cheapest step until nothing is missing.

use crate::count::Count;
use crate::error::{ErrorKind, Result};
use crate::judge::{Ending, Judge, Pursuit, Solver};
use crate::sources::{Context, Sink, Source};

/// A step may take this many times as long as the first whole attempt.
const FURTHER_EFFORT: f64 = 8.0;

/// The seconds for showing that the roots are few, where their bound would not fit in memory.
const SECOND_LOOK: f64 = 2.0;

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
        _ if outlook.is_some() || count.volume_seconds().is_some() => [1.0, 1.0],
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
        let outlook = steps
            .iter()
            .find_map(|step| if let Step::Source(source) = step { source.outlook() } else { None });
        let [of_volume, of_basis] = weights(count, found, outlook, attempted);
        let fits = problem.reserve_roots(count.length().or(count.bound()).unwrap_or(0) as f64, budget);
        let price = |step: &mut Step| match step {
            Step::Source(source) => source
                .seconds(found)
                .filter(|&seconds| fits.is_ok() || (seconds == 0.0 && count.length().is_none())),
            Step::Volume => count
                .volume_seconds()
                .filter(|&seconds| fits.is_ok() || seconds < SECOND_LOOK / 2.0)
                .map(|seconds| of_volume * seconds),
            Step::Basis if effort.source_first && !attempted => None,
            Step::Basis => count
                .basis_seconds()
                .filter(|&seconds| fits.is_ok() || seconds < effort.patience.min(SECOND_LOOK))
                .map(|seconds| of_basis * seconds),
            Step::Doubts(pursuit) => judge.doubt_seconds(*pursuit),
        };
        let cheapest = steps
            .iter_mut()
            .map(price)
            .enumerate()
            .filter_map(|(k, seconds)| Some((k, seconds?)))
            .min_by(|a, b| a.1.total_cmp(&b.1));
        let outcome = match cheapest {
            Some((k, seconds))
                if seconds <= patience || (effort.insists && (!attempted || outlook.is_some())) =>
            {
                if effort.insists && (!attempted || outlook.is_some()) {
                    patience = patience.max(FURTHER_EFFORT * seconds);
                }
                let outcome = match &mut steps[k] {
                    Step::Source(source) => source.attempt(judge),
                    Step::Volume => count.advance_volume().map(|()| None),
                    Step::Basis => count.advance_basis().map(|()| None),
                    Step::Doubts(pursuit) => judge.pursue(*pursuit).map(|()| None),
                };
                outcome.inspect_err(|_| drop(steps.remove(k)))
            }
            _ if fits.is_err() && (count.length().is_some() || !count.is_unlimited()) => {
                ending.obstacle = fits.err();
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
