//! Multiple roots from traces in floating point, for coefficients that no primes could lift.
//!
//! The count says how many roots are distinct. The Hankel matrix of that size, of the power sums of a linear form,
//! is singular for no multiplicity, and its pencil has each root as a simple eigenvalue. That is Prony's method.

use super::eigen::{Precision, Rung, in_precision};
use super::{Candidate, Context, Route, Sink, Source};
use crate::count::Exact;
use crate::error::Result;
use crate::linalg::{Field, Lu, Matrix, Real, Scalar, Schur, random_weights};

/// A weight that is this near an integer is a multiplicity, and its point has at least half as many digits.
const WHOLE: f64 = 1e-20;

/// Each comes twice, as a second computation must confirm a high multiplicity. With the time of a multiplication.
const ATTEMPTS: [(Precision, f64); 4] = [
    (Precision::Bits256, 3e-8),
    (Precision::Bits256, 3e-8),
    (Precision::Bits768, 1.2e-7),
    (Precision::Bits768, 1.2e-7),
];

/// The multiplications of a Schur form, over the cube of its size.
const SCHUR_COST: f64 = 50.0;

pub(crate) struct PowerSums<'a> {
    context: Context<'a>,
    attempts: usize,
    rng: fastrand::Rng,
}

impl<'a> PowerSums<'a> {
    pub fn new(context: Context<'a>) -> Self {
        Self { context, attempts: 0, rng: fastrand::Rng::with_seed(context.seed) }
    }

    /// How many roots are distinct, if some are known to be multiple.
    fn distinct(&self) -> Option<usize> {
        let classes = self.context.count.exact()?.known_multiplicities()?.as_ref().ok()?;
        classes.keys().any(|&multiplicity| multiplicity > 1).then(|| classes.values().sum())
    }

    fn propose<T: Scalar>(&mut self, exact: &Exact, rung: Rung, sink: &mut dyn Sink) -> Result<()> {
        let (Context { problem, budget, .. }, distinct) = (self.context, self.distinct().unwrap_or(0));
        let form: Vec<T> = random_weights(problem.shape.variables, &mut self.rng);
        let Some(sums) =
            exact.power_sums(rung.coefficients(problem, &mut self.rng), &form, 2 * distinct, budget)?
        else {
            return Ok(());
        };
        let hankel =
            |shift: usize| Matrix::from_fn(distinct, distinct, |i, j| sums[0][i + j + shift].to_complex());
        let Some(lu) = Lu::of(hankel(0), budget)? else { return Ok(()) };
        let Some(schur) = Schur::of(lu.solve(&hankel(1), budget)?, budget)? else { return Ok(()) };
        // An eigenvector holds the coefficients of a polynomial in the form that vanishes at all other roots.
        let vectors = schur.vectors(budget)?;
        for (k, value) in schur.values().into_iter().enumerate() {
            let polynomial = vectors.column(k);
            let trace = |own: &Vec<T>| {
                own.iter()
                    .zip(polynomial)
                    .fold(Field::ZERO, |sum: <T::Real as Real>::Complex, (p, &c)| sum + p.to_complex() * c)
            };
            let at_root = polynomial
                .iter()
                .rev()
                .fold(Field::ZERO, |sum: <T::Real as Real>::Complex, &c| sum * value + c);
            let weight = trace(&sums[0]) * at_root.inverse();
            let multiplicity = weight.to_complex64().re.round();
            if multiplicity >= 1.0 && (weight - Field::from_double(multiplicity)).size() <= WHOLE {
                let scale = trace(&sums[0]).inverse();
                let point = Vec::from_iter(sums[1..].iter().map(|own| trace(own) * scale));
                sink.propose_point(Candidate::precise(&point, multiplicity as usize), WHOLE.sqrt())?;
            }
        }
        Ok(())
    }
}

impl Source for PowerSums<'_> {
    fn seconds(&mut self, _: usize) -> Option<f64> {
        let Context { problem, count, .. } = self.context;
        let operations = count.exact()?.radical_operations().filter(|_| problem.irrational.is_some())?;
        let kind = if problem.real { 1.0 } else { 4.0 };
        Some(
            ATTEMPTS.get(self.attempts)?.1
                * (kind * operations + SCHUR_COST * (self.distinct()? as f64).powi(3)),
        )
    }

    fn attempt(&mut self, sink: &mut dyn Sink) -> Result<Option<Route>> {
        let (Context { problem, count, .. }, (precision, _)) = (self.context, ATTEMPTS[self.attempts]);
        let (exact, rung) = (count.finish()?, Rung { forms: precision, spectrum: precision, clusters: true });
        self.attempts += 1;
        in_precision!(precision, R => if problem.real {
            self.propose::<R>(exact, rung, sink)
        } else {
            self.propose::<<R as Real>::Complex>(exact, rung, sink)
        })?;
        let method = format!("Gröbner basis modulo a prime, replayed in {precision}, power sums from traces");
        Ok(Some(Route { method, pair: None, matrix: exact.quotient.trace.largest }))
    }
}
