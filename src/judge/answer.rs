//! The answer.

use std::cmp::Ordering;
use std::sync::Arc;

use num_complex::Complex64;

use super::Component;
use crate::count::{ExactValue, Parametrization};
use crate::geometry::toric::Variety;
use crate::local::certify::Start;
use crate::options::{Domain, Filter, Pair};

/// What the list of roots is worth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// These are all the roots in the domain, with their multiplicities.
    Complete,
    /// Each listed root was checked, but some may be missing.
    #[default]
    Unverified,
    /// There are infinitely many roots. Only isolated ones are listed.
    PositiveDimensional,
}

impl Status {
    /// The name in JSON.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Complete => "complete",
            Self::Unverified => "unverified",
            Self::PositiveDimensional => "positive_dimensional",
        }
    }
}

/// What shows that no root is missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evidence {
    /// The roots are as many as the mixed volume allows.
    MixedVolume,
    /// They were counted in exact arithmetic modulo large primes.
    Modular,
    /// Under noise, the ranks that count them have a clear gap.
    Gap,
    /// The rest of the real region was proved empty, by intervals.
    Exclusion,
}

impl Evidence {
    /// The name in JSON.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::MixedVolume => "mixed_volume",
            Self::Modular => "modular",
            Self::Gap => "gap",
            Self::Exclusion => "exclusion",
        }
    }
}

/// One isolated root.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Root {
    pub(crate) point: Vec<Complex64>,
    pub(crate) cox: Vec<Complex64>,
    pub(crate) divisors: Vec<usize>,
    pub(crate) multiplicity: usize,
    pub(crate) real: bool,
    pub(crate) residual: f64,
    pub(crate) error: f64,
    pub(crate) fragile: bool,
    pub(crate) proved_box: Option<Box<[[[String; 2]; 2]]>>,
    pub(crate) precise: Option<Box<[[String; 2]]>>,
    pub(crate) exact: Option<Box<[ExactValue]>>,
    /// Its place among [`Solution::starts`].
    pub(crate) start: Option<usize>,
    pub(crate) eigenvalues: Option<Box<[Complex64]>>,
    pub(crate) stable: Option<bool>,
    pub(crate) derivatives: Option<Box<[Vec<Complex64>]>>,
    pub(crate) branch: Option<usize>,
}

impl Root {
    /// A coordinate for each variable, or None on the boundary of the toric variety. A coordinate that
    /// is zero is exactly zero, and a real root's imaginary parts are too.
    pub fn point(&self) -> Option<&[Complex64]> {
        self.divisors.is_empty().then_some(&self.point)
    }

    /// In the toric domain, a Cox coordinate for each ray. Otherwise empty.
    pub fn cox(&self) -> &[Complex64] {
        &self.cox
    }

    /// The Cox coordinates that are zero: all the rays of the point's cone.
    pub fn divisors(&self) -> &[usize] {
        &self.divisors
    }

    /// One for a simple root.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// Whether conjugation fixes the point.
    pub fn is_real(&self) -> bool {
        self.real
    }

    /// The largest `|f(z)| / Σ|c zᵐ|` over the equations, homogenized for a point on the boundary.
    pub fn residual(&self) -> f64 {
        self.residual
    }

    /// An estimate of the distance to the true root, in the coordinate where it is largest.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// Whether a change of the coefficients within the noise could move the root by more than 1% of its
    /// size, or it exists only through terms below the noise. False for exact input.
    pub fn is_fragile(&self) -> bool {
        self.fragile
    }

    /// With [`crate::Options::certify`], `[[re_low, re_high], [im_low, im_high]]` in decimals for each
    /// variable. It holds exactly one root and meets no other box. None where there is no proof.
    pub fn proved_box(&self) -> Option<&[[[String; 2]; 2]]> {
        self.proved_box.as_deref()
    }

    /// With [`crate::Options::digits`], `[re, im]` in decimals for each variable.
    pub fn precise(&self) -> Option<&[[String; 2]]> {
        self.precise.as_deref()
    }

    /// With [`crate::Exactness::Full`], each coordinate as an algebraic number.
    pub fn exact(&self) -> Option<&[ExactValue]> {
        self.exact.as_deref()
    }

    /// With rates: those of the linearized motion that keeps the other equations, the largest real part
    /// first. None where the equations define no such motion, as at a kink.
    pub fn eigenvalues(&self) -> Option<&[Complex64]> {
        self.eigenvalues.as_deref()
    }

