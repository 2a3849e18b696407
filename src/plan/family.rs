//! A plan for a family: rows are values of its parameters.

use std::borrow::Cow;
use std::sync::Arc;

use fastrand::Rng;
use once_cell::sync::OnceCell;

use super::analysis::{Fast, Origin, Residues, optional};
use super::consistent::consistent_row;
use super::fast::Run;
use super::kernel::Kernel;
use super::rows::Rows;
use super::{Instances, Plan, Tables};
use crate::analysis::Description;
use crate::api::solve;
use crate::budget::Budget;
use crate::error::Result;
use crate::family::Family;
use crate::judge::batch::{View, Written};
use crate::judge::{Solution, Status};
use crate::linalg::{Field, Prime, Residue};
use crate::model::Generic;
use crate::options::{Domain, Options};
use crate::problem::{Shape, noise_of};
use crate::program::{InField, Program};

/// A random row has a pole, or a coefficient that vanishes, once in a million times.
const ATTEMPTS: usize = 4;
/// The noises at which a row with no exact root is tried for a hint: doubles, and values with fewer digits.
const ROUNDINGS: [f64; 4] = [1e-13, 1e-10, 1e-7, 1e-5];

/// Which instances a plan takes for typical.
#[derive(Clone, Copy, PartialEq)]
enum Typical {
    /// Any with the family's supports.
    Supports,
    Members,
    /// The members that have a root, where most have none.
    Consistent,
}

impl Plan {
    /// Analyses a family once, at random parameters. A set of coefficients is then a row of values for
    /// [`Self::parameters`], which are exact. Each row gets the answer of a solve of that row alone,
    /// also where roots merge or leave or a curve appears.
    ///
    /// Fix constant parameters with [`Family::set`] first: a value such as 0 may be special in every row.
    pub fn from_family(family: &Family, options: &Options) -> Result<Self> {
        options.validate()?;
        let budget = &options.budget();
        let (domain, fast) = analysed(family, options, budget)?.unzip();
        let tables = Tables {
            instances: Instances::Family(Box::new(family.clone()), OnceCell::new()),
            width: family.parameters().len(),
            names: family.variables().into(),
            domain: domain.or(options.domain).unwrap_or(Domain::Affine),
            fast: fast.flatten(),
            description: Description::new(Some(&family.text), options, budget)?,
            rates: family.rate_count(),
        };
        Ok(Self { tables: Arc::new(tables), options: options.clone() })
    }

    /// One row by the whole solver, with a hint if only the rounding of its values keeps it from having roots.
    pub(super) fn solve_member(
        &self,
        family: &Family,
        measured: &OnceCell<Option<Box<Fast>>>,
        row: Rows,
        options: &Options,
        budget: &Budget,
    ) -> Result<Solution> {
        let system = match row {
            Rows::Doubles(values) => family.at(values),
            Rows::Text(cells) => family.at_text(cells),
        }?;
        let mut solution = solve(&system, options)?;
        let is_empty = solution.status() == Status::Complete && solution.roots().is_empty();
        let has_extra_equations = system.supports.len() > system.names.len();
        if !is_empty || !has_extra_equations || options.noise.is_some() || self.tables.fast.is_some() {
            return Ok(solution);
        }
        let noisy = Options { noise: Some(ROUNDINGS[0]), ..options.clone() };
        let analyse = || {
            Ok::<_, crate::Error>(analysed(family, &noisy, budget)?.and_then(|(_, fast)| fast.map(Box::new)))
        };
        // A hint is worth no error.
        let Ok(Some(fast)) = measured.get_or_try_init(analyse) else { return Ok(solution) };
        let hint = ROUNDINGS.into_iter().find_map(|noise| {
            let (open, near) = (&mut 1, &mut Solution::default());
            Run { fast, rows: row, noise, open, solution: near, solved: &mut |_, _| {}, budget }.go().ok()?;
            let roots = Some(near.roots().len()).filter(|&roots| *open == 0 && roots > 0)?;
            Some(format!(
                "the row has no exact root, but {roots} if its values are rounded: try the option `noise` = {noise:e}"
            ))
        });
        solution.annotate(hint, solution.candidates(), None);
        Ok(solution)
    }
}

