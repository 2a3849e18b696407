//! All that is said of each root beyond its place, for one text or for the rows of a family.

use std::sync::Arc;

use num_complex::Complex64;

use super::characteristic::Characteristic;
use super::discs::enclose;
use super::linearization::Linearization;
use super::solved::{Solved, tolerate};
use crate::arith::Disc;
use crate::arith::lanes::MOST_LANES;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::judge::{Root, Solution};
use crate::model::{Fault, Model, Text};
use crate::options::Options;
use crate::program::Program;

#[derive(Clone, Debug)]
pub(crate) struct Description {
    /// With rates. The parameters that have values are numbers in it.
    motion: Option<Linearization>,
    characteristic: Option<Characteristic>,
    response: Option<Response>,
}

/// The derivatives by all the parameters of a text.
#[derive(Clone, Debug)]
struct Response {
    linearization: Linearization,
    names: Arc<[String]>,
    /// Its outputs are the parameters that have values.
    values: Program,
    /// For each parameter, None if it is open.
    in_doubles: Vec<Option<Disc>>,
}

impl Description {
    /// None if there is nothing to say. `text` is None for bare polynomials.
    pub fn new(text: Option<&Text>, options: &Options, budget: &Budget) -> Result<Option<Self>> {
        if options.derivatives && text.is_none_or(|text| text.source.parameters.is_empty()) {
            return Err(Error::argument(
                "the option `derivatives` needs parameters; declare them in a line such as `parameters a, b`",
            ));
        }
        let Some(text) = text.filter(|text| options.derivatives || text.source.has_rates()) else {
            return Ok(None);
        };
        let unplaced = |fault: Box<Fault>| fault.into_unplaced_error();
        let (mut motion, mut characteristic, mut response) = (None, None, None);
        if text.source.has_rates() {
            let model = text.model().map_err(unplaced)?;
            motion = Some(Linearization::new(model, 0, budget)?);
            if text.values.iter().any(Option::is_none) {
                characteristic = Characteristic::new(model, budget);
            }
        }
        if options.derivatives {
            let model = Model { rates: Vec::new(), ..Model::of(text, &[]).map_err(unplaced)? };
            let values = text.parameter_values().map_err(unplaced)?;
            let mut discs = enclose::<Disc>(&values, &[], Disc::BITS).into_iter().flatten();
            let unknown = Disc { centre: Complex64::ZERO, radius: f64::INFINITY };
            let disc = |value: &Option<_>| value.as_ref().map(|_| discs.next().unwrap_or(unknown));
            response = Some(Response {
                linearization: Linearization::new(&model, text.values.len(), budget)?,
                names: text.source.parameters.as_slice().into(),
                in_doubles: text.values.iter().map(disc).collect(),
                values,
            });
        }
        Ok(Some(Self { motion, characteristic, response }))
    }

    fn announce(&self, solution: &mut Solution) {
        solution.has_rates = self.motion.is_some();
        solution.parameters = self.response.as_ref().map(|response| response.names.clone());
    }

    /// For a text with no open parameter. At a limit the roots stay, with what is known of them.
    pub(super) fn describe(
        &self,
        mut solved: Solved,
        options: &Options,
        budget: &Budget,
    ) -> Result<Solution> {
        let none = Program::default();
        let response = self.response.as_ref().map(|response| (&response.linearization, &response.values));
        for (linearization, values) in self.motion.iter().map(|motion| (motion, &none)).chain(response) {
            if let Err(limit) = tolerate(linearization.describe(&mut solved, values, budget), options)? {
                solved.solution.hint =
                    Some(format!("some roots lack their eigenvalues or derivatives: {limit}"));
            }
        }
        self.announce(&mut solved.solution);
        Ok(solved.solution)
    }

    /// As far as doubles can, at the nearest doubles to the values of the open parameters. False if some root
    /// needs more.
    pub fn describe_row(&self, solution: &mut Solution, row: &[Complex64], budget: &Budget) -> bool {
        self.announce(solution);
        let near = |&centre: &Complex64| Disc { centre, radius: f64::EPSILON * centre.l1_norm() };
        let (row, inner) = (
            Vec::from_iter(row.iter().map(near)),
            solution.roots().partition_point(|root| root.point().is_some()),
        );
        let roots = &mut solution.roots[..inner];
        if let Some(characteristic) = &self.characteristic {
            roots.chunks_mut(MOST_LANES).for_each(|roots| characteristic.describe(roots, &row));
        }
        let describe = |linearization: &Linearization, root: &mut Root, values: &[Disc]| {
            linearization.describe_root(root, &linearization.inputs(root, values), 0, budget).unwrap_or(false)
        };
        let all_have_moved = self.motion.as_ref().is_none_or(|motion| {
            roots.iter_mut().all(|root| root.eigenvalues.is_some() || describe(motion, root, &row))
        });
        all_have_moved
            && self.response.as_ref().is_none_or(|Response { linearization, in_doubles, .. }| {
                let mut open = row.iter().copied();
                let values: Vec<Disc> =
                    in_doubles.iter().filter_map(|value| value.or_else(|| open.next())).collect();
                roots.iter_mut().all(|root| describe(linearization, root, &values))
            })
    }
}
