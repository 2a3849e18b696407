//! A range: every branch over the parameter, solid where it is stable, with the events.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::PI;

use toricsolve::{Branches, Complex64, Diagram, EventKind, Family, Filter, Interval, Options, Plan};

use super::axes::{Axes, Scale};
use super::canvas::{Canvas, Point};
use super::sweep::cells;
use super::trace::MOST_UNKNOWNS;
use crate::failure::Failure;
use crate::output::layout::shortened;

/// The solves in an interval: at least the first number, and the second for the whole range.
const SOLVES: [f64; 2] = [40.0, 300.0];
/// The first solve lies this part of a step inside its interval, so that no gap shows at a fold.
const INSET: f64 = 0.02;
/// Within this part of the range from an event at infinity, roots may leave the picture.
const STEEP: f64 = 0.04;
/// A range of positive values whose ends differ by more than this factor is drawn in logarithms.
const WIDE: f64 = 200.0;

/// A branch between two events: the parameter and the point at each solve.
struct Arc {
    is_solid: bool,
    points: Vec<(f64, Vec<f64>)>,
}

/// The solves crowd at the ends, where a branch turns like a square root.
fn arcs(
    interval: &Interval,
    across: Scale,
    plan: &Plan,
    mut branches: Branches,
) -> Result<Vec<Arc>, Failure> {
    let [low, high] = [interval.from, interval.to].map(|value| across.fraction(value));
    let steps = (SOLVES[1] * (high - low)).max(SOLVES[0]).round();
    let value = |k: usize| {
        let angle = PI * (k as f64).clamp(INSET, steps - INSET) / steps;
        across.value(low + (high - low) * (1.0 - angle.cos()) / 2.0)
    };
    let inside =
        (0..=steps as usize).map(value).filter(|&value| interval.from < value && value < interval.to);
    let values: Vec<Complex64> = inside.map(Into::into).collect();
    let mut arcs = BTreeMap::<_, Vec<_>>::new();
    for (&value, mut solution) in values.iter().zip(plan.solve_batch(&values)?) {
        branches.number(&[value], &mut solution)?;
        for root in solution.roots() {
            let point = root.point().unwrap_or_default().iter().map(|x| x.re).collect();
            let is_solid = !solution.has_rates() || root.is_stable() == Some(true);
            if let Some(branch) = root.branch() {
                arcs.entry((branch, is_solid)).or_default().push((value.re, point));
            }
        }
    }
    Ok(arcs.into_iter().map(|((_, is_solid), points)| Arc { is_solid, points }).collect())
}

/// Each kind has its own shape as well as its colour, for print in grey.
fn mark(canvas: &mut Canvas, [x, y]: Point, kind: EventKind) {
    let (corners, turn, colour) = match kind {
        EventKind::Fold => return canvas.dot([x, y], 4.0, "real"),
        EventKind::Hopf => (4, 0.5, "e1"),
        EventKind::Border => (3, 0.0, "e0"),
        EventKind::Infinity | EventKind::Unknown => {
            return canvas.line(&[[x, y - 6.0], [x, y + 6.0]], "rule e5");
        }
        EventKind::Pole => (4, 0.0, "e2"),
        EventKind::Kink => (3, 0.5, "e3"),
        _ => (5, 0.0, "e4"),
    };
    let corner = |k: i32| {
        let angle = 2.0 * PI * (f64::from(k) + turn) / f64::from(corners);
        [x + 5.5 * angle.sin(), y - 5.5 * angle.cos()]
    };
    canvas.line(&(0..=corners).map(corner).collect::<Vec<_>>(), &format!("mark {colour}"));
}

fn class(is_solid: bool) -> &'static str {
    if is_solid { "branch" } else { "unstable" }
}

