//! Block-triangular systems: some equations hold only as many variables, so they are solved first, and
//! the others once for each of their roots.

use fixedbitset::FixedBitSet;
use num_complex::Complex64;

use super::{Point, Reductions};
use crate::arith::exact;
use crate::error::Result;
use crate::linalg::{Field, Scalar};
use crate::poly::Support;
use crate::problem::{Problem, Shape, by_equation, same_term};
use crate::sources::Context;

/// Finding the blocks takes cubic time, and a recursion this deep.
const MOST_VARIABLES: usize = 256;

struct Block {
    variables: Vec<usize>,
    equations: Vec<usize>,
}

/// Gives `equation` a variable of its own, moving earlier equations to others if need be.
fn assign(
    equation: usize,
    uses: &[FixedBitSet],
    owners: &mut [Option<usize>],
    tried: &mut FixedBitSet,
) -> bool {
    uses[equation].ones().any(|j| {
        let free = !tried.put(j) && owners[j].is_none_or(|owner| assign(owner, uses, owners, tried));
        owners[j] = if free { Some(equation) } else { owners[j] };
        free
    })
}

/// The finest blocks of a square system, each after those that it needs.
fn blocks(supports: &[Support]) -> Option<Vec<Block>> {
    let n = supports.len();
    let used = |support: &Support| {
        let mut set = FixedBitSet::with_capacity(n);
        set.extend((0..n).filter(|&j| support.iter().any(|m| m[j] != 0)));
        set
    };
    let (uses, mut owners): (Vec<_>, _) = (supports.iter().map(used).collect(), vec![None; n]);
    (0..n)
        .try_for_each(|i| assign(i, &uses, &mut owners, &mut FixedBitSet::with_capacity(n)).then_some(()))?;
    let owners: Vec<usize> = owners.into_iter().flatten().collect();
    let mut needs: Vec<FixedBitSet> = owners.iter().map(|&i| uses[i].clone()).collect();
    for k in 0..n {
        let through = needs[k].clone();
        needs.iter_mut().filter(|set| set.contains(k)).for_each(|set| set.union_with(&through));
    }
    let mut order: Vec<usize> = (0..n).collect();
    order.sort_by_key(|&j| (needs[j].count_ones(..), &needs[j]));
    let block = |same: &[usize]| Block {
        variables: same.to_vec(),
        equations: same.iter().map(|&j| owners[j]).collect(),
    };
    Some(order.chunk_by(|&a, &b| needs[a] == needs[b]).map(block).collect())
}

impl Block {
    /// Its equations in its own variables, with the others at `point`. None if that overflows.
    fn at(&self, point: &[Complex64], Context { problem, budget, .. }: Context) -> Result<Option<Problem>> {
        let numbers: Vec<usize> = (0..problem.values.len()).collect();
        let all: Vec<_> = by_equation(&problem.shape.supports, &numbers).collect();
        let equations = || self.equations.iter().map(|&i| all[i]);
        let own = |m: &[i32]| self.variables.iter().map(|&j| m[j]).collect::<Vec<_>>();
        let earlier =
            |m: &[i32]| Vec::from_iter((0..m.len()).filter(|j| m[*j] != 0 && !self.variables.contains(j)));
        let supports = equations()
            .map(|(support, _)| Support::from_points(self.variables.len(), support.iter().map(own)));
        let shape = Shape::plain(problem.shape.domain, self.variables.len(), supports.collect());
        let terms = || equations().flat_map(|(support, numbers)| support.iter().zip(numbers));
        // A block that stands alone keeps its exact coefficients, and so its multiple roots.
        if terms().all(|(m, _)| earlier(m).is_empty()) {
            return problem
                .derived(shape, &Vec::from_iter(terms().map(|(_, &k)| same_term(k))), budget)
                .map(Some);
        }
        let value = |(m, &k): (&[i32], &usize)| {
            let factors = earlier(m).into_iter().map(|j| point[j].power(m[j]));
            let value = Complex64::from_exact(&problem.values[k], 0) * factors.product::<Complex64>();
            value.is_finite().then(|| exact(&value))
        };
        let values: Option<Vec<_>> = terms().map(value).collect();
        values.map(|values| Problem::new(shape, &values, 0.0, budget)).transpose()
    }
}

impl Reductions<'_> {
    pub(super) fn by_blocks(&mut self) -> Result<Option<Vec<Point>>> {
        let (context, shape) = (self.context, &self.context.problem.shape);
        let blocks =
            (shape.is_square() && shape.variables <= MOST_VARIABLES).then(|| blocks(&shape.supports));
        // Beside linear blocks, the other one is as hard as the whole.
        let branches = |block: &&Block| {
            let mut terms = block.equations.iter().flat_map(|&i| shape.supports[i].iter());
            terms.any(|m| block.variables.iter().map(|&j| m[j]).sum::<i32>() > 1)
        };
        let splits = |blocks: &Vec<Block>| blocks.len() > 1 && blocks.iter().filter(branches).count() != 1;
        let Some(blocks) = blocks.flatten().filter(splits) else { return Ok(None) };
        let how = format!("{} blocks", blocks.len());
        let mut points = vec![(vec![Complex64::ONE; shape.variables], 1)];
        for block in &blocks {
            let earlier = std::mem::take(&mut points);
            for (point, multiplicity) in &earlier {
                let Some(part) = block.at(point, context)? else { continue };
                let roots = self.solve_part(&how, part)?;
                context.problem.reserve_roots(earlier.len() as f64 * roots.len() as f64, context.budget)?;
                for (root, own) in roots {
                    let mut longer = point.clone();
                    block.variables.iter().zip(root).for_each(|(&j, x)| longer[j] = x);
                    points.push((longer, multiplicity * own));
                }
            }
        }
        Ok(Some(points))
    }
}
