use fastrand::Rng;

use super::*;
use crate::budget::Budget;
use crate::geometry::toric::samples::*;
use crate::geometry::toric::{Degree, Grading, Variety};
use crate::poly::Support;

fn pairs_of(supports: &[Support]) -> (Grading, Vec<RegularityPair>) {
    let grading = Grading::affine(supports, &Budget::default()).unwrap();
    let pairs = formula_pairs(&grading, &Budget::default()).unwrap();
    assert!(pairs.is_sorted_by_key(|pair| pair.rows));
    assert!(pairs.iter().any(|pair| pair.very_ample && pair.base_point_free));
    (grading, pairs)
}

fn cheapest_spanning(pairs: &[RegularityPair]) -> &RegularityPair {
    pairs.iter().find(|pair| pair.spans).unwrap()
}

#[test]
fn closed_formulas_are_recognized() {
    let cases = [
        (vec![simplex(3, 2), simplex(3, 3), simplex(3, 4)], 120, Justification::Macaulay),
        (vec![multi(&[1, 1], &[2, 2]), multi(&[1, 1], &[3, 3])], 36, Justification::Kunneth),
        (vec![weighted(&[1, 2], 4), weighted(&[1, 2], 6)], 30, Justification::Weighted),
        (
            vec![multi(&[1, 2], &[1, 2]), multi(&[1, 2], &[2, 1]), multi(&[1, 2], &[2, 2])],
            90,
            Justification::Kunneth,
        ),
        (vec![support(&[[0, 0], [1, 0], [2, 0], [0, 1], [1, 1]]); 2], 12, Justification::Codegree),
        (vec![kite(1), kite(2)], 41, Justification::General),
    ];
    for (supports, rows, justification) in cases {
        let (_, pairs) = pairs_of(&supports);
        let best = cheapest_spanning(&pairs);
        assert_eq!((best.rows, best.justification), (rows, justification));
    }
}

#[test]
fn the_27_lines_have_the_small_and_the_general_matrix() {
    let (grading, pairs) = pairs_of(&lines_on_a_cubic());
    let best = cheapest_spanning(&pairs);
    assert_eq!((best.rows, best.columns), (441, 552));
    assert_eq!(grading.variety.class_of(&best.alpha.0).unwrap(), [4, 4]);
    assert_eq!(grading.variety.class_of(&best.alpha0.0).unwrap(), [1, 1]);
    assert!(pairs.iter().any(|pair| (pair.rows, pair.columns) == (1296, 2256)));
    assert_eq!((pairs[0].rows, pairs[0].spans), (315, false));
}

/// The corank of Res for random coefficients modulo a prime, on all monomials of the equations' degrees.
fn hilbert_function(grading: &Grading, degree: &Degree) -> u64 {
    const PRIME: u64 = 2_147_483_647;
    let monomials = |degree: &Degree| grading.variety.monomials(degree, &Budget::default()).unwrap();
    let (rows, mut rng) = (monomials(degree), Rng::with_seed(1));
    let positions = rows.positions();
    let mut pivots: Vec<Option<Vec<u64>>> = vec![None; rows.len()];
    for equation in &grading.degrees {
        let terms = monomials(equation);
        let coefficients: Vec<u64> = terms.iter().map(|_| rng.u64(1..PRIME)).collect();
        for shift in monomials(&(degree - equation)).iter() {
            let mut column = vec![0; rows.len()];
            for (term, &c) in terms.iter().zip(&coefficients) {
                let product: Vec<i32> = term.iter().zip(shift).map(|(x, y)| x + y).collect();
                column[positions[product.as_slice()] as usize] = c;
            }
            while let Some(k) = column.iter().position(|&x| x != 0) {
                let Some(pivot) = &pivots[k] else {
                    pivots[k] = Some(column);
                    break;
                };
                let factor = PRIME - column[k];
                (k..rows.len()).for_each(|i| column[i] = (column[i] * pivot[k] + factor * pivot[i]) % PRIME);
            }
        }
    }
    pivots.iter().filter(|pivot| pivot.is_none()).count() as u64
}

fn passes(grading: &Grading, degree: &Degree) -> bool {
    vanishing_criterion(grading, degree, &Budget::default()).unwrap().is_none()
}

fn assert_regular(grading: &Grading, pair: &RegularityPair) {
    for degree in [&pair.alpha, &(&pair.alpha + &pair.alpha0)] {
        assert!(passes(grading, degree), "{pair:?} on {grading:?}");
        if pair.rows < 150 {
            assert_eq!(
                Some(hilbert_function(grading, degree)),
                grading.mixed_volume,
                "{pair:?} on {grading:?}"
            );
        }
    }
}

