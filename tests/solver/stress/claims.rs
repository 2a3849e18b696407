//! Compares the fields of an answer with the truth.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use toricsolve::{Complex64, Root, Solution, Status};

use crate::planted::Exact;
use crate::support::is_close;

pub type Verdict = Result<(), String>;

pub fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(otherwise()) }
}

pub fn rounded(point: &[Exact]) -> Vec<Complex64> {
    point.iter().map(|x| Complex64::new(x.re.to_f64().unwrap(), x.im.to_f64().unwrap())).collect()
}

pub fn is_real(point: &[Exact]) -> bool {
    point.iter().all(|x| x.im.is_zero())
}

pub fn describe(root: &Root) -> String {
    let coordinates = root.point().filter(|_| root.cox().is_empty()).unwrap_or(root.cox());
    let coordinates: Vec<String> = coordinates.iter().map(|x| format!("{x:e}")).collect();
    format!("{coordinates:?} (multiplicity {}, real {})", root.multiplicity(), root.is_real())
}

/// The fields of the whole answer, given how many isolated roots it lacks and the dimension of the rest.
pub fn totals(solution: &Solution, lacking: usize, hyperplane: Option<usize>) -> Verdict {
    let status = solution.status();
    let allowed = match hyperplane {
        _ if status == Status::Unverified => true,
        Some(_) => status == Status::PositiveDimensional,
        None => status == Status::Complete && lacking == 0 && solution.missing() == Some(0),
    };
    let missing = solution.missing();
    require(allowed && missing.is_none_or(|missing| missing == lacking), || {
        format!("{status:?} with {missing:?} missing, where {lacking} are")
    })?;
    let (dimension, degree) = (solution.dimension(), solution.degree());
    require(dimension.is_none_or(|d| Some(d) == hyperplane), || format!("dimension {dimension:?}"))?;
    require(degree.is_none_or(|d| d == 1 && hyperplane.is_some()), || format!("degree {degree:?}"))?;
    let boxed = solution.roots().iter().all(|root| root.proved_box().is_some());
    require(!solution.is_proved() || (boxed && lacking == 0 && hyperplane.is_none()), || "proved".into())
}

/// Pairs each root with one of exact input, in its digits, zeros, real flag and multiplicity. Each true
/// coordinate is the planted one divided by a unit. Returns the multiplicity of those left over.
pub fn exact_roots(
    solution: &Solution,
    planted: &[(Vec<Exact>, usize)],
    units: &[f64],
) -> Result<usize, String> {
    let truth = |(point, multiplicity): &(Vec<Exact>, usize)| {
        let divided = rounded(point).into_iter().zip(units).map(|(x, unit)| x / unit);
        (divided.collect::<Vec<_>>(), *multiplicity, is_real(point))
    };
    let mut left: Vec<_> = planted.iter().map(truth).collect();
    for root in solution.roots() {
        let point = root.point().ok_or("a root on the boundary")?;
        let tolerance = if root.multiplicity() == 1 { 1e-11 } else { 1e-9 };
        let distance =
            |known: &[Complex64]| known.iter().zip(point).map(|(a, b)| (a - b).norm()).sum::<f64>();
        let matches = left.iter().enumerate().filter(|(_, (known, multiplicity, real))| {
            is_close(point, known, tolerance)
                && (root.multiplicity(), root.is_real()) == (*multiplicity, *real)
        });
        let nearest = matches.min_by(|a, b| distance(&a.1.0).total_cmp(&distance(&b.1.0)));
        left.swap_remove(nearest.ok_or_else(|| format!("{} is no root", describe(root)))?.0);
        require(!root.is_fragile(), || format!("{} is fragile", describe(root)))?;
        require(!root.is_real() || point.iter().all(|x| x.im == 0.0), || {
            format!("{} is not real", describe(root))
        })?;
        require(root.residual() <= 1e-9, || {
            format!("the residual {:e} at {}", root.residual(), describe(root))
        })?;
    }
    Ok(left.iter().map(|root| root.1).sum())
}

fn decimal(text: &str) -> BigRational {
    let (significand, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let places = significand.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    let digits: BigInt = significand.replace('.', "").parse().unwrap();
    BigRational::from(digits)
        * BigRational::from(BigInt::from(10)).pow(exponent.parse::<i32>().unwrap() - places)
}

/// Every root has its digits. A box holds one planted root, of its multiplicity, and every simple root of a
/// square system has one.
pub fn proofs(solution: &Solution, planted: &[(Vec<Exact>, usize)], digits: u32, square: bool) -> Verdict {
    let unit = decimal(&format!("1e{}", 1 - digits as i32));
    let mut boxed = Vec::new();
    for root in solution.roots() {
        let precise = root.precise().ok_or_else(|| format!("no digits for {}", describe(root)))?;
        let agrees = |([re, im], x): (&[String; 2], &Exact)| {
            let error = (decimal(re) - &x.re).abs().max((decimal(im) - &x.im).abs());
            error <= x.re.abs().max(x.im.abs()) * &unit
        };
        let known =
            planted.iter().any(|(x, m)| *m == root.multiplicity() && precise.iter().zip(x).all(agrees));
        require(known, || format!("the digits {precise:?}, with the hint {:?}", solution.hint()))?;
        let Some(sides) = root.proved_box() else {
            require(root.multiplicity() > 1 || !square, || format!("no box for {}", describe(root)))?;
            continue;
        };
        let between = |[low, high]: &[String; 2], x: &BigRational| decimal(low) <= *x && *x <= decimal(high);
        let inside = |(point, _): &&(Vec<Exact>, usize)| {
            sides.iter().zip(point).all(|([re, im], x)| between(re, &x.re) && between(im, &x.im))
        };
        let held: Vec<_> = planted.iter().filter(inside).collect();
        require(
            matches!(held[..], [(_, m)] if *m == root.multiplicity()) && !boxed.contains(&held[0]),
            || format!("the box {sides:?}"),
        )?;
        boxed.push(held[0]);
    }
    Ok(())
}
