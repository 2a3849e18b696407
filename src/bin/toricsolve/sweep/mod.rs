//! `--values`: solves a family for each row of a table, a few rows at a time and in their order.

mod output;

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use toricsolve::{Branches, Complex64, Family, Options, Plan, Solution, Status};

use crate::args::SolveArgs;
use crate::failure::{Exit, Failure};
use crate::input::Setup;
use crate::interrupt;
use crate::lines::Lines;
use crate::output::json;
use crate::output::layout::shortened;
use crate::plot::{self, Trace};
use crate::progress::{Meter, with_progress};
use crate::sheet::Sheet;
use crate::solve::solve_with_pair;
use output::Output;

/// A batch grows while it takes less than this, so that answers and progress keep coming.
const BATCH_TIME: Duration = Duration::from_millis(100);
const FEWEST_ROWS: usize = 8;
const MOST_ROWS: usize = 4096;
/// Nor does it grow once its answers hold so many roots, which bounds the memory.
const MOST_ROOTS: usize = 20_000;

/// One row of the table, with its answer.
pub struct Solved {
    /// Among the rows that are not empty, from 1.
    pub number: usize,
    pub line: usize,
    /// Of the table's parameters. None if they could not be read.
    pub values: Option<Vec<Complex64>>,
    pub answer: Result<Solution, Failure>,
}

/// A row that was read: its line, and its values as text and as doubles.
type Read = (usize, Result<(Vec<String>, Vec<Complex64>), Failure>);

pub fn run(
    args: &SolveArgs,
    setup: &Setup,
    table: &Path,
    out: &mut impl Write,
    exit: &mut Exit,
) -> io::Result<()> {
    let file = &args.files[0];
    with_progress(setup.options.clone(), |options, meter| {
        let opened = setup.family(file).and_then(|family| {
            let sheet = open(args, &family, table).map_err(|failure| failure.in_file(table))?;
            // A plan knows nothing of a variety or a pair that is given for one system.
            let planned = !setup.has_variety() && args.pair.is_none();
            let plan = planned.then(|| Plan::from_family(&family, &options)).transpose()?;
            let branches = args.branches.then(|| Branches::new(&family, &options)).transpose()?;
            Ok(Sweep { args, setup, options, family, plan, branches, table, sheet })
        });
        match opened {
            Ok(sweep) => sweep.run(meter, out, exit),
            Err(failure) => meter.aside(|| json::fail(&failure, file, args.json, out, exit)),
        }
    })
}

fn open(args: &SolveArgs, family: &Family, table: &Path) -> Result<Sheet, Failure> {
    if family.parameters().is_empty() {
        return Err(Failure::argument(
            "no parameter is left for the table; declare them in a line such as `parameters a, b`, and do not --set all",
        ));
    }
    let sheet = Sheet::new(
        Lines::open(table).map_err(Failure::unreadable)?,
        family.parameters().to_vec(),
        args.decimal,
    )?
    .apart_from(family.variables())?;
    match args.problem.set.iter().find(|setting| sheet.has_column(&setting.name)) {
        Some(both) => {
            Err(Failure::argument(format!("{} has a column, and also a value from --set", both.name)))
        }
        None => Ok(sheet),
    }
}

struct Sweep<'a> {
    args: &'a SolveArgs,
    setup: &'a Setup<'a>,
    options: Options,
    family: Family,
    plan: Option<Plan>,
    branches: Option<Branches>,
    table: &'a Path,
    sheet: Sheet,
}

