//! A box with one root: how it is narrowed, and what can be proved of the root.

use std::cmp::Ordering;

use num_traits::Signed;

use super::contact;
use super::enclosure::enclose_knowing;
use super::exact::{self, Exact};
use super::newton;
use super::operation::Smoothness;
use super::region::{Form, Region};
use super::tape::{Node, Tape, Terms};
use crate::arith::interval::{Big, Bound, Interval};
use crate::budget::Budget;
use crate::error::Result;

pub(crate) const DOUBLE_BITS: usize = f64::MANTISSA_DIGITS as usize;

/// It holds exactly one root of as many equations as there are unknowns, in one of their forms.
#[derive(Clone)]
pub(crate) struct Isolated {
    form: usize,
    pub sides: Vec<Interval<Big>>,
    pub bits: usize,
    pub multiplicity: usize,
    /// Its Jacobian is not regular, and its multiplicity is not known.
    pub is_singular: bool,
    /// The coordinates that are known exactly.
    pins: Vec<Option<Exact>>,
}

/// Whether a root is in the region.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Membership {
    Out,
    /// Its box meets a bound, a pole, or the edge of a domain.
    Unknown,
    /// It is, and the box leaves room for all equations to hold.
    In,
    /// It is, and all equations are proved to hold.
    Proved,
}

impl Isolated {
    pub(super) fn new(form: usize, sides: &[Interval]) -> Self {
        Self::long(form, sides.iter().map(|side| side.lengthened(0)).collect(), DOUBLE_BITS)
    }

    pub(super) fn long(form: usize, sides: Vec<Interval<Big>>, bits: usize) -> Self {
        Self { form, pins: vec![None; sides.len()], sides, bits, multiplicity: 1, is_singular: false }
    }

    pub fn doubles(&self) -> Vec<Interval> {
        self.sides.iter().map(Interval::doubles).collect()
    }

    /// Whether both are known exactly, and are equal.
    pub fn is_exactly(&self, other: &Self) -> bool {
        self.pins == other.pins && !self.pins.contains(&None)
    }

    fn apply_pins(&mut self) {
        for (side, pin) in self.sides.iter_mut().zip(&self.pins) {
            *side = pin.as_ref().map_or_else(|| side.clone(), |pin| pin.range(self.bits.max(64)));
        }
    }
}

/// Whether these equations tell apart any two points of a box that differ in the chosen unknowns alone.
fn separates<B: Bound>(
    tape: &Tape<B>,
    sides: &[Interval<B>],
    equations: &[usize],
    unknowns: &[usize],
    budget: &Budget,
) -> Result<bool> {
    let Some((ranges, _)) = tape.evaluate(sides).filter(|on| on.1 <= Smoothness::Edge) else {
        return Ok(false);
    };
    let jacobian = tape.jacobian(&ranges);
    let row = |&i: &usize| -> Terms<B> {
        jacobian[i]
            .iter()
            .filter_map(|(j, slope)| Some((unknowns.binary_search(j).ok()?, slope.clone())))
            .collect()
    };
    newton::is_regular(&equations.iter().map(row).collect::<Vec<_>>(), unknowns.len(), budget)
}

impl Form {
    fn separates(
        &self,
        sides: &[Interval<Big>],
        bits: usize,
        [equations, unknowns]: [&[usize]; 2],
        budget: &Budget,
    ) -> Result<bool> {
        let doubles: Vec<_> = sides.iter().map(Interval::doubles).collect();
        if separates(&self.tape, &doubles, equations, unknowns, budget)? {
            return Ok(true);
        }
        let Some(tape) = (bits > DOUBLE_BITS).then(|| self.long(bits)).flatten() else { return Ok(false) };
        separates(
            &tape,
            &sides.iter().map(|side| side.with_bits(bits)).collect::<Vec<_>>(),
            equations,
            unknowns,
            budget,
        )
    }

    /// The equations that hold wherever the unknowns have these values.
    fn vanishing(&self, pins: &[Option<Exact>]) -> Vec<usize> {
        let (values, has_pole) = exact::evaluate(&self.model.program, pins);
        let holds = |i: &usize| !has_pole && values[self.model.program.outputs[*i] as usize].is_zero();
        (0..self.model.equations).filter(holds).collect()
    }
}

