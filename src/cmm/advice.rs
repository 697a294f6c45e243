//! The parts of C that the subset lacks, and the way to write each.

use super::syntax::{Edition, TYPES};
use crate::source::lexer::TokenKind;
use crate::source::parsing::ExpectedPhrase;
use crate::source::syntax_error::{Advice, ParseFailure};

const IN_BOOK: &str = "the book's edition allows it: `--lang cmm-book`";

/// Words that are identifiers here, so the syntax error comes only some tokens later.
const FOREIGN_WORDS: &[(&[&str], &str, &str)] = &[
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
    FOREIGN_WORDS
        .iter()
        .find(|(words, ..)| words.contains(&word))
        .map(|&(_, what, help)| (what, help))
}

fn unsupported(failure: &ParseFailure, offset: isize, what: &str, help: &str) -> Option<Advice> {
    failure.advice(offset, format!("this subset of C has no {what}"), help)
}

pub fn advise(failure: &ParseFailure, edition: Edition) -> Option<Advice> {
    let start = failure.start as isize - failure.at as isize;
    let by_word = [start, -1, -2, 0].into_iter().find_map(|offset| {
        let (what, help) = foreign_word(failure.word(offset))
            .filter(|_| failure.word(offset + 1) != "=" && offset >= start)?;
        unsupported(failure, offset, what, help)
    });
    let by_edition = || if edition == Edition::Course { book_only_syntax(failure) } else { None };
    by_word
        .or_else(by_edition)
        .or_else(|| unsupported_operator(failure))
        .or_else(|| unsupported_structure(failure, start))
}

fn book_only_syntax(failure: &ParseFailure) -> Option<Advice> {
    let is_comparison = |word| ["==", "!=", "<", "<=", ">", ">="].contains(&word);
    match (failure.word(-1), failure.word(0)) {
        ("string", _) => unsupported(failure, -1, "strings", IN_BOOK),
        (_, "string" | "\"") => unsupported(failure, 0, "strings", IN_BOOK),
        ("return", ";") => unsupported(
            failure,
            -1,
            "`return` without a value",
            &format!("let the function reach its end, or note that {IN_BOOK}"),
        ),
        (_, "-") if failure.wants(ExpectedPhrase::Expression) => unsupported(
            failure,
            0,
            "unary minus",
            &format!("write `0 - x`, or note that {IN_BOOK}"),
        ),
        ("<", "<") | (">", ">") => None,
        (before, word)
            if is_comparison(word)
                && failure.wants(ExpectedPhrase::Operator)
                && !is_comparison(before) =>
        {
            failure.advice(
                0,
                "comparisons do not chain",
                format!("use parentheses or `&&`, or note that {IN_BOOK}"),
            )
        }
        (before, "=" | "++" | "--") if failure.wants(ExpectedPhrase::Operator) && before != "]" => {
            only_variables(failure, 0)
        }
        ("++" | "--", _) if failure.expects_name() => only_variables(failure, -1),
        _ => None,
    }
}

fn only_variables(failure: &ParseFailure, offset: isize) -> Option<Advice> {
    let help = "put an inner assignment in parentheses; `--lang cmm-book` also allows a variable in parentheses";
    failure.advice(offset, format!("`{}` applies only to a variable", failure.word(offset)), help)
}

