//! What a header says of the rows under it.

use std::borrow::Cow;

use super::cells::{BLANKS, SEPARATORS, split};
use super::header::{column_of, readings};
use super::number::{is_missing, is_number};

/// One way to read a header.
#[derive(Clone)]
pub struct Layout {
    pub separator: char,
    /// Of every column, as the reader of equations would spell them.
    pub headings: Vec<String>,
    /// The column of each name that is wanted.
    pub columns: Vec<usize>,
    /// Each row starts with its own name, which has no heading. R and pandas print such tables.
    named_rows: bool,
}

/// What a line under a header is.
pub enum Role {
    Row,
    /// Tables that were joined repeat the header, perhaps in another order.
    Header(Layout),
    /// A new header, or a bad row whose cells look like the names that are wanted.
    Either,
}

impl Layout {
    /// Every way in which the line names all of `names`.
    pub fn all_of(line: &str, names: &[String]) -> Vec<Self> {
        let complete = |(separator, headings): (char, Vec<String>)| {
            let columns =
                names.iter().map(|name| column_of(name, &headings, names)).collect::<Option<_>>()?;
            Some(Self { separator, headings, columns, named_rows: false })
        };
        readings(line).filter_map(complete).collect()
    }

    /// Other ways to read the rows under this `header`, to which the first few of them point.
    pub fn variants(&self, header: &str, rows: &[&str]) -> Vec<Self> {
        let width_with = |separator| split(rows[0], separator).map_or(0, |cells| cells.len());
        let mut variants = Vec::new();
        // NumPy writes a header as it is given, whatever parts the columns.
        if header.trim_start().starts_with('#') && self.headings.len() > 1 {
            let fitting = SEPARATORS.into_iter().filter(|&mark| width_with(mark) == self.headings.len());
            variants.extend(fitting.map(|separator| Self { separator, ..self.clone() }));
        }
        if self.has_names(header, rows) {
            variants.push(Self { named_rows: true, ..self.clone() });
        }
        variants
    }

