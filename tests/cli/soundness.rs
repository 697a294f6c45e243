//! `fuzz` on languages that are only a rule file.

use insta::assert_snapshot;

use crate::harness::{Scratch, entail, read};
use crate::shipped;

const STLC: &str = "programs/benchmarks/stlc-lists";

/// A folder in which `mine.rules` is the shipped language `base`, with `old` changed to `new`.
fn changed(base: &str, old: &str, new: &str) -> Scratch {
    let rules = read(format!("programs/languages/{base}.rules"));
    assert!(rules.contains(old), "{old}");
    Scratch::new().with("mine.rules", rules.replacen(old, new, 1))
}

fn extension(base: &str, rules: &str) -> Scratch {
    Scratch::new().with("mine.rules", format!("language mine extends {base}\n\n{rules}"))
}

/// The program of a report.
fn program(report: &str) -> &str {
    report.split("\n\n").nth(1).expect("the program follows the heading").trim()
}

#[test]
fn each_shipped_language_is_sound() {
    for name in shipped::names() {
        let report = entail(&format!("fuzz {name} --seed 1 --cases 60"), "").exits(0);
        assert!(report.ends_with("60 cases, 0 failed (--seed 1)\n"), "{name}: {report}");
    }
    assert!(!entail(&format!("fuzz {STLC}.rules --seed 1"), "").exits(0).contains("; not "));
}

#[test]
fn each_of_the_nine_faults_has_a_small_counterexample() {
    let reports = (1..=9).map(|fault| {
        let report = entail(&format!("fuzz {STLC}-{fault}.rules --seed 1"), "").exits(1);
        let property = report.lines().find(|line| line.starts_with("This does not hold"));
        format!("{fault}: {}\n   {}\n", program(&report), property.unwrap_or_default())
    });
    assert_snapshot!(String::from_iter(reports));
}

#[test]
fn a_seed_always_gives_the_same_report() {
    for arguments in ["refs --cases 200".into(), format!("{STLC}-1.rules --keep-going --cases 200")]
    {
        let [first, second] =
            [(); 2].map(|()| entail(&format!("fuzz {arguments} --seed 7"), "").out);
        assert_eq!(first, second);
    }
}

#[test]
fn two_successors_are_shown_with_their_rules() {
    let folder = changed("refs", "⟨v + e, μ⟩ → ⟨v + e′, μ′⟩", "⟨e₁ + e, μ⟩ → ⟨e₁ + e′, μ′⟩");
    assert_snapshot!(folder.entail("fuzz mine.rules --seed 1").exits(1));
}

#[test]
fn dynamic_scope_needs_nested_binders_that_reuse_a_name() {
    let rules = "evaluation

        ρ ⊢ f ⇓ ⟨\\x -> e, ρ′⟩
        ρ ⊢ a ⇓ u
        (ρ′ ⊕ ρ)[x := u] ⊢ e ⇓ v
        --- Application
        ρ ⊢ f a ⇓ v";
    let report = extension("lambda", rules).entail("fuzz mine.rules --seed 1").exits(1);
    assert!(program(&report).len() < 80, "{report}");
}

#[test]
fn an_unsound_operator_of_an_extension_is_found_and_saved() {
    let rules = "syntax
          Exp ::= … | !e  [right 13]

        typing

        Γ ⊢ e : t
        --- Not
        Γ ⊢ !e : bool

        evaluation

        γ ⊢ e ⇓ ⟨p, γ′⟩
        --- Not
        γ ⊢ !e ⇓ ⟨¬p, γ′⟩";
    let folder = extension("cmm", rules);
    let report = folder.entail("fuzz mine.rules --seed 1 --save found").exits(1);
    assert!(program(&report).lines().count() <= 4 && program(&report).contains('!'), "{report}");
    assert!(report.contains("─ Not") && report.contains("Saved as"), "{report}");
}

#[test]
fn a_fault_is_reported_once() {
    let report = entail(&format!("fuzz {STLC}-5.rules --seed 1 --keep-going"), "").exits(1);
    assert!(report.ends_with("5,000 cases, 1 failed (--seed 1)\n"), "{report}");
}

#[test]
fn two_books_are_compared() {
    entail("fuzz imp --against-rules imp --seed 1 --cases 300", "").exits(0);
    entail("fuzz cmm --against-rules cmm-plus --seed 1", "").exits(1);
    let folder = changed("refs", "m = n₁ - n₂", "m = n₂ - n₁");
    assert_snapshot!(folder.entail("fuzz refs --against-rules mine.rules --seed 1").exits(1));
    // Only the second book's programs can show that it accepts more.
    let folder = changed("refs", "Γ ⊢ e₁ : unit\n", "Γ ⊢ e₁ : t₁\n");
    let report = folder.entail("fuzz refs --against-rules mine.rules --seed 1").exits(1);
    assert!(report.contains("the same verdict") && report.contains("─ Sequence"), "{report}");
}

#[test]
fn a_command_is_judged_by_a_rule_file() {
    entail("fuzz fun --seed 1 --cases 30 --against 'entail run --lang fun'", "").exits(0);
    let report = entail("fuzz fun --seed 1 --against 'entail run --lang fun-name'", "").exits(1);
    assert!(report.contains("by the rules: a run-time error"), "{report}");
}

#[test]
fn a_book_that_accepts_nothing_is_no_success() {
    let folder = extension("lambda", "typing\n\nremove Number, Variable");
    folder.entail("fuzz mine.rules").complains(2, "no program of mine was found");
}

#[test]
fn the_name_g_is_no_unknown() {
    let program = "int main() { g(0); } void g(int n) { }";
    let outline = entail("derive --format outline --lang cmm-plus -", program).exits(0);
    let folder = Scratch::new().with("p.cc", program).with("p.proof", outline);
    folder.entail("verify p.proof --against p.cc").exits(0);
}

#[test]
fn subranges_under_many_operators_are_checked_at_once() {
    let statements = "write x + x; ".repeat(60);
    let program = format!("var x : [1..5]; begin x := 1; {statements} write 0 end");
    for language in ["pl0-arrays", "pl0-pointers", "pl0-parameters"] {
        entail(&format!("check --lang {language} -"), &program).exits(0);
    }
}
