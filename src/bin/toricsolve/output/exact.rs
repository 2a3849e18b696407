//! What `--exact` adds to the table.

use std::io::{self, Write};

use toricsolve::{ExactValue, Root, Solution};

use super::layout::{Column, Page};
use super::summary::counted;

/// A longer polynomial is described, not written.
const LONGEST_POLYNOMIAL: usize = 400;
/// Beyond so many roots, the exact values are left to JSON.
const MOST_ROOTS: usize = 200;

pub fn write(page: &mut Page<impl Write>, solution: &Solution, all: bool) -> io::Result<()> {
    let roots: Vec<(usize, &[ExactValue])> =
        (1..).zip(solution.roots()).filter_map(|(number, root)| Some((number, Root::exact(root)?))).collect();
    if roots.is_empty() {
        return write_parametrization(page, solution, all);
    }
    if roots.len() > MOST_ROOTS && !all {
        return page.paragraph("--all and --json give the exact values.");
    }
    let cell = |value: &ExactValue| {
        value.text().map_or_else(|| format!("a root of p{}", value.polynomial()), String::from)
    };
    let mut columns = vec![Column::right("#", &roots, |(number, _)| number)];
    for (j, name) in solution.variables().iter().enumerate() {
        columns.push(Column::left(name, &roots, |(_, values)| cell(&values[j])));
    }
    page.paragraph("Exactly:")?;
    page.grid(&columns)?;
    let values = || roots.iter().flat_map(|(_, values)| *values);
    let is_named = |k: usize| values().any(|value| value.text().is_none() && value.polynomial() == k);
    let polynomials = solution.minimal_polynomials().unwrap_or_default().iter().enumerate();
    let named: Vec<_> =
        polynomials.filter(|(k, _)| is_named(*k)).map(|(k, p)| (format!("p{k}"), p)).collect();
    page.facts(&named.iter().map(|(name, p)| (name.as_str(), polynomial(p, all))).collect::<Vec<_>>())
}

fn write_parametrization(page: &mut Page<impl Write>, solution: &Solution, all: bool) -> io::Result<()> {
    let Some(given) = solution.parametrization().filter(|given| given.polynomial().len() > 1) else {
        return Ok(());
    };
    let form: Vec<String> = given.form().iter().map(i64::to_string).collect();
    let mut facts = vec![
        ("T", sum(form.iter().zip(solution.variables().iter().cloned()))),
        ("w", polynomial(given.polynomial(), all)),
    ];
    for (name, numerator) in solution.variables().iter().zip(given.numerators()) {
        facts.push((name, format!("({}) / w'(T)", polynomial(numerator, all))));
    }
    page.paragraph("Exactly, at each root T of w:")?;
    page.facts(&facts)
}

/// From the coefficients, which start at the constant term.
fn polynomial(coefficients: &[String], all: bool) -> String {
    if coefficients.iter().map(String::len).sum::<usize>() > LONGEST_POLYNOMIAL && !all {
        let digits = counted(coefficients.iter().map(String::len).max().unwrap_or(0), "character");
        return format!("degree {}, with coefficients of up to {digits}: see --json", coefficients.len() - 1);
    }
    let power = |k: usize| match k {
        0 => String::new(),
        1 => "T".into(),
        _ => format!("T^{k}"),
    };
    sum(coefficients.iter().enumerate().rev().map(|(k, c)| (c, power(k))))
}

/// Of coefficients with their monomials.
fn sum<'a>(terms: impl Iterator<Item = (&'a String, String)>) -> String {
    let mut text = String::new();
    for (coefficient, monomial) in terms.filter(|(coefficient, _)| *coefficient != "0") {
        let size = coefficient.trim_start_matches('-');
        text += match (text.is_empty(), size.len() < coefficient.len()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text += &match (size, monomial.is_empty()) {
            (_, true) => size.into(),
            ("1", _) => monomial,
            _ => format!("{size}*{monomial}"),
        };
    }
    if text.is_empty() { "0".into() } else { text }
}
