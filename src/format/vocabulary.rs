//! Words that have a meaning in the languages that people paste equations from.

use crate::model::source::{CALLS, Call, Goal};
use crate::program::Function::{Acos, Asin, Atan, Cos, Sin, Tan};

pub(super) const LET: &str = "let";
pub(super) const PARAMETERS: &str = "parameters";
/// Under the bar of `dx/dt`.
pub(super) const TIME_STEP: &str = "dt";

pub(super) fn call(word: &str) -> Option<Call> {
    match word {
        _ if word.len() < 2 || word == "im" => None,
        "pow" | "Pow" | "power" | "Power" => Some(Call::Power),
        _ => CALLS.iter().find(|(spellings, _)| among(spellings, word)).map(|&(_, call)| call),
    }
}

/// Which of a function's argument and value is an angle in degrees.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Degrees {
    Argument,
    Value,
}

/// `sind`, `acosd` and their like.
pub(super) fn call_in_degrees(word: &str) -> Option<(Call, Degrees)> {
    match call(word.strip_suffix(['d', 'D'])?)? {
        call @ (Call::Plain(Sin | Cos | Tan) | Call::Reciprocal(Sin | Cos | Tan)) => {
            Some((call, Degrees::Argument))
        }
        call @ (Call::Plain(Asin | Acos | Atan) | Call::Direction) => Some((call, Degrees::Value)),
        _ => None,
    }
}

pub(super) fn goal(word: &str) -> Option<Goal> {
    let is = |spellings| among(spellings, word);
    is("minimize minimise").then_some(Goal::Minimize).or(is("maximize maximise").then_some(Goal::Maximize))
}

pub(super) fn opens_constraints([first, second]: [&str; 2]) -> bool {
    among("subject", first) && among("to", second)
}

/// What takes equations and their unknowns as arguments.
pub(super) fn is_solver(word: &str) -> bool {
    among("solve solvevalues nsolvevalues vpasolve nonlinsolve solve_poly_system algsys", word)
        || matches!(word, "NSolve" | "Reduce" | "System")
}

/// Names that people give to a list of equations.
pub(super) fn is_list(name: &str) -> bool {
    among("system sys eqs eqns equations polys polynomials ideal", letters(name))
}

fn among(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}

/// What may stand before `.sqrt` or `.pi`.
pub(super) fn is_module(word: &str) -> bool {
    among("np numpy math cmath sp sym sympy scipy mp mpmath base", word)
}

pub(super) fn root_index(word: &str) -> Option<u8> {
    match word {
        "sqrt" | "Sqrt" | "SQRT" => Some(2),
        "cbrt" | "CubeRoot" => Some(3),
        _ => None,
    }
}

pub(super) fn is_pi(word: &str) -> bool {
    matches!(word, "pi" | "Pi" | "PI" | "π" | "M_PI")
}

pub(super) fn is_euler(name: &str) -> bool {
    matches!(name, "%e" | "np.e" | "numpy.e" | "math.e" | "cmath.e" | "sp.E" | "sympy.E")
}

pub(super) fn is_imaginary_unit(word: &str) -> bool {
    matches!(word, "I" | "i" | "im")
}

pub(super) fn is_not_finite(word: &str) -> bool {
    among("nan inf infinity indeterminate complexinfinity", word) || matches!(word, "oo" | "zoo")
}

/// Functions whose names are unlikely variables. Any other yields to a variable of its name.
pub(super) fn is_function(word: &str) -> bool {
    among("sin cos tan cot sec csc sinh cosh tanh asin acos atan arcsin arccos arctan", word)
        || among("exp log log2 log10 abs conj conjugate floor ceil erf mod", word)
        || word == "ln"
}

/// Names that make a number when they are called, so `Rational(1, 3)` is no indexed variable.
pub(super) fn is_constructor(word: &str) -> bool {
    among("rational fraction complex complexf64 float float64 integer int big bigint sym vpa", word)
        || among("pow power root nthroot surd factorial binomial max min", word)
}

/// Three letters or more that could be prose. Greek letters spelled out are not.
pub(super) fn is_word(name: &str) -> bool {
    name.chars().nth(2).is_some()
        && name.chars().all(char::is_alphabetic)
        && !among("alpha beta gamma delta epsilon eps zeta eta theta iota kappa lambda", name)
        && !among("omicron rho sigma tau upsilon phi chi psi omega", name)
}

fn letters(name: &str) -> &str {
    name.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default()
}

/// Names that people give to equations rather than to unknowns: `f`, `p2`, `eq_1`, `F(3)`.
pub(super) fn is_label(name: &str) -> bool {
    among("f g h p q e eq eqn equ equation pol poly expr fun func", letters(name))
}

/// Names that people give to unknowns only.
pub(super) fn is_coordinate(name: &str) -> bool {
    among("x y z", letters(name))
}

pub(super) fn declares_variables(word: &str) -> bool {
    among("variables variable vars var unknowns syms polyvar", word)
}
