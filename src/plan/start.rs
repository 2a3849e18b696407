//! The start of a plan's parameter homotopy: the roots of one generic row, found when they are first needed.

use num_complex::Complex64;
use once_cell::sync::OnceCell;

use super::analysis::{Fast, Origin, optional};
use super::kernel::Kernel;
use super::rows::Value;
use super::template::{Form, Replay, Template};
use crate::budget::Budget;
use crate::error::Result;
use crate::judge::batch::{Isa, Judge, Lanes, Long, Mask, Number, Portable};
use crate::linalg::{Field, Float256, Float768, Matrix, Real, Scalar, Schur};
use crate::model::System;
use crate::options::{Domain, Options};
use crate::problem::Problem;
use crate::program::Program;
use crate::solve::solve_problem;

/// An eigenproblem of this size takes most of a second in long floats.
const MOST_EIGENVALUES: usize = 64;

#[derive(Debug)]
pub(super) struct Paths {
    /// If the family has functions of its parameters: their values, which move along a path as further
    /// parameters, and the coefficients from all of these.
    pub further: Option<(Program, Kernel)>,
    pub row: Vec<Complex64>,
    system: System,
    options: Options,
    roots: OnceCell<Option<Vec<Vec<Complex64>>>>,
}

impl Paths {
    pub fn new(origin: &Origin, domain: Domain, seed: u64) -> Self {
        let family = origin.family.filter(|family| !family.further.outputs.is_empty());
        Self {
            further: family
                .map(|family| (family.further.clone(), Kernel::new(&family.rational, origin.row.len()))),
            row: origin.row.clone(),
            system: System { rewriting: None, ..origin.generic.clone() },
            options: Options { domain: Some(domain), noise: Some(0.0), seed, ..Options::default() },
            roots: OnceCell::new(),
        }
    }

    /// Where the paths to a row end.
    pub fn target(&self, row: &[Value], target: &mut Vec<Complex64>) {
        target.clear();
        target.extend(row.iter().map(Value::rounded));
        if let Some((further, _)) = &self.further {
            let values = further.at(target);
            target.extend(values);
        }
    }

    /// None if they are not as many as the plan's count.
    pub fn roots(&self, fast: &Fast, budget: &Budget) -> Result<Option<&[Vec<Complex64>]>> {
        let solve = || {
            // With extra equations the whole solver replays the same elimination, after more attempts.
            let suits =
                !fast.equations.is_square() && fast.roots() <= MOST_EIGENVALUES && fast.program.is_real();
            if let Some(template) = fast.template.as_ref().filter(|_| suits) {
                for by_template in [Self::by_template::<Float256>, Self::by_template::<Float768>] {
                    if let Some(roots) = by_template(self, fast, template, budget)? {
                        return Ok(Some(roots));
                    }
                }
            }
            let problem = Problem::of(&self.system, self.options.domain, &self.options, budget)?;
            let solution = solve_problem(&problem, &self.options, budget)?;
            let simple = solution.roots().iter().filter(|root| root.multiplicity() == 1);
            let roots: Vec<_> = simple.filter_map(|root| Some(root.point()?.to_vec())).collect();
            // Roots that a time limit cut short say nothing of the next row.
            budget.check()?;
            Ok((roots.len() == fast.roots()).then_some(roots))
        };
        Ok(self.roots.get_or_try_init(|| optional(solve()))?.as_deref())
    }

    fn by_template<R: Real>(
        &self,
        fast: &Fast,
        template: &Template,
        budget: &Budget,
    ) -> Result<Option<Vec<Vec<Complex64>>>> {
        budget.enter("solving a generic row")?;
        let (values, equations, basis) = (&self.system.values, &fast.equations, &template.basis);
        let replay = &mut Replay::<Portable, Alone<R>>::default();
        let coefficient = |k| fast.term::<Portable, _>(k, |k| Alone(R::from_exact(&values[k], 0)));
        template.replay(&coefficient, replay, budget)?;
        template.multiply(Form::Random, |weight| Alone(R::from_double(weight)), replay);
        let size = basis.size;
        let entry = |i: usize, j: usize| Long::from_real(replay.block[i * size + j].0.narrowed());
        let Some(schur) = Schur::of(Matrix::from_fn(size, size, entry), budget)? else { return Ok(None) };
        let vectors = schur.vectors(budget)?;

        let mut judge = Judge::<Portable>::default();
        let mut holds =
            judge.begin(equations, values.iter().map(|c| Value::of_exact(c).near), 0.0, [&[], &[]]);
        judge.lengthen(values.iter().map(|c| Long::from_exact(c, 0)).collect());
        for monomials in (0..size).map(|k| vectors.column(k)) {
            // The standard variables follow 1 in the basis, and the rows below the matrix give the others.
            let coordinate = |&place: &usize| match place.checked_sub(basis.pairs.len()) {
                None => monomials[1 + place],
                Some(k) => (0..size).fold(Long::ZERO, |sum, j| sum + entry(size + k, j) * monomials[j]),
            };
            let point = basis.places[..equations.variables].iter().map(coordinate);
            let mut point: Vec<_> = point.map(|x| (x * monomials[0].inverse()).to_complex64()).collect();
            holds = holds && judge.propose_among_all(equations, &mut point);
        }
        Ok(holds.then(|| judge.roots(equations, size)).flatten())
    }
}

/// One number where the template expects lanes.
#[derive(Clone, Copy)]
struct Alone<R>(R);

impl<R: Real> Default for Alone<R> {
    fn default() -> Self {
        Self(R::ZERO)
    }
}

impl<S: Isa, R: Real> Number<S> for Alone<R> {
    const ZERO: Self = Self(R::ZERO);
    const ONE: Self = Self(R::ONE);

    fn plus(self, a: Self, b: Self) -> Self {
        Self(self.0 + a.0 * b.0)
    }

    fn minus(self, a: Self, b: Self) -> Self {
        Self(self.0 - a.0 * b.0)
    }

    fn negated(self) -> Self {
        Self(-self.0)
    }

    fn inverse(self) -> Self {
        Self(self.0.inverse())
    }

    fn select(mask: Mask<S>, set: Self, clear: Self) -> Self {
        if mask.has(0) { set } else { clear }
    }

    fn size(self) -> Lanes<S> {
        Lanes::splat(self.0.size())
    }
}
