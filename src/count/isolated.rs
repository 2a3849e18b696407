//! The isolated roots of a system that also has curves of roots: their number, and multiplication matrices.
//!
//! The elements of the quotient ring that vanish outside finitely many points are its largest
//! subspace `U` of finite dimension that multiplication keeps. `U` is a sum over the isolated roots
//! and the embedded points. Its elements are nilpotent at the latter, so the powers of a random one
//! leave the isolated roots alone. Every rank is learnt modulo a prime and reused in floating point.

use std::cell::OnceCell;

use crate::budget::Budget;
use crate::count::groebner::{Border, Trace};
use crate::error::{Error, Result};
use crate::linalg::{CharacteristicPolynomial, Field, Lu, Matrix, Residue, random_weights};

/// Picks independent columns of a matrix.
type Choose<'a, T> = &'a mut dyn FnMut(&Matrix<T>) -> Result<Vec<usize>>;

pub(super) struct IsolatedPart {
    pub border: Border,
    /// The isolated roots, with multiplicity.
    pub length: usize,
    /// The standard monomials that occur in `U`.
    support: Vec<usize>,
    has_embedded_points: bool,
    exact: OnceCell<Result<ExactMatrices>>,
}

struct ExactMatrices {
    stacked: Matrix<Residue>,
    /// The independent columns at each rank decision.
    columns: Vec<Vec<usize>>,
}

/// `U`, with a row for each of some standard monomials.
struct Finite<T> {
    basis: Matrix<T>,
    /// The rows on which the basis is the identity.
    free: Vec<usize>,
}

/// Multiplication by one variable within `U`. Most products are standard monomials again.
struct Action<T> {
    /// From one row to another.
    moves: Vec<[usize; 2]>,
    /// The rows whose products are on the border, and a column for the normal form of each.
    reduced: Vec<usize>,
    forms: Matrix<T>,
}

fn independent(matrix: &Matrix<Residue>, budget: &Budget) -> Result<Vec<usize>> {
    Ok(Lu::of_independent(matrix.clone(), budget)?.1)
}

fn random<T: Field>(rows: usize, columns: usize, rng: &mut fastrand::Rng) -> Matrix<T> {
    Matrix::from_fn(rows, columns, |_, _| T::random(rng))
}

fn side_by_side<T: Field>(rows: usize, blocks: &[&Matrix<T>]) -> Matrix<T> {
    let columns =
        Vec::from_iter(blocks.iter().flat_map(|block| (0..block.columns()).map(|j| block.column(j))));
    Matrix::from_fn(rows, columns.len(), |i, j| columns[j][i])
}

impl<T: Field> Action<T> {
    fn new(forms: &Matrix<T>, products: &[u32], support: &[usize]) -> Self {
        let product = |i: usize| products[support[i]] as usize;
        let reduced = Vec::from_iter((0..support.len()).filter(|&i| product(i) >= forms.columns()));
        let moves = (0..support.len()).filter_map(|i| Some([i, support.binary_search(&product(i)).ok()?]));
        let forms =
            Matrix::from_fn(reduced.len(), support.len(), |i, j| forms[(product(reduced[i]), support[j])]);
        Self { moves: moves.collect(), reduced, forms: forms.transposed() }
    }

    fn on(&self, elements: &Matrix<T>, budget: &Budget) -> Result<Matrix<T>> {
        let mut images = match self.reduced.len() {
            0 => Matrix::zeros(elements.rows(), elements.columns()),
            _ => self.forms.times(&elements.select_rows(&self.reduced), budget)?,
        };
        for j in 0..elements.columns() {
            self.moves.iter().for_each(|&[from, to]| images[(to, j)] = images[(to, j)] + elements[(from, j)]);
        }
        Ok(images)
    }
}

