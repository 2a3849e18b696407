//! From a line of a table to its cells.

use std::borrow::Cow;

/// Stands for any run of white space.
pub const BLANKS: char = ' ';
/// In the order in which they are tried. Commas and blanks also occur inside the cells of other tables.
pub const SEPARATORS: [char; 6] = ['\t', ';', '|', ',', ':', BLANKS];

/// The cells without their quotation marks and the blanks around them. None if a quotation is not closed.
pub fn split(line: &str, separator: char) -> Option<Vec<Cow<'_, str>>> {
    scan(line, separator).map(|(cells, _)| cells)
}

/// Whether each quotation is a whole cell. None if the line ends within one.
pub fn is_well_quoted(line: &str, separator: char, escapes: bool) -> Option<bool> {
    scan_with(line, separator, escapes).map(|(_, is_well_quoted)| is_well_quoted)
}

/// R puts a backslash before a quotation mark in a cell, where all others double the mark.
fn scan(line: &str, separator: char) -> Option<(Vec<Cow<'_, str>>, bool)> {
    let usual = scan_with(line, separator, false);
    let is_clean = |scanned: &(_, bool)| scanned.1;
    if usual.as_ref().is_some_and(is_clean) || !line.contains("\\\"") {
        return usual;
    }
    scan_with(line, separator, true).filter(is_clean).or(usual)
}

fn scan_with(line: &str, separator: char, escapes: bool) -> Option<(Vec<Cow<'_, str>>, bool)> {
    let parts = |c: char| if separator == BLANKS { matches!(c, ' ' | '\t') } else { c == separator };
    let padding = |c: char| c.is_whitespace() && (separator == BLANKS || c != separator);
    let (mut cells, mut is_well_quoted) = (Vec::new(), true);
    let mut rest = line.trim_end_matches(padding);
    loop {
        rest = rest.trim_start_matches(padding);
        let quoted = if rest.starts_with('"') { quotation(rest, escapes)? } else { 0 };
        let end = rest[quoted..].find(parts).map_or(rest.len(), |at| quoted + at);
        let cell = rest[..end].trim_end();
        is_well_quoted &= quoted == 0 || quoted == cell.len();
        cells.push(match cell.get(1..quoted.saturating_sub(1)).filter(|_| quoted == cell.len()) {
            Some(inner) if inner.contains('"') => Cow::Owned(inner.trim().replace("\"\"", "\"")),
            Some(inner) => Cow::Borrowed(inner.trim()),
            None => Cow::Borrowed(cell),
        });
        let Some(next) = rest.get(end + 1..) else { return Some((cells, is_well_quoted)) };
        rest = next;
    }
}

/// The length of the quotation that starts the text. A doubled mark inside it stands for one.
fn quotation(text: &str, escapes: bool) -> Option<usize> {
    let mut end = 0;
    while text[end..].starts_with('"') {
        let mut marks = text[end + 1..].match_indices('"').map(|(at, _)| end + 1 + at);
        end = marks.find(|&at| !escapes || !text[..at].ends_with('\\'))? + 1;
    }
    Some(end)
}

/// Whether a line holds nothing: it is empty, a row of empty cells, or a rule under a header.
pub fn is_empty(line: &str) -> bool {
    let drawn = line.contains("---") || line.contains("===");
    line.chars()
        .all(|c| c.is_whitespace() || SEPARATORS.contains(&c) || c == '"' || drawn && "-=+".contains(c))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotation_marks_shield_separators_and_blanks_are_padding() {
        let cases: [(&str, char, &[&str]); 6] = [
            ("a, b ,,c,", ',', &["a", "b", "", "c", ""]),
            (r#""0,5", "say ""a""","""#, ',', &["0,5", "say \"a\"", ""]),
            ("\t1\t\t2\t", '\t', &["", "1", "", "2", ""]),
            ("  1 \t \"a b\"  3 ", BLANKS, &["1", "a b", "3"]),
            (r#""1"2;3""#, ';', &["\"1\"2", "3\""]),
            ("α;β", ';', &["α", "β"]),
        ];
        for (line, separator, expected) in cases {
            assert_eq!(split(line, separator).unwrap(), expected, "{line}");
        }
        assert_eq!(split("1,\"2", ','), None);
    }
}
