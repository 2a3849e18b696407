//! The paper's method on one instance: the cokernel of Res and one eigendecomposition, in doubles.

use std::sync::Arc;

use num_complex::Complex64;

use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::regularity::{Justification, RegularityPair};
use crate::geometry::toric::{Grading, Variety};
use crate::judge::Evidence;
use crate::judge::batch::{Bound, Coefficient, Equations, Isa, Judge};
use crate::judge::rulebook::{CLEAR_GAP, clearly_out};
use crate::linalg::{Field, Lu, Matrix, Native, Pencil, Ranked, Scalar, random_weights};
use crate::options::Options;
use crate::poly::Support;
use crate::problem::{Problem, Scaler, Shape};
use crate::sources::eigen::Eigenvectors;
use crate::sources::resultant::{Elimination, Resultant};
use crate::sources::resultant::{Template, cheapest_pair, test_pair};

/// In many variables, Res with more rows than this for each root is slower than the exact count.
const ROWS_PER_ROOT: u64 = 12;
/// The search for a degree ends at a decomposition of this many operations. Past it, the whole solver is faster.
const LARGEST_DECOMPOSITION: f64 = 5e7;
/// Buffers for a larger Res are not worth keeping.
const KEPT_ROWS: usize = 600;

#[derive(Debug)]
pub(super) struct Direct {
    template: Template,
    scaler: Scaler,
    /// The weights of `h0` and `h`.
    forms: [Vec<f64>; 2],
    /// With the evidence of a gap, it holds only where [`Self::propose`] says so.
    pub bound: Bound,
}

#[derive(Default)]
pub(super) struct Buffers {
    sizes: Vec<Option<i64>>,
    gradient: Vec<f64>,
    scaling: Vec<i64>,
    shifts: Vec<i64>,
    point: Vec<Complex64>,
    real: Dense<f64>,
    complex: Dense<Complex64>,
}

#[derive(Default)]
struct Dense<T> {
    coefficients: Vec<T>,
    weights: Vec<T>,
    elimination: Elimination<T>,
    forms: Matrix<T>,
    pencil: Pencil<T>,
    inverse: Matrix<T>,
    eigenvectors: Eigenvectors<T>,
}

impl Direct {
    /// None where no count holds for all coefficients, or Res is not the way to the roots.
    pub fn new(
        shape: &Shape,
        sample: &Problem,
        noise: f64,
        options: &Options,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        let mut rng = fastrand::Rng::with_seed(options.seed);
        let square = shape.supports.len() == shape.variables;
        let mut evidence = Evidence::Gap;
        let template = if square || options.pair.is_some() {
            let grading = shape.grading(budget)?;
            let (pair, length) = match (&options.pair, grading.mixed_volume) {
                (Some(pair), _) => test_pair(sample, &sample.shape.grading(budget)?, pair, &mut rng, budget)?,
                (None, Some(length)) => (cheapest_pair(&grading, length, budget)?[0].clone(), length),
                (None, None) => return Ok(None),
            };
            if shape.given.is_none() && shape.variables > 3 && pair.rows > 300.max(ROWS_PER_ROOT * length) {
                return Ok(None);
            }
            evidence = if grading.mixed_volume.is_some() { Evidence::MixedVolume } else { evidence };
            Some(Template::new(shape, &grading, pair, length, budget)?)
        } else {
            flat_template(shape, sample, &mut rng, budget)?
        };
        // A gap says nothing of exact coefficients.
        let usable = |template: &Template| template.length > 0 && (evidence != Evidence::Gap || noise > 0.0);
        Ok(template.filter(usable).map(|template| Self {
            scaler: Scaler::new(shape.variables, &shape.supports),
            forms: [(); 2].map(|()| random_weights(template.shifts.multipliers(), &mut rng)),
            bound: Bound {
                roots: template.length,
                evidence,
                method: format!(
                    "planned Res ({}) in doubles, eigenvectors in doubles",
                    template.pair.justification.as_str()
                ),
                matrix: template.matrix(),
                pair: (square || shape.given.is_some()).then(|| Arc::new((&template.pair).into())),
            },
            template,
        }))
    }

