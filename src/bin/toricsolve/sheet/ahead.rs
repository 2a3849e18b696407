//! The lines of a table that are not empty, with some that were read ahead.

use std::collections::VecDeque;
use std::io;

use super::cells::{is_empty, is_well_quoted};
use crate::lines::{Line, Lines};

/// Over how many lines, and bytes, a quoted cell may run.
const LONGEST_CELL: (usize, usize) = (10_000, 4 << 20);

pub struct Ahead {
    pub source: Lines,
    pub held: VecDeque<Line>,
}

impl Ahead {
    pub fn new(source: Lines) -> Self {
        Self { source, held: VecDeque::new() }
    }

    pub fn peek(&mut self, k: usize) -> io::Result<Option<&Line>> {
        while self.held.len() <= k {
            let Some(line) = self.source.next()? else { break };
            // A lone quotation mark may close a cell.
            if !is_empty(&line.text) || line.text.matches('"').count() % 2 == 1 {
                self.held.push_back(line);
            }
        }
        Ok(self.held.get(k))
    }

    /// Whether line `k` may have to wait for a program at the other end of a pipe.
    pub fn may_wait(&self, k: usize) -> bool {
        self.held.len() <= k && self.source.may_wait()
    }

    /// Joins to line `k` the lines over which a quoted cell runs. A mark that does not end a cell closes
    /// none, so a stray one swallows no row. False if nothing was joined.
    pub fn join(&mut self, k: usize, separator: char) -> io::Result<bool> {
        for escapes in [false, true] {
            let text = &self.held[k].text;
            let closed =
                if text.contains('"') { is_well_quoted(text, separator, escapes) } else { Some(true) };
            if closed == Some(true) || closed.is_none() && self.close(k, separator, escapes)? {
                return Ok(closed.is_none());
            }
        }
        Ok(false)
    }

    fn close(&mut self, k: usize, separator: char, escapes: bool) -> io::Result<bool> {
        let (mut text, closing) =
            (self.held[k].text.clone(), |text: &str| is_well_quoted(text, separator, escapes));
        for last in k + 1..k + LONGEST_CELL.0 {
            let Some(line) = self.peek(last)?.filter(|_| text.len() < LONGEST_CELL.1) else { break };
            text.extend(["\n", &line.text]);
            if line.text.contains('"') && closing(&format!("\" {}", line.text)).is_some() {
                let (ended, is_cell) = (line.ended, closing(&text) == Some(true));
                if is_cell {
                    self.held.drain(k + 1..=last);
                    self.held[k] = Line { number: self.held[k].number, text, ended };
                }
                return Ok(is_cell);
            }
        }
        Ok(false)
    }
}
