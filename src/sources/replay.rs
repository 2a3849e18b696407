//! The count's Gröbner basis, replayed in floating point. It takes no rank decision, and nothing at
//! infinity enters its normal forms.

use std::any::Any;

use super::eigen::{Multiplication, Ratios, Rung, Rungs, Work, in_precision};
use super::{Context, Fate, Route, Sink, Source};
use crate::count::Exact;
use crate::error::Result;
use crate::linalg::{Field, Matrix, Real, Scalar, Shifts, balance};

pub(crate) struct Replay<'a> {
    context: Context<'a>,
    rungs: Option<Rungs>,
    rng: fastrand::Rng,
    /// The last forms, which the next rung often shares.
    last: Option<Box<dyn Any>>,
}

/// The median size of a coordinate over the roots found so far, as a power of two.
fn typical_size(sink: &dyn Sink, j: usize) -> f64 {
    let mut sizes: Vec<f64> =
        (0..sink.roots()).map(|k| sink.root(k).0[j].size()).filter(|&size| size > 0.0).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    sizes.get(sizes.len() / 2).map_or(1.0, |size| size.log2().round().exp2())
}

impl<'a> Replay<'a> {
    pub fn new(context: Context<'a>) -> Self {
        Self { context, rungs: None, rng: fastrand::Rng::with_seed(context.seed), last: None }
    }

    fn climb<T: Scalar>(&mut self, exact: &Exact, rung: Rung, sink: &mut dyn Sink) -> Result<()> {
        type Forms<T> = Option<(Matrix<T>, Shifts)>;
        let Context { problem, budget, .. } = self.context;
        let replayed: Box<Forms<T>> =
            match self.last.take().filter(|_| !rung.clusters).and_then(|last| last.downcast().ok()) {
                Some(last) => last,
                None => Box::new(
                    exact
                        .quotient
                        .replay(rung.coefficients(problem, &mut self.rng), budget)?
                        .map(|(forms, shifts)| (forms, shifts.clone())),
                ),
            };
        let mut usable =
            |defect: f64| self.rungs.as_mut().is_some_and(|rungs| rungs.note_defect(rung, defect));
        let Some((mut forms, shifts)) = (*replayed).clone() else {
            usable(f64::INFINITY);
            return Ok(());
        };
        self.last = Some(replayed);
        let sizes: Vec<f64> = (0..problem.shape.variables).map(|j| typical_size(sink, j)).collect();
        let exponents = balance(&mut forms, &shifts, &sizes, budget);
        if !usable(shifts.commutator(&forms, &exponents, &mut self.rng, budget)?) {
            return Ok(());
        }
        in_precision!(rung.spectrum, R => if rung.clusters {
            self.by_blocks::<<R as Real>::Complex>(forms.converted(), &shifts, &sizes, &exponents, sink)
        } else if T::REAL {
            self.by_eigenvectors::<R>(forms.converted(), &shifts, (&sizes, &exponents), rung, sink)
        } else {
            self.by_eigenvectors::<<R as Real>::Complex>(forms.converted(), &shifts, (&sizes, &exponents), rung, sink)
        })
    }

    fn by_eigenvectors<T: Scalar>(
        &mut self,
        forms: Matrix<T>,
        shifts: &Shifts,
        (sizes, exponents): (&[f64], &[i64]),
        rung: Rung,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let (budget, ratios) = (self.context.budget, Ratios::of_variables(shifts, sizes.len(), exponents));
        let multiplication = Multiplication::new(forms, shifts, Some(sizes), &mut self.rng, budget)?;
        multiplication.map_or(Ok(()), |own| own.by_eigenvectors(&ratios, rung, &mut self.rng, sink, budget))
    }

    fn by_blocks<C: Scalar>(
        &mut self,
        forms: Matrix<C>,
        shifts: &Shifts,
        sizes: &[f64],
        exponents: &[i64],
        sink: &mut dyn Sink,
    ) -> Result<()> {
        // The matrices of 1 and the variables in the balanced basis, one above the other.
        let (budget, length) = (self.context.budget, forms.columns());
        let stacked = Matrix::from_fn(shifts.multipliers() * length, length, |i, j| {
            forms[(shifts.of(i / length)[i % length] as usize, j)].shifted(-exponents[i % length])
        });
        let shifts = Shifts::stacked(shifts.multipliers(), length);
        let ratios = Ratios::of_variables(&shifts, sizes.len(), &[]);
        let Some(mut blocks) =
            Multiplication::blocks(stacked, &shifts, Some(sizes), 0.0, &mut self.rng, budget)?
        else {
            return Ok(());
        };
        let mut is_awaited = false;
        while let Some(block) = blocks.next(budget)? {
            match block.propose(&ratios, sink, budget)? {
                Some(Fate::Rejected) => blocks.split(&block),
                fate => is_awaited |= fate.is_none(),
            }
        }
        self.rungs.iter_mut().filter(|_| is_awaited).for_each(Rungs::repeat);
        Ok(())
    }
}

impl Source for Replay<'_> {
    fn seconds(&mut self, _: usize) -> Option<f64> {
        let count = self.context.count;
        match &self.rungs {
            Some(rungs) => rungs.seconds(count),
            // Finding the border takes about this long, and shows what the rungs cost.
            None => count.length().map(|length| 2e-8 * (length as f64).powi(2)),
        }
    }

    fn attempt(&mut self, sink: &mut dyn Sink) -> Result<Option<Route>> {
        let Context { problem, count, budget, .. } = self.context;
        let exact = count.finish()?;
        let Some(rungs) = &mut self.rungs else {
            let (length, real) = (exact.length()? as f64, problem.real);
            let work = exact.quotient.replay_work(budget)?;
            let work = work.map(|work| Work {
                length,
                real,
                dense: work.dense,
                sparse: work.sparse,
                scalars: work.scalars,
            });
            self.rungs = Some(work.map_or_else(Rungs::default, |work| Rungs::new(work, true, false)));
            return Ok(None);
        };
        let Some(rung) = rungs.take(count, budget)? else { return Ok(None) };
        in_precision!(rung.forms, R => if problem.real {
            self.climb::<R>(exact, rung, sink)
        } else {
            self.climb::<<R as Real>::Complex>(exact, rung, sink)
        })?;
        let method = format!("Gröbner basis modulo a prime, replayed {rung}");
        Ok(Some(Route { method, pair: None, matrix: exact.quotient.trace.largest }))
    }
}
