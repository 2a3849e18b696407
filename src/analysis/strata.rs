//! The points at which an optimum can lie.
//!
//! A *border* is where a weak condition holds with equality, or where a function has a kink. A *stratum* is
//! the part of the set on which some borders are met. Everything is smooth along it, so an optimum there has a
//! gradient that depends on those of its equations, or these depend on each other: Fritz John's condition.

use super::derived::{Inquiry, Set, is_strict};
use super::singularities::Kink;
use crate::error::Result;
use crate::model::Relation;
use crate::program::Step;

/// More minors than this are not tried in place of multipliers.
const MOST_MINORS: usize = 64;

pub(super) struct Border {
    zero: u32,
    kinks: Vec<Kink>,
}

/// `set` has the domain of every function among its conditions.
pub(super) fn borders(inquiry: &Inquiry, set: &Set, kinks: &[Kink]) -> Vec<Border> {
    let plain = |zero: u32| match inquiry.symbols.step(zero) {
        Step::Negate(a) => a,
        Step::Subtract(a, b) if inquiry.symbols.is_zero(a) => b,
        _ => zero,
    };
    let sides =
        |strict: bool| set.conditions.iter().filter(move |c| is_strict(c.1) == strict).map(|c| plain(c.0));
    let mut zeros: Vec<u32> = sides(false).chain(kinks.iter().map(|kink| plain(kink.zero))).collect();
    zeros.retain(|&zero| inquiry.symbols.constant(zero).is_none() && sides(true).all(|other| other != zero));
    zeros.sort_unstable();
    zeros.dedup();
    let border =
        |zero| Border { zero, kinks: kinks.iter().filter(|k| plain(k.zero) == zero).copied().collect() };
    zeros.into_iter().map(border).collect()
}

pub(super) struct Stratum {
    pub set: Set,
    /// As it is on the stratum.
    pub objective: u32,
    /// The gradients of the objective and then of the equations, by the unknowns that no equation fixes.
    gradients: Vec<Vec<u32>>,
}

impl Stratum {
    /// None if it is empty, or the same as that of fewer borders.
    pub fn new(inquiry: &mut Inquiry, set: &Set, objective: u32, met: &[&Border]) -> Result<Option<Self>> {
        let Inquiry { symbols, budget, rng, .. } = inquiry;
        let kinks: Vec<Kink> = met.iter().flat_map(|border| &border.kinks).copied().collect();
        let own = set.equations.len();
        let set = set.with(&met.iter().map(|border| border.zero).collect::<Vec<_>>(), &[]);
        let Some(mut steps) = symbols.on_kinks(&[set.steps(), vec![objective]].concat(), &kinks) else {
            return Ok(None);
        };
        let objective = steps.pop().unwrap_or(objective);
        let mut set = set.with_steps(&steps);
        let mut rows = symbols.jacobian(&set.equations, set.names.len(), budget)?;
        let is_linear = |k: &usize| rows[*k].iter().all(|&at| symbols.value(at).is_some());
        let linear: Vec<usize> = (0..rows.len()).filter(is_linear).collect();
        let is_new = symbols.independent(&linear.iter().map(|&k| rows[k].clone()).collect::<Vec<_>>(), rng);
        let redundant: Vec<usize> = linear.iter().zip(is_new).filter(|x| !x.1).map(|x| *x.0).collect();
        if redundant.iter().any(|&k| k >= own && met[k - own].kinks.is_empty()) {
            return Ok(None);
        }
        let mut gradients = symbols.jacobian(&[objective], set.names.len(), budget)?;
        let mut fixed = Vec::new();
        for (k, row) in rows.drain(..).enumerate().filter(|(k, _)| !redundant.contains(k)) {
            match (0..row.len()).filter(|&j| !symbols.is_zero(row[j])).collect::<Vec<_>>()[..] {
                [j] if linear.contains(&k) => fixed.push(j),
                _ => gradients.push(row),
            }
        }
        for row in &mut gradients {
            *row = (0..row.len()).filter(|j| !fixed.contains(j)).map(|j| row[j]).collect();
        }
        let (symbols, equations) = (&*symbols, &set.equations);
        let is_met = |&(step, relation): &(u32, Relation)| {
            !is_strict(relation)
                && (equations.contains(&step)
                    || matches!(symbols.step(step), Step::Negate(a) if equations.contains(&a)))
        };
        set.conditions.retain(|condition| !is_met(condition));
        Ok(Some(Self { set, objective, gradients }))
    }

    /// Whether it has as many equations as unknowns, so that each of its points is critical.
    pub fn is_discrete(&self) -> bool {
        self.gradients.len() > self.gradients[0].len()
    }

    /// Whether [`Self::by_minors`] adds as many equations as are lacking.
    pub fn has_few_minors(&self) -> bool {
        self.gradients.len() == 1 || self.gradients.len() >= self.gradients[0].len()
    }

    /// The critical points, as those where the largest minors of the gradients vanish. None if there are many.
    pub fn by_minors(&self, inquiry: &mut Inquiry) -> Result<Option<Set>> {
        let (size, width) = (self.gradients.len(), self.gradients[0].len());
        let mut choices = vec![Vec::new()];
        for k in 0..size {
            let longer = |start: &Vec<usize>| {
                let columns = start.last().map_or(0, |j| j + 1)..(width + k + 1).saturating_sub(size);
                columns.map(|j| [&start[..], &[j]].concat()).collect::<Vec<_>>()
            };
            choices = choices.iter().flat_map(longer).collect();
            if choices.len() > MOST_MINORS.max(width) {
                return Ok(None);
            }
        }
        let minor = |columns: &Vec<usize>| inquiry.symbols.minor(&self.gradients, columns, inquiry.budget);
        Ok(Some(self.set.with(&choices.iter().map(minor).collect::<Result<Vec<_>>>()?, &[])))
    }

    /// The critical points with their multipliers, which follow the unknowns. On a half sphere they are bounded,
    /// as intervals want them. On a plane the degree is lower.
    pub fn by_multipliers(&self, inquiry: &mut Inquiry, on_sphere: bool) -> Set {
        let (Inquiry { symbols, rng, .. }, mut set) = (inquiry, self.set.clone());
        let multipliers: Vec<u32> =
            (0..self.gradients.len()).map(|k| symbols.input(set.names.len() + k)).collect();
        set.names.extend((0..multipliers.len()).map(|k| format!("multiplier {k}")));
        for j in 0..self.gradients[0].len() {
            let column: Vec<u32> = self.gradients.iter().map(|row| row[j]).collect();
            set.equations.push(symbols.dot(&multipliers, &column));
        }
        let height = symbols.combination(&multipliers, rng);
        let size = if on_sphere { symbols.dot(&multipliers, &multipliers) } else { height };
        set.equations.push(symbols.minus(size, 1.0));
        set.conditions.extend(on_sphere.then_some((height, Relation::Greater)));
        set
    }
}
