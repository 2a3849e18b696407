//! The standard monomials of a Gröbner basis, and the normal forms of their products with the variables.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Trace;
use super::monomials::{Monomial, Monomials};
use super::pairs::reducer;
use crate::budget::Budget;
use crate::error::Result;
use crate::linalg::{Field, Matrix, Shifts};

/// The rows of the forms are the standard monomials, ascending, and then the border, ascending.
pub(crate) struct Border {
    /// The multipliers are 1 and then the variables. The sources are the first standard monomials.
    pub shifts: Shifts,
    /// For each standard monomial after 1, a variable and the standard monomial that it multiplies.
    pub parents: Vec<(usize, usize)>,
    standard: usize,
    recipes: Vec<Recipe>,
    /// The standard monomial of each free column in the leading monomials' normal forms.
    lead_columns: Vec<Option<u32>>,
}

enum Recipe {
    Leading { leader: usize },
    Multiple { variable: usize, of: usize },
}

impl Trace {
    /// The standard monomials of the degree after that of `layer`, ascending.
    fn next_layer(&self, layer: &[Monomial], table: &mut Monomials) -> Vec<Monomial> {
        let mut next = Vec::new();
        for &monomial in layer {
            let last_used = table.exponents(monomial).iter().rposition(|&e| e > 0).unwrap_or(0);
            for j in last_used..table.variables() {
                let variable = table.variable(j);
                let product = table.product(monomial, variable);
                next.extend(reducer(&self.leaders, product, table).is_none().then_some(product));
            }
        }
        next.sort_unstable_by(|&a, &b| table.compare(a, b));
        next
    }

    /// The standard monomials by degree, until there are no more or `enough` says so.
    fn layers(
        &self,
        table: &mut Monomials,
        enough: impl Fn(&[Vec<Monomial>]) -> bool,
        budget: &Budget,
    ) -> Result<Vec<Vec<Monomial>>> {
        let (mut layers, mut count) = (Vec::new(), 0);
        let mut layer =
            Vec::from_iter(reducer(&self.leaders, Monomials::ONE, table).is_none().then_some(Monomials::ONE));
        while !layer.is_empty() && !enough(&layers) {
            count += layer.len();
            budget.check()?;
            budget.reserve(8.0 * (count as f64).powi(2), || {
                format!("a quotient ring of dimension {count} or more")
            })?;
            let next = self.next_layer(&layer, table);
            layers.push(std::mem::replace(&mut layer, next));
        }
        Ok(layers)
    }

    /// The standard monomials, ascending, if they are finitely many.
    pub fn standard_monomials(&self, budget: &Budget) -> Result<Vec<Vec<i32>>> {
        let mut table = self.table.clone();
        let layers = self.layers(&mut table, |_| false, budget)?;
        Ok(layers.iter().flatten().map(|&m| table.exponents(m).to_vec()).collect())
    }

