//! A real set as equations in real columns, and walls: polynomials whose signs settle every condition.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::algebra::Polynomial;
use super::solves::{Solves, names};
use crate::error::Result;
use crate::model::System;
use crate::model::rewrite::{Condition, Rewriting, Unknown};
use crate::options::{Domain, Filter};

/// In turns, how far from the span of an angle a point is surely outside it.
const MARGIN: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// No point of the set lies on it.
    Open,
    /// The set keeps its limits on it.
    Closed,
    /// Neither need hold. The sine that bounds an angle also vanishes half a turn away.
    Mixed,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Wall {
    pub polynomial: Polynomial,
    pub kind: Kind,
}

pub(super) struct Region {
    pub columns: usize,
    pub equations: Vec<Polynomial>,
    pub walls: Vec<Wall>,
    pub filter: Filter,
    /// Some helper is a pair of columns, and a condition on it has two walls.
    pub has_pairs: bool,
    /// The user's unknowns.
    pub variables: Vec<String>,
    /// For the judge, who decides the conditions at each point.
    conditions: Option<(Rewriting, Vec<Polynomial>)>,
}

/// The helpers that need not be real where the user's unknowns are. Each is defined where it first occurs.
fn complex_helpers(
    rewriting: &Rewriting,
    [equations, probes]: [&[Polynomial]; 2],
    columns: usize,
    solves: &Solves,
) -> Result<Vec<usize>> {
    let mut complex = Vec::new();
    for j in (0..columns).filter(|&j| !rewriting.split && rewriting.own_columns().all(|own| own != j)) {
        let Some(own) = equations[rewriting.equations..].iter().find(|own| own.has_variable(j)) else {
            continue;
        };
        let is_its_radical = |condition: &Condition| matches!(condition, Condition::Principal(powers) if probes[powers[0]].only_variable() == Some(j));
        if rewriting.conditions.iter().any(is_its_radical)
            || complex.iter().any(|&i| own.has_variable(i))
            || !solves.algebra.parts(own)?[1].is_zero()
        {
            complex.push(j);
        }
    }
    Ok(complex)
}

impl Region {
    /// Of a prepared system. The solves that follow are in the region's columns, and in the affine space.
    pub fn new(system: &System, filter: Filter, solves: &mut Solves) -> Result<Self> {
        let [mut equations, mut probes] = solves.algebra.read(system, solves.domain)?;
        let (rewriting, own) = (system.rewriting.as_deref(), system.names.len());
        let complex = rewriting.map_or(Ok(Vec::new()), |rewriting| {
            complex_helpers(rewriting, [&equations, &probes], own, solves)
        })?;
        if !complex.is_empty() {
            let mut values = Vec::from_iter((0..own).map(Polynomial::variable));
            for (&j, second) in complex.iter().zip(own..) {
                let factor = Polynomial::imaginary_unit().negated();
                values[j] = solves
                    .algebra
                    .product_less(&factor, &Polynomial::variable(second), &values[j])?
                    .negated();
                solves.scaling.push(solves.scaling[j]);
            }
            for polynomial in equations.iter_mut().chain(&mut probes) {
                *polynomial = solves.algebra.substitute(polynomial, &values)?;
            }
        }
        let mut region = Self {
            columns: own + complex.len(),
            equations: Vec::new(),
            walls: Vec::new(),
            filter,
            has_pairs: false,
            variables: system.variables().to_vec(),
            conditions: None,
        };
        for equation in &equations {
            solves.algebra.parts(equation)?.into_iter().for_each(|part| region.add_equation(part));
        }
        let on_torus = std::mem::replace(&mut solves.domain, Domain::Affine) != Domain::Affine;
        let Some(rewriting) = rewriting else {
            for j in (0..own).filter(|_| on_torus || filter == Filter::Positive) {
                region.add_wall(Polynomial::variable(j), Kind::Open);
            }
            return Ok(region);
        };
        region.add_unknowns(rewriting, solves);
        for condition in &rewriting.conditions {
            let parts = |probe: usize| solves.algebra.parts(&probes[probe]);
            region.add_condition(condition, rewriting, parts)?;
        }
        let coordinates = (probes.len()..).take(region.columns).map(Some).collect();
        probes.extend((0..region.columns).map(Polynomial::variable));
        let rewriting = Rewriting { coordinates, split: true, real_only: false, ..rewriting.clone() };
        region.conditions = Some((rewriting, probes));
        Ok(region)
    }

    fn add_equation(&mut self, equation: Polynomial) {
        if !equation.is_zero() && !self.equations.contains(&equation) {
            self.equations.push(equation);
        }
    }

