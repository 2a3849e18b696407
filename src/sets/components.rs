//! The irreducible components. The isolated roots on a general slice are the witness points of all those that
//! have its codimension, each with its component's multiplicity, and the count says that none is missing.
//! Loops of the slice join points of one component, and the trace test says which groups are whole.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_complex::Complex64;
use num_rational::BigRational;

use super::algebra::{Polynomial, dyadic};
use super::motion::Motion;
use super::solves::{Isolated, Solves, WEIGHT_BITS, linear};
use super::trace::{MOST_GROUPS, Section, Traces, decisive_bits};
use crate::arith::rounded;
use crate::budget::Budget;
use crate::error::{Error, ErrorKind, Result};
use crate::judge::Component;
use crate::linalg::Scalar;
use crate::model::System;
use crate::model::rewrite::Condition;
use crate::options::Options;
use crate::problem::Problem;

/// Where the groups are too many for the trace test alone, so many rounds of loops may join nothing.
const BARREN_ROUNDS: usize = 10;

/// So few groups may soon be one, which needs no trace test. Nor does that test need fewer.
const FEW_GROUPS: usize = 12;

/// So many slices are tried for each dimension.
const SLICES: usize = 2;
const SLICES_WITH_RADICALS: usize = 24;

/// Which points have been joined. A path can jump, so two independent families of loops must agree.
struct Joins([Vec<usize>; 2]);

impl Joins {
    fn leader(&self, family: usize, mut k: usize) -> usize {
        while self.0[family][k] != k {
            k = self.0[family][k];
        }
        k
    }

    fn join(&mut self, family: usize, pair: [usize; 2]) {
        let [a, b] = pair.map(|k| self.leader(family, k));
        for k in [a, b, pair[0], pair[1]] {
            self.0[family][k] = a.min(b);
        }
    }

    fn groups(&self, points: &[usize]) -> Vec<Vec<usize>> {
        let mut groups = BTreeMap::<_, Vec<usize>>::new();
        points
            .iter()
            .for_each(|&k| groups.entry([0, 1].map(|family| self.leader(family, k))).or_default().push(k));
        groups.into_values().collect()
    }
}

/// The points of one slice that have one multiplicity.
struct Class<'s, 'a> {
    /// Equations that move some of the points.
    motions: Vec<(Motion<'s, 'a>, Vec<usize>)>,
    /// Of the whole slice, in the variables of the motions.
    scaled: &'s [Vec<Complex64>],
    joins: Joins,
}

impl Class<'_, '_> {
    /// Sends these points round loops until `patience` rounds in a row join nothing, or few groups are left.
    fn gather(&mut self, points: &[usize], patience: usize, few: usize) -> Result<Vec<Vec<usize>>> {
        let (mut groups, mut barren) = (self.joins.groups(points), 0);
        while groups.len() > few && barren < patience {
            for (motion, carried) in &self.motions {
                let moving =
                    Vec::from_iter(carried.iter().copied().filter(|k| points.binary_search(k).is_ok()));
                let starts = Vec::from_iter(moving.iter().map(|&k| &self.scaled[k][..]));
                for family in 0..2 {
                    for pair in motion.joined(&starts)? {
                        self.joins.join(family, pair.map(|k| moving[k]));
                    }
                }
            }
            let before = std::mem::replace(&mut groups, self.joins.groups(points)).len();
            barren = if groups.len() < before { 0 } else { barren + 1 };
        }
        Ok(groups)
    }

    /// Splits the points by components. `traces` is asked for only if loops do not join them all.
    fn split(
        &mut self,
        points: &[usize],
        traces: impl FnOnce() -> Result<Traces>,
    ) -> Result<Vec<Vec<usize>>> {
        let mut groups = self.gather(points, 1, points.len() - 1)?;
        if groups.len() <= FEW_GROUPS {
            groups = self.gather(points, 1, 1)?;
        }
        if groups.len() == 1 {
            return Ok(groups);
        }
        let traces = traces()?;
        if !traces.close(&groups) {
            return Err(Error::limit("the witness points of a dimension fail the trace test together"));
        }
        let (mut whole, mut open): (Vec<_>, Vec<_>) =
            groups.into_iter().partition(|group| traces.close([group]));
        while open.len() > FEW_GROUPS {
            let (mut points, before) = (open.concat(), open.len());
            points.sort_unstable();
            open = self.gather(&points, if before > MOST_GROUPS { BARREN_ROUNDS } else { 1 }, before - 1)?;
            whole.extend(open.extract_if(.., |group| traces.close([&*group])));
            if open.len() == before && before <= MOST_GROUPS {
                break;
            } else if open.len() == before {
                return Err(Error::limit(format!(
                    "loops leave {before} groups of witness points, above the limit of {MOST_GROUPS} for the trace test"
                )));
            }
        }
        whole.extend(traces.least_closed(open));
        if whole.len() > 1 && !traces.are_decisive {
            return Err(Error::limit(
                "the coefficients are too long for the trace test at the finest precision",
            ));
        }
        Ok(whole)
    }
}

