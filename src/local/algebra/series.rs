//! Power series at a point, cut off at an order. The monomials are those of a monoid: that of the
//! variables at a smooth point, or that of a cone at a singular point of a toric variety.

use rustc_hash::FxHashMap;

use super::twin::Twin;
use crate::linalg::Scalar;
use crate::poly::MonomialKeys;

/// The terms that are not exactly zero, by the number of their monomial, ascending.
pub(super) type Series<C> = Vec<(u32, Twin<C>)>;

/// The monomials that are no product of more than `depth` generators, by the most that they are.
pub(super) struct Monoid {
    pub depth: usize,
    pub orders: Vec<usize>,
    /// The number of each generator.
    pub generators: Vec<u32>,
    keys: Vec<u64>,
    numbers: FxHashMap<u64, u32>,
}

/// The most generators that sum to `element`. A difference with no negative entry is in the monoid.
fn order(element: &[i32], generators: &[Vec<i32>], known: &mut FxHashMap<Vec<i32>, usize>) -> usize {
    if let Some(&order) = known.get(element) {
        return order;
    }
    let mut most = 0;
    for generator in generators.iter().filter(|generator| generator.iter().zip(element).all(|(g, e)| g <= e))
    {
        let rest: Vec<i32> = element.iter().zip(generator).map(|(e, g)| e - g).collect();
        most = most.max(1 + order(&rest, generators, known));
    }
    known.insert(element.to_vec(), most);
    most
}

impl Monoid {
    /// None if there are more than `most` monomials.
    pub fn new(generators: &[Vec<i32>], depth: usize, most: usize) -> Option<Self> {
        let dimension = generators.first().map_or(0, Vec::len);
        let hash = MonomialKeys::new(dimension, &mut fastrand::Rng::with_seed(0));
        let numbers = FxHashMap::from_iter([(0, 0)]);
        let mut monoid = Self { depth, orders: vec![0], generators: Vec::new(), keys: vec![0], numbers };
        let (mut layer, mut known) = (vec![vec![0; dimension]], FxHashMap::default());
        for wanted in 1..=depth {
            for element in std::mem::take(&mut layer) {
                for generator in generators {
                    let sum: Vec<i32> = element.iter().zip(generator).map(|(e, g)| e + g).collect();
                    let key = hash.of(&sum);
                    if !monoid.numbers.contains_key(&key) && order(&sum, generators, &mut known) == wanted {
                        monoid.numbers.insert(key, monoid.keys.len() as u32);
                        monoid.keys.push(key);
                        monoid.orders.push(wanted);
                        layer.push(sum);
                    }
                }
                if monoid.keys.len() > most {
                    return None;
                }
            }
        }
        monoid.generators = generators.iter().map(|generator| monoid.numbers[&hash.of(generator)]).collect();
        Some(monoid)
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// None past the depth.
    pub fn product(&self, a: u32, b: u32) -> Option<u32> {
        self.numbers.get(&self.keys[a as usize].wrapping_add(self.keys[b as usize])).copied()
    }

    /// The terms up to an order. It also counts its multiplications.
    pub fn multiply<C: Scalar>(
        &self,
        a: &Series<C>,
        b: &Series<C>,
        order: usize,
        work: &mut f64,
    ) -> Series<C> {
        let mut sum = Sum::default();
        for (left, x) in a {
            let fits =
                |(right, _): &&(u32, _)| self.orders[*left as usize] + self.orders[*right as usize] <= order;
            for (right, y) in b.iter().take_while(fits) {
                if let Some(product) = self.product(*left, *right) {
                    sum.add(product, *x * *y);
                    *work += 1.0;
                }
            }
        }
        sum.into_series()
    }
}

/// A series that takes terms in any order.
struct Sum<C> {
    /// For each monomial, the place of its coefficient, if it has one.
    places: Vec<Option<u32>>,
    coefficients: Vec<Twin<C>>,
}

impl<C> Default for Sum<C> {
    fn default() -> Self {
        Self { places: Vec::new(), coefficients: Vec::new() }
    }
}

impl<C: Scalar> Sum<C> {
    fn add(&mut self, monomial: u32, term: Twin<C>) {
        self.places.resize(self.places.len().max(monomial as usize + 1), None);
        match &mut self.places[monomial as usize] {
            Some(place) => self.coefficients[*place as usize] = self.coefficients[*place as usize] + term,
            place => {
                *place = Some(self.coefficients.len() as u32);
                self.coefficients.push(term);
            }
        }
    }

    fn into_series(self) -> Series<C> {
        let mut series = Vec::with_capacity(self.coefficients.len());
        let terms =
            (0..).zip(self.places).filter_map(|(m, place)| Some((m, self.coefficients[place? as usize])));
        series.extend(terms.filter(|term| term.1 != Twin::ZERO));
        series
    }
}

/// The sum of terms in any order.
pub(super) fn collect<C: Scalar>(terms: impl IntoIterator<Item = (u32, Twin<C>)>) -> Series<C> {
    let mut sum = Sum::default();
    terms.into_iter().for_each(|(monomial, term)| sum.add(monomial, term));
    sum.into_series()
}

pub(super) fn scaled<C: Scalar>(series: &Series<C>, factor: Twin<C>) -> impl Iterator<Item = (u32, Twin<C>)> {
    series.iter().map(move |&(monomial, c)| (monomial, c * factor))
}

pub(super) fn coefficient<C: Scalar>(series: &Series<C>, monomial: u32) -> Twin<C> {
    series.binary_search_by_key(&monomial, |term| term.0).map_or(Twin::ZERO, |k| series[k].1)
}
