//! Classes, tables and circularity.

use insta::assert_snapshot;
use serde_json::json;

use super::{example, grammar};
use crate::harness::{entail, files};

const SUMS: &str = r#"E -> E "+" T | T
T -> T "*" F | F
F -> "(" E ")" | "id""#;

#[test]
fn the_textbook_grammars_have_their_classes_and_state_counts() {
    let pointers = "S -> L '=' R | R\nL -> '*' R | 'id'\nR -> L";
    let crossed = "S -> 'a' A 'd' | 'b' B 'd' | 'a' B 'e' | 'b' A 'e'\nA -> 'c'\nB -> 'c'";
    for (text, expected) in [
        (SUMS, json!([12, 22, false, true, true, true])),
        (pointers, json!([10, 14, false, false, true, true])),
        (crossed, json!([13, 14, false, false, false, true])),
    ] {
        let report = grammar(text).report();
        let found =
            ["lalr_states", "lr1_states", "ll1", "slr", "lalr", "lr1"].map(|key| &report[key]);
        assert_eq!(json!(found), expected);
    }
    assert_snapshot!("crossed", grammar(crossed).run("check").seen());
}

#[test]
fn tables_are_numbered_as_in_the_textbooks() {
    assert_snapshot!("slr", grammar(SUMS).run("table --method slr").seen());
    assert_snapshot!(
        "lr1",
        grammar("S -> C C\nC -> 'c' C | 'd'").run("table --method lr1 --ascii").seen()
    );
    let dangling = "S -> 'if' 'e' S Else | 's'\nElse -> 'else' S | ε";
    assert_snapshot!("ll1", grammar(dangling).run("table --method ll1 --width 60").seen());
}

#[test]
fn useless_symbols_are_named() {
    let report =
        grammar("token T = /t/\nS -> A | Loop 'x'\nA -> ε | 'a'\nLoop -> Loop\nApart -> 'a'")
            .report();
    assert_eq!(report["unproductive"], json!(["Loop"]));
    assert_eq!(report["unreachable"], json!(["x", "T", "Apart"]));
    assert_eq!(report["nullable"], json!(["S", "A"]));
    assert_eq!([&report["first"]["S"], &report["follow"]["A"]], [&json!(["a"]), &json!(["$"])]);
}

#[test]
fn the_examples_have_their_classes() {
    let keys = [
        "well_defined",
        "s_attributed",
        "l_attributed",
        "strongly_non_circular",
        "circular",
        "lr1",
    ];
    let line = |path: &String| {
        let name = path.rsplit('/').next().unwrap_or_default();
        let report = example(name).report();
        format!(
            "{name}: {}\n",
            Vec::from_iter(keys.into_iter().filter(|key| report[key] == true)).join(" ")
        )
    };
    let all = files("programs/grammars");
    assert_snapshot!(String::from_iter(
        all.iter().filter(|path| !path.ends_with(".input")).map(line)
    ));
}

#[test]
fn the_witness_is_a_shortest_input_with_the_cycle() {
    let circular = example("circular");
    assert_eq!(circular.report()["witness"], "[ rule ]");
    circular.run("check").complains(1, "Item1.width → Item1.room → Item1.width");
    circular.on("eval", "[rule]").complains(1, "circular");
    assert_eq!(circular.eval("[word]"), "Page.width = 6\n");
    // The cycle needs both halves of the dependency, and each comes from another alternative.
    let halves = grammar(
        "token n = /[0-9]+/\nsyn A.s\ninh A.i
S -> 'x' 'x' 'x' 'x' P | '(' P ')'
P -> A1 A2 { A1.i = A2.s; A2.i = A1.s }
A -> 'k' { A.s = 0 } | n n n { A.s = A.i } | '-' n { A.s = A.i }",
    );
    assert_eq!(halves.report()["witness"], "( - 1 - 1 )");
}

#[test]
fn the_exact_test_stops_at_its_work_limit() {
    let names = Vec::from_iter(0..12);
    let each = |rule: &dyn Fn(usize) -> String| {
        Vec::from_iter(names.iter().map(|&at| rule(at))).join("; ")
    };
    let permuted = |to: &dyn Fn(usize) -> usize| {
        each(&|at| format!("A1.i{at} = A.i{}; A.s{at} = A1.s{at}", to(at)))
    };
    let text = format!(
        "syn B.s, B.t\ninh B.i, B.j\n{}\nS -> A B {{ {}; B.i = B.s; B.j = B.t }}
B -> 'p' {{ B.s = B.j; B.t = 0 }} | 'q' {{ B.t = B.i; B.s = 0 }}
A -> 'a' {{ {} }} | 'r' A1 {{ {} }} | 's' A1 {{ {} }}",
        each(&|at| format!("\nsyn A.s{at}\ninh A.i{at}")),
        each(&|at| format!("A.i{at} = 0")),
        each(&|at| format!("A.s{at} = A.i{at}")),
        permuted(&|at| (at + 1) % 12),
        permuted(&|at| if at < 2 { 1 - at } else { at }),
    );
    let ran = grammar(&text).run("check --format json --fuel 20000000");
    assert!(ran.out.contains("\"circular\": null"), "{}{}", ran.out, ran.err);
    ran.complains(6, "the exact circularity test passed the work limit");
}

#[test]
fn a_program_gives_its_trace_and_both_trees() {
    let program = "int main() { int n = 9; while (n > 0) n = --n / 2; }";
    let shown = |flags: &str| entail(&format!("parse --lang cmm-book {flags} -"), program).exits(0);
    assert_snapshot!("program", [shown("--trace"), shown("--tree"), shown("")].join("\n"));
    assert!(
        shown("--trace --all").contains("Exp13 → Exp14")
            && shown("--tree --all").contains("└─ Exp10\n")
    );
    let stuck = entail("parse --trace --lang pl0 -", "begin write 1 2 end");
    assert!(stuck.out.ends_with("error\n"), "{}", stuck.out);
    stuck.complains(3, "found `2`");
    assert!(
        entail("parse --trace --lang pl0 -", "begin write 1 end").exits(0).ends_with("accept\n")
    );
}
