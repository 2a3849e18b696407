//! Where a root is: a centre of any precision, and a radius for each coordinate.

use num_complex::Complex64;

use crate::arith::{Ball, Long, LongBall};
use crate::linalg::{Field, Float1536, Real, Scalar};

/// Smaller radii are raised to this, which covers what a sum of doubles cannot hold.
const LEAST_RADIUS: f64 = 1e-320;

/// A simple root of exact input has every coordinate to this relative accuracy.
pub(super) const ACCURACY: f64 = 1e-12;

/// A point as sums of doubles: the nearest double of each coordinate, then what each of those lost, and so on.
pub(crate) fn parts_of<C: Scalar>(point: &[C]) -> Vec<Complex64> {
    let (mut parts, mut rest) = (Vec::new(), point.to_vec());
    for _ in 0..=C::Real::BITS / 54 {
        let start = parts.len();
        parts.extend(rest.iter().map(|x| x.to_complex64()));
        rest.iter_mut().zip(&parts[start..]).for_each(|(x, &part)| *x = *x - C::from_complex64(part));
        if rest.iter().all(|x| x.size() == 0.0) {
            break;
        }
    }
    parts
}

/// The inverse of [`parts_of`].
pub(super) fn point_of<C: Scalar>(parts: &[Complex64], variables: usize) -> Vec<C> {
    (0..variables).map(|j| coordinate(parts, variables, j)).collect()
}

fn coordinate<C: Scalar>(parts: &[Complex64], variables: usize, j: usize) -> C {
    parts[j..].iter().step_by(variables).fold(C::ZERO, |sum, &part| sum + C::from_complex64(part))
}

/// A number that is known to within a radius, in its real and in its imaginary part.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Disc {
    pub centre: <Float1536 as Real>::Complex,
    pub radius: Float1536,
}

