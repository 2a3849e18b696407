//! What the Jacobian says of each root: its eigenvalues, its stability and how it moves with the parameters.

use num_complex::Complex64;

use super::discs::{Value, enclose};
use super::linear::{Entry, Rows, motion, responses};
use super::solved::{BITS, LAST, Solved, in_doubles};
use super::spectrum;
use super::symbols::Symbols;
use crate::arith::{Ball, Disc, LongBall, Size};
use crate::budget::Budget;
use crate::error::Result;
use crate::judge::Root;
use crate::model::Model;
use crate::program::Program;

/// Doubles give ten digits of eigenvalues that are this far apart, relative to their size.
const SEPARATION: f64 = 1e-5;
/// At the last level, a part this far below the largest eigenvalue is what is left of a zero.
const RESIDUE: f64 = 1e-50;
/// Derivatives are refined until they have so many bits.
const DERIVATIVE_BITS: i64 = 34;

/// The derivatives of the equations by the unknowns, and then by some parameters.
#[derive(Clone, Debug)]
pub(super) struct Linearization {
    /// Its outputs are the Jacobian, row by row.
    program: Program,
    unknowns: usize,
    /// How many parameters have a column.
    parameters: usize,
    /// Each unknown that has a rate, with its equation.
    rates: Vec<(usize, usize)>,
}

impl Linearization {
    /// The first so many open `parameters` of the model get derivatives.
    pub(super) fn new(model: &Model, parameters: usize, budget: &Budget) -> Result<Self> {
        let (mut symbols, outputs) = Symbols::of(&model.program);
        let rows = symbols.jacobian(&outputs[..model.equations], model.unknowns + parameters, budget)?;
        let (program, rates) = (symbols.program(&rows.concat()), model.rates.clone());
        Ok(Self { program, unknowns: model.unknowns, parameters, rates })
    }

    /// Describes every root of an answer. `values` has the value of each open parameter as an output.
    pub(super) fn describe(&self, solved: &mut Solved, values: &Program, budget: &Budget) -> Result<()> {
        let in_doubles = enclose::<Disc>(values, &[], Disc::BITS).unwrap_or_default();
        for k in 0..solved.solution.roots().len() {
            let mut root = solved.solution.roots[k].clone();
            let inputs = self.inputs(&root, &in_doubles);
            let mut is_settled = self.describe_root(&mut root, &inputs, 0, budget)?;
            for (level, &bits) in BITS.iter().enumerate().skip(1) {
                let point = if is_settled { None } else { solved.enclosure(k, level, budget)? };
                let Some((point, values)) = point.zip(enclose::<LongBall>(values, &[], bits)) else {
                    break;
                };
                is_settled = self.describe_root(&mut root, &[point, values].concat(), level, budget)?;
            }
            solved.solution.roots[k] = root;
        }
        Ok(())
    }

    /// The velocity of a simple root, as the parameters move in a direction.
    pub(super) fn tangent(
        &self,
        root: &Root,
        values: &[Complex64],
        direction: &[Complex64],
    ) -> Option<Vec<Complex64>> {
        let exact = |&centre: &Complex64| Disc { centre, radius: 0.0 };
        let inputs = self.inputs(root, &values.iter().map(exact).collect::<Vec<_>>());
        let direction: Vec<Disc> = direction.iter().map(exact).collect();
        let mut rows = self.rows(&inputs, Disc::BITS)?;
        for row in &mut rows {
            let change = Disc::dot(row.split_off(self.unknowns).iter().zip(&direction), Disc::BITS);
            row.push(change);
        }
        Some(responses(rows, self.unknowns, Disc::BITS)?[0].iter().map(Disc::centre).collect())
    }

    pub(super) fn inputs(&self, root: &Root, values: &[Disc]) -> Vec<Disc> {
        in_doubles(root)
            .map(|(centre, radius)| Disc { centre, radius })
            .chain(values.iter().copied())
            .collect()
    }

    fn rows<B: Value>(&self, inputs: &[B], bits: u64) -> Option<Rows<B>> {
        let entries = enclose(&self.program, inputs, bits)?;
        Some(entries.chunks(self.unknowns + self.parameters).map(<[B]>::to_vec).collect())
    }

