//! From the statements of a text to the supports and coefficients of a system.

use std::sync::Arc;

use super::expand::Scope;
use super::form::{Algebra, Form};
use super::helpers::Rewriter;
use super::{Condition, Mode, Rewriting, Unknown};
use crate::arith::Gaussian;
use crate::model::{
    Coefficient, Fault, MAX_EXPONENT_ENTRIES, Meter, Parsed, Polynomial, Provenance, Relation, Ring, Role,
    Source, System, TERM_BYTES, Text, Value, name_of, quote,
};
use crate::poly::Support;
use crate::program::Step;

/// A system whose coefficients are not numbers yet.
pub(crate) struct Expansion {
    /// It has no values, nor have its probes.
    pub skeleton: System,
    /// Those of the equations, then those of the probes.
    pub coefficients: Vec<Coefficient>,
    pub ring: Ring,
    pub mode: Mode,
}

impl Expansion {
    /// Expands the text in the weakest mode that suffices, from its own on. The parameters that have no
    /// value become the inputs of the derivation, and `sample` has a value for each.
    pub fn of(text: &Text, sample: &[Gaussian]) -> Parsed<Self> {
        let mut mode = text.mode;
        loop {
            let ring = Ring::new(Meter::new(text.source.bytes), sample.to_vec());
            let algebra = Algebra::new(ring, sample.is_empty() && !mode.split);
            let mut rewriter = Rewriter::new(algebra, text.variables.len(), mode);
            match rewriter.assemble(text) {
                Ok((skeleton, coefficients)) => {
                    return Ok(Self {
                        skeleton,
                        coefficients,
                        ring: rewriter.algebra.ring,
                        mode: rewriter.mode,
                    });
                }
                Err(_) if rewriter.must_restart => mode = rewriter.mode,
                Err(fault) => return Err(fault),
            }
        }
    }

    /// The system, where every parameter has a value.
    pub fn finish(mut self, text: &Text) -> Parsed<System> {
        let mut system = filled(self.skeleton, &self.coefficients, &mut self.ring)?;
        if system.constants.is_some() || system.rewriting.is_some() || !text.values.is_empty() {
            system.text = Some(Arc::new(text.clone()));
        }
        Ok(system)
    }
}

/// A skeleton with its coefficients.
pub(crate) fn filled(mut system: System, coefficients: &[Coefficient], ring: &mut Ring) -> Parsed<System> {
    (system.values, system.constants) = ring.finish(coefficients)?;
    if let Some(rewriting) = &mut system.rewriting {
        let terms = system.supports.iter().map(Support::len).sum();
        Arc::make_mut(rewriting).values = system.values.split_off(terms);
    }
    Ok(system)
}

/// The value of a constant expression, and whether that is exact.
pub(crate) fn constant(source: &Source) -> Parsed<(Gaussian, bool)> {
    let algebra = Algebra::new(Ring::new(Meter::new(source.bytes), Vec::new()), false);
    let mut rewriter = Rewriter::new(algebra, 0, Mode::default());
    let value = rewriter.constant(source)?;
    Ok((rewriter.algebra.ring.value(&value)?, value.as_exact().is_some()))
}

impl Rewriter {
    fn constant(&mut self, source: &Source) -> Parsed<Coefficient> {
        let (parameters, definitions, stack) = Default::default();
        let mut scope = Scope { source, columns: &[], parameters, definitions, stack };
        let mut value = self.expand(&mut scope, &source.code).map_err(Fault::without_place)?;
        Ok(self.algebra.as_constant(&mut value)?.unwrap_or_default())
    }

    fn parameters(&mut self, text: &Text) -> Parsed<Vec<Coefficient>> {
        let (mut parameters, mut inputs) = (Vec::with_capacity(text.values.len()), 0..);
        for value in &text.values {
            parameters.push(match value {
                Some(Value::Exact(value)) => Coefficient::exact(value.clone()),
                Some(Value::Written(source)) => self.constant(source)?,
                None => {
                    let input = Step::Input(inputs.next().unwrap_or_default());
                    Coefficient::Derived(1, self.algebra.ring.record(input)?)
                }
            });
        }
        Ok(parameters)
    }

    /// The user's equations, settled. The conditions are noted on the way.
    fn statements(&mut self, text: &Text) -> Parsed<Vec<Form>> {
        let source = &*text.source;
        let definitions = source.uses().into_iter().map(|uses| (Form::default(), uses)).collect();
        let parameters = self.parameters(text)?;
        let mut scope = Scope { source, columns: &text.columns, parameters, definitions, stack: Vec::new() };
        let (mut equations, mut comparisons) = (Vec::new(), Vec::new());
        for (k, statement) in source.statements.iter().enumerate() {
            if scope.definitions[k].1 == 0 {
                continue;
            }
            let mut form = self.expand(&mut scope, source.code_of(statement))?;
            let mut file = || {
                self.algebra.ring.meter.hold(TERM_BYTES)?;
                if statement.role == Role::Definition {
                    self.algebra.share(&mut form)?;
                    scope.definitions[k].0 = std::mem::take(&mut form);
                    return Ok(());
                }
                form.polynomial.settle(&mut self.algebra.ring)?;
                let form = std::mem::take(&mut form);
                match statement.role {
                    Role::Condition(Relation::NotEqual) if form.polynomial.len() == 0 => {
                        return Err(Fault::unplaced(
                            "the two sides of `!=` are always equal, as if it divided by zero",
                        ));
                    }
                    Role::Condition(Relation::NotEqual) => {
                        self.keep_poles().and_then(|()| self.reciprocal(form)).map(drop)?
                    }
                    Role::Condition(relation) => comparisons.push((form, relation, statement.at)),
                    _ => equations.push(form),
                }
                Ok(())
            };
            file().map_err(|fault: Box<Fault>| fault.or_at(statement.at))?;
        }
        // Only now is it known which unknowns are angles.
        for (form, relation, at) in comparisons {
            let condition = self.bound_on_angle(&form, relation).and_then(|bound| match bound {
                Some(condition) => Ok(condition),
                None => Ok(Condition::Sign(self.probe(form)?, relation)),
            });
            self.conditions.push(condition.map_err(|fault| fault.or_at(at))?);
            self.mode.compares = true;
        }
        Ok(equations)
    }

