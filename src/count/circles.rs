//! Angles as single unknowns. On the circle c² + s² = ρ, the number z = c + is runs once through the
//! nonzero numbers, with c = (z + ρ/z)/2 and s = (z − ρ/z)/2i.
//!
//! That is an isomorphism, so the roots keep their multiplicities, and any bound in z holds for c and s. In z
//! the cosine of a sum has two terms, and a ring of oscillators attains its mixed volume.

use indexmap::IndexMap;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{One, Zero};
use rustc_hash::FxBuildHasher;

use crate::arith::Gaussian;
use crate::linalg::{Field, Residue, Scalar, exact_exponent};
use crate::options::Domain;
use crate::poly::Support;
use crate::problem::{Coefficient, Problem, Scaler, by_equation};
use crate::program::{GOOD_BITS, Program};

/// Substitution is not tried where it would form more products than this.
const MOST_PRODUCTS: f64 = 1e5;

struct Circle {
    equation: usize,
    cosine: usize,
    sine: usize,
    /// The squared radius.
    rho: Gaussian,
}

/// A square system with one unknown for each circle. Each equation is multiplied by the least monomial that
/// clears its negative exponents.
pub(crate) struct Circles {
    pub supports: Vec<Support>,
    /// That monomial, which is where the constant term went.
    pub origins: Vec<Vec<i32>>,
    values: Vec<Gaussian>,
    scaling: Vec<i64>,
    /// The problem's variable for each of these. For a circle it is the cosine.
    pub columns: Vec<usize>,
    /// The place of each circle among these variables, the problem's variable for its sine, and ρ.
    angles: Vec<(usize, usize, Complex64)>,
}

/// The two variables of `a·c² + a·s² + b`, and −b/a.
fn circle(equation: usize, support: &Support, values: &[Gaussian]) -> Option<Circle> {
    let square = |k: usize| {
        let mut powers = support[k].iter().enumerate().filter(|(_, e)| **e != 0);
        powers.next().filter(|(_, e)| **e == 2 && powers.next().is_none()).map(|(j, _)| j)
    };
    let constant = support.iter().position(|m| m.iter().all(|&e| e == 0)).filter(|_| support.len() == 3)?;
    let (a, b) = ((constant + 1) % 3, (constant + 2) % 3);
    let (first, second) = (square(a)?, square(b)?);
    (values[a] == values[b]).then(|| Circle {
        equation,
        cosine: first.min(second),
        sine: first.max(second),
        rho: -&values[constant] / &values[a],
    })
}

impl Circle {
    /// The coefficients of cᵃsᵇ, from that of z^-(a + b) upwards in steps of z².
    fn monomial(&self, a: i32, b: i32) -> Vec<Gaussian> {
        let half = Gaussian::from(BigRational::new(1.into(), 2.into()));
        let turned = -Gaussian::i() * &half;
        let (cosine, sine) = ([&half * &self.rho, half], [-&turned * &self.rho, turned]);
        let factors = std::iter::repeat_n(&cosine, a as usize).chain(std::iter::repeat_n(&sine, b as usize));
        factors.fold(vec![Gaussian::one()], |product, [falling, rising]| {
            let mut next = Vec::from_iter(product.iter().map(|c| c * falling).chain([Gaussian::zero()]));
            next[1..].iter_mut().zip(&product).for_each(|(sum, c)| *sum += c * rising);
            next
        })
    }
}

/// A new coefficient: its value, the binary exponent of its largest summand, and its image modulo a prime.
type Sum = (Gaussian, i64, Residue);

impl Circles {
    /// None unless the problem is square and affine, and has a circle.
    pub fn of(problem: &Problem, rng: &mut fastrand::Rng) -> Option<Self> {
        let shape = &problem.shape;
        let is_better_written = problem.circuit.as_deref().is_some_and(Program::expansion_loses_digits);
        if shape.domain != Domain::Affine || !shape.is_square() || is_better_written {
            return None;
        }
        let (mut circles, mut taken) = (Vec::<Circle>::new(), vec![false; shape.variables]);
        for (i, (support, values)) in by_equation(&shape.supports, &problem.values).enumerate() {
            if let Some(new) = circle(i, support, values).filter(|new| !taken[new.cosine] && !taken[new.sine])
            {
                (taken[new.cosine], taken[new.sine]) = (true, true);
                circles.push(new);
            }
        }
        let products = |m: &[i32]| {
            let degrees = circles.iter().map(|circle| f64::from(m[circle.cosine] + m[circle.sine]));
            degrees.clone().map(|degree| degree + 1.0).product::<f64>() + degrees.map(|d| d * d).sum::<f64>()
        };
        if circles.is_empty()
            || shape.supports.iter().flat_map(Support::iter).map(products).sum::<f64>() > MOST_PRODUCTS
        {
            return None;
        }
        let columns: Vec<usize> =
            (0..shape.variables).filter(|&j| circles.iter().all(|circle| circle.sine != j)).collect();
        let place = |circle: &Circle| columns.partition_point(|&j| j < circle.cosine);
        let angles =
            circles.iter().map(|circle| (place(circle), circle.sine, crate::arith::rounded(&circle.rho)));
        let angles: Vec<_> = angles.collect();
        let mut new = Self {
            supports: Vec::new(),
            origins: Vec::new(),
            values: Vec::new(),
            scaling: Vec::new(),
            columns,
            angles,
        };
        new.substitute(problem, &circles, rng)?;
        Scaler::new(new.columns.len(), &new.supports).fit(
            &new.supports,
            &new.sizes(),
            &mut Vec::new(),
            &mut new.scaling,
        );
        new.angles.iter().all(|angle| angle.2.size().is_normal()).then_some(new)
    }

