//! A system on its toric variety: regularity pairs, the Hilbert function, multiplication matrices.

use num_complex::Complex64;

use crate::error::{Error, ErrorKind, Result};
use crate::geometry::regularity::{
    RegularityPair, formula_pairs, searched_pairs_in_full, vanishing_criterion,
};
use crate::geometry::toric::{Degree, Grading, Variety};
use crate::linalg::{Matrix, Pencil, Scalar, random_weights};
use crate::model::System;
use crate::options::{Options, Pair};
use crate::problem::Problem;
use crate::sources::resultant::{
    Elimination, Scheme, Template, cheapest_pair, hilbert_function, resultant_bytes, scheme, test_pair,
};

/// A regularity pair, with what it costs and why it is regular.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PairInfo {
    /// The two degrees.
    pub pair: Pair,
    /// The rows and columns of Res.
    pub matrix: [u64; 2],
    /// The bytes that a solve takes in real doubles. Complex coefficients take twice as many.
    pub memory: u64,
    /// The result by which the pair is regular, in a few words.
    pub justification: &'static str,
    /// Whether `alpha0` is known to separate all points of the variety. A smaller one works as long as
    /// it separates the roots.
    pub very_ample: bool,
    /// Whether no point of the variety is a base point. Otherwise no root may be one.
    pub base_point_free: bool,
}

impl PairInfo {
    fn new(pair: &RegularityPair, length: u64) -> Self {
        Self {
            pair: pair.into(),
            matrix: [pair.rows, pair.columns],
            memory: resultant_bytes(pair, length) as u64,
            justification: pair.justification.as_str(),
            very_ample: pair.very_ample,
            base_point_free: pair.base_point_free,
        }
    }
}

/// Commuting matrices whose joint eigenvalues are the values of `xᵇ / h0` at the roots.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MultiplicationMatrices {
    /// The pair that they come from.
    pub pair: Pair,
    /// The Cox exponents of the monomials of degree `alpha` that are a basis of the quotient ring.
    pub basis: Vec<Vec<i64>>,
    /// The Cox exponents `b` of the monomials of degree `alpha0`.
    pub multipliers: Vec<Vec<i64>>,
    /// The coefficient of each multiplier in `h0`.
    pub h0: Vec<Complex64>,
    /// For each multiplier, a square matrix by columns. Column `k` holds the coordinates in the basis
    /// of `xᵇ / h0` times basis monomial `k`.
    pub matrices: Vec<Vec<Complex64>>,
}

/// A system homogenized on the toric variety on which [`crate::solve`] works with the same options.
///
/// That is the variety given with the system, or else that of the Minkowski sum of the Newton
/// polytopes. In the affine domain each polytope first gains the origin, which makes Cⁿ a chart.
#[derive(Clone, Debug)]
pub struct Compactification {
    problem: Problem,
    grading: Grading,
    options: Options,
}

impl Compactification {
    /// Works out the variety, the degrees and the mixed volume. It solves nothing.
    pub fn new(system: &System, options: &Options) -> Result<Self> {
        let budget = options.budget();
        let problem = Problem::of(system, options.domain, options, &budget)?;
        Ok(Self { grading: problem.shape.grading(&budget)?, problem, options: options.clone() })
    }

    /// The toric variety.
    pub fn variety(&self) -> &Variety {
        &self.grading.variety
    }

    /// The degree of each equation that is not `0 = 0`, as a divisor.
    pub fn degrees(&self) -> Vec<Vec<i64>> {
        self.grading.degrees.iter().map(|degree| degree.0.clone()).collect()
    }

    /// For a square system of nef Cartier degrees: the number of its roots, if they are finite.
    pub fn mixed_volume(&self) -> Option<u64> {
        self.grading.mixed_volume
    }

    /// Pairs that are regular if the roots are finite, from the fewest rows up. Without a mixed volume
    /// no formula applies, and the one pair listed is found from the coefficients.
    pub fn pairs(&self) -> Result<Vec<PairInfo>> {
        let budget = self.options.budget();
        let Some(length) = self.grading.mixed_volume else {
            return Ok(match scheme(&self.problem, &self.grading, &mut self.random_numbers(), &budget)? {
                Scheme::Finite { pair, length } => vec![PairInfo::new(&pair, length)],
                Scheme::Infinite | Scheme::Unclear => Vec::new(),
            });
        };
        let mut pairs = formula_pairs(&self.grading, &budget)?;
        if let Some(first) = pairs.first() {
            pairs.extend(searched_pairs_in_full(&self.grading, first, &budget)?);
        }
        pairs.sort_by_key(|pair| pair.rows);
        Ok(pairs.iter().map(|pair| PairInfo::new(pair, length)).collect())
    }

