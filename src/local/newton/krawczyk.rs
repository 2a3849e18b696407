//! The verdict on a point at which Newton's method has ended: whether a box around it holds exactly one root.

use super::{Newton, Outcome, bound_product, vanishing};
use crate::linalg::{Field, Real, Scalar};
use crate::local::enclosure::ACCURACY;
use crate::local::terms::Terms;

/// Half of the residual that the manual promises at a simple root.
const RESIDUAL: f64 = 5e-14;

impl<R: Real> Newton<R> {
    #[inline(always)]
    pub(super) fn test(&mut self, program: &Terms) -> Outcome {
        let residual = self.at.relative_residual();
        let roundings = program.equations.iter().fold(0.0, |most, equation| equation.roundings.max(most));
        // A square system has a root in the box, but any other has only a least-squares point there. Zeros
        // and the last step leave up to the condition number times the rounding.
        let vanishing =
            if R::LEVEL < 2 { R::from_double(4.0 * roundings) * R::epsilon() } else { vanishing() };
        if program.equations.len() > self.point.len() && residual > vanishing {
            return if residual < R::epsilon().square_root() {
                Outcome::IllConditioned
            } else {
                Outcome::NoRoot
            };
        }
        let mut coordinates = self.point.iter().zip(&self.floor).filter(|(x, _)| **x != R::Complex::ZERO);
        let accurate = coordinates.all(|(x, &floor)| floor <= x.bound() * R::from_double(ACCURACY));
        match (self.encloses_one_root(program), accurate && residual <= R::from_double(RESIDUAL)) {
            (false, _) => Outcome::IllConditioned,
            (true, false) => Outcome::Rough,
            (true, true) => Outcome::Accurate,
        }
    }

    /// Looks for a radius at which `z ↦ z - Y f(z)` maps the box into itself and contracts it.
    #[inline(always)]
    fn encloses_one_root(&mut self, program: &Terms) -> bool {
        let variables = self.point.len();
        let uncertainty = |i: usize| R::from_double(program.equations[i].roundings) * R::epsilon();
        let misfit = self.at.values.iter().zip(&self.at.majorants).enumerate();
        bound_product(
            &self.inverse,
            misfit.map(|(i, (f, &size))| f.bound() + size * uncertainty(i)),
            &mut self.offsets,
        );
        // A box of no width would say nothing of the Jacobian.
        let least = self
            .offsets
            .iter()
            .fold(R::ONE, |least, &offset| if offset > R::ZERO && offset < least { offset } else { least });
        self.offsets.iter_mut().for_each(|offset| *offset = offset.larger(least * R::epsilon()));

        self.normal.reset(variables, variables);
        for k in 0..variables {
            if self.deadline.has_passed() {
                return false;
            }
            self.normal[(k, k)] = R::Complex::ONE;
            for (i, &entry) in
                self.at.jacobian.column(k).iter().enumerate().filter(|(_, entry)| **entry != R::Complex::ZERO)
            {
                R::Complex::subtract_multiple_inline(
                    self.normal.column_mut(k),
                    entry,
                    self.inverse.column(i),
                );
            }
        }
        self.radius.clear();
        self.radius.extend(self.offsets.iter().map(|&offset| offset + offset));
        for _ in 0..4 + variables.min(8) {
            self.at.derivative_bounds(program, &self.radius, &mut self.bounds);
            let change =
                self.bounds.iter().enumerate().map(|(i, &[first, second])| second + first * uncertainty(i));
            bound_product(&self.inverse, change, &mut self.growth);
            for (k, &r) in self.radius.iter().enumerate() {
                self.growth
                    .iter_mut()
                    .zip(self.normal.column(k))
                    .for_each(|(sum, entry)| *sum = *sum + entry.bound() * r);
            }
            if self.growth.iter().zip(&self.radius).all(|(&growth, &r)| growth + growth <= r) {
                return self.radius.iter().all(|r| r.size().is_finite());
            }
            self.radius
                .iter_mut()
                .zip(&self.growth)
                .for_each(|(r, &growth)| *r = r.larger(growth * R::from_double(3.0)));
        }
        false
    }
}