    /// None if an equation becomes constant. Irrational coefficients are approximations, so whatever they
    /// satisfy must also hold modulo a prime, and if the two disagree there is no substitution either.
    fn substitute(&mut self, problem: &Problem, circles: &[Circle], rng: &mut fastrand::Rng) -> Option<()> {
        let images = problem.irrational.as_ref().map(|_| problem.images(rng)).transpose().ok()?;
        let residues = images.as_ref().map(|images| images.residues(false)).unwrap_or_default();
        let numbers = Vec::from_iter(0..problem.values.len());
        let mut expansions = IndexMap::<_, _, FxBuildHasher>::default();
        for (i, (support, numbers)) in by_equation(&problem.shape.supports, &numbers).enumerate() {
            if circles.iter().any(|circle| circle.equation == i) {
                let agrees = |&k: &usize| {
                    let own =
                        |images: &crate::problem::Images| images.of_number(&problem.values[k], None, false);
                    images.as_ref().is_none_or(|images| own(images) == residues[k])
                };
                numbers.iter().all(agrees).then_some(())?;
                continue;
            }
            let mut sums = IndexMap::<Vec<i32>, Sum, FxBuildHasher>::default();
            for (m, &k) in support.iter().zip(numbers) {
                let mut terms = vec![(Vec::from_iter(self.columns.iter().map(|&j| m[j])), Gaussian::one())];
                for (circle, &(place, ..)) in circles.iter().zip(&self.angles) {
                    let (a, b) = (m[circle.cosine], m[circle.sine]);
                    if a + b == 0 {
                        continue;
                    }
                    let expansion = expansions.entry((place, a, b)).or_insert_with(|| circle.monomial(a, b));
                    for (point, weight) in std::mem::take(&mut terms) {
                        for (c, e) in expansion.iter().zip((-a - b..).step_by(2)) {
                            let mut point = point.clone();
                            point[place] = e;
                            terms.push((point, if weight.is_one() { c.clone() } else { c * &weight }));
                        }
                    }
                }
                for (point, weight) in terms.into_iter().filter(|term| !term.1.is_zero()) {
                    let summand = &problem.values[k] * &weight;
                    let sum = sums.entry(point).or_insert((Gaussian::zero(), i64::MIN, Residue::ZERO));
                    sum.1 = sum.1.max(exact_exponent(&summand));
                    sum.0 += summand;
                    if let Some(images) = &images {
                        let weight = images.of_number(&weight, None, false);
                        sum.2 = images.prime.enter(|| sum.2 + weight * residues[k]);
                    }
                }
            }
            let mut kept = Support::new(self.columns.len());
            for (point, (value, largest, residue)) in sums {
                let cancels = value.is_zero()
                    || (images.is_some() && exact_exponent(&value) < largest - GOOD_BITS as i64 / 2);
                if images.is_some() && cancels != (residue == Residue::ZERO) {
                    return None;
                }
                if !cancels {
                    kept.push(&point);
                    self.values.push(value);
                }
            }
            kept.iter().flatten().find(|&&e| e != 0)?;
            let origin = Vec::from_iter(kept.lowered().1.into_iter().map(|least| (-least).max(0)));
            let raised = |m: &[i32]| Vec::from_iter(m.iter().zip(&origin).map(|(e, shift)| e + shift));
            self.supports.push(Support::from_points(origin.len(), kept.iter().map(raised)));
            self.origins.push(origin);
        }
        Some(())
    }

    fn sizes(&self) -> Vec<Option<i64>> {
        self.values.iter().map(|c| Some(exact_exponent(c))).collect()
    }

    /// The coefficients in the scaled variables.
    pub fn scaled(&self) -> Vec<Coefficient<'_>> {
        let mut shifts = Vec::new();
        Scaler::shifts(&self.supports, &self.sizes(), &self.scaling, &mut shifts);
        self.values.iter().zip(shifts).collect()
    }

    /// The supports with the constant term last in each that lacked it. As for Li and Wang's theorem, their
    /// mixed volume counts the points where the equations take generic values, and so bounds the roots.
    pub fn bounding_supports(&self) -> Vec<Support> {
        let mut supports = self.supports.clone();
        for (support, origin) in supports.iter_mut().zip(&self.origins) {
            if !support.iter().any(|point| point == origin) {
                support.push(origin);
            }
        }
        supports
    }

    /// From these scaled variables to the problem's.
    pub fn lift(&self, point: &[Complex64], problem: &Problem) -> Vec<Complex64> {
        let mut lifted = vec![Complex64::ZERO; problem.shape.variables];
        for ((&j, x), &shift) in self.columns.iter().zip(point).zip(&self.scaling) {
            lifted[j] = x.shifted(shift);
        }
        for &(place, sine, rho) in &self.angles {
            let z = lifted[self.columns[place]];
            let w = rho.fdiv(z);
            (lifted[self.columns[place]], lifted[sine]) = ((z + w) / 2.0, (w - z) * Complex64::I / 2.0);
        }
        problem.scaled_point(&lifted)
    }

    /// The inverse of `lift`.
    pub fn project(&self, point: &[Complex64], problem: &Problem) -> Vec<Complex64> {
        let point = problem.unscaled_point(point);
        let mut own = Vec::from_iter(self.columns.iter().map(|&j| point[j]));
        for &(place, sine, rho) in &self.angles {
            let [z, w] = [1.0, -1.0].map(|sign| own[place] + Complex64::I * point[sine] * sign);
            // The smaller of the two is what is left of a cancellation.
            own[place] = if z.size() < w.size() { rho.fdiv(w) } else { z };
        }
        own.iter().zip(&self.scaling).map(|(x, shift)| x.shifted(-shift)).collect()
    }
}
