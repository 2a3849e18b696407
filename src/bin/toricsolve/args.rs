//! The command line.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use toricsolve::{Counting, Domain, Exactness, Filter, Format, Method, Options, Share};

use crate::notation::{DegreeText, PairChoice, Setting, Span};
use crate::sheet::Mark;

const EXAMPLES: &str = "\
Examples:
  echo 'x^2 + y^2 = 4.25; x*y = 1' | toricsolve -
  toricsolve examples/27-lines.poly --real
  toricsolve examples/27-lines.poly --domain toric --json
  toricsolve examples/conics.poly --plot conics.svg
  toricsolve examples/weighted-plane.poly --cox 'P(1,1,2)'
  toricsolve examples/conics.poly --certify --digits 50
  toricsolve family.poly --set a=1/3 --values table.csv --csv
  toricsolve examples/oscillator.poly --range w=0.5:2.5 --plot response.svg
  toricsolve pairs examples/hirzebruch.poly

Exit codes:
  0  the answer is complete
  1  roots may be missing, or there are infinitely many
  2  bad input or usage
  3  a limit was reached before any root was found";

const COUNT_EXAMPLES: &str = "\
Examples:
  toricsolve count examples/27-lines.poly
  toricsolve count examples/27-lines.poly --real --certify";

const PAIRS_EXAMPLES: &str = "\
Examples:
  toricsolve pairs examples/27-lines.poly
  toricsolve pairs examples/27-lines.poly --test 4,4:1,1
  toricsolve pairs examples/27-lines.poly --degree 4,4 --degree 3,4 --json";

const MATRICES_EXAMPLES: &str = "\
Examples:
  toricsolve matrices examples/double-pillow.poly
  toricsolve matrices examples/conics.poly --pair 2:1";

/// Finds every isolated root of a polynomial system, and says whether it found them all.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES, max_term_width = 100, arg_required_else_help = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(disable_help_subcommand = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub solve: SolveArgs,
}

#[derive(Subcommand)]
pub enum Command {
    /// Count the isolated roots, or give the dimension and the degree, with no more work than that needs
    #[command(after_help = COUNT_EXAMPLES)]
    Count(CountArgs),
    /// Show the toric variety of a system and its regularity pairs, without solving it
    #[command(after_help = PAIRS_EXAMPLES)]
    Pairs(PairsArgs),
    /// Print the multiplication matrices and their basis as JSON
    #[command(after_help = MATRICES_EXAMPLES)]
    Matrices(MatricesArgs),
}

#[derive(Args)]
pub struct SolveArgs {
    /// The equations, or - for standard input. Several files give one JSON line each
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Print the answer as JSON
    #[arg(long, group = "form", help_heading = "Output")]
    pub json: bool,
    /// Print the roots as CSV
    #[arg(long, group = "form", help_heading = "Output")]
    pub csv: bool,
    /// Print the roots as a solution list for PHCpack
    #[arg(long, group = "form", help_heading = "Output")]
    pub phc: bool,
    /// Give each root with so many correct digits, up to 10000 [default in the table: 10, or 6 if only
    /// that fits]
    #[arg(long, value_name = "N", help_heading = "Output")]
    #[arg(value_parser = value_parser!(u32).range(1..=10_000))]
    pub digits: Option<u32>,
    /// Prove a box around each root, and if possible that there are no other roots
    #[arg(long, help_heading = "Output")]
    pub certify: bool,
    /// Give the roots exactly: a rational parametrization, minimal polynomials and closed forms
    #[arg(long, value_name = "PART", help_heading = "Output")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "full")]
    exact: Option<ExactnessName>,
    /// Find the irreducible curves and surfaces of roots, each with its degree and a witness set
    #[arg(long, help_heading = "Output")]
    pub components: bool,
    /// Differentiate each simple root by the parameters
    #[arg(long, help_heading = "Output")]
    pub derivatives: bool,
    /// With --values: give each simple root a number that it keeps from row to row
    #[arg(long, requires = "values", conflicts_with_all = ["cox", "compactify", "pair"], help_heading = "Output")]
    pub branches: bool,
    /// List only the real roots
    #[arg(long, help_heading = "Output")]
    real: bool,
    /// List only the real roots whose coordinates are all positive
    #[arg(long, help_heading = "Output")]
    positive: bool,
    /// List every root in the table, also where there are thousands
    #[arg(long, help_heading = "Output")]
    pub all: bool,
    /// Also draw the answer
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    pub plot: Option<PathBuf>,
    /// Where the roots come from. The checks on them are the same for all
    #[arg(long, default_value = "auto", help_heading = "Solver")]
    method: MethodName,
    /// How much work the exact count of the roots may take: some two minutes, any, or none
    #[arg(long, default_value = "auto", help_heading = "Solver")]
    count: CountingName,
    /// Approximate roots to check first: this command's JSON or CSV, or lists of PHCpack or Bertini
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Solver")]
    pub candidates: Vec<PathBuf>,
    /// Search only the K-th of N parts of the paths or the region. All parts' answers go to --candidates
    #[arg(long, value_name = "K/N", value_parser = share, help_heading = "Solver")]
    pub share: Option<Share>,
    /// Solve with this regularity pair: its number in `toricsolve pairs`, or ALPHA:ALPHA0
    #[arg(long, allow_hyphen_values = true, help_heading = "Solver")]
    pub pair: Option<PairChoice>,
    /// Solve for each row of this table, which has a column for each parameter that is not set
    #[arg(long, value_name = "FILE", conflicts_with_all = ["phc", "candidates", "share"], help_heading = "Input")]
    pub values: Option<PathBuf>,
    /// Describe the real roots for every value of one parameter: all folds, Hopf points and other events
    #[arg(long, value_name = "NAME=LOW:HIGH", help_heading = "Input")]
    #[arg(conflicts_with_all = ["values", "phc", "candidates", "pair", "cox", "compactify"])]
    pub range: Option<Span>,
    /// How a table writes a fraction, where a number such as 1,234 leaves it open
    #[arg(long, value_name = "MARK", help_heading = "Input")]
    pub decimal: Option<Mark>,
    #[command(flatten)]
    pub problem: ProblemArgs,
}

