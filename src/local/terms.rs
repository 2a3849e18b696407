//! Polynomials compiled for evaluation: each monomial of the equations and their derivatives is one
//! product of two earlier ones, and each value is then a short sum.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::written::Written;
use crate::linalg::{Field, Matrix, Real, Scalar};
use crate::poly::{MonomialKeys, Support};

/// Monomial 0 is the constant, and the variables come next.
#[derive(Clone, Debug)]
pub(super) struct Terms {
    variables: usize,
    products: Vec<[u32; 2]>,
    /// How many of them the equations need, without their derivatives.
    for_terms: usize,
    pub term_monomials: Vec<u32>,
    pub(super) equations: Vec<Equation>,
    /// The term and exponent that each term of a derivative comes from.
    partial_sources: Vec<(u32, i32)>,
    partial_monomials: Vec<u32>,
    /// The row, column and terms of each entry of the Jacobian that is not identically zero.
    entries: Vec<(usize, usize, Range<usize>)>,
    pub(super) degree: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Equation {
    pub terms: Range<usize>,
    /// A bound on the rounding error of its value, in units of `ε Σ|c zᵐ|`.
    pub roundings: f64,
}

struct Builder {
    keys: MonomialKeys,
    numbers: FxHashMap<u64, u32>,
    products: Vec<[u32; 2]>,
}

impl Builder {
    fn monomial(&mut self, exponents: &[i32]) -> u32 {
        let key = self.keys.of(exponents);
        if let Some(&known) = self.numbers.get(&key) {
            return known;
        }
        let mut used = (0..exponents.len()).filter(|&j| exponents[j] > 0);
        let one_step = used.clone().find_map(|j| {
            Some([*self.numbers.get(&key.wrapping_sub(self.keys.of_variable(j)))?, j as u32 + 1])
        });
        let factors = one_step.unwrap_or_else(|| {
            // Halves, by variables and then by exponent, keep the recursion shallow.
            let (count, mut half) = (used.clone().count(), vec![0; exponents.len()]);
            used.by_ref()
                .take(count.div_ceil(2))
                .for_each(|j| half[j] = if count > 1 { exponents[j] } else { exponents[j] / 2 });
            let rest: Vec<i32> = exponents.iter().zip(&half).map(|(e, h)| e - h).collect();
            [self.monomial(&half), self.monomial(&rest)]
        });
        self.products.push(factors);
        let number = self.numbers.len() as u32;
        self.numbers.insert(key, number);
        number
    }
}

impl Terms {
    /// No exponent may be negative.
    pub fn new(variables: usize, supports: &[Support]) -> Self {
        let keys = MonomialKeys::new(variables, &mut fastrand::Rng::with_seed(0));
        let numbers = [0].into_iter().chain((0..variables).map(|j| keys.of_variable(j))).zip(0..).collect();
        let mut builder = Builder { keys, numbers, products: Vec::new() };
        let mut ascending: Vec<&[i32]> = supports.iter().flat_map(Support::iter).collect();
        ascending.sort_by_key(|m| m.iter().sum::<i32>());
        for monomial in ascending {
            builder.monomial(monomial);
        }
        let for_terms = builder.products.len();

        let (mut term_monomials, mut equations, mut entries) = (Vec::new(), Vec::new(), Vec::new());
        let (mut partial_sources, mut partial_monomials, mut lowered) = (Vec::new(), Vec::new(), Vec::new());
        for (i, support) in supports.iter().enumerate() {
            let terms = term_monomials.len()..term_monomials.len() + support.len();
            term_monomials.extend(support.iter().map(|m| builder.monomial(m)));
            for j in 0..variables {
                let start = partial_sources.len();
                for (term, m) in terms.clone().zip(support.iter()).filter(|(_, m)| m[j] > 0) {
                    lowered.clear();
                    lowered.extend_from_slice(m);
                    lowered[j] -= 1;
                    partial_sources.push((term as u32, m[j]));
                    partial_monomials.push(builder.monomial(&lowered));
                }
                entries.extend((start < partial_sources.len()).then_some((
                    i,
                    j,
                    start..partial_sources.len(),
                )));
            }
            equations.push(Equation {
                terms,
                roundings: (3 * support.total_degree()) as f64 + (support.len() + 1) as f64,
            });
        }
        let degree = supports.iter().map(Support::total_degree).max().unwrap_or(0) as f64;
        Self {
            variables,
            products: builder.products,
            for_terms,
            term_monomials,
            equations,
            partial_sources,
            partial_monomials,
            entries,
            degree,
        }
    }

