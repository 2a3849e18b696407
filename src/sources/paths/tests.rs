//! Every instruction set leads each path to the same end, and more digits lead further.

use num_complex::Complex64;

use super::tracker::End;
use super::{outcomes::Route, *};
use crate::model::System;
use crate::problem::Problem;

#[test]
fn the_vector_code_follows_the_paths_of_the_portable_code() {
    let text = "x^3 + 2*y*z - 5*x + 1; y^3 - x*z^2 + 3*y - 2; z^2 + x*y - 7*z + 3*x + 4";
    let budget = &Budget::default();
    let problem =
        Problem::of(&System::parse(text).unwrap(), None, &crate::Options::default(), budget).unwrap();
    for kind in [Kind::Products, Kind::Cells, Kind::CellsAndSegment] {
        let ends = |arch: Arch| -> Vec<Vec<Complex64>> {
            let (supports, coefficients) = (&problem.shape.supports, problem.scaled());
            let target = Target {
                variables: 3,
                unknowns: 3,
                supports,
                origins: &[],
                coefficients,
                affine: true,
                written: None,
            };
            let mut paths = Paths::new(target, None, Scope::Any, 1);
            paths.cells.advance(f64::INFINITY, budget).unwrap();
            let tracker = &mut Tracker { arch, affine: true, budget, progress: [0, 18], steps: 0 };
            let ends = paths.sweep_of(kind).course.follow(tracker, Care::CAREFUL, &Vec::from_iter(0..18));
            let point = |end| if let End::Root(point) = end { point } else { panic!("{kind:?}: {end:?}") };
            ends.unwrap().into_iter().map(point).collect()
        };
        let (portable, vector) = (ends(Arch::Scalar), ends(Arch::new()));
        let is_near = |a: &[Complex64], b: &[Complex64]| a.iter().zip(b).all(|(a, b)| (a - b).norm() < 1e-8);
        for (k, point) in portable.iter().enumerate() {
            assert!(is_near(point, &vector[k]), "{kind:?}: {point:?} and {:?}", vector[k]);
            assert!(!portable[..k].iter().any(|other| is_near(point, other)), "{kind:?}: {point:?} twice");
        }
    }
}

#[test]
fn double_double_takes_polyhedral_paths_to_the_roots_that_doubles_lose() {
    let product = Vec::from_iter((1..=15).map(|k| format!("(x - {k})"))).join("*");
    let (system, budget) = (System::parse(&format!("{product}; y - x")).unwrap(), &Budget::default());
    let problem = Problem::of(&system, None, &crate::Options::default(), budget).unwrap();
    let arrivals = |care: Care| -> Vec<f64> {
        let (supports, coefficients) = (&problem.shape.supports, problem.scaled());
        let target = Target {
            variables: 2,
            unknowns: 2,
            supports,
            origins: &[],
            coefficients,
            affine: true,
            written: None,
        };
        let mut paths = Paths::new(target, None, Scope::Any, 1);
        paths.cells.advance(f64::INFINITY, budget).unwrap();
        let tracker = &mut Tracker { arch: Arch::new(), affine: true, budget, progress: [0, 15], steps: 0 };
        let ends = paths.sweep_of(Kind::Cells).course.follow(tracker, care, &Vec::from_iter(0..15)).unwrap();
        ends.iter().filter_map(End::onward).map(|end| problem.unscaled_point(&end.point)[0].re).collect()
    };
    assert!(arrivals(Care::CAREFUL).len() < 15);
    let mut roots = arrivals(Care::PRECISE);
    roots.sort_by(f64::total_cmp);
    assert_eq!(Vec::from_iter(roots.iter().map(|x| x.round() as i32)), Vec::from_iter(1..=15), "{roots:?}");
}
