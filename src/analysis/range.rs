//! The real roots for every value of one parameter: the events, and one solve between each two.

use super::derived::{Inquiry, Set};
use super::diagram::{Diagram, Event, EventKind, Interval};
use super::events::{Curve, Place};
use super::pencil::Pencil;
use super::solved::tolerate;
use crate::arith::exact;
use crate::error::{Error, Result};
use crate::family::{Family, exact_value};
use crate::judge::{Solution, Status};
use crate::model::{Model, Relation, quote};
use crate::options::{Filter, Options};

/// Events are solved to more digits than a double has, so that equal values round alike.
const DIGITS: u32 = 20;
/// A point outside the set is an event if, this part of an interval away from its value, a root lies within
/// the second number of it.
const APPROACH: [f64; 2] = [1e-9, 1e-2];

/// Where events may be missing, so many solves look for them in each interval.
const PROBES: u32 = 16;
/// The part of an interval to which bisection narrows such an event.
const LOCATED: f64 = 1e-7;

/// Describes the real roots for every value of a family's one parameter, from `low` to `high`.
///
/// The ends are the shortest decimals that give these doubles. As with a solve, an answer that may lack
/// events is no error: see [`Diagram::status`].
///
/// ```
/// use toricsolve::{EventKind, Family, Options, range};
///
/// let diagram = range(&Family::parse("parameters a\nx' = a - x^2")?, "a", -1.0, 1.0, &Options::default())?;
/// assert_eq!((diagram.events[0].kind, diagram.events[0].value), (EventKind::Fold, 0.0));
/// assert_eq!((diagram.intervals[1].roots, diagram.intervals[1].stable), (Some(2), Some(1)));
/// # Ok::<(), toricsolve::Error>(())
/// ```
pub fn range(family: &Family, parameter: &str, low: f64, high: f64, options: &Options) -> Result<Diagram> {
    options.validate()?;
    let (model, budget) = (super::model_of(family, "a range")?, options.budget());
    let parameter = crate::format::canonical(parameter.trim()).unwrap_or(parameter.into());
    check(family, &model, &parameter, [low, high], options)?;
    let names = [family.variables(), family.parameters()].concat();
    let (mut inquiry, mut set, outputs) = Inquiry::new(&model, names, "a range", options, &budget)?;
    let (size, sides) = (model.unknowns, set.conditions.iter().map(|c| c.0).collect::<Vec<_>>());
    let singularities = inquiry.symbols.singularities(&outputs)?;
    let pencil = square_up(&mut inquiry, &mut set, &model)?;
    let symbols = &mut inquiry.symbols;
    let ends = [low, high].map(|end| {
        let decimal = exact_value(&format!("{end:e}")).ok().flatten().unwrap_or_else(|| exact(&end.into()));
        let (value, end) = (symbols.input(size), symbols.number(decimal));
        symbols.subtract(value, end)
    });
    set.conditions.extend(ends.into_iter().zip([Relation::GreaterOrEqual, Relation::LessOrEqual]));
    let jacobian = symbols.jacobian(&set.equations, size + 1, &budget)?;
    let bounds = inquiry.bounds(&set)?;
    let mut far = inquiry.far_unknowns(&set.steps(), &bounds)?;
    for pole in singularities.poles {
        if inquiry.range(pole, &bounds).is_none_or(|range| range.has_zero()) {
            far.push(inquiry.symbols.power(pole, -1));
        }
    }
    inquiry.options.digits = Some(DIGITS);

    let mut curve = Curve { inquiry, set, jacobian, places: Vec::new() };
    let mut failures = vec![tolerate(curve.find_folds(), options)?];
    failures.push(tolerate(curve.find_borders(&sides, &singularities.kinks), options)?);
    if !far.is_empty() {
        failures.push(tolerate(curve.find_escapes(&far, ends, high - low), options)?);
    }
    if !pencil.rates.is_empty() {
        failures.push(tolerate(curve.find_changes_of_stability(&pencil), options)?);
    }
    let Curve { mut inquiry, places, .. } = curve;
    failures.into_iter().filter_map(Result::err).for_each(|error| inquiry.doubt(error.to_string()));
    let filter = if options.filter == Filter::Positive { Filter::Positive } else { Filter::Real };
    inquiry.options = Options { filter, digits: None, ..inquiry.options };
    Between { family, inquiry }.diagram(places, [low, high])
}