fn unsupported_operator(failure: &ParseFailure) -> Option<Advice> {
    match (failure.word(-1), failure.word(0), failure.word(1)) {
        (_, "!", _) | ("not", ..) => unsupported(
            failure,
            -isize::from(failure.word(0) != "!"),
            "`!` operator",
            "write `b == false`",
        ),
        (_, "%", _) => unsupported(failure, 0, "`%` operator", "write `a - a / b * b`"),
        (sign @ ("+" | "-" | "*" | "/"), "=", _) => {
            unsupported(failure, -1, &format!("`{sign}=`"), &format!("write `x = x {sign} e`"))
        }
        (_, "?", _) => {
            unsupported(failure, 0, "`? :` operator", "write `if (c) x = a; else x = b;`")
        }
        (_, "&" | "*", _) if !failure.wants(ExpectedPhrase::Operator) => unsupported(
            failure,
            0,
            "pointers or references",
            "pass the value, and return the result",
        ),
        (_, "&" | "|" | "^" | "~", _) | ("<", "<", _) | (">", ">", _) => unsupported(
            failure,
            0,
            "bitwise operators",
            "use `&&` and `||` on bools, and `*` and `/` on ints",
        ),
        (_, word @ ("and" | "or"), _) => {
            unsupported(failure, 0, &format!("`{word}`"), "write `&&` and `||`")
        }
        (_, "[", _) => unsupported(failure, 0, "arrays", "use a variable for each element"),
        (_, "'", _) => unsupported(failure, 0, "characters", "use an int"),
        (_, "+", _) if failure.wants(ExpectedPhrase::Expression) => {
            unsupported(failure, 0, "unary plus", "leave it out")
        }
        (_, "_", _) => {
            failure.advice(0, "a name begins with a letter", "move the `_`, or leave it out")
        }
        (_, ".", _)
            if failure.kind(-1) == TokenKind::INTEGER || failure.kind(1) == TokenKind::INTEGER =>
        {
            failure.advice(
                0,
                "a double has digits on both sides of its point",
                "write `0.5` or `5.0`",
            )
        }
        (_, word, _)
            if matches!(failure.kind(-1), TokenKind::INTEGER | TokenKind::DOUBLE)
                && failure.kind(0) == TokenKind::NAME
                && failure.touches(0) =>
        {
            let help = if word.starts_with(['e', 'E']) {
                "write it like `1.0e6` or `2.5e-3`"
            } else {
                "write plain decimal digits"
            };
            unsupported(failure, 0, "such form of number", help)
        }
        ("(", word, ")") if is_type(word) && failure.wants(ExpectedPhrase::Expression) => {
            unsupported(
                failure,
                0,
                "casts",
                "an int becomes a double where one is expected; `1.0 * n` forces it",
            )
        }
        _ => None,
    }
}

fn is_type(word: &str) -> bool {
    TYPES.iter().any(|&(name, _)| name == word)
}

fn unsupported_structure(failure: &ParseFailure, start: isize) -> Option<Advice> {
    let is_declaration = is_type(failure.word(start));
    let in_heading = failure.expects("(") && !failure.expects(";") && start == -2;
    match (failure.word(-1), failure.word(0)) {
        _ if failure.expects("else") => {
            let keyword = (start..0)
                .rev()
                .find(|&offset| failure.word(offset) == "if" && failure.word(offset - 1) != "else");
            unsupported(
                failure,
                keyword.filter(|_| failure.kind(0) != TokenKind::END).unwrap_or(0),
                "`if` without `else`",
                "add `else {}`",
            )
        }
        (_, "=" | ";" | ",") if in_heading => unsupported(
            failure,
            -1,
            "global variables",
            "declare it in a function, and pass it as an argument",
        ),
        (_, "=" | ",") if is_declaration && failure.expects(";") => unsupported(
            failure,
            0,
            "initialisers in a list of variables",
            "declare each on its own: `int a = 1; int b = 2;`",
        ),
        (")", ";") if failure.expects("{") && !failure.wants(ExpectedPhrase::Statement) => {
            unsupported(
                failure,
                0,
                "prototypes",
                "leave it out: a function can be called from anywhere in the file",
            )
        }
        ("void", ")") => {
            failure.advice(-1, "an empty list of parameters is written `()`", "remove the `void`")
        }
        (_, "(") if is_declaration && start == -2 && failure.expects(";") => unsupported(
            failure,
            -1,
            "nested functions",
            "move it out, or check for a missing `}` before it",
        ),
        (_, ";") if failure.wants(ExpectedPhrase::Statement) => {
            unsupported(failure, 0, "empty statement", "remove the `;`, or write `{}`")
        }
        (_, "else") if failure.wants(ExpectedPhrase::Statement) => failure.advice(
            0,
            "this `else` has no `if`",
            "put several statements between `if (…)` and `else` in braces",
        ),
        ("}", ";") if failure.wants(ExpectedPhrase::Type) => {
            failure.advice(0, "no `;` follows a function", "remove it")
        }
        (_, ",") if failure.expects(";") => {
            unsupported(failure, 0, "comma operator", "write two statements")
        }
        _ if start == 0
            && failure.wants(ExpectedPhrase::Type)
            && !failure.wants(ExpectedPhrase::Statement)
            && failure.kind(0) != TokenKind::END
            && failure.word(0) != "}"
            && failure.kind(1) != TokenKind::NAME =>
        {
            failure.advice(
                0,
                "a program is a list of functions, each with its return type",
                "put statements inside `int main() { … }`",
            )
        }
        _ => None,
    }
}
