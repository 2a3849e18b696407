//! The record of one run of F4, and its replay on the same polynomials in another scalar.

use super::echelon::Echelon;
use super::monomials::{Monomial, Monomials};
use super::pairs::Leader;
use super::reduction::Reduction;
use super::symbolic::Symbolic;
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Field, Lu, Matrix, Prime, Residue};

/// A reduction whose remainders are independent, and the polynomials of their reduced echelon form.
pub(crate) struct Step {
    pub reduction: Reduction,
    /// The places of each new polynomial's terms among the free columns, its pivot first.
    pub outputs: Vec<Vec<u32>>,
}

/// The numbers that decide whether some coefficients follow a trace. They do if no pivot is zero and
/// every dropped entry is.
pub(crate) struct Check<T> {
    /// Those of each step's elimination with row pivoting, in the scale of the unreduced rows.
    pub pivots: Vec<T>,
    /// The entries of the new monic polynomials at monomials that they do not have in the trace.
    pub dropped: Vec<T>,
}

/// Polynomial 0 is the constant 1. The equations follow it, and then the outputs of each step.
pub(crate) struct Trace {
    pub prime: Prime,
    pub(super) table: Monomials,
    /// The minimal basis, ascending.
    pub(super) leaders: Vec<Leader>,
    /// For each equation, which coefficient each of its sorted terms has.
    pub inputs: Vec<Vec<usize>>,
    pub steps: Vec<Step>,
    /// Takes each leading monomial to its normal form.
    pub(super) leads: Reduction,
    pub(super) terms: Vec<Vec<Monomial>>,
    pub(super) residues: Vec<Vec<Residue>>,
    /// The monomials and polynomials of the largest matrix.
    pub largest: [usize; 2],
}

impl Trace {
    /// Whether there are finitely many roots: some power of each variable is a leading monomial.
    pub fn is_finite(&self) -> bool {
        (0..self.table.variables()).all(|j| {
            self.leaders
                .iter()
                .any(|leader| self.table.exponents(leader.monomial)[j] == self.table.degree(leader.monomial))
        })
    }

    pub fn leading_exponents(&self) -> impl Iterator<Item = &[i32]> {
        self.leaders.iter().map(|leader| self.table.exponents(leader.monomial))
    }

    /// The multiplications in a replay.
    pub fn operations(&self) -> f64 {
        let reduce = |r: &Reduction| r.rows.len() as f64 * r.entries() as f64;
        let solve = |r: &Reduction| (r.rows.len() as f64).powi(2) * r.free.len() as f64;
        self.steps.iter().map(|step| reduce(&step.reduction) + solve(&step.reduction)).sum::<f64>()
            + reduce(&self.leads)
    }

    /// The scalars that a replay holds at once.
    pub fn scalars(&self) -> f64 {
        let matrices = self.steps.iter().map(|step| &step.reduction).chain([&self.leads]);
        let widest = matrices
            .map(|r| r.rows.len().min(64) * r.monomials.len() + 2 * r.rows.len() * r.free.len())
            .max();
        (self.residues.iter().map(Vec::len).sum::<usize>() + widest.unwrap_or(0)) as f64
    }

    /// The normal forms of the leading monomials modulo the prime, which must be the current one.
    pub fn exact_leads(&self, budget: &Budget) -> Result<Matrix<Residue>> {
        self.leads.remainders(&self.residues, budget)
    }

    /// The matrix that takes some monomials to their normal forms, and the exponents of its free columns.
    pub fn normal_forms(
        &self,
        monomials: &[Vec<i32>],
        budget: &Budget,
    ) -> Result<(Reduction, Vec<Vec<i32>>)> {
        let mut table = self.table.clone();
        let rows: Vec<_> = monomials.iter().map(|m| (0, table.intern(m))).collect();
        let matrix = Symbolic::new(&rows, &[]).complete(&self.leaders, &self.terms, &mut table, budget)?;
        let free =
            matrix.free.iter().map(|&k| table.exponents(matrix.monomials[k as usize]).to_vec()).collect();
        Ok((matrix, free))
    }

    /// The normal forms of the leading monomials. None if a pivot is lost to rounding.
    pub fn replay<T: Field>(&self, coefficients: &[T], budget: &Budget) -> Result<Option<Matrix<T>>> {
        let polynomials = self.polynomials(coefficients, None, budget)?;
        polynomials.map(|polynomials| self.leads.remainders(&polynomials, budget)).transpose()
    }

