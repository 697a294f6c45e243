//! The environment that a phrase is given, as a user writes it: `x := 4, d : double`.
//!
//! The notation is the same in every language. Each gives the types their meaning.

use std::collections::HashMap;
use std::rc::Rc;

use chumsky::prelude::*;

use crate::runtime::{Ints, Value, input};
use crate::source::lexer::{Lexicon, TokenKind, unquote};
use crate::source::parsing::{ExpectedPhrase, Parse, TokenStream};
use crate::source::static_error::{duplicate, error};
use crate::source::syntax_error::ParseFailure;
use crate::source::wording::quote;
use crate::source::{Diagnostic, Name, Source, Span};

const LEXICON: Lexicon = Lexicon {
    symbols: &[
        ":=", "|->", "->", "↦", "=", ":", ",", ";", "..", ".", "{", "}", "[", "]", "(", ")", "+",
        "-", "−", "∞",
    ],
    underscores: true,
    latin_letters: true,
    doubles: true,
    strings: true,
    ..Lexicon::BARE
};

/// The name under which a context holds the return type.
pub const RETURN: &str = "return";

/// A stack of blocks, the outermost first. There is at least one.
pub struct Environment {
    pub blocks: Vec<Vec<Binding>>,
}

/// A name with its type, its value or both.
pub struct Binding {
    pub name: Name,
    pub t: Option<Operand>,
    pub value: Option<(Value, Span)>,
}

/// A type or a value, as it is written.
#[derive(Clone)]
pub struct Operand {
    pub kind: OperandKind,
    pub span: Span,
}

#[derive(Clone)]
pub enum OperandKind {
    Value(Value),
    /// `int`, or `ref(int)`
    Named(Rc<str>, Vec<Operand>),
    /// `[1..9]`
    Range(Box<[Operand; 2]>),
}

impl Environment {
    /// Reads `source`. Its names must be identifiers by `lexicon`, and its integers `ints`.
    pub fn parse(source: &Source, lexicon: &Lexicon, ints: Ints) -> Result<Self, Vec<Diagnostic>> {
        let stream = TokenStream::new(source, 0, &LEXICON, 0);
        let advise = |failure: &ParseFailure| {
            failure.help("write a list such as `x := 4, y : int, z : int := null`".into())
        };
        let mut errors = Vec::new();
        let blocks = stream.parse(blocks(&stream), advise)?;
        let blocks = Vec::from_iter(blocks.into_iter().map(|block| merged(block, &mut errors)));
        for Binding { name, value, .. } in blocks.iter().flatten() {
            if &*name.text != RETURN && !lexicon.is_identifier(&name.text) {
                let message = format!("{} cannot be a name in this language", quote(&name.text));
                errors.push(environment_error(name.span, message));
            }
            if let Some((_, span)) = value.iter().find(|(v, _)| v.is_integer() && !ints.holds(v)) {
                errors.push(environment_error(*span, "this integer does not fit into 32 bits"));
            }
        }
        if errors.is_empty() { Ok(Self { blocks }) } else { Err(errors) }
    }

    /// Whether it has variables, and gives none of them a value.
    pub fn is_only_context(&self) -> bool {
        let bindings = || self.blocks.iter().flatten();
        bindings().any(|binding| &*binding.name.text != RETURN)
            && bindings().all(|binding| binding.value.is_none())
    }
}

impl Binding {
    /// Its value, which is null if it has none.
    pub fn value_or_null(&self) -> (Value, Span) {
        self.value.clone().unwrap_or((Value::Null, self.name.span))
    }
}

pub fn environment_error(span: Span, message: impl Into<String>) -> Diagnostic {
    error("static::environment", message).at(span, "")
}

/// Joins `x : int` and `x := 4` into one binding.
fn merged(block: Vec<Binding>, errors: &mut Vec<Diagnostic>) -> Vec<Binding> {
    let (mut bindings, mut positions) = (Vec::<Binding>::new(), HashMap::new());
    for binding in block {
        let position = *positions.entry(binding.name.text.clone()).or_insert(bindings.len());
        let Some(first) = bindings.get_mut(position) else {
            bindings.push(binding);
            continue;
        };
        if first.t.is_some() && binding.t.is_some()
            || first.value.is_some() && binding.value.is_some()
        {
            errors.push(duplicate(&binding.name, first.name.span, "block"));
        }
        first.t = first.t.take().or(binding.t);
        first.value = first.value.take().or(binding.value);
    }
    bindings
}

