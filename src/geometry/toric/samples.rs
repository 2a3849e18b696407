//! Supports for the tests.

use fastrand::Rng;

use crate::poly::Support;

pub fn support<const N: usize>(points: &[[i32; N]]) -> Support {
    Support::from_points(N, points)
}

/// The points of the cube `0..=side` that pass a test.
pub fn cube_points(n: usize, side: i32, keep: impl Fn(&[i32]) -> bool) -> Support {
    let point =
        |code: i32| (0..n as u32).rev().map(|i| code / (side + 1).pow(i) % (side + 1)).collect::<Vec<_>>();
    Support::from_points(n, (0..(side + 1).pow(n as u32)).map(point).filter(|m| keep(m)))
}

pub fn weighted(weights: &[i32], degree: i32) -> Support {
    cube_points(weights.len(), degree, |m| m.iter().zip(weights).map(|(x, w)| x * w).sum::<i32>() <= degree)
}

pub fn simplex(n: usize, degree: i32) -> Support {
    weighted(&vec![1; n], degree)
}

/// A product of simplices.
pub fn multi(dimensions: &[usize], degrees: &[i32]) -> Support {
    cube_points(dimensions.iter().sum(), *degrees.iter().max().unwrap(), |m| {
        let mut rest = m.iter();
        dimensions.iter().zip(degrees).all(|(&n, &degree)| rest.by_ref().take(n).sum::<i32>() <= degree)
    })
}

pub fn kite(d: i32) -> Support {
    cube_points(2, 2 * d, |m| (2 * m[0] - m[1]).max(2 * m[1] - m[0]) <= 2 * d)
}

pub fn lines_on_a_cubic() -> Vec<Support> {
    (0..4).map(|k| multi(&[2, 2], &[k, 3 - k])).collect()
}

/// Distinct points with coordinates in `0..=side`.
pub fn random_support(rng: &mut Rng, n: usize, terms: usize, side: i32) -> Support {
    let cube = cube_points(n, side, |_| true);
    let mut points: Vec<_> = cube.iter().collect();
    rng.shuffle(&mut points);
    Support::from_points(n, points.into_iter().take(terms))
}
