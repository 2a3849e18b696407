//! `--range`: the events of one parameter, and the real roots between them.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};
use toricsolve::{Diagram, Event, Family, Interval, Status, range};

use crate::args::SolveArgs;
use crate::failure::{Exit, Failure, tell};
use crate::flags::with_flags;
use crate::input::Setup;
use crate::notation::Span;
use crate::output::csv::{Cell, cause};
use crate::output::layout::{Column, Page};
use crate::output::numbers::{aligned, parts};
use crate::output::summary::counted;
use crate::output::{json, table};
use crate::progress::with_progress;
use crate::{interrupt, plot};

pub fn run(
    args: &SolveArgs,
    setup: &Setup,
    span: &Span,
    out: &mut impl Write,
    exit: &mut Exit,
) -> io::Result<()> {
    for file in args.files.iter().take_while(|_| !interrupt::is_requested()) {
        let (family, diagram) = match compute(setup, span, file) {
            Ok(found) => found,
            Err(failure) => {
                json::fail(&failure, file, args.wants_json(), out, exit)?;
                continue;
            }
        };
        let (parameter, named) = (&family.parameters()[0], (args.files.len() > 1).then_some(file.as_path()));
        if diagram.status != Status::Complete {
            exit.raise(Exit::Incomplete);
            args.csv.then(|| tell("warning", named, &status(&diagram)));
        }
        let written = match (args.wants_json(), args.csv) {
            (true, _) => json::line(&report(&diagram, parameter), file, out),
            (_, true) => write_csv(&diagram, parameter, out),
            _ => write_table(&diagram, parameter, args, out),
        };
        let written = written.and_then(|()| out.flush());
        diagram.hint.iter().for_each(|hint| tell("hint", named, hint));
        if let Some(path) = args.plot.as_ref().filter(|_| !interrupt::is_requested()) {
            let saved = with_progress(setup.options.clone(), |options, _| {
                plot::save_range(path, &diagram, &family, options)
            });
            saved.unwrap_or_else(|failure| failure.report(None, exit));
        }
        written?;
    }
    Ok(())
}

fn compute(setup: &Setup, Span { name, ends }: &Span, file: &Path) -> Result<(Family, Diagram), Failure> {
    let family = setup.family(file)?;
    let diagram = with_progress(setup.options.clone(), |options, _| {
        interrupt::deferred(|| range(&family, name, ends[0], ends[1], &options))
    })?;
    Ok((family, diagram))
}

pub fn status(diagram: &Diagram) -> String {
    let why = diagram.reason.as_deref().map_or("no event and no branch is missing".into(), with_flags);
    format!("{}: {why}", diagram.status.as_str())
}

#[derive(serde::Serialize)]
struct Report<'a> {
    status: &'static str,
    reason: Option<String>,
    hint: Option<String>,
    parameter: &'a str,
    variables: &'a [String],
    events: Vec<Value>,
    intervals: Vec<Value>,
}

fn report<'a>(diagram: &'a Diagram, parameter: &'a str) -> Report<'a> {
    let point = |point: &Vec<f64>| point.iter().map(|&x| [x, 0.0]).collect::<Vec<_>>();
    let event = |Event { value, kind, points, .. }: &Event| json!({"value": value, "kind": kind.as_str(), "points": points.iter().map(point).collect::<Vec<_>>()});
    let interval = |Interval { from, to, roots, stable, .. }: &Interval| json!({"from": from, "to": to, "roots": roots, "stable": stable});
    Report {
        status: diagram.status.as_str(),
        reason: diagram.reason.as_deref().map(with_flags),
        hint: diagram.hint.as_deref().map(with_flags),
        parameter,
        variables: &diagram.variables,
        events: diagram.events.iter().map(event).collect(),
        intervals: diagram.intervals.iter().map(interval).collect(),
    }
}

/// Each event once for each of its points, or once without one.
fn places(diagram: &Diagram) -> Vec<(&Event, &[f64])> {
    let mut places = Vec::new();
    for event in &diagram.events {
        let points = event.points.iter().map(Vec::as_slice).chain(event.points.is_empty().then_some(&[][..]));
        places.extend(points.map(|point| (event, point)));
    }
    places
}

fn write_csv(diagram: &Diagram, parameter: &str, out: &mut impl Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    let names = [parameter].into_iter().chain(diagram.variables.iter().map(String::as_str));
    writer
        .write_record(["kind".into()].into_iter().chain(names.map(|name| format!("{name}.re"))))
        .map_err(cause)?;
    for (event, point) in places(diagram) {
        let mut cells = vec![Cell::Text(event.kind.as_str()), Cell::Number(event.value)];
        cells.extend(
            (0..diagram.variables.len()).map(|j| point.get(j).copied().map_or(Cell::Empty, Cell::Number)),
        );
        writer.serialize(cells).map_err(cause)?;
    }
    writer.flush()
}

fn write_table(diagram: &Diagram, parameter: &str, args: &SolveArgs, out: &mut impl Write) -> io::Result<()> {
    let (mut page, places, intervals) = (Page::new(out), places(diagram), &diagram.intervals);
    let digits = args.digits.map_or(table::DIGITS, |digits| digits as usize);
    let numbers = |heading: &str, values: &mut dyn Iterator<Item = Option<f64>>| {
        let cell = |x: Option<f64>| x.map_or(["-".into(), "0".into()], |x| parts(x.into(), None, digits));
        Column::of_cells(heading, aligned(values.map(cell)))
    };
    page.facts(&[("events", counted(diagram.events.len(), "event")), ("status", status(diagram))])?;
    let mut columns = vec![
        Column::left("kind", &places, |(event, _)| event.kind.as_str()),
        numbers(parameter, &mut places.iter().map(|(event, _)| Some(event.value))),
    ];
    for (j, name) in diagram.variables.iter().enumerate() {
        columns.push(numbers(name, &mut places.iter().map(|(_, point)| point.get(j).copied())));
    }
    page.grid(&columns)?;
    let count = |count: Option<usize>| count.map_or("?".into(), |count| count.to_string());
    let mut columns = vec![
        numbers("from", &mut intervals.iter().map(|interval| Some(interval.from))),
        numbers("to", &mut intervals.iter().map(|interval| Some(interval.to))),
        Column::right("real roots", intervals, |interval| count(interval.roots)),
    ];
    if intervals.iter().any(|interval| interval.stable.is_some()) {
        columns.push(Column::right("stable", intervals, |interval| count(interval.stable)));
    }
    page.grid(&columns)
}
