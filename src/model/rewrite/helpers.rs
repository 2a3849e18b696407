//! Helper unknowns for reciprocals, roots and absolute values, each with its equation and condition.
//!
//! | written | helper | equation | condition |
//! |---|---|---|---|
//! | `1/e` | `u` | `u·e = 1` | |
//! | `e^(1/n)` | `r` | `rⁿ = e` | `-π/n < arg r ≤ π/n` |
//! | `cbrt(e)` | `r` | `r³ = e` | `r` is real, or `-π/3 < arg r < π/3` |
//! | `let d = e`, if the text is too large otherwise | `d` | `d = e` | |
//! | `abs(e)` | `a` | `a² = e·ē` | `a ≥ 0` |
//!
//! Conjugation needs real symbols. Where they are not, each complex unknown and each equation is
//! split in its real and imaginary parts, and only the real roots of that system count.

use super::form::{Algebra, Form};
use super::substitution::Substitution;
use super::{Condition, Mode};
use crate::model::{
    Coefficient, Fault, MAX_HELPER_DEPTH, MAX_ROOT_INDEX, Parsed, Polynomial, Relation, Term,
};
use crate::poly::MAX_VARIABLES;
use crate::program::Binary;

/// Where definitions become helpers, those with more terms than this do.
const LONG_DEFINITION: usize = 16;

#[derive(Clone, Copy)]
struct Symbol {
    /// How many helpers it is defined through, itself included.
    depth: u8,
    /// It is real wherever the user's unknowns are.
    real: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Reciprocal,
    Root(u32),
    CubeRoot,
    Absolute,
    Definition,
}

pub(super) struct Rewriter {
    pub algebra: Algebra,
    pub mode: Mode,
    /// What was read so far was read in a mode that turned out not to suffice.
    pub must_restart: bool,
    /// The user's unknowns in their order, then any imaginary parts of theirs, then the helpers.
    symbols: Vec<Symbol>,
    pub unknowns: usize,
    pub substitutions: Vec<Option<Substitution>>,
    /// See [`Self::divisors_needed`].
    pub divisors: Vec<Option<i64>>,
    /// The equations of the helpers.
    pub equations: Vec<Form>,
    pub probes: Vec<Polynomial>,
    pub conditions: Vec<Condition>,
    /// Each helper by its kind and the sorted terms of its argument.
    helpers: Vec<(Kind, Vec<Term>, Form)>,
    /// The unknowns in the denominators that gave negative exponents.
    pub poles: Vec<usize>,
}

impl Rewriter {
    pub fn new(algebra: Algebra, divisors: Vec<Option<i64>>, mode: Mode) -> Self {
        let unknowns = divisors.len();
        Self {
            algebra,
            mode,
            must_restart: false,
            symbols: vec![
                Symbol { depth: 0, real: true };
                if mode.complex { 2 * unknowns } else { unknowns }
            ],
            unknowns,
            substitutions: Vec::new(),
            divisors,
            equations: Vec::new(),
            probes: Vec::new(),
            conditions: Vec::new(),
            helpers: Vec::new(),
            poles: Vec::new(),
        }
    }

    /// Gives up this reading for one in a stronger mode.
    pub fn restart<T>(&mut self, mode: Mode) -> Parsed<T> {
        (self.mode, self.must_restart) = (mode, true);
        Err(Fault::unplaced("the text is read again"))
    }

    pub fn symbol_count(&self) -> usize {
        self.symbols.len()
    }

    pub fn unknown(&mut self, column: u32) -> Parsed<Form> {
        match self.mode.complex {
            true => self.complex(column, self.unknowns as u32 + column),
            false => self.algebra.symbol(column),
        }
    }

    fn complex(&mut self, re: u32, im: u32) -> Parsed<Form> {
        let (re, mut im) = (self.algebra.symbol(re)?, self.algebra.symbol(im)?);
        self.algebra.scale(&mut im, Coefficient::gaussian(0, 1, 1))?;
        self.algebra.sum(re, im)
    }

    /// Whether every symbol is real wherever the user's unknowns are.
    pub fn is_all_real(&self) -> bool {
        !self.mode.split && self.symbols.iter().all(|symbol| symbol.real)
    }

    pub fn new_symbol(&mut self, depth: u8, real: bool) -> Parsed<u32> {
        if depth > MAX_HELPER_DEPTH {
            return Err(Fault::limit(format!(
                "the nesting of fractions, roots and absolute values passes the limit of {MAX_HELPER_DEPTH} levels"
            )));
        }
        if self.symbols.len() >= MAX_VARIABLES {
            return Err(Fault::limit(format!(
                "the variables, denominators, roots and angles pass the limit of {MAX_VARIABLES}"
            )));
        }
        self.symbols.push(Symbol { depth, real });
        Ok(self.symbols.len() as u32 - 1)
    }

