//! Stability at a batch's speed: a small family's characteristic polynomial is compiled once.

use num_complex::Complex64;

use super::discs::{self, Discs};
use super::linear::Entry;
use super::pencil::Pencil;
use super::spectrum;
use super::symbols::Symbols;
use crate::arith::{Ball, Disc};
use crate::budget::Budget;
use crate::judge::Root;
use crate::model::Model;
use crate::program::Program;

/// Beyond this degree a polynomial's roots lose the digits that the matrix keeps.
const MOST_DEGREE: usize = 10;
/// For n unknowns, the matrix costs about so many times n³ steps.
const MATRIX_STEPS: usize = 30;
/// The relative error that an eigenvalue may have.
const ACCURACY: f64 = 1e-10;
/// Laguerre's method triples the digits, so a step this small is the last.
const LAST_STEP: f64 = 1e-5;
const MOST_STEPS: usize = 30;

#[derive(Clone, Debug)]
pub(super) struct Characteristic {
    /// Its outputs are the coefficients, from the leading one down.
    program: Program,
    numbers: Vec<Disc>,
}

impl Characteristic {
    /// None where the matrix serves better.
    pub fn new(model: &Model, budget: &Budget) -> Option<Self> {
        (model.rates.len() <= 2 * MOST_DEGREE).then_some(())?;
        let (mut symbols, outputs) = Symbols::of(&model.program);
        let rng = &mut fastrand::Rng::with_seed(0);
        let pencil = Pencil::new(&mut symbols, &outputs[..model.equations], model, rng, budget).ok()?;
        (pencil.is_square && pencil.rates.len() <= MOST_DEGREE).then_some(())?;
        let mut coefficients = pencil.polynomial(&mut symbols, budget).ok()?;
        coefficients.reverse();
        let program = symbols.program(&coefficients);
        (coefficients.len() > 1 && program.steps.len() <= MATRIX_STEPS * (model.unknowns + 1).pow(3))
            .then(|| Self { numbers: discs::numbers(&program, Disc::BITS), program })
    }

    /// Gives a root its eigenvalues and its stability. None if the discs are too wide for that.
    pub fn describe(&self, root: &mut Root, inputs: &[Disc], work: &mut Vec<Disc>) -> Option<()> {
        self.program.run(&mut Discs { numbers: &self.numbers, inputs, bits: Disc::BITS }, work).ok()?;
        let mut polynomial = [Disc::whole(0); MOST_DEGREE + 1];
        let polynomial = &mut polynomial[..self.program.outputs.len()];
        let leading = Some(work[self.program.outputs[0] as usize]).filter(Disc::is_nonzero)?;
        for (slot, &at) in polynomial.iter_mut().zip(&self.program.outputs) {
            let coefficient = work[at as usize];
            *slot = if leading.centre.re < 0.0 { coefficient.negated() } else { coefficient };
        }
        let mut values = zeros(polynomial)?;
        let is_real = polynomial.iter().all(|c| c.centre.im == 0.0);
        if is_real {
            spectrum::pair_conjugates(&mut values);
        }
        spectrum::sort(&mut values);
        if root.real {
            root.stable = Some(spectrum::routh(polynomial, Disc::BITS).filter(|_| is_real)?);
        }
        root.eigenvalues = Some(values);
        Some(())
    }
}

/// The value, the derivative, and half of the second derivative.
#[inline]
fn horner(polynomial: impl Iterator<Item = Complex64>, z: Complex64) -> [Complex64; 3] {
    polynomial.fold([Complex64::ZERO; 3], |[p, q, r], c| [p * z + c, q * z + p, r * z + q])
}

/// `a + sqrt(square)`, with the sign of the root that cancels nothing.
#[inline]
fn plus_root(a: Complex64, square: Complex64) -> Complex64 {
    let large = ((square.norm_sqr().sqrt() + square.re.abs()) / 2.0).sqrt();
    let small = if large > 0.0 { square.im / (2.0 * large) } else { 0.0 };
    let root = if square.re >= 0.0 { Complex64::new(large, small) } else { Complex64::new(small, large) };
    if a.re * root.re + a.im * root.im < 0.0 { a - root } else { a + root }
}

/// By Laguerre's method, the small ones first, so that dividing them out is stable. None unless each is
/// simple and accurate for every polynomial in the discs.
fn zeros(polynomial: &[Disc]) -> Option<Box<[Complex64]>> {
    let mut rest = [Complex64::ZERO; MOST_DEGREE + 1];
    rest.iter_mut().zip(polynomial).for_each(|(slot, c)| *slot = c.centre);
    let mut zeros = Vec::with_capacity(polynomial.len() - 1);
    for degree in (1..polynomial.len()).rev() {
        let (mut z, n) = (Complex64::ZERO, degree as f64);
        (0..MOST_STEPS).find(|_| {
            let [p, q, r] = horner(rest[..=degree].iter().copied(), z);
            let step = n * p / plus_root(q, (n - 1.0) * ((n - 1.0) * q * q - 2.0 * n * p * r));
            z -= step;
            // The step is exact for a quadratic.
            degree <= 2 || step.l1_norm() <= LAST_STEP * z.l1_norm()
        })?;
        (1..degree).for_each(|k| rest[k] += rest[k - 1] * z);
        let [p, q, _] = horner(polynomial.iter().map(|c| c.centre), z);
        let size = z.norm_sqr().sqrt();
        let spread = polynomial.iter().fold(0.0, |sum, c| sum * size + c.radius);
        let is_apart = |other: &Complex64| (z - other).l1_norm() > ACCURACY.sqrt() * size;
        (p.l1_norm() + spread < ACCURACY * size * q.l1_norm() && zeros.iter().all(is_apart)).then_some(())?;
        zeros.push(z);
    }
    Some(zeros.into())
}