    /// With rates: true if all real parts of the eigenvalues are negative, and false if one is positive.
    /// None otherwise, and for a root that is not real.
    pub fn is_stable(&self) -> Option<bool> {
        self.stable
    }

    /// With [`crate::Options::derivatives`]: for each of [`Solution::parameters`], the derivatives of the
    /// coordinates by it. None at a multiple root.
    pub fn derivatives(&self) -> Option<&[Vec<Complex64>]> {
        self.derivatives.as_deref()
    }

    /// The number, from 1, that [`crate::Options::branches`] or [`crate::Branches`] gave a simple root.
    pub fn branch(&self) -> Option<usize> {
        self.branch
    }

    pub(crate) fn passes(&self, filter: Filter) -> bool {
        match filter {
            Filter::All => true,
            Filter::Real => self.real,
            Filter::Positive => {
                self.real && self.point().is_some_and(|point| point.iter().all(|x| x.re > 0.0 && x.im == 0.0))
            }
        }
    }

    /// Real roots come first and the boundary last. Single precision is compared before double, so
    /// that the last bits, which threads may change, do not decide between different roots.
    fn order(&self, other: &Self) -> Ordering {
        let by = |round: fn(&Complex64) -> [f64; 2]| {
            let pairs = self.point.iter().chain(&self.cox).zip(other.point.iter().chain(&other.cox));
            let mut parts =
                pairs.flat_map(|(a, b)| round(a).into_iter().zip(round(b)).map(|(a, b)| a.total_cmp(&b)));
            parts.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        };
        // Each part keeps 24 bits of the coordinate's size, so that rounding errors do not decide.
        let coarse = |x: &Complex64| {
            let large = f64::from_bits(x.re.abs().max(x.im.abs()).to_bits() & f64::INFINITY.to_bits())
                * f64::from(3 << 28);
            [x.re, x.im].map(|part| if large.is_finite() { (part + large) - large } else { part })
        };
        (&self.divisors, !self.real)
            .cmp(&(&other.divisors, !other.real))
            .then_with(|| by(coarse))
            .then_with(|| by(|x| [x.re, x.im]))
    }
}

/// What became of [`crate::Options::candidates`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CandidateReport {
    /// Points that were distinct roots.
    pub roots: usize,
    /// Points that led to a root that an earlier one had given.
    pub repeats: usize,
    /// Points that led to no isolated root.
    pub not_roots: usize,
    /// Distinct roots that were found beyond the list.
    pub added: usize,
}

/// The roots of a system, and how far they can be trusted to be all of them.
#[derive(Clone, Debug, Default)]
pub struct Solution {
    pub(crate) status: Status,
    pub(crate) evidence: Option<Evidence>,
    pub(crate) reason: Option<String>,
    pub(crate) hint: Option<String>,
    pub(crate) method: String,
    pub(crate) domain: Option<Domain>,
    pub(crate) variables: Option<Arc<[String]>>,
    /// The first `listed` are the answer. The rest keep their memory for the next solve.
    pub(crate) roots: Vec<Root>,
    pub(crate) listed: usize,
    pub(crate) variety: Option<Variety>,
    pub(crate) pair: Option<Arc<Pair>>,
    pub(crate) matrix: [usize; 2],
    pub(crate) missing: Option<usize>,
    pub(crate) dimension: Option<usize>,
    pub(crate) degree: Option<usize>,
    pub(crate) samples: Vec<Vec<Complex64>>,
    pub(crate) proved: bool,
    pub(crate) candidates: Option<CandidateReport>,
    pub(crate) components: Option<Vec<Component>>,
    pub(crate) real_set: bool,
    /// The positive dimension of the rewritten equations, and whether all their isolated roots were found.
    pub(crate) curves: Option<(usize, bool)>,
    pub(crate) parametrization: Option<Parametrization>,
    pub(crate) minimal_polynomials: Option<Vec<Vec<String>>>,
    /// For exact answers: every root, listed or not, in the unknowns of the prepared system.
    pub(crate) starts: Vec<Start>,
    pub(crate) has_rates: bool,
    pub(crate) parameters: Option<Arc<[String]>>,
    pub(crate) has_objective: bool,
    pub(crate) optimum: Option<f64>,
}

impl Solution {
    /// Whether the roots are all there are.
    pub fn status(&self) -> Status {
        self.status
    }

    /// What a complete answer rests on.
    pub fn evidence(&self) -> Option<Evidence> {
        self.evidence
    }

    /// Why the answer is not complete.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// Advice, such as the noise at which a system with no exact root has some.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// How many isolated roots, with multiplicity, were counted and not found. None if there is no count.
    pub fn missing(&self) -> Option<usize> {
        self.missing
    }

