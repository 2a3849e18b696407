//! What rates, `--derivatives` and an objective add to the summary and the table.

use std::io::{self, Write};

use toricsolve::{Complex64, Root, Solution, Status};

use super::layout::{Column, Page};
use super::numbers::{aligned, parts, rounded};
use super::table::{DIGITS, EXCERPT, LONGEST_LIST, tidy};
use crate::args::SolveArgs;

/// Of a root's eigenvalues, the table has those with the largest real parts.
const MOST_EIGENVALUES: usize = 4;
const EIGENVALUE_DIGITS: usize = 6;

fn digits(args: &SolveArgs) -> usize {
    args.digits.map_or(DIGITS, |digits| digits.min(f64::DIGITS) as usize)
}

pub fn optimum(solution: &Solution, args: &SolveArgs) -> Option<String> {
    let value = solution.optimum().map(|value| rounded(value, digits(args)));
    solution.has_objective().then(|| match (value, solution.status()) {
        (Some(value), Status::Unverified) => format!("{value} is the best that was found"),
        (None, Status::Unverified) => "none was found".into(),
        (value, _) => value.unwrap_or("none is attained".into()),
    })
}

pub fn stability(root: &Root) -> &'static str {
    match root.is_stable() {
        Some(true) => "yes",
        Some(false) => "no",
        None if root.is_real() => "undecided",
        None => "-",
    }
}

pub fn write(page: &mut Page<impl Write>, solution: &Solution, args: &SolveArgs) -> io::Result<()> {
    let roots = solution.roots();
    let shown = || (1..).zip(if roots.len() > LONGEST_LIST && !args.all { &roots[..EXCERPT] } else { roots });
    let moving: Vec<(usize, &[Complex64])> = shown()
        .filter(|(_, root)| root.is_real())
        .filter_map(|(k, root)| Some((k, root.eigenvalues()?)))
        .collect();
    let count = moving.iter().map(|(_, values)| values.len()).max().unwrap_or(0);
    if count > 0 {
        let listed = if args.all { count } else { count.min(MOST_EIGENVALUES) };
        let column = |j: usize| {
            let cell = |value: Option<&Complex64>| {
                value.map_or([String::new(), "0".into()], |&z| parts(tidy(z), None, EIGENVALUE_DIGITS))
            };
            Column::of_cells(
                &format!("eigenvalue {}", j + 1),
                aligned(moving.iter().map(|row| cell(row.1.get(j)))),
            )
        };
        if listed < count {
            page.paragraph(&format!("The {listed} of {count} eigenvalues with the largest real parts:"))?;
        }
        let numbers = Column::right("#", &moving, |(number, _)| number);
        page.grid(&[numbers].into_iter().chain((0..listed).map(column)).collect::<Vec<_>>())?;
    }
    for (p, parameter) in solution.parameters().iter().enumerate() {
        let rows: Vec<_> = shown().filter_map(|(k, root)| Some((k, &root.derivatives()?[p]))).collect();
        let column = |(j, name): (usize, &String)| {
            let cells = aligned(rows.iter().map(|(_, slopes)| parts(tidy(slopes[j]), None, digits(args))));
            Column::of_cells(&format!("d{name}/d{parameter}"), cells)
        };
        let numbers = Column::right("#", &rows, |(number, _)| number);
        page.grid(
            &[numbers]
                .into_iter()
                .chain(solution.variables().iter().enumerate().map(column))
                .collect::<Vec<_>>(),
        )?;
    }
    Ok(())
}
