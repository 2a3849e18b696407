//! What a table shows of its decimal mark, and so what a number such as `1,234` is.

use super::number::{Mark, Spelling, spelling, with_mark};

const AMBIGUOUS: &str =
    "has a decimal mark or a mark for thousands; say which with --decimal point or --decimal comma";
const CONTRARY: &str = "does not have the decimal mark that --decimal names";
const CHANGED: &str =
    "does not have the decimal mark that earlier rows were read with; check those, and give --decimal";

#[derive(Default)]
pub struct Marks {
    /// The user's word.
    given: Option<Mark>,
    /// Whether a decimal point, and a decimal comma, were seen for certain among the values.
    seen: [bool; 2],
    /// Whether another column has a decimal comma. It may hold labels, so it only raises a doubt.
    comma_beside: bool,
    /// The mark that a number has been read with, though it could have had the other.
    assumed: Option<Mark>,
}

impl Marks {
    pub fn new(given: Option<Mark>) -> Self {
        Self { given, ..Self::default() }
    }

    /// Whether further rows could change how a number is read.
    pub fn is_open(&self) -> bool {
        self.given.is_none() && self.seen != [true; 2]
    }

    pub fn has_seen_one(&self) -> bool {
        self.seen != [false; 2]
    }

    pub fn note(&mut self, spelling: &Spelling) {
        if let Spelling::Clear(_, Some(mark)) = spelling {
            self.seen[*mark as usize] = true;
        }
    }

    pub fn note_beside(&mut self, cell: &str) {
        self.comma_beside |=
            cell.contains(',') && matches!(spelling(cell), Spelling::Clear(_, Some(Mark::Comma)));
    }

    /// The number as an equation has it, or what is wrong with it.
    pub fn value(&mut self, spelling: Spelling, cell: &str, separator: char) -> Result<String, &'static str> {
        match spelling {
            Spelling::Clear(_, Some(mark)) if self.given.is_some_and(|given| given != mark) => Err(CONTRARY),
            Spelling::Clear(_, Some(mark)) if self.assumed.is_some_and(|other| other != mark) => Err(CHANGED),
            Spelling::Clear(text, _) => Ok(text.into_owned()),
            Spelling::Refused(why) => Err(why),
            Spelling::Either(written) => {
                // A point is what equations have. Semicolons, though, come from where it groups digits.
                let is_usual = separator == ',' || separator != ';' && !self.comma_beside;
                let shown = match self.seen {
                    [true, false] => Some(Mark::Point),
                    [false, true] => Some(Mark::Comma),
                    [false, false] if written == Mark::Point && is_usual => Some(written),
                    _ => None,
                };
                let shown = shown.filter(|&mark| self.assumed.is_none_or(|earlier| earlier == mark));
                let mark = self.given.or(shown).ok_or(AMBIGUOUS)?;
                self.assumed = Some(mark);
                with_mark(cell, mark).ok_or(AMBIGUOUS)
            }
        }
    }
}
