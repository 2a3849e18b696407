//! Plain text: an optional `variables` line, then equations on lines, between separators, or in a list.
//!
//! Where the layout alone leaves two readings, the counts of equations and variables decide, and a
//! text that they do not settle is refused.

use rustc_hash::FxHashSet;

use super::characters::{first_line, indentation, is_blank};
use super::comment::is_equation_number;
use super::expression::equation_number;
use super::layout::{List, ends_lines_with_separators, list_at, second_sign};
use super::lexer::{Kind, Lexer, Token};
use super::names::canonical;
use super::parser::{Parser, decimal_comma};
use super::script::Script;
use super::{Format, ambiguity, preamble, vocabulary};
use crate::model::limits::TERM_BYTES;
use crate::model::source::{Operation, Role};
use crate::model::{Fault, Parsed, Text, quote};

/// `given` are the variables, if the caller lists them.
pub(super) fn read(text: &str, given: &[String]) -> Parsed<Text> {
    let mut reader = Reader::run(text, given, Choices::default())?;
    let labels = reader.assignments_that_are_labels()?;
    if !labels.is_empty() {
        drop(reader);
        reader = Reader::run(text, given, Choices { labels, ..Choices::default() })?;
    }
    let (equations, variables) = reader.counts();
    if equations < variables && equations + reader.lines.joined == variables && !reader.lines.joined_indented
    {
        let choices = Choices { signs_start_equations: true, ..std::mem::take(&mut reader.choices) };
        drop(reader);
        reader = Reader::run(text, given, choices)?;
    }
    reader.check_layout()?;
    ambiguity::check(&reader.parser)?;
    reader.parser.finish()
}

/// Readings that only the counts of a first pass can justify.
#[derive(Default)]
struct Choices {
    /// Where `f` names the polynomial in `f = ...`.
    labels: FxHashSet<usize>,
    /// A line such as `- x + y` is a new equation.
    signs_start_equations: bool,
}

/// What became of the lines that start with a sign, where no separator tells.
#[derive(Default)]
struct SignedLines {
    first: Option<usize>,
    joined: usize,
    joined_indented: bool,
    joined_flush: bool,
    split: usize,
    /// One that was split off has no variable, so it is no equation.
    split_constant: bool,
    last_split: Option<usize>,
}

pub(super) struct Reader<'t> {
    pub parser: Parser<'t>,
    choices: Choices,
    /// Separators end the equations, so line breaks do not.
    pub terminated: bool,
    lines: SignedLines,
    /// The first token of each equation of the form `name = polynomial` that is not constant.
    assignments: Vec<Token>,
    /// How many have the form `name = constant`.
    constants: usize,
    labels: Vec<Token>,
    /// In a script, the names of equations and lists, and whether its call has mentioned each.
    pub named: Vec<(Token, bool)>,
    /// The first comma between digits that was read as a separator.
    tight_comma: Option<usize>,
    /// Equations are also separated in some way other than by commas without a space.
    loose_separators: bool,
}

impl<'t> Reader<'t> {
    fn run(text: &'t str, given: &[String], choices: Choices) -> Parsed<Self> {
        let mut parser = Parser::new(Lexer::new(text), Format::Plain);
        given.iter().try_for_each(|name| parser.names.declare(name, 0))?;
        parser.names.given = !given.is_empty();
        let script = Script::find(&mut parser)?;
        if script.is_none() {
            preamble::read(&mut parser)?;
        }
        let mut reader = Self {
            terminated: ends_lines_with_separators(&parser),
            parser,
            choices,
            lines: SignedLines::default(),
            assignments: Vec::new(),
            constants: 0,
            labels: Vec::new(),
            named: Vec::new(),
            tight_comma: None,
            loose_separators: false,
        };
        match script {
            Some(script) => reader.script(&script)?,
            None => reader.statements(Kind::End)?,
        }
        Ok(reader)
    }

    fn counts(&self) -> (usize, usize) {
        (self.parser.equations, self.parser.names.variables.len())
    }

