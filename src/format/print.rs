//! Systems and families as plain text that reads back to the same meaning.

use std::fmt::{self, Display, Formatter, Write};

use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::names::is_valid;
use super::vocabulary::{LET, PARAMETERS};
use crate::arith::Gaussian;
use crate::model::source::{Call, Goal, Instruction, Operation, Relation, Role, Source};
use crate::model::{System, Text, Value, name_of};
use crate::program::Function;

/// A `variables` line, then each equation on a line of its own with its coefficients as fractions.
/// Where terms cannot say it all, as with `sqrt(2)` or a denominator, the equations as they were written.
impl Display for System {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if let Some(text) = self.written() {
            return text.fmt(f);
        }
        let unit = unit(&|name| self.names.iter().any(|taken| taken == name));
        let names: Vec<String> = self.names.iter().map(|name| spelled(name)).collect();
        write!(f, "variables {}", names.join(", "))?;
        for (support, values) in self.equations() {
            f.write_str(if support.is_empty() { "\n0" } else { "\n" })?;
            for (k, (point, value)) in support.iter().zip(values).enumerate() {
                let negative = if value.re.is_zero() { &value.im } else { &value.re }.is_negative();
                f.write_str(match (k, negative) {
                    (0, false) => "",
                    (0, true) => "-",
                    (_, false) => " + ",
                    (_, true) => " - ",
                })?;
                let size = if negative { -value } else { value.clone() };
                let mut started = !size.is_one() || point.iter().all(|&power| power == 0);
                if started {
                    write_coefficient(f, &size, unit)?;
                }
                for (name, &power) in names.iter().zip(point).filter(|&(_, &power)| power != 0) {
                    if std::mem::replace(&mut started, true) {
                        f.write_char('*')?;
                    }
                    match power {
                        1 => f.write_str(name)?,
                        2.. => write!(f, "{name}^{power}")?,
                        _ => write!(f, "{name}^({power})")?,
                    }
                }
            }
            f.write_char(';')?;
        }
        Ok(())
    }
}

fn write_coefficient(f: &mut impl Write, value: &Gaussian, unit: &str) -> fmt::Result {
    let imaginary =
        |size: BigRational| if size.is_one() { unit.to_owned() } else { format!("{size}*{unit}") };
    if value.im.is_zero() {
        write!(f, "{}", value.re)
    } else if value.re.is_zero() {
        f.write_str(&imaginary(value.im.clone()))
    } else {
        let sign = if value.im.is_negative() { '-' } else { '+' };
        write!(f, "({} {sign} {})", value.re, imaginary(value.im.abs()))
    }
}

fn unit(is_taken: &dyn Fn(&str) -> bool) -> &'static str {
    ["I", "i", "im"].into_iter().find(|unit| !is_taken(unit)).unwrap_or("sqrt(-1)")
}

fn spelled(name: &str) -> String {
    if is_valid(name) { name.to_owned() } else { format!("`{name}`") }
}

/// How tightly a printed expression holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

struct Printer<'a> {
    is_taken: &'a dyn Fn(&str) -> bool,
    variables: Vec<String>,
    parameters: Vec<String>,
    /// For each statement so far, its name if it is a definition.
    definitions: Vec<String>,
}

