//! The fast path: a plan's sources, each tried on the rows that are still open, eight at a time.

use std::any::Any;
use std::cell::Cell;

use smallvec::SmallVec;

use super::alone::{Alone, Neighbour, Outcome};
use super::analysis::{Fast, Source, Way};
use super::count::{Count, Numbers, Witnesses};
use super::direct;
use super::homotopy::Tracker;
use super::kernel::Enclosure;
use super::long::Exact;
use super::rows::{Rows, Value};
use super::spectrum::Spectrum;
use super::template::Replay;
use crate::budget::Budget;
use crate::error::Result;
use crate::judge::Solution;
use crate::judge::batch::{
    Ball, Check, Coefficient, Complex, Isa, Judge, Lanes, OnLanes, Points, WIDTH, dispatch,
};

/// Buffers beyond this many bytes are not worth keeping for the thread's next run.
const KEPT_BYTES: f64 = 6.4e7;

/// A bit for each row of a run.
pub(super) type Open = u64;

/// At most [`Open::BITS`] rows, and where their answers go.
pub(super) struct Run<'a> {
    pub fast: &'a Fast,
    pub rows: Rows<'a>,
    pub noise: f64,
    /// The first rows, all of which are open at the start, that have no answer yet.
    pub open: &'a mut Open,
    /// Each answer is written here and shown to `solved`, with its row.
    pub solution: &'a mut Solution,
    pub solved: &'a mut dyn FnMut(usize, &mut Solution),
    pub budget: &'a Budget,
}

#[derive(Default)]
struct Workspace<S> {
    real: Numbers<S, Ball<S>>,
    complex: Numbers<S, Complex<Ball<S>>>,
    common: Common<S>,
}

#[derive(Default)]
struct Common<S> {
    values: Vec<Value>,
    witnesses: Witnesses<S>,
    /// The rows that are known to have the generic count.
    counted: Open,
    /// Those whose count was tested in real or in complex numbers, and failed.
    uncounted: [Open; 2],
    /// Those that no source can settle.
    hopeless: Open,
    doubles: Replay<S, Lanes<S>>,
    spectra: (Spectrum<S, Lanes<S>>, Spectrum<S, Points<S>>),
    tracker: Tracker<S>,
    neighbour: Neighbour,
    nudged: Vec<Points<S>>,
    direct: direct::Buffers,
    coefficients: Vec<Coefficient>,
    judge: Judge<S>,
    check: Check<S>,
}

/// Rows that share the lanes. Lanes that are left over repeat the first.
#[derive(Clone, Copy)]
struct Group {
    rows: [usize; WIDTH],
    length: usize,
    real: bool,
}

thread_local! {
    static WORKSPACE: Cell<Option<Box<dyn Any>>> = const { Cell::new(None) };
}