    /// Checks a pair on these coefficients. One that is not regular, or does not separate the roots,
    /// is an error of kind [`ErrorKind::Pair`] that says which condition fails.
    pub fn test_pair(&self, pair: &Pair) -> Result<PairInfo> {
        let (pair, length) = test_pair(
            &self.problem,
            &self.grading,
            pair,
            &mut self.random_numbers(),
            &self.options.budget(),
        )?;
        Ok(PairInfo::new(&pair, length))
    }

    /// The dimension of the quotient of the Cox ring by the equations, in the degree of a divisor.
    pub fn hilbert_function(&self, degree: &[i64]) -> Result<usize> {
        hilbert_function(
            &self.problem,
            &self.grading,
            &Degree(degree.to_vec()),
            &mut self.random_numbers(),
            &self.options.budget(),
        )
    }

    /// Whether the higher cohomology vanishes in this degree less any subset of the equations' degrees.
    /// For a square system that makes the degree regular, unless a root is one of its base points.
    pub fn meets_vanishing_criterion(&self, degree: &[i64]) -> Result<bool> {
        self.grading.variety.check_divisor(degree)?;
        Ok(vanishing_criterion(&self.grading, &Degree(degree.to_vec()), &self.options.budget())?.is_none())
    }

    /// The matrices for a pair, or by default for the cheapest one whose `alpha0` is very ample.
    pub fn multiplication_matrices(&self, pair: Option<&Pair>) -> Result<MultiplicationMatrices> {
        let (problem, grading, budget, mut rng) =
            (&self.problem, &self.grading, &self.options.budget(), self.random_numbers());
        let default = || match grading.mixed_volume {
            Some(length) => Ok(Pair::from(&cheapest_pair(grading, length, budget)?[1])),
            None => self
                .pairs()?
                .pop()
                .map(|info| info.pair)
                .ok_or_else(|| Error::new(ErrorKind::Pair, "no pair is regular for this system")),
        };
        let (pair, length) =
            test_pair(problem, grading, &pair.cloned().map_or_else(default, Ok)?, &mut rng, budget)?;
        let template = Template::new(&problem.shape, grading, pair, length, budget)?;
        let (pair, shifts, size) = (&template.pair, &template.shifts, template.length);
        let bytes = 2.0 * resultant_bytes(pair, length) + 16.0 * (shifts.multipliers() * size * size) as f64;
        budget.reserve(bytes, || format!("{} matrices of size {size}", shifts.multipliers()))?;

        let singular =
            || Error::new(ErrorKind::Pair, "the matrices of this pair are singular in double precision");
        let (mut forms, h0) = (Matrix::default(), random_weights::<f64>(shifts.multipliers(), &mut rng));
        let h0: Vec<Complex64> = h0.into_iter().map(Complex64::from).collect();
        template
            .resultant
            .cokernel(&problem.coefficients(), size, &mut Elimination::default(), &mut forms, budget)?
            .ok_or_else(singular)?;
        let rows =
            Pencil::new(&forms, shifts, &h0, budget)?.ok_or_else(singular)?.denominator.pivot_rows().to_vec();
        let on_basis = |h: &[Complex64]| shifts.combine(&forms, h).select_rows(&rows).transposed();
        let denominator = crate::linalg::Lu::of(on_basis(&h0), budget)?.ok_or_else(singular)?;

        // The solver's monomial m is the user's divided by 2^<m, scaling>.
        let (sources, multipliers) = (
            grading.variety.monomials(&pair.alpha, budget)?,
            grading.variety.monomials(&pair.alpha0, budget)?,
        );
        let exponent =
            |m: &[i32]| m.iter().zip(&problem.scaling).map(|(&e, s)| i64::from(e) * s).sum::<i64>();
        let matrix = |b: usize| {
            let scaled = denominator.solve(&on_basis(&shifts.unit(b)), budget)?;
            let shift = |i: usize, k: usize| {
                exponent(&multipliers[b]) + exponent(&sources[rows[k]]) - exponent(&sources[rows[i]])
            };
            Ok(Matrix::from_fn(size, size, |i, k| scaled[(i, k)].shifted(shift(i, k))).entries().to_vec())
        };
        let cox = |degree: &Degree, m: &[i32]| {
            (0..degree.0.len()).map(|ray| grading.variety.cox_exponent(degree, m, ray)).collect()
        };
        Ok(MultiplicationMatrices {
            pair: pair.into(),
            basis: rows.iter().map(|&k| cox(&pair.alpha, &sources[k])).collect(),
            multipliers: multipliers.iter().map(|m| cox(&pair.alpha0, m)).collect(),
            h0: h0.iter().zip(multipliers.iter()).map(|(c, m)| c.shifted(-exponent(m))).collect(),
            matrices: (0..multipliers.len()).map(matrix).collect::<Result<_>>()?,
        })
    }

    fn random_numbers(&self) -> fastrand::Rng {
        self.problem.random_numbers(self.options.seed)
    }
}