    /// Reads up to the end of the text or of the list at hand.
    fn statements(&mut self, closer: Kind) -> Parsed<()> {
        loop {
            while self.parser.eat(Kind::Semicolon) {}
            if self.parser.token.kind == closer {
                return Ok(());
            }
            if closer == Kind::End && preamble::definition(&mut self.parser)? {
                continue;
            }
            if self.passes_subject_to() {
                continue;
            }
            if self.objective()? {
                self.separator(closer)?;
                continue;
            }
            preamble::refuse_stray_line(&self.parser)?;
            let start = self.parser.token.start;
            self.label()?;
            let is_heading = self.parser.previous.kind == Kind::Colon && self.parser.token.starts_line;
            if is_heading && self.parser.previous.start > start {
                continue;
            }
            let (opener, lexer) = (self.parser.token, self.parser.lexer);
            match (closer == Kind::End).then(|| list_at(opener, lexer)).flatten() {
                Some(list) => self.list(list)?,
                None => self.equation()?,
            }
            self.separator(closer)?;
        }
    }

    /// Reads the list at hand, with its brackets.
    pub fn list(&mut self, list: List) -> Parsed<()> {
        let outside = std::mem::replace(&mut self.terminated, list.separated);
        self.parser.advance();
        self.statements(list.closer)?;
        self.parser.advance();
        self.terminated = outside;
        Ok(())
    }

    fn separator(&mut self, closer: Kind) -> Parsed<()> {
        let parser = &mut self.parser;
        let token = parser.token;
        match token.kind {
            kind if kind == closer => {}
            Kind::Comma if parser.at_decimal_comma() => {
                if closer == Kind::End
                    || parser.lexer.spelling(parser.previous) == "0" && !self.ends_in_equals_zero()
                {
                    return Err(decimal_comma(token.start));
                }
                self.tight_comma.get_or_insert(self.parser.advance().start);
            }
            Kind::Comma | Kind::Semicolon | Kind::And => {
                parser.advance();
                let last = parser.token.kind == Kind::End;
                self.loose_separators |= !last && (token.kind != Kind::Comma || parser.token.spaced);
                if token.kind == Kind::Comma {
                    parser.eat(Kind::And);
                }
            }
            Kind::Invalid(_) | Kind::Close(_) | Kind::End => {
                return Err(parser.unexpected("a closing bracket"));
            }
            _ if token.starts_line && !self.terminated => self.loose_separators = true,
            _ if token.starts_line && token.kind.starts_operand() => {
                return Err(Fault::syntax(
                    parser.previous.end,
                    "the next line could be a factor or a new equation; end this one with a separator like the others, or with *",
                ));
            }
            Kind::Equals | Kind::Compare(_) => {
                return Err(Fault::syntax(
                    token.start,
                    "an equation has one `=`; write a chain as separate equations",
                ));
            }
            _ => return Err(parser.unexpected("an operator or the end of the equation")),
        }
        Ok(())
    }

    fn ends_in_equals_zero(&self) -> bool {
        self.parser.lexer.text()[..self.parser.previous.start].trim_end().ends_with('=')
    }

    /// Passes `eq1:`, `f :=`, `f(x, y) =`, and `f =` where `f` cannot be a variable.
    fn label(&mut self) -> Parsed<()> {
        let parser = &mut self.parser;
        let name = parser.token;
        if name.kind != Kind::Name {
            return Ok(());
        }
        let mut ahead = parser.lexer;
        let mut sign = ahead.next();
        if !matches!(sign.kind, Kind::Open(b')' | b']') | Kind::Colon | Kind::Equals) {
            return Ok(());
        }
        let spelling = canonical(parser.spelling()).map_err(|fault| fault.or_at(name.start))?;
        let unknown = parser.names.get(&spelling).is_none() && parser.names.built_in(&spelling).is_none();
        let has_arguments = matches!(sign.kind, Kind::Open(_));
        if has_arguments {
            loop {
                match (ahead.next().kind, ahead.next().kind) {
                    (Kind::Name, Kind::Comma) => {}
                    (Kind::Name, Kind::Close(_)) if unknown && vocabulary::is_label(&spelling) => break,
                    _ => return Ok(()),
                }
            }
            sign = ahead.next();
        }
        let is_label = match sign.kind {
            Kind::Colon => true,
            Kind::Equals if ahead.spelling(sign) != "=" => false,
            Kind::Equals => {
                let second = second_sign(ahead).filter(|second| second.kind == Kind::Equals);
                has_arguments
                    || self.choices.labels.contains(&name.start)
                    || (unknown && parser.names.declared && vocabulary::is_label(&spelling))
                    || second.is_some_and(|second| {
                        second.end - second.start == 2 || vocabulary::is_label(&spelling)
                    })
                    || list_at(ahead.next(), ahead).is_some_and(|list| {
                        let is_list = list.in_lines || vocabulary::is_list(&spelling);
                        list.separated
                            || vocabulary::is_label(&spelling)
                            || (is_list && unknown && parser.usage(&spelling).total == 1)
                    })
            }
            _ => false,
        };
        if is_label {
            while parser.advance().start != sign.start {}
            parser.meter.hold(TERM_BYTES).map_err(|fault| fault.or_at(name.start))?;
            self.labels.push(name);
        }
        Ok(())
    }

