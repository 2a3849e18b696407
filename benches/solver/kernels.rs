//! The share of the core's peak that the tracker's elimination reaches, on each set of vector instructions.

#[path = "../../src/sources/paths/elimination.rs"]
#[expect(dead_code, reason = "the tracker uses the rest")]
mod elimination;
#[path = "../../src/arith/lanes.rs"]
#[expect(dead_code, reason = "the tracker uses the rest")]
mod lanes;

use std::hint::black_box;

use num_complex::Complex64;
use pulp::{Arch, Simd};

use crate::measure::seconds;
use elimination::EXTRA_COLUMNS;
use lanes::{Lanes, dispatched};

/// Enough independent sums to hide the latency of each.
const CHAINS: usize = 12;
const ROUNDS: usize = 10_000;

dispatched!(fn peak = peak_in(factor: f64));
dispatched!(fn solve = solve_in(work: &'a mut Lanes, matrix: &'a Lanes, sizes: &'a Lanes));

#[inline(always)]
fn peak_in<S: Simd>(simd: S, factor: f64) {
    let factor = simd.splat_f64s(factor);
    let mut sums = black_box([factor; CHAINS]);
    for _ in 0..ROUNDS {
        for sum in &mut sums {
            *sum = simd.mul_add_e_f64s(*sum, factor, factor);
        }
    }
    black_box(sums);
}

#[inline(always)]
fn solve_in<S: Simd>(simd: S, work: &mut Lanes, matrix: &Lanes, sizes: &Lanes) {
    work.pairs_mut::<S>().copy_from_slice(matrix.pairs::<S>());
    elimination::solve::<S, 2>(simd, work.pairs_mut::<S>(), sizes.pairs::<S>());
}

fn instruction_sets() -> Vec<(&'static str, Arch)> {
    #[cfg(target_arch = "x86_64")]
    let sets = [
        ("AVX2", pulp::x86::V3::try_new().map(Arch::V3)),
        ("AVX-512", pulp::x86::V4::try_new().map(Arch::V4)),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let sets = [("native", Some(Arch::new()))];
    sets.into_iter().filter_map(|(name, arch)| Some((name, arch?))).collect()
}

pub fn share_of_the_peak() {
    println!("| instructions | 6 unknowns | 13 | 20 | 40 |\n|---|--:|--:|--:|--:|");
    let mut rng = fastrand::Rng::with_seed(1);
    for (name, arch) in instruction_sets() {
        let each = seconds(0.2, || peak(arch, 0.5)) / (ROUNDS * CHAINS) as f64;
        let mut random = |len: usize| {
            let mut lanes = Lanes::new(arch, len);
            for k in 0..len * lanes.width() {
                lanes.set(k % len, k / len, Complex64::cis(rng.f64() * std::f64::consts::FRAC_PI_3));
            }
            lanes
        };
        let shares = [6, 13, 20, 40].map(|n: usize| {
            let [mut work, matrix, sizes] =
                [n * (n + EXTRA_COLUMNS), n * (n + EXTRA_COLUMNS), n].map(&mut random);
            let time =
                seconds(0.2, || (0..100).for_each(|_| solve(arch, &mut work, &matrix, &sizes))) / 100.0;
            // A complex product takes four instructions.
            let useful = 4 * ((n * n * n - n) / 3 + 2 * n * n);
            format!("{:.0}%", 100.0 * useful as f64 * each / time)
        });
        println!("| {name} | {} |", shares.join(" | "));
    }
}
