//! What a plan works out once: a count that can be checked at each row, and the sources to try.

use std::hash::{Hash, Hasher};

use fastrand::Rng;
use num_complex::Complex64;
use once_cell::sync::OnceCell;
use rustc_hash::FxHasher;

use super::count::Count;
use super::direct::Direct;
use super::fast;
use super::homotopy::Start;
use super::kernel::Kernel;
use super::rows::{Rows, Value};
use super::template::{Form, Template};
use crate::budget::Budget;
use crate::count::groebner::{Run, Trace};
use crate::error::{ErrorKind, Result};
use crate::geometry::lattice::{MixedVolume, with_origin};
use crate::judge::batch::{Bound, Equations, View, WIDTH};
use crate::judge::{Evidence, Solution};
use crate::linalg::{Field, Prime, Residue};
use crate::model::System;
use crate::options::{Counting, Domain, Method, Options};
use crate::poly::Support;
use crate::problem::{Problem, Shape};
use crate::solve::solve_problem;

/// The steps, of about a nanosecond, that a plan spends on a mixed volume and on F4.
const VOLUME_STEPS: f64 = 1e8;
const BASIS_STEPS: [f64; 2] = [2e7, 3e9];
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
    pub sources: Vec<Source>,
    pub template: Option<Template>,
    pub direct: Option<Direct>,
    pub paths: Option<Paths>,
    /// For the template in doubles and in double-double, and for the paths.
    pub bounds: [Bound; 3],
    /// The program holds for real rows only.
    pub real_only: bool,
    /// Without one of its terms, the text might be read with another domain or other helpers.
    pub needs_every_term: bool,
    /// Of the buffers of one thread.
    pub bytes: f64,
}

type Residues = (Prime, Vec<Residue>);

/// How the coefficients arise.
pub(super) struct Origin<'a> {
    pub program: Kernel,
    /// A random row, and its system on the generic supports.
    pub row: Vec<Complex64>,
    pub generic: System,
    /// The instance from which Res learns its ranks.
    pub sample: &'a System,
    /// The coefficients of a random instance modulo a prime.
    pub residues: &'a dyn Fn(&mut Rng) -> Option<Residues>,
    /// None if the coefficients are the rows themselves. Otherwise, whether they are rational in them.
    pub rational: Option<bool>,
    pub real_only: bool,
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

/// The start of a parameter homotopy, which is solved when a row first needs it.
#[derive(Debug)]
pub(super) struct Paths {
    row: Vec<Value>,
    system: System,
    options: Options,
    roots: usize,
    start: OnceCell<Option<Start>>,
}

/// A limit leaves a plan without a source, and is no error.
pub(super) fn optional<T>(outcome: Result<Option<T>>) -> Result<Option<T>> {
    outcome.or_else(|error| {
        if matches!(error.kind(), ErrorKind::Memory | ErrorKind::Limit) { Ok(None) } else { Err(error) }
    })
}

impl Paths {
    pub fn start(&self, budget: &Budget) -> Result<Option<&Start>> {
        let solve = || {
            let solution = solve_problem(
                &Problem::of(&self.system, self.options.domain, &self.options, budget)?,
                &self.options,
                budget,
            )?;
            let simple = solution.roots().iter().filter(|root| root.multiplicity() == 1);
            let roots: Vec<_> = simple.filter_map(|root| Some(root.point()?.to_vec())).collect();
            // Roots that a time limit cut short say nothing of the next row.
            budget.check()?;
            Ok((roots.len() == self.roots).then(|| Start { row: self.row.clone(), roots }))
        };
        Ok(self.start.get_or_try_init(|| optional(solve()))?.as_ref())
    }
}

fn mixed_volume(shape: &Shape, budget: &Budget) -> Result<Option<usize>> {
    budget.enter("the mixed volume")?;
    let supports =
        if shape.domain == Domain::Affine { with_origin(&shape.supports) } else { shape.supports.clone() };
    Ok(MixedVolume::new(&supports).advance(VOLUME_STEPS, budget)?.map(|volume| volume as usize))
}

