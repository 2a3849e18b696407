//! Whether a trace is what it claims to be. F4 knows monomials by random keys, and a proof must not.

use super::Trace;
use super::monomials::Monomial;
use super::reduction::{Reduction, Row};
use crate::poly::Support;

impl Trace {
    /// Whether every replay that meets no zero pivot and drops nothing but zeros makes members of the
    /// ideal of these equations, with the leading monomials of the trace.
    pub fn is_sound(&self, supports: &[Support]) -> bool {
        let points: Vec<&[i32]> = supports.iter().flat_map(Support::iter).collect();
        let (inputs, mut next) = (self.inputs.len(), self.inputs.len() + 1);
        let is_read = self.inputs.iter().zip(&self.terms[1..]).all(|(numbers, terms)| {
            terms.iter().map(|&m| self.table.exponents(m)).eq(numbers.iter().map(|&k| points[k]))
        });
        let is_made = self.steps.iter().all(|step| {
            let Reduction { monomials, rows, free, .. } = &step.reduction;
            let is_member = |row: &Row| (1..next).contains(&(row.polynomial as usize));
            let is_valid = rows.iter().all(is_member) && self.is_sound_matrix(&step.reduction, next);
            let has_terms = step.outputs.iter().zip(&self.terms[next..]).all(|(places, terms)| {
                let monomial = |&place: &u32| monomials[free[place as usize] as usize];
                places.is_sorted() && places.iter().map(monomial).eq(terms.iter().copied())
            });
            next += step.outputs.len();
            is_valid && has_terms
        });
        let leads = self.leaders.iter().all(|leader| {
            let polynomial = leader.polynomial as usize;
            (inputs + 1..next).contains(&polynomial) && self.terms[polynomial][0] == leader.monomial
        });
        is_read && is_made && leads
    }

    /// The columns descend, each is free or has one monic reducer among the first `known` polynomials, and
    /// each row is a multiple of its polynomial.
    fn is_sound_matrix(&self, matrix: &Reduction, known: usize) -> bool {
        let Reduction { monomials, reducers, rows, free } = matrix;
        let mut settled: Vec<u32> = reducers.iter().map(|row| row.columns[0]).chain(free.clone()).collect();
        settled.sort_unstable();
        let is_multiple = |Row { polynomial, columns }: &Row| {
            let terms = &self.terms[*polynomial as usize];
            let ratio = |(&column, &term): (&u32, &Monomial)| {
                let product = self.table.exponents(monomials[column as usize]);
                product.iter().zip(self.table.exponents(term)).map(|(a, b)| a - b)
            };
            let first: Vec<i32> = ratio((&columns[0], &terms[0])).collect();
            columns.len() == terms.len()
                && columns.is_sorted()
                && first.iter().all(|&e| e >= 0)
                && columns.iter().zip(terms).all(|pair| ratio(pair).eq(first.iter().copied()))
        };
        monomials.is_sorted_by(|&a, &b| self.table.compare(a, b).is_gt())
            && free.is_sorted()
            && settled.into_iter().eq(0..monomials.len() as u32)
            && reducers.iter().all(|row| (self.inputs.len() + 1..known).contains(&(row.polynomial as usize)))
            && reducers.iter().chain(rows).all(is_multiple)
    }
}
