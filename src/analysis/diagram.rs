//! The real roots for every value of one parameter: the answer.

use crate::judge::Status;

/// What happens at an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum EventKind {
    /// Roots meet.
    Fold,
    /// A pair of complex eigenvalues lies on the imaginary axis.
    Hopf,
    /// A root meets a condition, or the edge of a function's domain.
    Border,
    /// A root grows without bound.
    Infinity,
    /// A root tends to a point where a denominator or the argument of a logarithm vanishes.
    Pole,
    /// A root meets a kink of `abs`, `max`, `min` or `cbrt`.
    Kink,
    /// The equations without a rate stop fixing their unknowns, so that an eigenvalue passes through infinity.
    Impasse,
    /// In an answer that is not complete: solves on both sides differ. The value is approximate.
    Unknown,
}

impl EventKind {
    /// The name in JSON.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Fold => "fold",
            Self::Hopf => "hopf",
            Self::Border => "border",
            Self::Infinity => "infinity",
            Self::Pole => "pole",
            Self::Kink => "kink",
            Self::Impasse => "impasse",
            Self::Unknown => "unknown",
        }
    }
}

/// A value of the parameter at which the real roots or their stability can change.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// That of the parameter.
    pub value: f64,
    /// What happens.
    pub kind: EventKind,
    /// Where it happens, each with a coordinate for each variable. Infinity and the unknown have none.
    pub points: Vec<Vec<f64>>,
}

/// The values between two neighbouring events, or between one and an end of the range.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The lower end.
    pub from: f64,
    /// The upper end.
    pub to: f64,
    /// The number of real roots at each value inside. None if it is not known.
    pub roots: Option<usize>,
    /// How many of them are stable. None without rates.
    pub stable: Option<usize>,
}

/// The answer of [`crate::range`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagram {
    /// Complete if no event is missing, and each interval has its numbers.
    pub status: Status,
    /// Why it is not complete.
    pub reason: Option<String>,
    /// Advice, such as the unknown to bound.
    pub hint: Option<String>,
    /// The name of each coordinate of a point.
    pub variables: Vec<String>,
    /// In ascending order, once for each value and kind.
    pub events: Vec<Event>,
    /// In ascending order. Together they make up the range.
    pub intervals: Vec<Interval>,
}
