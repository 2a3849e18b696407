//! High multiplicities at irrational points.

use std::f64::consts::{E, PI, SQRT_2};

use fastrand::Rng;
use toricsolve::{Complex64, solve};

use super::{Trial, claims, options};
use crate::support::{is_close, parse};

const CONSTANTS: [(&str, f64); 3] = [("sqrt(2)", SQRT_2), ("pi", PI), ("exp(1)", E)];

/// Powers of a quadratic in `u` and of a line in `v`, in skew coordinates and with the equations mixed. In one of
/// three, the line has an irrational constant.
pub fn at_irrational_points(seed: u64) -> Trial {
    let mut rng = Rng::with_seed(seed);
    let (square, skew, slope) = ([2, 3, 5, -2, -7][rng.usize(..5)], rng.i32(-2..=2), rng.i32(1..5));
    let (centre, (height, value)) = (
        rng.i32(-3..=3),
        if seed.is_multiple_of(3) { CONSTANTS[rng.usize(..3)] } else { ("1/7", 1.0 / 7.0) },
    );
    let (a, b, mixture) = (rng.usize(2..=7), rng.usize(3..=8), rng.i32(0..3));
    let text = format!(
        "variables x, y\nlet u = x + ({skew})*y - ({centre})\nlet f = (u^2 - ({square}))^{a}\nf; (y - {slope}*u - {height})^{b} + {mixture}*f"
    );
    let root = |sign: f64| {
        let u = Complex64::from(f64::from(square)).sqrt() * sign;
        let y = u * f64::from(slope) + value;
        [u + f64::from(centre) - y * f64::from(skew), y]
    };
    Trial::new(text.clone(), solve(&parse(&text), &options()), |solution| {
        let mut left = vec![root(1.0), root(-1.0)];
        for found in solution.roots() {
            let place = left.iter().position(|point| is_close(found.point().unwrap(), point, 1e-12));
            let is_right = found.multiplicity() == a * b && found.is_real() == (square > 0);
            left.remove(place.filter(|_| is_right).ok_or_else(|| claims::describe(found))?);
        }
        claims::totals(solution, left.len() * a * b, None)
    })
}
