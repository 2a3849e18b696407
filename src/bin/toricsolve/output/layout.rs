//! Blocks of text that fit the width of the terminal.

use std::io::{self, Write, stdout};

use terminal_size::terminal_size_of;
use unicode_width::UnicodeWidthStr;

pub use crate::words::shortened;

/// The width where there is no terminal to ask.
const DEFAULT_WIDTH: usize = 120;
const GAP: usize = 2;

pub struct Column {
    heading: String,
    cells: Vec<String>,
    /// Of the widest cell. Cells are mostly ASCII, which is measured at a glance.
    width: usize,
    flush_right: bool,
}

impl Column {
    pub fn left<R, C: ToString>(
        heading: &str,
        rows: impl IntoIterator<Item = R>,
        cell: impl Fn(R) -> C,
    ) -> Self {
        Self::of_cells(heading, rows.into_iter().map(|row| cell(row).to_string()).collect())
    }

    pub fn right<R, C: ToString>(
        heading: &str,
        rows: impl IntoIterator<Item = R>,
        cell: impl Fn(R) -> C,
    ) -> Self {
        Self { flush_right: true, ..Self::left(heading, rows, cell) }
    }

    pub fn of_cells(heading: &str, cells: Vec<String>) -> Self {
        let width = cells.iter().map(|cell| width_of(cell)).max().unwrap_or(0);
        Self { heading: heading.into(), cells, width, flush_right: false }
    }

    fn full_width(&self) -> usize {
        self.width.max(width_of(&self.heading))
    }

    fn push(&self, line: &mut String, text: &str, width: usize) {
        let padding = width - width_of(text);
        let before = if self.flush_right { padding } else { 0 };
        line.extend(std::iter::repeat_n(' ', before));
        line.push_str(text);
        line.extend(std::iter::repeat_n(' ', padding - before + GAP));
    }
}

fn width_of(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

/// Standard output, as blocks with a blank line between them.
pub struct Page<W> {
    out: W,
    width: usize,
    height: Option<usize>,
    lines: usize,
    together: bool,
}

impl<W: Write> Page<W> {
    pub fn new(out: W) -> Self {
        let size = terminal_size_of(stdout());
        let width = size.map_or(DEFAULT_WIDTH, |(width, _)| width.0.into());
        Self { out, width, height: size.map(|(_, height)| height.0.into()), lines: 0, together: false }
    }

    /// The next block follows the last with no blank line.
    pub fn keep_together(&mut self) {
        self.together = true;
    }

    /// Whether the first line has left the terminal's screen.
    pub fn has_scrolled(&self) -> bool {
        self.height.is_some_and(|height| self.lines >= height)
    }

    /// Whether a grid has room for each row on one line.
    pub fn fits(&self, columns: &[Column]) -> bool {
        columns.iter().map(|column| column.full_width() + GAP).sum::<usize>() <= self.width + GAP
    }

    pub fn paragraph(&mut self, text: &str) -> io::Result<()> {
        self.start_block()?;
        self.line(text)
    }

    /// Labels with their values.
    pub fn facts(&mut self, facts: &[(&str, String)]) -> io::Result<()> {
        let Some(width) = facts.iter().map(|(label, _)| label.len() + GAP).max() else { return Ok(()) };
        self.start_block()?;
        facts.iter().try_for_each(|(label, value)| self.line(&format!("{label:width$}{value}")))
    }

    /// A table, unless it has no rows. The first column names the rows.
    pub fn grid(&mut self, columns: &[Column]) -> io::Result<()> {
        let rows = columns[0].cells.len();
        if rows == 0 {
            return Ok(());
        }
        self.start_block()?;
        if !self.fits(columns) {
            return (0..rows).try_for_each(|row| self.folded_row(columns, row));
        }
        let mut line = String::new();
        for row in [None].into_iter().chain((0..rows).map(Some)) {
            line.clear();
            for column in columns {
                let text = row.map_or(&column.heading, |row| &column.cells[row]);
                column.push(&mut line, text, column.full_width());
            }
            self.line(&line)?;
        }
        Ok(())
    }

    /// A row that is too wide for one line goes over several, with the heading beside each cell.
    fn folded_row(&mut self, columns: &[Column], row: usize) -> io::Result<()> {
        let mut line = format!("{} ", columns[0].heading);
        columns[0].push(&mut line, &columns[0].cells[row], columns[0].width);
        let indent = width_of(&line);
        let mut used = indent;
        for column in &columns[1..] {
            let needed = width_of(&column.heading) + " = ".len() + column.width;
            if used > indent && used + needed > self.width {
                self.line(&line)?;
                (line, used) = (" ".repeat(indent), indent);
            }
            line.extend([&column.heading, " = "]);
            column.push(&mut line, &column.cells[row], column.width);
            used += needed + GAP;
        }
        self.line(&line)
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn start_block(&mut self) -> io::Result<()> {
        let together = std::mem::take(&mut self.together);
        if self.lines > 0 && !together { self.line("") } else { Ok(()) }
    }

    fn line(&mut self, text: &str) -> io::Result<()> {
        self.lines += 1;
        writeln!(self.out, "{}", text.trim_end())
    }
}
