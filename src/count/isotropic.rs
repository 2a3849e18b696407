//! The coordinates z = c + is and w = c − is, for pairs of unknowns that a rotation would mix. Lengths and the
//! cosines of sums have few terms in them, so oscillators, power flows and plane linkages often attain their
//! mixed volume. On a circle c² + s² = ρ the pair is the one nonzero unknown z, with w = ρ/z.
//!
//! Both changes are isomorphisms, so the roots keep their multiplicities, and a bound holds on either side.

use indexmap::IndexMap;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{One, Zero};
use rustc_hash::FxBuildHasher;

use crate::arith::{Gaussian, rounded};
use crate::linalg::{Field, Residue, Scalar, exact_exponent};
use crate::options::Domain;
use crate::poly::Support;
use crate::problem::{Coefficient, Images, Problem, Scaler, by_equation};
use crate::program::{GOOD_BITS, Program};

/// Up to this Bézout number the system is solved sooner than it is rewritten.
const SMALL: f64 = 100.0;
/// Substitution is not tried where it would form more products than this.
const MOST_PRODUCTS: f64 = 1e5;
/// Pairs without a circle are left alone if they make the system this many times as long.
const MOST_GROWTH: f64 = 1.5;

/// Below this ratio of z and w, doubles keep too few digits of the smaller for Newton's method.
const LOPSIDED: f64 = 1e-12;

#[derive(Clone)]
struct Pair {
    /// The problem's variables.
    cosine: usize,
    sine: usize,
    /// The number of the equation c² + s² = ρ, and ρ.
    circle: Option<(usize, Gaussian)>,
}

/// A square system in such coordinates. Each equation is multiplied by the least monomial that clears its
/// negative exponents.
#[derive(Default)]
pub(crate) struct Isotropic {
    pub supports: Vec<Support>,
    /// That monomial, which is where the constant term went.
    pub origins: Vec<Vec<i32>>,
    values: Vec<Gaussian>,
    scaling: Vec<i64>,
    /// The problem's variable for each of these: the cosine for z, and the sine for w.
    pub columns: Vec<usize>,
    /// The cosine and the sine of each pair, and ρ if it has a circle.
    pairs: Vec<(usize, usize, Option<Complex64>)>,
}

/// The pair of an equation `a·c² + a·s² + b`.
fn circle(equation: usize, support: &Support, values: &[Gaussian]) -> Option<Pair> {
    let square = |k: usize| {
        let mut powers = support[k].iter().enumerate().filter(|(_, e)| **e != 0);
        powers.next().filter(|(_, e)| **e == 2 && powers.next().is_none()).map(|(j, _)| j)
    };
    (support.len() == 3).then_some(())?;
    let constant = support.iter().position(|m| m.iter().all(|&e| e == 0))?;
    let (a, b) = ((constant + 1) % 3, (constant + 2) % 3);
    let (first, second) = (square(a)?, square(b)?);
    let rho = (values[a] == values[b]).then(|| -&values[constant] / &values[a])?;
    let circle = rounded(&rho).size().is_normal().then_some((equation, rho));
    circle.is_some().then(|| Pair { cosine: first.min(second), sine: first.max(second), circle })
}

/// Whether c² + s² divides the leading form in c and s of each equation that is not linear in them. It is only a
/// reason to try, so doubles do.
fn leads_with_length(problem: &Problem, values: &[Complex64], [c, s]: [usize; 2]) -> bool {
    by_equation(&problem.shape.supports, values).all(|(support, values)| {
        let degree = support.iter().map(|m| m[c] + m[s]).max().unwrap_or(0);
        let mut sums = IndexMap::<Vec<i32>, (Complex64, f64), FxBuildHasher>::default();
        for (m, value) in support.iter().zip(values).filter(|(m, _)| degree > 1 && m[c] + m[s] == degree) {
            let mut rest = m.to_vec();
            (rest[c], rest[s]) = (0, 0);
            let sum = sums.entry(rest).or_default();
            *sum = (sum.0 + value * Complex64::I.powi(m[s] % 4), sum.1 + value.size());
        }
        sums.values().all(|(sum, size)| sum.size() <= f64::EPSILON.sqrt() * size)
    })
}