impl Region {
    /// Narrows a box to this precision. False if further equations exclude its root.
    pub fn refine(&self, root: &mut Isolated, bits: usize, budget: &Budget) -> Result<bool> {
        while root.bits < bits {
            let next = (2 * root.bits.max(64)).min(bits);
            let Some(tape) = self.forms[root.form].long(next) else { return Ok(false) };
            root.sides.iter_mut().for_each(|side| *side = side.with_bits(next));
            if !newton::tighten(&tape, &mut root.sides, budget)? {
                return Ok(false);
            }
            root.bits = next;
            root.apply_pins();
        }
        Ok(true)
    }

    /// Whether a box has at most one root.
    pub fn has_at_most_one(&self, sides: &[Interval<Big>], bits: usize, budget: &Budget) -> Result<bool> {
        Ok(sides.iter().all(Interval::is_point) || self.is_regular(sides, bits, budget)?)
    }

    fn is_regular(&self, sides: &[Interval<Big>], bits: usize, budget: &Budget) -> Result<bool> {
        let [equations, unknowns] =
            [self.model.equations, sides.len()].map(|count| (0..count).collect::<Vec<_>>());
        let mut is_shown = false;
        for form in &self.forms {
            is_shown = is_shown || form.separates(sides, bits, [&equations, &unknowns], budget)?;
        }
        Ok(is_shown)
    }

    /// The only root of a box, where it is plain to see. It may lie where no derivative is finite.
    pub(super) fn exact_root(&self, sides: &[Interval], budget: &Budget) -> Result<Option<Isolated>> {
        let is_single = (self.model.equations, sides.len()) == (1, 1);
        if let Some((point, multiplicity)) =
            is_single.then(|| contact::multiple_root(&self.model, &sides[0])).flatten()
        {
            let mut root = Isolated { pins: vec![Some(point)], multiplicity, ..Isolated::new(0, sides) };
            root.apply_pins();
            return Ok(Some(root));
        }
        let mut root = Isolated { pins: sides.iter().map(Exact::guess).collect(), ..Isolated::new(0, sides) };
        if root.pins.contains(&None) || self.forms[0].vanishing(&root.pins).len() < self.model.equations {
            return Ok(None);
        }
        let given = root.sides.clone();
        root.apply_pins();
        let hull: Vec<_> = given.iter().zip(&root.sides).map(|(a, b)| a.hull(b)).collect();
        let smoothness = self.forms[0].tape.evaluate(&root.doubles()).map(|on| on.1);
        if smoothness.is_none_or(|on| on > Smoothness::Kink)
            || !self.has_at_most_one(&hull, DOUBLE_BITS, budget)?
        {
            return Ok(None);
        }
        // Propagation alone can shrink a box to a multiple root. A point of too few equations counts once, and so
        // does a kink or an edge in one unknown.
        let counts_once =
            self.model.equations < sides.len() || (is_single && smoothness != Some(Smoothness::Smooth));
        root.is_singular = !counts_once && !self.is_regular(&hull, DOUBLE_BITS, budget)?;
        Ok(Some(root))
    }

    /// A short value, or a number of the text, that a coordinate may have.
    fn guess(&self, side: &Interval<Big>, bits: usize) -> Option<Exact> {
        let fits = |guess: &Exact| guess.range(bits.max(64)).meet(side).is_some();
        let numbers = self.model.program.numbers.iter().filter(|_| bits > DOUBLE_BITS);
        let written =
            numbers.map(|x| Exact::new(if side.low.is_below_zero() { -x.re.abs() } else { x.re.abs() }, 0));
        Exact::guess(&side.doubles()).into_iter().chain(written).find(fits)
    }

    /// Finds coordinates that are exact. If some equations hold wherever some unknowns have certain values, and
    /// tell apart all values of those in the box, then the root has these.
    pub fn pin(&self, root: &mut Isolated, budget: &Budget) -> Result<()> {
        let guess = |(pin, side): (&Option<Exact>, _)| pin.clone().or_else(|| self.guess(side, root.bits));
        let guesses: Vec<_> = root.pins.iter().zip(&root.sides).map(guess).collect();
        let open: Vec<usize> =
            (0..guesses.len()).filter(|&j| guesses[j].is_some() && root.pins[j].is_none()).collect();
        let zeros =
            open.iter().copied().filter(|&j| guesses[j].as_ref().is_some_and(Exact::is_zero)).collect();
        let mut choices: Vec<Vec<usize>> =
            [open.clone(), zeros].into_iter().chain(open.iter().map(|&j| vec![j])).collect();
        choices.dedup();
        for mut unknowns in choices {
            budget.check()?;
            unknowns.retain(|&j| root.pins[j].is_none());
            if unknowns.is_empty() {
                continue;
            }
            let mut pinned = root.clone();
            unknowns.iter().for_each(|&j| pinned.pins[j].clone_from(&guesses[j]));
            let (form, equations) = (&self.forms[root.form], self.forms[root.form].vanishing(&pinned.pins));
            pinned.apply_pins();
            let hull: Vec<_> = root.sides.iter().zip(&pinned.sides).map(|(a, b)| a.hull(b)).collect();
            if equations.len() >= unknowns.len()
                && form.separates(&hull, root.bits, [&equations, &unknowns], budget)?
            {
                *root = pinned;
            }
        }
        Ok(())
    }

