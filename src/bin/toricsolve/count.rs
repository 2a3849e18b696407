//! `toricsolve count FILE...`: the number of roots, and what it rests on.

use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;
use toricsolve::{Evidence, RootCount, Status, count};

use crate::args::CountArgs;
use crate::failure::{Exit, Failure, tell};
use crate::flags::with_flags;
use crate::input::Setup;
use crate::output::layout::Page;
use crate::output::{json, summary};
use crate::progress::with_progress;

#[derive(Serialize)]
struct Report {
    status: &'static str,
    evidence: Option<&'static str>,
    reason: Option<String>,
    hint: Option<String>,
    distinct: Option<usize>,
    with_multiplicity: Option<usize>,
    dimension: Option<usize>,
    degree: Option<usize>,
    proved: bool,
}

pub fn run(args: &CountArgs, out: &mut impl Write, exit: &mut Exit) -> io::Result<()> {
    let as_json = args.json || args.files.len() > 1;
    for file in &args.files {
        let found = match compute(args, file) {
            Ok(found) => found,
            Err(failure) => {
                json::fail(&failure, file, as_json, out, exit)?;
                continue;
            }
        };
        if found.status() != Status::Complete {
            exit.raise(Exit::Incomplete);
        }
        if as_json {
            json::line(&report(&found), file, out)?;
        } else {
            Page::new(&mut *out).facts(&facts(&found, args))?;
        }
        out.flush()?;
        found.hint().inspect(|hint| tell("hint", (args.files.len() > 1).then_some(file), hint));
    }
    Ok(())
}

fn compute(args: &CountArgs, file: &Path) -> Result<RootCount, Failure> {
    let setup = Setup::with_options(&args.problem, args.options())?;
    let system = setup.read(file)?;
    with_progress(setup.options_after_reading(), |options, _| Ok(count(&system, &options)?))
}

fn report(found: &RootCount) -> Report {
    Report {
        status: found.status().as_str(),
        evidence: found.evidence().map(Evidence::as_str),
        reason: found.reason().map(with_flags),
        hint: found.hint().map(with_flags),
        distinct: found.distinct(),
        with_multiplicity: found.with_multiplicity(),
        dimension: found.dimension(),
        degree: found.degree(),
        proved: found.is_proved(),
    }
}

fn facts(found: &RootCount, args: &CountArgs) -> Vec<(&'static str, String)> {
    let isolated = if found.status() == Status::PositiveDimensional { " isolated" } else { "" };
    let kind = summary::kind(args.options().filter);
    let roots = match (found.distinct(), found.with_multiplicity()) {
        (Some(distinct), Some(all)) => format!("{distinct}{isolated}{kind} ({all} with multiplicity)"),
        (None, Some(all)) => format!("{all}{isolated}{kind} with multiplicity"),
        _ => "not counted".into(),
    };
    let grounds = found.evidence().map(|evidence| match evidence {
        Evidence::Modular => "the count modulo large primes",
        other => summary::grounds(other),
    });
    let status = found.status().as_str();
    let lines = [
        ("roots", Some(roots)),
        (
            "status",
            Some(found.reason().map_or(status.into(), |why| format!("{status}: {}", with_flags(why)))),
        ),
        ("solutions", summary::shape(found.dimension(), found.degree())),
        ("evidence", grounds.map(String::from)),
        ("proved", args.certify.then(|| if found.is_proved() { "yes" } else { "no" }.into())),
    ];
    lines.into_iter().filter_map(|(label, text)| Some((label, text?))).collect()
}