#[derive(Args)]
pub struct CountArgs {
    /// The equations, or - for standard input. Several files give one JSON line each
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Prove the count if possible
    #[arg(long)]
    pub certify: bool,
    /// Count only the real roots
    #[arg(long)]
    real: bool,
    /// Count only the real roots whose coordinates are all positive
    #[arg(long)]
    positive: bool,
    /// How much work the exact count of the roots may take: some two minutes, any, or none
    #[arg(long, default_value = "auto", help_heading = "Solver")]
    count: CountingName,
    #[command(flatten)]
    pub problem: ProblemArgs,
}

#[derive(Args)]
pub struct PairsArgs {
    /// The equations, or - for standard input
    pub file: PathBuf,
    /// Test a pair on these coefficients: its number in the list, or ALPHA:ALPHA0
    #[arg(long, value_name = "PAIR", allow_hyphen_values = true)]
    pub test: Option<PairChoice>,
    /// Show the Hilbert function and the cohomology at a degree, given as a class or a divisor. May be
    /// repeated
    #[arg(long, allow_hyphen_values = true)]
    pub degree: Vec<DegreeText>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub problem: ProblemArgs,
}

#[derive(Args)]
pub struct MatricesArgs {
    /// The equations, or - for standard input
    pub file: PathBuf,
    /// Its number in `toricsolve pairs`, or ALPHA:ALPHA0 [default: the cheapest very ample one]
    #[arg(long, allow_hyphen_values = true)]
    pub pair: Option<PairChoice>,
    /// The output is JSON in any case.
    #[arg(long, hide = true)]
    json: bool,
    #[command(flatten)]
    pub problem: ProblemArgs,
}

/// What every command needs to know of the system and the limits.
#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct ProblemArgs {
    /// Where to look for roots [default: affine; torus if an exponent is negative; toric on a given
    /// variety]
    #[arg(long)]
    domain: Option<DomainName>,
    /// The value of a parameter, written like any number in an equation. Repeat it for each
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<Setting>,
    /// The coefficients are known to this relative error [default: numbers in text are exact]
    #[arg(long, value_name = "E", allow_negative_numbers = true)]
    pub noise: Option<f64>,
    /// The layout of the input, if it should not be recognized by content
    #[arg(long, value_name = "FORMAT")]
    #[arg(value_parser = PossibleValuesParser::new(["plain", "phcpack", "bertini", "msolve"])
        .try_map(|name| name.parse::<Format>()))]
    pub input_format: Option<Format>,
    /// The equations are homogeneous in the Cox ring of this variety: P2, P(1,1,2), P1xP2, or a
    /// polytope or fan as JSON, inline or in a file
    #[arg(long, value_name = "VARIETY")]
    pub cox: Option<String>,
    /// Compactify the torus by this variety, written as for --cox, and not by the Newton polytopes
    #[arg(long, value_name = "VARIETY", conflicts_with = "cox")]
    pub compactify: Option<String>,
    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Solver")]
    seed: u64,
    /// The most threads to use [default: one for each core]
    #[arg(long, value_name = "N", help_heading = "Solver")]
    threads: Option<usize>,
    /// The memory limit, such as 500M or 8G [default: half of what the process may use]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Solver")]
    max_memory: Option<u64>,
    /// The time limit for each system
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Solver")]
    #[arg(allow_negative_numbers = true)]
    timeout: Option<Duration>,
}