fn random_grading(rng: &mut Rng, n: usize, terms: usize, side: i32) -> Grading {
    let supports: Vec<_> = (0..n).map(|_| random_support(rng, n, terms, side)).collect();
    Grading::of(&supports, &Budget::default()).unwrap()
}

#[test]
fn the_unmixed_pair_starts_one_above_the_sum_less_the_codegree() {
    let (grading, pairs) = pairs_of(&[simplex(2, 3), simplex(2, 3)]);
    let line = &pairs[0].alpha0;
    assert_eq!(pairs[0].alpha, line.scaled(3 + 3 - 3 + 1));
    assert_eq!(hilbert_function(&grading, &line.scaled(4)), 9);
    assert_eq!(hilbert_function(&grading, &line.scaled(3)), 8);
    let obstruction = vanishing_criterion(&grading, &line.scaled(3), &Budget::default()).unwrap().unwrap();
    assert_eq!(
        obstruction.to_string(),
        "H^2 of the divisor [0, 0, -3], the degree less those of equations 1 and 2, is not zero"
    );
}

#[test]
fn the_criterion_finds_the_regular_bidegrees_of_the_27_lines() {
    let (grading, _) = pairs_of(&lines_on_a_cubic());
    for (a, b) in (0..8).flat_map(|a| (0..8).map(move |b| (a, b))) {
        // The terms of the Koszul complex on P2 x P2, where O(d) has cohomology unless -3 < d < 0.
        let clear = (0..16).all(|subset| {
            let chosen = (0..4).filter(|k| subset >> k & 1 == 1);
            let (x, y) = chosen.fold((a, b), |(x, y), k| (x - k, y - (3 - k)));
            x.min(y) > -3 || [x, y].iter().any(|d| (-2..0).contains(d))
        });
        assert_eq!(
            passes(&grading, &Degree(grading.variety.divisor_of(&[a, b]).unwrap())),
            clear,
            "({a}, {b})"
        );
    }
}

#[test]
fn a_degree_that_is_not_nef_can_leave_the_regularity() {
    let (grading, _) = pairs_of(&vec![support(&[[0, 0], [1, 0], [2, 0], [0, 1], [1, 1]]); 2]);
    assert_eq!(grading.variety.rays(), [[1, 0], [0, 1], [0, -1], [-1, -1]]);
    let beyond = |k| &grading.total_degree() + &Degree(vec![0, 0, k, 0]);
    assert_eq!([0, 1, 2].map(|k| hilbert_function(&grading, &beyond(k))), [3, 3, 4]);
    assert_eq!([0, 1, 2].map(|k| passes(&grading, &beyond(k))), [true, true, false]);
}

#[test]
fn formula_pairs_are_regular() {
    let budget = Budget::default();
    let on = |variety: Variety, classes: &[&[i64]]| {
        let degrees = classes.iter().map(|class| Degree(variety.divisor_of(class).unwrap())).collect();
        Grading::new(variety, degrees, &budget).unwrap()
    };
    let pyramid_by_segment = cube_points(4, 1, |m| m[2] == 0 || m[0] + m[1] == 0);
    let mut gradings = vec![
        on(Variety::weighted_projective(&[1, 2, 3]).unwrap(), &[&[6], &[12]]),
        on(Variety::weighted_projective(&[2, 3, 5]).unwrap(), &[&[30], &[30]]),
        on(Variety::multiprojective(&[1, 2]).unwrap(), &[&[2, 0], &[0, 2], &[1, 1]]),
        Grading::of(&vec![pyramid_by_segment; 4], &budget).unwrap(),
        Grading::of(&vec![support(&[[1, 0], [0, 1], [-1, -1]]); 2], &budget).unwrap(),
        Grading::of(&vec![support(&[[1, 0], [0, 1], [-1, 0], [0, -1]]); 2], &budget).unwrap(),
        Grading::of(&vec![support(&[[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 3]]); 3], &budget).unwrap(),
        Grading::of(&vec![support(&[[0, 0], [1, 1]]); 2], &budget).unwrap(),
        Grading::affine(&[support(&[[1, 1]]), support(&[[2, 1], [1, 3]])], &budget).unwrap(),
        Grading::of(&[support(&[[-2], [5]])], &budget).unwrap(),
    ];
    let mut rng = Rng::with_seed(2);
    gradings.extend((0..12).map(|k| random_grading(&mut rng, 2 + k % 2, 2 + k % 3, 2)));
    for grading in &gradings {
        let pairs = formula_pairs(grading, &budget).unwrap();
        assert!(pairs.iter().any(|pair| pair.very_ample && pair.base_point_free));
        pairs.iter().for_each(|pair| assert_regular(grading, pair));
    }
}

