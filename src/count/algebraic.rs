//! Algebraic numbers as an answer gives them. Polynomials are decimal strings, from the constant term up.

/// All the isolated roots at once: the points `xᵢ = vᵢ(t) / w′(t)` at the roots `t` of one polynomial `w`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Parametrization {
    pub(crate) form: Vec<i64>,
    pub(crate) polynomial: Vec<String>,
    pub(crate) numerators: Vec<Vec<String>>,
}

impl Parametrization {
    /// Integers `aᵢ`, one for each variable, such that `t = Σ aᵢ xᵢ` tells the roots apart.
    pub fn form(&self) -> &[i64] {
        &self.form
    }

    /// The square-free `w`, with coprime integer coefficients and a positive leading one. It is `["1"]`
    /// if there is no root.
    pub fn polynomial(&self) -> &[String] {
        &self.polynomial
    }

    /// One `vᵢ` for each variable, with as many coefficients as `w` has roots. Each is an integer or a
    /// fraction such as `-3/4`.
    pub fn numerators(&self) -> &[Vec<String>] {
        &self.numerators
    }
}

/// One coordinate of a root, exactly.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ExactValue {
    pub(crate) polynomial: usize,
    pub(crate) text: Option<String>,
}

impl ExactValue {
    /// The index of its minimal polynomial in [`crate::Solution::minimal_polynomials`].
    pub fn polynomial(&self) -> usize {
        self.polynomial
    }

    /// Up to degree 2, a closed form that reads back as input: `1/21`, `(1 + sqrt(5))/2`, `-sqrt(3)*I`.
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }
}
