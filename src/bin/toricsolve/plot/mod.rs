//! `--plot`: one SVG with a panel for each view of the answer.

mod axes;
mod canvas;
mod cox;
mod curves;
mod diagram;
mod plane;
mod polygons;
mod sweep;
mod trace;

use std::fs;
use std::path::Path;

use same_file::Handle;
use toricsolve::{Complex64, Diagram, Family, Filter, Options, Solution, System};

use crate::args::SolveArgs;
use crate::failure::Failure;
use crate::input::is_standard_input;
use crate::output::layout::shortened;
use crate::output::summary;
use canvas::{Area, Canvas};
pub use trace::Trace;

/// The side of a small panel, with its margins.
const CELL: f64 = 240.0;
const HEADER: f64 = 56.0;
const COLUMNS: usize = 4;
const MOST_PLANES: usize = 32;

/// The exponents and the coefficient of one term in two variables.
type Term = ([i64; 2], Complex64);

/// Refuses, before any work is done, a path at which the picture would destroy something else.
pub fn check_path(path: &Path, args: &SolveArgs) -> Result<(), Failure> {
    let refuse = |why: &str| Err(Failure::argument(format!("--plot: {path:?} {why}")));
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
        return refuse("does not end in .svg");
    }
    // Opening anything but a regular file could block, or take data from a pipe.
    let open = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let Some(target) = open(path) else { return Ok(()) };
    let varieties = [&args.problem.cox, &args.problem.compactify].into_iter().flatten().map(Path::new);
    let mut inputs = args.inputs().chain(varieties);
    let handle = |file| if is_standard_input(file) { Handle::stdin().ok() } else { open(file) };
    if inputs.any(|file| handle(file).as_ref() == Some(&target)) {
        return refuse("is the input, which the picture would overwrite");
    }
    if Handle::stdout().is_ok_and(|output| output == target) {
        return refuse("is also standard output, so the picture would overwrite the roots");
    }
    Ok(())
}

pub fn save(path: &Path, system: &System, solution: &Solution, args: &SolveArgs) -> Result<(), Failure> {
    write(path, &draw(system, solution, args))
}

pub fn save_sweep(path: &Path, trace: &Trace, family: &Family, args: &SolveArgs) -> Result<(), Failure> {
    let kind = if args.filter() == Filter::Positive { "positive" } else { "real" };
    write(path, &sweep::draw(trace, family, kind).map_err(|why| Failure::argument(why).of_option("--plot"))?)
}

pub fn save_range(path: &Path, diagram: &Diagram, family: &Family, options: Options) -> Result<(), Failure> {
    write(path, &diagram::draw(diagram, family, options)?)
}

fn write(path: &Path, picture: &str) -> Result<(), Failure> {
    fs::write(path, picture).map_err(|error| Failure::io(format!("cannot write the plot {path:?}: {error}")))
}

fn draw(system: &System, solution: &Solution, args: &SolveArgs) -> String {
    let homogeneous = args.problem.cox.is_some();
    let variables = solution.variables().len();
    let is_planar = variables == 2 && !homogeneous;
    // Newton polygons are those of polynomials, and would otherwise speak of helper unknowns.
    let planar = (is_planar && system.is_polynomial()).then(|| planar_equations(system));
    let curves = match &planar {
        Some(equations) => curves::Curves::of(equations),
        None => is_planar.then(|| curves::Curves::as_written(system)).flatten(),
    };
    let cell = |column: usize, row: usize, span: usize| Area {
        x: column as f64 * CELL,
        y: HEADER + row as f64 * CELL,
        width: span as f64 * CELL,
        height: span as f64 * CELL,
    };

    // The curves take the left half, and the small panels fill the rest by rows.
    let planes = variables.min(MOST_PLANES);
    let small = planes + if planar.is_some() { 2 } else { 0 };
    let (first, per_row) = if curves.is_some() { (2, small / 2) } else { (0, small.min(COLUMNS)) };
    let span = if small < 3 && curves.is_none() { 2 } else { 1 };
    let slot = |k: usize| cell(first + k % per_row * span, k / per_row * span, span);
    let width = (first + per_row * span) as f64 * CELL;
    let mut height = slot(small - 1).bottom().max(cell(0, 0, first).bottom());

    let mut canvas = Canvas::default();
    if let Some(curves) = &curves {
        curves.draw(&mut canvas, cell(0, 0, 2), solution);
    }
    for j in 0..planes {
        plane::draw(&mut canvas, slot(j), solution, j);
    }
    if let Some(equations) = &planar {
        polygons::draw(&mut canvas, [slot(2), slot(3)], equations, solution);
    }
    if let Some(variety) = solution.variety().filter(|_| !solution.roots().is_empty()) {
        let names = homogeneous.then(|| solution.variables());
        height = cox::draw(&mut canvas, [width, height], solution.roots(), variety.rays(), names);
    }

    let title = format!("Roots: {}", summary::count(solution, args.filter()));
    let mut status = summary::status(solution);
    if planes < variables {
        status = format!("the first {planes} of {variables} variables; {status}");
    }
    canvas.text([16.0, 24.0], "title", &title);
    canvas.text([16.0, 43.0], "note", &shortened(&status, (width / 6.0) as usize - 5));
    plane::legend(&mut canvas, [16.0, height + 10.0], solution);
    canvas.finish([width + 8.0, height + 28.0], &title)
}

fn planar_equations(system: &System) -> Vec<Vec<Term>> {
    let (exponents, coefficients) = (system.exponents(), system.coefficients());
    let mut terms = exponents.chunks(2).map(|m| [m[0].into(), m[1].into()]).zip(coefficients);
    system.term_counts().into_iter().map(|count| terms.by_ref().take(count).collect()).collect()
}
