//! What each name in a text means, how it was used, and the order of the variables.

use std::borrow::Cow;
use std::cmp::Ordering;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::lexer::{Kind, Lexer};
use super::{Format, vocabulary};
use crate::model::limits::MAX_NAME_BYTES;
use crate::model::{Fault, Parsed, quote};
use crate::poly::MAX_VARIABLES;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Variable(u32),
    Parameter(u32),
    /// The statement of a `let`, or of a constant or subfunction of a Bertini file.
    Definition(usize),
    ImaginaryUnit,
    Pi,
    Euler,
    Root(u8),
}

/// A variable, with the offsets of the uses that may show it to be something else.
pub(super) struct Variable {
    pub name: String,
    pub first_use: usize,
    pub uses: usize,
    /// Uses directly before a parenthesis, as in `f(x)` or `x(y + 1)`.
    pub calls: usize,
    /// The first call that does not look like a product.
    pub function_call: Option<usize>,
    /// The first use as a factor with only a space for the operator.
    pub juxtaposed: Option<usize>,
    pub has_rate: bool,
}

pub(super) struct Names {
    format: Format,
    meanings: FxHashMap<String, Meaning>,
    pub variables: Vec<Variable>,
    /// The text lists its variables, so their order is fixed and no other name is one.
    pub declared: bool,
    /// The caller listed them, and the text may only repeat them.
    pub given: bool,
}

impl Names {
    pub fn new(format: Format) -> Self {
        Self { format, meanings: FxHashMap::default(), variables: Vec::new(), declared: false, given: false }
    }

    pub fn get(&self, name: &str) -> Option<Meaning> {
        self.meanings.get(name).copied()
    }

    pub fn variable(&self, name: &str) -> Option<&Variable> {
        match self.get(name)? {
            Meaning::Variable(index) => self.variables.get(index as usize),
            _ => None,
        }
    }

    pub fn declare(&mut self, spelling: &str, at: usize) -> Parsed<()> {
        let name = canonical(spelling).map_err(|fault| fault.or_at(at))?;
        if !is_printable(&name) {
            return Err(Fault::syntax(at, format!("{} cannot be the name of a variable", quote(&name))));
        }
        if self.given {
            let fault = || Fault::syntax(at, format!("{} is not among the given variables", quote(&name)));
            return self.variable(&name).map(drop).ok_or_else(fault);
        }
        self.declared = true;
        self.add_variable(&name, at).map(drop)
    }

    /// Gives a meaning to a name that the text chose for a parameter or a definition.
    pub fn introduce(&mut self, spelling: &str, meaning: Meaning, at: usize) -> Parsed<String> {
        let name = canonical(spelling).map_err(|fault| fault.or_at(at))?;
        if !is_printable(&name) {
            return Err(Fault::syntax(at, format!("{} cannot be given a value", quote(&name))));
        }
        if self.variable(&name).is_some() {
            return Err(Fault::syntax(
                at,
                format!("{} is a variable above, and cannot be declared twice", quote(&name)),
            ));
        }
        self.define(&name, meaning, at).map(|()| name.into_owned())
    }

    pub fn define(&mut self, name: &str, meaning: Meaning, at: usize) -> Parsed<()> {
        if self.meanings.insert(name.to_owned(), meaning).is_some() {
            return Err(Fault::syntax(at, format!("{} is declared or defined twice", quote(name))));
        }
        Ok(())
    }

    fn add_variable(&mut self, name: &str, at: usize) -> Parsed<Meaning> {
        if self.variables.len() == MAX_VARIABLES {
            return Err(
                Fault::limit(format!("the system passes the limit of {MAX_VARIABLES} variables")).or_at(at)
            );
        }
        let meaning = Meaning::Variable(self.variables.len() as u32);
        self.define(name, meaning, at)?;
        let name = name.to_owned();
        self.variables.push(Variable {
            name,
            first_use: at,
            uses: 0,
            calls: 0,
            function_call: None,
            juxtaposed: None,
            has_rate: false,
        });
        Ok(meaning)
    }

    /// The meaning of a name in an expression. `suffix` says that it touches a number, as in `2j`.
    /// `never_called` says that the text uses it only as it would a variable.
    pub fn resolve(
        &mut self,
        spelling: &str,
        at: usize,
        suffix: bool,
        never_called: bool,
    ) -> Parsed<Meaning> {
        let known = self.get(spelling);
        let python_unit = suffix && matches!(spelling, "j" | "J") && self.format == Format::Plain;
        if python_unit && !known.is_some_and(|known| self.declared || !matches!(known, Meaning::Variable(_)))
        {
            return Ok(Meaning::ImaginaryUnit);
        }
        if let Some(meaning) = known {
            return Ok(meaning);
        }
        let name = canonical(spelling).map_err(|fault| fault.or_at(at))?;
        if let Some(meaning) = self.get(&name).or_else(|| self.built_in(&name)) {
            return Ok(meaning);
        }
        let (stem, shown) = (stem(&name), quote(&name));
        let indexed = stem.len() < name.len();
        let message = if vocabulary::is_not_finite(unqualified(&name)) {
            format!("{shown} is not a finite number; coefficients cannot be NaN or infinite")
        } else if (indexed || (self.format != Format::Phcpack && !never_called))
            && vocabulary::is_function(unqualified(stem))
        {
            match vocabulary::call(unqualified(stem)) {
                Some(_) => {
                    format!("{} is a function; write its argument in brackets, as in {stem}(x)", quote(stem))
                }
                None => format!("{} is not among the functions that are read", quote(stem)),
            }
        } else if (indexed && vocabulary::is_constructor(stem))
            || !(is_valid(&name)
                || ((self.format == Format::Phcpack || spelling.starts_with('`')) && is_printable(&name)))
        {
            format!("{shown} is not read; write its value as a number, such as 1/3, 2.5 or 1 + 2*I")
        } else if indexed && self.built_in(stem).is_some() && name.ends_with(')') {
            format!("{shown} could be a product or an indexed variable; write `*`, or use square brackets")
        } else if self.format == Format::Bertini {
            format!("{shown} has no value here; declare it in a variable_group, or define it above this line")
        } else if self.declared {
            let hint = self.factors(&name).map(|product| format!("; for the product write {product}"));
            format!("{shown} is not among the declared variables{}", hint.unwrap_or_default())
        } else {
            return self.add_variable(&name, at);
        };
        Err(Fault::syntax(at, message))
    }

