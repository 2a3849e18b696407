//! `toricsolve matrices FILE`: the multiplication matrices and their basis, as JSON.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use toricsolve::{Compactification, Complex64, MultiplicationMatrices, Variety};

use crate::args::MatricesArgs;
use crate::failure::{Exit, Failure};
use crate::input::Setup;
use crate::output::json::{self, Numbers, PairJson};
use crate::progress::with_progress;

#[derive(Serialize)]
struct Report<'a> {
    rays: &'a [Vec<i64>],
    pair: PairJson<'a>,
    basis: &'a [Vec<i64>],
    multipliers: &'a [Vec<i64>],
    h0: Numbers<'a>,
    matrices: Vec<Rows<'a>>,
}

/// A square matrix that is stored by columns and printed by rows.
struct Rows<'a> {
    size: usize,
    entries: &'a [Complex64],
}

impl Serialize for Rows<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let row = |i| self.entries[i..].iter().step_by(self.size).map(|z| [z.re, z.im]).collect::<Vec<_>>();
        serializer.collect_seq((0..self.size).map(row))
    }
}

pub fn run(args: &MatricesArgs, out: &mut impl Write, exit: &mut Exit) -> io::Result<()> {
    let (variety, found) = match compute(args) {
        Ok(computed) => computed,
        Err(failure) => return json::fail(&failure, &args.file, true, out, exit),
    };
    let report = Report {
        rays: variety.rays(),
        pair: (&found.pair).into(),
        basis: &found.basis,
        multipliers: &found.multipliers,
        h0: Numbers(&found.h0),
        matrices: found.matrices.iter().map(|entries| Rows { size: found.basis.len(), entries }).collect(),
    };
    json::line(&report, &args.file, out)
}

fn compute(args: &MatricesArgs) -> Result<(Variety, MultiplicationMatrices), Failure> {
    let setup = Setup::new(&args.problem)?;
    let system = setup.read(&args.file)?;
    with_progress(setup.options_after_reading(), |options, _| {
        let compactification = Compactification::new(&system, &options)?;
        let pair = args.pair.as_ref().map(|choice| choice.resolve(&compactification)).transpose()?;
        Ok((compactification.variety().clone(), compactification.multiplication_matrices(pair.as_ref())?))
    })
}