impl IsolatedPart {
    /// The trace's prime must be current, and the sources of `border` must span `U`.
    pub fn learn(trace: &Trace, border: Border, budget: &Budget) -> Result<Self> {
        let [rows, columns] = border.shape().map(|size| size as f64);
        budget.reserve(8.0 * (rows + 3.0 * columns) * columns, || "the search for isolated roots".into())?;
        let forms = border.forms(&trace.exact_leads(budget)?, budget)?;
        let support = (0..border.shifts.sources()).collect();
        let mut part =
            Self { border, length: 0, support, has_embedded_points: false, exact: OnceCell::new() };
        let finite = part.finite(&forms, &mut |matrix| independent(matrix, budget), budget)?;
        let Some(Finite { basis, free }) = finite.filter(|finite| !finite.free.is_empty()) else {
            return Ok(part);
        };
        part.support.retain(|&i| (0..basis.columns()).any(|j| basis[(i, j)] != Residue::ZERO));
        let free = Vec::from_iter(free.iter().map(|i| part.support.partition_point(|other| other < i)));
        let finite = Finite { basis: basis.select_rows(&part.support), free };
        let unit = part.random_element(&finite, &part.actions(&forms), budget)?;
        let embedded = CharacteristicPolynomial::of(unit, budget)?.multiplicity_of_zero();
        Ok(Self { length: finite.free.len() - embedded, has_embedded_points: embedded > 0, ..part })
    }

    /// About how many multiplications `matrices` takes.
    pub fn operations(&self) -> f64 {
        (self.border.shifts.multipliers() + 4) as f64 * (self.support.len() as f64).powi(3)
    }

    fn exact(&self, trace: &Trace, budget: &Budget) -> Result<&ExactMatrices> {
        let learn = || {
            let (forms, mut columns) = (self.border.forms(&trace.exact_leads(budget)?, budget)?, Vec::new());
            let record = &mut |matrix: &Matrix<Residue>| {
                independent(matrix, budget).inspect(|chosen| columns.push(chosen.clone()))
            };
            let stacked =
                self.restrict(&forms, record, budget)?.filter(|found| found.columns() == self.length);
            let stacked = stacked.ok_or_else(|| Error::limit("two counts of the isolated roots disagree"))?;
            Ok(ExactMatrices { stacked, columns })
        };
        self.exact.get_or_init(|| trace.prime.enter(learn)).as_ref().map_err(Error::clone)
    }

    /// The matrices modulo the trace's prime.
    pub fn exact_matrices(&self, trace: &Trace, budget: &Budget) -> Result<Matrix<Residue>> {
        Ok(self.exact(trace, budget)?.stacked.clone())
    }

    /// The identity and the matrix of each variable, stacked. None if a pivot is lost to rounding.
    pub fn matrices<T: Field>(
        &self,
        trace: &Trace,
        forms: &Matrix<T>,
        budget: &Budget,
    ) -> Result<Option<Matrix<T>>> {
        let mut recorded = self.exact(trace, budget)?.columns.iter().cloned();
        self.restrict(forms, &mut |_| Ok(recorded.next().unwrap_or_default()), budget)
    }

    fn actions<T: Field>(&self, forms: &Matrix<T>) -> Vec<Action<T>> {
        let shifts = &self.border.shifts;
        (1..shifts.multipliers()).map(|b| Action::new(forms, shifts.of(b), &self.support)).collect()
    }

    fn restrict<T: Field>(
        &self,
        forms: &Matrix<T>,
        choose: Choose<T>,
        budget: &Budget,
    ) -> Result<Option<Matrix<T>>> {
        let Some(finite) = self.finite(forms, choose, budget)? else { return Ok(None) };
        let (actions, size) = (self.actions(forms), finite.free.len());
        let mut basis = finite.basis.clone();
        if self.has_embedded_points {
            let unit = self.random_element(&finite, &actions, budget)?;
            // The random start makes the first columns the independent ones, in any scalar and basis.
            let mut isolated = random(size, size, &mut fastrand::Rng::with_seed(2));
            while isolated.columns() > self.length {
                let image = unit.times(&isolated, budget)?;
                let chosen = choose(&image)?;
                if chosen.len() == isolated.columns() {
                    break;
                }
                isolated = image.select_columns(&chosen);
            }
            basis = basis.times(&isolated, budget)?;
        }
        let Some(lu) = Lu::of(basis.clone(), budget)? else { return Ok(None) };
        let (size, images) =
            (basis.columns(), actions.iter().map(|action| lu.solve(&action.on(&basis, budget)?, budget)));
        let matrices = [Ok(Matrix::identity(size))].into_iter().chain(images).collect::<Result<Vec<_>>>()?;
        Ok(Some(Matrix::from_fn(matrices.len() * size, size, |i, j| matrices[i / size][(i % size, j)])))
    }

