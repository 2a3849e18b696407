use super::*;
use crate::error::ErrorKind;
use crate::geometry::lattice::ProductBound;
use crate::geometry::toric::Grading;
use crate::geometry::toric::samples::*;

fn volume(supports: &[Support]) -> u64 {
    MixedVolume::new(supports).advance(f64::INFINITY, &Budget::default()).unwrap().unwrap()
}

fn cells(supports: &[Support], seed: u64, threads: usize) -> MixedCells {
    let budget = Budget::new(None, None, Some(threads), None);
    CellSearch::new(supports, &mut Rng::with_seed(seed)).advance(f64::INFINITY, &budget).unwrap().unwrap()
}

fn cyclic(n: usize) -> Vec<Support> {
    let arc = |start: usize, length: usize| -> Vec<i32> {
        (0..n).map(|j| i32::from((j + n - start) % n < length)).collect()
    };
    let sums = (1..n).map(|length| Support::from_points(n, (0..n).map(|start| arc(start, length))));
    sums.chain([Support::from_points(n, [arc(0, n), arc(0, 0)])]).collect()
}

#[test]
fn cells_sum_to_the_volume_of_the_fan_and_lie_on_the_lower_hull() {
    let mut rng = Rng::with_seed(1);
    for seed in 0..400 {
        let (n, side) = (rng.usize(1..5), rng.i32(1..5));
        let draw = |_| {
            let terms = rng.usize(1..9);
            random_support(&mut rng, n, terms, side)
        };
        let supports: Vec<Support> = (0..n).map(draw).collect();
        let found = cells(&supports, seed, 1);
        assert_eq!(found.cells.iter().map(|cell| cell.volume).sum::<u64>(), found.volume);
        assert_eq!(volume(&supports), found.volume);
        if let Ok(grading) = Grading::of(&supports, &Budget::default()) {
            assert_eq!(grading.mixed_volume.unwrap_or(0), found.volume, "{supports:?}");
        }
        for cell in &found.cells {
            // Under the cell's normal, each edge is level and lies below the other points.
            for ((support, lifting), edge) in supports.iter().zip(&found.lifting).zip(&cell.edges) {
                let height = |k: u32| {
                    let steps = support[k as usize].iter().zip(&cell.normal);
                    steps.map(|(&e, x)| f64::from(e) * x).sum::<f64>() + lifting[k as usize]
                };
                assert!((height(edge[0]) - height(edge[1])).abs() < 1e-9 * height(edge[0]).abs().max(1.0));
                assert!((0..support.len() as u32).all(|k| edge.contains(&k) || height(k) > height(edge[0])));
            }
        }
        let affine = volume(&with_origin(&supports));
        assert!(found.volume <= affine && affine <= ProductBound::search(&supports, 1e6).count);
    }
}

#[test]
fn known_mixed_volumes() {
    assert_eq!([5, 6, 7, 8].map(|n| volume(&cyclic(n))), [70, 156, 924, 2560]);
    let products = [[1, 6], [2, 1], [3, 2], [4, 1]].map(|d| multi(&[2, 2], &d));
    let dense = [4, 8, 12].map(|d| simplex(3, d));
    for (supports, expected) in [(&products[..], 219), (&dense[..], 384)] {
        assert_eq!(MixedVolume::new(supports).advance(0.0, &Budget::default()).unwrap(), Some(expected));
        assert_eq!(cells(supports, 0, 1).volume, expected);
    }
    assert_eq!(cells(&dense, 0, 1).corners.iter().map(Vec::len).collect::<Vec<_>>(), [4; 3]);
    assert_eq!(volume(&[kite(5), kite(12)]), 240);
    assert_eq!(volume(&[support(&[[-1, 0], [1, 0], [0, -3]]), support(&[[0, 0], [0, 2]])]), 4);
}

#[test]
fn threads_and_pauses_change_nothing() {
    let (supports, budget) = (cyclic(8), Budget::default());
    assert_eq!(cells(&supports, 3, 1), cells(&supports, 3, 2));
    let mut search = MixedVolume::new(&supports);
    let pauses = std::iter::repeat_with(|| search.advance(1e5, &budget).unwrap()).take_while(Option::is_none);
    assert!(pauses.count() > 10);
    assert_eq!(search.advance(0.0, &budget).unwrap(), Some(2560));
}

#[test]
fn a_tied_lifting_is_drawn_again() {
    let mut search = CellSearch::new(&cyclic(5), &mut Rng::with_seed(0));
    for level in &search.lifted.levels {
        search.lifted.points[level.points.clone()].iter_mut().for_each(|point| point.height = 0.5);
    }
    assert_eq!(search.walk(f64::INFINITY, &Budget::default()).unwrap(), Some(70));
    assert_eq!(search.liftings, 2);
}

#[test]
fn large_exponents_are_exact_or_refused() {
    let binomials = |n: usize, d: i32| -> Vec<Support> {
        let point = |i: usize| (0..n).map(|j| if i == j { d } else { 1 }).collect::<Vec<_>>();
        (0..n).map(|i| Support::from_points(n, [vec![0; n], point(i)])).collect()
    };
    assert_eq!(volume(&binomials(3, 10_000)), 9_999 * 9_999 * 10_002);
    let refusal = MixedVolume::new(&binomials(6, 10_000)).advance(f64::INFINITY, &Budget::default());
    assert_eq!(refusal.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn the_search_finds_the_groups_of_a_product() {
    let products = [[1, 6], [2, 1], [3, 2], [4, 1]].map(|d| multi(&[2, 2], &d));
    let bound = ProductBound::search(&products, 1e6);
    assert_eq!((bound.groups, bound.count), (vec![vec![0, 1], vec![2, 3]], 219));
    assert_eq!(ProductBound::search(&products, 0.0).count, 7 * 3 * 5 * 5);
    let game: Vec<Support> = (0..6).map(|i| cube_points(6, 1, |m| m[i] == 0)).collect();
    assert_eq!((ProductBound::search(&game, 1e7).count, volume(&game)), (265, 265));
}
