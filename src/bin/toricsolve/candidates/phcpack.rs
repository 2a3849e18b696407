//! PHCpack's solution lists, alone, after a system, or in the output of `phc`.
//!
//! A list opens with the numbers of solutions and variables over a rule. In each solution, the lines
//! `name : re im` follow `the solution for t :`, and a line that starts with `==` closes them.
//!
//! `phc -b` spreads the roots over several lists: those with a zero coordinate, those in the torus and, with
//! several tasks, the ends of the paths that failed. So every list counts.

use super::{Numbered, Point, complex, cut_off, numbered, places, reordered};
use crate::failure::Failure;

const COORDINATES: &str = "the solution for t";

pub fn is_list(text: &str) -> bool {
    text.contains(COORDINATES) || numbered(text).any(|line| is_banner(line.text))
}

fn is_banner(line: &str) -> bool {
    line.starts_with("THE ") && line.contains("SOLUTIONS")
}

struct List<'a> {
    count: usize,
    dimension: usize,
    /// Start solutions are another system's.
    is_start: bool,
    /// Up to the next list.
    lines: Vec<Numbered<'a>>,
}

pub fn list(text: &str, variables: &[String]) -> Result<Vec<Point>, Failure> {
    let lists = lists(text).unwrap_or_default();
    let Some((last, earlier)) = lists.split_last() else {
        return Err(Failure::syntax("it is cut off before its solutions, or has only start solutions"));
    };
    // The tracker's own report comes again refined, and a list in other variables is of another system.
    let earlier = earlier.iter().filter(|list| !list.is_report());
    let mut points: Vec<Point> = earlier.filter_map(|list| list.points(variables).ok()).flatten().collect();
    points.append(&mut last.points(variables)?);
    Ok(points)
}

/// All but the start solutions. None if the text ends between a banner and its list.
fn lists(text: &str) -> Option<Vec<List<'_>>> {
    let (mut lines, mut lists) = (numbered(text).peekable(), Vec::<List>::new());
    let (mut previous, mut is_announced) = ("", false);
    while let Some(line) = lines.next() {
        is_announced |= is_banner(line.text);
        if let Some([count, dimension]) = sizes(line.text)
            && (is_banner(previous) || lines.peek().is_some_and(|next| next.text.starts_with("====")))
        {
            let is_start = previous.contains("START SOLUTIONS");
            lists.push(List { count, dimension, is_start, lines: Vec::new() });
            is_announced = false;
        } else if let Some(list) = lists.last_mut() {
            list.lines.push(line);
        }
        previous = line.text;
    }
    lists.retain(|list| !list.is_start);
    (!is_announced).then_some(lists)
}

impl List<'_> {
    /// Whether the solutions are headed by the steps that their paths took.
    fn is_report(&self) -> bool {
        let mut heading = self.lines.iter().take_while(|line| !line.text.starts_with(COORDINATES));
        heading.any(|line| line.text.contains("#step"))
    }

    fn points(&self, variables: &[String]) -> Result<Vec<Point>, Failure> {
        let (mut lines, mut points) = (self.lines.iter().copied(), Vec::new());
        while let Some(opening) = lines.find(|line| line.text.starts_with(COORDINATES)) {
            let block: Vec<Numbered> = lines.by_ref().take(self.dimension).collect();
            if lines.next().is_none() {
                return Err(cut_off(points.len(), self.count.max(points.len() + 1)));
            }
            let (names, point): (Vec<&str>, Point) =
                block.into_iter().map(coordinate).collect::<Result<_, _>>()?;
            let places = places(&names, variables).map_err(|failure| failure.at_line(opening.number))?;
            points.push(reordered(&point, &places));
        }
        if points.len() < self.count { Err(cut_off(points.len(), self.count)) } else { Ok(points) }
    }
}

fn sizes(line: &str) -> Option<[usize; 2]> {
    let (count, dimension) = line.split_once(char::is_whitespace)?;
    Some([count.parse().ok()?, dimension.trim().parse().ok()?])
}

fn coordinate(line: Numbered<'_>) -> Result<(&str, toricsolve::Complex64), Failure> {
    let parts = line.text.rsplit_once(':').and_then(|(name, number)| Some((name.trim(), complex(number)?)));
    parts.ok_or_else(|| {
        Failure::syntax("expected a coordinate such as `x : 1.0E+00 0.0E+00`").at_line(line.number)
    })
}
