use fastrand::Rng;
use num_complex::Complex64;

use super::cohomology::Weights;
use super::samples::*;
use super::*;
use crate::budget::Budget;
use crate::error::ErrorKind;
use crate::geometry::lattice::Work;
use crate::poly::Support;

fn mixed_volume(supports: &[Support]) -> u64 {
    Grading::of(supports, &Budget::default()).unwrap().mixed_volume.unwrap()
}

fn count(variety: &Variety, degree: &Degree) -> u64 {
    variety.count_monomials(degree, &Budget::default()).unwrap()
}

fn fan<const N: usize>(rays: &[[i64; N]], cones: &[&[usize]]) -> crate::Result<Variety> {
    let rays: Vec<_> = rays.iter().map(|ray| ray.to_vec()).collect();
    Variety::from_fan(&rays, &cones.iter().map(|cone| cone.to_vec()).collect::<Vec<_>>())
}

fn double_pillow() -> Variety {
    fan(&[[1, 1], [-1, 1], [-1, -1], [1, -1]], &[&[0, 1], &[1, 2], &[2, 3], &[3, 0]]).unwrap()
}

/// A triangular prism whose sides are split by diagonals that chase each other.
fn not_projective() -> Variety {
    let rays = [[1, 0, 1], [0, 1, 1], [-1, -1, 1], [1, 0, -1], [0, 1, -1], [-1, -1, -1]];
    let cones: [&[usize]; 8] =
        [&[0, 1, 2], &[3, 4, 5], &[0, 1, 4], &[0, 3, 4], &[1, 2, 5], &[1, 4, 5], &[2, 0, 3], &[2, 5, 3]];
    fan(&rays, &cones).unwrap()
}

/// The normal fan of the sum of two small random polytopes, with the degree of the first.
fn random_variety(rng: &mut Rng, n: usize) -> (Variety, Degree) {
    let supports =
        [rng.usize(2..n + 3), 3].map(|terms| random_support(rng, n, terms, if n < 4 { 2 } else { 1 }));
    let variety = Variety::normal_to(&supports, &Budget::default()).unwrap();
    let degree = variety.degree_of(&supports[0]);
    (variety, degree)
}

fn sheared(support: &Support, shears: &[(usize, usize, i32)]) -> Support {
    let image = |m: &[i32]| {
        let mut m = m.to_vec();
        shears.iter().filter(|(i, j, _)| i != j).for_each(|&(i, j, factor)| m[i] += factor * m[j] + 1);
        m
    };
    Support::from_points(support.dimension(), support.iter().map(image))
}

#[test]
fn mixed_volumes_of_known_families() {
    assert_eq!(mixed_volume(&[simplex(3, 4), simplex(3, 8), simplex(3, 12)]), 384);
    assert_eq!(mixed_volume(&[kite(5), kite(12)]), 240);
    assert_eq!(mixed_volume(&[[1, 6], [2, 1], [3, 2], [4, 1]].map(|d| multi(&[2, 2], &d))), 219);
    assert_eq!(mixed_volume(&lines_on_a_cubic()), 45);
    assert_eq!(mixed_volume(&vec![cube_points(6, 1, |_| true); 6]), 720);
    assert_eq!(mixed_volume(&[support(&[[0, 0], [1, 1]]), support(&[[1, 0], [3, 2]])]), 0);
    let window =
        |length: usize, start: usize| (0..5).map(|i| i32::from((i + start) % 5 < length)).collect::<Vec<_>>();
    let mut cyclic: Vec<_> = (1..=5).map(|k| Support::from_points(5, (0..5).map(|s| window(k, s)))).collect();
    cyclic[4].push(&[0; 5]);
    assert_eq!(mixed_volume(&cyclic), 70);
}