    /// The border of all standard monomials, or of those up to a degree.
    pub fn border(&self, degree: Option<usize>, budget: &Budget) -> Result<Border> {
        let mut table = self.table.clone();
        let layers =
            self.layers(&mut table, |layers| degree.is_some_and(|d| layers.len() > d + 1), budget)?;
        let sources: usize = layers.iter().take(degree.map_or(usize::MAX, |d| d + 1)).map(Vec::len).sum();
        let standard = layers.concat();
        let mut rows: FxHashMap<Monomial, u32> = standard.iter().copied().zip(0..).collect();
        let variables: Vec<Monomial> = (0..table.variables()).map(|j| table.variable(j)).collect();
        let mut products = standard[..sources].to_vec();
        for &variable in &variables {
            products.extend(standard[..sources].iter().map(|&m| table.product(m, variable)));
        }
        let outside: FxHashSet<Monomial> =
            products.iter().copied().filter(|m| !rows.contains_key(m)).collect();
        let mut border = Vec::from_iter(outside);
        border.sort_unstable_by(|&a, &b| table.compare(a, b));
        rows.extend(border.iter().copied().zip(standard.len() as u32..));

        // The last variable that will do is the cheapest: most of its products are standard.
        let mut last_divisor = |m: Monomial, wanted: &dyn Fn(usize) -> bool| {
            (0..variables.len()).rev().find_map(|j| {
                let row = *(table.exponents(m)[j] > 0)
                    .then(|| rows.get(&table.quotient(m, variables[j])))?? as usize;
                wanted(row).then_some((j, row))
            })
        };
        let parents = standard.iter().filter_map(|&m| last_divisor(m, &|_| true)).collect();
        let recipes = (border.iter())
            .map(|&m| match last_divisor(m, &|row| row >= standard.len()) {
                Some((variable, row)) => Recipe::Multiple { variable, of: row - standard.len() },
                None => Recipe::Leading {
                    leader: self.leaders.iter().take_while(|leader| leader.monomial != m).count(),
                },
            })
            .collect();
        let lead_columns =
            self.leads.free.iter().map(|&k| rows.get(&self.leads.monomials[k as usize]).copied()).collect();
        let shifts = Shifts::new(variables.len() + 1, sources, products.iter().map(|m| rows[m]).collect());
        Ok(Border { shifts, parents, standard: standard.len(), recipes, lead_columns })
    }
}

impl Border {
    /// The rows and columns of the forms.
    pub fn shape(&self) -> [usize; 2] {
        [self.standard + self.recipes.len(), self.standard]
    }

    /// About how many multiplications `forms` takes.
    pub fn operations(&self) -> f64 {
        let dense =
            |j: usize| self.shifts.of(j + 1).iter().filter(|&&row| row as usize >= self.standard).count();
        let dense: Vec<usize> = (0..self.shifts.multipliers() - 1).map(dense).collect();
        let cost = |recipe: &Recipe| {
            if let Recipe::Multiple { variable, .. } = recipe { dense[*variable] } else { 1 }
        };
        self.recipes.iter().map(cost).sum::<usize>() as f64 * self.standard as f64 / 2.0
    }

    /// All normal forms from those of the leading monomials, each from smaller ones, as in FGLM.
    pub fn forms<T: Field>(&self, leads: &Matrix<T>, budget: &Budget) -> Result<Matrix<T>> {
        let mut forms: Vec<Vec<T>> = Vec::with_capacity(self.recipes.len());
        for (done, recipe) in self.recipes.iter().enumerate() {
            budget.advance(done, self.recipes.len())?;
            let mut form = vec![T::ZERO; self.standard];
            match *recipe {
                Recipe::Leading { leader } => {
                    let columns =
                        self.lead_columns.iter().enumerate().filter_map(|(k, row)| Some((k, (*row)?)));
                    columns.for_each(|(k, row)| form[row as usize] = leads[(leader, k)]);
                }
                Recipe::Multiple { variable, of } => {
                    for (&c, &row) in
                        forms[of].iter().zip(self.shifts.of(variable + 1)).filter(|(c, _)| **c != T::ZERO)
                    {
                        match (row as usize).checked_sub(self.standard) {
                            None => form[row as usize] = form[row as usize] + c,
                            // A later form can only be asked for by an entry that is not finite.
                            Some(earlier) => T::subtract_multiple(
                                &mut form,
                                -c,
                                forms.get(earlier).map_or(&[], Vec::as_slice),
                            ),
                        }
                    }
                }
            }
            form.truncate(form.iter().rposition(|&c| c != T::ZERO).map_or(0, |last| last + 1));
            forms.push(form);
        }
        let mut matrix = Matrix::zeros(self.shape()[0], self.standard);
        (0..self.standard).for_each(|k| matrix[(k, k)] = T::ONE);
        for (i, form) in forms.into_iter().enumerate() {
            form.into_iter().enumerate().for_each(|(j, c)| matrix[(self.standard + i, j)] = c);
        }
        Ok(matrix)
    }
}
