//! The equations that define a file's functions, and the clauses that define its side conditions.

use super::errors::{Result, malformed, mistake};
use super::lines::split_once;
use super::standard;
use crate::book::{Equation, Premise, RuleParser, Schema};
use crate::runtime::Value;
use crate::source::wording::quote;
use crate::source::{Source, Span};
use crate::term::literal::word;
use crate::term::print::brief;
use crate::term::{Form, FormKind, Sort, Term};

/// Each `if` and `and` of a line may or may not begin a condition, and all are tried.
const MOST_CONDITIONS: usize = 8;

/// `f(x) = value` or a side condition, perhaps with `if` and conditions that `and` joins.
pub fn equation(parser: &RuleParser, line: Span) -> Result<Equation> {
    let text = parser.source.slice(line);
    let length =
        text.strip_suffix("otherwise").unwrap_or(text).trim_end_matches([' ', ',', '\n']).len();
    let line = Span::new(line.start(), line.start() + length);
    let (sides, conditions) = with_conditions(parser, line, |span| sides(parser, span))?;
    if sides.form().is_some_and(|form| matches!(form.kind, FormKind::Relation { .. })) {
        return Ok(new(sides, conditions, Term::value(Value::TRUE), line));
    }
    let Some([left, value]) =
        sides.arguments_of(&standard::equation()).filter(|[left, _]| is_own_call(left))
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
    let signature = &parser.notation.signature;
    let fits = match value.is_open() && value.form().is_none_or(Form::is_function) {
        true => value
            .sort()
            .is_none_or(|own| own == Sort::ANY || signature.subsorts.overlap(own, result)),
        false => {
            signature.constructors(result).any(|it| value.is(&it.form))
                || signature.admits(result, value)
        }
    };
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
    Ok(new(left.clone(), conditions, value.clone(), line))
}

/// The term that `read` finds on `line`, and the conditions after it.
fn with_conditions(
    parser: &RuleParser,
    line: Span,
    read: impl Fn(Span) -> Result<Term>,
) -> Result<(Term, Vec<Premise>)> {
    // The language may have an `if` of its own, so each is tried in turn.
    let mut outcome = read(line).map(|term| (term, Vec::new()));
    for (before, after) in splits(parser.source, line, "if") {
        if let (Err(_), Ok(term)) = (&outcome, read(before)) {
            outcome = conditions(parser, after).map(|conditions| (term, conditions));
        }
    }
    outcome
}

fn is_own_call(term: &Term) -> bool {
    term.form().is_some_and(|form| form.kind == FormKind::Function && form.operation.is_none())
}

/// A function such as `v + 1` looks like arithmetic, so its left side may have to be read alone.
fn sides(parser: &RuleParser, span: Span) -> Result<Term> {
    let whole = parser.formula(span, &[Sort::CONDITION])?;
    let apart = || {
        whole.arguments_of(&standard::equation()).filter(|[left, _]| !is_own_call(left))?;
        let (left, right) = split_once(parser.source, span, " = ")?;
        let left = parser.formula(left, &[Sort::ANY]).ok().filter(is_own_call)?;
        let right = parser.formula(right, &[left.sort()?]).ok()?;
        Some(standard::equation().apply([left, right]))
    };
    Ok(apart().unwrap_or(whole))
}

/// The equation that says that `form`, as it is written at `text`, stands for `expansion`.
pub fn abbreviation(
    parser: &RuleParser,
    form: Form,
    text: Span,
    expansion: Span,
) -> Result<Equation> {
    let mut readings = parser.readings(text, &[form.sort]).unwrap_or_default();
    // A word in quotes reads as an identifier, unless the sort has none.
    if form.word().is_some() && readings.iter().all(|reading| reading.form().is_none()) {
        readings.push(form.apply([]));
    }
    let left = readings.into_iter().find(|reading| reading.is(&form)).ok_or_else(|| {
        malformed(text, "this text has a meaning already", "remove the abbreviation")
    })?;
    let value = |span| parser.formula(span, &[form.sort]);
    let (value, conditions) = with_conditions(parser, expansion, value)?;
    Ok(new(left, conditions, value, text.to(expansion)))
}

fn new(left: Term, conditions: Vec<Premise>, value: Term, line: Span) -> Equation {
    Equation { schema: Schema::unnamed(&brief(&left, 60), conditions, left, line), value }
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
    Ok(premise)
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
