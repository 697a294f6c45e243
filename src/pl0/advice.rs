//! What people bring along from Pascal, C and Wirth's PL/0, and the way to write it here.

use crate::source::lexer::Kind;
use crate::source::parsing::Wanted;
use crate::source::syntax_error::{Advice, ParseFailure};

const WIRTH: &str = "this is Wirth's PL/0, not PL0";
const WIRTH_HELP: &str = "keywords are in lower case, variables have types, and no `.` follows the last `end`: \
                          `var x : int; y : int; begin … end`";
const REMAINDER: &str = "write `a - a / b * b`";
const CONNECTIVE: &str = "nest two `if` statements, or use a boolean variable";

pub fn advise(m: &ParseFailure) -> Option<Advice> {
    let lacks =
        |offset, what: &str, help: &str| m.advice(offset, format!("PL0 has no {what}"), help);
    let is_comparison = |word| ["=", "!=", "<", "<=", ">", ">="].contains(&word);
    match (m.word(-1), m.word(0), m.word(1)) {
        (_, "VAR" | "CONST" | "PROCEDURE", _) => {
            m.advice(0, format!("{WIRTH}: `{}` is not a keyword", m.word(0)), WIRTH_HELP)
        }
        ("end" | "END", ".", _) => {
            m.advice(0, format!("{WIRTH}: no `.` ends the program"), "remove the `.`")
        }
        ("end", ";", "") => {
            m.advice(0, "no `;` follows the last `end` of a program", "remove the `;`")
        }
        (_, "program", _) => lacks(0, "`program` heading", "begin with the declarations"),
        (_, "function", _) => {
            lacks(0, "functions", "write a procedure that assigns its result to a variable")
        }
        ("for", ..) => {
            lacks(-1, "`for` loop", "write `i := 1; while i <= n do begin …; i := i + 1 end`")
        }
        ("repeat", ..) => {
            lacks(-1, "`repeat` loop", "write the body once, then `while … do` the body")
        }
        ("return", ..) => {
            lacks(-1, "`return`", "a procedure ends at its `end`; leave a result in a variable")
        }
        ("skip", ..) => {
            lacks(-1, "empty statement", "write one that changes nothing, such as `x := x`")
        }
        ("print" | "writeln" | "printf", ..) => {
            lacks(-1, &format!("`{}`", m.word(-1)), "write `write e`")
        }
        (_, "%" | "mod", _) => lacks(0, "remainder operator", REMAINDER),
        (_, "div", _) => lacks(0, "`div`", "`/` divides integers"),
        ("odd", ..) => lacks(-1, "`odd`", "write `x / 2 * 2 != x`"),
        (_, "and" | "or" | "&" | "|", _) => lacks(0, "`and` or `or`", CONNECTIVE),
        ("not", ..) => lacks(-1, "`not`", "write `b = false`"),
        (_, "!", _) if m.wants(Wanted::Statement) => lacks(0, "`!` statement", "write `write e`"),
        (_, "!", _) => lacks(0, "`!` operator", "write `b = false`"),
        (_, "?", _) if m.wants(Wanted::Statement) => lacks(0, "`?` statement", "write `read x`"),
        (_, "#", _) if m.wants(Wanted::Operator) && !m.stream.starts_line(m.at) => {
            lacks(0, "`#`", "not equal is `!=`")
        }
        ("<", ">", _) => lacks(-1, "`<>`", "not equal is `!=`"),
        ("=", "=", _) => lacks(-1, "`==`", "equality is `=`"),
        (_, "{" | "}", _) => {
            lacks(0, "braces", "group statements with `begin … end`; comments begin with `//`")
        }
        (_, "#", _) | (_, "/" | "(", "*") | ("/" | "(", "*", _)
            if m.word(0) == "#" || m.touches(0) || m.touches(1) =>
        {
            lacks(0, "such comments", "a comment runs from `//` to the end of the line")
        }
        (_, "\"" | "'", _) => lacks(0, "strings", "`write` takes an integer"),
        (_, "_", _) => lacks(0, "`_` in names", "a name is letters and digits, as in `maxValue`"),
        (_, ".", _) if m.kind(-1) == Kind::INTEGER => {
            lacks(0, "fractions", "all numbers are integers")
        }
        (_, "=", _) if m.expects(":=") => {
            m.advice(0, "`=` compares; it does not assign", "write `:=`")
        }
        (_, "+" | "-" | "*" | "/", "=" | "+" | "-") if m.expects(":=") => {
            lacks(0, "compound assignment", "write `x := x + 1`")
        }
        (_, _, ":=") if m.expects("begin") && m.kind(0) == Kind::NAME => m.advice(
            0,
            "a statement stands among the declarations",
            "put `begin` before the statements",
        ),
        (_, ":=", _) if m.expects("=") => {
            m.advice(0, "`:=` assigns; it does not define", "write `=`")
        }
        (_, ",", _) if m.expects(":") || m.expects(";") && !m.expects("end") => lacks(
            0,
            "lists of names in a declaration",
            "declare each on its own: `var x : int; y : int;`",
        ),
        (_, ";", _) if m.expects(":") => {
            m.advice(0, "a variable needs a type", "write `var x : int;`")
        }
        (_, "(", _) if m.expects(":=") => m.advice(
            -1,
            "a procedure is called with `call`",
            format!("write `call {}()`", m.word(-1)),
        ),
        _ if let Some(range) = bare_subrange(m) => m.help(format!("write `[{range}]`")),
        (_, "[", _) if m.kind(-1) == Kind::NAME => {
            lacks(0, "arrays", "use a variable for each element")
        }
        ("read", "(", _) => {
            m.advice(0, "`read` takes a name without parentheses", "write `read x`")
        }
        _ if m.expects("(") && m.word(-2) == "procedure" => m.advice(
            0,
            "a procedure's name is followed by `() =`",
            "write `procedure p() = begin … end;`",
        ),
        _ if m.expects("(") && m.word(-2) == "call" => {
            m.advice(0, "a call ends in `()`", format!("write `call {}()`", m.word(-1)))
        }
        ("(", ..)
            if m.expects(")")
                && matches!(m.word(-3), "procedure" | "call")
                && m.kind(0) != Kind::END =>
        {
            lacks(0, "parameters", "pass values through variables of an enclosing block")
        }
        (_, ";", "else") => m.advice(0, "no `;` stands before `else`", "remove the `;`"),
        (_, ";" | "end" | "", _) if m.expects("else") => lacks(
            0,
            "`if` without `else`",
            "add a branch that changes nothing, such as `else x := x`",
        ),
        (";", "end", _) => {
            m.advice(-1, "`;` separates statements, so none stands before `end`", "remove the `;`")
        }
        ("begin", "end", _) => lacks(0, "empty `begin end`", "put a statement in it"),
        (_, "-" | "+", _) if m.wants(Wanted::Expression) => {
            m.advice(0, "a sign can only begin an expression", "use parentheses: `a * (-b)`")
        }
        (_, word, _) if is_comparison(word) && m.wants(Wanted::Operator) => {
            m.advice(0, "comparisons do not chain", CONNECTIVE)
        }
        _ => None,
    }
}

/// The text of a subrange that is written as in Pascal, without its brackets.
fn bare_subrange(m: &ParseFailure) -> Option<String> {
    // A name is a type, so the error comes only at the dots after it.
    let start = match m.word(0) {
        _ if m.wants(Wanted::Type) => 0,
        ".." if m.expects(";") && m.kind(-1) == Kind::NAME => -1,
        _ => return None,
    };
    let words = (start..start + 5).map(|offset| m.word(offset)).take_while(|word| *word != ";");
    Some(String::from_iter(words)).filter(|range| range.contains(".."))
}
