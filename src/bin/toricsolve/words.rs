//! Counts, names and cells as they stand in a message.

use std::path::Path;

use crate::lines::is_standard_input;

/// Such as `1 root` or `2 roots`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few names of a list, with no character that would steer a terminal.
pub fn some_of(names: &[impl AsRef<str>]) -> String {
    const MOST: usize = 6;
    let shown: Vec<_> =
        names.iter().take(MOST).map(|name| name.as_ref().replace(char::is_control, "?")).collect();
    let more = if names.len() > MOST { format!(" and {} more", names.len() - MOST) } else { String::new() };
    shown.join(", ") + &more
}

/// At most so many characters, the last of them an ellipsis if any were cut.
pub fn shortened(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        text.into()
    } else {
        text.chars().take(most - 1).chain(['…']).collect()
    }
}

/// A file's name for a person, with no character that would steer a terminal.
pub fn display_name(file: &Path) -> String {
    if is_standard_input(file) {
        return "standard input".into();
    }
    file.to_string_lossy().replace(char::is_control, "?")
}
