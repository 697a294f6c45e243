//! What a wrong or unsuitable grammar is told.

use insta::assert_snapshot;

use super::{example, grammar};
use crate::harness::Scratch;

fn transcript(cases: &[(&str, &str)]) -> String {
    let each = |(command, text): &(&str, &str)| {
        let ran = grammar(text).run(command);
        format!("{text}\n$ {command}\n{}[exit {}]\n\n", ran.err, ran.code)
    };
    cases.iter().map(each).collect()
}

#[test]
fn each_condition_of_well_definedness_has_its_message() {
    let texts = [
        "syn S.val\nS -> 'a' { S.vall = 1 }",
        "syn S.v\nS -> 'a' { S.v = T.v }",
        "syn S.v\nS -> S 'a' { S.v = 1 } | ε { S.v = 0 }",
        "syn A.x\ninh A.x\nS -> A\nA -> ε { A.x = 1 }",
        "inh S.i\nS -> 'a'",
        "syn A.x\nS -> A { A.x = 2 }\nA -> ε { A.x = 1 }",
        "syn S.v, A.v\nS -> A\nA -> ε { A.v = 1 }",
        "syn S.v\nS -> 'a' { S.v = 1; S.v = 2 }",
        "syn S.v, S.w\nS -> 'a' { S.v = S.w; S.w = S.v }",
    ];
    texts.iter().for_each(|text| assert_eq!(grammar(text).report()["well_defined"], false));
    assert_snapshot!(transcript(&texts.map(|text| ("check", text))));
}

#[test]
fn slips_in_the_notation() {
    let texts = [
        "",
        "E -> E + T",
        "E -> id",
        "E : 'a'",
        "Start E\nE -> 'a'",
        "E -> “a”",
        "token N = [0-9]+\nE -> N",
        "token N = /[0-9/\nE -> N",
        "token N = /(a/\nE -> N",
        "syn E.v\nE -> 'a' { E.v = real }",
        "syn E.v\nE -> 'a' { E.v = lenn([]) + len() }",
        "syn E.v\nE -> 'a' { E.v = 1 && 2 }",
        "syn E.v\nE -> 'a' { E.v = 1; when E.v > 0 }",
        "token N = /a/\nsyn E.v\nE -> N { E.v = N.val }",
    ];
    assert_snapshot!(transcript(&texts.map(|text| ("check", text))));
    let aladin = Scratch::new()
        .with("g.aladin", "NONTERM s: a: tp_none;\nRULE s ::= 'X' STATIC s.a := LENGTH(1, 2) END;");
    assert_snapshot!("aladin", aladin.entail("grammar check g.aladin").seen());
}

#[test]
fn what_goes_wrong_in_a_rule() {
    assert_snapshot!(transcript(&[
        ("eval -e a", "syn E.v\nE -> 'a' { E.v = 1 + \"one\" }"),
        ("eval -e a", "syn E.v\nE -> 'a' { E.v = 1 / 0; check E.v > 0 }"),
        ("eval -e a", "E -> 'a' { check 1 }"),
        ("eval -e a−", "E -> 'a' '-'"),
    ]));
}

#[test]
fn an_unsuitable_grammar_is_told_what_is_in_the_way() {
    assert_snapshot!(transcript(&[
        ("rewrite --left-recursion", "A -> B A 'a' | 'c'\nB -> ε | 'b'"),
        (
            "rewrite --left-recursion",
            "inh L.n\nS -> L { L.n = 0 }\nL -> L1 'a' { L1.n = L.n + 1 } | ε"
        ),
        ("rewrite --markers", "inh L.n\nS -> L { L.n = 0 }\nL -> L1 'a' { L1.n = L.n + 1 } | ε"),
        ("trace -e a", "S -> { print(1) } 'a' 'b' | { print(2) } 'a' 'c'"),
        ("generate", "S -> S 'a' | 'b'"),
        ("eval -e a", "S -> S 'a'"),
        (
            "rewrite --left-recursion",
            "syn E.v\nE -> E1 '-' E2 { E.v = E1.v - E2.v } | '1' { E.v = 1 }"
        ),
        ("generate", "token t = /t/\nS -> { print(t.text) } t"),
    ]));
    example("declarations").run("rewrite --all-markers").complains(1, "the markers cause this");
    example("pa").on("trace --method lr1", "").complains(1, "begin dcl a fixed • ;");
    example("binary").on("trace", "1.1").complains(1, "not L-attributed");
    example("binary").on("trace --syntax-only", "1.1").exits(0);
}