#[test]
fn accepted_degrees_have_the_mixed_volume_as_hilbert_function() {
    let (mut rng, mut accepted) = (Rng::with_seed(3), 0);
    for k in 0..120 {
        let grading = random_grading(&mut rng, 2 + k % 2, 4, 2 - k as i32 % 2);
        let degree = Degree(grading.total_degree().0.iter().map(|a| a + rng.i64(-1..=1)).collect());
        if passes(&grading, &degree) {
            assert_eq!(Some(hilbert_function(&grading, &degree)), grading.mixed_volume);
            accepted += 1;
        }
    }
    assert!((20..110).contains(&accepted), "{accepted}");
}

#[test]
fn searched_pairs_are_regular_and_measured_right() {
    let (budget, mut rng) = (Budget::default(), Rng::with_seed(4));
    let (mut found, mut spanning) = (0, 0);
    for (n, terms, side) in [(2, 3, 4), (2, 5, 5), (3, 3, 2), (3, 4, 2)].repeat(3) {
        let grading = random_grading(&mut rng, n, terms, side);
        let formula = &formula_pairs(&grading, &budget).unwrap()[0];
        let searched = searched_pairs_in_full(&grading, formula, &budget).unwrap();
        assert!(searched.is_sorted_by_key(|pair| pair.rows));
        spanning += searched.iter().filter(|pair| pair.spans).count();
        for pair in searched {
            assert!(pair.rows < formula.rows);
            assert!(grading.variety.count_monomials(&pair.alpha0, &budget).unwrap() >= 2);
            assert_regular(&grading, &pair);
            let (alpha, alpha0) = (pair.alpha.clone(), pair.alpha0.clone());
            let measured =
                RegularityPair::describe(&grading, alpha, alpha0, pair.justification, &budget).unwrap();
            assert_eq!(format!("{pair:?}"), format!("{measured:?}"));
            found += 1;
        }
    }
    assert!(found >= 15 && spanning >= 6, "{found}, {spanning}");
}

#[test]
fn the_search_avoids_a_character_that_one_equation_fixes() {
    let budget = Budget::default();
    let supports = [support(&[[0, 0], [1, 0], [9, 0]]), support(&[[0, 0], [7, 1], [2, 3], [0, 2]])];
    let grading = Grading::of(&supports, &budget).unwrap();
    let formulas = formula_pairs(&grading, &budget).unwrap();
    let pair = &searched_pairs_in_full(&grading, formulas.last().unwrap(), &budget).unwrap()[0];
    let monomials = grading.variety.monomials(&pair.alpha0, &budget).unwrap();
    assert!(monomials.iter().any(|m| m[1] != monomials[0][1]));
}

#[test]
fn the_search_halves_the_rows_in_three_variables() {
    let (budget, mut rng) = (Budget::default(), Rng::with_seed(5));
    let ratio = |_| {
        let grading = random_grading(&mut rng, 3, 5, 3);
        let formulas = formula_pairs(&grading, &budget).unwrap();
        let to_beat = cheapest_spanning(&formulas);
        let searched = searched_pairs(&grading, to_beat, &budget).unwrap();
        searched.first().unwrap_or(to_beat).rows as f64 / to_beat.rows as f64
    };
    let mean = (0..12).map(ratio).product::<f64>().powf(1.0 / 12.0);
    assert!(mean < 0.5, "{mean}");
}

#[test]
fn a_thin_polygon_with_large_exponents_has_pairs() {
    let thin = support(&[[0, 0], [1009, 1000], [2017, 1999], [5, 3]]);
    let grading = Grading::of(&[thin, support(&[[0, 0], [113, 112]])], &Budget::default()).unwrap();
    let pairs = formula_pairs(&grading, &Budget::default()).unwrap();
    assert!(pairs.iter().any(|pair| pair.very_ample && pair.base_point_free));
}

#[test]
fn a_safe_pair_is_listed_even_when_it_is_too_large_to_count() {
    let pyramid = cube_points(12, 1, |m| m[0].max(m[1]) + m[2..].iter().sum::<i32>() <= 1);
    let (_, pairs) = pairs_of(&vec![pyramid; 12]);
    assert!(pairs[0].rows < u64::MAX);
    assert_eq!(pairs.iter().find(|pair| pair.very_ample).unwrap().rows, u64::MAX);
}