fn check(
    family: &Family,
    model: &Model,
    parameter: &str,
    [low, high]: [f64; 2],
    options: &Options,
) -> Result<()> {
    let (name, open) = (quote(parameter), family.parameters());
    let fault = if !open.iter().any(|open| open == parameter) {
        format!("{name} is not a parameter that is still without a value")
    } else if let Some(other) = open.iter().find(|open| *open != parameter) {
        format!("the parameter {} has no value; a range is of one parameter", quote(other))
    } else if !(low < high && (high - low).is_finite()) {
        format!("the range of {name} must go from a finite number to a larger one, not from {low} to {high}")
    } else if model.equations < model.unknowns {
        format!("a range needs as many equations as the {} unknowns", model.unknowns)
    } else if options.certify || options.digits.is_some() {
        format!(
            "the option `{}` does not apply to a range",
            if options.certify { "certify" } else { "digits" }
        )
    } else {
        return Ok(());
    };
    Err(Error::argument(fault))
}

/// Leaves the set an equation for each unknown.
fn square_up(inquiry: &mut Inquiry, set: &mut Set, model: &Model) -> Result<Pencil> {
    let mut pencil =
        Pencil::new(&mut inquiry.symbols, &set.equations, model, &mut inquiry.rng, inquiry.budget)?;
    if pencil.equations.len() < model.unknowns {
        return Err(Error::argument(
            "some equations follow from the others; a range needs each conserved total",
        ));
    }
    if !pencil.is_square {
        inquiry
            .doubt("the equations outnumber the unknowns by more than their linear conserved totals".into());
    }
    for extra in pencil.equations.split_off(model.unknowns) {
        set.conditions.extend([Relation::GreaterOrEqual, Relation::LessOrEqual].map(|side| (extra, side)));
    }
    set.equations.clone_from(&pencil.equations);
    Ok(pencil)
}

/// A short number is cheaper for the exact count. Off the middle, it is seldom special.
fn inner(from: f64, to: f64) -> f64 {
    let unit = ((to - from) / 64.0).log2().floor().exp2();
    (((from + 0.43 * (to - from)) / unit).round() + 0.5) * unit
}

/// Solves at values between the events.
struct Between<'a> {
    family: &'a Family,
    inquiry: Inquiry<'a>,
}