#[test]
fn mixed_volumes_are_invariant_and_count_lattice_points() {
    let (budget, mut rng) = (Budget::default(), Rng::with_seed(1));
    for trial in 0..30 {
        let n = 2 + trial % 3;
        let supports: Vec<_> = (0..n).map(|i| random_support(&mut rng, n, 2 + (trial + i) % 3, 2)).collect();
        let Grading { variety, degrees, mixed_volume: volume } = Grading::of(&supports, &budget).unwrap();
        let term = |subset: usize| {
            let chosen = (0..n).filter(|i| subset >> i & 1 == 0);
            let sum = chosen.fold(Degree::zero(variety.rays().len()), |sum, i| &sum + &degrees[i]);
            count(&variety, &sum) as i64 * (-1i64).pow(subset.count_ones())
        };
        assert_eq!(volume, Some((0..1 << n).map(term).sum::<i64>() as u64));
        let shears: Vec<_> = (0..5).map(|_| (rng.usize(..n), rng.usize(..n), rng.i32(-2..=2))).collect();
        let moved: Vec<_> = supports.iter().rev().map(|support| sheared(support, &shears)).collect();
        assert_eq!(volume, Some(mixed_volume(&moved)));
    }
}

#[test]
fn the_affine_grading_has_the_orthant_as_a_chart() {
    let (budget, mut rng) = (Budget::default(), Rng::with_seed(2));
    assert_eq!(Grading::affine(&[kite(5), kite(12)], &budget).unwrap().mixed_volume, Some(240));
    for n in [1, 2, 3].repeat(8) {
        let supports: Vec<_> = (0..n).map(|_| random_support(&mut rng, n, 2, 3)).collect();
        let Grading { variety, degrees, .. } = Grading::affine(&supports, &budget).unwrap();
        assert_eq!(variety.rays()[..n], crate::geometry::lattice::vector::identity(n));
        assert_eq!(variety.maximal_cones()[0], Vec::from_iter(0..n));
        assert!(degrees.iter().all(|degree| degree.0[..n].iter().all(|&a| a == 0)));
    }
}

