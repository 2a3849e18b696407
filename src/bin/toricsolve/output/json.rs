//! JSON, one line for each file. Doubles read back exactly, and one that is not finite becomes null.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use serde::{Serialize, Serializer};
use toricsolve::{Complex64, Domain, Evidence, Pair, Root, Solution};

use crate::args::SolveArgs;
use crate::failure::{Exit, Failure};
use crate::flags::with_flags;

/// Complex numbers, each as `[re, im]`.
pub struct Numbers<'a>(pub &'a [Complex64]);

impl Serialize for Numbers<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(|z| [z.re, z.im]))
    }
}

#[derive(Serialize)]
pub struct PairJson<'a> {
    alpha: &'a [i64],
    alpha0: &'a [i64],
}

impl<'a> From<&'a Pair> for PairJson<'a> {
    fn from(pair: &'a Pair) -> Self {
        Self { alpha: &pair.alpha, alpha0: &pair.alpha0 }
    }
}

#[derive(Serialize)]
pub struct Answer<'a> {
    status: &'static str,
    evidence: Option<&'static str>,
    reason: Option<String>,
    hint: Option<String>,
    missing: Option<usize>,
    dimension: Option<usize>,
    degree: Option<usize>,
    samples: Vec<Numbers<'a>>,
    proved: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    candidates: Option<CandidatesJson>,
    method: &'a str,
    domain: &'static str,
    variables: &'a [String],
    roots: Roots<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rays: Option<&'a [Vec<i64>]>,
    pair: Option<PairJson<'a>>,
    matrix: [usize; 2],
}

#[derive(Serialize)]
struct CandidatesJson {
    roots: usize,
    repeats: usize,
    not_roots: usize,
    added: usize,
}

/// Written one at a time, with the fields that the options ask for.
struct Roots<'a>(&'a Solution, &'a SolveArgs);

impl Serialize for Roots<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(solution, args) = self;
        let toric = solution.domain() == Domain::Toric;
        serializer.collect_seq(solution.roots().iter().map(|root| RootJson::new(root, toric, args)))
    }
}

#[derive(Serialize)]
struct RootJson<'a> {
    point: Option<Numbers<'a>>,
    multiplicity: usize,
    real: bool,
    residual: f64,
    error: f64,
    fragile: bool,
    #[serde(rename = "box", skip_serializing_if = "Option::is_none")]
    proved_box: Option<Option<&'a [[[String; 2]; 2]]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    precise: Option<Option<&'a [[String; 2]]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cox: Option<Numbers<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    divisors: Option<&'a [usize]>,
}

impl<'a> RootJson<'a> {
    fn new(root: &'a Root, toric: bool, args: &SolveArgs) -> Self {
        Self {
            point: root.point().map(Numbers),
            multiplicity: root.multiplicity(),
            real: root.is_real(),
            residual: root.residual(),
            error: root.error(),
            fragile: root.is_fragile(),
            proved_box: args.certify.then(|| root.proved_box()),
            precise: args.digits.map(|_| root.precise()),
            cox: toric.then(|| Numbers(root.cox())),
            divisors: toric.then(|| root.divisors()),
        }
    }
}

impl<'a> Answer<'a> {
    pub fn new(solution: &'a Solution, args: &'a SolveArgs) -> Self {
        let toric = solution.domain() == Domain::Toric;
        Self {
            status: solution.status().as_str(),
            evidence: solution.evidence().map(Evidence::as_str),
            reason: solution.reason().map(with_flags),
            hint: solution.hint().map(with_flags),
            missing: solution.missing(),
            dimension: solution.dimension(),
            degree: solution.degree(),
            samples: solution.samples().iter().map(|point| Numbers(point)).collect(),
            proved: solution.is_proved(),
            candidates: solution.candidates().map(|report| CandidatesJson {
                roots: report.roots,
                repeats: report.repeats,
                not_roots: report.not_roots,
                added: report.added,
            }),
            method: solution.method(),
            domain: match solution.domain() {
                Domain::Toric => "toric",
                Domain::Torus => "torus",
                _ => "affine",
            },
            variables: solution.variables(),
            roots: Roots(solution, args),
            rays: toric.then(|| solution.variety().map_or(&[][..], |variety| variety.rays())),
            pair: solution.pair().map(PairJson::from),
            matrix: solution.matrix(),
        }
    }
}

#[derive(Serialize)]
pub struct Failed<'a> {
    status: &'static str,
    error: &'a Failure,
}

impl<'a> Failed<'a> {
    pub fn new(error: &'a Failure) -> Self {
        Self { status: "error", error }
    }
}

/// Reports a file's failure to the person, and also as its line of JSON if the output is that.
pub fn fail(
    error: &Failure,
    file: &Path,
    as_json: bool,
    out: &mut impl Write,
    exit: &mut Exit,
) -> io::Result<()> {
    error.report(Some(file), exit);
    if as_json {
        line(&Failed::new(error), file, out)?;
    }
    out.flush()
}

/// An object with the name of the file first, and then the fields of `body`.
pub fn line(body: &impl Serialize, file: &Path, out: &mut impl Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Line<'a, T> {
        file: Cow<'a, str>,
        #[serde(flatten)]
        body: T,
    }
    serde_json::to_writer(&mut *out, &Line { file: file.to_string_lossy(), body })?;
    writeln!(out)
}
