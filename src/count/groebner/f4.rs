//! F4 modulo a prime, in short steps, recording a trace.

use std::mem::{replace, take};

use fastrand::Rng;

use super::echelon::Echelon;
use super::monomials::{Monomial, Monomials};
use super::pairs::Pairs;
use super::reduction::Reduction;
use super::symbolic::{Multiple, Symbolic};
use super::trace::{Step, Trace};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::linalg::{Field, Prime, Residue};
use crate::poly::Support;

/// Degrees stay far from overflow. No basis that passes this would fit in memory.
const MAX_DEGREE: i32 = 1 << 24;

enum Phase {
    /// Between two matrices. New polynomials make their pairs, one in each step.
    Pairing,
    Building(Symbolic),
    Reducing(Reduction, Echelon),
    /// The basis is complete. This matrix has a row for each leading monomial.
    Closing(Symbolic),
    Over,
}

/// A computation of a Gröbner basis that can be paused.
pub(crate) struct Run {
    prime: Prime,
    rng: Rng,
    table: Monomials,
    /// Polynomial 0 is the constant 1, whose multiples are the rows when normal forms are wanted.
    terms: Vec<Vec<Monomial>>,
    values: Vec<Vec<Residue>>,
    inputs: Vec<Vec<usize>>,
    /// The equations that have not yet been rows.
    unread: Vec<u32>,
    /// The polynomials from this one on have no pairs yet.
    unpaired: usize,
    pairs: Pairs,
    steps: Vec<Step>,
    phase: Phase,
    degree: i32,
    has_fallen: bool,
    expected_roots: usize,
    largest: [usize; 2],
    bytes: f64,
    operations: f64,
}

impl Trace {
    /// A whole `Run`, for a caller that will hold multiplication matrices. It is refused as soon as those
    /// are seen not to fit in memory.
    pub fn learn(
        supports: &[Support],
        coefficients: &[Residue],
        rng: &mut Rng,
        budget: &Budget,
    ) -> Result<Self> {
        let mut run = Run::new(supports, coefficients, rng);
        loop {
            if let Some(trace) = run.advance(1.0, budget)? {
                return Ok(trace);
            }
            let roots = run.expected_roots;
            budget.reserve(8.0 * (roots as f64).powi(2), || {
                format!("a quotient ring of dimension {roots} or more")
            })?;
        }
    }
}

impl Run {
    /// For polynomials with distinct exponents, none negative, and nonzero coefficients modulo the current
    /// prime. The run keeps that prime.
    pub fn new(supports: &[Support], coefficients: &[Residue], rng: &mut Rng) -> Self {
        let mut table = Monomials::new(supports[0].dimension(), rng);
        let (mut terms, mut values) = (vec![vec![Monomials::ONE]], vec![vec![Residue::ONE]]);
        let (mut inputs, mut start) = (Vec::new(), 0);
        for support in supports {
            let mut sorted: Vec<(Monomial, usize)> =
                support.iter().map(|m| table.intern(m)).zip(start..).collect();
            sorted.sort_unstable_by(|a, b| table.compare(b.0, a.0));
            terms.push(sorted.iter().map(|term| term.0).collect());
            values.push(sorted.iter().map(|term| coefficients[term.1]).collect());
            inputs.push(sorted.iter().map(|term| term.1).collect());
            start += support.len();
        }
        Self {
            prime: Prime::current(),
            rng: rng.fork(),
            table,
            unread: (1..terms.len() as u32).filter(|&f| !terms[f as usize].is_empty()).collect(),
            unpaired: terms.len(),
            terms,
            values,
            inputs,
            pairs: Pairs::default(),
            steps: Vec::new(),
            phase: Phase::Pairing,
            degree: 0,
            has_fallen: false,
            expected_roots: 0,
            largest: [0, 0],
            bytes: 0.0,
            operations: 0.0,
        }
    }

    /// Does about this many more operations, of a nanosecond each on one thread. It may pass them by one
    /// sweep over the current matrix. None means that there is more to do. A run that has given its
    /// trace, or failed, is over.
    pub fn advance(&mut self, operations: f64, budget: &Budget) -> Result<Option<Trace>> {
        let goal = self.operations + operations;
        self.prime.enter(|| {
            while self.operations < goal {
                let phase = replace(&mut self.phase, Phase::Over);
                budget.check()?;
                self.phase = match phase {
                    Phase::Pairing => self.pair()?,
                    Phase::Building(matrix) if matrix.is_done() => self.begin_reducing(matrix),
                    Phase::Building(matrix) => Phase::Building(self.build(matrix, budget)?),
                    Phase::Reducing(matrix, echelon) if echelon.is_done(&matrix) => {
                        self.record(matrix, echelon)
                    }
                    Phase::Reducing(mut matrix, mut echelon) => {
                        // The new polynomials will take three times the room of their dense rows.
                        self.reserve(matrix.bytes() + 4.0 * echelon.bytes(&matrix, budget), budget)?;
                        self.operations += echelon.step(&mut matrix, &self.values, budget)?;
                        Phase::Reducing(matrix, echelon)
                    }
                    Phase::Closing(matrix) if matrix.is_done() => return Ok(Some(self.trace(matrix))),
                    Phase::Closing(matrix) => Phase::Closing(self.build(matrix, budget)?),
                    Phase::Over => return Err(Error::argument("the elimination is over")),
                };
            }
            Ok(None)
        })
    }

