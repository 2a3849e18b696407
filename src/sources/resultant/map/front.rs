//! The cokernel of a sparse matrix in staircase form, a panel of columns at a time.
//!
//! The cokernel of the columns so far is a space of linear forms on the rows that they reach. The next
//! panel is seen through those forms and through its new rows, and that small matrix, the front, is
//! factored. Together this is an LU of the whole with row pivoting, whose fill is never formed.

use std::ops::Range;

use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Field, Lu, Matrix, vectorized};

/// An old form as a pivot changes every row so far, and a new row changes none. So an old form has to be
/// larger by the inverse of this, which is also about how far the forms' entries may then exceed one.
const OLD_WEIGHT: f64 = 1.0 / 8.0;
/// This many rows are updated at once, within the cache.
const STRIP: usize = 128;

#[derive(Clone, Debug)]
pub(super) struct Front<T> {
    /// A column for each row of the matrix, with the value of each form and then zeros.
    forms: Matrix<T>,
    /// For each form, the row at which it is one and the others are zero.
    pub free: Vec<usize>,
    /// The rows that the current panel adds. They come first in the front, and the forms after them.
    new: Range<usize>,
    lu: Lu<T>,
    /// The sizes of the least and the largest pivot.
    pivots: [f64; 2],
    /// The form that each free row of the front becomes.
    slots: Vec<usize>,
    /// What each new form takes of each old form that was a pivot.
    mixture: Matrix<T>,
    strip: Matrix<T>,
    change: Matrix<T>,
}

impl<T> Default for Front<T> {
    fn default() -> Self {
        let (forms, free, new, lu, pivots, slots, mixture, strip, change) = Default::default();
        Self { forms, free, new, lu, pivots, slots, mixture, strip, change }
    }
}

impl<T> Front<T> {
    pub fn only_panel(&self) -> Option<&Lu<T>> {
        (self.new.start == 0).then_some(&self.lu)
    }
}

impl<T: Field> Front<T> {
    /// For a matrix of which no panel leaves more than `forms` forms.
    pub fn start(&mut self, rows: usize, forms: usize) {
        self.forms.reset(forms, rows);
        self.free.clear();
        (self.new, self.pivots) = (0..0, [f64::INFINITY, f64::MIN_POSITIVE]);
    }

    /// Begins a panel of zero columns that will reach no row from `end` on.
    pub fn open(&mut self, end: usize, columns: usize) {
        self.new = self.new.end..end;
        self.lu.matrix.reset(self.new.len() + self.free.len(), columns);
    }

    /// Adds entries, each with its row, to a column of the panel.
    #[inline(always)]
    pub fn add(&mut self, column: usize, entries: impl Iterator<Item = (usize, T)>) {
        let (new, old) = self.lu.matrix.column_mut(column).split_at_mut(self.new.len());
        let (first, forms) = (self.new.start, &self.forms);
        if first == 0 {
            return entries.for_each(|(row, entry)| new[row] = new[row] + entry);
        }
        vectorized(
            #[inline(always)]
            move || {
                // Four rows at a time, as storing the sums takes longer than forming them.
                let (mut waiting, mut count) = ([(0, T::ZERO); 4], 0);
                for (row, entry) in entries {
                    if let Some(k) = row.checked_sub(first) {
                        new[k] = new[k] + entry;
                        continue;
                    }
                    (waiting[count], count) = ((row, entry), (count + 1) % 4);
                    if count == 0 {
                        let [(i, a), (j, b), (k, c), (l, d)] = waiting;
                        let terms = forms
                            .column(i)
                            .iter()
                            .zip(forms.column(j))
                            .zip(forms.column(k))
                            .zip(forms.column(l));
                        for (sum, (((&w, &x), &y), &z)) in old.iter_mut().zip(terms) {
                            *sum = *sum + ((a * w + b * x) + (c * y + d * z));
                        }
                    }
                }
                for &(row, entry) in &waiting[..count] {
                    T::subtract_multiple_inline(old, -entry, forms.column(row));
                }
            },
        );
    }