    /// The factors of each monomial after the variables, as far as the equations need them.
    pub fn term_products(&self) -> &[[u32; 2]] {
        &self.products[..self.for_terms]
    }

    /// The multiplications in the values and the Jacobian.
    pub fn operations(&self) -> f64 {
        (self.products.len() + self.term_monomials.len() + self.partial_monomials.len()) as f64
    }

    #[inline(always)]
    fn monomials<T: Copy>(
        &self,
        one: T,
        point: impl Iterator<Item = T>,
        times: impl Fn(T, T) -> T,
        table: &mut Vec<T>,
    ) {
        table.clear();
        table.push(one);
        table.extend(point);
        table.resize(1 + self.variables + self.products.len(), one);
        for (k, &[a, b]) in self.products.iter().enumerate() {
            table[1 + self.variables + k] = times(table[a as usize], table[b as usize]);
        }
    }
}

/// A program's coefficients in one precision, and its values at the last point.
pub(super) struct Evaluation<R: Real> {
    pub coefficients: Vec<R::Complex>,
    partials: Vec<R::Complex>,
    moduli: Vec<R>,
    real: bool,
    monomials: Vec<R::Complex>,
    sizes: Vec<R>,
    jets: Vec<[R; 3]>,
    /// False if this precision's exponents cannot hold some coefficient.
    pub in_range: bool,
    pub values: Vec<R::Complex>,
    /// If set, it gives the values and all bounds.
    pub written: Option<Written<R>>,
    /// `Σ|c zᵐ|` for each equation, or what stands for it in the written form's rounding errors.
    pub majorants: Vec<R>,
    pub jacobian: Matrix<R::Complex>,
}

impl<R: Real> Default for Evaluation<R> {
    fn default() -> Self {
        Self {
            coefficients: Vec::new(),
            partials: Vec::new(),
            moduli: Vec::new(),
            real: true,
            monomials: Vec::new(),
            sizes: Vec::new(),
            jets: Vec::new(),
            in_range: true,
            values: Vec::new(),
            written: None,
            majorants: Vec::new(),
            jacobian: Matrix::default(),
        }
    }
}

impl<R: Real> Evaluation<R> {
    pub fn load(&mut self, program: &Terms, coefficients: impl Iterator<Item = R::Complex>) {
        self.coefficients.clear();
        self.coefficients.extend(coefficients);
        self.moduli.clear();
        self.moduli.extend(self.coefficients.iter().map(|c| c.modulus()));
        self.partials.clear();
        let partial = |&(term, exponent): &(u32, i32)| {
            self.coefficients[term as usize].scaled(R::from_double(exponent.into()))
        };
        self.partials.extend(program.partial_sources.iter().map(partial));
        self.real = self.coefficients.iter().all(|c| c.im() == R::ZERO);
        self.in_range = self.moduli.iter().all(|&size| size == R::ZERO || size.is_in_range());
    }

    /// Counts each term so many times in the majorants.
    pub fn weigh(&mut self, spreads: &[f64]) {
        self.moduli
            .iter_mut()
            .zip(spreads)
            .for_each(|(size, &spread)| *size = *size * R::from_double(spread));
    }

