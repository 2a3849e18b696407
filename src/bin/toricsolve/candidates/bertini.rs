//! Bertini's `main_data`, and its bare lists such as `finite_solutions`.

use super::{Numbered, Point, complex, cut_off, numbered, places, reordered};
use crate::failure::Failure;
use crate::words::counted;

/// How `main_data` starts.
pub const MAIN_DATA: &str = "Number of variables:";

/// Whether a bare list could hold this line: a coordinate, or the number of a path.
pub fn is_entry(line: &str) -> bool {
    line.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || "+-.eE;".contains(c))
        && line.split_whitespace().count() <= 2
        || complex(line).is_some()
}

/// The number of points, and then each point after an empty line, with a line for each coordinate.
/// `raw_solutions` also has the number of each path. There are no names, so the order is the system's.
pub fn list(text: &str, variables: &[String]) -> Result<Vec<Point>, Failure> {
    let mut lines = numbered(text).peekable();
    let count: usize = lines.next().and_then(|line| line.text.parse().ok()).unwrap_or(0);
    let (mut coordinates, mut first_length, mut previous) = (Vec::new(), None, 0);
    while let Some(line) = lines.next() {
        if line.text.parse::<i64>().is_ok() && (lines.peek().is_some() || text.ends_with('\n')) {
            continue;
        }
        // Both parts are written alike, so one that lacks its exponent was cut short.
        let unfinished = lines.peek().is_none() && !text.ends_with('\n');
        if unfinished && (line.text.matches(['e', 'E']).count() == 1 || complex(line.text).is_none()) {
            return Err(cut_off(coordinates.len() / variables.len().max(1), count));
        }
        if !coordinates.is_empty() && line.number > previous + 1 {
            first_length.get_or_insert(coordinates.len());
        }
        coordinates.push(coordinate(line)?);
        previous = line.number;
    }
    let n = variables.len().max(1);
    if count.checked_mul(n) == Some(coordinates.len()) {
        return Ok(coordinates.chunks(n).map(<[_]>::to_vec).collect());
    }
    Err(match first_length.filter(|&length| length != n) {
        Some(length) => Failure::syntax(format!(
            "its points belong to another system: they have {}, and the system has {}",
            counted(length, "coordinate"),
            counted(n, "variable")
        )),
        None if coordinates.len() / n < count => cut_off(coordinates.len() / n, count),
        None => Failure::syntax(format!(
            "it has {} for {} in {}",
            counted(coordinates.len(), "coordinate"),
            counted(count, "point"),
            counted(n, "variable")
        )),
    })
}

/// The names stand at the top, each point under its cycle number, and a tally at the end.
pub fn main_data(text: &str, variables: &[String]) -> Result<Vec<Point>, Failure> {
    let mut lines = numbered(text);
    let names = lines.find_map(|line| line.text.strip_prefix("Variables:")).unwrap_or_default();
    let names: Vec<&str> = names.split_whitespace().collect();
    let mut points = Vec::new();
    if lines.clone().any(|line| line.text.starts_with("At tol=")) {
        let places = places(&names, variables)?;
        while lines.any(|line| line.text.starts_with("Cycle number:")) {
            let point: Point = lines.by_ref().take(names.len()).map(coordinate).collect::<Result<_, _>>()?;
            if point.len() == names.len() {
                points.push(reordered(&point, &places));
            }
        }
        return Ok(points);
    }
    Err(Failure::syntax(
        "it is cut off before the tally of its solutions, or is not of a search for isolated ones",
    ))
}

fn coordinate(line: Numbered) -> Result<toricsolve::Complex64, Failure> {
    complex(line.text)
        .ok_or_else(|| Failure::syntax("expected a real and an imaginary part").at_line(line.number))
}
