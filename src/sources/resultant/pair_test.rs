//! Whether a given pair is regular for a given system, by the Hilbert function and ranks.

use num_complex::Complex64;

use super::raising::Instance;
use super::{Resultant, Template, cheapest_pair};
use crate::budget::Budget;
use crate::count::is_infinite_on;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::regularity::{Justification, RegularityPair, formula_pairs, vanishing_criterion};
use crate::geometry::toric::{Degree, Grading};
use crate::linalg::{CharacteristicPolynomial, Pencil, Ranked, Residue, Split, random_weights};
use crate::options::Pair;
use crate::problem::Problem;

fn refusal(message: String) -> Error {
    Error::new(ErrorKind::Pair, message)
}

fn unclear() -> Error {
    refusal("at this noise the singular values of Res have no clear gap, so no rank can be decided".into())
}

/// Runs `$work` on the problem in the arithmetic that decides its ranks. Noise changes no rank of a
/// square system with finitely many roots, so only more equations than unknowns need singular values.
macro_rules! with_instance {
    ($problem:expr, $grading:expr, $rng:ident, $budget:expr, |$instance:ident| $work:expr) => {{
        let (problem, grading, budget) = ($problem, $grading, $budget);
        let shape = &problem.shape;
        if problem.noise > 0.0 && problem.is_overdetermined() {
            let $instance = Instance::<Complex64> {
                shape,
                grading,
                coefficients: problem.coefficients(),
                noise: problem.noise,
                budget,
            };
            $work
        } else {
            let images = problem.images($rng)?;
            let $instance =
                Instance { shape, grading, coefficients: images.residues(false), noise: 0.0, budget };
            images.prime.enter(|| $work)
        }
    }};
}

/// The dimension of the quotient ring in a degree.
pub(crate) fn hilbert_function(
    problem: &Problem,
    grading: &Grading,
    degree: &Degree,
    rng: &mut fastrand::Rng,
    budget: &Budget,
) -> Result<usize> {
    grading.variety.check_divisor(&degree.0)?;
    with_instance!(problem, grading, rng, budget, |instance| instance.dimension(degree))
}

/// The roots on the variety, as far as ranks tell.
pub(crate) enum Scheme {
    /// With a pair whose `alpha0` is very ample.
    Finite {
        pair: RegularityPair,
        length: u64,
    },
    Infinite,
    /// Under noise, no degree had a clear gap.
    Unclear,
}

pub(crate) fn scheme(
    problem: &Problem,
    grading: &Grading,
    rng: &mut fastrand::Rng,
    budget: &Budget,
) -> Result<Scheme> {
    if is_infinite_on(problem, grading, rng, budget)? {
        return Ok(Scheme::Infinite);
    }
    finite_scheme(problem, grading, rng, budget)
}

/// The same by ranks alone, which may not end before their limit if the roots are infinite.
pub(super) fn finite_scheme(
    problem: &Problem,
    grading: &Grading,
    rng: &mut fastrand::Rng,
    budget: &Budget,
) -> Result<Scheme> {
    if let Some(length) = grading.mixed_volume {
        let [_, pair] = cheapest_pair(grading, length, budget)?;
        return Ok(Scheme::Finite { pair, length });
    }
    match with_instance!(problem, grading, rng, budget, |instance| instance.raise(rng))? {
        Some(template) => Ok(Scheme::Finite { length: template.length as u64, pair: template.pair }),
        None if problem.noise > 0.0 => Ok(Scheme::Unclear),
        None => Err(Error::limit("the matrices do not commute below the limit on the degree")),
    }
}

/// A pair, with what the supports alone say of it.
pub(super) struct Examined {
    pub pair: RegularityPair,
    /// Whether `alpha` is known to be regular if the roots are finite.
    regular: bool,
}

/// The pair with its justification, and the number of roots. Otherwise the condition that fails.
pub(crate) fn test_pair(
    problem: &Problem,
    grading: &Grading,
    pair: &Pair,
    rng: &mut fastrand::Rng,
    budget: &Budget,
) -> Result<(RegularityPair, u64)> {
    let examined = Examined::of(grading, pair, budget)?;
    let length = examined.test(problem, grading, rng, budget)?;
    Ok((examined.pair, length))
}

impl Examined {
    pub fn of(grading: &Grading, pair: &Pair, budget: &Budget) -> Result<Self> {
        let (alpha, alpha0) = (Degree(pair.alpha.clone()), Degree(pair.alpha0.clone()));
        let mut pair =
            RegularityPair::describe(grading, alpha, alpha0, Justification::HilbertFunction, budget)?;
        let vanishes = |degree: &Degree| match vanishing_criterion(grading, degree, budget) {
            _ if grading.mixed_volume.is_none() => Ok(false),
            Err(error) if error.kind() == ErrorKind::Limit => Ok(false),
            outcome => outcome.map(|obstruction| obstruction.is_none()),
        };
        budget.enter("testing the pair")?;
        let class = |degree: &Degree| grading.variety.class_of(&degree.0).ok();
        let formulas =
            if grading.mixed_volume.is_some() { formula_pairs(grading, budget)? } else { Vec::new() };
        let listed = (formulas.into_iter()).find(|other| {
            class(&other.alpha) == class(&pair.alpha) && class(&other.alpha0) == class(&pair.alpha0)
        });
        let regular = listed.is_some() || vanishes(&pair.alpha)?;
        pair.justification = match listed {
            Some(other) => other.justification,
            None if regular && vanishes(&(&pair.alpha + &pair.alpha0))? => Justification::Vanishing,
            None => Justification::HilbertFunction,
        };
        Ok(Self { pair, regular })
    }