#[test]
fn named_varieties_have_their_usual_degrees() {
    let classes = |variety: Variety| {
        let rays = variety.rays().len();
        (0..rays).map(|j| variety.class_of(&Degree::of_rays(rays, &[j]).0).unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(classes(Variety::projective(2).unwrap()), [[1]; 3]);
    assert_eq!(classes(Variety::weighted_projective(&[1, 1, 2]).unwrap()), [[1], [1], [2]]);
    assert_eq!(classes(Variety::weighted_projective(&[5, 2, 3]).unwrap()), [[5], [2], [3]]);
    let product = Variety::multiprojective(&[1, 2]).unwrap();
    assert_eq!(product.class_of(&product.ample_degree().unwrap().0).unwrap(), [1, 1]);
    assert_eq!(classes(product), [[1, 0], [1, 0], [0, 1], [0, 1], [0, 1]]);
}

#[test]
fn the_double_pillow_has_torsion_and_one_monomial_of_degree_d2_plus_d4() {
    let variety = double_pillow();
    assert_eq!((variety.class_group().rank(), variety.class_group().torsion()), (2, &[2][..]));
    let degree = Degree(vec![0, 1, 0, 1]);
    let monomials = variety.monomials(&degree, &Budget::default()).unwrap();
    assert_eq!(monomials.len(), 1);
    assert_eq!([0, 1, 2, 3].map(|j| variety.cox_exponent(&degree, &monomials[0], j)), [0, 1, 0, 1]);
    assert!(variety.is_nef(&degree) && !variety.is_cartier(&degree) && !variety.is_ample(&degree));
    assert!(variety.is_base_point_free(&degree.scaled(2)));
    assert_ne!(variety.class_of(&[1, 0, 0, 0]).unwrap(), variety.class_of(&[0, 0, 1, 0]).unwrap());
    assert_eq!(variety.class_of(&[2, 0, 0, 0]).unwrap(), variety.class_of(&[0, 0, 2, 0]).unwrap());
}

#[test]
fn classes_and_homogenization_go_both_ways() {
    let mut rng = Rng::with_seed(3);
    let random = (0..12).map(|k| random_variety(&mut rng, 2 + k % 3).0).collect::<Vec<_>>();
    for variety in random.into_iter().chain([double_pillow(), not_projective()]) {
        let rays = variety.rays().len();
        let degree = Degree((0..rays).map(|_| rng.i64(1..4)).collect());
        let class = variety.class_of(&degree.0).unwrap();
        let other = Degree(variety.divisor_of(&class).unwrap());
        assert_eq!(
            (variety.class_of(&other.0).unwrap(), count(&variety, &other)),
            (class, count(&variety, &degree))
        );

        let homogenized = |degree: &Degree, support: &Support| {
            let exponents =
                |m| (0..rays).map(|j| variety.cox_exponent(degree, m, j) as i32).collect::<Vec<_>>();
            Support::from_points(rays, support.iter().map(exponents))
        };
        let terms = [homogenized(&degree, &variety.monomials(&degree, &Budget::default()).unwrap())];
        let (supports, degrees) = variety.dehomogenize(&terms).unwrap();
        assert_eq!(homogenized(&degrees[0], &supports[0]), terms[0]);
    }
}

#[test]
fn equations_outside_of_the_cox_ring_are_refused() {
    let variety = Variety::weighted_projective(&[1, 1, 2]).unwrap();
    let good = support(&[[2, 0, 0], [0, 0, 1]]);
    assert_eq!(variety.dehomogenize(std::slice::from_ref(&good)).unwrap().0, [support(&[[0, 0], [0, 1]])]);
    let cause = |bad: Support| variety.dehomogenize(&[good.clone(), bad]).unwrap_err().to_string();
    assert_eq!(
        cause(support(&[[1, 1, 0], [0, 0, 1], [1, 0, 1]])),
        "equation 2 is not homogeneous: term 1, with exponents [1, 1, 0], has class [2], \
         but term 3, with exponents [1, 0, 1], has class [3]"
    );
    assert!(cause(support(&[[3, -1, 0]])).contains("negative"));
    assert!(cause(support(&[[1, 1]])).contains("2 variables"));
}

#[test]
fn what_is_not_a_complete_fan_is_refused() {
    let plane = [[1, 0], [0, 1], [-1, -1]];
    let square = [[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1]];
    let pentagon = [[1, 0], [1, 2], [-1, 1], [-1, -1], [1, -2]];
    for (result, cause) in [
        (fan(&plane, &[&[0, 1], &[1, 2]]), "not complete"),
        (fan(&plane, &[&[0, 1], &[1, 2], &[2, 0], &[2, 0]]), "overlap"),
        (fan(&plane, &[&[0, 1], &[2]]), "dimension below 2"),
        (fan(&plane, &[&[0, 1, 2]]), "contains a line"),
        (fan(&plane, &[&[0, 3]]), "names ray 3"),
        (fan(&plane, &[]), "in no cone"),
        (fan(&square, &[&[0, 4, 1], &[1, 2], &[2, 3], &[3, 0]]), "not one of its edges"),
        (fan(&pentagon, &[&[0, 2], &[2, 4], &[4, 1], &[1, 3], &[3, 0]]), "overlap"),
        (fan(&[[2], [-1]], &[&[0], &[1]]), "not a primitive"),
        (fan(&[[1], [1]], &[&[0], &[1]]), "the same"),
        (fan(&[[i64::MIN], [1]], &[&[0], &[1]]), "too large"),
        (Variety::from_polytope(&[vec![0, 0], vec![2, 2]]), "dimension 1"),
        (Variety::weighted_projective(&[1, 2, 2]), "common divisor 2"),
        (Variety::weighted_projective(&[1, 0]), "not positive"),
        (Variety::projective(0), "at least 1"),
        (Variety::projective(usize::MAX), "limit"),
        (Variety::multiprojective(&[1; 60]), "steps"),
    ] {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_fan_has_an_ample_degree_exactly_when_it_is_projective() {
    let (budget, mut rng) = (Budget::default(), Rng::with_seed(4));
    assert_eq!(not_projective().ample_degree(), None);
    assert!(not_projective().very_ample_degree(&budget).is_err());
    let parabola = Support::from_points(2, (0..70).map(|k| [k, k * k]));
    let mut varieties = vec![Variety::normal_to(&[parabola], &budget).unwrap()];
    varieties.extend((0..9).map(|k| random_variety(&mut rng, 2 + k % 3).0));
    for normal in varieties {
        let given = Variety::from_fan(normal.rays(), normal.maximal_cones()).unwrap();
        for variety in [normal, given] {
            let ample = variety.ample_degree().unwrap();
            assert!(variety.is_ample(&ample) && variety.is_cartier(&ample));
        }
    }
    // An empty simplex of volume 3 is ample, but its lattice points do not even span the lattice.
    let empty =
        Variety::from_polytope(&[vec![0, 0, 0], vec![1, 0, 0], vec![0, 1, 0], vec![1, 1, 3]]).unwrap();
    assert_eq!(empty.very_ample_degree(&budget).unwrap(), empty.ample_degree().unwrap().scaled(2));
}

#[test]
fn cohomology_obeys_demazure_and_batyrev_borisov() {
    let (budget, mut rng) = (Budget::default(), Rng::with_seed(5));
    let work = Work::new(&budget, "a test");
    let mut non_simplicial = 0;
    for trial in 0..24 {
        let n = 2 + trial % 3;
        let (variety, degree) = random_variety(&mut rng, n);
        non_simplicial += usize::from(variety.maximal_cones().iter().any(|cone| cone.len() > n));
        let degree = degree.scaled(rng.i64(1..=3));
        assert_eq!(Weights::new(variety.clone()).higher_dimensions(&degree, &work).unwrap(), vec![0; n + 1]);

        let points = variety.monomials(&degree, &budget).unwrap();
        let positive = |m: &[i32], j: usize| variety.cox_exponent(&degree, m, j) > 0;
        let proper: Vec<_> = (0..degree.0.len()).filter(|&j| points.iter().any(|m| positive(m, j))).collect();
        let mut expected = vec![0; n + 1];
        expected[crate::geometry::lattice::Span::of(&points).unwrap().rank] =
            points.iter().filter(|m| proper.iter().all(|&j| positive(m, j))).count() as u64;
        assert_eq!(variety.cohomology(&degree.scaled(-1).0).unwrap(), expected);
    }
    assert!(non_simplicial > 5);
}

#[test]
fn cohomology_obeys_serre_duality() {
    let mut rng = Rng::with_seed(6);
    let mut cases: Vec<_> = (0..24).map(|k| random_variety(&mut rng, 2 + k % 3)).collect();
    cases.extend([not_projective(), double_pillow()].map(|v| (v.clone(), Degree::zero(v.rays().len()))));
    let mut middle = 0;
    for (variety, nef) in cases {
        // Duality needs a Q-Cartier divisor, which on a simplicial fan is any.
        let n = variety.dimension();
        let degree = match variety.maximal_cones().iter().all(|cone| cone.len() == n) {
            true => Degree(nef.0.iter().map(|_| rng.i64(-3..=3)).collect()),
            false => &nef.scaled(3) - &variety.ample_degree().unwrap(),
        };
        let mut dual = variety.cohomology(&(&Degree(vec![-1; nef.0.len()]) - &degree).0).unwrap();
        dual.reverse();
        assert_eq!(variety.cohomology(&degree.0).unwrap(), dual);
        middle += usize::from(dual[1..n].iter().any(|&h| h > 0));
    }
    assert!(middle > 8, "{middle}");
}

#[test]
fn the_kunneth_formula_agrees_with_the_sum_over_weights() {
    let (budget, mut rng) = (Budget::default(), Rng::with_seed(7));
    let work = Work::new(&budget, "a test");
    assert_eq!(
        Variety::multiprojective(&[2, 2]).unwrap().cohomology(&[-4, 0, 0, 2, 0, 0]).unwrap(),
        [0, 0, 18, 0, 0]
    );
    let pyramid_by_segment = cube_points(4, 1, |m| m[2] == 0 || m[0] + m[1] == 0);
    let variety =
        Variety::normal_to(&[sheared(&pyramid_by_segment, &[(0, 3, 1), (3, 1, -1)])], &budget).unwrap();
    assert_eq!(variety.factors().unwrap().len(), 2);
    assert_eq!(double_pillow().factors().unwrap().len(), 1);
    let (mut direct, mut product) =
        (Weights::new(variety.clone()), Cohomology::new(&variety, &work).unwrap());
    for _ in 0..40 {
        let degree = Degree((0..7).map(|_| rng.i64(-3..=2)).collect());
        let expected = direct.higher_dimensions(&degree, &work).unwrap();
        assert_eq!(variety.cohomology(&degree.0).unwrap()[1..], expected[1..]);
        match product.higher_group(&degree, &work).unwrap() {
            Some(p) => assert!(expected[p] > 0),
            None => assert_eq!(expected, [0; 5]),
        }
    }
}

#[test]
fn cox_coordinates_give_back_the_characters_on_every_orbit() {
    let (budget, mut rng) = (Budget::default(), Rng::with_seed(8));
    for trial in 0..9 {
        let (variety, degree) = random_variety(&mut rng, 2 + trial % 3);
        let spread = variety.monomials(&degree, &budget).unwrap();
        let zero = Degree::zero(degree.0.len());
        let mut euler = 0;
        for cone in variety.cones(|_| true, &budget).unwrap() {
            assert!(variety.is_cone(&cone));
            let characters = variety.characters(&cone, &spread).unwrap();
            euler += (-1i32).pow(characters.len() as u32);
            let values: Vec<_> = characters
                .iter()
                .map(|_| Complex64::from_polar(9f64.powf(rng.f64() - 0.5), 6.0 * rng.f64()))
                .collect();
            let cox = variety.cox_coordinates(&cone, &characters, &values);
            assert!(
                cox.iter()
                    .enumerate()
                    .all(|(j, x)| (*x == Complex64::ZERO) == cone.contains(&j) && x.norm() < 1.001)
            );
            for (m, value) in characters.iter().zip(values) {
                let powers =
                    cox.iter().enumerate().map(|(j, x)| x.powi(variety.cox_exponent(&zero, m, j) as i32));
                assert!((powers.product::<Complex64>() - value).norm() < 1e-10);
            }
        }
        assert_eq!(euler, 1);
    }
    let plane = Variety::projective(2).unwrap();
    let cox = plane.cox_coordinates(&[], &[vec![1, 0], vec![0, 1]], &[(-4e200).into(), 2e200.into()]);
    assert!(cox.iter().all(|x| x.im == 0.0) && cox[1] == Complex64::ONE && (cox[2].re + 0.5).abs() < 1e-15);
    assert!(!plane.is_cone(&[0, 1, 2]) && !plane.is_cone(&[7]));
}

#[test]
fn characters_follow_the_shape_of_the_points() {
    let plane = Variety::projective(2).unwrap();
    assert_eq!(plane.characters(&[], &simplex(2, 5)).unwrap(), [[1, 0], [0, 1]]);
    let thin = sheared(&multi(&[1, 1], &[3, 3]), &[(0, 1, 7), (1, 0, 5)]);
    let mut characters = plane.characters(&[], &thin).unwrap();
    characters.sort();
    assert_eq!(characters, [[1, 5], [7, 36]]);
}

#[test]
fn hopeless_sizes_end_in_errors() {
    let budget = Budget::default();
    let plane = Variety::projective(2).unwrap();
    assert_eq!(
        plane.monomials(&Degree(vec![1_000_000, 0, 0]), &budget).unwrap_err().kind(),
        ErrorKind::Memory
    );
    assert_eq!(plane.cohomology(&[i64::MAX, 0, 0]).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(plane.cohomology(&[1 << 40, 0, 0]).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(plane.class_of(&[1]).unwrap_err().kind(), ErrorKind::Argument);
    let mut rng = Rng::with_seed(9);
    let huge = Support::from_points(5, (0..8).map(|_| [(); 5].map(|()| rng.i32(0..1_000_000))));
    assert_eq!(Grading::of(&vec![huge; 5], &budget).unwrap_err().kind(), ErrorKind::Limit);
}