    fn reserve(&self, bytes: f64, budget: &Budget) -> Result<()> {
        budget
            .reserve(self.bytes + 2.0 * self.table.bytes() + bytes, || "the exact count of the roots".into())
    }

    fn build(&mut self, mut matrix: Symbolic, budget: &Budget) -> Result<Symbolic> {
        self.reserve(matrix.bytes(), budget)?;
        self.operations += matrix.step(&self.pairs.leaders, &self.terms, &mut self.table);
        Ok(matrix)
    }

    /// Pairs a new polynomial or, if there is none, chooses the rows of the next matrix.
    fn pair(&mut self) -> Result<Phase> {
        let Self { table, terms, pairs, .. } = self;
        self.operations +=
            (200 + 2 * pairs.len() + pairs.leaders.len() * (20 + 2 * table.variables().min(32))) as f64;
        if let Some(new) = terms.get(self.unpaired) {
            self.has_fallen |= table.degree(new[0]) < self.degree;
            pairs.insert(self.unpaired as u32, new[0], table);
            self.unpaired += 1;
            return Ok(Phase::Pairing);
        }
        let degree_of = |polynomial: &u32| table.degree(terms[*polynomial as usize][0]);
        let lowest = self.unread.iter().map(degree_of).chain(pairs.lowest_degree(table)).min();
        let is_unit = pairs.leaders.iter().any(|leader| leader.monomial == Monomials::ONE);
        let Some(degree) = lowest.filter(|_| !is_unit) else {
            pairs.leaders.sort_unstable_by(|a, b| table.compare(a.monomial, b.monomial));
            let rows: Vec<Multiple> = pairs.leaders.iter().map(|leader| (0, leader.monomial)).collect();
            return Ok(Phase::Closing(Symbolic::new(&rows, &[])));
        };
        if degree > MAX_DEGREE {
            return Err(Error::limit(format!("the elimination passes the limit of degree {MAX_DEGREE}")));
        }
        let mut rows: Vec<Multiple> =
            self.unread.extract_if(.., |f| degree_of(f) <= degree).map(|f| (f, Monomials::ONE)).collect();
        let reducers = pair_rows(pairs, degree, table, &mut rows);
        self.degree = degree;
        Ok(Phase::Building(Symbolic::new(&rows, &reducers)))
    }

    fn begin_reducing(&mut self, matrix: Symbolic) -> Phase {
        let matrix = matrix.finish(&self.table);
        self.largest = self.largest.max([matrix.monomials.len(), matrix.reducers.len() + matrix.rows.len()]);
        if !self.has_fallen {
            // While no degree has fallen, the free monomials are on course to outnumber the roots.
            self.expected_roots = matrix.free.len();
        }
        self.operations += (matrix.entries() + 500) as f64;
        let echelon = Echelon::sifting(&matrix, &mut self.rng);
        Phase::Reducing(matrix, echelon)
    }

    /// Adds the new polynomials, and the step of the trace that makes them.
    fn record(&mut self, mut reduction: Reduction, echelon: Echelon) -> Phase {
        let mut rows = echelon.basis.rows;
        if rows.is_empty() {
            return Phase::Pairing;
        }
        let free = reduction.keep_rows(&echelon.sources);
        rows.sort_unstable_by_key(|row| row.0);
        let mut outputs = Vec::with_capacity(rows.len());
        for (_, row) in rows {
            let entry = |place: &u32| row[free[*place as usize] as usize];
            let monomial = |place: &u32| reduction.monomials[reduction.free[*place as usize] as usize];
            let mut places = Vec::with_capacity(row.iter().filter(|&&c| c != Residue::ZERO).count());
            places.extend((0..free.len() as u32).filter(|place| entry(place) != Residue::ZERO));
            self.terms.push(places.iter().map(monomial).collect());
            self.values.push(places.iter().map(entry).collect());
            self.bytes += 12.0 * places.len() as f64;
            self.operations += 3.0 * free.len() as f64;
            outputs.push(places);
        }
        self.bytes += reduction.bytes();
        self.steps.push(Step { reduction, outputs });
        Phase::Pairing
    }

    fn trace(&mut self, leads: Symbolic) -> Trace {
        Trace {
            prime: self.prime,
            leads: leads.finish(&self.table),
            table: take(&mut self.table),
            leaders: take(&mut self.pairs.leaders),
            inputs: take(&mut self.inputs),
            steps: take(&mut self.steps),
            terms: take(&mut self.terms),
            residues: take(&mut self.values),
            largest: self.largest,
        }
    }
}

/// Adds the halves of the pairs of this degree to `rows`, except one for each lcm, which is returned
/// to reduce the others.
fn pair_rows(
    pairs: &mut Pairs,
    degree: i32,
    table: &mut Monomials,
    rows: &mut Vec<Multiple>,
) -> Vec<Multiple> {
    let mut halves: Vec<(Monomial, u32, Monomial)> = (pairs.take(degree, table).iter())
        .flat_map(|pair| pair.members.map(|member| (pair.lcm, member.polynomial, member.monomial)))
        .collect();
    halves.sort_unstable_by(|a, b| table.compare(a.0, b.0).then(b.1.cmp(&a.1)));
    halves.dedup();
    let mut reducers = Vec::new();
    for same_lcm in halves.chunk_by(|a, b| a.0 == b.0) {
        let mut multiples =
            same_lcm.iter().map(|&(lcm, polynomial, lead)| (polynomial, table.quotient(lcm, lead)));
        reducers.extend(multiples.next());
        rows.extend(multiples);
    }
    reducers
}
