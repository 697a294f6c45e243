//! The wording of PL0's static errors.

use super::rule_file::{Premise, Rule};
use crate::pl0::syntax::{Base, Entry, Exp, Expression, MAXINT, OPERATORS, Scalar};
use crate::runtime::stop::shown;
use crate::runtime::{Operator, Value};
use crate::source::diagnostic::PremiseRef;
use crate::source::static_error::{self, error};
use crate::source::wording::{clip, group_digits, quote};
use crate::source::{Diagnostic, Name, Severity, Span};

pub fn undeclared<'a>(id: &Name, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    let advice = match &*id.text {
        "integer" => "the type of integers is `int`",
        "bool" => "the type of truth values is `boolean`",
        _ => "declare it in this block or one around it",
    };
    static_error::undeclared(id, known, advice)
}

pub fn duplicate(second: &Name, first: &Name) -> Diagnostic {
    static_error::duplicate(second, first.span, "block")
}

pub fn cycle(path: &[&Name]) -> Diagnostic {
    const MOST_SHOWN: usize = 8;
    let mut names: Vec<_> = path.iter().take(MOST_SHOWN).map(|id| clip(&id.text, 24)).collect();
    if path.len() > MOST_SHOWN {
        names.push(format!("… ({} more)", group_digits(path.len() - MOST_SHOWN)));
    }
    names.push(names[0].clone());
    let error =
        error("static::cycle", format!("the declarations form a cycle: {}", names.join(" → ")));
    let users = path.iter().zip(path.iter().cycle().skip(1)).take(MOST_SHOWN);
    users.fold(error, |error, (user, used)| error.at(user.span, format!("uses {}", quote(&used.text)))).with_help(match path {
        [_] => "a declaration is in scope in its whole block, so this name means itself, not an outer one",
        _ => "define one of them without the others",
    })
}

pub fn wrong_kind(id: &Name, entry: Entry, wanted: &str) -> Diagnostic {
    let (kind, help) = match entry {
        Entry::Const(..) | Entry::Unknown => ("a constant", None),
        Entry::Type(_) => ("a type", None),
        Entry::Var(..) => (
            "a variable",
            (wanted == "a constant").then_some("declarations can use only numbers and constants"),
        ),
        Entry::Proc(_) => ("a procedure", Some("a procedure has no value; run it with `call`")),
    };
    error("static::wrong-kind", format!("{} is {kind}, not {wanted}", quote(&id.text)))
        .at(id.span, "")
        .with_optional_help(help)
}

pub fn not_a_variable(lv: &Exp) -> Diagnostic {
    let name = if let Expression::Identifier(id) = &lv.kind {
        quote(&id.name.text)
    } else {
        "this".into()
    };
    error("static::not-a-variable", format!("{name} is a constant, so it cannot be changed"))
        .at(lv.span, "")
        .with_help("declare it with `var`")
}

pub fn mismatch(span: Span, wanted: Scalar, found: Scalar, premise: PremiseRef) -> Diagnostic {
    let help = if wanted_as_condition(premise) {
        Some("compare it with something, as in `x != 0`")
    } else if premise == Premise::IsInt.of(Rule::Write) {
        Some("only integers can be written: `if b then write 1 else write 0`")
    } else if premise == Premise::UpperBoundAgrees.of(Rule::SubrangeType) {
        Some("both bounds of a subrange have the same type")
    } else {
        None
    };
    static_error::mismatch(span, wanted, found).with_optional_help(help)
}

fn wanted_as_condition(premise: PremiseRef) -> bool {
    [Rule::Conditional, Rule::Iteration].map(|rule| Premise::IsBoolean.of(rule)).contains(&premise)
}

pub fn operands(operator: Operator, operands: [(Span, Option<Base>); 2]) -> Diagnostic {
    let takes = if operator.is_equality() { "two ints or two booleans" } else { "two ints" };
    let error =
        error("static::operands", format!("`{}` takes {takes}", OPERATORS[operator as usize].0));
    let is_wrong = |base: &Base| operator.is_equality() || *base == Base::Boolean;
    let wrong =
        operands.into_iter().filter_map(|(span, base)| Some((span, base.filter(is_wrong)?)));
    wrong.fold(error, |error, (span, base)| {
        error.at(span, format!("this has type {}", Scalar::whole(base)))
    })
}

pub fn unreadable(span: Span, t: Scalar) -> Diagnostic {
    error("static::unreadable", "only integers can be read")
        .at(span, format!("this has type {t}"))
        .with_help("read an integer, and compare it: `read n; b := n != 0`")
}

pub fn past_maxint(n: &Value, span: Span) -> Diagnostic {
    error("static::literal", format!("{} is larger than maxint, which is {MAXINT}", shown(n)))
        .at(span, "")
        .with_help("arithmetic can give larger values, but a literal cannot")
}

pub fn empty_subrange(span: Span, lower: Value, upper: Value) -> Diagnostic {
    error(
        "static::empty-subrange",
        format!("this subrange is empty: {lower} is greater than {upper}"),
    )
    .at(span, "")
    .with_help("the lower bound comes first")
}

pub fn outside(span: Span, v: &Value, t: Scalar) -> Diagnostic {
    let message = format!("{} lies outside {t}, so this assignment fails when it runs", shown(v));
    Diagnostic::new(Severity::Warning, "warning::range", message).at(span, "")
}