fn blocks<'a>(s: &'a TokenStream) -> impl Parse<'a, Vec<Vec<Binding>>> {
    let separator = s.word(",").or(s.word(";").labelled(ExpectedPhrase::Nothing));
    let list = binding(s).separated_by(separator).allow_trailing().collect::<Vec<_>>().boxed();
    let within = |open, close| {
        list.clone().delimited_by(s.word(open).labelled(ExpectedPhrase::Nothing), s.word(close))
    };
    let block = choice((within("{", "}"), within("[", "]"), within("(", ")")));
    let stack = block.separated_by(s.word(".")).at_least(1).collect();
    stack.or(list.clone().map(|only| vec![only]))
}

fn binding<'a>(s: &'a TokenStream) -> impl Parse<'a, Binding> {
    let other_signs = s.one_of(&[("=", ()), ("↦", ()), ("|->", ()), ("->", ())]);
    let sign = s.word(":=").ignored().or(other_signs.labelled(ExpectedPhrase::Nothing));
    let value = sign.clone().ignore_then(value(s));
    let operand = operand(s).labelled(ExpectedPhrase::Type);
    let t = s.word(":").ignore_then(operand.clone());
    // A symbol table maps a name to its entry: `x ↦ VarEntry(ref(int))`.
    let is_entry = s.name().filter(|name| name.text.ends_with("Entry")).rewind();
    let entry = sign.then(is_entry.labelled(ExpectedPhrase::Nothing)).ignore_then(operand);
    let meaning = choice((
        t.clone().then(value.clone().or_not()).map(|(t, value)| (Some(t), value)),
        value.clone().then(t.or_not()).map(|(value, t)| (t, Some(value))),
        entry.map(|t| (Some(t), None)),
    ));
    let named = s.name().then(meaning).map(|(name, (t, value))| Binding { name, t, value });
    // As in a declaration: `int x = 4`, `const n = 3` or `var x : int`.
    let word =
        s.name().then_ignore(just(TokenKind::NAME).labelled(ExpectedPhrase::Nothing).rewind());
    let is_var = word.clone().filter(|word| &*word.text == "var");
    let declared = word.then(s.name()).then(value.or_not()).map(|((t, name), value)| {
        let t = Operand { kind: OperandKind::Named(t.text, Vec::new()), span: t.span };
        Binding { name, t: Some(t), value }
    });
    choice((named.clone(), is_var.ignore_then(named), declared)).boxed()
}

fn operand<'a>(s: &'a TokenStream) -> impl Parse<'a, Operand> {
    recursive(move |operand| {
        let arguments = s.comma_separated("(", operand.clone(), ")");
        let named = s.name().then(arguments.labelled(ExpectedPhrase::Nothing).or_not());
        let bounds = operand.clone().then_ignore(s.word("..")).then(operand);
        let kind = choice((
            value(s).map(|(v, _)| OperandKind::Value(v)),
            named.map(|(name, rest)| OperandKind::Named(name.text, rest.unwrap_or_default())),
            bounds
                .delimited_by(s.word("["), s.word("]"))
                .map(|bounds| OperandKind::Range(Box::new(bounds.into()))),
        ));
        s.nested(kind.map_with(|kind, at| Operand { kind, span: s.span(at.span()) })).boxed()
    })
}

fn value<'a>(s: &'a TokenStream) -> impl Parse<'a, (Value, Span)> {
    let sign = s.one_of(&[("+", ()), ("-", ()), ("−", ())]);
    let digits = just(TokenKind::INTEGER);
    // The scanner takes the `E10` of `1.0E10` for a name.
    let letter = s.name().filter(|name| name.text.starts_with(['e', 'E']));
    let exponent = letter.then(sign.clone().then(digits).or_not());
    let number = (digits.or(just(TokenKind::DOUBLE)))
        .then_ignore(exponent.labelled(ExpectedPhrase::Nothing).or_not());
    let token = choice((number, s.word("∞"), just(TokenKind::NAME), just(TokenKind::STRING)));
    let written = sign.or_not().then(token).map_with(|_, at| s.span(at.span()));
    written
        .map(|span| literal(s.source.slice(span)).map(|v| (v, span)))
        .filter(Option::is_some)
        .map(Option::unwrap_or_default)
        .labelled(ExpectedPhrase::Constant)
        .boxed()
}

fn literal(text: &str) -> Option<Value> {
    match text {
        "null" => Some(Value::Null),
        "true" | "false" => Some(Value::bool(text == "true")),
        _ if text.starts_with('"') => Some(unquote(text).into()),
        _ => {
            let number = text.replace('−', "-").replace('∞', "Infinity").replace(' ', "");
            Value::integer(&number).or_else(|| input::double(&number))
        }
    }
}