    /// Against the model as it was written.
    pub fn membership(&self, root: &Isolated) -> Membership {
        if root.bits > DOUBLE_BITS { self.test(&root.sides, root) } else { self.test(&root.doubles(), root) }
    }

    fn test<B: Bound>(&self, sides: &[Interval<B>], root: &Isolated) -> Membership {
        let program = &self.model.program;
        let values = if root.pins.iter().any(Option::is_some) {
            exact::evaluate(program, &root.pins).0
        } else {
            Vec::new()
        };
        let known =
            |k: usize| values.get(k).filter(|value| value.is_known()).map(|value| value.range(root.bits));
        let Some((ranges, smoothness)) = enclose_knowing(program, sides, root.bits, known) else {
            return Membership::Out;
        };
        let (equations, conditions) = program.outputs.split_at(self.model.equations);
        let mut is_settled = smoothness <= Smoothness::Kink;
        for (step, relation) in conditions.iter().zip(&self.model.conditions) {
            let (range, is_equation) = (&ranges[*step as usize], equations.contains(step));
            let can_have = [
                range.low.is_below_zero() && !is_equation,
                range.has_zero(),
                range.high.is_above_zero() && !is_equation,
            ];
            let signs = [Ordering::Less, Ordering::Equal, Ordering::Greater].into_iter().zip(can_have);
            let mut outcomes = signs.filter(|sign| sign.1).map(|sign| relation.holds(sign.0));
            if !outcomes.clone().any(|holds| holds) {
                return Membership::Out;
            }
            is_settled &= outcomes.all(|holds| holds);
        }
        let mut residuals = equations.iter().map(|&step| &ranges[step as usize]);
        match () {
            () if !residuals.clone().all(Interval::has_zero) => Membership::Out,
            () if !is_settled => Membership::Unknown,
            () if equations.len() == sides.len() || residuals.all(Interval::is_point) => Membership::Proved,
            () => Membership::In,
        }
    }

    /// At a point near a root: the largest residual against the size of its equation, and how far a relative
    /// change `noise` of all terms moves each coordinate.
    pub fn conditioning(&self, point: &[f64], noise: f64, budget: &Budget) -> Result<(f64, Vec<f64>)> {
        let tape = &self.forms[0].tape;
        let sides: Vec<_> = point.iter().map(|&x| Interval::of(x)).collect();
        let Some((ranges, _)) = tape.evaluate(&sides) else { return Ok((0.0, vec![0.0; point.len()])) };
        let jacobian = tape.jacobian(&ranges);
        let total = |terms: &Terms| {
            terms.iter().map(|(k, factor)| factor.times(&ranges[*k]).mignitude()).sum::<f64>()
        };
        let size = |(&k, slopes): (&usize, &Terms)| match &tape.nodes[k] {
            Node::Sum(sum) => total(slopes).max(total(&sum.terms) + sum.constant.magnitude()),
            _ => total(slopes),
        };
        let sizes: Vec<f64> = tape.equations.iter().zip(&jacobian).map(size).collect();
        // The power of a negative base has a range with both signs, whose middle says nothing.
        let sharp = tape.equations.iter().zip(&sizes).filter(|&(&k, &size)| ranges[k].width() < 1e-6 * size);
        let ratios = sharp.map(|(&k, size)| ranges[k].middle().abs() / size);
        let residual = ratios.filter(|ratio| ratio.is_finite()).fold(0.0, f64::max);
        let inverse = if noise > 0.0 { newton::left_inverse(&jacobian, point.len(), budget)? } else { None };
        let shift = |j: usize| {
            inverse
                .as_ref()
                .map_or(0.0, |rows| rows[j].iter().zip(&sizes).map(|(c, size)| noise * c.abs() * size).sum())
        };
        Ok((residual, (0..point.len()).map(shift).collect()))
    }
}
