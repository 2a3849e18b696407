//! Names that were read as variables or constants, but that the whole text suggests are something else.
//!
//! Declaring the variables settles every doubt about a name.

use super::names::{Names, Variable, stem};
use super::parser::Parser;
use super::vocabulary;
use crate::model::{Fault, Parsed, quote};

const DECLARE: &str = "list the variables in a first line such as `variables x, y`";
/// Longer names are not searched for factors, which takes quadratic time.
const LONGEST_PRODUCT: usize = 40;

pub(super) fn check(parser: &Parser) -> Parsed<()> {
    let (names, suspects) = (&parser.names, &parser.suspects);
    let underdetermined = names.variables.len() > parser.equations;
    if !names.declared {
        check_calls(names)?;
        check_units(parser)?;
        for variable in &names.variables {
            let doubt = run_together(names, variable, underdetermined)
                .or_else(|| underdetermined.then(|| surplus(names, variable)).flatten());
            if let Some((at, doubt)) = doubt {
                return Err(Fault::syntax(at, format!("{} {doubt}, or {DECLARE}", quote(&variable.name))));
            }
        }
    }
    // A row of a spreadsheet or of a MATLAB matrix holds equations with only space between them.
    match suspects.wide_product.or(suspects.spaced_product.filter(|_| suspects.writes_times)) {
        Some(at) if underdetermined => {
            Err(Fault::syntax(at, "this could be a factor or the next equation; write * or `;` before it"))
        }
        _ => Ok(()),
    }
}

/// `f(x)` is a product only if `f` is a variable elsewhere; `x(2)` is a name only if `x` is not.
pub(super) fn check_calls(names: &Names) -> Parsed<()> {
    for variable in &names.variables {
        let name = quote(&variable.name);
        if let Some(at) = variable.function_call.filter(|_| variable.calls == variable.uses) {
            return Err(Fault::syntax(
                at,
                format!("{name} is not a known function; for a product, write * before the bracket"),
            ));
        }
        if variable.name.ends_with(')') && names.variable(stem(&variable.name)).is_some() {
            return Err(Fault::syntax(
                variable.first_use,
                format!("{name} could be a product or an indexed variable; write *, or use square brackets"),
            ));
        }
    }
    Ok(())
}

fn check_units(parser: &Parser) -> Parsed<()> {
    let names = &parser.names;
    let surplus = parser.equations.saturating_sub(names.variables.len());
    let apart = parser.suspects.units.values().filter(|&&(_, apart)| apart).count();
    let doubtful = parser.suspects.units.iter().filter(|&(&unit, &(_, is_apart))| {
        let would_be_square = is_apart && (1..=apart).contains(&surplus) && unit.len() <= 2 && unit != "%i";
        would_be_square || names.variable(unit).is_some() || (unit == "im" && names.variable("re").is_some())
    });
    match doubtful.map(|(unit, &(at, _))| (at, unit)).min() {
        Some((at, unit)) => Err(Fault::syntax(
            at,
            format!("`{unit}` could be the imaginary unit or a variable; to say which, {DECLARE}"),
        )),
        None => Ok(()),
    }
}

/// `xy` beside `x` and `y`, or beside either where the letters are those of coordinates.
/// Other names, such as `HA` beside `H` and `A`, are in doubt only where equations are too few.
fn run_together(names: &Names, variable: &Variable, underdetermined: bool) -> Option<(usize, String)> {
    let name = &variable.name;
    let has_coordinates =
        name.contains(['x', 'y', 'z']) && name.matches(char::is_alphabetic).all(|c| "xyz".contains(c));
    if !(2..=LONGEST_PRODUCT).contains(&name.len()) || !(underdetermined || has_coordinates) {
        return None;
    }
    let product = names.factors(name).or_else(|| {
        let letters = || name.matches(['x', 'y', 'z']);
        (letters().count() == name.len() && letters().any(|letter| names.variable(letter).is_some()))
            .then(|| letters().collect::<Vec<_>>().join("*"))
    })?;
    Some((variable.first_use, format!("could be one variable or a product; write {product}")))
}

/// Why a variable may be an accident, in a system that has more of them than equations.
fn surplus(names: &Names, variable: &Variable) -> Option<(usize, String)> {
    let (name, at) = (variable.name.as_str(), variable.first_use);
    let others = || names.variables.iter().map(|other| other.name.as_str()).filter(|&other| other != name);
    if let Some(at) = variable.juxtaposed.filter(|_| vocabulary::is_word(name)) {
        return Some((at, "could be a word of a title or a factor; start a comment with #, write *".into()));
    }
    for constant in ["pi", "i", "I"] {
        if let Some(rest) = name.strip_prefix(constant).filter(|rest| names.variable(rest).is_some()) {
            return Some((at, format!("could be one variable or a product; write {constant}*{rest}")));
        }
    }
    if name.len() > 1 && name.bytes().all(|letter| b"xyz".contains(&letter)) {
        let product = name.matches(['x', 'y', 'z']).collect::<Vec<_>>().join("*");
        return Some((at, format!("could be one variable or a product; write {product}")));
    }
    if let Some(base) = name.strip_suffix(|c| matches!(c, '2'..='9'))
        && names.variable(base).is_some()
        && names.variable(&format!("{base}1")).is_none()
    {
        return Some((
            at,
            format!("could be a power that lost its superscript; write {base}^{}", &name[base.len()..]),
        ));
    }
    if name.ends_with(')') && others().all(|other| stem(other) != stem(name)) {
        return Some((at, "could be a call or an indexed variable; write its value".into()));
    }
    if variable.calls > 0 && variable.calls == variable.uses {
        return Some((at, "could be a function or a factor; write * before the bracket".into()));
    }
    if name == "x10" && ["x1", "x9"].iter().all(|other| names.variable(other).is_none()) {
        return Some((at, "could be a variable or a power of ten; write *10".into()));
    }
    if name == "E" {
        return Some((at, "could be Euler's number or a variable; write exp(1)".into()));
    }
    if matches!(name, "j" | "J") {
        return Some((at, "could be the imaginary unit or a variable; write I".into()));
    }
    let letters = |name: &'_ str| name.bytes().filter(|byte| !b"_[]()".contains(byte)).collect::<Vec<_>>();
    let own = letters(name);
    let twin = others().filter(|_| own.len() < name.len()).find(|other| letters(other) == own)?;
    Some((at, format!("and {} could be one variable or two; spell them alike", quote(twin))))
}