    /// The dimension of the solution set, where it is positive and known.
    pub fn dimension(&self) -> Option<usize> {
        self.dimension
    }

    /// The degree, with multiplicity, of the part of the solution set that has its dimension.
    pub fn degree(&self) -> Option<usize> {
        self.degree
    }

    /// A few points on that part, real ones first. See also [`Self::is_real_set`].
    pub fn samples(&self) -> &[Vec<Complex64>] {
        &self.samples
    }

    /// With [`crate::Options::certify`]: every root has a box, and the proof that there are no others
    /// involves no unlucky prime and no chance.
    pub fn is_proved(&self) -> bool {
        self.proved
    }

    /// What became of the candidates, if any were given.
    pub fn candidates(&self) -> Option<CandidateReport> {
        self.candidates
    }

    /// Whether the complex roots are infinitely many and their real set was decided. The status then says
    /// whether that set is finite, and if it is not, the samples meet each of its connected pieces.
    pub fn is_real_set(&self) -> bool {
        self.real_set
    }

    /// With [`crate::Options::components`]: the irreducible components of positive dimension, the highest
    /// dimension first. None unless the list is known to be whole.
    pub fn components(&self) -> Option<&[Component]> {
        self.components.as_deref()
    }

    /// With [`crate::Options::exact`]: all the isolated roots, whatever the filter, through one polynomial.
    pub fn parametrization(&self) -> Option<&Parametrization> {
        self.parametrization.as_ref()
    }

    /// With [`crate::Exactness::Full`]: the irreducible polynomials that [`Root::exact`] refers to. Each has
    /// coprime integer coefficients, from the constant term up to a positive leading one.
    pub fn minimal_polynomials(&self) -> Option<&[Vec<String>]> {
        self.minimal_polynomials.as_deref()
    }

    /// Whether the text has rates of change, so that the roots have eigenvalues.
    pub fn has_rates(&self) -> bool {
        self.has_rates
    }

    /// With [`crate::Options::derivatives`]: the name of every parameter of the text.
    pub fn parameters(&self) -> &[String] {
        self.parameters.as_deref().unwrap_or_default()
    }

    /// Whether the text says `minimize` or `maximize`, so that the roots are the points of the optimum.
    pub fn has_objective(&self) -> bool {
        self.has_objective
    }

    /// The value of the objective at the roots. It is the global optimum if the answer is complete, and
    /// otherwise the best that was found.
    pub fn optimum(&self) -> Option<f64> {
        self.optimum
    }

    /// For a person: the route and precision that gave the answer.
    pub fn method(&self) -> &str {
        &self.method
    }

    /// Where the roots were looked for.
    pub fn domain(&self) -> Domain {
        self.domain.unwrap_or(Domain::Affine)
    }

    /// The name of each coordinate of a point.
    pub fn variables(&self) -> &[String] {
        self.variables.as_deref().unwrap_or_default()
    }

    /// The distinct roots that pass the filter: real ones first, those on the boundary last.
    pub fn roots(&self) -> &[Root] {
        &self.roots[..self.listed]
    }

    /// In the toric domain, the variety whose rays the Cox coordinates belong to.
    pub fn variety(&self) -> Option<&Variety> {
        self.variety.as_ref()
    }

    /// The regularity pair, if the roots came from Res on the system's variety.
    pub fn pair(&self) -> Option<&Pair> {
        self.pair.as_deref()
    }

    /// The rows and columns of Res, or of the largest matrix that was eliminated.
    pub fn matrix(&self) -> [usize; 2] {
        self.matrix
    }

    /// Adds what is no claim. A hint that the judge gave stays, and `domain` is what the user calls the judge's.
    pub(crate) fn annotate(
        &mut self,
        hint: Option<String>,
        candidates: Option<CandidateReport>,
        domain: Option<Domain>,
    ) {
        (self.hint, self.candidates, self.domain) =
            (self.hint.take().or(hint), candidates, domain.or(self.domain));
    }

    pub(crate) fn filter_and_sort(&mut self, filter: Filter) {
        let roots = &mut self.roots[..self.listed];
        for x in roots.iter_mut().flat_map(|root| root.point.iter_mut().chain(&mut root.cox)) {
            // Adding zero turns -0 into 0.
            *x += Complex64::ZERO;
        }
        roots.sort_unstable_by(|a, b| b.passes(filter).cmp(&a.passes(filter)).then_with(|| a.order(b)));
        self.listed = roots.partition_point(|root| root.passes(filter));
    }
}
