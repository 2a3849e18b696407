//! The step size of one path. Two Newton corrections tell how good a prediction was: the first is its
//! error, and their ratio says how far it lies inside the region where the path attracts.

use super::endgame::{FIRST_MARK, MARK_RATIO};

/// A relative correction below this is rounding, and its ratio to another means nothing.
const ROUNDING: f64 = 1e-11;
/// A start point may be off by a little, since it has no history to spoil.
const NEAR_A_START: f64 = 1e-6;
/// A step that is this much too short for the end or a mark is stretched, rather than followed by a tiny one.
const STRETCH: f64 = 1.25;
/// A path has stalled when its error no longer falls with the step, this many times in a row.
const FUTILE_REJECTIONS: u32 = 3;
/// Or when a step is refused this often, which shrinks it by a factor of 10¹⁰ or more.
const MOST_REJECTIONS: u32 = 24;
/// A step below this share of the way to the nearer end is lost in its rounding.
const SHORTEST_STEP: f64 = 1e-14;

/// How cautiously paths are tracked.
#[derive(Clone, Copy, Debug)]
pub(super) struct Care {
    /// The relative error of a prediction that steps aim at.
    pub error: f64,
    /// The ratio of the two corrections that steps aim at.
    pub contraction: f64,
    /// A coordinate below this size is measured absolutely.
    pub floor: f64,
    /// A path is not said to diverge before so little of it is left.
    pub depth: f64,
    /// A regular end point is known to this accuracy after four corrections. At a singular one they only halve.
    pub sharp: f64,
    pub most_steps: u32,
    /// Values are taken in double-double.
    pub precise: bool,
}

impl Care {
    /// A path in some thousands jumps, which is cheaper to mend than to prevent.
    pub const BOLD: Self = Self {
        error: 0.02,
        contraction: 0.03,
        floor: 0.1,
        depth: 1e-5,
        sharp: 1e-9,
        most_steps: 1_000,
        precise: false,
    };
    pub const CAREFUL: Self =
        Self { error: 1e-3, contraction: 2e-3, floor: 1e-6, depth: 1e-21, most_steps: 3_000, ..Self::BOLD };
    pub const DEEP: Self = Self { floor: Self::CAREFUL.floor, depth: Self::CAREFUL.depth, ..Self::BOLD };
    pub const PRECISE: Self =
        Self { floor: 1e-30, depth: 1e-41, precise: true, most_steps: 600, ..Self::CAREFUL };

    /// For a homotopy to a generic system, where no path diverges.
    pub fn throughout(self) -> Self {
        Self { depth: Self::PRECISE.depth, precise: false, ..self }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Aim {
    /// Correct the start point and find its tangent.
    #[default]
    Launch,
    Onward,
    /// The next of the places at which the endgame looks.
    Mark,
    End,
    /// Correct the end point again. If that fails, the path goes on from before it.
    Polish,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Outcome {
    Accepted,
    Again,
    Arrived,
    Stalled,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Pace {
    pub aim: Aim,
    pub done: f64,
    pub left: f64,
    pub step: f64,
    pub last_step: f64,
    pub steps: u32,
    length: f64,
    mark: f64,
    /// The step that would have had just the error aimed at, last time.
    last_ideal: f64,
    rejections: u32,
    futile: u32,
    last_miss: f64,
    /// After a failure to reach the end, the next attempt waits until so little is left.
    end_below: f64,
    missed_ends: u32,
}

impl Pace {
    pub fn new(done: f64, left: f64) -> Self {
        let mut mark = FIRST_MARK;
        while mark >= left && mark > 0.0 {
            mark /= MARK_RATIO;
        }
        Self { done, left, length: done + left, mark, end_below: 1.0, ..Self::default() }
    }

    /// What is done and what is left after the step.
    pub fn destination(&self) -> (f64, f64) {
        match self.aim {
            Aim::End | Aim::Polish => (self.length, 0.0),
            Aim::Mark => (self.length - self.mark, self.mark),
            _ if self.done < self.left => (self.done + self.step, self.length - (self.done + self.step)),
            _ => (self.length - (self.left - self.step), self.left - self.step),
        }
    }

    /// Judges the step by its corrections, and plans the next.
    #[inline]
    pub fn judge(&mut self, [first, second]: [f64; 2], speed: f64, care: &Care) -> Outcome {
        self.steps += 1;
        let contraction = if second < ROUNDING { 0.0 } else { second / first };
        // How many times the error aimed at. It grows as the fourth power of the step.
        let excess = if second.is_finite() && speed.is_finite() {
            (first / care.error).max(contraction / care.contraction)
        } else {
            f64::INFINITY
        };
        match self.aim {
            Aim::Launch if excess <= 6.0 || second < NEAR_A_START => {
                self.plan((0.5 * care.error.sqrt() / speed).min(self.left / 8.0));
                Outcome::Accepted
            }
            Aim::Launch => Outcome::Stalled,
            Aim::Polish if second < care.sharp => Outcome::Arrived,
            Aim::End if excess <= 6.0 && second < care.sharp => Outcome::Arrived,
            Aim::End if excess <= 6.0 => {
                self.aim = Aim::Polish;
                Outcome::Again
            }
            Aim::Onward | Aim::Mark if excess <= 6.0 => {
                self.advance(excess);
                Outcome::Accepted
            }
            _ => self.retreat(first, excess),
        }
    }

    fn advance(&mut self, excess: f64) {
        (self.done, self.left) = self.destination();
        if self.aim == Aim::Mark {
            self.mark /= MARK_RATIO;
        }
        let ideal = self.step / excess.sqrt().sqrt().max(1.0 / 3.0);
        // Near a singularity the ideal step shrinks geometrically, so its trend is carried on.
        let trend = if self.last_ideal > 0.0 { (ideal / self.last_ideal).clamp(0.4, 1.0) } else { 1.0 };
        // The first step is Euler's, and says nothing of the others.
        self.last_ideal = if self.last_step > 0.0 { ideal } else { 0.0 };
        (self.last_step, self.rejections, self.futile) = (self.step, 0, 0);
        self.plan(ideal * trend);
    }

    fn retreat(&mut self, miss: f64, excess: f64) -> Outcome {
        if matches!(self.aim, Aim::End | Aim::Polish) {
            self.missed_ends += 1;
            self.end_below = self.left * if self.missed_ends > 2 { 0.03 } else { 0.7 };
        }
        let futile =
            self.rejections > 0 && miss < self.last_miss * 1e3 && miss > self.last_miss / 2.0 && miss < 1e-2;
        self.futile = if futile { self.futile + 1 } else { 0 };
        (self.rejections, self.last_miss) = (self.rejections + 1, miss);
        self.plan(self.step * (1.0 / excess.sqrt().sqrt()).clamp(0.25, 0.6));
        let too_short = self.step <= SHORTEST_STEP * self.done.min(self.left);
        if self.futile >= FUTILE_REJECTIONS || self.rejections >= MOST_REJECTIONS || too_short {
            return Outcome::Stalled;
        }
        Outcome::Again
    }

    fn plan(&mut self, step: f64) {
        let (onward, to_mark) =
            (step.min(self.left * if self.left > 1.0 { 0.5 } else { 0.8 }), self.left - self.mark);
        (self.aim, self.step) = if step * STRETCH >= self.left && self.left <= self.end_below {
            (Aim::End, self.left)
        } else if onward * STRETCH >= to_mark {
            (Aim::Mark, to_mark)
        } else {
            (Aim::Onward, onward.min(to_mark / 2.0))
        };
    }
}
