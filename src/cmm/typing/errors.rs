//! The wording of the C-like subset's static errors.

use super::rule_file::{Premise, Rule};
use crate::cmm::advice::foreign_word;
use crate::cmm::syntax::{Call, Edition, Exp, Expression, OPERATORS, Program, Type};
use crate::runtime::stop::shown;
use crate::runtime::{Operator, Value};
use crate::source::diagnostic::PremiseRef;
use crate::source::static_error::{self, error};
use crate::source::wording::{count, nearest, quote};
use crate::source::{Diagnostic, Name, Severity, Span};

const COERCES: &str =
    "this edition has no coercion from int to double; the course's allows it: `--lang cmm`";

pub fn unknown_variable<'a>(
    x: &Name,
    known: impl Iterator<Item = &'a str>,
    is_function: bool,
) -> Diagnostic {
    let certain = match &*x.text {
        "break" | "continue" => Some(
            "this subset of C has no `break` or `continue`; put a bool into the loop's condition, or `return`",
        ),
        "True" | "TRUE" | "False" | "FALSE" => Some("case matters: write `true` or `false`"),
        _ => is_function.then_some("it is a function; a call needs parentheses"),
    };
    static_error::undeclared(x, known, "declare it before this use, in this block or one around it")
        .with_optional_help(certain)
}

pub fn unknown_function<'a>(
    f: &Name,
    known: impl Iterator<Item = &'a str>,
    is_variable: bool,
) -> Diagnostic {
    let certain = match &*f.text {
        "printString" | "readString" => {
            Some("the book's edition has strings, and allows it: `--lang cmm-book`")
        }
        "print" | "println" => Some("write `printInt(x);` or `printDouble(x);`"),
        _ if is_variable => Some("it is a variable, not a function"),
        word => foreign_word(word).map(|(_, help)| help),
    };
    static_error::undeclared(f, known, "define a function of this name, anywhere in the file")
        .with_optional_help(certain)
}

pub fn duplicate(second: &Name, first: Span) -> Diagnostic {
    static_error::duplicate(second, first, "block")
}

pub fn redefined(f: &Name, first: Option<Span>) -> Diagnostic {
    match first {
        Some(first) => static_error::duplicate(f, first, "program"),
        None => error(
            "static::duplicate",
            format!("{} is built in, and cannot be defined again", quote(&f.text)),
        )
        .at(f.span, ""),
    }
}

pub fn already_given(x: &Name) -> Diagnostic {
    let message = format!("{} is already in the top block of the environment", quote(&x.text));
    error("static::duplicate", message)
        .at(x.span, "declared again here")
        .with_help("to hide it, end the environment with an empty block, as in `{x := 1}.{}`")
}

pub fn void_variable(x: &Name) -> Diagnostic {
    error("static::void", format!("{} cannot have type void", quote(&x.text)))
        .at(x.span, "")
        .with_help("only the result of a function can be void")
}

pub fn no_main(program: &Program) -> Diagnostic {
    let names = program.functions.iter().map(|function| &*function.kind.name.text);
    let help = nearest("main", names)
        .map_or("add `int main() { … }`".into(), |f| format!("is `{f}` meant to be `main`?"));
    error("static::main", "the program has no function `main`")
        .at(program.span.end_point(), "")
        .with_help(help)
}

pub fn wrong_main(span: Span) -> Diagnostic {
    error("static::main", "`main` must return int and take no parameters")
        .at(span, "")
        .with_help("write `int main()`")
}

pub fn missing_return(f: &Name, end: Span) -> Diagnostic {
    let message = format!("{} can reach its end without returning a value", quote(&f.text));
    Diagnostic::new(Severity::Warning, "warning::missing-return", message)
        .at(end, "that would be a run-time error")
}

pub fn no_value(span: Span, wanted: Type) -> Diagnostic {
    error("static::mismatch", format!("this function returns {wanted}, so `return` needs a value"))
        .at(span, "")
}

pub fn not_a_variable(span: Span) -> Diagnostic {
    error("static::not-a-variable", "only a variable can be assigned, incremented or decremented")
        .at(span, "this is not one")
}

pub fn past_32_bits(n: &Value, span: Span) -> Diagnostic {
    error("static::literal", format!("{} is larger than 2147483647", shown(n)))
        .at(span, "")
        .with_help("`--ints exact` allows it")
}

pub fn arity(call: &Call, parameters: usize, defined: Option<Span>) -> Diagnostic {
    let message = format!(
        "{} takes {}, but gets {}",
        quote(&call.name.text),
        count(parameters, "argument"),
        call.arguments.len()
    );
    let error = error("static::arity", message).at(call.name.span, "called here");
    defined.into_iter().fold(error, |error, span| error.at(span, "defined here"))
}

pub fn mismatch(
    e: &Exp,
    wanted: Type,
    found: Type,
    premise: PremiseRef,
    edition: Edition,
) -> Diagnostic {
    static_error::mismatch(e.span, wanted, found).with_optional_help(match (wanted, found) {
        (Type::Double, Type::Int) if edition == Edition::Book => Some(COERCES),
        (Type::Bool, _) if matches!(e.kind, Expression::Assign(_)) => {
            Some("`=` assigns; to compare, write `==`")
        }
        (Type::Bool, Type::Int | Type::Double) => {
            Some("a number is no truth value here; compare it, as in `x != 0`")
        }
        (Type::Int, Type::Double) if premise == Premise::IsInt.of(Rule::PrintInt) => {
            Some("use `printDouble`")
        }
        (Type::Int, Type::Double) => Some("a double never becomes an int"),
        (Type::Int, Type::Bool) => Some("a truth value is no number here; choose one with `if`"),
        (Type::Void, _) => Some("a void function returns no value"),
        _ => None,
    })
}

pub fn operand(symbol: &str, span: Span, found: Type) -> Diagnostic {
    error("static::operands", format!("`{symbol}` takes an int or a double"))
        .at(span, format!("this has type {found}"))
}

/// Made only if it is needed.
pub fn operands(
    operator: Operator,
    has_strings: bool,
    operands: [(Span, Option<Type>); 2],
) -> impl Fn() -> Diagnostic {
    move || {
        let takes = match (operator.is_equality(), has_strings) {
            (true, true) => "two ints, doubles, bools or strings",
            (true, false) => "two numbers or two bools",
            (false, true) => "two ints, doubles or strings",
            (false, false) => "two numbers",
        };
        let is_mixed = operands.iter().all(|(_, t)| t.is_some_and(Type::is_numeric));
        let same = if is_mixed { " of one type" } else { "" };
        let error = error(
            "static::operands",
            format!("`{}` takes {takes}{same}", OPERATORS[operator as usize].0),
        );
        let known = operands.into_iter().filter_map(|(span, t)| Some((span, t?)));
        known
            .fold(error, |error, (span, t)| error.at(span, format!("this has type {t}")))
            .with_optional_help(is_mixed.then_some(COERCES))
    }
}

pub fn stray_return(span: Span) -> Diagnostic {
    error("static::return", "there is no function here to return from")
        .at(span, "")
        .with_help("to see a value, enter the expression alone")
}