    /// Fills in what this level can tell. False if a higher one may tell more.
    pub(super) fn describe_root<B: Value>(
        &self,
        root: &mut Root,
        inputs: &[B],
        level: usize,
        budget: &Budget,
    ) -> Result<bool> {
        let bits = if level == 0 { Disc::BITS } else { BITS[level] };
        budget.check()?;
        if root.point().is_none() {
            return Ok(true);
        }
        let Some(rows) = self.rows(inputs, bits) else { return Ok(false) };
        let mut is_settled = true;
        if self.parameters > 0 && root.multiplicity == 1 {
            let columns = responses(rows.clone(), self.unknowns, bits);
            is_settled =
                columns.as_ref().is_some_and(|columns| columns.iter().all(|column| is_tight(column)));
            let centre = |x: &B| if x.is_nonzero() { x.centre() + Complex64::ZERO } else { Complex64::ZERO };
            let centres = |columns: Rows<B>| columns.iter().map(|c| c.iter().map(centre).collect()).collect();
            root.derivatives = columns.map(centres).or(root.derivatives.take());
        }
        Ok((self.rates.is_empty() || self.describe_motion(root, rows, level, bits, budget)?) && is_settled)
    }

    fn describe_motion<B: Entry>(
        &self,
        root: &mut Root,
        mut rows: Rows<B>,
        level: usize,
        bits: u64,
        budget: &Budget,
    ) -> Result<bool> {
        rows.iter_mut().for_each(|row| row.truncate(self.unknowns));
        let take = |&(unknown, equation): &(usize, usize)| (unknown, std::mem::take(&mut rows[equation]));
        let rates: Vec<_> = self.rates.iter().map(take).collect();
        rows.retain(|row| !row.is_empty());
        let Some(mut matrix) = motion(self.unknowns, &rates, rows, bits, level == LAST) else {
            return Ok(false);
        };
        if level == LAST {
            let zero = |x: &B| B::whole(0).widened(x.upper());
            matrix.iter_mut().flatten().filter(|x| !x.is_nonzero()).for_each(|x| *x = zero(x));
        }
        if let Some(values) = (level == 0).then(|| spectrum::located(&matrix, budget)).transpose()?.flatten()
        {
            root.stable = root.real.then(|| values.iter().all(|x| x.re < 0.0));
            root.eigenvalues = Some(values.into());
            return Ok(true);
        }
        let Some(mut values) = spectrum::eigenvalues(&matrix, bits, budget)? else { return Ok(false) };
        if root.real && !values.is_empty() {
            root.stable = root.stable.or(spectrum::is_stable(&matrix, values[0].re, bits, budget)?);
        }
        let largest = values.iter().map(|x| x.l1_norm()).fold(0.0, f64::max);
        let floor = largest * 0.5f64.powi(bits as i32 / 2);
        let is_apart = |(k, x): (usize, &Complex64)| {
            values[..k].iter().all(|y| x == y || (x - y).l1_norm() > SEPARATION * x.l1_norm())
        };
        let is_accurate = values.iter().all(|x| x.re.abs() > floor)
            && (level > 0 || values.iter().enumerate().all(is_apart));
        for x in values.iter_mut().filter(|_| level > 0) {
            let residue = if level == LAST && root.stable != Some(true) { RESIDUE * largest } else { 0.0 };
            x.re = if x.re.abs() < residue { 0.0 } else { x.re };
            x.im = if x.im.abs() < residue.max(f64::EPSILON * x.re.abs()) { 0.0 } else { x.im };
        }
        spectrum::sort(&mut values);
        let is_settled = !root.real || values.is_empty() || (is_accurate && root.stable.is_some());
        root.eigenvalues = Some(values.into());
        Ok(is_settled)
    }
}

fn is_tight<B: Entry>(column: &[B]) -> bool {
    let largest = column.iter().map(B::upper).fold(Size::ZERO, Size::max);
    column.iter().all(|x| x.radius().shifted(DERIVATIVE_BITS) <= largest)
}
