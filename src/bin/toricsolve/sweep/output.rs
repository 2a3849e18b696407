//! The answers of a sweep, written a row at a time.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};

use serde::{Serialize, Serializer};
use toricsolve::{Complex64, Family, Solution, Status};

use super::Solved;
use crate::args::SolveArgs;
use crate::failure::tell;
use crate::output::csv::{Cell, Columns, Meaning, cause, headings, numbers};
use crate::output::layout::Page;
use crate::output::numbers::complex;
use crate::output::{json, summary, table};

/// A family with more parameters would bury the roots of each row.
const MOST_VALUES_SHOWN: usize = 6;
/// Hints tend to repeat, and JSON has them all.
const MOST_HINTS: usize = 3;

pub struct Output<'a, W: Write> {
    args: &'a SolveArgs,
    parameters: &'a [String],
    form: Form<'a, W>,
    /// How many rows have each status.
    tally: BTreeMap<&'static str, usize>,
    hints: Vec<String>,
}

enum Form<'a, W: Write> {
    Table(Page<W>),
    Csv(Box<csv::Writer<W>>, Columns<'a>),
    Json(W),
}

impl<'a, W: Write> Output<'a, W> {
    pub fn new(args: &'a SolveArgs, family: &'a Family, out: W) -> io::Result<Self> {
        let parameters = family.parameters();
        let form = if args.json {
            Form::Json(out)
        } else if args.csv {
            let meaning = Meaning {
                rates: family.rate_count(),
                objective: family.has_objective(),
                parameters: if args.derivatives { family.all_parameters() } else { &[] },
            };
            // The rays, and with them the Cox coordinates, may differ from row to row.
            let (mut writer, columns) =
                (csv::Writer::from_writer(out), Columns::new(family.variables(), 0, meaning, args));
            let values = parameters.iter().flat_map(|name| headings(name));
            let header = ["row".into()].into_iter().chain(values).chain(["status".into()]);
            writer.write_record(header.chain(columns.header())).map_err(cause)?;
            Form::Csv(Box::new(writer), columns)
        } else {
            Form::Table(Page::new(out))
        };
        Ok(Self { args, parameters, form, tally: BTreeMap::new(), hints: Vec::new() })
    }

    pub fn row(&mut self, row: &Solved) -> io::Result<()> {
        let status = row.answer.as_ref().map_or("error", |solution| solution.status().as_str());
        *self.tally.entry(status).or_default() += 1;
        if let Some(hint) = row.answer.as_ref().ok().and_then(Solution::hint)
            && self.hints.len() < MOST_HINTS
            && !self.hints.iter().any(|given| given == hint)
        {
            tell("hint", None, &format!("row {}: {hint}", row.number));
            self.hints.push(hint.into());
        }
        match &mut self.form {
            Form::Table(page) => write_block(page, row, self.parameters, self.args),
            Form::Csv(writer, columns) => {
                let mut start = vec![Cell::Count(row.number)];
                start.extend(numbers(row.values.as_deref().unwrap_or_default()));
                start.resize(1 + 2 * self.parameters.len(), Cell::Empty);
                start.push(Cell::Text(status));
                // A row without roots still gets a line, for its status.
                let roots = row.answer.as_ref().map_or(&[][..], Solution::roots);
                let mut roots = roots.iter().map(Some).chain(roots.is_empty().then_some(None));
                roots.try_for_each(|root| {
                    writer
                        .serialize((&start, columns.cells(row.answer.as_ref().ok().zip(root))))
                        .map_err(cause)
                })
            }
            Form::Json(out) => {
                let parameters = row.values.as_deref().map(|values| Named(self.parameters, values));
                let (number, file) = (row.number, &self.args.files[0]);
                match &row.answer {
                    Ok(solution) => json::line(
                        &Line { row: number, parameters, body: json::Answer::new(solution, self.args) },
                        file,
                        out,
                    ),
                    Err(failure) => json::line(
                        &Line { row: number, parameters, body: json::Failed::new(failure) },
                        file,
                        out,
                    ),
                }
            }
        }
    }

    /// Whether the error of a row is on the screen without a word on standard error.
    pub fn shows_errors(&self) -> bool {
        matches!(self.form, Form::Table(_)) && io::stdout().is_terminal()
    }

    pub fn flush(&mut self) -> io::Result<()> {
        match &mut self.form {
            Form::Table(page) => page.flush(),
            Form::Csv(writer, _) => writer.flush(),
            Form::Json(out) => out.flush(),
        }
    }

    /// Says how the rows fared: under a table, and beside CSV if some are not complete.
    pub fn finish(mut self) -> io::Result<()> {
        let counts: Vec<_> = self.tally.iter().map(|(status, count)| format!("{count} {status}")).collect();
        let tally = format!("{}: {}", summary::counted(self.tally.values().sum(), "row"), counts.join(", "));
        let complete = self.tally.keys().all(|&status| status == Status::Complete.as_str());
        match &mut self.form {
            Form::Table(page) if !counts.is_empty() => page.paragraph(&tally)?,
            Form::Csv(..) if !complete => tell("warning", None, &tally),
            _ => {}
        }
        self.flush()
    }
}

#[derive(Serialize)]
struct Line<'a, T> {
    row: usize,
    parameters: Option<Named<'a>>,
    #[serde(flatten)]
    body: T,
}

/// An object with `[re, im]` for each name.
struct Named<'a>(&'a [String], &'a [Complex64]);

impl Serialize for Named<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().zip(self.1.iter().map(|z| [z.re, z.im])))
    }
}

fn write_block(
    page: &mut Page<impl Write>,
    row: &Solved,
    parameters: &[String],
    args: &SolveArgs,
) -> io::Result<()> {
    let named = parameters.iter().zip(row.values.iter().flatten());
    let mut values: Vec<_> = named
        .take(MOST_VALUES_SHOWN)
        .map(|(name, &z)| format!("{name} = {}", complex(z, table::DIGITS)))
        .collect();
    if row.values.is_none() || parameters.len() > MOST_VALUES_SHOWN {
        values.push(format!("see line {}", row.line));
    }
    let mut facts = vec![("row", format!("{}: {}", row.number, values.join(", ")))];
    let solution = match &row.answer {
        Ok(solution) => solution,
        Err(failure) => {
            facts.push(("error", failure.message().into()));
            return page.facts(&facts);
        }
    };
    facts.push(("roots", summary::count(solution, args.filter())));
    if solution.status() != Status::Complete {
        facts.push(("status", summary::status(solution)));
    }
    facts.extend(table::findings(solution, args));
    page.facts(&facts)?;
    if solution.roots().iter().any(|root| root.point().is_some() && !root.is_fragile()) {
        page.keep_together();
    }
    table::write_lists(page, solution, args)
}
