//! Named columns of numbers from a table as a spreadsheet or a program saves it, a row at a time.
//!
//! The header is the line that holds all the names, and it shows the separator. What could be read in two
//! ways is refused.

mod ahead;
mod cells;
mod header;
mod layout;
mod marks;
mod number;

use std::io;

use crate::failure::Failure;
use crate::lines::{Line, Lines};
use crate::words::shortened;
use ahead::Ahead;
pub use header::canonical;
use layout::{Layout, Role};
use marks::Marks;
pub use number::Mark;
use number::{Spelling, spelling};

/// How far down the header may stand.
const LINES_BEFORE_ROWS: usize = 200;
/// How many rows are compared, to see whether each starts with a name.
const ROWS_COMPARED: usize = 20;
/// How many lines are searched for the decimal mark, when a number such as `1,234` needs it.
const LINES_SEARCHED: usize = 1000;

pub struct Row {
    pub line: usize,
    /// A number for each name, written as in an equation, or why the row is bad.
    pub values: Result<Vec<String>, String>,
    /// Whether all the named cells are empty, though others are not.
    pub blank: bool,
}

pub struct Sheet {
    lines: Ahead,
    names: Vec<String>,
    layout: Layout,
    /// A line that may have been a new header, so that the columns under it are not known.
    doubt: Option<usize>,
    marks: Marks,
    /// The last line that was searched for a decimal mark.
    searched: usize,
}

impl Sheet {
    /// Reads up to the header, which must have a column for each of `names`.
    pub fn new(source: Lines, names: Vec<String>, mark: Option<Mark>) -> Result<Self, Failure> {
        let mut lines = Ahead::new(source);
        let Some((header, layout)) = find_header(&mut lines, &names).map_err(Failure::unreadable)? else {
            let held =
                lines.held.iter().take(LINES_BEFORE_ROWS).map(|line| (line.number, line.text.as_str()));
            let why =
                if lines.held.is_empty() { "it is empty".into() } else { header::why_none(held, &names) };
            return Err(Failure::syntax(why));
        };
        if let Some(name) = layout.repeated() {
            return Err(
                Failure::syntax(format!("two columns are named {name}")).at_line(lines.held[header].number)
            );
        }
        lines.held.drain(..=header);
        Ok(Self { lines, names, layout, doubt: None, marks: Marks::new(mark), searched: 0 })
    }

    /// Of all the columns, wanted or not.
    pub fn headings(&self) -> &[String] {
        &self.layout.headings
    }

    pub fn has_column(&self, name: &str) -> bool {
        self.headings().iter().any(|heading| heading == name)
    }

    /// Refuses a heading in another letter case that, as it stands, is the name of an unknown.
    pub fn apart_from(self, unknowns: &[String]) -> Result<Self, Failure> {
        let read = self.layout.columns.iter().map(|&j| &self.layout.headings[j]);
        match read.zip(&self.names).find(|(heading, _)| unknowns.contains(heading)) {
            Some((heading, name)) => Err(Failure::syntax(format!(
                "it has no column {name}, and {heading} is the name of an unknown"
            ))),
            None => Ok(self),
        }
    }

    /// How much of the file has been read, where its size is known.
    pub fn fraction(&self) -> Option<f64> {
        self.lines.source.fraction()
    }

    /// Whether the next row may have to wait for a program at the other end of a pipe.
    pub fn may_wait(&self) -> bool {
        self.lines.may_wait(0)
    }

    pub fn next(&mut self) -> io::Result<Option<Row>> {
        while self.lines.peek(0)?.is_some() {
            self.lines.join(0, self.layout.separator)?;
            let Some(line) = self.lines.held.pop_front() else { break };
            match self.layout.role_of(&line.text, &self.names) {
                Role::Header(layout) => (self.layout, self.doubt) = (layout, None),
                Role::Row if is_comment(&line.text) && !self.layout.fits(&line.text) => {}
                role => {
                    self.doubt = self.doubt.or(matches!(role, Role::Either).then_some(line.number));
                    return self.row(&line).map(Some);
                }
            }
        }
        Ok(None)
    }

