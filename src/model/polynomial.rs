//! Sparse Laurent polynomials, as they are expanded under the meter.
//!
//! A sum only appends, which keeps a long one linear. Like terms are merged when the polynomial is
//! used, and each stays where its monomial first appeared.

use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use super::coefficient::Coefficient;
use super::fault::{Fault, Parsed};
use super::kronecker;
use super::limits::TERM_BYTES;
use super::ring::Ring;
use crate::poly::MAX_EXPONENT;

/// Looking a monomial up among many, which usually misses the cache.
const MERGE_STEPS: u64 = 16;

/// Variables, in increasing order, with their nonzero exponents.
pub(crate) type Monomial = SmallVec<[(u32, i32); 4]>;
pub(crate) type Term = (Monomial, Coefficient);

#[derive(Debug, Default)]
pub(crate) struct Polynomial {
    terms: SmallVec<[Term; 1]>,
    /// What the meter holds for the terms.
    bytes: usize,
}

impl Polynomial {
    pub fn constant(value: Coefficient, ring: &mut Ring) -> Parsed<Self> {
        if value.is_zero() { Ok(Self::default()) } else { Self::single((Monomial::new(), value), ring) }
    }

    pub fn variable(index: u32, ring: &mut Ring) -> Parsed<Self> {
        Self::single((smallvec![(index, 1)], Coefficient::ONE), ring)
    }

    fn single(term: Term, ring: &mut Ring) -> Parsed<Self> {
        let bytes = size(&term.0, &term.1);
        ring.meter.hold(bytes)?;
        Ok(Self { terms: SmallVec::from_buf([term]), bytes })
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    pub fn into_terms(self) -> impl Iterator<Item = Term> {
        self.terms.into_iter()
    }

    pub fn duplicate(&self, ring: &mut Ring) -> Parsed<Self> {
        ring.meter.spend(self.bytes as u64 / 32)?;
        ring.meter.hold(self.bytes)?;
        Ok(Self { terms: self.terms.clone(), bytes: self.bytes })
    }

    pub fn is_constant(&self) -> bool {
        self.terms.iter().all(|(monomial, _)| monomial.is_empty())
    }

    /// The value of a merged polynomial, unless it depends on a variable.
    pub fn as_constant(&self) -> Option<Coefficient> {
        self.is_constant().then(|| self.terms.first().map_or(Coefficient::ZERO, |(_, value)| value.clone()))
    }

    pub fn release(self, ring: &mut Ring) {
        ring.meter.release(self.bytes);
    }

    /// The same monomials with other coefficients, and without those that become zero.
    pub fn map(
        &self,
        ring: &mut Ring,
        mut change: impl FnMut(&mut Ring, &Coefficient) -> Parsed<Coefficient>,
    ) -> Parsed<Self> {
        let mut sum = Sum::with_capacity(self.len());
        for (monomial, value) in &self.terms {
            sum.add(monomial.clone(), change(ring, value)?, ring)?;
        }
        Ok(sum.finish())
    }

    /// Merges it, and drops the terms whose irrational or parametric coefficients vanish.
    pub fn settle(&mut self, ring: &mut Ring) -> Parsed<()> {
        self.merge(ring)?;
        if self.terms.iter().any(|(_, value)| matches!(value, Coefficient::Derived(..))) {
            let settled = self.map(ring, Ring::settle)?;
            std::mem::replace(self, settled).release(ring);
        }
        Ok(())
    }

    pub fn negate(&mut self, ring: &mut Ring) -> Parsed<()> {
        self.terms.iter_mut().for_each(|(_, value)| value.negate());
        ring.meter.spend(2 * self.len() as u64)
    }

    pub fn add(&mut self, other: Self, ring: &mut Ring) -> Parsed<()> {
        ring.meter.spend(4 * other.len() as u64)?;
        self.bytes += other.bytes;
        self.terms.extend(other.terms);
        Ok(())
    }

    /// Adds up like terms and drops those that are zero.
    pub fn merge(&mut self, ring: &mut Ring) -> Parsed<()> {
        if self.len() > 1 {
            ring.meter.release(self.bytes);
            let mut sum = Sum::with_capacity(self.len());
            for (monomial, value) in std::mem::take(&mut self.terms) {
                sum.add(monomial, value, ring)?;
            }
            *self = sum.finish();
        }
        Ok(())
    }

    pub fn multiply(&mut self, mut other: Self, ring: &mut Ring) -> Parsed<()> {
        if let ([(monomial, value)], [(factor, scale)]) = (&mut self.terms[..], &other.terms[..]) {
            ring.meter.spend((monomial.len() / 8 + factor.len()) as u64)?;
            multiply_monomial(monomial, factor)?;
            if !scale.is_one() {
                *value = value.multiply(scale, ring)?;
            }
            ring.meter.release(self.bytes + other.bytes);
            self.bytes = size(monomial, value);
            return ring.meter.hold(self.bytes);
        }
        self.merge(ring)?;
        other.merge(ring)?;
        self.multiply_merged(&other, ring)?;
        ring.meter.release(other.bytes);
        Ok(())
    }

    fn multiply_merged(&mut self, other: &Self, ring: &mut Ring) -> Parsed<()> {
        let mut sum = Sum::with_capacity(self.len().max(other.len()));
        if let Some(terms) = kronecker::product(&self.terms, &other.terms, &mut ring.meter)? {
            terms.into_iter().try_for_each(|(monomial, value)| sum.add(monomial, value, ring))?;
            self.terms.clear();
        }
        ring.meter.foresee(self.len() as u64 * other.len() as u64 * MERGE_STEPS)?;
        for (monomial, value) in &self.terms {
            for (factor, scale) in &other.terms {
                let mut product = Monomial::from_slice(monomial);
                multiply_monomial(&mut product, factor)?;
                ring.meter.spend(factor.len() as u64)?;
                sum.add(product, value.multiply(scale, ring)?, ring)?;
            }
        }
        ring.meter.release(self.bytes);
        *self = sum.finish();
        Ok(())
    }

    /// Raises it to a power of at most `MAX_EXPONENT` in size. Only a single term has negative powers.
    pub fn raise(&mut self, exponent: i32, ring: &mut Ring) -> Parsed<()> {
        self.merge(ring)?;
        match &mut self.terms[..] {
            _ if exponent == 0 => {
                ring.meter.release(self.bytes);
                *self = Self::constant(Coefficient::ONE, ring)?;
            }
            [] if exponent < 0 => return Err(Fault::unplaced("this divides by zero")),
            [] => {}
            [(monomial, value)] => {
                ring.meter.spend(monomial.len() as u64)?;
                for (_, power) in monomial.iter_mut() {
                    *power = checked_exponent(i64::from(*power) * i64::from(exponent))?;
                }
                *value = value.power(exponent, ring)?;
                ring.meter.release(self.bytes);
                self.bytes = size(monomial, value);
                ring.meter.hold(self.bytes)?;
            }
            _ if exponent < 0 => return Err(Fault::unplaced("a sum has no negative power")),
            _ => {
                // For sparse polynomials, squaring costs more than one factor at a time.
                let base = self.duplicate(ring)?;
                for left in (1..exponent as u64).rev() {
                    let pairs = self.len() as u64 * base.len() as u64;
                    ring.meter.foresee(pairs.saturating_mul((left - 1) * MERGE_STEPS))?;
                    self.multiply_merged(&base, ring)?;
                }
                ring.meter.release(base.bytes);
            }
        }
        Ok(())
    }
}

/// Terms with distinct monomials, in the order of their first appearance.
struct Sum {
    terms: IndexMap<Monomial, Coefficient, FxBuildHasher>,
    bytes: usize,
}

impl Sum {
    fn with_capacity(terms: usize) -> Self {
        Self { terms: IndexMap::with_capacity_and_hasher(terms, FxBuildHasher), bytes: 0 }
    }

