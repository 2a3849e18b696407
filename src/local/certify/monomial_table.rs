//! The monomials of a system and of its Jacobian, each as the product of two earlier ones.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::poly::Support;

/// The variables that occur, ascending, each with its positive exponent.
type Monomial = Vec<(u32, u32)>;

/// The derivative of a term by one variable: `factor` times its coefficient, times a monomial.
pub(super) struct Slope {
    pub term: usize,
    pub factor: u32,
    pub slot: usize,
}

/// Slot 0 holds 1, the next ones the variables, and the rest products.
#[derive(Default)]
pub(super) struct MonomialTable {
    variables: usize,
    products: Vec<[usize; 2]>,
    /// The values of the equations need only this many products.
    value_products: usize,
    /// The slot of each term.
    pub slots: Vec<usize>,
    /// The terms of each equation.
    pub equations: Vec<Range<usize>>,
    pub slopes: Vec<Slope>,
    /// The slopes of each entry of the Jacobian, row after row.
    pub entries: Vec<Range<usize>>,
}

impl MonomialTable {
    /// No exponent is negative.
    pub fn new(variables: usize, supports: &[Support]) -> Self {
        let mut monomial_table = Self { variables, ..Self::default() };
        let mut known = FxHashMap::default();
        let sparse = |m: &[i32]| -> Monomial {
            (0..).zip(m).filter(|(_, e)| **e != 0).map(|(j, e)| (j, e.unsigned_abs())).collect()
        };
        for support in supports {
            let first = monomial_table.slots.len();
            for m in support.iter() {
                let slot = monomial_table.slot(&sparse(m), &mut known);
                monomial_table.slots.push(slot);
            }
            monomial_table.equations.push(first..monomial_table.slots.len());
        }
        monomial_table.value_products = monomial_table.products.len();
        for (support, terms) in supports.iter().zip(monomial_table.equations.clone()) {
            for j in 0..variables {
                let first = monomial_table.slopes.len();
                for (m, term) in support.iter().zip(terms.clone()).filter(|(m, _)| m[j] != 0) {
                    let mut lowered = m.to_vec();
                    lowered[j] -= 1;
                    let slot = monomial_table.slot(&sparse(&lowered), &mut known);
                    monomial_table.slopes.push(Slope { term, factor: m[j].unsigned_abs(), slot });
                }
                monomial_table.entries.push(first..monomial_table.slopes.len());
            }
        }
        monomial_table
    }

    /// Halving keeps the recursion shallow, and the radii from growing with the degree.
    fn slot(&mut self, monomial: &[(u32, u32)], known: &mut FxHashMap<Monomial, usize>) -> usize {
        if let Some(&slot) = known.get(monomial) {
            return slot;
        }
        let factors = match *monomial {
            [] => return 0,
            [(j, 1)] => return 1 + j as usize,
            [(j, e)] => [e / 2, e - e / 2].map(|half| self.slot(&[(j, half)], known)),
            _ => {
                let (left, right) = monomial.split_at(monomial.len() / 2);
                [self.slot(left, known), self.slot(right, known)]
            }
        };
        self.products.push(factors);
        known.insert(monomial.to_vec(), self.variables + self.products.len());
        self.variables + self.products.len()
    }

    /// What each slot holds at a point, in any ring.
    #[inline]
    pub fn monomials<T: Clone>(
        &self,
        one: T,
        point: &[T],
        with_slopes: bool,
        mut multiply: impl FnMut(&T, &T) -> T,
    ) -> Vec<T> {
        let products = &self.products[..if with_slopes { self.products.len() } else { self.value_products }];
        let mut slots = Vec::with_capacity(1 + point.len() + products.len());
        slots.push(one);
        slots.extend_from_slice(point);
        for &[left, right] in products {
            slots.push(multiply(&slots[left], &slots[right]));
        }
        slots
    }
}
