//! Help for syntax errors that come from habits of Pascal, C and Wirth's PL/0.

use crate::source::lexer::TokenKind;
use crate::source::parsing::ExpectedPhrase;
use crate::source::syntax_error::{Advice, ParseFailure};

const WIRTH: &str = "this is Wirth's PL/0, not PL0";
const WIRTH_HELP: &str = "keywords are in lower case, variables have types, and no `.` follows the last `end`: \
                          `var x : int; y : int; begin … end`";
const REMAINDER: &str = "write `a - a / b * b`";
const CONNECTIVE: &str = "nest two `if` statements, or use a boolean variable";

pub fn advise(failure: &ParseFailure) -> Option<Advice> {
    let unsupported =
        |offset, what: &str, help: &str| failure.advice(offset, format!("PL0 has no {what}"), help);
    let is_comparison = |word| ["=", "!=", "<", "<=", ">", ">="].contains(&word);
    match (failure.word(-1), failure.word(0), failure.word(1)) {
        (_, "VAR" | "CONST" | "PROCEDURE", _) => failure.advice(
            0,
            format!("{WIRTH}: `{}` is not a keyword", failure.word(0)),
            WIRTH_HELP,
        ),
        ("end" | "END", ".", _) => {
            failure.advice(0, format!("{WIRTH}: no `.` ends the program"), "remove the `.`")
        }
        ("end", ";", "") => {
            failure.advice(0, "no `;` follows the last `end` of a program", "remove the `;`")
        }
        (_, "program", _) => unsupported(0, "`program` heading", "begin with the declarations"),
        (_, "function", _) => {
            unsupported(0, "functions", "write a procedure that assigns its result to a variable")
        }
        ("for", ..) => {
            unsupported(-1, "`for` loop", "write `i := 1; while i <= n do begin …; i := i + 1 end`")
        }
        ("repeat", ..) => {
            unsupported(-1, "`repeat` loop", "write the body once, then `while … do` the body")
        }
        ("return", ..) => unsupported(
            -1,
            "`return`",
            "a procedure ends at its `end`; leave a result in a variable",
        ),
        ("skip", ..) => {
            unsupported(-1, "empty statement", "write one that changes nothing, such as `x := x`")
        }
        ("print" | "writeln" | "printf", ..) => {
            unsupported(-1, &format!("`{}`", failure.word(-1)), "write `write e`")
        }
        (_, "%" | "mod", _) => unsupported(0, "remainder operator", REMAINDER),
        (_, "div", _) => unsupported(0, "`div`", "`/` divides integers"),
        ("odd", ..) => unsupported(-1, "`odd`", "write `x / 2 * 2 != x`"),
        (_, "and" | "or" | "&" | "|", _) => unsupported(0, "`and` or `or`", CONNECTIVE),
        ("not", ..) => unsupported(-1, "`not`", "write `b = false`"),
        (_, "!", _) if failure.wants(ExpectedPhrase::Statement) => {
            unsupported(0, "`!` statement", "write `write e`")
        }
        (_, "!", _) => unsupported(0, "`!` operator", "write `b = false`"),
        (_, "?", _) if failure.wants(ExpectedPhrase::Statement) => {
            unsupported(0, "`?` statement", "write `read x`")
        }
        (_, "#", _)
            if failure.wants(ExpectedPhrase::Operator)
                && !failure.stream.starts_line(failure.at) =>
        {
            unsupported(0, "`#`", "not equal is `!=`")
        }
        ("<", ">", _) => unsupported(-1, "`<>`", "not equal is `!=`"),
        ("=", "=", _) => unsupported(-1, "`==`", "equality is `=`"),
        (_, "{" | "}", _) => unsupported(
            0,
            "braces",
            "group statements with `begin … end`; comments begin with `//`",
        ),
        (_, "#", _) | (_, "/" | "(", "*") | ("/" | "(", "*", _)
            if failure.word(0) == "#" || failure.touches(0) || failure.touches(1) =>
        {
            unsupported(0, "such comments", "a comment runs from `//` to the end of the line")
        }
        (_, "\"" | "'", _) => unsupported(0, "strings", "`write` takes an integer"),
        (_, "_", _) => {
            unsupported(0, "`_` in names", "a name is letters and digits, as in `maxValue`")
        }
        (_, ".", _) if failure.kind(-1) == TokenKind::INTEGER => {
            unsupported(0, "fractions", "all numbers are integers")
        }
        (_, "=", _) if failure.expects(":=") => {
            failure.advice(0, "`=` compares; it does not assign", "write `:=`")
        }
        (_, "+" | "-" | "*" | "/", "=" | "+" | "-") if failure.expects(":=") => {
            unsupported(0, "compound assignment", "write `x := x + 1`")
        }
        (_, _, ":=") if failure.expects("begin") && failure.kind(0) == TokenKind::NAME => failure
            .advice(
                0,
                "a statement stands among the declarations",
                "put `begin` before the statements",
            ),
        (_, ":=", _) if failure.expects("=") => {
            failure.advice(0, "`:=` assigns; it does not define", "write `=`")
        }
        (_, ",", _) if failure.expects(":") || failure.expects(";") && !failure.expects("end") => {
            unsupported(
                0,
                "lists of names in a declaration",
                "declare each on its own: `var x : int; y : int;`",
            )
        }
        (_, ";", _) if failure.expects(":") => {
            failure.advice(0, "a variable needs a type", "write `var x : int;`")
        }
        (_, "(", _) if failure.expects(":=") => failure.advice(
            -1,
            "a procedure is called with `call`",
            format!("write `call {}()`", failure.word(-1)),
        ),
        _ if let Some(range) = bare_subrange(failure) => failure.help(format!("write `[{range}]`")),
        (_, "[", _) if failure.kind(-1) == TokenKind::NAME => {
            unsupported(0, "arrays", "use a variable for each element")
        }
        ("read", "(", _) => {
            failure.advice(0, "`read` takes a name without parentheses", "write `read x`")
        }
        _ if failure.expects("(") && failure.word(-2) == "procedure" => failure.advice(
            0,
            "a procedure's name is followed by `() =`",
            "write `procedure p() = begin … end;`",
        ),
        _ if failure.expects("(") && failure.word(-2) == "call" => {
            failure.advice(0, "a call ends in `()`", format!("write `call {}()`", failure.word(-1)))
        }
        ("(", ..)
            if failure.expects(")")
                && matches!(failure.word(-3), "procedure" | "call")
                && failure.kind(0) != TokenKind::END =>
        {
            unsupported(0, "parameters", "pass values through variables of an enclosing block")
        }
        (_, ";", "else") => failure.advice(0, "no `;` stands before `else`", "remove the `;`"),
        (_, ";" | "end" | "", _) if failure.expects("else") => unsupported(
            0,
            "`if` without `else`",
            "add a branch that changes nothing, such as `else x := x`",
        ),
        (";", "end", _) => failure.advice(
            -1,
            "`;` separates statements, so none stands before `end`",
            "remove the `;`",
        ),
        ("begin", "end", _) => unsupported(0, "empty `begin end`", "put a statement in it"),
        (_, "-" | "+", _) if failure.wants(ExpectedPhrase::Expression) => {
            failure.advice(0, "a sign can only begin an expression", "use parentheses: `a * (-b)`")
        }
        (_, word, _) if is_comparison(word) && failure.wants(ExpectedPhrase::Operator) => {
            failure.advice(0, "comparisons do not chain", CONNECTIVE)
        }
        _ => None,
    }
}

/// The text of a subrange that is written as in Pascal, without its brackets.
fn bare_subrange(failure: &ParseFailure) -> Option<String> {
    // A name is a type, so the error comes only at the dots after it.
    let start = match failure.word(0) {
        _ if failure.wants(ExpectedPhrase::Type) => 0,
        ".." if failure.expects(";") && failure.kind(-1) == TokenKind::NAME => -1,
        _ => return None,
    };
    let words =
        (start..start + 5).map(|offset| failure.word(offset)).take_while(|word| *word != ";");
    Some(String::from_iter(words)).filter(|range| range.contains(".."))
}
