//! The answer for a person: a summary, the roots with a point, and then those that are set apart.

use std::io::{self, Write};

use toricsolve::{Complex64, Root, Solution};

use super::components::Places;
use super::layout::{Column, Page};
use super::numbers::{aligned, magnitude, parts};
use super::{analysis, components, exact, summary};
use crate::args::SolveArgs;
use crate::notation::{list, vector};

pub const DIGITS: usize = 10;
const FEWER_DIGITS: usize = 6;
/// So many roots decide how many digits fit.
const SAMPLE: usize = 50;
/// A fan with more rays would bury the summary.
const MOST_RAYS_SHOWN: usize = 24;
/// Nobody reads a longer list. With `--all` it comes in blocks of this length, each under its headings.
pub const LONGEST_LIST: usize = 2000;
/// How much of a longer list is shown.
pub const EXCERPT: usize = 20;

/// A root with its number in the answer.
type Numbered<'a> = (usize, &'a Root);

pub fn write(
    solution: &Solution,
    places: Option<&Places>,
    args: &SolveArgs,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut page = Page::new(out);
    let mut facts =
        vec![("roots", summary::count(solution, args.filter())), ("status", summary::status(solution))];
    facts.extend(findings(solution, args));
    let repeated = facts.len();
    facts.push(("method", solution.method().into()));
    if let [rows @ (1..), columns] = solution.matrix() {
        facts.push(("matrix", format!("{rows} x {columns}")));
    }
    let rays = solution.variety().map_or(&[][..], |variety| variety.rays());
    if rays.len() > MOST_RAYS_SHOWN {
        facts.push(("rays", format!("{}, which --json lists", rays.len())));
    } else if !rays.is_empty() {
        facts.push(("rays", rays.iter().map(|ray| vector(ray)).collect::<Vec<_>>().join(" ")));
    }
    page.facts(&facts)?;
    write_lists(&mut page, solution, args)?;
    places.map_or(Ok(()), |places| components::write_places(&mut page, places))?;
    if page.has_scrolled() { page.facts(&facts[..repeated]) } else { Ok(()) }
}

/// The lines of the summary that only some answers have.
pub fn findings(solution: &Solution, args: &SolveArgs) -> impl Iterator<Item = (&'static str, String)> {
    let lines = [
        ("optimum", analysis::optimum(solution, args)),
        ("solutions", summary::solutions(solution)),
        ("components", args.components.then(|| components::summary(solution))),
        ("missing", summary::missing(solution)),
        ("proved", args.certify.then(|| summary::proof(solution))),
        ("candidates", summary::candidates(solution)),
    ];
    lines.into_iter().filter_map(|(label, text)| Some((label, text?)))
}

/// All that comes under the summary.
pub fn write_lists(page: &mut Page<impl Write>, solution: &Solution, args: &SolveArgs) -> io::Result<()> {
    let variables = solution.variables();
    let numbered = (1..).zip(solution.roots());
    let (inner, boundary): (Vec<_>, Vec<_>) = numbered.partition(|(_, root)| root.point().is_some());
    let (fragile, firm): (Vec<_>, Vec<_>) = inner.into_iter().partition(|(_, root)| root.is_fragile());
    write_roots(page, variables, &firm, args)?;
    if !fragile.is_empty() {
        page.paragraph("Fragile roots, which the noise could move far or may have brought in:")?;
        write_roots(page, variables, &fragile, args)?;
    }
    if let Some((_, first)) = boundary.first() {
        let names = match args.problem.cox {
            Some(_) => variables.to_vec(),
            None => (0..first.cox().len()).map(|j| format!("cox{j}")).collect(),
        };
        page.paragraph("On the boundary, in Cox coordinates:")?;
        write_roots(page, &names, &boundary, args)?;
    }
    analysis::write(page, solution, args)?;
    exact::write(page, solution, args.all)?;
    components::write(page, solution)?;
    write_samples(page, solution, args)
}