    fn add_wall(&mut self, polynomial: Polynomial, kind: Kind) {
        let wall = Wall { polynomial, kind };
        // Two closed walls in one place may leave neither side.
        if wall.polynomial.degree() > 0 && (kind != Kind::Open || !self.walls.contains(&wall)) {
            self.walls.push(wall);
        }
    }

    /// What the filter asks of each unknown, and where the listed value of an angle jumps.
    fn add_unknowns(&mut self, rewriting: &Rewriting, solves: &mut Solves) {
        let (is_positive, periods) = (self.filter == Filter::Positive, rewriting.periods());
        for (j, &unknown) in rewriting.unknowns.iter().enumerate() {
            match unknown {
                Unknown::Angle { sine } => {
                    (solves.scaling[j], solves.scaling[sine]) = (0, 0);
                    let is_compared = rewriting.conditions.iter().any(|condition| {
                        matches!(condition, Condition::Angles { multiples, .. } if multiples.iter().any(|m| m.0 == j))
                    });
                    if is_positive
                        || (is_compared && periods[j].is_some())
                        || rewriting.conditions.contains(&Condition::Turned(j))
                    {
                        self.add_wall(Polynomial::variable(sine), Kind::Mixed);
                    }
                }
                Unknown::Exponential { excess } if is_positive => {
                    self.add_wall(Polynomial::variable(excess), Kind::Open);
                }
                _ if is_positive => self.add_wall(Polynomial::variable(j), Kind::Open),
                _ => {}
            }
            if let Unknown::Complex { imaginary } = unknown
                && (self.filter != Filter::All || rewriting.real_only)
            {
                self.add_equation(Polynomial::variable(imaginary));
            }
        }
    }

    /// `parts` gives the real and the imaginary part of a probe.
    fn add_condition(
        &mut self,
        condition: &Condition,
        rewriting: &Rewriting,
        parts: impl Fn(usize) -> Result<[Polynomial; 2]>,
    ) -> Result<()> {
        let is_weak = |relation: crate::model::Relation| relation.holds(std::cmp::Ordering::Equal);
        match *condition {
            Condition::Sign(probe, relation) => {
                let [re, im] = parts(probe)?;
                self.add_equation(im);
                self.add_wall(re, if is_weak(relation) { Kind::Closed } else { Kind::Open });
            }
            Condition::Real(probe) => {
                let [_, im] = parts(probe)?;
                self.add_equation(im);
            }
            // A root leaves its sector where its radicand is real, and a square root where it is imaginary.
            Condition::Principal(ref powers) | Condition::CubeRoot(ref powers) => {
                let [edge, tip] = match powers[..] {
                    [root, _] => parts(root)?,
                    _ => parts(powers[powers.len() - 1]).map(|[re, im]| [im, re])?,
                };
                if !edge.is_zero() {
                    self.has_pairs = true;
                    self.add_wall(edge, Kind::Mixed);
                    self.add_wall(tip, Kind::Closed);
                }
            }
            Condition::Angles { ref multiples, shift, sine, relation } => {
                let coefficient = |index| rewriting.coefficient(index);
                let spans = rewriting.spans(&coefficient).unwrap_or_default();
                let is_only_zero = |&(j, k): &(usize, i32)| {
                    let from_bound =
                        |end: f64| f64::from(k) * end + rewriting.constant(shift, &coefficient).re;
                    let span = spans.get(j).copied().flatten();
                    span.is_some_and(|span| span.iter().all(|&end| from_bound(end).abs() < 0.5 - MARGIN))
                };
                let kind = match &multiples[..] {
                    _ if is_weak(relation) => Kind::Closed,
                    [only] if is_only_zero(only) => Kind::Open,
                    _ => Kind::Mixed,
                };
                let [re, _] = parts(sine)?;
                self.add_wall(re, kind);
            }
            Condition::Turned(_) => {}
        }
        Ok(())
    }

    /// Equations in so many columns, with the conditions of the text.
    pub fn system(&self, columns: usize, equations: &[Polynomial], solves: &Solves) -> Result<System> {
        let conditions = self.conditions.as_ref().map(|(rewriting, probes)| {
            (Rewriting { equations: equations.len(), ..rewriting.clone() }, &probes[..])
        });
        solves.algebra.system(names(&self.variables, columns), equations, conditions)
    }

    /// Whether two of the user's points, whose columns are near, lie in the same turn of each bounded angle.
    pub fn share_turns(&self, a: &[Complex64], b: &[Complex64]) -> bool {
        let Some((rewriting, _)) = &self.conditions else { return true };
        rewriting.periods().iter().zip(&rewriting.unknowns).enumerate().all(|(j, kind)| {
            !matches!(kind, (None, Unknown::Angle { .. })) || (a[j] - b[j]).norm() * rewriting.unit(j) < PI
        })
    }
}