pub fn draw(diagram: &Diagram, family: &Family, mut options: Options) -> Result<String, Failure> {
    let (parameter, Diagram { events, intervals, variables, .. }) = (&family.parameters()[0], diagram);
    let kind = if options.filter == Filter::Positive { "positive" } else { "real" };
    options.filter = if options.filter == Filter::Positive { Filter::Positive } else { Filter::Real };
    let (low, high) = (intervals[0].from, intervals[intervals.len() - 1].to);
    let knee = (low > 0.0 && high > WIDE * low).then(|| 10f64.powf(low.log10().floor() - 1.0));
    let across = Scale::around([low, high].into_iter(), knee, 0.0);
    let (plan, branches) = (Plan::from_family(family, &options)?, Branches::new(family, &options)?);
    let mut all = Vec::new();
    for interval in intervals.iter().filter(|interval| interval.roots != Some(0)) {
        all.append(&mut arcs(interval, across, &plan, branches.clone())?);
    }
    let escapes = || events.iter().filter(|event| event.kind == EventKind::Infinity).map(|event| event.value);
    let is_tame =
        |value: f64| escapes().all(|at| (across.fraction(at) - across.fraction(value)).abs() > STEEP);

    let (mut canvas, (cells, [width, height])) =
        (Canvas::default(), cells(variables.len().min(MOST_UNKNOWNS)));
    for (j, (name, &cell)) in variables.iter().zip(&cells).enumerate() {
        let tame = all
            .iter()
            .flat_map(|arc| &arc.points)
            .filter(|(value, _)| is_tame(*value))
            .map(|(_, point)| point);
        let heights = tame.chain(events.iter().flat_map(|event| &event.points)).map(|point| point[j]);
        let area = canvas.panel(cell, name, Axes::note(&[knee]));
        let axes = Axes::new(area, [across, Scale::around(heights, None, 0.05)], false);
        axes.draw(&mut canvas, 0.0, "");
        canvas.text([area.centre()[0], area.bottom() + 28.0], "heading middle", &shortened(parameter, 40));
        for x in
            events.iter().filter(|event| event.points.is_empty()).map(|event| axes.at([event.value, 0.0])[0])
        {
            canvas.line(&[[x, area.y], [x, area.bottom()]], "rule e5");
        }
        let place = |(value, point): &(f64, Vec<f64>)| {
            let [x, y] = axes.at([*value, point[j]]);
            [x, y.clamp(area.y - area.height, area.bottom() + area.height)]
        };
        for is_solid in [false, true] {
            let alike = all.iter().filter(|arc| arc.is_solid == is_solid);
            let lines: Vec<Vec<Point>> = alike.map(|arc| arc.points.iter().map(place).collect()).collect();
            canvas.clipped_lines(&lines, area, class(is_solid));
        }
        for event in events {
            event
                .points
                .iter()
                .for_each(|point| mark(&mut canvas, axes.at([event.value, point[j]]), event.kind));
        }
    }

    let (mut x, y) = (50.0, height + 10.0);
    let mut entry = |canvas: &mut Canvas, meaning: &str| {
        canvas.text([x + 28.0, y + 4.0], "note", meaning);
        let start = x;
        x += 42.0 + 6.0 * meaning.len() as f64;
        start
    };
    for (is_solid, meaning) in
        [(true, "stable"), (false, "not stable")].into_iter().filter(|_| family.rate_count() > 0)
    {
        let start = entry(&mut canvas, meaning);
        canvas.line(&[[start, y], [start + 23.0, y]], class(is_solid));
    }
    for kind in events.iter().map(|event| event.kind).collect::<BTreeSet<_>>() {
        let start = entry(&mut canvas, kind.as_str());
        mark(&mut canvas, [start + 17.0, y], kind);
    }
    let (title, mut note) = (format!("The {kind} roots over {parameter}"), crate::range::status(diagram));
    if variables.len() > cells.len() {
        note = format!("the first {} of {} unknowns; {note}", cells.len(), variables.len());
    }
    canvas.text([16.0, 24.0], "title", &shortened(&title, width as usize / 9));
    canvas.text([16.0, 43.0], "note", &shortened(&note, width as usize / 6 - 5));
    Ok(canvas.finish([width + 8.0, height + 28.0], &title))
}