/// Adds the pairs of free unknowns that have such leading forms. Their squares stand side by side somewhere.
fn add_planes(problem: &Problem, pairs: &mut Vec<Pair>, taken: &mut [bool]) {
    let mut rounded_values = None;
    for c in 0..taken.len() {
        let has_square = |(support, _): &(&Support, _)| support.iter().any(|m| m[c] >= 2);
        let Some((support, values)) = by_equation(&problem.shape.supports, &problem.values).find(has_square)
        else {
            continue;
        };
        let Some((top, value)) = support.iter().zip(values).max_by_key(|(m, _)| m[c]) else { continue };
        for (m, _) in support.iter().zip(values).filter(|(m, other)| m[c] == top[c] - 2 && *other == value) {
            let Some(s) = (0..m.len()).find(|&j| j != c && m[j] != top[j]) else { continue };
            if !taken[c] && !taken[s] && m[s] == top[s] + 2 {
                let values =
                    rounded_values.get_or_insert_with(|| Vec::from_iter(problem.values.iter().map(rounded)));
                if leads_with_length(problem, values, [c, s]) {
                    (taken[c], taken[s]) = (true, true);
                    pairs.push(Pair { cosine: c, sine: s, circle: None });
                }
            }
        }
    }
}

impl Pair {
    /// The coefficients of cᵃsᵇ, by rising powers of z.
    fn monomial(&self, a: i32, b: i32) -> Vec<Gaussian> {
        let half = Gaussian::from(BigRational::new(1.into(), 2.into()));
        let (turned, rho) =
            (-Gaussian::i() * &half, self.circle.as_ref().map_or(Gaussian::one(), |c| c.1.clone()));
        let (cosine, sine) = ([&half * &rho, half], [-&turned * &rho, turned]);
        let factors = std::iter::repeat_n(&cosine, a as usize).chain(std::iter::repeat_n(&sine, b as usize));
        factors.fold(vec![Gaussian::one()], |product, [of_w, of_z]| {
            let mut next = Vec::from_iter(product.iter().map(|c| c * of_w).chain([Gaussian::zero()]));
            next[1..].iter_mut().zip(&product).for_each(|(sum, c)| *sum += c * of_z);
            next
        })
    }
}

/// Irrational coefficients are approximations, so whatever they satisfy must also hold modulo a prime.
struct Substitution<'a> {
    problem: &'a Problem,
    pairs: &'a [Pair],
    images: Option<(Images, Vec<Residue>)>,
    monomials: IndexMap<(usize, i32, i32), Vec<Gaussian>, FxBuildHasher>,
}

