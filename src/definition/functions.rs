//! A file's functions: their signatures, and the equations that define them.

use std::rc::Rc;

use super::errors::{Result, ensure_at_most, malformed, mistake};
use super::forms::WrittenForm;
use super::layout::{Heading, Layout, Scope};
use super::standard::{self, FUNCTION};
use super::syntax::Syntax;
use super::tokens::{Token, tokenise};
use crate::book::{Equation, Kind, Premise, RuleParser, Schema};
use crate::runtime::Value;
use crate::source::wording::quote;
use crate::source::{Source, Span};
use crate::term::literal::word;
use crate::term::print::brief;
use crate::term::template::Piece;
use crate::term::{Declaration, Form, FormKind, Index, Meta, Sort, Subsorts, Term};

const MOST_LINES: usize = 1000;
/// Each `if` and `and` of a line may or may not begin a condition, and all are tried.
const MOST_CONDITIONS: usize = 8;

/// `f(Sort, …) : Sort`
pub struct FunctionSignature {
    pub part: Option<Kind>,
    form: WrittenForm,
    result: Sort,
}

#[derive(Default)]
pub struct WrittenFunctions {
    pub signatures: Vec<FunctionSignature>,
    /// The lines that are no signatures, each after its part.
    pub equations: Vec<(Option<Kind>, Span)>,
}

impl WrittenFunctions {
    pub fn read(source: &Source, layout: &Layout, syntax: &mut Syntax) -> Result<Self> {
        let mut functions = Self::default();
        for section in layout.sections(Heading::Functions, Scope::WholeFile) {
            for &line in &section.lines {
                let text = source.slice(line);
                let is_continuation =
                    text.starts_with('=') || ["if", "and", "otherwise"].contains(&word(text));
                match (
                    signature(source, line, section.part, syntax)?,
                    functions.equations.last_mut(),
                ) {
                    (Some(signature), _) => functions.signatures.push(signature),
                    (None, Some((_, last))) if is_continuation => *last = last.to(line),
                    (None, _) => functions.equations.push((section.part, line)),
                }
                let count = functions.signatures.len() + functions.equations.len();
                ensure_at_most(count, MOST_LINES, "signatures and equations", line)?;
            }
        }
        Ok(functions)
    }
}

/// The signature on `line`, if it has a `:` and no `=`.
fn signature(
    source: &Source,
    line: Span,
    part: Option<Kind>,
    syntax: &mut Syntax,
) -> Result<Option<FunctionSignature>> {
    let metavariables = syntax.metavariables(Scope::of(part));
    let slot = |text: &str| {
        metavariables.read(text).or_else(|| {
            let sort = syntax.sort_named(word(text), part)?;
            let meta =
                Meta { base: Rc::from(sort.name), primes: 0, index: Index::None, sort, family: 0 };
            Some((meta, sort.name.len()))
        })
    };
    let Ok(tokens) = tokenise(source, line, &slot) else { return Ok(None) };
    let is_equation = tokens.iter().any(|token| token.is("=")) || tokens[0].is("if");
    let Some(colon) = tokens.iter().rposition(|token| token.is(":")).filter(|_| !is_equation)
    else {
        return Ok(None);
    };
    let form = WrittenForm::read(&tokens[..colon], line)?;
    if form.lone_metavariable().is_some() || !form.binders.is_empty() || !form.results.is_empty() {
        let fix = "write it as in `size(Exp) : Int`";
        return Err(malformed(
            line,
            "a function is a form with a literal in it, and its sort",
            fix,
        ));
    }
    // In `f(Exp, Typ)`, a capital word between the brackets is surely meant as a sort.
    let is_argument = |it: &&[Token]| {
        (it[0].is("(") || it[0].is(","))
            && (it[2].is(")") || it[2].is(","))
            && it[1].slot().is_none()
            && it[1].text.starts_with(char::is_uppercase)
    };
    if let Some(unknown) = tokens[..colon].windows(3).find(is_argument) {
        syntax.read_sort(source, unknown[1].span, part)?;
    }
    let result = syntax.read_sort(source, Span::new(tokens[colon].span.end(), line.end()), part)?;
    syntax.add_members(part, &form);
    Ok(Some(FunctionSignature { part, form, result }))
}

impl FunctionSignature {
    pub fn span(&self) -> Span {
        self.form.span
    }