impl Sweep<'_> {
    fn run(mut self, meter: &Meter, out: &mut impl Write, exit: &mut Exit) -> io::Result<()> {
        let (args, family) = (self.args, self.family.clone());
        let mut output = Output::new(args, &family, out)?;
        let mut trace = args.plot.as_ref().map(|_| Trace::default());
        let (mut done, mut size) = (0, FEWEST_ROWS);
        meter.rows(0, None);
        let fault = loop {
            let (rows, fault) = self.read(size);
            if rows.is_empty() {
                break fault
                    .or_else(|| (done == 0).then(|| Failure::syntax("it has no rows under its header")));
            }
            let start = Instant::now();
            // Ctrl-C waits for the end of a line of output.
            let batch = interrupt::deferred(|| {
                let batch = self.solve(done, rows);
                meter.aside(|| self.print(&batch, &mut output, exit)).map(|()| batch)
            })?;
            done += batch.len();
            meter.rows(done, self.sheet.fraction());
            trace.iter_mut().for_each(|trace| batch.iter().for_each(|row| trace.add(row)));
            if fault.is_some() || interrupt::is_requested() {
                break fault;
            }
            let roots: usize =
                batch.iter().flat_map(|row| &row.answer).map(|answer| answer.roots().len()).sum();
            if start.elapsed() < BATCH_TIME && roots < MOST_ROOTS && batch.len() == size {
                size = MOST_ROWS.min(2 * size);
            }
        };
        meter.aside(|| {
            fault.into_iter().for_each(|fault| fault.report(Some(self.table), exit));
            if let (Some(path), Some(trace)) = (&args.plot, trace.filter(|_| done > 0))
                && let Err(failure) = plot::save_sweep(path, &trace, &family, args)
            {
                failure.report(None, exit);
            }
            output.finish()
        })
    }

    /// Up to `size` rows, and what stopped the reading if that was not the end of the table.
    fn read(&mut self, size: usize) -> (Vec<Read>, Option<Failure>) {
        let mut rows = Vec::new();
        while rows.len() < size && (rows.is_empty() || !self.sheet.may_wait()) {
            match self.sheet.next() {
                Ok(Some(row)) => rows.push((
                    row.line,
                    row.values.map_err(Failure::syntax).and_then(|cells| self.evaluated(cells)),
                )),
                Ok(None) => break,
                Err(error) => return (rows, Some(Failure::unreadable(error))),
            }
        }
        (rows, None)
    }

    fn evaluated(&self, cells: Vec<String>) -> Result<(Vec<String>, Vec<Complex64>), Failure> {
        let value = |(cell, name): (&String, &String)| match cell.parse::<f64>() {
            Ok(x) if x.is_finite() => Ok(x.into()),
            _ => Family::parse_value(cell).map_err(|error| {
                Failure::in_value(&error).of_option(&format!("the value {:?} of {name}", shortened(cell, 40)))
            }),
        };
        let values = cells.iter().zip(self.family.parameters()).map(value).collect::<Result<_, _>>()?;
        Ok((cells, values))
    }

    /// After Ctrl-C, the batch ends before the first row that it cut short.
    fn solve(&mut self, done: usize, rows: Vec<Read>) -> Vec<Solved> {
        let good = || rows.iter().flat_map(|(_, read)| read).map(|(cells, _)| cells);
        let answers: Vec<Result<Solution, Failure>> = match &self.plan {
            Some(plan) => match plan.solve_text(&good().flatten().collect::<Vec<_>>()) {
                Ok(answers) => answers.into_iter().map(|answer| answer.map_err(Failure::from)).collect(),
                Err(error) => vec![Err(error.into()); good().count()],
            },
            None => good().map(|cells| self.solve_alone(cells)).collect(),
        };
        let mut answers = answers.into_iter();
        let solved = (done + 1..).zip(rows).map_while(|(number, (line, read))| {
            let (values, answer) = match read {
                Ok((_, values)) => {
                    let answer = answers.next()?.and_then(|mut solution| {
                        self.branches
                            .iter_mut()
                            .try_for_each(|branches| branches.number(&values, &mut solution))?;
                        Ok(solution)
                    });
                    (Some(values), answer)
                }
                Err(failure) => (None, Err(failure)),
            };
            let cancelled = answer.as_ref().is_err_and(Failure::is_cancellation);
            let answer = answer.map_err(|failure| failure.in_row(number, line));
            (!cancelled).then_some(Solved { number, line, values, answer })
        });
        solved.collect()
    }

    fn solve_alone(&self, cells: &[String]) -> Result<Solution, Failure> {
        let system = self.setup.placed(self.family.at_text(cells)?)?;
        solve_with_pair(self.args, &system, self.options.clone())
    }

    fn print(&self, batch: &[Solved], output: &mut Output<impl Write>, exit: &mut Exit) -> io::Result<()> {
        for row in batch {
            match &row.answer {
                Ok(solution) if solution.status() == Status::Complete => {}
                Ok(_) => exit.raise(Exit::Incomplete),
                Err(failure) if output.shows_errors() => exit.raise(failure.exit()),
                Err(failure) => failure.report(Some(self.table), exit),
            }
            output.row(row)?;
        }
        output.flush()
    }
}