    fn add(&mut self, monomial: Monomial, value: Coefficient, ring: &mut Ring) -> Parsed<()> {
        ring.meter.spend(MERGE_STEPS + monomial.len() as u64)?;
        let growth = match self.terms.entry(monomial) {
            Entry::Occupied(mut entry) => {
                let total = entry.get().add(&value, ring)?;
                let (before, after) = (entry.get().extra_bytes(), total.extra_bytes());
                entry.insert(total);
                ring.meter.release(before);
                self.bytes -= before;
                after
            }
            Entry::Vacant(entry) => {
                let bytes = size(entry.key(), &value);
                entry.insert(value);
                bytes
            }
        };
        self.bytes += growth;
        ring.meter.hold(growth)
    }

    /// Terms that cancelled stay on the meter, because their room stays allocated.
    fn finish(self) -> Polynomial {
        let mut terms = SmallVec::with_capacity(self.terms.len());
        terms.extend(self.terms.into_iter().filter(|(_, value)| !value.is_zero()));
        Polynomial { terms, bytes: self.bytes }
    }
}

fn size(monomial: &Monomial, value: &Coefficient) -> usize {
    TERM_BYTES + value.extra_bytes() + if monomial.spilled() { 8 * monomial.capacity() } else { 0 }
}

fn multiply_monomial(monomial: &mut Monomial, factor: &Monomial) -> Parsed<()> {
    for &(variable, power) in factor {
        match monomial.binary_search_by_key(&variable, |&(variable, _)| variable) {
            Ok(k) if monomial[k].1 == -power => drop(monomial.remove(k)),
            Ok(k) => monomial[k].1 = checked_exponent(i64::from(monomial[k].1) + i64::from(power))?,
            Err(k) => monomial.insert(k, (variable, power)),
        }
    }
    Ok(())
}

pub(crate) fn checked_exponent(exponent: i64) -> Parsed<i32> {
    if exponent.unsigned_abs() > MAX_EXPONENT as u64 {
        return Err(Fault::limit(format!("the exponent passes the limit of {MAX_EXPONENT}")));
    }
    Ok(exponent as i32)
}