    /// Reads an equation, or a chain of comparisons.
    pub fn equation(&mut self) -> Parsed<()> {
        if self.passes_named() || self.rate()? {
            return Ok(());
        }
        let quoted = self.parser.eat(Kind::Quote);
        let first = self.parser.token;
        self.refuse_numbering()?;
        let sympy = self.parser.spelling() == "Eq"
            && self.parser.lexer.peek().kind == Kind::Open(b')')
            && self.parser.names.get("Eq").is_none();
        if sympy {
            self.parser.advance();
            self.parser.advance();
        }
        let mut varies = self.side(first, false, quoted || sympy)?;
        let lone_name = first.kind == Kind::Name && self.parser.previous.start == first.start;
        let sign = self.parser.token;
        if matches!(sign.kind, Kind::Compare(_)) && !sympy {
            self.comparisons(first, quoted)?;
        } else {
            if self.parser.eat(if sympy { Kind::Comma } else { Kind::Equals }) {
                let right_varies = self.side(first, true, quoted || sympy)?;
                match lone_name && self.parser.lexer.spelling(sign) == "=" {
                    true if right_varies => self.assignments.push(first),
                    is_constant => self.constants += usize::from(is_constant),
                }
                varies |= right_varies;
                self.parser.emit(Operation::Subtract, sign.start)?;
            }
            self.lines.split_constant |= self.lines.last_split == Some(first.start) && !varies;
            self.parser.conclude(Role::Equation, varies, first.start)?;
        }
        if sympy {
            self.parser.expect(Kind::Close(b')'), "the `)` of `Eq(left, right)`")?;
        }
        if quoted {
            self.parser.expect(Kind::Quote, "the closing quotation mark")?;
        }
        Ok(())
    }

    /// After its first side, reads `a < b < c` as the conditions `a - b < 0` and `b - c < 0`.
    fn comparisons(&mut self, first: Token, enclosed: bool) -> Parsed<()> {
        let mut middle = 0..0;
        while let Kind::Compare(relation) = self.parser.token.kind {
            let at = self.parser.advance().start;
            self.parser.source.code.extend_from_within(middle);
            let start = self.parser.source.code.len();
            self.side(first, true, enclosed)?;
            middle = start..self.parser.source.code.len();
            self.parser.emit(Operation::Subtract, at)?;
            self.parser.conclude(Role::Condition(relation), true, at)?;
        }
        Ok(())
    }

