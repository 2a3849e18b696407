//! Classes of characters, with the typographic forms that word processors and PDFs produce.

use unicode_normalization::char::is_combining_mark;

pub(super) use crate::model::fault::is_line_break;

/// Space within a line, visible or not.
pub(super) fn is_blank(c: char) -> bool {
    (c.is_whitespace() && !is_line_break(c))
        || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{2061}' | '\u{feff}')
}

pub(super) fn first_line(text: &str) -> &str {
    text.split(is_line_break).next().unwrap_or_default()
}

/// The characters between the start of the line and an offset.
pub(super) fn indentation(text: &str, offset: usize) -> usize {
    text[..offset].chars().rev().take_while(|&c| !is_line_break(c)).count()
}

/// The ASCII sign that a character stands for, or else the character.
pub(super) fn plain_sign(c: char) -> char {
    match c {
        '−' | '\u{2010}'..='\u{2015}' | '﹣' | '˗' => '-',
        '·' | '⋅' | '∙' | '×' | '∗' | '⨯' | '✕' | '\u{2062}' => '*',
        '÷' | '⁄' | '∕' => '/',
        'ˆ' => '^',
        '⩵' | '\u{f431}' => '=',
        '"' | '‘' | '’' | '“' | '”' => '\'',
        '！'..='～' => char::from((u32::from(c) - 0xfee0) as u8),
        _ => c,
    }
}

/// The sign or digit of a superscript.
pub(super) fn superscript(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻".chars().zip("0123456789+-".chars()).find(|pair| pair.0 == c).map(|pair| pair.1)
}

pub(super) fn is_subscript(c: char) -> bool {
    matches!(c, '₀'..='₉' | 'ₐ'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ')
}

pub(super) fn is_pi(c: char) -> bool {
    matches!(c, 'π' | '𝜋' | '𝛑' | '𝝅')
}

/// Raised letters are exponents, and `ℯ` is a constant: neither may slip into a name.
pub(super) fn is_letter(c: char) -> bool {
    let raised = matches!(c, 'ª' | 'º' | 'ʰ'..='˿' | 'ᴬ'..='ᵡ' | 'ᶛ'..='ᶿ' | 'ⁱ' | 'ⁿ');
    c.is_alphabetic() && !raised && !is_subscript(c) && !is_combining_mark(c) && !matches!(c, 'ℯ' | 'ⅇ')
}

pub(super) fn continues_name(c: char) -> bool {
    c.is_ascii_digit() || c == '_' || (is_letter(c) && !is_pi(c)) || is_combining_mark(c)
}