/// The basis of a generic instance, if it has finitely many roots and some. In the torus, where roots
/// with a zero coordinate would be counted, it has one more variable and the equation `t x₁ ⋯ xₙ = 1`.
fn generic_trace(
    shape: &Shape,
    origin: &Origin,
    volume: Option<usize>,
    rng: &mut Rng,
    budget: &Budget,
) -> Result<Option<(Trace, usize)>> {
    budget.enter("analysing the family modulo a prime")?;
    let Some((prime, mut residues)) = (origin.residues)(rng) else { return Ok(None) };
    let Some((other, others)) = (origin.residues)(rng) else { return Ok(None) };
    let steps = BASIS_STEPS[usize::from(origin.rational.is_some())];
    let mut learn = |supports: &[Support], residues: &[Residue]| -> Result<Option<(Trace, usize)>> {
        let trace = prime.enter(|| Run::new(supports, residues, rng).advance(steps, budget))?;
        let Some(trace) = trace.filter(Trace::is_finite) else { return Ok(None) };
        let roots = trace.standard_monomials(budget)?.len();
        // A row's own test only shows that no pivot vanishes, so what the trace drops must be zero for all rows.
        let agrees = Some(roots) == volume || {
            let extra =
                (supports.len() > shape.supports.len()).then(|| [Residue::ONE, Residue(other.modulus() - 1)]);
            let residues: Vec<_> = others.iter().copied().chain(extra.into_iter().flatten()).collect();
            other.enter(|| trace.holds_for(&residues, budget))?
        };
        Ok((roots > 0 && agrees).then_some((trace, roots)))
    };
    let affine = learn(&shape.supports, &residues)?;
    if shape.domain == Domain::Affine {
        return Ok(affine);
    }
    let n = shape.variables;
    let widened = shape
        .supports
        .iter()
        .map(|support| Support::from_points(n + 1, support.iter().map(|m| [m, &[0]].concat())));
    let supports: Vec<_> =
        widened.chain([Support::from_points(n + 1, [vec![1; n + 1], vec![0; n + 1]])]).collect();
    residues.extend(prime.enter(|| [Residue::ONE, -Residue::ONE]));
    let count = |learnt: &Option<(Trace, usize)>| learnt.as_ref().map(|learnt| learnt.1);
    if origin.rational.is_none() && count(&affine) == volume {
        return Ok(affine);
    }
    let saturated = learn(&supports, &residues)?;
    Ok(if count(&affine) == count(&saturated) { affine } else { saturated })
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
        // Noise takes a row out of its family.
        let is_structured = origin.rational.is_some() && noise == 0.0 && options.count != Counting::None;
        let is_small = volume.is_some_and(|volume| volume <= EIGENVALUES);
        let wants_trace = is_plain && options.method != Method::Resultant && (is_structured || is_small);
        let learnt =
            if wants_trace { optional(generic_trace(shape, &origin, volume, rng, budget))? } else { None };
        let learnt = learnt.filter(|learnt| is_structured || Some(learnt.1) == volume);
        let generic = learnt.as_ref().map(|learnt| learnt.1).or(volume).filter(|&roots| roots > 0);
        let count = match origin.rational {
            _ if learnt.is_none() || generic == volume => Count::Attained,
            Some(true) if square => Count::Modular,
            rational => Count::Clear { rational: rational == Some(true) },
        };

        let roots = generic.unwrap_or(0);
        let prefers_resultant = shape.variables <= FEW_VARIABLES && roots > RESULTANT_FROM[0];
        let uses_template = allows(Method::Groebner) && roots <= EIGENVALUES;
        let mut bytes = 0.0;
        let template = match learnt.filter(|_| uses_template || count != Count::Attained) {
            Some((trace, _)) => optional((|| {
                let Some(template) = Template::new(&trace, rng, budget)? else { return Ok(None) };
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
            count == Count::Attained && (origin.rational.is_none() || shape.variables <= FEW_VARIABLES);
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
        let by_paths = (allows(Method::Paths) && roots > 0 && direct.is_none()).then_some(Source::Paths);
        let sources = match (direct.is_some(), prefers_resultant) {
            (true, true) => vec![by_resultant],
            (true, false) => vec![by_template(Form::LastVariable, false), by_resultant],
            (false, _) => {
                let first = by_template(Form::LastVariable, matches!(count, Count::Clear { .. }));
                vec![first, by_template(Form::Random, true), by_paths]
            }
        };
        let sources: Vec<Source> = sources.into_iter().flatten().collect();
        let evidence = if count == Count::Attained { Evidence::MixedVolume } else { Evidence::Modular };
        let matrix =
            template.as_ref().map_or([shape.supports.len(), shape.variables], |template| template.matrix);
        let bounds = [
            "planned elimination template in doubles, eigenvectors in doubles",
            "planned elimination template in double-double, eigenvectors in doubles",
            "planned parameter homotopy in doubles",
        ]
        .map(|method| Bound { roots, evidence, method: method.into(), matrix, pair: None });
        let Origin { program, row, generic: system, real_only, needs_every_term, .. } = origin;
        let paths = by_paths.map(|_| {
            let mut values = Vec::new();
            Rows::Doubles(&row).read(false, &mut values);
            let options = Options {
                domain: Some(shape.domain),
                noise: Some(0.0),
                seed: options.seed,
                ..Options::default()
            };
            Paths { row: values, system, options, roots, start: OnceCell::new() }
        });
        let fast = (!sources.is_empty()).then(|| Self {
            equations: Equations::new(shape.variables, &shape.supports),
            view: view.clone(),
            program,
            noise,
            count,
            sources,
            template,
            direct,
            paths,
            bounds,
            real_only,
            needs_every_term,
            bytes,
        });
        fast.map(|fast| fast.without_futile_doubles(rng, budget)).transpose()
    }

    /// A template that loses all its digits on most random rows only delays the one in double-double.
    fn without_futile_doubles(mut self, rng: &mut Rng, budget: &Budget) -> Result<Self> {
        if !matches!(self.sources[..], [Source::Template { precise: false, .. }, Source::Template { .. }, ..])
        {
            return Ok(self);
        }
        let rows: Vec<Complex64> =
            (0..WIDTH * self.program.inputs).map(|_| f64::random(rng).into()).collect();
        let (others, open) = (self.sources.split_off(1), &mut ((1 << WIDTH) - 1));
        let solution = &mut Solution::default();
        fast::Run { fast: &self, rows: Rows::Doubles(&rows), open, solution, solved: &mut |_, _| {}, budget }
            .go()?;
        self.sources.retain(|_| 2 * open.count_ones() as usize <= WIDTH);
        self.sources.extend(others);
        Ok(self)
    }

    /// The most roots that the fast path lists.
    pub fn roots(&self) -> usize {
        self.direct.as_ref().map_or(&self.bounds[0], |direct| &direct.bound).roots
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
