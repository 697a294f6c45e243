//! The parts of C that the subset lacks, and the way to write each.

use super::syntax::{Edition, TYPES};
use crate::source::lexer::Kind;
use crate::source::parsing::Wanted;
use crate::source::syntax_error::{Advice, ParseFailure};

const IN_BOOK: &str = "the book's edition allows it: `--lang cmm-book`";

/// Words that are identifiers here, so that the parser stumbles only some tokens later.
const WORDS: &[(&[&str], &str, &str)] = &[
    (&["for"], "`for` loop", "write `int i = 0; while (i < n) { …; i++; }`"),
    (&["do"], "`do … while` loop", "write the body once, then `while (…)` and the body again"),
    (&["switch", "case"], "`switch`", "write a chain of `if (…) … else if (…) … else …`"),
    (&["goto"], "`goto`", "use `while` and `if`"),
    (
        &["struct", "class", "enum", "union", "typedef"],
        "types of your own",
        "the types are int, double, bool and void",
    ),
    (&["const", "static", "extern", "inline"], "qualifiers", "leave the word out"),
    (&["float"], "`float`", "write `double`"),
    (
        &["long", "short", "unsigned", "char"],
        "other integer types",
        "write `int`, which has no bound",
    ),
    (&["boolean"], "`boolean`", "write `bool`"),
    (&["auto", "var", "let"], "inferred types", "name the type, as in `int x = 1;`"),
    (
        &["using", "namespace", "std"],
        "namespaces",
        "leave it out; the built-in functions are always there",
    ),
    (&["cout", "printf", "puts"], "C or C++ output", "write `printInt(x);` or `printDouble(x);`"),
    (&["cin", "scanf"], "C or C++ input", "write `x = readInt();` or `x = readDouble();`"),
];

/// What to write in place of `word`, if it belongs to C and not here.
pub fn foreign_word(word: &str) -> Option<(&'static str, &'static str)> {
    WORDS.iter().find(|(words, ..)| words.contains(&word)).map(|&(_, what, help)| (what, help))
}

fn lacks(m: &ParseFailure, offset: isize, what: &str, help: &str) -> Option<Advice> {
    m.advice(offset, format!("this subset of C has no {what}"), help)
}

pub fn advise(m: &ParseFailure, edition: Edition) -> Option<Advice> {
    let start = m.start as isize - m.at as isize;
    let by_word = [start, -1, -2, 0].into_iter().find_map(|offset| {
        let (what, help) = foreign_word(m.word(offset))
            .filter(|_| m.word(offset + 1) != "=" && offset >= start)?;
        lacks(m, offset, what, help)
    });
    let by_edition = || if edition == Edition::Course { in_book(m) } else { None };
    by_word.or_else(by_edition).or_else(|| operator(m)).or_else(|| structure(m, start))
}

fn in_book(m: &ParseFailure) -> Option<Advice> {
    let is_comparison = |word| ["==", "!=", "<", "<=", ">", ">="].contains(&word);
    match (m.word(-1), m.word(0)) {
        ("string", _) => lacks(m, -1, "strings", IN_BOOK),
        (_, "string" | "\"") => lacks(m, 0, "strings", IN_BOOK),
        ("return", ";") => lacks(
            m,
            -1,
            "`return` without a value",
            &format!("let the function reach its end, or note that {IN_BOOK}"),
        ),
        (_, "-") if m.wants(Wanted::Expression) => {
            lacks(m, 0, "unary minus", &format!("write `0 - x`, or note that {IN_BOOK}"))
        }
        ("<", "<") | (">", ">") => None,
        (before, word)
            if is_comparison(word) && m.wants(Wanted::Operator) && !is_comparison(before) =>
        {
            m.advice(
                0,
                "comparisons do not chain",
                format!("use parentheses or `&&`, or note that {IN_BOOK}"),
            )
        }
        (before, "=" | "++" | "--") if m.wants(Wanted::Operator) && before != "]" => {
            only_variables(m, 0)
        }
        ("++" | "--", _) if m.expects_name() => only_variables(m, -1),
        _ => None,
    }
}

fn only_variables(m: &ParseFailure, offset: isize) -> Option<Advice> {
    let help = "put an inner assignment in parentheses; `--lang cmm-book` also allows a variable in parentheses";
    m.advice(offset, format!("`{}` applies only to a variable", m.word(offset)), help)
}

