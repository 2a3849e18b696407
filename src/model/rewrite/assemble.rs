//! From the statements of a text to the supports and coefficients of a system.

use std::sync::Arc;

use super::expand::Scope;
use super::form::{Algebra, Form};
use super::helpers::Rewriter;
use super::substitution::Curve;
use super::{Mode, Rewriting, Unit, Unknown};
use crate::arith::Gaussian;
use crate::model::{
    Coefficient, Fault, MAX_EXPONENT_ENTRIES, Parsed, Polynomial, Provenance, Relation, Ring, Role, Source,
    System, TERM_BYTES, Text, Value, name_of, quote,
};
use crate::poly::Support;
use crate::program::Step;

/// Each change of mode takes one, and so does each change of the units.
const MAX_READINGS: usize = 12;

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
    /// value become the inputs of the derivation.
    pub fn of(text: &Text) -> Parsed<Self> {
        let (mut mode, mut divisors) = (text.mode, vec![None; text.variables.len()]);
        let (is_closed, mut too_large) = (text.values.iter().all(Option::is_some), None);
        for _ in 0..MAX_READINGS {
            let algebra = Algebra::new(Ring::for_source(&text.source), is_closed && !mode.split);
            let mut rewriter = Rewriter::new(algebra, divisors, mode);
            let outcome = rewriter.assemble(text);
            divisors = rewriter.divisors_needed();
            match outcome {
                Err(fault) if fault.is_beyond_algebra() && divisors == rewriter.divisors => {
                    return Err(fault);
                }
                Err(_) if rewriter.must_restart => mode = rewriter.mode,
                _ if divisors != rewriter.divisors => {}
                Ok((skeleton, coefficients)) => {
                    let (ring, mode) = (rewriter.algebra.ring, rewriter.mode);
                    return Ok(Self { skeleton, coefficients, ring, mode });
                }
                Err(fault) if fault.is_limit() && !mode.lifts && text.source.has_definitions() => {
                    (mode, too_large) = (Mode { lifts: true, ..rewriter.mode }, Some(fault));
                }
                Err(fault) => return Err(too_large.filter(|_| fault.is_limit()).unwrap_or(fault)),
            }
        }
        Err(Fault::not_algebraic("the unknowns under functions have no common units"))
    }

    /// The system, where every parameter has a value.
    pub fn finish(mut self, text: &Text) -> Parsed<System> {
        let mut system = filled(self.skeleton, &self.coefficients, &mut self.ring)?;
        system.rewriting.iter().try_for_each(|rewriting| rewriting.check_spans(&text.variables))?;
        if system.needs_text(text) || !text.values.is_empty() {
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
    let algebra = Algebra::new(Ring::for_source(source), false);
    let mut rewriter = Rewriter::new(algebra, Vec::new(), Mode::default());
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
            if scope.definitions[k].1 == 0 || matches!(statement.role, Role::Objective(_)) {
                continue;
            }
            let mut form = self.expand(&mut scope, source.code_of(statement))?;
            let mut file = || {
                self.algebra.ring.meter.hold(TERM_BYTES)?;
                if statement.role == Role::Definition {
                    scope.definitions[k].0 = self.define(std::mem::take(&mut form))?;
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
            // Where the unknowns are complex, a part or a modulus is real at every root.
            let is_part =
                self.mode.complex && !form.polynomial.is_constant() && self.has_real_coefficients(&form)?;
            self.mode.compares |= !is_part;
            let condition = self.comparison(form, relation).map_err(|fault| fault.or_at(at))?;
            self.conditions.push(condition);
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

    /// The column of each symbol, and what the user's unknowns are there. A substituted one has no column.
    fn columns(&self) -> (Vec<Option<usize>>, Vec<Unknown>) {
        let mut columns = vec![None; self.symbol_count()];
        for unknown in 0..self.unknowns {
            columns[self.substitution(unknown as u32).map_or(unknown, |known| known.symbol as usize)] =
                Some(unknown);
        }
        let free = columns
            .iter_mut()
            .zip(0..)
            .filter(|(column, symbol)| column.is_none() && self.substitution(*symbol).is_none());
        free.zip(self.unknowns..).for_each(|((column, _), next)| *column = Some(next));
        let column = |symbol: usize| columns[symbol].unwrap_or_default();
        let unknowns = (0..self.unknowns)
            .map(|unknown| {
                match self.substitution(unknown as u32).map(|s| (s.curve, s.symbol as usize + 1)) {
                    Some((Curve::Circle, second)) => Unknown::Angle { sine: column(second) },
                    Some((Curve::Exponential, second)) => Unknown::Exponential { excess: column(second) },
                    None if self.mode.complex => {
                        Unknown::Complex { imaginary: column(self.unknowns + unknown) }
                    }
                    None => Unknown::Plain,
                }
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
        // What is not algebraic as written has no root at which a term is not real, which roots would allow.
        if unknowns.iter().any(|unknown| matches!(unknown, Unknown::Exponential { .. }))
            && !self.is_all_real()
        {
            return Err(Fault::not_algebraic(
                "an exponential beside roots or complex numbers is not algebraic",
            ));
        }
        if let Some(&pole) = self.poles.iter().find(|&&j| unknowns[j] != Unknown::Plain) {
            return Err(self.not_algebraic(pole as u32, text));
        }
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
            self.algebra.ring.meter.room_for(polynomial.len() * width)?;
            let mut support = Support::new(width);
            for (monomial, value) in polynomial.into_terms() {
                point.fill(0);
                for (symbol, power) in monomial {
                    point[columns[symbol as usize].ok_or_else(|| self.not_algebraic(symbol, text))?] = power;
                    self.mode.torus |= power < 0 && supports.len() < count;
                }
                support.push(&point);
                coefficients.push(value);
            }
            self.algebra.ring.meter.keep(support, &mut supports);
        }

        let mut names = text.variables.clone();
        names.extend((names.len()..width).map(Rewriting::name_of_helper));
        let provenance = Provenance { rounded: false, decimal_digits: text.source.decimal_digits };
        let mut system = System::from_terms(names, [], provenance);
        if width > self.unknowns || self.mode.real || self.mode.compares {
            let mut rewriting = Rewriting {
                unknowns,
                units: self.units()?,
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
        system.poles = std::mem::take(&mut self.poles);
        Ok((system, coefficients))
    }

    fn units(&mut self) -> Parsed<Vec<(usize, Unit)>> {
        let mut units = Vec::new();
        for (j, known) in self.substitutions.iter().enumerate() {
            if let Some(known) = known.as_ref().filter(|known| !known.unit.is_one()) {
                let (mut values, constants) = self.algebra.ring.finish(std::slice::from_ref(&known.unit))?;
                units.extend(values.pop().map(|value| (j, Unit { value, constants })));
            }
        }
        Ok(units)
    }

    /// The fault of a substituted unknown that also occurs by itself.
    fn not_algebraic(&self, symbol: u32, text: &Text) -> Box<Fault> {
        let name = quote(&text.variables[symbol as usize % self.unknowns]);
        let function = self.substitution(symbol).map_or("sin", |known| name_of(known.call));
        Fault::not_algebraic(format!(
            "{name} occurs both in `{function}` and by itself, which is not algebraic"
        ))
    }
}
