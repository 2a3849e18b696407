//! Whether a row has the generic number of roots, which the family's count alone does not show.

use super::analysis::Fast;
use super::kernel::Enclosure;
use super::residue::Residues;
use super::rows::Value;
use super::template::{Replay, Template};
use crate::budget::Budget;
use crate::error::Result;
use crate::judge::batch::{Isa, Lanes, Number, WIDTH};
use crate::judge::rulebook::{CLEAR_GAP, SHORT_RESIDUAL, clearly_out};

/// Balls overstate the errors of a long elimination. Its pivots also count as clear if they keep their
/// product to within `STEADY` when each coefficient is moved by about `SHAKE` times its radius. Under noise
/// the second numbers hold: that radius has a gap already, and a lost pivot would change a hundredfold.
const SHAKE: [f64; 2] = [CLEAR_GAP * CLEAR_GAP, CLEAR_GAP];
const STEADY: [f64; 2] = [1e-6, 0.1];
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
    /// A term of the template, from the coefficient with its number. The last two, 1 and -1, belong to the
    /// equation that keeps it to the torus.
    pub fn term<S: Isa, T: Number<S>>(&self, term: usize, value: impl Fn(usize) -> T) -> T {
        match term.checked_sub(self.equations.term_count()) {
            None => value(term),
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
        (fast, template, noise): (&Fast, &Template, f64),
        rows: [&[Value]; WIDTH],
        mut known: [bool; WIDTH],
        precise: bool,
        Numbers { slots, replay }: &mut Numbers<S, T>,
        budget: &Budget,
    ) -> Result<[bool; WIDTH]> {
        let (needs_gap, outputs) = (matches!(fast.count, Count::Clear { .. }), &fast.program.outputs);
        let is_noisy = noise > 0.0 && !fast.equations.is_square();
        let spread = match () {
            () if is_noisy => clearly_out(noise),
            () if needs_gap => SHORT_RESIDUAL,
            () => 0.0,
        };
        let in_balls = |shake: f64, replay: &mut Replay<S, T>| {
            let shift = |term: usize| shake * (2.0 * fastrand::Rng::with_seed(term as u64).f64() - 1.0);
            let coefficient = |k: usize| slots[outputs[k] as usize].widened(spread, shift(k));
            template.replay(&|k| fast.term(k, coefficient), replay, budget)
        };
        let (mut passes, mut dropped) = ([true; WIDTH], Lanes::splat(0.0));
        let shaken = needs_gap && known.contains(&false) && (is_noisy || template.operations > SHORT);
        if shaken {
            in_balls(SHAKE[usize::from(is_noisy)], replay)?;
            self.pivots.clone_from(&replay.pivots);
            dropped = replay.dropped;
        }
        if precise || needs_gap {
            let clear = in_balls(0.0, replay)?;
            (0..WIDTH).for_each(|lane| known[lane] |= clear.has(lane));
        }
        if needs_gap {
            let change = |lane: usize| {
                self.pivots.iter().zip(&replay.pivots).map(|(a, b)| a.0[lane] / b.0[lane]).product::<f64>()
            };
            // A noisy row may be far from every row that the trace describes. What that drops is then no noise.
            let is_member =
                |lane: usize| !is_noisy || 2.0 * replay.dropped.0[lane] <= dropped.0[lane] + SHORT_RESIDUAL;
            let is_steady = |lane: usize| (change(lane) - 1.0).abs() <= STEADY[usize::from(is_noisy)];
            passes = std::array::from_fn(|lane| shaken && is_steady(lane) && is_member(lane));
        }
        if fast.count.uses_residues() && (0..WIDTH).any(|lane| passes[lane] && !known[lane]) {
            let Numbers { slots, replay } = &mut self.residues;
            let has_image = fast.program.run_on(rows, slots);
            let holds = has_image
                & template.replay(&|k| fast.term(k, |k| slots[outputs[k] as usize]), replay, budget)?;
            (0..WIDTH).for_each(|lane| passes[lane] &= holds.has(lane));
        }
        Ok(std::array::from_fn(|lane| known[lane] || passes[lane]))
    }
}
