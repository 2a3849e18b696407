//! A sweep: the real roots over one parameter, or how many there are over two.

use std::collections::{BTreeMap, BTreeSet};

use toricsolve::Family;

use super::axes::{Axes, Scale};
use super::canvas::{Area, Canvas, Point};
use super::trace::{Kind, MOST_UNKNOWNS, Sample, Trace};
use super::{CELL, HEADER};
use crate::output::layout::shortened;
use crate::output::summary::{counted, some_of};

/// The map has a tile for each pixel.
const MAP_SIDE: usize = 540;
/// Up to so many rows, the map shows where they lie.
const MOST_ROWS_MARKED: usize = 1000;
const UNKNOWN: [u8; 3] = [200, 200, 200];
/// From few roots to many: viridis, whose lightness falls steadily, so that it survives colour blindness.
const RAMP: [[f64; 3]; 5] =
    [[240., 220., 50.], [94., 201., 98.], [33., 145., 140.], [59., 82., 139.], [68., 1., 84.]];
/// The legend has room for so many counts.
const MOST_COUNTS_LISTED: usize = 9;

/// `kind` is `real` or `positive`. The error says why there is no picture.
pub fn draw(trace: &Trace, family: &Family, kind: &str) -> Result<String, String> {
    let names: Vec<&String> = trace.varying.iter().map(|&j| &family.parameters()[j]).collect();
    if let Some(j) = trace.complex {
        return Err(format!(
            "{} takes values that are not real, which no axis can show",
            family.parameters()[j]
        ));
    }
    let counts = trace.samples.iter().filter_map(|sample| sample.count).collect::<BTreeSet<_>>();
    let palette = Palette(counts.into_iter().collect());
    let mut canvas = Canvas::default();
    let (title, [width, height]) = match names[..] {
        [] => return Err("no parameter varies from row to row".into()),
        [name] => (
            format!("The {kind} roots over {name}"),
            diagrams(&mut canvas, trace, name, family.variables(), &palette),
        ),
        [first, second] => {
            // The axes are in the order of the declaration, whichever parameter varied first.
            let order = if trace.varying[0] < trace.varying[1] { [0, 1] } else { [1, 0] };
            let names = order.map(|k| [first, second][k].as_str());
            let title = format!("The number of {kind} roots over {} and {}", names[0], names[1]);
            (title, map(&mut canvas, &trace.samples, order, names, &palette))
        }
        _ => {
            return Err(format!(
                "a picture has room for two parameters, and {} vary; --set the others",
                some_of(&names)
            ));
        }
    };
    let mut note = counted(trace.rows, "row");
    if names.len() == 1 && family.variables().len() > MOST_UNKNOWNS {
        note += &format!("; the first {MOST_UNKNOWNS} of {} unknowns", family.variables().len());
    }
    canvas.text([16.0, 24.0], "title", &shortened(&title, width as usize / 9));
    canvas.text([16.0, 43.0], "note", &note);
    legend(&mut canvas, [50.0, height + 10.0], &trace.samples, &palette, kind);
    Ok(canvas.finish([width + 8.0, height + 28.0], &title))
}

/// The counts that occur, ascending.
struct Palette(Vec<usize>);

impl Palette {
    fn colour(&self, count: Option<usize>) -> [u8; 3] {
        let Some(Ok(rank)) = count.map(|count| self.0.binary_search(&count)) else { return UNKNOWN };
        // A few counts keep to the middle of the ramp, where dots show well on white.
        let along = (rank as f64 + 0.5) / self.0.len() as f64 * (RAMP.len() - 1) as f64;
        let (low, high) = (RAMP[along as usize], RAMP[along as usize + 1]);
        [0, 1, 2].map(|k| (low[k] + along.fract() * (high[k] - low[k])) as u8)
    }
}