    #[inline(always)]
    fn sum(&self, coefficients: &[R::Complex], monomials: &[u32]) -> R::Complex {
        let mut sum = R::Complex::ZERO;
        if self.real {
            for (c, &m) in coefficients.iter().zip(monomials) {
                sum = sum + self.monomials[m as usize].scaled(c.re());
            }
        } else {
            for (&c, &m) in coefficients.iter().zip(monomials) {
                sum = sum + self.monomials[m as usize] * c;
            }
        }
        sum
    }

    /// Sets `values` and `majorants`.
    #[inline(always)]
    pub fn evaluate(&mut self, program: &Terms, point: &[R::Complex]) {
        self.values.clear();
        self.majorants.clear();
        if let Some(written) = &mut self.written {
            for ((value, error), equation) in written.evaluate(point).zip(&program.equations) {
                self.values.push(value);
                self.majorants.push(error / R::from_double(equation.roundings.sqrt()));
            }
            return;
        }
        program.monomials(
            R::Complex::ONE,
            point.iter().copied(),
            #[inline(always)]
            |a, b| a * b,
            &mut self.monomials,
        );
        program.monomials(
            R::ONE,
            point.iter().map(|x| x.modulus()),
            #[inline(always)]
            |a, b| a * b,
            &mut self.sizes,
        );
        for Equation { terms, .. } in &program.equations {
            let monomials = &program.term_monomials[terms.clone()];
            self.values.push(self.sum(&self.coefficients[terms.clone()], monomials));
            let mut majorant = R::ZERO;
            for (&c, &m) in self.moduli[terms.clone()].iter().zip(monomials) {
                majorant = majorant + c * self.sizes[m as usize];
            }
            self.majorants.push(majorant);
        }
    }

    /// Sets `jacobian`, at the point of the last `evaluate`.
    #[inline(always)]
    pub fn differentiate(&mut self, program: &Terms) {
        self.jacobian.reset(program.equations.len(), program.variables);
        if let Some(written) = &self.written {
            return written.differentiate(&mut self.jacobian);
        }
        for (i, j, terms) in &program.entries {
            self.jacobian[(*i, *j)] =
                self.sum(&self.partials[terms.clone()], &program.partial_monomials[terms.clone()]);
        }
    }

    /// The largest `|f| / Σ|c zᵐ|`, or one if it is not a number.
    pub fn relative_residual(&self) -> R {
        let ratios = self.values.iter().zip(&self.majorants).filter(|(_, size)| **size != R::ZERO);
        let ratios = ratios.map(|(f, &size)| f.modulus() / size);
        ratios.fold(R::ZERO, |most, ratio| if ratio <= R::ONE { most.larger(ratio) } else { R::ONE })
    }

    pub fn residual(&self) -> f64 {
        self.relative_residual().to_double()
    }

    /// For each equation, bounds on its first and second derivatives along any vector within `radius`,
    /// anywhere within `radius` of the last point.
    #[inline(always)]
    pub fn derivative_bounds(&mut self, program: &Terms, radius: &[R], bounds: &mut Vec<[R; 2]>) {
        if let Some(written) = &self.written {
            return *bounds = written.derivative_bounds(radius);
        }
        let start = self.sizes[1..].iter().zip(radius).map(|(&size, &r)| [size + r, r, R::ZERO]);
        program.monomials(
            [R::ONE, R::ZERO, R::ZERO],
            start,
            #[inline(always)]
            |a, b| [a[0] * b[0], a[0] * b[1] + a[1] * b[0], a[0] * b[2] + (a[1] + a[1]) * b[1] + a[2] * b[0]],
            &mut self.jets,
        );
        bounds.clear();
        for Equation { terms, .. } in &program.equations {
            let mut sums = [R::ZERO; 2];
            for (&c, &m) in self.moduli[terms.clone()].iter().zip(&program.term_monomials[terms.clone()]) {
                sums = [sums[0] + c * self.jets[m as usize][1], sums[1] + c * self.jets[m as usize][2]];
            }
            bounds.push(sums);
        }
    }
}
