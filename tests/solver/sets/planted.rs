//! Unions of known components, and real sets with known points. `TORICSOLVE_STRESS` sets the seeds.

use fastrand::Rng;
use toricsolve::{Complex64, Filter, Status, System, solve};

use super::{components, facts, real};
use crate::stress::seeds;
use crate::support::{assert_same_points, length, parse, points, residual, with};

/// Its equations in u, v and w, its degree, and one of its points.
const SHAPES: [(&[&str], usize, [f64; 3]); 10] = [
    (&["w"], 1, [0.3, 0.7, 0.0]),
    (&["w - u*v"], 2, [0.3, 0.7, 0.21]),
    (&["u^2 + v^2 - w^2"], 2, [0.3, 0.4, 0.5]),
    (&["u*v - 1e-12"], 2, [0.5, 2e-12, 0.3]),
    (&["u^2 - v^2*w"], 3, [0.6, 0.3, 4.0]),
    (&["w", "v"], 1, [0.3, 0.0, 0.0]),
    (&["w", "u^2 + v^2 - 1"], 2, [0.6, 0.8, 0.0]),
    (&["v - u^2", "w - u*v"], 3, [0.3, 0.09, 0.027]),
    (&["w", "v^2 - u^3"], 3, [0.25, 0.125, 0.0]),
    (&["u", "v", "w"], 1, [0.0; 3]),
];

fn in_space(equations: &[String]) -> System {
    parse(&format!("variables x, y, z; {}", equations.join("; ")))
}

struct Piece {
    /// With the multiplicity.
    equations: Vec<String>,
    reduced: System,
    facts: [usize; 3],
    point: Vec<Complex64>,
}

impl Piece {
    /// A shape in random triangular coordinates, whose origin has this denominator.
    fn random(rng: &mut Rng, denominator: i32) -> Self {
        let (shape, degree, own) = SHAPES[rng.usize(..SHAPES.len())];
        let (mut axes, mut forms, mut point) = ([0, 1, 2], Vec::<String>::new(), [0.0; 3]);
        rng.shuffle(&mut axes);
        for (k, axis) in axes.into_iter().enumerate() {
            let shift = rng.i32(1..denominator);
            let mut form = format!("{} + {shift}/{denominator}", ["x", "y", "z"][axis]);
            point[axis] = own[k] - f64::from(shift) / f64::from(denominator);
            for (earlier, value) in forms.iter().zip(own) {
                let weight = rng.i32(-2..=2);
                form += &format!(" + ({weight})*{earlier}");
                point[axis] -= f64::from(weight) * value;
            }
            forms.push(format!("({form})"));
        }
        let placed = |own: &&str| own.replace('u', &forms[0]).replace('v', &forms[1]).replace('w', &forms[2]);
        let mut equations = Vec::from_iter(shape.iter().map(placed));
        let (reduced, multiplicity) = (in_space(&equations), if rng.u8(..4) == 0 { 2 } else { 1 });
        equations[0] = format!("({})^{multiplicity}", equations[0]);
        Self { equations, reduced, facts: [3 - shape.len(), degree, multiplicity], point: real(&point) }
    }

    fn holds(&self, point: &[Complex64]) -> bool {
        residual(&self.reduced, point) < 1e-8
    }
}

fn union_of_components(seed: u64) {
    let (mut rng, mut pieces, mut equations) =
        (Rng::with_seed(seed), Vec::<Piece>::new(), vec!["1".to_string()]);
    for denominator in [7, 11, 13].into_iter().take(rng.usize(2..=3)) {
        let piece = Piece::random(&mut rng, denominator);
        let is_apart = pieces.iter().all(|other| !other.holds(&piece.point) && !piece.holds(&other.point));
        if is_apart && equations.len() * piece.equations.len() <= 6 {
            let times = |left: &String| {
                Vec::from_iter(piece.equations.iter().map(|right| format!("{left}*({right})")))
            };
            equations = equations.iter().flat_map(times).collect();
            pieces.push(piece);
        }
    }
    println!("seed {seed}: {}", equations.join("; "));
    let options = with(|options| (options.components, options.seed, options.threads) = (true, seed, Some(1)));
    let solution = solve(&in_space(&equations), &options).unwrap();
    let (isolated, pieces): (Vec<_>, Vec<_>) = pieces.iter().partition(|piece| piece.facts[0] == 0);
    assert_same_points(
        &points(&solution),
        &Vec::from_iter(isolated.iter().map(|piece| piece.point.clone())),
        1e-9,
    );
    assert_eq!(length(&solution), isolated.iter().map(|piece| piece.facts[2]).sum::<usize>());
    assert_eq!((components(&solution).len(), solution.missing()), (pieces.len(), Some(0)));
    let top = pieces.iter().map(|piece| piece.facts[0]).max();
    let highest = pieces.iter().filter(|piece| Some(piece.facts[0]) == top);
    assert_eq!(solution.dimension(), top);
    assert_eq!(
        solution.degree().unwrap_or(0),
        highest.map(|piece| piece.facts[1] * piece.facts[2]).sum::<usize>()
    );
    for piece in pieces {
        let own =
            Vec::from_iter(components(&solution).iter().filter(|own| own.contains(&piece.point).unwrap()));
        assert_eq!(Vec::from_iter(own.iter().map(|own| facts(own))), [piece.facts]);
        assert!(
            own[0].witness().iter().chain(&own[0].sample(3, seed).unwrap()).all(|point| piece.holds(point))
        );
        for (point, plane) in
            own[0].witness().iter().flat_map(|z| own[0].slice().iter().map(move |plane| (z, plane)))
        {
            let terms = || plane.iter().zip(point.iter().chain(&[Complex64::ONE])).map(|(c, x)| c * x);
            assert!(terms().sum::<Complex64>().norm() <= 1e-11 * terms().map(Complex64::norm).sum::<f64>());
        }
    }
}

