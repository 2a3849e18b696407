//! One search for mixed cells that the count and the paths both advance.

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

use fastrand::Rng;

use super::{CellSearch, MixedCells};
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::lattice::unless_limit;
use crate::poly::Support;

pub(crate) struct SharedCells {
    supports: Vec<Support>,
    seed: u64,
    search: RefCell<Option<CellSearch>>,
    spent: Cell<f64>,
    /// None if the exponents are too large for cells.
    outcome: OnceCell<Option<Arc<MixedCells>>>,
}

impl SharedCells {
    pub fn new(supports: Vec<Support>, seed: u64) -> Self {
        Self { supports, seed, search: RefCell::default(), spent: Cell::new(0.0), outcome: OnceCell::new() }
    }

    pub fn supports(&self) -> &[Support] {
        &self.supports
    }

    pub fn found(&self) -> Option<&Arc<MixedCells>> {
        self.outcome.get()?.as_ref()
    }

    /// The steps so far, until the search has ended.
    pub fn spent(&self) -> Option<f64> {
        self.outcome.get().is_none().then(|| self.spent.get())
    }

    pub fn advance(&self, steps: f64, budget: &Budget) -> Result<()> {
        let Some(spent) = self.spent() else { return Ok(()) };
        self.spent.set(spent + steps);
        let mut search = self
            .search
            .take()
            .unwrap_or_else(|| CellSearch::new(&self.supports, &mut Rng::with_seed(self.seed)));
        match unless_limit(search.advance(steps, budget)) {
            Ok(Some(None)) => drop(self.search.replace(Some(search))),
            Ok(cells) => drop(self.outcome.set(cells.flatten().map(Arc::new))),
            Err(error) => return Err(error).inspect_err(|_| drop(self.outcome.set(None))),
        }
        Ok(())
    }
}