impl OnLanes for Run<'_> {
    type Output = Result<()>;

    fn on<S: Isa>(mut self) -> Result<()> {
        let mut workspace: Box<Workspace<S>> =
            WORKSPACE.take().and_then(|kept| kept.downcast().ok()).unwrap_or_default();
        let (fast, Workspace { real, complex, common }) = (self.fast, &mut *workspace);
        let (width, count) = (fast.program.inputs, self.open.count_ones() as usize);
        // The rows for real and for complex numbers.
        let mut kinds: [Open; 2] = [0, 0];
        common.values.clear();
        common.counted = if fast.count == Count::Attained { Open::MAX } else { 0 };
        (common.uncounted, common.hopeless) = ([0, 0], 0);
        for row in 0..count {
            let rational =
                self.rows.part(row * width, width).read(fast.count.uses_residues(), &mut common.values);
            let is_real = common.values[row * width..].iter().all(Value::is_real);
            if rational && (is_real || !fast.real_only) {
                kinds[usize::from(!is_real || !fast.program.is_real())] |= 1 << row;
            }
        }
        // For each way: whether it is put off, the rows that it solved, and those that it left.
        let mut log: SmallVec<[(bool, Open, Open); 8]> =
            fast.ways.iter().map(|way| (way.tally.is_put_off(), 0, 0)).collect();
        for (late, k) in
            [false, true].into_iter().flat_map(|late| (0..fast.ways.len()).map(move |k| (late, k)))
        {
            let (way @ &Way { source, .. }, before) = (&fast.ways[k], *self.open);
            if log[k].0 != late {
                continue;
            }
            for kind in 0..2 {
                let lost = common.hopeless | if fast.recounts(source) { 0 } else { common.uncounted[kind] };
                let hopeful = *self.open & kinds[kind] & !lost;
                let mut left = if fast.suits(source, kind == 0, count) { hopeful } else { 0 };
                log[k].2 |= left;
                while left != 0 {
                    let mut group =
                        Group { rows: [left.trailing_zeros() as usize; WIDTH], length: 0, real: kind == 0 };
                    while left != 0 && group.length < WIDTH {
                        group.rows[group.length] = left.trailing_zeros() as usize;
                        (group.length, left) = (group.length + 1, left & (left - 1));
                    }
                    let undefined = match kind {
                        0 => self.attempt(way, group, real, common),
                        _ => self.attempt(way, group, complex, common),
                    }?;
                    // A function of a real number may be complex.
                    kinds[kind] &= !undefined;
                    kinds[1] |= if kind == 0 { undefined } else { 0 };
                }
            }
            log[k].1 = before & !*self.open;
        }
        for (way, (is_put_off, solved, tried)) in fast.ways.iter().zip(log) {
            let spared = if is_put_off { count as u32 } else { 0 };
            way.tally.note([solved.count_ones(), (tried & !solved & !*self.open).count_ones(), spared]);
        }
        WORKSPACE.set((fast.bytes <= KEPT_BYTES).then_some(workspace));
        Ok(())
    }
}

