//! Models with real unknowns, for the tests and the benchmarks of the interval search.

fn lines(count: usize, line: impl FnMut(usize) -> String) -> String {
    Vec::from_iter((0..count).map(line)).join("\n") + "\n"
}

fn sum(terms: impl Iterator<Item = String>) -> String {
    Vec::from_iter(terms).join(" + ")
}

/// Bratu's problem on `n` nodes. It has two solutions for a heat below 3.5, and none above.
pub fn ignition(n: usize, heat: f64) -> String {
    let u = |k: usize| if (1..=n).contains(&k) { format!("u{k}") } else { "0".into() };
    lines(n, |k| {
        let (left, own, right) = (u(k), u(k + 1), u(k + 2));
        format!("{left} - 2*{own} + {right} + {heat}*exp({own})/{} = 0; 0 <= {own} <= 20", (n + 1).pow(2))
    })
}

/// Broyden's banded function.
pub fn banded(n: usize) -> String {
    lines(n, |k| {
        let others =
            (k.saturating_sub(5)..n.min(k + 2)).filter(|&j| j != k).map(|j| format!("x{j}*(1 + x{j})"));
        format!("x{k}*(2 + 5*x{k}^2) + 1 = {}; -100 <= x{k} <= 100", sum(others))
    })
}

/// The equilibria of a network whose cells excite themselves. No bounds are given.
pub fn neurons(n: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    lines(n, |k| {
        let weight = |j: usize| {
            format!("({:.3})*tanh(x{j})", 1.4 * (rng.f64() - 0.5) + if j == k { 1.8 } else { 0.0 })
        };
        format!("x{k} = {} + 0.1", sum((0..n).map(weight)))
    })
}

/// Each gene represses the next, with fitted exponents. An even ring is a switch.
pub fn gene_ring(n: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    lines(n, |k| {
        let (rate, exponent) = (4.0 + 5.0 * rng.f64(), 1.7 + 1.3 * rng.f64());
        format!("x{k} = {rate:.2}/(1 + x{}^{exponent:.3}); x{k} > 0", (k + 1) % n)
    })
}

/// Heads and flows in a square grid, under the law of Hazen and Williams. There is one solution.
pub fn pipe_grid(side: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let neighbours = |a: usize| [(a, a + 1), (a, a + side)];
    let is_pipe = |&(a, b): &(usize, usize)| b < side * side && (b - a == side || b % side > 0);
    let pipes: Vec<_> = (0..side * side).flat_map(neighbours).filter(is_pipe).collect();
    let head = |node: usize| if node == 0 { "100".into() } else { format!("h{node}") };
    let losses = lines(pipes.len(), |k| {
        let (from, to, resistance) = (head(pipes[k].0), head(pipes[k].1), 0.1 + 0.9 * rng.f64());
        format!("{from} - {to} = {resistance:.3}*q{k}*abs(q{k})^0.852; -20 <= q{k} <= 20")
    });
    let balances = lines(side * side - 1, |k| {
        let flow = |(j, &(a, b)): (usize, &(usize, usize))| {
            [a, b].contains(&(k + 1)).then(|| format!("({})*q{j}", if b == k + 1 { 1 } else { -1 }))
        };
        format!("{} = 0.5; 0 <= h{} <= 100", sum(pipes.iter().enumerate().filter_map(flow)), k + 1)
    });
    losses + &balances
}

/// The angles at which an inverter switches, so that its first `n - 1` harmonics vanish.
pub fn switching_angles(n: usize) -> String {
    let mut harmonics = (1..).step_by(2).filter(|h| h % 3 != 0);
    let equations = lines(n, |k| {
        let h = harmonics.next().unwrap();
        let terms = (0..n).map(|j| format!("({})*cos({h}*t{j})", if j % 2 == 0 { 1 } else { -1 }));
        format!("{} = {}", sum(terms), if k == 0 { 0.55 } else { 0.0 })
    });
    equations + &format!("0 < {} < pi/2", Vec::from_iter((0..n).map(|j| format!("t{j}"))).join(" < "))
}
