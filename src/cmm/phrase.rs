//! A phrase that is given on its own: the meaning of its environment, and its parts.

use std::collections::HashMap;

use super::syntax::{Edition, Items, TYPES, Type, Variable};
use super::typing::GivenContext;
use crate::language::PhrasePart;
use crate::language::environment::{
    Binding, Environment, Operand, OperandKind, RETURN, environment_error,
};
use crate::runtime::{Value, input};
use crate::source::static_error::mismatch;
use crate::source::wording::join_list;
use crate::source::{Diagnostic, Source, Span};

pub const SYMBOLS: &[&str] = &["Exp", "Stms", "Defs"];

/// Γ, and the value of each of its variables in order.
pub fn context_and_store(
    environment: &Environment,
    edition: Edition,
) -> Result<(GivenContext, Vec<Value>), Vec<Diagnostic>> {
    let (mut context, mut store, mut errors) = (GivenContext::default(), Vec::new(), Vec::new());
    for block in &environment.blocks {
        let mut variables = Vec::new();
        for binding in block {
            match typed_value(binding, edition) {
                Ok((t, _)) if &*binding.name.text == RETURN => context.returns = Some(t),
                Ok((t, v)) => {
                    variables.push((binding.name.text.clone(), t));
                    store.push(v);
                }
                Err(error) => errors.push(error),
            }
        }
        context.blocks.push(variables);
    }
    if errors.is_empty() { Ok((context, store)) } else { Err(errors) }
}

fn typed_value(binding: &Binding, edition: Edition) -> Result<(Type, Value), Diagnostic> {
    let ((v, span), is_return) = (binding.value_or_null(), &*binding.name.text == RETURN);
    if is_return && binding.value.is_some() {
        let error = environment_error(span, "`return` has a type, but no value");
        return Err(error.with_help("write `return : int`"));
    }
    let t = match &binding.t {
        Some(written) => named_type(written, edition)?,
        None if v == Value::Null => Type::Int,
        None => Type::of(&v),
    };
    match t {
        Type::Void if !is_return => {
            Err(environment_error(binding.name.span, "a variable cannot have type void"))
        }
        Type::String if edition == Edition::Course => {
            let error = environment_error(span, "this edition has no strings");
            Err(error.with_help("the book's has them: give `--lang cmm-book`"))
        }
        Type::Double if v.is_integer() => Ok((t, input::double(&v.to_string()).unwrap_or(v))),
        _ if v == Value::Null || Type::of(&v) == t => Ok((t, v)),
        _ => Err(mismatch(span, t, Type::of(&v))),
    }
}

fn named_type(written: &Operand, edition: Edition) -> Result<Type, Diagnostic> {
    let is_meant = |name: &str| match &written.kind {
        OperandKind::Named(word, arguments) => **word == *name && arguments.is_empty(),
        _ => false,
    };
    TYPES.iter().find(|(name, _)| is_meant(name)).map(|&(_, t)| t).ok_or_else(|| {
        let mut names = vec!["`int`", "`double`", "`bool`"];
        names.extend((edition == Edition::Book).then_some("`string`"));
        let help = format!("write {}; a value follows `:=`", join_list(&names, "or"));
        environment_error(written.span, "this is not a type").with_help(help)
    })
}

/// The function that a phrase of only functions runs: the last whose parameters are exactly the
/// variables of `context`. Gives its position, and the slot of each argument.
pub fn invocation(items: &Items, context: &GivenContext) -> Option<(usize, Vec<usize>)> {
    let [block] = context.blocks.as_slice() else { return None };
    if block.is_empty() || !items.statements.is_empty() || items.e.is_some() {
        return None;
    }
    let slots: HashMap<_, _> = (0..).zip(block).map(|(slot, (x, t))| (x, (slot, *t))).collect();
    let slot_of = |(t, x): &(Type, Variable)| {
        slots.get(&x.name.text).filter(|(_, given)| given == t).map(|&(slot, _)| slot)
    };
    items.functions.iter().enumerate().rev().find_map(|(position, d)| {
        let slots = d.kind.parameters.iter().map(slot_of).collect::<Option<Vec<_>>>()?;
        (slots.len() == block.len()).then_some((position, slots))
    })
}

/// Each run of functions or of statements, and then the expression.
pub fn parts(items: &Items, source: &Source) -> Vec<PhrasePart> {
    let functions = items.functions.iter().map(|d| (d.span, ["Def", "Defs"]));
    let statements = items.statements.iter().map(|s| (s.span, ["Stm", "Stms"]));
    let mut all = Vec::from_iter(functions.chain(statements));
    all.sort();
    let (mut parts, mut from) = (Vec::new(), 0);
    for run in all.chunk_by(|a, b| a.1 == b.1) {
        let (last, [one, many]) = run[run.len() - 1];
        let to = last.end().min(source.text().len());
        let mut text = source.slice(Span::new(from, to)).to_owned();
        if !text.ends_with([';', '}']) {
            text += "\n;";
        }
        parts.push(PhrasePart { symbol: if run.len() == 1 { one } else { many }, text });
        from = to;
    }
    let rest = || PhrasePart { symbol: "Exp", text: source.text()[from..].to_owned() };
    parts.extend(items.e.is_some().then(rest));
    parts
}