impl Run<'_> {
    pub fn go(self) -> Result<()> {
        dispatch(self)
    }

    /// Tries one source. Returns the rows that have no coefficients in these numbers.
    fn attempt<S: Isa, T: Enclosure<S>>(
        &mut self,
        way @ &Way { source, .. }: &Way,
        group: Group,
        numbers: &mut Numbers<S, T>,
        common: &mut Common<S>,
    ) -> Result<Open> {
        let (fast @ Fast { program, .. }, budget) = (self.fast, self.budget);
        budget.enter("the coefficients")?;
        let rows = group.rows.map(|row| &common.values[row * program.inputs..][..program.inputs]);
        let defined = program.run_on(rows, &mut numbers.slots);
        let precise = matches!(source, Source::Template { precise, .. } if precise || !group.real);
        let recounts = fast.recounts(source);
        if let Some(template) = fast.template.as_ref().filter(|_| !recounts) {
            if precise || group.rows.iter().any(|row| common.counted >> row & 1 == 0) {
                let known = group.rows.map(|row| common.counted >> row & 1 == 1);
                let counted = common.witnesses.count(
                    (fast, template, self.noise),
                    rows,
                    known,
                    precise,
                    numbers,
                    budget,
                )?;
                // Where residues fail by chance, the balls of a later source may still show the count.
                let is_last_word = precise || matches!(fast.count, Count::Clear { .. });
                for (row, counted) in group.rows.iter().zip(counted) {
                    common.counted |= Open::from(counted) << row;
                    common.uncounted[usize::from(!group.real)] |= Open::from(!counted && is_last_word) << row;
                }
            }
            if let Source::Template { form, .. } = source {
                let (real, complex) = &mut common.spectra;
                real.matrix.clear();
                complex.matrix.clear();
                if precise {
                    template.multiply(
                        form,
                        |x| T::of_real(Ball::exact(Lanes::splat(x))),
                        &mut numbers.replay,
                    );
                    let entries = numbers.replay.block.iter().map(T::rounded);
                    if group.real {
                        real.matrix.extend(entries.map(|entry| entry.re));
                    } else {
                        complex.matrix.extend(entries);
                    }
                } else {
                    let coefficient =
                        |k| fast.term(k, |k| numbers.slots[program.outputs[k] as usize].rounded().re);
                    template.replay(&coefficient, &mut common.doubles, budget)?;
                    template.multiply(form, Lanes::splat, &mut common.doubles);
                    real.matrix.extend_from_slice(&common.doubles.block);
                }
                if group.real {
                    real.solve(&template.basis, true);
                } else {
                    complex.solve(&template.basis, false);
                }
            }
        }

        let mut undefined = 0;
        for (lane, &row) in group.rows[..group.length].iter().enumerate() {
            undefined |= Open::from(!defined.has(lane)) << row;
            if defined.has(lane) && (recounts || common.counted >> row & 1 == 1) {
                common.coefficients.clear();
                let outputs = program.outputs.iter();
                common
                    .coefficients
                    .extend(outputs.map(|&slot| numbers.slots[slot as usize].coefficient(lane)));
                self.judge(way, lane, row, common)?;
            }
        }
        Ok(undefined)
    }

    /// Hands one row's points to the judge, and its answer on.
    fn judge<S: Isa>(&mut self, way: &Way, lane: usize, row: usize, common: &mut Common<S>) -> Result<()> {
        let (fast @ Fast { program, equations, view, .. }, noise, budget) =
            (self.fast, self.noise, self.budget);
        let Common { spectra: (real, complex), coefficients, judge, .. } = common;
        let (own, probes) = coefficients.split_at(equations.term_count());
        if fast.needs_every_term && coefficients.iter().any(Coefficient::may_vanish) {
            return Ok(());
        }
        let values = &common.values[row * program.inputs..][..program.inputs];
        judge.swings.clear();
        if noise > 0.0 && fast.written.is_some() {
            program.swings(values, &mut common.nudged, &mut judge.swings);
        }
        let attained = |judge: &mut Judge<S>, proposed: bool| match proposed
            && judge.attains(equations, way.bound.roots)
        {
            true => Outcome::Attained,
            false => Outcome::Missed,
        };
        let outcome = match (way.source, &fast.template, &fast.direct) {
            (Source::Template { .. }, Some(template), _) => {
                let proposed = judge.begin(equations, own.iter().copied(), noise, [&[], &[]])
                    && match complex.matrix.is_empty() {
                        true => {
                            real.points(&template.basis, lane).all(|point| judge.propose(equations, point))
                        }
                        false => {
                            complex.points(&template.basis, lane).all(|point| judge.propose(equations, point))
                        }
                    };
                attained(judge, proposed)
            }
            (Source::Resultant, _, Some(direct)) => {
                let proposed = direct.propose(
                    (&view.shape, equations),
                    own,
                    noise,
                    judge,
                    &mut common.direct,
                    budget,
                )?;
                attained(judge, proposed)
            }
            (source, ..) => {
                let cells = self.rows.part(row * program.inputs, program.inputs);
                let exact =
                    fast.recount.as_ref().map_or(Exact::Unknown, |recount| Exact::Row(recount, cells));
                let mut alone = Alone::new(fast, (own, noise), exact, judge, budget);
                let is_counted = common.counted >> row & 1 == 1 || alone.recounts()?;
                match (source, &fast.paths) {
                    _ if !is_counted => Outcome::Hopeless,
                    (Source::Long(bits), _) => alone.by_template(bits)?,
                    (_, Some(paths)) => alone.by_paths(
                        (paths, paths.target(values)),
                        &mut common.tracker,
                        &mut common.neighbour,
                    )?,
                    _ => Outcome::Missed,
                }
            }
        };
        let is_complete = outcome == Outcome::Attained
            && judge.conclude(view, probes, &way.bound, self.solution)
            && fast.written.as_ref().is_none_or(|written| {
                common.check.passes(written, self.solution.roots(), values.iter().map(Value::rounded), noise)
            });
        if is_complete {
            *self.open &= !(1 << row);
            (self.solved)(row, self.solution);
        }
        common.hopeless |= Open::from(outcome != Outcome::Missed) << row;
        Ok(())
    }
}
