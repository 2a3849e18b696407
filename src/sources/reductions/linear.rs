//! Linear equations, which are solved first where that leaves a system that is not much larger: beside dense
//! equations of high degree, or where there are many.

use indexmap::IndexMap;
use num_complex::Complex64;
use rustc_hash::FxBuildHasher;

use super::{FEW_VARIABLES, MANY_LINEAR, Point, Reductions};
use crate::arith::exact;
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Elimination, Scalar, SparseRow};
use crate::options::Domain;
use crate::poly::Support;
use crate::problem::{Problem, Shape, by_equation, same_term};
use crate::sources::Context;

/// What is left of terms that cancel, after the roundings of a long elimination.
const CANCELLATION: f64 = 1e-13;

type Polynomial = IndexMap<Vec<i32>, Complex64, FxBuildHasher>;

/// The solutions of the linear equations. The constant is one more coordinate, after the variables.
struct Subspace {
    elimination: Elimination<Complex64>,
    equations: usize,
    variables: usize,
    /// The variables that are its coordinates.
    free: Vec<usize>,
}

impl Subspace {
    /// As few as can be of the variables that `occur` elsewhere are eliminated. None if it is empty.
    fn new(rows: Vec<SparseRow<Complex64>>, occur: &[bool], budget: &Budget) -> Result<Option<Self>> {
        let (equations, variables) = (rows.len(), occur.len());
        let mut elimination = Elimination::new(rows, variables + 1, CANCELLATION);
        for occurring in [false, true] {
            while elimination.step((0..variables).filter(|&j| occur[j] == occurring)) {
                budget.advance(elimination.pivots.len(), equations)?;
            }
        }
        let mut is_free = vec![true; variables];
        elimination.pivots.iter().for_each(|pivot| is_free[pivot.column] = false);
        let free = (0..variables).filter(|&j| is_free[j]).collect();
        let is_consistent = elimination.remainder().next().is_none();
        Ok(is_consistent.then_some(Self { elimination, equations, variables, free }))
    }

    /// All the variables, from the free ones and the constant.
    fn lift(&self, coordinates: &[Complex64], constant: Complex64) -> Vec<Complex64> {
        let mut point = vec![Complex64::ZERO; self.variables + 1];
        self.free.iter().zip(coordinates).for_each(|(&j, &x)| point[j] = x);
        point[self.variables] = constant;
        self.elimination.solve(&mut vec![Complex64::ZERO; self.equations], &mut point);
        point.truncate(self.variables);
        point
    }

    /// Each variable in the free ones. The constant comes after those.
    fn forms(&self) -> Vec<SparseRow<Complex64>> {
        let (mut forms, free) = (vec![Vec::new(); self.variables], self.free.len());
        for k in 0..=free {
            let mut unit = vec![Complex64::ZERO; free + 1];
            unit[k] = Complex64::ONE;
            let parts = forms.iter_mut().zip(self.lift(&unit, unit[free]));
            parts.filter(|(_, c)| *c != Complex64::ZERO).for_each(|(form, c)| form.push((k, c)));
        }
        forms
    }
}

/// The monomials of a degree in so many variables.
fn monomials(degree: i64, variables: usize) -> f64 {
    (1..variables).map(|k| (degree as f64 + k as f64) / k as f64).product()
}

/// `Σ c xᵐ` with a form in `free` variables for each x. Horner's rule takes the variables from `first` on.
fn substituted(
    terms: &mut [(&[i32], Complex64)],
    first: usize,
    (forms, free): (&[SparseRow<Complex64>], usize),
    budget: &Budget,
) -> Result<Polynomial> {
    let (mut sum, mut terms) = (Polynomial::default(), terms);
    for (j, form) in forms.iter().enumerate().skip(first) {
        terms.sort_by_key(|term| -term.0[j]);
        let (count, mut part) = (terms.partition_point(|term| term.0[j] > 0), Polynomial::default());
        let mut with = terms.split_off_mut(..count).unwrap_or_default();
        for power in (1..=with.first().map_or(0, |term| term.0[j])).rev() {
            budget.check()?;
            let count = with.partition_point(|term| term.0[j] == power);
            let same = with.split_off_mut(..count).unwrap_or_default();
            if !same.is_empty() {
                add(&mut part, substituted(same, j + 1, (forms, free), budget)?);
            }
            part = times(&part, form);
        }
        add(&mut sum, part);
    }
    add(&mut sum, terms.iter().map(|term| (vec![0; free], term.1)));
    Ok(sum)
}

fn add(sum: &mut Polynomial, terms: impl IntoIterator<Item = (Vec<i32>, Complex64)>) {
    terms.into_iter().for_each(|(m, c)| *sum.entry(m).or_default() += c);
}

fn times(polynomial: &Polynomial, form: &[(usize, Complex64)]) -> Polynomial {
    let mut product = Polynomial::default();
    for (m, c) in polynomial {
        let term = |&(k, factor): &(usize, Complex64)| {
            let mut raised = m.clone();
            raised.get_mut(k).into_iter().for_each(|e| *e += 1);
            (raised, c * factor)
        };
        add(&mut product, form.iter().map(term));
    }
    product
}