impl Disc {
    pub fn meets(&self, other: &Self) -> bool {
        let (gap, reach) = (self.centre - other.centre, self.radius + other.radius);
        gap.re().absolute() <= reach && gap.im().absolute() <= reach
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Enclosure {
    /// The centre, as [`parts_of`] writes it.
    pub parts: Vec<Complex64>,
    /// The root is within this of the centre. Zero only for a coordinate that is known to be zero.
    pub radius: Vec<f64>,
    /// To first order, how far each coordinate moves for a relative change of one in the coefficients.
    pub sensitivity: Vec<f64>,
    /// The precision that it was computed in.
    pub level: usize,
    /// At the nearest doubles.
    pub residual: f64,
    /// For a root of an eliminant, which alone can refine it: the judge's numbers for the two.
    pub label: Option<[usize; 2]>,
}

impl Enclosure {
    /// A coordinate for which `is_zero` holds is known to be zero.
    pub(super) fn new<R: Real>(
        centre: &[R::Complex],
        radius: &[R],
        sensitivity: &[R],
        is_zero: impl Fn(usize) -> bool,
    ) -> Self {
        let radius = |j: usize| if is_zero(j) { 0.0 } else { radius[j].to_double().max(LEAST_RADIUS) };
        Self {
            parts: parts_of(centre),
            radius: (0..centre.len()).map(radius).collect(),
            sensitivity: sensitivity.iter().map(|sensitivity| sensitivity.to_double()).collect(),
            level: R::LEVEL,
            residual: f64::NAN,
            label: None,
        }
    }

    /// From balls in the user's variables. None if one is beyond the range of doubles. It moves with the
    /// coefficients as a well-conditioned root does.
    pub(super) fn of_balls(point: &[LongBall], scaling: &[i64], level: usize) -> Option<Self> {
        let (mut rest, mut radius) = (Vec::new(), Vec::new());
        for (ball, &shift) in point.iter().zip(scaling) {
            let mut ball = ball.clone();
            // A part that may be zero would show nothing but noise.
            let [re, im] = [ball.centre.real_part(), ball.centre.imaginary_part()].map(|part| part.upper());
            if re <= ball.radius {
                (ball.centre.re, ball.radius) = (0.into(), ball.radius + re);
            } else if im <= ball.radius {
                (ball.centre.im, ball.radius) = (0.into(), ball.radius + im);
            }
            let is_zero = ball.is_nothing();
            if !is_zero && (ball.centre.top() - shift).abs() > 1020 {
                return None;
            }
            let size = ball.radius.shifted(-shift);
            radius.push(if is_zero {
                0.0
            } else {
                size.fraction().shifted(size.exponent().max(-1100)).max(LEAST_RADIUS)
            });
            rest.push(ball.centre.shifted(-shift));
        }
        let mut parts = Vec::new();
        loop {
            let nearest = |x: &Long| {
                let [re, im] = [x.real_part(), x.imaginary_part()].map(|part| part.leading());
                Complex64::new(re.0.re.shifted(re.1), im.0.re.shifted(im.1))
            };
            let next: Vec<Complex64> = rest.iter().map(nearest).collect();
            if !parts.is_empty() && next.iter().all(|x| x.size() < LEAST_RADIUS / 4.0) {
                break;
            }
            rest.iter_mut()
                .zip(&next)
                .for_each(|(x, &part)| *x = x.exact_difference(&Long::from_double(part)));
            parts.extend(next);
        }
        let sensitivity = parts[..point.len()].iter().map(|x| 2.0 * x.size()).collect();
        Some(Self { parts, radius, sensitivity, level, residual: f64::NAN, label: None })
    }

    /// Around the first of two computed points, as sums of doubles, and `margin` times as wide as they differ.
    pub fn around_mean(parts: &[Complex64], other: &[Complex64], variables: usize, margin: f64) -> Self {
        let [centre, other] =
            [parts, other].map(|own| point_of::<<Float1536 as Real>::Complex>(own, variables));
        let gap = centre.iter().zip(other).fold(0.0, |most, (&a, b)| (a - b).size().max(most));
        let sensitivity: Vec<f64> = centre.iter().map(|x| x.size()).collect();
        let rounding = sensitivity.iter().fold(0.0, |most, size| size.max(most))
            * f64::EPSILON.powi((parts.len() / variables) as i32);
        let radius = vec![(margin * gap.max(rounding)).max(LEAST_RADIUS); variables];
        Self {
            parts: parts.to_vec(),
            radius,
            sensitivity,
            level: super::level::DOUBLE_DOUBLE,
            residual: f64::NAN,
            label: None,
        }
    }

    /// Whether each coordinate has the accuracy of a simple root, or else is zero to that accuracy.
    pub fn has_digits(&self) -> bool {
        let size = |j: usize| if self.may_be_zero(j) { self.size().max(1.0) } else { self.parts[j].size() };
        (0..self.radius.len()).all(|j| self.radius[j] <= ACCURACY * size(j))
    }

    /// The nearest doubles.
    pub fn point(&self) -> &[Complex64] {
        &self.parts[..self.radius.len()]
    }

    /// The largest coordinate.
    pub fn size(&self) -> f64 {
        self.point().iter().fold(0.0, |most, x| x.size().max(most))
    }

    pub fn disc(&self, j: usize) -> Disc {
        let centre = coordinate(&self.parts, self.radius.len(), j);
        Disc { centre, radius: Float1536::from_double(self.radius[j]) }
    }

    /// The doubles that sum to one coordinate.
    pub fn parts_at(&self, j: usize) -> impl Iterator<Item = Complex64> {
        self.parts[j..].iter().step_by(self.radius.len()).copied()
    }

    pub fn may_be_zero(&self, j: usize) -> bool {
        self.parts[j].size() <= 2.0 * self.radius[j]
    }

    pub fn is_zero(&self, j: usize) -> bool {
        self.radius[j] == 0.0
    }

    pub fn may_be_real(&self) -> bool {
        self.point().iter().zip(&self.radius).all(|(x, &radius)| x.im.abs() <= 2.0 * radius)
    }

    pub fn has_real_centre(&self) -> bool {
        self.parts.iter().all(|x| x.im == 0.0)
    }

    /// Newton's method ends in the two short precisions only where it expects this accuracy.
    pub fn is_accurate(&self) -> bool {
        self.level < super::level::BITS_256
            || self.point().iter().zip(&self.radius).all(|(x, &radius)| radius <= ACCURACY * x.size())
    }

    pub fn pin_to_zero(&mut self, j: usize) {
        self.parts[j..].iter_mut().step_by(self.radius.len()).for_each(|part| *part = Complex64::ZERO);
        self.radius[j] = 0.0;
    }

    /// Moves the centre to the real space, and widens the box to hold the old one.
    pub fn centre_on_reals(&mut self) {
        self.radius.iter_mut().zip(&self.parts).for_each(|(radius, x)| *radius += 1.01 * x.im.abs());
        self.parts.iter_mut().for_each(|x| x.im = 0.0);
    }

    pub fn conjugate(&self) -> Self {
        let mut mirror = Self { label: None, ..self.clone() };
        mirror.parts.iter_mut().for_each(|x| x.im = -x.im);
        mirror
    }

    pub fn meets(&self, other: &Self) -> bool {
        let within = |j: usize, slack: f64| {
            let (gap, reach) = (self.parts[j] - other.parts[j], self.radius[j] + other.radius[j] + slack);
            gap.re.abs() <= reach && gap.im.abs() <= reach
        };
        let coordinates = 0..self.radius.len();
        coordinates.clone().all(|j| within(j, 2.0 * f64::EPSILON * self.parts[j].size()))
            && coordinates.clone().all(|j| {
                if self.level + other.level == 0 {
                    within(j, 0.0)
                } else {
                    self.disc(j).meets(&other.disc(j))
                }
            })
    }
}
