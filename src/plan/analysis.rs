//! What a plan works out once: a count that can be checked at each row, and the sources to try.

use std::hash::{Hash, Hasher};

use fastrand::Rng;
use num_complex::Complex64;
use rustc_hash::FxHasher;

use super::count::Count;
use super::direct::Direct;

use super::generic_trace::generic_trace;
use super::kernel::Kernel;
use super::long::Bits;
use super::recount::Recount;

use super::start::Paths;
use super::tally::Tally;
use super::template::{Form, Template};
use crate::budget::Budget;
use crate::error::{ErrorKind, Result};
use crate::geometry::lattice::{MixedVolume, with_origin};
use crate::judge::Evidence;
use crate::judge::batch::{Bound, Equations, View, WIDTH, Written};
use crate::linalg::{Prime, Residue};
use crate::local::Bare;
use crate::model::{Generic, System};
use crate::options::{Counting, Domain, Method, Options};
use crate::poly::Support;
use crate::problem::{Problem, Shape};

/// The steps, of about a nanosecond, that a plan spends on a mixed volume.
const VOLUME_STEPS: f64 = 1e8;
/// A template in long floats that would take longer for one row is left to the whole solver.
pub(super) const MOST_SECONDS: f64 = 10.0;
/// Roughly, for one multiplication in each step of one path, from the start to a row.
const PATH_SECONDS: f64 = 1e-7;
/// For one multiplication in a template in lanes, in doubles and in balls.
const TEMPLATE_SECONDS: [f64; 2] = [2e-10, 1.2e-9];
/// Beyond this many roots, paths cost less than an eigenproblem, and lose fewer digits.
const EIGENVALUES: usize = 128;
/// Res suits few variables. It then beats a template beyond this many roots, and for a lone row, which
/// leaves seven lanes idle, beyond the second number.
const FEW_VARIABLES: usize = 3;
const RESULTANT_FROM: [usize; 2] = [32, 8];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Source {
    Template { form: Form, precise: bool },
    Resultant,
    Paths,
    Long(Bits),
}

impl Source {
    fn method(self) -> String {
        match self {
            Self::Template { precise: false, .. } => {
                "planned elimination template in doubles, eigenvectors in doubles".into()
            }
            Self::Template { .. } => {
                "planned elimination template in double-double, eigenvectors in doubles".into()
            }
            Self::Resultant => "planned Res".into(),
            Self::Paths => "planned parameter homotopy in doubles".into(),
            Self::Long(bits) => {
                format!("planned elimination template and eigenvectors in {}-bit floats", bits as u32)
            }
        }
    }
}

/// A source, what its roots are held against, and how it has fared.
#[derive(Debug)]
pub(super) struct Way {
    pub source: Source,
    pub bound: Bound,
    pub tally: Tally,
}

/// The fast path of a plan.
#[derive(Debug)]
pub(super) struct Fast {
    pub view: View,
    pub program: Kernel,
    pub equations: Equations,
    pub noise: f64,
    pub count: Count,
    /// Cheapest first.
    pub ways: Vec<Way>,
    pub template: Option<Template>,
    pub direct: Option<Direct>,
    pub paths: Option<Paths>,
    /// For the sources that take one row at a time.
    pub recount: Option<Recount>,
    pub bare: Option<Bare>,
    /// None if the rows are coefficients, so that the equations are the model.
    pub written: Option<Written>,

    /// The program holds for real rows only.
    pub real_only: bool,
    /// Without one of its terms, the text might be read with another domain or other helpers.
    pub needs_every_term: bool,
    /// Of the buffers of one thread.
    pub bytes: f64,
}

pub(super) type Residues = (Prime, Vec<Residue>);

/// How the coefficients arise.
pub(super) struct Origin<'a> {
    pub program: Kernel,
    /// None if the coefficients are the rows themselves.
    pub family: Option<&'a Generic>,
    /// A random row, and its system on the generic supports.
    pub row: Vec<Complex64>,
    pub generic: &'a System,
    /// The instance from which Res learns its ranks.
    pub sample: &'a System,
    /// The coefficients of a random instance modulo a prime.
    pub residues: &'a dyn Fn(&mut Rng) -> Option<Residues>,
    /// Whether those describe the rows better than their supports do, and whether the rows have residues.
    pub is_structured: bool,
    pub is_rational: bool,
    pub needs_every_term: bool,
}

