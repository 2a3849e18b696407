//! The number of roots alone.

use crate::budget::Budget;
use crate::count::{self, Count};
use crate::error::{ErrorKind, Result};
use crate::judge::{Evidence, Solution, Status};
use crate::model::System;
use crate::options::{Counting, Domain, Exactness, Filter, Method, Options};
use crate::problem::Problem;

/// The operations that the count modulo a prime gets before the solver is asked: a few seconds' worth.
/// Roots that attain a bound are often found long before a Gröbner basis is.
const HEAD_START: f64 = 4e9;

/// How many roots a system has, and what that rests on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RootCount {
    status: Status,
    distinct: Option<usize>,
    with_multiplicity: Option<usize>,
    dimension: Option<usize>,
    degree: Option<usize>,
    evidence: Option<Evidence>,
    proved: bool,
    reason: Option<String>,
    hint: Option<String>,
}

impl RootCount {
    /// Complete if there are finitely many roots and both numbers are known.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The distinct isolated roots that pass the filter, if their number is known.
    pub fn distinct(&self) -> Option<usize> {
        self.distinct
    }

    /// The same with multiplicity.
    pub fn with_multiplicity(&self) -> Option<usize> {
        self.with_multiplicity
    }

    /// As [`Solution::dimension`].
    pub fn dimension(&self) -> Option<usize> {
        self.dimension
    }

    /// As [`Solution::degree`].
    pub fn degree(&self) -> Option<usize> {
        self.degree
    }

    /// What the numbers rest on.
    pub fn evidence(&self) -> Option<Evidence> {
        self.evidence
    }

    /// With [`Options::certify`]: the numbers are proved, with no unlucky prime and no chance.
    pub fn is_proved(&self) -> bool {
        self.proved
    }

    /// Why the status is not complete.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// Advice, such as why there is no proof.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// `lists_all`: no filter and no condition hides a root, so that the missing ones belong to the number.
    fn of_solution(solution: &Solution, lists_all: bool) -> Self {
        let status = solution.status();
        let missing = if status == Status::Complete { Some(0) } else { solution.missing() };
        let is_whole = missing == Some(0) && status != Status::Unverified;
        let length: usize = solution.roots().iter().map(|root| root.multiplicity()).sum();
        let counted = missing.filter(|&missing| is_whole || (lists_all && missing > 0));
        Self {
            status,
            distinct: is_whole.then_some(solution.roots().len()),
            with_multiplicity: counted.map(|missing| length + missing),
            dimension: solution.dimension(),
            degree: solution.degree(),
            evidence: solution.evidence(),
            proved: solution.is_proved(),
            reason: solution.reason().map(str::to_owned),
            hint: solution.hint().map(str::to_owned),
        }
    }
}

/// Counts the isolated roots, or gives the dimension and the degree.
///
/// Where a Gröbner basis modulo a prime settles that, no root is computed. A filter, a condition, noise,
/// the toric domain and [`Options::certify`] need the roots, and so does a system whose basis is too dear.
///
/// ```
/// use toricsolve::{Options, System, count};
///
/// let found = count(&System::parse("(x^2 - 2)^3; y - x")?, &Options::default())?;
/// assert_eq!((found.distinct(), found.with_multiplicity()), (Some(2), Some(6)));
/// # Ok::<(), toricsolve::Error>(())
/// ```
pub fn count(system: &System, options: &Options) -> Result<RootCount> {
    options.validate()?;
    system.text.iter().try_for_each(|text| text.refuse_objective("a count"))?;
    let budget = options.budget();
    let lists_all = options.filter == Filter::All
        && system.rewriting.as_ref().is_none_or(|rewriting| rewriting.keeps_dimension());
    let chooses_source = options.method != Method::Auto || options.pair.is_some() || options.share.is_some();
    if lists_all && !options.certify && !chooses_source && options.count != Counting::None {
        match modular(system, options, &budget) {
            Ok(Some(found)) => return Ok(found),
            Err(error) if !matches!(error.kind(), ErrorKind::Limit | ErrorKind::Memory) => return Err(error),
            _ => {}
        }
    }
    let options = Options { exact: Exactness::None, digits: None, components: false, ..options.clone() };
    Ok(RootCount::of_solution(&crate::sets::solve(system, &options, &budget)?, lists_all))
}

/// None if the roots are needed.
fn modular(system: &System, options: &Options, budget: &Budget) -> Result<Option<RootCount>> {
    let prepared = system.prepared(options.domain)?;
    let problem = Problem::of(&prepared.system, prepared.domain, options, budget)?;
    if problem.noise > 0.0 || problem.shape.domain == Domain::Toric {
        return Ok(None);
    }
    let allowance =
        if options.count == Counting::Full { count::allowance(options.count) } else { HEAD_START };
    let counter = Count::new(&problem, allowance, problem.random_numbers(options.seed), budget);
    while counter.basis_seconds().is_some() {
        counter.advance_basis()?;
    }
    let exact = counter.finish()?;
    let (length, is_infinite) = (exact.length()?, exact.dimension() > 0);
    let degree = exact.degree().filter(|_| is_infinite && prepared.system.rewriting.is_none());
    if is_infinite && degree.is_none() && prepared.system.rewriting.is_none() {
        return Ok(None);
    }
    let distinct = if length < 2 { length } else { exact.multiplicities(budget)?.values().sum() };
    Ok(Some(RootCount {
        status: if is_infinite { Status::PositiveDimensional } else { Status::Complete },
        distinct: Some(distinct),
        with_multiplicity: Some(length),
        dimension: is_infinite.then(|| exact.dimension()),
        degree,
        evidence: Some(Evidence::Modular),
        reason: is_infinite.then(|| "there are infinitely many roots".to_owned()),
        ..RootCount::default()
    }))
}
