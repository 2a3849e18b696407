//! What is known exactly of the roots. There are no coordinates here.
//!
//! Bézout's number and the mixed volume bound the isolated roots of a square system. A Gröbner basis
//! modulo a prime gives their number, their multiplicities, and the values that polynomials take at
//! them. Both are worked out in slices, so that the ladder can weigh them against the sources.

mod algebraic;
mod basis;
mod eliminants;
mod exact;
pub(crate) mod groebner;
mod isolated;
mod isotropic;
mod orbits;
mod quotient;
mod radical;
mod staircase;
mod values;

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

pub use algebraic::{ExactValue, Parametrization};
pub(crate) use eliminants::{Eliminant, Eliminants};
pub(crate) use exact::{Exact, Mirror, Probe};
pub(crate) use isotropic::Isotropic;
pub(crate) use orbits::{Orbit, is_infinite_on, orbits};

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::geometry::lattice::{MixedVolume, SharedCells, with_origin};
use crate::options::{Counting, Domain};
use crate::problem::Problem;
use basis::BasisSearch;

/// The operations that [`Counting::Auto`] allows once the search has ended: some two minutes' worth.
pub(crate) const ALLOWANCE: f64 = 9e10;

/// The first slice of either computation. Each later one doubles what has been done.
const FIRST_SLICE: f64 = 3e4;

const SECONDS_PER_OPERATION: f64 = 1e-9;

pub(crate) struct Count<'a> {
    problem: &'a Problem,
    budget: &'a Budget,
    allowance: f64,
    bezout: Option<usize>,
    /// Once it has been looked for: the mixed volume, if it needs no cells.
    evident: OnceCell<Option<u64>>,
    cells: OnceCell<Rc<SharedCells>>,
    isotropic: OnceCell<Option<Isotropic>>,
    /// Whether the search for roots has ended.
    is_last: Cell<bool>,
    seed: u64,
    basis: RefCell<BasisSearch<'a>>,
    /// Slices make a small problem of some systems and a far larger one of others, so both are tried.
    sliced: RefCell<Option<BasisSearch<'a>>>,
    basis_spent: Cell<f64>,
    exact: OnceCell<Result<Exact<'a>>>,
}

/// The operations that the count may take.
pub(crate) fn allowance(counting: Counting) -> f64 {
    match counting {
        Counting::Auto => ALLOWANCE,
        Counting::Full => f64::INFINITY,
        Counting::None => 0.0,
    }
}

impl<'a> Count<'a> {
    pub fn new(problem: &'a Problem, allowance: f64, mut rng: fastrand::Rng, budget: &'a Budget) -> Self {
        let shape = &problem.shape;
        let bezout = shape.bezout_number();
        let mut basis = BasisSearch::new(problem, allowance, rng.fork());
        Self {
            problem,
            budget,
            allowance,
            bezout: (shape.is_square() && bezout < 1e15).then_some(bezout as usize),
            evident: OnceCell::new(),
            cells: OnceCell::new(),
            isotropic: OnceCell::new(),
            is_last: Cell::new(false),
            seed: rng.u64(..),
            sliced: basis.sliced().into(),
            basis: basis.into(),
            basis_spent: Cell::new(0.0),
            exact: OnceCell::new(),
        }
    }

    /// The least known bound on the isolated roots that involves no prime. Isolated roots that attain a
    /// positive one leave no room for a curve.
    pub fn bound(&self) -> Option<usize> {
        self.volume().and_then(|volume| usize::try_from(volume).ok()).into_iter().chain(self.bezout).min()
    }

    fn volume(&self) -> Option<u64> {
        self.evident.get().copied().flatten().or_else(|| Some(self.cells.get()?.found()?.volume))
    }

    /// The system in isotropic coordinates, if they suit it.
    pub fn isotropic(&self) -> Option<&Isotropic> {
        self.isotropic
            .get_or_init(|| Isotropic::of(self.problem, &mut fastrand::Rng::with_seed(self.seed)))
            .as_ref()
    }