impl Substitution<'_> {
    /// The terms of a monomial, with z in place of each cosine and w of each sine.
    fn expand(&mut self, m: &[i32]) -> Vec<(Vec<i32>, Gaussian)> {
        let mut terms = vec![(m.to_vec(), Gaussian::one())];
        for pair in self.pairs.iter().filter(|pair| m[pair.cosine] + m[pair.sine] > 0) {
            let (a, b) = (m[pair.cosine], m[pair.sine]);
            let factor = self.monomials.entry((pair.cosine, a, b)).or_insert_with(|| pair.monomial(a, b));
            for (point, weight) in std::mem::take(&mut terms) {
                for (c, e) in factor.iter().zip(0..).filter(|(c, _)| !c.is_zero()) {
                    let mut point = point.clone();
                    (point[pair.cosine], point[pair.sine]) =
                        if pair.circle.is_some() { (2 * e - a - b, 0) } else { (e, a + b - e) };
                    terms.push((point, if weight.is_one() { c.clone() } else { c * &weight }));
                }
            }
        }
        terms
    }

    /// Whether the terms of these numbers are exactly what is stored of them.
    fn is_exact(&self, numbers: &[usize]) -> bool {
        self.images.as_ref().is_none_or(|(images, residues)| {
            numbers.iter().all(|&k| images.of_number(&self.problem.values[k], None, false) == residues[k])
        })
    }

    /// The new terms of an equation. None if the approximations and the prime disagree on what cancels.
    fn equation(&mut self, support: &Support, numbers: &[usize]) -> Option<Vec<(Vec<i32>, Gaussian)>> {
        // Each sum comes with the binary exponent of its largest summand, and with its residue.
        let mut sums = IndexMap::<Vec<i32>, (Gaussian, i64, Residue), FxBuildHasher>::default();
        for (m, &k) in support.iter().zip(numbers) {
            for (point, weight) in self.expand(m) {
                let summand = &self.problem.values[k] * &weight;
                let sum = sums.entry(point).or_insert((Gaussian::zero(), i64::MIN, Residue::ZERO));
                sum.1 = sum.1.max(exact_exponent(&summand));
                sum.0 += summand;
                if let Some((images, residues)) = &self.images {
                    let weight = images.of_number(&weight, None, false);
                    sum.2 = images.prime.enter(|| sum.2 + weight * residues[k]);
                }
            }
        }
        let mut terms = Vec::new();
        for (point, (value, largest, residue)) in sums {
            let is_inexact = self.images.is_some();
            let cancels =
                value.is_zero() || (is_inexact && exact_exponent(&value) < largest - GOOD_BITS as i64 / 2);
            (!is_inexact || cancels == (residue == Residue::ZERO)).then_some(())?;
            terms.extend((!cancels).then_some((point, value)));
        }
        Some(terms)
    }
}

impl Isotropic {
    /// None unless the problem is square and affine, and has such pairs.
    pub fn of(problem: &Problem, rng: &mut fastrand::Rng) -> Option<Self> {
        let shape = &problem.shape;
        if shape.domain != Domain::Affine
            || !shape.is_square()
            || shape.bezout_number() <= SMALL
            || problem.circuit.as_deref().is_some_and(Program::expansion_loses_digits)
        {
            return None;
        }
        let (mut pairs, mut taken) = (Vec::new(), vec![false; shape.variables]);
        for (i, (support, values)) in by_equation(&shape.supports, &problem.values).enumerate() {
            if let Some(new) = circle(i, support, values).filter(|new| !taken[new.cosine] && !taken[new.sine])
            {
                (taken[new.cosine], taken[new.sine]) = (true, true);
                pairs.push(new);
            }
        }
        let circles = pairs.len();
        add_planes(problem, &mut pairs, &mut taken);
        let is_short = |new: &Self| new.values.len() as f64 <= MOST_GROWTH * problem.values.len() as f64;
        let with_planes = (pairs.len() > circles).then(|| Self::in_pairs(problem, &pairs, rng)).flatten();
        with_planes.filter(is_short).or_else(|| Self::in_pairs(problem, &pairs[..circles], rng))
    }

