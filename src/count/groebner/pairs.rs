//! The leading monomials of the basis, and the critical pairs that Gebauer and Möller's criteria leave.

use super::monomials::{Monomial, Monomials, divides};

/// A polynomial of the basis.
#[derive(Clone, Copy)]
pub(super) struct Leader {
    pub polynomial: u32,
    pub monomial: Monomial,
    pub mask: u64,
}

pub(super) struct Pair {
    pub lcm: Monomial,
    pub members: [Leader; 2],
}

#[derive(Default)]
pub(super) struct Pairs {
    /// No leading monomial here divides another.
    pub leaders: Vec<Leader>,
    waiting: Vec<Pair>,
}

impl Pairs {
    pub fn len(&self) -> usize {
        self.waiting.len()
    }

    pub fn lowest_degree(&self, monomials: &Monomials) -> Option<i32> {
        self.waiting.iter().map(|pair| monomials.degree(pair.lcm)).min()
    }

    pub fn take(&mut self, degree: i32, monomials: &Monomials) -> Vec<Pair> {
        self.waiting.extract_if(.., |pair| monomials.degree(pair.lcm) <= degree).collect()
    }

    /// Adds a polynomial whose leading monomial no leader divides.
    pub fn insert(&mut self, polynomial: u32, monomial: Monomial, monomials: &mut Monomials) {
        let new = Leader { polynomial, monomial, mask: monomials.mask(monomial) };
        let lead = monomials.exponents(monomial).to_vec();
        let factors = Vec::from_iter((0..lead.len()).filter(|&j| lead[j] > 0));
        let lcm_with = |other: Leader, monomials: &Monomials| -> i32 {
            let theirs = monomials.exponents(other.monomial);
            monomials.degree(other.monomial)
                + factors.iter().map(|&j| (lead[j] - theirs[j]).max(0)).sum::<i32>()
        };
        self.waiting.retain(|pair| {
            !monomials.divides(monomial, pair.lcm)
                || pair
                    .members
                    .iter()
                    .any(|&member| lcm_with(member, monomials) == monomials.degree(pair.lcm))
        });

        // A coprime leader makes no pair. Nor does it discard one, as it divides no other leader.
        let mut candidates: Vec<(i32, Leader)> = (self.leaders.iter().rev())
            .map(|&other| (lcm_with(other, monomials), other))
            .filter(|(degree, other)| *degree < monomials.degree(monomial) + monomials.degree(other.monomial))
            .collect();
        candidates.sort_by_key(|&(degree, _)| degree);
        let (mut minimal, mut lcm) = (Vec::<Leader>::new(), lead.clone());
        for (_, other) in candidates {
            let theirs = monomials.exponents(other.monomial);
            lcm.iter_mut().zip(lead.iter().zip(theirs)).for_each(|(e, (a, b))| *e = *a.max(b));
            let mask = new.mask | other.mask;
            if minimal
                .iter()
                .any(|kept| kept.mask & !mask == 0 && divides(monomials.exponents(kept.monomial), &lcm))
            {
                continue;
            }
            minimal.push(other);
            self.waiting.push(Pair { lcm: monomials.intern(&lcm), members: [other, new] });
        }
        self.leaders.retain(|other| lcm_with(*other, monomials) > monomials.degree(other.monomial));
        self.leaders.push(new);
    }
}

/// The newest leader that divides `monomial`: its tail is the most reduced.
#[inline]
pub(super) fn reducer(leaders: &[Leader], monomial: Monomial, monomials: &Monomials) -> Option<Leader> {
    let (missing, exponents) = (!monomials.mask(monomial), monomials.exponents(monomial));
    leaders
        .iter()
        .rev()
        .find(|leader| leader.mask & missing == 0 && divides(monomials.exponents(leader.monomial), exponents))
        .copied()
}
