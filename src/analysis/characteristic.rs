//! Stability at a batch's speed: a small family's characteristic polynomial is compiled once, and the roots of
//! a row share the lanes of a register.

use std::cell::RefCell;

use num_complex::Complex64;

use super::bundles::{Bundle, Bundles, lanewise};
use super::discs;
use super::linear::Entry;
use super::pencil::Pencil;
use super::spectrum::{self, WIDEST_DISC};
use super::symbols::Symbols;
use crate::arith::lanes::dispatched;
use crate::arith::{Ball, Disc};
use crate::budget::Budget;
use crate::judge::Root;
use crate::model::Model;
use crate::program::Program;

/// Beyond this degree a polynomial's roots lose the digits that the matrix keeps.
const MOST_DEGREE: usize = 10;
/// For n unknowns, the matrix costs about so many times n³ steps.
const MATRIX_STEPS: usize = 30;
/// Laguerre's method triples the digits, so a step this small is the last.
const LAST_STEP: f64 = 1e-5;
const MOST_STEPS: usize = 30;

#[derive(Clone, Debug)]
pub(super) struct Characteristic {
    /// Its outputs are the coefficients, from the leading one down.
    program: Program,
    numbers: Vec<Disc>,
    arch: pulp::Arch,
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
            .then(|| Self { numbers: discs::numbers(&program, Disc::BITS), program, arch: pulp::Arch::new() })
    }

    /// Gives up to [`crate::arith::lanes::MOST_LANES`] roots their eigenvalues and their stability, at these values of the parameters.
    /// A root whose discs are too wide for that gets neither.
    pub fn describe(&self, roots: &mut [Root], parameters: &[Disc]) {
        thread_local!(static WORK: RefCell<Vec<Bundle>> = const { RefCell::new(Vec::new()) });
        WORK.with_borrow_mut(|work| describe(self.arch, self, roots, parameters, work));
    }
}

dispatched!(fn describe = in_lanes(own: &'a Characteristic, roots: &'a mut [Root], parameters: &'a [Disc], work: &'a mut Vec<Bundle>));

#[inline(always)]
fn in_lanes<S>(_: S, own: &Characteristic, roots: &mut [Root], parameters: &[Disc], work: &mut Vec<Bundle>) {
    let (length, mut zeros) = (own.program.outputs.len(), [Bundle::default(); MOST_DEGREE]);
    // The digits of the eigenvalues are those of the root as it is listed. Their signs must hold on its whole
    // enclosure, which is far wider in its small coordinates.
    for encloses in [false, true] {
        let Ok(()) =
            own.program.run(&mut Bundles { numbers: &own.numbers, roots, parameters, encloses }, work);
        if !encloses {
            let coefficients = own.program.outputs.iter().map(|&at| &work[at as usize]);
            find_zeros(coefficients, roots.len(), &mut zeros[..length - 1]);
        }
    }
    let coefficients = || own.program.outputs.iter().map(|&at| &work[at as usize]);
    for (lane, root) in roots.iter_mut().enumerate() {
        let mut polynomial = [Disc::whole(0); MOST_DEGREE + 1];
        polynomial.iter_mut().zip(coefficients()).for_each(|(slot, c)| *slot = c.get(lane));
        conclude(root, &mut polynomial[..length], zeros[..length - 1].iter().map(|zero| zero.get(lane)));
    }
}

/// Each zero must be simple and accurate.
fn conclude(root: &mut Root, polynomial: &mut [Disc], zeros: impl Iterator<Item = Disc>) -> Option<()> {
    let mut values: Vec<Complex64> = Vec::with_capacity(polynomial.len() - 1);
    for Disc { centre, radius } in zeros {
        let size = centre.l1_norm();
        let is_apart = |other: &Complex64| (centre - other).l1_norm() > WIDEST_DISC.sqrt() * size;
        (radius < WIDEST_DISC * size && values.iter().all(is_apart)).then(|| values.push(centre))?;
    }
    if Some(polynomial[0]).filter(Disc::is_nonzero)?.centre.re < 0.0 {
        polynomial.iter_mut().for_each(|c| *c = c.negated());
    }
    let is_real = polynomial.iter().all(|c| c.centre.im == 0.0);
    if is_real {
        spectrum::pair_conjugates(&mut values);
    }
    spectrum::sort(&mut values);
    if root.real {
        root.stable = Some(spectrum::routh(polynomial, Disc::BITS).filter(|_| is_real)?);
    }
    root.eigenvalues = Some(values.into());
    Some(())
}