    /// Factors the panel and renames the forms. False if its columns are found to be dependent.
    pub fn factor(&mut self, budget: &Budget) -> Result<bool> {
        let (new, matrix) = (self.new.len(), &mut self.lu.matrix);
        if !self.free.is_empty() {
            let weight = T::from_double(OLD_WEIGHT);
            (0..matrix.columns())
                .for_each(|j| matrix.column_mut(j)[new..].iter_mut().for_each(|x| *x = *x * weight));
        }
        if !self.lu.factor(budget)? {
            return Ok(false);
        }
        for (k, &row) in self.lu.pivot_rows().iter().enumerate() {
            let size = self.lu.matrix[(k, k)].size() / if row < new { 1.0 } else { OLD_WEIGHT };
            self.pivots = [self.pivots[0].min(size), self.pivots[1].max(size)];
        }

        // A form that stays free keeps its slot if it can. The others fill the gaps.
        let (before, after) = (self.free.len(), self.lu.free_rows().len());
        let vacated = self.lu.pivot_rows().iter().filter_map(|&row| row.checked_sub(new));
        let mut gaps = vacated.filter(|&slot| slot < after).chain(before..after);
        self.free.resize(before.max(after), 0);
        self.slots.clear();
        for &row in self.lu.free_rows() {
            let old = row.checked_sub(new);
            let slot = old.filter(|&slot| slot < after).or_else(|| gaps.next()).unwrap_or_default();
            self.free[slot] = old.map_or(self.new.start + row, |old| self.free[old]);
            self.slots.push(slot);
        }
        self.free.truncate(after);
        Ok(true)
    }

    /// Works out the forms that vanish on the panel that was just factored.
    pub fn update(&mut self, budget: &Budget) -> Result<()> {
        T::divide_by_lower(&mut self.lu.matrix, budget)?;
        let Self { forms, lu, slots, mixture, .. } = self;
        let (new, rank) = (self.new.clone(), lu.matrix.columns());
        let weights = (new.start > 0).then(|| [OLD_WEIGHT, 1.0 / OLD_WEIGHT].map(T::from_double));
        let old_pivots = lu.pivot_rows().iter().filter(|&&row| row >= new.len()).count();
        mixture.reset(slots.len(), old_pivots);
        let mut mixed = 0;
        for (k, &pivot) in lu.pivot_rows().iter().enumerate() {
            let is_old = pivot >= new.len();
            let target = if is_old { mixture.column_mut(mixed) } else { forms.column_mut(new.start + pivot) };
            mixed += usize::from(is_old);
            for ((&slot, &row), &x) in slots.iter().zip(lu.free_rows()).zip(&lu.matrix.column(k)[rank..]) {
                target[slot] = match weights {
                    Some([weight, _]) if is_old && row < new.len() => -(x * weight),
                    Some([_, inverse]) if !is_old && row >= new.len() => -(x * inverse),
                    _ => -x,
                };
            }
        }
        for (&slot, &row) in slots.iter().zip(lu.free_rows()).filter(|free| *free.1 < new.len()) {
            forms[(slot, new.start + row)] = T::ONE;
        }
        if old_pivots > 0 { self.update_old_rows(budget) } else { Ok(()) }
    }

    fn update_old_rows(&mut self, budget: &Budget) -> Result<()> {
        let Self { forms, lu, slots, mixture, strip, change, new, .. } = self;
        let slot_of = |row: &usize| row.checked_sub(new.len());
        let pivots: Vec<usize> = lu.pivot_rows().iter().filter_map(slot_of).collect();
        let moves =
            lu.free_rows().iter().zip(slots.iter()).filter_map(|(row, &to)| Some((slot_of(row)?, to)));
        let moves: Vec<(usize, usize)> = moves.filter(|(from, to)| from != to).collect();
        for start in (0..new.start).step_by(STRIP) {
            let rows = start..new.start.min(start + STRIP);
            strip.reset(pivots.len(), rows.len());
            for (k, row) in rows.clone().enumerate() {
                let values = forms.column_mut(row);
                for (entry, &slot) in strip.column_mut(k).iter_mut().zip(&pivots) {
                    *entry = std::mem::replace(&mut values[slot], T::ZERO);
                }
                moves.iter().for_each(|&(from, to)| values.swap(from, to));
            }
            T::multiply(change, mixture, strip, budget)?;
            rows.enumerate()
                .for_each(|(k, row)| T::subtract_multiple(forms.column_mut(row), -T::ONE, change.column(k)));
        }
        Ok(())
    }

    /// The smallest pivot over the largest, which is tiny when the columns are nearly dependent.
    pub fn pivot_ratio(&self) -> f64 {
        (self.pivots[0] / self.pivots[1]).min(1.0)
    }

    /// Writes the forms as columns. Row `k` of them is row `places[k]` of the matrix.
    pub fn finish(&mut self, places: &[u32], forms: &mut Matrix<T>) {
        const TILE: usize = 16;
        [&mut self.lu.matrix, &mut self.mixture].into_iter().for_each(Matrix::release_if_large);
        forms.reset(places.len(), self.free.len());
        for (start, places) in (0..).step_by(TILE).zip(places.chunks(TILE)) {
            for slot in 0..self.free.len() {
                for (entry, &place) in forms.column_mut(slot)[start..].iter_mut().zip(places) {
                    *entry = self.forms[(slot, place as usize)];
                }
            }
        }
        self.forms.release_if_large();
    }
}
