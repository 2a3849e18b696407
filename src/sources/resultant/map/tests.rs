use fastrand::Rng;
use num_complex::Complex64;

use super::*;
use crate::geometry::regularity::formula_pairs;
use crate::geometry::toric::samples::*;
use crate::linalg::{Prime, Residue};

/// Res at the first pair of the formulas, and the number of roots.
fn resultant(supports: &[Support], koszul: bool) -> (Resultant, usize) {
    let budget = Budget::default();
    let grading = Grading::of(supports, &budget).unwrap();
    let pair = &formula_pairs(&grading, &budget).unwrap()[0];
    let resultant = Resultant::new(&grading, supports, &(&pair.alpha + &pair.alpha0), koszul, &budget);
    (resultant.unwrap(), grading.mixed_volume.unwrap() as usize)
}

fn random<T: Field>(supports: &[Support], rng: &mut Rng) -> Vec<T> {
    supports.iter().flat_map(Support::iter).map(|_| T::random(rng)).collect()
}

/// Checks that the forms are independent. Returns the pivot ratio, their largest entry, and their largest
/// value on a column.
fn measure<T: Field>((resultant, roots): &(Resultant, usize), coefficients: &[T]) -> [f64; 3] {
    let (budget, mut forms, mut work) = (Budget::default(), Matrix::default(), Elimination::default());
    let ratio = resultant.cokernel(coefficients, *roots, &mut work, &mut forms, &budget).unwrap().unwrap();
    let free: Vec<usize> = work.front.free.iter().map(|&place| resultant.order[place] as usize).collect();
    assert_eq!(forms.select_rows(&free), Matrix::identity(*roots));
    let values = forms.transposed().times(&resultant.matrix(coefficients), &budget).unwrap();
    [ratio, forms.largest(), values.largest()]
}

#[test]
fn the_forms_vanish_on_every_column_in_any_scalar() {
    let mut rng = Rng::with_seed(1);
    let products = [[1, 3], [2, 1], [2, 2], [2, 1]].map(|d| multi(&[2, 2], &d)).to_vec();
    for supports in [vec![simplex(2, 2); 2], vec![simplex(4, 3); 4], products, vec![kite(4), kite(8)]] {
        for koszul in [true, false] {
            let resultant = resultant(&supports, koszul);
            let real = measure::<f64>(&resultant, &random(&supports, &mut rng));
            let complex = measure::<Complex64>(&resultant, &random(&supports, &mut rng));
            for [ratio, size, residual] in [real, complex] {
                assert!(ratio > 1e-8 && size < 1e3 && residual < 1e-8, "{ratio} {size} {residual}");
            }
            Prime::random(&mut rng).enter(|| {
                assert_eq!(measure::<Residue>(&resultant, &random(&supports, &mut rng))[2], 0.0);
            });
        }
    }
}

#[test]
fn roots_on_any_divisor_leave_the_forms_small() {
    let (supports, mut rng) = (vec![simplex(4, 3); 4], Rng::with_seed(2));
    let resultant = resultant(&supports, true);
    // Without its term at a vertex, each equation vanishes at that fixed point of the torus.
    for vertex in [[0, 0, 0, 0], [3, 0, 0, 0], [0, 3, 0, 0], [0, 0, 3, 0], [0, 0, 0, 3]] {
        let mut coefficients: Vec<f64> = random(&supports, &mut rng);
        let terms = supports.iter().flat_map(Support::iter).zip(&mut coefficients);
        terms.filter(|term| term.0 == vertex).for_each(|term| *term.1 = 0.0);
        let [ratio, size, residual] = measure(&resultant, &coefficients);
        assert!(ratio > 1e-6 && size < 1e3 && residual < 1e-9, "{ratio} {size} {residual}");
    }
}

#[test]
fn a_curve_shows_in_the_pivots() {
    let (supports, mut rng) = (vec![simplex(4, 3); 4], Rng::with_seed(3));
    let (resultant, roots) = resultant(&supports, true);
    // Every equation vanishes on the first axis.
    let on_axis = |m: &[i32]| m[1..] == [0; 3];
    let [generic, with_curve] = [1.0, 0.0].map(|weight| {
        let terms = supports.iter().flat_map(Support::iter);
        let coefficients: Vec<f64> =
            terms.map(|m| if on_axis(m) { weight } else { 1.0 } * f64::random(&mut rng)).collect();
        let (mut work, mut forms) = Default::default();
        resultant
            .cokernel(&coefficients, roots, &mut work, &mut forms, &Budget::default())
            .unwrap()
            .unwrap_or(0.0)
    });
    assert!(with_curve < 1e-6 * generic, "{with_curve} beside {generic}");
}