    /// Whether each row starts with a name. That could also be a value, with a stray cell at the end.
    fn has_names(&self, header: &str, rows: &[&str]) -> bool {
        let cells: Vec<_> = rows.iter().map_while(|row| split(row, self.separator)).collect();
        let Some(first) = cells.first() else { return false };
        let is_index = |name: &str| !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_digit());
        let is_word = !is_number(&first[0]) && !is_missing(&first[0]);
        if rows[0].trim_start().starts_with('"') && rows[0].matches('"').count() < 2 * first.len() {
            return is_word || is_index(&first[0]);
        }
        let is_named = |(k, row): (usize, &Vec<Cow<str>>)| {
            row.len() == self.headings.len() + 1 && cells[..k].iter().all(|earlier| earlier[0] != row[0])
        };
        if !cells.iter().enumerate().all(is_named) {
            return false;
        }
        // Here a further cell more often comes from a comma in a number, or from a label of two words.
        let may_be_split = matches!(self.separator, ',' | BLANKS);
        if is_word {
            return !may_be_split || self.columns.contains(&0);
        }
        let is_aligned = header.starts_with(' ') && header.len() == rows[0].len();
        let may_be_thousands = |row: &Vec<Cow<str>>| row[1].split('.').next().is_some_and(|x| x.len() == 3);
        cells.iter().all(|row| is_index(&row[0]))
            && match self.separator {
                ',' => {
                    let has_point = cells.iter().flatten().any(|cell| cell.contains('.') && is_number(cell));
                    cells.len() > 1 && has_point && !cells.iter().all(may_be_thousands)
                }
                _ => cells.len() > 1 || is_aligned || first[0] == "0" || first[0] == "1",
            }
    }

    /// The cells of a row, if they are not too many or too few to tell which is which.
    pub fn cells<'a>(&self, line: &'a str, ended: bool) -> Result<Vec<Cow<'a, str>>, String> {
        let mut cells = split(line, self.separator).ok_or("a quotation mark is not closed")?;
        let (given, width) = (cells.len(), self.headings.len());
        let counts =
            || format!("it has {given} cell{} under {width} headings", if given == 1 { "" } else { "s" });
        if self.named_rows {
            if given != width + 1 {
                return Err(counts() + ", where the first row has a name and a cell for each");
            }
            return Ok(cells.split_off(1));
        }
        if cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            let advice = match self.separator {
                ',' if given == width + 1 => {
                    "; with decimal commas, put ; between the columns, and give a column of names a heading"
                }
                ',' => "; with decimal commas, put ; between the columns",
                _ if given == width + 1 => "; if the first column names the rows, give it a heading",
                _ => "",
            };
            return Err(counts() + advice);
        }
        // Spreadsheets leave out empty cells at the end of a row. Between blanks, any may be the missing one.
        if given < width && self.separator == BLANKS {
            return Err(counts());
        }
        if given < width && !ended {
            return Err(counts() + ", so the file seems to be cut off");
        }
        cells.resize(width, Cow::Borrowed(""));
        Ok(cells)
    }

    /// Whether the line has a cell for each heading, and a number where one is wanted.
    pub fn fits(&self, line: &str) -> bool {
        self.cells(line, true).is_ok_and(|cells| self.columns.iter().all(|&j| is_number(&cells[j])))
    }

    /// A wanted name that heads two columns.
    pub fn repeated(&self) -> Option<&String> {
        let mut wanted = self.columns.iter().map(|&j| &self.headings[j]);
        wanted.find(|name| self.headings.iter().filter(|heading| heading == name).count() > 1)
    }

    pub fn role_of(&self, line: &str, names: &[String]) -> Role {
        let starts = |name: &String| {
            let first = name.as_bytes().first();
            first.is_some_and(|first| line.bytes().any(|byte| byte.eq_ignore_ascii_case(first)))
        };
        if line.is_ascii() && !names.iter().all(starts) {
            return Role::Row;
        }
        let alike = |other: &Self| other.separator == self.separator && other.repeated().is_none();
        let Some(other) = Self::all_of(line, names).into_iter().find(alike) else { return Role::Row };
        let is_permuted = self.has_headings_of(&other) && other.has_headings_of(self);
        let header = |other| Role::Header(Self { named_rows: self.named_rows, ..other });
        match self.wanted_cells(line) {
            _ if other.columns == self.columns && other.headings.len() == self.headings.len() => {
                header(other)
            }
            Some(cells) if cells.iter().any(|cell| is_number(cell)) => Role::Row,
            Some(cells) if cells.iter().all(|cell| is_missing(cell)) => {
                if is_permuted {
                    Role::Either
                } else {
                    Role::Row
                }
            }
            _ if self.is_exact(names) && !other.is_exact(names) => Role::Either,
            Some(_) if names.len() == 1 && !is_permuted && other.columns != self.columns => Role::Either,
            _ => header(other),
        }
    }

    /// Whether this line was a title, now that the `line` under it reads as the `other` header. That may
    /// also give units, as `V` does under `v`, or be a bad row whose label is a name.
    pub fn yields_to(&self, other: &Self, line: &str, names: &[String]) -> bool {
        let has_others = self.headings.iter().filter(|heading| !heading.is_empty()).count() > names.len();
        let is_row = |cells: Vec<Cow<str>>| {
            cells.iter().any(|cell| is_number(cell))
                || has_others && cells.iter().all(|cell| is_missing(cell))
        };
        (other.is_exact(names) || !self.is_exact(names))
            && !(self.separator == other.separator && self.wanted_cells(line).is_some_and(is_row))
    }

    /// Whether no name is in another letter case.
    fn is_exact(&self, names: &[String]) -> bool {
        self.columns.iter().zip(names).all(|(&j, name)| self.headings[j] == *name)
    }

    fn wanted_cells<'a>(&self, line: &'a str) -> Option<Vec<Cow<'a, str>>> {
        let cells = self.cells(line, true).ok()?;
        Some(self.columns.iter().map(|&j| cells[j].clone()).collect())
    }

    fn has_headings_of(&self, other: &Self) -> bool {
        other.headings.iter().all(|heading| heading.is_empty() || self.headings.contains(heading))
    }
}
