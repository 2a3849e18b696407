//! An elimination template: the trace of F4 at generic parameters, flattened for replay in lanes.
//!
//! Where no pivot is zero, the replay gives a Gröbner basis with the generic leading monomials. The
//! instance then has the generic number of roots, and no curve. The same replay goes on to the matrix
//! of multiplication by a linear form, on the standard monomials.

use std::mem::replace;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::residue::LONGEST_SUM;
use crate::budget::Budget;
use crate::count::groebner::{Reduction, Step, Trace};
use crate::error::Result;
use crate::judge::batch::{Isa, Lanes, Mask, Number, eliminate, sized};

/// The linear form whose multiplication matrix is taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    /// The cheapest, which may fail to tell roots apart.
    LastVariable,
    Random,
}

/// A polynomial times a monomial: where its coefficients start among the values, and their columns.
#[derive(Debug)]
struct Multiple {
    start: usize,
    columns: Box<[u32]>,
}

#[derive(Debug)]
struct Sweep {
    reducers: Vec<Multiple>,
    /// Each with the reducers that it reaches.
    rows: Vec<(Multiple, Box<[u32]>)>,
    /// The columns that are left, in the order in which they are wanted.
    kept: Vec<u32>,
}

/// Rows whose remainders, with the pivots' columns first, are brought to echelon form.
#[derive(Debug)]
struct Stage {
    sweep: Sweep,
    /// For each row and each column after the pivots, whether the new polynomial has that term.
    present: Vec<bool>,
}

#[derive(Debug)]
pub(super) struct Template {
    /// The coefficient of each term of the equations, in the trace's order.
    inputs: Vec<usize>,
    /// The weights of the random form.
    weights: Vec<f64>,
    stages: Vec<Stage>,
    /// For each form: its products with the standard monomials, then the variables that are not standard.
    actions: [Sweep; 2],
    values: usize,
    width: usize,
    pub basis: Basis,
    pub matrix: [usize; 2],
    /// The multiplications of a replay.
    pub operations: f64,
}

/// How coordinates are read from the values of the standard monomials, of which 1 is the first.
#[derive(Debug)]
pub(super) struct Basis {
    pub size: usize,
    /// For the variables that are standard, which come next: all places of `m` and of its multiple.
    pub pairs: Vec<Vec<[u32; 2]>>,
    /// For each variable, its place among those, followed by the others.
    pub places: Vec<usize>,
}

/// The buffers of a replay.
#[derive(Default)]
pub(super) struct Replay<S, T> {
    values: Vec<T>,
    /// All zero between rows.
    row: Vec<T>,
    weights: Vec<Lanes<S>>,
    /// The sizes of all pivots.
    pub pivots: Vec<Lanes<S>>,
    /// The summed size of the entries that the generic polynomials do not have.
    pub dropped: Lanes<S>,
    /// The remainders of the last sweep, row after row.
    pub block: Vec<T>,
}

impl Sweep {
    fn new(
        reduction: &Reduction,
        rows: impl Iterator<Item = Multiple>,
        kept: Vec<u32>,
        starts: &[usize],
    ) -> Self {
        let with_reach = |row: Multiple| {
            let mut reached = vec![false; reduction.monomials.len()];
            row.columns.iter().for_each(|&column| reached[column as usize] = true);
            let mut reach = Vec::new();
            for (k, reducer) in (0..).zip(&reduction.reducers) {
                if reached[reducer.columns[0] as usize] {
                    reducer.columns.iter().for_each(|&column| reached[column as usize] = true);
                    reach.push(k);
                }
            }
            (row, reach.into())
        };
        Self {
            reducers: multiples(&reduction.reducers, starts).collect(),
            rows: rows.map(with_reach).collect(),
            kept,
        }
    }

    fn operations(&self) -> f64 {
        let reach = self.rows.iter().flat_map(|row| &row.1);
        reach.map(|&k| self.reducers[k as usize].columns.len()).sum::<usize>() as f64
    }

