//! What `--components` adds to the summary and the table.

use std::io::{self, Write};

use toricsolve::{Complex64, Component, Solution};

use super::layout::{Column, Page};
use super::summary::counted;

/// For each candidate, the components on which it lies, from 0. None where that could not be told.
pub type Places = Vec<Option<Vec<usize>>>;

pub fn places(solution: &Solution, points: &[Vec<Complex64>]) -> Option<Places> {
    let components = solution.components().filter(|_| !points.is_empty())?;
    let place = |point: &Vec<Complex64>| {
        let hit = |(k, component): (usize, &Component)| {
            component.contains(point).map(|lies| lies.then_some(k)).transpose()
        };
        components.iter().enumerate().filter_map(hit).collect::<Result<_, _>>().ok()
    };
    Some(points.iter().map(place).collect())
}

/// Such as `3 irreducible: 1 surface, 2 curves`.
pub fn summary(solution: &Solution) -> String {
    let Some(components) = solution.components() else { return "not known".into() };
    let kinds =
        components.chunk_by(|a, b| a.dimension() == b.dimension()).map(|alike| match alike[0].dimension() {
            1 => counted(alike.len(), "curve"),
            2 => counted(alike.len(), "surface"),
            dimension => format!("{} of dimension {dimension}", alike.len()),
        });
    match components.len() {
        0 => "none of positive dimension".into(),
        count => format!("{count} irreducible: {}", kinds.collect::<Vec<_>>().join(", ")),
    }
}

/// Neighbours with the same numbers share a row.
pub fn write(page: &mut Page<impl Write>, solution: &Solution) -> io::Result<()> {
    let facts = |component: &Component| [component.dimension(), component.degree(), component.multiplicity()];
    let numbered: Vec<_> = (1..).zip(solution.components().unwrap_or_default().iter().map(facts)).collect();
    let groups: Vec<&[(usize, [usize; 3])]> = numbered.chunk_by(|a, b| a.1 == b.1).collect();
    let mut columns = vec![Column::right("component", &groups, |group| match group {
        [(first, _), .., (last, _)] => format!("{first}-{last}"),
        _ => group[0].0.to_string(),
    })];
    for (k, heading) in ["dimension", "degree", "multiplicity"].into_iter().enumerate() {
        columns.push(Column::right(heading, &groups, |group| group[0].1[k]));
    }
    page.grid(&columns)
}

pub fn write_places(page: &mut Page<impl Write>, places: &Places) -> io::Result<()> {
    let cell = |place: &Option<Vec<usize>>| match place.as_deref() {
        None => "not known".into(),
        Some([]) => "none".into(),
        Some(some) => some.iter().map(|k| (k + 1).to_string()).collect::<Vec<_>>().join(", "),
    };
    page.grid(&[
        Column::right("candidate", 1..=places.len(), |k| k),
        Column::left("on component", places, cell),
    ])
}