    /// Gives the judge the instance and its points. False if it has given up, or the bound may not hold.
    pub fn propose<S: Isa>(
        &self,
        (shape, equations): (&Shape, &Equations),
        coefficients: &[Coefficient],
        noise: f64,
        judge: &mut Judge<S>,
        buffers: &mut Buffers,
        budget: &Budget,
    ) -> Result<bool> {
        let Buffers { sizes, gradient, scaling, shifts, point, real, complex } = buffers;
        let values = coefficients.iter().map(|c| Complex64::new(c.head[0], c.head[1]));
        sizes.clear();
        sizes.extend(
            values.clone().map(|c| (c != Complex64::ZERO).then(|| (c.size().to_bits() >> 52) as i64 - 1023)),
        );
        self.scaler.fit(&shape.supports, sizes, gradient, scaling);
        Scaler::shifts(&shape.supports, sizes, scaling, shifts);
        if !judge.begin(equations, coefficients.iter().copied(), noise, [scaling, shifts]) {
            return Ok(false);
        }
        let (scaled, is_real) =
            (values.zip(shifts.iter()).map(|(c, &shift)| c.shifted(shift)), judge.is_real());
        let keep = &mut |values: &[Complex64]| {
            self.template.ratios.point(values, point);
            judge.propose(equations, point.iter().copied())
        };
        let proposed = if is_real {
            real.coefficients.clear();
            real.coefficients.extend(scaled.map(|c| c.re));
            self.visit(real, noise, budget, keep)
        } else {
            complex.coefficients.clear();
            complex.coefficients.extend(scaled);
            self.visit(complex, noise, budget, keep)
        };
        if self.template.resultant.rows() > KEPT_ROWS {
            *buffers = Buffers::default();
        }
        proposed
    }

    fn visit<T: Native>(
        &self,
        dense: &mut Dense<T>,
        noise: f64,
        budget: &Budget,
        keep: &mut dyn FnMut(&[Complex64]) -> bool,
    ) -> Result<bool> {
        let Template { resultant, shifts, length, .. } = &self.template;
        let Dense { coefficients, weights, elimination, forms, pencil, inverse, eigenvectors } = dense;
        budget.enter("the cokernel of Res")?;
        if resultant.cokernel(coefficients, *length, elimination, forms, budget)?.is_none() {
            return Ok(false);
        }
        weights.clear();
        weights.extend(self.forms.iter().flatten().map(|&weight| T::from_double(weight)));
        let (h0, h) = weights.split_at(shifts.multipliers());
        if !pencil.divide_by(forms, shifts, h0, budget)? {
            return Ok(false);
        }
        // With no mixed volume, two ranks bound the roots: the cokernel is no larger than `length`, and
        // `h0` maps the degree below onto it, as it then does in all higher degrees. Each equation was
        // scaled to size one, and what the first rank amplifies is noise to the second, which needs a gap too.
        if self.bound.evidence == Evidence::Gap {
            let Some(lu) = elimination.whole_factors() else { return Ok(false) };
            let error = clearly_out(noise) * inverse_norm(lu, inverse, budget)?.max(1.0) * forms.largest();
            let is_clear =
                CLEAR_GAP * error * inverse_norm(&pencil.denominator, inverse, budget)?.max(1.0) < 1.0;
            if !is_clear {
                return Ok(false);
            }
        }
        pencil.matrix_into(forms, shifts, h, &mut eigenvectors.matrix, budget)?;
        pencil.denominator.matrix.release_if_large();
        eigenvectors.visit(forms, budget, keep)
    }
}

