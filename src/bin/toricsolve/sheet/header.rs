//! The line that names the columns.

use unicode_normalization::UnicodeNormalization;

use super::cells::{SEPARATORS, split};
use crate::words::some_of;

/// The column that `name` heads, or else the only one that it heads in another letter case, if none of the
/// other `names` could be meant.
pub fn column_of(name: &str, headings: &[String], names: &[String]) -> Option<usize> {
    headings.iter().position(|heading| heading == name).or_else(|| {
        let lower = name.to_lowercase();
        let is_like = |other: &String| other.to_lowercase() == lower;
        let mut like = (0..headings.len()).filter(|&j| is_like(&headings[j]));
        like.next().filter(|_| like.next().is_none() && names.iter().filter(|x| is_like(x)).count() == 1)
    })
}

/// The headings under each separator. NumPy and gnuplot write the header as a comment.
pub fn readings(line: &str) -> impl Iterator<Item = (char, Vec<String>)> {
    let uncommented = line.trim_start().strip_prefix(['#', '%']);
    let texts = uncommented.into_iter().chain([line]);
    texts.flat_map(|text| {
        SEPARATORS.into_iter().filter_map(move |separator| {
            Some((separator, split(text, separator)?.iter().map(|cell| canonical(cell)).collect()))
        })
    })
}

/// A name as the reader of equations keeps it: `x₁` is `x1`, and `k_{on}` is `k_on`.
pub fn canonical(name: &str) -> String {
    if name.is_ascii() && !name.contains([' ', '{']) {
        return name.into();
    }
    let braced = name.ends_with('}');
    let kept = name.nfkc().filter(|c| !matches!(c, ' ' | '{' | '}'));
    kept.map(|c| if braced && c == ',' { '_' } else { c }).collect()
}

/// Why none of these lines is the header, told of the one that comes closest.
pub fn why_none<'a>(lines: impl Iterator<Item = (usize, &'a str)>, names: &[String]) -> String {
    let resembles = |heading: &String, name: &String| {
        let (heading, name) = (heading.to_lowercase(), name.to_lowercase());
        heading.strip_prefix(&name).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
    };
    let mut best = (0, 0, Vec::new());
    for (number, line) in lines {
        for (_, headings) in readings(line) {
            let score = |name| {
                2 * usize::from(headings.contains(name))
                    + usize::from(headings.iter().any(|h| resembles(h, name)))
            };
            let score: usize = names.iter().map(score).sum();
            if score > best.0 {
                best = (score, number, headings);
            }
        }
    }
    let (score, number, headings) = best;
    let listed = |names: Vec<&str>| some_of(&names);
    if score == 0 {
        return format!(
            "no line near the top names the columns {}",
            listed(names.iter().map(String::as_str).collect())
        );
    }
    let missing: Vec<&String> =
        names.iter().filter(|name| column_of(name, &headings, names).is_none()).collect();
    let near = missing.iter().find_map(|name| Some((headings.iter().find(|h| resembles(h, name))?, name)));
    let advice =
        near.map(|(heading, name)| format!("; if {heading:?} is {name}, head it with just that name"));
    let missing = listed(missing.into_iter().map(String::as_str).collect());
    format!("the header in line {number} has no column {missing}{}", advice.unwrap_or_default())
}