    /// The search for the mixed cells of a square system, which bound its roots in the domain. They are those
    /// of its `isotropic` form if it has one.
    pub fn cells(&self) -> Option<&Rc<SharedCells>> {
        let shape = &self.problem.shape;
        let supports = || match self.isotropic() {
            Some(isotropic) => isotropic.bounding_supports(),
            None if shape.domain == Domain::Affine => with_origin(&shape.supports),
            None => shape.supports.clone(),
        };
        shape.is_square().then(|| self.cells.get_or_init(|| SharedCells::new(supports(), self.seed).into()))
    }

    pub fn is_skipped(&self) -> bool {
        self.allowance == 0.0
    }

    /// Says whether roots have been found and no source has more to do, for the progress to tell.
    pub fn set_last(&self, is_last: bool) {
        self.is_last.set(is_last);
    }

    pub fn is_unlimited(&self) -> bool {
        self.allowance == f64::INFINITY
    }

    /// The count modulo a prime, once it has ended: with its facts, or with why there are none.
    pub fn outcome(&self) -> Option<&Result<Exact<'a>>> {
        self.exact.get()
    }

    pub fn exact(&self) -> Option<&Exact<'a>> {
        self.outcome()?.as_ref().ok()
    }

    /// The isolated roots, with multiplicity.
    pub fn length(&self) -> Option<usize> {
        self.exact()?.length().ok()
    }

    /// The time of the next slice of the mixed volume.
    pub fn volume_seconds(&self) -> Option<f64> {
        let is_wanted = self.volume().is_none() && self.length().is_none();
        let spent = self.cells()?.spent().filter(|&spent| is_wanted && spent < ALLOWANCE / 4.0)?;
        Some(spent.max(FIRST_SLICE) * SECONDS_PER_OPERATION)
    }

    pub fn advance_volume(&self) -> Result<()> {
        let Some(cells) = self.cells() else { return Ok(()) };
        self.budget.enter("the mixed volume")?;
        match self.evident.get_or_init(|| MixedVolume::evident(cells.supports())) {
            Some(_) => Ok(()),
            None => cells.advance(cells.spent().unwrap_or(0.0).max(FIRST_SLICE), self.budget),
        }
    }

    /// The time of the next slice of the count modulo a prime.
    pub fn basis_seconds(&self) -> Option<f64> {
        let spent = self.basis_spent.get();
        (self.outcome().is_none() && spent < self.allowance / 4.0)
            .then(|| spent.max(FIRST_SLICE) * SECONDS_PER_OPERATION)
    }

    pub fn advance_basis(&self) -> Result<()> {
        self.advance_by(self.basis_spent.get().max(FIRST_SLICE))
    }

    fn advance_by(&self, operations: f64) -> Result<()> {
        self.budget.enter(match self.is_last.get() {
            true => "only the count is left, which the option `count` = none skips",
            false => "counting the roots modulo a prime",
        })?;
        self.basis_spent.set(self.basis_spent.get() + operations);
        let advance =
            |search: &mut BasisSearch<'a>| search.advance(operations, self.bound(), self.budget).transpose();
        let by_slices = || {
            let mut search = self.sliced.take()?;
            let outcome = advance(&mut search);
            self.sliced.replace(outcome.is_none().then_some(search));
            outcome.filter(Result::is_ok)
        };
        if let Some(outcome) = advance(&mut self.basis.borrow_mut()).or_else(by_slices) {
            self.exact.get_or_init(|| outcome).as_ref().map_err(Error::clone)?.length()?;
        }
        Ok(())
    }

    /// Those of the Gröbner basis, after one variable more where it was saturated.
    pub fn leading_monomials(&self) -> Result<Vec<Vec<i32>>> {
        self.sliced.take();
        Ok(self.finish()?.quotient.trace.leading_exponents().map(<[i32]>::to_vec).collect())
    }

    /// Goes on for the whole allowance, and then gives up.
    pub fn finish(&self) -> Result<&Exact<'a>> {
        if self.is_skipped() {
            return Err(Error::limit("the roots were not counted"));
        }
        if self.outcome().is_none() {
            self.advance_by(self.allowance).or_else(|error| self.outcome().map(drop).ok_or(error))?;
        }
        let gave_up = || {
            Err(Error::limit("the exact count passed its limit on work; the option `count` = full lifts it"))
        };
        self.exact.get_or_init(gave_up).as_ref().map_err(Error::clone)
    }
}