/// The domain as the user calls it, and the fast path. None if the family is not algebraic, or has an objective.
fn analysed(family: &Family, options: &Options, budget: &Budget) -> Result<Option<(Domain, Option<Fast>)>> {
    let Some(generic) = family.generic()?.filter(|_| !family.has_objective()) else { return Ok(None) };
    let prepared = generic.system.prepared(options.domain)?;
    let mut shape =
        Shape::of(&prepared.system, &Options { domain: prepared.domain, ..options.clone() }, budget)?;
    if shape.domain == Domain::Toric || options.pair.is_some() {
        shape.given = Some(shape.grading(budget)?);
    }
    let view = View {
        names: family.variables().into(),
        domain: prepared.shown.unwrap_or(shape.domain),
        filter: options.filter,
        rewriting: generic.system.rewriting.clone(),
        shape,
    };
    let noise = noise_of(options, false);
    let kinds: &[Typical] = match prepared.system {
        Cow::Owned(_) => &[],
        // The ranks of Res bear more noise than the pivots of a template.
        _ if noise > 0.0 && view.shape.supports.len() > view.shape.variables => {
            &[Typical::Supports, Typical::Members, Typical::Consistent]
        }
        _ => &[Typical::Members],
    };
    for &typical in kinds {
        let origin = Origin {
            program: Kernel::new(&generic.circuit, family.parameters().len()),
            family: Some(generic),
            row: generic.sample.clone(),
            generic: &generic.system,
            sample: &generic.system,
            residues: &|rng| (0..ATTEMPTS).find_map(|_| random_coefficients(generic, typical, rng, budget)),
            is_structured: typical != Typical::Supports,
            is_rational: typical == Typical::Members
                && generic.constants.is_none()
                && generic.circuit.is_rational(),
            needs_every_term: view.rewriting.is_some() || view.domain != Domain::Affine,
        };
        if let Some(fast) = optional(Fast::new(view.clone(), origin, noise, options, budget))? {
            let model = family.text.model().map_err(|fault| fault.into_unplaced_error())?;
            return Ok(Some((
                view.domain,
                Some(Fast { written: Some(Written::new(model.clone())), ..fast }),
            )));
        }
    }
    Ok(Some((view.domain, None)))
}

/// A fresh prime, and the circuit's numbers modulo it. Constants whose relations are not known for sure
/// stand as their rounded values, and so have none.
pub(super) fn images(generic: &Generic, rng: &mut Rng) -> Option<(Prime, Vec<Residue>)> {
    match generic.constants.as_ref().filter(|constants| constants.is_assured()) {
        Some(constants) => {
            let (prime, parts) = constants.images(rng);
            let join = |&[re, im]: &[Residue; 2]| re + im * prime.imaginary_unit();
            (!parts.is_empty()).then(|| (prime, prime.enter(|| parts.iter().map(join).collect())))
        }
        None => {
            let prime = Prime::random(rng);
            Some((
                prime,
                prime.enter(|| generic.circuit.numbers.iter().map(Residue::of).collect::<Option<_>>())?,
            ))
        }
    }
}

/// The first outputs of a rational circuit, unless the row has a pole.
pub(super) fn evaluated<F: Field>(
    circuit: &Program,
    numbers: &[F],
    row: &[F],
    outputs: usize,
) -> Option<Vec<F>> {
    let mut values = Vec::with_capacity(circuit.steps.len());
    circuit.run(&mut InField { numbers, inputs: row, apply: |_, _| None }, &mut values).ok()?;
    Some(circuit.outputs[..outputs].iter().map(|&step| values[step as usize]).collect())
}

/// The coefficients of a typical instance modulo a prime, if none of them vanishes.
fn random_coefficients(
    generic: &Generic,
    typical: Typical,
    rng: &mut Rng,
    budget: &Budget,
) -> Option<Residues> {
    let ((prime, numbers), width) = (images(generic, rng)?, generic.sample.len());
    prime.enter(|| {
        let coefficients =
            |row: &[Residue]| evaluated(&generic.rational, &numbers, row, generic.system.values.len());
        let row = match typical {
            Typical::Consistent => consistent_row(
                &generic.system.supports,
                (&coefficients, generic.rational.steps.len()),
                width,
                rng,
                budget,
            )?,
            _ => (0..width).map(|_| Residue::random(rng)).collect(),
        };
        Some((prime, coefficients(&row).filter(|terms| !terms.contains(&Residue::ZERO))?))
    })
}
