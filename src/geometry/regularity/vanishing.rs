//! The vanishing criterion for a single degree.
//!
//! Twist the Koszul complex of the equations by a degree. If none of its terms has higher cohomology,
//! it stays exact on global sections, and the degree is regular unless a root is one of its base points.

use std::fmt;

use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::lattice::Work;
use crate::geometry::toric::{Cohomology, Degree, Grading};

/// A cohomology group that the criterion needs to vanish, and that does not.
#[derive(Clone, Debug)]
pub(crate) struct Obstruction {
    /// The `p` of `H^p`.
    pub group: usize,
    /// The tested degree less those of `equations`.
    pub degree: Degree,
    /// Counted from 0.
    pub equations: Vec<usize>,
}

impl fmt::Display for Obstruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "H^{} of the divisor {:?}", self.group, self.degree.0)?;
        let numbers: Vec<String> = self.equations.iter().map(|i| (i + 1).to_string()).collect();
        match numbers.as_slice() {
            [] => {}
            [one] => write!(f, ", the degree less that of equation {one},")?,
            [most @ .., last] => {
                write!(f, ", the degree less those of equations {} and {last},", most.join(", "))?
            }
        }
        write!(f, " is not zero")
    }
}

/// None if the degree passes the criterion. One that fails may still be regular.
pub(crate) fn vanishing_criterion(
    grading: &Grading,
    degree: &Degree,
    budget: &Budget,
) -> Result<Option<Obstruction>> {
    super::root_count(grading)?;
    grading.variety.check_divisor(&degree.0)?;
    budget.check()?;
    let work = Work::new(budget, "the vanishing criterion");
    obstruction(grading, degree, &mut Cohomology::new(&grading.variety, &work)?, &work)
}

pub(super) fn obstruction(
    grading: &Grading,
    degree: &Degree,
    cohomology: &mut Cohomology,
    work: &Work,
) -> Result<Option<Obstruction>> {
    let mut terms = vec![(degree.clone(), Vec::new())];
    let mut seen = FxHashSet::from_iter([degree.clone()]);
    for (i, equation) in grading.degrees.iter().enumerate() {
        work.spend(terms.len() * (200 + 4 * degree.0.len()))?;
        work.reserve(4 * terms.len(), degree.0.len() + i)?;
        for k in 0..terms.len() {
            let lower = &terms[k].0 - equation;
            if seen.insert(lower.clone()) {
                terms.push((lower, [terms[k].1.as_slice(), &[i]].concat()));
            }
        }
    }
    // The lowest degrees are the likeliest to fail, and have the fewest weights.
    terms.sort_by_key(|(_, equations)| std::cmp::Reverse(equations.len()));
    for (degree, equations) in terms {
        if let Some(group) = cohomology.higher_group(&degree, work)? {
            return Ok(Some(Obstruction { group, degree, equations }));
        }
    }
    Ok(None)
}
