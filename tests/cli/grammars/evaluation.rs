//! `grammar eval`

use std::process::Command;

use insta::assert_snapshot;

use super::{example, grammar};
use crate::files::is_read_in_every_form;
use crate::harness::{Scratch, finish, read};

#[test]
fn a_n_b_n_c_n() {
    let (synthesized, inherited) = (example("abc-synthesized"), example("abc-inherited"));
    assert_eq!([synthesized.eval("aabbcc"), inherited.eval("aabbcc")], ["", ""]);
    assert_eq!(synthesized.errors("", "aabbbcc"), ["1: the three runs differ in length"]);
    assert_eq!(inherited.errors("", "aabbbcc"), ["3: there are not as many b's as a's"]);
    inherited.on("eval", "aabbbcc").exits(4);
}

#[test]
fn binary_numerals() {
    assert_eq!(example("binary").eval("11.1101"), "N.val = 3.8125\n");
    example("binary")
        .on("eval", "101")
        .complains(3, "expected `.`, `0` or `1`, but the input ends");
    example("binary")
        .on("eval --order dfvisit", "1.1")
        .complains(1, "`Bit.pos` reads `Fraction.len`");
    assert_eq!(example("knuth").eval("1101.01"), "N.v = 13.25\n");
    assert_snapshot!(example("knuth").on("eval --tree --steps", "1.01").seen());
}

#[test]
fn declarations_depth_first() {
    let shown =
        example("declarations").on("eval --order dfvisit --steps", "float id1, id2, id3").exits(0);
    assert_eq!(shown.matches("L.in = real").count(), 3);
    assert_snapshot!(shown);
}

#[test]
fn each_mistake_in_wren_is_one_error() {
    let wren = example("wren");
    let program = |ds: &str, s: &str| {
        format!("program p is var x : integer; var b : boolean; {ds} begin {s} end")
    };
    let declarations = ["var y, y : integer;", "var x : boolean;", "var p : integer;"];
    let statements = [
        "u := 1",
        "p := 1",
        "read u",
        "read b",
        "x := u",
        "x := b",
        "write b",
        "b := x",
        "while x do skip end while",
        "x := true",
        "b := 1",
        "u := b",
        "b := (b) + 1",
        "x := (b) or x < 1",
        "read p",
    ];
    let programs = declarations
        .map(|ds| program(ds, "skip"))
        .into_iter()
        .chain(statements.map(|s| program("", s)));
    assert_snapshot!(String::from_iter(programs.map(|program| {
        let errors = wren.errors("", &program);
        assert_eq!(errors.len(), 1, "{program}: {errors:?}");
        format!("{}\n  {}\n", &program[47..], errors[0])
    })));
    assert_eq!(wren.on("eval", &read("programs/grammars/wren.input")).seen(), "");
    assert_eq!(
        wren.on("eval", &program("", "b := ((b)); x := ((x)); b := (x) < x or (b)")).seen(),
        ""
    );
}

#[test]
fn pa_gives_the_same_verdicts_in_both_notations() {
    let valid = "begin dcl a fixed; dcl b float; dcl c fixed; b := a; c := a; b := c end";
    let broken = "begin dcl a fixed; dcl a fixed; dcl c float; b := a; a := c end";
    for pa in [example("pa"), example("pa.aladin")] {
        let names = |flags, input| {
            Vec::from_iter(
                pa.errors(flags, input)
                    .iter()
                    .map(|error| error.rsplit_once(':').map_or("", |parts| parts.0).to_owned()),
            )
        };
        assert_eq!(names("--set anzvar=3", valid), ["46: TB", "62: TB"]);
        assert_eq!(names("--set anzvar=2", valid), ["1: IB", "46: TB", "62: TB"]);
        assert_eq!(names("", broken), ["20: KB1", "46: KB2", "54: KB3"]);
        assert_eq!(pa.eval(&read("programs/grammars/pa.input")), "");
        pa.on("eval --set anzwar=2", valid).complains(2, "did you mean `anzvar`?");
    }
}

#[test]
fn values_and_operators() {
    let cases = [
        ("2 ^ -4", "0.0625"),
        ("-2 ^ 2 + 1/3", "-11/3"),
        ("2 ^ 3 ^ 2 * 10 ^ 20", "51200000000000000000000"),
        (
            "[-7 % 3, floor(-7/2), abs(-1.50), min(2, 1), max(\"a\", \"b\")]",
            "[2, -4, 1.5, 1, \"b\"]",
        ),
        (
            "let xs = [1] ++ [2] in [xs ++ [3], xs ++ [4], [0] ++ xs, tail(xs) ++ xs]",
            "[[1, 2, 3], [1, 2, 4], [0, 1, 2], [2, 1, 2]]",
        ),
        ("{2: a, 1: a} ++ {3: a, 1: f(a, []), 4: a}", "{2: a, 1: f(a, []), 3: a, 4: a}"),
        ("{1: 2, 3: 4} == {3: 4, 1: 2} and {x = 1}.x == 1 and not 1 in []", "true"),
        (
            "[defined([1][1]), defined(1/0), get({}, 1, 2), \"ab\"[1], \"b\" in \"abc\"]",
            "[false, false, 2, \"b\", true]",
        ),
        ("str(count(100000)) ++ \"\\n\"", "\"100000\\n\""),
    ];
    for (e, value) in cases {
        let text = format!(
            "enum a\nterm f\nfun count(n) = if n == 0 then 0 else 1 + count(n - 1)\nsyn S.v\nS -> ε {{ S.v = {e} }}"
        );
        let subject = grammar(&text);
        let again = subject.rewritten("--markers").expect("it is S-attributed");
        assert_eq!(
            [subject.eval(""), again.eval("")],
            [0; 2].map(|_| format!("S.v = {value}\n")),
            "{e}"
        );
    }
}