impl Between<'_> {
    fn solve(&mut self, value: f64) -> Result<Option<Solution>> {
        let Inquiry { options, budget, .. } = &self.inquiry;
        let solved =
            self.family.at(&[value.into()]).and_then(|system| super::solve(&system, options, budget));
        let why = match tolerate(solved, options)? {
            Ok(solution) if solution.status() == Status::Complete => return Ok(Some(solution)),
            Ok(solution) => solution.reason.unwrap_or_default(),
            Err(error) => error.to_string(),
        };
        self.inquiry.doubt(format!("the roots at {value} are not settled: {why}"));
        Ok(None)
    }

    /// Where events may be missing, those that a sweep and bisection show.
    fn changes(&mut self, [from, to]: [f64; 2]) -> Result<Vec<Place>> {
        let step = (to - from) / f64::from(PROBES);
        let probes =
            (0..PROBES).map(|k| self.interval(from + f64::from(k) * step, from + f64::from(k + 1) * step));
        let (probes, mut places) = (probes.collect::<Result<Vec<_>>>()?, Vec::new());
        let numbers = |interval: &Interval| (interval.roots, interval.stable);
        for pair in probes.windows(2).filter(|pair| pair.iter().all(|probe| probe.roots.is_some())) {
            if numbers(&pair[0]) == numbers(&pair[1]) {
                continue;
            }
            let [mut low, mut high] = [pair[0], pair[1]].map(|probe| inner(probe.from, probe.to));
            while high - low > LOCATED * (to - from) {
                match self.interval(low, high)? {
                    Interval { roots: None, .. } => break,
                    middle if numbers(&middle) == numbers(&pair[0]) => low = inner(low, high),
                    _ => high = inner(low, high),
                }
            }
            let mut point = vec![0.0; self.family.variables().len()];
            point.push(inner(low, high));
            places.push(Place { kind: EventKind::Unknown, point, is_outside: false });
        }
        Ok(places)
    }

    fn interval(&mut self, from: f64, to: f64) -> Result<Interval> {
        let value = inner(from, to);
        let solution = self.solve(value)?.filter(|_| from < value && value < to);
        let stable = |all: &Solution| all.roots().iter().filter(|root| root.stable == Some(true)).count();
        let roots = solution.as_ref().map(|solution| solution.roots().len());
        Ok(Interval { from, to, roots, stable: solution.filter(Solution::has_rates).as_ref().map(stable) })
    }

    /// Whether roots of the set come near a point outside it.
    fn is_approached(&mut self, point: &[f64], beside: &[&Interval]) -> Result<bool> {
        if beside.windows(2).any(|pair| pair[0].roots != pair[1].roots) {
            return Ok(true);
        }
        let value = point[point.len() - 1];
        for interval in beside.iter().filter(|interval| interval.roots != Some(0)) {
            let step = APPROACH[0] * (interval.from + interval.to - 2.0 * value);
            let Some(solution) = self.solve(value + step)? else { return Ok(true) };
            let is_near =
                |(z, x): (&num_complex::Complex64, &f64)| (z.re - x).abs() <= APPROACH[1] * (1.0 + x.abs());
            if solution.roots().iter().any(|root| root.point.iter().zip(point).all(is_near)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn diagram(mut self, mut places: Vec<Place>, [low, high]: [f64; 2]) -> Result<Diagram> {
        let size = self.family.variables().len();
        if !self.inquiry.doubts.is_empty() {
            let mut cuts: Vec<f64> =
                places.iter().map(|place| place.point[size]).chain([low, high]).collect();
            cuts.sort_by(f64::total_cmp);
            for ends in cuts.windows(2).filter(|ends| ends[1] - ends[0] > LOCATED * (high - low)) {
                places.extend(self.changes([ends[0], ends[1]])?);
            }
        }
        places.sort_by(|a, b| a.point[size].total_cmp(&b.point[size]));
        let is_same = |a: f64, b: f64| (a - b).abs() <= 8.0 * f64::EPSILON * a.abs().max(b.abs());
        let mut cuts = vec![low];
        for value in places.iter_mut().map(|place| &mut place.point[size]) {
            let known = [cuts[cuts.len() - 1], high].into_iter().find(|&cut| is_same(cut, *value));
            *value = known.unwrap_or(value.clamp(low, high)) + 0.0;
            cuts.push(*value);
        }
        cuts.push(high);
        cuts.dedup();
        let mut intervals: Vec<_> =
            cuts.windows(2).map(|ends| self.interval(ends[0], ends[1])).collect::<Result<_>>()?;
        let mut events: Vec<Event> = Vec::new();
        places.sort_by(|a, b| a.point[size].total_cmp(&b.point[size]).then(a.kind.cmp(&b.kind)));
        for Place { kind, mut point, is_outside } in places {
            let value = point[size];
            let beside: Vec<_> = intervals.iter().filter(|x| x.from == value || x.to == value).collect();
            if is_outside && !self.is_approached(&point, &beside)? {
                continue;
            }
            point.truncate(size);
            let event = match events.last_mut() {
                Some(last) if (last.value, last.kind) == (value, kind) => last,
                _ => {
                    events.push(Event { value, kind, points: Vec::new() });
                    events.last_mut().expect("one was just added")
                }
            };
            let is_known =
                event.points.iter().any(|other| other.iter().zip(&point).all(|(&a, &b)| is_same(a, b)));
            event.points.extend(
                (!is_known && !matches!(kind, EventKind::Infinity | EventKind::Unknown)).then_some(point),
            );
        }
        intervals.dedup_by(|next, interval| {
            let is_one = events.iter().all(|event| event.value != next.from);
            if is_one && (interval.roots, interval.stable) != (next.roots, next.stable) {
                self.inquiry.doubt(format!("the roots change at {}, where no event was found", next.from));
                return false;
            }
            interval.to = if is_one { next.to } else { interval.to };
            is_one
        });
        let Inquiry { doubts, hint, .. } = self.inquiry;
        let is_complete = doubts.is_empty() && intervals.iter().all(|interval| interval.roots.is_some());
        let reason =
            if doubts.is_empty() { "two events are too close for doubles".into() } else { doubts.join("; ") };
        Ok(Diagram {
            status: if is_complete { Status::Complete } else { Status::Unverified },
            reason: (!is_complete).then_some(reason),
            hint,
            variables: self.family.variables().to_vec(),
            events,
            intervals,
        })
    }
}
