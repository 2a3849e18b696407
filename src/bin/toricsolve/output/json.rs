//! JSON, one line for each file. Doubles read back exactly, and one that is not finite becomes null.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use serde::{Serialize, Serializer};
use toricsolve::{
    Complex64, Component, Domain, Evidence, ExactValue, Exactness, Pair, Parametrization, Root, Solution,
};

use super::components::Places;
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
    real_set: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    components: Option<Option<Vec<ComponentJson<'a>>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    optimum: Option<Option<f64>>,
    proved: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    candidates: Option<CandidatesJson<'a>>,
    method: &'a str,
    domain: &'static str,
    variables: &'a [String],
    roots: Roots<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parametrization: Option<Option<ParametrizationJson<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    minimal_polynomials: Option<Option<&'a [Vec<String>]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rays: Option<&'a [Vec<i64>]>,
    pair: Option<PairJson<'a>>,
    matrix: [usize; 2],
}

#[derive(Serialize)]
struct CandidatesJson<'a> {
    roots: usize,
    repeats: usize,
    not_roots: usize,
    added: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    components: Option<&'a Places>,
}

#[derive(Serialize)]
struct ComponentJson<'a> {
    dimension: usize,
    degree: usize,
    multiplicity: usize,
    slice: Vec<Numbers<'a>>,
    witness: Vec<Numbers<'a>>,
}

impl<'a> From<&'a Component> for ComponentJson<'a> {
    fn from(component: &'a Component) -> Self {
        Self {
            dimension: component.dimension(),
            degree: component.degree(),
            multiplicity: component.multiplicity(),
            slice: rows(component.slice()),
            witness: rows(component.witness()),
        }
    }
}

pub fn rows(rows: &[Vec<Complex64>]) -> Vec<Numbers<'_>> {
    rows.iter().map(|row| Numbers(row)).collect()
}

#[derive(Serialize)]
struct ParametrizationJson<'a> {
    form: &'a [i64],
    polynomial: &'a [String],
    numerators: &'a [Vec<String>],
}

impl<'a> From<&'a Parametrization> for ParametrizationJson<'a> {
    fn from(given: &'a Parametrization) -> Self {
        Self { form: given.form(), polynomial: given.polynomial(), numerators: given.numerators() }
    }
}

#[derive(Serialize)]
struct ExactJson<'a> {
    polynomial: usize,
    text: Option<&'a str>,
}

impl<'a> From<&'a ExactValue> for ExactJson<'a> {
    fn from(value: &'a ExactValue) -> Self {
        Self { polynomial: value.polynomial(), text: value.text() }
    }
}

/// Written one at a time, with the fields that the options ask for.
struct Roots<'a>(&'a Solution, &'a SolveArgs);

impl Serialize for Roots<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(solution, args) = self;
        serializer.collect_seq(solution.roots().iter().map(|root| RootJson::new(root, solution, args)))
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
    exact: Option<Option<Vec<ExactJson<'a>>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    eigenvalues: Option<Option<Numbers<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stable: Option<Option<bool>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    derivatives: Option<Option<Derivatives<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    branch: Option<Option<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cox: Option<Numbers<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    divisors: Option<&'a [usize]>,
}

/// An object with a point for each parameter's name.
struct Derivatives<'a>(&'a [String], &'a [Vec<Complex64>]);

impl Serialize for Derivatives<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().zip(rows(self.1)))
    }
}

impl<'a> RootJson<'a> {
    fn new(root: &'a Root, solution: &'a Solution, args: &SolveArgs) -> Self {
        let toric = solution.domain() == Domain::Toric;
        Self {
            point: root.point().map(Numbers),
            multiplicity: root.multiplicity(),
            real: root.is_real(),
            residual: root.residual(),
            error: root.error(),
            fragile: root.is_fragile(),
            proved_box: args.certify.then(|| root.proved_box()),
            precise: args.digits.map(|_| root.precise()),
            exact: (args.exactness() == Exactness::Full)
                .then(|| root.exact().map(|values| values.iter().map(ExactJson::from).collect())),
            eigenvalues: solution.has_rates().then(|| root.eigenvalues().map(Numbers)),
            stable: solution.has_rates().then(|| root.is_stable()),
            derivatives: (args.derivatives)
                .then(|| root.derivatives().map(|columns| Derivatives(solution.parameters(), columns))),
            branch: args.branches.then(|| root.branch()),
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
            samples: rows(solution.samples()),
            real_set: solution.is_real_set(),
            components: (args.components)
                .then(|| solution.components().map(|all| all.iter().map(ComponentJson::from).collect())),
            optimum: solution.has_objective().then(|| solution.optimum()),
            proved: solution.is_proved(),
            candidates: solution.candidates().map(|report| CandidatesJson {
                roots: report.roots,
                repeats: report.repeats,
                not_roots: report.not_roots,
                added: report.added,
                components: None,
            }),
            method: solution.method(),
            domain: match solution.domain() {
                Domain::Toric => "toric",
                Domain::Torus => "torus",
                _ => "affine",
            },
            variables: solution.variables(),
            roots: Roots(solution, args),
            parametrization: (args.exactness() != Exactness::None)
                .then(|| solution.parametrization().map(ParametrizationJson::from)),
            minimal_polynomials: (args.exactness() == Exactness::Full)
                .then(|| solution.minimal_polynomials()),
            rays: toric.then(|| solution.variety().map_or(&[][..], |variety| variety.rays())),
            pair: solution.pair().map(PairJson::from),
            matrix: solution.matrix(),
        }
    }

    pub fn with_places(mut self, places: Option<&'a Places>) -> Self {
        self.candidates.iter_mut().for_each(|report| report.components = places);
        self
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