    fn run<S: Isa, T: Number<S>>(&self, Replay { values, row, weights, block, .. }: &mut Replay<S, T>) {
        let block = sized(block, self.rows.len() * self.kept.len());
        let (values, row, weights) = (&values[..], &mut row[..], sized(weights, self.rows.len()));
        S::run(
            #[inline(always)]
            move || {
                let parts = self.rows.iter().zip(block.chunks_exact_mut(self.kept.len())).zip(weights);
                for (((multiple, reach), remainder), weight) in parts {
                    for (&column, &value) in multiple.columns.iter().zip(&values[multiple.start..]) {
                        row[column as usize] = value;
                    }
                    for &k in reach {
                        let Multiple { start, columns } = &self.reducers[k as usize];
                        let factor = replace(&mut row[columns[0] as usize], T::ZERO).settled().negated();
                        for (&column, &value) in columns[1..].iter().zip(&values[start + 1..]) {
                            let entry = &mut row[column as usize];
                            *entry = entry.plus(factor, value);
                        }
                    }
                    let mut largest = Lanes::ZERO;
                    for (entry, &column) in remainder.iter_mut().zip(&self.kept) {
                        *entry = replace(&mut row[column as usize], T::ZERO).settled();
                        largest = largest.at_least(entry.size());
                    }
                    *weight = largest.inverse();
                }
            },
        );
    }
}

fn multiples(rows: &[crate::count::groebner::Row], starts: &[usize]) -> impl Iterator<Item = Multiple> {
    rows.iter()
        .map(|row| Multiple { start: starts[row.polynomial as usize], columns: row.columns[..].into() })
}

impl Stage {
    fn new(Step { reduction, outputs }: &Step, starts: &[usize]) -> Self {
        let pivots: Vec<u32> = outputs.iter().map(|places| places[0]).collect();
        let others = || (0..reduction.free.len() as u32).filter(|place| !pivots.contains(place));
        let kept =
            pivots.iter().copied().chain(others()).map(|place| reduction.free[place as usize]).collect();
        let others: Vec<u32> = others().collect();
        let present =
            outputs.iter().flat_map(|places| others.iter().map(|place| places.binary_search(place).is_ok()));
        Self {
            sweep: Sweep::new(reduction, multiples(&reduction.rows, starts), kept, starts),
            present: present.collect(),
        }
    }
}

impl Template {
    /// For a trace with finitely many roots, and at least one. None if its sums are too long for residues.
    pub fn new(trace: &Trace, rng: &mut fastrand::Rng, budget: &Budget) -> Result<Option<Self>> {
        let standard = trace.standard_monomials(budget)?;
        let (size, variables) = (standard.len(), standard[0].len());
        let lengths = trace.inputs.iter().map(Vec::len);
        let lengths = lengths.chain(trace.steps.iter().flat_map(|step| &step.outputs).map(Vec::len));
        // The constant 1 comes first, and the weights of the random form follow it.
        let (mut starts, mut values) = (vec![0], 1 + variables);
        for length in lengths {
            starts.push(values);
            values += length;
        }
        let mut stages = Vec::new();
        for step in &trace.steps {
            budget.check()?;
            stages.push(Stage::new(step, &starts));
        }

        let place: FxHashMap<&[i32], u32> = standard.iter().map(Vec::as_slice).zip(0..).collect();
        let times =
            |m: &[i32], j: usize| Vec::from_iter(m.iter().enumerate().map(|(i, e)| e + i32::from(i == j)));
        let own = |j: usize| place.get(&times(&standard[0], j)[..]).map(|&k| k as usize - 1);
        let (mut free, bound): (Vec<usize>, Vec<usize>) = (0..variables).partition(|&j| own(j).is_some());
        free.sort_by_key(|&j| own(j));
        let pairs = |&j: &usize| {
            standard.iter().zip(0..).filter_map(|(m, k)| Some([k, *place.get(&times(m, j)[..])?])).collect()
        };
        let places = (0..variables).filter_map(|j| free.iter().chain(&bound).position(|&i| i == j)).collect();
        let basis = Basis { size, pairs: free.iter().map(pairs).collect(), places };

        let mut width = trace.steps.iter().map(|step| step.reduction.monomials.len()).max().unwrap_or(0);
        let mut action = |used: Range<usize>, start: usize| -> Result<Sweep> {
            let mut wanted: Vec<Vec<i32>> =
                standard.iter().flat_map(|m| used.clone().map(|j| times(m, j))).collect();
            wanted.extend(bound.iter().map(|&j| times(&standard[0], j)));
            // The standard monomials are asked for only so that each has a column.
            wanted.extend_from_slice(&standard);
            let (reduction, _) = trace.normal_forms(&wanted, budget)?;
            let columns: Vec<u32> = reduction.rows.iter().map(|row| row.columns[0]).collect();
            let (products, rest) = columns.split_at(size * used.len());
            let rows = products.chunks(used.len()).map(|columns| Multiple { start, columns: columns.into() });
            let rows = rows.chain(
                rest[..bound.len()].iter().map(|&column| Multiple { start: 0, columns: [column].into() }),
            );
            width = width.max(reduction.monomials.len());
            Ok(Sweep::new(&reduction, rows, rest[bound.len()..].to_vec(), &starts))
        };
        let last = free.first().map_or(0, |&j| j);
        let actions = [action(last..last + 1, 0)?, action(0..variables, 1)?];
        let dense = |sweep: &Sweep| (sweep.rows.len().pow(2) * sweep.kept.len()) as f64;
        let operations =
            stages.iter().map(|stage| stage.sweep.operations() + dense(&stage.sweep)).sum::<f64>();
        Ok((width < LONGEST_SUM).then(|| Self {
            inputs: trace.inputs.concat(),
            weights: (0..variables)
                .map(|_| (0.5 + rng.f64()) * if rng.bool() { 1.0 } else { -1.0 })
                .collect(),
            operations: operations + actions[1].operations(),
            stages,
            actions,
            values,
            width,
            basis,
            matrix: trace.largest,
        }))
    }