    pub fn declaration(&self, subsorts: &Subsorts) -> Declaration {
        let pieces = &self.form.pieces;
        let is_operand = |end: Option<&Piece>| {
            end.and_then(Piece::slot)
                .is_some_and(|it| !it.is_list() && subsorts.overlap(it.sort, self.result))
        };
        let fixity = FUNCTION.fixity((is_operand(pieces.first()), is_operand(pieces.last())));
        let identity = format!("function {} {}", self.form.shape, self.form.outline());
        let make = |pieces| Form::declared(&identity, self.result, FormKind::Function, pieces);
        let form = FUNCTION.form(fixity, pieces.clone(), make);
        Declaration { fixity, ..Declaration::new(self.result, form, pieces.clone()) }
    }
}

/// `f(x) = value`, perhaps with `if` and conditions that `and` joins.
pub fn equation(parser: &RuleParser, line: Span) -> Result<Equation> {
    let text = parser.source.slice(line);
    let length =
        text.strip_suffix("otherwise").unwrap_or(text).trim_end_matches([' ', ',', '\n']).len();
    let line = Span::new(line.start(), line.start() + length);
    let sides = |span| parser.formula(span, &[Sort::CONDITION]);
    // The language may have an `if` of its own, so each is tried in turn.
    let mut outcome = sides(line).map(|sides| (sides, Vec::new()));
    for (before, after) in splits(parser.source, line, "if") {
        if let (Err(_), Ok(sides)) = (&outcome, sides(before)) {
            outcome = conditions(parser, after).map(|conditions| (sides, conditions));
        }
    }
    let (sides, conditions) = outcome?;
    let is_own = |form: Form| form.kind == FormKind::Function && form.operation.is_none();
    let Some([left, value]) =
        sides.arguments_of(&standard::equation()).filter(|it| it[0].form().is_some_and(is_own))
    else {
        let fix =
            "declare the function first, as in `size(Exp) : Int`, and then write `size(…) = …`";
        return Err(malformed(
            line,
            "an equation has one of the file's functions on its left",
            fix,
        ));
    };
    let result = left.sort().unwrap_or(Sort::ANY);
    let fits = parser.notation.signature().is_none_or(|signature| match value.is_open() {
        true if value.form().is_none_or(Form::is_function) => {
            value.sort().is_none_or(|own| signature.subsorts.overlap(own, result))
        }
        _ => {
            signature.constructors(result).any(|it| value.is(&it.form))
                || signature.admits(result, value)
        }
    });
    if !fits {
        let message = format!(
            "{} is not of the sort {}, which the function gives",
            quote(&brief(value, 60)),
            result.name
        );
        return Err(mistake(
            "rules::sort",
            line,
            message,
            "change this side, or the function's sort",
        ));
    }
    let schema = Schema::unnamed(&brief(left, 60), conditions, left.clone(), line);
    Ok(Equation { schema, value: value.clone() })
}

fn conditions(parser: &RuleParser, span: Span) -> Result<Vec<Premise>> {
    let (mut conditions, mut rest) = (Vec::new(), span);
    loop {
        let whole = condition(parser, rest);
        let split = |(first, after)| Some((condition(parser, first).ok()?, after));
        match whole.is_err().then(|| splits(parser.source, rest, "and").find_map(split)).flatten() {
            Some((first, after)) => {
                conditions.push(first);
                rest = after;
            }
            None => return Ok(conditions.into_iter().chain([whole?]).collect()),
        }
    }
}

fn condition(parser: &RuleParser, span: Span) -> Result<Premise> {
    let premise = parser.premise(span, &[Sort::CONDITION, Sort::BOOL])?;
    if premise.effect().is_some() || premise.picked_position().is_some() {
        return Err(malformed(
            span,
            "a function cannot read, write or pick a member",
            "do that in a rule",
        ));
    }
    Ok(as_condition(premise))
}

/// A premise that is a term of the sort `Bool` says that this is `true`.
pub fn as_condition(mut premise: Premise) -> Premise {
    if !premise.is_judgment() && premise.formula.sort() != Some(Sort::CONDITION) {
        premise.formula = standard::equation().apply([premise.formula, Term::value(Value::TRUE)]);
    }
    premise
}

/// The text before and after each `keyword` in `span`.
fn splits(
    source: &Source,
    span: Span,
    keyword: &'static str,
) -> impl Iterator<Item = (Span, Span)> {
    let text = source.slice(span);
    let places = text.match_indices(keyword).map(|(at, _)| at);
    let words = places.filter(move |&at| {
        text[..at].ends_with(char::is_whitespace) && word(&text[at..]) == keyword
    });
    words.take(MOST_CONDITIONS).map(move |at| {
        let before = Span::new(
            span.start(),
            span.start() + text[..at].trim_end().trim_end_matches(',').len(),
        );
        (before, source.trim(Span::new(span.start() + at + keyword.len(), span.end())))
    })
}