#[test]
fn no_word_is_reserved_and_the_longest_token_wins() {
    let text = "token in = /[0-9]+|[0-9]+x/\ntoken id = /[a-z]+/\nsyn start.in, term.if
start → term E' { start.in = term.if }
term ::= in { term.if = in.text } | 'if' { term.if = 0 } | id { term.if = 1 }
E' -> ε | '+'
      term";
    assert_eq!(
        ["12x", "if", "iff + 1"].map(|input| grammar(text).eval(input)),
        ["\"12x\"", "0", "1"].map(|v| format!("start.in = {v}\n"))
    );
}

#[test]
fn ambiguity_is_settled_and_reported() {
    let ambiguous = grammar(
        "token n = /[0-9]/\nsyn E.v\nE -> E1 '-' E2 { E.v = E1.v - E2.v } | n { E.v = int(n.text) } | E1 { E.v = 0 }",
    );
    let ran = ambiguous.on("eval", "9-5-2-1");
    assert_eq!(ran.out, "E.v = 1\n");
    ran.complains(0, "this E is ambiguous");
}

#[test]
fn long_inputs_take_no_deep_recursion_and_no_square() {
    assert_eq!(
        example("calculator").eval(&format!("0{}", "+1".repeat(100_000))),
        "E.val = 100000\n"
    );
    assert_eq!(example("polish").eval(&format!("0{}", "+1".repeat(100_000))).len(), 200_002);
    assert_eq!(example("fold").eval(&format!("x{}", " y".repeat(100_000))).len(), 800_013);
    let assignments = vec!["x := y"; 1000].join("; ");
    assert_eq!(
        example("wren")
            .on("eval", &format!("program p is var x, y : boolean; begin {assignments} end"))
            .seen(),
        ""
    );
    // Every `;` could end the list, which costs the square unless completions are chained.
    let pa = grammar("S -> Ds ';' 'x'\nDs -> 'd' ';' Ds | 'd'");
    pa.on("eval --fuel 20000000", &format!("{}x", "d;".repeat(50_000))).exits(0);
}

#[test]
fn endless_work_ends_in_a_message() {
    let doubling = |start: &str, step: &str| {
        grammar(&format!(
            "term g\nsyn S.v\nS -> 'a' {{ S.v = {start} }} | S1 'a' {{ S.v = {step} }}"
        ))
    };
    let input = "a".repeat(200);
    doubling("3", "S1.v * S1.v").on("eval", &input).complains(6, "million digits");
    doubling("\"a\"", "S1.v ++ S1.v").on("eval", &input).complains(6, "size limit");
    doubling("1", "g(S1.v, S1.v)").on("eval", &input).complains(6, "size limit");
    let calling =
        |body: &str| grammar(&format!("fun f(n) = {body}\nsyn S.v\nS -> ε {{ S.v = f(99) }}"));
    calling("f(n)").on("eval", "").complains(6, "depth limit");
    calling("if n == 0 then 1 else f(n - 1) + f(n - 1)")
        .on("eval --fuel 1000000", "")
        .complains(6, "--fuel");
    grammar("S -> S S | 'a'")
        .on("eval --fuel 1000000", &"a".repeat(5000))
        .complains(6, "the parser passed");
}

#[test]
fn grammars_and_their_inputs_are_read_in_every_form() {
    let folder = Scratch::new().with("in", "begin dcl a fixed; a := b end");
    for name in ["pa.aladin", "pa.grammar"] {
        let text = read(format!("programs/grammars/{name}"));
        is_read_in_every_form(&folder, name, &text, &format!("grammar eval {name} in"), "KB2");
    }
    is_read_in_every_form(
        &folder,
        "in",
        "begin\n\tdcl a fixed;\n  a := b\nend\n",
        "grammar eval pa.grammar in",
        "in:3:3",
    );
}

const MARKUP: &str = "token t = /[^ ]+/\nsyn S.v\ninh A.i\nS -> A '</svg>' t { A.i = t.text; S.v = [A.i] }\nA -> '\\N' { check A.i != \"\" }";
const HOSTILE: &str = "\\N </svg> <script>&\"\\]";

#[test]
fn text_stays_text_in_pictures() {
    assert_snapshot!(grammar(MARKUP).on("eval --format dot", HOSTILE).seen());
    let page = grammar(MARKUP).on("eval --format html", HOSTILE).exits(0);
    assert_eq!(
        [
            page.matches("<script>").count(),
            page.matches("</svg>").count(),
            page.matches("data-from=").count()
        ],
        [1, 2, 2]
    );
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_the_pictures() {
    for (subject, input, words) in
        [(grammar(MARKUP), HOSTILE, "\\N"), (example("knuth"), "10.01", "v = 2.25")]
    {
        let drawn = finish(
            Command::new("dot").arg("-Tsvg"),
            subject.on("eval --format dot", input).exits(0).as_bytes(),
        );
        assert!(drawn.err.is_empty() && drawn.out.contains(words), "{}", drawn.seen());
    }
}
