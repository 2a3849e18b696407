//! Points of a curve or a surface that follow a moving linear slice.

use num_complex::Complex64;
use pulp::Arch;

use super::control::Care;
use super::endgame::gather;
use super::graph::Precise;
use super::homotopy::Position;
use super::segment::{Compiled, Segment};
use super::tracker::{End, Tracker};
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::Scalar;
use crate::poly::Support;
use crate::problem::{Problem, by_equation};

/// Short steps, as nothing mends a jump. A coordinate may be zero on the whole set, so it keeps a high floor.
const CARE: Care = Care { floor: Care::BOLD.floor, depth: Care::BOLD.depth, ..Care::CAREFUL };

/// Linear equations: each is a coefficient for every scaled variable, and then a constant.
pub(crate) type Slice = Vec<Vec<Complex64>>;

#[derive(Clone, Debug)]
pub(crate) enum Arrival {
    Regular(Vec<Complex64>),
    /// The estimated limit of a path that ends where the equations are singular.
    Singular(Vec<Complex64>),
    Infinite,
    Lost,
}

/// Equations that a slice makes square.
pub(crate) struct Sliding {
    supports: Vec<Support>,
    coefficients: Vec<Vec<Precise>>,
}

impl Sliding {
    pub fn new(problem: &Problem) -> Self {
        let (shape, coefficients) = (&problem.shape, problem.coefficients::<Precise>());
        let n = shape.variables;
        let plane =
            Support::from_points(n, (0..=n).map(|i| Vec::from_iter((0..n).map(|j| i32::from(i == j)))));
        Self {
            supports: shape.supports.iter().cloned().chain(std::iter::repeat(plane)).take(n).collect(),
            coefficients: by_equation(&shape.supports, &coefficients).map(|own| own.1.to_vec()).collect(),
        }
    }

    fn compiled(&self, slice: &Slice, factor: Complex64) -> Compiled {
        let planes =
            slice.iter().map(|plane| plane.iter().map(|c| Precise::from_complex64(c * factor)).collect());
        Compiled::of_polynomials(
            &self.supports,
            &Vec::from_iter(self.coefficients.iter().cloned().chain(planes)),
        )
    }

    /// Where points go as one slice becomes another. Each `angle` takes its own arc between the two.
    /// A path that stalls is tracked again in double-double.
    pub fn slide(
        &self,
        [from, to]: [&Slice; 2],
        angle: f64,
        points: &[&[Complex64]],
        budget: &Budget,
    ) -> Result<Vec<Arrival>> {
        let (start, target) = (self.compiled(from, Complex64::cis(angle)), self.compiled(to, Complex64::ONE));
        let mut tracker =
            Tracker { arch: Arch::new(), affine: true, budget, progress: [0, points.len()], steps: 0 };
        let mut ends = vec![End::Lost; points.len()];
        for care in [CARE, Care { precise: true, most_steps: Care::PRECISE.most_steps, ..CARE }] {
            let is_open = |k: &usize| match &ends[*k] {
                End::Root(_) => false,
                End::Parked(parked) => parked.stalled,
                End::Lost => true,
            };
            let open = Vec::from_iter((0..points.len()).filter(is_open));
            let starts = |k: usize| Some(Position::start(points[open[k]].to_vec()));
            let again =
                tracker.track(&Segment { start: &start, target: &target }, care, open.len(), &starts)?;
            open.iter()
                .zip(again)
                .filter(|end| !matches!(end.1, End::Lost))
                .for_each(|(&k, end)| ends[k] = end);
        }
        let arrival = |end: End| match end {
            End::Root(point) => Arrival::Regular(point),
            End::Parked(parked) => match &parked.approach {
                Some(approach) => gather(&[approach])
                    .pop()
                    .map_or(Arrival::Lost, |(limit, _)| Arrival::Singular(limit.point)),
                None => Arrival::Infinite,
            },
            End::Lost => Arrival::Lost,
        };
        Ok(ends.into_iter().map(arrival).collect())
    }
}
