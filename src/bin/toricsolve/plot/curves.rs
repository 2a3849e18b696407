//! The real curves of equations in two variables, and the real roots where they meet.

use contour::ContourBuilder;
use toricsolve::{Solution, System};

use super::Term;
use super::axes::{Axes, Scale};
use super::canvas::{Area, COLOURS, Canvas, Point};
use super::plane::mark;
use crate::output::layout::shortened;

/// Terms times samples: a fraction of a second.
const WORK: usize = 30_000_000;
const FEWEST_SAMPLES: usize = 60;
const MOST_SAMPLES: usize = 220;
/// A value this much smaller than its neighbour on the grid is zero, as far as a picture can tell.
const ROUNDING: f64 = 1e-9;

/// A term by its logarithm, which no degree makes overflow.
struct LogTerm {
    exponents: [i64; 2],
    log_size: f64,
    negative: bool,
}

enum Equations<'a> {
    Polynomials(Vec<Vec<LogTerm>>),
    /// With denominators, roots or angles.
    Written(&'a System),
}

pub struct Curves<'a> {
    equations: Equations<'a>,
    /// Along each side of the panel.
    samples: usize,
}

impl<'a> Curves<'a> {
    /// None if the equations are too long to sample.
    pub fn as_written(system: &'a System) -> Option<Self> {
        let samples = (WORK / system.to_string().len().max(1)).isqrt().min(MOST_SAMPLES);
        (samples >= FEWEST_SAMPLES).then_some(Self { equations: Equations::Written(system), samples })
    }

    /// None if a coefficient is not real, so that there are no real curves, or if the terms are too many.
    pub fn of(equations: &[Vec<Term>]) -> Option<Self> {
        let real = equations.iter().flatten().all(|(_, c)| c.im == 0.0 && c.re.is_finite());
        let terms: usize = equations.iter().map(Vec::len).sum();
        let samples = (WORK / terms.max(1)).isqrt().min(MOST_SAMPLES);
        // A negative exponent changes the sign across an axis, where there is no curve.
        let cleared = |terms: &Vec<Term>| {
            let lowest = [0, 1].map(|j| terms.iter().fold(0, |lowest, (m, _)| m[j].min(lowest)));
            let term = |(m, c): &Term| LogTerm {
                exponents: [m[0] - lowest[0], m[1] - lowest[1]],
                log_size: c.re.abs().ln(),
                negative: c.re < 0.0,
            };
            terms.iter().filter(|(_, c)| c.re != 0.0).map(term).collect()
        };
        (real && samples >= FEWEST_SAMPLES).then(|| Self {
            equations: Equations::Polynomials(equations.iter().map(cleared).collect()),
            samples,
        })
    }

    pub fn draw(&self, canvas: &mut Canvas, cell: Area, solution: &Solution) {
        let points = || solution.roots().iter().filter_map(|root| Some((root, root.point()?)));
        let real: Vec<_> = points().filter(|(root, _)| root.is_real()).collect();
        let samples =
            || solution.samples().iter().map(Vec::as_slice).filter(|z| z.iter().all(|x| x.im == 0.0));
        // With few real roots to frame, the sizes of all roots suggest where the curves bend.
        let framed = |j: usize| -> Vec<f64> {
            if real.len() + samples().count() > 1 {
                return real.iter().map(|(_, z)| *z).chain(samples()).map(|z| z[j].re).collect();
            }
            let sizes = points().map(|(_, z)| z[j].norm()).filter(|&size| size > 0.0);
            let sizes: Vec<f64> = sizes.flat_map(|size| [-size, size]).collect();
            if sizes.is_empty() { vec![-2.0, 2.0] } else { sizes }
        };
        let values = [framed(0), framed(1)];
        let knees = values.each_ref().map(|values| Scale::knee(values.iter().map(|x| x.abs())));
        let area = canvas.panel(cell, "Real curves", Axes::note(&knees));
        let scales = [0, 1].map(|j| Scale::around(values[j].iter().copied(), knees[j], 0.3));
        let [wide, high] = scales.map(|scale| scale.value(1.0) - scale.value(0.0));
        let comparable = knees == [None, None] && wide.min(high) * 4.0 >= wide.max(high);
        let axes = Axes::new(area, scales, comparable);
        axes.draw(canvas, 0.0, "");

        let curves: Vec<_> = match &self.equations {
            Equations::Polynomials(equations) => {
                equations.iter().map(|terms| self.trace(terms, &axes)).collect()
            }
            Equations::Written(system) => self.trace_written(system, &axes),
        };
        for (i, lines) in curves.iter().enumerate() {
            let class = format!("curve e{}", i % COLOURS);
            canvas.clipped_lines(lines, area, &class);
            if i < COLOURS {
                let [x, y] = [area.x + 96.0 + 44.0 * i as f64, area.y - 12.0];
                canvas.line(&[[x, y], [x + 16.0, y]], &class);
                canvas.text([x + 20.0, y + 4.0], "note", &format!("f{}", i + 1));
            }
        }
        samples().for_each(|z| canvas.dot(axes.at([z[0].re, z[1].re]), 3.2, "sample"));
        for (root, z) in real {
            mark(canvas, axes.at([z[0].re, z[1].re]), 3.6, root);
        }
        let names = solution.variables();
        canvas.text([area.right() - 6.0, area.bottom() - 7.0], "heading end", &shortened(&names[0], 24));
        canvas.text([area.x + 6.0, area.y + 15.0], "heading", &shortened(&names[1], 24));
    }