fn write_roots(
    page: &mut Page<impl Write>,
    names: &[String],
    roots: &[Numbered],
    args: &SolveArgs,
) -> io::Result<()> {
    let shown = if roots.len() > LONGEST_LIST && !args.all { &roots[..EXCERPT] } else { roots };
    let sample: Vec<_> = shown.iter().rev().step_by(shown.len() / SAMPLE + 1).copied().collect();
    let digits = digits(page, args, |digits| columns(names, &sample, digits, args));
    for block in shown.chunks(LONGEST_LIST) {
        page.grid(&columns(names, block, digits, args))?;
    }
    if shown.len() < roots.len() {
        let more = roots.len() - shown.len();
        page.paragraph(&format!("... and {more} more, which --all, --csv and --json list"))?;
    }
    Ok(())
}

fn write_samples(page: &mut Page<impl Write>, solution: &Solution, args: &SolveArgs) -> io::Result<()> {
    let samples = solution.samples();
    if samples.is_empty() {
        return Ok(());
    }
    let columns = |digits| {
        let coordinates = solution.variables().iter().enumerate().map(|(j, name)| {
            Column::of_cells(name, aligned(samples.iter().map(|point| parts(tidy(point[j]), None, digits))))
        });
        [Column::right("sample", 1..=samples.len(), |k| k)].into_iter().chain(coordinates).collect()
    };
    let set = if solution.is_real_set() { "real set" } else { summary::shape_name(solution.dimension()) };
    let set = if solution.has_objective() { "set with the best value" } else { set };
    page.paragraph(&format!("Some points on the {set}:"))?;
    page.grid(&columns(digits(page, args, columns)))
}

/// Those that were asked for, or else as many as keep a row on one line.
fn digits(page: &Page<impl Write>, args: &SolveArgs, columns: impl Fn(usize) -> Vec<Column>) -> usize {
    let fitting = || [DIGITS, FEWER_DIGITS].into_iter().find(|&digits| page.fits(&columns(digits)));
    args.digits.map(|digits| digits as usize).or_else(fitting).unwrap_or(DIGITS)
}

fn columns(names: &[String], roots: &[Numbered], digits: usize, args: &SolveArgs) -> Vec<Column> {
    let points: Vec<_> = roots.iter().map(|(_, root)| shown_coordinates(root)).collect();
    let any = |test: fn(&Root) -> bool| roots.iter().any(|(_, root)| test(root));
    let mut columns = vec![Column::right("#", roots, |(number, _)| number)];
    if any(|root| !root.divisors().is_empty()) {
        columns.push(Column::left("divisors", roots, |(_, root)| list(root.divisors())));
    }
    for (j, name) in names.iter().enumerate() {
        let cell = |(point, (_, root)): (&Vec<Complex64>, &Numbered)| {
            parts(point[j], root.point().and(root.precise()).and_then(|precise| precise.get(j)), digits)
        };
        columns.push(Column::of_cells(name, aligned(points.iter().zip(roots).map(cell))));
    }
    if any(|root| root.multiplicity() > 1) {
        columns.push(Column::right("mult", roots, |(_, root)| root.multiplicity()));
    }
    if any(|root| root.eigenvalues().is_some() && root.is_real()) {
        columns.push(Column::left("stable", roots, |(_, root)| analysis::stability(root)));
    }
    if args.branches {
        columns.push(Column::right("branch", roots, |(_, root)| {
            root.branch().map_or("-".into(), |k| k.to_string())
        }));
    }
    if args.certify && any(|root| root.proved_box().is_none()) {
        columns.push(Column::left("box", roots, |(_, root)| root.proved_box().map_or("no", |_| "yes")));
    }
    columns.push(Column::right("residual", roots, |(_, root)| magnitude(root.residual())));
    // The error is that of the doubles, and would belie the long digits beside it.
    if !any(|root| root.precise().is_some()) || any(|root| root.precise().is_none()) {
        columns.push(Column::right("error", roots, |(_, root)| magnitude(root.error())));
    }
    columns
}

/// Drops a part that is lost in the rounding of the other.
pub fn tidy(z: Complex64) -> Complex64 {
    let kept = |part: f64, other: f64| if part.abs() < f64::EPSILON * other.abs() { 0.0 } else { part };
    Complex64::new(kept(z.re, z.im), kept(z.im, z.re))
}

/// The tidy coordinates, unless a root would then pass for real.
fn shown_coordinates(root: &Root) -> Vec<Complex64> {
    let exact = root.point().unwrap_or(root.cox());
    let tidy: Vec<_> = exact.iter().copied().map(tidy).collect();
    if root.is_real() || tidy.iter().any(|z| z.im != 0.0) { tidy } else { exact.to_vec() }
}
