//! How degrees, pairs, parameters and varieties are written on the command line.

use std::str::FromStr;

use toricsolve::{Compactification, Pair, Variety};

use crate::failure::Failure;
use crate::sheet::canonical;

/// A parameter with the ends of its range.
#[derive(Clone, Debug)]
pub struct Span {
    pub name: String,
    pub ends: [f64; 2],
}

impl FromStr for Span {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('=').and_then(|(name, ends)| Some((name, ends.split_once(':')?)));
        let (name, (low, high)) = parts.ok_or("give a parameter and two numbers, such as a=0:2.5")?;
        let end = |text: &str| match toricsolve::Family::parse_value(text) {
            Ok(value) if value.im == 0.0 => Ok(value.re),
            Ok(_) => Err(format!("{text:?} is not real")),
            Err(error) => Err(error.to_string()),
        };
        Ok(Self { name: name.trim().into(), ends: [end(low)?, end(high)?] })
    }
}

/// The coordinates of a class, or the coefficients of a divisor.
#[derive(Clone, Debug)]
pub struct DegreeText(Vec<i64>);

impl FromStr for DegreeText {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        integers(text).map(Self).ok_or_else(|| format!("{text:?} is not a list of integers such as 4,4"))
    }
}

impl DegreeText {
    /// A class always has fewer coordinates than the fan has rays, so the length tells which is meant.
    pub fn divisor(&self, variety: &Variety) -> Result<Vec<i64>, Failure> {
        let group = variety.class_group();
        let (rays, coordinates) = (variety.rays().len(), group.rank() + group.torsion().len());
        match self.0.len() {
            given if given == rays => Ok(self.0.clone()),
            given if given == coordinates => Ok(variety.divisor_of(&self.0)?),
            given => Err(Failure::argument(format!(
                "the degree {} has length {given}, but on this variety a class has length {coordinates} \
                 and a divisor has length {rays}",
                list(&self.0)
            ))),
        }
    }
}

#[derive(Clone, Debug)]
pub enum PairChoice {
    /// Its number in the list of `toricsolve pairs`, from 1.
    Listed(usize),
    Given(DegreeText, DegreeText),
}

impl FromStr for PairChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match (text.split_once(':'), text.parse()) {
            (Some((alpha, alpha0)), _) => Ok(Self::Given(alpha.parse()?, alpha0.parse()?)),
            (None, Ok(number @ 1..)) => Ok(Self::Listed(number)),
            _ => Err("give the number of a listed pair, from 1, or two degrees such as 4,4:1,1".into()),
        }
    }
}

impl PairChoice {
    pub fn resolve(&self, compactification: &Compactification) -> Result<Pair, Failure> {
        let variety = compactification.variety();
        match self {
            Self::Given(alpha, alpha0) => {
                Ok(Pair { alpha: alpha.divisor(variety)?, alpha0: alpha0.divisor(variety)? })
            }
            Self::Listed(number) => {
                let pairs = compactification.pairs()?;
                let count = pairs.len();
                pairs.into_iter().nth(number - 1).map(|info| info.pair).ok_or_else(|| {
                    Failure::argument(format!("there is no pair {number}: `toricsolve pairs` lists {count}"))
                })
            }
        }
    }
}

/// The value of a parameter.
#[derive(Clone, Debug)]
pub struct Setting {
    pub name: String,
    pub value: String,
}

impl FromStr for Setting {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('=').map(|(name, value)| (name.trim(), value.trim()));
        let (name, value) = parts
            .filter(|(name, value)| !name.is_empty() && !value.is_empty())
            .ok_or("give NAME=VALUE, such as r=4.25")?;
        if value.contains('=') {
            return Err("give one value, and repeat --set for the next");
        }
        if value.contains([',', '%']) {
            return Err("write the value as in an equation, with a decimal point, such as r=4.25");
        }
        Ok(Self { name: canonical(name), value: value.into() })
    }
}

/// `P2` or `P^2`, `P(1,1,2)`, or a product such as `P1xP2`. None for any other text.
pub fn named_variety(text: &str) -> Option<toricsolve::Result<Variety>> {
    if let Some(weights) = text.strip_prefix("P(").and_then(|rest| rest.strip_suffix(')')) {
        return Some(Variety::weighted_projective(&integers(weights)?));
    }
    let dimension = |factor: &str| factor.trim().strip_prefix('P')?.trim_start_matches('^').parse().ok();
    let dimensions: Vec<usize> = text.split(['x', '×']).map(dimension).collect::<Option<_>>()?;
    Some(Variety::multiprojective(&dimensions))
}

/// Brackets are allowed so that a degree can be pasted from JSON.
fn integers(text: &str) -> Option<Vec<i64>> {
    let inner = text.trim().trim_start_matches(['(', '[']).trim_end_matches([')', ']']);
    inner.split(',').map(|entry| entry.trim().parse().ok()).collect()
}

/// Integers in the form in which the options take them.
pub fn list(entries: &[impl ToString]) -> String {
    entries.iter().map(ToString::to_string).collect::<Vec<_>>().join(",")
}

/// A vector, such as a ray.
pub fn vector(entries: &[impl ToString]) -> String {
    format!("({})", list(entries))
}