/// A nonlinear equation, with the numbers of its terms.
type Equation<'a> = (&'a Support, &'a [usize]);

impl Reductions<'_> {
    pub(super) fn by_linear_equations(&mut self) -> Result<Option<Vec<Point>>> {
        let Context { problem, budget, .. } = self.context;
        let (n, numbers) = (problem.shape.variables, Vec::from_iter(0..problem.values.len()));
        let (linear, others): (Vec<Equation>, Vec<Equation>) = by_equation(&problem.shape.supports, &numbers)
            .partition(|(support, _)| support.total_degree() <= 1);
        let is_dense = |(support, _): &Equation| {
            monomials(support.total_degree(), others.len() + 1) <= 2.0 * support.len() as f64
        };
        let leaves_few = others.len() < FEW_VARIABLES.min(n) && others.iter().all(is_dense);
        if linear.len() < MANY_LINEAR && (problem.is_overdetermined() || !leaves_few) {
            return Ok(None);
        }
        budget.enter("the linear equations")?;
        let coefficients = problem.coefficients::<Complex64>();
        let row = |(support, numbers): &Equation| {
            let column = |m: &[i32]| m.iter().position(|&e| e == 1).unwrap_or(n);
            let mut row =
                Vec::from_iter(support.iter().zip(*numbers).map(|(m, &k)| (column(m), coefficients[k])));
            row.sort_unstable_by_key(|entry| entry.0);
            row
        };
        let mut occur = vec![false; n];
        for m in others.iter().flat_map(|(support, _)| support.iter()) {
            occur.iter_mut().zip(m).for_each(|(occurs, &e)| *occurs |= e != 0);
        }
        let subspace = Subspace::new(linear.iter().map(row).collect(), &occur, budget)?;
        let Some(subspace) = subspace.filter(|subspace| subspace.free.len() <= others.len()) else {
            return Ok(None);
        };
        let roots = if subspace.free.is_empty() {
            self.route.method = "linear equations".into();
            vec![(Vec::new(), 1)]
        } else if subspace.elimination.pivots.iter().all(|pivot| !occur[pivot.column]) {
            // Equations that stand alone keep their exact coefficients, and so their multiple roots.
            let own = |m: &[i32]| Vec::from_iter(subspace.free.iter().map(|&j| m[j]));
            let supports = others
                .iter()
                .map(|(support, _)| Support::from_points(subspace.free.len(), support.iter().map(own)));
            let shape = Shape::plain(problem.shape.domain, subspace.free.len(), supports.collect());
            let terms = Vec::from_iter(others.iter().flat_map(|equation| equation.1).map(|&k| same_term(k)));
            let mut roots = self.solve_part("linear equations", problem.derived(shape, &terms, budget)?)?;
            for (x, &j) in roots.iter_mut().flat_map(|(root, _)| root.iter_mut().zip(&subspace.free)) {
                *x = x.shifted(-problem.scaling[j]);
            }
            roots
        } else {
            let Some(part) = restricted(&others, &coefficients, &subspace, budget)? else { return Ok(None) };
            self.solve_part("linear equations", part)?
        };
        problem.reserve_roots(roots.len() as f64, budget)?;
        let lift = |(root, multiplicity): Point| {
            (problem.unscaled_point(&subspace.lift(&root, Complex64::ONE)), multiplicity)
        };
        Ok(Some(roots.into_iter().map(lift).collect()))
    }
}

/// The equations on the subspace, in doubles. None if their roots would not survive that rounding, or if they
/// would be costlier than the linear algebra that is saved.
fn restricted(
    equations: &[Equation],
    coefficients: &[Complex64],
    subspace: &Subspace,
    budget: &Budget,
) -> Result<Option<Problem>> {
    let (forms, free) = (subspace.forms(), subspace.free.len());
    let growth = |m: &[i32]| -> f64 {
        m.iter()
            .zip(&forms)
            .filter(|(e, _)| **e > 0)
            .map(|(&e, form)| monomials(e.into(), form.len()))
            .product()
    };
    let terms_after = |(support, _): &Equation| {
        monomials(support.total_degree(), free + 1).min(support.iter().map(growth).sum())
    };
    let allowed = 2 * coefficients.len() + subspace.variables.pow(2) / free;
    if equations.len() > free || equations.iter().map(terms_after).sum::<f64>() > allowed as f64 {
        return Ok(None);
    }
    let (mut supports, mut values) = (Vec::new(), Vec::new());
    for (support, numbers) in equations {
        let mut terms = Vec::from_iter(support.iter().zip(numbers.iter().map(|&k| coefficients[k])));
        let polynomial = substituted(&mut terms, 0, (&forms, free), budget)?;
        if !polynomial.values().all(|c| c.is_finite()) {
            return Ok(None);
        }
        supports.push(Support::from_points(free, polynomial.keys()));
        values.extend(polynomial.values().map(exact));
    }
    Problem::new(Shape::plain(Domain::Affine, free, supports), &values, 0.0, budget).map(Some)
}
