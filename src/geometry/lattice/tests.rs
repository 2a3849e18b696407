use fastrand::Rng;
use num_bigint::BigInt;
use num_complex::Complex64;
use num_integer::Integer;

use super::vector::dot;
use super::*;
use crate::budget::Budget;
use crate::geometry::toric::samples::*;
use crate::poly::Support;

fn random_matrix(rng: &mut Rng, rows: usize, columns: usize, size: i64) -> Vec<Vec<i64>> {
    (0..rows).map(|_| (0..columns).map(|_| rng.i64(-size..=size)).collect()).collect()
}

fn determinant(rows: &[Vec<BigInt>]) -> BigInt {
    let Some((first, rest)) = rows.split_first() else { return 1.into() };
    let minor = |j: usize| rest.iter().map(|row| [&row[..j], &row[j + 1..]].concat()).collect::<Vec<_>>();
    (0..rows.len()).map(|j| &first[j] * determinant(&minor(j)) * (1 - 2 * (j as i32 % 2))).sum()
}

#[test]
fn smith_forms_are_diagonal_unimodular_and_divide() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let (rows, columns) = (rng.usize(1..5), rng.usize(1..5));
        let mut a = random_matrix(&mut rng, rows, columns, 2);
        for row in &mut a {
            let factor = rng.i64(1..7);
            row.iter_mut().for_each(|x| *x *= factor);
        }
        let smith = Smith::of(&a, columns);
        for (i, j) in (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))) {
            let column = |k: usize| (0..columns).map(|l| a[k][l] * &smith.right[j][l]).sum::<BigInt>();
            let entry: BigInt = (0..rows).map(|k| &smith.left[i][k] * column(k)).sum();
            assert_eq!(entry, smith.diagonal.get(i).filter(|_| i == j).cloned().unwrap_or_default());
        }
        assert_eq!((determinant(&smith.left) * determinant(&smith.right)).pow(2), 1.into());
        assert!(smith.diagonal.windows(2).all(|pair| pair[1].is_multiple_of(&pair[0])));
    }
}

#[test]
fn hulls_drop_inner_points_and_know_their_dimension() {
    let budget = Budget::default();
    let counts = |points: Support| {
        let hull = Polytope::of(&points, &Work::new(&budget, "a test")).unwrap();
        (hull.vertices.len(), hull.facets.len(), hull.equations.len())
    };
    assert_eq!(counts(cube_points(4, 2, |_| true)), (16, 8, 0));
    assert_eq!(counts(cube_points(4, 4, |m| m.iter().map(|x| (x - 2).abs()).sum::<i32>() <= 2)), (8, 16, 0));
    assert_eq!(counts(cube_points(3, 2, |m| m.iter().sum::<i32>() == 3)), (6, 6, 1));
    assert_eq!(counts(support(&[[3, 4], [3, 4]])), (1, 0, 2));
}

#[test]
fn lattice_points_agree_with_testing_each_point() {
    let (budget, mut rng) = (Budget::default(), Rng::with_seed(2));
    let work = Work::new(&budget, "a test");
    for trial in 0..200 {
        let (n, size) = (1 + trial % 4, [3, 7, 1 << 20][trial % 3]);
        let mut normals = random_matrix(&mut rng, 4, n, size);
        // Each hyperplane passes through a lattice point or just beside one, where rounding would show.
        let through = |u: &Vec<i64>| rng.i64(-1..=0) - u.iter().map(|x| x * rng.i64(0..=4)).sum::<i64>();
        let mut offsets: Vec<i64> = normals.iter().map(through).collect();
        let inside = |m: &[i32]| {
            normals.iter().zip(&offsets).all(|(u, a)| dot(u, &vector::widen(m)).unwrap() + a >= 0)
        };
        let expected = cube_points(n, 4, inside);
        assert_eq!(
            Region::within(&normals, &offsets, vec![(0, 4); n]).unwrap().points(&work).unwrap(),
            expected
        );
        if size < 10 {
            for axis in vector::identity(n) {
                normals.extend([axis.iter().map(|x| -x).collect(), axis]);
                offsets.extend([4, 0]);
            }
            assert_eq!(Region::new(&normals, &offsets, &work).unwrap().points(&work).unwrap(), expected);
        }
    }
}

#[test]
fn a_sublattice_has_as_many_preimages_as_its_index() {
    let supports = [support(&[[6, 3], [3, 0], [0, 0]]), support(&[[0, 6], [3, 3], [0, 0]])];
    let lattice = spanned_lattice(&supports).unwrap();
    assert_eq!(lattice.index(), Some(9));
    assert_eq!(lattice.coordinates(&[1, 0]), None);

    let lattice = Sublattice::from_basis(vec![vec![4, 2, 0], vec![0, -2, 6], vec![1, 1, 1]]).unwrap();
    assert_eq!(lattice.coordinates(&[5, 5, -5]), Some(vec![1, -1, 1]));
    let values = [Complex64::new(-2.0, 0.0), Complex64::new(0.3, 1.0), Complex64::new(5.0, -1.0)];
    let points = lattice.preimages(&values);
    assert_eq!((points.len(), lattice.index()), (20, Some(20)));
    for (k, t) in points.iter().enumerate() {
        for (m, value) in lattice.basis.iter().zip(values) {
            assert!((t.iter().zip(m).map(|(x, &e)| x.powi(e)).product::<Complex64>() - value).norm() < 1e-12);
        }
        assert!(points[..k].iter().all(|s| s.iter().zip(t).any(|(x, y)| (x - y).norm() > 1e-3)));
    }
}

#[test]
fn flat_supports_span_a_lattice_of_lower_rank() {
    let lattice = spanned_lattice(&[support(&[[1, 0, 1], [5, 2, 1], [7, 3, 1]])]).unwrap();
    assert_eq!((lattice.index(), &lattice.basis), (None, &vec![vec![2, 1, 0]]));
    assert_eq!(lattice.coordinates(&[-4, -2, 0]), Some(vec![-2]));
    assert_eq!(lattice.coordinates(&[2, 1, 1]), None);
    assert!(Sublattice::from_basis(vec![vec![1, 2], vec![2, 4]]).is_err());
}

#[test]
fn a_linear_program_finds_its_vertex_or_nothing() {
    let budget = Budget::default();
    let work = Work::new(&budget, "a test");
    let y = minimize(&[1.0, 1.0], &[1.0, 2.0, 3.0, 1.0], &[4.0, 7.0], &work).unwrap().unwrap();
    assert!((y[0] - 2.0).abs() + (y[1] - 1.0).abs() < 1e-12);
    assert_eq!(minimize(&[1.0], &[1.0, -1.0], &[2.0, -1.0], &work).unwrap(), None);
}