    pub fn built_in(&self, name: &str) -> Option<Meaning> {
        let word = unqualified(name);
        let (unit, pi) = match self.format {
            Format::Plain => (vocabulary::is_imaginary_unit(word), vocabulary::is_pi(word)),
            Format::Phcpack => (matches!(name, "i" | "I"), name == "π"),
            Format::Bertini | Format::Msolve => (name == "I", vocabulary::is_pi(name)),
        };
        let root = vocabulary::root_index(word).map(Meaning::Root);
        let euler = vocabulary::is_euler(name).then_some(Meaning::Euler);
        root.or(euler).or(unit.then_some(Meaning::ImaginaryUnit)).or(pi.then_some(Meaning::Pi))
    }

    /// `x*y` for `xy`, if the name is a string of other known names.
    pub fn factors(&self, name: &str) -> Option<String> {
        // For each prefix that splits, where its last factor starts.
        let mut starts = vec![None; name.len() + 1];
        for end in 1..=name.len() {
            starts[end] = (0..end).find(|&start| {
                (start == 0 || starts[start].is_some())
                    && name.get(start..end).is_some_and(|part| part != name && self.get(part).is_some())
            });
        }
        let (mut factors, mut end) = (Vec::new(), name.len());
        while end > 0 {
            let start = starts[end]?;
            factors.push(&name[start..end]);
            end = start;
        }
        factors.reverse();
        Some(factors.join("*"))
    }

    /// The variables' indices, in declared or else natural order.
    pub fn order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.variables.len()).collect();
        if !self.declared {
            order.sort_by(|&a, &b| natural_order(&self.variables[a].name, &self.variables[b].name));
        }
        order
    }
}

/// One spelling for `x₁` and `x1`, for `𝑥` and `x`, for `a_{1}` and `a_1`, and for `a[1, 2]` and `a[1,2]`.
pub(crate) fn canonical(spelling: &str) -> Parsed<Cow<'_, str>> {
    let too_long = || Fault::limit(format!("this name passes the limit of {MAX_NAME_BYTES} bytes"));
    if spelling.len() > MAX_NAME_BYTES {
        return Err(too_long());
    }
    let spelling = spelling.trim_matches('`');
    if spelling.is_ascii() && !spelling.contains([' ', '{']) {
        return Ok(Cow::Borrowed(spelling));
    }
    let braced = spelling.ends_with('}');
    let kept = spelling.nfkc().filter(|c| !matches!(c, ' ' | '{' | '}'));
    let name: String = kept.map(|c| if braced && c == ',' { '_' } else { c }).collect();
    if name.len() > MAX_NAME_BYTES { Err(too_long()) } else { Ok(Cow::Owned(name)) }
}

/// The name that declaring this spelling gives a variable, if it is allowed.
pub(super) fn declarable(spelling: &str) -> Option<Cow<'_, str>> {
    canonical(spelling)
        .ok()
        .filter(|name| is_one_name(spelling) && !spelling.starts_with('`') && is_valid(name))
}

fn is_one_name(text: &str) -> bool {
    let token = Lexer::new(text).next();
    (token.kind, token.start, token.end) == (Kind::Name, 0, text.len())
}

/// Whether a variable of this name can be printed and read back, perhaps in backticks.
fn is_printable(name: &str) -> bool {
    let is_foreign = || {
        let is_qualified = name.split_once('.').is_some_and(|(module, _)| vocabulary::is_module(module));
        !is_qualified && name.contains(['#', '\'', '.', '[']) && is_one_name(&format!("`{name}`"))
    };
    is_valid(name) || (is_foreign() && canonical(name).is_ok_and(|canonical| canonical == name))
}

/// Whether plain text can have a variable of this name.
pub(super) fn is_valid(name: &str) -> bool {
    is_one_name(name)
        && !name.contains(['.', '%'])
        && vocabulary::root_index(name).is_none()
        && canonical(name).is_ok_and(|canonical| canonical == name)
}

/// The name without its index.
pub(super) fn stem(name: &str) -> &str {
    name.split(['(', '[']).next().unwrap_or_default()
}

/// `pi` for `np.pi` and for `%pi`.
pub(super) fn unqualified(name: &str) -> &str {
    let word =
        name.split_once(['.', '%']).filter(|(module, _)| module.is_empty() || vocabulary::is_module(module));
    word.map_or(name, |(_, word)| word)
}

/// Alphabetical, except that runs of digits compare as numbers.
fn natural_order(a: &str, b: &str) -> Ordering {
    fn key(name: &str) -> impl Iterator<Item = (u8, usize, &[u8])> {
        name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()).map(|run| {
            let digits = &run[run.iter().take_while(|&&byte| byte == b'0').count()..];
            if run[0].is_ascii_digit() { (b'0', digits.len(), digits) } else { (run[0], 0, run) }
        })
    }
    key(a).cmp(key(b)).then_with(|| a.cmp(b))
}