    fn symbols_of<'a>(&'a self, form: &'a Form) -> impl Iterator<Item = Symbol> + 'a {
        let factors = form.polynomial.terms().iter().flat_map(|(monomial, _)| monomial);
        factors.map(|&(symbol, _)| self.symbols[symbol as usize])
    }

    /// Whether it is real for real symbols, as far as can be told without conjugating a parameter.
    pub fn has_real_coefficients(&mut self, form: &Form) -> Parsed<bool> {
        let ring = &mut self.algebra.ring;
        for (_, value) in form.polynomial.terms() {
            let plainly = matches!(*value, Coefficient::Derived(_, step) if ring.derivation.is_real(step));
            if !plainly && ring.sign(value)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn probe(&mut self, form: Form) -> Parsed<usize> {
        let mut polynomial = form.polynomial;
        polynomial.settle(&mut self.algebra.ring)?;
        // Only its sign matters, and an irrational would make every coefficient harder to count with.
        if let Some(value) = polynomial.as_constant()
            && let Some(sign) = self.algebra.ring.sign(&value)?
        {
            polynomial = self.algebra.integer(sign as i64)?.polynomial;
        }
        self.probes.push(polynomial);
        Ok(self.probes.len() - 1)
    }

    /// The helper of this kind for a settled argument.
    fn helper(&mut self, kind: Kind, argument: Form) -> Parsed<Form> {
        let mut terms = argument.polynomial.terms().to_vec();
        terms.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        self.algebra.ring.meter.spend((self.helpers.len() + 10 * terms.len()) as u64)?;
        if let Some((_, _, helper)) = self.helpers.iter().find(|known| known.0 == kind && known.1 == terms) {
            self.algebra.release(argument);
            return self.algebra.copy(helper);
        }
        let depth = u8::from(kind != Kind::Definition)
            + self.symbols_of(&argument).map(|symbol| symbol.depth).max().unwrap_or(0);
        let real = match kind {
            Kind::Reciprocal | Kind::Definition => {
                self.has_real_coefficients(&argument)? && self.symbols_of(&argument).all(|s| s.real)
            }
            Kind::Root(_) | Kind::CubeRoot => false,
            Kind::Absolute => true,
        };
        let first = self.new_symbol(depth, real || self.mode.split)?;
        let helper = if self.mode.split && !real {
            let second = self.new_symbol(depth, true)?;
            self.complex(first, second)?
        } else {
            self.algebra.symbol(first)?
        };
        let (left, right) = match kind {
            Kind::Reciprocal => (self.algebra.product(&helper, &argument)?, self.algebra.integer(1)?),
            Kind::Definition => (self.algebra.copy(&helper)?, argument),
            Kind::Root(_) | Kind::CubeRoot => {
                let (index, mut powers) = (if let Kind::Root(index) = kind { index } else { 3 }, Vec::new());
                for exponent in (0..=(index - 1).ilog2()).map(|k| 1 << k).chain([index as i32]) {
                    let power = self.algebra.power(&helper, exponent)?;
                    powers.push(self.probe(power)?);
                }
                let condition =
                    if kind == Kind::CubeRoot { Condition::CubeRoot } else { Condition::Principal };
                self.conditions.push(condition(powers));
                (self.algebra.power(&helper, index as i32)?, argument)
            }
            Kind::Absolute => {
                let copy = self.algebra.copy(&helper)?;
                let probe = self.probe(copy)?;
                self.conditions.push(Condition::Sign(probe, Relation::GreaterOrEqual));
                (self.algebra.power(&helper, 2)?, self.squared_modulus(argument)?)
            }
        };
        let equation = self.algebra.difference(left, right)?;
        self.equations.push(equation);
        let copy = self.algebra.copy(&helper)?;
        self.helpers.push((kind, terms, helper));
        Ok(copy)
    }

    /// From here on, no denominator cancels.
    pub fn keep_poles(&mut self) -> Parsed<()> {
        if !self.poles.is_empty() {
            return self.restart(Mode { poles: true, ..self.mode });
        }
        self.mode.poles = true;
        Ok(())
    }

    pub fn reciprocal(&mut self, mut form: Form) -> Parsed<Form> {
        let is_constant = self.algebra.as_constant(&mut form)?.is_some();
        let is_plain = |&(symbol, _): &(u32, i32)| (symbol as usize) < self.unknowns && !self.mode.split;
        let cancels =
            matches!(form.polynomial.terms(), [(term, _)] if !self.mode.poles && term.iter().all(is_plain));
        if is_constant || cancels {
            if !is_constant {
                for &(symbol, _) in &form.polynomial.terms()[0].0 {
                    if !self.poles.contains(&(symbol as usize)) {
                        self.poles.push(symbol as usize);
                    }
                }
                self.algebra.stop_recording();
            }
            return self.algebra.raise(&mut form, -1).map(|()| form);
        }
        self.keep_poles()?;
        // Multiples of one denominator share a helper, and so do the factors of single terms.
        let (monomial, leading) =
            form.polynomial.terms().iter().max_by_key(|term| &term.0).cloned().unwrap_or_default();
        let single = form.polynomial.len() == 1;
        let factor = match single || leading.as_exact().is_some() {
            true => leading.power(-1, &mut self.algebra.ring)?,
            false => Coefficient::ONE,
        };
        let mut reciprocal = self.algebra.constant(factor.clone())?;
        if single {
            self.algebra.release(form);
            for (symbol, power) in monomial {
                let symbol = self.algebra.symbol(symbol)?;
                let mut helper = self.helper(Kind::Reciprocal, symbol)?;
                self.algebra.raise(&mut helper, power)?;
                self.algebra.multiply(&mut reciprocal, helper)?;
            }
        } else {
            self.algebra.scale(&mut form, factor)?;
            let helper = self.helper(Kind::Reciprocal, form)?;
            self.algebra.multiply(&mut reciprocal, helper)?;
        }
        Ok(reciprocal)
    }

    /// The principal root of a settled form that is not constant.
    pub fn root(&mut self, form: Form, index: i64) -> Parsed<Form> {
        if index > MAX_ROOT_INDEX.into() {
            return Err(Fault::not_algebraic(format!(
                "an exponent whose denominator passes {MAX_ROOT_INDEX} is not taken to be algebraic"
            )));
        }
        self.helper(Kind::Root(index as u32), form)
    }

    /// The value of a definition, for all its uses.
    pub fn define(&mut self, mut form: Form) -> Parsed<Form> {
        self.algebra.share(&mut form)?;
        if !self.mode.lifts || form.polynomial.len() <= LONG_DEFINITION {
            return Ok(form);
        }
        self.keep_poles()?;
        form.polynomial.settle(&mut self.algebra.ring)?;
        self.helper(Kind::Definition, form)
    }

    pub fn cube_root(&mut self, form: Form) -> Parsed<Form> {
        self.helper(Kind::CubeRoot, form)
    }

    /// The larger or else the smaller of two real forms: half their sum, plus or minus half their distance.
    pub fn extreme(&mut self, left: Form, right: Form, larger: bool) -> Parsed<Form> {
        let copies = (self.algebra.copy(&left)?, self.algebra.copy(&right)?);
        let mut gap = self.algebra.difference(copies.0, copies.1)?;
        let mut distance = match self.algebra.as_constant(&mut gap)? {
            Some(gap) => {
                let distance = self.algebra.ring.join(Binary::Max, &gap, &gap.clone().negated())?;
                self.algebra.constant(distance)?
            }
            None => {
                for side in [&left, &right] {
                    self.require_real(side)?;
                }
                self.absolute(gap)?
            }
        };
        if !larger {
            self.algebra.negate(&mut distance)?;
        }
        let sum = self.algebra.sum(left, right)?;
        let mut twice = self.algebra.sum(sum, distance)?;
        self.algebra.scale(&mut twice, Coefficient::gaussian(1, 0, 2)).map(|()| twice)
    }

    /// Keeps only the roots at which the form is real.
    fn require_real(&mut self, form: &Form) -> Parsed<()> {
        self.make_real(form)?;
        if self.mode.split || !self.has_real_coefficients(form)? {
            let copy = self.algebra.copy(form)?;
            let probe = self.probe(copy)?;
            self.conditions.push(Condition::Real(probe));
        }
        Ok(())
    }

    /// Makes sure that conjugating the form is conjugating its coefficients.
    fn make_real(&mut self, form: &Form) -> Parsed<()> {
        self.mode.real = !self.mode.complex;
        if self.symbols_of(form).all(|symbol| symbol.real) {
            return Ok(());
        }
        self.restart(Mode { split: true, ..self.mode })
    }

    pub fn squared_modulus(&mut self, mut form: Form) -> Parsed<Form> {
        self.make_real(&form)?;
        let conjugate = self.algebra.conjugate(&form)?;
        self.algebra.multiply(&mut form, conjugate).map(|()| form)
    }

    /// The absolute value of a settled form that is not constant.
    pub fn absolute(&mut self, mut form: Form) -> Parsed<Form> {
        self.make_real(&form)?;
        let leading = form.polynomial.terms().iter().max_by_key(|term| &term.0).map(|term| term.1.clone());
        if self.algebra.ring.sign(&leading.unwrap_or_default())?.is_some_and(|sign| sign.is_lt()) {
            self.algebra.negate(&mut form)?;
        }
        self.helper(Kind::Absolute, form)
    }

    /// Makes sure that the unknowns are split in their real and imaginary parts.
    pub fn make_complex(&mut self) -> Parsed<()> {
        if self.mode.complex {
            return Ok(());
        }
        self.restart(Mode { complex: true, split: true, real: false, ..self.mode })
    }
}