    /// Contours close along the edge of the grid, so that edge lies outside the panel.
    fn side(&self) -> usize {
        self.samples + 4
    }

    /// From a position on the grid to one in the panel.
    fn fraction(&self, position: f64) -> f64 {
        (position - 2.0) / self.samples as f64
    }

    /// Where values on the grid change sign, in positions on it.
    fn contours(&self, values: &[f64]) -> Vec<Vec<Point>> {
        let contours =
            ContourBuilder::new(self.side(), self.side(), true).lines(values, &[0.0]).unwrap_or_default();
        let rings = contours.iter().flat_map(|contour| contour.geometry());
        rings.map(|ring| ring.coords().map(|p| [p.x, p.y]).collect()).collect()
    }

    fn placed(&self, line: &[Point], axes: &Axes) -> Vec<Point> {
        thinned(line.iter().map(|at| axes.area.at(at.map(|position| self.fraction(position)))))
    }

    /// Where the polynomial changes sign.
    fn trace(&self, terms: &[LogTerm], axes: &Axes) -> Vec<Vec<Point>> {
        let [xs, ys] = axes.scales.map(|scale| {
            let value = |k: usize| scale.value(self.fraction(k as f64 + 0.5));
            (0..self.side()).map(|k| Sample::new(value(k), value(k + 1) - value(k))).collect::<Vec<_>>()
        });
        let values: Vec<f64> =
            ys.iter().flat_map(|y| xs.iter().map(move |x| evaluate(terms, x, y))).collect();
        self.contours(&values).iter().map(|ring| self.placed(ring, axes)).collect()
    }

    /// Where each equation changes sign by passing through zero, and not at a pole or where it stops being real.
    fn trace_written(&self, system: &System, axes: &Axes) -> Vec<Vec<Vec<Point>>> {
        let at = |position: Point| {
            let point = [0, 1].map(|j| axes.scales[j].value(self.fraction(position[j])).into());
            let values = system.evaluate(&point).unwrap_or_default();
            values.iter().map(|z| if z.im == 0.0 { z.re } else { f64::NAN }).collect::<Vec<_>>()
        };
        let of = |values: &[f64], i: usize| values.get(i).copied().filter(|x| x.is_finite());
        let side = self.side();
        let grid: Vec<_> =
            (0..side * side).map(|k| at([k % side, k / side].map(|k| k as f64 + 0.5))).collect();
        let curve = |i: usize| {
            // A crossing lies between two samples. At a zero the equation is smaller there than at both.
            let is_zero = |position: &Point| {
                let ends = [f64::floor, f64::ceil]
                    .map(|round| position.map(|x| (round(x - 0.5) as usize).min(side - 1)));
                let [first, second] = ends.map(|[x, y]| of(&grid[y * side + x], i).map(f64::abs));
                let sizes = first.zip(second).zip(of(&at(*position), i));
                sizes.is_some_and(|((first, second), between)| {
                    between.abs() <= first.min(second).max(ROUNDING * first.max(second))
                })
            };
            let values: Vec<f64> = grid.iter().map(|values| of(values, i).unwrap_or(0.0)).collect();
            let rings = self.contours(&values);
            let lines = rings.iter().flat_map(|ring| ring.split(|position| !is_zero(position)));
            lines.filter(|line| line.len() > 1).map(|line| self.placed(line, axes)).collect()
        };
        (0..system.equation_count()).map(curve).collect()
    }
}

struct Sample {
    negative: bool,
    log_size: f64,
    /// Of a size that stays away from zero, so that dividing by it does not bend the polynomial.
    log_bound: f64,
}

impl Sample {
    fn new(value: f64, step: f64) -> Self {
        let log = |size: f64| size.max(f64::MIN_POSITIVE).ln();
        Self { negative: value < 0.0, log_size: log(value.abs()), log_bound: log(value.hypot(8.0 * step)) }
    }
}

/// The polynomial, divided by a bound on its largest term.
fn evaluate(terms: &[LogTerm], x: &Sample, y: &Sample) -> f64 {
    let log = |term: &LogTerm, x: f64, y: f64| {
        term.log_size + term.exponents[0] as f64 * x + term.exponents[1] as f64 * y
    };
    let bound = terms.iter().map(|term| log(term, x.log_bound, y.log_bound)).fold(f64::MIN, f64::max);
    let value = |term: &LogTerm| {
        let [a, b] = term.exponents.map(|e| e % 2 == 1);
        let size = (log(term, x.log_size, y.log_size) - bound).exp();
        if term.negative ^ (a && x.negative) ^ (b && y.negative) { -size } else { size }
    };
    terms.iter().map(value).sum()
}

/// Drops the points at which a line runs straight on, to within what a pixel shows.
fn thinned(points: impl Iterator<Item = Point>) -> Vec<Point> {
    const LARGEST_DROPPED_AREA: f64 = 0.15;
    let mut kept: Vec<Point> = Vec::new();
    for c in points {
        if let [.., a, b] = kept[..]
            && ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).abs()
                < 2.0 * LARGEST_DROPPED_AREA
        {
            kept.pop();
        }
        kept.push(c);
    }
    kept
}
