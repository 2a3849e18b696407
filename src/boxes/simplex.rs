//! The dual simplex method for variables that all have two bounds, on a dense tableau.
//!
//! Every basis is then dual feasible, so each objective starts from the last one's basis, and may stop at any
//! step. Nothing here is rigorous: it only proposes multipliers.

/// Rows come in blocks that fill the widest vector register.
const LANES: usize = 8;
type Block = [f64; LANES];

/// Variables are scaled to a size near one. A smaller entry is no pivot, and a smaller excess no violation.
const SMALL_PIVOT: f64 = 1e-9;
const SMALL_EXCESS: f64 = 1e-6;

#[derive(Clone, Copy, Default)]
struct Variable {
    name: usize,
    low: f64,
    high: f64,
}

/// The variable of each row is a combination of those of the columns.
#[derive(Default)]
pub(super) struct Tableau {
    /// By columns, each of `height` blocks.
    entries: Vec<Block>,
    height: usize,
    rows: Vec<Variable>,
    columns: Vec<Variable>,
    row_values: Vec<Block>,
    /// Each is at a bound.
    column_values: Vec<f64>,
    pivot_column: Vec<Block>,
    /// Of the ratio test: a ratio, what the column can mend, and the column.
    candidates: Vec<(f64, f64, usize)>,
    /// In operations on a block.
    pub work: u64,
}

pub(super) enum Outcome {
    /// This row gives that bound. It is attained if the flag is set.
    Bound(usize, f64, bool),
    /// This row cannot meet its bounds.
    Infeasible(usize),
}

#[inline(always)]
fn add_multiple(to: &mut [Block], factor: f64, column: &[Block]) {
    for (to, column) in to.iter_mut().zip(column) {
        *to = std::array::from_fn(|k| to[k] + factor * column[k]);
    }
}

impl Tableau {
    /// Starts anew with zero entries. The columns' variables lie in [-1, 1] and are named from zero, and the
    /// rows' names follow.
    pub fn reset(&mut self, columns: usize, rows: impl Iterator<Item = [f64; 2]>) {
        self.columns.clear();
        self.columns.extend((0..columns).map(|name| Variable { name, low: -1.0, high: 1.0 }));
        self.rows.clear();
        self.rows.extend(rows.zip(columns..).map(|([low, high], name)| Variable { name, low, high }));
        self.height = self.rows.len().div_ceil(LANES);
        for (blocks, count) in
            [(&mut self.entries, columns), (&mut self.row_values, 1), (&mut self.pivot_column, 1)]
        {
            blocks.clear();
            blocks.resize(count * self.height, [0.0; LANES]);
        }
        self.column_values.clear();
        self.column_values.resize(columns, 0.0);
    }

    #[inline(always)]
    fn entry(&self, row: usize, column: usize) -> f64 {
        self.entries[column * self.height + row / LANES][row % LANES]
    }

    #[inline(always)]
    pub fn set(&mut self, row: usize, column: usize, value: f64) {
        self.entries[column * self.height + row / LANES][row % LANES] = value;
    }

    #[inline(always)]
    fn value(&self, row: usize) -> f64 {
        self.row_values[row / LANES][row % LANES]
    }

    /// Each variable's name and value.
    pub fn point(&self) -> impl Iterator<Item = (usize, f64)> {
        let values = self.row_values.as_flattened().iter().take(self.rows.len()).chain(&self.column_values);
        self.rows.iter().chain(&self.columns).map(|variable| variable.name).zip(values.copied())
    }

    /// A row's variable by name, and the names and factors of its combination.
    pub fn row(&self, row: usize) -> (usize, impl Iterator<Item = (usize, f64)>) {
        (
            self.rows[row].name,
            self.columns.iter().enumerate().map(move |(j, column)| (column.name, self.entry(row, j))),
        )
    }

    /// Of a row's variable.
    pub fn narrow(&mut self, row: usize, low: f64, high: f64) {
        (self.rows[row].low, self.rows[row].high) = (low, high);
    }

    #[inline(always)]
    fn shift(&mut self, column: usize, to: f64) {
        let step = to - std::mem::replace(&mut self.column_values[column], to);
        if step != 0.0 {
            add_multiple(&mut self.row_values, step, &self.entries[column * self.height..][..self.height]);
        }
    }

    /// Exchanges two variables, at the same point.
    #[inline(always)]
    fn pivot(&mut self, row: usize, column: usize) {
        let (height, (block, lane)) = (self.height, (row / LANES, row % LANES));
        let inverse = self.entry(row, column).recip();
        self.pivot_column.fill([0.0; LANES]);
        add_multiple(&mut self.pivot_column, inverse, &self.entries[column * height..][..height]);
        for entries in self.entries.chunks_exact_mut(height) {
            let factor = entries[block][lane];
            if factor != 0.0 {
                add_multiple(entries, -factor, &self.pivot_column);
                entries[block][lane] = -factor * inverse;
            }
        }
        self.pivot_column[block][lane] = inverse;
        self.entries[column * height..][..height].copy_from_slice(&self.pivot_column);
        std::mem::swap(&mut self.rows[row], &mut self.columns[column]);
        std::mem::swap(&mut self.row_values[block][lane], &mut self.column_values[column]);
        self.work += (self.columns.len() * (height + 4)) as u64;
    }

