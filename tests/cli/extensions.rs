//! Rule files that extend a language.

use insta::assert_snapshot;

use crate::harness::{Ran, Scratch, entail};

const TIMES: &str = "programs/extensions/pl0-times.rules";
const MAX: &str = "programs/extensions/cmm-max.rules";

fn on(language: &str, command: &str, program: &str) -> Ran {
    entail(&format!("{command} --lang {language} -"), program)
}

/// `command` on `program`, in the language that `rules` defines.
fn with(rules: &str, command: &str, program: &str) -> Ran {
    let folder = Scratch::new().with("mine.rules", rules).with("p", program);
    folder.entail(&format!("{command} --lang mine.rules p"))
}

fn verifies(language: &str, program: &str) {
    for alphabet in ["", "--ascii"] {
        let outline = on(language, &format!("derive --format outline {alphabet}"), program);
        let folder = Scratch::new().with("p.proof", outline.exits(0)).with("p", program);
        let (proof, program) = (folder.quoted("p.proof"), folder.quoted("p"));
        entail(&format!("verify --lang {language} {proof} --against {program}"), "").exits(0);
    }
}

#[test]
fn an_added_statement_runs_and_verifies() {
    let program = "var x : [0..9]; begin x := 2; do x times do 2 times write x end";
    assert_eq!(on(TIMES, "run", program).exits(0), "2\n2\n2\n2\n");
    verifies(TIMES, program);
}

#[test]
fn an_added_operator_has_its_level_and_its_coercions() {
    let program = "int main() {
        int n = 1;
        printDouble(n + 2 max 2.5);
        printInt(2 max 3 * 2 max 4);
        if (1 max 2 < 3) printInt(1); else printInt(0);
    }";
    assert_eq!(on(MAX, "run", program).exits(0), "3.0\n6\n1\n");
    assert!(on(MAX, "derive --format outline", program).exits(0).contains("(double) (n + 2) max"));
    verifies(MAX, program);
}

#[test]
fn an_operator_joins_the_productions_of_pl0() {
    let rules = "language mine extends pl0

        syntax
          Exp ::= … | e₁ mod e₂  [left 3]

        typing

        syms ⊢ e₁ : int
        syms ⊢ e₂ : int
        --- Modulo
        syms ⊢ e₁ mod e₂ : int

        evaluation

        ρ, σ ⊢ e₁ ⇓ m₁
        ρ, σ ⊢ e₂ ⇓ m₂
        --- Modulo
        ρ, σ ⊢ e₁ mod e₂ ⇓ m₁ % m₂";
    let program = "var x : [0..9]; begin x := 9; write 1 + x * 3 mod 5 * 2 end";
    assert_eq!(with(rules, "run", program).exits(0), "5\n");
    let typing = with(rules, "derive --typing --format outline", program).exits(0);
    assert!(typing.contains("by Dereference") && typing.contains("by WidenSubrange"));
}

#[test]
fn an_else_belongs_to_the_nearest_if() {
    let rules = "language mine extends cmm

        syntax
          Simple ::= … | if (e) body

        typing

        Γ ⊢ e : bool
        Γ ⊢ body valid
        --- IfAlone
        Γ ⊢ if (e) body valid

        evaluation

        γ ⊢ if (e) body else { } ⇓ o
        --- IfAlone
        γ ⊢ if (e) body ⇓ o";
    let program = "int main() { if (true) if (false) printInt(1); else printInt(2); }";
    assert_eq!(with(rules, "run", program).exits(0), "2\n");
}

#[test]
fn a_rule_is_replaced_or_removed() {
    let replaced = "language mine extends pl0

        evaluation

        ρ, σ ⊢ e ⇓ m
        output(m)
        output(m)
        --- Write
        ρ, σ ⊢ write(e) ⇓ σ";
    assert_eq!(with(replaced, "run", "begin write 4 end").exits(0), "4\n4\n");
    let program = "int main() { printDouble(1); }";
    with("language mine extends cmm", "check", program).exits(0);
    with("language mine extends cmm\n\ntyping\n\nremove Coerce", "check", program).exits(4);
    let typed_only = "language mine extends cmm\n\nremove evaluation";
    with(typed_only, "check", program).exits(0);
    with(typed_only, "run", program).complains(2, "evaluation");
}

#[test]
fn a_language_keeps_the_edition_of_its_base() {
    let program = r#"int main() { printString("a" + "b"); return 0; }"#;
    assert_eq!(with("language mine extends cmm-book", "run", program).exits(0), "ab\n");
    with("language mine extends cmm", "run", program).exits(3);
}

#[test]
fn a_base_is_found_beside_the_file_and_is_printed_with_it() {
    let folder = Scratch::new()
        .with_copy_of("programs/extensions")
        .with("programs/mine.rules", "language mine extends extensions/pl0-times.rules")
        .with("p", "begin do 2 times write 7 end");
    assert_eq!(folder.entail("run --lang programs/mine.rules p").exits(0), "7\n7\n");
    let whole = folder.entail("rules programs/mine.rules --source").exits(0);
    assert_eq!(with(&whole, "run", "begin do 1 times write 8 end").exits(0), "8\n");
}

#[test]
fn a_program_has_its_errors_explained() {
    let programs = [
        (TIMES, "begin do true times write 1 end"),
        (TIMES, "var times : int; begin write 1 end"),
        (TIMES, "begin do 2 write 1 end"),
        (TIMES, "begin do 1 times write y end"),
        (TIMES, "var x : [0..1]; begin do 2 times x := 2 end"),
        (MAX, "int main() { printInt(1 max 2.0); }"),
        (MAX, "int main() { int n; printInt(n max 1); }"),
    ];
    assert_snapshot!(String::from_iter(programs.map(|(language, program)| {
        format!("> {program}\n{}\n", on(language, "run", program).seen())
    })));
}

#[test]
fn a_file_has_its_mistakes_explained() {
    let files = [
        "language mine extends pl1",
        "language mine extends mine.rules",
        "language mine extends other.rules",
        "language mine extends broken.rules",
        "language mine extends pl0\n\ntyping\n\nremove Asignment",
        "language mine extends pl0\n\nsyntax\n  Statement ::= … | skip",
        "language mine extends pl0\n\nsyntax\n  Stm ::= skip",
        "language mine extends pl0\n\ngrammar\n  remove Statement -> \"skip\"",
        "language mine extends cmm\n\ntyping\n\n--- Null\nΓ ⊢ null : int",
    ];
    assert_snapshot!(String::from_iter(files.map(|text| {
        let folder = Scratch::new()
            .with("mine.rules", text)
            .with("other.rules", "language other extends mine.rules")
            .with("broken.rules", "language broken extends pl0\n\nsyntax\n  Stm ::= … |");
        let last = text.lines().last().unwrap_or_default().trim();
        format!("> {last}\n{}\n", folder.entail("rules mine.rules Write").seen())
    })));
}