impl Printer<'_> {
    /// A word of the language, qualified if the text has a name like it.
    fn word(&self, word: &str) -> String {
        format!("{}{word}", if (self.is_taken)(word) { "math." } else { "" })
    }

    fn expression(&self, source: &Source, code: &[Instruction]) -> String {
        use Binding::*;
        let mut stack: Vec<(String, Binding)> = Vec::new();
        for instruction in code {
            let mut pop = |least: Binding| match stack.pop().unwrap_or((String::new(), Atom)) {
                (text, binding) if binding < least => format!("({text})"),
                (text, _) => text,
            };
            let mut binary = |sign: &str, binding: Binding, left: Binding, right: Binding| {
                let right = pop(right);
                (pop(left) + sign + &right, binding)
            };
            let printed = match instruction.operation {
                Operation::Add => binary(" + ", Sum, Sum, Product),
                Operation::Subtract => binary(" - ", Sum, Sum, Product),
                Operation::Multiply => binary("*", Product, Product, Power),
                Operation::Divide => binary("/", Product, Product, Power),
                Operation::Power => binary("^", Power, Atom, Atom),
                Operation::Negate => (format!("-{}", pop(Power)), Product),
                Operation::Call(Call::Plain(Function::Root(4))) => (format!("{}^(1/4)", pop(Atom)), Power),
                Operation::Call(call) => {
                    let last = pop(Sum);
                    let first = if call.arguments() == 2 { pop(Sum) + ", " } else { String::new() };
                    // `real(1)` would be a variable with an index.
                    let is_index = matches!(call, Call::Real | Call::Imaginary | Call::Argument)
                        && last.parse::<f64>().is_ok();
                    let name =
                        if is_index { format!("math.{}", name_of(call)) } else { self.word(name_of(call)) };
                    (format!("{name}({first}{last})"), Atom)
                }
                Operation::Integer(n) => (n.to_string(), if n < 0 { Product } else { Atom }),
                Operation::Number(k) => {
                    let value = source.numbers[k as usize].as_exact().unwrap_or_default();
                    (value.re.to_string(), if value.re.is_integer() { Atom } else { Product })
                }
                Operation::ImaginaryUnit => (unit(self.is_taken).to_owned(), Atom),
                Operation::Pi => (self.word("pi"), Atom),
                Operation::Variable(k) => (self.variables[k as usize].clone(), Atom),
                Operation::Parameter(k) => (self.parameters[k as usize].clone(), Atom),
                Operation::Recall(k) => (self.definitions[k as usize].clone(), Atom),
            };
            stack.push(printed);
        }
        stack.pop().map(|(text, _)| text).unwrap_or_default()
    }
}

impl Display for Text {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let source = &*self.source;
        let names: rustc_hash::FxHashSet<&str> =
            self.variables.iter().chain(&source.parameters).map(String::as_str).collect();
        let is_taken = |name: &str| names.contains(name);
        let spell = |names: &[String]| names.iter().map(|name| spelled(name)).collect::<Vec<_>>();
        let variables = spell(&self.variables);
        let mut printer = Printer {
            is_taken: &is_taken,
            variables: self.columns.iter().map(|&column| variables[column as usize].clone()).collect(),
            parameters: spell(&source.parameters),
            definitions: Vec::new(),
        };
        let parameters = || printer.parameters.iter().zip(&self.values);
        let free: Vec<&str> =
            parameters().filter(|(_, value)| value.is_none()).map(|(name, _)| name.as_str()).collect();
        write!(f, "variables {}", variables.join(", "))?;
        let [list, define] =
            [PARAMETERS, LET].map(|word| format!("{}{word}", if is_taken(word) { "@" } else { "" }));
        if !free.is_empty() {
            write!(f, "\n{list} {}", free.join(", "))?;
        }
        // A parameter that has a value becomes a definition.
        for (name, value) in parameters() {
            match value {
                Some(Value::Exact(value)) => {
                    write!(f, "\n{define} {name} = ")?;
                    write_coefficient(f, value, unit(&is_taken))?;
                }
                Some(Value::Written(value)) => {
                    write!(f, "\n{define} {name} = {}", printer.expression(value, &value.code))?
                }
                None => {}
            }
        }
        let mut fresh = (1..).map(|k| format!("d{k}")).filter(|name| !is_taken(name));
        for statement in &source.statements {
            let expression = printer.expression(source, source.code_of(statement));
            let name =
                (statement.role == Role::Definition).then(|| fresh.next()).flatten().unwrap_or_default();
            match statement.role {
                Role::Definition => write!(f, "\n{define} {name} = {expression}")?,
                Role::Equation => write!(f, "\n{expression};")?,
                Role::Rate(variable) => {
                    write!(f, "\n{}' = {expression};", printer.variables[variable as usize])?
                }
                Role::Objective(Goal::Minimize) => write!(f, "\nminimize {expression};")?,
                Role::Objective(Goal::Maximize) => write!(f, "\nmaximize {expression};")?,
                Role::Condition(relation) => {
                    let sign = match relation {
                        Relation::Less => "<",
                        Relation::LessOrEqual => "<=",
                        Relation::Greater => ">",
                        Relation::GreaterOrEqual => ">=",
                        Relation::NotEqual => "!=",
                    };
                    write!(f, "\n{} {sign} 0;", expression.strip_suffix(" - 0").unwrap_or(&expression))?;
                }
            }
            printer.definitions.push(name);
        }
        Ok(())
    }
}