    /// Gaussian elimination: solves each of the first rows for one of the first variables, if it can.
    #[inline(always)]
    pub fn eliminate(&mut self, rows: usize, variables: usize) {
        for row in 0..rows {
            let (mut best, mut size) = (None, 1e-3);
            for j in 0..variables {
                if self.columns[j].name == j && self.entry(row, j).abs() > size {
                    (best, size) = (Some(j), self.entry(row, j).abs());
                }
            }
            if let Some(column) = best {
                self.pivot(row, column);
            }
        }
    }

    /// The row of a variable, which is given one if need be.
    #[inline(always)]
    fn make_basic(&mut self, name: usize) -> Option<usize> {
        let Some(column) = self.columns.iter().position(|variable| variable.name == name) else {
            return self.rows.iter().position(|variable| variable.name == name);
        };
        let size = |row: &usize| self.entry(*row, column).abs();
        let row =
            (0..self.rows.len()).max_by(|a, b| size(a).total_cmp(&size(b))).filter(|row| size(row) > 1e-6)?;
        self.pivot(row, column);
        Some(row)
    }

    /// The least value of a variable if `sign` is 1, and the greatest if it is -1.
    #[inline(always)]
    pub fn optimize(&mut self, name: usize, sign: f64, most_steps: usize) -> Option<Outcome> {
        let goal = self.make_basic(name)?;
        for j in 0..self.columns.len() {
            let (cost, Variable { low, high, .. }) = (sign * self.entry(goal, j), self.columns[j]);
            let is_low = if cost.abs() > SMALL_PIVOT { cost > 0.0 } else { self.column_values[j] < high };
            self.shift(j, if is_low { low } else { high });
        }
        self.work += (self.columns.len() * (self.height + 4)) as u64;
        for _ in 0..most_steps {
            let (mut worst, mut excess) = (goal, SMALL_EXCESS);
            for (i, (row, value)) in self.rows.iter().zip(self.row_values.as_flattened()).enumerate() {
                let own = if row.low - value > value - row.high { row.low - value } else { value - row.high };
                if own > excess && i != goal {
                    (worst, excess) = (i, own);
                }
            }
            let (value, Variable { low, high, .. }) = (self.value(goal), self.rows[goal]);
            if if sign > 0.0 { value > high + SMALL_EXCESS } else { value < low - SMALL_EXCESS } {
                return Some(Outcome::Infeasible(goal));
            } else if worst == goal {
                return Some(Outcome::Bound(goal, value, true));
            } else if !self.mend(worst, excess, goal) {
                return Some(Outcome::Infeasible(worst));
            }
        }
        Some(Outcome::Bound(goal, self.value(goal), false))
    }

    /// Brings a row to its bound at the least cost to the goal. Columns that cannot do it alone go to their
    /// other bound, and the next one takes the row's place.
    #[inline(always)]
    fn mend(&mut self, row: usize, mut excess: f64, goal: usize) -> bool {
        let direction = if self.value(row) < self.rows[row].low { 1.0 } else { -1.0 };
        self.candidates.clear();
        for (j, column) in self.columns.iter().enumerate() {
            let (entry, way) = (self.entry(row, j), column.low + column.high - 2.0 * self.column_values[j]);
            let gain = direction * entry * way;
            if gain > 0.0 && entry.abs() > SMALL_PIVOT {
                // Among equal costs, the larger pivot wins.
                self.candidates.push(((self.entry(goal, j).abs() + SMALL_PIVOT) / entry.abs(), gain, j));
            }
        }
        loop {
            let (mut cheapest, mut ratio) = (None, f64::INFINITY);
            for (k, candidate) in self.candidates.iter().enumerate() {
                if candidate.0 < ratio {
                    (cheapest, ratio) = (Some(k), candidate.0);
                }
            }
            let Some(cheapest) = cheapest else { return false };
            self.work += (self.candidates.len() + self.height) as u64;
            let (_, gain, j) = self.candidates.swap_remove(cheapest);
            let (Variable { low, high, .. }, at) = (self.columns[j], self.column_values[j]);
            if gain < excess - SMALL_EXCESS {
                self.shift(j, if at - low < high - at { high } else { low });
                excess -= gain;
            } else {
                self.shift(j, at + direction * excess / self.entry(row, j));
                self.pivot(row, j);
                self.column_values[j] =
                    if direction > 0.0 { self.columns[j].low } else { self.columns[j].high };
                return true;
            }
        }
    }
}
