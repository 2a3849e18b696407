//! The roots in the complex plane of one variable.

use toricsolve::{Root, Solution};

use super::axes::{Axes, Scale};
use super::canvas::{Area, Canvas, Point};

pub fn draw(canvas: &mut Canvas, cell: Area, solution: &Solution, variable: usize) {
    let values: Vec<_> =
        solution.roots().iter().filter_map(|root| Some((root, root.point()?[variable]))).collect();
    let samples = || solution.samples().iter().map(|point| point[variable]);
    let all = || values.iter().map(|(_, z)| *z).chain(samples());
    let knee = Scale::knee(all().map(|z| z.norm()));
    let area = canvas.panel(cell, &solution.variables()[variable], Axes::note(&[knee]));
    let real = Scale::around(all().map(|z| z.re), knee, 0.08);
    let imaginary = Scale::around(all().map(|z| z.im), knee, 0.08);
    let axes = Axes::new(area, [real, imaginary], true);
    axes.draw(canvas, 0.0, "i");
    let radius = match values.len() {
        0..=60 => 3.2,
        61..=400 => 2.2,
        _ => 1.3,
    };
    samples().for_each(|z| canvas.dot(axes.at([z.re, z.im]), radius, "sample"));
    // Real roots come first in the list, and belong on top in the picture.
    for (root, z) in values.into_iter().rev() {
        mark(canvas, axes.at([z.re, z.im]), radius, root);
    }
}

pub fn mark(canvas: &mut Canvas, at: Point, radius: f64, root: &Root) {
    if root.is_fragile() {
        canvas.dot(at, radius, "fragile");
    } else if root.is_real() {
        canvas.dot(at, radius + 0.8, "real");
    } else {
        canvas.dot(at, radius, "complex");
    }
    if root.multiplicity() > 1 {
        canvas.dot(at, radius + 3.0, "multiple");
    }
}

/// Explains those marks that the picture has.
pub fn legend(canvas: &mut Canvas, [mut x, y]: Point, solution: &Solution) {
    let roots = solution.roots();
    let any = |test: fn(&Root) -> bool| roots.iter().any(|root| root.point().is_some() && test(root));
    let entries = [
        (any(Root::is_real), "real", 4.0, "real root"),
        (any(|root| !root.is_real()), "complex", 3.2, "non-real root"),
        (any(Root::is_fragile), "fragile", 3.2, "fragile root"),
        (any(|root| root.multiplicity() > 1), "multiple", 6.0, "multiple root"),
        (!solution.samples().is_empty(), "sample", 3.2, "sample of infinitely many"),
    ];
    for (_, class, radius, meaning) in entries.into_iter().filter(|entry| entry.0) {
        canvas.dot([x + 6.0, y], radius, class);
        canvas.text([x + 17.0, y + 4.0], "note", meaning);
        x += 40.0 + 6.0 * meaning.len() as f64;
    }
}