fn operator(m: &ParseFailure) -> Option<Advice> {
    match (m.word(-1), m.word(0), m.word(1)) {
        (_, "!", _) | ("not", ..) => {
            lacks(m, -isize::from(m.word(0) != "!"), "`!` operator", "write `b == false`")
        }
        (_, "%", _) => lacks(m, 0, "`%` operator", "write `a - a / b * b`"),
        (sign @ ("+" | "-" | "*" | "/"), "=", _) => {
            lacks(m, -1, &format!("`{sign}=`"), &format!("write `x = x {sign} e`"))
        }
        (_, "?", _) => lacks(m, 0, "`? :` operator", "write `if (c) x = a; else x = b;`"),
        (_, "&" | "*", _) if !m.wants(Wanted::Operator) => {
            lacks(m, 0, "pointers or references", "pass the value, and return the result")
        }
        (_, "&" | "|" | "^" | "~", _) | ("<", "<", _) | (">", ">", _) => {
            lacks(m, 0, "bitwise operators", "use `&&` and `||` on bools, and `*` and `/` on ints")
        }
        (_, word @ ("and" | "or"), _) => lacks(m, 0, &format!("`{word}`"), "write `&&` and `||`"),
        (_, "[", _) => lacks(m, 0, "arrays", "use a variable for each element"),
        (_, "'", _) => lacks(m, 0, "characters", "use an int"),
        (_, "+", _) if m.wants(Wanted::Expression) => lacks(m, 0, "unary plus", "leave it out"),
        (_, "_", _) => m.advice(0, "a name begins with a letter", "move the `_`, or leave it out"),
        (_, ".", _) if m.kind(-1) == Kind::INTEGER || m.kind(1) == Kind::INTEGER => {
            m.advice(0, "a double has digits on both sides of its point", "write `0.5` or `5.0`")
        }
        (_, word, _)
            if matches!(m.kind(-1), Kind::INTEGER | Kind::DOUBLE)
                && m.kind(0) == Kind::NAME
                && m.touches(0) =>
        {
            let help = if word.starts_with(['e', 'E']) {
                "write it like `1.0e6` or `2.5e-3`"
            } else {
                "write plain decimal digits"
            };
            lacks(m, 0, "such form of number", help)
        }
        ("(", word, ")") if is_type(word) && m.wants(Wanted::Expression) => lacks(
            m,
            0,
            "casts",
            "an int becomes a double where one is expected; `1.0 * n` forces it",
        ),
        _ => None,
    }
}

fn is_type(word: &str) -> bool {
    TYPES.iter().any(|&(name, _)| name == word)
}

fn structure(m: &ParseFailure, start: isize) -> Option<Advice> {
    let is_declaration = is_type(m.word(start));
    let in_heading = m.expects("(") && !m.expects(";") && start == -2;
    match (m.word(-1), m.word(0)) {
        _ if m.expects("else") => {
            let keyword = (start..0)
                .rev()
                .find(|&offset| m.word(offset) == "if" && m.word(offset - 1) != "else");
            lacks(
                m,
                keyword.filter(|_| m.kind(0) != Kind::END).unwrap_or(0),
                "`if` without `else`",
                "add `else {}`",
            )
        }
        (_, "=" | ";" | ",") if in_heading => {
            lacks(m, -1, "global variables", "declare it in a function, and pass it as an argument")
        }
        (_, "=" | ",") if is_declaration && m.expects(";") => lacks(
            m,
            0,
            "initialisers in a list of variables",
            "declare each on its own: `int a = 1; int b = 2;`",
        ),
        (")", ";") if m.expects("{") && !m.wants(Wanted::Statement) => lacks(
            m,
            0,
            "prototypes",
            "leave it out: a function can be called from anywhere in the file",
        ),
        ("void", ")") => {
            m.advice(-1, "an empty list of parameters is written `()`", "remove the `void`")
        }
        (_, "(") if is_declaration && start == -2 && m.expects(";") => {
            lacks(m, -1, "nested functions", "move it out, or check for a missing `}` before it")
        }
        (_, ";") if m.wants(Wanted::Statement) => {
            lacks(m, 0, "empty statement", "remove the `;`, or write `{}`")
        }
        (_, "else") if m.wants(Wanted::Statement) => m.advice(
            0,
            "this `else` has no `if`",
            "put several statements between `if (…)` and `else` in braces",
        ),
        ("}", ";") if m.wants(Wanted::Type) => {
            m.advice(0, "no `;` follows a function", "remove it")
        }
        (_, ",") if m.expects(";") => lacks(m, 0, "comma operator", "write two statements"),
        _ if start == 0
            && m.wants(Wanted::Type)
            && !m.wants(Wanted::Statement)
            && m.kind(0) != Kind::END
            && m.word(0) != "}"
            && m.kind(1) != Kind::NAME =>
        {
            m.advice(
                0,
                "a program is a list of functions, each with its return type",
                "put statements inside `int main() { … }`",
            )
        }
        _ => None,
    }
}
