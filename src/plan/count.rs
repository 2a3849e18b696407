//! Whether a row has the generic number of roots, which the family's count alone does not show.

use super::analysis::Fast;
use super::kernel::Enclosure;
use super::residue::Residues;
use super::rows::Value;
use super::template::{Replay, Template};
use crate::budget::Budget;
use crate::error::Result;
use crate::judge::batch::{Isa, Lanes, Number, WIDTH};
use crate::judge::rulebook::SHORT_RESIDUAL;

/// Balls overstate the errors of a long elimination. Its pivots also count as clear if they keep their
/// product to within `STEADY` when each coefficient is moved by about `SHAKE` times its radius.
const SHAKE: f64 = 100.0;
const STEADY: f64 = 1e-6;
/// Up to this many multiplications, the balls are enough.
const SHORT: f64 = 3e3;

/// Why an instance has no more than the generic number of roots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Count {
    /// That number is the mixed volume, or the source tests its own ranks.
    Attained,
    /// The template meets no zero pivot, modulo a prime or in balls.
    Modular,
    /// Its pivots stay clear of zero while the coefficients change by the residual that the judge
    /// allows in extra equations, so a point that almost satisfies them is near a root. It also serves
    /// irrational coefficients, which have no residues.
    Clear { rational: bool },
}

impl Count {
    pub fn uses_residues(self) -> bool {
        matches!(self, Self::Modular | Self::Clear { rational: true })
    }
}

/// The slots of the program and the replay of the template, in one kind of number.
#[derive(Default)]
pub(super) struct Numbers<S, T> {
    pub slots: Vec<T>,
    pub replay: Replay<S, T>,
}

#[derive(Default)]
pub(super) struct Witnesses<S> {
    residues: Numbers<S, Residues<S>>,
    pivots: Vec<Lanes<S>>,
}

impl Fast {
    /// A term of the template, from the slot of its coefficient. The last two, 1 and -1, belong to the
    /// equation that keeps it to the torus.
    pub fn term<S: Isa, T: Number<S>>(&self, term: usize, value: impl Fn(usize) -> T) -> T {
        match term.checked_sub(self.equations.term_count()) {
            None => value(self.program.outputs[term] as usize),
            Some(0) => T::ONE,
            Some(_) => T::ONE.negated(),
        }
    }
}

impl<S: Isa> Witnesses<S> {
    /// The lanes that have the generic count, beyond those `known` to. The slots of `numbers` hold the
    /// coefficients. With `precise`, its replay is left holding the basis.
    pub fn count<T: Enclosure<S>>(
        &mut self,
        (fast, template): (&Fast, &Template),
        rows: [&[Value]; WIDTH],
        mut known: [bool; WIDTH],
        precise: bool,
        Numbers { slots, replay }: &mut Numbers<S, T>,
        budget: &Budget,
    ) -> Result<[bool; WIDTH]> {
        let needs_gap = matches!(fast.count, Count::Clear { .. });
        let in_balls = |shake: f64, replay: &mut Replay<S, T>| {
            let shift = |term: usize| shake * (2.0 * fastrand::Rng::with_seed(term as u64).f64() - 1.0);
            let spread = if needs_gap { SHORT_RESIDUAL } else { 0.0 };
            template.replay(&|k| fast.term(k, |slot| slots[slot].widened(spread, shift(k))), replay, budget)
        };
        let mut passes = [true; WIDTH];
        let shaken = needs_gap && known.contains(&false) && template.operations > SHORT;
        if shaken {
            in_balls(SHAKE, replay)?;
            self.pivots.clone_from(&replay.pivots);
        }
        if precise || needs_gap {
            let clear = in_balls(0.0, replay)?;
            (0..WIDTH).for_each(|lane| known[lane] |= clear.has(lane));
        }
        if needs_gap {
            let change = |lane: usize| {
                self.pivots.iter().zip(&replay.pivots).map(|(a, b)| a.0[lane] / b.0[lane]).product::<f64>()
            };
            passes = std::array::from_fn(|lane| shaken && (change(lane) - 1.0).abs() <= STEADY);
        }
        if fast.count.uses_residues() && (0..WIDTH).any(|lane| passes[lane] && !known[lane]) {
            let Numbers { slots, replay } = &mut self.residues;
            let has_image = fast.program.run_on(rows, slots);
            let holds = has_image & template.replay(&|k| fast.term(k, |slot| slots[slot]), replay, budget)?;
            (0..WIDTH).for_each(|lane| passes[lane] &= holds.has(lane));
        }
        Ok(std::array::from_fn(|lane| known[lane] || passes[lane]))
    }
}