    /// A replay that keeps what shows whether it was valid. None if a pivot is zero or not finite.
    pub fn check<T: Field>(&self, coefficients: &[T], budget: &Budget) -> Result<Option<Check<T>>> {
        let mut check = Check { pivots: Vec::new(), dropped: Vec::new() };
        Ok(self.polynomials(coefficients, Some(&mut check), budget)?.map(|_| check))
    }

    /// Whether other coefficients follow the trace modulo the current prime, which may be any. Their ideal
    /// then has all these leading monomials, and so at most as many roots. It has no others if the rows
    /// that the trace left out still reduce to zero, as they do when it was learned on a generic member of
    /// a family and these coefficients are a member.
    pub fn holds_for(&self, coefficients: &[Residue], budget: &Budget) -> Result<bool> {
        let mut polynomials = self.equations(coefficients);
        for (done, Step { reduction, outputs }) in self.steps.iter().enumerate() {
            let mut echelon = Echelon::new();
            while !echelon.is_done(reduction) {
                budget.advance(done, self.steps.len())?;
                echelon.reduce(reduction, &polynomials, budget)?;
            }
            let mut rows = echelon.basis.rows;
            rows.sort_unstable_by_key(|row| row.0);
            if !rows.iter().map(|row| row.0).eq(outputs.iter().map(|places| places[0] as usize)) {
                return Ok(false);
            }
            for ((_, row), places) in rows.iter().zip(outputs) {
                if absent(places, row.len()).any(|place| row[place] != Residue::ZERO) {
                    return Ok(false);
                }
                polynomials.push(places.iter().map(|&place| row[place as usize]).collect());
            }
        }
        Ok(true)
    }

    fn equations<T: Field>(&self, coefficients: &[T]) -> Vec<Vec<T>> {
        let equations = self.inputs.iter().map(|terms| terms.iter().map(|&k| coefficients[k]).collect());
        [vec![T::ONE]].into_iter().chain(equations).collect()
    }

    fn polynomials<T: Field>(
        &self,
        coefficients: &[T],
        mut check: Option<&mut Check<T>>,
        budget: &Budget,
    ) -> Result<Option<Vec<Vec<T>>>> {
        let mut polynomials = self.equations(coefficients);
        for (done, step) in self.steps.iter().enumerate() {
            budget.advance(done, self.steps.len())?;
            let mut remainders = step.reduction.remainders(&polynomials, budget)?;
            let pivots: Vec<usize> = step.outputs.iter().map(|places| places[0] as usize).collect();
            let scales = equilibrate_rows(&mut remainders);
            let Some(lu) = Lu::of(remainders.select_columns(&pivots), budget)? else { return Ok(None) };
            let echelon = lu.solve(&remainders, budget)?;
            for (k, places) in step.outputs.iter().enumerate() {
                polynomials.push(places.iter().map(|&place| echelon[(k, place as usize)]).collect());
                if let Some(check) = &mut check {
                    check.pivots.push(lu.matrix[(k, k)] * scales[lu.pivot_rows()[k]].inverse());
                    let dropped =
                        absent(places, echelon.columns()).filter(|j| pivots.binary_search(j).is_err());
                    check.dropped.extend(dropped.map(|place| echelon[(k, place)]));
                }
            }
        }
        Ok(Some(polynomials))
    }
}

/// The numbers below `end` that are not among some ascending places.
fn absent(places: &[u32], end: usize) -> impl Iterator<Item = usize> {
    let mut places = places.iter().peekable();
    (0..end).filter(move |&k| places.next_if(|&&place| place as usize == k).is_none())
}

/// Brings each row's largest entry near one, so that pivoting compares like with like. Returns the factors.
fn equilibrate_rows<T: Field>(matrix: &mut Matrix<T>) -> Vec<T> {
    let mut sizes = vec![f64::MIN_POSITIVE; matrix.rows()];
    for j in 0..matrix.columns() {
        sizes.iter_mut().zip(matrix.column(j)).for_each(|(size, entry)| *size = size.max(entry.size()));
    }
    let scales: Vec<T> =
        sizes.iter().map(|size| T::from_double((-size.min(1e300).log2().round()).exp2())).collect();
    for j in 0..matrix.columns() {
        matrix.column_mut(j).iter_mut().zip(&scales).for_each(|(entry, &scale)| *entry = *entry * scale);
    }
    scales
}
