//! From a number as a spreadsheet spells it to one as an equation does.

use std::borrow::Cow;

use clap::ValueEnum;
use toricsolve::Family;

/// What parts the whole of a number from its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Mark {
    Point,
    Comma,
}

impl Mark {
    fn character(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }
}

#[derive(Debug, PartialEq)]
pub enum Spelling<'a> {
    /// It has one reading, which may show the table's decimal mark.
    Clear(Cow<'a, str>, Option<Mark>),
    /// Such as `1,234`: this mark is a decimal mark, or it groups thousands.
    Either(Mark),
    /// Why it is no number.
    Refused(&'static str),
}

/// Spaces and apostrophes, which only ever group digits.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’'];

pub fn spelling(cell: &str) -> Spelling<'_> {
    if cell.is_empty() {
        return Spelling::Refused("is empty");
    }
    let Some(parts) = Parts::of(cell) else { return fortran(cell).unwrap_or_else(|| expression(cell)) };
    if parts.is_plain() {
        return Spelling::Clear(cell.into(), parts.digits.contains('.').then_some(Mark::Point));
    }
    let shown = |mark: Mark| parts.digits.contains([',', '.']).then_some(mark);
    match (parts.read(Mark::Point), parts.read(Mark::Comma)) {
        (Some(point), Some(comma)) if point != comma => {
            Spelling::Either(if parts.digits.contains('.') { Mark::Point } else { Mark::Comma })
        }
        (Some(text), _) => Spelling::Clear(text.into(), shown(Mark::Point)),
        (_, Some(text)) => Spelling::Clear(text.into(), shown(Mark::Comma)),
        (None, None) => Spelling::Refused("is not a number"),
    }
}

/// The reading of a number in a table with this decimal mark.
pub fn with_mark(cell: &str, mark: Mark) -> Option<String> {
    Parts::of(cell)?.read(mark)
}

pub fn is_number(cell: &str) -> bool {
    match spelling(cell) {
        Spelling::Clear(text, _) => Family::parse_value(&text).is_ok(),
        Spelling::Either(_) => true,
        Spelling::Refused(_) => false,
    }
}

/// Whether the cell is what programs write where they have no value.
pub fn is_missing(cell: &str) -> bool {
    let words = ["", "-", ".", "?", "na", "n/a", "nan", "<na>", "null", "none", "missing", "inf", "-inf"];
    cell.starts_with('#') || words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Fortran's numbers. Their decimal points tell a complex one from a number in an account's brackets.
fn fortran(cell: &str) -> Option<Spelling<'_>> {
    let pair = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')?.split_once(','));
    let text = match pair {
        Some((re, im)) => format!("{} + ({})*I", fortran_real(re.trim())?, fortran_real(im.trim())?),
        None => fortran_real(cell)?,
    };
    Some(Spelling::Clear(text.into(), Some(Mark::Point)))
}

/// The letter of an exponent may be D or Q, and is left out before three digits, as in `0.1000000-100`.
fn fortran_real(text: &str) -> Option<String> {
    let (whole, rest) = text.split_once('.')?;
    let (fraction, exponent) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    let digits = whole.strip_prefix(['+', '-']).unwrap_or(whole);
    let power = match exponent.strip_prefix(['D', 'd', 'E', 'e', 'Q', 'q']) {
        Some(power) => power,
        None if exponent.is_empty() => "0",
        None if exponent.len() == 4 && digits.len() <= 1 && !fraction.is_empty() => exponent,
        None => return None,
    };
    let size = power.strip_prefix(['+', '-']).unwrap_or(power);
    let is_number =
        is_digits(digits) && digits.len() + fraction.len() > 0 && is_digits(size) && !size.is_empty();
    is_number.then(|| format!("{whole}.{fraction}E{power}"))
}

/// Anything else is left to the reader of equations, unless that would take it for something it is not.
fn expression(cell: &str) -> Spelling<'_> {
    let only = |others: &str| cell.chars().all(|c| c.is_ascii_digit() || others.contains(c));
    let dashed = cell.trim_start_matches('-').contains('-');
    let is_whole = |part: &str| !part.is_empty() && is_digits(part);
    // Julia writes a fraction with two strokes.
    if let Some((above, below)) = cell.split_once("//")
        && is_whole(above.trim_start_matches('-'))
        && is_whole(below)
    {
        return Spelling::Clear(format!("{above}/{below}").into(), None);
    }
    let is_numeral = |word: &str| Parts::of(word).is_some_and(|parts| parts.read(Mark::Point).is_some());
    let has_uncertainty = cell.split_once('(').is_some_and(|(value, rest)| {
        is_numeral(value) && rest.split_once(')').is_some_and(|(last_digits, _)| is_whole(last_digits))
    });
    Spelling::Refused(
        if cell.split_whitespace().nth(1).is_some() && cell.split_whitespace().all(is_numeral) {
            "is several numbers"
        } else if has_uncertainty {
            "may have its uncertainty in brackets; leave that out, or write a product with *"
        } else if only("/") && cell.matches('/').count() > 1 || only("-") && dashed {
            "looks like a date"
        } else if cell.starts_with('(') && cell.ends_with(')') && only("().,% ") {
            "may be a negative number in an account's brackets; write it with its sign"
        } else if only("/ -") && cell.split(' ').filter(|word| word.starts_with(char::is_numeric)).count() > 1
        {
            "may be a mixed fraction; write it as a sum"
        } else if cell.contains([',', ';', '%', '#', '$', ':', '=', '"', '\n']) || cell.contains("//") {
            "is not a number"
        } else {
            return Spelling::Clear(cell.into(), None);
        },
    )
}

