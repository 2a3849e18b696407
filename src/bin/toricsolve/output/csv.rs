//! CSV: a header, then a row for each root.

use std::io::{self, Write};

use toricsolve::{Complex64, Exactness, Root, Solution};

use crate::args::SolveArgs;

const BOX_SIDES: [&str; 4] = ["re.low", "re.high", "im.low", "im.high"];

pub fn write(solution: &Solution, args: &SolveArgs, out: &mut impl Write) -> io::Result<()> {
    let rays = solution.variety().map_or(0, |variety| variety.rays().len());
    let columns = Columns::new(solution.variables(), rays, solution.into(), args);
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(columns.header()).map_err(cause)?;
    for root in solution.roots() {
        writer.serialize(columns.cells(Some((solution, root)))).map_err(cause)?;
    }
    writer.flush()
}

/// The columns that describe a root. Those after the Cox coordinates come with an option.
pub struct Columns<'a> {
    variables: &'a [String],
    rays: usize,
    fragile: bool,
    boxes: bool,
    exact: bool,
    branch: bool,
    meaning: Meaning<'a>,
}

/// What the text asks of its roots.
pub struct Meaning<'a> {
    /// How many eigenvalues a root can have.
    pub rates: usize,
    pub objective: bool,
    /// Those by which there are derivatives.
    pub parameters: &'a [String],
}

impl<'a> From<&'a Solution> for Meaning<'a> {
    fn from(solution: &'a Solution) -> Self {
        let most = solution.roots().iter().filter_map(|root| Some(root.eigenvalues()?.len())).max();
        let rates = most.unwrap_or(0).max(solution.has_rates().into());
        Self { rates, objective: solution.has_objective(), parameters: solution.parameters() }
    }
}

#[derive(Clone, Copy)]
pub enum Cell<'a> {
    Empty,
    Number(f64),
    Count(usize),
    Flag(bool),
    Text(&'a str),
}

impl serde::Serialize for Cell<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Empty => serializer.serialize_none(),
            Self::Number(x) => x.serialize(serializer),
            Self::Count(count) => count.serialize(serializer),
            Self::Flag(flag) => flag.serialize(serializer),
            Self::Text(text) => text.serialize(serializer),
        }
    }
}

impl<'a> Columns<'a> {
    pub fn new(variables: &'a [String], rays: usize, meaning: Meaning<'a>, args: &SolveArgs) -> Self {
        Self {
            variables,
            rays,
            fragile: args.problem.noise.is_some(),
            boxes: args.certify,
            exact: args.exactness() == Exactness::Full,
            branch: args.branches,
            meaning,
        }
    }

    /// Every name has a suffix, so that it cannot be taken for one of the other columns.
    pub fn header(&self) -> Vec<String> {
        let mut header: Vec<String> = self.variables.iter().flat_map(|name| headings(name)).collect();
        header.extend(["multiplicity", "real", "residual", "error"].map(String::from));
        header.extend((0..self.rays).flat_map(|j| headings(&format!("cox.{j}"))));
        header.extend(self.fragile.then(|| "fragile".into()));
        if self.boxes {
            header.extend(
                self.variables.iter().flat_map(|name| BOX_SIDES.map(|side| format!("{name}.{side}"))),
            );
        }
        header.extend(self.variables.iter().filter(|_| self.exact).map(|name| format!("{name}.exact")));
        let Meaning { rates, objective, parameters } = self.meaning;
        header.extend(objective.then(|| "optimum".into()));
        header.extend(self.branch.then(|| "branch".into()));
        header.extend((rates > 0).then(|| "stable".into()));
        header.extend((1..=rates).flat_map(|k| headings(&format!("eigenvalue.{k}"))));
        for parameter in parameters {
            header.extend(self.variables.iter().flat_map(|name| headings(&format!("d{name}/d{parameter}"))));
        }
        header
    }

    /// A cell is empty where there is no root, or the root has no such number.
    pub fn cells<'r>(&self, root: Option<(&Solution, &'r Root)>) -> Vec<Cell<'r>> {
        let (n, (solution, root)) = (self.variables.len(), root.unzip());
        let mut cells = Vec::with_capacity(2 * (n + self.rays) + 5);
        let mut group = |length: usize, some: &mut dyn Iterator<Item = Cell<'r>>| {
            let end = cells.len() + length;
            cells.extend(some);
            cells.resize(end, Cell::Empty);
        };
        match root.and_then(Root::precise) {
            Some(precise) => group(2 * n, &mut precise.iter().flatten().map(|decimal| Cell::Text(decimal))),
            None => group(2 * n, &mut numbers(root.and_then(Root::point).unwrap_or_default())),
        }
        let facts = |root: &Root| {
            let [residual, error] = [root.residual(), root.error()].map(Cell::Number);
            [Cell::Count(root.multiplicity()), Cell::Flag(root.is_real()), residual, error]
        };
        group(4, &mut root.into_iter().flat_map(facts));
        group(2 * self.rays, &mut numbers(root.map(Root::cox).unwrap_or_default()));
        group(self.fragile.into(), &mut root.into_iter().map(|root| Cell::Flag(root.is_fragile())));
        let sides = root.and_then(Root::proved_box).unwrap_or_default().iter().flatten().flatten();
        group(if self.boxes { 4 * n } else { 0 }, &mut sides.map(|side| Cell::Text(side)));
        let values = root.and_then(Root::exact).unwrap_or_default().iter();
        group(if self.exact { n } else { 0 }, &mut values.map(|x| x.text().map_or(Cell::Empty, Cell::Text)));
        let Meaning { rates, objective, parameters } = self.meaning;
        group(objective.into(), &mut solution.and_then(Solution::optimum).into_iter().map(Cell::Number));
        group(self.branch.into(), &mut root.and_then(Root::branch).into_iter().map(Cell::Count));
        group(rates.min(1), &mut root.and_then(Root::is_stable).into_iter().map(Cell::Flag));
        group(2 * rates, &mut numbers(root.and_then(Root::eigenvalues).unwrap_or_default()));
        let derivatives = root.and_then(Root::derivatives).unwrap_or_default();
        group(2 * n * parameters.len(), &mut derivatives.iter().flat_map(|column| numbers(column)));
        cells
    }
}

pub fn headings(name: &str) -> [String; 2] {
    [format!("{name}.re"), format!("{name}.im")]
}

pub fn numbers<'a, 'r>(numbers: &'a [Complex64]) -> impl Iterator<Item = Cell<'r>> + use<'a, 'r> {
    numbers.iter().flat_map(|z| [z.re, z.im].map(Cell::Number))
}

/// The crate's own conversion would hide a closed pipe.
pub fn cause(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(inner) => io::Error::new(inner.kind(), error),
        _ => error.into(),
    }
}
