//! Dense polynomials in one variable modulo the current prime, and the sequences that they generate.

use super::Dots;
use crate::linalg::{Field, Residue};

/// Coefficients of a product that are worked out over one common range of terms.
const STRIP: usize = 16;

/// Coefficients from the constant term up. The last one is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ModularPolynomial(Vec<Residue>);

fn reversed(terms: &[Residue]) -> Vec<Residue> {
    terms.iter().rev().copied().collect()
}

/// The coefficients of `a · b` at these places.
fn convolution(a: &[Residue], b: &[Residue], places: std::ops::Range<usize>) -> Vec<Residue> {
    let (dots, mut product) = (Dots::current(), vec![Residue::ZERO; places.len()]);
    let (padded, window) = ([&[Residue::ZERO; STRIP], a, &[Residue::ZERO; STRIP]].concat(), reversed(b));
    for (strip, first) in product.chunks_mut(STRIP).zip(places.step_by(STRIP)) {
        let (low, high) = ((first + 1).saturating_sub(a.len()), (first + strip.len()).min(b.len()));
        if low < high {
            dots.rows(&padded[STRIP + first + 1 - high..], 1, &window[b.len() - high..b.len() - low], strip);
        }
    }
    product
}

impl ModularPolynomial {
    pub fn new(mut coefficients: Vec<Residue>) -> Self {
        while coefficients.pop_if(|last| *last == Residue::ZERO).is_some() {}
        Self(coefficients)
    }

    pub fn one() -> Self {
        Self(vec![Residue::ONE])
    }

    pub fn variable() -> Self {
        Self(vec![Residue::ZERO, Residue::ONE])
    }

    pub fn coefficients(&self) -> &[Residue] {
        &self.0
    }

    /// The first `length` coefficients, zeros included.
    pub fn padded(&self, length: usize) -> Vec<Residue> {
        let mut coefficients = self.0.clone();
        coefficients.resize(length, Residue::ZERO);
        coefficients
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Zero for a constant, and for zero.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn scaled(&self, factor: Residue) -> Self {
        Self::default().minus_multiple(-factor, self)
    }

    pub fn monic(&self) -> Self {
        self.scaled(self.0.last().map_or(Residue::ONE, |lead| lead.inverse()))
    }

    /// `self − factor · other`.
    pub fn minus_multiple(mut self, factor: Residue, other: &Self) -> Self {
        self.0.resize(self.0.len().max(other.0.len()), Residue::ZERO);
        Residue::subtract_multiple(&mut self.0, factor, &other.0);
        Self::new(self.0)
    }

    pub fn times(&self, other: &Self) -> Self {
        Self::new(convolution(&self.0, &other.0, 0..self.0.len() + other.degree()))
    }

    pub fn derivative(&self) -> Self {
        Self::new(self.0.iter().zip(0..).skip(1).map(|(&c, k)| c * Residue(k)).collect())
    }

    /// The quotient and the remainder. The divisor is not zero.
    pub fn divided_by(self, divisor: &Self) -> (Self, Self) {
        let (mut rest, degree) = (self.0, divisor.degree());
        let scale = divisor.0[degree].inverse();
        let mut quotient = vec![Residue::ZERO; rest.len().saturating_sub(degree)];
        for (k, entry) in quotient.iter_mut().enumerate().rev() {
            *entry = rest[k + degree] * scale;
            if *entry != Residue::ZERO {
                Residue::subtract_multiple(&mut rest[k..], *entry, &divisor.0);
            }
        }
        (Self(quotient), Self::new(rest))
    }

    pub fn remainder(self, divisor: &Self) -> Self {
        self.divided_by(divisor).1
    }

    /// Monic, unless both are zero.
    pub fn gcd(&self, other: &Self) -> Self {
        let (mut a, mut b) = (self.clone(), other.clone());
        while !b.is_zero() {
            a = a.remainder(&b);
            std::mem::swap(&mut a, &mut b);
        }
        a.monic()
    }

    pub fn is_square_free(&self) -> bool {
        self.gcd(&self.derivative()).degree() == 0
    }

    /// None if the two have a common factor.
    pub fn inverse_modulo(&self, modulus: &Self) -> Option<Self> {
        let (mut a, mut b) = (modulus.clone(), self.clone());
        let (mut s, mut t) = (Vec::new(), vec![Residue::ONE]);
        while !b.is_zero() {
            let (quotient, rest) = a.divided_by(&b);
            s.resize(s.len().max(quotient.degree() + t.len()), Residue::ZERO);
            for (k, &c) in quotient.0.iter().enumerate() {
                Residue::subtract_multiple(&mut s[k..], c, &t);
            }
            (a, b, s, t) = (b, rest, t, s);
        }
        (a.degree() == 0).then(|| Self::new(s).scaled(a.0[0].inverse()))
    }

    /// The monic polynomial of least degree whose recurrence all the sequences follow. They have one length.
    ///
    /// This is Berlekamp and Massey's algorithm, as Schmidt and Sidorenko extend it. One sequence needs
    /// twice the degree in terms, and `m` generic ones need `1 + 1/m` times the degree.
    pub fn recurrence(sequences: &[Vec<Residue>]) -> Self {
        /// The connection polynomial that a sequence last lengthened, with its inverse discrepancy.
        #[derive(Clone)]
        struct Earlier(Vec<Residue>, Residue, usize);
        let (dots, terms) = (Dots::current(), sequences.first().map_or(0, Vec::len));
        let backwards: Vec<Vec<Residue>> = sequences.iter().map(|sequence| reversed(sequence)).collect();
        let mut earlier = vec![Earlier(vec![Residue::ONE], Residue::ZERO, 0); sequences.len()];
        let mut connection = vec![Residue::ONE];
        for n in 1..=terms {
            for (sequence, earlier) in backwards.iter().zip(&mut earlier) {
                if connection.len() > n {
                    break;
                }
                let discrepancy = dots.dot(&sequence[terms - n..], &connection);
                if discrepancy == Residue::ZERO {
                    continue;
                }
                let Earlier(other, scale, place) = &*earlier;
                let (shift, length) = (n - place, n - place + other.len());
                let before = (length > connection.len()).then(|| connection.clone());
                connection.resize(length.max(connection.len()), Residue::ZERO);
                Residue::subtract_multiple(&mut connection[shift..], discrepancy * *scale, other);
                if let Some(before) = before {
                    *earlier = Earlier(before, discrepancy.inverse(), n);
                }
            }
        }
        Self(reversed(&connection))
    }

    /// The `N` with `N / self = Σ sₖ / T^(k+1)`, for a sequence that follows this recurrence.
    pub fn numerator(&self, sequence: &[Residue]) -> Self {
        let degree = self.degree();
        Self::new(convolution(&self.0, &reversed(&sequence[..degree]), degree..2 * degree))
    }
}

/// The polynomials modulo a monic one. Elements have a lower degree than it.
pub(crate) struct ModularRing {
    modulus: ModularPolynomial,
    /// The first terms of `T^degree / modulus` as a series in `1 / T`.
    series: Vec<Residue>,
}

impl ModularRing {
    pub fn new(modulus: ModularPolynomial) -> Self {
        let (dots, degree) = (Dots::current(), modulus.degree());
        let mut series = vec![Residue::ONE];
        for k in 1..degree {
            series.push(-dots.dot(&modulus.0[degree - k..], &series));
        }
        Self { modulus, series }
    }