struct Parts<'a> {
    sign: &'a str,
    /// With their marks.
    digits: &'a str,
    exponent: &'a str,
    percent: bool,
}

impl<'a> Parts<'a> {
    fn of(cell: &'a str) -> Option<Self> {
        let unsigned = cell.strip_prefix(['+', '-', '−']).unwrap_or(cell);
        let bare = unsigned.strip_suffix('%').map(str::trim_end);
        let number = bare.unwrap_or(unsigned);
        let (digits, exponent) = number.split_at(number.find(['e', 'E']).unwrap_or(number.len()));
        let power = exponent.get(1..).map(|power| power.strip_prefix(['+', '-', '−']).unwrap_or(power));
        let allowed = |c: char| c.is_ascii_digit() || c == '.' || c == ',' || GROUPING.contains(&c);
        (digits.chars().all(allowed) && power.is_none_or(|power| is_digits(power) && !power.is_empty()))
            .then_some(Self {
                sign: &cell[..cell.len() - unsigned.len()],
                digits,
                exponent,
                percent: bare.is_some(),
            })
    }

    /// Most numbers are digits around a point, with too few or too many after it for a group.
    fn is_plain(&self) -> bool {
        let (whole, fraction) = self.digits.split_once('.').unwrap_or((self.digits, ""));
        let ascii = self.sign.is_ascii() && self.exponent.is_ascii();
        ascii
            && !self.percent
            && !whole.is_empty()
            && fraction.len() != 3
            && is_digits(whole)
            && is_digits(fraction)
    }

    fn read(&self, mark: Mark) -> Option<String> {
        let (whole, fraction) = self.digits.split_once(mark.character()).unwrap_or((self.digits, ""));
        let groups: Vec<&str> = whole.split(|c: char| !c.is_ascii_digit()).collect();
        if let [first, rest @ ..] = &groups[..]
            && !rest.is_empty()
        {
            let mut marks = whole.chars().filter(|c| !c.is_ascii_digit());
            let alike = marks.next().is_some_and(|first| marks.all(|c| c == first));
            let thousands = (1..=3).contains(&first.len()) && rest.iter().all(|group| group.len() == 3);
            if !alike || !thousands || first.starts_with('0') || !self.exponent.is_empty() {
                return None;
            }
        }
        if !is_digits(fraction) || whole.is_empty() && fraction.is_empty() {
            return None;
        }
        let (zero, point) =
            (if whole.is_empty() { "0" } else { "" }, if fraction.is_empty() { "" } else { "." });
        let hundredth = if self.percent { "/100" } else { "" };
        let text = [self.sign, zero, &groups.concat(), point, fraction, self.exponent, hundredth].concat();
        Some(text.replace('−', "-"))
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spelling_has_one_reading_or_is_not_read() {
        let clear = [
            ("-0,5", "-0.5"),
            ("0,125", "0.125"),
            ("1234,567", "1234.567"),
            ("1.234,5", "1234.5"),
            ("1,234.5", "1234.5"),
            ("1,234,567", "1234567"),
            ("1\u{202f}234,567", "1234.567"),
            ("1'234", "1234"),
            ("−1,234E−03", "-1.234E-03"),
            (",5", "0.5"),
            ("12,5 %", "12.5/100"),
            ("1/3", "1/3"),
            ("-1//3", "-1/3"),
            ("0.1000000-100", "0.1000000E-100"),
            ("-.25+123", "-.25E+123"),
            ("0.1000000D-19", "0.1000000E-19"),
            ("(1.5,-0.25D+01)", "1.5E0 + (-0.25E+01)*I"),
            ("1.5 - 100", "1.5 - 100"),
            ("sqrt(2) + I", "sqrt(2) + I"),
        ];
        for (cell, expected) in clear {
            assert!(matches!(spelling(cell), Spelling::Clear(text, _) if text == expected), "{cell}");
        }
        assert_eq!(spelling("1,234"), Spelling::Either(Mark::Comma));
        assert_eq!(spelling("-12.500"), Spelling::Either(Mark::Point));
        for cell in
            ["", ".", "1,2,3", "1.2.2024", "01/02/2024", "2024-01-02", "(5)", "1 1/2", "1 2", "#N/A", "5$"]
                .into_iter()
                .chain(["1 -2", "0.5 +1e3", "1.234(5)", "(1,234.50)", "(1.234,50)"])
        {
            assert!(matches!(spelling(cell), Spelling::Refused(_)), "{cell}");
        }
    }
}