/// Circles, points and empty circles in a row, or the discs in them, to the right of a line that may touch one.
fn real_set(seed: u64) {
    let mut rng = Rng::with_seed(seed);
    // An irrational origin leaves no point rational.
    let (origin, x) = if rng.u8(..4) == 0 { (2f64.sqrt(), "(x - sqrt(2))") } else { (0.0, "x") };
    let mut circle = |k: i32| {
        (5.0 * f64::from(k) - 4.0, f64::from(rng.i32(1..5)), [-1.0, 0.0, 0.0, 1e-3, 2.0][rng.usize(..5)])
    };
    let circles = Vec::from_iter((0..2 + i32::from(seed.is_multiple_of(3))).map(&mut circle));
    let factor =
        |&(a, b, r): &(f64, f64, f64)| format!("(({x} - ({a}))^2 + (y - {b})^2 - ({r})*{})", r.abs());
    let product = Vec::from_iter(circles.iter().map(factor)).join("*");
    let mut text = format!(
        "variables x, y, z; {product} {} 0; z = {}",
        ["=", "<="][rng.usize(..2)],
        ["1", "x + y"][rng.usize(..2)]
    );
    let ((a, _, r), mut bound, is_strict) =
        (circles[rng.usize(..circles.len())], f64::NEG_INFINITY, rng.bool());
    if rng.bool() {
        let offset = r.max(0.0) * f64::from(rng.i32(-1..=1));
        text += &format!("; {x} {} {a} + ({offset})", if is_strict { ">" } else { ">=" });
        bound = a + offset;
    }
    let options =
        with(|options| (options.filter, options.seed, options.threads) = (Filter::Real, seed, Some(1)));
    let solution = solve(&parse(&text), &options).unwrap();
    assert_eq!(solution.missing(), Some(0), "{text}: {:?}", solution.reason());
    let (mut isolated, mut samples) = (Vec::new(), 0);
    for (a, b, r) in
        circles.into_iter().filter(|&(a, _, r)| r >= 0.0 && (a + r > bound || a + r == bound && !is_strict))
    {
        if r == 0.0 || a + r == bound {
            isolated.push(real(&[origin + a + r, b]));
            continue;
        }
        let is_own = |z: &&Vec<Complex64>| {
            (z[0] - origin - a).norm().hypot((z[1] - b).norm()) <= r + 1e-9
                && z[0].re - origin >= bound - 1e-9
        };
        let own = solution.samples().iter().filter(is_own).count();
        assert!(own > 0, "{text}: no sample about {a}");
        samples += own;
    }
    assert_eq!(solution.samples().len(), samples, "{text}");
    assert_eq!(
        solution.status(),
        if samples > 0 { Status::PositiveDimensional } else { Status::Complete },
        "{text}"
    );
    assert_same_points(&points(&solution), &isolated, 1e-12);
    assert_eq!(length(&solution), isolated.len(), "{text}");
}

fn failures(default: u64, trial: fn(u64)) -> Vec<u64> {
    seeds(default).filter(|&seed| std::panic::catch_unwind(|| trial(seed)).is_err()).collect()
}

#[test]
fn unions_have_their_planted_components() {
    assert_eq!(failures(16, union_of_components), [0; 0]);
}

#[test]
fn real_sets_have_their_planted_points_and_pieces() {
    assert_eq!(failures(16, real_set), [0; 0]);
}
