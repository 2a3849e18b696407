//! Symbolic preprocessing: from multiples of polynomials to a matrix with a reducer for every column
//! that can have one.

use rustc_hash::FxHashMap;

use super::monomials::{Monomial, Monomials};
use super::pairs::{Leader, reducer};
use super::reduction::{Reduction, Row};
use crate::budget::Budget;
use crate::error::Result;

/// One step does about this many operations.
const STEP: usize = 1 << 16;
const EMPTY: u32 = u32::MAX;

/// A polynomial's number, and the monomial to multiply it by.
pub(super) type Multiple = (u32, Monomial);

/// The monomials of one matrix, in the order in which they were met. This table is far smaller than
/// that of all monomials, and is asked once for each entry.
struct Columns {
    monomials: Vec<Monomial>,
    keys: Vec<u64>,
    /// Open addressing by the top bits of the key. At most a quarter is in use.
    slots: Vec<u32>,
}

impl Columns {
    #[inline(always)]
    fn slot_of(&self, key: u64) -> usize {
        let mut slot = (key >> (64 - self.slots.len().trailing_zeros())) as usize;
        while self.keys.get(self.slots[slot] as usize).is_some_and(|&other| other != key) {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    /// The columns of the last terms are `known`.
    fn of_products(
        &mut self,
        terms: &[Monomial],
        multiplier: Monomial,
        known: &[u32],
        table: &mut Monomials,
    ) -> Vec<u32> {
        let (shift, unknown) = (table.key(multiplier), terms.len() - known.len());
        let mut columns = Vec::with_capacity(terms.len());
        columns.resize(unknown, 0);
        for (column, &term) in columns.iter_mut().zip(terms) {
            let key = table.key(term).wrapping_add(shift);
            *column = self.slots[self.slot_of(key)];
            if *column == EMPTY {
                *column = self.add(key, table.product(term, multiplier));
            }
        }
        columns.extend_from_slice(known);
        columns
    }

    #[inline(never)]
    fn add(&mut self, key: u64, monomial: Monomial) -> u32 {
        let mut placed = self.keys.len();
        self.keys.push(key);
        self.monomials.push(monomial);
        if 4 * self.keys.len() > self.slots.len() {
            (self.slots, placed) = (vec![EMPTY; 4 * self.slots.len()], 0);
        }
        for column in placed..self.keys.len() {
            let slot = self.slot_of(self.keys[column]);
            self.slots[slot] = column as u32;
        }
        self.keys.len() as u32 - 1
    }
}

/// How many of their last entries two lists share.
fn common_end(a: &[Monomial], b: &[Monomial]) -> usize {
    let blocks = a.as_rchunks::<16>().1.iter().rev().zip(b.as_rchunks::<16>().1.iter().rev());
    let whole = 16 * blocks.take_while(|(a, b)| a == b).count();
    whole + a.iter().rev().zip(b.iter().rev()).skip(whole).take_while(|(a, b)| a == b).count()
}

/// A matrix that is being built.
pub(super) struct Symbolic {
    /// The reducers that were given, and then the rows.
    given: Vec<Multiple>,
    given_reducers: usize,
    /// Those, and then the reducers that were found.
    expanded: Vec<Row>,
    columns: Columns,
    /// The last of them with each multiplier. Reduced polynomials tend to end in the same monomials.
    latest: FxHashMap<Monomial, usize>,
    /// Whether a given reducer starts in each column.
    covered: Vec<bool>,
    /// The columns before this one have a reducer or are free.
    settled: usize,
    free: Vec<u32>,
    entries: usize,
}

impl Symbolic {
    /// `reducers` have distinct leading monomials.
    pub fn new(rows: &[Multiple], reducers: &[Multiple]) -> Self {
        let (monomials, keys) = (Vec::with_capacity(64), Vec::with_capacity(64));
        Self {
            given: [reducers, rows].concat(),
            given_reducers: reducers.len(),
            expanded: Vec::with_capacity(2 * (rows.len() + reducers.len())),
            columns: Columns { monomials, keys, slots: vec![EMPTY; 256] },
            latest: FxHashMap::default(),
            covered: Vec::new(),
            settled: 0,
            free: Vec::new(),
            entries: 0,
        }
    }

    pub fn is_done(&self) -> bool {
        self.expanded.len() >= self.given.len() && self.settled == self.columns.keys.len()
    }

    pub fn bytes(&self) -> f64 {
        (4 * self.entries + 64 * self.expanded.len() + 96 * self.columns.keys.len()) as f64
    }

    /// Adds some rows, drawing reducers from `leaders`. Returns the operations done.
    pub fn step(&mut self, leaders: &[Leader], supports: &[Vec<Monomial>], table: &mut Monomials) -> f64 {
        let mut operations = 0;
        while operations < STEP && !self.is_done() {
            let (polynomial, multiplier) = match self.given.get(self.expanded.len()) {
                Some(&multiple) => multiple,
                None => {
                    let (column, monomial) = (self.settled, self.columns.monomials[self.settled]);
                    self.settled += 1;
                    operations += 150 + 4 * table.variables() + leaders.len() / 4;
                    if self.covered.get(column) == Some(&true) {
                        continue;
                    }
                    let Some(leader) = reducer(leaders, monomial, table) else {
                        self.free.push(column as u32);
                        continue;
                    };
                    (leader.polynomial, table.quotient(monomial, leader.monomial))
                }
            };
            let terms = &supports[polynomial as usize];
            let known = self.latest.insert(multiplier, self.expanded.len()).map_or(&[][..], |row| {
                let Row { polynomial, columns } = &self.expanded[row];
                &columns[columns.len() - common_end(terms, &supports[*polynomial as usize])..]
            });
            let columns = self.columns.of_products(terms, multiplier, known, table);
            if self.expanded.len() < self.given_reducers {
                self.covered.resize(self.columns.keys.len(), false);
                self.covered[columns[0] as usize] = true;
            }
            self.entries += columns.len();
            operations += 4 * columns.len() - 3 * known.len() + 50;
            self.expanded.push(Row { polynomial, columns });
        }
        operations as f64
    }

    /// Sorts the columns of a matrix that is done.
    pub fn finish(self, table: &Monomials) -> Reduction {
        let Self { mut expanded, mut free, .. } = self;
        let mut order: Vec<(Monomial, u32)> = self.columns.monomials.into_iter().zip(0..).collect();
        order.sort_unstable_by(|a, b| table.compare(b.0, a.0));
        let mut sorted = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(old, new)| sorted[old.1 as usize] = new);
        for columns in expanded.iter_mut().map(|row| &mut row.columns).chain([&mut free]) {
            columns.iter_mut().for_each(|column| *column = sorted[*column as usize]);
        }
        let rows = expanded.drain(self.given_reducers..self.given.len()).collect();
        expanded.sort_unstable_by_key(|row| row.columns[0]);
        free.sort_unstable();
        Reduction { monomials: order.into_iter().map(|old| old.0).collect(), reducers: expanded, rows, free }
    }

    /// All the steps, and then `finish`.
    pub fn complete(
        mut self,
        leaders: &[Leader],
        supports: &[Vec<Monomial>],
        table: &mut Monomials,
        budget: &Budget,
    ) -> Result<Reduction> {
        while !self.is_done() {
            budget.check()?;
            budget.reserve(self.bytes() + table.bytes(), || "a table of normal forms".into())?;
            self.step(leaders, supports, table);
        }
        Ok(self.finish(table))
    }
}
