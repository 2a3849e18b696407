//! `toricsolve FILE...`: solves each system and prints its answer.

use std::io::{self, Write};
use std::path::Path;

use toricsolve::{Compactification, Options, Solution, Status, System, solve};

use crate::args::SolveArgs;
use crate::failure::{Exit, Failure, tell};
use crate::input::{Setup, is_standard_input};
use crate::output::components::{self, Places};
use crate::output::{csv, json, phcpack, summary, table};
use crate::progress::with_progress;
use crate::{candidates, interrupt, plot, range, sweep};

pub fn run(args: &SolveArgs, out: &mut impl Write, exit: &mut Exit) -> io::Result<()> {
    let setup = match check_usage(args).and_then(|()| Setup::with_options(&args.problem, args.options())) {
        Ok(setup) => setup,
        Err(failure) => {
            failure.report(None, exit);
            return Ok(());
        }
    };
    if let Some(table) = &args.values {
        return sweep::run(args, &setup, table, out, exit);
    }
    if let Some(span) = &args.range {
        return range::run(args, &setup, span, out, exit);
    }
    for file in args.files.iter().take_while(|_| !interrupt::is_requested()) {
        match answer(args, &setup, file) {
            Ok((system, solution, places)) => {
                if solution.status() != Status::Complete {
                    exit.raise(Exit::Incomplete);
                }
                let written = print(args, file, &solution, places.as_ref(), out).and_then(|()| out.flush());
                advise(args, file, &solution);
                if let Some(Err(failure)) =
                    args.plot.as_ref().map(|path| plot::save(path, &system, &solution, args))
                {
                    failure.report(None, exit);
                }
                written?;
            }
            Err(failure) => json::fail(&failure, file, args.wants_json(), out, exit)?,
        }
    }
    Ok(())
}

fn check_usage(args: &SolveArgs) -> Result<(), Failure> {
    let for_one_file = [
        ("--csv", args.csv),
        ("--phc", args.phc),
        ("--plot", args.plot.is_some()),
        ("--candidates", !args.candidates.is_empty()),
        ("--values", args.values.is_some()),
    ];
    if let Some((option, _)) = for_one_file.iter().find(|(_, given)| *given && args.files.len() > 1) {
        return Err(Failure::argument(format!("{option} takes one file; several give one JSON line each")));
    }
    if args.inputs().filter(|file| is_standard_input(file)).count() > 1 {
        return Err(Failure::argument("standard input can be read only once"));
    }
    args.plot.as_ref().map_or(Ok(()), |path| plot::check_path(path, args))
}

fn answer(
    args: &SolveArgs,
    setup: &Setup,
    file: &Path,
) -> Result<(System, Solution, Option<Places>), Failure> {
    let system = setup.read(file)?;
    let (solution, places) = with_progress(setup.options_after_reading(), |mut options, _| {
        for list in &args.candidates {
            let (list, variables, mark) = (list.clone(), system.variables().to_vec(), args.decimal);
            options
                .candidates
                .append(&mut setup.within_limits(move || candidates::read(&list, &variables, mark))?);
        }
        let points = if args.components { options.candidates.clone() } else { Vec::new() };
        interrupt::deferred(|| solve_with_pair(args, &system, options)).map(|solution| {
            let places = components::places(&solution, &points);
            (solution, places)
        })
    })?;
    Ok((system, solution, places))
}

pub fn solve_with_pair(args: &SolveArgs, system: &System, mut options: Options) -> Result<Solution, Failure> {
    if let Some(choice) = &args.pair {
        options.pair = Some(choice.resolve(&Compactification::new(system, &options)?)?);
    }
    Ok(solve(system, &options)?)
}

fn print(
    args: &SolveArgs,
    file: &Path,
    solution: &Solution,
    places: Option<&Places>,
    out: &mut impl Write,
) -> io::Result<()> {
    if args.wants_json() {
        json::line(&json::Answer::new(solution, args).with_places(places), file, out)
    } else if args.csv {
        csv::write(solution, args, out)
    } else if args.phc {
        phcpack::write(solution, out)
    } else {
        table::write(solution, places, args, out)
    }
}

/// Says on standard error what the chosen form of output has no place for.
fn advise(args: &SolveArgs, file: &Path, solution: &Solution) {
    let note = |label, message: &str| tell(label, (args.files.len() > 1).then_some(file), message);
    if (args.csv || args.phc) && solution.status() != Status::Complete {
        note("warning", &summary::status(solution));
    }
    if args.csv || args.phc {
        summary::candidates(solution).iter().for_each(|report| note("candidates", report));
    }
    if (args.csv || args.phc) && args.components {
        note("components", &components::summary(solution));
    }
    if args.phc && solution.roots().iter().any(|root| root.point().is_none()) {
        note("warning", "PHCpack's list has no place for the roots on the boundary; --json and --csv do");
    }
    if let Some(hint) = solution.hint() {
        note("hint", hint);
    }
}