    pub fn modulus(&self) -> &ModularPolynomial {
        &self.modulus
    }

    pub fn times(&self, a: &ModularPolynomial, b: &ModularPolynomial) -> ModularPolynomial {
        let (mut product, degree) = (a.times(b).0, self.modulus.degree());
        if product.len() > degree {
            let top = reversed(&product.split_off(degree));
            let quotient = reversed(&convolution(&top, &self.series, 0..top.len()));
            let multiple = convolution(&quotient, &self.modulus.0, 0..degree);
            Residue::subtract_multiple(&mut product, Residue::ONE, &multiple);
        }
        ModularPolynomial::new(product)
    }

    pub fn power(&self, base: &ModularPolynomial, exponent: u32) -> ModularPolynomial {
        (0..u32::BITS - exponent.leading_zeros()).rev().fold(ModularPolynomial::one(), |power, bit| {
            let square = self.times(&power, &power);
            if exponent >> bit & 1 == 1 { self.times(&square, base) } else { square }
        })
    }

    /// The minimal polynomial of an element, or a divisor of it about once in `prime / degree` times.
    ///
    /// A random linear form is taken at its powers by Shoup's baby steps and giant steps.
    pub fn minimal_polynomial(
        &self,
        element: &ModularPolynomial,
        rng: &mut fastrand::Rng,
    ) -> ModularPolynomial {
        let (dots, degree) = (Dots::current(), self.modulus.degree());
        let steps = (2 * degree).isqrt() + 1;
        let (mut babies, mut giant) = (Vec::new(), ModularPolynomial::one());
        for _ in 0..steps {
            babies.extend(giant.padded(degree));
            giant = self.times(&giant, element);
        }
        let mut form: Vec<Residue> = (0..degree).map(|_| Residue::random(rng)).collect();
        let mut sequence = vec![Residue::ZERO; steps * steps];
        for values in sequence.chunks_mut(steps) {
            dots.rows(&babies, degree, &form, values);
            // The form at the powers of T beyond the degree, and then at their products with the giant step.
            let mut longer = form.clone();
            for k in 0..giant.degree() {
                longer.push(-dots.dot(&self.modulus.0, &longer[k..]));
            }
            dots.rows(&longer, 1, &giant.0, &mut form);
        }
        ModularPolynomial::recurrence(&[sequence])
    }
}