    /// None if an equation becomes constant.
    fn in_pairs(problem: &Problem, pairs: &[Pair], rng: &mut fastrand::Rng) -> Option<Self> {
        let shape = &problem.shape;
        let products = |m: &[i32]| {
            let degrees = pairs.iter().map(|pair| f64::from(m[pair.cosine]) + f64::from(m[pair.sine]));
            degrees.clone().map(|degree| degree + 1.0).product::<f64>() + degrees.map(|d| d * d).sum::<f64>()
        };
        if pairs.is_empty()
            || shape.supports.iter().flat_map(Support::iter).map(products).sum::<f64>() > MOST_PRODUCTS
        {
            return None;
        }
        let images = problem.irrational.as_ref().map(|_| problem.images(rng)).transpose().ok()?;
        let images = images
            .map(|images| (images.residues(false), images))
            .map(|(residues, images)| (images, residues));
        let mut substitution = Substitution { problem, pairs, images, monomials: IndexMap::default() };
        let is_gone = |j: usize| pairs.iter().any(|pair| pair.sine == j && pair.circle.is_some());
        let rho = |pair: &Pair| pair.circle.as_ref().map(|circle| rounded(&circle.1));
        let mut new = Self {
            columns: (0..shape.variables).filter(|&j| !is_gone(j)).collect(),
            pairs: pairs.iter().map(|pair| (pair.cosine, pair.sine, rho(pair))).collect(),
            ..Self::default()
        };
        let numbers = Vec::from_iter(0..problem.values.len());
        for (i, (support, numbers)) in by_equation(&shape.supports, &numbers).enumerate() {
            if pairs.iter().flat_map(|pair| &pair.circle).any(|circle| circle.0 == i) {
                substitution.is_exact(numbers).then_some(())?;
                continue;
            }
            let (points, values): (Vec<_>, Vec<_>) =
                substitution.equation(support, numbers)?.into_iter().unzip();
            points.iter().flatten().find(|&&e| e != 0)?;
            let depth = |&j: &usize| points.iter().map(|m| -m[j]).fold(0, i32::max);
            let origin = Vec::from_iter(new.columns.iter().map(depth));
            let raised =
                |m: &Vec<i32>| Vec::from_iter(new.columns.iter().zip(&origin).map(|(&j, by)| m[j] + by));
            new.supports.push(Support::from_points(origin.len(), points.iter().map(raised)));
            new.origins.push(origin);
            new.values.extend(values);
        }
        let sizes = new.sizes();
        Scaler::new(new.columns.len(), &new.supports).fit(
            &new.supports,
            &sizes,
            &mut Vec::new(),
            &mut new.scaling,
        );
        Some(new)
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

    /// From these scaled variables to the problem's. Where z and w differ so much in size that c and s lose the
    /// smaller in doubles, the second list has what was rounded away. Otherwise it is empty.
    pub fn lift(&self, point: &[Complex64], problem: &Problem) -> [Vec<Complex64>; 2] {
        let [mut lifted, mut tail] = [(); 2].map(|()| vec![Complex64::ZERO; problem.shape.variables]);
        for ((&j, x), &shift) in self.columns.iter().zip(point).zip(&self.scaling) {
            lifted[j] = x.shifted(shift);
        }
        let mut is_lopsided = false;
        for &(cosine, sine, rho) in &self.pairs {
            let (z, w) = (lifted[cosine], rho.map_or(lifted[sine], |rho| rho.fdiv(lifted[cosine])));
            is_lopsided |= rho.is_some() && z.size().min(w.size()) < LOPSIDED * z.size().max(w.size());
            for (j, [a, b]) in [(cosine, [z, w]), (sine, [-z * Complex64::I, w * Complex64::I])] {
                // Knuth's sum without error.
                let (sum, part) = (a + b, (a + b) - a);
                (lifted[j], tail[j]) = (sum / 2.0, ((a - (sum - part)) + (b - part)) / 2.0);
            }
        }
        if !is_lopsided {
            tail.clear();
        }
        [lifted, tail].map(|part| problem.scaled_point(&part))
    }

    /// The inverse of `lift`.
    pub fn project(&self, point: &[Complex64], problem: &Problem) -> Vec<Complex64> {
        let mut point = problem.unscaled_point(point);
        for &(cosine, sine, rho) in &self.pairs {
            let [z, w] = [1.0, -1.0].map(|sign| point[cosine] + Complex64::I * point[sine] * sign);
            // The smaller of the two is what is left of a cancellation.
            (point[cosine], point[sine]) =
                (rho.filter(|_| z.size() < w.size()).map_or(z, |rho| rho.fdiv(w)), w);
        }
        self.columns.iter().zip(&self.scaling).map(|(&j, shift)| point[j].shifted(-shift)).collect()
    }
}