    /// The matrix of a random element of `U`, on `U`. Its product with each standard monomial takes one step
    /// from that with a smaller one.
    fn random_element<T: Field>(
        &self,
        finite: &Finite<T>,
        actions: &[Action<T>],
        budget: &Budget,
    ) -> Result<Matrix<T>> {
        let (Finite { basis, free }, parents) = (finite, &self.border.parents);
        let mut is_needed = vec![false; self.support.last().map_or(1, |last| last + 1)];
        self.support.iter().for_each(|&k| is_needed[k] = true);
        (1..is_needed.len())
            .rev()
            .for_each(|k| is_needed[parents[k - 1].1] = is_needed[parents[k - 1].1] || is_needed[k]);
        let element = basis.times(&random(free.len(), 1, &mut fastrand::Rng::with_seed(1)), budget)?;
        let (mut products, mut done) = (Matrix::zeros(basis.rows(), is_needed.len()), 1);
        products.column_mut(0).copy_from_slice(element.entries());
        while done < is_needed.len() {
            let end = (done..is_needed.len()).find(|&k| parents[k - 1].1 >= done).unwrap_or(is_needed.len());
            for (variable, action) in actions.iter().enumerate() {
                let own =
                    Vec::from_iter((done..end).filter(|&k| is_needed[k] && parents[k - 1].0 == variable));
                if !own.is_empty() {
                    let factors =
                        products.select_columns(&Vec::from_iter(own.iter().map(|k| parents[k - 1].1)));
                    let images = action.on(&factors, budget)?;
                    (0..own.len())
                        .for_each(|j| products.column_mut(own[j]).copy_from_slice(images.column(j)));
                }
            }
            done = end;
        }
        products.select_rows(free).select_columns(&self.support).times(basis, budget)
    }

    /// `U` is where a random linear form and all its powers lead to no monomial outside the support. Each power
    /// adds a block of conditions, until one adds none.
    fn finite<T: Field>(
        &self,
        forms: &Matrix<T>,
        choose: Choose<T>,
        budget: &Budget,
    ) -> Result<Option<Finite<T>>> {
        let (shifts, support, mut rng) = (&self.border.shifts, &self.support, fastrand::Rng::with_seed(0));
        // The same doubles in every scalar, so that the ranks carry over.
        let h =
            Vec::from_iter(random_weights(shifts.multipliers(), &mut rng).into_iter().map(T::from_double));
        let products = shifts.combine(forms, &h).select_rows(support);
        let outside = Vec::from_iter((0..forms.columns()).filter(|i| support.binary_search(i).is_err()));
        let (inside, mut next) = (products.select_columns(support), products.select_columns(&outside));
        drop(products);
        let mut blocks = Vec::<(Matrix<T>, Vec<usize>)>::new();
        loop {
            for (block, pivots) in &blocks {
                let known = block.times(&next.select_rows(pivots), budget)?;
                T::subtract_multiple(next.entries_mut(), T::ONE, known.entries());
            }
            let new = next.select_columns(&choose(&next)?);
            if new.columns() == 0 {
                break;
            }
            let Some(lu) = Lu::of(new.clone(), budget)? else { return Ok(None) };
            let mut inverse = Matrix::identity(new.columns());
            lu.substitute(&mut inverse, budget)?;
            let block = new.times(&inverse, budget)?;
            // Mixed, the first columns are the independent ones whichever pivots a scalar takes.
            next = inside
                .times(&block.times(&random(new.columns(), new.columns(), &mut rng), budget)?, budget)?;
            blocks.push((block, lu.pivot_rows().to_vec()));
        }
        if blocks.is_empty() {
            return Ok(Some(Finite {
                basis: Matrix::identity(support.len()),
                free: (0..support.len()).collect(),
            }));
        }
        let conditions = side_by_side(support.len(), &Vec::from_iter(blocks.iter().map(|block| &block.0)));
        let Some(lu) = Lu::of(conditions, budget)? else { return Ok(None) };
        Ok(Some(Finite { free: lu.free_rows().to_vec(), basis: lu.cokernel(budget)? }))
    }
}