    fn row(&mut self, line: &Line) -> io::Result<Row> {
        let known = self.doubt.map_or(Ok(()), |number| {
            Err(format!("line {number} may be a row or a new header; give it a value, or the first header"))
        });
        let cells = match known.and_then(|()| self.layout.cells(&line.text, line.ended)) {
            Ok(cells) => cells,
            Err(why) => return Ok(Row { line: line.number, values: Err(why), blank: false }),
        };
        let wanted: Vec<&str> = self.layout.columns.iter().map(|&j| &*cells[j]).collect();
        let spellings: Vec<_> = wanted.iter().map(|cell| spelling(cell)).collect();
        spellings.iter().for_each(|spelling| self.marks.note(spelling));
        cells.iter().for_each(|cell| self.marks.note_beside(cell));
        if spellings.iter().any(|spelling| matches!(spelling, Spelling::Either(_))) {
            self.search_for_mark(line)?;
        }
        let value = |((spelling, cell), name): ((Spelling, &&str), &String)| {
            self.marks.value(spelling, cell, self.layout.separator).map_err(|why| match *cell {
                "" => format!("the cell of {name} {why}"),
                _ => format!("the value {:?} of {name} {why}", shortened(cell, 40)),
            })
        };
        let values = spellings.into_iter().zip(&wanted).zip(&self.names).map(value).collect();
        Ok(Row { line: line.number, values, blank: wanted.iter().all(|cell| cell.is_empty()) })
    }

    /// Looks through the next rows for numbers that show a decimal mark.
    fn search_for_mark(&mut self, line: &Line) -> io::Result<()> {
        // Between commas a decimal comma needs quotation marks, so a program's rows are not kept waiting.
        let plain = self.layout.separator == ',' && !line.text.contains('"');
        let unsearched = self.lines.held.partition_point(|line| line.number <= self.searched);
        for k in unsearched..LINES_SEARCHED {
            let can_tell = plain || self.marks.has_seen_one();
            if !self.marks.is_open() || can_tell && self.lines.may_wait(k) || self.lines.peek(k)?.is_none() {
                break;
            }
            self.lines.join(k, self.layout.separator)?;
            let line = &self.lines.held[k];
            self.searched = line.number;
            if let Ok(cells) = self.layout.cells(&line.text, line.ended) {
                self.layout.columns.iter().for_each(|&j| self.marks.note(&spelling(&cells[j])));
                cells.iter().for_each(|cell| self.marks.note_beside(cell));
            }
        }
        Ok(())
    }
}

/// The header's place among the lines, and how the rows under it are read. A title may hold the names too,
/// so it is the last such line before the first row.
fn find_header(lines: &mut Ahead, names: &[String]) -> io::Result<Option<(usize, Layout)>> {
    let (mut header, mut layouts) = (0, Vec::<Layout>::new());
    for k in 0..LINES_BEFORE_ROWS {
        let Some(line) = lines.peek(k)? else { break };
        if !layouts.iter().any(|layout| layout.fits(&line.text)) {
            let own = layouts.iter().map(|layout| layout.separator);
            for separator in own.chain(cells::SEPARATORS.into_iter().take(4)) {
                if lines.join(k, separator)? {
                    break;
                }
            }
        }
        let text = &lines.held[k].text;
        if let Some(layout) = layouts.iter().find(|layout| layout.fits(text)) {
            return Ok(Some((header, layout.clone())));
        }
        let found = Layout::all_of(text, names);
        if found.is_empty() && layouts.is_empty() {
            continue;
        }
        if found.is_empty() {
            let mut end = k + 1;
            while end < k + ROWS_COMPARED && !lines.may_wait(end) && lines.peek(end)?.is_some() {
                end += 1;
            }
            let texts = (header + 1..end).map(|j| (j, &*lines.held[j].text));
            let is_row = |text: &str| !is_comment(text) && text.contains(|c: char| c.is_ascii_digit());
            let rows =
                Vec::from_iter(texts.filter(|&(j, text)| j == k || is_row(text)).map(|(_, text)| text));
            let mut others =
                layouts.iter().flat_map(|layout| layout.variants(&lines.held[header].text, &rows));
            if let Some(layout) = others.find(|layout| layout.fits(&lines.held[k].text)) {
                return Ok(Some((header, layout)));
            }
        } else if layouts.first().is_none_or(|title| title.yields_to(&found[0], text, names)) {
            (header, layouts) = (k, found);
        }
    }
    Ok(layouts.into_iter().next().map(|layout| (header, layout)))
}

/// A spreadsheet's `#N/A` is a bad value, and no comment.
fn is_comment(line: &str) -> bool {
    line.trim_start()
        .strip_prefix('#')
        .is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_uppercase() || c == '#'))
}

#[cfg(test)]
mod tests;
