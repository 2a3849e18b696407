//! `--candidates`: approximate roots from this command's own output, or from PHCpack or Bertini.

mod bertini;
mod own;
mod phcpack;

use std::path::Path;

use toricsolve::Complex64;

use crate::failure::{Failure, tell};
use crate::lines::{Line, Lines};
use crate::sheet::{Mark, canonical};
use crate::words::{counted, some_of};

/// A coordinate for each of the system's variables, in their order.
pub type Point = Vec<Complex64>;

/// It keeps an endless stream from filling the memory.
const MOST_BYTES: usize = 1 << 30;

/// The points of one file, whose layout is recognized by content.
pub fn read(file: &Path, variables: &[String], mark: Option<Mark>) -> Result<Vec<Point>, Failure> {
    let text = Lines::open(file).map_err(Failure::unreadable).and_then(whole);
    let points = text.and_then(|text| parse(text, file, variables, mark));
    let mut points = points.map_err(|failure| failure.in_file(file))?;
    let listed = points.len();
    points.retain(|point| point.iter().all(|z| z.is_finite()));
    if points.len() < listed {
        let dropped = counted(listed - points.len(), "point");
        tell("warning", Some(file), &format!("left out {dropped} with a coordinate that is not finite"));
    }
    Ok(points)
}

pub fn parse(
    text: String,
    file: &Path,
    variables: &[String],
    mark: Option<Mark>,
) -> Result<Vec<Point>, Failure> {
    let Some(first) = numbered(&text).next() else {
        return Err(Failure::syntax("it is empty; if it is a share that was lost, leave it out"));
    };
    if first.text.starts_with('{') {
        own::json(&text, file, variables)
    } else if first.text.starts_with(bertini::MAIN_DATA) {
        bertini::main_data(&text, variables)
    } else if phcpack::is_list(&text) {
        phcpack::list(&text, variables)
    } else if first.text.parse::<usize>().is_ok()
        && numbered(&text).nth(1).is_none_or(|line| bertini::is_entry(line.text))
    {
        bertini::list(&text, variables)
    } else if own::is_csv(&text) {
        own::csv(text, variables, mark)
    } else {
        Err(Failure::syntax(
            "it holds no list of roots: give the output of --json or --csv, or a solution list of PHCpack or Bertini",
        ))
    }
}

/// The text, with a line feed for every line break.
pub fn whole(mut lines: Lines) -> Result<String, Failure> {
    // A line of JSON holds a whole answer.
    lines.longest_line = MOST_BYTES >> 20;
    let mut whole = String::new();
    while let Some(Line { text, ended, .. }) = lines.next().map_err(Failure::unreadable)? {
        if whole.len() + text.len() > MOST_BYTES || whole.try_reserve(text.len() + 1).is_err() {
            return Err(Failure::io("it passes the limit of 1 GiB, or the memory; split it".into()));
        }
        whole.extend([text.as_str(), if ended { "\n" } else { "" }]);
    }
    Ok(whole)
}

#[derive(Clone, Copy)]
struct Numbered<'a> {
    number: usize,
    text: &'a str,
}

/// The lines that are not empty, without the blanks around them.
fn numbered(text: &str) -> impl Iterator<Item = Numbered<'_>> + Clone {
    let lines = (1..).zip(text.lines()).map(|(number, line)| Numbered { number, text: line.trim() });
    lines.filter(|line| !line.text.is_empty())
}

/// Where each of the system's variables stands among a file's names, which must be the same set.
fn places(names: &[impl AsRef<str>], variables: &[String]) -> Result<Vec<usize>, Failure> {
    let names: Vec<String> = names.iter().map(|name| canonical(name.as_ref())).collect();
    let places: Option<Vec<usize>> =
        variables.iter().map(|x| names.iter().position(|name| name == x)).collect();
    places.filter(|_| names.len() == variables.len()).ok_or_else(|| {
        let (theirs, ours) = (some_of(&names), some_of(variables));
        let odd = variables.iter().find(|x| !names.contains(x)).map(|x| format!("it has no {x}"));
        let odd = odd.or_else(|| {
            Some(format!("the system has no {}", names.iter().find(|x| !variables.contains(x))?))
        });
        Failure::syntax(format!(
            "its points belong to another system, as {}: they are in {theirs}, not in {ours}",
            odd.unwrap_or("a name is repeated".into()).escape_debug()
        ))
    })
}

fn reordered(point: &[Complex64], places: &[usize]) -> Point {
    places.iter().map(|&j| point[j]).collect()
}

/// A real and an imaginary part. Ada pads what is not finite with stars, and Bertini's start files end
/// a line with a semicolon.
fn complex(text: &str) -> Option<Complex64> {
    let mut parts =
        text.trim_end_matches(';').split_whitespace().map(|part| part.trim_end_matches('*').parse().ok());
    let z = Complex64::new(parts.next()??, parts.next()??);
    parts.next().is_none().then_some(z)
}

fn cut_off(found: usize, promised: usize) -> Failure {
    Failure::syntax(format!("it is cut off after {found} of its {}", counted(promised, "point")))
}