    /// The equations between real symbols, where the unknowns are split.
    fn split(&mut self, forms: Vec<Form>) -> Parsed<Vec<Form>> {
        let mut equations = Vec::with_capacity(forms.len());
        for mut form in forms {
            form.polynomial.settle(&mut self.algebra.ring)?;
            if self.mode.split {
                let parts = [self.algebra.part(&form, true)?, self.algebra.part(&form, false)?];
                equations.extend(parts.into_iter().filter(|part| part.polynomial.len() > 0));
                self.algebra.release(form);
            } else if self.mode.real && !self.has_real_coefficients(&form)? {
                return self.restart(Mode { split: true, ..self.mode });
            } else {
                equations.push(form);
            }
        }
        Ok(equations)
    }

    /// The column of each symbol, and what the user's unknowns are there. An angle itself has no column.
    fn columns(&self) -> (Vec<Option<usize>>, Vec<Unknown>) {
        let mut columns = vec![None; self.symbol_count()];
        for unknown in 0..self.unknowns {
            columns[self.angle_of(unknown as u32).map_or(unknown, |angle| angle.cosine as usize)] =
                Some(unknown);
        }
        let free = columns
            .iter_mut()
            .zip(0..)
            .filter(|(column, symbol)| column.is_none() && self.angle_of(*symbol).is_none());
        free.zip(self.unknowns..).for_each(|((column, _), next)| *column = Some(next));
        let column = |symbol: usize| columns[symbol].unwrap_or_default();
        let unknowns = (0..self.unknowns)
            .map(|unknown| match self.angle_of(unknown as u32) {
                Some(angle) => Unknown::Angle { sine: column(angle.cosine as usize + 1) },
                None if self.mode.complex => Unknown::Complex { imaginary: column(self.unknowns + unknown) },
                None => Unknown::Plain,
            })
            .collect();
        (columns, unknowns)
    }

    fn assemble(&mut self, text: &Text) -> Parsed<(System, Vec<Coefficient>)> {
        let (own, helping) = (self.statements(text)?, std::mem::take(&mut self.equations));
        let end = text.source.statements.last().map_or(0, |statement| statement.at);
        let (mut equations, helping) = self
            .split(own)
            .and_then(|own| Ok((own, self.split(helping)?)))
            .map_err(|fault| fault.or_at(end))?;
        let own = equations.len();
        equations.extend(helping);
        let (columns, unknowns) = self.columns();
        let width = columns.iter().flatten().count();
        let circuit = self.algebra.written(&equations, &columns).map_err(|fault| fault.or_at(end))?;

        let polynomials = equations.iter().map(|form| &form.polynomial).chain(&self.probes);
        let terms: usize = polynomials.map(Polynomial::len).sum();
        if terms * width > MAX_EXPONENT_ENTRIES {
            return Err(Fault::limit(format!(
                "{terms} terms times {width} variables pass the limit of {MAX_EXPONENT_ENTRIES}"
            )));
        }
        let (count, probes) = (equations.len(), std::mem::take(&mut self.probes));
        let (mut supports, mut coefficients, mut point) =
            (Vec::new(), Vec::with_capacity(terms), vec![0; width]);
        for polynomial in equations.into_iter().map(|form| form.polynomial).chain(probes) {
            let mut support = Support::new(width);
            for (monomial, value) in polynomial.into_terms() {
                point.fill(0);
                for (symbol, power) in monomial {
                    point[columns[symbol as usize].ok_or_else(|| self.not_algebraic(symbol, text))?] = power;
                    self.mode.torus |= power < 0;
                }
                support.push(&point);
                coefficients.push(value);
            }
            supports.push(support);
        }

        let mut names = text.variables.clone();
        names.extend((names.len()..width).map(Rewriting::name_of_helper));
        let provenance = Provenance { rounded: false, decimal_digits: text.source.decimal_digits };
        let mut system = System::from_terms(names, [], provenance);
        if width > self.unknowns || self.mode.real || self.mode.compares {
            let mut rewriting = Rewriting {
                unknowns,
                equations: own,
                probes: supports.split_off(count),
                conditions: std::mem::take(&mut self.conditions),
                real_only: self.mode.real || self.mode.compares,
                split: self.mode.split,
                ..Rewriting::default()
            };
            coefficients.resize(terms + rewriting.probe_coordinates(width), Coefficient::ONE);
            system.rewriting = Some(Arc::new(rewriting));
        }
        (system.supports, system.circuit, system.on_torus) =
            (supports, circuit.map(Arc::new), self.mode.torus);
        Ok((system, coefficients))
    }

    /// The fault of an angle that also occurs by itself.
    fn not_algebraic(&self, symbol: u32, text: &Text) -> Box<Fault> {
        let name = quote(&text.variables[symbol as usize % self.unknowns]);
        let (function, at) =
            self.angle_of(symbol).map_or(("sin", 0), |angle| (name_of(angle.call), angle.at));
        Fault::not_algebraic(format!(
            "{name} occurs both in `{function}` and by itself, which is not algebraic"
        ))
        .or_at(at)
    }
}