impl Origin<'_> {
    /// Random numbers that depend on the family's own, so that no family can be built around its primes.
    fn random_numbers(&self, seed: u64) -> Rng {
        let mut hasher = FxHasher::with_seed(seed as usize);
        let numbers = self.generic.values.iter();
        numbers.for_each(|c| [c.re.numer(), c.re.denom(), c.im.numer(), c.im.denom()].hash(&mut hasher));
        Rng::with_seed(hasher.finish())
    }
}

/// A limit leaves a plan without a source, and is no error.
pub(super) fn optional<T>(outcome: Result<Option<T>>) -> Result<Option<T>> {
    outcome.or_else(|error| {
        if matches!(error.kind(), ErrorKind::Memory | ErrorKind::Limit) { Ok(None) } else { Err(error) }
    })
}

fn mixed_volume(shape: &Shape, budget: &Budget) -> Result<Option<usize>> {
    budget.enter("the mixed volume")?;
    let supports =
        if shape.domain == Domain::Affine { with_origin(&shape.supports) } else { shape.supports.clone() };
    Ok(MixedVolume::new(&supports).advance(VOLUME_STEPS, budget)?.map(|volume| volume as usize))
}

impl Fast {
    /// None if every row must go to the whole solver.
    pub fn new(
        view: View,
        origin: Origin,
        noise: f64,
        options: &Options,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        let (shape, rng) = (&view.shape, &mut origin.random_numbers(options.seed));
        let allows = |method| options.method == method || options.method == Method::Auto;
        if super::needs_whole_solver(options)
            || options.share.is_some()
            || shape.supports.len() < shape.variables
            || shape.supports.iter().any(Support::is_empty)
        {
            return Ok(None);
        }
        let square = shape.supports.len() == shape.variables;
        let is_plain = shape.given.is_none()
            && shape.supports.iter().all(|support| support.positions().len() == support.len());
        let volume = if square && is_plain { optional(mixed_volume(shape, budget))? } else { None };
        let is_structured = origin.is_structured && options.count != Counting::None;
        let is_small = volume.is_some_and(|volume| volume <= EIGENVALUES);
        let wants_trace = is_plain && options.method != Method::Resultant && (is_structured || is_small);
        let learnt =
            if wants_trace { optional(generic_trace(shape, &origin, volume, rng, budget))? } else { None };
        let learnt = learnt.filter(|learnt| is_structured || Some(learnt.1) == volume);
        let generic = learnt.as_ref().map(|learnt| learnt.1).or(volume).filter(|&roots| roots > 0);
        let count = match () {
            () if learnt.is_none() || generic == volume => Count::Attained,
            () if square && origin.is_rational => Count::Modular,
            () => Count::Clear { rational: origin.is_rational },
        };
        // Extra equations under noise hold off the family, where neither paths nor residues go.
        let is_measured = noise > 0.0 && !square;

        let roots = generic.unwrap_or(0);
        let prefers_resultant = shape.variables <= FEW_VARIABLES && roots > RESULTANT_FROM[0];
        let uses_template = allows(Method::Groebner) && roots <= EIGENVALUES;
        let mut bytes = 0.0;
        let template = match learnt.as_ref().filter(|_| uses_template || count != Count::Attained) {
            Some((trace, _)) => optional((|| {
                let Some(template) = Template::new(trace, rng, budget)? else { return Ok(None) };
                // Each number is held as a double, a residue and a ball; the matrix three times as complex.
                bytes = (8 * WIDTH * (5 * template.scalars() + 6 * roots.min(EIGENVALUES).pow(2))) as f64;
                budget.reserve(bytes * budget.threads() as f64, || "the elimination template".into())?;
                Ok(Some(template))
            })())?,
            None => None,
        };
        if template.is_none() && count != Count::Attained {
            return Ok(None);
        }
        let may_attain =
            count == Count::Attained && (origin.family.is_none() || shape.variables <= FEW_VARIABLES);
        let direct = if allows(Method::Resultant)
            && (may_attain || shape.given.is_some() || options.method == Method::Resultant)
        {
            let sample = Problem::new(shape.clone(), &origin.sample.values, noise, budget)?;
            let direct = Direct::new(shape, &sample, noise, options, budget);
            if shape.given.is_some() { direct } else { optional(direct) }?
        } else {
            None
        };

        let by_template = |form, precise| {
            (template.is_some() && uses_template).then_some(Source::Template { form, precise })
        };
        let by_resultant = direct.as_ref().map(|_| Source::Resultant);
        let by_paths =
            (allows(Method::Paths) && roots > 0 && direct.is_none() && !is_measured).then_some(Source::Paths);
        let sources = match (direct.is_some(), prefers_resultant) {
            (true, true) => vec![by_resultant],
            (true, false) => vec![by_template(Form::LastVariable, false), by_resultant],
            (false, _) => {
                let first = by_template(Form::LastVariable, matches!(count, Count::Clear { .. }));
                vec![first, by_template(Form::Random, true), by_paths]
            }
        };
        let mut sources: Vec<Source> = sources.into_iter().flatten().collect();
        let equations = Equations::new(shape.variables, &shape.supports, view.real_columns());
        let recount = (origin.family.zip(learnt).filter(|_| direct.is_none() && !is_measured))
            .and_then(|(family, (trace, _))| Recount::new(family, trace, rng));
        if let Some(template) =
            template.as_ref().filter(|_| uses_template && recount.is_some() && noise == 0.0)
        {
            sources.extend(
                Bits::ALL.into_iter().filter(|bits| bits.seconds(template) < MOST_SECONDS).map(Source::Long),
            );
        }
        if let Some(template) = template.as_ref().filter(|_| recount.is_some()) {
            let seconds = |source: &Source| match source {
                Source::Long(bits) => bits.seconds(template),
                Source::Paths => PATH_SECONDS * roots as f64 * equations.operations(),
                Source::Template { precise, .. } => {
                    TEMPLATE_SECONDS[usize::from(*precise)] * template.operations
                }
                Source::Resultant => 0.0,
            };
            sources.sort_by(|a, b| seconds(a).total_cmp(&seconds(b)));
        }
        let evidence = match count {
            Count::Attained => Evidence::MixedVolume,
            _ if is_measured => Evidence::Gap,
            _ => Evidence::Modular,
        };
        let matrix =
            template.as_ref().map_or([shape.supports.len(), shape.variables], |template| template.matrix);
        let way = |&source: &Source| {
            let bound = match (source, &direct) {
                (Source::Resultant, Some(direct)) => direct.bound.clone(),
                _ => Bound { roots, evidence, method: source.method(), matrix, pair: None },
            };
            Way { source, bound, tally: Tally::default() }
        };
        let ways: Vec<Way> = sources.iter().map(way).collect();
        Ok((!ways.is_empty()).then(|| Self {
            paths: by_paths.map(|_| Paths::new(&origin, shape.domain, options.seed)),
            bare: recount.as_ref().map(|_| Bare::new(shape.variables, &shape.supports)),
            view: view.clone(),
            program: origin.program,
            equations,
            noise,
            count,
            ways,
            template,
            direct,
            recount,
            written: None,
            real_only: origin.family.is_some_and(|family| family.real_only),
            needs_every_term: origin.needs_every_term,
            bytes,
        }))
    }

    /// Whether a source counts each row modulo a large prime, in place of the template's tests in lanes.
    pub fn recounts(&self, source: Source) -> bool {
        matches!(source, Source::Paths | Source::Long(_)) && self.recount.is_some()
    }

    /// The most roots that the fast path lists.
    pub fn roots(&self) -> usize {
        self.direct.as_ref().map_or(&self.ways[0].bound, |direct| &direct.bound).roots
    }

    /// Whether a source is worth trying on so many real or complex rows. A complex template is always
    /// in double-double.
    pub fn suits(&self, source: Source, real: bool, rows: usize) -> bool {
        match source {
            Source::Template { .. } if self.direct.is_some() => {
                real && (rows > 1 || self.roots() <= RESULTANT_FROM[1])
            }
            _ => true,
        }
    }
}
