//! Any bytes give rows in order, or errors fit to show. As the labels of a table, they change no value.
#![no_main]

use toricsolve_fuzz::sheet::{Row, Sheet};
use toricsolve_fuzz::{check_message, lines_of};

const NAMES: [&str; 2] = ["a", "b"];

fn rows(bytes: &[u8], names: &[&str]) -> Option<Vec<Row>> {
    let names = names.iter().map(|name| name.to_string()).collect();
    let sheet = Sheet::new(lines_of(bytes).ok()?, names, None);
    let mut sheet = sheet.map_err(|failure| check_message(failure.message())).ok()?;
    std::iter::from_fn(|| sheet.next().transpose()).collect::<Result<_, _>>().ok()
}

fn check_any(bytes: &[u8], names: &[&str]) {
    let rows = rows(bytes, names).unwrap_or_default();
    assert!(rows.is_sorted_by(|above, below| above.line < below.line));
    for row in rows {
        match row.values {
            Ok(values) => assert_eq!(values.len(), names.len()),
            Err(why) => check_message(&why),
        }
    }
}

/// Saves a table as RFC 4180 has it, with a label at `place` in each row, and reads it back.
fn check_labels(labels: &[&str], names: &[&str], separator: &str, place: usize) {
    let line = |label: &str, mut cells: Vec<String>| {
        let needs_marks = label.contains(['"', '\n', '\r']) || label.contains(separator);
        let cell = if needs_marks { format!("\"{}\"", label.replace('"', "\"\"")) } else { label.into() };
        cells.insert(place.min(names.len()), cell);
        cells.join(separator) + "\n"
    };
    let values = |k: usize| Vec::from_iter((0..names.len()).map(|j| format!("{k}.{j}5")));
    let mut text = line("label", names.iter().map(|name| name.to_string()).collect());
    text.extend(labels.iter().enumerate().map(|(k, label)| line(label, values(k))));
    let read = rows(text.as_bytes(), names).map(|rows| rows.into_iter().map(|row| row.values).collect());
    assert_eq!(read, Some(Vec::from_iter((0..labels.len()).map(values).map(Ok))), "{text:?}");
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let choice = usize::from(choice);
    let names = &NAMES[..=choice % 2];
    check_any(bytes, names);
    let labels = String::from_utf8_lossy(bytes).replace('\0', "");
    let separator = [",", ";", "\t"][choice / 2 % 3];
    check_labels(&Vec::from_iter(labels.split('~')), names, separator, choice / 6 % 3);
});