#[derive(Clone, Copy, ValueEnum)]
enum DomainName {
    Affine,
    Torus,
    Toric,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    Auto,
    Resultant,
    Groebner,
    Paths,
    Boxes,
    Monodromy,
}

#[derive(Clone, Copy, ValueEnum)]
enum ExactnessName {
    Full,
    Parametrization,
}

#[derive(Clone, Copy, ValueEnum)]
enum CountingName {
    Auto,
    Full,
    None,
}

impl From<CountingName> for Counting {
    fn from(name: CountingName) -> Self {
        match name {
            CountingName::Auto => Self::Auto,
            CountingName::Full => Self::Full,
            CountingName::None => Self::None,
        }
    }
}

fn filter(positive: bool, real: bool) -> Filter {
    match (positive, real) {
        (true, _) => Filter::Positive,
        (false, true) => Filter::Real,
        (false, false) => Filter::All,
    }
}

impl CountArgs {
    pub fn options(&self) -> Options {
        let mut options = self.problem.options();
        options.filter = filter(self.positive, self.real);
        (options.count, options.certify) = (self.count.into(), self.certify);
        options
    }
}

impl SolveArgs {
    pub fn options(&self) -> Options {
        let mut options = self.problem.options();
        options.filter = self.filter();
        options.method = match self.method {
            MethodName::Auto => Method::Auto,
            MethodName::Resultant => Method::Resultant,
            MethodName::Groebner => Method::Groebner,
            MethodName::Paths => Method::Paths,
            MethodName::Boxes => Method::Boxes,
            MethodName::Monodromy => Method::Monodromy,
        };
        options.count = self.count.into();
        options.certify = self.certify;
        options.components = self.components;
        options.derivatives = self.derivatives;
        options.exact = self.exactness();
        // The table takes so few digits from the doubles.
        let is_table = !(self.wants_json() || self.csv || self.phc);
        options.digits = self.digits.filter(|&digits| digits > f64::DIGITS || !is_table);
        options.share = self.share;
        options.keep_roots_on_cancel = true;
        options
    }

    /// Every file that is read, apart from a variety's.
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().chain(&self.candidates).chain(&self.values).map(PathBuf::as_path)
    }

    pub fn wants_json(&self) -> bool {
        self.json || self.files.len() > 1
    }

    pub fn exactness(&self) -> Exactness {
        match self.exact {
            None => Exactness::None,
            Some(ExactnessName::Parametrization) => Exactness::Parametrization,
            Some(ExactnessName::Full) => Exactness::Full,
        }
    }

    pub fn filter(&self) -> Filter {
        filter(self.positive, self.real)
    }
}

impl ProblemArgs {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.domain = self.domain.map(|name| match name {
            DomainName::Affine => Domain::Affine,
            DomainName::Torus => Domain::Torus,
            DomainName::Toric => Domain::Toric,
        });
        options.noise = self.noise;
        options.seed = self.seed;
        options.threads = self.threads;
        options.max_memory = self.max_memory;
        options.timeout = self.timeout;
        options
    }
}

/// Units are powers of 1024, as in the messages that ask for more memory.
fn size(text: &str) -> Result<u64, &'static str> {
    let bytes = parse_size::Config::new().with_binary().parse_size(text).ok();
    bytes.filter(|&bytes| bytes > 0).ok_or("give a size such as 500M or 8G")
}

fn share(text: &str) -> Result<Share, &'static str> {
    let numbers = text.split_once('/').and_then(|(k, n)| k.trim().parse().ok().zip(n.trim().parse().ok()));
    let numbers = numbers.filter(|(part, parts)| (1..=*parts).contains(part));
    numbers.map(|(part, parts)| Share { part, parts }).ok_or("give K/N with K from 1 to N, such as 2/4")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds > 0.0);
    let span = seconds.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
    span.ok_or("give a positive number of seconds, such as 0.5 or 60")
}
