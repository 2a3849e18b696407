//! What the roots mean: their stability, how they move with the parameters, and where an optimum lies.
//!
//! Each part differentiates the model, and hands the systems that it derives to the ordinary solver.

mod branches;
mod bundles;
mod characteristic;
mod derived;
mod description;
mod diagram;
mod discs;
mod escapes;
mod events;
mod linear;
mod linearization;
mod optimum;
mod pencil;
mod range;
mod singularities;
mod solved;
mod spectrum;
mod strata;
mod symbols;

pub use branches::Branches;
pub(crate) use description::Description;
pub use diagram::{Diagram, Event, EventKind, Interval};
pub use range::range;

use crate::budget::Budget;
use crate::error::Result;
use crate::family::Family;
use crate::judge::Solution;
use crate::model::{Model, System};
use crate::options::{Exactness, Options};
use solved::Solved;

pub(crate) fn solve(system: &System, options: &Options, budget: &Budget) -> Result<Solution> {
    options.validate()?;
    if let Some(goal) = system.text.as_ref().and_then(|text| text.source.objective()) {
        return optimum::solve(system, goal, options, budget);
    }
    match Description::new(system.text.as_deref(), options, budget)? {
        Some(description) => {
            description.describe(Solved::new(system.clone(), options, budget)?, options, budget)
        }
        None => crate::exact::solve(system, options, budget),
    }
}

/// The options of a solve whose roots alone are wanted.
pub(crate) fn plain(options: &Options) -> Options {
    let (exact, digits) = (Exactness::None, None);
    Options { certify: false, components: false, derivatives: false, exact, digits, ..options.clone() }
}

/// That of a family, for a question that no objective goes with.
fn model_of(family: &Family, what: &str) -> Result<std::sync::Arc<Model>> {
    family.text.refuse_objective(what)?;
    family.text.model().cloned().map_err(|fault| fault.into_unplaced_error())
}