struct Decomposition<'a> {
    solves: Solves<'a>,
    system: Arc<System>,
    equations: Vec<Polynomial>,
    probes: Vec<Polynomial>,
    bits: f64,
}

/// A point in the user's unknowns: the roots of the rewritten system over it, and whether the first solves the text.
struct Fibre {
    roots: Vec<usize>,
    is_kept: bool,
}

impl Decomposition<'_> {
    fn section(&self, dimension: usize) -> Result<(Vec<Vec<BigRational>>, Isolated)> {
        let planes =
            Vec::from_iter((0..dimension).map(|_| self.solves.hyperplane(self.system.variables().len())));
        let equations =
            Vec::from_iter(self.equations.iter().cloned().chain(planes.iter().map(|plane| linear(plane))));
        let conditions = self.system.rewriting.as_deref().filter(|own| !own.conditions.is_empty());
        let conditions = conditions.map(|own| (own.clone(), &self.probes[..]));
        let system = self.solves.algebra.system(self.system.names.clone(), &equations, conditions)?;
        Ok((planes, self.solves.isolated(&system, None)?))
    }

    /// The columns that are principal roots.
    fn radicals(&self) -> Vec<usize> {
        let conditions = self.system.rewriting.iter().flat_map(|rewriting| &rewriting.conditions);
        let column = |condition: &Condition| match condition {
            Condition::Principal(powers) => self.probes[powers[0]].only_variable(),
            _ => None,
        };
        conditions.filter_map(column).collect()
    }

    fn fibres(&self, found: &Isolated) -> Vec<Fibre> {
        let all = 0..found.enclosures.len();
        let Some(rewriting) = self.system.rewriting.as_deref().filter(|own| !own.conditions.is_empty())
        else {
            return all.map(|k| Fibre { roots: vec![k], is_kept: true }).collect();
        };
        let kept = Vec::from_iter(all.clone().filter(|&k| found.roots_of(k).next().is_some()));
        let mut fibres = Vec::<Fibre>::new();
        for k in kept.iter().copied().chain(all.filter(|k| !kept.contains(k))) {
            let disc = |k: usize, j: usize| found.enclosures[k].0.disc(j);
            let is_over = |fibre: &&mut Fibre| {
                (0..rewriting.unknowns.len()).all(|j| disc(k, j).meets(&disc(fibre.roots[0], j)))
            };
            match fibres.iter_mut().filter(|fibre| !(fibre.is_kept && kept.contains(&k))).find(is_over) {
                Some(fibre) => fibre.roots.push(k),
                None => fibres.push(Fibre { roots: vec![k], is_kept: kept.contains(&k) }),
            }
        }
        fibres
    }

    /// Whether some radical is constant and not principal on the component through each of these roots.
    fn is_other_branch(&self, section: &Section, roots: &[usize]) -> Result<bool> {
        let mut open = roots.to_vec();
        for column in self.radicals() {
            let is_negative = |k: &usize| {
                let at = &section.found.enclosures[*k].0;
                at.parts[column].re < -2.0 * at.radius[column]
            };
            let suspects = Vec::from_iter(open.iter().copied().filter(is_negative));
            let moves = section.traces(&suspects, &[column], self.bits, &self.solves)?;
            open.retain(|k| !(suspects.contains(k) && moves.are_decisive && moves.stands_still(*k)));
        }
        Ok(open.is_empty())
    }

    /// Another slice may be better conditioned, or meet a component where its roots are principal.
    fn of_dimension(&self, dimension: usize) -> Result<Vec<Component>> {
        for _ in 1..if self.radicals().is_empty() { SLICES } else { SLICES_WITH_RADICALS } {
            match self.on_a_slice(dimension) {
                Err(error) if error.kind() == ErrorKind::Limit => {}
                outcome => return outcome,
            }
        }
        self.on_a_slice(dimension)
    }

    fn on_a_slice(&self, dimension: usize) -> Result<Vec<Component>> {
        let solves = &self.solves;
        let (planes, found) = self.section(dimension)?;
        let section = Section { equations: &self.equations, planes: &planes, found: &found };
        let in_doubles = |c: &BigRational| rounded(&(c * dyadic(1, -WEIGHT_BITS)).into());
        let slice = Vec::from_iter(planes.iter().map(|plane| Vec::from_iter(plane.iter().map(in_doubles))));
        let scaled = Vec::from_iter((0..found.enclosures.len()).map(|k| {
            Vec::from_iter(found.point(k).iter().zip(&solves.scaling).map(|(x, shift)| x.shifted(-shift)))
        }));
        let mut classes = BTreeMap::<usize, BTreeMap<usize, Fibre>>::new();
        for fibre in self.fibres(&found) {
            classes.entry(found.enclosures[fibre.roots[0]].1).or_default().insert(fibre.roots[0], fibre);
        }
        let (mut components, own) = (Vec::new(), Vec::from_iter(0..self.system.variables().len()));
        for (multiplicity, fibres) in classes {
            solves.budget.enter("joining witness points by loops")?;
            let points = Vec::from_iter(fibres.keys().copied());
            let (mut motions, mut waiting) = (Vec::new(), points.clone());
            while waiting.len() > 1 {
                let first = waiting.remove(0);
                let motion =
                    match Motion::new(solves, &self.equations, &slice, (&scaled[first], multiplicity)) {
                        Err(error) if error.kind() == ErrorKind::Limit => break,
                        motion => motion?,
                    };
                let carried = waiting
                    .extract_if(.., |k| multiplicity == 1 || motion.carries(&scaled[*k]).is_ok_and(|is| is));
                let carried = [first].into_iter().chain(carried).collect();
                motions.push((motion, carried));
            }
            let joins = Joins([(); 2].map(|()| (0..scaled.len()).collect()));
            let mut class = Class { motions, scaled: &scaled, joins };
            for group in class.split(&points, || section.traces(&points, &own, self.bits, solves))? {
                let over = Vec::from_iter(group.iter().flat_map(|k| fibres[k].roots.iter().copied()));
                if !group.iter().all(|k| fibres[k].is_kept) {
                    if self.is_other_branch(&section, &over)? {
                        continue;
                    }
                    return Err(Error::limit(
                        "a root in the text takes its principal value on part of a component at most",
                    ));
                }
                components.push(Component {
                    multiplicity,
                    slice: slice.clone(),
                    witness: group.iter().map(|&k| found.point(k)[..own.len()].to_vec()).collect(),
                    system: self.system.clone(),
                    domain: solves.domain,
                    lifted: over.into_iter().map(|k| found.point(k)).collect(),
                });
            }
        }
        components.sort_by_key(|component| std::cmp::Reverse((component.degree(), component.multiplicity)));
        Ok(components)
    }
}

/// Of a prepared system, with the dimension of its roots if that is known. The highest dimension comes first.
pub(super) fn find(
    system: &System,
    problem: &Problem,
    dimension: Option<usize>,
    options: &Options,
    budget: &Budget,
) -> Result<Vec<Component>> {
    let solves = Solves::new(problem, options, budget);
    let [mut equations, probes] = solves.algebra.read(system, solves.domain)?;
    equations.retain(|equation| !equation.is_zero());
    let lowest = system.names.len().saturating_sub(equations.len()).max(1);
    let counted = || solves.count(system.names.len(), &equations).map(|counted| counted.dimension);
    let dimension = dimension.map_or_else(counted, Ok)?;
    let bits = decisive_bits(problem);
    let decomposition = Decomposition { solves, system: Arc::new(system.clone()), equations, probes, bits };
    let each = (lowest..=dimension).rev().map(|dimension| decomposition.of_dimension(dimension));
    Ok(each.collect::<Result<Vec<_>>>()?.concat())
}