/// At least the inverse of the least singular value of the pivot rows, which small pivots alone do not
/// reveal. Infinite if the factors are not at hand.
fn inverse_norm<T: Native>(lu: &Lu<T>, inverse: &mut Matrix<T>, budget: &Budget) -> Result<f64> {
    let size = lu.matrix.columns();
    inverse.reset(size, size);
    (0..size).for_each(|k| inverse[(k, k)] = T::ONE);
    lu.substitute(inverse, budget)?;
    let norm = inverse.entries().iter().map(|entry| entry.squared_modulus()).sum::<f64>().sqrt();
    Ok(if norm > 0.0 { norm } else { f64::INFINITY })
}

/// The given variety, or projective space with each equation in its total degree.
fn grading_of(shape: &Shape, budget: &Budget) -> Result<Grading> {
    if let Some(grading) = &shape.given {
        return Ok(grading.clone());
    }
    let (n, variety) = (shape.variables, Variety::projective(shape.variables)?);
    let corner = |i: usize| Vec::from_iter((0..n).map(|j| i32::from(i == j)));
    let hyperplane = variety.degree_of(&Support::from_points(n, (0..=n).map(corner)));
    let degrees = shape.supports.iter().map(|support| hyperplane.scaled(support.total_degree())).collect();
    Grading::new(variety, degrees, budget)
}

/// For more equations than unknowns: the first pair `(k A, A)`, with `A` very ample, at which the
/// sample's multiplication matrices exist and commute. It is only a guess for other instances.
fn flat_template(
    shape: &Shape,
    sample: &Problem,
    rng: &mut fastrand::Rng,
    budget: &Budget,
) -> Result<Option<Template>> {
    /// Matrices commute if their defect is within this many times the noise of the forms.
    const DEFECT_MARGIN: f64 = 1e3;
    if shape.supports.len() != sample.shape.supports.len() {
        return Ok(None);
    }
    budget.enter("raising the degree")?;
    let (grading, own) = (grading_of(shape, budget)?, grading_of(&sample.shape, budget)?);
    let variety = &grading.variety;
    if !grading.degrees.iter().all(|degree| variety.is_cartier(degree)) {
        return Ok(None);
    }
    let ample = variety.very_ample_degree(budget)?;
    let has_room =
        |k: &i64| grading.degrees.iter().all(|degree| variety.is_nef(&(&ample.scaled(k + 1) - degree)));
    let Some(first) = (0..1 << 12).find(has_room) else { return Ok(None) };
    let (coefficients, noise) = (sample.coefficients::<Complex64>(), sample.noise.max(f64::EPSILON));
    // Twice Macaulay's bound leaves room for roots at infinity to move out of the way.
    for k in first..=2 * (first + 1) * variety.dimension() as i64 + 4 {
        let justification = Justification::HilbertFunction;
        let pair = RegularityPair::describe(&grading, ample.scaled(k), ample.clone(), justification, budget)?;
        let (rows, columns) = (pair.rows as f64, pair.columns as f64);
        if rows * rows * columns > LARGEST_DECOMPOSITION {
            break;
        }
        budget.reserve(48.0 * rows * (rows + columns), || format!("a matrix of {rows} x {columns}"))?;
        let template = Template::new(shape, &grading, pair, 0, budget)?;
        let resultant = Resultant::new(&own, &sample.shape.supports, &template.degree(), false, budget)?;
        let Some(split) = Complex64::split(resultant.matrix(&coefficients), noise, budget)? else { continue };
        let (forms, shifts) = (&split.cokernel, &template.shifts);
        if forms.columns() == 0 {
            break;
        }
        let h0 = random_weights(shifts.multipliers(), rng);
        let image = Complex64::split(shifts.combine(forms, &h0), split.noise, budget)?;
        if image.is_some_and(|image| image.image.columns() == forms.columns())
            && let Some(pencil) = Pencil::new(forms, shifts, &h0, budget)?
            && pencil.defect(forms, shifts, &h0, rng, budget)?
                <= (DEFECT_MARGIN * split.noise / pencil.denominator.pivot_ratio()).min(0.01)
        {
            return Ok(Some(Template { length: forms.columns(), ..template }));
        }
    }
    Ok(None)
}