fn legend(canvas: &mut Canvas, [mut x, y]: Point, samples: &[Sample], palette: &Palette, kind: &str) {
    let mut advance = |text: &str| {
        let start = x;
        x += 26.0 + 6.0 * text.len() as f64;
        start
    };
    let heading = format!("{kind} roots:");
    canvas.text([advance(&heading[2..]), y + 4.0], "note", &heading);
    let listed = palette.0.iter().step_by(palette.0.len().div_ceil(MOST_COUNTS_LISTED).max(1));
    let unknown = samples.iter().any(|sample| sample.count.is_none());
    for count in listed.map(|&count| Some(count)).chain(unknown.then_some(None)) {
        let meaning = count.map_or("not complete".into(), |count| count.to_string());
        let x = advance(&meaning);
        canvas.tiles(&[Area { x, y: y - 5.0, width: 10.0, height: 10.0 }], palette.colour(count));
        canvas.text([x + 14.0, y + 4.0], "note", &meaning);
    }
    for (kind, class, meaning) in
        [(Kind::Multiple, "multiple", "multiple"), (Kind::Unstable, "fragile", "not stable")]
    {
        if samples.iter().flat_map(|sample| &sample.roots).any(|root| root.1 == kind) {
            let x = advance(meaning);
            canvas.dot([x + 5.0, y], if kind == Kind::Multiple { 5.0 } else { 2.4 }, class);
            canvas.text([x + 14.0, y + 4.0], "note", meaning);
        }
    }
}

/// Logarithmic where the values are spread like the powers of a number, as those of a rate often are.
fn parameter_scale(values: impl Iterator<Item = f64> + Clone, margin: f64) -> (Scale, Option<f64>) {
    let knee = Scale::knee_below(values.clone());
    (Scale::around(values, knee, margin), knee)
}

/// The places of so many panels over one parameter, and the size of them all.
pub(super) fn cells(count: usize) -> (Vec<Area>, Point) {
    let (per_row, width, height) =
        if count == 1 { (1, 3.0 * CELL, 2.0 * CELL) } else { (2, 2.0 * CELL, 1.4 * CELL) };
    let cell = |j: usize| Area {
        x: (j % per_row) as f64 * width,
        y: HEADER + (j / per_row) as f64 * height,
        width,
        height,
    };
    (
        (0..count).map(cell).collect(),
        [per_row as f64 * width, HEADER + count.div_ceil(per_row) as f64 * height],
    )
}

/// A panel for each unknown, and the size of them all.
fn diagrams(
    canvas: &mut Canvas,
    trace: &Trace,
    parameter: &str,
    unknowns: &[String],
    palette: &Palette,
) -> Point {
    let samples = &trace.samples;
    let shown = unknowns.len().min(MOST_UNKNOWNS);
    let (cells, size) = cells(shown);
    let (across, knee_across) = parameter_scale(samples.iter().map(|sample| sample.at[0]), 0.02);
    let radius = if samples.len() <= 100 { 2.4 } else { 1.4 };
    for (j, (name, cell)) in unknowns.iter().zip(cells).enumerate() {
        let values = || samples.iter().flat_map(|sample| &sample.roots).map(|(point, _)| point[j]);
        let knee = Scale::knee(values().map(f64::abs));
        let area = canvas.panel(cell, name, Axes::note(&[knee_across, knee]));
        let axes = Axes::new(area, [across, Scale::around(values(), knee, 0.05)], false);
        axes.draw(canvas, 0.0, "");
        canvas.text([area.centre()[0], area.bottom() + 28.0], "heading middle", &shortened(parameter, 40));

        // One dot for each pixel and colour keeps the file small, however many rows there are.
        let (mut dots, mut rings) = (BTreeMap::<_, BTreeSet<_>>::new(), BTreeSet::new());
        let pixel = |[x, y]: Point| [x, y].map(|x| (2.0 * x).round() as i32);
        for sample in samples {
            for &(point, kind) in &sample.roots {
                let at = pixel(axes.at([sample.at[0], point[j]]));
                dots.entry((kind, sample.count)).or_default().insert(at);
                rings.extend((kind == Kind::Multiple).then_some(at));
            }
        }
        let unknown = samples.iter().filter(|sample| sample.count.is_none());
        let bars: BTreeSet<_> =
            unknown.map(|sample| axes.at([sample.at[0], 0.0])[0].round() as i32).collect();
        let bar = |x: i32| Area { x: f64::from(x) - 1.0, width: 2.0, ..area };
        canvas.tiles(&bars.into_iter().map(bar).collect::<Vec<_>>(), UNKNOWN.map(|part| part + 25));
        let place = |at: [i32; 2]| at.map(|x| f64::from(x) / 2.0);
        for ((kind, count), dots) in dots {
            let colour = if count.is_some() { palette.colour(count) } else { UNKNOWN.map(|part| part - 70) };
            canvas.dots(dots.iter().copied().map(place), radius, colour);
            if kind == Kind::Unstable {
                canvas.dots(dots.into_iter().map(place), radius - 0.6, [255; 3]);
            }
        }
        rings.into_iter().for_each(|at| canvas.dot(place(at), radius + 2.5, "multiple"));
    }
    size
}

