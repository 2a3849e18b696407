//! Start systems for a product of degrees. An equation is the product, over the groups of variables, of
//! ℓᵈ − 1 for a linear form ℓ in the group. A root takes one factor of each equation, as many for each
//! group as it has variables. With one group, the forms are the coordinates.

use std::f64::consts::TAU;

use fastrand::Rng;
use num_complex::Complex64;

use super::equations::Equations;
use super::graph::{Graph, ONE, Precise, input};
use super::homotopy::Position;
use super::segment::Compiled;
use crate::geometry::lattice::ProductBound;
use crate::linalg::{Field, Matrix, Scalar, invert_small};

pub(super) struct Products {
    bound: ProductBound,
    /// For each equation, the weight of each variable in the form of its group.
    forms: Vec<Vec<Complex64>>,
    /// A state's digits say how many equations each group has had. These are the digits' units.
    strides: Vec<usize>,
    /// The roots that go on from each state.
    ways: Vec<u64>,
    pub system: Compiled,
}

impl Products {
    pub fn new(target: &Equations, bound: ProductBound, rng: &mut Rng) -> Self {
        let (n, ProductBound { groups, degrees, .. }) = (target.supports.len(), &bound);
        let (mut graph, mut values, mut forms) = (Graph::new(n), Vec::new(), Vec::new());
        let mut jacobian = Vec::new();
        for (i, degrees) in degrees.iter().enumerate() {
            let mut form = vec![Complex64::ZERO; n];
            let weight = Precise::from_complex64(Complex64::from_polar(target.size(i), TAU * rng.f64()));
            if let [degree] = degrees[..] {
                form[i] = Complex64::ONE;
                let lower = graph.power(input(i), degree as i32 - 1);
                let power = graph.product(lower, input(i));
                values.push(graph.sum(vec![(weight, power), (-weight, ONE)]));
                let slope = weight * Precise::from_double(degree.into());
                jacobian
                    .extend((0..n).map(|j| graph.sum(Vec::from_iter((i == j).then_some((slope, lower))))));
            } else {
                let mut product = ONE;
                for (group, &degree) in groups.iter().zip(degrees).filter(|(_, degree)| **degree > 0) {
                    // Unequal sizes keep the roots of different equations apart.
                    let size = ((rng.f64() - 0.5) / f64::from(degree)).exp() / (group.len() as f64).sqrt();
                    group.iter().for_each(|&j| form[j] = Complex64::from_polar(size, TAU * rng.f64()));
                    let linear = graph
                        .sum(group.iter().map(|&j| (Precise::from_complex64(form[j]), input(j))).collect());
                    let (power, scale) = (
                        graph.power(linear, degree as i32),
                        if product == ONE { weight } else { Precise::ONE },
                    );
                    let factor = graph.sum(vec![(scale, power), (-scale, ONE)]);
                    product = graph.product(product, factor);
                }
                values.push(product);
                jacobian.extend(graph.gradient(product, n));
            }
            forms.push(form);
        }
        let mut states = 1;
        let strides = groups.iter().map(|group| {
            let stride = states;
            states *= group.len() + 1;
            stride
        });
        let (strides, system) = (strides.collect(), Compiled::new(graph, values, jacobian));
        let mut products = Self { bound, forms, strides, ways: vec![1; states], system };
        for state in (0..states - 1).rev() {
            products.ways[state] =
                products.choices(state).fold(0, |sum, choice| choice.2.saturating_add(sum));
        }
        products
    }

    pub fn groups(&self) -> usize {
        self.bound.groups.len()
    }

    /// The groups that can take the next equation, with its degree there and the roots that follow.
    fn choices(&self, state: usize) -> impl Iterator<Item = (usize, u64, u64)> {
        let had = move |g: usize| state / self.strides[g] % (self.bound.groups[g].len() + 1);
        let degrees = &self.bound.degrees[(0..self.groups()).map(had).sum::<usize>()];
        (0..self.groups()).filter(move |&g| degrees[g] > 0 && had(g) < self.bound.groups[g].len()).map(
            move |g| {
                (g, degrees[g].into(), self.ways[state + self.strides[g]].saturating_mul(degrees[g].into()))
            },
        )
    }

    pub fn start(&self, mut path: u64) -> Option<Position> {
        let (mut state, mut chosen) = (0, vec![Vec::new(); self.groups()]);
        for i in 0..self.forms.len() {
            let (group, degree, _) = self
                .choices(state)
                .find(|choice| path.checked_sub(choice.2).map(|rest| path = rest).is_none())?;
            chosen[group].push((i, Complex64::cis(TAU * (path % degree) as f64 / degree as f64)));
            (path, state) = (path / degree, state + self.strides[group]);
        }
        if let [only] = &chosen[..] {
            return Some(Position::start(only.iter().map(|&(_, root)| root).collect()));
        }
        let mut point = vec![Complex64::ZERO; self.forms.len()];
        for (group, chosen) in self.bound.groups.iter().zip(chosen) {
            let mut matrix =
                Matrix::from_fn(group.len(), group.len(), |i, j| self.forms[chosen[i].0][group[j]]);
            invert_small(&mut matrix, &mut Vec::new()).then_some(())?;
            for (i, (_, value)) in chosen.into_iter().enumerate() {
                group.iter().zip(matrix.column(i)).for_each(|(&j, entry)| point[j] += entry * value);
            }
        }
        Some(Position::start(point))
    }
}