    /// The numbers that a replay holds at once.
    pub fn scalars(&self) -> usize {
        let sweeps = self.stages.iter().map(|stage| &stage.sweep).chain(&self.actions);
        self.values + self.width + sweeps.map(|sweep| sweep.rows.len() * sweep.kept.len()).max().unwrap_or(0)
    }

    /// Computes the basis from each term's coefficient. Returns where it is shown to be one.
    pub fn replay<S: Isa, T: Number<S>>(
        &self,
        coefficient: &dyn Fn(usize) -> T,
        replay: &mut Replay<S, T>,
        budget: &Budget,
    ) -> Result<Mask<S>> {
        sized(&mut replay.row, self.width);
        let (values, mut next) = (sized(&mut replay.values, self.values), 1 + self.weights.len());
        values[0] = T::ONE;
        values[next..].iter_mut().zip(&self.inputs).for_each(|(value, &term)| *value = coefficient(term));
        next += self.inputs.len();
        replay.pivots.clear();
        replay.dropped = Lanes::splat(0.0);
        let mut holds = Mask::ALL;
        for stage in &self.stages {
            budget.check()?;
            holds = stage.run(replay, &mut next, holds);
        }
        Ok(holds)
    }

    /// After a replay, leaves the matrix of a form in the block.
    pub fn multiply<S: Isa, T: Number<S>>(
        &self,
        form: Form,
        constant: impl Fn(f64) -> T,
        replay: &mut Replay<S, T>,
    ) {
        replay.values[1..]
            .iter_mut()
            .zip(&self.weights)
            .for_each(|(value, &weight)| *value = constant(weight));
        self.actions[form as usize].run(replay);
    }
}

impl Stage {
    /// Appends the new polynomials at `next`, and narrows `holds`.
    fn run<S: Isa, T: Number<S>>(
        &self,
        replay: &mut Replay<S, T>,
        next: &mut usize,
        holds: Mask<S>,
    ) -> Mask<S> {
        self.sweep.run(replay);
        let (pivots, columns) = (self.sweep.rows.len(), self.sweep.kept.len());
        let regular = eliminate(&mut replay.block, &mut replay.weights, pivots);
        S::run(
            #[inline(always)]
            || {
                let (mut holds, mut present) = (holds & regular, self.present.iter());
                for (k, row) in replay.block.chunks_exact(columns).enumerate() {
                    replay.pivots.push(row[k].size());
                    replay.values[*next] = T::ONE;
                    *next += 1;
                    for (&entry, &present) in row[pivots..].iter().zip(&mut present) {
                        if present {
                            replay.values[*next] = entry;
                            *next += 1;
                        } else {
                            holds = holds & !entry.is_unit();
                            replay.dropped = replay.dropped + entry.size();
                        }
                    }
                }
                holds
            },
        )
    }
}