/// Each pixel takes the colour of the nearest row, so the rows need not form a grid.
fn map(
    canvas: &mut Canvas,
    samples: &[Sample],
    order: [usize; 2],
    names: [&str; 2],
    palette: &Palette,
) -> Point {
    let [(across, first), (up, second)] =
        order.map(|k| parameter_scale(samples.iter().map(move |sample| sample.at[k]), 0.01));
    let side = MAP_SIDE as f64 + 60.0;
    let area = canvas.panel(
        Area { x: 0.0, y: HEADER, width: side, height: side },
        names[1],
        Axes::note(&[first, second]),
    );
    let axes = Axes::new(area, [across, up], false);
    axes.draw(canvas, 0.0, "");
    canvas.text([area.centre()[0], area.bottom() + 28.0], "heading middle", &shortened(names[0], 40));

    let places: Vec<Point> = samples.iter().map(|sample| axes.at(order.map(|k| sample.at[k]))).collect();
    let nearest = nearest(&places.iter().map(|[x, y]| [x - area.x, y - area.y]).collect::<Vec<_>>());
    let mut tiles = BTreeMap::<_, Vec<Area>>::new();
    for (row, pixels) in nearest.chunks(MAP_SIDE).enumerate() {
        let mut x = area.x;
        for run in pixels.chunk_by(|&a, &b| samples[a].count == samples[b].count) {
            let width = run.len() as f64;
            tiles.entry(samples[run[0]].count).or_default().push(Area {
                x,
                y: area.y + row as f64,
                width,
                height: 1.0,
            });
            x += width;
        }
    }
    tiles.into_iter().for_each(|(count, tiles)| canvas.tiles(&tiles, palette.colour(count)));
    if samples.len() <= MOST_ROWS_MARKED {
        canvas.dots(places.into_iter(), 0.9, [255; 3]);
    }
    canvas.frame(area);
    [side, HEADER + side]
}

/// For each pixel of the map, the place nearest to it: every pixel hands its own on to its neighbours,
/// in one pass down the picture and one back up.
fn nearest(places: &[Point]) -> Vec<usize> {
    let mut best = vec![(0, f64::INFINITY); MAP_SIDE * MAP_SIDE];
    let offer = |best: &mut [(usize, f64)], [column, row]: [usize; 2], place: usize| {
        let [x, y] = places[place];
        let distance = (x - column as f64 - 0.5).powi(2) + (y - row as f64 - 0.5).powi(2);
        if distance < best[row * MAP_SIDE + column].1 {
            best[row * MAP_SIDE + column] = (place, distance);
        }
    };
    for (k, place) in places.iter().enumerate() {
        offer(&mut best, place.map(|x| (x as usize).min(MAP_SIDE - 1)), k);
    }
    let there_and_back = || (0..MAP_SIDE).chain((0..MAP_SIDE).rev());
    for row in there_and_back() {
        for column in there_and_back() {
            let around = [
                [column.wrapping_sub(1), row],
                [column + 1, row],
                [column, row.wrapping_sub(1)],
                [column, row + 1],
            ];
            for [x, y] in around.into_iter().filter(|at| at.iter().all(|&k| k < MAP_SIDE)) {
                let (place, _) = best[y * MAP_SIDE + x];
                offer(&mut best, [column, row], place);
            }
        }
    }
    best.into_iter().map(|(place, _)| place).collect()
}
