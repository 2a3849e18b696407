//! The names and the order of variables, as a caller gives them.

use rustc_hash::FxHashSet;

use super::names;
use crate::error::{Error, Result};
use crate::model::{Text, quote};
use crate::poly::MAX_VARIABLES;

impl Text {
    /// Puts the variables in an order that has them all, and perhaps others.
    pub fn reorder(&mut self, names: &[impl AsRef<str>]) -> Result<()> {
        let (names, places) = reordered(&self.variables, names)?;
        self.columns.iter_mut().for_each(|column| *column = places[*column as usize] as u32);
        self.compiled = Default::default();
        self.rename(names)
    }
}

/// The names that these spellings declare, which must be distinct. Those `known` pass as they are.
pub(crate) fn declared(spellings: &[impl AsRef<str>], known: &[String]) -> Result<Vec<String>> {
    if spellings.len() > MAX_VARIABLES {
        return Err(Error::limit(format!("{} variables pass the limit of {MAX_VARIABLES}", spellings.len())));
    }
    let mut seen = FxHashSet::default();
    let names = spellings.iter().map(AsRef::as_ref).map(|spelling| {
        let name = names::declarable(spelling)
            .or(known.iter().any(|name| name == spelling).then_some(spelling.into()));
        let Some(name) = name else {
            return Err(Error::argument(format!(
                "{} cannot be the name of a variable; use names such as x, k_2 or a[1]",
                quote(spelling)
            )));
        };
        if !seen.insert(name.clone()) {
            return Err(Error::argument(format!("two variables are named {}", quote(&name))));
        }
        Ok(name.into_owned())
    });
    names.collect()
}

/// New names for as many variables.
pub(crate) fn renamed(old: &[String], spellings: &[impl AsRef<str>]) -> Result<Vec<String>> {
    let (needed, given) = (old.len(), spellings.len());
    if needed != given {
        return Err(Error::argument(format!("{needed} variables need {needed} names, not {given}")));
    }
    declared(spellings, old)
}

/// The new list of variables, and the place of each old one in it.
pub(super) fn reordered(old: &[String], spellings: &[impl AsRef<str>]) -> Result<(Vec<String>, Vec<usize>)> {
    let names = declared(spellings, old)?;
    let places = old.iter().map(|name| {
        let missing = || Error::argument(format!("the variable {} is missing from the list", quote(name)));
        names.iter().position(|other| other == name).ok_or_else(missing)
    });
    let places = places.collect::<Result<_>>()?;
    Ok((names, places))
}