/// `a + sqrt(square)`, with the sign of the root that cancels nothing.
#[inline(always)]
fn plus_root(a: Complex64, square: Complex64) -> Complex64 {
    let large = ((square.norm_sqr().sqrt() + square.re.abs()) / 2.0).sqrt();
    let small = square.im / (2.0 * large + f64::MIN_POSITIVE);
    let (re, im) = if square.re >= 0.0 { (large, small) } else { (small, large) };
    a + Complex64::new(re, im) * 1f64.copysign(a.re * re + a.im * im)
}

/// The value, the derivative, and half of the second derivative. The radius of the first is that of the polynomial.
#[inline(always)]
fn horner<'a>(polynomial: impl Iterator<Item = &'a Bundle>, at: &Bundle) -> [Bundle; 3] {
    let [mut p, mut q, mut r] = [Bundle::default(); 3];
    let size = lanewise!(k => Disc { radius: at.centre(k).norm_sqr().sqrt(), ..at.get(k) });
    for c in polynomial {
        r = lanewise!(k => Disc { centre: r.centre(k) * at.centre(k) + q.centre(k), radius: 0.0 });
        q = lanewise!(k => Disc { centre: q.centre(k) * at.centre(k) + p.centre(k), radius: 0.0 });
        p = lanewise!(k => Disc {
            centre: p.centre(k) * at.centre(k) + c.centre(k),
            radius: p.radius[k] * size.radius[k] + c.radius[k],
        });
    }
    [p, q, r]
}

/// By Laguerre's method, the small ones first, so that dividing them out is stable. Each radius is the step that
/// Newton's method may still take.
#[inline(always)]
fn find_zeros<'a>(polynomial: impl Iterator<Item = &'a Bundle> + Clone, lanes: usize, zeros: &mut [Bundle]) {
    let mut rest = [Bundle::default(); MOST_DEGREE + 1];
    rest.iter_mut().zip(polynomial.clone()).for_each(|(slot, c)| *slot = *c);
    for (below, zero) in zeros.iter_mut().enumerate().rev() {
        // The radius is the last step. A lane stops on its own, so that it does not depend on the others.
        let (mut z, less) = (lanewise!(_k => Disc { centre: Complex64::ZERO, radius: 1.0 }), below as f64);
        let is_moving = |z: &Bundle, k: usize| z.radius[k] > LAST_STEP * z.centre(k).l1_norm();
        // One step is exact for a quadratic.
        for _ in 0..if below < 2 { 1 } else { MOST_STEPS } {
            let ([p, q, r], n) = (horner(rest[..below + 2].iter(), &z), less + 1.0);
            z = lanewise!(k => {
                let (p, q, r) = (p.centre(k), q.centre(k), r.centre(k));
                let step = n * p / plus_root(q, less * (less * q * q - 2.0 * n * p * r));
                let (re, im) = if is_moving(&z, k) { (step.re, step.im) } else { (0.0, 0.0) };
                Disc { centre: z.centre(k) - Complex64::new(re, im), radius: re.abs() + im.abs() }
            });
            if !(0..lanes).any(|k| is_moving(&z, k)) {
                break;
            }
        }
        for j in 1..=below {
            rest[j] = lanewise!(k => Disc { centre: rest[j].centre(k) + rest[j - 1].centre(k) * z.centre(k), radius: 0.0 });
        }
        let [p, q, _] = horner(polynomial.clone(), &z);
        *zero = lanewise!(k => Disc { radius: (p.centre(k).l1_norm() + p.radius[k]) / q.centre(k).l1_norm(), ..z.get(k) });
    }
}