    pub fn is_proved(&self) -> bool {
        self.pair.justification != Justification::HilbertFunction
    }

    /// The number of roots, if the pair is regular for these coefficients and separates them.
    pub fn test(
        &self,
        problem: &Problem,
        grading: &Grading,
        rng: &mut fastrand::Rng,
        budget: &Budget,
    ) -> Result<u64> {
        let (safe, length) = match scheme(problem, grading, rng, budget)? {
            Scheme::Finite { pair, length } => (pair, length),
            Scheme::Infinite => {
                return Err(refusal(
                    "no pair is regular: the system has infinitely many roots on its toric variety".into(),
                ));
            }
            Scheme::Unclear => return Err(unclear()),
        };
        let template = Template::new(&problem.shape, grading, self.pair.clone(), length, budget)?;
        with_instance!(problem, grading, rng, budget, |instance| instance.check(
            &template,
            (!self.regular).then_some(&safe),
            rng
        ))?;
        if template.shifts.multipliers() == 1 && length > 1 {
            return Err(refusal(
                "the pair is regular, but alpha0 has a single monomial, which separates no roots".into(),
            ));
        }
        if self.pair.very_ample || (problem.noise > 0.0 && problem.is_overdetermined()) {
            return Ok(length);
        }
        let images = problem.images(rng)?;
        let instance = Instance {
            shape: &problem.shape,
            grading,
            coefficients: images.residues(false),
            noise: 0.0,
            budget,
        };
        let values = images.prime.enter(|| instance.distinct_values(&template, rng))?;
        // The safe pair can be far larger, and is needed only if some values coincide.
        if values < template.length {
            let roots = images.prime.enter(|| instance.distinct_values(&instance.template(safe)?, rng))?;
            if values < roots {
                return Err(refusal(format!(
                    "the pair is regular, but alpha0 does not separate the roots: it has {values} values on {roots} of them"
                )));
            }
        }
        Ok(length)
    }
}

impl Instance<'_, Residue> {
    /// How many distinct eigenvalues a random multiplication matrix has.
    fn distinct_values(&self, template: &Template, rng: &mut fastrand::Rng) -> Result<usize> {
        let (forms, shifts) =
            (self.split(&template.resultant)?.ok_or_else(unclear)?.cokernel, &template.shifts);
        let [h0, h] = [(); 2].map(|()| random_weights(shifts.multipliers(), rng));
        let Some(pencil) = Pencil::new(&forms, shifts, &h0, self.budget)? else { return Ok(0) };
        let matrix = pencil.matrix(&forms, shifts, &h, self.budget)?;
        Ok(CharacteristicPolynomial::of(matrix, self.budget)?.multiplicities().values().sum())
    }
}

impl<T: Ranked> Instance<'_, T> {
    fn dimension(&self, degree: &Degree) -> Result<usize> {
        let resultant = Resultant::new(self.grading, &self.shape.supports, degree, false, self.budget)?;
        Ok(self.split(&resultant)?.ok_or_else(unclear)?.cokernel.columns())
    }

    /// The dimension of the quotient in the degree of the sum, and the rank of a random multiplication into it.
    fn ranks(&self, template: &Template, rng: &mut fastrand::Rng) -> Result<[usize; 2]> {
        let Split { cokernel, noise, .. } = self.split(&template.resultant)?.ok_or_else(unclear)?;
        let product = template.shifts.combine(&cokernel, &random_weights(template.shifts.multipliers(), rng));
        Ok([cokernel.columns(), self.rank(product, noise)?.ok_or_else(unclear)?])
    }

    /// With a `safe` pair, also checks that `alpha` holds all that there is to know of the roots.
    fn check(
        &self,
        template: &Template,
        safe: Option<&RegularityPair>,
        rng: &mut fastrand::Rng,
    ) -> Result<()> {
        let (pair, length, variety) = (&template.pair, template.length, &self.grading.variety);
        let not_regular = |condition: String| Err(refusal(format!("the pair is not regular: {condition}")));
        if template.shifts.multipliers() == 0 {
            return not_regular("alpha0 has no monomials".into());
        }
        let [upper, rank] = self.ranks(template, rng)?;
        for (name, dimension) in [("alpha", self.dimension(&pair.alpha)?), ("alpha + alpha0", upper)] {
            if dimension != length {
                return not_regular(format!(
                    "the Hilbert function at {name} is {dimension}, and the roots number {length} with multiplicity"
                ));
            }
        }
        if let Some(safe) = safe {
            // A degree that is past a regular one by a degree without base points is regular too.
            let is_past = |lift: &Degree| variety.is_base_point_free(&(&(&pair.alpha + lift) - &safe.alpha));
            if let Some(lift) = (0..=64).map(|k| safe.alpha0.scaled(k)).find(is_past) {
                let higher = RegularityPair::describe(
                    self.grading,
                    pair.alpha.clone(),
                    lift,
                    Justification::HilbertFunction,
                    self.budget,
                )?;
                if self.ranks(&self.template(higher)?, rng)?[1] < length {
                    return not_regular(
                        "the ideal is not saturated in degree alpha, or a root is a base point of alpha"
                            .into(),
                    );
                }
            }
        }
        if rank < length { not_regular("a root is a base point of alpha or alpha0".into()) } else { Ok(()) }
    }
}