    /// One side of the equation that starts at `first`.
    pub fn side(&mut self, first: Token, is_right: bool, enclosed: bool) -> Parsed<bool> {
        if self.terminated || enclosed {
            return self.parser.expression();
        }
        let (lines, choices, text) = (&mut self.lines, &self.choices, self.parser.lexer.text());
        let mut margin = None;
        self.parser.expression_in_lines(&mut |parser| {
            let sign = parser.token;
            let rest = first_line(&text[sign.end..]);
            if is_right
                && rest
                    .split(['#', '%'])
                    .next()
                    .is_some_and(|code| code.contains(['=', '<', '>', '~', '≤', '≥', '≠']))
            {
                return false;
            }
            let indented =
                indentation(text, sign.start) > *margin.get_or_insert_with(|| indentation(text, first.start));
            let joins = (indented || rest.starts_with(is_blank)) && !choices.signs_start_equations;
            lines.first.get_or_insert(sign.start);
            if joins {
                lines.joined += 1;
                lines.joined_indented |= indented && rest.starts_with(is_blank);
                lines.joined_flush |= !indented;
            } else {
                lines.split += 1;
                lines.last_split = Some(sign.start);
            }
            joins
        })
    }

    /// `(2) x*y = 1` and `2. x*y = 1` as the second equation would scale its first term.
    fn refuse_numbering(&self) -> Parsed<()> {
        let parser = &self.parser;
        if !parser.token.starts_line || !matches!(parser.token.kind, Kind::Number | Kind::Open(_)) {
            return Ok(());
        }
        let line = &parser.lexer.text()[parser.token.start..];
        let (head, rest) =
            line.split_at(line.find(|c: char| !c.is_ascii_digit() && !"()[].".contains(c)).unwrap_or(0));
        let ordinal = (parser.equations + 1).to_string();
        let numbered = is_equation_number(head)
            || head.strip_suffix('.') == Some(&ordinal)
            || head.strip_prefix('[').and_then(|head| head.strip_suffix(']')) == Some(&ordinal);
        let body = rest.trim_start_matches(is_blank);
        let operator =
            body.starts_with(['*', '/', '^', '=']) || body.starts_with("+ ") || body.starts_with("- ");
        // A factor `1.` changes nothing, and Mathematica prints it.
        if numbered && head != "1." && body.len() < rest.len() && !operator {
            return Err(equation_number(parser.token.start));
        }
        Ok(())
    }

    /// Decides on `f = ...` where `f` occurs nowhere else and leaves more variables than equations.
    fn assignments_that_are_labels(&self) -> Parsed<FxHashSet<usize>> {
        let (names, (equations, variables)) = (&self.parser.names, self.counts());
        let lone: Vec<_> = (self.assignments.iter())
            .filter_map(|&token| names.variable(&canonical(self.parser.lexer.spelling(token)).ok()?))
            .filter(|variable| variable.uses == 1 && !vocabulary::is_coordinate(&variable.name))
            .collect();
        let Some(first) = lone.first().filter(|_| variables > equations && !names.declared) else {
            return Ok(FxHashSet::default());
        };
        if lone.len() + self.constants == equations
            && variables == equations + lone.len()
            && lone.iter().all(|f| vocabulary::is_label(&f.name))
        {
            return Ok(lone.iter().map(|f| f.first_use).collect());
        }
        let name = &first.name;
        Err(Fault::syntax(
            first.first_use,
            format!(
                "{} could be a variable or the name of a polynomial; remove `{name} =` if it is a name, \
                 or list the variables in a first line such as `variables x, y`",
                quote(name)
            ),
        ))
    }

    fn check_layout(&self) -> Parsed<()> {
        let (equations, variables) = self.counts();
        if let Some(at) = self.tight_comma.filter(|_| self.loose_separators || equations > variables) {
            return Err(decimal_comma(at));
        }
        for &label in &self.labels {
            let name = canonical(self.parser.lexer.spelling(label))?;
            if self.parser.names.variable(&name).is_some() {
                return Err(Fault::syntax(
                    label.start,
                    format!(
                        "{} names a definition and is also used as a variable; define it with `let`",
                        quote(&name)
                    ),
                ));
            }
        }
        let lines = &self.lines;
        let joined_in_doubt =
            lines.joined > 0 && (equations < variables || (equations > variables && lines.joined_flush));
        let split_in_doubt =
            lines.split_constant || (equations > variables && equations - lines.split <= variables);
        match lines.first {
            Some(at) if joined_in_doubt || split_in_doubt => Err(Fault::syntax(
                at,
                "a line that starts with a sign could continue the equation above or start a new one; end each equation with `;`",
            )),
            _ => Ok(()),
        }
    }
}
