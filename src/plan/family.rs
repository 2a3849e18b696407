//! A plan for a family: rows are values of its parameters.

use std::borrow::Cow;
use std::cell::RefCell;
use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::analysis::{Fast, Origin, optional};
use super::kernel::Kernel;
use super::{Instances, Plan, Tables};
use crate::budget::Budget;
use crate::error::Result;
use crate::family::Family;
use crate::judge::batch::View;
use crate::linalg::{Field, Prime, Residue};
use crate::model::{Generic, System};
use crate::options::{Domain, Options};
use crate::problem::{Shape, noise_of};
use crate::program::{Function, InField};

/// A random row has a pole, or a coefficient that vanishes, once in a million times.
const ATTEMPTS: usize = 4;

impl Plan {
    /// Analyses a family once, at random parameters. A set of coefficients is then a row of values for
    /// [`Self::parameters`], which are exact. Each row gets the answer of a solve of that row alone,
    /// also where roots merge or leave or a curve appears.
    ///
    /// Fix constant parameters with [`Family::set`] first: a value such as 0 may be special in every row.
    pub fn from_family(family: &Family, options: &Options) -> Result<Self> {
        options.validate()?;
        let (instances, width) = (Instances::Family(family.clone()), family.parameters().len());
        let (budget, Some(generic)) = (options.budget(), family.generic()?) else {
            let (names, domain) = (family.variables().into(), options.domain.unwrap_or(Domain::Affine));
            let tables = Tables { instances, width, names, domain, fast: None };
            return Ok(Self { tables: Arc::new(tables), options: options.clone() });
        };
        let prepared = generic.system.prepared(options.domain)?;
        let mut shape =
            Shape::of(&prepared.system, &Options { domain: prepared.domain, ..options.clone() }, &budget)?;
        if shape.domain == Domain::Toric || options.pair.is_some() {
            shape.given = Some(shape.grading(&budget)?);
        }
        let view = View {
            names: family.variables().into(),
            domain: prepared.shown.unwrap_or(shape.domain),
            filter: options.filter,
            rewriting: generic.system.rewriting.clone(),
            shape,
        };
        let (names, domain) = (view.names.clone(), view.domain);
        let fast = match prepared.system {
            Cow::Borrowed(_) => optional(fast_path(view, generic, options, &budget))?,
            Cow::Owned(_) => None,
        };
        let tables = Tables { instances, width, names, domain, fast };
        Ok(Self { tables: Arc::new(tables), options: options.clone() })
    }
}

fn fast_path(view: View, generic: &Generic, options: &Options, budget: &Budget) -> Result<Option<Fast>> {
    let (noise, is_rewritten) = (noise_of(options, false), view.rewriting.is_some());
    if is_rewritten && noise > 0.0 {
        return Ok(None);
    }
    let origin = Origin {
        program: Kernel::new(&generic.circuit, generic.sample.len()),
        row: generic.sample.clone(),
        generic: System { rewriting: None, ..generic.system.clone() },
        sample: &generic.system,
        residues: &|rng| (0..ATTEMPTS).find_map(|_| random_coefficients(generic, rng)),
        rational: Some(generic.constants.is_none() && generic.circuit.is_rational()),
        real_only: generic.real_only,
        needs_every_term: is_rewritten || view.domain != Domain::Affine,
    };
    Fast::new(view, origin, noise, options, budget)
}

/// The coefficients at a random row modulo a prime. The value of a function is one more random
/// parameter, but that a sine and its cosine lie on the circle. Every true row is a member of that
/// wider family, which is all that a template needs.
fn random_coefficients(generic: &Generic, rng: &mut Rng) -> Option<(Prime, Vec<Residue>)> {
    let (prime, images) = match generic.constants.as_ref().filter(|constants| constants.is_assured()) {
        Some(constants) => constants.images(rng),
        None => (Prime::random(rng), Vec::new()),
    };
    prime.enter(|| {
        let numbers: Vec<Residue> = match images.is_empty() {
            true => generic.circuit.numbers.iter().map(Residue::of).collect::<Option<_>>()?,
            false => images.iter().map(|&[re, im]| re + im * prime.imaginary_unit()).collect(),
        };
        let row: Vec<Residue> = generic.sample.iter().map(|_| Residue::random(rng)).collect();
        let drawn = RefCell::new((FxHashMap::default(), rng));
        let apply = |function, argument: Residue| {
            let (known, rng) = &mut *drawn.borrow_mut();
            let key = (if function == Function::Sin { Function::Cos } else { function }, argument.0);
            let t = *known.entry(key).or_insert_with(|| Residue::random(rng));
            let (square, radius) = (t * t, (Residue::ONE + t * t).inverse());
            Some(match function {
                Function::Cos => (Residue::ONE - square) * radius,
                Function::Sin => (t + t) * radius,
                _ => t,
            })
        };
        let mut work = Vec::new();
        generic.circuit.run(&mut InField { numbers: &numbers, inputs: &row, apply }, &mut work).ok()?;
        let terms =
            generic.circuit.outputs[..generic.system.values.len()].iter().map(|&step| work[step as usize]);
        Some((prime, terms.map(|c| (c != Residue::ZERO).then_some(c)).collect::<Option<_>>()?))
    })
}
